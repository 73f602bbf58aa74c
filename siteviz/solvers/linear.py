"""Linear site response."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from siteviz import checks
from siteviz.checks import Array, ComplexArray
from siteviz.errors import warn
from siteviz.motion.record import Motion
from siteviz.site.profile import Profile
from siteviz.solvers.fourier import Excitation
from siteviz.solvers.propagation import propagate
from siteviz.solvers.result import Result
from siteviz.solvers.result_warnings import with_doubts
from siteviz.solvers.waves import Column, ComplexModulus, InputLocation, Location, check_location
from siteviz.units import GRAVITY

PROBES_PER_WAVELENGTH, PROBE_FREQUENCY = 8, 10.0  # how closely a layer is searched for its largest strain; Hz
MAX_PROBES = 32  # in one layer
HIDDEN_STRAIN = 0.2
_on_demand: Any = cached_property  # as a field's default, it is worked out when first read


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class LinearResult(Result):
    """A frequency-domain result. Strains, and histories at depth, are worked out when asked for."""

    peak_strain: Array = field(init=False, default=_on_demand(lambda self: self._middle_strain()))
    layer_max_strain: Array = field(init=False, default=_on_demand(lambda self: self._largest_strain()))
    _excitation: Excitation
    _column: Column

    @cached_property
    def outcrop(self) -> Motion:
        """The motion of the same rock where it is bare: the answer of a deconvolution."""
        return self._motion_at(self.profile.depth, "outcrop", "Rock outcrop")

    @cached_property
    def max_strain(self) -> float:
        """The largest shear strain at any depth and time, as a fraction."""
        middle = float(self.peak_strain.max())  # only the layers that may pass this need be searched
        return max(middle, float(self._strain_past(np.full(self.peak_strain.size, middle)).max()))

    def strain_by_depth(self) -> tuple[Array, Array]:
        """The layers' boundaries in m, and each one's strain: a quicker estimate of `layer_max_strain`.

        A layer is searched if it may hold the largest strain, or pass its own middle by `HIDDEN_STRAIN` of
        the largest. Any other has the strain of its middle.
        """
        largest = self.peak_strain.max()
        found = self._strain_past(np.minimum(self.peak_strain + HIDDEN_STRAIN * largest, largest))
        return self.profile.boundaries, np.maximum(self.peak_strain, found)

    @property
    def gain(self) -> float | None:
        """The most by which a deconvolution multiplied any frequency to get `outcrop`. Else None."""
        if self._excitation.input_depth is None:
            return None
        return float(np.abs(self._excitation.gain(self._column)).max())

    def motion_at(self, depth: float, output_at: Location = "within") -> Motion:
        """The motion at `depth` in m: "within" the ground, or that layer's "outcrop" or "incident" wave.

        On a boundary the layer is the one below, so at the profile's depth it is the rock.
        """
        depth = checks.between("depth", depth, 0)
        return self._motion_at(depth, check_location("output_at", output_at), f"{depth:.4g} m deep")

    def strain_at(self, depth: float) -> Array:
        """Shear strain at `depth` in m, as a fraction. On a boundary, that of the layer below."""
        strain, _ = self._shear_spectra(np.array([checks.between("depth", depth, 0)]), np.complex128)
        return checks.frozen(self._histories(strain)[:, 0])

    def stress_at(self, depth: float) -> Array:
        """Shear stress G*·γ at `depth` in m, in Pa (Yokel 1993, Eq. 19)."""
        _, stress = self._shear_spectra(np.array([checks.between("depth", depth, 0)]), np.complex128)
        return checks.frozen(self._histories(stress)[:, 0])

    def _motion_at(self, depth: float, output_at: Location, place: str) -> Motion:
        spectrum = self._excitation.acceleration_spectra(self._column, np.array([depth]), output_at)[0]
        return self._excitation.response(spectrum, place, like=self.surface)

    def _shear_spectra(self, depths: Array, dtype: type) -> tuple[ComplexArray, ComplexArray]:
        """Fourier terms of strain and of stress: a row a depth."""
        column, layers = self._column.probed(depths)
        strain = self._excitation.strain_spectra(column, layers, dtype)
        return strain, strain * (column.density[layers, None] * column.velocity[layers] ** 2).astype(dtype)

    def _histories(self, spectra: NDArray[Any]) -> Array:
        return np.asarray(self._excitation.histories(spectra)[:, : self.surface.accel.size].T, float)

    def _field_spectra(self, depths: Array) -> tuple[NDArray[Any], ...]:
        """Relative displacement, strain and stress, in single precision, which keeps 6 digits."""
        relative = self._excitation.relative_displacement_spectra(self._column, depths)
        return relative.astype(np.complex64), *self._shear_spectra(depths, np.complex64)

    def _field(self, depths: Array) -> tuple[Motion, Array, Array, Array]:
        relative, strain, stress = map(self._histories, self._field_spectra(depths))
        return self.motion_at(self.profile.depth), relative, strain, stress

    def _peaks(self, depths: Array) -> list[Array]:
        acceleration = self._excitation.acceleration_spectra(self._column, depths)
        return [self._excitation.peaks(spectra) for spectra in (acceleration, *self._field_spectra(depths))]

    def _middle_strain(self) -> Array:
        return self._excitation.peak_strain(self._excitation.strain_spectra(self._column))

    def _largest_strain(self, layers: NDArray[np.intp] | None = None) -> Array:
        """The peak strain of `layers`, searched for at both faces, the middle, and between if need be."""
        layers = np.arange(len(self.profile.layers)) if layers is None else layers
        wavelength = self._column.slowest[layers] / PROBE_FREQUENCY
        intervals = np.ceil(PROBES_PER_WAVELENGTH * self._column.thickness[layers] / wavelength)
        intervals = np.minimum(intervals, MAX_PROBES).astype(np.intp)
        column, probes = self._column.cut(layers, intervals)
        peaks = self._excitation.peak_strain(self._excitation.strain_spectra(column, probes))
        found = np.maximum.reduceat(peaks, np.cumsum(intervals + 1) - (intervals + 1))
        return checks.frozen(np.maximum(found, self.peak_strain[layers]))

    def _strain_past(self, limits: Array) -> Array:
        """Search only the layers that may hide a strain past their limit, or the largest of those."""
        column, strain = self._column, np.zeros(limits.size)
        rock = self.motion if self._excitation.input_depth is None else self.outcrop
        doubled = 2 if rock is self.motion and self.input_at == "incident" else 1
        # Stress is the inertia of the soil above, which is taken to reach twice the larger PGA at most.
        accel = 2 * GRAVITY * max(self.surface.pga, doubled * rock.pga)
        mass, modulus = column.density * column.thickness, column.density * column.slowest**2
        if "peak_strain" not in vars(self):
            if (accel * mass.cumsum() <= limits * modulus).all():
                return strain
            # Strain is (v↑ - v↓)/Vs, and going down those waves grow only on entering softer ground, by α at
            # most. Damping lets them grow too, which the rock's own velocity and a margin allow for.
            growth = np.cumprod(np.append(1, np.abs(column.impedance_ratios[:-1, 0]).clip(1)))
            if (1.25 * max(self.surface.pgv, doubled * rock.pgv) * growth <= limits * column.slowest).all():
                return strain
        ceiling = self.peak_strain + accel * mass / 2 / modulus
        past = self.peak_strain > limits
        strain[past] = self.peak_strain[past]
        if (layers := np.flatnonzero(ceiling > np.where(past, strain.max(), limits))).size:
            strain[layers] = self._largest_strain(layers)
        return np.where(strain > limits, strain, 0)


def linear(
    profile: Profile,
    motion: Motion,
    input_at: InputLocation = "outcrop",
    *,
    complex_modulus: ComplexModulus = "udaka-lysmer",
    fft_length: int | None = None,
    input_depth: float | None = None,
    cutoff: float | None = None,
) -> LinearResult:
    """Site response with each layer's `vs` and `damping` held fixed. Soil curves are ignored.

    The surface motion is the inverse transform of the input's Fourier spectrum times `transfer_function`.
    An input above the rock is deconvolved: divided by the transfer function, to give `result.outcrop`.

    Args:
        profile: The site.
        motion: The input: a record, or a `RandomMotion`.
        input_at: "outcrop", "within" or "incident" (see `transfer_function`), or the ground's "surface".
        complex_modulus: "udaka-lysmer" (SHAKE91) or "kelvin-voigt", G(1 + 2iξ).
        fft_length: Samples in the transform. By default, enough to keep ringing from wrapping around.
        input_depth: Where the input is, in m. By default, the top of the bedrock.
        cutoff: A deconvolution drops every frequency above this, 15 Hz by default, since undoing the soil's
            damping magnifies them without bound.
    """
    column = Column.of(profile, complex_modulus)
    found = propagate(profile, motion, input_at, input_depth, cutoff, fft_length, lambda _: (column, None))
    result = LinearResult(
        method="linear",
        profile=profile,
        motion=motion,
        input_at=input_at,
        surface=found.surface,
        warnings=found.warnings,
        _excitation=found.excitation,
        _column=column,
    )
    result = with_doubts(result)
    for message in result.warnings:
        warn(message)
    return result
