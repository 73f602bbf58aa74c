"""Logs as people keep them, and other programs' profiles."""

import json
import math
import random

import numpy as np
import pytest

import siteviz as sv
from siteviz.errors import collect_warnings
from siteviz.io import profiles
from siteviz.io.formats.layers import Given
from tests.io import samples
from tests.io.samples import file

FOOT, PCF, G = 0.3048, 16.01846337, 9.80665
HEADER = "Thickness (m),Vs (m/s),Density (kg/m3)"
LOG = f"{HEADER},Soil\n5,150,1800,darendeli\n15,250,1900,darendeli\n,800,2200,\n"
USUAL = [5, 15, 150, 250, 800]


def read(content, **options):
    """The profile, and its warnings as one text."""
    with collect_warnings() as doubts:
        return sv.read_profile(file(content), **options), " ".join(doubts)


def ground(profile):
    return pytest.approx([*profile.thickness, *profile.vs, profile.bedrock.vs])


def with_columns(headings, first, second):
    return f"{HEADER},{headings}\n5,150,1800,{first}\n15,250,1900,{second}\n,800,2200\n"


@pytest.mark.parametrize(
    "content",
    [
        f"{HEADER}\n5e0,1.5e+02,1800\n15,250,1900\n0.000000e+00,800,2200",
        "Layer Thickness H (m),Average Vs (m/s),Sat. unit weight (kN/m3)\n5,150,18\n15,250,19\n,800,22",
        "Depth (m bgl),Initial S-wave velocity (m/s),Moist density ρ (t/m3)\n0,150,1.8\n5,250,1.9\n20,800,2",
        "Depth (m),Vs (m/s),rho (t/m3)\n0,150,2\n5,150,2\n5,250,2\n20,250,2\n20,800,2\n30,800,2",
        "# thickness (m) vs (m/s) rho (t/m3)\n5\t150\t2\n15\t250\t2\n0\t800\t2",
        f"Thickness and Vs of each layer\n{HEADER}\n5,150,1800\n15,250,1900\n,800,2200",
    ],
)
def test_layouts_that_need_no_assumption(content):
    profile, doubts = read(content)
    assert (ground(profile), doubts) == (USUAL, "")


def test_an_exact_heading_comes_before_a_qualified_one():
    assert ground(read(f"Average Vs (m/s),{HEADER}\n150,5,150,1800\n214,15,250,1900\n,,800,2200")[0]) == USUAL


def test_a_heading_that_is_not_understood_is_named():
    with pytest.raises(sv.InputError, match=r"'Espesor \(m\)'.* none was understood as a thickness"):
        read(LOG.replace("Thickness", "Espesor"))


@pytest.mark.parametrize("heading", ["Soil", "Soil type", "Material"])
def test_every_name_of_curves_works_under_every_heading(heading):
    profile, _ = read(with_columns(f"{heading},PI", "darendeli PI 30,", "Vucetic-Dobry,15"))
    assert profile.soils[0].damping == pytest.approx(sv.darendeli(1800 * G * 2.5 * 2 / 3, 30).damping)
    assert profile.soils[1] == sv.soil_curves("vucetic-dobry PI 15")


@pytest.mark.parametrize(
    ("headings", "first", "second"),
    [
        ("strength_kpa,friction_angle", "60,", ",35"),
        ("Su (psf),φ' (°)", f"{60e3 / 47.88025898},0", "-,35°"),
        ("Undrained shear strength (Pa),Angle of internal friction (deg)", "60000,n/a", "0,35"),
    ],
)
def test_strengths(headings, first, second):
    profile, doubts = read(with_columns(f"soil,{headings}", f"clay,{first}", f"sand,{second}"))
    expected = [60e3, (1800 * 5 + 1900 * 7.5) * G * math.tan(math.radians(35))]
    assert (profile.strength, doubts) == (pytest.approx(expected), "")


@pytest.mark.parametrize("cells", ["60,35", "-1,", "0,", ",95", "nan,"])
def test_a_bad_strength_names_its_line(cells):
    with pytest.raises(sv.InputError, match="line 3: "):
        read(with_columns("soil,Su (kPa),phi", "clay,,", f"sand,{cells}"))


def test_a_strength_that_can_bend_nothing_is_pointed_out():
    assert "line 3: a layer with no soil curves" in read(with_columns("soil,Su (kPa)", "clay,60", ",80"))[1]


def test_a_strength_with_no_unit_is_not_guessed():
    profile, doubts = read(with_columns("damping,soil,Su", "0.02,clay,60", "0.02,sand,80"))
    assert np.isnan(profile.strength).all()
    assert "'Su' were not read. As the table stands, no layer has a strength" in doubts


@pytest.mark.parametrize(
    "line",
    [
        *("WT,2,m", "Water table at 2 m", "G.W.L. = 2.0 m bgl", "# groundwater depth (m): 2", "gwt_m,2"),
        *(f"Depth to water,{2 / FOOT} ft", "Borehole 7: water table 2m below ground (12 May 2003)"),
    ],
)
def test_the_water_table_above_or_below(line):
    for content in (f"{line}\n{LOG}", f"{LOG}\n{line}\n"):
        profile, doubts = read(content)
        assert (profile.water_table, doubts) == (pytest.approx(2), "")
        assert profile.mean_effective_stress()[1] == pytest.approx(83.4e3, rel=1e-3)


def test_the_water_table_in_a_column_among_the_rows_or_to_the_side():
    rows = [line.split(",") for line in LOG.splitlines()]
    for content in (
        with_columns("Water table (m)", "2", "2"),
        with_columns("Remarks", "water at 2 m", "dense"),
        f"Water table lies roughly 2 metres deep\n{LOG}",
        LOG.replace("\n15", "\nWater table (m),2\n15"),
        LOG.replace("Soil", "Soil,,GWT (m),2"),
        samples.workbook(Log=[rows[0], [*rows[1], None, "Water level", 2, "m"], *rows[2:]]),
    ):
        assert read(content)[0].water_table == 2


@pytest.mark.parametrize(
    "line",
    [
        "Water table,-2 m",
        "Water table 2-3 m",
        "GWL at elevation 12 m",
        "WT 12 m above datum",
        "Water table,see log",
    ],
)
def test_a_water_table_that_is_no_depth_is_not_dropped_in_silence(line):
    profile, doubts = read(f"{line}\n{LOG}")
    assert profile.water_table is None
    assert "line 1" in doubts
    assert "was not used" in doubts


def test_other_things_said_of_water():
    for line in ("Water table not encountered", "Water content 30%", "Unit wt 18", "GW = well-graded gravel"):
        profile, doubts = read(f"{line}\n{LOG}")
        assert (profile.water_table, doubts) == (None, "")
    assert read(with_columns("WL", "45", "45"))[0].water_table is None  # the liquid limit
    assert read(f"Water table at the surface\n{LOG}")[0].water_table == 0
    assert "taken as 2 m deep" in read(f"Water table,2\n{LOG}")[1]


@pytest.mark.parametrize(
    ("columns", "cells"),
    [
        ("From (m),To (m)", ["0,5", "5,12", "12,40"]),
        ("Thickness (m)", ["5", "7", "28"]),
        ("Depth (m)", ["5", "12", "40"]),
        ("Depth (m)", ["0", "5", "5", "12", "12", "40"]),
    ],
)
def test_a_log_that_ends_in_soil_needs_a_bedrock(columns, cells):
    speeds = np.repeat([150, 200, 260], len(cells) // 3)
    content = f"{columns},Vs (m/s),rho (t/m3)\n" + "".join(
        f"{a},{b},2\n" for a, b in zip(cells, speeds, strict=True)
    )
    try:
        said = read(content)[1]
    except sv.InputError as error:
        said = str(error)
    assert "add a row for the bedrock" in said
    profile, doubts = read(content, bedrock=sv.Bedrock(900, 2200))
    assert (ground(profile), doubts) == ([5, 7, 28, 150, 200, 260, 900], "")


KIK_NET = """ No Thickness   Depth    Vp       Vs
        (m)       (m)    (m/s)    (m/s)
 1,    3.00,    3.00,  400.00,  140.00
 2,    9.00,   12.00, 1500.00,  260.00
 3,   28.00,   40.00, 1900.00,  540.00
 4, -------, -------, 3000.00, 1400.00
"""


def test_a_kik_net_log_takes_its_density_from_the_user_or_a_named_rule():
    profile, doubts = read(KIK_NET)
    assert ground(profile) == [3, 9, 28, 140, 260, 540, 1400]
    assert [*profile.density, profile.bedrock.density] == [1600, 1800, 1800, 2000]
    assert "PySeismoSoil's rule" in doubts
    for density in (1900, [1700, 1800, 1900, 2300]):
        profile, doubts = read(KIK_NET, density=density)
        assert ([*profile.density, profile.bedrock.density], doubts) == (list(np.ones(4) * density), "")
    for content, density in ((KIK_NET, [1, 2]), (KIK_NET, 0), (LOG, 1900)):
        with pytest.raises(sv.InputError, match="density"):
            read(content, density=density)


@pytest.mark.parametrize(
    ("content", "said", "damping"),
    [
        ("5\t150\t0.02\t1800\t1\n15\t250\t0.02\t1900\t2\n0\t800\t0.01\t2200\t0", "PySeismoSoil lays", 0.02),
        ("5 150 2 1.8 1\n15 250 2 1.9 2\n0 800 1 2.2 0", "PySeismoSoil lays", 0.02),
        ("# Layered model 1\n3\n5 400 150 1800\n15 1500 250 1900\n0 2500 800 2200\n", "Geopsy lays", 0.05),
        (
            "3\n5 400 150 1800 50 25\n15 1500 250 1900 50 25\n0 2500 800 2200 0 0\n" * 2,
            "only the first",
            0.02,
        ),
        (
            ",thickness,vel_shear,unit_wt,damping\n0,5,150,17.652,.02\n1,15,250,19,.02\n2,0,800,22,.01",
            "kN/m³",
            0.02,
        ),
    ],
)
def test_pyseismosoil_geopsy_and_pystrata(content, said, damping):
    profile, doubts = read(content)
    assert ground(profile) == USUAL
    assert (profile.density[0], profile.damping[0]) == pytest.approx((1800, damping), rel=1e-4)
    assert said in doubts


def test_a_file_that_comes_with_pyseismosoil(records):
    path = records.parent / "inputs/profiles/profile_FKSH14.txt"
    if not path.exists():
        pytest.skip("needs the collection of users' files beside the recordings")
    assert ground(read(path.read_bytes())[0]) == [2, 6, 44, 54, 9, 120, 190, 280, 1030, 1210, 1210]


@pytest.mark.parametrize(
    "content",
    [
        "5 150 1800\n0 800 2200",
        "#DIV/0! 150\n15 250\n0 800",
        "0 150\n5 250\n20 800",
        "5 150\n20 250\n30 800",
        "5 400 150 1800 50\n0 2500 800 2200 50",
    ],
)
def test_bare_numbers_that_fit_no_program_are_refused(content):
    with pytest.raises(sv.InputError, match="no row of headings"):
        read(content)


def test_a_deck_with_whole_numbers():
    lines = [
        (1, 0, "", 10, "", 0.05, 0.12, 500),
        (2, 0, "", 40, "", 0.05, 0.125, 900),
        (3, 0, "", "", "", 0.01, 0.14, 3000),
    ]
    cards = "".join(("{:>5}" * 3 + "{:>10}" * 5 + "\n").format(*line) for line in lines)
    profile, _ = read(f"Option 2\n    2\n    1    3     Whole numbers\n{cards}end\n    0\n")
    assert ground(profile) == [3.048, 12.192, 152.4, 274.32, 914.4]


DEEPSOIL = """[FILE_VERSION]:[1]
[SHEAR_TYPE]:[VELOCITY]
[NUM_LAYERS]:[3]
[WATER_TABLE]:[2]
[LAYER]:[1]
\t[THICKNESS]:[5] [WEIGHT]:[17.65197] [SHEAR]:[200] [SS_DAMP]:[0.02]
\t[MODEL]:[GQ] [STRENGTH]:[60] [THETA1]:[-1.5] [THETA2]:[-3] [THETA3]:[0.5] [THETA4]:[1] [THETA5]:[1] [A]:[1]
\t[MRDF]:[NONE]
[LAYER]:[2]
\t[THICKNESS]:[15] [WEIGHT]:[19] [SHEAR]:[250] [SS_DAMP]:[0.01]
\t[MODEL]:[MKZ] [REFERENCE_STRAIN]:[0.001] [REFERENCE_STRESS]:[0.18] [BETA]:[1] [S]:[1] [B]:[0] [D]:[0]
\t[MRDF]:[UIUC] [P1]:[0.8] [P2]:[0.4] [P3]:[2]
[LAYER]:[3]
\t[THICKNESS]:[4] [WEIGHT]:[20] [SHEAR]:[400] [NUM_POINTS]:[2]
\t[DYNAMIC_CURVE]:[STRAIN] [0.0001] [0.001]
\t[DYNAMIC_CURVE]:[MODULUS] [0.7] [0.3]
\t[DYNAMIC_CURVE]:[DAMPING] [0.04] [0.12]
[LAYER]:[TOP_OF_ROCK]
[HALFSPACE]:[ELASTIC] [UNIT_WEIGHT]:[22] [SHEAR]:[800] [DAMPING]:[0.02]
[UNITS]:[METRIC]
"""


def test_deepsoils_profile_and_its_three_kinds_of_soil():
    profile, doubts = read(DEEPSOIL)
    assert (ground(profile), profile.water_table) == ([5, 15, 4, 200, 250, 400, 800], 5)
    strain = np.array([1e-4, 1e-3, 1e-2, 0.1])
    gq, mkz, points = profile.soils
    assert 72e3 * strain * gq.modulus_ratio_at(strain) == pytest.approx(
        [5.494, 20.83, 44.34, 57.46], rel=1e-3
    )
    masing = 2 / math.pi * (4 * (1 - math.log(2)) - 1)  # of a hyperbola at its reference strain
    assert mkz.damping_at(1e-3) == pytest.approx(0.01 + (0.8 - 0.4 * 0.5**2) * masing, rel=2e-3)
    assert points == sv.SoilCurves([1e-4, 1e-3], [0.7, 0.3], [0.04, 0.12])
    assert "tabulated as curves" in doubts
    assert read(DEEPSOIL.replace("METRIC", "ENGLISH"))[0].density[2] == pytest.approx(20 * PCF)
    assert "layer 2 is not one that is read" in read(DEEPSOIL.replace("[B]:[0]", "[B]:[0.5]"))[1]
    with pytest.raises(sv.InputError, match="stops short"):
        read(DEEPSOIL[:500])


def strata(system=0):
    kind = {"name": "Silt", "untWt": 18, "damping": 2}
    kind["modulusModel"] = {"strain": [0.01, 0.1], "average": [0.7, 0.3]}
    kind["dampingModel"] = {"strain": [0.01, 0.1], "average": [4, 12]}
    site = {
        "soilTypeCatalog": [kind],
        "soilLayers": [{"thickness": h, "avg": vs, "soilType": 0} for h, vs in ((5, 150), (15, 250))],
        "bedrock": {"avg": 800, "untWt": 22, "avgDamping": 1},
        "waterTableDepth": 2,
    }
    return json.dumps({"siteProfile": site, "system": system}, indent=1)


@pytest.mark.parametrize(("system", "length", "weight"), [(0, 1, 1000 / G), (1, FOOT, PCF)])
def test_a_strata_project(system, length, weight):
    profile, _ = read(strata(system))
    assert ground(profile) == [value * length for value in USUAL]
    assert (profile.density[0], profile.water_table) == pytest.approx((18 * weight, 2 * length))
    assert (profile.damping[0], profile.soils[1].damping_at(1e-3)) == pytest.approx((0.02, 0.12))


def test_every_line_and_column_that_was_not_used_is_listed():
    content = (
        "Borehole 7\nWT 2 m\n" + with_columns("soil,PI,SPT", "clay,30,4", "sand,,20") + "Logged in May\n"
    )
    assert profiles.read(file(content), Given(tests="ignored")).unused == [
        *("column 'PI'", "column 'SPT'", "line 1, 'Borehole 7'", "line 7, 'Logged in May'")
    ]


def test_a_table_past_the_limit_is_refused_without_reading_to_its_end():
    with pytest.raises(sv.InputError, match="limit of 5,000 layers"):
        read(HEADER + "\n1,200,1800" * 30_000 + '\n"a cell that never ends' + "\n1" * 30)


def written(rng):
    """A random profile, and the text of a log of it in a random layout."""
    count = rng.randint(1, 6)
    thickness = [rng.randint(2, 80) / 4 for _ in range(count)]
    vs = [*rng.sample(range(90, 700), count), rng.randint(800, 2500)]
    density = [rng.randint(1500, 2300) for _ in vs]
    water_table = rng.choice([None, 0, 1.5, 12])
    (length, speed, metre), tops = (
        rng.choice([("m", "m/s", 1), ("ft", "ft/s", FOOT)]),
        np.cumsum([0, *thickness]),
    )
    weight, name, unit = rng.choice(
        [(1, "Density", "kg/m3"), (1000 / G, "Unit weight", "kN/m³"), (PCF, "γ", "pcf")]
    )
    open_end = rng.choice(["0", "-", "inf", "0.0e+00"])
    lengths = {
        rng.choice(["Thickness", "H", "Layer thickness H"]): [*np.divide(thickness, metre), open_end],
        rng.choice(["Depth", "Depth to top", "From"]): list(tops / metre),
        rng.choice(["Bottom", "Depth to base"]): [*tops[1:] / metre, "-"],
    }
    columns = [
        *((key, length, lengths[key]) for key in rng.sample(sorted(lengths), rng.randint(1, 3))),
        (rng.choice(["Vs", "Average Vs", "Shear wave velocity"]), speed, np.divide(vs, metre)),
        (rng.choice(["", "Total ", "Sat. "]) + name, unit, np.divide(density, weight)),
        *[("Vp", speed, np.multiply(vs, 2))] * rng.randint(0, 1),
    ]
    rng.shuffle(columns)
    delimiter, form = rng.choice(",;\t|"), rng.choice(["{:.8g}", "{:.7e}", "{:.6f}"])
    mark = rng.choice(".,") if delimiter != "," else "."
    head = rng.choice([["{0} ({1})"], ["{0} [{1}]"], ["{0}", "{1}"], ["{0}", "({1})"]])
    rows = [[line.format(*column) for column in columns] for line in head]
    for cells in zip(*(column[2] for column in columns), strict=True):
        rows.append(
            [(cell if isinstance(cell, str) else form.format(cell)).replace(".", mark) for cell in cells]
        )
    if water_table is not None:
        label = rng.choice(["Water table", "GWT", "Depth to groundwater"])
        rows.insert(
            rng.choice([0, len(rows)]), [label, f"{water_table / metre:.6f}".replace(".", mark), length]
        )
    rows = [["Site 4, boring B-2"]] * rng.randint(0, 1) + rows + [["Source: our survey"]] * rng.randint(0, 1)
    return [*thickness, *vs, *density, -1 if water_table is None else water_table], rng.choice(
        ["\n", "\r\n"]
    ).join(map(delimiter.join, rows))


def test_a_known_profile_comes_back_from_any_layout_and_is_never_misread():
    refused = []
    for seed in range(250):
        expected, text = written(random.Random(seed))
        try:
            profile, doubts = read(text)
        except sv.InputError as error:
            refused.append(error)
            continue
        rock = profile.bedrock
        found = [
            *profile.thickness,
            *profile.vs,
            rock.vs,
            *profile.density,
            rock.density,
            -1 if profile.water_table is None else profile.water_table,
        ]
        assert (found, doubts) == (pytest.approx(expected, rel=1e-5), ""), text
    assert len(refused) <= 2
