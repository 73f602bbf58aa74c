"""The results of linear and equivalent-linear analysis, and all that they work out when it is asked for."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from siteviz import checks
from siteviz.checks import Array, ComplexArray
from siteviz.errors import InputError, collect_warnings
from siteviz.motion.record import Motion
from siteviz.site.profile import Layer, Profile
from siteviz.solvers.column import Column, Layers, Location, check_location, probed, probed_evenly
from siteviz.solvers.curves import LayerCurves
from siteviz.solvers.result import Result
from siteviz.solvers.sines import Sines
from siteviz.solvers.strain_spectrum import strain_shape
from siteviz.solvers.waves import accelerations, at_rock, motion_at_depths, steady_strain, strains
from siteviz.units import GRAVITY

PROBES_PER_WAVELENGTH, PROBE_FREQUENCY = 8, 10.0  # how closely a layer is searched for its largest strain; Hz
MAX_PROBES = 32  # in one layer
HIDDEN_STRAIN = 0.2
_on_demand: Any = cached_property  # as a field's default, it is worked out when first read


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class LinearResult(Result):
    """A frequency-domain result. Strains, and histories at depth, are worked out when asked for.

    Attributes:
        sines: The input motion, as it was padded and transformed.
    """

    peak_strain: Array = field(init=False, default=_on_demand(lambda self: self._middle_strain()))
    layer_max_strain: Array = field(init=False, default=_on_demand(lambda self: self._largest_strain()))
    sines: Sines
    _column: Column

    @cached_property
    def outcrop(self) -> Motion:
        """The motion of the same rock where it is bare: the answer of a deconvolution."""
        return self._motion_at(self.profile.depth, "outcrop", "Rock outcrop")

    @cached_property
    def max_strain(self) -> float:
        """The largest shear strain at any depth and time, as a fraction."""
        middle = float(self.peak_strain.max())  # only the layers that may pass this need be searched
        return max(middle, float(self.strain_past(np.full(self.peak_strain.size, middle)).max()))

    def strain_by_depth(self) -> tuple[Array, Array]:
        """The layers' boundaries in m, and each one's strain: a quicker estimate of `layer_max_strain`.

        A layer is searched if it may hold the largest strain, or pass its own middle by `HIDDEN_STRAIN` of
        the largest. Any other has the strain of its middle.
        """
        largest = self.peak_strain.max()
        found = self.strain_past(np.minimum(self.peak_strain + HIDDEN_STRAIN * largest, largest))
        return self.profile.boundaries, np.maximum(self.peak_strain, found)

    @property
    def gain(self) -> float | None:
        """The most by which a deconvolution multiplied any frequency to get `outcrop`. Else None."""
        if self.sines.input_depth is None:
            return None
        return float(np.abs(at_rock(self._column, self.sines)[1]).max())

    def transfer_function(self) -> tuple[Array, ComplexArray]:
        """The analysis's own frequencies in Hz, and at each the complex ratio of surface to input motion.

        It is that of the last pass, with any softening. For a deconvolution the input is taken as `outcrop`.
        """
        sines = self.sines
        input_at = sines.input_at if sines.input_depth is None else "outcrop"
        return sines.frequencies, motion_at_depths(sines.frequencies, self._column, 0, input_at)[0]

    def motion_at(self, depth: float, output_at: Location = "within") -> Motion:
        """The motion at `depth` in m: "within" the ground, or that layer's "outcrop" or "incident" wave.

        On a boundary the layer is the one below, so at the profile's depth it is the rock.
        """
        depth = checks.between("depth", depth, 0)
        return self._motion_at(depth, check_location("output_at", output_at), f"{depth:.4g} m deep")

    def strain_at(self, depth: float) -> Array:
        """Shear strain at `depth` in m, as a fraction. On a boundary, that of the layer below."""
        strain, _ = self._shear_sines(np.array([checks.between("depth", depth, 0)]), np.complex128)
        return checks.frozen(self._histories(strain)[:, 0])

    def stress_at(self, depth: float) -> Array:
        """Shear stress G*·γ at `depth` in m, in Pa (Yokel 1993, Eq. 19)."""
        _, stress = self._shear_sines(np.array([checks.between("depth", depth, 0)]), np.complex128)
        return checks.frozen(self._histories(stress)[:, 0])

    def strain_past(self, limits: Array) -> Array:
        # Search only the layers that may hide a strain past their limit, or past the largest of those.
        strain = np.zeros(limits.size)
        if self._is_surely_below(limits):
            return strain
        ceiling = self.peak_strain + self._inertial_strain(self._mass / 2)
        past = self.peak_strain > limits
        strain[past] = self.peak_strain[past]
        if (layers := np.flatnonzero(ceiling > np.where(past, strain.max(), limits))).size:
            strain[layers] = self._largest_strain(layers)
        return np.where(strain > limits, strain, 0)

    def _is_surely_below(self, limits: Array) -> bool:
        """Whether simple bounds keep every strain under its limit, so that none need be worked out.

        That saves a third of a linear analysis of one layer, which is what most sliders run.
        """
        if (self._inertial_strain(self._mass.cumsum()) <= limits).all():
            return True
        # Strain is (v↑ - v↓)/Vs, and going down those waves grow only on entering softer ground, by 1/IR at
        # most. Damping lets them grow too, which the rock's own velocity and a margin allow for.
        impedance = self.profile.density * self._slowest
        growth = np.cumprod(np.append(1, (impedance[:-1] / impedance[1:]).clip(1)))
        rock, factor = self._rock
        return bool(
            (1.25 * max(self.surface.pgv, factor * rock.pgv) * growth <= limits * self._slowest).all()
        )

    def _inertial_strain(self, mass: Array) -> Array:
        """The most strain that a mass in kg/m² can put on each layer, at twice the larger of the two PGAs."""
        rock, factor = self._rock
        accel = 2 * GRAVITY * max(self.surface.pga, factor * rock.pga)
        return accel * mass / (self.profile.density * self._slowest**2)

    @property
    def _rock(self) -> tuple[Motion, int]:
        """The rock's motion, and the factor that makes it that of an outcrop at least."""
        if self.sines.input_depth is not None:
            return self.outcrop, 1
        return self.motion, 2 if self.input_at == "incident" else 1

    @property
    def _mass(self) -> Array:
        return self.profile.density * self.profile.thickness

    @cached_property
    def _slowest(self) -> Array:
        """Each layer's least |Vs*|, in m/s."""
        return np.asarray(np.abs(self._column.velocity[:-1]).min(axis=1))

    def _middle_strain(self) -> Array:
        return self.sines.peak_strains(strains(self._column, self.sines))

    @cached_property
    def _searched(self) -> Array:
        """What `_largest_strain` has found so far, or nan. Warnings and a study ask of the same layers."""
        return np.full(len(self.profile.layers), np.nan)

    def _largest_strain(self, layers: Layers | None = None) -> Array:
        """The peak strain anywhere in each of `layers`."""
        layers = np.arange(len(self.profile.layers)) if layers is None else layers
        if (new := layers[np.isnan(self._searched[layers])]).size:
            self._searched[new] = self._search(new)
        return checks.frozen(self._searched[layers])

    def _search(self, layers: Layers) -> Array:
        """Look for that strain at both faces of each layer, at its middle, and between if need be."""
        wavelength = self._slowest[layers] / PROBE_FREQUENCY
        intervals = np.ceil(PROBES_PER_WAVELENGTH * self.profile.thickness[layers] / wavelength)
        intervals = np.minimum(intervals, MAX_PROBES).astype(np.intp)
        column, probes = probed_evenly(self._column, layers, intervals)
        peaks = self.sines.peak_strains(strains(column, self.sines, probes))
        found = np.maximum.reduceat(peaks, np.cumsum(intervals + 1) - (intervals + 1))
        return checks.frozen(np.maximum(found, self.peak_strain[layers]))

    def _motion_at(self, depth: float, output_at: Location, place: str) -> Motion:
        sines = accelerations(self._column, self.sines, depth, output_at)[0]
        motion: Motion = self.sines.as_motion(sines, place, like=self.surface)
        return motion

    def _shear_sines(self, depths: Array, precision: type) -> tuple[ComplexArray, ComplexArray]:
        """The sines of strain and of stress: a row a depth."""
        column, layers = probed(self._column, depths)
        strain = strains(column, self.sines, layers, precision)
        return strain, strain * (column.density[layers, None] * column.velocity[layers] ** 2).astype(
            precision
        )

    def _motion_sines(self, depths: Array) -> tuple[NDArray[Any], NDArray[Any]]:
        """The sines of acceleration a at each depth, and of the displacement -a/ω² less that of the rock."""
        sines = self.sines
        accel = accelerations(self._column, sines, np.append(depths, self.profile.depth))
        relative = np.empty(accel[:-1].shape, np.complex64)
        np.subtract(accel[:-1], accel[-1], out=relative)
        relative *= (GRAVITY * sines.integration**2).astype(np.complex64)
        if sines.frequencies[0] == 0:
            column, layers = probed(self._column, depths)
            slip = steady_strain(column, sines) * column.thickness
            relative[:, 0] = -np.cumsum(slip[::-1])[::-1][layers]
        return accel[:-1].astype(np.complex64), relative

    def _histories(self, sines: NDArray[Any]) -> Array:
        return np.asarray(self.sines.histories(sines)[:, : self.surface.accel.size].T, float)

    # A whole field is worked out in single precision, which keeps 6 digits.

    def _field(self, depths: Array) -> tuple[Motion, Array, Array, Array]:
        _, relative = self._motion_sines(depths)
        relative, strain, stress = map(self._histories, (relative, *self._shear_sines(depths, np.complex64)))
        return self.motion_at(self.profile.depth), relative, strain, stress

    def _peaks(self, depths: Array) -> list[Array]:
        peaks = [*map(self.sines.peaks, self._motion_sines(depths))]
        return [*peaks, *map(self.sines.peaks, self._shear_sines(depths, np.complex64))]


@dataclass(frozen=True, eq=False)
class Iteration:
    """One linear pass. Each array has one value a layer.

    Where they depend on frequency, the modulus and damping are those of the full effective strain.

    Attributes:
        modulus_ratio: G/Gmax that the pass assumed.
        damping: Damping that the pass assumed.
        peak_strain: Peak strain that came out.
        change: The relative change in modulus or damping, whichever is larger, that this strain calls for.
        guess: The effective strain at which the curves were read.
    """

    modulus_ratio: Array
    damping: Array
    peak_strain: Array
    change: Array
    guess: Array


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class EquivalentLinearResult(LinearResult):
    """The last pass of the iteration.

    Attributes:
        effective_strain: The strain ratio times `peak_strain`.
        modulus_ratio: G/Gmax of each layer, read from its curve at `effective_strain`.
        damping: Damping of each layer, read likewise.
        history: Every pass, first to last.
        frequency_dependent: Whether higher frequencies had properties of their own, stiffer than these.
    """

    peak_strain: Array = field()
    effective_strain: Array
    modulus_ratio: Array
    damping: Array
    history: tuple[Iteration, ...]
    frequency_dependent: bool = False

    @property
    def compatible_profile(self) -> Profile:
        """The linear profile of the last pass, with its softened velocities and raised damping."""
        if self.frequency_dependent:
            raise InputError("No one linear profile stands for a frequency-dependent analysis.")
        last = self.history[-1]
        with collect_warnings():  # soil that has all but failed is slow, and that is no slip of unit
            layers = [
                Layer(layer.thickness, layer.vs * np.sqrt(ratio), layer.density, damping, name=layer.name)
                for layer, ratio, damping in zip(
                    self.profile.layers, last.modulus_ratio, last.damping, strict=True
                )
            ]
        return replace(self.profile, layers=tuple(layers))

    def properties_at(self, depth: float) -> tuple[Array, Array, Array]:
        """The analysis's frequencies in Hz, and G/Gmax and damping at each, in the layer at `depth` in m.

        Unless the analysis was frequency-dependent, they are the same at every frequency.
        """
        depth = checks.between("depth", depth, 0, self.profile.depth)
        layer = int(np.searchsorted(self.profile.boundaries[1:-1], depth, side="right"))
        frequencies = self.sines.frequencies
        shape = np.ones(frequencies.size)
        if self.frequency_dependent:
            shape = strain_shape(frequencies, np.abs(strains(self._column, self.sines)))
        modulus_ratio, damping = LayerCurves(self.profile).read(self.effective_strain[:, None] * shape)
        return frequencies, checks.frozen(modulus_ratio[layer]), checks.frozen(damping[layer])

    def _by_layer(self) -> dict[str, Array]:
        return super()._by_layer() | {
            "Effective strain (fraction)": self.effective_strain,
            "G/Gmax (ratio)": self.modulus_ratio,
            "Damping (fraction)": self.damping,
            "Softened Vs (m/s)": self.profile.vs * np.sqrt(self.modulus_ratio),
        }

    def _is_surely_below(self, limits: Array) -> bool:
        return False  # the iteration has worked the strains out already
