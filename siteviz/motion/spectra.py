"""Response spectra: the peak response of damped oscillators to a ground motion."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from siteviz import checks, fft, upward
from siteviz.checks import Array, ComplexArray
from siteviz.display import Displayed
from siteviz.errors import InputError
from siteviz.kernels import oscillators
from siteviz.kernels.compiler import sped_up_by
from siteviz.limits import MAX_FIELD_VALUES, MAX_OSCILLATOR_STEPS, MAX_PERIODS
from siteviz.motion.random_vibration import AnyMotion, RandomMotion
from siteviz.motion.record import Motion
from siteviz.unit_slips import PERIOD
from siteviz.units import GRAVITY

if TYPE_CHECKING:
    from pandas import DataFrame

USUAL_PERIODS = checks.frozen(np.union1d(np.geomspace(0.01, 10, 121).round(5), [0.2, 1.0]))  # s
STEPS_PER_CYCLE = 32  # a sine wave sampled this often shows at least 99.5% of its peak


@dataclass(frozen=True, eq=False, repr=False)
class Spectrum(Displayed):
    """A response spectrum.

    Attributes:
        periods: Oscillator periods in s.
        psa: Pseudo-spectral acceleration ω²·SD, in g.
        damping: Oscillator damping as a fraction of critical.
        source: For a spectrum from a file, a sentence on what was read.
        name: Shown in legends, tables and exports. A motion's spectrum has the motion's name.
        synthetic: True for the spectrum of a stand-in or a simulation.

    Example:
        >>> import siteviz as sv
        >>> target = sv.Spectrum(periods=[0.2, 1], psa=[1.0, 0.4])
        >>> print(target.sd.round(3))  # PSA·g/ω², in m
        [0.01  0.099]
    """

    periods: Array
    psa: Array
    damping: float = 0.05
    source: str = ""
    name: str = ""
    synthetic: bool = False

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

    def __repr__(self) -> str:
        numbers = self.key_numbers()
        return (
            f"Spectrum({self.name!r}, {numbers['Damping']} damping, periods {numbers['Periods']}, "
            f"peak {numbers['Peak']})"
        )

    def key_numbers(self) -> dict[str, str]:
        """The peak, the damping and the range of periods, as text with units."""
        return {
            "Peak": f"{self.psa.max():.3g} g at {self.periods[self.psa.argmax()]:.3g} s",
            "Damping": f"{100 * self.damping:.3g}%",
            "Periods": f"{self.periods.min():.3g} to {self.periods.max():.3g} s",
        }

    def _notes(self) -> list[str]:
        return super()._notes() + ([self.source] if self.source else [])

    def plot(self, view: str | None = None, *, ax: Any = None, **options: Any) -> Any:
        """Draw the spectrum against period.

        Views: "spectrum" (acceleration, the default), "velocity" and "displacement".

        It gives a `Chart`, or draws on the Matplotlib axes `ax` and returns them. See `siteviz.plot`.
        """
        return upward.plot(self, view, ax, options)

    def to_frame(self) -> DataFrame:
        """A pandas DataFrame with a row a period: PSA, PSV and SD."""
        columns = {"Period (s)": self.periods, "PSA (g)": self.psa, "PSV (m/s)": self.psv, "SD (m)": self.sd}
        return self._frame(columns, self)


def exact_step(dt: float, periods: Array, damping: float) -> tuple[ComplexArray, ComplexArray, ComplexArray]:
    """How oscillators move in one step, if the ground's acceleration a is straight between its samples.

    An oscillator obeys v̇ = -a - 2ξωv - ω²u. Left alone it swings and fades, like the imaginary part of a
    complex number that spirals inward. That number is z = ω·(v + ξωu)/√(1 - ξ²) + i·ω²u, and in its terms
    the equation is simply

        ż = sz - ωa/√(1 - ξ²),    s = ω·(-ξ + i√(1 - ξ²))

    Integrating over one step, with a going straight from a[n] to a[n+1], gives (Nigam and Jennings 1969)

        z[n+1] = c·z[n] + from_this·a[n] + from_next·a[n+1],    c = exp(s·dt)

    Returns:
        s·dt, from_this and from_next, with a value for each period.
    """
    omega, root = 2 * np.pi / periods, math.sqrt(1 - damping**2)
    exponent = omega * complex(-damping, root) * dt
    gain = -omega / root * dt / exponent
    steady = gain * np.expm1(exponent)  # what a constant a of 1 adds to z; expm1(x) is exp(x) - 1
    from_next = steady / exponent - gain  # what an a that rises from 0 to 1 adds
    from_this = steady - from_next
    return exponent, np.asarray(from_this), np.asarray(from_next)


@sped_up_by(oscillators.peak_responses)
def peak_responses(accel: Array, dt: float, periods: Array, damping: float) -> Array:
    """The spectral acceleration ω²·SD at each period, in g, for a record `accel` in g that ends in zeros.

    We want the peak of y = ω²u, the imaginary part of `exact_step`'s z. Write that step for z[n+1] and for
    z[n], and take the first less c̄ times the second, where c̄ is c's conjugate. The imaginary part of that is
    a rule in real numbers, which is twice as quick:

        y[n+1] - 2·Re(c)·y[n] + |c|²·y[n-1]
            = Im(from_next)·a[n+1] + Im(from_this - c̄·from_next)·a[n] - Im(c̄·from_this)·a[n-1]
    """
    from scipy.signal import lfilter

    exponent, from_this, from_next = exact_step(dt, periods, damping)
    c = np.exp(exponent)
    left = np.transpose([np.ones(c.size), -2 * c.real, np.abs(c) ** 2])  # the factors on the rule's left
    right = np.transpose([from_next, from_this - c.conj() * from_next, -c.conj() * from_this]).imag
    start = np.transpose([-from_next, c.conj() * from_next]).imag * accel[0]  # so that z[0] is 0: at rest
    heights, before_last, last = np.zeros((3, periods.size))
    for n in range(periods.size):
        y, _ = lfilter(right[n], left[n], accel, zi=start[n])  # applies the rule to each sample in turn
        heights[n] = max(y.max(), -y.min())
        before_last[n], last[n] = y[-2:]

    # An oscillator swings on after the record, and its next peak may be the largest. With no shaking,
    # z[n+1] = c·z[n], so the last two values of y give z. At a peak v = 0, and z's angle is acos(ξ).
    z = c * ((last - c.real * before_last) / c.imag + 1j * before_last)
    steps_to_peak = ((math.acos(damping) - np.angle(z)) % np.pi) / exponent.imag
    next_peak = np.abs((z * np.exp(exponent * steps_to_peak)).imag)
    is_slow = periods > 4 * dt  # a quicker one has had that peak already, during the zeros
    return np.where(is_slow, np.maximum(heights, next_peak), heights)


def response_spectrum(motion: AnyMotion, periods: ArrayLike | None = None, damping: float = 0.05) -> Spectrum:
    """The largest response of each oscillator ü + 2ξωu̇ + ω²u = -a(t), starting from rest.

    `peak_responses` solves each step exactly, and includes the free vibration after the record ends. For
    periods shorter than 32 steps the record is first resampled, adding no new frequencies, so that no
    peak slips between samples.

    Args:
        motion: The ground motion. For a `RandomMotion` the peaks are those of random vibration theory.
        periods: Periods in s, in any order. A period of 0 gives the PGA. By default, 122 from 0.01 to 10 s.
        damping: ξ, as a fraction of critical.

    Returns:
        A `Spectrum`, with `psa` in g, `psv` in m/s and `sd` in m at its `periods`.

    Example:
        At resonance, a long sine is multiplied by 1/(2ξ) = 10.

        >>> import numpy as np
        >>> import siteviz as sv
        >>> sine = sv.Motion(0.1 * np.sin(2 * np.pi * np.arange(0, 60, 0.01)), dt=0.01)
        >>> print(sv.response_spectrum(sine, periods=[0, 1]).psa.round(2))
        [0.1 1. ]
    """
    checks.instance("motion", motion, Motion)
    periods = checks.series("periods", USUAL_PERIODS if periods is None else periods, low=0)
    PERIOD.check("A period", periods.max())
    damping = checks.damping_ratio("damping", damping)
    samples = (motion.frequencies if isinstance(motion, RandomMotion) else motion.accel).size
    if periods.size > MAX_PERIODS or periods.size * samples > MAX_OSCILLATOR_STEPS:
        raise InputError(
            f"{periods.size:,} periods on {samples:,} samples is past the limit of "
            f"{MAX_PERIODS:,} periods and {MAX_OSCILLATOR_STEPS:,} periods × samples. Use fewer periods."
        )
    if isinstance(motion, RandomMotion):
        return Spectrum(periods, motion.psa(periods, damping), damping, name=motion.name, synthetic=True)
    psa = np.full(periods.size, motion.pga)
    long = periods >= STEPS_PER_CYCLE * motion.dt
    short = ~long & (periods > 1e-6 * motion.dt)  # anything stiffer moves with the ground
    if long.any():
        psa[long] = peak_responses(_at_rest(motion.accel), motion.dt, periods[long], damping)
    if short.any():
        psa[short] = peak_responses(*_resampled(motion), periods[short], damping)
    return Spectrum(periods, psa, damping, name=motion.name, synthetic=motion.synthetic)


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

    Returns:
        The displacement in m, with a row for each sample.

    Example:
        A sudden, steady acceleration a swings an undamped oscillator to 2a/ω².

        >>> import siteviz as sv
        >>> push = sv.Motion([0.1] * 200, dt=0.01)
        >>> print(f"{abs(sv.oscillator_response(push, 1.0, damping=0)).max():.4f} m")
        0.0497 m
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
