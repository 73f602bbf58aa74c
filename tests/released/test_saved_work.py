"""A release's saved site, study folders and answer sheets open whole, and opening them loses nothing."""

import csv
import shutil

import pytest

import siteviz as sv
from siteviz.cli import main
from siteviz.studies import green, stations
from tests.released import FOLDER, read_json, releases_with

GROUND = {"vs_m_s": "vs", "density_kg_m3": "density", "damping": "damping"}


def assert_is_the_site(profile, saved):
    assert (profile.name, profile.water_table) == (saved["name"], saved["water_table_m"])
    assert {key: getattr(profile.bedrock, name) for key, name in GROUND.items()} == saved["bedrock"]
    for layer, entry in zip(profile.layers, saved["layers"], strict=True):
        for key, name in {**GROUND, "thickness_m": "thickness", "name": "name"}.items():
            assert getattr(layer, name) == entry[key]
        assert layer.strength == entry.get("strength_pa")
        assert layer.friction_angle == entry.get("friction_angle_deg")
        curves = saved["curves"][entry["soil"]]
        if "model" in curves:
            model = layer.soil.model
            assert {"model": model.family, "parameters": model.parameters} == curves
            continue
        assert layer.soil.name == curves["name"]
        for column in ("strain", "modulus_ratio", "damping"):
            assert list(getattr(layer.soil, column)) == curves[column]


def test_the_saved_site_opens_to_the_last_digit_and_saves_again(release, tmp_path):
    saved, profile = read_json(release / "site.json"), sv.read_profile(release / "site.json")
    assert_is_the_site(profile, saved)
    assert_is_the_site(sv.read_profile(sv.save_profile(profile, tmp_path / "again.json")), saved)


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def rows(path):
    lines = path.read_text(encoding="utf-8-sig").splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))


@pytest.fixture
def copy_of(release, tmp_path):
    return lambda study: shutil.copytree(release / f"{study}-study", tmp_path / study)


def run_again(folder, *, finishes=True):
    """Give the command that made a folder once more. No file may change, the journal included."""
    manifest, before = read_json(folder / "manifest.json"), contents(folder)
    settings = manifest["settings"]
    words = ["study", manifest["study"], "--out", folder, "--seed", manifest["seed"], "--workers", 1]
    words += ["--sites", *(settings.get("sites") or settings["profiles"])]
    words += ["--spans", settings["spans"]] if "spans" in settings else []
    assert (main([str(word) for word in words]) == 0) == finishes
    after = contents(folder)
    assert not [path for path, content in before.items() if after.get(path) != content]


def test_the_stations_folder_is_summarised_with_every_run_kept(copy_of, capsys):
    folder = copy_of("stations")
    runs = len((folder / "journal.jsonl").read_bytes().splitlines()) - 1
    run_again(folder)
    assert f"{runs:,} runs were kept" in capsys.readouterr().out


@pytest.mark.filterwarnings("ignore::siteviz.SitevizWarning")  # a few of its runs passed 1% strain
def test_the_stations_folder_still_serves_as_a_database(copy_of):
    folder = copy_of("stations")
    for table in (folder / "profiles").iterdir():
        saved = rows(table)
        for method in {row["method"] for row in saved}:
            runs = stations.database.station_runs(table.stem, method, folder).runs
            assert [run.surface_pga for run in runs] == [
                float(row["surface_pga_g"]) for row in saved if row["method"] == method
            ]


def test_the_west_tennessee_folder_is_summarised_as_it_was_saved(copy_of, capsys):
    folder = copy_of("west-tennessee")
    run_again(folder)
    summary = [line.split() for line in capsys.readouterr().out.splitlines()]
    saved = [row for row in rows(folder / "factors.csv") if row["probability"] == "0.02"]
    assert saved
    for row in saved:
        (line,) = (words for words in summary if words[:2] == [row["site"], row["profile"].split()[0]])
        shown = [float(line[column]) for column in (2, 3, 4, 7)]
        # The summary has two decimals, and the table three.
        assert shown == pytest.approx([float(row[key]) for key in ("ss_g", "s1_g", "fa", "fv")], abs=0.0055)
    matrices = list(folder.glob("deaggregation_*.csv"))
    assert matrices
    for matrix in matrices:
        assert green.read_deaggregation(matrix).percent.sum() == pytest.approx(100, abs=0.5)


@pytest.mark.parametrize("study", ["stations", "west-tennessee"])
def test_a_run_that_stopped_before_its_tables_finishes_from_its_journal(copy_of, release, study):
    folder = copy_of(study)
    tables = [path.relative_to(folder) for path in folder.rglob("*.csv")]
    for table in tables:
        (folder / table).unlink()
    run_again(folder)
    for table in tables:
        saved, rebuilt = rows(release / f"{study}-study" / table), rows(folder / table)
        assert len(rebuilt) == len(saved) > 0, table
        assert set(saved[0]) <= set(rebuilt[0]), table


@pytest.mark.parametrize("release", [FOLDER / "a11b487"], ids=["a11b487"])  # the model has changed since
@pytest.mark.parametrize("study", ["stations", "west-tennessee"])
def test_results_of_a_releases_model_are_named_as_such_and_never_added_to(copy_of, capsys, study):
    folder = copy_of(study)
    run_again(folder)
    assert "of another model" in capsys.readouterr().out
    journal = folder / "journal.jsonl"
    journal.write_bytes(b"".join(journal.read_bytes().splitlines(keepends=True)[:-2]))
    for table in list(folder.rglob("*.csv")):
        table.unlink()
    run_again(folder, finishes=False)
    assert "unfinished run of another model" in capsys.readouterr().err
    assert not list(folder.rglob("*.csv"))


@releases_with("site-study")
def test_the_site_study_is_rebuilt_from_its_journal_and_can_be_enlarged(copy_of, release):
    folder, saved = copy_of("site"), release / "site-study"
    assert_is_the_site(sv.read_profile(folder / "site.json"), read_json(saved / "site.json"))
    words = ["run", str(release / "site.json"), "yerba_buena_090", "rincon_hill_090", "--subdivide"]
    words += ["--code", "eurocode8", "--ag", "0.1", "--vary-curves", "--out", str(folder), "--workers", "1"]
    journal = (saved / "journal.jsonl").read_bytes()

    for path in (*folder.glob("*.csv"), *folder.glob("*.json")):
        path.unlink()
    assert main([*words, "--realisations", "4"]) == 0
    assert (folder / "journal.jsonl").read_bytes() == journal
    for old, new in zip(rows(saved / "runs.csv"), rows(folder / "runs.csv"), strict=True):
        assert old.items() <= new.items()
    old, new = (read_json(each / "summary.json")["study"]["spectra"] for each in (saved, folder))
    for name, values in old.items():
        assert new[name] == pytest.approx(values, rel=1e-4), name

    assert main([*words, "--realisations", "5", "--overwrite"]) == 0
    assert (folder / "journal.jsonl").read_bytes().startswith(journal)
    assert len(rows(folder / "runs.csv")) == 10


@releases_with("sheets")
@pytest.mark.parametrize(
    ("flags", "marks"),
    [([], ["3", "3"]), (["--default-numbers"], ["0", "3"]), (["--own-numbers"], ["3", "0"])],
)
def test_the_sheets_of_a_dashboard_and_of_the_exported_course_are_marked(release, tmp_path, flags, marks):
    """Both are perfect. Student 1001 had their own numbers, and 1002 the defaults."""
    assert main(["mark", str(release / "sheets"), "--out", str(tmp_path), *flags]) == 0
    book = rows(tmp_path / "practice-gradebook.csv")
    assert [row["Student"] for row in book] == ["1001", "1002"]
    assert [row["Exercises right (of 3)"] for row in book] == marks
    assert book[1]["Predictions right"] == "10"
    assert book[1]["to_the_owner"].startswith("One run is not enough")
    if not flags:
        assert [(row["Numbers"], row["Notes"]) for row in book] == [("own", ""), ("default", "")]
