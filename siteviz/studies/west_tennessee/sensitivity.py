"""How far the site factors move with what the report leaves open: damping, and the soil's strength."""

from functools import cache

from siteviz import checks
from siteviz.data import read_rows
from siteviz.errors import collect_warnings
from siteviz.solvers.nonlinear.damping import DampingModel
from siteviz.spreadsheets import csv_text
from siteviz.studies.west_tennessee import soil
from siteviz.studies.west_tennessee.factors import SiteFactors, site_factors
from siteviz.studies.west_tennessee.sites import SITES

SHIPPED = "west_tennessee_sensitivity.csv"
FRICTION_ANGLE = 35.0  # degrees, usual for sand
# The damping's shape with depth, its form in the nonlinear analyses, and the friction angle.
CASES: dict[str, tuple[str, DampingModel, float | None]] = {
    "default": ("power", "nondispersive", None),
    "Rayleigh": ("power", "rayleigh", None),
    "straight": ("straight", "nondispersive", None),
    "straight and Rayleigh": ("straight", "rayleigh", None),
    "strength": ("power", "nondispersive", FRICTION_ANGLE),
}


def case_factors(site: str, case: str) -> SiteFactors:
    """One of the `CASES` on Uplands at 2% in 50 years. All use the same sample, so they compare closely."""
    shape, form, angle = CASES[checks.one_of("The case", case, CASES)]
    column = soil.profile(site, damping_shape=shape, friction_angle=angle)
    return site_factors(site, column, damping_model=form)


def table() -> str:
    """Every case at every site, as the text of the shipped file. It takes a few minutes."""
    with collect_warnings():
        found = [(site, case, case_factors(site, case)) for site in SITES for case in CASES]
    rows = [[site, case, f"{each.fa:.3f}", f"{each.fv:.3f}"] for site, case, each in found]
    return (
        "# Site factors on the Uplands stand-in at 2% in 50 years, from a small sample of the catalogue.\n"
        "# Made by siteviz.studies.west_tennessee.sensitivity.table().\n"
    ) + csv_text([["site", "case", "fa", "fv"], *rows])


@cache
def stored(site: str) -> dict[str, tuple[float, float]]:
    """Fa and Fv in each case, read from the shipped `table`."""
    checks.one_of("The site", site, SITES)
    rows = (row for row in read_rows(SHIPPED) if row["site"] == site)
    return {row["case"]: (float(row["fa"]), float(row["fv"])) for row in rows}


def fa_range(site: str) -> tuple[float, float]:
    """The lowest and the highest stored Fa, over the two shapes and the two forms of damping."""
    found = [fa for case, (fa, _) in stored(site).items() if CASES[case][2] is None]
    return min(found), max(found)
