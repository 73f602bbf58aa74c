"""The single runs of a site study: how each is made, and what is kept of it."""

from __future__ import annotations

from dataclasses import dataclass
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


@dataclass(frozen=True, eq=False)
class Analysis:
    """All that a worker needs, to run any one realisation. A `variation` of None is the profile as given."""

    profile: Profile
    motions: tuple[Motion, ...]
    variation: Variation | None
    seed: int
    method: str
    input_at: Location
    subdivide: bool
    strain_ratio: float
    periods: Array

    @property
    def depths(self) -> Array:
        """The middles of the equal slices of the soil for which strain is kept, in m."""
        return (np.arange(STRAIN_DEPTHS) + 0.5) * self.profile.depth / STRAIN_DEPTHS

    @property
    def quick_start(self) -> bool:
        """Whether the runs use that option of `equivalent_linear`, as they do when there are many."""
        return self.method == "equivalent-linear" and self.variation is not None

    def column(self, index: int) -> Profile:
        """The ground of one realisation."""
        if self.variation:
            return self.variation.draw(self.profile, self.seed, index, self.subdivide)
        return self.profile.subdivided() if self.subdivide else self.profile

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
            except InputError as error:
                return {"failure": str(error)}
        # A slice takes the worst of the layers or cells that reach into it, so that no thin one is missed.
        edges, largest = result.strain_by_depth()
        apart = np.abs(self.depths[:, None] - (edges[:-1] + edges[1:]) / 2)
        reaches = apart < self.depths[0] + np.diff(edges) / 2 - 1e-9
        reaches[-1] |= edges[1:] > self.profile.depth  # a realisation may be deeper than the last slice
        strain = np.fmax.reduce(np.where(reaches, largest, np.nan), axis=1)
        return {"psa": psa, "strain": strain, "largest": largest.max(), "notes": notes, "format": RUN_FORMAT}

    def _solve(self, column: Profile, motion: Motion) -> Result:
        if self.method == "equivalent-linear":
            return equivalent_linear(
                column, motion, self.input_at, self.strain_ratio, quick_start=self.quick_start
            )
        return (linear if self.method == "linear" else nonlinear)(column, motion, self.input_at)
