"""Lesson 2's pictures of layered ground, soil that yields, and hazard."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from siteviz import ui
from siteviz.checks import Array
from siteviz.io.catalogue import Recording
from siteviz.motion.record import Motion
from siteviz.motion.spectra import Spectrum, response_spectrum
from siteviz.site.profile import Profile
from siteviz.solvers.linear_result import EquivalentLinearResult
from siteviz.solvers.nonlinear import Loop
from siteviz.solvers.result import Result
from siteviz.ui.glyphs import WARM_RAMP
from siteviz.ui.panels import scenery
from siteviz.ui.panels.graphs import Marks, thinned
from siteviz.ui.playback import SWAY_PERIOD

Complex = NDArray[np.complex128]  # a size and a phase at each depth
History = tuple[Array, Array, NDArray[np.bool_]]  # each earthquake's year, PGA in g, and whether it was far

INVENTED = "The town and its faults are invented for teaching, and the shaking is simulated."
SLOWED = "The motion is slowed down and enlarged."
SOIL_COLOR = WARM_RAMP[0]  # whatever its stiffness, because darker soil means strained soil


def sum_of_sines(
    record: Motion,
    frequencies: Array,
    sizes: Array,
    largest: NDArray[np.intp],
    added: Callable[[ArrayLike], Array],
) -> ui.Chart:
    """A record and its `largest` sines, in Hz and g. `added` gives the sum of the sines at any indices."""
    time, total, shown = record.time, added(largest), np.sort(largest[:5])
    window = np.ones(round(10 / record.dt))
    busiest, on_rock = (
        np.convolve(each**2, window).max() / np.sum(each**2) for each in (total, record.accel)
    )
    sines = np.array([added(n)[::4] for n in shown])
    stacked = np.arange(shown.size)[:, None] + 0.42 * sines / sines.max()
    ticks: dict[float, str] = {row: f"{frequencies[n]:.2f} Hz" for row, n in enumerate(shown)}
    the_sum = ui.Line(time, total, "Sum of the sines", color="orange", width=1.6)
    return ui.Chart(
        ui.history_panel(the_sum, rock=record, high=0.08, wide=True, height=190),
        ui.Panel(
            ui.Axis("Time (s)", 0, 10),
            ui.Axis("Frequency", -0.7, 4.7, ticks=ticks),
            ui.Lines(time[::4], stacked, color="orange"),
            title="The largest sines, one by one",
            height=210,
        ),
        ui.Panel(
            ui.FREQUENCY_AXIS,
            ui.Axis("Size (g)", 0),
            ui.Line(frequencies[1:], sizes[1:], "Rock", color="grey", width=1),
            ui.Points(frequencies[largest], sizes[largest], "Chosen sines", color="orange", size=5),
            title="The Fourier spectrum: the size of every sine",
            height=210,
        ),
        description="""A record of shaking on rock, against time, with the sum of the chosen sines drawn over
        it. Two more graphs show up to five of those sines one by one, and the size of every sine against its
        frequency.""",
        readout={
            "Peak of the sum": f"{abs(total).max():.3f} g",
            "Energy in the sum's busiest 10 s": f"{busiest:.0%}",
            "Energy in the rock's busiest 10 s": f"{on_rock:.0%}",
        },
        numbers={"busiest_share": busiest, "rock_share": on_rock},
        motions=[record],
    )


def rock_to_surface(
    result: Result, frequencies: Array, on_rock: Array, gain: Array, on_surface: Array
) -> ui.Chart:
    """A result in time, over the same in frequency: the sines' sizes in g at each frequency in Hz."""
    rock, surface = result.motion, result.surface
    resonance, pga_ratio = 1 / result.profile.period, surface.pga / rock.pga

    at = frequencies[1:]  # a log axis has no 0 Hz
    first = ui.Rule(x=resonance, label="First resonance", color="green")
    # The surface is the broader line, so that it still shows where the rock lies on it.
    shaking = ui.Line(*thinned(surface), "Surface", color="blue", width=2)
    on_top = ui.Line(*thinned(rock), "Rock", color="grey", width=1)
    return ui.Chart(
        ui.ground_panel(result, depth=68, exaggeration=300, highest_strain=0.001, height=230),
        ui.history_panel(shaking, on_top, high=0.2, title="The shaking", height=230).changed(
            x=ui.Axis("Time (s)", 0, rock.duration)
        ),
        ui.transfer_panel(
            ui.Line(at, gain[1:], color="green"), high=5, title="The transfer function", height=205
        ),
        ui.Panel(
            ui.FREQUENCY_AXIS,
            ui.Axis("Size (g)", 0, 4.3 * on_rock[1:].max()),
            first,
            ui.Line(at, on_surface[1:], "Surface", color="blue", width=2),
            ui.Line(at, on_rock[1:], "Rock", color="grey", width=1),
            title="The sines, before and after multiplying",
            height=205,
        ),
        description="""A column of soil sways beside bare rock, and a graph gives the acceleration of each
        against time. Two graphs against frequency follow: the transfer function, and the sizes of the rock's
        sines with those of the surface's.""",
        main_panel=1,
        readout={
            "First resonance": f"{resonance:.2f} Hz",
            "Transfer function's peak": f"{gain.max():.1f}",
            "PGA, surface ÷ rock": f"{pga_ratio:.1f}",
        },
        numbers={"resonance": resonance, "peak": gain.max(), "pga_ratio": pga_ratio},
        motions=[rock],
    )


def _column_panel(soil: Profile, depths: Array, sway: Complex, foot: float, title: str) -> ui.Panel:
    """The layers on their rock, down to `foot` in m, in steady shaking.

    `depths` include every boundary, and a `sway` of size 1 at one of them uses all the room that there is.
    """
    sway = 0.25 * foot * sway * np.exp(-1j * np.angle(sway[0]))  # a still catches the surface at its furthest
    cycle, sides = np.linspace(0, 1, 49), (0, 0.6 * foot)
    time, shifts = SWAY_PERIOD * cycle, np.outer(np.exp(2j * np.pi * cycle), sway).real
    around = np.r_[: depths.size, depths.size - 1 : -1 : -1]
    body = ui.Polygon(np.repeat(sides, depths.size), depths[around], color=SOIL_COLOR, opacity=1, guide=True)
    return ui.Panel(
        ui.Axis("", -0.3 * foot, 0.9 * foot),
        ui.Axis("Depth (m)", -0.05 * foot, foot, flip=True),
        ui.Moving(body, time, dx=shifts, follows=around),
        scenery.soil(soil, sides, foot, time, depths, shifts),
        scenery.rock(sides, soil.depth, foot, time, shifts[:, -1]),
        ui.Sway(sway, depths, color="blue", width=3, guide=True),
        title=title,
        aspect=1,
        height=300,
    )


def _gain_panel(gain: Array, *marks: Marks, high: float) -> ui.Panel:
    line = ui.Line(ui.FREQUENCIES, gain, color="green")
    return ui.transfer_panel(line, *marks, high=high, title="The transfer function", height=300)


def layered_ground(
    soil: Profile, depths: Array, movement: Complex, gain: Array, resonance: float
) -> ui.Chart:
    """The `movement` at depths in m at the `resonance` in Hz, beside the `gain` at `ui.FREQUENCIES`."""
    named = Profile([replace(layer, name=f"{layer.vs:.0f} m/s") for layer in soil.layers], soil.bedrock)
    shape, foot = movement / abs(movement).max(), max(45, 1.15 * soil.depth)
    return ui.Chart(
        _column_panel(named, depths, shape, foot, "At the first resonance"),
        _gain_panel(gain, high=8),
        description="""The site's layers sway on their rock at the first resonance. Beside them is the
        transfer function against frequency, in which each peak is a resonance.""",
        main_panel=1,
        readout={
            "First resonance": f"{resonance:.2f} Hz",
            "Amplification at resonance": f"{abs(movement[0]):.1f}",
        },
        notes=[SLOWED, "The largest movement is always drawn the same size."],
    )


def many_layers(
    soil: Profile, depths: Array, movement: Complex, frequency: float, gain: Array, crossing: float
) -> ui.Chart:
    """The `movement` at depths in m at a `frequency` in Hz, beside the `gain` at `ui.FREQUENCIES`.

    `crossing` is the time in s that a wave takes to cross the soil.
    """
    here = ui.Points(frequency, abs(movement[0]), "This frequency", color="orange", size=11)
    resonance = ui.FREQUENCIES[np.argmax(np.diff(gain) < 0)]  # where the curve first turns down
    sway = movement / max(6, abs(movement).max())
    return ui.Chart(
        _column_panel(soil, depths, sway, 1.2 * soil.depth, f"Shaken at {frequency:g} Hz"),
        _gain_panel(gain, here, high=7),
        description="""Layers of soft clay and firm sand sway on rock that shakes steadily. Beside them is the
        transfer function against frequency, with a dot at the frequency of the shaking.""",
        main_panel=1,
        readout={
            "First resonance": f"{resonance:.1f} Hz",
            "Amplification at this frequency": f"{abs(movement[0]):.2f}",
            "Time to cross the soil": f"{crossing:.3f} s",
        },
        numbers={"resonance": resonance, "crossing": crossing},
        notes=SLOWED,
    )


def two_waves(column: Profile, ups: Complex, downs: Complex, in_rock: float) -> ui.Chart:
    """The upgoing and downgoing waves in a column whose last layer is rock, and the ground that they move.

    `ups` and `downs` have a row for each layer, evenly spaced from its top to its foot. `in_rock` is the
    size of U at the top of the rock.
    """
    tops, feet = column.boundaries[:-1], column.boundaries[1:]
    depths = np.linspace(tops, feet, ups.shape[1], axis=1)
    soil, total = Profile(column.layers[:-1], column.bedrock), (ups + downs)[:-1].ravel()
    reach = max(2, 1.1 * abs(ups).max())
    return ui.Chart(
        _column_panel(
            soil, depths[:-1].ravel(), total / max(3, abs(total).max()), column.depth, "The ground"
        ),
        ui.Panel(
            ui.Axis("Sideways movement", -reach, reach),
            ui.Axis("Depth (m)", -0.05 * column.depth, column.depth, flip=True),
            ui.Zone(y=(0, soil.depth), color=SOIL_COLOR, opacity=0.5),
            ui.Zone(y=(soil.depth, column.depth), color=scenery.ROCK_COLOR, opacity=0.5),
            [ui.Rule(y=top, color=scenery.GRAIN_COLOR, dash="solid") for top in tops],
            ui.Sway(ups, depths, "Going up, U", color="green", width=3),
            ui.Sway(downs, depths, "Going down, D", color="purple", width=3, dash="dashed"),
            title="The two waves",
            height=300,
        ),
        description="""Layers of clay and sand sway on rock. Beside them, against the same depths, are the
        upgoing and downgoing waves whose sum is that movement.""",
        main_panel=1,
        readout={"Size of U in the rock": f"{in_rock:.2f}", "Amplification, 1 ÷ U": f"{1 / in_rock:.2f}"},
        numbers={"amplification": 1 / in_rock},
        still_at=SWAY_PERIOD / 8,  # at 0, U and D lie on one another
        notes=SLOWED,
    )


def soil_loop(soil: str, strain: float, loop: Loop, stress: Array, gmax: float, speed: float) -> ui.Chart:
    """A block cycled between ±`strain`, its loop and the soil's curves. Stresses are in Pa, speed in m/s."""
    percent, kilopascals = 100 * loop.strain, stress / 1000
    time = np.linspace(0, 3, percent.size)
    tips, elastic = np.array([-100, 100]) * strain, np.array([-1, 1]) * gmax * strain / 1000
    block = ui.Polygon([-0.6, 0.6, 0.6, -0.6], [0, 0, 1, 1], color="orange", opacity=0.6, guide=True)
    slip = 0.3 * (strain / 0.01) ** 0.3  # enlarged, and the smallest most, so that all can be seen
    modulus, damping = (
        ui.Points(tips[1], value, "Measured from this loop", color="red", size=11)
        for value in (loop.modulus_ratio, 100 * loop.damping)
    )
    return ui.Chart(
        ui.Panel(
            ui.Axis("", -1.2, 1.2),
            ui.Axis("", -0.15, 1.15),
            ui.Polygon([-1, 1, 1, -1], [-0.1, -0.1, 0, 0], color="grey", opacity=1, guide=True),
            ui.Moving(block, time, dx=np.outer(slip * loop.strain / strain, [0, 0, 1, 1])),
            title=f"The block. Movement drawn ×{slip / strain:.0f}",
            aspect=1,
            height=240,
        ),
        ui.Panel(
            ui.Axis("Shear strain (%)", *(1.15 * tips)),
            ui.Axis("Shear stress (kPa)", *(1.3 * loop.modulus_ratio * elastic)),
            ui.Polygon(percent, kilopascals, color="red", opacity=0.15, guide=True),
            ui.Line(tips, elastic, "Slope Gmax", color="grey", dash="dashed", guide=True),
            ui.Line(tips, loop.modulus_ratio * elastic, "Slope G", color="black", width=1.2),
            ui.Trace(percent, kilopascals, time, "The loop", color="red"),
            title="Its loop. The axes grow with the strain",
            height=240,
        ),
        ui.curves_panel("modulus", modulus, height=180, soil_curve=soil),
        ui.curves_panel("damping", damping, height=180, soil_curve=soil),
        description="""A block of soil leans to and fro, and its stress against its strain traces a loop. Two
        soil curves give stiffness and damping against strain, each with a dot for this loop.""",
        main_panel=1,
        readout={
            "Stiffness left, G / Gmax": f"{loop.modulus_ratio:.2f}",
            "Damping": f"{loop.damping:.1%}",
            "Speed of shear waves": f"{speed:.0f} m/s",
        },
        numbers={"damping": loop.damping, "speed": speed},
        still_at=time[-1],
        notes="The loop comes from a model that is fitted to laboratory curves, as given by Yokel (1993).",
    )


def _yielding(result: Result, working: ui.Panel, words: str, site_period: float | None = None) -> ui.Chart:
    """A column and its records, with a panel of the method's own `working`, which `words` describe."""
    rock, surface = result.motion, result.surface
    darkest = max(0.004, np.ceil(1000 * result.max_strain) / 1000)
    return ui.Chart(
        ui.ground_panel(result, highest_strain=darkest, height=230),
        working,
        ui.history_panel(
            rock=rock, surface=surface, high=1.1 * max(rock.pga, surface.pga), wide=True, height=210
        ),
        description=f"""A column of soil sways beside bare rock, and darkens where it strains. One graph shows
        {words}, and another the acceleration of the rock and of the surface against time.""",
        main_panel=1,
        readout={
            "Surface PGA": f"{surface.pga:.2f} g",
            "PGA, surface ÷ rock": f"{surface.pga / rock.pga:.1f}",
            "Largest strain": f"{result.max_strain:.2%}",
            **({"Site period": f"{site_period:.2f} s"} if site_period else {}),
        },
        numbers={"surface_pga": surface.pga, "site_period": site_period},
        motions=[rock],
    )


def softened_column(result: Result, gain: Array, site_period: float) -> ui.Chart:
    """An equivalent-linear result, with its `gain` at `ui.FREQUENCIES` and its period in s."""
    panel = _gain_panel(gain, high=6).changed(title="The softened soil's transfer function", height=230)
    return _yielding(result, panel, "its transfer function against frequency", site_period)


def looping_column(result: Result, loop_depth: float) -> ui.Chart:
    """A nonlinear result, with its loops at a depth in m."""
    panel = ui.loop_panel(result, depth=loop_depth, height=230)
    return _yielding(result, panel, "the loops of stress against strain at one depth")


def wharf(
    island: Motion, result: EquivalentLinearResult, gain: Array, recorded: Recording, view: str
) -> ui.Chart:
    """The wharf's "ground" in motion, or else its `gain` at `ui.PERIODS` and its response spectra."""
    profile, surface = result.profile, result.surface
    curves = {}
    if view == "ground":
        worst = result.peak_strain.argmax()
        layer, depth = profile.layers[worst], profile.mid_depths[worst]
        seam = ui.Rule(y=depth, label="Most strained", color="green")
        beside = layer.vs + 200, depth - 20
        name = f"Seam of {layer.name.lower() or 'soil'}, {layer.thickness:.1f} m thick"
        named = [
            ui.Line(*np.transpose([(layer.vs, depth), beside]), color="green", width=1.2, guide=True),
            ui.Points(layer.vs, depth, color="green", size=9, guide=True),
            ui.Label(*beside, name, color="green"),
        ]
        fastest = 1300 if profile.bedrock.is_rigid else max(1300, 1.05 * profile.bedrock.vs)
        panels = [
            ui.ground_panel(result, seam, exaggeration=300, highest_strain=0.0025, height=300),
            ui.profile_panel(profile, named, high=fastest, height=300, title="The layers"),
            ui.history_panel(rock=island, surface=surface, high=0.3, wide=True, height=160),
        ]
        description = """The wharf's soil sways beside bare rock, and darkens where it strains. One graph
        gives its shear-wave velocity against depth, and another the acceleration of the rock and of the
        surface against time."""
    else:
        on_rock, on_soil = (response_spectrum(motion, ui.PERIODS) for motion in (island, surface))
        curves = {"periods": ui.PERIODS, "gain": gain, "spectra": (on_rock, on_soil, recorded.spectrum)}
        panels = [
            ui.Panel(
                ui.PERIOD_AXIS,
                ui.Axis("Surface ÷ rock outcrop", 0, 5),
                ui.Rule(y=1),
                ui.Line(ui.PERIODS, gain, color="green"),
                ui.Label(1.1 * ui.PERIODS[0], 4.5, "← Quick shaking"),
                title="The transfer function, now against period",
                note="The soil absorbs the quickest sines, but a very stiff building still feels the PGA.",
                height=320,
            ),
            ui.spectrum_panel(
                rock=on_rock,
                surface=on_soil,
                recorded=recorded.spectrum,
                high=1.2,
                height=320,
                title="What buildings feel",
            ),
        ]
        description = """Two graphs against period. One is the wharf's transfer function. The other has three
        response spectra: of the rock, of the calculated surface, and of the record from the wharf."""
    return ui.Chart(
        *panels,
        description=description,
        main_panel=0 if view == "ground" else 1,
        readout={
            "PGA on the island": f"{island.pga:.2f} g",
            "Wharf's PGA, calculated": f"{surface.pga:.2f} g",
            "Wharf's PGA, recorded": f"{recorded.pga:.2f} g",
            "Typical damping of the soil": f"{np.median(result.damping):.0%}",
        },
        numbers={"surface_pga": surface.pga, **curves},
        motions=[island],
        notes=["The rock under the wharf was not measured.", recorded.citation],
        caveat="Assumed rock",
    )


def hazard_curve(
    history: History,
    years: float,
    curve: tuple[Array, Array],
    level: float,
    count: int,
    return_period: float,
    life: float,
    chance: float,
) -> ui.Chart:
    """A history in which `level` in g is exceeded `count` times, beside a `curve` of levels and yearly rates.

    `chance` is that of an exceedance within the building's `life`. All times are in years.
    """
    (year, pga, is_far), (levels, rates) = history, curve
    pga_axis = ui.Axis("PGA (g)", levels[0], levels[-1], log=True)
    starts = life * np.unique(year[pga > level] // life)  # of the lives, laid end to end, that meet the level
    spans = np.add.outer(starts, [0, life, life, 0]), np.tile(levels[[0, 0, -1, -1]], (starts.size, 1))
    return ui.Chart(
        ui.Panel(
            ui.Axis("Year", 0, years),
            pga_axis,
            ui.Polygon(*spans, "Lives shaken this hard", color="green", guide=True) if count else None,
            ui.Points(year[~is_far], pga[~is_far], "Near fault", color="orange", size=6),
            ui.Points(year[is_far], pga[is_far], "Far fault", color="purple", marker="square", size=6),
            ui.Rule(y=level, label="The level", color="black"),
            title="One possible history",
            height=260,
        ),
        ui.Panel(
            pga_axis,
            ui.Axis("Times exceeded in a year", 5e-5, 0.02, log=True),
            ui.Rule(x=level, label="The level", color="black"),
            ui.Line(levels, rates, "Hazard curve", color="grey"),
            ui.Points(level, count / years, "Counted", color="black", size=10) if count else None,
            title="The hazard curve",
            height=260,
        ),
        description="""Each simulated earthquake is a dot, placed by its year and its PGA, and a line marks
        the chosen level. Beside them is the hazard curve: the yearly rate of exceeding each level.""",
        readout={
            f"Times exceeded in {years:,} years": count,
            "Return period, in the long run": f"{return_period:,.0f} years",
            "Chance in the building's life": f"{chance:.0%}",
        },
        numbers={"return_period": return_period, "chance": chance},
        notes=INVENTED,
        caveat="Invented town",
    )


def uniform_hazard(uniform: Spectrum, design: Spectrum, period: float, sa: float, far: float) -> ui.Chart:
    """Both spectra, with a building at `period` s and `sa` g, and the far fault's share of its hazard."""
    return ui.Chart(
        ui.Panel(
            ui.Axis("Period (s)", 0, 3.05),
            ui.Axis("Spectral acceleration (g)", 0, 1.6),
            ui.Line(uniform.periods, uniform.psa, "Uniform hazard spectrum", color="grey"),
            ui.Line(design.periods, design.psa, "Design spectrum", color="black"),
            ui.Points(period, sa, "This building", color="red", size=11),
            title="On rock",
            height=260,
        ),
        ui.Panel(
            ui.Axis("Fault", -0.6, 1.6, ticks={0: "Near and small", 1: "Far and large"}),
            ui.Axis("Share of the hazard (%)", 0, 105),
            ui.Bars(0, 100 * (1 - far), color="orange"),
            ui.Bars(1, 100 * far, color="purple"),
            ui.Points([0, 1], [100 * (1 - far), 100 * far], "This building", color="red", size=11),
            title="Which fault threatens this building?",
            height=260,
        ),
        description="""The uniform hazard spectrum and the design spectrum against period, with a dot for the
        chosen building. Two bars share that building's hazard between the near fault and the far one.""",
        readout={
            "Building's spectral acceleration": f"{sa:.2f} g",
            "Hazard from the far fault": f"{far:.0%}",
        },
        numbers={"far_share": far},
        notes=INVENTED,
        caveat="Invented town",
    )
