"""A lesson as a student meets it in JupyterLab."""

import shutil

from playwright.sync_api import expect

from tests import notebooks
from tests.browser import driver, lab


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

        lab.run_cells(lesson, 5)  # as far as the first question
        before = lesson.figure("springs_and_layers").fingerprint()
        expect(how_to_run).to_be_hidden()
        question = notebooks.run("green_amax_spectrum").items[0]
        expect(lesson.question(question.name)).to_be_visible()
        assert " ".join(question.explanation.split()[:4]) not in page.locator(".jp-Notebook").inner_text()

        first = lesson.figure("springs_and_layers").root.element_handle()
        lab.edit_and_run(lesson, "vs=200", "vs=400")
        page.wait_for_function("root => !root.isConnected", arg=first)
        assert lesson.figure("springs_and_layers").fingerprint() != before
        count = (
            "sum(type(each) is ui.Explorer and bool(each.comm) for each in __import__('gc').get_objects())"
        )
        lab.edit_and_run(lesson, "# A prediction.", f"print('Live figures:', {count})\n#")
        expect(page.get_by_text("Live figures: 1")).to_be_visible()
        assert not lesson.problems
