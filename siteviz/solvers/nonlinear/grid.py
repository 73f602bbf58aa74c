"""Cutting a profile into cells, and choosing the time step."""

import math
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from siteviz.checks import Array
from siteviz.errors import InputError, collect_warnings
from siteviz.limits import MAX_LAYERS
from siteviz.site.profile import Layer, Profile
from siteviz.site.soil import ModelCurves
from siteviz.solvers.nonlinear.backbone import BackboneTable, backbone_of

CELLS_PER_WAVELENGTH = 10
MIN_CELLS = 10  # in the whole column, unless that would make them over MAX_REFINEMENT times finer
MAX_REFINEMENT = 3
MAX_SLOWING = 2  # the most that softening refines a layer, for four times the work
MAX_CELLS = 20_000
STRESS_STEP = 0.05  # cells share their curves while effective stress grows by less than this share


@dataclass(frozen=True, eq=False)
class Grid:
    """Cells from the surface down. Strain and stress belong to cells, and motion to the nodes between them.

    Attributes:
        profile: The profile that was cut.
        layer: The layer that each cell lies in.
        thickness: Of each cell, in m.
        backbones: Of each cell, for the curves and strength at its own depth.
        density: In kg/m³.
        modulus: Small-strain shear modulus, in Pa.
        damping: Small-strain damping, from the soil's curves if it has them.
        crossing_time: The time in s that a wave is meant to take to cross one cell.
    """

    profile: Profile
    layer: NDArray[np.intp]
    thickness: Array
    backbones: tuple[BackboneTable, ...]
    density: Array
    modulus: Array
    damping: Array
    crossing_time: float

    @classmethod
    def of(cls, profile: Profile, max_frequency: float, pgv: float) -> "Grid":
        """Cut each layer into equal cells, ten to a wavelength at `max_frequency` in Hz.

        Softened soil has shorter waves. An input whose peak velocity is `pgv` in m/s strains a layer by
        roughly 2·pgv/Vs, so the cells are sized for the secant modulus at that strain.
        """
        layers, backbones = profile.layers, [backbone_of(soil) for soil in profile.soils]
        softened = [each.softening_at(2 * pgv / vs) for each, vs in zip(backbones, profile.vs, strict=True)]
        slowing = np.minimum(1 / np.sqrt(softened), MAX_SLOWING)
        travel_time = profile.thickness / profile.vs / np.sqrt([each.initial_ratio for each in backbones])
        crossing_time = 1 / (CELLS_PER_WAVELENGTH * max_frequency)
        crossing_time = np.clip(travel_time.sum() / MIN_CELLS, crossing_time / MAX_REFINEMENT, crossing_time)
        counts = np.maximum(np.ceil(travel_time * slowing / crossing_time - 0.05), 1)
        if not counts.sum() <= MAX_CELLS:
            raise InputError(
                f"Carrying {max_frequency:g} Hz through this profile takes {counts.sum():,.0f} cells; the "
                f"limit is {MAX_CELLS:,}. Lower max_frequency, and check the thicknesses and velocities."
            )
        layer = np.repeat(np.arange(len(layers)), counts.astype(int))
        by_cell = _backbones_by_depth(profile, tuple(map(int, counts)), tuple(map(_varies, layers)))
        own_damping = zip(by_cell, profile.damping[layer], strict=True)
        return cls(
            profile=profile,
            layer=layer,
            thickness=(profile.thickness / counts)[layer],
            backbones=by_cell,
            density=profile.density[layer],
            modulus=(profile.density * profile.vs**2)[layer] * [each.initial_ratio for each in by_cell],
            damping=np.array([each.soil.damping[0] if each.soil else own for each, own in own_damping]),
            crossing_time=crossing_time,
        )

    @cached_property
    def nodes(self) -> Array:
        """Depth of each node in m."""
        return np.append(0, np.cumsum(self.thickness))

    @cached_property
    def mass(self) -> Array:
        """Mass at each node in kg/m²: half of each cell beside it."""
        half = self.density * self.thickness / 2
        return np.asarray(np.append(half, 0) + np.append(0, half))

    @cached_property
    def travel_time(self) -> Array:
        """Time in s for a small wave to cross each cell."""
        return np.asarray(self.thickness * np.sqrt(self.density / self.modulus))

    def time_step(self, stiffening: float, lagged_damping: float) -> float:
        """The longest step in s at which `coupling` is accurate in all but the quickest cells.

        Those hold a tenth of the column's travel time at most, or are under a third of `crossing_time`.
        """
        order = np.sort(self.travel_time)
        typical = order[np.searchsorted(np.cumsum(order), 0.1 * order.sum())]
        shortest = float(max(typical, self.crossing_time / MAX_REFINEMENT))
        return _courant_limit(stiffening, lagged_damping) * shortest

    def coupling(self, dt: float, stiffening: float, lagged_damping: float) -> Array:
        """Inertia in kg/m² that resists the relative acceleration of each cell's two nodes.

        With Courant number C = Vs·dt/h, a coupling of ρh(C² - 1)/12 cancels the leading error in wave speed
        of central differences. The scheme is stable if it is at least ρh(C² - 1)/4, raised here for the
        stiffest the soil can be and for damping that lags the step. A very thin or very stiff cell gets
        the second amount, which slows only its own rattle, so it need not shorten everyone's step.

        Args:
            dt: The time step in s.
            stiffening: The largest tangent modulus over the small-strain one.
            lagged_damping: The largest damping ratio that is computed from past velocities.
        """
        courant = dt / self.travel_time
        usual = _courant_limit(stiffening, lagged_damping)
        lag = 2 * lagged_damping * (usual + courant**2 / usual)  # at least 4ξC
        accurate, stable = (courant**2 - 1) / 12, (stiffening * courant**2 + lag - 1) / 4
        return np.asarray(self.density * self.thickness * np.maximum(accurate, stable))

    def nodes_around(self, depth: float) -> tuple[int, Array]:
        """The node above `depth`, and the weights that interpolate between it and the next."""
        first = min(int(np.searchsorted(self.nodes, depth, side="right")) - 1, self.layer.size - 1)
        share = np.clip((depth - self.nodes[first]) / self.thickness[first], 0, 1)
        return first, np.array([1 - share, share])

    def cells_around(self, depth: float) -> tuple[int, Array]:
        """A cell, and weights for it and the next, that interpolate to `depth` without leaving its layer."""
        boundaries = self.profile.boundaries
        layer = int(np.searchsorted(boundaries[1:-1], depth, side="right"))
        top, end = map(int, np.searchsorted(self.layer, [layer, layer + 1]))
        place = (depth - boundaries[layer]) / self.thickness[top] - 0.5  # in cells, from the first centre
        if layer == 0 and (place < 0 or end == 1):
            return 0, np.array([1 + 2 * place, 0])  # there is no shear at the surface
        if end - top == 1:
            return top, np.array([1.0, 0])
        first = min(max(math.floor(place), 0), end - top - 2)
        return top + first, np.array([1 - (place - first), place - first])


def _varies(layer: Layer) -> bool:
    """Whether a layer's curves or strength differ from its top to its foot."""
    return isinstance(layer.soil, ModelCurves) or (
        layer.soil is not None and layer.friction_angle is not None
    )


@lru_cache(maxsize=16)
@collect_warnings()  # each layer has warned of its own numbers already
def _backbones_by_depth(
    profile: Profile, counts: tuple[int, ...], varies: tuple[bool, ...]
) -> tuple[BackboneTable, ...]:
    """Each cell's backbone, when the layers are cut into `counts` cells: that of a sublayer at its depth."""
    sublayers, sizes = [], []
    for layer, top, count, is_cut in zip(profile.layers, profile.boundaries, counts, varies, strict=False):
        groups = np.array([count])
        if layer.soil and layer.soil.follows and not isinstance(layer.soil, ModelCurves):
            layer = replace(
                layer, soil=replace(layer.soil)
            )  # a realisation's varied curves stay as tabulated
        if is_cut and count > 1:
            stress = profile.effective_stress(top + (np.arange(count) + 0.5) * layer.thickness / count)
            if stress.min() > 0:
                step = np.floor(np.log(stress / stress[0]) / STRESS_STEP)
                groups = np.diff(np.flatnonzero(np.diff(step, prepend=np.inf, append=np.inf)))
        sublayers += [replace(layer, thickness=layer.thickness * size / count) for size in groups]
        sizes += list(groups)
    if len(profile.layers) < len(sublayers) <= MAX_LAYERS:
        profile, counts = replace(profile, layers=tuple(sublayers)), tuple(sizes)
    tables = map(backbone_of, profile.soils)
    return tuple(each for each, count in zip(tables, counts, strict=True) for _ in range(count))


def _courant_limit(stiffening: float, lagged_damping: float) -> float:
    """The Courant number at which the accurate and the stable `Grid.coupling` meet."""
    a, b = stiffening - 1 / 3, 2 * lagged_damping
    return (math.sqrt(b**2 + 2 / 3 * a) - b) / a
