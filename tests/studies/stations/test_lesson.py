"""The lesson's exercises, and the claims in its prose that no question tests."""

import re

import numpy as np
import pytest

import siteviz as sv
from siteviz.motion import hv
from siteviz.motion.hv_noise import simulate_noise
from siteviz.studies import stations
from siteviz.studies.stations.runs import METHODS


@pytest.fixture
def page(lesson):
    return lesson("station_factors")


def says(page, words):
    return words in " ".join(page.text.split())


def ramp(panel):
    return next(glyph for glyph in panel.glyphs if glyph.values is not None)


def curve(chart, panel, label):
    glyph = next(glyph for glyph in chart.panels[panel].glyphs if glyph.label == label)
    return glyph.xs[0], glyph.ys[0]


@pytest.mark.parametrize(
    ("name", "right", "slip", "reply"),
    [
        ("vs30", "260", "362", "travel times"),
        ("depth_to_rock", "28,1 m", "112.5", "quarter"),
        ("how_long_to_listen", "667", "400", "must keep"),
        ("design_acceleration", "0.6", "0.79", "the mean"),
        ("which_plot", "Plot B", "Plot A", "softened"),
    ],
)
def test_the_exercises_worked_by_hand(page, name, right, slip, reply):
    exercise = page.exercises[name]
    assert exercise.check(right)
    assert not exercise.check(slip)
    assert reply in exercise.check(slip).reply


def test_the_folded_solution_gives_vs30(page):
    solution = {}
    exec(re.search(r"```python\n(.*?)```", page.text, re.DOTALL)[1], solution)
    assert solution["my_vs30"]([5, 15, 40], [100, 300, 500]) == pytest.approx(250)


def test_rejection_brings_back_the_sites_peak(page):
    readout = page.figures["listen"].set(lorries=5, reject=True).wait().readout
    assert float(readout["Highest H/V"].split()[2]) == pytest.approx(3, rel=0.06)
    assert (readout["Windows kept"], readout["Reliable"][:3]) == ("25 of 30", "yes")


def test_five_lorries_make_a_false_peak_and_the_note_says_why(page):
    chart = page.figures["listen"].set(lorries=5, reject=False).wait()
    assert chart.notes[0] == "Not reliable: too much scatter around the peak."
    assert chart.caveat == "Simulated noise"


def test_each_solvers_column_moves_on_one_scale(page):
    charts = [page.figures["three_solvers"].set(pictured=method).wait() for method in METHODS]
    assert all(chart.clock for chart in charts)
    assert (
        len({(chart.panels[0].title.split("×")[1], ramp(chart.panels[0]).ramp_ends) for chart in charts}) == 1
    )
    assert len({ramp(chart.panels[0]).values.tobytes() for chart in charts}) == 3


def test_the_solvers_agree_in_weak_shaking(page):
    def numbers(**settings):
        found = page.figures["three_solvers"].set(**settings).wait().numbers
        return np.array([(found["strain"][method], found["pga"][method]) for method in METHODS])

    weak = numbers(pga=0.003)
    assert weak / weak[0] == pytest.approx(1, rel=0.05)
    assert numbers(pga=0.6)[2, 1] < 2 * numbers(pga=0.3)[2, 1]


def test_the_suite_draws_the_median_of_its_runs(page):
    chart = page.figures["suite_by_pga"].wait()
    assert "32 of the 32 motions are synthetic" in chart.caveat
    fans = page.figures["every_run"].wait().panels
    for label, fan in zip(("Equivalent-linear", "Nonlinear"), fans, strict=True):
        line = next(g for g in chart.panels[0].glyphs if (g.label, g.kind) == (label, "line"))
        assert line.ys[0] == pytest.approx(np.median(fan.glyphs[0].ys, axis=0))
        pgas, peaks = curve(chart, 1, label)
        assert peaks[pgas > 0.4].max() < peaks[pgas < 0.1].min()


def test_what_rayleigh_damping_does(page):
    chart = page.figures["small_strain_damping"].wait()
    exact, memory, rayleigh = (
        curve(chart, 1, label)[1] for label in ("Linear, exact", "Memory variables", "Rayleigh")
    )
    assert memory == pytest.approx(exact, rel=0.1)
    assert rayleigh[-1] < 0.2 * exact[-1]


def test_the_level_of_h_over_v_on_bare_rock():
    choices = hv.Settings(smooth="spectra"), hv.GEOPSY
    levels = [np.median(hv.hv_ratio(simulate_noise(duration=600), choice).mean) for choice in choices]
    assert levels == pytest.approx([2**0.5, 1], rel=0.1)


def test_the_counts_in_the_prose(page):
    highest = {name: stations.fundamental_frequency(profile) for name, profile in page.PROFILES.items()}
    assert says(page, f"at {sum(highest[name] != page.F0[name] for name in highest)} of the 112 profiles")
    assert says(page, f"At {len(page.figures['one_station'].form.controls['station'].values)} stations")
    readout = page.figures["one_station"].set(station="CI.SHO").wait().readout
    assert readout["Range of f₀"] == "2.55 to 2.95 Hz"
    assert readout["Frequencies of the highest peaks"] == "2.6 to 21.7 Hz"


def test_the_three_methods_agree_in_weak_shaking_and_part_in_strong(page):
    def ratios(**settings):
        chart = page.figures["three_methods"].set(**settings).wait()
        return [curve(chart, 0, label)[1] for label in ("Linear", "Equivalent-linear", "Nonlinear")]

    linear, equivalent, nonlinear = ratios(pga=0.001)
    assert equivalent == pytest.approx(linear, rel=0.1)
    assert nonlinear == pytest.approx(linear, rel=0.1)
    linear, equivalent, nonlinear = ratios(pga=0.3)
    assert 5 * equivalent[-1] < linear[-1] < nonlinear[-1]
    assert ratios(plasticity_index=60)[1][-1] > equivalent[-1]


def test_strain_is_largest_below_resonance(page):
    ratios, strains = curve(page.figures["suite_by_frequency"].wait(), 2, "Nonlinear")
    assert ratios[strains.argmax()] < 0.9
    assert strains[ratios > 1.5].max() < strains[ratios < 1].min()


def test_h_over_v_labels_its_noise_and_finds_the_site(page):
    figure = page.figures["h_over_v"]
    chart = figure.wait()
    assert "simulated, not recorded" in chart.notes[0]
    assert chart.caveat == "Simulated noise"
    assert chart.readout["Clear peak"].startswith("yes")
    assert float(chart.readout["Highest H/V"].split()[2]) == pytest.approx(page.F0["CE.24965"], rel=0.05)
    with pytest.raises(sv.InputError, match="siteviz fetch"):
        figure.set(source="recorded").wait()


def test_the_real_noise_is_credited(page, real_recordings):
    chart = page.figures["h_over_v"].set(source="recorded", **vars(hv.GEOPSY)).wait()
    assert chart.readout["Highest H/V"].startswith("4.3 at 0.7")
    assert "University of Texas" in chart.notes[0]
    assert not chart.caveat
