"""Column headings and units as people spell them."""

import re
import unicodedata
from collections.abc import Sequence

from siteviz.units import FOOT, GRAVITY

# One of each unit, in g.
ACCELERATION_UNITS = {
    "g": 1.0,
    "m/s2": 1 / GRAVITY,
    "cm/s2": 0.01 / GRAVITY,
    "mm/s2": 0.001 / GRAVITY,
    "ft/s2": FOOT / GRAVITY,
    "in/s2": FOOT / 12 / GRAVITY,
    "%g": 0.01,
    "mg": 0.001,
}
_SPELLINGS = {
    r"met(er|re)s?": "m",
    r"centimet(er|re)s?": "cm",
    r"feet|foot": "ft",
    r"inch(es)?": "in",
    r"sec(ond)?s?|seg": "s",
    r"se[cg]2": "s2",
    r"msec|millisec(ond)?s?": "ms",
    r"percent|pct": "%",
    r"lbs|lbf": "lb",
    r"gals?": "cm s2",
    r"fps": "ft s",
    r"mps": "m s",
    r"cmps|kines?": "cm s",
    r"per": "",
}
# Each unit by its `words` without their spaces.
_UNIT_KEYS = {
    **{unit.replace("/", ""): unit for unit in ACCELERATION_UNITS},
    **{unit.replace("/", "p"): unit for unit in ACCELERATION_UNITS},
    **dict.fromkeys(("ug", "μg", "microg"), "1e-06 g"),
    **dict.fromkeys(("ums2", "μms2"), "1e-06 m/s2"),
    **{"millig": "mg", "%ofg": "%g", "fps2": "ft/s2", "mgal": "0.001 cm/s2", "nms2": "1e-09 m/s2"},
}
_POWER_OF_TEN = r"10 ?(?:\^|\*\*)? ?[({]?-(?P<a>\d)[)}]?|1(?:\.0*)?e-0?(?P<b>\d)|0?[.,](?P<c>0{0,8})10*"
# A factor beside a unit. `g x 1000` may mean thousandths or thousands, so it leaves the unit unknown.
_FACTOR = re.compile(
    r"(?i)[×*] ?\(?[\d.]|(?:(?<![a-z])x|/) ?\(?(?:10+\b|981|1e|\d*\.\d)"
    r"|\b10 ?(?:\^|\*\*|[-−⁻]\S\b)|\de-\d|0 ?x\b"
    r"|(?:ten|hundred|thousand|million)ths?\b|(?:deci|centi|micro)[ _-]g"
    r"|\b(?:by|times) (?:10+|981)\b(?!\.\d|%)"
)
_BRACKETS = re.compile(r"[(\[{<（]([^()\[\]{}<>（）]*)[)\]}>）]")
_SPEED = r"(?:m|cm|mm|nm|ft|in) s"
_QUANTITIES = {
    "velocity": r"vel|veloc\w*|vitesse|geschw\w*|速度",
    "displacement": r"dis|dsp|disp|displ\w*|d[eé]placement|desplaz\w*|spostament\w|verschieb\w*"
    r"|[変变]位|位移",
    "stress": r"stress|pressure|[kmg]?pa|[pk]s[fi]",
    "strain": r"strain",
    "a soil's properties": r"density|thickness|unit weight|damping|plasticity",
    "an intensity": r"arias|husid|housner|energy|cav",
}


def words(heading: str) -> str:
    """A heading in lower case without punctuation: `Vs (m/s)`, `vs_m_s` and `VS [m/sec]` give `vs m s`."""
    text = unicodedata.normalize("NFKC", heading[:200]).lower().replace("%", " % ")
    text = re.sub(r"(?<=[a-z])(\^|\*\*)?[-−]1\b", "", text)  # m s-1
    text = re.sub(r"(?<=[a-z])(\^|\*\*)?[-−]?(?=[23]\b)", "", text)  # m/s^2, kg m-3
    text = " ".join(re.findall(r"[^\W_]+|%", text))
    for spelling, short in _SPELLINGS.items():
        text = re.sub(rf"\b(?:{spelling})\b", short, text)
    return re.sub(r"\b(?:s s|ss|s 2)\b", "s2", " ".join(text.split()))


def name_words(heading: str) -> str:
    """`words`, also parted where a program ran them together: `UnitWeight`, `VelX`, `ZAccel`."""
    return words(re.sub(r"(?<=[A-Za-z][a-z]{2})(?=[A-Z])|(?<=[XYZxyz])(?=Acc)", " ", heading[:200]))


def acceleration_unit(text: str) -> str | None:
    """The unit that the whole of a text spells: a key of `ACCELERATION_UNITS`, after its scale if it has one.

    `CM/SEC/SEC` gives `cm/s2`, and `g/10` gives `0.1 g`.
    """
    text = unicodedata.normalize("NFKC", text[:200]).lower().replace("−", "-").strip(" .")
    scale = ""
    if found := re.fullmatch(r"(.+?) ?/ ?(10{1,9})|1/(10{1,9}) ?(.+)", text):
        text, scale = found[1] or found[4], f"{1 / int(found[2] or found[3]):g} "
    elif found := re.fullmatch(rf"[x×*]? ?(?:{_POWER_OF_TEN}) ?[x×*·]? ?(?P<unit>\D.*)", text):
        text, scale = found["unit"], f"{10.0 ** -int(found['a'] or found['b'] or len(found['c']) + 1):g} "
    if re.search(r"[:\\]|g[-^]\d", text):
        return None
    spelling = words(re.sub(r"^g['’]?s$", "g", text.replace(" squared", "2")))
    if spelling in ("u g", "m g"):  # u_g is a symbol
        return None
    unit = _UNIT_KEYS.get(spelling.replace(" ", ""))
    return scale + unit if unit and not (scale and " " in unit) else None


def in_g(unit: str) -> float:
    """The size in g of a unit that `acceleration_unit` gave."""
    scale, _, name = unit.rpartition(" ")
    return float(scale or 1) * ACCELERATION_UNITS[name]


def stated_unit(text: str) -> str | None:
    """The one unit that stands where units are written: in brackets, or after the word units or in."""
    text = text[:500]
    places = [piece for inside in _BRACKETS.findall(text) for piece in re.split(r"[,;] *(?=\D)", inside)]
    for phrase in re.findall(r"(?i)(?:units?|\bin)(?: of| are| is| in)*[\s:=]+(?=(.{1,40}))", text):
        for piece in re.split(r"(?i)[,;](?!\d)|\.\s|\band\b|[:=]\s|[(\[]", phrase):
            tokens = piece.split()
            places += [" ".join(tokens[:count]) for count in range(1, 4)]
    found = {place.strip(): unit for place in [text, *places] if (unit := acceleration_unit(place))}
    for place in sorted(found, key=len, reverse=True):
        text = text.replace(place, " ") if len(place) > 2 else text
    units = set(found.values())
    return units.pop() if len(units) == 1 and not has_factor(text) else None


def implied_unit(heading: str) -> str | None:
    """A unit that is only part of a name, as in `accel_g`. In `a_g` the g is a subscript, for the ground."""
    if has_factor(heading) or re.search(r"\d ?g\b|\\", heading) or unknown_unit(heading):
        return None
    text = words(heading).replace("milli g", "mg")
    found = re.search(r"(?:^| )((?:m|cm|mm|ft|in)[ p]?s2|% g)(?: |$)", text)
    if not found and (re.search(r"\bacc", text) or re.search(r"(?i)[^\W_]{2}[_/]m?g$", heading)):
        found = None if re.search(r"dd|dot", text) else re.search(r" (m?g)(?: |$)", text)
    return acceleration_unit(found[1]) if found else None


def has_unit(heading: str) -> bool:
    """Whether a heading states or implies a unit of acceleration."""
    return bool(stated_unit(heading) or implied_unit(heading))


def unknown_unit(heading: str) -> bool:
    """Whether a heading that states no known unit seems to state some other: `Acc (counts)`, `g x 1000`."""
    inside = words(" ".join(_BRACKETS.findall(heading[:200])))
    return has_factor(heading) or bool(re.search(r"(?:\b|\d)(g|s2|counts?|volts?|mv|lsb|raw)\b", inside))


def has_factor(text: str) -> bool:
    """Whether a text multiplies or divides by a number. A date, a Fortran format or `s**2` does not."""
    return bool(_FACTOR.search(re.sub(r"\*\*-?2|\d+/\d+/\d+|(?i:\dx,)", " ", text[:500])))


def other_quantity(text: str) -> str | None:
    """What a heading or a header's phrase holds, if that is plainly not an acceleration time history."""
    phrase = name_words(text)
    if re.search(r"\b(spectr\w+|period[eo]?|freq|frequenc\w+|fourier|fas|hz|ps[av]|s[adv])\b", phrase):
        is_about_the_record = re.search(r"\d ?hz\b|\b(match\w+|compatible)\b", phrase)
        if not is_about_the_record and not re.fullmatch(r"hz .+", phrase):  # HZ (g) is a vertical channel
            return "a spectrum"
    if re.search(r"\bg s$", phrase) and not re.search(r"(?i)g['’]s", text):
        return "a spectrum"
    if re.search(r"\bacc", phrase):
        return None
    for quantity, names in _QUANTITIES.items():
        if re.search(rf"\b(?:{names})\b", phrase) and not stated_unit(text):
            return quantity
    units = [] if stated_unit(text) else [words(inside) for inside in _BRACKETS.findall(text[:200])]
    if re.search(rf"\b{_SPEED}$", phrase) or any(re.fullmatch(_SPEED, unit) for unit in units):
        return "velocity"
    is_a_depth = re.search(r"\d ?(m|ft)\W*$", text)
    return "displacement" if re.search(r"\b(m|cm|mm|nm|ft| in)$", phrase) and not is_a_depth else None


def is_vertical(component: str, beside: Sequence[str] = ()) -> bool:
    """Whether a component's label is one that networks give the vertical: UP, U-D, V, Z, HNZ and the like.

    V1 counts only `beside` a label such as H1, since R gives that name to any first column.
    """
    if re.search(r"\bv\d\b", words(component)) and any(re.search(r"\bh\d\b", words(each)) for each in beside):
        return not re.search(r"\bh\d\b", words(component))
    text = component[:200]
    for inside in _BRACKETS.finditer(text):
        if acceleration_unit(inside[1]) or re.fullmatch("(?i)counts?", inside[1]):
            text = text.replace(inside[0], " ")
    text = name_words(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text))  # aUD
    if re.search(r"\b(up|do?wn|u ?d[12]?|ve?rt\w*|ver|[bcehs][ghln]z)\b|上下|[鉛垂]直|竖向", text):
        return True
    # A single letter counts only if it is all that the label says, beside a station, a quantity and a unit.
    rest = re.sub(r"\b(acc(?!z)\w*|a|chan\w*|comp\w*|axis|dir\w*|[cm]?m s2|mg|g$|[a-z]*\d+)\b", " ", text)
    is_a_depth = re.search(r"(?i)\bz *=", component)
    return rest.strip() in ("u", "v", "z", "av", "az", "accz", "hz") and not is_a_depth


def is_borehole(label: str) -> bool:
    """Whether a label puts a sensor, or a computed motion, within the ground."""
    text = words(label)
    if re.search(r"\b(surface|outcrop\w*|(layer 1|(?<!\d )0( 0+)?( m| ft)?) within|within layer 1)\b", text):
        return False
    return bool(re.search(r"\b(bore ?hole|down ?hole|within|(ns|ew|ud)1)\b", text))
