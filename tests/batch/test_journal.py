"""The journal after kills, damage and changes of mind."""

import numpy as np
import pytest

import siteviz as sv
from siteviz.batch import Journal, run_batch

JOBS = {("CE.11023", number): number for number in range(3)}


def resume(folder, settings=None, **options):
    """The outcomes of the batch, and the jobs that had to be run for them."""
    ran = []

    def job(number):
        ran.append(number)
        return {"spectrum": np.array([0.1, number / 3]), "peak": np.float32(number), "note": "é\n"}

    with Journal(folder, settings, **options) as journal:
        return run_batch(job, JOBS, workers=1, journal=journal), ran


def test_a_finished_batch_runs_nothing_and_keeps_every_digit(tmp_path):
    first, ran = resume(tmp_path / "new" / "folder")
    assert ran == [0, 1, 2]
    assert first["CE.11023", 1].value == {"spectrum": [0.1, 1 / 3], "peak": 1, "note": "é\n"}
    assert resume(tmp_path / "new" / "folder") == (first, [])


def test_a_kill_at_any_byte_loses_only_the_unfinished_line(tmp_path):
    expected, _ = resume(tmp_path)
    path = tmp_path / "journal.jsonl"
    whole = path.read_bytes()
    for length in range(len(whole)):
        path.write_bytes(whole[:length])
        kept = max(whole[:length].count(b"\n") - 1, 0)
        assert resume(tmp_path) == (expected, [0, 1, 2][kept:])
        assert path.read_bytes().count(b"\n") == 4


@pytest.mark.parametrize("damage", [b"\0\0\0\xff\n", b'{"key":["CE.11023",1]}\n', b"\n"])
def test_a_damaged_line_is_reported_and_its_job_run_again(tmp_path, damage):
    expected, _ = resume(tmp_path)
    path = tmp_path / "journal.jsonl"
    lines = path.read_bytes().splitlines(keepends=True)
    path.write_bytes(b"".join([*lines[:2], damage, *lines[3:]]))
    with pytest.warns(sv.SitevizWarning, match="Line 3 of .* is damaged"):
        assert resume(tmp_path) == (expected, [1])


def test_other_settings_are_refused_until_overwritten(tmp_path):
    resume(tmp_path, {"seed": 0, "periods": (0.2, 1)})
    before = (tmp_path / "journal.jsonl").read_bytes()
    assert resume(tmp_path, {"periods": np.array([0.2, 1]), "seed": 0})[1] == []
    with pytest.raises(sv.InputError, match="seed was 0 and is now 1"):
        resume(tmp_path, {"seed": 1, "periods": (0.2, 1)})
    assert (tmp_path / "journal.jsonl").read_bytes() == before
    assert resume(tmp_path, {"seed": 1}, overwrite=True)[1] == [0, 1, 2]


@pytest.mark.parametrize("text", ["my field notes", '{"siteviz_journal":2,"settings":{}}\n'])
def test_a_file_that_it_cannot_read_is_left_alone(tmp_path, text):
    (tmp_path / "journal.jsonl").write_text(text)
    with pytest.raises(sv.InputError, match="not a journal that this siteviz can read"):
        resume(tmp_path)
    assert (tmp_path / "journal.jsonl").read_text() == text


def test_a_file_in_place_of_the_folder_is_refused(tmp_path):
    (tmp_path / "taken").touch()
    with pytest.raises(sv.InputError, match="Cannot keep a journal"):
        resume(tmp_path / "taken")


def test_a_value_that_json_cannot_hold_is_refused_and_spoils_nothing(tmp_path):
    with Journal(tmp_path) as journal, pytest.raises(sv.InputError, match="not a complex"):
        run_batch(complex, {0: 1}, workers=1, journal=journal)
    assert resume(tmp_path)[1] == [0, 1, 2]


MODEL = {"solver": [0.25, 0, 3e-9], "inputs": "a1"}


@pytest.mark.parametrize(
    ("first", "then", "words"),
    [
        (None, MODEL, "kept no record of its model"),
        (MODEL, MODEL | {"solver": [0.25, 0, 3.1e-9]}, "differs in its solver"),
        (MODEL, MODEL | {"solver": [0.25, 0], "inputs": "b2"}, "differs in its solver and inputs"),
        (MODEL, MODEL | {"motions": [1]}, "differs in its motions"),
    ],
)
def test_jobs_of_another_model_can_be_read_but_not_added_to(tmp_path, first, then, words):
    finished, _ = resume(tmp_path, model=first)
    assert resume(tmp_path, model=then) == (finished, [])
    path = tmp_path / "journal.jsonl"
    unfinished = b"".join(path.read_bytes().splitlines(keepends=True)[:-1])
    path.write_bytes(unfinished)
    with pytest.raises(sv.InputError, match=f"{words}.* 2 finished jobs are untouched"):
        resume(tmp_path, model=then)
    with Journal(tmp_path, model=then) as journal, pytest.raises(sv.InputError, match=words):
        journal.record("another", finished["CE.11023", 0])
    assert path.read_bytes() == unfinished
    assert resume(tmp_path, model=first)[1] == [2]
    assert resume(tmp_path, model=then, overwrite=True)[1] == [0, 1, 2]


def test_rounding_is_no_change_of_model_and_an_empty_journal_takes_any(tmp_path):
    with Journal(tmp_path):
        pass
    resume(tmp_path, model=MODEL)
    with Journal(tmp_path, model=MODEL | {"solver": [0.25002, 0, 3e-9]}) as journal:
        assert (journal.model_change, len(journal)) == ("", 3)
