"""The widget that shows a scene. static/plot.js draws it with BokehJS, and static/figure.js does the rest."""

from importlib.util import find_spec
from pathlib import Path
from typing import Any

import anywidget
import traitlets

from siteviz.ui.assets import module_text, static_text


class BokehPane(anywidget.AnyWidget):  # type: ignore[misc]
    """A live figure. `show` sets its `scene`; `status` holds `busy`, `error` and `notices`."""

    _esm = module_text("figure.js")
    _css = static_text("explorer.css", "table.css", "cards.css")
    name = traitlets.Unicode().tag(sync=True)
    has_controls = traitlets.Bool().tag(sync=True)
    is_blocking = traitlets.Bool().tag(sync=True)  # Python answers nothing while it calculates
    scene = traitlets.Dict().tag(sync=True)
    status = traitlets.Dict().tag(sync=True)

    def __init__(self, **traits: Any) -> None:
        super().__init__(**traits)
        self.add_class("sv-pane")
        self.on_msg(self._send_bokeh)

    def show(self, scene: dict[str, Any]) -> None:
        """Send a scene, with its arrays joined into one: each separate buffer would take its own time."""
        places: dict[bytes, int] = {}  # marks that move together have equal arrays, which go only once
        joined = bytearray()

        def placed(part: Any) -> Any:
            if isinstance(part, bytes):
                if part not in places:
                    places[part] = len(joined)
                    joined.extend(part)
                return {"at": places[part], "size": len(part)}
            return {key: placed(value) for key, value in part.items()} if isinstance(part, dict) else part

        panels = [{**panel, "glyphs": list(map(placed, panel["glyphs"]))} for panel in scene["panels"]]
        self.scene = {**scene, "panels": panels, "arrays": bytes(joined)}

    def _send_bokeh(self, _widget: Any, message: dict[str, Any], _buffers: Any) -> None:
        """BokehJS comes through the kernel's connection, so it needs no network and no particular URL."""
        if message.get("do") == "load_bokeh":
            self.send({"reply_to": message["id"]}, bokeh_scripts())


def bokeh_scripts() -> list[bytes]:
    """BokehJS, found without importing Bokeh."""
    package = find_spec("bokeh")
    assert package is not None
    folder = Path(str(package.origin)).parent / "server" / "static" / "js"
    return [(folder / name).read_bytes() for name in ("bokeh.min.js", "bokeh-api.min.js")]
