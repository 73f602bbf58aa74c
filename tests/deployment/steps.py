"""What the tests of both deployments do: start a server, and use the index's first figure."""

import contextlib
import socket
import sys
import time

import pytest

from tests.browser import driver

UV = [sys.executable, "-m", "uv", "--no-python-downloads", "--system-certs"]
# Without these, JupyterLab's server would ask other hosts for news and updates.
OFFLINE = [
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
]


def free_ports(count):
    with contextlib.ExitStack() as stack:
        sockets = [stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(count)]
        return [taken.getsockname()[1] for taken in sockets]


def wait_until(server, ready):
    """Both servers print an address before they answer at it."""
    deadline = time.monotonic() + driver.PATIENCE / 1000
    while not ready():
        assert server.process.poll() is None, server.log
        assert time.monotonic() < deadline, server.log
        time.sleep(0.1)


def expect_layer(lesson, depth):
    """Wait for the figure of a layer that deep. At 200 m/s it resonates at Vs / 4H, and so must the curve."""
    figure = lesson.figure("soil_layer")
    resonance = 200 / (4 * depth)
    figure.root.get_by_text(f"{resonance:.2f} Hz").first.wait_for()
    frequencies, amplification = figure.curve("Transfer function")
    assert frequencies[amplification.argmax()] == pytest.approx(resonance, rel=0.05)
    return figure


def copy_link(figure):
    figure.click("Copy link", wait=False)
    return figure.root.locator(".sv-link input").input_value()
