"""The catalogue against its distributions, and the hazard against closed forms and direct integration."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import siteviz as sv
from siteviz.hazard.caps import capped_motion
from siteviz.hazard.curves import Hazard
from siteviz.hazard.rate_grid import body_wave_magnitude, moment_magnitude
from siteviz.io.text import FileContent
from siteviz.motion.stochastic import PointSource
from siteviz.studies import green
from siteviz.studies.west_tennessee import RateGrid, Site, rock_hazard, rock_uhs
from siteviz.studies.west_tennessee.catalogue import catalogue, expected_rates, integration_points
from siteviz.studies.west_tennessee.response import shake
from siteviz.studies.west_tennessee.sites import get_site
from siteviz.studies.west_tennessee.sources import zone_grid

pytestmark = pytest.mark.slow

PERIODS = [0, 0.2, 1]
ONE_CELL = RateGrid([35.45], [-89.65], [0.2], b=1.1, max_magnitude=6.5)


@pytest.fixture(scope="module")
def whole():
    return rock_hazard("Covington", PERIODS, full=True)


def test_the_zones_give_the_usgs_grids_rates():
    grid = zone_grid()
    distance = Site("Covington town", 35.56, -89.65, 700).distance_km(grid.latitude, grid.longitude)
    within = [grid.rate[distance <= radius].sum() for radius in (50, 100, 200, 500)]
    assert within == pytest.approx([0.0042, 0.0140, 0.0353, 0.0951], rel=0.12)


def test_mb_5_is_the_reports_smallest_magnitude():
    assert moment_magnitude(5) == pytest.approx(4.71)
    assert body_wave_magnitude(moment_magnitude([5, 6.3])) == pytest.approx([5, 6.3])


def test_counts_in_a_span_are_poisson():
    quakes = catalogue("Covington", grid=ONE_CELL)
    counts = np.bincount(quakes.span[~quakes.characteristic], minlength=9000)
    expected = 9000 * np.append(stats.poisson.pmf(range(7), 2), stats.poisson.sf(6, 2))
    assert stats.chisquare(np.bincount(np.minimum(counts, 7)), expected).pvalue > 0.01


def test_the_total_count_varies_from_seed_to_seed_as_a_poisson_count_does():
    totals = [
        (~catalogue("Covington", seed=s, spans=50, grid=ONE_CELL).characteristic).sum() for s in range(200)
    ]
    assert np.mean(totals) == pytest.approx(100, abs=2.5)
    assert np.var(totals) == pytest.approx(100, rel=0.3)


def test_magnitudes_follow_the_bounded_gutenberg_richter_law():
    quakes = catalogue("Covington", grid=ONE_CELL)
    magnitudes = quakes.magnitude[~quakes.characteristic]
    beta, largest = 1.1 * np.log(10), np.roots([0.145, -0.473, 3.45 - 6.5]).max()
    law = stats.truncexpon(beta * (largest - 5), loc=5, scale=1 / beta)
    assert stats.kstest(body_wave_magnitude(magnitudes), law.cdf).pvalue > 0.01
    assert 6.45 < magnitudes.max() <= 6.5


def test_the_zones_catalogue_has_the_expected_count_above_each_magnitude():
    quakes, magnitudes = catalogue("Covington"), np.arange(4.7, 7.4, 0.3)
    counts = (quakes.magnitude[~quakes.characteristic] >= magnitudes[:, None]).sum(axis=1)
    expected = 90_000 * expected_rates("Covington", magnitudes)
    assert np.all(np.abs(counts - expected) < 3 * np.sqrt(expected))


def test_earthquakes_fill_their_cell_evenly():
    far_north = Site("North", 39.45, -89.65, 100)  # from here, distance measures latitude
    quakes = catalogue(far_north, grid=ONE_CELL)
    degrees = quakes.distance_km[~quakes.characteristic] / 111.195
    assert stats.kstest(degrees, stats.uniform(3.95, 0.1).cdf).pvalue > 0.01


def test_each_fault_has_30_m8_earthquakes_shared_by_the_two_source_models():
    quakes = catalogue("Covington")
    faults = quakes[quakes.characteristic]
    assert np.bincount(2 * faults.fault + faults.model).tolist() == [15] * 6
    assert set(faults.magnitude) == {8}
    assert quakes.rate == pytest.approx(1 / 90_000)
    assert quakes.distance_km.max() <= 500


def test_medians_beside_a_fault_are_capped_at_short_periods_only():
    near, periods = PointSource(8, 10e3), [0, 0.1, 0.2, 0.3, 1, 2]
    free, capped = (
        stats.gmean([sv.response_spectrum(motion(seed), periods).psa for seed in range(100, 120)])
        for motion in (near.motion, lambda seed: capped_motion(near, seed))
    )
    assert free[0] > 3
    assert capped[:4] == pytest.approx([1.5, 3, 3, 3], rel=0.15)  # the filter is set from eight motions
    assert capped[4:] == pytest.approx(free[4:], rel=0.01)


def test_a_motion_whose_median_is_under_the_caps_is_left_alone():
    source = PointSource(8, 32e3)
    assert source.motion(0).pga > 0.8
    assert np.array_equal(capped_motion(source, 0).accel, source.motion(0).accel)


def test_a_sample_keeps_the_total_rate():
    quakes = catalogue("Covington")
    sample = quakes.sample(3, 8)
    assert len(sample) < 200
    assert sample.rate.sum() == pytest.approx(quakes.rate.sum())


def test_eq_4_6_has_a_closed_form_for_one_kind_of_earthquake():
    quakes = catalogue("Covington")[:90]
    hazard = Hazard(quakes, np.array([0.2, 1.0]), np.full((90, 2), 0.5), "M 8 alone")
    assert hazard.curve(0.2, [0.5, 0.5 * np.exp(0.75)]) == pytest.approx([0.0005, 0.001 * stats.norm.sf(1)])
    epsilon = stats.norm.isf(-np.log(0.98) / 50 / 0.001)
    assert hazard.uhs(0.02) == pytest.approx(0.5 * np.exp(epsilon * np.array([0.75, 0.80])))
    with pytest.raises(sv.InputError, match="No motion is that likely"):
        hazard.uhs(0.1)


@pytest.mark.parametrize("probability", [0.02, 0.1])
def test_monte_carlo_is_within_10_percent_of_direct_integration(whole, integrated, probability):
    assert whole.uhs(probability) == pytest.approx(integrated.uhs(probability), rel=0.1)


@pytest.fixture(scope="module")
def integrated():
    site = get_site("Covington")
    return shake(site, integration_points(site), periods=PERIODS).rock


@pytest.mark.parametrize("probability", [0.02, 0.1])
def test_the_sample_is_within_its_stated_error_of_the_whole_catalogue(whole, probability):
    sample = rock_hazard("Covington", PERIODS)
    error = sample.sampling_error(probability)
    assert np.all(np.abs(np.log(sample.uhs(probability) / whole.uhs(probability))) < 3 * error)
    assert error.max() < 0.03
    assert not whole.sampling_error(probability).any()


def test_the_stated_sampling_error_is_the_scatter_of_many_samples(whole):
    spectra, errors = [], []
    for seed in range(60):
        order = np.random.default_rng(seed).permutation(len(whole.earthquakes))
        sample = replace(whole.earthquakes, seed=order).sample(4, 12)
        hazard = Hazard(sample, whole.periods, whole.psa[np.argsort(order)[sample.seed]], "", 1)
        spectra.append(np.log(hazard.uhs() / whole.uhs()))
        errors.append(hazard.sampling_error())
    assert np.mean(errors, axis=0) == pytest.approx(np.std(spectra, axis=0), rel=0.3)
    assert np.abs(np.mean(spectra, axis=0)).max() < 0.01


def test_the_double_corner_source_is_much_weaker_at_one_second_only():
    double, single = (rock_uhs("Covington", PERIODS, single_corner_weight=weight) for weight in (0, 1))
    pga, short, long = double / single
    assert min(pga, short) > 0.85
    assert long < 0.6


def test_greens_lesson_reads_the_deaggregation(whole):
    matrices = [
        green.read_deaggregation(FileContent("matrix.csv", whole.deaggregation(period).to_csv().encode()))
        for period in (0, 1)
    ]
    for matrix, period, level in zip(matrices, (0, 1), whole.uhs()[[0, 2]], strict=True):
        faults = whole.curve(period, level, "characteristic") / whole.curve(period, level)
        assert matrix.magnitudes[-1] == 8
        assert matrix.percent[:, -1].sum() == pytest.approx(100 * faults[0])
    with pytest.warns(sv.SitevizWarning, match="PGA matrix is bimodal"):
        assert green.design_earthquake(*matrices).magnitude > 7


def test_a_users_grid_changes_the_hazard_and_a_misplaced_one_warns():
    busy = rock_uhs("Covington", [0], grid=RateGrid([35.45], [-89.65], [0.02]))
    assert busy > 2 * rock_uhs("Covington", PERIODS)[0]
    in_china = RateGrid([35.45], [89.65], [0.02])
    for _ in range(2):  # the second result is remembered, and must warn too
        with pytest.warns(sv.SitevizWarning, match="west of Greenwich"):
            rock_uhs("Covington", [0], grid=in_china)


def test_a_site_beyond_the_built_in_rates_warns():
    with pytest.warns(sv.SitevizWarning, match="edge of the built-in rates"):
        catalogue(Site("Charleston", 32.8, -79.9, 800))


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: rock_uhs("Covington", [1], probability=2), "2% is 0.02"),
        (lambda: rock_uhs("Covington", [-1]), "periods"),
        (lambda: rock_uhs("Covington", [1], seed=0.5), "seed"),
        (lambda: rock_uhs("Covington", [1], single_corner_weight=2), "single_corner_weight"),
        (lambda: rock_uhs("Covington", [1], grid="rates.csv"), "RateGrid"),
        (lambda: rock_uhs("Covington", np.ones(50_000)), "fewer periods"),
        (lambda: rock_hazard("Covington", PERIODS).curve(0.3, [0.1]), "not computed at 0.3 s"),
        (lambda: catalogue(Site("Mine", 35.4, 89.6, 500), grid=RateGrid([35], [89], [0])), "too far"),
        (lambda: RateGrid([35, 36], [-89], [0.1, 0.1]), "2 latitudes but 1"),
        (lambda: RateGrid([35] * 4, [-89] * 4, [3] * 4), "not its a value"),
    ],
)
def test_bad_input_is_named(call, cause):
    with pytest.raises(sv.InputError, match=cause):
        call()
