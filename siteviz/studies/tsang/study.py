"""`siteviz study tsang`: the verification against the equivalent-linear solver, written to a folder."""

import os

from siteviz.batch.folder import StudyFolder
from siteviz.progress import Progress
from siteviz.spreadsheets import csv_text
from siteviz.studies.tsang.verification import COLUMNS, SUMMARY_HEADINGS, Trial, Verification, verify
from siteviz.table import Table

FILES = ("columns.csv", "summary.csv")
SETTINGS = {"columns": COLUMNS, "curves": "darendeli", "spectral_ratio": "resonant peak over rock at Tg"}


def run_study(
    out: str | os.PathLike[str],
    *,
    seed: int = 0,
    workers: int | None = None,
    overwrite: bool = False,
    progress: Progress | None = None,
) -> str:
    """Run 200 seeded synthetic columns both ways, write the tables, and return a summary.

    Args:
        out: The folder for columns.csv (one row a column), summary.csv and the manifest.
        seed: Seed of the columns and their motions.
        workers: How many columns run at once; by default one a core.
        overwrite: Replace the files of an earlier run.
        progress: Told the fraction done.
    """
    folder = StudyFolder(out, "tsang", FILES, SETTINGS, seed=seed, overwrite=overwrite)
    folder.refuse_if_finished()
    result = verify(COLUMNS, seed, workers=workers, progress=progress)
    summary = Table(SUMMARY_HEADINGS, result.summary())
    folder.begin()
    folder.write(dict(zip(FILES, (columns_csv(result), summary.csv()), strict=True)))
    return "\n".join(
        [
            f"Tsang et al.'s formulas against the equivalent-linear solver: {COLUMNS} synthetic columns and "
            f"synthetic motions, seed {seed}.",
            "Each has Darendeli's curves and one motion. An error is formula over solver, less 1.",
            "The paper has about 95% within 20%, on some twenty other columns. These agree less well.",
            "",
            summary.text(numbers_right=True),
            "",
            "Wrote {} and {}.".format(*folder.results),
        ]
    )


def columns_csv(result: Verification) -> str:
    """One row a column: its inputs, then each result by the formulas and by the solver."""
    rows = [_fields(trial) for trial in result.trials]
    return csv_text([list(rows[0]), *(row.values() for row in rows)])


def _fields(trial: Trial) -> dict[str, object]:
    site = trial.formula
    return {
        "kind": trial.kind,
        "motion": trial.motion,
        "depth_m": site.depth,
        "vs_m_s": site.initial.vs,
        "plasticity_index": site.plasticity_index,
        "rock_vs_m_s": site.rock_vs,
        "rock_psv_m_s": site.softened.rock_psv,
        "initial_period_s": site.initial.period,
        "formula_damping": site.damping,
        "formula_period_s": site.period,
        "solver_period_s": trial.period,
        "formula_pdr": site.pdr,
        "solver_pdr": trial.pdr,
        "formula_sr": site.spectral_ratio,
        "solver_sr": trial.spectral_ratio,
        "solver_peak_strain": trial.peak_strain,
        "solver_warnings": " ".join(trial.warnings),
    }
