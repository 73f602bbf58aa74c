"""The database of amplification factors that the report proposes (section 3): building it, and using it."""

import hashlib
import os
from collections.abc import Sequence
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import asdict
from functools import lru_cache, partial
from itertools import product
from pathlib import Path
from typing import Any

from siteviz import checks
from siteviz.batch import run_batch
from siteviz.batch.folder import FORMAT_VERSION, StudyFolder, read_manifest
from siteviz.batch.jobs import MAX_WORKERS
from siteviz.errors import InputError, collect_warnings
from siteviz.motion.record import Motion
from siteviz.progress import Progress, no_progress
from siteviz.solvers.nonlinear.damping import DampingModel
from siteviz.studies.model_signature import ground_signature, model_note
from siteviz.studies.stations import tables
from siteviz.studies.stations.factors import COMMON_PGA, Factor, Family, Kind, run_suite
from siteviz.studies.stations.profiles import listing, load, names
from siteviz.studies.stations.runs import METHODS, USUAL_DAMPING, Method, Run, check_damping_model, respond
from siteviz.studies.stations.suite import motion_suite
from siteviz.unit_slips import PGA

STUDY = "stations"
SUMMARY = "summary.csv"
DAMPING = "damping model"  # a folder's setting. Where it is absent, the runs have USUAL_DAMPING
SCALINGS = {"own PGA": None, f"{COMMON_PGA:g} g": COMMON_PGA}
Folder = str | os.PathLike[str]


def run_study(
    out: Folder,
    *,
    seed: int = 0,
    workers: int | None = None,
    overwrite: bool = False,
    progress: Progress | None = None,
    sites: Sequence[str] | None = None,
    executor: Executor | None = None,
    damping_model: DampingModel = USUAL_DAMPING,
) -> str:
    """Run every profile × 32 motions × three methods × two scalings, and write the results as CSV.

    Each finished run goes into a journal at once. If the work is stopped or killed, the same call carries
    on from there. A folder of another model, as of an earlier siteviz, is summarised but never added to.

    Args:
        out: The folder: new, empty, or holding an earlier attempt with the same choices and motions.
        seed: Chooses the simulated motions.
        workers: How many runs go at once. By default, one a core.
        overwrite: Start afresh, replacing this study's files in the folder.
        progress: Told the fraction done.
        sites: Names of profiles, or of stations for all their profiles. By default all 112.
        executor: Run on this instead of this computer's cores, such as Dask's `client.get_executor()`.
            Give its number of cores as `workers`.
        damping_model: The small-strain damping of the nonlinear runs. The report's is "memory".

    Returns:
        A summary to print.
    """
    profiles, motions = _profile_names(sites), motion_suite(seed)
    if workers is not None:
        checks.whole_number("workers", workers, 1, MAX_WORKERS)
    settings = {"profiles": profiles, "recorded motions": _fingerprint(motions)}
    if check_damping_model(damping_model) != USUAL_DAMPING:
        settings[DAMPING] = damping_model
    jobs = {
        (name, method, scaling, number): (name, method, damping_model, SCALINGS[scaling], motion)
        for name, method, scaling in product(profiles, METHODS, SCALINGS)
        for number, motion in enumerate(motions, start=1)
    }
    if not overwrite:
        _check_damping(
            Path(out).expanduser(), damping_model, "Choose another folder, or ask to overwrite it."
        )
    files = [*map(_table_name, names()), SUMMARY]
    folder = StudyFolder(out, STUDY, files, settings, seed=seed, overwrite=overwrite)
    with folder.journal(_model(profiles, motions, damping_model)) as journal:
        earlier = len(journal)
        outcomes = run_batch(
            _run, jobs, workers=workers, executor=executor, journal=journal, progress=progress
        )

        results: dict[str, tables.Results] = {name: {} for name in profiles}
        for (name, method, scaling, _), outcome in outcomes.items():
            results[name].setdefault((method, scaling), []).append(Run(**outcome.value))
        for name in profiles:
            folder.write({_table_name(name): tables.runs_text(name, results[name], damping_model)})
        folder.write({SUMMARY: tables.summary_text(results, damping_model)})
    return "\n".join([_report(results, earlier, damping_model), _contents(folder.path), *model_note(journal)])


def look_up(
    name: str,
    pga: float,
    central_frequency: float,
    *,
    method: Method = "nonlinear",
    kind: Kind = "fourier",
    database: Folder | None = None,
    progress: Progress | None = None,
    damping_model: DampingModel | None = None,
) -> Factor:
    """A station's amplification for a rock motion of a given strength and frequency content.

    It is fitted to the profile's 64 runs, of both scalings: see `Family.look_up`.

    Args:
        name: The profile, such as "CE.11023".
        pga: On rock outcrop, in g.
        central_frequency: The motion's fc in Hz, from `central_frequency(motion)`.
        method: "linear", "equivalent-linear" or "nonlinear".
        kind: A ratio of "fourier" amplitudes, or of 5%-damped "spectral" accelerations.
        database: A folder that `run_study` wrote. Without one the runs are made now, in a few seconds.
        progress: Told the fraction done.
        damping_model: As for `run_suite`. By default the database's own; one built with another is refused.
    """
    PGA.positive("pga", pga)
    checks.positive("central_frequency", central_frequency)
    runs = station_runs(name, method, database, progress, damping_model)
    return runs.look_up(pga, central_frequency, kind)


def station_runs(
    name: str,
    method: Method = "nonlinear",
    database: Folder | None = None,
    progress: Progress | None = None,
    damping_model: DampingModel | None = None,
) -> Family:
    """A profile's runs by one method, at each motion's own PGA and at 0.5 g. See `look_up`."""
    progress = progress or no_progress
    listing(name)
    checks.one_of("method", method, METHODS)
    if damping_model is not None:
        check_damping_model(damping_model)
    if database is None:
        suite = partial(run_suite, load(name), method, damping_model=damping_model or USUAL_DAMPING)
        with collect_warnings():  # one warning for both scalings follows
            runs = suite(progress=lambda done: progress(done / 2))
            runs += suite(pga=COMMON_PGA, progress=lambda done: progress(0.5 + done / 2))
        return runs.warn_of_doubts(method)
    folder = Path(database).expanduser()
    if name not in _settings_in(folder)["profiles"]:
        raise InputError(f"The database in {folder} was built without {name}.")
    if damping_model and method == "nonlinear":
        _check_damping(folder, damping_model, "Build another database, or leave out damping_model.")
    if not (folder / _table_name(name)).exists():
        raise InputError(f"The database in {folder} is unfinished. Run the study again to complete it.")
    return tables.read_runs((folder / _table_name(name)), method).warn_of_doubts(method)


def _profile_names(sites: Sequence[str] | None) -> list[str]:
    if sites is None:
        return names()
    stations = {listing(name).station for name in names()}
    wanted: set[str] = set()
    for site in [sites] if isinstance(sites, str) else checks.instance("sites", sites, Sequence):
        is_station = isinstance(site, str) and site in stations
        wanted.update(names(station=site) if is_station else [listing(site).name])
    if not wanted:
        raise InputError("sites is empty. Name a station, or leave it out to run them all.")
    return [name for name in names() if name in wanted]


def _fingerprint(motions: Sequence[Motion]) -> str:
    """Changes if recordings come or go between two attempts, which would mix two suites in one database."""
    recorded = [motion for motion in motions if not motion.synthetic]
    digest = hashlib.sha256(b"".join(motion.accel.astype("<f4").tobytes() for motion in recorded))
    return f"{len(recorded)} ({digest.hexdigest()[:8]})" if recorded else "none"


_load = lru_cache(maxsize=8)(load)


def _run(job: tuple[str, Method, DampingModel, float | None, Motion]) -> dict[str, Any]:
    name, method, damping_model, pga, motion = job
    run = Run.of(
        respond(_load(name), motion if pga is None else motion.scaled_to(pga), method, damping_model)
    )
    return {field: tables.rounded(value) for field, value in asdict(run).items()}


def _model(
    profiles: list[str], motions: Sequence[Motion], damping_model: DampingModel
) -> dict[str, list[float]]:
    """Numbers that move if the motions, the profiles or the methods change: see `Journal`."""
    with collect_warnings():
        trials = [_run((profiles[0], method, damping_model, COMMON_PGA, motions[0])) for method in METHODS]
    return {
        "motions": [number for each in motions for number in (each.pga, each.pgv, each.duration)],
        "profiles": [number for name in profiles for number in ground_signature(load(name))],
        "analysis": [number for run in trials for number in (run["peak_strain"], *run["spectral"][::4])],
    }


def _table_name(name: str) -> str:
    return f"profiles/{name}.csv"


def _check_damping(folder: Path, wanted: DampingModel, advice: str) -> None:
    found = wanted
    with suppress(InputError):  # a folder that is new, or no database, is for the caller to judge
        found = _settings_in(folder).get(DAMPING, USUAL_DAMPING)
    if found != wanted:
        raise InputError(f"The nonlinear runs in {folder} have {found!r} damping, not {wanted!r}. {advice}")


def _settings_in(folder: Path) -> dict[str, Any]:
    match read_manifest(folder):
        case {"study": "stations", "format_version": version} if version != FORMAT_VERSION:
            raise InputError(
                f"{folder} has format version {version!r}, and this siteviz reads {FORMAT_VERSION}."
            )
        case {"study": "stations", "settings": {"profiles": list()} as settings}:
            return dict(settings)
    raise InputError(
        f"{folder} holds no station database. Build one with `siteviz study stations --out DIR`."
    )


def _report(results: dict[str, tables.Results], earlier: int, damping_model: DampingModel) -> str:
    def pooled(method: str) -> Family:
        groups = (found[method, scaling] for found in results.values() for scaling in SCALINGS)
        return Family(tuple(run for runs in groups for run in runs))

    suite = Family(tuple(next(iter(next(iter(results.values())).values()))))
    total = len(results) * len(METHODS) * len(SCALINGS) * len(suite.runs)
    profiles = f"{len(results)} profile{'s' * (len(results) > 1)}"
    lines = [
        f"Station factors: {profiles} × {len(suite.runs)} motions × 3 methods × 2 scalings = {total:,} runs.",
        f"The suite has {suite.description}.",
    ]
    if damping_model != USUAL_DAMPING:
        lines.append(f"The nonlinear runs have {damping_model!r} damping.")
    if earlier:
        lines.append(
            f"{earlier:,} runs were kept from an earlier attempt, and {total - earlier:,} were added."
        )
    lines += [
        f"{method.capitalize()}: {doubts}" for method in METHODS[1:] if (doubts := pooled(method).doubts)
    ]
    return "\n".join(lines)


def _contents(folder: Path) -> str:
    """What the tables hold. A summary that was already there is kept, and may have no medians."""
    averages = "means"
    with suppress(OSError):
        if b"median_pga_ratio" in (folder / SUMMARY).read_bytes():
            averages = "medians and the means"
    return f"{SUMMARY} has the {averages}, and profiles/NAME.csv every run."
