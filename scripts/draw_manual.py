"""Draw the pictures in docs/images. They are stored, so that GitHub can show them.

    python -m scripts.draw_manual FOLDER

FOLDER holds the reference recordings. Only the comparisons with SHAKE91 and OpenSees read it. The other
pictures use stand-ins, and so are what a new user gets.
"""

import os
import re
import sys
import tempfile
from importlib import import_module
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter
from PIL import Image

import siteviz as sv
from siteviz.commands.verify import STUDIES
from siteviz.errors import collect_warnings
from siteviz.studies.practice import boreholes
from tests import references

ROOT = Path(__file__).parents[1]
IMAGES = ROOT / "docs" / "images"
BLUE, ORANGE, GREEN = "#0072B2", "#D55E00", "#009E73"
THEIRS = {"marker": "o", "fillstyle": "none", "linestyle": "", "color": "black"}
WIDTH = 1400  # pixels


def first_plot(page: Path, name: str) -> None:
    """Run a page's code as far as the first block that ends in a plot, and save that plot."""
    variables: dict[str, object] = {}
    for code in re.findall(r"^```python\n(.*?)^```", page.read_text("utf-8"), re.M | re.S):
        before, _, last = code.rstrip().rpartition("\n")
        if ".plot(" in last:
            exec(before, variables)
            eval(last, variables).save(IMAGES / f"{name}.png", overwrite=True)
            return
        exec(code, variables)


def shake91(figure: Figure, records: Path) -> None:
    result, strain, _, depths, peaks = references.shake91_example(records)
    left, right = figure.subplots(1, 2, sharey=True)
    left.plot(100 * result.peak_strain, result.profile.mid_depths, color=BLUE, label="siteviz")
    left.plot(strain, result.profile.mid_depths, **THEIRS, label="SHAKE91")
    ours = result.peak_profile()
    right.plot(ours.acceleration, ours.depths, color=BLUE)
    right.plot(peaks, depths, **THEIRS)
    left.set(xlabel="Peak strain at mid-layer (%)", ylabel="Depth (m)", ylim=(47, -1), xlim=0)
    right.set(xlabel="Peak acceleration (g)", xlim=0)
    left.legend()


def opensees(figure: Figure, records: Path) -> None:
    titles = ["30 m of clay, outcrop input", "60 m of sand, within input"]
    for ax, case, title in zip(figure.subplots(1, 2), references.OPENSEES, titles, strict=True):
        ours = sv.response_spectrum(references.opensees_column(records, case).surface)
        ax.semilogx(ours.periods, ours.psa, color=BLUE, label="siteviz")
        ax.semilogx(case["periods_s"], case["psa_g"], **THEIRS, label="OpenSees")
        ax.set(title=title, xlabel="Period (s)", ylabel="Spectral acceleration (g)", ylim=0)
        ax.legend()


def borehole_arrays(figure: Figure) -> None:
    cases = {"Weak shaking": ("weak", False), "Strong, no strength": ("strong", False)}
    cases["Strong, friction angle of 35°"] = ("strong", True)
    styles = {
        "equivalent-linear": (BLUE, "-"),
        "frequency-dependent": (GREEN, ":"),
        "nonlinear": (ORANGE, "--"),
    }
    axes = figure.subplots(1, 3, sharey=True)
    for ax, (title, case) in zip(axes, cases.items(), strict=True):
        for method, (color, dash) in styles.items():
            found = boreholes.residuals(*case)[method]
            ax.loglog(found.periods[1:], found.ratio[1:], color=color, linestyle=dash, label=method)
        ax.axhline(1, color="black", linewidth=0.8)
        ax.set(title=title, xlabel="Period (s)")
    axes[0].set(ylabel="Computed over recorded", yticks=[0.25, 0.5, 1, 2], yticklabels=[0.25, 0.5, 1, 2])
    axes[0].yaxis.set_minor_formatter(NullFormatter())
    axes[0].legend(loc="lower left")


def published(figure: Figure) -> None:
    ax, names = figure.subplots(), []
    marks = {"agrees": (BLUE, "o"), "known difference": (ORANGE, "x"), "MISS": ("black", "s")}
    for row, study in enumerate(STUDIES):
        everything = import_module(f"siteviz.studies.{study.replace('-', '_')}").comparisons()
        printed = [each for each in everything if each.basis == "printed"]
        names.append(f"{study.replace('-', ' ').title()} ({len(printed)})")
        for each, height in zip(printed, np.linspace(row - 0.3, row + 0.3, len(printed)), strict=True):
            color, marker = marks[each.status]
            ax.plot(each.computed / each.published, height, marker, color=color, label=each.status)
    ax.axvline(1, color="black", linewidth=0.8)
    ax.set(xlabel="siteviz over the printed value, with stand-in motions", yticks=range(len(names)))
    ax.set(yticklabels=names, ylim=(len(names) - 0.5, -0.5))
    handles = {line.get_label(): line for line in ax.lines if line.get_label() in marks}
    ax.legend(handles.values(), handles)


def main(records: Path) -> None:
    first_plot(ROOT / "README.md", "readme")
    first_plot(ROOT / "docs/start/first-analysis.md", "first-analysis")
    drawings = {
        "shake91": lambda figure: shake91(figure, records),
        "opensees": lambda figure: opensees(figure, records),
        "boreholes": borehole_arrays,
        "published": published,
    }
    for name, draw in drawings.items():
        figure = Figure(figsize=(8, 3.4), layout="constrained")
        draw(figure)
        figure.savefig(IMAGES / f"{name}.png", dpi=WIDTH / 8)
    for path in IMAGES.glob("*.png"):  # few colours keep the repository small
        Image.open(path).convert("RGB").quantize(128, dither=Image.Dither.NONE).save(path, optimize=True)


if __name__ == "__main__":
    os.environ.pop("SITEVIZ_DATA", None)
    with tempfile.TemporaryDirectory() as empty, collect_warnings():
        os.environ["SITEVIZ_CACHE"] = empty
        main(Path(sys.argv[1]))
