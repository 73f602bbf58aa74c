"""Downloading catalogue recordings. Nothing else in siteviz uses the network."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from siteviz.errors import warn
from siteviz.io import catalogue
from siteviz.io.catalogue import Recording
from siteviz.progress import Progress, no_progress

TIMEOUT = 15  # s
GIVE_UP_AFTER = 3  # failures to connect in a row, so that an offline room is told quickly


@dataclass(frozen=True)
class Download:
    """What became of one recording. `available` says whether the real file can now be used."""

    name: str
    available: bool
    detail: str

    @property
    def complaint(self) -> str:
        """A failure, in words for a figure."""
        title = catalogue.recording(self.name).title
        return f"{title} could not be downloaded ({self.detail}), so its stand-in is still in use."


def fetch(entries: Iterable[Recording]) -> Iterator[Download]:
    """Download each recording that is missing into the cache, checking its SHA-256.

    A failure is reported, not raised, and leaves no file behind: the stand-in stays in use. If
    `SITEVIZ_MIRROR` is set, the files are taken from under that URL instead, by their PEER names.
    """
    import pooch
    import requests

    pooch.get_logger().setLevel("WARNING")
    mirror = os.environ.get("SITEVIZ_MIRROR", "").rstrip("/")
    unreachable = 0
    for entry in entries:
        if path := catalogue.find(entry.name):
            yield Download(entry.name, True, f"already at {path}")
            continue
        if unreachable >= GIVE_UP_AFTER:
            yield Download(entry.name, False, "not tried, as the server cannot be reached")
            continue
        try:
            pooch.retrieve(
                f"{mirror}/{entry.files[0]}" if mirror else entry.url,
                known_hash=entry.sha256,
                fname=entry.files[0],
                path=catalogue.cache_folder(),
                downloader=pooch.HTTPDownloader(timeout=TIMEOUT),
            )
        except (requests.ConnectionError, requests.Timeout):
            unreachable += 1
            yield Download(entry.name, False, "the server cannot be reached")
        except OSError as error:  # includes every other HTTP failure
            yield Download(entry.name, False, str(error))
        except ValueError:
            yield Download(entry.name, False, "the download does not have the catalogue's SHA-256")
        else:
            unreachable = 0
            yield Download(entry.name, True, "downloaded")


def fetch_all(progress: Progress | None = None) -> None:
    """Download the whole catalogue, with a warning if some of it could not be had."""
    progress = progress or no_progress
    entries = catalogue.recordings().values()
    failures = []
    for done, outcome in enumerate(fetch(entries), start=1):
        progress(done / len(entries))
        if not outcome.available:
            failures.append(outcome)
    if failures:
        warn(
            f"{len(failures)} of {len(entries)} recordings could not be downloaded ({failures[0].name}: "
            f"{failures[0].detail}). The lessons still work, with stand-ins for those."
        )
