"""Marking sheets against a lesson's own questions. A sheet supplies what was typed, and no verdict."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from siteviz.errors import InputError
from siteviz.io.answer_sheets import Answer, AnswerSheet, identity, read_sheet
from siteviz.io.text import printable, shortened
from siteviz.teaching.exercises import Exercise, written
from siteviz.teaching.questions import Prediction, Question, Remark
from siteviz.version import SIGNATURE

Item = Prediction | Exercise | Remark
Rows = list[list[object]]
Numbers = Literal["either", "own", "default"]  # those with which an exercise may have been done
OTHER_NUMBERS = "answered only with numbers that are not this student's"


@dataclass(frozen=True)
class Score:
    """The result for one question.

    Attributes:
        result: "right", "wrong", or "" if no attempt counts.
        answer: The attempt that counts: the last before the solution was shown.
        attempts: How many were made up to then.
        first_right: Whether the first was right.
        slip: The reply that the first got, if it was wrong.
        note: Anything that a lecturer should know.
    """

    result: str = ""
    answer: str = ""
    attempts: int = 0
    first_right: bool = False
    slip: str = ""
    note: str = ""


def collect(paths: Iterable[Path]) -> tuple[dict[Path, AnswerSheet], dict[Path, str]]:
    """Each student's latest sheet for each lesson; and every other file, with why it is passed over."""
    sheets, passed_over = {}, {}
    for path in paths:
        try:
            sheets[path] = read_sheet(path)
        except InputError as error:
            passed_over[path] = str(error)
    latest: dict[tuple[str, str], Path] = {}
    for path, sheet in sorted(sheets.items(), key=lambda pair: pair[1].saved, reverse=True):
        kept = latest.setdefault((sheet.lesson, identity(sheet.student)), path)
        if kept != path:
            passed_over[path] = f"It is a duplicate: the latest sheet of {sheet.student} is {kept.name}."
            if only_earlier := sorted(_answered(sheet) - _answered(sheets[kept])):
                listed = shortened(", ".join(only_earlier), 200)
                note = f"an earlier sheet, {path.name}, was not marked, and also answers {listed}"
                sheets[kept] = replace(sheets[kept], notes=(*sheets[kept].notes, note))
    return {path: sheets[path] for _, path in sorted(latest.items())}, passed_over


def version_done(item: Prediction | Exercise, sheet: AnswerSheet, numbers: Numbers = "either") -> Question:
    """The version to mark: the student's own if they tried it, and otherwise the default one if they did.

    `versionDone` in ui/static/answers.js chooses the same, so that a page can tell the score.
    """
    versions = [] if numbers == "default" else item.versions(sheet.student)
    if numbers != "own":
        versions.append(item.for_student())
    answer = sheet.answers.get(item.name)
    tried = [work.values for work in answer.work if work.attempts] if answer else []
    return next((each for each in versions if each.values in tried), versions[0])


def mark(question: Question, answer: Answer | None) -> Score:
    """Judge afresh the attempts that were made with this question's own numbers."""
    tried = [work for work in answer.work if work.attempts] if answer else []
    work = next((each for each in tried if each.values == question.values), None)
    if work is None:
        return Score(note=OTHER_NUMBERS if tried else "")
    attempts = work.attempts[: work.solution_after]
    if not attempts:
        return Score(note="answered only after seeing the solution")
    first, last = question.check(attempts[0]), question.check(attempts[-1])
    return Score(
        "right" if last else "wrong",
        shortened(attempts[-1], 200),
        len(attempts),
        bool(first),
        "" if first else first.reply,
        last.reply if last.state == "waiting" else "",
    )


def mark_class(
    items: Sequence[Item], sheets: Mapping[str, AnswerSheet], numbers: Numbers = "either"
) -> tuple[Rows, Rows]:
    """The gradebook and the summary, each under its headings, for one lesson's sheets by file name."""
    questions = [item for item in items if not isinstance(item, Remark)]
    remarks = [item for item in items if isinstance(item, Remark)]
    exercises = [item.name for item in questions if isinstance(item, Exercise)]
    predictions = [item.name for item in questions if isinstance(item, Prediction)]
    headings: list[object] = ["Student", "File", "Saved (UTC)", f"Exercises right (of {len(exercises)})"]
    headings += ["Exercises right first time", f"Predictions made (of {len(predictions)})"]
    headings += ["Predictions right", "Notes"]
    headings += [item.name + part for item in questions for part in ("", ": answer", ": key", ": attempts")]
    gradebook, everyone = [[*headings, *(item.name for item in remarks), "Marked with", "Numbers"]], []
    for file, sheet in sheets.items():
        posed = [version_done(item, sheet, numbers) for item in questions]
        marks = {each.name: mark(each, sheet.answers.get(each.name)) for each in posed}
        everyone.append(marks)
        student = re.sub(r"^(?=0\d+$)", "'", sheet.student)  # or a spreadsheet would drop its zeros
        row: list[object] = [student, file, sheet.saved.strftime("%Y-%m-%d %H:%M")]
        row += [
            sum(marks[name].result == "right" for name in exercises),
            sum(marks[name].first_right for name in exercises),
            sum(bool(marks[name].result) for name in predictions),
            sum(marks[name].result == "right" for name in predictions),
            " | ".join(_notes(items, sheet, marks)),
        ]
        for question, each in zip(posed, marks.values(), strict=True):
            row += [each.result, each.answer, key(question), each.attempts]
        row += [sheet.answers[item.name].remark if item.name in sheet.answers else "" for item in remarks]
        row += [SIGNATURE, _whose_numbers(items, sheet)]
        gradebook.append([_one_cell(cell) if isinstance(cell, str) else cell for cell in row])
    return gradebook, _summary(questions, everyone)


def key(question: Question) -> str:
    """The right answer, in words."""
    answer = question.answer
    return answer if isinstance(answer, str) else f"{written(answer)} {question.unit}".strip()


def _whose_numbers(items: Sequence[Item], sheet: AnswerSheet) -> str:
    """ "own", "default", or the exercises that had the default numbers if only some did."""
    own: list[Exercise] = []
    default: list[Exercise] = []
    for item in items:
        if isinstance(item, Exercise) and item.varies:
            done = version_done(item, sheet)
            if mark(done, sheet.answers.get(item.name)).result:
                is_own = any(done.values == each.values for each in item.versions(sheet.student))
                (own if is_own else default).append(item)
    # An exercise that gave this student the defaults by chance says nothing about their page.
    own = [item for item in own if not default or item.values_for(sheet.student) != item.values_for()]
    if own and default:
        return f"default in {', '.join(item.name for item in default)}"
    return "default" if default else "own" if own else ""


def _notes(items: Sequence[Item], sheet: AnswerSheet, marks: Mapping[str, Score]) -> list[str]:
    wordings = {item.name: item.wording for item in items}
    notes = [*sheet.notes, *(f"{name}: {each.note}" for name, each in marks.items() if each.note)]
    for name, answer in sheet.answers.items():
        if name not in wordings:
            notes.append(f"{shortened(name)}: not in this notebook")
        elif answer.wording != wordings[name]:
            notes.append(f"{name}: worded differently on the student's page")
    return notes


def _one_cell(words: str) -> str:
    """Words on one line."""
    return " ".join(printable(words).split())


def _answered(sheet: AnswerSheet) -> set[str]:
    return {
        name
        for name, answer in sheet.answers.items()
        if answer.remark or any(work.attempts for work in answer.work)
    }


def _summary(questions: Sequence[Prediction | Exercise], everyone: Sequence[Mapping[str, Score]]) -> Rows:
    """A row for each question, starting with those that most students got wrong at first."""
    rows = []
    for item in questions:
        marks = [each[item.name] for each in everyone if each[item.name].result]
        missed = [each for each in marks if not each.first_right]
        # A reply may quote a student's own numbers, which must not split the count.
        slips = Counter(re.sub(r"\d[\d.]*", "#", each.slip) for each in missed).most_common(1)
        pattern, count = slips[0] if slips else ("", 0)
        example = next((each.slip for each in missed if re.sub(r"\d[\d.]*", "#", each.slip) == pattern), "")
        wrong = sum(each.result == "wrong" for each in marks)
        kind = type(item).__name__.lower()
        rows.append((len(missed), [item.name, kind, len(marks), len(missed), wrong, count, example]))
    headings: list[object] = ["Question", "Kind", "Answered", "Wrong at first", "Wrong in the end"]
    ranked = sorted(rows, key=lambda row: -row[0])
    return [[*headings, "Made the commonest slip", "Its reply"], *(row for _, row in ranked)]
