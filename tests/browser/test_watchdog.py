"""However a figure dies, it says that it is out of date. A mock clock times the ten seconds."""

import nbformat
import pytest

from tests.browser import driver

NOTEBOOK = """\
from siteviz import ui

class Unspeakable(Exception):
    def __str__(self):
        raise RuntimeError("an error while showing an error")

def ramp(height):
    if height == 13:
        raise Unspeakable
    panel = ui.Panel(ui.Axis("x", 0, 1), ui.Axis("y", 0, 100), ui.Line([0, 1], [0, height]))
    return ui.Chart(panel, readout={"Top": height})

ui.explore(ramp, height=ui.Slider("Height", 0, 100, 10, 1))
"""
# Lets a test drop the page's messages to the kernel, or the kernel's to the page, by a word that they hold.
LOSSY = """
const holds = (data, word) => word && (data.length ? data : new TextDecoder().decode(data)).includes(word);
WebSocket = class extends WebSocket {
    send(data) { if (!holds(data, window.dropSent)) super.send(data); }
    set onmessage(take) { super.onmessage = (got) => holds(got.data, window.dropReceived) || take(got); }
};"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lessons")
    nbformat.write(
        nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(NOTEBOOK)]), folder / "index.ipynb"
    )
    with driver.serve_folder(folder, preheat=False) as server:
        yield server


@pytest.fixture
def visit(browser, folder):
    lesson = driver.Lesson(browser, "about:blank")
    lesson.page.add_init_script(LOSSY)
    lesson.page.clock.install()
    yield lesson
    lesson.close()
    driver.wait_until(lambda: not folder.kernels())


def open_ramp(visit, folder):
    visit.page.goto(folder.address)
    return visit.figure("ramp")


def says_out_of_date(figure, reason):
    message = figure.root.locator(".sv-error", has_text="This figure is out of date")
    message.filter(has_text=reason).wait_for()
    assert "sv-stale" in figure.root.get_attribute("class")
    return message.get_by_role("button", name="Reload the page")


def test_a_killed_kernel_is_shown_and_a_reload_brings_the_settings_back(visit, folder):
    figure = open_ramp(visit, folder).set("height", 70)
    visit.page.wait_for_url("**ramp.height=70")
    [kernel] = folder.kernels()
    kernel.kill()
    with visit.page.expect_navigation():
        says_out_of_date(figure, "stopped or restarted").click()
    assert visit.figure("ramp").readout() == {"Top": "70"}
    assert not figure.text("error")


def test_a_culled_kernel_is_shown_without_a_touch(visit, folder):
    figure = open_ramp(visit, folder)
    visit.page.evaluate("window.dropReceived = 'status'")  # a cull tells the page nothing
    visit.page.evaluate(
        """fetch(`/voila/api/shutdown/${sitevizKernel.id}`, {
            method: "POST", headers: {"X-XSRFToken": document.cookie.match(/_xsrf=([^;]*)/)[1]}})"""
    )
    says_out_of_date(figure, "stopped or restarted")


def test_a_kernel_that_does_not_answer_is_shown_within_ten_seconds_and_can_recover(visit, folder):
    figure = open_ramp(visit, folder)
    [kernel] = folder.kernels()
    kernel.suspend()
    try:
        clock = visit.page.clock
        clock.pause_at(visit.page.evaluate("Date.now() / 1000 + 3600"))
        figure.set("height", 70, wait=False)
        clock.run_for(9_900)
        assert "out of date. Python is not answering" in figure.text("error")
    finally:
        kernel.resume()
    clock.resume()
    figure.root.locator(".sv-error").wait_for(state="detached")
    assert figure.readout() == {"Top": "70"}


@pytest.mark.parametrize(
    ("loss", "height"),
    [("window.dropSent = '\"update\"'", 70), ("window.dropReceived = '\"scene\"'", 70), ("", 13)],
    ids=["the change is lost", "the answer is lost", "showing the error fails"],
)
def test_a_change_that_never_shows_is_not_silent(visit, folder, loss, height):
    figure = open_ramp(visit, folder)
    visit.page.evaluate(loss)
    figure.set("height", height, wait=False)
    says_out_of_date(figure, "did not reach it")
    assert figure.readout() == {"Top": "10"}
    if not loss:
        assert figure.set("height", 20).readout() == {"Top": "20"}, "the figure lives on"
        figure.root.locator(".sv-error").wait_for(state="detached")


def test_bokeh_failing_is_shown(visit, folder):
    figure = open_ramp(visit, folder)
    figure.root.evaluate(
        "root => { root.sitevizPlots[0].view._actual_paint = () => { throw Error('no ink'); }; }"
    )
    figure.set("height", 70, wait=False)
    says_out_of_date(figure, "could not draw it (no ink)")

    visit.page.add_init_script("Object.defineProperty(globalThis, 'Bokeh', {get: () => ({}), set() {}})")
    visit.page.reload()
    says_out_of_date(figure, "could not draw it")


# Each renames something inside a package, which goes on working by the new name.
OTHER_BOKEH = """
import re
from siteviz.ui import pane
names = rb"\\b(InlineStyleSheet|_get_css_value|update_position|get_ticks_no_defaults|paint(?=\\())\\b"
scripts = [re.sub(names, rb"\\1_renamed", script) for script in pane.bokeh_scripts()]
pane.bokeh_scripts = lambda: scripts
"""
OTHER_VOILA = {
    "a class is gone": "import voila.app, voila.tornado.handler as them; del them.TornadoVoilaHandler",
    "a method has changed": "import voila.app; voila.app.Voila.init_handlers = lambda self, new: []",
    "the kernel's id is elsewhere": (
        "import voila.notebook_renderer as them, functools;"
        "them.partial = lambda *a, **k: lambda *b, **c: functools.partial(*a, **k)(*b, **c)"
    ),
}


@pytest.mark.parametrize("fault", OTHER_VOILA.values(), ids=list(OTHER_VOILA))
def test_a_figure_outlives_changes_inside_voila_and_bokeh(browser, tmp_path, fault):
    source = OTHER_BOKEH + NOTEBOOK.replace('ui.Axis("x", 0, 1)', 'ui.Axis("x", 0.1, 1, log=True)')
    nbformat.write(
        nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source)]), tmp_path / "index.ipynb"
    )
    with driver.serve_folder(tmp_path, preheat=False, first=fault) as server:
        lesson = driver.Lesson(browser, f"{server.origin}/voila/render/index.ipynb")
        figure = lesson.figure("ramp")
        assert figure.set("height", 20).readout() == {"Top": "20"}
        assert figure.root.evaluate("root => root.sitevizPlots[0].view.paint_renamed !== undefined")
        assert (
            figure.root.evaluate("root => root.sitevizPlots[0].drawn[0].renderer.data_source.data.y[1]") == 20
        )
        assert not figure.root.locator(".sv-error").count()
        has_id = lesson.page.evaluate("'sitevizKernel' in window")
        assert has_id == ("has changed inside" in server.log), "the fault must have taken effect"
        lesson.close()
