"""The results of `compare_methods` and `site_study` as JSON and CSV, for the page and for `siteviz run`."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace
from itertools import compress
from typing import Any

import numpy as np

from siteviz.analysis import findings, folder, report
from siteviz.analysis.methods import PERIODS, Estimate, SiteResponse, rock_first
from siteviz.analysis.run_statistics import TABLE_PERIODS
from siteviz.analysis.study_result import SiteStudy
from siteviz.checks import Array
from siteviz.errors import InputError, collect_warnings
from siteviz.io.motions import motion_text, peer_text
from siteviz.io.output import json_text
from siteviz.io.saved_site import site_content, site_text
from siteviz.motion.random_vibration import RandomMotion
from siteviz.site import nehrp
from siteviz.site.profile import Profile
from siteviz.spreadsheets import csv_text
from siteviz.version import VERSION

FORMAT_VERSION = 1
NO_HISTORIES = "Random vibration has no time history, so only a study of records has surface motions."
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
        "siteviz_version": VERSION,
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
    return [float(f"{value:.6g}") if np.isfinite(value) else None for value in values]


def study_summary(study: SiteStudy, has_design: bool = False) -> dict[str, Any]:
    """The content of a study's summary.json, with its design values if they are asked for."""
    analysis, runs = study.analysis, study.runs
    motions = [
        {"name": one.name, "synthetic": one.synthetic, "scaled_by": factor, "pga_g": one.pga}
        | {"source": one.source and asdict(one.source)}
        for one, factor in zip(analysis.motions, study.factors, strict=True)
    ]
    settings = ("seed", "method", "input_at", "subdivide", "strain_ratio")
    code = asdict(study.code) if study.code else {}
    code = {key: value for key, value in code.items() if value is not None or key not in ("fa", "fv")}
    return summary(analysis.profile, motions) | {
        "study": {
            "version": VERSION,
            **{name: getattr(analysis, name) for name in settings},
            "realisations": study.realisations,
            "variation": analysis.variation and asdict(analysis.variation),
            "code": study.code and {"name": study.code_label, **code},
            "assumptions": list(report.assumptions(study, has_design)),
            "runs": {"planned": runs.planned, "ended": len(runs), "failed": runs.failed}
            | {"doubtful": runs.doubtful, "serious": runs.serious},
            "warnings": report.warnings(study),
            "spectra": {name: _cells(values) for name, values in _curves(study).items()},
            **_findings(study, has_design),
        }
    }


def _findings(study: SiteStudy, has_design: bool) -> dict[str, Any]:
    """The parts of a summary that only some studies have."""
    found: dict[str, Any] = {}
    if len(study.analysis.profiles) > 1:
        found["profiles"] = [site_content(profile) for profile in study.analysis.profiles]
    if has_design:
        design = study.design
        found["design"] = {f"{name}_g": getattr(design, name) for name in ("sds", "sd1", "sms", "sm1")}
        for name in ("site_class", "fa", "fv", "working", "unverified"):
            found["design"][name] = getattr(design, name)
        found["design"]["warnings"] = findings.design_warnings(study)
    if study.liquefaction:
        found["liquefaction"] = {
            "magnitude": study.magnitude,
            "amax_g": study.amax,
            "assumptions": list(findings.liquefaction_assumptions(study)),
        }
        for basis, check in study.liquefaction.items():
            found["liquefaction"][basis.lower()] = {
                "profile": check.profile.name,
                "depth_m": _cells(check.depths),
                "factor_of_safety": _cells(check.factor_of_safety),
                "outcome": [findings.verdict(study, check, at) for at in range(check.depths.size)],
                "warnings": check.warnings,
            }
    return found


def study_file_names(has_design: bool, has_liquefaction: bool, has_depths: bool) -> list[str]:
    """The files that `study_files` gives."""
    wanted = has_design, has_liquefaction, has_depths
    return [*STUDY_FILES[:-1], *compress(folder.FINDINGS, wanted), STUDY_FILES[-1]]


def study_files(
    study: SiteStudy, more: dict[str, Any] | None = None, has_design: bool = False, has_depths: bool = False
) -> Iterator[tuple[str, str]]:
    """The name and text of each of `study_file_names`. `more` goes into the summary."""
    curves = _curves(study)
    label = ["motions", *(motion.name for motion in study.analysis.motions)]
    yield "site.json", site_text(study.analysis.profile)
    yield "spectra.csv", csv_text([label, list(curves), *zip(*map(_cells, curves.values()), strict=True)])
    yield "runs.csv", csv_text(_run_rows(study))
    if has_design:
        yield "design_spectrum.csv", csv_text([label, *_design_rows(study)])
    if study.liquefaction:
        yield "liquefaction.csv", csv_text([label, *_liquefaction_rows(study)])
    if has_depths:
        rows = ([quantity, *_cells(numbers)] for quantity, *numbers in study.depth_rows())
        yield "depth_profiles.csv", csv_text([label, ["quantity", "depth_m", "p16", "median", "p84"], *rows])
    yield "summary.json", json_text(study_summary(study, has_design) | (more or {}))


def _design_rows(study: SiteStudy) -> Iterator[Sequence[object]]:
    design = study.design
    yield ["period_s", "two_thirds_of_site_mce_g", "floor_g", "design_g", "governs"]
    columns = design.periods, design.site, design.floor, design.psa
    yield from zip(*map(_cells, columns), design.governs, strict=True)
    yield from (["note", note] for note in (*design.unverified, *findings.design_warnings(study)))


def _liquefaction_rows(study: SiteStudy) -> Iterator[Sequence[object]]:
    columns = {"depth_m": "depths", "vs1_m_s": "vs1"}
    columns |= {name: name for name in ("n1_60cs", "csr", "crr", "msf", "k_sigma", "factor_of_safety")}
    yield ["basis", "profile", "layer", *columns, "outcome"]
    for basis, check in study.liquefaction.items():
        arrays = [getattr(check, name) for name in columns.values()]
        for at, layer in enumerate(check.profile.layers):
            numbers = _cells(np.nan if values is None else values[at] for values in arrays)
            yield [
                basis,
                check.profile.name,
                layer.name or at + 1,
                *numbers,
                findings.verdict(study, check, at),
            ]


def surface_files(study: SiteStudy) -> Iterator[tuple[str, str]]:
    """The name and AT2 text of each run's surface motion. The runs are made again, one at a time."""
    motions = study.analysis.motions
    if isinstance(motions[0], RandomMotion):
        raise InputError(NO_HISTORIES)
    for row in np.flatnonzero(~np.isnan(study.runs.largest_strain)).tolist():
        realisation, motion = divmod(row, len(motions))
        with collect_warnings():  # the study has counted them
            result = study.result(realisation, motion)
        about = (
            f"{result.profile.name or 'unnamed profile'}; {result.method}; outcome {study.runs.grades[row]}"
        )
        surface = replace(
            result.surface, name=f"{result.surface.name} x {study.factors[motion]:#.3g}; {about}"
        )
        yield f"{folder.SURFACE}/profile_{realisation + 1}_motion_{motion + 1}.AT2", peer_text(surface)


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
