"""The warm-up reaches every loop. These tests compile nothing that the others would not."""

import re
import subprocess
import sys

import pytest

from siteviz.cli import main
from siteviz.commands import warm_up
from siteviz.commands.package_paths import PACKAGE

pytestmark = pytest.mark.slow

SOURCES = {path: path.read_text(encoding="utf-8") for path in PACKAGE.rglob("*.py")}


def loops_missed():
    """Take the steps; name each kernel not reached, and each that ordinary use then calls in a new way."""
    from importlib import import_module

    import numpy as np

    import siteviz as sv
    from siteviz.kernels.compiler import Kernel, is_tuned
    from siteviz.kernels.machine_code import Store
    from siteviz.solvers.nonlinear.element import cyclic_test, element_stress

    kernels = {
        value
        for path in SOURCES
        if path.parent.name == "kernels"
        for value in vars(
            import_module(".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts))
        ).values()
        if isinstance(value, Kernel)
    }
    assert len(kernels) >= sum(len(re.findall(r"\n@\w*kernel\n", text)) for text in SOURCES.values()) > 0
    for step in warm_up.STEPS.values():
        step()
    warmed = {loop: len(loop.dispatcher.signatures) for loop in kernels}
    reached = [loop for loop in kernels if warmed[loop]]
    for caller in reached:  # machine code from the cache includes that of the kernels that it calls
        named = map(caller.py_func.__globals__.get, caller.py_func.__code__.co_names)
        reached += [each for each in named if isinstance(each, Kernel) and each not in reached]
    missed = [loop for loop in kernels if loop not in reached]
    surf96 = sys.modules["disba"].surf96
    assert surf96.signatures
    assert isinstance(surf96._cache, Store)

    layers = [sv.Layer(4, 150, 1700, soil="sand"), sv.Layer(6, 300, 1900, 0.02)]
    for site in (sv.Profile(layers, sv.Bedrock(900, 2200)), sv.Profile(layers[1:], sv.Bedrock(900, 2200))):
        sv.transfer_function(site, [1, 2, 5], depth=[0, 3])
        for input_at in ("outcrop", "within", "incident"):
            for solver in (sv.linear, sv.equivalent_linear, sv.nonlinear):
                result = solver(site, warm_up.PULSE, input_at)
                result.stress_at(2)
                sv.response_spectrum(result.surface, np.array([0, 1, 2]))
            for model in ("memory", "rayleigh"):
                sv.nonlinear(site, warm_up.PULSE, input_at, rule="masing", damping_model=model).stress_at(2)
    cyclic_test("sand", 0.01, rule="masing")
    element_stress("clay", [0, 1e-3])
    missed += [loop for loop in kernels if len(loop.dispatcher.signatures) > warmed[loop]]
    assert is_tuned(), "this numba has changed inside; see the message above"
    return sorted({loop.__name__ for loop in missed})


def test_the_steps_reach_every_kernel_with_the_types_that_it_is_given():
    code = f"import runpy; print(runpy.run_path({__file__!r})['loops_missed']())"  # where nothing has run yet
    missed = subprocess.check_output([sys.executable, "-c", code], cwd=PACKAGE.parent, text=True)
    assert missed.strip() == "[]", "add a call to STEPS in siteviz/commands/warm_up.py"


def test_no_loop_is_compiled_except_as_a_kernel():
    compiling = r"(import|from) (numba|llvmlite)|@\w*kernel"
    assert {path.parent.name for path, text in SOURCES.items() if re.search(compiling, text)} == {"kernels"}


def test_the_command_shows_progress_and_reports_a_failed_step(monkeypatch, capsys):
    monkeypatch.setattr(warm_up, "STEPS", ["linear waves"])
    monkeypatch.setattr(warm_up, "ONCE", ["no such step"])
    assert main(["warm-up", "--this-processor"]) == 1
    shown = capsys.readouterr()
    assert "1/2" in shown.err
    assert "KeyError: 'no such step'" in shown.err
    assert not shown.out


def test_the_plain_command_compiles_for_any_processor_too(monkeypatch, capsys):
    asked = []
    monkeypatch.setattr(
        warm_up, "_in_new_process", lambda steps, processor, _: asked.append((steps, processor))
    )
    assert main(["warm-up"]) == 0
    assert (warm_up.STEPS, None) in asked
    assert (warm_up.STEPS, ("generic", "")) in asked
    assert "generic" in capsys.readouterr().out
