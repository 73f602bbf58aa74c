"""A catalogue of earthquakes, as one site feels them (Hashash et al. 2004, section 4.2)."""

from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from siteviz import checks
from siteviz.checks import Array
from siteviz.hazard.caps import capped_motion
from siteviz.hazard.inputs import INPUTS
from siteviz.motion.record import Motion
from siteviz.motion.stochastic import KILOMETRE, SOURCE_MODELS, PointSource

REACH_KM = 500.0
GRIDDED = -1  # the `fault` of an earthquake that is on none
FIRST_STRATUM = 16  # earthquakes; each stratum after it is twice the size of the one before
Integers = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class Catalogue:
    """Earthquakes around one site. Every array has one entry an earthquake.

    Attributes:
        magnitude: Moment magnitude.
        distance_km: Over the ground, to the epicentre or to the nearest point of the fault.
        rate: How many times a year it counts: 1/90,000 in the whole catalogue, more in a sample.
        fault: 0, 1 or 2 for a characteristic earthquake on the west, centre or east fault; -1 if gridded.
        model: 0 if its motion comes from the single-corner source, 1 if from the double-corner one.
        seed: Of its motion.
        span: Which ten-year span it falls in.
        stratum: The group of like earthquakes that a sample drew it from.
        sampled: The share of that group that was drawn, 1 in the whole catalogue.
    """

    magnitude: Array
    distance_km: Array
    rate: Array
    fault: Integers
    model: Integers
    seed: Integers
    span: Integers
    stratum: Integers
    sampled: Array

    def __post_init__(self) -> None:
        for column in fields(self):
            getattr(self, column.name).flags.writeable = False

    def __len__(self) -> int:
        return self.magnitude.size

    def __getitem__(self, chosen: slice | NDArray[Any]) -> "Catalogue":
        return Catalogue(*(getattr(self, column.name)[chosen] for column in fields(self)))

    def __repr__(self) -> str:
        return f"Catalogue({len(self):,} earthquakes, {self.characteristic.sum()} of them characteristic)"

    @property
    def characteristic(self) -> NDArray[np.bool_]:
        """Which earthquakes are the M 8 ones on the New Madrid faults."""
        return np.asarray(self.fault != GRIDDED)

    @property
    def hypocentral_km(self) -> Array:
        """Distance to the source at its depth, and never under 10 km, as in the USGS tables."""
        depth = np.where(self.characteristic, INPUTS["faults"]["depth_km"], INPUTS["recurrence"]["depth_km"])
        return np.asarray(np.maximum(np.hypot(self.distance_km, depth), INPUTS["recurrence"]["nearest_km"]))

    def motion(self, index: int) -> Motion:
        """The simulated motion of one earthquake on B/C rock, with its median capped as the USGS's are."""
        distance, model = self.hypocentral_km[index] * KILOMETRE, SOURCE_MODELS[self.model[index]]
        return capped_motion(PointSource(self.magnitude[index], distance, model=model), self.seed[index])

    def sample(self, characteristic: int, gridded: int) -> "Catalogue":
        """A stratified sample, whose earthquakes count for those left out through their higher `rate`.

        For each source model, each fault is a stratum. Its gridded earthquakes are ranked by a rough
        strength, M - 2·log10 R, and cut into strata of 16, 32, 64 and so on, so that the few that matter
        most are the likeliest to be drawn. The draw is random, and fixed by the catalogue's seed.

        Args:
            characteristic: How many to draw from each fault's stratum.
            gridded: How many from each of the others.
        """
        checks.whole_number("characteristic", characteristic, 2)
        checks.whole_number("gridded", gridded, 2)
        level = self.fault.copy()
        strength = self.magnitude - 2 * np.log10(self.hypocentral_km)
        for model in range(len(SOURCE_MODELS)):
            members = np.flatnonzero(~self.characteristic & (self.model == model))
            ranked = members[np.argsort(-strength[members], kind="stable")]
            level[ranked] = len(INPUTS["faults"]["traces"]) + np.log2(
                np.arange(ranked.size) // FIRST_STRATUM + 1
            ).astype(int)
        stratum = level * len(SOURCE_MODELS) + self.model
        share = np.zeros(len(self))
        for label in np.unique(stratum):
            members = np.flatnonzero(stratum == label)
            wanted = characteristic if self.characteristic[members[0]] else gridded
            drawn = members[np.argsort(self.seed[members])[:wanted]]  # the seeds are a random order
            share[drawn] = drawn.size / members.size
        drawn_only = replace(self, stratum=stratum, sampled=share)[share > 0]
        return replace(drawn_only, rate=drawn_only.rate / drawn_only.sampled)
