"""The built manual, opened as files. `python start.py manual` builds it, and fails on any warning."""

import re

import pytest
from playwright.sync_api import expect

import siteviz as sv
from siteviz import cli
from tests.browser import driver
from tests.deployment import access
from tests.deployment.image import ROOT

SITE = ROOT / "build" / "manual"

pytestmark = pytest.mark.skipif(not SITE.exists(), reason="needs the manual; run python start.py manual")


def test_no_page_needs_another_host_or_names_this_computer():
    paths = list(SITE.rglob("*.html"))
    assert paths
    for path in paths:
        page = path.read_text("utf-8")
        assert not re.search(r'<(script|link|img)\b[^>]*(src|href)="(https?:)?//', page), path
        assert str(ROOT) not in page, path


def test_the_reference_has_every_name_and_every_option():
    library = (SITE / "reference/library.html").read_text("utf-8")
    assert [name for name in sv.__all__ if not re.search(rf"[>.]{name}<", library)] == []
    commands = (SITE / "reference/commands.html").read_text("utf-8")
    for name in [None, *cli.COMMANDS]:
        options = set(re.findall(r"--[a-z][\w-]+", cli.parser_for(name).format_usage())) - {"--help"}
        assert [option for option in options if f"<kbd>{option}</kbd>" not in commands] == [], name


def test_every_example_has_its_picture():
    scripts = list((ROOT / "docs" / "examples").glob("*.py"))
    assert scripts
    for script in scripts:
        assert f"sphx_glr_{script.stem}_001.png" in (SITE / f"gallery/{script.stem}.html").read_text("utf-8")


def test_a_link_to_an_example_opens_its_page():
    for path in [SITE / "index.html", *SITE.glob("how-to/*.html"), *SITE.glob("methods/*.html")]:
        assert "_downloads/" not in path.read_text("utf-8"), path


def test_a_search_leads_to_an_example_and_code_leads_to_the_reference(visit):
    page = visit((SITE / "index.html").as_uri()).page
    page.get_by_placeholder("Search").fill("deconvolve")
    page.keyboard.press("Enter")
    page.locator("#search-results").get_by_role("link", name="Deconvolve a surface record").first.click()
    expect(page.locator("article")).to_contain_text("recovered")
    page.goto((SITE / "methods/nonlinear.html").as_uri())
    page.locator("article").get_by_role("link", name="sv.nonlinear").click()
    expect(page.locator("article")).to_contain_text("max_frequency")


def test_equations_are_set_and_fit_a_phone(visit):
    page, equations = visit("about:blank").page, 0
    access.resize(page, driver.PHONE)
    for path in (SITE / "methods").glob("*.html"):
        page.goto(path.as_uri())
        equations += page.locator("math[display=block]").count()
        assert not re.search(r"[\\$]", page.locator("article").text_content()), path
        assert page.evaluate("document.documentElement.scrollWidth - innerWidth") <= 0, path
    assert equations == sum(
        path.read_text("utf-8").count("```math") for path in ROOT.glob("docs/methods/*.md")
    )
