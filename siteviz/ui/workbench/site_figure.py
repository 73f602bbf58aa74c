"""The workbench's figure, and its controls for choosing, simulating or uploading a motion."""

import io
import math
import re
import zipfile
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import ipywidgets as widgets

from siteviz.analysis import SiteResponse, report, result_files
from siteviz.errors import InputError, collect_warnings, warn, warnings_so_far
from siteviz.io import catalogue, numerals
from siteviz.io.headings import ACCELERATION_UNITS
from siteviz.io.motions import read_motion
from siteviz.io.output import json_text
from siteviz.io.saved_site import site_text
from siteviz.io.text import FileContent
from siteviz.motion.record import Motion, MotionSource
from siteviz.site.profile import Profile
from siteviz.ui.chart import Axis, Chart, Panel
from siteviz.ui.common import DEPTH_AXIS, METHOD_COLORS, PSA_AXIS, by_layer
from siteviz.ui.controls import Choice, Control, Number, Slider, Toggle, Values
from siteviz.ui.marks import Line, Mark, Points
from siteviz.ui.panels.graphs import thinned
from siteviz.ui.panels.ground import ground_panel
from siteviz.ui.playback import Cursor
from siteviz.ui.upload import Upload

SIMULATED = "simulated"
# What is not known of a built-in profile, by its name.
_NOT_MEASURED = {
    r".*\(invented\)": "Invented site",
    r".*\(stand-in\)": "Stand-in profile",
    r"Case S?\d+": "Generic profile, partly assumed",
    r"Oakland Wharf|APEEL 2": "Assumed densities and soil curves",
}


@dataclass(frozen=True, eq=False)
class _Channel(Control):
    """A box for a number. The function receives None while it is empty, and nan for anything else."""

    def widget(self) -> Any:
        return widgets.Text(description=self.label, placeholder="first horizontal", continuous_update=False)

    def read(self, widget: Any) -> float | None:
        text = widget.value.strip()
        return None if not text else numerals.parse(text) if numerals.is_number(text) else math.nan

    def write(self, widget: Any, value: float | None) -> None:
        widget.value = self.to_link(value)

    def describe(self, value: float | None) -> str:
        return f"{self.label}: {self.to_link(value) or 'first horizontal'}"

    def to_link(self, value: float | None) -> str:
        return "" if value is None else f"{value:g}"

    def from_link(self, text: str) -> float | None:
        return Number(self.label, 0).from_link(text) if text else None


def _is_one_motion(values: Values) -> bool:
    """False while a site study brings motions of its own."""
    return not values.get("study") or values["shaking"] == "one"


def has_target(values: Values) -> bool:
    """Whether a site study has both motions, and a spectrum to which they could be scaled."""
    return bool(values["code"] != "none" or values["target"]) and values["shaking"] != "target"


def is_scaled_to_target(values: Values) -> bool:
    """Whether a site study decides the strength of the motions."""
    return bool(values.get("study") and has_target(values) and values["fitted"])


def _can_be_scaled(values: Values) -> bool:
    return _is_one_motion(values) and not is_scaled_to_target(values)


def _is_simulated(values: Values) -> bool:
    return _is_one_motion(values) and not values["file"] and values["recording"] == SIMULATED


def _is_uploaded(values: Values) -> bool:
    return _is_one_motion(values) and bool(values["file"])


def _has_files(values: Values) -> bool:
    return bool(values["file"]) if _is_one_motion(values) else values["shaking"] == "files"


def _files(values: Values) -> object:
    """The upload that is in use, if any is."""
    return _has_files(values) and values["file" if _is_one_motion(values) else "files"]


def motion_controls(default: str = "yerba_buena_090") -> dict[str, Control]:
    """The controls recording, magnitude, distance, seed, file, units, dt, channel, scaled and pga."""
    titles = {entry.title: name for name, entry in catalogue.recordings().items() if entry.is_earthquake}
    units = {"As the file says": None, **{unit.replace("2", "²"): unit for unit in ACCELERATION_UNITS}}
    return {
        "recording": Choice(
            "Rock motion",
            {"Simulated earthquake": SIMULATED, **titles},
            default,
            show_if=lambda values: _is_one_motion(values) and not values["file"],
        ),
        "magnitude": Slider("Magnitude", 4.5, 8, 6.5, 0.1, show_if=_is_simulated),
        "distance": Slider("Distance", 10, 300, 40, 5, unit="km", show_if=_is_simulated),
        "seed": Slider(
            "Seed", 0, 20, 0, 1, help="Another motion from the same earthquake", show_if=_is_simulated
        ),
        "file": Upload(
            "Or a motion file", show_if=lambda values: _is_one_motion(values) or bool(values["file"])
        ),
        "units": Choice("Its units", units, show_if=_has_files, about=_files),
        "dt": Number("Its dt, if it gives none", 0.0, unit="s", show_if=_has_files, about=_files),
        "channel": _Channel("Its channel, from 0", show_if=_is_uploaded, about=lambda values: values["file"]),
        "scaled": Toggle("Scale the motion", show_if=_can_be_scaled),
        "pga": Slider(
            "Input PGA",
            0.005,
            1.5,
            0.3,
            unit="g",
            log=True,
            show_if=lambda values: _can_be_scaled(values) and values["scaled"],
        ),
    }


def uploaded_motion(file: FileContent, units: str | None, dt: float, channel: float | None) -> Motion:
    """`read_motion` for the values of `motion_controls`. A file is read once, however many sliders move."""
    if channel is not None and channel % 1:
        raise InputError("The channel must be a whole number, or empty for the first horizontal one.")
    motion, messages = _read_once(file, units, dt or None, None if channel is None else int(channel))
    for message in messages:
        warn(message)
    return motion


@lru_cache(maxsize=1)
def _read_once(
    file: FileContent, units: str | None, dt: float | None, channel: int | None
) -> tuple[Motion, list[str]]:
    with collect_warnings() as messages:
        return read_motion(file, units, dt, channel), messages


def caveat(profile: Profile, sources: Iterable[MotionSource | None] = (), *others: str) -> str:
    """A few words on each thing that was assumed of a profile, or in reading the motions' files."""
    name = profile.name.removesuffix(", edited")
    words = [said for pattern, said in _NOT_MEASURED.items() if re.fullmatch(pattern, name)]
    if any(layer.name == "extrapolated" for layer in profile.layers):
        words.append("Deep layers extrapolated")
    if profile.correlations:
        words.append("Vs estimated from blow counts")
    for source in filter(None, sources):
        if source.units_from == "inferred":
            words.append(f"Motion's units taken to be {source.units}")
        if len(source.channels) > 1:
            words.append(f"Only channel {source.channel} is used")
    return ". ".join(dict.fromkeys(filter(None, (*words, *others))))


def method_panels(response: SiteResponse) -> tuple[Panel, Panel, Panel, Panel]:
    """Every method's spectrum; the profile; and every solver's strain and surface motion."""
    profile, rock = response.profile, response.rock
    spectra: list[Mark] = []
    strains: list[Mark] = []
    histories: list[Mark] = []
    for each in (rock, *response.estimates.values()):
        title, color = report.TITLES[each.method], METHOD_COLORS[each.method]
        if each.spectrum:
            dash = "dashed" if each.method == "code" else "solid"
            spectra.append(Line(each.spectrum.periods, each.spectrum.psa, title, color=color, dash=dash))
        if each.method == "tsang" and each.spectrum:
            spectra.append(Points(each.spectrum.periods[0], each.spectrum.psa[0], title, color=color))
        if each.method == "green" and each.pga:  # a stiff oscillator moves with the ground
            spectra.append(Points(0.011, each.pga, title, color=color, marker="diamond", size=13))
        if each.result:
            edges, strain = each.result.strain_by_depth()
            strains.append(Line(100 * strain.repeat(2), edges.repeat(2)[1:-1], title, color=color))
            histories.append(Line(*thinned(each.result.surface), title, color=color, width=1))
    if response.input_at == "outcrop":
        histories.append(Line(*thinned(response.motion), report.TITLES["rock"], color="grey", width=1))
    periods, times = Axis("Period (s)", 0.01, 10, log=True), Axis("Time (s)", 0, response.motion.duration)
    depths = replace(DEPTH_AXIS, high=profile.depth)  # not held, since one site may be 50 times another
    return (
        Panel(periods, PSA_AXIS, spectra),
        Panel(Axis("Vs (m/s)", 0), depths, by_layer(profile, profile.vs, color="black")),
        Panel(Axis("Peak strain (%)", 0), depths, strains),
        Panel(times, Axis("Acceleration (g)"), histories, Cursor()),
    )


def site_chart(
    response: SiteResponse, watched: str | None = None, building_period: float | None = None
) -> Chart:
    """Every method's spectrum, strain and surface motion, with the table, the notes and the downloads.

    `watched` names a solver whose column is shown moving, with buildings of `building_period` in s.
    """
    profile, earlier = response.profile, warnings_so_far()
    spectra, velocities, strains, histories = method_panels(response)
    for note in response.warnings:
        warn(note)
    source = response.motion.source
    read = [f"Read from {source}"] if source else []
    scaled = f", scaled by {response.motion.scale:#.3g}" * (response.motion.scale != 1)
    readout = report.site_facts(profile)
    del readout["Site class"]  # the table gives it, with the code that it belongs to
    moving = []
    if watched in response.estimates and (result := response.estimates[watched].result):
        readout[f"Surface PGA, {watched}"] = f"{result.surface.pga:#.3g} g"
        moving = [
            ground_panel(result, building_period=building_period, title=report.TITLES[watched], height=300)
        ]
    return Chart(
        spectra.changed(height=300, wide=not moving, title="What a building feels"),
        *moving,
        velocities.changed(height=210, title="The profile"),
        strains.changed(height=210, title="Where the soil strains"),
        histories.changed(height=190, wide=True, title="The surface's motion"),
        description=f"""The response spectrum at the surface by each method, beside the rock's: where a
        method's curve is the higher, the soil makes the shaking worse.
        {"A picture of the swaying ground follows. " * bool(moving)}Further graphs give the velocity and each
        solver's peak strain against depth, and the surface's acceleration against time, and a table has a row
        for each method.""",
        columns=2,
        readout=readout,
        numbers={"pga": {method: each.pga for method, each in response.estimates.items()}},
        motions=[response.motion],
        notes=[*read, f"Site: {profile.name}. Motion: {response.motion.name}{scaled}."],
        caveat=caveat(profile, [source]),
        table=report.methods_table(response),
        files={
            "site.json": lambda: site_text(profile),
            "results.zip": lambda: _results_zip(response, earlier),
        },
    )


def _results_zip(response: SiteResponse, warnings: list[str]) -> bytes:
    summary = json_text(
        result_files.summary(response.profile, [result_files.response_summary(response)])
        | {"warnings": warnings}
    )
    return zipped(
        [
            ("summary.json", summary),
            ("site.json", site_text(response.profile)),
            *result_files.response_files(response),
        ]
    )


def zipped(files: Iterable[tuple[str, str]]) -> bytes:
    """A zip archive of files, each a name and its text."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files:
            archive.writestr(name, text)
    return content.getvalue()
