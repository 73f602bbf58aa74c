"""What a site study aims its motions at: a code's rock spectrum, or the user's own."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from siteviz import checks
from siteviz.analysis.run_statistics import TABLE_PERIODS
from siteviz.checks import Array
from siteviz.errors import InputError, warn
from siteviz.io.spectra import read_spectrum as read_spectrum
from siteviz.motion.record import Motion
from siteviz.motion.spectra import Spectrum, response_spectrum
from siteviz.site import codes, nehrp
from siteviz.site.profile import Profile
from siteviz.site.site_specific import code_shape

LARGEST_FACTOR = 4.0  # up or down, before a scaled record is doubted
WORST_FIT = 1.5  # between the scaled motions' median and the target, either way
SAME_LEVEL = 1.25  # between the user's target and the code's rock, either way


@dataclass(frozen=True)
class Asce7:
    """ASCE 7-16 at the level of its maximum considered earthquake (MCE), without the two thirds.

    Soil is nonlinear, so it must be shaken at that level, and only the result be cut to two thirds.

    Attributes:
        ss: Mapped spectral acceleration at 0.2 s, in g.
        s1: The same at 1 s.
        site_class: By default, that of the profile's top 100 ft.
        tl: The long-period transition in s.
        fa: The factor on Ss for chapter 21's floor. Classes E and F have no design values without it.
        fv: The same for S1. With both, the code's curve is drawn from them too.

    Example:
        On the mapped rock, the spectrum is Ss on its plateau and S1 at 1 s.

        >>> import siteviz as sv
        >>> code = sv.Asce7(ss=0.75, s1=0.25)  # for site_study(code=...)
        >>> print(code.rock([0.2, 1]).psa)
        [0.75 0.25]
    """

    ss: float
    s1: float
    site_class: str | None = None
    tl: float = 8.0
    fa: float | None = None
    fv: float | None = None

    def __post_init__(self) -> None:
        for name in ("fa", "fv"):
            if getattr(self, name) is not None:
                codes.check_factor(name.title(), getattr(self, name))

    def __str__(self) -> str:
        return (
            f"{self.describe()}. Design values are two thirds of it, before a lower limit that is not "
            "applied here"
        )

    def describe(self) -> str:
        """The mapped values, and what a study makes of them."""
        return (
            f"ASCE 7-16 with Ss {self.ss:g} g, S1 {self.s1:g} g and TL {self.tl:g} s, at the MCE level. "
            "Chapter 21's spectrum is the rock target times the mean amplification, and not the surface's "
            "median"
        )

    def class_of(self, profile: Profile) -> str:
        """The class that was given, or else the profile's."""
        return self.site_class or codes.asce7_16_class(profile)

    def rock(self, periods: Array) -> Spectrum:
        """The spectrum of the mapped rock, 760 m/s, whose factors are 1."""
        return self._spectrum(periods, "B", measured=False)

    def site(self, periods: Array, profile: Profile) -> tuple[str, Spectrum]:
        """A label, and the code's spectrum for this ground."""
        site_class = self.class_of(profile)
        label = f"ASCE 7-16 class {site_class}, MCE"
        if self.fa is None or self.fv is None:
            return label, self._spectrum(periods, site_class, measured=True)
        spectrum = code_shape(periods, self.fa * self.ss, self.fv * self.s1, self.tl)
        return f"{label}, with the given Fa and Fv", spectrum

    def _spectrum(self, periods: Array, site_class: str, measured: bool) -> Spectrum:
        design = codes.asce7_16(
            periods, ss=self.ss, s1=self.s1, site_class=site_class, tl=self.tl, measured=measured
        )
        return Spectrum(periods, design.psa / codes.DESIGN_OVER_MCE)


@dataclass(frozen=True)
class Eurocode8:
    """The elastic spectrum of Eurocode 8 (2004), with its recommended parameters.

    Attributes:
        pga: ag, the design acceleration on ground of type A, in g.
        ground: By default, that of the profile, by limits that are unverified.
        spectrum_type: 1 or 2.

    Example:
        On rock, the plateau is 2.5 times ag.

        >>> import siteviz as sv
        >>> code = sv.Eurocode8(pga=0.2)  # for site_study(code=...)
        >>> print(code.rock([0, 0.3]).psa)
        [0.2 0.5]
    """

    pga: float
    ground: str | None = None
    spectrum_type: int = 1

    def __str__(self) -> str:
        found = "" if self.ground else ". The ground type is from the profile, by unverified limits"
        return (
            f"Eurocode 8 (2004), type {self.spectrum_type}, with ag {self.pga:g} g and the recommended "
            f"parameters{found}"
        )

    def rock(self, periods: Array) -> Spectrum:
        """The spectrum of ground type A."""
        return codes.eurocode8(periods, pga=self.pga, ground="A", spectrum_type=self.spectrum_type)

    def site(self, periods: Array, profile: Profile) -> tuple[str, Spectrum]:
        """A label, and the code's spectrum for this ground."""
        ground = self.ground or codes.eurocode8_ground(profile)
        spectrum = codes.eurocode8(periods, pga=self.pga, ground=ground, spectrum_type=self.spectrum_type)
        return f"Eurocode 8 ground {ground}", spectrum


Code = Asce7 | Eurocode8


def code_spectrum(code: Code, periods: Array, profile: Profile) -> tuple[str, Spectrum | None]:
    """`code.site`. Where the code asks for a study in place of a spectrum, a warning says so."""
    if not 600 <= profile.bedrock.vs <= 1500:
        warn(
            "The code's rock spectrum is for rock of about 760 to 800 m/s, which this bedrock is not. No "
            "correction was made for the difference."
        )
    try:
        return code.site(periods, profile)
    except nehrp.SiteSpecificStudyError as error:
        warn(f"{error} So there is no code spectrum to draw.")
        return "", None


def check_same_level(target: Spectrum, code: Code, periods: Array) -> None:
    """Warn if the user's target and the code's rock stand for different levels of shaking."""
    ratios = psa_at(target, periods) / code.rock(periods).psa
    ratios = ratios[np.isfinite(ratios) & (periods >= 0.1) & (periods <= 2)]
    ratio = float(np.exp(np.log(ratios).mean())) if ratios.size else 1.0
    if max(ratio, 1 / ratio) > SAME_LEVEL:
        warn(
            f"The target is {ratio:.2g} times the code's rock spectrum, from 0.1 to 2 s. So the code's curve "
            "and the ratio to it are for another level of shaking. Give the code this site's mapped values, "
            "or use no code."
        )


def psa_at(target: Spectrum, periods: Array) -> Array:
    """The target in g, straight in log-log between its periods, and nan outside them."""
    order = np.argsort(target.periods)
    known, psa = target.periods[order], target.psa[order]
    checks.positive("Every psa of a target spectrum", psa.min())
    if np.count_nonzero(known) < 2 or np.any(np.diff(known) == 0):
        raise InputError("A target spectrum needs at least two periods above zero, with none repeated.")
    logs = np.interp(np.log(periods.clip(1e-9)), np.log(known.clip(1e-9)), np.log(psa), np.nan, np.nan)
    return np.asarray(np.exp(logs))


def check_target(target: Spectrum) -> Spectrum:
    """The target, if it is a 5%-damped spectrum."""
    if checks.instance("target", target, Spectrum).damping != 0.05:
        raise InputError(f"The target must be 5% damped, not {target.damping:.1%}.")
    return target


def band_periods(band: tuple[float, float]) -> Array:
    """The periods in s at which a motion is fitted to a target, from the shortest and the longest."""
    ends = checks.rising("The periods to scale over", band)
    if ends.size != 2:
        raise InputError("The periods to scale over are two: the shortest and the longest.")
    return np.geomspace(ends[0], ends[1], 40)


def wanted_in_band(target: Spectrum, band: tuple[float, float]) -> tuple[Array, Array]:
    """`band_periods`, and the target at each in g."""
    periods = band_periods(band)
    wanted = psa_at(target, periods)
    if np.isnan(wanted).any():
        raise InputError(
            f"The motions are to be scaled from {periods[0]:g} to {periods[-1]:g} s, but the target runs "
            f"only from {target.periods.min():g} to {target.periods.max():g} s. Scale over fewer periods."
        )
    return periods, wanted


def scale_factors(motions: Sequence[Motion], target: Spectrum, band: tuple[float, float]) -> list[float]:
    """One factor a motion, which makes the mean of ln(spectrum/target) zero over a band of periods in s."""
    periods, wanted = wanted_in_band(target, band)
    checked = np.append(periods, TABLE_PERIODS)
    spectra = np.array([response_spectrum(motion, checked).psa for motion in motions])
    misfit = np.log(spectra[:, : periods.size] / wanted)
    factors: list[float] = np.exp(-misfit.mean(axis=1)).tolist()
    pairs = ((one, abs(one.scale) * by) for one, by in zip(motions, factors, strict=True))
    if far := [f"{one.name} by {by:.2g}" for one, by in pairs if max(by, 1 / by) > LARGEST_FACTOR]:
        warn(
            f"Scaled by more than a factor of {LARGEST_FACTOR:g}: {'; '.join(far)}. Scaling changes neither "
            "duration nor frequency content, so prefer records that are nearer the target."
        )
    scaled = np.median(spectra * np.array(factors)[:, None], axis=0)
    _warn_of_misfit(checked, scaled / psa_at(target, checked), in_band=periods.size)
    return factors


def _warn_of_misfit(periods: Array, ratios: Array, in_band: int) -> None:
    """Name the worst of the first `in_band` periods, and each of the others that is off too."""
    misfit = np.abs(np.log(ratios))
    named = [int(misfit[:in_band].argmax()), *range(in_band, periods.size)]
    places = {
        f"{periods[at]:.2g} s" if periods[at] else "the PGA": ratios[at]
        for at in sorted(named, key=lambda at: -np.nan_to_num(misfit[at]))
        if misfit[at] > np.log(WORST_FIT)
    }
    if places:
        (worst, ratio), *others = places.items()
        more = "".join(f", {other:.2g} times at {place}" for place, other in others)
        warn(
            f"After scaling, the motions' median is {ratio:.2g} times the target at {worst}{more}. The "
            "surface's median is off there too, but Target × ratio far less. Choose motions of the target's "
            "shape, or more of them."
        )
