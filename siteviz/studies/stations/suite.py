"""The 32 input motions (section 2.8): the report's NGA records where the user has them, else simulations."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from siteviz import checks, data, fft
from siteviz.io import catalogue
from siteviz.motion.record import Motion
from siteviz.motion.stochastic import BAR, KILOMETRE, simulate
from siteviz.units import GRAVITY

PGA_RANGE = (0.14 / GRAVITY, 8.1 / GRAVITY)  # g, that of the report's records
# Hz, of the hump that sets a simulated motion's frequency content. It gives central frequencies from
# about 1.6 to 7.4 Hz; the 15 of the report's records that are in the catalogue have 2.2 to 6.2 Hz.
HUMP_RANGE = (0.7, 7.5)
HUMP_GAIN, HUMP_WIDTH = 6.0, 0.55  # the width is a standard deviation of ln(frequency)
STRESS_DROP = 80 * BAR
KAPPA = 0.04  # s
PADDING = 150  # samples at each end, into which the hump may spread the motion
STRIDE = 13  # shares no factor with 32, so stepping by it pairs strong and weak motions with every hump


def central_frequency(motion: Motion) -> float:
    """fc = ∫ f·A² df / ∫ A² df in Hz, the centroid of the power spectrum. The report gives no definition."""
    frequencies, amplitude = checks.instance("motion", motion, Motion).scaled_to(1).fourier_spectrum()
    return float(np.average(frequencies, weights=amplitude**2))


def listed_records() -> list[dict[str, str]]:
    """The report's Tables 3 and 4: each record's earthquake, date, station, magnitude and distance."""
    return list(data.read_rows("stations_motions.csv"))


def motion_suite(seed: int = 0) -> tuple[Motion, ...]:
    """32 rock-outcrop motions, one for each record of the report's Table 3.

    A record found in the user's catalogue folders is used as recorded. Each other one is replaced by a
    simulated motion, which says so in its name. Together the 32 simulations step evenly, in logarithm,
    through the report's PGA range of 0.14 to 8.1 m/s².
    """
    motions = list(_simulated_suite(checks.whole_number("seed", seed)))
    for index, row in enumerate(listed_records()):
        if row["recording"] and catalogue.find(row["recording"]) is not None:
            motions[index] = catalogue.load_recording(row["recording"])
    return tuple(motions)


def credit(motions: Sequence[Motion]) -> str:
    """A sentence that names who recorded the catalogue's motions among these, if there are any."""
    return credit_by_name([motion.name for motion in motions])


def credit_by_name(titles: Sequence[str]) -> str:
    """`credit`, for motions of which only the names were kept."""
    entries = [entry for entry in catalogue.recordings().values() if entry.title in titles]
    agencies = "; ".join(dict.fromkeys(entry.credit for entry in entries))
    return f"{len(entries)} of the {len(titles)} motions were recorded by: {agencies}." if entries else ""


def simulated_motion(
    hump: float, pga: float, *, magnitude: float = 6.5, distance: float = 20 * KILOMETRE, seed: int = 0
) -> Motion:
    """A point-source motion with a chosen strength and frequency content. It is not a prediction.

    Args:
        hump: A broad band around this frequency in Hz is strengthened, which draws the central frequency
            to it. A low-pass filter would do that too, but would leave far less at 20 Hz than records have.
        pga: In g.
        magnitude: With `distance` in m, sets the duration.
        seed: Chooses the random phase.
    """
    source = simulate(magnitude, distance, stress_drop=STRESS_DROP, kappa=KAPPA, seed=seed, dt=0.01)
    length = fft.next_fast_len(source.accel.size + 2 * PADDING)
    frequencies = np.maximum(fft.rfftfreq(length, source.dt), 1e-9)
    offset = np.log(frequencies / checks.between("hump (Hz)", hump, 0.5, 20)) / HUMP_WIDTH
    gain = 1 + HUMP_GAIN * np.exp(-(offset**2) / 2)
    padded = np.append(np.zeros(PADDING), source.accel)
    accel = fft.irfft(fft.rfft(padded, length) * gain, length)
    name = f"M {magnitude:.1f} at {distance / KILOMETRE:.3g} km (simulated)"
    return Motion(accel, source.dt, name, synthetic=True).scaled_to(pga)


@lru_cache(maxsize=4)
def _simulated_suite(seed: int) -> tuple[Motion, ...]:
    rows = listed_records()
    magnitudes = np.array([float(row["magnitude"]) for row in rows])
    distances = np.array([float(row["distance_km"]) for row in rows]) * KILOMETRE
    ranks = np.argsort(np.argsort(10 ** (0.3 * magnitudes) / distances))  # large and near is strong
    pgas = np.geomspace(*PGA_RANGE, len(rows))[ranks]
    humps = np.geomspace(*HUMP_RANGE, len(rows))[ranks * STRIDE % len(rows)]
    return tuple(
        simulated_motion(hump, pga, magnitude=magnitude, distance=distance, seed=seed * len(rows) + index)
        for index, (hump, pga, magnitude, distance) in enumerate(
            zip(humps, pgas, magnitudes, distances, strict=True)
        )
    )
