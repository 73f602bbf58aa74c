"""The ground as three arrays, and the places in it where a motion is given or wanted."""

from typing import Literal, NamedTuple, get_args

import numpy as np
from numpy.typing import NDArray

from siteviz import checks
from siteviz.checks import Array, ComplexArray
from siteviz.errors import InputError

Location = Literal["outcrop", "within", "incident"]
InputLocation = Literal[Location, "surface"]
Layers = NDArray[np.intp]  # positions in a column, from 0 at the surface


class Column(NamedTuple):
    """A profile as the waves see it.

    Attributes:
        thickness: Of each layer, in m.
        density: Of each layer and last of the rock, in kg/m³.
        velocity: Their complex Vs* in m/s: a row for each, with one value or with one for each frequency.
    """

    thickness: Array
    density: Array
    velocity: ComplexArray


def check_location(name: str, location: InputLocation) -> Location:
    """`location`, if it is "outcrop", "within" or "incident"."""
    if location == "surface":
        raise InputError(
            f'{name} cannot be "surface" here. Only linear and equivalent_linear can run a record down to '
            "the rock: do that first, and use result.outcrop."
        )
    return checks.one_of(name, location, get_args(Location))


def check_above_rock(depth: float, rock_depth: float) -> None:
    """Refuse a depth in m that is below the soil."""
    if depth > rock_depth * (1 + 1e-9):
        raise InputError(f"Depth {depth:g} m is below the top of the rock, {rock_depth:g} m.")


def probed(column: Column, depths: Array, into_rock: bool = False) -> tuple[Column, Layers]:
    """The same ground with a layer of no thickness at each depth, and the positions of those layers.

    On a boundary such a layer is made of what lies below. At the soil's foot it is rock only if `into_rock`.
    """
    boundaries = np.append(0, np.cumsum(column.thickness))
    check_above_rock(depths.max(), boundaries[-1])
    depths = np.where(depths >= boundaries[-1] * (1 - 1e-9), boundaries[-1], depths)
    edges = np.sort(np.concatenate([boundaries, depths, depths]))
    feet = boundaries[1:] if into_rock else boundaries[1:-1]
    source = np.searchsorted(feet, edges[:-1], side="right")
    return _in_pieces(column, np.diff(edges), source), np.searchsorted(edges, depths)


def probed_evenly(column: Column, layers: Layers, intervals: NDArray[np.intp]) -> tuple[Column, Layers]:
    """Like `probed`, with probes that cut `layers` into equal intervals and lie just inside each face."""
    pieces = np.ones(column.thickness.size, np.intp)
    pieces[layers] = 2 * intervals + 1
    source = np.repeat(np.arange(pieces.size), pieces)
    place = np.arange(source.size) - (np.cumsum(pieces) - pieces)[source]
    is_probe = (pieces[source] > 1) & (place % 2 == 0)
    thickness = (column.thickness / np.maximum(pieces // 2, 1))[source] * ~is_probe
    return _in_pieces(column, thickness, source), np.flatnonzero(is_probe)


def _in_pieces(column: Column, thickness: Array, source: Layers) -> Column:
    with_rock = np.append(source, -1)
    return Column(thickness, column.density[with_rock], column.velocity[with_rock])
