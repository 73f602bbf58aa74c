"""One motion through one column: resampling, ringing down, progress, and histories at depth."""

import math
from dataclasses import dataclass, field

import numpy as np

from siteviz import fft
from siteviz.checks import Array
from siteviz.errors import InputError
from siteviz.kernels.stepping import ACCELERATION, STRAIN, STRESS, advance
from siteviz.limits import MAX_SAMPLES
from siteviz.progress import Progress
from siteviz.solvers.nonlinear.stepping import Scheme
from siteviz.solvers.result import RING_DOWN

MAX_STEPS = 10_000_000
MAX_CELL_STEPS = 20_000_000_000  # cells × steps
CELL_STEPS_PER_REPORT = 2_000_000
FIELD_CELL_STEPS = 100_000  # recorded at a time for a wave field; few enough to stay in the processor's cache
MAX_RECORDED_VALUES = 10_000_000  # 8 bytes each, kept by a result for its histories at depth
MAX_RINGING_PERIODS = 400
MAX_LOST_ENERGY = 0.1  # of the surface motion, before leaving out high frequencies earns a warning
PADDING = 64  # samples of silence that keep the two ends of a Fourier transform apart


@dataclass(eq=False)
class Simulation:
    """A scheme and its input acceleration in m/s². It is refused at once if it would be too much work."""

    scheme: Scheme
    accel: Array
    max_frequency: float
    samples: int = 0  # how far `to_rest` went
    doubts: list[str] = field(default_factory=list)  # what it found wrong, in words
    _kept: tuple[int, Array] = field(default_factory=lambda: (0, np.zeros((0, 0, 3))))

    def __post_init__(self) -> None:
        cells, substeps = self.scheme.grid.layer.size, self.scheme.substeps
        self._quiet_window = math.ceil(2 * self.scheme.grid.profile.period / self.scheme.sample_dt) + PADDING
        self._most_samples = min(MAX_STEPS, MAX_CELL_STEPS // cells) // substeps
        needed = self.accel.size + self._quiet_window
        if needed > self._most_samples:
            raise InputError(
                f"This run needs {needed * substeps:,} time steps on {cells:,} cells. The limits are "
                f"{MAX_STEPS:,} steps and {MAX_CELL_STEPS:,} cells × steps. Lower max_frequency, or use a "
                "shorter motion."
            )

    def to_rest(self, progress: Progress) -> tuple[Array, Array, Array]:
        """Step through the motion and on until the surface is quiet.

        Returns:
            Surface acceleration in m/s², the peak strain at the middle of each layer, and that of each cell.
        """
        scheme, window = self.scheme, self._quiet_window
        column, shaking, substeps = scheme.start(), self._shaking(), scheme.substeps
        planned = self.accel.size + window
        ringing = MAX_RINGING_PERIODS * scheme.grid.profile.period / scheme.sample_dt
        last = min(planned + ringing, self._most_samples, MAX_SAMPLES)
        stride = max(CELL_STEPS_PER_REPORT // (scheme.grid.layer.size * substeps), 1)
        pieces, done, peak, loud_until = [], 0, 0.0, self.accel.size
        while done < min(loud_until + window, last):
            progress(done / max(planned, done + window))
            count = min(stride, loud_until + window - done)
            recording = np.zeros((count * substeps, 1, 3))
            advance(*column, _excerpt(shaking, done * substeps, len(recording)), 0, recording)
            pieces.append(recording[:, 0, ACCELERATION].copy())
            size = np.abs(pieces[-1])
            if not np.isfinite(size).all():
                raise InputError("The response overflows. Check the units of the motion and of the profile.")
            peak = max(peak, size.max())
            loud = np.flatnonzero(size > 0.8 * RING_DOWN * peak)
            loud_until = max(loud_until, done + int(loud[-1]) // substeps if loud.size else 0)
            done += count
        progress(1.0)
        self.samples = done
        if done < loud_until + window:
            self.doubts.append(
                "The site is still ringing where the result ends. Add damping, or use outcrop input on "
                "elastic rock."
            )
        surface, lost = self._sampled(np.concatenate(pieces))
        if lost > MAX_LOST_ENERGY:
            self.doubts.append(
                f"Much of the surface motion is above {1.5 * self.max_frequency:g} Hz and was left out, so "
                "its peak is too low. Raise max_frequency."
            )
        return surface, column[1].peak_strain, column[1].max_strain

    def history(self, quantity: int, first: int, weights: Array) -> Array:
        """A weighted sum of a quantity at positions `first` and `first + 1`, at the motion's time step.

        Keeping every history could take gigabytes, so the run is repeated for as many cells as fit in
        `MAX_RECORDED_VALUES`, and those are kept for the next request.
        """
        start, recording = self._kept
        if not start <= first <= start + recording.shape[1] - 2:
            steps, nodes = self.samples * self.scheme.substeps, self.scheme.grid.layer.size + 1
            width = max(MAX_RECORDED_VALUES // (3 * steps), 2)
            start = first - first % (width - 1)
            recording = np.zeros((steps, min(width, nodes - start), 3))
            advance(*self.scheme.start(), _excerpt(self._shaking(), 0, steps), start, recording)
            self._kept = start, recording
        values = recording[:, first - start : first - start + 2, quantity] @ weights
        return self._sampled(values)[0] if quantity == ACCELERATION else values[:: self.scheme.substeps]

    def whole_field(self, depths: Array) -> tuple[Array, Array, Array, Array]:
        """Repeat the run, for the base's acceleration and the relative displacement, strain and stress."""
        scheme, grid = self.scheme, self.scheme.grid
        from_nodes, from_cells = np.zeros((2, grid.nodes.size, depths.size))
        for index, depth in enumerate(depths):
            for weights, (first, pair) in (
                (from_nodes, grid.nodes_around(depth)),
                (from_cells, grid.cells_around(depth)),
            ):
                weights[first : first + 2, index] = pair
        # A cell's strain shifts every node above it.
        to_displacement = -np.append(grid.thickness, 0)[:, None] * np.cumsum(from_nodes, axis=0)

        column, shaking, substeps = scheme.start(), self._shaking(), scheme.substeps
        stride = max(FIELD_CELL_STEPS // (grid.nodes.size * substeps), 1)
        recording = np.zeros((stride * substeps, grid.nodes.size, 3))
        pieces = []
        for done in range(0, self.samples, stride):
            advance(*column, _excerpt(shaking, done * substeps, len(recording)), 0, recording)
            strain, stress = (
                np.ascontiguousarray(recording[::substeps, :, each]) for each in (STRAIN, STRESS)
            )
            base = recording[:, -1, ACCELERATION].copy()
            pieces.append((base, strain @ to_displacement, strain @ from_cells, stress @ from_cells))
        base, displacement, strain, stress = map(np.concatenate, zip(*pieces, strict=True))
        return self._sampled(base[: self.samples * substeps])[0], displacement, strain, stress

    def _shaking(self) -> Array:
        """The input at the solver's step, with no frequency added: the curve the Fourier solvers assume."""
        substeps, length = self.scheme.substeps, fft.next_fast_len(self.accel.size + 2 * PADDING)
        spectrum = fft.rfft(self.accel, length)
        if length % 2 == 0 and substeps > 1:
            spectrum[-1] /= 2  # the Nyquist term becomes a pair of terms in the longer transform
        with np.errstate(over="ignore", invalid="ignore"):  # an absurd motion is refused once it has run
            fine = fft.irfft(spectrum * substeps, length * substeps)
        return np.asarray(fine[: (self.accel.size + PADDING) * substeps])

    def _sampled(self, accel: Array) -> tuple[Array, float]:
        """Acceleration at the motion's step less what is too quick for the grid, and the energy lost."""
        substeps, length = self.scheme.substeps, fft.next_fast_len(self.samples + PADDING)
        spectrum = fft.rfft(accel, length * substeps)[: length // 2 + 1] / substeps
        excess = np.clip(fft.rfftfreq(length, self.scheme.sample_dt) / self.max_frequency - 1.5, 0, 0.5)
        taper = np.cos(np.pi * excess) ** 2
        size = np.abs(spectrum)
        lost = 1 - np.average(taper**2, weights=(size / size.max()) ** 2) if size.any() else 0.0
        return fft.irfft(spectrum * taper, length)[: self.samples], float(lost)


def _excerpt(values: Array, start: int, count: int) -> Array:
    """`count` values from `start`, with zeros past the end."""
    part = values[start : start + count]
    return np.append(part, np.zeros(count - part.size))
