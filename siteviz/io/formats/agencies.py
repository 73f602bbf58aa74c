"""The formats in which strong-motion databases publish their records."""

import math
import re

from siteviz.errors import warn
from siteviz.io import headings
from siteviz.io.formats.raw_record import NUMBER, RawRecord, Record, choose, is_remark, miscounted, title

_TOP = 20  # lines searched for the start of a header, which may sit under a title or empty lines
_DEEPEST_VAULT = 3.0  # m; a sensor below this counts as being in a borehole


def _find(lines: list[str], pattern: str, start: int = 0, stop: int | None = _TOP) -> list[int]:
    """The indices of the lines in which a pattern occurs, in any case."""
    search = re.compile(pattern, re.IGNORECASE).search
    return [index for index, line in enumerate(lines[start:stop], start) if search(line, 0, 500)]


def _is_buried(place: str) -> bool:
    """Whether a sensor's place is down a hole. "Downhole array" may be its surface sensor."""
    depth = re.search(r"(?i)([\d.]+) ?(?:m|ft)\.? (?:depth|deep|below)|depth[ :=]*([\d.]+)", place)
    if depth:
        return bool((depth[1] or depth[2]).strip("0."))
    return headings.is_borehole(re.sub(r"(?i)hole array", "", place))


def _location(header: list[str]) -> str:
    """What follows "Location:" in a CSMIP or COSMOS header."""
    return " ".join(re.findall(r"(?i)Location:(.{0,60})", "\n".join(header[:13])))


def peer_at2(name: str, lines: list[str], channel: int | None) -> RawRecord | None:
    """PEER AT2: three lines of text, then `NPTS= 7999, DT= .005 SEC` or `7999 .005 NPTS, DT`."""
    counts = _find(lines, r"^\s*NPTS\s*=.*\bDT\b|\bNPTS\s*,\s*DT\b")
    banner = _find(lines, r"^\s*(PEER (NGA )?STRONG MOTION|PACIFIC ENGINEERING)", stop=3)
    kinds = _find(lines, r"TIME (SERIES|HISTORY) IN UNITS")
    if not counts and not (banner and kinds):
        return None
    record = Record(name, "PEER AT2", lines)
    at = counts[0] if counts else kinds[0] + 1
    header = re.search(
        rf"NPTS\s*=\s*(\d+)[\s,]*DT\s*=\s*({NUMBER})(?![,.]\d)", record.line(at), re.IGNORECASE
    )
    header = header or re.match(rf"\s*(\d+)[\s,]+({NUMBER})\s+NPTS", record.line(at), re.IGNORECASE)
    if not header:
        raise record.error(at, "expected the count and time step, such as 'NPTS= 7999, DT= .005 SEC'.")
    above = [index for index in range(at) if lines[index].strip()]
    units = None
    if above:
        # Old files go on to list their filter frequencies on this line.
        kind = re.split(r"[.,]\s|FILTER", record.line(above[-1]), flags=re.IGNORECASE)[0]
        record.require_acceleration(above[-1], kind)
        units = headings.stated_unit(kind)
    description = title(record.line(above[-2])) if len(above) > 1 else ""
    component = description.rpartition(",")[2].partition("(")[0].strip() if "," in description else ""
    chosen = choose(name, channel, [component])
    dt = record.positive(at, header[2], "the time step")
    samples = record.samples(at + 1, count=record.count(at, header[1]))
    return RawRecord(record.format, chosen, samples, dt, units, description, borehole=_is_buried(description))


def usgs_smc(name: str, lines: list[str], channel: int | None) -> RawRecord | None:
    """USGS SMC: 11 lines of text, 48 integers, 50 reals, comments, then samples in cm/s²."""
    kinds = r"(UN)?CORRECTED ACCELEROGRAM|VELOCITY|DISPLACEMENT|RESPONSE SPECTRA|FOURIER AMPLITUDE|UNKNOWN"
    found = _find(lines, rf"^\s*\d ({kinds})")
    if not found:
        return None
    record, top = Record(name, "USGS SMC", lines), found[0]
    kind = record.line(top).strip()
    record.require_acceleration(top, kind)
    if kind[0] not in "12":
        raise record.error(
            top, f"the data type is {kind!r}. Use the file of type 2, the corrected accelerogram."
        )
    record.line(top + 26)
    integers = record.samples(top + 11, top + 17)
    reals = record.samples(top + 17, top + 27)
    if (integers.size, reals.size) != (48, 50):
        raise record.error(
            top + 11, "the header needs 48 integers and 50 reals from here on. Get a new copy."
        )
    if not 0 < reals[1] < 1e30:  # 1.7e38 stands for "not defined"
        raise record.error(
            top + 17,
            "there is no sampling rate, so the time step is uneven. Use the corrected record (type 2).",
        )
    count = record.count(top + 13, f"{integers[16]:.0f}")
    start = top + 27 + int(max(integers[15], 0))
    station = re.sub(r"(?i)station\s*=", "", record.line(top + 5))
    station, *component = re.split(r"(?i)component\s*=", station)
    description = title(record.line(top + 3), station, *component)
    chosen = choose(name, channel, [title(*component)])
    record.line(start)
    samples = record.samples(start, count=count)
    if kind[0] == "1":
        warn(f"{name} is an uncorrected accelerogram: its baseline and instrument response are still in it.")
    return RawRecord(
        record.format,
        chosen,
        samples,
        1 / float(reals[1]),
        "cm/s2",
        description,
        borehole=_is_buried(station),
    )


def csmip_v2(name: str, lines: list[str], channel: int | None) -> RawRecord | None:
    """CSMIP Volume 2: for each channel a header, then acceleration, velocity and displacement."""
    tops = _find(lines, r"^\s*(UN)?CORRECTED ACCELEROGRAM|^\s*RESPONSE AND FOURIER AMPLITUDE SPECTRA")
    if not tops or not _find(lines, r"\bCHAN\s*\d", tops[0], tops[0] + 12):
        return None
    record = Record(name, "CSMIP V2", lines)
    if not lines[tops[0]].lstrip().upper().startswith("CORRECTED"):
        raise record.error(
            tops[0], "this is Volume 1 (uncorrected) or 3 (spectra). Use the record's V2 file."
        )
    tops = _find(lines, r"^\s*CORRECTED ACCELEROGRAM", stop=None)

    def label(top: int) -> str:
        found = re.search(r"(?i)CHAN\s*\d+:\s*\S*( DEG)?", record.line(top))
        return title(found[0]) if found else ""

    chosen = choose(name, channel, [*map(label, tops)])
    top, stop = [*tops, len(lines)][chosen.number : chosen.number + 2]
    starts = _find(lines, r"POINTS OF ACCEL\w* DATA", top, min(stop, top + 100))
    if not starts:
        raise record.error(top, "this channel has no line '... points of accel data'. Get a complete copy.")
    at = starts[0]
    header = re.match(rf"(?i)\s*(\d+) POINTS.*SPACED AT\s*({NUMBER})\s*SEC(.*)", record.line(at))
    if not header:
        raise record.error(at, "expected 'N points of accel data equally spaced at DT sec'.")
    ends = _find(lines, r"POINTS OF|^\s*/&", at + 1, stop)
    samples = record.samples(at + 1, ends[0] if ends else stop, record.count(at, header[1]))
    description = title(record.line(top + 2)[:40], record.line(top + 6)[:40], label(top))
    dt = record.positive(at, header[2], "the time step")
    units = headings.stated_unit(header[3]) or "cm/s2"
    return RawRecord(
        record.format, chosen, samples, dt, units, description, borehole=_is_buried(_location(lines[top:at]))
    )


def cosmos(name: str, lines: list[str], channel: int | None) -> RawRecord | None:
    """COSMOS V2c: for each series, text, integer and real headers, comments, then the samples."""
    opening = r"\(Format v\d+\.\d+ with\s*\d+ text lines"
    if not _find(lines, opening):
        return None
    record = Record(name, "COSMOS V2c", lines)
    tops = _find(lines, opening, stop=None)
    spans = [
        (top, stop)
        for top, stop in zip(tops, [*tops[1:], len(lines)], strict=True)
        if not headings.other_quantity(record.line(top).partition("(")[0])
    ]
    if not spans:
        record.require_acceleration(tops[0], record.line(tops[0]).partition("(")[0])
    labels = [title(record.line(top + 8).partition("(")[0]) for top, _ in spans]
    # Some networks leave the direction as "Other", and give the channel's SEED code in a comment.
    codes = [
        re.findall(r"<SCNL>\w+\.(\w{3})\.", "".join(lines[top : min(stop, top + 100)])) for top, stop in spans
    ]
    chosen = choose(
        name, channel, [title(label, *code[:1]) for label, code in zip(labels, codes, strict=True)]
    )
    top, stop = spans[chosen.number]
    real_headers = _find(lines, r"Real-header values follow", top, stop)
    starts = _find(lines, r"^\s*\d+ .*\bpts\b.*units\s*=", top, stop)
    if not real_headers or not starts:
        raise record.error(
            top, "the real header or the line that counts the samples is missing. Get a new copy."
        )
    at, first_real = starts[0], real_headers[0] + 1
    stated_units = re.split(r"(?i)units\s*=", record.line(at))[1].partition(",")[0].partition("(")[0]
    record.require_acceleration(at, stated_units)
    units = headings.acceleration_unit(stated_units)
    if units is None:
        raise record.error(at, f"the samples are in {stated_units.strip()!r}. Use the corrected (V2c) file.")
    comments = _find(lines, r"Comment line", first_real, at)
    reals = record.samples(first_real, comments[0] if comments else at)
    # Real 62 is the step of this series in ms. Real 34 is that of the raw record, which may differ.
    dt = float(reals[61]) / 1000 if reals.size > 61 and reals[61] > 0 else None
    ends = _find(lines, r"^\s*End-of-data", at, stop)
    samples = record.samples(at + 1, ends[0] if ends else stop, record.count(at, lines[at].split()[0]))
    if re.match(r"(?i)\s*(uncor|raw)", lines[top]):
        warn(f"{name} is an uncorrected accelerogram: its baseline and instrument response are still in it.")
    event = re.sub(r"(?i)^\s*Record of", "", record.line(top + 1))
    station = re.sub(r"(?i).*Code:", "", record.line(top + 4))
    description = title(event, station, labels[chosen.number])
    return RawRecord(
        record.format, chosen, samples, dt, units, description, borehole=_is_buried(_location(lines[top:at]))
    )


def knet(name: str, lines: list[str], channel: int | None) -> RawRecord | None:
    """K-NET and KiK-net ASCII: 17 labelled lines, then counts, whose offset (the mean) is removed."""
    tops = _find(lines, r"^\s*Origin Time\s")
    if not tops or not _find(lines, r"^\s*(Station Code|Scale Factor|Sampling Freq\(Hz\))", stop=2 * _TOP):
        return None
    record = Record(name, "K-NET or KiK-net", lines)

    def field(label: str) -> tuple[int, str]:
        found = _find(lines, rf"^\s*{re.escape(label)}", tops[0], tops[0] + 2 * _TOP)
        if not found:
            raise record.error(tops[0], f"the header has no line {label!r}. Get a complete copy.")
        return found[0], record.line(found[0]).strip()[len(label) :].strip()

    at, text = field("Sampling Freq(Hz)")
    rate = record.positive(at, text.lower().removesuffix("hz"), "the sampling rate")
    at, text = field("Duration Time(s)")
    promised = record.count(at, str(record.positive(at, text, "the duration") * rate))
    at, text = field("Scale Factor")
    scale = re.fullmatch(r"(.*)\((.*)\)\s*/(.*)", text)
    if not scale:
        raise record.error(at, "expected a scale factor such as 7845(gal)/8223790.")
    factor = record.positive(at, scale[1], "the scale") / record.positive(at, scale[3], "the scale's divisor")
    direction = field("Dir.")[1]
    kik_net = [f"{way} {place}" for place in ("borehole", "surface") for way in ("N-S", "E-W", "U-D")]
    direction = dict(zip("123456", kik_net, strict=True)).get(direction, direction)
    description = title(field("Origin Time")[1], field("Station Code")[1], direction)
    chosen = choose(name, channel, [direction])
    counts = record.samples(field("Memo.")[0] + 1)
    if counts.size < max(promised, 1):
        raise record.error(len(lines) - 1 - (not lines[-1]), miscounted(counts.size, max(promised, 1)))
    samples, units = (counts - counts.mean()) * factor, headings.acceleration_unit(scale[2])
    return RawRecord(record.format, chosen, samples, 1 / rate, units, description)


def esm(name: str, lines: list[str], channel: int | None) -> RawRecord | None:
    """ESM and ITACA ASCII (DYNA): lines of `KEY: value`, then one sample a line."""
    tops = _find(lines, r"^\s*EVENT_(NAME|ID):")
    if not tops:
        return None
    record = Record(name, "ESM ASC", lines)
    fields: dict[str, tuple[int, str]] = {}
    start = tops[0]
    while start < len(lines) and (
        not lines[start].strip() or (is_remark(lines[start]) and ":" in lines[start])
    ):
        key, _, value = record.line(start).partition(":")
        fields[key.strip().upper()] = start, value.strip()
        start += 1

    def field(key: str) -> tuple[int, str]:
        return fields.get(key, (tops[0], ""))

    record.require_acceleration(*field("DATA_TYPE"))
    record.require_acceleration(*field("UNITS"))
    description = title(
        *(field(key)[1] for key in ("EVENT_NAME", "EVENT_DATE_YYYYMMDD", "STATION_CODE", "STREAM"))
    )
    chosen = choose(name, channel, [field("STREAM")[1]])
    dt = record.positive(*field("SAMPLING_INTERVAL_S"), "SAMPLING_INTERVAL_S")
    samples = record.samples(start, count=record.count(*field("NDATA")))
    units, depth = headings.acceleration_unit(field("UNITS")[1]), field("SENSOR_DEPTH_M")[1]
    is_deep = bool(re.fullmatch(NUMBER, depth)) and abs(float(depth)) > _DEEPEST_VAULT
    return RawRecord(record.format, chosen, samples, dt, units, description, borehole=is_deep)


def geonet_v2a(name: str, lines: list[str], channel: int | None) -> RawRecord | None:
    """GeoNet V2A: for each component 16 lines of text and 10 of numbers, then acceleration in mm/s².

    Velocity and displacement follow it, each starting a line, ten fields of eight characters to a line.
    """
    opening = r"^\s*Corrected accelerogram"
    if not (tops := _find(lines, opening)) or not _find(
        lines, r"^\s*Number of points", tops[0], tops[0] + 16
    ):
        return None
    record, tops = Record(name, "GeoNet V2A", lines), _find(lines, opening, stop=None)

    def field(top: int, pattern: str, what: str) -> tuple[int, str]:
        for at in range(top, top + 16):
            if found := re.search(pattern, record.line(at), re.IGNORECASE):
                return at, found[1]
        raise record.error(top, f"this component's header does not give {what}. Get a complete copy.")

    chosen = choose(name, channel, [field(top, r"^\s*Component\s+(\S+)", "its direction")[1] for top in tops])
    top, stop = [*tops, len(lines)][chosen.number : chosen.number + 2]
    count = record.count(*field(top, r"Number of points\s*(\d+)", "the number of points"))
    dt = record.positive(*field(top, r"data at\s*(\S+)\s*sec", "the time step"), "the time step")
    units = headings.acceleration_unit(field(top, r"Acceleration:\s*peak\s*\S+\s+(\S+)", "the units")[1])
    samples = record.samples(top + 26, min(top + 26 + math.ceil(count / 10), stop), count)
    station = " ".join(record.line(top + 1).split()[1:2])
    description = title(record.line(top + 7), station, chosen.labels[chosen.number])
    return RawRecord(record.format, chosen, samples, dt, units, description)


READERS = (cosmos, esm, knet, usgs_smc, csmip_v2, geonet_v2a, peer_at2)
