"""A site study as one HTML file, with no script and nothing to fetch, for the screen and for paper."""

import base64
import io
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date
from html import escape

import siteviz
from siteviz.analysis import report
from siteviz.analysis.study import SiteStudy
from siteviz.table import Table
from siteviz.ui import export
from siteviz.ui.assets import static_text
from siteviz.ui.chart import Chart
from siteviz.ui.scene import Stage
from siteviz.ui.workbench.study_chart import depth_panels, spectrum_panels

POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


def report_html(
    study: SiteStudy, read: Sequence[str] = (), doubts: Sequence[str] = (), project: str = ""
) -> str:
    """The report. `read` says how the input files were understood, and `doubts` are their warnings.

    It is titled by the `project`, or else by the profile's name.
    """
    analysis, profile = study.analysis, study.analysis.profile
    title = escape(f"Site study: {project.strip() or profile.name or 'unnamed site'}")
    seed = f"seed {analysis.seed}" if analysis.variation else "no random draws"
    spectra = Chart(*spectrum_panels(study), motions=analysis.motions)
    site, soft_clay = report.class_facts(study)
    warnings = [*doubts, *report.warnings(study)]
    warnings += [message for message in soft_clay if message not in warnings]
    parts = [
        f"<h1>{title}</h1><p class=small>siteviz {siteviz.__version__}; {seed}; made on {date.today()}.</p>",
        _facts(report.facts(study)),
        "<h2>Results</h2>",
        _figure(spectra, "Figure 1. The spectrum at the surface, and its ratio to the rock's."),
        _table(report.results_table(study), "Medians over the runs, with their 16th to 84th percentiles"),
        _table(report.scatter_table(study), "Means and scatter") if len(study.runs) > 1 else "",
        "<h2>Warnings</h2>",
        _list(warnings, "warnings") if warnings else "<p>There were none.</p>",
        "<h2>Assumptions</h2>",
        _list([*report.assumptions(study), *report.LIMITS]),
        "<h2>Inputs</h2>",
        _facts({"Profile": profile.name or "unnamed", **site}),
        _table(report.layers_table(profile, analysis.method), "The profile as given"),
        _figure(
            Chart(*depth_panels(study), motions=analysis.motions),
            "Figure 2. Shear-wave velocity, and the largest strain in each slice of depth.",
        ),
        _table(report.motions_table(study), "The motions"),
        _list([*read, *report.sources(analysis.motions), *spectra.notes], "small"),
    ]
    return (
        f'<!doctype html>\n<html lang="en"><head><meta charset="utf-8"><title>{title}</title>\n'
        f'<meta http-equiv="Content-Security-Policy" content="{POLICY}">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<style>{static_text('report.css')}</style></head>\n<body>\n"
        + "\n".join(parts)
        + "\n</body></html>\n"
    )


def _facts(facts: dict[str, str]) -> str:
    items = (f"<div><dt>{escape(name)}</dt><dd>{escape(text)}</dd></div>" for name, text in facts.items())
    return f"<dl>{''.join(items)}</dl>"


def _list(sentences: Iterable[str], style: str = "") -> str:
    return f'<ul class="{style}">{"".join(f"<li>{escape(each)}</li>" for each in sentences)}</ul>'


def _table(table: Table, caption: str) -> str:
    return replace(table, caption=caption).html()


def _figure(chart: Chart, caption: str) -> str:
    content = io.BytesIO()
    with export.drawing(Stage().compose(chart, {}, ()), (8, 3.6)) as drawn:
        drawn.figure.savefig(content, format="svg", bbox_inches="tight", metadata={"Date": None})
    source = f"data:image/svg+xml;base64,{base64.b64encode(content.getvalue()).decode()}"
    return f'<figure><img src="{source}" alt="{escape(caption)}"><figcaption>{caption}</figcaption></figure>'
