"""Which earthquakes make up the hazard at a site (Green, section 6.2).

Distances are in km and contributions in percent, as the USGS prints them.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike

from siteviz import checks
from siteviz.checks import Array
from siteviz.errors import InputError

Cell = tuple[int, int]  # row and column
MAX_CELLS = 100_000
VALLEY = 0.5  # two hills are separate if the ground between them falls below this share of the lower one
LEAST_SHARE = 0.15  # of the hazard, for a hill to count as an earthquake of its own


@dataclass(frozen=True)
class Earthquake:
    """A magnitude and an epicentral distance in km, with the fraction of the hazard that they stand for."""

    magnitude: float
    distance: float
    share: float = 1.0

    def __str__(self) -> str:
        return f"M {self.magnitude:.1f} at {self.distance:.0f} km"


@dataclass(frozen=True, eq=False, init=False)
class Deaggregation:
    """How much earthquakes of each size and distance contribute to the hazard at a site.

    Attributes:
        magnitudes: Upper edge of each magnitude bin, rising.
        distances: Upper edge of each distance bin in km, rising.
        percent: One row a distance and one column a magnitude. Given in any unit, kept scaled to sum to 100.
        name: Shown in titles and messages.
        centred: True if the headings are the centres of the bins instead, as today's tools give them.
        own_mean: The mean from each bin's own mean magnitude and distance, or from a report's summary.
    """

    magnitudes: Array
    distances: Array
    percent: Array
    name: str
    centred: bool
    own_mean: Earthquake | None

    def __init__(
        self,
        magnitudes: ArrayLike,
        distances: ArrayLike,
        percent: ArrayLike,
        name: str = "",
        centred: bool = False,
        own_mean: Earthquake | None = None,
    ) -> None:
        magnitudes, distances = checks.rising("Magnitudes", magnitudes), checks.rising("Distances", distances)
        if magnitudes[-1] > 10:
            raise InputError(
                f"Magnitude {magnitudes[-1]:g} is above 10. Put magnitudes in columns and distances in rows."
            )
        try:
            cells = np.array(percent, dtype=float)
        except (TypeError, ValueError):
            raise InputError("The contributions must be numbers, in rows of equal length.") from None
        if cells.shape != (distances.size, magnitudes.size):
            raise InputError(
                f"The matrix needs {distances.size} rows (distances) of {magnitudes.size} columns "
                f"(magnitudes), not the shape {cells.shape}."
            )
        if cells.size > MAX_CELLS:
            raise InputError(f"The matrix has {cells.size:,} cells; the limit is {MAX_CELLS:,}.")
        for row, column in np.argwhere(~np.isfinite(cells) | (cells < 0))[:1]:
            raise InputError(
                f"The contribution of M {magnitudes[column]:g} at {distances[row]:g} km must be finite and "
                f"not negative, but is {cells[row, column]:g}."
            )
        if not cells.any():
            raise InputError("Every contribution in the matrix is zero.")
        cells /= cells.max()
        object.__setattr__(self, "magnitudes", magnitudes)
        object.__setattr__(self, "distances", distances)
        object.__setattr__(self, "percent", checks.frozen(100 * cells / cells.sum()))
        object.__setattr__(self, "name", str(name))
        object.__setattr__(self, "centred", bool(centred))
        object.__setattr__(self, "own_mean", own_mean)

    @property
    def mean(self) -> Earthquake:
        """The headings, weighted by the contributions under them (Eq. 6-1 and 6-2); or `own_mean`."""
        return self.own_mean or self._weighted(self.magnitudes, self.distances)

    @property
    def centred_mean(self) -> Earthquake:
        """The mean from the middle of each bin, which removes the upward bias of `mean`.

        The first distance bin starts at zero, and the first magnitude bin is as wide as the second.
        """
        if self.centred:
            return self.mean
        widths = np.diff(self.magnitudes)
        widths = np.append(widths[0], widths) if widths.size else np.zeros(1)
        return self._weighted(
            self.magnitudes - widths / 2, self.distances - np.diff(self.distances, prepend=0) / 2
        )

    def _weighted(self, magnitudes: Array, distances: Array) -> Earthquake:
        share = self.percent / 100
        return Earthquake(float(share.sum(axis=0) @ magnitudes), float(share.sum(axis=1) @ distances))

    def percent_at(self, earthquake: Earthquake) -> float:
        """The contribution of the cell whose headings are nearest to an earthquake."""
        row = np.abs(self.distances - earthquake.distance).argmin()
        return float(self.percent[row, np.abs(self.magnitudes - earthquake.magnitude).argmin()])

    @cached_property
    def modes(self) -> tuple[Earthquake, ...]:
        """The summit of each separate hill of the matrix, with the hill's share of the hazard, largest first.

        Cells are visited from the highest down. Each joins the highest hill it touches, and takes along any
        other hill it touches unless it lies in a deep valley.
        """
        height = {
            (int(row), int(col)): float(self.percent[row, col]) for row, col in np.argwhere(self.percent)
        }
        uphill: dict[Cell, Cell] = {}

        def summit(cell: Cell) -> Cell:
            while uphill[cell] != cell:
                cell = uphill[cell]
            return cell

        for cell in sorted(height, key=height.__getitem__, reverse=True):
            around = [(cell[0] + down, cell[1] + across) for down in (-1, 0, 1) for across in (-1, 0, 1)]
            hills = [summit(other) for other in around if other in uphill]
            uphill[cell] = max(hills, key=height.__getitem__, default=cell)
            for hill in hills:
                if height[cell] >= VALLEY * height[hill]:
                    uphill[hill] = uphill[cell]
        shares: dict[Cell, float] = {}
        for cell in height:
            shares[summit(cell)] = shares.get(summit(cell), 0) + height[cell] / 100
        return tuple(
            Earthquake(float(self.magnitudes[column]), float(self.distances[row]), share)
            for (row, column), share in sorted(shares.items(), key=lambda hill: -hill[1])
        )

    @property
    def rival_modes(self) -> tuple[Earthquake, Earthquake] | None:
        """Two modes that make the matrix bimodal, or None.

        Each carries at least 15% of the hazard, and they differ by a unit of magnitude or a factor of two in
        distance. The chapter describes the case but gives no rule; this one is ours.
        """
        for first, second in combinations([mode for mode in self.modes if mode.share >= LEAST_SHARE], 2):
            near, far = sorted([first.distance, second.distance])
            if abs(first.magnitude - second.magnitude) >= 1 - 1e-9 or far >= 2 * near:
                return first, second
        return None

    def to_csv(self) -> str:
        """The text of a file that `read_deaggregation` reads back. The name goes on an opening `#` line."""
        title = " ".join(self.name.translate(str.maketrans(',;"', "   ")).split())  # one spreadsheet cell
        lines = [f"# {title}"] if title else []
        if mean := self.own_mean:
            lines.append(f"# Mean of the bins' own means: M {mean.magnitude:.10g} at {mean.distance:.10g} km")
        corner = "distance_km (bin centres)" if self.centred else "distance_km"
        lines.append(",".join([corner, *(f"{magnitude:.10g}" for magnitude in self.magnitudes)]))
        for distance, row in zip(self.distances, self.percent, strict=True):
            lines.append(",".join(f"{value:.10g}" for value in (distance, *row)))
        return "\n".join(lines) + "\n"
