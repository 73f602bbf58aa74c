"""A user's grid of rates, as people save it."""

from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import siteviz as sv
from siteviz.errors import collect_warnings
from siteviz.io.text import FileContent
from siteviz.studies.west_tennessee import RateGrid, read_rate_grid

CLEAN = "latitude,longitude,rate,b,max_magnitude\n35.55,-89.65,0.0012,0.95,7.5\n36.15,-89.55,0.002,0.9,6.5\n"
EXPECTED = RateGrid([35.55, 36.15], [-89.65, -89.55], [0.0012, 0.002], [0.95, 0.9], [7.5, 6.5])


def read(content):
    return read_rate_grid(FileContent("rates.csv", content.encode() if isinstance(content, str) else content))


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.encode("utf-16"),
        "My rates\r\n\r\n" + CLEAN.replace(",", ";").replace(".", ",").replace("\n", "\r\n"),
        "Mmax\tRate (1/yr)\tLon (°W)\tLat (°N)\tb-value\n7.5\t1.2e-3\t89.65\t35.55\t0.95\n"
        "# the next is on the craton\n6.5\t2e-3\t89.55\t36.15\t0.9",
    ],
)
def test_ordinary_files_give_the_same_grid(content):
    assert read(content).fingerprint == EXPECTED.fingerprint


def test_b_and_the_largest_magnitude_have_defaults_and_an_unknown_column_warns():
    with pytest.warns(sv.SitevizWarning, match="ignored slope"):
        grid = read("lat,lon,rate,slope\n35.55,-89.65,0.001,1.2")
    assert (grid.b[0], grid.max_magnitude[0]) == (0.95, 7.5)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("35.55,-89.65,0.001", "no row of headings"),
        ("lat,lon,rate", "no cells"),
        ("lat,lon,rate,annual rate\n35,-89,0.1,0.1", "two columns give the rate"),
        (CLEAN.replace("0.002", "-0.002"), "line 3: rate must be between"),
        (CLEAN.replace("35.55", "#N/A"), "line 2: latitude must be a finite number"),
        (CLEAN.replace("35.55,-89.65", "-89.65,35.55"), "line 2: latitude must be between"),
        (CLEAN.replace("0.002", "0,002"), "line 3: there are 6 values under 5 headings"),
    ],
)
def test_refusals_name_the_cause(content, cause):
    with pytest.raises(sv.InputError, match=cause):
        read(content)


@settings(derandomize=True, deadline=None, max_examples=150)
@given(st.integers(0, len(CLEAN)), st.integers(0, 20), st.binary(max_size=20))
def test_any_damage_gives_a_grid_or_an_input_error(start, length, junk):
    with suppress(sv.InputError), collect_warnings():
        assert read(CLEAN.encode()[:start] + junk + CLEAN.encode()[start + length :]).rate.min() >= 0
