"""Five steps from a site and a rock spectrum to a design spectrum (Tsang et al. 2010, Eq. 17 to 21)."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from siteviz import checks
from siteviz.checks import Array
from siteviz.errors import InputError, collect_warnings, warn
from siteviz.motion.record import Motion
from siteviz.motion.spectra import Spectrum, response_spectrum
from siteviz.site.profile import Profile
from siteviz.studies.tsang import echoes
from siteviz.unit_slips import DENSITY, DEPTH, PEAK_VELOCITY, PERCENTAGE, ROCK_VELOCITY, VELOCITY
from siteviz.units import PERCENT

# Shaking of outcropping rock: a record, a 5%-damped spectrum, or one PSV in m/s that holds at every period.
RockShaking = Motion | Spectrum | float

STRAIN_RATIO = 0.6  # Rγ, effective over peak strain
PLASTICITY_FACTORS = {0: 1.6, 15: 0.9, 30: 0.4, 50: 0.2}  # μ against PI
MILLIMETRES = 1000  # in a metre
SOIL_DENSITY, ROCK_DENSITY = 1800.0, 2300.0  # kg/m³, assumed for the paper's examples, which give none

# The ranges over which the paper checked its formulas against SHAKE: label, lowest, highest, unit.
RANGES = {
    "vs": ("Soil Vs", 100.0, 500.0, " m/s"),
    "initial_period": ("The initial site period", 0.12, 2.4, " s"),
    "plasticity_index": ("The plasticity index", 0.0, 50.0, "%"),
    "rock_vs": ("Rock Vs", 500.0, 3500.0, " m/s"),
    "rock_psv": ("Rock PSV at the site period", 0.02, 0.4, " m/s"),
}


def damping_bounds(plasticity_index: float) -> tuple[float, float]:
    """The least and the most soil damping, as fractions (Eq. 19a and 19b)."""
    plasticity = checks.between("plasticity_index", plasticity_index, 0)
    least = min(2.5 + 0.03 * plasticity, 6.8)
    return least * PERCENT, max(17.5 - 0.07 * plasticity, least) * PERCENT


def soil_damping(effective_strain: float, plasticity_index: float) -> float:
    """ζ = 12.5 + 6.5·log₁₀(Rγ·λ·ψ) - 0.13·PI percent (Eq. 17), within its bounds, as a fraction.

    Args:
        effective_strain: Rγ·λ·ψ, with ψ in mm/s over m/s, so that 1 is a strain of 0.1%.
        plasticity_index: PI in percent.
    """
    least, most = damping_bounds(plasticity_index)
    log_strain = math.log10(checks.positive("effective_strain", effective_strain))
    return min(max((12.5 + 6.5 * log_strain - 0.13 * plasticity_index) * PERCENT, least), most)


def rigidity_factor(impedance_ratio: float, damping: float) -> float:
    """Soil strain on this rock over that on rigid rock, λ = α/(1 + α)·√((1 - β⁴)/(1 - R⁴β⁴)) (Eq. 18)."""
    on_this_rock = echoes.peak_displacement_ratio(impedance_ratio, damping)
    return on_this_rock / echoes.peak_displacement_ratio(math.inf, damping)


def plasticity_factor(plasticity_index: float) -> float:
    """μ of Eq. 20 and 21: straight between the paper's four values, and 0.2 above a PI of 50."""
    plasticity = checks.between("plasticity_index", plasticity_index, 0)
    return float(np.interp(plasticity, list(PLASTICITY_FACTORS), list(PLASTICITY_FACTORS.values())))


@dataclass(frozen=True)
class SoilState:
    """The soil at one stage of the calculation.

    Attributes:
        vs: Shear-wave velocity in m/s.
        period: Site period 4H/Vs in s (Eq. 1).
        impedance_ratio: α (Eq. 4).
        rock_psv: The rock spectrum at `period`, in m/s.
    """

    vs: float
    period: float
    impedance_ratio: float
    rock_psv: float

    @property
    def rock_sd(self) -> float:
        """Spectral displacement of the rock at `period`, in m."""
        return self.rock_psv * self.period / (2 * math.pi)

    @property
    def strain_index(self) -> float:
        """ψ of Eq. 17: rock PSV in mm/s over soil Vs in m/s."""
        return self.rock_psv * MILLIMETRES / self.vs


@dataclass(frozen=True, kw_only=True)
class SiteAmplification:
    """The outcome of the five steps, with the working.

    Attributes:
        depth: Thickness H of the soil in m.
        density: Of the soil, in kg/m³.
        plasticity_index: PI in percent.
        rock_vs: In m/s.
        rock_density: In kg/m³.
        initial: The soil before it softens (step 1).
        first_damping: ζ with λ = 1, as a fraction (step 2).
        rigidity_factor: λ (step 2).
        softened: The soil after it softens, with the rock spectrum read again (step 3).
        damping: ζ of the softened soil, as a fraction (step 4).
        pdr: Peak displacement ratio (Eq. 14).
        spectral_ratio: SR (Eq. 16).
        as_printed: Whether SR comes from Eq. 16 as it is misprinted.
    """

    depth: float
    density: float
    plasticity_index: float
    rock_vs: float
    rock_density: float
    initial: SoilState
    first_damping: float
    rigidity_factor: float
    softened: SoilState
    damping: float
    pdr: float
    spectral_ratio: float
    as_printed: bool

    @property
    def period(self) -> float:
        """The shifted site period Tg in s."""
        return self.softened.period

    @property
    def peak_sd(self) -> float:
        """RSDmax, the plateau of the design spectrum, in m (Eq. 2)."""
        return self.spectral_ratio * self.softened.rock_sd

    def design_sd(self, periods: ArrayLike) -> Array:
        """The bilinear design spectrum in m: a straight rise to RSDmax at Tg, and level beyond (Figure 1)."""
        return self.peak_sd * np.minimum(checks.series("periods", periods, low=0) / self.period, 1)


def site_amplification(
    depth: float,
    vs: float,
    density: float,
    plasticity_index: float,
    rock_vs: float,
    rock_density: float,
    rock_psv: RockShaking,
    *,
    as_printed: bool = False,
) -> SiteAmplification:
    """Period, damping and amplification of a uniform soil layer, by Tsang et al.'s (2010) five steps.

    The soil softens once, by Tg/Ti = 1 + Rγ·λ·ψ·μ. The rock spectrum is then read again at Tg, and ψ, α and
    ζ are worked out again with the softened Vs. Inputs outside the paper's `RANGES` give a `SitevizWarning`.

    Args:
        depth: Thickness of the soil in m.
        vs: Its small-strain shear-wave velocity in m/s.
        density: Its density in kg/m³.
        plasticity_index: Its PI in percent, as laboratories report it.
        rock_vs: Shear-wave velocity of the rock in m/s. `math.inf` is rigid rock.
        rock_density: In kg/m³.
        rock_psv: 5%-damped pseudo-spectral velocity of outcropping rock in m/s, the same at every period;
            or a `Spectrum` or a `Motion` to read it from.
        as_printed: Use Eq. 16 as the paper prints it, with R²β² where Eq. 14 has R⁴β⁴.
    """
    depth, vs = DEPTH.positive("depth", depth), VELOCITY.positive("vs", vs)
    plasticity = PERCENTAGE.check("A PI", checks.between("plasticity_index", plasticity_index, 0))
    rock_vs = ROCK_VELOCITY.check("rock_vs", echoes.positive_or_rigid("rock_vs", rock_vs))
    density = DENSITY.positive("density", density)
    rock_density = DENSITY.positive("rock_density", rock_density)

    def soil_with(velocity: float) -> SoilState:
        period = checks.positive("The site period 4·depth/vs", 4 * depth / velocity)
        impedance_ratio = rock_density / density * rock_vs / velocity
        return SoilState(velocity, period, impedance_ratio, read_psv(rock_psv, period))

    with collect_warnings() as doubts:  # several steps may raise the same doubt; it is passed on once
        initial = soil_with(vs)  # step 1
        first_damping = soil_damping(STRAIN_RATIO * initial.strain_index, plasticity)  # step 2
        rigidity = rigidity_factor(initial.impedance_ratio, first_damping)
        shift = 1 + STRAIN_RATIO * rigidity * initial.strain_index * plasticity_factor(plasticity)  # step 3
        softened = soil_with(checks.positive("The softened Vs", vs / shift))
        damping = soil_damping(STRAIN_RATIO * rigidity * softened.strain_index, plasticity)  # step 4
        pdr = echoes.peak_displacement_ratio(softened.impedance_ratio, damping)
        ratio = echoes.spectral_ratio(softened.impedance_ratio, damping, as_printed=as_printed)
    doubts += _outside_ranges(
        vs=vs,
        initial_period=initial.period,
        plasticity_index=plasticity,
        rock_vs=rock_vs,
        rock_psv=softened.rock_psv,
    )
    for doubt in doubts:
        warn(doubt)
    return SiteAmplification(
        depth=depth,
        density=density,
        plasticity_index=plasticity,
        rock_vs=rock_vs,
        rock_density=rock_density,
        initial=initial,
        first_damping=first_damping,
        rigidity_factor=rigidity,
        softened=softened,
        damping=damping,
        pdr=pdr,
        spectral_ratio=ratio,
        as_printed=as_printed,
    )


def profile_amplification(
    profile: Profile, rock: RockShaking, plasticity_index: float, *, as_printed: bool = False
) -> SiteAmplification:
    """`site_amplification` of a layered profile, taken as one layer of the same travel time and mass.

    Args:
        profile: The site. Its damping and soil curves are not used: Eq. 17 to 21 take their place.
        rock: Shaking of outcropping rock: a `Motion`, a 5%-damped `Spectrum`, or one PSV in m/s.
        plasticity_index: One PI in percent for the whole column.
        as_printed: Use Eq. 16 as the paper prints it.
    """
    bedrock = checks.instance("profile", profile, Profile).bedrock
    impedance = np.append(profile.density * profile.vs, bedrock.density * bedrock.vs)
    steps = impedance[1:] / impedance[:-1]
    if steps.max() > max(2, steps[-1]):
        warn(
            f"The strongest reflector is inside the soil, {profile.boundaries[steps.argmax() + 1]:.4g} m "
            "down. Tsang's one averaged layer misses the resonance of the soil above it."
        )
    return site_amplification(
        depth=profile.depth,
        vs=4 * profile.depth / profile.period,
        density=float(np.average(profile.density, weights=profile.thickness)),
        plasticity_index=plasticity_index,
        rock_vs=bedrock.vs,
        rock_density=bedrock.density,
        rock_psv=rock,
        as_printed=as_printed,
    )


def read_psv(rock: RockShaking, period: float) -> float:
    """The rock's PSV in m/s at a period in s. A `Spectrum` is straight between its points on log-log axes."""
    if isinstance(rock, Motion):
        psv = float(response_spectrum(rock, period).psv[0])
    elif isinstance(rock, Spectrum):
        psv = _interpolated_psv(rock, period)
    else:
        return PEAK_VELOCITY.positive("rock_psv", rock)
    if psv == 0:
        raise InputError(f"The rock spectrum is zero at {period:.3g} s, so there is nothing to amplify.")
    return psv


def _interpolated_psv(spectrum: Spectrum, period: float) -> float:
    if not math.isclose(spectrum.damping, 0.05):
        warn(f"The rock spectrum has {spectrum.damping:.1%} damping, but Tsang's model takes 5%.")
    order = np.argsort(spectrum.periods)
    order = order[spectrum.periods[order] > 0]
    periods, psv = spectrum.periods[order], spectrum.psv[order]
    if periods.size == 0 or not periods[0] * (1 - 1e-9) <= period <= periods[-1] * (1 + 1e-9):
        reach = f"runs from {periods[0]:g} to {periods[-1]:g} s" if periods.size else "has only a period of 0"
        raise InputError(
            f"The rock spectrum {reach}, but it must be read at the site period, {period:.3g} s."
        )
    position = float(np.interp(math.log(period), np.log(periods), np.arange(periods.size)))
    return float(psv[math.floor(position)] ** (1 - position % 1) * psv[math.ceil(position)] ** (position % 1))


def _outside_ranges(**values: float) -> list[str]:
    messages = []
    for name, value in values.items():
        label, low, high, unit = RANGES[name]
        if not low * (1 - 1e-9) <= value <= high * (1 + 1e-9):
            shown = "infinite" if value == math.inf else f"{value:.4g}{unit}"
            messages.append(
                f"{label} is {shown}, outside the {low:g} to {high:g}{unit} that Tsang et al. (2010) checked."
            )
    return messages
