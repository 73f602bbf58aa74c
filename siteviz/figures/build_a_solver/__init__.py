"""Lesson 3's pictures of Oakland's wharf. The checks of its steps are in `solver`."""

import numpy as np

from siteviz import ui
from siteviz.checks import Array
from siteviz.motion.record import Motion
from siteviz.solvers.linear_result import EquivalentLinearResult


def the_goal(rock: Motion, surface: Motion) -> ui.Chart:
    """The spectra of the rock and of the wharf's surface."""
    title = "The wharf, as siteviz computes it"
    return ui.Chart(
        ui.spectrum_panel(rock=rock, surface=surface, high=1, height=250, title=title),
        description="""Two response spectra, as spectral acceleration against period: one for bare rock and
        one for the surface of the wharf. The gap between them is what the soil does.""",
        readout={"Rock PGA": f"{rock.pga:.2f} g", "Surface PGA": f"{surface.pga:.2f} g"},
        motions=[rock],
    )


def your_oakland(
    rock: Motion,
    strain: Array,
    surface: Array,
    periods: Array,
    heights: Array,
    library: EquivalentLinearResult,
) -> ui.Chart:
    """A student's effective strains, surface motion in g and its spectrum in g, against the library's."""
    wharf, yours = library.profile, ui.Points(periods, heights, "Yours", color="orange")
    return ui.Chart(
        ui.spectrum_panel(yours, rock=rock, library=library.surface),
        ui.Panel(
            ui.Axis("Effective strain (%)", 0),
            ui.DEPTH_AXIS,
            ui.by_layer(wharf, 100 * library.effective_strain, label="Library", color="blue"),
            ui.Points(100 * strain, wharf.mid_depths, "Yours", color="orange"),
        ),
        description="""Your results are points, and the library's are curves: the surface's response
        spectrum in one graph, and effective strain against depth in the other. They should coincide.""",
        readout={
            "Your surface PGA": f"{np.abs(surface).max():.3f} g",
            "Library's surface PGA": f"{library.surface.pga:.3f} g",
        },
        motions=[rock],
    )
