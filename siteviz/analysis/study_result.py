"""What a site study gives: its runs, and all that is worked out from them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from siteviz import checks, upward
from siteviz.analysis import targets
from siteviz.analysis.liquefaction import lowest_factor, worst_checks
from siteviz.analysis.run_statistics import Runs, percentiles
from siteviz.analysis.single_runs import PEAK_DEPTHS, PEAKS, Analysis
from siteviz.checks import Array
from siteviz.display import Displayed
from siteviz.errors import InputError, collect_warnings
from siteviz.io.output import write_file
from siteviz.motion.spectra import Spectrum
from siteviz.site import codes, liquefaction
from siteviz.site.site_specific import SiteSpecificSpectrum
from siteviz.solvers.result import Result
from siteviz.solvers.result_warnings import TOO_WEAK

if TYPE_CHECKING:
    from pandas import DataFrame

MEAN_RATIO_RULE = (
    "The site's MCE spectrum is the rock target times the runs' mean amplification. That rule was read in "
    "the 2020 NEHRP provisions, and is unverified for ASCE 7-16."
)
# What a study gives by depth: the name of each view, with its quantity and unit.
BY_DEPTH = {
    "pga": ("Peak acceleration", "g"),
    "displacement": ("Peak displacement from the rock", "m"),
    "strain": ("Peak strain", "fraction"),
    "stress_ratio": ("Cyclic stress ratio", "ratio"),
}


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
            design = self.design_for(self.periods, self.target_at_surface)
        return replace(design, unverified=(MEAN_RATIO_RULE, *design.unverified))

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
        messages = [*self.liquefaction_warnings(), *self.warnings, *runs.messages()]
        if len(runs) < runs.planned:
            messages.insert(0, f"Unfinished: these are the first {len(runs):,} of {runs.planned:,} runs.")
        return messages

    _warnings = all_warnings

    def liquefaction_warnings(self) -> list[str]:
        """What the check for liquefaction means for the study, and the study's warnings for the check."""
        messages = []
        if (lowest := self.lowest_factor_of_safety) < 1:
            messages.append(
                f"Liquefaction is expected, with a factor of safety as low as {min(lowest, 0.99):.2f}. The "
                "runs have no pore pressure, so they do not show the shaking after it starts."
            )
        if self.needs_class_f_floor:
            messages.append(
                "ASCE 7 puts soil that can liquefy in class F, but the floor here is that of a stiffer "
                "class, so the design values may be too low. Give class F, with its Fa and Fv."
            )
        if self.has_doubtful_demand:
            messages.append(
                "The demand for liquefaction comes from runs with serious warnings, or with soil that is too "
                "weak, so it may be too low, and a layer that holds is not shown to be safe. Give the layers "
                "their strengths, and compare with a demand from a_max."
            )
        return messages

    @property
    def needs_class_f_floor(self) -> bool:
        """Whether this ASCE study expects liquefaction, and yet has the floor of a class from A to D."""
        if not isinstance(self.code, targets.Asce7) or self.lowest_factor_of_safety >= 1:
            return False
        with collect_warnings():
            return self.code.class_of(self.analysis.profile) in "ABCD"

    @property
    def has_doubtful_demand(self) -> bool:
        """Whether liquefaction is checked against the stresses of runs that may understate them."""
        is_weak = any(TOO_WEAK in remark.message for remark in self.runs.remarks)
        return self.magnitude is not None and self.amax is None and (self.runs.serious > 0 or is_weak)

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
