"""What every student needs of a page: WCAG 2.2 AA by axe-core, a keyboard, a phone and large print."""

import shutil
import subprocess

from tests.browser import driver

AXE = "axe-core@4.14.1"
MOST_STOPS = (
    6  # beyond the controls: a stand-in's offer, Play, the time, the speed, the buttons and the notes
)
RUN_AXE = """async within => {
    const runOnly = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"];
    const { violations } = await axe.run(within, { runOnly, resultTypes: ["violations"] });
    return violations.map(({ id, nodes: [first], nodes }) =>
        `${id} (${nodes.length}): ${first.target} ${first.html.slice(0, 150)} ${first.failureSummary}`);
}"""
# Text and controls that pass the side of the screen or of their card, other than in a box that scrolls.
OFF_THE_SIDE = """() => {
    const page = document.documentElement;
    const scrolls = part => part !== document.body
        && (/auto|scroll/.test(getComputedStyle(part).overflowX) || scrolls(part.parentElement));
    const right = part => part.getBoundingClientRect().right;
    const isOff = part => right(part) > right(part.closest(".sv-explorer") ?? page) + 1
        && part.checkVisibility({ visibilityProperty: true }) && !scrolls(part.parentElement);
    const parts = document.querySelectorAll("p, li, h1, h2, a, b, span, small, button, input, select, img");
    const found = [...parts].filter(isOff).map(part => part.outerHTML.slice(0, 150));
    return page.scrollWidth > page.clientWidth ? ["the page", ...found] : found;
}"""
# The share of each part that is on the screen, between the bar and the controls.
ON_SCREEN = """(card, selectors) => selectors.map(selector => {
    const ceiling = Math.max(document.querySelector(".sv-bar").getBoundingClientRect().bottom, 0);
    const floor = Math.min(innerHeight, card.querySelector(".sv-controls").getBoundingClientRect().top);
    const { top, bottom, height } = card.querySelector(selector).getBoundingClientRect();
    return height ? Math.max(Math.min(bottom, floor) - Math.max(top, ceiling), 0) / height : 1;
})"""


def install_axe(folder):
    command = [shutil.which("npm"), "install", "--silent", "--no-save", "--prefix", folder, AXE]
    subprocess.run(command, check=True)
    return (folder / "node_modules" / "axe-core" / "axe.min.js").read_text(encoding="utf-8")


def settle(page):
    """Wait until a lesson has fitted its equations and tables to a new layout."""
    page.evaluate("async () => { for (const _ of 'abc') await new Promise(requestAnimationFrame); }")
    page.wait_for_function("!window.sitevizFitting")


def violations(page, axe, within="html"):
    settle(page)
    if page.evaluate("typeof axe") == "undefined":
        page.evaluate(f"() => {{ {axe} }}")
    return page.evaluate(RUN_AXE, within)


def unfold(page):
    page.evaluate("document.querySelectorAll('main details').forEach(each => each.open = true)")


def resize(page, size):
    page.set_viewport_size({"width": size[0], "height": size[1]})
    settle(page)


def off_the_side(page):
    """On a phone, at the usual size of print and at twice that."""
    found = page.evaluate(OFF_THE_SIDE)
    page.evaluate("document.documentElement.style.fontSize = '200%'")
    settle(page)
    found += [f"at 200%: {each}" for each in page.evaluate(OFF_THE_SIDE)]
    page.evaluate("document.documentElement.style.fontSize = ''")
    return found


def tab_stops(figure):
    """How many presses of Tab it takes to cross a figure, from its last control."""
    figure.root.evaluate("root => (root.tabIndex = -1, root.focus({ preventScroll: true }))")
    for stops in range(30):
        figure.page.keyboard.press("Tab")
        if not figure.root.evaluate("root => root.contains(document.activeElement)"):
            return stops
    return 30


def on_screen(figure, *selectors):
    return dict(zip(selectors, figure.box.evaluate(ON_SCREEN, selectors), strict=True))


def check_page(lesson, axe, names):
    """Check a live or exported page on a laptop and on a phone, where it is left."""
    page = lesson.page
    unfold(page)
    for figure in map(lesson.figure, names):
        assert len(figure.root.locator(".sv-description").text_content()) > 20, figure.name
        assert tab_stops(figure) <= MOST_STOPS + figure.root.locator(".sv-data table").count(), figure.name
        widths = figure.root.locator(".sv-plot").evaluate_all("all => all.map(plot => plot.offsetWidth)")
        assert min(widths, default=1000) > 270, figure.name
    page.evaluate("scrollTo(0, 0)")
    faults = violations(page, axe)
    resize(page, driver.PHONE)
    for figure in (driver.Figure(page, name) for name in names):
        if figure.box.locator(".sv-controls").count():
            for panel in figure.root.locator(".sv-plot").all():
                panel.evaluate("plot => plot.scrollIntoView({ block: 'start' })")
                figure.box.locator(".sv-in-view").wait_for()
                plot, controls = panel.bounding_box(), figure.box.locator(".sv-controls").bounding_box()
                assert 0 <= plot["y"] <= controls["y"] - plot["height"] + 1, figure.name
                assert controls["y"] + controls["height"] <= driver.PHONE[1] + 1, figure.name
    page.evaluate("scrollTo(0, 0)")
    faults += violations(page, axe) + off_the_side(page)
    assert not faults, "\n".join(faults)
