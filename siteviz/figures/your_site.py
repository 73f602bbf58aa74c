"""The workbench's controls, and the figure of where the methods part."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from siteviz import ui
from siteviz.analysis import METHODS, SiteResponse, built_in_profile, built_in_profiles
from siteviz.checks import Array
from siteviz.io.catalogue import load_recording
from siteviz.motion.record import Motion
from siteviz.motion.stochastic import KILOMETRE, simulate
from siteviz.ui.workbench import SIMULATED, motion_controls, site_chart, uploaded_motion
from siteviz.ui.workbench.layer_table import LayerTable
from siteviz.ui.workbench.site_figure import caveat
from siteviz.ui.workbench.study_figure import MORE, study_controls, study_figure

__all__ = [
    "built_in_profile",
    "rock_motion",
    "shaking_level",
    "site_chart",
    "site_choice",
    "study_figure",
    "workbench_controls",
]


def workbench_controls() -> dict[str, ui.Control]:
    """The layer table, the choice of motion, the methods' settings and those of a site study."""
    places = {"Outcropping rock": "outcrop", "Rock under the soil": "within", "The upgoing wave": "incident"}
    solvers = {METHODS[name]: name for name in ("linear", "equivalent-linear", "nonlinear")}
    study = study_controls()
    return {
        "site": LayerTable("Site"),
        "study": study.pop("study"),
        **motion_controls(),
        "input_at": ui.Choice("The motion is that of", places),
        "watched": ui.Choice("Watch the ground by", solvers, "equivalent-linear").only_if("study", False),
        "building_period": ui.BUILDING_PERIOD.only_if("study", False),
        "subdivide": ui.Toggle("Subdivide thick layers", True, group=MORE),
        "strain_ratio": ui.Slider(
            "Strain ratio", 0.3, 1, 0.65, 0.05, help="For equivalent-linear analysis", group=MORE
        ),
        "plasticity_index": ui.Slider("Plasticity index, Tsang", 0, 50, 15, 5, group=MORE).only_if(
            "study", False
        ),
        **study,
    }


def rock_motion(chosen: dict[str, Any]) -> Motion:
    """The uploaded, simulated or recorded motion that the workbench's controls describe."""
    if chosen["file"]:
        motion = uploaded_motion(chosen["file"], chosen["units"], chosen["dt"], chosen["channel"])
    elif chosen["recording"] == SIMULATED:  # an eastern North American point source, on 760 m/s rock
        motion = simulate(chosen["magnitude"], chosen["distance"] * KILOMETRE, seed=chosen["seed"])
    else:
        motion = load_recording(chosen["recording"])
    return motion.scaled_to(chosen["pga"]) if chosen["scaled"] else motion


def site_choice(names: Sequence[str]) -> ui.Choice:
    """A choice of built-in profiles, shown by title."""
    return ui.Choice("Site", {built_in_profiles()[name]: name for name in names})


def shaking_level(levels: Array, runs: Sequence[SiteResponse]) -> ui.Chart:
    """Each method's amplification of PGA and largest strain, for a run at each rock PGA in g."""
    ratios, strains, numbers = [], [], {}
    for method in runs[0].estimates:
        found = [run.estimates[method] for run in runs]
        title, color = METHODS[method], ui.METHOD_COLORS[method]
        ratios.append(ui.Line(levels, [each.pga or np.nan for each in found] / levels, title, color=color))
        if any(each.result for each in found):
            numbers[method] = np.array([each.result.max_strain if each.result else np.nan for each in found])
            strains.append(ui.Line(levels, 100 * numbers[method], title, color=color))
    middle = len(levels) // 2
    at_middle = numbers["nonlinear"][middle] if "nonlinear" in numbers else None
    rock_axis = ui.Axis("PGA on rock (g)", min(levels), max(levels), log=True)
    limit = ui.Rule(y=1, label="Limit of equivalent-linear analysis")
    return ui.Chart(
        ui.Panel(rock_axis, ui.Axis("Amplification of PGA", 0), ratios, title="Surface ÷ rock"),
        ui.Panel(
            rock_axis,
            ui.Axis("Largest strain (%)", 0.001, 30, log=True),
            strains,
            limit,
            title="The strain behind it",
        ),
        description="""Two graphs against the PGA on rock, with a curve for each method. One has the surface's
        PGA divided by the rock's, and the other the largest strain in the soil, with a line at 1%. Where the
        curves part, the choice of method matters.""",
        caveat=caveat(runs[0].profile),
        readout={f"Nonlinear strain at {levels[middle]:g} g": f"{at_middle:.2%}"} if at_middle else {},
        numbers={"nonlinear_strain": at_middle},
        motions=[runs[0].motion],
        warnings=[
            f"At {pga:g} g the {method} iteration did not converge."
            for pga, run in zip(levels, runs, strict=True)
            for method, each in run.estimates.items()
            if method == "equivalent-linear" and each.result and not each.result.converged
        ],
    )
