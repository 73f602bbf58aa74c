"""The real course, exported and then read from end to end as files, with no network."""

import json
import re
import subprocess

import pytest

from siteviz import ui
from siteviz.ui.lesson.notebook import run_notebook
from tests import notebooks
from tests.browser import driver
from tests.deployment import access

CARDS = "() => [...document.querySelectorAll('script.sv-widget')].map(script => JSON.parse(script.text))"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("course") / "site"
    subprocess.run([*driver.SITEVIZ, "export", "--out", folder], check=True)
    return folder


@pytest.mark.parametrize("name", notebooks.NAMES)
def test_every_figure_draws_for_every_student_and_show_me_has_its_state(site, visit, axe, name):
    lesson = visit((site / f"{name}.html").as_uri())
    page, widgets = lesson.page, lesson.page.evaluate(CARDS)
    for figure in (lesson.figure(each["figure"]["name"]) for each in widgets if "figure" in each):
        assert not figure.text("error"), figure.name
        assert figure.root.locator(".sv-plot, .sv-data").count(), figure.name
    access.check_page(lesson, axe, [each["figure"]["name"] for each in widgets if "figure" in each])

    for content in (each["content"] for each in widgets if "show" in each):
        question, figure = lesson.question(content["name"]), driver.Figure(page, content["figure"])
        question.evaluate("box => sitevizUnfold(box)")
        if content["rules"]:
            question.get_by_label("Your number").fill(str(content["verdicts"][0]["number"]))
        else:
            question.get_by_role("radio").first.check()
        question.get_by_role("button", name="Check").click()
        before = figure.fingerprint(), figure.readout()
        with figure.redrawn():
            question.get_by_role("button", name="Show me").click()
        assert (figure.fingerprint(), figure.readout()) != before, content["name"]
        assert not figure.text("error"), content["name"]
        seen = access.on_screen(figure, ".sv-back", ".sv-readout", ".sv-player", ".sv-main .sv-plot")
        assert min(seen.values()) > 0.95, (content["name"], seen)
    page.evaluate("scrollTo(0, 0)")
    assert access.violations(page, axe) == []  # with answers and pins

    prose = " ".join(page.locator(".jp-RenderedMarkdown").all_text_contents())
    assert "\\" not in prose  # LaTeX that did not become MathML
    assert "$" not in prose
    links = page.locator("a[href]").evaluate_all("all => all.map(link => link.getAttribute('href'))")
    pages = {link.partition("#")[0].partition("?")[0] for link in links if ":" not in link}
    assert [each for each in pages if not (site / each).exists()] == []
    assert not lesson.problems


@pytest.mark.parametrize("name", [name for name in notebooks.NAMES if notebooks.has_questions(name)])
def test_every_question_has_its_start_and_every_slider_in_view_reaches_its_ends(site, name):
    scripts = re.findall(r'class="sv-widget">(.*?)</script>', (site / f"{name}.html").read_text("utf-8"))
    stored = {each["figure"]["name"]: each["figure"] for each in map(json.loads, scripts) if "figure" in each}
    lesson = run_notebook(notebooks.FOLDER / f"{name}.ipynb")
    forms = {each.name: each.form for each in lesson.shown if getattr(each, "name", None) in stored}
    wanted = [(item.figure, item.start) for item in lesson.items if hasattr(item, "start")]
    for figure, form in forms.items():
        for key in form.describe(form.defaults):
            if isinstance(control := form.controls[key], ui.Slider) and not control.group:
                wanted += [(figure, {key: control.low}), (figure, {key: control.high})]
    for figure, settings in wanted:
        texts = forms[figure].link(forms[figure].completed(settings))[0]
        assert texts in [stored[figure]["fixed"] | state for state in stored[figure]["states"]], (
            figure,
            settings,
        )


def test_what_the_text_asks_for_can_be_done_or_is_said_to_need_python(site, visit):
    code = visit((site / "practice.html").as_uri()).figure("code_spectrum")
    assert code.set("vs30", 170).readout()["Class, ASCE 7-16"] == "E"
    assert not code.text("warning")

    lesson = visit((site / "your_site.html").as_uri())
    workbench = lesson.figure("workbench").box
    assert "Damping (%)" in workbench.locator(".sv-fixed-table").inner_text()
    assert "Only the live lesson, with Python, can use: Site; Or a motion file" in workbench.inner_text()
    assert "need Python" in lesson.page.locator(".jp-RenderedMarkdown").first.inner_text()
