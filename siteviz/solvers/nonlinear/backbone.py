"""First loading: a soil's own stress-strain curve, as a table that is quick to look up.

The curve is τ = Gmax·γ·(G/Gmax), changed in four ways:

- A coarse table's corners are rounded. At each the soil would suddenly stiffen, which steepens waves into
  shocks and can add a quarter to the spectrum at short periods.
- Where the stress falls with strain it is held at the peak of the table's points. Softening would gather all
  the strain into one cell, and the answer would depend on the grid.
- It never rises more steeply than it starts.
- Past the last strain given, τ carries on as the power of γ that joins the last two points. Holding G/Gmax
  level there would make the soil stiffen again, and carry any stress at all.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from siteviz.checks import Array
from siteviz.kernels.strain_table import TABLE_SIZE, TABLE_STRAINS
from siteviz.site.soil import SoilCurves

TOLERANCE = 0.03  # the share by which the backbone's stress may differ from the curves' without a warning
SMOOTHING = 0.016  # the part of that which may be spent on rounding off the corners of a coarse table
COARSE, BLUR = 0.5, 0.45  # in ln γ: the gap that makes a table coarse, and the reach of the rounding
MAX_STIFFNESS = 1.1  # no widened loop starts steeper than this times Gmax
MAX_WIDTH = 10  # over that of Masing's loop

_STRAINS = TABLE_STRAINS[1:]
_LOG_STRAINS, _INTERVALS = np.log(_STRAINS), np.diff(TABLE_STRAINS)


@dataclass(frozen=True, eq=False)
class BackboneTable:
    """One soil's backbone and loops. Each array has a value for each of `TABLE_STRAINS`.

    Attributes:
        soil: The curves, or None for a straight line.
        initial_ratio: The small-strain modulus over Gmax. It is 1 unless the curves start well below 1.
        stress: Over the small-strain modulus. It is straight between the table's strains.
        width: The share of Masing's loop area that gives the soil's own damping.
        misfits: Three rows, each the worst up to that strain or to the curves' end: the shares by which the
            stress was changed so as never to fall, and so as never to steepen; and the error in damping.
    """

    soil: SoilCurves | None
    initial_ratio: float
    stress: Array
    width: Array
    misfits: Array

    def softening_at(self, strain: float) -> float:
        """The secant modulus at a strain, over the small-strain one."""
        strain = min(max(strain, _STRAINS[0]), _STRAINS[-1])
        return float(np.interp(strain, TABLE_STRAINS, self.stress) / strain)


ELASTIC = BackboneTable(None, 1.0, TABLE_STRAINS, np.zeros(TABLE_SIZE), np.zeros((3, TABLE_SIZE)))


@lru_cache(maxsize=2048)
def backbone_of(soil: SoilCurves | None) -> BackboneTable:
    """The table for a soil's curves, or a straight line where there are none. Tables are cached."""
    if soil is None:
        return ELASTIC
    initial_ratio = 1.0 if _starts_at_gmax(soil) else float(soil.modulus_ratio.max())
    given = soil.modulus_ratio_at(_STRAINS)
    held = _held_stress(soil, given)
    stress = np.append(0, held / initial_ratio)
    stress = TABLE_STRAINS + np.minimum.accumulate(stress - TABLE_STRAINS)  # no slope is above 1
    secant, tangent = stress[1:] / _STRAINS, np.diff(stress) / _INTERVALS

    # Masing's loops have a damping of (2/π)·(2∫τ dγ / (τγ) - 1). `damping.py` supplies the small-strain part.
    masing = 2 / np.pi * (np.cumsum((stress[1:] + stress[:-1]) * _INTERVALS) / (stress[1:] * _STRAINS) - 1)
    wanted = soil.damping_at(_STRAINS) - soil.damping[0]
    # A loop may be wider than Masing's, but may nowhere be steeper than MAX_STIFFNESS or slope downward.
    # A width serves up to the next strain of the table, so that slope counts too.
    steepest, flattest = (
        extreme.accumulate(np.append(tangent, tangent[-1]))[1:] for extreme in (np.maximum, np.minimum)
    )
    widest = np.minimum(
        (MAX_STIFFNESS - secant) / np.maximum(steepest - secant, 1e-9),
        secant / np.maximum(secant - flattest, 1e-12),
    )
    width = np.clip(wanted / np.maximum(masing, 1e-9), 0, np.minimum(widest, MAX_WIDTH)) * (masing > 0)

    errors = held / (_STRAINS * given) - 1, initial_ratio * stress[1:] / held - 1, width * masing - wanted
    misfits = np.zeros((3, TABLE_SIZE))
    misfits[:, 1:] = np.abs(errors) * (soil.strain[-1] >= _STRAINS)
    worst = np.maximum.accumulate(misfits, axis=1)
    return BackboneTable(soil, initial_ratio, stress, np.append(0, width), worst)


def _starts_at_gmax(soil: SoilCurves) -> bool:
    """Whether G/Gmax starts so near 1 that it can be taken to reach 1 at smaller strains."""
    return bool(soil.modulus_ratio[0] > 1 / (1 + TOLERANCE))


def _held_stress(soil: SoilCurves, given: Array) -> Array:
    """A stress over Gmax that never falls, at the table's strains, where `modulus_ratio_at` has `given`."""
    log_strain, log_ratio = np.log(soil.strain), np.log(soil.modulus_ratio)
    is_coarse = np.diff(log_strain).max(initial=0) > COARSE
    # A power of γ between close points is nearer to the curve that they came from than `given` is.
    ratio = given.copy() if is_coarse else np.exp(np.interp(_LOG_STRAINS, log_strain, log_ratio))
    if _starts_at_gmax(soil):
        ratio += (1 - soil.modulus_ratio[0]) * np.maximum(1 - _STRAINS / soil.strain[0], 0)
    if log_strain.size > 1:
        slope = (log_ratio[-1] - log_ratio[-2]) / (log_strain[-1] - log_strain[-2])
        ratio *= np.exp(np.clip(slope, -1, 0) * np.maximum(_LOG_STRAINS - log_strain[-1], 0))
    if is_coarse:
        ratio = _rounded(ratio)
    # G/Gmax straight in log strain puts a hump in the stress between two points. It may not pass the next
    # point's, or a coarse table would be stronger than it says.
    peaks = np.append(np.maximum.accumulate(soil.strain * soil.modulus_ratio), np.inf)
    ceiling = (1 + SMOOTHING) * peaks[np.searchsorted(soil.strain, _STRAINS)]
    return np.maximum.accumulate(np.minimum(_STRAINS * ratio, ceiling))


def _rounded(ratio: Array) -> Array:
    """A smooth G/Gmax within `SMOOTHING` of one with corners, both at the table's strains."""
    step = BLUR / 9
    bell = np.exp(-((np.arange(-27, 28) * step / BLUR) ** 2) / 2)
    even = np.arange(_LOG_STRAINS[0], _LOG_STRAINS[-1] + step, step)

    def blurred(values: Array) -> Array:
        padded = np.pad(values, bell.size // 2, "reflect", reflect_type="odd")
        return np.convolve(padded, bell / bell.sum(), "valid")

    cornered = np.interp(even, _LOG_STRAINS, np.log(ratio))
    smooth = blurred(cornered)
    smooth += blurred(cornered - smooth)  # this gives back the gentle bend that blurring took
    # Where that strays too far, draw it back by as gradual a shift as will do.
    low, high = (cornered - smooth + np.log1p(side) for side in (-SMOOTHING, SMOOTHING))
    shift = np.clip(0, low, high)
    for _ in range(10 if shift.any() else 0):
        shift = np.clip(blurred(shift), low, high)
    rounded = np.exp(np.interp(_LOG_STRAINS, even, smooth + shift))
    return np.asarray(np.clip(rounded, (1 - SMOOTHING) * ratio, (1 + SMOOTHING) * ratio))
