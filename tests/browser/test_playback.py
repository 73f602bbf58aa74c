"""The ground in motion, and the ways around a page, tried on the index."""

import io

import numpy as np
import pytest
from PIL import Image

from siteviz.version import SIGNATURE
from tests.browser import driver

INK = """canvas => canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data
    .reduce((a, b) => a + b)"""
FRAMES = "async count => { while (count--) await new Promise(requestAnimationFrame); }"
COUNT_MESSAGES = """
window.sent = 0;
WebSocket = class extends WebSocket { send(data) { sent++; super.send(data); } };"""


@pytest.fixture(scope="module")
def index(open_shared_lesson, server):
    lesson = open_shared_lesson("about:blank")
    lesson.page.add_init_script(COUNT_MESSAGES)
    lesson.page.goto(server.address)
    return lesson


@pytest.fixture
def buildings(index):
    return index.figure("two_buildings")


def is_playing(figure):
    before = figure.time()
    figure.page.evaluate(FRAMES, 6)
    return figure.time() != before


def scrub(figure, time):
    figure.root.get_by_label("Time", exact=True).fill(str(time))


def test_it_starts_paused_under_reduced_motion_and_plays_without_the_kernel(buildings):
    page, overlay = buildings.page, buildings.root.locator(".sv-overlay").first
    assert "Movement drawn ×150" in buildings.text("title")
    assert not is_playing(buildings)
    page.wait_for_function("![...sitevizPage.figures].some(figure => figure.watchdog.checking)")
    sent, ink = page.evaluate("sent"), overlay.evaluate(INK)
    buildings.root.get_by_role("button", name="Play").evaluate("button => button.onclick()")
    page.evaluate(FRAMES, 100)
    assert is_playing(buildings)
    assert overlay.evaluate(INK) != ink
    assert page.evaluate("sent") == sent > 0
    assert not is_playing(buildings.click("Pause", wait=False))


def test_show_me_keeps_a_playing_figure_playing(open_lesson):
    lesson = open_lesson("index", motion="no-preference")
    buildings, question = lesson.figure("two_buildings"), lesson.question("tall_building")
    question.get_by_label("No, hardly any").check()
    question.get_by_role("button", name="Check").click()
    with buildings.redrawn():
        question.get_by_role("button", name="Show me").click()
    assert is_playing(buildings)
    assert np.isfinite(buildings.time())


def test_otherwise_it_plays_at_once_and_rests_off_screen(open_lesson):
    lesson = open_lesson("index", motion="no-preference")
    buildings = lesson.figure("two_buildings")
    assert is_playing(buildings)
    lesson.figure("recordings")
    assert not is_playing(buildings)
    buildings.show()
    driver.wait_until(lambda: is_playing(buildings))


def test_the_keyboard_scrubs_plays_and_slows(buildings):
    track = buildings.root.get_by_label("Time", exact=True)
    track.press("Home")
    assert buildings.time() == 0
    track.press("ArrowRight")
    assert buildings.time() == float(track.get_attribute("step"))
    buildings.root.get_by_label("Speed").press("End")
    start = buildings.page.evaluate("performance.now()")
    track.press(" ")
    buildings.page.evaluate(FRAMES, 30)
    track.press(" ")
    elapsed = (buildings.page.evaluate("performance.now()") - start) / 1000
    assert 0 < buildings.time() - float(track.get_attribute("step")) <= 0.1 * elapsed
    assert not is_playing(buildings)
    buildings.root.get_by_label("Speed").select_option(label="Real speed")


def test_it_repeats_the_strong_shaking_and_plays_on_from_any_later_time(buildings):
    clock = buildings.root.evaluate(
        "root => [...sitevizPage.figures].find(each => each.root === root).player.clock"
    )
    assert clock["stop"] < clock["end"] / 2
    for time, is_repeated in ((clock["stop"] - 0.06, True), (clock["stop"] + 3, False)):
        buildings.root.get_by_label("Time", exact=True).evaluate(
            "(track, time) => (track.value = time, track.oninput())", time
        )
        buildings.click("Play", wait=False).page.evaluate(FRAMES, 15)
        assert (buildings.click("Pause", wait=False).time() < time - 1) == is_repeated


def test_the_roofs_sway_as_far_as_the_readout_says(buildings):
    """A frame's last storey ends at the roof, and its first begins at the ground."""
    leans = buildings.root.evaluate(
        """root => root.sitevizPlots[0].overlay.actors
            .filter(({glyph}) => glyph.style.kind === "lines" && glyph.lengths[0] === 5)
            .map(({shapesAt}) => Math.max(...Array.from({length: 4000}, (_, step) => {
                const storeys = shapesAt(step / 100);
                return Math.abs(storeys.at(-1).x[3] - storeys[0].x[0]);
            })))"""
    )
    said = [float(buildings.readout()[f"Largest sway on {ground}"].split()[0]) for ground in ("soil", "rock")]
    assert 1000 * np.array(leans) / 150 == pytest.approx(said, rel=0.02, abs=0.6)


def test_a_slider_swaps_the_data_and_keeps_the_time(buildings):
    scrub(buildings, 12)
    before = buildings.moving()
    assert buildings.set("depth", 45).time() == pytest.approx(12, abs=0.05)
    assert buildings.moving() != before
    assert buildings.set("depth", 30).moving() == before


def test_it_exports_the_present_moment_as_a_still_and_a_gif(index):
    layer = index.figure("soil_layer")
    scrub(layer, 0)
    first = layer.download("PNG")
    layer.root.get_by_label("Time", exact=True).press("PageUp")
    assert layer.download("PNG") != first
    gif = Image.open(io.BytesIO(layer.download("GIF")))
    assert gif.info["comment"] == SIGNATURE.encode()
    assert gif.n_frames > 20
    assert gif.info["loop"] == 0


def test_enlarge_fills_the_screen_and_closes(buildings):
    def height():  # in one step, since the plot is replaced when it changes size
        return buildings.root.evaluate("root => root.querySelector('.sv-plot')?.offsetHeight ?? 0")

    usual = height()
    assert usual > 100
    buildings.click("Enlarge", wait=False)
    driver.wait_until(lambda: height() > 1.1 * usual)
    assert buildings.box.bounding_box()["width"] == driver.PROJECTOR[0]
    buildings.click("Close", wait=False)
    driver.wait_until(lambda: height() == usual)


def test_print_keeps_the_legend_and_whole_panels_and_leaves_room_to_answer(index, buildings):
    page = index.page
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    page.emulate_media(media="print")
    try:
        assert buildings.root.locator(".sv-legend").get_by_text("Surface").is_visible()
        pictures = buildings.root.locator(".sv-snapshot")
        assert pictures.count() == 2
        assert all(picture.evaluate(INK) > 0 and picture.is_visible() for picture in pictures.all())
        assert not buildings.root.get_by_role("button", name="Pin").is_visible()
        question = index.question("deeper_layer")
        assert not question.get_by_role("button", name="Check").is_visible()
        on_paper = question.bounding_box()["height"]
    finally:
        page.emulate_media(media="screen")
        page.evaluate("dispatchEvent(new Event('afterprint'))")
    assert on_paper > question.bounding_box()["height"] + 30


def test_the_contents_follow_the_reader_and_figures_are_numbered(index):
    contents = index.page.locator(".sv-contents")
    contents.locator("summary").click()
    contents.get_by_role("link", name="One layer, in short").click()
    contents.locator("summary").get_by_text("One layer, in short").wait_for()
    assert index.page.get_by_role("heading", name="One layer, in short").bounding_box()["y"] == pytest.approx(
        56, abs=2
    )
    assert index.page.locator(".sv-figure-number").all_inner_texts() == ["Figure 1", "Figure 2"]


def test_a_term_explains_itself_where_it_stands_and_leads_to_the_glossary(index, open_lesson):
    page = index.page
    page.locator(".sv-term", has_text="impedance ratio").first.click()
    entry = page.locator(".sv-definition")
    assert entry.locator("b").first.inner_text() == "Impedance ratio"
    glossary = open_lesson(entry.get_by_role("link", name="Open the glossary").evaluate("link => link.href"))
    page.keyboard.press("Escape")
    entry.wait_for(state="detached")
    assert glossary.page.locator(":target").inner_text() == "Impedance ratio"
    assert 0 < glossary.page.locator(":target").bounding_box()["y"] < 200
