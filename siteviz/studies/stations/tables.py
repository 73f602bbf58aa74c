"""The CSV files of the station database."""

from pathlib import Path

import numpy as np

from siteviz.errors import InputError
from siteviz.io.text import Row, read_table, shortened
from siteviz.spreadsheets import csv_text, from_text_cell
from siteviz.studies.stations.factors import Family
from siteviz.studies.stations.profiles import linear_profile, listing
from siteviz.studies.stations.resonance import fundamental_frequency
from siteviz.studies.stations.runs import FREQUENCIES, METHODS, Run

Results = dict[tuple[str, str], list[Run]]  # one profile's runs, by method and scaling

NUMBERS = {
    "pga": "pga_g",
    "central_frequency": "fc_hz",
    "surface_pga": "surface_pga_g",
    "peak_strain": "peak_strain",
}
CURVES = {kind: [f"{kind}_{f:.4g}_hz" for f in FREQUENCIES] for kind in ("fourier", "spectral")}
RUN_COLUMNS = [
    *("profile", "method", "scaling", "motion", "simulated", "converged", "warning", "fc_over_f0"),
    *NUMBERS.values(),
    *CURVES["fourier"],
    *CURVES["spectral"],
]
EXTRA_COLUMNS = ["fc_over_f0_first", "damping_model"]  # not read back, so a file may lack them
SUMMARY_COLUMNS = [
    *("profile", "site_class", "vs30_m_s", "f0_highest_hz", "f0_first_hz", "method", "scaling", "motions"),
    *("mean_pga_ratio", "peak_of_mean_fourier", "at_hz", "largest_strain", "not_converged"),
    *("median_pga_ratio", "peak_of_median_fourier", "median_at_hz", "damping_model"),
]


def rounded(value: object) -> object:
    """Numbers and arrays to five significant digits, which is all that is worth storing."""
    if isinstance(value, np.ndarray):
        return [rounded(number) for number in value.tolist()]
    return float(f"{value:.5g}") if isinstance(value, float) else value


def runs_text(name: str, results: Results, damping_model: str) -> str:
    """A row for each run of one profile. fc_over_f0 uses the report's f0, the highest peak."""
    highest, first = (fundamental_frequency(linear_profile(name), peak) for peak in ("highest", "first"))
    rows = [
        [
            *(name, method, scaling, run.motion, _yes_no(run.synthetic), _yes_no(run.converged), run.warning),
            rounded(run.central_frequency / highest),
            *(getattr(run, field) for field in NUMBERS),
            *run.fourier.tolist(),
            *run.spectral.tolist(),
            rounded(run.central_frequency / first),
            damping_model * (method == "nonlinear"),
        ]
        for (method, scaling), runs in results.items()
        for run in runs
    ]
    return csv_text([RUN_COLUMNS + EXTRA_COLUMNS, *rows])


def summary_text(results: dict[str, Results], damping_model: str) -> str:
    """A row for each profile, method and scaling. Geometric means and medians have a column each."""
    rows = []
    for name, groups in results.items():
        profile = linear_profile(name)
        site = [name, listing(name).site_class, profile.vs30]
        site += [fundamental_frequency(profile), fundamental_frequency(profile, "first")]
        for (method, scaling), runs in groups.items():
            family = Family(tuple(runs))
            mean, median = family.mean().amplification, family.median().amplification
            pga_ratios = [run.surface_pga / run.pga for run in runs]
            figures = [
                np.exp(np.log(pga_ratios).mean()),
                mean.max(),
                FREQUENCIES[mean.argmax()],
                max(run.peak_strain for run in runs),
                sum(not run.converged for run in runs),
                np.median(pga_ratios),
                median.max(),
                FREQUENCIES[median.argmax()],
                damping_model * (method == "nonlinear"),
            ]
            rows.append([rounded(cell) for cell in (*site, method, scaling, family.description, *figures)])
    return csv_text([SUMMARY_COLUMNS, *rows])


def read_runs(path: Path, method: str) -> Family:
    """One method's runs from a file that `runs_text` wrote, even if a spreadsheet has since saved it."""
    table = read_table(path)
    header = next((row for row in table.head if "method" in map(str.lower, row.cells)), Row(0, ()))
    columns = {heading.lower(): position for position, heading in enumerate(header.cells)}
    if missing := [heading for heading in RUN_COLUMNS if heading not in columns]:
        raise InputError(f"{path} has no column {missing[0]!r}. Delete it and run the study again.")

    def text(row: Row, heading: str) -> str:
        return from_text_cell(row.cell(columns[heading]))

    def number(row: Row, heading: str) -> float:
        value = table.number(row, columns[heading], heading)
        if value <= 0:
            raise table.error(row, f"{heading} must be greater than zero, not {value:g}.")
        return value

    def method_of(row: Row) -> str:
        found = text(row, "method").lower()
        if found not in METHODS:
            raise table.error(row, f"the method {shortened(found)!r} is not one of {', '.join(METHODS)}.")
        return found

    runs = tuple(
        Run(
            motion=text(row, "motion"),
            synthetic=text(row, "simulated").lower() != "no",
            converged=text(row, "converged").lower() == "yes",
            warning=text(row, "warning"),
            **{field: number(row, heading) for field, heading in NUMBERS.items()},
            fourier=np.array([number(row, heading) for heading in CURVES["fourier"]]),
            spectral=np.array([number(row, heading) for heading in CURVES["spectral"]]),
        )
        for row in table
        if row.line > header.line and len(row.cells) > 1 and method_of(row) == method
    )
    if not runs:
        raise InputError(f"{path} has no {method} runs. Delete it and run the study again.")
    return Family(runs)


def _yes_no(value: bool) -> str:
    return "yes" if value else "no"
