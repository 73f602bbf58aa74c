"""A chart as it appears on screen: colours chosen, pinned curves added, and axis limits settled."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any, Literal

import numpy as np

from siteviz.checks import Array
from siteviz.ui.chart import Axis, Chart, Panel
from siteviz.ui.glyphs import COLORS, DASHES, Glyph

Limits = tuple[float, float]
Place = tuple[int, Literal["x", "y"]]  # a panel's position, and one of its axes
PIN_DASHES = ("solid", "dashed", "dotted")  # one for each pin that is kept
UNCHANGED = "as now"
# A pinned curve is a broad, pale ribbon, which no other curve is, and stays behind the present one.
PIN_WIDTH, PIN_OPACITY = 3.5, 0.3  # times its own width and opacity


@dataclass(frozen=True, eq=False)
class Frame:
    """A panel, with everything to draw on it and the limits to draw it in."""

    panel: Panel
    glyphs: list[Glyph]
    x_limits: Limits
    y_limits: Limits


@dataclass(frozen=True, eq=False)
class Pin:
    """A chart that is kept for comparison, with its controls' values in words and as they were given."""

    chart: Chart
    settings: dict[str, str]
    values: Mapping[str, Any]


@dataclass(frozen=True, eq=False)
class Scene:
    """Everything that the page and the exports show.

    Attributes:
        settings: Describes each control's value.
        pins: Each pin, under its entry in the legend.
    """

    chart: Chart
    frames: list[Frame]
    settings: dict[str, str]
    warnings: tuple[str, ...]
    pins: dict[str, Pin]

    def pinned_numbers(self) -> list[str]:
        """A line for each pin, with those of its key numbers that are not the present ones."""
        lines = []
        for entry, pin in self.pins.items():
            numbers = pin.chart.readout.items()
            if changed := [
                f"{name}: {text}" for name, text in numbers if self.chart.readout.get(name) != text
            ]:
                lines.append(f"{entry}. {'; '.join(changed)}")
        return lines

    def limits(self) -> dict[Place, Limits]:
        """Where every axis stands."""
        limits: dict[Place, Limits] = {}
        for index, frame in enumerate(self.frames):
            limits[index, "x"], limits[index, "y"] = frame.x_limits, frame.y_limits
        return limits

    def zoomed(self, limits: Mapping[Place, Limits]) -> "Scene":
        """The scene with some axes elsewhere."""
        ends = {**self.limits(), **limits}
        frames = [
            replace(frame, x_limits=ends[index, "x"], y_limits=ends[index, "y"])
            for index, frame in enumerate(self.frames)
        ]
        return replace(self, frames=frames)

    def legend(self) -> dict[str, Glyph]:
        """A sample glyph for each legend entry, pins last."""
        entries: dict[str, Glyph] = {}
        for glyph in sorted((g for frame in self.frames for g in frame.glyphs), key=lambda g: bool(g.pin)):
            if glyph.pin:
                if entries.setdefault(glyph.pin, glyph).color == COLORS["grey"]:
                    entries[glyph.pin] = glyph  # grey is for the rock, which is seldom the point
            elif glyph.label:
                entries.setdefault(glyph.label, glyph)
        return entries

    def legend_message(self) -> list[dict[str, Any]]:
        """The legend in the form that static/legend.js reads."""
        return [_legend_message(text, glyph) for text, glyph in self.legend().items()]

    def download_offer(self) -> str:
        """The words on the stand-in badge's button, if there is anything to download."""
        count = len(self.chart.stand_ins)
        return f"Download the real record{'s' * (count > 1)}" if count else ""

    def downloads(self) -> list[str]:
        """The kinds of file that the scene can be saved as, besides the chart's own."""
        pictures = ["svg", "png", "pdf", "gif", "html"] if self.chart.clock else ["svg", "png", "pdf", "html"]
        return [*(pictures if self.frames else []), "csv"]

    def height(self, panel: Panel) -> int:
        """A panel's height in pixels."""
        return panel.height or (340 if len(self.chart.rows()) == 1 else 230)

    def row_heights(self) -> list[int]:
        """The height in pixels of each row of panels."""
        return [max(self.height(self.chart.panels[index]) for index in row) for row in self.chart.rows()]

    def message(self) -> dict[str, Any]:
        """The scene in the form that static/figure.js reads. Coordinates travel as float32 bytes."""
        rows = self.chart.rows()
        return {
            "panels": [
                {
                    "title": frame.panel.title,
                    "words": frame.panel.in_words(),
                    "height": self.height(frame.panel),
                    "share": next(len(row) for row in rows if index in row),
                    "is_main": index == self.chart.main_panel,
                    "aspect": frame.panel.aspect,
                    "x": _axis_message(frame.panel.x, frame.x_limits),
                    "y": _axis_message(frame.panel.y, frame.y_limits),
                    "glyphs": [_glyph_message(glyph) for glyph in frame.glyphs],
                }
                for index, frame in enumerate(self.frames)
            ],
            "description": self.chart.in_words(),
            "legend": self.legend_message(),
            "clock": self.chart.clock and asdict(self.chart.clock),
            "caveat": self.chart.caveat,
            "offer": self.download_offer(),
            "readout": list(self.chart.readout.items()),
            "notes": self.chart.notes,
            "warnings": self.warnings,
            "table": self.chart.table.html() if self.chart.table else "",
            "downloads": self.downloads(),
            "files": list(self.chart.files),
            "pins": [[entry, list(pin.chart.readout.items())] for entry, pin in self.pins.items()],
        }


@dataclass
class Stage:
    """What an explorer remembers from one chart to the next: pinned curves, and where its axes stand.

    `opening` is where a link asks the axes to stand at first.
    """

    pins: list[Pin] = field(default_factory=list)
    held: dict[tuple[object, ...], Limits] = field(default_factory=dict)
    opening: dict[Place, Limits] = field(default_factory=dict)

    def pin(self, pin: Pin) -> None:
        """Keep a chart's curves on show. The oldest pin makes way when there are too many."""
        self.pins = [*self.pins, pin][-len(PIN_DASHES) :]

    def compose(
        self, chart: Chart, settings: dict[str, str], warnings: tuple[str, ...], fit: bool = False
    ) -> Scene:
        """The scene for a chart. With `fit`, every axis closes in on the data."""
        pins = {}
        for number, pin in enumerate(self.pins, start=1):
            changed = [text for name, text in pin.settings.items() if settings.get(name) != text]
            if pin.chart.stand_ins and not chart.stand_ins:
                changed.append("stand-in")
            pins[f"Pin {number}: {'; '.join(changed) or UNCHANGED}"] = pin
        frames = []
        for index, (panel, glyphs) in enumerate(zip(chart.panels, chart.colored_glyphs(), strict=True)):
            glyphs = _pinned_glyphs(pins, panel, index, glyphs) + glyphs
            data = [glyph for glyph in glyphs if not glyph.guide]
            x_limits = self._limits((index, "x"), panel.x, data, fit)
            y_limits = self._limits((index, "y"), panel.y, data, fit)
            if not (fit or panel.aspect):
                if panel.y.flip:  # the curves run down the page
                    x_limits = self._raised((index, "x"), panel.x, x_limits, data, y_limits)
                else:
                    y_limits = self._raised((index, "y"), panel.y, y_limits, data, x_limits)
            frames.append(Frame(panel, glyphs, x_limits, y_limits))
        return Scene(chart, frames, settings, warnings, pins)

    def _raised(self, place: Place, axis: Axis, limits: Limits, glyphs: list[Glyph], along: Limits) -> Limits:
        """The limits, with room for any curve that passes a given upper one between the ends of `along`."""
        if axis.high is None or axis.crop or axis.ticks or not axis.label:
            return limits
        (low, high), most = limits, -np.inf
        for glyph in glyphs:
            if glyph.kind in ("line", "points") and not glyph.movement:
                values, others = (glyph.ys[0], glyph.xs[0]) if place[1] == "y" else (glyph.xs[0], glyph.ys[0])
                most = np.fmax.reduce(values[(along[0] <= others) & (others <= along[1])], initial=most)
        scale = np.log if axis.log else np.float64
        if most > high * (1 + 1e-6) and scale(most) - scale(low) <= 3 * (scale(axis.high) - scale(low)):
            limits = self.held[_key(place, axis)] = low, _padded(low, float(most), axis.log, 0.06)[1]
        return limits

    def _limits(self, place: Place, axis: Axis, glyphs: list[Glyph], fit: bool) -> Limits:
        key = _key(place, axis)
        if (opening := self.opening.pop(place, None)) and (opening[0] > 0 or not axis.log):
            self.held[key] = opening
        if not fit and axis.low is not None and axis.high is not None:
            return self.held.get(key, (axis.low, axis.high))
        values = np.concatenate([np.empty(0), *(row for glyph in glyphs for row in glyph.reach(place[1]))])
        values = values[np.isfinite(values) & ((values > 0) | (not axis.log))]
        if values.size == 0:
            return self.held.get(key, (0.1, 1.0) if axis.log else (0.0, 1.0))
        least, most = float(values.min()), float(values.max())
        low, high = _padded(least, most, axis.log, margin=0.04 if fit or place[1] == "x" else 0.12)
        if not fit:
            first = (low if axis.low is None else axis.low, high if axis.high is None else axis.high)
            held_low, held_high = self.held.get(key, first)
            low = low if axis.low is None and least < held_low else held_low
            high = high if axis.high is None and most > held_high else held_high
        self.held[key] = (low, high) if high > low else _padded(low, low, axis.log, 0.1)
        return self.held[key]


def _key(place: Place, axis: Axis) -> tuple[object, ...]:
    return place, axis.label, axis.low, axis.high, axis.log


def _pinned_glyphs(pins: Mapping[str, Pin], panel: Panel, index: int, present: list[Glyph]) -> list[Glyph]:
    """The pins' marks on one panel. Once a control has moved, those that it did not change are left out."""
    glyphs = []
    for (entry, pin), dash in zip(pins.items(), PIN_DASHES, strict=False):
        old = pin.chart.panels[index] if index < len(pin.chart.panels) else None
        if old and (old.x.label, old.y.label) == (panel.x.label, panel.y.label):
            for glyph in filter(_can_be_pinned, pin.chart.colored_glyphs()[index]):
                if entry.endswith(UNCHANGED) or not any(glyph.is_same_as(other) for other in present):
                    glyphs.append(_faded(replace(glyph, pin=entry, dash=dash, selects="", movement=None)))
    return glyphs


def _can_be_pinned(glyph: Glyph) -> bool:
    """Whether it is a curve or points of data that stand still. A traced curve is pinned whole."""
    stands = glyph.movement is None or glyph.movement.traced is not None
    return glyph.kind in ("line", "points", "lines") and stands and not glyph.guide


def _faded(glyph: Glyph) -> Glyph:
    """A pin's ribbon, as publish/static/stored.js also makes it. Points are drawn hollow instead."""
    if glyph.kind == "points":
        return replace(glyph, opacity=2 * PIN_OPACITY * glyph.opacity)
    return replace(glyph, size=PIN_WIDTH * min(glyph.size, 2), opacity=PIN_OPACITY * glyph.opacity)


def _padded(low: float, high: float, log: bool, margin: float) -> Limits:
    """Limits with some room around the data. A linear axis starts at zero if the data come near it."""
    if log:
        room = (high / low) ** (margin / 2) if high > low else 2.0
        return low / room, high * room
    room = margin * (high - low or abs(high) or 1.0)
    return 0.0 if 0 <= low < 0.4 * high else low - room, high + room


def _axis_message(axis: Axis, limits: Limits) -> dict[str, Any]:
    ticks = [[float(position), text] for position, text in sorted((axis.ticks or {}).items())]
    start, end = map(float, limits[::-1] if axis.flip else limits)
    return {"label": axis.label, "log": axis.log, "flip": axis.flip, "ticks": ticks, "limits": [start, end]}


def _packed(rows: tuple[Array, ...]) -> bytes:
    values = np.concatenate([np.empty(0), *rows])
    return np.where(np.abs(values) < 1e38, values, np.nan).astype("<f4").tobytes()


def _style_message(glyph: Glyph) -> dict[str, Any]:
    return {
        "kind": glyph.kind,
        "color": glyph.color,
        "dash": DASHES[glyph.dash],
        "size": float(glyph.size),
        "opacity": glyph.opacity,
        "marker": glyph.marker,
        "align": glyph.align,
        "guide": glyph.guide,
        "selects": glyph.selects,
        "pinned": bool(glyph.pin),
    }


def _glyph_message(glyph: Glyph) -> dict[str, Any]:
    names = list(glyph.names)
    if glyph.values is not None:
        values = [f"{value:.4g}" for value in glyph.values]
        names = [f"{name}: {value}" for name, value in zip(names, values, strict=False)] or values
    movement = glyph.movement and glyph.movement.message()
    if movement and "values" in movement:
        low, high = glyph.value_range
        movement |= {
            "colors": replace(glyph, values=np.linspace(low, high, 64)).item_colors(),
            "highest": high,
        }
    return {
        "style": _style_message(glyph),
        "label": f"{glyph.label} (pinned)" if glyph.pin else glyph.label,
        "x": _packed(glyph.xs),
        "y": _packed(glyph.ys),
        "lengths": [row.size for row in glyph.xs],
        "names": names,
        "colors": None if glyph.values is None else glyph.item_colors(),
        "movement": movement,
    }


def _legend_message(text: str, glyph: Glyph) -> dict[str, Any]:
    if glyph.values is None or glyph.pin:
        return {"text": text, **_style_message(glyph), "color": glyph.color or COLORS["black"]}
    return {
        "text": text,
        "ramp": glyph.ramp,
        "ends": [f"{float(f'{end:.3g}'):g}" for end in glyph.value_range],
    }
