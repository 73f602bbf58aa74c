"""Faults that were found on Windows, each imitated so that it is tested on every system."""

import json
import os
import subprocess
import sys
import urllib.request
from pathlib import Path

import nbformat
import pytest

import siteviz as sv
from siteviz.cli import main
from siteviz.commands import patterns
from siteviz.io import output
from tests.browser import driver
from tests.io import samples

pytestmark = pytest.mark.slow

# Root can write anywhere, so refuse every write under the packages. Windows' `tempfile` would never give up.
READ_ONLY = """import importlib.util, os, sys
packages = [os.path.dirname(importlib.util.find_spec(name).origin) for name in ("siteviz", "disba")]
def refuse(event, details):
    is_write = event == "open" and details[2] & (os.O_WRONLY | os.O_RDWR)
    if is_write and str(details[0]).startswith(tuple(packages)):
        caller = sys._getframe(1).f_globals["__name__"]
        if caller == "tempfile":
            os._exit(9)
        raise PermissionError(details[0])
sys.addaudithook(refuse)
"""
USES = {
    "our cache": "import siteviz.kernels.cache_folders as c\n"
    "assert c.writable_folder(c.Path(c.__file__)) == c.own_folder()",
    "numba's cache": "from siteviz.kernels import compiler, oscillators as o\n"
    "[each._documented() for each in vars(o).values() if isinstance(each, compiler.Kernel)][0]",
    "disba": "from siteviz.studies.tsang import spac; spac.phase_velocity(spac.melbourne(), [5])",
}
WRONG_TYPES = "import mimetypes; [mimetypes.add_type('text/plain', each) for each in ('.js', '.css')]"
# Windows calls a signal's handler from a thread of its own, which wakes nothing.
CTRL_C = """import _thread, os, threading, time
def press():
    while not os.path.exists("pressed"):
        time.sleep(0.1)
    _thread.interrupt_main()
threading.Thread(target=press, daemon=True).start()
"""


@pytest.mark.parametrize("use", USES)
def test_an_installation_that_can_only_be_read_is_never_probed_by_tempfile(use):
    command = [sys.executable, "-B", "-c", READ_ONLY + USES[use]]
    done = subprocess.run(command, env=os.environ | {"NUMBA_CACHE_DIR": ""}, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize("fault", ["", "import sys; sys.modules['siteviz.commands.voila_server'] = None"])
def test_scripts_are_served_as_scripts_whatever_the_registry_says(tmp_path, monkeypatch, fault):
    nbformat.write(nbformat.v4.new_notebook(), tmp_path / "index.ipynb")
    (tmp_path / "sitecustomize.py").write_text(WRONG_TYPES)  # so that it reaches Voilà's own command too
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join([str(tmp_path), os.environ.get("PYTHONPATH", "")]))
    folder = Path(sys.prefix, "share/jupyter/labextensions")
    script = next(folder.glob("anywidget/static/remoteEntry*.js")).relative_to(folder).as_posix()
    with driver.serve_folder(tmp_path, preheat=False, first=fault) as server:
        driver.wait_until(server.is_listening)
        with urllib.request.urlopen(f"{server.origin}/voila/labextensions/{script}") as answer:
            assert answer.headers.get_content_type() == "text/javascript"


def test_ctrl_c_stops_a_server_that_nothing_else_wakes(tmp_path):
    nbformat.write(nbformat.v4.new_notebook(), tmp_path / "index.ipynb")
    with driver.serve_folder(tmp_path, cull_after=10**6, preheat=False, first=CTRL_C) as server:
        (tmp_path / "pressed").touch()
        driver.wait_until(lambda: server.process.poll() is not None)
        assert "Traceback" not in server.log


@pytest.fixture
def records_here(tmp_path, monkeypatch, shaking):
    monkeypatch.chdir(tmp_path)
    Path("job [1]").mkdir()
    Path("site.csv").write_text(samples.PROFILE)
    for name in ("b.AT2", "a.AT2", "[a].AT2", "job [1]/c.AT2"):
        Path(name).write_text(samples.at2(shaking.accel))


@pytest.mark.usefixtures("records_here")
@pytest.mark.parametrize(
    ("word", "names"),
    [
        ("?.AT2", ["a.AT2", "b.AT2"]),
        ("[ab].AT2", ["a.AT2", "b.AT2"]),
        ("[a].AT2", ["[a].AT2"]),
        ("job [1]/*.AT2", ["job [1]/c.AT2"]),
        ("*/*.AT2", ["job [1]/c.AT2"]),
        ("yokel:oakland", ["yokel:oakland"]),
    ],
)
def test_a_pattern_gives_its_files_in_order(word, names):
    assert [Path(name).as_posix() for name in patterns.expanded([word])] == names


@pytest.mark.usefixtures("records_here")
def test_a_command_takes_a_pattern_as_it_takes_the_names(capsys):
    def run(*words):
        return main(["run", *words, "--method", "linear", "--json"]), *capsys.readouterr()

    code, printed, _ = run("s*.csv", "?.AT2")
    assert (code, len(json.loads(printed)["motions"])) == (0, 2)
    assert printed == run("site.csv", "a.AT2", "b.AT2")[1]
    assert run("site.csv", "*.v2") == (2, "", "siteviz run: No file matches *.v2.\n")
    assert "matches 2 files" in run("?.AT2", "a.AT2")[2]
    assert main(["check", "*.AT2"]) == 2
    assert "[a].AT2 is not a notebook" in capsys.readouterr().err


def test_redirected_output_is_utf_8_whatever_the_code_page():
    code = "import sys; sys.stdout.reconfigure(encoding='cp1252')\n"
    code += "from siteviz.cli import main; main(sys.argv[1:])"
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONIOENCODING"}
    words = ["run", "example", "yerba_buena_090", "--method", "linear"]
    assert "4Σh/Vs".encode() in subprocess.check_output([sys.executable, "-c", code, *words], env=environment)


def test_a_file_that_is_held_open_is_named_with_what_to_do(tmp_path, monkeypatch):
    def refuse(*_, **__):
        raise PermissionError(13, "Access is denied")

    path = output.write_file(tmp_path / "gradebook.csv", "first")
    advice = r"gradebook\.csv: Access is denied\. If it is open in another program"
    for method, attempt in [
        ("replace", lambda: output.write_file(path, "second", overwrite=True)),
        ("unlink", lambda: output.remove_files([path])),
        ("open", lambda: sv.read_profile(path)),
    ]:
        with monkeypatch.context() as patch:
            patch.setattr(Path, method, refuse)
            with pytest.raises(sv.InputError, match=advice):
                attempt()
    assert path.read_text() == "first"
