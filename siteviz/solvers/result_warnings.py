"""Reasons to distrust a result: the one set of thresholds for the library, the command and the pages.

Each reason names the worst layer, gives the figure that tripped it, and says what to do next.
One that opens with `SERIOUS` means that the result should not be relied on. The others are cautions.
"""

import copy
import math
from collections.abc import Iterator
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from siteviz.checks import Array
from siteviz.motion.random_vibration import RandomMotion
from siteviz.motion.record import Motion
from siteviz.site import liquefaction
from siteviz.site.profile import Layer, Profile
from siteviz.solvers.curves import LayerCurves
from siteviz.solvers.result import Result
from siteviz.unit_slips import RECORDED_PGA

SERIOUS = "Serious: "
STRAIN_RATIO = 0.65  # effective over peak strain, wherever a warning reads a curve

# Strains are the largest anywhere in a layer.
STRAIN_LIMIT = 0.01  # Yokel (1993, section 4.2.2.2) trusts the equivalent-linear method up to about 1%
FAILURE_STRAIN = 0.05
LINEAR_STRAIN = 0.005  # of soil that is held linear; less will do where its own curves say so:
SOFTENED_STRAIN, SOFTENED_MODULUS_RATIO = 0.002, 0.5
UNSETTLED = 0.1  # an iteration that would still change by more than this has settled nothing
STRENGTH_STRAIN = 0.003  # about where laboratory curves end and strength takes over
LIQUEFACTION_STRAIN = 0.002

# Strength over vertical effective stress. Normally consolidated clay has about 0.3 when loaded fast.
WEAKEST, STRONGEST = 0.3, 1.0
COHESION = 20e3  # Pa allowed on top of the strongest, since a crust holds more than its weight explains
OVERSTRESS = 1.2  # equivalent-linear stress over a strength that was given

# A softened layer is too thick if it spans a quarter wavelength at VERY_THICK_FREQUENCY in Hz. So is one that
# does at THICK_FREQUENCY, has an uneven strain, and takes a large share of a wave's time in the column.
THICK_FREQUENCY, VERY_THICK_FREQUENCY = 5.0, 2.5
THICK_MODULUS_RATIO, UNEVEN_STRAIN, THICK_SHARE = 0.8, 1.3, 0.2

WEAK_MODULUS_RATIO = 0.9  # above this in every layer, the three solvers ought to agree
WEAK_DAMPING_GAP, DAMPING_GAP = 0.01, 0.03  # between `Layer.damping` and the curves, over the column
TOO_WEAK = "weaker than real soil, so it lets too little shaking through"
DEFAULT_DAMPING = Layer(10, 200, 1800).damping
RAYLEIGH_FREQUENCY, RAYLEIGH_LOSS = 10.0, 0.2  # Hz, and the share of it that excess damping may take

OFFSET_SHARE, OFFSET = 0.04, 0.01  # a baseline is off by this share of the PGA, or by this many g
SITE_HARMONICS, HIGHEST_FREQUENCY = 10, 25.0  # a record should reach 10 times the site's frequency, or 25 Hz
RINGING_PERIOD, RINGING_CONTRAST = 0.75, 3.0  # s, and rock's impedance over soil's: a site that rings on

DECONVOLUTION_GAIN = 10.0  # the most by which a frequency should be multiplied on its way down
NOTCH_SHARE = 0.2  # the most of the rock's energy that should come from notches in a record from depth
CUTOFF_SENSITIVITY = 0.1  # the most by which the rock's PGA should move with the cutoff

AnyResult = TypeVar("AnyResult", bound=Result)
Mask = NDArray[np.bool_]


def with_warnings(
    result: AnyResult,
    curves: LayerCurves | None = None,
    *,
    rayleigh_frequencies: tuple[float, float] | None = None,
) -> AnyResult:
    """A finished result, with every shared warning added to the `warnings` that its solver gave it.

    The solver then passes each of `warnings` to `warn`, so that Python points at the user's own line.

    Args:
        result: What the solver found.
        curves: Its profile's, if the solver has read them already.
        rayleigh_frequencies: The two matched frequencies in Hz, if the run had Rayleigh damping.
    """
    profile, curves = result.profile, curves or LayerCurves(result.profile)
    found = [*_channel(result), *_record(result.motion, profile)]
    if result.method == "linear":
        limits = np.where(curves.softens, SOFTENED_STRAIN, LINEAR_STRAIN)
        found += _held_linear(result, curves, result.strain_past(limits))
    else:
        found += _softening(result, curves)
    found += _two_dampings(result, curves)
    if rayleigh_frequencies:
        found += _rayleigh(profile, curves, *rayleigh_frequencies)
    warned = copy.copy(result)  # unlike `replace`, this keeps what has been worked out on demand
    object.__setattr__(warned, "warnings", (*result.warnings, *found))
    return warned


def convergence_warnings(
    profile: Profile, change: Array, strain: Array, passes: int, tolerance: float, ran_away: bool
) -> tuple[str, ...]:
    """A warning if an iteration's last pass, which gave this `change` and peak `strain`, had not settled."""
    if ran_away:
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
        f"{grade}The iteration did not converge in {passes} passes: "
        f"{profile.describe_layer(int(change.argmax()))} would still change by {change.max():.1%}, against "
        f"a tolerance of {tolerance:.1%}. Allow more passes, or compare with a nonlinear analysis.",
    )


def _worst(values: Array, among: Mask) -> int | None:
    """The layer with the largest value, of those marked; None if none is."""
    return int(np.where(among, values, -np.inf).argmax()) if among.any() else None


def _channel(result: Result) -> Iterator[str]:
    """A record that its file labels as something else than the analysis takes it for."""
    source = result.motion.source
    if source and source.vertical:
        yield (
            f"{SERIOUS}Channel {source.channel} of {source.file} is labelled as vertical, but this analysis "
            "is of shear waves, which shake the ground sideways. Use a horizontal component."
        )
    if source and source.borehole and result.input_at != "within":
        yield (
            f"{SERIOUS}{source.file} is labelled as a borehole record, but was taken as {result.input_at} "
            "motion. It already holds the waves that come back down from the surface, so use "
            'input_at="within".'
        )


def _record(motion: Motion, profile: Profile) -> Iterator[str]:
    if motion.pga > RECORDED_PGA.high:
        yield (
            f"{SERIOUS}The motion peaks at {motion.pga:.4g} g, more than any earthquake has given. "
            f"{RECORDED_PGA.advice(motion.pga)}"
        )
    needed = min(SITE_HARMONICS / profile.period, HIGHEST_FREQUENCY)
    if isinstance(motion, RandomMotion):
        lowest, highest = motion.frequencies[[0, -1]]
        if lowest > 1 / profile.period or highest < needed / 2:
            yield (
                f"The motion holds nothing outside {lowest:.3g} to {highest:.3g} Hz, but this site responds "
                f"from below {1 / profile.period:.2g} Hz to about {needed:.2g} Hz, so its peaks come out "
                "too low. Give the spectrum over a wider range."
            )
        soil_impedance = 4 * np.sum(profile.density * profile.thickness) / profile.period
        contrast = profile.bedrock.density * profile.bedrock.vs / soil_impedance
        if profile.period > RINGING_PERIOD and contrast > RINGING_CONTRAST:
            yield (
                "Random vibration overstates the peak at the period of a deep site on stiff rock, here "
                f"about {profile.period:.2g} s, by as much as a half. It leaves out how much longer the "
                "ringing makes the shaking last. Check that peak with a few motions."
            )
        return
    mean = float(motion.accel.mean())
    allowed = min(OFFSET_SHARE * motion.pga, OFFSET)
    if abs(mean) > allowed and abs(np.median(motion.accel)) > allowed:  # one pulse moves only the mean
        yield (
            f"The record's baseline is off by {mean:.2g} g, so the ground ends up moving at "
            f"{abs(motion.velocity[-1]):.2g} m/s and the soil is pushed one way throughout. Correct the "
            "baseline first, as motion.baseline_corrected() does."
        )
    if 0.5 / motion.dt < needed * (1 - 1e-6):
        yield (
            f"With a time step of {motion.dt:.3g} s the record holds nothing above {0.5 / motion.dt:.3g} Hz, "
            f"but this site responds up to about {needed:.2g} Hz, so PGA and short periods come out too low. "
            f"Use a record sampled every {0.5 / needed:.2g} s or more often."
        )


def _softening(result: Result, curves: LayerCurves) -> Iterator[str]:
    """Warnings about a run that followed the soil's curves."""
    profile = result.profile
    loose_sand = _can_liquefy(profile) & curves.softens
    limits = np.where(curves.softens, STRENGTH_STRAIN, LINEAR_STRAIN)
    limits[loose_sand] = LIQUEFACTION_STRAIN
    strain = result.strain_past(limits)
    yield from _large_strain(result, curves, strain)
    if result.method == "equivalent-linear":
        yield from _thick_layer(result, curves)
        yield from _beyond_the_curves(result, curves)
    yield from _implied_strength(profile, curves, strain)
    for index, layer in enumerate(profile.layers):
        if layer.soil is None and (layer.strength or layer.friction_angle):
            yield (
                f"The strength of {profile.describe_layer(index)} is not used: it has no soil curves to "
                "bend, and so stays linear. Give it curves too."
            )
            break
    yield from _held_linear(result, curves, strain * ~curves.softens)
    if (worst := _worst(strain, loose_sand & (strain > LIQUEFACTION_STRAIN))) is not None:
        yield (
            f"Saturated sand in {profile.describe_layer(worst)} is strained to {strain[worst]:.2%}, enough "
            "to build up pore pressure, and may liquefy. This analysis has no pore pressure: check for "
            "liquefaction before using it."
        )
    if profile.water_table is None and any(layer.depends_on_stress for layer in profile.layers):
        yield (
            "There is no water table, so the site is taken as dry, which makes soil that depends on stress "
            "stiffer and stronger. Give the water table's depth; for dry ground, one below the soil."
        )


def _large_strain(result: Result, curves: LayerCurves, strain: Array) -> Iterator[str]:
    if (worst := _worst(strain, curves.softens & (strain > STRAIN_LIMIT))) is None:
        return
    reached = f"{strain[worst]:.2%} in {result.profile.describe_layer(worst)}"
    if result.method == "equivalent-linear":
        yield (
            f"{SERIOUS}Peak strain reaches {reached}. Above {STRAIN_LIMIT:.0%} the equivalent-linear method "
            "is out of its range; compare with a nonlinear analysis."
        )
        return
    if strain[worst] > FAILURE_STRAIN:
        opening = f"{SERIOUS}Strain reaches {reached}. Real soil would have failed"
    else:
        opening = f"Strain reaches {reached}. Above {STRAIN_LIMIT:.0%} the soil is close to failing"
    advice = "Give it a strength or friction angle" if np.isnan(result.profile.strength[worst]) else ""
    yield (
        f"{opening}, so its strength and pore pressure decide the result. "
        f"{advice or 'Try a higher and a lower strength'}, and treat the motion as a rough guide."
    )


def _held_linear(result: Result, curves: LayerCurves, strain: Array) -> Iterator[str]:
    """Layers that were kept linear at a strain where soil is not."""
    if strain.max() <= SOFTENED_STRAIN:
        return
    modulus_ratio = curves.read(STRAIN_RATIO * strain)[0]
    softened = (strain > SOFTENED_STRAIN) & (modulus_ratio < SOFTENED_MODULUS_RATIO)
    if (worst := _worst(strain, softened)) is not None:
        yield (
            f"{SERIOUS}Linear analysis ignores softening, yet strain reaches {strain[worst]:.2%} in "
            f"{result.profile.describe_layer(worst)}, where G/Gmax falls to {modulus_ratio[worst]:.2f}. "
            "Use an equivalent-linear or nonlinear analysis."
        )
    elif (worst := _worst(strain, ~curves.softens & (strain > LINEAR_STRAIN))) is not None:
        yield (
            f"{SERIOUS}Strain reaches {strain[worst]:.2%} in {result.profile.describe_layer(worst)}. Hardly "
            "any soil is linear there. Give the layer soil curves, in an equivalent-linear or nonlinear "
            "analysis."
        )


def _thick_layer(result: Result, curves: LayerCurves) -> Iterator[str]:
    profile, middle = result.profile, result.peak_strain
    modulus_ratio = curves.read(STRAIN_RATIO * middle)[0]
    frequency = profile.vs * np.sqrt(modulus_ratio) / (4 * profile.thickness)
    # Soil that has all but failed makes even a sublayer thick, and has a warning of its own.
    thick = (modulus_ratio < THICK_MODULUS_RATIO) & (
        profile.vs / profile.thickness < 3.99 * HIGHEST_FREQUENCY
    )
    suspect = thick & (frequency < THICK_FREQUENCY) & (1 / frequency > THICK_SHARE * np.sum(1 / frequency))
    uneven = result.strain_past(np.where(suspect, UNEVEN_STRAIN * middle, np.inf)) > 0
    thick &= uneven | (frequency < VERY_THICK_FREQUENCY)
    if (worst := _worst(-frequency, thick)) is not None:
        yield (
            f"One strain stands for all of {profile.describe_layer(worst)}, which is too thick for that: "
            "parts of it would soften more than its middle. Subdivide it, as profile.subdivided() does."
        )


def _beyond_the_curves(result: Result, curves: LayerCurves) -> Iterator[str]:
    """The two ways in which an equivalent-linear layer can carry more stress than it was given."""
    profile, strain = result.profile, result.peak_strain
    past_the_end = (STRAIN_RATIO * strain > curves.last_strain) & (curves.last_strain < STRAIN_LIMIT * 0.99)
    if (worst := _worst(strain / curves.last_strain, past_the_end)) is not None:
        yield (
            f"The curves of {profile.describe_layer(worst)} end at {100 * curves.last_strain[worst]:.2g}% "
            f"strain, and it reaches {100 * strain[worst]:.2g}%. Their last values were held, so it softens "
            "no further. Extend the curves, or give the layer a strength."
        )
    stress = profile.density * profile.vs**2 * curves.read(STRAIN_RATIO * strain)[0] * strain
    if (worst := _worst(stress / profile.strength, stress > OVERSTRESS * profile.strength)) is not None:
        yield (
            f"Stress reaches {stress[worst] / 1e3:,.1f} kPa in {profile.describe_layer(worst)}, "
            f"{stress[worst] / profile.strength[worst] - 1:.0%} past its strength of "
            f"{profile.strength[worst] / 1e3:,.4g} kPa, because an equivalent-linear layer cannot yield. Use "
            "a nonlinear analysis."
        )


def _implied_strength(profile: Profile, curves: LayerCurves, strain: Array) -> Iterator[str]:
    """Curves that stand in for a strength that nobody gave, and that no soil would have."""
    relied_on = curves.softens & np.isnan(profile.strength) & (strain > STRENGTH_STRAIN)
    if not relied_on.any():
        return
    weight, implied = np.maximum(profile.effective_stress(), 1.0), profile.implied_strength
    carried = np.minimum(profile.density * profile.vs**2 * curves.read(strain)[0] * strain, implied)
    for implausible, verdict in (
        (implied < WEAKEST * weight, TOO_WEAK),
        (carried > STRONGEST * weight + COHESION, "more than most soil can hold, so it passes on too much"),
    ):
        if (worst := _worst(strain, relied_on & implausible)) is not None:
            angle = math.degrees(math.atan(implied[worst] / weight[worst]))
            yield (
                f"At {strain[worst]:.2%} strain the strength of {profile.describe_layer(worst)} matters, "
                f"and its curves imply {implied[worst] / 1e3:,.0f} kPa, a friction angle of {angle:.0f}°. "
                f"That is {verdict}. Give the layer a strength or friction angle."
            )


def _can_liquefy(profile: Profile) -> Mask:
    """Sand that is under water, shallow and loose. It is judged at its foot, where its Vs1 is lowest."""
    if profile.water_table is None:
        return np.zeros(len(profile.layers), bool)
    tops, bottoms = profile.boundaries[:-1], profile.boundaries[1:]
    stress = profile.effective_stress(np.minimum(bottoms, liquefaction.DEEPEST)).clip(1)
    found = (bottoms > profile.water_table) & (tops < liquefaction.DEEPEST)
    found &= liquefaction.corrected_vs(profile.vs, stress) < liquefaction.STIFFEST
    for index in np.flatnonzero(found).tolist():
        found[index] = profile.layers[index].behaves_as == "sand"
    return np.asarray(found)


def _two_dampings(result: Result, curves: LayerCurves) -> Iterator[str]:
    """A layer with curves has two dampings: linear analysis reads its own, and the others the curves'."""
    profile, is_linear = result.profile, result.method == "linear"
    # A damping that was left at its default is no surprise when it goes unused.
    counted = curves.softens & (is_linear | (profile.damping != DEFAULT_DAMPING))
    if not counted.any():
        return
    share = counted * profile.thickness / profile.vs / (profile.period / 4)  # of the time that a wave takes
    smallest = curves.read(np.zeros(share.size))[1]
    if abs(share @ (profile.damping - smallest)) <= WEAK_DAMPING_GAP:
        return
    modulus_ratio, damping = curves.read(STRAIN_RATIO * result.peak_strain)
    gap = share * (profile.damping - damping)
    is_weak = modulus_ratio.min() > WEAK_MODULUS_RATIO
    if abs(gap.sum()) > WEAK_DAMPING_GAP if is_weak else not is_linear and gap.sum() > DAMPING_GAP:
        worst = int(np.abs(gap).argmax())
        yield (
            f"The damping of {profile.describe_layer(worst)} is {profile.damping[worst]:.1%}, but its "
            f"curves start from {smallest[worst]:.1%}. Linear analysis uses the "
            "first, and the other solvers ignore it for the curves, so they differ even in weak shaking. "
            "Make the two the same before comparing them."
        )
    elif is_linear and (unstated := share * (profile.damping == DEFAULT_DAMPING)).any():
        gap = unstated * (profile.damping - smallest)
        if abs(gap.sum()) > WEAK_DAMPING_GAP:
            worst = int(np.abs(gap).argmax())
            yield (
                f"Linear analysis uses {DEFAULT_DAMPING:.0%} in {profile.describe_layer(worst)}, which is "
                f"the default damping, but its curves start from {smallest[worst]:.1%}. Unless you chose "
                f"{DEFAULT_DAMPING:.0%}, give the layer that damping for its small-strain response."
            )


def _rayleigh(profile: Profile, curves: LayerCurves, first: float, second: float) -> Iterator[str]:
    """A wave loses exp(-2πf·Σξh/Vs) on its way up, and Rayleigh damping is ξ·(f1·f2/f + f)/(f1 + f2)."""
    f = RAYLEIGH_FREQUENCY
    excess = (first * second / f + f) / (first + second)
    damping = curves.read(np.zeros(len(profile.layers)))[1]
    loss = -math.expm1(-2 * np.pi * f * (excess - 1) * np.sum(damping * profile.thickness / profile.vs))
    if loss > RAYLEIGH_LOSS:
        yield (
            f"Rayleigh damping matched at {first:.2g} and {second:.2g} Hz is {excess:.1f} times too large at "
            f"{f:g} Hz, and takes about {loss:.0%} of the motion there. Match it at a higher second "
            "frequency, or use the default damping model."
        )
