"""Site classes, site coefficients and the design spectrum of the 1997 NEHRP provisions.

This is the edition that Green and Hashash et al. (2004) use. Later codes have other coefficients.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from siteviz import checks
from siteviz.checks import Array
from siteviz.data import read_toml
from siteviz.errors import InputError
from siteviz.motion.spectra import Spectrum
from siteviz.unit_slips import PERIOD, PGA, SHORT_PERIOD_PSA, VELOCITY

_TABLES = read_toml("nehrp_1997.toml")
DESCRIPTIONS: dict[str, str] = _TABLES["description"]
SITE_CLASSES = tuple(DESCRIPTIONS)
CLASS_DEPTH = 30.48  # m: the 100 ft over which blow counts are averaged


class SiteSpecificStudyError(InputError):
    """The provisions give no coefficient for this case: they ask for a site response analysis."""


def site_class(vs30: float) -> str:
    """The class, "A" to "E", for a Vs30 in m/s (Green, Eq. 6-5).

    The limits are the provisions' metric ones, 1,500, 760, 360 and 180 m/s, which round 5,000, 2,500, 1,200
    and 600 ft/s. Velocity alone cannot reveal class F (such as liquefiable soil or peat), nor the soft
    clay layer that puts a site in class E.
    """
    vs30 = VELOCITY.positive("vs30", vs30)
    for name, lower_limit in (("A", 1500), ("B", 760), ("C", 360)):
        if round(vs30, 6) > lower_limit:  # rounding keeps a computed 360.00000000000006 on its boundary
            return name
    return "D" if round(vs30, 6) >= 180 else "E"


def mean_blow_count(thickness: ArrayLike, blow_counts: ArrayLike, cap: float | None = 100) -> float:
    """N̄ = Σd / Σ(d/N) over the top 100 ft, or over the whole boring if it is shallower.

    Args:
        thickness: Of each layer from the surface down, in m.
        blow_counts: SPT N of each layer, in blows per foot.
        cap: The provisions count no N above 100. None takes the counts as they are.
    """
    thickness = checks.series("thickness", thickness, low=0)
    counts = checks.series("blow_counts", blow_counts, low=0)
    if thickness.size != counts.size:
        raise InputError(f"There are {thickness.size} thicknesses but {counts.size} blow counts.")
    if cap is not None:
        counts = np.minimum(counts, checks.positive("cap", cap))
    within = np.diff(np.minimum(np.cumsum(thickness), CLASS_DEPTH), prepend=0)
    counted = within > 1e-9
    if not counted.any():
        raise InputError("The layers have no thickness.")
    if counts[counted].min() == 0:
        return 0.0
    return float(within[counted].sum() / np.sum(within[counted] / counts[counted]))


def site_class_from_blow_count(mean_blow_count: float) -> str:
    """The class for a mean SPT N: "C" above 50, "D" from 15 to 50, and "E" below 15."""
    count = round(checks.between("mean_blow_count", mean_blow_count, 0), 6)
    return "C" if count > 50 else "D" if count >= 15 else "E"


def fa(site_class: str, ss: float) -> float:
    """The short-period coefficient for a mapped 0.2 s spectral acceleration in g (Green, Table 6-1).

    Raises:
        SiteSpecificStudyError: For class F, and for class E with Ss above 1 g.
    """
    return _coefficient("Fa", site_class, "Ss", ss)


def fv(site_class: str, s1: float) -> float:
    """The long-period coefficient for a mapped 1 s spectral acceleration in g (Hashash et al., Table 2-4).

    Raises:
        SiteSpecificStudyError: For class F, and for class E with S1 above 0.4 g.
    """
    return _coefficient("Fv", site_class, "S1", s1)


def _coefficient(name: str, site_class: str, mapped_name: str, mapped: float) -> float:
    """Straight lines between a row's entries, level beyond the table's first and last columns."""
    table = _TABLES[name.lower()]
    row = table[checks.one_of("site_class", site_class, SITE_CLASSES)]
    mapped = (SHORT_PERIOD_PSA if name == "Fa" else PGA).positive(mapped_name, mapped)
    columns = table["mapped"][: len(row)]
    if not row or (columns != table["mapped"] and round(mapped, 9) > columns[-1]):
        case = f" with {mapped_name} above {columns[-1]:g} g" if row else ""
        raise SiteSpecificStudyError(
            f"NEHRP 1997 gives no {name} for class {site_class}{case}: it requires a site-specific study."
        )
    return float(np.interp(mapped, columns, row))


def surface_pga(site_class: str, ss: float) -> float:
    """a_max = Fa·Ss/2.5 in g, where Ss/2.5 stands for the peak acceleration of rock (Green, Eq. 6-7)."""
    return fa(site_class, ss) * ss / 2.5


def design_spectrum(periods: ArrayLike, site_class: str, ss: float, s1: float) -> Spectrum:
    """The code spectrum for mapped Ss and S1 in g, with S_DS = Fa·Ss and S_D1 = Fv·S1.

    These are Eq. 2-1 and 2-2 of Hashash et al. (2004), without the factor of 2/3 that the provisions apply
    for buildings.
    """
    return spectrum_shape(periods, fa(site_class, ss) * ss, fv(site_class, s1) * s1)


def spectrum_shape(periods: ArrayLike, sds: float, sd1: float) -> Spectrum:
    """The code's shape through any S_DS and S_D1 in g, such as those from site-specific coefficients.

    It climbs from 0.4·S_DS at zero period to S_DS at 0.2·Ts, is level to Ts = S_D1/S_DS, then is S_D1/T.
    """
    times: Array = checks.series("periods", periods, low=0)
    PERIOD.check("A period", times.max())
    corner = SHORT_PERIOD_PSA.positive("sd1", sd1) / SHORT_PERIOD_PSA.positive("sds", sds)
    ramp = sds * (0.4 + 0.6 * times / (0.2 * corner))
    return Spectrum(times, np.minimum(ramp, sd1 / np.maximum(times, corner)))


def hard_rock(pga: float, ss: float, s1: float) -> tuple[float, float, float]:
    """Mapped pga, Ss and S1, which are for firm rock, converted to hard rock (Green, Eq. 6-6). All in g."""
    ratio = _TABLES["firm_over_hard_rock"]
    return (
        PGA.positive("pga", pga) / ratio["pga"],
        SHORT_PERIOD_PSA.positive("Ss", ss) / ratio["ss"],
        PGA.positive("S1", s1) / ratio["s1"],
    )


def return_period(probability: float, years: float = 50) -> float:
    """Mean years between exceedances, -t / ln(1 - p), for a Poisson process. 2% in 50 years is 2,475."""
    if not 0 < checks.number("probability", probability) < 1:
        raise InputError(f"probability must be above 0 and below 1 (2% is 0.02), not {probability:g}.")
    return -checks.positive("years", years) / math.log1p(-probability)
