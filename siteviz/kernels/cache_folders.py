"""Where this account can keep machine code, also in an installation that it may only read."""

import contextlib
import os
import shutil
import uuid
from pathlib import Path

from platformdirs import user_cache_path


def folders(source: Path) -> list[Path]:
    """Where a source file's machine code is looked for. It is saved in the first that can be written to."""
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    return [*([Path(chosen, "siteviz")] if chosen else []), source.parent / "__pycache__", own_folder()]


def own_folder() -> Path:
    """The folder in this account's home."""
    return user_cache_path("siteviz", appauthor=False) / "compiled"


def writable_folder(source: Path) -> Path | None:
    """The one of `folders` in which this account saves."""
    for folder in folders(source):
        with contextlib.suppress(OSError):
            if not folder.is_dir():
                folder.mkdir(parents=True, exist_ok=True)
                if folder.parent == source.parent:
                    shutil.copymode(source.parent, folder)
            # Not `tempfile`, which on Windows answers a refusal by trying two billion other names.
            probe = folder / f"{uuid.uuid4().hex}.tmp"
            probe.open("xb").close()
            probe.unlink()
            return folder
    return None
