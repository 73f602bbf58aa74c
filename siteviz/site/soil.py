"""How soil softens and dissipates more energy as it is strained."""

from __future__ import annotations

import difflib
import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import groupby, islice, pairwise
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from siteviz import checks, data, upward
from siteviz.checks import Array
from siteviz.display import Displayed
from siteviz.errors import InputError
from siteviz.site import soil_models
from siteviz.unit_slips import PERCENTAGE, STRESS
from siteviz.units import ATMOSPHERE, FOOT, PERCENT, POUND_PER_SQUARE_FOOT

if TYPE_CHECKING:
    from pandas import DataFrame

# The numbers that a family's name takes: the usual value (None if one must be given), the least and the most.
PARAMETERS: dict[str, dict[str, tuple[float | None, float, float]]] = {
    "darendeli": {"PI": (0, 0, math.inf), "OCR": (1, 1, math.inf)},
    "menq": {"Cu": (10, 1, 1000), "D50": (5, 0.01, 1000)},
    "kishida": {"OC": (None, 0, 100)},
    "vucetic-dobry": {"PI": (None, 0, 200)},
    "epri clay": {"PI": (None, 10, 70)},
}
STRESSES = ("mean stress", "vertical stress")
_FOLLOWS = {"darendeli": STRESSES[0], "menq": STRESSES[0], "kishida": STRESSES[1], "epri": "depth"}
_EPRI_DEPTHS = {
    foot if foot < 1000 else math.inf: f"epri {top}-{foot} ft"
    for top, foot in pairwise((0, 20, 50, 120, 250, 500, 1000))
}
YOKEL_CURVES = ("clay", "sand", "fill")
_EXAMPLES = (
    "darendeli PI 15, vucetic-dobry PI 30, seed-idriss mean, epri, epri PI 30, idriss clay, idriss sand, "
    "schnabel rock, menq Cu 10 D50 5, kishida OC 50"
)
_ALSO_CALLED = {
    "seed idriss": "seed-idriss mean",
    "seed idriss sand": "seed-idriss mean",
    **{f"seed idriss sand {bound}": f"seed-idriss {bound}" for bound in ("lower", "mean", "upper")},
    "schnabel": "schnabel rock",
    "kishida peat": "kishida",
    "epri sand": "epri",
}


@dataclass(frozen=True, eq=False, init=False)
class SoilCurves(Displayed):
    """Modulus reduction and damping against shear strain: linear in log strain, flat beyond the ends.

    Attributes:
        strain: Rising shear strains, as fractions.
        modulus_ratio: Secant shear modulus over its small-strain value, G/Gmax, at each strain.
        damping: Damping at each strain, as a fraction of critical.
        name: Shown in legends and saved files.

    Example:
        Halfway between two points in log strain, G/Gmax is halfway too.

        >>> import siteviz as sv
        >>> peat = sv.SoilCurves([1e-4, 1e-2], modulus_ratio=[0.9, 0.3], damping=[0.03, 0.15], name="Peat")
        >>> print(f"{peat.modulus_ratio_at(1e-3):.2f}")
        0.60
        >>> layer = sv.Layer(4, 80, 1100, soil=peat)
    """

    strain: Array
    modulus_ratio: Array
    damping: Array
    name: str

    def __init__(
        self, strain: ArrayLike, modulus_ratio: ArrayLike, damping: ArrayLike, name: str = ""
    ) -> None:
        strain = checks.rising("strain", strain)
        modulus_ratio = checks.series("modulus_ratio", modulus_ratio)
        damping = checks.series("damping", damping, low=0)
        if not strain.size == modulus_ratio.size == damping.size:
            raise InputError(
                f"strain, modulus_ratio and damping must have the same length, not {strain.size}, "
                f"{modulus_ratio.size} and {damping.size}."
            )
        if strain[-1] > 1:
            raise InputError(f"strain must be a fraction (1% is 0.01), but it reaches {strain[-1]:g}.")
        if modulus_ratio.min() <= 0 or modulus_ratio.max() > 1 + 1e-9:
            raise InputError(
                "modulus_ratio (G/Gmax) must be above 0 and at most 1, but it runs from "
                f"{modulus_ratio.min():g} to {modulus_ratio.max():g}."
            )
        checks.damping_ratio("damping", damping.max())
        object.__setattr__(self, "strain", strain)
        object.__setattr__(self, "modulus_ratio", modulus_ratio)
        object.__setattr__(self, "damping", damping)
        object.__setattr__(self, "name", str(name))

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return SoilCurves, (self.strain, self.modulus_ratio, self.damping, self.name)

    def __repr__(self) -> str:
        return f"SoilCurves({self.name!r}, {self.strain.size} points, {self.key_numbers()['Strains']} strain)"

    def key_numbers(self) -> dict[str, str]:
        """The range of the table, and the curves at 0.1% strain, as text."""
        return {
            "Strains": f"{100 * self.strain[0]:.3g}% to {100 * self.strain[-1]:.3g}%",
            "Damping at small strain": f"{self.damping[0]:.1%}",
            "G/Gmax at 0.1% strain": f"{self.modulus_ratio_at(0.001):.2f}",
            "Damping at 0.1% strain": f"{self.damping_at(0.001):.1%}",
        }

    def _notes(self) -> list[str]:
        return [f"In a profile, these curves follow each layer's {self.follows}."] if self.follows else []

    def plot(self, view: str | None = None, *, ax: Any = None, **options: Any) -> Any:
        """Draw the curves against strain. With no view, both side by side.

        Views: "modulus" (G/Gmax) and "damping".

        It gives a `Chart`, or draws on the Matplotlib axes `ax` and returns them. See `siteviz.plot`.
        """
        return upward.plot(self, view, ax, options)

    def to_frame(self) -> DataFrame:
        """A pandas DataFrame with a row a strain: G/Gmax and damping."""
        return self._frame(
            {
                "Strain (fraction)": self.strain,
                "G/Gmax (ratio)": self.modulus_ratio,
                "Damping (fraction)": self.damping,
            }
        )

    def __eq__(self, other: object) -> bool:
        return isinstance(other, SoilCurves) and self._values() == other._values()

    def __hash__(self) -> int:
        return hash(self._values())

    def _values(self) -> tuple[bytes, ...]:
        return self.strain.tobytes(), self.modulus_ratio.tobytes(), self.damping.tobytes()

    @property
    def follows(self) -> str | None:
        """What the curves take from a profile: "mean stress", "vertical stress", "depth" or nothing."""
        return None

    def placed_at(self, where: float) -> SoilCurves:
        """The same soil's curves at the effective stress in Pa, or the depth in m, that they follow."""
        return self

    def modulus_ratio_at(self, strain: ArrayLike) -> Array:
        """G/Gmax at the given strains."""
        return _log_interpolate(strain, self.strain, self.modulus_ratio)

    def damping_at(self, strain: ArrayLike) -> Array:
        """Damping at the given strains."""
        return _log_interpolate(strain, self.strain, self.damping)

    @classmethod
    def from_separate(
        cls,
        modulus_strain: ArrayLike,
        modulus_ratio: ArrayLike,
        damping_strain: ArrayLike,
        damping: ArrayLike,
        name: str = "",
    ) -> SoilCurves:
        """Join a modulus curve and a damping curve that are tabulated at different strains."""
        stiffness = cls(modulus_strain, modulus_ratio, np.zeros(np.shape(modulus_strain)))
        loss = cls(damping_strain, np.ones(np.shape(damping_strain)), damping)
        strain = np.union1d(stiffness.strain, loss.strain)
        return cls(strain, stiffness.modulus_ratio_at(strain), loss.damping_at(strain), name)


def _log_interpolate(strain: ArrayLike, table_strain: Array, table_values: Array) -> Array:
    log_strain = np.log(np.maximum(strain, table_strain[0]))
    return np.asarray(np.interp(log_strain, np.log(table_strain), table_values))


@dataclass(frozen=True)
class SoilModel:
    """Published curves by name, with the numbers that pick one of a family: "darendeli PI 15 OCR 2".

    Attributes:
        family: The name without its numbers.
        values: One for each of the family's `PARAMETERS`.
    """

    family: str
    values: tuple[float, ...] = ()

    def __str__(self) -> str:
        return " ".join([self.family, *(f"{key} {value:g}" for key, value in self.parameters.items())])

    @property
    def parameters(self) -> dict[str, float]:
        """The values by their keys, such as "PI"."""
        return dict(zip(PARAMETERS.get(self.family, ()), self.values, strict=True))

    @property
    def follows(self) -> str | None:
        """What the curves take from a profile: "mean stress", "vertical stress", "depth" or nothing."""
        return _FOLLOWS.get(self.family)

    def curves(self, where: float) -> SoilCurves:
        """The curves at the effective stress in Pa, or the depth in m, that they follow."""
        if self.family == "epri":
            return _tables()[_EPRI_DEPTHS[min(foot for foot in _EPRI_DEPTHS if where <= foot * FOOT)]]
        if self.follows:
            words = [self.family.title(), *(f"{key} {value:g}" for key, value in self.parameters.items())]
            ratio, loss = getattr(soil_models, self.family)(where, *self.values)
            return SoilCurves(
                soil_models.STRAINS, ratio, loss, ", ".join([*words, f"{where / 1000:.4g} kPa"])
            )
        if str(self) in _tables():
            return _tables()[str(self)]
        # Between a family's published curves, which share their strains, interpolate in PI.
        prefix = f"{self.family.removesuffix(' clay')} PI "
        known = {float(name[len(prefix) :]): soil for name, soil in _tables().items() if prefix in name}
        weights = [np.interp(self.values[0], list(known), row) for row in np.eye(len(known))]
        modulus_ratio, damping = np.tensordot(
            weights, [(soil.modulus_ratio, soil.damping) for soil in known.values()], 1
        )
        return SoilCurves(known[min(known)].strain, modulus_ratio, damping, f"{prefix}{self.values[0]:g}")


class ModelCurves(SoilCurves):
    """The curves of a model that follows stress or depth. A `Profile` works them out again for each layer.

    Attributes:
        model: What they were made from.
        where: The effective stress in Pa, or the depth in m, that they were made for.
    """

    model: SoilModel
    where: float

    def __new__(cls, *_: object, **tables: Any) -> Any:
        # `dataclasses.replace` passes the tables by keyword, and curves that were changed follow no model.
        return SoilCurves(**tables) if tables else super().__new__(cls)

    def __init__(self, model: SoilModel, where: float) -> None:
        self.__dict__.update(vars(model.curves(where)), model=model, where=where)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return ModelCurves, (self.model, self.where)

    @property
    def follows(self) -> str | None:
        return self.model.follows

    def placed_at(self, where: float) -> SoilCurves:
        placed: SoilCurves = model_curves(self.model, where)
        return placed


model_curves = lru_cache(maxsize=4096)(ModelCurves)  # a slider leaves most layers as they were


@cache
def _tables() -> dict[str, SoilCurves]:
    tables = {
        name: SoilCurves.from_separate(
            np.multiply(table["modulus_strain"], PERCENT),
            table["modulus_ratio"],
            np.multiply(table["damping_strain"], PERCENT),
            np.multiply(table["damping"], PERCENT),
            name,
        )
        for name, table in data.read_toml("soil_curves.toml").items()
    }
    for name, rows in groupby(data.read_rows("soil_curves_published.csv"), lambda row: row.pop("soil")):
        strain, modulus_ratio, damping = np.array([list(row.values()) for row in rows], dtype=float).T
        tables[name] = SoilCurves(strain * PERCENT, modulus_ratio, damping * PERCENT, name)
    return tables


def curve_names() -> list[str]:
    """Names that `soil_curves` knows: every table, and an example of each model."""
    models = ["darendeli PI 0", "darendeli PI 15", "menq Cu 10 D50 5", "kishida OC 50", "epri"]
    return list(dict.fromkeys([*YOKEL_CURVES, *models, *_tables()]))


def _words(name: str) -> str:
    """A name without its punctuation, years and joining words: "Seed & Idriss (1970), mean"."""
    text = re.sub(r"(?<=\d),(?=\d)", ".", str(name)[:200].lower())
    text = re.sub(r"(?<![\d.])\b(?:19|20)\d\d\b(?! ?kpa|\.\d)|\b(?:and|et al|at)\b\.?|['’]s\b", " ", text)
    return " ".join(re.findall(r"d50|[^\W\d_]+|(?:(?<![\w.])-)?(?:\d*\.)?\d+(?:e[-+]\d+)?", text))


@cache
def _families() -> dict[str, str]:
    """Every spelling of a family, the longest first."""
    known = [
        name for name in (*_tables(), *PARAMETERS, "epri") if " PI " not in name and name not in YOKEL_CURVES
    ]
    names = {_words(name): name for name in known}
    return dict(sorted((names | _ALSO_CALLED).items(), key=lambda item: -len(item[0])))


def is_curve_name(name: str) -> bool:
    """Whether this is a name for `soil_curves`, whatever may be wrong with its numbers."""
    return _parse(name) is not None


def missing_numbers(name: str) -> list[str]:
    """The keys of the numbers that a name takes, and does not itself give."""
    family, given = _parse(name) or ("", {})
    return [key for key in PARAMETERS.get(family, ()) if key.lower() not in given]


@lru_cache(maxsize=256)
def _parse(name: str) -> tuple[str, dict[str, float]] | None:
    """A name's family, and the numbers in it by their lower-case keys."""
    if (plain := str(name).strip().lower()) in YOKEL_CURVES:  # "Clay, PI 30" only describes a layer
        return plain, {}
    words = re.sub(r"(\S+) kpa$", r"kpa \1", _words(name))
    for spelling, family in _families().items():
        if found := re.fullmatch(rf"{spelling}((?: (?:pi|ocr|cu|d50|oc|kpa) -?[\d.]\S*)*)", words):
            keys, numbers = found[1].split()[::2], found[1].split()[1::2]
            if len(set(keys)) == len(keys):
                family = "epri clay" if family == "epri" and "pi" in keys else family
                return family, dict(zip(keys, map(float, numbers), strict=True))
    return None


def unknown_curve(name: str, own: Iterable[str] = ()) -> str:
    """The words that refuse a name, with the nearest one and the choices, which include a user's `own`."""
    name, own = str(name)[:60], [each[:60] for each in islice(own, 20)]
    nearest = difflib.get_close_matches(name.lower(), [*own, *curve_names()], n=1)
    choices = ", ".join([*YOKEL_CURVES, *own, _EXAMPLES])
    return (
        f"{name!r} is not known.{f' Did you mean {nearest[0]!r}?' if nearest else ''} Choose from: {choices}"
    )


def soil_curves(name: str) -> SoilCurves:
    """Published curves by name.

    Tables:
        "clay", "sand", "fill" (Yokel 1993); "vucetic-dobry PI 30", at any PI to 200; "seed-idriss lower",
        "mean" or "upper"; "epri 20-50 ft" and five other depths; "epri PI 30", from 10 to 70; "idriss clay",
        "idriss sand"; "schnabel rock".
    Models, which take their stress from the profile that they are in (by themselves, one atmosphere):
        "darendeli PI 15 OCR 1"; "menq Cu 10 D50 5", with D50 in mm; "kishida OC 50". Add "at 100 kPa" to fix
        the stress. "epri" takes the curves for its depth.

    Returns:
        `SoilCurves`, with strain and damping as fractions.

    Example:
        >>> import siteviz as sv
        >>> plastic, sandy = sv.soil_curves("vucetic-dobry PI 50"), sv.soil_curves("vucetic-dobry PI 0")
        >>> print(plastic.modulus_ratio_at(0.001) > sandy.modulus_ratio_at(0.001))  # clay stays stiff longer
        True
    """
    return named_curves(name, {})


def published_name(soil: SoilCurves) -> str:
    """The name for which `soil_curves` gives these curves, or "" if they are the user's own."""
    name = str(soil.model).removesuffix(" OCR 1") if isinstance(soil, ModelCurves) else soil.name
    try:
        found = soil_curves(name) if is_curve_name(name) else None
    except InputError:
        return ""
    if isinstance(found, ModelCurves):
        return name if isinstance(soil, ModelCurves) and found.model == soil.model else ""
    return name if found == soil else ""


def named_curves(name: str, otherwise: Mapping[str, float]) -> SoilCurves:
    """`soil_curves`, with numbers such as {"PI": 30} for wherever the name needs one and gives none."""
    parsed = _parse(str(name))
    if parsed is None:
        raise InputError(f"The soil curve {unknown_curve(name)}.")
    family, given = parsed[0], dict(parsed[1])
    values = []
    for key, (usual, low, high) in PARAMETERS.get(family, {}).items():
        value = given.pop(key.lower(), otherwise.get(key, usual))
        if value is None:
            raise InputError(f"The soil curve {family!r} needs its {key}, as in '{family} {key} 30'.")
        values.append(checks.between(f"The {key} of the soil curve {family!r}", value, low, high))
        if key in ("PI", "OC"):
            PERCENTAGE.check(f"The {key}", values[-1])
    model = SoilModel(family, tuple(values))
    stress = given.pop("kpa", None) if model.follows in STRESSES else None
    if given:
        raise InputError(f"The soil curve {family!r} takes no {min(given).upper()}. Write {str(model)!r}.")
    if stress is not None:
        return model.curves(1000 * checks.positive(f"The stress of the soil curve {family!r}", stress))
    if model.follows:
        return model_curves(model, ATMOSPHERE if model.follows in STRESSES else 0.0)
    return model.curves(0)


def darendeli(
    stress: float, plasticity_index: float = 0, ocr: float = 1, *, frequency: float = 1, cycles: float = 10
) -> SoilCurves:
    """Darendeli's (2001) curves, from 0.0001% to 10% strain.

    With strain and damping in percent and σ in atmospheres:
        G/Gmax = 1 / (1 + (γ/γr)^0.919),  γr = (0.0352 + 0.001·PI·OCR^0.3246)·σ^0.3483
        D = Dmin + (0.6329 - 0.0057·ln N)·(G/Gmax)^0.1·D_Masing
        Dmin = (0.8005 + 0.0129·PI·OCR^-0.1069)·σ^-0.2889·(1 + 0.2919·ln f)

    The fitted damping turns down at a few percent strain, far past the data; here it holds its peak.
    These curves keep the stress given here. A layer with `soil="darendeli PI 15"` takes its own.

    Args:
        stress: Mean effective stress σ in Pa.
        plasticity_index: PI in percent, as laboratories report it.
        ocr: Overconsolidation ratio.
        frequency: Loading frequency f in Hz.
        cycles: Number of loading cycles N.

    Returns:
        `SoilCurves`, with strain and damping as fractions.

    Example:
        At one atmosphere, sand has half its stiffness at the reference strain of 0.0352%.

        >>> import siteviz as sv
        >>> sand = sv.darendeli(stress=101_325)
        >>> print(f"{sand.modulus_ratio_at(0.000352):.2f}")
        0.50
    """
    stress = STRESS.check("A stress", checks.positive("stress (Pa)", stress))
    plasticity = PERCENTAGE.check("A PI", checks.between("plasticity_index", plasticity_index, 0))
    ocr = checks.between("ocr", ocr, 1)
    loading = checks.between("frequency", frequency, 0.05), checks.between("cycles", cycles, 1)
    name = f"Darendeli, PI {plasticity:g}, OCR {ocr:g}, {stress / 1000:.4g} kPa"
    return SoilCurves(soil_models.STRAINS, *soil_models.darendeli(stress, plasticity, ocr, *loading), name)


def density_for(vs: float) -> float:
    """PySeismoSoil's rule for density in kg/m³: 1,600 below 200 m/s, 1,800 below 800, else 2,000."""
    return 1600.0 if vs < 200 else 1800.0 if vs < 800 else 2000.0


def gmax_from_k2(k2: float, stress: float) -> float:
    """Small-strain shear modulus of sand in Pa: G = 1000·K2·√σ, both in psf (Yokel 1993, Eq. 2).

    Args:
        k2: Seed and Idriss's (1970) constant in its usual √psf units, 50 for Yokel's fill.
        stress: Mean effective stress σ in Pa.
    """
    stress_psf = STRESS.check("A stress", checks.positive("stress (Pa)", stress)) / POUND_PER_SQUARE_FOOT
    return 1000 * checks.positive("k2", k2) * math.sqrt(stress_psf) * POUND_PER_SQUARE_FOOT
