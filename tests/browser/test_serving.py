"""The ways the lessons are served: preheated, to a class, in JupyterLab and behind a base URL."""

import os
import shutil
import socket
import sys
import urllib.error
import urllib.request
from pathlib import Path

import nbformat
import pytest

from tests import notebooks
from tests.browser import driver, lab
from tests.browser.driver import wait_until

ROOT = Path(__file__).parents[2]
VISITORS = 3  # the `opening` benchmark has 30


def test_a_taken_port_is_passed_over_and_only_loopback_names_are_served():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with driver.dashboards("--no-preheat", "--port", str(port)) as server:
            assert not server.origin.endswith(f":{port}")
            listening = [
                link.laddr.ip for link in server.process.net_connections() if link.status == "LISTEN"
            ]
            assert listening == ["127.0.0.1"]
            with pytest.raises(urllib.error.HTTPError, match="403"):
                urllib.request.urlopen(
                    urllib.request.Request(server.address, headers={"Host": "other.invalid"})
                )


def test_a_preheated_kernel_takes_a_link(open_lesson, tmp_path):
    shutil.copy(notebooks.FOLDER / "index.ipynb", tmp_path)  # alone, which spares a kernel for each lesson
    with driver.serve_folder(tmp_path) as server:
        wait_until(server.kernels)
        [preheated] = server.kernels()
        lesson = open_lesson(f"{server.address}?figure=soil_layer&depth=100")
        assert lesson.figure("soil_layer").readout()["Period"] == "2.00 s"
        lesson.page.evaluate("voila_heartbeat()")  # as Voilà does while a cell is slow
        lesson.page.goto("about:blank")
        wait_until(lambda: preheated not in server.kernels())  # so that was the kernel that served the page


def test_an_abandoned_kernel_is_culled(tmp_path):
    nbformat.write(nbformat.v4.new_notebook(), tmp_path / "index.ipynb")
    with driver.serve_folder(tmp_path, cull_after=2) as server:
        wait_until(server.kernels)
        [abandoned] = server.kernels()
        with urllib.request.urlopen(f"{server.origin}/") as page:  # a visitor who never says goodbye
            assert page.url == server.address
            page.read()
        wait_until(lambda: abandoned not in server.kernels())
        wait_until(server.kernels)  # the next visitor's


def test_the_older_protocol_works_and_a_lost_connection_is_shown(browser):
    with driver.dashboards("--no-preheat") as server:
        lesson = driver.Lesson(browser, "about:blank")
        lesson.page.add_init_script(  # as after a failed attempt to reconnect
            "WebSocket = class extends WebSocket { constructor(address) { super(address); } }"
        )
        lesson.page.goto(server.address)
        figure = lesson.figure("soil_layer")
        assert figure.set("depth", 100).readout()["Period"] == "2.00 s"
        assert not figure.text("error")
    figure.root.get_by_text("The connection to Python is lost.").wait_for()
    lesson.close()


def test_visitors_do_not_disturb_each_other_and_their_kernels_end(browser):
    with driver.dashboards("--no-preheat") as server:
        lessons = [driver.Lesson(browser, server.address) for _ in range(VISITORS)]
        figures = [lesson.figure("soil_layer") for lesson in lessons]
        assert len(server.kernels()) == VISITORS
        for number, figure in enumerate(figures):
            figure.set("depth", 50 + 5 * number, wait=False)
        for number, figure in enumerate(figures):
            figure.root.get_by_text(f"{1 + number / 10:.2f} s").wait_for()
        assert [figure.readout()["Period"] for figure in figures] == [
            f"{1 + number / 10:.2f} s" for number in range(VISITORS)
        ]
        for lesson in lessons:
            assert not lesson.problems
            lesson.close()
        wait_until(lambda: not server.kernels())


def test_jupyterlab_and_voila_work_behind_a_base_url(browser, tmp_path):
    with lab.opened(browser, tmp_path / "work", tmp_path, base="/user/student/") as lesson:
        page = lesson.page
        lab.run_cells(lesson, 6)  # as far as the first question
        figure, question = lesson.figure("two_buildings"), lesson.question("tall_building")
        question.get_by_label("No, hardly any").check()
        question.get_by_role("button", name="Check").click()
        with figure.redrawn():
            question.get_by_role("button", name="Show me").click()
        shown = figure.readout()
        assert float(shown["Soil ÷ rock"]) < 1.4

        figure.click("Copy link", wait=False)
        link = figure.root.locator(".sv-link input").input_value()
        assert link.startswith(
            f"{lesson.origin}/user/student/voila/render/index.ipynb?figure=two_buildings&building_period=3"
        )
        page.goto("about:blank")
        page.goto(link)
        assert lesson.figure("two_buildings").readout() == shown
        assert page.locator(".sv-lessons a").count() == len(notebooks.NAMES)
        assert not lesson.problems


def test_the_readmes_first_command_opens_a_browser_on_the_index(tmp_path):
    if Path(sys.prefix).resolve() != (ROOT / ".venv").resolve() or os.name == "nt":
        pytest.skip("needs the environment that `python start.py test` makes, and a POSIX shell")
    browser = tmp_path / "browser"
    browser.write_text(
        f'#!/bin/sh\necho "$1" > "{tmp_path}/asked" && mv "{tmp_path}/asked" "{tmp_path}/opened"\n'
    )
    browser.chmod(0o755)
    command = [sys.executable, ROOT / "start.py", "--no-preheat", "--port=0"]
    with driver.Server(command, env={"BROWSER": str(browser)}) as server:
        wait_until((tmp_path / "opened").exists)
        assert (tmp_path / "opened").read_text().strip() == f"{server.origin}/voila/render/index.ipynb"
