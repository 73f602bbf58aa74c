"""Every snippet of the manual runs, and every link in it leads somewhere.

Blocks marked `sh` install or serve siteviz. browser/test_serving.py and CI itself cover those.
"""

import re
import shlex
from pathlib import Path

import pytest

import siteviz as sv
from siteviz.cli import main
from tests import notebooks

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.filterwarnings("ignore::siteviz.SitevizWarning")
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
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


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings
            ]


def test_the_readme_lists_every_page_and_the_api_page_every_name():
    readme, api = (ROOT / "README.md").read_text("utf-8"), (ROOT / "docs" / "api.md").read_text("utf-8")
    assert not [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme]
    assert not [name for name in sv.__all__ if f"`{name}" not in api]


def test_the_readmes_example_is_from_the_explore_notebook():
    example = re.search(r"^```python\n(.*?)^```", (ROOT / "README.md").read_text("utf-8"), re.M | re.S)[1]
    assert set(example.splitlines()) <= set("\n".join(notebooks.cells("explore", "code")).splitlines())


def test_the_plans_link_to_real_figures():
    text = (ROOT / "docs" / "teaching.md").read_text("utf-8")
    links = re.findall(r"8866/voila/render/(\w+)\.ipynb\?figure=(\w+)", text)
    assert links
    assert all(figure in notebooks.figure_names(lesson) for lesson, figure in links)
