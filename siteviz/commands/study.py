"""Run a lesson's full study and write its tables to a folder.

green           refit Table 6-4 with our own solver
tsang           test the formulas against equivalent-linear analysis
stations        amplification for every station, motion, method and scaling
west-tennessee  90,000 years of earthquakes through the nine sites

The last two resume where they stopped when run again with the same folder.
"""

import argparse
from importlib import import_module
from pathlib import Path
from typing import Any

from siteviz.commands.progress_bar import progress_bar
from siteviz.errors import InputError, collect_warnings

# The options that only some studies take.
OPTIONS = {
    "green": [],
    "tsang": [],
    "stations": ["sites", "damping_model"],
    "west-tennessee": ["sites", "spans", "grid", "sample"],
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The options of `siteviz study`."""
    parser.add_argument("study", choices=OPTIONS)
    parser.add_argument("--out", type=Path, metavar="DIR", help="default: siteviz-STUDY")
    parser.add_argument("--seed", type=int, default=0, help="random seed; default: 0")
    parser.add_argument("--workers", type=int, help="default: one for each core")
    parser.add_argument("--overwrite", action="store_true", help="start afresh, replacing earlier results")
    parser.add_argument("--sites", nargs="+", metavar="NAME", help="only these stations or towns")
    parser.add_argument(
        "--damping-model",
        metavar="NAME",
        help="stations: nondispersive (the default), memory (the report's) or rayleigh, in nonlinear runs",
    )
    parser.add_argument("--spans", type=int, help="west-tennessee: ten-year spans to simulate (default 9000)")
    parser.add_argument("--grid", type=Path, metavar="FILE", help="west-tennessee: your own earthquake rates")
    parser.add_argument(
        "--sample", type=int, metavar="N", help="west-tennessee: only N of each group of weak earthquakes"
    )


def main(arguments: argparse.Namespace) -> int:
    """Run the study with a progress bar, and print its summary."""
    name = arguments.study
    given = {option: getattr(arguments, option) for options in OPTIONS.values() for option in options}
    extras: dict[str, Any] = {option: value for option, value in given.items() if value is not None}
    for option in extras.keys() - OPTIONS[name]:
        raise InputError(f"The {name} study has no --{option.replace('_', '-')}.")
    study = import_module(f"siteviz.studies.{name.replace('-', '_')}")
    if "grid" in extras:
        extras["grid"] = study.read_rate_grid(extras["grid"])
    out = arguments.out or Path(f"siteviz-{name}")
    with progress_bar(name) as progress, collect_warnings() as doubts:
        summary = study.run_study(
            out,
            seed=arguments.seed,
            workers=arguments.workers,
            overwrite=arguments.overwrite,
            progress=progress,
            **extras,
        )
    print(summary, *(f"Warning: {doubt}" for doubt in doubts), f"The results are in {out}", sep="\n")
    return 0
