"""What is sent to be played: the solver's own motion, thinned without losing its peaks."""

import numpy as np
import pytest

import siteviz as sv
from siteviz import ui
from siteviz.ui.movement import MOST_FRAMES, Track
from siteviz.ui.panels.graphs import MOST_POINTS, thinned
from siteviz.ui.panels.ground import MOST_BANDS
from siteviz.ui.scene import Stage


def size(message):
    if isinstance(message, dict | list | tuple):
        return sum(map(size, message.values() if isinstance(message, dict) else message))
    return len(message if isinstance(message, bytes) else str(message))


def test_thinning_keeps_each_historys_extremes_and_follows_a_sine():
    time = np.arange(60_000) * 0.002
    values = np.column_stack([np.sin(2 * np.pi * 0.3 * time), np.zeros(time.size)])
    values[[12_345, 43_211], 1] = 7, -3
    track = Track.thinned(time, values)
    assert track.time.size <= MOST_FRAMES + 5
    assert (track.values[:, 1].max(), track.values[:, 1].min()) == (7, -3)
    assert [track.at(moment)[0] for moment in time[::997]] == pytest.approx(values[::997, 0], abs=0.01)


def test_a_long_record_is_drawn_with_its_peaks():
    motion = sv.Motion(np.random.default_rng(0).normal(0, 0.05, 200_003), 0.005)
    time, accel = thinned(motion)
    assert accel.size <= MOST_POINTS
    assert (accel.min(), accel.max()) == (motion.accel.min(), motion.accel.max())
    assert time[accel.argmax()] == pytest.approx(motion.time[motion.accel.argmax()])


def test_a_deep_profile_keeps_its_most_strained_layer_in_under_a_megabyte(shaking):
    layers = [sv.Layer(2, 150 if index == 77 else 600, 1900, 0.02) for index in range(200)]
    result = sv.linear(sv.Profile(layers, sv.Bedrock(1500, 2300)), shaking.scaled_to(0.01))
    chart = ui.Chart(ui.ground_panel(result, building_period=1), ui.history_panel(surface=result.surface))
    bands = chart.panels[0].glyphs[0]
    assert bands.values.size <= MOST_BANDS
    assert bands.values.max() == pytest.approx(100 * result.peak_strain[77], rel=0.001)
    assert size(Stage().compose(chart, {}, ()).message()) < 1e6


def test_the_surface_is_drawn_where_the_solver_puts_it(site_a, shaking):
    result = sv.linear(site_a, shaking.scaled_to(0.02))
    track = ui.ground_panel(result, exaggeration=100).glyphs[0].movement.dx
    drawn = track.values[:, 0] - track.values[:, -1]
    field = result.wave_field([0])
    solved = np.interp(track.time, field.time, field.relative_displacement[:, 0])
    assert drawn / 100 == pytest.approx(solved, abs=1e-4 * abs(solved).max())


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({}, "needs dx, dy or values"),
        ({"dx": [0, 1]}, "a row for each of the 3 times"),
        ({"dx": np.zeros((3, 5))}, "5 histories cannot move 2 points"),
        ({"dy": [0, np.nan, 1]}, "finite"),
    ],
)
def test_a_mark_that_cannot_move_says_why(options, words):
    with pytest.raises(sv.InputError, match=words):
        ui.Moving(ui.Line([0, 1], [0, 1]), [0, 1, 2], **options).glyph()


def test_curves_differ_by_more_than_colour(shaking):
    chart = ui.Chart(
        ui.spectrum_panel(rock=shaking, surface=shaking.scaled_by(2), recorded=shaking.scaled_by(3))
    )
    assert len({glyph.dash for glyph in chart.colored_glyphs()[0]}) == 3


def test_a_deconvolution_draws_the_rock_that_it_found(site_a, shaking):
    forward = sv.linear(site_a, shaking.scaled_to(0.02))
    back = sv.linear(site_a, forward.surface, input_at="surface")
    rock = [ui.ground_panel(each, exaggeration=1).glyphs[-1].movement.dx.values for each in (forward, back)]
    assert abs(rock[1]).max() == pytest.approx(abs(rock[0]).max(), rel=0.05)


def moving(panel, kind):
    return [glyph for glyph in panel.glyphs if glyph.movement and glyph.kind == kind]


@pytest.mark.parametrize(("period", "storeys"), [(0.1, 1), (0.6, 6), (3, 30)])
def test_a_building_has_a_storey_for_each_tenth_of_a_second(site_a, shaking, period, storeys):
    panel = ui.ground_panel(sv.linear(site_a, shaking.scaled_to(0.02)), building_period=period, depth=100)
    frame = moving(panel, "lines")[-1]
    assert len(frame.ys) == storeys
    assert panel.y.low < frame.ys[-1].min() == pytest.approx(storeys * frame.ys[0].min())


def test_each_stratum_has_its_name_and_its_grain(shaking):
    layers = [
        sv.Layer(10, 200, 1800, soil="sand"),
        sv.Layer(10, 200, 1800, name="Sandy clay"),
        sv.Layer(10, 400, 1900),
    ]
    result = sv.equivalent_linear(
        sv.Profile(layers, sv.Bedrock(900, 2200)).subdivided(), shaking.scaled_to(0.001)
    )
    panel = ui.ground_panel(result)
    (names,) = moving(panel, "text")
    assert dict(zip(names.names, names.ys[0], strict=True)) == pytest.approx({"Sand": 5, "Sandy clay": 15})
    grains = {glyph.dash: np.concatenate(glyph.ys) // 10 for glyph in moving(panel, "lines")[1:]}
    assert {dash: set(strata) for dash, strata in grains.items()} == {"dotted": {0}, "long": {1}}
    assert b"Sandy clay" in ui.explore(lambda: ui.Chart(panel)).export("svg")


@pytest.mark.parametrize(("last", "stop"), [(6, 2 + 0.75 * 4 + 1), (30, 30)])
def test_only_a_long_quiet_ending_is_left_out_of_the_loop(last, stop):
    time = np.linspace(0, 30, 1201)
    burst = np.sin(2 * np.pi * 2 * time) * ((time > 2) & (time < last))
    clock = ui.Chart(ui.Panel(ui.Axis(""), ui.Axis(""), ui.Moving(ui.Points(0, 0), time, dx=burst))).clock
    assert (clock.start, clock.stop, clock.end) == pytest.approx((1, stop, 30), abs=0.1)


def test_a_traced_curve_is_not_drawn_before_its_time():
    time = np.linspace(0, 1, 11)
    (trace,) = ui.trace_panel(time, surface=time**2).glyphs
    assert trace.at(0.5).xs[0].max() == 0.5
