"""Warn of a number that is probably in another unit, and name that unit.

The ranges are wide, so that real ground and real earthquakes pass. A slip that lands inside one, such as a
velocity in ft/s, cannot be seen.
"""

import math
from dataclasses import dataclass

from siteviz import checks
from siteviz.errors import InputError, warn
from siteviz.units import ATMOSPHERE, FOOT, GRAVITY, PERCENT, POUND_PER_CUBIC_FOOT

ABSURD = 1e9  # times the usual: no unit explains it, and the arithmetic may overflow


@dataclass(frozen=True)
class Usual:
    """The values that a quantity takes in practice.

    Attributes:
        low: The least, in `unit`.
        high: The most.
        unit: The library's unit for it; empty for a fraction.
        mistaken_for: Other units, the likeliest first, each with its size in `unit`.
    """

    low: float
    high: float
    unit: str
    mistaken_for: dict[str, float]

    def check(self, name: str, value: float) -> float:
        """The value as it is, with a warning if it is unusual. Zero is the same in every unit."""
        if value == 0 or self.low <= value <= self.high:
            return value
        amount = f"{name} of {value:.4g} {self.unit}".rstrip()
        if value > ABSURD * self.high:
            raise InputError(f"{amount} is too large to compute with.")
        warn(f"{amount} is unusual. {self.advice(value)}")
        return value

    def positive(self, name: str, value: object) -> float:
        """`checks.positive`, and then `check`."""
        return self.check(name, checks.positive(name, value))

    def advice(self, value: float) -> str:
        """A sentence on the other units in which the value would be usual."""
        guesses = [
            f"in {unit}, give {float(f'{value * size:.4g}'):,.10g}"
            for unit, size in self.mistaken_for.items()
            if self.low <= value * size <= self.high
        ]
        return f"Check its unit: if it is {'; if '.join(guesses[:3])}." if guesses else "Check its unit."


_ACCELERATIONS = {"m/s²": 1 / GRAVITY, "percent of g": PERCENT, "cm/s² (gal)": 0.01 / GRAVITY}
_DENSITIES = {
    "t/m³ or g/cm³": 1000,
    "kN/m³": 1000 / GRAVITY,
    "lb/ft³": POUND_PER_CUBIC_FOOT,
    "N/m³": 1 / GRAVITY,
}

DEPTH = Usual(0, 2500, "m", {"mm": 0.001, "cm": 0.01, "ft": FOOT})
VELOCITY = Usual(20, 6000, "m/s", {"km/s": 1000, "ft/s": FOOT, "cm/s": 0.01})
ROCK_VELOCITY = Usual(20, math.inf, "m/s", {"km/s": 1000})  # a huge one is a way to ask for a rigid base
DENSITY = Usual(900, 3500, "kg/m³", _DENSITIES)  # from peat to the densest rock
DAMPING = Usual(0, 0.45, "", {"percent": PERCENT})
STRENGTH = Usual(1500, math.inf, "Pa", {"kPa": 1e3, "MPa": 1e6})
STRESS = Usual(1000, math.inf, "Pa", {"kPa": 1e3, "atmospheres": ATMOSPHERE})
FRICTION_ANGLE = Usual(2, 90, "degrees", {"radians": math.degrees(1)})
PERCENTAGE = Usual(1, math.inf, "percent", {"parts of 1": 100})
STRESS_RATIO = Usual(0, 3, "", {"percent": PERCENT})

# Mapped values reach about 1 g for Eurocode 8's ag, and 2 g for PGA and S1. Few records pass 2 g.
EUROCODE_PGA = Usual(0, 1, "g", _ACCELERATIONS)
PGA = Usual(0, 2, "g", _ACCELERATIONS)
SHORT_PERIOD_PSA = Usual(0, 4.5, "g", _ACCELERATIONS)
RECORDED_PGA = Usual(0, 4.5, "g", {"m/s²": 1 / GRAVITY, "cm/s² (gal)": 0.01 / GRAVITY})
SPECTRUM_PEAK = Usual(0, 6, "g", _ACCELERATIONS)
PEAK_VELOCITY = Usual(0, 5, "m/s", {"cm/s": 0.01, "mm/s": 0.001})
TIME_STEP = Usual(0, 0.9, "s", {"ms": 0.001})
PERIOD = Usual(0, 100, "s", {"ms": 0.001})
