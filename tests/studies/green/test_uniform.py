"""Appendix 6a, against closed forms and a lumped-mass eigenvalue solution."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.linalg import eigh_tridiagonal

import siteviz as sv
from siteviz.studies import green, yokel
from siteviz.studies.green import uniform

ROCK = sv.Bedrock(2000, 2000)


def lumped_period(profile):
    fine = profile.subdivided(profile.depth / 1000)
    spring, half = fine.density * fine.vs**2 / fine.thickness, fine.density * fine.thickness / 2
    mass = half + np.append(0, half[:-1])
    diagonal, beside = (
        (spring + np.append(0, spring[:-1])) / mass,
        -spring[:-1] / np.sqrt(mass[1:] * mass[:-1]),
    )
    (lowest,), _ = eigh_tridiagonal(diagonal, beside, select="i", select_range=(0, 0))
    return 2 * np.pi / math.sqrt(lowest)


def test_a_uniform_layer_is_its_own_equivalent(site_a):
    layer = green.equivalent_uniform(site_a.subdivided(7))
    assert (layer.period, layer.vs, layer.density, layer.impedance_ratio) == pytest.approx(
        (0.6, 200, 1800, 4)
    )
    assert layer.steps == pytest.approx([0.12, 0.24, 0.36, 0.48, 0.6])
    assert uniform.exact_period(site_a) == pytest.approx(0.6)


@pytest.mark.parametrize("upper_vs", [5, 150, 3000])
@pytest.mark.filterwarnings("ignore:.*is unusual")
def test_two_layers_are_solved_exactly(upper_vs):
    profile = sv.Profile([sv.Layer(10, upper_vs, 1500), sv.Layer(25, 300, 2100)], ROCK)
    layer = green.equivalent_uniform(profile, use_density=True)
    assert layer.period == pytest.approx(lumped_period(profile), rel=1e-5)
    assert uniform.exact_period(profile) == pytest.approx(layer.period, rel=1e-7)
    assert layer.density == pytest.approx((10 * 1500 + 25 * 2100) / 35)


def test_madera_on_yokels_profiles():
    errors, with_density = {}, {}
    for case in yokel.CASES:
        profile = yokel.profile(case)
        exact = lumped_period(profile)
        assert uniform.exact_period(profile) == pytest.approx(exact, rel=1e-5)
        errors[case] = green.equivalent_uniform(profile).period / exact - 1
        with_density[case] = green.equivalent_uniform(profile, use_density=True).period / exact - 1
    exceptions = {case: round(100 * error) for case, error in errors.items() if abs(error) > 0.1}
    assert len(errors) == 21
    assert exceptions == {"8": 12, "11": 11, "12": 14, "apeel_2": 11}  # as the lesson lists them
    assert [case for case, error in with_density.items() if abs(error) > 0.1] == ["12"]


def test_site_amax_reads_the_spectrum_at_the_sites_period():
    profile = sv.Profile([sv.Layer(50, 200, 2000)], ROCK).subdivided(10)
    estimate = green.site_amax(profile, green.Parabola(0.4, 0.2, 0.3))
    assert (round(estimate.amax, 4), estimate.warnings) == (0.6004, ())
    with pytest.warns(sv.SitevizWarning, match="site period of 4 s"):
        assert green.site_amax(profile.with_depth(200), green.Parabola(0.4, 0.2, 0.3)).warnings
    with pytest.raises(sv.InputError, match="finite impedance ratio"):
        green.site_amax(replace(profile, bedrock=sv.Bedrock(math.inf, 2000)), green.Parabola(0.4, 0.2, 0.3))


def test_velocity_from_blow_count():
    # Seed et al. (1986) in their own units: Gmax = 20,000·N^(1/3)·√σ'm in psf, which the chapter rounds.
    gmax = 20_000 * 15 ** (1 / 3) * math.sqrt(2000) * 47.88
    assert uniform.vs_from_spt(15, 2000 * 47.88, 1900) == pytest.approx([math.sqrt(gmax / 1900)], rel=0.01)
    with pytest.raises(sv.InputError, match="blow_counts"):
        uniform.vs_from_spt([10, 0], 1e5, 1900)
    with pytest.raises(sv.InputError, match="for each layer"):
        uniform.vs_from_spt([10, 20], [1e5] * 3, 1900)
