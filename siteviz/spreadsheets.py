"""CSV in which text stays text, and no cell is run as a formula when a spreadsheet opens it."""

import csv
import io
import re
from collections.abc import Iterable

_FORMULA = re.compile(r"'*+(?:\s*+[-=+@＝＋－＠]|[\t\r\n])")
_LATER_FORMULA = r"""'*+[ "]*+[-=+@＝＋－＠]"""
_NUMBER = re.compile(r"[-+]?(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?")


def as_text_cell(text: str) -> str:
    """Text that a spreadsheet will not run: an apostrophe goes before anything that opens like a formula.

    Some spreadsheets part cells at semicolons and tabs too, so the same is done after those.
    """
    text = re.sub(rf"([;\t])(?={_LATER_FORMULA})", r"\1'", text)
    return f"'{text}" if _opens_like_a_formula(text) else text


def from_text_cell(cell: str) -> str:
    """The inverse of `as_text_cell`."""
    cell = re.sub(rf"([;\t])'(?={_LATER_FORMULA})", r"\1", cell)
    return cell[1:] if cell.startswith("'") and _opens_like_a_formula(cell[1:]) else cell


def _opens_like_a_formula(text: str) -> bool:
    return bool(_FORMULA.match(text)) and not _NUMBER.fullmatch(text)


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    """Rows as CSV. Numbers keep every digit, None is an empty cell, and text stays text in a spreadsheet."""
    lines = []
    for row in rows:
        stream = io.StringIO()
        # With its default line ending, the writer quotes cells that hold either kind of line break.
        csv.writer(stream).writerow(as_text_cell(cell) if isinstance(cell, str) else cell for cell in row)
        lines.append(stream.getvalue().removesuffix("\r\n") + "\n")
    return "".join(lines)
