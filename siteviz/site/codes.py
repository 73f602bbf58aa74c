"""Site classes and spectra of ASCE 7 and Eurocode 8, and an empirical site term to compare them with.

The numbers were read in programs that implement the standards, not in the standards. Nothing here replaces
the standard, its national annex or an engineer's judgement.

Example:
    >>> import siteviz as sv
    >>> sv.codes.asce7_16_class(300)  # Vs30, in m/s
    'D'
    >>> print(sv.codes.eurocode8([0, 0.4], pga=0.2, ground="C").psa)  # ag·S, and 2.5·ag·S, in g
    [0.23  0.575]
"""

from __future__ import annotations

import math
from dataclasses import replace
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from siteviz import checks, data
from siteviz.checks import Array
from siteviz.errors import InputError, collect_warnings, keeps_warnings, warn
from siteviz.motion.spectra import Spectrum
from siteviz.site import nehrp
from siteviz.site.nehrp import SiteSpecificStudyError
from siteviz.site.profile import Profile
from siteviz.site.site_specific import DESIGN_OVER_MCE as DESIGN_OVER_MCE
from siteviz.site.site_specific import SiteSpecificSpectrum, code_shape, design_spectrum
from siteviz.unit_slips import EUROCODE_PGA, PERIOD, PGA, SHORT_PERIOD_PSA, SPECTRUM_PEAK, VELOCITY
from siteviz.units import FOOT, POUND_PER_SQUARE_FOOT

__all__ = [
    "SiteSpecificStudyError",
    "asce7_16",
    "asce7_16_class",
    "asce7_16_factors",
    "asce7_16_pga",
    "asce7_16_site_specific",
    "asce7_22_class",
    "bssa14_amplification",
    "eurocode8",
    "eurocode8_ground",
]

_TABLES = data.read_toml("design_codes.toml")
SOFT_CLAY_PI, SOFT_CLAY_STRENGTH, SOFT_CLAY_THICKNESS = 20, 500 * POUND_PER_SQUARE_FOOT, 10 * FOOT
EUROCODE_ROCK = 800.0  # m/s
_MAPPED = {"Fa": "Ss", "Fv": "S1", "F_PGA": "PGA"}


def asce7_16_class(vs30: Profile | float) -> str:
    """The class, "A" to "E", for a Vs30 in m/s or for a profile, whose Vs is averaged over 100 ft.

    A is over 5,000 ft/s (1,524 m/s), B over 2,500 (762), C over 1,200 (365.8), D from 600 (182.9) and E
    below. Velocity cannot reveal class F. Soft clay can put any site in class E, and a warning says if a
    profile may have enough of it.
    """
    feet_per_second = _feet_per_second(vs30)
    if feet_per_second < 600:
        return "E"
    limits = {"A": 5000, "B": 2500, "C": 1200}
    site_class = next((name for name, limit in limits.items() if feet_per_second > limit), "D")
    if isinstance(vs30, Profile):
        _warn_of_soft_clay(vs30, site_class)
    return site_class


def asce7_22_class(vs30: Profile | float) -> str:
    """The class, "A", "B", "BC", "C", "CD", "D", "DE" or "E", for a Vs30 in m/s or for a profile.

    This edition has no Fa and Fv: the USGS publishes a spectrum for each place and class.
    """
    feet_per_second = _feet_per_second(vs30)
    return next((name for name, limit in _TABLES["asce7_22"].items() if feet_per_second > limit), "E")


def _feet_per_second(site: Profile | float) -> float:
    """Rounded, so that a velocity that was converted from a limit stays on it."""
    if isinstance(site, Profile):
        return round(site.mean_vs(0, nehrp.CLASS_DEPTH) / FOOT, 6)
    return round(VELOCITY.positive("vs30", site) / FOOT, 6)


def _warn_of_soft_clay(profile: Profile, site_class: str) -> None:
    """Section 20.3.2. A profile holds no water content, so the rule can only be suspected."""
    thickness = 0.0
    for layer in profile.layers:
        is_weak = layer.strength is not None and layer.strength < SOFT_CLAY_STRENGTH
        if layer.plasticity_index is None:
            may_be_plastic = layer.behaves_as != "sand"
        else:
            may_be_plastic = layer.plasticity_index > SOFT_CLAY_PI
        if is_weak and may_be_plastic:
            thickness += layer.thickness
    if round(thickness - SOFT_CLAY_THICKNESS, 6) > 0:
        warn(
            f"Velocity gives ASCE 7 class {site_class}, but {thickness:.3g} m of this profile may be soft "
            "clay. Over 3 m (10 ft) with PI above 20, a strength under 24 kPa and a water content of 40% or "
            "more makes a site class E, whatever its velocity. Check these, and give the class yourself."
        )


def asce7_16_factors(*, ss: float, s1: float, site_class: str, measured: bool = True) -> tuple[float, float]:
    """Fa and Fv, in straight lines between the tables' columns and level beyond them.

    Class D with S1 of 0.2 g or more has a factor, but a warning says that a study is called for too.

    Args:
        ss: Mapped spectral acceleration at 0.2 s, in g.
        s1: The same at 1 s.
        site_class: "A" to "E".
        measured: False if the class was assumed. B's factors are then 1, and D's Fa is at least 1.2.

    Raises:
        SiteSpecificStudyError: For class F, and for class E with Ss from 1 g or S1 from 0.2 g.
    """
    return _factor("Fa", site_class, ss, measured), _factor("Fv", site_class, s1, measured)


def asce7_16_pga(*, pga: float, site_class: str, measured: bool = True) -> float:
    """PGA_M = F_PGA·PGA in g, the surface acceleration for a liquefaction check, from the mapped PGA."""
    return _factor("F_PGA", site_class, pga, measured) * pga


def _factor(name: str, site_class: str, mapped: float, measured: bool) -> float:
    table, symbol = _TABLES["asce7_16"][name], _MAPPED[name]
    if checks.one_of("ASCE 7-16's site_class", site_class, nehrp.SITE_CLASSES) == "F":
        raise SiteSpecificStudyError(
            "ASCE 7-16 gives no factors for class F: it needs a site-specific study."
        )
    mapped = round((SHORT_PERIOD_PSA if name == "Fa" else PGA).positive(symbol, mapped), 9)
    row = table[site_class]
    columns = table["mapped"][: len(row)]
    limit = table["study_from"].get(site_class, math.inf)
    case = f"class {site_class} with {symbol} of {limit:g} g or more"
    if mapped >= limit and site_class == "E":
        raise SiteSpecificStudyError(
            f"ASCE 7-16 gives no {name} for {case}: section 11.4.8 calls for a site-specific study."
        )
    if mapped >= limit:
        warn(
            f"ASCE 7-16 (section 11.4.8) calls for a site-specific study for {case}. The tabulated {name} is "
            "used here; see the standard for the exceptions that allow it."
        )
    elif columns != table["mapped"] and mapped > columns[-2]:
        warn(
            f"ASCE 7-16's {name} for class E ends at {symbol} = {columns[-2]:g} g. It is interpolated here "
            f"towards NEHRP 2015's {row[-1]:g} at {columns[-1]:g} g."
        )
    factor = float(np.interp(mapped, columns, row))
    if not measured and site_class == "B":
        return 1.0
    return max(factor, 1.2) if not measured and site_class == "D" and name != "Fv" else factor


def asce7_16(
    periods: ArrayLike, *, ss: float, s1: float, site_class: str, tl: float = 8.0, measured: bool = True
) -> Spectrum:
    """The design spectrum, with S_DS = ⅔·Fa·Ss and S_D1 = ⅔·Fv·S1. The MCE spectrum is 1.5 times it.

    The shape is that of `nehrp.spectrum_shape` as far as TL, and S_D1·TL/T² beyond.

    Args:
        periods: In s.
        ss: Mapped spectral acceleration at 0.2 s, in g.
        s1: The same at 1 s.
        site_class: "A" to "E". See `asce7_16_factors` for the cases that call for a site-specific study.
        tl: The mapped long-period transition TL in s. Give your site's if the periods reach past 4 s.
        measured: False if the class was assumed.
    """
    fa, fv = asce7_16_factors(ss=ss, s1=s1, site_class=site_class, measured=measured)
    return code_shape(periods, DESIGN_OVER_MCE * fa * ss, DESIGN_OVER_MCE * fv * s1, tl)


@keeps_warnings
def asce7_16_site_specific(
    periods: ArrayLike,
    mce: ArrayLike,
    *,
    ss: float,
    s1: float,
    site_class: str,
    tl: float = 8.0,
    fa: float | None = None,
    fv: float | None = None,
) -> SiteSpecificSpectrum:
    """Chapter 21's design spectrum, from a site's own spectrum at the level of the MCE.

        Sa = the larger of ⅔·MCE and 80% of the code's design spectrum, which is the floor
        SDS = 0.9 × the largest Sa from 0.2 to 5 s
        SD1 = the largest T·Sa from 1 to 5 s; for classes A to C, from 1 to 2 s (unverified)

    SDS and SD1 are then held to at least 80% of the code's (unverified), with a warning if that raises one.
    The result's `unverified` lists the rules that could not be confirmed, and its `working` shows the steps.

    Args:
        periods: In s. They should reach from 0.2 to 5 s.
        mce: The site's 5%-damped spectrum in g, such as a study's `target_at_surface`.
        ss: Mapped spectral acceleration at 0.2 s, in g.
        s1: The same at 1 s.
        site_class: "A" to "F".
        tl: The mapped long-period transition in s.
        fa: The floor's factor on Ss. Classes E and F must be given one, from section 21.3. The others take
            that of the code's table.
        fv: The same for S1. Class D takes 2.5 from an S1 of 0.2 g, and 2.4 below that.
    """
    times, psa = checks.series("periods", periods, low=0), checks.series("mce", mce)
    if times.size != psa.size or np.unique(times).size < times.size:
        raise InputError(
            f"Give one value of mce for each period, and no period twice: there are {psa.size} for "
            f"{np.unique(times).size} different periods."
        )
    checks.positive("Every value of mce", psa.min())
    SPECTRUM_PEAK.check("The peak of mce", psa.max())
    ss, s1, tl = SHORT_PERIOD_PSA.positive("Ss", ss), PGA.positive("S1", s1), checks.positive("tl", tl)
    used_fa, used_fv = floor_factors(ss, s1, site_class, fa, fv)
    given = " and ".join(name for name, factor in (("Fa", fa), ("Fv", fv)) if factor is not None)
    source = f"The user gave {given}." if given else "The factors are siteviz's for this class."
    found = design_spectrum(
        Spectrum(times, psa),
        ss=ss,
        s1=s1,
        site_class=site_class,
        fa=used_fa,
        fv=used_fv,
        tl=tl,
        source=source,
    )
    if site_class == "D" and fv is None:
        rule = (
            "That the floor's Fv for class D is 2.4 below an S1 of 0.2 g, and changes there, is unverified."
        )
    elif site_class in "ABC" and None in (fa, fv):
        rule = f"That the floor for class {site_class} takes the code's tabulated Fa and Fv is unverified."
    else:
        return found
    return replace(found, unverified=(rule, *found.unverified))


def floor_factors(
    ss: float, s1: float, site_class: str, fa: float | None = None, fv: float | None = None
) -> tuple[float, float]:
    """Fa and Fv for chapter 21's floor: those that are given, or else the class's own."""
    checks.one_of("ASCE 7-16's site_class", site_class, nehrp.SITE_CLASSES)
    if fa is None or fv is None:
        if site_class in "EF":
            raise SiteSpecificStudyError(
                f"For class {site_class}, the 80% floor needs your own Fa and Fv, from section 21.3 of ASCE "
                "7-16. siteviz could not verify them."
            )
        with collect_warnings():  # that a study is called for is no news here
            usual_fa, usual_fv = asce7_16_factors(ss=ss, s1=s1, site_class=site_class)
        if site_class == "D":
            usual_fv = 2.5 if round(s1, 9) >= 0.2 else 2.4
        fa, fv = usual_fa if fa is None else fa, usual_fv if fv is None else fv
    return check_factor("Fa", fa), check_factor("Fv", fv)


def check_factor(name: str, factor: float) -> float:
    """A site factor, if it is of a size that one could have. The tables run from 0.8 to 4.2."""
    return checks.between(name, factor, 0.5, 6)


def eurocode8_ground(site: Profile | float) -> str:
    """The ground type, "A" to "E", of a profile or of a Vs30 in m/s. The limits are unverified.

    A is over 800 m/s, B from 360, C from 180 and D below. Only a profile can reveal E, which is 5 to 20 m of
    C or D on ground of over 800 m/s, or the cover of more than 5 m that rules out A. Velocity cannot reveal
    S1 (soft plastic clay) or S2 (liquefiable soil). A stiff layer ends the cover only if the 30 m from its
    top also average over 800 m/s, so that a lens is not taken for bedrock.
    """
    vs30 = round(site.vs30 if isinstance(site, Profile) else VELOCITY.positive("vs30", site), 6)
    cover = 0.0
    if isinstance(site, Profile):
        stiff_tops = site.boundaries[np.append(site.vs, site.bedrock.vs) > EUROCODE_ROCK]
        rock_tops = (top for top in stiff_tops if site.mean_vs(top, top + 30) > EUROCODE_ROCK)
        cover = round(next(rock_tops, math.inf), 6)
        if 5 <= cover <= 20 and round(site.mean_vs(0, cover), 6) < 360:
            return "E"
    if vs30 > EUROCODE_ROCK and cover <= 5:
        return "A"
    return "B" if vs30 >= 360 else "C" if vs30 >= 180 else "D"


def eurocode8(
    periods: ArrayLike, *, pga: float, ground: str, spectrum_type: int = 1, damping: float = 0.05
) -> Spectrum:
    """The horizontal elastic spectrum of EN 1998-1:2004, with the recommended parameters.

    Se/(ag·S) climbs from 1 at T = 0 to 2.5η at TB, is level to TC, falls as TC/T to TD, and then as
    TC·TD/T². η = √(10/(5 + ξ in percent)), and at least 0.55. National annexes differ.

    Args:
        periods: In s.
        pga: ag, the design acceleration on ground of type A, in g.
        ground: "A" to "E".
        spectrum_type: 1, or 2 where the hazard comes from earthquakes of Ms 5.5 or less.
        damping: ξ, as a fraction of critical.

    Raises:
        SiteSpecificStudyError: For ground types S1 and S2.
    """
    times = checks.series("periods", periods, low=0)
    PERIOD.check("A period", times.max())
    table = _TABLES["eurocode8"][str(checks.whole_number("spectrum_type", spectrum_type, 1, 2))]
    if checks.one_of("Eurocode 8's ground", ground, [*table, "S1", "S2"]) not in table:
        raise SiteSpecificStudyError(
            f"Eurocode 8 gives no spectrum for ground type {ground}: it needs a site-specific study."
        )
    soil_factor, tb, tc, td = table[ground]
    damping = checks.damping_ratio("damping", damping)
    plateau = 2.5 * max(0.55, math.sqrt(10 / (5 + 100 * damping)))
    shape = np.interp(times, [0, tb], [1, plateau]) * tc / np.maximum(times, tc) * td / np.maximum(times, td)
    return Spectrum(times, EUROCODE_PGA.positive("ag (pga)", pga) * soil_factor * shape, damping)


@cache
def _bssa14() -> Array:
    return np.array([list(row.values()) for row in data.read_rows("bssa14_site_term.csv")], dtype=float).T


def bssa14_amplification(periods: ArrayLike, *, vs30: float, pga: float) -> Array:
    """A site's 5% spectrum over that of 760 m/s rock, as fitted to recordings (Seyhan and Stewart 2014).

        ln F = c·ln(min(Vs30, Vc)/760) + f2·ln(1 + PGA/0.1)
        f2 = f4·(exp(f5·(min(Vs30, 760) - 360)) - exp(400·f5))

    It is the median over many sites, so it shows no resonance. The basin term is left out.

    Args:
        periods: In s, up to 10. 0 is the PGA. Between the table's periods, ln F is interpolated in ln T.
        vs30: In m/s.
        pga: On rock of 760 m/s, in g.
    """
    times = checks.series("periods", periods, low=0)
    vs30, pga = VELOCITY.positive("vs30", vs30), PGA.check("pga", checks.between("pga", pga, 0))
    tabulated, c, vc, f4, f5 = _bssa14()
    if times.max() > tabulated[-1]:
        raise InputError(f"BSSA14 has periods up to {tabulated[-1]:g} s, not {times.max():g} s.")
    if not 150 <= vs30 <= 1500:
        warn(f"A Vs30 of {vs30:.0f} m/s is outside 150 to 1,500 m/s, where BSSA14 is taken to apply.")
    f2 = f4 * (np.exp(f5 * (min(vs30, 760) - 360)) - np.exp(400 * f5))
    log_factor = c * np.log(np.minimum(vs30, vc) / 760) + f2 * math.log1p(pga / 0.1)
    rigid = tabulated[1] / 2  # where the PGA stands on the logarithmic axis
    return np.asarray(np.exp(np.interp(np.log(times.clip(rigid)), np.log(tabulated.clip(rigid)), log_factor)))
