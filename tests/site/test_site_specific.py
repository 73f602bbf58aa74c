import numpy as np
import pytest

import siteviz as sv
from siteviz.errors import collect_warnings

# A draft ASCE 7-16 report: City of Eugene planning document 3160846, pages 77 and 78.
PERIODS = [0.1, 0.2, 0.3, 0.5, 0.75, 1, 1.5, 2, 2.5, 3, 4]
MCE = [0.92, 0.95, 0.95, 0.92, 0.81, 0.63, 0.40, 0.30, 0.24, 0.20, 0.15]
WHOLE = np.array([0, 0.2, 0.5, 1, 2, 3, 5, 10])


def design(periods=PERIODS, mce=MCE, **options):
    with collect_warnings():
        return sv.codes.asce7_16_site_specific(
            periods, mce, **{"ss": 0.1, "s1": 0.04, "site_class": "D"} | options
        )


def test_a_published_reports_values():
    found = design()
    assert [found.sms, found.sm1, found.sds, found.sd1] == pytest.approx([0.86, 0.63, 0.57, 0.42], abs=0.0051)
    assert set(found.governs) == {"site"}
    assert "covers only 1 to 4 s" in " ".join(found.warnings)
    assert "unverified rule" not in str(found.key_numbers())


def test_the_floor_by_hand():
    found = design(ss=1.0, s1=0.35)  # Fa 1.1 and Fv 2.5
    assert found.psa[[1, 4, 5, 7]] == pytest.approx([0.6333, 0.5867, 0.4667, 0.2333], abs=1e-4)
    assert found.governs[3:5] == ["site", "floor"]
    assert (found.sds, found.sd1) == pytest.approx((0.5867, 0.4667), abs=1e-4)
    assert "SDS was raised from 0.570 to 0.587 g" in " ".join(found.warnings)
    assert found.key_numbers()["SDS"] == "0.587 g (unverified rule)"
    for shown in (repr(found), found._repr_html_(), " ".join(found.plot().notes)):
        assert "unverified" in shown
    (zone,) = (glyph for glyph in found.plot().panels[0].glyphs if glyph.kind == "zone")
    assert zone.xs[0] == pytest.approx([np.sqrt(0.5 * 0.75), 4])


@pytest.mark.parametrize(
    ("options", "fa", "fv"),
    [({"s1": 0.19}, 1.2, 2.4), ({"s1": 0.2}, 1.2, 2.5), ({"s1": 0.2, "site_class": "C"}, 1.2, 1.5),
     ({"s1": 0.25, "site_class": "F", "fa": 1.3, "fv": 4}, 1.3, 4)],
)  # fmt: skip
def test_the_floors_factors_and_its_long_periods(options, fa, fv):
    found = design(WHOLE, np.full(8, 1e-3), ss=0.75, **options)
    sd1 = 0.8 * 2 / 3 * fv * options["s1"]
    assert found.floor[[0, 4, 7]] == pytest.approx([0.4 * 0.8 * 2 / 3 * fa * 0.75, sd1 / 2, sd1 * 8 / 100])


def test_sd1_is_sought_to_2_s_on_stiff_ground_and_at_the_ends_of_its_range():
    assert design(WHOLE, np.full(8, 0.6)).sd1 == pytest.approx(5 * 0.4)
    stiff = design([0.1, 0.5, 4, 6], np.full(4, 0.6), site_class="C")
    assert stiff.sd1 == pytest.approx(2 * 0.4)
    assert "1,200 ft/s" in " ".join(stiff.unverified)


@pytest.mark.parametrize(
    ("options", "cause"),
    [({"site_class": "E"}, "your own Fa and Fv"), ({"site_class": "F", "fa": 1}, "your own Fa and Fv"),
     ({"site_class": "DE"}, "site_class"), ({"mce": [1]}, "for each period"), ({"fv": 40}, "Fv"),
     ({"periods": [0.1, 0.5], "mce": [1, 1]}, "SD1"), ({"mce": [0] * 11}, "mce")],
)  # fmt: skip
def test_refusals(options, cause):
    with pytest.raises(sv.InputError, match=cause):
        design(**options)
