"""A site study as one HTML file, with no script and nothing to fetch, for the screen and for paper."""

import base64
import io
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date
from html import escape
from itertools import count

from siteviz.analysis import findings, report
from siteviz.analysis.study_result import SiteStudy
from siteviz.table import Table
from siteviz.ui import export
from siteviz.ui.assets import static_text
from siteviz.ui.chart import Chart, Panel
from siteviz.ui.panels.findings import design_panel
from siteviz.ui.scene import Stage
from siteviz.ui.workbench.study_chart import (
    DEPTH_AXES,
    depth_panel,
    liquefaction_panel,
    records_panel,
    soil_panels,
    spectrum_panels,
    velocity_panel,
)
from siteviz.version import SIGNATURE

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
    design, reason = findings.design_or_reason(study)
    site, soft_clay = report.class_facts(study)
    warnings = [*doubts, *report.warnings(study)]
    warnings += [message for message in soft_clay if message not in warnings]
    numbers = count(1)

    def figure(caption: str, *panels: Panel, height: float = 3.4, of_motions: bool = True) -> str:
        chart = Chart(*panels, motions=analysis.motions * of_motions, columns=2)
        notes = (panel.note for panel in panels)
        return _figure(chart, " ".join([f"Figure {next(numbers)}.", caption, *notes]).strip(), height)

    parts = [
        f"<h1>{title}</h1><p class=small>{SIGNATURE}; {seed}; made on {date.today()}.</p>",
        f"<p>{escape(report.JUDGEMENT)}</p>",
    ]
    if design:
        parts += [
            "<h2>Design values, by chapter 21 of ASCE 7-16</h2>",
            _facts(findings.design_facts(study) | findings.liquefaction_facts(study)),
            _list([*findings.design_warnings(study), *_see(warnings)], "warnings"),
            _list([*design.working, "SMS and SM1 are 1.5 times SDS and SD1.", *design.unverified]),
            figure("The design spectrum is the larger of the site's and the floor.", design_panel(design)),
            _table(findings.design_table(study), "The design spectrum. The site's MCE is Target × ratio"),
        ]
    elif reason:
        parts += ["<h2>Design values</h2>", _list([reason], "warnings")]
    parts += [
        "<h2>Results</h2>",
        _facts(report.facts(study)),
        figure("The spectrum at the surface, and its ratio to the rock's.", *spectrum_panels(study)),
        '<div class="unbroken">',
        _table(report.results_table(study), "Medians over the runs, with their 16th to 84th percentiles"),
        "</div>",
        _table(report.scatter_table(study), "Means and scatter") if len(study.runs) > 1 else "",
    ]
    if len(analysis.profiles) > 1:
        parts.append(_table(findings.profiles_table(study, bool(design)), "Each profile by itself"))
    by_depth = (depth_panel(study, quantity) for quantity in DEPTH_AXES)
    parts.append(figure("Peaks by depth. Strain is the largest in each slice.", *by_depth, height=5))
    if study.liquefaction:
        parts += [
            "<h2>Liquefaction</h2>",
            _facts({} if design else findings.liquefaction_facts(study)),
            _list(findings.liquefaction_assumptions(study)),
            *(findings.liquefaction_table(study, found).html() for found in study.liquefaction.values()),
            figure(
                "The factor of safety.", liquefaction_panel(study), height=3, of_motions=study.amax is None
            ),
        ]
    unchecked = [] if study.liquefaction else ["Liquefaction was not checked, since no magnitude was given."]
    parts += [
        "<h2>Warnings</h2>",
        _list(warnings, "warnings") if warnings else "<p>There were none.</p>",
        "<h2>Assumptions</h2>",
        _list([*report.assumptions(study, bool(design)), *unchecked, *report.LIMITS]),
        "<h2>Inputs</h2>",
        _facts({"Profile": profile.name or "unnamed", **site}),
    ]
    for each in analysis.profiles:
        caption = f"Profile: {each.name or 'unnamed'}, as given; {each.describe_water()}"
        parts.append(_table(report.layers_table(each, analysis.method), caption))
    parts.append(figure("Shear-wave velocity.", velocity_panel(study), height=3, of_motions=False))
    if analysis.method != "linear" and (soils := soil_panels(profile)):
        caption = f"The soil curves at the middle of each layer (profile: {profile.name or 'unnamed'})."
        parts.append(figure(caption + " Any strength bends them at large strain.", *soils, of_motions=False))
    parts += [
        _table(report.records_table(study), "The motions"),
        figure("Each motion's spectrum, with its scale factor.", records_panel(study)),
        _list([*read, *report.sources(analysis.motions), *Chart(motions=analysis.motions).notes], "small"),
    ]
    return (
        f'<!doctype html>\n<html lang="en"><head><meta charset="utf-8"><title>{title}</title>\n'
        f'<meta http-equiv="Content-Security-Policy" content="{POLICY}">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<style>{static_text('report.css')}</style></head>\n<body>\n"
        + "\n".join(parts)
        + "\n</body></html>\n"
    )


def _see(warnings: Sequence[str]) -> list[str]:
    return (
        [f"Read the study's warnings below before using these. It has {len(warnings)}."] if warnings else []
    )


def _facts(facts: dict[str, str]) -> str:
    items = (f"<div><dt>{escape(name)}</dt><dd>{escape(text)}</dd></div>" for name, text in facts.items())
    return f"<dl>{''.join(items)}</dl>" if facts else ""


def _list(sentences: Iterable[str], style: str = "") -> str:
    return f'<ul class="{style}">{"".join(f"<li>{escape(each)}</li>" for each in sentences)}</ul>'


def _table(table: Table, caption: str) -> str:
    return replace(table, caption=caption).html()


def _figure(chart: Chart, caption: str, height: float) -> str:
    content = io.BytesIO()
    with export.drawing(Stage().compose(chart, {}, ()), (8, height)) as drawn:
        drawn.figure.savefig(content, format="svg", bbox_inches="tight", metadata={"Date": None})
    source = f"data:image/svg+xml;base64,{base64.b64encode(content.getvalue()).decode()}"
    words = escape(caption)
    return f'<figure><img src="{source}" alt="{words}"><figcaption>{words}</figcaption></figure>'
