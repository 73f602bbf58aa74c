"""The numbers that Tsang et al. (2010) print, beside ours."""

from collections.abc import Callable
from types import MappingProxyType

import numpy as np

from siteviz.io.catalogue import recording
from siteviz.progress import Progress, no_progress
from siteviz.studies import yokel
from siteviz.studies.comparison import Comparison
from siteviz.studies.tsang import bedrock, verification
from siteviz.studies.tsang.procedure import (
    MILLIMETRES,
    ROCK_DENSITY,
    SOIL_DENSITY,
    SiteAmplification,
    site_amplification,
)

PAPER = "Tsang et al. (2010)"

# Oakland Outer Harbor as Figure 5 describes it. The densities are assumed.
OAKLAND = MappingProxyType(
    {
        "depth": 130.0,
        "vs": 305.0,
        "density": SOIL_DENSITY,
        "plasticity_index": 50.0,
        "rock_vs": 2000.0,
        "rock_density": ROCK_DENSITY,
    }
)

OTHER_SITES = "on our synthetic sites, not the paper's"
FEWER_WITHIN = (
    "The paper lists neither its columns nor their curves and motions; ours are drawn evenly over its "
    "ranges. Short periods and large strains explain part of the gap: without them the shares are 84% for "
    "PDR and 72% for SR. The rest is unexplained."
)
SHORT_SITES = (
    "Eq. 14 takes the wave to have the site's own period. The rock's displacement comes from longer waves, "
    "which a site of short period hardly enlarges. Under quicker motions the excess more than halves."
)
OTHER_ROCK_MOTION = (
    "The model starts from the rock spectrum of Yerba Buena Island, not of the rock under the harbour, and "
    "reads it at one period. Yokel (1993) also underestimated this site from that record. These are the "
    "east-west components; the north-south ones agree far less well."
)


def comparisons(progress: Progress | None = None) -> list[Comparison]:
    """Every published-against-computed row. None depends on which recordings have been downloaded."""
    progress = progress or no_progress
    by_rule, calibrated = bedrock.rock_trials(progress=lambda done: progress(0.3 * done))
    rock = Comparison(
        quantity="Effective rock Vs, Eq. 23 over calibration: median of 100 sites",
        source=f"{PAPER}, Figure 8's ±15%, {OTHER_SITES}",
        basis="median",
        published=1,
        computed=float(np.median(by_rule / calibrated)),
        tolerance=bedrock.BAND,
        stand_in=True,
    )
    within = float(np.mean(np.abs(by_rule / calibrated - 1) <= bedrock.BAND))
    share = _share("Effective rock Vs within 15% of calibration", "Figure 8", within)
    return [*_against_the_solver(lambda done: progress(0.3 + 0.7 * done)), *_oakland(), share, rock]


def _share(words: str, figure: str, within: float, why: str = "") -> Comparison:
    """The paper's claim, which is "around 95%". Five points is twice the sampling error of 100 sites."""
    return Comparison(
        quantity=f"{words} (% of sites)",
        source=f"{PAPER}, text on {figure}, {OTHER_SITES}",
        published=95,
        computed=100 * within,
        tolerance=5,
        absolute=True,
        stand_in=True,
        explanation=why,
        explained_up_to=35 if why else 0,
    )


def _against_the_solver(progress: Progress | None = None) -> list[Comparison]:
    """How many columns are inside Figure 3's band, and whether the typical one of each kind is."""
    columns = verification.verify(curves="vucetic-dobry", progress=progress)
    short, strained = verification.SHORT_PERIOD, verification.LARGE_STRAIN

    def row(
        words: str, quantity: str, fits: Callable[[SiteAmplification], bool], why: str = ""
    ) -> Comparison:
        group = columns.where(fits)
        return Comparison(
            quantity=f"{words}, by hand over the solver: median of {len(group.trials)} columns",
            source=f"{PAPER}, Figure 3's ±20%, {OTHER_SITES}",
            basis="median",
            published=1,
            computed=1 + float(np.median(group.error(quantity))),
            tolerance=verification.BAND,
            stand_in=True,
            explanation=why,
            explained_up_to=0.7 if why else 0,
        )

    return [
        _share("PDR within 20% of the solver", "Figure 3", columns.share_within("pdr"), FEWER_WITHIN),
        _share(
            "SR within 20% of the solver", "Figure 3", columns.share_within("spectral_ratio"), FEWER_WITHIN
        ),
        row(f"PDR for Ti ≥ {short} s", "pdr", lambda site: site.initial.period >= short),
        row(f"PDR for Ti < {short} s", "pdr", lambda site: site.initial.period < short, SHORT_SITES),
        row(f"SR for ψ ≤ {strained}", "spectral_ratio", lambda site: site.initial.strain_index <= strained),
        row(f"SR for ψ > {strained}", "spectral_ratio", lambda site: site.initial.strain_index > strained),
    ]


def _oakland() -> list[Comparison]:
    """The text gives no results for Figure 5, so the model is held to the record, within the paper's 20%."""
    site = site_amplification(**OAKLAND, rock_psv=recording("yerba_buena_090").spectrum, as_printed=False)
    recorded = recording("oakland_wharf_270").spectrum
    peak, record = recorded.sd.argmax(), f"Oakland Wharf 270 record, for {PAPER}, Figure 5"
    return [
        Comparison(
            quantity="Oakland: mean Vs of the top 130 m of Yokel's log (m/s)",
            source=f"{PAPER}, text on Figure 5",
            published=OAKLAND["vs"],
            computed=4 * OAKLAND["depth"] / yokel.profile("oakland").with_depth(OAKLAND["depth"]).period,
            tolerance=0.05,
        ),
        Comparison(
            quantity="Oakland: period of the peak (s)",
            source=record,
            basis="outside",
            published=round(float(recorded.periods[peak]), 2),
            computed=site.period,
            tolerance=verification.BAND,
        ),
        Comparison(
            quantity="Oakland: peak spectral displacement (mm)",
            source=record,
            basis="outside",
            published=round(float(recorded.sd[peak]) * MILLIMETRES),
            computed=site.peak_sd * MILLIMETRES,
            tolerance=verification.BAND,
            explanation=OTHER_ROCK_MOTION,
            explained_up_to=0.3,
        ),
    ]
