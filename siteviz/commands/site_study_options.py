"""The options of `siteviz run` that make it a site study."""

import argparse
from pathlib import Path
from typing import Any

from siteviz.analysis import Asce7, Eurocode8, Variation
from siteviz.analysis.targets import Code
from siteviz.commands.patterns import only_match
from siteviz.errors import InputError
from siteviz.io.spectra import read_spectrum


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """None has a default here, so that one which would do nothing can be refused."""
    group = parser.add_argument_group("a site study, which any of the first four begins")
    add = group.add_argument
    add("--realisations", type=int, metavar="COUNT", help="run so many random profiles")
    add("--code", choices=("asce7-16", "eurocode8"), help="scale to its rock spectrum, and compare with it")
    add("--target", metavar="FILE", help="scale to this rock spectrum: period in s, acceleration in g")
    add("--report", type=Path, metavar="FILE", help="write a report as one HTML file")
    add("--ss", type=float, help="ASCE's mapped value at 0.2 s, in g")
    add("--s1", type=float, help="the same at 1 s")
    add("--tl", type=float, help="ASCE's long-period transition in s; default: 8")
    add("--ag", type=float, help="Eurocode's acceleration on rock, in g")
    add("--spectrum-type", type=int, choices=(1, 2), help="Eurocode's; default: 1")
    add("--site-class", type=str.upper, metavar="LETTER", help="or ground type; default: from the profile")
    add("--scale-periods", type=float, nargs=2, metavar=("FROM", "TO"), help="in s; default: 0.1 2")
    add("--no-scaling", action="store_const", const=True, help="leave the motions as they are")
    add("--duration", type=float, help="of strong shaking in s, for a target with no MOTION; default: 8")
    add("--vs-sigma", type=float, metavar="SIGMA", help="of ln Vs; default: 0.25")
    add("--depth-sigma", type=float, metavar="SIGMA", help="of ln(depth to rock); default: 0")
    add("--vary-layering", action="store_const", const=True, help="draw new layer boundaries")
    add("--vary-curves", action="store_const", const=True, help="draw other soil curves")
    add("--seed", type=int, help="of the realisations; default: 0")
    add("--workers", type=int, help="default: one a core")


def options(arguments: argparse.Namespace) -> dict[str, Any]:
    """The arguments for `site_study`, or none if no study was asked for."""
    is_aimed = bool(arguments.code or arguments.target)
    is_study = is_aimed or arguments.realisations is not None or arguments.report
    is_scaled = is_aimed and arguments.motions and not arguments.no_scaling
    for names, is_used, needed in (
        ("ss s1 tl", arguments.code == "asce7-16", "--code asce7-16"),
        ("ag spectrum_type", arguments.code == "eurocode8", "--code eurocode8"),
        ("site_class", arguments.code, "--code"),
        ("no_scaling", is_aimed and arguments.motions, "a MOTION, and --code or --target"),
        ("scale_periods", is_scaled, "a MOTION that is scaled to --code or --target"),
        ("pga", arguments.motions and not is_scaled, "a MOTION, and --no-scaling if there is a target"),
        ("duration", not arguments.motions, "a target with no MOTION"),
        ("vs_sigma depth_sigma vary_layering vary_curves seed", arguments.realisations, "--realisations"),
        ("workers", is_study, "a site study"),
    ):
        for name in names.split():
            if getattr(arguments, name) is not None and not is_used:
                raise InputError(f"--{name.replace('_', '-')} would do nothing: it needs {needed}.")
    if not is_study:
        return {}
    if len(set(arguments.method or ())) > 1:
        raise InputError("A site study takes one --method: linear, equivalent-linear or nonlinear.")
    variation = _given(
        vs_sigma=arguments.vs_sigma,
        layering=arguments.vary_layering,
        depth_sigma=arguments.depth_sigma,
        curves=arguments.vary_curves,
    )
    same = (
        "realisations",
        "scale_periods",
        "duration",
        "seed",
        "workers",
        "input_at",
        "subdivide",
        "strain_ratio",
    )
    return _given(
        code=_code(arguments),
        target=read_spectrum(only_match(arguments.target)) if arguments.target else None,
        variation=Variation(**variation),
        method=arguments.method and arguments.method[0],
        **{name: getattr(arguments, name) for name in same},
    ) | ({"scale_periods": None} if arguments.no_scaling else {})


def _code(arguments: argparse.Namespace) -> Code | None:
    if arguments.code == "asce7-16":
        if arguments.ss is None or arguments.s1 is None:
            raise InputError("--code asce7-16 needs the mapped --ss and --s1, in g.")
        return Asce7(arguments.ss, arguments.s1, arguments.site_class, **_given(tl=arguments.tl))
    if arguments.code == "eurocode8":
        if arguments.ag is None:
            raise InputError("--code eurocode8 needs --ag, the acceleration on rock in g.")
        return Eurocode8(arguments.ag, arguments.site_class, arguments.spectrum_type or 1)
    return None


def _given(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}
