"""The panels of a design spectrum, and of checks for liquefaction."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import groupby

import numpy as np

from siteviz.checks import Array
from siteviz.site.liquefaction import Triggering
from siteviz.site.site_specific import SiteSpecificSpectrum
from siteviz.ui.chart import Axis, Panel
from siteviz.ui.common import DEPTH_AXIS, PSA_AXIS
from siteviz.ui.marks import Line, Mark, Points, Rule, Zone

DESIGN, RESISTANCE = "Design spectrum", "Resistance, CRR × MSF"
SAFEST_DRAWN = 3.0


def design_panel(design: SiteSpecificSpectrum) -> Panel:
    """The site's spectrum, the floor and the larger of the two, shaded where that is the floor."""
    order = [at for at in np.argsort(design.periods) if design.periods[at] > 0]
    periods, site, floor, psa = (
        each[order] for each in (design.periods, design.site, design.floor, design.psa)
    )
    edges = np.concatenate([periods[:1], np.sqrt(periods[1:] * periods[:-1]), periods[-1:]])
    zones = []
    for is_floor, run in groupby(range(periods.size), lambda at: site[at] < floor[at]):
        if is_floor:
            places = list(run)
            zones.append(Zone(x=(edges[places[0]], edges[places[-1] + 1]), label="The floor governs"))
    return Panel(
        Axis("Period (s)", periods[0], periods[-1] if periods.size > 1 else None, log=True),
        PSA_AXIS,
        zones,
        Line(periods, psa, DESIGN, color="green", width=5, opacity=0.55),
        Line(periods, site, "Two thirds of the site's MCE", color="purple", width=1.5),
        Line(periods, floor, f"Floor: 80% of class {design.site_class}", color="black", dash="dotted"),
        height=300,
    )


def _by_depth(check: Triggering, values: Array, label: str = "", color: str | None = None) -> list[Mark]:
    """Points, joined by a line with a gap wherever the value is infinite or unknown."""
    order = check.depths.argsort()
    values, depths = np.where(np.isfinite(values), values, np.nan)[order], check.depths[order]
    return [Line(values, depths, label, color=color), Points(values, depths, label, color=color, size=6)]


def safety_panel(checks: Mapping[str, Triggering]) -> Panel:
    """The factor of safety against depth, of checks by their labels."""
    marks = []
    for label, check in checks.items():
        factors = check.factor_of_safety
        held = np.where(np.isfinite(factors), np.minimum(factors, SAFEST_DRAWN), np.nan)
        marks += _by_depth(
            check, held, label, {"SPT": "blue", "Vs": "orange"}[check.basis] if label else None
        )
    return Panel(
        Axis("Factor of safety", 0, 1.05 * SAFEST_DRAWN),
        replace(DEPTH_AXIS, high=1.1 * max(float(check.depths.max()) for check in checks.values()) or 1),
        Rule(x=1, label="Liquefies to the left", color="red"),
        marks,
        note=f"A factor above {SAFEST_DRAWN:g} is drawn at {SAFEST_DRAWN:g}. A depth with no point is dry, "
        "too stiff to liquefy, or was not checked.",
    )


def stress_panel(check: Triggering) -> Panel:
    """Demand and resistance against depth."""
    return Panel(
        Axis(
            "Cyclic stress ratio", 0, SAFEST_DRAWN * float(np.fmax.reduce(check.csr, initial=0.1)), crop=True
        ),
        replace(DEPTH_AXIS, high=1.1 * float(check.depths.max()) or 1),
        _by_depth(check, check.csr, "Demand, CSR", "orange"),
        _by_depth(check, check.factor_of_safety * check.csr, RESISTANCE, "green"),
        note="The resistance includes the factor Kσ." * (check.basis == "SPT"),
    )
