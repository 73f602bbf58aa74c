"""A moving scene as an animated GIF, for slides."""

import io
import textwrap
from typing import Any

import numpy as np

from siteviz.errors import InputError
from siteviz.ui import export
from siteviz.ui.scene import Scene
from siteviz.version import SIGNATURE

FRAMES_A_SECOND = 20
LONGEST = 8  # s on screen


def gif_bytes(scene: Scene, time: float | None = None, speed: float | None = None) -> bytes:
    """The whole motion if it is short, and otherwise the part around `time` in s, played at `speed`."""
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from PIL import Image

    clock = scene.chart.clock
    if clock is None:
        raise InputError("Nothing moves in this figure, so it has no GIF.")
    speed = speed or clock.speed
    span = min(LONGEST * speed, clock.end - clock.start)
    first = np.clip((clock.still if time is None else time) - span / 2, clock.start, clock.end - span)
    times = first + np.linspace(0, span, max(round(FRAMES_A_SECOND * span / speed), 2), endpoint=False)

    lines = [line for remark in export.remarks(scene) for line in textwrap.wrap(remark, 150)]
    if scene.chart.table:
        lines.append("The table is left out. A PNG, SVG or PDF has it.")
    height = sum(scene.row_heights()) + 30 + export.LINE_HEIGHT * (len(lines) + 2)
    with export.drawing(scene, (8.8, height / 100)) as drawing:
        figure = drawing.figure
        drawing.add_footer([*lines, ""])
        stamp = figure.text(0.99, 0.01, "", ha="right", animated=True)
        canvas: Any = FigureCanvasAgg(figure)
        canvas.draw()
        background = canvas.copy_from_bbox(figure.bbox)

        def frame(moment: float) -> Image.Image:
            canvas.restore_region(background)
            stamp.set_text(
                f"Time {moment:.2f} s, played at {speed:g} × real speed" if clock.is_real_time else ""
            )
            figure.draw_artist(stamp)
            for artist in drawing.draw_moving(moment):
                figure.draw_artist(artist)
                artist.remove()
            return Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")

        palette = export.few_colors(frame(clock.still), 128)
        images = [frame(moment).quantize(palette=palette, dither=Image.Dither.NONE) for moment in times]
    content = io.BytesIO()
    images[0].save(
        content,
        "gif",
        save_all=True,
        append_images=images[1:],
        duration=1000 // FRAMES_A_SECOND,
        loop=0,
        comment=SIGNATURE,
    )
    return content.getvalue()
