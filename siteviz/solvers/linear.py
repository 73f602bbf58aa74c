"""Linear site response: a whole earthquake through layers that do not soften. Read `waves.py` first."""

from typing import cast

from siteviz.errors import warn
from siteviz.motion.random_vibration import AnyMotion
from siteviz.motion.record import Motion
from siteviz.site.profile import Profile
from siteviz.solvers.column import InputLocation
from siteviz.solvers.deconvolution import deconvolution_warnings
from siteviz.solvers.linear_result import LinearResult
from siteviz.solvers.result_warnings import with_warnings
from siteviz.solvers.sines import ever_longer_sines
from siteviz.solvers.waves import ComplexModulus, accelerations, column_of


def linear(
    profile: Profile,
    motion: AnyMotion,
    input_at: InputLocation = "outcrop",
    *,
    complex_modulus: ComplexModulus = "udaka-lysmer",
    fft_length: int | None = None,
    input_depth: float | None = None,
    cutoff: float | None = None,
) -> LinearResult:
    """Site response with each layer's `vs` and `damping` held fixed. Soil curves are ignored.

    The Fourier transform splits the input into sines. Each is multiplied by the `transfer_function` at its
    frequency, and the inverse transform adds them up again. The record is first padded with zeros, and with
    more until the site has stopped ringing by their end.

    An input above the rock is deconvolved: divided by the transfer function, to give `result.outcrop`.

    Args:
        profile: The site.
        motion: The input: a record, or a `RandomMotion`, which is a spectrum and a duration.
        input_at: "outcrop", "within" or "incident" (see `transfer_function`), or the ground's "surface".
        complex_modulus: "udaka-lysmer" (SHAKE91) or "kelvin-voigt", G(1 + 2iξ).
        fft_length: Samples in the transform. By default, enough to keep ringing from wrapping around.
        input_depth: Where the input is, in m. By default, the top of the bedrock.
        cutoff: A deconvolution drops every frequency above this, 15 Hz by default, since undoing the soil's
            damping magnifies them without bound.

    Returns:
        A `LinearResult`, with the `surface` motion in g and each layer's `peak_strain` as a fraction.

    Example:
        An undamped layer at resonance multiplies a long sine by its impedance ratio, which here is 5.

        >>> import numpy as np
        >>> import siteviz as sv
        >>> profile = sv.Profile([sv.Layer(30, 200, 1800, damping=0)], sv.Bedrock(900, 2000, damping=0))
        >>> rock = sv.Motion(0.01 * np.sin(2 * np.pi * np.arange(0, 30, 0.01) / profile.period), dt=0.01)
        >>> print(f"{sv.linear(profile, rock).surface.pga:.3f} g")
        0.050 g
    """
    column = column_of(profile, complex_modulus)
    for sines in ever_longer_sines(profile, motion, input_at, input_depth, cutoff, fft_length):
        surface, ringing_warnings = sines.as_surface(accelerations(column, sines, depths=0)[0])
        if not ringing_warnings:
            break
    result = LinearResult(
        method="linear",
        profile=profile,
        motion=cast(Motion, motion),
        input_at=input_at,
        surface=surface,
        warnings=(*ringing_warnings, *deconvolution_warnings(column, sines)),
        sines=sines,
        _column=column,
    )
    result = with_warnings(result)
    for message in result.warnings:
        warn(message)
    return result
