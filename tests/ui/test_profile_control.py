"""The profile that is dragged, from Python's side. tests/browser/test_explore.py drags it."""

from dataclasses import replace

import pytest

import siteviz as sv
from siteviz import ui
from siteviz.publish import states
from siteviz.ui.workbench.layer_table import LayerTable

SAND = sv.Layer(10 / 3, 150, 1700, soil="darendeli PI 0", name="Sand")
CLAY = sv.Layer(12, 250, 1900, 0.03, "clay", "Clay", strength=80e3)
SITE = sv.Profile([SAND, CLAY], sv.Bedrock(900, 2300), water_table=2, name="Site")
CONTROL = ui.DraggedProfile("Ground", SITE, depth=50, vs=600)


def test_a_dragged_layer_keeps_its_soil_and_a_link_brings_it_back():
    widget = CONTROL.widget()
    assert CONTROL.read(widget) is SITE
    widget.value = "5_100_0,5_180_0,20_300_1"
    layers = [
        replace(SAND, thickness=5, vs=100),
        replace(SAND, thickness=5, vs=180),
        replace(CLAY, thickness=20, vs=300),
    ]
    expected = sv.Profile(layers, SITE.bedrock, 2, "Site, edited")
    assert CONTROL.read(widget) == expected
    assert CONTROL.from_link(CONTROL.to_link(expected)) == expected
    assert CONTROL.describe(expected) == "Ground: 5 m at 100, 5 m at 180, 20 m at 300 m/s"


def test_another_site_can_be_set_but_no_link_pretends_to_carry_it():
    figure = sv.explore(lambda ground=SITE: ground)
    for other in (replace(SITE, water_table=None), replace(SITE, layers=[replace(CLAY, density=2000)])):
        assert figure.set(ground=other).form.values["ground"] == other
        assert figure.form.link() == ({}, ["Ground"])
    figure.demonstrate({})
    assert figure.form.values["ground"] is SITE


@pytest.mark.parametrize(
    "text",
    [
        "",
        "10_200",
        "10_200_2",
        "10_200_-1",
        "-1_200_0",
        "10_nan_0",
        "60_200_0",
        "10_700_0",
        "1_99_0," * 40 + "1_99_0",
    ],
)
def test_a_link_that_no_drag_could_give_is_refused(text):
    with pytest.raises(sv.InputError, match="Ground"):
        CONTROL.from_link(text)


def test_the_workbenchs_drawing_and_table_keep_in_step_and_a_drag_is_one_undo():
    editor = LayerTable("Site").widget()
    start = editor.value.rows

    def drag(gesture, text):
        editor.drawing.gesture, editor.drawing.value = gesture, text

    drag(1, "2_160_0,2_160_0,12_180_1,14_300_2")  # a split, after which the drawing's numbers still hold
    drag(2, "2_160_0,2_160_0,12_170_1,14_300_2")
    drag(2, "2_160_0,2_160_0,12_150_1,14_300_2")
    assert [row[:2] + row[4:5] for row in editor.value.rows[:-1]] == [
        ("2", "160", "fill"),
        ("2", "160", "fill"),
        ("12", "150", "clay"),
        ("14", "300", "sand"),
    ]
    assert editor.grid.rows[2][1] == "150"
    editor.undo()
    assert editor.drawing.value == "2_160_0,2_160_1,12_180_2,14_300_3"
    editor.undo()
    assert editor.value.rows == start
    editor.grid.rows = [["7", *start[0][1:]], *map(list, start[1:])]
    assert editor.drawing.value.startswith("7_160_0,")
    editor.grid.rows = [["deep", *start[0][1:]], *map(list, start[1:])]
    assert editor.drawing.value == ""


def test_an_export_tabulates_the_profile_unless_a_question_changes_it():
    figure = sv.explore(lambda ground=SITE: ground)

    def tables(*needed):
        stored = states.store(figure, figure.form.defaults, needed=needed, most_bytes=1e6, most_states=9)
        return stored.description["tables"]

    assert "<td>Clay</td>" in tables()[0]
    assert not tables({"ground": "9_300_1"})
