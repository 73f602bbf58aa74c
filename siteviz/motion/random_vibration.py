"""Random vibration theory: the expected peaks of a motion that has a Fourier spectrum but no history.

With Y(f) the Fourier amplitude and D the duration, the spectral moments are mk = 2∫(2πf)^k·Y² df, and

    peak = peak factor × √(m0/D)

Any linear response is the same, with Y multiplied by the modulus of its transfer function.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import TYPE_CHECKING, Any, Literal, NoReturn, Self, get_args

import numpy as np
from numpy.typing import ArrayLike

from siteviz import checks
from siteviz.checks import Array
from siteviz.errors import InputError, warn
from siteviz.limits import MAX_FREQUENCIES
from siteviz.motion.record import GroundMotion, Motion
from siteviz.motion.stochastic import PointSource
from siteviz.unit_slips import SPECTRUM_PEAK
from siteviz.units import GRAVITY

if TYPE_CHECKING:
    from pandas import DataFrame

PeakFactor = Literal["boore-joyner", "vanmarcke", "davenport"]

FREQUENCY_STEP = 0.005  # Δf/f that resolves a resonance with 0.5% damping
LEAST_DAMPING = 0.001  # of an oscillator; with none, its steady response is unbounded
VALUES_AT_ONCE = 200_000  # periods × frequencies
MOST_TARGET_PERIODS = 2000  # a longer target is thinned
TARGET_PERIODS = (0.001, 100.0)  # s
TARGET_STEP, CORRECTIONS = 0.1, 60  # a target spectrum is met at steps of ΔT/T, by so many corrections
GOOD_MISFIT, WORST_MISFIT = 0.03, 0.15


class NoHistoryError(InputError, AttributeError):
    """A `RandomMotion` was asked for something that only a history has."""


def no_history(*_: object) -> NoReturn:
    """Refuse whatever needs samples in time."""
    raise NoHistoryError(
        "A RandomMotion has a Fourier amplitude and a duration but no time history, so it gives only peaks "
        "and spectra, by linear or equivalent-linear analysis. For a history or a nonlinear analysis use a "
        "recording, or make a motion with match_spectrum."
    )


@dataclass(frozen=True, eq=False, init=False, repr=False)
class RandomMotion(GroundMotion):
    """A ground motion known only by its Fourier amplitude and duration. Its peaks are expected values.

    `linear`, `equivalent_linear` and `response_spectrum` take it in place of a record. Whatever needs a
    history raises `InputError`.

    Attributes:
        frequencies: Rising, in Hz. The motion has nothing outside them.
        amplitude: Fourier amplitude of acceleration at each, in g·s; straight in log-log between them.
        duration: Of the strong shaking in s: from 5% to 75% of the Arias intensity.
        name: Shown in legends, tables and exports.
        peak_factor: "boore-joyner" is Cartwright and Longuet-Higgins's (1956) factor, with Boore and
            Joyner's (1984) longer duration for an oscillator. "vanmarcke" (1975) and "davenport" (1964)
            use the motion's own duration.

    Example:
        >>> import siteviz as sv
        >>> rock = sv.RandomMotion.from_spectrum([0.02, 0.15, 0.4, 2], [0.12, 0.25, 0.25, 0.05], duration=8)
        >>> print(sv.response_spectrum(rock, [0.3]).psa.round(2))  # the target again, in g
        [0.25]
    """

    frequencies: Array
    amplitude: Array
    duration: float
    name: str
    peak_factor: PeakFactor

    synthetic, source, scale = True, None, 1.0
    # What only a `Motion` has. Asking for one of these says why it is missing, and what to use.
    accel = dt = time = velocity = displacement = husid = property(no_history)
    husid_times = significant_duration = baseline_corrected = no_history

    def __init__(
        self,
        frequencies: ArrayLike,
        amplitude: ArrayLike,
        duration: float,
        name: str = "",
        *,
        peak_factor: PeakFactor = "boore-joyner",
    ) -> None:
        frequencies = checks.series("frequencies", frequencies, low=0)
        amplitude = checks.series("amplitude", amplitude, low=0)
        if not 2 <= frequencies.size <= MAX_FREQUENCIES:
            raise InputError(f"Give from 2 to {MAX_FREQUENCIES:,} frequencies, not {frequencies.size:,}.")
        if np.any(frequencies[1:] <= frequencies[:-1]):
            raise InputError("frequencies must increase from each entry to the next.")
        if amplitude.size != frequencies.size:
            raise InputError(f"There are {frequencies.size} frequencies but {amplitude.size} amplitudes.")
        object.__setattr__(self, "frequencies", frequencies)
        object.__setattr__(self, "amplitude", amplitude)
        object.__setattr__(self, "duration", checks.positive("duration", duration))
        object.__setattr__(self, "name", str(name))
        object.__setattr__(
            self, "peak_factor", checks.one_of("peak_factor", peak_factor, get_args(PeakFactor))
        )

    @classmethod
    def from_source(
        cls, magnitude: float, distance: float, *, peak_factor: PeakFactor = "boore-joyner", **source: Any
    ) -> RandomMotion:
        """The motion of outcropping rock from a point source in central or eastern North America.

        Some of the model's constants are unverified: see `siteviz.motion.stochastic`.

        Args:
            magnitude: Moment magnitude, 4 to 8.5.
            distance: To the hypocentre, in m.
            peak_factor: As for the class.
            source: `stress_drop` in Pa, `kappa` in s, `model` or `rock`, as for `stochastic.simulate`.
        """
        for option in source:
            checks.one_of("The source's option", option, ("stress_drop", "kappa", "model", "rock"))
        quake, frequencies = PointSource(magnitude, distance, **source), _filled(np.array([0.01, 200]))
        name = f"M {magnitude:.1f} at {distance / 1000:.0f} km on {quake.rock} (random vibration)"
        amplitude = quake.fourier_amplitude(frequencies)
        return cls(frequencies, amplitude, quake.duration, name, peak_factor=peak_factor)

    @classmethod
    def from_spectrum(
        cls,
        periods: ArrayLike,
        psa: ArrayLike,
        duration: float,
        damping: float = 0.05,
        *,
        name: str = "Target spectrum (random vibration)",
        peak_factor: PeakFactor = "boore-joyner",
    ) -> RandomMotion:
        """The motion that has a target response spectrum. A misfit above 3% warns, and above 15% is refused.

        A first guess at the amplitude is multiplied by target over computed until the two agree, as in
        Kottke and Rathje's manual for Strata. Its highest frequencies are poorly constrained.

        Args:
            periods: In s, in any order. A period of zero is passed over: PGA follows from the short periods.
            psa: The target at each, in g; straight in log-log between them.
            duration: Of the strong shaking, in s.
            damping: Of the target spectrum.
            name: Shown in legends, tables and exports.
            peak_factor: As for the class.
        """
        given, given_psa = _checked_target(periods, psa)
        damping = checks.between("damping (a fraction: 5% is 0.05)", damping, 0.01, 0.3)
        matched = _filled(given, TARGET_STEP)
        target = _log_interpolate(matched, given, given_psa)
        frequencies = _filled(np.array([matched[0] / 2, matched[-1] * 2]))
        guess = _first_guess(matched, target, checks.positive("duration", duration), damping)
        beyond = np.minimum(frequencies / matched[0], matched[-1] / frequencies).clip(max=1)
        amplitude = _log_interpolate(frequencies, matched, guess) * beyond**2
        motion = cls(frequencies, amplitude, duration, name, peak_factor=peak_factor)
        gain, lengthening = (
            _oscillator_gain(frequencies, 1 / matched, damping),
            motion._ringing(1 / matched, damping),
        )
        for _ in range(CORRECTIONS):
            ratio = target * lengthening / motion.peaks(gain * amplitude**2)
            if np.abs(ratio - 1).max() < 5e-4:
                break
            amplitude = amplitude * _log_interpolate(frequencies, matched, ratio)
        motion = replace(motion, amplitude=amplitude)
        misfit = motion.psa(1 / given, damping) / given_psa - 1
        worst = int(np.abs(misfit).argmax())
        verdict = f"the nearest motion is off by {misfit[worst]:+.0%} at {1 / given[worst]:.3g} s"
        advice = "Smooth the target there, or leave out the periods at which it falls too steeply."
        if not abs(misfit[worst]) <= WORST_MISFIT:
            raise InputError(f"No motion of {duration:g} s has this response spectrum: {verdict}. {advice}")
        if abs(misfit[worst]) > GOOD_MISFIT:
            warn(f"The target spectrum cannot quite be met: {verdict}. {advice}")
        return motion

    def __reduce__(self) -> Any:
        arguments = self.frequencies, self.amplitude, self.duration, self.name
        return RandomMotion, arguments, {"peak_factor": self.peak_factor}

    def __repr__(self) -> str:
        return f"RandomMotion({self.name!r}, {self.duration:.3g} s, expected PGA {self.pga:.3g} g)"

    def key_numbers(self) -> dict[str, str]:
        """The expected peaks and the duration, as text with units."""
        return {
            "Expected PGA": f"{self.pga:.3g} g",
            "Expected PGV": f"{self.pgv:.3g} m/s",
            "Strong shaking, 5 to 75%": f"{self.duration:.3g} s",
        }

    def to_frame(self) -> DataFrame:
        """A pandas DataFrame of the Fourier amplitude, with a row a frequency."""
        return self._frame(
            {"Frequency (Hz)": self.frequencies, "Fourier amplitude (g·s)": self.amplitude}, self
        )

    @cached_property
    def pga(self) -> float:
        """Expected peak acceleration in g."""
        return self._peak_integral(0)

    @property
    def pgv(self) -> float:
        """Expected peak velocity in m/s."""
        return GRAVITY * self._peak_integral(1)

    @property
    def pgd(self) -> float:
        """Expected peak displacement in m."""
        return GRAVITY * self._peak_integral(2)

    @property
    def arias_intensity(self) -> float:
        """Ia = π/(2g) ∫ a² dt in m/s, where by Parseval's theorem the integral is m0."""
        fine = self.resolved()
        return float(np.pi * GRAVITY / 2 * (fine.amplitude**2 @ fine._moment_weights[:, 0]))

    def fourier_spectrum(self) -> tuple[Array, Array]:
        """`frequencies` and `amplitude`."""
        return self.frequencies, self.amplitude

    def scaled_by(self, factor: float) -> Self:
        """The motion with its amplitude multiplied by `factor`."""
        return replace(self, amplitude=self.amplitude * abs(checks.number("The scale factor", factor)))

    def low_passed(self, frequency: float) -> RandomMotion:
        """The motion with nothing above `frequency` in Hz."""
        fine = self.resolved()
        kept = fine.frequencies <= checks.between("The cut-off frequency", frequency, fine.frequencies[1])
        return replace(self, frequencies=fine.frequencies[kept], amplitude=fine.amplitude[kept])

    def resolved(self, step: float = FREQUENCY_STEP) -> RandomMotion:
        """The same motion, with frequencies added wherever Δf/f is above `step`, to miss no resonance."""
        f = self.frequencies
        start = int(f[0] == 0)
        if np.all(f[start + 1 :] <= f[start:-1] * math.exp(step * 1.001)):
            return self
        fine = _filled(f[start:], step)
        amplitude = _log_interpolate(fine, f[start:], self.amplitude[start:])
        return replace(
            self,
            frequencies=np.append(f[:start], fine),
            amplitude=np.append(self.amplitude[:start], amplitude),
        )

    def psa(self, periods: Array, damping: float) -> Array:
        """Expected pseudo-spectral acceleration in g. `response_spectrum` is the way in."""
        checks.between("With a RandomMotion, damping", damping, LEAST_DAMPING)
        fine = self.resolved(min(damping / 2, FREQUENCY_STEP))
        groups = np.array_split(periods, math.ceil(periods.size * fine.frequencies.size / VALUES_AT_ONCE))
        weights = fine._moment_weights * fine.amplitude[:, None] ** 2
        moments = [_oscillator_gain(fine.frequencies, each, damping) @ weights for each in groups]
        return self._peaks_from(np.concatenate(moments)) / self._ringing(periods, damping)

    def peaks(self, power: Array) -> Array:
        """The expected peak of each response, from a row of its squared amplitude at `frequencies`."""
        return self._peaks_from(power @ self._moment_weights)

    def _peaks_from(self, moments: Array) -> Array:
        """The same, from a row of m0, m1, m2 and m4."""
        m0, m1, m2, m4 = np.maximum(moments, 1e-150).T
        crossings = np.maximum(self.duration / np.pi * np.sqrt(m2 / m0), 1.33)
        x, weights = _quadrature()
        if self.peak_factor == "boore-joyner":  # √2 ∫ 1 - (1 - b·exp(-z²))^Ne dz, with x = √2·z
            bandwidth = np.minimum(m2 / np.sqrt(m0 * m4), 1)[:, None]
            extrema = np.maximum(self.duration / np.pi * np.sqrt(m4 / m2), 2)[:, None]
            factor = (1 - np.exp(extrema * np.log1p(-bandwidth * np.exp(-(x**2) / 2)))) @ weights
        elif self.peak_factor == "vanmarcke":
            spread, q = np.maximum(1 - m1**2 / (m0 * m2), 0)[:, None] ** 0.6, np.exp(-(x**2) / 2)
            clumps = crossings[:, None] * q * -np.expm1(-math.sqrt(np.pi / 2) * spread * x) / (1 - q)
            factor = (1 - (1 - q) * np.exp(-clumps)) @ weights
        else:
            u = np.sqrt(2 * np.log(crossings))
            factor = u + np.euler_gamma / u
        return np.where(m0 > 1e-150, factor * np.sqrt(m0 / self.duration), 0)

    @cached_property
    def _moment_weights(self) -> Array:
        """Y² times this is m0, m1, m2 and m4, by the trapezoidal rule."""
        f, omega = self.frequencies, 2 * np.pi * self.frequencies
        widths = np.append(f[1:], f[-1]) - np.append(f[0], f[:-1])
        return np.array([widths, widths * omega, widths * omega**2, widths * (omega**2) ** 2]).T

    def _peak_integral(self, times: int) -> float:
        fine = self.resolved()
        omega = np.where(fine.frequencies > 0, 2 * np.pi * fine.frequencies, np.inf)
        return float(fine.peaks((fine.amplitude / omega**times)[None] ** 2)[0])

    def _ringing(self, periods: Array, damping: float) -> Array:
        """√(Drms/D). An oscillator rings on: Drms = D·(1 + η/(2πξ·(1 + η³/3))), with η = T/D."""
        eta = periods / self.duration * (self.peak_factor == "boore-joyner")
        return np.sqrt(1 + eta / (2 * np.pi * damping * (1 + eta**3 / 3)))


AnyMotion = Motion | RandomMotion
Motion.register(RandomMotion)  # `isinstance(motion, Motion)` asks whether a solver can take it


@cache
def _quadrature() -> tuple[Array, Array]:
    """Gauss-Legendre points and weights, for peak factors from 0 to 8.5."""
    points, weights = np.polynomial.legendre.leggauss(64)
    return 4.25 * (points + 1), 4.25 * weights


def _oscillator_gain(frequencies: Array, periods: Array, damping: float) -> Array:
    """|H|² = 1/((1 - r²)² + (2ξr)²) with r = f·T: a row a period."""
    # The denominator is r⁴ + (4ξ² - 2)r² + 1. As a product of two matrices it takes one pass, not four.
    squared = frequencies**2
    by_period = np.vander(periods**2, 3) * [1, 4 * damping**2 - 2, 1]
    denominator = by_period @ np.array([squared**2, squared, np.ones(frequencies.size)])
    return np.asarray(np.reciprocal(denominator, out=denominator))


def _filled(values: Array, step: float = FREQUENCY_STEP) -> Array:
    """Rising positive values, with more between them so that no logarithm rises by more than `step`."""
    logs = np.log(values)
    positions = np.append(0, np.cumsum(np.ceil(np.diff(logs) / step).clip(1)))
    filled = np.exp(np.interp(np.arange(positions[-1] + 1), positions, logs))
    filled[positions.astype(int)] = values
    return filled


def _log_interpolate(x: Array, known: Array, values: Array) -> Array:
    logs = np.log(np.maximum(values, 1e-150))
    return np.asarray(np.exp(np.interp(np.log(x), np.log(known), logs)))


def _checked_target(periods: ArrayLike, psa: ArrayLike) -> tuple[Array, Array]:
    """The oscillators' rising frequencies in Hz, and the target at each."""
    periods, psa = checks.series("periods", periods, low=0), checks.series("psa", psa)
    if periods.size != psa.size:
        raise InputError(f"There are {periods.size} periods but {psa.size} psa values.")
    checks.positive("Every psa of a target spectrum", psa.min())
    order = np.argsort(-periods)[: np.count_nonzero(periods)]
    if order.size < 2 or np.any(np.diff(periods[order]) == 0):
        raise InputError("A target spectrum needs at least two periods above zero, with none repeated.")
    SPECTRUM_PEAK.check("The target's peak", psa.max())
    frequencies, psa = 1 / periods[order], psa[order]
    if order.size > MOST_TARGET_PERIODS:  # an oscillator's own bandwidth is far wider than these steps
        highest = min(frequencies[-1], 1 / TARGET_PERIODS[0])
        thinned = np.geomspace(frequencies[0], highest, MOST_TARGET_PERIODS // 4)
        frequencies, psa = thinned, _log_interpolate(thinned, frequencies, psa)
    for end in 1 / frequencies[[0, -1]]:
        checks.between("Every period of a target spectrum, in s,", round(end, 12), *TARGET_PERIODS)
    return frequencies, psa


def _first_guess(frequencies: Array, psa: Array, duration: float, damping: float) -> Array:
    """Y² = (D·Sa²/(2·2.5²) - ∫Y² df)/(f·(π/4ξ - 1)), going up in frequency; held where that is negative."""
    power, below = np.zeros(psa.size), 0.0
    for i, frequency in enumerate(frequencies):
        needed = (duration * psa[i] ** 2 / (2 * 2.5**2) - below) / (frequency * (np.pi / (4 * damping) - 1))
        power[i] = needed if needed > 0 else power[i - 1]
        below += (
            (power[i] + power[i - 1]) / 2 * (frequency - frequencies[i - 1])
            if i
            else power[0] * frequency / 2
        )
    return np.sqrt(power)
