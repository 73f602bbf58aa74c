"""The simplified check for liquefaction, with resistance from Vs or from SPT blow counts.

`check` follows Youd et al. (2001) and Andrus and Stokoe (2000), and `check_spt` Boulanger and Idriss (2014).
Both are for young, uncemented sand and silt under level ground. The equations were read in programs that
implement those papers.

Example:
    Loose sand under water liquefies in strong shaking.

    >>> import siteviz as sv
    >>> sand = sv.Layer(8, 140, 1900, soil="darendeli PI 0", n60=6, fines=5)
    >>> profile = sv.Profile([sand], sv.Bedrock(760, 2200), water_table=1)
    >>> print(sv.liquefaction.check_spt(profile, magnitude=7.5, pga=0.3).factor_of_safety < 1)
    [ True]
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from siteviz import checks, upward
from siteviz.checks import Array
from siteviz.display import Displayed
from siteviz.errors import InputError, keeps_warnings, warn
from siteviz.site.descriptions import soil_kind
from siteviz.site.profile import SAND_PLASTICITY, Layer, Profile
from siteviz.unit_slips import PERCENTAGE, PGA, STRESS_RATIO
from siteviz.units import ATMOSPHERE

if TYPE_CHECKING:
    from pandas import DataFrame

__all__ = ["Triggering", "check", "check_spt", "corrected_vs", "magnitude_scaling", "stress_reduction"]

DEEPEST = 23.0  # m: where the formula for rd ends
REFERENCE_STRESS = 100e3  # Pa
LARGEST_CORRECTION = 1.4  # of Vs for stress. Unverified: it is ascribed to Andrus, Stokoe and Juang (2004)
STIFFEST = 215.0  # m/s: no sand of a higher Vs1 liquefies
TRIALS = 21  # depths tried in each layer; odd, so that one is in the middle
CLEAN_SAND = 5.0  # percent of fines, up to which they add nothing to the resistance
DENSEST = 37.5  # (N1)60cs, from which sand is too dense to liquefy and its CRR is set to 2
SPT_DEEPEST = 20.0  # m: below this, Boulanger and Idriss's rd is a poor guide


@dataclass(frozen=True, eq=False, repr=False)
class Triggering(Displayed):
    """Demand against resistance, one value a depth.

    Attributes:
        depths: In m.
        vs1: Vs corrected to an effective stress of 100 kPa, in m/s. `check_spt` does not use it.
        csr: The demand: cyclic shear stress over vertical effective stress. nan where rd is not defined.
        crr: The resistance: the ratio that liquefies the soil in a magnitude 7.5 earthquake. It is infinite
            above the water table, and where the soil is too stiff to liquefy.
        factor_of_safety: CRR·MSF·Kσ/CSR. Below 1, liquefaction is expected. nan where there is no check.
        warnings: The warnings that the check issued.
        profile: The site.
        n1_60cs: From `check_spt`, the blow count of a clean sand of the same resistance, at one atmosphere.
        msf: The factor on CRR for the magnitude.
        k_sigma: From `check_spt`, the factor Kσ on CRR for the overburden.
    """

    depths: Array
    vs1: Array
    csr: Array
    crr: Array
    factor_of_safety: Array
    warnings: tuple[str, ...] = ()
    profile: Profile = None  # type: ignore[assignment]
    n1_60cs: Array | None = None
    msf: Array | None = None
    k_sigma: Array | None = None

    def __repr__(self) -> str:
        numbers = "; ".join(f"{caption.lower()}: {text}" for caption, text in self.key_numbers().items())
        return self._with_warnings(f"Triggering({numbers})")

    def key_numbers(self) -> dict[str, str]:
        """The lowest factor of safety, and how many depths liquefy or could not be checked, as text."""
        safety, unchecked = self.factor_of_safety, int(np.isnan(self.factor_of_safety).sum())
        worst = int(np.where(np.isnan(safety), np.inf, safety).argmin())
        lowest = f"{safety[worst]:.2f} at {self.depths[worst]:.3g} m"
        return {
            "Lowest factor of safety": lowest if np.isfinite(safety[worst]) else "none that is finite",
            "Depths that liquefy": f"{np.sum(safety < 1)} of {safety.size}",
            **({"Depths not checked": str(unchecked)} if unchecked else {}),
        }

    @property
    def basis(self) -> str:
        """What the resistance comes from: "Vs" or "SPT"."""
        return "Vs" if self.n1_60cs is None else "SPT"

    def _title(self) -> str:
        return f"Liquefaction check, from {self.basis}"

    def plot(self, view: str | None = None, *, ax: Any = None, **options: Any) -> Any:
        """Draw the check against depth. With no view, both side by side.

        Views: "safety" (the factor of safety) and "stress" (demand and resistance).

        It gives a `Chart`, or draws on the Matplotlib axes `ax` and returns them. See `siteviz.plot`.
        """
        return upward.plot(self, view, ax, options)

    def to_frame(self) -> DataFrame:
        """A pandas DataFrame with a row a depth: Vs1 or the blow count, CSR, CRR and the factor of safety."""
        is_spt = self.basis == "SPT"
        return self._frame(
            {
                "Depth (m)": self.depths,
                **({"(N1)60cs (blows)": self.n1_60cs} if is_spt else {"Vs1 (m/s)": self.vs1}),
                "CSR (ratio)": self.csr,
                "CRR at magnitude 7.5 (ratio)": self.crr,
                **({"MSF (ratio)": self.msf, "Kσ (ratio)": self.k_sigma} if is_spt else {}),
                "Factor of safety (ratio)": self.factor_of_safety,
            }
        )


def stress_reduction(depths: ArrayLike) -> Array:
    """rd, the shear stress in soil over that in a rigid column, at depths z in m. nan below 23 m.

    rd = 1 - 0.00765·z down to 9.15 m, and 1.174 - 0.0267·z from there.
    """
    z = checks.series("depths", depths, low=0)
    return np.select([z <= 9.15, z <= DEEPEST], [1 - 0.00765 * z, 1.174 - 0.0267 * z], np.nan)


def magnitude_scaling(magnitude: float) -> float:
    """MSF = 10^2.24 / M^2.56. A smaller earthquake has fewer cycles, so the soil bears larger ones."""
    return float(10**2.24 / checks.between("magnitude", magnitude, 4, 10) ** 2.56)


def corrected_vs(vs: Array, effective_stress: Array) -> Array:
    """Vs1 = Vs·(100 kPa/σ'v)^0.25 in m/s, from σ'v in Pa.

    The factor is held to 1.4. Without a cap it grows without limit towards the surface, and makes the
    loosest sand there seem too stiff to liquefy.
    """
    return np.asarray(vs * np.minimum((REFERENCE_STRESS / effective_stress) ** 0.25, LARGEST_CORRECTION))


@keeps_warnings
def check(
    profile: Profile,
    *,
    magnitude: float,
    pga: float | None = None,
    csr: ArrayLike | None = None,
    fines: ArrayLike = CLEAN_SAND,
    depths: ArrayLike | None = None,
) -> Triggering:
    """The factor of safety against liquefaction, FS = CRR·MSF/CSR, as if every layer were sand.

        CSR = 0.65·a_max·(σv/σ'v)·rd
        CRR = 0.022·(Vs1/100)² + 2.8·(1/(V* - Vs1) - 1/V*),  Vs1 = Vs·(100 kPa/σ'v)^0.25

    V* falls from 215 m/s at 5% fines to 200 m/s at 35%. Soil with Vs1 of V* or more does not liquefy. See
    `corrected_vs` for the cap on Vs1. A warning names the layers that are clay.

    Args:
        profile: With a water table.
        magnitude: Moment magnitude.
        pga: a_max, the peak acceleration at the ground's surface, in g.
        csr: In place of `pga`, the cyclic stress ratio at each depth, from a site-response run.
        fines: Fines content in percent: one number, or one a depth.
        depths: In m, within the soil. By default one in each layer: the middle of its saturated part, or,
            if that holds and another part liquefies, the worst. A `csr` is then that of each layer's middle.
    """
    water_table = water_table_of(profile)
    given = _depths_in_soil(profile, profile.mid_depths if depths is None else depths)
    fines = _fines(fines, given)
    layers = np.searchsorted(profile.boundaries[1:-1], given, side="right")

    # From here on there is a row for each answer, and a column for each depth that is tried for it.
    z = _trial_depths(profile, water_table) if depths is None else given[:, None]
    _, effective = _stresses(profile, z)
    demand = _demand(profile, z, stress_reduction(z.ravel()).reshape(z.shape), pga, csr, given)
    vs1 = corrected_vs(profile.vs[layers, None], effective)
    limit = np.broadcast_to(np.interp(fines, [5, 35], [STIFFEST, 200])[:, None], z.shape)
    can = (vs1 < limit) & (z >= water_table)
    crr = np.full(z.shape, np.inf)
    crr[can] = 0.022 * (vs1[can] / 100) ** 2 + 2.8 * (1 / (limit - vs1)[can] - 1 / limit[can])
    scaling = magnitude_scaling(magnitude)
    safety = np.where(can, crr * scaling / demand, np.inf)
    if np.isnan(safety).any():
        warn(f"The simplified procedure ends at {DEEPEST:g} m, so loose soil below that was not checked.")

    kept = np.arange(len(z)), [_deciding_trial(row) for row in safety]
    if (is_capped := can[kept] & (effective[kept] < REFERENCE_STRESS / LARGEST_CORRECTION**4)).any():
        warn(
            f"Down to {z[kept][is_capped].max():.3g} m the effective stress is so low that the correction of "
            f"Vs was held to {LARGEST_CORRECTION:g}. That cap is unverified, and the resistance there rests "
            "on it."
        )
    _warn_of_clay(profile, layers[can[kept]], "its factor of safety here does not apply")
    z, vs1, demand, crr, safety = (checks.frozen(values[kept]) for values in (z, vs1, demand, crr, safety))
    return Triggering(
        z, vs1, demand, crr, safety, profile=profile, msf=checks.frozen(np.full(z.size, scaling))
    )


@keeps_warnings
def check_spt(
    profile: Profile,
    *,
    magnitude: float,
    pga: float | None = None,
    csr: ArrayLike | None = None,
    depths: ArrayLike | None = None,
    n60: ArrayLike | None = None,
    fines: ArrayLike | None = None,
) -> Triggering:
    """The factor of safety by Boulanger and Idriss's (2014) SPT procedure, FS = CRR·MSF·Kσ/CSR.

    With n for (N1)60cs, which `clean_sand_blows` gives, and Pa for one atmosphere:

        CSR = 0.65·a_max·(σv/σ'v)·rd
        CRR = exp(n/14.1 + (n/126)² - (n/23.6)³ + (n/25.4)⁴ - 2.8), or 2 from n = 37.5
        MSF = 1 + (MSFmax - 1)·(8.64·exp(-M/4) - 1.325),  MSFmax = 1.09 + (n/31.5)² ≤ 2.2
        Kσ = 1 - C·ln(σ'v/Pa) ≤ 1.1,  C = 1/(18.9 - 2.55·√n) ≤ 0.3

    The factor is infinite above the water table. Where the soil `is_clay_like` it is nan, with a warning.

    Args:
        profile: With a water table. It gives the stresses.
        magnitude: Moment magnitude M.
        pga: a_max, the peak acceleration at the ground's surface, in g.
        csr: In place of `pga`, the cyclic stress ratio at each depth, from a site-response run. With no
            `depths`, it is that of the middle of each of the profile's layers.
        depths: Of the tests, in m. By default one in each layer: its `test_depth`, unless that is above
            the water and part of the layer is not. Any other is chosen as `check` chooses it.
        n60: The corrected blow count at each depth; see `siteviz.spt.n60`. By default, the layers' own.
        fines: Fines content in percent: one number, or one a depth. By default the layers' own, and that of
            clean sand where they have none.
    """
    water_table = water_table_of(profile)
    magnitude = checks.between("magnitude", magnitude, 4, 10)
    given = _depths_in_soil(profile, profile.mid_depths if depths is None else depths)
    layers = _layers_tested(profile, given)
    z = _test_depths(profile, water_table) if depths is None else given[:, None]
    demand = _demand(profile, z, spt_stress_reduction(z, magnitude), pga, csr, given)

    is_wet = z >= water_table
    blows = _own(profile, layers, "n60") if n60 is None else _one_a_depth("n60", n60, given)
    percent = _own(profile, layers, "fines") if fines is None else _fines(fines, given)
    is_clay = np.array(
        [is_clay_like(profile.layers[at], each) for at, each in zip(layers, percent, strict=True)]
    )
    is_judged = is_wet.any(axis=1) & ~is_clay
    if np.isnan(blows).all():
        raise InputError("There are no blow counts here. Give depths and n60, or read a log that has them.")
    for is_lacking, outcome in (
        (np.isnan(blows), "no blow count, so it was not checked"),
        (np.isnan(percent) & ~np.isnan(blows), "no fines content, so it was checked as clean sand"),
    ):
        if missing := np.unique(layers[is_judged & is_lacking]).tolist():
            warn(f"The soil of {profile.describe_some(missing)} has {outcome}.")
    _warn_of_clay(profile, layers[is_wet.any(axis=1) & is_clay], "it was not checked")
    coarse = "the factor of safety may not apply. It was checked because it is mostly sand or gravel"
    _warn_of_clay(profile, layers[is_judged], coarse)
    if pga is not None and (z[is_judged & ~np.isnan(blows)] > SPT_DEEPEST).any():
        warn(f"Below {SPT_DEEPEST:g} m, rd is a poor guide. Take the demand from a site-response run.")

    _, effective = _stresses(profile, z)
    n = clean_sand_blows(blows[:, None], np.nan_to_num(percent, nan=CLEAN_SAND)[:, None], effective)
    held = np.minimum(n, DENSEST)  # the polynomial overflows for a refusal
    crr = np.exp(held / 14.1 + (held / 126) ** 2 - (held / 23.6) ** 3 + (held / 25.4) ** 4 - 2.8)
    crr = np.where(n >= DENSEST, 2.0, crr)
    msf = 1 + (np.minimum(1.09 + (n / 31.5) ** 2, 2.2) - 1) * (8.64 * np.exp(-magnitude / 4) - 1.325)
    c = np.minimum(1 / (18.9 - 2.55 * np.sqrt(np.minimum(n, 37))), 0.3)
    k_sigma = np.minimum(1 - c * np.log(effective / ATMOSPHERE), 1.1)
    crr = np.where(is_wet, np.where(is_clay[:, None], np.nan, crr), np.inf)
    safety = np.where(is_wet, crr * msf * k_sigma / demand, np.inf)

    kept = np.arange(len(z)), [_deciding_trial(row) for row in safety]
    vs1 = corrected_vs(profile.vs[layers, None], effective)
    z, vs1, demand, crr, safety, n, msf, k_sigma = (
        checks.frozen(values[kept]) for values in (z, vs1, demand, crr, safety, n, msf, k_sigma)
    )
    return Triggering(z, vs1, demand, crr, safety, profile=profile, n1_60cs=n, msf=msf, k_sigma=k_sigma)


def is_clay_like(layer: Layer, fines: float | None = None) -> bool:
    """Whether a layer is plastic and also fine-grained, so that the check does not apply to it.

    A clayey sand is not: it is called a sand, or its fines, in percent, are under half of it.
    """
    fines = layer.fines if fines is None else fines
    is_coarse = soil_kind(layer.name) in ("sand", "gravel") or (fines is not None and fines < 50)
    return layer.behaves_as == "clay" and not is_coarse


def spt_stress_reduction(depths: Array, magnitude: float) -> Array:
    """Boulanger and Idriss's rd = exp(α + β·M) at depths z in m, or 0.12·exp(0.22·M) below 34 m.

    α = -1.012 - 1.126·sin(z/11.73 + 5.133), and β = 0.106 + 0.118·sin(z/11.28 + 5.142).
    """
    alpha = -1.012 - 1.126 * np.sin(depths / 11.73 + 5.133)
    beta = 0.106 + 0.118 * np.sin(depths / 11.28 + 5.142)
    return np.where(depths <= 34, np.exp(alpha + beta * magnitude), 0.12 * np.exp(0.22 * magnitude))


def clean_sand_blows(n60: Array, fines: Array, effective_stress: Array) -> Array:
    """(N1)60cs = CN·N60 + Δ, from the fines content FC in percent and σ'v in Pa.

        CN = (Pa/σ'v)^m ≤ 1.7,  m = 0.784 - 0.0768·√min((N1)60cs, 46)
        Δ = exp(1.63 + 9.7/(FC + 0.01) - (15.7/(FC + 0.01))²)

    The exponent m depends on the answer, so the two are worked out in turn, each time from N60 itself.
    """
    for_fines = np.exp(1.63 + 9.7 / (fines + 0.01) - (15.7 / (fines + 0.01)) ** 2)
    blows = n60 + for_fines
    for _ in range(100):
        exponent = 0.784 - 0.0768 * np.sqrt(np.minimum(blows, 46))
        last, blows = blows, np.minimum((ATMOSPHERE / effective_stress) ** exponent, 1.7) * n60 + for_fines
        if not (np.abs(blows - last) > 1e-6).any():
            break
    return blows


def water_table_of(profile: Profile) -> float:
    """The depth in m of the water table, without which there can be no check."""
    if checks.instance("profile", profile, Profile).water_table is None:
        raise InputError(
            "The profile has no water table, and dry soil does not liquefy. Give the water table's depth."
        )
    return float(profile.water_table or 0)


def _depths_in_soil(profile: Profile, depths: ArrayLike) -> Array:
    given = checks.series("depths", depths, low=0)
    if given.max() > profile.depth * (1 + 1e-9):
        raise InputError(
            f"A depth of {given.max():g} m is in the bedrock, which begins at {profile.depth:g} m."
        )
    return given


def _fines(fines: ArrayLike, depths: Array) -> Array:
    percent = _one_a_depth("fines", fines, depths)
    PERCENTAGE.check("A fines content", checks.between("fines (percent)", percent.max(), 0, 100))
    return percent


def _own(profile: Profile, layers: NDArray[np.intp], key: str) -> Array:
    """A number from the log for each of these layers, or nan."""
    return np.array([profile.layers[at].log.get(key, np.nan) for at in layers])


def _layers_tested(profile: Profile, depths: Array) -> NDArray[np.intp]:
    """The layer at each depth. On a boundary it is the one below, unless the one above was tested there."""
    below = np.searchsorted(profile.boundaries[1:-1], depths, side="right")
    above = np.maximum(below - 1, 0)
    is_on_boundary = np.isclose(profile.boundaries[below], depths)
    return np.where(is_on_boundary & np.isclose(_own(profile, above, "test_depth"), depths), above, below)


def _test_depths(profile: Profile, water_table: float) -> Array:
    """`_trial_depths`, but only the depth of its test for a layer whose test can speak for its wet part."""
    trials, tests = (
        _trial_depths(profile, water_table),
        _own(profile, np.arange(profile.vs.size), "test_depth"),
    )
    is_inside = np.abs(tests - profile.mid_depths) <= profile.thickness / 2 + 1e-6
    is_used = is_inside & ((tests >= water_table) | (trials[:, 0] < water_table))
    return np.where(is_used[:, None], tests[:, None], trials)


def _demand(
    profile: Profile, depths: Array, rd: Array, pga: float | None, csr: ArrayLike | None, given: Array
) -> Array:
    """The cyclic stress ratio at rows of depths: from a_max, or from that at each row's `given` depth."""
    if (pga is None) == (csr is None):
        raise InputError("Give either pga, at the surface, or csr, from a site-response run.")
    total, effective = _stresses(profile, depths)
    if csr is None:
        return np.asarray(0.65 * PGA.positive("A pga", pga) * total / effective * rd)
    ratios = _one_a_depth("csr", csr, given)
    checks.positive("csr", ratios.min())
    STRESS_RATIO.check("A csr", float(np.median(ratios)))
    total_there, effective_there = _stresses(profile, given[:, None])
    return np.asarray(ratios[:, None] * (total / effective) / (total_there / effective_there))


def _trial_depths(profile: Profile, water_table: float) -> Array:
    """For each layer, a row of depths through its saturated part, or through all of it if it is dry."""
    tops, bottoms = profile.boundaries[:-1], profile.boundaries[1:]
    is_wet = bottoms > water_table + 1e-9
    tops = np.where(is_wet, np.maximum(tops, water_table), tops)
    shares = (np.arange(TRIALS) + 0.5) / TRIALS
    return np.asarray(tops[:, None] + shares * (bottoms - tops)[:, None])


def _deciding_trial(safety: Array) -> int:
    """The middle one, unless it hides a part of the layer that liquefies."""
    middle = safety.size // 2
    if safety[middle] < 1 or not (safety < 1).any():
        return middle
    return int(np.nanargmin(safety))


def _stresses(profile: Profile, depths: Array) -> tuple[Array, Array]:
    """Total and effective stress in Pa. The surface has none, so it is taken from just below."""
    below = np.maximum(depths, 1e-6).ravel()
    effective = profile.effective_stress(below)
    if effective.min() <= 0:
        raise InputError(
            f"There is no effective stress at {below[effective.argmin()]:.3g} m. Densities must be total, "
            "not buoyant."
        )
    return profile.total_stress(below).reshape(depths.shape), effective.reshape(depths.shape)


def _warn_of_clay(profile: Profile, layers: NDArray[np.intp], outcome: str) -> None:
    if clays := [at for at in np.unique(layers).tolist() if profile.layers[at].behaves_as == "clay"]:
        warn(
            f"There is clay in {profile.describe_some(clays)}. Soil with a PI of {SAND_PLASTICITY} or more "
            f"may soften, but does not liquefy as sand does, so {outcome}."
        )


def _one_a_depth(name: str, values: ArrayLike, depths: Array) -> Array:
    row = checks.series(name, values, low=0)
    if row.size not in (1, depths.size):
        raise InputError(f"There are {depths.size} depths but {row.size} values of {name}.")
    return np.broadcast_to(row, depths.shape)
