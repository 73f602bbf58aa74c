"""Write a short working lesson to edit, with a figure, a prediction, an exercise and a hand-in box.

siteviz new week1.ipynb                          the next lesson of the folder that it goes in
siteviz new waves.ipynb --from foundations       a copy of one of ours, for a course that mixes both
"""

import argparse
import json
import re
from contextlib import suppress
from pathlib import Path

from siteviz import checks
from siteviz.course import colab, contents
from siteviz.errors import InputError
from siteviz.io.notebooks import Notebook, read_notebook
from siteviz.io.output import write_file

STARTER = Path(contents.__file__).with_name("starter.ipynb")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The options of `siteviz new`."""
    parser.add_argument("notebook", type=Path, metavar="NOTEBOOK", help="the file to write")
    parser.add_argument("--from", dest="original", metavar="LESSON", help="copy this lesson of ours instead")
    parser.add_argument("--number", type=int, help="its number; by default the next, or a copy's own if free")


def main(arguments: argparse.Namespace) -> int:
    """Write the notebook, and say what to do next."""
    path = arguments.notebook.expanduser()
    if path.is_dir():
        raise InputError(f"{path} is a folder. Name the notebook too, as in {path / 'week1.ipynb'}.")
    if path.suffix != ".ipynb":
        path = path.with_name(f"{path.name}.ipynb")
    if path.exists():
        raise InputError(f"{path} already exists, and is left as it is. Choose another name.")
    if arguments.original:
        ours = {each.stem: each for each in contents.notebooks_in(contents.SHIPPED)}
        notebook = read_notebook(ours[checks.one_of("The lesson", Path(arguments.original).stem, ours)])
    else:
        notebook = _starter(path.stem)
    number = notebook["metadata"]["siteviz"].get("number")
    taken = {page.number or 0 for page in contents.pages(path.parent.glob("*.ipynb"))}
    if arguments.number is not None:
        number = checks.whole_number("--number", arguments.number, 0)
    elif number in taken or not arguments.original:
        number = max(taken, default=0) + 1
    if number is not None:
        notebook["metadata"]["siteviz"]["number"] = number
        notebook["cells"][0]["source"] = contents.numbered(notebook["cells"][0]["source"], number)
    if address := _address_in(path.parent):
        colab.set_address(notebook, address)
    notebook["metadata"]["title"] = contents.page_of(path, notebook).heading
    for cell in notebook["cells"]:  # as Jupyter writes it, so that a later change makes a small diff
        cell["source"] = cell["source"].splitlines(keepends=True)
    write_file(path, json.dumps(notebook, indent=1, ensure_ascii=False, sort_keys=True) + "\n")
    print(
        f"Wrote {path}{f', as lesson {number}' * (number is not None)}.\n"
        f'Edit it with:   siteviz lab --folder "{path.parent}"\n'
        f'Then run:       siteviz check "{path.parent}" --refresh'
    )
    return 0


def _address_in(folder: Path) -> str | None:
    """Where the folder's other lessons get siteviz on Colab."""
    for path in sorted(folder.glob("*.ipynb")):
        with suppress(ValueError, SyntaxError):  # it is damaged
            if address := colab.address_of(read_notebook(path)):
                return address
    return None


def _starter(name: str) -> Notebook:
    """The starter, with answer sheets that are named after its file."""
    notebook = read_notebook(STARTER)
    sheet = re.sub(r"[^A-Za-z0-9_-]", "_", name)
    sheet = (sheet if sheet[:1].isalpha() else f"lesson_{sheet}")[:60]
    text = json.dumps(notebook["cells"][-1]).replace("starter", sheet)
    notebook["cells"][-1] = {**json.loads(text), "id": "hand-in"}
    return notebook
