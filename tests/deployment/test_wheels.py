"""Students have no compiler. These ask which packages each computer would get, and install nothing."""

import subprocess
import sys
import tomllib

import pytest

import start
from tests.deployment.steps import UV

PLATFORMS = {  # uv's name for each, and what start.py calls it
    "x86_64-pc-windows-msvc": "",
    "aarch64-pc-windows-msvc": "Windows on Arm",
    "x86_64-apple-darwin": "an Intel Mac",
    "aarch64-apple-darwin": "",
    "x86_64-manylinux_2_28": "",
    "aarch64-manylinux_2_28": "",
}
PROJECT = start.ROOT / "pyproject.toml"
CLAIMED = range(start.USUAL_PYTHONS[0], start.USUAL_PYTHONS[1] + 1)


def resolve(platform, minor, *options):
    """uv's choice of versions, as lines, or its reason for finding none."""
    command = [*UV, "pip", "compile", PROJECT, "--no-header", "--no-annotate", "--prerelease=disallow"]
    command += ["--python", sys.executable]
    command += [f"--python-platform={platform}", f"--python-version=3.{minor}", *options]
    done = subprocess.run(command, capture_output=True, text=True)
    return done.stderr if done.returncode else done.stdout.splitlines()


@pytest.mark.parametrize("platform", PLATFORMS)
def test_wheels_alone_are_enough_wherever_start_py_goes_on(platform):
    oldest, newest = start.OTHER_PYTHONS.get(PLATFORMS[platform], start.USUAL_PYTHONS)
    for minor in CLAIMED:
        chosen = resolve(platform, minor, "--only-binary=:all:")
        if oldest <= minor <= newest:
            assert isinstance(chosen, list), f"Python 3.{minor}: {chosen}"
        else:
            assert "no usable wheels" in chosen, f"start.py could now allow Python 3.{minor}"


def test_a_plain_pip_install_on_an_intel_mac_builds_neither_numba_nor_argon2():
    def compiled(*options):
        chosen = resolve("x86_64-apple-darwin", 13, *options)
        return [line for line in chosen if line.startswith(("numba=", "llvmlite=", "argon2-cffi-bindings="))]

    newest = compiled()
    assert len(newest) == 3
    assert newest == compiled("--only-binary=:all:")


def test_the_package_claims_those_pythons():
    classifiers = tomllib.loads(PROJECT.read_text("utf-8"))["project"]["classifiers"]
    assert [each.rpartition(" ")[2] for each in classifiers if "Python :: " in each] == [
        f"3.{minor}" for minor in CLAIMED
    ]
