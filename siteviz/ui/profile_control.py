"""A control in which a profile is drawn and dragged. static/profile.js draws it.

The widget's value, which is also its text in a link, is `10_140_0,20_350_1`. Each layer has a thickness
in m, a Vs in m/s, and the layer of the starting profile, counted from 0, from which it has all else.
"""

from dataclasses import KW_ONLY, dataclass, replace
from html import escape
from typing import Any, ClassVar, NamedTuple

import traitlets

from siteviz import checks
from siteviz.errors import InputError, collect_warnings
from siteviz.site.profile import Layer, Profile
from siteviz.site.soil import ModelCurves
from siteviz.table import Table
from siteviz.ui.appearance import ControlWidget
from siteviz.ui.assets import module_text
from siteviz.ui.controls import Control

MOST_LAYERS = 40  # more are drawn, but are too thin to take hold of
MOST_DESCRIBED = 4


class Stratum(NamedTuple):
    """One layer of the drawing."""

    thickness: float
    vs: float
    source: int


def strata_text(strata: list[Stratum]) -> str:
    """The widget's value."""
    return ",".join(f"{thickness:.10g}_{vs:.10g}_{source}" for thickness, vs, source in strata)


def _undragged_text(layers: tuple[Layer, ...]) -> str:
    return strata_text([Stratum(layer.thickness, layer.vs, at) for at, layer in enumerate(layers)])


def read_strata(label: str, text: str, sources: int) -> list[Stratum]:
    """The reverse of `strata_text`, for a starting profile of so many layers."""
    try:
        parts = [layer.split("_") for layer in text.split(",")]
        strata = [Stratum(float(thickness), float(vs), int(source)) for thickness, vs, source in parts]
    except ValueError:
        raise InputError(f"{label} must list layers as thickness_Vs_soil, not {text[:40]!r}.") from None
    if len(strata) > max(MOST_LAYERS, sources):
        raise InputError(f"{label} can have at most {MOST_LAYERS} layers.")
    for thickness, vs, source in strata:
        checks.positive(f"{label}: a thickness", thickness)
        checks.positive(f"{label}: a Vs", vs)
        checks.whole_number(f"{label}: a layer's soil", source, 0, sources - 1)
    return strata


class ProfileWidget(ControlWidget):
    """The drawing.

    `ground` has what the value does not: each starting layer's name and soil, and the rock. `gesture` changes
    with each drag, key or button, and not while one drag goes on.
    """

    _esm = module_text("profile.js")
    settings = traitlets.Dict().tag(sync=True)
    ground = traitlets.Dict().tag(sync=True)
    gesture = traitlets.Int().tag(sync=True)
    value = traitlets.Unicode().tag(sync=True)
    start: Profile | None = None

    def show(self, start: Profile | None, text: str = "") -> None:
        """Start from a profile, with its own layers or those in `text`. None leaves the drawing empty."""
        self.start, layers = start, start.layers if start else ()
        soils = [_soil(layer) for layer in layers[:MOST_LAYERS]]
        rock = "" if not start else "rigid" if start.bedrock.is_rigid else f"{start.bedrock.vs:,.0f} m/s"
        with self.hold_sync():
            self.ground = {
                "names": [layer.name for layer in layers[:MOST_LAYERS]],
                "soils": [soils.index(soil) for soil in soils],
                "rock": rock,
                "most_layers": MOST_LAYERS,
            }
            self.value = text or _undragged_text(layers)


def _soil(layer: Layer) -> tuple[object, ...]:
    """All of a layer that dragging leaves alone. A model's curves follow the stress, so the model counts."""
    curves = layer.soil.model if isinstance(layer.soil, ModelCurves) else layer.soil
    return layer.density, layer.damping, curves, layer.name, layer.strength, layer.friction_angle


@dataclass(frozen=True, eq=False)
class DraggedProfile(Control):
    """A profile to take hold of. The function receives a `Profile`, and `Explorer.set` takes one.

    A layer's Vs is pulled sideways and a boundary up or down, and layers can be split and removed. Each keeps
    its density, damping and curves. `depth` in m and `vs` in m/s are the most that the drawing allows;
    without them its axes grow as they are needed.
    """

    value: Profile
    _: KW_ONLY
    depth: float | None = None
    vs: float | None = None
    is_tall: ClassVar[bool] = True

    def __post_init__(self) -> None:
        self._check_reach(checks.instance(self.label, self.value, Profile))

    def _check_reach(self, profile: Profile) -> Profile:
        if self.depth is not None:
            checks.between(f"{self.label}: the depth", round(profile.depth, 6), 0, self.depth)
        if self.vs is not None:
            checks.between(f"{self.label}: each Vs", profile.vs.max(), 0, self.vs)
        return profile

    def widget(self) -> ProfileWidget:
        widget = ProfileWidget(settings={"label": self.label, "depth": self.depth, "vs": self.vs})
        widget.show(self.value)
        return widget

    def outline(self, value: Profile) -> str:
        return f'<div class="sv-control sv-ground"><span>{escape(self.label)}</span></div>'

    def read(self, widget: Any) -> Profile:
        return self._built(widget.start, widget.value)

    def write(self, widget: Any, value: Profile) -> None:
        self._check_reach(checks.instance(self.label, value, Profile))
        text = self.to_link(value)
        is_exact = text is not None and self._built(self.value, text) == value
        widget.show(self.value if is_exact else value, text if is_exact else "")

    def _built(self, start: Profile, text: str) -> Profile:
        if text == _undragged_text(start.layers):
            return start  # with the digits that the text rounds away
        with collect_warnings():  # the drawing shows the units, so an odd number is no slip
            layers = [
                replace(start.layers[source], thickness=thickness, vs=vs)
                for thickness, vs, source in read_strata(self.label, text, len(start.layers))
            ]
        name = start.name and start.name.removesuffix(", edited") + ", edited"
        return replace(start, layers=tuple(layers), name=name)

    def describe(self, value: Profile) -> str:
        layers = [f"{layer.thickness:.4g} m at {layer.vs:.4g}" for layer in value.layers]
        if len(layers) > MOST_DESCRIBED:
            return (
                f"{self.label}: {len(layers)} layers, {value.depth:.4g} m deep, 4Σh/Vs {value.period:.4g} s"
            )
        return f"{self.label}: {', '.join(layers)} m/s"

    def table(self, value: Profile) -> Table:
        columns, *rows = value.describe_layers()
        return Table(columns, rows, self.label)

    def to_link(self, value: Profile) -> str | None:
        """None for a profile that dragging could not have made from this control's own."""
        start, soils = self.value, [_soil(layer) for layer in self.value.layers]
        if (value.bedrock, value.water_table) != (start.bedrock, start.water_table):
            return None
        strata = []
        for at, layer in enumerate(value.layers):
            if (soil := _soil(layer)) not in soils:
                return None
            source = at if soils[at : at + 1] == [soil] else soils.index(soil)
            strata.append(Stratum(layer.thickness, layer.vs, source))
        return strata_text(strata) if len(strata) <= MOST_LAYERS else None

    def from_link(self, text: str) -> Profile:
        return self._check_reach(self._built(self.value, text[:5000]))
