"""Shear waves that travel straight up and down through flat, linear layers (Yokel 1993, appendix).

Start here. `waves` is the recursion that lesson 3 has you write, and it defines every result in the frequency
domain. Where numba is installed, compiled copies from `kernels` run in place of the two functions that call
it, and tests hold them equal. `linear.py` and then `equivalent_linear.py` follow, and `sines.py` turns a
record into the sines that they work on. Equation numbers are Yokel's.

At a depth z below the top of a layer, steady shaking at ω = 2πf moves the ground by

    u = U·exp(ikz) + D·exp(-ikz),    k = ω/Vs*

U is the upgoing wave and D the downgoing one; Yokel calls them E and F. A motion is a sum of such sines, so
every array of sines has a column for each frequency.
"""

from __future__ import annotations

from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from siteviz import checks
from siteviz.checks import Array, ComplexArray
from siteviz.errors import InputError
from siteviz.kernels import waves as fast
from siteviz.kernels.compiler import sped_up_by
from siteviz.site.profile import Profile
from siteviz.solvers.column import Column, Layers, Location, check_location, probed
from siteviz.solvers.sines import Sines
from siteviz.units import GRAVITY

ComplexModulus = Literal["udaka-lysmer", "kelvin-voigt"]
Weights = tuple[float, float]
# How much of U and of D a motion is. Bare rock doubles U, and a sensor in the ground feels both waves.
WEIGHTS: dict[Location, Weights] = {"outcrop": (2.0, 0.0), "within": (1.0, 1.0), "incident": (1.0, 0.0)}
MAX_GAIN = 1e20  # past this a deconvolved strain would overflow single precision
RIGID = 1e15  # m/s: stands for the infinite Vs of rigid rock


def complex_velocity(vs: ArrayLike, damping: ArrayLike, complex_modulus: ComplexModulus) -> ComplexArray:
    """Vs* = √(G*/ρ) in m/s. Its imaginary part makes a wave fade as it travels.

    "udaka-lysmer" is SHAKE91's, Vs·(√(1 - ξ²) + iξ) (Eq. 15). "kelvin-voigt" is Vs·√(1 + 2iξ).
    """
    vs, damping = np.asarray(vs), np.asarray(damping)
    if checks.one_of("complex_modulus", complex_modulus, get_args(ComplexModulus)) == "udaka-lysmer":
        real, imaginary = np.sqrt(1 - damping**2), damping
    else:  # real roots are quicker than a complex one
        real = np.sqrt(0.5 + np.sqrt(0.25 + damping**2))
        imaginary = damping / real
    return np.asarray(vs * real + 1j * (vs * imaginary))


def column_of(profile: Profile, complex_modulus: ComplexModulus) -> Column:
    """A profile as the three arrays that `waves` takes, with each layer's own `vs` and `damping`."""
    rock = checks.instance("profile", profile, Profile).bedrock
    vs, damping = np.append(profile.vs, min(rock.vs, RIGID)), np.append(profile.damping, rock.damping)
    velocity = complex_velocity(vs, damping, complex_modulus)[:, None]
    return Column(profile.thickness, np.append(profile.density, rock.density), velocity)


def waves(
    frequencies: Array, thickness: Array, density: Array, velocity: ComplexArray
) -> tuple[ComplexArray, ComplexArray]:
    """U and D at the top of each layer and of the rock, a row for each. Only their ratios matter.

    The surface reflects everything, so U = D there. At a layer's foot the displacement, U + D, and the
    stress, which goes with ρVs*(U - D), are the same as in the layer below (Eq. 24 to 26).

    In deep, damped soil U·exp(ikh) would grow past the largest number that a computer holds. So at each foot
    both waves are divided by exp(ikh), and at the end so are the waves of every layer above it.
    """
    shape = len(thickness) + 1, len(frequencies)
    up, down, delay = np.ones(shape, complex), np.ones(shape, complex), np.ones(shape, complex)
    for n, h in enumerate(thickness):
        k = frequencies * (2 * np.pi / velocity[n])
        impedance_ratio = density[n + 1] * velocity[n + 1] / (density[n] * velocity[n])
        delay[n] = np.exp(-1j * k * h)
        up_foot = up[n]  # U·exp(ikh), divided by exp(ikh)
        down_foot = down[n] * delay[n] ** 2  # D·exp(-ikh), divided by the same
        total, difference = up_foot + down_foot, (up_foot - down_foot) / impedance_ratio
        up[n + 1] = 0.5 * (total + difference)
        down[n + 1] = 0.5 * (total - difference)
    # Each row has been divided for the layers above it. Do the same for the rest, so that all rows match.
    delays_below = np.cumprod(delay[::-1], axis=0)[::-1]
    return np.asarray(up * delays_below), np.asarray(down * delays_below)


@sped_up_by(fast.motion_sines)
def motion_sines(
    frequencies: Array,
    column: Column,
    probes: Layers,
    input_sines: ComplexArray,
    input_weights: Weights,
    output_weights: Weights,
) -> ComplexArray:
    """The motion at `probes`, which are layers of no thickness, in the unit of `input_sines` (Eq. 27)."""
    up, down = waves(frequencies, *column)
    scale = input_sines / (
        input_weights[0] * up[-1] + input_weights[1] * down[-1]
    )  # the last row is the rock
    return np.asarray((output_weights[0] * up[probes] + output_weights[1] * down[probes]) * scale)


@sped_up_by(fast.strain_sines)
def strain_sines(
    frequencies: Array,
    column: Column,
    layers: Layers,
    input_velocity: ComplexArray,
    input_weights: Weights,
    precision: type,
) -> NDArray[Any]:
    """The shear strain at the middle of `layers`, a row for each, as a fraction (Eq. 29).

    Strain is the slope ∂u/∂z = ik(U - D), with U and D scaled to the input's displacement. Now ik = iω/Vs*,
    and iω times a displacement is a velocity. So the strain is also (U - D)/Vs*, with U and D scaled to how
    fast the input moves: `input_velocity`, in m/s.
    """
    # Cut every layer in two, so that its middle is the top of its lower half. The rock stays whole.
    thickness = np.repeat(column.thickness / 2, 2)
    density = np.repeat(column.density, 2)[:-1]
    complex_vs = np.repeat(column.velocity, 2, axis=0)[:-1]
    up, down = waves(frequencies, thickness, density, complex_vs)
    scale = input_velocity / (input_weights[0] * up[-1] + input_weights[1] * down[-1])
    middles = 2 * layers + 1
    return np.asarray((up[middles] - down[middles]) * (1 / complex_vs[middles]) * scale, precision)


def motion_at_depths(
    frequencies: Array,
    column: Column,
    depths: ArrayLike,
    input_at: Location,
    output_at: Location = "within",
    input_sines: ComplexArray | complex = 1,
) -> ComplexArray:
    """`motion_sines` at any depths in m, a row for each. On a boundary, U and D are those below it."""
    column, probes = probed(column, np.atleast_1d(depths), into_rock=output_at != "within")
    sines = np.atleast_1d(np.asarray(input_sines, complex))
    motion = motion_sines(frequencies, column, probes, sines, WEIGHTS[input_at], WEIGHTS[output_at])
    if not (is_finite := np.isfinite(motion[0])).all():
        raise InputError(
            f"The response is unbounded at {frequencies[~is_finite][0]:g} Hz. "
            "Give the layers some damping, and check their velocities and densities."
        )
    return motion


def transfer_function(
    profile: Profile,
    frequencies: ArrayLike,
    input_at: Location = "outcrop",
    *,
    depth: ArrayLike = 0.0,
    complex_modulus: ComplexModulus = "udaka-lysmer",
) -> ComplexArray:
    """The complex ratio of surface motion to input motion, for linear soil. Its modulus is amplification.

    With outcrop input it is (U + D at the surface) / (2U in the rock). For one layer that comes to
    1 / (cos kH + i·sin kH / IR).

    Args:
        profile: The site. Each layer's `vs` and `damping` are used.
        frequencies: In Hz.
        input_at: What the input is: "outcrop" rock, the motion "within" the profile at the top of the
            rock, or the "incident" wave alone.
        depth: Give the motion at this depth in m instead of the surface. Several depths give a row each.
        complex_modulus: "udaka-lysmer" (SHAKE91) or "kelvin-voigt", G(1 + 2iξ).

    Returns:
        A complex number with no unit for each frequency.

    Example:
        At its first resonance, Vs/4H, an undamped layer amplifies by its impedance ratio, which here is 5.

        >>> import siteviz as sv
        >>> profile = sv.Profile([sv.Layer(30, 200, 1800, damping=0)], sv.Bedrock(900, 2000, damping=0))
        >>> print(abs(sv.transfer_function(profile, [0, 200 / (4 * 30)])).round(3))
        [1. 5.]
    """
    ratio = motion_at_depths(
        checks.series("frequencies", frequencies, low=0),
        column_of(profile, complex_modulus),
        checks.series("depth", depth, low=0),
        check_location("input_at", input_at),
    )
    return ratio.reshape(np.shape(depth) + np.shape(frequencies))


def accelerations(
    column: Column, sines: Sines, depths: ArrayLike, output_at: Location = "within"
) -> ComplexArray:
    """The sines of acceleration that an input motion causes at each depth in m, in g."""
    input_at, gain = at_rock(column, sines)
    return motion_at_depths(sines.frequencies, column, depths, input_at, output_at, gain * sines.accel)


def strains(
    column: Column, sines: Sines, layers: Layers | None = None, precision: type = np.complex64
) -> NDArray[Any]:
    """The sines of strain that an input motion causes at the middle of `layers`, or of every layer.

    Single precision keeps six digits, and halves the time that it takes to add the sines up.
    """
    layers = np.arange(column.thickness.size) if layers is None else layers
    input_at, gain = at_rock(column, sines)
    strain = strain_sines(
        sines.frequencies, column, layers, gain * sines.velocity, WEIGHTS[input_at], precision
    )
    if sines.frequencies[0] == 0:  # the velocity, a/iω, has no value there
        strain[:, 0] = steady_strain(column, sines)[layers]
    return strain


def steady_strain(column: Column, sines: Sines) -> ComplexArray:
    """At zero frequency the column moves as a block, and the stress is the inertia of the soil above."""
    density, velocity = column.density[:-1], column.velocity[:-1, 0]
    mass = density * column.thickness
    accel = sines.accel[0] * GRAVITY * (2 if sines.input_at == "incident" else 1)
    return np.asarray(accel * (np.cumsum(mass) - mass / 2) / (density * velocity**2))


def at_rock(column: Column, sines: Sines) -> tuple[Location, ComplexArray | float]:
    """Which motion of the rock the input stands for, and the gain by which its sines must be multiplied.

    The gain is 1, unless the input was recorded above the rock. Then the transfer function is undone, which
    is called deconvolution.
    """
    if sines.input_depth is None:
        return sines.input_at, 1.0
    rising = motion_at_depths(sines.frequencies, column, sines.input_depth, "outcrop", sines.input_at)[0]
    if (lost := np.abs(rising) < 1 / MAX_GAIN).any():
        raise InputError(
            f"The soil lets next to nothing through at {sines.frequencies[lost][0]:.3g} Hz, so the record "
            "cannot be run down to the rock. Lower the cutoff, or use a weaker record."
        )
    return "outcrop", 1 / rising
