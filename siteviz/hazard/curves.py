"""From the spectra of a catalogue's motions to hazard curves and uniform hazard spectra.

Sections and equations are those of Hashash et al. (2004), section 4.3.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from siteviz import checks
from siteviz.checks import Array
from siteviz.errors import InputError
from siteviz.hazard.catalogue import REACH_KM, Catalogue
from siteviz.hazard.deaggregation import Deaggregation
from siteviz.hazard.inputs import INPUTS
from siteviz.site.nehrp import return_period

REPLICATES = 100


def _normal_cdf(scores: Array) -> Array:
    from scipy.special import ndtr  # here, because importing it would delay every worker of a site study

    return np.asarray(ndtr(scores))


def exceedance_rate(level: ArrayLike, psa: ArrayLike, rates: ArrayLike, sigma: float) -> Array:
    """Σ λi·[1 - Φ((ln y - ln Yi) / σ)] a year for each level y, given each earthquake's Yi and rate λi."""
    return np.asarray(np.asarray(rates) @ _normal_cdf(np.subtract.outer(np.log(psa), np.log(level)) / sigma))


@dataclass(frozen=True, eq=False)
class Hazard:
    """A catalogue with the 5%-damped spectrum of each earthquake, on rock or at the surface.

    Attributes:
        earthquakes: The catalogue, or a sample of it.
        periods: In s; 0 is the PGA.
        psa: In g, one row an earthquake and one column a period.
        name: The site and the ground.
        single_corner_weight: The weight of the single-corner source. The double-corner one has the rest.
            At one half, every earthquake counts at its own rate.
    """

    earthquakes: Catalogue
    periods: Array
    psa: Array
    name: str
    single_corner_weight: float = 0.5

    def __post_init__(self) -> None:
        checks.between("single_corner_weight", self.single_corner_weight, 0, 1)
        object.__setattr__(self, "psa", checks.frozen(self.psa))

    def __repr__(self) -> str:
        return f"Hazard({self.name!r}, {len(self.earthquakes):,} earthquakes, {self.periods.size} periods)"

    def weighted(self, single_corner_weight: float) -> "Hazard":
        """The hazard with another weight on the two source models. No motion is simulated again."""
        return replace(self, single_corner_weight=single_corner_weight)

    @property
    def rates(self) -> Array:
        """λi of each earthquake, a year. Each model has half the earthquakes, so its weight counts twice."""
        weight = np.where(
            self.earthquakes.model == 0, self.single_corner_weight, 1 - self.single_corner_weight
        )
        return np.asarray(2 * weight * self.earthquakes.rate)

    @property
    def sigma(self) -> Array:
        """The scatter of real motions about a simulated one, in natural log units, at each period."""
        return np.asarray(np.interp(self.periods, INPUTS["scatter"]["period"], INPUTS["scatter"]["sigma"]))

    def curve(self, period: float, levels: ArrayLike, source: str = "all") -> Array:
        """How often a year each level in g is exceeded, by `exceedance_rate` (Eq. 4-6).

        Args:
            period: One of `periods`.
            levels: In g.
            source: "all", "characteristic" or "gridded".
        """
        column = self._column(period)
        levels = np.maximum(checks.series("levels", levels, low=0), np.finfo(float).tiny)
        rates = self.rates
        if checks.one_of("source", source, ("all", "characteristic", "gridded")) != "all":
            rates = rates * (self.earthquakes.characteristic == (source == "characteristic"))
        return exceedance_rate(levels, self.psa[:, column], rates, self.sigma[column])

    def uhs(self, probability: float = 0.02) -> Array:
        """The uniform hazard spectrum in g: at each period, the level with this chance in 50 years."""
        target, rates = 1 / return_period(probability), self.rates
        if target >= rates.sum():
            raise InputError(
                f"No motion is that likely: the chance of any of these earthquakes in 50 years is only "
                f"{-np.expm1(-50 * rates.sum()):.1%}, and probability is {probability:.1%}."
            )
        log_psa, sigma = np.log(self.psa), self.sigma
        low, high = log_psa.min(axis=0) - 10, log_psa.max(axis=0) + 30
        for _ in range(30):  # bisection, at every period at once
            middle = (low + high) / 2
            too_often = rates @ _normal_cdf((log_psa - middle) / sigma) > target
            low, high = np.where(too_often, middle, low), np.where(too_often, high, middle)
        return np.asarray(np.exp((low + high) / 2))

    def shares(self, probability: float = 0.02) -> Array:
        """Each earthquake's share of the exceedances of `uhs`: one row an earthquake, one column a period."""
        exceeding = self.rates[:, None] * _normal_cdf(np.log(self.psa / self.uhs(probability)) / self.sigma)
        return np.asarray(exceeding / exceeding.sum(axis=0))

    def replicates(self, probability: float = 0.02) -> Array:
        """Values of ln(spectrum / `uhs`) that other samples might have given, one row each.

        Each earthquake's pull on the spectrum is its contribution over the slope of the hazard curve. The
        pulls are jittered within each stratum, less so the more of it was drawn. Two hazards of the same
        sample get the same jitter, so the error of their ratio comes out right too.
        """
        margins = np.log(self.psa / self.uhs(probability)) / self.sigma
        slope = self.rates @ np.exp(-(margins**2) / 2) / (np.sqrt(2 * np.pi) * self.sigma)
        pull = self.rates[:, None] * _normal_cdf(margins) / slope
        for label in np.unique(self.earthquakes.stratum):
            members = self.earthquakes.stratum == label
            count, left_out = members.sum(), 1 - self.earthquakes.sampled[members][0]
            pull[members] -= pull[members].mean(axis=0)
            pull[members] *= np.sqrt(left_out * count / max(count - 1, 1))
        return np.asarray(np.random.default_rng(0).choice([-1.0, 1.0], (REPLICATES, len(pull))) @ pull)

    def sampling_error(self, probability: float = 0.02) -> Array:
        """The standard error of `uhs` against the whole catalogue's, as a fraction. It is 0 for the whole."""
        return np.asarray(self.replicates(probability).std(axis=0))

    def deaggregation(self, period: float, probability: float = 0.02) -> Deaggregation:
        """Which magnitudes and distances cause the exceedances, in the USGS bins of Green's lesson."""
        column, quakes = self._column(period), self.earthquakes
        level = self.uhs(probability)[column]
        magnitudes = np.arange(5, quakes.magnitude.max() + 0.5, 0.5)
        distances = np.arange(25, max(REACH_KM, quakes.distance_km.max()) + 25, 25)
        cells = np.zeros((distances.size, magnitudes.size))
        bins = np.searchsorted(distances, quakes.distance_km), np.searchsorted(magnitudes, quakes.magnitude)
        np.add.at(cells, bins, self.shares(probability)[:, column])
        measure = f"{period:g} s" if period else "PGA"
        name = f"{self.name}: {measure} of {level:.3g} g at {100 * probability:g}% in 50 years"
        return Deaggregation(magnitudes, distances, cells, name)

    def _column(self, period: float) -> int:
        period = checks.number("period", period)
        matches = np.flatnonzero(np.isclose(self.periods, period))
        if not matches.size:
            listed = ", ".join(f"{value:g}" for value in self.periods)
            raise InputError(f"The spectra were not computed at {period:g} s. Choose from: {listed}.")
        return int(matches[0])
