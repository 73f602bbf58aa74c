"""What must hold for every figure of every lesson."""

import re

import pytest

from siteviz.course import checks
from tests import notebooks
from tests.reading_time import minutes_by_section

TIMED = [page.name for page in notebooks.COURSE if page.number and page.name != "build_a_solver"]
STUDIES = [page.name for page in notebooks.COURSE if page.number in range(4, 9)]  # of the five documents


@pytest.mark.parametrize("name", notebooks.NAMES)
def test_every_control_changes_its_figure_and_no_end_of_a_slider_crashes(lesson, name):
    assert not [fault for figure in lesson(name).figures.values() for fault in checks.controls(figure)]


@pytest.mark.parametrize("name", notebooks.NAMES)
def test_every_invited_edit_changes_its_figure(lesson, name):
    run = lesson(name).run
    assert not list(checks.invitations(notebooks.read(name)["cells"], run.variables, run.shown))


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
        assert not list(checks.links(figure))


@pytest.mark.parametrize("name", STUDIES)
def test_a_lesson_has_its_parts(lesson, name):
    made, code = lesson(name), "\n".join(notebooks.cells(name, "code"))
    assert len(made.questions) + len(made.exercises) >= 8
    assert any(exercise.choices for exercise in made.exercises.values()), "one asks for a decision"
    assert "ui.check_code(" in code
    assert made.hands_in_as == name
    assert any(figure.scene.chart.clock for figure in made.figures.values() if not figure.is_slow)
    assert "comparison_table" in code


@pytest.mark.parametrize("name", notebooks.NAMES)
def test_every_figure_says_what_it_shows_and_no_two_entries_of_a_legend_look_alike(lesson, name):
    made = lesson(name)
    for figure in made.figures.values():
        assert name == "explore" or figure.chart_for(figure.form.defaults)[0].description, figure.name
        assert not list(checks.legend(figure, {}))
    for question in made.questions.values():
        assert not list(checks.legend(made.figures[question.figure], {**question.start, **question.settings}))


@pytest.mark.parametrize("name", TIMED)
def test_the_main_path_fits_the_time_that_the_manual_gives(lesson, name):
    manual = (notebooks.FOLDER.parent / "docs/how-to/teach.md").read_text(encoding="utf-8")
    allowed = int(re.search(rf"`{name}` \|.*\| (\d+) min \|", manual)[1])
    sections = minutes_by_section(notebooks.read(name)["cells"], lesson(name).run.shown)
    assert sum(sections.values()) <= allowed, sections


@pytest.mark.parametrize("name", ["foundations", "foundations_soil"])
def test_the_first_lessons_have_four_exercises_that_guessing_cannot_pass(lesson, name):
    assert sum(not exercise.choices for exercise in lesson(name).exercises.values()) >= 4
