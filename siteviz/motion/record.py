"""An acceleration time history and the measures taken directly from it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from siteviz import checks, fft, upward
from siteviz.checks import Array
from siteviz.display import Displayed
from siteviz.errors import InputError
from siteviz.limits import MAX_SAMPLES
from siteviz.unit_slips import PGA, TIME_STEP
from siteviz.units import GRAVITY

if TYPE_CHECKING:
    from pandas import DataFrame

LARGEST_LIKELY_PGA = 10.0  # g; the largest on record is about 4 g
LARGEST_LIKELY_MEAN = 0.05  # of the peak; a corrected record's is below 0.001


def integrate(values: Array, dt: float) -> Array:
    """Running integral from zero by the trapezoidal rule."""
    return np.concatenate([[0.0], np.cumsum(values[1:] + values[:-1]) * (dt / 2)])


@dataclass(frozen=True, kw_only=True)
class MotionSource:
    """What `read_motion` took from a file, before any scaling. `str(source)` says it in one line.

    Attributes:
        file: The file's name.
        format: Such as "PEER AT2".
        channel: The number of the channel that was read, from 0.
        channels: What the file calls each of its channels; "" where it does not say.
        units: The units of the file's numbers.
        units_from: "stated" by the file, "inferred" from its wording or its format, or "given" by the user.
        samples: The number of samples.
        dt: Time step in s.
        pga: Peak acceleration in g.
        vertical: Whether the channel is labelled as vertical.
        borehole: Whether it is labelled as coming from within the ground.
    """

    file: str
    format: str
    channel: int
    channels: tuple[str, ...]
    units: str
    units_from: Literal["stated", "inferred", "given"]
    samples: int
    dt: float
    pga: float
    vertical: bool = False
    borehole: bool = False

    @property
    def component(self) -> str:
        """What the file calls the channel that was read."""
        return self.channels[self.channel]

    def __str__(self) -> str:
        marks = [self.component, "vertical" * self.vertical, "borehole" * self.borehole]
        label = ", ".join(dict.fromkeys(filter(None, marks)))
        others = [
            f"{number} ({name})" if name else str(number)
            for number, name in enumerate(self.channels)
            if number != self.channel
        ]
        listed = ", ".join(others[:6]) + f" and {len(others) - 6} more" * (len(others) > 6)
        return (
            f"{self.file}: {self.format}, channel {self.channel}{f' ({label})' if label else ''}, "
            f"in {self.units} ({self.units_from}), {self.samples:,} samples at {self.dt:g} s, "
            f"peak {self.pga:.3g} g.{f' Other channels: {listed}.' if others else ''}"
        )


class GroundMotion(Displayed, ABC):
    """What a record and a `RandomMotion` share."""

    @property
    @abstractmethod
    def pga(self) -> float:
        """Peak ground acceleration in g."""

    @abstractmethod
    def scaled_by(self, factor: float) -> Self:
        """The motion multiplied by `factor`."""

    def scaled_to(self, pga: float) -> Self:
        """The motion scaled to a peak acceleration in g."""
        if self.pga == 0:
            raise InputError("The motion is zero throughout, so it has no peak or energy to work with.")
        return self.scaled_by(PGA.positive("The target pga", pga) / self.pga)

    def plot(self, view: str | None = None, *, ax: Any = None, **options: Any) -> Any:
        """Draw the motion. With no view, its acceleration against time.

        Views: "history" (acceleration), "velocity", "displacement", "husid", "spectrum" (which takes
        `damping=` and `periods=`) and "fourier" (Konno and Ohmachi's `bandwidth=`). A `RandomMotion` has
        only the last two, and shows both.

        It gives a `Chart`, or draws on the Matplotlib axes `ax` and returns them. See `siteviz.plot`.
        """
        return upward.plot(self, view, ax, options)


@dataclass(frozen=True, eq=False, init=False)
class Motion(GroundMotion):
    """One component of ground acceleration.

    Attributes:
        accel: Acceleration at even steps, in g. Read-only.
        dt: Time step in s.
        name: Shown in legends, tables and exports.
        synthetic: True for a stand-in or a simulation, and for anything computed from one.
        source: What was read, for a motion from a file and its scaled or filtered copies; else None.
        scale: The product of the factors by which `scaled_by` and `scaled_to` have multiplied it.

    Example:
        Ten seconds of a sine of amplitude A have an Arias intensity of π·g·A²·10/4.

        >>> import numpy as np
        >>> import siteviz as sv
        >>> time = np.arange(0, 10, 0.01)
        >>> motion = sv.Motion(0.2 * np.sin(2 * np.pi * time), dt=0.01, name="A sine")
        >>> print(f"{motion.pga:.2f} g, {motion.arias_intensity:.2f} m/s")
        0.20 g, 3.08 m/s
    """

    accel: Array
    dt: float
    name: str
    synthetic: bool
    source: MotionSource | None
    scale: float

    def __init__(
        self,
        accel: ArrayLike,
        dt: float,
        name: str = "",
        synthetic: bool = False,
        source: MotionSource | None = None,
        scale: float = 1.0,
    ) -> None:
        samples = checks.series("accel", accel, item="sample")
        if not 2 <= samples.size <= MAX_SAMPLES:
            raise InputError(f"A motion needs from 2 to {MAX_SAMPLES:,} samples, not {samples.size:,}.")
        object.__setattr__(self, "accel", samples)
        object.__setattr__(self, "dt", TIME_STEP.positive("The time step dt", dt))
        object.__setattr__(self, "name", str(name))
        object.__setattr__(self, "synthetic", synthetic)
        object.__setattr__(self, "source", source)
        object.__setattr__(self, "scale", scale)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        # Rebuilding keeps the array read-only after a trip to another process.
        return Motion, (self.accel, self.dt, self.name, self.synthetic, self.source, self.scale)

    def __repr__(self) -> str:
        return self._with_warnings(
            f"Motion({self.name!r}, {self.accel.size} samples at {self.dt:g} s, PGA {self.pga:.3g} g)"
        )

    def key_numbers(self) -> dict[str, str]:
        """The peaks, the durations and any scaling, as text with units."""
        numbers = {
            "PGA": f"{self.pga:.3g} g",
            "PGV": f"{self.pgv:.3g} m/s",
            "Arias intensity": f"{self.arias_intensity:.3g} m/s",
            "Length": f"{self.duration:.4g} s, in steps of {self.dt:g} s",
        }
        if self.pga > 0:
            numbers["Significant duration, 5 to 95%"] = f"{self.significant_duration():.3g} s"
        return numbers | ({} if self.scale == 1 else {"Scaled by": f"{self.scale:.3g}"})

    def _notes(self) -> list[str]:
        return super()._notes() + ([f"Read from {self.source}"] if self.source else [])

    def _warnings(self) -> list[str]:
        return signs_of_misreading(self, self.source.file) if self.source else []

    def to_frame(self) -> DataFrame:
        """A pandas DataFrame with a row a sample: time, acceleration, velocity and displacement."""
        columns = {
            "Time (s)": self.time,
            "Acceleration (g)": self.accel,
            "Velocity (m/s)": self.velocity,
            "Displacement (m)": self.displacement,
        }
        return self._frame(columns, self)

    @property
    def time(self) -> Array:
        """Time of each sample in s, from zero."""
        return np.arange(self.accel.size) * np.float64(self.dt)

    @property
    def duration(self) -> float:
        """Time from the first sample to the last, in s."""
        return (self.accel.size - 1) * self.dt

    @property
    def velocity(self) -> Array:
        """Ground velocity in m/s, starting from rest."""
        return integrate(self.accel * GRAVITY, self.dt)

    @property
    def displacement(self) -> Array:
        """Ground displacement in m, starting from zero."""
        return integrate(self.velocity, self.dt)

    @property
    def pga(self) -> float:
        """Peak ground acceleration in g."""
        return float(np.abs(self.accel).max())

    @property
    def pgv(self) -> float:
        """Peak ground velocity in m/s."""
        return float(np.abs(self.velocity).max())

    @property
    def pgd(self) -> float:
        """Peak ground displacement in m."""
        return float(np.abs(self.displacement).max())

    @property
    def arias_intensity(self) -> float:
        """Ia = π/(2g) ∫ a² dt, in m/s (Arias 1970)."""
        return float(np.pi * GRAVITY / 2 * np.trapezoid(self.accel**2, dx=self.dt))

    @property
    def husid(self) -> Array:
        """Share of ∫ a² dt that has arrived by each sample, from 0 to 1 (Yokel 1993, Eq. 6)."""
        energy = integrate(self.scaled_to(1.0).accel ** 2, self.dt)
        return energy / float(energy[-1])

    def husid_times(self, start: float = 0.05, end: float = 0.95) -> tuple[float, float]:
        """The times in s at which the Husid plot reaches two fractions."""
        if checks.between("start", start, 0, 1) >= checks.between("end", end, 0, 1):
            raise InputError(f"start ({start:g}) must be less than end ({end:g}).")
        first, last = np.interp([start, end], self.husid, self.time)
        return float(first), float(last)

    def significant_duration(self, start: float = 0.05, end: float = 0.95) -> float:
        """Time in s for the Husid plot to climb from `start` to `end`."""
        first, last = self.husid_times(start, end)
        return last - first

    def fourier_spectrum(self) -> tuple[Array, Array]:
        """Frequencies in Hz, and the Fourier amplitude |∫ a exp(-iωt) dt| at each in g·s."""
        return fft.rfftfreq(self.accel.size, self.dt), np.abs(fft.rfft(self.accel)) * self.dt

    def scaled_by(self, factor: float) -> Self:
        """The motion with every sample multiplied by `factor`."""
        factor = checks.number("The scale factor", factor)
        return replace(self, accel=self.accel * factor, scale=self.scale * factor)

    def low_passed(self, frequency: float) -> Motion:
        """The motion with everything above `frequency` (Hz) cut from its Fourier spectrum, as SHAKE does."""
        cutoff = checks.positive("The cut-off frequency", frequency)
        length = fft.next_fast_len(2 * self.accel.size)
        spectrum = fft.rfft(self.accel, length)
        spectrum[fft.rfftfreq(length, self.dt) > cutoff] = 0
        return replace(self, accel=fft.irfft(spectrum, length)[: self.accel.size])

    def baseline_corrected(self) -> Motion:
        """The motion less the straight line a₀ + a₁t that leaves no final velocity or displacement."""
        if self.accel.size < 3:
            raise InputError("A baseline needs a motion of at least 3 samples.")

        def drift(accel: Array) -> list[float]:
            velocity = integrate(accel, self.dt)
            return [velocity[-1], integrate(velocity, self.dt)[-1]]

        terms = np.vander(np.linspace(-1, 1, self.accel.size), 2).T
        weights = np.linalg.solve(np.transpose([drift(term) for term in terms]), drift(self.accel))
        return replace(self, accel=self.accel - weights @ terms)


def signs_of_misreading(motion: Motion, file_name: str) -> list[str]:
    """A warning for each way in which a motion from a file does not look like acceleration in g."""
    accel, pga, signs = motion.accel, motion.pga, []
    with np.errstate(all="ignore"):  # absurd numbers overflow
        mean, chance = accel.mean(), 3 * accel.std() / np.sqrt(accel.size)  # a few samples prove no offset
    if pga > LARGEST_LIKELY_PGA:
        signs.append(
            f"{file_name} peaks at {pga:.4g} g, more than any earthquake has given. Check its units."
        )
    if abs(mean) > max(LARGEST_LIKELY_MEAN * pga, chance):
        signs.append(
            f"{file_name} has a mean of {mean:.3g} g, {abs(mean) / pga:.0%} of its peak, where ground "
            "shaking averages zero. Check that it is acceleration; baseline_corrected() removes an offset."
        )
    return signs
