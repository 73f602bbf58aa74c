"""A SHAKE91 input deck: soil curves from its option 1, and the profile from its option 2.

Every field has fixed columns, as on the punched cards, and is in feet, kips and seconds.
"""

import math
import re
from dataclasses import dataclass

import numpy as np

from siteviz import limits
from siteviz.errors import InputError, warn
from siteviz.io.formats.raw_record import NUMBER, Record, title
from siteviz.io.text import shortened
from siteviz.site.profile import Bedrock, Layer, Profile
from siteviz.site.soil import SoilCurves
from siteviz.units import FOOT, PERCENT, POUND_PER_CUBIC_FOOT, POUND_PER_SQUARE_FOOT

KIP = 1000  # pounds
_MOST_LINES = 20 * limits.MAX_LAYERS  # a longer file is something else, and need not be searched to its end


def find(name: str, lines: list[str]) -> "Deck | None":
    """The deck in a file's lines, if they are one: an option's number stands alone under a line of text."""
    lines = [line.expandtabs() for line in lines[:_MOST_LINES]]
    curves, profiles = [], []
    for at in range(len(lines) - 2):
        option = lines[at].strip()
        if option == "1" and re.fullmatch(r" *\d+ *", lines[at + 1]):
            if re.match(r"[ \d]{5}(?![.\d])", lines[at + 2]) and "." in "".join(lines[at + 3 : at + 4]):
                curves.append(at + 1)
        elif option == "2" and re.match(r" *\d+ +\d+\b", lines[at + 1]) and re.match(r" *1 ", lines[at + 2]):
            profiles += [at + 1] * ("." in lines[at + 2])
    return Deck(Record(name, "SHAKE91 deck", lines), curves, profiles) if curves or profiles else None


@dataclass(frozen=True)
class Deck:
    """A deck, with the index of the first line of each option 1 and each option 2."""

    record: Record
    curve_starts: list[int]
    profile_starts: list[int]

    def curves(self) -> dict[int, SoilCurves]:
        """Each material's curves, by the soil type that layers use for it: its position, from 1."""
        record = self.record
        if not self.curve_starts:
            raise InputError(f"{record.name} (SHAKE91 deck) has no option 1, which holds the soil curves.")
        at = self.curve_starts[0]
        materials, at = self._integer(at, 0, 80, "the number of materials", 1), at + 1
        curves = {}
        for number in range(1, materials + 1):
            first = at
            modulus_strain, modulus_ratio, at = self._curve(at)
            damping_strain, damping, at = self._curve(at)
            name = f"{number}: " + title(re.sub(r"^\s*#\d+", "", record.line(first)[5:]))
            try:
                curves[number] = SoilCurves.from_separate(
                    np.multiply(modulus_strain, PERCENT),
                    modulus_ratio,
                    np.multiply(damping_strain, PERCENT),
                    np.multiply(damping, PERCENT),
                    name.strip(": "),
                )
            except InputError as error:
                raise record.error(first, f"in material {number}, {error}") from None
        return curves

    def profile(self) -> Profile:
        """The deck's first profile, with its curves."""
        record = self.record
        if not self.profile_starts:
            raise InputError(f"{record.name} (SHAKE91 deck) has no option 2, which holds the profile.")
        for at in range(min(self.profile_starts[0], 5)):
            if record.line(at).strip().lower() in ("metric", "si"):
                raise record.error(at, "only decks in feet and kips are read. Put the layers in a table.")
        if len(self.profile_starts) > 1:
            warn(f"{record.name} holds {len(self.profile_starts)} profiles, and only the first was read.")
        top = self.profile_starts[0]
        count = self._integer(top, 5, 10, "the number of layers with the half-space", 2)
        curves = self.curves() if self.curve_starts else {}
        layers: list[Layer] = []
        for number in range(1, count):
            at = top + number
            ground = self._ground(at, number)
            soil_type = self._integer(at, 5, 10, "the soil type", 0)
            parts = max(self._integer(at, 10, 15, "the number of sublayers", 0), 1)
            thickness = self._real(at, 15, "the thickness") * FOOT / parts
            if soil_type and soil_type not in curves:
                raise record.error(at, f"soil type {soil_type} has no curves: option 1 gives {len(curves)}.")
            if thickness <= 0 or len(layers) + parts > limits.MAX_LAYERS:
                problem = (
                    "thickness" if thickness <= 0 else f"place in the limit of {limits.MAX_LAYERS:,} layers"
                )
                raise record.error(at, f"this layer has no {problem}.")
            layers += [Layer(thickness, *ground, soil=curves.get(soil_type))] * parts
        bedrock = Bedrock(*self._ground(top + count, count))
        # Columns 11 to 15 may give the first sublayer under water. Many decks start their title there.
        line = record.line(top)
        submerged = int(line[10:15]) if re.fullmatch(r" *[0-9]+", line[10:15]) else 0
        water_table = sum(layer.thickness for layer in layers[: submerged - 1]) if submerged else None
        return Profile(layers, bedrock, water_table, title(line[15 if submerged else 10 :]))

    def _ground(self, at: int, number: int) -> tuple[float, float, float]:
        """Vs, density and damping from a layer's line. As in SHAKE, a modulus takes the place of Vs."""
        if self._integer(at, 0, 5, "the layer's number", 0) != number:
            raise self.record.error(at, f"expected layer {number} in columns 1 to 5.")
        modulus = self._real(at, 25, "the shear modulus") * KIP * POUND_PER_SQUARE_FOOT
        damping = self._real(at, 35, "the damping")
        density = self._real(at, 45, "the unit weight") * KIP * POUND_PER_CUBIC_FOOT
        vs = math.sqrt(modulus / density) if modulus and density else self._real(at, 55, "Vs") * FOOT
        if not (0 < density < 1000 * POUND_PER_CUBIC_FOOT and 0 < vs < math.inf and damping < 1):
            raise self.record.error(
                at,
                "a layer needs damping as a fraction in columns 36 to 45, a unit weight in kcf (such as "
                "0.125) in 46 to 55, and Vs in ft/s in 56 to 65 or a modulus in ksf in 26 to 35.",
            )
        return vs, density, damping

    def _curve(self, at: int) -> tuple[list[float], list[float], int]:
        """Strains, then values, eight to a line; and the index of the line after them."""
        count = self._integer(at, 0, 5, "the number of points on the curve", 1)
        lines = math.ceil(count / 8)
        strain, values = (
            [self._real(first + point // 8, point % 8 * 10, what, needs_point=True) for point in range(count)]
            for first, what in ((at + 1, "a strain"), (at + 1 + lines, "a value of the curve"))
        )
        return strain, values, at + 1 + 2 * lines

    def _field(self, at: int, start: int, stop: int) -> str:
        if at >= len(self.record.lines) or not self.record.lines[at].strip():
            raise self.record.error(
                min(at, len(self.record.lines) - 1), "the deck stops short here. Check the counts above."
            )
        return self.record.lines[at][start:stop].strip()

    def _integer(self, at: int, start: int, stop: int, what: str, least: int) -> int:
        text = self._field(at, start, stop) or "0"
        if not re.fullmatch(r"[0-9]{1,5}", text) or not least <= int(text) <= limits.MAX_LAYERS + 1:
            raise self.record.error(
                at, f"columns {start + 1} to {stop} must hold {what}, not {shortened(text)!r}."
            )
        return int(text)

    def _real(self, at: int, start: int, what: str, *, needs_point: bool = False) -> float:
        """A field ten columns wide. SHAKE reads layers as F10.0, but curves as F10.3: a point is implied."""
        text = self._field(at, start, start + 10) or "0"
        is_sound = re.fullmatch(NUMBER, text) and 0 <= float(text) < 1e12
        # With no point to show where it ends, a number that strays over the field's edge would be cut in two.
        line = self.record.lines[at]
        needs_point |= any(
            re.fullmatch(r"[\d.]{2}", line[max(edge - 1, 0) : edge + 1]) for edge in (start, start + 10)
        )
        if not is_sound or (needs_point and float(text) and "." not in text):
            rule = ", with a decimal point" if needs_point else ""
            raise self.record.error(
                at, f"columns {start + 1} to {start + 10} must hold {what}{rule}, not {text!r}."
            )
        return float(text)
