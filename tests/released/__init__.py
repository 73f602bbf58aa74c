"""The two promises: what a release offered keeps working, and what it saved keeps opening.

Each folder here was written by one release, and is never edited:

    surface.json    its names, arguments, flags, figures and link parameters
    options.json    what its links could set each parameter to; `record_options.py` writes this
    students.json   each question's checksum, and the numbers that some students got; written likewise
    notebooks/      its lessons, of which lecturers hold edited copies
    site.json       a site that it saved
    *-study/        study folders that it finished
    sheets/         answer sheets that its pages wrote
    storage.json    what its pages kept in a browser

To hold the product to another release, add its folder.
"""

import json
from pathlib import Path

import pytest

FOLDER = Path(__file__).parent
RELEASES = sorted(path.parent for path in FOLDER.glob("*/surface.json"))


def releases_with(name):
    """Run a test only for the releases that stored this."""
    having = [release for release in RELEASES if (release / name).exists()]
    return pytest.mark.parametrize("release", having, ids=lambda release: release.name)


def read_json(path):
    return json.loads(path.read_text(encoding="utf-8"))
