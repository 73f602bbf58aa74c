"""Lesson 2's pictures of layered ground, soil that yields, and hazard."""

from collections.abc import Callable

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
from siteviz.ui.panels.graphs import Marks

Complex = NDArray[np.complex128]  # a size and a phase at each depth
History = tuple[Array, Array, NDArray[np.bool_]]  # each earthquake's year, PGA in g, and whether it was far

INVENTED = "The town and its faults are invented for teaching, and the shaking is simulated."
LAYER_COLORS = {"Soft clay": "orange", "Firm sand": "sky", "Rock": "grey"}


def sum_of_sines(
    record: Motion,
    frequencies: Array,
    sizes: Array,
    largest: NDArray[np.intp],
    added: Callable[[ArrayLike], Array],
) -> ui.Chart:
    """A record and its `largest` sines, in Hz and g. `added` gives the sum of the sines at any indices."""
    time, total, shown = record.time, added(largest), np.sort(largest[:5])
    busiest = np.convolve(total**2, np.ones(round(10 / record.dt))).max() / np.sum(total**2)
    sines = np.array([added(n)[::4] for n in shown])
    stacked = np.arange(shown.size)[:, None] + 0.42 * sines / sines.max()
    ticks: dict[float, str] = {row: f"{frequencies[n]:.2f} Hz" for row, n in enumerate(shown)}
    the_sum = ui.Line(time, total, "Sum of the sines", color="orange", width=1.2)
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
            ui.Line(frequencies[1:], sizes[1:], color="grey", width=1),
            ui.Points(frequencies[largest], sizes[largest], color="orange", size=5),
            title="The Fourier spectrum: the size of every sine",
            height=210,
        ),
        readout={
            "Peak of the sum": f"{abs(total).max():.3f} g",
            "Its energy in the busiest 10 s": f"{busiest:.0%}",
        },
        numbers={"busiest_share": busiest},
        motions=[record],
    )


def rock_to_surface(
    result: Result, frequencies: Array, on_rock: Array, gain: Array, on_surface: Array
) -> ui.Chart:
    """A result in time, over the same in frequency: the sines' sizes in g at each frequency in Hz."""
    rock, surface = result.motion, result.surface
    resonance, pga_ratio = 1 / result.profile.period, surface.pga / rock.pga

    def sines(sizes: Array, color: str, title: str) -> ui.Panel:
        line = ui.Line(frequencies[1:], sizes[1:], color=color, width=1)  # a log axis has no 0 Hz
        size_axis = ui.Axis("Size (g)", 0, 4.3 * on_rock[1:].max())
        return ui.Panel(ui.FREQUENCY_AXIS, size_axis, line, title=title, height=220)

    transfer = ui.Line(frequencies[1:], gain[1:], color="blue")
    return ui.Chart(
        ui.history_panel(rock=rock, high=0.2, title="The rock shakes", height=200),
        ui.ground_panel(result, depth=68, exaggeration=200, highest_strain=0.001, height=200),
        ui.history_panel(surface=surface, high=0.2, title="The surface shakes", height=200),
        sines(on_rock, "grey", "The rock's sines"),
        ui.transfer_panel(transfer, high=5, title="× the transfer function", height=220),
        sines(on_surface, "blue", "= the surface's sines"),
        columns=3,
        readout={
            "First resonance": f"{resonance:.2f} Hz",
            "Height of its peak": f"{gain.max():.1f}",
            "PGA, surface ÷ rock": f"{pga_ratio:.1f}",
        },
        numbers={"resonance": resonance, "peak": gain.max(), "pga_ratio": pga_ratio},
        motions=[rock],
    )


def layered_ground(depths: Array, shape: Complex, gain: Array, resonance: float, peak: float) -> ui.Chart:
    """The first mode's shape at depths in m down to the rock, and the `gain` at `ui.FREQUENCIES`."""
    foot = max(57, 1.1 * depths[-1])
    marks = [ui.Zone(y=(depths[-1], foot + 3), label="Rock"), ui.Sway(shape, depths, color="blue")]
    return ui.Chart(
        _sway_panel(marks, reach=1.2, foot=foot, title="The first resonance", height=280),
        _gain_panel(gain, high=8, height=280),
        readout={"First resonance": f"{resonance:.2f} Hz", "Height of its peak": f"{peak:.1f}"},
        notes="The motion is slowed down, and scaled so that the surface always moves by 1.",
    )


def _sway_panel(*marks: Marks, reach: float, foot: float, title: str, height: int) -> ui.Panel:
    axes = ui.Axis("Sideways movement", -reach, reach), ui.Axis("Depth (m)", 0, foot, flip=True)
    return ui.Panel(*axes, *marks, title=title, height=height)


def _gain_panel(gain: Array, *marks: Marks, high: float, height: int) -> ui.Panel:
    line = ui.Line(ui.FREQUENCIES, gain, color="blue")
    return ui.transfer_panel(line, *marks, high=high, title="The transfer function", height=height)


def many_layers(
    column: Profile,
    ups: Complex,
    downs: Complex,
    frequency: float,
    in_rock: float,
    gain: Array,
    crossing: float,
) -> ui.Chart:
    """The two waves at a frequency in Hz, beside the `gain` at `ui.FREQUENCIES`.

    `ups` and `downs` have a row for each of the column's layers, evenly spaced from its top to its foot.
    `in_rock` is the size of U at the top of the rock, and `crossing` the time in s to cross the soil.
    """
    tops, feet = column.boundaries[:-1], column.boundaries[1:]
    depths = np.linspace(tops, feet, ups.shape[1], axis=1).ravel()
    zones = [
        ui.Zone(y=(top, foot), label=layer.name, color=LAYER_COLORS.get(layer.name, "green"), opacity=0.2)
        for layer, top, foot in zip(column.layers, tops, feet, strict=True)
    ]
    waves = [
        ui.Sway(ups, depths, "Going up, U", color="green", width=3),
        ui.Sway(downs, depths, "Going down, D", color="purple", width=3, dash="dashed"),
    ]
    ground = ui.Sway(ups + downs, depths, color="blue")
    here = ui.Points(frequency, 1 / in_rock, "This frequency", color="orange", size=11)
    resonance = ui.FREQUENCIES[np.argmax(np.diff(gain) < 0)]  # where the curve first turns down
    return ui.Chart(
        _sway_panel(zones, waves, reach=4, foot=column.depth, title="The two waves", height=290),
        _sway_panel(zones, ground, reach=4, foot=column.depth, title="The ground: U + D", height=290),
        _gain_panel(gain, here, high=7, height=290),
        readout={
            "Size of U in the rock": f"{in_rock:.2f}",
            "Amplification, 1 ÷ U": f"{1 / in_rock:.2f}",
            "Time to cross the soil": f"{crossing:.3f} s",
            "First resonance": f"{resonance:.1f} Hz",
        },
        numbers={"resonance": resonance, "crossing": crossing},
        notes="U and D jump at each boundary, but their sum never does. The motion is slowed down.",
    )


def soil_loop(soil: str, strain: float, loop: Loop, stress: Array, gmax: float, speed: float) -> ui.Chart:
    """A block cycled between ±`strain`, its loop and the soil's curves. Stresses are in Pa, speed in m/s."""
    percent, kilopascals = 100 * loop.strain, stress / 1000
    time = np.linspace(0, 3, percent.size)
    tips, elastic = np.array([-100, 100]) * strain, np.array([-1, 1]) * gmax * strain / 1000
    block = ui.Polygon([-0.6, 0.6, 0.6, -0.6], [0, 0, 1, 1], color="orange", opacity=0.6, guide=True)
    slip = 0.3 * (strain / 0.01) ** 0.3  # enlarged, and the smallest most, so that all can be seen
    modulus, damping = (
        ui.Points(tips[1], value, "Measured from it", color="red", size=11)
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
            ui.Line(percent, kilopascals, color="red", width=1, opacity=0.5),
            ui.Line(tips, elastic, "Slope Gmax", color="grey", dash="dashed", guide=True),
            ui.Line(tips, loop.modulus_ratio * elastic, "Slope G", color="black", width=1.2),
            ui.Trace(percent, kilopascals, time, "The loop", color="red"),
            title="Its loop. The axes grow with the strain",
            height=240,
        ),
        ui.curves_panel("modulus", modulus, height=180, soil_curve=soil),
        ui.curves_panel("damping", damping, height=180, soil_curve=soil),
        readout={
            "G / Gmax": f"{loop.modulus_ratio:.2f}",
            "Damping": f"{loop.damping:.1%}",
            "Speed of shear waves": f"{speed:.0f} m/s",
        },
        numbers={"damping": loop.damping, "speed": speed},
        notes="The loop comes from a model that is fitted to laboratory curves, as given by Yokel (1993).",
    )


def weak_and_strong(
    result: Result, weak_pga: float, weak_gain: Array, gain: Array, site_period: float, loop_depth: float
) -> ui.Chart:
    """A column, its loop at a depth in m, and its gains at `ui.FREQUENCIES`: now, and at `weak_pga` in g."""
    rock, surface = result.motion, result.surface
    return ui.Chart(
        ui.ground_panel(result, highest_strain=0.004, height=270),
        ui.loop_panel(result, depth=loop_depth, height=270),
        ui.transfer_panel(
            ui.Line(ui.FREQUENCIES, weak_gain, f"TF at {weak_pga:g} g", color="green", dash="dashed"),
            ui.Line(ui.FREQUENCIES, gain, f"TF at {rock.pga:g} g", color="purple"),
            high=6,
            title="Equivalent-linear TF",
            height=270,
        ),
        ui.history_panel(rock=rock, surface=surface, high=3.2 * rock.pga, wide=True, height=150),
        readout={
            "Surface PGA": f"{surface.pga:.2f} g",
            "PGA, surface ÷ rock": f"{surface.pga / rock.pga:.1f}",
            "Largest strain": f"{result.max_strain:.2%}",
            "Site period": f"{site_period:.2f} s",
        },
        numbers={"surface_pga": surface.pga, "site_period": site_period},
        motions=[rock],
    )


def wharf(
    island: Motion, result: EquivalentLinearResult, gain: Array, recorded: Recording, view: str
) -> ui.Chart:
    """The wharf's "ground" in motion, or else its `gain` at `ui.PERIODS` and its response spectra."""
    profile, surface = result.profile, result.surface
    curves = {}
    if view == "ground":
        seam = ui.Rule(
            y=profile.mid_depths[result.peak_strain.argmax()], label="Most strained", color="green"
        )
        fastest = 1300 if profile.bedrock.is_rigid else max(1300, 1.05 * profile.bedrock.vs)
        panels = [
            ui.ground_panel(result, seam, exaggeration=300, highest_strain=0.002, height=320),
            ui.profile_panel(profile, seam, high=fastest, height=320, title="The layers"),
            ui.history_panel(rock=island, surface=surface, high=0.3, height=320, title="The shaking"),
        ]
    else:
        on_rock, on_soil = (response_spectrum(motion, ui.PERIODS) for motion in (island, surface))
        curves = {"periods": ui.PERIODS, "gain": gain, "spectra": (on_rock, on_soil, recorded.spectrum)}
        panels = [
            ui.Panel(
                ui.PERIOD_AXIS,
                ui.Axis("Surface ÷ rock outcrop", 0, 5),
                ui.Rule(y=1),
                ui.Line(ui.PERIODS, gain, color="blue"),
                title="The transfer function, against period",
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
    return ui.Chart(
        *panels,
        readout={
            "PGA on the island": f"{island.pga:.2f} g",
            "At the wharf, calculated": f"{surface.pga:.2f} g",
            "At the wharf, recorded": f"{recorded.pga:.2f} g",
            "Typical damping": f"{np.median(result.damping):.0%}",
        },
        numbers={"surface_pga": surface.pga, **curves},
        motions=[island],
        notes=recorded.citation,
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
    return ui.Chart(
        ui.Panel(
            ui.Axis("Year", 0, years),
            pga_axis,
            ui.Zone(x=(0, life), label="A building's life", color="green", opacity=0.3),
            ui.Points(year[~is_far], pga[~is_far], "Near fault", color="orange", size=6),
            ui.Points(year[is_far], pga[is_far], "Far fault", color="purple", marker="square", size=6),
            ui.Rule(y=level, color="black"),
            title="One possible history",
            height=260,
        ),
        ui.Panel(
            pga_axis,
            ui.Axis("Times exceeded in a year", 5e-5, 0.02, log=True),
            ui.Rule(x=level, color="black"),
            ui.Line(levels, rates, "Hazard curve", color="grey"),
            ui.Points(level, count / years, "Counted", color="black", size=10) if count else None,
            title="The hazard curve",
            height=260,
        ),
        readout={
            f"Times exceeded in {years:,} years": count,
            "Return period, in the long run": f"{return_period:,.0f} years",
            "Chance in the building's life": f"{chance:.0%}",
        },
        numbers={"return_period": return_period, "chance": chance},
        notes=INVENTED,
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
            ui.Axis("Share of the hazard (%)", 0, 100),
            ui.Bars(0, 100 * (1 - far), color="orange"),
            ui.Bars(1, 100 * far, color="purple"),
            title="Which fault threatens this building?",
            height=260,
        ),
        readout={"Spectral acceleration": f"{sa:.2f} g", "Due to the far fault": f"{far:.0%}"},
        numbers={"far_share": far},
        notes=INVENTED,
    )
