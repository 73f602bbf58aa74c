"""Drawing a Monte Carlo catalogue from the study's sources (section 4.2), or integrating over them."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from siteviz import checks
from siteviz.checks import Array
from siteviz.errors import InputError, warn
from siteviz.hazard.catalogue import GRIDDED, REACH_KM, Catalogue
from siteviz.hazard.rate_grid import CELL, RateGrid
from siteviz.motion.stochastic import SOURCE_MODELS
from siteviz.studies.west_tennessee.inputs import INPUTS
from siteviz.studies.west_tennessee.sites import Site, get_site
from siteviz.studies.west_tennessee.sources import FAULTS, covered_by_zones, fault_distances_km, zone_grid

SPANS = 9000
SPAN_YEARS = 10


def catalogue(
    site: Site | str, *, seed: int = 0, spans: int = SPANS, grid: RateGrid | None = None
) -> Catalogue:
    """Simulate ten-year spans of earthquakes, and keep the faults' and those within 500 km of a site.

    Each cell's count is Poisson (Eq. 4-1). A sum of Poisson counts is Poisson, so one draw covers all the
    spans and its earthquakes are then dealt among them. Each gets a place in its cell and a magnitude from a
    fresh random number. With the same seed, every site sees the same earthquakes.

    Args:
        site: A name or a `Site`.
        seed: Another seed gives another history.
        spans: How many ten-year spans.
        grid: Your own rates, in place of the zones'.
    """
    site = get_site(site)
    grid = grid_around(site, grid)
    years = checks.whole_number("spans", spans, 1, 10 * SPANS) * SPAN_YEARS
    random = np.random.default_rng(checks.whole_number("seed", seed))
    cells = np.repeat(np.arange(grid.rate.size), random.poisson(grid.rate * years))
    north, east = CELL * (random.random((2, cells.size)) - 0.5)
    distance = site.distance_km(grid.latitude[cells] + north, grid.longitude[cells] + east)
    magnitude = grid.magnitudes(cells, random.random(cells.size))
    strata = len(FAULTS) * len(SOURCE_MODELS)
    repeats = max(1, round(years / INPUTS["characteristic"]["recurrence"] / strata))
    everywhere = _with_faults(site, magnitude, distance, np.full(cells.size, 1 / years), repeats, random)
    everywhere = replace(everywhere, span=random.integers(spans, size=len(everywhere)))
    return everywhere[everywhere.characteristic | (everywhere.distance_km <= REACH_KM)]


def expected_rates(site: Site | str, magnitudes: ArrayLike) -> Array:
    """The zones' yearly rate of earthquakes above each moment magnitude, within 500 km of a site."""
    grid = zone_grid()
    rate = grid.rate * (get_site(site).distance_km(grid.latitude, grid.longitude) <= REACH_KM)
    return np.array([rate @ (1 - grid.share_below(each)) for each in checks.series("magnitudes", magnitudes)])


def integration_points(site: Site | str, *, seed: int = 0, grid: RateGrid | None = None) -> Catalogue:
    """The same sources with no random counts, places or magnitudes: the hazard integral as a sum over bins.

    Each bin of magnitude and distance carries its exact rate, shared among four motions at its middle.
    """
    site = get_site(site)
    grid = grid_around(site, grid)
    magnitudes = np.arange(4.7, 8.51, 0.2)
    distances = np.append(0, np.geomspace(8, REACH_KM, 19))
    offsets = CELL * np.linspace(-0.4, 0.4, 5)  # 25 points stand for each cell's area
    reach = np.zeros((distances.size, grid.rate.size))
    for north in offsets:
        for east in offsets:
            distance = site.distance_km(grid.latitude + north, grid.longitude + east)
            reach[np.digitize(distance, distances[1:]), np.arange(distance.size)] += (
                grid.rate / offsets.size**2
            )
    rates = reach[:-1] @ np.diff([grid.share_below(edge) for edge in magnitudes], axis=0).T
    row, column = np.repeat(np.nonzero(rates), 4, axis=1)
    magnitude = (magnitudes[column] + magnitudes[column + 1]) / 2
    distance = (distances[row] + distances[row + 1]) / 2
    random = np.random.default_rng([checks.whole_number("seed", seed), 1])  # not the catalogue's motions
    return _with_faults(site, magnitude, distance, rates[row, column] / 4, 30, random)


def grid_around(site: Site, grid: RateGrid | None) -> RateGrid:
    """The grid to use, with a warning if it leaves out some of the earthquakes that the site would feel."""
    if grid is None:
        if not covered_by_zones(site, REACH_KM / 2):
            warn(f"{site.name} is near or past the edge of the built-in rates. Give a grid of your own.")
        return zone_grid()
    checks.instance("grid", grid, RateGrid)
    if site.distance_km(grid.latitude, grid.longitude).min() > REACH_KM:
        warn(
            f"No cell of the grid is within {REACH_KM:g} km of {site.name}, so only the faults count. "
            "Longitudes west of Greenwich are negative."
        )
    return grid


def _with_faults(
    site: Site, magnitude: Array, distance: Array, rate: Array, repeats: int, random: np.random.Generator
) -> Catalogue:
    """`repeats` earthquakes for each fault and source model, then the gridded ones. The models alternate."""
    to_faults = fault_distances_km(site)
    if to_faults.max() > 1500:
        raise InputError(
            f"{site.name} is {to_faults.min():,.0f} km from the New Madrid faults, too far for this model. "
            "Longitudes west of Greenwich are negative."
        )
    fault = np.repeat(np.arange(len(FAULTS)), repeats * len(SOURCE_MODELS))
    source, count = INPUTS["characteristic"], fault.size + magnitude.size
    return Catalogue(
        magnitude=np.append(np.full(fault.size, source["magnitude"]), magnitude),
        distance_km=np.append(to_faults[fault], distance),
        rate=np.append(np.full(fault.size, 1 / source["recurrence"] / fault.size), rate),
        fault=np.append(fault, np.full(magnitude.size, GRIDDED)),
        model=np.arange(count) % len(SOURCE_MODELS),
        seed=random.integers(2**62, size=count),
        span=np.zeros(count, dtype=np.int64),
        stratum=np.zeros(count, dtype=np.int64),
        sampled=np.ones(count),
    )
