"""Logs with blow counts and descriptions, in place of velocities and curves."""

import json
import math
from dataclasses import replace

import pytest

import siteviz as sv
from siteviz.errors import collect_warnings
from siteviz.io.saved_site import site_text
from siteviz.site.descriptions import offered_curves
from tests.io.samples import file

ROCK = sv.Bedrock(760, 2200)
HEAD = "Water table at 1.5 m\nHammer energy: 75%\n"


def read(text, **options):
    with collect_warnings() as said:
        return sv.read_profile(file(text), **{"correlation": "wair", "bedrock": ROCK} | options), " ".join(
            said
        )


def one_count(cell):
    return f'Water table at 1 m\nthickness_m,unit weight (kN/m3),SPT N\n22,19,"{cell}"\n'


@pytest.mark.parametrize(
    ("correlation", "soil", "vs", "sigma"),
    [("wair", "all", 190.5, None), ("wair", "silt", 179.8, None), ("wair", "sand", 161.3, None),
     ("wair", "gravel", 298.9, None), ("wair-pleistocene", "sand", 161.3 * 1.17, None),
     ("brandenberg", "sand", 219.6, 0.329), ("brandenberg", "silt", 206.2, 0.285),
     ("brandenberg", "clay", 215.7, 0.280)],
)  # fmt: skip
def test_the_correlations_by_hand(correlation, soil, vs, sigma):
    expected = pytest.approx(vs, rel=5e-4), sigma and pytest.approx(sigma, abs=5e-4)
    assert sv.spt.vs_from_n60(15, 100e3, soil, correlation) == expected


def test_a_log_of_tests_gives_liquepys_factors_of_safety():
    rows = "2,4,5\n5,7,15\n8,12,10\n12,18,2\n16,14,35\n"
    profile, said = read(f"{HEAD}Depth (m),N (blows/ft),FC (%)\n{rows}", density=19e3 / sv.GRAVITY)
    assert [layer.n60 for layer in profile.layers] == pytest.approx(
        [3.75, 7.44, 14.25, 22.5, 17.5], abs=0.005
    )
    assert "depth of a test" in said
    found = sv.liquefaction.check_spt(profile, magnitude=7, pga=0.25)
    assert found.factor_of_safety == pytest.approx([0.571, 0.637, 0.722, 0.920, 0.896], abs=1e-3)


def test_each_soil_takes_its_own_equation_and_a_measured_vs_is_kept():
    text = "Top (ft),Vs (ft/s),Density (kg/m3),N60,Description\n0,,2000,15,Silty SAND\n20,500,2000,9,Clay\n"
    text += "30,,2000,15,Sandy clay\n50,2500,2200,,Rock\n"
    profile, said = read(text, correlation="brandenberg", bedrock=None)
    upper, lower = (2 * sv.GRAVITY * 0.3048 * feet for feet in (10, 40))  # kPa
    sand, clay = math.exp(4.045) * 15**0.096 * upper**0.236, math.exp(3.996) * 15**0.23 * lower**0.164
    assert profile.vs == pytest.approx([sand, 152.4, clay])
    assert [layer.vs_from for layer in profile.layers] == ["brandenberg", "", "brandenberg"]
    assert profile.layers[2].vs_sigma == pytest.approx(math.hypot(0.227, 0.16))
    assert "as for dry ground" in said


@pytest.mark.parametrize(
    ("cell", "blows"),
    [("12", 12), ("N=12", 12), ("4-5-7", 12), ("4/5/7", 12), ("3-5-7-9", 12), ("WOH", 0), ('WOR/18""', 0),
     ("50/3", 50), ('50/3""', 50), ("50/75mm", 50), ("100/0.1", 100), ("12-30-50/3", 50), ("20/50/3", 50),
     (">50", 50), ("50+", 50), ("R", 50), ("Refusal", 50)],
)  # fmt: skip
def test_a_blow_count_as_engineers_write_it(cell, blows):
    profile, said = read(one_count(cell))
    assert profile.layers[0].n60 == blows
    assert ("is a refusal" in said) == (blows >= 50)
    assert "does not give that energy" in said


@pytest.mark.parametrize("cell", ["-5", "", "1/12", "Mar-50", "4/5/2007", "2007-04-05", "18323", "nan", ">5"])
def test_a_bad_blow_count_names_its_row(cell):
    with pytest.raises(sv.InputError, match=r"line 3: .*blow count"):
        read(one_count(cell))


@pytest.mark.parametrize(
    ("options", "cause"),
    [({"correlation": None}, "choose a correlation"), ({"correlation": "x"}, "brandenberg"),
     ({"bedrock": None}, "no Vs for the bedrock"), ({"hammer_energy": 0.75}, "percent")],
)  # fmt: skip
def test_what_a_log_needs_from_its_user(options, cause):
    with pytest.raises(sv.InputError, match=cause):
        read(one_count(12), **options)


def test_a_table_with_vs_is_not_refused_for_tests_that_nothing_needs():
    text = "N,thickness_m,vs_m_s,density_kg_m3,SPT,fines (%)\n1,5,150,1800,-4,10\n2,5,200,1800,9,120\n"
    profile, said = read(f"{text}3,12,200,1800,9,<5\n4,,900,2200\n", correlation=None)
    assert [layer.log for layer in profile.layers] == [{}, {}, {"n60": 9, "fines": 5}]
    assert "line 2: a blow count" in said
    assert "line 3: " in said


DESCRIBED = "thickness_m,vs_m_s,density_kg_m3,Soil type,PI\n2,150,1800,Fill,\n8,120,1600,Silty clay,32\n"
DESCRIBED += "3,200,1900,Concrete,\n5,300,1900,menq,\n,900,2200,,\n"


def test_curves_are_offered_and_used_only_once_they_are_accepted():
    with pytest.raises(sv.InputError, match=r"'Silty clay': darendeli PI 32.*--accept-curves"):
        read(DESCRIBED, correlation=None)
    profile, said = read(DESCRIBED, correlation=None, accept_curves=True)
    names = [layer.soil and str(layer.soil.model) for layer in profile.layers]
    assert names == ["darendeli PI 0 OCR 1", "darendeli PI 32 OCR 1", None, "menq Cu 10 D50 5"]
    assert "'Fill': darendeli PI 0;" in said
    assert "Nothing is offered for 'Concrete'" in said
    profile, said = read(f"{HEAD}thickness_m,density_kg_m3,N60,Soil\n5,1800,5,Clay\n5,1800,9,Sand\n")
    assert not any(profile.soils)
    assert "are not in use. 'Clay': darendeli PI 20" in said


@pytest.mark.parametrize(
    ("words", "curves"),
    [("SAND with clay", "darendeli PI 0"), ("trace gravel, sandy CLAY", "darendeli PI 20"),
     ("Fat clay", "darendeli PI 40"), ("ch", "darendeli PI 40"), ("Clayey sand (SC)", "darendeli PI 5"),
     ("Clay fill", "darendeli PI 20"), ("Clay, PI 33", "darendeli PI 33"), ("GW-GM", "menq Cu 10 D50 5"),
     ("Peat", "kishida OC 50"), ("Weathered sandstone", "schnabel rock"), ("Unit 3", "")],
)  # fmt: skip
def test_the_curves_for_a_description(words, curves):
    assert offered_curves(words) == curves


def test_tests_stay_with_the_layers_in_a_saved_site_and_a_data_frame():
    text = f"{HEAD}Base (m),Sample depth (m),density_kg_m3,N,Fines (%),USCS\n6,4,1900,9,12,SM\n"
    profile, _ = read(text, correlation="brandenberg")
    assert profile.layers[0].log.keys() == {"n60", "fines", "test_depth", "vs_sigma"}
    assert sv.read_profile(file(site_text(profile))) == profile
    assert sv.read_profile(profile.to_frame()).layers[0].log == pytest.approx(profile.layers[0].log)
    assert profile.subdivided().layers[-1].log == profile.layers[0].log
    plain = replace(profile, layers=[sv.Layer(6, 200, 1900)])
    assert [json.loads(site_text(each))["format_version"] for each in (profile, plain)] == [3, 2]
    with pytest.raises(sv.InputError, match="line 4: the test at 7 m is outside its layer"):
        read(text.replace("6,4,", "6,7,"))
