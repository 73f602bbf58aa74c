"""The wave recursion against closed forms, and against Yokel's appendix in his own notation."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import siteviz as sv
from tests.strategies import profiles

FREQUENCIES = np.linspace(0, 25, 251)
MODULI = {
    "udaka-lysmer": lambda damping: 1 - 2 * damping**2 + 2j * damping * np.sqrt(1 - damping**2),
    "kelvin-voigt": lambda damping: 1 + 2j * damping,
}


def reference_waves(profile, frequencies):
    """E and F at the top of every layer and of the rock (Eq. 24 to 26), and each one's wavenumber."""
    parts = [*profile.layers, profile.bedrock]
    velocity = np.array([part.vs * np.sqrt(MODULI["udaka-lysmer"](part.damping)) for part in parts])
    impedance = velocity * [part.density for part in parts]
    wavenumber = 2 * np.pi * frequencies / velocity[:, None]
    up, down = np.ones((2, len(parts), frequencies.size), complex)
    for m, layer in enumerate(profile.layers):
        alpha, phase = impedance[m] / impedance[m + 1], np.exp(1j * wavenumber[m] * layer.thickness)
        up[m + 1] = (up[m] * (1 + alpha) * phase + down[m] * (1 - alpha) / phase) / 2
        down[m + 1] = (up[m] * (1 - alpha) * phase + down[m] * (1 + alpha) / phase) / 2
    return up, down, wavenumber


@pytest.mark.parametrize("modulus", MODULI)
@pytest.mark.parametrize("rock_vs", [800, math.inf])
@pytest.mark.parametrize("parts", [1, 7])
def test_a_uniform_layer_matches_the_closed_form(modulus, rock_vs, parts):
    profile = sv.Profile([sv.Layer(30 / parts, 200, 1800, 0.05)] * parts, sv.Bedrock(rock_vs, 2200, 0.01))
    soil_vs = 200 * np.sqrt(MODULI[modulus](0.05))
    alpha = 1800 / (2200 * rock_vs) * soil_vs / np.sqrt(MODULI[modulus](0.01))
    k = 2 * np.pi * FREQUENCIES / soil_vs
    outcrop = 1 / (np.cos(30 * k) + 1j * alpha * np.sin(30 * k))
    for input_at, expected in {
        "outcrop": outcrop,
        "incident": 2 * outcrop,
        "within": 1 / np.cos(30 * k),
    }.items():
        found = sv.transfer_function(profile, FREQUENCIES, input_at, complex_modulus=modulus)
        np.testing.assert_allclose(found, expected, rtol=1e-9)
    at_depth = sv.transfer_function(profile, FREQUENCIES, depth=11, complex_modulus=modulus)
    np.testing.assert_allclose(at_depth, outcrop * np.cos(11 * k), rtol=1e-9)


def test_the_undamped_peak_is_the_impedance_ratio():
    profile = sv.Profile([sv.Layer(30, 200, 1800, 0)], sv.Bedrock(800, 1800, 0))
    assert abs(sv.transfer_function(profile, 200 / 120)) == pytest.approx(4)


@given(profiles, st.sampled_from([FREQUENCIES, np.geomspace(0.1, 25, 40)]))
def test_any_profile_matches_the_plain_recursion(profile, frequencies):
    up, _, _ = reference_waves(profile, frequencies)
    np.testing.assert_allclose(sv.transfer_function(profile, frequencies), 1 / up[-1], rtol=1e-8)


@given(profiles)
def test_cutting_layers_changes_nothing(profile):
    whole, cut = (sv.transfer_function(site, FREQUENCIES) for site in (profile, profile.subdivided(3)))
    np.testing.assert_allclose(cut, whole, rtol=1e-8)


def test_strain_matches_the_plain_recursion(shaking):
    profile = sv.Profile([sv.Layer(8, 150, 1700), sv.Layer(20, 320, 1900, 0.03)], sv.Bedrock(900, 2300))
    frequencies = np.fft.rfftfreq(8192, shaking.dt)[1:]
    up, down, k = reference_waves(profile, frequencies)
    phase = np.exp(1j * k[:-1] * profile.thickness[:, None] / 2)
    displacement = -9.80665 * np.fft.rfft(shaking.accel, 8192)[1:] / (2 * np.pi * frequencies) ** 2
    spectra = 1j * k[:-1] * (up[:-1] * phase - down[:-1] / phase) / (2 * up[-1]) * displacement
    expected = np.abs(np.fft.irfft(np.pad(spectra, ((0, 0), (1, 0))))).max(axis=1)
    np.testing.assert_allclose(sv.linear(profile, shaking).peak_strain, expected, rtol=1e-4)


def test_a_very_deep_lossy_column_stays_finite():
    profile = sv.Profile([sv.Layer(10, 100, 1700, 0.25)] * 100, sv.Bedrock(800, 2200))
    amplification = abs(sv.transfer_function(profile, np.linspace(0, 250, 501)))
    assert np.isfinite(amplification).all()
    assert amplification[0] == pytest.approx(1)
    assert amplification[-1] < 1e-100


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"frequencies": [1, -2]}, "entry 1"),
        ({"frequencies": 1, "input_at": "outcorp"}, "Did you mean 'outcrop'"),
        ({"frequencies": 1, "depth": 31}, "below the top of the rock"),
        ({"frequencies": 1, "complex_modulus": "voigt"}, "kelvin-voigt"),
    ],
)
def test_bad_arguments_are_named(site_a, arguments, cause):
    with pytest.raises(sv.InputError, match=cause):
        sv.transfer_function(site_a, **arguments)
