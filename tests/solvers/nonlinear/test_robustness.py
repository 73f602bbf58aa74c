"""Hard profiles, odd records, warnings and refusals."""

import pickle
import re
import sys
import threading
import time
from dataclasses import replace

import numpy as np
import pytest

import siteviz as sv
from siteviz.errors import collect_warnings
from siteviz.site.soil import curve_names
from siteviz.solvers.nonlinear import simulation
from siteviz.solvers.nonlinear.grid import Grid
from siteviz.solvers.nonlinear.misfit import departures
from siteviz.studies import stations

pytestmark = pytest.mark.slow

ROCK = sv.Bedrock(800, 2200)
SAND = sv.Profile([sv.Layer(8, 160, 1700, soil="fill"), sv.Layer(22, 260, 1900, soil="sand")], ROCK)
DAMPING_MODELS = ["nondispersive", "memory", "rayleigh"]


@pytest.fixture(scope="module")
def burst(shaking):
    """Four seconds cut from the strongest shaking."""
    return sv.Motion(shaking.accel[150:550], shaking.dt)


def test_every_station_stays_finite_at_1_5_g(burst):
    assert len(stations.names()) == 112
    for name in stations.names():
        with collect_warnings():
            result = sv.nonlinear(stations.load(name), burst.scaled_to(1.5))
        assert 0.05 < result.surface.pga < 5, name
        assert 0 < result.peak_strain.max() < 0.2, name


with sv.errors.collect_warnings():  # these numbers are meant, and are no slips of unit
    HEAVILY_DAMPED, ENDLESS = sv.Layer(0.34, 671, 2000, 0.6), sv.Layer(30_000, 0.2, 1800)
HARD_GROUND = {
    "1,000 m at 25% damping": [sv.Layer(1000, 300, 1700, 0.25)],
    "a millimetre seam": [sv.Layer(10, 200, 1800), sv.Layer(1e-3, 3000, 2600), sv.Layer(10, 200, 1800)],
    "a slab on mud": [sv.Layer(0.3, 2500, 2400, 0), sv.Layer(15, 70, 1400, soil="clay")],
    "jumps in damping": [sv.Layer(40, 300, 1800, damping) for damping in (0, 0.4, 0, 0.4)],
    "heavy damping beside softening soil": [
        sv.Layer(49.32, 3072, 2000, 0.25),
        sv.Layer(155, 453, 1400, soil=sv.darendeli(1000)),
        HEAVILY_DAMPED,
        sv.Layer(10.7, 2151, 2000, 0.25),
    ],
    "a weak seam": [
        sv.Layer(5, 300, 1900, soil="sand", friction_angle=40),
        sv.Layer(0.5, 250, 1600, soil="clay", strength=3e3),
        sv.Layer(5, 300, 1900, 0.2),
    ],
    "a skin of soil": [sv.Layer(0.05, 300, 1800, soil="sand")],
}


@pytest.mark.parametrize("damping_model", DAMPING_MODELS)
@pytest.mark.parametrize("name", HARD_GROUND)
def test_hard_ground_stays_stable(burst, name, damping_model):
    with collect_warnings():
        result = sv.nonlinear(
            sv.Profile(HARD_GROUND[name], ROCK), burst.scaled_to(1), damping_model=damping_model
        )
    assert 0 < result.surface.pga < 4


def test_a_thin_seam_neither_shortens_the_step_nor_changes_the_answer(shaking):
    layers = HARD_GROUND["a millimetre seam"]
    with_seam, without = (sv.nonlinear(sv.Profile(each, ROCK), shaking) for each in (layers, layers[::2]))
    assert with_seam.time_step == without.time_step
    assert with_seam.surface.accel == pytest.approx(without.surface.accel, abs=0.005 * without.surface.pga)


@pytest.mark.parametrize("cut", [slice(0, 400), slice(500, None), slice(1001), slice(1024), slice(300, 302)])
@pytest.mark.filterwarnings(
    "ignore::siteviz.SitevizWarning"
)  # of strong shaking, and of a record of two samples
def test_trimmed_records_give_the_linear_answer(site_a, shaking, cut):
    motion = sv.Motion(shaking.accel[cut], shaking.dt)
    assert sv.nonlinear(site_a, motion).surface.pga == pytest.approx(
        sv.linear(site_a, motion).surface.pga, rel=0.06
    )
    assert sv.nonlinear(SAND, motion.scaled_to(0.5)).surface.pga < 1


@pytest.mark.parametrize("dt", [0.001, 0.0137, 0.05])
@pytest.mark.filterwarnings("ignore::siteviz.SitevizWarning")  # that 0.05 s is coarse
def test_any_sampling_rate_gives_the_linear_answer(site_a, dt):
    time = np.arange(0, 6, dt)
    pulse = sv.Motion(0.1 * np.sin(4 * np.pi * time) * np.exp(-((time - 2) ** 2) * 3), dt)
    surface, expected = sv.nonlinear(site_a, pulse).surface, sv.linear(site_a, pulse).surface
    assert surface.dt == dt
    assert surface.accel[: time.size] == pytest.approx(expected.accel[: time.size], abs=0.03 * expected.pga)


def test_ringing_runs_on_past_the_end_and_does_not_wrap_around(burst):
    profile = sv.Profile([sv.Layer(60, 200, 1800, 0.005)], sv.Bedrock(3000, 2600))
    motion = sv.Motion(np.append(np.zeros(200), burst.accel), burst.dt)
    surface = sv.nonlinear(profile, motion).surface
    assert surface.duration > motion.duration + 3
    assert np.abs(surface.accel[:180]).max() < 0.002 * surface.pga


def test_the_peak_strain_is_the_peak_of_the_history_at_mid_layer(shaking):
    profile = stations.load("CE.11023")
    result = sv.nonlinear(profile, shaking.scaled_to(0.5))
    peaks = [np.abs(result.strain_at(depth)).max() for depth in profile.mid_depths]
    assert result.peak_strain == pytest.approx(peaks, rel=1e-6)


def test_histories_do_not_depend_on_how_many_are_kept(burst, monkeypatch):
    depths = [29.9, 0, 13.1, 8, 30]
    whole = sv.nonlinear(SAND, burst)
    expected = [(whole.stress_at(depth), whole.motion_at(depth).accel) for depth in depths]
    monkeypatch.setattr(simulation, "MAX_RECORDED_VALUES", 1)
    monkeypatch.setattr(simulation, "CELL_STEPS_PER_REPORT", 5000)
    pieces = sv.nonlinear(SAND, burst)
    for depth, (stress, accel) in zip(depths, expected, strict=True):
        assert pieces.stress_at(depth) == pytest.approx(stress, abs=1e-4 * np.abs(stress).max())
        assert pieces.motion_at(depth).accel == pytest.approx(accel, abs=1e-4 * whole.surface.pga)


def test_the_result_is_labelled_read_only_and_can_travel(burst):
    result = sv.nonlinear(SAND, replace(burst, name="Stand-in", synthetic=True))
    assert (result.method, result.converged, result.iterations, result.warnings) == ("nonlinear", True, 1, ())
    assert (result.surface.name, result.surface.synthetic) == ("Surface, from Stand-in", True)
    assert np.array_equal(result.motion_at(0).accel, result.surface.accel)
    assert not result.stress_at(0).any()
    assert not any(
        each.flags.writeable for each in (result.peak_strain, result.strain_at(3), result.node_depths)
    )
    assert np.array_equal(pickle.loads(pickle.dumps(result)).strain_at(3), result.strain_at(3))


def test_reversing_the_input_reverses_the_response(burst):
    forward, backward = (sv.nonlinear(SAND, burst.scaled_by(factor)).surface for factor in (4, -4))
    assert backward.accel == pytest.approx(-forward.accel, abs=1e-9)


def test_no_shaking_gives_no_response():
    result = sv.nonlinear(SAND, sv.Motion(np.zeros(100), 0.01))
    assert result.surface.pga == result.peak_strain.max() == 0


def test_progress_rises_to_one_and_can_stop_the_run(shaking):
    seen = []
    sv.nonlinear(SAND, shaking, max_frequency=90, progress=seen.append)
    assert len(seen) > 3
    assert seen == sorted(seen)
    assert (seen[0], seen[-1]) == (0, 1)

    def cancel(fraction):
        if fraction > 0:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        sv.nonlinear(SAND, shaking, max_frequency=90, progress=cancel)


def test_other_threads_run_while_it_steps(shaking, monkeypatch):
    advance, stepping, finished, seen = simulation.advance, False, False, False

    def watched(*arguments):
        nonlocal stepping
        stepping = True
        advance(*arguments)
        stepping = False

    def watch():
        nonlocal seen
        while not finished:
            seen |= stepping
            time.sleep(0.0001)

    sv.nonlinear(SAND, shaking)  # compiling would let other threads run
    monkeypatch.setattr(simulation, "advance", watched)
    watcher, usual_interval = threading.Thread(target=watch), sys.getswitchinterval()
    sys.setswitchinterval(1000)  # so that the watcher runs only if the loop itself lets go of the lock
    try:
        watcher.start()
        for _ in range(200):  # a busy machine may not give the watcher a turn in the first run
            if not seen:
                sv.nonlinear(SAND, shaking)
    finally:
        finished = True
        sys.setswitchinterval(usual_interval)
        watcher.join()
    assert seen


@pytest.mark.parametrize(
    ("layer", "pga", "options", "message"),
    [
        (
            sv.Layer(30, 60, 1500, soil=sv.darendeli(2e4), name="mud"),
            30,
            {},
            r"Strain reaches .* layer 1 \(mud",
        ),
        (
            sv.Layer(
                30, 200, 1800, soil=sv.SoilCurves([1e-6, 1e-4, 2e-4, 1e-2], [1, 1, 0.3, 0.3], [0.02] * 4)
            ),
            0.3,
            {},
            "layer 1 .* falls as strain grows.* held at the peak",
        ),
        (
            sv.Layer(
                30, 200, 1800, soil=sv.SoilCurves([1e-6, 1e-4, 2e-4, 0.1], [1, 0.5, 1, 0.9], [0.02] * 4)
            ),
            0.3,
            {},
            "layer 1 .* rises more steeply than it starts",
        ),
        (
            sv.Layer(
                30, 200, 1800, soil=sv.SoilCurves([1e-6, 1e-5, 1e-4], [1, 0.95, 0.7], [0.01, 0.02, 0.05])
            ),
            0.3,
            {},
            "layer 1 .* end at 0.01% strain.* along the trend",
        ),
        (sv.Layer(30, 100, 1800, soil="fill"), 3, {}, "layer 1 .* is level beyond 1% strain"),
        (
            sv.Layer(30, 200, 1800, soil=sv.SoilCurves([1e-6, 1e-3], [1, 1], [0.01, 0.15])),
            0.3,
            {},
            "miss the damping curve of layer 1",
        ),
        (sv.Layer(10, 200, 1800, 0), 0.1, {"input_at": "within"}, "still ringing"),
        (sv.Layer(2, 500, 1800), 0.1, {"max_frequency": 5}, "above 7.5 Hz .* Raise max_frequency"),
    ],
)
def test_doubtful_results_say_so(burst, layer, pga, options, message):
    motion = burst.scaled_by(pga / burst.pga)
    with pytest.warns(sv.SitevizWarning) as caught:
        result = sv.nonlinear(sv.Profile([layer], ROCK), motion, **options)
    assert result.warnings == tuple(str(warning.message) for warning in caught)
    assert any(re.search(message, each) for each in result.warnings)


def test_no_named_curve_draws_a_word_about_its_loops_up_to_a_third_of_a_percent_strain():
    for name in curve_names():
        grid = Grid.of(sv.Profile([sv.Layer(15, 180, 1800, soil=name)], ROCK), 30, 0.3)
        assert not list(departures(grid, "non-masing", np.full(grid.layer.size, 0.0033))), name


def test_the_largest_strain_is_found_at_the_foot_of_a_thick_layer(burst):
    layers = [sv.Layer(2, 200, 1800), sv.Layer(30, 180, 1800, soil=sv.darendeli(1e5, 15))]
    with pytest.warns(sv.SitevizWarning) as caught:
        result = sv.nonlinear(sv.Profile(layers, ROCK), burst.scaled_to(2))
    centres = (result.node_depths[1:] + result.node_depths[:-1]) / 2
    peaks = np.abs(result.wave_field(centres).strain).max(axis=0)
    assert result.layer_max_strain == pytest.approx([peaks[centres < 2].max(), peaks[centres > 2].max()])
    assert result.peak_strain[1] < 0.01 < result.max_strain
    assert any("Strain reaches" in str(warning.message) for warning in caught)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"profile": [SAND]}, "profile must be a Profile"),
        ({"motion": np.zeros(9)}, "motion must be a Motion"),
        ({"input_at": "outcrp"}, "Did you mean 'outcrop'"),
        ({"rule": "iwan"}, "non-masing, masing"),
        ({"damping_model": "Rayleigh"}, "Did you mean 'rayleigh'"),
        ({"max_frequency": 0}, "max_frequency must be between"),
        ({"max_frequency": np.nan}, "max_frequency must be a finite number"),
        ({"rayleigh_frequencies": (1, 5)}, "no effect unless"),
        ({"rayleigh_frequencies": (1, -5), "damping_model": "rayleigh"}, "two frequencies above zero"),
        ({"rayleigh_frequencies": 3, "damping_model": "rayleigh"}, "two frequencies above zero"),
        ({"motion": sv.Motion([0, 1e305, -1e305, 0], 0.01)}, "Check the units"),
    ],
)
def test_bad_input_is_named(burst, change, message):
    with pytest.raises(sv.InputError, match=message):
        sv.nonlinear(**{"profile": SAND, "motion": burst} | change)


@pytest.mark.parametrize(("depth", "message"), [(-1, "at least 0"), (31, "below the top of the rock, 30 m")])
def test_a_depth_outside_the_soil_is_refused(burst, depth, message):
    with pytest.raises(sv.InputError, match=message):
        sv.nonlinear(SAND, burst).strain_at(depth)


@pytest.mark.filterwarnings("ignore:The time step dt of 10 s")
@pytest.mark.parametrize(
    ("layer", "samples", "dt", "max_frequency", "message"),
    [
        (ENDLESS, 100, 0.01, 30, "cells; the limit is 20,000"),
        (sv.Layer(1000, 200, 1800), 100_000, 0.01, 250, "time steps on 12,500 cells"),
        (sv.Layer(30, 200, 1800), 4000, 10, 30, "time steps"),  # a step in milliseconds, read as seconds
        (sv.Layer(30, 200, 1800), 4000, 1e-12, 30, "time steps"),
    ],
)
def test_too_much_work_is_refused_before_the_first_step(layer, samples, dt, max_frequency, message):
    seen, motion = [], sv.Motion(np.full(samples, 0.1), dt)
    with pytest.raises(sv.InputError, match=message):
        sv.nonlinear(sv.Profile([layer], ROCK), motion, max_frequency=max_frequency, progress=seen.append)
    assert seen == []
