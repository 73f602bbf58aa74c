"""The front page's figures."""

from siteviz import ui
from siteviz.checks import Array, ComplexArray
from siteviz.io import catalogue, fetch
from siteviz.progress import Progress
from siteviz.solvers.result import Result


def two_buildings(result: Result, building_period: float, on_rock: float, on_soil: float) -> ui.Chart:
    """A building on bare rock and one on the soil, with the largest sway of each in mm."""
    rock, depth = result.motion, max(42, 1.15 * result.profile.depth)
    return ui.Chart(
        ui.ground_panel(
            result,
            building_period=building_period,
            depth=depth,
            exaggeration=150,
            highest_strain=0.001,
            height=390,
        ),
        ui.history_panel(
            rock=rock, surface=result.surface, high=0.2, title="How the ground shakes", height=390
        ),
        description="""Two identical buildings sway in one earthquake, one on bare rock and one on a layer of
        clay, beside a graph of the acceleration of each one's ground against time.""",
        readout={
            "Largest sway on rock": f"{on_rock:.0f} mm",
            "Largest sway on soil": f"{on_soil:.0f} mm",
            "Soil ÷ rock": f"{on_soil / on_rock:.1f}",
        },
        numbers={"soil_over_rock": on_soil / on_rock},
        motions=[rock],
    )


def soil_layer(
    frequencies: Array, amplification: Array, resonance: float, depths: Array, shape: ComplexArray
) -> ui.Chart:
    """A layer's amplification, and the shape in which it sways at one resonance. Frequencies are in Hz."""
    depth, at_surface = depths[-1], abs(shape[0])
    return ui.Chart(
        ui.Panel(
            ui.FREQUENCY_AXIS,
            ui.Axis("Surface motion ÷ bare rock motion", 0, 6),
            ui.Rule(y=1),
            ui.Line(frequencies, amplification, "Transfer function"),
            ui.Points(resonance, at_surface, "Frequency shown swaying", color="red", size=11),
        ),
        ui.Panel(
            ui.Axis("Sway (bare rock moves ±1)", -6, 6),
            ui.Axis("Depth (m)", 0, 40 if depth <= 35 else 160, flip=True),
            ui.Zone(y=(0, depth), label="Soil", color="orange"),
            ui.Zone(y=(depth, 500), label="Rock", opacity=0.35),
            ui.Sway(shape * at_surface / shape[0], depths, color="red"),
        ),
        description="""A graph of how many times a layer of soil enlarges shaking at each frequency, beside
        the shape in which the layer sways at the chosen resonance.""",
        readout={
            "Frequency": f"{resonance:.2f} Hz",
            "Period": f"{1 / resonance:.2f} s",
            "Amplification": f"{at_surface:.2f}",
        },
        numbers={"frequency": resonance, "amplification": at_surface},
    )


def recordings() -> ui.Chart:
    """How many of the real recordings are on this computer."""
    names = catalogue.recordings()
    here = sum(catalogue.find(name) is not None for name in names)
    return ui.Chart(
        description="A count of the recordings on this computer.",
        readout={"Real recordings here": here, "Not downloaded": len(names) - here},
    )


def download(progress: Progress) -> None:
    """Fetch them all."""
    fetch.fetch_all(progress)
