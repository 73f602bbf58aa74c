"""The folder of `siteviz run --out`, which never holds the results of two runs."""

import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from siteviz.analysis import report
from siteviz.analysis.methods import METHODS
from siteviz.io.output import remove_files, write_file
from siteviz.io.saved_site import site_text
from siteviz.motion.record import Motion
from siteviz.site.profile import Profile

SITE, SUMMARY = "site.json", "summary.json"
FIGURE = "figure.svg"


def motion_folder(number: int, motion: str) -> str:
    """The name of the subfolder for one motion's results."""
    return f"{number}_" + re.sub(r"[^\w-]+", "_", Path(motion).stem)[:60]


def remove_results(folder: Path, profile: Profile, motions: Iterable[Motion]) -> None:
    """Make way for a new run of `profile`. Only files that siteviz writes are removed, the summary first.

    A saved site is replaced and not removed, since it may be the user's only copy of the profile.

    Args:
        folder: Where the run's results are to go.
        profile: The new run's site.
        motions: The new run's motions, whose files are spared.
    """
    inputs = {motion.source.file for motion in motions if motion.source}
    remove_files([folder / SUMMARY])
    if _opens_with(folder / "runs.csv", b"profile,motion,"):
        remove_files([folder / "runs.csv"])
    if _opens_with(folder / "spectra.csv", b"motions,"):
        remove_files([folder / "spectra.csv"])
    for subfolder in folder.glob("[0-9]*_*"):
        if _opens_with(subfolder / "spectra.csv", b"name,"):
            names = [FIGURE, *reversed(report.file_names(METHODS))]
            remove_files(subfolder / name for name in names if name not in inputs)
            with suppress(OSError):  # it holds other files
                subfolder.rmdir()
    if (folder / SITE).exists():
        write_file(folder / SITE, site_text(profile), overwrite=True)


def _opens_with(path: Path, start: bytes) -> bool:
    try:
        with path.open("rb") as stream:
            return stream.read(len(start)) == start
    except OSError:
        return False
