"""Every check of one notebook, and of the course that it is in, as a report."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from siteviz.course import checks, contents, refresh
from siteviz.io.notebooks import Cell, Notebook, read_notebook
from siteviz.teaching.exercises import Exercise
from siteviz.teaching.questions import Prediction
from siteviz.ui.explorer import Explorer
from siteviz.ui.hosting import preview_images
from siteviz.ui.lesson.notebook import NotebookRun, in_its_folder, is_run, parsed, run_notebook
from siteviz.ui.lesson.question import Card, QuestionWidget

Announce = Callable[[str], None]  # told of each step as it starts, in case it never ends


@dataclass
class Report:
    """What was found in one notebook.

    Attributes:
        faults: What is wrong, and must be mended by hand.
        stale: What a refresh would mend.
        notes: What may be meant.
        tried: How many things of each kind were tried.
        hands_in_as: The name of its answer sheets.
    """

    faults: list[str] = field(default_factory=list)
    stale: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    tried: dict[str, int] = field(default_factory=dict)
    hands_in_as: str | None = None


def check(path: Path, course: Sequence[contents.Page], announce: Announce) -> Report:
    """Run a notebook in this process, and try all that it offers."""
    notebook = read_notebook(path)
    report = Report(list(numbering(path, notebook, course)))
    report.stale += refresh.prepare(path, read_notebook(path), course)
    text = "\n".join(cell["source"] for cell in notebook["cells"] if cell["cell_type"] == "markdown")
    if missing := {f"{link['name']}.ipynb" for link in contents.missing_pages(text, course)}:
        names = ", ".join(sorted(missing))
        report.notes.append(f"It links to {names}, which this folder lacks. Its pages leave such links out.")
    for name in contents.linked_files(notebook):
        if not contents.is_in(path.parent, name):
            report.faults.append(f"Its text shows or links to {name}, which is not a file in its folder.")

    run = run_notebook(path, lambda number: announce(f"in code cell {number}"))
    cells = list(filter(is_run, notebook["cells"]))
    with in_its_folder(path):
        for number, (cell, made) in enumerate(zip(cells, run.shown, strict=True), start=1):
            announce(f"while what code cell {number} shows was tried")
            faults = [f"Code cell {number}: {fault}" for fault in _faults_of(cell, made, run)]
            report.faults += faults
            if faults:
                continue
            report.notes += [f"Code cell {number}: {note}" for note in _notes_on(made, run)]
            if not is_stored(cell, made):
                report.stale.append(f"The stored output of code cell {number} is missing or out of date.")
        announce("while the edits that its text invites were tried")
        if not report.faults:
            report.faults += checks.invitations(notebook["cells"], run.variables, run.shown)
    report.faults += _unseen(run)
    if not run.lesson and not all(isinstance(item, Prediction) for item in run.items):
        report.notes.append("It has no ui.hand_in(...), so its answers cannot be handed in and marked.")
    report.hands_in_as = run.lesson
    report.tried = {
        "figure": len(run.figures),
        "control": sum(len(figure.form.defaults) for figure in run.figures.values()),
        "prediction": sum(isinstance(item, Prediction) for item in run.items),
        "exercise": sum(isinstance(item, Exercise) for item in run.items),
    }
    return report


def check_claims(path: Path, _course: Sequence[contents.Page], announce: Announce) -> Report:
    """Only whether each figure bears out its questions."""
    run = run_notebook(path, lambda number: announce(f"in code cell {number}"))
    announce("while its claims were tested")
    with in_its_folder(path):
        questions = (item for item in run.items if isinstance(item, Prediction))
        return Report([fault for question in questions for fault in checks.claim(question, run.figures)])


def store(
    path: Path, course: Sequence[contents.Page], announce: Announce, install_from: str | None = None
) -> Report:
    """`refresh.refresh`, as a report."""
    return Report(
        notes=refresh.refresh(path, course, lambda number: announce(f"in code cell {number}"), install_from)
    )


def numbering(path: Path, notebook: Notebook, course: Sequence[contents.Page]) -> Iterator[str]:
    """A lesson's number must be its own, and the same in its heading and its metadata."""
    page, heading = contents.page_of(path, notebook), contents.heading_of(notebook)
    if heading and heading["number"] and int(heading["number"]) != page.number:
        yield f"Its heading has the number {heading['number']}, but its metadata has {page.number}."
    for other in course:
        if page.number is not None and other.number == page.number and other.name != page.name:
            yield f"It is lesson {page.number}, and so is {other.name}.ipynb. Give each its own number."


def _faults_of(cell: Cell, made: Any, run: NotebookRun) -> Iterator[str]:
    if isinstance(made, Explorer | Card) and _ends_in_semicolon(cell["source"]):
        yield "Take away the semicolon at its end, which keeps Jupyter from showing it."
    question = made.question if isinstance(made, QuestionWidget) else None
    if isinstance(made, Explorer):
        yield from checks.controls(made)
        yield from checks.links(made)
    elif isinstance(question, Prediction):
        yield from checks.tolerance(question)
        yield from checks.claim(question, run.figures)
    elif isinstance(question, Exercise):
        yield from checks.tolerance(question)
        yield from checks.students(question)


def _ends_in_semicolon(source: str) -> bool:
    last = parsed(source).body[-1]
    line = source.split("\n")[(last.end_lineno or 0) - 1].encode()  # Python counts columns in bytes
    return line[last.end_col_offset :].lstrip().startswith(b";")


def _notes_on(made: Any, run: NotebookRun) -> Iterator[str]:
    question = made.question if isinstance(made, QuestionWidget) else None
    if isinstance(made, Explorer):
        yield from checks.warnings_of(made, {}, "As it opens")
        yield from checks.legend(made, {})
    if isinstance(question, Prediction | Exercise):
        yield from checks.remarks_on(question)
    if isinstance(question, Prediction):
        changes = {**question.start, **question.settings}
        yield from checks.warnings_of(run.figures[question.figure], changes, "After Show me")


def _unseen(run: NotebookRun) -> Iterator[str]:
    """What a page would lose: it shows only a cell's last line, and knows a figure by its name."""
    shown = [made.question for made in run.shown if isinstance(made, QuestionWidget)]
    for item in run.items:
        if item not in shown:
            yield f"The question {item.name} is not the last line of its cell. Give it a cell of its own."
    for name, count in Counter(made.name for made in run.shown if isinstance(made, Explorer)).items():
        if count > 1:
            yield f"{count} figures are called {name}. Give each a function with a name of its own."


def is_stored(cell: Cell, made: Any) -> bool:
    """Whether the cell's stored output is still that of the figure or the question that it shows."""
    notes = [output.get("metadata", {}).get("siteviz") for output in cell.get("outputs", [])]
    outputs = [
        (note, output["data"]) for note, output in zip(notes, cell.get("outputs", []), strict=True) if note
    ]
    if isinstance(made, Card):
        return any(made.printed() in "".join(data.get("text/html", "")) for _, data in outputs)
    if not isinstance(made, Explorer):
        return True
    fresh = Explorer(made.function, made.form.controls, made.name)  # with its axes as they first stand
    fresh.wait()
    assert fresh.scene is not None
    now = preview_images.fingerprint(fresh.scene, preview_images.width_beside(fresh.form))
    return any("print" in note and preview_images.look_alike(note["print"], now) for note, _ in outputs)
