"""The invented town, and what the lesson on real ground says outside its questions."""

import numpy as np
import pytest

import siteviz as sv
from siteviz.errors import collect_warnings
from siteviz.studies import foundations, yokel


def test_each_fault_breaks_as_often_as_the_lesson_says():
    town = foundations.town_hazard()
    assert town.curve(0, 1e-6, "gridded") == pytest.approx(1 / 100)
    assert town.curve(0, 1e-6, "characteristic") == pytest.approx(1 / 500)


def test_counting_a_long_history_gives_the_hazard_curve():
    years, levels = 5_000_000, np.array([0.02, 0.1, 0.25, 0.5])
    year, pga, is_far = foundations.town_history(years)
    expected = years * foundations.town_hazard().curve(0, levels)
    assert np.all(abs((pga[:, None] > levels).sum(axis=0) - expected) < 4 * np.sqrt(expected))
    assert is_far.mean() == pytest.approx(1 / 6, abs=0.01)
    # In a Poisson process, a span of one mean wait is empty with a chance of 1/e.
    assert 1 - np.unique(year[is_far] // 500).size / (years / 500) == pytest.approx(1 / np.e, abs=0.02)


@pytest.mark.parametrize("years", [0, -1, 1e12, float("nan")])
def test_a_history_of_impossible_length_is_refused(years):
    with pytest.raises(sv.InputError, match="years"):
        foundations.town_history(years)


@pytest.mark.parametrize("chance", [0.02, 0.1, 0.2])
def test_the_design_spectrum_meets_the_hazard_at_both_mapped_periods(chance):
    town = foundations.town_hazard()
    uniform = sv.Spectrum(town.periods, town.uhs(chance))
    design = foundations.design_shape(uniform)
    drawn, mapped = (np.interp([0.2, 1], each.periods, each.psa) for each in (design, uniform))
    assert drawn == pytest.approx(mapped)


def test_the_plateau_can_be_read_at_another_short_period():
    town = foundations.town_hazard()
    uniform = sv.Spectrum(town.periods, town.uhs(0.02))
    plateau = foundations.design_shape(uniform, short_period=0.5).psa.max()
    assert plateau == pytest.approx(np.interp(0.5, uniform.periods, uniform.psa))
    with pytest.raises(sv.InputError, match="short_period"):
        foundations.design_shape(uniform, short_period=2)


@pytest.mark.parametrize(("frequency", "cover"), [(0.5, 0), (2.6, 0), (4, 7), (10, 20)])
def test_the_lessons_own_recursion_agrees_with_the_library(lesson, frequency, cover):
    page = lesson("foundations_soil")
    layers = [(cover, 350, 1900), (10, 140, 1700), (20 - cover, 350, 1900)]
    profile = sv.Profile([sv.Layer(*layer) for layer in layers if layer[0]], page.BEDROCK)
    (dot,) = (
        glyph for glyph in page.many_layers(frequency, cover).panels[1].glyphs if glyph.kind == "points"
    )
    expected = abs(sv.transfer_function(profile, frequency))
    assert dot.ys[0] == pytest.approx(expected)
    assert page.two_waves(frequency, cover).numbers["amplification"] == pytest.approx(expected)


def test_show_me_shakes_the_clay_and_sand_at_each_first_resonance(lesson):
    page = lesson("foundations_soil")
    question = page.questions["buried_clay"]
    for settings in ({"cover": 0, **question.start}, question.settings):
        resonance = page.many_layers(**settings).numbers["resonance"]
        assert settings["frequency"] == pytest.approx(resonance, abs=0.05)


def test_thick_soil_doubles_the_pga_with_a_peak_no_taller_than_thin_soils(lesson):
    thick, thin = (lesson("foundations_soil").rock_to_surface(depth).numbers for depth in (30, 3))
    assert round(thick["pga_ratio"], 1) > 2
    assert thin["peak"] == pytest.approx(thick["peak"], abs=0.2)


@pytest.mark.parametrize(("pga", "at_surface"), [(0.03, [0.078, 0.077]), (0.3, [0.425, 0.37])])
def test_each_method_shows_only_its_own_working_and_finds_the_pga_in_the_text(lesson, pga, at_surface):
    page = lesson("foundations_soil")
    settled, stepped = (page.weak_and_strong(pga, method) for method in ("equivalent-linear", "nonlinear"))
    assert [chart.panels[1].x.label for chart in (settled, stepped)] == ["Frequency (Hz)", "Shear strain (%)"]
    assert ["Site period" in chart.readout for chart in (settled, stepped)] == [True, False]
    assert [each.numbers["surface_pga"] for each in (settled, stepped)] == pytest.approx(at_surface, rel=0.02)
    (bands,) = (glyph for glyph in stepped.panels[0].glyphs if glyph.ramp_ends)
    assert bands.values.max() <= bands.ramp_ends[1]


def test_the_stripes_are_the_lives_in_which_the_level_is_exceeded(lesson):
    page = lesson("foundations_soil")
    year, pga, _ = foundations.town_history(10_000)
    shaken = [start for start in range(0, 10_000, 500) if any(pga[abs(year - start - 250) < 250] > 0.25)]
    (stripes,) = (
        glyph for glyph in page.hazard_curve(0.25, 500).panels[0].glyphs if glyph.kind == "polygons"
    )
    assert [(min(xs), max(xs)) for xs in stripes.xs] == [(start, start + 500) for start in shaken]
    assert f"{len(shaken)} of its 20 spans" in page.questions["long_life"].explanation


CLOSED_FORMS = {
    "two_sines": lambda slow, quick, slow_gain, quick_gain: slow * slow_gain + quick * quick_gain,
    "clay_spring": lambda clay, vs, gravel: vs / (2 * np.pi) * np.sqrt(0.8 / (clay * gravel)),
    "loop_tip": lambda vs, strain, stress: 500 * stress / (9 * strain * vs**2),
    "softened_period": lambda depth, vs, ratio: 4 * depth / (vs * ratio**0.5),
}


@pytest.mark.parametrize("name", CLOSED_FORMS)
def test_each_students_answer_is_the_closed_form_and_every_slip_gets_its_own_reply(lesson, name):
    exercise = lesson("foundations_soil").exercises[name]
    questions = [exercise.for_student(f"s{number}") for number in range(200)]
    assert len({question.answer for question in questions}) > 20
    for question in questions:
        assert question.answer == pytest.approx(CLOSED_FORMS[name](**question.values))
        assert question.hint
        assert set(exercise.slips) <= {question.check(slip).reply for slip in question.mistakes}


@pytest.mark.parametrize(
    ("name", "typed", "reply"),
    [
        ("two_sines", "0.27", ""),  # 0.05 × 4 + 0.1 × 0.7
        ("two_sines", "0.6", "its own multiplier"),
        ("clay_spring", "1.91", ""),  # √(4,320,000 / 30,000) = 12 rad/s
        ("clay_spring", "12", "angular frequency"),
        ("clay_spring", "7.5", "nothing to carry"),
        ("loop_tip", "0.463", ""),  # 33.3 MPa / 72 MPa
        ("loop_tip", "0.00463", "in percent"),
        ("softened_period", "0.85", ""),  # 120 / 141.4
        ("softened_period", "0.6", "before the clay softens"),
    ],
)
def test_the_default_exercises_by_hand(lesson, name, typed, reply):
    feedback = lesson("foundations_soil").exercises[name].check(typed)
    assert bool(feedback) == (not reply)
    assert reply in feedback.reply


def test_gravel_on_a_seam_of_clay_sways_a_little_more_slowly_than_its_mass_on_a_spring(lesson):
    exercise = lesson("foundations_soil").exercises["clay_spring"]
    for question in (exercise.for_student(f"s{number}") for number in range(30)):
        given = question.values
        layers = [sv.Layer(given["gravel"], 500, 2000), sv.Layer(given["clay"], given["vs"], 1600)]
        site = sv.Profile(layers, sv.Bedrock(vs=2000, density=2400))
        assert 0.9 < site.fundamental_frequency / question.answer < 1


@pytest.mark.parametrize("motions", ["stand_ins", "recordings"])
def test_the_reasons_given_for_the_wharf_hold(request, motions):
    if motions == "recordings":
        request.getfixturevalue("real_recordings")
    profile, rock = yokel.profile("oakland"), sv.load_recording("yerba_buena_090")
    result = yokel.analyse(profile, rock)
    with collect_warnings():
        stronger = yokel.analyse(profile, rock.scaled_by(3))
    assert foundations.recording("oakland_wharf_270").pga / rock.pga == pytest.approx(4, abs=0.2)
    assert round(result.surface.pga / rock.pga, 1) == {"stand_ins": 2.9, "recordings": 3.0}[motions]
    assert stronger.surface.pga < 0.8 * 3 * result.surface.pga
    assert np.mean(abs(result.damping - 0.05) < 0.025) > 0.5
    worst = result.peak_strain.argmax()
    assert (profile.layers[worst].name, round(profile.mid_depths[worst], -1)) == ("Sand", 70)


def test_no_figure_warns_where_the_lesson_sends_its_reader(lesson):
    page = lesson("foundations_soil")
    for question in page.questions.values():
        figure = page.figures[question.figure]
        for settings in ({}, {**question.start, **question.settings}):
            with collect_warnings() as warnings:
                figure.function(**{**figure.form.defaults, **settings})
            assert not warnings, question.name
