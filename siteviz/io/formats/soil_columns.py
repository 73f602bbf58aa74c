"""The soil curves of a table's rows: those that it names, and those offered for its descriptions."""

import re
from collections.abc import Mapping, Sequence

from siteviz.errors import InputError
from siteviz.io.formats import boring_log
from siteviz.io.formats.given import Given
from siteviz.io.formats.headed_table import HeadedTable
from siteviz.io.text import Row
from siteviz.site.descriptions import offered_curves
from siteviz.site.soil import (
    YOKEL_CURVES,
    SoilCurves,
    is_curve_name,
    missing_numbers,
    named_curves,
    unknown_curve,
)

LINEAR = ("", "-", "–", "—", "none", "linear", "elastic")


def offered_for(
    sheet: HeadedTable, rows: Sequence[Row], key: str, own: Mapping[str, SoilCurves], given: Given
) -> dict[Row, tuple[str, str]]:
    """The description, and the curves offered for it, of each row that describes its soil and names none.

    `key` is the column that may name curves. Among descriptions, "Clay" is one too, and not Yokel's curves.
    """
    cells = {row: sheet.text(row, key) for row in rows}
    named = {row for row, cell in cells.items() if cell in own or cell.lower() in own or is_curve_name(cell)}
    linear = {row for row, cell in cells.items() if cell.lower() in LINEAR}
    if sheet.has(key):
        is_log = given.accept_curves or not sheet.has("vs")
        if re.search(r"(?i)curve|model", sheet.heading(key)) or (
            len(named | linear) == len(rows) and not is_log
        ):
            return {}
    offers = {}
    for row, cell in cells.items():
        is_plain_word = cell.lower() in YOKEL_CURVES and cell.lower() not in own
        if is_plain_word or not (row in named or cell.lower() in ("linear", "elastic")):
            words = boring_log.description(sheet, row, [key, "material", "name"])
            numbers = (_number_if_any(sheet, row, column, given.accept_curves) for column in ("PI", "OCR"))
            offers[row] = words, offered_curves(words, *numbers)
    return offers


def _number_if_any(sheet: HeadedTable, row: Row, key: str, is_needed: bool) -> float | None:
    """`sheet.optional`, where "NP" is a PI of 0. A cell that is not needed is no cause for a refusal."""
    if key == "PI" and sheet.text(row, key).upper() == "NP":
        return 0.0
    try:
        return sheet.optional(row, key)
    except InputError:
        if is_needed:
            raise
    return None


def curves_column(sheet: HeadedTable, rows: Sequence[Row], own: Mapping[str, SoilCurves]) -> str:
    """A column such as "Soil type" names curves if any of its cells does. Otherwise it is a description."""
    names = {sheet.text(row, "material").lower() for row in rows}
    names_curves = any(name in own or is_curve_name(name) for name in names)
    return "material" if names_curves and not sheet.has("soil") else "soil"


def curves_of(
    sheet: HeadedTable, row: Row, key: str, own: Mapping[str, SoilCurves], used: set[str], offer: str
) -> SoilCurves | None:
    """A row's curves. The columns from which they take a number are added to `used`."""
    name = sheet.text(row, key)
    if name in own or name.lower() in own or name.lower() in LINEAR:
        return own.get(name) or own.get(name.lower())
    if not is_curve_name(name):
        raise sheet.table.error(
            row,
            f"the soil curve {unknown_curve(name, dict.fromkeys(map(str.lower, own)))}; give your own "
            "curves; or leave the cell empty for a linear layer. If the column only describes the layers, "
            f"head it 'name'. {offer}".strip(),
        )
    wanted = list(filter(sheet.has, missing_numbers(name)))
    used.update(wanted)
    numbers = {column: value for column in wanted if (value := sheet.optional(row, column)) is not None}
    with sheet.blaming(row):
        return named_curves(name, numbers)
