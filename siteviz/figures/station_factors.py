"""Lesson 7's pictures of stations, ambient noise and amplification factors.

Frequencies are in Hz, depths in m and PGA in g. A `gain` is the size of a transfer function at `FREQUENCIES`.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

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
        {"f₀": f"{first[0]:.2f} Hz", "Highest peak": f"{highest[1]:.1f} at {highest[0]:.2f} Hz"},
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
        readout={"Average Vs of each": f"{uniform.vs30:.0f} and {layered.vs30:.0f} m/s"}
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
            ui.Axis("Vs30 (m/s)", 170, 1700, log=True),
            ui.Axis("f₀ (Hz)", 1, 2 * max(f0.values()), log=True),
            dots([each for each in sites if each not in offered], "", color="grey", opacity=0.3, size=6),
            dots(offered, "Profiles: click one", color="green", opacity=0.6, selects="name"),
            replace(chosen, color="blue", size=14, marker="square"),
        ),
        ui.Panel(VS_AXIS, DEPTH_AXIS, ui.Line(*_steps(profile), name)),
        _gain_panel({name: gain}, marks),
        readout={"Class": entry.site_class, "Vs30": f"{profile.vs30:.0f} m/s", **readout},
        numbers={"vs30": profile.vs30, **numbers},
        notes=[entry.note, rising if gain.argmax() == gain.size - 1 else ""],
    )


def compared(gains: Mapping[str, Array], sites: Mapping[str, Profile], f0: Mapping[str, float]) -> ui.Chart:
    """The profiles that `gains` names, beside those gains."""
    return ui.Chart(
        ui.Panel(VS_AXIS, DEPTH_AXIS, [ui.Line(*_steps(sites[name]), name) for name in gains]),
        _gain_panel(gains),
        readout={
            "Vs30": _span((sites[name].vs30 for name in gains), 0, "m/s"),
            "f₀": _span((f0[name] for name in gains), 2, "Hz"),
            "Highest peak": _span((gain.max() for gain in gains.values()), 1),
            "It lies at": _span((FREQUENCIES[gain.argmax()] for gain in gains.values()), 1, "Hz"),
        },
    )


def _ratio_panel(ratio: HVRatio, mark: Mark | None, high: float) -> ui.Panel:
    """H/V in the first 30 windows, in those that were rejected, and on average."""
    f, rejected = ratio.frequencies, list(ratio.rejected.values())[:30]
    return ui.Panel(
        FREQUENCY_AXIS,
        ui.Axis("H/V", 0, high),
        ui.Lines(f, ratio.windows[:30], "Windows", color="grey", opacity=0.3, width=0.8),
        ui.Lines(f, rejected, "Rejected", color="orange", opacity=0.5, width=0.8) if rejected else None,
        ui.Band(f, ratio.lower, ratio.upper, "Average and scatter", color="blue"),
        ui.Line(f, ratio.mean, "Average and scatter", color="blue", width=3),
        mark,
        wide=True,
        height=260,
    )


def _not_met(tests: Mapping[str, bool]) -> str:
    failed = " and ".join(f"“{test}”" for test, met in tests.items() if not met)
    return f"This curve fails the test of {failed}." if failed else ""


def listen(noise: Noise, quiet: Noise, ratio: HVRatio, f0: float) -> ui.Chart:
    """Noise as a multiple of its `quiet` size, over its H/V and the site's true f0."""
    each_second = abs(noise.east).reshape(round(noise.duration), -1).max(axis=1) / quiet.east.std()
    window = ratio.settings.window
    return ui.Chart(
        ui.Panel(
            ui.Axis("Time (s)", 0, noise.duration),
            ui.Axis("Horizontal", -30, 30),
            [ui.Zone(x=(n * window, (n + 1) * window), color="orange", opacity=0.3) for n in ratio.rejected],
            ui.Band(np.arange(each_second.size), -each_second, each_second, color="black", opacity=0.7),
            title="The trembling, as a multiple of its usual size",
            wide=True,
            height=150,
        ),
        _ratio_panel(ratio, ui.Rule(x=f0, label="The site's true f₀", color="black"), high=8),
        readout={caption: text for caption, text in ratio.key_numbers().items() if caption != "Clear peak"},
        numbers={"peak": ratio.peak, "peak_frequency": ratio.f0, "reliable": ratio.reliable},
        notes=[provenance(noise), _not_met(ratio.reliability)],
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
        readout={
            "Measured f₀": f"{ratio.f0:.2f} Hz",
            "Your f₀": f"{guess.fundamental_frequency:.2f} Hz",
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


def three_solvers(rock: Motion, results: Mapping[str, Result], loop_depth: float) -> ui.Chart:
    """Each method's column in motion, all on one scale, over its loops at one depth."""
    cycles, across, up = _loops(results, loop_depth)
    strains = {method: result.max_strain for method, result in results.items()}
    scales: dict[str, Any] = {"exaggeration": round(45 / rock.pga), "highest_strain": max(strains.values())}
    traced, readout = [], {}
    for method, result in results.items():
        color, title, (strain, stress) = ui.METHOD_COLORS[method], method.capitalize(), cycles[method]
        whole = ui.Line(strain, stress, color=color, width=1, opacity=0.35)
        head = ui.Trace(strain, stress, result.surface.time, color=color, tail=0.6, guide=True)
        traced.append(ui.Panel(across, up, whole, head, title=title, height=210))
        readout[f"{title}: strain, PGA"] = f"{100 * strains[method]:#.2g}%, {result.surface.pga:#.2g} g"
    return ui.Chart(
        *(ui.ground_panel(result, **scales, height=250) for result in results.values()),
        *traced,
        columns=len(results),
        readout=readout,
        numbers={"strain": strains},
        notes="The numbers are the largest strain at any depth, and the PGA at the surface.",
        motions=[rock],
        speed=0.5,
        still_at=rock.dt * abs(strain).argmax(),
    )


class _Simulated(NamedTuple):
    name: str
    synthetic: bool = True


def _sources(family: Family) -> dict[str, Any]:
    """What a chart must say of a family's motions: how many are simulated, and who recorded the others."""
    names, synthetic = zip(*family.motions, strict=True)
    simulated = [_Simulated(f"{sum(synthetic)} of the {len(names)} motions")] if any(synthetic) else []
    return {"motions": simulated, "notes": suite.credit_by_name(names)}


def _linear_line(frequencies: Array, factor: Factor) -> ui.Line:
    color = ui.METHOD_COLORS["linear"]
    return ui.Line(frequencies, factor.amplification, "Linear", color=color, dash="dashed")


def suite_by_pga(
    families: Mapping[str, Family], averages: Mapping[str, Factor], kind: Kind, average: str, frequency: float
) -> ui.Chart:
    """Each method's average factor, its runs against PGA at one frequency, and every run's curve."""
    f, linear = runs.FREQUENCIES, averages["linear"]
    column = abs(np.log(f / frequency)).argmin()
    up = replace(GAIN_AXIS, high=np.ceil(max(each.curves(kind).max() for each in families.values())))
    marks: list[Mark] = []
    dots, fans, factors = [], [], {}
    readout = {f"Linear, at {f[column]:.1f} Hz": f"{linear.amplification[column]:.1f}"}
    for method in ("equivalent-linear", "nonlinear"):
        curves, middle, title = families[method].curves(kind), averages[method], method.capitalize()
        pgas, names = zip(*((run.pga, run.motion) for run in families[method].runs), strict=True)
        color, factors[method] = ui.METHOD_COLORS[method], curves[:, column]
        marks.append(ui.Band(f, middle.lower, middle.upper, title, color=color, opacity=0.12))
        marks.append(ui.Line(f, middle.amplification, title, color=color))
        dots.append(ui.Points(pgas, factors[method], title, names=names, size=6, color=color))
        fan = ui.Lines(f, curves, PGA_AXIS.label, values=pgas, names=names, log=True, width=0.9)
        fans.append(ui.Panel(BAND_AXIS, up, fan, title=f"{title}: every run", height=220))
        readout[f"{title}, there"] = _span(factors[method], 1)
    marks.append(_linear_line(f, linear))
    return ui.Chart(
        ui.Panel(BAND_AXIS, GAIN_AXIS, marks, title=f"The {average}, and the scatter", height=220),
        ui.Panel(PGA_AXIS, GAIN_AXIS, dots, title=f"Each earthquake, at {f[column]:.1f} Hz", height=220),
        *fans,
        readout=readout,
        numbers={"nonlinear_factors": factors["nonlinear"]},
        **_sources(families["linear"]),
    )


def look_up(
    family: Family, method: str, pga: float, central_frequency: float, factor: Factor, linear: Factor
) -> ui.Chart:
    """An earthquake among a family's runs, beside its factor and the linear one."""
    f, color, title = factor.frequencies, ui.METHOD_COLORS[method], "Its factor, and the scatter"
    across, up, names = zip(*((r.central_frequency, r.pga, r.motion) for r in family.runs), strict=True)
    at = {frequency: factor.at(frequency) for frequency in (1, 3, 10)}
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
            ui.Band(f, factor.lower, factor.upper, title, color=color),
            ui.Line(f, factor.amplification, title, color=color),
            _linear_line(f, linear),
        ),
        readout={f"At {frequency} Hz": f"{value:.2f}" for frequency, value in at.items()},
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
        readout={"Profiles": len(sites), "Highest peak": _span(gains.max(axis=1), 1)},
    )


def transfer_functions(within: Array, incident: Array, outcrop: Array, peaks: tuple[Peak, Peak]) -> ui.Chart:
    """The gain over each of the rock's three motions, and the first and highest peaks."""
    marks, readout, numbers = _peaks(*peaks)
    lines = [
        ui.Line(FREQUENCIES, within, "Surface ÷ within", color="black", width=1.2, dash="dotted"),
        ui.Line(FREQUENCIES, incident, "Surface ÷ incident", color="green", width=1.2),
        ui.Line(FREQUENCIES, outcrop, "Surface ÷ outcrop", color="blue", width=3),
    ]
    panel = ui.Panel(FREQUENCY_AXIS, ui.Axis("Amplification", 0.5, 100, log=True), lines, marks)
    return ui.Chart(panel, readout=readout, numbers=numbers)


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
        readout={
            "Vs∞": f"{curve.vs_limit:.0f} m/s",
            "k": f"{curve.k:.4f} per m",
            "Half-space": f"{deep.bedrock.vs:.0f} m/s",
            "f₀": f"{f0:.2f} Hz",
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

    theory = None
    if gain is not None:
        theory = ui.Line(FREQUENCIES, gain, "The site's transfer function", color="black", dash="dashed")
    return ui.Chart(
        _ratio_panel(ratio, theory, high=12 * np.ceil(ratio.upper.max() / 12)),
        history(noise.vertical - noise.vertical.mean(), "As it came from the sensor"),
        history(ratio.vertical, "After steps 1 to 3"),
        readout=ratio.key_numbers(),
        numbers={"mean_ratio": ratio.mean},
        notes=[provenance(noise), _not_met(ratio.reliability | ratio.criteria)],
    )


def soil_by_depth(profile: Profile, soils: Sequence[SoilCurves], reference: Sequence[float]) -> ui.Chart:
    """Each layer's curves, coloured by depth, given each one's reference strain as a fraction."""

    def panel(up: ui.Axis, rows: list[Array]) -> ui.Panel:
        lines = ui.Lines(100 * soils[0].strain, rows, "Depth (m)", values=profile.mid_depths, log=True)
        return ui.Panel(STRAIN_AXIS, up, lines)

    return ui.Chart(
        panel(ui.Axis("G/Gmax", 0, 1), [soil.modulus_ratio for soil in soils]),
        panel(ui.Axis("Damping (%)", 0, 25), [100 * soil.damping for soil in soils]),
        readout={"γr, top layer": f"{reference[0]:.3%}", "γr, bottom layer": f"{reference[-1]:.3%}"},
        notes=f"The layers of {profile.name}.",
    )


def loops(curves: SoilCurves, stress: float, strain: float, masing: Loop, matched: Loop) -> ui.Chart:
    """Two loops that reach a strain, as a fraction, and their damping against the curve at a stress in Pa."""
    tests = {"Masing": (masing, "purple"), "Matched to both curves": (matched, "red")}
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
        readout={"Damping, Darendeli": f"{curves.damping_at(strain):.0%}"}
        | {name: f"{loop.damping:.0%}" for name, (loop, _) in tests.items()},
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
        readout={f"{title}, at {f[-1]:g} Hz": f"{ratio[-1]:.2f}" for title, ratio in named.items()},
        motions=[motion],
        notes=f"{name}, with f₁ at its first peak, {f1:g} Hz.",
    )


def three_methods(
    motion: Motion, results: Mapping[str, Result], ratios: Mapping[str, Array], loop_depth: float
) -> ui.Chart:
    """Each method's loops at one depth, its ratio of Fourier spectra, its spectrum and its strains."""
    cycles, across, up = _loops(results, loop_depth)
    lines = [
        ui.Line(x, y, m.capitalize(), color=ui.METHOD_COLORS[m], width=1) for m, (x, y) in cycles.items()
    ]
    curves = [ui.Line(runs.FREQUENCIES, ratio, method.capitalize()) for method, ratio in ratios.items()]
    titled: dict[str, Any] = {method.capitalize(): result for method, result in results.items()}
    return ui.Chart(
        *(ui.Panel(across, up, line, height=220) for line in lines),
        ui.Panel(BAND_AXIS, GAIN_AXIS, curves, height=240),
        ui.spectrum_panel(rock=motion, **{title: r.surface for title, r in titled.items()}, height=240),
        ui.strain_panel(**titled, height=240),
        columns=3,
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
        ui.Panel(across, ui.Axis("Peak strain (%)", log=True), ui.Rule(x=1), strains, height=220),
        ui.Panel(across, ui.Axis("Surface PGA (g)", 0), ui.Rule(x=1), pgas, height=220),
        readout={
            f"The site's {symbol}": f"{site:.2f} Hz",
            "Surface PGA, nonlinear": _span((run.surface_pga for run in families["nonlinear"].runs), 2, "g"),
        },
        **_sources(families["nonlinear"]),
    )
