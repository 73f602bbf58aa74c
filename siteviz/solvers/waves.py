"""Vertically travelling shear waves in flat, linear layers (Yokel 1993, appendix).

At each frequency a layer carries an upgoing wave E and a downgoing wave F. They are equal at the free
surface, and continuity of displacement and stress gives each layer's pair from the pair above it.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from siteviz import checks
from siteviz.checks import Array, ComplexArray
from siteviz.errors import InputError
from siteviz.kernels.waves import sweep
from siteviz.site.profile import Bedrock, Profile

# "outcrop" is bare rock at a free surface, 2E; "within" is a sensor in the ground, E + F; "incident" is E.
Location = Literal["outcrop", "within", "incident"]
InputLocation = Literal[Location, "surface"]
ComplexModulus = Literal["udaka-lysmer", "kelvin-voigt"]
WAVE_WEIGHTS = {"outcrop": (2.0, 0.0), "within": (1.0, 1.0), "incident": (1.0, 0.0)}


def check_location(name: str, location: InputLocation) -> Location:
    """`location`, if it is "outcrop", "within" or "incident"."""
    if location == "surface":
        raise InputError(
            f'{name} cannot be "surface" here. Only linear and equivalent_linear can run a record down to '
            "the rock: do that first, and use result.outcrop."
        )
    return checks.one_of(name, location, get_args(Location))


def check_above_rock(depth: float, rock_depth: float) -> None:
    """Refuse a depth in m that is below the soil."""
    if depth > rock_depth * (1 + 1e-9):
        raise InputError(f"Depth {depth:g} m is below the top of the rock, {rock_depth:g} m.")


def complex_velocity(vs: ArrayLike, damping: ArrayLike, complex_modulus: ComplexModulus) -> ComplexArray:
    """Vs* = √(G*/ρ) in m/s.

    "udaka-lysmer" is SHAKE91's G* = G(1 - 2ξ² + 2iξ√(1 - ξ²)) (Eq. 15); "kelvin-voigt" is G* = G(1 + 2iξ).
    """
    vs, damping = np.asarray(vs), np.asarray(damping)
    if checks.one_of("complex_modulus", complex_modulus, get_args(ComplexModulus)) == "udaka-lysmer":
        real = np.sqrt(1 - damping**2)
    else:  # √(1 + 2iξ) = a + iξ/a, which is quicker than a complex root
        real = np.sqrt(0.5 + np.sqrt(0.25 + damping**2))
        damping = damping / real
    return np.asarray(vs * real + 1j * (vs * damping))


@dataclass(frozen=True, eq=False)
class Column:
    """A profile as the waves see it, in SI.

    `velocity` is the complex Vs*. It has a row a layer, and either one column or a column a frequency.
    """

    thickness: Array
    density: Array
    velocity: ComplexArray
    bedrock: Bedrock
    complex_modulus: ComplexModulus

    @classmethod
    def of(cls, profile: Profile, complex_modulus: ComplexModulus) -> "Column":
        """The column of a profile, with each layer's own `vs` and `damping`."""
        checks.instance("profile", profile, Profile)
        velocity = complex_velocity(profile.vs, profile.damping, complex_modulus)[:, None]
        return cls(profile.thickness, profile.density, velocity, profile.bedrock, complex_modulus)

    @cached_property
    def slowest(self) -> Array:
        """Each layer's least |Vs*|, in m/s."""
        return np.asarray(np.abs(self.velocity).min(axis=1))

    @cached_property
    def slowness(self) -> ComplexArray:
        """1/Vs*, in s/m."""
        return np.reciprocal(self.velocity)

    @property
    def impedance_ratios(self) -> ComplexArray:
        """α = ρVs* of each layer over ρVs* of what lies under it (Eq. 26). It is 0 on a rigid base."""
        rock = self.bedrock
        ratios = self.velocity * (self.density / np.append(self.density[1:], rock.density))[:, None]
        ratios[:-1] *= self.slowness[1:]
        ratios[-1] *= 1 / rock.vs / complex_velocity(1.0, rock.damping, self.complex_modulus)
        return np.asarray(ratios)

    def _pieces(self, thickness: Array, source: NDArray[np.intp]) -> "Column":
        return replace(
            self, thickness=thickness, density=self.density[source], velocity=self.velocity[source]
        )

    def probed(self, depths: Array) -> tuple["Column", NDArray[np.intp]]:
        """The same ground with a layer of no thickness at each depth, and the positions of those layers."""
        boundaries = np.append(0, np.cumsum(self.thickness))
        check_above_rock(depths.max(), boundaries[-1])
        depths = np.where(depths >= boundaries[-1] * (1 - 1e-9), boundaries[-1], depths)
        edges = np.sort(np.concatenate([boundaries, depths, depths]))
        source = np.searchsorted(boundaries[1:-1], edges[:-1], side="right")
        return self._pieces(np.diff(edges), source), np.searchsorted(edges, depths)

    def cut(self, layers: NDArray[np.intp], intervals: NDArray[np.intp]) -> tuple["Column", NDArray[np.intp]]:
        """Like `probed`, with probes that cut `layers` into equal intervals and lie just inside each face."""
        pieces = np.ones(self.thickness.size, np.intp)
        pieces[layers] = 2 * intervals + 1
        source = np.repeat(np.arange(pieces.size), pieces)
        place = np.arange(source.size) - (np.cumsum(pieces) - pieces)[source]
        is_probe = (pieces[source] > 1) & (place % 2 == 0)
        thickness = (self.thickness / np.maximum(pieces // 2, 1))[source] * ~is_probe
        return self._pieces(thickness, source), np.flatnonzero(is_probe)

    def _waves(
        self,
        frequencies: Array,
        input_at: Location,
        amplitude: ComplexArray | complex,
        layers: NDArray[np.intp],
        weights: tuple[float, float],
        gains: ComplexArray,
        dtype: type,
    ) -> NDArray[Any]:
        """gain × (weights[0]·E + weights[1]·F) at the middle of `layers`, for an input of `amplitude`.

        The result has a row for each of the layers and a column for each frequency in Hz.
        """
        rows = np.full(self.thickness.size, -1)
        rows[layers] = np.arange(layers.size)
        field: NDArray[Any] = np.empty((layers.size, frequencies.size), dtype)
        omega, times = 2 * np.pi * frequencies, self.thickness[:, None] * self.slowness
        even = (
            omega.size > 2
            and omega[0] == 0
            and np.array_equal(frequencies, np.arange(omega.size) * frequencies[1])
        )
        driving = WAVE_WEIGHTS[input_at], np.atleast_1d(np.asarray(amplitude, complex))
        scale = sweep(omega, bool(even), times, self.impedance_ratios, *driving, rows, weights, gains, field)
        if not np.isfinite(scale).all():
            raise InputError(
                f"The response is unbounded at {frequencies[~np.isfinite(scale)][0]:g} Hz. "
                "Give the layers some damping, and check their velocities and densities."
            )
        return field if np.count_nonzero(rows >= 0) == layers.size else field[rows[layers]]  # with repeats

    def strain(
        self,
        frequencies: Array,
        input_at: Location,
        layers: NDArray[np.intp],
        velocity: ComplexArray,
        dtype: type,
    ) -> NDArray[Any]:
        """ik(E - F) at the middle of `layers` (Eq. 29), for an input with these Fourier terms of velocity."""
        return self._waves(frequencies, input_at, velocity, layers, (1.0, -1.0), self.slowness, dtype)

    def motion_ratio(
        self,
        frequencies: Array,
        input_at: Location,
        depths: Array,
        output_at: Location = "within",
        amplitude: ComplexArray | complex = 1,
    ) -> ComplexArray:
        """Motion at each depth for an input of `amplitude` (Eq. 27): a row a depth, a column a frequency."""
        column, layers = self.probed(depths)
        at_rock = layers[depths >= self.thickness.sum() * (1 - 1e-9)]
        if output_at != "within" and at_rock.size:  # as on any boundary, give the waves of what lies below
            rock, probes = self.bedrock, slice(at_rock.min(), None)
            column.density[probes] = rock.density
            column.velocity[probes] = complex_velocity(min(rock.vs, 1e15), rock.damping, self.complex_modulus)
        weights, gains = WAVE_WEIGHTS[output_at], np.ones((column.thickness.size, 1), complex)
        return column._waves(frequencies, input_at, amplitude, layers, weights, gains, complex)


def transfer_function(
    profile: Profile,
    frequencies: ArrayLike,
    input_at: Location = "outcrop",
    *,
    depth: ArrayLike = 0.0,
    complex_modulus: ComplexModulus = "udaka-lysmer",
) -> ComplexArray:
    """The complex ratio of surface motion to input motion, for linear soil. Its modulus is amplification.

    For one layer on rock, with outcrop input, this is 1 / (cos k*H + iα*·sin k*H), with k* = ω/Vs*.

    Args:
        profile: The site. Each layer's `vs` and `damping` are used.
        frequencies: In Hz.
        input_at: What the input is: "outcrop" rock, the motion "within" the profile at the top of the
            rock, or the "incident" wave alone.
        depth: Give the motion at this depth in m instead of the surface. Several depths give a row each.
        complex_modulus: "udaka-lysmer" (SHAKE91) or "kelvin-voigt", G(1 + 2iξ).
    """
    ratio = Column.of(profile, complex_modulus).motion_ratio(
        checks.series("frequencies", frequencies, low=0),
        check_location("input_at", input_at),
        checks.series("depth", depth, low=0),
    )
    return ratio.reshape(np.shape(depth) + np.shape(frequencies))
