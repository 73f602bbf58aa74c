"""Solvers, opening times and sliders beside the last release's. The two take turns, on the same machine."""

import io
import os
import statistics
import subprocess
import sys
import tarfile
import tempfile
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from playwright.sync_api import sync_playwright

from tests import notebooks
from tests.benchmarks import opening, pages
from tests.benchmarks.verdict import at_most
from tests.browser import driver

ROOT = Path(__file__).parents[2]
RELEASE, MOST = "7901a77", 1.1
ROUNDS = 5
OPENED = ("index", "foundations", "yokel_shake_study", "your_site")


def report(task, rounds):
    """A round has today's time and the release's, in ms. The machine's speed drifts from one to the next."""
    ratio = statistics.median(now / then for now, then in rounds)
    print(
        f"  {task:32}{statistics.median(now for now, _ in rounds):8.2f} ms, {at_most(ratio, MOST)}",
        flush=True,
    )


def within(tree):
    return {"cwd": tree, "env": os.environ | {"PYTHONPATH": str(tree)}}


def solvers(trees):
    command = [sys.executable, str(Path(__file__).with_name("release_tasks.py"))]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "bufsize": 1}
    with ExitStack() as stack:
        workers = [stack.enter_context(subprocess.Popen(command, **pipes, **within(tree))) for tree in trees]
        names, _ = (worker.stdout.readline().strip().split("|") for worker in workers)

        def timed(worker, name):
            print(name, file=worker.stdin)
            return 1000 * float(worker.stdout.readline())

        for name in names:
            report(name, [[timed(worker, name) for worker in workers] for _ in range(3 * ROUNDS)])


def first_figures(browser, servers):
    for name in OPENED:
        page = f"voila/render/{name}.ipynb"
        visits = [
            [1000 * opening.visit(browser, server, page)[1] for server in servers] for _ in range(ROUNDS + 1)
        ]
        report(name, visits[1:])


def sliders(browser, servers, name):
    """A repaint waits for the browser's next frame, so one figure's ratio scatters by about a tenth."""
    lessons = [driver.Lesson(browser, f"{server.origin}/voila/render/{name}.ipynb") for server in servers]
    every_round = []
    for figure in notebooks.run(name).figures.values():
        is_in_both = all(f"Explorer({figure.name})" in lesson.response.text() for lesson in lessons)
        if is_in_both and (slider := pages.first_slider(figure)):
            timed = partial(
                pages.repaint_time, name=figure.name, slider=slider, count=3 if figure.is_slow else 5
            )
            rounds = [list(map(timed, lessons)) for _ in range(3 if figure.is_slow else 2 * ROUNDS - 1)]
            report(figure.name, rounds)
            every_round += rounds
    report("all of these", every_round)
    for lesson in lessons:
        lesson.close()


def in_the_browser(trees, names):
    with sync_playwright() as playwright, ExitStack() as stack:
        browser = driver.launch(playwright)
        servers = [stack.enter_context(driver.dashboards("--no-preheat", **within(tree))) for tree in trees]
        print("The first live figure, without preheating")
        first_figures(browser, servers)
        for name in names:
            print(f"Sliders of {name}")
            sliders(browser, servers, name)


def add_what_the_template_names(release):
    """Voilà merges in the settings of the installed template, which name a class that the release lacks."""
    module = Path(release, "siteviz", "course", "dashboard.py")
    if not module.exists():
        module.parent.mkdir()
        module.write_text("def Contents(**_):\n    return lambda nb, resources: (nb, resources)\n")


def main():
    with tempfile.TemporaryDirectory() as release:
        archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, check=True, capture_output=True)
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(release, filter="data")
        add_what_the_template_names(release)
        trees = ROOT, release
        for tree in trees:
            subprocess.run([*driver.SITEVIZ, "warm-up", "--this-processor"], check=True, **within(tree))
        print(f"Now, against release {RELEASE}\nSolvers")
        solvers(trees)
        names = [name for name in notebooks.NAMES if Path(release, "notebooks", f"{name}.ipynb").exists()]
        in_the_browser(trees, list(filter(notebooks.figure_names, names)))
