"""Equivalent-linear site response, the method of SHAKE."""

from dataclasses import dataclass, field, replace

import numpy as np

from siteviz import checks
from siteviz.checks import Array
from siteviz.errors import InputError, collect_warnings, warn
from siteviz.limits import MAX_ITERATIONS
from siteviz.motion.record import Motion
from siteviz.site.profile import Layer, Profile
from siteviz.solvers.curves import LayerCurves
from siteviz.solvers.fourier import Excitation
from siteviz.solvers.linear import LinearResult
from siteviz.solvers.propagation import propagate
from siteviz.solvers.result_warnings import FAILURE_STRAIN, SERIOUS, UNSETTLED, with_doubts
from siteviz.solvers.strain_spectrum import strain_shape
from siteviz.solvers.waves import Column, ComplexModulus, InputLocation, complex_velocity


@dataclass(frozen=True, eq=False)
class Iteration:
    """One linear pass. Each array has one value a layer.

    Where they depend on frequency, the modulus and damping are those of the full effective strain.

    Attributes:
        modulus_ratio: G/Gmax that the pass assumed.
        damping: Damping that the pass assumed.
        peak_strain: Peak strain that came out.
        change: The relative change in modulus or damping, whichever is larger, that this strain calls for.
    """

    modulus_ratio: Array
    damping: Array
    peak_strain: Array
    change: Array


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


def equivalent_linear(
    profile: Profile,
    motion: Motion,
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
    curves at γ_eff = strain_ratio × peak strain at mid-layer (Yokel 1993, appendix). Layers are used as
    given: call `profile.subdivided()` first if they are thick. A run that does not converge, or that
    `doubts` finds out of its range, issues a `SitevizWarning` naming the layer.

    Args:
        profile: The site. Layers without `soil` stay linear.
        motion: The input: a record, or a `RandomMotion`.
        input_at: "outcrop", "within" or "incident" (see `transfer_function`), or the ground's "surface".
        strain_ratio: Effective over peak strain.
        tolerance: Converged when no modulus or damping would change by more than this fraction.
        max_iterations: The most passes to make.
        complex_modulus: "udaka-lysmer" (SHAKE91) or "kelvin-voigt", G(1 + 2iξ).
        fft_length: Samples in the transform. By default, enough to keep ringing from wrapping around.
        frequency_dependent: Go on from the usual result, for up to `max_iterations` passes more, with each
            frequency reading the curves at its own share of the strain (Kausel and Assimaki 2002). High
            frequencies carry little strain, so they are no longer damped as if they carried it all.
        input_depth: Where the input is, in m. By default, the top of the bedrock.
        cutoff: For a deconvolution, in Hz; see `linear`. One stops if its strain passes 5%.
        quick_start: Make the early passes on the record at 50 samples a second. The last pass has the whole
            record, and meets the same tolerance.
    """
    small_strain = Column.of(profile, complex_modulus)
    strain_ratio = checks.between("strain_ratio", checks.positive("strain_ratio", strain_ratio), 0, 1)
    tolerance = checks.between("tolerance", tolerance, 0)
    max_iterations = checks.whole_number("max_iterations", max_iterations, 1, MAX_ITERATIONS)
    curves = LayerCurves(profile)

    def ends(change: Array, passes: int) -> bool:
        return bool(change.max() <= tolerance or passes == max_iterations)

    def iterate(excitation: Excitation) -> tuple[Column, list[Iteration]]:
        history: list[Iteration] = []
        assumed = at_peak = curves.read(np.zeros((len(profile.layers), 1)))  # G/Gmax and damping
        by_frequency, passes = False, 0
        applied = excitation.draft() if quick_start else excitation
        while True:
            velocity = complex_velocity(
                profile.vs[:, None] * np.sqrt(assumed[0]), assumed[1], complex_modulus
            )
            column = replace(small_strain, velocity=velocity)
            spectra = applied.strain_spectra(column)
            peak_strain = applied.peak_strain(spectra)
            strain, passes = strain_ratio * peak_strain[:, None], passes + 1
            wanted = next_at_peak = curves.read(strain)
            starting = frequency_dependent and not by_frequency
            if starting and applied is excitation and ends(_change(assumed, wanted), passes):
                by_frequency, passes = True, 0
            if by_frequency:
                wanted = curves.read(strain * strain_shape(excitation.frequencies, np.abs(spectra)))
            del spectra  # so that the next pass reuses their memory, and need not fault in more
            change = _change(assumed, wanted)
            is_last = ends(change, passes) or _runs_away(excitation, peak_strain)
            if is_last and applied is not excitation:  # a draft settles nothing, so make this pass again
                applied, passes = excitation, passes - 1
                continue
            history.append(
                Iteration(at_peak[0].ravel(), at_peak[1].ravel(), peak_strain, checks.frozen(change))
            )
            if is_last:
                return column, history
            assumed, at_peak = wanted, next_at_peak

    found = propagate(profile, motion, input_at, input_depth, cutoff, fft_length, iterate)
    history, last = found.details, found.details[-1]
    unsettled = _unsettled(profile, found.excitation, history, tolerance)
    effective_strain = checks.frozen(strain_ratio * last.peak_strain)
    modulus_ratio, damping = curves.read(effective_strain)
    result = EquivalentLinearResult(
        method="equivalent-linear",
        profile=profile,
        motion=motion,
        input_at=input_at,
        surface=found.surface,
        peak_strain=last.peak_strain,
        converged=not unsettled,
        iterations=len(history),
        warnings=unsettled + found.warnings,
        effective_strain=effective_strain,
        modulus_ratio=modulus_ratio,
        damping=damping,
        history=tuple(history),
        frequency_dependent=bool(frequency_dependent),
        _excitation=found.excitation,
        _column=found.column,
    )
    if not _runs_away(found.excitation, last.peak_strain):  # after that, no lesser doubt is worth reading
        result = with_doubts(result)
    for message in result.warnings:
        warn(message)
    return result


def _change(old: tuple[Array, Array], new: tuple[Array, Array]) -> Array:
    """Each layer's largest relative change in G/Gmax or damping, at any frequency."""
    modulus, damping = (
        (np.abs(b - a) / np.maximum(b, 1e-9)).max(axis=1) for a, b in zip(old, new, strict=True)
    )
    return np.asarray(np.maximum(modulus, damping))


def _runs_away(excitation: Excitation, peak_strain: Array) -> bool:
    """In a deconvolution, strain raises the damping, which raises the gain, which raises the strain."""
    return excitation.input_depth is not None and peak_strain.max() > FAILURE_STRAIN


def _unsettled(
    profile: Profile, excitation: Excitation, history: list[Iteration], tolerance: float
) -> tuple[str, ...]:
    """A warning, if the last pass had not converged."""
    change, strain = history[-1].change, history[-1].peak_strain
    if _runs_away(excitation, strain):
        return (
            f"{SERIOUS}The deconvolution was stopped when strain passed {FAILURE_STRAIN:.0%} in "
            f"{profile.describe_layer(int(strain.argmax()))}: the record is stronger than this soil could "
            "have carried, and the result means nothing. Check the profile, lower the cutoff, or use a "
            "weaker record.",
        )
    if change.max() <= tolerance:
        return ()
    grade = SERIOUS if change.max() > UNSETTLED else ""
    return (
        f"{grade}The iteration did not converge in {len(history)} passes: "
        f"{profile.describe_layer(int(change.argmax()))} would still change by {change.max():.1%}, against "
        f"a tolerance of {tolerance:.1%}. Allow more passes, or compare with a nonlinear analysis.",
    )
