"""A scene as a file: a Matplotlib figure, or its data as CSV."""

import base64
import io
import textwrap
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from siteviz import checks
from siteviz.spreadsheets import csv_text
from siteviz.ui.chart import Axis
from siteviz.ui.glyphs import DASHES, MARKERS, Glyph
from siteviz.ui.scene import Frame, Limits, Scene
from siteviz.version import SIGNATURE

POINTS_PER_PIXEL = 0.75
LINE_HEIGHT = 14  # pixels, in a footer
PICTURE_DPI = 150  # of the user's own figure, on screen
TABLE_WIDTH = 150  # letters
METADATA = {"Creator": SIGNATURE}
one_at_a_time = threading.RLock()  # Matplotlib's settings are shared by every thread


def data_csv(scene: Scene, time: float | None = None) -> str:
    """One row for each drawn point, then the chart's table, key numbers, settings, warnings and notes.

    Moving marks are given as they stand at `time` in s, and a traced curve whole.
    """
    time = _moment(scene, time)
    header = ["panel", "series", "item", "x_axis", "x", "y_axis", "y", "value"]
    rows: list[list[object]] = [list(header)]
    for number, frame in enumerate(scene.frames, start=1):
        panel = frame.panel
        for glyph in frame.glyphs:
            if not glyph.guide:
                series = f"{glyph.label} ({glyph.pin})" if glyph.pin else glyph.label
                rows += [
                    [panel.title or number, series, item, panel.x.label, x, panel.y.label, y, value]
                    for item, x, y, value in _points(glyph if _is_traced(glyph) else glyph.at(time))
                ]
    timing = [["note", text, "", "", "", "", "", ""] for text in _time_remark(scene, time)]
    return csv_text([*rows, *word_rows(scene), *timing])


def word_rows(scene: Scene) -> list[list[object]]:
    """The rows of `data_csv` that follow the points."""
    rows: list[list[object]] = []
    if table := scene.chart.table:
        for row in table.rows:
            cells = zip(table.columns[1:], row[1:], strict=False)
            rows += [["table", row[0], column, "", "", "", "", cell] for column, cell in cells]
    rows += [["readout", caption, "", "", "", "", "", text] for caption, text in scene.chart.readout.items()]
    words = {"setting": scene.settings.values(), "warning": scene.warnings, "note": scene.chart.notes}
    words |= {"pin": scene.pinned_numbers(), "caveat": [scene.chart.caveat] * bool(scene.chart.caveat)}
    words["made with"] = [SIGNATURE]
    return rows + [[kind, text, "", "", "", "", "", ""] for kind, texts in words.items() for text in texts]


def _moment(scene: Scene, time: float | None) -> float:
    clock = scene.chart.clock
    if clock is None:
        return 0.0
    return clock.still if time is None else min(checks.between("The time", time, 0), clock.end)


def _time_remark(scene: Scene, time: float | None) -> list[str]:
    clock = scene.chart.clock
    return (
        [f"Moving marks are shown at {_moment(scene, time):.2f} s."] if clock and clock.is_real_time else []
    )


def _is_traced(glyph: Glyph) -> bool:
    return glyph.movement is not None and glyph.movement.traced is not None


def _points(glyph: Glyph) -> Iterator[tuple[object, object, object, object]]:
    """Item name, x, y and colour value of each point."""
    several = glyph.kind in ("lines", "polygons")
    for part, (xs, ys) in enumerate(zip(glyph.xs, glyph.ys, strict=False)):
        for position in range(max(xs.size, ys.size)):
            index = part if several else position
            item = glyph.names[index] if index < len(glyph.names) else (part + 1 if several else "")
            value = "" if glyph.values is None else float(glyph.values[index])
            yield item, float(xs[position]) if xs.size else "", float(ys[position]) if ys.size else "", value


def figure_bytes(scene: Scene, file_format: str, time: float | None = None) -> bytes:
    """The scene at `time` in s as "svg", "png" or "pdf", with its key numbers, notes and table."""
    from matplotlib.text import Annotation

    if scene.chart.drawing:
        return own_figure_bytes(scene, file_format, 200, [*remarks(scene), *scene.pins])
    footer = "\n".join(textwrap.fill(remark, 165) for remark in [*remarks(scene), *_time_remark(scene, time)])
    with drawing(scene, (9, 1.5 + 2.8 * len(scene.chart.rows()))) as drawn:
        drawn.draw_moving(time)
        small_print = drawn.figure.text(0.01, 0, footer, va="top", fontsize=7, color="#444444")
        if scene.chart.table:
            below = {"xycoords": small_print, "xytext": (0, -8), "textcoords": "offset points", "va": "top"}
            text = Annotation(
                scene.chart.table.text(width=TABLE_WIDTH), (0, 0), family="monospace", size=7, **below
            )
            drawn.figure.add_artist(text)
        content = io.BytesIO()
        drawn.figure.savefig(content, format=file_format, dpi=200, bbox_inches="tight", metadata=METADATA)
    return content.getvalue()


def own_figure_bytes(scene: Scene, file_format: str, dpi: float, footer: Sequence[str] = ()) -> bytes:
    """The user's own Matplotlib figure, with any pinned curves on it and small print under it.

    Both are taken off again, since the figure is drawn anew whenever the pins change.
    """
    figure, content = scene.chart.drawing, io.BytesIO()
    with one_at_a_time:
        added = [
            draw_glyph(axes, glyph)
            for axes, frame in zip(figure.axes, scene.frames, strict=True)
            for glyph in frame.glyphs
            if glyph.pin
        ]
        if footer:
            words = "\n".join(textwrap.fill(line, round(18 * figure.get_figwidth())) for line in footer)
            below = figure.get_tightbbox().ymin / figure.get_figheight() - 0.02
            added.append(figure.text(0.01, below, words, va="top", size=7, color="#444444", parse_math=False))
        try:
            figure.savefig(content, format=file_format, dpi=dpi, bbox_inches="tight", metadata=METADATA)
        finally:
            for artist in added:
                artist.remove()
    return content.getvalue()


def message(scene: Scene) -> dict[str, Any]:
    """`Scene.message`. The user's own figure goes as a picture, in place of the panels."""
    if not scene.chart.drawing:
        return scene.message()
    picture = base64.b64encode(own_figure_bytes(scene, "png", PICTURE_DPI)).decode()
    pinned = [replace(frame, glyphs=[each for each in frame.glyphs if each.pin]) for frame in scene.frames]
    shown = {"png": picture, "text": scene.chart.in_words(), "density": PICTURE_DPI / 100}
    return {**replace(scene, frames=pinned).message(), "panels": [], "picture": shown}


def few_colors(image: Any, count: int) -> Any:
    """A Pillow image with a small palette, on white paper."""
    few = image.convert("RGB").quantize(count, method=2)  # an octree, which keeps the colours of thin lines
    few.putpalette([255 if level > 250 else level for level in few.getpalette()])
    return few


def remarks(scene: Scene) -> list[str]:
    """What goes under a drawing: the key numbers, the settings, and each warning and note."""
    key_numbers = "; ".join(f"{caption}: {text}" for caption, text in scene.chart.readout.items())
    lines = [key_numbers, "; ".join(scene.settings.values()), *scene.pinned_numbers()]
    lines += [*scene.warnings, *scene.chart.notes]
    return [line for line in lines if line]


@dataclass(frozen=True, eq=False)
class Drawing:
    """A Matplotlib figure that holds all of a scene but its moving marks. `panels` are its axes."""

    scene: Scene
    figure: Any
    panels: list[Any]

    def draw_moving(self, time: float | None = None) -> list[Any]:
        """Add the moving marks as they stand at a time in s, and return their artists."""
        artists: list[Any] = []
        for axes, frame in zip(self.panels, self.scene.frames, strict=True):
            for glyph in filter(_moves, frame.glyphs):
                now = glyph.at(_moment(self.scene, time))
                drawn = draw_glyph(axes, now, is_moving=True)
                artists += drawn if glyph.kind == "text" else [drawn]
                if _is_traced(glyph):
                    head = replace(
                        now, kind="points", xs=(now.xs[0][-1:],), ys=(now.ys[0][-1:],), size=4 * now.size
                    )
                    artists.append(draw_glyph(axes, head))
        for artist in artists:
            artist.set(zorder=4, in_layout=False)
        return artists

    def add_footer(self, lines: list[str]) -> None:
        """Write lines of small print in the bottom of the figure, `LINE_HEIGHT` pixels each."""
        share = LINE_HEIGHT * (len(lines) + 0.5) / (100 * self.figure.get_figheight())
        self.figure.get_layout_engine().set(rect=(0, share, 1, 1 - share))
        self.figure.text(
            0.01, share, "\n".join(lines), va="top", fontsize=7, color="#444444", linespacing=1.4
        )


def _moves(glyph: Glyph) -> bool:
    return glyph.movement is not None or glyph.kind == "cursor"


@contextmanager
def drawing(scene: Scene, inches: tuple[float, float]) -> Iterator[Drawing]:
    """The scene's legend and panels. Save the figure inside the `with` block."""
    import matplotlib.style
    from matplotlib.figure import Figure

    rows = scene.chart.rows()
    # Text is never read as mathematics, so a "$" in a file's name stays a dollar sign.
    style = {"text.parse_math": False, "font.size": 9, "axes.titlesize": 10, "svg.fonttype": "none"}
    style |= {"legend.columnspacing": 1.2, "legend.borderpad": 0, "legend.labelspacing": 0.3}
    with one_at_a_time, matplotlib.style.context(["default", style]):
        figure = Figure(figsize=inches, layout="constrained")
        grid = figure.add_gridspec(max(len(rows), 1), 1, height_ratios=scene.row_heights() or None)
        handles: dict[str, Any] = {}
        panels = []
        for row_number, row in enumerate(rows):
            places = grid[row_number].subgridspec(1, len(row))
            for place, index in enumerate(row):
                panels.append(figure.add_subplot(places[place]))
                handles = _draw_frame(panels[-1], scene.frames[index]) | handles
        if entries := [text for text in scene.legend() if text in handles]:
            widths = [7 + len(text) for text in entries]  # in letters, of which 130 fill a row
            columns = len(entries) if sum(widths) < 130 else max(1, 130 // max(widths))
            samples = [handles[text] for text in entries]
            title = scene.chart.caveat or None
            figure.legend(
                samples, entries, loc="outside upper center", ncols=columns, frameon=False, title=title
            )
        elif scene.chart.caveat:
            figure.suptitle(scene.chart.caveat, fontsize=9)
        yield Drawing(scene, figure, panels)


def _draw_frame(axes: Any, frame: Frame) -> dict[str, Any]:
    """Draw one panel, and return a legend handle for each label."""
    handles: dict[str, Any] = {}
    for glyph in frame.glyphs:
        if glyph.kind == "text" and _moves(glyph):
            continue
        artist = draw_glyph(axes, glyph.at(0))
        if _moves(glyph):
            artist.remove()  # it is only the legend's sample
        if glyph.pin or glyph.values is None:
            handles.setdefault(glyph.pin or glyph.label, artist)
        elif glyph.label:
            add_color_bar(axes, glyph)
    _set_axis(axes, "x", frame.panel.x, frame.x_limits)
    _set_axis(axes, "y", frame.panel.y, frame.y_limits)
    axes.set(title=frame.panel.title, axisbelow=True)
    if frame.panel.aspect:
        axes.apply_aspect = partial(_keep_shape, axes, frame)  # Matplotlib's own would shrink the panel
    if frame.panel.x.label:
        axes.grid(color="#e6e8eb")
    return handles


def _keep_shape(axes: Any, frame: Frame, _position: object = None) -> None:
    """Widen one axis, as the page does, so that a picture has its true shape and still fills its panel."""
    (left, right), (low, high) = frame.x_limits, frame.y_limits
    spare = axes.bbox.width / axes.bbox.height * (frame.panel.aspect or 1) * (high - low) / (right - left)
    sides = np.array([-0.5, 0.5])
    axes.set_xbound((left + right) / 2 + sides * (right - left) * max(spare, 1))
    axes.set_ybound((low + high) / 2 + sides * (high - low) * max(1 / spare, 1))


def draw_glyph(axes: Any, glyph: Glyph, is_moving: bool = False) -> Any:
    """Draw a glyph as it stands, and return its artist. Words that move lie on a pale ground."""
    from matplotlib.collections import LineCollection, PolyCollection

    size = glyph.size * POINTS_PER_PIXEL
    dashes = DASHES[glyph.dash]
    color = glyph.color if glyph.values is None else glyph.item_colors()
    fill: dict[str, Any] = {"color": color, "alpha": glyph.opacity if glyph.opacity < 1 else None}
    stroke = {
        **fill,
        "linewidth": size,
        "linestyle": (0, np.divide(dashes, max(2, glyph.size / 1.5)).tolist()) if dashes else "-",
    }
    if glyph.kind in ("lines", "polygons"):
        paths = [np.column_stack(pair) for pair in zip(glyph.xs, glyph.ys, strict=True)]
        if glyph.kind == "lines":
            return axes.add_collection(LineCollection(paths, **stroke))
        return axes.add_collection(PolyCollection(paths, linewidth=0.4 * (glyph.opacity == 1), **fill))
    x, y = glyph.xs[0], glyph.ys[0]
    match glyph.kind:
        case "points":
            if glyph.pin and glyph.marker != "x":
                fill = {"facecolors": "none", "edgecolors": color, "alpha": fill["alpha"]}
            return axes.scatter(x, y, s=size**2, marker=MARKERS[glyph.marker], zorder=3, **fill)
        case "rule":
            return axes.axvline(*x, **stroke) if x.size else axes.axhline(*y, **stroke)
        case "zone":
            return (axes.axvspan if x.size else axes.axhspan)(*x, *y, linewidth=0, **fill)
        case "text":
            style = {"textcoords": "offset points", "ha": glyph.align, "fontsize": 8, "color": color}
            if is_moving:
                style |= {"va": "center", "bbox": {"color": "white", "alpha": 0.85, "pad": 1.5}}
            return [
                axes.annotate(text, at, (0, 0 if is_moving else 4), **style)
                for text, *at in zip(glyph.names, x, y, strict=True)
            ]
        case _:
            return axes.plot(x, y, **stroke)[0]


def add_color_bar(axes: Any, glyph: Glyph) -> None:
    """Put the scale of a glyph's colours beside the axes."""
    from matplotlib import cm, colors

    scale = (colors.LogNorm if glyph.log_values else colors.Normalize)(*glyph.value_range)
    ramp = cm.ScalarMappable(scale, colors.LinearSegmentedColormap.from_list("ramp", glyph.ramp))
    _plain_numbers(axes.figure.colorbar(ramp, ax=axes, label=glyph.label).ax.yaxis)


def _set_axis(axes: Any, which: str, axis: Axis, limits: Limits) -> None:
    axes.set(**{f"{which}scale": "log" if axis.log else "linear"})
    _plain_numbers(getattr(axes, f"{which}axis"))
    getattr(axes, f"{which}axis").set_visible(bool(axis.label or axis.ticks))
    if axis.flip:  # what is above the ground has no depth
        getattr(axes, f"{which}axis").set_major_formatter(lambda at, _: f"{at:g}" if at >= 0 else "")
    if axis.ticks:
        getattr(axes, f"set_{which}ticks")(list(axis.ticks), list(axis.ticks.values()))
    axes.set(**{f"{which}label": axis.label, f"{which}lim": limits[::-1] if axis.flip else limits})


def _plain_numbers(axis: Any) -> None:
    """Matplotlib writes powers of ten as mathematics, which is switched off here."""
    axis.set_major_formatter("{x:g}")
    axis.set_minor_formatter("")
