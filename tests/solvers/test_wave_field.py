"""The wave field, against a closed form and against the histories at single depths."""

import numpy as np
import pytest

import siteviz as sv

SOLVERS = [sv.linear, sv.equivalent_linear, sv.nonlinear]
LAYERED = sv.Profile(
    [sv.Layer(4, 160, 1700, 0.01, "fill"), sv.Layer(3, 260, 1900, 0.01, "clay"), sv.Layer(9, 300, 1950)],
    sv.Bedrock(900, 2300),
)


def assert_close(computed, expected, share):
    assert np.abs(computed - expected).max() <= share * np.abs(expected).max()


@pytest.mark.parametrize(("solver", "share"), [(sv.linear, 1e-3), (sv.nonlinear, 0.01)])
def test_a_pulse_climbs_doubles_and_leaves_as_dalembert_says(solver, share):
    """In uniform undamped ground, u = f(t - (H - z)/Vs) + f(t - (H + z)/Vs) for an incident wave f."""
    depth, vs, density, width = 60, 200, 1800, 0.08

    def pulse(time, derivative):
        x = (time - 0.5) / width
        return 1e-3 * [1, -2 * x, 4 * x**2 - 2][derivative] * np.exp(-(x**2)) / width**derivative

    profile = sv.Profile([sv.Layer(depth, vs, density, 0)], sv.Bedrock(vs, density, 0))
    motion = sv.Motion(pulse(np.arange(1000) * 0.002, 2) / 9.80665, 0.002)
    field = solver(profile, motion, "incident").wave_field()
    rising, falling = (field.time[:, None] - (depth + side * field.depths) / vs for side in (-1, 1))
    assert field.depths == pytest.approx(np.linspace(0, depth, 41))
    assert_close(field.displacement, pulse(rising, 0) + pulse(falling, 0), share)
    strain = (pulse(rising, 1) - pulse(falling, 1)) / vs
    assert_close(field.strain, strain, share)
    assert_close(field.stress, density * vs**2 * strain, share)


@pytest.mark.parametrize("solver", SOLVERS)
def test_each_column_is_that_depths_history(solver, shaking):
    result = solver(LAYERED, shaking)
    depths = [16, 0, 4, 5.5, 4, 12]  # in any order, with boundaries and a repeat
    field = result.wave_field(depths)
    assert not field.strain.flags.writeable
    for column, depth in enumerate(depths):
        assert_close(field.displacement[:, column], result.motion_at(depth).displacement, 0.02)
        if depth:
            assert_close(field.strain[:, column], result.strain_at(depth), 1e-5)
            assert_close(field.stress[:, column], result.stress_at(depth), 1e-5)


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_strains_add_up_to_the_displacement_even_with_a_baseline_offset(solver, shaking):
    edges = np.linspace(0, 16, 129)
    result = solver(LAYERED, sv.Motion(shaking.accel + 0.001, shaking.dt))
    strain = result.wave_field((edges[1:] + edges[:-1]) / 2).strain
    assert_close(result.wave_field([0]).relative_displacement[:, 0], -strain @ np.diff(edges), 2e-3)


def test_bad_depths_are_refused(shaking):
    result = sv.linear(LAYERED, shaking)
    with pytest.raises(sv.InputError, match="below the top of the rock"):
        result.wave_field([17])
    with pytest.raises(sv.InputError, match="fewer depths"):
        result.wave_field(np.linspace(0, 16, 20_000))


def test_a_profile_and_a_result_show_as_tables_with_names_as_text(shaking):
    profile = sv.Profile([sv.Layer(12, 210, 1750, soil="clay", name="<b>Mud")], sv.Bedrock(900, 2300))
    cells = "<td>&lt;b&gt;Mud</td><td>0</td><td>12</td><td>210</td><td>1750</td>"
    assert cells in profile._repr_html_()
    with pytest.warns(sv.SitevizWarning):
        table = sv.equivalent_linear(profile, shaking, max_iterations=1)._repr_html_()
    assert "<td>Input PGA</td><td>0.1 g</td>" in table
    assert "Warning: Serious: The iteration did not converge" in table
    assert "<b>" not in table
