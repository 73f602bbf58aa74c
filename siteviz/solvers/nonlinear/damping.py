"""Small-strain damping, which the hysteresis loops are too thin to supply.

A relaxation mechanism of weight w and frequency ωr adds to the complex modulus, in units of G,

    w·iω/(ωr + iω)  =  w·ω²/(ωr² + ω²)  +  i·w·ω·ωr/(ωr² + ω²)
                       stiffening          loss

A few of them, spread over the band of interest, lose the same share of energy at every frequency (Day and
Minster 1984; Liu and Archuleta 2006). There are two ways to run them:

- "memory" steps one memory variable for each through time. The stiffening comes too, as causality demands:
  Vs rises by 2ξ/π for each factor of e in frequency. The frequency-domain solvers leave that out.
- "nondispersive" keeps the loss alone, as they do. By the wave equation ω² is -Vs²·∂²/∂z², so each
  mechanism's variable y obeys ωr²·y - Vs²·∂²y/∂z² = ωr·γ̇, which is solved down the column at each step.

"rayleigh" is the older dashpot model, right at two frequencies only.
"""

import math
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np

from siteviz.checks import Array
from siteviz.kernels import tridiagonal
from siteviz.kernels.damping import MECHANISMS, Losses, MemoryVariables
from siteviz.kernels.lanes import LANES
from siteviz.solvers.nonlinear.grid import Grid

DampingModel = Literal["nondispersive", "memory", "rayleigh"]


class FrequencyBand(NamedTuple):
    """The frequencies in Hz between which damping is held constant."""

    low: float
    high: float

    @classmethod
    def around(cls, lowest: float, max_frequency: float) -> "FrequencyBand":
        """Three decades, or more if needed to reach well below the frequency `lowest`."""
        return cls(min(lowest / 3, max_frequency / 500), 2 * max_frequency)

    def spread(self, count: int) -> Array:
        """Angular frequencies in rad/s, evenly spaced in their logarithm."""
        return np.asarray(2 * np.pi * self.low * (self.high / self.low) ** (np.arange(count) / (count - 1)))


@lru_cache(maxsize=8192)
def relaxation_weights(damping: float, band: FrequencyBand, reference_frequency: float) -> tuple[float, ...]:
    """The relaxed modulus, then each mechanism's weight, in units of the modulus at `reference_frequency`.

    They are the least-squares solution of Im G* = 2ξ·Re G* over the band, with none negative.
    """
    from scipy.optimize import nnls

    def response(omega: Array) -> Array:
        return np.asarray(1j * omega[:, None] / (band.spread(MECHANISMS) + 1j * omega[:, None]))

    terms = response(band.spread(60)[3:-3])
    weights = nnls(terms.imag - 2 * damping * terms.real, np.full(len(terms), 2 * damping))[0]
    modulus = 1 + response(np.array([2 * np.pi * reference_frequency]))[0].real @ weights
    return tuple(np.append(1, weights) / modulus)


def memory_variables(weights: Array, band: FrequencyBand, dt: float) -> MemoryVariables:
    """Variables at rest, for cells whose `relaxation_weights` are the rows of `weights`."""
    half_step = band.spread(MECHANISMS) * dt / 2
    uptake = 2 * half_step / (1 + half_step)
    gains = np.ascontiguousarray((weights[:, 1:] * (1 - uptake / 2)).T)
    return MemoryVariables(weights[:, 0].copy(), gains, uptake, np.zeros(gains.shape))


def losses(grid: Grid, band: FrequencyBand, dt: float, base_impedance: float) -> Losses:
    """The "nondispersive" mechanisms of a grid, on rock of the given ρ·Vs (infinite if it is rigid)."""
    relaxation, omega = band.spread(MECHANISMS), band.spread(60)[3:-3, None]
    # The strain rate is extrapolated from the last two half steps, which overstates high frequencies.
    extrapolation = 1.5 * np.cos(omega * dt / 2) - 0.5 * np.cos(1.5 * omega * dt)
    terms = omega * relaxation / (relaxation**2 + omega**2) * extrapolation
    weights = np.maximum(np.linalg.lstsq(terms, np.ones(len(terms)))[0], 0)
    cells = grid.layer.size  # two idle rows follow theirs, so that `dissipate` can take rows in pairs
    gain, carry, work = np.zeros((3, cells + 2, LANES), np.float32)
    for k, frequency in enumerate(relaxation):
        grounding = frequency**2 * grid.thickness / grid.modulus
        grounding[0] += 1 / grid.mass[0]
        grounding[-1] += 1 / (grid.mass[-1] + base_impedance / frequency)
        inverse, carry[1 : cells + 1, k] = tridiagonal.factor(grounding, 1 / grid.mass[1:-1])[:2]
        gain[:cells, k] = weights[k] * frequency * inverse
    return Losses(np.sqrt(2 * grid.damping), gain, carry, work, np.zeros(cells + 2, np.float32))


def rayleigh(grid: Grid, frequencies: tuple[float, float]) -> tuple[Array, Array]:
    """Dashpots in Pa·s/m at the nodes and across the cells, for ξ(ω) = ξ·(ω₁ω₂/ω + ω)/(ω₁ + ω₂)."""
    first, second = (2 * math.pi * frequency for frequency in frequencies)
    beta = 2 * grid.damping / (first + second)
    half = first * second * beta * grid.density * grid.thickness / 2
    return np.append(half, 0) + np.append(0, half), beta * grid.modulus / grid.thickness
