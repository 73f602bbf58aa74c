"""Sending a whole motion through a linear column, one Fourier term at a time."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from siteviz import checks, fft
from siteviz.checks import Array, ComplexArray
from siteviz.errors import InputError
from siteviz.motion.random_vibration import RandomMotion, no_history
from siteviz.motion.record import Motion
from siteviz.solvers.result import response_motion, response_name
from siteviz.solvers.waves import Column, Location
from siteviz.units import GRAVITY

LAYERS_AT_ONCE = 8  # fresh memory for all the layers' strain histories would cost more than transforming them
DRAFT_STEP = 0.02  # s: keeps frequencies up to 25 Hz, which is nearly all of a soil's strain
MAX_GAIN = 1e20  # past this a deconvolved strain would overflow single precision


@dataclass(frozen=True, eq=False)
class Excitation(ABC):
    """An input motion as Fourier terms of acceleration, and where it acts.

    Attributes:
        input_at: Which of the waves the input is.
        input_depth: Its depth in m if it is above the rock, else None.
        frequencies: In Hz.
        spectrum: One term a frequency.
    """

    input_at: Location
    input_depth: float | None
    frequencies: Array
    spectrum: ComplexArray

    @abstractmethod
    def histories(self, spectra: NDArray[Any]) -> NDArray[Any]:
        """The history of each row of Fourier terms."""

    @abstractmethod
    def peaks(self, spectra: NDArray[Any]) -> Array:
        """The largest absolute value in each of those histories."""

    @abstractmethod
    def response(self, spectrum: ComplexArray, place: str, like: Motion) -> Motion:
        """The motion that has these terms of acceleration, as long as the motion `like`."""

    def draft(self) -> "Excitation":
        """A coarser input that gives rough strains sooner, or this one if there is none."""
        return self

    def gain(self, column: Column) -> ComplexArray:
        """The rock's outcrop motion over an input that is above the rock, at each frequency."""
        depth = np.array([self.input_depth])
        rising = column.motion_ratio(self.frequencies, "outcrop", depth, self.input_at)[0]
        if (lost := np.abs(rising) < 1 / MAX_GAIN).any():
            raise InputError(
                f"The soil lets next to nothing through at {self.frequencies[lost][0]:.3g} Hz, so the record "
                "cannot be run down to the rock. Lower the cutoff, or use a weaker record."
            )
        return np.asarray(1 / rising)

    def damping_gain(self, column: Column) -> Array:
        """`gain` for the rising wave alone, without the notches where the falling wave cancels it."""
        depth = np.array([self.input_depth])
        return np.asarray(1 / np.abs(column.motion_ratio(self.frequencies, "outcrop", depth, "outcrop")[0]))

    def acceleration_spectra(
        self, column: Column, depths: Array, output_at: Location = "within"
    ) -> ComplexArray:
        """Fourier terms of the acceleration in g: a row a depth."""
        input_at, gain = self._at_rock(column)
        return column.motion_ratio(self.frequencies, input_at, depths, output_at, gain * self.spectrum)

    def strain_spectra(
        self, column: Column, layers: NDArray[np.intp] | None = None, dtype: type = np.complex64
    ) -> NDArray[Any]:
        """Fourier terms of the strain at the middle of `layers`, or of all."""
        # By default in single precision, which halves the cost of their transforms and keeps 6 digits.
        layers = np.arange(column.thickness.size) if layers is None else layers
        input_at, gain = self._at_rock(column)
        spectra = column.strain(self.frequencies, input_at, layers, gain * self._velocity, dtype)
        if self.frequencies[0] == 0:
            spectra[:, 0] = self._steady_strain(column)[layers]
        return spectra

    def relative_displacement_spectra(self, column: Column, depths: Array) -> ComplexArray:
        """Fourier terms of the displacement -a/ω² at each depth, less that of the top of the rock."""
        spectra = self.acceleration_spectra(column, np.append(depths, column.thickness.sum()))
        relative = (spectra[:-1] - spectra[-1]) * (GRAVITY * self._integration**2)
        if self.frequencies[0] == 0:
            probed, layers = column.probed(depths)
            slip = self._steady_strain(probed) * probed.thickness
            relative[:, 0] = -np.cumsum(slip[::-1])[::-1][layers]
        return np.asarray(relative)

    def peak_strain(self, spectra: NDArray[Any]) -> Array:
        """`peaks`, for strains."""
        peaks = self.peaks(spectra)
        if not np.isfinite(peaks).all():
            raise InputError("The strain overflows. Check the units of the motion and of the profile.")
        return checks.frozen(peaks)

    def _at_rock(self, column: Column) -> tuple[Location, ComplexArray | float]:
        """The input as a motion of the rock: which one, and what its terms must be multiplied by."""
        return (self.input_at, 1.0) if self.input_depth is None else ("outcrop", self.gain(column))

    @cached_property
    def _integration(self) -> ComplexArray:
        """1/iω, and nothing at zero frequency."""
        return np.asarray(-1j * (1 / np.where(self.frequencies > 0, 2 * np.pi * self.frequencies, np.inf)))

    @cached_property
    def _velocity(self) -> ComplexArray:
        return self.spectrum * GRAVITY * self._integration

    def _steady_strain(self, column: Column) -> ComplexArray:
        """At zero frequency the column moves as a block, and the stress is the inertia of the soil above."""
        mass = column.density * column.thickness
        accel = self.spectrum[0] * GRAVITY * (2 if self.input_at == "incident" else 1)
        return np.asarray(
            accel * (np.cumsum(mass) - mass / 2) / (column.density * column.velocity[:, 0] ** 2)
        )


@dataclass(frozen=True, eq=False)
class RecordExcitation(Excitation):
    """A record, padded with zeros to `length` samples and transformed."""

    motion: Motion
    length: int

    @classmethod
    def of(
        cls, motion: Motion, length: int, input_at: Location, input_depth: float | None, cutoff: float
    ) -> "RecordExcitation":
        """Pad and transform a motion, and keep its terms up to `cutoff` in Hz."""
        frequencies = np.arange(length // 2 + 1) * np.float64(1 / (length * motion.dt))
        kept = slice(np.searchsorted(frequencies, cutoff, side="right"))
        return cls(
            input_at, input_depth, frequencies[kept], fft.rfft(motion.accel, length)[kept], motion, length
        )

    def draft(self) -> Excitation:
        length = fft.next_fast_len(math.ceil(self.length * self.motion.dt / DRAFT_STEP))
        if length >= self.length:
            return self
        kept = slice(length // 2 + 1)
        spectrum = self.spectrum[kept] * (length / self.length)
        return replace(self, frequencies=self.frequencies[kept], spectrum=spectrum, length=length)

    def histories(self, spectra: NDArray[Any]) -> NDArray[Any]:
        return np.asarray(fft.irfft(spectra, self.length))

    def peaks(self, spectra: NDArray[Any]) -> Array:
        peaks = np.empty(len(spectra))
        for top in range(0, len(spectra), LAYERS_AT_ONCE):
            group = slice(top, top + LAYERS_AT_ONCE)
            histories = self.histories(spectra[group])
            peaks[group] = np.maximum(histories.max(axis=1), -histories.min(axis=1))
        return peaks

    def response(self, spectrum: ComplexArray, place: str, like: Motion) -> Motion:
        return response_motion(self.histories(spectrum)[: like.accel.size], self.motion, place)


@dataclass(frozen=True, eq=False)
class RandomExcitation(Excitation):
    """A `RandomMotion`. Its terms have no phase, so only their moduli mean anything."""

    motion: RandomMotion

    @classmethod
    def of(
        cls, motion: RandomMotion, input_at: Location, input_depth: float | None, cutoff: float
    ) -> "RandomExcitation":
        """Take a motion's terms up to `cutoff` in Hz, closely enough spaced to miss no resonance."""
        motion = motion.low_passed(cutoff) if cutoff < motion.frequencies[-1] else motion.resolved()
        return cls(
            input_at, input_depth, np.array(motion.frequencies), motion.amplitude.astype(complex), motion
        )

    def histories(self, spectra: NDArray[Any]) -> NDArray[Any]:
        no_history()

    def peaks(self, spectra: NDArray[Any]) -> Array:
        return self.motion.peaks(np.square(np.abs(spectra), dtype=float))

    def response(self, spectrum: ComplexArray, place: str, like: Motion) -> Motion:
        return replace(self.motion, amplitude=np.abs(spectrum), name=response_name(self.motion, place))
