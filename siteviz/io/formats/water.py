"""The water table, in whatever line of a log mentions it."""

import math
import re
from collections.abc import Iterable

from siteviz.io import headings
from siteviz.io.formats.depths import LENGTHS
from siteviz.io.text import FileTable, Row, shortened

# As `headings.words` gives it: "Depth to groundwater", "G.W.L.", "wt_depth".
SPELLING = (
    r"(?:(?:depth )?(?:to|of) (?:the )?)?"
    r"(?:(?:ground ?)?water ?(?:table|level|depth)|ground ?water|(?<=to )water|water(?= at\b| \d| m\b| ft\b)"
    r"|phreatic(?: surface| level)?|g ?w ?[tld]|swl|saturated below"
    r"|grundwasser\w*|nappe(?: phr[eé]atique)?|nivel fre[aá]tico"
    # These also stand for weight, liquid limit and well-graded gravel, unless a length follows.
    r"|(?:(?<!unit )w ?[tl]|gw|[zd] ?w)(?=(?: at| depth| 0)* (?:m|ft)\b| 0$))(?: depth)?"
)
_NUMBER = re.compile(r"[-−]?(?:\d*[.,])?\d+(?:[eE][-+]?\d+)?")
_FILLER = (
    r"(?: (?:at|is|was|an?|the|of|in|depth|about|approx\w*|assumed|found|encountered|measured|below|ground"
    r"|surface|level|grade|bg[ls]|c?m|ft))*"
)
# Words that make the number something other than the depth of the water table.
_NOT_A_DEPTH = re.compile(
    r"\b(?:above|a[ms]+l|a?od|el|elev\w*|rl|datum|no|not|dry|than|least|beyond|offshore|sea\w*bed)\b"
)


def _words(text: str) -> str:
    """`headings.words`, with each number marked by a 0, since it would lose its sign and its point."""
    return headings.words(re.sub(r"(?<=0 )['′]", "ft", _NUMBER.sub(" 0 ", text[:200])))


def opens(text: str) -> bool:
    """Whether a line or a cell starts by naming the water table."""
    return bool(re.match(rf"(?:{SPELLING})\b", _words(text)))


def find(table: FileTable, lines: Iterable[Row], table_unit: float) -> tuple[float | None, list[Row]]:
    """The depth in m, and the lines that gave it. Any other line that speaks of it draws a warning.

    A depth with no unit is in that of the table's lengths, of which `table_unit` is the size in m.
    """
    depth, used = None, []
    for row in lines:
        text = " ".join(row.cells)[:200]
        words = _words(text)
        named = re.search(rf"\b(?:{SPELLING})\b", words)
        if not named:
            continue
        if re.search(r"\b(?:dry|none|no|not|n a)\b", words) and "0" not in words[named.end() :]:
            used.append(row)
            continue
        value, unit = _length(text, named) or (math.inf, "m")
        value *= LENGTHS[unit] if unit else table_unit
        if not unit:
            table.warn(row, f"the water table has no unit, and was taken as {value:g} m deep.")
        if value < 1e6 and (depth is None or abs(value - depth) < 0.05):
            depth = value if depth is None else depth
            used.append(row)
        else:
            table.warn(
                row, f"{shortened(text)!r} was not used. Give the water table once, as a depth such as 3 m."
            )
    return depth, used


def _length(text: str, named: re.Match[str]) -> tuple[float, str] | None:
    """The depth in a line, and its unit or "". `named` is where the line's `_words` name the water table."""
    numbers, words = _NUMBER.findall(text), named.string
    rest = words[named.end() :]
    if re.fullmatch(rf"{_FILLER} (?:surface|ground level|grade)", rest) and " at " in rest:
        return 0.0, "m"
    # A line that opens with the name and holds one number may say anything in between.
    between = r".*?" if named.start() == 0 and len(numbers) == 1 else _FILLER
    # A second number straight after makes a range, or is inches.
    found = re.fullmatch(rf"({between}) 0(?!(?: to| and| or)? 0| ft 0(?: in\b|$))(.*)", rest)
    if not found or _NOT_A_DEPTH.search(words) or re.search(r"(?<![-=])[<>≤≥] ?\d", text):
        return None
    number = numbers[words[: named.end()].split().count("0")].replace(",", ".")
    units = {*found[1].split(), *found[2].split()[:1]} & LENGTHS.keys()
    if number[0] in "-−" or len(units) > 1 or not (units or re.fullmatch(f"{_FILLER} 0", rest)):
        return None
    return float(number), "".join(units)
