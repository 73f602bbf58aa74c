"""A site study: every motion through every realisation of a profile."""

from __future__ import annotations

import hashlib
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import AbstractContextManager, ExitStack, closing
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from typing import Any, cast

import numpy as np

from siteviz import checks
from siteviz.analysis import targets
from siteviz.analysis.folder import SiteFolder
from siteviz.analysis.liquefaction import worst_checks
from siteviz.analysis.run_statistics import TABLE_PERIODS, Tally
from siteviz.analysis.selection import rank_records
from siteviz.analysis.single_runs import STRAIN_DEPTHS, Analysis
from siteviz.analysis.study_result import SiteStudy as SiteStudy
from siteviz.batch import Journal, available_cores, run_batch
from siteviz.batch.jobs import CLUSTER_WORKERS, MAX_WORKERS
from siteviz.batch.workers import WorkerPool
from siteviz.checks import Array
from siteviz.errors import InputError, collect_warnings, warn
from siteviz.io import catalogue
from siteviz.io.output import json_text
from siteviz.io.saved_site import site_content
from siteviz.limits import MAX_REALISATIONS
from siteviz.motion.random_vibration import RandomMotion
from siteviz.motion.record import Motion
from siteviz.motion.spectra import Spectrum, response_spectrum
from siteviz.progress import Progress, no_progress
from siteviz.site.profile import Profile
from siteviz.site.variation import Variation
from siteviz.solvers.column import Location, check_location
from siteviz.unit_slips import PGA, SPECTRUM_PEAK

SOLVERS = ("linear", "equivalent-linear", "nonlinear")
PERIODS = checks.frozen(np.union1d(np.geomspace(0.01, 10, 61).round(4), TABLE_PERIODS))  # s; 0 is the PGA
MAX_RUNS = 100_000
PROCESSES_FROM = 400  # runs; for fewer, threads finish before processes have repaid their start
ROUND = 64  # realisations a worker between two tallies, which is all that is held in memory as lists
PREVIEW_EVERY = 0.5  # s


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
    """Run every motion through every realisation. Failures and warnings are summed up, one of each kind.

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

    Returns:
        A `SiteStudy`. Its `runs.spectrum` has the 16th percentile, the median and the 84th percentile of the
        surface spectrum in g, at its `periods` in s.

    Example:
        >>> import siteviz as sv
        >>> profile = sv.Profile([sv.Layer(20, 200, 1800, soil="clay")], sv.Bedrock(800, 2200))
        >>> motions = [sv.load_recording("yerba_buena_090"), sv.load_recording("rincon_hill_090")]
        >>> study = sv.site_study(profile, motions, realisations=5)
        >>> low, median, high = study.runs.spectrum
        >>> len(study.runs), study.runs.failed
        (10, 0)
        >>> report = study.save_report("report.html")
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
        if any(profile.correlations for profile in profiles):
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
    ground = "".join(json_text(site_content(_as_run(one, uses_sigmas))) for one in analysis.profiles)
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
