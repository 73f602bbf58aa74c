"""The panels of a site study."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from siteviz.analysis.study import SiteStudy
from siteviz.checks import Array
from siteviz.errors import InputError
from siteviz.ui.chart import Axis, Panel
from siteviz.ui.common import DEPTH_AXIS, METHOD_COLORS, PSA_AXIS, by_layer
from siteviz.ui.marks import Band, Line, Lines, Mark, Polygon, Rule

PROFILES_DRAWN = 20
MEDIAN, BAND = "Median of the runs", "16th to 84th percentile"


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


def depth_panels(study: SiteStudy) -> tuple[Panel, Panel]:
    """The first realisations' velocities, and the band of peak strain."""
    analysis, color = study.analysis, METHOD_COLORS[study.analysis.method]
    profile, drawn = analysis.profile, []
    for index in range(min(study.realisations, PROFILES_DRAWN)):
        with suppress(InputError):  # its runs are counted among the failed
            column = replace(analysis, subdivide=False).column(index)
            drawn.append(by_layer(column, column.vs))
    label = f"First {len(drawn)} realisations"
    others = Lines([one.x for one in drawn], [one.y for one in drawn], label, color="orange", opacity=0.5)
    deepest = max([profile.depth, *(float(np.max(one.y)) for one in drawn)])
    axis = replace(DEPTH_AXIS, high=deepest)
    known = ~np.isnan(study.runs.strain_profile[1])
    (low, median, high), depths = 100 * study.runs.strain_profile[:, known], analysis.depths[known]
    given = by_layer(profile, profile.vs, "Profile as given", color="black")
    return (
        Panel(Axis("Vs (m/s)", 0), axis, others if drawn else None, given, height=220),
        Panel(
            Axis("Peak strain (%)", 0),
            axis,
            Polygon(np.append(low, high[::-1]), np.append(depths, depths[::-1]), BAND, color=color),
            Line(median, depths, MEDIAN, color=color),
            height=220,
        ),
    )
