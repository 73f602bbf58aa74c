"""Central differences for ρ·ü = ∂τ/∂z (after Bardet and Tobita 2001).

Velocities are relative to the input motion and belong to half steps. Elastic rock acts on the lowest node as
a dashpot of strength ρ·Vs, which lets downgoing waves leave. Otherwise that node follows the input.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from siteviz.checks import Array
from siteviz.kernels import tridiagonal
from siteviz.kernels.damping import Losses, MemoryVariables, dissipate
from siteviz.kernels.stepping import Chain, State
from siteviz.kernels.tridiagonal import solve
from siteviz.solvers.nonlinear import damping
from siteviz.solvers.nonlinear.backbone import MAX_STIFFNESS
from siteviz.solvers.nonlinear.damping import DampingModel, FrequencyBand
from siteviz.solvers.nonlinear.grid import Grid
from siteviz.solvers.nonlinear.hysteresis import Rule, unstrained

MARGIN = 1.05  # on stiffness and damping, when the time step is chosen
MAX_OVERSHOOT = 0.85  # see `Scheme._overshoot`


@dataclass(frozen=True, eq=False)
class Scheme:
    """A grid with the choices that turn it into equations.

    Attributes:
        grid: The cells.
        sample_dt: The motion's time step in s, which the solver's own step divides.
        base_impedance: ρ·Vs of the rock, or infinity if the base follows the input.
        rule: The hysteresis rule.
        damping_model: How small-strain damping is made.
        band: Where the relaxation mechanisms hold damping constant.
        frequencies: In Hz, the two at which Rayleigh damping is right. Memory variables give each layer
            its stated Vs at their geometric mean.
    """

    grid: Grid
    sample_dt: float
    base_impedance: float
    rule: Rule
    damping_model: DampingModel
    band: FrequencyBand
    frequencies: tuple[float, float]

    @cached_property
    def _memory_weights(self) -> Array:
        reference = math.sqrt(math.prod(self.frequencies))
        return np.array([damping.relaxation_weights(xi, self.band, reference) for xi in self.grid.damping])

    @cached_property
    def _stability(self) -> tuple[float, float]:
        """The `stiffening` and `lagged_damping` that the grid must allow for."""
        unrelaxed = self._memory_weights.sum(axis=1).max() if self.damping_model == "memory" else 1
        lagged = self.grid.damping.max() if self.damping_model == "nondispersive" else 0
        return MARGIN * MAX_STIFFNESS * unrelaxed, MARGIN * lagged

    @cached_property
    def substeps(self) -> int:
        """How many steps the solver takes to one sample of the motion."""
        count = math.ceil(self.sample_dt / self.grid.time_step(*self._stability))
        while (
            self.damping_model == "nondispersive" and self._overshoot(self.sample_dt / count) > MAX_OVERSHOOT
        ):
            count = math.ceil(1.1 * count)
        return count

    def _overshoot(self, dt: float) -> float:
        """How hard lagging losses drive a rattle that reverses at every step. Past 1 the rattle grows.

        `Grid.coupling` rules it out in uniform ground, but not at the base of a deep column or where the
        damping jumps. This is the largest eigenvalue of (M - K·dt²/4)⁻¹·D·dt, by power iteration.
        """
        grid = self.grid
        losses = damping.losses(grid, self.band, dt, self.base_impedance)
        springs = self._stability[0] / MARGIN * grid.modulus / grid.thickness
        mass = np.append(grid.mass[:-1], math.inf) if math.isinf(self.base_impedance) else grid.mass
        factors = tridiagonal.factor(mass, grid.coupling(dt, *self._stability) - springs * dt**2 / 4)

        def growth(share: Array) -> float:
            velocity, size = (-1.0) ** np.arange(mass.size), 0.0
            for _ in range(30):
                stress = np.zeros(springs.size + 2)
                dissipate(losses, np.diff(velocity), share, stress[1:-1])
                velocity = stress[:-1] - stress[1:]
                solve(*factors, velocity)
                size = float(np.abs(velocity).max())
                velocity /= size or 1
            return size * dt

        # Softening weakens a soil's losses, which widens the jump to a linear layer beside it.
        is_linear = np.array([backbone.soil is None for backbone in grid.backbones])
        softened = growth(losses.root_damping * is_linear) if is_linear.any() else 0.0
        return max(growth(losses.root_damping), softened)

    @property
    def dt(self) -> float:
        """The solver's time step in s."""
        return self.sample_dt / self.substeps

    def start(self) -> tuple[Chain, State, Losses | None, MemoryVariables | None]:
        """The first four arguments of `advance`, for a column at rest."""
        grid, dt, cells = self.grid, self.dt, self.grid.layer.size
        drag, viscosity, losses, memory = np.zeros(cells + 1), np.zeros(cells), None, None
        if self.damping_model == "rayleigh":
            drag, viscosity = damping.rayleigh(grid, self.frequencies)
        elif self.damping_model == "memory":
            memory = damping.memory_variables(self._memory_weights, self.band, dt)
        else:
            losses = damping.losses(grid, self.band, dt, self.base_impedance)
        # Dashpots act on the mean of the old and new velocities, so half of each joins the mass matrix.
        drag[-1] += self.base_impedance
        links = grid.coupling(dt, *self._stability) + viscosity * dt / 2
        factors = tridiagonal.factor(grid.mass + drag * dt / 2, links)
        drag[np.isinf(drag)] = 0

        counts = np.bincount(grid.layer)
        middle = np.cumsum(counts)[:, None] - 1 - np.column_stack([counts // 2, (counts - 1) // 2])
        chain = Chain(
            dt, self.substeps, dt / grid.thickness, grid.modulus, grid.mass, drag, viscosity, *factors, middle
        )
        state = State(
            velocity=np.zeros(cells + 1),
            slip=np.zeros(cells),
            slip_now=np.zeros(cells),
            strain=np.zeros(cells),
            peak_strain=np.zeros(counts.size),
            max_strain=np.zeros(cells),
            hysteresis=unstrained(grid.backbones, self.rule),
        )
        return chain, state, losses, memory
