"""The image, served as BinderHub serves it. mybinder.org itself is never reached."""

import json
import secrets
from urllib.parse import parse_qs, urlsplit

import pytest

from tests.browser import driver
from tests.deployment.image import ROOT
from tests.deployment.steps import OFFLINE, copy_link, expect_layer, free_ports, wait_until

BASE, TOKEN = "/user/owner-siteviz-x1y2z3/", secrets.token_hex(16)
PINNED = "v2/gh/owner/siteviz/" + "0123456789" * 4
MYBINDER = {  # from mybinder/values.yaml in jupyterhub/mybinder.org-deploy
    "ServerApp": {"allow_origin": "*", "shutdown_no_activity_timeout": 600},
    "MappingKernelManager": {"cull_idle_timeout": 600, "cull_interval": 60, "cull_connected": True},
}


@pytest.fixture(scope="module")
def launch(image, tmp_path_factory):
    """`launch(urlpath)` is the address to which BinderHub would send a browser."""
    settings = tmp_path_factory.mktemp("etc-jupyter")
    (settings / "jupyter_server_config.json").write_text(json.dumps(MYBINDER))
    command = image.command(
        "jupyter-lab",
        *("--ip=127.0.0.1", f"--port={free_ports(1)[0]}", "--no-browser", "--allow-root", *OFFLINE),
        f"--ServerApp.base_url={BASE}",
        f"--ServerApp.token={TOKEN}",
        "--ServerApp.trust_xheaders=True",
        JUPYTER_CONFIG_PATH=settings,
        JUPYTERHUB_SERVICE_PREFIX=BASE,
        JUPYTERHUB_BASE_URL="/",
        BINDER_LAUNCH_HOST="https://binder.example/",
        BINDER_REQUEST="v2/gh/owner/siteviz/main",
        BINDER_PERSISTENT_REQUEST=PINNED,
    )
    with driver.Server(command, cwd=image.home) as server:
        wait_until(server, server.is_listening)
        yield (
            lambda urlpath="": f"{server.origin}{BASE}{urlpath}{'&' if '?' in urlpath else '?'}token={TOKEN}"
        )


def test_the_image_holds_the_locked_versions_and_every_recording(image):
    def pins(text):
        lines = [line for line in text.lower().splitlines() if "==" in line and not line.startswith("#")]
        return {line.replace("_", "-") for line in lines}

    locked = pins((ROOT / "binder" / "requirements.lock").read_text())
    assert locked
    assert not locked - pins(image.run("pip", "freeze", "--all"))
    image.run("pip", "check")
    recordings = image.run("siteviz", "fetch", "--list").splitlines()
    assert {line.split()[1] for line in recordings} == {"here"}


def test_a_bare_launch_lands_on_the_dashboard_and_a_slider_works(launch, visit):
    lesson = visit(launch())
    assert urlsplit(lesson.page.url).path == f"{BASE}voila/render/notebooks/index.ipynb"
    figure = expect_layer(lesson, 30)
    figure.press("depth", "End")
    expect_layer(lesson, float(figure.control("depth").locator("input:not([type=range])").input_value()))
    assert "1.67 Hz" not in figure.readout().values()
    assert not lesson.problems


def test_a_link_draws_its_settings_and_a_copied_one_is_pinned(launch, visit):
    lesson = visit(launch("voila/render/notebooks/index.ipynb?figure=soil_layer&depth=60"))
    link = copy_link(expect_layer(lesson, 60).set("depth", 40))
    assert link.startswith(f"https://binder.example/{PINNED}?urlpath=")
    assert TOKEN not in link
    assert not lesson.problems

    (urlpath,) = parse_qs(urlsplit(link).query)["urlpath"]
    expect_layer(visit(launch(urlpath)), 40)


def test_jupyterlab_is_still_there(launch, visit):
    page = visit(launch("lab/tree/notebooks/index.ipynb")).page
    page.locator(".jp-Notebook .jp-CodeCell").first.wait_for()
