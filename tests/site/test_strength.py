import math
from dataclasses import replace

import numpy as np
import pytest

import siteviz as sv
from siteviz.site.soil import curve_names

ROCK = sv.Bedrock(800, 2200)
GMAX = 72e6  # 200 m/s and 1,800 kg/m³


def column(soil, **strength):
    return sv.Profile([sv.Layer(10, 200, 1800, soil=soil, **strength)], ROCK)


def stress(profile, strain):
    return GMAX * np.asarray(strain) * profile.soils[0].modulus_ratio_at(strain)


def test_a_weak_hyperbola_is_raised_as_yees_equations_give_by_hand():
    soil, strain = sv.darendeli(101325), [1e-4, 1e-3, 3e-3, 1e-2, 0.1]
    assert stress(column(soil), strain) / 1000 == pytest.approx([5.477, 19.94, 26.46, 31.77, 39.83], rel=3e-3)
    bent = column(soil, strength=60e3)
    assert stress(bent, strain) / 1000 == pytest.approx([5.477, 21.22, 34.88, 48.75, 58.61], rel=3e-3)
    assert (bent.strength[0], bent.implied_strength[0]) == pytest.approx((60e3, 39.83e3), rel=1e-3)
    assert bent.soils[0].damping_at(strain) == pytest.approx(soil.damping_at(strain))


def test_elastic_curves_leave_their_line_at_three_tenths_of_the_strength():
    profile = column(sv.SoilCurves([1e-6, 0.1], [1, 1], [0.02, 0.02]), strength=20e3)
    rise = GMAX * np.array([1e-3, 1e-2]) - 6e3
    assert stress(profile, [5e-5, 1e-3, 1e-2]) == pytest.approx(
        [3600, *6e3 + rise / (1 + rise / 14e3)], rel=3e-3
    )


@pytest.mark.parametrize("strength", [0.5e3, 10e3, 60e3, 200e3])
@pytest.mark.filterwarnings("ignore:.*is unusual")
def test_any_named_curve_rises_steadily_to_the_strength_and_keeps_its_start(strength):
    for name in curve_names():
        profile = column(name, strength=strength)
        soil, given = profile.soils[0], profile.layers[0].soil
        assert np.all(np.diff(stress(profile, soil.strain)) > 0), name
        assert 0.95 * strength < stress(profile, 1.0) < strength, name
        assert soil.modulus_ratio_at(1e-6) == pytest.approx(given.modulus_ratio_at(1e-6)), name


def test_curves_that_have_levelled_off_early_still_climb():
    strain = np.geomspace(1e-6, 0.1, 51)
    plastic = sv.SoilCurves(strain, np.minimum(1, 1e-4 / strain), np.full(51, 0.05))
    assert stress(column(plastic, strength=60e3), 0.1) == pytest.approx(60e3, rel=0.05)


def test_without_a_strength_nothing_is_bent_and_a_linear_layer_implies_none():
    profile = sv.Profile([sv.Layer(5, 200, 1800, soil="seed-idriss mean"), sv.Layer(5, 200, 1800)], ROCK)
    assert profile.soils == (sv.soil_curves("seed-idriss mean"), None)
    assert np.isnan(profile.strength).all()
    assert profile.implied_strength == pytest.approx([GMAX * 0.01 * 0.06, math.nan], nan_ok=True)
    assert "They imply (kPa)" in profile._repr_html_()


def test_a_friction_angle_follows_the_effective_stress_of_each_sublayer():
    profile = replace(column("sand", friction_angle=30), water_table=0).subdivided(5)
    assert profile.strength == pytest.approx(800 * 9.80665 * np.array([2.5, 7.5]) / math.sqrt(3))
    assert profile.layers[0].depends_on_stress
    assert not column("sand", strength=1e4).layers[0].depends_on_stress


@pytest.mark.parametrize(
    "given",
    [
        *({key: bad} for key in ("strength", "friction_angle") for bad in (0, -1, math.nan, math.inf, "35")),
        {"friction_angle": 90},
        {"strength": 1e4, "friction_angle": 30},
    ],
)
def test_a_bad_strength_names_its_layer(given):
    with pytest.raises(sv.InputError, match=f"Layer 'Mud': .*{next(iter(given))}"):
        sv.Layer(4, 180, 1800, soil="clay", name="Mud", **given)
    with pytest.raises(sv.InputError, match="Layer of 4 m at 180 m/s"):
        sv.Layer(4, 180, 1800, soil="clay", **given)


@pytest.mark.parametrize("needs", [{"soil": "darendeli"}, {"soil": "clay", "friction_angle": 30}])
def test_ground_that_would_float_has_no_stress_to_give(needs):
    with pytest.raises(sv.InputError, match=r"Layer 1 \('Peat'\): it needs an effective stress"):
        sv.Profile([sv.Layer(2, 50, 950, name="Peat", **needs)], ROCK, water_table=0)
