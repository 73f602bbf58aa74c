"""Expected values are from the USGS's tables, streng 0.0.7 and pygmm 0.8.0, or worked by hand."""

import numpy as np
import pytest

import siteviz as sv
from siteviz.site import codes


@pytest.mark.parametrize(
    ("site_class", "ss", "s1", "expected"),
    [("C", 0.6, 0.55, (1.26, 1.45)), ("D", 0.6, 0.15, (1.32, 2.3)), ("B", 3, 1, (0.9, 0.8)),
     ("E", 0.1, 0.05, (2.4, 4.2)), ("E", 0.75, 0.1, (1.3, 4.2))],
)  # fmt: skip
def test_asce_factors(site_class, ss, s1, expected):
    assert codes.asce7_16_factors(ss=ss, s1=s1, site_class=site_class) == pytest.approx(expected)


def test_asce_factors_of_an_assumed_class():
    assert codes.asce7_16_factors(ss=1.5, s1=0.1, site_class="B", measured=False) == (1, 1)
    assert codes.asce7_16_factors(ss=1.5, s1=0.1, site_class="D", measured=False) == (1.2, 2.4)
    assert codes.asce7_16_pga(pga=0.5, site_class="D", measured=False) == pytest.approx(0.6)
    assert codes.asce7_16_pga(pga=0.25, site_class="E") == pytest.approx(0.25 * 1.75)


def test_asce_spectrum_has_the_two_thirds_and_the_long_period_branch():
    spectrum = codes.asce7_16([0, 0.3, 1, 4, 8], ss=1.5, s1=0.5, site_class="C", tl=4)
    assert spectrum.psa == pytest.approx([0.48, 1.2, 0.5, 0.125, 0.5 * 4 / 64])


def test_asce_calls_for_a_study():
    for site_class, ss, s1 in ("F", 0.1, 0.1), ("E", 1.0, 0.1), ("E", 0.5, 0.2):
        with pytest.raises(codes.SiteSpecificStudyError, match="site-specific"):
            codes.asce7_16(1, ss=ss, s1=s1, site_class=site_class)
    with pytest.warns(sv.SitevizWarning, match="site-specific"):
        assert codes.asce7_16(1, ss=1, s1=0.2, site_class="D").psa == pytest.approx(2 / 3 * 2.2 * 0.2)
    with pytest.warns(sv.SitevizWarning, match="NEHRP 2015"):
        assert codes.asce7_16_factors(ss=0.5, s1=0.15, site_class="E")[1] == pytest.approx(3.75)


def test_classes():
    speeds = 1600, 1000, 760, 500, 400, 250, 200, 152.4, 100
    assert [codes.asce7_22_class(vs) for vs in speeds] == ["A", "B", "BC", "C", "CD", "D", "DE", "E", "E"]
    assert "".join(map(codes.asce7_16_class, speeds)) == "ABCCCDDEE"
    assert "".join(map(codes.eurocode8_ground, speeds)) == "AABBBCCDD"


@pytest.mark.parametrize(
    ("depth", "vs", "rock", "ground"),
    [(10, 200, 900, "E"), (10, 200, 760, "B"), (25, 200, 900, "C"), (3, 300, 2000, "A"), (8, 500, 2000, "B")],
)
def test_eurocode_ground_of_a_profile(depth, vs, rock, ground):
    assert codes.eurocode8_ground(sv.Profile([sv.Layer(depth, vs, 1800)], sv.Bedrock(rock, 2200))) == ground


def test_eurocode_spectra_match_streng():
    periods = [0, 0.05, 0.25, 1, 3]
    first = codes.eurocode8(periods, pga=0.25, ground="C")
    assert first.psa == pytest.approx([0.2875, 0.3953, 0.7188, 0.4312, 0.0958], abs=6e-5)
    second = codes.eurocode8(periods, pga=0.25, ground="D", spectrum_type=2)
    assert second.psa == pytest.approx([0.45, 0.7875, 1.125, 0.3375, 0.045])
    for damping, eta in (0.1, (10 / 15) ** 0.5), (0.5, 0.55):
        assert codes.eurocode8([0, 0.3], pga=1, ground="A", damping=damping).psa == pytest.approx(
            [1, 2.5 * eta]
        )


@pytest.mark.parametrize(
    ("vs30", "pga", "expected"),
    [(400, 0.1, [1.3673, 1.3803, 1.8671, 1.9056]), (200, 0.05, [1.8552, 1.9339, 3.4507, 3.8390]),
     (200, 0.4, [1.0774, 0.8977, 2.1257, 3.7855]), (760, 0.3, np.ones(4))],
)  # fmt: skip
def test_bssa14_matches_pygmm(vs30, pga, expected):
    assert codes.bssa14_amplification([0, 0.2, 1, 3], vs30=vs30, pga=pga) == pytest.approx(expected, abs=6e-5)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: codes.asce7_16(1, ss=1, s1=0.3, site_class="CD"), "'CD' is not known"),
        (lambda: codes.asce7_16(1, ss=-1, s1=0.3, site_class="C"), "Ss"),
        (lambda: codes.asce7_16(-1, ss=1, s1=0.3, site_class="C"), "periods"),
        (lambda: codes.eurocode8(1, pga=0.2, ground="S1"), "site-specific"),
        (lambda: codes.eurocode8(1, pga=0.2, ground="F"), "'F' is not known"),
        (lambda: codes.eurocode8(1, pga=0.2, ground="A", spectrum_type=3), "spectrum_type"),
        (lambda: codes.bssa14_amplification(11, vs30=300, pga=0.1), "up to 10 s"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(sv.InputError, match=cause):
        call()


@pytest.mark.parametrize(
    ("feet_per_second", "site_class"),
    [(595, "E"), (600, "D"), (1190, "D"), (1200, "D"), (1201, "C"), (2500, "C"), (2501, "B"), (5000, "B"),
     (5001, "A")],
)  # fmt: skip
def test_asce7_16_classes_have_their_limits_in_feet(feet_per_second, site_class):
    assert codes.asce7_16_class(feet_per_second * 0.3048) == site_class


def column(*layers, rock=760):
    return sv.Profile([sv.Layer(thickness, vs, 1800) for thickness, vs in layers], sv.Bedrock(rock, 2200))


def test_a_profile_is_classed_over_100_feet():
    site = column((30, 370), (5, 100))  # 30.48/(30/370 + 0.48/100) = 355 m/s
    assert (codes.asce7_16_class(site.vs30), codes.asce7_16_class(site)) == ("C", "D")


def test_a_stiff_lens_is_not_bedrock():
    assert codes.eurocode8_ground(column((8, 150), (1, 850), (50, 160))) == "D"
    assert codes.eurocode8_ground(column((8, 150), (1, 850), (50, 160), rock=np.inf)) == "D"
    assert codes.eurocode8_ground(column((8, 150), (40, 850))) == "E"
    assert codes.eurocode8_ground(column((1, 850), (12, 150), rock=1200)) == "E"  # a crust


def test_soft_clay_is_warned_of():
    def site(thickness=5, soil="darendeli PI 45", strength=18e3):
        clay = sv.Layer(thickness, 110, 1600, soil=soil, strength=strength)
        return sv.Profile([clay, sv.Layer(30, 330, 1900)], sv.Bedrock(760, 2200), water_table=1)

    with pytest.warns(sv.SitevizWarning, match="5 m of this profile may be soft clay.*class E"):
        assert codes.asce7_16_class(site()) == "D"
    for firm in (site(thickness=3), site(soil="darendeli PI 15"), site(strength=25e3)):
        assert codes.asce7_16_class(firm) == "D"
