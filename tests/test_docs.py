"""Every snippet of the manual runs, and every link in it leads somewhere on GitHub.

Blocks marked `sh` install or serve siteviz. browser/test_serving.py and CI itself cover those.
deployment/test_manual.py tries the built site.
"""

import re
import shlex
from pathlib import Path

import pytest

from siteviz.cli import main
from tests import notebooks

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


@pytest.mark.filterwarnings("ignore::siteviz.SitevizWarning")
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_snippets_run_in_order(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    variables = {"__name__": "__main__"}
    for language, code in re.findall(
        r"^```(python|console)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S
    ):
        if language == "python":
            exec(compile(code, page.name, "exec"), variables)
        else:
            for program, *words in filter(
                None, (shlex.split(line, comments=True) for line in code.splitlines())
            ):
                assert program == "siteviz"
                assert main(words) == 0, words


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(
        r'(?:\]\(|<img src=")(?!http)([^)"#]*)#?([^)"]*)', page.read_text("utf-8")
    ):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings
            ]


def test_the_front_page_lists_every_page():
    front = (ROOT / "docs" / "README.md").read_text("utf-8")
    pages = [
        page.relative_to(ROOT / "docs").as_posix() for page in PAGES if page.parent.parent.name == "docs"
    ]
    assert [page for page in pages if f"({page})" not in front] == []


@pytest.mark.filterwarnings("ignore::siteviz.SitevizWarning")
def test_the_boring_log_goes_to_a_report(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = (ROOT / "docs/how-to/design-values.md").read_text("utf-8")
    log, first, command = re.findall(r"^```(?:text|sh)\n(.*?)^```", text, re.M | re.S)
    Path("log.csv").write_text(log)
    assert main(shlex.split(first)[1:]) == 0
    assert list(Path("first").glob("*/spectra.csv"))
    fewer = ["--select=2", "--realisations=1"]  # in place of the page's, to save time
    assert main([*shlex.split(command.replace("\\\n", ""))[1:], *fewer]) == 0
    assert "Quay wall" in Path("report.html").read_text("utf-8")


def test_the_plans_link_to_real_figures():
    text = (ROOT / "docs/how-to/teach.md").read_text("utf-8")
    links = re.findall(r"8866/voila/render/(\w+)\.ipynb\?figure=(\w+)", text)
    assert links
    assert all(figure in notebooks.figure_names(lesson) for lesson, figure in links)
