"""The views of motions, spectra and H/V ratios."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from siteviz import checks
from siteviz.checks import Array
from siteviz.errors import InputError
from siteviz.motion.random_vibration import RandomMotion
from siteviz.motion.record import Motion
from siteviz.motion.smoothing import konno_ohmachi
from siteviz.motion.spectra import Spectrum, response_spectrum
from siteviz.ui.chart import Axis, Panel
from siteviz.ui.common import PSA_AXIS
from siteviz.ui.marks import Band, Line, Lines, Mark, Points
from siteviz.ui.panels.graphs import MOST_POINTS, thinned
from siteviz.views.kind import Kind

if TYPE_CHECKING:
    from siteviz.motion.hv import HVRatio

FEW_PERIODS = 12  # a spectrum with no more than this has its points marked
WINDOWS_DRAWN = 30
MEAN = "Mean, and one σ either side"


def log_axis(label: str, values: Array) -> Axis:
    """A logarithmic axis from the least of some positive values to the greatest."""
    low, high = float(values.min()), float(values.max())
    return Axis(label, low, high, log=True) if high > low else Axis(label, low / 2, 2 * high, log=True)


def against_time(motion: Motion, label: str, values: Array) -> Panel:
    """One of a motion's histories."""
    note = f"A long record is thinned to {MOST_POINTS:,} points, which keep its peaks."
    return Panel(
        Axis("Time (s)", 0, motion.duration),
        Axis(label),
        Line(*thinned(motion, values), width=1),
        note=note if values.size > MOST_POINTS else "",
    )


def against_period(spectrum: Spectrum, axis: Axis, values: Array) -> Panel:
    """One of a spectrum's quantities. A period of 0 has no place on the axis."""
    order = spectrum.periods.argsort()
    order = order[spectrum.periods[order] > 0]
    if order.size == 0:
        raise InputError("This spectrum has only the period 0, which is the PGA. Give it some periods.")
    periods, values = spectrum.periods[order], values[order]
    points = Points(periods, values, size=6) if periods.size <= FEW_PERIODS else None
    title = f"{100 * spectrum.damping:.3g}% damping"
    return Panel(log_axis("Period (s)", periods), axis, Line(periods, values), points, title=title)


def spectrum(motion: Motion, damping: float = 0.05, periods: ArrayLike | None = None) -> Panel:
    """A motion's response spectrum."""
    found = response_spectrum(motion, periods, damping)
    return against_period(found, PSA_AXIS, found.psa)


def fourier_amplitude(motion: Motion, at: Array, bandwidth: float) -> Array:
    """A motion's Fourier amplitude at some frequencies. Only a record's needs smoothing."""
    if isinstance(motion, RandomMotion):
        return np.interp(at, motion.frequencies, motion.amplitude, left=0, right=0)
    return konno_ohmachi(*motion.fourier_spectrum(), at, bandwidth)


def fourier_frequencies(motion: Motion) -> Array:
    """Frequencies from 0.05 to 100 Hz, as far as the motion has them."""
    known = motion.fourier_spectrum()[0]
    known = known[known > 0]
    low, high = max(known[0], 0.05), min(known[-1], 100)
    if low >= high:
        low, high = known[0], known[-1]
    return np.geomspace(float(low), float(high), 300)


def fourier(motion: Motion, bandwidth: float = 40) -> Panel:
    """A motion's Fourier amplitude. Both axes are logarithmic."""
    at = fourier_frequencies(motion)
    amplitude = fourier_amplitude(motion, at, checks.between("bandwidth", bandwidth, 1))
    smoothing = f"Fourier amplitudes are smoothed with Konno and Ohmachi's window, b = {bandwidth:g}."
    lowest = max(amplitude.min(), 1e-4 * amplitude.max())
    return Panel(
        log_axis("Frequency (Hz)", at),
        Axis("Fourier amplitude (g·s)", float(lowest) / 1.3 or None, log=True),
        Line(at, amplitude),
        note="" if isinstance(motion, RandomMotion) else smoothing,
    )


def ratio(found: "HVRatio") -> Panel:
    """H/V in the first windows, in those that were rejected, and on average."""
    at, rejected = found.frequencies, list(found.rejected.values())[:WINDOWS_DRAWN]
    marks: list[Mark] = [Lines(at, found.windows[:WINDOWS_DRAWN], "Windows", color="grey", opacity=0.3)]
    if rejected:
        marks.append(Lines(at, rejected, "Rejected", color="orange", opacity=0.4))
    marks += [
        Band(at, found.lower, found.upper, MEAN, color="blue"),
        Line(at, found.mean, MEAN, color="blue", width=3),
    ]
    return Panel(log_axis("Frequency (Hz)", at), Axis("H/V", 0, 1.3 * float(found.upper.max())), marks)


def has_history(motions: list[Motion]) -> bool:
    """Whether every one is a record, and none a `RandomMotion`."""
    return not any(isinstance(motion, RandomMotion) for motion in motions)


def _overview(motions: list[Motion]) -> list[str]:
    if not has_history(motions):
        return ["fourier", "spectrum"]
    return ["history"] if len(motions) == 1 else ["history", "spectrum"]


MOTION = Kind(
    name="motion",
    plural="motions",
    views={
        "history": lambda motion: against_time(motion, "Acceleration (g)", motion.accel),
        "velocity": lambda motion: against_time(motion, "Velocity (m/s)", motion.velocity),
        "displacement": lambda motion: against_time(motion, "Displacement (m)", motion.displacement),
        "husid": lambda motion: against_time(motion, "Share of the Arias intensity", motion.husid),
        "spectrum": spectrum,
        "fourier": fourier,
    },
    overview=_overview,
    chief="PGA",
    motions=lambda motion: [motion],
)
SPECTRUM = Kind(
    name="spectrum",
    plural="spectra",
    views={
        "spectrum": lambda found: against_period(found, PSA_AXIS, found.psa),
        "velocity": lambda found: against_period(found, Axis("Spectral velocity (m/s)", 0), found.psv),
        "displacement": lambda found: against_period(found, Axis("Spectral displacement (m)", 0), found.sd),
    },
    overview=lambda _: ["spectrum"],
    chief="Peak",
    motions=lambda found: [found],
    notes=lambda found: [found.source],
)
HV_RATIO = Kind(
    name="ratio",
    plural="H/V ratios",
    views={"ratio": ratio},
    overview=lambda _: ["ratio"],
    chief="Highest H/V",
    own=(MEAN,),
    is_named=False,
    motions=lambda found: [found],
)
