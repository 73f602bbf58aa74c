"""Copy link's address for each kind of page. tests/deployment opens such links on real servers."""

import json
import os
from urllib.parse import parse_qs, urlsplit

import pytest

from siteviz import InputError
from siteviz.ui.hosting.links import share_address

SETTINGS = {"figure": "soil_layer", "depth": "60"}
QUERY = "?figure=soil_layer&depth=60"
PAGES = [
    "voila/render/notebooks/index.ipynb",
    "lab/tree/notebooks/index.ipynb",
    "lab/workspaces/auto-x/tree/notebooks/index.ipynb",
    "doc/tree/notebooks/index.ipynb",
    "notebooks/notebooks/index.ipynb",
]


@pytest.fixture(autouse=True)
def environment(monkeypatch):
    """Sets variables, in an environment that starts with none of Jupyter's."""
    for name in list(os.environ):
        if name.startswith(("BINDER_", "JUPYTERHUB_", "JPY_", "VOILA_")):
            monkeypatch.delenv(name)

    def set_variables(**values):
        for name, value in values.items():
            monkeypatch.setenv(name, str(value))

    return set_variables


@pytest.mark.parametrize("base", ["/", "/physics/lab/"])
@pytest.mark.parametrize("page", PAGES)
def test_every_page_links_to_the_dashboard_and_leaks_nothing(base, page):
    link = share_address(
        f"http://ann:secret@localhost:8888{base}{page}?token=secret&depth=5#secret", SETTINGS
    )
    assert link == f"http://localhost:8888{base}voila/render/notebooks/index.ipynb{QUERY}"


@pytest.mark.parametrize("server", ["ann", "lab", "notebooks", "ann/second", "ann%2Bsoil@school.example"])
@pytest.mark.parametrize("page", PAGES)
def test_a_hub_link_names_no_user(environment, server, page):
    environment(JUPYTERHUB_SERVICE_PREFIX=f"/class/user/{server}/", JUPYTERHUB_BASE_URL="/class/")
    link = share_address(f"https://hub.example/class/user/{server}/{page}?redirects=1", SETTINGS)
    assert link == f"https://hub.example/class/hub/user-redirect/voila/render/notebooks/index.ipynb{QUERY}"


def test_a_hub_link_leaves_the_users_subdomain(environment):
    environment(JUPYTERHUB_SERVICE_PREFIX="/user/ann/", JUPYTERHUB_HOST="https://hub.example")
    link = share_address("https://ann.hub.example/user/ann/lab/tree/index.ipynb", SETTINGS)
    assert link == f"https://hub.example/hub/user-redirect/voila/render/index.ipynb{QUERY}"


def test_a_binder_link_is_pinned_and_survives_decoding(environment):
    environment(
        JUPYTERHUB_SERVICE_PREFIX="/user/temporary/",
        BINDER_LAUNCH_HOST="https://binder.example/",
        BINDER_REQUEST="v2/gh/owner/siteviz/main",
        BINDER_PERSISTENT_REQUEST="v2/gh/owner/siteviz/0123abc",
    )
    settings = {"figure": "site", "name": "Clay & sand #2, 5% + Δ"}
    link = share_address("https://hub.example/user/temporary/lab/tree/my%20site.ipynb?token=secret", settings)
    assert link.startswith("https://binder.example/v2/gh/owner/siteviz/0123abc?urlpath=")
    (urlpath,) = parse_qs(urlsplit(link).query)["urlpath"]
    assert urlsplit(urlpath).path == "voila/render/my%20site.ipynb"
    assert parse_qs(urlsplit(urlpath).query) == {name: [value] for name, value in settings.items()}


@pytest.mark.parametrize("page", ["lab", "lab/", "lab/workspaces/auto-x", "lab/tree/week%201"])
def test_the_kernel_names_the_notebook_when_jupyterlab_does_not(environment, tmp_path, page):
    notebook = tmp_path / "week 1" / "index.ipynb"
    notebook.parent.mkdir()
    notebook.touch()
    for pid, root in [(os.getppid(), tmp_path), (os.getpid(), notebook.parent)]:  # ours, and another
        (tmp_path / f"jpserver-{pid}.json").write_text(json.dumps({"pid": pid, "root_dir": str(root)}))
    environment(JUPYTER_RUNTIME_DIR=tmp_path, JPY_SESSION_NAME=notebook)
    link = share_address(f"http://localhost:8888/{page}", SETTINGS)
    assert link == f"http://localhost:8888/voila/render/week%201/index.ipynb{QUERY}"

    notebook.rename(tmp_path / "renamed.ipynb")
    with pytest.raises(InputError, match="which notebook"):
        share_address(f"http://localhost:8888/{page}", SETTINGS)


def test_the_pages_port_names_the_server_when_a_launcher_is_the_kernels_parent(
    environment, tmp_path, monkeypatch
):
    notebook = tmp_path / "week 1" / "index.ipynb"
    notebook.parent.mkdir()
    notebook.touch()
    for port, root in [(8888, notebook.parent), (8889, tmp_path)]:
        server = {"pid": os.getpid(), "port": port, "root_dir": str(root)}
        (tmp_path / f"jpserver-{port}.json").write_text(json.dumps(server))
    environment(JUPYTER_RUNTIME_DIR=tmp_path, JPY_SESSION_NAME=notebook)
    monkeypatch.setattr(os, "getppid", lambda: 0)
    link = share_address("http://localhost:8889/lab", SETTINGS)
    assert link == f"http://localhost:8889/voila/render/week%201/index.ipynb{QUERY}"


def test_a_dashboard_at_the_root_keeps_its_address(environment):
    environment(VOILA_BASE_URL="/")
    assert share_address("http://localhost:8866/?token=secret", SETTINGS) == f"http://localhost:8866/{QUERY}"


@pytest.mark.parametrize(
    "page",
    ["vscode-webview://0abc/index.html?id=1", "https://frames.example/outputframe.html", "about:srcdoc"],
)
def test_an_editor_with_no_address_says_so(page):
    with pytest.raises(InputError, match="no address that another person could open"):
        share_address(page, SETTINGS)
