import re
from dataclasses import replace

import numpy as np
import pytest

import siteviz as sv
from siteviz.site import liquefaction
from siteviz.units import GRAVITY

DENSITY = 18e3 / GRAVITY
LAYERS = [sv.Layer(9, 150, DENSITY), sv.Layer(6, 190, DENSITY), sv.Layer(5, 300, DENSITY)]
SITE = sv.Profile([*LAYERS, sv.Layer(10, 200, DENSITY)], sv.Bedrock(800, 2200), water_table=2)
ROCK = sv.Bedrock(760, 2200)
BUOYANT = sv.Profile([sv.Layer(9, 150, 900)], ROCK, water_table=0)


def test_against_groundhog_and_by_hand():
    found = liquefaction.check(SITE, pga=0.25, magnitude=7, fines=10, depths=[6, 12])
    assert liquefaction.magnitude_scaling(7) == pytest.approx(1.1927, abs=1e-4)
    assert liquefaction.stress_reduction([6, 12]) == pytest.approx([0.9541, 0.8536])
    assert found.csr == pytest.approx([0.2435, 0.2541], rel=1e-3)
    assert found.vs1 == pytest.approx([164.7, 182.3], rel=1e-3)
    assert found.crr == pytest.approx([0.1051, 0.1528], rel=2e-3)
    assert found.factor_of_safety == pytest.approx([0.515, 0.717], rel=2e-3)


def test_dry_or_stiff_soil_is_safe_and_deep_soil_is_not_judged():
    with pytest.warns(sv.SitevizWarning, match="23 m"):
        found = liquefaction.check(SITE, pga=0.25, magnitude=7, depths=[1.9, 17, 25])
    np.testing.assert_equal(found.factor_of_safety, [np.inf, np.inf, np.nan])


def test_the_demand_may_come_from_a_run():
    found = liquefaction.check(SITE, csr=[0.1051], magnitude=7, fines=10, depths=[6])
    assert found.factor_of_safety == pytest.approx(1.1927, rel=2e-3)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [({"profile": replace(SITE, water_table=None)}, "water table"), ({"pga": None}, "either"),
     ({"pga": -1}, "pga"), ({"profile": BUOYANT}, "effective stress"), ({"depths": [31]}, "bedrock"),
     ({"fines": 120}, "fines"), ({"fines": [1, 2]}, "2 values"), ({"magnitude": 70}, "magnitude")],
)  # fmt: skip
def test_refusals(arguments, cause):
    with pytest.raises(sv.InputError, match=cause):
        liquefaction.check(**{"profile": SITE, "pga": 0.2, "magnitude": 7} | arguments)


def one_layer(thickness, vs, water_table, soil="darendeli", **layer):
    return sv.Profile([sv.Layer(thickness, vs, 1850, soil=soil, **layer)], ROCK, water_table=water_table)


def test_a_layer_is_judged_by_its_saturated_part():
    # By hand at 6.05 m: σv 109.8 and σ'v 90.6 kPa, CSR 0.300, Vs1 143.5 m/s and CRR 0.0714.
    found = liquefaction.check(one_layer(8, 140, 4.1), magnitude=7.5, pga=0.4)
    assert found.depths == pytest.approx([6.05])
    assert found.factor_of_safety == pytest.approx([0.238], abs=0.001)
    from_a_run = liquefaction.check(one_layer(8, 140, 4.1), magnitude=7.5, csr=[0.65 * 0.4 * 0.9537])
    assert from_a_run.factor_of_safety == pytest.approx([0.238], abs=0.001)


def test_a_stiff_middle_does_not_hide_a_loose_foot():
    site = one_layer(16, 205, 0)  # Vs1 is 227 m/s at 8 m, and 192 m/s at the foot
    assert liquefaction.check(site, magnitude=7.5, pga=0.4, depths=[8]).factor_of_safety == np.inf
    found = liquefaction.check(site, magnitude=7.5, pga=0.4)
    assert found.depths[0] > 15
    assert found.factor_of_safety[0] < 0.5


def test_shallow_sand_is_not_made_safe_by_the_correction_for_stress():
    with pytest.warns(sv.SitevizWarning, match="held to 1.4. That cap is unverified"):
        found = liquefaction.check(one_layer(3, 135, 0.3), magnitude=7.5, pga=0.4, depths=[1.5])
    assert found.vs1 == pytest.approx([135 * 1.4])
    assert found.factor_of_safety == pytest.approx([0.38], abs=0.005)
    with pytest.warns(sv.SitevizWarning, match="unverified"):
        assert liquefaction.check(one_layer(3, 135, 0.3), magnitude=7.5, pga=0.4).factor_of_safety < 0.4


@pytest.mark.parametrize(
    "layer", [{"soil": "darendeli PI 50"}, {"soil": "clay"}, {"soil": None, "name": "Soft clay"}]
)
def test_clay_is_named(layer):
    with pytest.warns(sv.SitevizWarning, match="clay in layer 1"):
        liquefaction.check(one_layer(8, 140, 2, **layer), magnitude=7.5, pga=0.4)


def test_a_peak_profile_can_be_passed_whole(shaking):
    site = one_layer(8, 160, 2, damping=0.01)
    peaks = sv.linear(site, shaking.scaled_to(0.05)).peak_profile()
    found = liquefaction.check(site, magnitude=7, depths=peaks.depths, csr=peaks.cyclic_stress_ratio)
    assert found.csr == pytest.approx(peaks.cyclic_stress_ratio)
    assert np.array_equal(np.isfinite(found.factor_of_safety), peaks.depths >= 2)


LOG = sv.Profile([sv.Layer(40, 200, 19e3 / GRAVITY)], ROCK, water_table=1.5)
TESTS = {"depths": [2, 5, 8, 12, 16], "n60": [3.75, 7.4375, 14.25, 22.5, 17.5], "fines": [5, 15, 10, 2, 35]}


def test_the_spt_check_against_liquepy():
    """The factors of safety are those of geotech-staff-engineer 5.33, on liquepy 0.6.34."""
    found = liquefaction.check_spt(LOG, **TESTS, magnitude=7, pga=0.25)
    assert found.n1_60cs == pytest.approx([6.377, 12.913, 16.363, 20.532, 19.733], rel=5e-4)
    assert found.csr == pytest.approx([0.1841, 0.2408, 0.2514, 0.2449, 0.2302], rel=1e-3)
    assert found.crr == pytest.approx([0.0943, 0.1394, 0.1680, 0.2125, 0.2026], rel=1e-3)
    assert found.msf == pytest.approx([1.023, 1.046, 1.064, 1.091, 1.085], abs=6e-4)
    assert found.k_sigma == pytest.approx([1.090, 1.053, 1.016, 0.971, 0.938], abs=6e-4)
    assert found.factor_of_safety == pytest.approx([0.571, 0.637, 0.722, 0.920, 0.896], abs=1e-3)
    from_a_run = liquefaction.check_spt(LOG, **TESTS, magnitude=7, csr=found.csr / 2)
    assert from_a_run.factor_of_safety == pytest.approx(2 * found.factor_of_safety)


def test_the_spt_checks_limits():
    with pytest.warns(sv.SitevizWarning, match="Below 20 m"):
        found = liquefaction.check_spt(
            LOG, depths=[0, 1, 2, 36], n60=[5, 5, 200, 90], fines=5, magnitude=6, pga=0.3
        )
    assert np.isinf(found.factor_of_safety[:2]).all()
    assert list(found.crr[2:]) == [2, 2]
    assert found.msf[2] == pytest.approx(1 + 1.2 * (8.64 * np.exp(-1.5) - 1.325))
    total, effective = 19 * 36, 19 * 36 - 9.807 * 34.5
    assert found.csr[3] == pytest.approx(0.65 * 0.3 * total / effective * 0.12 * np.exp(0.22 * 6), rel=1e-3)
    assert found.k_sigma[2:] == pytest.approx([1.1, 1 - 0.2951 * np.log(effective / 101.325)], rel=1e-3)


def test_the_spt_check_names_what_it_could_not_judge():
    layers = [
        sv.Layer(4, 150, 1900, name="Sand with clay lenses", n60=5, test_depth=1),
        sv.Layer(4, 150, 1900, name="CH", n60=3, fines=90),
        sv.Layer(4, 150, 1900),
    ]
    with pytest.warns(sv.SitevizWarning):
        found = liquefaction.check_spt(sv.Profile(layers, ROCK, 2), magnitude=7, pga=0.3)
    assert found.depths[0] == 3, "its test was above the water, which must not hide the part that is under it"
    assert found.factor_of_safety[0] < 1
    assert np.isnan(found.factor_of_safety[1:]).all()
    for words in ("layer 3 .* no blow count", "layer 1 .* clean sand", "clay in layer 2"):
        assert any(re.search(words, message) for message in found.warnings)


@pytest.mark.parametrize("layer", [{"name": "Clayey sand"}, {"fines": 30}])
def test_plastic_fines_do_not_excuse_a_sand(layer):
    site = one_layer(8, 140, 2, soil="darendeli PI 10", n60=4, **layer)
    with pytest.warns(sv.SitevizWarning):
        assert liquefaction.check_spt(site, magnitude=7.5, pga=0.4).factor_of_safety < 1


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [({"n60": [5, -1, 5, 5, 5]}, "entry 1"), ({"n60": None}, "no blow counts"), ({"n60": ["50/3"]}, "n60"),
     ({"profile": replace(LOG, water_table=None)}, "water table"), ({"csr": 0.2}, "either")],
)  # fmt: skip
def test_the_spt_checks_refusals(arguments, cause):
    with pytest.raises(sv.InputError, match=cause):
        liquefaction.check_spt(**{"profile": LOG, **TESTS, "pga": 0.2, "magnitude": 7} | arguments)
