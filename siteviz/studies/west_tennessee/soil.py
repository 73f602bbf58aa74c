"""The soil column: stand-in velocities and the pressure-dependent hyperbolic model (section 3)."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from siteviz import checks
from siteviz.checks import Array
from siteviz.site.profile import Bedrock, Layer, Profile
from siteviz.site.soil import SoilCurves
from siteviz.studies.west_tennessee.inputs import INPUTS
from siteviz.studies.west_tennessee.sites import Site, get_site
from siteviz.unit_slips import STRESS
from siteviz.units import GRAVITY, WATER_DENSITY

PROFILES = ("uplands", "lowlands", "site-specific")
DAMPING_SHAPES = ("power", "straight")  # the report gives the damping at two depths, and nothing between
SURFACE_DAMPING: float = INPUTS["damping"]["surface"]
REFERENCE_STRESS: float = INPUTS["hyperbola"]["stress"]
HARD_ROCK = Bedrock(INPUTS["ground"]["rock_vs"], INPUTS["ground"]["rock_density"], damping=0.0)
FIRM_ROCK = Bedrock(760.0, INPUTS["ground"]["density"], damping=0.0)  # the half-space of section 3.6

# Layers thicken with depth, as strain varies more slowly there.
_BASES = np.concatenate([[2, 4, 7, 10, 15, 20, 25, 30, 40, 50, 60], np.geomspace(70, 1200, 20)])


def reference_strain(stress: float) -> float:
    """γr = a·(σ′/σref)^b for a vertical effective stress in Pa: deep soil stays linear for longer."""
    model = INPUTS["hyperbola"]
    pressure = STRESS.check("A stress", checks.positive("stress (Pa)", stress)) / REFERENCE_STRESS
    return float(model["strain"] * pressure ** model["exponent"])


def small_strain_damping(
    stress: float, surface_damping: float = SURFACE_DAMPING, shape: str = "power"
) -> float:
    """Viscous damping at an effective stress in Pa: 3.5% at the surface, falling to 0.4% at 1,000 m.

    The "power" law of stress is under 1% by 100 m. The "straight" line in depth is still 3.2% there.
    Another `surface_damping` scales the whole curve.
    """
    model = INPUTS["damping"]
    scale = checks.between("surface_damping", surface_damping, 0.001, 0.2) / SURFACE_DAMPING
    stress = STRESS.check("A stress", checks.positive("stress (Pa)", stress))
    if checks.one_of("The damping's shape", shape, DAMPING_SHAPES) == "power":
        damping = model["at_one_megapascal"] / (stress / 1e6) ** model["exponent"]
    else:
        depth = stress / ((INPUTS["ground"]["density"] - WATER_DENSITY) * GRAVITY)
        damping = np.interp(depth, [0, model["deep"]["depth"]], [SURFACE_DAMPING, model["deep"]["damping"]])
    return float(scale * min(damping, SURFACE_DAMPING))


def hyperbolic_curves(
    stress: float, surface_damping: float = SURFACE_DAMPING, shape: str = "power"
) -> SoilCurves:
    """Hashash and Park's (2001) soil at a vertical effective stress in Pa. Its constants are unverified.

    G/Gmax = 1 / (1 + β·(γ/γr)^s). Damping is the viscous part plus the area of Masing's loop on that
    backbone, (2/π)·(2∫τ dγ / τγ - 1), as in section 3.4.
    """
    from scipy.special import hyp2f1

    model = INPUTS["hyperbola"]
    strain = np.logspace(-8, -1, 57)
    softening = model["beta"] * (strain / reference_strain(stress)) ** model["curvature"]
    power = 2 / model["curvature"]
    area = hyp2f1(1, power, power + 1, -softening) * (1 + softening)  # 2∫τ dγ / τγ, in closed form
    damping = small_strain_damping(stress, surface_damping, shape) + 2 / np.pi * (area - 1)
    name = f"Embayment soil at {stress / 1000:.4g} kPa (unverified)"
    return SoilCurves(strain, 1 / (1 + softening), damping, name)


def epri_curves(column: Profile) -> list[SoilCurves]:
    """EPRI's (1993) curves for sand at the depth of each layer, which Figure 3-3 sets beside the report's."""
    sands = tuple(Layer(layer.thickness, layer.vs, layer.density, soil="epri") for layer in column.layers)
    return [curves for curves in replace(column, layers=sands).soils if curves]


def profile(
    site: Site | str,
    kind: str = "uplands",
    *,
    depth: float | None = None,
    pressure_dependent: bool = True,
    surface_damping: float = SURFACE_DAMPING,
    bedrock: Bedrock = HARD_ROCK,
    damping_shape: str = "power",
    friction_angle: float | None = None,
) -> Profile:
    """A stand-in for a site's soil column. The report's own profiles are in figures that are lost.

    Args:
        site: A name or a `Site`.
        kind: "uplands"; "lowlands", slower in the top 70 m; or "site-specific", which is Uplands with the
            top from the boring by Vs = 97·N^0.314 m/s.
        depth: Depth to bedrock in m, in place of the site's.
        pressure_dependent: False gives every layer the curves of 0.18 MPa, which is about 19 m down.
        surface_damping: Small-strain damping at the surface. The damping below scales with it.
        bedrock: The half-space.
        damping_shape: How that damping falls with depth: by a "power" of stress, or in a "straight" line.
        friction_angle: In degrees, to give the soil a strength of σ′·tan φ. The report's soil has none.
    """
    site = get_site(site) if depth is None else replace(get_site(site), depth=depth)
    checks.one_of("The profile", kind, PROFILES)
    checks.instance("bedrock", bedrock, Bedrock)
    checks.one_of("The damping's shape", damping_shape, DAMPING_SHAPES)
    damping = checks.number("surface_damping", surface_damping), damping_shape
    angle = None if friction_angle is None else checks.number("friction_angle", friction_angle)
    return _profile(site, kind, bool(pressure_dependent), damping, bedrock, angle)


@lru_cache(maxsize=32)
def _profile(
    site: Site,
    kind: str,
    pressure_dependent: bool,
    damping: tuple[float, str],
    bedrock: Bedrock,
    friction_angle: float | None,
) -> Profile:
    bases = _BASES
    if kind == "site-specific":
        bases = np.append(site.log[0], bases[bases > site.log[0][-1] + 1])
    bases = np.append(bases[bases < site.depth - 0.5], site.depth)
    thickness = np.diff(bases, prepend=0)
    velocities = _velocities(site, kind, bases - thickness / 2)
    layers = [Layer(h, vs, INPUTS["ground"]["density"]) for h, vs in zip(thickness, velocities, strict=True)]
    column = Profile(layers, bedrock, water_table=0.0, name=f"{site.name}, {kind} (stand-in)")
    stresses = column.effective_stress() if pressure_dependent else [REFERENCE_STRESS] * len(layers)
    layers = [
        replace(
            layer,
            damping=small_strain_damping(stress, *damping),
            soil=hyperbolic_curves(stress, *damping),
            friction_angle=friction_angle,
        )
        for layer, stress in zip(layers, stresses, strict=True)
    ]
    return replace(column, layers=tuple(layers))


def _velocities(site: Site, kind: str, depths: Array) -> Array:
    """Vs in m/s at depths in m."""
    table, deep = INPUTS["velocity"], INPUTS["velocity"]["deep"]
    bases, steps = table["bases"], table["lowlands" if kind == "lowlands" else "uplands"]
    vs = _stepped(depths, bases, steps, below=deep["vs"] * (depths / deep["depth"]) ** deep["exponent"])
    if kind == "site-specific":
        rule, (bases, counts) = INPUTS["blow_count"], site.log
        vs = _stepped(depths, bases, rule["factor"] * np.minimum(counts, rule["cap"]) ** rule["exponent"], vs)
    return vs


def _stepped(depths: Array, bases: Array, values: Array, below: Array) -> Array:
    """The value of the layer that each depth is in, or `below` where it is under them all."""
    return np.where(depths < bases[-1], np.take(values, np.searchsorted(bases, depths), mode="clip"), below)
