"""The bar, the cards and the numbering follow the notebooks."""

import shutil
from types import SimpleNamespace

import pytest

from siteviz import cli
from siteviz.course import contents, dashboard
from siteviz.io.notebooks import read_notebook
from tests import notebooks
from tests.released import RELEASES


def listed(folder):
    return contents.pages(contents.notebooks_in(folder))


def test_a_mixed_course_is_in_the_order_of_its_numbers(write_lesson):
    folder = write_lesson("zebra", label="Z").parent
    for words in ("waves --from foundations", "peak --from green_amax_spectrum", "terms --from glossary"):
        name, *flags = words.split()
        assert cli.main(["new", str(folder / name), *flags]) == 0
    for name in ("broken10", "broken2", ".hidden"):
        (folder / f"{name}.ipynb").write_text("{")
    assert [(page.name, page.number, page.label) for page in listed(folder)] == [
        ("zebra", 1, "Z"),
        ("waves", 2, "Waves"),  # its own number was taken
        ("peak", 5, "Peak"),
        ("broken2", None, ""),
        ("broken10", None, ""),
        ("terms", None, "Glossary"),
    ]
    assert read_notebook(folder / "waves.ipynb")["cells"][0]["source"].startswith("# 2. Springs")


def test_new_overwrites_nothing(write_lesson, capsys):
    path = write_lesson("week1", ("A layer", "My layer"))
    before = path.read_bytes()
    assert cli.main(["new", str(path)]) == 2
    assert "already exists" in capsys.readouterr().err
    assert path.read_bytes() == before


def test_copies_of_the_released_notebooks_keep_their_bar(tmp_path):
    folder = shutil.copytree(
        next(each for each in RELEASES if each.name == "7901a77") / "notebooks", tmp_path / "copy"
    )
    assert listed(folder) == [page for page in notebooks.COURSE if (folder / f"{page.name}.ipynb").exists()]


def test_a_page_gets_its_number_and_cards_and_loses_links_that_lead_nowhere():
    course = [contents.FRONT_PAGE, contents.Page("week 1", "<b>[A]</b>", 3, summary="See [this](x.ipynb).")]
    texts = [
        '# 7. Mine\n<div class="sv-cards"></div>',
        "# [a](gone.ipynb) [b](week%201.ipynb) [c](glossary.ipynb#C)",
    ]
    cells = [{"cell_type": "markdown", "source": text} for text in texts]
    contents.arrange(cells, course[1], course)
    assert cells[0]["source"].startswith("# 3. Mine\n")
    assert "- [3. &lt;b&gt;&#91;A&#93;&lt;/b&gt;](week%201.ipynb) See this.\n" in cells[0]["source"]
    assert cells[1]["source"] == "# a [b](week%201.ipynb) [c](glossary.ipynb#C)"


@pytest.mark.parametrize("command", ["--folder", "check", "export --out site --folder", "mark . --folder"])
def test_a_folder_with_no_notebook_is_refused(tmp_path, capsys, command):
    assert cli.main([*command.split(), str(tmp_path)]) == 2
    assert "holds no notebook" in capsys.readouterr().err


def test_only_linked_files_within_the_folder_are_handouts(write_lesson, tmp_path):
    links = f"[a](./notes.pdf) <img src='in/b.png'> [c](../key.txt) [d]({tmp_path}/key.txt) [e](gone.txt)"
    path = write_lesson("week1", ("## Resonance", links))
    (path.parent / "in").mkdir()
    for name in ("notes.pdf", "in/b.png", "../key.txt", "unlinked.txt"):
        (path.parent / name).write_text("text")
    assert list(contents.handouts([path])) == ["in/b.png", "notes.pdf"]


def test_a_voila_that_hides_the_notebook_s_folder_costs_only_a_course_s_own_bar():
    notebook = SimpleNamespace(cells=[{"cell_type": "markdown", "source": "# Mine"}])
    page, course = dashboard.arrange(notebook, {"metadata": {"name": "mine"}}, kernel_start=None)
    assert (page.name, course, notebook.cells[0]["source"]) == ("mine", notebooks.COURSE, "# Mine")
