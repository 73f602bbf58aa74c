"""Lesson 8's pictures of deep sediment, its hazard and its site factors.

Periods are in s, depths in m and spectral accelerations in g. A probability is of exceedance in 50 years.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence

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
from siteviz.studies.west_tennessee import inputs, sites, sources
from siteviz.studies.west_tennessee.factors import SiteFactors
from siteviz.ui.marks import Mark
from siteviz.ui.panels.graphs import Marks

View = tuple[tuple[float, float], tuple[float, float]]  # a map's limits of longitude and latitude
Pair = tuple[float, float]

VIEWS: dict[str, View] = {
    "West Tennessee": ((-91.1, -87.5), (34.9, 36.9)),
    "All source zones": ((-92.5, -82.5), (33.7, 39.3)),
}
DEEPEST = 1000  # m of sediment that a slider can ask for
PERIODS = checks.frozen(np.geomspace(0.05, 5, 100))
PERIOD_AXIS = ui.Axis("Period (s)", PERIODS[0], PERIODS[-1], log=True)
PRINTED_PROBABILITY = 0.02  # the study gives its values for this one alone
STAND_IN = "The soil's velocities are stand-ins, made for this lesson. They were not measured."
ASSUMED = "Assumed profile"
STORED = "Stored results, assumed profiles"
OVERSTRAINED = {"uplands": ("Wynnburg",), "site-specific": ("Wynnburg", "Trenton")}  # in the stored run
DOUBTFUL = "A site is distrusted where its soil strains past 1%, since real ground may fail there."
# Where a name stands, if not to the right of its site: its alignment, and its shift east and north in °.
NAME_PLACES = {
    "Route 14": ("right", -0.06, -0.1),
    "Covington": ("right", 0.05, 0.02),
    "Newbern": ("left", 0.07, -0.13),
    "Brownsville": ("left", 0.07, -0.13),
    "Jackson": ("left", 0.07, -0.04),
    "Trenton": ("left", 0.07, -0.12),
}


def _log_axis(label: str, values: Array) -> ui.Axis:
    return ui.Axis(label, values[0], values[-1], log=True)


def _depth_axis(foot: float) -> ui.Axis:
    return ui.Axis("Depth (m)", 0, foot, flip=True)


def _spectra_panel(high: float, *marks: Marks, axis: ui.Axis = PERIOD_AXIS, title: str = "") -> ui.Panel:
    return ui.Panel(axis, ui.Axis("Spectral acceleration (g)", 0, high), *marks, title=title)


def _site_name(site: sites.Site, color: str) -> Mark:
    align, east, north = NAME_PLACES.get(site.name, ("left", 0.07, -0.07))
    return ui.Label(site.longitude + east, site.latitude + north, site.name, color=color, align=align)


def _factor_panels(marks: Callable[[int, Array], list[Mark | None]]) -> list[ui.Panel]:
    """A panel for Fa and one for Fv, with a row for each site. `marks` takes 0 or 1, and the rows."""
    rows = np.arange(len(sites.SITES), dtype=float)
    names = ui.Axis("", -0.6, rows[-1] + 0.6, flip=True, ticks=dict(enumerate(sites.SITES)))
    axes = ui.Axis("Fa, for short periods", 0, 1.8), ui.Axis("Fv, for long periods", 0, 3)
    return [ui.Panel(axis, names, *marks(at, rows)) for at, axis in enumerate(axes)]


def _stored_caveat(profile: str) -> str:
    return f"{STORED}. Distrust {' and '.join(OVERSTRAINED[profile])}"


def _code_bars(rows: Array, factors: ArrayLike, label: str) -> Mark:
    return ui.Bars(rows, factors, label, color="black", opacity=0.15, horizontal=True)


def _study_points(values: Iterable[sites.Implied]) -> list[Mark]:
    """The study's values. A triangle is one that is known only to be at least that high."""
    markers = {False: ("The study", "diamond"), True: ("The study: at least", "triangle")}
    return [
        ui.Points(period, level, markers[at_least][0], marker=markers[at_least][1], color="green", size=16)
        for period, level, at_least in values
    ]


def climbing_wave(
    wave: ui.ColumnWave, surface: Array, bare_rock: Array, climb: float, top: float
) -> ui.Chart:
    """A pulse and its movements in mm. It climbs the column in `climb` s, and the last 30 m in `top` s."""
    seen = ui.Zone(y=(0, 30), label="The top 30 m, which the code sees", color="red", opacity=0.6)
    return ui.Chart(
        ui.wave_panel(wave, seen, depth=1.15 * DEEPEST, reach=5, sensors={"Surface": 0}, height=310),
        ui.trace_panel(wave.time, bare_rock=bare_rock, surface=surface, high=5, height=310),
        readout={
            "Time to climb": f"{climb:.2f} s",
            "Share of time in the top 30 m": f"{top / climb:.0%}",
            "Peak, surface ÷ bare rock": f"{surface.max() / bare_rock.max():.1f}",
        },
        description="""A pulse climbs from the rock through a column of sediment, whose top 30 m are marked by
        a band. Beside it, a graph traces the movement of the surface, and of bare rock, against time.""",
        caveat=ASSUMED,
        notes=STAND_IN,
        speed=0.6,
        still_at=0.5 + 0.6 * climb,
    )


def site_map(chosen: sites.Site, view: View, mean_count: float, site_class: str, fault_km: float) -> ui.Chart:
    """The sites and the faults on a map, beside the chosen site's boring."""
    bases, counts = chosen.log
    places = [sites.get_site(name) for name in sites.PLACES]
    east, north = np.array([(each.longitude, each.latitude) for each in places]).T
    borders, faults, towns = sites.state_borders(), sources.FAULTS.values(), sites.map_names("town")
    zones = sources.ZONES if view == VIEWS["All source zones"] else {}
    colors = ["red", "green", "yellow", "sky", "orange"]
    town_names = [  # close up, Memphis has its name below it, clear of Route 14's
        ui.Label(x - 0.04, y - 0.17 * (name == "Memphis" and not zones), name, color="grey", align="right")
        for x, y, name in zip(*towns, strict=True)
        if x < view[0][1]
    ]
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
            ui.Points(*towns[:2], color="grey", marker="square", size=6, guide=True),
            town_names,
            None if zones else ui.Label(*sites.map_names("region"), color="grey", align="center"),
            ui.Points(east, north, "Sites", color="black", size=7, names=sites.PLACES, selects="site"),
            ui.Points(chosen.longitude, chosen.latitude, color="blue", marker="star", size=16),
            [_site_name(each, "black") for each in places if each.name != chosen.name and not zones],
            _site_name(chosen, "blue"),
            aspect=1 / np.cos(np.radians(36)),
            height=380,
        ),
        ui.Panel(
            ui.Axis("Blow count N", 2, 400, log=True),
            _depth_axis(31),
            ui.Line(np.repeat(counts, 2), np.repeat([0, *bases], 2)[1:-1], "Boring", color="blue"),
            ui.Rule(x=mean_count, label="Mean N"),
            title=f"The boring at {chosen.name}",
            height=380,
        ),
        readout={
            "Mean blow count": f"{mean_count:.1f}",
            "Site class": site_class,
            "Depth of sediment": f"{chosen.depth:.0f} m",
            "Nearest fault": f"{fault_km:.0f} km",
        },
        description="""A map shows the study's sites, east of the Mississippi, and three possible lines of the
        New Madrid faults. Beside it, the chosen site's blow count is drawn against depth, with its mean.""",
        caveat="Assumed zones" if zones else "",
        notes=[
            "Towns are from GeoNames. Newbern is shown twice: the study put it 108 km south of the town.",
            *(["A zone has its own rate of earthquakes. These were drawn for this lesson."] if zones else []),
        ],
    )


def deep_column(
    deep: Profile, top: Profile, site_class: str, periods: Array, of_deep: Array, of_top: Array
) -> ui.Chart:
    """The transfer functions of a column and of its top alone, beside its velocities."""
    last_peak = np.flatnonzero(np.diff(of_deep) > 0)[-1] + 1
    longest = periods[last_peak]
    seen = ui.Zone(y=(0, 30), label="What the code sees", color="red", opacity=0.6)
    return ui.Chart(
        ui.Panel(
            _log_axis("Period (s)", periods),
            ui.Axis("Surface motion ÷ hard rock motion", 0, 14),
            ui.Line(periods, of_top, f"Top {top.depth:g} m alone", color="black", dash="dashed"),
            ui.Line(periods, of_deep, "Whole column", color="blue"),
            ui.Points(longest, of_deep[last_peak], "Longest resonance", color="blue", size=10),
            title="Transfer function",
        ),
        ui.profile_panel(deep, seen, depth=DEEPEST + 100, title="Velocity of the whole column"),
        readout={
            "Vs30": f"{deep.vs30:.0f} m/s",
            "Site class": site_class,
            "Longest resonance": f"{longest:.2g} s",
        },
        numbers={"site_class": site_class, "longest_resonance": longest},
        description="""Two transfer functions are drawn against period, for the whole column and for its top
        alone, and each peak is a resonance. Beside them is the column's shear-wave velocity against
        depth.""",
        caveat=ASSUMED,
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
            ui.Points([0.2, 1], [fa * ss, fv * s1], "The code, on soil", color="black", size=7),
            ui.Label([0.2, 1], [fa * ss, fv * s1], [f"{fa:.2f} × Ss", f"{fv:.2f} × S1"]),
        ).changed(height=260),
        readout={
            "Fa, for short periods": f"{fa:.2f}",
            "Fv, for long periods": f"{fv:.2f}",
            "Plateau, Fa·Ss": f"{fa * ss:.2f} g",
            "At 1 s, Fv·S1": f"{fv * s1:.2f} g",
        },
        description="""Two design spectra, for firm rock and for soil, each rise to a plateau and then fall as
        the period grows. Dots at 0.2 s and 1 s mark the mapped values, and those values times the
        factors.""",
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
    readings = [("modulus", stiffness, "Stiffness"), ("damping", 100 * damping, "Damping")]
    return ui.Chart(
        *(
            ui.curves_panel(
                quantity,  # type: ignore[arg-type]
                ui.Points(100 * strain, value, "At the chosen depth", color="blue", size=11),
                title=title,
                **curves,  # type: ignore[arg-type]
            )
            for quantity, value, title in readings
        ),
        ui.Panel(
            ui.Axis("Small-strain damping (%)", 0, 4),
            _depth_axis(column.depth),
            ui.by_layer(column, 100 * column.damping, "Each layer", color="black"),
            ui.Points(100 * least_damping, depth, "At the chosen depth", color="blue", size=11),
            laboratory,
            title="Damping with depth",
        ),
        readout={
            "Reference strain": f"{100 * reference_strain:.2g}%",
            f"G ÷ Gmax at {100 * strain:g}%": f"{stiffness:.2f}",
            f"Damping at {100 * strain:g}%": f"{damping:.1%}",
        },
        numbers={"modulus_ratio": stiffness, "damping": damping},
        description="""Stiffness and damping are drawn against strain, for soil at the chosen depth and near
        the surface, with dots where the key numbers are read. A third graph has small-strain damping against
        depth.""",
        caveat="Unverified constants",
        notes="The constants of these curves are unverified. “For readers of the document” lists them.",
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
            "Lowest corner frequency": f"{corner:.2g} Hz",
            f"Target at {compared[0]:g} Hz ÷ at {compared[1]:g} Hz": f"{size_ratio:.2g}",
        },
        numbers={"corner": corner, "slow_over_quick": size_ratio},
        description="""One simulated motion is drawn against time, on firm and on hard rock. Then come its
        ragged Fourier spectrum, with the smooth targets of two theories, and its response spectra.""",
        motions=[firm],
        main_panel=1,
    )


def hazard_curves(
    site: str,
    hazard: Hazard,
    probability: float,
    period: float,
    levels: Array,
    faults: Array,
    gridded: Array,
    uniform: Array,
) -> ui.Chart:
    """How often a year each kind of earthquake exceeds the `levels`, beside the `uniform` hazard spectrum."""
    pga, ss, s1 = np.interp([0, 0.2, 1], hazard.periods, uniform)
    is_printed = site in sites.SITES and probability == PRINTED_PROBABILITY
    rate, level = 1 / return_period(probability), np.interp(period, hazard.periods, uniform)
    reading = "Level with that chance"
    return ui.Chart(
        ui.Panel(
            _log_axis("Level of shaking, y (g)", levels),
            ui.Axis("Exceedances a year", 1e-5, 0.05, log=True),
            ui.Line(levels, faults + gridded, "All earthquakes", color="grey", width=3),
            ui.Line(levels, faults, "Characteristic", color="purple", dash="dashed"),
            ui.Line(levels, gridded, "Gridded", color="orange", dash="dotted"),
            ui.Rule(y=rate, label=f"{probability:.0%} in 50 years", color="black"),
            ui.Points(level, rate, reading, color="black", size=9),
            title=f"Hazard curve at {site}",
        ),
        ui.Panel(
            PERIOD_AXIS,
            ui.Axis("Spectral acceleration (g)", 0.01, 10, log=True),
            ui.Line(hazard.periods[1:], uniform[1:], "All earthquakes", color="grey", width=3),
            _study_points(sites.implied_rock(site) if is_printed else []),
            ui.Points(period, level, reading, color="black", size=9) if period else None,
            title="Uniform hazard spectrum on firm rock",
        ),
        readout={
            "PGA": f"{pga:.2f} g",
            "Ss, at 0.2 s": f"{ss:.2f} g",
            "S1, at 1 s": f"{s1:.2f} g",
            "Sampling error": f"up to {hazard.sampling_error(probability).max():.1%}",
        },
        numbers={"s1": s1},
        description="""The hazard curve shows how often a year each level of shaking is exceeded, in all and
        by each kind of earthquake, with a dot where it crosses the chosen chance. Beside it, the level with
        that chance is drawn against period.""",
        caveat="Simulated motions",
        notes="The study's values are worked back from the code factors that it lists.",
    )


def quick_factors(found: SiteFactors, fitted: Spectrum, code: Spectrum, code_factors: Pair) -> ui.Chart:
    """The spectra and factors that were `found`, beside the code's spectrum and its Fa and Fv."""
    periods, rock, surface = found.periods[1:], found.rock[1:], found.surface[1:]  # without the PGA
    high = max(2, np.ceil(max(rock.max(), surface.max(), code.psa.max())))  # one scale for both panels
    return ui.Chart(
        _spectra_panel(
            high,
            ui.Line(periods, rock, "Firm rock", color="grey", dash="dotted"),
            ui.Line(periods, surface, "Surface", color="blue"),
            title="Uniform hazard spectra",
        ),
        _spectra_panel(
            high,
            ui.Line(periods, surface, "Surface", color="blue", width=1, guide=True),
            ui.Line(code.periods, code.psa, "The code", color="black", dash="dashed"),
            ui.Line(fitted.periods, fitted.psa, "Fitted shape", color="red", width=2.5),
            title="The fit, beside the code",
        ),
        readout={
            "Our Fa": f"{found.fa:.2f} ± {max(found.fa * found.fa_error, 0.01):.2f}",
            "The code's Fa": f"{code_factors[0]:.2f}",
            "Our Fv": f"{found.fv:.2f} ± {max(found.fv * found.fv_error, 0.01):.2f}",
            "The code's Fv": f"{code_factors[1]:.2f}",
        },
        numbers={"fa": found.fa, "fv": found.fv},
        description="""One graph has the uniform hazard spectra on firm rock and at the surface. The other has
        the shape fitted to the surface's, beside the code's spectrum: its plateau gives Fa, and its fall
        Fv.""",
        caveat="Simulated motions, assumed profile",
        notes=[inputs.CAVEAT, "± is the sampling error alone. It says nothing of errors in the inputs."],
        main_panel=1,
    )


def nine_sites(ours: Array, code: Array, is_deep: NDArray[np.bool_], profile: str) -> ui.Chart:
    """Our factors and the code's, each with a row of Fa and Fv for each site."""
    fa, fv = (ours / code)[is_deep].T
    return ui.Chart(
        *_factor_panels(
            lambda at, rows: [
                _code_bars(rows, code[:, at], "The code"),
                ui.Points(ours[:, at], rows, "Ours", color="blue", size=10, names=sites.SITES),
            ]
        ),
        readout={
            "Deep sites with Fa below the code's": f"{np.sum(fa < 1)} of {fa.size}",
            "Deep sites with Fv above the code's": f"{np.sum(fv > 1)} of {fv.size}",
            "Deep sites' mean Fa ÷ code": f"{fa.mean():.2f}",
            "Deep sites' mean Fv ÷ code": f"{fv.mean():.2f}",
        },
        description="""Two graphs, for Fa and for Fv, have a row for each site, with a bar for the code's
        factor and a dot for ours. A dot beyond the end of its bar means that the code allows too little.""",
        caveat=_stored_caveat(profile),
        notes=[DOUBTFUL, inputs.CAVEAT],
    )


def beside_the_study(study: Array, others: Array, profile: str = "", ranges: Sequence[Pair] = ()) -> ui.Chart:
    """The study's factors beside ours on a `profile`, with any `ranges` of our Fa, or else beside the code's.

    Each has a row of Fa and Fv for each site.
    """

    def marks(at: int, rows: Array) -> list[Mark | None]:
        printed = ui.Points(study[:, at], rows, "The study", color="green", marker="diamond", size=18)
        if not profile:
            return [_code_bars(rows, others[:, at], "The code, as the study lists it"), printed]
        spread = ui.Lines(ranges, np.c_[rows, rows], "Our range of Fa", color="sky", width=4)
        ours = ui.Points(others[:, at], rows, "Ours", color="blue", size=10, names=sites.SITES)
        return [spread if ranges and at == 0 else None, printed, ours]

    return ui.Chart(
        *_factor_panels(marks),
        description="""Two graphs, for Fa and for Fv, have a row for each site, with a diamond for the study's
        factor. With it is either a dot for ours, and on Uplands a line for our range of Fa, or a bar for the
        code's.""",
        caveat=_stored_caveat(profile) if profile else "",
        notes=[f"For 2% in 50 years. The ranges come from small samples. {DOUBTFUL}", inputs.CAVEAT]
        if profile
        else "For 2% in 50 years. The code's Fv at Jackson is misprinted in the study.",
    )


def amplification(
    site: str,
    profile: str,
    ours: SiteFactors,
    code: Spectrum,
    ratios: Mapping[str, Array],
    study: Sequence[sites.Implied],
    shape: Spectrum | None,
) -> ui.Chart:
    """A site's spectrum beside the code's, and every site's ratio of surface to rock.

    With any values of the `study`, it also shows those, their `shape`, and the ratios of an earlier study.
    """
    if site in OVERSTRAINED[profile]:
        warn(f"These runs strained {site}'s soil past 1%. Real ground may fail there, so distrust them.")
    earlier = inputs.INPUTS["pezeshk"]
    mean, deviation = np.array(earlier["mean"]), np.array(earlier["deviation"])
    periods, at = (np.maximum(each, 0.025) for each in (ours.periods, earlier["period"]))  # the PGA at left
    ticks = {0.025: "PGA", 0.1: "0.1", 0.3: "0.3", 1: "1", 3: "3"}
    axis = ui.Axis("Period (s)", 0.022, 5, log=True, ticks=ticks)
    label, chosen = "The study's fitted shape", f"Surface at {site}"
    published = [
        ui.Lines(np.c_[at, at], np.c_[mean - deviation, mean + deviation], color="orange", width=2.5),
        ui.Points(at, mean, "Pezeshk and others, 1998", color="orange", marker="square", size=9),
    ]
    highest = max(ratio.max() for ratio in ratios.values())
    return ui.Chart(
        _spectra_panel(
            1.5,
            ui.Line(periods, code.psa, "The code", color="black", dash="dashed"),
            ui.Line(shape.periods, shape.psa, label, color="green", dash="dotted") if shape else None,
            _study_points(study),
            ui.Line(periods, ours.surface, chosen, color="blue", width=3),
            axis=axis,
            title="Spectra for 2% in 50 years",
        ),
        ui.Panel(
            axis,
            ui.Axis("Surface ÷ firm rock", 0, np.ceil(highest)),
            ui.Rule(y=1),
            ui.Lines(periods, ratios.values(), "All sites", color="sky", opacity=0.6, names=list(ratios)),
            ui.Line(periods, ratios[site], chosen, color="blue", width=3),
            ui.Label(periods[-1], ratios["Paris"][-1] - 0.4, "Shallow Paris", color="grey", align="right"),
            published if study else None,
            title="What the soil does at each period",
        ),
        readout={
            f"Surface ÷ code at {period} s": f"{np.interp(period, ours.periods, ours.surface / code.psa):.2f}"
            for period in (0.2, 1, 2, 3)
        },
        description="""One graph has the chosen site's surface spectrum and the code's, against period. The
        other has every site's ratio of surface to firm rock, which is above 1 where soil enlarges the
        motion.""",
        caveat=STORED,
        notes=[
            "The study's shape is rebuilt from its factors. Where a triangle marks it, it was at least this "
            "high. The orange bars show the earlier study's scatter about its mean."
            if study
            else "",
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
        description="""Shear-wave velocity is drawn in steps against depth for each profile, first for the top
        80 m and then down to the rock.""",
        caveat="Assumed profiles",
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
            f"{one.capitalize()} ÷ {other}, above 1 s": f"{long:.2f}",
            f"{other.capitalize()} ÷ rock, below 1 s": f"{np.mean((second / rock)[PERIODS <= 1]):.2f}",
        },
        numbers={"short_period_ratio": short},
        description="""One graph has the response spectra of firm rock and of the surface by each of two
        methods. The other has each method's peak strain against depth.""",
        caveat=ASSUMED,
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
        description="""Two curves against frequency give the factor on each sine that converts a motion from
        hard rock to firm rock, and back. Each is one over the other.""",
        caveat="Unverified constants",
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
            title="Where and how large",
        ),
        ui.Panel(
            ui.Axis("Magnitude", 4.6, 7.6),
            ui.Axis("Larger earthquakes a year", 1e-5, 0.2, log=True),
            ui.Line(magnitudes, rates[1], "Expected", color="black"),
            ui.Points(magnitudes[occurred], rates[0][occurred], "Gridded", color="orange", size=6),
            title="Gutenberg-Richter",
        ),
        ui.Panel(
            ui.Axis("Earthquakes in ten years", -0.6, counts[-1] + 0.6),
            ui.Axis("Share of the decades", 0, 0.5),
            ui.Bars(counts, shares[0], "Gridded", color="orange", opacity=0.6),
            ui.Points(counts, shares[1], "Expected", color="black"),
            title="Poisson",
        ),
        readout={
            f"Gridded earthquakes near {town}": f"{len(gridded):,}",
            "Number expected": f"{expected_count:,.0f}",
        },
        description="""Simulated earthquakes are drawn as dots, by distance and magnitude. Two more graphs
        compare them with their laws: the yearly rate above each magnitude, and how many come in a decade.""",
        caveat="Simulated earthquakes",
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
            "Hazard from the M 8 faults": f"{faults:.0%}",
            f"From other earthquakes within {reach_km:g} km": f"{nearby:.0%}",
        },
        numbers={"faults": faults, "nearby": nearby},
        description="""A grid of cells, with distance across and magnitude up, is coloured by each cell's
        share of the hazard. Cells with almost no share are left empty.""",
        caveat="Simulated motions",
        notes="The hazard is on firm rock.",
        files={"deaggregation.csv": matrix.to_csv},
    )
