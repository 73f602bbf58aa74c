"""Compile every loop now, and do whatever else would make a first visit slow.

The machine code is kept inside the installation. It serves every account that can read it, and other
processors of the same architecture too, so run this once after installing for a class or building an image.
"""

import argparse
import compileall
import os
import subprocess
import sys
import threading
from collections.abc import Callable, Collection, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn, get_args

import numpy as np
from tqdm import tqdm

import siteviz as sv
from siteviz.commands.package_paths import PACKAGE
from siteviz.io import catalogue
from siteviz.kernels import compiler
from siteviz.kernels.cache_folders import writable_folder
from siteviz.solvers.nonlinear.damping import DampingModel
from siteviz.solvers.nonlinear.element import cyclic_test

if TYPE_CHECKING:
    from siteviz.kernels.machine_code import Processor

SITE = sv.Profile([sv.Layer(10, 200, 1800, soil="clay")], sv.Bedrock(800, 2200))
PULSE = sv.Motion(0.05 * np.sin(np.arange(200) / 5) * np.hanning(200), 0.01)
DONE = "Done: "  # starts the line with which a compiling process reports a step
_reporting = threading.Lock()


def _rayleigh_waves() -> None:
    from siteviz.studies.tsang import spac

    spac.phase_velocity(spac.melbourne(), [5, 10])


def _stand_in(name: str) -> None:
    if not catalogue.find(name):
        catalogue.stand_in(name)


def _pages() -> None:
    """Leave bytecode for siteviz and for what a page imports, and let Matplotlib list the fonts."""
    compileall.compile_dir(PACKAGE, quiet=2)
    for module in ("siteviz.ui", "ipykernel.kernelapp", "voila.app", "matplotlib.font_manager"):
        import_module(module)


# Between them these call every kernel with every set of argument types that siteviz gives it.
STEPS: dict[str, Callable[[], object]] = {
    "response spectra": lambda: sv.response_spectrum(PULSE, [0.1, 1]),
    "linear waves": lambda: sv.linear(SITE, PULSE).stress_at(1),
    "equivalent-linear waves": lambda: sv.equivalent_linear(SITE, PULSE).stress_at(1),
    "soil elements": lambda: cyclic_test("clay", 1e-3),
    **{
        f"time stepping, {model}": partial(sv.nonlinear, SITE, PULSE, damping_model=model)
        for model in get_args(DampingModel)
    },
    "Rayleigh waves": _rayleigh_waves,
}
# These are the same for every processor.
ONCE: dict[str, Callable[[], object]] = {
    "bytecode and fonts": _pages,
    **{
        f"stand-in for {name}": partial(_stand_in, name)
        for name in catalogue.recordings()
        if catalogue.recording(name).is_earthquake
    },
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The options of `siteviz warm-up`."""
    parser.add_argument(
        "--this-processor", action="store_true", help="save time by compiling for no other processor"
    )


def main(arguments: argparse.Namespace) -> int:
    """Warm up, and return 1 if something could not be compiled or kept."""
    try:
        compiler.require("Compiling")
    except compiler.NeedsNumbaError as error:
        print(error)
        return _take_in_parallel([(ONCE, None)])
    if not (cache := compiler.our_cache()):
        print("The loops are compiled only for this account and this processor, by numba's own cache.")
        return _take_in_parallel([(STEPS, None), (ONCE, None)])
    folder = writable_folder(Path(compiler.__file__))
    if folder is None:
        raise OSError(f"Neither {PACKAGE} nor your cache folder can be written to. Set NUMBA_CACHE_DIR.")
    others = [] if arguments.this_processor else cache.portable_targets()
    if _take_in_parallel([(STEPS, None), (ONCE, None), *((STEPS, processor) for processor in others)]):
        return 1
    names = " and ".join(processor.name for processor in others)
    print(f"Every loop is compiled for this processor{f', and for {names} ones' if others else ''}.")
    if not folder.is_relative_to(Path(compiler.__file__).parent):
        print(f"New machine code goes to {folder}, where other accounts will not look for it.")
    return 0


def _take_in_parallel(jobs: "list[tuple[Collection[str], Processor | None]]") -> int:
    """Take each job's steps for its processor, under one progress bar. Return 1 if any fails."""
    with (
        tqdm(
            desc="Warming up",
            total=sum(len(steps) for steps, _ in jobs),
            bar_format="{l_bar}{bar:20}| {n}/{total}, {elapsed}{postfix}",
            mininterval=0.1 if sys.stderr.isatty() else 5,  # a build log keeps every redraw
            miniters=1,
        ) as bar,
        ThreadPoolExecutor(os.cpu_count()) as pool,
    ):
        failures = list(filter(None, pool.map(lambda job: _in_new_process(job[0], job[1], bar), jobs)))
        bar.set_postfix_str("")
    if failures:
        print(f"The warm-up failed:\n{failures[0]}", file=sys.stderr)
    return 1 if failures else 0


def _in_new_process(steps: Iterable[str], processor: "Processor | None", bar: "tqdm[NoReturn]") -> str:
    """Take the steps in a new process, as numba picks its processor once. Return its output if it fails."""
    settings = {"PYTHONPATH": os.pathsep.join(sys.path), "PYTHONDONTWRITEBYTECODE": ""}
    settings["OPENBLAS_NUM_THREADS"] = "1"  # the matrices are tiny, and waiting threads spin
    if processor:
        settings |= {"NUMBA_CPU_NAME": processor.name, "NUMBA_CPU_FEATURES": processor.features}
    command = [sys.executable, "-P", "-m", __name__, *steps]
    output = []
    with subprocess.Popen(
        command,
        env=os.environ | settings,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        errors="replace",
    ) as process:
        for line in process.stdout or ():
            if line.startswith(DONE):
                with _reporting:
                    bar.set_postfix_str(line.removeprefix(DONE).strip(), refresh=False)
                    bar.update()
            else:
                output.append(line)
    return f"{''.join(output)}Exit code {process.returncode}." if process.returncode else ""


def _take_steps(names: list[str]) -> None:
    with suppress(compiler.NeedsNumbaError):
        compiler.require("Compiling")
        if cache := compiler.our_cache():
            cache.Store.warming = True
    for name in names:
        (STEPS | ONCE)[name]()
        print(DONE + name, flush=True)


if __name__ == "__main__":
    _take_steps(sys.argv[1:])
