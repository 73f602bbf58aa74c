"""Measuring a velocity profile with an array of geophones: spatial autocorrelation, or SPAC.

Ambient vibration is mostly Rayleigh waves from all directions. Averaged over those directions, the coherency
of two geophones a distance r apart is J₀(2πfr/c), where c(f) is the phase velocity. Long waves reach deep, so
c(f) carries the profile (Tsang et al. 2010, Figure 6 and Table 1).
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from siteviz import checks, data
from siteviz.checks import Array
from siteviz.errors import InputError
from siteviz.kernels import compiler
from siteviz.progress import Progress, no_progress
from siteviz.site.profile import Bedrock, Layer, Profile

SEPARATIONS = (20.0, 34.6)  # m: a side and a short diagonal of the paper's hexagon
FREQUENCIES = checks.frozen(np.linspace(1, 20, 96))  # Hz
ROOT_STEP = 0.002  # of the lowest Vs: fine enough that the search does not step over the fundamental mode


@dataclass(frozen=True, eq=False, init=False)
class Ground:
    """A profile with the P-wave velocities that Rayleigh waves also need.

    Attributes:
        profile: The layers and the bedrock.
        vp: P-wave velocity in m/s of each layer, then of the bedrock.
    """

    profile: Profile
    vp: Array

    def __init__(self, profile: Profile, vp: ArrayLike) -> None:
        if checks.instance("profile", profile, Profile).bedrock.is_rigid:
            raise InputError("Rayleigh waves need bedrock with a finite Vs, not a rigid base.")
        vp, vs = checks.series("vp", vp), np.append(profile.vs, profile.bedrock.vs)
        if vp.size != vs.size:
            raise InputError(f"vp needs {vs.size} values, for each layer and the bedrock, not {vp.size}.")
        for position in np.flatnonzero(vp <= np.sqrt(4 / 3) * vs):
            raise InputError(
                f"Layer {position + 1} has a Vp of {vp[position]:g} m/s and a Vs of {vs[position]:g} m/s, "
                "but in any solid Vp is more than 1.155 times Vs."
            )
        object.__setattr__(self, "profile", profile)
        object.__setattr__(self, "vp", vp)


def melbourne(
    sand_vs: float | None = None,
    silt_vs: float | None = None,
    silt_thickness: float | None = None,
    gravel_vs: float | None = None,
) -> Ground:
    """The Melbourne site of Table 1, with any of four values (m/s and m) replaced."""
    *rows, basement = table = data.read_rows("tsang_melbourne.csv")
    changes = [{"vs": sand_vs}] * 2 + [{"vs": silt_vs, "thickness": silt_thickness}, {"vs": gravel_vs}]
    layers = []
    for row, change in zip(rows, changes, strict=True):
        thickness, vs, density = (float(row[key]) for key in ("thickness_m", "vs_m_s", "density_kg_m3"))
        layer = Layer(thickness, vs, density, name=row["name"])
        given: dict[str, Any] = {field: value for field, value in change.items() if value is not None}
        layers.append(replace(layer, **given))
    bedrock = Bedrock(float(basement["vs_m_s"]), float(basement["density_kg_m3"]))
    return Ground(Profile(layers, bedrock, name="Melbourne"), [float(row["vp_m_s"]) for row in table])


def phase_velocity(ground: Ground, frequencies: ArrayLike) -> Array:
    """Phase velocity in m/s of the fundamental Rayleigh mode, at frequencies in Hz in any order.

    Without `siteviz warm-up`, the first call after installing takes about ten seconds, while disba compiles.
    """
    checks.instance("ground", ground, Ground)
    frequencies = checks.series("frequencies", frequencies)
    checks.positive("Every frequency", frequencies.min())
    periods, order = np.unique(1 / frequencies, return_inverse=True)
    return checks.frozen(_dispersion(ground, tuple(periods))[order])


@lru_cache(maxsize=4)  # a figure asks for one curve three times: itself, its coherency and its misfit
def _dispersion(ground: Ground, periods: tuple[float, ...]) -> Array:
    compiler.require("A dispersion curve")
    disba = compiler.import_compiled("disba")

    profile = ground.profile
    vs = np.append(profile.vs, profile.bedrock.vs)
    density = np.append(profile.density, profile.bedrock.density)
    model = np.array([np.append(profile.thickness, 0), ground.vp, vs, density]) / 1000  # km, km/s and t/m³
    dispersion = disba.PhaseDispersion(*model, dc=float(ROOT_STEP * vs.min() / 1000))

    def velocities() -> Array:
        try:
            return np.asarray(dispersion(np.array(periods)).velocity * 1000)
        except disba.DispersionError:
            raise InputError(
                "This ground guides no fundamental Rayleigh wave at some of the frequencies. "
                "Check that the bedrock is stiffer than the layers above it."
            ) from None

    return compiler.with_our_cache("disba", velocities)


def coherency(ground: Ground, frequencies: ArrayLike, separations: ArrayLike = SEPARATIONS) -> Array:
    """J₀(2πfr/c): one row for each separation r in m, one column for each frequency f in Hz."""
    from scipy.special import j0

    separations = checks.series("separations", separations, low=0)
    wavenumber = 2 * np.pi * checks.series("frequencies", frequencies) / phase_velocity(ground, frequencies)
    return checks.frozen(j0(np.outer(separations, wavenumber)))


@dataclass(frozen=True, eq=False)
class Measurement:
    """Coherency spectra from an array.

    Attributes:
        frequencies: In Hz.
        separations: Distances between geophones in m.
        coherency: One row a separation, one column a frequency.
        name: Shown in legends.
    """

    frequencies: Array
    separations: Array
    coherency: Array
    name: str = "Measurement"

    def __post_init__(self) -> None:
        frequencies = checks.series("frequencies", self.frequencies, low=0)
        separations = checks.series("separations", self.separations, low=0)
        rows = [
            checks.series("coherency", row) for row in checks.instance("coherency", self.coherency, Iterable)
        ]
        if [row.size for row in rows] != [frequencies.size] * separations.size:
            raise InputError(
                f"coherency needs a row for each of the {separations.size} separations, with a value for "
                f"each of the {frequencies.size} frequencies."
            )
        object.__setattr__(self, "frequencies", frequencies)
        object.__setattr__(self, "separations", separations)
        object.__setattr__(self, "coherency", checks.frozen(rows))

    def misfit(self, ground: Ground) -> float:
        """Root mean square of modelled less measured coherency."""
        return float(np.sqrt(np.mean(_residuals(ground, self) ** 2)))


def _residuals(ground: Ground, measurement: Measurement) -> Array:
    modelled = coherency(ground, measurement.frequencies, measurement.separations)
    return (modelled - measurement.coherency).ravel()


def synthetic_measurement(ground: Ground, noise: float = 0.05, seed: int = 0) -> Measurement:
    """What the paper's array would record on `ground`, plus Gaussian noise of standard deviation `noise`."""
    checks.instance("ground", ground, Ground)
    return _measurement(ground, checks.between("noise", noise, 0, 1), checks.whole_number("seed", seed))


@lru_cache(maxsize=32)  # a figure compares many guesses with one measurement
def _measurement(ground: Ground, noise: float, seed: int) -> Measurement:
    noisy = np.clip(np.random.default_rng(seed).normal(coherency(ground, FREQUENCIES), noise), -1, 1)
    return Measurement(FREQUENCIES, np.array(SEPARATIONS), noisy, "Synthetic measurement")


def fit(
    model: Callable[..., Ground],
    bounds: Mapping[str, tuple[float, float]],
    measurement: Measurement,
    *,
    starts: int = 8,
    seed: int = 0,
    progress: Progress | None = None,
) -> dict[str, float]:
    """The arguments of `model`, within their bounds, that give the least misfit.

    J₀ oscillates, so the misfit has many valleys. Random trials map them first, and least squares then
    descends from each of the best few.

    Args:
        model: Builds a `Ground` from keyword arguments, as `melbourne` does.
        bounds: The lowest and highest value of each argument to fit.
        measurement: The coherency to match.
        starts: Number of descents. There are 25 random trials for each.
        seed: Seed of the trials.
        progress: Told the fraction done.
    """
    progress = progress or no_progress
    from scipy.optimize import least_squares

    checks.instance("measurement", measurement, Measurement)
    starts = checks.whole_number("starts", starts, 1, 1000)
    if not bounds:
        raise InputError("bounds is empty, so there is nothing to fit.")
    for name, pair in bounds.items():
        if checks.rising(f"The bounds of {name}", pair).size != 2:
            raise InputError(f"The bounds of {name} must be two numbers, the lowest and the highest.")
    low, high = np.array(list(bounds.values()), dtype=float).T

    def arguments(position: Array) -> dict[str, float]:
        return dict(zip(bounds, (low + position * (high - low)).tolist(), strict=True))

    def residuals(position: Array) -> Array:
        ground = model(**arguments(position))
        try:
            return _residuals(ground, measurement)
        except InputError:  # a trial that guides no wave fits as badly as any can
            return np.full(measurement.coherency.size, 2.0)

    trials = np.random.default_rng(checks.whole_number("seed", seed)).random((25 * starts, low.size))
    costs, descents = [], []
    for done, trial in enumerate(trials):
        progress(done / len(trials) / 2)
        costs.append(np.sum(residuals(trial) ** 2))
    for done, trial in enumerate(trials[np.argsort(costs)[:starts]]):
        progress((1 + done / starts) / 2)
        # The step is wide because disba finds each root to about one part in a million.
        descents.append(
            least_squares(residuals, trial, bounds=(0, 1), diff_step=1e-3, ftol=1e-4, max_nfev=30)
        )
    best = arguments(min(descents, key=lambda descent: descent.cost).x)
    coherency(model(**best), measurement.frequencies)  # refuses, with the cause, if every trial failed
    return best
