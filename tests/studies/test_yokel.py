import math
import re

import numpy as np
import pytest

import siteviz as sv
from siteviz.errors import collect_warnings
from siteviz.studies import yokel
from tests import notebooks

pytestmark = pytest.mark.slow


@pytest.mark.usefixtures("real_recordings")
def test_oakland_under_the_real_yerba_buena_record():
    motion = sv.load_recording("yerba_buena_090")
    result = yokel.analyse(yokel.profile("oakland"), motion)
    assert not motion.synthetic
    assert result.surface.pga == pytest.approx(0.204, rel=0.05)
    assert yokel.site_period(result.compatible_profile) == pytest.approx(1.75, rel=0.03)
    for rock_vs, share in {762: 0.56, 1220: 0.65, math.inf: 1}.items():
        with collect_warnings():  # on a rigid base, strength begins to matter in the deepest sand
            result = yokel.analyse(yokel.profile("oakland", rock_vs=rock_vs), motion)
        assert result.motion_at(result.profile.depth).pga / motion.pga == pytest.approx(share, abs=0.03)


@pytest.mark.usefixtures("real_recordings")
def test_every_printed_period_agrees_with_no_excuse():
    rows = [row for row in yokel.comparisons() if "period" in row.quantity]
    assert len(rows) == 5
    assert all(abs(row.difference) < 0.06 and not row.explanation for row in rows)


@pytest.mark.parametrize(("top", "bottom"), [(100, 400), (400, 100), (200, 200), (2000, 40)])
def test_the_site_period_solves_the_two_layer_equation_on_any_rock(top, bottom):
    """The lowest root of tan(ωh1/V1)·tan(ωh2/V2) = V2/V1, for equal densities."""
    omega = np.arange(0.1, 100, 0.0005)
    upper, lower = omega * 30 / top, omega * 3 / bottom
    residual = bottom * np.cos(upper) * np.cos(lower) - top * np.sin(upper) * np.sin(lower)
    layers = [sv.Layer(30, top, 1800, 0.002), sv.Layer(3, bottom, 1800, 0.002)]
    for rock_vs in (bottom, math.inf):
        period = yokel.site_period(sv.Profile(layers, sv.Bedrock(rock_vs, 1800)))
        assert period == pytest.approx(2 * np.pi / omega[np.argmax(residual < 0)], rel=0.002)


def test_other_curves_and_less_damping_reach_only_the_layers_named():
    wharf = yokel.profile("oakland")
    swapped = yokel.with_curves(wharf, clay="vucetic-dobry PI 30")
    wanted = {"clay": sv.soil_curves("vucetic-dobry PI 30"), "sand": sv.soil_curves("sand")}
    assert list(swapped.soils) == [wanted[soil.name] for soil in wharf.soils]
    damping = [soil.damping_at(0.001) for soil in yokel.with_damping(wharf, 0.5, below=30).soils]
    np.testing.assert_allclose(damping, np.where(wharf.mid_depths > 30, 0.049, 0.098))  # curves 2 and 4
    with pytest.raises(sv.InputError, match="clay"):
        yokel.with_curves(wharf, mud="sand")


def test_the_map_has_the_distance_that_the_usgs_gives_and_its_towns_on_land():
    from matplotlib.path import Path

    # A USGS record's header puts 37.728° N, 122.385° W at 89.0 km from the epicentre.
    assert np.hypot(*yokel.geography._kilometres(37.728, -122.385)) == pytest.approx(89.0, abs=0.5)
    shores = [Path(np.column_stack(outline)) for outline in yokel.land()]
    for place in yokel.places():
        assert any(shore.contains_point((place.east, place.north)) for shore in shores), place.name


def test_the_stand_in_softens_oakland_like_the_record_and_its_rows_say_so():
    rows = {row.quantity: row for row in yokel.comparisons()}
    assert rows["Oakland, strain ratio 0.55: period (s)"].computed == pytest.approx(1.75, rel=0.03)
    assert all(row.stand_in and row.status != "MISS" for row in rows.values())


@pytest.mark.usefixtures("real_recordings")
@pytest.mark.parametrize(("case", "pga"), [(1, 0.167), (2, 0.133), (3, 0.188), (4, 0.157)])
def test_generic_cases_match_pystrata_on_the_same_assumptions(case, pga):
    surface = yokel.analyse(yokel.profile(case), sv.load_recording("rincon_hill_090")).surface
    assert surface.pga == pytest.approx(pga, rel=0.02)


def test_the_profiles_have_their_printed_depths():
    depths = {"oakland": 494 * 0.3048, "apeel_2": 100.7 * 0.3048, 1: 12, 5: 9, 9: 60, 13: 165, "S43": 46}
    assert {case: yokel.profile(case).depth for case in depths} == pytest.approx(depths, abs=0.01)
    assert [len(yokel.profile(case).layers) for case in (14, 15)] == [49, 20]
    assert len({yokel.describe(case) for case in yokel.CASES}) == 21
    with pytest.raises(sv.InputError, match="oakland"):
        yokel.profile(16)


def test_the_husid_ratio_of_a_steady_sine_is_its_rms():
    sine = sv.Motion(np.sin(2 * np.pi * np.arange(10001) * 0.01), 0.01)
    assert yokel.husid_strain_ratio(sine) == pytest.approx(0.5**0.5, rel=0.005)


def test_design_spectra():
    np.testing.assert_allclose(yokel.nehrp_1988([0, 0.1, 1, 8], "S2"), [1, 1, 0.576, 0.144])
    np.testing.assert_allclose(yokel.nehrp_1988([0.1, 8], "S4", amended=False), [0.8, 0.24])
    np.testing.assert_allclose(yokel.usgs_1991([0, 0.8, 8], "S2", sa_03=1.5, sa_10=1), [1.5, 1.25, 0.25])


def test_the_exercises_default_answers_worked_by_hand(lesson):
    exercises = lesson("yokel_shake_study").exercises
    answers = {
        "one_pass": "0.1085 %",  # 0.55 × 30 kPa / (0.6 × 25.3 MPa)
        "softened_period": 0.864,  # 4 × 21 / (120 √0.656)
        "over_the_code": 1.776,  # 1.2 / (0.72 / 1.1^(2/3))
        "which_frame": "The braced frame",
        "sign_it_off": "Ask for a nonlinear analysis",
    }
    assert set(exercises) == set(answers)
    assert [name for name, answer in answers.items() if not exercises[name].check(answer)] == []
    assert "at rest" in exercises["softened_period"].check(0.7).reply


def test_the_code_exercise_accepts_its_printed_answer(lesson):
    page = lesson("yokel_shake_study")
    [cell] = [source for source in notebooks.cells("yokel_shake_study", "code") if "modulus = ..." in source]
    [answer] = re.findall(r"```python\n(.*)\n```", page.text)
    for line, is_right in ((answer, True), (answer.replace("yokel.STRAIN_RATIO", "1"), False)):
        variables = dict(vars(page))
        exec(cell.replace("modulus = ...", line).replace("\ncheck_", "\nfound = check_"), variables)
        assert bool(variables["found"]) == is_right
    assert "effective strain" in variables["found"].reply


def test_the_ellipse_and_the_sketched_loop_have_the_area_that_the_damping_gives(lesson):
    chart = lesson("yokel_shake_study").soil_curves(0.001, "clay")
    for loop in chart.panels[0].glyphs[1:]:
        area = abs(np.trapezoid(loop.ys[0], loop.xs[0]))
        assert area == pytest.approx(2 * np.pi * 0.656 * 0.098, rel=0.01)  # curves 1 and 2 at 0.1%


def test_the_opening_mud_softens_and_recovers(lesson):
    [moving] = [g for g in lesson("yokel_shake_study").bay_mud(1, 15).panels[1].glyphs if g.movement]
    share = 1 + moving.movement.dx.values / moving.xs[0]
    assert share.max() <= 1
    assert share.min() < 0.85
    assert share[[0, -1]].min() > 0.95


@pytest.mark.usefixtures("real_recordings")
def test_what_the_lesson_says_of_other_curves_and_long_periods():
    wharf, island = yokel.profile("oakland"), sv.load_recording("yerba_buena_090")
    for index, pga in {15: 0.8 * 0.204, 30: 0.94 * 0.204, 50: 1.06 * 0.204}.items():
        result = yokel.analyse(yokel.with_curves(wharf, clay=f"vucetic-dobry PI {index}"), island)
        assert result.surface.pga == pytest.approx(pga, rel=0.03)
    near, far = (
        sv.response_spectrum(yokel.analyse(yokel.profile(4), sv.load_recording(name)).surface, [1.3, 1.9]).psa
        for name in ("santa_cruz_000", "rincon_hill_090")
    )
    assert near / far == pytest.approx([2, 1], rel=0.1)


def test_a_figures_largest_strain_is_the_one_in_its_warning(lesson):
    figure = lesson("yokel_shake_study").figures["iteration"]
    shown = figure.set(case="apeel_2", passes=15, pga=1.0).wait().readout["Largest strain"]
    assert any(f"Peak strain reaches {shown}" in warning for warning in figure.scene.warnings)


def test_the_bars_of_the_two_losses_give_the_height_of_the_peak(lesson):
    chart = lesson("yokel_shake_study").two_losses(4, 0.01, 20, 0.3)
    leak, heat = ([np.ptp(bar) for bar in glyph.ys] for glyph in chart.panels[1].glyphs)
    assert (leak[0], heat[0]) == pytest.approx((1 / 4, np.pi * 0.01 / 2))
    peaks = [chart.numbers["peak_at_rest"], chart.numbers["peak_shaken"]]
    assert 1 / np.add(leak, heat) == pytest.approx(peaks, rel=0.1)
