"""The panels of a site study."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import product

import numpy as np
from numpy.typing import ArrayLike

from siteviz.analysis import findings
from siteviz.analysis.study_result import SiteStudy
from siteviz.checks import Array
from siteviz.errors import InputError
from siteviz.site.profile import Profile
from siteviz.ui.chart import Axis, Panel
from siteviz.ui.common import DEPTH_AXIS, METHOD_COLORS, PSA_AXIS, by_layer
from siteviz.ui.marks import Band, Line, Lines, Mark, Polygon, Rule, Zone
from siteviz.ui.panels.findings import safety_panel

PROFILES_DRAWN = 20
MEDIAN, BAND, GIVEN = "Median of the runs", "16th to 84th percentile", "Profile as given"
DEPTH_AXES = {  # each label, and the factor from the library's unit to its own
    "strain": ("Peak strain (%)", 100),
    "pga": ("Peak acceleration (g)", 1),
    "displacement": ("Peak displacement from the rock (cm)", 100),
    "stress_ratio": ("Cyclic stress ratio", 1),
}


def spectrum_panels(study: SiteStudy, edges: bool = False) -> tuple[Panel, Panel]:
    """The surface's spectrum and the amplification, each with its band and the code's curve.

    `edges` outlines the bands, so that a pin, which keeps only lines, shows how wide they were.
    """
    periods, color = study.periods[1:], METHOD_COLORS[study.analysis.method]

    def spread(rows: Array) -> list[Mark]:
        low, median, high = rows[:, 1:]
        outline = [Lines(periods, [low, high], BAND, color=color, opacity=0.4, width=1.3)] * edges
        band = Band(periods, low, high, BAND, color=color)
        return [band, *outline, Line(periods, median, MEDIAN, color=color)]

    spectra, ratios = spread(study.runs.spectrum), spread(study.runs.amplification)
    spectra.append(Line(periods, np.median(study.rock, axis=0)[1:], "Rock, median", color="grey"))
    if study.target is not None:
        spectra.append(Line(periods, study.target[1:], "Target on rock", color="purple", dash="dotted"))
    if study.target_at_surface is not None:
        spectra.append(Line(periods, study.target_at_surface[1:], "Target × ratio", color="purple"))
    if study.code and study.code_spectrum:
        code = study.code_spectrum.psa[1:]
        for marks, values in ((spectra, code), (ratios, code / study.code.rock(periods).psa)):
            marks.append(Line(periods, values, study.code_label, color="black", dash="dashed"))
    axis = Axis("Period (s)", 0.01, 10, log=True)
    return (
        Panel(axis, PSA_AXIS, spectra, height=300),
        Panel(axis, Axis("Amplification, surface ÷ rock", 0), ratios, Rule(y=1), height=300),
    )


def velocity_panel(study: SiteStudy) -> Panel:
    """The velocities of the profiles as given, and of the first realisations."""
    analysis, drawn = study.analysis, []
    for index in range(min(study.realisations * len(analysis.profiles), PROFILES_DRAWN)):
        with suppress(InputError):  # its runs are counted among the failed
            column = replace(analysis, subdivide=False).column(index)
            drawn.append(by_layer(column, column.vs))
    label = f"First {len(drawn)} realisations"
    others = Lines([one.x for one in drawn], [one.y for one in drawn], label, color="orange", opacity=0.5)
    given: list[Mark] = [by_layer(analysis.profile, analysis.profile.vs, GIVEN, color="black")]
    if len(analysis.profiles) > 1:
        steps = [by_layer(each, each.vs) for each in analysis.profiles]
        labels = [f"Profile {at}: {each.name[:24]}" for at, each in enumerate(analysis.profiles, start=1)]
        given = named_lines([one.x for one in steps], [one.y for one in steps], labels, GIVEN)
    axis = replace(DEPTH_AXIS, high=max([analysis.depth, *(float(np.max(one.y)) for one in drawn)]))
    return Panel(Axis("Vs (m/s)", 0), axis, others if drawn else None, given, height=220)


def depth_panel(study: SiteStudy, quantity: str) -> Panel:
    """The band of one of `study.by_depth`'s quantities."""
    (label, scale), color = DEPTH_AXES[quantity], METHOD_COLORS[study.analysis.method]
    depths, rows = study.by_depth(quantity)
    low, median, high = scale * rows
    is_dry = quantity == "stress_ratio" and any(each.water_table is None for each in study.analysis.profiles)
    return Panel(
        Axis(label, 0),
        replace(DEPTH_AXIS, high=study.analysis.depth),
        Polygon(np.append(low, high[::-1]), np.append(depths, depths[::-1]), BAND, color=color),
        Line(median, depths, MEDIAN, color=color),
        height=220,
        note="There is no water table, so the cyclic stress ratio is that of dry ground." * is_dry,
    )


def liquefaction_panel(study: SiteStudy) -> Panel:
    """The factors of safety by each of the study's checks."""
    checks = study.liquefaction.values()
    return safety_panel({f"Safety, {findings.check_label(study, found)}": found for found in checks})


def records_panel(study: SiteStudy) -> Panel:
    """Each motion's spectrum as it was run, with the target and the band over which it was fitted."""
    periods = study.periods[1:]
    labels = [f"Motion {number}, × {factor:#.3g}" for number, factor in enumerate(study.factors, start=1)]
    return Panel(
        Axis("Period (s)", 0.01, 10, log=True),
        PSA_AXIS,
        Zone(x=study.scale_periods, label="Fitted here") if study.scale_periods else None,
        named_lines([periods] * len(labels), study.rock[:, 1:], labels, "The motions, as run"),
        None
        if study.target is None
        else Line(periods, study.target[1:], "Target on rock", color="black", width=3),
    )


def soil_panels(profile: Profile) -> list[Panel]:
    """G/Gmax and damping at the middle of each layer that has curves, bent to any strength that it has."""
    soils = {
        f"{at + 1}: {profile.layers[at].name[:24] or 'layer'}": one
        for at, one in enumerate(profile.soils)
        if one
    }
    strains = np.geomspace(1e-6, 0.1, 100)
    curves = {
        Axis("G / Gmax", 0, 1.05): [soil.modulus_ratio_at(strains) for soil in soils.values()],
        Axis("Damping (%)", 0): [100 * soil.damping_at(strains) for soil in soils.values()],
    }
    across, rows = Axis("Shear strain (%)", 1e-4, 10, log=True), [100 * strains] * len(soils)
    return [
        Panel(across, up, named_lines(rows, ys, list(soils), "The layers"))
        for up, ys in curves.items()
        if soils
    ]


def named_lines(
    xs: Sequence[ArrayLike], ys: Iterable[ArrayLike], labels: Sequence[str], family: str
) -> list[Mark]:
    """A curve for each label, each in a style of its own; or one `family`, if there are too few styles."""
    styles = list(product(("solid", "dashed", "dotted"), ("blue", "red", "green", "purple", "orange", "sky")))
    if len(labels) > len(styles):
        return [Lines(xs, list(ys), family, color="blue", opacity=0.5, names=labels)]
    return [
        Line(x, y, label, color=color, dash=dash, width=1.3)
        for x, y, label, (dash, color) in zip(xs, ys, labels, styles, strict=False)
    ]
