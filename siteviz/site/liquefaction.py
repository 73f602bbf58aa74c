"""The simplified check for liquefaction (Youd et al. 2001), with resistance from Vs (Andrus and Stokoe 2000).

It is for young, uncemented sand and silt under level ground. The equations were read in programs that
implement those papers.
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
from siteviz.site.profile import SAND_PLASTICITY, Profile
from siteviz.unit_slips import PERCENTAGE, PGA, STRESS_RATIO

if TYPE_CHECKING:
    from pandas import DataFrame

__all__ = ["Triggering", "check", "corrected_vs", "magnitude_scaling", "stress_reduction"]

DEEPEST = 23.0  # m: where the formula for rd ends
REFERENCE_STRESS = 100e3  # Pa
LARGEST_CORRECTION = 1.4  # of Vs for stress. Unverified: it is ascribed to Andrus, Stokoe and Juang (2004)
STIFFEST = 215.0  # m/s: no sand of a higher Vs1 liquefies
TRIALS = 21  # depths tried in each layer; odd, so that one is in the middle


@dataclass(frozen=True, eq=False, repr=False)
class Triggering(Displayed):
    """Demand against resistance, one value a depth.

    Attributes:
        depths: In m.
        vs1: Vs corrected to an effective stress of 100 kPa, in m/s.
        csr: The demand: cyclic shear stress over vertical effective stress. nan where rd is not defined.
        crr: The resistance: the ratio that liquefies the soil in a magnitude 7.5 earthquake. It is infinite
            above the water table, and where the soil is too stiff to liquefy.
        factor_of_safety: CRR·MSF/CSR. Below 1, liquefaction is expected.
        warnings: The warnings that the check issued.
    """

    depths: Array
    vs1: Array
    csr: Array
    crr: Array
    factor_of_safety: Array
    warnings: tuple[str, ...] = ()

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

    def _title(self) -> str:
        return "Liquefaction check, from Vs"

    def plot(self, view: str | None = None, *, ax: Any = None, **options: Any) -> Any:
        """Draw the check against depth. With no view, both side by side.

        Views: "safety" (the factor of safety) and "stress" (demand and resistance).

        It gives a `Chart`, or draws on the Matplotlib axes `ax` and returns them. See `siteviz.plot`.
        """
        return upward.plot(self, view, ax, options)

    def to_frame(self) -> DataFrame:
        """A pandas DataFrame with a row a depth: Vs1, CSR, CRR and the factor of safety."""
        return self._frame(
            {
                "Depth (m)": self.depths,
                "Vs1 (m/s)": self.vs1,
                "CSR (ratio)": self.csr,
                "CRR at magnitude 7.5 (ratio)": self.crr,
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
    fines: ArrayLike = 5.0,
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
    checks.instance("profile", profile, Profile)
    if profile.water_table is None:
        raise InputError("The profile has no water table, and dry soil does not liquefy. Give water_table.")
    if (pga is None) == (csr is None):
        raise InputError("Give either pga, at the surface, or csr, from a site-response run.")
    given = checks.series("depths", profile.mid_depths if depths is None else depths, low=0)
    if given.max() > profile.depth * (1 + 1e-9):
        raise InputError(
            f"A depth of {given.max():g} m is in the bedrock, which begins at {profile.depth:g} m."
        )
    fines = _one_a_depth("fines", fines, given)
    PERCENTAGE.check("A fines content", checks.between("fines (percent)", fines.max(), 0, 100))
    layers = np.searchsorted(profile.boundaries[1:-1], given, side="right")

    # From here on there is a row for each answer, and a column for each depth that is tried for it.
    z = _trial_depths(profile, profile.water_table) if depths is None else given[:, None]
    total, effective = _stresses(profile, z)
    if csr is None:
        rd = stress_reduction(z.ravel()).reshape(z.shape)
        demand = 0.65 * PGA.positive("A pga", pga) * total / effective * rd
    else:
        ratios = _one_a_depth("csr", csr, given)
        checks.positive("csr", ratios.min())
        STRESS_RATIO.check("A csr", float(np.median(ratios)))
        total_there, effective_there = _stresses(profile, given[:, None])
        demand = ratios[:, None] * (total / effective) / (total_there / effective_there)

    vs1 = corrected_vs(profile.vs[layers, None], effective)
    limit = np.broadcast_to(np.interp(fines, [5, 35], [STIFFEST, 200])[:, None], z.shape)
    can = (vs1 < limit) & (z >= profile.water_table)
    crr = np.full(z.shape, np.inf)
    crr[can] = 0.022 * (vs1[can] / 100) ** 2 + 2.8 * (1 / (limit - vs1)[can] - 1 / limit[can])
    safety = np.where(can, crr * magnitude_scaling(magnitude) / demand, np.inf)
    if np.isnan(safety).any():
        warn(f"The simplified procedure ends at {DEEPEST:g} m, so loose soil below that was not checked.")

    kept = np.arange(len(z)), [_deciding_trial(row) for row in safety]
    if (is_capped := can[kept] & (effective[kept] < REFERENCE_STRESS / LARGEST_CORRECTION**4)).any():
        warn(
            f"Down to {z[kept][is_capped].max():.3g} m the effective stress is so low that the correction of "
            f"Vs was held to {LARGEST_CORRECTION:g}. That cap is unverified, and the resistance there rests "
            "on it."
        )
    _warn_of_clay(profile, layers[can[kept]])
    z, vs1, demand, crr, safety = (checks.frozen(values[kept]) for values in (z, vs1, demand, crr, safety))
    return Triggering(z, vs1, demand, crr, safety)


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


def _warn_of_clay(profile: Profile, layers: NDArray[np.intp]) -> None:
    clays = [index for index in np.unique(layers).tolist() if profile.layers[index].behaves_as == "clay"]
    if clays:
        others = f" and {len(clays) - 3} more" if len(clays) > 3 else ""
        warn(
            f"There is clay in {', '.join(map(profile.describe_layer, clays[:3]))}{others}. Soil with a PI "
            f"of {SAND_PLASTICITY} or more may soften, but does not liquefy as sand does, so its factor of "
            "safety here does not apply."
        )


def _one_a_depth(name: str, values: ArrayLike, depths: Array) -> Array:
    row = checks.series(name, values, low=0)
    if row.size not in (1, depths.size):
        raise InputError(f"There are {depths.size} depths but {row.size} values of {name}.")
    return np.broadcast_to(row, depths.shape)
