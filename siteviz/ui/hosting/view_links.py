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
from siteviz.ui.controls import Values
from siteviz.ui.form import Form
from siteviz.ui.scene import PIN_DASHES, Limits, Pin, Place, Scene, Stage

PINS = [f"view-pin{number + 1}" for number in range(len(PIN_DASHES))]
AXES, ZOOM = "view-axes", "view-zoom"


def link(form: Form, pins: Sequence[Pin], scene: Scene | None, zoom: str) -> tuple[dict[str, str], list[str]]:
    """A figure's settings and view as URL parameters, and words for whatever they cannot carry."""
    settings, left_out = form.link()
    pinned, lost_pins = _pin_parameters(form, pins)
    axes = {AXES: axes_text(moved_axes(scene)) if scene else "", ZOOM: zoom}
    return settings | pinned | {name: text for name, text in axes.items() if text}, left_out + lost_pins


def to_keep(form: Form, pins: Sequence[Pin]) -> dict[str, Any]:
    """What a reload must know, for address.js. A parameter is None where there is nothing to say."""
    settings, left_out = form.changes()
    pinned, lost_pins = _pin_parameters(form, pins)
    return {
        "parameters": {**settings, **dict.fromkeys(PINS), **pinned},
        "left_out": left_out + lost_pins,
        "earlier": [form.changes(values)[0] for values in form.earlier],
    }


def _pin_parameters(form: Form, pins: Sequence[Pin]) -> tuple[dict[str, str], list[str]]:
    texts, left_out = [], []
    for number, pin in enumerate(pins, start=1):
        parameters, missing = form.changes(pin.values)
        if missing:
            left_out.append(f"Pin {number}")
        else:
            texts.append(urlencode({name: text for name, text in parameters.items() if text is not None}))
    return dict(zip(PINS, texts, strict=False)), left_out


def read(form: Form, parameters: Mapping[str, str]) -> tuple[list[Values], dict[Place, Limits], list[str]]:
    """The settings of a link's pins, its axes, and a sentence for each part that is invalid."""
    pins: list[Values] = []
    problems = []
    for text in (parameters[name] for name in PINS if name in parameters):
        values, faults = form.parse_link(parse_qsl(text, keep_blank_values=True))
        pins += [] if faults else [form.completed(values)]
        problems += [f"{fault} That was in a pin, which is left out." for fault in faults]
    try:
        read_axes(parameters.get(ZOOM, ""))
        return pins, read_axes(parameters.get(AXES, "")), problems
    except InputError as error:
        return pins, {}, [*problems, f"Part of the link was ignored. {error}"]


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
