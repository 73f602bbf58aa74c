"""Writing files: whole or not at all, never over another unasked, and safe to open in a spreadsheet."""

import json
import os
import secrets
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

from siteviz.errors import InputError

_PARTIAL = ".siteviz-partial"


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
        raise InputError(f"Cannot write {path}: {reason(error, path)}") from None
    return path


def reason(error: OSError, path: Path) -> str:
    """Why a file could not be used, as a sentence. Windows refuses one that another program has open."""
    if isinstance(error, PermissionError) and os.path.isfile(path):  # noqa: PTH113 (Path.is_file can raise)
        return f"{error.strerror}. If it is open in another program, such as Excel, close it and try again."
    return f"{error.strerror or error}."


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
            raise InputError(f"Cannot replace {path}: {reason(error, path)}") from None


def check_free(paths: Iterable[Path], *, overwrite: bool = False) -> None:
    """Refuse if a file is in the way, so that a run with several outputs can stop before it starts."""
    for path in paths:
        if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir can raise)
            raise InputError(f"Cannot write {path}: it is a folder.")
        if not overwrite and os.path.lexists(path):
            raise InputError(
                f"{path} already exists. Choose another name, or ask to overwrite it (overwrite=True in "
                "Python, --overwrite in a shell)."
            )


def json_text(value: object) -> str:
    """Indented JSON, with NumPy's numbers and arrays as plain ones."""

    def plain(item: object) -> Any:
        if isinstance(item, np.ndarray | np.generic):
            return item.tolist()
        raise TypeError(f"A {type(item).__name__} cannot be written as JSON.")

    return json.dumps(value, indent=2, default=plain) + "\n"
