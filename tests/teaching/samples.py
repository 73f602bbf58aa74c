"""A lecturer's small notebook, and numbers as students type them. The browser's tests share both."""

import json
from pathlib import Path

SHEET = Path(__file__).with_name("sheet_version_1.json")  # downloaded from this notebook; never edit it
CELLS = [
    """
from siteviz import ui

def layer(depth):
    line = ui.Line([0, depth], [0, 4 * depth / 200], "Period")
    panel = ui.Panel(ui.Axis("Depth (m)", 0, 100), ui.Axis("Period (s)", 0, 2), line, height=150)
    return ui.Chart(panel, readout={"Period": f"{4 * depth / 200:.2f} s"})

ui.explore(layer, depth=ui.Slider("Depth", 10, 100, 30, 1, unit="m"))
""",
    """
ui.ask("deeper", "Double the depth. What does the period do?", answer="It doubles",
    choices={"It halves": "A wave has further to go.", "It doubles": ""}, explanation="T = 4H/V_{s}.",
    figure="layer", settings={"depth": 60}, claim=lambda a, b: b["Period"] == 2 * a["Period"])
""",
    """
ui.ask("at_90", "What is the period at 90 m?", answer=1.8, unit="s", mistakes={0.45: "That is one crossing."},
    explanation="It is three times as deep.", figure="layer", settings={"depth": 90},
    claim=lambda a, b: b["Period"])
""",
    """
ui.exercise("period", "A layer is {depth} m deep, with V_{s} = {vs} m/s. What is its period?",
    values={"depth": [30, 12, 18, 24, 36, 42], "vs": [200, 110, 130, 170, 230]},
    working={"crossing": lambda depth, vs: depth / vs}, answer=lambda crossing: 4 * crossing, unit="s",
    slips={"That is one crossing, {crossing} s.": lambda crossing: crossing},
    hint="A cycle takes four crossings.", solution="T = 4 × {depth}/{vs} = {answer} s.")
""",
    """
ui.exercise("site", "Where is a building of {storeys} storeys safer?", values={"storeys": [3, 12]},
    choices={"On the 0.3 s site": "It would resonate there.", "On the 1.2 s site": "The periods match."},
    answer=lambda storeys: "On the 1.2 s site" if storeys < 6 else "On the 0.3 s site",
    solution="Keep the two periods apart.")
""",
    'ui.hand_in("week3")',
    'ui.remark("why", "Why does soft ground shake harder?")',  # below the box, and still on the sheet
]


def write_notebook(path, sources=CELLS):
    cells = [
        {"cell_type": "code", "id": f"cell-{number}", "metadata": {}, "source": source.strip()}
        | {"outputs": [], "execution_count": None}
        for number, source in enumerate(sources)
    ]
    metadata = {"kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}}
    notebook = {"nbformat": 4, "nbformat_minor": 5, "metadata": metadata, "cells": cells}
    path.write_text(json.dumps(notebook), encoding="utf-8")
    return path


# What is typed, the unit that was asked for, and the number or words of the advice.
TYPED = [
    *[(text, "s", 0.6) for text in ("0.6", ".6", "0,6", ",6", " 0.60 s ", "0.6s", "0,600", "+0.6", "6e-1")],
    *[(text, "s", 0.6) for text in ("6E-1 S", "0.6 seconds", "0.6 sec.", "600 ms", "3/5", "1,2 / 2 s")],
    *[
        (text, "s", 0.6)
        for text in ("T = 4*30/200 = 0.6 s", "about 0.6", "≈0.6", "０．６", "0.6\xa0s", "0.6.")
    ],
    *[
        (text, "", 0.002)
        for text in ("2×10^-3", "2 x 10^−3", "2*10**-3", "2·10⁻³", "0.2%", "0,2 %", "2,0e-3")
    ],
    *[(text, "m/s", 1200) for text in ("1 200", "1\u202f200 m/s", "1'200", "1,200.0", "1.200,0", "1.2 km/s")],
    *[(text, "", 1.2e6) for text in ("1,200,000", "1 200 000", "1.200.000,00", "1.2×10⁶")],
    *[(text, "", -0.5) for text in ("-0.5", "−0,5", "– 0.5", "-½")],
    *[(text, "×", 2.5) for text in ("2.5", "2.5x", "2.5 ×", "2.5 times")],
    ("1.200", "s", 1.2),
    ("1 200,500", "m", 1200.5),
    ("5", "%", 5),
    ("5 per cent", "%", 5),
    ("35 mm", "m", 0.035),
    ("0.035 m", "mm", 35),
    ("9.80665 m/s²", "g", 1),
    ("9.80665 m/s^2", "g", 1),
    ("72000 kPa", "MPa", 72),
    ("1.8 t/m3", "kg/m³", 1800),
    ("475 yr", "years", 475),
    ("30°", "°", 30),
    ("1,200", "m/s", "could mark thousands"),
    ("1,250 s", "s", "could mark thousands"),
    ("1.7 Hz", "s", "in s"),
    ("3 m", "", "alone"),
    ("3 constructor", "s", "in s"),
    *[(text, "s", "one number") for text in ("", " ", "abc", "1.2.3", "1,2,3", "0.5 0.6", "0.5-0.6", "4*30")],
    *[
        (text, "s", "one number")
        for text in ("1/0", "0/0", "1e999", "nan", "Infinity", "1_0", "٣", "1" * 101)
    ],
    *[(text, "s", "one number") for text in ("2²", "110²", "1.10^2", "1/10^2", "<b>1</b>", "1½", "1e-3e2")],
    *[
        (text, "", 0.0015)
        for text in ("1.5 e-3", "1.5 E -3", "1.5e- 3", "1.5×10^(-3)", "1,5 * 10 ^ {-3}", "1.5*10**(-3)")
    ],
    *[(text, "", 0.001) for text in ("10^-3", "10⁻³", "10^(-3)", "x = 10**-3")],
    ("10²", "s", 100),
    ("1.8 g/cm3", "kg/m³", 1800),
    ("1.8 Mg/m³", "kg/m³", 1800),
    ("18 kN/m2", "kPa", 18),
    ("245 gal", "g", 2.45 / 9.80665),
    ("1 Hz", "Hz", 1),
    ("35 deg", "°", 35),
]
