"""Set up siteviz in .venv, using nothing but Python, and run it.

python start.py              open the lessons; any `siteviz` command also works: python start.py lab
python start.py test         run the tests; further words go to pytest, and --quick picks the quick ones
python start.py benchmark    measure speed against other packages
"""

import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
LOG_INTERVAL = 5  # s between lines of progress, where the output is not a terminal
INTERRUPTED = 130  # the exit code after Ctrl-C


def install(extra: str) -> None:
    """Install siteviz with one of its extras, or none, and warm it up: once for each pyproject.toml."""
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    stamps = VENV.glob(f"installed-{extra or '*'}")  # every extra includes the base
    if PYTHON.exists() and any(path.read_text() == wanted for path in stamps):
        return
    print(f"Installing siteviz in {VENV}. The first time takes a few minutes.", flush=True)
    if not PYTHON.exists() or run("pip", "--version", quiet=True):
        watch("Making the environment", [sys.executable, "-m", "venv", str(VENV)])
    project = f"{ROOT}[{extra}]" if extra else str(ROOT)
    watch("Installing packages", [str(PYTHON), "-u", "-m", "pip", "install", "--editable", project])
    has_browser = any(map(shutil.which, ("chromium", "chromium-browser", "google-chrome")))
    if extra and not has_browser and run("playwright", "install", "chromium"):
        print("Chromium could not be installed, so whatever needs a browser will be skipped.")
    (VENV / f"installed-{extra or 'base'}").write_text(wanted)
    code = run("siteviz", "warm-up", "--this-processor")
    if code:
        print("Lessons will be slow at first. To finish the warm-up: python start.py warm-up", flush=True)
    if code == INTERRUPTED:
        sys.exit(code)


def watch(title: str, command: "list[str]") -> None:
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
            sys.exit(f"{log.read_text(errors='replace')}\n{title} failed; the reason is above.")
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
    if sys.version_info < (3, 11):  # noqa: UP036 (this script is what an older Python meets first)
        sys.exit(f"siteviz needs Python 3.11 or later. This is {sys.version.split()[0]}.")
    if words[:1] == ["test"]:
        install("test")
        return run("pytest", "-n", "auto", "--maxprocesses=4", *words[1:], folder=ROOT)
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
