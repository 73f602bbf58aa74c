"""A site's amplification over a suite of motions, and the look-up that the report envisions (section 3)."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Literal, get_args

import numpy as np

from siteviz import checks
from siteviz.batch import run_batch
from siteviz.checks import Array
from siteviz.errors import InputError, warn
from siteviz.motion.record import Motion
from siteviz.progress import Progress
from siteviz.site.profile import Profile
from siteviz.solvers.nonlinear.damping import DampingModel
from siteviz.solvers.result_warnings import STRAIN_LIMIT
from siteviz.studies.stations.runs import (
    FREQUENCIES,
    METHODS,
    USUAL_DAMPING,
    Method,
    Run,
    check_damping_model,
    respond,
)
from siteviz.studies.stations.suite import motion_suite

Kind = Literal["fourier", "spectral"]
COMMON_PGA = 0.5  # g, to which the report scales every motion to isolate the effect of frequency content
REACH = np.array([0.7, 0.6])  # in ln PGA and ln fc: a run this far from a look-up has 61% of full weight


@dataclass(frozen=True, eq=False)
class Factor:
    """Amplification against frequency, with its scatter from motion to motion.

    Attributes:
        frequencies: In Hz.
        amplification: Surface over rock outcrop.
        sigma: The standard deviation of ln(amplification).
        synthetic: Whether any simulated motion went into it.
    """

    frequencies: Array
    amplification: Array
    sigma: Array
    synthetic: bool

    @property
    def upper(self) -> Array:
        """One standard deviation above."""
        return self.amplification * np.exp(self.sigma)

    @property
    def lower(self) -> Array:
        """One standard deviation below."""
        return self.amplification / np.exp(self.sigma)

    def at(self, frequency: float) -> float:
        """The amplification at one frequency in Hz."""
        frequency = checks.between("frequency (Hz)", frequency, self.frequencies[0], self.frequencies[-1])
        return float(np.interp(np.log(frequency), np.log(self.frequencies), self.amplification))


@dataclass(frozen=True, eq=False)
class Family:
    """The runs of one site by one method. `+` pools two families.

    Where a method takes `kind`, it is "fourier" or "spectral": see `Run`.
    """

    runs: tuple[Run, ...]

    def __post_init__(self) -> None:
        if not self.runs:
            raise InputError("A family needs at least one motion.")

    def __add__(self, other: "Family") -> "Family":
        return Family(self.runs + other.runs)

    def __repr__(self) -> str:
        return f"Family({self.description})"

    @property
    def motions(self) -> list[tuple[str, bool]]:
        """Each motion's name, and whether it is simulated."""
        # A motion at two strengths counts once. Its central frequency tells it from others of the same name.
        motions = {(run.motion, f"{run.central_frequency:.4g}"): run.synthetic for run in self.runs}
        return [(name, synthetic) for (name, _), synthetic in motions.items()]

    @property
    def description(self) -> str:
        """How many of the motions are recorded and how many simulated, for a legend."""
        simulated = [synthetic for _, synthetic in self.motions]
        counts = {"recorded": len(simulated) - sum(simulated), "simulated": sum(simulated)}
        return " and ".join(f"{count} {origin}" for origin, count in counts.items() if count) + " motions"

    @property
    def doubts(self) -> str:
        """A sentence on the runs that deserve a second look, or nothing if there are none."""
        strained = [run.peak_strain > STRAIN_LIMIT for run in self.runs]
        unsettled = [not run.converged for run in self.runs]
        others = [
            run.warning
            for run, *known in zip(self.runs, strained, unsettled, strict=True)
            if run.warning and not any(known)
        ]
        worst = max(run.peak_strain for run in self.runs)
        counts = {
            f"passed {STRAIN_LIMIT:.0%} strain (up to {worst:.1%})": sum(strained),
            "did not converge": sum(unsettled),
            f"gave a warning such as “{others[0] if others else ''}”": len(others),
        }
        found = " and ".join(f"{count} {fault}" for fault, count in counts.items() if count)
        return f"of {len(self.runs)} runs, {found}." if found else ""

    def warn_of_doubts(self, method: str) -> "Family":
        """Issue `doubts` as one warning, and return the family."""
        if self.doubts:
            warn(f"{method.capitalize()}: {self.doubts}")
        return self

    def curves(self, kind: Kind = "fourier") -> Array:
        """Amplification, with a row a run and a column a frequency."""
        checks.one_of("kind", kind, get_args(Kind))
        return np.array([getattr(run, kind) for run in self.runs])

    def median(self, kind: Kind = "fourier") -> Factor:
        """The middle run at each frequency, which is what the report plots, with the scatter of `mean`."""
        return self._factor(np.log(np.median(self.curves(kind), axis=0)), self.mean(kind).sigma)

    def mean(self, kind: Kind = "fourier") -> Factor:
        """The geometric mean over the runs, and their scatter about it."""
        logs = np.log(self.curves(kind))
        return self._factor(logs.mean(axis=0), logs.std(axis=0, ddof=min(1, len(logs) - 1)))

    def look_up(self, pga: float, central_frequency: float, kind: Kind = "fourier") -> Factor:
        """The amplification to expect for a rock-outcrop PGA in g and a central frequency in Hz.

        At each frequency a plane is fitted to ln(amplification) against ln PGA and ln fc, with Gaussian
        weights that favour the nearest runs. A request outside the runs' range gets the nearest edge, and
        a warning.
        """
        known = np.array([(run.pga, run.central_frequency) for run in self.runs])
        wanted = [_within("pga", "PGA", pga, known[:, 0], "g")]
        wanted += [_within("central_frequency", "central frequencies", central_frequency, known[:, 1], "Hz")]
        offsets = np.log(known / wanted) / REACH
        distances = np.sum(offsets**2, axis=1)
        weights = np.exp((distances.min() - distances) / 2)
        weights /= weights.sum()

        terms, logs = np.column_stack([np.ones(len(known)), offsets]), np.log(self.curves(kind))
        restraint = np.diag([0, 1e-3, 1e-3])  # keeps a slope at zero where the runs do not determine it
        plane = np.linalg.solve(terms.T * weights @ terms + restraint, terms.T * weights @ logs)
        return self._factor(plane[0], np.sqrt(weights @ (logs - terms @ plane) ** 2))

    def _factor(self, log_amplification: Array, sigma: Array) -> Factor:
        amplification = checks.frozen(np.exp(log_amplification))
        return Factor(FREQUENCIES, amplification, checks.frozen(sigma), any(r.synthetic for r in self.runs))


def _within(name: str, words: str, value: float, known: Array, unit: str) -> float:
    value = checks.positive(name, value)
    edge = float(np.clip(value, known.min(), known.max()))
    if abs(edge / value - 1) > 1e-3:
        warn(
            f"The runs cover {words} from {known.min():.3g} to {known.max():.3g} {unit}, so the factor is "
            f"given for {edge:.3g} {unit}, not {value:.3g}."
        )
    return edge


def run_suite(
    profile: Profile,
    method: Method = "nonlinear",
    *,
    pga: float | None = None,
    motions: Sequence[Motion] | None = None,
    progress: Progress | None = None,
    damping_model: DampingModel = USUAL_DAMPING,
) -> Family:
    """Send a suite of rock-outcrop motions through a profile, on every core.

    Args:
        profile: The site.
        method: "linear", "equivalent-linear" or "nonlinear".
        pga: Scale every motion to this PGA in g. By default each keeps its own.
        motions: By default, `motion_suite()`.
        progress: Told the fraction done.
        damping_model: The small-strain damping of nonlinear runs. The report's is "memory".
    """
    checks.instance("profile", profile, Profile)
    checks.one_of("method", method, METHODS)
    check_damping_model(damping_model)
    if method != "nonlinear":  # it makes no difference, so the remembered runs serve
        damping_model = USUAL_DAMPING
    # Runs of the standard suite are remembered, so a figure that is redrawn or resumed does not repeat them.
    run = _remembered_run if motions is None else _run
    motions = motion_suite() if motions is None else checks.instance("motions", motions, Sequence)
    jobs = {index: checks.instance("Each motion", motion, Motion) for index, motion in enumerate(motions)}
    pga = None if pga is None else checks.positive("pga", pga)
    outcomes = run_batch(partial(run, profile, method, damping_model, pga), jobs, progress=progress)
    return Family(tuple(outcome.value for outcome in outcomes.values())).warn_of_doubts(method)


def _run(
    profile: Profile, method: Method, damping_model: DampingModel, pga: float | None, motion: Motion
) -> Run:
    return Run.of(respond(profile, motion if pga is None else motion.scaled_to(pga), method, damping_model))


_remembered_run = lru_cache(maxsize=1024)(_run)
