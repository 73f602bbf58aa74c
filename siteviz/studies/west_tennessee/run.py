"""The full run: all 90,000 years at every site, written to a folder, and the copy of it that ships."""

import csv
import hashlib
import json
import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path

import numpy as np

from siteviz import checks
from siteviz.batch.folder import StudyFolder, read_manifest
from siteviz.batch.jobs import MAX_WORKERS
from siteviz.data import read_rows
from siteviz.errors import InputError, collect_warnings
from siteviz.hazard.catalogue import Catalogue
from siteviz.hazard.rate_grid import RateGrid
from siteviz.motion.stochastic import MODEL
from siteviz.progress import Progress, no_progress
from siteviz.site import nehrp
from siteviz.site.profile import Profile
from siteviz.spreadsheets import csv_text
from siteviz.studies.model_signature import ground_signature, model_note
from siteviz.studies.west_tennessee import soil
from siteviz.studies.west_tennessee.catalogue import SPAN_YEARS, SPANS, catalogue
from siteviz.studies.west_tennessee.factors import SiteFactors, doubtful_share
from siteviz.studies.west_tennessee.inputs import CAVEAT, INPUTS
from siteviz.studies.west_tennessee.response import (
    MAX_FREQUENCY,
    PERIODS,
    SINGLE_CORNER_WEIGHT,
    TOLERANCE,
    Shaking,
    shake,
)
from siteviz.studies.west_tennessee.sites import PLACES, SITES, Site, get_site, printed_factors
from siteviz.table import Table

STUDY = "west-tennessee"
ROCK = "B/C rock"
TABLE_PROFILES = ("uplands", "site-specific")  # the two columns of Table 5-1
PROBABILITIES = (0.02, 0.1)
WEIGHTS = (0.0, 0.5, 1.0)  # of the single-corner source
CURVE_PERIODS = (0.0, 0.2, 1.0)
CURVE_LEVELS = checks.frozen([0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 1, 1.5, 2, 3, 5])  # g
DEAGGREGATED = {"pga": 0.0, "1s": 1.0}  # the two matrices that Green's design earthquake needs
SHIPPED = "west_tennessee_spectra.csv"
SHIPPED_SAMPLE = 100
HEADINGS = {
    "spectra.csv": ["site", "ground", "probability", "single_corner_weight", *(f"{t:g}" for t in PERIODS)],
    "factors.csv": [
        *("site", "profile", "probability", "ss_g", "s1_g", "fa", "fv", "fa_nehrp", "fv_nehrp"),
        *("fa_report", "fv_report", "largest_strain", "doubtful_share"),
    ],
    "hazard_curves.csv": ["site", "ground", "period_s", "level_g", "exceedances_per_year"],
}
# Those of `run_settings` that siteviz decides. The rest are the user's choices.
MODEL_SETTINGS = (
    "inputs",
    "nonlinear_max_frequency",
    "equivalent_linear_tolerance",
    "periods",
    "single_corner_weight",
)
EQUAL_WEIGHTS = 0.5  # of a folder whose settings name no weight
Row = list[object]


def run_study(
    out: str | os.PathLike[str],
    *,
    seed: int = 0,
    workers: int | None = None,
    overwrite: bool = False,
    progress: Progress | None = None,
    sites: Sequence[str] | None = None,
    grid: RateGrid | None = None,
    spans: int = SPANS,
    sample: int | None = None,
) -> str:
    """Send every earthquake through the Uplands and site-specific columns, and return a summary.

    Run it again on the same folder to resume. Each motion is dropped once its spectra are in the journal.
    A folder of another model, as of an earlier siteviz, is summarised but never added to.

    Args:
        out: The folder for the spectra, factors, hazard curves and de-aggregations.
        seed: Of the catalogue and its motions.
        workers: How many cores to use; by default all.
        overwrite: Start afresh, whatever the folder holds.
        progress: Told the fraction done.
        sites: Names; by default the report's nine. "Newbern (town)" may be among them.
        grid: Your own rates, in place of the zones'.
        spans: How many ten-year spans to simulate.
        sample: Simulate only this many from each stratum of gridded earthquakes, which count for the rest;
            see `Catalogue.sample`. The strongest, and all on the faults, are kept.
    """
    progress = progress or no_progress
    places = _places(sites)
    if workers is not None:
        checks.whole_number("workers", workers, 1, MAX_WORKERS)
    catalogues = [catalogue(site, seed=seed, spans=spans, grid=grid) for site in places]  # refuses bad values
    if sample is not None:
        sample = checks.whole_number("sample", sample, 2)
        catalogues = [each.sample(max(len(each), 2), sample) for each in catalogues]
    made_with = run_settings(grid, spans, sample)
    if not overwrite and (first := _first_model_settings(Path(out).expanduser())):
        made_with = {name: value for name, value in made_with.items() if name not in MODEL_SETTINGS} | first
    settings = {"sites": [place.name for place in places], **made_with}
    folder = StudyFolder(out, STUDY, _file_names(PLACES), settings, seed=seed, overwrite=overwrite)
    with folder.journal(_model(places, catalogues)) as journal:
        summary = _saved_summary(folder.path, places) if journal.model_change else None
        if summary is None:
            findings = _Findings(
                checks.number("The weight", made_with.get("single_corner_weight", EQUAL_WEIGHTS))
            )
            for done, (site, earthquakes) in enumerate(zip(places, catalogues, strict=True)):

                def report(fraction: float, done: int = done) -> None:
                    progress((done + fraction) / len(places))

                shaking = shake(
                    site, earthquakes, _columns(site), workers=workers, journal=journal, progress=report
                )
                findings.add(site, shaking)
            files = findings.files(seed, made_with)
            folder.write(files)
            summary = _summary(files["factors.csv"])
    title = f"West Tennessee, 2% in 50 years, from {spans * SPAN_YEARS:,} years with seed {seed}"
    title += f", sampling {sample} earthquakes a stratum" if sample else ""
    return "\n".join([title, "", summary.text(numbers_right=True), "", CAVEAT, *model_note(journal)])


def _columns(site: Site) -> list[Profile]:
    return [soil.profile(site, kind) for kind in TABLE_PROFILES]


def _model(places: list[Site], catalogues: list[Catalogue]) -> dict[str, list[float] | str]:
    """Numbers that move if the inputs, the earthquakes, the soil or the analysis change: see `Journal`."""
    site, quakes = places[0], catalogues[0]
    kinds = 2 * quakes.model + quakes.characteristic  # the largest of each kind is tried
    tried = [np.where(kinds == kind, quakes.magnitude, 0).argmax() for kind in np.unique(kinds)]
    with collect_warnings():
        trial = shake(site, quakes[np.sort(tried)], _columns(site)[:1], workers=1)
    return {
        "inputs": " ".join(str(run_settings()[name]) for name in MODEL_SETTINGS),
        "earthquakes": [
            float(np.sum(column))
            for each in catalogues
            for column in (each.magnitude, each.distance_km, each.rate, each.model)
        ],
        "motions": list(trial.rock.psa.ravel()),
        "profiles": [
            number for place in places for each in _columns(place) for number in ground_signature(each)
        ],
        "analysis": list((trial.surfaces[0].psa / trial.rock.psa).ravel()),
    }


def _first_model_settings(folder: Path) -> dict[str, object]:
    """The `MODEL_SETTINGS` that a folder was begun with. Its journal, not its manifest, judges a change."""
    settings = read_manifest(folder)["settings"]
    return {name: settings[name] for name in MODEL_SETTINGS if name in settings}


def _file_names(sites: Iterable[str]) -> list[str]:
    return [*HEADINGS, *(_matrix_file(name, measure) for name in sites for measure in DEAGGREGATED)]


def _saved_summary(folder: Path, places: list[Site]) -> Table | None:
    """The summary from a finished folder's own table, or None if a file is missing or past reading."""
    if not all((folder / name).exists() for name in _file_names(place.name for place in places)):
        return None
    try:
        table = _summary((folder / "factors.csv").read_text(encoding="utf-8-sig"))
    except (OSError, ValueError, KeyError, TypeError, csv.Error):
        return None
    return table if table.rows else None


def _summary(factors: str) -> Table:
    """The rows of factors.csv at 2% in 50 years."""
    numbers = ("ss_g", "s1_g", "fa", "fa_nehrp", "fa_report", "fv", "fv_nehrp", "fv_report")
    rows = [
        [row["site"], row["profile"].partition(" ")[0]]
        + [f"{float(row[column]):.2f}" if row[column] else "-" for column in numbers]
        for row in csv.DictReader(factors.splitlines())
        if float(row["probability"]) == 0.02
    ]
    return Table(
        ["Site", "Profile", "Ss (g)", "S1 (g)", "Fa", "NEHRP", "report", "Fv", "NEHRP", "report"], rows
    )


def run_settings(
    grid: RateGrid | None = None, spans: int = SPANS, sample: int | None = None
) -> dict[str, object]:
    """What decides a site's results besides the seed. `inputs` is a hash of the values in the data files."""
    tables = [
        {key: value for key, value in table.items() if key not in ("what", "mark", "source")}
        for table in (*INPUTS.values(), *MODEL.values())
    ]
    return {
        "spans": spans,
        "grid": "zones" if grid is None else grid.fingerprint,
        **({"sample": sample} if sample else {}),
        "inputs": hashlib.sha256(json.dumps(tables).encode()).hexdigest()[:16],
        "nonlinear_max_frequency": MAX_FREQUENCY,
        "equivalent_linear_tolerance": TOLERANCE,
        "periods": PERIODS.size,
        "single_corner_weight": SINGLE_CORNER_WEIGHT,
    }


def _places(sites: Sequence[str] | None) -> list[Site]:
    names = SITES if sites is None else [sites] if isinstance(sites, str) else sites
    places = list(dict.fromkeys(get_site(str(name)) for name in names))
    if not places:
        raise InputError(f"sites is empty. Choose from: {', '.join(PLACES)}.")
    return places


def _matrix_file(site: str, measure: str) -> str:
    return f"deaggregation_{site.lower().replace(' ', '_').replace('(', '').replace(')', '')}_{measure}.csv"


@dataclass
class _Findings:
    """The few rows that are kept from each site."""

    weight: float  # of the single-corner source, in every table but the spectra, which have `WEIGHTS`
    tables: dict[str, list[Row]] = field(default_factory=lambda: {name: [] for name in HEADINGS})
    matrices: dict[str, str] = field(default_factory=dict)

    def add(self, site: Site, shaking: Shaking) -> None:
        self.tables["spectra.csv"] += spectrum_rows(site, shaking)
        surfaces = tuple(each.weighted(self.weight) for each in shaking.surfaces)
        shaking = replace(shaking, rock=shaking.rock.weighted(self.weight), surfaces=surfaces)
        for ground, hazard in zip((ROCK, *TABLE_PROFILES), (shaking.rock, *shaking.surfaces), strict=True):
            self.tables["hazard_curves.csv"] += [
                [site.name, _label(ground), period, level, f"{rate:.4g}"]
                for period in CURVE_PERIODS
                for level, rate in zip(CURVE_LEVELS, hazard.curve(period, CURVE_LEVELS), strict=True)
            ]
        for measure, period in DEAGGREGATED.items():
            self.matrices[_matrix_file(site.name, measure)] = shaking.rock.deaggregation(period).to_csv()
        for column in range(len(TABLE_PROFILES)):
            for probability in PROBABILITIES:
                self._add_factors(site, shaking, column, probability)

    def _add_factors(self, site: Site, shaking: Shaking, column: int, probability: float) -> None:
        kind, surface = TABLE_PROFILES[column], shaking.surfaces[column]
        ours = SiteFactors(surface.name, PERIODS, shaking.rock.uhs(probability), surface.uhs(probability))
        code = nehrp.fa(site.site_class, ours.ss), nehrp.fv(site.site_class, ours.s1)
        is_printed = site.name in SITES and probability == 0.02
        printed = [f"{value:.2f}" for value in printed_factors(site.name, kind)] if is_printed else ["", ""]
        doubts = (
            shaking.peak_strain[:, column].max(),
            doubtful_share(shaking, column, probability, self.weight),
        )
        self.tables["factors.csv"].append(
            [
                *(site.name, _label(kind), probability),
                *(f"{value:.3f}" for value in (ours.ss, ours.s1, ours.fa, ours.fv, *code)),
                *printed,
                *(f"{value:.2g}" for value in doubts),
            ]
        )

    def files(self, seed: int, settings: dict[str, object]) -> dict[str, str]:
        texts = {name: csv_text([HEADINGS[name], *rows]) for name, rows in self.tables.items()}
        texts["spectra.csv"] = spectra_preamble(seed, settings) + texts["spectra.csv"]
        return texts | self.matrices


def _label(ground: str) -> str:
    return f"{ground} (simulated)" if ground == ROCK else f"{ground} (stand-in)"


def spectra_preamble(seed: int, settings: dict[str, object]) -> str:
    """The opening lines of spectra.csv, which say how it was made."""
    listed = " ".join(f"{key}={value}" for key, value in {"seed": seed, **settings}.items())
    return (
        f"# Uniform hazard spectra in g by period in s (0 is the PGA). Made by `siteviz study {STUDY}`.\n"
        f"# {listed}\n# {CAVEAT}\n"
    )


def spectrum_rows(site: Site, shaking: Shaking) -> Iterator[Row]:
    """A site's rows of spectra.csv."""
    for ground, hazard in zip((ROCK, *TABLE_PROFILES), (shaking.rock, *shaking.surfaces), strict=True):
        for probability in PROBABILITIES:
            for weight in WEIGHTS:
                spectrum = hazard.weighted(weight).uhs(probability)
                yield [site.name, _label(ground), probability, weight, *(f"{psa:.4g}" for psa in spectrum)]


def full_run_factors(
    site: str,
    profile: str = "uplands",
    probability: float = 0.02,
    *,
    single_corner_weight: float = SINGLE_CORNER_WEIGHT,
) -> SiteFactors:
    """What `run_study` finds with seed 0 and `SHIPPED_SAMPLE`, read from the shipped copy of its spectra.csv.

    Args:
        site: One of the report's nine.
        profile: "uplands" or "site-specific".
        probability: 0.02 or 0.1, in 50 years.
        single_corner_weight: 0, 0.5 or 1.
    """
    return _full_run_factors(
        checks.one_of("The full run's site", get_site(str(site)).name, SITES),
        checks.one_of("The full run's profile", profile, TABLE_PROFILES),
        checks.one_of("The full run's probability", probability, PROBABILITIES),
        checks.one_of("The full run's single_corner_weight", single_corner_weight, WEIGHTS),
    )


@cache
def _full_run_factors(site: str, profile: str, probability: float, weight: float) -> SiteFactors:
    rock, surface = (_shipped()[site, _label(ground), probability, weight] for ground in (ROCK, profile))
    return SiteFactors(f"{site}, {_label(profile)}", PERIODS, rock, surface)


@cache
def _shipped() -> dict[tuple[str, str, float, float], checks.Array]:
    rows = (list(row.values()) for row in read_rows(SHIPPED))
    return {
        (site, ground, float(probability), float(weight)): np.array(spectrum, dtype=float)
        for site, ground, probability, weight, *spectrum in rows
    }
