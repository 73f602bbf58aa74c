import numpy as np
import pytest

import siteviz as sv
from siteviz.studies import tsang
from siteviz.studies.tsang import bedrock

SOIL = sv.Layer(30, 200, 1800)
LAYERED = sv.Profile(
    [sv.Layer(40, 800, 2300, 0.0), sv.Layer(150, 1500, 2300, 0.0)], sv.Bedrock(2500, 2300, 0.0)
)


@pytest.mark.parametrize(("period", "depth", "vs"), [(0.1, 20, 800), (0.4, 115, 1150), (1.0, 440, 1760)])
def test_the_effective_depth_is_a_quarter_period_of_travel(period, depth, vs):
    rock = bedrock.effective_rock(LAYERED, period)
    assert (rock.depth, rock.vs) == pytest.approx((depth, vs))


def test_the_five_steps_take_the_rock_that_the_softened_site_feels():
    site = bedrock.on_layered_rock(SOIL, LAYERED, 0.2, 15)
    assert site.period > 1.3 * 0.6
    depth = 40 + 150 + 2500 * (site.period / 4 - 40 / 800 - 150 / 1500)
    assert site.rock_vs == pytest.approx(depth / (site.period / 4), rel=1e-3)
    assert site == tsang.site_amplification(30, 200, 1800, 15, site.rock_vs, 2300, 0.2)


@pytest.mark.filterwarnings("ignore:.*is unusual")
def test_the_rule_returns_to_the_band_on_steep_rock_only_because_the_rock_stops_stiffening(monkeypatch):
    def error():
        rock = bedrock.graded_rock(800, 0.4)
        return bedrock.effective_rock(rock, 0.6).vs / bedrock.calibrated_rock(SOIL, rock).vs - 1

    assert abs(error()) < 0.15
    monkeypatch.setattr(bedrock, "CRUST_VS", 1e5)
    assert error() > 0.15


def test_uniform_rock_keeps_its_own_velocity_both_ways():
    rock = bedrock.graded_rock(1200, 0)
    assert bedrock.effective_rock(rock, 0.6).vs == pytest.approx(1200)
    assert bedrock.calibrated_rock(SOIL, rock).vs == pytest.approx(1200, rel=1e-4)


def test_graded_rock_has_the_travel_time_of_its_power_law():
    depth = 10 * (1 + 0.15 * 800 * 0.8 / 10) ** (1 / 0.8) - 10  # the integral of dz/Vs, solved for 0.15 s
    assert bedrock.effective_rock(bedrock.graded_rock(800, 0.2), 0.6).depth == pytest.approx(depth, rel=1e-3)


def test_calibration_gives_the_half_space_whose_closed_form_has_the_same_peak():
    frequencies = np.linspace(1, 2.5, 2001)
    velocity = 200 * (np.sqrt(1 - 0.05**2) + 0.05j)
    phase = 2 * np.pi * frequencies * 30 / velocity
    rock = bedrock.calibrated_rock(SOIL, LAYERED)
    closed_form = 1 / np.abs(np.cos(phase) + 1j * 1800 * velocity / (2300 * rock.vs) * np.sin(phase))
    assert closed_form.max() == pytest.approx(
        bedrock.amplification_on(SOIL, LAYERED, frequencies).max(), 1e-3
    )


def test_the_rule_is_close_to_calibration_and_the_trials_are_seeded():
    estimated, calibrated = bedrock.rock_trials(40, seed=3)
    assert np.median(np.abs(estimated / calibrated - 1)) < 0.15  # the paper's band
    assert np.array_equal(bedrock.rock_trials(3, seed=3)[1], calibrated[:3])
    assert not np.array_equal(bedrock.rock_trials(3, seed=4)[1], calibrated[:3])


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: bedrock.effective_rock(LAYERED, 0), "period must be greater than zero"),
        (lambda: bedrock.effective_rock(1500, 1), "rock must be a Profile"),
        (lambda: bedrock.graded_rock(5000, 0.1), "top_vs must be between"),
        (lambda: bedrock.calibrated_rock(sv.Layer(30, 900, 2300), bedrock.graded_rock(400, 0)), "stiffer"),
    ],
)
def test_impossible_rock_is_refused(call, cause):
    with pytest.raises(sv.InputError, match=cause):
        call()
