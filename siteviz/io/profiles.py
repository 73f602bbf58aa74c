"""Reading profiles. A file's format is told from its content, never its name."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from siteviz import limits
from siteviz.errors import InputError, warn
from siteviz.io import saved_site, workbook
from siteviz.io.curves import curves_in, read_soil_curves
from siteviz.io.formats import data_frames, deck, layers, programs
from siteviz.io.text import FileContent, Source, check_rows, load, read_lines, read_tables, text_table
from siteviz.site import spt
from siteviz.site.profile import Bedrock, Profile
from siteviz.site.soil import SoilCurves

if TYPE_CHECKING:
    from pandas import DataFrame

_PROJECT = ["its motions and the settings of its analysis"]


@dataclass(frozen=True)
class ProfileReading:
    """A profile, the format that its file was taken for, and the parts of the file that were not used.

    `offer` names the curves that could be had for a table's descriptions, unless a warning has done so.
    """

    profile: Profile
    format: str
    unused: list[str]
    offer: str = ""

    def describe(self) -> list[str]:
        """What was read, in a sentence or two."""
        profile, count = self.profile, len(self.profile.layers)
        curved = sum(layer.soil is not None for layer in profile.layers)
        return [
            f"Read as {self.format}: {count:,} layer{'s' * (count > 1)}, {curved:,} with soil curves; "
            f"bedrock at {profile.depth:.4g} m; {profile.describe_water()}.",
            *spt.describe_estimates(profile),
            *([f"Not used: {'; '.join(self.unused)}."] if self.unused else []),
        ]


def read_profile(
    path: Source | DataFrame,
    *,
    units: str | None = None,
    curves: Mapping[str, SoilCurves] | Source | None = None,
    water_table: float | None = None,
    density: ArrayLike | None = None,
    bedrock: Bedrock | None = None,
    correlation: str | None = None,
    hammer_energy: float | None = None,
    accept_curves: bool = False,
) -> Profile:
    r"""Read a profile from a table (CSV, TSV, xlsx or a DataFrame), another program's file, or a saved site.

    A table has one row a layer, the last being the bedrock with no thickness. Its canonical header is
    `thickness_m,vs_m_s,density_kg_m3,damping,soil`, and the usual other spellings and units are understood.
    `damping`, `soil` (the name of a curve), `strength_kpa` and `friction_angle` are optional. The other
    programs are SHAKE91, DEEPSOIL, Strata, pystrata, PySeismoSoil and Geopsy; KiK-net's logs are read too.

    A boring log may have the columns `SPT N` or `N60`, `fines (%)` and `USCS`, and then needs no Vs.

    Args:
        path: The file, a `FileContent`, or a pandas DataFrame such as `Profile.to_frame` gives.
        units: "m" or "ft", for a table's lengths and velocities whose headings state no unit.
        curves: Your own curves for a table's `soil` column: by name, or a file for `read_soil_curves`.
            Curves on other sheets of the same workbook are found without this.
        water_table: Its depth in m, in place of any that the file gives.
        density: In kg/m³, wherever a table gives none: one number, or one a row. Without it, a table with
            no such column takes densities from Vs, with a warning.
        bedrock: What lies under a log that ends in soil. It takes the place of any that the file gives.
        correlation: Estimates Vs from the blow count, wherever a table gives none: "brandenberg", "wair",
            "wair-holocene" or "wair-pleistocene". See `siteviz.spt`.
        hammer_energy: In percent, to correct a log's blow counts to N60, in place of any that it gives.
        accept_curves: Take the curves that are offered for a log's own descriptions, such as "Silty clay". A
            warning lists them.

    Returns:
        A `Profile` in SI units, whatever the file's were.

    Example:
        >>> from pathlib import Path
        >>> import siteviz as sv
        >>> table = "Thickness (ft),Vs (ft/s),Unit weight (pcf),Soil\n100,600,115,clay\n,2500,140,\n"
        >>> _ = Path("log.csv").write_text(table)
        >>> profile = sv.read_profile("log.csv")
        >>> print(f"{profile.depth:.2f} m at {profile.vs[0]:.2f} m/s")
        30.48 m at 182.88 m/s
    """
    if curves is not None and not isinstance(curves, Mapping):
        curves = read_soil_curves(curves)
    for_a_log = correlation, hammer_energy, accept_curves
    return read(path, layers.Given(units, curves or {}, water_table, density, bedrock, *for_a_log)).profile


def read(path: Source | DataFrame, given: layers.Given) -> ProfileReading:
    """`read_profile`, with an account of the file."""
    with np.errstate(all="ignore"):  # absurd numbers overflow on the way, and are refused
        if data_frames.is_data_frame(path):
            profile, unused, offer = data_frames.read_layers(path, given)
            name, reading = data_frames.NAME, ProfileReading(profile, "a table of layers", unused, offer)
        else:
            file = load(path)
            name, reading = file.name, _read(file, given)
        profile = reading.profile
        if not np.isfinite(profile.depth + profile.period):
            raise InputError(f"{name} holds numbers too large or too small to calculate with.")
    return replace(reading, profile=given.overruling(profile))


def _read(file: FileContent, given: layers.Given) -> ProfileReading:
    if workbook.is_zip(file.content):
        tables = read_tables(file)
        sheets = [sheet for table in tables if (sheet := layers.find_layers(table))]
        measured = [sheet for sheet in sheets if sheet.has("vs")]
        found = [sheet.table for sheet in measured or sheets] or tables[:1]
        if len(found) > 1:
            warn(f"{len(found)} sheets hold profiles, and only the first was read: {found[0].name}.")
        table, given = found[0], replace(given, curves=curves_in(tables) | dict(given.curves))
        others = [f"sheet {each.title!r}" for each in tables if each is not table and not curves_in([each])]
    else:
        if b"{" not in file.content[:100]:  # Strata's JSON holds its motions and results, a number a line
            check_rows(
                file, limits.MAX_TABLE_CELLS // 3, f"rows; a profile has up to {limits.MAX_LAYERS:,} layers"
            )
        lines = read_lines(file)
        if reading := _read_project(file.name, lines, given.units):
            if given.density is not None:
                raise InputError(f"{file.name} has densities of its own. Leave the density out.")
            return reading
        table, others = text_table(file.name, lines), []
    kind = "a table of layers"
    if headed := programs.with_headings(table, given.units):
        kind, table = f"a {headed[0]} profile", headed[1]
    profile, unused, offer = layers.read_layers(table, given)
    return ProfileReading(
        replace(profile, name=profile.name or PurePath(file.name).stem), kind, unused + others, offer
    )


def _read_project(name: str, lines: list[str], units: str | None) -> ProfileReading | None:
    """The profile in a file that is not a table, if this is one."""
    if next(line for line in lines if line.strip()).lstrip().startswith("{"):
        content = saved_site.parse_json(name, "\n".join(lines))
        if "siteProfile" not in content:
            return ProfileReading(saved_site.read_site(name, content), "a saved site", [])
        kind, profile = "a Strata project", programs.read_strata(name, content)
    elif programs.is_deepsoil(lines):
        kind, profile = "a DEEPSOIL profile", programs.read_deepsoil(name, lines, units)
    elif cards := deck.find(name, lines):
        return ProfileReading(cards.profile(), "a SHAKE91 deck", _PROJECT)
    else:
        return None
    return ProfileReading(replace(profile, name=PurePath(name).stem), kind, _PROJECT)
