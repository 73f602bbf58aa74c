"""Every lesson as a static site."""

import itertools
import json
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from html import escape
from pathlib import Path
from typing import Any

import nbformat
from latex2mathml.converter import convert
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath

from siteviz import checks
from siteviz.batch import run_batch
from siteviz.course import contents
from siteviz.errors import InputError
from siteviz.io.notebooks import read_notebook
from siteviz.io.output import check_free, write_file
from siteviz.progress import Progress
from siteviz.publish import pages, plan, states
from siteviz.teaching.questions import Prediction
from siteviz.ui.controls import Action, Choice
from siteviz.ui.explorer import Explorer
from siteviz.ui.lesson.notebook import cause, is_run
from siteviz.ui.lesson.question import Card

FIGURE_BYTES = 1.2e6  # packed; the states that questions need are kept even if they pass it
FIGURE_STATES = 80
PARTS = ("first", "rest")


class Renderer(IPythonRenderer):
    """Jupyter's Markdown, with equations as MathML, which browsers set by themselves."""

    def block_math(self, body: str) -> str:
        return convert(body, display="block")

    def inline_math(self, body: str) -> str:
        return convert(body)

    def latex_environment(self, name: str, body: str) -> str:
        return self.block_math(f"\\begin{{{name}}}{body}\\end{{{name}}}")


def write_course(
    notebooks: Sequence[Path],
    folder: Path,
    *,
    binder: str = "",
    overwrite: bool = False,
    workers: int | None = None,
    progress: Progress | None = None,
    on_failure: Callable[[Path, str], None] | None = None,
    with_front_page: bool = False,
) -> int:
    """Write a page for each notebook, and return the bytes written. Nothing is, until all is computed.

    A notebook that fails stops the export, unless `on_failure` is given: that is then told why, and the
    others go on. `with_front_page` adds a page of cards if no notebook is the index.
    """

    @contextmanager
    def going_on(path: Path) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            if on_failure is None:
                raise
            on_failure(path, cause(error))

    links = {path: binder and pages.binder_link(binder, path) for path in notebooks}
    page_names = [*(path.stem for path in notebooks), *["index"] * with_front_page]
    check_free((folder / f"{name}.html" for name in page_names), overwrite=overwrite)
    handouts = contents.handouts(notebooks)
    handouts = {name: path for name, path in handouts.items() if path.resolve() != (folder / name).resolve()}
    check_free((folder / name for name in handouts), overwrite=overwrite)
    jobs: dict[Path, dict[str, tuple[Path, str]]] = {}
    for path in notebooks:
        with going_on(path):
            jobs[path] = {f"{path.stem}-{each.name}": (path, each.name) for each in _live_figures(path)}
    every_job = {name: job for its_jobs in jobs.values() for name, job in its_jobs.items()}
    names = ["siteviz", "bokeh", *(f"{name}-{part}" for name in every_job for part in PARTS)]
    check_free((folder / "data" / f"{name}.js" for name in names), overwrite=overwrite)

    outcomes = run_batch(_store, every_job, workers=workers, processes=True, progress=progress)
    data, cells = {"bokeh": pages.bokeh()}, {}
    for path, its_jobs in jobs.items():
        with going_on(path):
            stored = {name: _or_raise(outcomes[name].value) for name in its_jobs}
            cells[path] = list(_cells(path, stored))
            data |= {f"{name}-{part}": getattr(each, part) for name, each in stored.items() for part in PARTS}
    if not cells:
        raise InputError("No notebook could be exported.")
    files: dict[str, str | bytes] = {name: path.read_bytes() for name, path in handouts.items()}
    files |= {
        f"data/{name}.js": f'sitevizData[{json.dumps(name)}]("{pages.as_text(content)}")'
        for name, content in data.items()
    }
    files["data/siteviz.js"] = pages.script(with_questions=True)
    course = contents.pages(cells)
    if with_front_page and course[0].name != "index":
        course.insert(0, contents.FRONT_PAGE)
        files["index.html"] = front_page(course, "html")
    for path, its_cells in cells.items():
        [page] = contents.pages([path])
        contents.arrange(its_cells, page, course)
        for cell in (cell for cell in its_cells if cell["cell_type"] == "markdown"):
            cell["html"] = _html(cell["source"], "html", cell.get("attachments"))
        files[f"{path.stem}.html"] = pages.render(
            "lesson.html.j2", page=page, course=course, cells=its_cells, binder=links[path]
        )
    return sum(
        write_file(folder / name, text, overwrite=overwrite).stat().st_size for name, text in files.items()
    )


def front_page(course: Sequence[contents.Page], suffix: str) -> str:
    """A page that is only the course's cards. `suffix` ends the address of each: "ipynb" or "html"."""
    html = _html(f"# {course[0].title}\n\n{contents.cards(course)}", suffix)
    return pages.render("front.html.j2", course=course, suffix=suffix, html=html)


def _html(markdown: str, suffix: str, attachments: Any = None) -> str:
    html = MarkdownWithMath(renderer=Renderer(escape=False, attachments=attachments)).render(markdown)
    return re.sub(r'(href="[^"/:#]+)\.ipynb', rf"\1.{suffix}", html)


def _live_figures(path: Path) -> list[Explorer]:
    """All but those that are no use without Python: one with a table to edit, or with nothing but buttons."""

    def needs_python(figure: Explorer) -> bool:
        controls = figure.form.controls.values()
        is_button = [isinstance(control, Action) for control in controls]
        return any(control.is_wide for control in controls) or (any(is_button) and all(is_button))

    asked = {item.figure for item in states.lesson(path).items if isinstance(item, Prediction)}
    figures = (each for each in states.lesson(path).shown if isinstance(each, Explorer))
    return [figure for figure in figures if figure.name in asked or not needs_python(figure)]


def _shown_by(path: Path, question: Prediction) -> list[plan.Texts]:
    """The state that *Show me* sets, and the one that the question starts from."""
    form = states.figure_in(path, question.figure).form
    wanted = [{**question.start, **question.settings}, question.start]
    return [plan.as_texts(form, {**form.defaults, **settings}) for settings in wanted]


def _asked_for(path: Path, figure: Explorer) -> Iterator[plan.Texts]:
    """The states that the lesson's words ask for, as its cells declare them. See docs/how-to/publish.md."""
    form = figure.form
    for cell in read_notebook(path)["cells"]:
        for wanted in cell["metadata"].get("siteviz", {}).get("try", {}).get(figure.name, []):
            options = []
            for name, texts in wanted.items():
                control = form.controls[checks.one_of(f"A control of {figure.name}", name, form.defaults)]
                if texts == "*" and isinstance(control, Choice):
                    options.append(list(control.values.values()))
                else:
                    options.append([control.from_link(text) for text in texts.split("|")])
            for values in itertools.product(*options):
                yield plan.as_texts(form, dict(zip(wanted, values, strict=True)))


def _store(job: tuple[Path, str]) -> states.Stored | str:
    """A figure's states, or else why there are none, so that one figure's failure stops no other."""
    try:
        return _states(*job)
    except Exception as error:
        return f"The figure {job[1]} of {job[0].name} fails: {cause(error)}"


def _or_raise(stored: states.Stored | str) -> states.Stored:
    if isinstance(stored, str):
        raise InputError(stored)
    return stored


def _states(path: Path, name: str) -> states.Stored:
    questions = (item for item in states.lesson(path).items if isinstance(item, Prediction))
    needed = [state for item in questions if item.figure == name for state in _shown_by(path, item)]
    figure = states.figure_in(path, name)
    return states.store(
        figure,
        figure.form.defaults,
        needed=needed,
        extra=[*_asked_for(path, figure), *plan.single_moves(figure.form, figure.form.defaults)],
        most_bytes=FIGURE_BYTES,
        most_states=FIGURE_STATES,
        workers=1,
    )


def _cells(path: Path, stored: dict[str, states.Stored]) -> Iterator[dict[str, Any]]:
    """Each cell. One of code has its `html`, or the `widget` that static/stored.js makes of it."""
    shown = iter(states.lesson(path).shown)
    for cell in nbformat.reads(json.dumps(read_notebook(path)), as_version=4).cells:  # type: ignore[no-untyped-call]
        if cell.cell_type == "markdown" and "notebook-only" not in cell.metadata.get("tags", []):
            yield {**cell}
        elif cell.cell_type == "code":
            made = next(shown) if is_run(cell) else None
            name = f"{path.stem}-{getattr(made, 'name', '')}"
            if isinstance(made, Card):
                card: dict[str, Any] = {"card": type(made).__name__, "content": made.content}
                if isinstance(question := getattr(made, "question", None), Prediction):
                    computed = stored[f"{path.stem}-{question.figure}"].states
                    card["show"] = [computed.index(state) for state in _shown_by(path, question)][
                        : 1 + question.pin
                    ]
                yield {**cell, "widget": card}
            elif not isinstance(made, Explorer):
                yield {**cell, "html": "".join(map(_output, cell.outputs))}
            elif name in stored:
                yield {**cell, "widget": {"figure": {**stored[name].description, "data": name}}}
            else:
                yield {**cell, "needs_python": True}


def _output(output: Any) -> str:
    """A cell's ordinary output, as the notebook stores it."""
    data = output.get("data", {})
    if "image/png" in data:
        return f'<img src="data:image/png;base64,{escape(data["image/png"])}" alt="">'
    return data.get("text/html") or f"<pre>{escape(data.get('text/plain', output.get('text', '')))}</pre>"
