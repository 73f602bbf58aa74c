"""Copy the notebooks to a working folder and open them in JupyterLab."""

import argparse
import os
from pathlib import Path
from urllib.parse import quote

from siteviz.commands import package_paths
from siteviz.course.contents import notebooks_in
from siteviz.errors import InputError
from siteviz.io.output import write_file

SETTINGS = Path(__file__).with_name("jupyter")  # they stop JupyterLab from asking whether to fetch news
# All that a dashboard needs. Voilà would load every JupyterLab extension, and some fail outside JupyterLab.
DASHBOARD_EXTENSIONS = [
    "anywidget",
    "@jupyter-widgets/jupyterlab-manager",
    "@voila-dashboards/widgets-manager8",
]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The options of `siteviz lab`."""
    place = parser.add_mutually_exclusive_group()
    place.add_argument(
        "folder",
        nargs="?",
        type=Path,
        default=Path("siteviz-lessons"),
        metavar="DIR",
        help="the working folder; default: %(default)s",
    )
    place.add_argument(
        "--folder",
        dest="course",
        type=Path,
        metavar="DIR",
        help="open your own lessons, and copy none of ours",
    )
    parser.add_argument("--port", type=int, default=8888, help="port to serve on; a free one if it is taken")
    parser.add_argument("--no-browser", action="store_true", help="only print the address")


def copy_notebooks(folder: Path) -> list[str]:
    """Copy each notebook that `folder` lacks. Returns the names of those kept that differ from ours."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Name a folder for the notebooks.")
    kept = []
    for source in sorted(package_paths.NOTEBOOKS.glob("*.ipynb")):
        target = folder / source.name
        if not target.exists():
            write_file(target, source.read_bytes())
        elif target.read_bytes() != source.read_bytes():
            kept.append(source.name)
    return kept


def main(arguments: argparse.Namespace) -> int:
    """Copy, then run JupyterLab until it is stopped."""
    folder = (arguments.course or arguments.folder).expanduser().resolve()
    for name in [] if arguments.course else copy_notebooks(folder):
        print(f"Kept your {name}. For a fresh copy, rename it and run this command again.")
    first = notebooks_in(folder)[0].name
    print(f"The notebooks are in {folder}", flush=True)
    package_paths.prepare_jupyter()
    settings = [os.environ.get("JUPYTER_CONFIG_PATH"), str(SETTINGS)]
    os.environ["JUPYTER_CONFIG_PATH"] = os.pathsep.join(filter(None, settings))
    from jupyterlab.labapp import LabApp

    LabApp.launch_instance(
        [
            f"--ServerApp.root_dir={folder}",
            f"--port={arguments.port}",
            f"--LabApp.default_url=/lab/tree/{quote(first)}",
            "--VoilaConfiguration.template=siteviz",
            *(f"--VoilaConfiguration.extension_allowlist={name}" for name in DASHBOARD_EXTENSIONS),
            "--LabApp.news_url=None",  # these three would make requests to other hosts
            "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
            "--LabApp.extension_manager=readonly",
            "--allow-root",  # for containers; the server still has a token and listens only on loopback
            *(["--no-browser"] if arguments.no_browser else []),
        ]
    )
    return 0
