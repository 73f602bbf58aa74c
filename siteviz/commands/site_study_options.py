"""The options of `siteviz run` that make it a site study."""

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import Any

from siteviz.analysis import Asce7, Eurocode8, Variation
from siteviz.analysis.targets import Code
from siteviz.commands.patterns import only_match
from siteviz.errors import InputError
from siteviz.io.spectra import read_spectrum


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """None has a default here, so that one which would do nothing can be refused."""
    group = parser.add_argument_group("site study (any of the first six options starts one)")
    add = group.add_argument
    add("--realisations", type=int, metavar="COUNT", help="run so many random profiles")
    add("--report", type=Path, metavar="FILE", help="write a report as one HTML file")
    add(
        "--profile", dest="others", action="append", metavar="FILE", help="a further profile; repeat for more"
    )
    add("--magnitude", type=float, help="check for liquefaction in an earthquake of this size")
    add_target_arguments(add)
    add(
        "--site-class",
        type=str.upper,
        metavar="LETTER",
        help="site class, or ground type; default: from the profile",
    )
    add("--select", type=int, metavar="COUNT", help="run the best fits among the MOTIONs, or the catalogue's")
    add("--no-scaling", action="store_const", const=True, help="leave the motions as they are")
    add("--duration", type=float, help="seconds of strong shaking, for a target with no MOTION; default: 8")
    add(
        "--vs-sigma",
        type=_sigmas,
        metavar="SIGMA",
        help="standard deviation of ln Vs: one number (default: 0.25), one for each layer as in 0.3,0.2, "
        "or the word layers for each layer's own",
    )
    add(
        "--depth-sigma",
        type=float,
        metavar="SIGMA",
        help="standard deviation of ln(depth to rock); default: 0",
    )
    add("--vary-layering", action="store_const", const=True, help="draw new layer boundaries")
    add("--vary-curves", action="store_const", const=True, help="draw other soil curves")
    add("--seed", type=int, help="random seed of the realisations; default: 0")
    add("--workers", type=int, help="how many run at once; default: one for each core")
    add = parser.add_argument_group("what a site study hands over").add_argument
    flag: dict[str, Any] = {"action": "store_const", "const": True}
    add("--design", **flag, help="give the design spectrum, SDS and SD1 of ASCE 7-16's chapter 21")
    add("--fa", type=float, help="Fa for that spectrum's floor, which classes E and F need; implies --design")
    add("--fv", type=float, help="Fv for the same floor")
    add("--amax", type=float, help="the surface's PGA in g for liquefaction; default: the runs' own stresses")
    add("--project", metavar="NAME", help="the report's title")
    add("--peak-profiles", **flag, help="write acceleration, displacement, strain and stress ratio by depth")
    add("--surface-motions", **flag, help="write each run's surface motion as AT2")


def add_target_arguments(add: Callable[..., object]) -> None:
    """The options that give a target spectrum, which `siteviz rank` shares."""
    add("--code", choices=("asce7-16", "eurocode8"), help="take this code's rock spectrum as the target")
    add("--target", metavar="FILE", help="a rock spectrum of your own: period in s, acceleration in g")
    add("--ss", type=float, help="ASCE's mapped spectral acceleration at 0.2 s, in g")
    add("--s1", type=float, help="ASCE's mapped spectral acceleration at 1 s, in g")
    add("--tl", type=float, help="ASCE's long-period transition in s; default: 8")
    add("--ag", type=float, help="Eurocode's acceleration on rock, in g")
    add("--spectrum-type", type=int, choices=(1, 2), help="Eurocode's type of spectrum; default: 1")
    add(
        "--scale-periods",
        type=float,
        nargs=2,
        metavar=("FROM", "TO"),
        help="fit each motion to the target over these periods, in s; default: 0.1 2",
    )


def _sigmas(text: str) -> float | list[float] | str:
    try:
        return text if text == "layers" else list(map(float, text.split(","))) if "," in text else float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number, a list of them or 'layers'") from None


def wants_design(arguments: argparse.Namespace) -> bool:
    """Whether the design values are to be printed and written. A report has them anyway, if it can."""
    return bool(arguments.design or arguments.fa is not None or arguments.fv is not None)


def options(arguments: argparse.Namespace) -> dict[str, Any]:
    """The arguments for `site_study`, or none if no study was asked for."""
    is_aimed = bool(arguments.code or arguments.target)
    begins = arguments.realisations, arguments.report, arguments.others, arguments.magnitude
    is_study = is_aimed or any(each is not None for each in begins)
    has_motions = arguments.motions or arguments.select is not None
    is_scaled = is_aimed and has_motions and not arguments.no_scaling
    refuse_idle(
        arguments,
        ("site_class", arguments.code, "--code"),
        ("design fa fv", arguments.code == "asce7-16", "--code asce7-16"),
        ("no_scaling", is_aimed and arguments.motions, "a MOTION, and --code or --target"),
        ("scale_periods select", is_scaled, "a MOTION that is scaled to --code or --target"),
        ("pga", arguments.motions and not is_scaled, "a MOTION, and --no-scaling if there is a target"),
        ("duration", not has_motions, "a target with no MOTION"),
        ("vs_sigma depth_sigma vary_layering vary_curves seed", arguments.realisations, "--realisations"),
        ("workers", is_study, "a site study"),
        ("amax", arguments.magnitude is not None, "--magnitude"),
        ("project", arguments.report, "--report"),
        ("peak_profiles surface_motions", is_study and arguments.out, "a site study, and --out"),
        ("surface_motions", has_motions, "a MOTION or --select, since random vibration has no time history"),
    )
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
        "select",
        "magnitude",
        "amax",
    )
    return _given(
        code=code_of(arguments, site_class=arguments.site_class, fa=arguments.fa, fv=arguments.fv),
        depth_profiles=bool(arguments.report or arguments.peak_profiles),
        target=read_spectrum(only_match(arguments.target)) if arguments.target else None,
        variation=Variation(**variation),
        method=arguments.method and arguments.method[0],
        **{name: getattr(arguments, name) for name in same},
    ) | ({"scale_periods": None} if arguments.no_scaling else {})


def refuse_idle(arguments: argparse.Namespace, *rules: tuple[str, object, str]) -> None:
    """Refuse an option that would do nothing. A rule is some options, whether they are used, and when."""
    for names, is_used, needed in (
        ("ss s1 tl", arguments.code == "asce7-16", "--code asce7-16"),
        ("ag spectrum_type", arguments.code == "eurocode8", "--code eurocode8"),
        *rules,
    ):
        for name in names.split():
            if getattr(arguments, name) is not None and not is_used:
                raise InputError(f"--{name.replace('_', '-')} would do nothing: it needs {needed}.")


def code_of(arguments: argparse.Namespace, site_class: str | None = None, **factors: float) -> Code | None:
    """The code that the options name, with any Fa and Fv."""
    if arguments.code == "asce7-16":
        if arguments.ss is None or arguments.s1 is None:
            raise InputError("--code asce7-16 needs the mapped --ss and --s1, in g.")
        return Asce7(arguments.ss, arguments.s1, site_class, **_given(tl=arguments.tl, **factors))
    if arguments.code == "eurocode8":
        if arguments.ag is None:
            raise InputError("--code eurocode8 needs --ag, the acceleration on rock in g.")
        return Eurocode8(arguments.ag, site_class, arguments.spectrum_type or 1)
    return None


def _given(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}
