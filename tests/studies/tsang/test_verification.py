import csv
import json

import numpy as np
import pytest

import siteviz as sv
from siteviz.studies import tsang
from siteviz.studies.tsang import verification

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def columns():
    return verification.verify()


@pytest.fixture(scope="module")
def rows():
    return tsang.comparisons()


def test_two_hundred_columns_fill_the_papers_ranges(columns):
    sites = [trial.formula for trial in columns.trials]
    assert len(sites) == 200
    assert {site.plasticity_index for site in sites} == {0, 15, 30, 50}
    for values, low, high in (
        ([site.initial.vs for site in sites], 100, 500),
        ([site.initial.period for site in sites], 0.12, 2.4),
        ([site.rock_vs for site in sites], 500, 3500),
        ([site.softened.rock_psv for site in sites], 0.02, 0.4),
    ):
        assert low <= min(values) < low + 0.05 * (high - low)
        assert high - 0.05 * (high - low) < max(values) <= high


def test_a_trial_measures_what_the_closed_form_gives_for_steady_shaking():
    profile = sv.Profile([sv.Layer(30, 200, 1800, 0.0)], sv.Bedrock(800, 1800, 0.0))
    time = np.arange(6000) * 0.01
    displacement = 0.003 * np.sin(2 * np.pi * time / 0.6) * np.sin(np.pi * time / 60) ** 4
    motion = sv.Motion(np.gradient(np.gradient(displacement, 0.01), 0.01) / 9.81, 0.01)
    trial = verification.run_trial(profile, motion, 15)
    assert [trial.period, trial.pdr, trial.spectral_ratio] == pytest.approx([0.6, 4, 4], rel=0.01)


def test_sr_is_the_soils_peak_over_the_rock_at_the_site_period():
    """Steady shaking at 0.7 s on a site of 0.6 s: the peak is at 0.7 s, but the rock is read at 0.6 s."""
    profile = sv.Profile([sv.Layer(30, 200, 1800, 0.0)], sv.Bedrock(800, 1800, 0.0))
    time = np.arange(12000) * 0.01
    motion = sv.Motion(0.02 * np.sin(2 * np.pi * time / 0.7) * np.sin(np.pi * time / 120) ** 4, 0.01)
    tuning = 0.6 / 0.7
    layer = 1 / abs(np.cos(np.pi / 2 * tuning) + 0.25j * np.sin(np.pi / 2 * tuning))
    at_resonance, off_resonance = 1 / (2 * 0.05), tuning**2 / abs(1 - tuning**2 + 2j * 0.05 * tuning)
    found = verification.run_trial(profile, motion, 15).spectral_ratio
    assert found == pytest.approx(layer * at_resonance / off_resonance, rel=0.05)


def test_a_column_has_the_curves_of_its_plasticity():
    column = verification.soil_column(20, 200, 30, 1000)
    stress = (1800 - 1000) * 9.80665 * 19 * 2 / 3
    assert column.layers[-1].soil.modulus_ratio == pytest.approx(sv.darendeli(stress, 30).modulus_ratio)


def test_vucetic_and_dobrys_curves_go_on_the_same_columns(columns):
    published = sv.soil_curves("vucetic-dobry PI 30").modulus_ratio
    for soil in verification.soil_column(20, 200, 30, 1000, "vucetic-dobry").soils:
        assert soil.modulus_ratio == pytest.approx(published)
    for other, usual in zip(
        verification.verify(4, curves="vucetic-dobry").trials, columns.trials, strict=False
    ):
        assert other.formula == usual.formula
        assert other.spectral_ratio != usual.spectral_ratio


def test_a_mean_over_motions_is_the_mean_of_their_separate_runs():
    motions = verification.rock_motions()[:2]
    (mean,) = verification.verify(1, motions=motions, mean=True).trials
    first, second = (verification.verify(1, motions=[motion]).trials[0] for motion in motions)
    assert first.formula.depth == second.formula.depth == mean.formula.depth
    assert first.pdr != second.pdr
    assert mean.pdr == pytest.approx((first.pdr + second.pdr) / 2)
    assert mean.spectral_ratio == pytest.approx((first.spectral_ratio + second.spectral_ratio) / 2)
    assert mean.formula.initial.rock_psv == pytest.approx(first.formula.initial.rock_psv, rel=0.01)


def test_the_formulas_fail_where_the_lesson_says(columns):
    short, small, large, moderate = columns.groups().values()
    assert np.median(short.error("pdr")) > 0.2
    assert np.median(short.by_solver("pdr")) < 1.3
    assert np.median(large.error("spectral_ratio")) > 0.2 > abs(np.median(large.error("pdr")))
    assert np.median(small.error("spectral_ratio")) < -0.1
    assert moderate.share_within("spectral_ratio") > columns.share_within("spectral_ratio")


def test_quicker_motions_more_than_halve_the_excess_of_short_sites(rows):
    motions = verification.rock_motions(corner_period=0.5)
    with pytest.warns(sv.SitevizWarning, match="doubts") as caught:
        quicker = verification.verify(motions=motions, curves="vucetic-dobry")
    out_of_range = sum("out of its range" in " ".join(trial.warnings) for trial in quicker.trials)
    assert f"doubts {out_of_range} of the 200" in str(caught[0].message)
    short = quicker.groups()["Short period: Ti < 0.5 s"]
    usual = next(row for row in rows if row.quantity.startswith("PDR for Ti <"))
    assert abs(np.median(short.error("pdr"))) < usual.difference / 2


def test_the_result_depends_on_the_seed_but_not_on_the_workers(columns):
    assert verification.verify(6, workers=2).trials == columns.trials[:6]
    assert verification.verify(2, seed=1).trials != columns.trials[:2]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"count": 0}, "count"),
        ({"seed": -1}, "seed"),
        ({"curves": "vucetic"}, "vucetic-dobry"),
        ({"motions": []}, "empty"),
        ({"motions": [1]}, "Motion"),
    ],
)
def test_a_bad_request_is_refused(arguments, cause):
    with pytest.raises(sv.InputError, match=cause):
        verification.verify(**arguments)


def test_no_comparison_misses(rows):
    assert [row.quantity for row in rows if row.status == "MISS"] == []


def test_the_study_writes_the_table_that_its_summary_reports(tmp_path, columns):
    summary = tsang.run_study(tmp_path / "out")
    rows = list(csv.DictReader((tmp_path / "out" / "columns.csv").read_text(encoding="utf-8").splitlines()))
    assert [float(row["solver_sr"]) for row in rows] == list(columns.by_solver("spectral_ratio"))
    inside = np.mean([abs(float(row["formula_pdr"]) / float(row["solver_pdr"]) - 1) <= 0.2 for row in rows])
    assert summary.splitlines()[5].split()[:3] == ["All", "200", f"{inside:.0%}"]
    assert "agree less well" in summary
    assert "synthetic" in summary
    assert json.loads((tmp_path / "out" / "manifest.json").read_text())["study"] == "tsang"


def test_the_study_replaces_nothing_unasked(tmp_path, monkeypatch):
    monkeypatch.setattr(tsang.study, "COLUMNS", 4)
    (tmp_path / "columns.csv").write_text("mine")
    with pytest.raises(sv.InputError, match="files that are not from a siteviz study"):
        tsang.run_study(tmp_path)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("columns.csv", "mine")]
    tsang.run_study(tmp_path, overwrite=True)
    assert (tmp_path / "columns.csv").read_text(encoding="utf-8").startswith("kind,")


def test_a_cancelled_study_leaves_nothing(tmp_path):
    def cancel(done):
        if done > 0.05:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        tsang.run_study(tmp_path / "out", progress=cancel)
    assert not (tmp_path / "out").exists()
