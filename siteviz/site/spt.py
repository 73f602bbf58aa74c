"""The standard penetration test (SPT): its corrected blow count N60, and estimates of Vs from that.

The equations were read in programs and manuals that implement the papers.

Example:
    A hammer of 75% efficiency, with long rods, makes each blow count for 75/60.

    >>> import siteviz as sv
    >>> print(sv.spt.n60([20], rod_length=15, energy=75))
    [25.]
"""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from siteviz import checks
from siteviz.checks import Array
from siteviz.errors import InputError, warn
from siteviz.site.descriptions import soil_kind
from siteviz.site.profile import Layer, Profile
from siteviz.unit_slips import STRESS

__all__ = ["CORRELATIONS", "n60", "vs_from_n60", "with_velocities"]

CORRELATIONS = {
    "brandenberg": "Brandenberg et al. (2010)",
    "wair": "Wair et al. (2012)",
    "wair-holocene": "Wair et al. (2012), for Holocene soil",
    "wair-pleistocene": "Wair et al. (2012), for Pleistocene soil",
}
STANDARD_ENERGY = 60.0  # percent of the hammer's free fall
FEWEST_BLOWS = 1.0  # a correlation would give no velocity at all for none

# b0, b1 and b2; τ; then σ = s0 - s1·ln σ'v up to 200 kPa, and σ beyond that.
_BRANDENBERG = {
    "sand": (4.045, 0.096, 0.236, 0.217, 0.57, 0.07, 0.20),
    "silt": (3.783, 0.178, 0.231, 0.227, 0.31, 0.03, 0.15),
    "clay": (3.996, 0.230, 0.164, 0.227, 0.21, 0.01, 0.16),
}
# a, b and c; then the factors for Holocene and for Pleistocene soil.
_WAIR = {
    "all": (30, 0.215, 0.275, 0.87, 1.13),
    "clay": (26, 0.17, 0.32, 0.88, 1.12),
    "silt": (26, 0.17, 0.32, 0.88, 1.12),
    "sand": (30, 0.23, 0.23, 0.90, 1.17),
    "gravel": (78, 0.19, 0.18, 53 / 78, 115 / 78),
}


def n60(blows: ArrayLike, rod_length: ArrayLike, energy: float = STANDARD_ENERGY) -> Array:
    """N60 = N·(ER/60)·CR: the blows that a hammer of 60% efficiency would have needed.

    CR is 0.75 for rods under 3 m, 0.80 to 4 m, 0.85 to 6 m, 0.95 to 10 m, and then 1. For a hole of 150 or
    200 mm, multiply the result by 1.05 or 1.15.

    Args:
        blows: N, as it was counted in the field.
        rod_length: In m: the test's depth, and the rod above the ground.
        energy: ER, the hammer's energy in percent of its free fall.
    """
    counts, lengths = checks.series("blows", blows, low=0), checks.series("rod_length", rod_length, low=0)
    if lengths.size not in (1, counts.size):
        raise InputError(f"There are {counts.size} blow counts but {lengths.size} rod lengths.")
    rod_factor = np.select(
        [lengths < 3, lengths < 4, lengths < 6, lengths < 10], [0.75, 0.80, 0.85, 0.95], 1.0
    )
    return np.asarray(counts * check_energy(energy) / STANDARD_ENERGY * rod_factor)


def check_energy(energy: float) -> float:
    """A hammer's energy, if it is a percentage that a hammer could have."""
    return checks.between("The hammer's energy, in percent,", energy, 20, 100)


def vs_from_n60(n60: float, stress: float, soil: str, correlation: str) -> tuple[float, float | None]:
    """An estimate of Vs in m/s, and the standard deviation of its natural logarithm if that is known.

    With σ'v in kPa:
        "brandenberg": ln Vs = b0 + b1·ln N60 + b2·ln σ'v. The scatter is √(τ² + σ²), of which τ lies between
            borings and σ within one.
        "wair": Vs = a·N60^b·σ'v^c. "wair-holocene" and "wair-pleistocene" have a factor for the soil's age.
            No figure for their scatter was found.

    Args:
        n60: The corrected blow count.
        stress: The vertical effective stress σ'v, in Pa.
        soil: "sand", "silt" or "clay". Wair also has "gravel", and "all" for any soil.
        correlation: One of `CORRELATIONS`.
    """
    n60, kilopascals = checks.positive("n60", n60), STRESS.positive("A stress", stress) / 1000
    if checks.one_of("The correlation", correlation, CORRELATIONS) == "brandenberg":
        b0, b1, b2, between, s0, s1, deep = _BRANDENBERG[checks.one_of("The soil", soil, _BRANDENBERG)]
        within = s0 - s1 * math.log(kilopascals) if kilopascals <= 200 else deep
        return math.exp(b0) * n60**b1 * kilopascals**b2, math.hypot(between, within)
    a, b, c, holocene, pleistocene = _WAIR[checks.one_of("The soil", soil, _WAIR)]
    age = {"wair-holocene": holocene, "wair-pleistocene": pleistocene}.get(correlation, 1)
    return age * a * n60**b * kilopascals**c, None


def with_velocities(profile: Profile) -> Profile:
    """The profile with a new Vs in each layer whose `vs_from` names a correlation.

    Each is estimated from the layer's `n60` and the effective stress at its middle. A layer with no
    `vs_sigma` of its own takes the correlation's.
    """
    if not profile.correlations:
        return profile
    if profile.water_table is None:
        warn(
            "There is no water table, so Vs was estimated as for dry ground, which is often a fifth faster "
            "than the same soil under water. Give the water table's depth; for dry ground, one below the "
            "soil."
        )
    layers, stresses = list(profile.layers), profile.effective_stress()
    others: list[int] = []
    held: list[int] = []
    for index, layer in enumerate(layers):
        if not layer.vs_from:
            continue
        if layer.n60 is None or stresses[index] <= 0:
            lacks = "blow count" if layer.n60 is None else "effective stress. Its density must be the total"
            raise InputError(f"Vs cannot be estimated in {profile.describe_layer(index)}: it has no {lacks}.")
        equations, otherwise = (_BRANDENBERG, "sand") if layer.vs_from == "brandenberg" else (_WAIR, "all")
        if (soil := _kind(layer)) not in equations:
            others.append(index)
            soil = "clay" if soil == "peat" else otherwise
        if layer.n60 < FEWEST_BLOWS:
            held.append(index)
        vs, sigma = vs_from_n60(max(layer.n60, FEWEST_BLOWS), stresses[index], soil, layer.vs_from)
        layers[index] = replace(layer, vs=vs, vs_sigma=sigma if layer.vs_sigma is None else layer.vs_sigma)
    if others:
        warn(
            f"The correlation has no equation for the soil of {profile.describe_some(others)}, or the log "
            "does not name that soil. Peat was given the equation for clay, and anything else Brandenberg's "
            "for sand or Wair's for all soils."
        )
    if held:
        warn(
            f"N60 is under {FEWEST_BLOWS:g} in {profile.describe_some(held)}, and was taken as "
            f"{FEWEST_BLOWS:g} to estimate Vs. A blow count says little of soil so soft: measure its Vs."
        )
    return replace(profile, layers=tuple(layers))


def _kind(layer: Layer) -> str:
    return soil_kind(layer.name) or layer.behaves_as or ""


def describe_estimates(profile: Profile) -> list[str]:
    """A sentence for each correlation that gave some of a profile's velocities, with its scatter."""
    sentences = []
    for name in profile.correlations:
        estimated = [layer for layer in profile.layers if layer.vs_from == name]
        scatter = "No figure for its scatter was verified, so choose the σ of ln Vs yourself."
        if sigmas := [layer.vs_sigma for layer in estimated if layer.vs_sigma is not None]:
            spread = " to ".join(dict.fromkeys([f"{min(sigmas):.2f}", f"{max(sigmas):.2f}"]))
            scatter = f"Their σ of ln Vs is {spread}, a factor of about {math.exp(np.mean(sigmas)):.1f}."
        sentences.append(
            f"Vs in {len(estimated)} of {len(profile.layers)} layers is not measured, but estimated from "
            f"N60 and the effective stress at each one's middle, by {CORRELATIONS.get(name, name)}. {scatter}"
        )
    return sentences
