"""A study's folder: which run it holds, that run's journal, and its result files."""

import json
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from siteviz.batch.journal import Journal
from siteviz.errors import InputError
from siteviz.io.output import check_free, json_text, remove_files, write_file
from siteviz.version import VERSION

FORMAT_VERSION = 1
MANIFEST = "manifest.json"
Model = Mapping[str, ArrayLike | str]


class StudyFolder:
    """Where one run of a study goes. It never holds the results of two runs.

    Making one changes nothing on disk. A long study runs inside `journal`, and resumes from it. A short one
    calls `refuse_if_finished`, runs, and only then calls `begin`, so that cancelling it loses nothing. Both
    end with `write`.

    Args:
        out: A new or empty folder, or one that holds this same run.
        study: Its name in the manifest. With None there is no manifest, and the folder may hold other files.
        results: The names of all the files that the study may write. The last says that the others are whole.
        settings: Whatever decides the results besides the seed, as values that JSON can hold.
        seed: The run's seed, if it is not among the settings.
        overwrite: Start afresh, whatever the folder holds. Only the `results` are ever removed.

    Raises:
        InputError: Unless `overwrite` is True, if the folder holds other files, another study, or a run with
            another seed, settings or format version.
    """

    def __init__(
        self,
        out: str | os.PathLike[str],
        study: str | None,
        results: Iterable[str] = (),
        settings: Mapping[str, object] | None = None,
        *,
        seed: int | None = None,
        overwrite: bool = False,
    ) -> None:
        self.path, self.study, self.overwrite = Path(out).expanduser(), study, overwrite
        self.seed, self.settings = seed, dict(settings or {})
        self.results = [self.path / name for name in results]
        try:
            if self.path.exists() and not self.path.is_dir():
                raise InputError(f"{self.path} is a file, not a folder.")
            if study and self.path.exists() and not overwrite:
                self._check_same_run()
        except OSError as error:
            raise InputError(f"Cannot use the folder {self.path}: {error.strerror or error}.") from None

    def refuse_if_finished(self) -> None:
        """Refuse to run a finished study again. What a stopped one left may be replaced."""
        check_free(self.results, overwrite=self.overwrite or not self.results[-1].exists())

    def begin(self) -> None:
        """Remove any earlier results, the last first, and say in the manifest which run is here now."""
        remove_files(reversed(self.results))
        if self.study:
            write_file(self.path / MANIFEST, self._manifest(), overwrite=True)

    @contextmanager
    def journal(self, model: Model) -> Iterator[Journal]:
        """Lock the folder and open its `Journal`, beginning a run unless this one can be resumed."""
        is_new = self.study is not None and not self.overwrite and not (self.path / MANIFEST).exists()
        if is_new:  # a folder with a journal and no manifest would look like somebody else's
            self.begin()
        settings = self.settings if self.seed is None else {"seed": self.seed, **self.settings}
        with Journal(self.path, settings, overwrite=self.overwrite, model=model) as journal:
            if self.overwrite:  # only now, when the lock shows that no other run is using the folder
                self.begin()
            yield journal

    def write(self, files: Mapping[str, str]) -> None:
        """Write each text under its name. A file that is there is whole, and stays as the user left it."""
        for name, text in files.items():
            if not (self.path / name).exists():
                write_file(self.path / name, text)

    def _manifest(self) -> str:
        run = {"study": self.study, "seed": self.seed, "settings": self.settings}
        return json_text({"format_version": FORMAT_VERSION, "siteviz_version": VERSION, **run})

    def _check_same_run(self) -> None:
        if not (self.path / MANIFEST).exists():
            if any(not entry.name.startswith(".") for entry in self.path.iterdir()):
                raise self._refusal("files that are not from a siteviz study")
            return
        found = read_manifest(self.path)
        if "format_version" not in found:
            raise self._refusal(f"a {MANIFEST} that is damaged or not from siteviz")
        version, study = found["format_version"], found.get("study")
        if version != FORMAT_VERSION:
            newer = ", from a newer siteviz" if isinstance(version, int) and version > FORMAT_VERSION else ""
            raise self._refusal(f"format version {version!r}{newer}; this one writes {FORMAT_VERSION}")
        if study != self.study:
            raise self._refusal(f"the study {study!r}, not {self.study!r}")
        before = {"seed": found.get("seed"), **found["settings"]}
        now = json.loads(json_text({"seed": self.seed, **self.settings}))
        changes = [
            f"{key} was {before.get(key)!r:.80}, and is now {now.get(key)!r:.80}"
            for key in {**before, **now}
            if json.dumps(before.get(key), sort_keys=True) != json.dumps(now.get(key), sort_keys=True)
        ]
        if changes:
            raise self._refusal(f"a run with other settings ({'; '.join(changes)})")

    def _refusal(self, contents: str) -> InputError:
        return InputError(f"{self.path} holds {contents}. Choose another folder, or ask to overwrite it.")


def read_manifest(folder: Path) -> dict[str, Any]:
    """A folder's manifest. It always has `settings`, and nothing else if it is missing or damaged."""
    try:
        found = {"settings": {}, **json.loads((folder / MANIFEST).read_bytes())}
    except (OSError, ValueError, TypeError, RecursionError):
        return {"settings": {}}
    return found if isinstance(found["settings"], dict) else {"settings": {}}
