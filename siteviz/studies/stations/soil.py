"""The soil properties that the report assigns from velocity and depth (sections 2.1 and 2.3)."""

from dataclasses import replace
from typing import Literal, get_args

from siteviz import checks
from siteviz.site.profile import Profile
from siteviz.site.soil import SoilCurves, darendeli
from siteviz.solvers.nonlinear import cyclic_test  # noqa: F401  (the lesson tests these curves with it)

Stress = Literal["total vertical", "mean effective"]
PLASTICITY_INDEX = 20.0  # the report's value for every layer


def damping_for(vs: float) -> float:
    """Small-strain damping: 5% below 250 m/s, 2% below 750 m/s, else 1%."""
    return 0.05 if vs < 250 else 0.02 if vs < 750 else 0.01


def with_darendeli(
    profile: Profile,
    plasticity_index: float = PLASTICITY_INDEX,
    ocr: float = 1,
    stress: Stress = "total vertical",
) -> Profile:
    """The profile with Darendeli's (2001) curves in every layer, for the stress at the layer's middle.

    Args:
        profile: The site.
        plasticity_index: PI in percent.
        ocr: Overconsolidation ratio.
        stress: "total vertical" follows the report. Darendeli fitted his curves to the "mean effective"
            stress, taken here with K0 = 0.5 and the profile's water table.
    """
    checks.instance("profile", profile, Profile)
    total = checks.one_of("stress", stress, get_args(Stress)) == "total vertical"
    stresses = profile.total_stress() if total else profile.mean_effective_stress()
    layers = [
        replace(layer, soil=darendeli(layer_stress, plasticity_index, ocr))
        for layer, layer_stress in zip(profile.layers, stresses, strict=True)
    ]
    return replace(profile, layers=tuple(layers))


def with_damping(profile: Profile, damping: float) -> Profile:
    """The profile with one small-strain damping ratio in every layer, whichever solver reads it.

    The report takes linear damping from `damping_for` but starts the other two methods from Darendeli's
    minimum. This sets `Layer.damping` and shifts each damping curve to start at the same value.
    """
    damping = checks.between("damping (a fraction: 5% is 0.05)", damping, 0, 0.5)

    def shifted(soil: SoilCurves | None) -> SoilCurves | None:
        if soil is None:
            return None
        curve = soil.damping - soil.damping.min() + damping
        return SoilCurves(soil.strain, soil.modulus_ratio, curve, f"{soil.name}, from {damping:.1%} damping")

    layers = [replace(layer, damping=damping, soil=shifted(layer.soil)) for layer in profile.layers]
    return replace(profile, layers=tuple(layers))
