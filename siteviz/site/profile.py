"""A column of flat soil layers on bedrock."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import compress
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from siteviz import checks, unit_slips, upward
from siteviz.checks import Array
from siteviz.display import Displayed
from siteviz.errors import InputError, collect_warnings
from siteviz.limits import MAX_LAYERS, MAX_SIGMA
from siteviz.site.descriptions import soil_kind, written_plasticity
from siteviz.site.soil import STRESSES, SoilCurves, published_name, soil_curves
from siteviz.site.strength import bent, implied_strength
from siteviz.table import Table
from siteviz.units import GRAVITY, WATER_DENSITY

if TYPE_CHECKING:
    from pandas import DataFrame

MOST_LAYERS_SHOWN = 20  # in a notebook's table
SAND_PLASTICITY = 7  # soil of a lower plasticity index behaves as sand (Boulanger and Idriss 2006)
# The numbers that a boring log may add to a layer: the most that each can be, and its heading in a table.
LOG_NUMBERS = {
    "n60": (1000, "N60"),
    "fines": (100, "Fines (%)"),
    "test_depth": (math.inf, "Test depth (m)"),
    "vs_sigma": (MAX_SIGMA, "σ of ln Vs"),
}


@dataclass(frozen=True, init=False)
class Layer:
    """One uniform soil layer.

    Attributes:
        thickness: In m.
        vs: Small-strain shear-wave velocity in m/s.
        density: In kg/m³.
        damping: Fraction of critical damping, used by linear analysis and wherever `soil` is None.
        soil: Strain-dependent curves, given as `SoilCurves` or by name (see `soil_curves`). None keeps the
            layer linear.
        name: What the layer is, for labels and messages.
        strength: Shear strength in Pa, to which the curves are bent at large strain. None bends nothing.
        friction_angle: φ in degrees, in place of `strength`, which is then σ'v·tan φ at the layer's middle.
        n60: The SPT blow count, corrected to a hammer of 60% efficiency. See `siteviz.spt`.
        fines: Fines content in percent.
        test_depth: The depth in m below the surface at which the blows were counted. With None, or a depth
            outside the layer, they stand for all of it.
        vs_sigma: The standard deviation of ln Vs in this layer, which a site study may use.
        vs_from: The correlation by which `vs` was estimated from `n60`, or "" if it was not.

    Example:
        >>> import siteviz as sv
        >>> clay = sv.Layer(10, vs=200, density=1800, soil="darendeli PI 30", strength=60e3)
        >>> clay.gmax / 1e6  # ρ·Vs², in MPa
        72.0
    """

    thickness: float
    vs: float
    density: float
    damping: float
    soil: SoilCurves | None
    name: str
    strength: float | None
    friction_angle: float | None
    n60: float | None = field(default=None, repr=False)
    fines: float | None = field(default=None, repr=False)
    test_depth: float | None = field(default=None, repr=False)
    vs_sigma: float | None = field(default=None, repr=False)
    vs_from: str = field(default="", repr=False)

    def __init__(
        self,
        thickness: float,
        vs: float,
        density: float,
        damping: float = 0.05,
        soil: SoilCurves | str | None = None,
        name: str = "",
        strength: float | None = None,
        friction_angle: float | None = None,
        *,
        n60: float | None = None,
        fines: float | None = None,
        test_depth: float | None = None,
        vs_sigma: float | None = None,
        vs_from: str = "",
    ) -> None:
        owner = f"Layer {name!r}:" if name else "Layer"
        if isinstance(soil, str):
            try:
                soil = soil_curves(soil)
            except InputError as error:
                raise InputError(f"{owner} {error}" if name else str(error)) from None
        elif soil is not None:
            checks.instance(f"{owner} soil", soil, SoilCurves)
        object.__setattr__(self, "thickness", unit_slips.DEPTH.positive(f"{owner} thickness", thickness))
        object.__setattr__(self, "vs", unit_slips.VELOCITY.positive(f"{owner} vs", vs))
        object.__setattr__(self, "density", unit_slips.DENSITY.positive(f"{owner} density", density))
        object.__setattr__(self, "damping", checks.damping_ratio(f"{owner} damping", damping))
        unit_slips.DAMPING.check(f"{owner} damping", self.damping)
        object.__setattr__(self, "soil", soil)
        object.__setattr__(self, "name", str(name))
        if not name:  # it has no place in a profile yet, so its numbers must identify it
            owner = f"Layer of {self.thickness:g} m at {self.vs:g} m/s:"
        if strength is not None and friction_angle is not None:
            raise InputError(f"{owner} give a strength or a friction_angle, not both.")
        if strength is not None:
            strength = checks.positive(f"{owner} strength (Pa)", strength)
            unit_slips.STRENGTH.check(f"{owner} strength", strength)
        if friction_angle is not None:
            friction_angle = checks.positive(f"{owner} friction_angle (degrees)", friction_angle)
            if friction_angle >= 90:
                raise InputError(f"{owner} friction_angle must be below 90 degrees, not {friction_angle:g}.")
            unit_slips.FRICTION_ANGLE.check(f"{owner} friction_angle", friction_angle)
        object.__setattr__(self, "strength", strength)
        object.__setattr__(self, "friction_angle", friction_angle)
        for key, value in zip(LOG_NUMBERS, (n60, fines, test_depth, vs_sigma), strict=True):
            if value is not None:
                object.__setattr__(self, key, checks.between(f"{owner} {key}", value, 0, LOG_NUMBERS[key][0]))
        if vs_from:
            object.__setattr__(self, "vs_from", checks.instance(f"{owner} vs_from", vs_from, str))

    @property
    def log(self) -> dict[str, float]:
        """Those of its `n60`, `fines`, `test_depth` and `vs_sigma` that are given, by name."""
        return {key: getattr(self, key) for key in LOG_NUMBERS if getattr(self, key) is not None}

    @property
    def depends_on_stress(self) -> bool:
        """Whether its curves or its strength follow the effective stress, and so the water table."""
        return (self.soil is not None and self.soil.follows in STRESSES) or self.friction_angle is not None

    @property
    def plasticity_index(self) -> float | None:
        """PI in percent, if the name of its curves or its own name gives one."""
        return written_plasticity(self._description)

    @property
    def behaves_as(self) -> str | None:
        """Either "sand" or "clay", by its PI or else by what it and its curves are called; or None."""
        if self.plasticity_index is not None:
            return "sand" if self.plasticity_index < SAND_PLASTICITY else "clay"
        kind = soil_kind(self._description)
        if kind in ("sand", "gravel"):
            return "sand"
        if kind == "clay" or re.search(r"\b(clays?|mud)\b", self._description, re.IGNORECASE):
            return "clay"
        if re.search(r"\b(sands?|gravels?|fill|menq|epri|seed-idriss)\b", self._description, re.IGNORECASE):
            return "sand"
        return None

    @property
    def _description(self) -> str:
        return f"{self.soil.name} {self.name}" if self.soil else self.name

    @property
    def gmax(self) -> float:
        """Small-strain shear modulus ρ·Vs², in Pa (Yokel 1993, Eq. 1)."""
        return self.density * self.vs**2


@dataclass(frozen=True)
class Bedrock:
    """The elastic half-space under the soil.

    Attributes:
        vs: Shear-wave velocity in m/s. `math.inf` makes the base rigid.
        density: In kg/m³.
        damping: Fraction of critical damping.

    Example:
        >>> import math
        >>> import siteviz as sv
        >>> sv.Bedrock(vs=760, density=2200).is_rigid
        False
        >>> sv.Bedrock(vs=math.inf, density=2200).is_rigid
        True
    """

    vs: float
    density: float
    damping: float = 0.01

    def __post_init__(self) -> None:
        if not (isinstance(self.vs, float) and self.is_rigid):
            object.__setattr__(self, "vs", unit_slips.ROCK_VELOCITY.positive("Bedrock vs", self.vs))
        object.__setattr__(self, "density", unit_slips.DENSITY.positive("Bedrock density", self.density))
        object.__setattr__(self, "damping", checks.damping_ratio("Bedrock damping", self.damping))
        unit_slips.DAMPING.check("Bedrock damping", self.damping)

    @property
    def is_rigid(self) -> bool:
        """Whether the base reflects every wave, letting no energy out of the soil."""
        return self.vs == math.inf


@dataclass(frozen=True, init=False)
class Profile(Displayed):
    """Soil layers, from the surface down, on bedrock.

    Attributes:
        layers: The layers as a tuple. Curves that follow stress or depth are those for the layer's middle.
        bedrock: The half-space.
        water_table: Depth of the water table in m, or None for dry ground. It affects stresses, and
            through them the layers that `depends_on_stress`.
        name: Shown in legends, tables and exports.

    Example:
        A shear wave crosses these layers in 0.1 + 0.05 s.

        >>> import siteviz as sv
        >>> layers = [sv.Layer(10, 100, 1700), sv.Layer(20, 400, 1900)]
        >>> profile = sv.Profile(layers, sv.Bedrock(800, 2200), water_table=2)
        >>> print(f"Vs30 is {profile.vs30:.0f} m/s, and the period about {profile.period:.1f} s")
        Vs30 is 200 m/s, and the period about 0.6 s
    """

    layers: tuple[Layer, ...]
    bedrock: Bedrock
    water_table: float | None
    name: str

    def __init__(
        self, layers: Iterable[Layer], bedrock: Bedrock, water_table: float | None = None, name: str = ""
    ) -> None:
        layers = tuple(checks.instance("layers", layers, Iterable))
        if not 1 <= len(layers) <= MAX_LAYERS:
            raise InputError(f"A profile needs from 1 to {MAX_LAYERS:,} soil layers, not {len(layers):,}.")
        for position, layer in enumerate(layers, start=1):
            checks.instance(f"Layer {position}", layer, Layer)
        if water_table is not None:
            water_table = checks.between("water_table", water_table, 0)
        object.__setattr__(self, "layers", layers)
        object.__setattr__(self, "bedrock", checks.instance("bedrock", bedrock, Bedrock))
        object.__setattr__(self, "water_table", water_table)
        object.__setattr__(self, "name", str(name))
        if any((layer.soil and layer.soil.follows) or layer.depends_on_stress for layer in layers):
            with collect_warnings():  # each layer has warned of its own numbers already
                object.__setattr__(self, "layers", tuple(self._settled_layers()))

    def _settled_layers(self) -> Iterator[Layer]:
        """Each layer, with the curves for its own stress or depth."""
        places = {
            "mean stress": self.mean_effective_stress(),
            "vertical stress": self.effective_stress(),
            "depth": self.mid_depths,
        }
        for index, layer in enumerate(self.layers):
            soil = layer.soil
            try:
                if layer.depends_on_stress and not places["vertical stress"][index] > 0:
                    raise InputError(
                        "it needs an effective stress, but the ground down to its middle is no heavier than "
                        "water. Check the densities, which are total and not buoyant, and the water table."
                    )
                if soil and soil.follows:
                    soil = soil.placed_at(float(places[soil.follows][index]))
            except InputError as error:
                named = f" ({layer.name!r})" if layer.name else ""
                raise InputError(f"Layer {index + 1}{named}: {error}") from None
            yield layer if soil is layer.soil else replace(layer, soil=soil)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Profile, (self.layers, self.bedrock, self.water_table, self.name)

    def __repr__(self) -> str:
        return self._with_warnings(
            f"Profile({self.name!r}, {len(self.layers)} layers, {self.depth:.4g} m to bedrock)"
        )

    def key_numbers(self) -> dict[str, str]:
        """The depth, Vs30 and the fundamental frequency, as text with units."""
        try:
            resonance = f"{self.fundamental_frequency:#.3g} Hz"
        except InputError:
            resonance = "none"
        depth, vs30 = f"{self.depth:,.4g} m", f"{self.vs30:,.0f} m/s"
        return {"Depth to rock": depth, "Vs30": vs30, "Fundamental frequency": resonance}

    def _warnings(self) -> list[str]:
        with collect_warnings() as slips:  # a copy checks its numbers again, for slips of unit
            for layer in self.layers:
                replace(layer)
            replace(self.bedrock)
        return slips[:3]

    def _notes(self) -> list[str]:
        return [f"Vs is estimated from blow counts by the correlation {one!r}." for one in self.correlations]

    def _repr_html_(self) -> str:
        """The layers as a table, in Jupyter."""
        columns, *rows = self.describe_layers()
        if (left_out := len(self.layers) - MOST_LAYERS_SHOWN) > 1:
            rows[MOST_LAYERS_SHOWN // 2 : -MOST_LAYERS_SHOWN // 2 - 1] = [[f"{left_out:,} more layers"]]
        facts = [f"{caption} {text}" for caption, text in self.key_numbers().items()]
        notes = [f"{'; '.join(facts)}; {self.describe_water()}.", *self._remarks()]
        if any(layer.soil for layer in self.layers):
            notes.append("Where a layer has curves, only linear analysis uses the damping that is listed.")
        return Table(columns, rows, self._title(), notes)._repr_html_()

    def plot(self, view: str | None = None, *, ax: Any = None, **options: Any) -> Any:
        """Draw the site. With no view, both side by side.

        Views: "profile" (Vs against depth) and "transfer" (the linear transfer function, at any
        `frequencies=` in Hz).

        It gives a `Chart`, or draws on the Matplotlib axes `ax` and returns them. See `siteviz.plot`.
        """
        return upward.plot(self, view, ax, options)

    def to_frame(self) -> DataFrame:
        """A pandas DataFrame with a row a layer, then one for the bedrock. `read_profile` takes it back.

        Published soil curves appear by name, and your own as the `SoilCurves` themselves.
        """
        layers, rock, nothing = self.layers, self.bedrock, math.nan
        soils = [layer.soil and (published_name(layer.soil) or layer.soil) for layer in layers]
        frame = self._frame(
            {
                "Thickness (m)": [*self.thickness, nothing],
                "Vs (m/s)": [*self.vs, rock.vs],
                "Density (kg/m³)": [*self.density, rock.density],
                "Damping (fraction)": [*self.damping, rock.damping],
                "Soil curves": [*(soil or "linear" for soil in soils), ""],
                "Name": [*(layer.name for layer in layers), "Bedrock"],
                "Strength (Pa)": [*(layer.strength or nothing for layer in layers), nothing],
                "Friction angle (°)": [*(layer.friction_angle or nothing for layer in layers), nothing],
                **{
                    heading: [*(layer.log.get(key, nothing) for layer in layers), nothing]
                    for key, (_, heading) in LOG_NUMBERS.items()
                },
                "Water table (m)": nothing if self.water_table is None else self.water_table,
            }
        ).dropna(axis="columns", how="all")
        frame.attrs["name"] = self.name
        return frame

    def describe_water(self) -> str:
        """The water table, in words."""
        return "dry" if self.water_table is None else f"water table at {self.water_table:.4g} m"

    def describe_layers(self, method: str = "linear") -> list[list[str]]:
        """Headings, then a row of text for each layer and the bedrock. Columns left empty are dropped.

        The damping is that which `method` uses. For any but "linear" it is where a layer's curves start.
        """
        rows = [
            ["Layer", "Top (m)", "Thickness (m)", "Vs (m/s)", "Density (kg/m³)", "Damping", "Soil curves"]
        ]
        rows[0] += ["They imply (kPa)", "Strength (kPa)", *(each[1] for each in LOG_NUMBERS.values())]
        for index, layer in enumerate(self.layers):
            numbers = self.boundaries[index], layer.thickness, layer.vs, layer.density
            strengths = self.implied_strength[index] / 1000, self.strength[index] / 1000
            implied, given = (f"{kpa:,.{int(kpa < 10)}f}" if kpa > 0 else "" for kpa in strengths)
            damping = f"{layer.damping:.1%}"
            if layer.soil and method != "linear":
                damping = f"from {layer.soil.damping[0]:.1%}"
            rows.append(
                [
                    layer.name or str(index + 1),
                    *(f"{value:.4g}" for value in numbers),
                    damping,
                    (layer.soil.name or "its own") if layer.soil else "linear",
                    implied,
                    given + (f" (φ {layer.friction_angle:g}°)" if layer.friction_angle else ""),
                    *(f"{layer.log[key]:.3g}" if key in layer.log else "" for key in LOG_NUMBERS),
                ]
            )
        rock = self.bedrock
        ground = "rigid" if rock.is_rigid else f"{rock.vs:.4g}", f"{rock.density:.4g}", f"{rock.damping:.1%}"
        rows.append(["Bedrock", f"{self.depth:.4g}", "", *ground, *[""] * (3 + len(LOG_NUMBERS))])
        filled = [any(column[1:]) for column in zip(*rows, strict=True)]
        return [list(compress(row, filled)) for row in rows]

    @property
    def correlations(self) -> tuple[str, ...]:
        """The correlations that gave any layer's Vs from its blow count. A measured profile has none."""
        return tuple(dict.fromkeys(layer.vs_from for layer in self.layers if layer.vs_from))

    @cached_property
    def thickness(self) -> Array:
        """Thickness of each layer in m."""
        return checks.frozen([layer.thickness for layer in self.layers])

    @cached_property
    def vs(self) -> Array:
        """Shear-wave velocity of each layer in m/s."""
        return checks.frozen([layer.vs for layer in self.layers])

    @cached_property
    def density(self) -> Array:
        """Density of each layer in kg/m³."""
        return checks.frozen([layer.density for layer in self.layers])

    @cached_property
    def damping(self) -> Array:
        """`Layer.damping` of each layer."""
        return checks.frozen([layer.damping for layer in self.layers])

    @cached_property
    def strength(self) -> Array:
        """Shear strength of each layer in Pa, as given or σ'v·tan φ at its middle; nan where it has none."""
        angles = np.radians([layer.friction_angle or math.nan for layer in self.layers])
        frictional = self.effective_stress() * np.tan(angles)
        return checks.frozen([layer.strength or frictional[at] for at, layer in enumerate(self.layers)])

    @cached_property
    def implied_strength(self) -> Array:
        """The largest stress in Pa on each layer's curves as given, up to 10% strain; nan if it is linear."""
        return checks.frozen(
            [implied_strength(layer.soil, layer.gmax) if layer.soil else math.nan for layer in self.layers]
        )

    @cached_property
    def soils(self) -> tuple[SoilCurves | None, ...]:
        """The curves that the solvers use: each layer's own, bent to its strength if it has one."""
        return tuple(
            bent(layer.soil, layer.gmax, float(strength)) if layer.soil and strength > 0 else layer.soil
            for layer, strength in zip(self.layers, self.strength, strict=True)
        )

    @cached_property
    def boundaries(self) -> Array:
        """Depth in m of the top of each layer, then of the bedrock."""
        return checks.frozen(np.append(0, np.cumsum(self.thickness)))

    @property
    def mid_depths(self) -> Array:
        """Depth in m of the middle of each layer."""
        return self.boundaries[:-1] + self.thickness / 2

    @property
    def depth(self) -> float:
        """Depth to bedrock in m."""
        return float(self.boundaries[-1])

    @property
    def period(self) -> float:
        """Quarter-wavelength estimate of the fundamental period, 4·Σ(h/Vs), in s.

        It is exact only for one uniform layer. 1 / `fundamental_frequency` is the true period.
        """
        return 4 * float(np.sum(self.thickness / self.vs))

    @cached_property
    def fundamental_frequency(self) -> float:
        """f0 in Hz: the first peak of the linear transfer function. With no peak it raises `InputError`."""
        return upward.first_resonance(self)

    @property
    def vs30(self) -> float:
        """30 m over the travel time through the top 30 m, in m/s. Bedrock fills what the soil does not."""
        return self.mean_vs(0, 30)

    def mean_vs(self, top: float, bottom: float) -> float:
        """The distance between two depths in m over a shear wave's time between them, in m/s."""
        checks.positive("The distance from top to bottom", bottom - checks.between("top", top, 0))
        soil_time = np.sum(np.diff(self.boundaries.clip(top, bottom)) / self.vs)
        time = soil_time + max(bottom - max(self.depth, top), 0) / self.bedrock.vs
        return float((bottom - top) / time) if time else math.inf

    def describe_layer(self, index: int) -> str:
        """A layer in words for a message, counted from 1 at the surface."""
        top, bottom = self.boundaries[index : index + 2]
        name = self.layers[index].name
        return f"layer {index + 1} ({name + ', ' if name else ''}{round(top, 2):g} to {round(bottom, 2):g} m)"

    def describe_some(self, indices: Sequence[int]) -> str:
        """`describe_layer` for the first three of several layers, and a count of the rest."""
        others = f" and {len(indices) - 3} more" if len(indices) > 3 else ""
        return ", ".join(map(self.describe_layer, indices[:3])) + others

    def cut_depths(self, intervals: int) -> Array:
        """Every boundary in m, and enough depths between them to cut the soil into at least `intervals`."""
        edges, counts = self.boundaries, np.ceil(intervals * self.thickness / self.depth - 1e-9).clip(1)
        positions = np.append(0, np.cumsum(counts))
        return np.interp(np.arange(positions[-1] + 1), positions, edges)

    def total_stress(self, depths: ArrayLike | None = None) -> Array:
        """Vertical stress from the weight above, in Pa, at depths in m (by default each mid-layer)."""
        depths = self._depths(depths)
        mass = np.interp(depths, self.boundaries, np.append(0, np.cumsum(self.density * self.thickness)))
        return np.asarray(GRAVITY * (mass + self.bedrock.density * np.maximum(depths - self.depth, 0)))

    def effective_stress(self, depths: ArrayLike | None = None) -> Array:
        """Vertical stress less the hydrostatic pore pressure, in Pa."""
        water_table = math.inf if self.water_table is None else self.water_table
        head = np.maximum(self._depths(depths) - water_table, 0)
        return self.total_stress(depths) - WATER_DENSITY * GRAVITY * head

    def mean_effective_stress(self, depths: ArrayLike | None = None, k0: float = 0.5) -> Array:
        """σ'v·(1 + 2·K0)/3 in Pa, where K0 is horizontal over vertical effective stress."""
        return self.effective_stress(depths) * (1 + 2 * checks.positive("k0", k0)) / 3

    def _depths(self, depths: ArrayLike | None) -> Array:
        return self.mid_depths if depths is None else checks.series("depths", depths, low=0)

    def subdivided(
        self, max_thickness: float | None = None, *, max_frequency: float | None = None
    ) -> Profile:
        """The same ground with each layer cut into equal sublayers.

        Args:
            max_thickness: No sublayer is thicker than this, in m.
            max_frequency: No sublayer is thicker than a quarter wavelength, Vs/(4f), at this frequency in
                Hz. With neither argument, 25 Hz is used, as in Yokel (1993).
        """
        if max_thickness is None and max_frequency is None:
            max_frequency = 25.0
        limit = np.full(len(self.layers), math.inf)
        if max_frequency is not None:
            limit = self.vs / (4 * checks.positive("max_frequency", max_frequency))
        if max_thickness is not None:
            limit = np.minimum(limit, checks.positive("max_thickness", max_thickness))
        counts = np.maximum(np.ceil(self.thickness / limit - 1e-9), 1)
        if counts.sum() > MAX_LAYERS:
            raise InputError(f"That makes {counts.sum():,.0f} sublayers; the limit is {MAX_LAYERS:,} layers.")
        layers: list[Layer] = []
        with collect_warnings():  # each layer has warned of its own numbers already
            for layer, count in zip(self.layers, counts, strict=True):
                layers += [replace(layer, thickness=layer.thickness / count)] * int(count)
        return replace(self, layers=tuple(layers))

    def with_depth(self, depth: float) -> Profile:
        """The profile with bedrock at `depth` in m: cut off there, or with its last layer stretched."""
        depth = checks.positive("depth", depth)
        kept = max(1, int(np.sum(self.boundaries[:-1] < depth * (1 - 1e-9))))
        last = replace(self.layers[kept - 1], thickness=depth - self.boundaries[kept - 1])
        return replace(self, layers=(*self.layers[: kept - 1], last))
