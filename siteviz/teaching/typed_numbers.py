"""Numbers as people type them: 0,6 and 1 200 and 1e-3 and 2×10⁻³ and 3/4 and 600 ms.

The rules are data, which the browser is sent. So they keep to what Python's and JavaScript's regular
expressions share, and replace with plain text only.
"""

import math
import re
import unicodedata
from typing import Any

from siteviz.errors import InputError
from siteviz.units import GRAVITY

LONGEST = 100  # characters
# Units of one kind, each with its size in the first.
FAMILIES: tuple[dict[str, float], ...] = (
    {"": 1, "%": 0.01},
    {"m": 1, "mm": 1e-3, "cm": 1e-2, "km": 1e3, "ft": 0.3048},
    {"s": 1, "ms": 1e-3},
    {"Hz": 1},
    {"m/s": 1, "mm/s": 1e-3, "cm/s": 1e-2, "km/s": 1e3, "ft/s": 0.3048},
    {"m/s²": 1, "g": GRAVITY, "cm/s²": 1e-2},
    {"kN/m³": 1, "N/m³": 1e-3},
    {"Pa": 1, "kPa": 1e3, "MPa": 1e6, "GPa": 1e9},
    {"N": 1, "kN": 1e3, "MN": 1e6},
    {"kg/m³": 1, "t/m³": 1e3},
)
OTHER_SPELLINGS = {
    "": "x × times",
    "%": "percent",
    "m": "metre metres meter meters",
    "mm": "millimetres millimeters",
    "s": "sec secs second seconds",
    "Hz": "hertz",
    "m/s": "m/sec",
    "m/s²": "m/s/s m/sec²",
    "cm/s²": "gal gals cm/s/s cm/sec²",
    "km": "kilometres kilometers",
    "cm": "centimetres centimeters",
    "ft": "foot feet",
    "Pa": "N/m²",
    "kPa": "kN/m²",
    "MPa": "MN/m² N/mm²",
    "t/m³": "g/cm³ g/cc Mg/m³",
    "°": "deg degree degrees",
    "years": "year yr yrs",
}
# A ^ goes before raised figures, or Unicode's normal form would turn 10² into 102 and 1½ into 11/2.
SUPERSCRIPT = "(?<![⁻⁰¹²³⁴-⁹])(?=[⁻⁰¹²³⁴-⁹])|(?<=[0-9])(?=[¼-¾⅐-⅞])"
TIDYING = (
    (r"[−–]", "-"),
    (r"[⁄]", "/"),
    (r"[\t-\r ]+", " "),
    (r"^(?:[^=]*=)* ?(?:about|approx\.?|[≈~])? ?|[ .]+$", ""),  # T = 4H/Vs = 0.6
    (r"(?<=^[-+]) ", ""),
    (r"(?<=\d)[ '’](?=\d{3}(?!\d))", ""),
    (r" ?(?:\^|\*\*) ?", "^"),
    (r"(?<=\^)[({] ?|(?<=\d) ?[)}](?![^ ]*\d)", ""),  # 10^(-3)
    (r"(?<=[\d.]) ?[x×*·] ?10\^(?=[-+]?\d)", "e"),
    (r"(?<![\d.,/])10\^(?=[-+]?\d)", "1e"),
    (r"(?<=[\d.]) ?e ?(?=[-+]? ?\d)", "e"),
    (r"(?<=e[-+]) (?=\d)", ""),
    (r",(?=\d{3}(?:,\d{3}|\.\d))|(?<=,\d{3}),(?=\d{3}(?!\d))|\.(?=\d{3}(?:\.\d{3})*,\d)", ""),  # thousands
)
AMBIGUOUS = r"(?<![\d.,])[1-9]\d{0,2},\d{3}(?![\d,e])"
NUMBER = r"^([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)(?: ?/ ?(\d+\.?\d*))? ?((?!e ?[-+\d])[a-z%×°µμ].*)?$"
UNIT_FILLER = r"[ ^]"


def conversions(unit: str) -> dict[str, float]:
    """Each unit of the same kind as `unit`, with its size in `unit`."""
    unit = "" if unit == "×" else unit
    family = next((each for each in FAMILIES if unit in each), {unit: 1})
    return {other: size / family[unit] for other, size in family.items()}


def rules(unit: str) -> dict[str, Any]:
    """All that `read_number` goes by, for an answer in `unit`."""
    units = {
        re.sub(UNIT_FILLER, "", unicodedata.normalize("NFKC", spelling).lower()): size
        for other, size in conversions(unit).items()
        for spelling in [other, *OTHER_SPELLINGS.get(other, "").split()]
    }
    return {
        "longest": LONGEST,
        "superscript": SUPERSCRIPT,
        "tidying": TIDYING,
        "ambiguous": AMBIGUOUS,
        "number": NUMBER,
        "filler": UNIT_FILLER,
        "units": {**units, "": 1},  # a bare number is in the unit that was asked for
        "unread": "Type one number, such as 0.6 or 1.5e-3.",
        "unsure": "That comma could mark thousands or decimals. Leave it out, or use a point.",
        "other_unit": f"Give the number in {unit}." if unit.strip("×") else "Give the number alone.",
    }


def read_number(text: str, unit: str = "") -> float:
    """What was typed, in `unit`. `readNumber` in ui/static/numbers.js follows this line by line.

    Raises:
        InputError: With what to tell the student, if it is not clearly one number of that kind.
    """
    rule = rules(unit)
    if len(text) > LONGEST:
        raise InputError(rule["unread"])
    text = unicodedata.normalize("NFKC", re.sub(SUPERSCRIPT, "^", text)).lower()
    for pattern, replacement in TIDYING:
        text = re.sub(pattern, replacement, text, flags=re.ASCII)
    if re.search(AMBIGUOUS, text, re.ASCII):
        raise InputError(rule["unsure"])
    found = re.match(NUMBER, text.replace(",", "."), re.ASCII)
    if not found:
        raise InputError(rule["unread"])
    size = rule["units"].get(re.sub(UNIT_FILLER, "", found[3] or ""))
    if size is None:
        raise InputError(rule["other_unit"])
    divisor = float(found[2] or 1)
    value = float(found[1]) / divisor * size if divisor else math.nan
    if not math.isfinite(value):
        raise InputError(rule["unread"])
    return float(value)
