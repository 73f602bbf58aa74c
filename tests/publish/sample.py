"""A small lesson with one of everything that an export must carry."""

import nbformat

LAYER = """\
import numpy as np
import siteviz as sv
from siteviz import ui
from siteviz.errors import warn

def layer(depth, rock, sways, damping):
    if depth == 50 and rock == 400:
        raise sv.InputError("Too deep for <b>soft</b> rock.")
    if depth == 10:
        warn("A thin layer.")
    profile = sv.Profile([sv.Layer(depth, 200, 1800, damping)], sv.Bedrock(rock, 1800, 0))
    depths = np.linspace(0, depth, 9)
    shape = ui.Sway(sv.transfer_function(profile, 50 / depth, depth=depths), depths, "Shape")
    return ui.Chart(
        ui.transfer_panel(**{"=Clay </script><i>": profile}),
        ui.Panel(ui.Axis("Sway", -9, 9), ui.DEPTH_AXIS, shape if sways else None),
        readout={"Period": f"{profile.period:.2f} s"},
        motions=[sv.Motion([0, 0.1], 0.01, "Toy (stand-in)")],
    )

ui.explore(
    layer,
    depth=ui.Slider("Depth", 10, 50, 30, 1, unit="m"),
    rock=ui.Choice("Rock", {"Firm": 800, "Soft": 400}),
    sways=ui.Toggle("Sway", True),
    damping=ui.DAMPING,
)"""
QUESTION = """\
ui.ask(
    "deeper", "What is the period at 37 m?", answer=0.74, unit="s", explanation="Four crossings.",
    figure="layer", settings={"depth": 37, "damping": 0.123}, pin=True,
    claim=lambda _, after: after["Period"],
)"""
EXERCISE = """\
ui.exercise(
    "period", "What is the period of {depth} m?", values={"depth": (25, 35, 45)}, unit="s",
    answer=lambda depth: depth / 50, hint="Cross it four times.", solution="It is {answer} s.",
)"""
BUTTON = """\
def fetcher():
    return ui.Chart(readout={"Files": 0})

ui.explore(fetcher, go=ui.Action("Fetch", lambda: None))"""


def write_lessons(folder):
    """Returns the path of the index, beside which is a glossary."""
    text, code = nbformat.v4.new_markdown_cell, nbformat.v4.new_code_cell
    cells = [
        text(
            "# A layer\n\nIts [damping](glossary.ipynb#Damping-ratio) and $V_s$ give"
            "\n\n$$f_0 = \\frac{V_s}{4H}$$"
        ),
        code(LAYER),
        code(QUESTION),
        code(EXERCISE),
        text("## Further study", metadata={"tags": ["fold"]}),
        code(BUTTON),
    ]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), folder / "index.ipynb")
    nbformat.write(
        nbformat.v4.new_notebook(cells=[text("# Glossary\n\n### Damping ratio")]), folder / "glossary.ipynb"
    )
    return folder / "index.ipynb"
