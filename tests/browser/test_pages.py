"""Every page in a real browser: it fits, and each figure draws and follows a control."""

import re

import pytest

from tests import notebooks
from tests.browser import driver

# A page is slow to open, so a lesson with a module of its own calls `check_page` there, on its shared page.
CHECKED_IN_THEIR_OWN_MODULES = {
    "explore",
    "green_amax_spectrum",
    "station_factors",
    "tsang_displacement_spectrum",
    "west_tennessee",
    "your_site",
}

# The name and kind of each slider, list and checkbox that is on show, or would be with its group unfolded.
CONTROLS = """box => [...box.querySelectorAll("[class*=sv-control-]")]
    .filter(control => control.style.display !== "none")
    .map(control => [
        [...control.classList].find(name => name.startsWith("sv-control-")).slice(11),
        ["sv-slider", "widget-dropdown", "widget-checkbox"].find(kind => control.classList.contains(kind)),
    ]).filter(([name, kind]) => kind)"""
WORDS = """root => Object.fromEntries(["readout", "data", "warning", "error"].map(part =>
    [part, [...root.querySelectorAll(`.sv-${part}`)].map(element => element.innerText).join(" ")]))"""
OVERFLOW = "document.documentElement.scrollWidth - innerWidth"


def view(figure):
    seen = {"drawn": figure.fingerprint(), **figure.root.evaluate(WORDS)}
    assert "The calculation failed" not in seen["error"], figure.name
    return seen


def move(figure, name, kind):
    """Move a control, a slider by a tenth of its range. Returns False if it has nowhere to go."""
    control = figure.control(name)
    if not control.is_visible():
        return False
    if kind == "sv-slider":
        upward = control.locator("[type=range]").evaluate("track => track.value < track.max / 2")
        figure.press(name, "PageUp" if upward else "PageDown")
    elif kind == "widget-checkbox":
        figure.set(name, not control.locator("input").is_checked())
    else:
        others = control.locator("option:not(:checked)").evaluate_all(
            "all => all.map(option => option.label)"
        )
        if not others:
            return False
        figure.set(name, others[-1])
    return True


def follows_a_control(figure):
    """Whether a control changes the figure, which is left as it was found. test_lessons.py tries them all."""
    usual = view(figure)
    controls = sorted(figure.box.evaluate(CONTROLS), key=lambda control: control[1] != "sv-slider")
    if not controls:
        return True
    follows = any(move(figure, name, kind) and view(figure) != usual for name, kind in controls)
    assert view(figure.click("Reset")) == usual, f"Reset did not restore {figure.name}"
    return follows


def check_page(lesson, name):
    """Check a page that has just been opened, and leave it at its defaults for further tests."""
    names, page = lesson.figure_names(), lesson.page
    assert names == notebooks.figure_names(name)
    first = lesson.figure(names[0])
    page.evaluate("scrollTo(0, 0)")
    assert first.box.bounding_box()["y"] < driver.PROJECTOR[1] - 300, (
        "a live figure belongs on the first screen"
    )
    assert page.locator(".sv-lessons [aria-current]").get_attribute("href") == f"{name}.ipynb"

    slow = re.findall(r"def (\w+)\([^)]*\bprogress\b", "\n".join(notebooks.cells(name, "code")))
    for figure in map(lesson.figure, names):
        assert not view(figure)["error"], figure.name
        assert figure.name in slow or follows_a_control(figure), figure.name

    assert not page.locator("mjx-merror, .jupyter-widgets-error-widget").count()
    assert page.evaluate(OVERFLOW) <= 0
    projector = page.viewport_size
    page.set_viewport_size(dict(zip(("width", "height"), driver.TABLET, strict=True)))
    page.wait_for_function(f"{OVERFLOW} <= 0")
    page.set_viewport_size(projector)
    page.evaluate("scrollTo(0, 0)")


@pytest.mark.parametrize("name", sorted(set(notebooks.NAMES) - CHECKED_IN_THEIR_OWN_MODULES - {"glossary"}))
def test_a_page_fits_and_its_figures_are_live(open_lesson, name):
    check_page(open_lesson(name), name)
