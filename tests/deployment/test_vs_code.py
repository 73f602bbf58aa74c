"""An imitation of VS Code: one frame that allows no dialog, and a kernel that names the wrong server."""

import sys

import pytest
from playwright.sync_api import expect

from tests.browser.test_questions import answer, press
from tests.deployment.editor import host
from tests.teaching import samples

PROXY_KERNEL = """const silent = {connect() {}};
globalThis.proxyKernel = {id: "1", serverSettings: {baseUrl: "/"},
    statusChanged: silent, connectionStatusChanged: silent};"""
AS_JUPYTERS_PAGE = """addEventListener("DOMContentLoaded", () =>
    document.head.append(Object.assign(document.createElement("meta"), {id: "jupyter-config-data"})));"""


@pytest.fixture
def open_editor(browser, manager, tmp_path):
    return lambda more="": host.Editor(browser, sys.executable, manager, tmp_path, False, PROXY_KERNEL + more)


def test_nothing_is_offered_that_cannot_work_and_confirmation_is_in_the_card(open_editor):
    with open_editor() as editor:
        assert not any(map(editor.run, samples.CELLS))
        figure, deeper = editor.figure("layer"), editor.locate("[data-question=deeper]")
        assert figure.set("depth", 50).readout() == {"Period": "1.00 s"}
        assert [words for words in ("Copy link", "Enlarge", "CSV") if figure.button(words).count()] == ["CSV"]

        box = editor.locate(".sv-hand-in")
        box.get_by_label("Your name").fill("Ada Lovelace")
        answer(deeper, "It doubles")
        for choice, left in [("Keep my answers", 1), ("Clear them", 0)]:
            press(box, "Clear my name")
            expect(box.get_by_role("button", name="Keep my answers")).to_be_focused()
            press(box, choice)
            expect(box).to_contain_text(f"answered {left} of 2 predictions")
        box.locator("[type=file]").set_input_files(samples.SHEET)
        expect(box).to_contain_text("Loaded the sheet")
        box.locator("[type=file]").set_input_files(samples.SHEET)
        press(box, "Replace them")
        expect(box).to_contain_text("Loaded the sheet")

        editor.client.execute("input()", allow_stdin=True)  # the kernel now answers nothing
        figure.set("depth", 70, wait=False)
        expect(figure.root.locator(".sv-error")).to_contain_text("Python is busy with something else")
        assert not figure.button("Reload the page").count()
        editor.client.input("")
        expect(figure.root.locator(".sv-error")).to_have_count(0)
        assert figure.readout() == {"Period": "1.40 s"}
        assert not editor.problems
        assert "/api/kernels/1" not in editor.requests


def test_a_server_that_never_knew_the_kernel_is_not_believed(open_editor):
    with open_editor(AS_JUPYTERS_PAGE) as editor:
        editor.run(samples.CELLS[0])
        figure = editor.figure("layer").set("depth", 50)
        assert "/api/kernels/1" in editor.requests
        assert not figure.text("error")
