"""The design earthquake, and matrices as people bring them."""

import contextlib
import io

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import siteviz as sv
from siteviz.errors import collect_warnings
from siteviz.io.text import FileContent
from siteviz.studies import green
from siteviz.studies.green.deaggregation import hartford, two_sources

CLEAN = "distance_km,5.0,6.0,7.0\n25,40.5,19.5,5\n50,10,15,10\n"
USGS = """Deaggregated Seismic Hazard PE = 2% in 50 years pga
 Somewhere 41.750 deg N 72.700 deg W PGA=0.13220 g

M<=      5.0   6.0   7.0
d<= 25.  40.500 19.500 5.000
    50.  10.000 15.000 10.000
"""


def read(text):
    return green.read_deaggregation(FileContent("m.csv", text.encode() if isinstance(text, str) else text))


def workbook():
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Notes on the site"])
    sheet = book.create_sheet()
    for row in (["Table 6"], [None, None, 5, 6, 7], [None, 25, 40.5, 19.5, 5], [None, 50, 10, 15, 10]):
        sheet.append(row)
    book.save(stream)
    return stream.getvalue()


def test_hartford():
    design = green.design_earthquake(hartford())  # a warning would fail the test: it has one hill
    assert (round(design.magnitude, 3), round(design.distance, 2)) == (6.036, 73.89)
    assert hartford().percent[1, 1] == pytest.approx(8.030, abs=0.001)
    assert hartford().centred_mean.magnitude == pytest.approx(design.magnitude - 0.25)
    assert hartford().centred_mean.distance == pytest.approx(design.distance - 12.5)


def test_the_two_matrices_count_equally_whatever_their_units():
    pga, one_hertz = green.Deaggregation([5, 6], [20], [[75, 25]]), green.Deaggregation([7], [100], [[1]])
    design = green.design_earthquake(pga, one_hertz)
    assert (design.magnitude, design.distance) == pytest.approx((6.125, 60))


def test_the_mean_of_two_sources_is_no_likely_earthquake():
    matrix = two_sources(0.5)
    with pytest.warns(sv.SitevizWarning, match="bimodal"):
        design = green.design_earthquake(matrix)
    assert {str(mode) for mode in matrix.modes} == {"M 5.5 at 25 km", "M 7.5 at 300 km"}
    assert matrix.percent_at(design) == 0
    assert two_sources(0.05).rival_modes is None


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        USGS,
        USGS.replace("M<=      5.0   6.0   7.0", "M<=\t5.0\t6.0\t7.0"),
        CLEAN.replace(",", ";").replace(".", ",").replace("\n", "\r\n").encode("utf-16"),
        "Table 6\n\n" + CLEAN + "\nSource: USGS 1996\n",
        ",M5,M6,M7,Total\n25,40.5%,19.5%,5%,65%\n50,10%,15%,10%,35%\nTotal,50.5%,34.5%,15%,100%\n",
        "5 6 7\n25 .405 .195 .05\n50 .1 .15 .1",
        CLEAN.replace("25,", "25 km,").replace("50,", "50 km,"),
        CLEAN.replace(",", ",,"),
        workbook(),
    ],
    ids=["clean", "usgs", "mixed tabs", "european", "title", "totals", "fractions", "km", "spacers", "xlsx"],
)
def test_every_layout_gives_the_same_matrix(text):
    matrix = read(text)
    assert (matrix.magnitudes.tolist(), matrix.distances.tolist()) == ([5, 6, 7], [25, 50])
    assert matrix.percent == pytest.approx(np.array([[40.5, 19.5, 5], [10, 15, 10]]))


def test_a_saved_matrix_reads_back():
    matrix = read(two_sources().to_csv())
    assert matrix.name == "Two sources (invented)"
    assert matrix.percent == pytest.approx(two_sources().percent)


def test_a_matrix_cut_short_draws_a_warning():
    with pytest.warns(sv.SitevizWarning, match="adds up to 65"):
        read(CLEAN.rsplit("50,", 1)[0])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ("time,accel\n0,0.1\n0.01,0.2", "no de-aggregation matrix"),
        ("M,25,50\n5,40,10\n6,20,30", "no de-aggregation matrix"),
        (CLEAN.replace("19.5", ""), "line 2: the contribution of M 6 is missing"),
        (CLEAN.replace("19.5", "l9.5"), "line 2: .*'l9.5'"),
        (CLEAN.replace("50,", "5O,"), "line 3: the distance"),
        (CLEAN.replace("19.5", "-19.5"), "line 2: .*negative"),
        (CLEAN.replace("15,10", "15,10,3"), "line 3: .*more contributions"),
        ("d,5.O,6,7\n25,50,30,20", "line 2: .*2 magnitudes.* M 6 to 7"),
        (CLEAN.replace("50,", "20,"), "line 3: the distance 20 km must be above 25"),
        (CLEAN.replace("_km", "_miles"), "miles"),
        (USGS + USGS, "line 10: a second matrix"),
        ("d,5,6\n25,0,0", "zero"),
        ("d,5,6\nsee below", "no distances"),
    ],
)
def test_a_bad_matrix_is_refused_with_its_line(text, cause):
    with pytest.raises(sv.InputError, match=cause):
        read(text)


@settings(max_examples=300, derandomize=True, deadline=None)
@given(st.integers(0, 200), st.integers(0, 9), st.text('0159.,;\t\n -e%M<="', max_size=8), st.booleans())
def test_any_damage_gives_a_matrix_or_a_refusal(at, length, text, usgs):
    sample = USGS if usgs else CLEAN
    at %= len(sample)
    with collect_warnings(), contextlib.suppress(sv.InputError):
        assert read(sample[:at] + text + sample[at + length :]).percent.sum() == pytest.approx(100)
