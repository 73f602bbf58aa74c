"""Running a notebook's cells in this process, to find what it asks."""

import ast
import contextlib
import io
import itertools
import linecache
import os
import re
import sys
import traceback
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from unittest.mock import patch

from siteviz.errors import InputError, collect_warnings
from siteviz.io.notebooks import read_notebook
from siteviz.teaching.marking import Item
from siteviz.ui.chart import Chart
from siteviz.ui.explorer import Explorer, without_controls
from siteviz.ui.lesson.question import Card, HandIn, QuestionWidget

OnCell = Callable[[int], None]


@dataclass(frozen=True)
class NotebookRun:
    """What a notebook made.

    Attributes:
        variables: Its globals.
        shown: The last expression of each cell. A `Chart` is given as an `Explorer`.
        items: Its predictions, exercises and remarks, in order.
        lesson: The name that it gives to `hand_in`, if it has that box.
    """

    variables: dict[str, Any]
    shown: list[Any]
    items: list[Item]
    lesson: str | None

    @property
    def figures(self) -> dict[str, Explorer]:
        """The figures that it shows, by name."""
        return {each.name: each for each in self.shown if isinstance(each, Explorer)}


def run_cells(name: str, sources: Sequence[str], on_cell: OnCell = lambda _: None) -> NotebookRun:
    """Run code cells in order, without IPython's % and ! lines. `on_cell` is told each one's number first."""
    variables: dict[str, Any] = {"__name__": "__main__", "display": lambda *_, **__: None}
    shown: list[Any] = []
    with patch.object(Card, "made", []):
        for number, source in enumerate(sources, start=1):
            on_cell(number)
            try:
                shown.append(_as_shown(run_cell(f"{name}, code cell {number}", source, variables), shown))
            except (Exception, SystemExit) as error:
                raise InputError(f"{name} stops in code cell {number}: {cause(error)}") from error
        cards = Card.made
    items = [card.question for card in cards if isinstance(card, QuestionWidget)]
    for repeated, count in Counter(item.name for item in items).items():
        if count > 1:
            raise InputError(f"{name} has {count} questions called {repeated!r}. Give each its own name.")
    lessons = [card.lesson for card in cards if isinstance(card, HandIn)]
    return NotebookRun(variables, shown, items, lessons[-1] if lessons else None)


def cause(error: BaseException) -> str:
    """An error in words, with the last line of a notebook's own that it came through."""
    words = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
    own = [frame for frame in traceback.extract_tb(error.__traceback__) if ", code cell " in frame.filename]
    if not own:
        return words
    cell = own[-1].filename.rpartition(", ")[2]
    return f"{words.rstrip('.')}. See line {own[-1].lineno} of {cell}: {own[-1].line}"


def _as_shown(made: Any, earlier: list[Any]) -> Any:
    """A chart as the live figure that a page makes of it, with a name that no earlier figure has."""
    if not isinstance(made, Chart):
        return made
    taken = {each.name for each in earlier if isinstance(each, Explorer)}
    names = (f"{made.name}_{number}" if number > 1 else made.name for number in itertools.count(1))
    return without_controls(made, next(name for name in names if name not in taken))


def parsed(source: str, name: str = "cell") -> ast.Module:
    """A cell's code, without IPython's % and ! lines."""
    try:
        return ast.parse(source, name)
    except SyntaxError:
        return ast.parse(re.sub(r"(?m)^([ \t]*)[%!].*", r"\1pass", source), name)


def run_cell(name: str, source: str, variables: dict[str, Any]) -> Any:
    """Run one cell among these variables, and return its last expression."""
    linecache.cache[name] = (len(source), None, source.splitlines(keepends=True), name)  # for tracebacks
    cell = parsed(source, name)
    last = cell.body[-1] if cell.body else None
    if not isinstance(last, ast.Expr):
        return exec(compile(cell, name, "exec"), variables)
    exec(compile(ast.Module(cell.body[:-1], []), name, "exec"), variables)
    return eval(compile(ast.Expression(last.value), name, "eval"), variables)


def is_run(cell: dict[str, Any]) -> bool:
    """Whether a cell is code, and is not tagged skip-execution or raises-exception."""
    tags = cell.get("metadata", {}).get("tags", [])
    return cell["cell_type"] == "code" and not {"skip-execution", "raises-exception"} & {*tags}


def run_notebook(path: Path, on_cell: OnCell = lambda _: None) -> NotebookRun:
    """Run a notebook quietly in its own folder."""
    sources = [cell["source"] for cell in read_notebook(path)["cells"] if is_run(cell)]
    with in_its_folder(path):
        return run_cells(path.name, sources, on_cell)


@contextlib.contextmanager
def in_its_folder(path: Path) -> Iterator[None]:
    """Let a notebook's code find the files and modules beside it, and print nothing."""
    with (
        patch.dict(os.environ, VOILA_KERNEL_ID="", MPLBACKEND="agg"),  # a dashboard draws no figure unasked
        patch.object(sys, "path", [str(path.resolve().parent), *sys.path]),
        contextlib.chdir(path.resolve().parent),
        contextlib.redirect_stdout(io.StringIO()),
        collect_warnings(),
    ):
        yield
