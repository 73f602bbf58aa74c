"""The few shapes that both Bokeh and Matplotlib draw, and their colours. Every mark reduces to one."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from siteviz.checks import Array
from siteviz.ui.movement import Movement, Track

# Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
COLORS = {
    "blue": "#0072B2",
    "red": "#D55E00",
    "green": "#009E73",
    "purple": "#CC79A7",
    "orange": "#E69F00",
    "sky": "#56B4E9",
    "black": "#222222",
    "grey": "#8A8F98",
    "yellow": "#F0E442",
}
# Samples of viridis, stopping short of the yellow that vanishes on white.
RAMP = ("#440154", "#443A83", "#31688E", "#21908C", "#35B779", "#8FD744", "#DDE318")
# From pale to dark, for soil that strains: a ramp that also reads in grey.
WARM_RAMP = ("#F3E3BE", "#F5C066", "#EB8F34", "#D1512A", "#9C1F33", "#54103A")
# Patterns that are given out unasked, so that solid curves on one panel differ by more than their colour.
SPARE_DASHES = {
    "long": (18, 3),
    "long-dot": (13, 3, 3, 3),
    "short": (4, 2),
    "long-dot-dot": (13, 2, 2, 2, 2, 2),
}
DASHES = {"solid": (), "dashed": (7, 4), "dotted": (2, 3), "dashdot": (8, 3, 2, 3), **SPARE_DASHES}
MARKERS = {"circle": "o", "square": "s", "triangle": "^", "diamond": "D", "star": "*", "x": "x"}

Kind = Literal["line", "lines", "points", "polygons", "rule", "zone", "text", "cursor"]


@dataclass(frozen=True, eq=False, kw_only=True)
class Glyph:
    """Coordinates and a style.

    `xs` and `ys` hold one array for each line or polygon, and a single array for the other kinds. A rule
    or a zone leaves one of them empty, and a cursor both.
    """

    kind: Kind
    xs: tuple[Array, ...]
    ys: tuple[Array, ...]
    label: str = ""
    color: str | None = None
    dash: str = "solid"
    size: float = 2.0  # line width or marker size, in pixels
    opacity: float = 1.0
    marker: str = "circle"
    align: str = "left"
    names: tuple[str, ...] = ()  # one for each line, point or polygon
    values: Array | None = None  # likewise; they set the colours
    log_values: bool = False
    ramp: tuple[str, ...] = RAMP
    ramp_ends: tuple[float, float] | None = None  # by default, the least and greatest of `values`
    movement: Movement | None = None
    selects: str = ""
    guide: bool = False  # scenery: not hovered, pinned, exported as data or used to fit the axes
    pin: str = ""  # the legend entry, if this is a pinned copy

    @property
    def value_range(self) -> tuple[float, float]:
        """The values at the two ends of the colour ramp."""
        if self.ramp_ends:
            return self.ramp_ends
        usable = self._usable_values()
        usable = usable[np.isfinite(usable)]
        return (float(usable.min()), float(usable.max())) if usable.size else (1.0, 1.0)

    def _usable_values(self) -> Array:
        values = np.empty(0) if self.values is None else self.values
        return np.where(values > 0, values, np.nan) if self.log_values else values

    def item_colors(self) -> list[str]:
        """A colour for each of `values`. Those that cannot be placed on the ramp are clear."""
        values, ends = self._usable_values(), np.array(self.value_range)
        if self.log_values:
            values, ends = np.log(values), np.log(ends)
        position = np.nan_to_num((values - ends[0]) / (ends[1] - ends[0] or 1))
        stops = np.array([list(bytes.fromhex(color[1:])) for color in self.ramp])
        rgb = np.transpose([np.interp(position, np.linspace(0, 1, len(self.ramp)), part) for part in stops.T])
        return [
            "#" + bytes(color).hex() if np.isfinite(value) else "#ffffff00"
            for color, value in zip(rgb.round().astype(np.uint8), values, strict=True)
        ]

    def is_same_as(self, other: "Glyph") -> bool:
        """Whether the two have one kind, one label and the same points."""
        if (self.kind, self.label, len(self.xs)) != (other.kind, other.label, len(other.xs)):
            return False
        pairs = zip((*self.xs, *self.ys), (*other.xs, *other.ys), strict=True)
        return all(np.array_equal(first, second, equal_nan=True) for first, second in pairs)

    def at(self, time: float) -> "Glyph":
        """The glyph as it stands at a time in s, as one that does not move."""
        movement = self.movement
        if self.kind == "cursor":
            return replace(self, kind="rule", xs=(np.array([time]),))
        if movement is None:
            return self
        if movement.traced is not None:
            times = movement.traced
            first = times[0] if movement.tail is None else time - movement.tail
            shown = np.append(times[(first <= times) & (times < time)], time)
            x, y = (np.interp(shown, times, rows[0]) for rows in (self.xs, self.ys))
            return replace(self, xs=(x,), ys=(y,), movement=None)
        xs, ys = (
            self._shifted(rows, track.at(time)) if track else rows
            for rows, track in ((self.xs, movement.dx), (self.ys, movement.dy))
        )
        values = np.abs(movement.values.at(time)) if movement.values else self.values
        return replace(self, xs=xs, ys=ys, values=values, movement=None)

    def reach(self, axis: Literal["x", "y"]) -> tuple[Array, ...]:
        """Coordinates that span everywhere that the glyph goes."""
        rows = self.xs if axis == "x" else self.ys
        track: Track | None = getattr(self.movement, f"d{axis}", None)
        if track is None:
            return rows
        return self._shifted(rows, track.values.min(axis=0)) + self._shifted(rows, track.values.max(axis=0))

    def _shifted(self, rows: tuple[Array, ...], channels: Array) -> tuple[Array, ...]:
        assert self.movement is not None
        moved = np.concatenate(rows) + (channels[self.movement.follows] if channels.size > 1 else channels)
        return tuple(np.split(moved, np.cumsum([row.size for row in rows])[:-1]))
