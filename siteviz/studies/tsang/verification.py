"""Tsang et al.'s (2010) check against SHAKE (Figure 3), repeated with the equivalent-linear solver.

The paper gives the ranges of its columns, but not the columns, their curves or their motions. All three are
synthetic here, and fewer of them come within 20% than the 95% that the paper reports for its own.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from statistics import fmean

import numpy as np

from siteviz import checks
from siteviz.batch import run_batch
from siteviz.checks import Array
from siteviz.errors import InputError, collect_warnings, warn
from siteviz.motion.matching import match_spectrum
from siteviz.motion.record import Motion
from siteviz.motion.spectra import Spectrum, response_spectrum
from siteviz.progress import Progress, no_progress
from siteviz.site.profile import Bedrock, Layer, Profile
from siteviz.site.soil import darendeli, soil_curves
from siteviz.solvers.equivalent_linear import equivalent_linear
from siteviz.solvers.result_warnings import STRAIN_LIMIT
from siteviz.solvers.waves import transfer_function
from siteviz.studies.tsang.procedure import (
    PLASTICITY_FACTORS,
    RANGES,
    ROCK_DENSITY,
    SOIL_DENSITY,
    STRAIN_RATIO,
    SiteAmplification,
    profile_amplification,
    read_psv,
    site_amplification,
)

BAND = 0.2  # the paper counts its estimates within ±20%
SUBLAYERS = 10
MAX_COLUMNS = 100_000
MAX_DRAWS = 1000  # for one column
COLUMNS = 200
CURVES = {"darendeli": "Darendeli", "vucetic-dobry": "Vucetic and Dobry"}
SHORT_PERIOD, SMALL_STRAIN, LARGE_STRAIN = 0.5, 0.5, 1.5  # Ti in s, and ψ twice: where `KINDS` divide
AROUND_THE_PEAK = np.geomspace(1 / 1.5, 1.5, 21)  # times Tg: where the soil's resonant peak is looked for
MEAN_PERIODS = np.geomspace(0.1, 20, 400)  # s, for the mean spectrum of several motions
SUMMARY_HEADINGS = (
    "Sites",
    "Count",
    "PDR within 20%",
    "SR within 20%",
    "Median PDR error",
    "Median SR error",
)


@dataclass(frozen=True, kw_only=True)
class Trial:
    """One soil column, by the formulas and by the solver.

    Attributes:
        motion: Name of the rock motion, or of several over which the results are a mean.
        formula: The inputs, and what the five steps give.
        period: The solver's site period in s: the first peak of the strain-compatible transfer function.
        pdr: The solver's peak displacement of the surface over that of the rock.
        spectral_ratio: The solver's SR (Eq. 2): the resonant peak of the surface's 5%-damped displacement
            spectrum, over the rock's spectrum at `period`.
        peak_strain: The largest strain in the column, as a fraction.
        warnings: The solver's doubts.
        converged: Whether its iteration settled.
    """

    motion: str
    formula: SiteAmplification
    period: float
    pdr: float
    spectral_ratio: float
    peak_strain: float
    warnings: tuple[str, ...]
    converged: bool = True

    @property
    def kind(self) -> str:
        """The first of `KINDS` that the site fits."""
        return next(name for name, fits in KINDS.items() if fits(self.formula))

    def __str__(self) -> str:
        site = self.formula
        return (
            f"{site.depth:.0f} m at {site.initial.vs:.0f} m/s, PI {site.plasticity_index:g}, "
            f"rock {site.rock_vs:.0f} m/s, PSV {site.softened.rock_psv:.2f} m/s"
        )


@dataclass(frozen=True)
class Verification:
    """Many trials. A `quantity` is "pdr", "spectral_ratio" or "period"."""

    trials: tuple[Trial, ...]

    def by_formula(self, quantity: str) -> Array:
        """The hand calculation's value for each column."""
        return checks.frozen([getattr(trial.formula, _known(quantity)) for trial in self.trials])

    def by_solver(self, quantity: str) -> Array:
        """The solver's value for each column."""
        return checks.frozen([getattr(trial, _known(quantity)) for trial in self.trials])

    def error(self, quantity: str) -> Array:
        """Formula over solver, less 1, for each column."""
        return self.by_formula(quantity) / self.by_solver(quantity) - 1

    def share_within(self, quantity: str, band: float = BAND) -> float:
        """The fraction of the columns whose error is no larger than `band`."""
        return float(np.mean(np.abs(self.error(quantity)) <= checks.positive("band", band)))

    def summary(self) -> list[list[str]]:
        """Rows under `SUMMARY_HEADINGS`: one for all the columns, then one for each kind of site."""
        return [
            [
                name,
                str(len(group.trials)),
                *(f"{group.share_within(quantity):.0%}" for quantity in ("pdr", "spectral_ratio")),
                *(f"{np.median(group.error(quantity)):+z.0%}" for quantity in ("pdr", "spectral_ratio")),
            ]
            for name, group in {"All": self, **self.groups()}.items()
        ]

    def where(self, fits: Callable[[SiteAmplification], bool]) -> "Verification":
        """The trials whose site passes a test."""
        return Verification(tuple(trial for trial in self.trials if fits(trial.formula)))

    def groups(self) -> dict[str, "Verification"]:
        """The trials by kind of site, since each fails in its own way. Empty kinds are left out."""
        kinds = {name: tuple(trial for trial in self.trials if trial.kind == name) for name in KINDS}
        return {name: Verification(trials) for name, trials in kinds.items() if trials}


# A column belongs to the first kind that it fits.
KINDS: dict[str, Callable[[SiteAmplification], bool]] = {
    f"Short period: Ti < {SHORT_PERIOD} s": lambda site: site.initial.period < SHORT_PERIOD,
    f"Small strain: ψ < {SMALL_STRAIN}": lambda site: site.initial.strain_index < SMALL_STRAIN,
    f"Large strain: ψ > {LARGE_STRAIN}": lambda site: site.initial.strain_index > LARGE_STRAIN,
    "Moderate strain": lambda site: True,
}


def _known(quantity: str) -> str:
    return checks.one_of("quantity", quantity, ("pdr", "spectral_ratio", "period"))


@lru_cache(maxsize=2 * COLUMNS)  # other motions are tried on the same columns
def soil_column(
    depth: float, vs: float, plasticity_index: float, rock_vs: float, curves: str = "darendeli"
) -> Profile:
    """Saturated soil of one Vs in ten sublayers, with one of `CURVES` for the PI.

    Darendeli's curves also follow each sublayer's stress. Vucetic and Dobry's depend on the PI alone.
    """
    layer = Layer(checks.positive("depth", depth) / SUBLAYERS, vs, SOIL_DENSITY)
    plain = Profile([layer] * SUBLAYERS, Bedrock(rock_vs, ROCK_DENSITY), water_table=0)
    if checks.one_of("curves", curves, CURVES) == "darendeli":
        soils = [darendeli(stress, plasticity_index) for stress in plain.mean_effective_stress()]
    else:
        soils = [soil_curves(f"{curves} PI {plasticity_index:g}")] * SUBLAYERS
    return replace(plain, layers=tuple(replace(layer, soil=soil) for soil in soils))


def run_trial(profile: Profile, motion: Motion, plasticity_index: float) -> Trial:
    """Work out one site both ways, for a motion of outcropping rock."""
    formula = profile_amplification(profile, motion, plasticity_index)
    result = equivalent_linear(profile, motion, strain_ratio=STRAIN_RATIO)
    softened = result.compatible_profile
    frequencies = np.geomspace(0.5, 2, 281) / softened.period  # the second mode is near 3
    period = float(1 / frequencies[np.abs(transfer_function(softened, frequencies)).argmax()])
    peak_sd = response_spectrum(result.surface, period * AROUND_THE_PEAK).sd.max()
    return Trial(
        motion=motion.name,
        formula=formula,
        period=period,
        pdr=result.surface.pgd / motion.pgd,
        spectral_ratio=float(peak_sd / response_spectrum(motion, period).sd[0]),
        peak_strain=result.max_strain,
        warnings=result.warnings,
        converged=result.converged,
    )


def _mean_trial(trials: Sequence[Trial], formula: SiteAmplification) -> Trial:
    """One column under several motions: the mean of the solver's results, with its worst strain."""
    return Trial(
        motion="Mean of " + ", ".join(trial.motion for trial in trials),
        formula=formula,
        period=fmean(trial.period for trial in trials),
        pdr=fmean(trial.pdr for trial in trials),
        spectral_ratio=fmean(trial.spectral_ratio for trial in trials),
        peak_strain=max(trial.peak_strain for trial in trials),
        warnings=tuple(dict.fromkeys(doubt for trial in trials for doubt in trial.warnings)),
        converged=all(trial.converged for trial in trials),
    )


@lru_cache(maxsize=4)
def rock_motions(seed: int = 0, corner_period: float = 1.5) -> tuple[Motion, ...]:
    """Four synthetic motions, 10 s in significant duration, matched to an assumed rock spectrum.

    The spectrum is level in acceleration from 0.1 to 0.3 s, in velocity up to `corner_period` in s, and in
    displacement beyond. Only its shape matters, since each column scales it.
    """
    first, corner = (
        4 * checks.whole_number("seed", seed),
        checks.between("corner_period", corner_period, 0.4, 5),
    )
    periods, psa = (0.04, 0.1, 0.3, corner, 6), (0.5, 1, 1, 0.3 / corner, 0.3 * corner / 6**2)
    return tuple(
        match_spectrum(periods, psa, seed=first + n, tolerance=0.1, name=f"Synthetic rock {n + 1}").motion
        for n in range(4)
    )


def verify(
    count: int = COLUMNS,
    seed: int = 0,
    *,
    motions: Sequence[Motion] | None = None,
    curves: str = "darendeli",
    mean: bool = False,
    workers: int | None = 1,
    progress: Progress | None = None,
) -> Verification:
    """Run seeded columns whose Vs, period, PI, rock Vs and shaking are uniform over the paper's ranges.

    Args:
        count: Number of columns. A larger count begins with the same ones.
        seed: Seed of the columns and of the default motions.
        motions: Rock motions, used in turn and scaled to each column's PSV. By default, `rock_motions`.
        curves: The solver's soil curves, one of `CURVES`. The paper does not name its own, but its four
            values of PI are those of Vucetic and Dobry.
        mean: Give each column all the motions, and not one. The solver's results are then a mean, and the
            five steps read the mean rock spectrum.
        workers: How many columns run at once. None is one a core. The result does not depend on it.
        progress: Told the fraction done.
    """
    progress = progress or no_progress
    count, seed = checks.whole_number("count", count, 1, MAX_COLUMNS), checks.whole_number("seed", seed)
    progress(0.0)
    shaking = rock_motions(seed) if motions is None else checks.instance("motions", motions, Sequence)
    if not shaking:
        raise InputError("motions is empty. Give at least one rock motion.")
    for motion in shaking:
        checks.instance("Each of motions", motion, Motion)

    checks.one_of("curves", curves, CURVES)
    spectra = [response_spectrum(motion, MEAN_PERIODS).psa for motion in shaking if mean]

    def run(number: int) -> Trial:
        own = shaking[number % len(shaking)]
        site = _draw(np.random.default_rng([seed, number]), own)
        plasticity, level = site.plasticity_index, site.initial
        profile = soil_column(site.depth, level.vs, plasticity, site.rock_vs, curves)
        used = shaking if mean else [own]
        scales = [level.rock_psv / read_psv(motion, level.period) for motion in used]
        trials = [
            run_trial(profile, motion.scaled_by(scale), plasticity)
            for motion, scale in zip(used, scales, strict=True)
        ]
        if len(trials) == 1:
            return trials[0]
        rock = Spectrum(MEAN_PERIODS, np.dot(scales, spectra) / len(scales))
        return _mean_trial(trials, profile_amplification(profile, rock, plasticity))

    outcomes = run_batch(run, {number: number for number in range(count)}, workers=workers, progress=progress)
    trials = tuple(outcome.value for outcome in outcomes.values())
    # Both ways use the same made-up soil, so only the iteration's own limits bear on the comparison.
    if doubted := [trial for trial in trials if trial.peak_strain > STRAIN_LIMIT or not trial.converged]:
        reason = doubted[0].warnings[0].removeprefix("Serious: ")
        warn(
            f"The solver doubts {len(doubted)} of the {count} columns. One of its warnings is this. {reason}"
        )
    return Verification(trials)


def _draw(random: np.random.Generator, motion: Motion) -> SiteAmplification:
    """A site and its level of shaking, drawn again if the PSV at the shifted period leaves the range."""
    for _ in range(MAX_DRAWS):
        vs, period, rock_vs, psv = (
            random.uniform(*RANGES[name][1:3]) for name in ("vs", "initial_period", "rock_vs", "rock_psv")
        )
        plasticity = float(random.choice(list(PLASTICITY_FACTORS)))
        scaled = motion.scaled_by(psv / read_psv(motion, period))
        with collect_warnings() as outside:
            site = site_amplification(
                vs * period / 4, vs, SOIL_DENSITY, plasticity, rock_vs, ROCK_DENSITY, scaled
            )
        if not outside:
            return site
    raise InputError(f"No column inside the paper's ranges was found for the motion {motion.name!r}.")
