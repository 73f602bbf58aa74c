"""Telling a figure's marks apart, and what it says in words."""

import inspect

import pytest

from siteviz import ui
from siteviz.course import checks
from siteviz.solvers import result_warnings
from siteviz.ui import advice

X, Y = ui.Axis("Time (s)"), ui.Axis("Sway (mm)")


def faults(*marks):
    return list(checks.legend(ui.explore(lambda: ui.Chart(*(ui.Panel(X, Y, mark) for mark in marks))), {}))


def test_curves_and_points_of_one_colour_are_given_other_patterns_across_panels():
    lines = [
        ui.Line([0, 1], [0, 1], label, color="blue", width=width) for label, width in (("A", 2), ("B", 1))
    ]
    points = [ui.Points(0, 0, label, color="blue") for label in "CD"]
    chart = ui.Chart(*(ui.Panel(X, Y, mark) for mark in (*lines, *points)))
    (thick,), (thin,), (one,), (other,) = chart.colored_glyphs()
    assert thick.dash != thin.dash == "solid"
    assert one.marker != other.marker
    assert not faults(*lines, *points)


def test_what_cannot_be_told_apart_is_reported():
    assert "'A' and 'B' look alike" in faults(*(ui.Zone(x=(0, 1), label=label) for label in "AB"))[0]
    assert (
        "both called 'Site'"
        in faults(*(ui.Points(0, 0, "Site", color=color) for color in ("red", "blue")))[0]
    )


def test_a_pin_leaves_out_what_the_control_does_not_change():
    def figure(slope):
        return ui.Chart(ui.Panel(X, Y, ui.Line([0, 1], [0, 1], "Rock"), ui.Line([0, 1], [0, slope], "Soil")))

    explorer = ui.explore(figure, slope=ui.Slider("Slope", 1, 5, 2))
    explorer.demonstrate({"slope": 4}, pinned={})
    explorer.wait()
    assert [glyph.label for glyph in explorer.scene.frames[0].glyphs if glyph.pin] == ["Soil"]


def test_a_chart_without_a_description_names_its_axes_and_curves():
    panel = ui.Panel(X, Y, ui.Line([0, 1], [0, 1], "Roof"), title="A tower")
    assert ui.Chart(panel).in_words() == "A tower. Sway (mm) against Time (s), showing Roof."
    assert ui.Chart(panel, description="It leans.").in_words() == "It leans."


@pytest.mark.parametrize(
    ("control", "advised"),
    [("Stop after pass", ". Allow more"), ("Depth", ". In an analysis of your own, allow more")],
)
def test_advice_does_not_ask_for_a_control_that_is_not_there(control, advised):
    chart = ui.Chart(warnings=["It did not converge. Allow more passes."])
    figure = ui.explore(lambda **_: chart, passes=ui.Slider(control, 1, 5, 2))
    assert figure.scene.warnings == (f"It did not converge{advised} passes.",)


def test_all_the_advice_that_is_marked_is_still_given():
    source = " ".join(inspect.getsource(result_warnings).replace('"', "").lower().split())
    assert [opening for opening in advice.REMEDIES if opening not in source] == []


@pytest.mark.parametrize("kind", ["svg", "csv"])
def test_a_download_keeps_the_caveat_even_with_no_legend(kind):
    chart = ui.Chart(ui.Panel(X, Y, ui.Line([0, 1], [0, 1])), caveat="Stored results")
    assert b"Stored results" in ui.explore(lambda: chart).export(kind)
