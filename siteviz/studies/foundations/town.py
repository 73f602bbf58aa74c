"""The seismic hazard of a town that is invented for teaching: firm rock, and two faults.

The faults' sizes, distances and rates and the rock's kappa are made up. The simulated shaking, its scatter
and the hazard sums are otherwise those of the West Tennessee study.
"""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from siteviz import checks
from siteviz.checks import Array
from siteviz.hazard.catalogue import GRIDDED, Catalogue
from siteviz.hazard.curves import Hazard
from siteviz.motion.spectra import Spectrum, response_spectrum
from siteviz.motion.stochastic import KILOMETRE, simulate
from siteviz.site.nehrp import spectrum_shape

# The near fault, then the far one.
MAGNITUDES = (5.5, 7.5)
DISTANCES_KM = (15.0, 150.0)
YEARS_BETWEEN = (100.0, 500.0)

KAPPA = 0.04  # s: weathered rock, whose spectra peak near the code's 0.2 s
MOTIONS = 20  # simulated for each fault
PERIODS = (0, 0.03, 0.05, 0.07, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.7, 1, 1.5, 2, 3)
LONGEST_HISTORY = 10_000_000  # years


@cache
def town_hazard() -> Hazard:
    """The town's hazard on firm rock. The far fault's earthquakes are the `characteristic` ones."""
    index = np.arange(2 * MOTIONS)
    earthquakes = Catalogue(
        magnitude=np.repeat(MAGNITUDES, MOTIONS),
        distance_km=np.repeat(DISTANCES_KM, MOTIONS),
        rate=1 / (MOTIONS * np.repeat(YEARS_BETWEEN, MOTIONS)),
        fault=np.repeat([GRIDDED, 0], MOTIONS),
        model=np.zeros_like(index),  # at its default weight of one half, Hazard leaves these rates alone
        seed=index,
        span=np.zeros_like(index),
        stratum=index // MOTIONS,
        sampled=np.ones(index.size),
    )
    sources = zip(earthquakes.magnitude, earthquakes.hypocentral_km * KILOMETRE, strict=True)
    motions = (simulate(*source, kappa=KAPPA, seed=seed, dt=0.01) for seed, source in enumerate(sources))
    psa = np.array([response_spectrum(motion, PERIODS).psa for motion in motions])
    return Hazard(earthquakes, checks.frozen(PERIODS), psa, "An invented town on firm rock")


def town_history(years: float, seed: int = 0) -> tuple[Array, Array, NDArray[np.bool_]]:
    """One possible history: each earthquake's year, its PGA in g, and whether it came from the far fault.

    Earthquakes come at random at their faults' rates (a Poisson process), and each one's PGA is that of a
    simulated motion times the lognormal scatter that `Hazard.curve` assumes.
    """
    years = checks.between("years", years, 1, LONGEST_HISTORY)
    hazard, random = town_hazard(), np.random.default_rng(checks.whole_number("seed", seed))
    which = np.repeat(np.arange(hazard.rates.size), random.poisson(hazard.rates * years))
    pga = hazard.psa[which, 0] * random.lognormal(0, hazard.sigma[0], which.size)
    return random.uniform(0, years, which.size), pga, hazard.earthquakes.characteristic[which]


def design_shape(spectrum: Spectrum, short_period: float = 0.2) -> Spectrum:
    """The NEHRP shape for a spectrum's values at `short_period` s and 1 s. No site factor or two thirds."""
    short_period = checks.between("short_period", short_period, 0, 1)
    short, long = np.interp([short_period, 1], spectrum.periods, spectrum.psa)
    return spectrum_shape(np.linspace(0, spectrum.periods[-1], 601), short, long)
