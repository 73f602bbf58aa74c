"""A dashboard's first seconds, and what a reload and Back keep."""

import socket
from urllib.parse import urlsplit

import pytest

from tests.browser import driver

HEIGHTS = "() => [...document.querySelectorAll('[data-still]')].map(slot => slot.offsetHeight)"
SHAKE = "voila/render/yokel_shake_study.ipynb"


@pytest.mark.parametrize("size", [driver.PROJECTOR, driver.TABLET], ids=["projector", "tablet"])
def test_stored_pictures_come_first_and_go_live_in_place_as_they_near_the_screen(open_lesson, server, size):
    lesson = open_lesson("about:blank", size=size)
    page, release = lesson.page, lesson.open_held(f"{server.origin}/{SHAKE}")
    first = page.locator("[data-still=bay_mud]")
    assert page.locator("h1").is_visible()
    assert first.get_by_text("Stored picture, not yet live").is_visible()
    assert first.locator("img").evaluate("image => image.naturalWidth") > 800
    stored = page.evaluate(HEIGHTS)

    release()
    lesson.figure_names()
    lesson.figure("bay_mud")
    assert not first.locator(".sv-still").count()
    far = driver.Figure(page, "design_spectra")
    assert not far.readout(), "a figure far below has not been computed"
    assert lesson.figure("design_spectra").readout()
    assert page.evaluate(HEIGHTS) == pytest.approx(stored, abs=2)


def test_a_links_settings_are_never_shown_with_the_defaults_picture(open_lesson, server):
    lesson = open_lesson("about:blank")
    page = lesson.page
    release = lesson.open_held(f"{server.origin}/{SHAKE}?figure=iteration&passes=15")
    linked = page.locator("[data-still=iteration]")
    assert not linked.locator("img").is_visible()
    assert not linked.get_by_text("Passes made").is_visible()
    assert page.locator("[data-still=soil_curves] img").is_visible()
    assert 0 < linked.bounding_box()["y"] < driver.PROJECTOR[1] / 2
    release()
    linked.locator(".sv-still").wait_for(state="detached")
    assert driver.Figure(page, "iteration").readout()["Converged"] == "yes"


def test_a_reload_and_back_keep_every_figures_settings_and_the_place(open_lesson):
    lesson = open_lesson("yokel_shake_study", "?figure=oakland&depth=40")
    page = lesson.page
    lesson.figure("oakland").set("shaking", 2)
    lesson.figure("iteration").set("passes", 15).set("case", "Very soft mud (APEEL 2)")
    page.wait_for_url(lambda url: "iteration.case=apeel_2" in url and "oakland.depth=40" in url)
    readouts = {name: driver.Figure(page, name).readout() for name in ("iteration", "oakland")}
    slot = page.locator("[data-still=iteration]")

    def leave_and_come_back():
        page.locator(".sv-lessons a").first.click()
        page.wait_for_url("**/index.ipynb")
        lesson.figure("soil_layer")
        page.go_back()

    for go in (page.reload, leave_and_come_back):
        slot.evaluate("slot => scrollBy(0, slot.getBoundingClientRect().top - 130)")
        go()
        slot.locator(".sv-still").wait_for(state="detached")
        assert slot.bounding_box()["y"] == pytest.approx(130, abs=3)
        page.mouse.wheel(0, 1)
        assert {name: lesson.figure(name).readout() for name in readouts} == readouts

    lesson.figure("oakland").click("Reset")
    page.wait_for_url(lambda url: "depth" not in url and "iteration.passes=15" in url)


def test_the_place_is_found_at_once_and_a_page_that_is_left_does_not_touch_the_history(open_lesson, server):
    """A change to the history during Back races with it, and a busy browser is late with its first frame."""
    lesson = open_lesson("about:blank")
    page = lesson.page
    page.add_init_script(
        """addEventListener("beforeunload", () => {
            history.replaceState = () => (localStorage.touched = "yes");
        });
        ResizeObserver = class { observe() {} disconnect() {} };"""
    )
    lesson.open_held(f"{server.origin}/{SHAKE}")
    slot = page.locator("[data-still=iteration]")
    slot.evaluate("slot => { scrollBy(0, slot.getBoundingClientRect().top - 130); location.reload(); }")
    is_reloaded = "performance.getEntriesByType('navigation')[0].type === 'reload'"
    page.wait_for_function(f"{is_reloaded} && document.querySelector('.sv-term')")
    assert page.evaluate("localStorage.touched") is None
    assert page.evaluate("scrollY") > 3000


def test_a_reader_who_scrolls_while_the_page_grows_is_not_pulled_back(open_lesson, server):
    lesson = open_lesson("about:blank")
    lesson.open_held(f"{server.origin}/{SHAKE}?figure=oakland")
    place = lesson.page.evaluate(
        """async () => {
            const frames = async () => { for (const _ of "123") await new Promise(requestAnimationFrame); };
            await frames();
            scrollTo(0, 500); // as a scroll bar does, with no wheel or key
            document.getElementById("lesson").append("A line that comes late");
            await frames();
            return scrollY;
        }"""
    )
    assert place == 500


def test_a_glossary_card_is_not_bold_because_its_term_was(open_lesson, server):
    lesson = open_lesson("about:blank")
    lesson.open_held(f"{server.origin}/voila/render/foundations.ipynb")
    lesson.page.locator("strong .sv-term").first.click()
    assert (
        lesson.page.locator(".sv-definition p").first.evaluate("p => getComputedStyle(p).fontWeight") == "400"
    )


def test_figures_and_questions_whose_widgets_never_come_say_so(open_lesson, server):
    lesson = open_lesson("about:blank")
    lesson.page.clock.install()
    lesson.open_held(server.address)
    lesson.page.clock.run_for(30_000)
    for stored in ("[data-still=two_buildings]", ".sv-slot:has(.sv-question)"):
        assert "Still not live. Wait, or Reload the page" in lesson.page.locator(stored).first.inner_text()


def test_widgets_that_voila_gives_up_on_are_shown_all_the_same(open_lesson, server):
    lesson = open_lesson("about:blank")
    lesson.page.add_init_script(  # it looks for each model every 100 ms; a busy page lets it look only once
        "const wait = setTimeout; setTimeout = (act, ms) => wait(act, ms === 100 ? 5000 : ms)"
    )
    lesson.page.goto(server.address)
    assert lesson.figure("soil_layer").set("depth", 100).readout()["Period"] == "2.00 s"
    lesson.question("deeper_layer").get_by_label("Your number").fill("1")


def test_a_reload_says_that_it_could_not_keep_an_upload(open_lesson, tmp_path):
    motion = tmp_path / "mine.csv"
    motion.write_text(
        "time (s),acceleration (g)\n" + "".join(f"{n / 100},{n % 7 - 3}e-3\n" for n in range(400))
    )
    lesson = open_lesson("your_site")
    lesson.figure("workbench").set("file", motion)
    lesson.page.wait_for_function("history.state?.sitevizFigures?.workbench.left_out.length")
    lesson.page.reload()
    assert "A reload cannot keep: Or a motion file" in lesson.figure("workbench").text("warning")


def test_a_tab_closed_while_loading_leaves_no_kernel(browser):
    with driver.dashboards("--no-preheat") as server:
        lesson = driver.Lesson(browser, "about:blank")
        lesson.open_held(server.address)
        assert len(server.kernels()) == 1
        lesson.page.close()
        driver.wait_until(lambda: not server.kernels())
        lesson.context.close()

        address = urlsplit(server.address)  # and one who leaves before the first byte
        with socket.create_connection((address.hostname, address.port)) as visitor:
            visitor.sendall(f"GET {address.path} HTTP/1.1\r\nHost: {address.netloc}\r\n\r\n".encode())
            driver.wait_until(server.kernels)
        driver.wait_until(lambda: not server.kernels())
        assert "Traceback" not in server.log
