"""Run notebooks on the embedded defaults and store their outputs: text for nbval, and a still of each figure.

python scripts/refresh_notebooks.py [NOTEBOOK ...]      (by default, all of them)
"""

import contextlib
import os
import shutil
import sys
import tempfile
from pathlib import Path

import glossary
import nbformat
from nbclient import NotebookClient

from siteviz.io import catalogue
from siteviz.ui.hosting import preview_images

NOTEBOOKS = Path(__file__).parents[1] / "notebooks"
KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}


def stored_stills(notebook: nbformat.NotebookNode) -> list[tuple[nbformat.NotebookNode, dict]]:
    """Each output that holds a figure's picture, with what siteviz noted of it."""
    outputs = (output for cell in notebook.cells for output in cell.get("outputs", []))
    pictures = (output for output in outputs if "image/png" in output.get("data", {}))
    return [(output, output.metadata.siteviz) for output in pictures if "siteviz" in output.metadata]


def refresh(path: Path) -> None:
    """Execute one notebook in place, keeping nothing that changes from run to run.

    A figure that has not changed keeps its old picture, whatever this version of Matplotlib would draw.
    """
    notebook = nbformat.read(path, as_version=4)
    before = {still["figure"]: output for output, still in stored_stills(notebook)}
    NotebookClient(notebook, kernel_name="python3", store_widget_state=False, record_timing=False).execute()
    heading = notebook.cells[0].source.splitlines()[0].lstrip("# ")
    notebook.metadata = nbformat.from_dict(
        {"title": heading, "kernelspec": KERNEL, "language_info": {"name": "python"}}
    )
    for number, cell in enumerate(notebook.cells, start=1):
        cell.id = f"cell-{number}"
        if "fold" in cell.metadata.get("tags", []):
            cell.metadata["jp-MarkdownHeadingCollapsed"] = True  # JupyterLab's way to fold a section
        for output in cell.get("outputs", []):
            if output.get("name") == "stderr":
                sys.exit(f"{path.name}, cell {number}: {output.text}")
    for output, still in stored_stills(notebook):
        old = before.get(still["figure"])
        if old and preview_images.look_alike(old.metadata.siteviz["print"], still["print"]):
            output.data["image/png"], still["print"] = old.data["image/png"], old.metadata.siteviz["print"]
    nbformat.write(notebook, path)
    if path.name == glossary.NOTEBOOK.name:
        glossary.ENTRIES.write_text(glossary.entries_text(), encoding="utf-8")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as cache:  # with no recordings, but with any stand-ins already made
        with contextlib.suppress(FileNotFoundError):
            shutil.copytree(catalogue.cache_folder() / "stand-ins", Path(cache, "stand-ins"))
        os.environ.update(SITEVIZ_CACHE=cache, OPENBLAS_NUM_THREADS="1")
        for name in ("SITEVIZ_DATA", "SITEVIZ_NO_STILLS"):
            os.environ.pop(name, None)
        for notebook_path in map(Path, sys.argv[1:] or sorted(NOTEBOOKS.glob("*.ipynb"))):
            refresh(notebook_path)
            print(f"Refreshed {notebook_path.name}")
