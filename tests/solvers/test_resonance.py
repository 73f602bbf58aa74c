import math

import numpy as np
import pytest
from scipy.optimize import brentq

import siteviz as sv

RIGID = sv.Bedrock(math.inf, 2200)


@pytest.mark.parametrize("depth", [0.5, 30, 1500])
def test_one_undamped_layer_resonates_at_a_quarter_wavelength(depth):
    profile = sv.Profile([sv.Layer(depth, 200, 1800, damping=0)], sv.Bedrock(800, 2200, damping=0))
    assert profile.fundamental_frequency == pytest.approx(200 / (4 * depth), rel=1e-5)


@pytest.mark.parametrize(("upper", "lower"), [(120, 600), (600, 120)], ids=["soft on top", "soft below"])
def test_two_layers_meet_the_frequency_equation(upper, lower):
    """On a rigid base, tan(ωh₁/V₁)·tan(ωh₂/V₂) is the lower impedance over the upper."""
    profile = sv.Profile([sv.Layer(10, upper, 1800, 1e-5), sv.Layer(20, lower, 1800, 1e-5)], RIGID)
    omega = brentq(
        lambda omega: np.tan(omega * 10 / upper) * np.tan(omega * 20 / lower) - lower / upper,
        0.01,
        0.999 * np.pi / 2 / max(10 / upper, 20 / lower),
    )
    assert profile.fundamental_frequency == pytest.approx(omega / (2 * np.pi), rel=1e-4)


def test_the_first_peak_is_found_even_when_a_later_one_is_higher():
    profile = sv.Profile([sv.Layer(2, 80, 1600, 0.01), sv.Layer(100, 500, 2000, 0.01)], sv.Bedrock(700, 2100))
    assert profile.fundamental_frequency == pytest.approx(500 / 400, rel=0.08)


def test_ground_like_its_rock_has_no_resonance_and_still_shows_itself():
    profile = sv.Profile([sv.Layer(30, 800, 2200)], sv.Bedrock(800, 2200, 0.05))
    with pytest.raises(sv.InputError, match="no resonance"):
        _ = profile.fundamental_frequency
    assert profile.plot().readout["Fundamental frequency"] == "none"
