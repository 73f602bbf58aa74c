"""A rock spectrum as a parabola on log-log axes (Green, section 6.4.1). Logarithms are to base 10."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from siteviz import checks
from siteviz.checks import Array
from siteviz.data import read_rows
from siteviz.errors import InputError
from siteviz.motion.spectra import Spectrum
from siteviz.unit_slips import PGA, SHORT_PERIOD_PSA

T_PGA = {"WUS": 0.044, "CEUS": 0.01}  # s: where the pga is plotted, in the western and the eastern US
SS_PERIOD, S1_PERIOD = 0.2, 1.0  # s
FITTED_PERIODS = (0.01, 3.0)  # s
MAX_PEAK_DECADES = 6  # of the peak above the pga; a recorded spectrum has about half of one


@dataclass(frozen=True)
class Parabola:
    """A 5%-damped rock spectrum that is level at `pga` up to `t_pga`, and beyond it follows Eq. 6-8a:

        log SA = a·(log T)² + b·log T + c

    Attributes:
        pga: Peak acceleration of outcropping rock, in g.
        t_max: Period of the vertex in s: the predominant period (Eq. 6-9).
        p: Distance from the vertex to the focus, in decades: the breadth of the spectrum (Eq. 6-10).
        t_pga: Period in s at which the parabola rises through `pga`. The default is the WUS value.
    """

    pga: float
    t_max: float
    p: float
    t_pga: float = T_PGA["WUS"]

    def __post_init__(self) -> None:
        if checks.number("P", self.p) <= 0:
            raise InputError(
                f"P must be greater than zero, not {self.p:g}: a negative P makes a parabola that opens "
                "upward, and no response spectrum does."
            )
        for field, name in (("pga", "pga"), ("t_max", "T_max"), ("p", "P"), ("t_pga", "T_pga")):
            object.__setattr__(self, field, checks.positive(name, getattr(self, field)))
        PGA.check("pga", self.pga)
        if self.t_max <= self.t_pga:
            raise InputError(
                f"T_max ({self.t_max:.3g} s) must be longer than T_pga ({self.t_pga:.3g} s), "
                "or the spectrum never rises above the pga."
            )
        if self._peak_decades > MAX_PEAK_DECADES:
            raise InputError(
                f"T_max {self.t_max:.3g} s with P {self.p:.3g} puts the peak over a million times above the "
                "pga. Raise P or shorten T_max."
            )

    @classmethod
    def for_region(cls, region: str, pga: float, t_max: float, p: float) -> "Parabola":
        """The parabola with the T_pga of "WUS" or "CEUS"."""
        return cls(pga, t_max, p, T_PGA[checks.one_of("region", region, T_PGA)])

    @classmethod
    def through(cls, pga: float, ss: float, s1: float, region: str = "WUS") -> "Parabola":
        """The parabola through the mapped pga, Ss (0.2 s) and S1 (1 s), all in g.

        The three points are met exactly; Eq. 6-8b and 6-8c give the same solution in rounded form.
        """
        t_pga = T_PGA[checks.one_of("region", region, T_PGA)]
        mapped = [checks.positive(name, value) for name, value in (("pga", pga), ("Ss", ss), ("S1", s1))]
        SHORT_PERIOD_PSA.check("Ss", ss)
        PGA.check("S1", s1)
        a, b, _ = np.linalg.solve(np.vander(np.log10([t_pga, SS_PERIOD, S1_PERIOD])), np.log10(mapped))
        given = f"pga {pga:g} g, Ss {ss:g} g and S1 {s1:g} g"
        if a > -1e-9:
            raise InputError(
                f"{given} give a parabola that opens upward or is straight, so it has no peak and is no "
                "response spectrum. Ss must lie above the line from the pga to S1 on log-log axes."
            )
        log_t_max = -b / (2 * a)
        if not math.log10(t_pga) < log_t_max < 2:
            problem = "is still rising at 100 s" if log_t_max >= 2 else "never rises above the pga"
            raise InputError(f"{given} give a spectrum that {problem}. Check their order and their units.")
        return cls(pga, 10**log_t_max, -1 / (4 * a), t_pga)

    @classmethod
    def fit(cls, spectrum: Spectrum, pga: float | None = None) -> "Parabola":
        """The parabola nearest to a rock spectrum from 0.01 to 3 s, by least squares on log-log axes.

        T_pga is fitted too, as the chapter does for the Skyline record.

        Args:
            spectrum: A 5%-damped spectrum, with its periods in any order.
            pga: In g. By default, the spectrum's value at its shortest period.
        """
        periods, first = np.unique(checks.instance("spectrum", spectrum, Spectrum).periods, return_index=True)
        psa = spectrum.psa[first]
        if not math.isclose(spectrum.damping, 0.05):
            raise InputError(f"The parabola is for 5% damping, but the spectrum has {spectrum.damping:.1%}.")
        pga = checks.positive("pga", psa[0] if pga is None else pga)
        inside = (periods > 0.999 * FITTED_PERIODS[0]) & (periods < 1.001 * FITTED_PERIODS[1])
        if inside.sum() < 4 or psa[inside].min() <= 0:
            raise InputError(
                "Fitting a parabola needs at least four periods from 0.01 to 3 s, with psa above 0."
            )
        log_periods, rise = np.log10(periods[inside]), np.log10(psa[inside] / pga)
        weights = np.sqrt(np.gradient(log_periods))  # each decade counts alike, however it is sampled

        # Once T_pga is chosen the rest is linear: rise = a·u² + slope·u, with u the decades past T_pga.
        fits = []
        for log_t_pga in np.arange(math.log10(0.005), log_periods[-3], 0.005):
            past = np.maximum(log_periods - log_t_pga, 0)
            terms = np.column_stack([past**2, past])
            a, slope = np.linalg.lstsq(terms * weights[:, None], rise * weights)[0]
            if a < 0 < slope and log_t_pga - slope / (2 * a) < log_periods[-1]:
                fits.append((np.linalg.norm((terms @ [a, slope] - rise) * weights), log_t_pga, a, slope))
        if not fits or rise.max() <= 0:
            raise InputError(
                "The spectrum has no hump above its pga before 3 s, so no parabola describes it."
            )
        _, log_t_pga, a, slope = min(fits)
        return cls(pga, 10 ** (log_t_pga - slope / (2 * a)), -1 / (4 * a), 10**log_t_pga)

    def psa(self, periods: ArrayLike) -> Array:
        """Spectral acceleration in g at periods in s."""
        periods = np.maximum(checks.series("periods", periods, low=0), self.t_pga)
        return np.asarray(self.peak * 10 ** (-(np.log10(periods / self.t_max) ** 2) / (4 * self.p)))

    @property
    def _peak_decades(self) -> float:
        return math.log10(self.t_max / self.t_pga) ** 2 / (4 * self.p)

    @property
    def peak(self) -> float:
        """Spectral acceleration at the vertex, in g."""
        return self.pga * 10**self._peak_decades

    @property
    def focus(self) -> float:
        """Height of the focus in g, P decades under the vertex."""
        return self.peak * 10**-self.p

    @property
    def ss(self) -> float:
        """Spectral acceleration at 0.2 s, in g."""
        return float(self.psa(SS_PERIOD)[0])

    @property
    def s1(self) -> float:
        """Spectral acceleration at 1 s, in g."""
        return float(self.psa(S1_PERIOD)[0])

    @property
    def coefficients(self) -> tuple[float, float, float]:
        """a, b and c of Eq. 6-8a."""
        a, log_t_max = -1 / (4 * self.p), math.log10(self.t_max)
        return a, -2 * a * log_t_max, math.log10(self.peak) + a * log_t_max**2

    @property
    def region(self) -> str:
        """The region whose T_pga is nearest on a log axis."""
        return min(T_PGA, key=lambda region: abs(math.log(self.t_pga / T_PGA[region])))

    def scaled_to(self, pga: float) -> "Parabola":
        """The same shape with another pga, in g."""
        return replace(self, pga=pga)

    def stretched(self, factor: float) -> "Parabola":
        """The same shape with every period multiplied by `factor` (Figure 6-13)."""
        return replace(self, t_max=self.t_max * factor, t_pga=self.t_pga * factor)


def cities(pga: float = 1.0) -> dict[str, Parabola]:
    """The twenty spectra of Table 6-2, such as "Memphis, 2% in 50 years". It prints shapes, but no pga."""
    return {
        f"{row['city']}, {float(row['probability']):.0%} in 50 years": Parabola.for_region(
            row["region"], pga, float(row["t_max_s"]), float(row["p"])
        )
        for row in read_rows("green_cities.csv")
    }


def mapped_example() -> dict[float, Spectrum]:
    """The eastern site of Figure 6-4: SA in g at 0.2, 0.3 and 1 s, by its chance in 50 years."""
    periods = np.array([SS_PERIOD, 0.3, S1_PERIOD])
    return {
        float(row["probability"]): Spectrum(
            periods, np.array([float(row[f"sa_{each:g}_s"]) / 100 for each in periods])
        )
        for row in read_rows("green_zip_24073.csv")
    }
