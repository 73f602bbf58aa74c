"""The cache of machine code, tried on a tiny package in new processes."""

import json
import os
import subprocess
import sys

import numba
import pytest

from siteviz.kernels import cache_folders, machine_code
from siteviz.kernels.compiler import kernel
from siteviz.kernels.machine_code import AVX2, GENERIC, Processor

pytestmark = pytest.mark.slow

INNER = """from siteviz.kernels.compiler import kernel
GAIN = {gain}
@kernel
def scaled(x):
    return GAIN * x
"""
OUTER = """from siteviz.kernels.compiler import kernel
from tiny.inner import scaled
@kernel
def shifted(x):
    return scaled(x) + 1
"""
# Root can write anywhere, so another account is imitated by refusing every write under the package.
CALL = """import json, os, sys
def refuse(event, details):
    writes = event == "os.mkdir" or (event == "open" and details[2] & (os.O_WRONLY | os.O_RDWR))
    if writes and str(details[0]).startswith(os.path.abspath("tiny")):
        raise PermissionError(details[0])
if os.environ.get("READ_ONLY"):
    sys.addaudithook(refuse)
from tiny.outer import shifted
print(json.dumps([shifted(10.0), "compiled" if shifted.dispatcher.stats.cache_misses else "loaded"]))
"""


@pytest.fixture
def call(tmp_path):
    """Runs `shifted(10)` in a new process, and gives its value and whether it was compiled or loaded."""
    (tmp_path / "tiny").mkdir()
    (tmp_path / "tiny/inner.py").write_text(INNER.format(gain=2))
    (tmp_path / "tiny/outer.py").write_text(OUTER)

    def run(processor=None, **settings):
        own = str(tmp_path / "own")
        settings |= {"XDG_CACHE_HOME": own, "HOME": own, "NUMBA_CACHE_DIR": ""}
        if processor:
            settings |= {"NUMBA_CPU_NAME": processor.name, "NUMBA_CPU_FEATURES": processor.features}
        command = [sys.executable, "-B", "-c", CALL]
        return json.loads(subprocess.check_output(command, cwd=tmp_path, env=os.environ | settings))

    return run


def test_a_warm_up_reaches_another_account_on_another_processor_and_is_never_stale(call, tmp_path):
    assert call(GENERIC) == [21, "compiled"]
    other = Processor("generic", "-avx")  # numba's own cache takes this for a different processor
    assert call(other, READ_ONLY="1") == [21, "loaded"]
    assert not list(tmp_path.glob("own/**/*.nbc"))

    (tmp_path / "tiny/inner.py").write_text(INNER.format(gain=3))
    assert call(other, READ_ONLY="1") == [31, "compiled"]
    assert os.name == "nt" or len(list(tmp_path.glob("own/**/*.nbc"))) == 2


def test_numbas_own_cache_would_compile_again_for_each_account_and_processor(call, tmp_path):
    """This is why `machine_code` exists. If it fails, numba may have learnt to serve a hub and Binder."""
    (tmp_path / "tiny/__init__.py").write_text(
        "import sys; sys.modules['siteviz.kernels.machine_code'] = None"
    )
    assert [call(GENERIC), call(GENERIC)] == [[21, "compiled"], [21, "loaded"]]
    assert call(GENERIC, READ_ONLY="1") == [21, "compiled"]
    assert call(Processor("generic", "-avx")) == [21, "compiled"]


@pytest.fixture
def fresh(tmp_path, monkeypatch):
    """Defines a kernel anew, as a new process would, and calls it. True if it had to be compiled."""
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    monkeypatch.setattr(cache_folders, "user_cache_path", lambda *_, **__: tmp_path / "own")
    source = tmp_path / "loop.py"
    source.touch()
    source.chmod(0o644)

    def compiles(gain=2):
        space = {"__name__": __name__}
        source.write_text(f"def scaled(x): return {gain} * x")
        machine_code._version.cache_clear()
        exec(compile(source.read_text(), source, "exec"), space)
        scaled = kernel(space["scaled"])
        assert scaled(10.0) == gain * 10
        return bool(scaled.dispatcher.stats.cache_misses)

    return compiles


def pretend(monkeypatch, processor):
    """Change only the label that numba gives this processor; the machine code stays the host's."""
    monkeypatch.setattr(machine_code, "_target", lambda _: ("triple", *processor))


@pytest.mark.parametrize(
    ("made_for", "running_on", "loads"),
    [
        (AVX2, Processor("newer", AVX2.features + ",+avx512f"), True),
        (AVX2, Processor("older", AVX2.features.replace("+fma", "-fma")), False),
        (AVX2, Processor("unknown", ""), False),
        (Processor("newer", AVX2.features + ",+avx512f"), Processor("newer", AVX2.features), False),
        (GENERIC, Processor("older", "+sse3,-avx"), True),
        (GENERIC, Processor("newer", AVX2.features), False),  # it could, but would run slowly for ever
    ],
)
def test_a_processor_loads_only_code_that_suits_it(fresh, monkeypatch, made_for, running_on, loads):
    pretend(monkeypatch, made_for)
    assert fresh()
    pretend(monkeypatch, running_on)
    assert fresh() != loads


def test_a_warm_up_does_not_settle_for_portable_code(fresh, monkeypatch):
    pretend(monkeypatch, GENERIC)
    fresh()
    pretend(monkeypatch, Processor("older", "+sse3"))
    monkeypatch.setattr(machine_code.Store, "warming", True)
    assert [fresh(), fresh()] == [True, False]


def test_damaged_and_outdated_files_are_replaced(fresh, tmp_path):
    assert [fresh(), fresh()] == [True, False]
    [saved] = tmp_path.glob("__pycache__/*")
    saved.write_bytes(saved.read_bytes()[:-100])
    assert [fresh(), fresh(), fresh(gain=3)] == [True, False, True]
    assert len(list(tmp_path.glob("__pycache__/*"))) == 1


def test_machine_code_is_as_readable_as_its_source_whatever_the_umask(fresh, tmp_path):
    tmp_path.chmod(0o755)
    before = os.umask(0o077)
    try:
        fresh()
    finally:
        os.umask(before)
    [saved] = tmp_path.glob("__pycache__/*")
    assert saved.stat().st_mode & 0o004
    assert saved.parent.stat().st_mode & 0o001


def test_a_users_own_numba_functions_keep_numbas_cache(fresh):
    fresh()
    assert type(numba.njit(cache=True)(pretend)._cache) is numba.core.caching.FunctionCache


def test_importing_siteviz_does_not_load_numba():
    subprocess.run(
        [sys.executable, "-c", "import siteviz, sys; assert 'numba' not in sys.modules"], check=True
    )
