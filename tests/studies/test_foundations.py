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
        glyph for glyph in page.many_layers(frequency, cover).panels[2].glyphs if glyph.kind == "points"
    )
    assert dot.ys[0] == pytest.approx(abs(sv.transfer_function(profile, frequency)))


@pytest.mark.parametrize("motions", ["stand_ins", "recordings"])
def test_the_reasons_given_for_the_wharf_hold(request, motions):
    if motions == "recordings":
        request.getfixturevalue("real_recordings")
    profile, rock = yokel.profile("oakland"), sv.load_recording("yerba_buena_090")
    result = yokel.analyse(profile, rock)
    with collect_warnings():
        stronger = yokel.analyse(profile, rock.scaled_by(3))
    assert foundations.recording("oakland_wharf_270").pga / rock.pga == pytest.approx(4, abs=0.2)
    assert 2.6 < result.surface.pga / rock.pga < 3.4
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
