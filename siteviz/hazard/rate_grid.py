"""Where earthquakes happen and how often, as a grid of rates (Hashash et al. 2004, section 4.2)."""

import hashlib
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from siteviz import checks
from siteviz.checks import Array
from siteviz.errors import InputError
from siteviz.hazard.inputs import INPUTS

CELL = 0.1  # degrees
SMALLEST_MB: float = INPUTS["recurrence"]["smallest"]
MAX_RATE = 10.0  # earthquakes a year in a whole grid: a hundred times the region's
RANGES = {
    "latitude": (-85.0, 85.0),
    "longitude": (-180.0, 180.0),
    "rate": (0.0, MAX_RATE),
    "b": (0.1, 3.0),
    "max_magnitude": (5.0, 8.5),
}


def moment_magnitude(mb: ArrayLike) -> Array:
    """Moment magnitude from body-wave magnitude, by the 1996 maps' parabola (unverified)."""
    return np.asarray(
        np.polynomial.polynomial.polyval(np.asarray(mb, dtype=float), INPUTS["magnitude"]["from_mb"])
    )


def body_wave_magnitude(magnitude: ArrayLike) -> Array:
    """The inverse of `moment_magnitude`."""
    constant, linear, square = INPUTS["magnitude"]["from_mb"]
    return np.asarray(
        (np.sqrt(linear**2 + 4 * square * np.subtract(magnitude, constant)) - linear) / (2 * square)
    )


@dataclass(frozen=True, eq=False, init=False)
class RateGrid:
    """Seismicity on cells of 0.1°. A cell may be listed twice, as two sources with different limits.

    Attributes:
        latitude: Of each cell's centre, in degrees north.
        longitude: In degrees east, so negative in Tennessee.
        rate: Earthquakes a year in the cell with body-wave magnitude mb of 5 or more.
        b: Gutenberg-Richter slope in mb; one value, or one a cell.
        max_magnitude: Largest moment magnitude; one value, or one a cell.
    """

    latitude: Array
    longitude: Array
    rate: Array
    b: Array
    max_magnitude: Array

    def __init__(
        self,
        latitude: ArrayLike,
        longitude: ArrayLike,
        rate: ArrayLike,
        b: ArrayLike = INPUTS["recurrence"]["b"],
        max_magnitude: ArrayLike = INPUTS["magnitude"]["extended"],
    ) -> None:
        cells = checks.series("latitude", latitude, item="cell").size
        given = latitude, longitude, rate, b, max_magnitude
        for (name, (low, high)), values in zip(RANGES.items(), given, strict=True):
            row = checks.series(name, values, item="cell")
            if row.size != cells and not (row.size == 1 and name in ("b", "max_magnitude")):
                raise InputError(f"There are {cells} latitudes but {row.size} values of {name}.")
            for extreme in (row.min(), row.max()):
                checks.between(name, extreme, low, high)
            object.__setattr__(self, name, np.broadcast_to(row, cells))
        if self.rate.sum() > MAX_RATE:
            raise InputError(
                f"The rates add up to {self.rate.sum():.3g} earthquakes a year; the limit is {MAX_RATE:g}. "
                "Give each cell's yearly rate of mb 5 and above, not its a value."
            )

    def share_below(self, magnitude: float) -> Array:
        """For each cell, the share of its earthquakes below a moment magnitude: bounded Gutenberg-Richter."""
        above_smallest = body_wave_magnitude(
            np.clip(magnitude, moment_magnitude(SMALLEST_MB), self.max_magnitude)
        )
        return np.asarray((1 - 10 ** (-self.b * (above_smallest - SMALLEST_MB))) / self._bound())

    def magnitudes(self, cells: NDArray[np.intp], uniform: Array) -> Array:
        """Moment magnitudes in these cells for random numbers from 0 to 1: Eq. 4-5, with b put back in."""
        return moment_magnitude(SMALLEST_MB - np.log10(1 - uniform * self._bound()[cells]) / self.b[cells])

    def _bound(self) -> Array:
        return np.asarray(1 - 10 ** (-self.b * (body_wave_magnitude(self.max_magnitude) - SMALLEST_MB)))

    @property
    def fingerprint(self) -> str:
        """A short hash of the values, by which a run records the grid it used."""
        values = np.array([getattr(self, name) for name in RANGES], dtype="<f4")
        return hashlib.sha256(values.tobytes()).hexdigest()[:16]
