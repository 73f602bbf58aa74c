"""Layouts that can be read as other numbers than they mean. The files in inputs/ are invented."""

from pathlib import Path

import pytest

import siteviz as sv
from siteviz.spreadsheets import as_text_cell, from_text_cell
from siteviz.studies import green
from tests.io.samples import file

INPUTS = Path(__file__).parent / "inputs"
TRACE_CELLS = (INPUTS / "hazard" / "trace_cells.csv").read_text("utf-8")


@pytest.mark.parametrize(
    "content",
    [TRACE_CELLS, TRACE_CELLS.replace("\u0305", "?"), (INPUTS / "hazard" / "bin_means.json").read_bytes()],
    ids=["CSV", "CSV without its bars", "JSON"],
)
def test_a_deaggregation_is_weighted_by_its_bins_own_means(content):
    matrix = green.read_deaggregation(file(content))
    for each in (matrix, green.read_deaggregation(file(matrix.to_csv()))):
        found = green.design_earthquake(each)
        assert found.magnitude == pytest.approx(0.2 * 6.5 + 0.3 * 6.7 + 0.48 * 6.9 + 0.02 * 7.1)
        assert found.distance == pytest.approx(0.2 * 4 + 0.3 * 3 + 0.48 * 2 + 0.02 * 22)


def test_a_usgs_report_gives_the_mean_in_its_summary():
    report = (
        "Mean (over all sources):\n  m: 6.76\n  r: 2.86 km\n"
        "Closest Distance, rRup (km)\tMagnitude (Mw)\tALL_ε\n10\t6.7\t60.0\n10\t6.9\t40.0\n"
    )
    mean = green.read_deaggregation(file(report)).mean
    assert (mean.magnitude, mean.distance) == (6.76, 2.86)


def test_depths_that_may_be_to_each_base_are_warned_of_and_the_advice_works():
    text = (INPUTS / "profiles" / "surface_row.csv").read_text()
    with pytest.warns(sv.SitevizWarning, match="line 2: .* to each base"):
        sv.read_profile(file(text))
    mended = text.replace("0,150,1750\n3", "3").replace("Depth", "Depth to base").replace("45,", ",")
    assert sv.read_profile(file(mended)).vs30 == pytest.approx(30 / (3 / 150 + 7 / 250 + 20 / 500))
    assert sv.read_profile(file(text.replace("Depth", "Depth to top"))).depth == 45


@pytest.mark.parametrize("heading", ["Site", "Borehole ID", "station_name"])
def test_two_sites_are_not_stacked(heading):
    text = (INPUTS / "profiles" / "two_sites.csv").read_text().replace("Site", heading)
    with pytest.raises(sv.InputError, match=r"line 5: .* changes from 'North' to 'South'"):
        sv.read_profile(file(text))
    assert sv.read_profile(file(text.replace("South", "North"))).depth == 40


def test_a_table_with_curves_throughout_is_not_told_of_a_damping_that_it_does_not_use():
    text = "thickness_m,vs_m_s,density_kg_m3,soil,USCS\n5,150,1700,clay,CL\n,900,2200,,\n"
    assert sv.read_profile(file(text)).depth == 5
    with pytest.warns(sv.SitevizWarning, match="damping is 5%"):
        sv.read_profile(file(text.replace("clay", "")))


@pytest.mark.parametrize("rule", ["---------+---------+---------+", "=" * 30, "# ------  ------  ------"])
def test_a_ruled_line_does_not_hide_a_motions_headings(rule):
    text = (INPUTS / "ruled_headings.txt").read_text().replace("---------+" * 3, rule)
    assert sv.read_motion(file(text), units="gal", dt=0.01).pga == pytest.approx(0.2, rel=0.01)


def test_a_binary_strata_project_is_told_to_become_json():
    with pytest.raises(sv.InputError, match="save the project as JSON"):
        sv.read_profile(sv.io.text.FileContent("site.strata", bytes([0, 0, 1, 2]) * 50))


@pytest.mark.parametrize("text", ["=1+1;=2.csv", "a;'=b", "a\t@b", "a; -b", "plain; words"])
def test_no_part_of_a_cell_opens_as_a_formula(text):
    cell = as_text_cell(text)
    assert from_text_cell(cell) == text
    assert not any(part.strip()[0] in "=@-" for part in cell.replace("\t", ";").split(";"))
