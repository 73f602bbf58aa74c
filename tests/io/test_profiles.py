import json
import math
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import siteviz as sv
from siteviz import limits
from siteviz.version import VERSION
from tests.io import samples
from tests.io.samples import CURVES, DECK, PROFILE, file

FOOT, PCF = 0.3048, 16.01846337
HEADER = "thickness_m,vs_m_s,density_kg_m3"
EXPECTED = sv.Profile(
    [sv.Layer(4.5, 150, 1700, 0.05, "clay"), sv.Layer(25.5, 250, 1900, 0.02, "sand")],
    sv.Bedrock(1200, 2200, 0.01),
    name="sample",
)


def numbers(profile):
    rock = profile.bedrock
    return [
        *profile.thickness,
        *profile.vs,
        *profile.density,
        *profile.damping,
        rock.vs,
        rock.density,
        rock.damping,
    ]


def assert_is_expected(profile):
    assert numbers(profile) == pytest.approx(numbers(EXPECTED), rel=1e-6)
    assert [layer.soil for layer in profile.layers] == [layer.soil for layer in EXPECTED.layers]


def refusal(content, read=sv.read_profile, **options):
    with pytest.raises(sv.InputError) as caught:
        read(file(content), **options)
    return str(caught.value)


def table(header, lengths=(4.5, 25.5, ""), length=1, density=1, damping=1):
    rows = zip(
        lengths, (150, 250, 1200), (1700, 1900, 2200), (0.05, 0.02, 0.01), ("Clay", "SAND", ""), strict=True
    )
    return f"{header}\n" + "".join(
        f"{h if isinstance(h, str) else h / length},{vs / length},{rho / density},{xi * damping},{soil}\n"
        for h, vs, rho, xi, soil in rows
    )


def test_the_canonical_table():
    assert sv.read_profile(file(PROFILE)) == EXPECTED


def test_damping_and_soil_are_optional():
    profile = sv.read_profile(file(f"{HEADER}\n30,200,1800\n,800,2200"))
    assert (profile.layers, profile.bedrock) == ((sv.Layer(30, 200, 1800),), sv.Bedrock(800, 2200))


AS_SAVED = {
    "byte-order mark": PROFILE.encode("utf-8-sig"),
    "UTF-16 with tabs": PROFILE.replace(",", "\t").encode("utf-16"),
    "code page": table("Thickness (m),Vs (m/s),Density (kg/m³),Damping,Soil").encode("cp1252"),
    "decimal commas": PROFILE.replace(",", ";").replace(".", ","),
    "thousands": PROFILE.replace(",1200,2200", ',"1,200","2,200"'),
    "European thousands": PROFILE.replace(",", ";").replace(".", ",").replace("1200", "1.200"),
    "titles and gaps": "Borehole 7,,,\nLogged 2003\n\n"
    + PROFILE.replace("\n", "\n,,,,\n")
    + "Source: our log\n",
    "old Mac line ends": PROFILE.replace("\n", "\r"),
    "comments": "# a note\n" + PROFILE.replace("25.5", "# deeper\n25.5"),
    "spaces": PROFILE.replace("\n,", "\n0,").replace(",", "   "),
    "upper case": PROFILE.upper(),
    "reversed": "\n".join(",".join(line.split(",")[::-1]) for line in PROFILE.splitlines()),
    "numbered": "\n".join(f"{at or 'Layer'},{line}" for at, line in enumerate(PROFILE.splitlines())),
    "a row of units": table("H,Vs,rho,xi,curve\n(m),(m/s),(t/m3),(%),", density=1000, damping=100),
    "units twice": PROFILE.replace("soil\n", "soil\nm,m/s,kg/m³,-,\n"),
    "totals": PROFILE + "Total,1600,5800\n",
    "mixed encodings": "Café\n".encode("cp1252") + PROFILE.replace("_kg_m3", " (kg/m³)").encode(),
    "percent signs": PROFILE.replace("0.05", "5%").replace("0.02", "2 %"),
    "long headings": table(
        '"Layer thickness [m]","Shear-wave velocity, Vs [m/sec]",Unit weight (kN/m^3),'
        "Damping ratio (%),Soil type",
        density=1000 / 9.80665,
        damping=100,
    ),
    "feet": table("Thickness (ft),Vs (fps),UnitWeight (pcf),Damping,Soil", length=FOOT, density=PCF),
    "kips": table("thickness_feet,vs_ft_s,gamma_kcf,damping,soil", length=FOOT, density=1000 * PCF),
    "depth to top": table("Depth (m),Vs (m/s),Density (g/cm3),Damping,Soil", (0, 4.5, 30), density=1000),
    "depth to base": table("Depth (m),Vs (m/s),Density (Mg/m3),Damping,Soil", (4.5, 30, ""), density=1000),
    "from and to": table("From (m),To (m),vs_m_s,density_kg_m3,damping,soil", ("0,4.5", "4.5,30", "30,")),
    "thickness and mid-depth": table(f"depth_m,{HEADER},damping,soil", ("2.25,4.5", "17.25,25.5", ",")),
    **{f"bedrock {mark}": PROFILE.replace("\n,", f"\n{mark},") for mark in ("0", "-", "inf", "Half-space")},
    "xlsx": samples.workbook(
        About=[["Our site"]],
        Layers=[
            [],
            *(
                [None, *(float(c) if c[:1].isdigit() else c or None for c in line.split(","))]
                for line in PROFILE.splitlines()
            ),
        ],
    ),
}


@pytest.mark.parametrize("saved", AS_SAVED)
def test_the_same_profile_as_people_save_it(saved):
    assert_is_expected(sv.read_profile(file(AS_SAVED[saved])))


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (table("thickness,vs,density_kg_m3,damping,soil"), "m and m/s were assumed"),
        (table("h_m,vs_m_s,density,damping,soil"), "read as kg/m³"),
        (table("h_m,vs_m_s,unit weight,damping,soil", density=1000 / 9.80665), "read as kN/m³"),
        (table(f"{HEADER},damping,soil", damping=100), "read as percent"),
    ],
    ids=range(4),
)
def test_no_unit_is_assumed_in_silence(content, said):
    with pytest.warns(sv.SitevizWarning, match=said):
        assert_is_expected(sv.read_profile(file(content)))


def test_lengths_beside_us_units_need_their_own():
    content = table("thickness,vs,unit weight (pcf),damping,soil", length=FOOT, density=PCF)
    assert "line 1: the column 'thickness' states no unit" in refusal(content)
    assert_is_expected(sv.read_profile(file(content), units="ft"))
    assert "is not in ft" in refusal(PROFILE, units="ft")


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (PROFILE.replace("damping", "dampng"), "'dampng' were not read. As the table stands, damping is 5%"),
        (PROFILE.replace("1700", "1.7"), "line 2: a density of 1.7 kg/m³ is unusual"),
        (PROFILE.replace("250", "0.25"), "line 3: a Vs of 0.25 m/s is unusual"),
    ],
    ids=range(3),
)
def test_doubts(content, said):
    with pytest.warns(sv.SitevizWarning, match=said):
        sv.read_profile(file(content))


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("250", "0", "line 3: Vs must be greater than zero"),
        ("1900", "0", "line 3: the density must be greater than zero"),
        ("250", "nan", "line 3: Vs must be a finite number"),
        ("250", "", "line 3: Vs is missing"),
        ("4.5", "-4.5", "line 2: the thickness must be greater than zero"),
        ("4.5", "", "line 2: the thickness is missing"),
        ("4.5", "4,5", "line 2: there are 6 cells under 5 headings"),
        ("\n,1200", "\n10,1200", "line 4: the last row is the bedrock"),
        ("0.02", "2", "line 3: a damping of 2 could be a percentage"),
        ("0.02", "-0.02", "line 3: .*damping must be a fraction"),
        (
            "sand",
            "snad",
            "line 3: the soil curve 'snad' is not known. Did you mean 'sand'. Choose from: clay",
        ),
        ("density_kg_m3", "Dry density", "line 1: the column 'Dry density' was not understood"),
        ("vs_m_s", "vs_kg", "line 1: the unit of 'vs_kg' must be one of m/s"),
        ("vs_m_s", "vp_m_s", "no row of headings"),
        ("damping", "Vs (m/s)", "head the same thing"),
        (",1200,2200,0.01,", ",l200,,,", "line 4: Vs must be a finite number"),
    ],
)
def test_a_refusal_names_the_line_and_the_cause(old, new, said):
    assert re.search(said, refusal(PROFILE.replace(old, new)))


@pytest.mark.parametrize(
    ("header", "lengths", "said"),
    [
        ("depth_m", (0, 30, 4.5), "depths must increase"),
        ("depth_m", (4.5, 30, 40), "line 4: the last row is the bedrock"),
        ("top_m", (1, 4.5, 30), "line 2: the first layer must start at the surface"),
        ("top_m,bottom_m", ("0,4.5", "6,30", "30,"), "line 2: this layer ends at 6 m by 'top_m' but at 4.5"),
    ],
)
def test_depths_that_do_not_make_a_column(header, lengths, said):
    assert said in refusal(table(f"{header},vs_m_s,density_kg_m3,damping,soil", lengths))


def test_a_comma_that_could_be_either_mark_is_refused():
    assert "decimal comma or a thousands separator" in refusal(
        "h_m;vs_m_s;rho_kg_m3\n30;200;1,800\n;800;2,200"
    )


def test_the_limit_on_layers():
    assert (
        len(sv.read_profile(file(HEADER + "\n1,200,1800" * limits.MAX_LAYERS + "\n,800,2200")).layers) == 5000
    )
    assert "limit of 5,000 layers" in refusal(HEADER + "\n1,200,1800" * 5001 + "\n,800,2200")


def test_name_water_table_rigid_rock_and_darendeli():
    profile = sv.read_profile(
        file(
            f"name,Quay\nWater table (ft),10\n{HEADER},soil,PI,description\n"
            "10,150,1800,darendeli,30,=Mud\n10,250,2000,Darendeli PI 5 OCR 2,,\n,rigid,2200"
        )
    )
    assert (profile.name, profile.layers[0].name, profile.bedrock.vs) == ("Quay", "=Mud", math.inf)
    assert profile.water_table == pytest.approx(3.048)
    vertical = 9.80665 * np.array([1800 * 5 - 1000 * (5 - 3.048), 18000 + 10000 - 1000 * (15 - 3.048)])
    for layer, stress, clay in zip(profile.layers, vertical * 2 / 3, [(30, 1), (5, 2)], strict=True):
        np.testing.assert_allclose(layer.soil.modulus_ratio, sv.darendeli(stress, *clay).modulus_ratio)


def test_own_curves_from_a_table():
    curves = sv.read_soil_curves(file(CURVES))
    assert list(curves) == ["Peat", "Silt"]
    assert curves["Peat"].modulus_ratio_at(10**-3.5) == pytest.approx(0.5)
    assert curves["Peat"].damping_at(10**-3.5) == pytest.approx(0.08)
    for given in (curves, file(CURVES)):
        profile = sv.read_profile(file(PROFILE.replace("clay", "peat")), curves=given)
        assert profile.layers[0].soil == curves["Peat"]


def test_curves_at_different_strains_take_the_name_of_their_file():
    text = "Shear strain (fraction);G/G0;D\n1e-4;0,7;0,04\n3,16228e-4;;0,1\n1e-3;0,3;\n"
    soil = sv.read_soil_curves(file(text, "Peat.csv"))["Peat"]
    assert [*soil.modulus_ratio, *soil.damping] == pytest.approx([0.7, 0.5, 0.3, 0.04, 0.1, 0.1], rel=1e-5)


def test_a_workbook_brings_its_own_curves():
    layers = [line.split(",") for line in PROFILE.replace("clay", "Peat").splitlines()]
    book = samples.workbook(
        Peat=[["Strain (%)", "G/Gmax", "Damping (%)"], [0.01, 0.7, 4], [0.1, 0.3, 12]], Site=layers
    )
    assert sv.read_profile(file(book)).layers[0].soil == sv.read_soil_curves(file(CURVES))["Peat"]


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("strain (%)", "strain", "line 1: the column 'strain' does not say whether it is in percent"),
        ("0.1,0.3", "0.001,0.3", "line 3: strains must be above zero, and increase"),
        ("0.7", "70", "line 2: G/Gmax must be above 0 and at most 1"),
        ("G/Gmax", "colour", "no row of headings"),
    ],
)
def test_bad_curves(old, new, said):
    assert said in refusal(CURVES.replace(old, new), sv.read_soil_curves)


def test_a_deck_with_sublayers_a_modulus_a_linear_layer_and_water():
    profile = sv.read_profile(file(DECK))
    assert profile.thickness / FOOT == pytest.approx([5, 5, 20, 30])
    assert profile.density / PCF == pytest.approx([100, 100, 125, 130])
    assert profile.vs / FOOT == pytest.approx([500, 500, math.sqrt(1000 * 32.174 / 0.125), 1500], rel=1e-5)
    assert [layer.soil and layer.soil.name for layer in profile.layers] == ["2: stiff"] * 2 + [
        "1: soft",
        None,
    ]
    assert profile.layers[2].soil == sv.read_soil_curves(file(CURVES))["Peat"]
    assert (profile.name, profile.water_table) == ("Test column", pytest.approx(10 * FOOT))
    assert list(sv.read_soil_curves(file(DECK))) == ["1: soft", "2: stiff"]


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("    2    1   ", "    2    7   ", "line 23: soil type 7 has no curves"),
        ("     1500.", "       1500", "line 24: columns 56 to 65 must hold Vs, with a decimal point"),
        ("      .130", "      130.", "line 24: a layer needs"),
        ("    1    4    3", "    1    5    3", "line 25: this layer has no thickness"),
        ("Curves\n", "Title\nMetric\nCurves\n", "line 2: only decks in feet and kips"),
    ],
)
def test_bad_decks(old, new, said):
    assert f"(SHAKE91 deck), {said}" in refusal(DECK.replace(old, new))


@pytest.mark.parametrize("deck", ["shake91/INP.DAT", "shake2000/example.inp"])
def test_the_shake91_example_runs_from_its_own_files(records, deck):
    profile = sv.read_profile(records / "benchmarks" / deck)
    assert (len(profile.layers), profile.depth / FOOT) == (16, pytest.approx(150))
    motion = sv.read_motion(records / "benchmarks/shake91/DIAM.ACC").low_passed(25).scaled_to(0.1)
    assert sv.equivalent_linear(profile, motion, strain_ratio=0.5).surface.pga == pytest.approx(
        0.1904, rel=0.02
    )


SAVED = Path(__file__).with_name("site_version_1.json")


def test_a_version_1_site_still_loads():
    peat = sv.SoilCurves([1e-4, 1e-3], [0.7, 0.3], [0.04, 0.12])
    layers = [sv.Layer(4.5, 150, 1700, 0.05, peat, "Peat"), sv.Layer(25.5, 250, 1900, 0.02)]
    assert sv.read_profile(SAVED) == sv.Profile(layers, sv.Bedrock(math.inf, 2200, 0.01), 2, "Quay")


def test_a_version_2_site_loads_with_strengths_and_curves_that_still_follow_stress(tmp_path):
    peat = sv.SoilCurves([1e-4, 1e-3], [0.7, 0.3], [0.04, 0.12], "Peat")
    layers = [
        sv.Layer(4.5, 150, 1700, 0.05, peat, "Peat", strength=20e3),
        sv.Layer(25.5, 250, 1900, 0.02, "darendeli PI 15 OCR 2", friction_angle=35),
    ]
    expected = sv.Profile(layers, sv.Bedrock(math.inf, 2200, 0.01), 2, "Quay")
    stored, again = SAVED.with_name("site_version_2.json"), sv.save_profile(expected, tmp_path / "site.json")
    assert json.loads(again.read_text()) == json.loads(stored.read_text()) | {"siteviz_version": VERSION}
    assert sv.read_profile(stored).subdivided() == expected.subdivided()


def test_a_saved_site_loads_again_exactly_and_is_not_replaced_unasked(tmp_path):
    layers = [
        sv.Layer(1 / 3, 100 + at, 1800, soil=sv.darendeli(1e4 * at), name="=Ä\n<b>") for at in (1, 2, 1)
    ]
    profile = sv.Profile(layers, sv.Bedrock(800, 2200), 1 / 7, "東京")
    path = sv.save_profile(profile, tmp_path / "site.json")
    with pytest.raises(sv.InputError, match="already exists"):
        sv.save_profile(EXPECTED, path)
    assert sv.read_profile(path) == profile
    assert len(json.loads(path.read_text())["curves"]) == 2
    assert sv.read_profile(path, water_table=3) == replace(profile, water_table=3)


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        (
            '"format_version": 1',
            '"format_version": 4',
            "version 4, and this siteviz reads versions 1 to 3. Upgrade",
        ),
        ('"siteviz site"', '"other"', "not a site that siteviz saved"),
        ('"vs_m_s": 250', '"vs_m_s": 0', "layer 2: Layer vs must be greater than zero"),
        ('"soil": 0', '"soil": 1', "layer 1: soil must be null"),
        ('"bedrock"', '"rock"', "the bedrock: vs_m_s is missing"),
        ('"Quay",', '"Quay"', "line 5: the saved site is damaged"),
    ],
)
def test_bad_saved_sites(old, new, said):
    assert said in refusal(SAVED.read_text().replace(old, new))
