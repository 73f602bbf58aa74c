"""A copy installed from a wheel or from git, used outside the checkout."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests import notebooks
from tests.browser import driver
from tests.deployment.image import ROOT


def install(source, tmp_path):
    """The `siteviz` program of a copy from a "wheel" or from "git", and the folder for its PYTHONPATH."""

    def pip(*words):
        options = ["--quiet", "--no-deps", "--no-index", "--no-build-isolation"]
        subprocess.run([sys.executable, "-m", "pip", words[0], *options, *map(str, words[1:])], check=True)

    if source == "wheel":
        pip("wheel", "--wheel-dir", tmp_path, ROOT)
    elif not (ROOT / ".git").exists():
        pytest.skip("needs a git checkout")
    target = tmp_path / "site"
    pip("install", "--target", target, next(tmp_path.glob("*.whl"), f"git+{ROOT.as_uri()}"))
    return target / ("Scripts" if os.name == "nt" else "bin") / "siteviz", target


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_copy_serves_the_lessons(open_lesson, tmp_path, source):
    program, target = install(source, tmp_path)
    assert sorted(path.stem for path in (target / "siteviz" / "notebooks").iterdir()) == notebooks.NAMES
    assert (target / "share/jupyter/voila/templates/siteviz/conf.json").exists()

    command = [program, "--no-browser", "--no-preheat", "--port=0"]
    with driver.Server(command, cwd=tmp_path, env={"PYTHONPATH": str(target)}) as server:
        lesson = open_lesson(server.address)
        assert lesson.figure("soil_layer").set("depth", 100).readout()["Period"] == "2.00 s"
        assert [Path(kernel.cwd()) for kernel in server.kernels()] == [
            (target / "siteviz/notebooks").resolve()
        ]
        lesson.page.goto("about:blank")

    export = [
        "export",
        "index",
        "--figure=soil_layer",
        "--live=depth=30,100",
        "--workers=1",
        "--out=layer.html",
    ]
    subprocess.run(
        [program, *export], cwd=tmp_path, env={**os.environ, "PYTHONPATH": str(target)}, check=True
    )
    lesson.page.goto((tmp_path / "layer.html").as_uri())
    assert lesson.figure("soil_layer").set("depth", 100).readout()["Period"] == "2.00 s"
