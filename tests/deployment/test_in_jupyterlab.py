"""A lesson as a student meets it in JupyterLab."""

import shutil

from playwright.sync_api import expect

from siteviz import cli
from tests import notebooks
from tests.browser import driver, lab
from tests.browser.test_questions import answer, press

DEEPEST = """root => root.sitevizPlots[1].drawn
    .find(each => each.glyph.style.kind === 'text').glyph.names.at(-1)"""


def test_a_lesson_opens_on_its_figure_hides_its_answers_and_takes_an_edit(browser, tmp_path):
    work = tmp_path / "work"
    work.mkdir()
    shutil.copy(notebooks.FOLDER / "green_amax_spectrum.ipynb", work)
    with lab.opened(browser, work, tmp_path, options=["--folder"]) as lesson:
        page = lesson.page
        how_to_run = page.locator(".sv-unrun")
        expect(how_to_run).to_be_visible()
        assert page.locator(".jp-OutputArea img").first.bounding_box()["y"] < driver.PROJECTOR[1] - 100
        folded = "jupyterapp.shell.currentWidget.content.widgets.filter(cell => cell.isHidden).length"
        assert page.evaluate(folded) > 10

        lab.run_cells(lesson, 6)  # as far as the first question
        assert lesson.figure("springs_and_layers").root.evaluate(DEEPEST) == "100 m"
        expect(how_to_run).to_be_hidden()
        question = notebooks.run("green_amax_spectrum").items[0]
        expect(lesson.question(question.name)).to_be_visible()
        assert " ".join(question.explanation.split()[:4]) not in page.locator(".jp-Notebook").inner_text()

        first = lesson.figure("springs_and_layers").root.element_handle()
        lab.edit_and_run(lesson, "vs=200", "vs=400")
        page.wait_for_function("root => !root.isConnected", arg=first)
        assert lesson.figure("springs_and_layers").root.evaluate(DEEPEST) == "200 m"  # H = Vs·T/4, for 2 s
        count = (
            "sum(type(each) is ui.Explorer and bool(each.comm) for each in __import__('gc').get_objects())"
        )
        lab.edit_and_run(lesson, "# A prediction.", f"print('Live figures:', {count})\n#")
        expect(page.get_by_text("Live figures: 1")).to_be_visible()
        assert not lesson.problems


def test_no_slip_of_the_hand_shows_an_answer_or_misleads(browser, tmp_path):
    work = tmp_path / "work"
    assert cli.main(["new", str(work / "week1.ipynb")]) == 0
    with lab.opened(browser, work, tmp_path, options=["--folder"], size=(1280, 2000)) as lesson:
        page = lesson.page
        lab.run_all(lesson)
        prediction, exercise = lesson.question("deeper_soil"), lesson.question("site_period")
        prediction.locator("legend").click()
        page.keyboard.press("Enter")
        page.get_by_text("# A prediction.").first.click(force=True)
        exercise.get_by_label("Your number").fill("0.5")
        page.keyboard.press("Shift+Enter")
        expect(exercise).to_contain_text("Right")
        assert "answer=" not in page.locator(".jp-Notebook").inner_text()

        lab.edit_and_run(lesson, "sv.transfer_function", "sv.transfer")
        expect(page.locator(".sv-error")).to_contain_text("See the line: amplification = abs(sv.transfer(")
        assert "Traceback" not in page.locator(".jp-Notebook").inner_text()
        lab.edit_and_run(lesson, "sv.transfer", "sv.transfer_function")
        lab.edit_and_run(lesson, "(4 * depth)", "(4 * depth + 60)")
        expect(page.locator(".sv-readout")).to_contain_text("1.11 Hz")
        answer(prediction, "It halves")
        press(prediction, "Show me")
        expect(page.locator(".sv-figure")).to_contain_text("does not bear out the question's answer")

        lab.show_cell(lesson, "# A prediction.")
        page.locator(".jp-mod-active .jp-InputCollapser").click()  # as its author would open it
        expect(page.get_by_text("claim=").first).to_be_visible()
