"""Linear amplification, and two meanings of the fundamental frequency (section 2.5)."""

from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from siteviz import checks
from siteviz.checks import Array
from siteviz.errors import InputError
from siteviz.site.profile import Profile
from siteviz.solvers.column import Location
from siteviz.solvers.waves import transfer_function

Peak = Literal["highest", "first"]
GRID = checks.frozen(np.arange(2001) / 20)  # Hz, in the 0.05 Hz steps of the printed f0 values


def linear_amplification(profile: Profile, frequencies: ArrayLike, input_at: Location = "outcrop") -> Array:
    """Surface over input amplitude, with the report's complex modulus G(1 + 2iξ).

    The input is rock "outcrop" (Eq. 15), a borehole sensor "within" the ground (Eq. 13), or the "incident"
    wave (Eq. 14).
    """
    return np.abs(transfer_function(profile, frequencies, input_at, complex_modulus="kelvin-voigt"))


def fundamental_frequency(profile: Profile, peak: Peak = "highest") -> float:
    """f0 in Hz: a peak of the outcrop amplification, to the nearest 0.05 Hz.

    The report takes the "highest" value between 0.3 and 30 Hz, which is often a higher mode. The "first"
    peak, sought up to 100 Hz, is the fundamental mode.
    """
    if checks.one_of("peak", peak, get_args(Peak)) == "highest":
        plotted = GRID[(GRID >= 0.3) & (GRID <= 30)]
        return float(plotted[linear_amplification(profile, plotted).argmax()])
    amplification = linear_amplification(profile, GRID)
    middle = amplification[1:-1]
    peaks = GRID[1:-1][(middle > amplification[:-2] * (1 + 1e-12)) & (middle >= amplification[2:])]
    if peaks.size == 0:
        raise InputError("The amplification of this profile has no peak below 100 Hz.")
    return float(peaks[0])
