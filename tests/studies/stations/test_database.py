"""The database: complete, the same after a kill, and careful with what is in its folder."""

import csv
import json
import shutil
import statistics
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil
import pytest

import siteviz as sv
from siteviz.cli import main
from siteviz.errors import collect_warnings
from siteviz.studies import stations
from tests import processes

pytestmark = pytest.mark.slow

SITE = "CI.BBS"
TABLES = ["summary.csv", f"profiles/{SITE}.csv"]


class CountingExecutor(ThreadPoolExecutor):
    submitted = 0

    def submit(self, *arguments):
        self.submitted += 1
        return super().submit(*arguments)


def stop_at_once(fraction):
    raise KeyboardInterrupt


def rows_of(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


def finished_lines(folder):
    journal = folder / "journal.jsonl"
    return journal.read_bytes().split(b"\n")[1:-1] if journal.exists() else []


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("built")
    return folder, stations.run_study(folder, sites=[SITE], workers=1)


@pytest.fixture
def copy(built, tmp_path):
    return shutil.copytree(built[0], tmp_path / "copy")


def test_every_combination_is_there_once_and_labelled(built):
    folder, summary = built
    runs = rows_of(folder / TABLES[1])
    assert len(runs) == len({(run["method"], run["scaling"], run["motion"]) for run in runs}) == 32 * 3 * 2
    assert {run["simulated"] for run in runs} == {"yes"}
    assert {run["pga_g"] for run in runs if run["scaling"] == "0.5 g"} == {"0.5"}
    assert "192 runs" in summary
    assert "32 simulated motions" in summary
    linear = rows_of(folder / "summary.csv")[0]
    peak = stations.linear_amplification(stations.load(SITE), [3.0])[0]
    assert float(linear["peak_of_mean_fourier"]) == pytest.approx(peak, rel=0.03)


def test_a_killed_study_resumes_with_nothing_lost_or_repeated(built, tmp_path):
    script = f"""
import sys, siteviz.studies.stations as stations

def hold(fraction):
    if fraction >= 135 / 192:  # a few runs into the nonlinear ones
        input("Ready to be killed\\n")

stations.run_study(sys.argv[1], sites=[{SITE!r}], workers=2, progress=hold)
"""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with psutil.Popen([sys.executable, "-c", script, tmp_path], **pipes) as process:
        try:
            assert process.stdout.readline().startswith(b"Ready")
            assert len(processes.workers(process.pid)) == 2
        finally:
            process.kill()
    before = finished_lines(tmp_path)
    assert 135 <= len(before) < 192
    with pytest.raises(sv.InputError, match="unfinished"):
        stations.look_up(SITE, 0.3, 3, database=tmp_path)

    with CountingExecutor(2) as executor:
        summary = stations.run_study(tmp_path, sites=[SITE], executor=executor)
    after = finished_lines(tmp_path)
    assert executor.submitted == 192 - len(before)
    assert f"{len(before)} runs were kept" in summary
    assert after[: len(before)] == before
    assert len(after) == len({str(json.loads(line)["key"]) for line in after}) == 192
    for table in TABLES:
        assert (tmp_path / table).read_bytes() == (built[0] / table).read_bytes()


def test_a_dask_cluster_finishes_a_database(built, copy):
    from distributed import Client, LocalCluster

    journal = copy / "journal.jsonl"
    journal.write_bytes(b"".join(journal.read_bytes().splitlines(keepends=True)[:-4]))
    (copy / TABLES[1]).unlink()
    options = {"host": "127.0.0.1", "dashboard_address": None, "n_workers": 1, "processes": False}
    with LocalCluster(protocol="tcp", **options) as cluster, Client(cluster) as client:
        assert "4 were added" in stations.run_study(copy, sites=[SITE], executor=client.get_executor())
    assert (copy / TABLES[1]).read_bytes() == (built[0] / TABLES[1]).read_bytes()


def test_the_saved_look_up_equals_the_live_one_even_after_a_spreadsheet_has_saved_it(copy):
    def factor(**source):
        with collect_warnings():
            return stations.look_up(SITE, 0.3, 3, method="equivalent-linear", **source)

    live = factor()
    assert factor(database=copy).amplification == pytest.approx(live.amplification, rel=1e-3)
    assert factor(database=copy).synthetic
    path = copy / TABLES[1]
    rows = list(csv.reader(path.read_text(encoding="utf-8").splitlines()))
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file, delimiter=";").writerows(
            [cell.replace(".", ",") for cell in row] if row[0] == SITE else row for row in rows
        )
    assert factor(database=copy).amplification == pytest.approx(live.amplification, rel=1e-3)


def test_running_again_keeps_an_edited_file(copy):
    (copy / "summary.csv").write_text("my notes")
    assert "0 were added" in stations.run_study(copy, sites=SITE)
    assert (copy / "summary.csv").read_text() == "my notes"


@pytest.mark.parametrize(
    ("changes", "words"), [({"seed": 1}, "seed was 0"), ({"sites": ["CI.BOM"]}, "CI.BOMa.*CI.BOMc")]
)
def test_another_run_is_refused_in_the_same_folder(built, copy, changes, words):
    with pytest.raises(sv.InputError, match=words):
        stations.run_study(copy, **{"sites": [SITE], **changes})
    assert finished_lines(copy) == finished_lines(built[0])


def test_two_kinds_of_damping_never_share_a_folder(built, copy, tmp_path, monkeypatch, capsys):
    with pytest.raises(sv.InputError, match="have 'nondispersive' damping, not 'memory'"):
        stations.run_study(copy, sites=[SITE], damping_model="memory")
    assert finished_lines(copy) == finished_lines(built[0])

    folder, few = tmp_path / "memory", stations.motion_suite()[:2]
    monkeypatch.setattr(stations.database, "motion_suite", lambda seed: few)
    command = ["study", "stations", "--out", str(folder), "--sites", SITE, "--workers", "1"]
    assert main([*command, "--damping-model", "memory"]) == 0
    assert "have 'memory' damping" in capsys.readouterr().out
    for table in TABLES:
        labels = {(row["method"] == "nonlinear", row["damping_model"]) for row in rows_of(folder / table)}
        assert labels == {(True, "memory"), (False, "")}
    with collect_warnings():
        saved = stations.database.station_runs(SITE, database=folder).runs[0].surface_pga
    profile = stations.load(SITE).subdivided(5)
    memory, usual = (sv.nonlinear(profile, few[0], damping_model=m) for m in ("memory", "nondispersive"))
    assert saved == pytest.approx(memory.surface.pga, rel=1e-4) != usual.surface.pga

    assert main(command) != 0
    assert "have 'memory' damping, not 'nondispersive'" in capsys.readouterr().err
    with pytest.raises(sv.InputError, match="have 'memory' damping"):
        stations.look_up(SITE, 0.3, 3, database=folder, damping_model="nondispersive")


def test_the_summary_names_its_medians_and_its_means_apart(built, copy):
    runs = [run for run in rows_of(copy / TABLES[1]) if run["method"] == "nonlinear"][:32]
    ratios = [float(run["surface_pga_g"]) / float(run["pga_g"]) for run in runs]
    row = rows_of(copy / "summary.csv")[4]
    assert float(row["median_pga_ratio"]) == pytest.approx(statistics.median(ratios), rel=1e-4)
    assert float(row["mean_pga_ratio"]) == pytest.approx(statistics.geometric_mean(ratios), rel=1e-4)
    assert "has the medians and the means" in built[1]


def test_a_released_summary_is_kept_and_not_said_to_hold_medians(tmp_path):
    released = Path(__file__).parents[2] / "released" / "a11b487" / "stations-study"
    folder = shutil.copytree(released, tmp_path / "released")
    seed = json.loads((folder / "manifest.json").read_text())["seed"]
    assert "summary.csv has the means," in stations.run_study(folder, sites=[SITE], seed=seed)
    with pytest.raises(sv.InputError, match="not 'memory'"):
        stations.run_study(folder, sites=[SITE], seed=seed, damping_model="memory")
    for name in [*TABLES, "journal.jsonl", "manifest.json"]:
        assert (folder / name).read_bytes() == (released / name).read_bytes()


def test_recordings_fetched_between_two_attempts_are_not_mixed_in(built, copy, real_recordings):
    with pytest.raises(sv.InputError, match="recorded motions was 'none', and is now '15"):
        stations.run_study(copy, sites=[SITE])


@pytest.mark.parametrize(
    ("name", "changed", "part"),
    [
        ("motion_suite", lambda suite: tuple(each.scaled_by(1.01) for each in suite), "motions"),
        ("load", lambda profile: profile.with_depth(1.01 * profile.depth), "profiles"),
        ("respond", lambda result: sv.linear(result.profile, result.motion), "analysis"),
    ],
)
def test_a_change_of_model_is_noticed_by_itself(built, copy, monkeypatch, name, changed, part):
    usual = getattr(stations.database, name)
    monkeypatch.setattr(stations.database, name, lambda *arguments: changed(usual(*arguments)))
    assert f"another model (it differs in its {part})" in stations.run_study(copy, sites=[SITE])
    assert "another model" not in built[1]


def test_an_interrupted_overwrite_leaves_no_old_results_to_be_taken_for_new(copy):
    (copy / "mine.txt").write_text("mine")
    with pytest.raises(KeyboardInterrupt):
        stations.run_study(copy, sites=[SITE], seed=1, overwrite=True, progress=stop_at_once)
    with pytest.raises(sv.InputError, match="unfinished"):
        stations.look_up(SITE, 0.3, 3, database=copy)
    assert not finished_lines(copy)
    assert (copy / "mine.txt").read_text() == "mine"


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"sites": ["CI.BBZ"]}, "Did you mean"),
        ({"sites": []}, "empty"),
        ({"workers": 0}, "workers"),
        ({"seed": -1}, "seed"),
        ({"damping_model": "memry"}, "Did you mean 'memory'"),
    ],
)
def test_bad_arguments_are_refused_before_anything_is_written(tmp_path, options, words):
    with pytest.raises(sv.InputError, match=words):
        stations.run_study(tmp_path / "out", **options)
    assert not (tmp_path / "out").exists()


def test_the_look_up_says_what_is_wrong_with_a_folder(copy, tmp_path):
    with pytest.raises(sv.InputError, match="no station database"):
        stations.look_up(SITE, 0.3, 3, database=tmp_path)
    with pytest.raises(sv.InputError, match=r"built without CE\.11023"):
        stations.look_up("CE.11023", 0.3, 3, database=copy)
    path = copy / TABLES[1]
    cells = path.read_bytes().rsplit(b",", 2)
    path.write_bytes(b",".join([cells[0] + b"x", *cells[1:]]))
    with pytest.raises(sv.InputError, match="line 193: spectral_20_hz"):
        stations.look_up(SITE, 0.3, 3, database=copy)
    path.write_bytes(path.read_bytes().replace(b",nonlinear,", b",non-linear,", 1))
    with pytest.raises(sv.InputError, match="line 130: the method 'non-linear'"):
        stations.look_up(SITE, 0.3, 3, database=copy)
    manifest = copy / "manifest.json"
    manifest.write_text(json.dumps(json.loads(manifest.read_text()) | {"format_version": 99}))
    with pytest.raises(sv.InputError, match="format version 99"):
        stations.look_up(SITE, 0.3, 3, database=copy)
