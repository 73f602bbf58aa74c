"""A link, a download and an exported page show what their sender saw, and nothing that was set is lost."""

import re

import pytest

from tests.browser import driver
from tests.publish import sample

AXES = """root => root.sitevizPlots.flatMap(({plot}) => [plot.x_range, plot.y_range])
    .flatMap(r => [r.start, r.end])"""
WRITE_ADDRESS_ON_LEAVING = """addEventListener("beforeunload",
    () => history.replaceState(history.state, "", `${location.href}&late`))"""


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lessons")
    sample.write_lessons(folder)
    with driver.serve_folder(folder, preheat=False) as server:
        yield server


@pytest.fixture
def figure(open_lesson, small):
    return open_lesson(small.address).figure("layer")


def seen(figure):
    return figure.text("legend"), figure.text("readout"), figure.drawn()


def zoom_in(figure):
    figure.root.locator(".sv-plot").first.scroll_into_view_if_needed()
    box, mouse, before = figure.root.locator(".sv-plot").first.bounding_box(), figure.page.mouse, axes(figure)
    mouse.move(box["x"] + 0.4 * box["width"], box["y"] + 0.3 * box["height"])
    mouse.down()
    mouse.move(box["x"] + 0.7 * box["width"], box["y"] + 0.7 * box["height"], steps=4)
    mouse.up()
    driver.wait_until(lambda: axes(figure) != before)


def axes(figure):
    return figure.root.evaluate(AXES)


def link(figure):
    return figure.click("Copy link", wait=False).root.locator(".sv-link input").input_value()


def compared(figure):
    """Two pins, a depth axis that an earlier setting has stretched, and a zoom."""
    figure.set("depth", 50).set("depth", 12).click("Pin").set("rock", "Soft").click("Pin").set("depth", 20)
    zoom_in(figure)
    return seen(figure), axes(figure)


def test_a_link_carries_the_pins_the_axes_and_the_zoom(open_lesson, figure):
    shown, ends = compared(figure)
    assert "Pin 1: Depth 12 m; Rock: Firm" in figure.text("legend")
    assert "Pin 1: 0.24 s" in figure.text("readout")
    theirs = open_lesson(link(figure)).figure("layer")
    assert seen(theirs) == shown
    assert axes(theirs) == pytest.approx(ends, rel=1e-6)

    figure.set("depth", 25)
    assert not figure.text("link"), "the link was for other settings"


def test_a_bad_pin_or_axis_in_a_link_is_named_and_the_rest_is_used(open_lesson, small):
    query = (
        "?figure=layer&depth=20&view-pin1=depth%3D900&view-pin2=depth%3D50%26rock%3D400&view-axes=0y_5_nan"
    )
    figure = open_lesson(small.address + query).figure("layer")
    assert figure.readout() == {"Period": "0.40 s"}
    for words in (
        "was in a pin, which is left out",
        "A pin is left out. Too deep",
        "not the range of an axis",
    ):
        assert words in figure.text("warning")


def test_an_exported_page_opens_with_the_pins_the_axes_and_the_zoom(open_lesson, figure, tmp_path):
    shown, ends = compared(figure)
    (tmp_path / "page.html").write_bytes(figure.download("HTML"))
    stored = open_lesson((tmp_path / "page.html").as_uri()).figure("layer")
    assert seen(stored)[1:] == shown[1:]
    assert axes(stored) == pytest.approx(ends, rel=1e-6)
    stored.page.reload()
    stored.show()
    assert axes(stored) == pytest.approx(ends, rel=1e-6)

    stored.press("depth").click("Pin").press("depth")
    again = open_lesson(link(stored)).figure("layer")
    assert seen(again) == seen(stored)
    assert axes(again) == pytest.approx(axes(stored), rel=1e-6)


def test_a_picture_has_the_zoom(figure):
    def ticks():
        return re.findall(r">([\d.]+)</text>", figure.download("SVG").decode())

    assert ticks()[:3] == ["0.1", "1", "10"]
    zoom_in(figure)
    assert "0.1" not in ticks()


def test_a_reload_and_the_bar_keep_the_settings_and_the_pins(open_lesson, small):
    lesson = open_lesson(small.address)
    figure = lesson.figure("layer").click("Pin").set("depth", 20)
    shown = seen(figure)
    lesson.page.wait_for_url(lambda url: "depth=20" in url and "pin1" in url)
    lesson.page.reload()
    assert seen(lesson.figure("layer")) == shown
    lesson.page.get_by_role("link", name="Glossary", exact=True).click()
    lesson.page.wait_for_url("**/glossary.ipynb")
    lesson.page.locator(".sv-lessons a").first.click()
    lesson.page.wait_for_url("**/index.ipynb*")
    assert seen(lesson.figure("layer")) == shown


@pytest.mark.parametrize("is_address_written_late", [False, True])
def test_show_me_shows_both_states_and_can_be_taken_back_even_after_a_reload(
    open_lesson, small, is_address_written_late
):
    lesson = open_lesson(small.address)
    figure, question = lesson.figure("layer").set("depth", 20), lesson.question("deeper")
    question.get_by_label("Your number").fill("1")
    question.get_by_role("button", name="Check").click()
    for _ in range(2):
        with figure.redrawn():
            question.get_by_role("button", name="Show me").click()
    assert (figure.readout()["Period"], figure.text("readout")[-13:]) == ("0.74 s", "Pin 1: 0.60 s")
    lesson.page.wait_for_url(lambda url: "depth=37" in url)
    if is_address_written_late:
        lesson.page.evaluate(WRITE_ADDRESS_ON_LEAVING)
    lesson.page.reload()
    assert lesson.figure("layer").click("Restore my settings").readout() == {"Period": "0.40 s"}
    assert "Pin" not in figure.text("readout")
    figure.box.get_by_role("button", name="Restore my settings").wait_for(state="hidden")


def test_an_earlier_result_is_not_downloaded_as_the_present_one(figure):
    figure.set("depth", 50).set("rock", "Soft").click("CSV", wait=False)
    figure.root.get_by_text("Nothing was downloaded").wait_for()
    assert figure.set("rock", "Firm").download("CSV")


def test_without_python_the_buttons_say_so_and_no_control_is_defaced(browser, small):
    others = small.kernels()
    lesson = driver.Lesson(browser, small.address)
    figure = lesson.figure("layer")
    [kernel] = set(small.kernels()) - set(others)
    kernel.kill()
    figure.root.get_by_text("stopped or restarted").wait_for()
    for words in ("PNG", "Copy link"):
        figure.root.evaluate("root => root.querySelector('.sv-link').replaceChildren()")
        figure.click(words, wait=False).root.get_by_text("That needs Python").wait_for()
        assert figure.box.get_by_role("button", name=words).is_enabled()
    marks = """box => [box, ...box.querySelectorAll("*")].map(part => {
        part.classList.add("jupyter-widgets-disconnected");
        return getComputedStyle(part, "::before").content;
    })"""
    assert not any("\uf127" in mark for mark in figure.box.evaluate(marks))
    lesson.close()


def test_the_buttons_are_one_tab_stop(figure):
    buttons = figure.root.locator(".sv-buttons button:visible")
    assert buttons.evaluate_all("all => all.filter(each => each.tabIndex === 0).length") == 1
    buttons.first.press("ArrowRight")
    assert figure.page.evaluate("document.activeElement.textContent") == "Reset"
