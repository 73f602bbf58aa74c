"""The single runs of a site study: how each is made, and what is kept of it."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from siteviz import checks
from siteviz.analysis.run_statistics import RUN_FORMAT
from siteviz.checks import Array
from siteviz.errors import InputError, collect_warnings
from siteviz.motion.record import Motion
from siteviz.motion.spectra import response_spectrum
from siteviz.site.profile import Profile
from siteviz.site.variation import Variation
from siteviz.solvers.column import Location
from siteviz.solvers.equivalent_linear import equivalent_linear
from siteviz.solvers.linear import linear
from siteviz.solvers.nonlinear import nonlinear
from siteviz.solvers.result import Result

STRAIN_DEPTHS = 40
PEAK_DEPTHS = 16
PEAKS = ("pga", "displacement", "stress_ratio")  # the rows of a run's peaks by depth


@dataclass(frozen=True, eq=False)
class Analysis:
    """All that a worker needs, to run any one realisation. A `variation` of None is the ground as given.

    The realisations take the `profiles` in turn. `profile` is the one that stands for the site.
    """

    profile: Profile
    motions: tuple[Motion, ...]
    variation: Variation | None
    seed: int
    method: str
    input_at: Location
    subdivide: bool
    strain_ratio: float
    periods: Array
    profiles: tuple[Profile, ...] = ()
    keeps_peaks: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "profiles", self.profiles or (self.profile,))

    @cached_property
    def depth(self) -> float:
        """Of the deepest profile's soil, in m."""
        return max(profile.depth for profile in self.profiles)

    @property
    def depths(self) -> Array:
        """The middles of the equal slices of the soil for which strain is kept, in m."""
        return (np.arange(STRAIN_DEPTHS) + 0.5) * self.depth / STRAIN_DEPTHS

    @property
    def peak_depths(self) -> Array:
        """Where the other peaks are kept, in m. They are closer near the surface, where sand liquefies."""
        return np.linspace(0, 1, PEAK_DEPTHS) ** 1.5 * self.depth

    @property
    def quick_start(self) -> bool:
        """Whether the runs use that option of `equivalent_linear`, as they do when there are many."""
        return self.method == "equivalent-linear" and self.variation is not None

    def column(self, index: int) -> Profile:
        """The ground of one realisation."""
        profile = self.profiles[index % len(self.profiles)]
        if self.variation:
            return self.variation.draw(profile, self.seed, index, self.subdivide)
        return profile.subdivided() if self.subdivide else profile

    def __call__(self, index: int) -> list[dict[str, Any]]:
        """Each motion's run, as `Tally.add` takes it. One that is refused does not stop the others."""
        try:
            column = self.column(index)
        except InputError as error:
            return [{"failure": str(error)}] * len(self.motions)
        return [self.run(column, motion) for motion in self.motions]

    def result(self, realisation: int = 0, motion: int = 0) -> Result:
        """One of the runs again, whole, with its time histories. Both numbers count from 0."""
        checks.whole_number("realisation", realisation)
        checks.whole_number("motion", motion, 0, len(self.motions) - 1)
        return self._solve(self.column(realisation), self.motions[motion])

    def run(self, column: Profile, motion: Motion) -> dict[str, Any]:
        """One analysis, cut down to what the study keeps."""
        with collect_warnings() as notes:
            try:
                result = self._solve(column, motion)
                psa = response_spectrum(result.surface, self.periods).psa
                peaks = {"peaks": self.peaks(result)} if self.keeps_peaks else {}
            except InputError as error:
                return {"failure": str(error)}
        # A slice takes the worst of the layers or cells that reach into it, so that no thin one is missed.
        edges, largest = result.strain_by_depth()
        apart = np.abs(self.depths[:, None] - (edges[:-1] + edges[1:]) / 2)
        reaches = apart < self.depths[0] + np.diff(edges) / 2 - 1e-9
        reaches[-1] |= edges[1:] > self.depth  # a realisation may be deeper than the last slice
        strain = np.fmax.reduce(np.where(reaches, largest, np.nan), axis=1)
        kept = {"psa": psa, "strain": strain, "largest": largest.max(), "notes": notes, "format": RUN_FORMAT}
        return kept | peaks

    def peaks(self, result: Result) -> Array:
        """A row for each of `PEAKS`, at `peak_depths`: in g, in m from the rock, and CSR. nan in the rock."""
        rows = np.full((len(PEAKS), PEAK_DEPTHS), np.nan)
        in_soil = self.peak_depths <= result.profile.depth * (1 + 1e-9)
        # Ground that is dry, or has no effective stress, is no reason to warn of every run or to fail it.
        with collect_warnings(), suppress(InputError):
            found = result.peak_profile(self.peak_depths[in_soil])
            rows[:2, in_soil] = found.acceleration, found.relative_displacement
            rows[2, in_soil] = found.cyclic_stress_ratio
        return rows

    def _solve(self, column: Profile, motion: Motion) -> Result:
        if self.method == "equivalent-linear":
            return equivalent_linear(
                column, motion, self.input_at, self.strain_ratio, quick_start=self.quick_start
            )
        return (linear if self.method == "linear" else nonlinear)(column, motion, self.input_at)
