"""`sv.explore`: controls as for interact, around anything that can be drawn."""

import base64

import numpy as np
import pytest
from matplotlib.figure import Figure

import siteviz as sv
from siteviz import ui
from siteviz.ui.lesson.notebook import run_cells

ROCK = sv.Bedrock(800, 2200)


def layer(depth=30, vs=200.0, soil="clay", is_wet=False, title="Site", unused=None):
    return sv.Profile([sv.Layer(depth, vs, 1800, soil=soil)], ROCK, 0 if is_wet else None, title)


def ramp(height=2):
    figure = Figure(figsize=(3, 2))
    figure.subplots().plot([0, 1], [0, height], label="Ramp")
    return figure


def test_ranges_lists_booleans_and_defaults_make_controls():
    figure = sv.explore(layer, depth=(5, 100), soil=["sand", "clay"])
    controls = figure.form.controls
    assert [type(each) for each in controls.values()] == [ui.Slider, ui.Slider, ui.Choice, ui.Toggle, ui.Text]
    assert figure.form.values == {"depth": 30, "vs": 200, "soil": "clay", "is_wet": False, "title": "Site"}
    assert (type(figure.form.values["depth"]), type(figure.form.values["vs"])) == (int, float)
    assert (controls["vs"].low, controls["vs"].high) == (0, 600)
    assert figure.set(depth=50).wait().readout["Depth to rock"] == "50 m"
    assert figure.form.link()[0]["depth"] == "50"
    assert list(ui.explore(layer).form.controls) == [], "a lesson's figure has only those that it names"


@pytest.mark.parametrize(
    ("given", "first"),
    [
        ((10, 20), 15),
        ((0.5, 2.0, 0.5), 1.0),
        (range(7, 10), 7),
        (np.array([2.5, 5]), 2.5),
        ({"Thin": 3, "Thick": 40}, 3),
        ([("Thin", 3), ("Thick", 40)], 3),
        (12, 12),
        (ui.DEPTH, 30),
    ],
)
def test_without_a_default_a_control_starts_as_in_interact(given, first):
    assert sv.explore(lambda depth: layer(depth), depth=given).form.values == {"depth": first}


def test_a_choice_of_motions_shows_their_names_and_a_dict_is_drawn_together(made):
    other = made.motion.scaled_by(2)
    figure = sv.explore(lambda rock: {"Rock": rock, "Half": rock.scaled_by(0.5)}, rock=[made.motion, other])
    assert list(figure.form.controls["rock"].values) == ["Trial (stand-in)", "Trial (stand-in) (2)"]
    assert figure.set(rock=other).wait().readout["PGA (Half)"] == f"{made.motion.pga:.3g} g"


def test_a_results_warning_is_shown_once(made):
    figure = sv.explore(lambda: sv.equivalent_linear(made.profile, made.motion, max_iterations=1))
    assert sum("did not converge" in message for message in figure.scene.warnings) == 1


def test_the_text_of_a_figure_never_has_the_numbers_of_other_settings():
    figure = sv.explore(layer)
    with pytest.raises(sv.InputError):
        figure.set(depth=0).wait()
    assert "30 m" not in repr(figure)


def test_a_matplotlib_figure_has_pins_data_and_exports(tmp_path):
    figure = sv.explore(ramp, height=(1, 3))
    figure.set(height=3).wait()
    alone = figure.pane.scene["picture"]["png"]
    figure.set(height=1).wait()
    figure._obey({"do": "pin"})
    figure.set(height=3).wait()
    assert figure.pane.scene["picture"]["png"] != alone
    assert [entry["text"] for entry in figure.pane.scene["legend"]] == ["Pin 1: Height 1"]
    assert "Ramp (Pin 1: Height 1),,,1.0,,1.0" in figure.export("csv").decode()
    assert b"Height 3" in figure.export("svg")
    figure._obey({"do": "unpin"})
    assert figure.pane.scene["picture"]["png"] == alone
    assert base64.b64decode(alone).startswith(b"\x89PNG")
    assert "only the 3 states" in figure.save(tmp_path / "page.html").read_text("utf-8")


def test_pyplot_keeps_no_figure_of_an_explorer():
    import matplotlib.pyplot as plt

    plt.switch_backend("agg")  # which, like a notebook's, opens no window

    def drawn(height=2):
        lines = plt.plot([0, height])
        return lines if height < 5 else None

    figure = sv.explore(drawn)
    assert figure.wait().drawing
    with pytest.raises(sv.InputError, match=r"in place of plt\.show"):
        figure.set(height=6).wait()
    assert not plt.get_fignums()


@pytest.mark.parametrize(("returned", "words"), [(None, "returned nothing"), (3, "returned an int")])
def test_a_function_that_returns_no_picture_is_told_what_to_return(returned, words, capsys):
    figure = sv.explore(lambda: returned)
    assert words in figure.pane.status["error"]
    assert "a motion, spectrum, profile" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("function", "controls", "advice"),
    [
        (layer, {"dept": (5, 100)}, "Did you mean 'depth'"),
        (layer, {"depth": (100, 5)}, r"must be \(low, high\)"),
        (layer, {"depth": (50, 100)}, "default of Depth must be between 50 and 100"),
        (layer, {"depth": None}, "Give a range"),
        (layer, {"soil": []}, "Give a range"),
        (lambda depth: None, {}, r"depth=\(0, 10\)"),
        (layer(), {}, "without brackets"),
    ],
)
def test_bad_controls_are_refused_at_once(function, controls, advice):
    with pytest.raises(sv.InputError, match=advice):
        sv.explore(function, **controls)


def test_a_notebooks_charts_are_figures_that_an_export_can_tell_apart():
    cell = "import siteviz as sv; sv.soil_curves('clay').plot()"
    assert [figure.name for figure in run_cells("mine", [cell, cell]).shown] == ["curves", "curves_2"]
