"""Where a table's layers start and end, by whichever of thickness, depth, top and base it gives."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from siteviz.errors import InputError, warn
from siteviz.io import numerals
from siteviz.io.formats.headed_table import HeadedTable
from siteviz.io.text import Row, shortened
from siteviz.units import FOOT

KEYS = {"thickness", "depth", "top", "bottom"}
_LENGTH_COLUMNS = (*KEYS, "vs")
_GIVE_LENGTHS = "say whether its lengths are in m or ft (units= in Python, --lengths in a shell)"
_GIVE_BEDROCK = "add a row for the bedrock, or give one (bedrock= in Python, --bedrock in a shell)"
LENGTHS = {"m": 1.0, "cm": 0.01, "km": 1000.0, "ft": FOOT}
_ROCK_VS = 760  # m/s, the least of site class B
_NO_THICKNESS = re.compile(r"|[-–—∞]+|n/?a|nan|none|inf\w*|half[- ]?space|(?:bed)?rock|base", re.IGNORECASE)


class NoBedrockError(InputError):
    """A log's last row has a thickness, so nothing says what lies under it."""


@dataclass
class Scales:
    """Turns headings' units into factors to SI. `given` is the user's unit, and `density` the table's."""

    sheet: HeadedTable
    given: str | None
    density: str
    has_warned: bool = False

    def of(self, key: str, factors: Mapping[str, float]) -> float:
        sheet = self.sheet
        stated = sheet.unit(key, factors)
        if stated and self.given and ("ft" in stated) != (self.given == "ft"):
            is_needed = any(sheet.has(each) and not sheet.units[each] for each in _LENGTH_COLUMNS)
            if not is_needed:
                raise sheet.header_error(
                    f"the column {sheet.heading(key)!r} is not in {self.given}. Leave the units out."
                )
        if stated:
            return factors[stated]
        if self.given:
            return LENGTHS[self.given]
        if re.search(r"ft|cf|sf", " ".join([self.density, *sheet.units.values()])):
            raise sheet.header_error(
                f"the column {sheet.heading(key)!r} states no unit, and others are in US units. "
                f"Add the unit to its heading, or {_GIVE_LENGTHS}."
            )
        if not self.has_warned:
            warn(
                f"{sheet.table.name} does not state the unit of every length and velocity, so m and m/s were "
                f"assumed. Add the units to the headings, or {_GIVE_LENGTHS}."
            )
        self.has_warned = True
        return 1.0


def without_steps(sheet: HeadedTable) -> tuple[HeadedTable, Row | None]:
    """One row a layer, and the row that ends the last, from a table with two rows a layer for plotting."""
    rows = sheet.rows
    if len(rows) < 3 or not sheet.has("depth") or sheet.has("thickness", "top", "bottom"):
        return sheet, None
    for key, first in (("depth", 1), ("vs", 0)):
        cells = [sheet.text(row, key) for row in rows]
        if any(one != two for one, two in zip(cells[first::2], cells[first + 1 :: 2], strict=False)):
            return sheet, None
    columns = {"top" if key == "depth" else key: at for key, at in sheet.columns.items()}
    steps = replace(
        sheet, rows=rows[::2], columns=columns, units={**sheet.units, "top": sheet.units["depth"]}
    )
    return steps, None if len(rows) % 2 else rows[-1]


def is_open(sheet: HeadedTable, key: str) -> bool:
    """Whether the last row's thickness or base says that it goes on down."""
    cell = sheet.text(sheet.rows[-1], key)
    return bool(_NO_THICKNESS.fullmatch(cell) or (numerals.is_number(cell) and numerals.parse(cell) == 0))


def _repeats_first_vs(sheet: HeadedTable) -> bool:
    if not all(sheet.text(row, "vs") for row in sheet.rows[:2]):
        return False
    first, second = (sheet.number(row, "vs", "Vs") for row in sheet.rows[:2])
    return first == second


def no_bedrock(sheet: HeadedTable) -> NoBedrockError:
    """The refusal of a log that has no velocity for its rock."""
    problem = "the log gives no Vs for the bedrock. Give the rock's Vs and density (bedrock= in Python, "
    return NoBedrockError(str(sheet.table.error(sheet.rows[-1], f"{problem}--bedrock in a shell).")))


def doubt_bedrock(sheet: HeadedTable, vs: float, depth: float) -> None:
    """Warn if the last row is as slow as soil, and neither an open end nor its name says that it is rock."""
    is_named = re.search(r"(?i)\b(?:(?:bed)?rock|half.?space)\b", " ".join(sheet.rows[-1].cells))
    goes_on = any(is_open(sheet, key) for key in ("thickness", "bottom", "depth") if sheet.has(key))
    if vs < _ROCK_VS and not (is_named or goes_on):
        doubt = (
            f"the log ends at {vs:.4g} m/s, which is slow for rock, yet this last row was taken as the "
            f"bedrock, from {depth:.4g} m down. If it is soil, {_GIVE_BEDROCK}."
        )
        sheet.table.warn(sheet.rows[-1], doubt)


def thicknesses(
    sheet: HeadedTable, scales: Scales, foot: Row | None, *, has_bedrock: bool
) -> tuple[list[float], list[str]]:
    """The thickness in m of each soil layer, and the columns that gave it, which must agree.

    The last row is the bedrock, unless the user `has_bedrock` and the row has a base: its own, or `foot`.
    """
    rows, table = sheet.rows, sheet.table

    def lengths(key: str, of_rows: Sequence[Row]) -> list[float]:
        what = "the thickness" if key == "thickness" else "the depth"
        for row in of_rows:
            if not sheet.text(row, key):
                raise table.error(row, f"{what} is missing. Only the last row, the bedrock, has none.")
        unit = scales.of(key, LENGTHS)
        return [sheet.number(row, key, what) * unit for row in of_rows]

    keys = list(filter(sheet.has, ("thickness", "top", "bottom", "depth")))
    tops = [key for key in keys if key in ("top", "depth") and lengths(key, rows[:1]) == [0]]
    if sheet.has("top") and "top" not in tops:
        raise table.error(rows[0], "the first layer must start at the surface, at a depth of 0.")
    if keys[1:] and keys[-1] == "depth" and "depth" not in tops:
        keys.pop()  # beside other columns, a plain depth may be to mid-layer
    if tops == keys == ["depth"] and len(rows) > 2 and _repeats_first_vs(sheet):
        table.warn(
            rows[0],
            "the depths were read as each layer's top, but the first Vs repeats, as it does when they are to "
            "each base under a row for the surface. If they are, every layer has the Vs of the one above: "
            "delete this row, and head the column 'depth to base'. If not, head it 'depth to top'.",
        )
    closed = [key for key in keys if key not in tops and not is_open(sheet, key)]
    if keys[0] in closed and not has_bedrock:
        problem = (
            f"the last row is the bedrock, which goes on down, but its {sheet.heading(keys[0])!r} is "
            f"{shortened(sheet.text(rows[-1], keys[0]))!r}. Empty that cell if it is rock; or "
            f"{_GIVE_BEDROCK}."
        )
        raise NoBedrockError(str(table.error(rows[-1], problem)))

    bases = {key: lengths(key, rows[1:] if key in tops else rows[:-1]) for key in keys}
    steps = bases.get("thickness", [])
    for row, step in zip(rows, steps, strict=False):
        if step <= 0:
            raise table.error(row, "the thickness must be greater than zero in every row but the last.")
    if steps:
        bases["thickness"] = np.cumsum(steps).tolist()
    (main, depths), *others = bases.items()
    for key, other in others:
        for row, one, two in zip(rows, depths, other, strict=False):
            if abs(one - two) > 0.05 + 0.005 * one:  # a table's depths are rounded
                raise table.error(
                    row,
                    f"this layer ends at {one:.4g} m by {sheet.heading(main)!r} but at {two:.4g} m by "
                    f"{sheet.heading(key)!r}. Mend one of them.",
                )
    steps = steps or np.diff(depths, prepend=0).tolist()
    if has_bedrock and (closed or foot):
        key = [*closed, "top"][0]
        steps.append(lengths(key, [foot or rows[-1]])[0] - (0 if key == "thickness" else sum(steps)))
    for row, step in zip(rows, steps, strict=False):
        if step <= 0:
            raise table.error(row, "this layer has no thickness: depths must increase down the table.")
    return steps, keys
