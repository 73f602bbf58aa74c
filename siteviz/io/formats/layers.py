"""A profile as a table: one row a layer from the surface down, the last row being the bedrock."""

import math
import re
from dataclasses import replace
from typing import Any, NamedTuple

from numpy.typing import ArrayLike

from siteviz import checks, limits
from siteviz.errors import InputError, collect_warnings, warn
from siteviz.io import headings, numerals
from siteviz.io.formats import boring_log, depths, soil_columns, water
from siteviz.io.formats.given import Given as Given
from siteviz.io.formats.headed_table import HeadedTable
from siteviz.io.text import FileTable, Row, shortened
from siteviz.site import spt
from siteviz.site.profile import Bedrock, Layer, Profile
from siteviz.site.soil import (
    density_for,
)
from siteviz.spreadsheets import from_text_cell
from siteviz.unit_slips import DENSITY
from siteviz.units import FOOT, GRAVITY, POUND_PER_CUBIC_FOOT, POUND_PER_SQUARE_FOOT

# Each column's spellings, as `headings.words` gives them. Whatever follows a spelling is its unit.
_SPELLINGS = {
    "thickness": r"(?:(?:sub)?layer |soil )?(?:thickness|thick|thk|h|dz)",
    "top": r"(?:depth|z) ?(?:to |of |at )?(?:the )?(?:top|from)(?: of layer)?|(?:layer )?top(?: depth)?"
    r"|from(?: depth)?",
    "bottom": r"(?:depth|z) ?(?:to |of |at )?(?:the )?(?:bottom|base|bot)(?: of layer)?|depth to"
    r"|(?:layer )?(?:bottom|base)(?: depth)?|to(?: depth)?",
    "depth": r"(?:layer )?depth|z",
    "vs": r"(?:(?:shear|s) ?(?:wave )?)?(?:velocity|vel|speed)(?: vs| shear)?|v ?s0?",
    "density": r"(?:mass |bulk |total |soil |wet )?(?:density|dens)(?: rho| ρ)?|rho|ρ",
    "weight": r"(?:total |bulk |soil |wet )?(?:unit ?(?:weight|wt)(?: gamma| γ)?|specific weight|gamma|γ|uw)",
    "damping": r"(?:small strain |min |minimum |initial |material )?(?:damping|damp)(?: ?ratio)?"
    r"|d ?min|d(?= %)|xi|zeta|beta|ξ|ζ|β",
    "material": r"soil ?type|material(?: type)?",
    "name": r"(?:layer |soil )?(?:name|description)|label|stratum|geology|lithology",
    "soil": r"(?:soil )?(?:curves?|model)(?: name)?|soil",
    "PI": r"pi|plasticity(?: index)?",
    "OCR": r"ocr|overconsolidation ratio",
    "strength": r"(?:undrained )?(?:shear )?strength|s ?u|c ?u(?= k?pa| [pk]sf)|(?:tau|τ) ?(?:f|max)",
    "friction": r"(?:effective )?(?:friction(?: angle)?|angle (?:of )?(?:internal )?friction)|phi|φ",
    "quality": r"q ?s",
    "water": water.SPELLING,
}
_UNKNOWN_VS = 300.0  # m/s, until it has been estimated. A missing density is then 1,800 kg/m³
_VELOCITIES = {"m s": 1.0, "km s": 1000.0, "ft s": FOOT}
_DENSITIES = {  # one of each in kg/m³; a unit weight is divided by g
    "kg m3": 1.0,
    "t m3": 1000.0,
    "kn m3": 1000 / GRAVITY,
    "pcf": POUND_PER_CUBIC_FOOT,
    "kcf": 1000 * POUND_PER_CUBIC_FOOT,
    "n m3": 1 / GRAVITY,
    "lb ft3": POUND_PER_CUBIC_FOOT,
    "kip ft3": 1000 * POUND_PER_CUBIC_FOOT,
    "g cm3": 1000.0,
    "g cc": 1000.0,
    "mg m3": 1000.0,
}
_STRENGTHS = {  # in Pa
    **{"kpa": 1e3, "pa": 1.0, "mpa": 1e6, "kn m2": 1e3},
    **{unit: pounds * POUND_PER_SQUARE_FOOT for unit, pounds in (("psf", 1), ("ksf", 1000), ("tsf", 2000))},
}
_ANGLES = {"deg": 1.0, "degree": 1.0, "degrees": 1.0, "rad": 180 / math.pi}
_DENSITY_NAMES = {"kg m3": "kg/m³", "t m3": "t/m³", "kn m3": "kN/m³", "pcf": "pcf", "kcf": "kcf"}
_SITE = re.compile(
    r"(?:site|station|sta|bore ?hole|boring|bh|hole|well|sounding|cpt|profile|location|loca)"
    r"(?: ?(?:id|name|code|no|number))?"
)
_BESIDE_THE_POINT = re.compile(
    r"|material number|layer(?: no| number| id)?|no|number|id|index|notes?|comments?|remarks?|source"
    r"|(?:vp|qp|p wave|spt|n|poisson)\b.*"
)


class Layers(NamedTuple):
    """A table's profile, its lines and columns that were not used, and any curves on offer, in words."""

    profile: Profile
    unused: list[str]
    offer: str = ""


def find_layers(table: FileTable) -> HeadedTable | None:
    """The rows under a heading that names a thickness or depth, and a velocity or else a blow count."""

    def is_water(row: Row) -> bool:
        return sum(map(numerals.is_number, row.cells)) < 2 and water.opens(" ".join(row.cells))

    most = 4 * limits.MAX_LAYERS  # room for two rows a layer, each with a comment
    sheet = HeadedTable.find(table, _SPELLINGS, [{"vs"}, depths.KEYS], is_water, most + 9)
    if sheet is None:
        needed = [{"blows", "n60"}, {*depths.KEYS, "test"}]
        sheet = HeadedTable.find(table, _SPELLINGS | boring_log.SPELLINGS, needed, is_water, most + 9)
    if (
        sheet
        and len({row.line for row in (*sheet.rows, *sheet.asides) if row.line > sheet.header.line}) > most
    ):
        raise sheet.header_error(f"the profile passes the limit of {limits.MAX_LAYERS:,} layers.")
    return sheet


def no_headings(table: FileTable) -> InputError:
    """The refusal of a table in which `find_layers` finds nothing."""
    for found, wanted in (({"vs"}, "a thickness or depth"), (depths.KEYS, "Vs")):
        if sheet := HeadedTable.find(table, _SPELLINGS, [found], most_rows=0):
            cells = shortened(", ".join(map(repr, sheet.header.cells)), 150)
            seen = f"line {sheet.header.line} has {cells}, and none was understood as {wanted}"
            break
    else:
        seen = f"it opens with {shortened(', '.join(table.head[0].cells), 90) if table.head else ''!r}"
    return InputError(
        f"{table.name} has no row of headings that names both a thickness (or depth) and Vs; {seen}. Head "
        "each column by what it holds, in any order: thickness_m, vs_m_s, density_kg_m3, damping, soil."
    )


def read_layers(table: FileTable, given: Given) -> Layers:
    """The profile in a table."""
    sheet = find_layers(table)
    if sheet is None:
        raise no_headings(table)
    _refuse_several_sites(sheet)
    sheet, foot = depths.without_steps(sheet)
    rows = sheet.rows
    if not rows:
        raise sheet.header_error("there are no rows under the headings.")
    if len(rows) > limits.MAX_LAYERS + 1:
        raise table.error(rows[-1], f"the profile passes the limit of {limits.MAX_LAYERS:,} layers.")
    sheet = boring_log.as_boring_log(sheet, given)

    weight = "density" if sheet.has("density") else "weight"
    scales = depths.Scales(sheet, given.units, _density_unit(sheet, weight))
    thickness, length_keys = depths.thicknesses(sheet, scales, foot, has_bedrock=given.bedrock is not None)
    if not thickness:
        raise sheet.header_error("a profile needs a row for each soil layer, then one for the bedrock.")
    if given.bedrock and not sheet.text(rows[-1], "vs"):  # a row for the rock then has nothing to add
        rows = rows[: len(thickness)]
        sheet = replace(sheet, rows=rows)
    estimated = boring_log.rows_to_estimate(sheet, rows[: len(thickness)], given)
    vs = _velocities(sheet, scales, estimated)
    density = _densities(sheet, weight, scales.density, vs, given.density)
    damping_key = "damping" if sheet.has("damping") else "quality"
    damping = sheet.fractions("damping") if sheet.has("damping") else _damping_from_q(sheet)

    def ground(index: int) -> dict[str, Any]:
        values = {"vs": vs[index], "density": density[index]}
        return values if damping[index] is None else values | {"damping": damping[index] or 0.0}

    soils = soil_columns.read_soils(sheet, rows[: len(thickness)], given)
    used = {*length_keys, "vs", weight, damping_key, "friction", "water", *boring_log.NUMBERS, *soils.columns}
    used |= {"strength"} if sheet.units.get("strength") else set()
    layers = []
    slips: dict[Row, list[str]] = {}  # of unit
    for index, row in enumerate(rows[: len(thickness)]):
        strength, angle = _strength(sheet, row)
        vs_from = given.correlation if given.correlation and row in estimated else ""
        with sheet.blaming(row), collect_warnings() as slips[row]:
            layer = Layer(
                thickness[index], **ground(index), soil=soils.curves[index], name=soils.names[index]
            )
            layers.append(replace(layer, strength=strength, friction_angle=angle, vs_from=vs_from))
    layers, energy_lines = boring_log.with_tests(sheet, layers, scales, given)
    for row, layer in zip(rows, layers, strict=False):
        if not layer.soil and (layer.strength or layer.friction_angle):
            table.warn(row, "a layer with no soil curves stays linear, whatever its strength.")
            break
    with sheet.blaming(rows[-1]), collect_warnings() as rock_slips:
        bedrock = given.bedrock or Bedrock(**ground(len(rows) - 1))
    _warn_once_each(table, [*slips.items(), (rows[-1], rock_slips)])
    if not given.bedrock:
        depths.doubt_bedrock(sheet, bedrock.vs, sum(thickness))

    above = [row for row in sheet.asides if row.line < sheet.header.line]
    titles = [row for row in above if row.cells[0].lower() == "name"][:1]
    water_table = given.water_table
    water_lines: list[Row] = []
    if water_table is None:
        lines = [*(row for row in sheet.asides if row not in titles), *_water_cells(sheet)]
        water_table, water_lines = water.find(table, lines, scales.of(length_keys[0], depths.LENGTHS))
    try:
        profile = Profile(layers, bedrock, water_table, from_text_cell(titles[0].cell(1)) if titles else "")
    except InputError as error:
        raise InputError(f"{table.name}: {error}") from None
    unread = _other_headings(sheet, used)
    _doubt_unread(sheet, unread, profile, has_damping=sheet.has(damping_key))
    spent = {*titles, *water_lines, *energy_lines}
    unused = [
        f"line {row.line}, {shortened(' '.join(row.cells).strip())!r}"
        for row in sheet.asides
        if row not in spent
    ]
    columns = [f"column {heading!r}" for heading in unread]
    return Layers(spt.with_velocities(profile), [*columns, *unused], soils.offer)


def _velocities(sheet: HeadedTable, scales: depths.Scales, estimated: set[Row]) -> list[float]:
    """Each row's Vs in m/s."""
    unit = scales.of("vs", _VELOCITIES) if sheet.has("vs") else 1
    is_rigid = sheet.text(sheet.rows[-1], "vs").lower() in ("rigid", "inf", "infinite", "∞")
    return [
        _UNKNOWN_VS if row in estimated else sheet.positive(row, "vs", "Vs") * unit
        for row in (sheet.rows[:-1] if is_rigid else sheet.rows)
    ] + [math.inf] * is_rigid


def _refuse_several_sites(sheet: HeadedTable) -> None:
    """A column that names the site must name one. If nearly every row differs, it only labels the layers."""
    for at, heading in enumerate(sheet.header.cells):
        if not _SITE.fullmatch(headings.name_words(heading)):
            continue
        first_rows: dict[str, Row] = {}
        for row in sheet.rows:
            if row.cell(at):
                first_rows.setdefault(row.cell(at).casefold(), row)
        if 2 <= len(first_rows) <= len(sheet.rows) / 2:
            one, other, *_ = first_rows.values()
            raise sheet.table.error(
                other,
                f"{shortened(heading)!r} changes from {shortened(one.cell(at))!r} to "
                f"{shortened(other.cell(at))!r}, so the table holds several sites. Give one site a file.",
            )


def _density_unit(sheet: HeadedTable, key: str) -> str:
    """The stated unit, or else the only usual one in which the numbers could be soil."""
    if not sheet.has(key):
        return "kg m3"
    if stated := sheet.unit(key, _DENSITIES):
        return stated
    values = [sheet.positive(row, key, "the density") for row in sheet.rows if sheet.text(row, key)]
    for unit, name in _DENSITY_NAMES.items():
        if all(DENSITY.low <= value * _DENSITIES[unit] <= DENSITY.high for value in values):
            warn(
                f"{sheet.table.name}: the column {sheet.heading(key)!r} states no unit. From the size of its "
                f"numbers it was read as {name}. Add the unit to its heading."
            )
            return unit
    raise sheet.header_error(
        f"the column {sheet.heading(key)!r} states no unit. Add one of {', '.join(_DENSITY_NAMES.values())} "
        "to its heading."
    )


def _densities(
    sheet: HeadedTable, key: str, unit: str, vs: list[float], density: ArrayLike | None
) -> list[float]:
    """Each row's density in kg/m³: the table's, or else the user's, or else by rule if it has no column."""
    rows, given = sheet.rows, [] if density is None else checks.series("density", density).tolist()
    if len(given) not in (0, 1, len(rows)):
        raise sheet.header_error(
            f"give one density, or one for each of the {len(rows)} rows, not {len(given)}."
        )
    if given and all(sheet.text(row, key) for row in rows):
        raise sheet.header_error("every row has a density of its own. Leave the density out.")
    if not given and not sheet.has(key):
        for heading in _other_headings(sheet, set(sheet.columns)):
            if re.search(r"dens|weight|\bwt|gamma|rho|[γρ]", heading.lower()):
                raise sheet.header_error(
                    f"the column {heading!r} was not understood as the total density or unit weight. If "
                    "it is, head it 'density' or 'unit weight', with its unit."
                )
        rule = "PySeismoSoil's rule was used: 1,600 kg/m³ below 200 m/s, 1,800 below 800 m/s, else 2,000"
        warn(
            f"{sheet.table.name} has no column of density or unit weight, so "
            f"{rule if sheet.has('vs') else '1,800 kg/m³ was assumed'}. Add density_kg_m3, or give a "
            "density (density= in Python, --density in a shell)."
        )
        return [density_for(speed) for speed in vs]
    return [
        given[index % len(given)]
        if given and not sheet.text(row, key)
        else sheet.positive(row, key, "the density") * _DENSITIES[unit]
        for index, row in enumerate(rows)
    ]


def _damping_from_q(sheet: HeadedTable) -> list[float | None]:
    """1/(2·Qs), where a seismologist's table gives the quality factor. Zero stands for none."""
    return [0.5 / q if (q := sheet.optional(row, "quality")) else None for row in sheet.rows]


def _strength(sheet: HeadedTable, row: Row) -> tuple[float | None, float | None]:
    """The strength in Pa and the friction angle in degrees. Beside the other, a zero stands for none."""
    strength = sheet.optional(row, "strength") if sheet.units.get("strength") else None
    angle = sheet.optional(row, "friction")
    if strength:
        strength *= _STRENGTHS[sheet.unit("strength", _STRENGTHS) or ""]
    if angle:
        angle *= _ANGLES[sheet.unit("friction", _ANGLES) or "deg"]
    return (strength or None, angle or None) if strength or angle else (strength, angle)


def _water_cells(sheet: HeadedTable) -> list[Row]:
    """What stands under a heading for the water table, or beside it; or else any remark on it in a cell."""
    if not sheet.has("water"):
        remarks = [at for at in range(len(sheet.header.cells)) if at not in sheet.columns.values()]
        filled = ((row.line, row.cell(at)) for row in sheet.rows for at in remarks)
        return [
            Row(line, (cell,))
            for line, cell in filled
            if re.search(r"[A-Za-z].*\d", cell[:200]) and water.opens(cell)
        ]
    at = sheet.columns["water"]
    cells = {row.cell(at): row.line for row in sheet.rows if row.cell(at).strip("-–—")}
    label = sheet.header.cells[at]
    return [Row(line, (label, cell)) for cell, line in cells.items()] or [
        Row(sheet.header.line, sheet.header.cells[at : at + 3])
    ]


def _other_headings(sheet: HeadedTable, keys: set[str]) -> list[str]:
    """The headings of every column but these."""
    taken = {at for key, at in sheet.columns.items() if key in keys}
    return [shortened(cell) for at, cell in enumerate(sheet.header.cells) if cell and at not in taken]


def _warn_once_each(table: FileTable, slips: list[tuple[Row, list[str]]]) -> None:
    """A wrong unit spoils a whole column, so only its first row is named."""
    first: dict[str, tuple[Row, str]] = {}
    for row, messages in slips:
        for message in messages:
            if found := re.search(r"(\w+) of [^:]* is unusual.*", message):  # less the layer's name
                first.setdefault(found[1], (row, "a " + found[0].replace("vs of", "Vs of")))
    for row, message in first.values():
        table.warn(row, message)


def _doubt_unread(sheet: HeadedTable, unread: list[str], profile: Profile, *, has_damping: bool) -> None:
    """A column that may have been meant to change the result must not be dropped in silence."""
    known = {sheet.heading(key) for key in sheet.columns if key != "uscs"}
    repeats = {sheet.heading(key) for key in ("depth", "weight", "quality") if sheet.has(key)}
    unread = [
        cell
        for cell in unread
        if cell not in repeats and not _BESIDE_THE_POINT.fullmatch(headings.words(cell))
    ]
    words = headings.words(" ".join(unread))
    # Curves bring their own damping, so a table that has them throughout needs no such column.
    needs_damping = not all(layer.soil for layer in profile.layers) or re.search(r"da?mp|atten|loss", words)
    effects = {
        "damping is 5% in soil and 1% in rock": (
            "damping",
            needs_damping and not has_damping and set(unread) - known,
        ),
        "every layer stays linear": (
            "soil",
            not sheet.has("soil") and not any(layer.soil for layer in profile.layers),
        ),
        "no layer has a strength": (
            "strength (kPa)",
            re.search(r"strength|\bsu\b|friction|phi", words),
        ),
        "there is no water table": ("water table (m)", re.search(r"water(?! content)|\bgw", words)),
    }
    found = {effect: heading for effect, (heading, applies) in effects.items() if applies}
    if unread and found:
        warn(
            f"{sheet.table.name}: the columns {', '.join(map(repr, unread[:8]))} were not read. As the table "
            f"stands, {' and '.join(found)}. To change that, head a column "
            f"{' or '.join(map(repr, found.values()))}."
        )
