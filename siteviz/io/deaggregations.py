"""Reading a de-aggregation matrix, as the USGS printed it or as a spreadsheet saves it."""

import re
from itertools import dropwhile, pairwise

from siteviz.errors import InputError
from siteviz.hazard.deaggregation import MAX_CELLS, Deaggregation, Earthquake
from siteviz.io import numerals
from siteviz.io.formats import hazard_cells
from siteviz.io.text import FileTable, Row, Source, check_rows, load, read_tables, shortened

MAGNITUDES = (3, 10)  # a rising row of numbers in this range is taken for the headings
_MARK = re.compile(r"^(?:mw?|[dr])?\s*(?:<=|≤)\s*|^mw?\s*(?=\d)|(?:km|%)$", re.IGNORECASE)  # M<=5, 25 km, 4%
_TOTAL = re.compile(r"(?:row |column |grand )?(?:totals?|sum|all)\W*", re.IGNORECASE)


def read_deaggregation(source: Source, *, select: str | None = None) -> Deaggregation:
    """One matrix from text, CSV or xlsx: a row of magnitudes, then a row for each distance in km.

    Each of those rows holds the distance and then a contribution for every magnitude. Titles, footnotes,
    totals and the marks "M<=" and "d<=" are passed over, so a matrix in the layout of Green's Figure 6-1
    can be pasted as it is. A workbook's matrix is the first one found in its sheets.

    Today's USGS reports (text or JSON) and OpenQuake's CSV files list one cell a row, at the centre of its
    bin, and are read too. If such a file holds several matrices, `select` takes the one whose label has
    those words, such as "SA(1.0)" or "PGA, poe 0.02". By default it is the first, with a warning.
    """
    file = load(source)
    check_rows(file, hazard_cells.MAX_ROWS, "in a de-aggregation")
    if blocks := hazard_cells.in_json(file):
        return hazard_cells.matrix(file.name, blocks, select)
    tables = read_tables(file)
    for table in tables:
        if blocks := hazard_cells.in_table(table):
            return hazard_cells.matrix(table.name, blocks, select)
        used = {column for row in table.rows for column, cell in enumerate(row.cells) if cell}
        rows = [_unmarked(row, used) for row in table.rows]
        for position, (row, below) in enumerate(pairwise(rows)):
            if magnitudes := _magnitudes(table, row, below):
                if re.search(r"(?<![a-z])mi(les?)?\b", " ".join(row.cells), re.IGNORECASE):
                    raise table.error(row, "the distances are in miles. Give them in km.")
                if select:
                    raise InputError(
                        f"{table.name} has one matrix, with no label to select. Leave select out."
                    )
                has_totals = bool(_TOTAL.fullmatch(row.cells[-1]))
                centred = bool(re.search("cent(re|er)", " ".join(row.cells), re.IGNORECASE))
                return _matrix(table, magnitudes, rows[position + 1 :], has_totals, centred)
    raise InputError(
        f"{tables[0].name} holds no de-aggregation matrix. It needs a row of rising magnitudes, such as "
        "'M<= 5.0 5.5 6.0', and under it a row for each distance: the km, then a contribution a magnitude. "
        "Or it needs columns of magnitude, distance and contribution, as in OpenQuake's Mag_Dist file."
    )


def _unmarked(row: Row, used: set[int]) -> Row:
    """The row from its first filled cell on, without unused columns or the marks around its numbers."""
    cells = (_MARK.sub("", cell).strip() for column, cell in enumerate(row.cells) if column in used)
    return Row(row.line, tuple(dropwhile(lambda cell: not cell, cells)))


def _magnitudes(table: FileTable, row: Row, below: Row) -> list[float]:
    """The magnitudes in a row, or none if it is not the row of headings."""
    cells = list(dropwhile(lambda cell: not numerals.is_number(cell), row.cells))
    if cells and _TOTAL.fullmatch(cells[-1]):
        cells.pop()
    if not all(map(numerals.is_number, cells)):
        return []
    if len(cells) == 1 and not (len(below.cells) == 2 and all(map(numerals.is_number, below.cells))):
        return []  # a title, such as "Table 6"
    values = [table.parse(row, cell, "the heading") for cell in cells]
    in_range = all(MAGNITUDES[0] <= value <= MAGNITUDES[1] for value in values)
    return values if in_range and values == sorted(set(values)) else []


def _matrix(
    table: FileTable, magnitudes: list[float], rows: list[Row], has_totals: bool, centred: bool
) -> Deaggregation:
    distances: list[float] = []
    percent: list[list[float]] = []
    for row in rows:
        numbers = sum(map(numerals.is_number, row.cells))
        is_words = not numerals.is_number(row.cell(0)) and numbers <= max(1, len(row.cells) / 2)
        if is_words or _TOTAL.fullmatch(row.cell(0)):
            continue
        if _magnitudes(table, row, row) == magnitudes and numbers == len(magnitudes):
            raise table.error(row, "a second matrix starts here. Give one matrix at a time.")
        distance, before = table.number(row, 0, "the distance"), distances[-1] if distances else 0
        if distance <= before:
            raise table.error(
                row, f"the distance {distance:g} km must be above {before:g} km. Give each bin's upper edge."
            )
        if any(map(numerals.is_number, row.cells[1 + len(magnitudes) + has_totals :])):
            raise table.error(
                row,
                f"there are more contributions than the {len(magnitudes)} magnitudes. "
                f"The headings that read as numbers run from M {magnitudes[0]:g} to {magnitudes[-1]:g}.",
            )
        distances.append(distance)
        percent.append(
            [
                hazard_cells.contribution(table, row, column, f"the contribution of M {magnitude:g}")
                for column, magnitude in enumerate(magnitudes, start=1)
            ]
        )
        if len(distances) * len(magnitudes) > MAX_CELLS:
            raise table.error(row, f"the matrix passes the limit of {MAX_CELLS:,} cells.")
    if not distances:
        raise InputError(f"{table.name} has a row of magnitudes, but no distances under it.")
    title = table.rows[0].cell(0)
    name = title[1:].strip() if title.startswith("# ") else table.name
    noted = (
        re.search(r"own means: M (\d+\.?\d*) at (\d+\.?\d*) km", " ".join(row.cells)) for row in table.head
    )
    own_mean = next((Earthquake(float(found[1]), float(found[2])) for found in noted if found), None)
    matrix = Deaggregation(magnitudes, distances, percent, shortened(name, 100), centred, own_mean)
    hazard_cells.check_total(table.name, sum(map(sum, percent)))
    return matrix
