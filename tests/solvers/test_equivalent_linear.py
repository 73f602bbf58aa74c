"""Against SHAKE91, pystrata, and the soil curves themselves."""

import re
from dataclasses import replace

import numpy as np
import pytest

import siteviz as sv
from siteviz.studies import yokel
from tests.peers import pystrata_run
from tests.references import shake91_example

SOFT = sv.Profile([sv.Layer(5, 110, 1700, soil="clay", name="Mud")] * 4, sv.Bedrock(800, 2200))


def test_the_shake91_example(records):
    result, strain, stress, depths, peaks = shake91_example(records)
    assert result.surface.pga == pytest.approx(0.19040, rel=0.003)
    np.testing.assert_allclose(100 * result.peak_strain, strain, rtol=0.003)
    np.testing.assert_allclose([result.motion_at(depth).pga for depth in depths], peaks, rtol=0.003)
    ours = result.peak_strain * result.modulus_ratio * [layer.gmax for layer in result.profile.layers]
    np.testing.assert_allclose(ours / 47.880, stress, rtol=0.003)


@pytest.mark.filterwarnings("ignore::siteviz.SitevizWarning")
@pytest.mark.parametrize(("case", "pga"), [("oakland", 0.2), (3, 0.3), ("apeel_2", 0.2)])
def test_what_shake91s_example_checks_against_pystrata_with_no_recording(shaking, case, pga):
    """The same quantities, settings and tolerance as above, on a synthetic motion.

    pystrata lacks SHAKE91's modulus G(1 - 2ξ² + 2iξ√(1 - ξ²)). It is given curves for which its own,
    G(1 + 2iξ), comes to the same.
    """
    pytest.importorskip("pystrata")
    profile, motion = yokel.profile(case), shaking.scaled_to(pga)
    strains = np.geomspace(1e-7, 0.1, 2000)

    def in_their_terms(part):
        soil = getattr(part, "soil", None)
        damping = soil.damping_at(strains) if soil else part.damping
        real = 1 - 2 * damping**2
        their_damping = damping * np.sqrt(1 - damping**2) / real
        if not soil:
            return replace(part, vs=part.vs * np.sqrt(real), damping=their_damping)
        return replace(
            part, soil=sv.SoilCurves(strains, soil.modulus_ratio_at(strains) * real, their_damping)
        )

    converted = sv.Profile(list(map(in_their_terms, profile.layers)), in_their_terms(profile.bedrock))
    run = pystrata_run(converted, motion, 8192, strain_ratio=0.5, tolerance=1e-4, max_iterations=100)
    accel, strain = run()
    peaks, modulus = run.by_layer()

    result = sv.equivalent_linear(profile, motion, strain_ratio=0.5, tolerance=1e-5, max_iterations=100)

    assert result.modulus_ratio.min() < 0.6
    assert result.surface.pga == pytest.approx(np.abs(accel).max(), rel=0.003)
    np.testing.assert_allclose(result.peak_strain, strain, rtol=0.003)
    np.testing.assert_allclose([result.motion_at(z).pga for z in profile.boundaries[:-1]], peaks, rtol=0.003)
    ours = result.peak_strain * result.modulus_ratio * [layer.gmax for layer in profile.layers]
    np.testing.assert_allclose(ours, strain * modulus, rtol=0.003)


@pytest.mark.usefixtures("real_recordings")
@pytest.mark.parametrize(
    ("case", "name", "input_at"),
    [
        ("oakland", "yerba_buena_090", "outcrop"),
        ("apeel_2", "rincon_hill_090", "outcrop"),
        (3, "santa_cruz_000", "outcrop"),
        (7, "diamond_heights_000", "within"),
        ("S42", "gilroy_1_090", "outcrop"),
    ],
)
def test_agreement_with_pystrata(case, name, input_at):
    pytest.importorskip("pystrata")
    profile, motion = yokel.profile(case), sv.load_recording(name)
    accel, strain = pystrata_run(profile, motion, 16384, input_at, tolerance=1e-4, max_iterations=60)()
    periods = np.geomspace(0.01, 5, 30)
    theirs = sv.response_spectrum(sv.Motion(accel, motion.dt), periods).psa
    for quick_start in (False, True):
        options = {"complex_modulus": "kelvin-voigt", "quick_start": quick_start}
        ours = sv.equivalent_linear(profile, motion, input_at, 0.65, 1e-4, 60, **options)
        np.testing.assert_allclose(sv.response_spectrum(ours.surface, periods).psa, theirs, rtol=0.003)
        np.testing.assert_allclose(ours.peak_strain, strain, rtol=0.003)


@pytest.mark.filterwarnings("ignore::siteviz.SitevizWarning")
@pytest.mark.parametrize("passes", [1, 2, 30])
def test_a_quick_start_ends_on_the_whole_record(passes):
    """The layer resonates at 33 Hz, which the early passes leave out."""
    stiff = sv.Profile([sv.Layer(1, 400, 1900, soil="sand")] * 3, sv.Bedrock(2000, 2400))
    hum = sv.Motion(0.2 * np.sin(2 * np.pi * 33 * np.arange(1000) * 0.002) * np.hanning(1000), 0.002)
    quick = sv.equivalent_linear(stiff, hum, max_iterations=passes, quick_start=True)
    assert quick.peak_strain == pytest.approx(sv.linear(quick.compatible_profile, hum).peak_strain, rel=1e-3)
    assert quick.converged == (passes == 30)
    assert quick.iterations <= passes


@pytest.mark.parametrize("frequency_dependent", [False, True])
def test_a_quick_start_follows_the_usual_passes(shaking, frequency_dependent):
    usual, quick = (
        sv.equivalent_linear(SOFT, shaking, frequency_dependent=frequency_dependent, quick_start=quick_start)
        for quick_start in (False, True)
    )
    assert 0 < np.abs(quick.history[0].peak_strain / usual.history[0].peak_strain - 1).max() < 0.02
    assert quick.surface.pga == pytest.approx(usual.surface.pga, rel=0.01)


def test_final_properties_lie_on_the_curves_at_the_reported_strain(shaking):
    result, clay = sv.equivalent_linear(SOFT, shaking), sv.soil_curves("clay")
    assert result.converged
    assert result.iterations == len(result.history) > 2
    np.testing.assert_allclose(result.effective_strain, 0.65 * result.peak_strain)
    np.testing.assert_allclose(result.modulus_ratio, clay.modulus_ratio_at(result.effective_strain))
    np.testing.assert_allclose(
        result.history[-1].damping, clay.damping_at(result.effective_strain), rtol=0.011
    )
    peaks = [abs(result.strain_at(depth)).max() for depth in SOFT.mid_depths]
    np.testing.assert_allclose(result.peak_strain, peaks, rtol=1e-5)


def test_the_last_pass_is_a_linear_run_of_the_compatible_profile(shaking):
    result = sv.equivalent_linear(SOFT, shaking)
    assert sv.linear(result.compatible_profile, shaking).surface.pga == pytest.approx(
        result.surface.pga, rel=1e-3
    )
    assert SOFT.layers[0].vs == 110


def test_layers_without_curves_stay_linear(site_a, shaking):
    result = sv.equivalent_linear(site_a, shaking.scaled_to(1))
    assert result.iterations == 1
    np.testing.assert_array_equal(result.surface.accel, sv.linear(site_a, shaking.scaled_to(1)).surface.accel)


def test_stopping_early_is_reported_with_the_worst_layer(shaking):
    with pytest.warns(sv.SitevizWarning) as issued:
        result = sv.equivalent_linear(SOFT, shaking.scaled_to(1.5), max_iterations=2)
    assert (result.converged, result.iterations) == (False, 2)
    assert "NOT converged" in repr(result)
    assert result.warnings == tuple(str(warning.message) for warning in issued)
    assert re.search(r"did not converge in 2 passes: layer \d \(Mud, \d+ to \d+ m\)", result.warnings[0])
    assert "out of its range" in result.warnings[1]


@pytest.mark.parametrize(
    "setting",
    [
        {"strain_ratio": 0},
        {"strain_ratio": 65},
        {"tolerance": -1},
        {"max_iterations": 0},
        {"input_at": "top"},
    ],
)
def test_bad_settings_are_named(shaking, setting):
    with pytest.raises(sv.InputError, match=next(iter(setting))):
        sv.equivalent_linear(SOFT, shaking, **setting)
