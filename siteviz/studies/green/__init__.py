"""Green's chapter 6: the design earthquake, and a_max from the shape of the rock spectrum."""

from siteviz.hazard.deaggregation import Deaggregation
from siteviz.io.deaggregations import read_deaggregation
from siteviz.site import nehrp
from siteviz.studies.green.amax import amax_spectrum
from siteviz.studies.green.deaggregation import design_earthquake
from siteviz.studies.green.parabola import Parabola
from siteviz.studies.green.published import comparisons
from siteviz.studies.green.refit import run_study
from siteviz.studies.green.uniform import equivalent_uniform, site_amax

__all__ = [
    "Deaggregation",
    "Parabola",
    "amax_spectrum",
    "comparisons",
    "design_earthquake",
    "equivalent_uniform",
    "nehrp",
    "read_deaggregation",
    "run_study",
    "site_amax",
]
