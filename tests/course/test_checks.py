"""Each fault that a lecturer can make is named, in this process."""

import json
import re

import pytest

from siteviz import InputError, ui
from siteviz.course import contents, refresh, report
from siteviz.io.notebooks import read_notebook


def check(path):
    return report.check(path, contents.pages(contents.notebooks_in(path.parent)), lambda _: None)


def test_the_starter_is_sound_and_ready_to_hand_out(write_lesson):
    found = check(write_lesson("2nd week"))
    assert (found.faults, found.stale, found.notes) == ([], [], [])
    assert found.tried == {"figure": 1, "control": 2, "prediction": 1, "exercise": 1}
    assert found.hands_in_as == "lesson_2nd_week"


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (
            "damping=damping",
            "damping=0.05",
            "Code cell 3: Moving damping does not change the figure soil_layer",
        ),
        (
            "(4 * depth)",
            "(4 * depth) + 0 / (depth - 100)",
            r"fails at depth = 100: ZeroDiv.*line 6 of code cell 3",
        ),
        ("soil.vs / (4 * depth)", "vs / (4 * depth)", "fails as it opens: NameError: name 'vs'"),
        ("{f0:.2f}", "{f0 if depth > 5 else np.nan}", "fails at depth = 5: its readout gives 'nan Hz'"),
        (
            "before.f0 / 2",
            "before.f0 * 2",
            "Code cell 4: .* 'It halves', but its claim is false.*1.67 Hz.*0.83 Hz",
        ),
        ("after.f0", "after.f1", "cannot be tested.* no 'f1'. It names: f0, peak"),
        ('{"depth": 60}', '{"depth": 600}', "deeper_soil cannot be tested.*600"),
        (
            'figure="soil_layer"',
            'figure="layer"',
            "a figure 'layer', but this lesson's figures are: soil_layer",
        ),
        (
            "4 * depth / vs,",
            "4 * depth / (vs - 220),",
            "Code cell 5: .* for a student with .*vs = 220.*ZeroDiv",
        ),
        ("`vs=200`", "`vs = 200`", "no open cell above it has those words"),
        ("`vs=400`", "`vs=-400`", "code cell 3 then fails: .*vs"),
        ("`vs=400`", "`vs=200.0`", "code cell 3 then shows just the same"),
        ("tests this\n)", "tests this\n)\nNone", "deeper_soil is not the last line of its cell"),
        ("has {depth} m", "has 20 m", "two students the same words.*Is {depth} missing from its prompt"),
        ('unit="s",', 'unit="s", tolerance=5,', "within 500% of its answer.*tolerance=0.05"),
        ("ui.DAMPING)", "ui.DAMPING);  # tidy", "Code cell 3: Take away the semicolon"),
        (
            "## Resonance",
            "![Log](a%20log.png) `[x](y)` [b](https://b.org/c) [d](#e)",
            "^[^\\n]*to a log.png[^\\n]*$",
        ),
        ("# 1. A layer", "# 2. A layer", "heading has the number 2, but its metadata has 1"),
    ],
)
def test_a_fault_is_named(write_lesson, old, new, words):
    assert re.search(words, "\n".join(check(write_lesson("week1", (old, new))).faults))


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("density=1800", "density=1.8", "Code cell 3: As it opens, the figure soil_layer warns: .*density"),
        ("its period?", "its $T_0$?", r"shows \$T_0\$ as it is typed"),
        ("vs: depth / vs}", "vs: 4 * depth / vs}", "the slip 'That is one.*always gives the right answer"),
    ],
)
def test_what_may_not_be_meant_gets_a_note(write_lesson, old, new, words):
    found = check(write_lesson("week1", (old, new)))
    assert not found.faults
    assert re.search(words, found.notes[0])


def test_a_mistyped_argument_is_given_the_right_ones(write_lesson):
    with pytest.raises(InputError, match=r"code cell 4: .*'explaination' is not known.*explanation"):
        check(write_lesson("week1", ("explanation=", "explaination=")))


@pytest.mark.parametrize("line", ["import nowhere", "raise SystemExit", "depth = = 3"])
def test_a_cell_that_stops_is_named(write_lesson, line):
    with pytest.raises(
        InputError, match=r"week1\.ipynb stops in code cell 2: (ModuleNotF|SystemExit|Syntax)"
    ):
        check(write_lesson("week1", ("import numpy as np", line)))


def test_an_edit_leaves_the_stored_picture_and_question_out_of_date(write_lesson):
    found = check(write_lesson("week1", ("vs=800", "vs=900"), ("It doubles", "It grows")))
    assert not found.faults
    assert [re.search(r"cell (\d)", line)[1] for line in found.stale] == ["3", "4"]


def test_two_lessons_with_one_number_and_mistyped_metadata(write_lesson):
    first = write_lesson("week1")
    write_lesson("week2", ("# 2.", "# 1."), number=1)
    assert check(first).faults == ["It is lesson 1, and so is week2.ipynb. Give each its own number."]
    for name, metadata, words in (("a", {"number": "3"}, "whole number"), ("b", {"lable": "x"}, "label")):
        with pytest.raises(InputError, match=words):
            check(write_lesson(name, **metadata))


def test_a_notebook_from_elsewhere_is_made_ready_and_then_stays_as_it_is(tmp_path):
    sources = ['ui.ask("a", "Why?", answer=42)', "1", "1"]
    cells = [{"cell_type": "code", "source": source, "metadata": {}} for source in sources]
    cells.insert(
        0, {"cell_type": "markdown", "source": "## More", "metadata": {"tags": ["fold"]}, "id": "mine"}
    )
    path = tmp_path / "old.ipynb"
    path.write_text(json.dumps({"cells": cells, "metadata": {"authors": ["A"]}, "nbformat_minor": 2}))
    notebook = read_notebook(path)
    assert len(list(refresh.prepare(path, notebook, []))) == 4
    text, question, *_ = notebook["cells"]
    assert question["metadata"]["jupyter"]["source_hidden"]
    assert "42" not in question["source"].splitlines()[0]
    assert text["metadata"]["jp-MarkdownHeadingCollapsed"]
    assert "Run All Cells" in text["source"]
    assert (text["id"], notebook["metadata"]["authors"]) == ("mine", ["A"])
    assert len({cell["id"] for cell in notebook["cells"]}) == 4
    once = json.dumps(notebook)
    assert not list(refresh.prepare(path, notebook, []))
    assert json.dumps(notebook) == once


def test_running_a_cell_again_closes_only_that_cell_s_earlier_figures(monkeypatch):
    def made_in(cell, run):
        monkeypatch.setattr("siteviz.ui.hosting.run_mode.running_cell", lambda: (cell, run))
        return ui.explore(lambda depth: ui.Chart(readout={"Depth": depth}), depth=ui.DEPTH)

    first, beside, other = made_in("a", "1"), made_in("a", "1"), made_in("b", "2")
    assert first.comm
    again = made_in("a", "3")
    closed = [first, beside, first.pane, first.form.widgets["depth"]]
    assert [each.comm for each in closed] == [None] * 4
    assert other.comm
    assert ui.Explorer.newest[again.name] is again
