"""Sites and hazard from the other studies, to try Green's method on.

The package does not import this module, since the town's hazard loads SciPy.
"""

from siteviz.hazard.deaggregation import Deaggregation
from siteviz.site.profile import Profile
from siteviz.studies import foundations, yokel
from siteviz.studies.green.uniform import sand_profile


def sites() -> dict[str, str]:
    """Each site's title, and its name for `profile`."""
    bay_area = {yokel.profile(case).name: case for case in yokel.CASES}
    return bay_area | {"Sand from blow counts (invented)": "spt"}


def profile(site: str, blow_count: float) -> Profile:
    """One of Yokel's profiles, or for "spt" an invented sand with this N₁,₆₀."""
    return sand_profile(blow_count) if site == "spt" else yokel.profile(site)


def town_matrices() -> tuple[Deaggregation, Deaggregation]:
    """The matrices for PGA and for 1 Hz of lesson 2's invented town."""
    hazard = foundations.town_hazard()
    return hazard.deaggregation(0), hazard.deaggregation(1)
