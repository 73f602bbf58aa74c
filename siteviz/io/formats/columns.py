"""Motions in columns of text, CSV or xlsx, with or without headings, as most programs export them."""

import re
from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice

import numpy as np

from siteviz import limits
from siteviz.checks import Array
from siteviz.errors import InputError, warn
from siteviz.io import headings, numerals
from siteviz.io.formats import header_clues
from siteviz.io.formats.header_clues import Notes
from siteviz.io.formats.raw_record import RawRecord, choose, not_acceleration
from siteviz.io.text import FileTable, Row, shortened, split_at_spaces
from siteviz.spreadsheets import from_text_cell

_TIME = re.compile(r"(?:elapsed |rel\w* )?(?:(times?|temps|tiempo|tempo|zeit)|t|m?s)(?: .*)?")
TIME_UNITS = {"ms": 1000, "us": 1e6, "μs": 1e6, "min": 1 / 60}  # in one second
COUNTER = re.compile(
    r"|i|n|no|nr|index|idx|step|sample|point|row|unnamed 0|(?:sample|step|point) (?:no|number)"
)
SPECTRAL_AXIS = re.compile(r"(?:\w+ )?(?:period[eo]?s?|freq\w*|fr[eé]\w+enc\w+)(?: .*)?|(?:f )?hz|tn(?: s)?")
_SYMBOLS = {"v": "velocity", "d": "displacement", "u": "displacement"}  # in a table that has both a and v
COMMENT = re.compile(r"(?!#[A-Z]{3}\S*$|#N/A)(?:[#%!]|//)")  # but #REF! is a spreadsheet's error
_RULE = re.compile(r"(?=.*?[-=_*~─━═]{3})[\W_]+")  # a ruled line
LabelTest = Callable[[str], bool]


def _is_numeric(row: Row) -> bool:
    return all(numerals.is_number(cell) for cell in row.cells if cell)


def _is_axis(label: str) -> bool:
    words = headings.words(label)
    is_an_interval = re.search(r"step|int", words)
    return bool(_TIME.fullmatch(words) or SPECTRAL_AXIS.fullmatch(words)) and not is_an_interval


def _is_time_or_acceleration(label: str) -> bool:
    words = headings.words(label)
    return bool(_TIME.fullmatch(words)) or words.startswith("acc")


def _is_headings(row: Row, is_known: LabelTest = _is_time_or_acceleration) -> bool:
    return not any(map(numerals.is_number, row.cells)) and any(map(is_known, row.cells[:100]))


def without_text_columns(table: FileTable, is_known: LabelTest = _is_time_or_acceleration) -> FileTable:
    """The table less any headed column that holds no numbers, such as a station's name or a date."""
    top = next(
        (at for at, row in enumerate(table.head) if row.cells[1:] and _is_headings(row, is_known)), None
    )
    if top is None or table.delimiter == " " or any(map(_is_numeric, table.head[top:])):
        return table
    header, below = table.head[top], table.head[top + 1 :]
    kept = [at for at in range(len(header.cells)) if any(numerals.is_number(row.cell(at)) for row in below)]

    def read() -> Iterator[tuple[int, Iterable[str]]]:
        for row in table:
            is_whole = row.line < header.line or len(row.cells) > len(header.cells)
            yield row.line, row.cells if is_whole else map(row.cell, kept)

    return FileTable(table.name, table.delimiter, read)


def first_data_row(table: FileTable, is_known: LabelTest = _is_time_or_acceleration) -> int | None:
    """The position in `table.head` at which the numbers start. `is_known` tells a heading from a title."""
    head = table.head
    numeric = [position for position, row in enumerate(head) if _is_numeric(row)]
    if not numeric:
        return None
    start = numeric[0]
    # A lone number, such as a year, may be part of the title, if headings follow it.
    if len(numeric) > 1 and numeric[1] > start + 1:
        start = numeric[1] if _is_headings(head[numeric[1] - 1], is_known) else start
    # A damaged first sample is not a title.
    while start and len(head[start - 1].cells) <= len(head[start].cells):
        cells = head[start - 1].cells
        is_damaged = numerals.is_number(cells[0]) or re.fullmatch(
            r"[-+]?\d*[.,]\d+\S{1,6}|#[A-Z/0]+[!?]?", cells[0]
        )
        is_under_headings = (
            start > 1 and _is_headings(head[start - 2], is_known) and any(map(numerals.is_number, cells))
        )
        if not (is_damaged or (is_under_headings and len(cells) == len(head[start - 2].cells))):
            break
        start -= 1
    return start


def _headings_in(row: Row, delimiter: str, width: int) -> list[str]:
    """A row as one heading a column, if it is that.

    Headings are often parted otherwise than the numbers, and may follow a comment mark or a key.
    """
    cells = [re.sub(r"^(?:[#%!]+|//)(?! ?g\b) *", "", row.cells[0]), *row.cells[1:]]
    if delimiter == " ":
        cells = [" ".join(cells).strip()] if width == 1 else [cell for cell in cells if cell]
    ways = [cells]
    if width > 1 and (delimiter == " " or len(cells) != width):
        line = re.sub(r"^[\w ]+[:=](?!\\)", "", (delimiter or "\t").join(cells)[:5000]).strip(" ,;\t")
        ways += [split_at_spaces(line), re.split(r"[,;\t]|  +", line), re.findall(r"[^)\]]+[)\]]", line)]
    for way in ways:
        if len(way) != width or re.search("[=:]", way[0]) or any(cell.endswith(("=", ":")) for cell in way):
            continue
        # After the heading of an axis, others may be an azimuth or a depth: 090, z=5.
        numbers = [cell for cell in way if numerals.is_number(cell) or re.search("[=:]", cell)]
        if not numbers or (_is_axis(way[0]) and (delimiter != " " or "." not in "".join(numbers))):
            return [cell.strip(" ,;") for cell in way]
    return []


def _is_unit(cell: str) -> bool:
    is_other = re.fullmatch(r"|%|m?s|(c?m|mm|ft|in)( s)?|kpa|hz", headings.words(cell))
    return bool(is_other or headings.acceleration_unit(cell.strip("()[]")))


def column_labels(
    table: FileTable, above: Sequence[Row], width: int, is_axis: LabelTest = _is_axis
) -> tuple[list[str], list[str]]:
    """Each column's heading, joined to its unit if that has a row of its own, and the other lines of text."""
    above = [row for row in above if not _RULE.fullmatch("".join(row.cells)[:500])]
    texts = [" ".join(row.cells) for row in above]
    listed = [
        entry[1].strip() for text in texts if (entry := re.match(r"(?i)\W*col\w* *\d+ *[:=](.*)", text))
    ]
    if len(listed) == width:  # as SCEC describes its columns
        return listed, texts
    rows = [_headings_in(row, table.delimiter, width) for row in above]
    # The headings are the last row, or else an earlier one that names the axis.
    places = 1 if table.delimiter == " " else 2  # spaces would make a heading of a title's second word
    found = [at for at, row in enumerate(rows) if width > 1 and any(map(is_axis, row[:places]))]
    if rows and rows[-1]:
        found.append(len(rows) - 1)
    if not found:
        return [""] * width, texts
    at, labels = found[-1], rows[found[-1]]
    if at and rows[at - 1] and all(map(_is_unit, labels)):
        units = [f" ({unit.strip('()[]')})" if unit else "" for unit in labels]
        joined = [name + unit for name, unit in zip(rows[at - 1], units, strict=True)]
        return joined, texts[: at - 1] + texts[at + 1 :]
    # A title of as many words as there are columns cannot be told from headings, so it is read as both.
    is_sure = width > 1 and (table.delimiter != " " or is_axis(labels[0]))
    return labels, texts[:at] + texts[at + 1 :] if is_sure else texts


def first_with_numbers(sheets: Sequence[FileTable]) -> FileTable:
    """The first worksheet that has rows of numbers near its top, with a warning if others do too."""
    filled = [sheet for sheet in sheets if sum(map(_is_numeric, without_text_columns(sheet).head)) >= 2]
    if len(filled) > 1:
        warn(f"{len(filled)} sheets hold numbers, and only the first was read: {filled[0].name}.")
    return (filled or sheets)[0]


def read_columns(table: FileTable, channel: int | None) -> RawRecord:
    """One column of acceleration, with the time step from its column of times if it has one."""
    table = without_text_columns(table)
    start = first_data_row(table)
    if start is None:
        raise InputError(
            f"{table.name} is not a motion in a known format: no rows of numbers were found. siteviz reads "
            "PEER AT2, USGS SMC, CSMIP V2, COSMOS V2c, GeoNet V2A, K-NET, ESM ASC, DEEPSOIL, SHAKE and "
            "plain columns."
        )
    above, data = table.head[:start], table.head[start:]
    used, count, step = _count_and_step(table, start)
    data = data[used:]
    width = int(np.median([len(row.cells) for row in data]) + 0.5)
    if above and table.delimiter != " " and _is_headings(above[-1]):
        width = max(width, len(above[-1].cells))  # the last columns may be short or empty
    names = [from_text_cell(row.cell(1)) for row in above if row.cells[0].lower() == "name"]
    labels, texts = column_labels(table, [row for row in above if row.cells[0].lower() != "name"], width)
    notes, clocks = Notes.read(texts), _find_channels(table, data, labels)
    described = [labels[each] for each in clocks]
    chosen = choose(table.name, channel, [notes.component or described[0]] if len(clocks) == 1 else described)
    column, clock = list(clocks.items())[chosen.number]
    label = labels[column]
    units, likely = column_units(table.name, label, notes)
    if len(clocks) > 1 and not label and re.search(r"(?i)\b(vel|disp)", " ".join(texts[-2:])):
        warn(f"{table.name}: no heading fits column {column + 1}. Check that it holds acceleration.")
    if not _is_marked(label) and (symbol := re.fullmatch(r"([vdu]) ?[xyz]", headings.words(label))):
        warn(f"{table.name}: {label!r} usually means {_SYMBOLS[symbol[1]]}. Check that it is acceleration.")

    samples, times, line_numbers = _read_rows(table, start + used, width, column, clock)
    spare = 1 if count or clock is None else samples.size  # times vouch for rows past a count in a title
    if fault := header_clues.count_fault(samples, count or notes.count, spare):
        raise table.error(Row(line_numbers[-1], ()), fault)
    if clock is None and (at := header_clues.hidden_count(samples)) is not None:
        raise table.error(
            Row(line_numbers[at], ()), "this seems to count the samples. Remove the numbers above them."
        )
    notes.warn_of_factor(table.name)
    time_words = "" if clock is None else headings.words(labels[clock])
    if not ((named := _TIME.fullmatch(time_words)) and named[1]):
        header_clues.require_oscillation(table.name, samples)
    dt = notes.dt
    if times.size > 1:
        timed = header_clues.time_step(
            times, lambda at, problem: table.error(Row(line_numbers[at], ()), problem)
        )
        timed /= next((TIME_UNITS[word] for word in time_words.split() if word in TIME_UNITS), 1)
        stated = step or dt
        if timed >= 1 and not named:
            step = step or timed  # a counter, or times in some other unit than seconds
        elif stated is not None and abs(timed - stated) > 0.01 * timed:
            problem = f"the times step by {timed:g} s but the header says {stated:g} s. Mend one of them."
            raise table.error(data[0], problem)
        else:
            dt = timed

    kind = "DEEPSOIL" if count and step and clock is not None and width == 2 else "columns"
    kind = "Strata" if texts and re.match(r"\W*Strata OUTPUT", texts[0]) else kind
    likely = likely or (None if kind == "columns" else "g")
    name = names[0] if names else f"{table.name}, {label or chosen.number}" if len(clocks) > 1 else ""
    return RawRecord(
        kind, chosen, samples, dt, units, name, likely, step, notes.borehole and len(clocks) == 1
    )


def column_units(name: str, label: str, notes: Notes) -> tuple[str | None, str | None]:
    """A column's stated and its likely units. Its own heading goes before the lines above."""
    if not _is_marked(label):
        notes.require_acceleration(name)
    stated, implied = headings.stated_unit(label), headings.implied_unit(label)
    if not stated and headings.unknown_unit(label):
        warn(f"{name}: the unit in the heading {shortened(label)!r} was not understood.")
        return None, None
    return stated or (None if implied else notes.units), implied or notes.likely_units


def _count_and_step(table: FileTable, start: int) -> tuple[int, int | None, float | None]:
    rows = table.head[start : start + 12]
    if not rows or len(rows[0].cells) > 2 or not all(map(_is_numeric, rows[:3])):
        return 0, None, None
    numbers = [
        [table.number(row, at) for at in range(len(row.cells)) if row.cells[at]]
        for row in rows
        if _is_numeric(row)
    ]
    found = header_clues.count_and_step(numbers)
    if found[0] == 1 and found[2] is not None:
        return found  # which saves counting the rows
    may_count = any(value >= 2 and value.is_integer() for row in numbers[:2] for value in row)
    return (
        header_clues.count_and_step(numbers, sum(1 for _ in table) - start) if may_count else (0, None, None)
    )


def _find_channels(table: FileTable, data: Sequence[Row], labels: list[str]) -> dict[int, int | None]:
    """Each column of acceleration, with that of its times: the nearest on its left, or else the first."""
    rows = [row for row in data if _is_numeric(row)]
    columns = [at for at in range(len(labels)) if labels[at] or any(row.cell(at) for row in data)]
    if len(columns) > 1000:
        raise table.error(data[0], f"there are {len(columns):,} columns. Put the samples down one column.")

    def values(column: int) -> Array:
        cells = [(row, row.cell(column).lower()) for row in rows]
        return np.array([table.number(row, column) for row, cell in cells if cell and "n" not in cell])

    if len(columns) > 2 or (len(columns) == 2 and labels[columns[1]]):
        steps = np.diff(values(columns[0]))
        if COUNTER.fullmatch(headings.words(labels[columns[0]])) and steps.size and np.all(steps == 1):
            columns.pop(0)
    channels: dict[int, int | None] = {}
    clocks: list[int] = []
    passed_over: list[tuple[int, str]] = []
    in_spectrum = False
    symbols = _SYMBOLS if {"a", "v"} <= set(map(headings.words, labels)) else {}
    for column in columns:
        label, words = labels[column], headings.words(labels[column])
        is_marked, leads = _is_marked(label), column == columns[0] and len(columns) > 1
        named = None if is_marked else _TIME.fullmatch(words)
        # T is also the transverse component, S-1 Strata's first site, and "Time history 2" a record.
        must_be_time = len(columns) > 1 and not clocks
        if SPECTRAL_AXIS.fullmatch(words) and (words != "hz" or column == columns[0]):
            in_spectrum = True  # and so is all that stands beside it, up to the next column of times
            passed_over.append((column, "the axis of a spectrum"))
        elif named and (_keeps_time(values(column), leads) or (named[1] and must_be_time)):
            clocks.append(column)
            in_spectrum = False
        elif quantity := "a spectrum" if in_spectrum else headings.other_quantity(symbols.get(words, label)):
            passed_over.append((column, quantity))
        elif not is_marked and (leads or len(rows) > 20) and _keeps_time(values(column), leads):
            clocks.append(column)
        else:
            channels[column] = clocks[-1] if clocks else None
    if not channels:
        column, holds = passed_over[0] if passed_over else (columns[0], "only times")
        raise table.error(
            data[0], f"the column {shortened(labels[column]) or column + 1!r} {not_acceleration(holds)}"
        )
    if len(channels) > 1 and not any(labels):
        block = np.array(
            [[table.number(row, at) for at in channels] for row in rows if all(map(row.cell, channels))]
        )
        if header_clues.direction(block) == "across":
            raise table.error(data[0], "the samples seem to run across the rows. Put them down one column.")
    marked = [each for each in channels if _is_marked(labels[each])] or list(channels)
    return {each: clocks[0] if channels[each] is None and clocks else channels[each] for each in marked}


def _is_marked(label: str) -> bool:
    """Whether a heading says that its column is acceleration."""
    return "acc" in label.lower() or headings.has_unit(label)


def _keeps_time(values: Array, is_first: bool) -> bool:
    """Whether a column's values are times. The first column is expected to be, so less is asked of it."""
    return header_clues.rises(values) if is_first else header_clues.is_clock(values)


def _read_rows(
    table: FileTable, start: int, width: int, column: int, clock: int | None
) -> tuple[Array, Array, Sequence[int]]:
    """The samples of a column, their times, and their lines in the file."""
    samples, times, line_numbers = array("d"), array("d"), array("q")
    comment = gap = None
    for row in islice(table, start, None):
        cells = row.cells
        if cells[0][:1] in "#%!/" and COMMENT.match(cells[0]):
            comment = row
            continue
        if len(cells) > width:
            raise table.error(row, f"there are {len(cells)} cells, but the other rows have {width}.")
        if samples and not row.cell(column) and not row.cell(clock) and table.delimiter != " ":
            gap = gap or row  # the record has ended, and the columns beside it are longer
            continue
        if gap:
            raise table.error(gap, "the acceleration is missing.")
        if clock is not None:
            times.append(table.number(row, clock, "the time"))
        elif comment and samples:
            table.warn(comment, "the samples above and below this comment were joined.")
        comment = None
        samples.append(table.number(row, column, "the acceleration"))
        line_numbers.append(row.line)
        if len(cells) < width and table.delimiter == " ":  # spaces do not show which cell is missing
            raise table.error(row, f"there are {len(cells)} cells, but the other rows have {width}.")
        if len(samples) > limits.MAX_SAMPLES:
            raise table.error(row, f"the record passes the limit of {limits.MAX_SAMPLES:,} samples.")
    return np.array(samples), np.array(times), line_numbers
