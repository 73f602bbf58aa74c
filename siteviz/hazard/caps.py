"""The USGS's caps on median motions, which a point source passes beside a large fault.

The USGS caps numbers: the PGA, and the spectrum at short periods. The soil needs a motion, so a filter takes
the excess out of its high frequencies and leaves the long periods, which the USGS does not cap, as they are.
"""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from siteviz import checks, fft
from siteviz.checks import Array
from siteviz.hazard.inputs import INPUTS
from siteviz.motion.record import Motion
from siteviz.motion.spectra import response_spectrum
from siteviz.motion.stochastic import PointSource

CAPS = INPUTS["caps"]
PGA_FREQUENCY = 25.0  # Hz; the filter's gain from here up is set by the PGA's cap
FREQUENCIES = [1 / period if period else PGA_FREQUENCY for period in (CAPS["free_from"], *CAPS["period"])]
FAR_BELOW = 0.8  # g; a motion with a lower PGA is not from a source whose median reaches a cap
MOTIONS, PASSES = 8, 3  # that find a source's median, and that settle its filter


def capped_motion(source: PointSource, seed: int) -> Motion:
    """One of a source's motions on B/C rock, filtered if the median of all its motions would pass a cap."""
    motion = source.motion(seed)
    return motion if motion.pga < FAR_BELOW else _filtered(motion, _gains(source))


@lru_cache(maxsize=256)
def _gains(source: PointSource) -> Array:
    """The gain at each capped period that brings the median down to its cap. None is above 1."""
    motions, gains = [source.motion(seed) for seed in range(MOTIONS)], np.ones(len(CAPS["period"]))
    for _ in range(PASSES):
        spectra = [response_spectrum(_filtered(each, gains), CAPS["period"]).psa for each in motions]
        gains = np.minimum(gains * CAPS["median"] / np.exp(np.log(spectra).mean(axis=0)), 1)
        if gains.min() == 1:
            break
    return checks.frozen(gains)


def _filtered(motion: Motion, gains: Array) -> Motion:
    if gains.min() == 1:
        return motion
    frequencies = np.maximum(fft.rfftfreq(motion.accel.size, motion.dt), FREQUENCIES[0])
    gain = np.exp(np.interp(np.log(frequencies), np.log(FREQUENCIES), np.log([1, *gains])))
    accel = fft.irfft(fft.rfft(motion.accel) * gain, motion.accel.size)
    return replace(motion, accel=accel, name=f"{motion.name}, capped")
