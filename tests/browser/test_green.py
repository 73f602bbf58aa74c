"""Green's lesson in a real browser: what is drawn must be the chapter's equations."""

import numpy as np
import pytest

from siteviz.studies.green.deaggregation import two_sources
from tests.browser.test_pages import check_page


@pytest.fixture(scope="module")
def page(open_shared_lesson):
    return open_shared_lesson("green_amax_spectrum")


def equation_6_15(periods, p, t_max, impedance_ratio, coefficients):
    log_t = np.log10(periods)
    rock = (np.log10(0.044 / t_max) ** 2 - (log_t - np.log10(t_max)) ** 2) / (4 * p)
    factor = (impedance_ratio / 7.66) ** (0.25 if impedance_ratio < 5 else 0.2)
    return 0.4 * 10 ** (rock + np.polyval(coefficients, log_t)) * factor


def test_the_page_fits_and_its_figures_are_live(page):
    check_page(page, "green_amax_spectrum")


def test_the_headline_sliders_draw_equation_6_15(page):
    figure = page.figure("amax_spectrum")
    for name, value, case in [
        ("impedance_ratio", 4, (0.3, 0.2, 4, (0.519, 0.774, 0.200))),
        ("t_max", 0.25, (0.3, 0.25, 4, (0.488, 0.651, 0.095))),
        ("p", 0.45, (0.45, 0.25, 4, (0.266, 0.396, 0.079))),
    ]:
        periods, drawn = figure.set(name, value).curve("Green's aₘₐₓ")
        assert drawn == pytest.approx(equation_6_15(periods, *case), rel=1e-4)
    period, site = figure.set("depth", 50).curve("This site")
    assert [*period, *site] == pytest.approx([1, equation_6_15(1, *case)], rel=1e-4)
    assert figure.press("depth").readout()["Site period"] == "1.02 s"
    assert not figure.text("warning")
    assert "extrapolated to a breadth P of 0.55" in figure.set("p", 0.55).text("warning")


def test_only_the_direct_analysis_follows_the_damping(page):
    figure = page.figure("table_against_analysis")
    periods, table = figure.curve("Green's table, for 5% damping")
    assert table == pytest.approx(equation_6_15(periods, 0.3, 0.2, 8, (0.519, 0.774, 0.200)) / 4, rel=1e-4)
    direct = figure.curve("Direct analysis")[1]
    assert np.all(figure.set("damping", 15).curve("Direct analysis")[1] < 0.9 * direct)
    assert np.array_equal(figure.curve("Green's table, for 5% damping")[1], table)


def test_an_uploaded_matrix_is_drawn_and_warned_of(page, tmp_path):
    (tmp_path / "two.csv").write_text(two_sources().to_csv(), encoding="utf-16")
    figure = page.figure("design_earthquake").set("source", "My own matrices")
    distance, magnitude = figure.set("pga_file", tmp_path / "two.csv").curve("Mean earthquake")
    assert [*distance, *magnitude] == pytest.approx([169, 6.5], rel=0.01)
    assert "bimodal" in figure.text("warning")


def test_an_impossible_spectrum_is_refused_and_the_last_figure_stays(page):
    figure = page.figure("hazard_spectrum")
    before = figure.curve("Rock spectrum")[1]
    assert "opens upward" in figure.set("ss", 0.2).text("error")
    assert "Ss must be greater than zero" in figure.set("ss", 0).text("error")
    assert np.array_equal(figure.curve("Rock spectrum")[1], before)


def test_damping_moves_our_dots_off_greens_curve(page):
    figure = page.figure("repeat_experiment")
    periods, at_5_percent = figure.curve("IR 7.66")
    published = 10 ** np.polyval((0.519, 0.774, 0.200), np.log10(periods))
    assert np.median(at_5_percent / published) == pytest.approx(1, abs=0.1)
    assert np.all(figure.set("damping", 15).curve("IR 7.66")[1] < 0.9 * at_5_percent)
    assert np.abs(figure.curve("Matched motion", panel=1)[1]).max() < 10
