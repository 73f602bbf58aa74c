"""Profiles as other programs keep them: PySeismoSoil, Geopsy, DEEPSOIL and Strata."""

import math
import re
from dataclasses import replace
from itertools import islice, takewhile
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from siteviz import checks, limits
from siteviz.checks import Array
from siteviz.errors import InputError, warn
from siteviz.io import numerals
from siteviz.io.formats.headed_table import is_comment
from siteviz.io.formats.layers import find_layers
from siteviz.io.text import FileTable, Row, printable, shortened, split_at_spaces
from siteviz.site.profile import Bedrock, Layer, Profile
from siteviz.site.soil import SoilCurves
from siteviz.units import FOOT, GRAVITY, PERCENT, POUND_PER_CUBIC_FOOT, POUND_PER_SQUARE_FOOT

# One length in m, one unit weight in kg/m³ and one stress in Pa.
_SYSTEMS = {"m": (1.0, 1000 / GRAVITY, 1000.0), "ft": (FOOT, POUND_PER_CUBIC_FOOT, POUND_PER_SQUARE_FOOT)}
_STRAINS = np.logspace(-7, 0, 141)


def with_headings(table: FileTable, units: str | None) -> tuple[str, FileTable] | None:
    """The program whose layout a table of bare numbers fits throughout, and the table under its headings."""
    lines = list(islice(table, 2 * limits.MAX_LAYERS))
    rows = [row for row in lines if not is_comment(row)]
    titles = list(takewhile(lambda row: row.cells[0][:1].isalpha(), rows))
    rows = rows[len(titles) :]
    if len(rows) < 2 or not all(numerals.is_number(cell) for row in rows for cell in row.cells[:7]):
        return None
    count = int(rows[0].cells[0]) if re.fullmatch(r"[0-9]{1,4}", " ".join(rows[0].cells)) else 0
    rows, later = (rows[1 : count + 1], rows[count + 1 :]) if count else (rows, [])
    if {len(row.cells) for row in rows} not in ([{4}, {6}] if count else [{2}, {5}]) or len(rows) < count:
        return None
    columns = np.array([[table.number(row, at) for at in range(len(row.cells))] for row in rows]).T
    if columns[0, :-1].min(initial=1) <= 0 or columns[1].min() < 20:
        return None
    # A title with a word for each column may be headings that say otherwise.
    widths = {len(cells) for row in titles for cells in (row.cells, split_at_spaces(" ".join(row.cells)))}
    if titles and (len(columns) in widths or find_layers(table)):
        return None
    length = units or "m"
    header = [f"thickness ({length})", f"Vs ({length}/s)"]
    if count:
        if np.any(columns[1] <= columns[2]) or (later and len(later[0].cells) > 1):
            return None
        program = "Geopsy"
        header = [header[0], "Vp", header[1], "density (kg/m3)", "Qp", "Qs"][: len(columns)]
        if later:
            warn(f"{table.name} holds several of Geopsy's models, and only the first was read.")
    elif len(columns) == 5:
        if np.any(columns[4] % 1) or columns[2].max() > 35:
            return None
        program = "PySeismoSoil"
        is_usual = columns[2].max() < 0.35 and columns[3].min() > 900  # it also allows percent and g/cm³
        header += ["damping", "density (kg/m3)" if is_usual else "density", "material number"]
    elif columns[0, -1] == 0:  # only this tells thicknesses from depths
        program = "PySeismoSoil"
    else:
        return None
    warn(
        f"{table.name} has no headings, and was read as {program} lays out a profile: {', '.join(header)}. "
        "It holds no soil curves, so every layer is linear. If that is wrong, head the columns."
    )
    # Comments go last, where they cannot be taken for the headings.
    headed = [*titles, Row(rows[0].line, tuple(header)), *rows, *filter(is_comment, lines)]
    return program, FileTable(table.name, table.delimiter, headed.__iter__)


def is_deepsoil(lines: list[str]) -> bool:
    """Whether a file opens as DEEPSOIL's profiles (.dp, deepsoilin.txt) do."""
    return any(line.lstrip().startswith(("[FILE_VERSION]:", "[NUM_LAYERS]:")) for line in lines[:30])


def read_deepsoil(name: str, lines: list[str], units: str | None) -> Profile:
    """The profile in lines of `[KEY]:[value]`, with each layer's soil model tabulated as curves."""
    settings: dict[str, str] = {}
    blocks: list[dict[str, str]] = []
    names: dict[str, str] = {}
    block = settings
    for line in lines:
        if line.lstrip().startswith("[ACCEL]"):  # the motion, which may be most of the file
            continue
        if curve := re.match(r"\s*\[?DYNAMIC_CURVE\]:\[(\w+)\](.*)", line):
            block[f"{curve[1]} CURVE"] = re.sub(r"[][]", " ", curve[2])
        elif named := re.match(r"\s*\[LAYER_NAMES?\]:\[(\d+)\]\s*\[([^][]*)\]", line):
            names[named[1]] = named[2].replace("?", " ")
        for key, value in re.findall(r"\[(\w+)\]:\[([^][]*)\]", line[:2000]):
            if key == "LAYER" and value.isdecimal():
                blocks.append(block := {})
            elif key in ("HALFSPACE", "UNITS"):
                block = settings
            block[key] = value
        if len(blocks) > limits.MAX_LAYERS:
            raise InputError(f"{name} passes the limit of {limits.MAX_LAYERS:,} layers.")

    place, unread = "its settings", []
    try:
        if _number(settings, "NUM_LAYERS") != len(blocks) or "HALFSPACE" not in settings:
            raise InputError(f"the file stops short, at {len(blocks)} layers or before its HALFSPACE.")
        if settings.get("SHEAR_TYPE", "VELOCITY") != "VELOCITY":
            raise InputError("its layers are given by modulus. Save it with shear-wave velocities.")
        stated = {"METRIC": "m", "ENGLISH": "ft"}.get(settings.get("UNITS", "").upper()) or units
        if not stated:
            warn(f"{name} does not state its UNITS, so m, kN/m³ and kPa were assumed.")
        length, weight, stress = _SYSTEMS[stated or "m"]
        layers = []
        for number, block in enumerate(blocks, start=1):
            place = f"layer {number}"
            thickness, vs, density = (_number(block, key) for key in ("THICKNESS", "SHEAR", "WEIGHT"))
            layer = Layer(thickness * length, vs * length, density * weight, name=names.get(str(number), ""))
            soil = _deepsoil_curves(block, layer.gmax / stress, f"DEEPSOIL layer {number}")
            unread += [str(number)] * (soil is None and ("MODEL" in block or "SS_DAMP" not in block))
            damping = soil.damping[0] if soil else layer.damping
            layers.append(replace(layer, soil=soil, damping=_number(block, "SS_DAMP", damping)))
        place = "the half-space"
        if settings["HALFSPACE"] == "RIGID":
            rock = Bedrock(math.inf, layers[-1].density if layers else 2000)
        else:
            vs, density, damping = (_number(settings, key) for key in ("SHEAR", "UNIT_WEIGHT", "DAMPING"))
            rock = Bedrock(vs * length, density * weight, damping)
        place = "its settings"
        # The file gives the number of the first layer under water.
        submerged = int(checks.between("WATER_TABLE", _number(settings, "WATER_TABLE", 0), 0))
        water_table = sum(layer.thickness for layer in layers[: submerged - 1]) if submerged else None
        profile = Profile(layers, rock, water_table)
    except InputError as error:
        raise InputError(f"{name} (DEEPSOIL), {place}: {shortened(str(error), 300)}") from None
    if unread:
        warn(
            f"{name}: the soil model of layer {shortened(', '.join(unread))} is not one that is read (GQ/H, "
            "MKZ with b = d = 0, or points), so it is linear here. Give it curves."
        )
    if any("MODEL" in block and layer.soil for block, layer in zip(blocks, layers, strict=True)):
        warn(
            f"{name}: DEEPSOIL's soil models were tabulated as curves. Its rule for loops and any "
            "pore-pressure model do not come with them, so expect results to differ under strong shaking."
        )
    return profile


def _number(block: dict[str, str], key: str, usual: float | None = None) -> float:
    if key not in block and usual is not None:
        return usual
    if not numerals.is_number(block.get(key, "")):
        raise InputError(f"{key} must be a number, not {shortened(block.get(key, ''))!r}.")
    return checks.number(key, numerals.parse(block[key], "," if "," in block[key] else "."))


def _deepsoil_curves(block: dict[str, str], gmax: float, name: str) -> SoilCurves | None:
    """A layer's points, or its backbone with damping Dmin + F·D_Masing. `gmax` is in the file's unit.

    GQ/H (Groholski et al. 2016), with x = γ·Gmax/τf and θ at most 1:
        G/Gmax = 2 / (1 + x + √((1 + x)² - 4θx)),  θ = θ1 + θ2·θ4·x^θ5 / (θ3^θ5 + θ4·x^θ5)
    MKZ: G/Gmax = 1 / (1 + β·(γ/γr)^s).
    F is P1 - P2·(1 - G/Gmax)^P3 (Phillips and Hashash 2009) or P1·(G/Gmax)^P2 (Darendeli 2001).
    """
    if "STRAIN CURVE" in block:
        strain, ratio, damping = (
            [_number({key: cell}, key) for cell in block.get(f"{key} CURVE", "").split()]
            for key in ("STRAIN", "MODULUS", "DAMPING")
        )
        return SoilCurves(strain, ratio, damping, name)
    if block.get("MODEL") == "GQ":
        t1, t2, t3, t4, t5 = np.array([_number(block, f"THETA{number}") for number in range(1, 6)])
        x = _STRAINS * gmax / checks.positive("STRENGTH", _number(block, "STRENGTH"))
        theta = np.minimum(t1 + t2 * t4 * x**t5 / (t3**t5 + t4 * x**t5), 1)
        modulus = 2 / (1 + x + np.sqrt((1 + x) ** 2 - 4 * theta * x))
    elif block.get("MODEL") == "MKZ" and not _number(block, "B", 0) and not _number(block, "D", 0):
        x = _STRAINS / _number(block, "REFERENCE_STRAIN")
        modulus = 1 / (1 + _number(block, "BETA") * x ** _number(block, "S"))
    else:
        return None
    modulus, loops = modulus.clip(max=1), _masing_damping(modulus)
    if block.get("MRDF") == "UIUC":
        loops *= _number(block, "P1") - _number(block, "P2") * (1 - modulus) ** _number(block, "P3")
    elif block.get("MRDF") == "DARENDELI":
        loops *= _number(block, "P1") * modulus ** _number(block, "P2")
    return SoilCurves(_STRAINS, modulus, _number(block, "SS_DAMP") + loops.clip(0), name)


def _masing_damping(modulus_ratio: Array) -> Array:
    """(2/π)·(2·∫τ dγ / (τ·γ) - 1) at `_STRAINS`, with the stress a power of the strain between them."""
    work = modulus_ratio * _STRAINS**2
    steps = np.diff(work) * np.diff(np.log(_STRAINS)) / np.diff(np.log(work))
    return np.asarray(2 / np.pi * (2 * np.cumsum(np.append(work[0] / 2, steps)) / work - 1))


def read_strata(name: str, project: dict[str, Any]) -> Profile:
    """The profile in a project that Strata saved as JSON, with the curves that it tabulated."""

    def percent(values: ArrayLike) -> Array:
        return checks.series("a curve", values) * PERCENT

    try:
        site = project["siteProfile"]
        length, weight, _ = _SYSTEMS[{0: "m", 1: "ft"}[project["system"]]]
        kinds = {}
        for number, kind in enumerate(site["soilTypeCatalog"]):
            modulus, loss, title = kind["modulusModel"], kind["dampingModel"], printable(kind["name"])
            soil = SoilCurves.from_separate(
                percent(modulus["strain"]),
                modulus["average"],
                percent(loss["strain"]),
                percent(loss["average"]),
                title,
            )
            kinds[number] = (kind["untWt"] * weight, kind["damping"] * PERCENT, soil, title)
        layers = [
            Layer(layer["thickness"] * length, layer["avg"] * length, *kinds[layer["soilType"]])
            for layer in site["soilLayers"][: limits.MAX_LAYERS + 1]
        ]
        rock = site["bedrock"]
        bedrock = Bedrock(rock["avg"] * length, rock["untWt"] * weight, rock["avgDamping"] * PERCENT)
        profile = Profile(layers, bedrock, site["waterTableDepth"] * length)
    except (KeyError, TypeError, ValueError) as error:
        cause = f"{error} is missing or not known." if isinstance(error, KeyError) else str(error)
        raise InputError(f"{name} (Strata): {shortened(cause, 300)}") from None
    if site.get("isVaried"):
        warn(f"{name} varies its site at random. Only the average velocities and curves were read.")
    return profile
