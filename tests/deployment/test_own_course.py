"""A lecturer with only a wheel writes, checks, serves, exports and marks a course."""

import csv
import json
import os
import subprocess
from types import SimpleNamespace

import pytest
from playwright.sync_api import expect

from siteviz.course import colab
from siteviz.io.notebooks import read_notebook
from tests.browser import driver
from tests.browser.test_questions import answer, press
from tests.deployment.test_installed import install


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    return install("wheel", tmp_path_factory.mktemp("wheel"))


@pytest.fixture
def lecturer(installed, tmp_path):
    program, target = installed
    environment = {"PYTHONPATH": str(target)}

    def run(words):
        command, variables = [program, *words.split()], os.environ | environment
        return subprocess.run(command, cwd=tmp_path, env=variables, capture_output=True, text=True)

    def new(name, *edits, flags=""):
        assert run(f"new course/{name}.ipynb {flags}").returncode == 0
        path = tmp_path / "course" / f"{name}.ipynb"
        for old, changed in edits:
            path.write_text(path.read_text("utf-8").replace(old, changed), "utf-8")
        return path

    def serve():
        command = [program, "--folder", "course", "--no-browser", "--port=0"]
        return driver.Server(command, cwd=tmp_path, env=environment)

    return SimpleNamespace(run=run, new=new, serve=serve)


def test_failing_notebooks_are_named_and_left_alone_while_the_others_are_refreshed(lecturer, tmp_path):
    first_lines = {
        "mistyped": "import nowhere",
        "crashing": "__import__('os')._exit(3)",
        "endless": "__import__('time').sleep(9999)",
        "only_in_jupyter": "assert 'get_ipython' not in dir()",
    }
    bad = [
        lecturer.new(name, ("import siteviz as sv", f"import siteviz as sv; {line}"))
        for name, line in first_lines.items()
    ]
    good = lecturer.new("good", ("vs=800", "vs=900"))
    before = {path: path.read_bytes() for path in [*bad, good]}
    done = lecturer.run("check course --refresh --timeout 45 --install-from https://example.org/our.whl")
    said = " ".join(done.stdout.split())
    assert done.returncode == 1
    for words in (
        "mistyped.ipynb stops in code cell 2: ModuleNotFoundError",
        "crashing.ipynb: FAILED - Python itself stopped in code cell 2",
        "endless.ipynb: FAILED - It was stopped after 45 s in code cell 2",
        "In Jupyter, code cell 2 stops: AssertionError",
        "good.ipynb: passed",
        "4 of 5 failed",
    ):
        assert words in said
    assert [path for path in before if path.read_bytes() != before[path]] == [good]
    assert colab.address_of(read_notebook(good)) == "https://example.org/our.whl"

    # A second refresh changes nothing, and a new cell changes no other.
    notebook = json.loads(good.read_bytes())
    added = {
        "cell_type": "code",
        "id": "new",
        "metadata": {},
        "source": "x = 1",
        "outputs": [],
        "execution_count": None,
    }
    good.write_text(json.dumps({**notebook, "cells": [notebook["cells"][0], added, *notebook["cells"][1:]]}))
    assert lecturer.run("check course/good.ipynb --refresh").returncode == 0
    assert [cell for cell in json.loads(good.read_bytes())["cells"] if cell["id"] != "new"] == notebook[
        "cells"
    ]

    for path in bad[1:3]:
        path.unlink()
    done = lecturer.run("export --folder course --out site --workers 1")
    assert done.returncode == 1
    assert "Left out mistyped.ipynb" in done.stderr
    assert {path.stem for path in (tmp_path / "site").glob("*.html")} == {"index", "good", "only_in_jupyter"}


def test_a_mixed_course_is_served_exported_and_marked(lecturer, visit, tmp_path):
    own = lecturer.new(
        "week1", ("A layer of soil", "Clay & rock"), ("by how much?", "[why](my%20notes.txt)?")
    )
    for name in ("my notes.txt", "key.txt"):
        own.with_name(name).write_text("Echoes")
    lecturer.new("solver", flags="--from build_a_solver --number 2")
    with lecturer.serve() as server:
        lesson = visit(server.address)
        page = lesson.page
        assert page.locator(".sv-lessons a").all_text_contents() == ["Lessons", "1 Clay & rock", "2 Solver"]
        page.locator(".sv-cards a", has_text="2. Build a solver").click()
        expect(page.locator(".sv-figure-number").first).to_have_text("Figure 2.1")
        assert not page.locator("a[href^=foundations]").count()

        own.write_text(own.read_text("utf-8").replace("vs=200, density", "vs=240, density"), "utf-8")
        page.goto(f"{server.origin}/voila/render/week1.ipynb")
        assert lesson.figure("soil_layer").readout()["First resonance"] == "2.00 Hz"
        expect(page.get_by_text("Try changing")).to_have_count(0)
        expect(page.get_by_text("Run All Cells")).to_be_hidden()
        assert (
            page.request.get(page.get_by_role("link", name="why").evaluate("a => a.href")).text() == "Echoes"
        )
        assert not page.request.get(f"{server.origin}/voila/files/key.txt").ok
        page.goto("about:blank")

    assert lecturer.run("export --folder course --out site --workers 1").returncode == 0
    assert [path.name for path in (tmp_path / "site").glob("*.txt")] == ["my notes.txt"]
    page.goto((tmp_path / "site" / "index.html").as_uri())
    page.locator(".sv-cards a", has_text="1. Clay & rock").click()
    assert lesson.figure("soil_layer").set("depth", 100).readout()["First resonance"] == "0.60 Hz"
    assert "Right" in answer(lesson.question("site_period"), "0.5")
    box = page.locator(".sv-hand-in")
    box.get_by_label("Your name").fill("Ada")
    with page.expect_download() as download:
        press(box, "Download my sheet")
    download.value.save_as(tmp_path / "inbox" / "ada.json")
    assert not lesson.problems

    assert lecturer.run("mark inbox --folder course").returncode == 0
    with (tmp_path / "inbox" / "marks" / "week1-gradebook.csv").open(encoding="utf-8-sig") as stream:
        assert [(row["Student"], row["site_period"]) for row in csv.DictReader(stream)] == [("Ada", "right")]
