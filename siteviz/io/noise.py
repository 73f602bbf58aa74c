"""Reading three components of ambient vibration from miniSEED, version 2 or 3, or from ObsPy."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from siteviz import checks
from siteviz.checks import Array
from siteviz.errors import InputError, warn
from siteviz.io.formats.obspy_traces import ObsPyStream, ObsPyTrace, traces_of
from siteviz.io.text import FileContent, Source, load, shortened
from siteviz.motion.hv_noise import COMPONENTS, MAX_NOISE_SAMPLES, Noise

# The last letter of a channel's code, for east, north and vertical. H/V combines the two horizontals, so
# any pair at right angles will do.
ORIENTATIONS = ("ENZ", "21Z", "XYZ", "TRZ")
NANOSECOND = 1e-9
Channels = dict[str, tuple[float, int]]  # sampling rate and count, by a code such as "UT.STN11..BHZ"
# Recorders pad a file with records that are blank but for their sequence number, or are all zeros.
_BLANK_RECORDS = re.compile(rb"(?:[\d \0]{6}[ \0]{58}|[ \0]{64})*+")


@dataclass(frozen=True)
class _Stretch:
    """An unbroken run of one channel's samples. `start` is in ns since 1970."""

    start: int
    rate: float
    samples: Array

    @property
    def end(self) -> int:
        return self.start + round(self.samples.size / self.rate / NANOSECOND)


def read_noise(files: Source | Sequence[Source] | ObsPyStream, sensor: str | None = None) -> Noise:
    """Read a microtremor recording from miniSEED: one file, or several that share the channels or the time.

    If the components start or end at different times, or have gaps, the longest stretch that all three
    cover is kept, with a warning. Samples stay in counts, so the components must have the same gain.

    Args:
        files: A path or a `FileContent`, or a list of them. For other formats, an ObsPy `Stream`.
        sensor: Which to take if there are several, such as "UT.STN11..BH". By default the one with the
            most samples a second, with a warning.

    Returns:
        A `Noise` for `hv_ratio`, with three components in the file's own units, and `dt` in s.

    Example:
        With ObsPy's own example recording, which has 100 samples a second:

        >>> import obspy
        >>> import siteviz as sv
        >>> obspy.read().write("site.mseed", format="MSEED")
        >>> sv.read_noise("site.mseed").dt
        0.01
    """
    found: Channels = {}
    if isinstance(files, ObsPyStream | ObsPyTrace):
        name, traces = "The ObsPy stream", traces_of(files)
        for trace in traces:
            _note(found, trace.id, trace.stats.sampling_rate, len(trace.data))
        sensor, channels = _choose_sensor(name, found, sensor)
        components = [_unmasked([each for each in traces if each.id == code]) for code in channels]
    else:
        sources = [files] if isinstance(files, str | bytes) or not isinstance(files, Sequence) else files
        if not sources:
            raise InputError("Give at least one miniSEED file.")
        identifiers: dict[str, str] = {}
        listed = [_survey(load(source), found, identifiers) for source in sources]
        name = shortened(", ".join(file.name for file in listed), 120)
        sensor, channels = _choose_sensor(name, found, sensor)
        components = _unpack(name, listed, [identifiers[code] for code in channels])
    if not all(components):
        raise InputError(f"{name}: the {COMPONENTS[components.index([])]} component has no samples.")
    rates = [stretch.rate for stretches in components for stretch in stretches]
    if max(rates) > min(rates) * 1.001:
        raise InputError(
            f"{name}: the sampling rate varies from {min(rates):g} to {max(rates):g} a second, within or "
            "between the components. Resample them to one rate."
        )
    try:
        east, north, vertical = _shared_samples(name, components)
        return Noise(east, north, vertical, 1 / rates[0], sensor)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _note(found: Channels, code: str, rate: float, count: int) -> None:
    if 0 < rate < math.inf:
        found[code] = rate, found.get(code, (0, 0))[1] + count


def _unmasked(traces: list[ObsPyTrace]) -> list[_Stretch]:
    """The stretches of one channel's ObsPy traces, in which a gap may be masked."""
    stretches = []
    for trace in traces:
        rate = trace.stats.sampling_rate
        edges = np.flatnonzero(np.diff(np.ma.getmaskarray(trace.data), prepend=True, append=True))
        for first, last in edges.reshape(-1, 2).tolist() if rate > 0 else ():
            start = trace.stats.starttime.ns + round(first / rate / NANOSECOND)
            stretches.append(_Stretch(start, rate, np.array(trace.data[first:last], dtype=float)))
    return stretches


def _survey(file: FileContent, found: Channels, identifiers: dict[str, str]) -> FileContent:
    """Add a file's channels to `found`, from the headers alone, and return the part that is whole records.

    `identifiers` gains what the miniSEED library calls each code.
    """
    import pymseed

    content, read, runs = memoryview(file.content), 0, []
    while True:
        blank = _BLANK_RECORDS.match(content, read)
        start = read = blank.end() if blank else read
        with suppress(pymseed.PymseedError, ValueError):  # how far it got is reported below
            for record in pymseed.MS3Record.from_buffer(content[start:]):
                if record.encoding != pymseed.DataEncoding.TEXT:
                    identifiers[code := _code(record.sourceid)] = record.sourceid
                    _note(found, code, record.samprate, record.samplecnt)
                read += record.reclen
        if read == start:
            break
        runs.append(content[start:read])
    if not runs:
        raise InputError(
            f"{file.name} is not a miniSEED file. Export the recording as miniSEED, or pass obspy.read(path)."
        )
    if file.content[read:].strip(b"\0 "):
        warn(f"{file.name} is cut short or damaged at byte {read:,}. Only what comes before was read.")
    return FileContent(file.name, b"".join(runs))


def _choose_sensor(name: str, found: Channels, wanted: str | None) -> tuple[str, list[str]]:
    """A sensor's usual code, and the codes of its east, north and vertical channels."""
    sensors = {}
    for stem in dict.fromkeys(channel[:-1] for channel in found):
        for letters in ORIENTATIONS:
            if all(stem + letter in found for letter in letters):
                sensors[stem] = [stem + letter for letter in letters]
                break
    if not sensors:
        raise InputError(
            f"{name} holds {shortened(', '.join(found), 200) or 'no samples'}. H/V needs three "
            "channels of one sensor, with codes that end in E, N and Z, or 1, 2 and Z. If each has its own "
            "file, give all three."
        )
    if wanted is None:
        wanted = max(sensors, key=lambda code: found[sensors[code][0]][0])
        if len(sensors) > 1:
            warn(f"{name} holds the sensors {shortened(', '.join(sensors), 200)}. {wanted} was read.")
    channels = sensors[checks.one_of("The sensor", wanted, sensors)]
    if (count := max(found[channel][1] for channel in channels)) > MAX_NOISE_SAMPLES:
        raise InputError(
            f"{name} has {count:,} samples in a channel; the limit is {MAX_NOISE_SAMPLES:,}. An hour of "
            "noise is enough for H/V."
        )
    return wanted, channels


def _code(identifier: str) -> str:
    """A channel as people write it: "FDSN:UT_STN11__B_H_Z" becomes "UT.STN11..BHZ"."""
    parts = identifier.removeprefix("FDSN:").split("_")
    return ".".join([*parts[:3], "".join(parts[3:]).strip()]) if len(parts) > 3 else identifier


def _unpack(name: str, files: list[FileContent], channels: list[str]) -> list[list[_Stretch]]:
    """The stretches of each channel. The library joins records that follow on, from any of the files."""
    import pymseed

    def stretches(trace: Any) -> list[_Stretch]:
        return [_Stretch(part.starttime, part.samprate, np.array(part.np_datasamples)) for part in trace]

    try:
        with pymseed.MS3TraceList() as traces:
            for file in files:
                for channel in channels:
                    traces.add_buffer(file.content, unpack_data=True, sourceid=channel)
            components = [stretches(traces.get_traceid(channel) or ()) for channel in channels]
    except (pymseed.PymseedError, ValueError) as error:
        raise InputError(
            f"{name}: the miniSEED samples are damaged ({shortened(str(error), 200)})."
        ) from None
    return [[s for s in each if s.rate > 0 and s.samples.dtype.kind in "if"] for each in components]


def _shared_samples(name: str, components: list[list[_Stretch]]) -> list[Array]:
    """The samples of the longest time in which no component has a gap."""
    # That time begins where some stretch does, and lasts until the first of the three then running ends.
    starts = sorted({stretch.start for stretches in components for stretch in stretches})
    running = [_running_at(starts, stretches) for stretches in components]
    start, chosen = max(
        zip(starts, zip(*running, strict=True), strict=True),
        key=lambda option: min(s.end - option[0] if s else 0 for s in option[1]),
    )
    rows = [s.samples[round((start - s.start) * NANOSECOND * s.rate) :] for s in chosen if s]
    count = min(row.size for row in rows) if len(rows) == 3 else 0
    if count == 0:
        raise InputError("the three components were not recorded at the same time.")

    rate = components[0][0].rate
    lost = max(sum(stretch.samples.size for stretch in stretches) for stretches in components) - count
    if lost > 1:
        firsts = [min(stretch.start for stretch in stretches) for stretches in components]
        delay = (max(firsts) - min(firsts)) * NANOSECOND
        if any(len(stretches) > 1 for stretches in components):
            cause = "the recording has gaps or overlaps"
        elif delay * rate >= 1:
            cause = f"the {COMPONENTS[firsts.index(max(firsts))]} component starts {delay:.4g} s late"
        else:
            cause = "the components end at different times"
        warn(f"{name}: {cause}. It was trimmed to the {count / rate:.6g} s that all three components share.")
    return [row[:count] for row in rows]


def _running_at(times: list[int], stretches: list[_Stretch]) -> list[_Stretch | None]:
    """For each of the rising times, the stretch that has begun by then and ends last."""
    waiting = sorted(stretches, key=lambda stretch: -stretch.start)
    best: _Stretch | None = None
    running = []
    for time in times:
        while waiting and waiting[-1].start <= time:
            begun = waiting.pop()
            best = begun if best is None or begun.end > best.end else best
        running.append(best)
    return running
