"""What a log's own words say of a soil: its kind, and the curves that might be offered for it."""

import re
from functools import lru_cache

# Each group of the Unified Soil Classification System (USCS), with its kind and a usual plasticity index.
# Those PIs are siteviz's own round numbers. Clayey sand is kept under 7, so that an assumed PI never excuses
# a sand from the check for liquefaction.
_USCS = {
    "CL-ML": ("silt", 5),
    **dict.fromkeys(("GW", "GP", "GM", "GC"), ("gravel", 0)),
    **dict.fromkeys(("SW", "SP", "SM"), ("sand", 0)),
    "SC": ("sand", 5),
    "ML": ("silt", 5),
    "MH": ("silt", 25),
    **dict.fromkeys(("CL", "CI", "OL"), ("clay", 20)),
    **dict.fromkeys(("CH", "OH"), ("clay", 40)),
    **dict.fromkeys(("PT", "Pt"), ("peat", 0)),
}
_SYMBOL = re.compile(rf"\b(?:{'|'.join(_USCS)})\b")
_NOUN = re.compile(r"\b(clay|mud|silt|sand|gravel|peat|(?:bed)?rock|shale|\w+stone)s?\b", re.IGNORECASE)
_USUAL_PI = {"clay": 20, "silt": 5}


@lru_cache(maxsize=1024)  # every run of a study asks again
def _kind_and_plasticity(description: str) -> tuple[str, float] | None:
    """A USCS symbol decides. Otherwise a noun in capitals does, as in "silty CLAY", or else the first."""
    text = description[:200]
    if symbol := _SYMBOL.search(text.upper() if len(text) <= 5 else text):
        return _USCS[symbol[0]]
    if nouns := _NOUN.findall(text):
        noun = next(filter(str.isupper, nouns), nouns[0]).lower()
        kind = "clay" if noun == "mud" else "rock" if re.search("rock|shale|stone", noun) else noun
        is_fat = kind == "clay" and re.search(r"(?i)\b(?:fat|high(?:ly)? plastic\w*)\b", text)
        return kind, 40 if is_fat else _USUAL_PI.get(kind, 0)
    return ("sand", 0) if re.search(r"(?i)\b(?:fill|made ground)\b", text) else None


def soil_kind(description: str) -> str | None:
    """The chief soil in a description: "clay", "silt", "sand", "gravel", "peat" or "rock"; or None.

    Fill that names no soil is taken for sand.
    """
    found = _kind_and_plasticity(description)
    return found[0] if found else None


def written_plasticity(description: str) -> float | None:
    """The plasticity index in percent that some words give, as in "Clay, PI 30"; or None."""
    found = re.search(r"\bPI[ =]*(\d+\.?\d*)", description)
    return float(found[1]) if found else None


def offered_curves(description: str, plasticity_index: float | None = None, ocr: float | None = None) -> str:
    """A name for `soil_curves` that would suit a description, or "". It is a guess, for a user to confirm.

    Clay, silt, sand and fill are offered Darendeli's curves, with the log's PI or else a usual one. Gravel is
    offered Menq's, peat Kishida's at 50% organic content, and rock Schnabel's.
    """
    kind, usual = _kind_and_plasticity(description) or ("", 0)
    others = {"": "", "gravel": "menq Cu 10 D50 5", "peat": "kishida OC 50", "rock": "schnabel rock"}
    if kind in others:
        return others[kind]
    if plasticity_index is None:
        written = written_plasticity(description[:200])
        plasticity_index = usual if written is None else written
    return f"darendeli PI {plasticity_index:g}" + (f" OCR {ocr:g}" if ocr and ocr != 1 else "")
