"""Mark a folder of answer sheets, or print one student's key.

Every answer is judged again by the lesson's own notebook. For each lesson this writes a gradebook, and a
summary of what the class got wrong. It is for practice and homework, and is not proof against cheating.
"""

import argparse
import re
import sys
import textwrap
from collections.abc import Iterable
from pathlib import Path

from siteviz.commands import patterns
from siteviz.course.contents import SHIPPED, notebooks_in
from siteviz.errors import InputError
from siteviz.io.answer_sheets import AnswerSheet
from siteviz.io.notebooks import read_notebook
from siteviz.io.output import check_free, write_file
from siteviz.io.text import printable, shortened
from siteviz.spreadsheets import csv_text
from siteviz.teaching import marking
from siteviz.teaching.questions import Remark
from siteviz.ui.lesson.notebook import is_run, run_notebook

HAND_IN = re.compile(r"""^[^#\n]*\bhand_in\((?:["']([\w-]+)["']\))?""", re.M)
Lessons = dict[str, list[marking.Item]]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The options of `siteviz mark`."""
    task = parser.add_mutually_exclusive_group(required=True)
    task.add_argument("folder", nargs="?", type=Path, metavar="FOLDER", help="the sheets, at any depth")
    task.add_argument("--key", metavar="STUDENT", help="print this student's answers to --notebook")
    parser.add_argument(
        "--notebook",
        action="append",
        default=[],
        help="your own notebook, or a lesson's name; may be repeated. By default, the lessons as shipped",
    )
    parser.add_argument(
        "--folder", dest="course", type=Path, metavar="DIR", help="mark by the lessons in this folder first"
    )
    parser.add_argument("--out", type=Path, metavar="DIR", help="default: FOLDER/marks")
    parser.add_argument("--overwrite", action="store_true", help="replace earlier results")
    numbers = parser.add_mutually_exclusive_group()
    for kind, meaning in (
        ("default", "count only work with the default numbers"),
        ("own", "count only work with each student's own numbers; without a flag, either counts"),
    ):
        numbers.add_argument(
            f"--{kind}-numbers", dest="numbers", action="store_const", const=kind, help=meaning
        )
    parser.set_defaults(numbers="either")


def main(arguments: argparse.Namespace) -> int:
    """Mark the folder, or print the key."""
    arguments.notebook = patterns.expanded(arguments.notebook)
    arguments.folder = arguments.folder and Path(patterns.only_match(arguments.folder))
    own = _course(arguments.course.expanduser().resolve()) if arguments.course else {}
    course = {path: sheet for path, sheet in _course(SHIPPED).items() if sheet not in own.values()} | own
    if arguments.key is None:
        return _mark(arguments, course)
    if not arguments.notebook:
        raise InputError("Say which lesson the key is for, as in --notebook foundations.")
    for lesson, items in _lessons(_chosen(arguments.notebook, course)).items():
        _print_key(lesson, items, "" if arguments.numbers == "default" else arguments.key)
    return 0


def _course(folder: Path) -> dict[Path, str | None]:
    """Each notebook that has a hand-in box, and its sheets' name if that shows without running it."""
    course: dict[Path, str | None] = {}
    for path in notebooks_in(folder):
        try:
            code = "\n".join(cell["source"] for cell in read_notebook(path)["cells"] if is_run(cell))
        except InputError:
            course[path] = None  # running it will say what is wrong
            continue
        if found := HAND_IN.findall(code):
            course[path] = found[-1] or None
    return course


def _chosen(names: list[str], course: dict[Path, str | None]) -> list[Path]:
    """The notebooks that --notebook names, each by a lesson's name or by a path."""
    known = {name: path for path, sheet in course.items() for name in (sheet, path.stem)}
    return [known.get(name) or Path(name).expanduser() for name in names]


def _lessons(notebooks: Iterable[Path], failures: list[str] | None = None) -> Lessons:
    """What each notebook asks. If `failures` is given, those that fail go there and the others go on."""
    lessons: Lessons = {}
    for path in notebooks:
        try:
            run = run_notebook(path)
            if run.lesson is None:
                raise InputError(f"{path} has no ui.hand_in(...), so it makes no answer sheets.")
        except InputError as error:
            if failures is None:
                raise
            failures.append(str(error))
            continue
        if run.lesson in lessons:
            raise InputError(f"Two of the notebooks hand in as {run.lesson!r}. Mark with one at a time.")
        lessons[run.lesson] = run.items
    return lessons


def _print_key(lesson: str, items: list[marking.Item], student: str) -> None:
    print(f"{lesson}, for {student.strip() or 'the default numbers'}")
    for question in (item.for_student(student) for item in items if not isinstance(item, Remark)):
        print(f"\n{question.name}: {marking.key(question)}")
        for words in (question.prompt, question.explanation):
            plain = re.sub(r"_\{(.+?)\}|\*", r"\1", " ".join(words.split()))
            print(textwrap.indent(textwrap.fill(plain, 100), "    "))


def _mark(arguments: argparse.Namespace, course: dict[Path, str | None]) -> int:
    folder = arguments.folder.expanduser().resolve()
    if not folder.is_dir():
        raise InputError(f"{arguments.folder} is not a folder.")
    out = (arguments.out or folder / "marks").expanduser().resolve()
    sheets, passed_over = marking.collect(
        path
        for path in sorted(folder.rglob("*"))
        if not path.is_dir()
        and not any(part.startswith(".") for part in path.relative_to(folder).parts)
        and not (path.parent == out and path.suffix == ".csv")
    )
    # A sheet only chooses among the course's lessons. Nothing that was handed in is ever run.
    wanted = {None, *(sheet.lesson for sheet in sheets.values())}
    notebooks = _chosen(arguments.notebook, course) or [path for path in course if course[path] in wanted]
    failures: list[str] = []
    lessons = _lessons(notebooks, failures if len(notebooks) > 1 else None)
    for failure in failures:
        print(failure, file=sys.stderr)
    advice = "Its notebook may be one that failed." if failures else "Give that as --notebook, or --folder."
    classes: dict[str, dict[str, AnswerSheet]] = {}
    for path, sheet in sheets.items():
        if sheet.lesson in lessons:
            classes.setdefault(sheet.lesson, {})[_named(path, folder)] = sheet
        else:
            passed_over[path] = f"It is for the lesson {shortened(sheet.lesson)!r}. {advice}"
    skipped = [[_named(path, folder), printable(reason)] for path, reason in sorted(passed_over.items())]
    for name, reason in skipped:
        print(f"Passed over {name}. {reason}")
    if not classes:
        raise InputError(f"{arguments.folder} holds no answer sheet that can be marked.")

    files = {out / "passed-over.csv": csv_text([["File", "Reason"], *skipped])}
    report = []
    for lesson, its_sheets in classes.items():
        gradebook, summary = marking.mark_class(lessons[lesson], its_sheets, arguments.numbers)
        files[out / f"{lesson}-gradebook.csv"] = csv_text(gradebook)
        files[out / f"{lesson}-summary.csv"] = csv_text(summary)
        report.append(f"\n{lesson}: {len(its_sheets)} marked")
        report += [
            f"  {name}: {at_first} of {answered} wrong at first, {at_last} in the end"
            for name, _, answered, at_first, at_last, *_ in summary[1:]
            if answered
        ]
        report += _advice(gradebook, arguments.numbers)
    check_free(files, overwrite=arguments.overwrite)
    for path, content in files.items():
        write_file(path, content.encode("utf-8-sig"), overwrite=arguments.overwrite)
    print(*report, f"\nThe results are in {out}", sep="\n")
    return int(bool(failures))


def _advice(gradebook: marking.Rows, numbers: marking.Numbers) -> list[str]:
    headings, *rows = gradebook
    lines = []
    if numbers != "default" and (count := sum("default" in str(row[-1]) for row in rows)):
        fate = "earned no mark" if numbers == "own" else "counts; --own-numbers would refuse it"
        lines.append(f"  {count} had the default numbers (see the last column). That work {fate}.")
    if noted := sum(bool(row[headings.index("Notes")]) for row in rows):
        doubt = " Did the class use this notebook?" * (numbers == "either")
        lines.append(f"  Read the Notes of {noted} in the gradebook.{doubt}")
    return lines


def _named(path: Path, folder: Path) -> str:
    return " ".join(printable(path.relative_to(folder).as_posix()).split())
