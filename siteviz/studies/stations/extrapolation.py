"""Carrying a shallow measured profile down to 100 m along Vrettos's curve (section 2.2)."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from siteviz import checks
from siteviz.checks import Array
from siteviz.errors import InputError
from siteviz.limits import MAX_LAYERS
from siteviz.site.profile import Bedrock, Layer, Profile
from siteviz.site.soil import density_for
from siteviz.studies.stations.soil import PLASTICITY_INDEX, damping_for, with_darendeli
from siteviz.unit_slips import VELOCITY

STEP = 5.0  # m, the thickness of a new layer

# Vs at 150 m over Vs30 in the generic profile of each class (Silva et al. 1998). The report prints only
# class D's 605 m/s. The ratios are recovered from its tables of extrapolated layers.
LIMIT_RATIOS = {
    "D": 605 / 279,
    "D/C": 783 / 360,
    "C": 960 / 560,
    "C/B": 1477 / 760,
    "B": 1950 / 1130,
    "B/A": 960 / 560,
}


@dataclass(frozen=True)
class VelocityCurve:
    """Vs(z) = Vs0 + (Vs∞ - Vs0)·(1 - exp(-kz)) (Vrettos 1996; the report's Eq. 1).

    Attributes:
        vs_surface: Vs0 in m/s.
        vs_limit: Vs∞ in m/s.
        k: How fast the limit is approached, in 1/m.
    """

    vs_surface: float
    vs_limit: float
    k: float

    def at(self, depths: ArrayLike) -> Array:
        """Vs in m/s at depths in m."""
        decay = np.exp(-self.k * np.asarray(depths, dtype=float))
        return np.asarray(self.vs_limit - (self.vs_limit - self.vs_surface) * decay)


def limit_velocity(vs30: float, site_class: str) -> float:
    """Vs∞ in m/s: the class's generic velocity at 150 m, scaled by the site's Vs30 over the generic one."""
    vs30 = VELOCITY.positive("vs30", vs30)
    return vs30 * LIMIT_RATIOS[checks.one_of("site_class", site_class, LIMIT_RATIOS)]


def fit_velocity(measured_profile: Profile, vs30: float, site_class: str) -> VelocityCurve:
    """The least-squares curve: k = Σyz / Σz², with y = ln((Vs∞ - Vs0) / (Vs∞ - Vs)) (Eq. 2 to 5).

    z is the middle of each layer, the half-space counting as thick as the layer above it. As the report's
    tables imply, the sums leave out the top layer and any layer slower than it. They also leave out any
    layer that reaches Vs∞, where y has no value. The arguments are those of `extrapolate`.
    """
    profile = checks.instance("measured_profile", measured_profile, Profile)
    surface, limit = float(profile.vs[0]), limit_velocity(vs30, site_class)
    vs = np.append(profile.vs[1:], profile.bedrock.vs)
    depths = np.append(profile.mid_depths[1:], profile.depth + profile.thickness[-1] / 2)
    used = (vs >= surface) & (vs < limit)
    if not np.any(vs[used] > surface):
        raise InputError(
            f"No curve can be fitted: no layer has a velocity between the top layer's, {surface:g} m/s, "
            f"and the limit for this Vs30 and class, {limit:.0f} m/s."
        )
    y = np.log((limit - surface) / (limit - vs[used]))
    return VelocityCurve(surface, limit, float(y @ depths[used] / (depths[used] @ depths[used])))


def extrapolate(
    measured_profile: Profile,
    vs30: float,
    site_class: str,
    *,
    depth: float = 100.0,
    plasticity_index: float = PLASTICITY_INDEX,
) -> Profile:
    """Continue a measured profile downward in 5 m layers that follow the fitted curve.

    The last measured layer runs on to the first multiple of 5 m where the curve is faster than it. New
    layers take the curve's velocity at their middle, and the report's damping and density. If the curve
    never overtakes the last measured layer, that layer is rock and the profile comes back unchanged.

    Args:
        measured_profile: The measured layers, the deepest one being given as the bedrock.
        vs30: The site's Vs30 in m/s. The report uses the "adjusted" value of Yong et al. (2012).
        site_class: "D", "D/C", "C", "C/B", "B" or "B/A".
        depth: Where the half-space starts, in m. It takes the curve's velocity 2.5 m further down.
        plasticity_index: For the Darendeli curves of the new layers. They get none, and stay linear, if
            the measured layer above has none.
    """
    profile = checks.instance("measured_profile", measured_profile, Profile)
    depth = checks.between("depth", checks.positive("depth", depth), 0, STEP * MAX_LAYERS)
    last = profile.bedrock
    if last.vs >= limit_velocity(vs30, site_class):
        return profile
    curve = fit_velocity(profile, vs30, site_class)
    tops = np.append(np.arange(0, depth, STEP), depth)
    middles = tops + np.append(np.diff(tops), STEP) / 2
    velocities = curve.at(middles)
    new = (tops > profile.depth + 1e-9) & (velocities > last.vs)
    if not new.any():
        return profile

    tops, velocities = tops[new], velocities[new]
    added = [Layer(tops[0] - profile.depth, last.vs, last.density, last.damping, name="measured")]
    added += [
        Layer(thickness, vs, density_for(vs), damping_for(vs), name="extrapolated")
        for thickness, vs in zip(np.diff(tops), velocities[:-1], strict=True)
    ]
    rock = Bedrock(velocities[-1], density_for(velocities[-1]), damping_for(velocities[-1]))
    deep = replace(profile, layers=(*profile.layers, *added), bedrock=rock)
    if profile.layers[-1].soil is None:
        return deep
    curved = with_darendeli(deep, plasticity_index).layers[len(profile.layers) :]
    return replace(deep, layers=(*profile.layers, *curved))


def cut_at(profile: Profile, depth: float) -> Profile:
    """The profile above `depth` in m, on a half-space of whatever ground lies just below that depth."""
    if checks.positive("depth", depth) >= profile.depth * (1 - 1e-9):
        return profile
    shallow = profile.with_depth(depth)
    below = profile.layers[int(np.searchsorted(profile.boundaries, depth * (1 + 1e-9))) - 1]
    return replace(shallow, bedrock=Bedrock(below.vs, below.density, below.damping))
