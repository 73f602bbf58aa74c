"""A `SiteStudy` as words, tables, JSON and CSV. The page, the report and `siteviz run` all use these."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import numpy as np

import siteviz
from siteviz.analysis import folder, report
from siteviz.analysis.run_statistics import TABLE_PERIODS
from siteviz.analysis.study import SiteStudy
from siteviz.analysis.targets import Asce7
from siteviz.checks import Array
from siteviz.io.output import csv_text, json_text
from siteviz.io.saved_site import site_text
from siteviz.motion.random_vibration import RandomMotion
from siteviz.motion.record import Motion
from siteviz.site.variation import correlation_class

FEW_RUNS = 20
FILES = (folder.SITE, "spectra.csv", "runs.csv", folder.SUMMARY)  # the last says that the others are whole


def facts(study: SiteStudy) -> dict[str, str]:
    """The key numbers, by caption."""
    runs = study.runs
    low, median, high = runs.spectrum[:, 0]
    peak = runs.amplification[1].argmax()
    return {
        "Runs": f"{len(runs):,} of {runs.planned:,}",
        "Failed": f"{runs.failed:,}",
        "Serious warnings": f"{runs.serious:,}",
        "Cautions only": f"{runs.doubtful - runs.serious:,}",
        "Median PGA": f"{median:#.3g} g ({low:#.3g} to {high:#.3g})",
        "Most amplified": f"{runs.amplification[1, peak]:.2f}× at {study.periods[peak]:.2f} s",
    }


def warnings(study: SiteStudy) -> list[str]:
    """Those of the study, then those of its runs."""
    runs = study.runs
    unfinished = f"Unfinished: these are the first {len(runs):,} of {runs.planned:,} runs."
    return [*[unfinished] * (len(runs) < runs.planned), *study.warnings, *runs.messages()]


def assumptions(study: SiteStudy) -> Iterator[str]:
    """What was done, a sentence each."""
    analysis, variation = study.analysis, study.analysis.variation
    ratio = f", with a strain ratio of {analysis.strain_ratio:g}" * (analysis.method == "equivalent-linear")
    cut = "cut to a quarter wavelength at 25 Hz" if analysis.subdivide else "not subdivided"
    yield f"{analysis.method.capitalize()} analysis of {analysis.input_at} motion{ratio}. Layers are {cut}."
    if analysis.method == "linear":
        yield "Each layer has its own fixed damping, as listed; 5% if none was given. Curves are not used."
    else:
        yield "A layer with soil curves takes its damping from them. Any other has its own fixed damping."
    if analysis.quick_start:
        yield "The runs use quick_start: early passes have a coarser record, and the last has the whole one."
    if variation:
        varied = [f"Vs (σ of its logarithm {variation.vs_sigma:g})"]
        varied += ["layering"] * variation.layering + ["soil curves"] * variation.curves
        varied += [f"depth to rock (σ {variation.depth_sigma:g})"] * bool(variation.depth_sigma)
        yield (
            f"{study.realisations:,} realisations by Toro's model, from seed {analysis.seed}. What varies: "
            f"{', '.join(varied)}. Layers are correlated as in Toro's class for Vs30 "
            f"{correlation_class(analysis.profile.vs30)}."
        )
    else:
        yield "The profile is taken as given, so the band leaves out any doubt about the ground."
    if study.code:
        yield f"The code is {study.code}."
    if study.code_label:
        yield f"The code's curve is that of {study.code_label}."
    if study.scale_periods:
        yield "Each motion has one factor, which fits it to the target from {:g} to {:g} s.".format(
            *study.scale_periods
        )
    elif random := [motion for motion in analysis.motions if isinstance(motion, RandomMotion)]:
        yield (
            f"Random vibration, with {random[0].duration:.3g} s of strong shaking, gives expected peaks. The "
            "band leaves out the scatter from record to record."
        )
    elif study.target is not None:
        yield "The motions were not scaled to the target, so they may stand for another level of shaking."
    if study.target_at_surface is not None:
        yield (
            "Target × ratio is the rock target times the runs' mean amplification. Unlike the surface's "
            "median, it is free of the motions' misfit to the target."
        )
    over = "the motion under the soil" if analysis.input_at == "within" else "its own motion's on bare rock"
    yield (
        f"Spectra are 5% damped, and amplification is each run's spectrum over {over}. The band holds the "
        "middle 68% of the runs; it is not a hazard level."
    )
    if 1 < len(study.runs) - study.runs.failed < FEW_RUNS:
        yield "With so few runs the band understates the scatter. The σ of logarithms measures it better."


def results_table(study: SiteStudy) -> list[list[str]]:
    """Headings, then a row for each of `TABLE_PERIODS` that the study reaches."""
    runs, amplified = study.runs, study.target_at_surface
    columns = [("Rock (g)", _texts(np.median(study.rock, axis=0)))]
    for heading, (low, median, high) in (
        ("Surface (g)", runs.spectrum),
        ("Amplification", runs.amplification),
    ):
        band = [f"{one} to {other}" for one, other in zip(_texts(low), _texts(high), strict=True)]
        columns += [(heading, _texts(median)), ("16th to 84th", band)]
    if study.target is not None:
        columns.append(("Rock target (g)", _texts(study.target)))
    if amplified is not None:
        columns.append(("Target × ratio (g)", _texts(amplified)))
    if code := study.code_spectrum:
        columns.append(("Code (g)", _texts(code.psa)))
        if isinstance(study.code, Asce7) and amplified is not None:
            columns.append(("Target × ratio ÷ code", _texts(amplified / code.psa, ".2f")))
        else:
            columns.append(("Surface ÷ code", _texts(runs.spectrum[1] / code.psa, ".2f")))
    return _by_period(study, columns)


def scatter_table(study: SiteStudy) -> list[list[str]]:
    """The same for the means of the runs, and the standard deviation σ of their natural logarithms."""
    runs = study.runs
    return _by_period(
        study,
        [
            ("Surface, geometric mean (g)", _texts(runs.spectrum_lognormal[0])),
            ("σ of ln", _texts(runs.spectrum_lognormal[1], ".2f")),
            ("Amplification, geometric mean", _texts(runs.amplification_lognormal[0])),
            ("σ of ln", _texts(runs.amplification_lognormal[1], ".2f")),
            ("Amplification, mean", _texts(runs.mean_amplification)),
        ],
    )


def _texts(values: Array, style: str = "#.3g") -> list[str]:
    return ["–" if np.isnan(value) else format(value, style) for value in values]


def _by_period(study: SiteStudy, columns: list[tuple[str, list[str]]]) -> list[list[str]]:
    rows = [["Period (s)", *(heading for heading, _ in columns)]]
    for at in np.flatnonzero(np.isin(study.periods, TABLE_PERIODS)):
        rows.append([f"{study.periods[at]:g}" if at else "PGA", *(cells[at] for _, cells in columns)])
    return rows


def motions_table(study: SiteStudy) -> list[list[str]]:
    """Headings, then a row a motion."""
    return [
        ["No.", "Motion", "Kind", "Duration (s)", "Scaled by", "PGA as run (g)"],
        *(
            [str(number), one.name, _kind(one), f"{one.duration:.3g}", f"{factor:#.3g}", f"{one.pga:#.3g}"]
            for number, (one, factor) in enumerate(zip(study.analysis.motions, study.factors, strict=True), 1)
        ),
    ]


def _kind(motion: Motion) -> str:
    if isinstance(motion, RandomMotion):
        return "random vibration"
    return "synthetic, not recorded" if motion.synthetic else "record"


def _curves(study: SiteStudy) -> dict[str, Array]:
    runs = study.runs
    curves = {"period_s": study.periods, "rock_median_g": np.median(study.rock, axis=0)}
    for name, rows in (("surface_{}_g", runs.spectrum), ("amplification_{}", runs.amplification)):
        curves |= {name.format(level): row for level, row in zip(("p16", "median", "p84"), rows, strict=True)}
    if study.target is not None:
        curves["target_g"] = study.target
    if study.code_spectrum:
        curves["code_g"] = study.code_spectrum.psa
    curves["surface_geometric_mean_g"], curves["surface_sigma_ln"] = runs.spectrum_lognormal
    curves["amplification_geometric_mean"], curves["amplification_sigma_ln"] = runs.amplification_lognormal
    curves["amplification_mean"] = runs.mean_amplification
    if study.target_at_surface is not None:
        curves["target_times_mean_ratio_g"] = study.target_at_surface
    return curves


def _cells(values: Any) -> list[float | None]:
    return [None if np.isnan(value) else float(f"{value:.6g}") for value in values]


def summary(study: SiteStudy) -> dict[str, Any]:
    """The content of a study's summary.json."""
    analysis, runs = study.analysis, study.runs
    motions = [
        {"name": one.name, "synthetic": one.synthetic, "scaled_by": factor, "pga_g": one.pga}
        | {"source": one.source and asdict(one.source)}
        for one, factor in zip(analysis.motions, study.factors, strict=True)
    ]
    settings = ("seed", "method", "input_at", "subdivide", "strain_ratio")
    return report.summary(analysis.profile, motions) | {
        "study": {
            "version": siteviz.__version__,
            **{name: getattr(analysis, name) for name in settings},
            "realisations": study.realisations,
            "variation": analysis.variation and asdict(analysis.variation),
            "code": study.code and {"name": study.code_label, **asdict(study.code)},
            "assumptions": list(assumptions(study)),
            "runs": {"planned": runs.planned, "ended": len(runs), "failed": runs.failed}
            | {"doubtful": runs.doubtful, "serious": runs.serious},
            "warnings": warnings(study),
            "spectra": {name: _cells(values) for name, values in _curves(study).items()},
        }
    }


def files(study: SiteStudy, more: dict[str, Any] | None = None) -> Iterator[tuple[str, str]]:
    """The name and text of each of `FILES`. `more` goes into the summary."""
    curves = _curves(study)
    label = ["motions", *(motion.name for motion in study.analysis.motions)]
    yield "site.json", site_text(study.analysis.profile)
    yield "spectra.csv", csv_text([label, list(curves), *zip(*map(_cells, curves.values()), strict=True)])
    yield "runs.csv", csv_text(_run_rows(study))
    yield "summary.json", json_text(summary(study) | (more or {}))


def _run_rows(study: SiteStudy) -> Iterator[list[object]]:
    """A row a run. `remarks` are positions, from 1, in the list under the rows."""
    runs, motions = study.runs, study.analysis.motions
    shown = np.isin(study.periods, TABLE_PERIODS)
    spectrum = (f"psa_{period:g}_s_g" for period in study.periods[shown])
    yield ["profile", "motion", "outcome", "remarks", "max_strain", *spectrum, "grade"]
    for row, kinds in enumerate(runs.remarks_of):
        realisation, motion = divmod(row, len(motions))
        outcome = "failed" if np.isnan(runs.largest_strain[row]) else "doubtful" if kinds else "ok"
        numbers = _cells([runs.largest_strain[row], *runs.psa[row, shown]])
        remarks = " ".join(str(kind + 1) for kind in kinds)
        yield [realisation + 1, motions[motion].name, outcome, remarks, *numbers, runs.grades[row]]
    for number, remark in enumerate(runs.remarks, start=1):
        yield [f"remark {number}", f"As in its worst run: {remark.worst_message}"]
