"""The soil profiles of Yokel (1993): Table 1's generic ones, Oakland Wharf and APEEL 2.

The report gives only ranges for the generic soils. The values here are assumptions inside those ranges.
"""

import math
from dataclasses import replace
from functools import cache

import numpy as np

from siteviz import checks, data
from siteviz.site.profile import Bedrock, Layer, Profile
from siteviz.site.soil import SoilCurves, gmax_from_k2, soil_curves
from siteviz.units import FOOT, POUND_PER_CUBIC_FOOT

ROCK_DENSITY = 2560.0  # kg/m³
GENERIC_ROCK_VS = math.sqrt(2320e6 / ROCK_DENSITY)  # 952 m/s, from the report's modulus of 2,320 MPa
SUBLAYER = 1.5  # m
K0 = 0.45
K2 = {"Fill": 50, "Alluvium": 75}

_TABLE_1 = {row.pop("case"): row for row in data.read_rows("yokel_cases.csv")}
_LOGGED = {"14": "oakland", "15": "apeel_2"}
CASES = (*list(_TABLE_1)[:13], *_LOGGED.values(), *list(_TABLE_1)[13:])
# The arguments of `bay_profile` for cases 1 to 13.
BAY_CASES = {
    case: {soil: int(thickness) for soil, thickness in row.items() if thickness}
    for case, row in _TABLE_1.items()
    if row["fill"]
}


def profile(case: str | int, *, rock_vs: float | None = None, sublayer: float = SUBLAYER) -> Profile:
    """A profile of Table 1: 1 to 13, "oakland" (or 14), "apeel_2" (or 15), or "S31" to "S44".

    Args:
        case: One of `CASES`.
        rock_vs: Bedrock velocity in m/s; `math.inf` is a rigid base. By default 1,220 m/s under Oakland
            and case 13, as in the report, 762 m/s for its "soft rock" under APEEL 2, and otherwise 952 m/s.
        sublayer: Greatest sublayer thickness in m. The two logged sites keep their printed layers.
    """
    case = _known(case)
    if rock_vs is None:
        rock_vs = {"oakland": 1220.0, "13": 1220.0, "apeel_2": 762.0}.get(case, GENERIC_ROCK_VS)
    if case in _LOGGED.values():
        return _logged_profile(case, Bedrock(rock_vs, ROCK_DENSITY))
    row = {key: float(value) for key, value in _TABLE_1[case].items() if value}
    name = f"Case {case}"
    if "soft_clay" in row:
        clay = Layer(row["soft_clay"], row["soft_clay_vs_m_s"], 1760, soil="clay", name="Soft clay")
        return Profile([clay], Bedrock(rock_vs, ROCK_DENSITY), name=name).subdivided(sublayer)
    return replace(bay_profile(**row, rock_vs=rock_vs, sublayer=sublayer), name=name)


def describe(case: str | int) -> str:
    """A case's number and what sets it apart from case 1, for a legend."""
    case = _known(case)
    if case in _LOGGED.values():
        return profile(case).name
    if case not in BAY_CASES:
        return f"{case}: {_TABLE_1[case]['soft_clay']} m at {_TABLE_1[case]['soft_clay_vs_m_s']} m/s"
    words = {"new_bay_mud": "mud", "alluvium": "alluvium", "old_bay_mud": "old mud"}
    depths = {word: BAY_CASES[case][soil] for soil, word in words.items()}
    changes = [f"{depth} m {word}" if depth else f"no {word}" for word, depth in depths.items() if depth != 3]
    return f"{case}: {', '.join(changes) or '3 m of each soil'}"


def _known(case: str | int) -> str:
    return checks.one_of("Yokel's case", _LOGGED.get(str(case), str(case)), CASES)


def bay_profile(
    *,
    fill: float = 3,
    new_bay_mud: float = 3,
    alluvium: float = 3,
    old_bay_mud: float = 3,
    rock_vs: float = GENERIC_ROCK_VS,
    sublayer: float = SUBLAYER,
    mud_vs: float = 90,
) -> Profile:
    """San Francisco Bay's four soils in their usual order, with thicknesses in m. The default is case 1.

    The water table is at the base of the fill. Each mud stiffens steadily from its own top: New Bay Mud
    from `mud_vs` in m/s by 3 m/s a metre, Old Bay Mud from 365 m/s by 2.2. The sands follow G = 1000·K2·√σ'm.
    """
    strata = [  # name, thickness, curves, density, Vs at the top, gain in Vs a metre
        ("Fill", fill, "fill", 1600, 100, 0),
        ("New Bay Mud", new_bay_mud, "clay", 1760, checks.positive("mud_vs", mud_vs), 3),
        ("Alluvium", alluvium, "sand", 2100, 100, 0),
        ("Old Bay Mud", old_bay_mud, "clay", 2080, 365, 2.2),
    ]
    bedrock = Bedrock(rock_vs, ROCK_DENSITY)
    layers: list[Layer] = []
    for name, thickness, soil, density, top_vs, gain in strata:
        if checks.between(f"The thickness of {name}", thickness, 0) > 0:
            parts = Profile([Layer(thickness, top_vs, density, soil=soil, name=name)], bedrock).subdivided(
                sublayer
            )
            velocities = top_vs + gain * parts.mid_depths
            layers += [replace(part, vs=vs) for part, vs in zip(parts.layers, velocities, strict=True)]

    # The sands' velocities wait until now, because they depend on the weight of everything above.
    column = Profile(layers, bedrock, water_table=fill, name="Bay profile")
    for index, (layer, stress) in enumerate(zip(layers, column.mean_effective_stress(k0=K0), strict=True)):
        if layer.name in K2:
            layers[index] = replace(layer, vs=math.sqrt(gmax_from_k2(K2[layer.name], stress) / layer.density))
    return replace(column, layers=tuple(layers))


@cache
def _logged_profile(site: str, bedrock: Bedrock) -> Profile:
    layers = [
        Layer(
            thickness=float(row["thickness_ft"]) * FOOT,
            vs=float(row["vs_ft_s"]) * FOOT,
            density=float(row["unit_weight_kcf"]) * 1000 * POUND_PER_CUBIC_FOOT,
            soil=row["soil"],
            name=row["description"],
        )
        for row in data.read_rows("yokel_logs.csv")
        if row["site"] == site
    ]
    return Profile(layers, bedrock, name={"oakland": "Oakland Wharf", "apeel_2": "APEEL 2"}[site])


def with_curves(column: Profile, **curves: str) -> Profile:
    """The profile with the report's curves replaced, as in `clay="vucetic-dobry PI 30"` (section 4.2.1)."""
    for soil in curves:
        checks.one_of("The soil to replace", soil, ("clay", "sand", "fill"))
    layers = [
        replace(layer, soil=soil_curves(curves[soil.name])) if soil and soil.name in curves else layer
        for layer, soil in zip(column.layers, column.soils, strict=True)
    ]
    return replace(column, layers=tuple(layers)) if curves else column


def with_damping(column: Profile, factor: float, *, below: float = 0) -> Profile:
    """The profile with its damping curves times `factor`, in layers whose middle is `below` a depth in m.

    The report suspects that laboratory curves overstate the damping of deep soil (section 4.2.1).
    """
    if checks.between("The factor on damping", factor, 0) == 1:
        return column
    deep = column.mid_depths > checks.between("below", below, 0)
    scaled = {
        soil: SoilCurves(soil.strain, soil.modulus_ratio, factor * soil.damping, soil.name)
        for soil in filter(None, set(column.soils))
    }
    layers = [
        replace(layer, soil=scaled[soil]) if soil and is_deep else layer
        for layer, soil, is_deep in zip(column.layers, column.soils, deep, strict=True)
    ]
    return replace(column, layers=tuple(layers))


def shake_period(column: Profile) -> float:
    """The estimate that SHAKE prints beside `site_period`, in s: 4H over the thickness-weighted mean Vs.

    It ignores the order of the layers, and can be a fifth from the resonance.
    """
    return 4 * column.depth / float(np.average(column.vs, weights=column.thickness))
