"""De-aggregations that list one cell a row, at its bin's centre, as the USGS and OpenQuake write them."""

import json
import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from siteviz import checks
from siteviz.checks import Array
from siteviz.errors import InputError, warn
from siteviz.hazard.deaggregation import MAX_CELLS, Deaggregation, Earthquake
from siteviz.io import headings, numerals, workbook
from siteviz.io.text import FileContent, FileTable, Row, decode, shortened

MAX_ROWS = 500_000  # a cell has a row for each epsilon, period and probability
_MAGNITUDE = re.compile(r"(?:moment )?(?:m|mw|mag|magnitudes?)(?: mw?)?")
_DISTANCE = re.compile(
    r"(?:closest )?(?:r|r ?rup|r ?jb|dist|distances?)(?: r ?rup| r ?jb)?(?: (km|mi|miles?|m))?"
)
# The column of contributions, by preference. OpenQuake's `poe` is that only in its older files.
_SHARES = (
    r"all (ε|e|eps\w*)|(ε )?total|σε",
    r"(% )?(contrib\w*|hazard).*|%",
    "mean",
    r"rlz ?\d+",
    r"poe|prob\w*",
)
# Rows that differ in one of these columns are never added together.
_SEPARATE = ("imt", "poe", "rlz", "rlz id", "site", "site id", "period", "return period")
_ADDED = re.compile(r"eps\w*|ε|trt|lon|lat|source.*")
Place = tuple[float, float]  # a distance in km and a magnitude


@dataclass
class Block:
    """The cells of one matrix. `is_percent` is False for probabilities, which add up to no set total."""

    is_percent: bool = True
    cells: dict[Place, float] = field(default_factory=dict)
    own_means: list[tuple[float, float, float]] = field(default_factory=list)  # distance, magnitude, share
    stated_mean: Earthquake | None = None  # in a report's summary

    def add(self, place: Place, share: float, own_mean: Place | None = None) -> None:
        """Add a contribution to a cell, with the mean of the earthquakes in it if the file gives that."""
        self.cells[place] = self.cells.get(place, 0) + share
        if share:
            self.own_means.append((*(own_mean or (math.nan, math.nan)), share))

    def mean(self) -> Earthquake | None:
        """The cells' own means, weighted by their contributions, if every cell has one; or `stated_mean`."""
        rows = np.array(self.own_means)
        if not rows.size or not np.isfinite(rows).all():
            return self.stated_mean
        distance, magnitude = np.average(rows[:, :2], axis=0, weights=rows[:, 2]).tolist()
        return Earthquake(magnitude, distance)


def in_table(table: FileTable) -> dict[str, Block]:
    """The matrices listed in a table, by label. A USGS report has the total, then one for each model."""
    blocks: dict[str, Block] = {}
    rows, label, stated_mean = table.rows, "", None
    for at, row in enumerate(rows):
        if sum(map(numerals.is_number, row.cells[:4])) >= 2:
            continue
        text = " ".join(row.cells[:50])
        if found := re.search(r"aggregation corresponds to\W*(.*)", text):
            label = found[1]
        if re.match(r"\W*Mean \(\w+ all sources", text):
            stated_mean = _summary_mean(rows[at : at + 4])
        # The USGS's headings hold commas and spaces, so they are known as a whole.
        is_usgs = re.match(r"(?i)\W*closest distance.*\(km\)\W*magnitude \(mw\)\W*all", text)
        names = ["r", "m", "total"] if is_usgs else _names(row)
        # A title may name both too, but the rows under it are not as long as it is.
        fits = is_usgs or all(len(below.cells) == len(row.cells) for below in rows[at + 1 : at + 3])
        if fits and any(map(_MAGNITUDE.fullmatch, names)) and any(map(_DISTANCE.fullmatch, names)):
            for key, block in _listed(table, at, names, bool(is_usgs)).items():
                key = ", ".join(filter(None, [label, key]))
                block.stated_mean, stated_mean = stated_mean, None
                blocks[f"{key} (line {row.line})" if key in blocks else key] = block
    return blocks


def _summary_mean(rows: Sequence[Row]) -> Earthquake | None:
    """The mean in a USGS report's summary, which was taken before the earthquakes were put in bins."""
    text = " ".join(cell for row in rows for cell in row.cells[:20])
    magnitude, distance = (re.search(rf"\b{symbol}: *(\d+\.?\d*)", text) for symbol in "mr")
    return Earthquake(float(magnitude[1]), float(distance[1])) if magnitude and distance else None


def _names(header: Row) -> list[str]:
    """The headings' `words`. A bin's own mean, r̅ or rBar, is "r bar", even if saving has lost the bar."""
    names: list[str] = []
    for cell in header.cells[:200]:
        name = re.sub(r"^([rm]) ?bar\b.*", r"\1 bar", headings.words(re.sub("[\u0304\u0305]", "bar", cell)))
        names.append(f"{name} bar" if name in ("r", "m") and name in names else name)
    return names


def _listed(table: FileTable, top: int, names: list[str], is_usgs: bool) -> dict[str, Block]:
    """The matrices in the rows under one row of headings."""
    header = table.rows[top]
    magnitude = next(at for at, name in enumerate(names) if _MAGNITUDE.fullmatch(name))
    distance, unit = next(
        (at, found[1]) for at, name in enumerate(names) if (found := _DISTANCE.fullmatch(name))
    )
    candidates = ([at for at, name in enumerate(names) if re.fullmatch(each, name)] for each in _SHARES)
    if not (shares := next(filter(None, candidates), None)):
        return {}
    if unit not in (None, "km"):
        raise table.error(
            header, f"the distances are in {'miles' if unit != 'm' else 'metres'}. Give them in km."
        )
    keys = [at for at, name in enumerate(names) if name in _SEPARATE and at not in shares]
    bars = [names.index(name) for name in ("r bar", "m bar") if name in names]
    may_repeat = any(map(_ADDED.fullmatch, names))
    blocks: dict[str, Block] = {}
    for at in range(top + 1, len(table.rows)):
        row = table.rows[at]
        if not any(numerals.is_number(row.cell(each)) for each in (distance, magnitude)) or (
            is_usgs and len(row.cells) < 3
        ):
            if is_usgs or row.cells == header.cells:
                break
            if len(row.cells) < len(header.cells) or re.match("(?i)#|total|sum", row.cells[0]):
                continue  # a remark
        place = table.number(row, distance, "the distance"), table.number(row, magnitude, "the magnitude")
        own_mean = (table.number(row, bars[0]), table.number(row, bars[1])) if len(bars) == 2 else None
        for column in shares:
            label = ", ".join(
                [
                    *(_key(names[each], row, each) for each in keys),
                    *([names[column]] if len(shares) > 1 else []),
                ]
            )
            block = blocks.setdefault(label, Block(not re.match("mean|rlz|poe|prob", names[column])))
            if place in block.cells and not may_repeat:
                raise table.error(
                    row, f"M {place[1]:g} at {place[0]:g} km is listed twice. Give one matrix at a time."
                )
            block.add(place, contribution(table, row, column), own_mean)
    return blocks


def contribution(table: FileTable, row: Row, column: int, what: str = "the contribution") -> float:
    """The share of the hazard in a cell. The USGS writes T for a trace, too small to print."""
    if row.cell(column) == "T":
        return 0.0
    if (share := table.number(row, column, what)) < 0:
        raise table.error(row, f"a contribution cannot be negative, but one is {share:g}.")
    return share


def _key(name: str, row: Row, column: int) -> str:
    cell = row.cell(column)
    return f"{name} {numerals.parse(cell):g}" if numerals.is_number(cell) else cell


def in_json(file: FileContent) -> dict[str, Block]:
    """The matrices in a reply of the USGS's web service, by label. Empty if the file is not JSON."""
    if workbook.is_zip(file.content) or not re.match(r'\s*(\{\s*"|\[\s*\{)', text := decode(file)):
        return {}
    blocks: dict[str, Block] = {}
    try:
        for imt, component in _components(json.loads(text), ""):
            label = ", ".join(filter(None, [imt, str(component["component"])]))
            block = blocks[f"{label} ({len(blocks) + 1})" if label in blocks else label] = Block()
            for cell in component["data"]:
                # The key is "εdata", whose first letter does not survive every encoding.
                parts = next(value for key, value in cell.items() if key.endswith("data"))
                means = cell.get("rBar", cell.get("r̅")), cell.get("mBar", cell.get("m̅"))
                own_mean = None if None in means else (float(means[0]), float(means[1]))
                share = sum(float(part["value"]) for part in parts)
                block.add((float(cell["r"]), float(cell["m"])), share, own_mean)
    except json.JSONDecodeError as error:
        raise InputError(f"{file.name}, line {error.lineno}: the JSON is damaged or cut short.") from None
    except (ArithmeticError, AttributeError, KeyError, RecursionError, StopIteration, TypeError, ValueError):
        blocks = {}
    if not blocks:
        raise InputError(
            f"{file.name} is JSON, but lacks the cells of a USGS de-aggregation, each with r, m and εdata. "
            "Ask the service for the full data, not only the summary."
        )
    return blocks


def _components(node: Any, imt: str) -> Iterator[tuple[str, dict[str, Any]]]:
    """Every matrix under a node, with its intensity measure. The service's editions nest them differently."""
    if isinstance(node, dict):
        if "component" in node and node.get("data"):
            yield imt, node
            return
        metadata = node.get("metadata")
        named = node.get("imt") or (metadata.get("imt") if isinstance(metadata, dict) else None) or imt
        imt, node = str(named.get("value", "") if isinstance(named, dict) else named), list(node.values())
    for child in node if isinstance(node, list) else ():
        yield from _components(child, imt)


def matrix(name: str, blocks: dict[str, Block], select: str | None) -> Deaggregation:
    """The matrix whose label has the words of `select`, or the first. A total is preferred to its parts."""
    wanted = set(_terms("" if select is None else checks.instance("select", select, str)))
    labels = [label for label in blocks if wanted <= set(_terms(label))]
    if not labels:
        raise InputError(
            f"{name} has no matrix {select!r}. It has: {shortened('; '.join(blocks), 400) or 'one'}."
        )
    label, *others = [label for label in labels if "total" in _terms(label)] or labels
    if others:
        warn(
            f"{name} holds several matrices, and {shortened(label)!r} was read. "
            f"Name another with select=: {shortened('; '.join(others), 300)}."
        )
    block = blocks[label]
    places, shares = np.array(list(block.cells)), list(block.cells.values())
    if not np.isfinite(places).all():
        raise InputError(f"{name}: every distance and magnitude must be a finite number.")
    distances, magnitudes = np.unique(places[:, 0]), np.unique(places[:, 1])
    if len(shares) < distances.size * magnitudes.size:
        distances = _with_empty_bins(distances, 2 * distances[0])
        magnitudes = _with_empty_bins(magnitudes, np.inf)
    if distances.size * magnitudes.size > MAX_CELLS:
        raise InputError(f"{name}: the matrix passes the limit of {MAX_CELLS:,} cells.")
    percent = np.zeros((distances.size, magnitudes.size))
    percent[np.searchsorted(distances, places[:, 0]), np.searchsorted(magnitudes, places[:, 1])] = shares
    try:
        title = shortened(f"{name}, {label}".strip(", "), 100)
        found = Deaggregation(magnitudes, distances, percent, title, True, block.mean())
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    if block.is_percent:
        check_total(name, sum(shares))
    return found


def _terms(label: str) -> list[str]:
    return re.findall(r"[\w.()+-]+", label.lower())


def _with_empty_bins(centres: Array, widest: float) -> Array:
    """Evenly spaced centres, with those that a file leaves out, so that hills far apart do not touch."""
    step = np.diff(centres).min(initial=widest)
    if not 0 < step < np.inf or (places := (centres - centres[0]) / step)[-1] > 1000:
        return centres
    if not np.allclose(places, places.round(), atol=0.01):
        return centres
    filled: Array = (centres[0] + step * np.arange(round(places[-1]) + 1)).round(9)
    filled[places.round().astype(int)] = centres
    return filled


def check_total(name: str, total: float) -> None:
    """Warn if contributions add up to neither 100 nor 1."""
    if not any(math.isclose(total, whole, rel_tol=0.02) for whole in (1, 100)):
        warn(f"{name} adds up to {total:.4g}, not 100%, and was rescaled. Check that no row is missing.")
