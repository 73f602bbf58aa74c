"""The one time-stepping loop. `solvers/nonlinear/stepping.py` gives the scheme and sets it up."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from siteviz.checks import Array
from siteviz.kernels.compiler import kernel
from siteviz.kernels.damping import Losses, MemoryVariables, dissipate, relax, soften
from siteviz.kernels.hysteresis import Hysteresis, load
from siteviz.kernels.tridiagonal import solve

ACCELERATION, STRAIN, STRESS = range(3)  # what a recording holds, in m/s², as a fraction and in Pa


class Chain(NamedTuple):
    """The column as masses, springs and dashpots, per m² of ground."""

    dt: float
    substeps: int  # steps to one sample of the motion
    strain_per_slip: Array  # in one step: dt over the thickness
    modulus: Array
    mass: Array
    drag: Array  # dashpots from the nodes to the input motion
    viscosity: Array  # dashpots across the cells
    inverse: Array  # the factored mass matrix
    carry: Array
    leap: Array
    middle: NDArray[np.intp]  # for each layer, the two cells at its middle, or one cell twice


class State(NamedTuple):
    """Where the column has got to. `advance` changes it in place."""

    velocity: Array
    slip: Array  # velocity across each cell
    slip_now: Array  # the same, carried forward half a step
    strain: Array
    peak_strain: Array  # at the middle of each layer
    max_strain: Array  # of each cell
    hysteresis: Hysteresis


@kernel
def advance(
    chain: Chain,
    state: State,
    losses: Losses | None,
    memory: MemoryVariables | None,
    shaking: Array,
    first: int,
    recording: Array,
) -> None:
    """Take one step for each input acceleration in `shaking` (m/s²), a whole number of samples in all.

    `recording[step, j]` receives the acceleration of node `first + j` and the strain and stress of the cell
    below it.
    """
    dt, substeps, strain_per_slip, modulus, mass, drag, viscosity, inverse, carry, leap, middle = chain
    velocity, slip, slip_now, strain, peak_strain, max_strain, hysteresis = state
    cells, secant = strain.size, hysteresis.branches.secant
    hysteretic, share, accel = np.zeros(cells), np.zeros(cells), np.zeros(cells + 1)
    bordered = np.zeros(cells + 2)  # there is no stress above the surface, and the rock's is in `drag`
    stress = bordered[1:-1]
    for step in range(shaking.size):
        is_sample = step % substeps == 0
        # Stress from strain.
        load(hysteresis, strain, hysteretic)
        if memory is not None:
            for i in range(cells):
                hysteretic[i] *= modulus[i]
            relax(memory, hysteretic, stress)
        if losses is not None:
            for i in range(cells):
                stress[i] = modulus[i] * hysteretic[i]
            if is_sample:
                soften(losses, secant, share)
            dissipate(losses, slip_now, share, stress)
        if memory is None and losses is None:
            for i in range(cells):
                stress[i] = modulus[i] * hysteretic[i] + viscosity[i] * slip[i]

        # Acceleration from the stresses below and above each node.
        ground = shaking[step]
        for i in range(cells + 1):
            accel[i] = bordered[i + 1] - bordered[i] - mass[i] * ground - drag[i] * velocity[i]
        solve(inverse, carry, leap, accel)

        for j in range(recording.shape[1]):
            recording[step, j, ACCELERATION] = accel[first + j] + ground
            if first + j < cells:
                recording[step, j, STRAIN] = strain[first + j]
                recording[step, j, STRESS] = stress[first + j]
        if is_sample:
            for i in range(cells):
                max_strain[i] = max(max_strain[i], abs(strain[i]))
            for layer in range(peak_strain.size):
                at_middle = (strain[middle[layer, 0]] + strain[middle[layer, 1]]) / 2
                peak_strain[layer] = max(peak_strain[layer], abs(at_middle))

        # Velocity from acceleration, and strain from velocity.
        for i in range(cells + 1):
            velocity[i] += dt * accel[i]
        for i in range(cells):
            change = dt * (accel[i + 1] - accel[i])
            new_slip = slip[i] + change
            slip[i], slip_now[i] = new_slip, new_slip + change / 2
            strain[i] += strain_per_slip[i] * new_slip
