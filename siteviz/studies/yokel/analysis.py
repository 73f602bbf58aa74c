"""The report's way of running SHAKE."""

import numpy as np

from siteviz.motion.record import Motion
from siteviz.site.profile import Profile
from siteviz.solvers.equivalent_linear import equivalent_linear
from siteviz.solvers.linear_result import EquivalentLinearResult
from siteviz.solvers.waves import transfer_function

STRAIN_RATIO = 0.55
CUTOFF = 25.0  # Hz


def analyse(profile: Profile, motion: Motion, strain_ratio: float = STRAIN_RATIO) -> EquivalentLinearResult:
    """An equivalent-linear run with the report's settings: outcrop input, nothing above 25 Hz."""
    return equivalent_linear(profile, motion.low_passed(CUTOFF), strain_ratio=strain_ratio)


def site_period(column: Profile) -> float:
    """The report's "characteristic" or "dominant" period in s: the first peak of surface over base motion.

    Give it a result's `compatible_profile`. The base's own motion is the divisor, as in the report's
    amplification spectra, so the peak exists on any rock.
    """
    step = 1.025
    periods = 10 * column.period / step ** np.arange(160)
    # Near a resonance 1/gain² is a parabola, which places the peak between the samples.
    trough = np.abs(transfer_function(column, 1 / periods, "within")) ** -2
    index = 1 + int(np.argmax(np.diff(trough[1:]) > 0))
    before, lowest, after = trough[index - 1 : index + 2]
    return float(periods[index] / step ** (0.5 * (before - after) / (before - 2 * lowest + after)))


def husid_strain_ratio(motion: Motion) -> float:
    """Root-mean-square over peak acceleration between 15% and 85% of the Husid plot (section 4.2.1)."""
    start, end = motion.husid_times(0.15, 0.85)
    energy = 0.7 * np.trapezoid(motion.accel**2, dx=motion.dt)
    return float(np.sqrt(energy / (end - start))) / motion.pga
