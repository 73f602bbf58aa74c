"""What a user supplies beside a profile's file."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

from numpy.typing import ArrayLike

from siteviz import checks
from siteviz.site import spt
from siteviz.site.profile import Bedrock, Profile
from siteviz.site.soil import (
    SoilCurves,
)

LENGTH_UNITS = ("m", "ft")


@dataclass(frozen=True)
class Given:
    """What the user supplies beside a file: the arguments of `read_profile`.

    `tests` says what becomes of the blow counts and fines in a table that has Vs. They are "ignored", and
    listed as not used; or "kept", with a warning for a row that cannot be read; or "needed", with a refusal.
    """

    units: str | None = None
    curves: Mapping[str, SoilCurves] = field(default_factory=dict)
    water_table: float | None = None
    density: ArrayLike | None = None
    bedrock: Bedrock | None = None
    correlation: str | None = None
    hammer_energy: float | None = None
    accept_curves: bool = False
    tests: Literal["ignored", "kept", "needed"] = "kept"

    def __post_init__(self) -> None:
        if self.units is not None:
            checks.one_of("units", self.units, LENGTH_UNITS)
        for name, soil in self.curves.items():
            checks.instance(f"curves[{name!r}]", soil, SoilCurves)
        if self.water_table is not None:
            checks.between("water_table", self.water_table, 0)
        if self.density is not None:
            checks.positive("density", checks.series("density", self.density).min())
        if self.bedrock is not None:
            checks.instance("bedrock", self.bedrock, Bedrock)
        if self.correlation is not None:
            checks.one_of("The correlation", self.correlation, spt.CORRELATIONS)
        if self.hammer_energy is not None:
            spt.check_energy(self.hammer_energy)

    def overruling(self, profile: Profile) -> Profile:
        """The profile with the user's bedrock and water table in place of its own."""
        water_table = profile.water_table if self.water_table is None else self.water_table
        return replace(profile, bedrock=self.bedrock or profile.bedrock, water_table=water_table)
