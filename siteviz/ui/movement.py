"""Histories cut down to the frames that a browser plays."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from siteviz.checks import Array

MOST_FRAMES = 1500
MOST_VALUES = 120_000  # frames × channels in one track, 2 bytes each
FULL_SCALE = 32767
STRONG_SHARE = 0.75  # of a history's squared velocity, as in the 5 to 75% duration of a record
TRACE_PAUSE = 1.5  # s
QUIET_SECONDS = 8  # on screen. A quiet ending that is longer than this is left out of the loop


@dataclass(frozen=True, eq=False)
class Track:
    """Several histories at shared times in s: a row a frame, and a column a channel."""

    time: Array
    values: Array

    @classmethod
    def thinned(cls, time: Array, values: Array) -> "Track":
        """Keep each channel's highest and lowest sample, and spend the other frames where it moves most."""
        most = min(MOST_FRAMES, max(MOST_VALUES // values.shape[1], 100))
        if time.size <= 1.02 * most:  # also what has been thinned once, with its extremes
            return cls(time, values)
        sample = values[:, :: max(values.shape[1] // 6, 1)]
        # Straight lines between frames err least when frames are spaced by the root of the curvature.
        bend = np.sqrt(np.abs(np.diff(sample, 2, axis=0)).max(axis=1))
        effort = np.cumsum(np.concatenate([[0], bend + 0.1 * (bend.mean() or 1), [1e-30]]))
        spaced = np.searchsorted(effort, np.linspace(0, effort[-1], most)).clip(max=time.size - 1)
        kept = np.unique([*spaced, time.size - 1, *values.argmin(axis=0), *values.argmax(axis=0)])
        return cls(time[kept], values[kept])

    def at(self, time: float) -> Array:
        """Every channel at one time, on the straight line between two frames."""
        place = float(np.interp(time, self.time, np.arange(self.time.size)))
        frame = min(int(place), self.time.size - 2)
        return np.asarray(
            self.values[frame] + (place - frame) * (self.values[frame + 1] - self.values[frame])
        )

    def calm_from(self) -> float:
        """The time by which the strong movement is over, as judged by the integral of velocity squared."""
        sample = self.values[:, :: max(self.values.shape[1] // 6, 1)]
        effort = np.cumsum((np.diff(sample, axis=0) ** 2).sum(axis=1) / np.diff(self.time))
        return float(self.time[1 + np.searchsorted(effort, STRONG_SHARE * effort[-1])])

    def message(self) -> dict[str, Any]:
        """The track as static/player.js reads it: 16-bit numbers, and the scale that restores them."""
        scale = float(np.abs(self.values).max()) / FULL_SCALE or 1.0
        return {
            "time": self.time.astype("<f4").tobytes(),
            "values": np.rint(self.values / scale).astype("<i2").tobytes(),
            "scale": scale,
        }


@dataclass(frozen=True, eq=False, kw_only=True)
class Movement:
    """How a glyph changes with time.

    Attributes:
        dx: Added to the x of the glyph's points.
        dy: Added to their y.
        follows: For each point, the channel of `dx` and `dy` that moves it.
        values: One channel for each line, point or polygon. Its size sets the colour.
        traced: For a curve that is drawn as time passes, the time of each of its points.
        tail: How many seconds of a traced curve stay on show. None keeps it all.
        is_real_time: False if the times are only those of the screen.
    """

    dx: Track | None = None
    dy: Track | None = None
    follows: NDArray[np.intp] | None = None
    values: Track | None = None
    traced: Array | None = None
    tail: float | None = None
    is_real_time: bool = True

    @property
    def tracks(self) -> dict[str, Track]:
        """Those of `dx`, `dy` and `values` that are given."""
        return {name: track for name in ("dx", "dy", "values") if (track := getattr(self, name))}

    def message(self) -> dict[str, Any]:
        """The movement as static/player.js reads it."""
        return {
            **{name: track.message() for name, track in self.tracks.items()},
            "follows": None if self.follows is None else self.follows.astype("<u2").tobytes(),
            "traced": None if self.traced is None else self.traced.astype("<f4").tobytes(),
            "tail": self.tail,
        }


@dataclass(frozen=True)
class Clock:
    """The time that a chart's moving marks share, in s.

    Attributes:
        start: Where playing begins, just before anything much moves.
        stop: Where it returns to `start`, once the strong shaking is over.
        end: The last time that can be shown.
        pause: Seconds on screen for which it waits there, so that a traced curve is seen whole.
        still: The moment shown while paused at first, and in a still.
        speed: Seconds of the motion in each second on screen.
        is_real_time: False if the times are only those of the screen.
    """

    start: float
    stop: float
    end: float
    pause: float
    still: float
    speed: float
    is_real_time: bool

    @classmethod
    def of(cls, movements: list[Movement], speed: float, still: float | None) -> "Clock":
        """The clock for some movements. By default the still is at the first one's largest excursion."""
        tracks = [track for movement in movements for track in movement.tracks.values()]
        traces = [movement.traced for movement in movements if movement.traced is not None]
        end = float(max(time[-1] for time in [*(track.time for track in tracks), *traces]))
        onset, peak, stop = 0.0, end, end
        if tracks:
            sizes = [np.abs(track.values).max(axis=1) for track in tracks]
            onset = min(
                t.time[np.argmax(size >= 0.1 * size.max())] for t, size in zip(tracks, sizes, strict=True)
            )
            peak = tracks[0].time[sizes[0].argmax()]
            calm = max(track.calm_from() for track in tracks) + speed
            if end - calm > QUIET_SECONDS * speed:
                stop = calm
        is_real_time = all(movement.is_real_time for movement in movements)
        start = max(float(onset) - speed, 0)
        is_traced = any(movement.traced is not None and not movement.tail for movement in movements)
        return cls(
            start,
            stop,
            end,
            TRACE_PAUSE * is_traced,
            float(peak if still is None else still),
            speed,
            is_real_time,
        )
