"""Formats that ObsPy reads and siteviz only names, and the traces that ObsPy makes of them."""

import re
from typing import Any, Protocol, runtime_checkable

import numpy as np

from siteviz.checks import Array
from siteviz.errors import InputError, warn
from siteviz.io import headings
from siteviz.io.formats.raw_record import RawRecord, choose, not_acceleration
from siteviz.io.text import FileContent

_USE_OBSPY = (
    "Read it with ObsPy, convert its counts to acceleration if need be, and pass that on: "
    'read_motion(obspy.read(path), units="m/s2"). Or save it as columns of time and acceleration.'
)
_USE_VOLUME_2 = "Use the record's corrected (Volume 2) file."
# How each format opens, and what to do with it.
_FORMATS = (
    (rb"(?s).{304}(?:[\x06\x07]\x00{3}|\x00{3}[\x06\x07]).{132}[ -~\x00]{8}", "a SAC file", _USE_OBSPY),
    (rb"(?:(?: *-?\d+\.\d*(?:[eE][-+]\d+)?){5}\s*\n){14}(?: +-?\d+){5}\s*\n", "a SAC text file", _USE_OBSPY),
    (
        rb"(?s)[\d \x00]{6}[DRQM][ \x00].{12}(?:[\x07\x08].|.[\x07\x08])(?:[\x00\x01].|.[\x00\x01])|MS\x03",
        "a miniSEED file",
        _USE_OBSPY,
    ),
    (rb"\d{6}V 0\d\d", "a SEED volume", _USE_OBSPY),
    (rb"KMI[\x00\x01]", "a Kinemetrics EVT file", _USE_OBSPY),
    (rb"\x55\x3a[\x00-\x02]\x00|\x3a\x55\x00[\x00-\x02]", "a SEG-2 file", _USE_OBSPY),
    (rb"(?s)(?:.{0,400}\n)?WID[12] ", "a GSE file", _USE_OBSPY),
    (rb"TIMESERIES [^\n]* TSPAIR,", "an ObsPy TSPAIR file", _USE_OBSPY),
    (rb"SESAME ASCII data format", "a SESAME (SAF) file of ambient noise", "Export it as miniSEED for H/V."),
    (
        rb"(?i)\s*(?:FILE +\d+ OF +)?UNCORRECTED ACCELEROGRAM(?![^\n]*Format v)|\* *VOL1",
        "a Volume 1 file: an uncorrected accelerogram, often at uneven times",
        _USE_VOLUME_2,
    ),
    (
        rb"(?i)\s*FILE +\d+ OF +CORRECTED ACCELEROGRAM",
        "a Volume 2 file in the layout of Caltech and USC",
        "Save its acceleration as a column.",
    ),
    (rb"(?i)\s*<(?:\?xml|!doctype|html)", "an XML file or a web page", "Download the record itself."),
    (rb'\s*(?:\{\s*"|\[\s*[\[{])', "a JSON file", "Save its acceleration as a column."),
)
_SAC_QUANTITIES = {6: "displacement", 7: "velocity"}  # by the header's IDEP


@runtime_checkable
class ObsPyTrace(Protocol):
    """An `obspy.Trace`, known by its attributes so that ObsPy need not be installed."""

    id: Any
    stats: Any
    data: Any


@runtime_checkable
class ObsPyStream(Protocol):
    """An `obspy.Stream`."""

    traces: Any


def refuse_by_name(file: FileContent) -> None:
    """Refuse a file in a format that siteviz knows of but does not read, saying which it is."""
    top = file.content[:2000].removeprefix(b"\xef\xbb\xbf")
    for opening, kind, advice in _FORMATS:
        if re.match(opening, top):
            raise InputError(f"{file.name} is {kind}, which siteviz does not read as a motion. {advice}")


def traces_of(source: ObsPyTrace | ObsPyStream) -> list[ObsPyTrace]:
    """The traces of a stream, or the one trace."""
    traces = [source] if isinstance(source, ObsPyTrace) else list(source.traces)
    if not traces:
        raise InputError("The ObsPy stream is empty.")
    return traces


def read_obspy(source: ObsPyTrace | ObsPyStream, channel: int | None) -> tuple[str, RawRecord]:
    """The identifier and the samples of one trace. In a stream, each trace is a channel."""
    traces = traces_of(source)
    chosen = choose("The ObsPy stream", channel, [str(trace.stats.channel) for trace in traces])
    trace = traces[chosen.number]
    name, stats = str(trace.id).strip(".") or "The ObsPy trace", trace.stats
    if np.ma.is_masked(trace.data) or (stats.channel and [each.id for each in traces].count(trace.id) > 1):
        raise InputError(f"{name} has gaps, or comes in pieces. Merge or trim it to one unbroken trace.")
    samples: Array = np.array(trace.data, dtype=float)
    stated = str(stats.get("units") or stats.get("unit") or stats.get("ascii", {}).get("unit") or "")
    if quantity := headings.other_quantity(stated) or _SAC_QUANTITIES.get(stats.get("sac", {}).get("idep")):
        raise InputError(f"{name} {not_acceleration(quantity)}")
    # ObsPy keeps `calib` whether or not it has been applied. Counts are whole numbers, which tells.
    is_counts = samples.any() and np.array_equal(samples, samples.round())
    if is_counts and stats.calib != 1:
        samples *= stats.calib
        warn(f"{name} holds counts, which were multiplied by its calib of {stats.calib:g}.")
    elif is_counts:
        warn(
            f"{name} holds only whole numbers. If they are counts, remove the instrument's sensitivity first."
        )
    return name, RawRecord(
        "ObsPy trace", chosen, samples, float(stats.delta), headings.acceleration_unit(stated)
    )
