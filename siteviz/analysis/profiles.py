"""The profiles of all the lessons under one set of names, as places to start from."""

import difflib
from functools import cache

from siteviz.errors import InputError
from siteviz.site.profile import Bedrock, Layer, Profile
from siteviz.studies import stations, yokel
from siteviz.studies.tsang.spac import melbourne
from siteviz.studies.west_tennessee import SITES
from siteviz.studies.west_tennessee.soil import profile as tennessee_profile

EXAMPLE = Profile(
    [
        Layer(4, 160, 1700, soil="fill", name="Fill"),
        Layer(12, 180, 1750, soil="clay", name="Clay"),
        Layer(14, 300, 1950, soil="sand", name="Sand"),
    ],
    Bedrock(900, 2300),
    water_table=2,
    name="Example (invented)",
)


@cache
def built_in_profiles() -> dict[str, str]:
    """A title for each name that `built_in_profile` takes."""
    logged = {"oakland": "Oakland Wharf", "apeel_2": "APEEL 2"}
    return {
        "example": EXAMPLE.name,
        **{f"yokel:{case}": f"Yokel: {logged.get(case, f'case {case}')}" for case in yokel.CASES},
        "tsang:melbourne": "Tsang: Melbourne",
        **{f"west_tennessee:{site}": f"West Tennessee: {site} (stand-in)" for site in SITES},
        **{f"stations:{name}": f"Station {name}" for name in stations.names()},
    }


def built_in_profile(name: str) -> Profile:
    """A lesson's profile, such as "yokel:oakland", "stations:CE.11023" or "west_tennessee:Covington"."""
    if name not in built_in_profiles():
        nearest = difflib.get_close_matches(str(name)[:100], built_in_profiles(), n=1)
        hint = f" Did you mean {nearest[0]!r}?" if nearest else ""
        raise InputError(f"There is no built-in profile {str(name)[:100]!r}.{hint}")
    study, _, case = name.partition(":")
    match study:
        case "yokel":
            return yokel.profile(case)
        case "tsang":
            return melbourne().profile
        case "west_tennessee":
            return tennessee_profile(case)
        case "stations":
            return stations.load(case)
    return EXAMPLE
