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
METHOD_COLORS = {**ui.METHOD_COLORS, "frequency-dependent": "purple", "nonlinear, Masing": "orange"}
COUNTS = dict(enumerate(["two", "three", "four", "five", "six", "seven", "eight", "nine"], start=2))


def _at(period: float, values: Array) -> float:
    return float(np.interp(period, PERIODS, values))


def _ratio_panel(label: str, high: float, *lines: ui.Line, title: str) -> ui.Panel:
    return ui.Panel(ui.PERIOD_AXIS, ui.Axis(label, 0, high), ui.Rule(y=1), *lines, title=title, height=270)


def _code_line(site: Profile, code: Array) -> ui.Line:
    return ui.Line(PERIODS, code, f"The code, for class {codes.asce7_16_class(site.vs30)}", color="black")


def code_spectrum(rock: Array, soil: Array, recorded: Array, classes: Sequence[str]) -> ui.Chart:
    """A code's two spectra and the `recorded` ratio, with the class in ASCE 7-16, 7-22 and Eurocode 8."""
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
            title="What the soil does",
        ),
        readout={
            **dict(zip(["Class, ASCE 7-16", "ASCE 7-22", "Eurocode 8 (unverified)"], classes, strict=True)),
            "Soil ÷ rock at 0.2 s": f"{short:.2f}",
            "At 1 s": f"{long:.2f}",
        },
        numbers={"short_factor": short, "long_factor": long},
        notes=[
            "The limits of Eurocode 8's ground types are unverified.",
            "siteviz does not replace the standard or an engineer's judgement.",
        ],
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
            rock=result.motion,
            high=0.8,
            height=290,
        ),
        readout={
            "Vs30": f"{site.vs30:.0f} m/s",
            "Site period": f"{site.period:.2f} s",
            "Site ÷ code at 0.5 s": f"{short:.2f}",
            "At 2 s": f"{long:.2f}",
        },
        numbers={"vs30": site.vs30, "site_period": site.period, "over_code_at_2_s": long},
        motions=[result.motion],
        notes=INVENTED,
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
            ui.Lines(speeds, depths, color="blue", opacity=0.3),
            high=800,
            height=290,
            title="The profiles",
        ),
        ui.spectrum_panel(
            ui.Band(PERIODS, low, high, "16th to 84th percentile", color="blue"),
            ui.Lines(PERIODS, spectra, "Each run", color="blue", opacity=0.25, width=0.8),
            ui.Line(PERIODS, median, "Median", color="blue", width=3),
            _code_line(site, code),
            high=0.9,
            height=290,
            title="The surface",
        ),
        readout={
            "Peak of the median": f"{median.max():.2f} g",
            "Median of each run's own peak": f"{own_peak:.2f} g",
            "84th percentile ÷ median, on average": f"{spread:.2f}",
            "Runs with a warning": f"{len(doubts)} of {len(spectra)}",
        },
        numbers={"median_peak": median.max(), "own_peak": own_peak, "spread": spread, "warned": len(doubts)},
        motions=motions[:1],  # they share one source
        notes=[INVENTED, *(f"Every run is kept. The first warning: {each}" for each in doubts[:1])],
    )


def no_history(
    rock: RandomMotion, record: Motion, expected: Array, suite: Sequence[Array], gap: float
) -> ui.Chart:
    """A random-vibration motion and its `expected` spectrum, a fraction `gap` from a suite's median."""
    frequencies, amplitude = record.fourier_spectrum()
    count = COUNTS.get(len(suite), str(len(suite)))
    histories = f"{count.capitalize()} time histories"
    return ui.Chart(
        ui.Panel(
            ui.FREQUENCY_AXIS,
            ui.Axis("Fourier amplitude (g·s)", 0, 0.12),
            ui.Line(frequencies[1:], amplitude[1:], "One rock motion", color="grey", width=1),
            ui.Line(rock.frequencies[::8], rock.amplitude[::8], "Random vibration", color="green", width=3),
            title="What goes in",
            height=270,
        ),
        ui.spectrum_panel(
            ui.Lines(PERIODS, suite, histories, color="blue", opacity=0.4, width=0.8),
            ui.Line(PERIODS, expected, "Random vibration", color="green", width=3),
            high=0.9,
            title="The surface",
            height=270,
        ),
        readout={
            "Expected PGA on rock": f"{rock.pga:.3f} g",
            f"Average gap from the {count}'s median": f"{gap:.0%}",
        },
        numbers={"pga": rock.pga, "gap": gap},
        motions=[record, rock],
        notes=INVENTED,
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
            ui.Line(frequencies[1:], sizes[1:] / sizes.max(), color="blue", width=1),
            title=f"Fourier spectrum of the strain, {depth:g} m down",
            height=270,
        ),
        _ratio_panel(
            "Surface ÷ rock",
            4.5,
            ui.Line(PERIODS, usual_ratio, "Equivalent-linear", color="blue"),
            ui.Line(PERIODS, own_ratio, "Frequency-dependent", color="purple"),
            title="Ratio of response spectra",
        ),
        readout={
            "Largest damping": f"{usual.damping.max():.0%}",
            "Purple ÷ blue at 0.1 s": f"{short:.2f}",
            "At 1 s": f"{long:.2f}",
        },
        numbers={"short_ratio": short, "long_ratio": long},
        motions=[usual.motion],
        notes=INVENTED,
    )


def run_down(record: Motion, result: EquivalentLinearResult, gain: Curve, cutoff: float) -> ui.Chart:
    """A surface record, the gain on its way down as far as the cutoff in Hz, and the rock's motion."""
    rock = result.outcrop
    reach = max(0.45, 1.05 * record.pga, 1.05 * rock.pga)  # one scale for both histories
    return ui.Chart(
        ui.history_panel(recorded=record, high=reach, title="The surface", height=260),
        ui.Panel(
            ui.Axis("Frequency (Hz)", 0.3, 40, log=True),
            ui.Axis("Gain: rock ÷ surface", 0.1, 1000, log=True),
            ui.Zone(x=(cutoff, 40), label="Thrown away"),
            ui.Rule(y=1),
            ui.Line(*gain, color="blue"),
            title="× the gain",
            height=260,
        ),
        ui.history_panel(rock=rock, high=reach, title="= the rock", height=260),
        readout={
            "PGA at the surface": f"{record.pga:.2f} g",
            "PGA of the rock": f"{rock.pga:.2f} g",
            "Largest gain": f"{result.gain:,.1f}",
            "Converged": "Yes" if result.converged else "No",
        },
        numbers={"rock_pga": rock.pga, "converged": result.converged},
        motions=[record],
        notes=INVENTED,
    )


def peaks_by_depth(
    site: Profile,
    result: Result,
    depths: Array,
    movement: Sweep,
    acceleration: Sweep,
    csr: Sweep,
    peak_stress: Array,
) -> ui.Chart:
    """The column sweeping out its peaks: depths and movement in m, acceleration in g, and stress in Pa."""
    sand, time = site.layers[0], result.surface.time

    def swept(label: str, reach: float, history: Array, peak: Array) -> ui.Panel:
        return ui.Panel(
            ui.Axis(label, -reach, reach),
            ui.Axis("Depth (m)", 0, site.depth, flip=True),
            ui.Zone(y=(0, sand.thickness), label=sand.name, color="orange"),
            ui.Rule(y=site.water_table, label="Water table", color="sky"),
            ui.Polygon([*peak, *-peak[::-1]], [*depths, *depths[::-1]], "Peaks", color="blue"),
            ui.Moving(ui.Line(0 * depths, depths, "Now", color="blue", width=3), time, dx=history),
            height=290,
        )

    stress, ratio = np.interp(6, depths, peak_stress), np.interp(6, depths, csr[1])
    return ui.Chart(
        swept("Movement from the rock (mm)", 20, 1000 * movement[0], 1000 * movement[1]),
        swept("Acceleration (g)", 0.3, *acceleration),
        swept("Cyclic stress ratio", 0.35, *csr),
        readout={
            "PGA at the surface": f"{result.surface.pga:.2f} g",
            "Peak shear stress at 6 m": f"{stress / 1000:.1f} kPa",
            "CSR at 6 m": f"{ratio:.3f}",
        },
        numbers={"stress_at_6_m": stress, "csr_at_6_m": ratio},
        speed=0.5,
        motions=[result.motion],
        notes=[INVENTED, "The motion is shown at half speed."],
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
            line(resistance, "Resistance, CRR × MSF", "green"),
            title="Demand and resistance",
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
        readout={
            f"Lowest FS, {way}": f"{safety:.2f}" if np.isfinite(safety) else "Too stiff to liquefy"
            for way, safety in lowest.items()
        },
        numbers={"lowest_safety": np.array([*lowest.values()])},
        motions=[rock],
        notes=[INVENTED, f"The sand is taken as {sand}. The magnitude changes only the MSF."],
    )


def against_the_earth(
    methods: Mapping[str, boreholes.Residuals], ratios: Mapping[str, Array], deviations: float
) -> ui.Chart:
    """Each method's computed ÷ recorded, taken so many standard `deviations` above its mean."""
    lines, rows = [], []
    for method, found in methods.items():
        name, ratio = method[0].upper() + method[1:], ratios[method]
        lines.append(ui.Line(found.periods[1:], ratio[1:], name, color=METHOD_COLORS[method]))
        miss = f"a factor of {found.typical_miss:.1f}"
        rows.append((name, f"{ratio[0]:.2f}", miss, f"{found.warned} of {found.pairs}"))
    shown = "the geometric mean"
    if deviations:
        shown = f"{abs(deviations):g} standard deviation {'below' if deviations < 0 else 'above'} the mean"
    ticks = {x: f"{x:g}" for x in (0.33, 0.5, 1, 2, 3)}
    return ui.Chart(
        ui.Panel(
            ui.Axis("Period (s)", 0.05, 3, log=True),
            ui.Axis("Computed ÷ recorded", 0.3, 3.3, log=True, ticks=ticks),
            ui.Zone(y=(0.01, 1), label="Too low: the unsafe side", opacity=0.1),
            ui.Rule(y=1, color="black"),
            lines,
            title=f"Stored results: {shown} of {found.pairs} pairs of records",
            height=290,
        ),
        table=ui.Table(
            ["Method", "PGA, computed ÷ recorded", "One run typically misses by", "Runs with a warning"], rows
        ),
        numbers={
            "periods": found.periods,
            "ratios": ratios,
            "pga_ratios": {method: ratio[0] for method, ratio in ratios.items()},
        },
        notes=boreholes.STORED,
    )
