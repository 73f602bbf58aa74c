"""Lesson 7's pictures of stations, ambient noise and amplification factors.

Frequencies are in Hz, depths in m and PGA in g. A `gain` is the size of a transfer function at `FREQUENCIES`.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from siteviz import checks, ui
from siteviz.studies.stations import listing, runs, suite
from siteviz.studies.stations.microtremor import provenance

if TYPE_CHECKING:
    from siteviz.checks import Array
    from siteviz.motion.hv import HVRatio
    from siteviz.motion.hv_noise import Noise
    from siteviz.motion.record import Motion
    from siteviz.site.profile import Profile
    from siteviz.site.soil import SoilCurves
    from siteviz.solvers.nonlinear import Loop
    from siteviz.solvers.result import Result
    from siteviz.studies.stations.extrapolation import VelocityCurve
    from siteviz.studies.stations.factors import Factor, Family, Kind
    from siteviz.ui.marks import Mark

Peak = tuple[float, float]  # its frequency and its height

FREQUENCIES = checks.frozen(np.geomspace(0.3, 30, 500))
FREQUENCY_AXIS = ui.Axis("Frequency (Hz)", 0.3, 30, log=True)
BAND_AXIS = ui.Axis("Frequency (Hz)", runs.FREQUENCIES[0], runs.FREQUENCIES[-1], log=True)
GAIN_AXIS = ui.Axis("Surface ÷ rock outcrop", 0)
VS_AXIS = ui.Axis("Shear-wave velocity Vs (m/s)", 0)
DEPTH_AXIS = replace(ui.DEPTH_AXIS, high=120)
PGA_AXIS = ui.Axis("Rock PGA (g)", 0.01, 1, log=True)
STRAIN_AXIS = ui.Axis("Shear strain (%)", 1e-4, 3, log=True)
ASSUMED_GROUND = "Assumed damping, and Vs below the survey"
ASSUMED_SOIL = "Assumed soil curves"


def label(profile: Profile) -> str:
    """A profile's name and Vs30, by which a click on its dot finds it in a list."""
    return f"{profile.name}, {profile.vs30:.0f} m/s"


def _steps(profile: Profile, bottom: float = 120) -> tuple[Array, Array]:
    """Velocities and depths that draw a profile as a staircase, on into the rock."""
    depths = np.append(profile.boundaries, max(bottom, 1.1 * profile.depth))
    return np.repeat([*profile.vs, profile.bedrock.vs], 2), np.repeat(depths, 2)[1:-1]


def _gain_panel(gains: Mapping[str, Array], *marks: Iterable[Mark], **options: Any) -> ui.Panel:
    lines = [ui.Line(FREQUENCIES, gain, name) for name, gain in gains.items()]
    return ui.Panel(FREQUENCY_AXIS, GAIN_AXIS, lines, *marks, **options)


def _span(values: Iterable[float], digits: int, unit: str = "") -> str:
    ordered = sorted(values)
    return f"{ordered[0]:.{digits}f} to {ordered[-1]:.{digits}f} {unit}".strip()


def _peaks(first: Peak, highest: Peak) -> tuple[list[Mark], dict[str, str], dict[str, float]]:
    """Markers for the two peaks, with their readout and their numbers."""
    return (
        [
            ui.Points(*highest, "Highest peak", color="orange", marker="diamond", size=16),
            ui.Points(*first, "First peak, f₀", color="black"),
        ],
        {"First peak, f₀": f"{first[0]:.2f} Hz", "Highest peak": f"{highest[1]:.1f} at {highest[0]:.2f} Hz"},
        {"f0": first[0], "peak_frequency": highest[0], "peak": highest[1]},
    )


def twin_sites(uniform: Profile, layered: Profile, gains: Sequence[Array]) -> ui.Chart:
    """A uniform site and one with a soft top, beside the gain of each."""
    named, depth = dict(zip(("Uniform", "Soft top"), gains, strict=True)), uniform.depth
    graph = _gain_panel(named, title="How much each enlarges the shaking", height=260)
    return ui.Chart(
        ui.Panel(
            replace(VS_AXIS, high=900),
            replace(DEPTH_AXIS, high=1.2 * depth),
            ui.Zone(y=(depth, 2 * depth), label="Rock"),
            ui.Line(*_steps(uniform), "Uniform", color="black"),
            ui.Line(*_steps(layered), "Soft top", color="blue"),
            title="The two sites",
            height=260,
        ),
        graph.changed(y=replace(GAIN_AXIS, high=6)),
        description="""Two sites, one uniform and one with a soft top. One graph gives their velocity against
        depth, and the other how many times each enlarges the rock's shaking at each frequency.""",
        caveat="Invented sites",
        main_panel=1,
        readout={"Vs30 of the two sites": f"{uniform.vs30:.0f} and {layered.vs30:.0f} m/s"}
        | {f"Highest peak, {name.lower()}": f"{gain.max():.1f}" for name, gain in named.items()},
        numbers={"peak": named["Soft top"].max(), "vs30s": (uniform.vs30, layered.vs30)},
    )


def choose_station(
    profile: Profile,
    gain: Array,
    peaks: tuple[Peak, Peak],
    sites: Mapping[str, Profile],
    f0: Mapping[str, float],
    offered: Sequence[str],
) -> ui.Chart:
    """A station's profile and gain, and its place among all the `sites`. Those `offered` can be clicked."""
    name, entry = profile.name, listing(profile.name)
    marks, readout, numbers = _peaks(*peaks)

    def dots(names: Sequence[str], title: str, **style: Any) -> ui.Points:
        across, up = [sites[each].vs30 for each in names], [f0[each] for each in names]
        return ui.Points(across, up, title, names=[label(sites[each]) for each in names], **style)

    chosen = ui.Points(profile.vs30, numbers["f0"], name, names=[label(profile)])
    rising = "The curve is still rising at 30 Hz, where the search for the highest peak ends."
    return ui.Chart(
        ui.Panel(
            ui.Axis("Vs30 (m/s)", 170, 1700, log=True, ticks={vs: str(vs) for vs in (180, 360, 760, 1500)}),
            ui.Axis("First peak, f₀ (Hz)", 1, 2 * max(f0.values()), log=True),
            dots([each for each in sites if each not in offered], "", color="grey", opacity=0.3, size=6),
            dots(offered, "Profiles: click one", color="green", opacity=0.6, selects="name"),
            replace(chosen, color="blue", size=14, marker="square"),
            title="All the profiles",
        ),
        ui.Panel(VS_AXIS, DEPTH_AXIS, ui.Line(*_steps(profile), name), title="The chosen one's layers"),
        _gain_panel({name: gain}, marks, title="Its transfer function"),
        description="""Every profile is a dot, placed by its Vs30 and its fundamental frequency. Two more
        graphs give the chosen one's velocity against depth, and its transfer function, on which the first
        and the highest peak are marked.""",
        caveat=ASSUMED_GROUND,
        main_panel=2,
        readout={"Site class": entry.site_class, "Vs30": f"{profile.vs30:.0f} m/s", **readout},
        numbers={"vs30": profile.vs30, **numbers},
        notes=[entry.note, rising if gain.argmax() == gain.size - 1 else ""],
    )


def compared(gains: Mapping[str, Array], sites: Mapping[str, Profile], f0: Mapping[str, float]) -> ui.Chart:
    """The profiles that `gains` names, beside those gains."""
    return ui.Chart(
        ui.Panel(VS_AXIS, DEPTH_AXIS, [ui.Line(*_steps(sites[name]), name) for name in gains]),
        _gain_panel(gains),
        description="""A few profiles as velocity against depth, beside the transfer function of each.
        The further apart the curves lie, the more differently the sites shake.""",
        caveat=ASSUMED_GROUND,
        main_panel=1,
        readout={
            "Range of Vs30": _span((sites[name].vs30 for name in gains), 0, "m/s"),
            "Range of f₀": _span((f0[name] for name in gains), 2, "Hz"),
            "Heights of the highest peaks": _span((gain.max() for gain in gains.values()), 1),
            "Frequencies of the highest peaks": _span(
                (FREQUENCIES[gain.argmax()] for gain in gains.values()), 1, "Hz"
            ),
        },
    )


def _ratio_panel(ratio: HVRatio, *marks: Mark | None, high: float, guide: bool = False) -> ui.Panel:
    """H/V in the first 30 windows, in those rejected, and on average. A `guide` window is not pinned."""
    f, rejected = ratio.frequencies, list(ratio.rejected.values())[:30]
    thin: dict[str, Any] = {"width": 0.8, "guide": guide}
    return ui.Panel(
        replace(FREQUENCY_AXIS, high=min(30, f[-1])),
        ui.Axis("H/V", 0, high),
        ui.Lines(f, ratio.windows[:30], "Windows", color="grey", opacity=0.25, **thin),
        ui.Lines(f, rejected, "Rejected", color="orange", opacity=0.5, **thin) if rejected else None,
        ui.Band(f, ratio.lower, ratio.upper, "Scatter", color="blue", opacity=0.15),
        ui.Line(f, ratio.mean, "Average", color="blue", width=3),
        *marks,
        wide=True,
        height=260,
    )


def _not_met(tests: Iterable[tuple[str, bool]], verdict: str) -> str:
    failed = "; ".join(test for test, met in tests if not met)
    return f"{verdict}: {failed}." if failed else ""


def _hv_notes(noise: Noise, ratio: HVRatio) -> dict[str, Any]:
    """What a chart must say of where its noise came from, and of why its curve is not reliable."""
    faults = "too few cycles in a window", "too few cycles in all", "too much scatter around the peak"
    failed = _not_met(zip(faults, ratio.reliability.values(), strict=True), "Not reliable")
    return {"notes": [failed, provenance(noise)], "caveat": "Simulated noise" * noise.synthetic}


def listen(noise: Noise, quiet: Noise, ratio: HVRatio, f0: float) -> ui.Chart:
    """Noise as a multiple of its `quiet` size, over its H/V and the site's true f0."""
    each_second = abs(noise.east).reshape(round(noise.duration), -1).max(axis=1) / quiet.east.std()
    window = ratio.settings.window
    truth = ui.Rule(x=f0, label="The site's true f₀", color="black")
    peak = ui.Points(ratio.f0, ratio.peak, "Highest H/V", color="red", marker="diamond", size=14)
    return ui.Chart(
        ui.Panel(
            ui.Axis("Time (s)", 0, noise.duration),
            ui.Axis("× usual size", -30, 30),
            [ui.Zone(x=(n * window, (n + 1) * window), color="orange", opacity=0.3) for n in ratio.rejected],
            ui.Band(np.arange(each_second.size), -each_second, each_second, color="black", opacity=0.7),
            title="Sideways trembling. A spike is a lorry",
            wide=True,
            height=150,
        ),
        _ratio_panel(ratio, truth, peak, high=8, guide=True),
        description="""The ground's sideways trembling against time, with a spike for each lorry, and H/V
        against frequency for each window and on average. The average's highest peak is marked, to compare
        with the site's true fundamental frequency.""",
        main_panel=1,
        readout={caption: text for caption, text in ratio.key_numbers().items() if caption != "Clear peak"},
        numbers={"peak": ratio.peak, "peak_frequency": ratio.f0, "reliable": ratio.reliable},
        **_hv_notes(noise, ratio),
    )


def hidden_site(
    ratio: HVRatio, guess: Profile, gain: Array, misfit: float, tolerance: float, hidden: Profile | None
) -> ui.Chart:
    """Measured H/V against a guess whose f0 is off by the fraction `misfit`, and the true site if given."""
    sites = {"Your site": (guess, "blue")} | ({"The hidden site": (hidden, "red")} if hidden else {})
    fits = abs(misfit) < tolerance
    return ui.Chart(
        ui.Panel(
            ui.Axis("Frequency (Hz)", 0.5, 10, log=True),
            ui.Axis("H/V, or surface ÷ rock outcrop", 0, 7),
            ui.Line(ratio.frequencies, ratio.mean, "Measured H/V", color="black"),
            ui.Rule(x=ratio.f0, label="Measured f₀"),
            ui.Line(FREQUENCIES, gain, "Your site", color="blue"),
            height=280,
        ),
        ui.Panel(
            replace(VS_AXIS, high=600, crop=True),
            replace(DEPTH_AXIS, high=65),
            [ui.Line(*_steps(site), name, color=color) for name, (site, color) in sites.items()],
            height=280,
        ),
        description="""The measured H/V and your site's transfer function against frequency, beside your
        site's velocity against depth. The site fits when its first peak stands at the measured one.""",
        caveat="Invented site, simulated noise",
        readout={
            "Measured f₀": f"{ratio.f0:.2f} Hz",
            "f₀ of your site": f"{guess.fundamental_frequency:.2f} Hz",
            f"Fits within {100 * tolerance:g}%": "yes" if fits else f"no, {misfit:+.0%}",
        }
        | {f"Vs30 of {name.lower()}": f"{site.vs30:.0f} m/s" for name, (site, _) in sites.items()},
        numbers={"fits": fits},
        notes="The hidden site is invented, and its noise is simulated, not recorded.",
        warnings=ratio.warnings,
    )


def _loops(results: Mapping[str, Result], depth: float) -> tuple[dict[str, Any], ui.Axis, ui.Axis]:
    """Each result's strain in % and stress in kPa, and axes for them all that change size only in jumps."""

    def axis(title: str, histories: Iterable[Array]) -> ui.Axis:
        reach = 1.5 ** np.ceil(np.log(1.05 * max(abs(each).max() for each in histories)) / np.log(1.5))
        return ui.Axis(title, -reach, reach)

    cycles = {name: (100 * r.strain_at(depth), r.stress_at(depth) / 1000) for name, r in results.items()}
    strains, stresses = zip(*cycles.values(), strict=True)
    return cycles, axis(f"Strain at {depth:.3g} m (%)", strains), axis("Stress (kPa)", stresses)


def three_solvers(rock: Motion, results: Mapping[str, Result], pictured: str, loop_depth: float) -> ui.Chart:
    """The `pictured` method's column in motion, and every method's loop at one depth and top strain."""
    cycles, across, up = _loops(results, loop_depth)
    strains = {method: result.max_strain for method, result in results.items()}
    time = results[pictured].surface.time
    loops, bars = [], []
    for place, (method, (strain, stress)) in enumerate(cycles.items()):
        title, color, largest = method.capitalize(), ui.METHOD_COLORS[method], 100 * strains[method]
        loops.append(ui.Trace(strain, stress, time, title, color=color, tail=0.6, guide=True))
        bars += [
            ui.Bars(place, largest, color=color, width=0.4, opacity=0.3),
            ui.Points(place, largest, title, color=color, size=12),
        ]
    solvers = ui.Axis("Solver", -0.5, 2.5, ticks=dict(enumerate(("Linear", "Eq.-linear", "Nonlinear"))))
    sway = max(abs(each.wave_field([0]).relative_displacement).max() for each in results.values())
    exaggeration = float(f"{min(45 / rock.pga, 0.12 * results[pictured].profile.depth / sway):.2g}")
    scales: dict[str, Any] = {"exaggeration": exaggeration, "highest_strain": max(strains.values())}
    ground = ui.ground_panel(results[pictured], **scales, title=pictured.capitalize())
    return ui.Chart(
        # These layers are named for their origin, and the word would only hide their strain.
        ground.changed(glyphs=tuple(glyph for glyph in ground.glyphs if "measured" not in glyph.names)),
        ui.Panel(across, up, loops, title="The latest loops"),
        ui.Panel(solvers, ui.Axis("Strain (%)", 0), bars, title="The largest strain at any depth"),
        description="""A column of soil sways beside bare rock, as the chosen solver calculates it. Two graphs
        compare all three solvers: their loops of stress against strain, which lean further over as the soil
        softens, and the largest strain that each finds, as a bar.""",
        main_panel=2,
        caveat=ASSUMED_SOIL,
        readout={f"Largest strain, {method}": f"{100 * strain:#.2g}%" for method, strain in strains.items()}
        | {"Surface PGA, nonlinear": f"{results['nonlinear'].surface.pga:#.2g} g"},
        numbers={"strain": strains, "pga": {method: each.surface.pga for method, each in results.items()}},
        motions=[rock],
        speed=0.5,
        still_at=rock.dt * abs(cycles["nonlinear"][0]).argmax(),
    )


def _sources(family: Family) -> dict[str, Any]:
    """What a chart must say of a family's motions: how many are simulated, and who recorded the others."""
    names, synthetic = zip(*family.motions, strict=True)
    credit = suite.credit_by_name(names)
    if not any(synthetic):
        return {"caveat": ASSUMED_SOIL, "notes": credit}
    count = f"{sum(synthetic)} of the {len(names)} motions"
    return {
        "caveat": f"{ASSUMED_SOIL}. {count} are synthetic",
        "notes": [credit, f"Synthetic, not recorded: {count}."],
    }


def _linear_line(frequencies: Array, factor: Factor) -> ui.Line:
    color = ui.METHOD_COLORS["linear"]
    return ui.Line(frequencies, factor.amplification, "Linear", color=color, dash="dashed")


def suite_by_pga(
    families: Mapping[str, Family], averages: Mapping[str, Factor], kind: Kind, average: str, frequency: float
) -> ui.Chart:
    """Each method's average factor, beside its runs against PGA at one frequency."""
    f, linear = runs.FREQUENCIES, averages["linear"]
    column = abs(np.log(f / frequency)).argmin()
    there = f"at {f[column]:.1f} Hz"
    marks: list[Mark] = []
    dots, factors = [], {}
    readout = {"Linear factor": f"{linear.amplification[column]:.1f} {there}"}
    for method in ("equivalent-linear", "nonlinear"):
        middle, title = averages[method], method.capitalize()
        pgas, names = zip(*((run.pga, run.motion) for run in families[method].runs), strict=True)
        color, factors[method] = ui.METHOD_COLORS[method], families[method].curves(kind)[:, column]
        marks.append(ui.Line(f, middle.amplification, title, color=color))
        marks.append(ui.Band(f, middle.lower, middle.upper, title, color=color, opacity=0.12))
        dots.append(ui.Points(pgas, factors[method], title, names=names, size=6, color=color))
        readout[f"Range of the {method} factors"] = f"{_span(factors[method], 1)} {there}"
    marks += [_linear_line(f, linear), ui.Rule(x=f[column], label="Frequency of the dots", dash="dotted")]
    return ui.Chart(
        ui.Panel(BAND_AXIS, GAIN_AXIS, marks, title=f"The {average} of the earthquakes"),
        ui.Panel(PGA_AXIS, GAIN_AXIS, dots, title=f"Each earthquake, {there}"),
        description="""One graph gives each solver's average amplification factor against frequency. The other
        takes one frequency, and has a dot for each earthquake's factor against its PGA on rock, by each of
        the two solvers that let the soil soften.""",
        main_panel=1,
        readout=readout,
        numbers={"nonlinear_factors": factors["nonlinear"]},
        **_sources(families["linear"]),
    )


def every_run(families: Mapping[str, Family], kind: Kind) -> ui.Chart:
    """A panel for each method, with every run's factor coloured by its PGA."""
    up = replace(GAIN_AXIS, high=np.ceil(max(each.curves(kind).max() for each in families.values())))
    panels, readout = [], {}
    for method, family in families.items():
        pgas, names = zip(*((run.pga, run.motion) for run in family.runs), strict=True)
        f, curves = runs.FREQUENCIES, family.curves(kind)
        fan = ui.Lines(f, curves, PGA_AXIS.label, values=pgas, names=names, log=True, width=0.9)
        panels.append(ui.Panel(BAND_AXIS, up, fan, title=method.capitalize()))
        readout[f"Range of the {method} factors"] = f"{_span(curves[:, -1], 2)} at {f[-1]:g} Hz"
    return ui.Chart(
        *panels,
        description="""A graph for each solver, of amplification factor against frequency. Each earthquake has
        a curve, coloured by its PGA on rock.""",
        readout=readout,
        **_sources(family),
    )


def look_up(
    family: Family, method: str, pga: float, central_frequency: float, factor: Factor, linear: Factor
) -> ui.Chart:
    """An earthquake among a family's runs, beside its factor and the linear one."""
    f, color = factor.frequencies, ui.METHOD_COLORS[method]
    across, up, names = zip(*((r.central_frequency, r.pga, r.motion) for r in family.runs), strict=True)
    at = {frequency: factor.at(frequency) for frequency in (1, 3)}
    return ui.Chart(
        ui.Panel(
            ui.Axis("Central frequency fc (Hz)", 1, 10, log=True),
            PGA_AXIS,
            ui.Points(across, up, "Runs", color="grey", size=6, names=list(names)),
            ui.Points(central_frequency, pga, "Your earthquake", color="orange", marker="diamond", size=16),
        ),
        ui.Panel(
            BAND_AXIS,
            GAIN_AXIS,
            ui.Band(f, factor.lower, factor.upper, "Scatter", color=color, opacity=0.12),
            ui.Line(f, factor.amplification, "Its factor", color=color),
            _linear_line(f, linear),
            ui.Points(list(at), list(at.values()), "At 1 and 3 Hz", color="black", marker="square", size=10),
        ),
        description="""One graph places your earthquake among the runs, by central frequency and PGA on rock.
        The other gives its estimated amplification factor against frequency, beside the linear solver's.""",
        main_panel=1,
        readout={f"Factor at {frequency} Hz": f"{value:.2f}" for frequency, value in at.items()},
        numbers={"factor_at": at},
        **_sources(family),
    )


def whole_class(sites: Sequence[Profile], frequencies: Array, gains: Array, median: Array) -> ui.Chart:
    """Many profiles and their gains at these frequencies, a row each, coloured by Vs30."""
    speeds, depths = zip(*map(_steps, sites), strict=True)
    style: dict[str, Any] = {"names": [each.name for each in sites], "values": [each.vs30 for each in sites]}
    return ui.Chart(
        ui.Panel(VS_AXIS, DEPTH_AXIS, ui.Lines(speeds, depths, "Vs30 (m/s)", **style)),
        ui.Panel(
            FREQUENCY_AXIS,
            GAIN_AXIS,
            ui.Lines(frequencies, gains, "Vs30 (m/s)", **style),
            ui.Line(frequencies, median, "Median", color="black", width=3),
        ),
        description="""Every profile of the chosen class as velocity against depth, beside all their transfer
        functions and the median of those. Each curve is coloured by its site's Vs30.""",
        caveat=ASSUMED_GROUND,
        main_panel=1,
        readout={"Profiles": len(sites), "Heights of the highest peaks": _span(gains.max(axis=1), 1)},
    )


def transfer_functions(
    within: Array, incident: Array, outcrop: Array, peaks: tuple[Peak, Peak], all_three: bool
) -> ui.Chart:
    """The gain over the outcrop or over all three of the rock's motions, and the first and highest peaks."""
    marks, readout, numbers = _peaks(*peaks)
    lines = [
        ui.Line(FREQUENCIES, within, "Surface ÷ within", color="black", width=1.2, dash="dotted"),
        ui.Line(FREQUENCIES, incident, "Surface ÷ incident", color="green", width=1.2),
        ui.Line(FREQUENCIES, outcrop, "Surface ÷ outcrop", color="blue", width=3),
    ]
    up = ui.Axis("Amplification", 0.5, 100, log=True) if all_three else GAIN_AXIS
    return ui.Chart(
        ui.Panel(FREQUENCY_AXIS, up, lines if all_three else lines[-1], marks),
        description="""The surface's motion divided by the outcrop's, against frequency, with its first and
        highest peaks marked. The ratios to the within and the incident motion can be drawn with it.""",
        caveat=ASSUMED_GROUND,
        readout=readout,
        numbers=numbers,
    )


def extrapolation(
    measured: Profile, deep: Profile, curve: VelocityCurve, depth: float, gains: Sequence[Array], f0: float
) -> ui.Chart:
    """A profile as measured and as extended along `curve` to a depth, the gain of each, and the new f0."""
    depths = np.linspace(0, 1.1 * max(depth, deep.depth), 100)
    return ui.Chart(
        ui.Panel(
            VS_AXIS,
            ui.DEPTH_AXIS,
            ui.Line(curve.at(depths), depths, "Fitted curve", color="green", dash="dashed"),
            ui.Line(*_steps(deep, depth), "Extended", color="blue"),
            ui.Line(*_steps(measured, 0), "Measured", color="black", width=3),
        ),
        _gain_panel(dict(zip(("Measured", "Extended"), gains, strict=True))),
        description="""Velocity against depth as measured, and as extended along a fitted curve, beside the
        transfer function of each profile. Any gap between those two comes from the assumed layers.""",
        caveat=ASSUMED_GROUND,
        readout={
            "The curve's limit, Vs∞": f"{curve.vs_limit:.0f} m/s",
            "The curve's rate, k": f"{curve.k:.4f} per m",
            "Vs of the half-space": f"{deep.bedrock.vs:.0f} m/s",
            "f₀ of the extended site": f"{f0:.2f} Hz",
        },
        notes="The curve never overtakes the last measured layer, so nothing is added." * (deep is measured),
    )


def h_over_v(noise: Noise, ratio: HVRatio, gain: Array | None) -> ui.Chart:
    """H/V, with the site's gain if it is known, over the vertical trembling before and after cleaning."""
    minutes, every = np.arange(noise.vertical.size) * noise.dt / 60, 1 + noise.vertical.size // 1000
    axes = ui.Axis("Time (minutes)", 0, noise.duration / 60), ui.Axis("Vertical, scaled")

    def history(samples: Array, title: str) -> ui.Panel:
        scaled = samples[::every] / ratio.vertical.std()
        line = ui.Line(minutes[-samples.size :: every], scaled, color="black", width=1)
        return ui.Panel(*axes, line, title=title, height=170)

    theory, sources = None, _hv_notes(noise, ratio)
    sources["notes"].append(_not_met(ratio.criteria.items(), "It fails these tests of a clear peak"))
    if gain is not None:
        theory = ui.Line(FREQUENCIES, gain, "The site's transfer function", color="black", dash="dashed")
    return ui.Chart(
        _ratio_panel(ratio, theory, high=12 * np.ceil(ratio.upper.max() / 12)),
        history(noise.vertical - noise.vertical.mean(), "As it came from the sensor"),
        history(ratio.vertical, "After steps 1 to 3"),
        description="""H/V against frequency, for each window and on average, with the site's transfer
        function if that is known. Two small graphs give the vertical trembling before and after cleaning.""",
        readout=ratio.key_numbers(),
        numbers={"mean_ratio": ratio.mean},
        **sources,
    )


def soil_by_depth(profile: Profile, soils: Sequence[SoilCurves], reference: Sequence[float]) -> ui.Chart:
    """Each layer's curves, coloured by depth, given each one's reference strain as a fraction."""

    def panel(up: ui.Axis, rows: list[Array]) -> ui.Panel:
        lines = ui.Lines(100 * soils[0].strain, rows, "Depth (m)", values=profile.mid_depths, log=True)
        return ui.Panel(STRAIN_AXIS, up, lines)

    return ui.Chart(
        panel(ui.Axis("G/Gmax", 0, 1), [soil.modulus_ratio for soil in soils]),
        panel(ui.Axis("Damping (%)", 0, 25), [100 * soil.damping for soil in soils]),
        description="""Two graphs against shear strain, of the share of its stiffness that the soil keeps and
        of its damping. Each layer has a curve in both, coloured by its depth.""",
        caveat=ASSUMED_SOIL,
        readout={
            "Reference strain, top layer": f"{reference[0]:.3%}",
            "Reference strain, bottom layer": f"{reference[-1]:.3%}",
        },
        notes=f"The layers of {profile.name}.",
    )


def loops(curves: SoilCurves, stress: float, strain: float, masing: Loop, matched: Loop) -> ui.Chart:
    """Two loops that reach a strain, as a fraction, and their damping against the curve at a stress in Pa."""
    tests = {"Masing": (masing, "purple"), "Matched": (matched, "red")}
    shapes = [
        ui.Line(loop.strain / loop.strain.max(), loop.stress / loop.stress.max(), name, color=color)
        for name, (loop, color) in tests.items()
    ]
    title = f"Darendeli, at {stress / 1000:g} kPa"
    return ui.Chart(
        ui.Panel(ui.Axis("Strain ÷ its peak", -1.1, 1.1), ui.Axis("Stress ÷ its peak", -1.1, 1.1), shapes),
        ui.Panel(
            STRAIN_AXIS,
            ui.Axis("Damping (%)", 0, 50),
            ui.Line(100 * curves.strain, 100 * curves.damping, title, color="black"),
            [ui.Points(100 * strain, 100 * loop.damping, name, size=12) for name, (loop, _) in tests.items()],
        ),
        description="""Two loops of stress against strain, one by Masing's rule and one matched to both soil
        curves. Beside them, the damping of each is a dot, to compare with Darendeli's curve.""",
        readout={"Damping of Darendeli's curve": f"{curves.damping_at(strain):.0%}"}
        | {f"{name} loop's damping": f"{loop.damping:.0%}" for name, (loop, _) in tests.items()},
    )


def small_strain_damping(
    name: str, motion: Motion, f1: float, f: Array, damping: float, rayleigh: Array, ratios: Sequence[Array]
) -> ui.Chart:
    """Level and Rayleigh damping ratios at `f`, and the exact, memory-variable and Rayleigh amplification."""
    named = dict(zip(("Linear, exact", "Memory variables", "Rayleigh"), ratios, strict=True))
    styles = (ui.METHOD_COLORS["linear"], 4), (ui.METHOD_COLORS["nonlinear"], 2), ("purple", 2)
    lines = [
        ui.Line(f, ratio, title, color=color, width=width)
        for (title, ratio), (color, width) in zip(named.items(), styles, strict=True)
    ]
    level = ui.Line(f, np.full(f.size, 100 * damping), "Linear, exact")
    return ui.Chart(
        ui.Panel(BAND_AXIS, ui.Axis("Damping (%)", 0, 15), level, ui.Line(f, 100 * rayleigh, "Rayleigh")),
        ui.Panel(BAND_AXIS, GAIN_AXIS, lines),
        description="""One graph gives Rayleigh damping against frequency, beside the level damping that it
        should match. The other gives the site's amplification by the exact linear solver, and by the
        nonlinear solver with memory variables and with Rayleigh damping.""",
        caveat=ASSUMED_GROUND,
        readout={
            f"Factor at {f[-1]:g} Hz, {way}": f"{ratio[-1]:.2f}"
            for way, ratio in zip(("exact", "memory variables", "Rayleigh"), ratios, strict=True)
        },
        motions=[motion],
        notes=f"{name}, with f₁ at its first peak, {f1:g} Hz.",
    )


def three_methods(
    motion: Motion, results: Mapping[str, Result], ratios: Mapping[str, Array], beside: str, loop_depth: float
) -> ui.Chart:
    """Each method's ratio of Fourier spectra, `beside` its "loops" at one depth, "spectra" or "strains"."""
    titled: dict[str, Any] = {method.capitalize(): result for method, result in results.items()}
    if beside == "loops":
        cycles, across, up = _loops(results, loop_depth)
        lines = [ui.Line(x, y, method.capitalize(), width=1) for method, (x, y) in cycles.items()]
        second = ui.Panel(across, up, reversed(lines), title="Loops")  # the thinnest is drawn on top
    elif beside == "spectra":
        surfaces = {title: result.surface for title, result in titled.items()}
        second = ui.spectrum_panel(rock=motion, **surfaces, title="Response spectra")
    else:
        second = ui.strain_panel(**titled, title="Peak strain, at mid-layer")
    curves = [
        ui.Line(runs.FREQUENCIES, ratio, method.capitalize(), color=ui.METHOD_COLORS[method])
        for method, ratio in ratios.items()
    ]
    return ui.Chart(
        ui.Panel(BAND_AXIS, GAIN_AXIS, curves, title="Ratio of Fourier spectra"),
        second,
        description="""The amplification factor against frequency by each of the three solvers. A second graph
        compares their loops of stress against strain, their response spectra or their largest strains.""",
        caveat=ASSUMED_SOIL,
        readout={f"Surface PGA, {method}": f"{r.surface.pga:#.2g} g" for method, r in results.items()},
        motions=[motion],
    )


def suite_by_frequency(
    families: Mapping[str, Family], kind: Kind, peak: str, site: float, ratios: Sequence[float]
) -> ui.Chart:
    """Every run, by its central frequency's ratio to `site`, the frequency of the first or highest `peak`."""
    f, symbol = runs.FREQUENCIES / site, "f₀" if peak == "first" else "highest peak"
    reference = _linear_line(f, families["linear"].median(kind))
    across, frequency_axis = ui.Axis(f"fc ÷ {symbol}", log=True), ui.Axis(f"f ÷ {symbol}", log=True)
    resonance = ui.Rule(x=1, label=f"fc = {symbol}", dash="dotted")
    fans, strains, pgas = [], [], []
    for method in ("equivalent-linear", "nonlinear"):
        family, title = families[method], method.capitalize()
        names = [run.motion for run in family.runs]
        style: dict[str, Any] = {"color": ui.METHOD_COLORS[method], "names": names}
        fan = ui.Lines(f, family.curves(kind), across.label, values=ratios, names=names, log=True, width=0.9)
        fans.append(ui.Panel(frequency_axis, GAIN_AXIS, fan, reference, title=title, height=240))
        strains.append(ui.Points(ratios, [100 * run.peak_strain for run in family.runs], title, **style))
        pgas.append(ui.Points(ratios, [run.surface_pga for run in family.runs], title, **style))
    return ui.Chart(
        *fans,
        ui.Panel(across, ui.Axis("Peak strain (%)", log=True), resonance, strains, height=220),
        ui.Panel(across, ui.Axis("Surface PGA (g)", 0), resonance, pgas, height=220),
        description="""For each of two solvers, every earthquake's amplification factor against frequency. Two
        more graphs have a dot for each run's peak strain and its PGA at the surface, against the earthquake's
        central frequency divided by the site's frequency.""",
        main_panel=2,
        readout={
            f"The site's {symbol}": f"{site:.2f} Hz",
            "Range of surface PGA, nonlinear": _span(
                (run.surface_pga for run in families["nonlinear"].runs), 2, "g"
            ),
        },
        **_sources(families["nonlinear"]),
    )
