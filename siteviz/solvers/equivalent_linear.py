"""Equivalent-linear site response, the method of SHAKE (Yokel 1993, appendix). Read `waves.py` first.

Strain depends on stiffness, and stiffness on strain. `iterate` breaks that circle by guessing and correcting,
as lesson 3 does. `equivalent_linear` checks its arguments, calls that loop and gathers the result.
"""

from dataclasses import dataclass
from typing import cast

import numpy as np

from siteviz import checks
from siteviz.checks import Array
from siteviz.errors import warn
from siteviz.limits import MAX_ITERATIONS
from siteviz.motion.random_vibration import AnyMotion
from siteviz.motion.record import Motion
from siteviz.site.profile import Profile
from siteviz.solvers.column import Column, InputLocation
from siteviz.solvers.curves import LayerCurves
from siteviz.solvers.deconvolution import deconvolution_warnings
from siteviz.solvers.linear_result import EquivalentLinearResult, Iteration
from siteviz.solvers.result_warnings import FAILURE_STRAIN, convergence_warnings, with_warnings
from siteviz.solvers.sines import Sines, ever_longer_sines
from siteviz.solvers.strain_spectrum import strain_shape
from siteviz.solvers.waves import ComplexModulus, accelerations, column_of, complex_velocity, strains


@dataclass(frozen=True)
class Problem:
    """What stays the same from pass to pass. `curves.read(strain)` gives each layer's G/Gmax and damping."""

    profile: Profile
    curves: LayerCurves
    small_strain: Column
    complex_modulus: ComplexModulus
    strain_ratio: float
    tolerance: float


def softened(problem: Problem, modulus_ratio: Array, damping: Array) -> Column:
    """The ground with this G/Gmax and damping in each layer. G = ρVs², so Vs falls by √(G/Gmax)."""
    vs = problem.profile.vs[:, None] * np.sqrt(modulus_ratio)  # a row for each layer
    soil = complex_velocity(vs, damping, problem.complex_modulus)
    rock = np.full((1, soil.shape[1]), problem.small_strain.velocity[-1])
    return Column(problem.profile.thickness, problem.small_strain.density, np.concatenate([soil, rock]))


def iterate(
    problem: Problem, sines: Sines, guess: Array, passes: int, by_frequency: bool = False
) -> tuple[Column, list[Iteration]]:
    """Correct a `guess` at each layer's effective strain, until the soil suits the strain that it feels.

    With `by_frequency`, high frequencies read the curves at less than that strain. The record of a pass still
    has one G/Gmax and damping for each layer: those of the full strain.

    Returns:
        The ground of the last pass, and a record of every pass.
    """
    history = []
    assumed = problem.curves.read(guess[:, None])
    for _ in range(passes):
        # 1. Soften the layers to suit the guess, and find their peak strains by a linear analysis.
        column = softened(problem, *assumed)
        strain_sines = strains(column, sines)
        peak_strain = sines.peak_strains(strain_sines)
        # 2. The peak lasts only a moment, so the next guess is a fraction of it.
        new_guess = problem.strain_ratio * peak_strain
        shape = strain_shape(sines.frequencies, np.abs(strain_sines)) if by_frequency else 1
        wanted = problem.curves.read(new_guess[:, None] * shape)
        del strain_sines  # so that the next pass can use their memory, which saves a tenth of its time
        # 3. Stop if the G/Gmax and damping that this calls for are those that were assumed.
        change = relative_change(assumed, wanted)
        history.append(Iteration(*problem.curves.read(guess), peak_strain, change, checks.frozen(guess)))
        if change.max() <= problem.tolerance or runs_away(sines, peak_strain):
            break
        guess, assumed = new_guess, wanted
    return column, history


def relative_change(old: tuple[Array, Array], new: tuple[Array, Array]) -> Array:
    """Each layer's largest |new - old|/new, in G/Gmax or in damping, at any frequency."""
    modulus = (np.abs(new[0] - old[0]) / np.maximum(new[0], 1e-9)).max(axis=1)
    damping = (np.abs(new[1] - old[1]) / np.maximum(new[1], 1e-9)).max(axis=1)
    return checks.frozen(np.maximum(modulus, damping))


def runs_away(sines: Sines, peak_strain: Array) -> bool:
    """Whether a deconvolution, which runs a record from the surface down to the rock, is out of control.

    More strain means more damping, so the rock must have shaken harder, which means more strain.
    """
    return sines.input_depth is not None and peak_strain.max() > FAILURE_STRAIN


def in_stages(
    problem: Problem, sines: Sines, passes: int, quick_start: bool, frequency_dependent: bool
) -> tuple[Column, list[Iteration]]:
    """`iterate` from no strain, with a stage before it for a quick start and one after it for frequency.

    A stage begins by making the last pass of the one before again, in its own way. So that pass is popped off
    the history, and is not counted twice.
    """
    guess = np.zeros(len(problem.profile.layers))
    history: list[Iteration] = []
    if quick_start and (draft := sines.draft()):
        _, history = iterate(problem, draft, guess, passes)
        guess = history.pop().guess
    column, more = iterate(problem, sines, guess, passes - len(history))
    history += more
    if frequency_dependent:
        column, more = iterate(problem, sines, history.pop().guess, passes + 1, by_frequency=True)
        history += more
    return column, history


def equivalent_linear(
    profile: Profile,
    motion: AnyMotion,
    input_at: InputLocation = "outcrop",
    strain_ratio: float = 0.65,
    tolerance: float = 0.01,
    max_iterations: int = 30,
    *,
    complex_modulus: ComplexModulus = "udaka-lysmer",
    fft_length: int | None = None,
    frequency_dependent: bool = False,
    input_depth: float | None = None,
    cutoff: float | None = None,
    quick_start: bool = False,
) -> EquivalentLinearResult:
    """Repeat a linear analysis until each layer's modulus and damping suit the strain it feels.

    The first pass uses small-strain properties. Each later one reads G/Gmax and damping from the layer's
    curves at γ_eff = strain_ratio × peak strain at mid-layer. Layers are used as given: call
    `profile.subdivided()` first if they are thick. A run that does not converge, or that is out of the
    method's range, issues a `SitevizWarning` naming the layer.

    Args:
        profile: The site. Layers without `soil` stay linear.
        motion: The input: a record, or a `RandomMotion`, which is a spectrum and a duration.
        input_at: "outcrop", "within" or "incident" (see `transfer_function`), or the ground's "surface".
        strain_ratio: Effective over peak strain.
        tolerance: Converged when no modulus or damping would change by more than this fraction.
        max_iterations: The most passes to make. They begin again if the record needs more padding.
        complex_modulus: "udaka-lysmer" (SHAKE91) or "kelvin-voigt", G(1 + 2iξ).
        fft_length: Samples in the transform. By default, enough to keep ringing from wrapping around.
        frequency_dependent: Go on from the usual result, for up to `max_iterations` passes more, with each
            frequency reading the curves at its own part of the strain (Kausel and Assimaki 2002). High
            frequencies carry little strain, so they are no longer damped as if they carried it all.
        input_depth: Where the input is, in m. By default, the top of the bedrock.
        cutoff: For a deconvolution, in Hz; see `linear`. A deconvolution stops at 5% strain.
        quick_start: Leave frequencies above 25 Hz, if there are any, out of a record's early passes. The last
            pass has them all, and meets the same tolerance. It saves time on a finely sampled record.

    Returns:
        An `EquivalentLinearResult`, with the `surface` motion in g, and each layer's `peak_strain`,
        `modulus_ratio` and `damping` as fractions.

    Example:
        Yokel (1993) gives 0.204 g for Oakland's wharf.

        >>> import siteviz as sv
        >>> from siteviz.studies import yokel
        >>> rock = sv.load_recording("yerba_buena_090")
        >>> result = sv.equivalent_linear(yokel.profile("oakland"), rock, strain_ratio=0.55)
        >>> print(f"{result.surface.pga:.2f} g")
        0.20 g
    """
    small_strain = column_of(profile, complex_modulus)
    strain_ratio = checks.between("strain_ratio", checks.positive("strain_ratio", strain_ratio), 0, 1)
    tolerance = checks.between("tolerance", tolerance, 0)
    passes = checks.whole_number("max_iterations", max_iterations, 1, MAX_ITERATIONS)
    problem = Problem(profile, LayerCurves(profile), small_strain, complex_modulus, strain_ratio, tolerance)

    for sines in ever_longer_sines(profile, motion, input_at, input_depth, cutoff, fft_length):
        column, history = in_stages(problem, sines, passes, quick_start, frequency_dependent)
        surface, ringing_warnings = sines.as_surface(accelerations(column, sines, depths=0)[0])
        if not ringing_warnings:
            break

    last = history[-1]
    ran_away = runs_away(sines, last.peak_strain)
    unsettled = convergence_warnings(
        profile, last.change, last.peak_strain, len(history), tolerance, ran_away
    )
    deconvolved = deconvolution_warnings(
        column, sines, lambda other: in_stages(problem, other, passes, quick_start, frequency_dependent)[0]
    )
    # Report the soil that the last strains call for. If the run converged, it is within the tolerance of the
    # soil that gave them.
    effective_strain = checks.frozen(strain_ratio * last.peak_strain)
    modulus_ratio, damping = problem.curves.read(effective_strain)
    result = EquivalentLinearResult(
        method="equivalent-linear",
        profile=profile,
        motion=cast(Motion, motion),
        input_at=input_at,
        surface=surface,
        peak_strain=last.peak_strain,
        converged=not unsettled,
        iterations=len(history),
        warnings=(*unsettled, *ringing_warnings, *deconvolved),
        effective_strain=effective_strain,
        modulus_ratio=modulus_ratio,
        damping=damping,
        history=tuple(history),
        frequency_dependent=bool(frequency_dependent),
        sines=sines,
        _column=column,
    )
    if not ran_away:  # after that, no lesser warning is worth reading
        result = with_warnings(result, problem.curves)
    for message in result.warnings:
        warn(message)
    return result
