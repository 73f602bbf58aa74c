"""Motions whose samples run across the lines, as SHAKE and most Fortran programs write them."""

import re
from contextlib import suppress
from itertools import groupby, islice
from typing import NamedTuple

import numpy as np

from siteviz import limits
from siteviz.checks import Array
from siteviz.errors import InputError
from siteviz.io import headings, numerals
from siteviz.io.formats import header_clues
from siteviz.io.formats.header_clues import Notes
from siteviz.io.formats.raw_record import Channel, RawRecord, Record, choose, title
from siteviz.io.text import HEAD_ROWS, split_at_spaces

_CARD_NUMBER = re.compile(r"(?<=\d) +\d+ *$")  # SHAKE numbers its output lines, as it did its cards
_WORDS = re.compile(
    r"\s*+(?:[#%!*|]|//)|.{0,200}?(?!nan\b|inf\b|infinity)(?<![^\W\d])[^\W\d_]{3}", re.IGNORECASE
)
_DAMAGED_SAMPLES = re.compile(r"\s*[-+]?\d*\.\d\S*\s+[-+]?\d*\.\d")  # a line that opens with two of them
_MOST_SERIES = 1000


class _Series(NamedTuple):
    """A record's lines of text, what they say, and the indices of its lines of samples."""

    header: list[str]
    notes: Notes
    rows: list[int]


def _numbers(line: str) -> list[float]:
    with suppress(ValueError):
        return numerals.fortran_numbers(line)
    return []


def _is_numbered(lines: list[str]) -> bool:
    """Whether lines of samples end in their own numbers, counting from 1."""
    cards = (_CARD_NUMBER.search(line) for line in lines if len(line) < 200 and _looks_like_samples(line))
    return [card and card[0].strip() for card in islice(cards, 2)] == ["1", "2"]


def _looks_like_samples(line: str) -> bool:
    return len(re.findall(r"\.\d\d", line[:500])) >= 4 and not _WORDS.match(line)


def _parted(line: str) -> str:
    """A line with spaces for the commas or semicolons between its numbers, and with decimal points."""
    if ";" in line or "." not in line:
        return line.replace(",", ".").replace(";", " ")
    return line.replace(",", " ")


def read_wrapped(name: str, lines: list[str], channel: int | None) -> RawRecord | None:
    """Samples, or pairs of time and sample, several to a line. None if the file is one of columns.

    The file may hold several series of the same length, each under its own lines of text.
    """
    is_numbered = _is_numbered(lines[:HEAD_ROWS])

    def bare(line: str) -> str:
        return _parted(_CARD_NUMBER.sub("", line) if is_numbered and len(line) < 200 else line)

    head = {at: _numbers(bare(line)) for at, line in enumerate(lines[:HEAD_ROWS]) if line.strip(" \t,;")}
    # The samples start with the first run of three lines of numbers, or else with the last run.
    runs = [list(run) for is_numbers, run in groupby(head, lambda at: bool(head[at])) if is_numbers]
    if not runs:
        return None
    run = next((each for each in runs if len(each) >= 3), runs[-1])
    above = [at for at in head if at < run[0]]
    used, count, step = header_clues.count_and_step([head[at] for at in run])
    run = run[used:]
    width = int(np.median([len(head[at]) for at in run]) + 0.5)
    block = np.array([head[at] for at in run if len(head[at]) == width])
    if width < 2 or not block.size:
        return None
    if len(run) > 1 and width > max(50, 5 * len(run)):
        raise InputError(f"{name} seems to hold a record in each row. Put the samples down the columns.")
    is_paired = width % 2 == 0 and width > 2 and _are_times(block.ravel()[::2])
    if not is_paired and any(map(header_clues.is_clock, block.T)):
        return None

    header = [lines[at] for at in above]
    is_shake = is_numbered or re.search(r"(?i)\(g\)|\bg'?s\b|[AX]MAX *=|SHAKE", " ".join(header))
    kind = "SHAKE fixed-width" if is_shake and width == 8 else "wrapped samples"
    record = Record(name, "time-value pairs" if is_paired else kind, [*map(bare, lines)])
    series = _series(record, lines, header, run[0])
    if not (
        is_paired or is_numbered or _runs_across(record, series[0], block, count or series[0].notes.count)
    ):
        return None
    for at in reversed(above):  # samples above a damaged line are not a title
        if len(head[at]) >= width or _looks_like_samples(lines[at]):
            record.numbers(at)
            raise record.error(
                at, "these numbers are parted from the samples below. Remove or mend the lines between."
            )

    chosen, (header, notes, rows) = _choose_series(record, series, channel)
    samples, dt = _samples(record, rows, width, is_paired), notes.dt
    if is_paired:
        times, samples = samples[::2], samples[1::2]
        dt = header_clues.time_step(times, lambda at, problem: record.error(rows[2 * at // width], problem))
    if fault := header_clues.count_fault(samples, count or notes.count, spare=0):
        raise record.error(rows[-1], fault)
    header_clues.require_oscillation(name, samples)
    notes.warn_of_factor(name)
    # Any program can wrap its samples, so g is taken for granted only under a header that SHAKE would use.
    likely = notes.likely_units or ("g" if is_shake else None)
    return RawRecord(
        record.format, chosen, samples, dt, notes.units, _title(header), likely, step, notes.borehole
    )


def _are_times(values: Array) -> bool:
    return values.size > 3 and bool(np.mean(np.diff(values) > 0) > 0.95)


def _series(record: Record, lines: list[str], header: list[str], first: int) -> list[_Series]:
    found: list[tuple[list[str], list[int]]] = [(header, [])]
    for at, line in enumerate(islice(lines, first, None), first):
        if _WORDS.match(line) and not _DAMAGED_SAMPLES.match(line):
            if len(found) > _MOST_SERIES:
                raise record.error(at, "there are lines of text all through the samples.")
            if found[-1][1]:
                found.append(([], []))
            found[-1][0].append(line)
        elif line.strip(" \t,;"):
            found[-1][1].append(at)
    return [_Series(text, Notes.read(text), rows) for text, rows in found if rows]


def _choose_series(record: Record, series: list[_Series], channel: int | None) -> tuple[Channel, _Series]:
    """The series asked for, or else the first horizontal acceleration. Stress and strain are not counted."""
    series = [each for each in series if each.notes.quantity not in ("stress", "strain")] or series[:1]
    # A remark or a damaged line would also part the samples, so the parts must be alike or else counted.
    if not all(each.notes.count for each in series):
        for each in series:
            if len(each.rows) != len(series[0].rows):
                raise record.error(
                    each.rows[0],
                    "more numbers start here, under text that does not count them. Keep one record.",
                )
    if channel is None:
        ranks = [(bool(each.notes.quantity), headings.is_vertical(each.notes.component)) for each in series]
        channel = ranks.index(min(ranks))
    chosen = choose(
        record.name, channel, [title(each.notes.component, each.notes.quantity or "") for each in series]
    )
    series[channel].notes.require_acceleration(record.name + f", channel {channel}" * (len(series) > 1))
    return chosen, series[channel]


def _runs_across(record: Record, series: _Series, block: Array, count: int | None) -> bool:
    """Whether the count, the headings or the samples themselves show one record and not several columns."""
    header, rows, width = series.header, series.rows, int(block.shape[1])
    if count is not None and len(rows) > 1 and count > len(rows) - 2:
        return count > 1.5 * len(rows)
    if header_clues.rises(block[:, 0]) and (width == 2 or np.all(np.diff(block[:, 0]) > 0)) and len(rows) > 1:
        return False  # uneven times, which the reader of columns reports
    last = header[-1][:2000].lstrip("#% ") if header else ""
    marked = len(re.split(r"[,;\t]", last.strip(",;\t ")))
    has_headings = width in (marked, len(split_at_spaces(last))) and not re.search(r"\d\.\d|[=:]", last)
    # A record may be padded with zeros, so the rows around its strongest part are the witnesses.
    tried = range(0, len(rows), len(rows) // 200 + 1)
    strongest = max(tried, key=lambda at: sum(map(abs, _numbers(record.lines[rows[at]]))))
    middle = (_numbers(record.lines[at]) for at in rows[max(strongest - 300, 0) : strongest + 300])
    way = header_clues.direction(np.array([row for row in middle if len(row) == width]))
    if has_headings and (way != "across" or re.search(r"[,;\t(\[]", last)):
        return False
    if way is not None:
        return way == "across"
    is_ragged = 0 < len(_numbers(record.lines[rows[-1]])) < width
    has_format = re.search(rf"(?i)\b{width}[efg]\d+\.\d", " ".join(header))
    # Eight to a line is SHAKE's habit.
    if width > 3 and not (is_ragged or has_format or width == 8 or len(rows) == 1):
        raise record.error(
            rows[0],
            f"nothing shows whether these are {width} records side by side, or one that runs across the "
            "lines. Put a heading above each column, or a line such as 'NPTS = 2000' above the one record.",
        )
    return width > 3


def _samples(record: Record, rows: list[int], width: int, is_paired: bool) -> Array:
    """The numbers on the lines of one series, all of which but the last must be full."""
    if (len(rows) - 1) * width > limits.MAX_SAMPLES * (1 + is_paired):
        raise InputError(f"{record.name} passes the limit of {limits.MAX_SAMPLES:,} samples.")
    values = np.empty(len(rows) * width)
    for place, at in enumerate(rows):
        numbers = record.numbers(at)
        is_last = at == rows[-1] and len(numbers) < width and not (is_paired and len(numbers) % 2)
        if len(numbers) != width and not is_last:
            raise record.error(
                at, f"there are {len(numbers)} numbers where the other lines have {width}. Remove or mend it."
            )
        values[place * width : place * width + len(numbers)] = numbers
    return values[: values.size - width + len(numbers)]


def _title(header: list[str]) -> str:
    line = next((line[:200] for line in header if "=" not in line), "")
    return title(*re.findall(r'"([^"]*)"', line)[:3]) or title(line)
