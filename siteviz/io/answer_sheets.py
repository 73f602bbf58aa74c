"""Reading an answer sheet, which ui/static/hand_in.js writes. See docs/reference/stored-files.md."""

import json
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, TypeVar

from siteviz.errors import InputError, collect_warnings
from siteviz.io import text

PLAIN_MARKS = str.maketrans("’‘ʼ`‐‒–—“”", "''''----\"\"")  # phones and word processors choose these unasked
FORMAT = "siteviz answer sheet"
FORMAT_VERSION = 1
MAX_BYTES = 1_000_000
LONGEST_NAME = 100  # characters
LONGEST_REMARK = 3000
MOST_ATTEMPTS = 50  # that the browser keeps for one set of numbers
T = TypeVar("T")


@dataclass(frozen=True)
class Work:
    """The attempts at a question with one set of numbers.

    Attributes:
        values: The numbers that the page showed.
        attempts: What was typed or chosen, in order.
        solution_after: How many attempts had been made when the answer was shown, if it was.
    """

    values: Mapping[str, Any]
    attempts: tuple[str, ...]
    solution_after: int | None


@dataclass(frozen=True)
class Answer:
    """All that a student did with one question, and the checksum of its wording at the time."""

    wording: str
    work: tuple[Work, ...]
    remark: str


@dataclass(frozen=True)
class AnswerSheet:
    """One student's answers to one lesson, by the questions' names. `notes` are for the gradebook."""

    lesson: str
    student: str
    saved: datetime
    answers: Mapping[str, Answer]
    notes: tuple[str, ...] = ()


def read_sheet(path: Path) -> AnswerSheet:
    """The sheet in a file.

    Raises:
        InputError: With the reason, if the file is too large, damaged, newer than this siteviz, or no sheet.
    """
    try:
        if not path.is_file():
            raise InputError("It is not an ordinary file.")
        with path.open("rb") as stream:
            content = stream.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"It cannot be read: {error.strerror}.") from None
    if len(content) > MAX_BYTES:
        raise InputError(f"It is too large: no answer sheet reaches {MAX_BYTES / 1e6:g} MB.")
    with collect_warnings() as doubts:
        words = text.decode(text.FileContent("It", content))
    try:
        found = json.loads(words, object_pairs_hook=_without_repeats)
    except (ValueError, RecursionError) as error:
        if FORMAT in words:
            raise InputError(f"It is damaged: {error}.") from None
        found = None
    if not isinstance(found, dict) or found.get("format") != FORMAT:
        raise InputError("It is not an answer sheet.")
    if doubts:
        raise InputError("It is damaged: it was saved again as something other than Unicode.")
    version = _field(found, "format_version", int)
    if version != FORMAT_VERSION:
        raise InputError(f"It has format version {version!s:.20}, and this siteviz reads {FORMAT_VERSION}.")
    student = _words(found, "student")
    if not identity(student) or len(student) > LONGEST_NAME:
        raise InputError(f"It is damaged: it needs a student's name of 1 to {LONGEST_NAME} characters.")
    saved = _words(found, "saved")
    try:
        moment = datetime.fromisoformat(saved)
        moment = moment.replace(tzinfo=moment.tzinfo or UTC).astimezone(UTC)
    except (ValueError, OverflowError):
        raise InputError(f"It is damaged: {text.shortened(saved)!r} is not a date and time.") from None
    answers = {name: _answer(each) for name, each in _field(found, "answers", dict).items()}
    return AnswerSheet(_words(found, "lesson"), student, moment, answers)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(record := dict(pairs)) < len(pairs):
        raise ValueError("it gives one field twice")
    return record


def _answer(record: Any) -> Answer:
    work = tuple(map(_work, _field(record, "work", list)))
    return Answer(_words(record, "wording"), work, text.shortened(_words(record, "remark"), LONGEST_REMARK))


def _work(record: Any) -> Work:
    attempts, values = _field(record, "attempts", list), _field(record, "values", dict)
    if not all(isinstance(attempt, str) for attempt in attempts):
        raise InputError("It is damaged: an attempt is not text.")
    if not all(type(value) in (int, float, str, bool) for value in values.values()):
        raise InputError("It is damaged: an exercise's values are not numbers or words.")
    shown = None if record.get("solution_after", 0) is None else _field(record, "solution_after", int)
    if shown is not None and not 0 <= shown <= len(attempts):
        raise InputError("It is damaged: 'solution_after' does not count its attempts.")
    return Work(values, tuple(attempts), shown)


def _field(record: Any, name: str, kind: type[T]) -> T:
    value = record.get(name) if isinstance(record, dict) else None
    if type(value) is not kind:
        raise InputError(f"It is damaged: {name!r} is missing, or of the wrong kind.")
    return value


def _words(record: Any, name: str) -> str:
    return " ".join(text.printable(_field(record, name, str)).split())


def identity(student: str) -> str:
    """A name or number without what may be typed differently next time: capitals, spacing, curly marks."""
    return as_typed(student.replace("´", "'")).translate(PLAIN_MARKS)


def as_typed(student: str) -> str:
    """A name or number in small letters and single spaces, with its marks as they were typed."""
    return " ".join(unicodedata.normalize("NFKC", text.printable(student)).casefold().split())
