"""Writing files: whole or not at all, never over another unasked, and safe to open in a spreadsheet."""

import csv
import io
import json
import os
import re
import secrets
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from siteviz.errors import InputError

FOLDER_FORMAT_VERSION = 1
MANIFEST = "manifest.json"
JOURNAL, LOCK = "journal.jsonl", "journal.lock"
_PARTIAL = ".siteviz-partial"
_FORMULA = re.compile(r"'*+(?:\s*+[-=+@＝＋－＠]|[\t\r\n])")
_LATER_FORMULA = r"""'*+[ "]*+[-=+@＝＋－＠]"""
_NUMBER = re.compile(r"[-+]?(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?")


def write_file(path: str | os.PathLike[str], content: str | bytes, *, overwrite: bool = False) -> Path:
    """Write bytes, or text as UTF-8, making the folder if need be. A crash leaves no half-written file.

    Raises:
        InputError: If the file exists and `overwrite` is False, or it cannot be written.
    """
    path = Path(path).expanduser()
    check_free([path], overwrite=overwrite)
    partial = path.parent / f".{secrets.token_hex(8)}{_PARTIAL}"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with partial.open("xb") as stream:
                stream.write(content.encode(errors="replace") if isinstance(content, str) else content)
                stream.flush()
                os.fsync(stream.fileno())
            if overwrite:
                partial.replace(path)
            else:
                _move_without_replacing(partial, path)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror or error}.") from None
    return path


def _move_without_replacing(partial: Path, path: Path) -> None:
    try:
        os.link(partial, path)  # unlike a rename, this fails if another program has just made the file
    except OSError:
        check_free([path])
        partial.rename(path)  # the drive has no hard links


def remove_files(paths: Iterable[Path]) -> None:
    """Remove an earlier run's results, in order, so that a run which is stopped leaves no mixture."""
    for path in paths:
        try:
            path.unlink(missing_ok=True)
        except OSError as error:
            raise InputError(f"Cannot replace {path}: {error.strerror}.") from None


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


def check_free(paths: Iterable[Path], *, overwrite: bool = False) -> None:
    """Refuse if a file is in the way, so that a run with several outputs can stop before it starts."""
    for path in paths:
        if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir can raise)
            raise InputError(f"Cannot write {path}: it is a folder.")
        if not overwrite and os.path.lexists(path):
            raise InputError(f"{path} already exists. Choose another name, or ask to overwrite it.")


def as_text_cell(text: str) -> str:
    """Text that a spreadsheet will not run: an apostrophe goes before anything that opens like a formula.

    Some spreadsheets part cells at semicolons and tabs too, so the same is done after those.
    """
    text = re.sub(rf"([;\t])(?={_LATER_FORMULA})", r"\1'", text)
    return f"'{text}" if _opens_like_a_formula(text) else text


def from_text_cell(cell: str) -> str:
    """The inverse of `as_text_cell`."""
    cell = re.sub(rf"([;\t])'(?={_LATER_FORMULA})", r"\1", cell)
    return cell[1:] if cell.startswith("'") and _opens_like_a_formula(cell[1:]) else cell


def _opens_like_a_formula(text: str) -> bool:
    return bool(_FORMULA.match(text)) and not _NUMBER.fullmatch(text)


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    """Rows as CSV. Numbers keep every digit, None is an empty cell, and text stays text in a spreadsheet."""
    lines = []
    for row in rows:
        stream = io.StringIO()
        # With its default line ending, the writer quotes cells that hold either kind of line break.
        csv.writer(stream).writerow(as_text_cell(cell) if isinstance(cell, str) else cell for cell in row)
        lines.append(stream.getvalue().removesuffix("\r\n") + "\n")
    return "".join(lines)


def json_text(value: object) -> str:
    """Indented JSON, with NumPy's numbers and arrays as plain ones."""

    def plain(item: object) -> Any:
        if isinstance(item, np.ndarray | np.generic):
            return item.tolist()
        raise TypeError(f"A {type(item).__name__} cannot be written as JSON.")

    return json.dumps(value, indent=2, default=plain) + "\n"


def study_folder(
    out: str | os.PathLike[str],
    study: str,
    *,
    seed: int | None = None,
    settings: Mapping[str, object] | None = None,
    overwrite: bool = False,
) -> bool:
    """Make `out` the folder of a study, with a manifest of what is being run there.

    Args:
        out: A new or empty folder, or one in which this study was run before.
        study: The study's name.
        seed: The run's seed.
        settings: Whatever else decides the results, as values that JSON can hold.
        overwrite: Start afresh, whatever the folder holds. Nothing is deleted.

    Returns:
        True if the folder holds an earlier run with the same seed and settings, whose results may be
        kept. If False, the study must not trust any file that it finds there.

    Raises:
        InputError: Unless `overwrite` is True, if the folder holds other files, another study, or a run
            with another seed, settings or format version.
    """
    folder = Path(out).expanduser()
    manifest = json_text(
        {
            "format_version": FOLDER_FORMAT_VERSION,
            "study": study,
            "seed": seed,
            "settings": {**(settings or {})},
        }
    )
    try:
        if folder.exists() and not folder.is_dir():
            raise InputError(f"{folder} is a file, not a folder.")
        if folder.exists() and not overwrite:
            if (folder / MANIFEST).exists():
                _check_same_run(folder, json.loads(manifest))
                return True
            if any(not entry.name.startswith(".") for entry in folder.iterdir()):
                raise _refusal(folder, "files that are not from a siteviz study")
    except OSError as error:
        raise InputError(f"Cannot use the folder {folder}: {error.strerror or error}.") from None
    write_file(folder / MANIFEST, manifest, overwrite=overwrite)
    return False


def _check_same_run(folder: Path, wanted: dict[str, Any]) -> None:
    try:
        found = json.loads((folder / MANIFEST).read_bytes())
        version, study = found["format_version"], found.get("study")
        before = {"seed": found.get("seed"), **found.get("settings", {})}
    except (ValueError, TypeError, KeyError, RecursionError):
        raise _refusal(folder, f"a {MANIFEST} that is damaged or not from siteviz") from None
    if version != FOLDER_FORMAT_VERSION:
        newer = (
            ", from a newer siteviz" if isinstance(version, int) and version > FOLDER_FORMAT_VERSION else ""
        )
        raise _refusal(folder, f"format version {version!r}{newer}; this one writes {FOLDER_FORMAT_VERSION}")
    if study != wanted["study"]:
        raise _refusal(folder, f"the study {study!r}, not {wanted['study']!r}")
    now = {"seed": wanted["seed"], **wanted["settings"]}
    changes = [
        f"{key} was {before.get(key)!r:.80}, and is now {now.get(key)!r:.80}"
        for key in {**before, **now}
        if json.dumps(before.get(key), sort_keys=True) != json.dumps(now.get(key), sort_keys=True)
    ]
    if changes:
        raise _refusal(folder, f"a run with other settings ({'; '.join(changes)})")


def _refusal(folder: Path, contents: str) -> InputError:
    return InputError(f"{folder} holds {contents}. Choose another folder, or ask to overwrite it.")
