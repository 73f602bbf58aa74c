"""siteviz: how soil changes earthquake shaking.

Units are SI, except that accelerations are in g. Strain and damping are fractions.
"""

from siteviz import moved
from siteviz.errors import InputError, SitevizWarning
from siteviz.io.catalogue import load_recording
from siteviz.io.curves import read_soil_curves
from siteviz.io.motions import read_motion
from siteviz.io.profiles import read_profile
from siteviz.io.saved_site import save_profile
from siteviz.io.spectra import read_spectrum
from siteviz.motion.matching import match_spectrum
from siteviz.motion.random_vibration import RandomMotion
from siteviz.motion.record import Motion
from siteviz.motion.spectra import Spectrum, oscillator_response, response_spectrum
from siteviz.site.profile import Bedrock, Layer, Profile
from siteviz.site.soil import SoilCurves, darendeli, soil_curves
from siteviz.site.variation import realisations
from siteviz.solvers.equivalent_linear import equivalent_linear
from siteviz.solvers.linear import linear
from siteviz.solvers.nonlinear import nonlinear
from siteviz.solvers.result import Result
from siteviz.solvers.waves import transfer_function

__version__ = "0.1.0"

moved.forward_old_paths()

__all__ = [
    "Bedrock",
    "InputError",
    "Layer",
    "Motion",
    "Profile",
    "RandomMotion",
    "Result",
    "SitevizWarning",
    "SoilCurves",
    "Spectrum",
    "darendeli",
    "equivalent_linear",
    "linear",
    "load_recording",
    "match_spectrum",
    "nonlinear",
    "oscillator_response",
    "read_motion",
    "read_profile",
    "read_soil_curves",
    "read_spectrum",
    "realisations",
    "response_spectrum",
    "save_profile",
    "soil_curves",
    "transfer_function",
]
