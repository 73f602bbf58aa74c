"""Try a folder of lessons as students will, and say what is wrong.

It runs each notebook, moves every control, tests every claim, tries each edit that the text invites, and
sets each exercise for many students. The exit code is 1 if anything is wrong.
"""

import argparse
import multiprocessing
import os
import re
import shutil
import tempfile
import textwrap
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from siteviz import checks
from siteviz.commands import package_paths, patterns
from siteviz.course import contents, report
from siteviz.course.report import Report
from siteviz.errors import InputError
from siteviz.io import catalogue
from siteviz.ui.lesson.notebook import cause

Task = Callable[[Path, Sequence[contents.Page], report.Announce], Report]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The options of `siteviz check`."""
    parser.add_argument("paths", nargs="+", type=Path, metavar="FOLDER", help="a folder, or some notebooks")
    parser.add_argument(
        "--refresh",
        action="store_true",
        help="in each notebook that passes, collapse the questions and store the outputs and pictures",
    )
    parser.add_argument(
        "--install-from",
        metavar="ADDRESS",
        help="with --refresh: where Colab is to get siteviz, in any form that pip takes",
    )
    parser.add_argument(
        "--timeout", type=float, default=600, metavar="SECONDS", help="for one cell; default: %(default)s"
    )


def main(arguments: argparse.Namespace) -> int:
    """Check two notebooks at a time, and print each one's report in the course's order."""
    checks.positive("--timeout", arguments.timeout)
    if arguments.install_from is not None and not arguments.refresh:
        raise InputError("--install-from changes the notebooks, so it needs --refresh.")
    if re.match(r"\s*siteviz\s*($|[\[<=>~])", arguments.install_from or "", re.I):
        raise InputError(
            "--install-from needs an address. A package of that name in pip's index is not ours."
        )
    paths = list(
        dict.fromkeys(
            path for given in patterns.expanded(arguments.paths) for path in _notebooks(Path(given))
        )
    )
    package_paths.prepare_jupyter()
    failed = 0
    sheets: dict[tuple[Path, str], str] = {}  # the first notebook of a folder to hand in under each name
    with tempfile.TemporaryDirectory() as cache, ThreadPoolExecutor(2) as pool:
        with suppress(FileNotFoundError):  # so that no stand-in is made again
            shutil.copytree(catalogue.cache_folder() / "stand-ins", Path(cache, "stand-ins"))
        stand_ins_only = {"SITEVIZ_CACHE": cache, "SITEVIZ_DATA": "", "SITEVIZ_NO_STILLS": ""}
        try:
            reports = pool.map(partial(_examine, arguments, stand_ins_only), paths)
            for path, found in zip(paths, reports, strict=True):
                first = sheets.setdefault((path.parent, found.hands_in_as or path.name), path.name)
                if first != path.name:
                    found.faults.append(
                        f"It hands in as {found.hands_in_as!r}, and so does {first}. "
                        "Give each its own name in ui.hand_in(...)."
                    )
                failed += bool(found.faults)
                _print(path, found)
        finally:  # after Ctrl+C, start no more
            pool.shutdown(wait=False, cancel_futures=True)
    print(f"\n{failed} of {len(paths)} failed." if failed else "\nNothing is wrong.")
    return int(failed > 0)


def _notebooks(given: Path) -> list[Path]:
    path = given.expanduser().absolute()
    if not path.exists():
        raise InputError(f"There is no folder or notebook called {given}.")
    if path.is_file() and path.suffix != ".ipynb":
        raise InputError(f"{given} is not a notebook: its name does not end in .ipynb.")
    return [path] if path.is_file() else contents.notebooks_in(path)


def _examine(arguments: argparse.Namespace, stand_ins_only: dict[str, str], path: Path) -> Report:
    """Check with the stand-ins, which every student has, and with any real recordings that are here."""
    apart = partial(_in_its_own_process, path=path, timeout=arguments.timeout)
    found = apart(report.check, stand_ins_only)
    has_recordings = any(catalogue.find(name) for name in catalogue.recordings())
    if has_recordings and found.tried.get("prediction") and not found.faults:
        found.faults += [
            f"With the real recordings: {each}" for each in apart(report.check_claims, {}).faults
        ]
    if arguments.refresh and not found.faults:
        stored = apart(partial(report.store, install_from=arguments.install_from), stand_ins_only)
        found.faults, found.stale = stored.faults, []
        found.notes += stored.notes + ["Its outputs and pictures are stored."] * (not stored.faults)
    if arguments.refresh and found.faults:
        found.notes.append("The file is left as it was.")
    return found


def _in_its_own_process(task: Task, environment: dict[str, str], path: Path, timeout: float) -> Report:
    """Do a task where a notebook that crashes Python, or never ends, can harm no other."""
    context = multiprocessing.get_context("spawn")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=_work, args=(task, environment, path, sender))
    process.start()
    sender.close()
    step, limit = "as it started", None  # the time to import siteviz is not the notebook's
    try:
        while receiver.poll(limit):
            message = receiver.recv()
            if isinstance(message, Report):
                process.join(5)
                return message
            step, limit = message, timeout
        return Report(
            [f"It was stopped after {timeout:g} s {step}. If it only needs longer, give --timeout."]
        )
    except (EOFError, OSError):
        return Report([f"Python itself stopped {step}, perhaps for lack of memory."])
    finally:
        process.kill()
        process.join()


def _work(task: Task, environment: dict[str, str], path: Path, sender: Any) -> None:
    os.environ.update(environment)
    try:
        sender.send(task(path, contents.pages(contents.notebooks_in(path.parent)), sender.send))
    except KeyboardInterrupt:
        pass
    except Exception as error:
        sender.send(Report([cause(error)]))


def _print(path: Path, found: Report) -> None:
    tried = ", ".join(f"{count} {kind}{'s' * (count != 1)}" for kind, count in found.tried.items() if count)
    print(f"{path.name}: {'FAILED' if found.faults else 'passed'}{f' ({tried})' * bool(tried)}")
    lines = [*found.faults, *found.notes]
    if found.stale and not found.faults:
        lines.append(
            f"Before you hand it out, check it with --refresh, which mends this. {' '.join(found.stale)}"
        )
    for line in lines:
        print(textwrap.fill(line, 110, initial_indent="  - ", subsequent_indent="    "), flush=True)
