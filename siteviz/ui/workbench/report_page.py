"""A site study as one HTML file, with no script and nothing to fetch, for the screen and for paper."""

import base64
import io
from collections.abc import Iterable, Sequence
from html import escape

import siteviz
from siteviz.analysis import report, study_report
from siteviz.analysis.study import SiteStudy
from siteviz.errors import collect_warnings
from siteviz.markup import html_table
from siteviz.site import codes
from siteviz.ui import export
from siteviz.ui.assets import static_text
from siteviz.ui.chart import Chart
from siteviz.ui.scene import Stage
from siteviz.ui.workbench.study_chart import depth_panels, spectrum_panels

LIMITS = (
    "The ground is flat layers, shaken by shear waves that travel straight up. There is no pore pressure, "
    "liquefaction, basin or topography.",
    "The codes' numbers were taken from programs that implement them. siteviz does not replace the standard "
    "or an engineer's judgement.",
)
POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


def report_html(study: SiteStudy, read: Sequence[str] = (), doubts: Sequence[str] = ()) -> str:
    """The report. `read` says how the input files were understood, and `doubts` are their warnings."""
    analysis, profile = study.analysis, study.analysis.profile
    title = escape(f"Site study: {profile.name or 'unnamed site'}")
    seed = f"seed {analysis.seed}" if analysis.variation else "no random draws"
    spectra = Chart(*spectrum_panels(study), motions=analysis.motions)
    warnings = [*doubts, *study_report.warnings(study)]
    sources = [f"Read from {motion.source}" for motion in analysis.motions if motion.source]
    site = report.site_facts(profile)
    del site["Site class"]  # NEHRP 1997's
    with collect_warnings() as soft_clay:
        site["Class in ASCE 7-16"] = codes.asce7_16_class(profile) + ", or E: see Warnings" * bool(soft_clay)
    warnings += [message for message in soft_clay if message not in warnings]
    parts = [
        f"<h1>{title}</h1><p class=small>siteviz {siteviz.__version__}; {seed}.</p>",
        _facts(study_report.facts(study)),
        "<h2>Results</h2>",
        _figure(spectra, "Figure 1. The spectrum at the surface, and its ratio to the rock's."),
        _table(
            study_report.results_table(study), "Medians over the runs, with their 16th to 84th percentiles"
        ),
        _table(study_report.scatter_table(study), "Means and scatter") * (len(study.runs) > 1),
        "<h2>Warnings</h2>",
        _list(warnings, "warnings") if warnings else "<p>There were none.</p>",
        "<h2>Assumptions</h2>",
        _list([*study_report.assumptions(study), *LIMITS]),
        "<h2>Inputs</h2>",
        _facts(site | {"Water": profile.describe_water()}),
        _table(profile.describe_layers(analysis.method), "The profile as given"),
        _figure(
            Chart(*depth_panels(study), motions=analysis.motions),
            "Figure 2. Shear-wave velocity, and the largest strain in each slice of depth.",
        ),
        _table(study_report.motions_table(study), "The motions"),
        _list([*read, *sources, *spectra.notes], "small"),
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


def _table(rows: list[list[str]], caption: str) -> str:
    return html_table(rows[0], rows[1:], caption)


def _figure(chart: Chart, caption: str) -> str:
    content = io.BytesIO()
    with export.drawing(Stage().compose(chart, {}, ()), (8, 3.6)) as drawn:
        drawn.figure.savefig(content, format="svg", bbox_inches="tight", metadata={"Date": None})
    source = f"data:image/svg+xml;base64,{base64.b64encode(content.getvalue()).decode()}"
    return f'<figure><img src="{source}" alt="{escape(caption)}"><figcaption>{caption}</figcaption></figure>'
