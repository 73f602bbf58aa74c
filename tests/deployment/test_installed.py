"""A copy installed from a wheel or from git, used outside the checkout."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests import notebooks
from tests.browser import driver
from tests.deployment.image import ROOT

MACHINE_CODE = "siteviz/kernels/__pycache__"


def install(source, tmp_path, is_compiled=True):
    """The `siteviz` program of a copy from a "wheel" or from "git", and the folder for its PYTHONPATH.

    To save time it is given this checkout's machine code, unless `is_compiled` is false.
    """

    def pip(*words):
        options = ["--quiet", "--no-deps", "--no-index", "--no-build-isolation"]
        subprocess.run([sys.executable, "-m", "pip", words[0], *options, *map(str, words[1:])], check=True)

    if source == "wheel":
        pip("wheel", "--wheel-dir", tmp_path, ROOT)
    elif not (ROOT / ".git").exists():
        pytest.skip("needs a git checkout")
    target = tmp_path / "site"
    pip("install", "--target", target, next(tmp_path.glob("*.whl"), f"git+{ROOT.as_uri()}"))
    if is_compiled and (ROOT / MACHINE_CODE).exists():
        shutil.copytree(
            ROOT / MACHINE_CODE,
            target / MACHINE_CODE,
            ignore=shutil.ignore_patterns("*.pyc", "*.tmp"),
            dirs_exist_ok=True,
        )
    return target / ("Scripts" if os.name == "nt" else "bin") / "siteviz", target


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_copy_serves_the_lessons_and_runs_the_readmes_example(open_lesson, tmp_path, source):
    program, target = install(source, tmp_path, is_compiled=source == "git")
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
    outside = {"cwd": tmp_path, "env": {**os.environ, "PYTHONPATH": str(target)}, "check": True}
    subprocess.run([program, *export], **outside)
    lesson.page.goto((tmp_path / "layer.html").as_uri())
    assert lesson.figure("soil_layer").set("depth", 100).readout()["Period"] == "2.00 s"

    example = re.search(r"^```python\n(.*?)\n```", (ROOT / "README.md").read_text("utf-8"), re.M | re.S)[1]
    code = f"{example}.save('example.svg'); print(sv.__file__)"
    printed = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, **outside)
    assert (Path(printed.stdout.strip()), printed.stderr) == (target / "siteviz" / "__init__.py", "")
    assert "Surface PGA" in (tmp_path / "example.svg").read_text("utf-8")
