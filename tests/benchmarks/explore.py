"""A drag of the profile against an empty figure, and a fresh kernel's first plot against pyplot's."""

import statistics
import tempfile
import time
from pathlib import Path

import nbformat
from jupyter_client.manager import start_new_kernel
from playwright.sync_api import sync_playwright

from tests.benchmarks import pages
from tests.benchmarks.verdict import at_most
from tests.browser import driver

SITE = """\
import siteviz as sv
motion = sv.load_recording("yerba_buena_090")
layers = [sv.Layer(8, 180, 1800, 0.01, "sand"), sv.Layer(22, 260, 1900, 0.01, "clay")]
profile = sv.Profile(layers, sv.Bedrock(800, 2200))
"""
DRAGGED = {  # what each figure returns, and its target
    "transfer": ('ground.plot("transfer")', 2),
    "linear": ('sv.linear(ground, motion).plot("spectrum")', 2),
    "equivalent_linear": ('sv.equivalent_linear(ground.subdivided(), motion).plot("spectrum")', 3),
    "linear_overview": ("sv.linear(ground, motion)", 2),
    "equivalent_linear_overview": ("sv.equivalent_linear(ground.subdivided(), motion)", 3),
}
FIRST_PLOTS = {
    "pyplot": "import matplotlib.pyplot as plt; plt.plot(motion.time, motion.accel)",
    "motion": "motion.plot()",
    "soil curves": 'sv.soil_curves("clay").plot()',
    "profile": "profile.plot()",
    "result": "result.plot()",
}
FIRST_PLOT_TARGET = 1.5
TURNS = 5

# Moves the mouse, which is held on a handle, a little to and fro.
MOVES = f"""([handle, x, y, count]) => ({pages.REPAINTS})(handle, count, step =>
    handle.dispatchEvent(new PointerEvent("pointermove", {{clientX: x + 4 * (1 + step % 5), clientY: y}})))"""


def drag_time(lesson, name):
    handle = lesson.figure(name).click("Reset").box.get_by_role("slider", name="Vs of layer 1")
    handle.hover()
    box = handle.bounding_box()
    lesson.page.mouse.down()
    held = [handle.element_handle(), box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, 21]
    times = lesson.page.evaluate(MOVES, held)
    lesson.page.mouse.up()
    return statistics.median(times[1:])


def time_drags():
    cells = [SITE, pages.EMPTY] + [
        f"def {name}(ground=profile):\n    return {returned}\nsv.explore({name})"
        for name, (returned, _) in DRAGGED.items()
    ]
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        notebook = nbformat.v4.new_notebook(cells=[*map(nbformat.v4.new_code_cell, cells)])
        notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
        nbformat.write(notebook, Path(folder, "index.ipynb"))
        with driver.serve_folder(folder, preheat=False) as server:
            lesson = driver.Lesson(driver.launch(playwright), f"{server.origin}/voila/render/index.ipynb")
            for name in lesson.figure_names():
                lesson.figure(name)
            pages.settle()
            empties, turns = [], {name: [] for name in DRAGGED}
            for name in [*DRAGGED] * TURNS:
                empties.append(pages.repaint_time(lesson, "empty", "x", 17))
                turns[name].append(drag_time(lesson, name))
    usual, times = statistics.median(empties), {name: statistics.median(each) for name, each in turns.items()}
    print(f"A drag, to the repaint\n  {'empty':28}{usual:6.0f} ms")
    for name, (_, target) in DRAGGED.items():
        print(f"  {name:28}{times[name]:6.0f} ms  {at_most(times[name] / usual, target)}")


def first_plot_time(name):
    """Seconds for a new kernel's first plot, with its imports and its picture. The data exist already."""
    manager, client = start_new_kernel()
    outputs = []
    try:
        client.execute_interactive(SITE + "result = sv.linear(profile, motion)" * (name == "result"))
        start = time.perf_counter()
        client.execute_interactive(FIRST_PLOTS[name], allow_stdin=True, output_hook=outputs.append)
        seconds = time.perf_counter() - start
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
    assert any("image/png" in output["content"].get("data", {}) for output in outputs), name
    return seconds


def time_first_plots():
    turns = [{name: first_plot_time(name) for name in FIRST_PLOTS} for _ in range(TURNS)]
    times = {name: statistics.median(turn[name] for turn in turns) for name in FIRST_PLOTS}
    print(f"A fresh kernel's first plot\n  {'pyplot':28}{times['pyplot']:6.2f} s")
    for name in list(FIRST_PLOTS)[1:]:
        print(
            f"  {name:28}{times[name]:6.2f} s   {at_most(times[name] / times['pyplot'], FIRST_PLOT_TARGET)}"
        )


def main():
    time_drags()
    time_first_plots()
