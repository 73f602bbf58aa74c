"""Runs a lesson's cells in this process, so that tests can reach its figures without a browser."""

from functools import cache
from pathlib import Path
from types import SimpleNamespace

from siteviz.course import contents
from siteviz.io.notebooks import read_notebook
from siteviz.teaching.exercises import Exercise
from siteviz.teaching.questions import Prediction
from siteviz.ui import Explorer
from siteviz.ui.lesson.notebook import run_cells

FOLDER = Path(__file__).parents[1] / "notebooks"
NAMES = sorted(path.stem for path in FOLDER.glob("*.ipynb"))
COURSE = contents.pages(FOLDER.glob("*.ipynb"))


def read(name, folder=FOLDER):
    return read_notebook(folder / f"{name}.ipynb")


def cells(name, kind, folder=FOLDER):
    return [cell["source"] for cell in read(name, folder)["cells"] if cell["cell_type"] == kind]


def figure_names(name):
    """The notebook's live figures in order, from its stored outputs. Nothing is run."""
    outputs = [output for cell in read(name)["cells"] for output in cell.get("outputs", [])]
    notes = [output.get("metadata", {}).get("siteviz", {}) for output in outputs]
    return [note["figure"] for note in notes if "figure" in note]


def has_questions(name, kind="ask"):
    return any(f"ui.{kind}(" in source for source in cells(name, "code"))


def run(name, folder=FOLDER, fresh=False):
    """The notebook's variables, its `figures`, `questions` and `exercises` by name, and its `text`."""
    variables = (_execute.__wrapped__ if fresh else _execute)(name, tuple(cells(name, "code", folder)))
    return SimpleNamespace(**{**variables, "text": "\n".join(cells(name, "markdown", folder))})


@cache  # by code, so that a released notebook whose code is still today's does not run twice
def _execute(name, sources):
    made = run_cells(name, sources)
    explorers = [shown for shown in made.shown if isinstance(shown, Explorer)]
    figures = {figure.name: figure for figure in explorers}
    assert len(figures) == len(explorers), "links need every figure to have its own name"
    questions, exercises = (
        {item.name: item for item in made.items if isinstance(item, kind)} for kind in (Prediction, Exercise)
    )
    found = {"figures": figures, "questions": questions, "exercises": exercises, "items": made.items}
    return {**made.variables, **found, "hands_in_as": made.lesson, "run": made}
