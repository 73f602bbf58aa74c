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

WIDTH, CROWDED_WIDTH = 1130, 866  # pixels on a dashboard: under a row of controls, and beside a column
LEGEND_HEIGHT = 25
MOST_BYTES = 30_000
SAME_SHAPE = 2e-4  # of an axis, on average; less than this is rounding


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
        data["image/png"] = picture(scene, small=small, width=width_beside(form))
    elif scene.chart.table and not scene.frames:
        data["text/html"] = scene.chart.table.html()
    return data, {
        "siteviz": {
            "figure": name,
            "outline": outline(scene, form),
            "print": fingerprint(scene, width_beside(form)),
        }
    }


def width_beside(form: Form) -> int:
    """The pixels that these controls leave for the picture."""
    return CROWDED_WIDTH if form.is_crowded else WIDTH


def picture(scene: Scene, *, small: bool = True, width: int = WIDTH) -> bytes:
    """A PNG of the legend and panels at their size on screen, over the key numbers and notes.

    A `small` one gives up colours, then pixels, to stay within `MOST_BYTES`. A dashboard sends dozens.
    """
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from PIL import Image

    if scene.chart.drawing:
        return export.own_figure_bytes(scene, "png", 100, export.remarks(scene))
    lines = [line for remark in export.remarks(scene) for line in textwrap.wrap(remark, round(width / 5.4))]
    height = _drawn_height(scene) + export.LINE_HEIGHT * (len(lines) + 0.5)
    with export.drawing(scene, (width / 100, height / 100)) as drawing:
        drawing.draw_moving()
        drawing.add_footer(lines)
        canvas: Any = FigureCanvasAgg(drawing.figure)
        canvas.draw()  # savefig would draw it twice
        image = Image.fromarray(np.asarray(canvas.buffer_rgba()))
    for colors, shrink in ((64, 1), (40, 1), (24, 1), (16, 1), (16, 0.75)) if small else ((128, 1),):
        packed, size = io.BytesIO(), (round(shrink * image.width), round(shrink * image.height))
        export.few_colors(image.resize(size), colors).save(packed, "png", optimize=small)
        if packed.tell() <= MOST_BYTES:
            break
    return packed.getvalue()


def _drawn_height(scene: Scene) -> int:
    return sum(scene.row_heights()) + LEGEND_HEIGHT * bool(scene.legend())


def fingerprint(scene: Scene, width: int = WIDTH) -> dict[str, Any]:
    """A checksum of the picture's words and styles, and a few averages of each panel's points."""
    words = [export.remarks(scene), scene.row_heights(), width] + [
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
    buttons = [_tag("button", "1 warning", "sv-warned")] * bool(scene.warnings)
    buttons += [_tag("button", "Pin")] * bool(scene.frames and form.controls)
    buttons += [_tag("button", "Reset"), _tag("button", "More", "sv-more")]
    strip = [
        _box("sv-player", [_tag("button", "Play")] if chart.clock else [], inert=True),
        _box("sv-readout", (f"<div>{pair}</div>" for pair in readout)),
        _box("sv-buttons", buttons, inert=True),
    ]
    notes = f'<details class="sv-notes">{_tag("summary", " ".join(chart.notes))}</details>'
    pane = [
        _picture_box(scene, width_beside(form)) if scene.frames else "",
        _box("sv-strip", strip),
        _box("sv-warnings", (_tag("p", text, "sv-warning") for text in scene.warnings)),
        _box("sv-data", [chart.table.html()] if chart.table else []),
        notes if chart.notes else "",
    ]
    card = "sv-explorer sv-crowded" if form.is_crowded else "sv-explorer"
    return _box(
        card, [_controls(form), _box("sv-pane sv-tall" if len(chart.rows()) > 1 else "sv-pane", pane)]
    )


def _picture_box(scene: Scene, width: int) -> str:
    """The picture, over an unseen legend and empty panels that give it its room."""
    legend = [_legend_entry(entry) for entry in scene.legend_message()]
    if scene.chart.caveat:
        offer = _tag("button", scene.download_offer()) * bool(scene.chart.stand_ins)
        legend.append(f'<span class="sv-caveat">{escape(scene.chart.caveat)}{offer}</span>')
    panels = [
        f'<div class="sv-panel" style="--share: {len(row)}">{_tag("div", panel.title, "sv-title")}'
        f'<div class="sv-room" style="height: {scene.height(panel)}px"></div></div>'
        for row in scene.chart.rows()
        for panel in (scene.chart.panels[index] for index in row)
    ]
    size = f"max-width: {width}px; aspect-ratio: {width} / {_drawn_height(scene)}"
    image = f'<img src="" alt="{escape(scene.chart.in_words())}" style="{size}">'
    return _box("sv-picture", [_box("sv-legend", legend), _box("sv-panels", panels), image])


def _legend_entry(entry: dict[str, Any]) -> str:
    """As wide as static/legend.js makes it."""
    swatch = f'<span class="sv-swatch sv-swatch-{entry.get("kind", "ramp")}" data-marker="●"></span>'
    ends = "".join(_tag("small", end) for end in entry.get("ends", ()))
    return f"<span>{swatch}{escape(entry['text'])}{ends}</span>"


def _controls(form: Form) -> str:
    values = form.values

    def outlines(names: list[str]) -> list[str]:
        shown = {name: control for name in names if (control := form.controls[name]).is_shown(values)}
        return [control.outline(values.get(name)) for name, control in shown.items()]

    wide, column, groups = form.layout()
    folded = _box("sv-outline-groups", (_tag("div", title) for title in groups))
    boxes = {"sv-wide-controls": outlines(wide), "sv-controls": [*outlines(column), folded]}
    return "".join(_box(style, parts, inert=True) for style, parts in boxes.items())


def _tag(name: str, text: str, style: str = "") -> str:
    return f'<{name} class="{style}">{escape(text)}</{name}>' if style else f"<{name}>{escape(text)}</{name}>"


def _box(style: str, parts: Iterable[str], inert: bool = False) -> str:
    """An `inert` box only holds a place. Neither the keyboard nor a screen reader stops in it."""
    content = "".join(parts)
    return content and f'<div class="{style}"{" inert" * inert}>{content}</div>'
