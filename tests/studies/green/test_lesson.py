"""The numbers in the lesson's prose and exercises, and the paths that need a user's own input."""

import itertools
import re

import numpy as np
import pytest

import siteviz as sv
from siteviz.errors import collect_warnings
from siteviz.io.text import FileContent
from siteviz.progress import no_progress
from siteviz.studies.green import Parabola, amax, experiment
from siteviz.studies.green.deaggregation import hartford
from siteviz.teaching.questions import KeyNumbers
from siteviz.ui.scene import Pin, Stage
from tests import notebooks


@pytest.fixture
def page(lesson):
    return lesson("green_amax_spectrum")


def draw(page, name, **changes):
    figure = page.figures[name]
    values = figure.form.defaults | changes | ({"progress": no_progress} if figure.is_slow else {})
    with collect_warnings() as warnings:
        return figure.function(**values), " ".join(warnings)


def read(page, name, **changes):
    return KeyNumbers(draw(page, name, **changes)[0].readout)


@pytest.mark.parametrize(
    ("name", "by_hand"),
    [
        ("rock_sa", 0.9 * 10 ** -(0.60206**2 / 1.2)),
        ("amax_by_hand", 0.25 * 10 ** (0.519 * 0.22185**2 - 0.774 * 0.22185 + 0.2) * (4 / 7.66) ** 0.25),
        ("amax_by_the_code", 1.7 * 0.5 / 2.5),  # Vs30 is 167 m/s, so class E
    ],
)
def test_the_exercises_by_hand(page, name, by_hand):
    assert page.exercises[name].for_student().answer == pytest.approx(by_hand, rel=1e-4)


def test_no_students_decision_is_a_close_call(page):
    values = page.exercises["which_plot"].values
    for rating, shallow, deep in itertools.product(values["rating"], values["shallow"], values["deep"]):
        thin, thick = (
            read(page, "amax_spectrum", depth=depth, pga=0.2, impedance_ratio=5)["aₘₐₓ"]
            for depth in (shallow, deep)
        )
        assert (thin, thick) == pytest.approx((page.on_plot(shallow), page.on_plot(deep)), abs=0.005)
        assert thin > thick
        assert min(abs(thin - rating), abs(thick - rating)) > 0.03


def test_the_printed_solution_passes_the_code_exercise(page):
    source = next(cell for cell in notebooks.cells("green_amax_spectrum", "code") if "def my_amax" in cell)
    solution = re.search(r"```python\n(.*?)```", page.text, re.S)[1].splitlines()
    for line in solution:
        source = source.replace(f"{line.split()[0]} = ...", line)

    def verdict(code):
        variables = dict(vars(page))
        exec(code.replace("check_amax(", "feedback = check_amax("), variables)
        return bool(variables["feedback"])

    assert verdict(source)
    assert not verdict(source.replace("0.25 if", "0.20 if"))


def test_the_moving_rows_end_on_the_two_spectra(page):
    chart, _ = draw(page, "springs_and_layers")
    rock, periods = sv.load_recording("yerba_buena_090"), np.geomspace(0.1, 2, 8)
    springs, layers = (
        next(g.movement.dy.values[-1] for g in panel.glyphs if g.label == "Largest so far")
        for panel in chart.panels
    )
    assert springs == pytest.approx(sv.response_spectrum(rock, periods).psa, rel=0.02)
    # The closed form for one layer: 1 / (cos kH + i·sin kH / IR), with a complex velocity for 5% damping.
    size, velocity = 4 * rock.accel.size, np.sqrt(1 - 0.05**2) + 0.05j
    phase = np.pi / 2 * np.outer(periods, np.fft.rfftfreq(size, rock.dt)) / velocity
    surface = np.fft.irfft(
        np.fft.rfft(rock.accel, size) / (np.cos(phase) + 1j * np.sin(phase) * velocity / 8)
    )
    assert layers == pytest.approx(np.abs(surface).max(axis=1), rel=0.005)


@pytest.mark.parametrize(("p", "t_max"), [(0.3, 0.2), (0.12, 0.1), (0.6, 0.1), (0.6, 0.35)])
def test_the_breadth_is_marked_where_the_hump_is_half_its_peak(page, p, t_max):
    chart, _ = draw(page, "hump", p=p, t_max=t_max)
    bar = next(g for g in chart.panels[0].glyphs if g.kind == "line" and not g.label)
    factor = 10 ** np.sqrt(4 * p * np.log10(2))
    assert bar.xs[0] == pytest.approx([t_max / factor, t_max * factor], rel=0.001)
    assert chart.readout["P, the length squared ÷ 4.8"] == f"{p:.2f}"
    rock = Parabola(0.1, t_max, p, t_pga=t_max / 2)
    assert rock.psa(t_max * factor ** np.arange(1, 4)) / rock.peak == pytest.approx([2**-1, 2**-4, 2**-9])


def test_a_narrow_hump_is_taller_because_it_starts_from_the_same_pga(page):
    for p, share, peak in [(0.3, 0.44, 2.3), (0.15, 0.19, 5.3)]:
        hump = draw(page, "hump", p=p)[0].panels[0].glyphs[0]
        at_pga = np.interp(0.044, hump.xs[0], hump.ys[0])
        sa = draw(page, "response_ratio", p=p)[0].panels[0].glyphs[0].ys[0]
        assert (round(at_pga, 2), round(sa.max(), 1)) == (share, peak)
        assert sa.max() == pytest.approx(1 / at_pga, rel=0.005)


def test_the_deep_eastern_site_shakes_less_than_rock_at_every_breadth_of_the_table(page):
    breadths, defaults = amax.grid("CEUS")[0], page.figures["amax_spectrum"].form.defaults
    assert (defaults["p"], defaults["east_p"], breadths[0], breadths[-1]) == (0.3, 0.55, 0.35, 0.7)
    for p in np.linspace(0.35, 0.7, 8):
        assert read(page, "amax_spectrum", depth=100, region="CEUS", east_p=p)["aₘₐₓ ÷ PGA"] < 0.9


def test_the_two_cities_are_named(page):
    question = page.questions["east_and_west"]
    for city, settings in [("San Francisco", {}), ("Memphis", question.settings)]:
        chart, _ = draw(page, "hazard_spectrum", **{**question.start, **settings})
        assert (chart.readout["City"], chart.panels[0].glyphs[0].label) == (city, f"Rock spectrum, {city}")


def test_the_sites_own_class_stands_out(page):
    glyphs = draw(page, "code_practice", all_classes=True)[0].panels[1].glyphs
    curves = [glyph for glyph in glyphs if glyph.label.startswith("Class")]
    assert len({curve.color for curve in curves}) == 5
    assert max(curves, key=lambda curve: curve.size).label == "Class D, this site's"


@pytest.mark.parametrize("name", ["no_contrast", "strong_at_the_wharf"])
def test_a_pin_of_moving_markers_or_of_bars_is_drawn(page, name):
    question = page.questions[name]
    before, after = (draw(page, question.figure, **each)[0] for each in (question.start, question.settings))
    scene = Stage([Pin(chart=before, settings={}, values={})]).compose(after, {}, ())
    assert any(glyph.pin for glyph in scene.frames[-1].glyphs)


def test_own_matrices_are_averaged(page):
    upload = FileContent("hartford.csv", hartford().to_csv().encode())
    chart, warnings = draw(
        page, "design_earthquake", source="own", pga_file=upload, one_hertz_text="M<= 7.0\nd<= 200. 100"
    )
    assert (chart.readout["Design magnitude"], chart.readout["Design distance"]) == ("6.52", "136.9 km")
    assert (len(chart.panels), warnings) == (2, "")
    chart, warnings = draw(page, "design_earthquake", source="own", pga_text=page.LAYOUT)
    assert (chart.readout["Design magnitude"], warnings) == ("5.65", "")
    chart, warnings = draw(page, "design_earthquake", source="own", pga_file=upload, pga_text=page.LAYOUT)
    assert chart.readout["Design magnitude"] == f"{hartford().mean.magnitude:.2f}" != "5.65"
    assert "the pasted one is not used" in warnings
    assert "Upload or paste" in draw(page, "design_earthquake", source="own")[1]
    assert "bimodal" in draw(page, "design_earthquake", source="invented")[1]
    assert len(draw(page, "design_earthquake", source="town")[0].panels) == 2


@pytest.mark.parametrize("changes", [{"vs30": 150, "ss": 1.2}, {"special_soil": True}])
def test_the_code_gives_no_number_where_it_wants_a_study(page, changes):
    chart, warnings = draw(page, "code_practice", **changes)
    assert chart.readout["aₘₐₓ"] == "none given"
    assert "site-specific study" in warnings


@pytest.mark.parametrize("name", ["short_cut", "repeat_experiment"])
def test_a_remembered_motion_gives_the_same_warnings_as_a_new_one(page, monkeypatch, name):
    monkeypatch.setattr(experiment, "_remembered", {})
    figure = page.figures[name]
    first, again = (figure.chart_for(figure.form.defaults | {"p": 0.12})[1] for _ in range(2))
    assert len(first) == 2
    assert again == first


def test_the_twenty_presets_give_their_spectra(page):
    cases = page.figures["hazard_spectrum"].form.controls["city"].cases
    chart, _ = draw(page, "hazard_spectrum", **cases["Chicago, 10% in 50 years"])
    assert (len(cases), chart.readout["Peak's period Tₘₐₓ"], chart.readout["Breadth P"]) == (
        20,
        "0.089 s",
        "0.540",
    )


def test_hard_rock_divides_the_mapped_values(page):
    hard = read(page, "hazard_spectrum", hard_rock=True)
    assert (hard["Ss, at 0.2 s"], hard["S₁, at 1 s"]) == (round(0.9 / 1.76, 2), round(0.3 / 1.34, 2))


def test_the_two_layer_chart(page):
    # Equal periods, the lower layer twice as thick: tan²(πT₁/2T) = 2.
    assert read(page, "two_layer_chart")["Joint period T ÷ T₁"] == round(np.pi / 2 / np.arctan(2**0.5), 2)


def test_what_the_prose_claims(page):
    assert draw(page, "hump")[0].readout["Above half the peak"] == "0.050 s to 0.80 s"
    ratios = [read(page, "hump", p=p)["Longest ÷ shortest period on the bar"] for p in (0.15, 0.3, 0.6)]
    assert ratios == [7, 16, 50]
    assert read(page, "hazard_spectrum", s1=0.4)["Breadth P"] > read(page, "hazard_spectrum")["Breadth P"]

    five = read(page, "table_against_analysis")
    assert five["Analysis ÷ table, over all depths"] == pytest.approx(1, abs=0.1)
    assert five["aₘₐₓ by analysis"] / five["aₘₐₓ by the table"] == pytest.approx(1.25, abs=0.05)

    both, linear = (read(page, "amax_against_pga", softening=softening) for softening in (True, False))
    softening = read(page, "amax_against_pga", softening=True, same_shape=True)
    assert both["Gain at 0.4 g, by analysis"] < min(
        each["Gain at 0.4 g, by analysis"] for each in (linear, softening)
    )
    assert round(linear["Gain at 0.1 g, by table"], 1) == 1.9
    assert round(linear["Gain at 0.1 g, by table"] / linear["Gain at 0.4 g, by table"], 1) == 1.8
    assert read(page, "loma_prieta")["Far aₘₐₓ, by analysis of Skyline"] == pytest.approx(0.14, abs=0.011)
    far = [
        read(page, "loma_prieta", interpolation=how)["Far aₘₐₓ, from 0.1 g on rock"]
        for how in ("amax", "log")
    ]
    assert far == [0.23, 0.19]

    wharf = read(page, "short_cut")
    assert wharf["aₘₐₓ (One layer, linear)"] == pytest.approx(wharf["aₘₐₓ (Green's table)"], rel=0.1)
    assert round(wharf["aₘₐₓ (Real layers, linear)"] / wharf["aₘₐₓ (Green's table)"], 1) == 1.5
    assert "Above 1%" in draw(page, "short_cut", pga=0.4)[1]
