"""The `siteviz` command."""

import argparse
import os
import sys
from collections.abc import Sequence
from concurrent.futures import BrokenExecutor
from importlib import import_module
from types import ModuleType

from siteviz.errors import InputError
from siteviz.version import SIGNATURE

COMMANDS = {
    "lab": "copy the notebooks to a folder and open them in JupyterLab",
    "run": "analyse your own profile and motions",
    "rank": "rank records by their fit to a target spectrum",
    "study": "run one of the lessons' full studies",
    "verify": "check every published-against-computed row",
    "new": "write a lesson of your own to edit",
    "check": "try a folder of lessons as students will, and store their outputs",
    "mark": "mark a folder of answer sheets, or print a student's key",
    "fetch": "download the real recordings",
    "export": "write a live figure, or the whole course, as HTML that needs no server",
    "warm-up": "compile every loop now, so that no visitor waits for it",
}
# Beginnings that named one flag in a release and that later flags share. Scripts may still use them.
SHORTENED = {
    "run": {
        **{"--d": "--dt", "--st": "--strain-ratio", "--str": "--strain-ratio", "--w": "--water-table"},
        **{"--a": "--ag", "--co": "--code", "--f": "--friction-angle", "--h": "--help", "--m": "--method"},
        **{"--se": "--seed", "--su": "--subdivide"},
    },
    "export": {"--f": "--figure"},
}
WORKER_KILLED = (
    "A worker process was killed, perhaps for lack of memory. Run the same command again, with fewer "
    "--workers if need be. A study that has a folder resumes where it stopped."
)
NO_MEMORY = "There is not enough memory. Use fewer layers, a shorter record or fewer --workers."


def spelled_out(word: str, command: str) -> str:
    """A word of the command line, with its flag in full if it is one of `SHORTENED`."""
    flag, equals, value = word.partition("=")
    return SHORTENED.get(command, {}).get(flag, flag) + equals + value


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. The exit code is 0 for success, 1 for a failure or a miss, and 2 for bad input."""
    words = list(sys.argv[1:] if argv is None else argv)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # a console without Greek letters must not stop a run
            is_chosen = stream.isatty() or "PYTHONIOENCODING" in os.environ
            stream.reconfigure(encoding=None if is_chosen else "utf-8", errors="backslashreplace")
    name = words.pop(0) if words and words[0] in COMMANDS else None
    program = f"siteviz {name}" if name else "siteviz"
    try:
        return _run(name, words)
    except (InputError, OSError) as error:
        print(f"{program}: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except BrokenExecutor:
        print(f"{program}: {WORKER_KILLED}", file=sys.stderr)
        return 1
    except MemoryError:
        print(f"{program}: {NO_MEMORY}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("\nInterrupted.", file=sys.stderr)
        return 130


def parser_for(name: str | None) -> argparse.ArgumentParser:
    """The arguments and help of one of `COMMANDS`, or with None of plain `siteviz`."""
    command = _module(name)
    listing = "commands:\n" + "\n".join(f"  {word:9}{purpose}" for word, purpose in COMMANDS.items())
    parser = argparse.ArgumentParser(
        prog=f"siteviz {name}" if name else "siteviz",
        usage=None if name else "siteviz [options]\n       siteviz COMMAND [--help] ...",
        description=command.__doc__,
        epilog=None if name else listing,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    if not name:
        parser.add_argument("--version", action="version", version=SIGNATURE)
    command.add_arguments(parser)
    return parser


def _module(name: str | None) -> ModuleType:
    return import_module(f"siteviz.commands.{(name or 'serve').replace('-', '_')}")


def _run(name: str | None, words: list[str]) -> int:
    parser = parser_for(name)
    if not name and words and not words[0].startswith("-"):
        parser.error(f"{words[0]!r} is not a command. Choose from: {', '.join(COMMANDS)}.")
    words = [spelled_out(word, name or "serve") for word in words]
    return int(_module(name).main(parser.parse_args(words)))
