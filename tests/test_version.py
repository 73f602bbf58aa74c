"""One version stands in the package, the citation, and whatever siteviz writes."""

import json
import re
from pathlib import Path

import pytest

import siteviz as sv
from siteviz.cli import main

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::siteviz.SitevizWarning")]

ROOT = Path(__file__).parents[1]
SIGNATURE = f"siteviz {sv.__version__}"
PROFILE = sv.Profile([sv.Layer(20, 200, 1800)], sv.Bedrock(800, 2200))


def test_the_citation_and_the_manual_name_this_version():
    assert re.search(r"^version: (.*)", (ROOT / "CITATION.cff").read_text("utf-8"), re.M)[1] == sv.__version__
    assert f"This is siteviz {sv.__version__}." in (ROOT / "docs/project/versions.md").read_text("utf-8")


@pytest.mark.parametrize("ending", ["png", "svg", "pdf", "csv", "html"])
def test_a_saved_figure(tmp_path, ending):
    assert SIGNATURE.encode() in PROFILE.plot().save(tmp_path / f"figure.{ending}").read_bytes()


@pytest.mark.parametrize("ending", ["AT2", "csv"])
def test_a_saved_motion(tmp_path, ending):
    path = sv.save_motion(sv.Motion([0, 0.1, -0.1, 0], 0.01, "Quay"), tmp_path / f"motion.{ending}")
    assert SIGNATURE in path.read_text("utf-8").splitlines()[0]
    assert sv.read_motion(path).name == "Quay"


@pytest.mark.parametrize(
    ("command", "files"),
    [
        ("run example yerba_buena_090 --method linear", ["summary.json", "site.json"]),
        ("run example yerba_buena_090 --realisations 1", ["summary.json", "site.json", "journal.jsonl"]),
        ("study west-tennessee --sites Paris --spans 5 --workers 1", ["manifest.json", "journal.jsonl"]),
    ],
)
def test_a_folder_of_results(tmp_path, command, files):
    assert main([*command.split(), "--out", str(tmp_path)]) == 0
    for name in files:
        heading, _ = json.JSONDecoder().raw_decode((tmp_path / name).read_text("utf-8"))
        assert heading["siteviz_version"] == sv.__version__, name
