"""A site study: every motion through every realisation of a profile."""

from __future__ import annotations

import hashlib
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor
from contextlib import AbstractContextManager, ExitStack, closing
from dataclasses import asdict, dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from siteviz import checks, upward
from siteviz.analysis import targets
from siteviz.analysis.folder import SiteFolder
from siteviz.analysis.run_statistics import TABLE_PERIODS, Runs, Tally
from siteviz.analysis.single_runs import STRAIN_DEPTHS, Analysis
from siteviz.batch import Journal, available_cores, run_batch
from siteviz.batch.jobs import CLUSTER_WORKERS, MAX_WORKERS
from siteviz.batch.workers import WorkerPool
from siteviz.checks import Array
from siteviz.display import Displayed
from siteviz.errors import InputError, collect_warnings, warn
from siteviz.io.saved_site import site_text
from siteviz.limits import MAX_REALISATIONS
from siteviz.motion.random_vibration import RandomMotion
from siteviz.motion.record import Motion
from siteviz.motion.spectra import Spectrum, response_spectrum
from siteviz.progress import Progress, no_progress
from siteviz.site.profile import Profile
from siteviz.site.variation import Variation
from siteviz.solvers.column import Location, check_location
from siteviz.solvers.result import Result
from siteviz.unit_slips import SPECTRUM_PEAK

if TYPE_CHECKING:
    from pandas import DataFrame

SOLVERS = ("linear", "equivalent-linear", "nonlinear")
PERIODS = checks.frozen(np.union1d(np.geomspace(0.01, 10, 61).round(4), TABLE_PERIODS))  # s; 0 is the PGA
MAX_RUNS = 100_000
PROCESSES_FROM = 400  # runs; for fewer, threads finish before processes have repaid their start
ROUND = 64  # realisations a worker between two tallies, which is all that is held in memory as lists
PREVIEW_EVERY = 0.5  # s


@dataclass(frozen=True, eq=False, repr=False)
class SiteStudy(Displayed):
    """What `site_study` gives, or has so far.

    Attributes:
        analysis: The profile, the motions as scaled, and the settings.
        realisations: How many were asked for; 0 is the profile as given.
        factors: What each motion has been multiplied by, here and before it was given.
        rock: Each motion's spectrum in g, a row each at `periods`.
        target: The rock spectrum that was aimed at, at `periods`, or None.
        scale_periods: The band over which the motions were scaled to it, in s, or None if they were not.
        code: The code and its mapped values, or None.
        code_label: Names `code_spectrum`.
        code_spectrum: The code's spectrum for this ground, or None if it gives none.
        warnings: About the study as a whole. Those of single runs are in `runs`.
        runs: Every run's outcome, and their percentiles.
    """

    analysis: Analysis
    realisations: int
    factors: tuple[float, ...]
    rock: Array
    target: Array | None
    scale_periods: tuple[float, float] | None
    code: targets.Code | None
    code_label: str
    code_spectrum: Spectrum | None
    warnings: tuple[str, ...]
    runs: Runs

    @property
    def periods(self) -> Array:
        """In s. The first is 0, for the PGA."""
        return self.analysis.periods

    @property
    def target_at_surface(self) -> Array | None:
        """The rock target times the runs' mean spectral ratio in g, as in ASCE 7's section 21.1.

        Unlike `runs.spectrum`, it does not carry the motions' misfit to the target. It is None without a
        target, and for motion from within the ground, whose ratio is not to outcropping rock.
        """
        if self.target is None or self.analysis.input_at == "within":
            return None
        return checks.frozen(self.target * self.runs.mean_amplification)

    def result(self, realisation: int = 0, motion: int = 0) -> Result:
        """One of the runs again, whole, with its time histories. Both numbers count from 0."""
        checks.whole_number("realisation", realisation, 0, max(self.realisations, 1) - 1)
        return self.analysis.result(realisation, motion)

    def __repr__(self) -> str:
        numbers = self.key_numbers()
        kind = ", from synthetic motion" if self._notes() else ""
        return self._with_warnings(
            f"SiteStudy({self.analysis.method}, {numbers['Runs']} runs, median PGA {numbers['Median PGA']}, "
            f"amplified {numbers['Most amplified']}{kind})"
        )

    def key_numbers(self) -> dict[str, str]:
        """How the runs went, the median PGA and the largest amplification, as text with units."""
        runs = self.runs
        low, median, high = runs.spectrum[:, 0]
        peak = runs.amplification[1].argmax()
        return {
            "Runs": f"{len(runs):,} of {runs.planned:,}",
            "Failed": f"{runs.failed:,}",
            "Serious warnings": f"{runs.serious:,}",
            "Cautions only": f"{runs.doubtful - runs.serious:,}",
            "Median PGA": f"{median:#.3g} g ({low:#.3g} to {high:#.3g})",
            "Most amplified": f"{runs.amplification[1, peak]:.2f}× at {self.periods[peak]:.2f} s",
        }

    def all_warnings(self) -> list[str]:
        """The study's `warnings`, then one for each kind that its runs gave."""
        runs = self.runs
        messages = [*self.warnings, *runs.messages()]
        if len(runs) < runs.planned:
            messages.insert(0, f"Unfinished: these are the first {len(runs):,} of {runs.planned:,} runs.")
        return messages

    _warnings = all_warnings

    def _title(self) -> str:
        return f"Site study of {self.analysis.profile.name or 'the profile'}, {self.analysis.method}"

    def _notes(self) -> list[str]:
        synthetic = [motion.name or "unnamed" for motion in self.analysis.motions if motion.synthetic]
        more = f" and {len(synthetic) - 5} more" * (len(synthetic) > 5)
        return [f"Synthetic, not recorded: {'; '.join(synthetic[:5])}{more}."] if synthetic else []

    def plot(self, view: str | None = None, *, ax: Any = None, **options: Any) -> Any:
        """Draw the median of the runs, in a band from their 16th to 84th percentile. With no view, all four.

        Views: "spectrum", "amplification" and "strain"; and "profile", the Vs of the first realisations.

        It gives a `Chart`, or draws on the Matplotlib axes `ax` and returns them. See `siteviz.plot`.
        """
        return upward.plot(self, view, ax, options)

    def to_frame(self) -> DataFrame:
        """A pandas DataFrame with a row a period, the first being 0 for the PGA: the spectra's statistics.

        Each run's own spectrum is a row of `runs.psa`.
        """
        runs = self.runs
        columns = {"Period (s)": self.periods, "Rock, median (g)": np.median(self.rock, axis=0)}
        for name, unit, percentiles, (mean, sigma) in (
            ("Surface", "g", runs.spectrum, runs.spectrum_lognormal),
            ("Amplification", "ratio", runs.amplification, runs.amplification_lognormal),
        ):
            levels = ("16th percentile", "median", "84th percentile", "geometric mean")
            for level, values in zip(levels, [*percentiles, mean], strict=True):
                columns[f"{name}, {level} ({unit})"] = values
            columns[f"{name}, σ (ln units)"] = sigma
        others = {
            "Rock target (g)": self.target,
            "Target × mean ratio (g)": self.target_at_surface,
            "Code (g)": self.code_spectrum.psa if self.code_spectrum else None,
        }
        columns |= {heading: values for heading, values in others.items() if values is not None}
        return self._frame(columns, *self.analysis.motions)


def site_study(
    profile: Profile,
    motions: Iterable[Motion] | Motion = (),
    *,
    target: Spectrum | None = None,
    code: targets.Code | None = None,
    scale_periods: tuple[float, float] | None = (0.1, 2.0),
    duration: float = 8.0,
    realisations: int = 0,
    variation: Variation = Variation(),  # noqa: B008 (it is frozen)
    seed: int = 0,
    method: str = "equivalent-linear",
    input_at: Location = "outcrop",
    subdivide: bool = True,
    strain_ratio: float = 0.65,
    folder: str | Path | None = None,
    overwrite: bool = False,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
    preview: Callable[[SiteStudy], None] | None = None,
) -> SiteStudy:
    """Run every motion through every realisation. Each kind of failure or doubt gives one warning.

    Args:
        profile: The best estimate of the site.
        motions: On rock: one or a list, each a record or a `RandomMotion`. With none, the target itself is
            the motion, by random vibration theory.
        target: A 5%-damped spectrum on outcropping rock. By default, the code's.
        code: `Asce7` or `Eurocode8`, whose spectrum for the site is put beside the result.
        scale_periods: Each motion is scaled to the target over this band, in s. None scales nothing.
        duration: Of the strong shaking in s (5 to 75% of Arias intensity), for random vibration.
        realisations: How many random profiles. 0 takes the profile as given.
        variation: What differs between them; see `siteviz.realisations`, which gives the same ones before
            they are subdivided. `study.result(realisation, motion)` repeats any run.
        seed: Decides them.
        method: "linear", "equivalent-linear" or "nonlinear".
        input_at: "outcrop", "within" or "incident". A target needs "outcrop".
        subdivide: Cut each realisation's layers into sublayers.
        strain_ratio: Effective over peak strain, for the equivalent-linear method.
        folder: Keep finished runs there, so that a stopped study resumes and a finished one can be enlarged.
        overwrite: Start afresh if the folder holds another study, and remove that one's results.
        workers: How many realisations run at once; by default one a core.
        executor: Run them on this instead, such as Dask's; see `run_batch`.
        progress: Called as the work advances. It may raise to stop it.
        preview: Given the study so far, now and then.
    """
    progress = progress or no_progress
    checks.instance("profile", profile, Profile)
    given = list(motions) if isinstance(motions, Iterable) else [motions]
    count = max(checks.whole_number("realisations", realisations, 0, MAX_REALISATIONS), 1)
    if count * len(given) > MAX_RUNS:
        raise InputError(f"That makes {count * len(given):,} runs; the limit is {MAX_RUNS:,}.")
    checks.instance("variation", variation, Variation)
    checks.whole_number("seed", seed)
    checks.one_of("A study's method", method, SOLVERS)
    checks.between("strain_ratio", checks.positive("strain_ratio", strain_ratio), 0, 1)
    if workers is not None:
        checks.whole_number("workers", workers, 1, MAX_WORKERS)
    if code is not None and not isinstance(code, targets.Code):
        raise InputError(f"code must be an Asce7 or a Eurocode8, not a {type(code).__name__}.")
    if target is not None and checks.instance("target", target, Spectrum).damping != 0.05:
        raise InputError(f"The target must be 5% damped, not {target.damping:.1%}.")
    aim = target or (code.rock(PERIODS) if code else None)
    scale_periods = scale_periods if aim and given else None
    if check_location("input_at", input_at) != "outcrop" and aim and (scale_periods or not given):
        raise InputError(f"A target spectrum is for outcropping rock, so the input cannot be {input_at}.")

    with collect_warnings() as warnings:
        used, factors, periods = _shaking(given, aim, scale_periods, duration)
        if method == "nonlinear" and any(isinstance(motion, RandomMotion) for motion in used):
            raise InputError("Random vibration has no time history, so a nonlinear study needs motions.")
        label, beside = targets.code_spectrum(code, periods, profile) if code else ("", None)
        if target and code and beside:
            targets.check_same_level(target, code, periods)
        if isinstance(code, targets.Asce7) and 0 < len(given) < 5:
            warn(f"ASCE 7 asks for at least five motions, and this study has {len(given)}.")
        if method != "linear" and not any(profile.soils):
            warn("No layer has soil curves, so this is a linear analysis.")
        if realisations:
            variation.check_layering(profile, seed, count)
        elif variation != Variation():
            warn("Nothing was varied, because no realisations were asked for. Give their number too.")
        if target:
            SPECTRUM_PEAK.check("The target's peak", target.psa.max())
    varied = variation if realisations else None
    analysis = Analysis(profile, used, varied, seed, method, input_at, subdivide, strain_ratio, periods)
    doubled = 2 if input_at == "incident" else 1
    rock = checks.frozen([doubled * response_spectrum(motion, periods).psa for motion in used])
    tally = Tally(count, rock, STRAIN_DEPTHS)

    def so_far() -> SiteStudy:
        aimed = None if aim is None else targets.psa_at(aim, periods)
        return SiteStudy(
            analysis, realisations, factors, rock, aimed, scale_periods, code, label, beside,
            tuple(warnings), tally.runs(),
        )  # fmt: skip

    with ExitStack() as stack:
        journal = None if folder is None else stack.enter_context(_journal(folder, overwrite, analysis))
        workers = workers or (CLUSTER_WORKERS if executor else available_cores())
        if executor is None and workers > 1 and count * len(used) >= PROCESSES_FROM:
            executor = stack.enter_context(closing(WorkerPool(workers)))
        batch = partial(run_batch, workers=workers, processes=False, executor=executor, journal=journal)
        for indices in _rounds(count, workers, is_watched=preview is not None):

            def report(fraction: float, indices: range = indices) -> None:
                progress((indices.start + fraction * len(indices)) / count)

            for outcome in batch(analysis, {index: index for index in indices}, progress=report).values():
                tally.add(outcome.value)
            if preview and indices.stop < count and tally.has_results:
                preview(so_far())
    if not tally.has_results:
        raise InputError(f"Every run failed. The first said: {tally.first_failure}")
    study = so_far()
    for message in (*study.warnings, *study.runs.messages()):
        warn(message)
    return study


def _shaking(
    motions: list[Motion], target: Spectrum | None, band: tuple[float, float] | None, duration: float
) -> tuple[tuple[Motion, ...], tuple[float, ...], Array]:
    """The motions to run, the factors that made them, and the periods at which they mean something."""
    for number, motion in enumerate(motions, start=1):
        if checks.instance(f"Motion {number}", motion, Motion).pga == 0:
            raise InputError(f"Motion {number} is zero throughout, so there is nothing to amplify.")
    if target and band:
        factors = targets.scale_factors(motions, target, band)
        return (
            tuple(one.scaled_by(by) for one, by in zip(motions, factors, strict=True)),
            tuple(one.scale * by for one, by in zip(motions, factors, strict=True)),
            PERIODS,
        )
    if motions:
        return tuple(motions), tuple(one.scale for one in motions), PERIODS
    if target is None:
        raise InputError("A study needs motions, a target spectrum or a code.")
    motion = cast(Motion, RandomMotion.from_spectrum(target.periods, target.psa, duration))
    shortest, longest = target.periods[target.periods > 0].min(), target.periods.max()
    if shortest > 0.05:
        warn(f"The target begins at {shortest:g} s, so the PGA is a guess. Extend it to 0.05 s or less.")
    return (motion,), (1.0,), PERIODS[(PERIODS == 0) | ((shortest <= PERIODS) & (longest >= PERIODS))]


def _rounds(count: int, workers: int, is_watched: bool) -> Iterator[range]:
    """The realisations, a batch at a time. For a watcher, each batch takes about `PREVIEW_EVERY`."""
    most = min(ROUND * workers, 4 * max(workers, CLUSTER_WORKERS))
    start, size = 0, workers if is_watched else most
    while start < count:
        began = time.monotonic()
        yield range(start, min(start + size, count))
        start += size
        if time.monotonic() - began < PREVIEW_EVERY:
            size = min(2 * size, most)


def _journal(folder: str | Path, overwrite: bool, analysis: Analysis) -> AbstractContextManager[Journal]:
    """The folder's finished runs, if they are this study's. The count is no setting, so that it may grow."""
    settings = {
        "the profile": hashlib.sha256(site_text(analysis.profile).encode()).hexdigest()[:16],
        "the motions": [_fingerprint(motion) for motion in analysis.motions],
        "the variation": analysis.variation and asdict(analysis.variation),
        "the number of periods": analysis.periods.size,
        **{
            key: getattr(analysis, key) for key in ("seed", "method", "input_at", "subdivide", "strain_ratio")
        },
    }
    try:
        trial = analysis.run(analysis.column(0), analysis.motions[0]).get("psa", "failed")
    except InputError:
        trial = "failed"
    place = SiteFolder(folder, settings, analysis.profile, analysis.motions, overwrite)
    return place.journal({"first run": trial})


def _fingerprint(motion: Motion) -> str:
    """A motion's name and measures, to few enough digits that another processor finds the same."""
    measures = motion.duration, motion.pga, motion.arias_intensity, *response_spectrum(motion, [0.2, 1]).psa
    return " ".join([motion.name, *(f"{each:.5g}" for each in measures)])
