"""The shaking of every earthquake in a catalogue: on B/C rock, and on top of the soil (steps 2 to 4)."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial

import numpy as np
from numpy.typing import ArrayLike

from siteviz import checks, fft
from siteviz.batch import Journal, run_batch
from siteviz.checks import Array
from siteviz.errors import InputError, collect_warnings
from siteviz.hazard.catalogue import Catalogue
from siteviz.hazard.curves import Hazard
from siteviz.hazard.rate_grid import RateGrid
from siteviz.motion.record import Motion
from siteviz.motion.spectra import response_spectrum
from siteviz.motion.stochastic import convert_rock
from siteviz.progress import Progress, no_progress
from siteviz.site.nehrp import return_period
from siteviz.site.profile import Profile
from siteviz.solvers.equivalent_linear import equivalent_linear
from siteviz.solvers.nonlinear import nonlinear
from siteviz.solvers.nonlinear.damping import DampingModel
from siteviz.solvers.result import Result
from siteviz.studies.west_tennessee.catalogue import catalogue, grid_around
from siteviz.studies.west_tennessee.sites import Site, get_site

PERIODS = checks.frozen(
    [0, 0.05, 0.075, 0.1, 0.125, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.75, 1, 1.25, 1.5, 2, 2.5, 3, 4, 5]
)
# The report simulates the 1996 maps, and gives the double-corner source a weight only for those of 2002.
SINGLE_CORNER_WEIGHT = 1.0
ROCK_SAMPLE = (15, 32)  # drawn from each stratum: all 90 characteristic earthquakes, and about 550 others
GRIDDED_PER_JOB = 50
TOLERANCE = 0.02  # of the equivalent-linear iteration
MAX_FREQUENCY = 20.0  # Hz, of the nonlinear analyses: that of the shortest of the `PERIODS`
DECIMALS = 5  # kept of each logarithm, which halves a journal
MAX_SPECTRAL_VALUES = 20_000_000  # earthquakes × periods


@dataclass(frozen=True, eq=False)
class Shaking:
    """What `shake` found.

    Attributes:
        rock: The hazard on B/C rock.
        surfaces: The hazard on top of each profile.
        peak_strain: The largest strain in the column: one row an earthquake, one column a profile.
        converged: Whether each of those analyses converged.
    """

    rock: Hazard
    surfaces: tuple[Hazard, ...]
    peak_strain: Array
    converged: Array


def shake(
    site: Site,
    earthquakes: Catalogue,
    profiles: Sequence[Profile] = (),
    periods: ArrayLike = PERIODS,
    *,
    damping_model: DampingModel = "nondispersive",
    workers: int | None = None,
    journal: Journal | None = None,
    progress: Progress | None = None,
) -> Shaking:
    """Simulate each earthquake and send it through each profile, keeping its spectra and not its motions."""
    periods = checks.series("periods", periods, low=0)
    if periods.size * len(earthquakes) > MAX_SPECTRAL_VALUES:
        raise InputError(
            f"{periods.size:,} periods for {len(earthquakes):,} earthquakes is past the limit of "
            f"{MAX_SPECTRAL_VALUES:,} spectral values. Use fewer periods."
        )
    slow = int(earthquakes.characteristic.sum()) if profiles else 0  # they come first, and get a job each
    starts = [*range(slow), *range(slow, len(earthquakes), GRIDDED_PER_JOB)]
    ends = [*starts[1:], len(earthquakes)]
    jobs = {(site.name, start): earthquakes[start:end] for start, end in zip(starts, ends, strict=True)}
    work = partial(_job, tuple(profiles), periods, damping_model)
    outcomes = run_batch(work, jobs, workers=workers, journal=journal, progress=progress)
    log_psa, log_strain, converged = (
        np.concatenate([outcome.value[part] for outcome in outcomes.values()]) for part in range(3)
    )
    psa = np.exp(log_psa)
    names = [f"{site.name}, B/C rock (simulated)", *(profile.name for profile in profiles)]
    rock, *surfaces = (
        Hazard(earthquakes, periods, psa[:, at], name, SINGLE_CORNER_WEIGHT) for at, name in enumerate(names)
    )
    return Shaking(rock, tuple(surfaces), checks.frozen(np.exp(log_strain)), checks.frozen(converged))


def _job(
    profiles: tuple[Profile, ...], periods: Array, damping_model: DampingModel, earthquakes: Catalogue
) -> tuple[Array, Array, Array]:
    """ln(psa) on rock and on each profile, ln(peak strain) and convergence, with a row an earthquake."""
    psa = np.empty((len(earthquakes), 1 + len(profiles), periods.size))
    strain, converged = np.empty((2, len(earthquakes), len(profiles)))
    for index in range(len(earthquakes)):
        motion = earthquakes.motion(index)
        psa[index, 0] = response_spectrum(motion, periods).psa
        base = at_half_rate(convert_rock(motion)) if profiles else motion  # step 3, to hard rock
        for column, profile in enumerate(profiles):
            with collect_warnings():  # thousands of runs are better summed up by their strain and convergence
                result = propagate(profile, base, earthquakes.characteristic[index], damping_model)
            psa[index, 1 + column] = response_spectrum(result.surface, periods).psa
            strain[index, column], converged[index, column] = result.max_strain, result.converged
    return np.log(psa).round(DECIMALS), np.log(strain).round(DECIMALS), converged


def propagate(
    profile: Profile, outcrop: Motion, characteristic: bool, damping_model: DampingModel = "nondispersive"
) -> Result:
    """Step 4: nonlinear for the characteristic earthquakes, equivalent-linear for the gridded ones."""
    if characteristic:
        return nonlinear(
            profile, outcrop, max_frequency=MAX_FREQUENCY, rule="masing", damping_model=damping_model
        )
    return equivalent_linear(profile, outcrop, tolerance=TOLERANCE)


def at_half_rate(motion: Motion) -> Motion:
    """The motion at twice the time step, less the upper half of its frequencies, which soil would absorb."""
    samples = fft.next_fast_len((motion.accel.size + 1) // 2)
    accel = fft.irfft(fft.rfft(motion.accel, 2 * samples), samples) / 2
    return replace(motion, accel=accel, dt=2 * motion.dt)


@dataclass(frozen=True)
class _Aside:
    """A progress callback that a cache does not count as an argument."""

    progress: Progress = field(compare=False)


def shake_sample(
    site: Site,
    sample: tuple[int, int] | None,
    profiles: tuple[Profile, ...],
    periods: ArrayLike,
    seed: int,
    grid: RateGrid | None,
    progress: Progress | None,
    only_model: int | None = None,
    damping_model: DampingModel = "nondispersive",
) -> Shaking:
    """`shake` for a `Catalogue.sample`, or for the whole catalogue if None. Recent results are remembered.

    With `only_model`, the other source's earthquakes are left out, and so must be given no weight.
    """
    periods = tuple(checks.series("periods", periods, low=0))
    seed, grid = checks.whole_number("seed", seed), grid_around(site, grid)
    return _shake_sample(
        site,
        sample,
        profiles,
        periods,
        seed,
        grid,
        only_model,
        damping_model,
        _Aside(progress or no_progress),
    )


@lru_cache(maxsize=16)
def _shake_sample(
    site: Site,
    sample: tuple[int, int] | None,
    profiles: tuple[Profile, ...],
    periods: tuple[float, ...],
    seed: int,
    grid: RateGrid,
    only_model: int | None,
    damping_model: DampingModel,
    aside: _Aside,
) -> Shaking:
    with collect_warnings():  # `grid_around` has given them, also when the result is remembered
        earthquakes = catalogue(site, seed=seed, grid=grid)
    earthquakes = earthquakes.sample(*sample) if sample else earthquakes
    earthquakes = earthquakes if only_model is None else earthquakes[earthquakes.model == only_model]
    return shake(site, earthquakes, profiles, periods, damping_model=damping_model, progress=aside.progress)


def rock_hazard(
    site: Site | str,
    periods: ArrayLike = PERIODS,
    *,
    seed: int = 0,
    single_corner_weight: float = SINGLE_CORNER_WEIGHT,
    grid: RateGrid | None = None,
    full: bool = False,
    progress: Progress | None = None,
) -> Hazard:
    """The hazard on B/C rock from 90,000 simulated years: curves, spectra and de-aggregation.

    Args:
        site: A name, such as "Covington", or a `Site`.
        periods: In s; 0 is the PGA.
        seed: Of the catalogue and its motions.
        single_corner_weight: From 0 to 1. The double-corner source has the rest.
        grid: Your own rates, in place of the zones'.
        full: Simulate all 8,700 or so earthquakes, instead of a weighted sample of about 600.
        progress: Told the fraction done.
    """
    checks.between("single_corner_weight", single_corner_weight, 0, 1)
    shaking = shake_sample(get_site(site), None if full else ROCK_SAMPLE, (), periods, seed, grid, progress)
    return shaking.rock.weighted(single_corner_weight)


def rock_uhs(
    site: Site | str,
    periods: ArrayLike,
    probability: float = 0.02,
    seed: int = 0,
    *,
    single_corner_weight: float = SINGLE_CORNER_WEIGHT,
    grid: RateGrid | None = None,
    full: bool = False,
    progress: Progress | None = None,
) -> Array:
    """The 5%-damped uniform hazard spectrum on B/C rock in g, with `probability` of exceedance in 50 years.

    The other arguments are those of `rock_hazard`, whose result also gives the sampling error.
    """
    return_period(probability)  # refuses a bad probability before the work starts
    return rock_hazard(
        site,
        periods,
        seed=seed,
        single_corner_weight=single_corner_weight,
        grid=grid,
        full=full,
        progress=progress,
    ).uhs(probability)
