"""Computing a figure's states, and packing them for static/stored.js."""

import gzip
import json
from collections.abc import Collection, Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from siteviz import checks
from siteviz.batch import run_batch
from siteviz.errors import InputError
from siteviz.progress import Progress
from siteviz.publish import plan
from siteviz.publish.plan import Texts
from siteviz.spreadsheets import csv_text
from siteviz.ui import export
from siteviz.ui.chart import Chart
from siteviz.ui.controls import Choice, Control, Number, Slider, Toggle, Values
from siteviz.ui.explorer import Explorer
from siteviz.ui.glyphs import DASHES
from siteviz.ui.hosting import view_links
from siteviz.ui.lesson.notebook import NotebookRun, run_notebook
from siteviz.ui.scene import PIN_DASHES, PIN_OPACITY, PIN_WIDTH, Pin, Stage

State = dict[str, Any]
SLOW_SHARE = 0.06  # of the usual number of states, for a figure that needs a progress bar


@dataclass(frozen=True)
class Stored:
    """A figure that needs no Python.

    Attributes:
        description: Its name, its controls, and the live ones' values in each state.
        states: Each state's values, in order.
        first: The first state and any pins, packed apart so that they can be drawn at once.
        rest: The others.
    """

    description: dict[str, Any]
    states: list[Texts]
    first: bytes
    rest: bytes


def store(
    figure: Explorer,
    present: Values,
    *,
    live: Mapping[str, Any] | None = None,
    kept: Collection[str] = (),
    needed: Sequence[Texts] = (),
    extra: Sequence[Texts] = (),
    pins: Sequence[Pin] = (),
    most_bytes: float,
    most_states: int,
    notebook: Path | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Stored:
    """Compute a figure around the `present` value of each control.

    Args:
        live: The controls that stay live, as for `plan.chosen_stops`.
        kept: The controls that the author set, which must open at their present values.
        needed: States to include whatever else is. The controls that they move are the first to stay live.
        extra: Further states, which take no room from the others.
        pins: Those that the figure opens with.
        most_bytes: Without `live`, the packed size to stay within,
        most_states: and the number of states.
        notebook: Where other processes can find the figure. Without it the work is shared among threads.
    """
    form = figure.form
    stops = plan.chosen_stops(form, present, live, kept) if live else {}
    opening = plan.first_state(form, present, stops)
    known = {plan.key(opening): compute(figure, present, opening)}
    if error := known[plan.key(opening)].get("error"):
        raise InputError(error)
    first = pack([known[plan.key(opening)]])
    plan.check_size(stops, len(first))
    most_bytes = max(most_bytes - len(pins) * len(first), len(first))
    if live:
        plan.check_met(form, present, plan.all_states(form, present, stops), live, kept)
    most_states = round(most_states * (SLOW_SHARE if figure.is_slow else 1))
    most, may_grow = min(most_bytes / len(first), most_states), True
    work = partial(_compute_in, notebook, figure.name) if notebook else partial(compute, figure, present)

    def packed(states: Sequence[Texts]) -> bytes:
        jobs = {plan.key(state): state for state in states if plan.key(state) not in known}
        outcomes = run_batch(work, jobs, workers=workers, processes=bool(notebook), progress=progress)
        known.update({key: outcome.value for key, outcome in outcomes.items()})
        return pack([known[plan.key(state)] for state in states])

    while True:
        stops = stops if live else plan.usual_stops(form, present, most, needed)
        states = plan.all_states(form, present, stops, needed)
        rest = packed(states[1:])
        size = len(first) + len(rest)
        # The first state was only a guide: others may be larger, or share much of their data.
        most = min(0.95 * len(states) * most_bytes / size, most_states)
        fits = size <= most_bytes or not stops
        if live or (fits and not (may_grow and most > 1.5 * len(states))):
            break
        most, may_grow = most if fits else min(most, plan.count_states(stops) - 1), False
    if extra:
        states = plan.all_states(form, present, stops, [*needed, *extra])
        rest = packed(states[1:])
    if pins:
        first = pack([known[plan.key(opening)], *(_state(pin.chart, pin.settings, ()) for pin in pins)])
    return Stored({**_describe(figure, present, states), "opening_pins": len(pins)}, states, first, rest)


def compute(figure: Explorer, others: Values, texts: Texts) -> State:
    """All that a page shows of one state. Settings that the figure refuses give its reason."""
    values = plan.as_values(figure.form, texts, others)
    settings = figure.form.describe(values)
    try:
        chart, warnings = figure.chart_for(values)
    except InputError as error:
        return {"settings": settings, "error": str(error)}
    return _state(chart, settings, warnings)


def _state(chart: Chart, settings: dict[str, str], warnings: tuple[str, ...]) -> State:
    scene = Stage().compose(chart, settings, warnings)
    message = {
        **export.message(scene),
        "offer": "",
        "files": [],
        "downloads": [] if chart.drawing else ["csv"],
    }
    frames = Stage().compose(chart, {}, (), fit=True).frames if message["panels"] else []
    for panel, fitted in zip(message["panels"], frames, strict=True):
        for name, axis, limits in (
            ("x", fitted.panel.x, fitted.x_limits),
            ("y", fitted.panel.y, fitted.y_limits),
        ):
            order = -1 if axis.flip else 1
            panel[name] |= {"fitted": limits[::order], "given": [axis.low, axis.high][::order]}
    return {"settings": settings, "scene": message, "csv": csv_text(export.word_rows(scene))}


@cache
def lesson(notebook: Path) -> NotebookRun:
    """A notebook's figures and questions, made once in each process."""
    return run_notebook(notebook)


def figure_in(notebook: Path, name: str) -> Explorer:
    """One of a notebook's figures."""
    figures = lesson(notebook).figures
    return figures[checks.one_of("The figure", name, figures)]


def _compute_in(notebook: Path, name: str, texts: Texts) -> State:
    figure = figure_in(notebook, name)
    return compute(figure, figure.form.defaults, texts)


def _describe(figure: Explorer, present: Values, states: list[Texts]) -> dict[str, Any]:
    form = figure.form
    live = [name for name in states[0] if len({state[name] for state in states}) > 1]
    return {
        "name": figure.name,
        "controls": [_control(name, form.controls[name], name in live) for name in form.defaults],
        "tables": [  # a table would go on showing the first value of a control that a question sets
            table.html()
            for name, value in present.items()
            if name not in live and (table := form.controls[name].table(value))
        ],
        "needs_python": [
            control.label
            for control in form.controls.values()
            if not isinstance(control, Slider | Number | Choice | Toggle) and control.is_shown(present)
        ],
        "fixed": {name: text for name, text in states[0].items() if name not in live},
        "states": [{name: state[name] for name in live} for state in states],
        "pin_names": view_links.PINS,
        "pin_dashes": [DASHES[name] for name in PIN_DASHES],
        "pin_style": {"width": PIN_WIDTH, "opacity": PIN_OPACITY},
        "is_crowded": form.is_crowded,
    }


def _control(name: str, control: Control, is_live: bool) -> dict[str, Any]:
    appearance = control.appearance() if is_live else None
    drawn = asdict(appearance) if appearance else {"kind": "fixed", "group": control.group}
    return {"name": name, "label": control.label, "help": control.help, **drawn}


def pack(states: Sequence[State]) -> bytes:
    """A gzip of: the header's length, a JSON header, and each distinct array or state's JSON once.

    An array's bytes are sorted by their place within each number, which then compress much better.
    """
    pieces: dict[tuple[bytes, int], int] = {}

    def number(content: bytes, width: int = 1) -> int:
        return pieces.setdefault((content, width), len(pieces))

    def without_arrays(part: Any, name: str = "") -> Any:
        if isinstance(part, bytes):
            return {"$": number(part, 2 if name in ("values", "follows") else 4)}
        if isinstance(part, dict):
            return {key: without_arrays(value, key) for key, value in part.items()}
        return [without_arrays(each) for each in part] if isinstance(part, list | tuple) else part

    places = [number(_json(without_arrays(state))) for state in states]
    header = _json({"states": places, "pieces": [[len(content), width] for content, width in pieces]})
    sorted_bytes = (
        np.frombuffer(content, np.uint8).reshape(-1, width).T.tobytes() for content, width in pieces
    )
    return gzip.compress(b"".join([len(header).to_bytes(4), header, *sorted_bytes]), 6, mtime=0)


def _json(content: Any) -> bytes:
    return json.dumps(content, separators=(",", ":"), default=np.generic.item, allow_nan=False).encode()
