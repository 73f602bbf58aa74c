"""Lesson 6's pictures of echoes, design spectra of displacement, and arrays of geophones."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from siteviz import ui
from siteviz.checks import Array
from siteviz.errors import collect_warnings, warn
from siteviz.io.catalogue import Recording
from siteviz.motion.record import Motion
from siteviz.motion.spectra import Spectrum
from siteviz.progress import Progress
from siteviz.site.profile import Bedrock, Profile
from siteviz.studies.tsang import bedrock, sensitivity, spac, study, verification, working
from siteviz.studies.tsang.echoes import Echoes
from siteviz.studies.tsang.procedure import SiteAmplification
from siteviz.ui.panels.waves import SOIL_COLOR

HAND = ui.METHOD_COLORS["tsang"]  # the colour of everything that is worked out by hand
ARRIVALS = [(np.s_[::2], "Right way round", "blue"), (np.s_[1::2], "Reversed", "orange")]
LOOKS = [("orange", "triangle", 9), ("sky", "square", 5), ("black", "x", 7), ("green", "circle", 5)]
STYLES = dict(zip(verification.KINDS, LOOKS, strict=True))

_rock_trials: dict[int, tuple[tuple[Array, Array], list[str]]] = {}


def echoes_adding_up(
    wave: ui.ColumnWave, wave_period: float, train: Echoes, bare_rock: Array, arrivals: Array, surface: Array
) -> ui.Chart:
    """The arrivals (a row each), their sum and the ground. Movements are in mm, and the period in s."""
    time, duration = wave.time, float(wave.time[-1])
    rows = {"First arrival": arrivals[0], **{f"Echo {n}": row for n, row in enumerate(arrivals[1:4], 1)}}
    rows["All the rest"] = arrivals[4:].sum(axis=0)
    levels, colors = -3.0 * np.arange(len(rows)), ["blue", "orange", "blue", "orange"][: len(rows) - 1]
    push = round(abs(bare_rock).max(), 2)  # the samples may just miss its crest
    first, peak = train.amplitudes[0] * push, abs(surface).max()
    return ui.Chart(
        ui.Panel(
            ui.Axis("Time (s)", 0, duration),
            ui.Axis("Arrival", levels[-1] - 2, 2.2, ticks=dict(zip(levels, rows, strict=True))),
            [
                ui.Trace(time, level + row, time, color=color)
                for level, row, color in zip(levels, rows.values(), [*colors, "black"], strict=True)
            ],
            height=290,
            title="What reaches the surface",
        ),
        ui.trace_panel(
            time,
            bare_rock=bare_rock,
            surface=surface,
            high=2.5,
            height=290,
            title="All the arrivals, added up",
        ),
        ui.wave_panel(wave, reach=2.5, sensors={"Surface": 0}, height=290, title="The ground, slowed down"),
        description="""The first arrival and each echo are drawn against time, one under another. The panel
        next to them adds them up into the surface's movement, and compares that with bare rock's. In the
        last, the column of soil sways on its rock.""",
        main_panel=1,
        readout={
            "Site period": f"{wave.profile.period:.2f} s",
            "First arrival": f"{first:.2f} mm",
            "Peak at the surface": f"{peak:.2f} mm",
        },
        numbers={"first_arrival": first, "peak": peak},
        speed=round(duration / 7, 1),
        still_at=0.1 + train.times[:3][-1] + wave_period / 4,
    )


def echoes_in_a_layer(
    depth: float, period: float, train: Echoes, growth: float, reflection: float, kept: float, pdr: float
) -> ui.Chart:
    """A wave's path through `depth` m of soil with a site `period` in s, beside a bar for each arrival."""

    def rays(
        starts: Array | float, ends: Array | float, widths: Array, to: float, label: str, color: str
    ) -> ui.Polygon:
        """Straight rays that meet the top of the rock at the times `starts`, as one outline."""
        x = np.column_stack([starts - widths, ends - widths, ends + widths, starts + widths])
        return ui.Polygon(x, np.tile([depth, to, to, depth], len(x)), label, color=color, opacity=0.85)

    times, crossing, widths = train.times, period / 4, abs(train.amplitudes) * period / 24
    foot, lean = 1.3 * depth, 0.3 * crossing
    paths = [rays(0, -lean, widths[:1] / growth, foot, "Incoming", "green")]
    for every, label, color in ARRIVALS:
        at_surface = times[every]
        at_rock = np.append(at_surface - crossing, at_surface + crossing)  # on the way up, then down again
        paths.append(rays(at_rock, np.tile(at_surface, 2), np.tile(widths[every], 2), 0, label, color))
    leaving = times + crossing
    paths.append(
        rays(leaving, leaving + lean, (1 + reflection) * widths, foot, "Lost into the rock", "black")
    )
    longest = 3 * np.ceil(depth / 50)
    time_axis = ui.Axis("Time (s)", -0.05 * longest, longest)
    return ui.Chart(
        ui.Panel(
            time_axis,
            ui.Axis("Depth (m)", 0, 20 * np.ceil(foot / 20), flip=True),
            ui.Zone(y=(depth, 500), label="Rock", opacity=0.35),
            paths,
            title="The wave's path: thicker is larger",
            height=270,
        ),
        ui.Panel(
            time_axis,
            ui.Axis("Size (bare rock = 1)", -1.5, 2.5),
            [
                ui.Bars(times[every], train.amplitudes[every], label, width=crossing, color=color)
                for every, label, color in ARRIVALS
            ],
            ui.Line(times, train.running_sum, "Root of the blue squares so far", color=HAND),
            title="What arrives at the surface",
            height=270,
        ),
        description="""A wave's path zigzags between the rock and the surface as time passes. Beside it, each
        arrival at the surface is a bar, pointing down if it is reversed. A line follows the root of the
        summed squares of those that are the right way round.""",
        main_panel=1,
        readout={
            "Growth on entering": f"{growth:.2f}",
            "Share reflected, r": f"{reflection:z.2f}",
            "Left by damping, β": f"{kept:.3f}",
            "PDR": f"{pdr:.2f}",
        },
        numbers={"period": period, "pdr": pdr},
    )


def lifting_one_point(site: SiteAmplification, rock: Spectrum, credit: Sequence[str]) -> ui.Chart:
    """The design spectrum as one point of the rock's, lifted."""
    shown, ends = rock.periods <= 1.55, 1000 * np.array([site.softened.rock_sd, site.peak_sd])
    return ui.Chart(
        ui.Panel(
            *_sway_axes(1.5, max(80, 1.15 * ends[1])),
            ui.Line(rock.periods[shown], 1000 * rock.sd[shown], "Bare rock", color="grey"),
            ui.Line([site.period] * 2, ends, color="black", dash="dotted", guide=True),
            ui.Label(site.period, ends[1] + 1, f"× {site.spectral_ratio:.2f}", align="center"),
            ui.Points(site.period, ends[0], "Read at the site period", color=HAND, marker="square", size=10),
            _design_line(site),
            height=260,
        ),
        description="""A building's sway against its period. The curve for bare rock is read at the site
        period, and that point is lifted. The design spectrum rises straight to the lifted point, and is level
        beyond it.""",
        readout={
            "Site period when shaken": f"{site.period:.2f} s",
            "Sway there on rock": f"{ends[0]:.1f} mm",
            "Sway there on soil": f"{ends[1]:.1f} mm",
        },
        notes=credit,
    )


def five_steps(site: SiteAmplification, rock: Spectrum, step: int, credit: Sequence[str]) -> ui.Chart:
    """The design spectrum and the working of a `step`, or of all for 0.

    The last point of `rock` lies far beyond the others, and only carries its SD on.
    """
    if site.period > (end := rock.periods[-2]):
        warn(f"The rock's spectrum ends at {end:g} s. Beyond that, its SD is taken as level.")
    longest = 1.5 * np.ceil(site.period / 1.4)
    shown = np.append(0, rock.periods[:-1]) <= 1.05 * longest
    return ui.Chart(
        ui.Panel(
            *_sway_axes(longest),
            ui.Line(rock.periods[shown], 1000 * rock.sd[shown], "Bare rock", color="grey"),
            ui.Points(site.initial.period, 1000 * site.initial.rock_sd, "Read at Ti", color="grey"),
            ui.Points(site.period, 1000 * site.softened.rock_sd, "Read at Tg", color=HAND, marker="square"),
            _design_line(site),
            height=230,
        ),
        description="""A building's sway against its period, on bare rock and by the design spectrum on soil.
        Two points mark where the rock's curve is read, before and after the soil softens. A table gives the
        arithmetic of the steps.""",
        readout=_site_readout(site),
        numbers={"sd_max": 1000 * site.peak_sd, "sr": site.spectral_ratio, "damping": site.damping},
        table=ui.Table(*working.step_table(site, step)),
        notes=credit,
    )


def _sway_axes(longest: float, high: float | None = None) -> tuple[ui.Axis, ui.Axis]:
    return ui.Axis("Period of the building (s)", 0, longest), ui.Axis("Sway, SD (mm)", 0, high)


def _design_line(site: SiteAmplification) -> ui.Line:
    corners = [0, site.period, max(10, 1.2 * site.period + 1.5)]
    sway = 1000 * site.design_sd(corners)
    return ui.Line(corners, sway, "Design spectrum on soil", color=HAND, width=3, dash="dashed")


def _site_readout(site: SiteAmplification) -> dict[str, str]:
    sway = site.peak_sd
    return {
        "Softened period, Tg": f"{site.period:.2f} s",
        "Spectral ratio, SR": f"{site.spectral_ratio:.2f}",
        "Largest sway, SDmax": f"{1000 * sway:.3g} mm" if sway < 1 else f"{sway:.2f} m",
    }


def _assumed(site: SiteAmplification) -> str:
    plasticity, psv = site.plasticity_index, site.initial.rock_psv
    return f"The five steps assume a PI of {plasticity:g} and a rock PSV of {psv:g} m/s."


def oakland(
    site: SiteAmplification,
    island: Recording,
    wharf: Recording,
    motion: Motion | None = None,
    solved: Spectrum | None = None,
) -> ui.Chart:
    """The design spectrum beside those recorded, and any that was `solved` from `motion`. SD is in mm."""

    def peak(sway: float, period: float) -> str:
        return f"{sway:.0f} mm at {period:.1f}\N{NO-BREAK SPACE}s"

    rock, periods, recorded = island.spectrum, wharf.spectrum.periods, 1000 * wharf.spectrum.sd
    lines = [
        ui.Line(rock.periods, 1000 * rock.sd, "Recorded on rock", color="grey", width=1.2),
        ui.Line(periods, recorded, "Recorded on soil", color="black"),
        _design_line(site),
    ]
    numbers = {"sd_max": 1000 * site.peak_sd, "recorded_peak": recorded.max()}
    readout = {
        "Peak by hand": peak(1000 * site.peak_sd, site.period),
        "Recorded peak": peak(recorded.max(), periods[recorded.argmax()]),
    }
    longest, notes = 5, [island.citation, wharf.citation]
    if imitated := motion is not None and motion.synthetic:
        notes.insert(0, "The stand-in copies the island's recorded spectrum. Only the solver uses it.")
    if solved is not None:
        sway, source = 1000 * solved.sd, "a synthetic stand-in" if imitated else "the real record"
        lines.append(ui.Line(solved.periods, sway, f"Solver, from {source}", color="blue", dash="dotted"))
        top = sway[solved.periods <= longest].argmax()
        numbers["solver_peak"] = sway[top]
        readout[f"Solver's peak, up to {longest} s"] = peak(sway[top], solved.periods[top])
    return ui.Chart(
        ui.Panel(*_sway_axes(longest, 320), lines, height=280),
        description="""A building's sway against its period, as recorded on the island's rock and on the
        wharf's soil. The design spectrum's two straight lines, and the solver's curve if it is chosen, are
        estimates of the curve on soil.""",
        readout=readout,
        numbers=numbers,
        notes=notes,
        caveat="Only the blue curve is synthetic" if imitated else "",
        motions=[] if motion is None else [motion],
    )


def against_the_solver(
    result: verification.Verification, band: float, short_errors: Array, motions: Sequence[Motion]
) -> ui.Chart:
    """Each column's error by hand. `band` and the short sites' errors in PDR are fractions."""
    groups = result.groups()

    def errors(quantity: str, name: str, cause: str, axis: ui.Axis, title: str) -> ui.Panel:
        dots = []
        for kind, group in reversed(groups.items()):
            color, marker, size = STYLES[kind]
            x = [getattr(trial.formula.initial, cause) for trial in group.trials]
            y, names = 100 * group.error(quantity), [str(trial) for trial in group.trials]
            dots.append(ui.Points(x, y, kind, names=names, color=color, marker=marker, size=size))
        agreeing = ui.Zone(y=(-100 * band, 100 * band), label=f"Within {band:.0%}", opacity=0.25)
        return ui.Panel(axis, ui.Axis(f"Error in {name} (%)", -70, 150), agreeing, dots, title=title)

    typical = np.median(short_errors) if short_errors.size else None
    return ui.Chart(
        errors("pdr", "PDR", "period", ui.Axis("Site period Ti (s)", 0, 2.5), "The ground's gain, PDR"),
        errors(
            "spectral_ratio",
            "SR",
            "strain_index",
            ui.Axis("Strain measure ψ", 0.03, 5, log=True),
            "The whole lift, SR",
        ),
        description="""Each dot is one column of soil. One panel has the hand method's error in PDR against
        the site period, and the other its error in SR against the strain. A band around zero marks close
        agreement with the solver.""",
        readout={
            f"Sites with PDR within {band:.0%}": f"{result.share_within('pdr', band):.0%}",
            f"Sites with SR within {band:.0%}": f"{result.share_within('spectral_ratio', band):.0%}",
            "Typical PDR error at short periods": "No such site" if typical is None else f"{typical:+.0%}",
        },
        numbers={"short_period_error": typical},
        notes="The columns are synthetic. A positive error means that the hand value is too high.",
        caveat="Synthetic columns",
        needs_record="PDR depends on the shape of the largest swing, which a stand-in does not copy.",
        motions=motions,
        files={"columns.csv": lambda: study.columns_csv(result)},
    )


def wave_crossing_the_array(
    frequency: float,
    speed: float,
    direction: float,
    spacing: float,
    height: Callable[[ArrayLike, Array], Array],
    coherency: float,
    average: Array,
) -> ui.Chart:
    """Two cycles of a wave that crosses a hexagon of geophones, from above and from the side.

    Args:
        frequency: In Hz.
        speed: Of the crests, in m/s.
        direction: Of travel, in degrees from east towards north.
        spacing: Between geophones A and B, in m.
        height: Of the ground, given a distance east of A in m and a time in s.
        coherency: Of A and B, for this wave.
        average: Their coherency over all directions, at each of `spac.FREQUENCIES`.
    """
    wavelength, time, edge = speed / frequency, np.linspace(0, 2 / frequency, 61), 1.9 * spacing
    heading = np.exp(1j * np.radians(direction))  # places on the map are complex numbers: east + i·north
    ring = spacing * np.exp(2j * np.pi * np.arange(1, 6) / 6)
    count = np.ceil(1.5 * edge / wavelength)
    middles = wavelength * np.arange(-count - 2, count + 1)[:, None]
    corners = wavelength / 4 * np.array([-1, 1, 1, -1]) + 2j * edge * np.array([-1, -1, 1, 1])
    crests, travel = heading * (middles + corners), heading * speed * time
    bands = ui.Polygon(crests.real, crests.imag, "Crest: the ground is up", color="green", opacity=0.25)
    line, east_axis = np.linspace(-edge, edge, 81), ui.Axis("East (m)", -edge, edge)
    ground = ui.Polygon([*line, edge, -edge], [*0 * line, -4, -4], color=SOIL_COLOR, opacity=1, guide=True)
    geophones = [
        ui.Points(east, 0, f"Geophone {name}", color=color, size=14)
        for east, name, color in ((0, "A", "blue"), (spacing, "B", "orange"))
    ]
    return ui.Chart(
        ui.Panel(
            east_axis,
            ui.Axis("North (m)", -edge, edge),
            ui.Moving(bands, time, dx=travel.real, dy=travel.imag),
            ui.Points(ring.real, ring.imag, "Other geophones", color="black", size=9),
            geophones,
            aspect=1,
            height=270,
            title="From above",
        ),
        ui.Panel(
            east_axis,
            ui.Axis("", -3.5, 3.5),
            ui.Moving(ground, time, dy=np.pad(height(line, time[:, None]), ((0, 0), (0, 2)))),
            [ui.Moving(geophone, time, dy=height(geophone.x, time[:, None])) for geophone in geophones],
            height=270,
            title="From the side, through A and B",
        ),
        ui.Panel(
            ui.Axis("Frequency (Hz)", 0, 12.5),
            ui.Axis("Coherency of A and B", -1.1, 1.1),
            ui.Rule(y=0, dash="dotted"),
            ui.Line(spac.FREQUENCIES, average, "Average over all directions", color="black"),
            ui.Points(frequency, coherency, "This wave", color="green", size=12),
            height=270,
            title="How alike they move",
        ),
        description="""A wave's crests cross a hexagon of geophones, seen from above and then from the side,
        where geophones A and B ride up and down. A graph of their coherency against frequency has a dot for
        this wave, and a curve for the average over all directions.""",
        readout={
            "Phase velocity": f"{speed:.0f} m/s",
            "Wavelength": f"{wavelength:.0f} m",
            "Coherency for this wave": f"{coherency:z.2f}",
        },
        numbers={"speed": speed, "coherency": coherency},
        notes="The motion is slowed down and greatly enlarged. Only its up-and-down part is drawn.",
        speed=round(0.4 / frequency, 2),
        still_at=0,
    )


def rock_rigidity(
    site: SiteAmplification,
    levels: Array,
    curves: Mapping[float, Sequence[float]],
    changes: Mapping[str, Sequence[float]],
    guessed: Mapping[str, tuple[float, float]],
) -> ui.Chart:
    """What SR depends on.

    Args:
        site: The site that is varied.
        levels: The rock's PSV in m/s.
        curves: SR at those levels, for each rock Vs in m/s. Rigid rock has an infinite one.
        changes: For each input, the fractions by which SR changes when it is lowered and raised.
        guessed: The errors in SR, as fractions, if "rock_vs" or "vs" was only assumed.
    """
    rocks, rows = [vs for vs in curves if vs < np.inf], np.arange(len(changes))
    rigid = curves.get(np.inf)
    lower, higher = 100 * np.transpose(list(changes.values()))
    names = {float(row): sensitivity.INPUTS[name] for row, name in enumerate(changes)}
    errors = {name: " to ".join(f"{error:+z.0%}" for error in ends) for name, ends in guessed.items()}
    return ui.Chart(
        ui.Panel(
            ui.Axis("Rock PSV (m/s)", 0, 0.41),
            ui.Axis("Spectral ratio SR", 0, 8),
            ui.Lines(levels, [curves[vs] for vs in rocks], "Rock Vs (m/s)", values=rocks, log=True, width=2),
            None if rigid is None else ui.Line(levels, rigid, "Rigid rock", color="black", dash="dashed"),
            ui.Points(site.initial.rock_psv, site.spectral_ratio, "This site", color=HAND, size=12),
            title="SR against the strength of the shaking",
        ),
        ui.Panel(
            ui.Axis("Change in SR (%)", -25, 25),
            ui.Axis("Input", -0.5, rows.size - 0.5, flip=True, ticks=names),
            ui.Bars(rows - 0.18, lower, "Input lowered", width=0.36, horizontal=True, color="green"),
            ui.Bars(rows + 0.18, higher, "Input raised", width=0.36, horizontal=True, color="orange"),
            title="Sensitivity of this site",
        ),
        description="""SR against the strength of the shaking, with a curve for each kind of rock and a dot
        for this site. Beside it, pairs of bars show how SR changes when one input at a time is lowered and
        raised.""",
        readout={
            "SR of this site": f"{site.spectral_ratio:.2f}",
            "SR's error if rock is 500 to 3,500 m/s": errors["rock_vs"],
            "SR's error if soil is 100 to 500 m/s": errors["vs"],
        },
    )


def rock_trials(count: int, progress: Progress) -> tuple[Array, Array]:
    """`bedrock.rock_trials`, worked out once for each count, since no control changes them."""
    if count not in _rock_trials:
        with collect_warnings() as doubts:
            _rock_trials[count] = bedrock.rock_trials(count, progress=progress), doubts
    trials, doubts = _rock_trials[count]
    for doubt in doubts:
        warn(doubt)
    return trials


def effective_rock(
    rock: Profile,
    rule: bedrock.EffectiveRock,
    calibrated: Bedrock,
    trials: tuple[Array, Array],
    site: SiteAmplification,
    sampled: SiteAmplification,
) -> ui.Chart:
    """Rock Vs in m/s by the rule and by calibration, here and in `trials`. `sampled` is on the top rock."""
    by_rule, by_solver = trials
    agreeing = np.mean(abs(by_rule / by_solver - 1) <= bedrock.BAND)
    ends, band = np.array([0, 3600]), bedrock.BAND
    return ui.Chart(
        ui.Panel(
            ui.Axis("Rock Vs (m/s)", 0, 3600),
            ui.Axis("Depth below the soil (m)", 0, max(300, 1.1 * rule.depth), flip=True),
            ui.Zone(y=(0, rule.depth), label="Depth averaged", color="orange"),
            ui.by_layer(rock, rock.vs, "Layered rock", color="grey"),
            ui.Rule(x=rule.vs, label="By the rule", color=HAND, dash="solid"),
            ui.Rule(x=calibrated.vs, label="Calibrated", color="sky"),
            title=f"This rock, averaged over {rule.depth:.0f} m",
        ),
        ui.Panel(
            ui.Axis("Calibrated rock Vs (m/s)", 0, 3600),
            ui.Axis("Rock Vs by the rule (m/s)", 0, 3600),
            ui.Band(
                ends, ends * (1 - band), ends * (1 + band), f"Within {band:.0%}", color="grey", guide=True
            ),
            ui.Points(
                by_solver, by_rule, f"{by_rule.size} synthetic sites", color="green", size=5, opacity=0.6
            ),
            ui.Points(calibrated.vs, rule.vs, "This site", color=HAND, size=12),
            title=f"{agreeing:.0%} of sites agree within {band:.0%}",
        ),
        description="""The rock's velocity against depth, with upright lines at the one velocity that the rule
        gives and at the calibrated one. Beside it, those two are plotted against each other for many sites,
        over a band where they agree.""",
        readout={
            "Rock Vs by the rule": f"{rule.vs:.0f} m/s",
            "Rock Vs, calibrated": f"{calibrated.vs:.0f} m/s",
            "SR by the rule": f"{site.spectral_ratio:.2f}",
            "SR on the top rock": f"{sampled.spectral_ratio:.2f}",
        },
        numbers={"softened_rule": site.rock_vs},
        caveat="Idealised rock",
        notes=[
            f"At the softened period Tg the rule gives {site.rock_vs:.0f} m/s, and SR uses that.",
            "The rock is idealised: Vs = top Vs × (1 + depth / 10 m) to the power n, up to 3,500 m/s.",
            _assumed(site),
        ],
    )


def array_survey(
    speeds: Mapping[spac.Ground, Array],
    measured: spac.Measurement,
    modelled: Array,
    misfit: float,
    site: SiteAmplification,
) -> ui.Chart:
    """A guess at the ground, its `modelled` coherency (a row for each separation) and its five steps' result.

    `speeds` gives the phase velocities in m/s of the guess, and then of the published ground if it is shown.
    """
    frequencies, frequency_axis = measured.frequencies, ui.Axis("Frequency (Hz)", 0, 20)
    looks: list[dict[str, Any]] = [
        {"label": "Your profile", "color": "blue"},
        {"label": "Published profile", "color": "black", "dash": "dashed"},
    ]
    grounds = list(zip(speeds, looks, strict=False))
    return ui.Chart(
        ui.Panel(
            ui.Axis("Vs (m/s)", 0, 950),
            ui.Axis("Depth (m)", 0, 22, flip=True),
            [ui.by_layer(each.profile, each.profile.vs, **look) for each, look in grounds],
            title="Sand, silt and gravel",
        ),
        ui.Panel(
            frequency_axis,
            ui.Axis("Phase velocity (m/s)", 0, 1400),
            [ui.Line(frequencies, speeds[each], **look) for each, look in grounds],
            title="Rayleigh waves",
        ),
        *(
            ui.Panel(
                frequency_axis,
                ui.Axis("Coherency", -0.6, 1.05),
                ui.Points(frequencies, dots, measured.name, color="black", size=4, opacity=0.6),
                ui.Line(frequencies, curve, "Your profile", color="blue"),
                title=f"Geophones {distance:g} m apart",
            )
            for distance, dots, curve in zip(measured.separations, measured.coherency, modelled, strict=True)
        ),
        description="""Your profile of velocity against depth, and the phase velocity that it gives at each
        frequency. Then, for each spacing of geophones, its curve of coherency runs over the dots that it
        should fit.""",
        main_panel=2,
        readout={"Misfit to the dots": f"{misfit:.3f}"} | _site_readout(site),
        caveat="Synthetic measurements. Assumed PI and shaking",
        notes=_assumed(site),
    )
