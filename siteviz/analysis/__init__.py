"""Your own site: every method of the five lessons side by side, and a study of many motions and profiles."""

from siteviz.analysis.methods import METHODS, SiteResponse, compare_methods
from siteviz.analysis.profiles import built_in_profile, built_in_profiles
from siteviz.analysis.selection import rank_records
from siteviz.analysis.study import site_study
from siteviz.analysis.targets import Asce7, Eurocode8
from siteviz.site.variation import Variation

__all__ = [
    "METHODS",
    "Asce7",
    "Eurocode8",
    "SiteResponse",
    "Variation",
    "built_in_profile",
    "built_in_profiles",
    "compare_methods",
    "rank_records",
    "site_study",
]
