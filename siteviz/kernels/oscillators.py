"""A faster copy of `peak_responses` in `motion/spectra.py`. It makes a spectrum twenty times as quick."""

import math

import numpy as np

from siteviz.checks import Array
from siteviz.kernels.compiler import kernel

# Steps that an oscillator takes between visits to memory, which halves the time. `ground` in `peak_responses`
# is written out for 4, so change the two together.
STRIDE = 4
LANES = 4  # oscillators that a processor advances at once; any left over would go one by one


@kernel
def _step_factors(dt: float, period: float, damping: float) -> tuple[complex, complex, complex, complex]:
    """s·dt, c - 1, and the other factors of the step z ← c·z + this·a[n] + next·a[n+1], with c = exp(s·dt).

    An oscillator's state is one complex number z, with ω²u = Im z, that obeys ż = sz - a·ω/√(1 - ξ²).
    """
    angle, root = 2 * math.pi * dt / period, math.sqrt(1 - damping**2)
    x, y = -damping * angle, root * angle
    pole_step = complex(x, y)
    growth = complex(math.expm1(x) * math.cos(y) - 2 * math.sin(y / 2) ** 2, math.exp(x) * math.sin(y))
    gain = -angle / root / pole_step
    from_next = gain * (growth / pole_step - 1)
    return pole_step, growth, gain * growth - from_next, from_next


@kernel
def peak_responses(accel: Array, dt: float, periods: Array, damping: float) -> Array:
    """PSA in g. `accel` must end at rest, after a whole number of strides.

    The complex step costs eight multiplications. With y = Im z, the same step costs five as

        rise = coming + Im(next)·a[n+1]
        coming ← (2·Re c - 1)·rise - |c - 1|²·y - Im(c̄·this)·a[n] + Im(this - c̄·next)·a[n+1]
        y ← y + rise

    where coming = Im((c - 1)·z + this·a[n]). Working in rises keeps the digits of long periods. The
    oscillators are the inner loop, so the processor advances several at once.
    """
    count = periods.size + -periods.size % LANES
    peak, response, coming = np.zeros(count), np.zeros(count), np.zeros(count)
    direct, of_rise, of_response = np.zeros(count), np.zeros(count), np.zeros(count)
    of_now, of_then = np.zeros(count), np.zeros(count)
    for i in range(periods.size):
        _, growth, from_this, from_next = _step_factors(dt, periods[i], damping)
        back = growth.conjugate() + 1
        direct[i], of_rise[i], of_response[i] = from_next.imag, 2 * growth.real + 1, -(abs(growth) ** 2)
        of_now[i], of_then[i] = -(back * from_this).imag, (from_this - back * from_next).imag
        coming[i] = from_this.imag * accel[0]

    for step in range(0, accel.size - STRIDE, STRIDE):
        ground = accel[step], accel[step + 1], accel[step + 2], accel[step + 3], accel[step + 4]
        for i in range(count):
            y, ahead, largest = response[i], coming[i], peak[i]
            for k in range(STRIDE):
                now, then = ground[k], ground[k + 1]
                rise = ahead + direct[i] * then
                ahead = of_now[i] * now + of_then[i] * then + of_response[i] * y + of_rise[i] * rise
                y += rise
                largest = max(largest, abs(y))
            response[i], coming[i], peak[i] = y, ahead, largest

    # Left to itself z spirals inward, and |Im z| next peaks when its phase reaches acos(ξ), modulo π.
    root = math.sqrt(1 - damping**2)
    for i in range(periods.size):
        if periods[i] > 4 * dt:  # two samples cannot tell a quicker one's phase; it rang out in the padding
            growth = _step_factors(dt, periods[i], damping)[1]
            x, y = (coming[i] - growth.real * response[i]) / growth.imag, response[i]
            turn = (math.acos(damping) - math.atan2(y, x)) % math.pi
            peak[i] = max(peak[i], math.hypot(x, y) * root * math.exp(-damping / root * turn))
    return peak[: periods.size]
