"""Warnings about a deconvolution, which runs a record from above the rock down to it."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from siteviz.errors import InputError
from siteviz.solvers.column import Column
from siteviz.solvers.result_warnings import CUTOFF_SENSITIVITY, DECONVOLUTION_GAIN, NOTCH_SHARE
from siteviz.solvers.sines import CUTOFF, Sines
from siteviz.solvers.waves import at_rock, motion_at_depths

HIGHER_CUTOFF = 25.0  # Hz: a deconvolution with the usual cutoff is tried again with this one


def deconvolution_warnings(
    column: Column, sines: Sines, column_for: Callable[[Sines], Column] | None = None
) -> Iterator[str]:
    """Undoing damping magnifies noise, and the iteration converges on that as readily as on the truth.

    Args:
        column: The ground that the analysis ended with.
        sines: The input. If that is at the rock there is nothing to say.
        column_for: Gives the ground that other sines would end with, if it depends on them.
    """
    if sines.input_depth is None:
        return
    frequencies, cutoff = sines.frequencies, sines.cutoff
    gain = np.abs(at_rock(column, sines)[1])
    # The rising wave alone has none of the notches where the falling wave cancels it.
    rising = np.abs(motion_at_depths(frequencies, column, sines.input_depth, "outcrop", "outcrop")[0])
    is_large = gain > DECONVOLUTION_GAIN
    is_damped = is_large & (rising < 1 / DECONVOLUTION_GAIN)
    if is_damped.any():
        worst = np.where(is_damped, gain, 0).argmax()
        yield (
            f"Running the record down multiplies it by as much as {gain[worst]:.3g}, at "
            f"{frequencies[worst]:.3g} Hz, and its noise with it. If the record is noisy there, a cutoff of "
            f"about {frequencies[is_damped.argmax()]:.2g} Hz removes that, but also all true motion above it."
        )
    # A record from depth has notches. Dividing by them is harmless if the record's are where the model's are.
    energy = np.where(is_damped, 0, np.abs(gain * sines.accel) ** 2)
    in_notches = energy[is_large].sum()
    if in_notches > NOTCH_SHARE * energy.sum():
        yield (
            f"{in_notches / energy.sum():.0%} of the rock's energy comes from dividing by notches, "
            f"such as at {frequencies[np.where(is_large, energy, 0).argmax()]:.3g} Hz, where the waves in "
            "this profile cancel at the sensor and those in the record do not. Check the profile and the "
            "sensor's depth. A lower cutoff does not mend this."
        )
    other = CUTOFF if cutoff >= HIGHER_CUTOFF else cutoff * HIGHER_CUTOFF / CUTOFF
    pga = _rock_pga(column, sines)
    try:
        other_sines = sines.with_cutoff(other)
        other_pga = _rock_pga(column_for(other_sines) if column_for else column, other_sines)
    except InputError:
        other_pga = math.inf
    if abs(other_pga - pga) > CUTOFF_SENSITIVITY * pga:
        found = f"{other_pga:.3g} g" if other_pga < math.inf else "unbounded"
        yield (
            f"The rock's PGA is {pga:.3g} g with the cutoff at {cutoff:.3g} Hz but {found} with it at "
            f"{other:.3g} Hz, so the filter decides the answer. Rely only on the longer periods of this "
            "motion, or use a record from rock."
        )


def _rock_pga(column: Column, sines: Sines) -> float:
    return float(sines.peaks((at_rock(column, sines)[1] * sines.accel)[None])[0])
