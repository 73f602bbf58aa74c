"""Exported pages, opened as files with no network."""

import csv
import io
import itertools

import numpy as np
import pytest

from siteviz import cli
from tests.browser import driver, firefox
from tests.publish import sample

TITLE = "<img src=x onerror=alert(1)> & </title>"
DEPTHS, ROCKS = (10, 20, 30, 40, 50), ("Firm", "Soft")
# Goes through every combination with the page's own controls, and notes what each shows.
WALK = f"""(async () => {{
    const frame = () => new Promise(requestAnimationFrame);
    while (!document.querySelector(".sv-figure[data-revision]")) await frame();
    const root = document.querySelector(".sv-figure"), seen = [];
    const stamp = () => `${{root.dataset.revision}} ${{root.dataset.failures}}`;
    const set = async (selector, property, value) => {{
        const control = document.querySelector(selector), before = stamp();
        if (String(control[property]) === String(value)) return;
        control[property] = value;
        control.dispatchEvent(new Event("change", {{bubbles: true}}));
        while (stamp() === before || !root.querySelector(".sv-progress").hidden) await frame();
    }};
    for (const [rock, depth] of {[list(pair) for pair in itertools.product((0, 1), DEPTHS)]}) {{
        await set(".sv-control-depth [type=text]", "value", depth);
        await set(".sv-control-rock select", "selectedIndex", rock);
        const words = ["readout", "warnings", "error", "notes", "legend"]
            .map(part => root.querySelector(`.sv-${{part}}`)?.textContent);
        const error = words[2]?.replace(/ The figure shows.*/, "");
        seen.push(error ?? [words, ({driver.DRAWN})(root), ({driver.MOVING})(root, 0.3)]);
    }}
    return JSON.parse(JSON.stringify(seen).replace("Download the real record", ""));
}})()"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("export")
    notebook = str(sample.write_lessons(folder))
    figure = ["--figure", "layer", "--live", "depth=10:50:10", "--live", "rock", "--title", TITLE]
    assert (
        cli.main(["export", notebook, *figure, "--binder", "a/b/c0ffee", "--out", f"{folder}/one.html"]) == 0
    )
    assert cli.main(["export", str(folder), "--workers", "1", "--out", f"{folder}/site"]) == 0
    return folder


@pytest.fixture
def open_file(browser, folder):
    lessons = []

    def open_page(name, **options):
        lessons.append(driver.Lesson(browser, "about:blank", **options))
        lessons[-1].context.set_offline(True)
        lessons[-1].requests = requests = []
        lessons[-1].page.on("request", lambda request: requests.append(request.url.rpartition("/")[2]))
        lessons[-1].page.goto(f"{folder.as_uri()}/{name}")
        return lessons[-1]

    yield open_page
    for lesson in lessons:
        assert not lesson.problems
        lesson.close()


@pytest.fixture(scope="module")
def served(browser, folder):
    """What the live figure shows in each state, its CSV, and the file behind its HTML button."""
    with driver.serve_folder(folder, preheat=False) as server:
        lesson = driver.Lesson(browser, server.address)
        figure = lesson.figure("layer")
        table, states = figure.download("CSV"), lesson.page.evaluate(WALK)
        (folder / "button.html").write_bytes(figure.set("depth", 22).download("HTML"))
        lesson.close()
    assert len({str(state) for state in states}) == len(DEPTHS) * len(ROCKS)
    return states, table


def test_each_state_equals_the_live_figures_in_chromium_and_nothing_is_requested(open_file, served):
    lesson = open_file("one.html")
    assert lesson.page.evaluate(WALK) == served[0]
    assert lesson.requests == ["one.html"]


def test_each_state_equals_the_live_figures_in_firefox(folder, served):
    with firefox.opened((folder / "one.html").as_uri()) as evaluate:
        assert evaluate(WALK) == served[0]
        assert evaluate("performance.getEntriesByType('resource')") == []


def test_a_slider_snaps_fixed_controls_say_so_and_words_stay_text(open_file):
    lesson = open_file("one.html", size=(360, 700))
    page, figure = lesson.page, lesson.figure("layer")
    assert figure.set("depth", 37).readout() == {"Period": "0.80 s"}
    assert figure.control("depth").locator("[type=text]").input_value() == "40"
    assert "nearest state that was computed: Depth" in figure.text("warning")
    assert figure.press("depth", "ArrowLeft").readout() == {"Period": "0.60 s"}
    assert figure.control("damping").inner_text().split("\n") == ["Damping 5%", "fixed"]
    assert page.title() == page.locator("h1").inner_text() == TITLE
    assert "=Clay </script><i>" in figure.text("legend")
    assert "stand-in" in figure.text("caveat")
    assert page.evaluate("document.documentElement.scrollWidth - innerWidth") <= 0
    assert "gh/a/b/c0ffee?urlpath=" in page.get_by_role("link", name="Binder").get_attribute("href")


def test_pin_reset_playback_and_the_address(open_file):
    lesson = open_file("one.html?figure=layer&depth=20&damping=0.2")
    page, figure = lesson.page, lesson.figure("layer")
    assert figure.readout() == {"Period": "0.40 s"}
    assert "Damping is fixed in this copy" in figure.text("warning")
    before = figure.curve("=Clay")
    figure.click("Pin").set("rock", "Soft")
    assert "Pin 1: Rock: Firm" in figure.text("legend")
    np.testing.assert_array_equal(figure.curve("=Clay </script><i> (pinned)"), before)
    time = figure.time()
    figure.click("Play", wait=False)
    driver.wait_until(lambda: figure.time() != time)

    page.wait_for_url(lambda url: "layer.rock=400" in url and "layer.depth=20" in url)
    figure.click("Copy link", wait=False)
    link = figure.root.locator(".sv-link input").input_value()
    assert "one.html?figure=layer&depth=20&rock=400&view-pin1=depth%3D20" in link
    page.reload()
    assert lesson.figure("layer").control("rock").locator("option:checked").inner_text() == "Soft"
    assert figure.click("Reset").readout() == {"Period": "0.60 s"}


def test_the_csv_is_the_live_figures(open_file, served):
    def rows(content):
        def cell(text):
            try:
                return pytest.approx(float(text), rel=1e-6, abs=2e-4)
            except ValueError:
                return text

        return [list(map(cell, row)) for row in csv.reader(io.StringIO(content.decode("utf-8-sig")))]

    stored = rows(open_file("one.html").figure("layer").download("CSV"))
    assert [[getattr(cell, "expected", cell) for cell in row] for row in stored] == rows(served[1])
    assert "'=Clay </script><i>" in [row[1] for row in stored]


def test_the_button_exports_from_the_present_settings_and_the_file_fits_a_frame(open_file, folder, served):
    assert (folder / "button.html").stat().st_size < 5e6
    (folder / "paper.html").write_text('<iframe src="button.html" width="700" height="600"></iframe>')
    [_, frame] = open_file("paper.html").page.frames
    figure = driver.Figure(frame, "layer")
    figure.show()
    assert figure.readout() == {"Period": "0.44 s"}
    assert figure.press("depth").readout() != {"Period": "0.44 s"}
    assert frame.evaluate("document.documentElement.scrollWidth - innerWidth") <= 0


def test_the_course_has_equations_questions_exercises_and_the_glossary(open_file):
    lesson = open_file("site/index.html")
    page, figure = lesson.page, driver.Figure(lesson.page, "layer")
    page.locator(".sv-figure[data-revision]").wait_for()
    assert "index-layer-rest.js" not in lesson.requests
    assert page.locator("math[display=block] mfrac").bounding_box()["height"] > 25

    question = lesson.question("deeper")
    question.get_by_label("Your number").fill("0,74")
    question.get_by_role("button", name="Check").click()
    with figure.redrawn():
        question.get_by_role("button", name="Show me").click()
    assert figure.readout() == {"Period": "0.74 s"}
    assert "Pin 1: Depth 30 m; Damping 5%" in figure.text("legend")

    exercise = lesson.question("period")
    exercise.get_by_label("Your number").fill("500 ms")
    exercise.get_by_role("button", name="Check").click()
    assert "Right" in exercise.inner_text()

    assert not page.get_by_text("This part needs Python").is_visible()
    page.get_by_role("heading", name="Further study").click()
    assert page.get_by_text("This part needs Python").is_visible()
    page.locator(".sv-term").first.click()
    assert (
        page.get_by_role("link", name="Open the glossary").get_attribute("href").startswith("glossary.html#")
    )
    page.get_by_role("link", name="Glossary", exact=True).click()
    assert page.locator("h3").inner_text() == "Damping ratio"
