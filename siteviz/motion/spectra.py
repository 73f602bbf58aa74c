"""Response spectra: the peak response of damped oscillators to a ground motion."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from siteviz import checks, fft
from siteviz.checks import Array
from siteviz.errors import InputError
from siteviz.kernels.compiler import kernel
from siteviz.limits import MAX_FIELD_VALUES, MAX_OSCILLATOR_STEPS, MAX_PERIODS
from siteviz.motion.random_vibration import RandomMotion
from siteviz.motion.record import Motion
from siteviz.unit_slips import PERIOD
from siteviz.units import GRAVITY

STEPS_PER_CYCLE = 32  # a sine wave sampled this often shows at least 99.5% of its peak
# Steps that an oscillator takes between visits to memory. `ground` in `_peak_response` is written out for 4,
# so change the two together.
STRIDE = 4
LANES = 4  # oscillators that a processor advances at once; any left over would go one by one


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


def response_spectrum(motion: Motion, periods: ArrayLike, damping: float = 0.05) -> Spectrum:
    """The largest response of each oscillator ü + 2ξωu̇ + ω²u = -a(t), starting from rest.

    Each step is solved exactly for acceleration that varies linearly (Nigam and Jennings 1969). For
    periods shorter than 32 steps the record is first resampled, adding no new frequencies, so that no
    peak slips between samples. The free vibration after the record ends is included.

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
        psa[long] = _peak_response(_at_rest(motion.accel), motion.dt, periods[long], damping)
    if short.any():
        psa[short] = _peak_response(*_resampled(motion), periods[short], damping)
    return Spectrum(periods, psa, damping)


def _at_rest(accel: Array) -> Array:
    return np.concatenate([accel, np.zeros(STRIDE + 1)])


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
    pole_step, _, from_this, from_next = np.array([_step_factors(motion.dt, one, damping) for one in each]).T
    # Every sample starts a decaying oscillation, and the response is their sum: a convolution.
    decay = np.exp(np.outer(np.arange(accel.size - 1), pole_step))
    length = fft.next_fast_len(2 * accel.size)
    spectrum = sum(
        fft.rfft((factor * decay).imag, length, axis=0) * fft.rfft(samples, length)[:, None]
        for factor, samples in ((from_this, accel[:-1]), (from_next, accel[1:]))
    )
    pseudo_accel = np.vstack([np.zeros(each.size), fft.irfft(spectrum, length, axis=0)[: accel.size - 1]])
    return checks.frozen((pseudo_accel * GRAVITY * (each / (2 * np.pi)) ** 2).reshape(-1, *np.shape(periods)))


def _step_factors(dt: float, period: float, damping: float) -> tuple[complex, complex, complex, complex]:
    """s·dt, c - 1, and the other factors of the step z ← c·z + this·a[n] + next·a[n+1], with c = exp(s·dt).

    An oscillator's state is one complex number z, with ω²u = Im z, that obeys ż = sz - a·ω/√(1 - ξ²).
    """
    angle, root = 2 * math.pi * dt / period, math.sqrt(1 - damping**2)
    x, y = -damping * angle, root * angle
    pole_step = complex(x, y)
    growth = complex(math.expm1(x) * math.cos(y) - 2 * math.sin(y / 2) ** 2, math.exp(x) * math.sin(y))
    gain = -angle / root / pole_step
    from_next = gain * (growth / pole_step - 1)
    return pole_step, growth, gain * growth - from_next, from_next


_compiled_step_factors = kernel(_step_factors)


@kernel
def _peak_response(accel: Array, dt: float, periods: Array, damping: float) -> Array:
    """PSA in g. `accel` must end in more than `STRIDE` zeros.

    The complex step costs eight multiplications. With y = Im z, the same step costs five as

        rise = coming + Im(next)·a[n+1]
        coming ← (2·Re c - 1)·rise - |c - 1|²·y - Im(c̄·this)·a[n] + Im(this - c̄·next)·a[n+1]
        y ← y + rise

    where coming = Im((c - 1)·z + this·a[n]). Working in rises keeps the digits of long periods. The
    oscillators are the inner loop, so the processor advances several at once.
    """
    count = periods.size + -periods.size % LANES
    peak, response, coming = np.zeros(count), np.zeros(count), np.zeros(count)
    direct, of_rise, of_response = np.zeros(count), np.zeros(count), np.zeros(count)
    of_now, of_then = np.zeros(count), np.zeros(count)
    for i in range(periods.size):
        _, growth, from_this, from_next = _compiled_step_factors(dt, periods[i], damping)
        back = growth.conjugate() + 1
        direct[i], of_rise[i], of_response[i] = from_next.imag, 2 * growth.real + 1, -(abs(growth) ** 2)
        of_now[i], of_then[i] = -(back * from_this).imag, (from_this - back * from_next).imag
        coming[i] = from_this.imag * accel[0]

    for step in range(0, accel.size - STRIDE, STRIDE):
        ground = accel[step], accel[step + 1], accel[step + 2], accel[step + 3], accel[step + 4]
        for i in range(count):
            y, ahead, largest = response[i], coming[i], peak[i]
            for k in range(STRIDE):
                now, then = ground[k], ground[k + 1]
                rise = ahead + direct[i] * then
                ahead = of_now[i] * now + of_then[i] * then + of_response[i] * y + of_rise[i] * rise
                y += rise
                largest = max(largest, abs(y))
            response[i], coming[i], peak[i] = y, ahead, largest

    # Left to itself z spirals inward, and |Im z| next peaks when its phase reaches acos(ξ), modulo π.
    root = math.sqrt(1 - damping**2)
    for i in range(periods.size):
        if periods[i] > 4 * dt:  # two samples cannot tell a quicker one's phase; it rang out in the padding
            growth = _compiled_step_factors(dt, periods[i], damping)[1]
            x, y = (coming[i] - growth.real * response[i]) / growth.imag, response[i]
            turn = (math.acos(damping) - math.atan2(y, x)) % math.pi
            peak[i] = max(peak[i], math.hypot(x, y) * root * math.exp(-damping / root * turn))
    return peak[: periods.size]
