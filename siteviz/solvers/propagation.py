"""What linear and equivalent-linear analysis share: padding a record, and guarding a deconvolution."""

import math
from collections.abc import Callable, Iterator
from typing import Generic, NamedTuple, TypeVar, get_args

import numpy as np

from siteviz import checks, fft
from siteviz.errors import InputError
from siteviz.limits import MAX_SAMPLES, MAX_WAVE_VALUES
from siteviz.motion.random_vibration import RandomMotion
from siteviz.motion.record import Motion
from siteviz.site.profile import Profile
from siteviz.solvers.fourier import Excitation, RandomExcitation, RecordExcitation
from siteviz.solvers.result import response_motion, ringing_length
from siteviz.solvers.result_warnings import CUTOFF_SENSITIVITY, DECONVOLUTION_GAIN, NOTCH_SHARE, UNRESOLVED
from siteviz.solvers.waves import Column, InputLocation, Location, check_above_rock

QUIET = 0.002  # the padding is long enough when the surface has decayed to this share of its peak
MAX_DOUBLINGS = 7
CUTOFF, HIGHER_CUTOFF = 15.0, 25.0  # Hz: a deconvolution keeps the first, and is tried again with the second
SURFACE = np.zeros(1)
T = TypeVar("T")
Solve = Callable[[Excitation], tuple[Column, T]]


class Solution(NamedTuple, Generic[T]):
    """The input as applied, the two things that `solve` returned, the surface motion and any doubts."""

    excitation: Excitation
    column: Column
    details: T
    surface: Motion
    warnings: tuple[str, ...]


def propagate(
    profile: Profile,
    motion: Motion,
    input_at: InputLocation,
    input_depth: float | None,
    cutoff: float | None,
    fft_length: int | None,
    solve: Solve[T],
) -> Solution[T]:
    """Apply a motion to the column that `solve` finds for it. The other arguments are those of `linear`."""
    checks.instance("motion", motion, Motion)
    location, depth = _place(profile, input_at, input_depth)

    def run(highest: float) -> Solution[T]:
        if not isinstance(motion, RandomMotion):
            lengths = _lengths(profile, motion, fft_length)
            return _padded((RecordExcitation.of(motion, n, location, depth, highest) for n in lengths), solve)
        if fft_length is not None:
            raise InputError("fft_length has no effect on a RandomMotion, which has no samples.")
        return _random(profile, RandomExcitation.of(motion, location, depth, highest), solve)

    if depth is None:
        if cutoff is not None:
            raise InputError(
                'cutoff is for deconvolution, with input_at="surface" or an input_depth above the rock. '
                "To filter any other input, use motion.low_passed()."
            )
        return run(math.inf)
    cutoff = CUTOFF if cutoff is None else checks.between("cutoff (Hz)", cutoff, 0.1)
    solution = run(cutoff)
    return solution._replace(warnings=(*solution.warnings, *_deconvolution_doubts(solution, cutoff, run)))


def _place(profile: Profile, input_at: InputLocation, depth: float | None) -> tuple[Location, float | None]:
    """Which waves the input is, and its depth in m unless that is the top of the rock."""
    checks.one_of("input_at", input_at, get_args(InputLocation))
    if input_at == "surface":
        if depth:
            raise InputError('A record from below the surface is input_at="within", with its input_depth.')
        return "within", 0.0
    if depth is None:
        return input_at, None
    check_above_rock(checks.between("input_depth", depth, 0), profile.depth)
    return input_at, float(depth) if depth < profile.depth * (1 - 1e-9) else None


def _lengths(profile: Profile, motion: Motion, fft_length: int | None) -> Iterator[int]:
    """The transform lengths to try. The padding begins at ten site periods, and doubles."""
    samples = motion.accel.size
    longest = min(MAX_WAVE_VALUES // len(profile.layers), 4 * MAX_SAMPLES)
    if fft_length is None:
        padding = max(10 * profile.period / motion.dt, samples / 4, 64)
        wanted = [samples + padding * 2**doubling for doubling in range(MAX_DOUBLINGS + 1)]
    else:
        wanted = [checks.whole_number("fft_length", fft_length, samples)]
    if wanted[0] > longest:
        raise InputError(
            f"{len(profile.layers):,} layers with a transform of {wanted[0]:,.0f} samples is past the limit "
            f"of {longest:,} samples for that many layers. Use fewer layers, or a shorter or coarser motion."
        )
    return (fft_length or fft.next_fast_len(math.ceil(size)) for size in wanted if size <= longest)


def _padded(excitations: Iterator[RecordExcitation], solve: Solve[T]) -> Solution[T]:
    """Solve with ever more padding, until the site stops ringing before the record repeats.

    The FFT treats a record as periodic, so ringing that outlasts the padding would wrap into the start.
    """
    messages: tuple[str, ...] = ()
    for excitation in excitations:
        column, details = solve(excitation)
        surface = excitation.histories(excitation.acceleration_spectra(column, SURFACE)[0])
        motion, length = excitation.motion, excitation.length
        # The late part of the padding, stopping short of where the next repeat of the record is felt.
        padding = length - motion.accel.size
        late = slice(length - math.ceil(0.4 * padding), length - padding // 5)
        leftover = np.abs(surface[late]).max(initial=0) / (np.abs(surface).max() or 1)
        if leftover <= QUIET:
            break
    else:
        messages = (
            f"The site still rings at {leftover:.1%} of its peak when the padding ends, and that wraps "
            "around into the start of the result. Add damping, use outcrop input on elastic rock, or raise "
            "fft_length.",
        )
    kept = surface[: ringing_length(surface[: late.stop], motion.accel.size)]
    return Solution(excitation, column, details, response_motion(kept, motion, "Surface"), messages)


def _random(profile: Profile, excitation: RandomExcitation, solve: Solve[T]) -> Solution[T]:
    """Solve once, and see that no resonance that matters fell between two frequencies."""
    size, most = excitation.frequencies.size, MAX_WAVE_VALUES // 8 // len(profile.layers)
    if size > most:
        raise InputError(f"{size:,} frequencies is past the limit of {most:,} for so many layers. Use fewer.")
    column, details = solve(excitation)
    spectrum = excitation.acceleration_spectra(column, SURFACE)[0]
    surface = excitation.response(spectrum, "Surface", excitation.motion)
    amplitude = np.abs(spectrum)
    peak = int((amplitude**2 * excitation.frequencies).argmax())  # where a step in log frequency holds most
    near = slice(max(peak - 1, 0), peak + 2)
    gain = amplitude[near] / np.maximum(excitation.motion.amplitude[near], 1e-150)
    messages: tuple[str, ...] = ()
    if gain.max() > UNRESOLVED * gain.min() > 0:
        messages = (
            f"The resonance at {excitation.frequencies[peak]:.3g} Hz is too sharp for the motion's "
            "frequencies to follow, so the peaks are unreliable. Add damping, or use outcrop input on "
            "elastic rock.",
        )
    return Solution(excitation, column, details, surface, messages)


def _deconvolution_doubts(
    solution: Solution[T], cutoff: float, run: Callable[[float], Solution[T]]
) -> Iterator[str]:
    """Undoing damping magnifies noise, and the iteration converges on that as readily as on the truth."""

    def rock_pga(found: Solution[T]) -> float:
        excitation = found.excitation
        return float(excitation.peaks((excitation.gain(found.column) * excitation.spectrum)[None])[0])

    excitation, frequencies = solution.excitation, solution.excitation.frequencies
    gain = np.abs(excitation.gain(solution.column))
    is_large = gain > DECONVOLUTION_GAIN
    is_damped = is_large & (excitation.damping_gain(solution.column) > DECONVOLUTION_GAIN)
    if is_damped.any():
        worst = np.where(is_damped, gain, 0).argmax()
        yield (
            f"Running the record down multiplies it by as much as {gain[worst]:.3g}, at "
            f"{frequencies[worst]:.3g} Hz, and its noise with it. If the record is noisy there, a cutoff of "
            f"about {frequencies[is_damped.argmax()]:.2g} Hz removes that, but also all true motion above it."
        )
    # A record from depth has notches. Dividing by them is harmless if the record's are where the model's are.
    energy = np.where(is_damped, 0, np.abs(gain * excitation.spectrum) ** 2)
    in_notches = energy[is_large].sum()
    if in_notches > NOTCH_SHARE * energy.sum():
        yield (
            f"{in_notches / energy.sum():.0%} of the rock's energy comes from dividing by notches, "
            f"such as at {frequencies[np.where(is_large, energy, 0).argmax()]:.3g} Hz, where the waves in "
            "this profile cancel at the sensor and those in the record do not. Check the profile and the "
            "sensor's depth. A lower cutoff does not mend this."
        )
    other = CUTOFF if cutoff >= HIGHER_CUTOFF else cutoff * HIGHER_CUTOFF / CUTOFF
    pga = rock_pga(solution)
    try:
        other_pga = rock_pga(run(other))
    except InputError:
        other_pga = math.inf
    if abs(other_pga - pga) > CUTOFF_SENSITIVITY * pga:
        found = f"{other_pga:.3g} g" if other_pga < math.inf else "unbounded"
        yield (
            f"The rock's PGA is {pga:.3g} g with the cutoff at {cutoff:.3g} Hz but {found} with it at "
            f"{other:.3g} Hz, so the filter decides the answer. Rely only on the longer periods of this "
            "motion, or use a record from rock."
        )
