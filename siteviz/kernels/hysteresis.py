"""Stress from strain in a row of cells, by the rules that `solvers/nonlinear/hysteresis.py` sets out."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from siteviz.checks import Array
from siteviz.kernels.compiler import kernel, step_kernel
from siteviz.kernels.strain_table import TABLE_STRAINS, locate

MAX_REVERSALS = 1000  # open at once in one cell; past that the smallest loop is forgotten
NEVER = 1e300  # a strain that is not reached
_STRAIGHT = float(TABLE_STRAINS[1])  # below this the backbone has no bend, and rounding would spoil a secant


class Branches(NamedTuple):
    """The curve that each cell is following. Stresses are divided by the cell's small-strain modulus."""

    origin_strain: Array  # where it began
    origin_stress: Array
    size: Array  # 1 on the backbone and 2 off it
    secant: Array  # through the largest strain so far
    width: Array  # 1 on the backbone; 0 for a linear cell, which so keeps to its secant


class History(NamedTuple):
    """What each cell remembers, to choose its next branch by."""

    strain: Array  # at the last step
    masing_stress: Array
    direction: Array  # +1 or -1, or 0 for a linear cell, which never leaves its first branch
    closing_strain: Array  # where the present branch will close a loop
    open_count: NDArray[np.intp]  # reversals in memory; none on the backbone
    reversals: Array  # by age and by cell: strain and Masing stress


class Tables(NamedTuple):
    """Every soil's `BackboneTable`, end to end."""

    start: NDArray[np.intp]  # of each cell's own
    stresses: NDArray[np.float32]  # at half the size, more of them stay in the processor's cache
    widths: Array
    below: NDArray[np.uintp]  # working space: where in `stresses` each cell is


class Hysteresis(NamedTuple):
    """The state of a row of cells, which `load` changes in place."""

    branches: Branches
    history: History
    tables: Tables


@step_kernel
def load(state: Hysteresis, strain: Array, stress: Array) -> None:
    """Take each cell to its new `strain`, and put its stress over its small-strain modulus in `stress`."""
    _choose_branches(state, strain, stress)
    origin_strain, origin_stress, size, secant, width = state.branches
    last_strain, masing_stress = state.history.strain, state.history.masing_stress
    start, stresses, _, below = state.tables
    # Only the second loop must take the cells one by one. As a single loop these would add a fifth to a run.
    # Until the last, `stress` is working space.
    for i in range(strain.size):
        place, stress[i] = locate((strain[i] - origin_strain[i]) * (1.5 - 0.5 * size[i]))
        below[i] = start[i] + place
    for i in range(strain.size):
        low, high = stresses[below[i]], stresses[below[i] + np.uintp(1)]
        stress[i] = low + stress[i] * (high - low)
    for i in range(strain.size):
        now = strain[i]
        masing = origin_stress[i] + size[i] * np.copysign(stress[i], now - origin_strain[i])
        stress[i] = secant[i] * now + width[i] * (masing - secant[i] * now)
        last_strain[i], masing_stress[i] = now, masing


@step_kernel
def _choose_branches(state: Hysteresis, strain: Array, room: Array) -> None:
    """Start a new branch in each cell that has turned back, and resume an old one where a loop has closed."""
    origin_strain, origin_stress, size, secant, width = state.branches
    last, masing_stress, direction, closing, count, reversals = state.history
    start, _, widths, _ = state.tables
    for i in range(strain.size):
        room[i] = min((strain[i] - last[i]) * direction[i], (closing[i] - strain[i]) * direction[i])
    for i in range(strain.size):
        if room[i] >= 0:
            continue
        if (strain[i] - last[i]) * direction[i] < 0:
            if count[i] == 0 and abs(last[i]) > _STRAIGHT:  # a new largest strain
                secant[i] = masing_stress[i] / last[i]
                below, share = locate(last[i])
                width[i] = (1 - share) * widths[start[i] + below] + share * widths[start[i] + below + 1]
            if count[i] == MAX_REVERSALS:
                count[i] -= 2
            reversals[count[i], i, 0], reversals[count[i], i, 1] = last[i], masing_stress[i]
            direction[i] = -direction[i]
            count[i] += 1
        while count[i] > 0:
            closing[i] = reversals[count[i] - 2, i, 0] if count[i] > 1 else -reversals[0, i, 0]
            if (closing[i] - strain[i]) * direction[i] > 0:
                break
            count[i] = max(count[i] - 2, 0)
        if count[i] > 0:
            origin_strain[i], origin_stress[i] = reversals[count[i] - 1, i, 0], reversals[count[i] - 1, i, 1]
            size[i] = 2.0
        else:
            origin_strain[i] = origin_stress[i] = 0.0
            size[i], width[i], closing[i] = 1.0, 1.0, direction[i] * NEVER


@kernel
def follow(state: Hysteresis, strain: Array) -> Array:
    """The stress of one cell that is taken through each strain in turn."""
    stress = np.zeros(strain.size)
    for step in range(strain.size):
        load(state, strain[step : step + 1], stress[step : step + 1])
    return stress
