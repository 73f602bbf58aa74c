"""A run that is stopped leaves no mixture of results, resumes, and says why in one line."""

import errno
import json
from concurrent.futures import BrokenExecutor
from pathlib import Path

import pytest

from siteviz import cli
from siteviz.analysis import study
from siteviz.batch import Journal, Outcome
from siteviz.batch.journal import LOCK
from siteviz.cli import main
from siteviz.commands import run
from siteviz.io import output
from siteviz.studies import tsang
from tests.io import samples

pytestmark = pytest.mark.slow

PLAIN = "run example a.AT2 --method linear --out out"
STUDY = f"{PLAIN} --realisations 2"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch, shaking):
    monkeypatch.chdir(tmp_path)
    for name in ("a.AT2", "b.AT2"):
        Path(name).write_text(samples.at2(shaking.accel))


def held():
    found = (path for path in Path("out").rglob("*") if path.is_file() and path.name != LOCK)
    return {path.relative_to("out").as_posix(): path.read_bytes() for path in found}


def stopped_before(name, line):
    def write_file(path, *arguments, **options):
        if path.as_posix().endswith(name):
            raise KeyboardInterrupt
        return output.write_file(path, *arguments, **options)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(run, "write_file", write_file)
        assert main(line.split()) == 130


def test_an_interrupted_overwrite_leaves_nothing_of_the_run_before():
    assert main(PLAIN.replace("a.AT2", "a.AT2 b.AT2").split()) == 0
    Path("out/2_b/notes.txt").write_text("Mine")
    stopped_before("1_b/strain.csv", "run yokel:oakland b.AT2 --method linear --out out --overwrite")
    assert set(held()) == {"site.json", "1_b/spectra.csv", "2_b/notes.txt"}
    assert "Oakland" in json.loads(held()["site.json"])["name"]
    assert main(PLAIN.split()) == 2


def test_a_study_that_starts_afresh_removes_the_results_before_it(monkeypatch):
    assert main(STUDY.split()) == 0

    def interrupt(*arguments, **options):
        raise KeyboardInterrupt

    monkeypatch.setattr(study, "run_batch", interrupt)
    assert main([*STUDY.split(), "--overwrite", "--seed", "7"]) == 130
    assert set(held()) == {"site.json", "journal.jsonl"}


@pytest.mark.parametrize("name", ["spectra.csv", "summary.json", "report.html"])
def test_the_same_command_finishes_a_study_that_was_stopped_while_writing(name):
    line = f"{STUDY} --report out/report.html"
    stopped_before(name, line)
    journal = held()["journal.jsonl"]
    assert main(line.split()) == 0
    assert set(held()) == {
        "journal.jsonl",
        "site.json",
        "spectra.csv",
        "runs.csv",
        "summary.json",
        "report.html",
    }
    assert held()["journal.jsonl"] == journal
    assert main(line.split()) == 2


def test_the_same_call_finishes_tsangs_study(monkeypatch):
    monkeypatch.setattr(tsang.study, "COLUMNS", 8)
    tsang.run_study("out")
    whole = held()
    Path("out/summary.csv").unlink()
    tsang.run_study("out")
    assert held() == whole


def test_a_plain_run_keeps_out_of_a_studys_folder(capsys):
    with Journal("out"):
        assert main([*PLAIN.split(), "--overwrite"]) == 2
    assert "Another run is using" in capsys.readouterr().err
    assert main(PLAIN.split()) == 2
    assert set(held()) == {"journal.jsonl"}
    assert main([*PLAIN.split(), "--overwrite"]) == 0
    assert "journal.jsonl" not in held()


@pytest.mark.parametrize(
    ("error", "code", "words"),
    [
        (BrokenExecutor, 1, "resumes"),
        (MemoryError, 1, "not enough memory"),
        (KeyboardInterrupt, 130, "Interr"),
    ],
)
def test_one_line_for_a_killed_worker_too_little_memory_or_ctrl_c(monkeypatch, capsys, error, code, words):
    def fail(name):
        raise error

    monkeypatch.setattr(cli, "import_module", fail)
    assert main(STUDY.split()) == code
    (line,) = capsys.readouterr().err.strip().splitlines()
    assert words in line


def test_a_full_disk_names_the_journal_and_says_that_it_resumes(monkeypatch):
    class Full:
        def seek(self, *arguments):
            return 0

        def write(self, line):
            raise OSError(errno.ENOSPC, "No space left on device")

    with Journal("out") as journal, monkeypatch.context() as patch:
        patch.setattr(journal, "_file", Full())
        with pytest.raises(OSError, match=r"journal\.jsonl: No space left.*again to resume"):
            journal.record(1, Outcome(1))
