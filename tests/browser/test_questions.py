"""Predictions, exercises and handing in, on a lecturer's own notebook."""

import csv
import json
import random
from pathlib import Path

import pytest
from playwright.sync_api import expect

from siteviz import InputError, __version__
from siteviz.cli import main
from siteviz.teaching import typed_numbers
from siteviz.ui.assets import STATIC
from siteviz.ui.lesson.notebook import run_cells
from tests.browser import driver
from tests.released import read_json, releases_with
from tests.teaching import samples

expect.set_options(timeout=driver.PATIENCE)
NAME = "<b>Zoë</b> Ng"
REMARK = '=1+1, "soft" <img src=x onerror=alert(1)>\nand slow'
IMPORT = "code => import(URL.createObjectURL(new Blob([code], {type: 'text/javascript'})))"


def answer(question, given):
    if question.get_by_label("Your number").count():
        question.get_by_label("Your number").fill(given)
    else:
        question.get_by_label(given).check()
    question.get_by_role("button", name="Check").click()
    return question.get_by_role("status").inner_text()


def press(card, words):
    card.get_by_role("button", name=words).click()


def test_a_student_answers_hands_in_and_is_marked(browser, tmp_path):
    notebook = samples.write_notebook(tmp_path / "homework.ipynb")
    inbox = tmp_path / "inbox"
    with driver.serve_folder(tmp_path, preheat=False) as server:
        lesson = driver.Lesson(browser, f"{server.origin}/voila/render/homework.ipynb")
        page, box = lesson.page, lesson.page.locator(".sv-hand-in")
        deeper, at_90, period, site, why = map(lesson.question, ["deeper", "at_90", "period", "site", "why"])
        figure = lesson.figure("layer")

        press(deeper, "Check")
        expect(deeper).to_contain_text("Choose one first. A guess is fine.")
        reply = answer(deeper, "It halves")
        assert all(words in reply for words in ("Not quite", "further to go", "The answer: It doubles"))
        with figure.redrawn():
            press(deeper, "Show me")
        assert figure.readout()["Period"] == "1.20 s"
        press(deeper, "Clear my answer")
        expect(deeper.get_by_role("status")).to_be_empty()
        assert "Your mark comes from your first answer, which was wrong" in answer(deeper, "It doubles")
        assert answer(at_90, "1.8 Hz") == "Give the number in s."
        assert "Right" in answer(at_90, "1,8 s")

        expect(period).to_contain_text("30 m deep, with Vs = 200 m/s")
        assert "Right" in answer(period, "0.6")
        press(box, "Download my sheet")
        expect(box).to_contain_text("Give your name")
        period.get_by_label("Your name").fill(NAME)
        press(period, "Use")
        expect(period).to_contain_text(f"These numbers are for {NAME}.")
        expect(period).to_contain_text("12 m deep, with Vs = 130 m/s")
        expect(box).to_contain_text("You did 1 exercise with the default numbers")
        expect(period.get_by_label("Your number")).to_be_focused()
        reply = answer(period, "0.0923")
        assert "one crossing, 0.0923 s" in reply
        assert "0.369" not in reply
        period.get_by_text("Hint").click()
        expect(period.get_by_text("four crossings")).to_be_visible()
        assert "frequency" in answer(period, "2.71")
        assert "4 × 12/130 = 0.369 s" in answer(period, "369 ms")
        expect(site).to_contain_text("These numbers are for")
        assert "Not quite" in answer(site, "On the 0.3 s site")
        press(site, "Show the solution")
        expect(site).to_contain_text("Keep the two periods apart")
        expect(site.get_by_role("status")).to_be_focused()
        assert "This is practice" in answer(site, "On the 1.2 s site")
        why.get_by_label("Your words").fill(REMARK)

        def everything_is_there():
            expect(box).to_contain_text("2 of 2 predictions, 2 of 2 exercises, 1 of 1 remark.")
            expect(box).to_contain_text("Your score: 1 of 2 predictions and 1 of 2 exercises right.")
            expect(box.get_by_label("Your name")).to_have_value(NAME)
            expect(deeper.get_by_label("It doubles")).to_be_checked()
            expect(at_90.get_by_label("Your number")).to_have_value("1,8 s")
            expect(period).to_contain_text("4 × 12/130")
            expect(why.get_by_label("Your words")).to_have_value(REMARK)

        page.reload()
        everything_is_there()
        with page.expect_download() as download:
            press(box, "Download my sheet")
        sheet = inbox / download.value.suggested_filename
        download.value.save_as(sheet)

        good = json.loads(sheet.read_bytes())
        assert good["siteviz_version"] == __version__
        for content, reason in [
            (sheet.read_bytes()[:200], "damaged"),
            (b" " * 1_000_001, "too large"),
            (json.dumps({**good, "format_version": 2}).encode(), "another version"),
            (json.dumps({**good, "answers": {"why": 3}}).encode(), "it is damaged."),
            (json.dumps({**good, "lesson": "week4"}).encode(), "another lesson"),
        ]:
            box.locator("[type=file]").set_input_files({"name": "a.json", "mimeType": "", "buffer": content})
            expect(box).to_contain_text(reason)
        everything_is_there()
        press(box, "Clear my name")
        press(box, "Clear them")
        expect(box).to_contain_text("0 of 2 predictions, 0 of 2 exercises, 0 of 1 remark.")
        expect(period).to_contain_text("30 m deep")
        box.get_by_label("Your name").press_sequentially("Ada  Lovelace")
        expect(period).to_contain_text("These numbers are for Ada Lovelace.")
        box.locator("[type=file]").set_input_files(samples.SHEET)
        everything_is_there()
        assert not lesson.problems
        lesson.close()

    assert main(["mark", str(inbox), "--notebook", str(notebook)]) == 0
    with Path(inbox, "marks", "week3-gradebook.csv").open(encoding="utf-8-sig") as stream:
        (row,) = csv.DictReader(stream)
    assert (row["Student"], row["Exercises right (of 2)"], row["Notes"]) == (NAME, "1", "")
    assert [row[name] for name in ("deeper", "at_90", "period", "site")] == [
        "wrong",
        "right",
        "right",
        "wrong",
    ]
    assert (row["period: attempts"], row["why"]) == ("3", "'" + REMARK.replace("\n", " "))


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    """Two exported lessons on one site, so that they share the browser's storage."""
    folder = tmp_path_factory.mktemp("lessons")
    samples.write_notebook(folder / "one.ipynb")
    samples.write_notebook(
        folder / "two.ipynb", [*samples.CELLS[:1], samples.CELLS[3], 'ui.hand_in("week4")']
    )
    assert main(["export", str(folder), "--workers", "1", "--out", str(folder / "site")]) == 0
    return folder


@pytest.fixture
def shared_computer(open_lesson, stored):
    lesson = open_lesson((stored / "site" / "one.html").as_uri())
    return lesson, lesson.page.locator(".sv-hand-in")


def sheet_of(box, name):
    box.get_by_label("Your name").fill(name)
    with box.page.expect_download() as download:
        press(box, "Download my sheet")
    return json.loads(Path(download.value.path()).read_bytes())


def test_the_next_student_inherits_no_answer_and_the_first_loses_none(shared_computer):
    lesson, box = shared_computer
    answer(lesson.question("deeper"), "It doubles")  # before giving a name
    box.get_by_label("Your name").press_sequentially("D'Arcy")
    assert list(sheet_of(box, "D'Arcy")["answers"]) == ["deeper"]
    lesson.page.goto(lesson.page.url.replace("one.html", "two.html"))
    press(box, "Clear my name")
    press(box, "Clear them")
    lesson.page.goto(lesson.page.url.replace("two.html", "one.html"))
    assert sheet_of(box, "1002")["answers"] == {}
    answer(lesson.question("at_90"), "1.8")
    assert list(sheet_of(box, "d’arcy")["answers"]) == ["deeper"]

    sheet_of(box, "1002")
    box.get_by_label("Your name").fill("1020")
    box.get_by_label("Your name").press("Enter")
    expect(box).to_contain_text("0 of 2 predictions")
    press(box, "That was my name")
    assert list(sheet_of(box, "1020")["answers"]) == ["at_90"]


def test_answers_left_with_no_name_are_offered_and_not_assumed(shared_computer):
    lesson, box = shared_computer
    answer(lesson.question("deeper"), "It doubles")
    lesson.page.evaluate("sessionStorage.clear()")  # as when the tab is closed
    lesson.page.reload()
    answer(lesson.question("at_90"), "1.8")
    assert list(sheet_of(box, "1002")["answers"]) == ["at_90"]
    expect(box).to_contain_text("also holds 1 answer given earlier with no name")
    press(box, "They are mine")
    assert list(sheet_of(box, "1002")["answers"]) == ["deeper", "at_90"]


def test_an_exported_lesson_promises_no_numbers_of_ones_own_and_its_score_is_the_gradebooks(
    shared_computer, stored, tmp_path
):
    lesson, box = shared_computer
    period = lesson.question("period")
    expect(period.get_by_label("Your name")).to_be_hidden()
    assert "Right" in answer(period, "0.6")
    assert "Right" in answer(lesson.question("site"), "On the 1.2 s site")
    (tmp_path / "sheet.json").write_text(json.dumps(sheet_of(box, "<b>Zoë</b> Ng")), encoding="utf-8")
    expect(box).to_contain_text("2 of 2 exercises right")
    assert "numbers" not in box.inner_text()
    assert main(["mark", str(tmp_path), "--notebook", str(stored / "one.ipynb")]) == 0
    (row,) = csv.DictReader((tmp_path / "marks" / "week3-gradebook.csv").read_text("utf-8-sig").splitlines())
    assert (row["Exercises right (of 2)"], row["Numbers"]) == ("2", "default")


@releases_with("storage.json")
def test_a_releases_stored_answers_and_sheets_open_on_todays_page(open_lesson, server, release):
    lesson = open_lesson("glossary")
    page, box = lesson.page, lesson.page.locator(".sv-hand-in")
    page.evaluate("kept => void Object.assign(localStorage, kept)", read_json(release / "storage.json"))
    page.goto(f"{server.origin}/voila/render/practice.ipynb")
    expect(box).to_contain_text("Your score: 1 of 10 predictions and 1 of 3 exercises right")
    expect(lesson.question("design_value").get_by_label("Your number")).to_have_value("0,36")
    expect(lesson.question("to_the_owner").get_by_label("Your words")).to_have_value("One run is not enough.")

    for student, predictions in (("1002", 10), ("1001", 1)):
        sheet = release / "sheets" / f"practice-{student}.json"
        box.locator("[type=file]").set_input_files(sheet)
        if student == read_json(release / "storage.json")["siteviz:student"].strip('"'):
            press(box, "Replace them")
        expect(box).to_contain_text(f"Loaded the sheet of {student}.")
        expect(box).to_contain_text(f"Your score: {predictions} of 10 predictions and 3 of 3 exercises right")
        assert sheet_of(box, student)["answers"] == read_json(sheet)["answers"]


@pytest.fixture
def blank(browser):
    """A page with no server, and so with no storage either."""
    page = browser.new_page()
    page.set_default_timeout(driver.PATIENCE)
    yield page
    page.close()


def test_the_browser_and_python_read_typed_numbers_alike(blank):
    dice = random.Random(0)
    pieces = [*"0011223579..,,  e-+/x^%s'=²½", "000", "10", "ms", "\n"]
    jumbles = ["".join(dice.choices(pieces, k=dice.randint(1, 7))) for _ in range(3000)]
    cases = [case[:2] for case in samples.TYPED] + [(text, "s") for text in jumbles]
    module = blank.evaluate_handle(IMPORT, (STATIC / "numbers.js").read_text(encoding="utf-8"))
    found = module.evaluate(
        "(module, [cases, rules]) => cases.map(([text, unit]) => module.readNumber(text, rules[unit]))",
        [[*map(list, cases)], json.loads(json.dumps({unit: typed_numbers.rules(unit) for _, unit in cases}))],
    )
    for case, result in zip(cases, found, strict=True):
        try:
            expected = {"value": typed_numbers.read_number(*case)}
        except InputError as error:
            expected = {"advice": str(error)}
        assert result == expected, case


def test_the_cards_work_with_no_kernel_and_no_storage(blank):
    *_, period, _, box, _ = run_cells("homework", samples.CELLS).shown
    for card in period, box:
        blank.evaluate_handle(IMPORT, card._esm).evaluate(
            "(module, content) => void module.default.render({"
            "model: {get: (name) => ({content})[name], on() {}, send() {}},"
            "el: document.body.appendChild(document.createElement('div'))})",
            json.loads(json.dumps(card.content)),
        )
    exercise, box = blank.locator("[data-question=period]"), blank.locator(".sv-hand-in")
    for given in ("0.15", "1.67", "600", "0.3", "0.9", "0.5 Hz", "1", "0.59"):
        feedback, reply = period.question.check(given), answer(exercise, given)
        assert feedback.reply in reply
        assert ("Right" in reply) == bool(feedback)
    box.get_by_label("Your name").fill("Ada")
    with blank.expect_download() as download:
        press(box, "Download my sheet")
    expect(exercise).to_contain_text("These are the default numbers")
    expect(box).to_contain_text("not keeping your answers")
    (work,) = json.loads(Path(download.value.path()).read_bytes())["answers"]["period"]["work"]
    assert (work["values"], len(work["attempts"])) == ({"depth": 30, "vs": 200}, 7)

    field = exercise.get_by_label("Your number")
    field.fill("7")
    field.evaluate("field => void (field.onbeforeinput = event => event.preventDefault())")  # as JupyterLab
    field.press("Enter")
    assert "too large" in exercise.inner_text()
