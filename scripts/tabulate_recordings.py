"""Compute siteviz/data/recording_figures.csv from the real recordings.

Run `siteviz fetch` first, or set SITEVIZ_DATA to a folder that holds them. With `--survey`, write nothing,
and print how far each stand-in is from its record.
"""

import sys
import warnings

import numpy as np

import siteviz as sv
from siteviz import data
from siteviz.checks import Array
from siteviz.io import catalogue
from siteviz.motion.stand_ins import Figures, imitate
from siteviz.studies import yokel

SEEDS = range(6)
HEADING = """\
# Computed by scripts/tabulate_recordings.py from the records in recordings.csv; see motion/stand_ins.py.
# pga, pgv, pgd: in g, m/s and m. husid_E: time in s at which the share E of the energy has arrived. layer_N:
# peak response in g of the Nth linear layer. psa_T: 5%-damped pseudo-spectral acceleration in g. seed: of
# six, the first whose stand-in fits well enough, or else the best.
"""


def columns(count: int, seed: int) -> list[sv.Profile]:
    """Random columns of clay or sand, 8 to 120 m deep, that stiffen with depth."""
    random = np.random.default_rng(seed)
    profiles = []
    for depth in np.geomspace(8, 120, count):
        middles = (np.arange(8) + 0.5) * depth / 8
        trend = random.uniform(120, 260) * (1 + middles / 4) ** random.uniform(0, 0.3)
        soil = str(random.choice(["clay", "sand"]))
        layers = [sv.Layer(depth / 8, vs, 1850, soil=soil) for vs in trend * random.lognormal(0, 0.12, 8)]
        profiles.append(sv.Profile(layers, sv.Bedrock(random.uniform(800, 1500), 2300)))
    return profiles


def surface_pga(profiles: list[sv.Profile], motion: sv.Motion) -> Array:
    """By equivalent-linear analysis, in g. Strains past the method's range do no harm to a comparison."""
    with warnings.catch_warnings(action="ignore", category=sv.SitevizWarning):
        return np.array([sv.equivalent_linear(profile, motion).surface.pga for profile in profiles])


def best_seed(figures: Figures, record: sv.Motion) -> int:
    """The first seed whose stand-in is inside every limit, or else the one that is least outside."""
    profiles = columns(20, seed=100)
    real = surface_pga(profiles, record)
    excess = {}
    for seed in SEEDS:
        motion = imitate(figures, seed, "")
        psa = sv.response_spectrum(motion, figures.spectrum.periods).psa
        excess[seed] = max(
            np.abs(psa / figures.spectrum.psa - 1).max() / 0.1,
            abs(motion.pgv / figures.pgv - 1) / 0.08,
            abs(motion.pgd / figures.pgd - 1) / 0.08,
            abs(motion.significant_duration() / figures.duration - 1) / 0.15,
            np.sqrt(np.mean((surface_pga(profiles, motion) / real - 1) ** 2)) / 0.06,
        )
        if excess[seed] <= 1:
            break
    return min(excess, key=excess.__getitem__)


def real_record(name: str) -> sv.Motion:
    """The recording itself, never its stand-in."""
    if catalogue.find(name) is None:
        sys.exit(f"The real file of {name} is missing: {catalogue.recording(name).files[0]}")
    return sv.load_recording(name)


def row(name: str) -> dict[str, str]:
    """One recording's cells, by heading."""
    record = real_record(name)
    cells = {key: f"{value:.4g}" for key, value in Figures.of(record).columns().items()}
    figures = Figures.from_columns({key: float(text) for key, text in cells.items()})
    return {"name": name, "seed": str(best_seed(figures, record)), **cells}


def survey(names: list[str]) -> None:
    """Print each stand-in's errors, on columns that neither shaped it nor chose its seed."""
    groups = {
        "Yokel's": [yokel.profile(case) for case in (1, 2, 3, 4, 6, "oakland")],
        "random": columns(12, seed=200),
    }
    errors: dict[str, list[Array]] = {group: [] for group in groups}
    for name in names:
        record, motion = real_record(name), catalogue.stand_in(name)
        print(f"{name}: PGV {motion.pgv / record.pgv - 1:+.0%}, PGD {motion.pgd / record.pgd - 1:+.0%}")
        for group, profiles in groups.items():
            errors[group].append(surface_pga(profiles, motion) / surface_pga(profiles, record) - 1)
            print(f"  surface PGA, {group} columns:", *(f"{error:+.0%}" for error in errors[group][-1]))
    for group, each in errors.items():
        rms, least, most = np.sqrt(np.mean(np.square(each))), np.min(each), np.max(each)
        print(f"All on {group} columns: {rms:.1%} RMS, from {least:+.0%} to {most:+.0%}")


if __name__ == "__main__":
    earthquakes = [name for name, entry in catalogue.recordings().items() if entry.is_earthquake]
    if sys.argv[1:] == ["--survey"]:
        survey(earthquakes)
    else:
        rows = [row(name) for name in earthquakes]
        lines = [",".join(cells) for cells in [rows[0], *(cells.values() for cells in rows)]]
        text = HEADING + "\n".join(lines) + "\n"
        (data.FOLDER / "recording_figures.csv").write_text(text, encoding="utf-8")
