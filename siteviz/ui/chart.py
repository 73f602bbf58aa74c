"""A figure as plain data. Bokeh draws it live and Matplotlib draws it for export."""

import copy
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from itertools import cycle
from pathlib import Path
from typing import Any, Protocol

from siteviz import checks, upward
from siteviz.io import catalogue
from siteviz.table import Table
from siteviz.ui.glyphs import COLORS, Glyph
from siteviz.ui.legend import told_apart
from siteviz.ui.marks import Mark
from siteviz.ui.movement import Clock


class Shaking(Protocol):
    """A motion, or something that was computed from one and has its name, such as its spectrum."""

    @property
    def name(self) -> str: ...

    @property
    def synthetic(self) -> bool: ...


@dataclass(frozen=True)
class Axis:
    """An axis, labelled with its unit.

    A limit left as None is fitted to the first figure and then only grows. A given `high` also gives way
    to a curve that would pass it, unless `crop` is set or the axis would more than treble. `flip` runs the
    axis the other way, as for depth. `ticks` puts words at given positions in place of numbers. An axis
    with no label is not drawn, as suits a picture.
    """

    label: str
    low: float | None = None
    high: float | None = None
    _: KW_ONLY
    log: bool = False
    flip: bool = False
    crop: bool = False
    ticks: Mapping[float, str] | None = None


@dataclass(frozen=True, eq=False, init=False)
class Panel:
    """One pair of axes and the marks on it. Lists of marks are unpacked, and None is skipped.

    Args:
        title: Shown above the panel.
        height: In pixels. By default it depends on how many rows the chart has.
        wide: Take a whole row of the chart.
        aspect: Drawn length of one y unit over one x unit, for a map.
        note: A sentence for the chart's notes.
    """

    x: Axis
    y: Axis
    glyphs: tuple[Glyph, ...]
    title: str
    height: int | None
    wide: bool
    aspect: float | None
    note: str

    def __init__(
        self,
        x: Axis,
        y: Axis,
        *marks: Mark | Iterable[Mark] | None,
        title: str = "",
        height: int | None = None,
        wide: bool = False,
        aspect: float | None = None,
        note: str = "",
    ) -> None:
        vars(self).update(
            x=checks.instance("A panel's x", x, Axis),
            y=checks.instance("A panel's y", y, Axis),
            glyphs=tuple(mark.glyph() for mark in _unpacked(marks)),
            title=title,
            height=height,
            wide=wide,
            aspect=aspect,
            note=note,
        )

    def changed(self, **fields: Any) -> "Panel":
        """A copy with other axes, another title, or any other of its fields."""
        other = copy.copy(self)
        vars(other).update(fields)
        return other

    def in_words(self) -> str:
        """Its title, its axes and the labels of its marks, for a reader who cannot see it."""
        title = self.title and f"{self.title.rstrip('.')}. "
        kind = f"{self.y.label} against {self.x.label}" if self.x.label and self.y.label else "A picture"
        labels = ", ".join(dict.fromkeys(glyph.label for glyph in self.glyphs if glyph.label))
        return f"{title}{kind}, showing {labels}." if labels else f"{title}{kind}."


def _unpacked(marks: Iterable[Mark | Iterable[Mark] | None]) -> Iterator[Mark]:
    for mark in marks:
        if isinstance(mark, Mark):
            yield mark
        elif mark is not None:
            yield from (checks.instance("Each mark", item, Mark) for item in mark)


@dataclass(frozen=True, eq=False, init=False)
class Chart:
    """A figure. It shows itself in a notebook, `save` writes it to a file, and `explore` gives it controls.

    Args:
        panels: Laid out in rows, under one legend. There may be none.
        description: A sentence on what it shows, for a screen reader. By default, its axes and curves.
        readout: Key numbers, as a caption and formatted text for each.
        numbers: Results by name, unrounded, for a question's claim to read. They are not shown.
        notes: Sentences for under the figure, where they take one line until opened, and for every export.
        caveat: A few words that must stay in view, such as "Stored results". They stand with the legend.
        motions: The motions behind the figure. Each adds a note: its credit, or that it is synthetic.
            If one is a recording's stand-in, the figure offers to download the real record.
        table: Shown under the panels.
        files: Further downloads: a file name, and a function that makes its content when asked.
        columns: Panels in a row. By default three panels share a row, and otherwise two.
        main_panel: The position of the panel that holds the result. On a phone it comes first.
        speed: If marks move, the seconds of their time that pass in each second on screen.
        play_all: Repeat the whole of their time, and not only the strong shaking.
        still_at: The time in s that a picture shows. By default, when the first moving mark is furthest.
        needs_record: A sentence on what a stand-in cannot show. It is a warning while one is among `motions`.
        warnings: Shown with it, and in every export.
        name: Names its downloads, where it is shown by itself.
        drawing: A Matplotlib figure to show in place of the panels, which then only hold its data.
    """

    panels: tuple[Panel, ...]
    description: str
    readout: Mapping[str, str]
    numbers: Mapping[str, Any]
    notes: tuple[str, ...]
    caveat: str
    stand_ins: tuple[str, ...]  # the catalogue's names of the recordings that are only imitated here
    needs_record: str  # empty once there are none
    table: Table | None
    files: Mapping[str, Callable[[], str | bytes]]
    columns: int
    main_panel: int
    clock: Clock | None
    warnings: tuple[str, ...]
    name: str
    drawing: Any

    def __init__(
        self,
        *panels: Panel,
        description: str = "",
        readout: Mapping[str, object] | None = None,
        numbers: Mapping[str, Any] | None = None,
        notes: str | Sequence[str] = (),
        caveat: str = "",
        motions: Iterable[Shaking] = (),
        table: Table | None = None,
        files: Mapping[str, Callable[[], str | bytes]] | None = None,
        columns: int | None = None,
        main_panel: int = 0,
        speed: float = 1.0,
        play_all: bool = False,
        still_at: float | None = None,
        needs_record: str = "",
        warnings: Iterable[str] = (),
        name: str = "chart",
        drawing: Any = None,
    ) -> None:
        narrow = sum(not checks.instance("Each panel", panel, Panel).wide for panel in panels)
        motions = list(motions)
        stand_ins = tuple(
            name
            for name, entry in catalogue.recordings().items()
            if any(entry.stand_in_title in motion.name for motion in motions)
        )
        sentences = [notes] if isinstance(notes, str) else list(notes)
        sentences += [*(panel.note for panel in panels), *_provenance(motions)]
        movements = [glyph.movement for panel in panels for glyph in panel.glyphs if glyph.movement]
        clock = Clock.of(movements, checks.positive("speed", speed), still_at) if movements else None
        vars(self).update(
            panels=panels,
            description=" ".join(description.split()),
            readout={str(caption): str(value) for caption, value in (readout or {}).items()},
            numbers=dict(numbers or {}),
            notes=tuple(dict.fromkeys(filter(None, sentences))),
            caveat=". ".join(filter(None, (caveat, _caveat(motions)))),
            stand_ins=stand_ins,
            needs_record=needs_record if stand_ins else "",
            table=table,
            files=dict(files or {}),
            columns=columns or (2 if narrow > 3 else max(narrow, 1)),
            main_panel=main_panel,
            clock=replace(clock, stop=clock.end) if clock and play_all else clock,
            warnings=tuple(dict.fromkeys(warnings)),
            name=name,
            drawing=drawing,
        )

    def __repr__(self) -> str:
        axes = (" against ".join(filter(None, (panel.y.label, panel.x.label))) for panel in self.panels)
        numbers = [f"{caption}: {value}" for caption, value in self.readout.items()]
        remarks = [self.caveat, *(f"Warning: {message}" for message in self.warnings)]
        return "\n  ".join([f"Chart({'; '.join(axes)})", *numbers, *filter(None, remarks)])

    def _repr_mimebundle_(self, **options: Any) -> Any:
        """A live figure, and a picture that the saved notebook keeps."""
        data, metadata = upward.explorer_of(self).output(with_picture=True, **options)
        return {**data, "text/plain": repr(self)}, metadata

    def save(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> Path:
        """Write the chart, with its key numbers, warnings and notes, to a file. No notebook is needed.

        Args:
            path: Ending in .png, .svg or .pdf; .gif, if it moves; .html, which stays live; or .csv, its data.
            overwrite: Replace a file that is there already.
        """
        return Path(upward.explorer_of(self).save(path, overwrite=overwrite))

    def in_words(self) -> str:
        """The description, or else a sentence for each panel."""
        return self.description or " ".join(panel.in_words() for panel in self.panels)

    def colored_glyphs(self) -> list[list[Glyph]]:
        """Each panel's glyphs with every colour and dash chosen. A label keeps them from panel to panel."""
        given = [glyph for panel in self.panels for glyph in panel.glyphs if glyph.color and glyph.label]
        chosen = {glyph.label: glyph.color for glyph in given}
        taken = {glyph.color for glyph in given if glyph.kind not in ("rule", "zone")}
        unused = cycle([color for color in COLORS.values() if color not in taken] or COLORS.values())

        def colored(glyph: Glyph) -> Glyph:
            if glyph.color or glyph.values is not None:
                return glyph
            if glyph.label not in chosen:
                chosen[glyph.label] = next(unused)
            return replace(glyph, color=chosen[glyph.label])

        shown = ([g for g in panel.glyphs if self.clock or g.kind != "cursor"] for panel in self.panels)
        return told_apart([[colored(glyph) for glyph in glyphs] for glyphs in shown])

    def rows(self) -> list[list[int]]:
        """The positions in `panels` of the panels in each row."""
        rows: list[list[int]] = []
        for index, panel in enumerate(self.panels):
            if not rows or panel.wide or self.panels[index - 1].wide or len(rows[-1]) == self.columns:
                rows.append([])
            rows[-1].append(index)
        return rows


def _caveat(motions: list[Shaking]) -> str:
    if any("stand-in" in motion.name for motion in motions):
        return "From a stand-in motion"
    return "From a synthetic motion" if any(motion.synthetic for motion in motions) else ""


def _provenance(motions: list[Shaking]) -> Iterator[str]:
    if synthetic := dict.fromkeys(motion.name for motion in motions if motion.synthetic):
        yield f"Synthetic, not recorded: {'; '.join(synthetic)}."
    titles = {motion.name for motion in motions}
    for entry in catalogue.recordings().values():
        if entry.title in titles:
            yield entry.citation
