"""A user's own Matplotlib figure in an explorer. It is shown as drawn, and read for pins and CSV."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from siteviz.ui.chart import Axis, Chart, Panel
from siteviz.ui.marks import Line, Lines, Mark, Points

CAVEAT = "siteviz-caveat"  # the id of the text by which `ax=` labels synthetic data


def figure_of(returned: Any) -> Any:
    """The figure, if this is one, or its axes, or what `plt.plot` or `plt.subplots` returns. Else None."""
    if "matplotlib.figure" not in sys.modules:
        return None
    from matplotlib.artist import Artist

    if isinstance(returned, np.ndarray):
        returned = list(returned.flat[:1])
    first = returned[0] if isinstance(returned, list | tuple) and returned else returned
    figure = first.figure if isinstance(first, Artist) else None
    return figure and figure.figure  # the axes may be in a subfigure


def chart_of(figure: Any) -> Chart:
    """A chart that shows the figure. pyplot lets go of it, or it would be shown twice and never freed."""
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close(figure)
    panels = [
        Panel(Axis(axes.get_xlabel()), Axis(axes.get_ylabel()), _curves(axes), title=axes.get_title())
        for axes in figure.axes
    ]
    caveats = [
        text.get_text() + "." for axes in figure.axes for text in axes.texts if text.get_gid() == CAVEAT
    ]
    return Chart(*panels, notes=caveats, drawing=figure)


def _curves(axes: Any) -> Iterator[Mark]:
    """The lines and points that are in the axes' own units."""
    from matplotlib.collections import LineCollection, PathCollection
    from matplotlib.colors import to_hex

    def label(artist: Any) -> str:
        return "" if artist.get_label().startswith("_") else str(artist.get_label())

    for line in axes.lines:
        if line.get_transform() == axes.transData:
            kind = Points if line.get_linestyle() == "None" else Line
            x, y = line.get_xydata().T
            yield kind(x, y, label(line), color=to_hex(line.get_color()))
    for each in axes.collections:
        if isinstance(each, PathCollection) and each.get_offset_transform() == axes.transData:
            x, y = np.ma.filled(each.get_offsets(), np.nan).T
            yield Points(x, y, label(each), color="grey")
        elif isinstance(each, LineCollection) and each.get_transform() == axes.transData:
            paths = [np.asarray(path.vertices) for path in each.get_paths()]
            yield Lines(
                [path[:, 0] for path in paths], [path[:, 1] for path in paths], label(each), color="grey"
            )


@contextmanager
def kept_from_jupyter() -> Iterator[None]:
    """Keep Jupyter from showing and closing pyplot's figures, which it would do at each move of a slider."""
    pyplot = sys.modules["matplotlib.pyplot"]
    pyplot.draw_if_interactive()  # loads the backend, which turns interactive mode on
    was_interactive = pyplot.isinteractive()
    pyplot.rcParams["interactive"] = False
    earlier = set(pyplot.get_fignums())
    try:
        yield
    finally:
        for number in set(pyplot.get_fignums()) - earlier:
            pyplot.close(number)
        pyplot.rcParams["interactive"] = was_interactive
