"""Lesson 1's pictures of springs and waves."""

from collections.abc import Mapping
from functools import partial

import numpy as np

from siteviz import ui
from siteviz.checks import Array
from siteviz.motion.record import Motion
from siteviz.motion.spectra import Spectrum, oscillator_response
from siteviz.units import GRAVITY

Curve = tuple[Array, Array]  # frequencies in Hz, and a ratio at each
ON_ROCK = "Response spectrum on rock"


def shaken_spring(
    shaking: Motion,
    ground: Array,
    mass: Array,
    size: float,
    frequency: float,
    period: float,
    damping: float,
    settled: Curve | None,
) -> ui.Chart:
    """An oscillator beside the movements in mm of the ground and the mass, or beside its `settled` curve."""
    swing = abs(mass[shaking.time > 15]).max()  # the motion has settled by then
    graph = ui.trace_panel(shaking.time, ground=ground, mass=mass, high=52, height=250)
    if settled:
        axes = ui.Axis("Frequency of the shaking (Hz)", 0, 3.1), ui.Axis("Mass ÷ ground", 0, 11)
        graph = _against_frequency(*axes, settled, frequency, swing / size, height=250)
    return ui.Chart(
        ui.oscillator_panel(shaking, period, damping=damping, reach=52, height=250),
        graph,
        description="""A mass on wheels is tied by a spring and a damper to ground that slides to and fro.
        A graph compares how far the two move, against time or against the frequency of the shaking.""",
        readout={
            "The ground moves": f"±{size:g} mm",
            "The mass settles to": f"±{swing:.1f} mm",
            "Mass ÷ ground": f"{swing / size:.2f}",
        },
        numbers={"swing": swing, "gain": swing / size},
        still_at=18.1,
    )


def _against_frequency(
    x: ui.Axis, y: ui.Axis, settled: Curve, frequency: float, ratio: float, height: int
) -> ui.Panel:
    return ui.Panel(
        x,
        y,
        ui.Rule(y=1),
        ui.Line(*settled, "Settled motion", color="blue"),
        ui.Points(frequency, ratio, "This frequency", color="orange", size=11),
        height=height,
    )


def earthquake_spring(rock: Motion, period: float, stretch: Array, force: Array) -> ui.Chart:
    """An oscillator on a record, given its spring's stretch in m and its force over mass in g."""
    sd, sa = abs(stretch).max(), abs(force).max()
    return ui.Chart(
        ui.oscillator_panel(rock, period, reach=40, follow_drift=True, height=190),
        ui.trace_panel(  # a stretched spring pulls the mass back, hence the minus
            rock.time, label="Acceleration (g)", ground=rock.accel, mass=-force, high=0.22, height=220
        ),
        description="""A mass on a spring is shaken by an earthquake. Below it, the accelerations of the
        ground and of the mass are drawn on one graph as time passes.""",
        readout={
            "Largest stretch, SD": f"{1000 * sd:.3g} mm",
            "Largest force ÷ mass, SA": f"{sa:.3f} g",
            "Ground's PGA": f"{rock.pga:.3f} g",
        },
        numbers={"sa": sa, "pga": rock.pga},
        notes="The graph gives the mass's acceleration from the spring alone. The damper adds little.",
        motions=[rock],
        columns=1,
        still_at=rock.time[abs(stretch).argmax()],
    )


def row_of_springs(
    motion: Motion, periods: Array, on_rock: Spectrum, here: Spectrum, quantity: str
) -> ui.Chart:
    """A row of oscillators, and the spectrum that is drawn through their peaks once all have come."""
    is_force = quantity == "acceleration"
    rock_curve, curve = (each.psa if is_force else 1000 * each.sd for each in (on_rock, here))
    stretch = abs(oscillator_response(motion, periods))
    last_peak = motion.time[stretch.argmax(axis=0).max()]
    shown = Motion(motion.accel[motion.time <= last_peak + 4], motion.dt)

    # The curve takes a second to draw. It begins with a gap, which hides the pen until then.
    x, y = (np.append(np.nan, values) for values in (here.periods, curve))
    when = last_peak + np.linspace(0, 1, x.size)
    curves: list[ui.Line | ui.Trace] = [ui.Trace(x, y, when, ON_ROCK, color="black")]
    if here.name != on_rock.name:
        curves = [
            ui.Line(on_rock.periods, rock_curve, ON_ROCK, color="black", width=1.2),
            ui.Trace(x, y, when, "Response spectrum on soil", color="green"),
        ]
    if is_force:
        force = stretch[: shown.time.size] * (2 * np.pi / periods) ** 2 / GRAVITY
        row = _force_bars(shown.time, periods, force, curves, curve.max())
    else:
        title = "The springs stand on the ground, which is the grey bar"
        row = ui.oscillator_row_panel(
            shown, periods, curves, quantity="displacement", high=curve.max(), height=310, title=title
        )
    peak_period = here.periods[curve.argmax()]
    return ui.Chart(
        row,
        description="""Oscillators stand in order of natural period, and one earthquake shakes them all.
        A marker over each keeps its largest stretch or force so far, and at the end a curve is drawn
        through the markers: the response spectrum.""",
        readout={
            "Spectrum's peak": f"{curve.max():.3g} {'g' if is_force else 'mm'}",
            "Period of the peak": f"{peak_period:.1f} s",
        },
        numbers={"peak_period": peak_period},
        notes="The playback ends soon after the last oscillator has had its largest swing.",
        motions=[on_rock, motion],
        play_all=True,  # some peaks come after the strong shaking
        still_at=when[-1],
    )


def _force_bars(
    time: Array, periods: Array, force: Array, curves: list[ui.Line | ui.Trace], high: float
) -> ui.Panel:
    """A bar for the size of each spring's force over mass in g, under a marker of its largest so far."""
    rest, peaks = np.zeros(periods.size), np.maximum.accumulate(force)
    margin = (periods[-1] / periods[0]) ** (0.7 / (periods.size - 1))
    bars = ui.Lines(periods[:, None] * [1, 1], [0, 0], "Force now", color="blue", width=9)
    markers = ui.Points(periods, rest, "Largest so far", color="orange", marker="diamond", size=12)
    return ui.Panel(
        ui.Axis("Natural period T (s)", periods[0] / margin, periods[-1] * margin, log=True),
        ui.Axis("Spring's force ÷ mass (g)", 0, 1.15 * high),
        ui.Moving(bars, time, dy=np.c_[0 * time, force], follows=np.outer(1 + np.arange(rest.size), [0, 1])),
        ui.Moving(ui.Line(periods, rest, color="orange", guide=True), time, dy=peaks),
        ui.Moving(markers, time, dy=peaks),
        curves,
        height=310,
        title="A bar for each spring: its force, whether a push or a pull",
    )


def rising_pulse(wave: ui.ColumnWave, sensor: float, show_parts: bool) -> ui.Chart:
    """A pulse in uniform soil, and what the surface and a sensor at a depth in m record of it."""
    depth, vs = wave.profile.depth, wave.profile.vs[0]
    sensors = {f"Sensor {sensor:g} m down": sensor, "Surface": 0}
    records = {name: wave.at(place) for name, place in sensors.items()}
    at_sensor, at_surface = (abs(record).max() for record in records.values())
    arrival = 0.1 + depth / vs
    return ui.Chart(
        ui.wave_panel(wave, depth=depth, reach=2.5, sensors=sensors, show_parts=show_parts, height=300),
        ui.trace_panel(wave.time, **records, high=2.5, until=1.1, height=300),  # type: ignore[arg-type]
        description="""A sideways pulse climbs a column of soil, drawn as a stack of slices. A graph shows
        how far a buried sensor and the surface move as time passes.""",
        readout={
            "Pulse's speed, Vs": f"{vs:.0f} m/s",
            "Sensor's peak": f"{at_sensor:.1f} mm",
            "Surface's peak": f"{at_surface:.1f} mm",
        },
        numbers={"surface": at_surface},
        speed=0.1,
        still_at=arrival - 0.015 if arrival < wave.time[-1] else 0.1 + 0.5 * depth / vs,
    )


def echoes(wave: ui.ColumnWave, crossing: float, first: float, echo: float, show_parts: bool) -> ui.Chart:
    """A pulse that crosses the soil in `crossing` s, and moves the surface by `first` and then `echo` mm."""
    depth = 2 * wave.profile.depth
    return ui.Chart(
        ui.wave_panel(wave, depth=depth, reach=4, sensors={"Surface": 0}, show_parts=show_parts, height=300),
        ui.trace_panel(wave.time, surface=wave.at(0), high=4, height=300),
        description="""A sideways pulse climbs out of rock into a layer of soil, and comes down again from
        the surface. A graph shows each movement of the surface against time, with right as positive.""",
        readout={
            "First arrival at the surface": f"{first:.1f} mm",
            "Echo ÷ first arrival": f"{echo / first:z.2f}",
            "Down and up again takes": f"{2 * crossing:.2f} s",
        },
        numbers={"first_arrival": first, "reflection": echo / first},
        speed=0.1,
        still_at=0.1 + 2.5 * crossing,
    )


def driven_layer(
    wave: ui.ColumnWave, frequency: float, amplification: float, settled: Curve | None
) -> ui.Chart:
    """A layer under a steady wave, beside its surface's movement or beside its `settled` curve."""
    bare_rock = wave.at(wave.profile.depth, "outcrop")
    graph = ui.trace_panel(wave.time, bare_rock=bare_rock, surface=wave.at(0), high=6.2, height=300)
    if settled:
        axes = ui.Axis("Frequency of the wave (Hz)", 0, 9.2), ui.Axis("Amplification", 0, 3.5)
        graph = _against_frequency(*axes, settled, frequency, amplification, height=300)
    return ui.Chart(
        ui.wave_panel(wave, reach=6.2, sensors={"Surface": 0}, height=300),
        graph,
        description="""A steady wave from below sways a column of soil on rock. A graph compares the
        movement of the soil's surface with that of bare rock, against time or against frequency.""",
        readout={"One cycle takes": f"{1 / frequency:.2f} s", "Amplification": f"{amplification:.2f}"},
        numbers={"frequency": frequency, "amplification": amplification},
        speed=0.25,
        still_at=_last_crest(wave.time, wave.at(0)),
    )


def three_motions(wave: ui.ColumnWave, surface_over: Mapping[str, float]) -> ui.Chart:
    """One wave at bare rock and under soil, given the surface's motion over each of the rock's three."""
    base = wave.profile.depth
    outcrop, within = wave.at(base, "outcrop"), wave.at(base, "within")
    within_over_outcrop = surface_over["outcrop"] / surface_over["within"]

    # The incident wave cannot be seen alone in the ground, so it is drawn as a line.
    in_rock = np.linspace(base, 2 * base, 16)
    line = ui.Line(0 * in_rock, in_rock, "Incident wave", color="green", dash="dashed")
    arriving = ui.Moving(line, wave.time, dx=wave.at(in_rock, "up"))
    borehole = ui.Moving(ui.Points(0, base, "Within", color="red", size=13), wave.time, dx=within)
    site = partial(ui.wave_panel, wave, arriving, depth=2 * base, reach=6.2, height=300)
    return ui.Chart(
        site(sensors={"Outcrop": base}, bare_rock=True, title="Bare rock"),
        site(borehole, sensors={"Surface": 0}, title="Under soil"),
        ui.trace_panel(
            wave.time,
            ui.Trace(wave.time, outcrop, wave.time, "Outcrop", color="grey", width=3.5),
            ui.Trace(wave.time, within, wave.time, "Within", color="red", dash="dashed", width=2.5),
            high=max(2.2, abs(within).max()),
            height=300,
            title="The top of the rock",
        ),
        description="""The same wave arrives at bare rock and at rock under soil. A graph compares how the
        top of the rock moves at the two sites as time passes: the outcrop motion and the within motion.""",
        main_panel=2,
        readout={
            "Within ÷ outcrop": f"{within_over_outcrop:.2f}",
            **{f"Surface ÷ {name}": f"{ratio:.1f}" for name, ratio in surface_over.items()},
        },
        numbers={"within_over_outcrop": within_over_outcrop, "surface_over": surface_over},
        notes="The ratios are those of the settled motion.",
        speed=0.25,
        still_at=_last_crest(wave.time, outcrop),
    )


def _last_crest(time: Array, movement: Array) -> float:
    """A late moment at which a movement is largest, for a paused figure to show."""
    return float(time[(abs(movement) * (time > 3)).argmax()])
