import numpy as np
import pytest

import siteviz as sv
from siteviz.studies.tsang import spac

pytestmark = pytest.mark.slow

BOUNDS = {"sand_vs": (120, 300), "silt_vs": (90, 250), "silt_thickness": (3, 12), "gravel_vs": (350, 900)}


def test_melbourne_is_table_1():
    ground = spac.melbourne()
    assert list(ground.profile.thickness) == [2, 3, 6.5, 95]
    assert [*ground.profile.vs, ground.profile.bedrock.vs] == [190, 190, 140, 600, 1500]
    assert list(ground.vp) == [800, 1600, 1600, 2100, 3100]


def test_melbournes_dispersion_matches_an_independent_calculation():
    velocity = spac.phase_velocity(spac.melbourne(), [20, 4.4, 12, 7.2, 20])
    assert velocity == pytest.approx([166, 460, 163, 184, 166], rel=0.03)


def test_a_poisson_solid_has_rayleighs_velocity_and_the_coherency_of_waves_from_all_sides():
    ground = spac.Ground(sv.Profile([sv.Layer(10, 300, 2000)], sv.Bedrock(300, 2000)), [300 * np.sqrt(3)] * 2)
    frequencies, velocity = np.array([2, 7, 15]), 300 * np.sqrt(2 - 2 / np.sqrt(3))
    assert spac.phase_velocity(ground, frequencies) == pytest.approx(velocity, rel=1e-5)
    directions = np.linspace(0, 2 * np.pi, 360, endpoint=False)
    for row, distance in zip(spac.coherency(ground, frequencies), (20, 34.6), strict=True):
        delays = distance * np.cos(directions) / velocity
        assert row == pytest.approx(np.cos(2 * np.pi * np.outer(frequencies, delays)).mean(axis=1), abs=1e-4)


def test_the_measurement_is_seeded_labelled_and_as_noisy_as_asked():
    ground = spac.melbourne()
    measured = spac.synthetic_measurement(ground, 0.1, seed=1)
    assert "Synthetic" in measured.name
    assert measured.misfit(ground) == pytest.approx(0.1, rel=0.15)
    assert np.array_equal(measured.coherency, spac.synthetic_measurement(ground, 0.1, seed=1).coherency)
    assert not np.array_equal(measured.coherency, spac.synthetic_measurement(ground, 0.1, seed=2).coherency)


def test_the_fit_recovers_ground_that_is_not_the_default():
    truth = {"sand_vs": 230, "silt_vs": 165, "silt_thickness": 9, "gravel_vs": 480}
    measured = spac.synthetic_measurement(spac.melbourne(**truth), noise=0)
    assert spac.fit(spac.melbourne, BOUNDS, measured) == pytest.approx(truth, rel=0.01)


def test_with_noise_the_fit_is_at_least_as_good_as_the_truth():
    measured = spac.synthetic_measurement(spac.melbourne())
    fitted = spac.fit(spac.melbourne, BOUNDS, measured)
    assert measured.misfit(spac.melbourne(**fitted)) <= measured.misfit(spac.melbourne())
    assert list(fitted.values()) == pytest.approx([190, 140, 6.5, 600], rel=0.1)


def test_a_fit_can_be_cancelled():
    def cancel(done):
        if done > 0.01:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        spac.fit(spac.melbourne, BOUNDS, spac.synthetic_measurement(spac.melbourne()), progress=cancel)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: spac.melbourne(sand_vs=750), "Layer 1 has a Vp of 800"),
        (lambda: spac.melbourne(silt_thickness=0), "Coode Island silt.*thickness"),
        (lambda: spac.Ground(spac.melbourne().profile, [800]), "vp needs 5 values"),
        (lambda: spac.phase_velocity(spac.melbourne(), [0, 5]), "frequency must be greater than zero"),
        (lambda: spac.Measurement([1, 2], [20], [[1]]), "each of the 2 frequencies"),
        (lambda: spac.fit(spac.melbourne, {}, spac.Measurement([1], [20], [[1]])), "nothing to fit"),
        (
            lambda: spac.fit(spac.melbourne, {"sand_vs": (3, 2)}, spac.Measurement([1], [20], [[1]])),
            "increase",
        ),
    ],
)
def test_impossible_input_is_refused(call, cause):
    with pytest.raises(sv.InputError, match=cause):
        call()
