"""One element of soil: the backbone, both hysteresis rules, and their memory."""

import numpy as np
import pytest

import siteviz as sv
from siteviz.kernels.hysteresis import MAX_REVERSALS
from siteviz.site.soil import curve_names
from siteviz.solvers.nonlinear import cyclic_test, element_stress, fit_backbone
from tests.solvers.nonlinear import iwan

AMPLITUDES = np.geomspace(1e-6, 1e-2, 17)
REFERENCE = 5e-4
RULES = ["non-masing", "masing"]


def hyperbolic(curvature=1.0):
    strain = np.geomspace(1e-8, 0.1, 281)
    ratio = 1 / (1 + (strain / REFERENCE) ** curvature)
    return sv.SoilCurves(strain, ratio, 0.2 * (1 - ratio))


# Invented, with the flat start and sharp shoulder that tabulated curves have and no hyperbola has.
SHOULDERED = sv.SoilCurves(
    np.geomspace(1e-6, 1e-2, 9),
    [1, 1, 1, 0.94, 0.82, 0.64, 0.40, 0.21, 0.09],
    [0.01, 0.01, 0.015, 0.026, 0.045, 0.072, 0.116, 0.16, 0.2],
    "shouldered",
)
STIFFENING = sv.SoilCurves([1e-6, 1e-4, 1e-3, 2e-3, 0.1], [1, 0.5, 0.2, 0.9, 0.1], [0.01, 0.2, 0.3, 0.3, 0.3])
SOILS = [
    *(sv.darendeli(stress, plasticity) for stress in (5e3, 1e5, 1e7) for plasticity in (0, 20, 100)),
    *map(sv.soil_curves, ["clay", "sand", "fill"]),
    SHOULDERED,
]


@pytest.mark.parametrize("soil", SOILS, ids=lambda soil: soil.name)
def test_the_default_rule_matches_both_curves(soil):
    loops = [cyclic_test(soil, amplitude) for amplitude in AMPLITUDES]
    assert [loop.modulus_ratio for loop in loops] == pytest.approx(
        soil.modulus_ratio_at(AMPLITUDES), abs=0.03
    )
    assert [loop.damping for loop in loops] == pytest.approx(soil.damping_at(AMPLITUDES), abs=0.02)


@pytest.mark.parametrize("amplitude", [1e-5, 1e-4, 1e-3, 1e-2])
def test_masing_loops_match_the_closed_form(amplitude):
    loop = cyclic_test(hyperbolic(), amplitude, rule="masing", small_strain_damping=False)
    x = amplitude / REFERENCE
    assert loop.modulus_ratio == pytest.approx(1 / (1 + x), rel=5e-4)
    assert loop.damping == pytest.approx(
        4 / np.pi * (1 + 1 / x) * (1 - np.log1p(x) / x) - 2 / np.pi, rel=3e-3
    )
    tip, travel = amplitude / (1 + x), amplitude - loop.strain[:200]
    assert loop.stress[:200] == pytest.approx(tip - travel / (1 + travel / (2 * REFERENCE)), abs=1e-3 * tip)


def test_masing_loops_overdamp_at_large_strain():
    soil = sv.darendeli(1e5)
    assert cyclic_test(soil, 0.01, rule="masing").damping > 1.8 * soil.damping_at(0.01)


@pytest.mark.parametrize("seed", range(3))
def test_masing_follows_iwan_springs_along_any_path(seed):
    """Steps from tiny to huge, so that one step may close several loops at once."""
    random = np.random.default_rng(seed)
    path = np.cumsum(random.standard_normal(3000) * 10 ** random.uniform(-6, -3, 3000))
    expected = iwan.element(REFERENCE, 0.8, path)
    stress = element_stress(hyperbolic(0.8), path, rule="masing")
    assert stress == pytest.approx(expected, abs=0.003 * np.abs(expected).max())


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("end", [-3e-3, -6e-3])
def test_closed_loops_leave_no_trace(rule, end):
    nested = np.array([4, -2, 3, -1, 2, 0, 1]) * 1e-3
    direct = element_stress("sand", [4e-3, end], rule=rule)
    assert element_stress("sand", [*nested, end], rule=rule)[-1] == pytest.approx(direct[-1], rel=1e-12)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("soil", ["clay", "fill", "vucetic-dobry PI 0", STIFFENING], ids=str)
@pytest.mark.parametrize("largest", [3e-3, 5e-2])
def test_stress_never_jumps_or_falls_with_strain(rule, soil, largest):
    turns = np.random.default_rng(4).standard_normal(60) * np.linspace(2e-4, largest, 60)
    path = np.interp(np.arange(0, 59, 0.005), np.arange(60), turns)
    slope = np.diff(element_stress(soil, path, rule=rule)) / np.diff(path)
    assert slope.min() > -1e-4
    assert slope.max() < 1.11


def test_more_nested_loops_than_fit_in_memory_lose_only_the_smallest():
    count = 3 * MAX_REVERSALS
    spiral = np.linspace(5e-3, 1e-5, count) * (-1) ** np.arange(count)
    path = np.append(spiral, [4.5e-3, -4.9e-3, 8e-3])
    stress = element_stress(hyperbolic(), path, rule="masing")
    assert stress[-3:] == pytest.approx(iwan.element(REFERENCE, 1, path)[-3:], rel=0.003)


@pytest.mark.parametrize("strength", [None, 5e3, 49e3, 500e3])
def test_first_loading_follows_every_named_curve_within_3_percent_in_stress(strength):
    for name in set(curve_names()) - {"vucetic-dobry PI 0"} if strength is None else curve_names():
        layer = sv.Layer(10, 200, 1800, soil=name, strength=strength)
        (soil,) = sv.Profile([layer], sv.Bedrock(800, 2200)).soils
        strain = np.union1d(np.geomspace(1e-8, soil.strain[-1], 300), soil.strain)
        strain = strain[strain <= 0.1]
        ratio = element_stress(soil, strain) / (strain * soil.modulus_ratio_at(strain))
        assert np.abs(ratio - 1).max() < 0.03, name


@pytest.mark.parametrize("rule", RULES)
def test_loops_reach_the_points_of_a_coarse_table_that_no_hyperbola_fits(rule):
    """Yee's equation for Gmax 72 MPa, γr 0.0352%, curvature 0.919, a strength of 60 kPa and γ1 0.05%."""
    strain, stress = (
        np.array([1e-4, 1e-3, 3e-3, 1e-2, 0.1]),
        np.array([5.477, 21.22, 34.88, 48.75, 58.61]) * 1e3,
    )
    soil = sv.SoilCurves([1e-6, *strain], [1, *(stress / strain / 72e6)], np.linspace(0.01, 0.2, 6))
    tips = [cyclic_test(soil, each, rule=rule, small_strain_damping=False).stress.max() for each in strain]
    assert 72e6 * np.array(tips) == pytest.approx(stress, rel=0.03)


def test_a_falling_stress_is_held_at_its_peak():
    strain = np.geomspace(1e-6, 0.1, 101)
    stress = strain / (1 + (strain / 2e-3) ** 2)  # its peak is 0.001, at a strain of 0.002
    soil = sv.SoilCurves(strain, stress / strain, np.full(101, 0.02))
    assert element_stress(soil, [1e-3, 2e-3, 1e-2, 0.1]) == pytest.approx([8e-4, 1e-3, 1e-3, 1e-3], rel=0.005)


def test_past_its_end_a_table_keeps_its_trend():
    soil = sv.SoilCurves(
        [1e-6, 1e-4, 4e-4], [1, 0.8, 0.4], [0.01, 0.03, 0.1]
    )  # τ doubles as γ grows fourfold
    assert element_stress(soil, [16e-4, 64e-4]) == pytest.approx([3.2e-4, 6.4e-4], rel=0.005)


@pytest.mark.parametrize(
    ("strain", "ratio"), [([1e-4], [0.9]), ([1e-6, 1e-3, 1.001e-3], [1, 0.5, 1e-3]), ([1e-12, 1], [1, 1e-9])]
)
def test_an_odd_table_still_gives_a_stress_that_never_falls(strain, ratio):
    stress = element_stress(
        sv.SoilCurves(strain, ratio, np.full(len(ratio), 0.02)), np.geomspace(1e-9, 9, 99)
    )
    assert stress[0] > 0
    assert np.diff(stress).min() > -1e-14


def test_the_fit_recovers_darendelis_parameters():
    backbone = fit_backbone(sv.darendeli(101_325, plasticity_index=30))
    assert backbone.reference_strain == pytest.approx((0.0352 + 0.001 * 30) / 100)
    assert backbone.curvature == pytest.approx(0.919)


@pytest.mark.parametrize("ratio", [1.0, 0.6])
def test_flat_curves_give_a_straight_backbone(ratio):
    loop = cyclic_test(sv.SoilCurves([1e-6, 1e-2], [ratio, ratio], [0.04, 0.04]), 1e-3)
    assert loop.modulus_ratio == pytest.approx(ratio, rel=0.005)
    assert loop.damping == pytest.approx(0.04, rel=0.03)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: cyclic_test("sand", 5), "1% is 0.01"),
        (lambda: cyclic_test("snad", 1e-3), "Did you mean 'sand'"),
        (lambda: cyclic_test(None, 1e-3), "soil must be a SoilCurves"),
        (lambda: cyclic_test("sand", 1e-3, rule="Masing"), "Did you mean 'masing'"),
        (lambda: element_stress("sand", [0, np.nan]), "entry 1"),
        (lambda: fit_backbone(3), "soil must be a SoilCurves"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(sv.InputError, match=message):
        call()
