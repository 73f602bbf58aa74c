"""The West Tennessee lesson in a real browser."""

import numpy as np
import pytest

from siteviz.io.text import FileContent
from siteviz.studies import green
from tests.browser.test_pages import check_page


@pytest.fixture(scope="module")
def page(open_shared_lesson):
    return open_shared_lesson("west_tennessee")


def number(text):
    return float(text.split()[0].rstrip("%"))


def test_the_page_fits_and_its_figures_are_live(page):
    check_page(page, "west_tennessee")


def test_depth_moves_the_resonance_but_not_the_class(page):
    figure = page.figure("deep_column")
    deep = figure.readout()
    shallow = figure.set("depth", 50).readout()
    periods, amplification = figure.curve("Whole column", panel=0)
    assert deep["Site class"] == shallow["Site class"] == "D"
    assert number(deep["Longest resonance"]) > 3
    assert periods[amplification.argmax()] == pytest.approx(number(shallow["Longest resonance"]), rel=0.03)
    assert "stand-ins" in figure.text("notes")


def test_the_map_has_newbern_in_both_places(page):
    figure = page.figure("site_map")
    assert figure.set("site", "Newbern").readout()["Nearest fault"] == "80 km"
    assert number(figure.set("site", "Newbern (town)").readout()["Nearest fault"]) < 5


def test_the_shallow_column_is_drawn_by_both_methods(page):
    figure = page.figure("two_methods").set("columns", "126 ft")
    assert figure.curve("Nonlinear", panel=1)[1].max() == pytest.approx(38.4, abs=0.1)
    equivalent, nonlinear = (figure.curve(name, panel=0)[1] for name in ("Equivalent-linear", "Nonlinear"))
    assert equivalent[0] < nonlinear[0]


def test_kappa_takes_away_high_frequencies_only(page):
    figure = page.figure("point_source")
    before = figure.curve("Single-corner target")[1]
    frequencies, after = figure.set("kappa", 0.04).curve("Single-corner target")
    assert after / before == pytest.approx(np.exp(-np.pi * 0.03 * frequencies), rel=1e-3)


def test_the_hazard_follows_the_weight_and_an_uploaded_grid_and_survives_a_bad_one(page, tmp_path):
    figure = page.figure("hazard_curves")
    equal = number(figure.set("weight", 0.5).readout()["S1, at 1 s"])
    single = number(figure.set("weight", 1).readout()["S1, at 1 s"])
    assert single > 1.2 * equal

    (tmp_path / "bad.csv").write_text("lat,lon,rate\n35.45,-89.65,often\n")
    assert "line 2: rate" in figure.set("rates", tmp_path / "bad.csv").text("error")
    assert number(figure.readout()["S1, at 1 s"]) == single

    (tmp_path / "rates.csv").write_text("lat,lon,rate\n35.45,-89.65,0.02\n")
    assert number(figure.set("rates", tmp_path / "rates.csv").readout()["S1, at 1 s"]) > 1.5 * single


def test_the_downloaded_deaggregation_is_one_that_greens_lesson_reads(page):
    figure = page.figure("deaggregation")
    matrix = green.read_deaggregation(FileContent("matrix.csv", figure.download("deaggregation.csv")))
    assert matrix.percent[:, -1].sum() == pytest.approx(
        number(figure.readout()["Hazard from the M 8 faults"]), abs=0.5
    )


def test_quick_mode_shows_its_error_and_agrees_with_the_full_run(page):
    quick = page.figure("quick_factors").readout()
    full = page.figure("nine_sites")
    for panel, factor in enumerate(["Our Fa", "Our Fv"]):
        assert "±" in quick[factor]
        assert number(quick[factor]) == pytest.approx(full.curve("Ours", panel)[0][2], rel=0.1)
    assert page.figure("beside_the_study").curve("The study", 0)[0][2] == pytest.approx(0.78)
