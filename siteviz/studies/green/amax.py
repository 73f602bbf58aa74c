"""The a_max spectrum: peak surface acceleration against the period of a uniform layer (Green, 6.4.2)."""

from collections.abc import Iterator
from typing import Literal, NamedTuple, get_args

import numpy as np
from numpy.typing import ArrayLike

from siteviz import checks
from siteviz.checks import Array
from siteviz.data import read_rows
from siteviz.errors import warn
from siteviz.studies.green.parabola import T_PGA, Parabola

Interpolation = Literal["log", "amax", "coefficients"]
IMPEDANCE_RATIOS = (3.5, 7.66, 11.2, 17.0)  # those that the chapter analysed
APPLIED_IR = (2.0, 20.0)  # the range over which it applies f(IR), in Figure 6-10
TABLE_IR = 7.66
TABLE_PERIODS = (0.1, 3.0)  # s


class Entry(NamedTuple):
    """One of the eighteen spectra of Table 6-3."""

    region: str
    p: float
    t_max: float

    def parabola(self, pga: float = 1.0) -> Parabola:
        """The spectrum, for a pga in g."""
        return Parabola.for_region(self.region, pga, self.t_max, self.p)


class RatioCurve(NamedTuple):
    """log(a_max / SA) = α·(log T)² + β·log T + γ (Eq. 6-13)."""

    alpha: float
    beta: float
    gamma: float

    def at(self, periods: Array) -> Array:
        """The response ratio at periods in s."""
        return np.asarray(10 ** np.polyval(self, np.log10(periods)))


TABLE = {  # Table 6-4
    Entry(row["region"], float(row["p"]), float(row["t_max_s"])): RatioCurve(
        float(row["alpha"]), float(row["beta"]), float(row["gamma"])
    )
    for row in read_rows("green_response_ratio.csv")
}


def amax_spectrum(
    periods: ArrayLike,
    *,
    pga: float,
    t_max: float,
    p: float,
    impedance_ratio: float,
    region: str = "WUS",
    interpolation: Interpolation = "log",
) -> Array:
    """Peak acceleration in g at the surface of uniform, 5%-damped, linear soil layers (Eq. 6-15).

        a_max(T, IR) = response ratio(T, 7.66) · f(IR) · SA(T)

    A warning names whatever lies outside the chapter's range; see `extrapolations`.

    Args:
        periods: Fundamental period 4H/Vs of each layer, in s.
        pga: Peak acceleration of outcropping rock, in g.
        t_max: Period of the peak of the rock spectrum, in s.
        p: Breadth of the rock spectrum; see `Parabola`.
        impedance_ratio: Density times velocity of the rock, over that of the soil.
        region: "WUS" or "CEUS".
        interpolation: Between the entries of Table 6-4, the chapter says only to interpolate a_max. "log"
            takes its logarithm as linear in 1/P, as that of the rock spectrum is exactly, and in T_max.
            "amax" takes a_max itself as linear in P and T_max, which overshoots for P from 0.15 to 0.3.
            "coefficients" does that with α, β and γ.
    """
    rock = Parabola.for_region(region, pga, t_max, p)
    amax = surface_amax(rock, periods, impedance_ratio, interpolation)
    for message in extrapolations(rock, impedance_ratio, periods):
        warn(message)
    return amax


def surface_amax(
    rock: Parabola, periods: ArrayLike, impedance_ratio: float, interpolation: Interpolation = "log"
) -> Array:
    """`amax_spectrum` for any parabola, with no warnings.

    A parabola whose T_pga is not its region's is slid along the period axis until it is, and the result is
    slid back (Figure 6-13). Outside Table 6-4's grid, the response ratio is that of the grid's nearest edge.
    Below T_pga, a_max keeps its value at T_pga.
    """
    checks.one_of("interpolation", interpolation, get_args(Interpolation))
    slide = _slide(rock)
    periods = np.maximum(checks.series("periods", periods, low=0), rock.t_pga)
    table_periods = periods * slide
    p_grid, t_max_grid = grid(rock.region)
    edge = Entry(
        rock.region, np.clip(rock.p, *p_grid[[0, -1]]), np.clip(rock.t_max * slide, *t_max_grid[[0, -1]])
    )
    weights = dict(_neighbours(edge, in_reciprocal=interpolation == "log"))
    if interpolation == "coefficients":
        coefficients = np.average([TABLE[entry] for entry in weights], axis=0, weights=[*weights.values()])
        ratio = RatioCurve(*coefficients).at(table_periods)
    else:
        spectra = [TABLE[entry].at(table_periods) * entry.parabola().psa(table_periods) for entry in weights]
        if interpolation == "log":
            between = np.exp(np.average(np.log(spectra), axis=0, weights=[*weights.values()]))
        else:
            between = np.average(spectra, axis=0, weights=[*weights.values()])
        ratio = between / edge.parabola().psa(table_periods)
    return np.asarray(ratio * impedance_factor(impedance_ratio) * rock.psa(periods))


def impedance_factor(impedance_ratio: float) -> float:
    """f(IR) = (IR/7.66)^m, with m = 0.25 below IR 5 and 0.20 from there on (Eq. 6-14). It jumps 2% at 5."""
    ratio = checks.positive("impedance_ratio", impedance_ratio)
    return float((ratio / TABLE_IR) ** (0.25 if ratio < 5 else 0.20))


def grid(region: str) -> tuple[Array, Array]:
    """The values of P, and of T_max in s, that Table 6-4 lists for a region."""
    checks.one_of("region", region, T_PGA)
    entries = [entry for entry in TABLE if entry.region == region]
    return np.unique([entry.p for entry in entries]), np.unique([entry.t_max for entry in entries])


def valid_periods(rock: Parabola) -> tuple[float, float]:
    """The site periods in s that Table 6-4 covers: 0.1 to 3 s, slid along with the parabola."""
    return TABLE_PERIODS[0] / _slide(rock), TABLE_PERIODS[1] / _slide(rock)


def extrapolations(rock: Parabola, impedance_ratio: float, periods: ArrayLike | None = None) -> list[str]:
    """A sentence for each of P, T_max, IR and the site periods that lies outside the chapter's range."""
    p_grid, t_max_grid = grid(rock.region)
    table = f"his table for the {'western' if rock.region == 'WUS' else 'central and eastern'} US covers"
    ranges: list[tuple[str, ArrayLike, ArrayLike, str, str]] = [
        ("a breadth P of", rock.p, p_grid, "", table),
        ("a peak's period of", rock.t_max, t_max_grid / _slide(rock), " s", table),
        ("an IR of", impedance_ratio, APPLIED_IR, "", "his method covers"),
    ]
    if periods is not None:
        ranges.append(
            ("a site period of", periods, valid_periods(rock), " s", "the response ratio holds for")
        )
    messages = []
    for name, given, covered, unit, source in ranges:
        values, low, high = checks.series(name, given), np.min(covered), np.max(covered)
        for value in values[(values < low * (1 - 1e-9)) | (values > high * (1 + 1e-9))][:1]:
            slid = " on this spectrum's period scale" if unit and _slide(rock) != 1 else ""
            messages.append(
                f"Green's estimate is extrapolated to {name} {value:.3g}{unit}: "
                f"{source} {low:.3g} to {high:.3g}{unit}{slid}."
            )
    return messages


def _slide(rock: Parabola) -> float:
    """What periods are multiplied by to bring a parabola's T_pga to that of its region."""
    return T_PGA[checks.instance("rock", rock, Parabola).region] / rock.t_pga


def _neighbours(point: Entry, in_reciprocal: bool) -> Iterator[tuple[Entry, float]]:
    """The table's entries around a point of its grid, with weights that are linear in T_max and P or 1/P."""
    p_grid, t_max_grid = grid(point.region)
    place, places = (-1 / point.p, -1 / p_grid) if in_reciprocal else (point.p, p_grid)
    for entry in TABLE:
        if entry.region == point.region:
            across_p = np.interp(place, places, p_grid == entry.p)
            across_t_max = np.interp(point.t_max, t_max_grid, t_max_grid == entry.t_max)
            if weight := float(across_p * across_t_max):
                yield entry, weight
