"""Lesson 9's pictures of today's practice. A spectrum is in g, with a value for each of `ui.PERIODS`."""

from collections.abc import Mapping, Sequence

import numpy as np

from siteviz import ui
from siteviz.checks import Array
from siteviz.motion.random_vibration import RandomMotion
from siteviz.motion.record import Motion
from siteviz.site import codes
from siteviz.site.liquefaction import Triggering
from siteviz.site.profile import Profile
from siteviz.solvers.linear_result import EquivalentLinearResult
from siteviz.solvers.result import Result
from siteviz.studies.practice import boreholes
from siteviz.studies.practice.example import INVENTED

Curve = tuple[Array, Array]  # frequencies in Hz, and a value at each
Sweep = tuple[Array, Array]  # a value at each moment and depth, and the peak at each depth

PERIODS = ui.PERIODS
CAVEAT = "Invented site"
METHOD_COLORS = {**ui.METHOD_COLORS, "frequency-dependent": "purple", "nonlinear, Masing": "orange"}


def _at(period: float, values: Array) -> float:
    return float(np.interp(period, PERIODS, values))


def _ratio_panel(label: str, high: float, *marks: ui.Line | ui.Points, title: str) -> ui.Panel:
    return ui.Panel(ui.PERIOD_AXIS, ui.Axis(label, 0, high), ui.Rule(y=1), *marks, title=title, height=270)


def _code_line(site: Profile, code: Array) -> ui.Line:
    label = f"The code, for class {codes.asce7_16_class(site.vs30)}"
    return ui.Line(PERIODS, code, label, color="black", dash="dashed")


def code_spectrum(rock: Array, soil: Array, recorded: Array, classes: Mapping[str, str]) -> ui.Chart:
    """A code's two spectra and the `recorded` ratio, with the ground's class under each code's name."""
    unverified = "Eurocode 8's class limits are unverified" if "Eurocode 8" in classes else ""
    short, long = _at(0.2, soil / rock), _at(1, soil / rock)
    return ui.Chart(
        ui.spectrum_panel(
            ui.Line(PERIODS, rock, "Rock", color="grey"),
            ui.Line(PERIODS, soil, "The code, for this soil", color="black"),
            title="The spectrum",
            height=270,
        ),
        _ratio_panel(
            "Soil ÷ rock",
            5,
            ui.Line(PERIODS, soil / rock, "The code, for this soil", color="black"),
            ui.Line(PERIODS, recorded, "Fitted to recordings (BSSA14)", color="orange"),
            ui.Points([0.2, 1], [short, long], "At 0.2 s and 1 s", color="black"),
            title="What the soil does",
        ),
        description="""Two graphs against a building's period. One has the code's spectrum for rock and for
        this soil. The other divides soil by rock, beside the same ratio fitted to recordings: above 1, the
        soil makes the shaking stronger.""",
        readout={
            **{f"Class, {code}": letter for code, letter in classes.items()},
            "Soil ÷ rock at 0.2 s": f"{short:.2f}",
            "Soil ÷ rock at 1 s": f"{long:.2f}",
        },
        numbers={"short_factor": short, "long_factor": long},
        notes="siteviz does not replace the standard or an engineer's judgement.",
        caveat=unverified,
    )


def site_specific(site: Profile, result: Result, surface: Array, code: Array, floor: float) -> ui.Chart:
    """The moving ground, beside its spectrum, the code's, and the share `floor` of the code's."""
    short, long = _at(0.5, surface / code), _at(2, surface / code)
    return ui.Chart(
        ui.ground_panel(result, exaggeration=200, highest_strain=0.0015, height=290),
        ui.spectrum_panel(
            _code_line(site, code),
            ui.Line(PERIODS, floor * code, f"{floor:.0%} of the code", color="black", dash="dotted", width=1),
            ui.Line(PERIODS, surface, "This site", color="blue"),
            ui.Points(2, _at(2, surface), "A tower of 2 s", color="red"),
            high=0.8,
            height=290,
            title="The surface",
        ),
        description="""The site's layers sway beside bare rock, coloured by their strain. A graph gives the
        spectrum at the site's surface against period, with the code's spectrum and a floor under that. Where
        the site's curve is above the code's, the code asks for too little.""",
        main_panel=1,
        readout={
            "Vs30": f"{site.vs30:.0f} m/s",
            "Site period": f"{site.period:.2f} s",
            "Site ÷ code at 0.5 s": f"{short:.2f}",
            "Site ÷ code at 2 s": f"{long:.2f}",
        },
        numbers={"vs30": site.vs30, "site_period": site.period, "over_code_at_2_s": long},
        motions=[result.motion],
        notes=INVENTED,
        caveat=CAVEAT,
    )


def many_runs(
    site: Profile,
    profiles: Sequence[Profile],
    motions: Sequence[Motion],
    spectra: Sequence[Array],
    percentiles: Array,
    own_peak: float,
    code: Array,
    doubts: Sequence[str],
) -> ui.Chart:
    """A site's realisations, beside each one's spectrum and the 16th, 50th and 84th `percentiles`.

    `own_peak` is the median of the runs' peaks in g. `doubts` has the first warning of each run that gave
    any.
    """
    low, median, high = percentiles
    spread = np.mean(high / median)
    steps = [ui.by_layer(profile, profile.vs) for profile in profiles]
    most = max(np.size(step.x) for step in steps)  # a realisation may have gained or lost layers
    speeds, depths = (
        [np.pad(getattr(step, axis), (0, most - np.size(step.x)), "edge") for step in steps] for axis in "xy"
    )
    return ui.Chart(
        ui.profile_panel(
            site,
            ui.Lines(speeds, depths, "Each run", color="grey", opacity=0.35, width=0.8),
            ui.by_layer(site, site.vs, "Measured profile", color="black"),
            high=800,
            height=290,
            title="The profiles",
        ),
        ui.spectrum_panel(
            ui.Band(PERIODS, low, high, "16th to 84th percentile", color="blue"),
            ui.Lines(PERIODS, spectra, "Each run", color="grey", opacity=0.35, width=0.8),
            ui.Line(PERIODS, median, "Median", color="blue", width=3),
            _code_line(site, code),
            high=0.9,
            height=290,
            title="The surface",
        ),
        description="""One graph has shear-wave velocity against depth, as measured and as each run takes it.
        The other has each run's spectrum at the surface, their median in a band from the 16th to the 84th
        percentile, and the code's spectrum. The wider the band, the less certain the answer.""",
        main_panel=1,
        readout={
            "Peak of the median": f"{median.max():.2f} g",
            "Typical peak of one run": f"{own_peak:.2f} g",
            "Top of band ÷ median": f"{spread:.2f}",
            "Runs with a warning": f"{len(doubts)} of {len(spectra)}",
        },
        numbers={"median_peak": median.max(), "own_peak": own_peak, "spread": spread, "warned": len(doubts)},
        motions=motions[:1],  # they share one source
        notes=[
            *(f"Every run is kept. The first warning: {each}" for each in doubts[:1]),
            "The typical peak is the median of the runs' own peaks. The top of the band over the median is "
            "averaged over the periods.",
            INVENTED,
        ],
        caveat=CAVEAT,
    )


def no_history(
    rock: RandomMotion, record: Motion, expected: Array, median: Array, runs: int, gap: float
) -> ui.Chart:
    """A random-vibration motion and its `expected` spectrum, a fraction `gap` from the runs' `median`."""
    frequencies, amplitude = record.fourier_spectrum()
    return ui.Chart(
        ui.Panel(
            ui.FREQUENCY_AXIS,
            ui.Axis("Fourier amplitude (g·s)", 0, 0.12),
            ui.Line(frequencies[1:], amplitude[1:], "One rock motion", color="grey", width=1),
            ui.Line(rock.frequencies[::8], rock.amplitude[::8], "Random vibration", color="green", width=3),
            title="What goes in from the rock",
            height=270,
        ),
        ui.spectrum_panel(
            ui.Line(PERIODS, median, f"Median of {runs} time histories", color="blue"),
            ui.Line(PERIODS, expected, "Random vibration", color="green", width=3),
            ui.Points(0.022, rock.pga, "Expected PGA on rock", color="black", marker="diamond", size=11),
            high=0.8,
            title="What comes out at the surface",
            height=270,
        ),
        description="""One graph has the ragged Fourier spectrum of a rock motion, and the smooth one that
        random vibration theory uses. The other has the response spectrum at the surface, by that theory and
        as the median of several time histories. A marker at its short-period end is the rock's PGA.""",
        main_panel=1,
        readout={
            "Expected PGA on rock": f"{rock.pga:.3f} g",
            "Average gap between the methods": f"{gap:.0%}",
        },
        numbers={"pga": rock.pga, "gap": gap},
        motions=[record, rock],
        notes=INVENTED,
        caveat=CAVEAT,
    )


def frequency_dependence(
    usual: EquivalentLinearResult, depth: float, strain: Curve, usual_ratio: Array, own_ratio: Array
) -> ui.Chart:
    """The Fourier spectrum of the `strain` at a depth in m, beside each method's surface ÷ rock."""
    frequencies, sizes = strain
    short, long = _at(0.1, own_ratio / usual_ratio), _at(1, own_ratio / usual_ratio)
    return ui.Chart(
        ui.Panel(
            ui.FREQUENCY_AXIS,
            ui.Axis("Size ÷ the largest", 0, 1.05),
            ui.Line(frequencies[1:], sizes[1:] / sizes.max(), color="grey", width=1),
            title=f"Fourier spectrum of the strain, {depth:g} m down",
            height=270,
        ),
        _ratio_panel(
            "Surface ÷ rock",
            4.5,
            ui.Line(PERIODS, usual_ratio, "Usual equivalent-linear", color="blue"),
            ui.Line(PERIODS, own_ratio, "Frequency-dependent", color="purple"),
            title="Ratio of response spectra",
        ),
        description="""One graph shows which frequencies the soil's strain is made of. The other has the
        surface's response spectrum divided by the rock's, against period, by the usual equivalent-linear
        method and by the frequency-dependent one. Where the two curves part, the choice matters.""",
        main_panel=1,
        readout={
            "Largest damping, usual method": f"{usual.damping.max():.0%}",
            "Frequency-dependent ÷ usual, at 0.1 s": f"{short:.2f}",
            "Frequency-dependent ÷ usual, at 1 s": f"{long:.2f}",
        },
        numbers={"short_ratio": short, "long_ratio": long},
        motions=[usual.motion],
        notes=INVENTED,
        caveat=CAVEAT,
    )


def run_down(record: Motion, result: EquivalentLinearResult, gain: Curve, cutoff: float) -> ui.Chart:
    """A surface record, the gain on its way down as far as the cutoff in Hz, and the rock's motion."""
    rock = result.outcrop
    reach = max(0.45, 1.05 * record.pga, 1.05 * rock.pga)  # one scale for both histories
    at = abs(rock.accel).argmax()
    peak = ui.Points(rock.time[at], rock.accel[at], "The rock's PGA", color="red")
    return ui.Chart(
        ui.history_panel(recorded=record, high=reach, title="The record at the surface", height=260),
        ui.Panel(
            ui.Axis("Frequency (Hz)", 0.3, 40, log=True),
            ui.Axis("Gain: rock ÷ surface", 0.1, 1000, log=True),
            ui.Zone(x=(cutoff, 40), label="Thrown away"),
            ui.Rule(y=1),
            ui.Line(*gain, color="blue"),
            title="The gain on the way down",
            height=260,
        ),
        ui.history_panel(peak, rock=rock, high=reach, title="The motion found for the rock", height=260),
        description="""Three graphs: the acceleration recorded at the surface, the gain by which each of its
        frequencies is multiplied as far as the cutoff, and the acceleration that this gives for the rock. The
        two histories share one scale, and a gain above 1 magnifies.""",
        main_panel=2,
        readout={
            "PGA at the surface": f"{record.pga:.2f} g",
            "PGA of the rock": f"{rock.pga:.2f} g",
            "Largest gain": f"{result.gain:,.1f}",
            "Converged": "Yes" if result.converged else "No",
        },
        numbers={"rock_pga": rock.pga, "converged": result.converged},
        motions=[record],
        notes=INVENTED,
        caveat=CAVEAT,
    )


def peaks_by_depth(
    site: Profile, result: Result, depths: Array, movement: Sweep, stress: Sweep, csr: Sweep
) -> ui.Chart:
    """The column sweeping out its peaks: depths and movement in m, and shear stress in Pa."""
    sand, time = site.layers[0], result.surface.time

    def swept(label: str, reach: float, history: Array, peak: Array, *marks: ui.Points) -> ui.Panel:
        return ui.Panel(
            ui.Axis(label, -reach, reach),
            ui.Axis("Depth (m)", 0, site.depth, flip=True),
            ui.Zone(y=(0, sand.thickness), label=sand.name, color="orange"),
            ui.Rule(y=site.water_table, label="Water table", color="sky"),
            ui.Line([*peak, np.nan, *-peak], [*depths, np.nan, *depths], "Peaks", color="black", width=1.5),
            ui.Moving(ui.Line(0 * depths, depths, "Now", color="blue", width=3), time, dx=history),
            marks,
            height=290,
        )

    def six_down(value: float) -> ui.Points:
        return ui.Points(value, 6, "6 m down", color="black")

    shear, ratio = (float(np.interp(6, depths, peaks)) for _, peaks in (stress, csr))
    return ui.Chart(
        swept("Movement from the rock (mm)", 20, 1000 * movement[0], 1000 * movement[1]),
        swept("Shear stress (kPa)", 60, stress[0] / 1000, stress[1] / 1000, six_down(shear / 1000)),
        swept("Cyclic stress ratio", 0.35, *csr, six_down(ratio)),
        description="""Three graphs against depth: the ground's movement, its shear stress, and the cyclic
        stress ratio. In each, a line swings from side to side as the earthquake goes on, between two curves
        that mark the peak at every depth. The loose sand and the water table are marked.""",
        main_panel=2,
        readout={
            "Peak shear stress at 6 m": f"{shear / 1000:.1f} kPa",
            "Effective stress at 6 m": f"{site.effective_stress([6])[0] / 1000:.0f} kPa",
            "Cyclic stress ratio at 6 m": f"{ratio:.3f}",
        },
        numbers={"stress_at_6_m": shear, "csr_at_6_m": ratio},
        speed=0.5,
        motions=[result.motion],
        notes=[INVENTED, "The motion is shown at half speed."],
        caveat=CAVEAT,
    )


def will_it_liquefy(
    site: Profile, rock: Motion, simple: Triggering, waves: Triggering, resistance: Array, fines: float
) -> ui.Chart:
    """Two checks of the top layer, which has `fines` in percent, and its resistance CRR × MSF."""

    def line(values: Array, label: str, color: str) -> ui.Line:
        # Sand too stiff to liquefy has an infinite resistance: leave a gap.
        return ui.Line(np.where(np.isfinite(values), values, np.nan), waves.depths, label, color=color)

    lowest = {"simplified": simple.factor_of_safety.min(), "from the waves": waves.factor_of_safety.min()}
    down = ui.Axis("Depth (m)", 0, site.layers[0].thickness, flip=True)
    dry = ui.Zone(y=(0, site.water_table or 0), label="Above the water table")
    sand = "young and clean" if fines <= 5 else f"young, with {fines:g}% fines"
    return ui.Chart(
        ui.Panel(
            ui.Axis("Stress ratio", 0, 0.4, crop=True),
            down,
            dry,
            line(simple.csr, "Simplified procedure", "black"),
            line(waves.csr, "From the waves", "blue"),
            line(resistance, "Resistance", "green"),
            title="Two estimates of the demand, and the resistance",
            height=270,
        ),
        ui.Panel(
            ui.Axis("Factor of safety", 0, 3, crop=True),
            down,
            dry,
            ui.Zone(x=(0, 1), label="Liquefies", color="red"),
            line(simple.factor_of_safety, "Simplified procedure", "black"),
            line(waves.factor_of_safety, "From the waves", "blue"),
            title="Resistance ÷ demand",
            height=270,
        ),
        description="""Two graphs against depth in the sand. One has the sand's resistance and the demand on
        it, found by the simplified procedure and from the waves. The other divides resistance by each demand,
        which gives the factor of safety: where that is under 1, the sand liquefies.""",
        main_panel=1,
        readout={
            f"Lowest factor of safety, {way}": f"{safety:.2f}"
            if np.isfinite(safety)
            else "Too stiff to liquefy"
            for way, safety in lowest.items()
        },
        numbers={"lowest_safety": np.array([*lowest.values()])},
        motions=[rock],
        notes=[INVENTED, f"The sand is taken as {sand}. The magnitude changes only the resistance."],
        caveat=f"{CAVEAT}, with sand assumed {sand}",
    )


def against_the_earth(
    methods: Mapping[str, boreholes.Residuals], ratios: Mapping[str, Array], deviations: float
) -> ui.Chart:
    """Each method's computed ÷ recorded, taken so many standard `deviations` above its mean."""
    lines, dots, rows = [], [], []
    for place, (method, found) in enumerate(methods.items()):
        name, ratio = method[0].upper() + method[1:], ratios[method]
        lines.append(ui.Line(found.periods[1:], ratio[1:], name, color=METHOD_COLORS[method]))
        dots.append(ui.Points(ratio[0], place, color=METHOD_COLORS[method], size=11, names=[name]))
        miss = f"a factor of {found.typical_miss:.1f}"
        rows.append((name, f"{ratio[0]:.2f}", miss, f"{found.warned} of {found.pairs}"))
    shown = "the geometric mean"
    if deviations:
        shown = f"{abs(deviations):g} standard deviation {'below' if deviations < 0 else 'above'} the mean"
    ticks = {x: f"{x:g}" for x in (0.33, 0.5, 1, 2, 3)}
    ratio_axis = ui.Axis("Computed ÷ recorded", 0.3, 3.3, log=True, ticks=ticks)
    names = {float(place): row[0] for place, row in enumerate(rows)}
    unsafe = "Too low: the unsafe side"
    return ui.Chart(
        ui.Panel(
            ratio_axis,
            ui.Axis("Method", -0.6, len(rows) - 0.4, flip=True, ticks=names),
            ui.Zone(x=(0.01, 1), label=unsafe, opacity=0.1),
            ui.Rule(x=1, color="black"),
            dots,
            title="The PGA",
            height=290,
        ),
        ui.Panel(
            ui.Axis("Period (s)", 0.05, 3, log=True),
            ratio_axis,
            ui.Zone(y=(0.01, 1), label=unsafe, opacity=0.1),
            ui.Rule(y=1, color="black"),
            lines,
            title=f"The spectrum: {shown} of {found.pairs} pairs",
            height=290,
        ),
        description="""Each method's computed shaking is divided by the recorded shaking: as a dot for the
        PGA, and as a curve against period for the spectrum. A perfect method gives 1, and less than 1 is
        unsafe. A table follows, with a row for each method.""",
        table=ui.Table(
            ["Method", "PGA, computed ÷ recorded", "One run typically misses by", "Runs with a warning"], rows
        ),
        numbers={
            "periods": found.periods,
            "ratios": ratios,
            "pga_ratios": {method: ratio[0] for method, ratio in ratios.items()},
        },
        notes=boreholes.STORED,
        caveat="Stored results, from partly assumed and unverified inputs",
    )
