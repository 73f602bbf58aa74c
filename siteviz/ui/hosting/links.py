"""The address at which another person can open a figure. It is seldom the one in this reader's browser."""

import os
import re
from collections.abc import Mapping
from pathlib import Path
from urllib.parse import quote, urlencode, urlsplit

from siteviz.errors import InputError

# A page's path is the server's base, an application, and usually a notebook.
_PAGE = re.compile(
    r"""(?P<base>.*?/)
    (?: voila/render/(?P<dashboard>.+)
      | notebooks/(?P<notebook>.+)                                      # Notebook 7
      | (?:lab|doc) (?:/workspaces/[^/]+)? (?:/tree(?:/(?P<tab>.*))?)? /?   # JupyterLab
    )""",
    re.VERBOSE,
)


def share_address(page: str, parameters: Mapping[str, str]) -> str:
    """A link to this notebook's dashboard, with `parameters` as its query.

    `page` is the browser's own address. Its query and fragment are dropped, as they may hold a token.
    On Binder the link starts a new session at this commit, and on JupyterHub it leads each reader to
    their own server.
    """
    parts = urlsplit(page)
    origin = f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}"
    own_server = os.environ.get("JUPYTERHUB_SERVICE_PREFIX", "")  # such as /user/ann/
    on_hub = bool(own_server) and parts.path.startswith(own_server)
    # Take the user's name off first: it could be "lab" or "notebooks".
    path = parts.path[len(own_server) - 1 :] if on_hub else parts.path
    if parts.scheme not in ("http", "https") or (dashboard := _dashboard_path(path, parts.port)) is None:
        raise InputError(
            "This editor has no address that another person could open. For a link, open the lesson "
            "with `siteviz`, in JupyterLab, or on Binder or JupyterHub."
        )
    target = f"{dashboard.removeprefix('/')}?{urlencode(parameters)}"

    binder, commit = os.environ.get("BINDER_LAUNCH_HOST"), os.environ.get("BINDER_PERSISTENT_REQUEST")
    if binder and commit:  # such as https://mybinder.org/ and v2/gh/OWNER/REPOSITORY/COMMIT
        return on_binder(binder, commit, target)
    if on_hub:
        host = os.environ.get("JUPYTERHUB_HOST") or origin  # set where each user has a subdomain
        return f"{host}{os.environ.get('JUPYTERHUB_BASE_URL', '/')}hub/user-redirect/{target}"
    return f"{origin}/{target}"


def on_binder(host: str, commit: str, target: str) -> str:
    """The address that launches a commit and opens a page of it."""
    return f"{host.rstrip('/')}/{commit.lstrip('/')}?urlpath={quote(target, safe='')}"


def _dashboard_path(path: str, port: int | None) -> str | None:
    """Where Voilà shows the notebook of the page at `path`, or None if that is no page of Jupyter's."""
    found = _PAGE.fullmatch(path)
    if not found:  # Voilà on its own can serve a notebook at its root
        return path if "VOILA_BASE_URL" in os.environ else None
    notebook = found["dashboard"] or found["notebook"]
    if not notebook:  # JupyterLab's address may name a folder, or nothing
        notebook = found["tab"] if (found["tab"] or "").endswith(".ipynb") else _kernel_notebook(port)
    return f"{found['base']}voila/render/{notebook}"


def _kernel_notebook(port: int | None) -> str:
    """The notebook for which this kernel was started, from its server's root folder, percent-encoded."""
    from jupyter_server.serverapp import list_running_servers

    notebook = Path(os.environ.get("JPY_SESSION_NAME", ""))
    if notebook.suffix == ".ipynb" and notebook.is_file():  # it may have been renamed since
        servers = [each for each in list_running_servers() if notebook.is_relative_to(each["root_dir"])]
        parents = [each for each in servers if each["pid"] == os.getppid()]
        # In a Windows environment the kernel's parent is a launcher, so go by the page's port.
        if ours := parents or [each for each in servers if port and each.get("port") == port]:
            return quote(notebook.relative_to(ours[0]["root_dir"]).as_posix())
    raise InputError(
        "The page's address does not say which notebook this is. Click the notebook's tab, and try again."
    )
