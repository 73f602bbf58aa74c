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
RECORD_COLORS = ["black", "#7a5c3a"]  # a second record is brown
TIME_AXIS = ui.Axis("Time (s)", 0, 30)
PSV_AXIS = ui.Axis("Pseudo-velocity (m/s)", 0.003, 5, log=True)
ASSUMED = "Assumed velocities"  # the report gives only ranges for its cases 1 to 13
BOTH_WAYS = "as acceleration against period, and again as pseudo-velocity on a tripartite plot"


def bay_mud(result: Run, window: float, starts: Array, modulus_ratio: Array, velocity: Array) -> ui.Chart:
    """Shaken mud, with each layer's G/Gmax and Vs in m/s for windows whose length and starts are in s."""
    mud, rock = result.profile, result.motion
    now = ui.Line(mud.vs, mud.mid_depths, "At this moment", color="orange", width=4)
    peak = abs(result.surface.accel).argmax()
    pga = ui.Points(result.surface.time[peak], result.surface.accel[peak], "Surface PGA", color="blue")
    span = "half second" if window == 0.5 else f"{window:g} s"
    return ui.Chart(
        ui.ground_panel(result, highest_strain=0.002 * np.ceil(result.max_strain / 0.002), height=300),
        ui.Panel(
            ui.Axis("Shear-wave velocity Vs (m/s)", 0, 190),
            ui.Axis("Depth (m)", 0, mud.depth, flip=True),
            ui.Line(mud.vs, mud.mid_depths, "At rest", color="black", dash="dashed"),
            ui.Moving(now, starts + window / 2, dx=velocity - mud.vs),
            ui.Line(velocity.min(axis=0), mud.mid_depths, "At its softest", color="purple", width=1.2),
            title="The mud softens",
            note=f"The orange curve is the velocity that suits the largest strain of each {span}.",
            height=300,
        ),
        ui.history_panel(pga, rock=rock, surface=result.surface, height=300, title="The shaking"),
        description="A column of mud sways beside bare rock, and darkens where it strains. A graph of its "
        "shear-wave velocity against depth moves with it, and another shows the acceleration of the rock "
        "and of the surface against time.",
        caveat=ASSUMED,
        readout={
            "Rock PGA": f"{rock.pga:.2f} g",
            "Surface PGA": f"{result.surface.pga:.2f} g",
            "Largest strain": f"{result.max_strain:.2%}",
            "Stiffness left, at its softest": f"{modulus_ratio.min():.0%}",
        },
        numbers={"pga": result.surface.pga, "strain": result.max_strain},
        motions=[rock],
    )


def bay_map(shaking: Mapping[Place, float], period: float) -> ui.Chart:
    """The Bay and a close-up of it, with each place's SA in g at a period in s, or its PGA at 0."""
    land = [ui.Polygon(*outline, color="#e9e2d0", opacity=1, guide=True) for outline in yokel.land()]
    at_sea = ("Santa Cruz", "Yerba Buena Island")  # named to the west, clear of their neighbours

    def view(title: str, east: tuple[int, int], north: tuple[int, int], names: list[str]) -> ui.Panel:
        marks = [ui.Zone(x=(-200, 200), color="sky", opacity=0.2), *land]
        for place, accel in shaking.items():
            is_rock, at = place.ground == "rock", (place.east, place.north)
            color, label = "grey" if is_rock else "blue", f"Recorded on {place.ground}"
            marks.append(
                ui.Points(*at, label, color=color, marker="square" if is_rock else "circle", size=10)
            )
            if place.name in names:
                text = f"{place.name.removesuffix(' Island')}, {accel:.2f} g"
                marks.append(ui.Label(*at, text, align="right" if place.name in at_sea else "center"))
        axes = ui.Axis("East of the epicentre (km)", *east), ui.Axis("North of it (km)", *north)
        epicentre = ui.Points(0, 0, "Epicentre", color="red", marker="star", size=18)
        water = ui.Label([-62, -36], [8, 66], ["Pacific Ocean", "The Bay"], align="center", color="#3f7fa6")
        return ui.Panel(*axes, marks, epicentre, water, title=title, aspect=1, height=380)

    close = ["Rincon Hill", "Yerba Buena Island", "Oakland", "Emeryville"]
    return ui.Chart(
        view("From the epicentre to the Bay", (-85, 25), (-18, 102), ["Santa Cruz", "Redwood City"]),
        view("Close-up: San Francisco (left) and Oakland", (-55, -29), (77, 94), close),
        description="A map from the epicentre north-west to San Francisco Bay, and a close-up of the Bay. "
        f"Each place has its recorded {f'spectral acceleration at {period:g} s' if period > 0 else 'PGA'}: "
        + "; ".join(f"{place.name}, on {place.ground}, {accel:.2f} g" for place, accel in shaking.items())
        + ".",
        main_panel=1,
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
        ui.Points(100 * strain, value, "At this strain", color="black", size=11)
        for value in (modulus, 100 * damping)
    )
    return ui.Chart(
        ui.Panel(
            ui.Axis("Strain ÷ γ", -1.1, 1.1),
            ui.Axis("Stress ÷ (Gmax·γ)", -1.1, 1.1),
            ui.Line([-1, 1], [-1, 1], "Stiffness at rest", color="grey", dash="dashed", guide=True),
            ui.Line(swing, loop, "The soil's loop, sketched", color="red"),
            ui.Line(swing, ellipse, "The equivalent ellipse", color="blue"),
            title="One cycle",
        ),
        ui.curves_panel("modulus", on_modulus, soil_curve=curves, title="The loop's slope gives G"),
        ui.curves_panel("damping", on_damping, soil_curve=curves, title="Its area gives the damping"),
        description="One cycle of stress against strain, as the soil's pointed loop and as an ellipse of the "
        "same slope and area. Beside it are the two soil curves, on which stiffness falls and damping rises "
        "as the strain grows, each with a dot at the chosen strain.",
        readout={
            "Stiffness G / Gmax": f"{modulus:.2f}",
            "Vs, as a share of Vs at rest": f"{modulus**0.5:.0%}",
            "Damping": f"{damping:.1%}",
        },
        numbers={"modulus_ratio": modulus},
    )


def iteration(result: Run, layer: int, assumed: Sequence[float], found: Sequence[float]) -> ui.Chart:
    """Every pass's strains, and the G/Gmax that each assumed and the effective strain it found in a layer."""
    profile, soil, percent = result.profile, result.profile.soils[layer], 100 * np.array(found)
    assert soil is not None
    strains = [np.repeat(100 * step.peak_strain, 2) for step in result.history[:-1]]
    last = ui.by_layer(profile, 100 * result.peak_strain, "This pass", color="blue")
    gain = result.surface.pga / result.motion.pga
    return ui.Chart(
        ui.strain_panel(
            ui.Lines(strains, [last.y] * len(strains), "Earlier passes", color="grey", guide=True),
            last,
            ui.Rule(x=1, label="The method's limit", color="red"),
            title="The strain in every layer",
        ),
        ui.Panel(
            ui.Axis("Effective strain found (%)", 0.003, 20, log=True),
            ui.Axis("G / Gmax assumed", 0, 1.1),
            ui.Line(100 * soil.strain, soil.modulus_ratio, "Soil curve", color="green"),
            ui.Points(percent[:-1], assumed[:-1], "Earlier passes", color="grey"),
            ui.Points(percent[-1], assumed[-1], "This pass", color="blue", size=12),
            ui.Label(percent[:1], assumed[:1], "First pass"),
            title=f"The most strained layer, {profile.mid_depths[layer]:.0f} m down",
        ),
        ui.Panel(
            ui.Axis("Rock PGA (g)", 0, 1.6),
            ui.Axis("Surface PGA ÷ rock PGA", 0, 3),
            ui.Rule(y=1),
            ui.Label(1.55, 1, "Same as the rock", align="right", color="grey"),
            ui.Points(result.motion.pga, gain, "This pass", color="blue", size=12),
            title="What reaches the surface",
        ),
        description="The peak strain against depth for each pass, and a dot for each pass beside the most "
        "strained layer's soil curve: a dot on the curve has the stiffness that its strain calls for. A last "
        "graph places the surface's PGA above or below the rock's.",
        notes="The lines give the strain at the middle of each layer, which is what the iteration uses. "
        "The largest strain is sought between the middles too, so it can be a little larger.",
        caveat=_assumed(result),
        main_panel=1,
        readout={
            "Passes made": result.iterations,
            "Converged": "yes" if result.converged else "no",
            "Largest strain": f"{result.max_strain:.2%}",
            "Surface PGA ÷ rock PGA": f"{gain:.2f}",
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
    soil, rock = result.profile, result.profile.bedrock
    leak = np.array([soil.vs[0] * soil.density[0] / (rock.vs * rock.density), 1 / impedance_ratio])
    heat = np.pi / 2 * np.array([soil.damping.mean(), damping])
    return ui.Chart(
        ui.transfer_panel(
            ui.Line(ui.FREQUENCIES, at_rest, "At rest", color=ui.METHOD_COLORS["linear"]),
            ui.Line(ui.FREQUENCIES, shaken, "While shaken", color=ui.METHOD_COLORS["equivalent-linear"]),
            title="The transfer function",
        ),
        ui.Panel(
            ui.Axis("The soil", -0.6, 1.6, ticks={0: "At rest", 1: "While shaken"}),
            ui.Axis("Loss", 0),
            ui.Bars([0, 1], leak, "Leak, 1/IR", color="grey", width=0.5),
            ui.Bars([0, 1], heat, "Heat, πξ/2", base=leak, color="red", width=0.5),
            title="The more loss, the lower the peak",
        ),
        description="The layer's transfer function against frequency, at rest and while shaken. A bar for "
        "each stacks the loss by heat on the loss by leak, and a taller bar means a lower first peak.",
        readout={
            "Peak's height at rest": f"{at_rest.max():.1f}",
            "Peak's height while shaken": f"{shaken.max():.1f}",
            "Damping while shaken": f"{damping:.1%}",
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
    spectrum = response_spectrum(surface, ui.PERIODS)
    top = np.interp(period, spectrum.periods, spectrum.psa)
    marker = ui.Line([period, period], [0, top], "Site period", color="black", dash="dotted")
    strain = ui.by_layer(profile, 100 * result.peak_strain, "Peak strain", color="red")
    return ui.Chart(
        ui.strain_panel(strata, strain, title="Where the ground strains"),
        ui.spectrum_panel(marker, rock=rock, surface=spectrum, title="What buildings feel"),
        description="The peak strain against depth, over a coloured band for each soil. Beside it are the "
        "response spectra of the rock and of the surface, with an upright line at the site period.",
        caveat=ASSUMED,
        main_panel=1,
        readout={
            "Profile depth": f"{profile.depth:.0f} m",
            "Site period": f"{period:.2f} s",
            "Surface PGA": f"{surface.pga:.2f} g",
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
        ui.spectrum_panel(
            spectrum_lines, ui.Rule(x=building, label="The building", color="black"), title="The surface"
        ),
        description="Three graphs follow a far and a near record up through one soil. They show each rock "
        "spectrum divided by its PGA, how much the soil enlarges each frequency, and the spectra at the "
        "surface, with a line at one building's period.",
        caveat=ASSUMED,
        main_panel=1,
        readout={
            **{f"{name}: surface PGA ÷ rock PGA": f"{gain:.2f}" for name, gain in pga_gain.items()},
            f"Near ÷ far, for a {building:g} s building": f"{near_over_far:.1f}",
        },
        numbers={"near_gain": pga_gain["Near"], "far_gain": pga_gain["Far"]},
        motions=rocks.values(),
    )


def oakland(result: Run, wharf: Recording, period: float) -> ui.Chart:
    """The softened velocities, and the calculated spectrum against a record. The site period is in s."""
    rock, surface = result.motion, result.surface
    return ui.Chart(
        _against(wharf, surface, rock=rock),
        _velocities(result, depth=160, high=800),
        description="The response spectrum calculated for the wharf's surface, against the recorded one and "
        "the rock's; the left end of each is its PGA. Beside them is the soil's shear-wave velocity against "
        "depth, at rest and while shaken.",
        readout={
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

    def panel(source: str) -> ui.Panel:
        curves, worst = spectra[source], over_code[source].argmax()
        cases = {f"Case {yokel.describe(name)}": psa for name, psa in curves.items() if name not in colors}
        calculated = ui.Lines(ui.PERIODS, list(cases.values()), "Calculated", names=list(cases), color="blue")
        highest = over_code[source][worst] * code[worst]
        return ui.spectrum_panel(
            ui.Band(ui.PERIODS, 0, code, "Inside the 1988 code", color="grey", opacity=0.25),
            calculated if cases else None,
            [
                ui.Line(ui.PERIODS, curves[name], f"{yokel.recording(name).title}, recorded", color=color)
                for name, color in colors.items()
                if name in curves
            ],
            ui.Points(ui.PERIODS[worst], highest, "Worst for the code", color="red", size=10),
            ui.Line(ui.PERIODS, proposal, "The 1991 proposal", color="orange", width=1.2, dash="dotted"),
            title=f"A {source.lower()} earthquake",
        )

    has_assumed = any(name in yokel.BAY_CASES for name in spectra["Far"])
    at_long_periods = max(each[ui.PERIODS > 1.5].max() for each in over_code.values())
    return ui.Chart(
        *map(panel, spectra),
        description="Calculated and recorded response spectra over a shaded area that the 1988 code allows "
        "for, in one graph for a far earthquake and one for a near. A dot marks where a curve is highest "
        "in proportion to the code, and a dotted line sketches the proposal of 1991.",
        caveat="The proposal's values are placeholders" + f". {ASSUMED}" * has_assumed,
        main_panel=1,
        readout={
            **{
                f"{source} shaking ÷ code, at worst": f"{each.max():.1f}"
                for source, each in over_code.items()
            },
            "Shaking ÷ code, at worst past 1.5 s": f"{at_long_periods:.1f}",
        },
        numbers={"near": over_code["Near"].max(), "at_long_periods": at_long_periods},
        motions=[rock for source, rock in rocks.items() if spectra[source].keys() - colors],
        notes=["Yokel does not print the proposal's two values: the starting ones are placeholders."]
        + [yokel.recording(name).citation for name in colors],
    )


def rock_stiffness(outcrop: Motion, within: Motion, surface: Motion, wharf: Recording) -> ui.Chart:
    """The two motions of the rock and that of the surface, against a record."""
    lines = [
        ui.Line(motion.time, motion.accel, label, color=color, width=1)
        for motion, label, color in ((outcrop, "Outcrop", "grey"), (within, "Within", "red"))
    ]
    return ui.Chart(
        ui.Panel(TIME_AXIS, ui.Axis("Acceleration (g)", -0.1, 0.1), lines, title="The rock's two motions"),
        _against(wharf, surface),
        description="The rock's acceleration against time, on a bare outcrop and within, under the soil. "
        "Beside it is the response spectrum calculated for the wharf's surface, against the recorded one.",
        main_panel=1,
        readout={
            "Within PGA ÷ outcrop PGA": f"{within.pga / outcrop.pga:.0%}",
            "Calculated PGA": f"{surface.pga:.3f} g",
            "Recorded PGA": f"{wharf.pga:.3f} g",
        },
        numbers={"calculated": surface.pga, "recorded": wharf.pga},
        motions=[outcrop],
        notes=wharf.citation,
        needs_record="The PGA under the soil needs the real record. A stand-in's can be a fifth too high.",
    )


def strain_ratio(result: Run, rock: Motion, wharf: Recording, husid_ratio: float, period: float) -> ui.Chart:
    """The rock's Husid plot and the strain ratio that it gives, beside a run and its site period in s."""
    return ui.Chart(
        ui.Panel(
            TIME_AXIS,
            ui.Axis("Share of the total", 0, 1.02),
            ui.Zone(x=rock.husid_times(0.15, 0.85), label="Strong shaking", color="orange", opacity=0.3),
            ui.Line(rock.time, rock.husid, color="grey"),
            title="The rock's Husid plot",
        ),
        _against(wharf, result.surface),
        description="The rock's Husid plot climbs from 0 to 1 against time, with its steep part shaded. "
        "Beside it is the response spectrum calculated for the wharf's surface, against the recorded one.",
        notes=wharf.citation,
        main_panel=1,
        readout={
            "Strain ratio by the Husid rule": f"{husid_ratio:.2f}",
            "Calculated PGA": f"{result.surface.pga:.3f} g",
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
        description=f"The response spectra of the rock and of each case's surface, {BOTH_WAYS}.",
        caveat=ASSUMED,
        readout={f"Case {case} PGA": f"{surface.pga:.2f} g" for case, surface in surfaces.items()},
        motions=[rock],
    )


def sublayers(
    rock: Motion, thickness: float, results: Mapping[str, Run], gains: Mapping[str, Array]
) -> ui.Chart:
    """Two runs, one with sublayers of `thickness` m, and their surface over base at `ui.FREQUENCIES`."""
    labels = {name: f"{name} sublayers, {len(each.profile.layers)} in all" for name, each in results.items()}
    surfaces = {labels[name]: each.surface for name, each in results.items()}
    return ui.Chart(
        _over_base(
            {labels[name]: gain for name, gain in gains.items()}, ["blue", "orange"], title="The soil"
        ),
        ui.spectrum_panel(title="The surface", **surfaces),  # type: ignore[arg-type]
        description="The same ground cut into thin sublayers and into yours. One graph shows how much each "
        "enlarges every frequency, and the other the response spectra at the surface.",
        caveat=ASSUMED,
        readout={
            "Your thickest sublayer": f"{thickness:.2g} m",
            **{
                f"Surface PGA, {name.lower()} sublayers": f"{each.surface.pga:.3f} g"
                for name, each in results.items()
            },
        },
        motions=[rock],
    )


def any_profile(result: Run, period: float, view: str) -> ui.Chart:
    """A run's "histories", "fourier", "spectra" or "depth", and its site period in s."""
    profile = result.profile
    pair = [(result.motion, "Rock", "grey"), (result.surface, "Surface", "blue")]
    if view == "histories":
        panels = _histories(pair)
        shown = "The acceleration, velocity and displacement of the rock and of the surface, against time."
    elif view == "fourier":
        lines = [
            ui.Line(*m.fourier_spectrum(), label, color=color, width=1) for m, label, color in pair[::-1]
        ]
        sizes = ui.Panel(ui.FREQUENCY_AXIS, ui.Axis("Fourier amplitude (g·s)", 0), lines)
        panels = [sizes, ui.transfer_panel(surface=result.compatible_profile, title="The transfer function")]
        shown = "The Fourier amplitudes of the rock and of the surface against frequency, and their ratio."
    elif view == "spectra":
        panels = _both_spectra(pair)
        shown = f"The response spectra of the rock and of the surface, {BOTH_WAYS}."
    else:
        panels = [_velocities(result, depth=profile.depth)]
        for label, values in {"Peak strain (%)": result.peak_strain, "Damping (%)": result.damping}.items():
            steps = ui.by_layer(profile, 100 * values, "While shaken", color="orange")
            panels.append(ui.Panel(ui.Axis(label, 0), panels[0].y, steps))
        shown = "Each layer's shear-wave velocity, peak strain and damping while shaken, against depth."
    return ui.Chart(
        *panels,
        description=shown,
        caveat=_assumed(result),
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
        shown = f"The calculated response spectrum and two recorded ones, {BOTH_WAYS}."
    elif view == "histories":
        axes = TIME_AXIS, ui.Axis("Acceleration (g)", -0.35, 0.35)
        panels = [
            ui.Panel(*axes, ui.Line(m.time, m.accel, label, color=color, width=1), wide=True, height=160)
            for m, label, color in [*traces, calculated]
        ]
        shown = "Acceleration against time, in a row for each of two records and one for the calculation."
    else:
        panels = _histories([traces[0], calculated])
        shown = (
            "The acceleration, velocity and displacement of a record and of the calculation, against time."
        )
    return ui.Chart(
        *panels,
        description=shown,
        caveat="The rock motion is another site's",
        readout={
            "Site period": f"{period:.2f} s",
            "Calculated PGA": f"{surface.pga:.2f} g",
            **{f"Recorded PGA, {entry.title}": f"{entry.pga:.2f} g" for entry in entries},
        },
        numbers={"period": period, "calculated": surface.pga, "recorded": entries[0].pga},
        motions=[rock, *records],
        notes=[entry.citation for entry in entries if not records],
        needs_record="A stand-in does not have its record's wiggles, so they cannot be compared."
        * bool(records),
    )


def _assumed(result: Run) -> str:
    return ASSUMED if {layer.name for layer in result.profile.layers} <= SOIL_COLORS.keys() else ""


def _against(wharf: Recording, surface: Motion, **others: Motion) -> ui.Panel:
    """The spectrum of a calculated surface against the wharf's record, with those of any other motions."""
    spectrum = response_spectrum(surface, ui.PERIODS)
    calculated = ui.Line(spectrum.periods, spectrum.psa, "Calculated", color="blue")
    return ui.spectrum_panel(calculated, title="The wharf's surface", recorded=wharf.spectrum, **others)  # type: ignore[arg-type]


def _velocities(result: Run, depth: float, high: float | None = None) -> ui.Panel:
    profile = result.profile
    at_rest = ui.by_layer(profile, profile.vs)
    return ui.Panel(
        ui.Axis("Shear-wave velocity Vs (m/s)", 0, high),
        ui.Axis("Depth (m)", 0, depth, flip=True),
        ui.Zone(y=(profile.depth, depth)),
        ui.Line(at_rest.x, at_rest.y, "At rest", color="green", width=1.2),
        ui.by_layer(profile, result.compatible_profile.vs, "While shaken", color="orange"),
        title="The soil softens",
    )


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
    return [
        ui.spectrum_panel(usual, title="The usual plot"),
        ui.Panel(ui.PERIOD_AXIS, PSV_AXIS, grid, tripartite, title="The tripartite plot"),
    ]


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
