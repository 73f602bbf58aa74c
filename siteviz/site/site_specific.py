"""The design spectrum that a site's own analysis gives, by sections 21.3 and 21.4 of ASCE 7-16.

The chapter itself was not opened. Its rules were read in design scripts and in its successor, FEMA P-2082,
and those that could not be confirmed for this edition are called unverified wherever they are shown.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from siteviz import checks, upward
from siteviz.checks import Array
from siteviz.display import Displayed
from siteviz.errors import InputError, warn
from siteviz.motion.spectra import Spectrum
from siteviz.site import nehrp

if TYPE_CHECKING:
    from pandas import DataFrame

DESIGN_OVER_MCE = 2 / 3
FLOOR = 0.8  # of the code's design spectrum
SDS_SHARE, SDS_PERIODS = 0.9, (0.2, 5.0)  # of the largest Sa between these, in s
LEAST_VALUES = "Section 21.4's rule that SDS and SD1 reach 80% of the code's is unverified."


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SiteSpecificSpectrum(Displayed):
    """A design spectrum and its parameters, all in g.

    Attributes:
        periods: In s.
        psa: The design spectrum: the larger of `site` and `floor`.
        site: Two thirds of the site's own MCE spectrum.
        floor: 80% of the code's design spectrum.
        sds: The design value for short periods.
        sd1: The design value at 1 s.
        site_class: The class of the floor.
        fa: The floor's factor on Ss.
        fv: The floor's factor on S1.
        deciding_periods: Where Sa is largest for SDS, and T·Sa for SD1, in s.
        raised: The names of those of SDS and SD1 that were raised to 80% of the code's.
        working: A sentence each on how the floor, SDS and SD1 were found.
        unverified: A sentence for each rule that was used and is unverified.
        warnings: The warnings that were issued.
    """

    periods: Array
    psa: Array
    site: Array
    floor: Array
    sds: float
    sd1: float
    site_class: str
    fa: float
    fv: float
    deciding_periods: tuple[float, float]
    raised: tuple[str, ...]
    working: tuple[str, ...]
    unverified: tuple[str, ...]
    warnings: tuple[str, ...] = ()

    @property
    def sms(self) -> float:
        """1.5·SDS, in g."""
        return self.sds / DESIGN_OVER_MCE

    @property
    def sm1(self) -> float:
        """1.5·SD1, in g."""
        return self.sd1 / DESIGN_OVER_MCE

    @property
    def governs(self) -> list[str]:
        """At each period, "floor" or "site"."""
        return ["floor" if is_lower else "site" for is_lower in self.site < self.floor]

    def __repr__(self) -> str:
        line = f"SiteSpecificSpectrum(SDS {self.sds:#.3g} g, SD1 {self.sd1:#.3g} g)"
        return "\n  ".join([self._with_warnings(line), *self.unverified])

    def key_numbers(self) -> dict[str, str]:
        """The four design values, as text with units."""
        values = {"SDS": self.sds, "SD1": self.sd1, "SMS": self.sms, "SM1": self.sm1}
        return {
            name: f"{value:#.3g} g" + " (unverified rule)" * (name.replace("M", "D") in self.raised)
            for name, value in values.items()
        }

    def _title(self) -> str:
        return f"Design spectrum by chapter 21 of ASCE 7-16, class {self.site_class}"

    def _notes(self) -> list[str]:
        return [*self.working, *self.unverified]

    def plot(self, view: str | None = None, *, ax: Any = None, **options: Any) -> Any:
        """Draw the site's spectrum and the floor, and shade the periods at which the floor governs.

        It gives a `Chart`, or draws on the Matplotlib axes `ax` and returns them. See `siteviz.plot`.
        """
        return upward.plot(self, view, ax, options)

    def to_frame(self) -> DataFrame:
        """A pandas DataFrame with a row a period: the site's spectrum, the floor, and the larger of them."""
        return self._frame(
            {
                "Period (s)": self.periods,
                "Two thirds of the site's MCE (g)": self.site,
                "Floor (g)": self.floor,
                "Design (g)": self.psa,
                "Governs": self.governs,
            }
        )


def code_shape(periods: ArrayLike, short: float, one_second: float, tl: float) -> Spectrum:
    """ASCE 7's shape through its two values in g: `nehrp.spectrum_shape` to TL in s, and then as 1/T²."""
    shape = nehrp.spectrum_shape(periods, short, one_second)
    tl = checks.positive("tl", tl)
    return Spectrum(shape.periods, shape.psa * tl / np.maximum(shape.periods, tl))


def design_spectrum(
    mce: Spectrum, *, ss: float, s1: float, site_class: str, fa: float, fv: float, tl: float, source: str
) -> SiteSpecificSpectrum:
    """`codes.asce7_16_site_specific`, once Fa and Fv are settled. `source` says where they came from."""
    least_sds, least_sd1 = FLOOR * DESIGN_OVER_MCE * fa * ss, FLOOR * DESIGN_OVER_MCE * fv * s1

    def floor_at(periods: Array) -> Array:
        return code_shape(periods, least_sds, least_sd1, tl).psa

    def design_between(name: str, first: float, last: float) -> tuple[Array, Array]:
        """The periods in a range, with its two ends where the spectrum reaches them, and Sa at each."""
        order = np.argsort(mce.periods)
        known, psa = mce.periods[order], mce.psa[order]
        periods = np.union1d(known, [first, last])
        periods = periods[(periods >= max(first, known[0])) & (periods <= min(last, known[-1]))]
        if not periods.size:
            raise InputError(f"{name} is found from {first:g} to {last:g} s, and no period lies there.")
        if periods[0] > first or periods[-1] < last:
            warn(
                f"{name} is found from {first:g} to {last:g} s, but the spectrum covers only {periods[0]:g} "
                f"to {periods[-1]:g} s of that, so it may be too low."
            )
        site = np.exp(np.interp(np.log(periods), np.log(known.clip(1e-9)), np.log(psa)))
        return periods, np.maximum(DESIGN_OVER_MCE * site, floor_at(periods))

    is_stiff = site_class in "ABC"  # over 1,200 ft/s
    periods, psa = design_between("SDS", *SDS_PERIODS)
    sds, sds_period = SDS_SHARE * float(psa.max()), float(periods[psa.round(9).argmax()])
    of_sds = (
        f"The largest Sa from 0.2 to 5 s is {psa.max():#.3g} g, at {sds_period:.3g} s, and 0.9 of it is "
        f"{sds:#.3g} g."
    )
    last = 2 if is_stiff else 5
    periods, psa = design_between("SD1", 1, last)
    sd1, sd1_period = float((periods * psa).max()), float(periods[(periods * psa).round(9).argmax()])
    of_sd1 = f"The largest T × Sa from 1 to {last} s is {sd1:#.3g} g, at {sd1_period:.3g} s."

    working = [
        f"The floor is 80% of the code's design spectrum for class {site_class}, with Ss {ss:g} g, S1 {s1:g} "
        f"g, Fa {fa:.3g}, Fv {fv:.3g} and TL {tl:g} s. {source}"
    ]
    raised = []
    for name, found, sentence, least in (("SDS", sds, of_sds, least_sds), ("SD1", sd1, of_sd1, least_sd1)):
        if found < least * (1 - 1e-9):
            raised.append(name)
            warn(f"{name} was raised from {found:#.3g} to {least:#.3g} g. {LEAST_VALUES}")
        outcome = ", and governs (unverified)" if name in raised else ""
        working.append(f"{name}: {sentence} 80% of the code's {name} is {least:#.3g} g{outcome}.")
    unverified = [LEAST_VALUES]
    if site_class != "D":
        unverified.append(
            "That SD1 is found from 1 to 2 s on ground of over 1,200 ft/s, and from 1 to 5 s on any other, "
            "is unverified."
        )
    site, floor = checks.frozen(DESIGN_OVER_MCE * mce.psa), checks.frozen(floor_at(mce.periods))
    return SiteSpecificSpectrum(
        periods=mce.periods,
        psa=checks.frozen(np.maximum(site, floor)),
        site=site,
        floor=floor,
        sds=max(sds, least_sds),
        sd1=max(sd1, least_sd1),
        site_class=site_class,
        fa=fa,
        fv=fv,
        deciding_periods=(sds_period, sd1_period),
        raised=tuple(raised),
        working=tuple(working),
        unverified=tuple(unverified),
    )
