"""Laboratory tests on one element of soil, with the rules that the solver uses in every cell."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from siteviz import checks
from siteviz.checks import Array
from siteviz.kernels.damping import relax_all
from siteviz.kernels.hysteresis import follow
from siteviz.site.soil import SoilCurves, soil_curves
from siteviz.solvers.nonlinear.backbone import backbone_of
from siteviz.solvers.nonlinear.damping import FrequencyBand, memory_variables, relaxation_weights
from siteviz.solvers.nonlinear.hysteresis import Rule, check_rule, unstrained

POINTS_PER_CYCLE = 400
CYCLES = 8  # the last is measured, when the memory variables have settled


@dataclass(frozen=True, eq=False)
class Loop:
    """One steady cycle of a cyclic test.

    Attributes:
        strain: Shear strain around the closed loop, as a fraction.
        stress: Shear stress over Gmax. Multiply by a layer's `gmax` for Pa.
        modulus_ratio: Secant G/Gmax from tip to tip.
        damping: The loop's area over 4π times the strain energy τγ/2 at its tip.
    """

    strain: Array
    stress: Array
    modulus_ratio: float
    damping: float


def element_stress(soil: SoilCurves | str, strain: ArrayLike, *, rule: Rule = "non-masing") -> Array:
    """Stress over Gmax along any path of strains, from rest, by the hysteresis rule alone.

    Args:
        soil: The curves, or their name.
        strain: The strains to pass through in turn, as fractions.
        rule: "non-masing" or "masing".
    """
    backbone = backbone_of(_curves(soil))
    state = unstrained([backbone], check_rule(rule))
    stress = follow(state, np.array(checks.series("strain", strain)))
    return checks.frozen(backbone.initial_ratio * stress)


def cyclic_test(
    soil: SoilCurves | str, amplitude: float, *, rule: Rule = "non-masing", small_strain_damping: bool = True
) -> Loop:
    """Cycle an element between ±`amplitude` at 1 Hz, and measure its loop as a laboratory would.

    Args:
        soil: The curves, or their name.
        amplitude: Peak strain, as a fraction.
        rule: "non-masing" or "masing".
        small_strain_damping: Whether memory variables add the first value of the damping curve.
    """
    soil = _curves(soil)
    amplitude = checks.between("amplitude (a fraction; 1% is 0.01)", amplitude, 1e-12, 1)
    phase = np.arange(CYCLES * POINTS_PER_CYCLE + POINTS_PER_CYCLE // 4 + 1) / POINTS_PER_CYCLE
    strain = amplitude * np.sin(2 * np.pi * phase)
    stress = np.array(element_stress(soil, strain, rule=rule))
    if small_strain_damping:
        band = FrequencyBand.around(1.0, 30.0)
        weights = np.array([relaxation_weights(float(soil.damping[0]), band, 1.0)])
        stress = relax_all(memory_variables(weights, band, 1 / POINTS_PER_CYCLE), stress)
    strain, stress = strain[-POINTS_PER_CYCLE - 1 :], stress[-POINTS_PER_CYCLE - 1 :]
    tip = (stress[-1] - stress[POINTS_PER_CYCLE // 2]) / 2
    damping = np.trapezoid(stress, strain) / (2 * np.pi * tip * amplitude)
    return Loop(checks.frozen(strain), checks.frozen(stress), float(tip / amplitude), float(damping))


def _curves(soil: SoilCurves | str) -> SoilCurves:
    return soil_curves(soil) if isinstance(soil, str) else checks.instance("soil", soil, SoilCurves)
