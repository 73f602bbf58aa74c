"""A pulse or a steady wave that climbs out of the rock, through the soil, and echoes."""

from collections.abc import Callable, Mapping
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from siteviz import checks
from siteviz.checks import Array
from siteviz.errors import InputError
from siteviz.motion.record import Motion
from siteviz.site.profile import Profile
from siteviz.solvers.linear import linear
from siteviz.ui.chart import Axis, Panel
from siteviz.ui.marks import Line, Lines, Mark, Points, Polygon
from siteviz.ui.panels.graphs import Marks
from siteviz.ui.playback import Moving

Part = Literal["within", "up", "down", "outcrop"]
SOIL_COLOR, ROCK_COLOR = "#f0d9a4", "#c3c8cf"
INTERVALS = 60  # depths at which the column is drawn. Every second one is ruled, to show the slices
HALF_WIDTH = 0.45  # of the column, as a share of the picture's reach
TINY = 1e-9  # g for each mm, so that the solver does not warn of strains that are not the wave's


class ColumnWave:
    """What the linear solver makes of a wave that arrives from below, in ground that was at rest.

    Args:
        profile: The site. In the rock, the waves are drawn without the rock's own damping.
        incident: The arriving wave: its displacement in mm at the top of the rock, given times in s.
        duration: In s.
        steps: How many time steps fill the duration.
    """

    def __init__(
        self, profile: Profile, incident: Callable[[Array], Array], duration: float, steps: int = 800
    ) -> None:
        dt = checks.positive("duration", duration) / checks.whole_number("steps", steps, 2)
        longer = np.arange(2 * steps + 1) * np.float64(dt)
        arriving = checks.series("The incident wave", incident(longer))
        if np.abs(np.diff(arriving, prepend=0)).max() > 0.5 * np.abs(arriving).max():
            raise InputError(
                f"The incident wave jumps within one time step of {dt:.3g} s. "
                "Let it start from zero, and make it smoother or give more steps."
            )
        # The wave fades out long after the last time shown, so that its end is not felt.
        fade = np.sin(np.pi / 2 * np.clip(4 - 2 * longer / duration, 0, 1)) ** 2
        # Linear ground does to displacement just what it does to acceleration, so nothing need be integrated.
        self._result = linear(profile, Motion(TINY * arriving * fade, dt), "incident")
        self.profile, self.incident = profile, incident
        self.time = checks.frozen(longer[: steps + 1])

    def at(self, depth: ArrayLike, part: Part = "within") -> Array:
        """Displacement in mm at each of `time`. Several depths in m give a column each.

        Args:
            depth: In the soil or in the rock. On a boundary, the two waves are those of what lies below.
            part: The whole motion "within" the ground; the wave going "up" or "down"; or the motion of the
                rock at that depth with the soil taken away, "outcrop".
        """
        checks.one_of("part", part, ("within", "up", "down", "outcrop"))
        depths, rock = checks.series("depth", depth, low=0), self.profile.depth
        in_soil = depths < rock * (1 - 1e-9)
        if part == "outcrop" and in_soil.any():
            raise InputError(f"An outcrop has no soil, so its depths begin at {rock:g} m.")
        leaving = self.incident(self.time) if part == "outcrop" else self._solved(rock, "down")
        columns = []
        for each, is_soil in zip(depths, in_soil, strict=True):
            if is_soil:
                columns.append(self._solved(each, part))
                continue
            delay = (each - rock) / self.profile.bedrock.vs
            up, down = self.incident(self.time + delay), np.interp(self.time - delay, self.time, leaving)
            columns.append({"up": up, "down": down}.get(part, up + down))
        return np.column_stack(columns).reshape(-1, *np.shape(depth))

    def _solved(self, depth: float, part: Part) -> Array:
        if part == "down":
            return self._solved(depth, "within") - self._solved(depth, "up")
        motion = self._result.motion_at(depth, "incident" if part == "up" else "within")
        return motion.accel[: self.time.size] / TINY


def wave_panel(
    wave: ColumnWave,
    *marks: Marks,
    depth: float | None = None,
    reach: float | None = None,
    sensors: Mapping[str, float] | None = None,
    show_parts: bool = False,
    bare_rock: bool = False,
    height: int | None = None,
    title: str = "",
) -> Panel:
    """A column of ground in slices that slide sideways. Its middle line can be read on the scale in mm.

    Args:
        wave: What moves it.
        depth: How deep the picture reaches, in m. By default, half as deep again as the soil.
        reach: The movement in mm that the picture has room for. It grows if the ground moves further.
        sensors: A dot for each label, at its depth in m: blue on the soil, grey on rock, black if buried.
        show_parts: Also draw the upgoing and the downgoing wave, whose sum is the motion.
        bare_rock: Take the soil away, and let the same wave arrive.
    """
    rock, time = checks.instance("wave", wave, ColumnWave).profile.depth, wave.time
    foot = checks.positive("depth", 1.5 * rock if depth is None else depth)
    top = rock if bare_rock else 0
    if foot <= top:
        raise InputError(f"To show the bare rock, the picture must reach below {rock:g} m.")
    part: Part = "outcrop" if bare_rock else "within"
    grid = np.linspace(0, foot, INTERVALS + 1)
    depths = np.union1d(grid[grid >= top], [min(rock, foot)])
    moved = wave.at(depths, part)
    size = max(np.abs(moved).max(), reach or 0) or 1
    half = HALF_WIDTH * size

    drawn: list[Mark] = []
    for label, color, inside in (("Soil", SOIL_COLOR, depths <= rock), ("Rock", ROCK_COLOR, depths >= rock)):
        if (count := int(inside.sum())) > 1:
            around = np.r_[:count, count - 1 : -1 : -1]
            sides = np.repeat([-half, half], count)
            body = Polygon(sides, depths[inside][around], label, color=color, opacity=1, guide=True)
            drawn.append(Moving(body, time, dx=moved[:, inside], follows=around))
    cuts = np.arange(0, depths.size, 2).repeat(2)
    slices = Lines([-half, half], depths[cuts].reshape(-1, 2), color="#ffffff", width=1, guide=True)
    drawn.append(Moving(slices, time, dx=moved[:, ::2], follows=cuts // 2))
    rest = np.zeros(depths.size)
    drawn.append(Moving(Line(rest, depths, color="#5c4326", width=2.5), time, dx=moved))
    if show_parts:
        up = wave.at(depths, "up")
        drawn += [
            Moving(Line(rest, depths, "Wave going up", color="green", dash="dashed"), time, dx=up),
            Moving(Line(rest, depths, "Wave going down", color="purple", dash="dotted"), time, dx=moved - up),
        ]
    for label, place in (sensors or {}).items():
        color = "black" if place > top else "grey" if bare_rock else "blue"
        drawn.append(Moving(Points(0, place, label, color=color, size=13), time, dx=wave.at(place, part)))
    return Panel(
        Axis("Sideways movement (mm)", -size - 1.1 * half, size + 1.1 * half),
        Axis("Depth (m)", -0.06 * foot, foot, flip=True),
        drawn,
        *marks,
        height=height,
        title=title,
    )
