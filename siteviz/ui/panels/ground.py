"""The ground itself: a soil column deforming under a record, beside bare rock, with a building on each."""

import math

import numpy as np

from siteviz import checks, fft
from siteviz.checks import Array
from siteviz.motion.record import Motion
from siteviz.motion.spectra import oscillator_response
from siteviz.solvers.linear_result import LinearResult
from siteviz.solvers.result import Result
from siteviz.ui.chart import Axis, Panel
from siteviz.ui.marks import Label, Lines, Mark, Polygon
from siteviz.ui.panels.graphs import Marks
from siteviz.ui.playback import Moving

FEWEST_BANDS, MOST_BANDS = 20, 40
MOST_BOUNDARIES = 12  # more layers than this are not ruled off from one another
DRIFT_NOTE = "The whole ground also wanders slowly to and fro. The view follows it, to show the shaking."
ROCK_COLOR = "#aab0b9"

# The picture, in shares of the depth that it shows.
ROCK_SIDES, SOIL_SIDES = (-0.62, -0.18), (0.14, 0.58)
BUILDING_HEIGHT, BUILDING_WIDTH, STOREYS = 0.3, 0.13, 4
LARGEST_SWAY = 0.13


def ground_panel(
    result: Result,
    *marks: Marks,
    building_period: float | None = None,
    depth: float | None = None,
    exaggeration: float | None = None,
    highest_strain: float | None = None,
    follow_drift: bool = True,
    height: int | None = None,
    title: str = "",
) -> Panel:
    """The column of a result in motion, coloured by strain. The panel states how much it exaggerates.

    Args:
        result: From any solver. Bare rock is drawn beside it, unless the input was "within" the ground.
        building_period: Stand a 5%-damped oscillator of this period in s on the rock, and one on the soil.
        depth: How deep the picture reaches, in m. Fix it to let a deeper profile look deeper.
        exaggeration: Sideways movement is drawn this many times too large. By default it is made to fit.
        highest_strain: The top of the colour scale, as a fraction. By default, the largest strain drawn.
        follow_drift: Let the view follow the rock's slow movement, which would swamp the shaking.
    """
    profile = checks.instance("result", result, Result).profile
    foot = max(checks.positive("depth", depth) if depth else 0, 1.12 * profile.depth)
    edges, samples = _bands(result)
    field = result.wave_field([0, *samples, profile.depth])
    time = field.time
    slowest = max(2.0, 2 * profile.period, 2 * (building_period or 0))
    outcrop = _outcrop(result)
    base = field.base_displacement
    view = slow_drift(base, result.motion.dt, slowest) if follow_drift else 0
    to_edges = np.array([np.interp(edges, field.depths, unit) for unit in np.eye(field.depths.size)])
    soil = field.relative_displacement @ to_edges + (base - view)[:, None]

    # Each site has its sides, the motion of its surface, and that surface's displacement.
    sites = {"soil": (SOIL_SIDES, result.surface, soil[:, 0])}
    if outcrop:
        sites["rock"] = (ROCK_SIDES, outcrop, outcrop.displacement - view)
    roofs = {
        name: ground + oscillator_response(motion, building_period)
        for name, (_, motion, ground) in sites.items()
        if building_period
    }
    largest = max(
        np.abs(history).max() for history in (soil, *roofs.values(), *(site[2] for site in sites.values()))
    )
    scale = checks.positive("exaggeration", exaggeration or _round_down(LARGEST_SWAY * foot / (largest or 1)))

    left, right = np.multiply(SOIL_SIDES, foot)
    corners = np.add.outer(np.arange(samples.size), [0, 0, 1, 1])
    bands = Polygon(
        np.tile([left, right, right, left], (samples.size, 1)), edges[corners], "Shear strain (%)", opacity=1
    )
    strain, top = 100 * field.strain[:, 1:-1], highest_strain and 100 * highest_strain
    drawn: list[Mark] = [
        Moving(bands, time, dx=scale * soil, follows=corners, values=strain, highest=top),
        Moving(_block(left, right, profile.depth, foot), time, dx=scale * soil[:, -1]),
    ]
    if 1 < len(profile.layers) <= MOST_BOUNDARIES:
        inner = np.abs(edges - profile.boundaries[1:-1, None]).argmin(axis=1)
        rules = Lines(
            [left, right], np.repeat(edges[inner, None], 2, axis=1), color="#5c4326", width=1, guide=True
        )
        drawn.append(
            Moving(rules, time, dx=scale * soil[:, inner], follows=np.repeat(np.arange(inner.size), 2))
        )
    sky = (BUILDING_HEIGHT * bool(building_period) + 0.14) * foot
    for name, (sides, _, ground) in sites.items():
        middle = foot * sum(sides) / 2
        drawn.append(Label(middle, 0.1 * foot - sky, f"On {name}", align="center"))
        if name == "rock":
            drawn.append(Moving(_block(sides[0] * foot, sides[1] * foot, 0, foot), time, dx=scale * ground))
        if building_period:
            color = "blue" if name == "soil" else "#59626e"
            drawn += building(
                middle,
                -BUILDING_HEIGHT * foot,
                BUILDING_WIDTH * foot,
                time,
                scale * ground,
                scale * roofs[name],
                color,
            )
    stated = f"Movement drawn ×{scale:,g}"
    return Panel(
        Axis("", (-0.78 if outcrop else -0.05) * foot, 0.76 * foot),
        Axis("Depth (m)", -sky, foot, flip=True),
        drawn,
        *marks,
        title=f"{title}. {stated}" if title else stated,
        height=height,
        aspect=1,
        note=" ".join(
            [DRIFT_NOTE] * follow_drift
            + ["The buildings are oscillators with 5% damping; their size and storeys are only a sketch."]
            * bool(building_period)
        ),
    )


def building(
    x: float, top: float, width: float, time: Array, ground: Array, roof: Array, color: str
) -> list[Mark]:
    """A frame at `x`, from y = 0 to y = `top`, that leans between the shifts of its ground and its roof."""
    levels = np.linspace(0, 1, STOREYS + 1)
    shifts = np.outer(ground, 1 - levels) + np.outer(roof, levels)
    corners = np.add.outer(np.arange(STOREYS), [0, 0, 1, 1, 0])
    xs, ys = np.tile(x + width / 2 * np.array([-1, 1, 1, -1, -1]), (STOREYS, 1)), top * levels[corners]
    walls, frame = (
        Polygon(xs, ys, color=color, opacity=0.25, guide=True),
        Lines(xs, ys, color=color, width=2, guide=True),
    )
    return [Moving(mark, time, dx=shifts, follows=corners) for mark in (walls, frame)]


def _block(left: float, right: float, top: float, foot: float) -> Polygon:
    return Polygon(
        [left, right, right, left], [top, top, 3 * foot, 3 * foot], color=ROCK_COLOR, opacity=1, guide=True
    )


def _bands(result: Result) -> tuple[Array, Array]:
    """The edges of the bands to draw, and the depth that colours each: that of its most strained part."""
    profile = result.profile
    edges = profile.cut_depths(FEWEST_BANDS)
    middles = (edges[1:] + edges[:-1]) / 2
    if middles.size <= MOST_BANDS:
        return edges, middles
    peaks = result.peak_strain[np.searchsorted(profile.boundaries, middles) - 1]
    firsts = np.unique(np.searchsorted(edges, np.linspace(0, edges[-1], MOST_BANDS, endpoint=False)))
    firsts = firsts[firsts < middles.size]
    worst = [first + part.argmax() for first, part in zip(firsts, np.split(peaks, firsts[1:]), strict=True)]
    return np.append(edges[firsts], edges[-1]), middles[worst]


def _outcrop(result: Result) -> Motion | None:
    """The motion of bare rock, for as long as the soil moves. A "within" input does not give it."""
    if result.input_at == "within":
        return None
    if isinstance(result, LinearResult) and result.gain is not None:  # a deconvolution
        return result.outcrop
    motion = result.motion.scaled_by(2 if result.input_at == "incident" else 1)
    return Motion(np.pad(motion.accel, (0, result.surface.accel.size - motion.accel.size)), motion.dt)


def slow_drift(displacement: Array, dt: float, period: float) -> Array:
    """The part of a history that is slower than `period` in s."""
    trend = np.linspace(displacement[0], displacement[-1], displacement.size)
    length = fft.next_fast_len(2 * displacement.size)
    slow = fft.rfft(displacement - trend, length) / (1 + (fft.rfftfreq(length, dt) * period) ** 4)
    return np.asarray(trend + fft.irfft(slow, length)[: displacement.size])


def _round_down(value: float) -> float:
    """To 1, 2 or 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(value))
    return max(digit * power for digit in (1, 2, 5) if digit * power <= value * (1 + 1e-9))
