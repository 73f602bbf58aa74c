"""A real JupyterHub on loopback with two users, set up by the recipes in docs/how-to/host.md."""

import json
import re
import secrets
import shutil
import subprocess
from types import SimpleNamespace

import pytest

from tests.browser import driver
from tests.deployment.image import ROOT
from tests.deployment.steps import OFFLINE, copy_link, expect_layer, free_ports, wait_until

PASSWORD = secrets.token_hex(16)
INDEX = "voila/render/notebooks/index.ipynb"


def recipe(language, word):
    """The manual's one block of code that holds this word."""
    blocks = re.findall(
        rf"^```{language}\n(.*?)^```", (ROOT / "docs/how-to/host.md").read_text(), re.M | re.S
    )
    (block,) = [block for block in blocks if word in block]
    return block


@pytest.fixture(scope="module")
def hub(image, tmp_path_factory):
    folder = tmp_path_factory.mktemp("hub")
    for user in ("ann", "bob"):
        shutil.copytree(image.home / "notebooks", folder / user / "notebooks")
    public, internal, proxy = (f"http://127.0.0.1:{port}" for port in free_ports(3))
    settings = {
        "JupyterHub": {
            "bind_url": f"{public}/class/",
            "hub_bind_url": internal,
            "authenticator_class": "dummy",
            "spawner_class": "simple",  # needs no system accounts
        },
        "ConfigurableHTTPProxy": {"api_url": proxy},
        "Authenticator": {"allowed_users": ["ann", "bob"], "allow_all": False},
        "DummyAuthenticator": {"password": PASSWORD},
        "SimpleLocalProcessSpawner": {"home_dir_template": f"{folder}/{{username}}"},
        "Spawner": {
            "ip": "127.0.0.1",
            "args": [
                "--allow-root",
                *OFFLINE,
                *(f"--{app}.expose_app_in_browser=True" for app in ("LabApp", "JupyterNotebookApp")),
            ],
            "http_timeout": driver.PATIENCE // 1000,
        },
    }
    (folder / "hub.json").write_text(json.dumps(settings))
    voila = image.prefix / "etc" / "jupyter" / "jupyter_server_config.json"
    voila.write_text(recipe("json", "VoilaConfiguration"))
    try:
        with driver.Server(image.command("jupyterhub", "-f", "hub.json", HOME=folder), cwd=folder) as server:
            wait_until(server, lambda: "JupyterHub is now running" in server.log)
            yield SimpleNamespace(address=f"{public}/class", folder=folder)
            print(server.log)  # pytest shows it after a failure
    finally:
        voila.unlink()  # Binder's tests must find only what postBuild left


@pytest.fixture
def log_in(visit):
    """`log_in(user, address)` follows a link as a user who is not yet logged in."""

    def follow(user, address):
        lesson = visit(address)
        lesson.page.locator("#username_input").fill(user)
        lesson.page.locator("#password_input").fill(PASSWORD)
        lesson.page.locator("#login_submit").click()
        lesson.page.wait_for_url(re.compile(rf"^[^?]*/class/user/{user}/(voila|notebooks|lab)"))
        return lesson

    return follow


def test_anns_link_starts_bobs_server_and_opens_with_her_settings(hub, log_in):
    ann = log_in("ann", f"{hub.address}/hub/user-redirect/{INDEX}")
    link = copy_link(expect_layer(ann, 30).set("depth", 60))
    assert link.startswith(f"{hub.address}/hub/user-redirect/{INDEX}?figure=soil_layer&depth=60")
    # The Python proxy drops the WebSocket's subprotocol, and the page then connects again without one.
    assert not [problem for problem in ann.problems if "Sec-WebSocket-Protocol" not in problem]

    bob = log_in("bob", link)
    expect_layer(bob, 60).set("depth", 40)
    expect_layer(bob, 40)
    expect_layer(ann, 60)


def test_the_manuals_nbgitpuller_link_brings_the_lessons_and_opens_one(hub, log_in, tmp_path, capsys):
    repository = tmp_path / "soil-course"
    shutil.copytree(ROOT / "notebooks", repository / "notebooks")
    git = ["git", "-C", repository, "-c", "user.name=Lecturer", "-c", "user.email=lecturer@school.example"]
    for words in (["init", "-b", "main"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Add lessons"]):
        subprocess.run([*git, *words], check=True, capture_output=True)
    code = recipe("python", "git-pull").replace("https://HUB", hub.address)
    exec(code.replace("https://github.com/OWNER/soil-course", repository.as_uri()), {})
    link = capsys.readouterr().out.strip()
    assert link.startswith(hub.address)
    assert "github" not in link

    bob = log_in("bob", link)
    expect_layer(bob, 60)
    assert "/user/bob/voila/render/soil-course/notebooks/index.ipynb" in bob.page.url
    assert (hub.folder / "bob" / "soil-course" / ".git").is_dir()


@pytest.mark.parametrize("editor", ["notebooks", "lab/tree"], ids=["Notebook 7", "JupyterLab"])
def test_a_link_from_an_editor_opens_the_dashboard(hub, log_in, editor):
    name = f"notebooks/from {editor[:3]}.ipynb"  # a notebook each, so that each has a new kernel
    for user in ("ann", "bob"):
        shutil.copy(hub.folder / user / "notebooks/index.ipynb", hub.folder / user / name)
    ann = log_in("ann", f"{hub.address}/hub/user-redirect/{editor}/{name}")
    ann.page.wait_for_function(  # the toolbar says "idle" even before there is a kernel
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status === 'idle'"
    )
    ann.page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
    ann.page.evaluate(  # an editor shows only the cells that are near the screen
        """() => {
            const notebook = jupyterapp.shell.currentWidget.content;
            const holdsLayer = cell => cell.model.sharedModel.getSource().includes("def soil_layer");
            return notebook.scrollToCell(notebook.widgets.find(holdsLayer));
        }"""
    )
    figure = expect_layer(ann, 30).set("depth", 100)
    if editor == "lab/tree":  # as after a click in the file browser; the kernel must say which notebook
        ann.page.evaluate("history.replaceState(null, '', '/class/user/ann/lab')")
    link = copy_link(figure)
    assert link.startswith(f"{hub.address}/hub/user-redirect/voila/render/{name.replace(' ', '%20')}?")
    expect_layer(log_in("bob", link), 100)
