"""The uniform layer that stands for a layered profile, and its a_max (Green, Appendix 6a)."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from siteviz import checks
from siteviz.checks import Array
from siteviz.errors import InputError, collect_warnings, warn
from siteviz.site.profile import Bedrock, Layer, Profile
from siteviz.solvers.waves import transfer_function
from siteviz.studies.green.amax import extrapolations, surface_amax
from siteviz.studies.green.parabola import Parabola
from siteviz.unit_slips import DENSITY, STRESS
from siteviz.units import ATMOSPHERE


@dataclass(frozen=True, eq=False)
class UniformLayer:
    """One layer with the depth, mass and fundamental period of a profile.

    Attributes:
        depth: In m.
        density: The thickness-weighted mean, in kg/m³ (Eq. 6a-4).
        bedrock: That of the profile.
        steps: Madera's period in s for the top layer, the top two, and so on down to the bedrock.
    """

    depth: float
    density: float
    bedrock: Bedrock
    steps: Array

    @property
    def period(self) -> float:
        """Fundamental period in s."""
        return float(self.steps[-1])

    @property
    def vs(self) -> float:
        """4H/T in m/s (Eq. 6a-3)."""
        return 4 * self.depth / self.period

    @property
    def impedance_ratio(self) -> float:
        """Density times velocity of the rock over that of the layer (Eq. 6a-5). Infinite on a rigid base."""
        return self.bedrock.density * self.bedrock.vs / (self.density * self.vs)

    @property
    def profile(self) -> Profile:
        """The layer on its bedrock, with the chapter's 5% damping."""
        return Profile([Layer(self.depth, self.vs, self.density)], self.bedrock, name="Equivalent uniform")


@dataclass(frozen=True, eq=False)
class SiteAmax:
    """Green's estimate for one site: `amax` in g, the layer behind it, and what had to be extrapolated."""

    amax: float
    uniform: UniformLayer
    warnings: tuple[str, ...]


def site_amax(profile: Profile, rock: Parabola) -> SiteAmax:
    """Peak surface acceleration of a profile, read from the a_max spectrum of its equivalent uniform layer.

    The method takes the soil as linear and 5% damped, whatever curves and damping the layers have.
    """
    uniform = equivalent_uniform(profile)
    if uniform.bedrock.is_rigid:
        raise InputError("Green's a_max needs a finite impedance ratio. Give the bedrock a velocity.")
    amax = float(surface_amax(rock, uniform.period, uniform.impedance_ratio)[0])
    messages = tuple(extrapolations(rock, uniform.impedance_ratio, uniform.period))
    for message in messages:
        warn(message)
    return SiteAmax(amax, uniform, messages)


def equivalent_uniform(profile: Profile, *, use_density: bool = False) -> UniformLayer:
    """Merge the layers from the top down, two at a time, by the method of Madera (1970).

    Args:
        profile: The site, with its small-strain velocities.
        use_density: Weigh the two layers by their masses. The chapter's chart uses their thicknesses alone.
    """
    checks.instance("profile", profile, Profile)
    weight = profile.thickness * (profile.density if use_density else 1)
    own_periods = 4 * profile.thickness / profile.vs
    steps = [own_periods[0]]
    for period, ratio in zip(own_periods[1:], np.cumsum(weight)[:-1] / weight[1:], strict=True):
        steps.append(two_layer_period(steps[-1], period, ratio))
    density = float(np.average(profile.density, weights=profile.thickness))
    return UniformLayer(profile.depth, density, profile.bedrock, checks.frozen(steps))


def two_layer_period(upper: float, lower: float, mass_ratio: float) -> float:
    """The fundamental period T in s of two layers on a rigid base, which Figure 6a-1 gives as a chart.

        tan(π·T₁/2T) · tan(π·T₂/2T) = (ρ₂h₂/ρ₁h₁) · T₁/T₂

    Args:
        upper: T₁ = 4h₁/Vs₁, the period of the upper layer alone, in s.
        lower: T₂, that of the lower layer.
        mass_ratio: ρ₁h₁/ρ₂h₂, which is h₁/h₂ for equal densities.
    """
    from scipy.optimize import brentq

    upper, lower = checks.positive("upper", upper), checks.positive("lower", lower)
    contrast = checks.positive("mass_ratio", mass_ratio) * lower / upper
    longer = max(upper, lower)

    def imbalance(share: float) -> float:
        """The equation with its tangents multiplied out, at T = longer / share."""
        top, bottom = (math.pi / 2 * share * period / longer for period in (upper, lower))
        return contrast * math.sin(top) * math.sin(bottom) - math.cos(top) * math.cos(bottom)

    # The pair is slower than either layer alone, and the imbalance rises through zero once on the way.
    return longer if imbalance(1) <= 0 else longer / float(brentq(imbalance, 0, 1, xtol=1e-300, maxiter=2000))


def exact_period(profile: Profile) -> float:
    """The fundamental period in s of the undamped layers on a rigid base: what Madera's method estimates.

    It is the longest period at which the surface can move while the base stays still.
    """
    checks.instance("profile", profile, Profile)
    undamped = replace(profile, layers=tuple(replace(layer, damping=0.0) for layer in profile.layers))
    # Dunkerley's sum, 1/ω² ≈ ∫ (mass above) / G dz, errs on the slow side, so the search starts there.
    mass = profile.density * profile.thickness
    flexibility = profile.thickness / (profile.density * profile.vs**2)
    low = 1 / (2 * np.pi * math.sqrt((np.cumsum(mass) - mass / 2) @ flexibility))
    high = 2 * low * math.sqrt(len(profile.layers))
    for _ in range(3):  # each pass narrows the bracket 400 times
        frequencies = np.geomspace(0.999999999 * low, high, 400)
        base_motion = (1 / transfer_function(undamped, frequencies, "within")).real
        crossing = int(np.argmax(base_motion <= 0))
        low, high = frequencies[crossing - 1 : crossing + 1]
    return float(2 / (low + high))


@lru_cache(maxsize=128)
def exact_steps(profile: Profile) -> Array:
    """`exact_period` in s for the top layer, the top two, and so on down to the bedrock."""
    with collect_warnings():  # each layer has warned of its own numbers already
        return checks.frozen([exact_period(profile.with_depth(depth)) for depth in profile.boundaries[1:]])


def without_curves(profile: Profile) -> Profile:
    """The same layers with no soil curves, so that a linear analysis gives each its own `damping`."""
    return replace(profile, layers=tuple(replace(layer, soil=None) for layer in profile.layers))


def vs_from_spt(blow_counts: ArrayLike, mean_effective_stress: ArrayLike, density: ArrayLike) -> Array:
    """Shear-wave velocity of sand in m/s (Eq. 6a-1 and 6a-2, after Seed et al. 1986).

        Gmax = 440 · N^0.333 · Pa · √(σ'm/Pa),    Vs = √(Gmax/ρ)

    Args:
        blow_counts: The corrected SPT value N₁,₆₀ of each layer.
        mean_effective_stress: σ'm in Pa.
        density: In kg/m³.
    """
    given = {"blow_counts": blow_counts, "mean_effective_stress": mean_effective_stress, "density": density}
    rows = [checks.series(name, values) for name, values in given.items()]
    for name, row in zip(given, rows, strict=True):
        checks.positive(f"Each value of {name}", row.min())
    if len({row.size for row in rows} - {1}) > 1:
        raise InputError("Give one blow count, stress and density for each layer, or one for them all.")
    counts, stress, rho = rows
    STRESS.check("A mean_effective_stress", stress.max())
    DENSITY.check("A density", rho.min())
    return np.asarray(np.sqrt(440 * counts**0.333 * ATMOSPHERE * np.sqrt(stress / ATMOSPHERE) / rho))


def sand_profile(blow_count: float, depth: float = 30.0, water_table: float = 2.0) -> Profile:
    """An invented deposit in ten layers: sand of 1,900 kg/m³ and one N₁,₆₀, with K0 0.5, on firm rock."""
    sand = Layer(checks.positive("depth", depth) / 10, 100, 1900, soil="sand", name="Sand")
    column = Profile([sand] * 10, Bedrock(760, 2240), water_table, "Sand from SPT (invented)")
    velocities = vs_from_spt(blow_count, column.mean_effective_stress(), column.density)
    return replace(column, layers=tuple(replace(sand, vs=vs) for vs in velocities))
