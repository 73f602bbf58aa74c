"""Tsang's lesson in a browser: each control is moved, and what Bokeh draws is checked."""

import numpy as np
import pytest
from scipy.special import j0

from tests.browser.test_pages import check_page


@pytest.fixture(scope="module")
def page(open_shared_lesson):
    return open_shared_lesson("tsang_displacement_spectrum")


def move_each(figure, **settings):
    for name, value in settings.items():
        before = figure.drawn()
        assert figure.set(name, value).drawn() != before, name
        assert not figure.text("error"), name


def plateau(figure):
    """The design spectrum's corner: its period in s and its height in mm."""
    periods, heights = figure.curve("Design spectrum")
    assert heights[0] == 0
    assert heights[1] == heights[2]
    return periods[1], heights[1]


def test_the_page_fits_and_its_figures_are_live(page):
    check_page(page, "tsang_displacement_spectrum")


def test_the_ground_and_the_array_move(page):
    assert page.figure("echoes_adding_up").root.bounding_box()["y"] < 300
    for name, panel in (("echoes_adding_up", 2), ("wave_crossing_the_array", 0)):
        figure = page.figure(name)
        assert figure.moving(0.05)[panel] != figure.moving(0.4)[panel]


def test_the_echoes_add_up_to_pdr(page):
    figure = page.figure("echoes_in_a_layer")
    move_each(figure, impedance_ratio=3, damping=0, depth=50)
    times, total = figure.curve("Root of the blue squares")
    assert times[:2] == pytest.approx([0.25, 0.75])
    assert total[[0, -1]] == pytest.approx([1.5, 1.5 / np.sqrt(1 - 0.5**4)])
    assert figure.curve("Reversed", panel=1)[1].min() == pytest.approx(-0.75)


def test_the_lifted_point_slides_with_the_depth(page):
    figure = page.figure("lifting_one_point")
    assert plateau(figure) == pytest.approx((0.806, 41), rel=0.005)
    move_each(figure, depth=45)
    assert figure.curve("Read at the site period")[0] == pytest.approx([plateau(figure)[0]])


def test_the_five_steps_follow_every_control(page):
    figure = page.figure("five_steps")
    move_each(
        figure, source="A US building code's (1997)", psv=0.2, depth=130, vs=305, plasticity=50, rock_vs=2000
    )
    assert plateau(figure) == pytest.approx((1.79, 3.72 * 200 * 1.79 / (2 * np.pi)), rel=0.005)
    assert "Ti = 4 × 130 / 305" in figure.text("data")
    assert not figure.text("warning")
    move_each(figure, as_printed=True, rock_vs=4000)
    figure.set("step", "Step 4")
    assert "as printed" in figure.text("data")
    assert "outside the 500 to 3500 m/s" in figure.text("warning")
    move_each(figure, soil="Oakland's layers")
    assert not figure.control("vs").is_visible()


def test_a_site_beyond_the_rock_spectrum_is_drawn_with_a_warning(page):
    figure = page.figure("five_steps").click("Reset").set("depth", 150).set("vs", 80).set("psv", 0.6)
    assert not figure.text("error")
    assert "its SD is taken as level" in figure.text("warning")


def test_oakland(page):
    figure = page.figure("oakland")
    assert plateau(figure) == pytest.approx((1.79, 3.72 * 52.5), rel=0.01)
    assert figure.curve("Recorded on soil")[1].max() == pytest.approx(265, abs=1)
    move_each(figure, solver=True)
    assert "stand-in" in figure.text("notes")


def test_rock_rigidity(page):
    figure = page.figure("rock_rigidity")
    move_each(figure, vs=305, plasticity=50, rock_vs=2000, psv=0.2, change=40)
    assert figure.curve("This site")[1] == pytest.approx([3.72], rel=0.005)
    assert figure.curve("Rigid rock")[1].min() > 3.72


def test_effective_rock(page):
    figure = page.figure("effective_rock")
    move_each(figure, depth=60, top_vs=1200, exponent=0)
    assert np.concatenate(figure.curve("This site")) == pytest.approx([1200, 1200], rel=1e-3)
    assert figure.readout()["Rock Vs by the rule"] == "1200 m/s"
    assert "averaged over 360 m" in figure.root.inner_text()


def test_the_array_survey_is_fitted_by_hand_and_by_the_button(page):
    figure = page.figure("array_survey")
    assert "Synthetic measurement" in figure.text("legend")
    move_each(figure, sand_vs=190, silt_vs=140, silt_thickness=6.5, gravel_vs=600, noise=0, reveal=True)
    assert figure.readout()["Misfit to the dots"] == "0.000"
    assert figure.curve("Your profile", panel=2)[1][-1] == pytest.approx(j0(2 * np.pi * 400 / 166), abs=0.01)
    before = figure.readout()["Softened period, Tg"]
    assert figure.set("rock", "The mudstone, 95 m lower").readout()["Softened period, Tg"] != before
    assert "reflector is inside the soil, 11.5 m" in figure.text("warning")

    assert float(figure.click("Reset").readout()["Misfit to the dots"]) > 0.2
    assert float(figure.click("Fit automatically").readout()["Misfit to the dots"]) < 0.05
    assert float(figure.readout()["Softened period, Tg"].split()[0]) == pytest.approx(0.34, rel=0.1)


def test_the_share_printed_is_the_share_drawn(page):
    figure = page.figure("against_the_solver")
    move_each(figure, source="Yerba Buena Island")
    assert "a stand-in does not copy" in figure.root.inner_text()
    for marks, name in zip(figure.drawn(), ("PDR", "SR"), strict=True):
        errors = np.concatenate([mark["y"] for mark in marks if mark["kind"] == "points"])
        assert errors.size == 200
        assert figure.readout()[f"Sites with {name} within 20%"] == f"{np.mean(abs(errors) <= 20):.0%}"
    assert figure.download("columns.csv").count(b"(stand-in)") == 200
