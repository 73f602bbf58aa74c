"""The workbench's controls for a site study, and the figure that they give."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any, Literal

import numpy as np

from siteviz.analysis import METHODS, Asce7, Eurocode8, Variation, findings, report, result_files, site_study
from siteviz.analysis.study import SOLVERS, SiteStudy
from siteviz.analysis.targets import Code
from siteviz.errors import InputError, collect_warnings, warn, warnings_so_far
from siteviz.io import catalogue
from siteviz.io.motions import read_motion
from siteviz.io.profiles import read_profile
from siteviz.io.spectra import read_spectrum
from siteviz.io.text import FileContent
from siteviz.motion.random_vibration import RandomMotion
from siteviz.motion.record import Motion
from siteviz.progress import Progress
from siteviz.site.profile import Profile
from siteviz.table import Table
from siteviz.ui.chart import Chart, Panel
from siteviz.ui.controls import Choice, Control, Number, Slider, Text, Toggle, Values
from siteviz.ui.explorer import Preview
from siteviz.ui.panels.findings import design_panel
from siteviz.ui.upload import Upload
from siteviz.ui.workbench.layer_draft import for_the_page
from siteviz.ui.workbench.report_page import report_html
from siteviz.ui.workbench.site_figure import caveat, has_target, is_scaled_to_target, zipped
from siteviz.ui.workbench.study_chart import depth_panel, liquefaction_panel, spectrum_panels, velocity_panel

SUITE = ("gilroy_1_000", "santa_cruz_000", "diamond_heights_090", "rincon_hill_090", "yerba_buena_090")
MORE = "More settings"  # the heading under which the rarely needed controls fold away
BY_DEPTH = {
    "strain": "Where the soil strains",
    "pga": "How hard it shakes",
    "displacement": "How far it moves",
    "stress_ratio": "The demand for liquefaction",
}
MOST_SURFACE_MOTIONS = 100  # in one download


@dataclass(frozen=True, eq=False)
class _Name(Text):
    def describe(self, value: str) -> str:
        return f"{self.label}: {' '.join(value.split()) or 'none'}"


def study_controls() -> dict[str, Control]:
    """The toggle `study`, and the controls that it reveals."""

    def when(
        condition: Callable[[Values], object] = lambda _: True, help: str = "", group: str = ""
    ) -> dict[str, Any]:
        return {"group": group, "help": help, "show_if": lambda v: bool(v["study"] and condition(v))}

    def has_own_scatter(values: Values) -> bool:
        return bool(values["realisations"] and getattr(values.get("site"), "has_scatter", False))

    scatter = when(lambda v: v["realisations"] and not (has_own_scatter(v) and v["own_scatter"]))
    varied = when(lambda values: values["realisations"], group=MORE)
    floor = when(
        lambda values: values["code"] == "asce7-16",
        help="Classes E and F need it, from section 21.3 of the standard. Leave 0 for that of classes A to D",
    )
    asce, eurocode = when(lambda v: v["code"] == "asce7-16"), when(lambda v: v["code"] == "eurocode8")
    band = when(is_scaled_to_target, group=MORE)
    shaking = {
        "Five rock records": "suite",
        "The catalogue's best fits": "best",
        "My own files": "files",
        "The one motion above": "one",
        "The target, by random vibration": "target",
    }
    counts = {f"{count:,}": count for count in (10, 20, 50, 100, 200, 500, 1000)}
    by_profile = {"From the profile": "profile", **{letter: letter for letter in "ABCDEF"}}
    how_many = {"All the files, or 7 records": 0, **{str(count): count for count in (5, 7, 9, 11)}}
    demands = {"The study's own stresses": "study", "A peak acceleration": "amax"}
    return {
        "study": Toggle("Run a site study", help="Many motions and profiles, design values and a report"),
        "shaking": Choice("Motions", shaking, about=lambda values: values.get("file"), then="one", **when()),
        "files": Upload("Motion files", multiple=True, **when(lambda values: values["shaking"] == "files")),
        "select": Choice("How many, by fit", how_many, **when(lambda v: v["shaking"] in ("best", "files"))),
        "duration": Slider(
            "Strong shaking", 2, 40, 8, 1, unit="s", **when(lambda values: values["shaking"] == "target")
        ),
        "realisations": Choice("Realisations", counts | {"None: the site as given": 0}, **when()),
        "own_scatter": Toggle(
            "Use each layer's own scatter", True, **when(has_own_scatter, help="The table's σ of ln Vs")
        ),
        "vs_sigma": Slider("Scatter of ln Vs", 0, 0.5, 0.25, 0.01, **scatter),
        "code": Choice(
            "Design code", {"Eurocode 8": "eurocode8", "ASCE 7-16": "asce7-16", "None": "none"}, **when()
        ),
        "ag": Slider("Rock PGA, ag", 0.02, 0.6, 0.1, 0.01, unit="g", **eurocode),
        "spectrum_type": Choice("Spectrum", {"Type 1: large earthquakes": 1, "Type 2: small": 2}, **eurocode),
        "ss": Slider("Mapped Ss, at 0.2 s", 0.05, 3, 0.3, 0.01, unit="g", **asce),
        "s1": Slider("Mapped S1, at 1 s", 0.02, 1.2, 0.1, 0.01, unit="g", **asce),
        "tl": Choice("Mapped TL (s)", [4, 6, 8, 12, 16], 8, **asce),
        "ground": Choice(
            "Site class",
            by_profile,
            offer=lambda values: ["profile", *("ABCDEF" if values["code"] == "asce7-16" else "ABCDE")],
            **when(lambda values: values["code"] != "none"),
        ),
        "fa": Number("Fa of the 80% floor", 0.0, **floor),
        "fv": Number("Fv of the 80% floor", 0.0, **floor),
        "target": Upload(
            "Your own target on rock", **when(help="Two columns: period in s, and acceleration in g")
        ),
        "fitted": Toggle("Scale to the target", True, **when(has_target)),
        "fit_from": Slider("Fit from", 0.02, 1, 0.1, 0.01, unit="s", **band),
        "fit_to": Slider("Fit to", 0.2, 5, 2.0, 0.1, unit="s", **band),
        "solver": Choice("Method", {METHODS[name]: name for name in SOLVERS}, "equivalent-linear", **when()),
        "liquefaction": Toggle("Check for liquefaction", **when()),
        "design_magnitude": Slider(
            "Magnitude", 5, 9, 7.0, 0.1, **when(lambda values: values["liquefaction"])
        ),
        "demand": Choice("Its demand, from", demands, **when(lambda values: values["liquefaction"])),
        "amax": Slider(
            "Surface PGA",
            0.02,
            1.5,
            0.25,
            0.01,
            unit="g",
            **when(lambda v: v["liquefaction"] and v["demand"] == "amax"),
        ),
        "project": _Name("Project, for the report's title", rows=1, **when()),
        "profiles": Upload(
            "Further profiles", multiple=True, **when(help="Such as lower and upper estimates", group=MORE)
        ),
        "depth_sigma": Slider("Scatter of ln depth", 0, 0.5, 0.0, 0.01, **varied),
        "layering": Toggle("Vary the layering", **varied),
        "curves": Toggle("Vary the soil curves", **varied),
        "study_seed": Slider("Seed of the realisations", 0, 100, 0, 1, **varied),
    }


def study_figure(
    profile: Profile,
    motion: Callable[[], Motion],
    values: Values,
    progress: Progress,
    preview: Preview | None,
    read: Sequence[str] = (),
) -> Chart:
    """Run the study that the workbench's controls describe. `motion` makes the one chosen above them.

    `read` says how the profile was read. The report also has every warning that the figure has had so far.
    """
    earlier = warnings_so_far()
    with collect_warnings() as doubts:
        motions = _motions(motion, values)
        target = read_spectrum(values["target"]) if values["target"] else None
        others = [_further_profile(file, profile) for file in values.get("profiles", ())]
    doubts = [*earlier, *map(for_the_page, doubts)]
    read = [*read, target.source] if target else read

    def chart(study: SiteStudy) -> Chart:
        if values["file"] and values["shaking"] != "one":
            warn(
                f"This study does not use your record, {values['file'].name}. To use it, choose “The one "
                "motion above” under Motions."
            )
        return study_chart(study, read, doubts, values["project"])

    def show(study: SiteStudy) -> None:
        if preview:
            preview(len(study.runs) / study.runs.planned, lambda: chart(study))

    sigma = values["vs_sigma"]
    if values.get("own_scatter") and any(layer.vs_sigma is not None for layer in profile.layers):
        sigma = "layers"
    variation = Variation(sigma, values["layering"], values["depth_sigma"], values["curves"])
    is_checked = values.get("liquefaction")
    with collect_warnings():  # the chart gives them
        study = site_study(
            [profile, *others],
            motions,
            target=target,
            code=_code(values),
            scale_periods=(values["fit_from"], values["fit_to"]) if values["fitted"] else None,
            variation=variation if values["realisations"] else Variation(),
            seed=values["study_seed"],
            method=values["solver"],
            select={"best": values.get("select") or 7, "files": values.get("select") or None}.get(
                values["shaking"]
            ),
            magnitude=values["design_magnitude"] if is_checked else None,
            amax=values["amax"] if is_checked and values["demand"] == "amax" else None,
            depth_profiles=True,
            progress=progress,
            preview=preview and show,
            **{
                key: values[key]
                for key in ("duration", "realisations", "input_at", "subdivide", "strain_ratio")
            },
        )
    return chart(study)


def _motions(motion: Callable[[], Motion], values: Values) -> list[Motion]:
    match values["shaking"]:
        case "suite":
            return [catalogue.load_recording(name) for name in SUITE]
        case "one":
            return [motion()]
        case "files" if not values["files"]:
            raise InputError("Choose your records, under Motion files. You may select several at once.")
        case "files":
            return [read_motion(file, values["units"], values["dt"] or None) for file in values["files"]]
    return []


def _further_profile(file: FileContent, first: Profile) -> Profile:
    """A profile to set beside the table's, whose water table it takes if it has none."""
    correlation = next(iter(first.correlations), None)
    try:
        with collect_warnings():
            is_dry = read_profile(file, correlation=correlation).water_table is None
        return read_profile(file, correlation=correlation, water_table=first.water_table if is_dry else None)
    except InputError as error:
        raise InputError(
            f"{error} A further profile must be whole. Open it in the table, complete it there, and download "
            "it as site.json."
        ) from None


def _code(values: Values) -> Code | None:
    ground = None if values["ground"] == "profile" else values["ground"]
    if values["code"] == "asce7-16":
        return Asce7(
            values["ss"],
            values["s1"],
            ground,
            values["tl"],
            values.get("fa") or None,
            values.get("fv") or None,
        )
    return Eurocode8(values["ag"], ground, values["spectrum_type"]) if values["code"] == "eurocode8" else None


def study_chart(
    study: SiteStudy, read: Sequence[str] = (), doubts: Sequence[str] = (), project: str = ""
) -> Chart:
    """A study's panels, table, warnings and downloads. The other arguments are as for `report_html`."""
    design, reason = findings.design_or_reason(study)
    for message in (*[reason] * bool(reason), *doubts, *report.warnings(study)):
        warn(message)
    # The page is narrow, so the amplification's percentiles are left to its panel and to the report.
    results = report.results_table(study)
    columns, *rows = (row[:5] + row[6:] for row in (results.columns, *results.rows))
    motions = study.analysis.motions
    listed = "; ".join(f"{row[0]}, {row[1]} × {row[4]}" for row in report.motions_table(study).rows)
    spectra, ratios = spectrum_panels(study, edges=True)
    handed_over = []
    if design:
        handed_over.append(_fitted(design_panel(design), "y").changed(title="The design spectrum"))
    if study.liquefaction:
        handed_over.append(liquefaction_panel(study).changed(title="Liquefaction", height=300))
    facts, design_facts = report.facts(study), findings.design_facts(study) if design else {}
    explained = ["Rock, Surface and Amplification are medians. The range is the surface's, in percentiles."]
    explained += [report.TARGET_TIMES_RATIO] * (study.target_at_surface is not None)
    more = {"warnings": list(doubts)}
    files: dict[str, Callable[[], str | bytes]] = {
        "report.html": lambda: report_html(study, read, doubts, project),
        "results.zip": lambda: zipped(result_files.study_files(study, more, bool(design), has_depths=True)),
    }
    surfaces = (
        f"surface_motions.zip has the first {MOST_SURFACE_MOTIONS} runs. siteviz run can write them all."
    )
    if has_histories := not isinstance(motions[0], RandomMotion):
        files["surface_motions.zip"] = lambda: zipped(
            islice(result_files.surface_files(study), MOST_SURFACE_MOTIONS)
        )
    return Chart(
        *(panel.changed(wide=len(handed_over) == 1) for panel in handed_over),
        _fitted(spectra, "y").changed(title="What a building feels"),
        ratios.changed(title="What the soil does"),
        velocity_panel(study).changed(title="The profiles"),
        *(_fitted(depth_panel(study, name), "x").changed(title=title) for name, title in BY_DEPTH.items()),
        columns=2,
        description="The design spectrum, with the periods at which its floor governs, comes first. "
        * bool(design)
        + "One graph has the factor of safety against liquefaction, by depth. " * bool(study.liquefaction)
        + """Two graphs against period give the spectrum at the surface and its ratio to the rock's,
        each as the median of the runs in a band from the 16th to the 84th percentile, beside any code's
        curve. Five against depth give the profiles' velocities, and the bands of peak strain, acceleration,
        displacement and stress ratio. A table has a row for each period.""",
        readout={
            **{name: text for name, text in design_facts.items() if name not in ("SMS", "SM1")},
            **findings.liquefaction_facts(study),
            "Median PGA (16th to 84th)": facts["Median PGA"],
            "Most amplified": facts["Most amplified"],
            "Runs": facts["Runs"],
            "Runs that warned or failed": f"{study.runs.doubtful + study.runs.failed:,}",
        },
        numbers={
            "pga_scatter": study.runs.spectrum[2, 0] / study.runs.spectrum[0, 0],  # 84th ÷ 16th percentile
            "most_amplified": study.runs.amplification[1].max(),
        },
        motions=motions,
        notes=[
            f"Site: {study.analysis.profile.name}. Motions: {listed}.",
            *read,
            *report.sources(motions),
            *([*design.working, *design.unverified, *findings.design_warnings(study)] if design else []),
            *(findings.liquefaction_assumptions(study) if study.liquefaction else []),
            *(f"From {basis}: {said}" for basis, one in study.liquefaction.items() for said in one.warnings),
            *report.assumptions(study, bool(design)),
            *[surfaces] * (has_histories and len(study.runs) > MOST_SURFACE_MOTIONS),
        ],
        caveat=caveat(
            study.analysis.profile,
            [getattr(one, "source", None) for one in motions],
            *_assumed(study, bool(design)),
        ),
        table=Table(columns, rows, notes=explained),
        files=files,
    )


def _assumed(study: SiteStudy, has_design: bool) -> list[str]:
    """Those of a study's assumptions that decide how it may be read, in a few words each."""
    applies = {
        "Assumed scatter": study.realisations > 0,
        "Motions scaled to the target": study.scale_periods,
        "Ground type unverified": isinstance(study.code, Eurocode8) and not study.code.ground,
        "MCE level, not design values": isinstance(study.code, Asce7) and not has_design,
        "Design rules partly unverified; other graphs at MCE level": has_design,
    }
    return [words for words, is_so in applies.items() if is_so]


def _fitted(panel: Panel, side: Literal["x", "y"]) -> Panel:
    """The panel with that axis ending at a power of two, so that it shrinks again after a stronger run."""
    most = np.fmax.reduce(
        np.concatenate([row for glyph in panel.glyphs for row in glyph.reach(side)]), initial=1e-6
    )
    return panel.changed(**{side: replace(getattr(panel, side), high=2 ** np.ceil(np.log2(1.02 * most)))})
