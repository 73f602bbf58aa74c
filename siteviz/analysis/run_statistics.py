"""The runs of a site study: their percentiles, and a count of each kind of failure and doubt."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from siteviz import checks
from siteviz.checks import Array
from siteviz.solvers.result_warnings import SERIOUS

PERCENTILES = (16, 50, 84)
TABLE_PERIODS = (0, 0.1, 0.2, 0.3, 0.5, 1, 2, 3, 5)  # s
RUN_FORMAT = 2  # a run of format 1 has the strain of each layer's middle only, and warnings with no grade
_LAYER = r"layer \d+ \(.*? to [\d.e+]+ m\)"
_PARTICULARS = re.compile(rf"{_LAYER}|\d[\d.,]*(e[-+]\d+)?", re.S)


@dataclass(frozen=True)
class WarningKind:
    """One kind of failure or doubt. Messages that differ only in their numbers and layer are of a kind.

    Attributes:
        is_failure: Whether these runs gave no result.
        count: How many runs had it.
        first: The first of them: its realisation and its motion, both counted from 1.
        message: What that run said.
        worst: The run whose message quotes the largest percentage; among equals, the most strained.
        worst_message: What that one said.
    """

    is_failure: bool
    count: int
    first: tuple[int, int]
    message: str
    worst: tuple[int, int] = (1, 1)
    worst_message: str = ""

    @property
    def is_serious(self) -> bool:
        """Whether these runs gave a result that should not be relied on."""
        return self.message.startswith(SERIOUS)


@dataclass(frozen=True, eq=False)
class Runs:
    """The runs that have ended, a row each: realisation by realisation, and in each the motions in order.

    Percentiles are three rows: the 16th, the median and the 84th. They leave out only the failed runs.

    Attributes:
        planned: How many there are to be.
        rock: Each motion's spectrum, in g.
        psa: The surface's spectrum in g; nan for a run that failed.
        strain: The largest strain of the layers or cells in each slice of the soil's depth; nan in rock.
        largest_strain: The largest strain at any depth.
        remarks: Each kind of failure and warning.
        remarks_of: For each run, the positions of its own in `remarks`.
        outdated: How many came from an earlier release's folder, and lack a grade or a true peak of strain.
        peaks: Each run's peaks by depth, if they were kept as it ran. `SiteStudy.peaks` has them always.
    """

    planned: int
    rock: Array
    psa: NDArray[np.float32]
    strain: NDArray[np.float32]
    largest_strain: NDArray[np.float32]
    remarks: tuple[WarningKind, ...]
    remarks_of: tuple[tuple[int, ...], ...]
    outdated: int = 0
    peaks: NDArray[np.float32] | None = None

    def __len__(self) -> int:
        return len(self.psa)

    @property
    def failed(self) -> int:
        """How many gave no result."""
        return int(np.isnan(self.largest_strain).sum())

    @property
    def doubtful(self) -> int:
        """How many gave a result with a warning, such as that it did not converge."""
        return sum(map(bool, self.remarks_of)) - self.failed

    @property
    def serious(self) -> int:
        """How many of the `doubtful` have a serious warning. The rest have cautions only."""
        return self.grades.count("serious")

    @cached_property
    def grades(self) -> tuple[str, ...]:
        """For each run, "ok", "caution", "serious" or "failed"."""
        return tuple(_grade([self.remarks[kind] for kind in kinds]) for kinds in self.remarks_of)

    @cached_property
    def spectrum(self) -> Array:
        """Percentiles of the surface's spectrum, in g."""
        return percentiles(iter(self.psa.T))

    @cached_property
    def amplification(self) -> Array:
        """Percentiles of each run's surface spectrum over that of its own motion."""
        return percentiles(self._ratios())

    @cached_property
    def mean_amplification(self) -> Array:
        """The arithmetic mean of the same ratios."""
        return checks.frozen([np.nanmean(ratios) for ratios in self._ratios()])

    @cached_property
    def spectrum_lognormal(self) -> Array:
        """Two rows: exp(mean of ln PSA) in g, and the sample's standard deviation σ of ln PSA.

        The percentiles of a few runs understate their scatter, which σ does far less. It is nan for one run.
        """
        return _lognormal(iter(self.psa.T))

    @cached_property
    def amplification_lognormal(self) -> Array:
        """The same two rows for the amplification."""
        return _lognormal(self._ratios())

    def _ratios(self) -> Iterator[Array]:
        for psa, rock in zip(self.psa.T, self.rock.T, strict=True):
            yield (psa.reshape(-1, rock.size) / rock).ravel()

    @cached_property
    def strain_profile(self) -> Array:
        """Percentiles of `strain`."""
        return percentiles(iter(self.strain.T))

    def messages(self) -> Iterator[str]:
        """A sentence for each of `remarks`: failures, serious warnings, then cautions."""
        for each in sorted(
            self.remarks, key=lambda one: (not one.is_failure, not one.is_serious, -one.count)
        ):
            if each.is_failure:
                verdict, (profile, motion) = "failed, and left out. The first", each.first
            else:
                grade = "a serious warning" if each.is_serious else "a caution"
                verdict, (profile, motion) = f"doubtful, and kept in with {grade}. The worst", each.worst
            yield (
                f"{each.count:,} of {len(self):,} runs {verdict} is profile {profile} under motion {motion}: "
                f"{each.worst_message.removeprefix(SERIOUS)}"
            )
        if self.outdated:
            yield (
                f"{self.outdated:,} of {len(self):,} runs were stored by an earlier siteviz, which did not "
                "grade warnings, and kept the strain of each layer's middle only. The strain profile may be "
                "too low; the spectra are right. Run the study in a new folder to bring them up to date."
            )


def _grade(remarks: list[WarningKind]) -> str:
    if any(each.is_failure for each in remarks):
        return "failed"
    if any(each.is_serious for each in remarks):
        return "serious"
    return "caution" if remarks else "ok"


def _lognormal(columns: Iterator[NDArray[Any]]) -> Array:
    logs = (np.log(column[~np.isnan(column)].astype(float).clip(1e-300)) for column in columns)
    return checks.frozen(
        [(np.exp(row.mean()), row.std(ddof=1) if row.size > 1 else np.nan) for row in logs]
    ).T


def _largest_percentage(message: str) -> float:
    """How bad a case is: a warning quotes the strain, change or excess that set it off as a percentage."""
    figures = re.findall(r"(\d+\.?\d*(?:e[-+]\d+)?)%", re.sub(_LAYER, "", message, flags=re.S))
    return max(map(float, figures), default=0.0)


def percentiles(columns: Iterator[NDArray[Any]]) -> Array:
    """The three `PERCENTILES`, a column at a time, so that the runs are never copied whole."""
    known = (np.sort(column[~np.isnan(column)]) for column in columns)
    shares = np.divide(PERCENTILES, 100)
    found = [
        np.interp(shares * (row.size - 1), np.arange(row.size), row) if row.size else shares * np.nan
        for row in known
    ]
    return checks.frozen(found).T


class Tally:
    """Gathers runs as they end, in single precision, at under a kilobyte each."""

    def __init__(self, realisations: int, rock: Array, depths: int) -> None:
        self._rock, planned = rock, realisations * len(rock)
        self._psa = np.full((planned, rock.shape[1]), np.nan, np.float32)
        self._strain = np.full((planned, depths), np.nan, np.float32)
        self._largest = np.full(planned, np.nan, np.float32)
        self._kinds: dict[tuple[bool, str], int] = {}
        self._remarks: list[WarningKind] = []
        self._remarks_of: list[tuple[int, ...]] = []
        self._badness: list[tuple[float, float]] = []  # of each remark's worst run
        self._outdated = 0
        self._peaks: NDArray[np.float32] | None = None
        self.has_results, self.first_failure = False, ""

    def add(self, runs: list[dict[str, Any]]) -> None:
        """Add the next realisation. A run has "failure", or else "psa", "strain", "largest" and "notes"."""
        for run in runs:
            row = len(self._remarks_of)
            if is_failure := "failure" in run:
                self.first_failure = self.first_failure or run["failure"]
            else:
                self._psa[row], self._strain[row] = run["psa"], run["strain"]
                self._largest[row], self.has_results = run["largest"], True
                if "peaks" in run:
                    if self._peaks is None:
                        self._peaks = np.full((len(self._psa), *np.shape(run["peaks"])), np.nan, np.float32)
                    self._peaks[row] = run["peaks"]
                if run.get("format") != RUN_FORMAT:
                    is_understated = run["largest"] > 1.25 * np.nanmax(run["strain"])
                    self._outdated += bool(run["notes"] or is_understated)
            messages = [run["failure"]] if is_failure else run["notes"]
            kinds = {self._kind(is_failure, message, row) for message in messages}
            for kind in kinds:
                self._remarks[kind] = replace(self._remarks[kind], count=self._remarks[kind].count + 1)
            self._remarks_of.append(tuple(sorted(kinds)))

    def _kind(self, is_failure: bool, message: str, row: int) -> int:
        """The message's place in the remarks, which keep it if it is the first or worst of its kind."""
        kind = self._kinds.setdefault((is_failure, _PARTICULARS.sub("", message)), len(self._kinds))
        realisation, motion = divmod(row, len(self._rock))
        run = realisation + 1, motion + 1
        badness = (0.0, 0.0) if is_failure else (_largest_percentage(message), float(self._largest[row]))
        # The solvers count their own layers, which are seldom the user's rows. The depths say which.
        message = re.sub(r"\blayer \d+ \(", "a layer (", message)
        if kind == len(self._remarks):
            self._remarks.append(WarningKind(is_failure, 0, run, message, run, message))
            self._badness.append(badness)
        elif badness > self._badness[kind]:
            self._remarks[kind] = replace(self._remarks[kind], worst=run, worst_message=message)
            self._badness[kind] = badness
        return kind

    def runs(self) -> Runs:
        """Those so far."""
        psa, strain, largest = (
            rows[: len(self._remarks_of)] for rows in (self._psa, self._strain, self._largest)
        )
        psa.flags.writeable = strain.flags.writeable = largest.flags.writeable = False
        remarks = (*self._remarks,), (*self._remarks_of,)
        peaks = None if self._peaks is None else self._peaks[: len(psa)]
        return Runs(len(self._psa), self._rock, psa, strain, largest, *remarks, self._outdated, peaks)
