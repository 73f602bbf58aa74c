"""Matched motions, the refit of Table 6-4, and the study's folder."""

import csv

import numpy as np
import pytest

import siteviz as sv
from siteviz.studies import green
from siteviz.studies.green import amax, experiment
from siteviz.studies.green.amax import Entry

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder, fractions = tmp_path_factory.mktemp("green"), []
    summary = green.run_study(folder, motions=1, progress=fractions.append)
    assert fractions[-1] == 1
    return folder, summary


def rows(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


def test_the_refit_stands_beside_the_published_table(study):
    folder, summary = study
    table = rows(folder / "coefficients.csv")
    assert len(table) == 18
    assert [table[4][f"published_{name}"] for name in ("alpha", "beta", "gamma")] == ["0.519", "0.774", "0.2"]
    for row in table:
        assert abs(float(row["mean_difference"])) < 0.2  # one motion's a_max scatters by about 10%
    assert len(rows(folder / "response_ratios.csv")) == 18 * 4 * 20
    assert "1,440 linear analyses of 18 synthetic motions" in summary
    assert (folder / "summary.txt").read_text(encoding="utf-8") == summary + "\n"


@pytest.mark.parametrize("entry", [entry for entry in amax.TABLE if entry.p > 0.15], ids=str)
def test_every_attainable_parabola_is_matched_with_no_drift(study, entry):
    motion = experiment.matched_motion(entry.parabola()).motion
    periods = np.geomspace(0.05, 3, 301)
    assert sv.response_spectrum(motion, periods).psa == pytest.approx(entry.parabola().psa(periods), rel=0.1)
    assert abs(motion.displacement[-1]) < 1e-9 * motion.pgd


def test_the_narrowest_parabolas_are_reported_as_out_of_reach(study):
    lines = study[1].splitlines()
    assert any("P 0.15, T_max 0.15 s" in line and "falls more steeply" in line for line in lines)
    assert any("P 0.15, T_max 0.25 s" in line and "8.9 times its PGA" in line for line in lines)
    match = experiment.matched_motion(Entry("WUS", 0.15, 0.15).parabola())
    assert np.abs(match.misfit[match.target.periods < 1.7]).max() < 0.1
    assert match.misfit[-1] > 0.5


def test_a_finished_study_is_not_replaced(study):
    with pytest.raises(sv.InputError, match="already exists"):
        green.run_study(study[0], motions=1)
    with pytest.raises(sv.InputError, match="seed was 0"):
        green.run_study(study[0], motions=1, seed=1)


@pytest.mark.parametrize("bad", [{"seed": -1}, {"workers": 0}, {"motions": 0}])
def test_bad_settings_leave_no_folder(tmp_path, bad):
    with pytest.raises(sv.InputError, match=next(iter(bad))):
        green.run_study(tmp_path / "out", **bad)
    assert not (tmp_path / "out").exists()


def test_a_layer_at_resonance_follows_the_closed_form():
    time = np.arange(6000) * 0.01
    sine = sv.Motion(np.sin(4 * np.pi * time) * np.sin(np.pi * time / 60) ** 2, 0.01)
    assert experiment.computed_amax(sine, 0.5, 7.66, 0.0) == pytest.approx([7.66], rel=0.01)
    assert experiment.computed_amax(sine, 0.5, 7.66) == pytest.approx(
        [1 / (1 / 7.66 + 0.025 * np.pi)], rel=0.01
    )


def test_many_periods_in_any_order_each_follow_the_closed_form():
    time = np.arange(12000) * 0.01
    sine = sv.Motion(np.sin(4 * np.pi * time) * np.sin(np.pi * time / 120) ** 2, 0.01)
    periods = np.random.default_rng(0).permutation(np.geomspace(0.1, 2, 25))
    phase = np.pi * periods  # kH at 2 Hz
    expected = 1 / np.abs(np.cos(phase) + 1j * np.sin(phase) / 3.5)
    assert experiment.computed_amax(sine, periods, 3.5, 0.0) == pytest.approx(expected, rel=0.01)


def test_a_coarse_record_is_doubted_for_the_quickest_layer():
    coarse = sv.Motion(0.1 * np.sin(np.arange(400) * np.pi / 5) * np.hanning(400), 0.1)
    experiment.computed_amax(coarse, 3.0, 3.5)
    with pytest.warns(sv.SitevizWarning, match="time step of 0.1 s"):
        experiment.computed_amax(coarse, [3.0, 0.1, 2.0], 3.5)


def test_a_fit_recovers_its_coefficients():
    log_t = np.log10(experiment.SITE_PERIODS)
    fitted = experiment.fit_ratio(experiment.SITE_PERIODS, 10 ** (0.5 * log_t**2 + 0.8 * log_t + 0.2))
    assert fitted == pytest.approx((0.5, 0.8, 0.2))
    with pytest.raises(sv.InputError, match="three periods"):
        experiment.fit_ratio([0.1, 1], [1, 2])


def test_no_published_number_is_missed():
    verdicts = {row.quantity: row.status for row in green.comparisons()}
    assert "MISS" not in verdicts.values()
    assert verdicts["Airport, near the source: a_max (g)"] == "agrees"
