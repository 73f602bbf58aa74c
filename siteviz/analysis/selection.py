"""Choosing records: the catalogue's or one's own, ranked by how well each fits a target spectrum."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from siteviz import checks
from siteviz.analysis import targets
from siteviz.checks import Array
from siteviz.display import data_frame
from siteviz.errors import InputError, collect_warnings, warn
from siteviz.io import catalogue
from siteviz.io.motions import read_motion
from siteviz.motion.record import Motion
from siteviz.motion.spectra import Spectrum, response_spectrum
from siteviz.table import Table

if TYPE_CHECKING:
    from pandas import DataFrame

STATION_COLUMNS = ("Magnitude", "Distance (km)", "Vs30 (m/s)")
MISFIT = "The misfit is the root mean square of ln(scaled spectrum ÷ target) from {:g} to {:g} s."


@dataclass(frozen=True, eq=False)
class Candidate:
    """A record, and its fit.

    Attributes:
        name: Its name in the catalogue, or the motion's own.
        factor: The scale factor that fits it to the target.
        misfit: The root mean square of ln(scaled spectrum/target). 0.2 is about 20% off at a typical period.
        entry: What the catalogue knows of its station and earthquake, or None.
        motion: The user's own motion, unscaled. It is None for a record of the catalogue.
    """

    name: str
    factor: float
    misfit: float
    entry: catalogue.Recording | None
    motion: Motion | None = None

    @property
    def faults(self) -> list[str]:
        """Why it would be a poor motion for rock, whatever its fit."""
        is_far = max(self.factor, 1 / self.factor) > targets.LARGEST_FACTOR
        return ["on soil"] * bool(self.entry and self.entry.is_on_soil) + ["scaled far"] * is_far


@dataclass(frozen=True, eq=False, repr=False)
class Ranking:
    """What `rank_records` gives: the `candidates`, best fit first, over a band of `periods` in s."""

    candidates: tuple[Candidate, ...]
    periods: tuple[float, float]

    def best(self, count: int) -> list[Motion]:
        """So many motions, unscaled, in order of fit.

        It passes over a record from soil, one that needs a factor past 4, and a second component from one
        station, unless there are too few others.
        """
        if checks.whole_number("The number of records", count, 1) > len(self.candidates):
            raise InputError(f"{count} records were asked for, but there are only {len(self.candidates)}.")
        seen, order = set(), {}
        for each in self.candidates:
            station = each.entry.files[0].partition("_")[0] if each.entry else each
            order[each] = "on soil" in each.faults, "scaled far" in each.faults, station in seen
            if not each.faults:
                seen.add(station)
        chosen = sorted(sorted(order, key=order.__getitem__)[:count], key=lambda each: each.misfit)
        return [each.motion or catalogue.load_recording(each.name) for each in chosen]

    def table(self) -> Table:
        """A row for each record."""
        rows = [
            [
                one.name,
                f"{one.misfit:.2f}",
                f"{one.factor:#.3g}",
                *station_cells(one.entry),
                ", ".join(one.faults),
            ]
            for one in self.candidates
        ]
        notes = [MISFIT.format(*self.periods), catalogue.METADATA_CREDIT]
        notes.append(
            f"“On soil” is a Vs30 under {catalogue.SOFTEST_ROCK:g} m/s, and “scaled far” a factor past "
            f"{targets.LARGEST_FACTOR:g}. Choose by magnitude and distance too, which the order leaves out."
        )
        return Table(["Record", "Misfit", "Scale factor", *STATION_COLUMNS, "Warning"], rows, notes=notes)

    def __repr__(self) -> str:
        return self.table().text()

    def _repr_html_(self) -> str:
        return self.table()._repr_html_()

    def to_frame(self) -> DataFrame:
        """A pandas DataFrame with a row a record."""
        found = self.candidates
        stations = np.array([_station(each.entry) for each in found], dtype=float).T
        columns = {
            "Record": [each.name for each in found],
            "Misfit (ln units)": [each.misfit for each in found],
            "Scale factor (ratio)": [each.factor for each in found],
            **dict(zip(STATION_COLUMNS, stations, strict=True)),
            "Warning": [", ".join(each.faults) for each in found],
        }
        return data_frame(columns, [each.motion for each in found if each.motion])


def _station(entry: catalogue.Recording | None) -> tuple[float | None, ...]:
    return (entry.magnitude, entry.distance and entry.distance / 1000, entry.vs30) if entry else (None,) * 3


def station_cells(entry: catalogue.Recording | None) -> list[str]:
    """Text for `STATION_COLUMNS`."""
    pairs = zip(_station(entry), (".1f", ".0f", ",.0f"), strict=True)
    return ["–" if value is None else format(value, style) for value, style in pairs]


def rank_records(
    target: Spectrum | targets.Code,
    motions: Iterable[Motion] | str | os.PathLike[str] | None = None,
    *,
    periods: tuple[float, float] = (0.1, 2.0),
) -> Ranking:
    """Rank records by how well each, once scaled, follows a target spectrum.

    The result shows itself as a table, and its `best(7)` gives seven motions for `site_study`.

    Args:
        target: A 5%-damped spectrum on rock, or an `Asce7` or `Eurocode8` for that code's.
        motions: Your own: a list, or a folder of files. By default, the catalogue's, which are ranked by
            their real spectra even where only a stand-in is at hand.
        periods: The band over which the fit is judged, in s.

    Returns:
        A `Ranking`, best fit first. A misfit is the root mean square of ln(scaled spectrum / target), and has
        no unit.

    Example:
        A record fits its own spectrum best.

        >>> import siteviz as sv
        >>> motions = [sv.load_recording("rincon_hill_090"), sv.load_recording("yerba_buena_090")]
        >>> ranking = sv.rank_records(sv.response_spectrum(motions[1]), motions)
        >>> ranking.best(1)[0].name == motions[1].name
        True
    """
    if isinstance(target, targets.Code):
        target = target.rock(targets.band_periods(periods))
    at, wanted = targets.wanted_in_band(targets.check_target(target), periods)

    def fit(psa: Array) -> tuple[float, float]:
        logs = np.log(psa / wanted)
        if np.isnan(logs).any():
            raise InputError("The catalogue's spectra run from 0.01 to 10 s. Fit over fewer periods.")
        return float(np.exp(-logs.mean())), float(logs.std())

    found = []
    if motions is None:
        for name, entry in catalogue.recordings().items():
            if entry.is_earthquake:
                found.append(Candidate(name, *fit(targets.psa_at(entry.spectrum, at)), entry))
    else:
        own = read_folder(motions) if isinstance(motions, str | os.PathLike) else motions
        for number, motion in enumerate(checks.instance("motions", own, Iterable), start=1):
            if checks.instance(f"Motion {number}", motion, Motion).pga == 0:
                raise InputError(f"Motion {number} is zero throughout, so it cannot be scaled.")
            name = motion.name or f"Motion {number}"
            psa = response_spectrum(motion, at).psa
            found.append(Candidate(name, *fit(psa), catalogue.station_entry(motion), motion))
    return Ranking(tuple(sorted(found, key=lambda each: each.misfit)), (at[0], at[-1]))


def read_folder(
    folder: str | os.PathLike[str],
    units: str | None = None,
    dt: float | None = None,
    channel: int | None = None,
) -> list[Motion]:
    """The horizontal motions in a folder, but not in its subfolders. A warning names the other files."""
    path = Path(folder).expanduser()
    if not path.is_dir():
        raise InputError(f"{folder} is not a folder.")
    motions, others = [], []
    for file in sorted(each for each in path.iterdir() if each.is_file() and not each.name.startswith(".")):
        try:
            with collect_warnings() as messages:
                motion = read_motion(file, units, dt, channel)
        except InputError as error:
            others.append(str(error))
            continue
        if motion.pga == 0 or (motion.source and motion.source.vertical):
            others.append(f"{file.name} is {'vertical' if motion.pga else 'zero throughout'}.")
            continue
        motions.append(motion)
        for message in messages:
            warn(message)
    listed = " ".join(others[:5]) + f" There are {len(others) - 5:,} more." * (len(others) > 5)
    if not motions:
        raise InputError(f"{folder} holds no horizontal motion. {listed}".strip())
    if others:
        warn(f"Some files in {path.name or folder} were left out. {listed}")
    return motions
