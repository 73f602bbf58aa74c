import io
import json
import math
import zipfile
from dataclasses import replace

import numpy as np
import pytest

import siteviz as sv
from siteviz import analysis
from siteviz.analysis import compare_methods
from siteviz.analysis.profiles import EXAMPLE
from siteviz.io.text import FileContent
from siteviz.studies import green, tsang
from siteviz.ui.workbench.study_figure import SUITE
from tests import notebooks

pytestmark = pytest.mark.slow


def notes(response, method):
    return " ".join(response.estimates[method].notes)


@pytest.mark.filterwarnings("ignore:.*the default damping")
def test_each_estimate_is_its_own_method_with_the_given_settings(shaking):
    response = compare_methods(EXAMPLE, shaking, subdivide=True, plasticity_index=30, strain_ratio=0.5)
    found, column = response.estimates, EXAMPLE.subdivided()
    assert list(found) == list(analysis.METHODS)
    assert found["linear"].pga == sv.linear(column, shaking).surface.pga
    assert (
        found["equivalent-linear"].pga == sv.equivalent_linear(column, shaking, strain_ratio=0.5).surface.pga
    )
    surface = sv.nonlinear(column, shaking).surface
    assert found["nonlinear"].psa(1) == pytest.approx(sv.response_spectrum(surface, 1).psa[0], rel=1e-3)
    by_hand = tsang.profile_amplification(EXAMPLE, shaking, 30)
    assert found["tsang"].spectrum.periods[0] == by_hand.period
    assert found["tsang"].spectrum.sd == pytest.approx(by_hand.peak_sd)
    assert (found["tsang"].pga, found["tsang"].psa(0.2)) == (None, None)
    with sv.errors.collect_warnings():
        parabola = green.Parabola.fit(response.rock.spectrum, pga=0.1)
        assert found["green"].pga == pytest.approx(green.site_amax(EXAMPLE, parabola).amax)


def test_weak_shaking_takes_the_first_column_of_the_class_d_factors(site_a, shaking):
    response = compare_methods(site_a, shaking.scaled_to(0.02), methods="code")
    assert response.estimates["code"].basis == "Class D, Fa 1.60, Fv 2.40"
    assert response.estimates["code"].psa(1) == pytest.approx(2.4 * response.rock.psa(1))


def test_a_layer_amplifies_most_near_its_quarter_wavelength_period(site_a, shaking):
    _, period = compare_methods(site_a, shaking, methods="linear").estimates["linear"].amplification
    assert period == pytest.approx(0.6, rel=0.1)


def test_the_same_shaking_given_three_ways_has_one_rock_spectrum(site_a, shaking):
    within = sv.linear(site_a, shaking).motion_at(30)
    expected = compare_methods(site_a, shaking, methods=()).rock.spectrum.psa
    for motion, input_at in ((within, "within"), (shaking.scaled_by(0.5), "incident")):
        rock = compare_methods(site_a, motion, input_at, methods=()).rock
        np.testing.assert_allclose(rock.spectrum.psa, expected, rtol=0.02)


def test_notes_appear_only_out_of_range(shaking):
    weak = compare_methods(EXAMPLE, shaking.scaled_to(0.002), subdivide=True)
    assert [notes(weak, method) for method in ("equivalent-linear", "nonlinear")] == [""] * 2
    soft = sv.Profile([sv.Layer(70, 120, 1600, soil="clay")], sv.Bedrock(3000, 2600))
    strong = compare_methods(soft, shaking.scaled_to(1.5))
    assert "site-specific study" in notes(strong, "code")
    assert strong.estimates["code"].pga is None
    assert "extrapolated to an IR" in notes(strong, "green")
    assert "Rock PSV" in notes(strong, "tsang")
    assert "ignores softening" in notes(strong, "linear")
    assert "Subdivide it" in notes(strong, "equivalent-linear")
    assert "strength" in notes(strong, "nonlinear")
    for method in ("linear", "equivalent-linear", "nonlinear"):
        assert strong.estimates[method].notes == strong.estimates[method].result.warnings
    moderate = notes(compare_methods(soft, shaking, methods="code"), "code")
    assert "top 30 m of 70 m" in moderate
    assert "class B rock" in moderate


@pytest.mark.parametrize(
    ("heading", "said"), [("Vertical", "as vertical"), ("Borehole NS", "a borehole record")]
)
def test_a_channel_that_does_not_suit_is_noted(site_a, shaking, heading, said):
    text = f"{heading} acc (g)\n" + "\n".join(map(str, shaking.accel))
    with sv.errors.collect_warnings():
        motion = sv.read_motion(FileContent("a.csv", text.encode()), dt=0.01)
    response = compare_methods(site_a, motion, methods=("linear", "equivalent-linear"))
    assert sum(said in note for note in analysis.report.notes(response)) == 1
    assert "borehole" not in notes(compare_methods(site_a, motion, "within", methods="linear"), "linear")


def test_a_method_that_cannot_be_used_does_not_stop_the_rest(site_a, shaking):
    response = compare_methods(replace(site_a, bedrock=sv.Bedrock(math.inf, 2200)), shaking)
    assert "finite impedance ratio" in notes(response, "green")
    assert "linear analysis too" in notes(response, "nonlinear")
    assert response.estimates["linear"].pga > shaking.pga


@pytest.mark.parametrize(
    "options", [{"methods": ["shake"]}, {"strain_ratio": 65}, {"plasticity_index": -1}, {"input_at": "top"}]
)
def test_bad_settings_are_refused_rather_than_noted(site_a, shaking, options):
    with pytest.raises(sv.InputError):
        compare_methods(site_a, shaking, **options)


def test_built_in_profiles_cover_every_lesson():
    studies = {name.partition(":")[0]: name for name in analysis.built_in_profiles()}
    assert list(studies) == ["example", "yokel", "tsang", "west_tennessee", "stations"]
    assert len({analysis.built_in_profile(name) for name in studies.values()}) == 5
    with pytest.raises(sv.InputError, match="Did you mean 'yokel:oakland'"):
        analysis.built_in_profile("yokel:okland")


def test_the_workbench_reads_an_upload_and_its_downloads_load_again(lesson, shaking):
    figure = lesson("your_site").figures["workbench"]
    file = FileContent("bare.txt", "\n".join(map(str, shaking.accel * 980.665)).encode())
    with pytest.raises(sv.InputError, match="does not state its units"):
        figure.set(file=file, site="yokel:oakland").wait()
    with pytest.raises(sv.InputError, match="whole number"):
        figure.set(channel=0.5).wait()
    chart = figure.set(units="cm/s2", dt=0.01, channel=None).wait()
    assert chart.table.rows[0][1] == "0.100"
    assert "in cm/s2 (given), 2,000 samples at 0.01 s, peak 0.1 g" in " ".join(chart.notes)
    assert sv.read_profile(FileContent("a", figure.export("site.json"))) == analysis.built_in_profile(
        "yokel:oakland"
    )
    with zipfile.ZipFile(io.BytesIO(figure.export("results.zip"))) as archive:
        methods = json.loads(archive.read("summary.json"))["motions"][0]["methods"]
        surface = sv.read_motion(FileContent("a", archive.read("surface_nonlinear.csv")))
    assert surface.pga == methods["nonlinear"]["pga_g"]


def test_the_numbers_in_the_exercises():
    motion = sv.load_recording("yerba_buena_090")

    def run(profile, motion=motion, **options):
        return compare_methods(profile, motion, subdivide=True, **options).estimates

    usual, deeper = run(EXAMPLE), EXAMPLE.with_depth(60)
    code = "\n".join(notebooks.cells("your_site", "code"))
    assert f"{EXAMPLE.period / 4:.3f} s" in code
    moved = run(deeper)
    assert [
        name
        for name, each in moved.items()
        if (each.pga, each.psa(2)) == (usual[name].pga, usual[name].psa(2))
    ] == ["code"]

    linear = run(replace(EXAMPLE, layers=tuple(replace(layer, soil=None) for layer in EXAMPLE.layers)))
    assert linear["equivalent-linear"].pga == pytest.approx(linear["linear"].pga)
    assert linear["nonlinear"].pga == pytest.approx(linear["linear"].pga, rel=0.03)

    assert "Above 1%" in " ".join(run(EXAMPLE, motion.scaled_to(0.8))["equivalent-linear"].notes)
    weak_clay = replace(EXAMPLE.layers[1], strength=30e3)
    as_given, yielding = (
        run(site, motion.scaled_to(0.5), methods="nonlinear")["nonlinear"]
        for site in (EXAMPLE, replace(EXAMPLE, layers=(EXAMPLE.layers[0], weak_clay, EXAMPLE.layers[2])))
    )
    assert yielding.pga < as_given.pga
    assert yielding.result.max_strain > as_given.result.max_strain
    tremor = run(EXAMPLE, motion.scaled_to(0.01))
    assert tremor["linear"].pga < min(tremor["equivalent-linear"].pga, tremor["nonlinear"].pga)


@pytest.mark.parametrize("motions", ["stand_ins", "recordings"])
def test_what_the_lesson_says_of_the_opening_study(request, motions):
    if motions == "recordings":
        request.getfixturevalue("real_recordings")
    suite = [sv.load_recording(name) for name in SUITE]
    with sv.errors.collect_warnings() as said:
        study = analysis.site_study(EXAMPLE, suite, code=analysis.Eurocode8(0.1), realisations=10)
    assert ["After scaling" in said[0], "may liquefy" in said[1], len(said)] == [True, True, 2]
    ratio = np.interp([0.4, 0.5, 0.6, 5], study.periods, study.runs.spectrum[1] / study.code_spectrum.psa)
    assert ratio[:3] == pytest.approx(2, abs=0.5)
    assert ratio[3] < 1.1
