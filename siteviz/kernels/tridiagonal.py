"""Symmetric tridiagonal systems, factored once and solved at every time step."""

import numpy as np

from siteviz.checks import Array
from siteviz.kernels.compiler import kernel, step_kernel


@kernel
def factor(grounding: Array, links: Array) -> tuple[Array, Array, Array]:
    """Factor the matrix of a chain: unknown i is tied to zero by grounding[i] and to i + 1 by links[i].

    Eliminating in this form subtracts nothing, so a link a billion times its neighbours loses no digits.
    An infinite last grounding holds that unknown at zero.

    Returns:
        The reciprocal of each pivot, and the share of each row that is carried to the next row, and to the
        one after that.
    """
    inverse, carry = np.zeros(grounding.size), np.zeros(grounding.size)
    held = grounding[0]
    for i in range(links.size):
        inverse[i] = 1 / (held + links[i])
        carry[i] = links[i] * inverse[i]
        held = grounding[i + 1] + held * carry[i]
    inverse[-1] = 1 / held
    leap = np.zeros(grounding.size)
    for i in range(links.size):
        leap[i] = carry[i] * carry[i + 1]
    return inverse, carry, leap


@step_kernel
def solve(inverse: Array, carry: Array, leap: Array, values: Array) -> None:
    """Replace the right-hand side `values` by the solution, given what `factor` returned.

    Each row must wait for the one before it. Leaping two rows at a time halves the waiting, and saves about
    a tenth of a nonlinear analysis.
    """
    one, two = np.uintp(1), np.uintp(2)  # unsigned indices spare numba its test for negative ones
    pairs, last = (values.size - 1) // 2, values.size - 1
    running = values[0]
    for pair in range(pairs):
        i = np.uintp(2 * pair)
        middle, end = values[i + one], values[i + two]
        values[i], values[i + one] = running * inverse[i], (middle + carry[i] * running) * inverse[i + one]
        running = (end + carry[i + one] * middle) + leap[i] * running
    values[2 * pairs] = running * inverse[2 * pairs]
    if last % 2:  # one row is left over
        values[last] = (values[last] + carry[last - 1] * running) * inverse[last]
        values[last - 1] += carry[last - 1] * values[last]
    running = values[2 * pairs]
    for pair in range(pairs - 1, -1, -1):
        i = np.uintp(2 * pair)
        end, middle = values[i], values[i + one]
        values[i + one] = middle + carry[i + one] * running
        running = (end + carry[i] * middle) + leap[i] * running
        values[i] = running
