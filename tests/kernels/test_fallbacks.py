"""With numba missing, or one of its private interfaces broken, a new process still gives the same results."""

import json
import subprocess
import sys

import numpy as np
import pytest

pytestmark = pytest.mark.slow

WORK = """
import json, sys, warnings
import numpy as np
{fault}
import siteviz as sv
from siteviz.commands.warm_up import PULSE, SITE
from siteviz.studies.tsang import spac

warnings.simplefilter("ignore")
random, soft = sv.RandomMotion.from_source(6.5, 5e4), SITE.subdivided()
tasks = dict(
    transfer=lambda: abs(sv.transfer_function(SITE, [1, 5], depth=[0, 4])),
    spectrum=lambda: sv.response_spectrum(PULSE, [0, 0.05, 1, 5]).psa,
    linear=lambda: sv.linear(SITE, PULSE).peak_profile().stress[1:],
    softening=lambda: sv.equivalent_linear(soft, PULSE, frequency_dependent=True).peak_strain,
    deconvolution=lambda: sv.equivalent_linear(soft, PULSE, "surface").outcrop.pga,
    random=lambda: sv.equivalent_linear(soft, random).surface.pga,
    nonlinear=lambda: sv.nonlinear(SITE, PULSE).surface.pga,
    dispersion=lambda: spac.phase_velocity(spac.melbourne(), [5, 10]),
)
found = {{}}
for name in sys.argv[1:] or tasks:
    try:
        found[name] = np.ravel(tasks[name]()).tolist()
    except sv.InputError as error:
        found[name] = str(error)
print(json.dumps(found))
"""
FAIL = "def fail(*_, **__): raise TypeError('it has changed')\n"
CACHE = "from siteviz.kernels import machine_code\n"
# numba itself needs these names, so most are broken where siteviz takes them.
FAULTS = {
    "a name is gone": ("spectrum", "import sys; sys.modules['siteviz.kernels.machine_code'] = None"),
    "the target's description": ("spectrum", CACHE + "machine_code._target = fail"),
    "loading": ("spectrum", CACHE + "machine_code._rebuild = fail"),
    "the runtime": ("spectrum", CACHE + "machine_code.rtsys = None"),
    "saving": ("spectrum", CACHE + "machine_code._reduce = fail; machine_code._version = lambda _: 'new'"),
    "a function's cache": ("spectrum", CACHE + "machine_code.hasattr = lambda *_: False"),
    "another package's cache": ("dispersion", CACHE + "machine_code._rebuild = fail"),
    "the option _nrt": (
        "nonlinear",
        "import numba; njit = numba.njit\n"
        "numba.njit = lambda *f, **named: fail if {'_nrt', 'nogil'} <= set(named) else njit(*f, **named)",
    ),
    "vector instructions": (
        "nonlinear",
        CACHE + "import llvmlite.ir; llvmlite.ir.IRBuilder.shuffle_vector = fail\n"
        "machine_code.Store.load_overload = machine_code.Store.save_overload = lambda *_: None",
    ),
}


def run(fault="", *tasks):
    command = [sys.executable, "-c", WORK.format(fault=FAIL + fault), *tasks]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout), done.stderr


@pytest.fixture(scope="module")
def usual():
    found, said = run()
    assert not said
    return found


@pytest.mark.parametrize(("task", "fault"), FAULTS.values(), ids=list(FAULTS))
def test_a_broken_private_interface_costs_only_speed(usual, task, fault):
    found, said = run(fault, task)
    np.testing.assert_allclose(found[task], usual[task], rtol=1e-5)
    assert said.count("\n") == said.count("tuning does not suit this numba") == 1


@pytest.mark.parametrize("package", ["numba", "llvmlite"])
def test_without_numba_only_nonlinear_analysis_and_dispersion_curves_stop(usual, package):
    found, said = run(f"sys.modules[{package!r}] = None")
    assert not said
    assert "Nonlinear analysis needs numba" in found.pop("nonlinear")
    assert "A dispersion curve needs numba" in found.pop("dispersion")
    for task, values in found.items():
        np.testing.assert_allclose(values, usual[task], rtol=1e-5, err_msg=task)


def test_a_numba_that_compiles_nothing_is_the_same_as_none(usual):
    found, said = run("import numba; numba.njit = fail", "softening", "nonlinear")
    np.testing.assert_allclose(found["softening"], usual["softening"], rtol=1e-5)
    assert "needs numba, which cannot compile it here (TypeError: it has changed)" in found["nonlinear"]
    assert "numba cannot compile sweep" in said


def test_the_warm_up_goes_on_without_numba(monkeypatch, capsys):
    from siteviz.cli import main
    from siteviz.commands import warm_up
    from siteviz.kernels import compiler

    taken = []
    monkeypatch.setattr(compiler, "_numba", ImportError)
    monkeypatch.setattr(warm_up, "_in_new_process", lambda steps, *_: taken.append(steps))
    assert main(["warm-up"]) == 0
    assert taken == [warm_up.ONCE]
    assert "needs numba" in capsys.readouterr().out
