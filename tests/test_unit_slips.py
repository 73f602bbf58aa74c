"""A number in the wrong unit is taken as given, with a warning that names the unit."""

import numpy as np
import pytest

import siteviz as sv
from siteviz.errors import collect_warnings
from siteviz.site import codes, liquefaction, nehrp
from siteviz.site.soil import gmax_from_k2
from siteviz.studies import green, tsang
from siteviz.studies.yokel import design

SITE = sv.Profile([sv.Layer(10, 160, 1800)], sv.Bedrock(800, 2200), water_table=2)
WAVE = np.sin(np.arange(400) / 5) * np.hanning(400)
TSANG = {
    "depth": 30,
    "vs": 200,
    "density": 1800,
    "plasticity_index": 15,
    "rock_vs": 900,
    "rock_density": 2200,
}

SLIPS = [
    (lambda: sv.Layer(20, 180, 18), "kN/m³, give 1,835"),
    (lambda: sv.Layer(20, 180, 1.8), "g/cm³, give 1,800"),
    (lambda: sv.Layer(20, 180, 120), "lb/ft³, give 1,922"),
    (lambda: sv.Layer(20, 0.18, 1800), "km/s, give 180"),
    (lambda: sv.Layer(20_000, 180, 1800), "mm, give 20"),
    (lambda: sv.Layer(20, 180, 1800, strength=50), "kPa, give 50,000"),
    (lambda: sv.Layer(20, 180, 1800, friction_angle=0.6), "radians, give 34.38"),
    (lambda: sv.Layer(20, 180, 1800, soil="darendeli PI 0.3"), "give 30"),
    (lambda: sv.Bedrock(0.76, 2200), "km/s, give 760"),
    (lambda: sv.Bedrock(760, 22), "kN/m³"),
    (lambda: sv.Bedrock(760, 2200, 0.5), "percent, give 0.005"),
    (lambda: sv.darendeli(100), "kPa, give 100,000"),
    (lambda: gmax_from_k2(50, 100), "kPa"),
    (lambda: sv.Motion(WAVE, 5), "ms, give 0.005"),
    (lambda: sv.Motion(WAVE, 0.01).scaled_to(2.45), "m/s², give 0.2498"),
    (lambda: sv.linear(SITE, sv.Motion(245 * WAVE, 0.01)), "gal"),
    (lambda: sv.response_spectrum(sv.Motion(WAVE, 0.01), [100, 2000]), "ms, give 2"),
    (lambda: sv.RandomMotion.from_spectrum([0.1, 0.5, 1], [500, 400, 200], 8), "gal"),
    (lambda: codes.asce7_16(1, ss=75, s1=0.1, site_class="C"), "percent of g, give 0.75"),
    (lambda: codes.asce7_16(1, ss=0.75, s1=25, site_class="C"), "percent of g, give 0.25"),
    (lambda: codes.asce7_16_pga(pga=30, site_class="C"), "percent of g"),
    (lambda: codes.asce7_16_class(0.3), "km/s"),
    (lambda: codes.eurocode8(1, pga=1.6, ground="B"), "m/s², give 0.1632"),
    (lambda: codes.eurocode8(1, pga=250, ground="B"), "gal"),
    (lambda: nehrp.fa("D", 75), "percent of g"),
    (lambda: liquefaction.check(SITE, magnitude=7, pga=0.3, fines=0.35), "give 35"),
    (lambda: liquefaction.check(SITE, magnitude=7, pga=3), "m/s²"),
    (lambda: liquefaction.check(SITE, magnitude=7, csr=25), "percent, give 0.25"),
    (lambda: green.Parabola(30, 0.2, 0.3), "percent of g"),
    (lambda: tsang.site_amplification(**TSANG, rock_psv=200), "mm/s, give 0.2"),
    (lambda: design.nehrp_1988([1], aa=40, av=0.4, soil_type="S2"), "percent of g"),
]


@pytest.mark.parametrize(("call", "advice"), SLIPS, ids=range(len(SLIPS)))
def test_the_likely_unit_is_named(call, advice):
    with collect_warnings() as said:
        call()
    assert advice in " ".join(said)


def test_a_slip_is_taken_as_given_and_told_once():
    with collect_warnings() as said:
        site = sv.Profile([sv.Layer(20, 180, 18, soil="darendeli")], SITE.bedrock)
        sv.realisations(site.subdivided(), 3, vs_sigma=1)
    assert (len(said), site.density[0]) == (1, 18)


def test_a_number_that_no_unit_explains_is_refused():
    with pytest.raises(sv.InputError, match="too large"):
        sv.Motion(WAVE, 0.01).scaled_to(1e300)
    with pytest.raises(sv.InputError, match="too large"):
        sv.response_spectrum(sv.Motion(WAVE, 0.01), 1e200)
