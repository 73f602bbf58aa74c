"""From a log to what an engineer hands over: records, profiles, design values, liquefaction and files."""

import csv
import html
import json
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import siteviz as sv
from siteviz.analysis import findings
from siteviz.analysis.profiles import EXAMPLE
from siteviz.cli import main
from siteviz.errors import collect_warnings
from siteviz.io import catalogue

pytestmark = pytest.mark.filterwarnings("ignore::siteviz.SitevizWarning")
ROCK = sv.Bedrock(760, 2200)
SAND = sv.Layer(5, 160, 1900, soil="darendeli", n60=8, fines=10, test_depth=4.5)
SITE = sv.Profile([SAND, sv.Layer(25, 250, 1900, soil="darendeli PI 20")], ROCK, 2, "Best")
LOG = """Water table at 2 m
From (m),To (m),Description,USCS,Unit weight (kN/m3),SPT N,Fines (%),PI
0,5,=Loose sand <b>,SM,18,6,20,NP
5,16,Soft clay,CH,16,2,95,45
16,24,Dense sand,SP,20,50/3,5,
"""


def faster(factor, name):
    return replace(SITE, layers=[replace(one, vs=factor * one.vs) for one in SITE.layers], name=name)


def test_the_catalogue_has_peers_numbers_and_a_soil_record_warns(shaking):
    entry = catalogue.recording("treasure_island_090")
    assert (entry.magnitude, entry.distance, entry.vs30) == (6.93, 77_420, 155.11)
    assert all(each.vs30 for each in catalogue.recordings().values() if each.is_earthquake)
    soil, rock = (replace(shaking, name=name) for name in (entry.title, "Yerba Buena 090"))
    said = sv.site_study(EXAMPLE, [soil.scaled_by(2), rock], method="linear").warnings
    assert "used as the motion of rock: Treasure Island 090, on 155 m/s." in said[0]
    assert "Recorded on soil" in sv.compare_methods(EXAMPLE, soil, methods="code").warnings[0]


def test_the_catalogue_is_ranked_by_fit_and_rock_is_chosen(monkeypatch):
    own = catalogue.recording("sf_airport_090").spectrum
    ranking = sv.rank_records(sv.Spectrum(own.periods, 2 * own.psa))
    first = ranking.candidates[0]
    assert (first.name, first.faults) == ("sf_airport_090", ["on soil"])
    assert (first.factor, first.misfit) == pytest.approx((2, 0), abs=1e-9)
    assert ranking.to_frame()["Misfit (ln units)"].is_monotonic_increasing
    monkeypatch.setattr(catalogue, "load_recording", catalogue.recording)
    chosen = ranking.best(7)
    assert min(each.vs30 for each in chosen) >= 500
    assert len({each.files[0].split("_")[0] for each in chosen}) == 7


def test_a_folder_is_ranked_and_its_other_files_are_named(shaking, tmp_path, capsys):
    sv.save_motion(replace(shaking.scaled_by(0.5), name="Same"), tmp_path / "RSN808_TRI999.AT2")
    sv.save_motion(sv.Motion(shaking.accel, 3 * shaking.dt, "Slow"), tmp_path / "a.AT2")
    (tmp_path / "README.txt").write_text("Records for the job")
    with collect_warnings() as said:
        same, slow = sv.rank_records(
            sv.response_spectrum(shaking, np.geomspace(0.1, 2, 40)), tmp_path
        ).candidates
    assert (same.name, same.factor, same.faults) == ("Same", pytest.approx(2), ["on soil"])
    assert slow.misfit > 0.3
    assert "README.txt" in said[0]
    assert main(["rank", str(tmp_path), "--code", "eurocode8", "--ag", "0.1"]) == 0
    assert re.search(r"Same .* 6.9 +77 +155 +on soil", capsys.readouterr().out)


def test_a_study_takes_its_profiles_in_turn(shaking):
    profiles = [faster(1.6, "Upper"), SITE, faster(0.7, "Lower").with_depth(40)]
    study = sv.site_study(profiles, [shaking], code=sv.Asce7(0.3, 0.1), magnitude=7, amax=0.2)
    pgas = [
        sv.equivalent_linear(each.subdivided(), study.analysis.motions[0]).surface.pga for each in profiles
    ]
    assert study.runs.psa[:, 0] == pytest.approx(pgas, rel=1e-5)
    assert study.result(2, 0).surface.pga == pytest.approx(pgas[2])
    assert (study.design.site_class, study.liquefaction["Vs"].profile.name) == ("D", "Lower")
    assert "classes C and D and E" in " ".join(study.warnings)
    assert study.by_depth("pga")[0][-1] == 40
    varied = sv.site_study(profiles, [shaking], realisations=2, method="linear")
    assert [varied.result(at).profile.name[:5] for at in range(6)] == ["Upper", "Best,", "Lower"] * 2


def test_each_layer_may_have_its_own_scatter(shaking):
    own = replace(SITE, layers=[replace(SAND, vs_sigma=0.1), replace(SITE.layers[1], vs_sigma=0.4)])
    for site, sigma in ((SITE, [0.1, 0.4]), (own, "layers")):
        logs = np.log([each.vs for each in sv.realisations(site, 600, vs_sigma=sigma)])
        assert logs.std(axis=0) == pytest.approx([0.1, 0.4], rel=0.1)
    for each in sv.realisations(SITE, 20, vs_sigma=[0, 0.4], layering=True):
        assert list(each.vs == 160) == list(each.mid_depths < 5)
    assert "σ of ln Vs of their own" in sv.site_study(own, [shaking], realisations=1).warnings[0]
    for sigma, cause in (([0.1] * 3, "3 values"), ("layers", "No layer")):
        with pytest.raises(sv.InputError, match=cause):
            sv.site_study(SITE, [shaking], realisations=1, variation=sv.Variation(sigma))


@pytest.mark.parametrize("method", ["equivalent-linear", "nonlinear"])
def test_depth_profiles_and_the_demand_are_those_of_the_runs_own_histories(shaking, method):
    motions = [shaking.scaled_to(0.1), shaking.scaled_to(0.2)]
    study = sv.site_study(SITE, motions, method=method, magnitude=7)
    results = [study.result(0, at) for at in range(2)]

    def ratio(depth):
        stresses = [np.abs(each.stress_at(depth)).max() for each in results]
        return 0.65 * np.mean(stresses) / SITE.effective_stress(depth)[0]

    depths, (_, pga, _) = study.by_depth("pga")
    depth = depths[6]
    assert pga[6] == pytest.approx(np.mean([each.motion_at(depth).pga for each in results]), rel=1e-4)
    assert study.by_depth("stress_ratio")[1][1, 6] == pytest.approx(ratio(depth), rel=1e-4)
    moved = [np.abs(each.surface.displacement - each.motion_at(30).displacement).max() for each in results]
    assert study.by_depth("displacement")[1][1, 0] == pytest.approx(np.mean(moved), rel=0.1)
    found = study.liquefaction["SPT"]
    assert (found.depths[0], found.csr[0]) == pytest.approx((4.5, ratio(4.5)), rel=0.01)
    assert np.isnan(study.liquefaction["Vs"].factor_of_safety[1]), "it is clay"
    later = sv.site_study(SITE, motions, method=method)
    assert later.runs.peaks is None
    assert later.to_frame("depth").equals(study.to_frame("depth"))


def test_the_design_spectrum_rests_on_the_target_times_the_mean_ratio(shaking):
    study = sv.site_study(SITE, [shaking], code=sv.Asce7(0.3, 0.1))
    ratio = sv.response_spectrum(study.result().surface, 0.5).psa / study.rock[0, study.periods == 0.5]
    assert study.design.site[study.periods == 0.5] == pytest.approx(2 / 3 * 0.2 * ratio, rel=1e-5)
    with pytest.raises(sv.InputError, match="ASCE 7-16"):
        sv.site_study(SITE, [shaking], code=sv.Eurocode8(0.1), method="linear").design.plot()


def test_a_result_that_may_be_unsafe_says_so_beside_its_numbers(shaking):
    def study(layer, **options):
        return sv.site_study(replace(SITE, layers=[layer, SITE.layers[1]]), [shaking], magnitude=7, **options)

    loose = study(replace(SAND, n60=2), code=sv.Asce7(0.6, 0.15), amax=0.3)
    assert findings.design_facts(loose)["Class of the floor"] == "D, but the site is class F"
    assert "may be too low" in " ".join(findings.design_warnings(loose))
    assert not study(
        replace(SAND, n60=2), code=sv.Asce7(0.6, 0.15, "F", fa=1.5, fv=4), amax=0.3
    ).needs_class_f_floor
    soft = study(replace(SAND, vs=90, n60=20), code=sv.Asce7(1, 0.3))
    assert findings.verdict(soft, soft.liquefaction["SPT"], 0) == "holds, on a doubtful demand"


@pytest.fixture
def job(shaking, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("log.csv").write_text(LOG)
    for number in (1, 2, 3):
        sv.save_motion(sv.Motion(shaking.accel, shaking.dt * number, f"M{number}"), f"records/{number}.AT2")
    return (
        "run log.csv records --select 2 --correlation brandenberg --accept-curves --bedrock 760 2200 "
        "--code asce7-16 --ss 0.75 --s1 0.25 --out job"
    )


def test_one_command_goes_from_a_log_to_a_report(job, capsys):
    more = (
        "--fa 1.3 --fv 4 --magnitude 7 --realisations 2 --vs-sigma layers --peak-profiles --surface-motions"
    )
    assert main([*job.split(), *more.split(), "--report", "r.html", "--project", "Quay <3>"]) == 0
    assert "SDS 0.520 g (unverified rule); SD1 0.533 g" in capsys.readouterr().out  # the floor, by hand
    page = Path("r.html").read_text("utf-8")
    assert "<b>" not in page
    text = html.unescape(re.sub(r"<[^>]+>", " ", page.partition("<body>")[2]))
    order = ["Quay <3>", "made on", "does not replace the standard", "0.520 g", "unverified", "Boulanger"]
    order += [
        "'50/3' is a refusal",
        "Brandenberg",
        "The soil curves at",
        "Scaled by",
        "Each motion's spectrum",
    ]
    assert re.search(".*".join(map(re.escape, order)), text, re.S)
    assert "not applied here" not in text

    study = json.loads(Path("job/summary.json").read_text("utf-8"))["study"]
    assert study["liquefaction"]["spt"]["outcome"] == ["liquefies", "clay, not checked", "too dense"]
    assert "'=Loose sand" in Path("job/liquefaction.csv").read_text("utf-8")
    assert "unverified" in Path("job/design_spectrum.csv").read_text("utf-8")
    assert Path("job/depth_profiles.csv").read_text("utf-8").count("Cyclic stress ratio") == 16
    last = list(csv.DictReader(Path("job/runs.csv").read_text("utf-8").splitlines()))[3]
    surface = sv.read_motion("job/surface/profile_2_motion_2.AT2")
    assert surface.pga == pytest.approx(float(last["psa_0_s_g"]), rel=1e-5)
    assert re.search(r"from M\d x [\d.]+; log, realisation 2; equivalent-linear; outcome", surface.name)

    assert main([*job.split(), "--overwrite", "--json"]) == 0
    assert not {"design", "liquefaction"} & json.loads(capsys.readouterr().out)["study"].keys()
    kept = {"journal.jsonl", "runs.csv", "site.json", "spectra.csv", "summary.json"}
    assert {path.name for path in Path("job").iterdir()} - {"journal.lock"} == kept


@pytest.mark.parametrize(
    ("more", "cause"),
    [("--design --site-class E", "your own Fa and Fv"), ("--amax 0.3", "needs --magnitude"),
     ("--project A", "needs --report"), ("--magnitude 70", "magnitude"), ("--select 4", "only 3"),
     ("--realisations 2 --vs-sigma 0.1,0.2", "3 layers")],
)  # fmt: skip
def test_the_command_refuses_before_it_runs(job, capsys, more, cause):
    assert main([*job.split(), *more.split()]) == 2
    assert cause in capsys.readouterr().err
    assert not Path("job").exists()


def test_a_log_may_gain_its_blow_counts_after_its_runs_are_stored(shaking, tmp_path):
    plain = replace(SITE, layers=[replace(SAND, n60=None, fines=None, test_depth=None), SITE.layers[1]])
    sv.site_study(plain, [shaking], folder=tmp_path)
    stored = (tmp_path / "journal.jsonl").read_bytes()
    assert sv.site_study(SITE, [shaking], folder=tmp_path, magnitude=7).lowest_factor_of_safety < 2
    assert (tmp_path / "journal.jsonl").read_bytes() == stored
