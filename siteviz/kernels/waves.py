"""Faster copies of `motion_sines` and `strain_sines` in `solvers/waves.py`, with its recursion inside.

They make an equivalent-linear analysis of 49 layers about twenty times as quick. Each device below was taken
out in turn, to see what it earns there.

- Frequencies are taken `BLOCK` at a time, so that the work stays in the processor's cache: four times.
- Where the frequencies rise in equal steps, the delays of one block give those of all the others: 1.7 times.
- `_half_delay` has its own exponential: 1.15 times, and twice for random vibration, whose steps are unequal.

The rest lets the compiler use vector instructions. A block of complex numbers is kept as its real parts
followed by its imaginary parts, and each step is a function of its own.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from siteviz.checks import Array, ComplexArray
from siteviz.kernels.compiler import kernel

BLOCK = 256
Column = tuple[Array, Array, ComplexArray]  # thickness, density and velocity, as in `solvers/waves.py`
Weights = tuple[float, float]


def motion_sines(
    frequencies: Array,
    column: Column,
    probes: NDArray[np.intp],
    input_sines: ComplexArray,
    input_weights: Weights,
    output_weights: Weights,
) -> ComplexArray:
    """The motion at layers of no thickness."""
    return _at_middles(
        frequencies, column, probes, input_sines, input_weights, output_weights, False, complex
    )


def strain_sines(
    frequencies: Array,
    column: Column,
    layers: NDArray[np.intp],
    input_velocity: ComplexArray,
    input_weights: Weights,
    precision: type,
) -> NDArray[Any]:
    """The strain at the middle of layers."""
    return _at_middles(
        frequencies, column, layers, input_velocity, input_weights, (1.0, -1.0), True, precision
    )


def _at_middles(
    frequencies: Array,
    column: Column,
    layers: NDArray[np.intp],
    input_sines: ComplexArray,
    input_weights: Weights,
    weights: Weights,
    over_velocity: bool,
    precision: type,
) -> NDArray[Any]:
    """Work out what `sweep` needs. It fills one row for a layer, however often that is asked for."""
    thickness, density, velocity = column
    rows = np.full(thickness.size, -1)
    rows[layers] = np.arange(layers.size)
    field: NDArray[Any] = np.empty((layers.size, frequencies.size), precision)
    slowness = np.reciprocal(velocity)
    ratios = velocity[:-1] * (density[:-1] / density[1:])[:, None]
    ratios *= slowness[1:]
    gains = slowness if over_velocity else np.ones((thickness.size, 1), complex)
    even = (
        frequencies.size > 2
        and frequencies[0] == 0
        and np.array_equal(frequencies, np.arange(frequencies.size) * frequencies[1])
    )
    omega = 2 * np.pi * frequencies
    sweep(
        omega,
        bool(even),
        np.array(thickness),
        slowness,
        ratios,
        input_weights,
        input_sines,
        rows,
        weights,
        gains,
        field,
    )
    return field if np.count_nonzero(rows >= 0) == layers.size else field[rows[layers]]


@kernel
def sweep(
    omega: Array,
    even: bool,
    thickness: Array,
    slowness: ComplexArray,
    impedance_ratios: ComplexArray,
    input_weights: tuple[float, float],
    amplitude: ComplexArray,
    rows: NDArray[np.intp],
    weights: tuple[float, float],
    gains: ComplexArray,
    field: NDArray[Any],
) -> None:
    """Fill `field` with gain × (weights[0]·U + weights[1]·D) at the middles of layers.

    Going down, each layer's U and D follow from those above. Damping makes exp(ikh) grow without bound, so
    that factor is left out of both. Going up again it is put back as a decay, which cannot overflow.

    Args:
        omega: Circular frequencies.
        even: Whether they rise in equal steps from zero.
        thickness: Of each layer.
        slowness: 1/Vs*. Like the next and `gains`, it has a row a layer, and one column or one a frequency.
        impedance_ratios: 1/IR at the foot of each layer.
        input_weights: The weights of U and D, in the rock, that make up the input.
        amplitude: The input: one value, or one a frequency.
        rows: Each layer's row in `field`, or -1.
        weights: The weights of U and D that make up the output.
        gains: What else multiplies the output.
        field: Receives a row for each chosen layer, and a column a frequency.
    """
    layers = thickness.size
    even = even and slowness.shape[1] == 1
    half_delays, middles = np.empty((layers, 2 * BLOCK)), np.empty((layers, 2 * BLOCK))
    jumps = np.ones(layers, np.complex128)  # on an even grid, each block's delays are the first's times these
    up, down, factor = np.empty(2 * BLOCK), np.empty(2 * BLOCK), np.empty(2 * BLOCK)
    frequency, scale = np.zeros(BLOCK), np.empty(omega.size, np.complex128)
    for start in range(0, omega.size, BLOCK):
        count = min(BLOCK, omega.size - start)
        for i in range(BLOCK):
            frequency[i] = omega[min(start + i, omega.size - 1)]
            _put(up, i, 1 + 0j)
            _put(down, i, 1 + 0j)

        for layer in range(layers):
            if even and start:
                jumps[layer] = np.exp(-0.5j * omega[start] * thickness[layer] * slowness[layer, 0])
            else:
                _half_delay(frequency, thickness[layer], _load(slowness[layer], start, half_delays[layer]))
            half, jump, ratio = half_delays[layer], jumps[layer], impedance_ratios[layer]
            if ratio.size == 1:
                _descend(up, down, half, jump, ratio[0], weights, middles[layer], count)
            else:
                _descend(up, down, half, jump, _load(ratio, start, factor), weights, middles[layer], count)

        _load(amplitude, start, factor)
        for i in range(count):
            at_input = input_weights[0] * _get(up, i) + input_weights[1] * _get(down, i)
            size = 1 / (abs(at_input.real) + abs(at_input.imag))  # keeps the square below from overflowing
            real, imaginary = at_input.real * size, at_input.imag * size
            size /= real * real + imaginary * imaginary
            scale[start + i] = _get(factor, i) * complex(real * size, -imaginary * size)

        _load(scale[: start + count], start, up)
        for layer in range(layers - 1, -1, -1):
            half, jump, gain = half_delays[layer], jumps[layer], gains[layer]
            if rows[layer] < 0:
                _pass(up, half, jump, count)
                continue
            row = field[rows[layer], start : start + count]
            if gain.size == 1:
                _rise(up, half, jump, middles[layer], gain[0], row)
            else:
                _rise(up, half, jump, middles[layer], _load(gain, start, factor), row)


@kernel
def _descend(
    up: Array,
    down: Array,
    half: Array,
    jump: complex,
    ratio: Array | complex,
    weights: tuple[float, float],
    middle: Array,
    count: int,
) -> None:
    """Carry U and D from the top of a layer into the next, noting their weighted sum at its middle."""
    for i in range(count):
        half_delay = _get(half, i) * jump
        delay = half_delay * half_delay
        rising, falling = _get(up, i), _get(down, i) * delay
        alpha = _get(ratio, i)
        reflection = complex(0.5 - 0.5 * alpha.real, -0.5 * alpha.imag)
        exchange = reflection * (falling * delay - rising)
        middle[i] = weights[0] * rising.real + weights[1] * falling.real
        middle[BLOCK + i] = weights[0] * rising.imag + weights[1] * falling.imag
        _put(up, i, rising + exchange)
        _put(down, i, falling * delay - exchange)


@kernel
def _rise(
    scale: Array, half: Array, jump: complex, middle: Array, gain: Array | complex, row: NDArray[Any]
) -> None:
    """Delay the waves' scale from the foot of a layer to its top; at the middle, apply it to fill `row`."""
    for i in range(row.size):
        half_delay = _get(half, i) * jump
        halfway = _get(scale, i) * half_delay
        row[i] = _get(middle, i) * _get(gain, i) * halfway
        _put(scale, i, halfway * half_delay)


@kernel
def _pass(scale: Array, half: Array, jump: complex, count: int) -> None:
    """`_rise`, for a layer that has no row."""
    for i in range(count):
        half_delay = _get(half, i) * jump
        _put(scale, i, _get(scale, i) * (half_delay * half_delay))


@kernel
def _get(block: Array | complex, i: int) -> complex:
    if isinstance(block, complex):  # settled when compiling, so it costs nothing
        return block
    return complex(block[i], block[BLOCK + i])


@kernel
def _put(block: Array, i: int, value: complex) -> None:
    block[i], block[BLOCK + i] = value.real, value.imag


@kernel
def _load(values: ComplexArray, start: int, block: Array) -> Array:
    """Fill a block with `values` from `start` on, and then with their last. One value serves every block."""
    last, part = values[-1], values[start : start + BLOCK]
    for i in range(BLOCK):
        _put(block, i, last)
    for i in range(part.size):
        _put(block, i, part[i])
    return block


@kernel
def _half_delay(omega: Array, thickness: float, block: Array) -> None:
    """Turn a block of 1/Vs* into exp(z), with z = -ikh/2.

    exp(z) is exp(z/2ⁿ) squared n times, and for |z/2ⁿ| < ¼ eleven terms of its series give 14 digits. Unlike
    the library's exponential, that runs on several numbers at once.
    """
    size = 0.0
    for i in range(BLOCK):
        size = max(size, omega[i] * (abs(block[i]) + abs(block[BLOCK + i])))
    share, squarings = thickness / 2, 0
    while size * share > 0.25 and squarings < 1000:
        share, squarings = share / 2, squarings + 1
    for i in range(BLOCK):
        x, y = share * omega[i] * block[BLOCK + i], -share * omega[i] * block[i]
        total = 1 + 0j
        for term in range(10, 0, -1):
            total = complex(x * (1 / term), y * (1 / term)) * total + 1
        _put(block, i, total)
    for _ in range(squarings):
        for i in range(BLOCK):
            _put(block, i, _get(block, i) * _get(block, i))
