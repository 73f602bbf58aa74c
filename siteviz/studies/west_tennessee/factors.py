"""Site factors: the uniform hazard spectrum at the surface over the one on B/C rock (step 5, section 5)."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import get_args

import numpy as np
from numpy.typing import ArrayLike

from siteviz import checks
from siteviz.checks import Array
from siteviz.errors import InputError, warn
from siteviz.hazard.rate_grid import RateGrid
from siteviz.progress import Progress, no_progress
from siteviz.site import nehrp
from siteviz.site.profile import Profile
from siteviz.solvers.nonlinear.damping import DampingModel
from siteviz.solvers.result_warnings import STRAIN_LIMIT
from siteviz.studies.west_tennessee import soil
from siteviz.studies.west_tennessee.response import (
    PERIODS,
    ROCK_SAMPLE,
    SINGLE_CORNER_WEIGHT,
    Shaking,
    shake_sample,
)
from siteviz.studies.west_tennessee.sites import Site, get_site

FITTED_PERIODS = (0.1, 2.0)  # s
SOIL_SAMPLE = (3, 12)  # drawn from each stratum: for each source, 9 characteristic earthquakes and 108 others
DOUBTFUL_SHARE = 0.1  # of the hazard; past it, analyses that are out of their range draw a warning


def fit_code_shape(periods: ArrayLike, psa: ArrayLike) -> tuple[float, float]:
    """S_DS and S_D1 in g of the NEHRP shape nearest to a spectrum: least squares in ln(psa), 0.1 to 2 s.

    The report draws a "NEHRP style" spectrum without saying how; this rule is ours.
    """
    periods, psa = checks.series("periods", periods), checks.series("psa", psa)
    fitted = (periods >= FITTED_PERIODS[0]) & (periods <= FITTED_PERIODS[1])
    if psa.size != periods.size or fitted.sum() < 3 or psa[fitted].min() <= 0:
        raise InputError("The fit needs a psa above zero for each period, and three periods from 0.1 to 2 s.")
    # The shape depends only on the corner period S_D1/S_DS; for each corner the best height is a mean.
    corners = np.geomspace(0.05, FITTED_PERIODS[1], 2000)
    # At a corner of 1 s the periods are already in units of the corner.
    shapes = nehrp.spectrum_shape((periods[fitted] / corners[:, None]).ravel(), 1.0, 1.0).psa
    misfit = np.log(psa[fitted] / shapes.reshape(corners.size, -1))
    best = misfit.var(axis=1).argmin()
    sds = float(np.exp(misfit[best].mean()))
    return sds, sds * float(corners[best])


@dataclass(frozen=True, eq=False, repr=False)
class SiteFactors:
    """Uniform hazard spectra on rock and at the surface, and the factors between them.

    Attributes:
        name: The site and its profile.
        periods: In s; 0 is the PGA.
        rock: The spectrum on B/C rock in g.
        surface: The spectrum at the surface in g.
        surface_error: The sampling error of `surface` at each period, as a fraction. 0 for a full run.
        fa_error: The sampling error of `fa`, as a fraction.
        fv_error: The same for `fv`.
    """

    name: str
    periods: Array
    rock: Array
    surface: Array
    surface_error: Array | float = 0.0
    fa_error: float = 0.0
    fv_error: float = 0.0

    def __post_init__(self) -> None:
        for row in ("periods", "rock", "surface"):
            object.__setattr__(self, row, checks.frozen(getattr(self, row)))

    def __repr__(self) -> str:
        return f"SiteFactors({self.name!r}, Fa {self.fa:.2f}, Fv {self.fv:.2f})"

    @property
    def ss(self) -> float:
        """The rock's spectrum at 0.2 s, in g."""
        return float(np.interp(0.2, self.periods, self.rock))

    @property
    def s1(self) -> float:
        """The rock's spectrum at 1 s, in g."""
        return float(np.interp(1.0, self.periods, self.rock))

    @cached_property
    def fit(self) -> tuple[float, float]:
        """S_DS and S_D1 in g of the NEHRP shape fitted to the surface spectrum."""
        return fit_code_shape(self.periods, self.surface)

    @property
    def fa(self) -> float:
        """The fitted plateau over Ss."""
        return self.fit[0] / self.ss

    @property
    def fv(self) -> float:
        """The fitted S_D1 over S1."""
        return self.fit[1] / self.s1

    def ratio_at(self, period: float) -> float:
        """Surface over rock at a period in s, with no fit."""
        period = checks.between("period", period, self.periods[0], self.periods[-1])
        return float(np.interp(period, self.periods, self.surface / self.rock))


def site_factors(
    site: Site | str,
    profile: Profile | str = "uplands",
    probability: float = 0.02,
    seed: int = 0,
    *,
    single_corner_weight: float = SINGLE_CORNER_WEIGHT,
    grid: RateGrid | None = None,
    damping_model: DampingModel = "nondispersive",
    progress: Progress | None = None,
) -> SiteFactors:
    """Probabilistic Fa and Fv in seconds, from a weighted sample of the catalogue. `run_study` does it all.

    A small sample goes through the soil and gives the ratio of surface to rock, in which most of the luck of
    the draw cancels. That ratio multiplies the rock spectrum of a larger sample.

    Args:
        site: A name, such as "Covington", or a `Site`.
        profile: "uplands", "lowlands" or "site-specific", or your own `Profile` on hard rock.
        probability: Of exceedance in 50 years.
        seed: Of the catalogue and its motions.
        single_corner_weight: From 0 to 1. The double-corner source has the rest.
        grid: Your own rates, in place of the zones'.
        damping_model: The form of small-strain damping in the nonlinear analyses, as in `nonlinear`.
        progress: Told the fraction done.
    """
    progress = progress or no_progress
    site = get_site(site)
    column = profile if isinstance(profile, Profile) else soil.profile(site, profile)
    nehrp.return_period(probability)  # refuses a bad probability before the work starts
    weight = checks.between("single_corner_weight", single_corner_weight, 0, 1)
    checks.one_of("damping_model", damping_model, get_args(DampingModel))
    only_model = {1.0: 0, 0.0: 1}.get(weight)  # a source with no weight need not go through the soil
    rock = shake_sample(site, ROCK_SAMPLE, (), PERIODS, seed, grid, lambda done: progress(0.2 * done)).rock
    few = shake_sample(
        site,
        SOIL_SAMPLE,
        (column,),
        PERIODS,
        seed,
        grid,
        lambda done: progress(0.2 + 0.8 * done),
        only_model,
        damping_model,
    )
    if (share := doubtful_share(few, 0, probability, weight)) > DOUBTFUL_SHARE:
        warn(
            f"Up to {share:.0%} of the surface hazard comes from equivalent-linear runs that passed 1% "
            "strain or did not converge."
        )
    on_soil, strain = few.surfaces[0].weighted(weight), few.peak_strain[:, 0]
    is_failing = (strain > STRAIN_LIMIT) & on_soil.earthquakes.characteristic
    if (share := on_soil.shares(probability)[is_failing].sum(axis=0).max()) > DOUBTFUL_SHARE:
        warn(
            f"Up to {share:.0%} of the surface hazard comes from nonlinear runs that strain the soil past "
            f"1%, and by as much as {strain[is_failing].max():.1%}. Real ground may fail there, so distrust "
            "the factors."
        )
    rock, below, above = (each.weighted(weight) for each in (rock, few.rock, few.surfaces[0]))
    rock_spectrum = rock.uhs(probability)
    surface = rock_spectrum * above.uhs(probability) / below.uhs(probability)
    factors = SiteFactors(column.name or site.name, PERIODS, rock_spectrum, surface)

    rock_luck = rock.replicates(probability)
    surface_luck = rock_luck + above.replicates(probability) - below.replicates(probability)
    others = [
        replace(factors, rock=rock_spectrum * np.exp(on_rock), surface=surface * np.exp(on_top))
        for on_rock, on_top in zip(rock_luck, surface_luck, strict=True)
    ]
    fa_error, fv_error = np.log([(other.fa, other.fv) for other in others]).std(axis=0).tolist()
    return replace(
        factors, surface_error=checks.frozen(surface_luck.std(axis=0)), fa_error=fa_error, fv_error=fv_error
    )


def doubtful_share(
    shaking: Shaking, profile: int, probability: float, single_corner_weight: float = SINGLE_CORNER_WEIGHT
) -> float:
    """The share of the surface hazard, at its worst period, from equivalent-linear runs out of range."""
    hazard = shaking.surfaces[profile].weighted(single_corner_weight)
    out_of_range = (shaking.peak_strain[:, profile] > STRAIN_LIMIT) | (shaking.converged[:, profile] == 0)
    return float(
        hazard.shares(probability)[out_of_range & ~hazard.earthquakes.characteristic].sum(axis=0).max()
    )
