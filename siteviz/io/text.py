"""The one place where files become lines and cells, whatever their encoding, line ending or delimiter."""

import codecs
import csv
import math
import os
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, pairwise
from pathlib import Path
from typing import NamedTuple

from siteviz import limits
from siteviz.errors import InputError, warn
from siteviz.io import numerals, output, workbook

HEAD_ROWS = 300  # how far a reader looks for headings, the delimiter and the decimal mark
_DELIMITERS = ("\t", ";", ",", "|", " ")
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\xa0\u200b\ud800-\udfff\ufeff\ufffe\uffff]")
_STAND_INS = {"\ufeff": "", "\u200b": "", "\xa0": " ", "\x0b": " ", "\x0c": " "}
_OTHER_FILES = {
    b"\xd0\xcf\x11\xe0": "an old Excel workbook (xls), or one with a password. Save it as xlsx or CSV",
    b"\x1f\x8b": "compressed with gzip. Unpack it first",
    b"%PDF": "a PDF. Copy its table into a spreadsheet",
    b"MATLAB ": "a MATLAB file. Save its table as CSV",
    b"\x93NUMPY": "a NumPy array. Load it with numpy.load, and save it as CSV",
    b"\x89HDF": "an HDF5 file. Save its table as CSV",
    b"SQLite format": "an SQLite database. Export its table as CSV",
}
# Makes every line that opens with a number open with a 0, once spaces and quotation marks are gone.
_NUMBERS_TO_ZEROS = bytes.maketrans(b"\r123456789+-.", b"\n" + b"0" * 12)


def _as_windows_text(error: UnicodeError) -> tuple[str, int]:
    """Bytes that are not UTF-8 are taken one by one, since a file edited on two systems mixes both."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


_OR_WINDOWS = "siteviz-cp1252"
codecs.register_error(_OR_WINDOWS, _as_windows_text)


@dataclass(frozen=True)
class FileContent:
    """A file that is already in memory, such as an upload. Every reader takes one in place of a path."""

    name: str
    content: bytes

    def __repr__(self) -> str:
        return f"FileContent({self.name!r}, {len(self.content):,} bytes)"


Source = str | os.PathLike[str] | FileContent


class Row(NamedTuple):
    """The trimmed cells of one row, up to its last filled one, and its line in the file counting from 1."""

    line: int
    cells: tuple[str, ...]

    def cell(self, column: int | None) -> str:
        """The text in a column, empty if the row stops short of it or `column` is None."""
        return self.cells[column] if column is not None and column < len(self.cells) else ""


@dataclass(frozen=True)
class FileTable:
    """The rows of a text table or a worksheet, without the empty ones. Iterating reads them afresh.

    Attributes:
        name: The file's name, for messages.
        delimiter: What separates the cells: " " for any run of spaces, "" in a worksheet.
        title: The worksheet's title, in a workbook of several.
    """

    name: str
    delimiter: str
    _read: Callable[[], Iterable[tuple[int, Iterable[str]]]]
    title: str = ""

    def __iter__(self) -> Iterator[Row]:
        for line, raw_cells in self._read():
            cells = [cell.strip() for cell in raw_cells]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield Row(line, tuple(cells))

    @cached_property
    def head(self) -> tuple[Row, ...]:
        """The first rows."""
        return self._gather(islice(self, HEAD_ROWS))

    @cached_property
    def rows(self) -> tuple[Row, ...]:
        """Every row."""
        return self._gather(self)

    def _gather(self, rows: Iterable[Row]) -> tuple[Row, ...]:
        kept, cells = [], 0
        for row in rows:
            cells += len(row.cells)
            if cells > limits.MAX_TABLE_CELLS:
                raise self.error(row, f"the table passes the limit of {limits.MAX_TABLE_CELLS:,} cells.")
            kept.append(row)
        return tuple(kept)

    @cached_property
    def _decimal_mark(self) -> str | None:
        if not self.delimiter:
            return "."
        marks = {numerals.decimal_mark(cell) for row in self.head for cell in row.cells[:100]}
        if "," not in marks:
            return "." if "." in marks or self.delimiter == "," else None
        if "." not in marks:
            return ","
        return "." if self.delimiter == "," else None

    def number(self, row: Row, column: int, what: str = "the value") -> float:
        """The finite number in a cell, read with the table's decimal mark. A refusal names the line."""
        return self.parse(row, row.cell(column), what)

    def parse(self, row: Row, cell: str, what: str) -> float:
        """`number`, for a cell from which the caller has taken a mark or a unit."""
        try:
            value = numerals.parse(cell, self._decimal_mark)
        except numerals.AmbiguousNumberError:
            raise self.error(
                row,
                f"{what} {cell!r} could have a decimal comma or a thousands separator. "
                "Write it with a decimal point and no separator.",
            ) from None
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            problem = f"must be a finite number, not {shortened(cell)!r}" if cell else "is missing"
            raise self.error(row, f"{what} {problem}.")
        return value

    def error(self, row: Row, message: str) -> InputError:
        """An `InputError` that names this file and the row's line."""
        return InputError(f"{self.name}, {'line' if self.delimiter else 'row'} {row.line}: {message}")

    def warn(self, row: Row, message: str) -> None:
        """A warning that names this file and the row's line."""
        warn(str(self.error(row, message)))


def shortened(text: str, length: int = 60) -> str:
    """Text from a file, cut to fit in a message."""
    return text if len(text) <= length else text[: length - 1] + "…"


def load(source: Source) -> FileContent:
    """The name and bytes of a file, within the size limit."""
    if isinstance(source, FileContent):
        _check_size(source.name, len(source.content))
        return FileContent(printable(source.name), bytes(source.content))
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"A file is given by its path, not by a {type(source).__name__}.")
    try:
        path = Path(source).expanduser()
        if path.is_dir():
            raise IsADirectoryError(0, "it is a folder, not a file")
        _check_size(path.name, path.stat().st_size)
        with path.open("rb") as stream:
            # A pipe reports no size, so the limit is checked on the way too.
            content = bytearray()
            while block := stream.read(1 << 20):
                content += block
                _check_size(path.name, len(content))
    except InputError:
        raise
    except (OSError, ValueError, RuntimeError) as error:
        why = output.reason(error, Path(source)) if isinstance(error, OSError) else f"{error}."
        raise InputError(f"Cannot read {shortened(str(source), 300)}: {why}") from None
    return FileContent(printable(path.name), bytes(content))


def _check_size(name: str, size: int) -> None:
    if size > limits.MAX_FILE_BYTES:
        raise InputError(f"{name} is larger than the limit of {limits.MAX_FILE_BYTES / 1e6:g} MB for a file.")


def check_rows(file: FileContent, limit: int, what: str) -> None:
    """Refuse a text file with more than `limit` rows of numbers, without decoding or splitting it."""
    content = file.content
    if max(content.count(b"\n"), content.count(b"\r")) > limit and not workbook.is_zip(content):
        rows = content.translate(_NUMBERS_TO_ZEROS, b' \t\0",;').count(b"\n0")
        if rows > limit:
            raise InputError(f"{file.name} has {rows:,} rows of numbers, past the limit of {limit:,} {what}.")


def decode(file: FileContent) -> str:
    """A file's text: Unicode in any of its encodings, or else a Western code page."""
    content = file.content
    for signature, kind in _OTHER_FILES.items():
        if content.startswith(signature):
            raise InputError(f"{file.name} is {kind}.")
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if content.startswith(mark)), None)
    even_zeros, odd_zeros = content[:2000:2].count(0), content[1:2000:2].count(0)
    if encoding is None and abs(even_zeros - odd_zeros) > len(content[:2000]) / 4:
        encoding = "utf-16-be" if even_zeros > odd_zeros else "utf-16-le"
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding not in (None, "utf-8-sig"):
            raise InputError(f"{file.name} is damaged {encoding} text (byte {error.start}).") from None
        # A superscript in a unit tells the DOS code page from the Windows one.
        is_dos = b"/m\xfc" in content or b"/s\xfd" in content
        text = content.decode("cp850") if is_dos else content.decode("utf-8", _OR_WINDOWS)
        if b"\0" not in content and re.search(rb"[\x80-\xff]{4}", content):
            warn(f"{file.name} is not Unicode, so its names may be garbled. Save it as UTF-8 to keep them.")
    text = text.rstrip("\0\x1a")  # DOS programs pad a file's end with these
    if "\0" in text and (text.count("\0") > len(text) / 50 or re.search("[\x01-\x08]", text)):
        advice = " In Strata, save the project as JSON." if file.name.lower().endswith(".strata") else ""
        raise InputError(f"{file.name} is a binary file, not text or an xlsx workbook.{advice}")
    # Fortran leaves a few zero bytes in a title that was never set. Among numbers, they mark damage.
    return printable(text)


def printable(text: str) -> str:
    """Text without invisible marks, or the control characters that a terminal obeys and SVG forbids."""
    return _UNPRINTABLE.sub(lambda found: _STAND_INS.get(found[0], "\ufffd"), text)


def read_lines(source: Source) -> list[str]:
    """The lines of a text file, with any line ending."""
    file = load(source)
    check_rows(file, limits.MAX_LINES, "lines")
    text = decode(file).replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if not text or text.isspace():
        raise InputError(f"{file.name} is empty.")
    if text.count("\n") > limits.MAX_LINES:
        raise InputError(f"{file.name} has more lines than the limit of {limits.MAX_LINES:,}.")
    lines = text.split("\n")
    if max(map(len, lines)) > limits.MAX_LINE_LENGTH:
        raise InputError(f"{file.name} has a line past the limit of {limits.MAX_LINE_LENGTH:,} characters.")
    return lines


def read_tables(source: Source) -> list[FileTable]:
    """The table in a text file, or one for each visible worksheet of an xlsx file that holds anything."""
    file = load(source)
    if not workbook.is_zip(file.content):
        return [text_table(file.name, read_lines(file))]
    sheets = workbook.read_sheets(file.name, file.content)
    if len(sheets) == 1:
        return [FileTable(file.name, "", rows.__iter__) for rows in sheets.values()]
    return [
        FileTable(f"{file.name}, sheet {title!r}", "", rows.__iter__, title) for title, rows in sheets.items()
    ]


def read_table(source: Source) -> FileTable:
    """The table in a CSV, TSV or space-separated file, or on the first worksheet of an xlsx file.

    For pasted text, pass `FileContent("The pasted table", text.encode())`. Read numbers with
    `table.number(row, column)`, which knows about decimal commas, and refuse with `table.error(row, ...)`.
    """
    return read_tables(source)[0]


def text_table(name: str, lines: list[str]) -> FileTable:
    """Lines as a table, split at the delimiter that makes the most sense of their numbers."""
    declared = re.fullmatch(r'"?sep=([\t;,|])"? *', lines[0], re.IGNORECASE)  # Excel's own hint
    delimiter = declared[1] if declared else _find_delimiter(lines)

    def read() -> Iterator[tuple[int, Iterable[str]]]:
        if delimiter == " ":
            yield from enumerate(map(split_at_spaces, lines), start=1)
            return
        reader = csv.reader((line + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
        first_line = 1
        try:
            for cells in reader:
                if reader.line_num - first_line > 20:
                    raise csv.Error
                if delimiter == "\t" and len(cells) == 1 and re.fullmatch(r"[-+\d.eE ]+", cells[0]):
                    cells = cells[0].split()  # a line typed by hand above columns pasted from a spreadsheet
                if not (declared and first_line == 1):
                    yield first_line, cells
                first_line = reader.line_num + 1
        except csv.Error:
            raise InputError(
                f"{name}, line {first_line}: a cell runs on and on. Look for a quotation mark left open."
            ) from None

    return FileTable(name, delimiter, read)


def split_at_spaces(line: str) -> list[str]:
    """The cells of a line in which spaces part them."""
    cells = line.split()
    if '"' in line or "(" in line or "[" in line:
        # A quoted name is one cell, and so is a heading with its unit: Vs (m/s).
        found = re.findall(r'"[^"]{0,200}"|\S+(?: [(\[][^()\[\]]{0,30}[)\]])?', line)
        cells = [cell.strip('"') for cell in found]
    return cells


def _find_delimiter(lines: list[str]) -> str:
    sample = [line[:2000] for line in islice((line for line in lines if line.strip()), HEAD_ROWS)]
    if _is_one_column_with_decimal_commas(sample):
        return ";"

    def score(delimiter: str) -> tuple[int, bool]:
        total = 0
        for line in sample:
            if delimiter == " ":
                cells = line.split()
            else:
                cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
            # Numbers count for a delimiter, and numbers left stuck together count against it.
            for cell in cells:
                if numerals.is_number(cell.strip()):
                    total += 1
                elif re.fullmatch(r"[-+\d.,;|\seE]+", cell) and cell.strip(" -"):
                    is_blow_count = re.fullmatch(r"\d+(?:-\d+){2,3}|\d+\+", cell.strip())  # 4-5-7 or 50+
                    total -= 0 if is_blow_count else 2
        return total, any(delimiter in line for line in sample)

    marked = [mark for mark in _DELIMITERS if mark == " " or any(mark in line for line in sample)]
    # Spaces also occur inside names, so a mark that is on nearly every line is preferred to them.
    usual = [mark for mark in marked[:-1] if sum(mark in line for line in sample) > 0.6 * len(sample)]
    if usual and score(best := max(usual, key=score))[0] > 0 and not _spaces_with_decimal_commas(sample):
        return best
    return max(marked, key=score)


def _spaces_with_decimal_commas(sample: list[str]) -> bool:
    return bool(re.fullmatch(r" *(?:[-+]?\d+(?:,\d+)?(?:[eE][-+]?\d+)?(?: +|$)){2,}+", sample[-1]))


def _is_one_column_with_decimal_commas(sample: list[str]) -> bool:
    """Whether lines like `-0,0123` are one number each, rather than two whole numbers."""
    data = [line.strip() for line in sample if re.fullmatch(r"[-+\d.,;|\seE]+", line)]
    if not data or not all(re.fullmatch(r"[-+]?\d+(,\d+)?([eE][-+]?\d+)?", line) for line in data):
        return False
    if any(re.search(r"^-0,|,0\d", line) for line in data):
        return True
    whole_parts = [float(line.partition(",")[0]) for line in data]
    has_two_headings = any("," in line for line in sample[: len(sample) - len(data)][-1:])
    return len(data) >= 20 and not has_two_headings and any(a >= b for a, b in pairwise(whole_parts))
