"""Reading and writing acceleration records. A file's format is told from its content, never its name."""

from __future__ import annotations

import os
import re
from dataclasses import replace
from pathlib import Path, PurePath
from typing import Literal

import numpy as np

from siteviz import checks, limits
from siteviz.errors import InputError, warn
from siteviz.io import headings, workbook
from siteviz.io.formats import agencies, columns, obspy_traces, wrapped
from siteviz.io.formats.obspy_traces import ObsPyStream, ObsPyTrace
from siteviz.io.formats.raw_record import RawRecord
from siteviz.io.headings import ACCELERATION_UNITS
from siteviz.io.output import write_file
from siteviz.io.text import FileContent, Source, check_rows, load, read_lines, read_tables, text_table
from siteviz.motion.record import Motion, MotionSource, signs_of_misreading
from siteviz.spreadsheets import csv_text
from siteviz.version import SIGNATURE

_SYNTHETIC = re.compile("stand-in|simulated|synthetic", re.IGNORECASE)  # in a name
_LAST_LINE = "# Not recorded: "  # and the name, under a column of synthetic samples


def read_motion(
    path: Source | ObsPyTrace | ObsPyStream,
    units: str | None = None,
    dt: float | None = None,
    channel: int | None = None,
) -> Motion:
    r"""Read one channel of acceleration from a file. The motion's `source` says what was read.

    The formats are PEER AT2, USGS SMC, CSMIP V2, COSMOS V2c, GeoNet V2A, K-NET and KiK-net, ESM ASC,
    DEEPSOIL, samples that run across the lines as SHAKE's do, and columns in text, CSV or xlsx.

    Args:
        path: The file, a `FileContent`, or an ObsPy `Trace` or `Stream`.
        units: "g", "m/s2", "cm/s2" (or "gal"), "mm/s2", "ft/s2", "in/s2", "%g" or "mg", perhaps with a scale
            as in "g/10". They overrule units that were inferred, and are refused if the file states others.
        dt: Time step in s, with the same rule.
        channel: Which acceleration to take from a file with several, counting from 0. By default the first
            that is not vertical.

    Returns:
        The motion in g, with time counted from its first sample.

    Example:
        >>> from pathlib import Path
        >>> import siteviz as sv
        >>> _ = Path("record.csv").write_text("Time (s),Acc (cm/s2)\n0,0\n0.01,98.0665\n0.02,-98\n")
        >>> motion = sv.read_motion("record.csv")
        >>> print(f"{motion.pga:.1f} g, every {motion.dt} s")
        0.1 g, every 0.01 s
    """
    given_units = None if units is None else _checked_units(units)
    given_dt = None if dt is None else checks.positive("The time step dt", dt)
    channel = None if channel is None else checks.whole_number("channel", channel)
    with np.errstate(all="ignore"):  # absurd numbers overflow on the way, and are refused at the end
        if isinstance(path, ObsPyTrace | ObsPyStream):
            file_name, trace = obspy_traces.read_obspy(path, channel)
        else:
            file = load(path)
            file_name, trace = file.name, _read_trace(file, channel)
        units, units_from = _settle_units(file_name, trace, given_units, given_dt)
        accel = trace.samples * headings.in_g(units)
        step = _settle_step(file_name, trace, given_dt)
        short_name, component = PurePath(file_name).name, trace.channel.labels[trace.channel.number]
        # A file's name speaks only for its one channel, and only in words that can mean nothing else.
        hint = short_name if len(trace.channel.labels) == 1 else ""
        source = MotionSource(
            file=short_name,
            format=trace.format,
            channel=trace.channel.number,
            channels=trace.channel.labels,
            units=units,
            units_from=units_from,
            samples=accel.size,
            dt=step,
            pga=float(np.abs(accel).max(initial=0)),
            vertical=headings.is_vertical(component, trace.channel.labels)
            or bool(re.search(r"\b(ud[12]?|vertical)\b", headings.words(hint))),
            borehole=trace.borehole or headings.is_borehole(component) or headings.is_borehole(hint),
        )
        name = trace.name or short_name
        try:
            motion = Motion(accel, step, name, bool(_SYNTHETIC.search(name)), source)
        except InputError as error:
            raise InputError(f"{file_name}: {error}") from None
    for message in signs_of_misreading(motion, file_name):
        warn(message)
    return motion


def save_motion(motion: Motion, path: str | os.PathLike[str], *, overwrite: bool = False) -> Path:
    """Save a motion's acceleration in g. A synthetic one, such as a stand-in, says so in the file.

    Args:
        motion: A record, or a computed motion such as `result.surface`.
        path: Its ending picks the format. ".AT2" is PEER's, in the layout that pystrata reads too. ".csv" has
            a column of times. ".txt" is one number a line, for OpenSees's Path series, to which you give
            `-dt` and a `-factor` of 9.81; `read_motion` then needs `units="g"` and `dt`.
        overwrite: Replace a file that is there already.

    Returns:
        The path of the file.

    Example:
        >>> import siteviz as sv
        >>> path = sv.save_motion(sv.Motion([0, 0.2, -0.2, 0], dt=0.01), "pulse.AT2")
        >>> sv.read_motion(path).pga
        0.2
    """
    checks.instance("motion", motion, Motion)
    writers = {".at2": peer_text, ".csv": lambda motion: motion_text(motion, SIGNATURE), ".txt": _column_text}
    ending = checks.file_ending(path, writers)
    return write_file(path, writers[ending](motion), overwrite=overwrite)


def motion_text(motion: Motion, *remarks: str) -> str:
    """A motion as CSV that `read_motion` reads again. Any remarks follow its name, in the first row."""
    samples = zip((f"{time:.10g}" for time in motion.time), motion.accel.tolist(), strict=True)
    return csv_text([("name", _labelled(motion), *remarks), ("time_s", "accel_g"), *samples])


def peer_text(motion: Motion) -> str:
    """A motion as PEER's AT2."""
    samples = [f"{value:15.7E}" for value in motion.accel.tolist()]
    lines = [
        f"Written by {SIGNATURE} in the format of the PEER strong motion database",
        " ".join(_labelled(motion).split()) or "Unnamed motion",
        "ACCELERATION TIME HISTORY IN UNITS OF G",
        f"{len(samples)}    {np.format_float_positional(motion.dt, trim='0')}    NPTS, DT",
        *(" ".join(samples[start : start + 5]) for start in range(0, len(samples), 5)),
    ]
    return "\n".join(lines) + "\n"


def _column_text(motion: Motion) -> str:
    lines = list(map(repr, motion.accel.tolist()))
    if motion.synthetic:  # OpenSees stops at the first word, so a label can only come last
        lines.append(_LAST_LINE + " ".join(_labelled(motion).split()))
    return "\n".join(lines) + "\n"


def _labelled(motion: Motion) -> str:
    """The motion's name, made to say that it is synthetic if it is."""
    if motion.synthetic and not _SYNTHETIC.search(motion.name):
        return f"{motion.name} (synthetic)".strip()
    return motion.name


def _read_trace(file: FileContent, channel: int | None) -> RawRecord:
    if workbook.is_zip(file.content):
        return columns.read_columns(columns.first_with_numbers(read_tables(file)), channel)
    obspy_traces.refuse_by_name(file)
    check_rows(file, limits.MAX_SAMPLES, "samples")
    lines = read_lines(file)
    for reader in (*agencies.READERS, wrapped.read_wrapped):
        if trace := reader(file.name, lines, channel):
            return trace
    trace = columns.read_columns(text_table(file.name, lines), channel)
    last = next(line for line in reversed(lines) if line.strip())
    return (
        replace(trace, name=last.removeprefix(_LAST_LINE).strip()) if last.startswith(_LAST_LINE) else trace
    )


def _checked_units(units: str) -> str:
    if unit := headings.acceleration_unit(checks.instance("units", units, str)):
        return unit
    if quantity := headings.other_quantity(units):
        raise InputError(f"units {units!r} measure {quantity}. The record must be one of acceleration.")
    return checks.one_of("units", units, ACCELERATION_UNITS)


def _settle_units(
    name: str, trace: RawRecord, given: str | None, given_dt: float | None
) -> tuple[str, Literal["stated", "inferred", "given"]]:
    if trace.units:
        if given and not np.isclose(headings.in_g(given), headings.in_g(trace.units), atol=0):
            raise InputError(f"{name} states that it is in {trace.units}, not {given}. Leave the units out.")
        return trace.units, "stated"
    if given:
        return given, "given"
    if trace.likely_units:
        return trace.likely_units, "inferred"
    peak = np.abs(trace.samples).max(initial=0)
    also = "" if trace.dt or trace.likely_dt or given_dt else " It has no times either, so give dt too, in s."
    raise InputError(
        f"{name} does not state its units (its peak is {peak:.4g}). "
        f"Give the units: one of {', '.join(ACCELERATION_UNITS)}.{also}"
    )


def _settle_step(name: str, trace: RawRecord, given: float | None) -> float:
    step = trace.dt if trace.dt is not None else given or trace.likely_dt
    if step is None:
        raise InputError(f"{name} has no column of times and states no time step. Give dt, in s.")
    if given is not None and abs(given - step) > 1e-3 * step:
        raise InputError(f"{name} has a time step of {step:g} s, not {given:g} s. Leave dt out.")
    if trace.likely_dt and trace.likely_dt < 1 and abs(step - trace.likely_dt) > 0.01 * step:
        warn(f"{name} seems to open with a time step of {trace.likely_dt:g} s, but {step:g} s was used.")
    if not (trace.dt or trace.likely_dt) and np.flatnonzero(trace.samples == step).tolist() == [0]:
        warn(f"{name} opens with {step:g}, which was read as a sample. If it is the time step, remove it.")
    if step >= 1 and given is None:
        raise InputError(
            f"{name} has a time step of {step:g} s, too long for an earthquake record. If its times are "
            "in milliseconds, head their column 'time (ms)'. Otherwise give dt, in s."
        )
    return step
