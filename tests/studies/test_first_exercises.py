"""Lesson 1's exercises against closed forms and the solvers, and what its figures hold back."""

import numpy as np
import pytest

import siteviz as sv
from siteviz import ui

STUDENTS = ["", *(f"s{number}" for number in range(60))]
CLOSED_FORMS = {
    "roof_sway": lambda period, sa: 9810 * sa * period**2 / (4 * np.pi**2),
    "travel_time": lambda modulus, density, depth: depth * np.sqrt(density / modulus),
    "surface_pulse": lambda size, rock_vs, soil_vs: 12 * size * rock_vs / (3 * rock_vs + 2 * soil_vs),
    "second_resonance": lambda depth, vs: 0.75 * vs / depth,
}


@pytest.mark.parametrize("name", CLOSED_FORMS)
def test_each_students_answer_is_the_closed_form(lesson, name):
    exercise = lesson("foundations").exercises[name]
    questions = [exercise.for_student(student) for student in STUDENTS]
    for question in questions:
        assert question.answer == pytest.approx(CLOSED_FORMS[name](**question.values))
    assert len({round(question.answer, 2) for question in questions}) > 20
    assert exercise.hint


@pytest.mark.parametrize("name", CLOSED_FORMS)
def test_every_slip_is_wrong_for_every_student_and_gets_its_own_reply(lesson, name):
    exercise = lesson("foundations").exercises[name]
    for question in map(exercise.for_student, STUDENTS):
        numbers = {reply: number for number, reply in question.mistakes.items()}
        for reply in exercise.slips:
            feedback = question.check(numbers[reply])
            assert (feedback.state, feedback.reply) == ("wrong", reply)


def test_a_sway_in_centimetres_is_not_taken_for_a_missing_g(lesson):
    assert "in cm" in lesson("foundations").exercises["roof_sway"].check(1.79).reply


@pytest.mark.parametrize("student", STUDENTS[:3])
def test_a_solved_pulse_arrives_when_the_exercise_says(lesson, student):
    page = lesson("foundations")
    question = page.exercises["travel_time"].for_student(student)
    density, depth = question.values["density"], question.values["depth"]
    soil = np.sqrt(1e6 * question.values["modulus"] / density), density, 0
    wave = ui.ColumnWave(sv.Profile([sv.Layer(60, *soil)], sv.Bedrock(*soil)), page.pulse, duration=0.8)
    at_sensor, at_surface = (wave.time[wave.at(place, "up").argmax()] for place in (depth, 0))
    assert 1000 * (at_surface - at_sensor) == pytest.approx(question.answer, abs=1)


@pytest.mark.parametrize("student", STUDENTS[:3])
def test_a_solved_pulse_moves_the_surface_as_far_as_the_exercise_says(lesson, student):
    page = lesson("foundations")
    question = page.exercises["surface_pulse"].for_student(student)
    soil = sv.Layer(60, question.values["soil_vs"], 1600, damping=0)
    profile = sv.Profile([soil], sv.Bedrock(question.values["rock_vs"], 2400, damping=0))
    surface = ui.ColumnWave(profile, page.pulse, duration=0.8).at(0)
    assert question.values["size"] * surface.max() == pytest.approx(question.answer, rel=0.005)


@pytest.mark.parametrize("student", STUDENTS[:3])
def test_the_transfer_function_has_its_second_peak_where_the_exercise_says(lesson, student):
    question = lesson("foundations").exercises["second_resonance"].for_student(student)
    soil = sv.Layer(question.values["depth"], question.values["vs"], 1800, damping=0)
    frequencies = np.arange(0.1, 20, 0.005)
    gain = abs(sv.transfer_function(sv.Profile([soil], sv.Bedrock(1500, 2400, damping=0)), frequencies))
    peaks = frequencies[1:-1][(gain[1:-1] > gain[:-2]) & (gain[1:-1] >= gain[2:])]
    assert peaks[1] == pytest.approx(question.answer, abs=0.005)


def test_the_pulse_stops_short_of_the_surface_until_it_is_let_through(lesson):
    figure = lesson("foundations").figures["rising_pulse"]
    assert figure.function(**figure.form.defaults).numbers["surface"] < 0.001


@pytest.mark.parametrize("motions", ["stand_ins", "recordings"])
@pytest.mark.parametrize("site", ["yerba_buena_090", "treasure_island_090"])
@pytest.mark.parametrize("quantity", ["displacement", "acceleration"])
def test_the_markers_reach_the_spectrum_before_it_is_drawn_and_before_the_playback_repeats(
    request, lesson, quantity, site, motions
):
    page = lesson("foundations")
    if motions == "recordings":
        request.getfixturevalue("real_recordings")
    chart = page.row_of_springs(quantity, site)
    (markers,) = (glyph for glyph in chart.panels[0].glyphs if glyph.label == "Largest so far")
    (curve,) = (glyph for glyph in chart.panels[0].glyphs if glyph.movement and "spectrum" in glyph.label)
    spectrum = sv.response_spectrum(sv.load_recording(site), markers.xs[0])
    peaks = spectrum.psa if quantity == "acceleration" else 1000 * spectrum.sd

    begun, finished = curve.movement.traced[[0, -1]]
    assert markers.at(chart.clock.start).ys[0].max() < 0.2 * peaks.max()
    assert np.isnan(curve.at(begun - 0.01).ys[0]).all()
    assert markers.at(begun).ys[0] == pytest.approx(peaks, rel=0.03)
    assert np.interp(markers.xs[0], curve.xs[0][1:], curve.ys[0][1:]) == pytest.approx(peaks)
    assert finished + 2 < chart.clock.stop
