"""Lesson 4's pictures of soil that softens. Strains and damping are fractions, and accelerations are in g."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from siteviz import ui
from siteviz.checks import Array
from siteviz.io.catalogue import Recording, load_recording
from siteviz.motion.record import Motion
from siteviz.motion.spectra import Spectrum, response_spectrum
from siteviz.site.soil import SoilCurves
from siteviz.solvers.linear_result import EquivalentLinearResult as Run
from siteviz.studies import yokel
from siteviz.studies.yokel.geography import Place

SOIL_COLORS = {"Fill": "yellow", "New Bay Mud": "orange", "Alluvium": "sky", "Old Bay Mud": "green"}
SOURCE_COLORS = {"Far": "purple", "Near": "orange"}
CASE_COLORS = ["blue", "#59a9d8", "#00395c"]
RECORD_COLORS = ["black", "#7a5c3a"]  # a second record is brown
TIME_AXIS = ui.Axis("Time (s)", 0, 30)
PSV_AXIS = ui.Axis("Pseudo-velocity (m/s)", 0.003, 5, log=True)


def bay_mud(result: Run, window: float, starts: Array, modulus_ratio: Array, velocity: Array) -> ui.Chart:
    """Shaken mud, with each layer's G/Gmax and Vs in m/s for windows whose length and starts are in s."""
    mud, rock = result.profile, result.motion
    at_rest = ui.Line(mud.vs, mud.mid_depths, "At this moment", color="orange", width=4)
    span = "half second" if window == 0.5 else f"{window:g} s"
    return ui.Chart(
        ui.ground_panel(result, highest_strain=0.002, height=300),
        ui.Panel(
            ui.Axis("Shear-wave velocity Vs (m/s)", 0, 190),
            ui.Axis("Depth (m)", 0, mud.depth, flip=True),
            ui.Line(mud.vs, mud.mid_depths, "At rest", color="black", dash="dashed"),
            ui.Moving(at_rest, starts + window / 2, dx=velocity - mud.vs),
            title="The mud softens",
            note=f"The orange curve is the velocity that suits the largest strain of each {span}.",
            height=300,
        ),
        ui.history_panel(rock=rock, surface=result.surface, height=300, title="The shaking"),
        readout={
            "Rock PGA": f"{rock.pga:.2f} g",
            "Surface PGA": f"{result.surface.pga:.2f} g",
            "Largest strain": f"{result.max_strain:.2%}",
            "Least stiffness left": f"{modulus_ratio.min():.0%}",
        },
        numbers={"pga": result.surface.pga, "strain": result.max_strain},
        motions=[rock],
    )


def bay_map(shaking: Mapping[Place, float], period: float) -> ui.Chart:
    """The Bay and a close-up of it, with each place's SA in g at a period in s, or its PGA at 0."""
    land = [ui.Polygon(*outline, color="#e9e2d0", opacity=1, guide=True) for outline in yokel.land()]

    def view(title: str, east: tuple[int, int], north: tuple[int, int], names: list[str]) -> ui.Panel:
        marks = [ui.Zone(x=(-200, 200), color="sky", opacity=0.2), *land]
        for place, accel in shaking.items():
            is_rock, at = place.ground == "rock", (place.east, place.north)
            color, label = "grey" if is_rock else "blue", f"Recorded on {place.ground}"
            marks.append(
                ui.Points(*at, label, color=color, marker="square" if is_rock else "circle", size=10)
            )
            if place.name in names:
                text = f"{place.name}, {accel:.2f} g"
                marks.append(ui.Label(*at, text, align="right" if is_rock else "center"))
        axes = ui.Axis("East of the epicentre (km)", *east), ui.Axis("North of it (km)", *north)
        epicentre = ui.Points(0, 0, "Epicentre", color="red", marker="star", size=18)
        water = ui.Label([-62, -36], [8, 66], ["Pacific Ocean", "The Bay"], align="center", color="#3f7fa6")
        return ui.Panel(*axes, marks, epicentre, water, title=title, aspect=1, height=380)

    close = ["Rincon Hill", "Yerba Buena Island", "Oakland", "Emeryville"]
    return ui.Chart(
        view("From the epicentre to the Bay", (-85, 25), (-18, 102), ["Santa Cruz", "Redwood City"]),
        view("Close-up: San Francisco (left) and Oakland", (-50, -30), (77, 94), close),
        readout={"Each number is": f"SA at {period:g} s"} if period > 0 else None,
        notes="Each dot marks the town, hill or island, and not the instrument. Oakland's was at its Outer "
        "Harbor wharf, on the shore west of the dot. Positions: GeoNames, Wikipedia and the USGS. "
        "Shore: US county outlines. Records: California Geological Survey and USGS, through PEER.",
    )


def soil_curves(
    curves: SoilCurves,
    strain: float,
    modulus: float,
    damping: float,
    swing: Array,
    ellipse: Array,
    loop: Array,
) -> ui.Chart:
    """Two loops of stress ÷ (Gmax·γ) against strain ÷ γ, and the curves' G/Gmax and damping at γ."""
    on_modulus, on_damping = (
        ui.Points(100 * strain, value, color="black", size=11) for value in (modulus, 100 * damping)
    )
    return ui.Chart(
        ui.Panel(
            ui.Axis("Strain ÷ γ", -1.1, 1.1),
            ui.Axis("Stress ÷ (Gmax·γ)", -1.1, 1.1),
            ui.Line([-1, 1], [-1, 1], "Slope Gmax", color="grey", dash="dashed", guide=True),
            ui.Line(swing, loop, "The soil's loop, sketched", color="red"),
            ui.Line(swing, ellipse, "The equivalent ellipse", color="blue"),
        ),
        ui.curves_panel("modulus", on_modulus, soil_curve=curves),
        ui.curves_panel("damping", on_damping, soil_curve=curves),
        readout={
            "G / Gmax": f"{modulus:.2f}",
            "Velocity left": f"{modulus**0.5:.0%}",
            "Damping": f"{damping:.1%}",
        },
        numbers={"modulus_ratio": modulus},
    )


def iteration(result: Run, layer: int, assumed: Sequence[float], found: Sequence[float]) -> ui.Chart:
    """Every pass's strains, and the G/Gmax that each assumed and the effective strain it found in a layer."""
    profile, soil, percent = result.profile, result.profile.soils[layer], 100 * np.array(found)
    assert soil is not None
    earlier = [ui.by_layer(profile, 100 * step.peak_strain) for step in result.history[:-1]]
    gain = result.surface.pga / result.motion.pga
    return ui.Chart(
        ui.strain_panel(
            ui.Lines(
                [each.x for each in earlier], [each.y for each in earlier], "Earlier passes", color="grey"
            ),
            this_pass=result,
            title="The strain at the middle of every layer",
        ),
        ui.Panel(
            ui.Axis("Effective strain that the pass found (%)", 0.003, 20, log=True),
            ui.Axis("G / Gmax that it assumed", 0, 1.1),
            ui.Line(100 * soil.strain, soil.modulus_ratio, "The soil's curve", color="green"),
            ui.Points(percent, assumed, color="grey"),
            ui.Points(percent[-1], assumed[-1], "This pass", color="blue", size=12),
            ui.Label(percent[:1], assumed[:1], "First pass"),
            title=f"The most strained layer, {profile.mid_depths[layer]:.0f} m down",
        ),
        readout={
            "Passes made": result.iterations,
            "Converged": "yes" if result.converged else "no",
            "Largest strain": f"{result.max_strain:.2%}",
            "PGA, surface ÷ rock": f"{gain:.2f}",
        },
        numbers={
            "converged": result.converged,
            "first_strain": result.history[0].peak_strain.max(),
            "strain": result.max_strain,
            "gain": gain,
        },
        motions=[result.motion],
    )


def two_losses(
    result: Run, at_rest: Array, shaken: Array, damping: float, impedance_ratio: float
) -> ui.Chart:
    """The transfer function at `ui.FREQUENCIES`, at rest and shaken, and the damping and IR while shaken."""
    return ui.Chart(
        ui.transfer_panel(
            ui.Line(ui.FREQUENCIES, at_rest, "At rest", color=ui.METHOD_COLORS["linear"]),
            ui.Line(ui.FREQUENCIES, shaken, "While shaken", color=ui.METHOD_COLORS["equivalent-linear"]),
            title="The transfer function",
        ),
        ui.spectrum_panel(rock=result.motion, surface=result.surface, title="What buildings feel"),
        readout={
            "Peak at rest": f"{at_rest.max():.1f}",
            "Peak while shaken": f"{shaken.max():.1f}",
            "Mean damping while shaken": f"{damping:.1%}",
            "IR while shaken": f"{impedance_ratio:.1f}",
        },
        numbers={
            "peak_at_rest": at_rest.max(),
            "peak_shaken": shaken.max(),
            "damping": damping,
            "impedance_ratio": impedance_ratio,
        },
        motions=[result.motion],
    )


def bay_profile(result: Run, period: float) -> ui.Chart:
    """The strain in the Bay's four soils, and the spectra with the site period in s."""
    profile, rock, surface = result.profile, result.motion, result.surface
    thickness = [sum(each.thickness for each in profile.layers if each.name == name) for name in SOIL_COLORS]
    strata = [
        ui.Zone(y=(foot - size, foot), label=name, color=color, opacity=0.25)
        for (name, color), size, foot in zip(
            SOIL_COLORS.items(), thickness, np.cumsum(thickness), strict=True
        )
    ]
    return ui.Chart(
        ui.strain_panel(strata, _strain(result)),
        ui.spectrum_panel(ui.Rule(x=period, label="Site period", color="black"), rock=rock, surface=surface),
        readout={
            "Profile depth": f"{profile.depth:.0f} m",
            "Site period": f"{period:.2f} s",
            "Surface PGA": f"{surface.pga:.2f} g",
            "PGA, surface ÷ rock": f"{surface.pga / rock.pga:.2f}",
        },
        numbers={"period": period, "pga": surface.pga},
        motions=[rock],
    )


def near_and_far(
    rocks: Mapping[str, Motion],
    surfaces: Mapping[str, Motion],
    shapes: Mapping[str, tuple[Array, Array]],
    gains: Mapping[str, Array],
    building: float,
) -> ui.Chart:
    """A "Far" and a "Near" earthquake under one soil.

    Args:
        shapes: Each record's periods in s, and its SA ÷ PGA at them.
        gains: Surface over base, at `ui.FREQUENCIES`.
        building: The period in s at which the two surfaces' spectra are compared.
    """
    spectra = {name: (ui.PERIODS, response_spectrum(each, ui.PERIODS).psa) for name, each in surfaces.items()}
    shape_lines, spectrum_lines = (
        [ui.Line(*curves[name], name, color=color) for name, color in SOURCE_COLORS.items()]
        for curves in (shapes, spectra)
    )
    pga_gain = {name: surfaces[name].pga / rock.pga for name, rock in rocks.items()}
    near_over_far = np.interp(building, *spectra["Near"]) / np.interp(building, *spectra["Far"])
    return ui.Chart(
        ui.Panel(ui.PERIOD_AXIS, ui.Axis("Spectral acceleration ÷ PGA", 0), shape_lines, title="The rock"),
        _over_base(gains, SOURCE_COLORS.values(), ui.Rule(y=1), title="The soil"),
        ui.spectrum_panel(spectrum_lines, title="The surface"),
        readout={
            **{f"{name}: PGA, surface ÷ rock": f"{gain:.2f}" for name, gain in pga_gain.items()},
            f"A {building:g} s building, near ÷ far": f"{near_over_far:.1f}",
        },
        numbers={"near_gain": pga_gain["Near"], "far_gain": pga_gain["Far"]},
        motions=rocks.values(),
    )


def oakland(result: Run, wharf: Recording, period: float) -> ui.Chart:
    """The softened velocities, and the calculated spectrum against a record. The site period is in s."""
    rock, surface = result.motion, result.surface
    return ui.Chart(
        _velocities(result, depth=160, high=800),
        ui.spectrum_panel(rock=rock, surface=surface, recorded=wharf.spectrum),
        readout={
            "Rock PGA": f"{rock.pga:.3f} g",
            "Calculated PGA": f"{surface.pga:.3f} g",
            "Recorded PGA": f"{wharf.pga:.3f} g",
            "Site period": f"{period:.2f} s",
        },
        numbers={"calculated": surface.pga, "recorded": wharf.pga},
        motions=[rock],
        notes=wharf.citation,
    )


def design_spectra(
    code: Array,
    proposal: Array,
    spectra: Mapping[str, Mapping[str, Array]],
    over_code: Mapping[str, Array],
    rocks: Mapping[str, Motion],
    records: Iterable[str],
) -> ui.Chart:
    """Two design spectra against a "Far" and a "Near" earthquake, all in g at `ui.PERIODS`.

    Args:
        spectra: For each earthquake, by Yokel's case or by the name of one of the `records`.
        over_code: For each earthquake, the highest of its spectra over the code's.
        rocks: The motions from which the cases were calculated.
    """
    colors = dict(zip(records, RECORD_COLORS, strict=False))

    def line(index: int, name: str, psa: Array) -> ui.Line:
        if name in colors:
            return ui.Line(ui.PERIODS, psa, f"{yokel.recording(name).title}, recorded", color=colors[name])
        color = CASE_COLORS[index % len(CASE_COLORS)]
        return ui.Line(ui.PERIODS, psa, f"Case {yokel.describe(name)}", color=color)

    designs = [
        ui.Band(ui.PERIODS, 0, code, "Inside the 1988 code", color="black"),
        ui.Line(ui.PERIODS, proposal, "The 1991 proposal", color="orange", width=1.2, dash="dotted"),
    ]
    tallest = max(psa.max() for each in spectra.values() for psa in each.values())
    high = np.ceil(max(tallest, proposal.max().round(6) + 0.1))
    panels = [
        ui.spectrum_panel(
            [line(index, *curve) for index, curve in enumerate(each.items())],
            designs,
            high=high,
            title=f"A {source.lower()} earthquake",
        )
        for source, each in spectra.items()
    ]
    at_long_periods = max(each[ui.PERIODS > 1.5].max() for each in over_code.values())
    return ui.Chart(
        *panels,
        readout={
            **{f"{source}: largest ÷ code": f"{each.max():.1f}" for source, each in over_code.items()},
            "The same beyond 1.5 s": f"{at_long_periods:.1f}",
        },
        numbers={"near": over_code["Near"].max(), "at_long_periods": at_long_periods},
        motions=[rock for source, rock in rocks.items() if spectra[source].keys() - colors],
        notes=["Yokel does not print the proposal's two values: the starting ones are placeholders."]
        + [yokel.recording(name).citation for name in colors],
    )


def rock_stiffness(outcrop: Motion, within: Motion, surface: Motion, wharf: Recording) -> ui.Chart:
    """The two motions of the rock and that of the surface, against a record."""
    motions = {"rock": outcrop, "surface": surface, "top_of_the_rock_under_the_soil": within}
    return ui.Chart(
        ui.history_panel(**motions, high=0.3),  # type: ignore[arg-type]
        ui.spectrum_panel(**motions, recorded=wharf.spectrum),  # type: ignore[arg-type]
        readout={
            "Base ÷ outcrop PGA": f"{within.pga / outcrop.pga:.0%}",
            "Calculated PGA": f"{surface.pga:.3f} g",
            "Recorded PGA": f"{wharf.pga:.3f} g",
        },
        numbers={"calculated": surface.pga, "recorded": wharf.pga},
        motions=[outcrop],
        notes=wharf.citation,
        needs_record="The PGA under the soil needs the real record. A stand-in's can be a fifth too high.",
    )


def strain_ratio(result: Run, rock: Motion, husid_ratio: float, period: float) -> ui.Chart:
    """The rock's Husid plot and the strain ratio that it gives, beside a run and its site period in s."""
    return ui.Chart(
        ui.Panel(
            TIME_AXIS,
            ui.Axis("Share of the total", 0, 1.02),
            ui.Zone(x=rock.husid_times(0.15, 0.85), label="15% to 85%", color="orange", opacity=0.3),
            ui.Line(rock.time, rock.husid, color="grey"),
            title="The rock's Husid plot",
        ),
        ui.strain_panel(_strain(result), title="The wharf"),
        ui.spectrum_panel(surface=result.surface, title="Its surface"),
        readout={
            "Ratio by the Husid rule": f"{husid_ratio:.2f}",
            "Surface PGA": f"{result.surface.pga:.3f} g",
            "Site period": f"{period:.2f} s",
            "Largest strain": f"{result.max_strain:.2%}",
        },
        numbers={"pga": result.surface.pga, "period": period},
        motions=[rock],
    )


def families(rock: Motion, surfaces: Mapping[int, Motion]) -> ui.Chart:
    """The spectra of the rock and of the surface of each of Yokel's cases."""
    curves = [(surface, f"Case {yokel.describe(case)}", None) for case, surface in surfaces.items()]
    return ui.Chart(
        *_both_spectra([(rock, "Rock", "grey"), *curves]),
        readout={f"Case {case} PGA": f"{surface.pga:.2f} g" for case, surface in surfaces.items()},
        motions=[rock],
    )


def sublayers(
    rock: Motion, thickness: float, results: Mapping[str, Run], gains: Mapping[str, Array]
) -> ui.Chart:
    """Two runs, one with sublayers of `thickness` m, and their surface over base at `ui.FREQUENCIES`."""
    labels = {name: f"{name}: {len(each.profile.layers)} layers" for name, each in results.items()}
    return ui.Chart(
        _over_base({labels[name]: gain for name, gain in gains.items()}, ["blue", "orange"]),
        ui.spectrum_panel(**{labels[name]: each.surface for name, each in results.items()}),  # type: ignore[arg-type]
        readout={
            "Your thickest sublayer": f"{thickness:.2g} m",
            **{f"{name}: surface PGA": f"{each.surface.pga:.3f} g" for name, each in results.items()},
        },
        motions=[rock],
    )


def any_profile(result: Run, period: float, view: str) -> ui.Chart:
    """A run's "histories", "fourier", "spectra" or "depth", and its site period in s."""
    profile = result.profile
    pair = [(result.motion, "Rock", "grey"), (result.surface, "Surface", "blue")]
    if view == "histories":
        panels = _histories(pair)
    elif view == "fourier":
        lines = [
            ui.Line(*m.fourier_spectrum(), label, color=color, width=1) for m, label, color in pair[::-1]
        ]
        sizes = ui.Panel(ui.FREQUENCY_AXIS, ui.Axis("Fourier amplitude (g·s)", 0), lines)
        panels = [sizes, ui.transfer_panel(surface=result.compatible_profile)]
    elif view == "spectra":
        panels = _both_spectra(pair)
    else:
        damping = ui.by_layer(profile, 100 * result.damping, "While shaken")
        panels = [
            _velocities(result, depth=profile.depth),
            ui.strain_panel(while_shaken=result),
            ui.Panel(ui.Axis("Damping (%)", 0), ui.DEPTH_AXIS, damping),
        ]
    return ui.Chart(
        *panels,
        readout={
            "Profile depth": f"{profile.depth:.0f} m",
            "Site period": f"{period:.2f} s",
            "Surface PGA": f"{result.surface.pga:.2f} g",
            "Largest strain": f"{result.max_strain:.2%}",
        },
        motions=[result.motion],
    )


def recorded(rock: Motion, surface: Motion, period: float, names: Sequence[str], view: str) -> ui.Chart:
    """A calculated surface against named records, as "spectra", "histories" or "velocity". Period in s."""
    calculated, entries = (surface, "Calculated", "blue"), [yokel.recording(name) for name in names]
    records = [load_recording(name) for name in names if view != "spectra"]
    traces = [(motion, motion.name, color) for motion, color in zip(records, RECORD_COLORS, strict=False)]
    if view == "spectra":
        real = [(e.spectrum, f"{e.title}, recorded", c) for e, c in zip(entries, RECORD_COLORS, strict=False)]
        panels = _both_spectra([*real, calculated])
    elif view == "histories":
        axes = TIME_AXIS, ui.Axis("Acceleration (g)", -0.35, 0.35)
        panels = [
            ui.Panel(*axes, ui.Line(m.time, m.accel, label, color=color, width=1), wide=True, height=160)
            for m, label, color in [*traces, calculated]
        ]
    else:
        panels = _histories([traces[0], calculated])
    return ui.Chart(
        *panels,
        readout={
            "Site period": f"{period:.2f} s",
            "Calculated PGA": f"{surface.pga:.2f} g",
            **{entry.title: f"{entry.pga:.2f} g" for entry in entries},
        },
        numbers={"period": period, "calculated": surface.pga, "recorded": entries[0].pga},
        motions=[rock, *records],
        notes=[entry.citation for entry in entries if not records],
        needs_record="A stand-in does not have its record's wiggles, so they cannot be compared."
        * bool(records),
    )


def _strain(result: Run) -> ui.Line:
    return ui.by_layer(result.profile, 100 * result.peak_strain, color="blue")


def _velocities(result: Run, depth: float, high: float | None = None) -> ui.Panel:
    shaken = ui.by_layer(result.profile, result.compatible_profile.vs, "While shaken", color="blue")
    return ui.profile_panel(result.profile, shaken, depth=depth, high=high)


def _over_base(
    gains: Mapping[str, Array], colors: Iterable[str], *rules: ui.Rule, title: str = ""
) -> ui.Panel:
    lines = [
        ui.Line(ui.FREQUENCIES, gain, label, color=color)
        for (label, gain), color in zip(gains.items(), colors, strict=True)
    ]
    return ui.Panel(
        ui.FREQUENCY_AXIS, ui.Axis("Surface ÷ base", 0.03, 50, log=True), rules, lines, title=title
    )


def _both_spectra(curves: Iterable[tuple[Motion | Spectrum, str, str | None]]) -> list[ui.Panel]:
    """The usual panel and the tripartite one. Each curve comes with its label and colour."""
    usual, tripartite = [], []
    for each, label, color in curves:
        spectrum = each if isinstance(each, Spectrum) else response_spectrum(each, ui.PERIODS)
        usual.append(ui.Line(spectrum.periods, spectrum.psa, label, color=color))
        tripartite.append(ui.Line(spectrum.periods, spectrum.psv, label, color=color))
    grid = ui.tripartite_grid(ui.PERIOD_AXIS, PSV_AXIS)
    return [ui.spectrum_panel(usual), ui.Panel(ui.PERIOD_AXIS, PSV_AXIS, grid, tripartite)]


def _histories(curves: Sequence[tuple[Motion, str, str]]) -> list[ui.Panel]:
    """A row each for acceleration, velocity and displacement. Each motion comes with its label and colour."""
    units = {"accel": "Acceleration (g)", "velocity": "Velocity (m/s)", "displacement": "Displacement (m)"}
    return [
        ui.Panel(
            TIME_AXIS,
            ui.Axis(unit),
            [ui.Line(m.time, getattr(m, kind), label, color=color, width=1.2) for m, label, color in curves],
            wide=True,
            height=160,
        )
        for kind, unit in units.items()
    ]
