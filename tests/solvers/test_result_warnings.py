"""Each doubt is raised by its own cause, and goes away when its advice is taken."""

from dataclasses import replace

import numpy as np
import pytest

import siteviz as sv
from siteviz.errors import collect_warnings
from siteviz.solvers.sines import Sines
from siteviz.studies import stations

ROCK = sv.Bedrock(760, 2200)
SOFTENING = [sv.equivalent_linear, sv.nonlinear]
SOLVERS = [sv.linear, *SOFTENING]
CLAY = sv.darendeli(100e3, 15)


def site(thickness, vs, soil=None, water_table=None, **layer):
    return sv.Profile([sv.Layer(thickness, vs, 1800, soil=soil, **layer)], ROCK, water_table)


def run(solver, *arguments, **settings):
    with collect_warnings() as issued:
        result = solver(*arguments, **settings)
    assert tuple(issued) == result.warnings
    return result


def doubts(*arguments, **settings):
    return " ".join(run(*arguments, **settings).warnings)


@pytest.fixture(scope="module")
def pulse():
    """A Ricker wavelet of 1 Hz and 1 g: a short record that strains soil."""
    x = np.pi * (np.arange(400) * 0.01 - 1.5)
    return sv.Motion((1 - 2 * x**2) * np.exp(-(x**2)), 0.01)


def test_the_largest_strain_of_a_resonating_layer_is_at_its_foot():
    """In the first mode u = cos(πz/2H), so the strain at the foot is √2 times that at the middle."""
    time = np.arange(3000) * 0.01
    sine = sv.Motion(0.01 * np.sin(2 * np.pi * time) * np.sin(np.pi * time / 30) ** 2, 0.01)
    result = sv.linear(site(50, 200, damping=0.02), sine)
    assert result.max_strain / result.peak_strain[0] == pytest.approx(2**0.5, rel=0.005)


@pytest.mark.parametrize("solver", [sv.linear, sv.equivalent_linear])
def test_each_layers_largest_strain_is_that_of_a_fine_search(solver, shaking):
    layers = [sv.Layer(h, vs, 1800, soil=CLAY) for h, vs in ((4, 300), (45, 140), (2, 500), (20, 260))]
    result = run(solver, sv.Profile(layers, ROCK), shaking)
    for layer, top in enumerate(result.profile.boundaries[:-1]):
        depths = top + np.linspace(1e-6, 1 - 1e-6, 60) * layers[layer].thickness
        searched = abs(result.wave_field(depths).strain).max()
        assert result.layer_max_strain[layer] == pytest.approx(searched, rel=0.01)


def test_a_linear_run_leaves_its_strains_until_they_are_wanted(site_a, shaking, monkeypatch):
    monkeypatch.delattr(Sines, "peak_strains")
    result = sv.linear(site_a, shaking)
    monkeypatch.undo()
    assert result.peak_strain[0] == pytest.approx(abs(result.strain_at(15)).max(), rel=1e-5)


def test_the_short_cuts_hide_no_strain_from_the_linear_doubt(shaking, pulse):
    random = np.random.default_rng(0)
    for trial in range(40):
        sizes = np.exp(random.uniform(np.log([0.5, 60, 0.01]), np.log([60, 900, 0.2]), (4, 3)))
        profile = sv.Profile([sv.Layer(h, vs, 1800, damping) for h, vs, damping in sizes], ROCK)
        motion, input_at = (shaking, pulse)[trial % 2], ("outcrop", "within", "incident")[trial % 3]
        result = run(sv.linear, profile, motion, input_at)
        assert result.max_strain == pytest.approx(result.layer_max_strain.max(), rel=1e-5)
        limit = motion.scaled_by(0.005 / result.layer_max_strain.max())
        assert "Hardly any soil" in doubts(sv.linear, profile, limit.scaled_by(1.02), input_at)
        assert "Hardly any soil" not in doubts(sv.linear, profile, limit.scaled_by(0.98), input_at)


def test_linear_analysis_is_doubted_sooner_where_the_curves_show_softening(pulse):
    motion = pulse.scaled_to(0.25)
    assert "ignores softening" in doubts(sv.linear, site(30, 200, CLAY), motion)
    assert not doubts(sv.linear, site(30, 200), motion)


@pytest.mark.parametrize("solver", SOFTENING)
def test_a_layer_without_curves_is_doubted_by_every_solver(solver, pulse):
    assert "Hardly any soil is linear" in doubts(solver, site(30, 200), pulse)


def test_failure_at_the_foot_of_a_thick_layer_is_seen(pulse):
    result = run(sv.nonlinear, site(30, 180, CLAY), pulse.scaled_to(0.5))
    assert result.peak_strain[0] < 0.01 < result.max_strain
    assert f"Strain reaches {result.max_strain:.2%}" in " ".join(result.warnings)


def test_a_thick_layer_is_doubted_when_cutting_it_changes_the_answer(pulse):
    thick = site(30, 180, CLAY)
    for pga, matters in ((0.1, True), (0.002, False)):
        whole, cut = (
            run(sv.equivalent_linear, each, pulse.scaled_to(pga)) for each in (thick, thick.subdivided())
        )
        assert (abs(whole.surface.pga / cut.surface.pga - 1) > 0.03) == matters
        assert ("Subdivide" in " ".join(whole.warnings)) == matters
        assert "Subdivide" not in " ".join(cut.warnings)


@pytest.mark.parametrize("solver", SOFTENING)
def test_a_site_taken_as_dry(solver, pulse):
    motion = pulse.scaled_to(0.02)
    for follows_stress in (site(4, 200, "darendeli PI 15"), site(4, 200, "sand", friction_angle=35)):
        assert "taken as dry" in doubts(solver, follows_stress, motion)
        assert not doubts(solver, replace(follows_stress, water_table=10), motion)
    assert not doubts(solver, site(4, 200, CLAY), motion)


@pytest.mark.parametrize("solver", SOFTENING)
@pytest.mark.parametrize(
    ("soil", "water_table", "pga", "liquefies"),
    [
        ("sand", 0.5, 0.2, True),
        ("seed-idriss mean", 0.5, 0.2, True),
        ("darendeli PI 0", 0.5, 0.2, True),
        ("darendeli PI 30", 0.5, 0.2, False),
        ("sand", 20, 0.2, False),
        ("sand", 0.5, 0.03, False),
    ],
)
def test_saturated_sand(solver, soil, water_table, pga, liquefies, pulse):
    profile = site(15, 140, soil, water_table).subdivided(3)
    assert ("may liquefy" in doubts(solver, profile, pulse.scaled_to(pga))) == liquefies


@pytest.mark.parametrize("solver", SOFTENING)
@pytest.mark.parametrize(
    ("vs", "soil", "pga", "verdict"),
    [(100, "darendeli PI 10", 0.1, "weaker than"), (250, "clay", 2, "more than most")],
)
def test_an_implausible_strength(solver, vs, soil, pga, verdict, pulse):
    def found(level, **strength):
        return doubts(solver, site(20, vs, soil, 30, **strength).subdivided(4), pulse.scaled_to(level))

    assert verdict in found(pga)
    assert "curves imply" not in found(pga, friction_angle=35) + found(pga / 20)


def test_an_equivalent_linear_layer_cannot_yield(pulse):
    profile = site(10, 200, CLAY, strength=20e3).subdivided()
    assert "past its strength of 20 kPa" in doubts(sv.equivalent_linear, profile, pulse.scaled_to(0.3))
    assert not doubts(sv.equivalent_linear, profile, pulse.scaled_to(0.03))


def test_curves_that_end_early(pulse):
    profile = site(10, 200, sv.SoilCurves([1e-6, 1e-4], [1, 0.8], [0.01, 0.04])).subdivided()
    assert "end at 0.01% strain" in doubts(sv.equivalent_linear, profile, pulse.scaled_to(0.1))
    assert not doubts(sv.equivalent_linear, profile, pulse.scaled_to(0.01))


def test_two_dampings_are_doubted_until_the_solvers_agree(shaking):
    faint = shaking.scaled_to(1e-4)
    for solver in SOLVERS:
        assert "is 8.0%, but its curves start from 1.0%" in doubts(
            solver, site(20, 200, CLAY, damping=0.08), faint
        )
    assert "is 5.0%" in doubts(sv.linear, site(20, 200, CLAY), faint)
    assert not doubts(
        sv.equivalent_linear, site(20, 200, CLAY), faint
    )  # nobody chose the damping that it ignores
    peaks = [solver(site(20, 200, CLAY, damping=0.01), faint).surface.pga for solver in SOLVERS]
    assert max(peaks) / min(peaks) < 1.03


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_faulty_record(solver, site_a, shaking):
    offset = sv.Motion(shaking.accel + 0.02, shaking.dt)
    assert "baseline is off by 0.02 g" in doubts(solver, site_a, offset)
    assert not doubts(solver, site_a, offset.baseline_corrected())
    assert not doubts(solver, site_a, sv.Motion(shaking.accel + 0.002, shaking.dt))
    assert "nothing above 5 Hz" in doubts(solver, site_a, sv.Motion(shaking.accel[::10], 0.1))
    assert not doubts(solver, site_a, sv.Motion(shaking.accel[::2], 0.02))


def test_rayleigh_damping_on_a_deep_column(shaking):
    short, rayleigh = sv.Motion(shaking.accel[:300], 0.01), {"damping_model": "rayleigh", "max_frequency": 12}
    assert "too large at 10 Hz" in doubts(sv.nonlinear, site(300, 400), short, **rayleigh)
    assert not doubts(sv.nonlinear, site(300, 400), short, rayleigh_frequencies=(0.33, 10), **rayleigh)


def test_a_warning_points_at_the_users_line(site_a, pulse):
    with pytest.warns(sv.SitevizWarning) as issued:
        sv.linear(site_a, pulse)
    assert issued[0].filename == __file__


@pytest.mark.usefixtures("real_recordings")
def test_the_stations_are_quiet_under_a_moderate_record():
    record = sv.load_recording("yerba_buena_090")
    motion = sv.Motion(record.accel[:5000:2], 2 * record.dt).scaled_to(0.1)
    for name in stations.names():
        assert not doubts(sv.equivalent_linear, stations.load(name).subdivided(), motion), name


@pytest.mark.parametrize("solver", SOFTENING)
def test_a_strength_that_bends_nothing_is_not_ignored_in_silence(solver, pulse):
    weak = pulse.scaled_to(0.01)
    assert "no soil curves to bend" in doubts(solver, site(5, 200, strength=40e3), weak)
    assert "to bend" not in doubts(solver, site(5, 200, CLAY, strength=40e3), weak)


@pytest.mark.parametrize("pga", [0.01, 0.1])
def test_linear_analysis_keeps_the_default_damping_and_says_so(shaking, pga):
    motion = shaking.scaled_to(pga)
    result = run(sv.linear, site(30, 200, CLAY), motion)
    assert result.surface.pga == sv.linear(site(30, 200), motion).surface.pga
    assert "but its curves start from 1.0%" in result.warnings[0]
    assert not doubts(sv.linear, site(30, 200, CLAY, damping=0.01), motion)


def test_random_vibration_is_biased_on_a_deep_site_on_hard_rock():
    motion = sv.RandomMotion.from_spectrum([0.01, 0.2, 1, 10], [0.05, 0.12, 0.04, 0.001], 8)
    deep = replace(site(100, 400), bedrock=sv.Bedrock(3000, 2600))
    assert "overstates the peak" in doubts(sv.linear, deep, motion)
    assert not doubts(sv.linear, deep.with_depth(20), motion)
    assert not doubts(sv.linear, site(100, 400), motion)


def test_a_notch_in_a_record_from_depth_is_no_reason_to_lower_the_cutoff(real_recordings):
    def column(vs):
        layer = sv.Layer(30, vs, 1800, soil="darendeli PI 15", friction_angle=33)
        return sv.Profile([layer], sv.Bedrock(800, 2200), water_table=2).subdivided()

    def run_down(vs, pga):
        within = sv.equivalent_linear(
            column(200), sv.load_recording("gilroy_1_090").scaled_to(pga)
        ).motion_at(15)
        return run(sv.equivalent_linear, column(vs), within, "within", input_depth=15)

    right = run_down(200, 0.1)
    assert right.gain > 10
    assert (right.outcrop.pga, right.warnings) == (pytest.approx(0.1, rel=0.06), ())
    wrong = run_down(170, 0.01)
    assert wrong.outcrop.pga > 0.02
    assert "dividing by notches" in wrong.warnings[0]
