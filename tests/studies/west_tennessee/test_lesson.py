"""The numbers and claims in the lesson's prose, and its exercises. Its questions carry their own."""

import numpy as np
import pytest
from scipy.stats import norm

from siteviz.io.text import FileContent
from siteviz.progress import no_progress
from siteviz.studies.west_tennessee import SITES, exceedance_rate, methods, sensitivity, sites, sources


@pytest.fixture
def page(lesson):
    return lesson("west_tennessee")


def draw(page, name, **changes):
    figure = page.figures[name]
    extra = {"progress": no_progress} if figure.is_slow else {}
    return figure.function(**{**figure.form.defaults, **changes}, **extra)


def numbers(page, name, **changes):
    return [
        float(text.removeprefix("up to ").split()[0].rstrip("%"))
        for text in draw(page, name, **changes).readout.values()
    ]


def test_the_echo_comes_about_two_seconds_later_and_the_pulse_has_grown(page):
    climb, share, growth = numbers(page, "climbing_wave")
    assert 2 * climb == pytest.approx(2, abs=0.1)
    assert share < 10
    assert growth > 2


@pytest.mark.parametrize("case", methods.CASES)
def test_the_verdicts_on_section_3_6(page, case):
    shallow, deep = (
        numbers(page, "two_methods", depth=d, case=case) for d in (methods.SHALLOW, methods.DEEP)
    )
    assert deep[2] / shallow[2] == pytest.approx(0.8, abs=0.05)
    assert [shallow[1], deep[1]] == pytest.approx([1, 1], abs=0.03)
    assert max(shallow[0], deep[0]) < 0.85


def test_the_effect_of_equal_weights_and_of_moving_newbern(page):
    assert numbers(page, "hazard_curves", weight=0.5)[2] / 0.385 == pytest.approx(0.7, abs=0.02)
    printed, town = (numbers(page, "hazard_curves", site=site)[2] for site in ("Newbern", "Newbern (town)"))
    assert round(town / printed) == 3


@pytest.mark.parametrize("profile", ["uplands", "site-specific"])
def test_the_verdict_on_the_reports_conclusion(page, profile):
    assert numbers(page, "nine_sites", profile=profile)[:2] == [8, 8]
    assert numbers(page, "nine_sites", profile=profile, probability=0.1)[:2] == [7, 1]


def test_the_double_corner_leaves_two_sites_with_fv_above_the_codes(page):
    assert numbers(page, "nine_sites", weight=0.0)[1] == 2


def test_the_map_names_every_site(page):
    glyphs = draw(page, "site_map").panels[0].glyphs
    assert {name for glyph in glyphs if glyph.kind == "text" for name in glyph.names} >= set(sites.PLACES)


def test_the_studys_fa_is_below_ours_and_inside_our_range_at_every_deep_site(page):
    fa, fv = (
        {glyph.label: np.squeeze(glyph.xs)[np.array(SITES) != "Paris"] for glyph in panel.glyphs}
        for panel in draw(page, "beside_the_study").panels
    )
    low, high = fa["Our range of Fa"].T
    assert all((low <= fa["The study"]) & (fa["The study"] <= np.minimum(high, fa["Ours"])))
    assert all(fv["Ours"] < fv["The study"])


@pytest.mark.parametrize("name", ["nine_sites", "amplification", "beside_the_study"])
def test_stored_results_and_assumed_profiles_are_labelled_in_view(page, name):
    caveat = draw(page, name).caveat
    assert "Stored results" in caveat
    assert "assumed profiles" in caveat


@pytest.mark.parametrize("profile", ["uplands", "site-specific"])
def test_trentons_stored_results_are_distrusted_where_a_fresh_run_is(page, profile):
    for name in ("quick_factors", "amplification"):
        figure = page.figures[name]
        _, warnings = figure.chart_for({**figure.form.defaults, "site": "Trenton", "profile": profile})
        assert any("distrust" in warning for warning in warnings) == (profile == "site-specific")
    assert ("Trenton" in draw(page, "nine_sites", profile=profile).caveat) == (profile == "site-specific")


def test_what_a_strength_does():
    change = {
        site: 1 - np.divide(sensitivity.stored(site)["strength"], sensitivity.stored(site)["default"])
        for site in SITES
    }
    assert change.pop("Wynnburg") == pytest.approx([0.2, 0.2], abs=0.04)
    assert all(0 < fa <= 0.05 for fa, _ in change.values())


def test_the_exercises_against_sums_done_apart(page):
    for name, answer in {
        "mean_blow_count": 30 / (6 / 5 + 24 / 60),
        "building_plateau": 2 / 3 * 1.2 * 0.75,
        "one_fault": 1000 / norm.sf(np.log(0.635 / 0.3) / 0.75),
    }.items():
        assert page.exercises[name].check(answer)
    assert "bridges" in page.exercises["building_plateau"].check(1.2 * 0.75).reply


def test_no_bridge_is_on_the_edge_of_its_decision(page):
    for site in page.exercises["check_the_bridge"].values["site"]:
        assert page.surface_over_code(site, 0.2) == pytest.approx(1, abs=0.05)
        assert page.surface_over_code(site, 3) > 1.5


def test_the_folded_solution_is_the_hazard_sum(page):
    variables = {"np": np, "ndtr": norm.cdf}
    exec(page.text.split("```python")[1].split("```")[0], variables)
    case = 0.3, page.MOTIONS, page.YEARLY, 0.75
    assert variables["times_a_year"](*case) == pytest.approx(exceedance_rate(*case))
    assert page.check_hazard_sum(variables["times_a_year"])
    assert not page.check_hazard_sum(lambda level, motions, rates, sigma: rates @ (motions > level))


@pytest.mark.filterwarnings("ignore:.*ignored remark")
def test_an_uploaded_grid_is_read_once_and_warns_every_time(page):
    file = FileContent("rates.csv", b"lat,lon,rate,remark\n35.45,-89.65,0.02,near\n")
    figure = page.figures["hazard_curves"]
    usual, _ = figure.chart_for(figure.form.defaults)
    for _ in range(2):
        chart, warnings = figure.chart_for({**figure.form.defaults, "rates": file})
        assert chart.numbers["s1"] > 1.5 * usual.numbers["s1"]
        assert any("ignored remark" in warning for warning in warnings)
    assert sources.uploaded_grid(file) is sources.uploaded_grid(file)


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("quick_factors", {"site": "Wynnburg"}),
        ("amplification", {"site": "Wynnburg"}),
        ("soil_model", {"damping": 0.1}),
    ],
)
def test_no_curve_leaves_its_frame_and_wynnburg_comes_with_a_warning(page, name, settings):
    figure = page.figures[name]
    figure.set(**settings).wait()
    for frame in figure.scene.frames:
        axis, limits = ("x", frame.x_limits) if frame.panel.y.flip else ("y", frame.y_limits)
        for glyph in (glyph for glyph in frame.glyphs if glyph.kind in ("line", "points")):
            assert np.nanmax(glyph.reach(axis)[0]) <= limits[1], glyph.label
    assert any("distrust" in warning for warning in figure.scene.warnings) == ("site" in settings)
