"""The study's earthquake sources: zones of even rate, and the New Madrid faults (section 4.2)."""

from functools import cache, lru_cache

import numpy as np
from numpy.typing import NDArray

from siteviz import checks
from siteviz.checks import Array
from siteviz.errors import collect_warnings, warn
from siteviz.hazard.rate_grid import CELL, RateGrid
from siteviz.io.rate_grids import read_rate_grid
from siteviz.io.text import FileContent
from siteviz.studies.west_tennessee.inputs import INPUTS
from siteviz.studies.west_tennessee.sites import EARTH_RADIUS, Site

FAULTS = {name: checks.frozen(trace) for name, trace in INPUTS["faults"]["traces"].items()}
ZONES = {zone["name"]: checks.frozen(zone["corners"]) for zone in INPUTS["zones"]["list"]}


@cache
def zone_grid() -> RateGrid:
    """The default grid: five zones and a background that summarise the 2008 USGS rates.

    It reaches 500 km beyond every site. Each cell is listed once for craton and once for extended crust.
    """
    rows, columns = np.meshgrid(np.arange(305, 410), np.arange(-955, -825), indexing="ij")
    latitude, longitude = (rows.ravel() + 0.5) * CELL, (columns.ravel() + 0.5) * CELL
    background = INPUTS["zones"]["background"]
    density, extended = np.full(rows.size, background["rate"]), np.full(rows.size, background["extended"])
    for zone in reversed(INPUTS["zones"]["list"]):
        inside = _inside(ZONES[zone["name"]], latitude, longitude)
        density[inside], extended[inside] = zone["rate"], zone["extended"]
    area = (EARTH_RADIUS * np.radians(CELL)) ** 2 * np.cos(np.radians(latitude))
    rate = density * area / 10_000
    return RateGrid(
        np.tile(latitude, 2),
        np.tile(longitude, 2),
        np.append(rate * (1 - extended), rate * extended),
        max_magnitude=np.repeat([INPUTS["magnitude"]["craton"], INPUTS["magnitude"]["extended"]], rows.size),
    )


def uploaded_grid(file: FileContent | None) -> RateGrid | None:
    """The grid in an upload, if there is one. The same file gives the same object, so its hazard is kept."""
    if file is None:
        return None
    grid, messages = _read_upload(file)
    for message in messages:
        warn(message)
    return grid


@lru_cache(maxsize=1)
def _read_upload(file: FileContent) -> tuple[RateGrid, list[str]]:
    with collect_warnings() as messages:
        return read_rate_grid(file), messages


def covered_by_zones(site: Site, radius_km: float) -> bool:
    """Whether `zone_grid` reaches this far from a site on every side."""
    grid, north = zone_grid(), np.degrees(radius_km / EARTH_RADIUS)
    east = north / np.cos(np.radians(site.latitude))
    return bool(
        grid.latitude.min() + north <= site.latitude <= grid.latitude.max() - north
        and grid.longitude.min() + east <= site.longitude <= grid.longitude.max() - east
    )


def _inside(corners: Array, latitude: Array, longitude: Array) -> NDArray[np.bool_]:
    """Whether each point is in a polygon: a line due east from it then crosses an odd number of sides."""
    inside = np.zeros(latitude.size, dtype=bool)
    for (y0, x0), (y1, x1) in zip(corners, np.roll(corners, 1, axis=0), strict=True):
        if y0 != y1:
            crossing = x0 + (latitude - y0) * (x1 - x0) / (y1 - y0)
            # The margin settles points that lie on a side the same way on every computer.
            inside ^= ((y0 > latitude) != (y1 > latitude)) & (longitude < crossing + 1e-9)
    return inside


def fault_distances_km(site: Site) -> Array:
    """The shortest distance over the ground from a site to each fault's trace, west to east."""
    along = np.linspace(0, 1, 500)[:, None, None]
    points = [trace[:-1] + along * np.diff(trace, axis=0) for trace in FAULTS.values()]
    return np.array([site.distance_km(each[..., 0], each[..., 1]).min() for each in points])
