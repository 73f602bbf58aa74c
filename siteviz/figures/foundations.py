"""Lesson 1's pictures of springs and waves."""

from collections.abc import Mapping

import numpy as np

from siteviz import ui
from siteviz.checks import Array
from siteviz.motion.record import Motion
from siteviz.motion.spectra import Spectrum

Curve = tuple[Array, Array]  # frequencies in Hz, and a ratio at each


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
    """A row of oscillators under the spectra of the rock and of this motion, as SD or as SA."""
    is_force = quantity == "acceleration"
    rock_curve, curve = (each.psa if is_force else 1000 * each.sd for each in (on_rock, here))
    curves = [ui.Line(on_rock.periods, rock_curve, "Response spectrum on rock", color="grey")]
    if here.name != on_rock.name:
        curves.append(ui.Line(here.periods, curve, "Response spectrum on soil", color="blue"))
    peak_period = here.periods[curve.argmax()]
    return ui.Chart(
        ui.oscillator_row_panel(
            motion,
            periods,
            curves,
            quantity="acceleration" if is_force else "displacement",
            high=curve.max(),
            height=310,
            title="Seen from above. The grey bar is a wall that moves with the ground",
        ),
        readout={
            "Highest peak": f"{curve.max():.3g} {'g' if is_force else 'mm'}",
            "At a period of": f"{peak_period:.1f} s",
        },
        numbers={"peak_period": peak_period},
        motions=[on_rock, motion],
    )


def rising_pulse(wave: ui.ColumnWave, sensor: float, show_parts: bool) -> ui.Chart:
    """A pulse in uniform soil, and what the surface and a sensor at a depth in m record of it."""
    depth, vs = wave.profile.depth, wave.profile.vs[0]
    sensors = {f"Sensor {sensor:g} m down": sensor, "Surface": 0}
    records = {name: wave.at(place) for name, place in sensors.items()}
    peaks = {name: abs(record).max() for name, record in records.items()}
    return ui.Chart(
        ui.wave_panel(wave, depth=depth, reach=2.5, sensors=sensors, show_parts=show_parts, height=300),
        ui.trace_panel(wave.time, **records, high=2.5, until=1.1, height=300),  # type: ignore[arg-type]
        readout={
            "Speed Vs": f"{vs:.0f} m/s",
            **{f"{name}, at most": f"{peak:.1f} mm" for name, peak in peaks.items()},
        },
        numbers={"surface": peaks["Surface"]},
        speed=0.1,
        still_at=0.1 + 0.5 * depth / vs,
    )


def echoes(wave: ui.ColumnWave, crossing: float, first: float, echo: float, show_parts: bool) -> ui.Chart:
    """A pulse that crosses the soil in `crossing` s, and moves the surface by `first` and then `echo` mm."""
    depth = 2 * wave.profile.depth
    return ui.Chart(
        ui.wave_panel(wave, depth=depth, reach=4, sensors={"Surface": 0}, show_parts=show_parts, height=300),
        ui.trace_panel(wave.time, surface=wave.at(0), high=4, height=300),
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
        readout={"One cycle takes": f"{1 / frequency:.2f} s", "Amplification": f"{amplification:.2f}"},
        numbers={"frequency": frequency, "amplification": amplification},
        speed=0.25,
        still_at=_last_crest(wave),
    )


def three_motions(wave: ui.ColumnWave, surface_over: Mapping[str, float]) -> ui.Chart:
    """One wave at bare rock and under soil, given the surface's motion over each of the rock's three."""
    base = wave.profile.depth
    incident, outcrop, within = wave.at(base, "up"), wave.at(base, "outcrop"), wave.at(base, "within")
    within_over_outcrop = surface_over["outcrop"] / surface_over["within"]

    # The incident wave cannot be seen alone in the ground, so it is drawn as a line.
    in_rock = np.linspace(base, 2 * base, 16)
    line = ui.Line(0 * in_rock, in_rock, "Incident", color="green", dash="dashed")
    arriving = ui.Moving(line, wave.time, dx=wave.at(in_rock, "up"))
    sites = [
        ui.wave_panel(
            wave,
            arriving,
            depth=2 * base,
            reach=6.2,
            sensors=sensors,
            bare_rock=bare,
            height=300,
            title=title,
        )
        for title, bare, sensors in (
            ("Bare rock", True, {"Outcrop": base}),
            ("Under soil", False, {"Surface": 0, "Within": base}),
        )
    ]
    return ui.Chart(
        *sites,
        ui.trace_panel(wave.time, incident=incident, outcrop=outcrop, within=within, high=2.2, height=300),
        readout={
            "Within ÷ outcrop": f"{within_over_outcrop:.2f}",
            **{f"Surface ÷ {name}": f"{ratio:.1f}" for name, ratio in surface_over.items()},
        },
        numbers={"within_over_outcrop": within_over_outcrop, "surface_over": surface_over},
        notes="The ratios are those of the settled motion.",
        speed=0.25,
        still_at=_last_crest(wave),
    )


def _last_crest(wave: ui.ColumnWave) -> float:
    """A late moment at which the surface is furthest over, for a paused figure to show."""
    return float(wave.time[(abs(wave.at(0)) * (wave.time > 3)).argmax()])
