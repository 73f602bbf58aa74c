"""No question's text may contradict its figure, with the stand-ins or with the recordings."""

import pytest

from siteviz.course import checks
from siteviz.teaching.exercises import Exercise
from siteviz.teaching.questions import KeyNumbers
from siteviz.ui.lesson.claims import reading
from siteviz.ui.lesson.notebook import run_notebook
from tests import notebooks


@pytest.mark.parametrize("motions", ["stand_ins", "recordings"])
@pytest.mark.parametrize("name", [name for name in notebooks.NAMES if notebooks.has_questions(name)])
def test_every_claim_holds(request, name, motions):
    if motions == "recordings":
        request.getfixturevalue("real_recordings")
    lesson = notebooks.run(name, fresh=motions == "recordings")
    untrue = [fault for each in lesson.questions.values() for fault in checks.claim(each, lesson.figures)]
    assert lesson.questions
    assert not untrue, "\n".join(untrue)


@pytest.mark.parametrize(
    "name", [name for name in notebooks.NAMES if notebooks.has_questions(name, "exercise")]
)
def test_every_exercise_suits_any_student_on_any_machine(request, name):
    def keys(items, students):
        return {
            (exercise.name, student): exercise.for_student(student).answer
            for exercise in items
            if isinstance(exercise, Exercise)
            for student in students
        }

    lesson = notebooks.run(name)
    assert lesson.hands_in_as == name, "siteviz mark finds a shipped lesson by this name"
    expected = keys(lesson.exercises.values(), ["", "Ada"])
    request.getfixturevalue("real_recordings")  # which a student may have, and the lecturer not
    marked = run_notebook(notebooks.FOLDER / f"{name}.ipynb")
    assert keys(marked.items, ["", "Ada"]) == pytest.approx(expected)


@pytest.mark.parametrize(
    "name", [name for name in notebooks.NAMES if notebooks.has_questions(name, "exercise")]
)
def test_a_rounded_answer_is_right_for_every_student_and_a_slip_is_not(name):
    """The lessons' figures give two decimals, or two or three significant figures."""
    for exercise in notebooks.run(name).exercises.values():
        assert not list(checks.students(exercise))
        for question in (exercise.for_student(f"s{number}") for number in range(120)):
            if not question.choices:
                for typed in (format(question.answer, style) for style in (".2f", ".2g", ".3g")):
                    assert question.check(typed), (exercise.name, question.values, typed)
                assert not question.check(1.13 * question.answer)
                assert not any(question.check(slip) for slip in question.mistakes)


class Unread(KeyNumbers):
    def __getitem__(self, caption):
        raise LookupError

    def __getattribute__(self, name):
        raise LookupError


@pytest.mark.parametrize("name", [name for name in notebooks.NAMES if notebooks.has_questions(name)])
def test_a_question_that_compares_two_states_shows_both(name):
    lesson = notebooks.run(name)
    for question in lesson.questions.values():
        if not question.pin:  # so its claim must not look at the state before
            after = reading(lesson.figures[question.figure], {**question.start, **question.settings})
            assert question.holds(dict.__new__(Unread), after), question.name
