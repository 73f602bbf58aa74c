"""Drawing a chart on the user's own Matplotlib axes, in their style."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from siteviz.errors import InputError
from siteviz.ui import export
from siteviz.ui.chart import Axis, Chart
from siteviz.ui.glyphs import Glyph
from siteviz.ui.own_figures import CAVEAT
from siteviz.ui.scene import Frame, Limits, Stage

ALIKE = 0.2  # the distance between two colours' red, green and blue within which they look the same


def draw_on(ax: Any, chart: Chart) -> Any:
    """Draw each of the chart's panels on one of the axes, and return `ax`."""
    from matplotlib.axes import Axes

    targets = list(np.ravel(np.array(ax, dtype=object)))
    if not all(isinstance(axes, Axes) for axes in targets):
        raise InputError(
            f"ax must be Matplotlib axes, not a {type(ax).__name__}. Make some with fig, ax = plt.subplots()."
        )
    if len(targets) != len(chart.panels):
        raise InputError(
            f"This plot has {len(chart.panels)} panels, and ax has {len(targets)} axes. Give one for each "
            "panel, or name a view of one panel."
        )
    time = chart.clock.still if chart.clock else 0.0
    for axes, frame in zip(targets, Stage().compose(chart, {}, ()).frames, strict=True):
        _draw_panel(axes, frame, time)
        if chart.caveat and not any(text.get_gid() == CAVEAT for text in axes.texts):
            corner = {"transform": axes.transAxes, "ha": "left", "va": "bottom"}
            axes.text(0.01, 0.01, chart.caveat, fontsize="x-small", color="0.35", gid=CAVEAT, **corner)
    return ax


def _draw_panel(axes: Any, frame: Frame, time: float) -> None:
    panel, had_data = frame.panel, axes.has_data()
    earlier_colors, reserved = _colors_on(axes), [glyph.color for glyph in panel.glyphs if glyph.color]
    colors: dict[str, str] = {}  # by label, so that a band goes with its curve
    for glyph in panel.glyphs:
        if glyph.kind == "cursor" or _is_there(axes, glyph) or (glyph.guide and _is_a_loop(glyph)):
            continue
        is_data = not (glyph.guide or glyph.kind == "rule" or glyph.values is not None)
        if is_data and glyph.label not in colors:
            colors[glyph.label] = _free_color(glyph.color, earlier_colors, [*_colors_on(axes), *reserved])
        artist = export.draw_glyph(
            axes, replace(glyph, color=colors[glyph.label]).at(time) if is_data else glyph.at(time)
        )
        if glyph.values is not None and glyph.label:
            export.add_color_bar(axes, glyph)
        elif glyph.label and _is_the_sample(glyph, panel.glyphs):
            artist.set_label(_as_text(glyph.label))
    _set_axis(axes, "x", panel.x, frame.x_limits, had_data)
    _set_axis(axes, "y", panel.y, frame.y_limits, had_data)
    if panel.title:
        # A later plot on the same axes may have another damping or depth, which the title would misstate.
        axes.set_title("" if had_data and axes.get_title() != panel.title else _as_text(panel.title))
    if panel.aspect:
        axes.set_aspect(panel.aspect)
    if len(axes.get_legend_handles_labels()[1]) > 1:
        axes.legend()


def _is_a_loop(glyph: Glyph) -> bool:
    """The last second of a loop, which is only worth drawing while it moves."""
    return glyph.movement is not None and glyph.movement.traced is not None


def _is_there(axes: Any, glyph: Glyph) -> bool:
    """Whether an earlier plot drew the same curve, such as the spectrum of the same rock."""
    return glyph.kind == "line" and any(
        line.get_label() == _as_text(glyph.label)
        and np.array_equal(line.get_xdata(), glyph.xs[0])
        and np.array_equal(line.get_ydata(), glyph.ys[0])
        for line in axes.lines
    )


def _is_the_sample(glyph: Glyph, glyphs: tuple[Glyph, ...]) -> bool:
    """Of the marks that share a label, the legend shows the last."""
    return glyph is [each for each in glyphs if each.label == glyph.label][-1]


def _colors_on(axes: Any) -> list[Any]:
    """Those of the curves that are there."""
    from matplotlib.collections import LineCollection

    families = [each.get_color()[0] for each in axes.collections if isinstance(each, LineCollection)]
    return [*families, *(line.get_color() for line in axes.lines)]


def _free_color(wanted: str | None, earlier: list[Any], taken: list[Any]) -> str:
    """A curve's usual colour, unless an earlier plot has one like it. Else the next of the user's cycle."""
    from matplotlib import rcParams
    from matplotlib.colors import to_hex, to_rgb

    def uses(color: Any, others: list[Any]) -> int:
        return sum(math.dist(to_rgb(color), to_rgb(other)) < ALIKE for other in others)

    if wanted and not uses(wanted, earlier):
        return wanted
    cycle = rcParams["axes.prop_cycle"].by_key().get("color", ["black"])
    return to_hex(min(cycle, key=lambda color: uses(color, taken)))


def _set_axis(axes: Any, which: str, axis: Axis, limits: Limits, had_data: bool) -> None:
    """Label an axis and set its ends. A scale or ends that the user chose beforehand are kept.

    Where it can, it leaves the ends to Matplotlib, so that they follow a later plot or a change of scale.
    """

    def get(name: str) -> Any:
        return getattr(axes, f"get_{name}")()

    is_free, present = get(f"autoscale{which}_on"), get(f"{which}lim")
    axes.set(**{f"{which}label": axis.label})
    if not axis.label:
        axes.set(**{f"{which}ticks": []})
    if axis.log and not had_data:
        axes.set(**{f"{which}scale": "log"})
    if not (is_free or had_data):
        return
    if axis.flip or not axis.label or (axis.high is not None and (axis.log or axis.crop)):
        ends = [*limits, *(present if had_data else ())]
        low, high = min(ends), max(ends)
        axes.set(**{f"{which}lim": (high, low) if axis.flip else (low, high)})
    elif axis.low == 0 and get(f"{which}scale") == "linear":
        axes.update_datalim([(0, 0)], updatex=which == "x", updatey=which == "y")
        for artist in (*axes.lines, *axes.collections):
            getattr(artist.sticky_edges, which).append(0)  # no margin beyond zero
    axes.autoscale_view()


def _as_text(words: str) -> str:
    """Words that Matplotlib will neither read as mathematics, nor leave out of a legend."""
    return " " * words.startswith("_") + words.replace("$", r"\$")
