"""One velocity for rock that stiffens with depth (Tsang et al. 2010, Eq. 22 and 23, Figure 8).

Layered rock is described by a `Profile` of its own, which starts at the base of the soil.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from siteviz import checks
from siteviz.checks import Array
from siteviz.errors import InputError, collect_warnings
from siteviz.progress import Progress, no_progress
from siteviz.site.profile import Bedrock, Layer, Profile
from siteviz.solvers.waves import transfer_function
from siteviz.studies.tsang.procedure import (
    ROCK_DENSITY,
    SOIL_DENSITY,
    RockShaking,
    SiteAmplification,
    site_amplification,
)

BAND = 0.15  # the paper counts its estimates of V_R within ±15%
CRUST_VS = 3500.0  # m/s, the top of the paper's range
MAX_PASSES = 50


@dataclass(frozen=True)
class EffectiveRock:
    """The rock that a site's resonance feels: down to `depth` in m below the soil, with `vs` in m/s."""

    depth: float
    vs: float


def effective_rock(rock: Profile, period: float) -> EffectiveRock:
    """Rock velocity by resonant-period equivalence.

    The depth D_R is as far as a shear wave gets into the rock in a quarter of the site period (Eq. 22), and
    V_R is D_R over that time (Eq. 23).

    Args:
        rock: The rock layers from the base of the soil down, on their half-space.
        period: Site period Tg in s.
    """
    time = checks.positive("period", period) / 4
    arrivals = np.append(0, np.cumsum(checks.instance("rock", rock, Profile).thickness / rock.vs))
    depth = float(np.interp(time, arrivals, rock.boundaries))
    if time > arrivals[-1]:
        depth += float(time - arrivals[-1]) * rock.bedrock.vs
    return EffectiveRock(depth, depth / time)


def on_layered_rock(
    soil: Layer, rock: Profile, shaking: RockShaking, plasticity_index: float
) -> SiteAmplification:
    """The five steps, with the V_R of Eq. 23.

    Eq. 22 needs the shifted period Tg, which itself depends on V_R, so the two are repeated until they agree.

    Args:
        soil: The soil, as one layer.
        rock: The rock layers from the base of the soil down. The top one gives the density.
        shaking: Of outcropping rock, as for `site_amplification`.
        plasticity_index: The soil's PI in percent.
    """
    period = 4 * checks.instance("soil", soil, Layer).thickness / soil.vs

    def five_steps(period: float) -> SiteAmplification:
        velocity, density = effective_rock(rock, period).vs, rock.layers[0].density
        return site_amplification(
            soil.thickness, soil.vs, soil.density, plasticity_index, velocity, density, shaking
        )

    for _ in range(MAX_PASSES):
        with collect_warnings():  # only the last pass's doubts count
            assumed, period = period, five_steps(period).period
        if math.isclose(period, assumed, rel_tol=1e-4):
            return five_steps(period)
    raise InputError("The site period and the rock's effective Vs do not settle. Choose one Vs for the rock.")


def graded_rock(top_vs: float, exponent: float) -> Profile:
    """Idealised undamped rock, 3 km of it, with Vs = top_vs·(1 + z/10 m)^exponent up to 3,500 m/s."""
    top_vs = checks.between("top_vs", checks.positive("top_vs", top_vs), 0, CRUST_VS)
    boundaries = np.geomspace(1, 301, 61) * 10 - 10
    middles = (boundaries[1:] + boundaries[:-1]) / 2
    vs = np.minimum(top_vs * (1 + middles / 10) ** checks.between("exponent", exponent, 0, 1), CRUST_VS)
    layers = [Layer(h, v, ROCK_DENSITY, 0.0) for h, v in zip(np.diff(boundaries), vs, strict=True)]
    return Profile(layers, Bedrock(float(vs[-1]), ROCK_DENSITY, 0.0), name="Graded rock")


def amplification_on(soil: Layer, rock: Profile | Bedrock, frequencies: Array) -> Array:
    """Linear motion of the soil surface over that of the same rock with the soil stripped off."""
    if isinstance(rock, Bedrock):
        return np.abs(transfer_function(Profile([soil], rock), frequencies))
    covered = replace(checks.instance("rock", rock, Profile), layers=(soil, *rock.layers))
    return np.asarray(np.abs(transfer_function(covered, frequencies) / transfer_function(rock, frequencies)))


def calibrated_rock(soil: Layer, rock: Profile) -> Bedrock:
    """The uniform half-space under which the wave solver gives the same first peak as on the layered rock.

    It has the density and damping of the top of the rock, so only its Vs is fitted.
    """
    from scipy.optimize import brentq

    frequencies = np.linspace(0.5, 1.5, 401) * checks.instance("soil", soil, Layer).vs / (4 * soil.thickness)
    target = amplification_on(soil, checks.instance("rock", rock, Profile), frequencies).max()

    def half_space(log_vs: float) -> Bedrock:
        return Bedrock(math.exp(log_vs), rock.layers[0].density, rock.layers[0].damping)

    def excess(log_vs: float) -> float:
        return float(amplification_on(soil, half_space(log_vs), frequencies).max() - target)

    softest, stiffest = math.log(soil.vs * soil.density / rock.layers[0].density), math.log(1e5)
    if not excess(softest) < 0 < excess(stiffest):
        raise InputError(
            f"No uniform rock that is stiffer than the soil gives this site's peak of {target:.3g}. "
            "Check that the layered rock is stiffer than the soil."
        )
    return half_space(brentq(excess, softest, stiffest, xtol=1e-5))


def rock_trials(count: int = 100, seed: int = 0, progress: Progress | None = None) -> tuple[Array, Array]:
    """V_R by Eq. 22 and 23, and by calibration, for seeded synthetic sites (Figure 8). Both in m/s.

    The soil has 5% damping, a Vs of 100 to 500 m/s and a period of 0.12 to 2.4 s. It lies on `graded_rock`
    that starts at 500 to 2,000 m/s, with an exponent of 0.05 to 0.3. Each is drawn uniformly.
    """
    progress = progress or no_progress
    random = np.random.default_rng(checks.whole_number("seed", seed))
    count = checks.whole_number("count", count, 1, 100_000)
    estimated, calibrated = [], []
    for done in range(count):
        progress(done / count)
        vs, period, top_vs, exponent = random.uniform([100, 0.12, 500, 0.05], [500, 2.4, 2000, 0.3])
        rock = graded_rock(top_vs, exponent)
        estimated.append(effective_rock(rock, period).vs)
        calibrated.append(calibrated_rock(Layer(vs * period / 4, vs, SOIL_DENSITY), rock).vs)
    return checks.frozen(estimated), checks.frozen(calibrated)
