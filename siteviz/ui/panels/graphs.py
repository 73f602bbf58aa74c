"""The graphs that most lessons need.

Each takes its curves by keyword, and the keyword becomes the label: `soft_clay=` is "Soft clay". Write
`**{"Any words": ...}` for others. `rock`, `surface` and `recorded` always get the same colour. Further marks
come first, without a keyword, and `high` fixes the top of the axis that would otherwise grow.
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, Literal

import numpy as np

from siteviz import checks
from siteviz.checks import Array
from siteviz.motion.record import Motion
from siteviz.motion.smoothing import konno_ohmachi
from siteviz.motion.spectra import Spectrum, response_spectrum
from siteviz.site.profile import Profile
from siteviz.site.soil import SoilCurves, soil_curves
from siteviz.solvers.result import Result
from siteviz.solvers.waves import transfer_function
from siteviz.ui.chart import Axis, Panel
from siteviz.ui.common import (
    DEPTH_AXIS,
    FREQUENCIES,
    FREQUENCY_AXIS,
    PERIOD_AXIS,
    PERIODS,
    PSA_AXIS,
    by_layer,
)
from siteviz.ui.marks import Line, Mark, Rule, Zone
from siteviz.ui.playback import Cursor, Trace

Marks = Mark | Iterable[Mark] | None
ROLE_COLORS = {"rock": "grey", "surface": "blue", "recorded": "black"}
MOST_POINTS = 10_000  # drawn for one time history
STRAINS = checks.frozen(np.geomspace(1e-6, 0.03, 120))


def curve_style(keyword: str) -> dict[str, Any]:
    """The label and any fixed colour that a keyword stands for."""
    words = keyword.replace("_", " ") if keyword.isidentifier() else keyword
    return {"label": words[:1].upper() + words[1:], "color": ROLE_COLORS.get(keyword)}


def profile_panel(
    profile: Profile,
    *marks: Marks,
    depth: float | None = None,
    high: float | None = None,
    height: int | None = None,
    title: str = "",
    **others: Profile,
) -> Panel:
    """Shear-wave velocity against depth, on into the rock. `depth` in m fixes the foot of the axis."""
    foot = depth or 1.15 * checks.instance("profile", profile, Profile).depth
    steps = by_layer(profile, profile.vs)
    rock = [] if profile.bedrock.is_rigid else [profile.bedrock.vs] * 2
    speeds, depths = (
        np.append(steps.x, rock),
        np.append(steps.y, [profile.depth, max(foot, profile.depth)][: len(rock)]),
    )
    return Panel(
        Axis("Shear-wave velocity Vs (m/s)", 0, high, crop=True),  # the rock may be far stiffer
        replace(DEPTH_AXIS, high=foot),
        Zone(y=(profile.depth, 100 * foot)),
        Line(speeds, depths, "Before shaking" if others else "", color="black"),
        [by_layer(other, other.vs, **curve_style(name)) for name, other in others.items()],
        *marks,
        height=height,
        title=title,
    )


def strain_panel(
    *marks: Marks, high: float | None = None, height: int | None = None, title: str = "", **results: Result
) -> Panel:
    """Each result's peak strain, layer by layer."""
    lines = [
        by_layer(each.profile, 100 * each.peak_strain, **curve_style(name)) for name, each in results.items()
    ]
    return Panel(Axis("Peak strain (%)", 0, high), DEPTH_AXIS, lines, *marks, height=height, title=title)


def spectrum_panel(
    *marks: Marks,
    high: float | None = None,
    height: int | None = None,
    title: str = "",
    **motions: Motion | Spectrum,
) -> Panel:
    """The 5%-damped response spectrum of each motion. A `Spectrum` is drawn as it is."""
    spectra = (
        each if isinstance(each, Spectrum) else response_spectrum(each, PERIODS) for each in motions.values()
    )
    lines = [
        Line(each.periods, each.psa, **curve_style(name)) for name, each in zip(motions, spectra, strict=True)
    ]
    return Panel(PERIOD_AXIS, replace(PSA_AXIS, high=high), lines, *marks, height=height, title=title)


def history_panel(
    *marks: Marks,
    high: float | None = None,
    height: int | None = None,
    title: str = "",
    wide: bool = False,
    **motions: Motion,
) -> Panel:
    """Acceleration against time, with a cursor if the chart moves. The weakest motion is drawn on top."""
    ordered = sorted(motions.items(), key=lambda item: -checks.instance(item[0], item[1], Motion).pga)
    return Panel(
        Axis("Time (s)", 0, min((motion.duration for motion in motions.values()), default=None)),
        Axis("Acceleration (g)", high and -high, high),
        [Line(*thinned(motion), **curve_style(name), width=1) for name, motion in ordered],
        Cursor(),
        *marks,
        height=height,
        title=title,
        wide=wide,
    )


def thinned(motion: Motion, history: Array | None = None) -> tuple[Array, Array]:
    """Times and samples to draw, of the acceleration or of another of the motion's histories.

    A long record keeps the highest and lowest sample of each short stretch.
    """
    samples = motion.accel if history is None else history
    if samples.size <= MOST_POINTS:
        return motion.time, samples
    width = -(-2 * samples.size // MOST_POINTS)
    stretches = np.pad(samples, (0, -samples.size % width), "edge").reshape(-1, width)
    starts = np.arange(0, samples.size, width)
    kept = np.union1d(starts + stretches.argmin(axis=1), starts + stretches.argmax(axis=1))
    return kept * motion.dt, samples[kept]


def fourier_panel(
    *marks: Marks, high: float | None = None, height: int | None = None, title: str = "", **motions: Motion
) -> Panel:
    """Each motion's Fourier amplitude, smoothed with Konno and Ohmachi's window."""
    at = FREQUENCIES[::2]
    lines = [
        Line(at, konno_ohmachi(*motion.fourier_spectrum(), at), **curve_style(name))
        for name, motion in motions.items()
    ]
    amplitude = Axis("Fourier amplitude, smoothed (g·s)", 0, high)
    return Panel(FREQUENCY_AXIS, amplitude, lines, *marks, height=height, title=title)


def transfer_panel(
    *marks: Marks, high: float | None = None, height: int | None = None, title: str = "", **profiles: Profile
) -> Panel:
    """The size of each profile's transfer function: surface motion over that of outcropping rock."""
    lines = [
        Line(FREQUENCIES, abs(transfer_function(each, FREQUENCIES)), **curve_style(name))
        for name, each in profiles.items()
    ]
    return Panel(
        FREQUENCY_AXIS,
        Axis("Surface ÷ rock outcrop", 0, high),
        Rule(y=1),
        lines,
        *marks,
        height=height,
        title=title,
    )


def curves_panel(
    quantity: Literal["modulus", "damping"],
    *marks: Marks,
    height: int | None = None,
    title: str = "",
    **soils: SoilCurves | str,
) -> Panel:
    """G/Gmax, or damping in percent, against shear strain in percent."""
    is_modulus = checks.one_of("The quantity", quantity, ("modulus", "damping")) == "modulus"
    lines = []
    for name, soil in soils.items():
        curves = soil_curves(soil) if isinstance(soil, str) else soil
        values = curves.modulus_ratio_at(STRAINS) if is_modulus else 100 * curves.damping_at(STRAINS)
        lines.append(Line(100 * STRAINS, values, **curve_style(name)))
    up = Axis("G / Gmax", 0, 1.05) if is_modulus else Axis("Damping (%)", 0, 30)
    return Panel(
        Axis("Shear strain (%)", 100 * STRAINS[0], 100 * STRAINS[-1], log=True),
        up,
        lines,
        *marks,
        height=height,
        title=title,
    )


def loop_panel(result: Result, depth: float, *marks: Marks, height: int | None = None) -> Panel:
    """Stress against strain at `depth` in m: the whole record in grey, and the last second being traced."""
    strain, stress = 100 * result.strain_at(depth), result.stress_at(depth) / 1000
    trace = Trace(strain, stress, result.surface.time, tail=1.0, color="red")
    whole = trace.glyph()
    return Panel(
        _centred("Shear strain (%)", strain),
        _centred("Shear stress (kPa)", stress),
        Line(whole.xs[0], whole.ys[0], color="#c3c8cf", width=1),
        replace(trace, guide=True),
        *marks,
        height=height,
        title=f"The soil {depth:.3g} m down",
    )


def _centred(label: str, values: Array) -> Axis:
    """An axis about zero that holds the values, and changes its size only in jumps."""
    reach = 1.5 ** np.ceil(np.log(1.05 * max(np.abs(values).max(), 1e-12)) / np.log(1.5))
    return Axis(label, -reach, reach)
