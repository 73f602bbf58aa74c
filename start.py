"""Set up siteviz in .venv, using nothing but Python, and run it.

python start.py              open the lessons; any `siteviz` command also works: python start.py lab
python start.py test         run the tests; further words go to pytest, and --quick picks the quick ones
python start.py manual       build the manual, as a website in build/manual
python start.py benchmark    measure speed against other packages

In place of `python`, type `py` on Windows, and `python3` on macOS and Linux.
"""

import hashlib
import os
import platform
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
LOG_INTERVAL = 5  # s between lines of progress, where the output is not a terminal
INTERRUPTED = 130  # the exit code after Ctrl-C

# The oldest and newest Python 3 for which every package comes ready built. tests/deployment checks these.
USUAL_PYTHONS = (11, 14)
OTHER_PYTHONS = {"an Intel Mac": (11, 13), "Windows on Arm": (12, 14)}
WHERE_FROM = "https://www.python.org/downloads/"
WINDOWS_LONGEST_PATH = 259  # characters, unless long paths are switched on
DEEPEST_FILE = 162  # characters from this folder to the end of the longest name in .venv


def computer() -> str:
    """What kind of computer this Python is made for, where that decides which versions will do."""
    if sys.platform == "darwin" and platform.machine() == "x86_64":
        return "an Intel Mac"
    return "Windows on Arm" if sysconfig.get_platform() == "win-arm64" else "this computer"


def pythons() -> "tuple[int, int]":
    """The oldest and newest Python 3 that will do here."""
    return OTHER_PYTHONS.get(computer(), USUAL_PYTHONS)


def use_another_python() -> str:
    """Words that say which Python would do, and how to run it."""
    oldest, newest = pythons()
    command = f"py -3.{newest}" if sys.platform == "win32" else f"python3.{newest}"
    return (
        f"On {computer()}, siteviz needs a 64-bit Python from 3.{oldest} to 3.{newest}. This is "
        f"{platform.python_version()}, {64 if sys.maxsize > 2**32 else 32}-bit.\n"
        f"Install Python 3.{newest} from {WHERE_FROM} and then run: {command} start.py"
    )


def check_python() -> None:
    """Stop at once where the packages cannot be installed. A Python that is newer than our list may try."""
    oldest, newest = pythons()
    is_too_new = sys.version_info[:2] > (3, newest)
    if sys.version_info[:2] < (3, oldest) or sys.maxsize < 2**32:
        sys.exit(use_another_python())
    if is_too_new and computer() == "an Intel Mac":  # numba is no longer built for it
        sys.exit(use_another_python())
    if is_too_new:
        print(f"Some packages may not be ready for this Python yet. If one is not, use Python 3.{newest}.")


def check_path() -> None:
    """Stop at once where pip would fail, minutes later, on a name that is too long for Windows."""
    room = WINDOWS_LONGEST_PATH - DEEPEST_FILE
    if sys.platform == "win32" and len(str(ROOT)) > room and not allows_long_paths():
        sys.exit(
            f"Windows cannot install packages this deep: the path of this folder has {len(str(ROOT))} "
            f"characters, and may have {room}.\nMove the folder, for example to {Path.home() / 'siteviz'}, "
            "and run the same command there."
        )


def allows_long_paths() -> bool:
    import winreg

    try:
        with winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, r"SYSTEM\CurrentControlSet\Control\FileSystem") as key:
            return winreg.QueryValueEx(key, "LongPathsEnabled")[0] == 1
    except OSError:
        return False


def install(extra: str) -> None:
    """Install siteviz with one of its extras, or none, and warm it up: once for each pyproject.toml."""
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    stamps = VENV.glob(f"installed-{extra or '*'}")  # every extra includes the base
    if PYTHON.exists() and any(path.read_text() == wanted for path in stamps):
        return
    attempt = VENV / "unfinished"  # names the Python that made .venv, until an installation succeeds
    is_abandoned = attempt.exists() and attempt.read_text() != sys.version
    needs_environment = is_abandoned or not PYTHON.exists() or run("pip", "--version", quiet=True)
    if needs_environment:
        check_python()
    check_path()
    print(f"Installing siteviz in {VENV}. The first time takes a few minutes.", flush=True)
    if needs_environment:
        is_new = is_abandoned or not VENV.exists()
        watch(
            "Making the environment", [sys.executable, "-m", "venv", *["--clear"] * is_abandoned, str(VENV)]
        )
        if is_new:
            attempt.write_text(sys.version)
    # A student has no compiler, so take an older wheel and never a newer package that must be built.
    project = [f"{ROOT}[{extra}]", "--prefer-binary"] if extra else [str(ROOT), "--only-binary=:all:"]
    advice = use_another_python() if sys.version_info[:2] > (3, pythons()[1]) else ""
    watch("Installing packages", [str(PYTHON), "-u", "-m", "pip", "install", "--editable", *project], advice)
    attempt.unlink(missing_ok=True)
    has_browser = any(map(shutil.which, ("chromium", "chromium-browser", "google-chrome")))
    if extra in ("test", "benchmark") and not has_browser and run("playwright", "install", "chromium"):
        print("Chromium could not be installed, so whatever needs a browser will be skipped.")
    (VENV / f"installed-{extra or 'base'}").write_text(wanted)
    code = run("siteviz", "warm-up", "--this-processor")
    if code:
        print("Lessons will be slow at first. To finish, run start.py with the word warm-up.", flush=True)
    if code == INTERRUPTED:
        sys.exit(code)


def watch(title: str, command: "list[str]", advice: str = "") -> None:
    """Run a step, showing its time so far and its latest line. If it fails, show all its output and exit."""
    in_place, start, shown = sys.stdout.isatty(), time.monotonic(), -LOG_INTERVAL
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder, "log")
        with log.open("wb") as output, subprocess.Popen(command, stdout=output, stderr=output) as process:
            while process.poll() is None:
                seconds = int(time.monotonic() - start)
                latest = log.read_text("ascii", "ignore").strip().rpartition("\n")[2].strip()
                width = shutil.get_terminal_size().columns - 1
                status = f"{title}, {seconds} s  {latest}"[:width]
                if in_place:
                    print(f"\r{status:{width}}", end="", flush=True)
                elif seconds >= shown + LOG_INTERVAL:
                    print(status.rstrip(), flush=True)
                    shown = seconds
                time.sleep(0.2)
        if in_place:
            print("\r" + " " * (shutil.get_terminal_size().columns - 1), end="\r")
        if process.returncode:
            sys.exit(
                f"{log.read_text(errors='replace')}\n{title} failed; the reason is above.\n{advice}".rstrip()
            )
    print(f"{title}: done in {time.monotonic() - start:.0f} s.", flush=True)


def run(module: str, *words: str, folder: "Path | None" = None, quiet: bool = False) -> int:
    """Run a module with the environment's Python, and return its exit code."""
    output = subprocess.DEVNULL if quiet else None
    process = subprocess.Popen([str(PYTHON), "-m", module, *words], cwd=folder, stdout=output, stderr=output)
    while True:
        try:
            return process.wait()
        except KeyboardInterrupt:  # the program has the signal too; let it finish tidying up
            continue


def main(words: "list[str]") -> int:
    if words[:1] == ["test"]:
        install("test")
        return run("pytest", "-n", "auto", "--maxprocesses=4", *words[1:], folder=ROOT)
    if words[:1] == ["manual"]:
        install("docs")
        options = ["--fail-on-warning", "--fresh-env", "--doctree-dir", "build/doctrees", *words[1:]]
        return run("sphinx", *options, "docs", "build/manual", folder=ROOT)
    if words[:1] == ["benchmark"]:
        install("benchmark")
        return run("tests.benchmarks", *words[1:], folder=ROOT)
    install("")
    return run("siteviz", *words)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        print("\nInterrupted. Run the same command to carry on.", file=sys.stderr)
        sys.exit(INTERRUPTED)
