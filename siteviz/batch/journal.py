"""The record of finished jobs that lets a batch resume after it is stopped or killed."""

import json
import os
from collections.abc import Hashable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Generic, Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from siteviz import checks
from siteviz.errors import InputError, warn
from siteviz.version import VERSION

FORMAT = 1
JOURNAL, LOCK = "journal.jsonl", "journal.lock"
MODEL_TOLERANCE = 1e-3  # relative; processors differ by far less than this in their rounding
R = TypeVar("R")


@dataclass(frozen=True)
class Outcome(Generic[R]):
    """What one job returned, and the siteviz warnings that it issued."""

    value: R
    warnings: tuple[str, ...] = ()


@contextmanager
def folder_lock(folder: Path) -> Iterator[None]:
    """Make a folder, and keep other runs out of it. The system frees the lock however the process ends."""
    import filelock

    with ExitStack() as stack:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            stack.enter_context(filelock.FileLock(folder / LOCK, 0, thread_local=False))
        except filelock.Timeout:
            raise InputError(f"Another run is using {folder}. Wait, or use another folder.") from None
        except OSError as error:
            raise InputError(f"Cannot keep a journal or results in {folder}: {error.strerror}.") from None
        yield


class Journal:
    """A folder's finished jobs, one line of JSON each in `journal.jsonl`. Use it in a `with` block.

    The block holds the folder's lock, which the operating system frees however the process ends. Several
    batches may share a journal if their keys differ.

    Args:
        folder: Made if it is not there.
        settings: Everything besides a job's key that its value depends on, such as a seed. A journal made
            with other settings is refused.
        overwrite: Start afresh, whatever the journal holds.
        model: What the program, and not its user, decides: by name, text or numbers that would move if it
            changed, such as a trial job's results. A journal of another model can be read but not added to.

    Attributes:
        model_change: How the model differs from the one that made the journal's jobs, in words; or "".
    """

    def __init__(
        self,
        folder: str | Path,
        settings: Mapping[str, object] | None = None,
        *,
        overwrite: bool = False,
        model: Mapping[str, ArrayLike | str] | None = None,
    ) -> None:
        self.folder = Path(folder).expanduser()
        self.path = self.folder / JOURNAL
        header = {"siteviz_journal": FORMAT, "siteviz_version": VERSION, "settings": dict(settings or {})}
        self._header = json.loads(_to_json(header))
        if model:
            self._header["model"] = {name: _brief(name, part) for name, part in model.items()}
        self.model_change = ""
        self._overwrite = overwrite
        self._offsets: dict[str, int] = {}  # values stay on disk until they are asked for
        self.is_open = False

    def __enter__(self) -> Self:
        with self._writing(), ExitStack() as stack:
            stack.enter_context(folder_lock(self.folder))
            try:
                self._file = stack.enter_context(self.path.open("a+b"))
            except OSError as error:
                raise InputError(f"Cannot keep a journal in {self.folder}: {error.strerror}.") from None
            self._recover()
            self._close = stack.pop_all()
        self.is_open = True
        return self

    def __exit__(self, *exception: object) -> None:
        self.is_open = False
        with self._writing(), self._close:
            os.fsync(self._file.fileno())

    def __len__(self) -> int:
        return len(self._offsets)

    def __contains__(self, key: Hashable) -> bool:
        return _to_json(key) in self._offsets

    def __getitem__(self, key: Hashable) -> Outcome[Any]:
        self._file.seek(self._offsets[_to_json(key)])
        entry = json.loads(self._file.readline())
        return Outcome(entry["value"], tuple(entry["warnings"]))

    def record(self, key: Hashable, outcome: Outcome[Any]) -> None:
        """Add a finished job. Once this returns, killing the process cannot lose it."""
        self.check_same_model()
        entry = {"key": key, "value": outcome.value, "warnings": outcome.warnings}
        self._offsets[_to_json(key)] = self._append(entry)

    def check_same_model(self) -> None:
        """Refuse if a new job would be mixed with those of another model."""
        if self.model_change:
            raise InputError(
                f"{self.folder} holds an unfinished run of another model ({self.model_change}), and the two "
                f"must not be mixed. Its {len(self):,} finished jobs are untouched. Finish it with the "
                "siteviz that began it, use another folder, or overwrite this one."
            )

    def _append(self, entry: object) -> int:
        line = _to_json(entry).encode() + b"\n"
        with self._writing():
            offset = self._file.seek(0, os.SEEK_END)
            self._file.write(line)
            self._file.flush()
        return offset

    @contextmanager
    def _writing(self) -> Iterator[None]:
        """Say where a write failed, as one does on a full disk, and that nothing is lost."""
        try:
            yield
        except OSError as error:
            if error.errno is None:  # it has been explained already
                raise
            raise OSError(
                f"Cannot write {self.path}: {error.strerror}. The finished runs are kept. Make room, and run "
                "the same command again to resume."
            ) from error

    def _recover(self) -> None:
        """Index the whole lines, and cut off a last one that a kill left unfinished."""
        self._offsets.clear()
        self._file.seek(0)
        first = self._file.readline()
        torn = not first.endswith(b"\n") and first.startswith(b'{"siteviz_journal"'[: len(first)])
        if self._overwrite or torn:
            self._start_afresh()
            return
        self._check_header(first)
        offset = len(first)
        for number, line in enumerate(self._file, start=2):
            if not line.endswith(b"\n"):
                break
            match _from_json(line):
                case {"key": key, "value": _, "warnings": list()}:
                    self._offsets[_to_json(key)] = offset
                case _:
                    warn(f"Line {number} of {self.path} is damaged and was skipped. No job is left out.")
            offset += len(line)
        self._file.truncate(offset)
        self.model_change = _model_change(_from_json(first).get("model"), self._header.get("model"))
        if self.model_change and offset == len(first):  # there is no job to keep
            self._start_afresh()

    def _start_afresh(self) -> None:
        self._file.truncate(0)
        self._append(self._header)
        self.model_change = ""

    def _check_header(self, line: bytes) -> None:
        advice = "Use another folder, or overwrite this one."
        match _from_json(line):
            case {"siteviz_journal": version, "settings": dict(old)} if version == FORMAT:
                new = self._header["settings"]
            case _:
                raise InputError(f"{self.path} is not a journal that this siteviz can read. {advice}")
        for name in sorted(old | new):
            if old.get(name) != new.get(name):
                raise InputError(
                    f"{self.folder} holds a run with other settings: {name} was {old.get(name)!r:.80} and "
                    f"is now {new.get(name)!r:.80}. {advice}"
                )


def _brief(name: str, part: ArrayLike | str) -> list[float] | str:
    if isinstance(part, str):
        return part
    return [float(f"{number:.6g}") for number in checks.series(f"The model's {name}", np.ravel(part))]


def _model_change(old: Any, new: dict[str, Any] | None) -> str:
    if new is None:
        return ""
    if not isinstance(old, dict):
        return "an earlier siteviz made it, and kept no record of its model"

    def is_same(name: str) -> bool:
        if isinstance(new.get(name), str):
            return bool(old.get(name) == new[name])
        try:
            before, now = np.array([old[name], new[name]], dtype=float)
        except (KeyError, TypeError, ValueError):  # missing, or of another length
            return False
        return bool(np.allclose(before, now, rtol=MODEL_TOLERANCE, atol=0))

    changed = [name for name in new | old if not is_same(name)]
    return f"it differs in its {' and '.join(changed)}" if changed else ""


def _to_json(value: object) -> str:
    def plain(item: object) -> object:
        if isinstance(item, np.ndarray | np.generic):
            return item.tolist()
        raise InputError(
            f"A journal holds numbers, text, arrays, lists and dicts, but not a {type(item).__name__}."
        )

    return json.dumps(value, default=plain, separators=(",", ":"))


def _from_json(line: bytes) -> Any:
    try:
        return json.loads(line)
    except ValueError:
        return None
