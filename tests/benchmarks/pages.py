"""Time from a slider's move to the repaint, and to a page's first figure, each against an empty figure.

The empty figure is added to a copy of every lesson. Its callback computes nothing and moves one point, so it
costs only the trip to the kernel and back and the repaint of one panel.
"""

import cProfile
import pstats
import statistics
import sys
import tempfile
import time
from pathlib import Path

import nbformat
import psutil
from playwright.sync_api import sync_playwright

from siteviz import ui
from siteviz.errors import collect_warnings
from siteviz.progress import no_progress
from tests import notebooks
from tests.benchmarks.verdict import at_most
from tests.browser import driver

EMPTY = """\
from siteviz import ui
def empty(x):
    return ui.Chart(ui.Panel(ui.Axis("x", 0, 1), ui.Axis("y", 0, 1), ui.Line([0, 1], [0, x])))
ui.explore(empty, x=ui.Slider("x", 0, 1, 0.5, 0.01))
"""
TARGETS = {"closed form or linear": 2, "equivalent-linear": 3, "moving": 4}
FIRST_FIGURE_TARGET = 2

# Calls `move(step)` again and again, and gives the milliseconds from each until every panel has repainted.
REPAINTS = """async (control, count, move) => {
    const root = control.closest(".sv-explorer").querySelector(".sv-figure"), times = [];
    for (let step = 0; step < count; step++) {
        await new Promise(resolve => setTimeout(resolve, 80 + 17 * Math.random()));
        const answered = new Promise(resolve => new MutationObserver((_, observer) => {
            observer.disconnect();
            resolve();
        }).observe(root, {attributeFilter: ["data-revision"]}));
        const start = performance.now();
        move(step);
        await Promise.race([answered, new Promise(resolve => setTimeout(resolve, 20000))]);
        await Promise.all(root.sitevizPlots.map(plot => plot.view.ready));
        await new Promise(resolve => requestAnimationFrame(() => setTimeout(resolve)));
        times.push(performance.now() - start);
    }
    return times;
}"""
# Steps a slider back and forth.
STEPS = f"""([track, count]) => {{
    const direction = track.value < track.max / 2 ? 1 : -1, reach = Math.min(4, Math.ceil(track.max / 2));
    return ({REPAINTS})(track, count, step => {{
        track.valueAsNumber += step % (2 * reach) < reach ? direction : -direction;
        track.dispatchEvent(new Event("input"));
    }});
}}"""


def method_of(figure):
    """The heaviest method that a figure's function really calls."""
    slider = first_slider(figure)
    control = figure.form.controls[slider]
    values = {
        **figure.form.defaults,
        slider: type(control.value)((control.value + control.low) / 2) or control.high,
    }
    if figure.is_slow:
        values["progress"] = no_progress
    with cProfile.Profile() as profile, collect_warnings():
        chart = figure.function(**values)
    called = {name for _, _, name in pstats.Stats(profile).stats}
    if "run_batch" in called:
        return "a batch"
    if "hv_ratio" in called:
        return "H/V of half an hour of noise"
    if "nonlinear" in called:
        return "nonlinear"
    if isinstance(chart, ui.Chart) and chart.clock and chart.clock.is_real_time:
        return "moving"
    return "equivalent-linear" if "equivalent_linear" in called else "closed form or linear"


def first_slider(figure):
    form = figure.form
    shown = form.describe(form.defaults)
    return next((name for name in shown if isinstance(form.controls[name], ui.Slider)), None)


def repaint_time(lesson, name, slider, count=11):
    track = lesson.figure(name).control(slider).locator("[type=range]")
    return statistics.median(lesson.page.evaluate(STEPS, [track.element_handle(), count])[1:])


def settle():
    """Wait until preheating has ended and the machine is quiet."""
    for _ in range(120):
        if max(psutil.cpu_percent(1.5) for _ in range(4)) < 25:
            return


def first_figure_time(browser, server, name, figure):
    """Seconds from asking for a preheated page, with nothing in the browser's cache, to its first figure."""
    settle()
    start = time.perf_counter()
    lesson = driver.Lesson(browser, f"{server.origin}/voila/render/{name}.ipynb")
    lesson.figure(figure).root.evaluate("root => Promise.all(root.sitevizPlots.map(plot => plot.view.ready))")
    return lesson, time.perf_counter() - start


def time_sliders(lesson, figures):
    """Print each figure's time. The empty figure's is the median of measurements taken between them."""
    methods = {figure: method_of(figure) for figure in figures.values() if first_slider(figure)}
    for name in figures:
        lesson.figure(name)
    settle()
    empties, times = [], {}
    for figure, method in methods.items():
        empties.append(repaint_time(lesson, "empty", "x", 17))
        times[figure] = repaint_time(
            lesson, figure.name, first_slider(figure), 17 if method in TARGETS else 3
        )
    usual = statistics.median(empties)
    print(f"  {'empty':24}{usual:6.0f} ms")
    for figure, method in methods.items():
        ratio = at_most(times[figure] / usual, TARGETS.get(method))
        print(f"  {figure.name:24}{times[figure]:6.0f} ms  {method}, {ratio}")


def time_page(browser, server, name, floor):
    """Print a page's times, and what its kernel holds once every figure has run."""
    figures = notebooks.run(name).figures
    lesson, seconds = first_figure_time(browser, server, name, next(iter(figures)))
    print(f"\n{name}: first figure in {seconds:.1f} s, {at_most(seconds / floor, FIRST_FIGURE_TARGET)}")
    time_sliders(lesson, figures)
    memory = {kernel: kernel.memory_full_info().uss for kernel in server.kernels()}
    lesson.close()
    for kernel in psutil.wait_procs(memory, timeout=6)[0]:
        print(f"  The visitor's kernel held {memory[kernel] / 1e6:.0f} MB", flush=True)


def main(names=None):
    names = names or [name for name in notebooks.NAMES if notebooks.figure_names(name)]
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        empty = nbformat.v4.new_code_cell(EMPTY)
        for name in names:
            notebook = nbformat.read(notebooks.FOLDER / f"{name}.ipynb", 4)
            notebook.cells.append(empty)
            nbformat.write(notebook, Path(folder, f"{name}.ipynb"))
            notebooks.run(name)  # compiles the solvers, if this is their first use
        notebook.cells = [empty]
        nbformat.write(notebook, Path(folder, "empty.ipynb"))
        browser = driver.launch(playwright)
        with driver.serve_folder(folder) as server:
            time.sleep(4 * len(names) + 8)
            floors = []
            for _ in range(3):
                lesson, seconds = first_figure_time(browser, server, "empty", "empty")
                lesson.close()
                floors.append(seconds)
            floor = statistics.median(floors)
            print(f"A page with only the empty figure: {floor:.1f} s")
            for name in names:
                time_page(browser, server, name, floor)


if __name__ == "__main__":
    main(sys.argv[1:])
