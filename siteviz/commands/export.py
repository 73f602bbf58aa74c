"""Write a live figure, or the whole course, as HTML that needs no server and makes no request.

siteviz export --out DIR                                    every lesson, as a static site
siteviz export --folder COURSE --out DIR                    your own folder of lessons
siteviz export LESSON --figure NAME --out FILE.html         one figure, in under 5 MB
siteviz export index --figure soil_layer --set damping=0.02 --live depth=10:60:2 --live mode --out layer.html

LESSON is a lesson's name, a notebook of your own, or a folder of them. Values are written as in a link.
"""

import argparse
import sys
from collections import Counter
from pathlib import Path
from typing import Any

from siteviz import checks
from siteviz.commands.progress_bar import progress_bar
from siteviz.course.contents import SHIPPED, notebooks_in
from siteviz.errors import InputError
from siteviz.io.output import check_free, write_file
from siteviz.publish import course, pages, plan, states
from siteviz.ui.explorer import Explorer


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The options of `siteviz export`."""
    parser.add_argument("lesson", nargs="?", metavar="LESSON", help="default: the whole course")
    parser.add_argument("--folder", type=Path, metavar="COURSE", help="take the lessons from this folder")
    parser.add_argument("--out", type=Path, required=True, help="a file for one figure, or else a folder")
    parser.add_argument("--figure", metavar="NAME", help="only this figure, in one file")
    parser.add_argument(
        "--set", action="append", default=[], metavar="CONTROL=VALUE", help="a setting to open with"
    )
    parser.add_argument(
        "--live",
        action="append",
        default=[],
        metavar="CONTROL[=LOW:HIGH:STEP|=A,B,C]",
        help="a control that stays live; by default, as many as fit",
    )
    parser.add_argument("--title", default="", help="the figure's heading")
    parser.add_argument(
        "--binder", default="", metavar="OWNER/REPOSITORY/COMMIT", help="link to it on Binder"
    )
    parser.add_argument("--workers", type=int, help="default: one for each core")
    parser.add_argument("--overwrite", action="store_true", help="replace files that are in the way")


def main(arguments: argparse.Namespace) -> int:
    """Export with a progress bar, and say what was written."""
    notebooks, out = _notebooks(arguments.lesson, arguments.folder), arguments.out.expanduser()
    if arguments.figure is None and not (
        arguments.set or arguments.live or arguments.title or out.suffix == ".html"
    ):
        return _export_course(notebooks, out, arguments)
    if len(notebooks) > 1:
        raise InputError(f"For one figure, name its lesson: {', '.join(path.stem for path in notebooks)}.")
    check_free([out], overwrite=arguments.overwrite)
    figure = states.figure_in(notebooks[0], arguments.figure or "")
    settings, wanted = (
        [word.partition("=")[::2] for word in words] for words in (arguments.set, arguments.live)
    )
    for flag, pairs in (("--set", settings), ("--live", wanted)):
        for name, count in Counter(name for name, _ in pairs).items():
            if count > 1:
                raise InputError(f"{flag} names {name} {count} times. Give it once.")
    present = {**figure.form.defaults, **{name: _value(figure, name, text) for name, text in settings}}
    live = {name: _stops(figure, name, text) for name, text in wanted}
    parameters = {"figure": figure.name, **plan.as_texts(figure.form, present)}
    with progress_bar("Exporting") as progress:
        page = pages.figure_page(
            figure,
            present,
            live=live,
            asked=[name for name, _ in settings],
            title=arguments.title,
            binder=arguments.binder and pages.binder_link(arguments.binder, notebooks[0], parameters),
            notebook=notebooks[0],
            workers=arguments.workers,
            progress=progress,
        )
    print(
        f"Wrote {write_file(out, page, overwrite=arguments.overwrite).stat().st_size / 1e6:.1f} MB to {out}"
    )
    return 0


def _export_course(notebooks: list[Path], out: Path, arguments: argparse.Namespace) -> int:
    failures: dict[Path, str] = {}
    with_front_page = bool(arguments.folder and not arguments.lesson)
    try:
        with progress_bar("Exporting") as progress:
            size = course.write_course(
                notebooks,
                out,
                binder=arguments.binder,
                overwrite=arguments.overwrite,
                workers=arguments.workers,
                progress=progress,
                on_failure=failures.__setitem__ if len(notebooks) > 1 else None,
                with_front_page=with_front_page,
            )
    finally:
        for path, reason in failures.items():
            print(f"Left out {path.name}. {reason}", file=sys.stderr)
    first = "index" if with_front_page else next(path.stem for path in notebooks if path not in failures)
    print(f"Wrote {size / 1e6:.1f} MB. Open {out / first}.html")
    return int(bool(failures))


def _notebooks(lesson: str | None, folder: Path | None) -> list[Path]:
    own = {path.stem: path for path in notebooks_in(folder.expanduser().resolve() if folder else SHIPPED)}
    if lesson is None or lesson in own:
        return [own[lesson]] if lesson else list(own.values())
    path = Path(lesson).expanduser().resolve()
    if path.exists():
        return notebooks_in(path) if path.is_dir() else [path]
    return [own[checks.one_of("The lesson", lesson.removesuffix(".ipynb"), own)]]


def _value(figure: Explorer, name: str, text: str) -> Any:
    return figure.form.controls[checks.one_of("The control", name, figure.form.defaults)].from_link(text)


def _stops(figure: Explorer, name: str, text: str) -> Any:
    """What follows "=" in --live, in the form that `plan.chosen_stops` takes."""
    if ":" not in text:
        return [_value(figure, name, part) for part in text.split(",")] if text else None
    try:
        return tuple(map(float, text.split(":")))
    except ValueError:
        raise InputError(f"The range of {name} must be LOW:HIGH:STEP, not {text[:40]!r}.") from None
