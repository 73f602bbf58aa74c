"""Three components of ambient vibration, the input of an H/V analysis."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from siteviz import checks, fft
from siteviz.checks import Array
from siteviz.errors import InputError
from siteviz.unit_slips import TIME_STEP

COMPONENTS = ("east", "north", "vertical")
MAX_NOISE_SAMPLES = 10_000_000  # in one component: a day at 100 samples a second fits


@dataclass(frozen=True, eq=False, repr=False)
class Noise:
    """A microtremor recording. Any unit will do, if all three components share it.

    Attributes:
        east: One horizontal component. Read-only.
        north: The other horizontal component.
        vertical: The vertical component.
        dt: Time step in s.
        name: Shown in legends, tables and exports.
        synthetic: True for simulated noise.
    """

    east: Array
    north: Array
    vertical: Array
    dt: float
    name: str = ""
    synthetic: bool = False

    def __post_init__(self) -> None:
        for component in COMPONENTS:
            samples = checks.series(f"The {component} component", getattr(self, component), item="sample")
            object.__setattr__(self, component, samples)
        if not self.east.size == self.north.size == self.vertical.size:
            raise InputError(
                f"The components must be equally long, but have {self.east.size:,}, {self.north.size:,} "
                f"and {self.vertical.size:,} samples."
            )
        object.__setattr__(self, "dt", TIME_STEP.positive("The time step dt", self.dt))

    def __repr__(self) -> str:
        return f"Noise({self.name!r}, {self.duration / 60:.3g} minutes at {1 / self.dt:g} samples a second)"

    @property
    def duration(self) -> float:
        """Length in s."""
        return self.east.size * self.dt


def simulate_noise(
    amplification: Callable[[Array], Array] | None = None,
    *,
    duration: float = 1800.0,
    dt: float = 0.01,
    drift: float = 20.0,
    seed: int = 0,
    name: str = "Synthetic noise",
) -> Noise:
    """Random noise built on Nakamura's (1989) assumption: the site amplifies only the horizontals.

    The rock shakes with the same white noise level in all three directions. Real microtremors are largely
    surface waves, so their H/V marks the site's frequency but need not equal its amplification.

    Args:
        amplification: The site's amplification at frequencies in Hz. None leaves the noise white.
        duration: In s.
        dt: Time step in s.
        drift: Size of a slow wander below about 0.05 Hz, over the noise level. It is three times larger
            at the start and settles within minutes, like a sensor just set down.
        seed: Chooses the random numbers.
        name: The name of the recording.
    """
    count = round(checks.positive("duration", duration) / checks.positive("dt", dt))
    checks.between("The number of samples, duration / dt,", count, 16, MAX_NOISE_SAMPLES)
    random = np.random.default_rng(checks.whole_number("seed", seed))
    frequencies = fft.rfftfreq(count, dt)
    spectra = fft.rfft(random.standard_normal((3, count)))
    wander = fft.irfft(spectra * np.exp(-((frequencies / 0.03) ** 2)), count)
    settling = 1 + 2 * np.exp(-np.arange(count) * dt / 300)
    wander *= checks.between("drift", drift, 0) * settling / np.sqrt(np.mean(wander**2))
    if amplification is not None:
        spectra[:2] *= amplification(frequencies)
    east, north, vertical = fft.irfft(spectra, count) + wander
    return Noise(east, north, vertical, dt, name, synthetic=True)
