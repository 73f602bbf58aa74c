"""A table whose columns are found by their headings, in any order and under any title."""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import islice

from siteviz.errors import InputError, warn
from siteviz.io import headings, numerals
from siteviz.io.text import FileTable, Row, shortened
from siteviz.spreadsheets import from_text_cell

# The words that may follow a column's name. Any others make it another column: "Vs30", "Depth range".
_UNIT_WORDS = re.compile(
    r"(?:(?:^| )(?:in|[ckm]?m3?|ft3?|s|kg|t|k?n|m?g|cc|[pk]cf|lb|kips?|slugs?|%|fraction|decimal|dec|ratio"
    r"|[km]?pa|k?n m2|[pkt]sf|deg|degrees?|rad|bg[ls]|blows|bpf))*"
)
# Words that may stand round a column's name without making it another thing, as "dry" or "effective" would.
_QUALIFIERS = re.compile(
    r"\b(?:(?:sub)?layer|soil|stratum|of|the|average|avg|ave|mean|design|measured|assumed|estimated|initial"
    r"|interval|sat|saturated|total|tot|bulk|wet|moist|natural|in situ|small strain)\b ?"
)
_FRACTIONS = {"%": 0.01, "fraction": 1.0, "decimal": 1.0, "dec": 1.0}
_LIKELY_DAMPING = 0.35  # no soil has more, so a larger bare number may be a percentage


@dataclass(frozen=True)
class HeadedTable:
    """The rows under a table's headings. Columns are known by the keys of the spellings that found them.

    Attributes:
        asides: Whatever is not in the columns: titles, comments, closing remarks and cells to the side.
        header: The headings, each joined to its unit if that has a row of its own.
        rows: The rows below, without comments and closing remarks.
        columns: The position of each column that was found.
        units: What follows the name in each column's heading.
    """

    table: FileTable
    asides: tuple[Row, ...]
    header: Row
    rows: tuple[Row, ...]
    columns: Mapping[str, int]
    units: Mapping[str, str]

    @classmethod
    def find(
        cls,
        table: FileTable,
        spellings: Mapping[str, str],
        needed: Sequence[set[str]],
        is_aside: Callable[[Row], bool] = lambda row: False,
        most_rows: int | None = None,
    ) -> "HeadedTable | None":
        """The sheet under the first row that has a heading from each of the `needed` sets.

        Rows for which `is_aside` holds are set aside. No more than `most_rows` are looked at.
        """
        # A title may resemble headings, so those that are exact, and in cells of their own, come first.
        for loosely in (False, True):
            for position, row in enumerate(table.head):
                header = _as_headings(table, row)
                numbers = sum(map(numerals.is_number, header.cells[:200]))
                if len(header.cells) > 200 or numbers > len(header.cells) / 2:
                    continue
                keys = {found[0] for cell in header.cells if (found := _recognise(cell, spellings, loosely))}
                if all(keys & group for group in needed) and (loosely or len(row.cells) > 1):
                    below = table.rows if most_rows is None else islice(table, position + 1 + most_rows)
                    return cls._under(table, position, list(below)[position + 1 :], spellings, is_aside)
        return None

    @classmethod
    def _under(
        cls,
        table: FileTable,
        position: int,
        below: list[Row],
        spellings: Mapping[str, str],
        is_aside: Callable[[Row], bool],
    ) -> "HeadedTable":
        header, asides = _as_headings(table, table.head[position]), list(table.head[:position])
        rows: list[Row] = []
        is_spaced = table.delimiter == " " or len(table.head[position].cells) == 1
        for row in below:
            (asides if is_comment(row) or is_aside(row) else rows).append(row)
        if rows and all(_UNIT_WORDS.fullmatch(headings.words(cell)) for cell in rows[0].cells):
            stated = _as_headings(table, rows.pop(0)).cells
            if is_spaced:  # spaces leave no empty cell under a leading "No."
                first_known = next(
                    at for at, cell in enumerate(header.cells) if _recognise(cell, spellings, True)
                )
                stated = ("",) * min(first_known, len(header.cells) - len(stated)) + stated
            joined = (_with_unit(cell, Row(0, stated).cell(at)) for at, cell in enumerate(header.cells))
            header = Row(header.line, tuple(joined))
        first, width = next(at for at, cell in enumerate(header.cells) if cell), len(header.cells)
        while rows and _is_remark(rows[-1], first):
            asides.append(rows.pop())
        columns, units = _columns(table, header, spellings)
        for row in rows:
            if len(row.cells) > width and table.delimiter and row.cells[width]:
                raise table.error(
                    row,
                    f"there are {len(row.cells)} cells under {width} headings. Give each column "
                    "a heading, and put quotation marks round any cell that holds the delimiter.",
                )
            if any(row.cells[width:]):
                asides.append(Row(row.line, tuple(filter(None, row.cells[width:]))))
        rows = [row for row in rows if any(row.cells[:width])]
        return cls(table, tuple(sorted(asides)), header, tuple(rows), columns, units)

    def with_columns(self, spellings: Mapping[str, str], passed_over: Collection[int]) -> "HeadedTable":
        """The sheet with more of its columns known: the first that has each spelling, by position."""
        columns, units = dict(self.columns), dict(self.units)
        for at, cell in enumerate(self.header.cells):
            found = _recognise(cell, spellings, loosely=False) or _recognise(cell, spellings, loosely=True)
            if found and found[0] not in columns and at not in (*columns.values(), *passed_over):
                columns[found[0]], units[found[0]] = at, found[1]
        return replace(self, columns=columns, units=units)

    def has(self, *keys: str) -> bool:
        """Whether any of these columns is there."""
        return any(key in self.columns for key in keys)

    def heading(self, key: str) -> str:
        """A column's heading as the file has it."""
        return shortened(self.header.cells[self.columns[key]])

    def unit(self, key: str, allowed: Collection[str]) -> str | None:
        """The unit in a column's heading, which must be an allowed one, or None if it states none."""
        unit = self.units[key]
        if unit and unit not in allowed:
            listed = ", ".join(each.replace(" ", "/") for each in allowed)
            raise self.header_error(f"the unit of {self.heading(key)!r} must be one of {listed}.")
        return unit or None

    def text(self, row: Row, key: str) -> str:
        """A cell as one line of text, empty if there is no such column."""
        cell = from_text_cell(row.cell(self.columns.get(key))).rstrip("\ufffd")
        return " ".join(unicodedata.normalize("NFC", cell).split())

    def number(self, row: Row, key: str, what: str = "") -> float:
        """A cell as a finite number. It may repeat its heading's unit, as in `4.5 m`."""
        cell = row.cell(self.columns[key])
        found = re.fullmatch(r"([-+\d.,]{1,30}) ?([^\W\d][\w/^³²]{0,9})", cell)
        if found and headings.words(found[2]) == self.units[key]:
            cell = found[1]
        return self.table.parse(row, cell, what or repr(self.heading(key)))

    def positive(self, row: Row, key: str, what: str) -> float:
        """A cell as a number above zero."""
        value = self.number(row, key, what)
        if value <= 0:
            raise self.table.error(row, f"{what} must be greater than zero, not {value:g}.")
        return value

    def optional(self, row: Row, key: str) -> float | None:
        """The number in a cell that may be left empty, or marked as not applying."""
        cell = self.text(row, key).removesuffix("°").strip()
        if re.fullmatch(r"(?i)[-–—]*|n/?[ap]", cell):
            return None
        return self.table.parse(row, cell, repr(self.heading(key)))

    def marked_fractions(self, key: str) -> tuple[list[float | None], dict[int, float]]:
        """A column of ratios: each as a fraction (None if empty), and those with no unit by position."""
        unit = self.unit(key, _FRACTIONS) if self.has(key) else None
        values: list[float | None] = []
        bare = {}
        for position, row in enumerate(self.rows):
            cell = self.text(row, key)
            if not cell.strip("-–—"):
                values.append(None)
                continue
            value = self.table.parse(row, cell.removesuffix("%").strip(), f"the {key}")
            values.append(value / 100 if cell.endswith("%") or unit == "%" else value)
            if not (unit or cell.endswith("%")):
                bare[position] = value
        return values, bare

    def fractions(self, key: str) -> list[float | None]:
        """A column of damping as fractions. Bare numbers are fractions, unless they reach 1 and cannot be."""
        values, bare = self.marked_fractions(key)
        if self.units.get(key) == "%" and 0 < max(value or 0 for value in values) <= 0.001:
            warn(f"{self.table.name}: the column {self.heading(key)!r} stays under 0.1%. Is it in fractions?")
        largest = max(bare, key=lambda position: bare[position], default=None)
        if largest is None or bare[largest] <= _LIKELY_DAMPING:
            return values
        heading, row = self.heading(key), self.rows[largest]
        if bare[largest] < 1 or any(0 < value <= 0.1 for value in bare.values()):
            raise self.table.error(
                row,
                f"a damping of {bare[largest]:g} could be a percentage among fractions (5% is 0.05). Head "
                f"the column '{heading} (%)' or '{heading} (fraction)', and use that unit throughout.",
            )
        warn(
            f"{self.table.name}: the column {heading!r} reaches {bare[largest]:g}, so it was read as "
            "percent. Add (%) to its heading."
        )
        return [bare[position] / 100 if position in bare else value for position, value in enumerate(values)]

    def header_error(self, message: str) -> InputError:
        """An `InputError` that names the line of the headings."""
        return self.table.error(self.header, message)

    @contextmanager
    def blaming(self, row: Row) -> Iterator[None]:
        """Add the row's line to any `InputError` raised inside."""
        try:
            yield
        except InputError as error:
            raise self.table.error(row, str(error)) from None


def is_comment(row: Row) -> bool:
    """Whether a row opens with a #, which is not that of "#2" or of a spreadsheet's "#DIV/0!"."""
    return bool(re.match(r"#(?! ?\d|[A-Z/]{3})", row.cells[0]))


def _as_headings(table: FileTable, row: Row) -> Row:
    """A row without its comment mark, and parted at spaces if it lacks the delimiter of the numbers below."""
    cells = row.cells
    if len(cells) == 1 and table.delimiter:
        cells = tuple(re.findall(r"[^\s(\[]+(?: ?[(\[][^()\[\]]{0,30}[)\]])?|\S+", cells[0][:2000]))
    if cells[0] in ("#", "%") and len(cells) > 1 and (table.delimiter == " " or len(row.cells) == 1):
        cells = cells[1:]
    return Row(row.line, cells)


def _columns(
    table: FileTable, header: Row, spellings: Mapping[str, str]
) -> tuple[dict[str, int], dict[str, str]]:
    """The position and the unit of each column that is recognised. Exact spellings go before loose ones."""
    columns: dict[str, int] = {}
    units: dict[str, str] = {}
    for loosely in (False, True):
        exact = set(columns)
        for at, cell in enumerate(header.cells):
            key, unit = _recognise(cell, spellings, loosely) or ("", "")
            if key in columns.keys() - exact and unit == units[key]:
                raise table.error(
                    header,
                    f"{shortened(header.cells[columns[key]])!r} and {shortened(cell)!r} head the same "
                    "thing. Remove or rename one of them.",
                )
            if key and key not in columns:  # the same column may be repeated in other units
                columns[key], units[key] = at, unit
    return columns, units


def _with_unit(heading: str, unit: str) -> str:
    is_repeated = f" {headings.words(heading)}".endswith(f" {headings.words(unit)}")
    return heading if is_repeated else f"{heading} {unit}".strip()


def _is_remark(row: Row, first_column: int) -> bool:
    """Whether a row under a table is its totals, or words in its first column with nothing beside them."""
    is_alone = len(row.cells) <= first_column + 1 and not numerals.is_number(row.cells[-1])
    return is_alone or bool(re.fullmatch(r"(?i)(totals?|sum|average|mean):?", row.cell(first_column)))


def _recognise(cell: str, spellings: Mapping[str, str], loosely: bool) -> tuple[str, str] | None:
    """The key and the unit of a heading. `loosely` allows qualifiers, and a symbol beside the name."""
    text = headings.name_words(cell)
    attempts = [(text, ""), (_QUALIFIERS.sub("", text).strip(), "(?: (?:{}))?")][: 1 + loosely]
    for words, again in attempts:
        for key, spelling in spellings.items():
            if found := re.fullmatch(
                rf"(?:{spelling}){again.format(spelling)}(?P<unit>{_UNIT_WORDS.pattern})", words
            ):
                unit = re.sub(r"^in |\b(?:ratio|bg[ls])\b", "", found["unit"].strip()).strip()
                return key, unit.replace("kips", "kip")
    return None
