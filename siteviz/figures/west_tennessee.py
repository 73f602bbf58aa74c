"""Lesson 8's pictures of deep sediment, its hazard and its site factors.

Periods are in s, depths in m and spectral accelerations in g. A probability is of exceedance in 50 years.
"""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from siteviz import checks, ui
from siteviz.checks import Array
from siteviz.errors import warn
from siteviz.hazard.catalogue import Catalogue
from siteviz.hazard.curves import Hazard
from siteviz.hazard.deaggregation import Deaggregation
from siteviz.motion.record import Motion
from siteviz.motion.spectra import Spectrum, response_spectrum
from siteviz.site.nehrp import return_period
from siteviz.site.profile import Profile
from siteviz.site.soil import SoilCurves
from siteviz.solvers.result import Result
from siteviz.studies.west_tennessee import inputs, sensitivity, sites, sources
from siteviz.studies.west_tennessee.factors import SiteFactors
from siteviz.ui.marks import Mark
from siteviz.ui.panels.graphs import Marks

View = tuple[tuple[float, float], tuple[float, float]]  # a map's limits of longitude and latitude
Pair = tuple[float, float]

VIEWS: dict[str, View] = {
    "West Tennessee": ((-91.3, -87.8), (34.7, 37.4)),
    "All source zones": ((-92.5, -82.5), (33.7, 39.3)),
}
DEEPEST = 1000  # m of sediment that a slider can ask for
PERIODS = checks.frozen(np.geomspace(0.05, 5, 100))
PERIOD_AXIS = ui.Axis("Period (s)", PERIODS[0], PERIODS[-1], log=True)
RATIO_AXIS = ui.Axis("Surface ÷ firm rock", 0, 4)
PRINTED_PROBABILITY = 0.02  # the study gives its values for this one alone
STAND_IN = "The soil's velocities are stand-ins, made for this lesson. They were not measured."


def _log_axis(label: str, values: Array) -> ui.Axis:
    return ui.Axis(label, values[0], values[-1], log=True)


def _depth_axis(foot: float) -> ui.Axis:
    return ui.Axis("Depth (m)", 0, foot, flip=True)


def _spectra_panel(high: float, *marks: Marks, axis: ui.Axis = PERIOD_AXIS) -> ui.Panel:
    return ui.Panel(axis, ui.Axis("Spectral acceleration (g)", 0, high), *marks)


def _study_points(values: Iterable[sites.Implied]) -> list[Mark]:
    """The study's values. A triangle is one that is known only to be at least that high."""
    markers = {False: ("The study", "diamond"), True: ("The study: at least", "triangle")}
    return [
        ui.Points(period, level, markers[at_least][0], marker=markers[at_least][1], color="green", size=12)
        for period, level, at_least in values
    ]


def climbing_wave(
    wave: ui.ColumnWave, surface: Array, bare_rock: Array, climb: float, top: float
) -> ui.Chart:
    """A pulse and its movements in mm. It climbs the column in `climb` s, and the last 30 m in `top` s."""
    seen = ui.Zone(y=(0, 30), label="The top 30 m, which the code sees", color="orange", opacity=0.6)
    return ui.Chart(
        ui.wave_panel(wave, seen, depth=1.15 * DEEPEST, reach=5, sensors={"Surface": 0}, height=310),
        ui.trace_panel(wave.time, bare_rock=bare_rock, surface=surface, high=5, height=310),
        readout={
            "Time to climb": f"{climb:.2f} s",
            "Of that, in the top 30 m": f"{top / climb:.0%}",
            "Largest movement, surface ÷ bare rock": f"{surface.max() / bare_rock.max():.1f}",
        },
        notes=STAND_IN,
        speed=0.6,
        still_at=0.5 + 0.6 * climb,
    )


def site_map(chosen: sites.Site, view: View, mean_count: float, site_class: str, fault_km: float) -> ui.Chart:
    """The sites and the faults on a map, beside the chosen site's boring."""
    bases, counts = chosen.log
    east, north = np.array([(each.longitude, each.latitude) for each in map(sites.get_site, sites.PLACES)]).T
    borders, faults, towns = sites.state_borders(), sources.FAULTS.values(), sites.map_names("town")
    zones = sources.ZONES if view == VIEWS["All source zones"] else {}
    colors = ["red", "green", "yellow", "sky", "orange"]
    return ui.Chart(
        ui.Panel(
            ui.Axis("Longitude (°)", *view[0]),
            ui.Axis("Latitude (°)", *view[1]),
            [
                ui.Polygon(
                    corners[:, 1], corners[:, 0], f"{name} zone", color=color, opacity=0.15, guide=True
                )
                for (name, corners), color in zip(zones.items(), colors, strict=False)
            ],
            ui.Lines([b[:, 1] for b in borders], [b[:, 0] for b in borders], color="grey", guide=True),
            ui.Lines([f[:, 1] for f in faults], [f[:, 0] for f in faults], "Faults", color="purple", width=2),
            None if zones else ui.Label(*sites.map_names("region"), color="grey", align="center"),
            ui.Points(*towns[:2], color="grey", marker="square", size=6, guide=True),
            ui.Label(*towns, align="right"),
            ui.Points(east, north, "Sites", color="black", names=sites.PLACES, selects="site"),
            ui.Points(chosen.longitude, chosen.latitude, color="blue", marker="star", size=20),
            ui.Label(chosen.longitude, chosen.latitude + 0.08, chosen.name, color="blue", align="center"),
            aspect=1 / np.cos(np.radians(36)),
            height=380,
        ),
        ui.Panel(
            ui.Axis("Blow count N", 2, 400, log=True),
            _depth_axis(31),
            ui.Line(np.repeat(counts, 2), np.repeat([0, *bases], 2)[1:-1], "Boring", color="blue"),
            ui.Rule(x=mean_count, label="Mean N"),
            height=380,
        ),
        readout={
            "Mean N": f"{mean_count:.1f}",
            "Site class": site_class,
            "Sediment": f"{chosen.depth:.0f} m",
            "Nearest fault": f"{fault_km:.0f} km",
        },
        notes=[
            "Towns are from GeoNames. Newbern is shown twice: the study put it 108 km south of the town.",
            *(["A zone has its own rate of earthquakes. These were drawn for this lesson."] if zones else []),
        ],
    )


def deep_column(
    deep: Profile, top: Profile, site_class: str, periods: Array, of_deep: Array, of_top: Array
) -> ui.Chart:
    """The transfer functions of a column and of its top alone, beside its velocities."""
    longest = periods[np.flatnonzero(np.diff(of_deep) > 0)[-1] + 1]  # the last peak
    seen = ui.Zone(y=(0, 30), label="What the code sees", color="orange", opacity=0.5)
    return ui.Chart(
        ui.Panel(
            _log_axis("Period (s)", periods),
            ui.Axis("Surface motion ÷ hard rock motion", 0, 14),
            ui.Line(periods, of_top, f"Top {top.depth:g} m alone", color="black", dash="dashed"),
            ui.Line(periods, of_deep, "Whole column", color="blue"),
        ),
        ui.profile_panel(deep, seen, depth=DEEPEST + 100),
        readout={
            "Vs30": f"{deep.vs30:.0f} m/s",
            "Site class": site_class,
            "Longest resonance": f"{longest:.2g} s",
        },
        numbers={"site_class": site_class, "longest_resonance": longest},
        notes=STAND_IN,
    )


def code_spectrum(
    on_rock: Spectrum, on_soil: Spectrum, ss: float, s1: float, fa: float, fv: float
) -> ui.Chart:
    """The code's spectra on firm rock and on soil, with the mapped values and their factors."""
    return ui.Chart(
        _spectra_panel(
            2.1,
            ui.Line(on_rock.periods, on_rock.psa, "Firm rock", color="grey", dash="dashed"),
            ui.Line(on_soil.periods, on_soil.psa, "The code, on soil", color="black"),
            ui.Points([0.2, 1], [ss, s1], "The mapped Ss and S1", color="grey", size=10),
        ).changed(height=260),
        readout={
            "Fa": f"{fa:.2f}",
            "Fv": f"{fv:.2f}",
            "Fa·Ss": f"{fa * ss:.2f} g",
            "Fv·S1": f"{fv * s1:.2f} g",
        },
        numbers={"fa": fa, "fv": fv},
        notes="The sliders start near Covington's values. This is a bridge's spectrum, with no two thirds.",
    )


def soil_model(
    column: Profile,
    depth: float,
    here: SoilCurves,
    reference_strain: float,
    least_damping: float,
    strain: float,
    sands: Sequence[SoilCurves],
) -> ui.Chart:
    """The curves `here`, read at `strain`, beside the top layer's and any of EPRI's `sands`, one a layer.

    Strain and damping are fractions.
    """
    curves = {"At the chosen depth": here, f"At {column.thickness[0] / 2:g} m": column.layers[0].soil}
    laboratory = None
    if sands:
        curves["EPRI's sand"] = sands[int(np.searchsorted(column.boundaries[1:-1], depth))]
        percent = [100 * sand.damping[0] for sand in sands]
        laboratory = ui.by_layer(column, percent, "EPRI's sand", color="green")
    stiffness, damping = here.modulus_ratio_at(strain), here.damping_at(strain)
    return ui.Chart(
        ui.curves_panel("modulus", **curves),  # type: ignore[arg-type]
        ui.curves_panel("damping", **curves),  # type: ignore[arg-type]
        ui.Panel(
            ui.Axis("Small-strain damping (%)", 0, 4),
            _depth_axis(column.depth),
            ui.by_layer(column, 100 * column.damping, color="black"),
            ui.Points(100 * least_damping, depth, color="blue", size=11),
            laboratory,
        ),
        readout={
            "Reference strain": f"{100 * reference_strain:.2g}%",
            f"G ÷ Gmax at {100 * strain:g}%": f"{stiffness:.2f}",
            f"Damping at {100 * strain:g}%": f"{damping:.1%}",
        },
        numbers={"modulus_ratio": stiffness, "damping": damping},
        notes="The constants of these curves are unverified. The last section lists them.",
    )


def point_source(
    firm: Motion,
    hard: Motion,
    f: Array,
    targets: Mapping[str, Array],
    corner: float,
    compared: Pair,
    size_ratio: float,
) -> ui.Chart:
    """A motion on both rocks, and each theory's target in g·s at the frequencies `f` in Hz.

    `corner` is the source's lowest, in Hz. `size_ratio` is that of its sines at the `compared` frequencies.
    """
    rocks = [(firm, "Firm rock", "grey"), (hard, "Hard rock", "orange")]
    spectra = [(response_spectrum(each, ui.PERIODS).psa, label, color) for each, label, color in rocks]
    return ui.Chart(
        ui.Panel(
            ui.Axis("Time (s)", 0),
            ui.Axis("Acceleration (g)"),
            [ui.Line(each.time, each.accel, label, color=color, width=1) for each, label, color in rocks],
            wide=True,
            height=160,
        ),
        ui.Panel(
            _log_axis("Frequency (Hz)", f),
            ui.Axis("Size of each sine (g·s)", 1e-5, 1, log=True),
            ui.Line(f, np.interp(f, *firm.fourier_spectrum()), "Firm rock", color="grey", width=1),
            ui.Line(f, targets["single-corner"], "Single-corner target", color="black"),
            ui.Line(f, targets["double-corner"], "Double-corner target", color="purple", dash="dashed"),
            title="Fourier spectrum",
        ),
        ui.Panel(
            ui.PERIOD_AXIS,
            ui.Axis("Spectral acceleration (g)", 0.001, 10, log=True),
            [ui.Line(ui.PERIODS, psa, label, color=color) for psa, label, color in spectra],
            title="Response spectrum",
        ),
        readout={
            "PGA, firm rock": f"{firm.pga:.2g} g",
            "PGA, hard rock": f"{hard.pga:.2g} g",
            "Lowest corner": f"{corner:.2g} Hz",
            f"Size at {compared[0]:g} Hz ÷ size at {compared[1]:g} Hz": f"{size_ratio:.2g}",
        },
        numbers={"corner": corner, "slow_over_quick": size_ratio},
        motions=[firm],
    )


def hazard_curves(
    site: str,
    hazard: Hazard,
    probability: float,
    levels: Array,
    faults: Array,
    gridded: Array,
    uniform: Array,
) -> ui.Chart:
    """How often a year each kind of earthquake exceeds the `levels`, beside the `uniform` hazard spectrum."""
    pga, ss, s1 = np.interp([0, 0.2, 1], hazard.periods, uniform)
    is_printed = site in sites.SITES and probability == PRINTED_PROBABILITY
    return ui.Chart(
        ui.Panel(
            _log_axis("Level y (g)", levels),
            ui.Axis("Exceedances a year", 1e-5, 0.05, log=True),
            ui.Line(levels, faults + gridded, "All earthquakes", color="grey", width=3),
            ui.Line(levels, faults, "Characteristic", color="purple", dash="dashed"),
            ui.Line(levels, gridded, "Gridded", color="orange", dash="dotted"),
            ui.Rule(y=1 / return_period(probability), label="The chosen chance", color="black"),
            title="Hazard curve",
        ),
        ui.Panel(
            PERIOD_AXIS,
            ui.Axis("Spectral acceleration (g)", 0.01, 10, log=True),
            ui.Line(hazard.periods[1:], uniform[1:], "All earthquakes", color="grey", width=3),
            _study_points(sites.implied_rock(site) if is_printed else []),
            title="Uniform hazard spectrum on firm rock",
        ),
        readout={
            "PGA": f"{pga:.2f} g",
            "Ss": f"{ss:.2f} g",
            "S1": f"{s1:.2f} g",
            "Sampling error": f"up to {hazard.sampling_error(probability).max():.1%}",
        },
        numbers={"s1": s1},
        notes="Simulated motions. The study's values are worked back from the code factors that it lists.",
    )


def quick_factors(found: SiteFactors, fitted: Spectrum, code: Spectrum, code_factors: Pair) -> ui.Chart:
    """The spectra and factors that were `found`, beside the code's spectrum and its Fa and Fv."""
    periods, rock, surface = found.periods[1:], found.rock[1:], found.surface[1:]  # without the PGA
    margin = 2 * (found.surface_error * found.surface)[1:]
    return ui.Chart(
        _spectra_panel(
            2,
            ui.Line(periods, rock, "Firm rock", color="grey"),
            ui.Band(periods, surface - margin, surface + margin, "Twice the sampling error", color="blue"),
            ui.Line(periods, surface, "Surface", color="blue"),
            ui.Line(fitted.periods, fitted.psa, "Shape fitted to it", color="blue", dash="dotted"),
            ui.Line(code.periods, code.psa, "The code", color="black", dash="dashed"),
        ),
        ui.Panel(
            PERIOD_AXIS, RATIO_AXIS, ui.Rule(y=1), ui.Line(periods, surface / rock, "Surface", color="blue")
        ),
        readout={
            "Fa": f"{found.fa:.2f} ± {max(found.fa * found.fa_error, 0.01):.2f}",
            "The code's Fa": f"{code_factors[0]:.2f}",
            "Fv": f"{found.fv:.2f} ± {max(found.fv * found.fv_error, 0.01):.2f}",
            "The code's Fv": f"{code_factors[1]:.2f}",
        },
        numbers={"fa": found.fa, "fv": found.fv},
        notes=[inputs.CAVEAT, "± is the sampling error alone. It says nothing of errors in the inputs."],
    )


def nine_sites(
    ours: Array, code: Array, is_deep: NDArray[np.bool_], profile: str, probability: float, weight: float
) -> ui.Chart:
    """Our factors and the code's, with a row of Fa and Fv for each site, beside any that the study prints."""
    names, rows = sites.SITES, np.arange(len(sites.SITES))
    is_printed = probability == PRINTED_PROBABILITY

    def panel(at: int, axis: ui.Axis, spread: Mark | None = None) -> ui.Panel:
        study, listed = (
            [sites.printed_factors(name, column)[at] for name in names] for column in (profile, "nehrp")
        )
        printed = [
            ui.Points(listed, rows, "The code, as the study lists it", color="black", marker="x"),
            spread,
            ui.Points(study, rows, "The study", color="green", marker="diamond", size=13),
        ]
        return ui.Panel(
            axis,
            ui.Axis("", -0.6, rows[-1] + 0.6, flip=True, ticks=dict(enumerate(names))),
            ui.Bars(
                rows, code[:, at], "The code, for our rock", color="black", opacity=0.15, horizontal=True
            ),
            *(printed if is_printed else []),
            ui.Points(ours[:, at], rows, "Ours", color="blue", size=10, names=names),
        )

    ranges = [sensitivity.fa_range(name) for name in names]
    spread = ui.Lines(ranges, np.c_[rows, rows], "Range over the damping", color="blue", width=3, opacity=0.5)
    fa, fv = (ours / code)[is_deep].T
    caution = (
        "The ranges come from small samples, and only for Uplands with the single corner. "
        "Wynnburg, 5 km from a fault, strains past the soil model's range."
        if is_printed
        else "The study gives no factors for this chance."
    )
    return ui.Chart(
        panel(0, ui.Axis("Fa", 0, 1.6), spread if (profile, weight) == ("uplands", 1) else None),
        panel(1, ui.Axis("Fv", 0, 3)),
        readout={
            "Deep sites with Fa below the code's": f"{np.sum(fa < 1)} of {fa.size}",
            "With Fv above it": f"{np.sum(fv > 1)} of {fv.size}",
            "Their mean Fa ÷ the code's": f"{fa.mean():.2f}",
            "Mean Fv ÷ the code's": f"{fv.mean():.2f}",
        },
        notes=[f"Stored results, for {probability:.0%} in 50 years. {caution}", inputs.CAVEAT],
    )


def amplification(
    site: str,
    ours: SiteFactors,
    code: Spectrum,
    ratios: Mapping[str, Array],
    study: Sequence[sites.Implied],
    shape: Spectrum | None,
) -> ui.Chart:
    """A site's spectrum beside the code's and the study's, and every site's ratio of surface to rock."""
    if site == "Wynnburg":
        warn("These runs strained Wynnburg's soil past 1%. Real ground may fail there, so distrust them.")
    earlier = inputs.INPUTS["pezeshk"]
    mean, deviation = np.array(earlier["mean"]), np.array(earlier["deviation"])
    periods, at = (np.maximum(each, 0.025) for each in (ours.periods, earlier["period"]))  # the PGA at left
    ticks = {0.025: "PGA", 0.1: "0.1", 0.3: "0.3", 1: "1", 3: "3"}
    axis = ui.Axis("Period (s)", 0.022, 5, log=True, ticks=ticks)
    label = "The study's fitted shape"
    return ui.Chart(
        _spectra_panel(
            1.5,
            ui.Line(periods, code.psa, "The code", color="black", dash="dashed"),
            ui.Line(shape.periods, shape.psa, label, color="green", dash="dotted") if shape else None,
            _study_points(study),
            ui.Line(periods, ours.surface, "The chosen site", color="blue", width=3),
            axis=axis,
        ),
        ui.Panel(
            axis,
            RATIO_AXIS,
            ui.Lines(periods, ratios.values(), "All sites", color="sky", opacity=0.6, names=list(ratios)),
            ui.Line(periods, ratios[site], "The chosen site", color="blue", width=3),
            ui.Lines(np.c_[at, at], np.c_[mean - deviation, mean + deviation], color="orange", width=2.5),
            ui.Points(at, mean, "Pezeshk and others, 1998", color="orange", marker="square", size=9),
        ),
        readout={
            f"Surface ÷ code at {period} s": f"{np.interp(period, ours.periods, ours.surface / code.psa):.2f}"
            for period in (0.2, 1, 2, 3)
        },
        notes=[
            "Stored results, for 2% in 50 years. The study's shape is rebuilt from its factors. Where a "
            "triangle marks it, it was at least this high.",
            inputs.CAVEAT,
        ],
    )


def velocities(columns: Mapping[str, Profile]) -> ui.Chart:
    """Each kind of profile's velocities, near the surface and down to rock."""
    named = {kind.capitalize(): column for kind, column in columns.items()}
    lines = [ui.by_layer(column, column.vs, name) for name, column in named.items()]
    return ui.Chart(
        ui.Panel(ui.Axis("Vs (m/s)", 0, 600), _depth_axis(80), lines, title="Top 80 m"),
        ui.Panel(ui.Axis("Vs (m/s)", 0, 1100), _depth_axis(760), lines, title="To rock"),
        readout={f"{name} Vs30": f"{column.vs30:.0f} m/s" for name, column in named.items()},
        notes=STAND_IN,
    )


def two_methods(column: Profile, motion: Motion, equivalent: Result, nonlinear: Result) -> ui.Chart:
    """The spectra and peak strains of two analyses of one column under one motion."""
    rock = response_spectrum(motion, PERIODS).psa
    first, second = (response_spectrum(each.surface, PERIODS).psa for each in (equivalent, nonlinear))
    spectra, strains = [ui.Line(PERIODS, rock, "Firm rock", color=ui.METHOD_COLORS["rock"])], []
    for result, psa in ((equivalent, first), (nonlinear, second)):
        label, color = result.method.capitalize(), ui.METHOD_COLORS[result.method]
        spectra.append(ui.Line(PERIODS, psa, label, color=color))
        strains.append(ui.by_layer(column, 100 * result.peak_strain, label, color=color))
    short, long = (np.mean((first / second)[band]) for band in (PERIODS < 0.1, PERIODS > 1))
    one, other = equivalent.method, nonlinear.method
    return ui.Chart(
        ui.Panel(PERIOD_AXIS, ui.PSA_AXIS, spectra),
        ui.Panel(ui.Axis("Peak strain (%)", 0.001, 10, log=True), _depth_axis(column.depth), strains),
        readout={
            f"{one.capitalize()} ÷ {other}, below 0.1 s": f"{short:.2f}",
            "The same, above 1 s": f"{long:.2f}",
            f"{other.capitalize()} ÷ rock, below 1 s": f"{np.mean((second / rock)[PERIODS <= 1]):.2f}",
        },
        numbers={"short_period_ratio": short},
        notes=STAND_IN,
        motions=[motion],
    )


def firm_over_hard_rock(f: Array, ratio: Array) -> ui.Chart:
    """The curves that convert a motion each way, given firm rock over hard at frequencies in Hz."""
    return ui.Chart(
        ui.Panel(
            _log_axis("Frequency (Hz)", f),
            ui.Axis("Multiply each sine by", 0, 2.2),
            ui.Rule(y=1),
            ui.Line(f, ratio, "From hard rock to firm rock", color="grey"),
            ui.Line(f, 1 / ratio, "From firm rock to hard rock", color="orange"),
            height=240,
        ),
        notes="The constants of both kinds of rock are partly unverified.",
    )


def earthquakes(
    town: str,
    quakes: Catalogue,
    magnitudes: Array,
    rates: tuple[Array, Array],
    shares: tuple[ArrayLike, ArrayLike],
    expected_count: float,
) -> ui.Chart:
    """A simulated history, and how it compares with its laws. Each pair is simulated, then expected.

    `rates` are of earthquakes a year above the `magnitudes`. `shares` are of decades with 0, 1, 2 and so on.
    """
    gridded, faults = quakes[~quakes.characteristic], quakes[quakes.characteristic]
    felt, occurred, counts = gridded[gridded.magnitude > 5.5], rates[0] > 0, np.arange(np.size(shares[0]))
    return ui.Chart(
        ui.Panel(
            ui.Axis("Distance (km)", 0, 500),
            ui.Axis("Magnitude", 5.5, 8.2),
            ui.Points(felt.distance_km, felt.magnitude, "Gridded", color="orange", size=4, opacity=0.5),
            ui.Points(faults.distance_km, faults.magnitude, "Characteristic", color="purple", size=10),
        ),
        ui.Panel(
            ui.Axis("Magnitude", 4.6, 7.6),
            ui.Axis("Larger earthquakes a year", 1e-5, 0.2, log=True),
            ui.Line(magnitudes, rates[1], "Expected", color="black"),
            ui.Points(magnitudes[occurred], rates[0][occurred], "Gridded", color="orange", size=6),
        ),
        ui.Panel(
            ui.Axis("Earthquakes in ten years", -0.6, counts[-1] + 0.6),
            ui.Axis("Share of the decades", 0, 0.5),
            ui.Bars(counts, shares[0], "Gridded", color="orange", opacity=0.6),
            ui.Points(counts, shares[1], "Expected", color="black"),
        ),
        readout={f"Within 500 km of {town}": f"{len(gridded):,}", "Expected": f"{expected_count:,.0f}"},
        notes="The rates summarise the US Geological Survey's grid of 2008. The study used that of 1996.",
    )


def deaggregation(matrix: Deaggregation, faults: float, nearby: float, reach_km: float) -> ui.Chart:
    """The hazard by magnitude and distance, with the fractions from the faults and from others `nearby`."""
    percent = np.where(matrix.percent >= 0.05, matrix.percent, np.nan)
    edges = [0, *matrix.distances], [4.5, *matrix.magnitudes]
    return ui.Chart(
        ui.Panel(
            ui.Axis("Distance (km)", 0, 300),
            ui.Axis("Magnitude", 4.5, 8.1),
            ui.HeatMap(*edges, percent.T, "Share of the hazard (%)", log=True),
        ),
        readout={
            "From the M 8 faults": f"{faults:.0%}",
            f"From others within {reach_km:g} km": f"{nearby:.0%}",
        },
        numbers={"faults": faults, "nearby": nearby},
        notes="Simulated motions on firm rock.",
        files={"deaggregation.csv": matrix.to_csv},
    )
