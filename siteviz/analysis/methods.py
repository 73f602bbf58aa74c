"""Six ways to estimate the shaking at the surface, each with a note wherever it is out of its range."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from siteviz import checks, upward
from siteviz.display import Displayed
from siteviz.errors import InputError, collect_warnings, warn
from siteviz.io.catalogue import soil_record_warnings
from siteviz.motion.record import Motion
from siteviz.motion.spectra import USUAL_PERIODS, Spectrum, response_spectrum
from siteviz.progress import Progress, no_progress
from siteviz.site import nehrp
from siteviz.site.profile import Profile
from siteviz.solvers.column import Location, check_location
from siteviz.solvers.equivalent_linear import equivalent_linear
from siteviz.solvers.linear import linear
from siteviz.solvers.nonlinear import nonlinear
from siteviz.solvers.result import Result, input_note
from siteviz.studies import green, tsang
from siteviz.units import GRAVITY

if TYPE_CHECKING:
    from pandas import DataFrame

METHODS = {
    "code": "NEHRP 1997",
    "green": "Green",
    "tsang": "Tsang",
    "linear": "Linear",
    "equivalent-linear": "Equivalent-linear",
    "nonlinear": "Nonlinear",
}
TITLES = {"rock": "Rock outcrop", **METHODS}
PERIODS = USUAL_PERIODS


@dataclass(frozen=True, eq=False)
class Estimate:
    """What one method says. Whatever it does not give is None, and everything is if it could not be used.

    Attributes:
        method: A key of `METHODS`.
        pga: Peak acceleration at the surface, in g.
        spectrum: The 5%-damped spectrum at the surface. Tsang's starts at the site period.
        amplification: The largest ratio of that spectrum to the rock's, and the period in s where it is.
        result: The solver's own result.
        basis: The method's working, in a few words.
        notes: Where the method is out of its range, or why it could not be used.
    """

    method: str
    pga: float | None = None
    spectrum: Spectrum | None = None
    amplification: tuple[float, float] | None = None
    result: Result | None = None
    basis: str = ""
    notes: tuple[str, ...] = ()

    def psa(self, period: float) -> float | None:
        """Spectral acceleration in g at one of `PERIODS`, if the method reaches it."""
        if self.spectrum is None or not self.spectrum.periods[0] <= period <= self.spectrum.periods[-1]:
            return None
        return float(np.interp(period, self.spectrum.periods, self.spectrum.psa))


@dataclass(frozen=True, eq=False, repr=False)
class SiteResponse(Displayed):
    """One site under one motion, by several methods.

    Attributes:
        profile: The site as given.
        motion: The input as given.
        input_at: What the input was taken to be.
        settings: The other arguments of `compare_methods` that decide the results.
        rock: The same shaking on outcropping rock, with its PGA and spectrum: the reference for them all.
        estimates: By method, in the order of `METHODS`.
    """

    profile: Profile
    motion: Motion
    input_at: Location
    settings: dict[str, float]
    rock: Estimate
    estimates: dict[str, Estimate]

    @property
    def warnings(self) -> tuple[str, ...]:
        """Every method's notes, each once, under the titles of the methods that gave it."""
        titles: dict[str, list[str]] = {}
        for each in rock_first(self):
            for note in each.notes:
                titles.setdefault(note, []).append(TITLES[each.method])
        return tuple(f"{', '.join(methods)}: {note}" for note, methods in titles.items())

    def __repr__(self) -> str:
        numbers = "; ".join(f"{caption} {text}" for caption, text in self.key_numbers().items())
        return self._with_warnings(f"SiteResponse({self.motion.name!r}: {numbers})")

    def key_numbers(self) -> dict[str, str]:
        """The PGA of the rock, and by each method that gives one, as text with units."""
        return {f"{TITLES[each.method]} PGA": f"{each.pga:#.3g} g" for each in rock_first(self) if each.pga}

    def _title(self) -> str:
        return f"Methods side by side, at {self.profile.name or 'the site'}"

    def _notes(self) -> list[str]:
        return [input_note(self.motion, self.input_at)]

    def plot(self, view: str | None = None, *, ax: Any = None, **options: Any) -> Any:
        """Draw the methods together. With no view, all four views and a table.

        Views: "spectrum", "profile", "strain" and "history".

        It gives a `Chart`, or draws on the Matplotlib axes `ax` and returns them. See `siteviz.plot`.
        """
        return upward.plot(self, view, ax, options)

    def to_frame(self) -> DataFrame:
        """A pandas DataFrame with a row a period, the first being 0 for the PGA, and a column a method."""
        columns: dict[str, Any] = {"Period (s)": [0, *PERIODS]}
        for each in rock_first(self):
            columns[f"{TITLES[each.method]} (g)"] = np.array([each.pga, *map(each.psa, PERIODS)], dtype=float)
        return self._frame(columns, self.motion)


def rock_first(response: SiteResponse) -> list[Estimate]:
    """The rock's estimate, then each method's."""
    return [response.rock, *response.estimates.values()]


def compare_methods(
    profile: Profile,
    motion: Motion,
    input_at: Location = "outcrop",
    *,
    methods: Iterable[str] = tuple(METHODS),
    subdivide: bool = False,
    plasticity_index: float = 15,
    strain_ratio: float = 0.65,
    progress: Progress | None = None,
) -> SiteResponse:
    """Run each method. One that cannot be used on this site says why in its notes, and the rest go on.

    Args:
        profile: The site.
        motion: The input, at the top of the bedrock.
        input_at: "outcrop", "within" or "incident"; see `transfer_function`.
        methods: Any of "code", "green", "tsang", "linear", "equivalent-linear" and "nonlinear".
        subdivide: Give the solvers `profile.subdivided()`, so that strain can vary inside a thick layer.
        plasticity_index: One PI in percent for the whole column, which only Tsang's method uses.
        strain_ratio: Effective over peak strain, for the equivalent-linear method.
        progress: Called as the work advances. It may raise to stop it.

    Returns:
        A `SiteResponse`. Its `estimates` give each method's surface `pga` and `spectrum` in g, and its
        `notes`.

    Example:
        >>> import siteviz as sv
        >>> profile = sv.Profile([sv.Layer(20, 200, 1800, soil="clay")], sv.Bedrock(800, 2200))
        >>> response = sv.compare_methods(profile, sv.load_recording("yerba_buena_090"), subdivide=True)
        >>> list(response.estimates)
        ['code', 'green', 'tsang', 'linear', 'equivalent-linear', 'nonlinear']
        >>> chart = response.plot()
    """
    progress = progress or no_progress
    checks.instance("profile", profile, Profile)
    if checks.instance("motion", motion, Motion).pga == 0:
        raise InputError("The motion is zero throughout, so there is nothing to amplify.")
    wanted = {
        checks.one_of("The method", name, METHODS)
        for name in ([methods] if isinstance(methods, str) else methods)
    }
    checks.between("plasticity_index", plasticity_index, 0)
    checks.between("strain_ratio", checks.positive("strain_ratio", strain_ratio), 0, 1)
    column = profile.subdivided() if subdivide else profile
    outcrop, rock_notes = _outcrop_motion(column, motion, check_location("input_at", input_at))
    rock = response_spectrum(outcrop, PERIODS)
    steps: dict[str, Callable[[], Estimate]] = {
        "code": lambda: _code(profile, rock, outcrop.pga),
        "green": lambda: _green(profile, rock, outcrop.pga),
        "tsang": lambda: _tsang(profile, outcrop, plasticity_index),
        "linear": lambda: _solved(linear(column, motion, input_at), rock),
        "equivalent-linear": lambda: _solved(equivalent_linear(column, motion, input_at, strain_ratio), rock),
        "nonlinear": lambda: _solved(
            nonlinear(column, motion, input_at, progress=lambda part: progress(0.5 + part / 2)), rock
        ),
    }
    estimates = {}
    for position, method in enumerate(METHODS):
        if method in wanted:
            progress(position / 10)  # the nonlinear run is the second half
            with collect_warnings() as notes:
                try:
                    estimate = steps[method]()
                except InputError as error:
                    estimate = Estimate(method, basis="Not used")
                    notes.append(str(error))
            if subdivide:  # the solvers count their own layers, which are no longer the user's rows
                notes = [re.sub(r"\blayer (?=\d+ \()", "sublayer ", note) for note in notes]
            estimates[method] = replace(estimate, notes=tuple(notes))
    settings = {"subdivide": subdivide, "plasticity_index": plasticity_index, "strain_ratio": strain_ratio}
    reference = Estimate("rock", outcrop.pga, rock, notes=(*rock_notes, *soil_record_warnings([motion])))
    return SiteResponse(profile, motion, input_at, settings, reference, estimates)


def _outcrop_motion(profile: Profile, motion: Motion, input_at: Location) -> tuple[Motion, tuple[str, ...]]:
    if input_at == "incident":
        return motion.scaled_by(2), ()
    if input_at == "outcrop" or profile.bedrock.is_rigid:
        return motion, ()
    with collect_warnings():  # the linear method reports its own
        outcrop = linear(profile, motion, "within").motion_at(profile.depth, "outcrop")
    return outcrop, ("Worked out from the within motion by linear analysis, for the three hand methods.",)


def _code(profile: Profile, rock: Spectrum, pga: float) -> Estimate:
    """The code's spectrum, with the motion's own values at 0.2 and 1 s in place of mapped ones."""
    ss, s1 = np.interp([0.2, 1.0], rock.periods, rock.psa).tolist()
    site_class = nehrp.site_class(profile.vs30)
    spectrum = nehrp.design_spectrum(PERIODS, site_class, ss, s1)
    if not 760 <= profile.bedrock.vs <= 1500:
        warn("Its factors are measured from class B rock, 760 to 1,500 m/s, which this bedrock is not.")
    if not 2 / 3 < ss / 2.5 / pga < 3 / 2:
        warn(f"It takes the rock's PGA to be Ss/2.5, {ss / 2.5:.2g} g, where this motion has {pga:.2g} g.")
    if profile.depth > 60:
        warn(f"The class sees only the top 30 m of {profile.depth:,.0f} m of soil.")
    basis = f"Class {site_class}, Fa {nehrp.fa(site_class, ss):.2f}, Fv {nehrp.fv(site_class, s1):.2f}"
    return Estimate("code", nehrp.surface_pga(site_class, ss), spectrum, basis=basis)


def _green(profile: Profile, rock: Spectrum, pga: float) -> Estimate:
    found = green.site_amax(profile, green.Parabola.fit(rock, pga=pga))
    basis = f"Linear, T {found.uniform.period:.2f} s, IR {found.uniform.impedance_ratio:.1f}"
    return Estimate("green", found.amax, basis=basis)


def _tsang(profile: Profile, outcrop: Motion, plasticity_index: float) -> Estimate:
    """Short of the site period the design displacement says nothing useful about acceleration."""
    found = tsang.profile_amplification(profile, outcrop, plasticity_index)
    periods = np.append(found.period, PERIODS[np.searchsorted(PERIODS, found.period, "right") :])
    spectrum = Spectrum(periods, found.design_sd(periods) * (2 * math.pi / periods) ** 2 / GRAVITY)
    basis = f"PI {plasticity_index:g}, damping {found.damping:.0%}"
    return Estimate("tsang", None, spectrum, (found.spectral_ratio, found.period), basis=basis)


def _solved(result: Result, rock: Spectrum) -> Estimate:
    """The solver has already warned of whatever is in `result.warnings`."""
    if result.method != "linear" and not any(result.profile.soils):
        warn("No layer has soil curves, so this is a linear analysis too.")
    basis = "Each layer's damping" if result.method == "linear" else "Total stress"
    if result.method == "equivalent-linear":
        passes = "1 pass" if result.iterations == 1 else f"{result.iterations} passes"
        basis = passes if result.converged else f"{passes}, NOT converged"
    spectrum = response_spectrum(result.surface, PERIODS)
    ratio = spectrum.psa / rock.psa
    amplification = float(ratio.max()), float(PERIODS[ratio.argmax()])
    return Estimate(result.method, result.surface.pga, spectrum, amplification, result, basis)
