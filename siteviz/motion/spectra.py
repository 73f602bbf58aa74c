"""Response spectra: the peak response of damped oscillators to a ground motion."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from siteviz import checks, fft
from siteviz.checks import Array, ComplexArray
from siteviz.errors import InputError
from siteviz.kernels import oscillators
from siteviz.kernels.compiler import sped_up_by
from siteviz.limits import MAX_FIELD_VALUES, MAX_OSCILLATOR_STEPS, MAX_PERIODS
from siteviz.motion.random_vibration import AnyMotion, RandomMotion
from siteviz.motion.record import Motion
from siteviz.unit_slips import PERIOD
from siteviz.units import GRAVITY

STEPS_PER_CYCLE = 32  # a sine wave sampled this often shows at least 99.5% of its peak


@dataclass(frozen=True, eq=False)
class Spectrum:
    """A response spectrum.

    Attributes:
        periods: Oscillator periods in s.
        psa: Pseudo-spectral acceleration ω²·SD, in g.
        damping: Oscillator damping as a fraction of critical.
        source: For a spectrum from a file, a sentence on what was read.
    """

    periods: Array
    psa: Array
    damping: float = 0.05
    source: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "periods", checks.series("periods", self.periods, low=0))
        object.__setattr__(self, "psa", checks.series("psa", self.psa, low=0))
        if self.periods.size != self.psa.size:
            raise InputError(f"There are {self.periods.size} periods but {self.psa.size} psa values.")

    @property
    def psv(self) -> Array:
        """Pseudo-spectral velocity ω·SD, in m/s (Yokel 1993, Eq. 4)."""
        return checks.frozen(self.psa * GRAVITY * self.periods / (2 * np.pi))

    @property
    def sd(self) -> Array:
        """Spectral displacement, the peak movement of the oscillator relative to the ground, in m."""
        return checks.frozen(self.psv * self.periods / (2 * np.pi))


def exact_step(dt: float, periods: Array, damping: float) -> tuple[ComplexArray, ComplexArray, ComplexArray]:
    """How oscillators move in one step, if the ground's acceleration a is straight between its samples.

    An oscillator obeys v̇ = -a - 2ξωv - ω²u. One complex number can hold both u and v:

        z = ω·(v + ξωu)/√(1 - ξ²) + i·ω²u

    The equation is then ż = sz - ωa/√(1 - ξ²), with s = ω·(-ξ + i√(1 - ξ²)). Its exact solution (Nigam and
    Jennings 1969) is

        z[n+1] = exp(s·dt)·z[n] + from_this·a[n] + from_next·a[n+1]

    Returns:
        s·dt, from_this and from_next, with a value for each period.
    """
    omega, root = 2 * np.pi / periods, math.sqrt(1 - damping**2)
    exponent = omega * complex(-damping, root) * dt
    push = -omega / root * dt / exponent
    from_next = push * (np.expm1(exponent) / exponent - 1)
    from_this = push * np.expm1(exponent) - from_next
    return exponent, np.asarray(from_this), np.asarray(from_next)


@sped_up_by(oscillators.peak_responses)
def peak_responses(accel: Array, dt: float, periods: Array, damping: float) -> Array:
    """The spectral acceleration ω²·SD at each period, in g, for a record `accel` in g that ends at rest.

    Multiplying the `exact_step` by its complex conjugate leaves a rule in real numbers. It gives each value
    of the sway ω²u from the two before it, and from three samples of the record. `lfilter` is the loop that
    applies such a rule.
    """
    from scipy.signal import lfilter

    exponent, from_this, from_next = exact_step(dt, periods, damping)
    step = np.exp(exponent)
    of_sway = np.transpose([np.ones(step.size), -2 * step.real, np.abs(step) ** 2])
    of_record = np.transpose([from_next, from_this - step.conj() * from_next, -step.conj() * from_this]).imag
    from_rest = np.transpose([-from_next, step.conj() * from_next]).imag * accel[0]
    heights, before_last, last = np.zeros((3, periods.size))
    for n in range(periods.size):
        sway, _ = lfilter(of_record[n], of_sway[n], accel, zi=from_rest[n])
        heights[n] = max(sway.max(), -sway.min())
        before_last[n], last[n] = sway[-2:]

    # When the ground has stopped, z spirals inward, and the sway next peaks when its angle reaches acos(ξ).
    z = step * ((last - step.real * before_last) / step.imag + 1j * before_last)
    turn = (math.acos(damping) - np.angle(z)) % np.pi
    afterwards = np.abs((z * np.exp(exponent * turn / exponent.imag)).imag)
    return np.where(periods > 4 * dt, np.maximum(heights, afterwards), heights)  # a quicker one has peaked


def response_spectrum(motion: AnyMotion, periods: ArrayLike, damping: float = 0.05) -> Spectrum:
    """The largest response of each oscillator ü + 2ξωu̇ + ω²u = -a(t), starting from rest.

    `peak_responses` solves each step exactly, and includes the free vibration after the record ends. For
    periods shorter than 32 steps the record is first resampled, adding no new frequencies, so that no
    peak slips between samples.

    Args:
        motion: The ground motion. For a `RandomMotion` the peaks are those of random vibration theory.
        periods: Periods in s, in any order. A period of 0 gives the PGA.
        damping: ξ, as a fraction of critical.
    """
    checks.instance("motion", motion, Motion)
    periods = checks.series("periods", periods, low=0)
    PERIOD.check("A period", periods.max())
    damping = checks.damping_ratio("damping", damping)
    samples = (motion.frequencies if isinstance(motion, RandomMotion) else motion.accel).size
    if periods.size > MAX_PERIODS or periods.size * samples > MAX_OSCILLATOR_STEPS:
        raise InputError(
            f"{periods.size:,} periods on {samples:,} samples is past the limit of "
            f"{MAX_PERIODS:,} periods and {MAX_OSCILLATOR_STEPS:,} periods × samples. Use fewer periods."
        )
    if isinstance(motion, RandomMotion):
        return Spectrum(periods, motion.psa(periods, damping), damping)
    psa = np.full(periods.size, motion.pga)
    long = periods >= STEPS_PER_CYCLE * motion.dt
    short = ~long & (periods > 1e-6 * motion.dt)  # anything stiffer moves with the ground
    if long.any():
        psa[long] = peak_responses(_at_rest(motion.accel), motion.dt, periods[long], damping)
    if short.any():
        psa[short] = peak_responses(*_resampled(motion), periods[short], damping)
    return Spectrum(periods, psa, damping)


def _at_rest(accel: Array) -> Array:
    """The record and a few zeros, which make a whole number of the kernel's strides."""
    return np.concatenate([accel, np.zeros(2 + (-accel.size - 1) % oscillators.STRIDE)])


def _resampled(motion: Motion) -> tuple[Array, float]:
    """Samples and their step, fine enough for the frequencies that hold 99% of the record's energy."""
    length = fft.next_fast_len(motion.accel.size + STEPS_PER_CYCLE)
    spectrum = fft.rfft(motion.accel, length, norm="forward")
    energy = np.cumsum(spectrum.real**2 + spectrum.imag**2)
    cycles_per_step = int(np.searchsorted(energy, 0.99 * energy[-1])) / length
    factor = max(2, math.ceil(STEPS_PER_CYCLE * cycles_per_step))
    if length % 2 == 0:
        spectrum[-1] /= 2  # the Nyquist term becomes a pair of terms in the longer transform
    return _at_rest(fft.irfft(spectrum, length * factor, norm="forward")), motion.dt / factor


def oscillator_response(motion: Motion, periods: ArrayLike, damping: float = 0.05) -> Array:
    """The displacement u(t) in m, relative to the ground, of each oscillator ü + 2ξωu̇ + ω²u = -a(t).

    It starts from rest, and is exact for acceleration that varies linearly between samples. The peak of
    ω²|u|/g is the response spectrum. For periods under 10 steps, `response_spectrum` gives that better.

    Args:
        motion: The ground motion.
        periods: In s. One period gives one value a sample; several give a column each.
        damping: ξ, as a fraction of critical.
    """
    accel = checks.instance("motion", motion, Motion).accel
    each = checks.series("periods", periods)
    checks.positive("The shortest period", each.min())
    if each.size * accel.size > MAX_FIELD_VALUES:
        raise InputError(
            f"{each.size:,} periods on {accel.size:,} samples is past {MAX_FIELD_VALUES:,} values."
        )
    damping = checks.damping_ratio("damping", damping)
    exponent, from_this, from_next = exact_step(motion.dt, each, damping)
    # Every sample starts a decaying oscillation, and the response is their sum: a convolution.
    decay = np.exp(np.outer(np.arange(accel.size - 1), exponent))
    length = fft.next_fast_len(2 * accel.size)
    spectrum = sum(
        fft.rfft((factor * decay).imag, length, axis=0) * fft.rfft(samples, length)[:, None]
        for factor, samples in ((from_this, accel[:-1]), (from_next, accel[1:]))
    )
    pseudo_accel = np.vstack([np.zeros(each.size), fft.irfft(spectrum, length, axis=0)[: accel.size - 1]])
    return checks.frozen((pseudo_accel * GRAVITY * (each / (2 * np.pi)) ** 2).reshape(-1, *np.shape(periods)))
