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
from siteviz.ui.marks import Label, Mark, Polygon, Zone
from siteviz.ui.movement import Track
from siteviz.ui.panels import scenery
from siteviz.ui.panels.graphs import Marks
from siteviz.ui.playback import Moving

FEWEST_BANDS, MOST_BANDS = 20, 40
DRIFT_NOTE = "The whole ground also wanders slowly to and fro. The view follows it, to show the shaking."
BUILDING_NOTE = (
    "The buildings are oscillators with 5% damping. They are sketched with a storey for each 0.1 s of "
    "period, and not to the scale of the depth."
)
SKY_COLOR = "#f0f7fc"
PERIOD_PER_STOREY, MOST_STOREYS = 0.1, 40

# The picture, in shares of the depth that it shows.
ROCK_SIDES, SOIL_SIDES = (-0.88, -0.16), (0.16, 0.88)
STOREY_HEIGHT, BUILDING_WIDTH = 0.06, 0.2
SKIES = (0.16, 0.72, 1.3, 2.3, 3.0)
LARGEST_SWAY = 0.2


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
            Their height follows the period.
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

    # The scenery is many marks. They share frames that are chosen once, and that keep every site's peaks.
    leading = [soil[:, soil.shape[1] // 2], *(site[2] for site in sites.values()), *roofs.values()]
    kept = np.searchsorted(time, Track.thinned(time, np.column_stack(leading)).time)
    frames, shifts = time[kept], scale * soil[kept]

    left, right = np.multiply(SOIL_SIDES, foot)
    corners = np.add.outer(np.arange(samples.size), [0, 0, 1, 1])
    bands = Polygon(
        np.tile([left, right, right, left], (samples.size, 1)), edges[corners], "Shear strain (%)", opacity=1
    )
    strain, top = 100 * field.strain[:, 1:-1], highest_strain and 100 * highest_strain
    drawn: list[Mark] = [
        Moving(bands, time, dx=scale * soil, follows=corners, values=strain, highest=top),
        Zone(y=(-10 * foot, 0), color=SKY_COLOR, opacity=1),
        *scenery.soil(profile, (left, right), foot, frames, edges, shifts),
        *scenery.rock((left, right), profile.depth, foot, frames, shifts[:, -1]),
    ]
    storeys = int(np.clip(round((building_period or 0) / PERIOD_PER_STOREY), 1, MOST_STOREYS))
    roof = STOREY_HEIGHT * foot * storeys * bool(building_period)
    # The view widens in a few jumps, so that between them the building is what grows.
    sky = foot * next(room for room in SKIES if room >= 0.16 + 1.16 * roof / foot)
    for name, (sides, _, ground) in sites.items():
        middle = foot * sum(sides) / 2
        drawn.append(Label(middle, 0.11 * (foot + sky) - sky, f"On {name}", align="center"))
        if name == "rock":
            drawn += scenery.rock((sides[0] * foot, sides[1] * foot), 0, foot, frames, scale * ground[kept])
        if building_period:
            color, size = "blue" if name == "soil" else "#59626e", (BUILDING_WIDTH * foot, -roof)
            drawn += scenery.building(
                middle, size, storeys, frames, scale * ground[kept], scale * roofs[name][kept], color
            )
    stated = f"Movement drawn ×{scale:,g}"
    return Panel(
        Axis("", (-1 if outcrop else -0.05) * foot, 1.1 * foot),
        Axis("Depth (m)", -sky, foot, flip=True),
        drawn,
        *marks,
        title=f"{title}. {stated}" if title else stated,
        height=height,
        aspect=1,
        note=" ".join([DRIFT_NOTE] * follow_drift + [BUILDING_NOTE] * bool(building_period)),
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
    """To 1, 1.5, 2, 3, 5 or 7 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(value))
    return max(digit * power for digit in (1, 1.5, 2, 3, 5, 7) if digit * power <= value * (1 + 1e-9))
