"""Masses on springs, shaken at their bases: one alone, and a row whose peaks trace the response spectrum."""

from dataclasses import replace
from itertools import cycle
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from siteviz import checks
from siteviz.checks import Array
from siteviz.errors import InputError
from siteviz.motion.record import Motion
from siteviz.motion.spectra import oscillator_response
from siteviz.ui.chart import Axis, Panel
from siteviz.ui.marks import Line, Lines, Mark, Points, Polygon, Rule, Zone
from siteviz.ui.panels.graphs import Marks, curve_style
from siteviz.ui.panels.ground import DRIFT_NOTE, slow_drift
from siteviz.ui.playback import Moving, Trace
from siteviz.units import GRAVITY

STEEL = "#59626e"
WALL, HALF_MASS = -1.6, 0.24  # the picture of one oscillator, in shares of its reach
TURNS, TURNS_IN_A_ROW = 14, 6
MOST_IN_A_ROW = 40


def oscillator_panel(
    motion: Motion,
    period: float,
    *marks: Marks,
    damping: float = 0.05,
    reach: float | None = None,
    follow_drift: bool = False,
    height: int | None = None,
    title: str = "",
) -> Panel:
    """A mass on wheels, tied to the moving ground by a spring and a damper, over a scale in mm.

    Args:
        motion: Of the ground.
        period: The natural period in s.
        damping: As a fraction of critical.
        reach: The movement in mm that the picture has room for. It grows if anything moves further.
        follow_drift: Let the view follow the ground's slow movement, which would swamp the stretch.
    """
    stretch = 1000 * oscillator_response(motion, checks.positive("period", period), damping)
    time, ground = motion.time, 1000 * motion.displacement
    if follow_drift:
        ground = ground - slow_drift(ground, motion.dt, max(2.0, 2 * period))
    size = max(np.abs([ground, stretch, ground + stretch]).max(), reach or 0) or 1

    def link(shares: ArrayLike, y: ArrayLike) -> Moving:
        """A line whose points lie these shares of the way from the wall to the mass."""
        shares = np.asarray(shares)
        line = Line(size * (WALL - shares * (WALL + HALF_MASS)), y, color=STEEL, width=2.5, guide=True)
        return Moving(line, time, dx=ground[:, None] + np.outer(stretch, shares))

    coil = [0, *np.linspace(0.08, 0.92, TURNS + 2), 1]
    zigzag = 0.47 + 0.07 * np.array([0, 0, *(-1) ** np.arange(TURNS), 0, 0])
    floor = Polygon(
        size * np.array([-4, WALL, WALL, 4, 4, -4]), [0.75, 0.75, 0, 0, -1, -1], "Ground", color="grey"
    )
    joints = size * np.arange(-4, 4, 0.25)[:, None] * [1, 1]
    mass = Polygon(size * HALF_MASS * np.array([-1, 1, 1, -1]), [0.07, 0.07, 0.6, 0.6], "Mass", color="blue")
    wheels = Points(size * HALF_MASS * np.array([-0.6, 0.6]), [0.035] * 2, color=STEEL, size=15, guide=True)
    return Panel(
        Axis("Movement (mm)", min(-2.1 * size, (WALL - 0.1) * size + ground.min()), 1.35 * size),
        Axis("", -0.2, 0.9),
        Rule(x=0),
        Moving(replace(floor, opacity=1, guide=True), time, dx=ground),
        Moving(Lines(joints, [0, -1], color="#ffffff", guide=True), time, dx=ground),
        link(coil, zigzag),
        link([0, 0.35], [0.22, 0.22]),
        link([0.65, 0.35, 0.35, 0.65], [0.27, 0.27, 0.17, 0.17]),
        link([0.52, 0.52, 0.52, 1], [0.25, 0.19, 0.22, 0.22]),
        [Moving(part, time, dx=ground + stretch) for part in (wheels, replace(mass, opacity=1))],
        *marks,
        height=height,
        title=title,
        note=DRIFT_NOTE * follow_drift,
    )


def oscillator_row_panel(
    motion: Motion,
    periods: ArrayLike,
    *marks: Marks,
    quantity: Literal["displacement", "acceleration"] = "acceleration",
    damping: float = 0.05,
    high: float | None = None,
    height: int | None = None,
    title: str = "",
) -> Panel:
    """Oscillators side by side, each at its period, seen from above by someone who rides with the ground.

    Beyond each mass a marker keeps the largest swing so far, either way. The markers end on the spectrum.

    Args:
        motion: Of the ground.
        periods: From 2 to 40 natural periods in s, best spaced evenly on a logarithmic axis.
        quantity: Draw the stretch u in mm, whose peak is SD; or ω²u in g, whose peak is SA.
        damping: As a fraction of critical.
        high: The swing that the picture has room for, in mm or g. It grows if a mass swings further.
    """
    periods = np.unique(checks.series("periods", periods))
    if not 2 <= periods.size <= MOST_IN_A_ROW:
        raise InputError(f"A row needs from 2 to {MOST_IN_A_ROW} different periods, not {periods.size}.")
    is_force = checks.one_of("The quantity", quantity, ("displacement", "acceleration")) == "acceleration"
    swing = oscillator_response(motion, periods, damping)
    swing = swing * ((2 * np.pi / periods) ** 2 / GRAVITY if is_force else 1000)
    peaks = np.maximum.accumulate(np.abs(swing))
    size = max(peaks.max(), high or 0) or 1
    wall, spacing = -1.15 * size, (periods[-1] / periods[0]) ** (1 / (periods.size - 1))

    # Both corners of a turn share a history, which halves what goes to the browser.
    shares = np.linspace(0, 1, TURNS_IN_A_ROW + 2)
    turn = np.array([0, *np.repeat(np.arange(1, TURNS_IN_A_ROW + 1), 2), shares.size - 1])
    across = spacing ** (0.13 * np.array([0, *[-1, 1] * TURNS_IN_A_ROW, 0]))
    follows = turn + shares.size * np.arange(periods.size)[:, None]
    shifts = (swing[:, :, None] * shares).reshape(len(swing), -1)
    springs = Lines(np.outer(periods, across), wall * (1 - shares[turn]), color=STEEL, guide=True)
    time, rest = motion.time, np.zeros(periods.size)
    masses = Points(periods, rest, "Mass", color="blue", marker="square", size=15)
    markers = Points(periods, rest, "Largest so far", color="orange", marker="diamond", size=12)
    return Panel(
        Axis("Natural period T (s)", periods[0] / spacing**0.7, periods[-1] * spacing**0.7, log=True),
        Axis("Spring's force ÷ mass (g)" if is_force else "Spring's stretch (mm)", 1.08 * wall, 1.15 * size),
        Zone(y=(2 * wall, wall), opacity=0.7),
        Rule(y=0, dash="dotted"),
        Moving(springs, time, dy=shifts, follows=follows),
        Moving(Line(periods, rest, color="orange", guide=True), time, dy=peaks),
        Moving(masses, time, dy=shifts, follows=follows[:, -1]),
        Moving(markers, time, dy=peaks),
        *marks,
        height=height,
        title=title,
    )


def trace_panel(
    time: Array,
    *marks: Marks,
    label: str = "Movement (mm)",
    high: float | None = None,
    until: float | None = None,
    height: int | None = None,
    title: str = "",
    **histories: Array,
) -> Panel:
    """Histories that are inked in as time passes. Each takes the colour that its name has on other panels.

    Args:
        time: In s.
        label: Of the upright axis.
        high: The size that this axis has room for. It grows if a history is larger.
        until: The end of the time axis, in s.
        histories: By name, as for the other standard panels. The last is drawn boldest, and rock is grey.
    """
    size = 1.08 * max([high or 0, *(np.abs(history).max() for history in histories.values())]) or 1
    pens = cycle([(2.2, "solid"), (1.2, "solid"), (1.6, "dashed")])
    drawn: list[Mark] = []
    for (name, history), (width, dash) in zip(reversed(histories.items()), pens, strict=False):
        style = curve_style(name)
        if name.endswith("rock"):
            style["color"] = "grey"
        drawn.append(Trace(time, history, time, **style, width=width, dash=dash))
    return Panel(
        Axis("Time (s)", 0, until or float(time[-1])),
        Axis(label, -size, size),
        drawn,
        *marks,
        height=height,
        title=title,
    )
