"""Check every published-against-computed row. The exit code is 1 if any is a miss.

Rows are recomputed unless they are marked as stored. The totals keep apart the numbers printed in the five
documents, those worked out from them, medians, outside references, and rules recovered from the same numbers.

A known difference is outside its tolerance for a stated reason, and within the size that reason can explain.
It is listed as such and never counted as agreement.
"""

import argparse
from importlib import import_module

from siteviz import checks
from siteviz.errors import collect_warnings
from siteviz.io import catalogue
from siteviz.studies.comparison import Comparison, comparison_table, totals

STUDIES = ("yokel", "green", "tsang", "stations", "west-tennessee")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The options of `siteviz verify`."""
    parser.add_argument(
        "studies", nargs="*", metavar="STUDY", help=f"any of {', '.join(STUDIES)}; by default, all"
    )


def main(arguments: argparse.Namespace) -> int:
    """Print a table for each study, then the totals."""
    everything: list[Comparison] = []
    for name in [checks.one_of("The study", name, STUDIES) for name in arguments.studies or STUDIES]:
        # Some published cases lie outside a method's range, as their lessons explain.
        with collect_warnings():
            rows = import_module(f"siteviz.studies.{name.replace('-', '_')}").comparisons()
        everything += rows
        print(f"\n{comparison_table(rows, name).text()}", flush=True)
    stand_ins = f"{sum(row.stand_in for row in everything)} of the {len(everything)} rows used a stand-in."
    print(f"\n{totals(everything, [stand_ins, _whose_totals()]).text()}")
    return 1 if any(row.status == "MISS" for row in everything) else 0


def _whose_totals() -> str:
    here = sum(catalogue.find(name) is not None for name in catalogue.recordings())
    if not here:
        return "No real recording is on this computer, so these are the totals that a new user gets."
    return (
        f"This computer has {here} of the {len(catalogue.recordings())} real recordings. A new user has "
        "none, and may get other totals: to see them, unset SITEVIZ_DATA and set SITEVIZ_CACHE to an empty "
        "folder."
    )
