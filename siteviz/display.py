"""How the library's objects show themselves in a notebook, and become pandas tables."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from siteviz.table import Table

if TYPE_CHECKING:
    from pandas import DataFrame


class Displayed:
    """The base of whatever has `plot()` and `to_frame()`. In Jupyter it shows as a table of key numbers."""

    def key_numbers(self) -> dict[str, str]:
        """The few numbers that sum it up, as text with units, by caption."""
        raise NotImplementedError

    def _title(self) -> str:
        return getattr(self, "name", "") or type(self).__name__

    def _notes(self) -> list[str]:
        """Sentences on where it came from."""
        return ["Synthetic, not recorded."] if getattr(self, "synthetic", False) else []

    def _warnings(self) -> list[str]:
        return list(getattr(self, "warnings", ()))

    def _remarks(self) -> list[str]:
        return [*(f"Warning: {message}" for message in self._warnings()), *self._notes()]

    def _with_warnings(self, line: str) -> str:
        """A `repr`, with a line under it for each warning."""
        return "\n  Warning: ".join([line, *self._warnings()])

    def _repr_html_(self) -> str:
        rows = self.key_numbers().items()
        return Table(["Quantity", "Value"], rows, self._title(), self._remarks())._repr_html_()

    def _frame(self, columns: Mapping[str, Any], *motions: Any) -> "DataFrame":
        frame = data_frame(columns, motions)
        frame.attrs.update(warnings=self._warnings(), notes=self._notes())
        return frame


def data_frame(columns: Mapping[str, Any], motions: Iterable[Any]) -> "DataFrame":
    """A DataFrame of these columns. If one of the `motions` behind it is synthetic, its corner says so."""
    import pandas

    frame = pandas.DataFrame(columns)
    if synthetic := [motion.name for motion in motions if motion.synthetic]:
        frame.columns.name = "Stand-in" if any("stand-in" in name for name in synthetic) else "Synthetic"
    return frame
