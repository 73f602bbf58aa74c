"""The parabola and the a_max spectrum, against the chapter and values worked out apart from siteviz."""

from dataclasses import replace

import numpy as np
import pytest

import siteviz as sv
from siteviz.io import catalogue
from siteviz.studies import green
from siteviz.studies.green import Parabola, amax, parabola, published, soft_site

CENTRE = {"pga": 0.4, "t_max": 0.2, "p": 0.3, "impedance_ratio": 10}


@pytest.mark.parametrize(
    ("region", "of_s1", "of_ss"),
    [("CEUS", (0.7153, 1.9307), (-1.0996, -2.1993)), ("WUS", (1.0546, 2.1678), (-2.1757, -2.9514))],
)
def test_exact_factors_of_equation_6_8(region, of_s1, of_ss):
    plain = np.array(Parabola.through(0.1, 1, 0.1, region).coefficients)
    assert plain == pytest.approx([*of_ss, -1], abs=5e-5)
    assert Parabola.through(0.1, 1, 1, region).coefficients - plain == pytest.approx([*of_s1, 1], abs=5e-5)


def test_all_twenty_cities_go_to_mapped_values_and_back():
    cities = parabola.cities(pga=0.3)
    assert len(cities) == 20
    assert cities["Memphis, 2% in 50 years"] == Parabola(0.3, 0.075, 0.527, 0.01)
    for rock in cities.values():
        again = Parabola.through(0.3, rock.ss, rock.s1, rock.region)
        assert (again.t_max, again.p) == pytest.approx((rock.t_max, rock.p))
        assert rock.psa([0, rock.t_pga]) == pytest.approx(0.3)
        assert not amax.extrapolations(rock, 5)


def test_every_point_is_as_far_from_the_focus_as_from_the_directrix():
    rock, periods = Parabola(0.4, 0.2, 0.3), np.array([0.05, 0.3, 2])
    to_focus = np.hypot(np.log10(periods / 0.2), np.log10(rock.psa(periods) / rock.focus))
    assert to_focus == pytest.approx(np.log10(rock.peak / rock.psa(periods)) + 0.3)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Parabola.through(0.4, 0.2, 0.5), "opens upward"),
        (lambda: Parabola.through(0.4, 0.4, 0.4), "straight"),
        (lambda: Parabola.through(0.4, 0, 0.3), "Ss must be greater than zero"),
        (lambda: Parabola.through(0.4, 0.9, -0.1), "S1 must be greater than zero"),
        (lambda: Parabola.through(0.4, 0.1, 0.01), "never rises"),
        (lambda: Parabola.through(0.1, 0.2, 0.41), "still rising"),
        (lambda: Parabola.through(0.4, 0.9, 0.3, "west"), "Choose from: WUS, CEUS"),
        (lambda: Parabola(0.4, 0.2, -0.3), "opens upward"),
        (lambda: Parabola(0.4, 0.03, 0.3), "longer than T_pga"),
        (lambda: Parabola(0.4, 0.2, 1e-9), "Raise P"),
        (lambda: Parabola(float("nan"), 0.2, 0.3), "pga"),
        (lambda: Parabola.fit(sv.Spectrum([0.01, 0.1, 0.5, 1, 2], [1, 0.8, 0.5, 0.2, 0.1])), "no hump"),
        (lambda: Parabola.fit(sv.Spectrum([0.1, 1], [1, 1])), "four periods"),
        (lambda: Parabola.fit(sv.Spectrum([0.1, 1], [1, 1], 0.02)), "5% damping"),
        (lambda: green.amax_spectrum([-1], **CENTRE), "periods"),
        (lambda: green.amax_spectrum([1], **CENTRE | {"impedance_ratio": 0}), "impedance_ratio"),
        (lambda: green.amax_spectrum([1], **CENTRE, interpolation="cubic"), "interpolation"),
    ],
)
def test_an_impossible_spectrum_is_refused(make, cause):
    with pytest.raises(sv.InputError, match=cause):
        make()


def test_a_fit_recovers_a_parabola_from_periods_in_any_order():
    periods = np.append(np.geomspace(5, 0.01, 60), 0)
    fitted = Parabola.fit(sv.Spectrum(periods, Parabola(0.2, 0.5, 0.25, 0.1).psa(periods)))
    assert (fitted.pga, fitted.t_max, fitted.p, fitted.t_pga) == pytest.approx(
        (0.2, 0.5, 0.25, 0.1), rel=0.01
    )


def test_a_fit_to_the_skyline_record_finds_the_chapters_parabola():
    skyline = catalogue.recording("skyline_090")
    fitted = Parabola.fit(skyline.spectrum, skyline.pga)
    assert (fitted.t_max, fitted.p, fitted.t_pga) == pytest.approx((0.6, 0.2, 0.133), rel=0.1)


@pytest.mark.parametrize("interpolation", ["log", "amax", "coefficients"])
def test_a_table_entry(interpolation):
    values = green.amax_spectrum([0.2, 1], **CENTRE, interpolation=interpolation)
    assert values == pytest.approx([0.7909, 0.6004], abs=5e-5)


def test_an_eastern_entry_by_equation_6_15():
    a, b = -1 / (4 * 0.55), np.log10(0.075) / (2 * 0.55)
    c, log_t = np.log10(0.2) - 4 * a + 2 * b, np.log10(0.5)
    expected = 10 ** ((a + 0.244) * log_t**2 + (b + 0.548) * log_t + c + 0.246) * (4 / 7.66) ** 0.25
    value = green.amax_spectrum(0.5, pga=0.2, t_max=0.075, p=0.55, impedance_ratio=4, region="CEUS")
    assert value == pytest.approx([expected])


def test_the_impedance_factor_jumps_as_printed():
    factors = [amax.impedance_factor(ratio) for ratio in (4.99999, 5, 7.66)]
    assert factors == pytest.approx([0.899, 0.918, 1], abs=5e-4)


def test_midway_between_entries_is_their_mean():
    def at(p, t_max, **options):
        return green.amax_spectrum(1, **CENTRE | {"p": p, "t_max": t_max}, **options)[0]

    corners = [at(p, t_max) for p in (0.3, 0.45) for t_max in (0.2, 0.25)]
    assert at(0.375, 0.225, interpolation="amax") == pytest.approx(np.mean(corners))
    assert at(0.36, 0.225) == pytest.approx(np.prod(corners) ** 0.25)  # 1/0.36 is midway in 1/P


def test_interpolation_is_exact_for_layers_that_respond_as_oscillators(monkeypatch):
    monkeypatch.setattr(amax, "TABLE", dict.fromkeys(amax.TABLE, amax.RatioCurve(0, 0, 0)))
    rock, periods = Parabola(0.4, 0.2, 0.2), [0.1, 0.2, 1, 3]
    assert amax.surface_amax(rock, periods, 7.66) == pytest.approx(rock.psa(periods))
    assert amax.surface_amax(rock, 0.2, 7.66, "amax") > 1.1 * rock.peak


def test_the_parabola_foretells_the_fourth_mapped_value():
    example = parabola.mapped_example()
    assert example[0.02].psa == pytest.approx([0.3688681, 0.2735853, 0.110819])
    for ss, between, s1 in (spectrum.psa for spectrum in example.values()):
        assert Parabola.through(ss / 2.5, ss, s1, "CEUS").psa(0.3) == pytest.approx([between], rel=0.12)


def test_the_rock_spectrum_passes_from_the_far_one_to_the_near_one():
    for pga, shape in [
        (0.1, (0.6, 0.2, 0.133)),
        (0.2, np.sqrt([0.6 * 0.222, 0.2 * 0.359, 0.133 * 0.044])),
        (0.4, (0.222, 0.359, 0.044)),
    ]:
        rock = soft_site.rock_at(pga)
        assert (rock.pga, rock.t_max, rock.p, rock.t_pga) == pytest.approx((pga, *shape))
    with pytest.raises(sv.InputError, match="pga"):
        soft_site.rock_at(0.5)
    clay = green.equivalent_uniform(soft_site.clay_site(0.98, 2.28))
    assert (clay.period, clay.impedance_ratio) == pytest.approx((0.98, 2.28))


def test_loma_prieta_and_san_francisco():
    def airport(rock, interpolation):
        return round(amax.surface_amax(rock, 0.98, 2.28, interpolation)[0], 3)

    assert (airport(published.NEAR, "log"), airport(published.FAR, "log")) == (0.433, 0.192)
    rounded_away = [airport(replace(published.FAR, t_max=t_max), "log") for t_max in (0.55, 0.65)]
    assert rounded_away == [0.165, 0.217]  # as the known difference explains
    assert airport(published.NEAR, "amax") == 0.447
    assert 0.441 <= airport(published.NEAR, "coefficients") <= 0.447
    assert airport(published.FAR, "amax") == 0.227
    assert airport(published.FAR, "coefficients") == 0.191
    stiffer, softer = amax.surface_amax(published.NEAR, [0.8, 1.2], 2)
    assert stiffer > published.NEAR.pga > softer  # the chapter's "about 1 s"


@pytest.mark.parametrize(
    ("period", "changes", "named"),
    [
        (0, {}, "site period of 0 s"),
        (4, {}, "site period of 4 s"),
        (1, {"p": 0.6}, "breadth P of 0.6: his table for the western US"),
        (1, {"t_max": 0.3}, "peak's period of 0.3 s"),
        (1, {"impedance_ratio": 40}, "IR of 40"),
    ],
)
def test_extrapolation_is_named(period, changes, named):
    with pytest.warns(sv.SitevizWarning, match=f"extrapolated to .*{named}"):
        (value,) = green.amax_spectrum(period, **CENTRE | changes)
    assert 0.1 < value < 2


def test_the_spectrum_is_continuous_across_the_edge_of_the_table():
    inside, outside = (amax.surface_amax(Parabola(1, 0.22, p), [0.1, 3], 8) for p in (0.4499, 0.4501))
    assert outside == pytest.approx(inside, rel=0.005)
