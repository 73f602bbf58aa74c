"""What every solver returns."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from siteviz import checks, upward
from siteviz.checks import Array
from siteviz.display import Displayed
from siteviz.errors import InputError
from siteviz.limits import MAX_FIELD_VALUES
from siteviz.motion.random_vibration import AnyMotion, RandomMotion
from siteviz.motion.record import Motion
from siteviz.site.profile import Profile
from siteviz.solvers.column import InputLocation, check_above_rock
from siteviz.solvers.field import PeakProfile, WaveField

if TYPE_CHECKING:
    from pandas import DataFrame

RING_DOWN = 0.05  # the surface motion runs on past the input until it stays below this share of its peak
FIELD_INTERVALS = 40


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result(Displayed, ABC):
    """The response of a profile to a motion.

    Attributes:
        method: "linear", "equivalent-linear" or "nonlinear".
        profile: The profile as given.
        motion: The input motion. If it is a `RandomMotion`, so is every motion in the result.
        input_at: What the input motion was taken to be.
        surface: Motion at the ground surface. It is longer than the input if the site is still ringing.
        peak_strain: Peak shear strain at the middle of each layer, as a fraction.
        layer_max_strain: The largest shear strain anywhere in each layer. In a thick layer it can be many
            times `peak_strain`.
        converged: False if an iteration stopped before its properties settled.
        iterations: Number of passes made.
        warnings: The warnings that the run issued.

    Example:
        The solvers make results. The ground's surface is free, so it has no strain.

        >>> import siteviz as sv
        >>> profile = sv.Profile([sv.Layer(20, 200, 1800, soil="clay")], sv.Bedrock(800, 2200))
        >>> result = sv.equivalent_linear(profile.subdivided(), sv.load_recording("yerba_buena_090"))
        >>> print(result.converged, abs(result.strain_at(0)).max().round(9))
        True 0.0
        >>> chart, table = result.plot(), result.to_frame()
    """

    method: str
    profile: Profile
    motion: Motion
    input_at: InputLocation
    surface: Motion
    peak_strain: Array
    layer_max_strain: Array = None  # type: ignore[assignment]
    converged: bool = True
    iterations: int = 1
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if vars(self).get("layer_max_strain", ()) is None:  # a subclass may leave it until it is asked for
            object.__setattr__(self, "layer_max_strain", self.peak_strain)

    @property
    def max_strain(self) -> float:
        """The largest shear strain at any depth and time, as a fraction."""
        return float(self.layer_max_strain.max())

    def strain_by_depth(self) -> tuple[Array, Array]:
        """Depths in m from the surface to the rock, and the largest strain between each and the next."""
        return self.profile.boundaries, self.layer_max_strain

    def strain_past(self, limits: Array) -> Array:
        """Each layer's strain where it is anywhere past its limit, else zero. The largest is exact."""
        return np.where(self.layer_max_strain > limits, self.layer_max_strain, 0)

    def __repr__(self) -> str:
        state = "" if self.converged else ", NOT converged"
        if self.motion.synthetic:
            state += ", from a stand-in" if "stand-in" in self.motion.name else ", from a synthetic motion"
        return self._with_warnings(
            f"Result({self.method}, surface PGA {self.surface.pga:.3g} g, "
            f"largest strain {100 * self.max_strain:.3g}%{state})"
        )

    def key_numbers(self) -> dict[str, str]:
        """The peak accelerations, the largest strain and whether it converged, as text with units."""
        numbers = {
            "Input PGA": f"{self.motion.pga:.3g} g",
            "Surface PGA": f"{self.surface.pga:.3g} g",
            "Largest strain": f"{100 * self.max_strain:.3g}%",
        }
        if self.method == "equivalent-linear":
            numbers["Passes"] = f"{self.iterations}, {'converged' if self.converged else 'NOT converged'}"
        return numbers

    def _title(self) -> str:
        site = self.profile.name or f"{self.profile.depth:.4g} m of soil"
        return f"{self.method.capitalize()} analysis of {site}"

    def _notes(self) -> list[str]:
        worst = self.profile.describe_layer(int(self.layer_max_strain.argmax()))
        return [input_note(self.motion, self.input_at), f"The largest strain is in {worst}."]

    def plot(self, view: str | None = None, *, ax: Any = None, **options: Any) -> Any:
        """Draw the result. With no view, an overview: the profile, the strain, the spectra and the histories.

        Views:
            "profile": Vs against depth, and as an equivalent-linear analysis softened it.
            "strain", "pga", "displacement", "stress_ratio": Peaks against depth.
            "spectrum": Response spectra of the rock and the surface. It takes `damping=` and `periods=`.
            "amplification": The ratio of those two spectra, with the same options.
            "history": The two motions against time.
            "fourier": Their Fourier amplitudes, smoothed with Konno and Ohmachi's `bandwidth=`.
            "transfer": The transfer function. `frequencies=` in Hz replaces the usual 0.1 to 25.
            "loop": Stress against strain at `depth=` in m, by default where the strain is largest.
            "modulus", "damping": An equivalent-linear result's soil against frequency, also at `depth=`.
            "ground": The ground in motion. `building_period=` in s stands buildings on it.

        It gives a `Chart`, or draws on the Matplotlib axes `ax` and returns them. See `siteviz.plot`.
        """
        return upward.plot(self, view, ax, options)

    def to_frame(self) -> DataFrame:
        """A pandas DataFrame with a row a layer: its strains, and any properties that were iterated for.

        `result.surface`, `result.peak_profile()` and `sv.response_spectrum(result.surface)` have tables too.
        """
        return self._frame(self._by_layer(), self.motion)

    def _by_layer(self) -> dict[str, Array]:
        return {
            "Top (m)": self.profile.boundaries[:-1],
            "Bottom (m)": self.profile.boundaries[1:],
            "Vs (m/s)": self.profile.vs,
            "Peak strain at the middle (fraction)": self.peak_strain,
            "Largest strain (fraction)": self.layer_max_strain,
        }

    def wave_field(self, depths: ArrayLike | None = None) -> WaveField:
        """Displacement, strain and stress at the times of `surface`, for many depths at once.

        Args:
            depths: In m. By default every boundary, and more between them to make at least 41.
        """
        depths = self._depths(depths, self.surface.accel.size)
        base, *histories = self._field(depths)
        return WaveField(self.surface.time, depths, base.displacement, *histories)

    def peak_profile(self, depths: ArrayLike | None = None) -> PeakProfile:
        """Peak acceleration, relative displacement, strain, stress and cyclic stress ratio, by depth.

        Args:
            depths: In m, as for `wave_field`.
        """
        surface = self.surface
        depths = self._depths(
            depths, (surface.frequencies if isinstance(surface, RandomMotion) else surface.accel).size
        )
        acceleration, displacement, strain, stress = map(checks.frozen, self._peaks(depths))
        return PeakProfile(
            self.profile, checks.frozen(depths), acceleration, displacement, strain, stress, self.motion
        )

    def _depths(self, depths: ArrayLike | None, samples: int) -> Array:
        depths = (
            self.profile.cut_depths(FIELD_INTERVALS)
            if depths is None
            else checks.series("depths", depths, low=0)
        )
        check_above_rock(depths.max(), self.profile.depth)
        if depths.size * samples > MAX_FIELD_VALUES:
            raise InputError(
                f"{depths.size:,} depths at {samples:,} times is past the limit of "
                f"{MAX_FIELD_VALUES:,} values. Ask for fewer depths."
            )
        return depths

    def _peaks(self, depths: Array) -> list[Array]:
        """Peak acceleration, relative displacement, strain and stress at each depth."""
        acceleration = np.array([self.motion_at(depth).pga for depth in depths])
        return [acceleration, *(np.abs(history).max(axis=0) for history in self._field(depths)[1:])]

    @abstractmethod
    def _field(self, depths: Array) -> tuple[Motion, Array, Array, Array]:
        """The base's motion; then relative displacement, strain and stress, by time and depth."""

    @abstractmethod
    def motion_at(self, depth: float) -> Motion:
        """The motion that a sensor at `depth` in m would record, at the times of `surface`."""

    @abstractmethod
    def strain_at(self, depth: float) -> Array:
        """Shear strain at `depth` in m, as a fraction, at the times of `surface`."""

    @abstractmethod
    def stress_at(self, depth: float) -> Array:
        """Shear stress at `depth` in m, in Pa, at the times of `surface`."""


def input_note(motion: Motion, input_at: str) -> str:
    """A sentence for a display: which motion went in, where, and whether it is synthetic."""
    kind = " It is synthetic, not recorded." * motion.synthetic
    return f"Input motion ({input_at}): {motion.name or 'unnamed'}.{kind}"


def response_name(source: AnyMotion, place: str) -> str:
    """A computed motion is named for its place and its input, so that a stand-in stays labelled."""
    return f"{place}, from {source.name}" if source.name else place


def response_motion(accel: Array, source: Motion, place: str) -> Motion:
    """A computed motion, at the time step of its input."""
    return Motion(accel, source.dt, response_name(source, place), source.synthetic)


def ringing_length(surface: Array, input_samples: int) -> int:
    """How many surface samples to keep: those of the input, and any more until the site rings down."""
    loud = np.flatnonzero(np.abs(surface) > RING_DOWN * np.abs(surface).max())
    return max(input_samples, int(loud[-1]) + 1 if loud.size else 0)
