"""What every figure does, tried on the index and on Yokel's lesson."""

import numpy as np
import pytest

from tests.browser import driver

CELLS = "rows => rows.map(row => [...row.cells].map(cell => cell.textContent))"
RANGE = "root => { const range = root.sitevizPlots[0].plot.x_range; return [range.start, range.end]; }"


@pytest.fixture(scope="module")
def index(open_shared_lesson):
    return open_shared_lesson("index")


@pytest.fixture
def layer(index):
    return index.figure("soil_layer").click("Reset")


def first_peak(figure):
    frequency, amplification = figure.curve("Transfer function")
    return frequency[amplification.argmax()], amplification.max()


def test_the_sliders_draw_the_closed_form_in_place(layer):
    canvas = layer.root.locator("canvas").first.element_handle()
    layer.set("depth", 50).set("impedance_ratio", 5.25).set("damping", 2)
    assert first_peak(layer) == pytest.approx((1, 1 / (1 / 5.25 + np.pi * 0.01)), rel=0.01)
    layer.press("depth")
    assert layer.readout()["Period"] == "1.02 s"
    assert canvas.evaluate("canvas => canvas.isConnected")


def test_hover_reads_a_curve_and_a_zoom_survives_a_slider(layer):
    page, box = layer.page, layer.root.locator(".sv-plot").first.bounding_box()
    left, top = box["x"] + 100, box["y"] + 80
    page.mouse.move(left, top)
    for down in range(130, 180, 2):  # down across the flat part of the curve
        page.mouse.move(left, top + down)
        page.wait_for_timeout(40)
        if page.locator(".bk-tooltip-content").count():
            break
    tooltip = page.locator(".bk-tooltip-content").first.inner_text()
    assert "Transfer function" in tooltip
    assert "???" not in tooltip
    page.mouse.move(left, top)
    page.mouse.down()
    page.mouse.move(left + 150, top + 120, steps=4)
    page.mouse.up()
    zoomed = layer.root.evaluate(RANGE)
    assert 0.1 < zoomed[0] < zoomed[1] < 20
    assert layer.press("depth").root.evaluate(RANGE) == zoomed
    assert layer.click("Undo zoom", wait=False).root.evaluate(RANGE) == pytest.approx([0.1, 25])
    layer.root.evaluate("root => root.sitevizPlots[0].zoomTo('x', 1, 2)")
    assert layer.click("Reset").root.evaluate(RANGE) == pytest.approx([0.1, 25])


def test_pin_and_download(layer):
    before = layer.curve("Transfer function")
    layer.click("Pin").set("depth", 60)
    assert "Pin 1: Profile depth 30 m" in layer.text("legend")
    np.testing.assert_array_equal(layer.curve("Transfer function (pinned)"), before)
    assert b"Profile depth 60 m" in layer.download("CSV")
    assert b"<svg" in layer.download("SVG")


def test_a_copied_link_restores_the_figure_and_a_bad_value_is_ignored(layer, open_lesson):
    layer.set("depth", 77).set("mode", "Third resonance").click("Copy link", wait=False)
    link = layer.root.locator(".sv-link input").input_value()
    opened = open_lesson(link.replace("damping=0.05", "damping=<b>9</b>")).figure("soil_layer")
    opened.root.get_by_text("Damping must be a number, not '<b>9</b>'").wait_for()
    opened.root.get_by_text(layer.readout()["Frequency"]).wait_for()
    assert opened.drawn() == layer.drawn()


def test_the_download_button_explains_that_it_is_offline(index):
    figure = index.figure("recordings").click("Download the recordings")
    figure.root.get_by_text("The lessons still work").wait_for()
    assert figure.readout()["Real recordings here"] == "0"


def test_a_slider_reruns_oakland_and_doubts_are_shown(open_lesson):
    lesson = open_lesson("yokel_shake_study", size=driver.TABLET)
    oakland = lesson.figure("oakland")
    before = oakland.curve("Calculated")[1][0]
    assert "stand-in" in oakland.text("legend")
    assert 1.2 < oakland.set("shaking", 4).curve("Calculated")[1][0] / before < 3.5
    assert oakland.set("depth", 40).curve("While shaken")[1].max() == pytest.approx(40)
    iteration = lesson.figure("iteration")
    assert "did not converge in 2 passes: layer" in iteration.text("warning")
    assert "converge" not in iteration.set("passes", 15).text("warning")
    assert "out of its range" in iteration.set("pga", 1.5).text("warning")


def test_a_pin_is_broad_and_pale_and_its_numbers_stand_under_the_present_ones(layer):
    layer.click("Pin").set("depth", 60)
    looks = """root => Object.fromEntries(root.sitevizPlots[0].drawn.map(({renderer: {name, glyph}}) =>
        [name, [glyph.line_width.value, glyph.line_alpha.value]]))"""
    drawn = layer.root.evaluate(looks)
    assert (drawn["Transfer function"], drawn["Transfer function (pinned)"]) == ([2, 1], [7, 0.3])
    assert "Period 1.20 s Pin 1: 0.60 s" in layer.root.locator(".sv-readout").text_content()


def test_the_data_table_has_the_peak_and_follows_a_slider(layer):
    def highest():
        rows = layer.root.locator(".sv-drawn table", has_text="Transfer function").locator("tbody tr")
        return max((list(map(float, row)) for row in rows.evaluate_all(CELLS)), key=lambda row: row[1])

    layer.click("Data table", wait=False).root.locator(".sv-drawn table").first.wait_for()
    assert highest() == pytest.approx([200 / 120, 1 / (1 / 4 + np.pi * 0.025)], rel=0.02)
    layer.set("depth", 50)
    driver.wait_until(lambda: highest()[0] == pytest.approx(1, rel=0.02))
    layer.click("Data table", wait=False)
    assert not layer.root.locator(".sv-drawn").is_visible()


def test_the_focus_is_never_lost(index, layer):
    def focused():
        return layer.page.evaluate("document.activeElement.textContent")

    layer.click("Pin").click("Unpin")
    assert focused() == "Reset"
    layer.button("Fit axes").press("Escape")
    assert focused() == "More"
    assert not layer.root.locator(".sv-menu").is_visible()


def test_the_glossary_has_an_index_and_a_filter(open_lesson):
    page = open_lesson("glossary").page
    page.get_by_role("link", name="Impedance ratio", exact=True).first.click()
    assert page.locator(":target").inner_text() == "Impedance ratio"
    terms = page.locator("#lesson h3:visible")
    everything = terms.count()
    page.get_by_label("Find a term").fill("SDOF spring")
    assert terms.all_inner_texts() == ["Oscillator"]
    page.get_by_label("Find a term").fill("ψ")
    assert page.locator("#lesson tbody tr:visible").count() == 1
    page.get_by_label("Find a term").fill("")
    assert terms.count() == everything > 100
