"""A site study: every motion through every realisation of a profile."""

from __future__ import annotations

import hashlib
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import AbstractContextManager, ExitStack, closing
from dataclasses import asdict, dataclass, replace
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

import numpy as np
from numpy.typing import NDArray

from siteviz import checks, upward
from siteviz.analysis import targets
from siteviz.analysis.folder import SiteFolder
from siteviz.analysis.liquefaction import lowest_factor, worst_checks
from siteviz.analysis.run_statistics import TABLE_PERIODS, Runs, Tally, percentiles
from siteviz.analysis.selection import rank_records
from siteviz.analysis.single_runs import PEAK_DEPTHS, PEAKS, STRAIN_DEPTHS, Analysis
from siteviz.batch import Journal, available_cores, run_batch
from siteviz.batch.jobs import CLUSTER_WORKERS, MAX_WORKERS
from siteviz.batch.workers import WorkerPool
from siteviz.checks import Array
from siteviz.display import Displayed
from siteviz.errors import InputError, collect_warnings, warn
from siteviz.io import catalogue
from siteviz.io.output import write_file
from siteviz.io.saved_site import site_text
from siteviz.limits import MAX_REALISATIONS
from siteviz.motion.random_vibration import RandomMotion
from siteviz.motion.record import Motion
from siteviz.motion.spectra import Spectrum, response_spectrum
from siteviz.progress import Progress, no_progress
from siteviz.site import codes, liquefaction
from siteviz.site.profile import Profile
from siteviz.site.site_specific import SiteSpecificSpectrum
from siteviz.site.variation import Variation
from siteviz.solvers.column import Location, check_location
from siteviz.solvers.result import Result
from siteviz.unit_slips import PGA, SPECTRUM_PEAK

if TYPE_CHECKING:
    from pandas import DataFrame

SOLVERS = ("linear", "equivalent-linear", "nonlinear")
PERIODS = checks.frozen(np.union1d(np.geomspace(0.01, 10, 61).round(4), TABLE_PERIODS))  # s; 0 is the PGA
# What a study gives by depth: the name of each view, with its quantity and unit.
BY_DEPTH = {
    "pga": ("Peak acceleration", "g"),
    "displacement": ("Peak displacement from the rock", "m"),
    "strain": ("Peak strain", "fraction"),
    "stress_ratio": ("Cyclic stress ratio", "ratio"),
}
MAX_RUNS = 100_000
PROCESSES_FROM = 400  # runs; for fewer, threads finish before processes have repaid their start
ROUND = 64  # realisations a worker between two tallies, which is all that is held in memory as lists
PREVIEW_EVERY = 0.5  # s


@dataclass(frozen=True, eq=False, repr=False)
class SiteStudy(Displayed):
    """What `site_study` gives, or has so far.

    Attributes:
        analysis: The profile, the motions as scaled, and the settings.
        realisations: How many were asked for, of each profile; 0 is the profile as given.
        factors: What each motion has been multiplied by, here and before it was given.
        rock: Each motion's spectrum in g, a row each at `periods`.
        target: The rock spectrum that was aimed at, at `periods`, or None.
        scale_periods: The band over which the motions were scaled to it, in s, or None if they were not.
        code: The code and its mapped values, or None.
        code_label: Names `code_spectrum`.
        code_spectrum: The code's spectrum for this ground, or None if it gives none.
        warnings: About the study as a whole. Those of single runs are in `runs`.
        runs: Every run's outcome, and their percentiles.
        magnitude: Of the earthquake for which liquefaction is checked, or None if it is not.
        amax: The surface's peak acceleration in g for that check, or None for the runs' own stresses.
        candidates: How many records the motions were chosen from, or 0 if they were given.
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
    magnitude: float | None = None
    amax: float | None = None
    candidates: int = 0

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

    @cached_property
    def design(self) -> SiteSpecificSpectrum:
        """Chapter 21's design spectrum, from `target_at_surface`. It keeps its own warnings.

        It raises `InputError` unless the code is an `Asce7`, with Fa and Fv if the class is E or F.
        """
        with collect_warnings():
            return self.design_for(self.periods, self.target_at_surface)

    def design_for(self, periods: Array, mce: Array | None) -> SiteSpecificSpectrum:
        """`design`, from another spectrum in g at the level of the MCE, such as an envelope of the runs."""
        if not isinstance(self.code, targets.Asce7) or mce is None:
            raise InputError("Design values need a study by ASCE 7-16, of motions on outcropping rock.")
        known = ~np.isnan(mce)
        mapped: dict[str, Any] = asdict(self.code) | {"site_class": self.code.class_of(self.analysis.profile)}
        return codes.asce7_16_site_specific(periods[known], mce[known], **mapped)

    @cached_property
    def liquefaction(self) -> dict[str, liquefaction.Triggering]:
        """The checks from "SPT" and "Vs", for the profile that fares worst. With no `magnitude`, none."""
        if self.magnitude is None:
            return {}
        profiles, demands = [], []
        ratios = self.by_profile(self.peaks[:, PEAKS.index("stress_ratio")]) if self.amax is None else None
        for number, profile in enumerate(self.analysis.profiles):
            demand: float | tuple[Array, Array] | None = self.amax
            if ratios is not None and not np.isnan(ratios[number]).all():  # else none of its runs has ended
                mean = np.ma.masked_invalid(ratios[number]).mean(axis=(0, 1)).filled(np.nan)
                demand = self.analysis.peak_depths, mean
            if demand is not None:
                profiles.append(profile)
                demands.append(demand)
        return worst_checks(profiles, demands, self.magnitude)

    @property
    def lowest_factor_of_safety(self) -> float:
        """Against liquefaction, by either check. It is infinite if none was made, or no depth can liquefy."""
        return min(map(lowest_factor, self.liquefaction.values()), default=np.inf)

    def result(self, realisation: int = 0, motion: int = 0) -> Result:
        """One of the runs again, whole, with its time histories. Both numbers count from 0.

        In a study of several profiles, the realisations take them in turn.
        """
        checks.whole_number("realisation", realisation, 0, self.runs.planned // len(self.factors) - 1)
        return self.analysis.result(realisation, motion)

    def by_profile(self, rows: NDArray[Any]) -> list[NDArray[Any]]:
        """An array with a row a run, parted by profile. Each part is by realisation, then by motion."""
        grouped, count = rows.reshape(-1, len(self.factors), *rows.shape[1:]), len(self.analysis.profiles)
        return [grouped[first::count] for first in range(count)]

    @cached_property
    def peaks(self) -> NDArray[np.float32]:
        """For each run, rows of acceleration, displacement and stress ratio at `analysis.peak_depths`.

        Runs that did not keep them are made again, which `depth_profiles=True` saves.
        """
        runs = self.runs
        peaks = np.full((len(runs), len(PEAKS), PEAK_DEPTHS), np.nan, np.float32)
        if runs.peaks is not None:
            peaks[:] = runs.peaks
        for row in np.flatnonzero(np.isnan(peaks[:, 0, 0]) & ~np.isnan(runs.largest_strain)).tolist():
            with collect_warnings():  # the study has counted them
                result = self.result(*divmod(row, len(self.factors)))
            if abs(result.surface.pga / runs.psa[row, 0] - 1) > 0.02:
                raise InputError(
                    "The stored runs are of an earlier model, and cannot be repeated for their depth "
                    "profiles. Run the study in a new folder."
                )
            peaks[row] = self.analysis.peaks(result)
        peaks.flags.writeable = False
        return peaks

    def by_depth(self, quantity: str) -> tuple[Array, Array]:
        """Depths in m, and three rows at them: the 16th percentile of the runs, the median and the 84th.

        The quantity is "pga" in g, "displacement" from the rock in m, "strain" as a fraction, or
        "stress_ratio", which is 0.65·τmax/σ'v.
        """
        if checks.one_of("The quantity", quantity, BY_DEPTH) == "strain":
            depths, rows = self.analysis.depths, self.runs.strain_profile
        else:
            depths, rows = (
                self.analysis.peak_depths,
                percentiles(iter(self.peaks[:, PEAKS.index(quantity)].T)),
            )
        known = ~np.isnan(rows[1])
        return checks.frozen(depths[known]), checks.frozen(rows[:, known])

    def save_report(self, path: str | Path, project: str = "", *, overwrite: bool = False) -> Path:
        """Write the report as one HTML file, titled with the project's name. Print it for a PDF."""
        return write_file(path, upward.report_html(self, project=project), overwrite=overwrite)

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
        messages = [*self._liquefaction_warnings(), *self.warnings, *runs.messages()]
        if len(runs) < runs.planned:
            messages.insert(0, f"Unfinished: these are the first {len(runs):,} of {runs.planned:,} runs.")
        return messages

    _warnings = all_warnings

    def _liquefaction_warnings(self) -> list[str]:
        if (lowest := self.lowest_factor_of_safety) >= 1:
            return []
        return [
            f"Liquefaction is expected, with a factor of safety as low as {lowest:.2f}. The runs have no "
            "pore pressure, so they do not show the shaking after it starts."
            + " ASCE 7 puts soil that can liquefy in class F."
            * isinstance(self.code, targets.Asce7)
        ]

    def _title(self) -> str:
        return f"Site study of {self.analysis.profile.name or 'the profile'}, {self.analysis.method}"

    def _notes(self) -> list[str]:
        synthetic = [motion.name or "unnamed" for motion in self.analysis.motions if motion.synthetic]
        more = f" and {len(synthetic) - 5} more" * (len(synthetic) > 5)
        return [f"Synthetic, not recorded: {'; '.join(synthetic[:5])}{more}."] if synthetic else []

    def plot(self, view: str | None = None, *, ax: Any = None, **options: Any) -> Any:
        """Draw the median of the runs, in a band from their 16th to 84th percentile.

        Views, of which the overview has the first four:
            "spectrum", "amplification": The surface's spectrum, and its ratio to the rock's.
            "profile": The Vs of the first realisations.
            "strain", "pga", "displacement", "stress_ratio": Peaks against depth.
            "design": Chapter 21's design spectrum, and which of the site and the floor governs it.
            "records": Each motion's spectrum as it was scaled, and the target.

        It gives a `Chart`, or draws on the Matplotlib axes `ax` and returns them. See `siteviz.plot`.
        """
        return upward.plot(self, view, ax, options)

    def to_frame(self, by: str = "period") -> DataFrame:
        """A pandas DataFrame with a row a period, the first being 0 for the PGA: the spectra's statistics.

        Each run's own spectrum is a row of `runs.psa`. With "depth", it has a row for each quantity of
        `by_depth` at each of its depths instead.
        """
        if checks.one_of("by", by, ("period", "depth")) == "depth":
            headings = "Quantity", "Depth (m)", "16th percentile", "Median", "84th percentile"
            by_heading = dict(zip(headings, zip(*self.depth_rows(), strict=True), strict=True))
            return self._frame(by_heading, *self.analysis.motions)
        runs = self.runs
        columns = {"Period (s)": self.periods, "Rock, median (g)": np.median(self.rock, axis=0)}
        for name, unit, band, (mean, sigma) in (
            ("Surface", "g", runs.spectrum, runs.spectrum_lognormal),
            ("Amplification", "ratio", runs.amplification, runs.amplification_lognormal),
        ):
            levels = ("16th percentile", "median", "84th percentile", "geometric mean")
            for level, values in zip(levels, [*band, mean], strict=True):
                columns[f"{name}, {level} ({unit})"] = values
            columns[f"{name}, σ (ln units)"] = sigma
        others = {
            "Rock target (g)": self.target,
            "Target × mean ratio (g)": self.target_at_surface,
            "Code (g)": self.code_spectrum.psa if self.code_spectrum else None,
        }
        columns |= {heading: values for heading, values in others.items() if values is not None}
        return self._frame(columns, *self.analysis.motions)

    def depth_rows(self) -> Iterator[tuple[str, float, float, float, float]]:
        """All of `by_depth`: a quantity with its unit, a depth in m, and the three percentiles there."""
        for quantity, (name, unit) in BY_DEPTH.items():
            for depth, low, median, high in np.vstack(self.by_depth(quantity)).T.tolist():
                yield f"{name} ({unit})", depth, low, median, high


def site_study(
    profile: Profile | Iterable[Profile],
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
    select: int | None = None,
    magnitude: float | None = None,
    amax: float | None = None,
    depth_profiles: bool = False,
    folder: str | Path | None = None,
    overwrite: bool = False,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
    preview: Callable[[SiteStudy], None] | None = None,
) -> SiteStudy:
    """Run every motion through every realisation. Each kind of failure or doubt gives one warning.

    Args:
        profile: The best estimate of the site, or a list such as lower, best and upper estimates. Those have
            equal weight, and the middle one by Vs30 gives the site's class.
        motions: On rock: one or a list, each a record or a `RandomMotion`. With none, the target itself is
            the motion, by random vibration theory.
        target: A 5%-damped spectrum on outcropping rock. By default, the code's.
        code: `Asce7` or `Eurocode8`, whose spectrum for the site is put beside the result.
        scale_periods: Each motion is scaled to the target over this band, in s. None scales nothing.
        duration: Of the strong shaking in s (5 to 75% of Arias intensity), for random vibration.
        realisations: How many random profiles, of each that is given. 0 takes them as they are.
        variation: What differs between them; see `siteviz.realisations`, which gives the same ones before
            they are subdivided. `study.result(realisation, motion)` repeats any run.
        seed: Decides them.
        method: "linear", "equivalent-linear" or "nonlinear".
        input_at: "outcrop", "within" or "incident". A target needs "outcrop".
        subdivide: Cut each realisation's layers into sublayers.
        strain_ratio: Effective over peak strain, for the equivalent-linear method.
        select: Run only so many motions: those that fit the target best, of `motions` or else of the
            catalogue. See `siteviz.rank_records`.
        magnitude: Check for liquefaction in an earthquake of this moment magnitude, as `study.liquefaction`.
        amax: For that check, the surface's peak acceleration in g, in place of the runs' own stresses.
        depth_profiles: Find acceleration, displacement and stress by depth as the runs are made. Otherwise
            the runs are repeated when those are first asked for.
        folder: Keep finished runs there, so that a stopped study resumes and a finished one can be enlarged.
        overwrite: Start afresh if the folder holds another study, and remove that one's results.
        workers: How many realisations run at once; by default one a core.
        executor: Run them on this instead, such as Dask's; see `run_batch`.
        progress: Called as the work advances. It may raise to stop it.
        preview: Given the study so far, now and then.
    """
    progress = progress or no_progress
    profiles = _profiles(profile)
    profile = middle_profile(profiles)
    given = list(motions) if isinstance(motions, Iterable) else [motions]
    count = len(profiles) * max(checks.whole_number("realisations", realisations, 0, MAX_REALISATIONS), 1)
    planned = count * (len(given) if select is None else checks.whole_number("select", select, 1))
    if planned > MAX_RUNS:
        raise InputError(f"That makes {planned:,} runs; the limit is {MAX_RUNS:,}.")
    checks.instance("variation", variation, Variation)
    checks.whole_number("seed", seed)
    checks.one_of("A study's method", method, SOLVERS)
    checks.between("strain_ratio", checks.positive("strain_ratio", strain_ratio), 0, 1)
    if workers is not None:
        checks.whole_number("workers", workers, 1, MAX_WORKERS)
    if code is not None and not isinstance(code, targets.Code):
        raise InputError(f"code must be an Asce7 or a Eurocode8, not a {type(code).__name__}.")
    if target is not None:
        targets.check_target(target)
    aim, candidates = target or (code.rock(PERIODS) if code else None), 0
    if select is not None:
        if aim is None or scale_periods is None:
            raise InputError("Records are chosen by their fit once scaled, so that needs a target or a code.")
        ranking = rank_records(aim, given or None, periods=scale_periods)
        given, candidates = ranking.best(select), len(ranking.candidates)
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
        for message in catalogue.soil_record_warnings(given):
            warn(message)
        _check_ground(profiles, code, method, variation, seed, realisations)
        _check_liquefaction(profiles, magnitude, amax)
        if target:
            SPECTRUM_PEAK.check("The target's peak", target.psa.max())
    varied = variation if realisations else None
    keeps_peaks = bool(depth_profiles or (magnitude and amax is None))
    analysis = Analysis(
        profile, used, varied, seed, method, input_at, subdivide, strain_ratio, periods, profiles, keeps_peaks
    )
    doubled = 2 if input_at == "incident" else 1
    rock = checks.frozen([doubled * response_spectrum(motion, periods).psa for motion in used])
    tally = Tally(count, rock, STRAIN_DEPTHS)

    def so_far() -> SiteStudy:
        aimed = None if aim is None else targets.psa_at(aim, periods)
        return SiteStudy(
            analysis, realisations, factors, rock, aimed, scale_periods, code, label, beside,
            tuple(warnings), tally.runs(), magnitude, amax, candidates,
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
    for message in study.all_warnings():
        warn(message)
    return study


def middle_profile(profiles: Sequence[Profile]) -> Profile:
    """The profile that stands for several: the middle one by Vs30, or the slower of the two middle ones."""
    return sorted(profiles, key=lambda each: each.vs30)[(len(profiles) - 1) // 2]


def _profiles(given: Profile | Iterable[Profile]) -> tuple[Profile, ...]:
    if isinstance(given, str) or not isinstance(given, Iterable):
        return (checks.instance("profile", given, Profile),)
    profiles = tuple(checks.instance(f"Profile {at}", one, Profile) for at, one in enumerate(given, start=1))
    if not profiles:
        raise InputError("The list of profiles is empty.")
    return profiles


def _check_ground(
    profiles: Sequence[Profile],
    code: targets.Code | None,
    method: str,
    variation: Variation,
    seed: int,
    realisations: int,
) -> None:
    """Refuse a variation that does not suit a profile, and warn of what the profiles leave in doubt."""
    for number, profile in enumerate(profiles, start=1):
        if method != "linear" and not any(profile.soils):
            which = f" of {profile.name or f'profile {number}'}" * (len(profiles) > 1)
            warn(f"No layer{which} has soil curves, so this is a linear analysis.")
        if realisations:
            variation.sigmas(profile)
            variation.check_layering(profile, seed, realisations)
    if not realisations and variation != Variation():
        warn("Nothing was varied, because no realisations were asked for. Give their number too.")
    layers = [layer for profile in profiles for layer in profile.layers]
    sigmas = [layer.vs_sigma for layer in layers if layer.vs_sigma is not None]
    if sigmas and (not realisations or isinstance(variation.vs_sigma, float)):
        warn(
            f"The layers have a σ of ln Vs of their own, of up to {max(sigmas):.2f}, which this study does "
            'not use. To use it, ask for realisations, with a σ of "layers".'
        )
    if isinstance(code, targets.Asce7):
        if any(layer.vs_from for layer in layers):
            warn("Chapter 21 asks for Vs measured at the site or in like soil nearby, and this is estimated.")
        classes = sorted({code.class_of(profile) for profile in profiles})
        if classes[1:]:
            warn(
                f"The profiles are of classes {' and '.join(classes)}, and the middle one by Vs30 decides. "
                "Give the class yourself if another should."
            )


def _check_liquefaction(profiles: Sequence[Profile], magnitude: float | None, amax: float | None) -> None:
    """Refuse now what the check for liquefaction would refuse after all the runs."""
    if magnitude is not None:
        worst_checks(
            profiles, [1.0 if amax is None else PGA.positive("amax", amax)] * len(profiles), magnitude
        )
    elif amax is not None:
        raise InputError("amax is for the check for liquefaction, which also needs a magnitude.")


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
    uses_sigmas = analysis.variation is not None and analysis.variation.vs_sigma == "layers"
    ground = "".join(site_text(_as_run(profile, uses_sigmas)) for profile in analysis.profiles)
    settings = {
        "the profile": hashlib.sha256(ground.encode()).hexdigest()[:16],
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


def _as_run(profile: Profile, uses_sigmas: bool) -> Profile:
    """The profile without the numbers of its log that no run reads, so that they may be added later."""
    unread: dict[str, Any] = {"n60": None, "fines": None, "test_depth": None, "vs_from": ""}
    unread |= {} if uses_sigmas else {"vs_sigma": None}
    with collect_warnings():
        return replace(profile, layers=tuple(replace(layer, **unread) for layer in profile.layers))


def _fingerprint(motion: Motion) -> str:
    """A motion's name and measures, to few enough digits that another processor finds the same."""
    measures = motion.duration, motion.pga, motion.arias_intensity, *response_spectrum(motion, [0.2, 1]).psa
    return " ".join([motion.name, *(f"{each:.5g}" for each in measures)])
