"""The samples' statistics against Toro's model. Tolerances are about four standard errors."""

import numpy as np
import pytest

import siteviz as sv
from siteviz.site.variation import layer_correlation

ROCK = sv.Bedrock(800, 2200)
SITE = sv.Profile([sv.Layer(5, 250, 1800, soil="sand")] * 6, ROCK, name="S")
RHO = np.array([0.4745, 0.5283, 0.5663, 0.5966, 0.6223])  # pystrata's, for these layers


def test_correlation_matches_pystrata():
    assert layer_correlation(SITE.mid_depths, SITE.vs30) == pytest.approx(RHO, abs=6e-5)


def test_velocities_follow_the_model_also_two_layers_apart():
    drawn = sv.realisations(SITE, 2500, vs_sigma=0.31)
    logs = np.log([each.vs / 250 for each in drawn])
    assert logs.mean(axis=0) == pytest.approx(0, abs=0.025)
    assert logs.std(axis=0) == pytest.approx(0.31, abs=0.018)
    correlation = np.corrcoef(logs.T)
    assert np.diag(correlation, 1) == pytest.approx(RHO, abs=0.06)
    assert np.diag(correlation, 2) == pytest.approx(RHO[1:] * RHO[:-1], abs=0.075)
    assert np.log([each.vs30 for each in drawn]).std() == pytest.approx(0.206, abs=0.012)


def test_only_velocity_varies_unless_asked_and_a_seed_repeats():
    few, more = sv.realisations(SITE, 2, seed=3), sv.realisations(SITE, 4, seed=3)
    assert few == more[:2] != sv.realisations(SITE, 2, seed=4)
    assert list(few[0].thickness) == [5] * 6
    assert (few[0].soils, few[0].bedrock) == (SITE.soils, ROCK)
    assert sv.realisations(SITE, 1, vs_sigma=0)[0].layers == SITE.layers
    assert list(sv.realisations(SITE, 1, seed=3, curves=True)[0].vs) == list(few[0].vs)


@pytest.mark.filterwarnings("ignore:.*lost the soft soil")
def test_layering_has_toros_rate_and_the_soil_at_each_middle():
    site = sv.Profile([sv.Layer(30, 200, 1700), sv.Layer(70, 400, 2000)], ROCK)
    drawn = sv.realisations(site, 1200, vs_sigma=0, layering=True)
    assert np.mean([len(each.layers) - 1 for each in drawn]) == pytest.approx(6.813, abs=0.3)
    assert np.mean([np.sum(each.boundaries[1:] < 30) for each in drawn]) == pytest.approx(3.672, abs=0.22)
    for each in drawn[:50]:
        assert each.depth == pytest.approx(100)
        assert list(each.vs) == list(np.where(each.mid_depths < 30, 200, 400))


def test_depth_and_curves_are_lognormal():
    soil = sv.SoilCurves([1e-6, 1e-3, 1e-2], [1, 0.5, 0.1], [0.01, 0.03, 0.2])
    site = sv.Profile([sv.Layer(1, 200, 1800, soil=soil), sv.Layer(29, 200, 1800, soil=soil)], ROCK)
    drawn = sv.realisations(site, 1000, depth_sigma=0.2, curves=True)
    depths = np.log([each.depth / 30 for each in drawn])
    assert (depths.mean(), depths.std()) == pytest.approx((0, 0.2), abs=0.025)
    assert all(each.soils[0] == each.soils[1] for each in drawn)
    ratio = np.array([each.soils[0].modulus_ratio[1] for each in drawn])
    damping = np.array([each.soils[0].damping for each in drawn])
    logs = np.log([ratio / (1 - ratio), damping[:, 1] / 0.03])
    assert logs.mean(axis=1) == pytest.approx(0, abs=0.04)
    assert logs.std(axis=1) == pytest.approx(0.3, abs=0.03)
    assert np.corrcoef(logs)[0, 1] == pytest.approx(-0.5, abs=0.1)
    assert damping[:, 2].max() == 0.2


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [({"vs_sigma": -0.1}, "vs_sigma"), ({"vs_sigma": 25}, "between 0 and 1"), ({"depth_sigma": -1}, "depth_"),
     ({"count": 0}, "count"), ({"count": 10**9}, "10000"), ({"seed": -1}, "seed"), ({"curves": 7}, "curves"),
     ({"profile": SITE.subdivided(0.1), "count": 10_000}, "limit")],
)  # fmt: skip
def test_refusals(arguments, cause):
    with pytest.raises(sv.InputError, match=cause):
        sv.realisations(**{"profile": SITE, "count": 2} | arguments)
