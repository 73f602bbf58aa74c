"""`plot`: each view, several things together, the user's own axes, and files."""

import numpy as np
import pytest
from matplotlib.figure import Figure

import siteviz as sv
from siteviz import views
from siteviz.errors import collect_warnings
from siteviz.ui.hosting import run_mode

KINDS = ["motion", "spectrum", "profile", "curves", "result", "ratio", "check", "study", "methods"]
ONE_LAYER = sv.Profile([sv.Layer(25, 200, 1800, damping=0.02)], sv.Bedrock(900, 2000, damping=0))


def curves(chart, panel=0):
    lines = (glyph for glyph in chart.panels[panel].glyphs if glyph.kind in ("line", "lines"))
    return {glyph.label: (glyph.xs[0], glyph.ys[0]) for glyph in lines}


@pytest.mark.parametrize("kind", KINDS)
def test_every_view_is_in_the_help_and_draws_alone_in_pairs_and_on_axes(made, kind):
    thing = getattr(made, kind)
    for view in views._kind_of(thing).views:
        assert f'"{view}"' in thing.plot.__doc__
        (panel,) = thing.plot(view).panels
        assert any(np.isfinite(glyph.ys[0]).any() for glyph in panel.glyphs if not glyph.guide), view
        ax = Figure().subplots()
        assert thing.plot(view, ax=ax) is ax
        assert (ax.get_ylabel(), ax.has_data()) == (panel.y.label, True)
        if kind != "methods" and view != "ground":
            labels = {glyph.label for glyph in sv.plot(one=thing, two=thing, view=view).panels[0].glyphs}
            assert {"One", "Two"} <= labels, view


def test_a_results_overview_has_the_profile_the_strain_the_spectra_and_the_histories(made):
    chart = made.result.plot()
    assert [panel.x.label.split()[0] for panel in chart.panels] == ["Shear-wave", "Peak", "Period", "Time"]
    assert curves(chart, 1)[""][0].max() == pytest.approx(100 * made.result.max_strain)
    assert abs(curves(chart, 3)["Surface"][1]).max() == made.result.surface.pga
    assert sv.linear(ONE_LAYER, made.random).plot().panels[3].y.label.startswith("Fourier")


def test_transfer_functions_are_the_closed_form_and_say_what_they_divide_by(made):
    outcrop, within = (sv.linear(ONE_LAYER, made.motion, where) for where in ("outcrop", "within"))
    drawn = curves(sv.plot(a=outcrop, b=within, view="transfer", frequencies=[1, 3, 5]))
    velocity = 200 * (np.sqrt(1 - 0.02**2) + 0.02j)
    phase = 2 * np.pi * np.array([1, 3, 5]) * 25 / velocity
    on_bare_rock = 1 / abs(np.cos(phase) + 1j * np.sin(phase) * 1800 * velocity / (2000 * 900))
    assert drawn["A"][1] == pytest.approx(on_bare_rock, rel=0.002)
    assert drawn["B (Relative to the rock under the soil)"][1] == pytest.approx(
        1 / abs(np.cos(phase)), rel=0.002
    )
    assert curves(ONE_LAYER.plot("transfer", frequencies=[1, 3, 5]))[""][1] == pytest.approx(on_bare_rock)


def test_a_deconvolution_draws_the_rock_that_it_found(made):
    rock = made.motion.low_passed(10)
    found = sv.linear(ONE_LAYER, sv.linear(ONE_LAYER, rock).surface, "surface")
    assert abs(curves(found.plot("history"))["Rock"][1]).max() == pytest.approx(rock.pga, rel=0.02)


def test_soil_is_stiffer_at_high_frequencies_only_if_the_analysis_says_so(made):
    with collect_warnings():
        varying = sv.equivalent_linear(made.result.profile, made.motion, frequency_dependent=True)
    drawn = curves(sv.plot(usual=made.result, varying=varying, view="modulus", depth=5))
    assert drawn["Usual"][1] == pytest.approx(made.result.modulus_ratio[3])  # the layer from 4.5 to 6 m
    assert drawn["Varying"][1].min() == pytest.approx(varying.modulus_ratio[3], rel=0.05)
    assert drawn["Varying"][1][-1] > 0.95


def test_several_share_the_rock_only_if_it_is_the_same_and_axes_hold_them_all(made):
    weak, strong = (sv.linear(ONE_LAYER, made.motion.scaled_by(factor)) for factor in (1, 2))
    assert list(curves(sv.plot(weak, made.result, view="spectrum"))) == [
        "Rock",
        "Linear",
        "Equivalent-linear",
    ]
    assert list(curves(sv.plot(weak, strong, view="spectrum"))) == ["Linear (1)", "Linear (2)"]
    assert sv.plot(ONE_LAYER, ONE_LAYER.with_depth(100)).panels[0].y.high > 100
    damped = sv.plot(low=sv.response_spectrum(made.motion, damping=0.02), high=made.spectrum)
    assert list(curves(damped)) == ["Low (2% damping)", "High (5% damping)"]
    family = sv.plot(random_sites=sv.realisations(made.profile, 9), median=made.profile).panels[0].glyphs
    assert [(glyph.label, len(glyph.xs)) for glyph in family if glyph.label] == [
        ("Random sites", 9),
        ("Median", 1),
    ]


def test_pictures_side_by_side_share_one_colour_scale(made):
    chart = sv.plot(sv.linear(ONE_LAYER, made.motion), made.result, view="ground")
    assert len(chart.panels) == 2
    assert len({glyph.ramp_ends for panel in chart.panels for glyph in panel.glyphs if glyph.ramp_ends}) == 1


def test_a_million_samples_are_thinned_with_their_peaks():
    accel = np.random.default_rng(1).normal(0, 0.01, 1_000_000)
    accel[[123_457, 765_431]] = 0.5, -0.4
    chart = sv.Motion(accel, 0.005).plot("history")
    time, drawn = curves(chart)[""]
    assert drawn.size <= 10_000
    assert (time[drawn.argmax()], drawn.max(), drawn.min()) == (123_457 * 0.005, 0.5, -0.4)
    assert "thinned" in chart.notes[0]


def test_two_plots_on_ones_own_axes_differ_in_colour_and_share_the_rock(made, ax):
    sv.linear(ONE_LAYER, made.motion).plot(ax=ax, label="Costs $5 or $6")
    made.result.plot(ax=ax)
    assert [text.get_text() for text in ax.get_legend().texts] == ["Rock", r"Costs \$5 or \$6", "Surface"]
    assert len({line.get_color() for line in ax.lines}) == 3
    assert ax.get_ylim()[0] == 0
    assert ax.get_ylim()[1] >= max(line.get_ydata().max() for line in ax.lines)


@pytest.mark.parametrize("is_before", [True, False])
def test_ones_own_axes_can_be_made_logarithmic(made, ax, is_before):
    ax.set(**{"yscale": "log", "xlim": (0.1, 2)} if is_before else {})
    made.spectrum.plot(ax=ax).set(**{} if is_before else {"yscale": "log", "xlim": (0.1, 2)})
    low, high = ax.get_ylim()
    assert (ax.get_yscale(), ax.get_xlim()) == ("log", (0.1, 2))
    assert made.spectrum.psa.min() / 5 < low < made.spectrum.psa.min() < made.spectrum.psa.max() < high


def test_an_overview_takes_a_list_of_axes(made):
    axes = Figure().subplots(2, 2)
    made.result.plot(ax=axes)
    assert [each.yaxis_inverted() for each in axes.flat] == [True, True, False, False]


@pytest.mark.parametrize(("ending", "opening"), [("PDF", b"%PDF"), ("png", b"\x89PNG"), ("svg", b"<?xml")])
def test_a_chart_saves_and_never_over_a_file_unasked(made, tmp_path, ending, opening):
    chart, path = made.spectrum.plot(), tmp_path / f"figure.{ending}"
    assert chart.save(path).read_bytes().startswith(opening)
    assert ending != "svg" or "stand-in" in path.read_text("utf-8")
    with pytest.raises(sv.InputError, match="overwrite=True"):
        chart.save(path)


def test_a_chart_is_a_widget_with_a_picture_and_on_a_dashboard_only_a_widget(made, monkeypatch):
    monkeypatch.delenv("SITEVIZ_NO_STILLS")
    data, _ = made.spectrum.plot()._repr_mimebundle_()
    assert data["image/png"].startswith(b"\x89PNG")
    assert "application/vnd.jupyter.widget-view+json" in data
    assert data["text/plain"].startswith("Chart(Spectral acceleration (g) against Period (s))\n  Peak: ")
    monkeypatch.setattr(run_mode, "is_dashboard", lambda: True)
    assert "image/png" not in made.spectrum.plot()._repr_mimebundle_()[0]


@pytest.mark.parametrize(
    ("call", "advice"),
    [
        (lambda made: made.result.plot("spectra"), "Did you mean 'spectrum'.*Choose from: .*ground"),
        (lambda made: sv.plot(made.motion, made.profile), "not both motions and profiles"),
        (lambda made: sv.plot(made.motion, np.ones(3)), "no plot of a ndarray. Give a motion"),
        (lambda made: sv.plot(rock=made.motion.accel), "rock is a ndarray. Give a motion"),
        (lambda made: sv.plot(), "nothing to plot"),
        (lambda made: made.result.plot("strain", depth=3), "an option of 'loop'"),
        (lambda made: made.motion.plot(color="red"), "give ax= and use Matplotlib"),
        (lambda made: made.motion.plot(Figure().subplots()), "Give Matplotlib axes as ax="),
        (lambda made: made.motion.plot(ax=Figure()), "must be Matplotlib axes, not a Figure"),
        (lambda made: made.result.plot(ax=Figure().subplots(2)), "4 panels, and ax has 2"),
        (lambda made: made.random.plot("history"), "no time history"),
        (lambda made: made.result.plot("loop", depth=99), "between 0 and 20"),
        (lambda made: sv.Spectrum([0], [0.2]).plot(), "only the period 0"),
        (lambda made: made.motion.plot().save("figure.jpg"), "must end in one of: .png"),
    ],
)
def test_bad_input_is_told_what_would_do(made, call, advice):
    with pytest.raises(sv.InputError, match=advice):
        call(made)
