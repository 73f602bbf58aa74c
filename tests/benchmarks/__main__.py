"""Run the benchmarks, on a quiet machine: python start.py benchmark [NAME ...]"""

import argparse
import os
import platform
from importlib import import_module

NAMES = (
    "solvers",
    "without_numba",
    "nonlinear",
    "site_study",
    "readers",
    "marking",
    "pages",
    "explore",
    "playback",
    "opening",
    "export",
    "first_start",
    "release",
)

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "names", nargs="*", metavar="NAME", help=f"any of {', '.join(NAMES)}; by default, all"
    )
    names = parser.parse_args().names or NAMES
    if unknown := set(names) - set(NAMES):
        parser.error(f"no benchmark is called {unknown.pop()!r}")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    for name in names:
        print(f"\n== {name}", flush=True)
        import_module(f"tests.benchmarks.{name}").main()
