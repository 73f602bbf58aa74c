"""Deriving Table 6-4 again with siteviz's own motions and solver."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from siteviz import checks
from siteviz.batch import run_batch
from siteviz.batch.folder import StudyFolder
from siteviz.batch.jobs import MAX_WORKERS
from siteviz.checks import Array
from siteviz.motion.matching import Match
from siteviz.progress import Progress
from siteviz.spreadsheets import csv_text
from siteviz.studies.green import experiment
from siteviz.studies.green.amax import IMPEDANCE_RATIOS, TABLE, TABLE_IR, Entry, RatioCurve, impedance_factor
from siteviz.studies.green.experiment import GOOD_MATCH, SITE_PERIODS, geometric_mean
from siteviz.table import Table

FILES = ("coefficients.csv", "response_ratios.csv", "matches.csv", "summary.txt")


@dataclass(frozen=True, eq=False)
class Refit:
    """One spectrum of Table 6-3, analysed again.

    Attributes:
        entry: The spectrum.
        matches: Its synthetic motions, for a pga of 1 g.
        ratios: a_max over the parabola's SA (Eq. 6-12), by motion, then `IMPEDANCE_RATIOS`, then site period.
    """

    entry: Entry
    matches: tuple[Match, ...]
    ratios: Array

    @property
    def mean_ratios(self) -> Array:
        """The response ratio at IR 7.66 for each site period: the geometric mean of the motions."""
        return geometric_mean(self.ratios[:, IMPEDANCE_RATIOS.index(TABLE_IR)], axis=0)

    @property
    def curve(self) -> RatioCurve:
        """Our α, β and γ."""
        return experiment.fit_ratio(SITE_PERIODS, self.mean_ratios)

    @property
    def differences(self) -> Array:
        """Our curve over the published one, less 1, at each site period."""
        return self.curve.at(SITE_PERIODS) / TABLE[self.entry].at(SITE_PERIODS) - 1

    @property
    def mean_difference(self) -> float:
        """The geometric mean of our curve over the published one, less 1."""
        return float(geometric_mean(1 + self.differences)) - 1

    @property
    def largest_difference(self) -> float:
        """The one of `differences` that is farthest from zero."""
        return float(max(self.differences, key=abs))

    @property
    def worst_misfit(self) -> float:
        """The largest gap between any of the motions and the parabola, from 0.05 to 3 s, as a fraction."""
        return max(match.worst_misfit for match in self.matches)

    def impedance_factor(self, impedance_ratio: float) -> float:
        """Our f(IR) for one of `IMPEDANCE_RATIOS`: the mean response ratio over that at IR 7.66."""
        ratios = self.ratios[:, IMPEDANCE_RATIOS.index(impedance_ratio)]
        return float(geometric_mean(ratios / self.mean_ratios))


def refit(entry: Entry, seed: int = 0, motions: int = 1, progress: Progress | None = None) -> Refit:
    """Run `motions` matched motions under 5%-damped layers, at every site period and impedance ratio."""
    rock = entry.parabola()
    matches = tuple(
        experiment.matched_motion(rock, seed * motions + number, progress) for number in range(motions)
    )
    amax = [
        [experiment.computed_amax(match.motion, SITE_PERIODS, ratio) for ratio in IMPEDANCE_RATIOS]
        for match in matches
    ]
    return Refit(entry, matches, checks.frozen(amax / rock.psa(SITE_PERIODS)))


def run_study(
    out: str | os.PathLike[str],
    *,
    seed: int = 0,
    workers: int | None = None,
    overwrite: bool = False,
    progress: Progress | None = None,
    motions: int = 3,
) -> str:
    """Refit α, β and γ for all 18 spectra, write them beside Table 6-4, and return a summary.

    Args:
        out: A new or empty folder.
        seed: Another seed gives other motions.
        workers: How many spectra are analysed at once; by default one a core.
        overwrite: Replace the files of an earlier run.
        progress: Told the fraction done.
        motions: Motions for each spectrum. The chapter used one.
    """
    seed, motions = checks.whole_number("seed", seed), checks.whole_number("motions", motions, 1, 100)
    if workers is not None:
        checks.whole_number("workers", workers, 1, MAX_WORKERS)
    folder = StudyFolder(out, "green", FILES, {"motions": motions}, seed=seed, overwrite=overwrite)
    folder.refuse_if_finished()
    job = partial(refit, seed=seed, motions=motions)
    outcomes = run_batch(job, {entry: entry for entry in TABLE}, workers=workers, progress=progress)
    refits = [outcome.value for outcome in outcomes.values()]
    cautions = dict.fromkeys(message for outcome in outcomes.values() for message in outcome.warnings)
    summary = "\n".join([_summary(refits), *cautions])
    texts = [*(csv_text(rows(refits)) for rows in (_coefficients, _ratios, _matches)), summary + "\n"]
    folder.begin()
    folder.write(dict(zip(FILES, texts, strict=True)))
    return summary


def _coefficients(refits: list[Refit]) -> Iterator[Sequence[object]]:
    names = [f"{source}_{name}" for source in ("published", "refitted") for name in RatioCurve._fields]
    yield ["region", "p", "t_max_s", *names, "mean_difference", "largest_difference", "worst_match_misfit"]
    for run in refits:
        ours = [*run.curve, run.mean_difference, run.largest_difference, run.worst_misfit]
        yield [*run.entry, *TABLE[run.entry], *(round(value, 4) for value in ours)]


def _ratios(refits: list[Refit]) -> Iterator[Sequence[object]]:
    yield ["region", "p", "t_max_s", "synthetic_motion", "ir", "site_period_s", "computed", "published"]
    for run in refits:
        published = TABLE[run.entry].at(SITE_PERIODS)
        for (motion, row, column), ratio in np.ndenumerate(run.ratios):
            impedance_ratio = IMPEDANCE_RATIOS[row]
            values = SITE_PERIODS[column], ratio, published[column] * impedance_factor(impedance_ratio)
            yield [*run.entry, motion + 1, impedance_ratio, *(float(f"{value:.5g}") for value in values)]


def _matches(refits: list[Refit]) -> Iterator[Sequence[object]]:
    yield ["region", "p", "t_max_s", "synthetic_motion", "period_s", "parabola_over_pga", "motion_over_pga"]
    for run in refits:
        for number, match in enumerate(run.matches, start=1):
            for values in np.column_stack([match.target.periods, match.target.psa, match.achieved.psa])[::9]:
                yield [*run.entry, number, *(float(f"{value:.5g}") for value in values)]


def _summary(refits: list[Refit]) -> str:
    coefficients = [*RatioCurve._fields, *(f"our {name}" for name in RatioCurve._fields)]
    rows = [
        [
            *(run.entry.region, f"{run.entry.p:.2f}", f"{run.entry.t_max:.3f}"),
            *(f"{value:z.3f}" for value in (*TABLE[run.entry], *run.curve)),
            *(f"{run.mean_difference:+z.0%}", f"{run.largest_difference:+z.0%}", f"{run.worst_misfit:.0%}"),
        ]
        for run in refits
    ]
    note = (
        "Mean and largest are our curve's differences from the published one. Misfit is that of the motions."
    )
    table = Table(["region", "P", "T_max", *coefficients, "mean", "largest", "misfit"], rows, notes=[note])
    lines = [
        f"Green's Table 6-4 derived again: {sum(run.ratios.size for run in refits):,} linear analyses of "
        f"{sum(len(run.matches) for run in refits)} synthetic motions.",
        "",
        table.text(numbers_right=True),
    ]
    close = np.abs([run.differences for run in refits])
    lines += [
        "",
        f"From 0.1 to 3 s, {np.mean(close <= 0.1):.0%} of the refitted ratios are within 10% of the "
        f"published ones, and {np.mean(close <= 0.2):.0%} within 20%.",
    ]
    for ratio in IMPEDANCE_RATIOS:
        if ratio != TABLE_IR:
            ours = geometric_mean([run.impedance_factor(ratio) for run in refits])
            lines.append(f"f({ratio:g}) is {ours:.3f}; Eq. 6-14 gives {impedance_factor(ratio):.3f}.")
    for run in refits:
        if run.worst_misfit > GOOD_MATCH:
            worst = max(run.matches, key=lambda match: match.worst_misfit)
            lines.append(
                f"{run.entry.region}, P {run.entry.p:g}, T_max {run.entry.t_max:g} s: "
                + experiment.describe_misfit(run.entry.parabola(), worst)
            )
    return "\n".join(lines)
