"""What makes the moving ground look like ground: the grain and name of each layer, rock, and buildings."""

import re
from itertools import groupby

import numpy as np

from siteviz.checks import Array
from siteviz.site.profile import Layer, Profile
from siteviz.ui.marks import Label, Line, Lines, Mark, Polygon
from siteviz.ui.playback import Moving

ROCK_COLOR, JOINT_COLOR, GRAIN_COLOR = "#aeb4bd", "#737b86", "#5c4326"
MOST_STRATA = 12  # more than this are not ruled off from one another
GRAIN_SPACING, NAMED_THICKNESS, BED_HEIGHT = 0.05, 0.1, 0.09  # in shares of the depth that is shown
# As on a boring log, sand is dotted and clay is dashed. Each is known by words in its name or its curves'.
GRAINS = {
    "dotted": re.compile(r"sand|gravel|fill|alluv|seed-idriss|menq|PI 0\b", re.I),
    "long": re.compile(r"clay|mud|silt|peat|kishida|PI [1-9]", re.I),
}


def _grain(layer: Layer) -> str:
    """The dash for a layer's grain, if its material is known. In "sandy clay" the last word counts."""
    for words in (layer.name, layer.soil.name if layer.soil else ""):
        found = [(each.start(), dash) for dash, kind in GRAINS.items() for each in kind.finditer(words)]
        if found:
            return max(found)[1]
    return ""


def _name(layer: Layer) -> str:
    curves = layer.soil.name if layer.soil else ""
    name = layer.name or (curves.capitalize() if curves in ("clay", "sand", "fill") else "")
    return name if len(name) <= 16 else f"{name[:15]}…"


def soil(
    profile: Profile, sides: tuple[float, float], foot: float, time: Array, depths: Array, shifts: Array
) -> list[Mark]:
    """The boundaries, grain and names of the soil's strata. `shifts` has a column for each of `depths`."""

    def following(mark: Mark, at: Array, points: int = 2) -> Moving:
        columns, follows = np.unique(np.abs(depths - at[:, None]).argmin(axis=1), return_inverse=True)
        return Moving(mark, time, dx=shifts[:, columns], follows=np.repeat(follows, points))

    # Sublayers of one material make one stratum.
    layers = list(zip(profile.layers, profile.boundaries[1:], strict=True))
    runs = groupby(layers, key=lambda pair: (_name(pair[0]), _grain(pair[0])))
    names, grains, bases = zip(*((*key, list(run)[-1][1]) for key, run in runs), strict=True)
    bounds = np.array([0, *bases])
    inner = (bounds if any(names) else profile.boundaries)[1:-1]
    ruled = np.append(0, inner if inner.size < MOST_STRATA else [])
    drawn = [
        following(Lines(sides, np.outer(ruled, [1, 1]), color=GRAIN_COLOR, width=1.5, guide=True), ruled)
    ]

    rows = np.arange(GRAIN_SPACING / 2, profile.depth / foot, GRAIN_SPACING) * foot
    grain_of_row = np.array(grains)[np.searchsorted(bounds, rows) - 1]
    for dash in GRAINS:
        if (at := rows[grain_of_row == dash]).size:
            inset = 0.04 * (sides[1] - sides[0]) * (1 + np.arange(at.size) % 2)
            ends = np.column_stack([sides[0] + inset, sides[1] - inset])
            grain = Lines(ends, np.outer(at, [1, 1]), color=GRAIN_COLOR, opacity=0.4, dash=dash, guide=True)
            drawn.append(following(grain, at))

    named = [n for n, name in enumerate(names) if name and bounds[n + 1] - bounds[n] > NAMED_THICKNESS * foot]
    if named:
        at = (bounds[:-1] + bounds[1:])[named] / 2
        words = Label(np.full(at.size, sum(sides) / 2), at, [names[n] for n in named], align="center")
        drawn.append(following(words, at, points=1))
    return list(drawn)


def rock(sides: tuple[float, float], top: float, foot: float, time: Array, shift: Array) -> list[Mark]:
    """A block of jointed rock from the depth `top` down, which moves as one."""
    (left, right), bottom = sides, 2 * foot
    block = Polygon(
        [left, right, right, left], [top, top, bottom, bottom], color=ROCK_COLOR, opacity=1, guide=True
    )
    xs, ys, height = [], [], BED_HEIGHT * foot
    for bed, level in enumerate(np.arange(top + height / 3, 1.3 * foot, height)):
        for joint in range(3):  # short slanting cracks, staggered from bed to bed
            x = left + (right - left) * (0.05 + 0.8 * ((joint / 3 + 0.38 * bed) % 1))
            xs += [x, x + 0.03 * foot, x + 0.065 * foot, np.nan]
            ys += [level + 0.035 * foot, level, level + 0.02 * foot, np.nan]
    joints = Line(xs, ys, color=JOINT_COLOR, width=1.2, guide=True)
    return [Moving(mark, time, dx=shift) for mark in (block, joints)]


def building(
    x: float, size: tuple[float, float], storeys: int, time: Array, ground: Array, roof: Array, color: str
) -> list[Mark]:
    """A frame that stands at `x` and bends between the shifts of its ground and its roof.

    `size` is its width and the y of its roof. A dotted outline shows it standing straight.
    """
    levels = np.linspace(0, 1, storeys + 1)
    bend = np.sin(np.pi / 2 * levels)  # the first mode of a frame whose storeys shear
    shifts = np.outer(ground, 1 - bend) + np.outer(roof, bend)
    corners = np.add.outer(np.arange(storeys), [0, 0, 1, 1, 0])
    xs, ys = np.tile(x + size[0] / 2 * np.array([-1, 1, 1, -1, -1]), (storeys, 1)), size[1] * levels[corners]
    upright = Line(
        xs[0, [0, 0, 1, 1]],
        size[1] * np.array([0, 1, 1, 0]),
        color="grey",
        dash="dotted",
        width=1.2,
        guide=True,
    )
    walls = Polygon(xs, ys, color=color, opacity=0.3, guide=True)
    frame = Lines(xs, ys, color=color, width=2 if storeys < 15 else 1.2, guide=True)
    return [
        Moving(upright, time, dx=ground),
        *(Moving(mark, time, dx=shifts, follows=corners) for mark in (walls, frame)),
    ]
