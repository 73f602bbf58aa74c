"""Each kernel gives what its definition gives, on random ground and random motions."""

import inspect
import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import siteviz as sv
from siteviz.errors import collect_warnings
from siteviz.kernels import compiler, oscillators, strain_table
from siteviz.kernels import waves as fast
from siteviz.motion import spectra
from siteviz.solvers import waves
from siteviz.solvers.column import probed
from tests.strategies import profiles

grids = st.sampled_from([np.arange(700) * 0.05, np.geomspace(0.1, 40, 300), np.array([2.0])])
weights = st.sampled_from(list(waves.WEIGHTS.values()))
seeds = st.integers(0, 1000)


def ground(profile, frequencies, random):
    """A column that may stand on rigid rock, and may have other velocities at each frequency."""
    if random.random() < 0.3:
        profile = replace(profile, bedrock=sv.Bedrock(math.inf, 2200))
    column = waves.column_of(profile, "udaka-lysmer")
    if random.random() < 0.5:
        factors = random.uniform(0.5, 1, (len(column.velocity), frequencies.size))
        column = column._replace(velocity=column.velocity * factors)
    return column, random.standard_normal(frequencies.size) + 1j * random.standard_normal(frequencies.size)


def assert_same(found, expected, rtol):
    np.testing.assert_allclose(found, expected, rtol=rtol, atol=1e-12 * np.abs(expected).max())


@given(profiles, grids, weights, weights, seeds)
def test_motion(profile, frequencies, input_weights, output_weights, seed):
    random = np.random.default_rng(seed)
    column, sines = ground(profile, frequencies, random)
    depths = np.append(random.uniform(0, profile.depth, 3), [0, 0, profile.depth])
    arguments = frequencies, *probed(column, depths, seed % 2 == 0), sines, input_weights, output_weights
    assert_same(fast.motion_sines(*arguments), inspect.unwrap(waves.motion_sines)(*arguments), 1e-8)


@given(profiles, grids, weights, seeds, st.sampled_from([np.complex64, np.complex128]))
def test_strain(profile, frequencies, input_weights, seed, precision):
    random = np.random.default_rng(seed)
    column, sines = ground(profile, frequencies, random)
    arguments = (
        frequencies,
        column,
        random.integers(len(profile.layers), size=4),
        sines,
        input_weights,
        precision,
    )
    found, expected = fast.strain_sines(*arguments), inspect.unwrap(waves.strain_sines)(*arguments)
    assert found.dtype == expected.dtype == precision
    assert_same(found, expected, 1e-6)


def test_the_definition_too_stays_finite_in_a_very_deep_lossy_column():
    column = waves.column_of(
        sv.Profile([sv.Layer(500, 100, 1700, 0.25)] * 2, sv.Bedrock(800, 2200)), "udaka-lysmer"
    )
    up, down = waves.waves(np.linspace(0, 250, 501), *column)
    assert np.isfinite([up, down]).all()
    assert abs(up[0, -1] / up[-1, -1]) < 1e-100


@given(st.integers(2, 400), st.sampled_from([0, 0.005, 0.05, 0.4]), seeds)
def test_oscillators(samples, damping, seed):
    """The record ends loud, so that many of the peaks come after it."""
    random = np.random.default_rng(seed)
    periods = np.exp(random.uniform(np.log(1e-3), np.log(20), 9))
    arguments = spectra._at_rest(random.standard_normal(samples)), 0.01, periods, damping
    assert_same(
        oscillators.peak_responses(*arguments), inspect.unwrap(spectra.peak_responses)(*arguments), 1e-7
    )


@given(st.floats(-1.9, 1.9) | st.floats(0, 1e-4))
def test_a_strains_place_in_the_table(strain):
    below, share = strain_table.locate(strain)
    expected = np.interp(abs(strain), strain_table.TABLE_STRAINS, range(strain_table.TABLE_SIZE))
    assert below + share == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("model", ["nondispersive", "memory", "rayleigh"])
def test_time_stepping_in_plain_python(model, monkeypatch):
    random = np.random.default_rng(len(model))
    sizes = random.uniform([2, 120], [5, 300], (3, 2))
    layers = [
        sv.Layer(*size, 1800, soil=soil) for size, soil in zip(sizes, ["sand", None, "clay"], strict=True)
    ]
    motion = sv.Motion(0.3 * np.convolve(random.standard_normal(50), np.hanning(7), "same"), 0.01)

    def run():
        with collect_warnings():
            site = sv.Profile(layers, sv.Bedrock(600, 2200))
            return sv.nonlinear(site, motion, damping_model=model, max_frequency=12)

    compiled = run()
    monkeypatch.setattr(
        compiler.Kernel, "__call__", lambda self, *given: (self._plain or self.py_func)(*given)
    )
    plain = run()
    assert compiled.max_strain > 1e-3
    np.testing.assert_allclose(compiled.surface.accel, plain.surface.accel, atol=1e-4 * plain.surface.pga)
    np.testing.assert_allclose(compiled.peak_strain, plain.peak_strain, rtol=1e-4)
