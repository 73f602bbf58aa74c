"""The lesson on today's practice: its invented site, the stored residuals, and what its prose says."""

import re

import numpy as np
import pytest

import siteviz as sv
from siteviz.errors import collect_warnings
from siteviz.progress import no_progress
from siteviz.studies.practice import band, boreholes, example
from tests import notebooks


@pytest.fixture
def made(lesson):
    return lesson("practice")


def test_the_site_keeps_its_vs30_however_deep_the_rock():
    for depth in (30, 180):
        site = example.site(depth=depth)
        assert (site.depth, site.vs30) == pytest.approx((depth, 30 / (8 / 165 + 12 / 230 + 10 / 380)))


def test_the_motions_differ_but_share_the_mapped_spectrum_and_the_stated_duration():
    motions = [example.rock_motion(number) for number in range(example.MOTIONS)]
    periods = np.geomspace(0.1, 3, 12)
    psa = np.mean([sv.response_spectrum(motion, periods).psa for motion in motions], axis=0)
    assert psa == pytest.approx(np.minimum(0.3, 0.1 / periods), rel=0.12)
    durations = [motion.significant_duration(0.05, 0.75) for motion in motions]
    assert np.mean(durations) == pytest.approx(example.STRONG_DURATION, rel=0.1)
    assert abs(np.corrcoef([motion.accel for motion in motions]) - np.eye(len(motions))).max() < 0.3
    assert all(motion.synthetic for motion in motions)


def test_the_residuals_give_the_table_that_the_script_made_from_the_records():
    text = (notebooks.FOLDER.parent / "docs/methods/validation.md").read_text(encoding="utf-8")
    rows = [line.strip("| ").split(" | ") for line in re.findall(r"^\| (?:Weak|Strong) \|.*", text, re.M)]
    assert len(rows) == 14
    for shaking, method, angle, pga, *_, rms, warned in rows:
        found = boreholes.residuals(shaking.lower(), angle != "none")[method]
        assert (found.ratio[0], np.log(found.typical_miss)) == pytest.approx(
            (float(pga), float(rms)), abs=0.007
        )
        assert f"{found.warned} of {found.pairs}" == warned


def test_a_band_is_lognormal_period_by_period():
    runs = [[0.2, 9], [0.4, 1], [0.8, 3]]  # logarithms that are evenly spaced lie at m - s, m and m + s
    assert band(runs) == pytest.approx(np.array([[0.2, 1], [0.4, 3], [0.8, 9]]))


def test_with_no_softening_realisations_lower_the_medians_peak_but_not_their_own(made):
    def peaks(sigma):
        runs = [
            made.spectrum(
                sv.equivalent_linear(site.subdivided(), example.rock_motion(n % 7).scaled_by(0.01)).surface
            )
            for n, site in enumerate(sv.realisations(made.SITE, 21, vs_sigma=sigma))
        ]
        return np.array([band(runs)[1].max(), band(np.max(runs, axis=1))[1]])

    of_the_median, their_own = peaks(0.25) / peaks(0)
    assert of_the_median < 0.9
    assert their_own == pytest.approx(1, abs=0.05)


def test_an_unknown_level_of_shaking_is_refused():
    with pytest.raises(sv.InputError, match="shaking"):
        boreholes.residuals("moderate")


def test_the_lesson_has_its_parts_and_labels(made):
    assert len(made.questions) + len(made.exercises) >= 8
    assert any(exercise.choices for exercise in made.exercises.values())
    assert "does not replace the standard" in made.text
    assert "Stored results" in made.against_the_earth("weak", False).notes[0]
    assert made.peaks_by_depth(2).clock


def test_no_figure_warns_at_its_defaults(made):
    for figure in made.figures.values():
        with collect_warnings() as warnings:
            figure.function(**figure.form.defaults, **({"progress": no_progress} if figure.is_slow else {}))
        assert not warnings, figure.name


def test_the_code_figure_draws_the_tables_and_refuses_where_they_end(made):
    readout = made.code_spectrum("ASCE 7-16", 500, 0.6).readout  # class C: Fa is 1.26, and Fv 1.5
    assert (readout["Soil ÷ rock at 0.2 s"], readout["Soil ÷ rock at 1 s"]) == ("1.26", "1.50")
    readout = made.code_spectrum("Eurocode 8", 500, 0.6).readout  # ground B: S = 1.2, and TC 0.5 s for 0.4 s
    assert (readout["Soil ÷ rock at 0.2 s"], readout["Soil ÷ rock at 1 s"]) == ("1.20", "1.50")
    with pytest.raises(sv.InputError, match="site-specific study"):
        made.code_spectrum("ASCE 7-16", 170, 1.2)


def test_the_decision_needs_each_plan_for_some_student(made):
    exercise = made.exercises["improve_the_sand"]
    assert {exercise.for_student(str(student)).answer for student in range(40)} == set(made.PLANS)
