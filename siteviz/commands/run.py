"""Analyse one profile under one or more motions: by every method side by side, or as a site study."""

import argparse
import os
import re
import sys
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any, TextIO

from siteviz import checks
from siteviz.analysis import (
    METHODS,
    SiteResponse,
    built_in_profile,
    compare_methods,
    folder,
    report,
    result_files,
    selection,
    site_study,
)
from siteviz.analysis.study import middle_profile
from siteviz.batch.journal import JOURNAL, folder_lock
from siteviz.commands import patterns, site_study_options
from siteviz.commands.progress_bar import progress_bar
from siteviz.errors import InputError, collect_warnings, warn
from siteviz.io import catalogue, profiles
from siteviz.io.curves import read_soil_curves
from siteviz.io.formats.given import LENGTH_UNITS, Given
from siteviz.io.motions import read_motion
from siteviz.io.output import check_free, json_text, remove_files, write_file
from siteviz.io.saved_site import site_text
from siteviz.motion.record import Motion
from siteviz.site import codes, spt
from siteviz.site.profile import Bedrock, Profile


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The options of `siteviz run`."""
    parser.add_argument(
        "profile",
        metavar="PROFILE",
        help="a layer table, another program's profile, a saved site, or a name such as yokel:oakland",
    )
    motions = parser.add_argument(
        "motions",
        nargs="+",
        default=[],
        metavar="MOTION",
        help="a record's file, or a name from `siteviz fetch --list`; with --code or --target, optional",
    )
    motions.required = False  # unlike nargs="*", this still finds motions that come after an option
    files = parser.add_argument_group("what a file leaves out, or was wrongly taken to mean")
    add_motion_arguments(files.add_argument)
    files.add_argument("--lengths", choices=LENGTH_UNITS, help="unit of the profile's lengths and velocities")
    files.add_argument("--curves", metavar="FILE", help="a table of your own soil curves")
    files.add_argument("--water-table", type=float, metavar="DEPTH", help="depth of the water table, in m")
    files.add_argument("--density", type=float, help="soil density in kg/m3, wherever a table gives none")
    files.add_argument(
        "--bedrock",
        type=float,
        nargs=2,
        metavar=("VS", "DENSITY"),
        help="the rock under the profile, in m/s and kg/m3",
    )
    files.add_argument("--correlation", choices=spt.CORRELATIONS, help="estimates Vs from SPT blow counts")
    files.add_argument(
        "--hammer-energy", type=float, metavar="PERCENT", help="SPT hammer energy; default: 60"
    )
    files.add_argument(
        "--accept-curves", action="store_true", help="take the curves offered for a log's descriptions"
    )
    strength = files.add_mutually_exclusive_group()
    which = "for each layer that has curves and no strength"
    strength.add_argument("--strength-kpa", type=float, metavar="KPA", help=f"shear strength {which}")
    strength.add_argument("--friction-angle", type=float, metavar="DEGREES", help=f"friction angle {which}")
    analysis = parser.add_argument_group("analysis")
    analysis.add_argument(
        "--method",
        action="append",
        choices=METHODS,
        help="repeat for several; default: all six, or equivalent-linear in a site study",
    )
    analysis.add_argument(
        "--input-at",
        choices=("outcrop", "within", "incident"),
        default="outcrop",
        help="where the motion was recorded; default: outcrop, which is bare rock",
    )
    analysis.add_argument("--pga", type=float, help="scale each motion to this peak, in g")
    analysis.add_argument(
        "--subdivide", action="store_true", help="cut layers to a quarter wavelength at 25 Hz"
    )
    analysis.add_argument(
        "--strain-ratio",
        type=float,
        default=0.65,
        help="effective over peak strain, in equivalent-linear analysis; default: 0.65",
    )
    analysis.add_argument(
        "--plasticity-index", type=float, default=15, help="PI in percent, for Tsang's method; default: 15"
    )
    site_study_options.add_arguments(parser)
    output = parser.add_argument_group("output")
    output.add_argument(
        "--json", action="store_true", help="print the content of summary.json instead of the table"
    )
    output.add_argument("--out", type=Path, metavar="DIR", help="also write the results and figures there")
    output.add_argument("--overwrite", action="store_true", help="replace files that are in the way")


def add_motion_arguments(add: Callable[..., object]) -> None:
    """The options for reading motions, which `siteviz rank` shares."""
    add("--units", help="units of every motion file: g, m/s2, cm/s2, ...")
    add("--dt", type=float, help="time step of the motions, in s")
    add("--channel", type=int, help="which channel of a file to read, from 0; default: the first horizontal")


def main(arguments: argparse.Namespace) -> int:
    """Read every file, check that nothing is in the way, and only then calculate."""
    if not (arguments.motions or arguments.code or arguments.target):
        raise InputError("Give at least one MOTION, or a spectrum by --code or --target.")
    arguments.profile = patterns.only_match(arguments.profile)
    arguments.motions = patterns.expanded(arguments.motions)
    with collect_warnings() as doubts:
        options = site_study_options.options(arguments)
        names = [arguments.profile, *patterns.expanded(arguments.others or [])]
        readings = [_reading(name, arguments) for name in names]
        motions = read_motions(arguments, takes_folders=arguments.select is not None)
        if arguments.pga is not None:
            motions = [motion.scaled_to(checks.positive("--pga", arguments.pga)) for motion in motions]
    for reading in readings:
        if reading.offer:  # it is advice, and no part of the results
            say(reading.offer, file=sys.stderr)
    if options:
        return _study(arguments, options, readings, motions, doubts)
    (reading,) = readings
    if not arguments.out:
        return _compare(arguments, reading, motions, doubts, None)
    out = arguments.out.expanduser()
    each = [*folder.file_names(arguments.method or METHODS), folder.FIGURE]
    names = [f"{subfolder}/{name}" for subfolder in _subfolders(arguments) for name in each]
    check_free((out / name for name in (folder.SUMMARY, folder.SITE, *names)), overwrite=arguments.overwrite)
    with folder_lock(out) if (out / JOURNAL).exists() else nullcontext():
        if (out / JOURNAL).exists() and not arguments.overwrite:
            raise InputError(f"{out} holds a study. Choose another folder, or ask to overwrite it.")
        return _compare(arguments, reading, motions, doubts, out)


def _subfolders(arguments: argparse.Namespace) -> list[str]:
    return [folder.motion_folder(number, name) for number, name in enumerate(arguments.motions, start=1)]


def _compare(
    arguments: argparse.Namespace,
    reading: profiles.ProfileReading,
    motions: list[Motion],
    doubts: list[str],
    out: Path | None,
) -> int:
    profile, methods = reading.profile, arguments.method or list(METHODS)
    summaries: list[dict[str, Any]] = []
    for motion, subfolder in zip(motions, _subfolders(arguments), strict=True):
        response = compare_methods(
            profile,
            motion,
            arguments.input_at,
            methods=methods,
            subdivide=arguments.subdivide,
            plasticity_index=arguments.plasticity_index,
            strain_ratio=arguments.strain_ratio,
        )
        is_first = not summaries
        if not arguments.json:
            say(
                *(report.site_lines(reading, doubts, methods) if is_first else []),
                "",
                *report.response_lines(response),
            )
        summaries.append(result_files.response_summary(response))
        if not out:
            continue
        if is_first:
            if arguments.overwrite:
                folder.remove_results(out, profile, motions)
                remove_files([out / JOURNAL])
            write_file(out / folder.SITE, site_text(profile), overwrite=arguments.overwrite)
        for name, text in result_files.response_files(response):
            write_file(out / subfolder / name, text, overwrite=arguments.overwrite)
        write_file(out / subfolder / folder.FIGURE, _figure(response), overwrite=arguments.overwrite)
        summaries[-1]["folder"] = subfolder
    summary = json_text(result_files.summary(profile, summaries) | _reading_summary(reading, doubts))
    if out:
        write_file(out / folder.SUMMARY, summary)  # last: the run is whole
    if arguments.json:
        print(summary, end="")
    elif out:
        say("", f"The results are in {out}.")
    return 0


def _study(
    arguments: argparse.Namespace,
    options: dict[str, Any],
    readings: list[profiles.ProfileReading],
    motions: list[Motion],
    doubts: list[str],
) -> int:
    grounds, has_design = [each.profile for each in readings], site_study_options.wants_design(arguments)
    if has_design:  # refuse now what would be refused after all the runs
        code = options["code"]
        with collect_warnings():
            codes.floor_factors(code.ss, code.s1, code.class_of(middle_profile(grounds)), code.fa, code.fv)
    out, page = (path and path.expanduser() for path in (arguments.out, arguments.report))
    has_depths = bool(arguments.peak_profiles)
    names = result_files.study_file_names(has_design, arguments.magnitude is not None, has_depths)
    results, pages = [out / name for name in names if out], [page] if page else []
    was_stopped = out and (out / JOURNAL).exists() and not all(map(os.path.exists, results + pages))
    check_free(pages if was_stopped else results + pages, overwrite=arguments.overwrite)
    with collect_warnings() as messages, progress_bar("Site study") as progress:
        study = site_study(
            grounds, motions, folder=out, overwrite=arguments.overwrite, progress=progress, **options
        )
    doubts += [each for each in messages if each not in report.warnings(study)]  # the journal's
    more = _reading_summary(readings[grounds.index(study.analysis.profile)], doubts)
    read = [options["target"].source] if "target" in options else []
    if arguments.json:
        print(json_text(result_files.study_summary(study, has_design) | more), end="")
    else:
        for reading in readings[:-1]:
            say(*report.site_lines(reading, [], [study.analysis.method]), "")
        say(*report.site_lines(readings[-1], doubts, [study.analysis.method]), *read, "")
        say(*report.study_lines(study, has_design))
    if out:
        surfaces = result_files.surface_files(study) if arguments.surface_motions else ()
        texts = list(result_files.study_files(study, more, has_design, has_depths))
        with folder_lock(out):
            if arguments.overwrite or (was_stopped and not (out / folder.SUMMARY).exists()):
                folder.remove_results(out, study.analysis.profile, motions)
            for name, text in chain(surfaces, texts):
                if not (
                    (out / name).is_file() and (out / name).read_bytes() == text.encode(errors="replace")
                ):
                    write_file(out / name, text, overwrite=arguments.overwrite)
    if page:
        from siteviz.ui.workbench.report_page import report_html

        read = [
            *(line for reading in readings for line in (*reading.describe(), reading.offer) if line),
            *read,
        ]
        write_file(
            page, report_html(study, read, doubts, arguments.project or ""), overwrite=arguments.overwrite
        )
    if (out or page) and not arguments.json:
        say("", f"The results are in {' and '.join(str(path) for path in (out, page) if path)}.")
    return 0


def _reading_summary(reading: profiles.ProfileReading, doubts: list[str]) -> dict[str, Any]:
    return {"profile_file": {"format": reading.format, "unused": reading.unused}, "warnings": doubts}


def _reading(name: str, arguments: argparse.Namespace) -> profiles.ProfileReading:
    curves = read_soil_curves(patterns.only_match(arguments.curves)) if arguments.curves else {}
    bedrock = arguments.bedrock and Bedrock(*arguments.bedrock)
    for_a_log = arguments.correlation, arguments.hammer_energy, arguments.accept_curves
    uses_tests = bool(any(for_a_log) or arguments.magnitude or arguments.vs_sigma == "layers")
    given = Given(
        arguments.lengths,
        curves,
        arguments.water_table,
        arguments.density,
        bedrock,
        *for_a_log,
        tests="needed" if uses_tests else "ignored",
    )
    if not os.path.lexists(name) and re.fullmatch(r"example|[a-z_]{2,}:[^/\\]+", name):
        if given.density is not None:
            raise InputError(f"{name} has densities of its own. Leave the density out.")
        reading = profiles.ProfileReading(given.overruling(built_in_profile(name)), "a built-in profile", [])
    else:
        reading = profiles.read(name, given)
    if arguments.correlation and not reading.profile.correlations:
        warn(f"The correlation was not used: every layer of {reading.profile.name or name} has a Vs.")
    return replace(reading, profile=_with_strength(reading.profile, arguments))


def _with_strength(profile: Profile, arguments: argparse.Namespace) -> Profile:
    kilopascals, angle = arguments.strength_kpa, arguments.friction_angle
    if kilopascals is None and angle is None:
        return profile
    strength = None if kilopascals is None else 1000 * checks.positive("--strength-kpa", kilopascals)
    layers = tuple(
        replace(layer, strength=strength, friction_angle=angle)
        if layer.soil and not (layer.strength or layer.friction_angle)
        else layer
        for layer in profile.layers
    )
    if layers == profile.layers:
        warn("The strength was not used: every layer is linear, or has a strength of its own.")
    return replace(profile, layers=layers)


def read_motions(arguments: argparse.Namespace, takes_folders: bool) -> list[Motion]:
    """The motions that the command names: files, the catalogue's names and perhaps folders."""
    motions, how = [], (arguments.units, arguments.dt, arguments.channel)
    for name in arguments.motions:
        if takes_folders and Path(name).expanduser().is_dir():
            motions += selection.read_folder(name, *how)
        elif not os.path.lexists(name) and name in catalogue.recordings():
            motions.append(catalogue.load_recording(name))
        else:
            motions.append(read_motion(name, *how))
        if motions[-1].pga == 0:
            raise InputError(f"{name} is zero throughout, so there is nothing to amplify.")
    return motions


def say(*lines: str, file: TextIO | None = None) -> None:
    """Print lines, without any control character that a name in a file would pass to the terminal."""
    print("\n".join(re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", line) for line in lines), file=file, flush=True)


def _figure(response: SiteResponse) -> bytes:
    from siteviz.ui import export, scene
    from siteviz.ui.workbench import site_figure

    with collect_warnings() as notes:
        chart = site_figure.site_chart(response)
    return export.figure_bytes(scene.Stage().compose(chart, {}, tuple(notes)), "svg")
