"""A student's function beside the library's own, as a notebook shows them."""

import inspect
import re
from collections.abc import Callable
from dataclasses import dataclass
from html import escape
from typing import Any

NOT_WRITTEN = "# Yours appears here in JupyterLab. Fill it in, and run this cell again."
# Two columns where there is room for both, and else one above the other.
ROW, COLUMN = "display: flex; flex-wrap: wrap; gap: 1em", "flex: 1 1 36em; min-width: 0"
CODE = "white-space: pre-wrap; font-size: 12px; padding: 0.6em; border: 1px solid #8886"


@dataclass(frozen=True, repr=False)
class SideBySide:
    """Functions that do the same job. Each side is shown from its source, so it cannot fall out of date."""

    yours: Callable[..., Any]
    ours: tuple[Callable[..., Any], ...]

    def __repr__(self) -> str:
        return f"The library's {' and '.join(each.__name__ for each in self.ours)}, in {self._file}"

    @property
    def _file(self) -> str:
        return self.ours[0].__module__.replace(".", "/") + ".py"

    def _repr_html_(self) -> str:
        sides = {
            "Yours": _written(self.yours),
            f"The library's, in {self._file}": "\n\n".join(map(inspect.getsource, self.ours)),
        }
        column = "flex: 1 1 100%; min-width: 0" if sides["Yours"] == NOT_WRITTEN else COLUMN
        columns = "".join(
            f'<div style="{column}"><p><strong>{escape(title)}</strong></p>'
            f'<pre style="{CODE}">{escape(source)}</pre></div>'
            for title, source in sides.items()
        )
        return f'<div class="sv-side-by-side tex2jax_ignore mathjax_ignore" style="{ROW}">{columns}</div>'


def _written(function: Callable[..., Any]) -> str:
    """A function's source, unless it still has blanks or Python has not kept it."""
    try:
        source = inspect.getsource(function)
    except (OSError, TypeError):
        return NOT_WRITTEN
    return NOT_WRITTEN if re.search(r"\.\.\.$", source, re.M) else source
