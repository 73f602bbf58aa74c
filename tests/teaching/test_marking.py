"""`siteviz mark`, on a sheet that a browser really wrote and on altered copies of it."""

import csv
import hashlib
import json

import pytest

from siteviz.cli import main
from siteviz.version import SIGNATURE
from tests.teaching import samples


@pytest.fixture
def inbox(tmp_path):
    samples.write_notebook(tmp_path / "mine.ipynb")
    (tmp_path / "inbox").mkdir()
    return tmp_path / "inbox"


def hand_in(path, answers=(), **changes):
    sheet = json.loads(samples.SHEET.read_bytes()) | changes
    sheet["answers"].update(answers)
    path.parent.mkdir(exist_ok=True)
    path.write_text(json.dumps(sheet), encoding="utf-8")


def period(*attempts, values=(12, 130), **more):
    wording = json.loads(samples.SHEET.read_bytes())["answers"]["period"]["wording"]
    values = dict(zip(("depth", "vs"), values, strict=True))
    work = {"values": values, "attempts": attempts, "solution_after": None, **more}
    return {"period": {"wording": wording, "remark": "", "work": [work]}}


def table(inbox, name="week3-gradebook"):
    with (inbox / "marks" / f"{name}.csv").open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def mark(inbox, *options):
    assert main(["mark", str(inbox), "--notebook", str(inbox.parent / "mine.ipynb"), *options]) == 0
    return table(inbox)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_version_1_sheet_is_marked(inbox, encoding):
    (inbox / "sheet.txt").write_text(samples.SHEET.read_text("utf-8"), encoding, newline="\r\n")
    (row,) = mark(inbox)
    assert list(row.values())[3:8] == ["1", "0", "2", "1", ""]
    assert [row[f"period{part}"] for part in ("", ": answer", ": key")] == ["right", "369 ms", "0.369 s"]
    assert (row["Student"], row["site"], row["site: attempts"]) == ("<b>Zoë</b> Ng", "wrong", "1")


@pytest.mark.parametrize(
    ("answers", "result", "note"),
    [
        (period("5", right=True, verdict="right", answer=5), "wrong", ""),
        (period("0.369", "5"), "wrong", ""),
        (period("5", "0.369", solution_after=1), "wrong", ""),
        (period("0.369", solution_after=0), "", "after seeing the solution"),
        (period("4", values=(100, 100)), "", "not this student's"),
        (period("=0.369*1"), "wrong", "one number"),
    ],
)
def test_a_sheet_cannot_award_itself_a_mark(inbox, answers, result, note):
    hand_in(inbox / "a.json", answers, score=2)
    (row,) = mark(inbox)
    assert (row["period"], row["Exercises right (of 2)"]) == (result, "0")
    assert note in row["Notes"]


def test_a_copied_sheet_earns_only_what_was_done_with_the_default_numbers(inbox, capsys):
    hand_in(inbox / "a.json", student="Ada")
    (row,) = mark(inbox)
    assert (row["period: answer"], row["period: key"]) == ("0.6", "0.6 s")
    assert "default" in row["Numbers"]
    assert row["Marked with"] == SIGNATURE
    assert "--own-numbers would refuse it" in capsys.readouterr().out
    assert mark(inbox, "--own-numbers", "--overwrite")[0]["period"] == ""
    assert mark(inbox, "--default-numbers", "--overwrite")[0]["period: answer"] == "0.6"


def test_work_with_a_students_own_numbers_prevails_over_work_with_the_defaults(inbox):
    answers = period("0.6", values=(30, 200))
    answers["period"]["work"] += period("5")["period"]["work"]
    hand_in(inbox / "a.json", answers)
    (row,) = mark(inbox)
    assert (row["period"], row["Numbers"]) == ("wrong", "own")


@pytest.mark.parametrize("student", ["O'Brien", "O’Brien"])
def test_the_numbers_that_a_curly_apostrophe_used_to_give_still_count(inbox, student):
    def drawn(name, options):
        return options[
            int(hashlib.sha256(f"o’brien\nperiod\n{name}".encode()).hexdigest(), 16) % len(options)
        ]

    depth, vs = drawn("depth", [30, 12, 18, 24, 36, 42]), drawn("vs", [200, 110, 130, 170, 230])
    hand_in(inbox / "a.json", period(f"{4 * depth / vs:.3f}", values=(depth, vs)), student=student)
    assert mark(inbox, "--own-numbers")[0]["period"] == "right"


def test_bad_files_are_named_and_the_rest_are_marked(inbox, capsys):
    hand_in(inbox / "ada" / "submission.json", student="Ada")
    hand_in(inbox / "new.json", period("5"), saved="2999-01-01T00:00:00Z")
    hand_in(inbox / "old.json", student="<b>ZOË</b>  ng")
    hand_in(inbox / "future.json", format_version=2)
    hand_in(inbox / "nameless.json", student=" ")
    hand_in(inbox / "undated.json", saved="0001-01-01T00:00+10:00")
    hand_in(inbox / "elsewhere.json", lesson="../mine")
    hand_in(inbox / "numbers.json", period(0.369))
    hand_in(inbox / "count.json", period("1", solution_after=-1))
    hand_in(inbox / "shape.json", {"why": [1]})
    whole = samples.SHEET.read_bytes()
    for name, content in {
        "cut.json": whole[:300],
        "twice.json": whole.replace(b'"lesson"', b'"student": "Bo", "lesson"'),
        "huge.json": whole + b" " * 1_000_000,
        "deep.json": b"[" * 100_000,
        "empty.json": b"",
        "essay.pdf": b"%PDF-1.7",
        "work.ipynb": (inbox.parent / "mine.ipynb").read_bytes(),
    }.items():
        (inbox / name).write_bytes(content)
    assert [row["File"] for row in mark(inbox)] == ["new.json", "ada/submission.json"]
    reasons = {row["File"].partition(".")[0]: row["Reason"] for row in table(inbox, "passed-over")}
    expected = {"old": "duplicate", "future": "version 2", "elsewhere": "../mine", "huge": "too large"}
    expected |= dict.fromkeys(["nameless", "undated", "numbers", "count", "shape", "cut", "twice"], "damaged")
    expected |= {"essay": "PDF"} | dict.fromkeys(["deep", "empty", "work"], "not an answer sheet")
    assert reasons.keys() == expected.keys()
    assert not {name: reason for name, reason in reasons.items() if expected[name] not in reason}
    assert capsys.readouterr().out.count("Passed over") == len(expected)


def test_no_cell_can_become_a_formula(inbox):
    remark = {"wording": "", "work": [], "remark": "\n@SUM(A1);=1+1\x1b[2J\ud800"}
    hand_in(inbox / "+a.json", {"why": remark, "-2+3": remark, **period("=A1")}, student="=HYPERLINK(1)")
    (row,) = mark(inbox)
    assert (row["Student"], row["File"]) == ("'=HYPERLINK(1)", "'+a.json")
    assert row["why"] == "'@SUM(A1);'=1+1\ufffd[2J\ufffd"
    assert not [cell for cell in row.values() if cell.startswith(tuple("=+-@"))]


def test_the_summary_starts_with_what_most_got_wrong(inbox):
    for student, attempts in {"A": ["1.67", "0.6"], "B": ["1.67"], "C": ["0.6"]}.items():
        hand_in(inbox / f"{student}.json", period(*attempts, values=(30, 200)), student=student)
    mark(inbox, "--default-numbers")
    rows = {row["Question"]: list(row.values())[2:] for row in table(inbox, "week3-summary")}
    assert list(rows) == ["deeper", "site", "period", "at_90"]
    assert rows["period"] == ["3", "2", "1", "2", "That is the frequency, in Hz. The period is one over it."]


def test_a_lecturers_edits_decide_the_marks(inbox):
    (inbox.parent / "my_constants.py").write_text("CROSSINGS = 2\n")
    edited = [
        cell.replace("4 * crossing", "CROSSINGS * crossing").replace("Why does", "Why would")
        for cell in samples.CELLS
        if "at_90" not in cell
    ]
    cells = ["%matplotlib inline\nfrom my_constants import CROSSINGS", "", "# a note", *edited]
    samples.write_notebook(inbox.parent / "mine.ipynb", cells)
    hand_in(inbox / "a.json")
    (row,) = mark(inbox)
    assert (row["period"], row["period: key"]) == ("wrong", "0.185 s")
    assert row["Notes"] == "at_90: not in this notebook | why: worded differently on the student's page"


def test_a_shipped_lesson_is_found_by_its_name_and_results_are_not_replaced(inbox, monkeypatch, capsys):
    hand_in(inbox / "a.json")
    assert main(["mark", str(inbox)]) == 2
    assert "Give that as --notebook" in capsys.readouterr().out
    monkeypatch.setattr("siteviz.commands.mark.SHIPPED", inbox.parent)
    assert main(["mark", str(inbox)]) == 0
    assert main(["mark", str(inbox)]) == 2
    assert "already exists" in capsys.readouterr().err
    assert main(["mark", str(inbox), "--overwrite"]) == 0
    assert table(inbox, "passed-over") == []
    assert main(["mark", "--key", "<b>Zoë</b> Ng", "--notebook", "week3"]) == 0
    assert "period: 0.369 s\n    A layer is 12 m deep, with Vs = 130 m/s." in capsys.readouterr().out


def test_a_folder_s_lessons_mark_their_sheets_though_one_of_them_fails(inbox, capsys):
    samples.write_notebook(inbox.parent / "week4.ipynb", ["1 / 0", 'ui.hand_in("week4")'])
    samples.write_notebook(inbox.parent / "not_handed_in.ipynb", ["0 / 0", 'ui.hand_in("week5")'])
    for lesson in ("week3", "week4"):
        hand_in(inbox / f"{lesson}.json", lesson=lesson)
    assert main(["mark", str(inbox), "--folder", str(inbox.parent)]) == 1
    [complaint] = capsys.readouterr().err.splitlines()
    assert complaint.startswith("week4.ipynb stops in code cell 1: ZeroDivisionError")
    assert [row["period"] for row in table(inbox)] == ["right"]
    assert [row["File"] for row in table(inbox, "passed-over")] == ["week4.json"]


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ([*samples.CELLS, "1 / 0"], "stops in code cell 8: ZeroDivisionError"),
        ([*samples.CELLS, samples.CELLS[-1]], "2 questions called 'why'"),
        (samples.CELLS[:3], "no ui.hand_in"),
    ],
)
def test_a_notebook_that_cannot_mark_says_why(tmp_path, capsys, cells, words):
    notebook = samples.write_notebook(tmp_path / "mine.ipynb", cells)
    assert main(["mark", "--key", "Ada", "--notebook", str(notebook)]) == 2
    assert words in capsys.readouterr().err


def test_the_gradebook_tells_of_a_fuller_earlier_sheet_and_keeps_leading_zeros(inbox):
    remark = {"why": {"wording": "", "work": [], "remark": "Because"}}
    hand_in(inbox / "old.json", {**remark, **period("1")}, student="007123", saved="2020-01-01T00:00:00Z")
    hand_in(inbox / "new.json", {"why": remark["why"] | {"remark": ""}}, student="007123")
    (row,) = mark(inbox)
    assert (row["Student"], row["File"]) == ("'007123", "new.json")
    assert "old.json, was not marked, and also answers why" in row["Notes"]
