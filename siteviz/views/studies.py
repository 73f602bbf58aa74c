"""The views of a site study, and of the methods side by side. The workbench draws the same panels."""

from siteviz.analysis import report
from siteviz.ui.workbench.site_figure import method_panels
from siteviz.ui.workbench.study_chart import BAND, MEDIAN, depth_panels, spectrum_panels
from siteviz.views.kind import Kind

STUDY = Kind(
    name="study",
    plural="site studies",
    views={
        "spectrum": lambda study: spectrum_panels(study)[0],
        "amplification": lambda study: spectrum_panels(study)[1],
        "profile": lambda study: depth_panels(study)[0],
        "strain": lambda study: depth_panels(study)[1],
    },
    overview=lambda _: ["spectrum", "amplification", "profile", "strain"],
    chief="Median PGA",
    own=(MEDIAN, BAND, "Profile as given"),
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
