"""A pandas DataFrame as a table of layers. pandas is never imported here."""

import sys
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeGuard

from siteviz import limits
from siteviz.errors import InputError
from siteviz.io.formats import layers
from siteviz.io.text import FileTable, Row, printable
from siteviz.site.soil import SoilCurves

if TYPE_CHECKING:
    from pandas import DataFrame

NAME = "The DataFrame"


class _Frame(FileTable):
    def error(self, row: Row, message: str) -> InputError:
        """Rows count from 0, as `iloc` does. The headings are line 0."""
        return InputError(f"{self.name}{f', row {row.line - 1}' if row.line else ''}: {message}")


def is_data_frame(value: object) -> TypeGuard["DataFrame"]:
    """Whether it is one. If it is, pandas has been imported."""
    return "pandas" in sys.modules and isinstance(value, sys.modules["pandas"].DataFrame)


def read_layers(frame: "DataFrame", given: layers.Given) -> layers.Layers:
    """`layers.read_layers` for a DataFrame. A named index counts as a column, and a cell may hold curves."""
    if frame.size > limits.MAX_TABLE_CELLS:
        raise InputError(f"{NAME} passes the limit of {limits.MAX_TABLE_CELLS:,} cells.")
    name = printable(str(frame.attrs.get("name", "")))
    if any(frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    own: dict[str, SoilCurves] = {}

    def text(cell: Any) -> str:
        if isinstance(cell, SoilCurves):
            own[f"own curves {len(own) + 1}"] = cell
            return f"own curves {len(own)}"
        return printable(str(cell))

    headings = [" ".join(map(str, each)) if isinstance(each, tuple) else str(each) for each in frame.columns]
    cells = frame.astype(object).where(frame.notna(), "")
    rows = [headings, *([text(cell) for cell in row] for row in cells.itertuples(index=False))]
    found = layers.read_layers(
        _Frame(NAME, "", lambda: enumerate(rows)), replace(given, curves={**given.curves, **own})
    )
    return found._replace(profile=replace(found.profile, name=name))
