"""What a student meets on opening one of our notebooks. Nothing is run."""

import ast
import re

import pytest

from siteviz.commands import new
from siteviz.course import checks, colab, contents, refresh, report
from siteviz.io.notebooks import is_open, read_notebook
from tests import notebooks

each_notebook = pytest.mark.parametrize("name", notebooks.NAMES)
LESSONS = [page.name for page in notebooks.COURSE if page.number and notebooks.has_questions(page.name)]


def code_cells(name):
    return [cell for cell in notebooks.read(name)["cells"] if cell["cell_type"] == "code"]


def open_lines(name):
    return [len(cell["source"].splitlines()) for cell in code_cells(name) if is_open(cell)]


def test_the_open_cells_are_short():
    lines = [count for name in notebooks.NAMES for count in open_lines(name)]
    assert sum(lines) <= 3000
    assert max(lines) <= 50
    assert sum(count <= 30 for count in lines) >= 0.9 * len(lines)


@pytest.mark.parametrize("name", [name for name in notebooks.NAMES if notebooks.figure_names(name)])
def test_the_first_open_cell_draws_the_first_figure(name):
    first = next(filter(is_open, code_cells(name)))
    assert first["outputs"][0]["metadata"]["siteviz"]["figure"] == notebooks.figure_names(name)[0]
    assert open_lines(name)[0] <= 25


@each_notebook
def test_it_is_ready_to_hand_out(name):
    path, notebook = notebooks.FOLDER / f"{name}.ipynb", notebooks.read(name)
    assert not list(report.numbering(path, notebook, notebooks.COURSE))
    assert not list(refresh.prepare(path, notebook, notebooks.COURSE))
    assert notebook == notebooks.read(name), "run siteviz check --refresh"
    assert not contents.missing_pages("\n".join(notebooks.cells(name, "markdown")), notebooks.COURSE)
    for cell in code_cells(name):
        assert "stderr" not in [output.get("name") for output in cell["outputs"]]
        assert is_open(cell) or cell["source"].startswith("# "), "a student sees its first line"


def test_every_notebook_starts_with_the_same_collapsed_cell_for_colab():
    paths = [*notebooks.FOLDER.glob("*.ipynb"), new.STARTER]
    books = [read_notebook(path) for path in paths if path.stem != "glossary"]
    firsts = [next(cell for cell in book["cells"] if cell["cell_type"] == "code") for book in books]
    expected = {"cells": [{"cell_type": "code", "metadata": {}, "source": ""}]}
    colab.set_address(expected, colab.address_of(books[0]))
    colab.collapse(expected)
    assert all(cell == expected["cells"][0] for cell in firsts)
    hidden = [cell for book in books for cell in book["cells"] if not is_open(cell)]
    assert all(cell["metadata"]["cellView"] == "form" and "# @title" in cell["source"] for cell in hidden)


@each_notebook
def test_it_imports_only_the_public_library_one_study_and_its_own_figures(name):
    imported = set()
    sources = [cell["source"] for cell in code_cells(name) if not colab.is_installer(cell)]
    for node in ast.walk(ast.parse("\n".join(sources))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            inside = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            imported |= {inside + each.name for each in node.names}
    allowed = rf"siteviz|siteviz\.ui|(numpy|scipy|siteviz\.studies\.\w+|siteviz\.figures\.{name})(\..*)?"
    assert not [module for module in imported if not re.fullmatch(allowed, module)]
    assert len({module.split(".")[2] for module in imported if ".studies." in module}) <= 1


@each_notebook
def test_claims_read_numbers_by_name(name):
    assert not re.findall(
        r"\b(?:before|after)(?:\[|\.text\b|\.chart\b).*", "\n".join(notebooks.cells(name, "code"))
    )


@pytest.mark.parametrize("name", LESSONS)
def test_each_main_section_with_a_figure_invites_an_edit_that_only_the_notebook_shows(name):
    sections = [""]
    for cell in notebooks.read(name)["cells"]:
        text, tags = cell["source"], cell["metadata"].get("tags", [])
        if "fold" in tags:
            break
        if checks.INVITATION.search(text):
            assert "notebook-only" in tags
        first, *others = re.split(r"(?m)^## ", text) if cell["cell_type"] == "markdown" else [text]
        sections[-1] += first
        sections += others
    uninviting = [each for each in sections[1:] if "ui.explore(" in each and "**Try changing**" not in each]
    assert not [each.partition("\n")[0] for each in uninviting]
