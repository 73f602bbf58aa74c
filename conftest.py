"""Settings for the whole test run, notebooks included."""

import os
import socket
import tempfile
from collections import Counter

import nbval.kernel
import pytest
from hypothesis import HealthCheck, settings

from tests import schedule

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")

# Tests and stored notebook outputs use the embedded stand-ins, whatever this user has downloaded.
_empty_cache = tempfile.TemporaryDirectory(prefix="siteviz-tests-")
if "PYTEST_XDIST_WORKER" not in os.environ:  # workers inherit one folder, so that a stand-in is made once
    os.environ["SITEVIZ_CACHE"] = _empty_cache.name
os.environ.pop("SITEVIZ_DATA", None)
os.environ["SITEVIZ_NO_STILLS"] = "1"  # nbval compares no pictures; tests/ui/test_stills.py checks them
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the tests themselves run in parallel

# No test may download. This port is ours and never listens, so a stray fetch is refused at once.
_closed_port = socket.socket()
_closed_port.bind(("127.0.0.1", 0))
os.environ["SITEVIZ_MIRROR"] = f"http://127.0.0.1:{_closed_port.getsockname()[1]}"
os.environ["no_proxy"] = "127.0.0.1,localhost"


def _start_kernel_or_try_again(*arguments, _start=nbval.kernel.start_new_kernel, **options):
    """Jupyter picks a kernel's ports before the kernel binds them, and another test can take one meanwhile.

    No cell has run by then, so a second try hides no fault of a notebook.
    """
    try:
        return _start(*arguments, **options)
    except RuntimeError:
        return _start(*arguments, **options)


nbval.kernel.start_new_kernel = _start_kernel_or_try_again


def pytest_addoption(parser):
    parser.addoption(
        "--quick", action="store_true", help="leave out the tests marked browser, lesson or slow"
    )


def pytest_configure(config):
    if config.option.quick:
        config.option.markexpr = "not (browser or lesson or slow)"
    if not hasattr(config, "workerinput"):
        config.pluginmanager.register(schedule.Progress())


@pytest.hookimpl(tryfirst=True)  # before -m looks at the marks
def pytest_collection_modifyitems(items):
    for item in items:
        if item.nodeid.startswith(("tests/browser/", "tests/deployment/")):
            item.add_marker("browser")
        is_of_a_lesson = (
            item.nodeid.startswith(schedule.TESTS_OF_EACH_LESSON) or item.path.stem == "test_lesson"
        )
        if is_of_a_lesson or item.path.suffix == ".ipynb" or "lesson" in getattr(item, "fixturenames", ()):
            item.add_marker("lesson")
    items.sort(key=lambda item: schedule.turn(item.nodeid))


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_make_scheduler(config, log):
    return schedule.Scheduler(config, log) if config.option.dist == "loadscope" else None


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """In CI a skip means that something was not installed, so it fails."""
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"Skipped in CI: {report.longrepr}"
    return report


def pytest_terminal_summary(terminalreporter):
    """One line for each reason to skip, in place of one for each test."""
    reasons = Counter(report.longrepr[-1] for report in terminalreporter.stats.get("skipped", []))
    for reason, count in reasons.most_common():
        terminalreporter.write_line(f"{count} skipped: {reason.removeprefix('Skipped: ')}")


def pytest_unconfigure():
    _closed_port.close()
    _empty_cache.cleanup()
