"""The one report: all that is said of a site, of its methods side by side, and of a site study.

The workbench shows these parts, `siteviz run` prints them, and `report_page` sets them as HTML.
"""

import textwrap
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from siteviz.analysis import findings, selection
from siteviz.analysis.methods import TITLES as TITLES
from siteviz.analysis.methods import SiteResponse, rock_first
from siteviz.analysis.run_statistics import TABLE_PERIODS
from siteviz.analysis.study_result import SiteStudy
from siteviz.analysis.targets import Asce7, Eurocode8, band_periods, psa_at
from siteviz.checks import Array
from siteviz.errors import collect_warnings
from siteviz.io import catalogue
from siteviz.io.profiles import ProfileReading
from siteviz.motion.random_vibration import RandomMotion
from siteviz.motion.record import Motion
from siteviz.motion.spectra import Spectrum, response_spectrum
from siteviz.site import codes, nehrp, spt
from siteviz.site.profile import Profile
from siteviz.site.variation import correlation_class
from siteviz.table import Table

FEW_RUNS = 20
COLUMNS = ("Method", "PGA (g)", "0.2 s (g)", "1 s (g)", "Most amplified", "Strain", "Basis")
IMPLIED = (
    "“They imply” is the shear strength that a layer's soil curves imply: the largest stress on them, up to "
    "10% strain. A strength that is given takes its place."
)
TARGET_TIMES_RATIO = (
    "Target × ratio is the rock target times the runs' mean amplification. Unlike the surface's median, it "
    "is free of the motions' misfit to the target."
)
JUDGEMENT = "siteviz does not replace the standard or an engineer's judgement."
LIMITS = (
    "The ground is flat layers, shaken by shear waves that travel straight up. There is no pore pressure, "
    "basin or topography, and the runs do not model liquefaction.",
    f"The codes' numbers were taken from programs that implement them. {JUDGEMENT}",
)


def site_facts(profile: Profile) -> dict[str, str]:
    """The key numbers of a site, by caption."""
    return {
        "Depth to rock": f"{profile.depth:,.4g} m",
        "Vs30": f"{profile.vs30:,.0f} m/s",
        "Site class": nehrp.site_class(profile.vs30),
        "Period, 4Σh/Vs": f"{profile.period:.2f} s",
    }


def methods_table(response: SiteResponse) -> Table:
    """A row for the rock and for each method. A dash is a value that it does not give."""
    rows = [
        [
            TITLES[each.method],
            *("–" if value is None else f"{value:#.3g}" for value in (each.pga, each.psa(0.2), each.psa(1))),
            "{:.1f}× at {:.2f} s".format(*each.amplification) if each.amplification else "–",
            f"{100 * each.result.max_strain:#.2g}%" if each.result else "–",
            each.basis,
        ]
        for each in rock_first(response)
    ]
    return Table(COLUMNS, rows)


def notes(response: SiteResponse) -> list[str]:
    """Every note once, under the titles of the methods that gave it."""
    return list(response.warnings)


def layers_table(profile: Profile, method: str) -> Table:
    """The layers, with the damping that `method` uses."""
    columns, *rows = profile.describe_layers(method)
    return Table(columns, rows, notes=[IMPLIED] if "They imply (kPa)" in columns else [])


facts, warnings = SiteStudy.key_numbers, SiteStudy.all_warnings


def assumptions(study: SiteStudy, has_design: bool = False) -> Iterator[str]:
    """What was done, a sentence each. `has_design` says that the design values are shown too."""
    analysis, variation = study.analysis, study.analysis.variation
    ratio = (
        f", with a strain ratio of {analysis.strain_ratio:g}"
        if analysis.method == "equivalent-linear"
        else ""
    )
    cut = "cut to a quarter wavelength at 25 Hz" if analysis.subdivide else "not subdivided"
    yield f"{analysis.method.capitalize()} analysis of {analysis.input_at} motion{ratio}. Layers are {cut}."
    if analysis.method == "linear":
        yield "Each layer has its own fixed damping, as listed; 5% if none was given. Curves are not used."
    else:
        yield "A layer with soil curves takes its damping from them. Any other has its own fixed damping."
    if analysis.quick_start:
        yield "To save time, a run's early passes use a coarser record. Its last pass uses the whole one."
    if len(analysis.profiles) > 1:
        yield (
            f"The {len(analysis.profiles)} profiles have equal weight, so the mean is no envelope of them. "
            f"The site's class is that of {analysis.profile.name or 'one'}, the middle one by Vs30. "
            "Warnings and files number them in the order given, and go round again for each realisation."
        )
    yield from dict.fromkeys(line for each in analysis.profiles for line in spt.describe_estimates(each))
    if variation:
        if isinstance(variation.vs_sigma, float):
            sigmas = f"{variation.vs_sigma:g}"
        else:
            sigmas = "by layer: " + ", ".join(f"{sigma:.2g}" for sigma in variation.sigmas(analysis.profile))
        varied = [f"Vs (σ of its logarithm {sigmas})"]
        if variation.layering:
            varied.append("layering")
        if variation.curves:
            varied.append("soil curves")
        if variation.depth_sigma:
            varied.append(f"depth to rock (σ {variation.depth_sigma:g})")
        classes = (correlation_class(each.vs30) for each in analysis.profiles)
        yield (
            f"{study.realisations:,} realisations{' of each' * (len(analysis.profiles) > 1)} by Toro's "
            f"model, from seed {analysis.seed}. What varies: {', '.join(varied)}. Layers are correlated as "
            f"in Toro's class for Vs30 {', or '.join(dict.fromkeys(classes))}."
        )
    elif len(analysis.profiles) == 1:
        yield "The profile is taken as given, so the band leaves out any doubt about the ground."
    if has_design and isinstance(study.code, Asce7):
        yield (
            f"The code is {study.code.describe()}. The code's rock spectrum is drawn from Ss and S1 with "
            "site factors of 1. It is the target, unless the study was given its own."
        )
    elif study.code:
        yield f"The code is {study.code}."
    if study.code_label:
        yield f"The code's curve is that of {study.code_label}."
    if study.candidates:
        yield (
            f"The motions are those of {study.candidates} that fit the target best, with records from rock "
            "and from different stations preferred. Their magnitudes and distances played no part, so check "
            "that they suit the site's hazard."
        )
    if study.scale_periods:
        yield "Each motion has one factor, which fits it to the target from {:g} to {:g} s.".format(
            *study.scale_periods
        )
    elif random := [motion for motion in analysis.motions if isinstance(motion, RandomMotion)]:
        yield (
            f"Random vibration, with {random[0].duration:.3g} s of strong shaking, gives expected peaks. The "
            "band leaves out the scatter from record to record."
        )
    elif study.target is not None:
        yield "The motions were not scaled to the target, so they may stand for another level of shaking."
    if study.target_at_surface is not None:
        yield TARGET_TIMES_RATIO
    over = "the motion under the soil" if analysis.input_at == "within" else "its own motion's on bare rock"
    yield (
        f"Spectra are 5% damped, and amplification is each run's spectrum over {over}. The band holds the "
        "middle 68% of the runs; it is not a hazard level."
    )
    if 1 < len(study.runs) - study.runs.failed < FEW_RUNS:
        yield "With so few runs the band understates the scatter. The σ of logarithms measures it better."


def results_table(study: SiteStudy) -> Table:
    """A row for each of `TABLE_PERIODS` that the study reaches."""
    runs, amplified = study.runs, study.target_at_surface
    columns = [("Rock (g)", _texts(np.median(study.rock, axis=0)))]
    for heading, (low, median, high) in (
        ("Surface (g)", runs.spectrum),
        ("Amplification", runs.amplification),
    ):
        band = [f"{one} to {other}" for one, other in zip(_texts(low), _texts(high), strict=True)]
        columns += [(heading, _texts(median)), ("16th to 84th", band)]
    if study.target is not None:
        columns.append(("Rock target (g)", _texts(study.target)))
    if amplified is not None:
        columns.append(("Target × ratio (g)", _texts(amplified)))
    if code := study.code_spectrum:
        columns.append(("Code (g)", _texts(code.psa)))
        if isinstance(study.code, Asce7) and amplified is not None:
            columns.append(("Target × ratio ÷ code", _texts(amplified / code.psa, ".2f")))
        else:
            columns.append(("Surface ÷ code", _texts(runs.spectrum[1] / code.psa, ".2f")))
    return _by_period(study, columns)


def scatter_table(study: SiteStudy) -> Table:
    """The same for the means of the runs, and the standard deviation σ of their natural logarithms."""
    runs = study.runs
    return _by_period(
        study,
        [
            ("Surface, geometric mean (g)", _texts(runs.spectrum_lognormal[0])),
            ("σ of ln", _texts(runs.spectrum_lognormal[1], ".2f")),
            ("Amplification, geometric mean", _texts(runs.amplification_lognormal[0])),
            ("σ of ln", _texts(runs.amplification_lognormal[1], ".2f")),
            ("Amplification, mean", _texts(runs.mean_amplification)),
        ],
    )


def _texts(values: Array, style: str = "#.3g") -> list[str]:
    return ["–" if np.isnan(value) else format(value, style) for value in values]


def _by_period(study: SiteStudy, columns: list[tuple[str, list[str]]]) -> Table:
    rows = [
        [f"{study.periods[at]:g}" if at else "PGA", *(cells[at] for _, cells in columns)]
        for at in np.flatnonzero(np.isin(study.periods, TABLE_PERIODS))
    ]
    return Table(["Period (s)", *(heading for heading, _ in columns)], rows)


def motions_table(study: SiteStudy) -> Table:
    """A row for each motion."""
    rows = [
        [number, one.name, _kind(one), f"{one.duration:.3g}", f"{factor:#.3g}", f"{one.pga:#.3g}"]
        for number, (one, factor) in enumerate(zip(study.analysis.motions, study.factors, strict=True), 1)
    ]
    return Table(["No.", "Motion", "Kind", "Duration (s)", "Scaled by", "PGA as run (g)"], rows)


def records_table(study: SiteStudy) -> Table:
    """`motions_table`, with each one's misfit to the target and whatever the catalogue knows of it."""
    table, motions = motions_table(study), study.analysis.motions
    columns, rows, notes = [*table.columns], [[*row] for row in table.rows], []
    if study.scale_periods and study.target is not None:
        known = ~np.isnan(study.target)
        target = Spectrum(study.periods[known], study.target[known])
        periods = band_periods(study.scale_periods)
        for row, motion in zip(rows, motions, strict=True):
            row.append(
                f"{np.nanstd(np.log(response_spectrum(motion, periods).psa / psa_at(target, periods))):.2f}"
            )
        columns.append("Misfit")
        notes.append(selection.MISFIT.format(*study.scale_periods))
    entries = list(map(catalogue.station_entry, motions))
    if any(entries):
        columns += selection.STATION_COLUMNS
        rows = [row + selection.station_cells(entry) for row, entry in zip(rows, entries, strict=True)]
        notes.append(catalogue.METADATA_CREDIT)
    return Table(columns, rows, notes=notes)


def sources(motions: Sequence[Motion]) -> list[str]:
    """How each motion that came from a file was read."""
    return [f"Read from {motion.source}" for motion in motions if motion.source]


def _kind(motion: Motion) -> str:
    if isinstance(motion, RandomMotion):
        return "random vibration"
    return "synthetic, not recorded" if motion.synthetic else "record"


def site_lines(reading: ProfileReading, input_warnings: Sequence[str], methods: Sequence[str]) -> list[str]:
    """A site as it was read, for a terminal."""
    profile = reading.profile
    return [
        f"Site: {profile.name}",
        *reading.describe(),
        _in_a_line(site_facts(profile)),
        "",
        *_lines(layers_table(profile, "linear" if "linear" in methods else methods[0])),
        *(f"Warning: {message}" for message in input_warnings),
    ]


def response_lines(response: SiteResponse) -> list[str]:
    """One motion by every method, for a terminal."""
    motion = response.motion
    about = (
        f"{motion.accel.size:,} samples at {motion.dt:g} s; PGA {motion.pga:.3g} g; {response.input_at} input"
    )
    if motion.synthetic:
        about += "; synthetic, not recorded"
    lines = [f"Motion: {motion.name}", *sources([motion]), about, ""]
    return [*lines, *_lines(methods_table(response)), *_bullets(notes(response))]


def study_lines(study: SiteStudy, has_design: bool = False) -> list[str]:
    """A site study for a terminal, with its design values if they are asked for."""
    motions = records_table(study) if study.candidates else motions_table(study)
    lines = [*_lines(motions), *sources(study.analysis.motions), ""]
    lines += [*_bullets(assumptions(study, has_design)), "", _in_a_line(facts(study))]
    if study.code_label:
        lines.append(f"Code: {study.code_label}")
    lines += ["", *_lines(results_table(study))]
    if len(study.runs) > 1:
        lines += ["", *_lines(scatter_table(study))]
    if len(study.analysis.profiles) > 1:
        lines += ["", *_lines(findings.profiles_table(study, has_design))]
    lines += _bullets(warnings(study))
    for found in study.liquefaction.values():
        lines += ["", *_lines(findings.liquefaction_table(study, found))]
    if study.liquefaction:
        lines += _bullets(findings.liquefaction_assumptions(study))
    if has_design:
        design = study.design
        lines += ["", *_lines(findings.design_table(study)), "", _in_a_line(findings.design_facts(study))]
        remarks = [
            *design.working,
            *design.unverified,
            *findings.design_warnings(study),
            LIMITS[-1],
        ]
        lines += _bullets(remarks)
    return lines


def class_facts(study: SiteStudy) -> tuple[dict[str, str], list[str]]:
    """`site_facts` for paper, with the class in the study's code and the water table; and any warnings."""
    profile, code = study.analysis.profile, study.code
    found = site_facts(profile)
    del found["Site class"]  # NEHRP 1997's
    with collect_warnings() as soft_clay:
        letter = codes.asce7_16_class(profile)
    if isinstance(code, Eurocode8):
        found["Ground type in Eurocode 8"] = (
            f"{code.ground}, as given" if code.ground else codes.eurocode8_ground(profile)
        )
    elif code and code.site_class:
        found["Class in ASCE 7-16"] = f"{code.site_class}, as given"
    else:
        found["Class in ASCE 7-16"] = f"{letter}, or E: see Warnings" if soft_clay else letter
    return found | {"Water": profile.describe_water()}, soft_clay


def _in_a_line(captioned: dict[str, str]) -> str:
    return "; ".join(f"{caption} {text}" for caption, text in captioned.items())


def _lines(table: Table) -> list[str]:
    return table.text().split("\n")


def _bullets(sentences: Iterable[str]) -> list[str]:
    return [line for each in sentences for line in textwrap.wrap(f"- {each}", 100, subsequent_indent="  ")]
