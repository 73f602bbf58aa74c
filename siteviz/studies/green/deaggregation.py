"""The design earthquake from de-aggregated hazard (Green, section 6.2), and two matrices to try it on."""

import numpy as np

from siteviz import checks
from siteviz.checks import Array
from siteviz.data import read_rows
from siteviz.errors import warn
from siteviz.hazard.deaggregation import Deaggregation, Earthquake


def design_earthquake(pga: Deaggregation, one_hertz: Deaggregation | None = None) -> Earthquake:
    """The average of the mean earthquakes of the PGA and 1 Hz matrices (Eq. 6-3 and 6-4).

    With one matrix, its own mean. A bimodal matrix draws a warning, as its mean may be no likely earthquake.
    """
    matrices = {"PGA": pga} if one_hertz is None else {"PGA": pga, "1 Hz": one_hertz}
    for label, matrix in matrices.items():
        if rivals := checks.instance(f"The {label} matrix", matrix, Deaggregation).rival_modes:
            first, second = rivals
            which = f"{label} matrix" if one_hertz else "matrix"  # by itself, it may be of any measure
            warn(
                f"The {which} is bimodal: {first.share:.0%} of the hazard lies around {first} and "
                f"{second.share:.0%} around {second}. The cell of its mean, {matrix.mean}, holds "
                f"{matrix.percent_at(matrix.mean):.1f}%. Check both earthquakes instead of the mean."
            )
    means = [matrix.mean for matrix in matrices.values()]
    return Earthquake(
        sum(mean.magnitude for mean in means) / len(means), sum(mean.distance for mean in means) / len(means)
    )


def hartford() -> Deaggregation:
    """The USGS matrix for PGA at Hartford, Connecticut, 2% in 50 years (Figure 6-1)."""
    rows = read_rows("green_hartford_pga.csv")
    table = np.array([list(row.values()) for row in rows], dtype=float)
    return Deaggregation(
        [float(heading) for heading in list(rows[0])[1:]], table[:, 0], table[:, 1:], "Hartford, PGA"
    )


def two_sources(far_share: float = 0.5) -> Deaggregation:
    """An invented matrix: small earthquakes near the site, and `far_share` of the hazard from a far fault."""
    far_share = checks.between("far_share", far_share, 0, 1)
    magnitudes, distances = np.arange(5, 8.1, 0.5), np.arange(25, 501, 25)

    def hill(magnitude: float, distance: float) -> Array:
        spread = ((magnitudes - magnitude) / 0.4) ** 2 + ((distances[:, None] - distance) / 25) ** 2
        cells = np.where(spread < 10, np.exp(-spread / 2), 0)
        return np.asarray(cells / cells.sum())

    percent = (1 - far_share) * hill(5.5, 25) + far_share * hill(7.5, 300)
    return Deaggregation(magnitudes, distances, percent, "Two sources (invented)")
