"""Reading a target spectrum: from columns, or as PEER, OpenQuake and the USGS write one."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice, takewhile

import numpy as np

from siteviz import limits
from siteviz.checks import Array
from siteviz.errors import InputError, warn
from siteviz.io import headings, numerals, saved_site, workbook
from siteviz.io.formats import columns
from siteviz.io.formats.header_clues import Notes
from siteviz.io.text import (
    FileTable,
    Row,
    Source,
    check_rows,
    load,
    read_lines,
    read_tables,
    shortened,
    text_table,
)
from siteviz.motion.spectra import Spectrum

LARGEST_PSA = 10.0  # g; a target above this is in another unit
LATEST_PEAK = 4.0  # s; a spectrum that peaks at a longer period is probably by frequency
_PSA = re.compile(r"\b(p?sa|se|sae|acc\w*|spectr\w+|ground motion|target|uhs|mcer?|ordinates?|mean|median)\b")
_OTHER_CURVES = {
    "a hazard curve": r"exceed\w*|annual|return period|poe|hazard curves?",
    "a ratio of spectra": r"transfer|tf|amplification|(?<!damping )ratio|h ?v(sr)?|normali[sz]ed|sa (pga|ag)",
    "a Fourier spectrum": r"fourier|fas|psd",
    "a time history": r"^times?(?! period)|time (history|series)",
    "velocity or displacement": r"p?s[vd]|vel|veloc\w+|disp|displ\w+",
}
_DAMPING = re.compile(
    r"(?P<before>[\d.,]+) ?%[ -]?(?:of )?(?:critical )?damp"
    r"|(?:damp\w*(?: ratio)?(?: of)?|(?:ξ|ζ|\bxi|\bzeta|\bh) ?=)[ :=(%)]*(?P<after>\d{1,2}(?:[.,]\d+)?)\b"
)
_OPENQUAKE = re.compile(
    r"(?i)(?:(?P<level>[\d.e-]+)[~-])?(?:PGA|SA\((?P<period>\d+\.?\d*)\))(?:[~-](?P<after>.+))?"
)
_USGS_SPECTRA = ("multiPeriodMCErSpectrum", "twoPeriodMCErSpectrum", "sMSpectrum")  # by preference


def read_spectrum(source: Source) -> Spectrum:
    r"""A 5%-damped target spectrum from text, CSV, xlsx or JSON. Its `source` says what was read.

    Without headings it is two columns: period in s, then spectral acceleration in g. Headings may put them
    in any order, among other columns, and give frequency in Hz or other units. PEER's search results,
    OpenQuake's uniform hazard spectra and the replies of the USGS's design service are read as they come.

    Returns:
        A `Spectrum`, with `periods` in s and `psa` in g.

    Example:
        >>> from pathlib import Path
        >>> import siteviz as sv
        >>> _ = Path("target.csv").write_text("Frequency (Hz),Sa (g)\n10,0.8\n5,1.0\n1,0.4\n")
        >>> print(sv.read_spectrum("target.csv").periods)
        [0.1 0.2 1. ]
    """
    file = load(source)
    check_rows(file, 10 * limits.MAX_PERIODS, "for a target spectrum")
    if workbook.is_zip(file.content):
        table = columns.first_with_numbers(read_tables(file))
    else:
        lines = read_lines(file)
        if next(line for line in lines if line.strip()).lstrip().startswith("{"):
            return _from_usgs(file.name, "\n".join(lines))
        table = text_table(file.name, lines)
    with np.errstate(over="ignore"):  # an absurd number overflows on the way, and is refused
        return _from_openquake(table) or _from_columns(_peer_section(table) or table)


def _spectrum(name: str, periods: Array, psa: Array, how: str) -> Spectrum:
    """The checks that every layout shares."""
    _, firsts = np.unique(np.column_stack([periods, psa]), axis=0, return_index=True)
    periods, psa = periods[np.sort(firsts)], psa[np.sort(firsts)]  # a code's table repeats its corners
    if not 2 <= periods.size <= limits.MAX_PERIODS:
        raise InputError(
            f"{name}: a target needs from 2 to {limits.MAX_PERIODS:,} rows, not {periods.size:,}."
        )
    if not np.isfinite([periods, psa]).all() or min(periods.min(), psa.min()) < 0:
        raise InputError(f"{name} has negative or endless values, so it is not a response spectrum.")
    if psa.max() > LARGEST_PSA:
        raise InputError(
            f"{name} reaches {psa.max():g} g. If it is in another unit, say so in the column's heading."
        )
    peak = f"{psa.max():.3g} g at {periods[psa.argmax()]:.3g} s"
    if periods[psa.argmax()] > LATEST_PEAK:
        warn(f"{name} peaks with {peak}, which is very long. If that is in Hz or ms, say so in the heading.")
    span = f"{periods.size:,} periods from {periods.min():.3g} to {periods.max():.3g} s"
    return Spectrum(periods, psa, source=f"The target was read from {name}: {how}; {span}, peak {peak}.")


def _from_usgs(name: str, text: str) -> Spectrum:
    reply = saved_site.parse_json(name, text, "JSON")
    try:
        data = reply["response"]["data"]
        key = next(key for key in _USGS_SPECTRA if data.get(key))
        found = data[key]
        pairs = zip(found["periods"], found["ordinates"], strict=True) if isinstance(found, dict) else found
        periods, psa = np.array(list(pairs), dtype=float).T
        site_class = shortened(
            str(reply.get("request", {}).get("parameters", {}).get("siteClass", "unknown"))
        )
    except (AttributeError, KeyError, StopIteration, TypeError, ValueError):
        raise InputError(
            f"{name} is JSON, but not a reply of the USGS's design service that has a {_USGS_SPECTRA[0]}."
        ) from None
    if site_class not in ("A", "B", "BC", "unknown"):
        warn(
            f"{name} is for site class {site_class}, so it holds soil's amplification. A target is for rock."
        )
    return _spectrum(name, periods, psa, f"the USGS's {key} for site class {site_class}, in g")


def _from_openquake(table: FileTable) -> Spectrum | None:
    """A row a site, under headings such as `0.1~SA(0.2)`: a probability of exceedance, and a period."""
    for at, header in enumerate(table.head[:10]):
        levels: dict[str, dict[int, float]] = {}
        for column, cell in enumerate(header.cells):
            if found := _OPENQUAKE.fullmatch(cell):
                level = shortened(found["level"] or found["after"] or "not stated")
                levels.setdefault(level, {})[column] = float(found["period"] or 0)
        sites = table.head[at + 1 :]
        if not sites or max(map(len, levels.values()), default=0) < 2:
            continue
        (level, periods), *others = levels.items()
        if others or len(sites) > 1:
            warn(
                f"{table.name} holds several sites or probabilities. The first site was read, at a "
                f"probability of {level}. To use another, delete the rows or columns before it."
            )
        psa = np.array([table.number(sites[0], column, "the acceleration") for column in periods])
        how = f"OpenQuake's uniform hazard spectrum for a probability of exceedance {level}, in g"
        return _spectrum(table.name, np.array([*periods.values()]), psa, how)
    return None


def _peer_section(table: FileTable) -> FileTable | None:
    """The target's two columns in PEER's `_SearchResults.csv`, under the line that gives their damping."""
    if not any("PEER Ground Motion Database" in " ".join(row.cells) for row in table.head[:3]):
        return None
    for at, header in enumerate(table.rows):
        for column, cell in enumerate(header.cells):
            if cell.lower().startswith("target psa"):
                damping = [row for row in table.rows[:at] if row.cells[0].lower().startswith("damping")]
                below = takewhile(lambda row: any(map(numerals.is_number, row.cells)), table.rows[at + 1 :])
                rows = [(row.line, [" ".join(row.cells)]) for row in damping]
                period = next((place for place, each in enumerate(header.cells) if _is_axis(each)), 0)
                rows += [(row.line, [row.cell(period), row.cell(column)]) for row in (header, *below)]
                return replace(table, _read=rows.__iter__)
    raise InputError(
        f"{table.name} is PEER's search results, with no column 'Target pSa (g)': the search had no target. "
        "Copy 'Period (sec)' and the column that you want to a file of their own."
    )


def _from_columns(given: FileTable) -> Spectrum:
    def is_pga(cells: Sequence[str]) -> bool:
        return len(cells) == len(given.head[-1].cells) > 1 and any(map(numerals.is_number, cells))

    def with_pga_as_zero(row: Row) -> tuple[int, Sequence[str]]:
        if "PGA" in map(str.upper, row.cells) and is_pga(row.cells):
            return row.line, ["0" if cell.upper() == "PGA" else cell for cell in row.cells]
        return row

    table = columns.without_text_columns(replace(given, _read=lambda: map(with_pga_as_zero, given)), _is_axis)
    start = columns.first_data_row(table, _is_axis)
    if start is None:
        raise InputError(f"{table.name} has no rows of numbers. A target is two columns: period in s, and g.")
    rows = [row for row in islice(table.rows, start, None) if not columns.COMMENT.match(row.cells[0])]
    while len(rows) > 1 and len(rows[-1].cells) == 1 and not re.match(r"[-+.\d#]", rows[-1].cells[0]):
        rows.pop()  # a closing remark
    width = int(np.median([len(row.cells) for row in rows]) + 0.5)
    labels, texts = columns.column_labels(table, table.head[:start], width, _is_axis)
    for row in rows:
        if len(row.cells) > width:
            raise table.error(row, f"there are {len(row.cells)} cells, but the other rows have {width}.")
    axis, column = _choose_columns(table, rows, labels, texts)
    label = labels[column]
    if (damping := _stated_damping(label) or _stated_damping(" ; ".join(texts))) not in (None, 5):
        raise InputError(f"{table.name} is {damping:g}% damped, and a target must be 5% damped.")
    if not headings.has_unit(label) and headings.unknown_unit(label):
        raise InputError(f"{table.name}: {shortened(label)!r} is not an acceleration in a known unit.")
    if headings.is_vertical(label):
        warn(f"{table.name}: {shortened(label)!r} is vertical, but a target is for horizontal shaking.")
    stated, likely = columns.column_units(table.name, label, Notes.read(texts))
    unit = stated or likely or next(filter(None, map(headings.stated_unit, texts)), None)

    axis_words = headings.words(labels[axis]).split()
    periods = np.array([table.number(row, axis, "the period") for row in rows])
    psa = np.array([table.number(row, column, "the acceleration") for row in rows])
    if not _is_axis(labels[axis]) and not (np.all(np.diff(periods) >= 0) or np.all(np.diff(periods) <= 0)):
        warn(f"The first column of {table.name} was read as period, but is not in order. Head each column.")
    if "rad" in axis_words:
        raise InputError(f"{table.name}: give frequency in Hz or period in s, and not {labels[axis]!r}.")
    if any(re.fullmatch(r"hz|fn?|fr[eé]\w+", word) for word in axis_words):
        if not (unit or _is_psa(label)):  # most curves against frequency are ratios or Fourier spectra
            raise InputError(
                f"{table.name}: {shortened(label)!r} is not known as spectral acceleration, and may be a "
                "transfer function. If it is a response spectrum, head it 'Sa (g)'."
            )
        for at in np.flatnonzero(periods == 0):
            if rows[at] in given.head:  # and so was not a PGA
                raise table.error(rows[at], "a frequency must be greater than zero.")
        periods, across = np.divide(1, periods, out=periods, where=periods != 0), "frequency in Hz"
    else:
        time_unit = next((word for word in axis_words if word in columns.TIME_UNITS), "s")
        periods, across = periods / columns.TIME_UNITS.get(time_unit, 1), f"period in {time_unit}"
    named = repr(shortened(label)) if label else "acceleration"
    how = f"{across} from column {axis + 1}, and {named} in {unit or 'g (assumed)'} from column {column + 1}"
    return _spectrum(table.name, periods, psa * headings.in_g(unit or "g"), how)


def _choose_columns(
    table: FileTable, rows: list[Row], labels: list[str], texts: list[str]
) -> tuple[int, int]:
    """The columns of the period and of the acceleration."""
    places = [at for at in range(len(labels)) if any(row.cell(at) for row in rows)]
    if len(places) > 2 and columns.COUNTER.fullmatch(headings.words(labels[places[0]])):
        counts = [table.number(row, places[0]) for row in rows]
        places = places[1:] if np.all(np.diff(counts) == 1) else places
    if len(rows) < 2:
        raise InputError(f"{table.name}: a target spectrum is two columns, with at least two rows.")
    others = {at: curve for at in places if (curve := _other_curve(labels[at]))}
    axes = [at for at in places if _is_axis(labels[at])]
    rest = [at for at in places if at not in axes and at not in others]
    spectra = [at for at in rest if _is_psa(labels[at])]
    if others and not (axes and spectra):
        at, curve = next(iter(others.items()))
        raise InputError(
            f"{table.name}: {shortened(labels[at])!r} heads {curve}, not a response spectrum in g."
        )
    if not spectra and (curve := next(filter(None, map(_other_curve, texts)), None)):
        raise InputError(f"{table.name}: the header says that it is {curve}, not a response spectrum in g.")
    if axes and spectra:
        spectra = [at for at in spectra if _stated_damping(labels[at]) in (None, 5)] or spectra
        spectra = [at for at in spectra if "target" in labels[at].lower()] or spectra
        if len(spectra) > 1:
            warn(
                f"{table.name} has {len(spectra)} columns of acceleration, and the first was read: "
                f"{shortened(labels[spectra[0]])!r}. To use another, put the word 'target' in its heading."
            )
        return axes[0], spectra[0]
    if len(places) != 2 or not rest:
        found = shortened(", ".join(map(repr, filter(None, labels))), 150) or "no headings"
        raise InputError(
            f"{table.name}: a target spectrum is two columns, period in s and spectral acceleration in g, or "
            f"has headings that say which those are. This has {len(places)}, with {found}."
        )
    axis = axes[0] if axes else places[spectra == places[:1]]
    column = places[axis == places[0]]
    if any(labels) and (axes or spectra or table.delimiter != " "):  # two words may be only a title
        warn(
            f"The headings of {table.name} were not all understood. Column {axis + 1} was read as period or "
            f"frequency, and column {column + 1} as spectral acceleration."
        )
    return axis, column


def _is_axis(label: str) -> bool:
    words = headings.words(label)
    is_named = columns.SPECTRAL_AXIS.fullmatch(words) or re.fullmatch(r"[tf]n?(?: in)?(?: m?s| hz)?", words)
    return bool(is_named) and not _other_curve(label) and not headings.has_unit(label)


def _is_psa(label: str) -> bool:
    return headings.has_unit(label) or bool(_PSA.search(headings.name_words(label)))


def _other_curve(label: str) -> str | None:
    """What a heading or a title names, if that is not a response spectrum of acceleration."""
    if headings.has_unit(label):  # as in Eurocode's "Sd (g)", or "Sa (g), 2% exceedance"
        return None
    words = headings.name_words(label)
    if re.search(r"\b(?:c?m|mm|ft|in|g) s$|\b(?:c?m|mm)$", words) and _PSA.search(words):
        return "another quantity"
    if re.search(r"\b(p?sa|uhs|uniform hazard)\b(?! pga| ag)", words):
        return None
    return next(
        (curve for curve, names in _OTHER_CURVES.items() if re.search(rf"\b({names})\b", words)), None
    )


def _stated_damping(text: str) -> float | None:
    """In percent. A bare number under 0.5 is a fraction."""
    found = _DAMPING.search(text[:5000].lower())
    figure = (found["before"] or found["after"]).strip(".,").replace(",", ".") if found else ""
    if not found or not numerals.is_number(figure):
        return None
    is_percent = found["before"] or float(figure) >= 0.5 or "%" in text[found.start() : found.end() + 2]
    return round(float(figure) * (1 if is_percent else 100), 6)
