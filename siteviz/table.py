"""The one table: rows of text under headings, for a terminal, a page or a spreadsheet."""

import re
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from html import escape
from itertools import zip_longest
from pathlib import Path

from siteviz.spreadsheets import csv_text

STYLE = Path(__file__).parent / "ui/share/voila/templates/siteviz/table.css"
NOTE_WIDTH = 110  # characters
_NUMERIC = re.compile(r"[-+–]?[\d,.]*(e[-+]\d+)?%?")


@dataclass(frozen=True, init=False)
class Table:
    """Rows of text under column headings. Floats get four significant digits; format others yourself."""

    columns: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    caption: str
    notes: tuple[str, ...]

    def __init__(
        self,
        columns: Sequence[str],
        rows: Iterable[Iterable[object]],
        caption: str = "",
        notes: Sequence[str] = (),
    ) -> None:
        text = tuple(
            tuple(f"{cell:z.4g}" if isinstance(cell, float) else str(cell) for cell in row) for row in rows
        )
        vars(self).update(columns=tuple(columns), rows=text, caption=caption, notes=tuple(notes))

    def __repr__(self) -> str:
        """Unlike `text`, this does not move when one cell grows. It is what nbval compares."""
        lines = [self.caption, *(" | ".join(row) for row in (self.columns, *self.rows)), *self.notes]
        return "\n".join(filter(None, lines))

    def text(self, *, width: int | None = None, numbers_right: bool = False) -> str:
        """The table in columns of even-width letters.

        Args:
            width: Fit it into so many characters, by wrapping the widest columns. A rule then sets off the
                headings.
            numbers_right: Align columns of numbers on the right.
        """
        columns = list(zip_longest(self.columns, *self.rows, fillvalue=""))
        widths = [max(map(len, column)) or 1 for column in columns]
        rows: list[Sequence[str]] = [self.columns, *self.rows]
        if width:
            while sum(widths) + 2 * len(widths) > width and max(widths) > 8:
                widths[widths.index(max(widths))] -= 1
            rows.insert(1, ["─" * each for each in widths])
            rows = [
                line for row in rows for line in zip_longest(*map(textwrap.wrap, row, widths), fillvalue="")
            ]
        sides = [
            ">" if numbers_right and all(map(_NUMERIC.fullmatch, column[1:])) else "<" for column in columns
        ]
        lines = textwrap.wrap(self.caption, width or NOTE_WIDTH)
        for row in rows:
            cells = (f"{cell:{side}{size}}" for cell, side, size in zip(row, sides, widths, strict=False))
            lines.append("  ".join(cells).replace("\n", " ").rstrip())
        lines += [textwrap.fill(note, width or NOTE_WIDTH, subsequent_indent="    ") for note in self.notes]
        return "\n".join(lines)

    def html(self) -> str:
        """The table as HTML. Every word stays text: none is markup or mathematics."""
        title = f"<caption>{escape(self.caption)}</caption>" if self.caption else ""
        head = "".join(f'<th scope="col">{escape(column)}</th>' for column in self.columns)
        body = "".join(f"<tr>{''.join(f'<td>{escape(cell)}</td>' for cell in row)}</tr>" for row in self.rows)
        below = "".join(f"<p>{escape(note)}</p>" for note in self.notes)
        table = f"<table>{title}<thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
        # A wide table scrolls sideways, which the keyboard can do only once it has the focus.
        return f'<div class="sv-table tex2jax_ignore mathjax_ignore" tabindex="0">{table}{below}</div>'

    def csv(self) -> str:
        """The headings and the rows as CSV, without the caption and notes."""
        return csv_text([self.columns, *self.rows])

    def _repr_html_(self) -> str:
        return f"<style>{STYLE.read_text(encoding='utf-8')}</style>{self.html()}"
