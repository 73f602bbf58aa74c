"""On a slow computer or a slow network a figure may be late, but it is never dead."""

import nbformat
import pytest

from tests.browser import driver, lab

# anywidget waits two seconds for each model. With this it waits none, so every model is late on any machine.
ALWAYS_LATE = """const wait = AbortSignal.timeout;
AbortSignal.timeout = ms => wait.call(AbortSignal, ms === 2000 ? 0 : ms);"""
# Counts the requests for BokehJS. If asked to, it loses the first, and all else that the same figure sends.
REQUESTS = """
window.asked = 0;
WebSocket = class extends WebSocket {
    send(data) {
        const text = data.length ? data : new TextDecoder().decode(data);
        if (text.includes("load_bokeh") && ++asked === 1 && window.losesFirst) {
            window.dead = text.match(/"comm_id":"(\\w+)"/)[1];
        }
        if (!(window.dead && text.includes(window.dead))) super.send(data);
    }
};"""
RAMP = """\
from siteviz import ui

def {name}(height):
    panel = ui.Panel(ui.Axis("x", 0, 1), ui.Axis("y", 0, 100), ui.Line([0, 1], [0, height]), height=120)
    return ui.Chart(panel, readout={{"Top": height}})

ui.explore({name}, height=ui.Slider("Height", 0, 100, 10, 1))"""
CELLS = [
    RAMP.format(name="first"),
    RAMP.format(name="second"),
    'ui.exercise("own", "Double {x}.", values={"x": [1, 2, 3]}, answer=lambda x: 2 * x, solution="{answer}")',
]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lessons")
    cells = [nbformat.v4.new_code_cell(source) for source in CELLS]
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=kernel), folder / "index.ipynb")
    return folder


@pytest.fixture(scope="module")
def small(folder):
    with driver.serve_folder(folder, preheat=False) as server:
        yield server


def everything_is_live(lesson):
    for name in ("first", "second"):
        figure = lesson.figure(name)
        assert figure.set("height", 70).readout() == {"Top": "70"}
        assert figure.click("Reset").control("height").locator("[type=text]").input_value() == "10"
        figure.root.locator(".sv-error").wait_for(state="detached")
    exercise = lesson.question("own")
    exercise.get_by_label("Your name").fill("Ada")
    exercise.get_by_role("button", name="Use").click()
    exercise.get_by_text("These numbers are for Ada").wait_for()


def test_lesson_4_is_live_after_loading_on_a_processor_twelve_times_slower(open_lesson, server):
    lesson = open_lesson("about:blank")
    tools = lesson.context.new_cdp_session(lesson.page)
    tools.send("Emulation.setCPUThrottlingRate", {"rate": 12})
    lesson.response = lesson.page.goto(f"{server.origin}/voila/render/yokel_shake_study.ipynb")
    names = lesson.figure_names()
    tools.send("Emulation.setCPUThrottlingRate", {"rate": 1})
    for name in names[:-1]:  # the last is a long table, which other tests draw
        assert lesson.figure(name).drawn(), name
    assert lesson.figure("soil_curves").set("strain", 0.3).readout()["Stiffness G / Gmax"] == "0.44"


def test_widgets_that_all_start_late_are_live_on_a_dashboard(open_lesson, small):
    lesson = open_lesson("about:blank")
    lesson.page.add_init_script(ALWAYS_LATE)
    lesson.page.goto(small.address)
    everything_is_live(lesson)


def test_widgets_that_all_start_late_are_live_in_jupyterlab(browser, folder, tmp_path):
    with lab.opened(browser, folder, tmp_path, ALWAYS_LATE) as lesson:
        lab.run_cells(lesson, len(CELLS))
        everything_is_live(lesson)


def test_a_slow_network_gets_live_figures_and_carries_bokeh_once(open_lesson, small):
    lesson = open_lesson("about:blank")
    lesson.page.add_init_script(REQUESTS)
    tools = lesson.context.new_cdp_session(lesson.page)
    tools.send("Network.enable")

    def limit(bytes_a_second):
        speeds = {"downloadThroughput": bytes_a_second, "uploadThroughput": bytes_a_second}
        tools.send("Network.emulateNetworkConditions", {"offline": False, "latency": 300, **speeds})

    limit(1.5e6)
    with lesson.page.expect_websocket(lambda socket: "channels" in socket.url):
        lesson.page.goto(small.address, wait_until="commit")
    limit(1e5)  # BokehJS then takes about a quarter of a minute
    everything_is_live(lesson)
    assert lesson.page.evaluate("asked") == 1


def test_a_figure_that_dies_while_fetching_bokeh_holds_up_no_other(open_lesson, small):
    lesson = open_lesson("about:blank")
    lesson.page.add_init_script(f"window.losesFirst = true; {REQUESTS}")
    lesson.page.goto(small.address)
    lesson.page.locator(".sv-figure[data-revision] .sv-plot").first.wait_for()
    lesson.page.get_by_text("Python is not answering").wait_for()
    assert lesson.page.evaluate("asked") == 2
