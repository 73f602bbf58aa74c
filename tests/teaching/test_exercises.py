"""Typed numbers, a student's own values, replies, and checks of code."""

import numpy as np
import pytest

from siteviz import InputError, ui
from siteviz.io.answer_sheets import identity
from siteviz.teaching.exercises import Exercise
from siteviz.teaching.typed_numbers import read_number
from siteviz.ui.lesson.notebook import run_cells
from tests.teaching import samples

_, _, PERIOD, SITE, _ = run_cells("homework", samples.CELLS).items


@pytest.mark.parametrize(("text", "unit", "expected"), samples.TYPED)
def test_a_number_is_read_as_it_was_meant_or_not_at_all(text, unit, expected):
    if isinstance(expected, str):
        with pytest.raises(InputError, match=expected):
            read_number(text, unit)
    else:
        assert read_number(text, unit) == pytest.approx(expected)


def test_a_students_values_never_change():
    # From sha256sum of "<b>zoë</b> ng\nperiod\ndepth" modulo 6, and so on. Marking old sheets rests on this.
    for spelling in ("<b>Zoë</b> Ng", " <B>ZOE\u0308</b>\xa0 ng\u200b"):
        assert PERIOD.values_for(spelling) == {"depth": 12, "vs": 130}
    assert PERIOD.values_for("") == {"depth": 30, "vs": 200}
    assert len({tuple(PERIOD.values_for(f"s{number}").values()) for number in range(300)}) == 6 * 5


def test_the_solution_has_the_students_numbers():
    assert PERIOD.for_student("<b>Zoë</b> Ng").explanation == "T = 4 × 12/130 = 0.369 s."
    assert PERIOD.for_student().prompt == "A layer is 30 m deep, with V_{s} = 200 m/s. What is its period?"
    tenths = Exercise("a", "{x}", values={"x": np.arange(1, 3) * 0.1 * 3}, answer=1, solution="{x:.2f}")
    assert (tenths.values["x"], tenths.for_student().explanation) == ([0.3, 0.6], "0.30")


@pytest.mark.parametrize(
    ("unit", "answer", "given", "words"),
    [
        ("s", 0.6, "1.67", "the frequency"),
        ("s", 0.6, "10.5", "angular"),
        ("Hz", 2, "0.5", "the period"),
        ("", 0.05, "5", "in %"),
        ("%", 5, "0.05", "as a fraction"),
        ("m/s²", 2.94, "0.3", "in g."),
        ("g", 0.3, "2.94", "in m/s²"),
        ("m", 0.035, "35", "in mm"),
        ("mm", 35, "0.035", "in m."),
        ("s", 0.6, "0.587", "too small"),
        ("s", 0.6, "0.613", "too large"),
    ],
)
def test_the_usual_slips_need_no_author(unit, answer, given, words):
    exercise = Exercise("a", "?", answer=answer, unit=unit, solution="")
    assert exercise.check(given).state == "wrong"
    assert words in exercise.check(given).reply
    assert exercise.check(1.019 * answer)


def test_a_name_is_the_same_whichever_apostrophe_or_hyphen_a_keyboard_chose():
    for spelling in ("d’arcy‑lee", "D´Arcy–Lee", "dʼarcy-lee"):
        assert identity(spelling) == "d'arcy-lee"


def test_of_two_slips_that_both_fit_the_nearer_is_named():
    slips = {"You left out g.": 17.9 / 9.81}
    exercise = Exercise("a", "?", answer=17.9, unit="mm", slips=slips, solution="")
    assert "in cm" in exercise.check("1.79").reply
    assert "left out g" in exercise.check("1.82").reply


@pytest.mark.parametrize(
    ("answer", "details", "right", "wrong"),
    [
        (0.156, {}, ["0.16", "0.156", "16%"], ["0.15", "0.161", "0.2"]),
        (1.25, {}, ["1.2", "1.3"], ["1.21", "1"]),
        (0.0462, {}, ["0.046"], ["0.05"]),
        (0.0462, {"decimals": 2}, ["0.046", "0.05"], ["0.049", "0.04"]),
        (0.003, {"decimals": 2}, ["0.003"], ["0"]),
        (146.3, {"tolerance": 0.001}, ["146.3"], ["150", "146"]),
    ],
)
def test_a_fair_rounding_is_right_and_nothing_else_becomes_so(answer, details, right, wrong):
    exercise = Exercise("a", "?", answer=answer, solution="", **details)
    assert [given for given in right + wrong if exercise.check(given)] == right


def test_a_student_is_told_how_exact_to_be():
    assert (
        "two significant figures or more. Within 2%"
        in ui.exercise("a", "?", answer=1, solution="").content["markup"]
    )
    assert "rounded too far" in Exercise("a", "?", answer=0.156, solution="").check("0.2").reply


def test_a_slip_that_gives_the_right_number_is_right():
    assert Exercise("a", "?", answer=1, unit="s", slips={"No.": 1.01}, solution="").check(1.01)


def test_a_decision_follows_the_students_values():
    tall = next(name for name in map(str, range(20)) if SITE.values_for(name) == {"storeys": 12})
    assert SITE.check("On the 1.2 s site")
    assert SITE.check("On the 1.2 s site").reply == ""
    assert repr(SITE.check("On the 1.2 s site", tall)) == "✗ Not quite. The periods match."
    assert not SITE.check("Elsewhere")


@pytest.mark.parametrize(
    ("details", "words"),
    [
        ({"answer": lambda depht: 1}, "uses 'depht', but has only: depth"),
        ({"solution": "{speed}"}, "uses 'speed'"),
        ({"answer": lambda depth: depth / 0}, "fails for {'depth': 30}"),
        ({"answer": float("nan")}, "the answer"),
        ({"values": {"depth": 30}}, "a list of options"),
        ({"choices": {"A": "No.", "B": "No."}, "answer": "C"}, "the answer"),
        ({"name": "../up"}, "is no name"),
    ],
)
def test_an_authors_fault_is_named(details, words):
    usual = {"name": "a", "prompt": "?", "values": {"depth": [30]}, "answer": 1, "solution": ""}
    with pytest.raises(InputError, match=words):
        Exercise(**usual | details)


def test_a_code_exercise_says_what_it_found_and_keeps_words_as_text():
    def check(function):
        return ui.check_code(function, lambda h, vs: 4 * h / vs, [(30, 200), (10, 100)])

    def broken(h, vs):
        raise ValueError("<script>")

    assert check(lambda h, vs: h / vs * 4)
    assert check(lambda h, vs: ...).state == "waiting"
    assert "(10, 100), your result is 0.6, where 0.4 is expected" in check(lambda h, vs: 0.6).reply
    assert "should return numbers" in check(lambda h, vs: "soon").reply
    assert "takes 1 positional argument" in check(lambda h: 1).reply
    assert "no brackets" in check(0.6).reply
    assert 'raise ValueError("<script>")' in check(broken).reply
    assert "<script>" not in check(broken)._repr_html_()
