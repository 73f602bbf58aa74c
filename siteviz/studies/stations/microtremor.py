"""Ambient noise to try the H/V protocol on. The report's own recordings are not public."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from siteviz import checks
from siteviz.checks import Array
from siteviz.errors import InputError
from siteviz.io import catalogue
from siteviz.io.noise import read_noise
from siteviz.motion import hv
from siteviz.motion.hv_noise import Noise, simulate_noise
from siteviz.site.profile import Profile
from siteviz.studies.stations.resonance import GRID, linear_amplification

RECORDING = "ut_stn11_noise"


@lru_cache(maxsize=2)
def synthetic_noise(profile: Profile, seed: int = 0, **options: float) -> Noise:
    """Half an hour of random noise whose horizontals are amplified as the profile amplifies shear waves.

    `options` are the duration, dt and drift of `simulate_noise`.
    """

    def amplification(frequencies: Array) -> Array:
        return np.asarray(np.interp(frequencies, GRID, linear_amplification(profile, GRID)))

    name = f"Synthetic noise at {profile.name or 'the site'}"
    return simulate_noise(amplification, seed=seed, name=name, **options)


def with_lorries(noise: Noise, count: int, seed: int = 0) -> Noise:
    """The noise with invented bursts at random times: a few seconds each of sideways shaking near 9 Hz."""
    random = np.random.default_rng(checks.whole_number("seed", seed))
    horizontals = np.array([noise.east, noise.north])
    size, time = 100 * horizontals.std(), np.arange(noise.east.size) * noise.dt
    for _ in range(checks.whole_number("count", count, 0, 1000)):
        passing, frequency = random.uniform(0, noise.duration), random.uniform(8.8, 9.2)
        near = np.abs(time - passing) < 4
        since = time[near] - passing
        horizontals[:, near] += (
            size * np.exp(-(since**2)) * np.sin(2 * np.pi * frequency * since * (1 - since / 30))
        )
    return replace(noise, east=horizontals[0], north=horizontals[1], synthetic=noise.synthetic or count > 0)


def geopsy_settings(window: float) -> hv.Settings:
    """Geopsy's choices for H/V, with windows of this length in s."""
    return replace(hv.GEOPSY, window=window)


@lru_cache(maxsize=2)
def simulated_survey(profile: Profile, *, duration: float, window: float) -> hv.HVRatio:
    """H/V of steady noise at a site, with times in s. It is remembered, so read its own `warnings`."""
    return hv.hv_ratio(synthetic_noise(profile, duration=duration, dt=0.02, drift=0), geopsy_settings(window))


def recorded_noise() -> Noise:
    """The catalogue's half hour of real noise, from station UT.STN11, which is not one of the report's."""
    path = catalogue.find(RECORDING)
    if path is None:
        raise InputError(
            "The UT.STN11 recording is not on this computer. Download it with `siteviz fetch`, or choose "
            "synthetic noise or a file of your own."
        )
    return replace(read_noise(path), name=catalogue.recording(RECORDING).title)


def provenance(noise: Noise) -> str:
    """A sentence for under a figure: that the noise is synthetic, or who recorded it, or its sensor."""
    entry = catalogue.recording(RECORDING)
    if noise.synthetic:
        return f"{noise.name}: simulated, not recorded."
    return (
        f"{entry.title}: recorded by {entry.credit}."
        if noise.name == entry.title
        else f"Sensor {noise.name}."
    )
