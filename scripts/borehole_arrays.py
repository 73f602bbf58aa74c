"""Compute siteviz/data/borehole_residuals.csv, and print the summary that docs/methods/validation.md gives.

    python scripts/borehole_arrays.py FOLDER

FOLDER has a folder for each vertical array, with its `profile.csv` and pairs of records, `NAME_borehole.txt`
and `NAME_surface.txt`. Each borehole record is sent up by every method and compared with the surface record.
Nothing is fitted: every site has the same generic soil.
"""

import argparse
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

import siteviz as sv
from siteviz import data
from siteviz.checks import Array
from siteviz.errors import collect_warnings

SOIL, ROCK_VS, FRICTION_ANGLE = "darendeli PI 10", 760, 35
STRONG = 0.2  # g, recorded at the surface
PERIODS = np.append(0, np.geomspace(0.05, 3, 25).round(3))
BANDS = (0.05, 0.2, 0.5, 1, 3.001)  # s
METHODS: dict[str, Callable[..., sv.Result]] = {
    "linear": sv.linear,
    "equivalent-linear": sv.equivalent_linear,
    "frequency-dependent": partial(sv.equivalent_linear, frequency_dependent=True),
    "nonlinear": sv.nonlinear,
    "nonlinear, Masing": partial(sv.nonlinear, rule="masing"),
}
HEADING = """\
# Stored results, computed by scripts/borehole_arrays.py; see docs/methods/validation.md. Nothing was fitted.
# The records are from NIED's KiK-net (Japan), and are not shipped: {sites}.
# Soil under {rock} m/s has {soil} curves.
# Densities are assumed, water tables estimated and sensor depths unverified.
# shaking: strong from {strong} g at the surface. friction_angle: in degrees, or 0 for no strength.
# warned: how many of the runs, one for each pair of records, gave a warning. period: in s; 0 is PGA.
# mean, deviation: of ln(computed / recorded) 5%-damped spectral acceleration, over the pairs.
shaking,method,friction_angle,pairs,warned,period,mean,deviation
"""


def column(log: sv.Profile, friction_angle: float | None) -> sv.Profile:
    """The log in sublayers with generic curves. Rock stays linear, and all start from the curves' damping."""
    cut = log.subdivided()
    placed = replace(cut, layers=tuple(replace(layer, soil=sv.soil_curves(SOIL)) for layer in cut.layers))
    layers = [
        replace(layer, damping=float(soil.damping[0]), friction_angle=friction_angle)
        if layer.vs < ROCK_VS
        else replace(layer, damping=float(soil.damping[0]), soil=None)
        for layer, soil in zip(placed.layers, placed.soils, strict=True)
        if soil
    ]
    return replace(cut, layers=tuple(layers))


def residuals(borehole: Path) -> Iterator[tuple[tuple[str, str, int], Array, bool]]:
    """For a pair of records, by each method: its key, ln(computed/recorded), and whether it warned."""
    log, motion = sv.read_profile(borehole.with_name("profile.csv")), sv.read_motion(borehole)
    surface = sv.read_motion(surface_file(borehole))
    recorded = sv.response_spectrum(surface, PERIODS).psa
    for angle in (0, FRICTION_ANGLE):
        profile = column(log, angle or None)
        for method, solver in METHODS.items():
            if method == "linear" and angle:
                continue
            with collect_warnings() as doubts:
                computed = sv.response_spectrum(solver(profile, motion, "within").surface, PERIODS).psa
            shaking = "strong" if surface.pga >= STRONG else "weak"
            yield (shaking, method, angle), np.log(computed / recorded), bool(doubts)


def surface_file(borehole: Path) -> Path:
    """The other record of a pair."""
    return borehole.with_name(borehole.name.replace("_borehole", "_surface"))


def summary(logs: Array) -> list[float]:
    """Geometric means of computed over recorded, for PGA and each band; then the RMS of ln over the bands."""
    band = np.digitize(PERIODS, BANDS)
    means = [float(np.exp(logs[:, band == each].mean())) for each in range(len(BANDS))]
    return [*means, float(np.sqrt(np.mean(logs[:, 1:] ** 2)))]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    files = parser.parse_args().folder.glob("*/*_borehole.txt")
    if not (pairs := sorted(path for path in files if surface_file(path).exists())):
        parser.error("that folder holds no pair of records")
    found: dict[tuple[str, str, int], list[Array]] = defaultdict(list)
    warned: dict[tuple[str, str, int], int] = defaultdict(int)
    for pair in pairs:
        for key, residual, is_doubted in residuals(pair):
            found[key].append(residual)
            warned[key] += is_doubted

    sites = ", ".join(sorted({path.parent.name for path in pairs}))
    text = HEADING.format(sites=sites, rock=ROCK_VS, soil=SOIL, strong=STRONG)
    for key in sorted(found, key=lambda key: (key[0] == "strong", key[2])):
        (shaking, method, angle), logs = key, np.array(found[key])
        run = f'{shaking},"{method}",{angle},{len(logs)},{warned[key]}'
        for period, mean, deviation in zip(PERIODS, logs.mean(axis=0), logs.std(axis=0, ddof=1), strict=True):
            text += f"{run},{period:g},{mean:.3f},{deviation:.3f}\n"
        cells = [shaking, method, f"{angle}°" if angle else "none", *(f"{x:.2f}" for x in summary(logs))]
        print(f"| {' | '.join(cells)} | {warned[key]} of {len(logs)} |")
    (data.FOLDER / "borehole_residuals.csv").write_text(text, encoding="utf-8")
