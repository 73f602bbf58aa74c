"""The catalogue of recordings. siteviz ships none of them, only figures computed from them.

A name resolves to the real file if the user has it, and otherwise to a labelled synthetic stand-in.
"""

import contextlib
import hashlib
import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from pathlib import Path
from types import MappingProxyType

import numpy as np
from platformdirs import user_cache_path

from siteviz import checks, data
from siteviz.errors import InputError
from siteviz.io.motions import read_motion
from siteviz.io.output import write_file
from siteviz.motion import matching, stand_ins
from siteviz.motion.record import Motion
from siteviz.motion.spectra import Spectrum

METADATA_CREDIT = (
    "Magnitude, distance to the rupture and Vs30 are from PEER's NGA-West2 flatfile (Ancheta et al. 2014). A "
    "Vs30 may be measured or inferred."
)
SOFTEST_ROCK = 500.0  # m/s: siteviz's own limit, half way up the class of "very dense soil and soft rock"


@dataclass(frozen=True)
class Recording:
    """One catalogue entry. The last four are from PEER's NGA-West2 flatfile, and are None for ambient noise.

    Attributes:
        files: The names that it may be saved under, the PEER name first.
        magnitude: Moment magnitude.
        distance: From the station to the rupture, in m.
        joyner_boore_distance: To the ground above the rupture, in m.
        vs30: Of the station, in m/s. It may be measured or inferred.
    """

    name: str
    title: str
    event: str
    credit: str
    files: tuple[str, ...]
    sha256: str
    url: str
    magnitude: float | None = None
    distance: float | None = None
    joyner_boore_distance: float | None = None
    vs30: float | None = None

    @property
    def citation(self) -> str:
        """A sentence that credits the recording agency."""
        return f"{self.title}, {self.event}: recorded by {self.credit}."

    @property
    def stand_in_title(self) -> str:
        """The name of its stand-in, which is also part of the name of whatever is computed from that."""
        return f"{self.title} (stand-in)"

    @property
    def is_earthquake(self) -> bool:
        """False for ambient noise, which is not a `Motion` and has no tabulated figures."""
        return self.files[0].endswith(".AT2")

    @property
    def is_on_soil(self) -> bool:
        """Whether its station's Vs30 is too low for it to stand for rock."""
        return self.vs30 is not None and self.vs30 < SOFTEST_ROCK

    @property
    def pga(self) -> float:
        """Peak acceleration of the real record in g."""
        return _figures(self.name).pga

    @property
    def duration(self) -> float:
        """Significant duration (5 to 95%) of the real record in s."""
        return _figures(self.name).duration

    @property
    def spectrum(self) -> Spectrum:
        """The 5%-damped response spectrum of the real record, from 0.01 to 10 s."""
        return _figures(self.name).spectrum


@cache
def recordings() -> Mapping[str, Recording]:
    """Every entry, by name."""

    def number(cell: str, unit: float = 1) -> float | None:
        return round(float(cell) * unit, 6) if cell else None

    return MappingProxyType(
        {
            row["name"]: Recording(
                name=row["name"],
                title=row["title"],
                event=row["event"],
                credit=row["agency"] + ("" if row["agency_checked"] == "yes" else " (agency unverified)"),
                files=tuple(name for name in (row["file"], row["other_file"]) if name),
                sha256=row["sha256"],
                url=row["url"],
                magnitude=number(row["magnitude"]),
                distance=number(row["rrup_km"], 1000),
                joyner_boore_distance=number(row["rjb_km"], 1000),
                vs30=number(row["vs30_m_s"]),
            )
            for row in data.read_rows("recordings.csv")
        }
    )


def recording(name: str) -> Recording:
    """One entry. An unknown name is refused with the valid ones."""
    return recordings()[checks.one_of("The recording", name, recordings())]


def station_entry(motion: Motion) -> Recording | None:
    """An entry from the same station and earthquake as a motion, by its title or by its file's name."""
    source = getattr(motion, "source", None)
    file = Path(source.file).name.lower() if source else ""
    for entry in recordings().values():
        if motion.name in (entry.title, entry.stand_in_title) or file in map(str.lower, entry.files):
            return entry
    if number := re.match(r"rsn\d+_", file):  # PEER's record sequence number, which all components share
        return next(
            (one for one in recordings().values() if one.files[0].lower().startswith(number[0])), None
        )
    return None


def soil_record_warnings(motions: Iterable[Motion]) -> list[str]:
    """A sentence that names those of these rock motions that the catalogue knows to be from soil, if any."""
    entries = ((motion, station_entry(motion)) for motion in motions)
    named = [f"{one.name}, on {entry.vs30:.0f} m/s" for one, entry in entries if entry and entry.is_on_soil]
    if not named:
        return []
    return [
        f"Recorded on soil, but used as the motion of rock: {'; '.join(named)}. Such a record holds its own "
        f"site's response already. Prefer stations with a Vs30 of {SOFTEST_ROCK:g} m/s or more."
    ]


@cache
def _table() -> dict[str, dict[str, str]]:
    return {row.pop("name"): row for row in data.read_rows("recording_figures.csv")}


@cache
def _figures(name: str) -> stand_ins.Figures:
    row = _table()[_earthquake(name).name]
    return stand_ins.Figures.from_columns({heading: float(cell) for heading, cell in row.items()})


def cache_folder() -> Path:
    """Where downloads and stand-ins are kept: `SITEVIZ_CACHE`, or the system's cache folder for this user."""
    return Path(os.environ.get("SITEVIZ_CACHE") or user_cache_path("siteviz", appauthor=False)).expanduser()


def find(name: str) -> Path | None:
    """The user's copy of a recording, anywhere under `SITEVIZ_DATA` or the cache, whatever its hash."""
    wanted = {file.lower() for file in recording(name).files}
    folders = [cache_folder()]
    if own := os.environ.get("SITEVIZ_DATA"):
        folders.insert(0, Path(own).expanduser())
    for folder in folders:
        for parent, children, files in os.walk(folder):
            children.sort()
            for file in files:
                if file.lower() in wanted:
                    return Path(parent, file)
    return None


def load_recording(name: str) -> Motion:
    """A catalogue motion such as "yerba_buena_090": the real record if it is here, else its stand-in.

    Nothing is downloaded. A stand-in has `synthetic` set and "(stand-in)" in its name.

    Returns:
        A `Motion`, in g.

    Example:
        >>> import siteviz as sv
        >>> rock = sv.load_recording("yerba_buena_090")
        >>> print(f"{rock.pga:.3f} g")
        0.068 g
    """
    title = _earthquake(name).title
    path = find(name)
    if path is None:
        return stand_in(name)
    status = path.stat()
    return _read(path, title, (status.st_mtime_ns, status.st_size))


def _earthquake(name: str) -> Recording:
    entry = recording(name)
    if not entry.is_earthquake:
        raise InputError(f"{name!r} is three channels of ambient noise, not an earthquake motion.")
    return entry


@lru_cache(maxsize=64)
def _read(path: Path, title: str, _version: tuple[int, int]) -> Motion:
    # Some pinned copies are bare columns of time and acceleration; all PEER records are in g.
    return replace(read_motion(path, units="g"), name=title)


@cache
def stand_in(name: str) -> Motion:
    """A seeded synthetic motion that imitates the real record's spectrum, peaks and duration.

    Making one takes about a second, so the samples are kept in the cache folder, under a key that changes
    with the figures and with the code that imitates them.
    """
    label, row = _earthquake(name).stand_in_title, _table()[name]
    recipe = [
        repr(row).encode(),
        *(Path(str(module.__file__)).read_bytes() for module in (stand_ins, matching)),
    ]
    saved = cache_folder() / "stand-ins" / f"{name}-{hashlib.sha256(b''.join(recipe)).hexdigest()[:16]}.f64"
    with contextlib.suppress(OSError, ValueError):
        return Motion(np.fromfile(saved, dtype="<f8"), stand_ins.DT, label, synthetic=True)
    motion = stand_ins.imitate(_figures(name), int(row["seed"]), label)
    with contextlib.suppress(OSError, InputError):  # a read-only cache only costs time
        write_file(saved, motion.accel.astype("<f8").tobytes(), overwrite=True)
    return motion
