"""The two sweeps that take rows in pairs, against dense solutions."""

import numpy as np
import pytest

from siteviz.kernels.damping import MECHANISMS, Losses, dissipate, dissipate_in_lanes, dissipate_in_turn
from siteviz.kernels.lanes import LANES
from siteviz.kernels.tridiagonal import factor, solve


def chain(random, size):
    grounding, links = random.uniform(0.1, 1, size), random.uniform(0.1, 5, size - 1)
    difference = np.diff(np.eye(size), axis=0)
    return factor(grounding, links), np.diag(grounding) + difference.T @ np.diag(links) @ difference


@pytest.mark.parametrize("size", [1, 2, 3, 4, 9, 10])
def test_a_chain_of_any_length_is_solved(size):
    random = np.random.default_rng(size)
    (factors, matrix), values = chain(random, size), random.standard_normal(size)
    expected = np.linalg.solve(matrix, values)
    solve(*factors, values)
    assert values == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize(
    "version", [dissipate, dissipate_in_lanes, dissipate_in_turn], ids=["compiled", "lanes", "in turn"]
)
@pytest.mark.parametrize("size", [1, 2, 9, 10])
def test_the_losses_are_the_sum_of_chains_solved_side_by_side(version, size):
    random = np.random.default_rng(size)
    slip, share, stress, expected = *random.standard_normal((2, size)), *np.zeros((2, size))
    gain, carry, work = np.zeros((3, size + 2, LANES), np.float32)
    for lane in range(MECHANISMS):
        (gain[:size, lane], carry[1 : size + 1, lane], _), matrix = chain(random, size)
        expected += share * np.linalg.solve(matrix, share * slip)
    version(Losses(share, gain, carry, work, np.zeros(size + 2, np.float32)), slip, share, stress)
    assert stress == pytest.approx(expected, abs=1e-5 * np.abs(expected).max())
