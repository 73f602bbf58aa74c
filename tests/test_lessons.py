"""What must hold for every figure of every lesson."""

import re

import numpy as np
import pytest

import siteviz as sv
from siteviz import ui
from tests import notebooks

STUDIES = [
    "yokel_shake_study",
    "green_amax_spectrum",
    "tsang_displacement_spectrum",
    "station_factors",
    "west_tennessee",
]


def draw(figure, values):
    """Everything that a reader would see for these settings."""
    chart, warnings = figure.chart_for(values)
    rows = [
        row for panel in chart.panels for glyph in panel.glyphs for axis in "xy" for row in glyph.reach(axis)
    ]
    colours = [glyph.values for panel in chart.panels for glyph in panel.glyphs if glyph.values is not None]
    assert not re.search(r"\bnan\b", " ".join(chart.readout.values())), (figure.name, values)
    axes = [(panel.x, panel.y) for panel in chart.panels]
    return np.concatenate([[], *rows, *colours]).tobytes(), axes, chart.readout, chart.table, warnings


def other_values(control, values, name):
    """A slider's two ends, or another option or two."""
    present = values[name]
    if isinstance(control, ui.Slider):
        return [end for end in (control.low, control.high) if end != present]
    if isinstance(control, ui.Choice):
        offered = control.offer(values) if control.offer else control.values.values()
        others = [option for option in offered if option != present]
        return others if len(others) < 3 else [others[0], others[-1]]
    if isinstance(control, ui.Toggle):
        return [not present]
    return [1.5 * present + 0.001] if isinstance(control, ui.Number) else []


def settings_that_show(form, name):
    """The defaults, or the defaults with one choice changed so that this control appears."""
    control, defaults = form.controls[name], form.defaults
    trials = [defaults] + [
        {**defaults, other: option}
        for other, switch in form.controls.items()
        if isinstance(switch, ui.Choice | ui.Toggle)
        for option in (switch.values.values() if isinstance(switch, ui.Choice) else (True, False))
    ]
    return next((values for values in trials if not control.show_if or control.show_if(values)), None)


def attempt(figure, values):
    try:
        return draw(figure, values)
    except sv.InputError:
        return None


@pytest.mark.parametrize("name", notebooks.NAMES)
def test_every_control_changes_its_figure_and_no_end_of_a_slider_crashes(lesson, name):
    dead = []
    for figure in lesson(name).figures.values():
        usual = draw(figure, figure.form.defaults)
        for key in figure.form.defaults:
            values = settings_that_show(figure.form, key)
            if values is None:  # it appears only for an uploaded file; the lesson's own tests cover it
                continue
            before = usual if values is figure.form.defaults else attempt(figure, values)
            trials = other_values(figure.form.controls[key], values, key)
            after = [attempt(figure, {**values, key: value}) for value in trials]
            if after and all(view in (before, None) for view in after):  # a refusal is not a change
                dead.append(f"{figure.name}.{key}")
    assert not dead


# The explore notebook loads its motion once, as a user would. Its figures ask for the cells to run again.
@pytest.mark.parametrize("name", [name for name in notebooks.NAMES if name != "explore"])
def test_a_figure_on_a_stand_in_takes_the_real_record_once_it_is_here(lesson, name, records, monkeypatch):
    figures = lesson(name).figures.values()
    imitating = [figure for figure in figures if figure.scene and figure.scene.chart.stand_ins]
    monkeypatch.setenv("SITEVIZ_DATA", str(records))
    assert not [figure.name for figure in imitating if figure.chart_for(figure.form.defaults)[0].stand_ins]


@pytest.mark.parametrize("name", notebooks.NAMES)
def test_every_preset_is_in_range_and_every_link_restores_the_defaults(lesson, name):
    for figure in lesson(name).figures.values():
        form = figure.form
        parameters, left_out = form.link()
        values, problems = form.parse_link(parameters.items())
        assert not left_out + problems
        assert values == {key: form.defaults[key] for key in values}
        assert not {"figure", "token", "theme", "template"} & set(form.controls), (
            "these mean something in a URL"
        )
        for presets in (control for control in form.controls.values() if isinstance(control, ui.Presets)):
            for key, value in (pair for case in presets.cases.values() for pair in case.items()):
                if (text := form.controls[key].to_link(value)) is not None:
                    form.controls[key].from_link(text)


@pytest.mark.parametrize("name", STUDIES)
def test_a_lesson_has_its_parts(lesson, name):
    made, code = lesson(name), "\n".join(notebooks.cells(name, "code"))
    assert len(made.questions) + len(made.exercises) >= 8
    assert any(exercise.choices for exercise in made.exercises.values()), "one asks for a decision"
    assert "ui.check_code(" in code
    assert made.hands_in_as == name
    assert any(figure.scene.chart.clock for figure in made.figures.values() if not figure.is_slow)
    assert "comparison_table" in code
    assert f"({name}.ipynb)" in lesson("index").text


@pytest.mark.parametrize("name", notebooks.NAMES)
def test_links_lead_to_lessons(name):
    text = "\n".join(notebooks.cells(name, "markdown"))
    assert set(re.findall(r"\]\((\w+)\.ipynb", text)) <= set(notebooks.NAMES)
