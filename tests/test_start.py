"""start.py, with each computer imitated and nothing installed."""

import sys
import sysconfig
from pathlib import Path
from types import SimpleNamespace

import pytest

import start

COMPUTERS = {  # sys.platform, platform.machine() and sysconfig.get_platform()
    "Intel Mac": ("darwin", "x86_64", "macosx-10.13-universal2"),
    "Arm Mac": ("darwin", "arm64", "macosx-10.13-universal2"),
    "Windows": ("win32", "AMD64", "win-amd64"),
    "Windows on Arm": ("win32", "ARM64", "win-arm64"),
    "Windows on Arm, with an Intel Python": ("win32", "ARM64", "win-amd64"),
    "32-bit Windows": ("win32", "x86", "win32"),
}


class Installing(Exception):  # noqa: N818
    """start.py went on to install."""


@pytest.fixture
def begin(monkeypatch, tmp_path):
    def watch(*_):
        raise Installing

    def begin_on(computer, minor, root=Path("course"), long_paths=False):
        system, machine, built_for = COMPUTERS[computer]
        maxsize = 2**31 - 1 if built_for == "win32" else 2**63 - 1
        python = {"platform": system, "version_info": (3, minor, 0), "maxsize": maxsize}
        monkeypatch.setattr(start, "sys", SimpleNamespace(**vars(sys) | python))
        monkeypatch.setattr(
            start, "platform", SimpleNamespace(machine=lambda: machine, python_version=lambda: f"3.{minor}.0")
        )
        monkeypatch.setattr(start, "sysconfig", SimpleNamespace(get_platform=lambda: built_for))
        monkeypatch.setattr(start, "allows_long_paths", lambda: long_paths)
        monkeypatch.setattr(start, "watch", watch)
        monkeypatch.setattr(start, "ROOT", root)
        monkeypatch.setattr(start, "VENV", root / ".venv")
        monkeypatch.setattr(start, "PYTHON", root / "none")
        monkeypatch.chdir(tmp_path)
        root.mkdir(exist_ok=True)
        (root / "pyproject.toml").touch()
        start.main([])

    return begin_on


@pytest.mark.parametrize(
    ("computer", "minor", "command"),
    [
        ("Intel Mac", 14, "python3.13 start.py"),
        ("Intel Mac", 9, "python3.13 start.py"),
        ("Arm Mac", 9, "python3.14 start.py"),
        ("Windows on Arm", 11, "py -3.14 start.py"),
        ("32-bit Windows", 13, "py -3.14 start.py"),
    ],
)
def test_a_python_that_cannot_install_is_told_at_once_which_would(begin, computer, minor, command):
    with pytest.raises(SystemExit, match=rf"(?s)needs a 64-bit Python.*This is 3\.{minor}\.0.*{command}$"):
        begin(computer, minor)


@pytest.mark.parametrize(
    ("computer", "minor"),
    [
        ("Intel Mac", 13),
        ("Arm Mac", 14),
        ("Windows on Arm", 12),
        ("Windows on Arm, with an Intel Python", 11),
        ("Windows", 15),
    ],
)
def test_any_other_goes_on(begin, capsys, computer, minor):
    with pytest.raises(Installing):
        begin(computer, minor)
    assert ("may not be ready" in capsys.readouterr().out) == (minor == 15)


def test_a_folder_that_is_too_deep_for_windows_is_refused_at_once(begin):
    with pytest.raises(SystemExit, match="has 98 characters, and may have 97"):
        begin("Windows", 13, Path("x" * 98))
    for computer, length, long_paths in [
        ("Windows", 97, False),
        ("Windows", 98, True),
        ("Arm Mac", 98, False),
    ]:
        with pytest.raises(Installing):
            begin(computer, 13, Path("x" * length), long_paths)


def test_the_longest_name_in_jupyterlab_is_allowed_for():
    """It has the deepest files of any package."""
    packages = Path(sysconfig.get_path("purelib"))
    longest = max(len(str(path.relative_to(packages))) for path in (packages / "jupyterlab").rglob("*"))
    assert len("\\.venv\\Lib\\site-packages\\") + longest <= start.DEEPEST_FILE


def test_only_an_environment_that_another_python_left_unfinished_is_cleared(monkeypatch, tmp_path):
    made = []

    def watch(title, command, advice=""):
        if "venv" in command:
            made.append("--clear" in command)
            start.VENV.mkdir(exist_ok=True)
        elif sys.version == "too new":
            sys.exit("No wheel")

    monkeypatch.setattr(start, "VENV", tmp_path / ".venv")
    monkeypatch.setattr(start, "PYTHON", tmp_path / "none")  # as if it had no pip
    monkeypatch.setattr(start, "watch", watch)
    monkeypatch.setattr(start, "run", lambda *_, **__: 0)
    with monkeypatch.context() as patch:
        patch.setattr(sys, "version", "too new")
        with pytest.raises(SystemExit):
            start.main([])
    start.main([])
    start.main([])
    assert made == [False, True, False]


@pytest.mark.parametrize("words", [[], ["test"]])
def test_start_warms_up_once(monkeypatch, tmp_path, words):
    monkeypatch.setattr(start, "VENV", tmp_path)
    monkeypatch.setattr(start, "PYTHON", Path(sys.executable))
    ran = []
    monkeypatch.setattr(start, "watch", lambda *_: None)
    monkeypatch.setattr(start, "run", lambda *command, **_: ran.append(command[:2]))
    start.main(words)
    start.main(words)
    assert ran.count(("siteviz", "warm-up")) == 1


def test_start_shows_a_step_as_it_runs_and_all_its_output_if_it_fails(monkeypatch, tmp_path):
    seen = tmp_path / "seen"  # the step goes on until its line has been shown
    monkeypatch.setattr(start, "LOG_INTERVAL", 0)
    monkeypatch.setattr(start, "print", lambda line, **_: "numpy" in line and seen.touch(), raising=False)
    code = (
        "import os, sys, time; print('Collecting numpy', flush=True)\n"
        "for _ in range(3000): os.path.exists(sys.argv[1]) and sys.exit('No space left'); time.sleep(0.02)"
    )
    with pytest.raises(SystemExit, match=r"Collecting numpy\s+No space left\s+Installing failed"):
        start.watch("Installing", [sys.executable, "-c", code, str(seen)])
