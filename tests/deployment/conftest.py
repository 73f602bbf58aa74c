"""One image for Binder's tests and the hub's. Building it installs packages, and takes minutes."""

import shutil
import sys

import pytest

from tests.browser import driver
from tests.browser.conftest import browser, open_lesson, server  # noqa: F401 (fixtures)
from tests.deployment import access
from tests.deployment.editor import host
from tests.deployment.image import Image


@pytest.fixture(scope="package")
def image(tmp_path_factory, records):
    python = sys.executable if sys.version_info[:2] == (3, 11) else shutil.which("python3.11")
    if not python or sys.platform != "linux":
        pytest.skip("needs Linux and Python 3.11, as Binder has")
    folder = tmp_path_factory.mktemp("image")
    built = Image(folder)
    built.build(python, records)
    yield built
    shutil.rmtree(folder)  # about a gigabyte


@pytest.fixture
def visit(browser):  # noqa: F811
    """`visit(address)` gives a `driver.Lesson` in a browser of its own, with no cookies."""
    lessons = []

    def open_address(address):
        lessons.append(driver.Lesson(browser, address))
        return lessons[-1]

    yield open_address
    for lesson in lessons:
        lesson.close()


@pytest.fixture(scope="package")
def axe(tmp_path_factory):
    """The source of axe-core."""
    if not shutil.which("npm"):
        pytest.skip("needs npm, to install axe-core")
    return access.install_axe(tmp_path_factory.mktemp("axe"))


@pytest.fixture(scope="package")
def manager(tmp_path_factory):
    """The file of the widget manager that an imitated editor uses."""
    if not shutil.which("npm"):
        pytest.skip("needs npm, to build a widget manager")
    return host.build_manager(tmp_path_factory.mktemp("manager"))
