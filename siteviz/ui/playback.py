"""Marks that move. All those of one chart keep the same time, under one Play button."""

from dataclasses import KW_ONLY, dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from siteviz import checks
from siteviz.checks import Array
from siteviz.errors import InputError
from siteviz.ui.glyphs import WARM_RAMP, Glyph
from siteviz.ui.marks import Line, Mark
from siteviz.ui.movement import MOST_FRAMES, Movement, Track

SWAY_PERIOD = 1.8  # s for one cycle on screen, whatever the real frequency


def _times(time: ArrayLike) -> Array:
    times = checks.series("time", time, low=0)
    if times.size < 2 or np.any(np.diff(times) <= 0):
        raise InputError("A moving mark needs two or more times, each later than the one before.")
    return times


def _track(name: str, time: Array, history: ArrayLike | None) -> Track | None:
    if history is None:
        return None
    values = np.asarray(history, dtype=float)
    if values.ndim not in (1, 2) or len(values) != time.size:
        raise InputError(
            f"{name} needs a row for each of the {time.size} times, but its shape is {values.shape}."
        )
    if not np.isfinite(values).all():
        raise InputError(f"{name} must be finite at every time.")
    return Track.thinned(time, values.reshape(time.size, -1))


@dataclass(frozen=True, eq=False)
class Moving(Mark):
    """A `Line`, `Lines`, `Points`, `Polygon`, `Bars` or `Label` that moves. It is drawn over the still marks.

    Long histories are thinned, keeping the highest and lowest value of each.

    Args:
        mark: The mark at rest, with its label and style.
        time: In s.
        dx: Added to x. It has a row for each time, and one column for all the points or one for each.
        dy: Added to y, likewise.
        follows: For each point, the column that moves it, where many points share a few histories.
        values: A column for each line, point or polygon. Its size colours that item, on a ramp from zero.
        highest: The top of that ramp. By default, the largest of `values`.
    """

    mark: Mark
    time: ArrayLike
    _: KW_ONLY
    dx: ArrayLike | None = None
    dy: ArrayLike | None = None
    follows: ArrayLike | None = None
    values: ArrayLike | None = None
    highest: float | None = None

    def glyph(self) -> Glyph:
        glyph, time = checks.instance("What moves", self.mark, Mark).glyph(), _times(self.time)
        checks.one_of(
            "A moving mark of the kind", glyph.kind, ("line", "lines", "points", "polygons", "text")
        )
        dx, dy, values = (_track(name, time, getattr(self, name)) for name in ("dx", "dy", "values"))
        if not (dx or dy or values):
            raise InputError("A moving mark needs dx, dy or values.")
        points = sum(row.size for row in glyph.xs)
        follows = np.arange(points) if self.follows is None else np.asarray(self.follows, np.intp).ravel()
        for track in filter(None, (dx, dy)):
            columns = track.values.shape[1]
            fits = (
                columns == points if self.follows is None else 0 <= follows.min() <= follows.max() < columns
            )
            if follows.size != points or not (fits or columns == 1):
                raise InputError(
                    f"{columns} histories cannot move {points} points. Give one, or one for each."
                )
        glyph = replace(glyph, movement=Movement(dx=dx, dy=dy, follows=follows, values=values))
        if values is None:
            return glyph
        items = points if glyph.kind == "points" else len(glyph.xs)
        if values.values.shape[1] != items or glyph.kind == "line":
            raise InputError(f"values needs a column for each of the {items} lines, points or polygons.")
        peaks = np.abs(values.values).max(axis=0)
        return replace(
            glyph, values=peaks, ramp=WARM_RAMP, ramp_ends=(0, self.highest or float(peaks.max()) or 1)
        )


@dataclass(frozen=True, eq=False)
class Trace(Mark):
    """A curve that is drawn as time passes, with a dot at its head. `tail` keeps only that many seconds."""

    x: ArrayLike
    y: ArrayLike
    time: ArrayLike
    label: str = ""
    _: KW_ONLY
    tail: float | None = None
    width: float = 2.0

    def glyph(self) -> Glyph:
        glyph, time = self._glyph("line", [self.x], [self.y], self.label, size=self.width), _times(self.time)
        points = np.column_stack([glyph.xs[0], glyph.ys[0]])
        if len(points) != time.size:
            raise InputError(f"Trace {self.label!r} has {len(points)} points but {time.size} times.")
        if time.size > 4 * MOST_FRAMES:
            time = Track.thinned(time, points / (np.abs(points).max(axis=0) + 1e-300)).time
            points = points[np.searchsorted(_times(self.time), time)]
        return replace(
            glyph, xs=(points[:, 0],), ys=(points[:, 1],), movement=Movement(traced=time, tail=self.tail)
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class Cursor(Mark):
    """An upright line at the present time, on a panel whose x is time in s. It shows if anything moves."""

    color: str | None = "black"

    def glyph(self) -> Glyph:
        return self._glyph("cursor", [None], [None], "", size=1.5, guide=True)


@dataclass(frozen=True, eq=False)
class Sway(Mark):
    """A curve in steady oscillation, animated as x = Re(amplitude·exp(iωt)). A still shows it at t = 0."""

    amplitude: ArrayLike
    y: ArrayLike
    label: str = ""
    _: KW_ONLY
    width: float = 4.0

    def glyph(self) -> Glyph:
        amplitude, cycle = np.ravel(self.amplitude), np.linspace(0, 1, 49)
        line = Line(
            np.zeros(amplitude.size),
            self.y,
            self.label,
            width=self.width,
            color=self.color,
            dash=self.dash,
            opacity=self.opacity,
            guide=self.guide,
        )
        dx = Track(SWAY_PERIOD * cycle, np.outer(np.exp(2j * np.pi * cycle), amplitude).real)
        return replace(
            line.glyph(), movement=Movement(dx=dx, follows=np.arange(amplitude.size), is_real_time=False)
        )
