"""A site study's checks for liquefaction, with the demand from its own stresses or from a_max."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from siteviz import checks
from siteviz.checks import Array
from siteviz.errors import collect_warnings
from siteviz.site.liquefaction import CLEAN_SAND, Triggering, check, check_spt, is_clay_like, water_table_of
from siteviz.site.profile import Profile


def worst_checks(
    profiles: Sequence[Profile], demands: Sequence[float | tuple[Array, Array]], magnitude: float
) -> dict[str, Triggering]:
    """The checks from "SPT", if there are blow counts, and from "Vs": each for the profile that fares worst.

    Each profile's demand is a_max in g, or else depths in m with the cyclic stress ratio at each.
    """
    found: dict[str, list[Triggering]] = {"SPT": [], "Vs": []}
    for profile, demand in zip(profiles, demands, strict=True):
        if any(layer.n60 is not None for layer in profile.layers):
            found["SPT"].append(_checked(check_spt, profile, demand, magnitude))
        found["Vs"].append(_checked(_check_vs, profile, demand, magnitude))
    return {basis: min(each, key=lowest_factor) for basis, each in found.items() if each}


def lowest_factor(found: Triggering) -> float:
    """The lowest factor of safety, which is infinite if no depth can liquefy."""
    return float(np.fmin.reduce(found.factor_of_safety, initial=np.inf))


def _check_vs(profile: Profile, **arguments: object) -> Triggering:
    """`check` with each layer's own fines, and with no factor of safety for clay."""
    fines = [layer.log.get("fines", CLEAN_SAND) for layer in profile.layers]
    found = check(profile, fines=fines, **arguments)  # type: ignore[arg-type]
    is_clay = list(map(is_clay_like, profile.layers))
    is_unchecked = is_clay & (found.depths >= water_table_of(profile))
    crr, safety = (np.where(is_unchecked, np.nan, each) for each in (found.crr, found.factor_of_safety))
    warnings = tuple(message for message in found.warnings if not message.startswith("There is clay"))
    return replace(found, crr=checks.frozen(crr), factor_of_safety=checks.frozen(safety), warnings=warnings)


def _checked(
    method: Callable[..., Triggering], profile: Profile, demand: float | tuple[Array, Array], magnitude: float
) -> Triggering:
    """One depth in each layer. The check keeps its warnings, so they are not issued here."""
    with collect_warnings():
        if not isinstance(demand, tuple):
            return method(profile, magnitude=magnitude, pga=demand)
        # The method first chooses its depths, and then is given the stress ratio at exactly those.
        depths = method(
            profile, magnitude=magnitude, csr=_ratio_at(profile, *demand, profile.mid_depths)
        ).depths
        return method(profile, magnitude=magnitude, csr=_ratio_at(profile, *demand, depths), depths=depths)


def _ratio_at(profile: Profile, depths: Array, ratios: Array, wanted: Array) -> Array:
    """The stress ratio has a kink at the water table, so what is interpolated is τ/σv, which has none."""

    def buoyancy(at: Array) -> Array:
        at = np.maximum(at, 1e-6)
        return profile.total_stress(at) / profile.effective_stress(at)

    known = ~np.isnan(ratios)
    return np.interp(wanted, depths[known], ratios[known] / buoyancy(depths[known])) * buoyancy(wanted)
