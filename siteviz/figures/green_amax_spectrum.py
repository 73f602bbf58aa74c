"""Lesson 5's pictures of a_max. Accelerations are in g, and periods in s."""

from collections.abc import Mapping, Sequence
from functools import cache
from itertools import cycle

import numpy as np

from siteviz import ui
from siteviz.checks import Array
from siteviz.errors import warn
from siteviz.hazard.deaggregation import Deaggregation, Earthquake
from siteviz.io.deaggregations import read_deaggregation
from siteviz.io.text import FileContent
from siteviz.motion.matching import Match
from siteviz.motion.record import Motion
from siteviz.motion.spectra import Spectrum
from siteviz.site import nehrp
from siteviz.site.liquefaction import Triggering
from siteviz.site.profile import Profile
from siteviz.solvers.result import Result
from siteviz.studies.green import amax, experiment, parabola, published, soft_site
from siteviz.studies.green.parabola import Parabola
from siteviz.studies.green.uniform import UniformLayer
from siteviz.ui.marks import Mark
from siteviz.ui.panels.findings import safety_panel, stress_panel
from siteviz.units import GRAVITY

SITE_PERIODS = np.geomspace(0.05, 5, 161)
SITE_AXIS = ui.Axis("Site period T₀ = 4H/Vs (s)", SITE_PERIODS[0], SITE_PERIODS[-1], log=True)
CLASSES = nehrp.SITE_CLASSES[::-1]  # from F up to A
VS30S = np.geomspace(100, 2000, 400)
CITIES = {(rock.t_max, rock.p): name.split(",")[0] for name, rock in parabola.cities().items()}
CLASS_COLORS = {"A": "purple", "B": "blue", "C": "green", "D": "orange", "E": "red"}
CLASS_STEPS = [CLASSES.index(nehrp.site_class(vs30)) for vs30 in VS30S]


def springs_and_layers(rock: Motion, springs: Spectrum, layers: Sequence[Result]) -> ui.Chart:
    """A row of oscillators beside a row of soil layers, all shaken by the same rock."""
    on_springs, on_layers = springs.psa.max(), max(layer.surface.pga for layer in layers)
    high, pga = max(on_springs, on_layers), _pga_rule(rock.pga)
    title = "Oscillators"
    return ui.Chart(
        ui.oscillator_row_panel(
            rock, springs.periods, pga, damping=springs.damping, high=high, height=330, title=title
        ),
        _layer_row_panel(layers, pga, high),
        description="""A row of oscillators and a row of soil layers with the same periods, from short to
        long, are shaken by one record. A marker over each keeps its largest acceleration so far, and a level
        line gives the rock's PGA.""",
        main_panel=1,
        readout={
            "PGA of the rock": f"{rock.pga:.3f} g",
            "Largest SA of an oscillator": f"{on_springs:.3f} g",
            "Largest aₘₐₓ of a layer": f"{on_layers:.3f} g",
        },
        numbers={"pga": rock.pga, "on_layers": on_layers},
        motions=[rock],
    )


def _pga_rule(pga: float) -> ui.Rule:
    return ui.Rule(y=pga, label="PGA of the rock", dash="dotted")


def _layer_row_panel(layers: Sequence[Result], pga: ui.Rule, high: float) -> ui.Panel:
    """Each layer sways below the ground line, and a bar above it shows its acceleration."""
    periods = np.array([layer.profile.period for layer in layers])
    depths = np.array([layer.profile.depth for layer in layers])
    x, rest, levels = np.log10(periods), np.zeros(len(layers)), np.linspace(0, 1, 9)
    gap, metre, time = x[1] - x[0], 0.95 * high / depths.max(), layers[0].motion.time
    fields = [layer.wave_field(levels * layer.profile.depth) for layer in layers]
    sway = np.hstack([field.relative_displacement[: time.size] for field in fields])
    accel = np.abs([layer.surface.accel[: time.size] for layer in layers]).T

    outline = np.append(np.arange(levels.size), np.arange(levels.size)[::-1])  # down one side, up the other
    sides = x[:, None] + gap * np.repeat([-0.25, 0.25], levels.size)
    down = -metre * np.outer(depths, levels[outline])
    soil = ui.Polygon(sides, down, color="#c9a66b", opacity=1, guide=True)
    follows = outline + levels.size * np.arange(len(layers))[:, None]
    steps = np.repeat([x[0] - 0.7 * gap, *(x[1:] - gap / 2), x[-1] + 0.7 * gap], 2)[1:-1]  # of the rock
    bars = ui.Bars(x, rest, "Acceleration of the surface", width=0.2 * gap, color="blue")
    tops = np.outer(range(1, x.size + 1), [0, 0, 1, 1])  # the corners of each bar that move
    peaks = [
        ui.Line(x, rest, color="orange", guide=True),
        ui.Points(x, rest, "Largest so far", color="orange", marker="diamond", size=12),
    ]
    # A pin keeps a traced curve, and no moving marker. This one begins when the last marker has come to rest.
    drawn_at = np.append(0, time[accel.argmax(axis=0).max()] + np.linspace(0.01, 0.5, x.size))
    spectrum = ui.Trace([np.nan, *x], [np.nan, *accel.max(axis=0)], drawn_at, "aₘₐₓ spectrum", color="orange")
    across = {np.log10(period): f"{period:g}" for period in (0.1, 0.2, 0.5, 1, 2)}
    up = {float(g): f"{g:.2g}" for g in np.arange(0, 1.15 * high, 0.05)}
    return ui.Panel(
        ui.Axis("Site period T₀ (s)", steps[0], steps[-1], ticks=across),
        ui.Axis("Surface's acceleration (g)", -1.242 * high, 1.15 * high, ticks=up),
        ui.Band(steps, -2 * high, -metre * np.repeat(depths, 2), color="grey", opacity=0.5, guide=True),
        ui.Label(x, -metre * depths - 0.28 * high, [f"{depth:.0f} m" for depth in depths], align="center"),
        ui.Moving(soil, time, dx=sway / 0.05 * gap, follows=follows),  # 5 cm is drawn as one gap
        ui.Moving(bars, time, dy=np.column_stack([0 * time, accel]), follows=tops),
        spectrum,
        [ui.Moving(mark, time, dy=np.maximum.accumulate(accel)) for mark in peaks],
        pga,
        title="Layers of soil on rock, from the side",
        height=330,
        note="Both rows are seen by someone who rides with the rock. The soil's sway is much enlarged.",
    )


def _above_half(periods: Array, sa: Array) -> tuple[Array, ui.Band]:
    """The shortest and longest period at which a hump is at least half its peak, and the shading between."""
    top, half = sa.argmax(), sa.max() / 2
    sides = np.arange(top + 1), np.arange(top, sa.size)[::-1]  # each from its foot up to the peak
    ends = np.exp([np.interp(half, sa[side], np.log(periods[side])) for side in sides])
    x, y = [ends[0], *periods[sa > half], ends[1]], [half, *sa[sa > half], half]
    return ends, ui.Band(x, half, y, "Above half the peak", color="orange", opacity=0.25, guide=True)


def hump(periods: Array, share: Array, t_max: float) -> ui.Chart:
    """A parabola as a `share` of its peak, with a bar across it at half its height."""
    ends, shading = _above_half(periods, share)
    short, long = (f"{end:#.2g} s" for end in ends)
    ratio = ends[1] / ends[0]
    return ui.Chart(
        ui.Panel(
            ui.Axis("Period (s)", 0.005, 8, log=True),
            ui.Axis("SA ÷ its peak", 0, 1.15, ticks={0: "0", 0.5: "Half", 1: "Peak"}),
            ui.Line(periods, share, "Hump of the rock's spectrum", color="grey", width=3),
            shading,
            ui.Line(ends, [0.5, 0.5], color="orange", width=4),
            ui.Points(t_max, 1, color="black"),
            ui.Label(t_max, 1.02, "Tₘₐₓ", align="center"),
            ui.Label(ends[0] / 1.1, 0.5, short, align="right"),
            ui.Label(ends[1] * 1.1, 0.5, long),
            ui.Label(t_max, 0.36, f"Ratio {ratio:.0f}", align="center"),
            height=300,
        ),
        description="""Spectral acceleration against period forms a single hump, which peaks at Tₘₐₓ. A level
        bar across it at half its height runs from a short period to a long one, and is labelled with their
        ratio.""",
        readout={
            "Above half the peak": f"{short} to {long}",
            "Longest ÷ shortest period on the bar": f"{ratio:.0f}",
            "Bar's length, the log of that ratio": f"{np.log10(ratio):.2f}",
            "P, the length squared ÷ 4.8": f"{np.log10(ratio) ** 2 / 4.8:.2f}",
        },
    )


def hazard_spectrum(rock: Parabola, periods: Array, sa: Array, scales: str) -> ui.Chart:
    """A rock spectrum with its three mapped points, on "log-log", "semi-log" or "linear" axes."""
    mapped = [rock.t_pga, parabola.SS_PERIOD, parabola.S1_PERIOD], [rock.pga, rock.ss, rock.s1]
    names, city = ["PGA", "Ss", "S₁"], CITIES.get((rock.t_max, rock.p))
    x = ui.Axis("Period (s)", 0, 2) if scales == "linear" else ui.Axis("Period (s)", 0.005, 4, log=True)
    y = ui.Axis("Spectral acceleration (g)", 0.02, 3, log=True) if scales == "log-log" else ui.PSA_AXIS
    return ui.Chart(
        ui.Panel(
            x,
            y,
            ui.Line(
                periods, sa, f"Rock spectrum, {city}" if city else "Rock spectrum", color="grey", width=3
            ),
            _above_half(periods, sa)[1],
            ui.Points(*mapped, "The map's three numbers", color="black", size=10, names=names),
            ui.Label(rock.t_pga, 1.08 * rock.pga, "PGA", align="center"),
            # To the side, since a pin's dots lie straight above or below these two.
            ui.Label(1.12 * np.array(mapped[0][1:]), mapped[1][1:], names[1:]),
        ),
        description="""The rock's spectral acceleration against period: a hump through three dots, which are
        the PGA, Ss at 0.2 s and S₁ at 1 s. The part above half the peak is shaded.""",
        readout={
            **({"City": city} if city else {}),
            "Peak's period Tₘₐₓ": f"{rock.t_max:.3f} s",
            "Breadth P": f"{rock.p:.3f}",
            "Ss, at 0.2 s": f"{rock.ss:.2f} g",
            "S₁, at 1 s": f"{rock.s1:.2f} g",
        },
        numbers={"s1": rock.s1},
    )


def greens_table(region: str) -> ui.Table:
    """The half of Table 6-4 for "WUS" or "CEUS"."""
    breadths, peaks = amax.grid(region)
    rows = []
    for p in breadths:
        curves = [amax.TABLE[amax.Entry(region, p, t_max)] for t_max in peaks]
        rows.append([f"P = {p:.2f}", *("{:.3f}, {:.3f}, {:.3f}".format(*curve) for curve in curves)])
    return ui.Table(["α, β, γ", *(f"Tₘₐₓ = {t_max:g} s" for t_max in peaks)], rows)


def response_ratio(
    rock: Parabola, impedance_ratio: float, periods: Array, ratio: Array, others: Mapping[amax.Entry, Array]
) -> ui.Chart:
    """A rock's SA and the a_max of layers, beside their `ratio` and the ratios of `others` from the table."""
    _warn_of_extrapolation(rock, impedance_ratio, periods)
    names = [f"P {entry.p}, Tₘₐₓ {entry.t_max} s" for entry in others]
    curves, sa = [*others.values()], rock.psa(periods) / rock.pga
    axis = ui.Axis("Period T₀ (s)", periods[0], periods[-1], log=True)
    return ui.Chart(
        ui.Panel(
            axis,
            ui.Axis("Acceleration ÷ PGA", log=True),
            ui.Line(periods, sa, "Oscillators, SA", color="grey", dash="dashed"),
            ui.Line(periods, ratio * sa, "Layers, aₘₐₓ", color="green", width=3),
            title="How hard each shakes",
        ),
        ui.Panel(
            axis,
            ui.Axis("Response ratio, aₘₐₓ ÷ SA", 0.3, 50, log=True),
            ui.Rule(y=1, dash="dotted"),
            ui.Lines(periods, curves, "Green's nine shapes", names=names, color="sky") if others else None,
            ui.Line(periods, ratio, "Response ratio", color="black", width=3),
            title="The layer over the oscillator",
        ),
        description="""One graph has the SA of oscillators and the aₘₐₓ of layers against period. The other
        has the response ratio, aₘₐₓ over SA, which is above 1 wherever the layer shakes harder.""",
        main_panel=1,
        readout={
            f"aₘₐₓ ÷ SA at {periods[0]:g} s": f"{ratio[0]:.2f}",
            f"aₘₐₓ ÷ SA at {periods[-1]:g} s": f"{ratio[-1]:.1f}",
        },
        numbers={"deepest": ratio[-1]},
    )


def _warn_of_extrapolation(
    rock: Parabola, impedance_ratio: float, periods: Array | float | None = None
) -> None:
    for message in amax.extrapolations(rock, impedance_ratio, periods):
        warn(message)


def _amax_curve(
    rock: Parabola, impedance_ratio: float, label: str, color: str, interpolation: amax.Interpolation = "log"
) -> list[Mark]:
    """Solid where Green's table holds, and dotted where it is extrapolated."""
    covered = np.geomspace(*amax.valid_periods(rock), 121)
    both = amax.surface_amax(rock, np.append(covered, SITE_PERIODS), impedance_ratio, interpolation)
    dash = "dotted" if amax.extrapolations(rock, impedance_ratio) else "solid"
    return [
        ui.Line(covered, both[: covered.size], label, color=color, dash=dash, width=3),
        ui.Line(SITE_PERIODS, both[covered.size :], color=color, dash="dotted", guide=True),
    ]


def amax_spectrum(
    rock: Parabola, impedance_ratio: float, period: float, site: float, other_ratios: Sequence[float]
) -> ui.Chart:
    """One site's a_max on Green's curve, among the curves for any other impedance ratios."""
    _warn_of_extrapolation(rock, impedance_ratio, period)
    names = [f"IR {ratio}" for ratio in other_ratios]
    curves = [amax.surface_amax(rock, SITE_PERIODS, ratio) for ratio in other_ratios]
    tops = zip(names, map(np.max, curves), strict=True)
    return ui.Chart(
        ui.Panel(
            SITE_AXIS,
            ui.Axis("Acceleration (g)", 0),
            _pga_rule(rock.pga),
            ui.Line(SITE_PERIODS, rock.psa(SITE_PERIODS), "Rock spectrum, SA", color="grey", dash="dashed"),
            ui.Lines(SITE_PERIODS, curves, "Other IR", names=names, color="green") if curves else None,
            [ui.Label(1.4 * rock.t_max, top, name, align="center") for name, top in tops],
            _amax_curve(rock, impedance_ratio, "Green's aₘₐₓ", "green"),
            ui.Points(period, site, "This site", color="black", size=12),
        ),
        description="""Green's aₘₐₓ against site period, drawn over the rock's spectrum, with a dot at this
        site. Where the curve is above the level line of the rock's PGA, the soil enlarges the shaking.""",
        readout={
            "Site period": f"{period:.2f} s",
            "aₘₐₓ": f"{site:.2f} g",
            "aₘₐₓ ÷ PGA": f"{site / rock.pga:.2f}",
        },
        numbers={"gain": site / rock.pga},
    )


def table_against_analysis(
    rock: Parabola,
    impedance_ratio: float,
    result: Result,
    estimate: float,
    periods: Array,
    direct: Array,
    agreement: float,
) -> ui.Chart:
    """One site's `result` against the table's `estimate`, and the `direct` a_max of a row of layers."""
    period, surface = result.profile.period, result.surface
    _warn_of_extrapolation(rock, impedance_ratio, period)
    color = ui.METHOD_COLORS["linear"]
    return ui.Chart(
        ui.Panel(
            SITE_AXIS,
            ui.Axis("aₘₐₓ (g)", 0),
            _pga_rule(rock.pga),
            _amax_curve(rock, impedance_ratio, "Green's table, for 5% damping", "green"),
            ui.Line(periods, direct, "Direct analysis", color=color, dash="dashed", width=3),
            ui.Points(period, estimate, "This site, by the table", color="green", size=13),
            ui.Points(period, surface.pga, "This site, by analysis", color=color, marker="diamond", size=16),
        ),
        description="""Two curves of aₘₐₓ against site period: a smooth one from Green's table, and one from
        direct analysis of 20 layers. Each has a marker for this site.""",
        readout={
            "Site period": f"{period:.2f} s",
            "aₘₐₓ by the table": f"{estimate:.3f} g",
            "aₘₐₓ by analysis": f"{surface.pga:.3f} g",
            "Analysis ÷ table, over all depths": f"{agreement:.2f}",
        },
        numbers={"direct": direct},
        motions=[result.motion],
    )


def code_practice(
    vs30: float,
    site_class: str,
    ss: float,
    peak_over_pga: float,
    fa: float | None,
    surface: float | None,
    return_period: float,
    all_classes: bool,
) -> ui.Chart:
    """A site's class for its Vs30 in m/s, and its a_max, `surface`, if the code gives one."""
    pga = ss / peak_over_pga
    readout = {
        "Site class": f"{site_class}, {nehrp.DESCRIPTIONS[site_class]}",
        "PGA of the rock": f"{pga:.2f} g",
    }
    readout |= (
        {"Site factor Fa": f"{fa:.2f}", "aₘₐₓ": f"{surface:.2f} g"} if surface else {"aₘₐₓ": "none given"}
    )
    shown = [name for name in CLASS_COLORS if all_classes or name == site_class]
    curves = [_code_curve(name, peak_over_pga, name == site_class) for name in shown]
    high = 1.5 / peak_over_pga
    return ui.Chart(
        ui.Panel(
            ui.Axis("Vs30 (m/s)", VS30S[0], VS30S[-1], log=True),
            ui.Axis("Site class", -0.5, 5.5, ticks=dict(enumerate(CLASSES))),
            ui.Line(VS30S, CLASS_STEPS, color="grey", guide=True),
            ui.Points(vs30, CLASSES.index(site_class), "This site", color="black", size=12),
            title="Vs30 gives the class",
        ),
        ui.Panel(
            ui.Axis(f"PGA of the rock, Ss ÷ {peak_over_pga:g} (g)", 0, high),
            ui.Axis("aₘₐₓ (g)", 0, high + 0.05),
            ui.Line([0, 1], [0, 1], "The same as the rock", color="grey", dash="dashed", guide=True),
            *curves,
            ui.Points(pga, surface, "This site", color="black", size=12) if surface else None,
            title="The class gives the curve",
        ),
        description="""A staircase turns Vs30 into a site class. A second graph has the code's aₘₐₓ against
        the rock's PGA, with a dot for this site wherever the code gives a value.""",
        main_panel=1,
        readout=readout,
        notes=f"The mapped shaking has a return period of {return_period:,.0f} years.",
        numbers={"fa": fa},
    )


@cache
def _code_curve(site_class: str, peak_over_pga: float, is_own: bool) -> ui.Line:
    """A class's curve: bold and black for the site's own class, and thin and coloured for another."""
    mapped = np.arange(1, 101 if site_class == "E" else 151) / 100  # class E's factors end at 1 g
    rock, factors = mapped / peak_over_pga, np.array([nehrp.fa(site_class, ss) for ss in mapped])
    if is_own:
        label = f"Class {site_class}, this site's"
        return ui.Line(rock, factors * rock, label, color=ui.METHOD_COLORS["code"], width=4)
    return ui.Line(rock, factors * rock, f"Class {site_class}", color=CLASS_COLORS[site_class], width=1.5)


def amax_against_pga(
    period: float,
    levels: Array,
    table: Sequence[float],
    rocks: Sequence[Parabola],
    motions: Sequence[Motion],
    direct: Sequence[float],
    method: str,
) -> ui.Chart:
    """A site's a_max by the `table` at `levels` of PGA, and by `direct` analysis of `rocks`, far to near."""
    pgas, color = [rock.pga for rock in rocks], ui.METHOD_COLORS[method]
    styles = [
        ("Far and weak", "purple"),
        *[("Between", "grey")] * (len(rocks) - 2),
        ("Near and strong", "orange"),
    ]
    spectra = [
        ui.Line(ui.PERIODS, rock.psa(ui.PERIODS), name, color=shade)
        for rock, (name, shade) in zip(rocks, styles, strict=True)
    ]
    site, gains = ui.Rule(x=period, label="Site period", color="black"), np.divide(direct, pgas)
    return ui.Chart(
        ui.spectrum_panel(site, spectra, title="What the rock offers"),
        ui.Panel(
            ui.Axis("PGA of the rock (g)", 0, 0.45),
            ui.Axis("aₘₐₓ (g)", 0, max(0.8, 1.05 * max(*table, *direct))),
            ui.Line([0, 1], [0, 1], "The same as the rock", color="grey", dash="dotted", guide=True),
            ui.Line([0, *levels], [0, *table], "Green's table", color="green", width=3),
            ui.Line([0, *pgas], [0, *direct], f"Direct analysis, {method}", color=color, dash="dashed"),
            ui.Points(pgas, direct, color=color, size=10),
            title="What the soft site makes of it",
        ),
        description="""One graph has three rock spectra, from weak to strong, with the site's period marked.
        The other has the site's aₘₐₓ against the rock's PGA, by Green's table and by direct analysis.""",
        main_panel=1,
        caveat="Middle spectrum assumed" if method == "linear" else "Middle spectrum and clay assumed",
        readout={
            **{
                f"Gain at {levels[end]:.2g} g, by table": f"×{table[end] / levels[end]:.2f}"
                for end in (0, -1)
            },
            **{f"Gain at {pgas[end]:.2g} g, by analysis": f"×{gains[end]:.2f}" for end in (0, -1)},
        },
        numbers={"weak_gain": gains[0], "strong_gain": gains[-1]},
        notes="The near and far spectra are Green's. Those between, and the clay that softens, are assumed.",
        motions=motions,
    )


def short_cut(
    layer: UniformLayer, pga: float, motion: Motion, table: float, analyses: Mapping[str, Result]
) -> ui.Chart:
    """A bar for the `table`'s a_max, which was read for this uniform `layer`, and one for each analysis."""
    peaks = {"Green's table": table} | {name: result.surface.pga for name, result in analyses.items()}
    gains = np.array([*peaks.values()]) / pga
    colors = [ui.METHOD_COLORS[name] for name in ("green", *(each.method for each in analyses.values()))]
    return ui.Chart(
        ui.Panel(
            ui.Axis("aₘₐₓ ÷ PGA of the rock", 0, max(3, 1.1 * gains.max())),
            ui.Axis("Method", -0.6, len(peaks) - 0.4, flip=True, ticks=dict(enumerate(peaks))),
            [
                ui.Bars(at, gains[at], color=each, horizontal=True, width=0.6)
                for at, each in enumerate(colors)
            ],
            ui.Points(gains, range(gains.size), color="black", names=list(peaks)),  # a pin keeps no bars
            ui.Rule(x=1, label="The same as the rock"),
            title=f"As one layer: {layer.period:.2f} s, IR {layer.impedance_ratio:.1f}",
            height=260,
        ),
        description="""Level bars compare aₘₐₓ over the rock's PGA for one site: first by Green's table, and
        then by analyses that come step by step closer to the real ground.""",
        readout={f"aₘₐₓ ({name})": f"{peak:.3f} g" for name, peak in peaks.items()},
        numbers={"table": table, "last_bar": [*peaks.values()][-1]},
        motions=[motion],
    )


def own_matrix(name: str, file: FileContent | None, text: str) -> Deaggregation | None:
    """The matrix that a reader has uploaded or else pasted, if any."""
    if file and text.strip():
        warn(f"The {name} matrix comes from {file.name}; the pasted one is not used.")
    if file or text.strip():
        return read_deaggregation(file or FileContent(f"Pasted {name} matrix", text.encode()))
    return None


def design_earthquake(pga: Deaggregation, one_hertz: Deaggregation | None, design: Earthquake) -> ui.Chart:
    """The matrices, each with its mean, and the design earthquake that comes from them."""
    share = pga.percent_at(pga.mean)
    readout: dict[str, object] = {
        "Design magnitude": f"{design.magnitude:.2f}",
        "Design distance": f"{design.distance:.1f} km",
    }
    if one_hertz:
        readout |= {"Mean for PGA": pga.mean, "Mean for 1 Hz": one_hertz.mean}
    else:
        readout |= {"Most likely earthquake": pga.modes[0], "Hazard in the mean's cell": f"{share:.1f}%"}
    alone = "With no 1 Hz matrix, the design earthquake is the mean for PGA alone."
    return ui.Chart(
        *[_hazard_panel(matrix, kind) for matrix, kind in ((pga, "PGA"), (one_hertz, "1 Hz")) if matrix],
        description="""A grid of magnitude against distance for each matrix, in which a cell's colour is its
        share of the hazard. A diamond marks the mean earthquake.""",
        caveat="Invented hazard" if "invented" in pga.name.lower() else "",
        readout=readout,
        numbers={"magnitude": design.magnitude, "distance": design.distance, "percent_at_mean": share},
        notes=() if one_hertz else (alone, f"From the cells' centres, that mean is {pga.centred_mean}."),
        files={"matrix.csv": pga.to_csv},
    )


def _hazard_panel(matrix: Deaggregation, kind: str) -> ui.Panel:
    # Each cell is centred on its headings, since those are what the means use.
    def edges(headings: Array, usual_step: float) -> list[float]:
        steps = np.diff(headings) if headings.size > 1 else [usual_step]
        between = (headings[1:] + headings[:-1]) / 2
        return [headings[0] - steps[0] / 2, *between, headings[-1] + steps[-1] / 2]

    x, y, mean = edges(matrix.distances, 25), edges(matrix.magnitudes, 0.5), matrix.mean
    shares = np.where(matrix.percent >= 0.01, matrix.percent, np.nan)
    up_to = "" if matrix.centred else ", up to"
    return ui.Panel(
        ui.Axis(f"Distance{up_to} (km)", x[0], x[-1]),
        ui.Axis(f"Magnitude{up_to}", y[0], y[-1]),
        ui.HeatMap(x, y, shares.T, f"{kind} hazard (%)", log=True),
        ui.Points(mean.distance, mean.magnitude, "Mean earthquake", color="red", marker="diamond", size=16),
        title=matrix.name,
    )


def loma_prieta(
    period: float,
    impedance_ratio: float,
    interpolation: amax.Interpolation,
    rocks: Sequence[Parabola],
    table: Sequence[float],
    record: Motion,
    spectrum: Spectrum,
    direct: float,
    slid: Parabola | None,
    fit: Parabola | None,
) -> ui.Chart:
    """The near and far `rocks` with a site's a_max by the `table`, against a record and its `direct` one."""
    shown = list(zip(rocks, ("Near", "Far"), ("orange", "purple"), strict=True))
    readout = {}
    for (rock, name, _), site in zip(shown, table, strict=True):
        _warn_of_extrapolation(rock, impedance_ratio, period)
        readout[f"{name} aₘₐₓ, from {rock.pga:g} g on rock"] = f"{site:.2f} g, ×{site / rock.pga:.1f}"
    if slid:
        shown.append((slid, "Far, slid", "green"))
    if fit:
        shown.append((fit, f"Fitted: Tₘₐₓ {fit.t_max:.2f} s, P {fit.p:.2f}", "black"))
    shapes = [ui.Line(ui.PERIODS, rock.psa(ui.PERIODS) / rock.pga, name, color=c) for rock, name, c in shown]
    printed = [soft_site.AIRPORT_PERIOD] * 2, list(published.AIRPORT_AMAX.values())
    return ui.Chart(
        ui.Panel(
            ui.PERIOD_AXIS,
            ui.Axis("Rock spectrum ÷ PGA", 0, 4.5),
            ui.Line(spectrum.periods, spectrum.psa / record.pga, record.name, color="grey", width=1.2),
            shapes,
            title="The shapes on rock",
        ),
        ui.Panel(
            SITE_AXIS,
            ui.Axis("aₘₐₓ (g)", 0),
            *[_amax_curve(rock, impedance_ratio, name, color, interpolation) for rock, name, color in shown],
            ui.Rule(x=period, label="Site period"),
            [
                ui.Points(period, site, color=each[2], size=11)
                for each, site in zip(shown, table, strict=False)
            ],
            ui.Points(*printed, "Green's values for the airport", color="black", marker="x", size=13),
            title="What the table makes of them",
        ),
        description="""One graph has the near and far parabolas over the spectrum of the Skyline record, each
        divided by its PGA. The other has the aₘₐₓ that each parabola gives against site period.""",
        main_panel=1,
        readout=readout | {"Far aₘₐₓ, by analysis of Skyline": f"{direct:.2f} g"},
        motions=[record],
    )


def two_layer_chart(
    period_ratios: Array, curves: Mapping[float, Sequence[float]], period_ratio: float, joint: float
) -> ui.Chart:
    """T ÷ T₁ against T₂ ÷ T₁, as a curve for each h₁ ÷ h₂ and a point for one pair of layers."""
    names, rows = [f"h₁ ÷ h₂ = {ratio}" for ratio in curves], [*curves.values()]
    ends = [0.85 * row[-1] for row in rows[::2]]
    return ui.Chart(
        ui.Panel(
            ui.Axis("T₂ ÷ T₁", 0.1, 20, log=True),
            ui.Axis("Joint period T ÷ T₁", 1, 70, log=True),
            ui.Lines(period_ratios, rows, "Curves for the h₁ ÷ h₂ at their ends", color="grey", names=names),
            ui.Label([1.03 * period_ratios[-1]] * len(ends), ends, [str(ratio) for ratio in curves][::2]),
            ui.Points(period_ratio, joint, "These two layers", color="black", size=12),
            height=300,
        ),
        description="""The joint period of two layers against the ratio of their own periods, with a rising
        curve for each ratio of their thicknesses. A dot marks the pair that you have chosen.""",
        readout={
            "Joint period T ÷ T₁": f"{joint:.2f}",
            "Adding the two periods would give": f"{1 + period_ratio:.2f}",
        },
    )


def madera_steps(profile: Profile, layer: UniformLayer, exact_steps: Array) -> ui.Chart:
    """The top of a profile merged into one `layer`, and the exact period down to the foot of each layer."""
    count, feet = layer.steps.size, profile.boundaries[1:]
    exact = exact_steps[count - 1]
    depth_axis = ui.Axis("Depth (m)", 0, 1.03 * profile.depth, flip=True)
    return ui.Chart(
        ui.Panel(
            ui.Axis("Vs (m/s)", 0, 1.1 * profile.vs.max()),
            depth_axis,
            ui.Zone(y=(0, layer.depth), color="green"),
            ui.by_layer(profile, profile.vs, "Layers", color="grey"),
            ui.Line([layer.vs] * 2, [0, layer.depth], "Merged so far", color="green", width=4),
        ),
        ui.Panel(
            ui.Axis("Period of the soil above (s)", 0, 1.25 * exact_steps[-1]),
            depth_axis,
            ui.Line(exact_steps, feet, "Exact", color="black"),
            ui.Points(layer.steps, feet[:count], "Madera's steps", color="green", size=6),
        ),
        description="""Two graphs run down the profile. One has each layer's velocity and that of the merged
        layer, and the other has the period of the soil above each depth, exactly and by Madera's steps.""",
        main_panel=1,
        readout={
            "Layers merged": f"{count} of {len(profile.layers)}",
            "Madera's period": f"{layer.period:.3f} s ({layer.period / exact - 1:+z.1%})",
            "Exact period": f"{exact:.3f} s",
            "Merged Vs and unit weight": f"{layer.vs:.0f} m/s, {layer.density * GRAVITY / 1000:.1f} kN/m³",
        },
    )


def repeat_experiment(
    rock: Parabola,
    match: Match,
    periods: Array,
    ours: Mapping[float, Array],
    greens: Mapping[float, Array],
    fits: Sequence[amax.RatioCurve],
    agreement: float,
) -> ui.Chart:
    """Our response ratios and Green's for each IR, with the `fits` of both, and our motion's misfit."""
    _warn_of_extrapolation(rock, amax.TABLE_IR)
    if misfit := experiment.describe_misfit(rock, match):
        warn(misfit)
    motion, colors = match.motion, dict(zip(ours, cycle(("sky", "blue", "green", "purple"))))
    our_fit, greens_fit = (", ".join(f"{value:.2f}" for value in fit) for fit in fits)
    return ui.Chart(
        ui.Panel(
            ui.Axis("Site period T₀ (s)", 0.09, 3.3, log=True),
            ui.Axis("Response ratio", 0.4, log=True),
            [ui.Points(periods, ours[ratio], f"IR {ratio:g}", color=colors[ratio], size=6) for ratio in ours],
            [ui.Line(periods, greens[ratio], color=colors[ratio], width=1.5) for ratio in ours],
            title="Dots: our analyses. Lines: Green's table",
        ),
        ui.Panel(
            ui.Axis("Period (s)", 0.05, 3, log=True),
            ui.Axis("Misfit (%)", -25, 50),
            ui.Zone(y=(-10, 10), label="Within 10%"),
            ui.Line(match.target.periods, 100 * match.misfit, "Matched motion", color="grey", width=1.2),
            title="Motion against parabola",
        ),
        description="""One graph has the response ratio against site period for each IR, as dots from our
        analyses and a line from Green's table. The other has the motion's misfit against period, over a band
        of 10% either way.""",
        readout={
            "Our α, β, γ": our_fit,
            "Green's α, β, γ": greens_fit,
            "Our ratio ÷ Green's, on average": f"{agreement:.2f}",
            "Motion's worst misfit": f"{match.worst_misfit:.0%}",
        },
        motions=[motion],
    )


def will_it_liquefy(check: Triggering, pga: float, a_max: float, magnitude: float) -> ui.Chart:
    """Demand and resistance against depth, and the factor of safety between them."""
    lowest = float(check.factor_of_safety.min())
    return ui.Chart(
        stress_panel(check).changed(title="Demand and resistance"),
        safety_panel({"Factor of safety": check}).changed(title="Resistance ÷ demand", note=""),
        description="""Two graphs against depth. One has the demand on the sand and its resistance. The other
        has the factor of safety, their ratio, with a line at 1: to the left of it the sand liquefies.""",
        main_panel=1,
        caveat="Invented site",
        readout={
            "PGA of the rock": f"{pga:.2f} g",
            "aₘₐₓ, by Green": f"{a_max:.2f} g",
            "Magnitude": f"{magnitude:.1f}",
            "Lowest factor of safety": f"{lowest:.2f}",
        },
        numbers={"a_max": a_max, "lowest": lowest},
    )
