"""A control for a whole profile: choose one, type one, paste one or upload one."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, ClassVar

import ipywidgets as widgets
import traitlets

from siteviz import checks
from siteviz.analysis import built_in_profiles
from siteviz.errors import InputError, collect_warnings, warn
from siteviz.io.curves import read_soil_curves
from siteviz.io.formats import layers
from siteviz.io.text import FileContent, printable, read_table
from siteviz.site.profile import Profile
from siteviz.site.soil import SoilCurves, curve_names
from siteviz.site.spt import CORRELATIONS
from siteviz.table import Table
from siteviz.teaching.typed_numbers import read_number
from siteviz.ui.appearance import ControlWidget
from siteviz.ui.assets import module_text, static_text
from siteviz.ui.controls import Control
from siteviz.ui.profile_control import ProfileWidget, read_strata
from siteviz.ui.upload import UploadWidget
from siteviz.ui.workbench.layer_draft import (
    CORRELATION,
    ENERGY,
    HEADINGS,
    OFFERED,
    STRENGTH,
    Draft,
    for_the_page,
    without_empty_columns,
)

OWN = "Your own"
LONGEST_LINK = 2000  # characters
MOST_UNDOS = 100
UNITS = {"As its headings say": None, "m and m/s": "m", "ft and ft/s": "ft"}
BY_CORRELATION = {"Choose…": None, **{title: name for name, title in CORRELATIONS.items()}}
ACCEPTS = {"Only those that it names": False, "Accept those offered": True}
HOW_TO_READ = ("units", "correlation", "energy", "offered")


class CellsWidget(ControlWidget):
    """The cells, drawn by static/layer_table.js.

    `implied` is the strength that each row's curves imply, and `estimates` its Vs and σ by a correlation.
    `error`, `notices` and `reading` are about the last file or paste. `steps` counts the changes that can be
    undone, and those that can be made again.
    """

    _esm = module_text("layer_table.js")
    _css = static_text("layer_table.css")
    headings = traitlets.List(default_value=list(HEADINGS)).tag(sync=True)
    rows = traitlets.List(traitlets.List(traitlets.Unicode())).tag(sync=True)
    soils = traitlets.List(traitlets.Unicode()).tag(sync=True)
    implied = traitlets.List(traitlets.Unicode()).tag(sync=True)
    estimates = traitlets.List(traitlets.List(traitlets.Unicode())).tag(sync=True)
    reading = traitlets.List(traitlets.Unicode()).tag(sync=True)
    steps = traitlets.List(traitlets.Int(), [0, 0]).tag(sync=True)
    error = traitlets.Unicode().tag(sync=True)
    notices = traitlets.List(traitlets.Unicode()).tag(sync=True)


@dataclass(frozen=True)
class _State:
    """All that the editor shows or remembers, so that any step can be undone.

    Attributes:
        source: The file or paste to read again with other units or curves.
        as_read: The table that it gave, or None if it was refused.
        asked: The labels of the controls for a boring log that a message has named, which are then shown.
        is_water_typed: Whether the water table is the user's own, and so outlasts a new table.
    """

    draft: Draft
    source: FileContent | None = None
    as_read: Draft | None = None
    units: str = next(iter(UNITS))
    correlation: str = next(iter(BY_CORRELATION))
    energy: str = ""
    offered: str = next(iter(ACCEPTS))
    asked: frozenset[str] = frozenset()
    profile_file: tuple[FileContent, ...] = ()
    curves_file: tuple[FileContent, ...] = ()
    own_curves: Mapping[str, SoilCurves] = field(default_factory=dict)
    is_water_typed: bool = False


class LayerEditor(widgets.Box):  # type: ignore[misc]
    """The grid and the ways to fill it. `value` is a `Draft`, which a refused file leaves as it is."""

    value = traitlets.Instance(Draft)

    def __init__(self, draft: Draft) -> None:
        titles = {title: name for name, title in built_in_profiles().items()}
        self.start = widgets.Dropdown(options=[*titles.items(), (OWN, "")], description="Start from")
        self.water_table = widgets.Text(
            description="Water table (m)", placeholder="dry", continuous_update=False
        )
        self.profile_file = UploadWidget(label="Or a profile file")
        self.curves_file = UploadWidget(label="Your own soil curves")
        self.units = widgets.Dropdown(options=list(UNITS), description="Its lengths")
        self.correlation = widgets.Dropdown(options=list(BY_CORRELATION), description=CORRELATION)
        self.energy = widgets.Text(description=ENERGY, placeholder="60", continuous_update=False)
        self.offered = widgets.Dropdown(options=list(ACCEPTS), description=OFFERED)
        self.grid = CellsWidget()
        self.drawing = ProfileWidget(settings={"label": "Or drag it"}).add_class("sv-control")
        self._drawn = draft  # the table to which the drawing's layers refer
        self._gesture: int | None = None  # the drag, if one made the last change
        self._state = _State(draft)
        self._done: list[_State] = []
        self._undone: list[_State] = []
        self._showing = False
        parts = ("start", "profile_file", *HOW_TO_READ, "curves_file", "water_table")
        tools = widgets.Box(
            [getattr(self, part).add_class("sv-control").add_class(f"sv-layers-{part}") for part in parts]
        )
        super().__init__([widgets.Box([tools.add_class("sv-layers-tools"), self.grid]), self.drawing])
        self.children[0].add_class("sv-layers-typed")
        self.add_class("sv-layers")
        self._show_state()
        self._on(self.start, "value", self._start_from)
        self._on(self.water_table, "value", self._type_water_table)
        self._on(self.grid, "rows", lambda rows: self._change(draft=self.value.edited(rows)))
        self._on(self.profile_file, "value", self._upload)
        for name in HOW_TO_READ:
            self._on(getattr(self, name), "value", partial(self._choose, name))
        self._on(self.curves_file, "value", self._read_curves)
        self.drawing.observe(lambda change: None if self._showing else self._drag(change.new), "value")
        for widget in (self.grid, self.drawing):
            widget.on_msg(lambda _widget, message, _buffers: self._obey(**message))

    def show(self, draft: Draft) -> None:
        """Start afresh from a draft."""
        self._attempt(lambda: self._change(**vars(_State(draft))))

    def paste(self, text: str, row: int, column: int) -> None:
        """Take a table with headings as a whole profile, and anything else as cells."""
        pasted = FileContent("Pasted table", text.encode(errors="replace"))

        def step() -> None:
            if layers.find_layers(read_table(pasted)):
                self._read_new(pasted, profile_file=())
            else:
                self._change(draft=self.value.pasted(text, row, column))

        self._attempt(step)

    def undo(self, redo: bool = False) -> None:
        """Take back the last change, whatever made it; or make it again."""
        taken, given = (self._undone, self._done) if redo else (self._done, self._undone)
        if taken:
            given.append(self._state)
            self._state, self._gesture = taken.pop(), None
            self.grid.error, self.grid.notices = "", []
            self._show_state()

    def _obey(self, do: str = "paste", **details: Any) -> None:
        if do == "paste":
            self.paste(**details)
        else:
            self.undo(redo=do == "redo")

    def _on(self, widget: Any, trait: str, answer: Callable[[Any], None]) -> None:
        widget.observe(
            lambda change: None if self._showing else self._attempt(lambda: answer(change.new)), trait
        )

    def _drag(self, text: str) -> None:
        def step() -> None:
            rows = self._drawn.rearranged(read_strata("The drawing", text, len(self._drawn.rows) - 1))
            self._change(draft=self.value.edited(rows))

        self._attempt(step, self.drawing.gesture)

    def _attempt(self, step: Callable[[], None], gesture: int | None = None) -> None:
        """Make a change that can be undone. All those of one `gesture` in the drawing are undone as one."""
        before, error = self._state, ""
        with collect_warnings() as notices:
            try:
                step()
            except InputError as refusal:
                error = f"{for_the_page(str(refusal))} The table is as it was."
        said = " ".join([error, *notices, *self._state.draft.reading])
        if named := {label for label in (CORRELATION, ENERGY, OFFERED) if f"“{label}”" in said}:
            self._state = replace(self._state, asked=self._state.asked | named)
        if self._state != before:
            if gesture is None or gesture != self._gesture:
                self._done, self._undone = [*self._done, before][-MOST_UNDOS:], []
            self._gesture = gesture
        self.grid.error, self.grid.notices = error, notices
        self._show_state(is_drawn=gesture is not None and not error)

    def _change(self, **changes: Any) -> None:
        state = replace(self._state, **changes)
        replaced = {name.lower() for name in state.own_curves}
        kept = {name: soil for name, soil in state.draft.curves.items() if name.lower() not in replaced}
        self._state = replace(state, draft=replace(state.draft, curves={**kept, **state.own_curves}))

    def _start_from(self, name: str) -> None:
        if name:
            self._change(draft=Draft.built_in(name), source=None, profile_file=(), is_water_typed=False)

    def _type_water_table(self, text: str) -> None:
        self._change(draft=self.value.edited(water_table=text), is_water_typed=True)

    def _upload(self, files: tuple[FileContent, ...]) -> None:
        if files:
            self._read_new(files[0], profile_file=files)
        else:
            self._change(source=None, profile_file=())

    def _read_new(self, source: FileContent, **changes: Any) -> None:
        afresh = {name: getattr(_State, name) for name in (*HOW_TO_READ, "asked")}
        self._change(source=source, as_read=None, **afresh, **changes)
        self._read_again()

    def _choose(self, name: str, value: str) -> None:
        self._change(**{name: value})
        self._read_again()

    def _read_again(self) -> None:
        """Fill the table from the source, keeping whatever has been typed over an earlier reading of it."""
        state, typed = self._state, self._state.draft
        if state.source is None:
            return
        given = layers.Given(
            UNITS[state.units],
            typed.curves,
            correlation=BY_CORRELATION[state.correlation],
            hammer_energy=read_number(state.energy.strip().removesuffix("%"), "")
            if state.energy.strip()
            else None,
            accept_curves=ACCEPTS[state.offered],
        )
        draft = as_read = Draft.read(state.source, given)
        for message in as_read.warnings:
            warn(message)
        if state.as_read and typed.edits > state.as_read.edits:
            if edited := as_read.with_edits(state.as_read, typed):
                draft = edited
                warn("The cells that you typed are kept as they were, in the units of their headings.")
            else:
                warn("The table was read again, without your changes to it. Undo brings them back.")
        if not draft.rows[-1][1]:
            warn(f"{state.source.name} gives no bedrock. Type its Vs and density in the last row.")
        is_kept = state.is_water_typed and typed.is_wet and not as_read.is_wet
        if is_kept and not draft.is_wet:
            draft = draft.edited(water_table=typed.water_table)
            warn(f"{state.source.name} gives no water table, so the one that you typed is kept.")
        self._change(draft=draft, as_read=as_read, is_water_typed=is_kept)

    def _read_curves(self, files: tuple[FileContent, ...]) -> None:
        former, own = self._state.own_curves, read_soil_curves(files[0]) if files else {}
        draft = self.value
        is_used = bool(draft.soils & {name.lower() for name in {**former, **own}})
        kept = {name: soil for name, soil in draft.curves.items() if name not in former}
        draft = replace(draft, curves=kept, edits=draft.edits + is_used)
        self._change(draft=draft, curves_file=files, own_curves=own)
        if self._state.as_read is None:  # the profile may have been refused for want of these curves
            self._read_again()

    def _show_state(self, is_drawn: bool = False) -> None:
        state, draft = self._state, self._state.draft
        self._showing = True
        try:
            self.start.value, self.water_table.value = draft.start or "", draft.water_table
            self.profile_file.value, self.curves_file.value = state.profile_file, state.curves_file
            for name in HOW_TO_READ:
                control = getattr(self, name)
                is_shown = state.source and (name == "units" or control.description in state.asked)
                control.value, control.layout.display = getattr(state, name), None if is_shown else "none"
            self.grid.rows = [list(row) for row in draft.rows]
            if not is_drawn:
                self._drawn = draft
                self.drawing.show(draft.profile_if_any)
        finally:
            self._showing = False
        self.grid.soils = list(dict.fromkeys([*state.own_curves, *curve_names(), *draft.curves]))
        self.grid.implied, self.grid.estimates = draft.implied_strengths(), draft.estimates()
        self.grid.reading = list(draft.reading) if state.source and state.as_read else []
        self.grid.steps = [len(self._done), len(self._undone)]
        self.value = draft


@dataclass(frozen=True, eq=False)
class LayerTable(Control):
    """An editable profile. The function receives a `Draft`, and calls its `profile()`.

    `value` names a built-in profile. `Explorer.set` also takes such a name, or a `Profile`.
    """

    value: str = "example"
    is_wide: ClassVar[bool] = True

    def widget(self) -> Any:
        return LayerEditor(Draft.built_in(self.value))

    def write(self, widget: Any, value: Draft | Profile | str) -> None:
        if isinstance(value, str):
            value = Draft.built_in(value)
        widget.show(value if isinstance(value, Draft) else Draft.of(value))

    def describe(self, value: Draft) -> str:
        return f"{self.label}: {value.original.name}" + (f", edit {value.edits}" if value.edits else "")

    def outline(self, value: Draft) -> str:
        rows = [row[:STRENGTH] for row in value.rows[:6]]  # the grid scrolls after these
        table = Table(HEADINGS[:STRENGTH], rows).html()
        return f'<div class="sv-outline-layers" style="--rows: {len(rows)}">{table}</div>'

    def table(self, value: Draft) -> Table:
        columns = max(len(without_empty_columns(row)) for row in value.rows)
        *rows, rock = (row[:columns] for row in value.rows)
        water = f"Water table (m): {value.water_table or 'dry'}"
        return Table(HEADINGS[:columns], [*rows, ("bedrock", *rock[1:])], notes=[water])

    def to_link(self, value: Draft) -> str | None:
        if value.start and not value.edits:
            return value.start
        carried = Draft.built_in(value.start).curves if value.start else {}
        named = value.soils
        if any(name.lower() in named and carried.get(name) != soil for name, soil in value.curves.items()):
            return None
        rows = map(without_empty_columns, value.rows)
        table = [value.start, value.water_table, *rows]
        if len(json.dumps(table, separators=(",", ":"))) > LONGEST_LINK:
            return None
        about = {"name": value.name, "warnings": value.assumptions()}
        about |= {"correlation": value.correlation} if value.correlation else {}
        return json.dumps(table if value.start else [*table, about], separators=(",", ":"))

    def from_link(self, text: str) -> Draft:
        if not text.startswith("["):
            return Draft.built_in(text)
        try:
            start, water_table, *rows = json.loads(text[: 5 * LONGEST_LINK])
            about = rows.pop() if rows and isinstance(rows[-1], dict) else {}
            name = printable(str(about.get("name", "Linked site")))
            warnings = tuple(printable(str(message)) for message in about.get("warnings", ()))
            draft = Draft.built_in(str(start or "example")).edited(rows, str(water_table))
            if about.get("correlation"):
                draft = replace(draft, correlation=checks.one_of("", about["correlation"], CORRELATIONS))
        except (ValueError, TypeError, RecursionError):
            raise InputError(f"{self.label} is not a table of layers.") from None
        if start:
            return draft
        try:
            return replace(Draft.of(replace(draft.profile(), name=name)), warnings=warnings)
        except InputError:
            if not about:
                raise
        # A table that was still being typed must outlast a reload. The figure names the cell at fault.
        return replace(draft, start=None, original=replace(draft.original, name=name), warnings=warnings)
