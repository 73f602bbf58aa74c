"""Every dashboard, and the other kinds of page, for every student. test_course.py has exported lessons."""

import os
import shutil

import pytest
from playwright.sync_api import expect

import siteviz as sv
from siteviz import cli
from tests import notebooks
from tests.browser import driver, lab
from tests.browser.test_questions import answer, press
from tests.deployment import access

# These take longest to compute. test_course.py makes the same checks on their exported pages.
LONGEST = [
    "green_amax_spectrum",
    "station_factors",
    "tsang_displacement_spectrum",
    "west_tennessee",
    "yokel_shake_study",
]


@pytest.mark.parametrize("name", notebooks.NAMES)
def test_a_dashboard_before_it_is_live_and_after(open_lesson, server, axe, name):
    lesson = open_lesson("about:blank")
    release = lesson.open_held(f"{server.origin}/voila/render/{name}.ipynb")
    access.unfold(lesson.page)
    assert access.violations(lesson.page, axe) == []
    release()
    lesson.page.wait_for_load_state()
    if name not in LONGEST or os.environ.get("SITEVIZ_TEST_EVERY_PAGE"):
        access.check_page(lesson, axe, notebooks.figure_names(name))


def test_the_menu_the_data_and_a_message(open_lesson, axe):
    lesson = open_lesson("index", "?figure=soil_layer&damping=soft")
    figure = lesson.figure("soil_layer").click("Pin").set("depth", 60)
    figure.click("Data table", wait=False).click("Copy link", wait=False)
    expect(figure.root.locator(".sv-drawn table").first).to_be_visible()
    lesson.page.locator(".sv-term").first.click()
    lesson.page.evaluate("scrollTo(0, 0)")
    assert access.violations(lesson.page, axe) == []
    lesson.page.keyboard.press("Escape")
    access.resize(lesson.page, driver.PHONE)
    lesson.page.get_by_role("button", name="Lessons").click()
    expect(lesson.page.get_by_role("link", name="Glossary").first).to_be_in_viewport()
    assert access.violations(lesson.page, axe, ".sv-bar") == []
    assert access.off_the_side(lesson.page) == []


def test_one_exported_figure_and_a_report(visit, axe, tmp_path):
    def site(depth=30):
        return sv.Profile([sv.Layer(depth, 200, 1800, soil="clay")], sv.Bedrock(800, 2200))

    sv.explore(site, depth=[20, 30]).save(tmp_path / "figure.html")
    assert cli.main(["run", "example", "yerba_buena_090", "--report", str(tmp_path / "report.html")]) == 0
    for name in ("figure", "report"):
        lesson = visit((tmp_path / f"{name}.html").as_uri())
        if name == "figure":
            lesson.figure("site")
        assert access.violations(lesson.page, axe) == []
        access.resize(lesson.page, driver.PHONE)
        assert access.violations(lesson.page, axe) == []
        assert access.off_the_side(lesson.page) == []


@pytest.mark.parametrize("name", ["index", "your_site"])
def test_jupyterlabs_dark_theme(browser, axe, tmp_path, name):
    work = tmp_path / "work"
    work.mkdir()
    shutil.copy(notebooks.FOLDER / f"{name}.ipynb", work)
    with lab.opened(browser, work, tmp_path, options=["--folder"], size=(1280, 2400)) as lesson:
        page = lesson.page
        page.evaluate("jupyterapp.commands.execute('apputils:change-theme', {theme: 'JupyterLab Dark'})")
        page.locator("body[data-jp-theme-light=false]").wait_for(state="attached")
        page.locator("#jupyterlab-splash").wait_for(state="detached")
        lab.run_cells(lesson, 6)
        lesson.figure(notebooks.figure_names(name)[0]).click("Data table", wait=False)
        if name == "index":
            answer(lesson.question("tall_building"), "About the same")
            press(lesson.question("tall_building"), "Show me")
        assert access.violations(page, axe, ".sv-explorer, .sv-question, .sv-blue, .sv-grey") == []
