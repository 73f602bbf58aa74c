"""What a lesson needs on Google Colab: a cell that installs siteviz, and cells that collapse there too."""

import ast
import importlib
import json
import re
import subprocess
import sys
from importlib import metadata

from siteviz.io.notebooks import Cell, Notebook, is_open

FOR_OUR_SERVERS = {"jupyterlab", "voila"}  # they would replace packages that Colab's kernel is running on
FORM = "# @title"  # Colab's mark of a cell that shows only its output
ADDRESS = re.compile(r"""^INSTALL_FROM = ("(?:[^"\\\n]|\\.)*"|'[^'\n]*')""", re.M)
INSTALL = """\
# On Google Colab, this cell installs siteviz. Anywhere else it does nothing.
import sys

INSTALL_FROM = ""

if "google.colab" in sys.modules:
    import importlib.metadata
    import subprocess

    if not any(importlib.metadata.distributions(name="siteviz")):
        if not INSTALL_FROM:
            raise RuntimeError(
                "This notebook does not say where to get siteviz. Ask whoever gave it to you for the "
                "address, choose Show code, and put it between the quotes after INSTALL_FROM."
            )
        pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", INSTALL_FROM]
        if (done := subprocess.run(pip, capture_output=True, text=True)).returncode:
            raise RuntimeError(f"siteviz could not be installed from {INSTALL_FROM}\\n{done.stderr}")
        importlib.invalidate_caches()
    from siteviz.course import colab

    colab.install_missing()"""


def install_missing() -> None:
    """Install the packages that siteviz needs and Colab lacks. Those that it has keep their versions."""
    required = [each for each in metadata.requires("siteviz") or [] if ";" not in each]  # and not optional
    missing = [
        each
        for each in required
        if (name := re.split(r"[^\w.-]", each)[0]) not in FOR_OUR_SERVERS
        and not any(metadata.distributions(name=name))
    ]
    if missing:
        pip = [sys.executable, "-m", "pip", "install", "--quiet", *missing]
        if (done := subprocess.run(pip, capture_output=True, text=True)).returncode:
            raise RuntimeError(
                f"siteviz needs {', '.join(missing)}, which could not be installed.\n{done.stderr}"
            )
        importlib.invalidate_caches()


def is_installer(cell: Cell) -> bool:
    """Whether this is the cell that installs siteviz."""
    return cell["cell_type"] == "code" and bool(ADDRESS.search(cell["source"]))


def set_address(notebook: Notebook, address: str) -> None:
    """Say where pip gets siteviz. A notebook that has code, and no cell to install it, is given one."""
    cells = notebook["cells"]
    first = next((place for place, cell in enumerate(cells) if cell["cell_type"] == "code"), None)
    if first is not None and not any(map(is_installer, cells)):
        unrun = {"cell_type": "code", "execution_count": 0, "outputs": []}
        cells.insert(
            first,
            {**unrun, "id": "colab", "metadata": {"jupyter": {"source_hidden": True}}, "source": INSTALL},
        )
    for cell in filter(is_installer, cells):
        cell["source"] = ADDRESS.sub(
            lambda _: f"INSTALL_FROM = {json.dumps(address, ensure_ascii=False)}", cell["source"]
        )


def address_of(notebook: Notebook) -> str | None:
    """Where this notebook gets siteviz, or None if it has no cell to install it."""
    installer = next(filter(is_installer, notebook["cells"]), None)
    return installer and ast.literal_eval(ADDRESS.findall(installer["source"])[0])


def collapse(notebook: Notebook) -> None:
    """Collapse on Colab the cells that JupyterLab collapses, if the notebook is meant to run there."""
    if not any(map(is_installer, notebook["cells"])):
        return
    for cell in notebook["cells"]:
        is_hidden = cell["cell_type"] == "code" and not is_open(cell)
        if is_hidden and cell["source"].startswith("#"):  # a line of magic must stay first
            cell["metadata"]["cellView"] = "form"
            if not re.search(r"^# ?@title", cell["source"], re.M):
                first, newline, rest = cell["source"].partition("\n")  # the first is what JupyterLab shows
                cell["source"] = f"{first}\n{FORM}{newline}{rest}"
