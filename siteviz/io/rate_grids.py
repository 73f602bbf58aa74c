"""Reading a user's own grid of earthquake rates."""

import re

from siteviz.errors import InputError, warn
from siteviz.hazard.rate_grid import RANGES, RateGrid
from siteviz.io.headings import words
from siteviz.io.text import FileTable, Row, Source, read_table, shortened

_HEADINGS = {
    "latitude": r"lat(itude)?( (deg|degrees?|n|north))*",
    "longitude": r"(long?|lng|longitude)( (deg|degrees?|e|east|w|west))*",
    "rate": r"((annual|yearly) )?rates?( (1|a|y|yr|year|events))*",
    "b": r"b( ?val(ue)?)?",
    "max_magnitude": r"(max(imum)? ?(magnitude|mag|mw?)|mw? ?max)( mw)?",
}
_REQUIRED = ("latitude", "longitude", "rate")


def read_rate_grid(source: Source) -> RateGrid:
    """Read a CSV, TSV or xlsx table with one row for each 0.1° cell.

    Its columns, in any order, are latitude, longitude and rate (earthquakes a year of mb 5 and above), and
    optionally b and max_magnitude. Longitude is in degrees east, unless its heading says W.
    """
    table = read_table(source)
    header, columns = _find_header(table)
    is_west = bool(re.search(r"\b(w|west)\b", words(header.cell(columns["longitude"]))))
    values: dict[str, list[float]] = {name: [] for name in columns}
    for row in table.rows:
        if row.line <= header.line or row.cells[0].startswith("# ") or row.cells == header.cells:
            continue
        if len(row.cells) > len(header.cells):
            raise table.error(row, f"there are {len(row.cells)} values under {len(header.cells)} headings.")
        for name, column in columns.items():
            value, (low, high) = table.number(row, column, name), RANGES[name]
            if not low <= value <= high:
                raise table.error(row, f"{name} must be between {low:g} and {high:g}, not {value:g}.")
            values[name].append(-abs(value) if is_west and name == "longitude" else value)
    if not values["rate"]:
        raise table.error(header, "there are no cells under the headings.")
    unused = [shortened(cell) for at, cell in enumerate(header.cells) if cell and at not in columns.values()]
    if unused:
        warn(f"{table.name}: ignored {', '.join(unused[:10])}. The columns read are {', '.join(_HEADINGS)}.")
    return RateGrid(**values)


def _find_header(table: FileTable) -> tuple[Row, dict[str, int]]:
    """The first row that names the required columns, and where each column is."""
    for row in table.head:
        found = [
            (name, column)
            for column, cell in enumerate(row.cells[:100])
            for name, pattern in _HEADINGS.items()
            if re.fullmatch(pattern, words(cell))
        ]
        columns = dict(found)
        if all(name in columns for name in _REQUIRED):
            for name, column in found:
                if columns[name] != column:
                    raise table.error(row, f"two columns give the {name}.")
            return row, columns
    raise InputError(
        f"{table.name} has no row of headings with latitude, longitude and rate. "
        "Give one row for each 0.1° cell, with its yearly rate of mb 5 and above."
    )
