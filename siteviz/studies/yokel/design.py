"""The design spectra that Yokel (1993, section 5) holds against the ground motions."""

import numpy as np
from numpy.typing import ArrayLike

from siteviz import checks
from siteviz.checks import Array
from siteviz.unit_slips import PGA, SHORT_PERIOD_PSA

SOIL_FACTORS = {"S1": 1.0, "S2": 1.2, "S3": 1.5, "S4": 2.0}


def _soil_factor(soil_type: str) -> float:
    return SOIL_FACTORS[checks.one_of("The soil type", soil_type, SOIL_FACTORS)]


def nehrp_1988(
    periods: ArrayLike, soil_type: str, *, aa: float = 0.4, av: float = 0.4, amended: bool = True
) -> Array:
    """The NEHRP 1988 elastic spectrum in g: Cs = 1.2·Av·S / T^(2/3), at most 2.5·Aa (Eq. 7).

    Args:
        periods: In s.
        soil_type: "S1" (rock or shallow stiff soil) to "S4" (deep soft clay).
        aa: Effective peak acceleration in g; 0.4 in San Francisco.
        av: Velocity-related acceleration in g; 0.4 in San Francisco.
        amended: False gives the spectrum as published, which caps S3 and S4 at 2.0·Aa.
    """
    slope = 1.2 * PGA.positive("av", av) * _soil_factor(soil_type)
    cap = PGA.positive("aa", aa) * (2.5 if amended or soil_type in ("S1", "S2") else 2.0)
    return slope / np.maximum(checks.series("periods", periods, low=0) ** (2 / 3), slope / cap)


def usgs_1991(periods: ArrayLike, soil_type: str, *, sa_03: float, sa_10: float) -> Array:
    """The spectrum of Algermissen and others (1991) in g: Cs = SA(1.0)·S / Tⁿ, at most SA(0.3) (Eq. 8).

    n is 1 up to 1 s and 2/3 beyond. The mapped ordinates `sa_03` and `sa_10` (g) are for type S2, so S is
    taken as the NEHRP factor over 1.2.
    """
    periods = checks.series("periods", periods, low=0)
    slope = PGA.positive("sa_10", sa_10) * _soil_factor(soil_type) / SOIL_FACTORS["S2"]
    decay = periods ** np.where(periods <= 1, 1, 2 / 3)
    return np.asarray(slope / np.maximum(decay, slope / SHORT_PERIOD_PSA.positive("sa_03", sa_03)))
