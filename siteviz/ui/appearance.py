"""What a control looks like, described once.

A live widget, the outline that holds its place on a dashboard, and the control of an exported page (drawn by
publish/static/stored_form.js) are all made from its `Appearance`.
"""

from dataclasses import dataclass, field
from html import escape
from math import log10
from typing import Any, Literal

import anywidget
import ipywidgets as widgets
import traitlets

from siteviz.ui.assets import module_text


class ControlWidget(anywidget.AnyWidget):  # type: ignore[misc]
    """The base of a control drawn by our own JavaScript."""

    description = traitlets.Unicode().tag(sync=True)  # ipywidgets cannot show a tooltip without this
    continuous_update = traitlets.Bool(True).tag(sync=True)  # or else a drag is sent only when it ends


class SliderWidget(ControlWidget):
    """What static/slider.js draws."""

    _esm = module_text("slider.js")
    settings = traitlets.Dict().tag(sync=True)
    value = traitlets.Float().tag(sync=True)


@dataclass(frozen=True)
class Appearance:
    """One control, as plain data.

    Attributes:
        kind: A "slider" without ends is a box for any number.
        label: Shown with it.
        value: What it shows: a number, the words of an option, True or False, or text.
        settings: For a slider, what static/slider.js reads. For a list, its `options`: the words shown for
            each, and its text in a link. For text, its `rows` and `placeholder`.
    """

    kind: Literal["slider", "list", "toggle", "text", "button"]
    label: str
    value: Any = None
    settings: dict[str, Any] = field(default_factory=dict)

    def widget(self) -> Any:
        """A new live widget."""
        match self.kind:
            case "slider":
                return SliderWidget(settings={"label": self.label, **self.settings}, value=self.value)
            case "list":
                options = [words for words, _ in self.settings["options"]]
                return widgets.Dropdown(
                    options=options, value=self.value or options[0], description=self.label
                )
            case "toggle":
                return widgets.Checkbox(self.value, description=self.label, indent=False)
            case "text":
                return widgets.Textarea(
                    self.value, description=self.label, continuous_update=False, **self.settings
                )
            case "button":
                return widgets.Button(description=self.label)

    def outline(self) -> str:
        """HTML that takes the same room, and does nothing."""
        label = escape(self.label)
        match self.kind:
            case "slider":
                box = f'<input type="text" value="{self.value * self.settings["scale"]:.5g}" disabled>'
                return f'<div class="sv-control sv-slider"><span>{label}</span>{box}{self._track()}</div>'
            case "list":
                option = f"<option>{escape(self.value)}</option>" if self.value else ""
                box = f"<select disabled>{option}</select>"
            case "text":
                box = f'<textarea rows="{self.settings["rows"]}" disabled></textarea>'
            case "toggle":
                box = f'<input type="checkbox" disabled{" checked" if self.value else ""}>'
                return f'<div class="sv-control sv-outline-toggle">{box}{label}</div>'
            case "button":
                return f'<button class="sv-control widget-button" disabled>{label}</button>'
        return f'<div class="sv-control sv-outline"><span>{label}</span>{box}</div>'

    def _track(self) -> str:
        if "low" not in self.settings:
            return ""
        places = self.settings["low"], self.value, self.settings["high"]
        low, at, high = map(log10, places) if self.settings["log"] else places
        return f'<input type="range" value="{100 * (at - low) / (high - low):.0f}" disabled>'
