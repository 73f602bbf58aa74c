import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from siteviz import InputError, ui
from siteviz.cli import COMMANDS, main
from siteviz.commands import lab
from siteviz.studies import tsang
from siteviz.studies.comparison import Comparison, totals
from tests import notebooks

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("words", [[], *([name] for name in COMMANDS)])
def test_every_command_has_help(words, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([*words, "--help"])
    assert "usage: siteviz" in capsys.readouterr().out


def test_bad_words_are_named(capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["verfy"])
    assert (
        main(["verify", "gren"]) == main(["study", "tsang", "--spans", "5"]) == main(["--port", "99999"]) == 2
    )
    said = capsys.readouterr().err
    assert all(
        words in said for words in ("not a command", "Did you mean 'green'", "no --spans", "--port must")
    )


def test_lab_copies_the_notebooks_but_never_over_an_edit(tmp_path):
    folder = tmp_path / "my lessons"
    assert lab.copy_notebooks(folder) == []
    assert sorted(path.stem for path in folder.iterdir()) == notebooks.NAMES
    (folder / "index.ipynb").write_text("mine")
    (folder / "your_site.ipynb").unlink()
    assert lab.copy_notebooks(folder) == ["index.ipynb"]
    assert (folder / "index.ipynb").read_text() == "mine"
    assert json.loads((folder / "your_site.ipynb").read_bytes())["cells"]


def test_verify_gives_a_new_user_the_documented_totals(capsys):
    assert main(["verify"]) == 0, capsys.readouterr().out
    totals = capsys.readouterr().out.partition("\nTotals\n")[2]
    assert "that a new user gets" in totals
    assert totals in (Path(__file__).parents[2] / "docs/methods/validation.md").read_text(encoding="utf-8")


@pytest.mark.usefixtures("real_recordings")
def test_verify_finds_no_miss_on_the_real_records(capsys):
    assert main(["verify", "yokel", "stations"]) == 0, capsys.readouterr().out  # no other reads a recording
    assert "A new user has none" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("computed", "verdict", "code"),
    [(1.04, "1 0 0", 0), (1.1, "0 1 0", 0), (1.3, "0 0 1", 1), (float("nan"), "0 0 1", 1)],
)
def test_verify_tells_agreement_from_a_known_difference_from_a_miss(
    monkeypatch, capsys, computed, verdict, code
):
    row = Comparison(
        quantity="q",
        source="s",
        published=1,
        computed=computed,
        tolerance=0.05,
        explanation="why",
        explained_up_to=0.2,
    )
    monkeypatch.setattr(tsang, "comparisons", lambda: [row])
    assert main(["verify", "tsang"]) == code
    assert f"five documents recomputed {verdict}" in " ".join(capsys.readouterr().out.split())


def test_each_kind_of_evidence_is_marked_and_counted_apart():
    row = Comparison(quantity="q", source="s", published=1, computed=1, tolerance=0.05)
    rows = [row, row, replace(row, stored=True), replace(row, basis="outside", computed=2)]
    rows.append(replace(row, basis="recovered"))
    assert list(map(list, totals(rows).rows)) == [
        ["Printed in the five documents", "recomputed", "2", "0", "0"],
        ["Printed in the five documents", "stored", "1", "0", "0"],
        ["Outside references", "recomputed", "0", "0", "1"],
        ["Rules recovered from the same numbers", "recomputed", "1", "0", "0"],
    ]
    table = ui.comparison_table(iter(rows))
    assert [cells[2] for cells in table.rows] == ["printed"] * 3 + ["outside", "recovered"]
    assert ["(stored)" in cells[4] for cells in table.rows] == [False, False, True, False, False]
    assert [note.split(":")[0] for note in table.notes] == ["Printed", "Outside", "Recovered", "Stored"]
    with pytest.raises(InputError, match="basis"):
        replace(row, basis="published")


def test_study_passes_on_its_options_and_reports_a_refusal(monkeypatch, tmp_path, capsys):
    (tmp_path / "notes.txt").write_text("mine")
    assert main(["study", "tsang", "--out", str(tmp_path)]) == 2
    assert "not from a siteviz study" in capsys.readouterr().err

    def run_study(out, seed, workers, overwrite, progress):
        progress(1)
        return f"{out.name} {seed} {workers} {overwrite}"

    monkeypatch.setattr(tsang, "run_study", run_study)
    assert main(["study", "tsang", "--seed", "4", "--workers", "1", "--overwrite"]) == 0
    assert "siteviz-tsang 4 1 True" in capsys.readouterr().out


def test_importing_the_library_loads_no_plotting_or_widget_package():
    code = (
        "import sys; from siteviz.studies import green, stations, tsang, west_tennessee; print(*sys.modules)"
    )
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    ).stdout.split()
    assert not {"matplotlib", "bokeh", "ipywidgets", "anywidget", "IPython", "siteviz.ui"} & set(loaded)
