"""A profile as the cells of a table that is being edited, and so may not make sense yet."""

import contextlib
import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from siteviz import limits
from siteviz.analysis import built_in_profile
from siteviz.errors import InputError, collect_warnings, warn
from siteviz.io import profiles
from siteviz.io.formats import depths, layers, soil_columns
from siteviz.io.text import FileContent, FileTable, Row, shortened
from siteviz.site import spt
from siteviz.site.profile import LOG_NUMBERS, Bedrock, Profile
from siteviz.site.soil import SoilCurves, curve_names, published_name
from siteviz.teaching.typed_numbers import read_number

HEADINGS: tuple[str, ...] = (
    "Thickness (m)",
    "Vs (m/s)",
    "Density (kg/m³)",
    "Damping (%)",
    "Soil curves",
    "Name",
)
STRENGTH = len(HEADINGS)  # the columns from here on stay out of sight until they are wanted
HEADINGS += ("Strength (kPa)", "Friction angle (°)")
LOG = len(HEADINGS)  # and those from here on are a boring log's
HEADINGS += tuple(heading for _, heading in LOG_NUMBERS.values())
SOIL = HEADINGS.index("Soil curves")
Rows = tuple[tuple[str, ...], ...]
CORRELATION, ENERGY, OFFERED = "Vs from blow counts", "Hammer energy (%)", "Its soil curves"  # three controls
# The readers' advice to a program or a command, and what stands for it beside the table.
_ADVICE = {
    r" \(units= in Python[^)]*\)": ", under “Its lengths”",
    r"Add density_kg_m3, or give a density \([^)]*\)": "Type the real densities in the table",
    r", or give one \(bedrock= in Python[^)]*\)": "",
    r" \(correlation= in Python[^)]*\)[^.]*": f", under “{CORRELATION}”",
    r" \(hammer_energy= in Python[^)]*\)": f", under “{ENERGY}”",
    r" \(accept_curves=True in Python[^)]*\)": f" under “{OFFERED}”",
}


def for_the_page(message: str) -> str:
    """A reader's warning or refusal, with advice that can be followed in the browser."""
    for advice, instead in _ADVICE.items():
        message = re.sub(advice, instead, message)
    return message


class _NumberedRows(FileTable):
    def error(self, row: Row, message: str) -> InputError:
        return InputError(f"{self.name}{f', row {row.line}' if row.line else ''}: {message}")


@dataclass(frozen=True)
class Draft:
    """The value of a `LayerTable`.

    Attributes:
        rows: The cells under `HEADINGS`, the last row being the bedrock.
        water_table: Its depth in m, as typed. Empty for dry ground.
        curves: The curves that a row may name, besides the built-in ones.
        original: The profile that the table was filled from.
        start: Its name among the built-in profiles, if it is one.
        edits: How many changes have been made since then.
        reading: How the original was read, if it came from a file or a paste.
        warnings: What had to be assumed to read it.
        correlation: Estimates Vs from N60, in each row that has no Vs.
    """

    rows: Rows
    water_table: str
    curves: Mapping[str, SoilCurves] = field(repr=False)
    original: Profile
    start: str | None = None
    edits: int = 0
    reading: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    correlation: str | None = None

    @classmethod
    def built_in(cls, name: str) -> "Draft":
        """The table for one of the lessons' profiles."""
        return replace(cls.of(built_in_profile(name)), start=name)

    @classmethod
    def of(cls, profile: Profile) -> "Draft":
        """The table for a profile. Different curves that share a name are numbered."""
        soils = [layer.soil for layer in profile.layers]
        names = [published_name(soil) if soil else "" for soil in soils]
        taken = {
            name.lower() for name in (*filter(None, names), *curve_names(), *soil_columns.LINEAR, "darendeli")
        }
        labels: dict[SoilCurves, str] = {}
        for index, soil in enumerate(soils):
            if soil and not names[index]:
                label = " ".join(soil.name.split()).lstrip("'") or "Own curves"
                while label.lower() in taken:
                    label += f" (layer {index + 1})"
                names[index] = labels.setdefault(soil, label)
                taken.add(names[index].lower())
        rock = profile.bedrock
        correlation, estimated = _estimates(profile)
        rows = [
            (
                *_typed(
                    layer.thickness, None if at in estimated else layer.vs, layer.density, 100 * layer.damping
                ),
                name,
                layer.name,
                *_typed(layer.strength and layer.strength / 1000, layer.friction_angle),
                *_typed(
                    layer.n60, layer.fines, layer.test_depth, None if estimated.get(at) else layer.vs_sigma
                ),
            )
            for at, (layer, name) in enumerate(zip(profile.layers, names, strict=True))
        ]
        vs, density, damping = _typed(rock.vs, rock.density, 100 * rock.damping)
        rows.append(_whole(("", "rigid" if rock.is_rigid else vs, density, damping)))
        curves = {label: soil for soil, label in labels.items()}
        return cls(tuple(rows), _typed(profile.water_table)[0], curves, profile, correlation=correlation)

    @classmethod
    def read(cls, source: FileContent, given: layers.Given) -> "Draft":
        """The table for a file or a paste. If that gives no bedrock, its row is left to be filled in."""
        with collect_warnings() as warnings:
            try:
                reading, has_bedrock = profiles.read(source, given), True
            except depths.NoBedrockError:
                reading, has_bedrock = (
                    profiles.read(source, replace(given, bedrock=Bedrock(760, 2200))),
                    False,
                )
        with collect_warnings() as afresh:  # `profile` gives these, for the cells as they then are
            spt.with_velocities(reading.profile)
        assumed = tuple(for_the_page(message) for message in warnings if message not in afresh)
        read = tuple(map(for_the_page, filter(None, [*reading.describe(), reading.offer])))
        read = tuple(line.replace("; dry.", "; the file gives no water table.") for line in read)
        draft = replace(cls.of(reading.profile), reading=read, warnings=assumed)
        return draft if has_bedrock else draft.edited([*draft.rows[:-1], ("", "", "", "1")])

    @property
    def name(self) -> str:
        """The original's name, marked once the table differs from it."""
        return self.original.name.removesuffix(", edited") + ", edited" if self.edits else self.original.name

    @property
    def soils(self) -> set[str]:
        """The curves that the rows name, in lower case."""
        return {row[SOIL].strip().lower() for row in self.rows}

    @property
    def has_scatter(self) -> bool:
        """Whether any layer has a σ of ln Vs of its own."""
        profile = self.profile_if_any
        return profile is not None and any(layer.vs_sigma is not None for layer in profile.layers)

    @property
    def is_wet(self) -> bool:
        """Whether a water table is given."""
        return self.water_table.strip().lower() not in ("", "dry", "none")

    def assumptions(self) -> list[str]:
        """The `warnings`, marked once the cells may no longer be as they were read."""
        return self._marked(self.warnings)

    def as_read(self) -> list[str]:
        """The same for `reading`."""
        return self._marked(self.reading)

    def _marked(self, sentences: Iterable[str]) -> list[str]:
        return [f"Before your edits: {each}" if self.edits else each for each in sentences]

    def profile(self) -> Profile:
        """The profile in the table. A cell that makes no sense raises `InputError`, which names its row."""
        for message in self.assumptions():
            warn(message)
        if not self.edits:
            if self.correlation:
                spt.with_velocities(self.original)  # for its warnings
            return self.original  # with the digits that the cells round away
        water_table = None
        if self.is_wet:
            try:
                water_table = read_number(self.water_table, "m")
            except InputError:
                raise InputError(
                    f"The water table must be a depth in m, or empty, not {shortened(self.water_table)!r}."
                ) from None
        table = _NumberedRows("Layer table", "\t", lambda: enumerate([HEADINGS, *self.rows]))
        given = layers.Given(
            curves=self.curves, water_table=water_table, correlation=self.correlation, tests="needed"
        )
        try:
            with collect_warnings() as doubts:
                profile = layers.read_layers(table, given).profile
        except InputError as refusal:
            raise InputError(for_the_page(str(refusal))) from None
        for message in doubts:
            warn(for_the_page(message))
        return replace(profile, name=self.name)

    def implied_strengths(self) -> list[str]:
        """The strength in kPa that each layer's curves imply, or nothing while the table makes no sense."""
        if (profile := self.profile_if_any) is None:
            return []
        kilopascals = profile.implied_strength / 1000
        return [f"{value:,.{int(value < 10)}f}" if value > 0 else "" for value in kilopascals]

    def estimates(self) -> list[list[str]]:
        """Each layer's Vs and σ of ln Vs, to be shown where a correlation has filled in an empty cell."""
        layers = self.profile_if_any.layers if self.profile_if_any else ()
        return [
            [f"{one.vs:.0f}", f"{one.vs_sigma:.2f}" if one.vs_sigma else ""] if one.vs_from else []
            for one in layers
        ]

    @cached_property
    def profile_if_any(self) -> Profile | None:
        """The profile without its warnings, or None while the table makes no sense."""
        with contextlib.suppress(InputError), collect_warnings():
            return self.profile()
        return None

    def rearranged(self, strata: Iterable[tuple[float, float, int]]) -> Rows:
        """The rows for layers that each have a thickness, a Vs, and the other cells of one of these rows."""
        rows, top = [], 0.0
        for thickness, vs, source in strata:
            cells = [*_typed(thickness, vs), *self.rows[source][2:]]
            layer = self.profile_if_any.layers[source] if self.profile_if_any else None
            if layer and layer.vs_from and abs(vs - layer.vs) < 0.51:
                cells[1] = ""  # it was not dragged, so it stays an estimate
            tested_at = layer.test_depth if layer else None
            if tested_at is not None and not top <= tested_at <= top + thickness + 1e-6:
                cells[HEADINGS.index("Test depth (m)")] = ""  # the boundary has been dragged past the test
            rows.append(tuple(cells))
            top += thickness
        return (*rows, self.rows[-1])

    def edited(self, rows: Iterable[Iterable[str]] | None = None, water_table: str | None = None) -> "Draft":
        """The draft with other rows, or another water table."""
        cells = self.rows if rows is None else tuple(_whole(row) for row in rows)
        if not 2 <= len(cells) <= limits.MAX_LAYERS + 1:
            raise InputError(f"The table needs from 1 to {limits.MAX_LAYERS:,} layers, and the bedrock.")
        depth = self.water_table if water_table is None else water_table
        if (cells, depth) == (self.rows, self.water_table):
            return self
        return replace(self, rows=cells, water_table=depth, edits=self.edits + 1)

    def with_edits(self, before: "Draft", after: "Draft") -> "Draft | None":
        """The draft with the cells that changed from `before` to `after`, if all have as many rows."""
        if not len(self.rows) == len(before.rows) == len(after.rows):
            return None
        rows = [
            [new if new != old else cell for cell, old, new in zip(*versions, strict=True)]
            for versions in zip(self.rows, before.rows, after.rows, strict=True)
        ]
        return self.edited(rows, after.water_table if after.water_table != before.water_table else None)

    def pasted(self, text: str, row: int, column: int) -> "Draft":
        """The draft with a spreadsheet's cells pasted from a cell onward, counting from 0.

        Three columns or more, pasted into the first cell, are a whole table and replace all the rows.
        """
        try:
            block = [cells for cells in csv.reader(io.StringIO(text, None), delimiter="\t") if any(cells)]
        except csv.Error:
            raise InputError("The pasted cells run on and on. Look for a quotation mark left open.") from None
        width = max(map(len, block), default=0)
        if column + width > len(HEADINGS):
            raise InputError(
                f"{width} columns do not fit there. Paste them with their headings, to have them sorted out."
            )
        is_whole = (row, column) == (0, 0) and width >= 3
        rows = [] if is_whole else [list(cells) for cells in self.rows]
        rows += [[""] * len(HEADINGS) for _ in range(row + len(block) - len(rows))]
        for cells, new in zip(rows[row:], block, strict=False):
            cells[column : column + len(new)] = [cell.strip() for cell in new]
        if is_whole:
            original = replace(self.original, name="Pasted table")
            return replace(self.edited(rows), start=None, original=original, reading=(), warnings=())
        return self.edited(rows)


def _estimates(profile: Profile) -> tuple[str | None, dict[int, bool]]:
    """A profile's correlation, and the layers whose Vs it would give again: with whether it gives σ too."""
    correlation = next((name for name in profile.correlations if name in spt.CORRELATIONS), None)
    if correlation is None:
        return None, {}
    with contextlib.suppress(InputError), collect_warnings():
        blank = tuple(replace(layer, vs_sigma=None) for layer in profile.layers)
        pairs = zip(profile.layers, spt.with_velocities(replace(profile, layers=blank)).layers, strict=True)
        return correlation, {
            at: layer.vs_sigma == again.vs_sigma
            for at, (layer, again) in enumerate(pairs)
            if layer.vs_from == correlation and abs(layer.vs - again.vs) < 0.01
        }
    return correlation, {}


def without_empty_columns(row: Sequence[str]) -> tuple[str, ...]:
    """A row as far as the last group of columns in which it has anything."""
    return tuple(row[: len(HEADINGS) if any(row[LOG:]) else LOG if any(row[STRENGTH:]) else STRENGTH])


def _typed(*values: float | None) -> list[str]:
    return ["" if value is None else f"{value:.5g}" if value < 1e5 else f"{value:.0f}" for value in values]


def _whole(row: Iterable[str]) -> tuple[str, ...]:
    return (*map(str, row), *[""] * len(HEADINGS))[: len(HEADINGS)]
