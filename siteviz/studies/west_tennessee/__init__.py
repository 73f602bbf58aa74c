"""Hashash, Pezeshk and Park (2004): probabilistic site factors for the deep soil of West Tennessee.

The report's five steps are in `sites` and `soil` (1), `sources` and `catalogue` (2), `response` (3 and 4),
and `hazard` and `factors` (5). `inputs.provenance()` says how far to trust each input.
"""

from siteviz.hazard.curves import exceedance_rate
from siteviz.hazard.rate_grid import RateGrid
from siteviz.io.rate_grids import read_rate_grid
from siteviz.motion import stochastic
from siteviz.site import nehrp
from siteviz.studies.west_tennessee.factors import site_factors
from siteviz.studies.west_tennessee.published import comparisons
from siteviz.studies.west_tennessee.response import rock_hazard, rock_uhs
from siteviz.studies.west_tennessee.run import full_run_factors, run_study
from siteviz.studies.west_tennessee.sites import SITES, Site

__all__ = [
    "SITES",
    "RateGrid",
    "Site",
    "comparisons",
    "exceedance_rate",
    "full_run_factors",
    "nehrp",
    "read_rate_grid",
    "rock_hazard",
    "rock_uhs",
    "run_study",
    "site_factors",
    "stochastic",
]
