"""What an engineer takes from a study: the design spectrum, the strains, and which runs to distrust."""

import json
from dataclasses import replace

import numpy as np
import pytest

import siteviz as sv
from siteviz.analysis import Asce7, Variation, report, site_study
from siteviz.analysis.profiles import EXAMPLE
from siteviz.errors import collect_warnings
from siteviz.ui.workbench.report_page import report_html

pytestmark = pytest.mark.filterwarnings("ignore::siteviz.SitevizWarning")
ROCK = sv.Bedrock(760, 2200)
CLAY = sv.Profile([sv.Layer(30, 200, 1800, soil="darendeli PI 15")], ROCK, water_table=2)
WEAK = sv.Profile([sv.Layer(10, 110, 1600, soil="darendeli PI 40", strength=25e3)], ROCK, water_table=1)


def test_chapter_21s_spectrum_is_the_target_times_the_mean_ratio(real_recordings):
    names = "rsn1008_la_w_15th_street_180 rsn1035_manhattan_beach_090 rsn1012_la_00_090 gilroy_1_090"
    motions = map(sv.load_recording, [*names.split(), "rsn2658_tcu129_e"])
    study = site_study(EXAMPLE, motions, code=Asce7(0.4, 0.12))
    at = np.isin(study.periods, [0.1, 0.5, 3, 5])
    assert study.target_at_surface[at] == pytest.approx([0.573, 0.671, 0.048, 0.029], abs=6e-4)
    assert study.runs.spectrum[1, at] == pytest.approx([0.430, 0.927, 0.031, 0.012], abs=6e-4)
    assert "times the target at 5 s" in " ".join(study.warnings)


def test_that_spectrum_is_what_the_table_compares_with_the_code(shaking):
    motions = [shaking, sv.Motion(shaking.accel[::-1], shaking.dt), sv.Motion(shaking.accel, 0.02)]
    study = site_study(EXAMPLE, motions, code=Asce7(0.3, 0.1), method="linear", subdivide=False)
    ratios = [
        sv.response_spectrum(sv.linear(EXAMPLE, one).surface, 1).psa / sv.response_spectrum(one, 1).psa
        for one in motions
    ]
    table = report.results_table(study)
    headings, rows = table.columns, table.rows
    row = dict(zip(headings, next(row for row in rows if row[0] == "1"), strict=True))
    assert float(row["Target × ratio (g)"]) == pytest.approx(0.1 * np.mean(ratios), abs=6e-4)
    assert float(row["Target × ratio ÷ code"]) == pytest.approx(np.mean(ratios) / 2.4, abs=6e-3)


@pytest.mark.parametrize("method", ["equivalent-linear", "nonlinear"])
@pytest.mark.parametrize("subdivide", [False, True])
def test_the_strain_profile_reaches_the_largest_strain(shaking, method, subdivide):
    motion = shaking.scaled_to(0.4)
    study = site_study(WEAK, [motion], method=method, subdivide=subdivide)
    solve = sv.nonlinear if method == "nonlinear" else sv.equivalent_linear
    result = solve(WEAK.subdivided() if subdivide else WEAK, motion)
    assert study.runs.strain_profile[1].max() == pytest.approx(result.max_strain, rel=1e-5)
    if method == "nonlinear":  # it gathers at the foot
        assert study.runs.strain_profile[1, 5] < 0.1 * result.max_strain


def test_a_run_with_varied_curves_can_be_repeated(shaking):
    study = site_study(CLAY, [shaking], realisations=3, variation=Variation(curves=True))
    for index, drawn in enumerate(sv.realisations(CLAY, 3, curves=True)):
        by_hand = sv.equivalent_linear(drawn.subdivided(), shaking, quick_start=True)
        for result in (by_hand, study.analysis.result(index)):
            psa = sv.response_spectrum(result.surface, study.periods).psa
            assert psa == pytest.approx(study.runs.psa[index], rel=1e-5)
    dry = site_study(
        replace(CLAY, water_table=None), [shaking], realisations=1, variation=Variation(curves=True)
    )
    assert "no water table" in " ".join(dry.runs.messages())


def test_a_report_says_how_the_runs_were_made(shaking):
    page = report_html(site_study(CLAY, [shaking], realisations=2))
    for words in (
        "coarser record",
        "takes its damping from them",
        "Vs30 over 180 and up to 360 m/s",
        "σ of ln",
    ):
        assert words in page
    assert "<td>5.0%</td>" not in page
    page = report_html(site_study(CLAY, [shaking], method="linear"))
    assert "<td>5.0%</td>" in page
    assert "coarser record" not in page


def test_warnings_are_graded_and_quote_the_worst_run(shaking):
    dry = replace(CLAY, water_table=None)  # which earns every run a caution
    motions = [shaking.scaled_to(pga) for pga in (0.05, 1.5, 2.5, 1.8)]
    runs = site_study(dry, motions).runs
    assert (runs.grades, runs.doubtful, runs.serious) == (("caution", *["serious"] * 3), 4, 3)
    worst = sv.equivalent_linear(dry.subdivided(), motions[2]).max_strain
    assert next(runs.messages()).startswith(
        "3 of 4 runs doubtful, and kept in with a serious warning. The worst is profile 1 under motion 3: "
        f"Peak strain reaches {worst:.2%}"
    )


def test_runs_stored_with_mid_layer_strain_are_kept_and_named(shaking, tmp_path):
    site_study(WEAK, [shaking.scaled_to(0.4)], subdivide=False, folder=tmp_path)
    header, line = (tmp_path / "journal.jsonl").read_text().splitlines()
    entry = json.loads(line)
    del entry["value"][0]["format"]
    (tmp_path / "journal.jsonl").write_text(f"{header}\n{json.dumps(entry)}\n")
    study = site_study(WEAK, [shaking.scaled_to(0.4)], subdivide=False, folder=tmp_path)
    assert "1 of 1 runs were stored by an earlier siteviz" in report.warnings(study)[-1]


def test_random_layering_tells_how_often_it_lost_the_soft_layer(shaking):
    layers = [sv.Layer(12, 200, 1800), sv.Layer(4, 110, 1600, name="Clay"), sv.Layer(30, 320, 1900)]
    site = sv.Profile(layers, ROCK)
    with collect_warnings() as said:
        drawn = sv.realisations(site, 40, layering=True)
    lost = sum(all(layer.name != "Clay" for layer in each.layers) for each in drawn)
    assert f"from 12 to 16 m altogether in {lost} of the first 40" in said[0]
    study = site_study(site, [shaking], realisations=40, variation=Variation(layering=True), method="linear")
    assert said[0] in study.warnings


def test_progress_may_be_none(shaking):
    assert sv.nonlinear(WEAK, shaking, progress=None).surface.pga == sv.nonlinear(WEAK, shaking).surface.pga
    assert len(site_study(CLAY, [shaking], realisations=2, progress=None).runs) == 2
    assert sv.match_spectrum([0.1, 1], [0.5, 0.2], duration=5, progress=None).motion.pga > 0
