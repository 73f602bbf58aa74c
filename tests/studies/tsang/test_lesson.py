"""The lesson's answers, what moves in it, and the claims of its prose that no question tests."""

from dataclasses import replace

import numpy as np
import pytest
from matplotlib.path import Path
from scipy.special import jn_zeros

import siteviz as sv
from siteviz.errors import collect_warnings
from siteviz.figures import tsang_displacement_spectrum as figures
from siteviz.io.catalogue import recording
from siteviz.studies import tsang
from siteviz.studies.tsang import bedrock, echoes, procedure, spac, verification


@pytest.fixture
def notebook(lesson):
    return lesson("tsang_displacement_spectrum")


def number(chart, caption):
    return float(chart.readout[caption].split()[0])


def draw(notebook, name, **settings):
    figure = notebook.figures[name]
    return figure.chart_for(figure.form.defaults | settings)[0]


def test_the_exercises_have_the_answers_worked_out_by_hand(notebook):
    answers = {name: exercise.for_student().answer for name, exercise in notebook.exercises.items()}
    beta = np.exp(-0.03 * np.pi)
    assert answers == {
        "add_the_echoes": pytest.approx(16 / 9 * np.sqrt(beta / (1 - (7 / 9 * beta) ** 4))),
        "softened_period": pytest.approx(0.4 * (1 + 0.6 * 0.805 * 0.5 * 1.6), rel=1e-3),
        "speed_from_the_array": pytest.approx(2 * np.pi * 5 * 20 / jn_zeros(0, 1)[0], rel=1e-3),
        "choose_a_frame": "The medium frame",  # 41 mm
    }
    assert "mm/s" in notebook.exercises["softened_period"].check("0,4").reply
    assert {notebook.exercises["choose_a_frame"].for_student(str(n)).answer for n in range(30)} == {
        *notebook.FRAMES
    }


def missing_from(notebook, *phrases):
    text = " ".join(notebook.text.split())
    return [phrase for phrase in phrases if phrase not in text]


def test_the_working_of_pdr_is_that_of_its_figure(notebook):
    growth, r, beta = (
        echoes.transmission_coefficient(4),
        echoes.reflection_coefficient(4),
        np.exp(-0.05 * np.pi),
    )
    pdr = tsang.peak_displacement_ratio(4, 0.05)
    assert draw(notebook, "echoes_in_a_layer").numbers["pdr"] == pdr
    assert not missing_from(
        notebook,
        "IR of 4 and 5% damping",
        rf"\frac{{8}}{{5}} = {growth:g}$",
        rf"\frac{{-3}}{{5}} = {r:g}$",
        rf"e^{{-0.05\pi}} = {echoes.damping_factor(0.05):.3f}$",
        rf"{growth:g}\sqrt{{\frac{{{beta:.3f}}}{{1-{-r:g}^4 \times {beta:.3f}^4}}}} = {pdr:.2f} ",
    )


def test_the_working_of_the_five_steps_is_that_of_the_site_that_both_figures_open_with(notebook, monkeypatch):
    with monkeypatch.context() as patch:
        for name in ("lifting_one_point", "five_steps"):
            patch.setattr(figures, name, lambda site, *_: site)
        site = notebook.lifting_one_point(**notebook.figures["lifting_one_point"].form.defaults)
        assert site == notebook.five_steps(**notebook.figures["five_steps"].form.defaults)
    before, after, plasticity = site.initial, site.softened, site.plasticity_index
    ti, ir, psi, psv = before.period, before.impedance_ratio, before.strain_index, 1000 * before.rock_psv
    r, beta = echoes.reflection_coefficient(ir), echoes.damping_factor(site.first_damping)
    rigidity, mu, tg = site.rigidity_factor, procedure.plasticity_factor(plasticity), site.period
    new_ir, new_psi, new_psv = after.impedance_ratio, after.strain_index, 1000 * after.rock_psv
    new_r, new_beta = echoes.reflection_coefficient(new_ir), echoes.damping_factor(site.damping)
    remains, f, sr = (
        round(rigidity, 2) * round(new_psi, 2),
        echoes.resonance_factor(new_ir),
        site.spectral_ratio,
    )
    assert not missing_from(
        notebook,
        f"{site.depth:g} m deep, with $V_s$ = {before.vs:g} m/s and a density of {site.density:,.0f} kg/m³",
        f"Its rock has {site.rock_vs:,.0f} m/s and {site.rock_density:,.0f} kg/m³",
        rf"\frac{{4 \times {site.depth:g}}}{{{before.vs:g}}} = {ti:g} ",
        rf"{{{site.rock_density:g} \times {site.rock_vs:g}}}",
        rf"{{{site.density:g} \times {before.vs:g}}} = {ir:.2f}$",
        f"the grey curve reads {1000 * before.rock_sd:.1f} mm",
        rf"{1000 * before.rock_sd:.1f} \times \frac{{2\pi}}{{{ti:g}}} = {psv:.0f} ",
        rf"\frac{{{psv:.0f}}}{{{before.vs:g}}} = {psi:.2f}$",
        f"Ours is {plasticity:g}.",
        rf"(0.6 \times {psi:.2f}) - {0.13 * plasticity:g} \\ &= {100 * site.first_damping:.1f} ",
        f"a damping of {site.first_damping:.3f},",
        rf"$r = {r:.2f}$ and $\beta = {beta:.2f}$",
        rf"\frac{{{ir:.2f}}}{{{1 + ir:.2f}}}\sqrt{{\frac{{1-{beta:.2f}^4}}",
        rf"{{1-{-r:.2f}^4 \times {beta:.2f}^4}}}} = {rigidity:.2f} ",
        "{:g}, {:g}, {:g} and {:g} for a PI of 0, 15, 30 and 50".format(
            *map(procedure.plasticity_factor, (0, 15, 30, 50))
        ),
        rf"(1 + 0.6 \times {rigidity:.2f} \times {psi:.2f} \times {mu:g})",
        rf"{ti:g} \times {tg / ti:.3f} = {tg:.3f} ",
        f"It finds {1000 * after.rock_sd:.1f} mm, which is a PSV of {new_psv:.0f} mm/s",
        rf"${before.vs:g} \times {ti:g}/{tg:.3f} = {after.vs:.0f}$",
        f"= {new_psv:.0f}/{after.vs:.0f} = {new_psi:.2f}$",
        f"IR is {new_ir:.2f}.",
        rf"{rigidity:.2f} \times {new_psi:.2f} = {remains:.2f}$",
        rf"(0.6 \times {remains:.2f}) - {0.13 * plasticity:g} \\ &= {100 * site.damping:.1f} ",
        rf"$r = {new_r:.2f}$ and $\beta = {new_beta:.2f}$",
        f"a PDR of {site.pdr:.2f}.",
        f"limit it to {echoes.MAX_RESONANCE_FACTOR}:",
        f"{new_ir:.2f}^{{0.3}} = {f:.2f}$",
        rf"{f:.2f} \times {site.pdr:.2f} = {sr:.2f}$",
        rf"{sr:.2f} \times {new_psv:.0f} \times \frac{{{tg:.3f}}}{{2\pi}} = {1000 * site.peak_sd:.0f} ",
    )


def test_short_period_sites_open_about_half_too_high(notebook):
    assert 0.4 < draw(notebook, "against_the_solver").numbers["short_period_error"] < 0.6


def test_the_small_earthquake_strains_one_column_just_past_the_solvers_range(notebook):
    figure = notebook.figures["against_the_solver"]
    (warning,) = figure.chart_for(figure.form.defaults | {"corner": 0.5})[1]
    assert "doubts 1 of the 200" in warning
    assert "strain reaches 1.0" in warning


def test_deep_sites_fail_in_the_small_earthquake_because_damping_takes_its_quick_waves():
    quick, slow = verification.rock_motions(0, 0.5), verification.rock_motions(0, 1.5)[0]
    with pytest.warns(sv.SitevizWarning, match="doubts 1 of"):
        deep = verification.verify(motions=quick).where(lambda site: site.initial.period > 2)
    worst = [trial for trial, error in zip(deep.trials, deep.error("pdr"), strict=True) if error > 0.7]
    assert len(worst) == 5
    for trial in worst:
        site = trial.formula
        assert trial.motion == quick[0].name
        assert site.initial.period == pytest.approx(2.3, abs=0.07)
        assert 0.74 < site.pdr / trial.pdr - 1 < 1.1
        column = verification.soil_column(site.depth, site.initial.vs, site.plasticity_index, site.rock_vs)
        motion = quick[0].scaled_by(site.initial.rock_psv / procedure.read_psv(quick[0], site.initial.period))
        with collect_warnings():  # these columns are strained to about the solver's limit
            finer = sv.equivalent_linear(column.subdivided(), motion, strain_ratio=procedure.STRAIN_RATIO)
        assert finer.surface.pgd / motion.pgd == pytest.approx(
            trial.pdr, rel=0.05
        )  # not the layering's fault
        soft = finer.compatible_profile
        undamped = replace(soft, layers=tuple(replace(layer, damping=0, soil=None) for layer in soft.layers))
        without_damping, with_slow_waves, *with_the_others = (
            sv.linear(ground, rock.scaled_by(1e-3)).surface.pgd / (1e-3 * rock.pgd)
            for ground, rock in [(undamped, motion), (soft, slow), *((soft, other) for other in quick[1:])]
        )
        assert without_damping > site.pdr
        assert with_slow_waves == pytest.approx(site.pdr, rel=0.1)
        assert min(with_the_others) > 1.2 * trial.pdr


def test_the_worked_examples_rock_triples_and_passes_the_level_line(notebook, monkeypatch):
    monkeypatch.setattr(figures, "lifting_one_point", lambda site, rock, _: (site, rock))
    site, rock = notebook.lifting_one_point(depth=30)
    at_the_edge, beyond = np.interp([1.5, 2], rock.periods, rock.sd)
    assert round(at_the_edge / site.softened.rock_sd) == 3
    assert beyond > site.peak_sd


def test_oakland_names_the_solvers_motion_and_gives_the_peak_that_is_in_view(notebook):
    chart = draw(notebook, "oakland", pair=notebook.NORTH_SOUTH, solver=True)
    (panel,) = chart.panels
    solver = panel.glyphs[-1]
    assert ("stand-in" in solver.label) == bool(chart.stand_ins) == ("Only the blue" in chart.caveat)
    in_view = solver.ys[0][solver.xs[0] <= panel.x.high]
    assert number(chart, "Solver's peak, up to 5 s") == round(in_view.max())


def test_the_folded_solution_passes_its_check(notebook):
    variables = {"np": np, "impedance_ratio": 20, "damping": 0.01}
    exec(notebook.text.split("```python")[1].split("```")[0], variables)
    assert np.sqrt(variables["squares"]) == pytest.approx(tsang.peak_displacement_ratio(20, 0.01))


@pytest.mark.parametrize("settings", [{"pushes": 8}, {"wave_period": 3, "impedance_ratio": 10}])
def test_the_echoes_drawn_add_up_to_the_ground_that_the_solver_moves(notebook, settings):
    _, total, ground = draw(notebook, "echoes_adding_up", **settings).panels
    solved = next(glyph for glyph in ground.glyphs if glyph.label == "Surface").movement.dx
    summed = next(glyph for glyph in total.glyphs if glyph.label == "Surface")
    expected = np.interp(solved.time, summed.xs[0], summed.ys[0])
    assert solved.values[:, 0] == pytest.approx(expected, abs=0.03 * expected.max())


def test_a_geophone_is_up_while_a_crest_covers_it_on_the_map(notebook):
    above, side, _ = draw(notebook, "wave_crossing_the_array", frequency=9, direction=35).panels
    crests = above.glyphs[0]
    height = next(glyph for glyph in side.glyphs if glyph.label == "Geophone B").movement.dy.values[:, 0]
    outlines = [Path(np.column_stack(corners)) for corners in zip(crests.xs, crests.ys, strict=True)]
    shifts = zip(crests.movement.dx.values[:, 0], crests.movement.dy.values[:, 0], strict=True)
    covered = [any(outline.contains_point((20 - dx, -dy)) for outline in outlines) for dx, dy in shifts]
    assert covered == list(height > 0)


def test_the_shares_quoted_for_the_other_curves_and_a_mean():
    result = verification.verify(100, curves="vucetic-dobry", mean=True)  # half the columns, to save time
    longer = result.where(lambda site: site.initial.period >= 0.5)
    assert longer.share_within("pdr") == pytest.approx(0.9, abs=0.07)
    assert longer.share_within("spectral_ratio") == pytest.approx(0.7, abs=0.07)


def test_only_low_frequencies_feel_the_gravel():
    usual, stiffer = (spac.phase_velocity(spac.melbourne(gravel_vs=vs), [3, 15]) for vs in (600, 750))
    assert stiffer[0] / usual[0] > 1.1
    assert stiffer[1] / usual[1] < 1.01


def test_the_worked_example_of_the_quarter_period_rule():
    rock = bedrock.effective_rock(sv.Profile([sv.Layer(40, 800, 2300)], sv.Bedrock(2000, 2300)), 0.8)
    assert (rock.depth, rock.vs) == pytest.approx((340, 1700))


def test_oakland_falls_a_quarter_short_and_only_the_island_was_quiet_north_south(notebook):
    east, north = (draw(notebook, "oakland", **way) for way in ({}, {"pair": notebook.NORTH_SOUTH}))
    assert number(east, "Peak by hand") / number(east, "Recorded peak") == pytest.approx(0.75, abs=0.03)
    assert number(north, "Recorded peak") > 0.8 * number(east, "Recorded peak")
    island = [recording(f"yerba_buena_{way}").spectrum for way in ("000", "090")]
    assert np.interp(1.75, island[0].periods, island[0].sd / island[1].sd) < 0.3


def test_deeper_soil_feels_harder_rock_and_a_steep_gradient_breaks_the_rule(notebook):
    usual, deep, steep = (
        draw(notebook, "effective_rock", **settings) for settings in ({}, {"depth": 90}, {"exponent": 0.27})
    )
    rule, calibrated = "Rock Vs by the rule", "Rock Vs, calibrated"
    assert number(deep, calibrated) > number(usual, calibrated)
    assert round(usual.numbers["softened_rule"]) > number(usual, rule)
    errors = [number(chart, rule) / number(chart, calibrated) - 1 for chart in (usual, steep)]
    assert errors[0] < 0.15 < errors[1]


def test_the_misprint_is_about_30_percent_high_on_hard_rock():
    printed, corrected = (tsang.spectral_ratio(25, 0.025, as_printed=switch) for switch in (True, False))
    assert printed / corrected == pytest.approx(1.3, abs=0.02)


def test_a_site_beyond_the_end_of_the_rocks_spectrum_is_drawn_with_a_warning(notebook):
    figure = notebook.figures["five_steps"]
    chart = figure.set(vs=80, depth=150).wait()
    assert number(chart, "Softened period, Tg") > 10
    assert any("taken as level" in warning for warning in figure.scene.warnings)
    rock, _, read_at_tg, design = chart.panels[0].glyphs
    assert read_at_tg.ys[0][0] == pytest.approx(rock.ys[0][-2], rel=1e-6)
    assert np.all(np.diff(design.xs[0]) > 0)


def test_the_button_fits_the_profile_down_to_the_noise(notebook):
    best = notebook.fit_automatically(0.05, progress=None)
    assert number(draw(notebook, "array_survey", **best), "Misfit to the dots") < 0.05


def test_a_few_columns_can_be_drawn_when_none_has_a_short_period():
    longer = verification.verify(4).where(lambda site: site.initial.period >= verification.SHORT_PERIOD)
    chart = figures.against_the_solver(longer, 0.3, np.array([]), [])
    assert chart.readout["Typical PDR error at short periods"] == "No such site"
    assert chart.readout["Sites with SR within 30%"] == f"{longer.share_within('spectral_ratio', 0.3):.0%}"
