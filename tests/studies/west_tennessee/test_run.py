"""The full run: its folder, resuming, and the copy of its results that ships."""

import csv
import shutil

import pytest

import siteviz as sv
from siteviz import data
from siteviz.studies import green
from siteviz.studies.west_tennessee import RateGrid, full_run_factors, response, run, run_study, soil
from siteviz.studies.west_tennessee.catalogue import catalogue
from siteviz.studies.west_tennessee.response import shake
from siteviz.studies.west_tennessee.sites import get_site
from tests.released import FOLDER, read_json

pytestmark = pytest.mark.slow

SMALL = {"sites": ["Paris"], "spans": 60, "workers": 1}


class CancelledError(Exception):
    pass


def stop_halfway(fraction):
    if fraction > 0.5:
        raise CancelledError


def results(folder):
    return {path.name: path.read_text(encoding="utf-8") for path in folder.glob("*.csv")}


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder, fractions = tmp_path_factory.mktemp("study"), []
    return folder, run_study(folder, progress=fractions.append, **SMALL), fractions


def test_the_folder_holds_labelled_results(finished):
    folder, summary, fractions = finished
    factors = list(csv.DictReader(results(folder)["factors.csv"].splitlines()))
    assert [row["profile"] for row in factors] == ["uplands (stand-in)"] * 2 + [
        "site-specific (stand-in)"
    ] * 2
    assert (factors[0]["fa_report"], factors[0]["fv_report"]) == ("1.20", "1.86")
    assert f"{float(factors[0]['ss_g']):.2f}" in summary
    assert "not for design" in summary
    assert "seed=0 spans=60" in results(folder)["spectra.csv"]
    assert green.read_deaggregation(folder / "deaggregation_paris_1s.csv").mean.magnitude > 6
    assert fractions == sorted(fractions)
    assert fractions[-1] == 1


def test_a_stopped_run_resumes_on_other_cores_to_the_same_results(finished, tmp_path):
    with pytest.raises(CancelledError):
        run_study(tmp_path, progress=stop_halfway, **SMALL)
    assert not results(tmp_path)
    fractions = []
    run_study(tmp_path, progress=fractions.append, **{**SMALL, "workers": 2})
    assert 0.5 < fractions[0] <= 1
    assert results(tmp_path) == results(finished[0])


def test_nothing_is_replaced_unasked_and_nothing_stale_outlives_an_overwrite(tmp_path):
    run_study(tmp_path, **SMALL)
    (tmp_path / "factors.csv").write_text("my notes")
    run_study(tmp_path, **SMALL)
    for change in ({"seed": 1}, {"grid": RateGrid([36.25], [-88.35], [0.01])}):
        with pytest.raises(sv.InputError, match="other settings"):
            run_study(tmp_path, **change, **SMALL)
    assert results(tmp_path)["factors.csv"] == "my notes"
    with pytest.raises(CancelledError):
        run_study(tmp_path, seed=1, overwrite=True, progress=stop_halfway, **SMALL)
    run_study(tmp_path, seed=1, **SMALL)
    assert "seed=1" in results(tmp_path)["spectra.csv"]


@pytest.mark.parametrize(
    ("module", "name", "value", "part"),
    [(run, "TOLERANCE", 0.01, "inputs"), (response, "MAX_FREQUENCY", 10, "analysis")],
)
def test_a_finished_folder_of_another_model_is_summarised_as_it_stands(
    finished, tmp_path, monkeypatch, module, name, value, part
):
    folder = shutil.copytree(finished[0], tmp_path / "copy")
    monkeypatch.setattr(module, name, value)
    monkeypatch.setattr(run._Findings, "add", None)  # today's rules must not rework its numbers
    *same, note = run_study(folder, **SMALL).splitlines()
    assert same == finished[1].splitlines()
    assert f"another model (it differs in its {part})" in note


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        ({"sites": ["Memphis"]}, "Memphis"),
        ({"sites": []}, "empty"),
        ({"workers": 0}, "workers"),
        ({"seed": -1}, "seed"),
        ({"spans": 0}, "spans"),
        ({"sample": 1}, "sample"),
    ],
)
def test_bad_input_is_refused_before_a_folder_is_made(tmp_path, bad, cause):
    with pytest.raises(sv.InputError, match=cause):
        run_study(tmp_path / "out", **bad)
    assert not list(tmp_path.iterdir())


def test_the_shipped_table_was_made_with_todays_inputs():
    assert (
        (data.FOLDER / run.SHIPPED)
        .read_text(encoding="utf-8")
        .startswith(run.spectra_preamble(0, run.run_settings(sample=run.SHIPPED_SAMPLE)))
    )


def test_the_shipped_double_corner_spectra_of_paris_are_computed_again():
    """`comparisons` does the same for the single corner."""
    site, quakes = get_site("Paris"), catalogue("Paris").sample(*response.ROCK_SAMPLE)
    shaking = shake(site, quakes[quakes.model == 1], [soil.profile(site, "site-specific")], workers=1)
    shipped = full_run_factors("Paris", "site-specific", single_corner_weight=0)
    assert shaking.rock.weighted(0).uhs() == pytest.approx(shipped.rock, rel=0.02)
    assert shaking.surfaces[0].weighted(0).uhs() == pytest.approx(shipped.surface, rel=0.02)


def test_a_sampled_run_says_so_and_is_not_mixed_with_a_whole_one(finished, tmp_path):
    assert "sampling 16 earthquakes" in run_study(tmp_path, sample=16, **SMALL)
    assert "sample=16" in results(tmp_path)["spectra.csv"]
    whole, sampled = (
        next(csv.DictReader(results(folder)["factors.csv"].splitlines()))
        for folder in (finished[0], tmp_path)
    )
    assert float(sampled["fa"]) == pytest.approx(float(whole["fa"]), rel=0.02)
    with pytest.raises(sv.InputError, match="other settings"):
        run_study(tmp_path, **SMALL)


def test_tables_rebuilt_from_a_releases_journal_keep_its_equal_weights(tmp_path):
    saved = FOLDER / "a11b487" / "west-tennessee-study"
    folder = shutil.copytree(saved, tmp_path / "copy", ignore=shutil.ignore_patterns("*.csv"))
    settings = read_json(saved / "manifest.json")["settings"]
    assert "another model" in run_study(folder, sites=settings["sites"], spans=settings["spans"], workers=1)
    assert results(folder) == results(saved)


def test_the_shipped_table_says_what_it_lacks():
    with pytest.raises(sv.InputError, match="uplands, site-specific"):
        full_run_factors("Paris", "lowlands")
