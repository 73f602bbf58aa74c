import csv
import io
import json
import zipfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import siteviz as sv
from siteviz.analysis import Asce7, Eurocode8, Variation, report, result_files, single_runs, site_study
from siteviz.analysis import study as module
from siteviz.analysis.profiles import EXAMPLE
from siteviz.analysis.targets import read_spectrum
from siteviz.cli import main
from siteviz.errors import collect_warnings
from siteviz.io.text import FileContent
from siteviz.site import codes
from siteviz.ui.workbench.report_page import report_html
from tests.io import samples

pytestmark = pytest.mark.filterwarnings("ignore::siteviz.SitevizWarning")


@pytest.fixture
def pair(shaking):
    return [shaking, sv.Motion(0.5 * shaking.accel[::-1], shaking.dt, "Backwards")]


def test_percentiles_are_those_of_the_same_runs_made_by_hand(pair):
    study = site_study(
        EXAMPLE, pair, realisations=5, seed=3, variation=Variation(0.2, True), strain_ratio=0.5
    )
    columns = [each.subdivided() for each in sv.realisations(EXAMPLE, 5, 3, 0.2, layering=True)]
    results = [
        sv.equivalent_linear(column, one, strain_ratio=0.5, quick_start=True)
        for column in columns
        for one in pair
    ]
    surface, rock = (
        np.array([sv.response_spectrum(getattr(each, end), study.periods).psa for each in results])
        for end in ("surface", "motion")
    )
    assert study.runs.spectrum == pytest.approx(np.percentile(surface, [16, 50, 84], axis=0), rel=1e-5)
    ratios = np.percentile(surface / rock, [16, 50, 84], axis=0)
    assert study.runs.amplification == pytest.approx(ratios, rel=1e-5)
    holding = columns[0].boundaries.searchsorted(np.arange(0.0005, 30, 0.001)) - 1  # every millimetre
    by_slice = results[0].layer_max_strain[holding].reshape(40, -1).max(axis=1)
    assert study.runs.strain[0] == pytest.approx(by_slice, abs=0.2 * by_slice.max())
    assert study.runs.strain[0].max() == pytest.approx(by_slice.max())
    for found, values in (
        (study.runs.spectrum_lognormal, surface),
        (study.runs.amplification_lognormal, surface / rock),
    ):
        assert found == pytest.approx(np.array([stats.gmean(values), np.log(stats.gstd(values))]), rel=1e-4)
    assert study.runs.largest_strain[0] == pytest.approx(results[0].layer_max_strain.max())
    assert study.runs.doubtful == sum(bool(each.warnings) for each in results)


def test_motions_are_scaled_to_the_mce_on_rock_and_the_code_stands_beside_them(pair):
    with collect_warnings() as said:
        study = site_study(EXAMPLE, pair, code=Asce7(0.3, 0.1), method="linear", scale_periods=(0.2, 1))
    periods = np.geomspace(0.2, 1, 200)
    for motion in study.analysis.motions:
        ratio = sv.response_spectrum(motion, periods).psa / np.minimum(0.3, 0.1 / periods)
        assert np.log(ratio).mean() == pytest.approx(0, abs=0.02)
    assert study.code_spectrum.psa[study.periods == 1] == pytest.approx(2.4 * 0.1)
    assert "at least five motions" in " ".join(said)


def test_a_target_alone_runs_by_random_vibration_within_its_periods():
    target = codes.eurocode8(np.geomspace(0.02, 4, 40), pga=0.1, ground="A")
    study = site_study(EXAMPLE, target=target, code=Asce7(1.2, 0.3, "E"))
    assert (study.periods[1], study.periods[-1]) == pytest.approx((0.02, 4), rel=0.13)
    assert study.rock[0, 1:] == pytest.approx(study.target[1:], rel=0.03)
    assert study.code_spectrum is None
    assert "no code spectrum" in study.warnings[0]


def test_failed_and_doubtful_runs_are_counted_and_named(pair, monkeypatch):
    def fragile(column, motion, *more, **options):
        if column.name.endswith("2"):
            raise sv.InputError(f"It broke at {motion.pga} g.")
        if motion.name == "Backwards":
            sv.errors.warn(f"Odd in layer 3 (Clay (soft), 4 to {column.vs[0]:g} m).")
        with collect_warnings():
            return sv.linear(column, motion)

    monkeypatch.setattr(single_runs, "equivalent_linear", fragile)
    with collect_warnings() as said:
        study = site_study(EXAMPLE, pair, realisations=4)
    assert (study.runs.failed, study.runs.doubtful, len(said)) == (2, 3, 2)
    assert said[0].startswith("2 of 8 runs failed, and left out. The first is profile 2 under motion 1")
    assert said[1].startswith("3 of 8 runs doubtful")
    assert study.runs.spectrum[1] == pytest.approx(np.nanmedian(study.runs.psa, axis=0), rel=1e-6)
    rows = list(csv.reader(io.StringIO(dict(result_files.study_files(study))["runs.csv"])))
    assert [row[2] for row in rows[1:5]] == ["ok", "doubtful", "failed", "failed"]
    assert said[0] in report_html(study)
    with pytest.raises(sv.InputError, match=r"Every run failed.*It broke"):
        site_study(replace(EXAMPLE, name="2"), pair)


def test_a_stopped_study_resumes_and_another_is_refused(pair, tmp_path, monkeypatch):
    settings = {"realisations": 6, "method": "linear", "workers": 1}
    seen = []

    def stop(study):
        seen.append(report.warnings(study)[0])
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        site_study(EXAMPLE, pair, folder=tmp_path, preview=stop, **settings)
    assert seen == ["Unfinished: these are the first 2 of 12 runs."]
    whole, ran, usual = site_study(EXAMPLE, pair, **settings), [], module.Analysis.__call__
    monkeypatch.setattr(module.Analysis, "__call__", lambda self, k: ran.append(k) or usual(self, k))
    with ThreadPoolExecutor(1) as pool:
        resumed = site_study(EXAMPLE, pair, folder=tmp_path, executor=pool, **settings)
    assert ran == [1, 2, 3, 4, 5]
    assert result_files.study_summary(resumed) == result_files.study_summary(whole)
    with pytest.raises(sv.InputError, match="the motions was"):
        site_study(EXAMPLE, [pair[0], pair[1].scaled_by(1.01)], folder=tmp_path, **settings)
    site_study(EXAMPLE, pair, folder=tmp_path, seed=1, overwrite=True, **settings)
    assert ran[5:] == [0, 1, 2, 3, 4, 5]


def test_worker_processes_give_what_threads_do(pair, monkeypatch):
    threads = site_study(EXAMPLE, pair, realisations=2, variation=Variation(curves=True))
    monkeypatch.setattr(module, "PROCESSES_FROM", 1)
    processes = site_study(EXAMPLE, pair, realisations=2, variation=Variation(curves=True), workers=2)
    np.testing.assert_allclose(processes.runs.psa, threads.runs.psa, rtol=1e-6)


@pytest.mark.parametrize(
    "text",
    [
        "0.1 0.5\n1 0.2\n",
        "# mine\nT (s)  Sa (g)\n0.1 0.5\n1 0.2\n",
        "\ufeffPeriod;Sa (m/s2)\r\n0,1;4,903325\r\n1;1,96133\r\n",
        "PSA (g),Frequency (Hz)\n0.5,10\n0.2,1\n",
    ],
)
def test_a_target_as_people_save_it(text):
    target = read_spectrum(FileContent("a.csv", text.encode()))
    assert [*target.periods, *target.psa] == pytest.approx([0.1, 1, 0.5, 0.2])


@pytest.mark.parametrize(
    ("text", "cause"),
    [("0.1,490\n1,200", "another unit"), ("T,SD (m)\n1,1\n2,1", "SD"), ("1,2,3", "two col")],
)
def test_a_bad_target_is_refused(text, cause):
    with pytest.raises(sv.InputError, match=cause):
        read_spectrum(FileContent("a.csv", text.encode()))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"motions": []}, "needs motions"),
        ({"realisations": 10_001}, "realisations"),
        ({"code": Eurocode8(0.1, "Z")}, "'Z' is not known"),
        ({"code": Eurocode8(0.1), "input_at": "within"}, "outcropping"),
        ({"code": Eurocode8(0.1), "motions": [], "method": "nonlinear"}, "no time history"),
        ({"target": sv.Spectrum([0.2, 1], [1, 1])}, "runs only from 0.2"),
        ({"target": sv.Spectrum([0.1, 0.2, 0.21, 1], [1, 1, 0.01, 0.01]), "motions": []}, "No motion"),
    ],
)
def test_refusals(pair, options, cause):
    with pytest.raises(sv.InputError, match=cause):
        site_study(**{"profile": EXAMPLE, "motions": pair} | options)


def test_the_command_writes_a_report_in_which_names_stay_text(shaking, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    name = "=<script>x</script>"
    sv.save_profile(replace(EXAMPLE, name=name, layers=[replace(EXAMPLE.layers[1], name=name)]), "site.json")
    Path("a.AT2").write_text(samples.at2(shaking.accel).replace("Test", name))
    line = "run site.json --realisations 3 a.AT2 --seed 7 --code eurocode8 --ag 0.1 --out o --report r.html"
    assert main([*line.split(), "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert printed == json.loads(Path("o/summary.json").read_text("utf-8"))
    assert printed["study"]["code"]["name"] == "Eurocode 8 ground E"
    page = Path("r.html").read_text("utf-8")
    assert "<script" not in page
    assert page.count("&lt;script&gt;") >= 4
    assert f"siteviz {sv.__version__}; seed 7" in page
    assert f"{printed['study']['spectra']['surface_median_g'][0]:#.3g} g" in page
    assert "'=<script>" in Path("o/runs.csv").read_text("utf-8")
    assert main(line.split()) == 2
    assert Path("r.html").read_text("utf-8") == page


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("", "MOTION"),
        ("m --vs-sigma 0.2", "needs --realisations"),
        ("m --realisations 2 --vs-sigma -1", "vs_sigma"),
        ("m --code asce7-16 --ss 1", "--s1"),
        ("m --code eurocode8 --ag 0.1 --pga 0.2", "--no-scaling"),
        ("m --realisations 2 --method linear --method nonlinear", "one --method"),
    ],
)
def test_the_command_refuses_options_that_would_do_nothing(capsys, line, cause):
    assert main(["run", "example", *line.split()]) == 2
    assert cause in capsys.readouterr().err


def test_the_workbench_fills_in_its_band_and_its_downloads_are_whole(lesson, shaking):
    figure, seen = lesson("your_site").figures["workbench"], []
    files = [FileContent(f"{k}.AT2", samples.at2(k * shaking.accel).encode()) for k in (1, 2)]

    def watch(change):
        seen.append(dict(change.new["readout"]).get("Runs"))

    figure.pane.observe(watch, "scene")
    figure.demonstrate(
        {"study": True, "shaking": "files", "files": files, "realisations": 100, "solver": "linear"}
    )
    figure.wait()
    figure.pane.unobserve(watch, "scene")
    assert seen[0] != seen[-1] == "200 of 200"
    with zipfile.ZipFile(io.BytesIO(figure.export("results.zip"))) as archive:
        assert archive.namelist() == result_files.study_file_names(False, False, has_depths=True)
    assert b"Eurocode 8" in figure.export("report.html")
    figure.demonstrate({})
    assert "Vs30" in figure.wait().readout
