"""What a boring log adds to a table of layers: blow counts, fines, and soils described in words."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from siteviz.errors import InputError, warn
from siteviz.io.formats import depths
from siteviz.io.formats.given import Given
from siteviz.io.formats.headed_table import HeadedTable
from siteviz.io.text import Row, shortened
from siteviz.site import spt
from siteviz.site.profile import Layer
from siteviz.unit_slips import PERCENTAGE

_PER_FOOT = r"(?: (?:spt|n|blows?|counts?|values?|field|raw|corrected|bpf|ft|12 in|300 ?mm|30 ?cm|0 30? ?m))*"
SPELLINGS = {
    "n60": rf"(?:(?:spt|corrected) )*n ?60{_PER_FOOT}",
    "blows": r"(?!.*\bcorrected)(?:(?:field|raw|uncorrected) )?(?:spt ?n?|n ?spt|n|blows?|blowcount)"
    + _PER_FOOT,
    "energy": r"(?:hammer )?(?:energy(?: ratio)?|efficiency)(?: er)?|er|etr",
    "fines": r"(?:% )?(?:fines?(?: content)?(?: fc)?|fc|(?:passing |p ?)(?:no )?200(?: sieve)?)",
    "test": r"(?:sample|test|spt) depth|depth of (?:sample|test)",
    "sigma": r"(?:σ|sigma)(?: of)? (?:ln ?)?vs|vs sigma(?: ln)?",
    "uscs": r"uscs(?: group)?(?: symbol| class\w*)?|group symbol|(?:soil )?classification",
}
NUMBERS = ("n60", "blows", "energy", "fines", "test", "sigma")
REFUSAL = 50.0  # blows, at which a test is stopped
_CHOOSE_CORRELATION = (
    f"choose a correlation (correlation= in Python, --correlation in a shell): {', '.join(spt.CORRELATIONS)}"
)
_ACCEPT = "accept them (accept_curves=True in Python, --accept-curves in a shell)"
_GIVE_ENERGY = "Give the hammer's energy (hammer_energy= in Python, --hammer-energy in a shell)"
_PART_DRIVEN = r"(\d+) ?(?:/|for) ?\d*[.,]?\d+ ?(?:\"|”|''|'|in\.?|inch(?:es)?|mm|cm|m|ft)?"


def as_boring_log(sheet: HeadedTable, given: Given) -> HeadedTable:
    """The sheet with a log's columns. One that has no Vs needs a correlation, and a bedrock."""
    sheet = _with_log_columns(sheet, ["uscs", *(() if given.tests == "ignored" else NUMBERS)])
    if sheet.has("vs"):
        return sheet
    if not given.correlation:
        raise sheet.header_error(
            f"there are blow counts, but no column was understood as Vs. To estimate it, "
            f"{_CHOOSE_CORRELATION}."
        )
    if not given.bedrock:
        raise depths.no_bedrock(sheet)
    lengths = list(filter(sheet.has, [*depths.KEYS, "test"]))
    if lengths not in (["depth"], ["test"]):
        return sheet
    (key,) = lengths
    if key == "depth" and (sheet.number(sheet.rows[0], key) == 0 or depths.is_open(sheet, key)):
        return sheet  # these are the depths of layers, and not of tests
    warn(
        f"{sheet.table.name}: each {sheet.heading(key)!r} was read as the depth of a test, which stands for "
        "the soil from the test above down to it. To place the boundaries yourself, add a column 'base'."
    )
    at, unit = sheet.columns[key], sheet.units[key]
    columns, units = {**sheet.columns, "depth": at, "test": at}, {**sheet.units, "depth": unit, "test": unit}
    return replace(sheet, columns=columns, units=units)


def rows_to_estimate(sheet: HeadedTable, rows: Sequence[Row], given: Given) -> set[Row]:
    """The rows that have a blow count in place of a Vs."""
    if not sheet.has("blows", "n60"):
        return set()
    lacking = [row for row in rows if not sheet.text(row, "vs").strip("-–—")]
    for row in lacking:
        if not _has_count(sheet, row):
            if sheet.has("vs") and not given.correlation:
                return set()  # it is refused for want of its Vs
            raise sheet.table.error(row, "this layer has neither a Vs nor a blow count. Give it one of them.")
        if not given.correlation:
            raise sheet.table.error(row, f"Vs is missing. Give it, or {_CHOOSE_CORRELATION}.")
    return set(lacking)


def _with_log_columns(sheet: HeadedTable, keys: Sequence[str]) -> HeadedTable:
    """The sheet with those of these columns that it has. An "N" that counts 1, 2, 3 only numbers the rows."""
    counting = [str(number) for number in range(1, len(sheet.rows))]
    numbering = {
        at
        for at, heading in enumerate(sheet.header.cells)
        if heading.lower() == "n" and [row.cell(at) for row in sheet.rows[:-1]] == counting
    }
    return sheet.with_columns({key: SPELLINGS[key] for key in keys}, numbering if sheet.has("vs") else set())


def _stated_energy(sheet: HeadedTable) -> tuple[float | None, list[Row]]:
    """The hammer's energy in percent from a line such as "Hammer energy: 75%", and that line."""
    for row in sheet.asides if sheet.has("blows") else ():
        text = " ".join(row.cells)[:200]
        found = re.search(
            r"(?i)\b(?:energy|efficiency|er|etr)\b\D*(\d{2,3}(?:[.,]\d+)?)(?! ?(?:lb|kg|k?j|\d))", text
        )
        if found and "%" in text:
            return float(found[1].replace(",", ".")), [row]
    return None, []


def _has_count(sheet: HeadedTable, row: Row) -> bool:
    """Whether a row gives a blow count."""
    return any(not _is_blank(sheet.text(row, key)) for key in ("n60", "blows"))


def _is_blank(cell: str) -> bool:
    return bool(re.fullmatch(r"(?i)[-–—]*|n/?a|none|no test|nt", cell))


def with_tests(
    sheet: HeadedTable, layers: Sequence[Layer], scales: depths.Scales, given: Given
) -> tuple[list[Layer], list[Row]]:
    """The layers, each with its row's N60, fines, test depth and σ of ln Vs; and any line on the hammer.

    A row that cannot be read is refused if the tests are needed. Otherwise it is left out with a warning.
    """
    if given.hammer_energy and not sheet.has("blows"):
        warn(f"{sheet.table.name} has no uncorrected blow counts, so the hammer's energy was not used.")
    if not sheet.has(*NUMBERS):
        return list(layers), []
    energy, lines = (given.hammer_energy, []) if given.hammer_energy else _stated_energy(sheet)
    is_needed = given.tests == "needed" or given.hammer_energy or any(layer.vs_from for layer in layers)
    found, corrected, top = [], [], 0.0
    for row, layer in zip(sheet.rows, layers, strict=False):
        try:
            log = _read_row(sheet, row, scales, top, top + layer.thickness)
            if "blows" in log:
                blows, hammer = log.pop("blows"), log.pop("energy", None)
                hammer = energy or hammer
                with sheet.blaming(row):
                    rods = log.get("test_depth", top + layer.thickness / 2)
                    log["n60"] = float(spt.n60(blows, rods, hammer or spt.STANDARD_ENERGY)[0])
                corrected.append((blows, hammer))
            with sheet.blaming(row):
                layer = replace(layer, **{key: value for key, value in log.items() if key != "energy"})
        except InputError as error:
            if is_needed:
                raise
            warn(f"{error} That row's tests were left out.")
        found.append(layer)
        top += layer.thickness
    if fines := [layer.fines for layer in found if layer.fines]:
        PERCENTAGE.check(f"{sheet.table.name}: the largest fines content", max(fines))
    if corrected:
        _warn_of_correction(sheet.table.name, corrected)
    return found, lines


def _read_row(sheet: HeadedTable, row: Row, scales: depths.Scales, top: float, base: float) -> dict[str, Any]:
    """A row's numbers under the names that `Layer` has for them, or else as "blows" and "energy"."""
    log = {}
    for key, name in (("fines", "fines"), ("energy", "energy"), ("sigma", "vs_sigma")):
        if not _is_blank(cell := sheet.text(row, key)):
            # "<5" is a clean sand, as 5 is.
            number = re.sub(r"^[<≤] ?(?=5\b)", "", cell).removesuffix("%").strip()
            log[name] = sheet.table.parse(row, number, repr(sheet.heading(key)))
    for key in ("n60", "blows"):
        if not _is_blank(sheet.text(row, key)):
            log[key] = _blow_count(sheet, row, key)
            break
    if not _is_blank(sheet.text(row, "test")):
        depth = log["test_depth"] = sheet.number(row, "test") * scales.of("test", depths.LENGTHS)
        if not top - 0.01 <= depth <= base + 0.01:
            raise sheet.table.error(
                row, f"the test at {depth:.4g} m is outside its layer, from {top:.4g} to {base:.4g} m."
            )
        log["test_depth"] = min(max(depth, top), base)
    return log


def _blow_count(sheet: HeadedTable, row: Row, key: str) -> float:
    """The blows for a foot, from a cell such as 12, 4-5-7, WOH or 50/3."""
    written = sheet.text(row, key)
    cell = re.sub(r"^n ?= ?", "", written.lower()[:60])
    if re.fullmatch(r"(?:w\.?o?\.?[hr]\.?|weight of (?:hammer|rods?))(?: ?/.*)?", cell):
        return 0.0
    if re.fullmatch(r"\d+(?:(?: ?[-/] ?| )\d+){2,3}", cell) and not re.search(r"\b(?:50|100) ?/ ?\d+$", cell):
        drives = list(map(int, re.findall(r"\d+", cell)))
        if max(drives) <= 100:  # a spreadsheet may have turned the cell into a date
            return float(drives[1] + drives[2])  # the first 6 inches only seat the sampler
    stopped = re.fullmatch(rf"(?:\d+ ?[-/, ] ?)*{_PART_DRIVEN}|[>≥] ?(\d+)|(\d+) ?\+|r|ref(?:usal|\.)?", cell)
    if stopped and (blows := float(next(filter(None, stopped.groups()), REFUSAL))) >= REFUSAL:
        sheet.table.warn(
            row, f"{shortened(written)!r} is a refusal. It was taken as {blows:g} blows, the least it can be."
        )
        return blows
    try:
        blows = sheet.table.parse(row, cell, "the blow count")
    except InputError:
        raise sheet.table.error(
            row,
            f"the blow count {shortened(written)!r} was not understood. Write the blows for a foot (300 mm), "
            "the three drives as 4-5-7, WOH, or a refusal as 50/3.",
        ) from None
    if not 0 <= blows <= 300:
        raise sheet.table.error(row, f"a blow count must be from 0 to 300, not {blows:g}.")
    return blows


def _warn_of_correction(name: str, corrected: list[tuple[float, float | None]]) -> None:
    counts = shortened(", ".join(f"{blows:g}" for blows, _ in corrected), 200)
    energies = " or ".join(dict.fromkeys(f"{energy or spt.STANDARD_ENERGY:g}%" for _, energy in corrected))
    advice = f" The log does not give that energy. {_GIVE_ENERGY}."
    warn(
        f"{name}: the blow counts ({counts}) were corrected to N60 = N × (ER/60) × CR, with a hammer energy "
        f"ER of {energies}. CR is 0.75 for a test under 3 m deep, 0.80 to 4 m, 0.85 to 6 m, 0.95 to 10 m and "
        "then 1. That assumes a hole of up to 115 mm and a standard sampler."
        + advice
        * any(energy is None for _, energy in corrected)
    )


def description(sheet: HeadedTable, row: Row, keys: Sequence[str]) -> str:
    """A row's words in these columns, with its USCS symbol."""
    words = ", ".join(dict.fromkeys(filter(None, (sheet.text(row, key).strip("-–—") for key in keys))))
    symbol = sheet.text(row, "uscs").strip("-–—").upper()
    return f"{words} ({symbol})" if words and symbol and symbol not in words.split() else words or symbol


def describe_offers(offers: Sequence[tuple[str, str]], is_accepted: bool) -> str:
    """A sentence or two on each description and its curves, which are "" if there are none to offer."""
    offers = list(dict.fromkeys(offers))
    pairs = [f"{shortened(words)!r}: {curves}" for words, curves in offers if curves]
    unknown = [repr(shortened(words)) for words, curves in offers if not curves]
    if not pairs:
        return ""
    listed = "; ".join(pairs[:20]) + f"; and {len(pairs) - 20:,} more" * (len(pairs) > 20)
    rest = f" Nothing is offered for {', '.join(unknown[:8])}, so that stays linear." if unknown else ""
    assumed = "Any PI, grading or organic content that the log does not give is only a usual value."
    if is_accepted:
        return f"The soil curves are those offered for the log's descriptions. {listed}. {assumed}{rest}"
    return (
        f"Soil curves are offered for the log's descriptions, but are not in use. {listed}. {assumed}{rest} "
        f"Check these and {_ACCEPT}, or name the curves yourself."
    )
