"""The soil curves of a table's rows: those that it names, and those offered for its descriptions."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from siteviz.errors import InputError, warn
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


class Soils(NamedTuple):
    """Each layer's curves and name, the columns that gave them, and any offer that no warning has made."""

    curves: list[SoilCurves | None]
    names: list[str]
    columns: set[str]
    offer: str


def read_soils(sheet: HeadedTable, rows: Sequence[Row], given: Given) -> Soils:
    """The soils of the layers' rows. Curves that are offered are used only if the user has accepted them."""
    own = {str(name).strip().lower(): soil for name, soil in given.curves.items()}
    own |= {str(name): soil for name, soil in given.curves.items()}
    key = _curves_column(sheet, rows, own)
    name_key = "name" if sheet.has("name") or key == "material" else "material"
    offers = _offered_for(sheet, rows, key, own, given)
    offer, used = boring_log.describe_offers(list(offers.values()), given.accept_curves), {key, name_key}
    if not _is_log(sheet, given):
        curves = [_curves_of(sheet, row, key, own, used, offer) for row in rows]
        return Soils(curves, [sheet.text(row, name_key) for row in rows], used, offer)

    used |= {"uscs", *(("material", "PI", "OCR") if offer else ())}
    curves, names = [], []
    for row in rows:
        if row in offers:
            name, offered = offers[row]
            with sheet.blaming(row):
                curves.append(named_curves(offered, {}) if offered and given.accept_curves else None)
        else:
            name = boring_log.description(sheet, row, [name_key])
            curves.append(_curves_of(sheet, row, key, own, used, offer))
        names.append(name)
    if offer:
        warn(f"{sheet.table.name}: {offer}")
    elif unknown := [repr(words) for words, _ in offers.values() if words]:
        warn(f"{sheet.table.name}: no curves are offered for {', '.join(unknown[:8])}, so that stays linear.")
    return Soils(curves, names, used, "")


def _is_log(sheet: HeadedTable, given: Given) -> bool:
    """Whether words that name no curves are descriptions. In any other table they are refused as mistakes."""
    return given.accept_curves or not sheet.has("vs")


def _offered_for(
    sheet: HeadedTable, rows: Sequence[Row], key: str, own: Mapping[str, SoilCurves], given: Given
) -> dict[Row, tuple[str, str]]:
    """The description, and the curves offered for it, of each row that describes its soil and names none.

    `key` is the column that may name curves. Among descriptions, "Clay" is one too, and not Yokel's curves.
    """
    cells = {row: sheet.text(row, key) for row in rows}
    named = {row for row, cell in cells.items() if cell in own or cell.lower() in own or is_curve_name(cell)}
    linear = {row for row, cell in cells.items() if cell.lower() in LINEAR}
    names_only = len(named | linear) == len(rows) and not _is_log(sheet, given)
    if sheet.has(key) and (names_only or re.search(r"(?i)curve|model", sheet.heading(key))):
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


def _curves_column(sheet: HeadedTable, rows: Sequence[Row], own: Mapping[str, SoilCurves]) -> str:
    """A column such as "Soil type" names curves if any of its cells does. Otherwise it is a description."""
    names = {sheet.text(row, "material").lower() for row in rows}
    names_curves = any(name in own or is_curve_name(name) for name in names)
    return "material" if names_curves and not sheet.has("soil") else "soil"


def _curves_of(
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
