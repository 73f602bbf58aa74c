"""The folder of `siteviz run --out`, which never holds the results of two runs."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from siteviz.analysis.methods import METHODS
from siteviz.batch.folder import Model, StudyFolder
from siteviz.batch.journal import Journal
from siteviz.errors import InputError
from siteviz.io.output import remove_files, write_file
from siteviz.io.saved_site import site_text
from siteviz.motion.record import Motion
from siteviz.site.profile import Profile

SITE, SUMMARY = "site.json", "summary.json"
FIGURE, SURFACE = "figure.svg", "surface"
FINDINGS = ("design_spectrum.csv", "liquefaction.csv", "depth_profiles.csv")


class SiteFolder(StudyFolder):
    """A site study's folder. Only its journal says which run it holds, and it may hold other files too."""

    def __init__(
        self,
        out: str | Path,
        settings: Mapping[str, object],
        profile: Profile,
        motions: Sequence[Motion],
        overwrite: bool,
    ) -> None:
        super().__init__(out, None, settings=settings, overwrite=overwrite)
        self._profile, self._motions = profile, motions

    def begin(self) -> None:
        remove_results(self.path, self._profile, self._motions)

    @contextmanager
    def journal(self, model: Model) -> Iterator[Journal]:
        """Even with `overwrite` this same study's runs are kept, so that it can be enlarged."""
        with ExitStack() as stack:
            try:
                journal = stack.enter_context(Journal(self.path, self.settings, model=model))
                journal.check_same_model()
            except InputError:
                if not self.overwrite:
                    raise
                stack.close()
                journal = stack.enter_context(super().journal(model))
            else:
                if self.overwrite and not len(journal):  # whatever results are there came from another run
                    self.begin()
            yield journal


def motion_folder(number: int, motion: str) -> str:
    """The name of the subfolder for one motion's results."""
    return f"{number}_" + re.sub(r"[^\w-]+", "_", Path(motion).stem)[:60]


def file_names(methods: Iterable[str]) -> list[str]:
    """The files that `result_files.response_files` may give for these methods."""
    solvers = [method for method in methods if "linear" in method]
    return ["spectra.csv", "strain.csv", *(f"surface_{method}.csv" for method in solvers)]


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
    remove_files(
        folder / name for name in ("spectra.csv", *FINDINGS) if _opens_with(folder / name, b"motions,")
    )
    remove_files(path for path in surface_motions(folder) if path.name not in inputs)
    with suppress(OSError):  # it holds other files, or is not there
        (folder / SURFACE).rmdir()
    for subfolder in folder.glob("[0-9]*_*"):
        if _opens_with(subfolder / "spectra.csv", b"name,"):
            names = [FIGURE, *reversed(file_names(METHODS))]
            remove_files(subfolder / name for name in names if name not in inputs)
            with suppress(OSError):  # it holds other files
                subfolder.rmdir()
    if (folder / SITE).exists():
        write_file(folder / SITE, site_text(profile), overwrite=True)


def surface_motions(folder: Path) -> list[Path]:
    """The surface motions that a study has written in its folder."""
    found = (folder / SURFACE).glob("profile_*_motion_*.AT2")
    return [path for path in found if _opens_with(path, b"Written by siteviz")]


def _opens_with(path: Path, start: bytes) -> bool:
    try:
        with path.open("rb") as stream:
            return stream.read(len(start)) == start
    except OSError:
        return False
