"""A module that has moved can still be imported by its old path."""

import subprocess
import sys
from importlib import import_module
from pkgutil import iter_modules

import pytest

from siteviz.moved import MOVED


@pytest.mark.parametrize("old", MOVED)
def test_an_old_path_gives_the_very_module(old):
    module = import_module(old)
    assert module is import_module(MOVED[old])
    assert module.__name__ == module.__spec__.name == MOVED[old]


def test_each_way_of_importing_works_in_a_new_process():
    code = (
        "import siteviz.solvers.batch; siteviz.solvers.batch.run_batch\n"
        "from siteviz.studies import your_site; your_site.site_study\n"
        "from siteviz.ui.site_study.figure import study_figure"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


def test_no_old_name_hides_a_module_of_the_package_that_took_its_place():
    """Python makes a module an attribute of its old package, which is now the new package."""
    for old, new in MOVED.items():
        package, _, name = old.rpartition(".")
        if package in MOVED:
            present = {each.name for each in iter_modules(import_module(MOVED[package]).__path__)}
            assert name not in present or new == f"{MOVED[package]}.{name}", old
