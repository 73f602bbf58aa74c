"""The views of profiles, soil curves and liquefaction checks."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from siteviz import checks
from siteviz.checks import Array
from siteviz.site.profile import Profile
from siteviz.site.soil import SoilCurves
from siteviz.solvers.waves import transfer_function
from siteviz.ui.chart import Axis, Panel
from siteviz.ui.common import DEPTH_AXIS, FREQUENCIES
from siteviz.ui.marks import Line, Mark, Points, Rule
from siteviz.ui.panels.graphs import curves_panel, profile_panel, transfer_panel
from siteviz.views.kind import Kind
from siteviz.views.motions import log_axis

if TYPE_CHECKING:
    from siteviz.site.liquefaction import Triggering

SAFEST_DRAWN = 3.0
RESISTANCE = "Resistance, CRR × MSF"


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


def _by_depth(check: "Triggering", values: Array, label: str = "", color: str | None = None) -> list[Mark]:
    """Points, joined by a line with a gap wherever the value is infinite or unknown."""
    order = check.depths.argsort()
    values, depths = np.where(np.isfinite(values), values, np.nan)[order], check.depths[order]
    return [Line(values, depths, label, color=color), Points(values, depths, label, color=color, size=6)]


def safety(check: "Triggering") -> Panel:
    """The factor of safety against depth."""
    factors = check.factor_of_safety
    held = np.where(np.isfinite(factors), np.minimum(factors, SAFEST_DRAWN), np.nan)
    return Panel(
        Axis("Factor of safety", 0, 1.05 * SAFEST_DRAWN),
        replace(DEPTH_AXIS, high=1.1 * float(check.depths.max()) or 1),
        Rule(x=1, label="Liquefies to the left", color="red"),
        _by_depth(check, held),
        note=f"A factor above {SAFEST_DRAWN:g} is drawn at {SAFEST_DRAWN:g}. A depth with no point is dry, "
        "too stiff to liquefy, or too deep to be checked.",
    )


def stress(check: "Triggering") -> Panel:
    """Demand and resistance against depth."""
    return Panel(
        Axis(
            "Cyclic stress ratio", 0, SAFEST_DRAWN * float(np.fmax.reduce(check.csr, initial=0.1)), crop=True
        ),
        replace(DEPTH_AXIS, high=1.1 * float(check.depths.max()) or 1),
        _by_depth(check, check.csr, "Demand, CSR", "orange"),
        _by_depth(check, check.factor_of_safety * check.csr, RESISTANCE, "green"),
    )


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
    views={"safety": safety, "stress": stress},
    overview=lambda checks: ["stress", "safety"] if len(checks) == 1 else ["safety"],
    chief="Lowest factor of safety",
    own=("", RESISTANCE),
    label=lambda _: "Factor of safety",
)
