"""What the readers of all motion formats share."""

import math
import re
from array import array
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from siteviz import limits
from siteviz.checks import Array
from siteviz.errors import InputError
from siteviz.io import headings, numerals
from siteviz.io.text import shortened

NUMBER = r"[-+]?(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?"


class Channel(NamedTuple):
    """The number of the channel that is read, and the labels of all that the file has."""

    number: int
    labels: tuple[str, ...]


@dataclass(frozen=True)
class RawRecord:
    """One channel as its file gives it.

    Attributes:
        format: The name of the file's format.
        channel: Which of the file's channels this is.
        samples: Accelerations in `units`.
        dt: Time step in s, or None if the file does not state it.
        units: As `headings.acceleration_unit` gives them, or None if the file does not state any.
        name: What the header calls the record.
        likely_units: What the file's wording or its format's own program suggests. The user's units prevail.
        likely_dt: The same for the step.
        borehole: Whether the header puts the sensor within the ground.
    """

    format: str
    channel: Channel
    samples: Array
    dt: float | None
    units: str | None
    name: str = ""
    likely_units: str | None = None
    likely_dt: float | None = None
    borehole: bool = False


@dataclass(frozen=True)
class Record:
    """The lines of a file in a known format. Indices count from 0, and the lines in messages from 1."""

    name: str
    format: str
    lines: list[str]

    def error(self, index: int, message: str) -> InputError:
        """An `InputError` that names the file, its format and the line."""
        return InputError(f"{self.name} ({self.format}), line {index + 1}: {message}")

    def line(self, index: int) -> str:
        """A line of the header."""
        if index >= len(self.lines):
            raise self.error(len(self.lines) - 1, "the file ends inside its header. Get a complete copy.")
        return self.lines[index][:500]

    def positive(self, index: int, text: str, what: str) -> float:
        """A number above zero, from the header."""
        if not re.fullmatch(NUMBER, text.strip()) or not 0 < float(text) < math.inf:
            raise self.error(index, f"{what} must be a number above zero, not {shortened(text.strip())!r}.")
        return float(text)

    def count(self, index: int, text: str) -> int:
        """The number of samples that the header promises."""
        count = self.positive(index, text, "the number of samples")
        if count > limits.MAX_SAMPLES:
            raise self.error(index, f"{count:,.0f} samples are past the limit of {limits.MAX_SAMPLES:,}.")
        return round(count)

    def require_acceleration(self, index: int, description: str) -> None:
        """Refuse a velocity, a spectrum or any other quantity."""
        if quantity := headings.other_quantity(description):
            raise self.error(index, f"the file {not_acceleration(quantity)}")

    def numbers(self, index: int) -> list[float]:
        """The finite numbers on one line."""
        try:
            values = numerals.fortran_numbers(self.lines[index])
        except ValueError:
            values = [math.nan]
        if not all(map(math.isfinite, values)):
            found = shortened(" ".join(self.lines[index][:500].split()), 90)
            raise self.error(
                index, f"expected finite numbers but found {found!r}. Mend it, or get a new copy."
            )
        return values

    def samples(self, start: int, stop: int | None = None, count: int | None = None) -> Array:
        """The numbers from line `start` up to `stop`, of which the header promised `count`."""
        values = array("d")
        last, last_size = start - 1, 0
        for index in range(start, len(self.lines) if stop is None else stop):
            if count is not None and len(values) >= count and is_remark(self.lines[index]):
                break
            if numbers := self.numbers(index):
                values.extend(numbers)
                last, last_size = index, len(numbers)
            if len(values) > limits.MAX_SAMPLES + 100:
                raise self.error(index, f"the record passes the limit of {limits.MAX_SAMPLES:,} samples.")
        if count is not None:
            is_long = len(values) - count >= last_size and any(values[count:])  # some fill up the last line
            if is_long or len(values) < count:
                raise self.error(last, miscounted(len(values), count))
        return np.array(values[:count])


def is_remark(line: str) -> bool:
    """Whether a line opens with something other than a number."""
    return bool(re.match(r"\s*+[^-+.\d]", line))


def choose(name: str, channel: int | None, labels: Sequence[str]) -> Channel:
    """The channel that was asked for, or else the first that is not vertical. The refusal lists them."""
    if channel is None:
        channel = next((at for at, each in enumerate(labels) if not headings.is_vertical(each, labels)), 0)
    if channel >= len(labels):
        listed = "; ".join(f"{at}: {shortened(label) or 'unnamed'}" for at, label in enumerate(labels[:30]))
        raise InputError(f"{name} has no channel {channel}. Channels count from 0, and it has {listed}.")
    return Channel(channel, tuple(map(shortened, labels)))


def miscounted(found: int, promised: int) -> str:
    """The words with which every reader refuses a record that does not fit its count."""
    return (
        f"the record {'is cut short' if found < promised else 'is too long'}: the header promises "
        f"{promised:,} samples but there are {found:,}. Get a complete copy, or mend the count."
    )


def not_acceleration(quantity: str) -> str:
    """The words with which every reader refuses another quantity."""
    return f"holds {quantity}, not acceleration. Use the record's acceleration time history."


def title(*parts: str) -> str:
    """Pieces of a header joined into a name."""
    cleaned = (" ".join(part.replace("\ufffd", " ").split()) for part in parts)
    return ", ".join(filter(None, cleaned))
