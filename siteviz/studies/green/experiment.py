"""The experiment behind Table 6-4, run again: matched motions under uniform layers (Green, Figure 6-9)."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from siteviz import checks
from siteviz.checks import Array
from siteviz.errors import InputError, collect_warnings, warn
from siteviz.motion.matching import Match, match_spectrum
from siteviz.motion.record import Motion
from siteviz.motion.spectra import Spectrum, response_spectrum
from siteviz.progress import Progress, no_progress
from siteviz.site.profile import Bedrock, Layer, Profile
from siteviz.solvers.linear import linear
from siteviz.solvers.waves import transfer_function
from siteviz.studies.green.amax import TABLE_PERIODS, RatioCurve
from siteviz.studies.green.parabola import Parabola
from siteviz.unit_slips import PERIOD

SITE_PERIODS = checks.frozen(np.geomspace(*TABLE_PERIODS, 20))
JUDGED_PERIODS = checks.frozen(np.geomspace(0.05, 3, 1000))  # s: close enough to find gaps in the match
GOOD_MATCH = 0.10
DISPLACEMENT_FLOOR = 0.3  # of the largest spectral displacement
REDRAW_ABOVE = 0.09  # the tip of a notch can lie 1% deeper than the judged periods on either side
DRAWS = 3
REMEMBERED = 32
SITES_AT_ONCE = 10
_remembered: dict[tuple[Parabola, int], Match] = {}


def matched_motion(rock: Parabola, seed: int = 0, progress: Progress | None = None) -> Match:
    """A synthetic rock motion for a parabola. The match's `target` is the parabola, from 0.05 to 3 s.

    Past T_max·10^(4P) a parabola falls faster than 1/T², so its spectral displacement shrinks towards zero.
    That of a real motion levels off at the peak ground displacement. Chasing such a tail spoils the match at
    every period, so the motion aims no lower than 30% of the largest displacement; `misfit` shows the gap.

    A motion that is more than 9% off for no such reason is drawn again, up to three times in all. The
    latest results are remembered, so that a slider which changes only the soil need not wait.
    """
    key = checks.instance("rock", rock, Parabola), checks.whole_number("seed", seed)
    match = _remembered.get(key)
    if match is None:
        draws = []
        for draw in range(DRAWS):
            draws.append(_draw(rock, DRAWS * seed + draw, progress or no_progress))
            if _avoidable_misfit(rock, draws[-1]) <= REDRAW_ABOVE:
                break
        match = _remembered[key] = min(draws, key=lambda drawn: _avoidable_misfit(rock, drawn))
        for oldest in list(_remembered)[:-REMEMBERED]:
            _remembered.pop(oldest, None)
    return match


def rock_motion(rock: Parabola, seed: int = 0, progress: Progress | None = None) -> Motion:
    """A `matched_motion`, with a warning wherever it misses the parabola. One match serves for every pga."""
    shape = checks.instance("rock", rock, Parabola).scaled_to(1)
    match = matched_motion(shape, seed, progress)
    if misfit := describe_misfit(shape, match):
        warn(misfit)
    return match.motion.scaled_by(rock.pga)


def _draw(rock: Parabola, seed: int, progress: Progress) -> Match:
    dt = 0.01 if rock.region == "WUS" else 0.004
    periods = np.geomspace(dt, 4, 120)  # an oscillator as quick as the time step feels the pga itself
    displacement = rock.psa(periods) * periods**2
    aim = np.maximum(displacement, DISPLACEMENT_FLOOR * np.maximum.accumulate(displacement)) / periods**2
    name = "Rock motion matched to the parabola"
    with collect_warnings():  # it would doubt the unit of a tall peak, but the parabola has checked its own
        motion = match_spectrum(
            periods, aim, dt=dt, seed=seed, periods_per_decade=80, name=name, progress=progress
        ).motion
    target = Spectrum(JUDGED_PERIODS, rock.psa(JUDGED_PERIODS))
    return Match(motion, target, response_spectrum(motion, JUDGED_PERIODS))


def _out_of_reach(rock: Parabola, match: Match) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """The periods at which the motion is too strong because the parabola is too tall, and too steep."""
    periods, too_strong = match.target.periods, match.misfit > GOOD_MATCH
    tall = too_strong & (periods < rock.t_max) & (match.motion.pga > (1 + GOOD_MATCH) * rock.pga)
    return tall, too_strong & (periods > rock.t_max * 10 ** (4 * rock.p))


def _avoidable_misfit(rock: Parabola, match: Match) -> float:
    """The worst misfit for which the parabola is not to blame."""
    tall, steep = _out_of_reach(rock, match)
    return float(np.abs(match.misfit[~tall & ~steep]).max(initial=0))


def describe_misfit(rock: Parabola, match: Match) -> str:
    """Where a motion is more than 10% off its parabola, and why. Empty if it is nowhere."""
    periods, (tall, steep) = match.target.periods, _out_of_reach(rock, match)
    sentences = []
    if tall.any():
        sentences.append(
            f"Up to {periods[tall][-1]:.2g} s the motion is too strong: the peak of the parabola is "
            f"{rock.peak / rock.pga:.1f} times its PGA, and the motion needs "
            f"{match.motion.pga / rock.pga:.1f} times that PGA to reach it."
        )
    if steep.any():
        sentences.append(
            f"From {periods[steep][0]:.2g} s the motion is too strong: the parabola falls more steeply than "
            "the spectrum of a real motion can."
        )
    if (misfit := _avoidable_misfit(rock, match)) > GOOD_MATCH:
        sentences.append(f"{'Elsewhere the' if sentences else 'The'} match is off by up to {misfit:.1%}.")
    return " ".join(sentences)


def uniform_site(period: float, impedance_ratio: float, damping: float = 0.05, vs: float = 200.0) -> Profile:
    """A layer with a fundamental period in s, on undamped rock. Its `vs` in m/s does not affect a_max."""
    density = 2000.0
    thickness = vs * PERIOD.positive("period", period) / 4
    with collect_warnings():  # only the ratios matter, so the sizes need not be those of real ground
        layer = Layer(thickness, vs, density, damping)
        rock = Bedrock(vs * checks.positive("impedance_ratio", impedance_ratio), density, 0.0)
    return Profile([layer], rock)


def computed_amax(motion: Motion, periods: ArrayLike, impedance_ratio: float, damping: float = 0.05) -> Array:
    """The a_max spectrum of a rock outcrop motion in g, from a linear analysis at each site period in s.

    A layer's transfer function depends on frequency × period alone, so one layer serves for them all.
    """
    periods = checks.series("periods", periods)
    stiff = 1e5  # m/s: these layers stand for any of their period, so their strain should raise no doubt
    # The quickest layer asks most of the record's time step, and the slowest needs the most padding.
    for period in np.unique([periods.min(), periods.max()]):
        slowest = linear(uniform_site(period, impedance_ratio, damping, stiff), motion)
    sines, peaks = slowest.sines, []
    for group in np.array_split(periods, math.ceil(periods.size / SITES_AT_ONCE)):
        frequencies = np.outer(group / periods.max(), sines.frequencies)
        ratios = transfer_function(slowest.profile, frequencies.ravel()).reshape(frequencies.shape)
        peaks.append(sines.peaks(ratios * sines.accel))
    return np.concatenate(peaks)


def fit_ratio(periods: ArrayLike, ratios: ArrayLike) -> RatioCurve:
    """α, β and γ of Eq. 6-13, by least squares on log-log axes."""
    periods, ratios = checks.rising("periods", periods), checks.series("ratios", ratios)
    if periods.size < 3 or ratios.size != periods.size or ratios.min() <= 0:
        raise InputError("Fitting α, β and γ needs at least three periods, and a ratio above zero at each.")
    return RatioCurve(*np.polyfit(np.log10(periods), np.log10(ratios), 2).tolist())


def geometric_mean(values: ArrayLike, axis: int | None = None) -> Array:
    """The mean on a log axis."""
    return np.asarray(np.exp(np.mean(np.log(values), axis=axis)))
