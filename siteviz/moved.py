"""Module paths that a release had, and where each is now. Importing the old path gives the new module."""

import sys
from importlib import import_module
from importlib.abc import Loader
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "siteviz.commands.places": "siteviz.commands.package_paths",
    "siteviz.commands.run_study": "siteviz.commands.site_study_options",
    "siteviz.io.formats.evidence": "siteviz.io.formats.header_clues",
    "siteviz.io.formats.foreign": "siteviz.io.formats.obspy_traces",
    "siteviz.io.formats.sheet": "siteviz.io.formats.headed_table",
    "siteviz.io.formats.trace": "siteviz.io.formats.raw_record",
    "siteviz.motion.imitation": "siteviz.motion.stand_ins",
    "siteviz.solvers.batch": "siteviz.batch.jobs",
    "siteviz.solvers.doubts": "siteviz.solvers.result_warnings",
    "siteviz.solvers.journal": "siteviz.batch.journal",
    "siteviz.solvers.nonlinear.run": "siteviz.solvers.nonlinear.simulation",
    "siteviz.solvers.nonlinear.tridiagonal": "siteviz.kernels.tridiagonal",
    "siteviz.solvers.workers": "siteviz.batch.workers",
    "siteviz.studies.green.cell_list": "siteviz.io.formats.hazard_cells",
    "siteviz.studies.green.matrix_file": "siteviz.io.deaggregations",
    "siteviz.studies.signature": "siteviz.studies.model_signature",
    "siteviz.studies.west_tennessee.caps": "siteviz.hazard.caps",
    "siteviz.studies.west_tennessee.hazard": "siteviz.hazard.curves",
    "siteviz.studies.west_tennessee.rate_file": "siteviz.io.rate_grids",
    "siteviz.studies.your_site": "siteviz.analysis",
    "siteviz.studies.your_site.folder": "siteviz.analysis.folder",
    "siteviz.studies.your_site.methods": "siteviz.analysis.methods",
    "siteviz.studies.your_site.profiles": "siteviz.analysis.profiles",
    "siteviz.studies.your_site.report": "siteviz.analysis.report",
    "siteviz.studies.your_site.study": "siteviz.analysis.study",
    "siteviz.studies.your_site.study_report": "siteviz.analysis.report",
    "siteviz.studies.your_site.tally": "siteviz.analysis.run_statistics",
    "siteviz.studies.your_site.targets": "siteviz.analysis.targets",
    "siteviz.teaching.sheets": "siteviz.io.answer_sheets",
    "siteviz.teaching.solver": "siteviz.figures.build_a_solver.solver",
    "siteviz.teaching.typed": "siteviz.teaching.typed_numbers",
    "siteviz.ui.hosting.audience": "siteviz.ui.hosting.run_mode",
    "siteviz.ui.hosting.stills": "siteviz.ui.hosting.preview_images",
    "siteviz.ui.hosting.view": "siteviz.ui.hosting.view_links",
    "siteviz.ui.layer_draft": "siteviz.ui.workbench.layer_draft",
    "siteviz.ui.layer_table": "siteviz.ui.workbench.layer_table",
    "siteviz.ui.table": "siteviz.table",
    "siteviz.ui.site_study": "siteviz.ui.workbench",
    "siteviz.ui.site_study.chart": "siteviz.ui.workbench.study_chart",
    "siteviz.ui.site_study.figure": "siteviz.ui.workbench.study_figure",
    "siteviz.ui.site_study.report": "siteviz.ui.workbench.report_page",
}


class _Forwarder(Loader):
    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])


def forward_old_paths() -> None:
    """Make Python's imports consult `MOVED`."""
    sys.meta_path.insert(0, _Forwarder())
