"""The views of a site study, and of the methods side by side. The workbench draws the same panels."""

from collections.abc import Callable
from dataclasses import replace

from siteviz.analysis import report
from siteviz.analysis.study_result import SiteStudy
from siteviz.ui.chart import Panel
from siteviz.ui.workbench.site_figure import method_panels
from siteviz.ui.workbench.study_chart import (
    BAND,
    DEPTH_AXES,
    GIVEN,
    MEDIAN,
    PROFILES_DRAWN,
    depth_panel,
    spectrum_panels,
    velocity_panel,
)
from siteviz.views.kind import Kind

REALISATIONS = f"Realisations, up to {PROFILES_DRAWN}"


def realisations(study: SiteStudy) -> Panel:
    """The profile and its first realisations, under a label that is the same for every study."""
    panel = velocity_panel(study)
    glyphs = (replace(each, label=REALISATIONS) if each.kind == "lines" else each for each in panel.glyphs)
    return panel.changed(glyphs=tuple(glyphs))


def _by_depth(quantity: str) -> Callable[[SiteStudy], Panel]:
    return lambda study: depth_panel(study, quantity)


STUDY = Kind(
    name="study",
    plural="site studies",
    views={
        "spectrum": lambda study: spectrum_panels(study)[0],
        "amplification": lambda study: spectrum_panels(study)[1],
        "profile": realisations,
        **{quantity: _by_depth(quantity) for quantity in DEPTH_AXES},
    },
    overview=lambda _: ["spectrum", "amplification", "profile", "strain"],
    chief="Median PGA",
    own=(MEDIAN, BAND, REALISATIONS, GIVEN),
    label=lambda study: study.analysis.profile.name,
    is_named=False,
    motions=lambda study: study.analysis.motions,
)
METHODS = Kind(
    name="methods",
    plural="comparisons of methods",
    views={
        "spectrum": lambda response: method_panels(response)[0],
        "profile": lambda response: method_panels(response)[1],
        "strain": lambda response: method_panels(response)[2],
        "history": lambda response: method_panels(response)[3],
    },
    overview=lambda _: ["profile", "strain", "spectrum", "history"],
    chief="PGA",
    own=(),
    is_named=False,
    motions=lambda response: [response.motion],
    table=report.methods_table,
)
