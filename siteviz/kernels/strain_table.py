"""The strains at which a backbone is tabulated, and the quick way to find a strain among them."""

import numpy as np

from siteviz import checks
from siteviz.kernels.compiler import kernel

# The table has 16 equal steps to each doubling of γ + OFFSET, from no strain to 200%. Floating-point numbers
# are spaced in just that way, so the leading bits of one are its place in the table: see `locate`.
OFFSET, STEPS, DOUBLINGS = 2.0**-20, 16, 21
TABLE_SIZE = STEPS * DOUBLINGS + 1
TABLE_STRAINS = checks.frozen(
    OFFSET
    * (np.interp(np.arange(TABLE_SIZE) / STEPS, range(DOUBLINGS + 1), 2 ** np.arange(DOUBLINGS + 1)) - 1)
)
_LOW_BITS = 48  # of a float64's 52 bits of fraction, those after the four that count the steps
_FIRST, _ONE = (int(np.float64(value).view(np.int64)) for value in (OFFSET, 1))
_LAST = _FIRST + ((TABLE_SIZE - 1) << _LOW_BITS) - 1


@kernel
def locate(strain: float) -> tuple[int, float]:
    """The last of `TABLE_STRAINS` below a strain of either sign, and the share of the way to the next.

    With a logarithm in place of the bits, a nonlinear analysis takes 1.6 times as long.
    """
    bits = min(np.float64(abs(strain) + OFFSET).view(np.int64), _LAST) - _FIRST  # type: ignore[operator]
    past = np.int64((bits & ((1 << _LOW_BITS) - 1)) | _ONE).view(np.float64) - 1
    return int(bits >> _LOW_BITS), float(STEPS * past)
