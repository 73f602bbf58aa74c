"""The parts of a study's report that an engineer hands over: design values and liquefaction."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from siteviz.analysis.liquefaction import lowest_factor
from siteviz.analysis.study_result import SiteStudy
from siteviz.analysis.targets import Asce7, psa_at
from siteviz.errors import InputError, collect_warnings
from siteviz.motion.spectra import Spectrum
from siteviz.site.liquefaction import DENSEST, Triggering, is_clay_like
from siteviz.site.site_specific import DESIGN_OVER_MCE, SiteSpecificSpectrum
from siteviz.table import Table

DESIGN_PERIODS = (0, 0.05, 0.1, 0.2, 0.3, 0.5, 0.75, 1, 1.5, 2, 3, 4, 5, 10)  # s
METHODS = {"SPT": "Boulanger and Idriss (2014)", "Vs": "Andrus and Stokoe (2000)"}


def design_or_reason(study: SiteStudy) -> tuple[SiteSpecificSpectrum | None, str]:
    """The design spectrum; or else, for an ASCE study, why there is none."""
    if not isinstance(study.code, Asce7):
        return None, ""
    try:
        return study.design, ""
    except InputError as error:
        return None, f"There are no design values. {error}"


def design_facts(study: SiteStudy) -> dict[str, str]:
    """The design values, and the class of their floor."""
    doubt = ", but the site is class F" * study.needs_class_f_floor
    return study.design.key_numbers() | {"Class of the floor": study.design.site_class + doubt}


def design_warnings(study: SiteStudy) -> list[str]:
    """What should stop a reader from taking the design values as they stand."""
    motions, runs = study.analysis.motions, study.runs
    with collect_warnings() as of_class:
        if isinstance(study.code, Asce7):
            study.code.class_of(study.analysis.profile)
    applies = {
        "Soft clay may make the site class E, whose floor may be higher.": of_class,
        "Vs was estimated from blow counts, and not measured.": any(
            profile.correlations for profile in study.analysis.profiles
        ),
        "The motions were not scaled to the target.": study.scale_periods is None and len(motions) > 1,
        "The study is unfinished.": len(runs) < runs.planned,
        "Some motions are synthetic. A stand-in for a record is for learning, and not for design.": any(
            "stand-in" in motion.name for motion in motions
        ),
        "Chapter 21 asks for at least five time histories, and this study has fewer.": len(motions) < 5,
        f"{runs.serious:,} of the {len(runs):,} runs have a serious warning, and are kept in.": runs.serious,
        f"{runs.failed:,} of the {len(runs):,} runs failed, and are left out.": runs.failed,
    }
    short = [message for message in study.design.warnings if "covers only" in message]
    return [
        *study.liquefaction_warnings(),
        *(sentence for sentence, is_so in applies.items() if is_so),
        *short,
    ]


def design_table(study: SiteStudy) -> Table:
    """The design spectrum at round periods, and at those which decide SDS and SD1."""
    whole = study.design
    periods = np.union1d(DESIGN_PERIODS, whole.deciding_periods)
    mce = psa_at(Spectrum(whole.periods, whole.site / DESIGN_OVER_MCE), periods)
    with collect_warnings():  # the whole spectrum has given them
        design = study.design_for(periods, mce)
    columns = design.site / DESIGN_OVER_MCE, design.site, design.floor, design.psa
    rows = [
        [f"{period:.3g}", *(f"{column[at]:#.3g}" for column in columns), design.governs[at]]
        for at, period in enumerate(design.periods)
    ]
    return Table(["Period (s)", "Site's MCE (g)", "⅔ of it (g)", "Floor (g)", "Design (g)", "Governs"], rows)


def profiles_table(study: SiteStudy, has_design: bool) -> Table:
    """For a study of several profiles, what each gives by itself."""
    rows, spectra = [], study.by_profile(study.runs.psa)
    for number, (profile, psa) in enumerate(zip(study.analysis.profiles, spectra, strict=True)):
        row = [str(number + 1), profile.name, f"{profile.depth:.4g}", f"{profile.vs30:,.0f}"]
        if not np.isnan(psa).all():
            ratio = np.nanmean(psa / study.rock, axis=(0, 1))
            row += [
                f"{np.nanmedian(psa[..., 0]):#.3g}",
                f"{ratio.max():.2f} at {study.periods[ratio.argmax()]:.2g} s",
            ]
            if has_design and study.target is not None:
                with collect_warnings():  # the study's own design spectrum has given them
                    design = study.design_for(study.periods, study.target * ratio)
                row += [f"{design.sds:#.3g}", f"{design.sd1:#.3g}"]
        rows.append(row)
    columns = ["No.", "Profile", "Depth (m)", "Vs30 (m/s)", "Median PGA (g)", "Largest mean amplification"]
    return Table(columns + ["SDS (g)", "SD1 (g)"] * has_design, rows)


def liquefaction_facts(study: SiteStudy) -> dict[str, str]:
    """The lowest factor of safety by either check, if they were made."""
    if not study.liquefaction:
        return {}
    worst, text = min(study.liquefaction.values(), key=lowest_factor), "no layer has one"
    if np.isfinite(lowest := lowest_factor(worst)):
        depth = worst.depths[worst.factor_of_safety == lowest][0]
        text = f"{_short_of_one(lowest):.2f} at {depth:.3g} m, {check_label(study, worst)}"
        text += ", on a doubtful demand" * study.has_doubtful_demand
    return {"Liquefaction's lowest factor of safety": text}


def check_label(study: SiteStudy, found: Triggering) -> str:
    """Which check this is, and of which profile if there are several."""
    profiles = study.analysis.profiles
    return f"from {found.basis}" + f" in profile {profiles.index(found.profile) + 1}" * (len(profiles) > 1)


def _short_of_one(factors: Any) -> Any:
    """Factors of safety for showing to two places, at which 0.997 must not become 1.00."""
    return np.where(factors < 1, np.minimum(factors, 0.99), factors)


def liquefaction_assumptions(study: SiteStudy) -> Iterator[str]:
    """What the checks rest on, a sentence each."""
    if study.amax is None:
        demand = "the mean over the runs of 0.65 × peak shear stress ÷ effective stress"
    else:
        demand = f"0.65 × a_max × rd × total ÷ effective stress, with the given a_max of {study.amax:g} g"
    yield f"The magnitude is {study.magnitude:g}, as given. The demand, CSR, is {demand}."
    if study.amax is None and isinstance(study.code, Asce7):
        yield (
            "Those runs are at the level of Ss and S1. The code maps a separate PGA for this check: to use "
            "that, give PGA_M, which is F_PGA times it, as a_max."
        )
    yield (
        "The resistance, CRR, is that of the profile as given, and not of its realisations. A layer with no "
        "fines content counts as clean sand."
    )
    yield (
        "Each layer is checked at the depth of its test, or else in the middle of its saturated part; or at "
        "its worst depth, if the middle holds and another part does not."
    )
    if len(study.analysis.profiles) > 1:
        yield "Each check is shown for the profile that fares worst by it. That from SPT needs blow counts."
    if any(found.profile.correlations for found in study.liquefaction.values()):
        yield "Vs was estimated from the blow counts, so the check from Vs is no second opinion."
    yield (
        "A factor of safety under 1 means that liquefaction is expected to start, in young sand under level "
        "ground. Pore pressure, settlement and spreading are not calculated."
    )


def liquefaction_table(study: SiteStudy, found: Triggering) -> Table:
    """A row for each layer of one of a study's checks, with the check's warnings under it."""
    profile, rows = found.profile, []
    of_layers = {"N60": "n60", "Fines (%)": "fines"} if found.basis == "SPT" else {"Fines (%)": "fines"}
    resistance = (
        ("(N1)60cs", found.n1_60cs, ".1f") if found.basis == "SPT" else ("Vs1 (m/s)", found.vs1, ".0f")
    )
    columns = [resistance, ("CSR", found.csr, ".3f"), ("CRR", found.crr, ".3f"), ("MSF", found.msf, ".2f")]
    columns += [
        ("Kσ", found.k_sigma, ".2f"),
        ("Factor of safety", _short_of_one(found.factor_of_safety), ".2f"),
    ]
    filled = [(heading, values, style) for heading, values, style in columns if values is not None]
    stresses = profile.effective_stress(found.depths) / 1000
    for at, layer in enumerate(profile.layers):
        row = [layer.name or str(at + 1), f"{found.depths[at]:.3g}", f"{stresses[at]:.0f}"]
        row += [f"{layer.log[key]:.3g}" if key in layer.log else "–" for key in of_layers.values()]
        row += [format(values[at], style) if np.isfinite(values[at]) else "–" for _, values, style in filled]
        rows.append([*row, verdict(study, found, at)])
    headings = ["Layer", "Depth (m)", "σ′v (kPa)", *of_layers, *(each[0] for each in filled), "Outcome"]
    caption = (
        f"Liquefaction from {found.basis}, by {METHODS[found.basis]}. Profile: {profile.name or 'unnamed'}"
    )
    return Table(headings, rows, caption, found.warnings)


def verdict(study: SiteStudy, found: Triggering, at: int) -> str:
    """A word or two on one layer of a study's check."""
    safety = found.factor_of_safety[at]
    if found.depths[at] < (found.profile.water_table or 0):
        return "above water"
    if is_clay_like(found.profile.layers[at]):
        return "clay, not checked"
    if np.isnan(safety):
        return "not checked"
    if np.isinf(safety) or (found.n1_60cs is not None and found.n1_60cs[at] >= DENSEST):
        return "too dense" if found.basis == "SPT" else "too stiff"
    return (
        "liquefies" if safety < 1 else "holds, on a doubtful demand" if study.has_doubtful_demand else "holds"
    )
