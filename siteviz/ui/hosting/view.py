"""How a link carries what a figure shows besides its settings.

view-pin1=depth%3D30    a pin, as the query of its settings that are not at their defaults; up to three
view-axes=0y_0_0.57     where the first panel's y axis stands. Several axes are parted by commas
view-zoom=1x_4.7_10.9   the same for a reader's zoom, which only the browser knows; see static/plot.js
"""

import math
import re
from collections.abc import Mapping, Sequence
from typing import Any
from urllib.parse import parse_qsl, urlencode

from siteviz.errors import InputError
from siteviz.ui.form import Form
from siteviz.ui.scene import PIN_DASHES, Limits, Pin, Place, Scene, Stage

PINS = [f"view-pin{number + 1}" for number in range(len(PIN_DASHES))]
AXES, ZOOM = "view-axes", "view-zoom"


def pin_parameters(form: Form, pins: Sequence[Pin]) -> tuple[dict[str, str | None], list[str]]:
    """Each of `PINS`, or None where there is no such pin; and words for any that a link cannot carry."""
    texts, left_out = [], []
    for number, pin in enumerate(pins, start=1):
        parameters, missing = form.changes(pin.values)
        if missing:
            left_out.append(f"Pin {number}")
        else:
            texts.append(urlencode({name: text for name, text in parameters.items() if text is not None}))
    return {**dict.fromkeys(PINS), **dict(zip(PINS, texts, strict=False))}, left_out


def read_pins(form: Form, parameters: Mapping[str, str]) -> tuple[list[dict[str, Any]], list[str]]:
    """The settings of a link's pins, and a sentence for each pin that is invalid."""
    pins, problems = [], []
    for name in filter(parameters.__contains__, PINS):
        values, faults = form.parse_link(parse_qsl(parameters[name], keep_blank_values=True))
        pins += [] if faults else [values]
        problems += [f"{fault} That was in a pin, which is left out." for fault in faults]
    return pins, problems


def moved_axes(scene: Scene) -> dict[Place, Limits]:
    """The axes that stand elsewhere than they would in a new figure with the same settings and pins."""
    fresh = Stage(list(scene.pins.values())).compose(scene.chart, scene.settings, ()).limits()
    return {place: limits for place, limits in scene.limits().items() if limits != fresh[place]}


def axes_text(axes: Mapping[Place, Limits]) -> str:
    """The value of `AXES` or `ZOOM`."""
    return ",".join(f"{index}{name}_{low:.7g}_{high:.7g}" for (index, name), (low, high) in axes.items())


def read_axes(text: str) -> dict[Place, Limits]:
    """The reverse of `axes_text`."""
    axes: dict[Place, Limits] = {}
    for part in filter(None, text.split(",")):
        found = re.fullmatch(r"(\d{1,3})([xy])_([^_]+)_([^_]+)", part)
        try:
            low, high = (float(found[3]), float(found[4])) if found else (0, 0)
        except ValueError:
            low = high = 0
        if not (found and -math.inf < low < high < math.inf):
            raise InputError(f"{part[:40]!r} is not the range of an axis.")
        axes[int(found[1]), "x" if found[2] == "x" else "y"] = low, high
    return axes
