"""The chapter's worked examples, and its printed numbers beside ours."""

from siteviz.progress import Progress, no_progress
from siteviz.site import nehrp
from siteviz.studies.comparison import Comparison
from siteviz.studies.green.amax import TABLE, Entry, impedance_factor, surface_amax
from siteviz.studies.green.experiment import SITE_PERIODS, geometric_mean
from siteviz.studies.green.parabola import Parabola
from siteviz.studies.green.refit import refit
from siteviz.studies.green.soft_site import AIRPORT_IR, AIRPORT_PERIOD, FAR, NEAR

AIRPORT_AMAX = {"near": 0.43, "far": 0.18}  # g, as printed in section 6.5


def comparisons(progress: Progress | None = None) -> list[Comparison]:
    """Every number that the chapter prints and siteviz can work out."""
    return [*_spectra(), *_loma_prieta(), *_experiment(progress or no_progress)]


def _spectra() -> list[Comparison]:
    rows = [
        Comparison(
            quantity="Return period of 2% in 50 years (years)",
            source="Green, section 6.3",
            published=2500,
            computed=nehrp.return_period(0.02),
            tolerance=0.02,
        )
    ]
    # With S1 equal to the pga and Ss ten times as much, a and b are the factors of log(Ss/pga) in Eq. 6-8.
    for region, equation, printed in (("CEUS", "6-8b", (-1.10, -2.20)), ("WUS", "6-8c", (-2.19, -2.96))):
        coefficients = Parabola.through(pga=0.1, ss=1, s1=0.1, region=region).coefficients
        rows += [
            Comparison(
                quantity=f"{region}: factor of log(Ss/pga) in {name}",
                source=f"Green, Eq. {equation}",
                published=published,
                computed=computed,
                tolerance=0.01,
            )
            for name, published, computed in zip("ab", printed, coefficients[:2], strict=True)
        ]
    return rows


def _loma_prieta() -> list[Comparison]:
    near = Comparison(
        quantity="Airport, near the source: a_max (g)",
        source="Green, section 6.5",
        published=AIRPORT_AMAX["near"],
        computed=float(surface_amax(NEAR, AIRPORT_PERIOD, AIRPORT_IR)[0]),
        tolerance=0.05,
    )
    far = Comparison(
        quantity="Airport, far from the source: a_max (g)",
        source="Green, section 6.5",
        published=AIRPORT_AMAX["far"],
        computed=float(surface_amax(FAR, AIRPORT_PERIOD, AIRPORT_IR)[0]),
        tolerance=0.05,
        explanation="The chapter gives the far spectrum's T_max and P to one digit, and does not say which "
        "spectrum of 'similar shape' it scaled. A T_max from 0.55 to 0.65 s gives 0.165 to 0.217 g.",
        explained_up_to=0.1,
    )
    return [near, far]


def _experiment(progress: Progress) -> list[Comparison]:
    """The middle entry of Table 6-4a, from one matched motion. `run_study` does all eighteen."""
    run = refit(Entry("WUS", 0.3, 0.2), progress=progress)
    ratio = Comparison(
        quantity="WUS, P 0.3, T_max 0.2 s: mean response ratio",
        source="Green, Table 6-4a",
        basis="derived",
        published=round(float(geometric_mean(TABLE[run.entry].at(SITE_PERIODS))), 3),
        computed=float(geometric_mean(run.mean_ratios)),
        tolerance=0.10,
        stand_in=True,
    )
    factors = [
        Comparison(
            quantity=f"The same spectrum: f(IR) at IR {impedance_ratio:g}",
            source="Green, Eq. 6-14",
            basis="derived",
            published=round(impedance_factor(impedance_ratio), 3),
            computed=run.impedance_factor(impedance_ratio),
            tolerance=0.05,
            stand_in=True,
        )
        for impedance_ratio in (3.5, 11.2, 17.0)
    ]
    return [ratio, *factors]
