"""Reading a Jupyter notebook as plain data."""

import json
from pathlib import Path
from typing import Any

from siteviz.errors import InputError

Cell = dict[str, Any]
Notebook = dict[str, Any]


def read_notebook(path: Path) -> Notebook:
    """A notebook's JSON, with each cell's source as one text."""
    try:
        notebook: Notebook = json.loads(path.read_bytes())
        notebook["metadata"] = dict(notebook.get("metadata", {}))
        for cell in notebook["cells"]:
            if cell["cell_type"] not in ("code", "markdown", "raw"):
                raise ValueError(cell["cell_type"])
            cell.update(source="".join(cell["source"]), metadata=dict(cell.get("metadata", {})))
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    except (ValueError, KeyError, TypeError, AttributeError):
        raise InputError(f"{path} is not a Jupyter notebook.") from None
    return notebook


def is_open(cell: Cell) -> bool:
    """Whether JupyterLab shows the cell's source."""
    return not cell["metadata"].get("jupyter", {}).get("source_hidden")
