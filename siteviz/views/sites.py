"""The views of profiles, soil curves, liquefaction checks and design spectra."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from siteviz import checks
from siteviz.checks import Array
from siteviz.site.profile import Profile
from siteviz.site.soil import SoilCurves
from siteviz.solvers.waves import transfer_function
from siteviz.ui.chart import Panel
from siteviz.ui.common import FREQUENCIES
from siteviz.ui.marks import Line
from siteviz.ui.panels.findings import DESIGN, RESISTANCE, design_panel, safety_panel, stress_panel
from siteviz.ui.panels.graphs import curves_panel, profile_panel, transfer_panel
from siteviz.views.kind import Kind
from siteviz.views.motions import log_axis


def transfer_frequencies(profile: Profile, given: ArrayLike | None, highest: float = np.inf) -> Array:
    """Those given, or else the usual ones, widened by whole decades if the site resonates near an end."""
    if given is not None:
        return checks.rising("frequencies", given)
    low, high, estimate = FREQUENCIES[0], FREQUENCIES[-1], 1 / profile.period
    while estimate < 2 * low:
        low /= 10
    while estimate > high / 1.5:
        high *= 10
    high = min(high, highest)
    return np.geomspace(min(low, high / 10), high, 800)


def transfer(profile: Profile, frequencies: ArrayLike | None = None) -> Panel:
    """The size of the linear transfer function."""
    at = transfer_frequencies(profile, frequencies)
    panel = transfer_panel(Line(at, abs(transfer_function(profile, at))))
    return panel.changed(x=log_axis("Frequency (Hz)", at))


def curve(soil: SoilCurves, quantity: str) -> Panel:
    """G/Gmax or damping, over the strains at which it is tabulated."""
    is_modulus = quantity == "modulus"
    line = Line(100 * soil.strain, soil.modulus_ratio if is_modulus else 100 * soil.damping)
    panel = curves_panel("modulus" if is_modulus else "damping", line)
    up = panel.y if is_modulus else replace(panel.y, high=None)
    return panel.changed(x=log_axis("Shear strain (%)", 100 * soil.strain), y=up)


PROFILE = Kind(
    name="profile",
    plural="profiles",
    views={"profile": lambda profile: profile_panel(profile), "transfer": transfer},
    overview=lambda _: ["profile", "transfer"],
    chief="Fundamental frequency",
)
SOIL_CURVES = Kind(
    name="curves",
    plural="soil curves",
    views={"modulus": lambda soil: curve(soil, "modulus"), "damping": lambda soil: curve(soil, "damping")},
    overview=lambda _: ["modulus", "damping"],
    chief="G/Gmax at 0.1% strain",
)
LIQUEFACTION = Kind(
    name="liquefaction",
    plural="liquefaction checks",
    views={"safety": lambda check: safety_panel({"": check}), "stress": stress_panel},
    overview=lambda checks: ["stress", "safety"] if len(checks) == 1 else ["safety"],
    chief="Lowest factor of safety",
    own=("", RESISTANCE),
    label=lambda _: "Factor of safety",
)
DESIGN_SPECTRUM = Kind(
    name="design",
    plural="design spectra",
    views={"spectrum": design_panel},
    overview=lambda _: ["spectrum"],
    chief="SDS",
    own=(DESIGN,),
    is_named=False,
    notes=lambda design: design.unverified,
)
