"""One time step of small-strain damping. `solvers/nonlinear/damping.py` gives the equations."""

from typing import NamedTuple

import numpy as np

from siteviz.checks import Array
from siteviz.kernels.compiler import kernel, step_kernel
from siteviz.kernels.lanes import Singles, filled, put, row, total

MECHANISMS = 6  # at most LANES


class MemoryVariables(NamedTuple):
    """Each cell's stress is relaxed·τ + Σ weights·(τ - memory), where τ is its hysteretic stress."""

    relaxed: Array  # by cell
    weights: Array  # by mechanism and cell
    uptake: Array  # by mechanism: the share of its gap to τ that a variable closes in one step
    memory: Array  # by mechanism and cell


@step_kernel
def relax(variables: MemoryVariables, hysteretic: Array, stress: Array) -> None:
    """Step ζ̇ = ωr·(τ - ζ) by the trapezoidal rule, and fill `stress`."""
    relaxed, weights, uptake, memory = variables
    for i in range(stress.size):
        stress[i] = relaxed[i] * hysteretic[i]
    for k in range(MECHANISMS):
        for i in range(stress.size):
            gap = hysteretic[i] - memory[k, i]
            stress[i] += weights[k, i] * gap
            memory[k, i] += uptake[k] * gap


@kernel
def relax_all(variables: MemoryVariables, hysteretic: Array) -> Array:
    """`relax` for one cell, through a whole history of hysteretic stress."""
    stress = np.zeros(hysteretic.size)
    for step in range(stress.size):
        relax(variables, hysteretic[step : step + 1], stress[step : step + 1])
    return stress


class Losses(NamedTuple):
    """The mechanisms' equations down the column, factored. Two-way arrays are by cell and mechanism."""

    root_damping: Array  # √(2ξ) of each cell
    gain: Singles  # w·ωr over each pivot
    carry: Singles  # from the cell above
    work: Singles
    column: Singles  # working space too, by cell


@step_kernel
def soften(losses: Losses, secant: Array, share: Array) -> None:
    """Fill `share` for `dissipate`. A dashpot keeps its damping ratio if it weakens as √G does."""
    for i in range(share.size):
        share[i] = losses.root_damping[i] * np.sqrt(np.sqrt(np.float32(secant[i])))


def dissipate_in_turn(losses: Losses, slip: Array, share: Array, stress: Array) -> None:
    """Add to `stress` the loss for `slip`, the velocity across each cell in m/s.

    `share` is √(2ξ), applied on the way in and on the way out so that energy can only be lost. Each mechanism
    is a tridiagonal system, solved by one sweep down the column and one up.
    """
    _, gain, carry, _, column = losses
    for k in range(MECHANISMS):
        running = 0.0
        for i in range(slip.size):
            running = share[i] * slip[i] + carry[i, k] * running
            column[i] = gain[i, k] * running
        running = 0.0
        for i in range(slip.size - 1, -1, -1):
            running = column[i] + carry[i + 1, k] * running
            stress[i] += share[i] * running


def dissipate_in_lanes(losses: Losses, slip: Array, share: Array, stress: Array) -> None:
    """`dissipate_in_turn` for all the mechanisms side by side, and for two cells at a time."""
    _, gain, carry, work, column = losses
    for i in range(slip.size):
        column[i] = share[i] * slip[i]
    # Unsigned indices spare numba its test for negative ones.
    pairs, running = (slip.size + 1) // 2, filled(0.0)
    for pair in range(pairs):
        i, j = np.uintp(2 * pair), np.uintp(2 * pair + 1)  # type: ignore[assignment]
        upper, lower, to_upper, to_lower = filled(column[i]), filled(column[j]), row(carry, i), row(carry, j)
        put(work, i, row(gain, i) * (upper + to_upper * running))
        running = (lower + to_lower * upper) + (to_lower * to_upper) * running
        put(work, j, row(gain, j) * running)
    running = filled(0.0)
    for pair in range(pairs - 1, -1, -1):
        i, j = np.uintp(2 * pair), np.uintp(2 * pair + 1)  # type: ignore[assignment]
        upper, lower, to_upper, to_lower = row(work, i), row(work, j), row(carry, j), row(carry, 2 * pair + 2)
        column[j] = total(lower + to_lower * running)
        running = (upper + to_upper * lower) + (to_upper * to_lower) * running
        column[i] = total(running)
    for i in range(slip.size):
        stress[i] += share[i] * column[i]


dissipate = step_kernel(dissipate_in_lanes, plain=dissipate_in_turn)
