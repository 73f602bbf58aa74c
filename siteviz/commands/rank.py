"""Rank the catalogue's records, or your own, by how well each fits a target spectrum once it is scaled."""

import argparse

from siteviz.analysis import rank_records
from siteviz.commands import patterns, run, site_study_options
from siteviz.errors import InputError, collect_warnings
from siteviz.io.spectra import read_spectrum


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The options of `siteviz rank`."""
    parser.add_argument(
        "motions", nargs="*", metavar="MOTION", help="files, or a folder of them; by default, the catalogue"
    )
    site_study_options.add_target_arguments(parser.add_argument)
    run.add_motion_arguments(parser.add_argument)


def main(arguments: argparse.Namespace) -> int:
    """Print the ranking, best first."""
    site_study_options.refuse_idle(arguments, ("units dt channel", arguments.motions, "a MOTION"))
    if bool(arguments.code) == bool(arguments.target):
        raise InputError("Give one target: either --code or --target.")
    arguments.motions = patterns.expanded(arguments.motions)
    with collect_warnings() as warnings:
        target = site_study_options.code_of(arguments) or read_spectrum(patterns.only_match(arguments.target))
        motions = run.read_motions(arguments, takes_folders=True)
        band = {"periods": arguments.scale_periods} if arguments.scale_periods else {}
        ranking = rank_records(target, motions or None, **band)
    run.say(*ranking.table().text().split("\n"), *(f"Warning: {message}" for message in warnings))
    return 0
