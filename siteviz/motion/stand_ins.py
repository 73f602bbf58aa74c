"""A synthetic motion that imitates a recorded one, from summary figures measured on the record.

A response spectrum says how strong each period is, but not whether the periods peak together. A soil column
has many modes and adds them up, so it can tell the difference. The imitation therefore also follows the
record's Husid plot, its peak velocity and displacement, and the peaks that it causes in a range of linear
soil layers. No figure says when a peak comes, so the waveform is its own, though a strong pulse may look
like the record's.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from siteviz import fft
from siteviz.checks import Array, ComplexArray
from siteviz.motion import matching
from siteviz.motion.record import Motion
from siteviz.motion.spectra import Spectrum, response_spectrum
from siteviz.units import GRAVITY

PERIODS = np.array([float(f"{period:.4g}") for period in np.geomspace(0.01, 10, 121)])
ENERGY_SHARES = np.array([0.01, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99])
# The layers whose surface acceleration, and whose strain, are followed: four times their travel time, in s.
LAYER_PERIODS = np.geomspace(0.1, 6, 60)
STRAIN_PERIODS = np.geomspace(0.2, 5, 14)
DT = 0.01  # s
SHAPING_PASSES = 8
WAVELET_PASSES = 20


@dataclass(frozen=True, eq=False)
class Figures:
    """What is measured on a record.

    Attributes:
        pga, pgv, pgd: The ground's peaks, in g, m/s and m.
        spectrum: 5%-damped, at `PERIODS`.
        husid_times: When each of `ENERGY_SHARES` has arrived, in s after the first.
        layer_peaks: The largest response in g of each of `_layers`, one way and then the other.
    """

    pga: float
    pgv: float
    pgd: float
    spectrum: Spectrum
    husid_times: Array
    layer_peaks: Array

    @classmethod
    def of(cls, motion: Motion) -> "Figures":
        """Measure a record."""
        times = np.interp(ENERGY_SHARES, motion.husid, motion.time)
        length = fft.next_fast_len(2 * motion.accel.size)
        responses = fft.irfft(
            _layers(fft.rfftfreq(length, motion.dt)) * fft.rfft(motion.accel, length), length
        )
        peaks = np.append(responses.max(axis=1), -responses.min(axis=1))
        spectrum = response_spectrum(motion, PERIODS)
        return cls(motion.pga, motion.pgv, motion.pgd, spectrum, times - times[0], peaks)

    def columns(self) -> dict[str, float]:
        """The figures under headings, for a table."""
        return {
            "pga": self.pga,
            "pgv": self.pgv,
            "pgd": self.pgd,
            **{f"husid_{key:g}": value for key, value in zip(ENERGY_SHARES, self.husid_times, strict=True)},
            **{f"layer_{key}": value for key, value in enumerate(self.layer_peaks)},
            **{f"psa_{key:g}": value for key, value in zip(PERIODS, self.spectrum.psa, strict=True)},
        }

    @classmethod
    def from_columns(cls, columns: Mapping[str, float]) -> "Figures":
        """The reverse of `columns`."""
        husid_times, peaks, psa = (
            np.array([value for heading, value in columns.items() if heading.startswith(prefix)])
            for prefix in ("husid_", "layer_", "psa_")
        )
        return cls(columns["pga"], columns["pgv"], columns["pgd"], Spectrum(PERIODS, psa), husid_times, peaks)

    @property
    def duration(self) -> float:
        """Significant duration (5 to 95%) in s."""
        return float(np.ptp(np.interp([0.05, 0.95], ENERGY_SHARES, self.husid_times)))


def imitate(figures: Figures, seed: int, name: str) -> Motion:
    """Seeded noise, shaped in turn in time and in frequency, then corrected by wavelets to fit `figures`."""
    arrivals = figures.husid_times + 3  # room for the start to build up
    time = np.arange(math.ceil(max(30, arrivals[-1] + 5) / DT)) * DT
    power = _smoothed(np.gradient(np.interp(time, [0, *arrivals, time[-1]], [0, *ENERGY_SHARES, 1])))
    envelope = np.sqrt(power / power.max())
    matcher = matching.Matcher(figures.spectrum, envelope, DT)
    accel = np.random.default_rng(seed).standard_normal(time.size)
    for _ in range(SHAPING_PASSES):
        accel = matcher.rescaled(accel * np.sqrt(power / _smoothed(accel**2)))

    window = matcher.taper * (np.convolve(envelope, np.hanning(201) / 100, "same") + 0.05) ** 0.9
    corrector = _Corrector(figures, window, early=time < arrivals[:, None])
    displacement = np.append(0, np.cumsum(np.cumsum(accel))[:-1]) * GRAVITY * DT**2
    passes = []
    for step in np.linspace(1, 0.3, WAVELET_PASSES):  # shorter steps at the end let the peaks settle
        misfit, change = corrector.correction(displacement)
        passes.append((misfit, displacement))
        displacement = displacement + step * change
    _, best = min(passes, key=lambda each: each[0])
    return Motion(_accel(best), DT, name, synthetic=True)


class _Corrector:
    """Moves the peaks of the oscillators, the ground and the layers towards their targets, all at once.

    The idea is that of `matching.Matcher`. But a small change of acceleration can be a large one of
    displacement, so here the wavelets are added to the displacement, inside a `window` that ends at zero.
    `early` marks, for each of `ENERGY_SHARES`, the samples that should hold that share.
    """

    def __init__(self, figures: Figures, window: Array, early: NDArray[np.bool_]) -> None:
        self.window, self.early = window, early
        self.length = fft.next_fast_len(round(1.5 * window.size))
        followed = (PERIODS > 0.027) | (np.arange(PERIODS.size) % 4 == 0)  # stiff oscillators move alike
        self.periods = PERIODS[followed]
        ground = [figures.pga, figures.pgv, figures.pgd]
        self.targets = np.concatenate([figures.spectrum.psa[followed], ground, figures.layer_peaks])
        # Aims that are almost alike would fight, so each gives way a little. The Husid plot gives way most.
        counts = [self.periods.size, len(ground), figures.layer_peaks.size, ENERGY_SHARES.size]
        self.give = np.repeat([0.02, 0.01, 0.04, 1.0], counts)

        frequencies = fft.rfftfreq(self.length, DT)
        tuning = np.outer(self.periods, frequencies)
        to_accel = -((2 * np.sin(np.pi * frequencies * DT) / DT) ** 2) / GRAVITY  # as `_accel` does
        self.filters = np.vstack(  # from displacement to each response
            [
                to_accel / (1 - tuning**2 + 2j * figures.spectrum.damping * tuning),
                [to_accel, 2j * np.pi * frequencies, np.ones(frequencies.size)],
                to_accel * _layers(frequencies),
            ]
        )
        self.either_way = self.periods.size + 3  # the responses whose peak has no sign
        # Row i, read from column `length - 1 - n`, is the effect of each sample on response i at step n.
        self.influence = np.tile(fft.irfft(self.filters, self.length)[:, ::-1], 2)
        self.wavelet_length = fft.next_fast_len(window.size)
        self.colour = _colour(figures.spectrum, fft.rfftfreq(self.wavelet_length, DT))

    def correction(self, displacement: Array) -> tuple[float, Array]:
        """How badly the peaks fit, and the smallest change of displacement that would mend every aim."""
        accel = _accel(displacement)
        peaks, on_peaks = self._peaks(displacement)
        # Oscillators are measured exactly; the filters only say where they peak.
        peaks[: self.periods.size] = response_spectrum(Motion(accel, DT), self.periods).psa
        shortfall = np.log(self.targets / peaks)
        lateness, on_energy = self._energy(accel)
        effect = np.vstack([on_peaks, on_energy])
        effect *= self.window
        # Seen as real numbers, the spectra's products are those of the wavelets in time.
        spectra = fft.rfft(effect, self.wavelet_length)
        spectra *= self.colour
        wavelets = spectra.view(np.float64)
        coupling = wavelets @ wavelets.T * (2 / self.wavelet_length)
        coupling[np.diag_indices_from(coupling)] *= 1 + self.give
        sizes = np.linalg.solve(coupling, np.clip(np.append(shortfall, lateness), -0.3, 0.3))
        change = fft.irfft((sizes @ wavelets).view(np.complex128) * self.colour, self.wavelet_length)
        return float(np.sum(shortfall**4)), change[: self.window.size] * self.window

    def _energy(self, accel: Array) -> tuple[Array, Array]:
        """The shortfall of ln(early / late energy) / 4 at each share, and each sample's effect on it."""
        before, after = self.early @ accel**2, ~self.early @ accel**2
        slope = 2 * accel * np.where(self.early, 1 / before[:, None], -1 / after[:, None])
        return np.log(ENERGY_SHARES / (1 - ENERGY_SHARES) * after / before) / 4, _accel(slope) / 4

    def _peaks(self, displacement: Array) -> tuple[Array, Array]:
        """Each peak, and the effect of each sample on its logarithm.

        Crests nearly as high as the peak count too, or lowering one would only hand its place to the next.
        """
        histories = fft.irfft(self.filters * fft.rfft(displacement, self.length), self.length)
        layers = range(self.either_way, len(histories))
        measures: list[tuple[int, np.ufunc]] = [(row, np.abs) for row in range(self.either_way)]
        measures += [(row, way) for way in (np.positive, np.negative) for row in layers]
        peaks, effect = np.empty(len(measures)), np.zeros((len(measures), displacement.size))
        for i, (row, measure) in enumerate(measures):
            height = measure(histories[row])
            peaks[i] = height.max()
            near = (height > 0.83 * peaks[i]).nonzero()[0]
            crests = near[
                (height[near] >= height[near - 1]) & (height[near] >= height[near + 1 - self.length])
            ]
            weights = (height[crests] / peaks[i]) ** 14
            for step, weight in zip(crests, weights / weights.sum() / histories[row, crests], strict=True):
                start = self.length - 1 - step
                effect[i] += weight * self.influence[row, start : start + displacement.size]
        return peaks, effect


def _accel(displacement: Array) -> Array:
    """The acceleration in g of a displacement in m that starts and ends at rest."""
    return np.asarray(np.diff(displacement, 2, prepend=0, append=0) / (GRAVITY * DT**2))


def _colour(spectrum: Spectrum, frequencies: ArrayLike) -> Array:
    """Roughly the shape of the record's Fourier spectrum of displacement, for the wavelets to share."""
    frequencies = np.maximum(frequencies, 1e-6)
    accel = np.interp(-np.log(frequencies), np.log(spectrum.periods), spectrum.psa) / np.sqrt(frequencies)
    # PSA levels off at the PGA where the record has nothing left, and says nothing past its longest period.
    accel /= np.hypot(1, frequencies / (2 * (3 + 1 / spectrum.periods[spectrum.psa.argmax()])))
    accel /= np.hypot(1, (0.6 / (frequencies * spectrum.periods[-1])) ** 4)
    return np.asarray(accel / np.sin(np.pi * frequencies * DT) ** 2)


def _layers(frequencies: ArrayLike) -> ComplexArray:
    """Transfer functions from outcrop acceleration, a row each: `LAYER_PERIODS`, then `STRAIN_PERIODS`."""
    frequencies = np.asarray(frequencies, dtype=float)
    # Irrational steps spread the layers evenly over the three ranges, and make neighbours differ.
    spread = np.outer([0.618, 0.414, 0.732], np.arange(LAYER_PERIODS.size))[..., None] % 1
    surface, _ = _graded_layer(
        np.outer(LAYER_PERIODS, frequencies), 1 + 4 * spread[0], 2.5 + 3 * spread[1], 0.03 + 0.1 * spread[2]
    )
    above, wavenumber = _graded_layer(np.outer(STRAIN_PERIODS, frequencies), 2.0, 3.0, 0.08)
    strain = above * 0.7 * np.sinc(0.7 * wavenumber / np.pi)  # in proportion to that 70% of the way down
    return np.vstack([surface, strain])


def _graded_layer(
    tuning: Array, grading: Array | float, impedance_ratio: Array | float, damping: Array | float
) -> tuple[ComplexArray, ComplexArray]:
    """Surface over outcrop motion, and q, of a layer whose impedance grows exponentially with travel time.

    The ratio is exp(a) / (cos q + (a + iφ/IR)·sin q / q), with q² = φ² - a². φ is (π/2)·`tuning`/(1 + iξ),
    and a is half the logarithm of `grading`, the impedance at the layer's base over that at its top.
    """
    phase, a = np.pi / 2 * tuning / (1 + 1j * damping), np.log(grading) / 2
    q = np.sqrt(phase**2 - a**2)
    ratio = np.exp(a) / (np.cos(q) + (a + 1j * phase / impedance_ratio) * np.sinc(q / np.pi))
    return np.asarray(ratio, dtype=complex), q


def _smoothed(power: Array) -> Array:
    """Each sample's share of the total, averaged over about a second and kept above zero."""
    average = np.convolve(power, np.hanning(round(1.5 / DT)), "same")
    return np.asarray(average / average.sum() + 1e-9)
