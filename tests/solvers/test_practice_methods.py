"""Random vibration, frequency dependence, deconvolution and peaks by depth.

The expected values were computed with pystrata (commit 461b3ca) and pyrvt 0.8.1.
"""

import dataclasses
import inspect
import pickle
from dataclasses import replace

import numpy as np
import pytest

import siteviz as sv
from siteviz.errors import collect_warnings
from siteviz.motion.stochastic import simulate
from siteviz.solvers.strain_spectrum import strain_shape

SITE = sv.Profile([sv.Layer(3, 200, 1800, 0.05, sv.darendeli(101325, 15))] * 10, sv.Bedrock(800, 2200, 0.01))
LINEAR = {"complex_modulus": "kelvin-voigt"}
TIGHT = {**LINEAR, "tolerance": 1e-4, "max_iterations": 100}
PERIODS = [0, 0.1, 0.2, 0.5, 1, 2]


def random_motion(count=2048, **settings):
    f = np.geomspace(0.05, 100, count)
    return sv.RandomMotion(f, 0.04 * f**2 / (0.09 + f**2) * np.exp(-0.04 * np.pi * f), 8, **settings)


def psa(motion):
    return sv.response_spectrum(motion, PERIODS).psa


def eurocode(periods):
    """Type 1 on ground A, at 0.2 g."""
    return 0.2 * np.minimum.reduce([1 + 10 * periods, 2.5 + 0 * periods, 1 / periods, 2 / periods**2])


@pytest.mark.parametrize(
    ("peak_factor", "expected"),
    [
        ("boore-joyner", [0.1176, 0.2584, 0.2898, 0.2178, 0.1362, 0.0641]),
        ("vanmarcke", [0.1166, 0.2531, 0.2763, 0.2063, 0.1343, 0.0717]),
    ],
)
def test_a_random_motions_spectrum(peak_factor, expected):
    motion = pickle.loads(pickle.dumps(random_motion(peak_factor=peak_factor)))
    np.testing.assert_allclose(psa(motion), expected, rtol=0.001)
    assert motion.scaled_to(0.3).pga == pytest.approx(0.3)


def test_davenports_factor_and_the_arias_intensity_follow_from_the_moments():
    m0, m2, motion = 0.01088, 15.836, random_motion(peak_factor="davenport")
    u = np.sqrt(2 * np.log(8 / np.pi * np.sqrt(m2 / m0)))
    assert motion.pga == pytest.approx((u + 0.5772 / u) * np.sqrt(m0 / 8), rel=0.001)
    assert motion.arias_intensity == pytest.approx(np.pi * 9.80665 / 2 * m0, rel=0.001)


@pytest.mark.parametrize(
    ("solver", "settings", "expected", "strain"),
    [
        (sv.linear, LINEAR, [0.1889, 0.3057, 0.5512, 0.5315, 0.2251, 0.0730], None),
        (sv.equivalent_linear, TIGHT, [0.1362, 0.1867, 0.2437, 0.2245, 0.3843, 0.0854], 0.1438),
        (
            sv.equivalent_linear,
            {**TIGHT, "frequency_dependent": True},
            [0.1943, 0.3658, 0.5313, 0.2311, 0.3858, 0.0854],
            0.1411,
        ),
    ],
)
@pytest.mark.filterwarnings("ignore:.*the default damping")
def test_a_random_motion_through_a_site(solver, settings, expected, strain):
    result = solver(SITE, random_motion(), **settings)
    np.testing.assert_allclose(psa(result.surface), expected, rtol=0.002)
    assert strain is None or 100 * result.peak_strain.max() == pytest.approx(strain, rel=0.002)
    assert "synthetic" in result._repr_html_()


@pytest.mark.filterwarnings("ignore:.*the default damping")
def test_a_coarse_fourier_spectrum_misses_no_resonance():
    fine, coarse = random_motion(), random_motion(40)
    np.testing.assert_allclose(psa(coarse), psa(fine), rtol=0.01)
    np.testing.assert_allclose(*(psa(sv.linear(SITE, each).surface) for each in (coarse, fine)), rtol=0.01)


def test_a_random_motion_is_doubted_if_too_narrow_or_on_an_undamped_site(site_a):
    with pytest.warns(sv.SitevizWarning, match="nothing outside 0.05 to 3 Hz"):
        sv.linear(site_a, sv.RandomMotion([0.05, 3], [0.01, 0.01], 8))
    undamped = replace(site_a, layers=[sv.Layer(30, 200, 1800, 0)])
    with pytest.warns(sv.SitevizWarning, match="too sharp"):
        sv.linear(undamped, random_motion().scaled_to(0.001), "within")


def test_a_point_source_gives_the_mean_of_its_simulations():
    motion, records = (
        sv.RandomMotion.from_source(6, 40e3),
        [simulate(6, 40e3, seed=seed) for seed in range(30)],
    )
    np.testing.assert_allclose(psa(motion), np.mean([psa(each) for each in records], axis=0), rtol=0.15)
    assert motion.pgv == pytest.approx(np.mean([each.pgv for each in records]), rel=0.15)


def test_a_target_spectrum_is_met():
    periods = np.geomspace(0.02, 5, 60)
    motion = sv.RandomMotion.from_spectrum(periods, eurocode(periods), 8)
    np.testing.assert_allclose(sv.response_spectrum(motion, periods).psa, eurocode(periods), rtol=0.002)
    amplitude = np.interp([0.5, 1, 2, 5, 10], *motion.fourier_spectrum())
    np.testing.assert_allclose(amplitude, [0.0446, 0.0472, 0.0566, 0.0363, 0.0167], rtol=0.02)


@pytest.mark.parametrize(
    ("ask", "cause"),
    [
        (lambda motion: motion.accel, "no time history"),
        (lambda motion: motion.velocity, "no time history"),
        (lambda motion: sv.nonlinear(SITE, motion), "no time history"),
        (lambda motion: sv.oscillator_response(motion, 1), "no time history"),
        (lambda motion: sv.linear(SITE, motion).strain_at(3), "no time history"),
        (lambda motion: sv.linear(SITE, motion).wave_field(), "no time history"),
        (lambda motion: sv.linear(SITE, motion, fft_length=4096), "fft_length"),
        (lambda motion: sv.response_spectrum(motion, 1, 0), "damping"),
        (lambda _: sv.RandomMotion([2, 1], [1, 1], 8), "must increase"),
        (lambda _: sv.RandomMotion([1, 2], [1, -1], 8), "amplitude"),
        (lambda _: sv.RandomMotion([1, 2], [1, 1, 1], 8), "2 frequencies but 3"),
        (lambda _: sv.RandomMotion([1, 2], [1, 1], 0), "duration"),
        (lambda _: sv.RandomMotion.from_spectrum([0.1, 0.5, 2], [0.01, 1, 0.2], 8), "No motion of 8 s"),
        (lambda _: sv.RandomMotion.from_spectrum([0.1, 0.5], [0, 1], 8), "greater than zero"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*the default damping")
def test_what_a_random_motion_refuses(ask, cause):
    with pytest.raises(sv.InputError, match=cause):
        ask(random_motion())


@pytest.mark.usefixtures("real_recordings")
def test_frequency_dependence_under_a_recording():
    motion = sv.load_recording("yerba_buena_090").scaled_to(0.2)
    with pytest.warns(sv.SitevizWarning, match="curves imply"):
        result = sv.equivalent_linear(SITE, motion, frequency_dependent=True, **TIGHT)
    np.testing.assert_allclose(
        psa(result.surface), [0.3441, 0.3671, 0.4601, 0.5205, 0.3588, 0.3375], rtol=0.003
    )
    assert result.peak_strain[-1] == pytest.approx(0.00774, rel=0.003)
    assert result.peak_strain[-1] == pytest.approx(abs(result.strain_at(28.5)).max(), rel=1e-5)
    with pytest.raises(sv.InputError, match="frequency-dependent"):
        _ = result.compatible_profile


def test_a_steep_tail_leaves_the_strain_on_the_frequencies_that_carry_it():
    f = np.linspace(0, 25, 500)
    shape = strain_shape(f, np.exp(-((f / 5) ** 2))[None])[0]
    assert shape[0] == pytest.approx(1)
    assert np.all(np.diff(shape) <= 0)


def test_frequency_dependence_changes_nothing_without_curves_or_shaking(site_a, shaking):
    result = sv.equivalent_linear(site_a, shaking, frequency_dependent=True)
    assert result.surface.pga == pytest.approx(sv.linear(site_a, shaking).surface.pga)
    assert sv.equivalent_linear(SITE, shaking.scaled_by(0), frequency_dependent=True).surface.pga == 0


@pytest.mark.usefixtures("real_recordings")
@pytest.mark.parametrize(
    ("solver", "scale", "cutoff", "outcrop", "within", "doubted"),
    [
        (sv.linear, 1, 25, 0.1252, 0.1297, False),
        (sv.equivalent_linear, 0.5, 25, 0.0701, 0.0691, False),
        (sv.equivalent_linear, 1, None, 0.2474, 0.2369, True),
        (sv.equivalent_linear, 1, 25, 0.4973, 0.4598, True),
        (sv.equivalent_linear, 1, 50, 1.4405, 1.3371, True),
    ],
)
def test_deconvolution_and_its_guards(solver, scale, cutoff, outcrop, within, doubted):
    motion = sv.load_recording("treasure_island_090").scaled_by(scale)
    with collect_warnings():
        settings = LINEAR if solver is sv.linear else TIGHT
        result = solver(SITE, motion, "surface", cutoff=cutoff, fft_length=16384, **settings)
    assert result.converged
    assert (result.outcrop.pga, result.motion_at(30).pga) == pytest.approx((outcrop, within), rel=0.005)
    assert (result.gain > 10) == doubted
    for words in ("multiplies it by", "the filter decides"):
        assert (words in " ".join(result.warnings)) == doubted


def test_a_record_too_strong_for_its_column_is_stopped(shaking):
    with pytest.warns(sv.SitevizWarning) as issued:
        result = sv.equivalent_linear(SITE, shaking.scaled_to(1.5), "surface")
    assert not result.converged
    assert "stopped when strain passed 5%" in str(issued[0].message)


@pytest.mark.parametrize("kind", ["record", "random"])
@pytest.mark.parametrize(
    ("input_at", "depth"), [("surface", None), ("within", 13), ("outcrop", 12), ("within", 30)]
)
def test_a_motion_sent_up_comes_back_down(shaking, kind, input_at, depth):
    rock = (shaking if kind == "record" else random_motion()).low_passed(12).scaled_to(0.05)
    with collect_warnings():
        up = sv.equivalent_linear(SITE, rock, **TIGHT)
    sensor = up.motion_at(depth, input_at) if depth else up.surface
    with collect_warnings():
        down = sv.equivalent_linear(SITE, sensor, input_at, input_depth=depth, **TIGHT)
    np.testing.assert_allclose(psa(down.outcrop), psa(rock), rtol=0.01)
    np.testing.assert_allclose(down.peak_strain, up.peak_strain, rtol=0.01)


@pytest.mark.parametrize(
    ("solver", "settings", "cause"),
    [
        (sv.nonlinear, {"input_at": "surface"}, "Only linear and equivalent_linear"),
        (sv.linear, {"cutoff": 15}, "cutoff is for deconvolution"),
        (sv.linear, {"input_at": "surface", "cutoff": 0}, "cutoff"),
        (sv.linear, {"input_at": "surface", "input_depth": 5}, "below the surface"),
        (sv.linear, {"input_at": "within", "input_depth": 31}, "below the top of the rock"),
    ],
)
def test_bad_deconvolutions_are_refused(shaking, solver, settings, cause):
    with pytest.raises(sv.InputError, match=cause):
        solver(SITE, shaking, **settings)


@pytest.mark.parametrize("solver", [sv.linear, sv.equivalent_linear, sv.nonlinear])
def test_peaks_by_depth_of_a_layer_shaken_slowly(solver):
    """It moves as a block: τ = ρ·a·z, and the displacement is a·(H² - z²)/(2·Vs²)."""
    time, depths = np.arange(1000) * 0.02, np.array([0, 1, 4, 10])
    slow = sv.Motion(0.1 * np.cos(np.pi * (time - 10) / 2) * np.sin(np.pi * time / 20) ** 2, 0.02)
    profile = sv.Profile([sv.Layer(10, 300, 2000, 0.005)], sv.Bedrock(2000, 2400), water_table=0)
    peaks = solver(profile, slow).peak_profile(depths)
    np.testing.assert_allclose(peaks.acceleration, 0.1, rtol=0.01)
    np.testing.assert_allclose(
        peaks.relative_displacement, 0.980665 * (100 - depths**2) / 18e4, rtol=0.02, atol=1e-9
    )
    np.testing.assert_allclose(peaks.cyclic_stress_ratio, 0.65 * 0.1 * 2, rtol=0.01)


def test_peaks_by_depth_under_a_random_motion():
    result = sv.equivalent_linear(SITE, random_motion(), **TIGHT)
    peaks = result.peak_profile([0, 28.5])
    assert (peaks.acceleration[0], peaks.strain[1]) == pytest.approx((0.1362, 0.001438), rel=0.002)
    with pytest.warns(sv.SitevizWarning, match="no water table"):
        _ = peaks.cyclic_stress_ratio


def test_a_random_motion_has_only_its_own_fields_and_is_still_taken_for_a_motion():
    random = sv.RandomMotion.from_source(6, 3e4)
    assert list(dataclasses.asdict(random)) == ["frequencies", "amplitude", "duration", "name", "peak_factor"]
    assert not hasattr(random, "accel")
    assert dict(inspect.getmembers(random))["synthetic"]
    assert isinstance(random, sv.Motion)
    assert random.scaled_to(0.2).pga == pytest.approx(0.2)
    for use in (lambda: random.velocity, random.significant_duration, random.baseline_corrected):
        with pytest.raises(sv.InputError, match="no time history"):
            use()
