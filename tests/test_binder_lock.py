"""Binder installs only what its lock file names, so that file must keep up with pyproject.toml."""

import re
import tomllib
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[1]


def lines(name):
    text = (ROOT / "binder" / name).read_text("utf-8")
    return [words for line in text.splitlines() if (words := line.partition("#")[0].strip())]


def test_the_lock_file_holds_only_exact_versions():
    assert not [line for line in lines("requirements.lock") if not re.fullmatch(r"[\w.-]+==[\w.]+", line)]
    assert "://" not in (ROOT / "binder" / "requirements.lock").read_text("utf-8")


def test_the_lock_file_satisfies_every_dependency():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
    locked = dict(line.split("==") for line in lines("requirements.lock"))
    wanted = [*project["project"]["dependencies"], *project["build-system"]["requires"]]
    unmet = [
        str(requirement)
        for requirement in map(Requirement, [*wanted, *lines("requirements.in")])
        if (not requirement.marker or requirement.marker.evaluate({"sys_platform": "linux"}))
        and (
            (name := canonicalize_name(requirement.name)) not in locked
            or locked[name] not in requirement.specifier
        )
    ]
    assert not unmet, "Run the command at the top of binder/requirements.lock"
