"""A whole column's response, by time and depth."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from siteviz.checks import Array, frozen
from siteviz.display import data_frame
from siteviz.errors import InputError, warn
from siteviz.motion.record import Motion
from siteviz.site.profile import Profile

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True, eq=False, repr=False)
class WaveField:
    """Histories at many depths. Each has a row for every time and a column for every depth.

    Attributes:
        time: In s.
        depths: In m. On a boundary the strain is that of the layer below.
        base_displacement: Of the top of the rock, in m, one value a time.
        relative_displacement: Displacement less that of the top of the rock, in m.
        strain: Shear strain ∂u/∂z, as a fraction.
        stress: Shear stress, in Pa.
    """

    time: Array
    depths: Array
    base_displacement: Array
    relative_displacement: Array
    strain: Array
    stress: Array

    def __post_init__(self) -> None:
        for values in vars(self).values():
            values.flags.writeable = False

    def __repr__(self) -> str:
        return f"WaveField({self.time.size} times, {self.depths.size} depths)"

    @property
    def displacement(self) -> Array:
        """Displacement in m from where the ground stood before the earthquake."""
        return self.base_displacement[:, None] + self.relative_displacement


@dataclass(frozen=True, eq=False, repr=False)
class PeakProfile:
    """The largest absolute values over time, each with one value a depth. They need not come at one instant.

    Attributes:
        profile: The site.
        depths: In m. On a boundary the strain is that of the layer below.
        acceleration: In g.
        relative_displacement: From the top of the rock, in m.
        strain: Shear strain, as a fraction.
        stress: Shear stress, in Pa.
        motion: The input motion.
    """

    profile: Profile
    depths: Array
    acceleration: Array
    relative_displacement: Array
    strain: Array
    stress: Array
    motion: Motion | None = None

    def __repr__(self) -> str:
        return f"PeakProfile({self.depths.size} depths)"

    def to_frame(self) -> "DataFrame":
        """A pandas DataFrame with a row a depth."""
        columns = {
            "Depth (m)": self.depths,
            "Acceleration (g)": self.acceleration,
            "Relative displacement (m)": self.relative_displacement,
            "Strain (fraction)": self.strain,
            "Stress (Pa)": self.stress,
        }
        return data_frame(columns, [self.motion] if self.motion else [])

    @property
    def cyclic_stress_ratio(self) -> Array:
        """CSR = 0.65·τmax/σ'v. At the surface, where both vanish, it is their limit."""
        if self.profile.water_table is None:
            warn(
                "There is no water table, so the cyclic stress ratio is that of dry ground, about half that "
                "under water. Give the water table's depth; for dry ground, one below the soil."
            )
        depths = np.maximum(self.depths, 1e-6)
        weight = self.profile.effective_stress(depths)
        if weight.min() <= 0:
            raise InputError(
                f"There is no effective stress at {self.depths[weight.argmin()]:g} m, so no cyclic stress "
                "ratio. Check the densities, which are total and not buoyant, and the water table."
            )
        stress = np.where(
            self.depths < 1e-6, self.acceleration * self.profile.total_stress(depths), self.stress
        )
        return frozen(0.65 * stress / weight)
