"""Site factors: the fit, quick mode against the full run, and the report's conclusions."""

from types import SimpleNamespace

import numpy as np
import pytest

import siteviz as sv
from siteviz.motion.stochastic import convert_rock, simulate
from siteviz.site import nehrp
from siteviz.studies.west_tennessee import (
    RateGrid,
    comparisons,
    full_run_factors,
    published,
    response,
    sensitivity,
    site_factors,
    soil,
)
from siteviz.studies.west_tennessee.catalogue import catalogue
from siteviz.studies.west_tennessee.factors import fit_code_shape
from siteviz.studies.west_tennessee.response import PERIODS, at_half_rate, shake
from siteviz.studies.west_tennessee.sites import SITES, get_site, implied_surface, printed_factors

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(("sds", "sd1"), [(1.2, 0.3), (0.9, 0.9), (0.5, 0.7)])
def test_the_fit_recovers_a_code_spectrum(sds, sd1):
    psa = nehrp.spectrum_shape(PERIODS, sds, sd1).psa
    assert fit_code_shape(PERIODS, psa) == pytest.approx((sds, sd1), rel=0.003)


def test_the_fit_needs_periods_in_its_range():
    with pytest.raises(sv.InputError, match="three periods"):
        fit_code_shape([0, 0.2, 5], [1, 1, 1])


def test_halving_the_rate_keeps_the_spectrum_from_0_05_s():
    motion = simulate(6, 20e3, rock="hard rock")
    full, half = (sv.response_spectrum(each, PERIODS[1:]).psa for each in (motion, at_half_rate(motion)))
    assert half == pytest.approx(full, rel=0.03)


def test_characteristic_earthquakes_go_nonlinear_and_gridded_ones_equivalent_linear_from_hard_rock():
    site, quakes = get_site("Paris"), catalogue("Paris")
    quakes, column = quakes[np.array([60, 90 + quakes.magnitude[90:].argmax()])], soil.profile("Paris")
    found = shake(site, quakes, [column]).surfaces[0].psa
    fault, gridded = (convert_rock(quakes.motion(index)) for index in (0, 1))
    expected = [sv.nonlinear(column, fault, rule="masing"), sv.equivalent_linear(column, gridded)]
    for psa, result in zip(found, expected, strict=True):
        assert psa[3:] == pytest.approx(sv.response_spectrum(result.surface, PERIODS[3:]).psa, rel=0.03)


@pytest.mark.parametrize("probability", [0.02, 0.1])
@pytest.mark.parametrize(("site", "profile"), [("Covington", "uplands"), ("Paris", "site-specific")])
def test_quick_mode_is_within_10_percent_of_the_full_run(site, profile, probability):
    quick, full = site_factors(site, profile, probability), full_run_factors(site, profile, probability)
    assert quick.surface == pytest.approx(full.surface, rel=0.1)
    assert abs(quick.fa / full.fa - 1) < 3 * quick.fa_error < 0.1
    assert abs(quick.fv / full.fv - 1) < 3 * quick.fv_error < 0.1


def test_quick_mode_warns_when_runs_of_either_method_are_out_of_range():
    mud = sv.Profile([sv.Layer(5, 80, 1600, soil=soil.hyperbolic_curves(10e3))], soil.HARD_ROCK)
    with pytest.warns(sv.SitevizWarning) as caught:
        site_factors("Paris", mud, grid=RateGrid([36.25], [-88.35], [0.01]))
    equivalent, nonlinear = (str(each.message) for each in caught)
    assert "equivalent-linear runs that passed 1% strain" in equivalent
    assert "nonlinear runs that strain the soil past 1%" in nonlinear


def test_no_published_row_is_missed_and_those_from_the_shipped_table_say_so(monkeypatch):
    rows = comparisons()
    assert [row for row in rows if row.status == "MISS"] == []
    wrong = SimpleNamespace(fa=99, fv=99, surface=np.full(PERIODS.size, 99))
    monkeypatch.setattr(published, "full_run_factors", lambda *_: wrong)
    assert [row.status == "MISS" for row in comparisons()] == [
        row.stored or row.basis == "own" for row in rows
    ]
    assert sum(row.stored for row in rows) == 32


def test_the_recomputed_site_misses_if_the_soil_stays_linear(monkeypatch):
    monkeypatch.setattr(response, "propagate", lambda profile, motion, *_: sv.linear(profile, motion))
    monkeypatch.setattr(published, "recomputed_factors", published.recomputed_factors.__wrapped__)
    assert [row.status for row in published.stored_spectra()] == ["MISS", "MISS"]


def test_the_rows_that_are_only_context_are_explained_too():
    assert not [row for row in published.surface_motions() + published.table_5_2() if row.status == "MISS"]


def test_the_reports_surface_spectrum_is_its_factors_times_its_rock():
    plateau, fall = implied_surface("Covington", "uplands")
    assert (plateau.psa, plateau.at_least) == (pytest.approx(0.78 * 1.25), True)
    assert (fall.psa, fall.at_least) == (pytest.approx(2.3 * 0.385), False)


@pytest.mark.parametrize("case", ["straight and Rayleigh", "strength"])
def test_the_stored_cases_are_computed_again(case):
    found = sensitivity.case_factors("Covington", case)
    assert (found.fa, found.fv) == pytest.approx(sensitivity.stored("Covington")[case], rel=0.005)


def test_the_reasons_given_for_the_known_differences_hold():
    assert np.round(sensitivity.fa_range("Covington"), 1).tolist() == [0.5, 0.9]
    for site in set(SITES) - {"Paris"}:
        low, high = sensitivity.fa_range(site)
        assert low < printed_factors(site, "uplands")[0] < high == sensitivity.stored(site)["default"][0]
    assert site_factors("Covington", "lowlands").fv > 1.15 * site_factors("Covington").fv


def test_bad_damping_is_named():
    with pytest.raises(sv.InputError, match="rayleigh"):
        site_factors("Paris", damping_model="viscous")
    with pytest.raises(sv.InputError, match="straight"):
        soil.profile("Paris", damping_shape="linear")


def test_straight_damping_passes_through_the_reports_two_points():
    column = soil.profile("Covington", depth=1000, damping_shape="straight")
    middles = column.boundaries[1:] - column.thickness / 2
    assert column.damping == pytest.approx(0.035 - 0.031 * middles / 1000)
