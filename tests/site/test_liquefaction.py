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
