"""siteviz: how soil changes earthquake shaking.

Units are SI, except that accelerations are in g. Strain and damping are fractions.

    motion = sv.load_recording("yerba_buena_090")                  # or sv.read_motion(path)
    clay = sv.Layer(thickness=30, vs=200, density=1800, soil="clay")
    profile = sv.Profile([clay], sv.Bedrock(vs=800, density=2200)).subdivided()
    result = sv.equivalent_linear(profile, motion)                 # or sv.linear, sv.nonlinear
    result.plot()

Motions, profiles, soil curves, spectra, results and studies each have `plot()` and `to_frame()`. `sv.plot`
draws several together, and `sv.explore` gives any function sliders. `sv.site_study` runs many motions through
many random profiles.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from siteviz import moved
from siteviz.errors import InputError, SitevizWarning
from siteviz.io.catalogue import load_recording
from siteviz.io.curves import read_soil_curves
from siteviz.io.motions import read_motion, save_motion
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
from siteviz.units import GRAVITY
from siteviz.version import VERSION

if TYPE_CHECKING:
    from siteviz.analysis import Asce7, Eurocode8, Variation, compare_methods, rank_records, site_study
    from siteviz.io.noise import read_noise
    from siteviz.motion.hv import hv_ratio
    from siteviz.site import codes, liquefaction, spt
    from siteviz.ui.interact import explore
    from siteviz.views import plot

__version__ = VERSION

# These are imported on first use, so that `import siteviz` stays quick.
_ON_FIRST_USE = {
    **dict.fromkeys(
        ["Asce7", "Eurocode8", "Variation", "compare_methods", "rank_records", "site_study"],
        "siteviz.analysis",
    ),
    "explore": "siteviz.ui.interact",
    "hv_ratio": "siteviz.motion.hv",
    "plot": "siteviz.views",
    "read_noise": "siteviz.io.noise",
}

if not TYPE_CHECKING:  # a type checker would take this to mean that any name exists

    def __getattr__(name: str) -> object:
        if name in ("codes", "liquefaction", "spt"):
            return import_module(f"siteviz.site.{name}")
        if name in _ON_FIRST_USE:
            return getattr(import_module(_ON_FIRST_USE[name]), name)
        raise AttributeError(f"module 'siteviz' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


moved.forward_old_paths()

__all__ = [
    "GRAVITY",
    "Asce7",
    "Bedrock",
    "Eurocode8",
    "InputError",
    "Layer",
    "Motion",
    "Profile",
    "RandomMotion",
    "Result",
    "SitevizWarning",
    "SoilCurves",
    "Spectrum",
    "Variation",
    "codes",
    "compare_methods",
    "darendeli",
    "equivalent_linear",
    "explore",
    "hv_ratio",
    "linear",
    "liquefaction",
    "load_recording",
    "match_spectrum",
    "nonlinear",
    "oscillator_response",
    "plot",
    "rank_records",
    "read_motion",
    "read_noise",
    "read_profile",
    "read_soil_curves",
    "read_spectrum",
    "realisations",
    "response_spectrum",
    "save_motion",
    "save_profile",
    "site_study",
    "soil_curves",
    "spt",
    "transfer_function",
]
