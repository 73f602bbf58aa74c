"""Synthetic motions whose response spectrum follows a target."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from siteviz import checks, fft
from siteviz.checks import Array
from siteviz.errors import InputError
from siteviz.motion.record import Motion
from siteviz.motion.spectra import Spectrum, response_spectrum
from siteviz.progress import Progress, no_progress
from siteviz.unit_slips import SPECTRUM_PEAK

SCALING_PASSES = 8
WAVELET_PASSES = 30
MAX_MATCHED_SAMPLES = 100_000
MAX_MATCHED_VALUES = 25_000_000  # periods × samples


@dataclass(frozen=True, eq=False)
class Match:
    """A matched motion, with the spectrum it aimed for and the one it has, at the same periods."""

    motion: Motion
    target: Spectrum
    achieved: Spectrum

    @property
    def misfit(self) -> Array:
        """Achieved over target, less 1, at each period."""
        return self.achieved.psa / self.target.psa - 1

    @property
    def worst_misfit(self) -> float:
        """The largest misfit of either sign, as a fraction."""
        return float(np.abs(self.misfit).max())


def match_spectrum(
    periods: ArrayLike,
    psa: ArrayLike,
    *,
    duration: float = 10.0,
    dt: float = 0.01,
    damping: float = 0.05,
    seed: int = 0,
    tolerance: float = 0.03,
    periods_per_decade: int = 40,
    name: str = "Matched motion (synthetic)",
    progress: Progress | None = None,
) -> Match:
    """Make a motion with a given response spectrum, which starts and ends at rest with no drift.

    Seeded noise under an envelope is first scaled, frequency by frequency, by target over achieved.
    Wavelets are then added where each oscillator peaks (the idea of Lilhanand and Tseng 1988). Not every
    curve is the spectrum of some motion, so look at the `misfit` of the result.

    Args:
        periods: Rising periods of the target in s. The target is straight between them on log-log axes.
        psa: Target pseudo-spectral acceleration in g.
        duration: Significant duration (5 to 95% of the energy) of the envelope, in s. Matching long periods
            spreads the energy, so a short motion can come out up to half as long again.
        dt: Time step in s.
        damping: Damping of the target spectrum.
        seed: Another seed gives another motion with the same spectrum.
        tolerance: Stop once every period is within this fraction of its target.
        periods_per_decade: How closely the matched periods are spaced. Between them the spectrum is free to
            dip: by 10 to 15% at 40 a decade, and seldom by 10% at 80, which takes twice as long.
        name: Name of the motion.
        progress: Told the fraction done.

    Returns:
        A `Match`, with the synthetic `motion` in g, and its `misfit` at each matched period as a fraction.

    Example:
        >>> import siteviz as sv
        >>> match = sv.match_spectrum([0.05, 0.1, 0.5, 3], [0.5, 1.0, 1.0, 0.15], duration=10, seed=1)
        >>> print(sv.response_spectrum(match.motion, [0.1, 0.5]).psa.round(1))  # the target, in g
        [1. 1.]
    """
    target = _dense_target(periods, psa, damping, periods_per_decade)
    dt, tolerance = checks.positive("dt", dt), checks.positive("tolerance", tolerance)
    envelope = _envelope(checks.positive("duration", duration), dt, target.periods[-1])
    if target.periods.size * envelope.size > MAX_MATCHED_VALUES:
        raise InputError(
            f"{target.periods.size:,} periods on {envelope.size:,} samples is past the limit of "
            f"{MAX_MATCHED_VALUES:,} periods × samples. Lower periods_per_decade, or use a longer time step."
        )
    noise = np.random.default_rng(checks.whole_number("seed", seed)).standard_normal(envelope.size)
    matcher = Matcher(target, envelope, dt)

    accel = noise * envelope
    for _ in range(SCALING_PASSES):
        accel = matcher.rescaled(accel)
    motion = Motion(matcher.corrected(accel, tolerance, progress), dt, name, synthetic=True)
    return Match(motion, target, response_spectrum(motion, target.periods, damping))


def _dense_target(periods: ArrayLike, psa: ArrayLike, damping: float, periods_per_decade: int) -> Spectrum:
    periods_per_decade = checks.whole_number("periods_per_decade", periods_per_decade, 5, 200)
    given = Spectrum(checks.rising("periods", periods), checks.series("psa", psa))
    if given.periods.size < 2 or given.psa.min() <= 0:
        raise InputError("A target spectrum needs at least two periods, and psa above zero at each.")
    SPECTRUM_PEAK.check("The target's peak", given.psa.max())
    first, last = given.periods[[0, -1]]
    if last > 1e5 * first:
        raise InputError(f"A target may span five decades of period at most, not {first:g} to {last:g} s.")
    dense = np.geomspace(first, last, 2 + math.ceil(periods_per_decade * math.log10(last / first)))
    log_psa = np.interp(np.log(dense), np.log(given.periods), np.log(given.psa))
    return Spectrum(dense, np.exp(log_psa), checks.between("damping", damping, 0.005, 0.5))


def _envelope(duration: float, dt: float, longest_period: float) -> Array:
    """The window x²·exp(-x), with time scaled so that its 5 to 95% duration is `duration`."""
    time_scale = duration / 3.592  # x⁴·exp(-2x) gathers that share between x = 0.985 and 4.577
    samples = math.ceil(max(10 * time_scale, 3 * longest_period) / dt)
    if not 32 <= samples <= MAX_MATCHED_SAMPLES:
        raise InputError(
            f"A duration of {duration:g} s, periods up to {longest_period:g} s and a step of {dt:g} s need "
            f"{samples:,} samples; matching works with 32 to {MAX_MATCHED_SAMPLES:,}."
        )
    x = np.arange(samples) * (dt / time_scale)
    window = x**2 * np.exp(-x)
    return np.asarray(window / window.max())


class Matcher:
    """The two kinds of adjustment, and the arrays they share from pass to pass."""

    def __init__(self, target: Spectrum, envelope: Array, dt: float) -> None:
        self.target, self.dt, self.samples = target, dt, envelope.size
        self.length = fft.next_fast_len(2 * self.samples)
        self.frequencies = fft.rfftfreq(self.length, dt)
        position = np.linspace(0, 1, self.samples)
        self.taper = np.sin(np.pi / 2 * np.interp(position, [0.001, 0.07, 0.8, 0.999], [0, 1, 1, 0])) ** 2
        self.taper[[0, 1, -2, -1]] = 0
        self.root_weight = np.sqrt((envelope + 0.02) * self.taper)  # where in time the wavelets may act
        cycles = (self.frequencies * target.periods[-1] / 0.6) ** 4
        self.high_pass = cycles / np.sqrt(1 + cycles**2)  # removes periods far beyond the target's longest
        tuning = self.frequencies * target.periods[:, None]
        self.filters = 1 / (1 - tuning**2 + 2j * target.damping * tuning)
        # Row i, read from column `length - 1 - n`, is the effect of each sample on oscillator i at step n.
        self.influence = np.tile(fft.irfft(self.filters * self.high_pass, self.length)[:, ::-1], 2)

    def shortfall(self, accel: Array) -> Array:
        """ln(target / achieved) at each period."""
        achieved = response_spectrum(Motion(accel, self.dt), self.target.periods, self.target.damping)
        return np.asarray(np.log(self.target.psa / achieved.psa))

    def rescaled(self, accel: Array) -> Array:
        """Multiply each Fourier amplitude by target over achieved at its period."""
        periods = 1 / np.maximum(self.frequencies, self.frequencies[1])
        gain = np.exp(np.interp(np.log(periods), np.log(self.target.periods), self.shortfall(accel)))
        return self.at_rest(accel, gain * np.minimum(1, periods / self.target.periods[0]))

    def at_rest(self, accel: Array, gain: Array | float = 1.0) -> Array:
        """Filter, then taper the displacement to zero at both ends, which leaves nothing to drift."""
        spectrum = fft.rfft(accel, self.length) * gain * self.high_pass
        spectrum[1:] /= -4 * np.sin(np.pi * self.frequencies[1:] * self.dt) ** 2  # undoes a second difference
        displacement = fft.irfft(spectrum, self.length)[: self.samples] * self.taper
        return np.asarray(np.diff(displacement, 2, prepend=0, append=0))

    def corrected(self, accel: Array, tolerance: float, progress: Progress | None = None) -> Array:
        """Add wavelets again and again, and return the best of the passes."""
        progress = progress or no_progress
        shortfall = self.shortfall(accel)
        best, best_shortfall = accel, shortfall
        for done in range(WAVELET_PASSES):
            progress(done / WAVELET_PASSES)
            if np.abs(best_shortfall).max() < tolerance:
                break
            accel = self.with_wavelets(accel, shortfall)
            shortfall = self.shortfall(accel)
            if np.sum(shortfall**4) < np.sum(best_shortfall**4):
                best, best_shortfall = accel, shortfall
        return best

    def with_wavelets(self, accel: Array, shortfall: Array) -> Array:
        """Add the smallest change that moves every oscillator's peak towards its target."""
        histories = fft.irfft(self.filters * fft.rfft(accel, self.length), self.length)
        peak_steps = np.abs(histories).argmax(axis=1)
        effect = np.empty((peak_steps.size, self.samples))  # of each sample on ln(peak)
        for i, step in enumerate(peak_steps):
            start = self.length - 1 - step
            effect[i] = self.influence[i, start : start + self.samples] / histories[i, step]
        effect *= self.root_weight  # half the weight on each side makes the product symmetric, and quicker
        coupling = effect @ effect.T
        # Neighbouring oscillators respond almost alike; a heavier diagonal stops them from fighting.
        coupling[np.diag_indices_from(coupling)] *= 1.05
        sizes = np.linalg.solve(coupling, np.clip(shortfall, -0.3, 0.3))
        return accel + self.at_rest(0.8 * (sizes @ effect) * self.root_weight)
