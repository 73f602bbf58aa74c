"""Open the lessons as dashboards in the browser."""

import argparse
from pathlib import Path

from siteviz import checks
from siteviz.commands import package_paths
from siteviz.course.contents import SHIPPED, notebooks_in


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The options of plain `siteviz`."""
    parser.add_argument("--folder", type=Path, metavar="DIR", help="serve this folder of lessons, not ours")
    parser.add_argument("--port", type=int, default=8866, help="port to serve on; a free one if it is taken")
    parser.add_argument("--no-browser", action="store_true", help="only print the address")
    parser.add_argument(
        "--no-preheat",
        action="store_true",
        help="save memory by not running each lesson ahead of its visitor",
    )


def main(arguments: argparse.Namespace) -> int:
    """Serve until interrupted."""
    port = checks.whole_number("--port", arguments.port, 0, 65535)
    folder = arguments.folder.expanduser().resolve() if arguments.folder else SHIPPED
    notebooks_in(folder)  # it refuses a folder that has none
    package_paths.prepare_jupyter()
    from siteviz.commands.dashboards import serve

    serve(folder, port, open_browser=not arguments.no_browser, preheat=not arguments.no_preheat)
    return 0
