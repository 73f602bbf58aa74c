"""The report's numbers, and the USGS's, beside ours."""

from functools import cache

import numpy as np

from siteviz.data import read_rows
from siteviz.motion.spectra import response_spectrum
from siteviz.motion.stochastic import KILOMETRE, SOURCE_MODELS, PointSource
from siteviz.studies.comparison import Comparison
from siteviz.studies.west_tennessee import soil
from siteviz.studies.west_tennessee.catalogue import catalogue
from siteviz.studies.west_tennessee.factors import SiteFactors
from siteviz.studies.west_tennessee.inputs import INPUTS, REPORT
from siteviz.studies.west_tennessee.response import PERIODS, ROCK_SAMPLE, rock_uhs, shake
from siteviz.studies.west_tennessee.run import TABLE_PROFILES, full_run_factors
from siteviz.studies.west_tennessee.sites import (
    SITES,
    get_site,
    implied_rock,
    implied_surface,
    printed_class,
    printed_factors,
)

MOTIONS = 40  # simulated for each median
RECOMPUTED_SITE = "Paris"  # the shallowest, and so the quickest
FA_DIFFERS = (
    "The report fixes neither how small-strain damping falls with depth nor its form in the nonlinear "
    "analyses. This row has the least damped of four choices. Over the four, Covington's Fa on Uplands runs "
    "from 0.5 to 0.9, and the printed Uplands value lies within the range at all eight deep sites. The "
    "report's site-specific velocities are not available either."
)
FV_DIFFERS = (
    "The report's profiles and its rule for fitting the code's shape are not available. Fv follows both: "
    "at Covington, the slower top 70 m of Lowlands raises it by over 15%. Paris's printed Fv is the code's "
    "own value, in all three columns."
)
SURFACE_DIFFERS = "This is a factor of Table 5-1 times the rock's value, and differs as those two do."
EARLIER_STUDY = (
    "Table 5-2 is an earlier study, of all West Tennessee. The report's own Fv at its deep sites, 2.1 to "
    "2.8, is also more than a deviation above that mean."
)


def comparisons() -> list[Comparison]:
    """Every published-against-computed row. Table 5-1's are stored, except at one site."""
    return [
        *blow_counts(),
        *median_motions(),
        *mapped_motions(),
        *(row for profile in TABLE_PROFILES for row in table_5_1(profile, recompute=True)),
        *stored_spectra(),
    ]


def blow_counts() -> list[Comparison]:
    """Table 2-5's mean N, which is printed as a whole number."""
    return [
        Comparison(
            quantity=f"{name}: mean N (class {printed_class(name)[1]}; ours {get_site(name).site_class})",
            source=f"{REPORT}, Table 2-5",
            published=printed_class(name)[0],
            computed=get_site(name).mean_blow_count,
            tolerance=0.5,
            absolute=True,
        )
        for name in SITES
    ]


@cache
def median_motions() -> tuple[Comparison, ...]:
    """The geometric mean of simulated motions 100 km away on B/C rock, against the USGS tables."""
    rows = []
    for row in read_rows("west_tennessee_usgs_medians.csv"):
        model = SOURCE_MODELS[SOURCE_MODELS.index(row["model"])]
        source = PointSource(float(row["magnitude"]), 100 * KILOMETRE, model=model)
        spectra = [response_spectrum(source.motion(seed), [0, 0.2, 1]).psa for seed in range(MOTIONS)]
        medians = np.exp(np.log(spectra).mean(axis=0))
        rows += [
            Comparison(
                quantity=f"M {row['magnitude']} at 100 km, {model}: median {measure} (g)",
                source="USGS tables for B/C rock",
                basis="outside",
                published=float(row[column]),
                computed=float(median),
                tolerance=0.2,
            )
            for column, measure, median in zip(
                ("0", "0.2", "1"), ("PGA", "0.2 s", "1 s"), medians, strict=True
            )
        ]
    return tuple(rows)


@cache
def mapped_motions() -> tuple[Comparison, ...]:
    """Ss and S1 at 2% in 50 years, wherever Table 5-1's NEHRP factors give a value and not only a bound."""
    return tuple(
        Comparison(
            quantity=f"{name}: {'Ss' if period < 1 else 'S1'} (g)",
            source=f"{REPORT}, implied by Table 5-1",
            basis="derived",
            published=psa,
            computed=float(np.interp(period, [0.2, 1.0], rock_uhs(name, [0.2, 1.0]))),
            tolerance=0.25 if period < 1 else 0.15,
            stand_in=True,
        )
        for name in SITES
        for period, psa, at_least in implied_rock(name)
        if not at_least
    )


@cache
def recomputed_factors() -> dict[str, SiteFactors]:
    """The full run at `RECOMPUTED_SITE` for each profile, worked out again in seconds and to about 1%.

    The fault earthquakes and the strongest gridded ones are the same. Fewer of the weak ones are drawn.
    """
    site = get_site(RECOMPUTED_SITE)
    quakes = catalogue(site).sample(*ROCK_SAMPLE)
    columns = [soil.profile(site, kind) for kind in TABLE_PROFILES]
    shaking = shake(site, quakes[quakes.model == 0], columns, workers=1)  # the other source has no weight
    return {
        kind: SiteFactors(surface.name, PERIODS, shaking.rock.uhs(), surface.uhs())
        for kind, surface in zip(TABLE_PROFILES, shaking.surfaces, strict=True)
    }


def stored_spectra() -> list[Comparison]:
    """The stored surface spectra of one site against today's code, at the period where they differ most."""
    rows = []
    for profile, found in recomputed_factors().items():
        stored = full_run_factors(RECOMPUTED_SITE, profile).surface
        worst = np.abs(np.log(found.surface / stored)).argmax()
        rows.append(
            Comparison(
                quantity=f"{RECOMPUTED_SITE}: surface spectrum at its worst period, {profile} (g)",
                source="The stored full run",
                basis="own",
                published=float(stored[worst]),
                computed=float(found.surface[worst]),
                tolerance=0.02,
                stand_in=True,
            )
        )
    return rows


def table_5_1(profile: str, *, recompute: bool = False) -> list[Comparison]:
    """Fa and Fv of the nine sites, for the "uplands" or the "site-specific" profile.

    They are stored, unless `recompute` asks for those of `RECOMPUTED_SITE` afresh.
    """
    fresh = {RECOMPUTED_SITE: recomputed_factors()[profile]} if recompute else {}
    ours = {name: full_run_factors(name, profile) for name in SITES} | fresh
    return [
        Comparison(
            quantity=f"{name}: {factor}, {profile}",
            source=f"{REPORT}, Table 5-1",
            published=printed_factors(name, profile)[at],
            computed=getattr(ours[name], factor.lower()),
            tolerance=0.15,
            stored=name not in fresh,
            stand_in=True,
            explanation=explanation,
            explained_up_to=bound,
        )
        for at, (factor, explanation, bound) in enumerate(
            [("Fa", FA_DIFFERS, 0.65), ("Fv", FV_DIFFERS, 0.35)]
        )
        for name in SITES
    ]


def surface_motions() -> list[Comparison]:
    """S_DS and S_D1 on Uplands, wherever Table 5-1 implies a value and not only a bound.

    `comparisons` leaves these out, since they would count the rows of rock and of factors a second time.
    """
    return [
        Comparison(
            quantity=f"{name}: {'S_DS' if period < 1 else 'S_D1'}, uplands (g)",
            source=f"{REPORT}, implied by Table 5-1",
            basis="derived",
            published=round(psa, 3),
            computed=full_run_factors(name).fit[period >= 1],
            tolerance=0.15,
            stored=True,
            stand_in=True,
            explanation=SURFACE_DIFFERS,
            explained_up_to=0.45,
        )
        for name in SITES
        for period, psa, at_least in implied_surface(name, "uplands")
        if not at_least
    ]


def table_5_2() -> list[Comparison]:
    """Surface over rock, averaged over the nine sites, beside an earlier study's mean and deviation.

    This is context, and `comparisons` leaves it out: so wide a deviation would pass almost any result.
    """
    table = INPUTS["pezeshk"]
    return [
        Comparison(
            quantity=f"Mean amplification, {f'{period:g} s' if period else 'PGA'}, site-specific",
            source=f"{REPORT}, Table 5-2",
            published=mean,
            computed=float(
                np.mean([full_run_factors(name, "site-specific").ratio_at(period) for name in SITES])
            ),
            tolerance=deviation,
            absolute=True,
            basis="outside",
            stored=True,
            stand_in=True,
            explanation=EARLIER_STUDY if period == 1 else "",
            explained_up_to=1.0,
        )
        for period, mean, deviation in zip(table["period"], table["mean"], table["deviation"], strict=True)
    ]
