"""The results of `compare_methods` and `site_study` as JSON and CSV, for the page and for `siteviz run`."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import numpy as np

import siteviz
from siteviz.analysis import folder, report
from siteviz.analysis.methods import PERIODS, Estimate, SiteResponse, rock_first
from siteviz.analysis.run_statistics import TABLE_PERIODS
from siteviz.analysis.study import SiteStudy
from siteviz.checks import Array
from siteviz.io.motions import motion_text
from siteviz.io.output import json_text
from siteviz.io.saved_site import site_text
from siteviz.site import nehrp
from siteviz.site.profile import Profile
from siteviz.spreadsheets import csv_text

FORMAT_VERSION = 1
STUDY_FILES = (
    folder.SITE,
    "spectra.csv",
    "runs.csv",
    folder.SUMMARY,
)  # the last says that the others are whole


def summary(profile: Profile, responses: list[dict[str, Any]]) -> dict[str, Any]:
    """The content of summary.json, given the `response_summary` of each motion."""
    return {
        "format_version": FORMAT_VERSION,
        "site": {
            "name": profile.name,
            "layers": len(profile.layers),
            "depth_m": profile.depth,
            "vs30_m_s": profile.vs30,
            "site_class": nehrp.site_class(profile.vs30),
            "period_s": profile.period,
            "water_table_m": profile.water_table,
            "curves": [layer.soil and layer.soil.name for layer in profile.layers],
            "strength_pa": [value if value > 0 else None for value in profile.strength],
            "implied_strength_pa": [value if value > 0 else None for value in profile.implied_strength],
        },
        "motions": responses,
    }


def response_summary(response: SiteResponse) -> dict[str, Any]:
    """One motion's numbers, unrounded. None is a value that a method does not give."""
    motion = response.motion
    return {
        "name": motion.name,
        "synthetic": motion.synthetic,
        "samples": motion.accel.size,
        "dt_s": motion.dt,
        "pga_g": motion.pga,
        "scaled_by": motion.scale,
        "source": motion.source and asdict(motion.source),
        "input_at": response.input_at,
        "settings": response.settings,
        "methods": {each.method: _numbers(each) for each in rock_first(response)},
    }


def _numbers(estimate: Estimate) -> dict[str, Any]:
    ratio, period = estimate.amplification or (None, None)
    result = estimate.result
    return {
        "pga_g": estimate.pga,
        "psa_0.2_s_g": estimate.psa(0.2),
        "psa_1_s_g": estimate.psa(1),
        "largest_amplification": ratio,
        "at_period_s": period,
        "peak_strain": result and float(result.peak_strain.max()),
        "max_strain": result and result.max_strain,
        "converged": result and result.converged,
        "iterations": result and result.iterations,
        "basis": estimate.basis,
        "notes": list(estimate.notes),
    }


def response_files(response: SiteResponse) -> Iterator[tuple[str, str]]:
    """The name and text of each CSV file for one motion. Each opens with the motion's name."""
    label = ["name", response.motion.name]
    spectra = [each for each in rock_first(response) if each.spectrum]
    yield (
        "spectra.csv",
        csv_text(
            [
                label,
                ["period_s", *(f"{each.method}_psa_g" for each in spectra)],
                *([period, *(each.psa(period) for each in spectra)] for period in PERIODS.tolist()),
            ]
        ),
    )
    results = [each.result for each in response.estimates.values() if each.result]
    if results:
        depths = results[0].profile.boundaries
        columns = {"top_m": depths[:-1], "bottom_m": depths[1:]}
        columns |= {f"{result.method}_peak_strain": result.peak_strain for result in results}
        columns |= {f"{result.method}_max_strain": result.layer_max_strain for result in results}
        yield "strain.csv", csv_text([label, columns, *np.column_stack([*columns.values()]).tolist()])
    for result in results:
        yield f"surface_{result.method}.csv", motion_text(result.surface)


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


def study_summary(study: SiteStudy) -> dict[str, Any]:
    """The content of a study's summary.json."""
    analysis, runs = study.analysis, study.runs
    motions = [
        {"name": one.name, "synthetic": one.synthetic, "scaled_by": factor, "pga_g": one.pga}
        | {"source": one.source and asdict(one.source)}
        for one, factor in zip(analysis.motions, study.factors, strict=True)
    ]
    settings = ("seed", "method", "input_at", "subdivide", "strain_ratio")
    return summary(analysis.profile, motions) | {
        "study": {
            "version": siteviz.__version__,
            **{name: getattr(analysis, name) for name in settings},
            "realisations": study.realisations,
            "variation": analysis.variation and asdict(analysis.variation),
            "code": study.code and {"name": study.code_label, **asdict(study.code)},
            "assumptions": list(report.assumptions(study)),
            "runs": {"planned": runs.planned, "ended": len(runs), "failed": runs.failed}
            | {"doubtful": runs.doubtful, "serious": runs.serious},
            "warnings": report.warnings(study),
            "spectra": {name: _cells(values) for name, values in _curves(study).items()},
        }
    }


def study_files(study: SiteStudy, more: dict[str, Any] | None = None) -> Iterator[tuple[str, str]]:
    """The name and text of each of `STUDY_FILES`. `more` goes into the summary."""
    curves = _curves(study)
    label = ["motions", *(motion.name for motion in study.analysis.motions)]
    yield "site.json", site_text(study.analysis.profile)
    yield "spectra.csv", csv_text([label, list(curves), *zip(*map(_cells, curves.values()), strict=True)])
    yield "runs.csv", csv_text(_run_rows(study))
    yield "summary.json", json_text(study_summary(study) | (more or {}))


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
