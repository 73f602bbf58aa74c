"""What a notebook stores of a figure: its numbers for nbval, a small picture, and an outline for dashboards.

The outline is the figure's card without its widgets. It has the live figure's text and style, and so takes
the same room at any width of page.
"""

import io
import os
import textwrap
import zlib
from collections.abc import Iterable
from html import escape
from typing import Any, Literal

import numpy as np

from siteviz.checks import Array
from siteviz.ui import export
from siteviz.ui.chart import Chart
from siteviz.ui.form import Form
from siteviz.ui.glyphs import Glyph
from siteviz.ui.scene import Frame, Limits, Scene

WIDTH = 866  # pixels, as beside the controls of a dashboard
LEGEND_HEIGHT = 25
MOST_BYTES = 30_000
SAME_SHAPE = 2e-4  # of an axis, on average; less than this is rounding
BUTTONS = ("Pin", "Fit axes", "Reset", "Copy link", "Enlarge")


def key_numbers(chart: Chart) -> list[str]:
    """Lines for the figure's plain text: its readout and table, or else how far each curve reaches."""
    lines = [f"{caption}: {text}" for caption, text in chart.readout.items()]
    lines += repr(chart.table).splitlines() if chart.table else []
    reaches = (
        f"{glyph.label or panel.y.label}: to {_largest(glyph, 'x'):.3g}, {_largest(glyph, 'y'):.3g}"
        for panel in chart.panels
        for glyph in panel.glyphs
        if not glyph.guide and glyph.kind != "rule"
    )
    return lines or list(reaches)


def _largest(glyph: Glyph, axis: Literal["x", "y"]) -> float:
    return float(np.fmax.reduce(np.concatenate([[np.nan], *glyph.reach(axis)])))


def output(
    name: str, scene: Scene, form: Form, *, small: bool = True
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The data and metadata of a notebook's output. `SITEVIZ_NO_STILLS` leaves the picture out."""
    data: dict[str, Any] = {}
    if scene.frames and not os.environ.get("SITEVIZ_NO_STILLS"):
        data["image/png"] = picture(scene, small=small)
    elif scene.chart.table and not scene.frames:
        data["text/html"] = scene.chart.table.html()
    return data, {"siteviz": {"figure": name, "outline": outline(scene, form), "print": fingerprint(scene)}}


def picture(scene: Scene, *, small: bool = True) -> bytes:
    """A PNG of the legend and panels at their size on screen, over the key numbers and notes.

    A `small` one gives up colours to stay within `MOST_BYTES`, since a dashboard sends dozens at once.
    """
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from PIL import Image

    if scene.chart.drawing:
        return export.own_figure_bytes(scene, "png", 100, export.remarks(scene))
    lines = [line for remark in export.remarks(scene) for line in textwrap.wrap(remark, 160)]
    height = _drawn_height(scene) + export.LINE_HEIGHT * (len(lines) + 0.5)
    with export.drawing(scene, (WIDTH / 100, height / 100)) as drawing:
        drawing.draw_moving()
        drawing.add_footer(lines)
        canvas: Any = FigureCanvasAgg(drawing.figure)
        canvas.draw()  # savefig would draw it twice
        image = Image.fromarray(np.asarray(canvas.buffer_rgba()))
    for colors in (64, 40, 24, 16) if small else (128,):
        packed = io.BytesIO()
        export.few_colors(image, colors).save(packed, "png", optimize=small)
        if packed.tell() <= MOST_BYTES:
            break
    return packed.getvalue()


def _drawn_height(scene: Scene) -> int:
    return sum(scene.row_heights()) + LEGEND_HEIGHT * bool(scene.legend())


def fingerprint(scene: Scene) -> dict[str, Any]:
    """A checksum of the picture's words and styles, and a few averages of each panel's points."""
    words = [export.remarks(scene), scene.row_heights()] + [
        [frame.panel.title, frame.panel.x.label, frame.panel.y.label]
        + [f"{glyph.kind} {glyph.label} {glyph.color} {glyph.dash} {glyph.size}" for glyph in frame.glyphs]
        for frame in scene.frames
    ]
    shape = " ".join(f"{value:.5f}" for frame in scene.frames for value in _moments(frame))
    return {"words": zlib.crc32(repr(words).encode()), "shape": shape}


def _moments(frame: Frame) -> Array:
    total = np.zeros(4)
    for glyph in frame.glyphs:
        x = _across(glyph.reach("x"), frame.x_limits, frame.panel.x.log)
        y = _across(glyph.reach("y"), frame.y_limits, frame.panel.y.log)
        total += [x.mean(), y.mean(), (x**2).mean(), (y**2).mean()]
    return total


def _across(rows: tuple[Array, ...], limits: Limits, log: bool) -> Array:
    """Positions from 0 to 1 along an axis."""
    values = np.nan_to_num(np.concatenate([limits, *rows]), nan=limits[0]).clip(*limits)
    values = np.log(values) if log else values
    return np.asarray((values - values[0]) / (values[1] - values[0]))


def look_alike(one: dict[str, Any], other: dict[str, Any]) -> bool:
    """Whether two fingerprints are of the same picture."""
    first, second = (np.array(each["shape"].split(), dtype=float) for each in (one, other))
    return one["words"] == other["words"] and bool(np.allclose(first, second, rtol=0, atol=SAME_SHAPE))


def outline(scene: Scene, form: Form) -> str:
    """The figure's card as HTML. The dashboard's template gives the <img> its picture."""
    chart = scene.chart
    readout = (_tag("span", caption) + _tag("b", text) for caption, text in chart.readout.items())
    kinds = [*map(str.upper, scene.downloads()), *chart.files]
    downloads = _box("sv-downloads", (_tag("button", kind) for kind in kinds))
    buttons = [*(_tag("button", text) for text in (BUTTONS if scene.frames else BUTTONS[2:4])), downloads]
    pane = [
        _picture_box(scene) if scene.frames else "",
        _box(
            "sv-player sv-above" if len(chart.rows()) > 1 else "sv-player",
            [_tag("button", "Play")] if chart.clock else [],
        ),
        _box("sv-readout", (f"<div>{pair}</div>" for pair in readout)),
        _box("sv-warnings", (_tag("p", text, "sv-warning") for text in scene.warnings)),
        _box("sv-data", [chart.table.html()] if chart.table else []),
        _box("sv-buttons", buttons),
        _box("sv-notes", (_tag("p", text) for text in chart.notes)),
    ]
    return _box("sv-explorer", [_controls(form), _box("sv-pane", pane)])


def _picture_box(scene: Scene) -> str:
    """The picture, over an unseen legend and empty panels that give it its room."""
    legend = [
        f'<span><span class="sv-swatch sv-swatch-{"ramp" if glyph.values is not None else glyph.kind}">'
        f"{'●' * (glyph.kind == 'points')}</span>{escape(text)}</span>"
        for text, glyph in scene.legend().items()
    ]
    if scene.chart.caveat:
        offer = _tag("button", scene.download_offer()) * bool(scene.chart.stand_ins)
        legend.append(f'<span class="sv-caveat">{escape(scene.chart.caveat)}{offer}</span>')
    panels = [
        f'<div class="sv-panel" style="grid-column: span {12 // len(row)}">'
        f'{_tag("div", panel.title, "sv-title")}<div style="height: {scene.height(panel)}px"></div></div>'
        for row in scene.chart.rows()
        for panel in (scene.chart.panels[index] for index in row)
    ]
    axes = "; ".join(f"{panel.y.label} against {panel.x.label}" for panel in scene.chart.panels)
    image = f'<img src="" alt="{escape(axes)}" style="aspect-ratio: {WIDTH} / {_drawn_height(scene)}">'
    return _box("sv-picture", [_box("sv-legend", legend), _box("sv-panels", panels), image])


def _controls(form: Form) -> str:
    values = form.values

    def outlines(names: list[str]) -> list[str]:
        shown = {name: control for name in names if (control := form.controls[name]).is_shown(values)}
        return [control.outline(values.get(name)) for name, control in shown.items()]

    wide, column, groups = form.layout()
    folded = _box("sv-outline-groups", (_tag("div", title) for title in groups))
    return _box("sv-wide-controls", outlines(wide)) + _box("sv-controls", [*outlines(column), folded])


def _tag(name: str, text: str, style: str = "") -> str:
    return f'<{name} class="{style}">{escape(text)}</{name}>' if style else f"<{name}>{escape(text)}</{name}>"


def _box(style: str, parts: Iterable[str]) -> str:
    content = "".join(parts)
    return content and f'<div class="{style}">{content}</div>'
