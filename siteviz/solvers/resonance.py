"""The frequency at which a site first resonates."""

import numpy as np

from siteviz.errors import InputError
from siteviz.site.profile import Profile
from siteviz.solvers.waves import transfer_function

SEARCHED = np.geomspace(0.25, 400, 1500)  # multiples of the lowest frequency that the soil could have
ZOOMS = 3  # each narrows the search 20 times


def first_resonance(profile: Profile) -> float:
    """f0 in Hz: the lowest peak, above 1, of the linear transfer function from outcropping rock.

    The search starts below Dunkerley's bound for soil on a rigid base, ω² ≥ 1 / Σ(m·h/G), where m is the mass
    above a layer's middle in kg/m², h its thickness and G its shear modulus.
    """
    mass = profile.density * profile.thickness
    flexibility = profile.thickness / (profile.density * profile.vs**2)
    frequencies = SEARCHED / (2 * np.pi * np.sqrt(np.sum((mass.cumsum() - mass / 2) * flexibility)))
    gain = np.abs(transfer_function(profile, frequencies))
    middle = gain[1:-1]
    peaks = np.flatnonzero((middle > gain[:-2]) & (middle >= gain[2:]) & (middle > 1 + 1e-6))
    if peaks.size == 0:
        raise InputError(
            "This profile has no resonance: its transfer function has no peak above 1. The soil is nearly as "
            "stiff as its bedrock, or very heavily damped."
        )
    at = int(peaks[0]) + 1
    for _ in range(ZOOMS):
        frequencies = np.linspace(frequencies[at - 1], frequencies[at + 1], 41)
        at = int(np.abs(transfer_function(profile, frequencies[1:-1])).argmax()) + 1
    return float(frequencies[at])
