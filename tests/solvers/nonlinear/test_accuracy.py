"""Whole columns, against the linear solver, closed forms, finer grids, Iwan springs and OpenSees."""

from dataclasses import replace

import numpy as np
import pytest

import siteviz as sv
from siteviz.solvers.nonlinear import element_stress
from siteviz.studies import stations
from siteviz.units import GRAVITY
from tests.references import OPENSEES, opensees_column
from tests.solvers.nonlinear import iwan

pytestmark = pytest.mark.filterwarnings("ignore::siteviz.SitevizWarning")  # test_robustness.py has those
PERIODS = np.geomspace(0.05, 5, 60)
EMBAYMENT = sv.Profile(
    [
        sv.Layer(20, 200 + 600 * (depth / 1000) ** 0.5, 1900, soil=sv.darendeli(8000 * depth, 10))
        for depth in range(10, 1000, 20)
    ],
    sv.Bedrock(3000, 2600, 0.005),
    name="1,000 m of soil",
)
DAMPED_AND_DEEP = sv.Profile([sv.Layer(1000, 400, 1900, 0.05)], sv.Bedrock(3000, 2600), name="1,000 m at 5%")


def spectral_gap(first, second, periods=PERIODS):
    ratio = sv.response_spectrum(first, periods).psa / sv.response_spectrum(second, periods).psa
    return np.abs(ratio - 1).max()


def at_small_strain(profile):
    """The profile with the damping that its curves start from, for the linear solver."""
    layers = [
        replace(layer, damping=layer.soil.damping[0]) if layer.soil else layer for layer in profile.layers
    ]
    return replace(profile, layers=layers)


@pytest.mark.parametrize("input_at", ["outcrop", "within", "incident"])
def test_all_three_solvers_agree_at_tiny_strain(site_a, shaking, input_at):
    motion = shaking.scaled_to(1e-5)
    result = sv.nonlinear(site_a, motion, input_at)
    for solver in sv.linear, sv.equivalent_linear:
        expected = solver(site_a, motion, input_at)
        assert spectral_gap(result.surface, expected.surface) < 0.04
        assert result.surface.pga == pytest.approx(expected.surface.pga, rel=0.04)
        assert result.peak_strain == pytest.approx(expected.peak_strain, rel=0.04)


@pytest.mark.parametrize("input_at", ["outcrop", "within"])
@pytest.mark.parametrize(
    "profile",
    [stations.load("CE.11023"), stations.load("CI.SHOa"), EMBAYMENT, DAMPED_AND_DEEP],
    ids=lambda profile: profile.name,
)
def test_tiny_strain_gives_the_linear_spectrum(profile, shaking, input_at):
    motion = shaking.scaled_to(1e-5)
    expected = sv.linear(at_small_strain(profile), motion, input_at)
    assert spectral_gap(sv.nonlinear(profile, motion, input_at).surface, expected.surface) < 0.05


@pytest.mark.parametrize("depth", [0.2, 7.3, 10, 24.9, 25])
def test_histories_at_depth_match_the_linear_solver(shaking, depth):
    profile = sv.Profile(
        [sv.Layer(10, 150, 1700, 0.02), sv.Layer(15, 350, 1900, 0.02)], sv.Bedrock(900, 2200, 0)
    )
    result, expected = sv.nonlinear(profile, shaking), sv.linear(profile, shaking)
    above_rock = min(depth, 25 - 1e-9)  # on that boundary the linear solver reports the rock
    for ours, theirs in [
        (result.motion_at(depth).accel, expected.motion_at(depth).accel),
        (result.strain_at(depth), expected.strain_at(above_rock)),
        (result.stress_at(depth), expected.stress_at(above_rock)),
    ]:
        assert ours.size == result.surface.accel.size
        assert ours[:2000] == pytest.approx(theirs[:2000], abs=0.04 * np.abs(theirs).max())


@pytest.mark.parametrize("name", ["loma_prieta/RSN813_LOMAP_YBI090.AT2", "loma_prieta/G01090.AT2", None])
def test_halving_the_grid_changes_little(request, shaking, name):
    motion = sv.read_motion(request.getfixturevalue("records") / name) if name else shaking
    profile, motion = stations.load("CE.11023"), motion.scaled_to(0.3)
    coarse, fine = (sv.nonlinear(profile, motion, max_frequency=frequency) for frequency in (30, 60))
    assert fine.node_depths.size > 1.9 * coarse.node_depths.size
    assert spectral_gap(coarse.surface, fine.surface) < 0.03


def test_halving_the_grid_changes_little_on_a_deep_profile(shaking):
    coarse, fine = (sv.nonlinear(EMBAYMENT, shaking.scaled_to(0.3), max_frequency=each) for each in (30, 60))
    assert spectral_gap(coarse.surface, fine.surface) < 0.03


@pytest.mark.parametrize("input_at", ["outcrop", "within"])
def test_a_column_agrees_with_iwan_springs(shaking, input_at):
    strain = np.geomspace(1e-6, 0.1, 101)
    ground = [(10, 180, 1700, 4e-4, 0.9), (20, 300, 1900, 1e-3, 0.8)]  # thickness, Vs, density, γr, s
    layers = [
        sv.Layer(*row[:3], soil=sv.SoilCurves(strain, 1 / (1 + (strain / row[3]) ** row[4]), 0 * strain))
        for row in ground
    ]
    motion = sv.Motion(shaking.low_passed(6).accel[:800], shaking.dt).scaled_to(0.4)
    result = sv.nonlinear(sv.Profile(layers, sv.Bedrock(800, 2200)), motion, input_at, rule="masing")

    cells = [(row[0] / 45, *row[1:]) for row in ground for _ in range(45)]
    impedance = 800 * 2200 if input_at == "outcrop" else None
    accel, strains = iwan.column(cells, impedance, motion.accel * GRAVITY, motion.dt, substeps=12)
    expected, surface = (
        sv.Motion(accel / GRAVITY, motion.dt),
        sv.Motion(result.surface.accel[:800], motion.dt),
    )

    assert result.peak_strain.max() > 2 * ground[0][3]  # well into the nonlinear range
    assert spectral_gap(surface, expected, PERIODS[PERIODS > 0.1]) < 0.03
    assert surface.velocity == pytest.approx(expected.velocity, abs=0.03 * expected.pgv)
    for depth, history in (5, strains[:, 22]), (20, strains[:, 67]):
        assert result.strain_at(depth)[:800] == pytest.approx(history, abs=0.03 * np.abs(history).max())


def test_loops_in_a_column_obey_the_element_rule_and_balance_inertia(shaking):
    soil = sv.darendeli(5e4, 15)
    soil = sv.SoilCurves(soil.strain, soil.modulus_ratio, soil.damping - soil.damping[0])
    layer = sv.Layer(20, 200, 1800, soil=soil)
    result = sv.nonlinear(sv.Profile([layer], sv.Bedrock(600, 2000)), shaking.low_passed(4).scaled_to(0.3))
    nodes = result.node_depths[:31]
    centre = nodes[-2:].mean()
    stress = result.stress_at(centre)
    by_rule = layer.gmax * element_stress(soil, result.strain_at(centre))
    weights = np.append(0.5, np.ones(29)) * nodes[1] * layer.density * GRAVITY
    inertia = weights @ [result.motion_at(depth).accel for depth in nodes[:-1]]
    assert stress == pytest.approx(by_rule, abs=0.02 * np.abs(stress).max())
    assert stress == pytest.approx(inertia, abs=0.02 * np.abs(stress).max())


@pytest.mark.parametrize("case", OPENSEES, ids=lambda case: case["name"])
def test_a_column_agrees_with_opensees(records, case):
    result = opensees_column(records, case)
    assert sv.response_spectrum(result.surface, case["periods_s"]).psa == pytest.approx(
        case["psa_g"], rel=0.03
    )
    assert result.peak_strain == pytest.approx(case["peak_strain"], rel=0.04)
    assert result.surface.pga == pytest.approx(case["pga_g"], rel=0.07)  # theirs is unfiltered


@pytest.mark.parametrize(
    ("soil", "pga"),
    [
        ({"soil": "darendeli PI 15"}, 0.3),
        ({"soil": "sand", "friction_angle": 30}, 0.3),
        ({"soil": "epri"}, 0.1),
    ],
    ids=str,
)
def test_a_thick_layer_is_the_same_soil_as_many_thin_ones(shaking, soil, pga):
    motion = sv.Motion(shaking.low_passed(5).accel[:900], shaking.dt).scaled_to(pga)
    one, many = (
        sv.nonlinear(
            sv.Profile(
                [sv.Layer(40 / count, 220, 1900, **soil)] * count, sv.Bedrock(760, 2200), water_table=1
            ),
            motion,
        )
        for count in (1, 110)
    )
    assert spectral_gap(one.surface, many.surface, PERIODS[PERIODS > 0.1]) < 0.03
    assert one.max_strain == pytest.approx(many.max_strain, rel=0.1)


def test_a_coarse_table_gives_the_motion_of_the_smooth_curve_that_it_was_read_from(shaking):
    fine = sv.darendeli(1e5, 30)
    coarse = sv.SoilCurves(fine.strain[::10], fine.modulus_ratio[::10], fine.damping[::10])  # two to a decade
    smooth, rounded = (
        sv.nonlinear(
            sv.Profile(
                [sv.Layer(3, 150 + 10 * at, 1800, soil=soil) for at in range(10)], sv.Bedrock(800, 2200)
            ),
            shaking.low_passed(3).scaled_to(0.05),
        ).surface
        for soil in (fine, coarse)
    )
    assert spectral_gap(rounded, smooth) < 0.03  # with its corners left in, 12%


@pytest.mark.parametrize("strength", [8e3, 60e3])
def test_a_column_cannot_carry_more_than_its_strength(shaking, strength):
    """These curves by themselves imply 20 kPa. The foot of the layer is shaken to failure."""
    soil = sv.darendeli(5e4)
    soil = sv.SoilCurves(soil.strain, soil.modulus_ratio, soil.damping - soil.damping[0])
    profile = sv.Profile([sv.Layer(10, 180, 1700, soil=soil, strength=strength)], sv.Bedrock(800, 2200))
    motion = sv.Motion(shaking.low_passed(2).accel[:900], shaking.dt).scaled_to(strength / 6e4)
    result = sv.nonlinear(profile, motion)
    assert 0.9 * strength < np.abs(result.stress_at(result.node_depths[-2:].mean())).max() < 1.01 * strength


class TestSmallStrainDamping:
    """On a rigid base, 30 m at 120 m/s has modes at 1, 3, 5... Hz, and mode n peaks at 2/(π·n·ξ)."""

    PROFILE = sv.Profile([sv.Layer(30, 120, 1800, 0.02)], sv.Bedrock(np.inf, 2000))
    FREQUENCIES = np.fft.rfftfreq(12_000, 0.005)

    def transfer(self, **options):
        pulse = np.zeros(12_000)
        pulse[200] = 1e-3
        surface = sv.nonlinear(self.PROFILE, sv.Motion(pulse, 0.005), **options).surface.accel
        return np.abs(np.fft.rfft(surface, 12_000)) / 1e-3

    def damping_of_modes(self, modes, **options):
        transfer = self.transfer(**options)
        peaks = np.array([transfer[np.abs(self.FREQUENCIES - mode) < 0.8].max() for mode in modes])
        return 2 / (np.pi * np.array(modes)) * np.arcsinh(1 / peaks)

    def test_the_default_is_the_same_in_every_mode(self):
        assert self.damping_of_modes([1, 3, 7, 13, 21]) == pytest.approx(0.02, rel=0.05)

    def test_memory_variables_give_kjartanssons_constant_q(self):
        band = (self.FREQUENCIES > 0.2) & (self.FREQUENCIES < 20)
        frequency, exponent = self.FREQUENCIES[band], np.arctan(2 * 0.02) / np.pi
        velocity = 120 * (1j * frequency / 5**0.5) ** exponent  # Vs is as stated at √5 times the first mode
        expected = np.abs(1 / np.cos(2 * np.pi * frequency * 30 / velocity))
        assert self.transfer(damping_model="memory")[band] == pytest.approx(expected, rel=0.06)

    @pytest.mark.parametrize(("given", "low", "high"), [(None, 1, 5), ((3, 9), 3, 9)])
    def test_rayleigh_is_right_at_two_frequencies_only(self, given, low, high):
        modes = np.array([1, 3, 5, 9, 13])
        found = self.damping_of_modes(modes, damping_model="rayleigh", rayleigh_frequencies=given)
        assert found == pytest.approx(0.02 * (low * high / modes + modes) / (low + high), rel=0.06)
