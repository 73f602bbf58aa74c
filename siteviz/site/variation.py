"""Realisations: other profiles that the ground might really have, given the one that was measured."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from siteviz import checks
from siteviz.checks import Array
from siteviz.errors import InputError, collect_warnings, warn
from siteviz.limits import MAX_REALISATION_LAYERS, MAX_REALISATIONS, MAX_SIGMA
from siteviz.site.profile import Profile
from siteviz.site.soil import ModelCurves, SoilCurves

# Toro (1995), as in Kottke and Rathje's manual for Strata: ρ0, Δ in m, ρ200 and b, by the Vs30 exceeded.
_CORRELATION = {
    750: (0.95, 3.4, 0.42, 0.063),
    360: (0.97, 3.8, 1.00, 0.293),
    180: (0.99, 3.9, 0.98, 0.344),
    0: (0.00, 5.0, 0.50, 0.744),
}
CURVE_SIGMA = 0.30  # EPRI (2013): of ln(R/(1 - R)), where R is G/Gmax, and of ln(damping)
CURVE_CORRELATION = -0.5  # a stiffer soil damps less
DAMPING_CAP = 0.15
SAME_STRATUM = 1.15  # neighbours with up to this times a soft layer's Vs are part of it
LAYERINGS_CHECKED = 400
USUAL_SIGMA = 0.25  # of ln Vs


def layer_correlation(mid_depths: Array, vs30: float) -> Array:
    """Toro's correlation of ln Vs between each layer and the next, from their middles' depths in m.

    ρ = ρd + (1 - ρd)·ρ0·exp(-t/Δ), with ρd = ρ200·(min(d, 200)/200)^b. The middles are t apart and d deep.
    """
    nearby, distance, deep, power = next(row for limit, row in _CORRELATION.items() if vs30 > limit)
    by_depth = deep * (np.minimum((mid_depths[1:] + mid_depths[:-1]) / 2, 200) / 200) ** power
    return np.asarray(by_depth + (1 - by_depth) * nearby * np.exp(-np.diff(mid_depths) / distance))


@dataclass(frozen=True)
class Variation:
    """What varies from one realisation to the next, as in `realisations`.

    Attributes:
        vs_sigma: σ of ln Vs, which has no unit: one number, one for each layer, or "layers" for their own.
        layering: Whether new layer boundaries are drawn.
        depth_sigma: σ of ln(depth to rock).
        curves: Whether each soil's curves vary.

    Example:
        >>> import siteviz as sv
        >>> profile = sv.Profile([sv.Layer(20, 200, 1800, soil="clay")], sv.Bedrock(800, 2200))
        >>> variation = sv.Variation(vs_sigma=0, depth_sigma=0.2)  # for site_study(variation=...)
        >>> drawn = variation.draw(profile, seed=0, index=0)
        >>> drawn.layers[0].vs, drawn.depth == profile.depth
        (200.0, False)
    """

    vs_sigma: float | Sequence[float] | str = USUAL_SIGMA
    layering: bool = False
    depth_sigma: float = 0.0
    curves: bool = False

    def __post_init__(self) -> None:
        def checked(name: str, sigma: object) -> float:
            return checks.between(f"{name}, a standard deviation of natural logarithms,", sigma, 0, MAX_SIGMA)

        if np.ndim(self.vs_sigma):
            sigmas = checks.series("vs_sigma", self.vs_sigma)
            object.__setattr__(self, "vs_sigma", tuple(checked("vs_sigma", sigma) for sigma in sigmas))
        elif self.vs_sigma != "layers":
            object.__setattr__(self, "vs_sigma", checked("vs_sigma", self.vs_sigma))
        object.__setattr__(self, "depth_sigma", checked("depth_sigma", self.depth_sigma))
        for name in ("layering", "curves"):
            if getattr(self, name) not in (True, False):
                raise InputError(f"{name} must be True or False, not {getattr(self, name)!r}.")

    def sigmas(self, profile: Profile) -> Array:
        """The σ of ln Vs in each layer of a profile."""
        if self.vs_sigma == "layers":
            if all(layer.vs_sigma is None for layer in profile.layers):
                raise InputError(f"No layer of {profile.name or 'the profile'} has a σ of ln Vs of its own.")
            return np.array([layer.log.get("vs_sigma", USUAL_SIGMA) for layer in profile.layers])
        if isinstance(self.vs_sigma, tuple) and len(self.vs_sigma) != len(profile.layers):
            raise InputError(
                f"vs_sigma has {len(self.vs_sigma)} values, but {profile.name or 'the profile'} has "
                f"{len(profile.layers)} layers of soil. Give one number, or one for each layer."
            )
        return np.full(len(profile.layers), self.vs_sigma, dtype=float)

    def check_layering(self, profile: Profile, seed: int, count: int) -> None:
        """Warn if new layer boundaries leave a soft layer out of some of the first realisations."""
        if not self.layering:
            return
        count = min(count, LAYERINGS_CHECKED)
        middles = []
        for index in range(count):
            with suppress(InputError):  # whoever runs this realisation is told why
                middles.append(replace(self, curves=False).draw(profile, seed, index).mid_depths)
        for top, bottom in _soft_strata(profile):
            if lost := sum(not np.any((depths > top) & (depths <= bottom)) for depths in middles):
                warn(
                    f"Random layering lost the soft soil from {top:.4g} to {bottom:.4g} m altogether in "
                    f"{lost} of the first {count} realisations, which then stand for a stiffer site. If "
                    "borings show that soil to be there, do not vary the layering."
                )
                return

    @collect_warnings()  # an unusual number that was drawn is no slip of unit
    def draw(self, profile: Profile, seed: int, index: int, subdivide: bool = False) -> Profile:
        """Realisation `index`, counted from 0, and `subdivided` if asked. It needs none of the others."""
        # A stream for each, so that varying one more thing leaves the others' draws as they were.
        velocity, layering, depth, curves = np.random.default_rng([seed, index]).spawn(4)
        drawn = profile
        if self.depth_sigma:
            drawn = drawn.with_depth(profile.depth * math.exp(self.depth_sigma * depth.standard_normal()))
        if self.layering:
            drawn = _relayered(drawn, layering)
        scores = velocity.standard_normal(len(drawn.layers))
        for below, rho in enumerate(layer_correlation(drawn.mid_depths, profile.vs30), start=1):
            scores[below] = rho * scores[below - 1] + math.sqrt(1 - rho**2) * scores[below]
        given = np.searchsorted(profile.boundaries[1:-1], drawn.mid_depths)  # the layer that each came from
        speeds = drawn.vs * np.exp(self.sigmas(profile)[given] * scores)
        layers = tuple(replace(layer, vs=vs) for layer, vs in zip(drawn.layers, speeds, strict=True))
        drawn = replace(drawn, layers=layers, name=f"{profile.name or 'Profile'}, realisation {index + 1}")
        if subdivide:
            drawn = drawn.subdivided()
        return _with_other_curves(drawn, curves) if self.curves else drawn


def correlation_class(vs30: float) -> str:
    """Which of Toro's sets of parameters `layer_correlation` takes for a Vs30 in m/s, in words."""
    lower = next(limit for limit in _CORRELATION if vs30 > limit)
    upper = min((limit for limit in _CORRELATION if limit > lower), default=None)
    ends = {"over": lower, "up to": upper}
    return " and ".join(f"{words} {end}" for words, end in ends.items() if end) + " m/s"


def _soft_strata(profile: Profile) -> list[tuple[float, float]]:
    """The top and bottom in m of each run of layers that is markedly slower than the ground around it."""
    vs, found = np.concatenate([[np.inf], profile.vs, [np.inf]]), {}
    is_dip = (vs[1:-1] < vs[:-2]) & (vs[1:-1] <= vs[2:]) & (vs[1:-1] < profile.mean_vs(0, profile.depth))
    for dip in np.flatnonzero(is_dip) + 1:
        stiffer = np.flatnonzero(vs > SAME_STRATUM * vs[dip])
        above, below = stiffer[stiffer < dip].max(), stiffer[stiffer > dip].min()
        top, bottom = profile.boundaries[[above, below - 1]].tolist()
        found[top, bottom] = (bottom - top) / vs[dip]
    return sorted(found, key=found.__getitem__, reverse=True)  # the one that delays a wave most is first


def _relayered(profile: Profile, random: np.random.Generator) -> Profile:
    """New boundaries, at Toro's 1.98·(z + 10.86)^-0.89 a metre. A layer takes the soil at its middle."""
    edges, arrivals = [0.0], 0.0
    while edges[-1] < profile.depth:
        arrivals += random.exponential()
        edges.append(min((0.11 * arrivals / 1.98 + 10.86**0.11) ** (1 / 0.11) - 10.86, profile.depth))
    thickness = np.diff(edges)
    found = np.searchsorted(profile.boundaries[1:-1], edges[:-1] + thickness / 2)
    layers = (replace(profile.layers[at], thickness=each) for at, each in zip(found, thickness, strict=True))
    return replace(profile, layers=tuple(layers))


class VariedCurves(SoilCurves):
    """Curves with R/(1 - R), where R is G/Gmax, multiplied by `stiffer`, and damping by `lossier`.

    They follow stress or depth if the `median` curves do, so a realisation can be subdivided afterwards.
    """

    median: SoilCurves
    factors: tuple[float, float]

    def __new__(cls, *_: object, **tables: Any) -> Any:
        return SoilCurves(**tables) if tables else super().__new__(cls)  # as for `ModelCurves`

    def __init__(self, median: SoilCurves, stiffer: float, lossier: float) -> None:
        ratio = stiffer * median.modulus_ratio / (1 + (stiffer - 1) * median.modulus_ratio)
        damping = np.minimum(lossier * median.damping, np.maximum(median.damping, DAMPING_CAP))
        super().__init__(median.strain, ratio, damping, f"{median.name or 'its own'}, varied")
        self.__dict__.update(median=median, factors=(stiffer, lossier))

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return VariedCurves, (self.median, *self.factors)

    @property
    def follows(self) -> str | None:
        return self.median.follows

    def placed_at(self, where: float) -> SoilCurves:
        median = self.median.placed_at(where)
        return self if median is self.median else VariedCurves(median, *self.factors)


def _with_other_curves(profile: Profile, random: np.random.Generator) -> Profile:
    """One pair of draws for each soil, used at every strain and in every layer of that soil."""
    draws: dict[object, Array] = {}
    layers = []
    for layer in profile.layers:
        if soil := layer.soil:
            kind = soil.model if isinstance(soil, ModelCurves) else soil
            if kind not in draws:
                first, second = random.standard_normal(2)
                second = CURVE_CORRELATION * first + math.sqrt(1 - CURVE_CORRELATION**2) * second
                draws[kind] = np.exp(CURVE_SIGMA * np.array([first, second]))
            soil = VariedCurves(soil, *draws[kind])
        layers.append(replace(layer, soil=soil))
    return replace(profile, layers=tuple(layers))


def realisations(
    profile: Profile,
    count: int,
    seed: int = 0,
    vs_sigma: float | Sequence[float] | str = USUAL_SIGMA,
    *,
    layering: bool = False,
    depth_sigma: float = 0.0,
    curves: bool = False,
) -> list[Profile]:
    """Random profiles whose median is `profile`, by Toro's (1995) model.

    Each layer has Vs = median·exp(σ·Z), where Z = ρ·Z_above + √(1 - ρ²)·ε and ε is standard normal. ρ
    is `siteviz.site.variation.layer_correlation`. No draw is cut off. Density, strength, water table and
    bedrock do not vary. Every layer has its own draw, so subdivide the realisations and not `profile`.

    Args:
        profile: The best estimate.
        count: How many. Asking for more leaves the first ones as they were.
        seed: The same seed gives the same profiles.
        vs_sigma: σ of ln Vs: one number, or one for each layer; or "layers", for each layer's own
            `vs_sigma`, and 0.25 where it has none. EPRI (2013) has 0.25 at the surface of a measured site
            and 0.15 below 15 m; between sites of one class, Toro found 0.27 to 0.37.
        layering: Also draw new layer boundaries, as a Poisson process. It warns if a soft layer is lost.
        depth_sigma: σ of ln(depth to rock). The profile is cut off there, or its last layer stretched.
        curves: Also vary each soil's curves, as EPRI (2013) does: R/(1 - R), where R is G/Gmax, and damping
            are lognormal with σ = 0.3, correlated at -0.5. No draw raises damping past 15%, so where the
            median is higher than that, a draw can only lower it.

    Returns:
        A list of `count` profiles, in SI units like the one given.

    Example:
        >>> import numpy as np
        >>> import siteviz as sv
        >>> profile = sv.Profile([sv.Layer(20, 200, 1800, soil="clay")], sv.Bedrock(800, 2200))
        >>> drawn = sv.realisations(profile, 2000, seed=0, vs_sigma=0.2)
        >>> print(f"{np.log([each.vs[0] for each in drawn]).std():.1f}")
        0.2
    """
    checks.instance("profile", profile, Profile)
    count = checks.whole_number("count", count, 1, MAX_REALISATIONS)
    seed = checks.whole_number("seed", seed)
    if count * len(profile.layers) > MAX_REALISATION_LAYERS:
        raise InputError(
            f"{count:,} realisations of {len(profile.layers):,} layers is past the limit of "
            f"{MAX_REALISATION_LAYERS:,} layers in all."
        )
    variation = Variation(vs_sigma, layering, depth_sigma, curves)
    variation.check_layering(profile, seed, count)
    return [variation.draw(profile, seed, index) for index in range(count)]
