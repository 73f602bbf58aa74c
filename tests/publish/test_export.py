"""Which states an export holds, and what it refuses."""

import json
import re

import numpy as np
import pytest

import siteviz as sv
from siteviz import cli, ui
from siteviz.publish import pages
from tests.publish import sample

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def notebook(tmp_path_factory):
    return str(sample.write_lessons(tmp_path_factory.mktemp("lessons")))


def states_of(path):
    return json.loads(re.search(r'class="sv-widget">(.*?)</script>', path.read_text("utf-8"))[1])["figure"][
        "states"
    ]


@pytest.mark.parametrize(
    ("words", "reason"),
    [
        ("nowhere --figure layer", "The lesson 'nowhere' is not known. Choose from: .*foundations"),
        ("--figure layer", "name its lesson: .*index"),
        ("NOTEBOOK --figure lair", "Did you mean 'layer'"),
        ("NOTEBOOK --figure layer --live deep", "Choose from: depth, rock, sways, damping"),
        ("NOTEBOOK --figure layer --set depth=900", "Depth must be"),
        ("NOTEBOOK --figure layer --live depth=0:50:10", "Depth must be"),
        ("NOTEBOOK --figure layer --live depth=10:50:0", "step must be"),
        ("NOTEBOOK --figure layer --live depth=10:50", "three numbers"),
        ("NOTEBOOK --figure layer --live rock=1:2:1", "Rock has no option"),
        ("NOTEBOOK --figure layer --set depth=50 --set rock=400", "Too deep"),
        ("NOTEBOOK --figure layer --binder javascript:alert(1)", "OWNER/REPOSITORY/COMMIT"),
        (
            "NOTEBOOK --figure layer --live depth=10:50:1 --live damping=0:0.2:0.001",
            r"41 of depth × 201 of damping makes 8,241 states, or up to \d+ MB.* larger steps",
        ),
    ],
)
def test_bad_input_is_named_and_nothing_is_written(notebook, tmp_path, capsys, words, reason):
    words = [notebook if word == "NOTEBOOK" else word for word in words.split()]
    assert cli.main(["export", *words, "--out", str(tmp_path / "a.html")]) == 2
    assert re.search(reason, capsys.readouterr().err)
    assert not list(tmp_path.iterdir())


def test_nothing_is_overwritten_unasked_and_other_files_are_left(notebook, tmp_path, capsys):
    command = ["export", notebook, "--workers", "1", "--out", str(tmp_path)]
    for name in ("index.html", "CNAME"):
        (tmp_path / name).write_text("mine")
    assert cli.main(command) == 2
    assert "already exists" in capsys.readouterr().err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine", "mine"]
    assert cli.main([*command, "--overwrite"]) == 0
    assert (tmp_path / "index.html").read_text("utf-8").startswith("<!doctype html>")
    assert (tmp_path / "CNAME").read_text() == "mine"


def test_the_default_fits_its_size_even_if_later_states_are_larger(tmp_path, monkeypatch):
    def noise(count):
        values = np.random.default_rng(count).random(count)
        return ui.Chart(ui.Panel(ui.Axis("x"), ui.Axis("y"), ui.Line(values, values[::-1])))

    monkeypatch.setattr(pages, "USUAL_BYTES", 200e3)
    figure = ui.explore(noise, count=ui.Slider("Count", 10, 10_010, 10, 100))
    path = figure.save_html(tmp_path / "noise.html")
    assert 3 <= len(states_of(path)) < 10
    assert len(re.search(r'id="sv-data-figure-rest">(.*?)<', path.read_text("utf-8"))[1]) * 3 / 4 < 200e3


def test_an_authors_own_figure_keeps_the_states_that_its_lists_allow(tmp_path):
    def choose(kind, size, gain):
        return ui.Chart(ui.Panel(ui.Axis("x"), ui.Axis("y"), ui.Line([0, 1], [0, size * gain])))

    figure = ui.explore(
        choose,
        kind=ui.Choice("Kind", ["small", "large"]),
        size=ui.Choice("Size", [1, 2, 9], offer=lambda values: [1, 2] if values["kind"] == "small" else [9]),
        gain=ui.Number("Gain", 1),
    ).set(size=2)
    path = figure.save_html(tmp_path / "own.html", live={"kind": None, "size": None})
    assert [(state["kind"], state["size"]) for state in states_of(path)] == [
        ("small", "2"),
        ("small", "1"),
        ("large", "9"),
    ]
    with pytest.raises(sv.InputError, match="already exists"):
        figure.save_html(path)
    figure.save_html(path, live={"gain": (0.5, 1.5, 0.5)}, overwrite=True)
    assert states_of(path) == [{"gain": "1"}, {"gain": "0.5"}, {"gain": "1.5"}]


@pytest.mark.parametrize(
    ("words", "reason"),
    [
        ("--live vs_sigma=0.1,0.3", "vs_sigma .* is hidden with these settings"),
        ("--set vs_sigma=0.3", "vs_sigma .* is hidden with these settings"),
        ("--set vary_profile=true --live vs_sigma=0.1", "two values or more"),
        ("--set vary_profile=true --set vary_profile=false", "Give it once"),
    ],
)
def test_a_request_that_would_do_nothing_is_refused(tmp_path, capsys, words, reason):
    command = [
        "export",
        "practice",
        "--figure",
        "many_runs",
        *words.split(),
        "--out",
        str(tmp_path / "a.html"),
    ]
    assert cli.main(command) == 2
    assert re.search(reason, capsys.readouterr().err)


@pytest.mark.parametrize("depth", ["24", "30"])
def test_a_figure_opens_where_it_was_set_even_between_its_steps(notebook, tmp_path, depth):
    words = f"--figure layer --set depth={depth} --live depth=15:45:10 --workers 1 --out".split()
    assert cli.main(["export", notebook, *words, str(tmp_path / "a.html")]) == 0
    assert [state["depth"] for state in states_of(tmp_path / "a.html")] == [depth, "15", "25", "35", "45"]
