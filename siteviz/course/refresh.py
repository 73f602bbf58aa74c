"""Making a notebook ready to hand out: its questions collapsed, and its outputs and pictures stored."""

import json
import re
import zlib
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any
from warnings import catch_warnings, filterwarnings

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, DeadKernelError
from traitlets.config import Config

from siteviz.course import colab, contents
from siteviz.errors import InputError
from siteviz.io.notebooks import Cell, Notebook, read_notebook
from siteviz.io.output import write_file
from siteviz.ui.hosting import preview_images
from siteviz.ui.lesson.notebook import is_run

KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}
# The class hides this once a figure is live, and on every page.
HOW_TO_RUN = (
    '<p class="sv-unrun"><b>To bring this notebook to life,</b> press Shift+Enter on each cell as you read, '
    "or choose Run ▸ Run All Cells.</p>"
)
CARD = re.compile(r"(?:\bui\.|^)(ask|exercise|remark|hand_in)\(", re.M)
FIRST_LINES = {  # all that a student sees of a collapsed cell
    "ask": "# A prediction. Its code is collapsed, because it holds the answer.",
    "exercise": "# An exercise. Its code is collapsed, because it holds the answer.",
    "remark": "# A question to answer in your own words.",
    "hand_in": "# The box for handing in your answers.",
}


def prepare(path: Path, notebook: Notebook, course: Sequence[contents.Page]) -> Iterator[str]:
    """Change what a student must not find as it is, and say of each thing what was wrong with it."""
    cells, page = notebook["cells"], contents.page_of(path, notebook)
    for number, cell in enumerate(filter(is_run, cells), start=1):
        if found := CARD.search(cell["source"]):
            if not cell["metadata"].setdefault("jupyter", {}).get("source_hidden"):
                yield f"Code cell {number} is open in JupyterLab, so students would see any answer in it."
            cell["metadata"]["jupyter"]["source_hidden"] = True
            if not cell["source"].startswith(("#", "%")):
                yield f"Code cell {number} needs a comment as its first line, which is all that students see."
                cell["source"] = f"{FIRST_LINES[found[1]]}\n{cell['source']}"
    texts = [cell for cell in cells if cell["cell_type"] == "markdown"]
    for cell in texts:
        metadata, before = cell["metadata"], cell["source"]
        if "fold" in metadata.get("tags", []) and not metadata.get("jp-MarkdownHeadingCollapsed"):
            yield f"The section {before.partition(chr(10))[0].lstrip('# ')!r} is not folded in JupyterLab."
            metadata["jp-MarkdownHeadingCollapsed"] = True
        cell["source"] = contents.CARDS.sub(lambda _: contents.cards(course), before)
        if cell["source"] != before:
            yield "Its cards are not those of the notebooks in this folder."
    if texts and any(map(is_run, cells)) and not any("sv-unrun" in cell["source"] for cell in texts):
        yield "It does not tell a student who has just opened it how to run it."
        texts[0]["source"] = f"{texts[0]['source'].rstrip()}\n\n{HOW_TO_RUN}"
    colab.collapse(notebook)
    notebook["metadata"].update(title=page.heading, kernelspec=KERNEL, language_info={"name": "python"})
    notebook["metadata"].pop("widgets", None)
    _give_ids(notebook)


def _give_ids(notebook: Notebook) -> None:
    """A cell keeps its id for good. One that has none, or shares one, gets an id from its source."""
    notebook["nbformat_minor"] = max(notebook.get("nbformat_minor", 0), 5)
    taken: set[str] = set()
    for cell in notebook["cells"]:
        while not cell.get("id") or cell["id"] in taken:
            cell["id"] = f"{zlib.crc32((cell['source'] + str(cell.get('id'))).encode()):08x}"
        taken.add(cell["id"])


def refresh(
    path: Path,
    course: Sequence[contents.Page],
    on_cell: Callable[[int], None],
    install_from: str | None = None,
) -> list[str]:
    """Run a notebook in a kernel, and store nothing that differs from run to run. Returns its warnings.

    The file is replaced only once every cell has run. `on_cell` is told each code cell's number as it starts.
    `install_from` is the address from which Colab is to install siteviz.
    """
    original, plain = path.read_bytes(), read_notebook(path)
    if install_from is not None:
        colab.set_address(plain, install_from)
    list(prepare(path, plain, course))
    notebook = nbformat.reads(json.dumps(plain), as_version=4)  # type: ignore[no-untyped-call]
    before = {note["figure"]: output for output, note in _pictures(notebook.cells)}
    _execute(notebook, path.parent, on_cell)
    notebook.metadata = plain["metadata"]  # without the version of Python that the kernel has added
    warnings = []
    for number, cell in enumerate(filter(is_run, notebook.cells), start=1):
        cell.execution_count = 0  # shown as not yet run; nbval would refuse None
        for output in cell.outputs:
            if "execution_count" in output:
                output.execution_count = None
            if output.get("name") == "stderr":
                warnings.append(f"Code cell {number} gives a warning, which is stored: {output.text.strip()}")
    for output, note in _pictures(notebook.cells):  # another Matplotlib would change every picture's bytes
        old = before.get(note["figure"])
        if old and preview_images.look_alike(old.metadata.siteviz["print"], note["print"]):
            output.data["image/png"], note["print"] = old.data["image/png"], old.metadata.siteviz["print"]
    if path.read_bytes() != original:
        raise InputError("It was saved again while it ran, and is left as it was saved. Refresh it again.")
    text = nbformat.writes(notebook) + "\n"  # type: ignore[no-untyped-call]
    if text.encode() != original:
        mode = path.stat().st_mode
        write_file(path.resolve(), text, overwrite=True).chmod(mode)
    return warnings


def _execute(notebook: Any, folder: Path, on_cell: Callable[[int], None], attempts: int = 2) -> None:
    started: list[Cell] = []

    def start(cell: Cell, **_: Any) -> None:
        if is_run(cell):
            started.append(cell)
            on_cell(len(started))

    client = NotebookClient(
        notebook,
        kernel_name="python3",
        store_widget_state=False,
        record_timing=False,
        coalesce_streams=True,
        on_cell_start=start,
        config=Config(KernelManager={"transport_encryption": "auto"}),
    )
    try:
        with catch_warnings():
            filterwarnings("ignore", "Proactor event loop")  # on Windows, ZeroMQ says how it works round that
            client.execute(cwd=str(folder))
    except CellExecutionError as error:
        raise InputError(
            f"In Jupyter, code cell {len(started)} stops: {error.ename}: {error.evalue}"
        ) from None
    except (DeadKernelError, RuntimeError) as error:
        if started or attempts == 1:
            place = f"in code cell {len(started)}" if started else "as it started"
            raise InputError(f"Jupyter's kernel died {place}: {error}") from None
        _execute(notebook, folder, on_cell, attempts - 1)  # another process may have taken the kernel's port


def _pictures(cells: Sequence[Any]) -> list[tuple[Any, dict[str, Any]]]:
    """Each output that holds a figure's picture, with what siteviz noted of it."""
    outputs = (output for cell in cells for output in cell.get("outputs", []))
    pictures = (output for output in outputs if "image/png" in output.get("data", {}))
    return [(output, output.metadata.siteviz) for output in pictures if "siteviz" in output.metadata]
