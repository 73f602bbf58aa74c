"""Where the loops left the curves that were given, at the strains that a run reached."""

from collections.abc import Iterator

import numpy as np

from siteviz.checks import Array
from siteviz.kernels.strain_table import TABLE_STRAINS
from siteviz.site.soil import SoilCurves
from siteviz.solvers.nonlinear.backbone import TOLERANCE
from siteviz.solvers.nonlinear.grid import Grid
from siteviz.solvers.nonlinear.hysteresis import Rule

DAMPING_TOLERANCE = 0.03


def departures(grid: Grid, rule: Rule, max_strain: Array) -> Iterator[str]:
    """Each kind of departure in words, for the layer where it is worst. `max_strain` is by cell."""
    reached = np.searchsorted(TABLE_STRAINS[:-1], max_strain)
    falls, steepens, damping = np.transpose(
        [backbone.misfits[:, place] for backbone, place in zip(grid.backbones, reached, strict=True)]
    )
    ends, levels = np.transpose([_last_strains(backbone.soil) for backbone in grid.backbones])

    def layer(cell: int) -> str:
        return grid.profile.describe_layer(int(grid.layer[cell]))

    if falls[cell := int(falls.argmax())] > TOLERANCE:
        yield (
            f"The stress on the curves of {layer(cell)} falls as strain grows, at or between their points, "
            f"and no loop can follow that. It was held at the peak of their points, up to {falls[cell]:.0%} "
            "from the curves. Check their G/Gmax, add points, or give the layer a strength."
        )
    if steepens[cell := int(steepens.argmax())] > TOLERANCE:
        yield (
            f"The stress on the curves of {layer(cell)} rises more steeply than it starts. It was kept to "
            f"its first slope, up to {steepens[cell]:.0%} below the curves. Check that G/Gmax only falls."
        )
    if max_strain[cell := int((max_strain / ends).argmax())] > ends[cell]:
        yield (
            f"The curves of {layer(cell)} end at {100 * ends[cell]:.3g}% strain, and it reaches "
            f"{100 * max_strain[cell]:.3g}%. The stress was carried on along the trend of their last two "
            "points, but never downward, and their last damping was held. Extend the curves, or give the "
            "layer a strength."
        )
    if max_strain[cell := int((max_strain / levels).argmax())] > levels[cell]:
        yield (
            f"The G/Gmax of {layer(cell)} is level beyond {100 * levels[cell]:.3g}% strain, and it reaches "
            f"{100 * max_strain[cell]:.3g}%. That was followed, so its stress grows without limit. Extend "
            "the curve, or give the layer a strength."
        )
    if rule == "non-masing" and damping[cell := int(damping.argmax())] > DAMPING_TOLERANCE:
        yield (
            f"The loops miss the damping curve of {layer(cell)} by {100 * damping[cell]:.1f} points, because "
            "a loop can be wide only where the stress-strain curve bends. Compare with an equivalent-linear "
            "analysis, which uses the curve itself."
        )


def _last_strains(soil: SoilCurves | None) -> tuple[float, float]:
    """Where a table ends, and where its G/Gmax stops falling if that is sooner. Infinity is never."""
    if soil is None:
        return np.inf, np.inf
    ratio = soil.modulus_ratio
    if ratio.size > 2 and ratio[0] > ratio[-2] == ratio[-1]:
        return soil.strain[-1], soil.strain[np.flatnonzero(ratio != ratio[-1])[-1] + 1]
    return soil.strain[-1], np.inf
