"""A `SiteResponse` as a table, as JSON and as files. The page and `siteviz run` both use these."""

from collections.abc import Iterable, Iterator
from dataclasses import asdict
from typing import Any

import numpy as np

from siteviz.analysis.methods import METHODS, PERIODS, Estimate, SiteResponse
from siteviz.io.motions import motion_text
from siteviz.io.output import csv_text
from siteviz.site import nehrp
from siteviz.site.profile import Profile

FORMAT_VERSION = 1
TITLES = {"rock": "Rock outcrop", **METHODS}
COLUMNS = ("Method", "PGA (g)", "0.2 s (g)", "1 s (g)", "Most amplified", "Strain", "Basis")


def site_facts(profile: Profile) -> dict[str, str]:
    """The key numbers of a site, by caption."""
    return {
        "Depth to rock": f"{profile.depth:,.4g} m",
        "Vs30": f"{profile.vs30:,.0f} m/s",
        "Site class": nehrp.site_class(profile.vs30),
        "Period, 4Σh/Vs": f"{profile.period:.2f} s",
    }


def table_rows(response: SiteResponse) -> list[list[str]]:
    """A row under `COLUMNS` for the rock and for each method. A dash is a value that it does not give."""
    return [
        [
            TITLES[each.method],
            *("–" if value is None else f"{value:#.3g}" for value in (each.pga, each.psa(0.2), each.psa(1))),
            "{:.1f}× at {:.2f} s".format(*each.amplification) if each.amplification else "–",
            f"{100 * each.result.max_strain:#.2g}%" if each.result else "–",
            each.basis,
        ]
        for each in _rock_first(response)
    ]


def notes(response: SiteResponse) -> list[str]:
    """Every note once, under the titles of the methods that gave it."""
    titles: dict[str, list[str]] = {}
    for each in _rock_first(response):
        for note in each.notes:
            titles.setdefault(note, []).append(TITLES[each.method])
    return [f"{', '.join(methods)}: {note}" for note, methods in titles.items()]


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
        "methods": {each.method: _numbers(each) for each in _rock_first(response)},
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


def file_names(methods: Iterable[str]) -> list[str]:
    """The files that `result_files` may give for these methods."""
    solvers = [method for method in methods if "linear" in method]
    return ["spectra.csv", "strain.csv", *(f"surface_{method}.csv" for method in solvers)]


def result_files(response: SiteResponse) -> Iterator[tuple[str, str]]:
    """The name and text of each CSV file for one motion. Each opens with the motion's name."""
    label = ["name", response.motion.name]
    spectra = [each for each in _rock_first(response) if each.spectrum]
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


def _rock_first(response: SiteResponse) -> list[Estimate]:
    return [response.rock, *response.estimates.values()]
