"""An input motion as a sum of sines, and the way back from sines to a history or a peak.

For a record the two ways are `rfft` and `irfft`. The rest of this file chooses how many zeros to put after
the record, and gives a `RandomMotion`, which has no history, the same methods.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, get_args

import numpy as np
from numpy.typing import NDArray

from siteviz import checks, fft
from siteviz.checks import Array, ComplexArray
from siteviz.errors import InputError
from siteviz.limits import MAX_SAMPLES, MAX_WAVE_VALUES
from siteviz.motion.random_vibration import AnyMotion, RandomMotion, no_history
from siteviz.motion.record import Motion
from siteviz.site.profile import Profile
from siteviz.solvers.column import InputLocation, Location, check_above_rock
from siteviz.solvers.result import response_motion, response_name, ringing_length
from siteviz.units import GRAVITY

QUIET = 0.002  # the padding is long enough when the surface has decayed to this share of its peak
MAX_DOUBLINGS = 7
CUTOFF = 15.0  # Hz: a deconvolution keeps nothing higher, unless it is told to
UNRESOLVED = 2.0  # the most that amplification may change between three frequencies of a random motion
LAYERS_AT_ONCE = 8  # finding fresh memory for all the layers' histories would add a tenth to a pass
DRAFT_STEP = 0.02  # s: keeps frequencies up to 25 Hz, which is nearly all of a soil's strain


@dataclass(frozen=True, eq=False)
class Sines(ABC):
    """The input's sines, and where in the ground it was recorded.

    Attributes:
        input_at: Which of the waves the input is.
        input_depth: Its depth in m if it is above the rock, else None.
        cutoff: In Hz. Sines above it have been dropped.
        frequencies: In Hz.
        accel: The complex amplitude of the acceleration at each, in g.
    """

    input_at: Location
    input_depth: float | None
    cutoff: float
    frequencies: Array
    accel: ComplexArray

    @cached_property
    def integration(self) -> ComplexArray:
        """1/iω, which turns a sine into its integral over time. It is 0 at zero frequency."""
        return np.asarray(-1j * (1 / np.where(self.frequencies > 0, 2 * np.pi * self.frequencies, np.inf)))

    @cached_property
    def velocity(self) -> ComplexArray:
        """The complex amplitude of the velocity, in m/s."""
        return self.accel * GRAVITY * self.integration

    def peak_strains(self, sines: NDArray[Any]) -> Array:
        """`peaks`, refused if they have overflowed."""
        peaks = self.peaks(sines)
        if not np.isfinite(peaks).all():
            raise InputError("The strain overflows. Check the units of the motion and of the profile.")
        return checks.frozen(peaks)

    @abstractmethod
    def histories(self, sines: NDArray[Any]) -> NDArray[Any]:
        """Add up each row of sines, to give its history in time."""

    @abstractmethod
    def peaks(self, sines: NDArray[Any]) -> Array:
        """The largest absolute value in each of those histories."""

    @abstractmethod
    def as_motion(self, sines: ComplexArray, place: str, like: Motion) -> Any:
        """The motion that has these sines of acceleration, as long as the motion `like`."""

    @abstractmethod
    def as_surface(self, sines: ComplexArray) -> tuple[Any, tuple[str, ...]]:
        """The surface's motion, and a warning if the sines are too far apart to follow the site's ringing."""

    @abstractmethod
    def with_cutoff(self, cutoff: float) -> "Sines":
        """The same input with another cutoff."""

    def draft(self) -> "Sines | None":
        """A coarser input that gives rough strains sooner, if there is one."""
        return None


@dataclass(frozen=True, eq=False)
class RecordSines(Sines):
    """A record, padded with zeros to `length` samples and transformed."""

    motion: Motion
    length: int

    @classmethod
    def of(
        cls, motion: Motion, length: int, input_at: Location, input_depth: float | None, cutoff: float
    ) -> "RecordSines":
        """Pad and transform a motion, and keep its sines up to `cutoff` in Hz."""
        frequencies = np.arange(length // 2 + 1) * np.float64(1 / (length * motion.dt))
        kept = slice(np.searchsorted(frequencies, cutoff, side="right"))
        accel = fft.rfft(motion.accel, length)
        return cls(input_at, input_depth, cutoff, frequencies[kept], accel[kept], motion, length)

    def histories(self, sines: NDArray[Any]) -> NDArray[Any]:
        return np.asarray(fft.irfft(sines, self.length))

    def peaks(self, sines: NDArray[Any]) -> Array:
        peaks = np.empty(len(sines))
        for top in range(0, len(sines), LAYERS_AT_ONCE):
            group = slice(top, top + LAYERS_AT_ONCE)
            histories = self.histories(sines[group])
            peaks[group] = np.maximum(histories.max(axis=1), -histories.min(axis=1))
        return peaks

    def as_motion(self, sines: ComplexArray, place: str, like: Motion) -> Motion:
        return response_motion(self.histories(sines)[: like.accel.size], self.motion, place)

    def as_surface(self, sines: ComplexArray) -> tuple[Motion, tuple[str, ...]]:
        # The transform repeats a record for ever, so ringing that outlasts the padding wraps into the start.
        # Look at the late part of the padding, stopping short of where the next repeat of the record is felt.
        accel, samples = self.histories(sines), self.motion.accel.size
        padding = self.length - samples
        late = slice(self.length - math.ceil(0.4 * padding), self.length - padding // 5)
        leftover = np.abs(accel[late]).max(initial=0) / (np.abs(accel).max() or 1)
        surface = response_motion(
            accel[: ringing_length(accel[: late.stop], samples)], self.motion, "Surface"
        )
        if leftover <= QUIET:
            return surface, ()
        return surface, (
            f"The site still rings at {leftover:.1%} of its peak when the padding ends, and that wraps "
            "around into the start of the result. Add damping, use outcrop input on elastic rock, or raise "
            "fft_length.",
        )

    def with_cutoff(self, cutoff: float) -> Sines:
        return self.of(self.motion, self.length, self.input_at, self.input_depth, cutoff)

    def draft(self) -> Sines | None:
        length = fft.next_fast_len(math.ceil(self.length * self.motion.dt / DRAFT_STEP))
        if length >= self.length:
            return None
        kept = slice(length // 2 + 1)
        accel = self.accel[kept] * (length / self.length)
        return replace(self, frequencies=self.frequencies[kept], accel=accel, length=length)


@dataclass(frozen=True, eq=False)
class RandomSines(Sines):
    """A `RandomMotion`, as `given` and as the `motion` that is run. Its sines have a size but no phase."""

    given: RandomMotion
    motion: RandomMotion

    @classmethod
    def of(
        cls, given: RandomMotion, input_at: Location, input_depth: float | None, cutoff: float
    ) -> "RandomSines":
        """Take a motion's sines up to `cutoff` in Hz, closely enough spaced to miss no resonance."""
        motion = given.low_passed(cutoff) if cutoff < given.frequencies[-1] else given.resolved()
        frequencies, accel = np.array(motion.frequencies), motion.amplitude.astype(complex)
        return cls(input_at, input_depth, cutoff, frequencies, accel, given, motion)

    def histories(self, sines: NDArray[Any]) -> NDArray[Any]:
        no_history()

    def peaks(self, sines: NDArray[Any]) -> Array:
        return self.motion.peaks(np.square(np.abs(sines), dtype=float))

    def as_motion(self, sines: ComplexArray, place: str, like: object = None) -> RandomMotion:
        return replace(self.motion, amplitude=np.abs(sines), name=response_name(self.motion, place))

    def as_surface(self, sines: ComplexArray) -> tuple[RandomMotion, tuple[str, ...]]:
        surface = self.as_motion(sines, "Surface")
        peak = int((surface.amplitude**2 * self.frequencies).argmax())  # where a step in log f holds most
        near = slice(max(peak - 1, 0), peak + 2)
        gain = surface.amplitude[near] / np.maximum(self.motion.amplitude[near], 1e-150)
        if not gain.max() > UNRESOLVED * gain.min() > 0:
            return surface, ()
        return surface, (
            f"The resonance at {self.frequencies[peak]:.3g} Hz is too sharp for the motion's frequencies to "
            "follow, so the peaks are unreliable. Add damping, or use outcrop input on elastic rock.",
        )

    def with_cutoff(self, cutoff: float) -> Sines:
        return self.of(self.given, self.input_at, self.input_depth, cutoff)


def ever_longer_sines(
    profile: Profile,
    motion: AnyMotion,
    input_at: InputLocation,
    input_depth: float | None,
    cutoff: float | None,
    fft_length: int | None,
) -> Iterator[Sines]:
    """A record's sines with ever more zeros after it, to be tried in turn. The arguments are `linear`'s.

    A `RandomMotion`, or a record with an `fft_length`, is offered only once.
    """
    checks.instance("motion", motion, Motion)  # a RandomMotion passes too: it is registered as one
    place = _place(profile, input_at, input_depth, cutoff)
    if not isinstance(motion, RandomMotion):
        for length in _lengths(profile, motion, fft_length):
            yield RecordSines.of(motion, length, *place)
        return
    if fft_length is not None:
        raise InputError("fft_length has no effect on a RandomMotion, which has no samples.")
    sines = RandomSines.of(motion, *place)
    size, most = sines.frequencies.size, MAX_WAVE_VALUES // 8 // len(profile.layers)
    if size > most:
        raise InputError(f"{size:,} frequencies is past the limit of {most:,} for so many layers. Use fewer.")
    yield sines


def _place(
    profile: Profile, input_at: InputLocation, depth: float | None, cutoff: float | None
) -> tuple[Location, float | None, float]:
    """The `input_at`, `input_depth` and `cutoff` of `Sines`."""
    checks.one_of("input_at", input_at, get_args(InputLocation))
    if input_at == "surface":
        if depth:
            raise InputError('A record from below the surface is input_at="within", with its input_depth.')
        input_at, depth = "within", 0.0
    if depth is not None:
        check_above_rock(checks.between("input_depth", depth, 0), profile.depth)
        if depth < profile.depth * (1 - 1e-9):
            return (
                input_at,
                float(depth),
                CUTOFF if cutoff is None else checks.between("cutoff (Hz)", cutoff, 0.1),
            )
    if cutoff is not None:
        raise InputError(
            'cutoff is for deconvolution, with input_at="surface" or an input_depth above the rock. '
            "To filter any other input, use motion.low_passed()."
        )
    return input_at, None, math.inf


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
