"""`siteviz study tsang`: the verification against the equivalent-linear solver, written to a folder."""

import os
from pathlib import Path

from siteviz.io.output import MANIFEST, check_free, csv_text, remove_files, study_folder, write_file
from siteviz.progress import Progress
from siteviz.studies.tsang.verification import COLUMNS, SUMMARY_HEADINGS, Trial, Verification, verify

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
    folder = Path(out).expanduser()
    table, summary = folder / "columns.csv", folder / "summary.csv"
    was_stopped = (folder / MANIFEST).exists() and not summary.exists()
    check_free([table, summary], overwrite=overwrite or was_stopped)
    # The run takes a second or two. Doing it first means that a cancelled one leaves the folder as it was.
    result = verify(COLUMNS, seed, workers=workers, progress=progress)
    if overwrite:
        remove_files([summary, table])
    study_folder(folder, "tsang", seed=seed, settings=SETTINGS, overwrite=overwrite)
    write_file(table, columns_csv(result), overwrite=was_stopped)
    rows = [list(SUMMARY_HEADINGS), *result.summary()]
    write_file(summary, csv_text(rows))
    width = max(len(row[0]) for row in rows)
    return "\n".join(
        [
            f"Tsang et al.'s formulas against the equivalent-linear solver: {COLUMNS} synthetic columns and "
            f"synthetic motions, seed {seed}.",
            "Each has Darendeli's curves and one motion. An error is formula over solver, less 1.",
            "The paper has about 95% within 20%, on some twenty other columns. These agree less well.",
            "",
            *(
                "  ".join([row[0].ljust(width), *map(str.rjust, row[1:], map(len, SUMMARY_HEADINGS[1:]))])
                for row in rows
            ),
            "",
            f"Wrote {table} and {summary}.",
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
