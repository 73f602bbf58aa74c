"""Every lesson as a static site."""

import itertools
import json
import re
from collections.abc import Iterator, Sequence
from html import escape
from pathlib import Path
from typing import Any

import nbformat
from latex2mathml.converter import convert
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath

from siteviz import checks
from siteviz.batch import run_batch
from siteviz.io.output import check_free, write_file
from siteviz.progress import Progress
from siteviz.publish import pages, plan, states
from siteviz.teaching.questions import Prediction
from siteviz.ui.controls import Action, Choice
from siteviz.ui.explorer import Explorer
from siteviz.ui.lesson.notebook import is_run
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
) -> int:
    """Write a page for each notebook, and return the bytes written. Nothing is, until all is computed."""
    links = {path: binder and pages.binder_link(binder, path) for path in notebooks}
    check_free((folder / f"{path.stem}.html" for path in notebooks), overwrite=overwrite)
    figures = [(path, figure.name) for path in notebooks for figure in _live_figures(path)]
    names = ["siteviz", "bokeh", *(f"{path.stem}-{name}-{part}" for path, name in figures for part in PARTS)]
    check_free((folder / "data" / f"{name}.js" for name in names), overwrite=overwrite)

    jobs = {f"{path.stem}-{name}": (path, name) for path, name in figures}
    outcomes = run_batch(_store, jobs, workers=workers, processes=True, progress=progress)
    stored = {name: outcome.value for name, outcome in outcomes.items()}
    data = {f"{name}-{part}": getattr(figure, part) for name, figure in stored.items() for part in PARTS}
    files = {
        f"data/{name}.js": f'sitevizData[{json.dumps(name)}]("{pages.as_text(content)}")'
        for name, content in {**data, "bokeh": pages.bokeh()}.items()
    }
    files["data/siteviz.js"] = pages.script(with_questions=True)
    for path in notebooks:
        notebook = nbformat.read(path, as_version=4)  # type: ignore[no-untyped-call]
        files[f"{path.stem}.html"] = pages.render(
            "lesson.html.j2",
            page=path.stem,
            pages=[each.stem for each in notebooks],
            title=notebook.metadata.get("title", path.stem),
            cells=list(_cells(path, notebook.cells, stored)),
            binder=links[path],
        )
    return sum(
        write_file(folder / name, text, overwrite=overwrite).stat().st_size for name, text in files.items()
    )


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
    """The states that the lesson's words ask for, as its cells declare them; docs/publishing.md says how."""
    form = figure.form
    for cell in json.loads(path.read_bytes())["cells"]:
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


def _store(job: tuple[Path, str]) -> states.Stored:
    path, name = job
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


def _cells(path: Path, cells: list[Any], stored: dict[str, states.Stored]) -> Iterator[dict[str, Any]]:
    """Each cell, with its `html`, or the `widget` that static/stored.js makes of it."""
    shown = iter(states.lesson(path).shown)
    for cell in cells:
        if cell.cell_type == "markdown":
            html = MarkdownWithMath(renderer=Renderer(escape=False)).render(cell.source)
            yield {**cell, "html": re.sub(r'(href="[\w-]+)\.ipynb', r"\1.html", html)}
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
