"""Every number that Yokel (1993) prints for a calculation, beside ours."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from siteviz.io.catalogue import load_recording
from siteviz.motion.record import Motion
from siteviz.solvers.linear_result import EquivalentLinearResult
from siteviz.solvers.waves import transfer_function
from siteviz.studies.comparison import Comparison
from siteviz.studies.yokel.analysis import analyse, husid_strain_ratio, site_period
from siteviz.studies.yokel.profiles import profile

STAND_IN = (
    "A stand-in has the record's spectrum and peaks but not its timing, which decides how waves add up "
    "in a column. Download the real record to compare."
)
# What a stand-in adds to a row's bound, in the terms of its tolerance. Under Oakland the stand-in's PGA is
# up to 7% from the record's, its strain 10%, and its share at the base 0.12. Its periods are the record's.
STAND_IN_ROOM = {"surface PGA": 0.07, "largest strain": 0.1, "base over outcrop": 0.1}
ASSUMED_VELOCITIES = (
    "The report gives only ranges for New Bay Mud's velocity and density. Ours start at the foot of both. "
    "With mud of 150 to 180 m/s, case 4's PGA is 15% higher and its amplified band over twice as wide."
)
ASSUMED_CURVES = "The report does not say which curves each Oakland layer takes; ours are assumptions."
# Surface PGA in g, period in s and largest strain in percent, by strain ratio.
OAKLAND = {0.355: (0.218, 1.69, 0.17), 0.55: (0.204, 1.75, 0.23), 0.61: (0.198, 1.77, 0.25)}


def comparisons() -> list[Comparison]:
    """The rows, computed from the real records where they are here and from stand-ins otherwise."""
    rows = []
    for name, section, find_rows in (
        ("yerba_buena_090", "4.2.1", _oakland),
        ("rincon_hill_090", "4.2.2–3", _generic_profiles),
        ("santa_cruz_000", "4.2.2", _santa_cruz),
    ):
        motion = load_recording(name)
        for row in find_rows(motion):
            row = replace(row, source=f"Yokel, §{section}")
            rows.append(_from_stand_in(row) if motion.synthetic else row)
    return rows


def _from_stand_in(row: Comparison) -> Comparison:
    """Mark the row. Only a peak inside or on top of the soil is excused, and only by a little more."""
    room = next((room for words, room in STAND_IN_ROOM.items() if words in row.quantity), 0)
    if not room:
        return replace(row, stand_in=True)
    bound = max(row.tolerance, row.explained_up_to) + room
    explanation = f"{row.explanation} {STAND_IN}".strip()
    return replace(row, stand_in=True, explanation=explanation, explained_up_to=bound)


def _row(
    quantity: str, published: float, computed: float, tolerance: float, absolute: bool = False
) -> Comparison:
    return Comparison(
        quantity=quantity,
        source="",
        published=published,
        computed=computed,
        tolerance=tolerance,
        absolute=absolute,
    )


def _oakland(yerba_buena: Motion) -> Iterator[Comparison]:
    yield _row("Yerba Buena: RMS over peak acceleration", 0.355, husid_strain_ratio(yerba_buena), 0.05)
    for ratio, (pga, period, strain) in OAKLAND.items():
        result, name = analyse(profile("oakland"), yerba_buena, ratio), f"Oakland, strain ratio {ratio}:"
        yield _row(f"{name} surface PGA (g)", pga, result.surface.pga, 0.05)
        yield _row(f"{name} period (s)", period, site_period(result.compatible_profile), 0.03)
        row = _row(f"{name} largest strain (%)", strain, 100 * float(result.peak_strain.max()), 0.1)
        yield replace(row, explanation=ASSUMED_CURVES, explained_up_to=0.2)
    for rock_vs, share in ((762, 0.56), (1220, 0.65)):
        result = analyse(profile("oakland", rock_vs=rock_vs), yerba_buena)
        computed = result.motion_at(result.profile.depth).pga / result.motion.pga
        yield _row(
            f"Oakland on {rock_vs:,} m/s rock: base over outcrop PGA", share, computed, 0.03, absolute=True
        )


def _generic_profiles(rincon_hill: Motion) -> Iterator[Comparison]:
    yield _row("Rincon Hill: PGA (g)", 0.09, rincon_hill.pga, 0.05)
    results = {case: analyse(profile(case), rincon_hill) for case in range(1, 8)}
    rows = [
        _row(f"Case {case}: surface PGA (g)", pga, results[case].surface.pga, 0.1)
        for case, pga in {1: 0.17, 2: 0.13, 3: 0.19, 4: 0.21}.items()
    ]
    for case, share in {1: 0.89, 3: 0.86, 4: 0.83}.items():
        base = results[case].motion_at(results[case].profile.depth).pga / results[case].motion.pga
        rows.append(_row(f"Case {case}: base over outcrop PGA", share, base, 0.03, absolute=True))
    for case, strain in {2: 0.07, 4: 0.14}.items():
        rows.append(
            _row(f"Case {case}: largest strain (%)", strain, 100 * results[case].peak_strain.max(), 0.1)
        )
    rows.append(_row("Case 4: highest amplified frequency (Hz)", 10, _last_amplified(results[4]), 0.1))
    for row in rows:  # the printed ranges of velocity span a factor of two
        yield replace(row, explanation=ASSUMED_VELOCITIES, explained_up_to=0.08 if row.absolute else 0.4)
    for case, period in {2: 0.39, 6: 0.27}.items():
        yield _row(f"Case {case}: period (s)", period, site_period(results[case].compatible_profile), 0.1)
    gains = [results[case].surface.pga / rincon_hill.pga for case in (5, 6, 7)]
    yield _row("Cases 5 to 7: least amplification of PGA", 1.45, min(gains), 0.1)
    yield _row("Cases 5 to 7: greatest amplification of PGA", 1.8, max(gains), 0.1)


def _santa_cruz(santa_cruz: Motion) -> Iterator[Comparison]:
    yield _row("Santa Cruz: PGA (g)", 0.4413, santa_cruz.pga, 0.05)
    result = analyse(profile(4), santa_cruz)
    base = result.motion_at(result.profile.depth).pga / result.motion.pga
    row = _row("Case 4 under Santa Cruz: base over outcrop PGA", 0.85, base, 0.03, absolute=True)
    yield replace(row, explanation=ASSUMED_VELOCITIES, explained_up_to=0.08)
    row = _row("Case 4 under Santa Cruz: highest amplified frequency (Hz)", 5, _last_amplified(result), 0.1)
    yield replace(row, explanation=ASSUMED_VELOCITIES, explained_up_to=0.4)


def _last_amplified(result: EquivalentLinearResult) -> float:
    """The frequency in Hz above which the surface moves less than the base (Figure 4.17)."""
    frequencies = np.arange(0.05, 25, 0.05)
    gain = np.abs(transfer_function(result.compatible_profile, frequencies, "within"))
    return float(frequencies[gain > 1][-1])
