import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import siteviz as sv
from siteviz.errors import collect_warnings
from siteviz.studies import tsang
from siteviz.studies.tsang import procedure
from siteviz.studies.tsang.sensitivity import INPUTS, error_if_assumed, sensitivity, sweep
from siteviz.studies.tsang.working import step_table, worked_steps

SITE = dict(zip(INPUTS, (30, 200, 1800, 15, 1000, 2300, 0.2), strict=True))


def amplification(**changes):
    return tsang.site_amplification(**SITE | changes)


def test_oakland_matches_an_independent_calculation():
    site = amplification(depth=130, vs=305, plasticity_index=50, rock_vs=2000)
    assert [site.period, site.damping, site.pdr, site.spectral_ratio] == pytest.approx(
        [1.79, 0.040, 1.94, 3.72], rel=0.003
    )


def test_every_step_follows_the_papers_equations_on_a_sloping_spectrum():
    def rsd(period):  # in mm; PSV rises as the root of the period
        return 200 * math.sqrt(period) * period / (2 * math.pi)

    def terms(vs, strain):
        alpha, zeta = 2300 * 1000 / (1800 * vs), (12.5 + 6.5 * math.log10(strain) - 0.13 * 15) / 100
        return alpha, zeta, (1 - alpha) / (1 + alpha), math.exp(-math.pi * zeta)

    psi = rsd(0.6) * math.pi / (30 * 2)
    alpha, _, r, beta = terms(200, 0.6 * psi)
    rigidity = alpha / (1 + alpha) * math.sqrt((1 - beta**4) / (1 - r**4 * beta**4))
    period = 0.6 * (1 + 0.6 * rigidity * psi * 0.9)
    alpha, zeta, r, beta = terms(4 * 30 / period, 0.6 * rigidity * rsd(period) * math.pi / (30 * 2))
    ratio = alpha**0.3 * 2 * alpha / (1 + alpha) * math.sqrt(beta / (1 - r**4 * beta**4))

    periods = np.array([10, 0, 0.1])  # in any order, with the PGA among them
    psa = 0.2 * 2 * np.pi / 9.80665 / np.sqrt(np.maximum(periods, 0.1))
    site = amplification(rock_psv=sv.Spectrum(periods, psa))
    assert [site.rigidity_factor, site.period, site.damping, site.spectral_ratio, 1000 * site.peak_sd] == (
        pytest.approx([rigidity, period, zeta, ratio, ratio * rsd(period)])
    )


def test_psi_is_in_millimetres_so_that_sand_softens_as_in_the_laboratory():
    site = amplification(plasticity_index=0, rock_psv=0.1)
    assert site.initial.strain_index == pytest.approx(0.5)
    assert site.first_damping == pytest.approx(0.091, abs=0.001)
    with pytest.warns(sv.SitevizWarning, match="Rock Vs is infinite"):
        rigid = amplification(plasticity_index=0, rock_psv=0.1, rock_vs=math.inf)
    assert rigid.rigidity_factor == 1
    assert rigid.softened.vs / 200 == pytest.approx(0.68, abs=0.005)


@pytest.mark.parametrize(
    ("plasticity", "least", "most"), [(0, 2.5, 17.5), (50, 4.0, 14.0), (150, 6.8, 7.0), (200, 6.8, 6.8)]
)
def test_damping_stays_within_eq_19(plasticity, least, most):
    assert 100 * procedure.soil_damping(1e-9, plasticity) == pytest.approx(least)
    assert 100 * procedure.soil_damping(1e9, plasticity) == pytest.approx(most)


def test_mu_is_interpolated_between_the_papers_values():
    found = [procedure.plasticity_factor(plasticity) for plasticity in (0, 7.5, 15, 30, 40, 50, 80)]
    assert found == pytest.approx([1.6, 1.25, 0.9, 0.4, 0.3, 0.2, 0.2])


def test_the_design_spectrum_is_bilinear():
    site = amplification()
    assert site.design_sd(site.period * np.array([0, 0.5, 1, 7])) / site.peak_sd == pytest.approx(
        [0, 0.5, 1, 1]
    )


def test_a_record_is_read_at_the_shifted_period(shaking):
    site = amplification(rock_psv=shaking)
    assert site.period > 1.1 * site.initial.period
    assert site.softened.rock_sd == pytest.approx(sv.response_spectrum(shaking, site.period).sd[0])


def test_layers_are_averaged_by_travel_time_and_mass():
    profile = sv.Profile([sv.Layer(10, 150, 1600), sv.Layer(20, 240, 1900)], sv.Bedrock(1000, 2300))
    layered = tsang.profile_amplification(profile, 0.2, 15)
    assert layered.peak_sd == pytest.approx(amplification().peak_sd)


def test_a_stronger_reflector_inside_the_soil_warns():
    profile = sv.Profile([sv.Layer(10, 120, 1600), sv.Layer(60, 600, 2100)], sv.Bedrock(1000, 2300))
    with pytest.warns(sv.SitevizWarning, match="inside the soil, 10 m down"):
        tsang.profile_amplification(profile, 0.2, 15)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"vs": 80}, "Soil Vs is 80 m/s, outside the 100 to 500"),
        ({"depth": 150}, "initial site period is 3 s"),
        ({"depth": 4}, "initial site period is 0.08 s"),
        ({"plasticity_index": 70}, "plasticity index is 70%"),
        ({"rock_vs": 4000}, "Rock Vs is 4000 m/s"),
        ({"rock_psv": 2}, "Rock PSV at the site period is 2 m/s"),
        ({"density": 1.8}, "t/m³"),
        ({"rock_psv": sv.Spectrum([0.1, 5], [1, 0.02], damping=0.02)}, "2.0% damping"),
    ],
)
def test_input_outside_the_papers_ranges_computes_with_one_warning(change, words):
    with pytest.warns(sv.SitevizWarning, match=words) as caught:
        assert math.isfinite(amplification(**change).peak_sd)
    assert len(caught) == 1


@pytest.mark.parametrize("name", INPUTS)
@pytest.mark.parametrize("value", [-1, math.nan, "30", None])
def test_an_impossible_input_is_refused_by_name(name, value):
    with pytest.raises(sv.InputError, match=f"^{name} must be"):
        amplification(**{name: value})


@pytest.mark.parametrize(
    ("rock", "cause"),
    [
        (sv.Spectrum([0.1, 0.7], [1, 0.3]), "runs from 0.1 to 0.7 s"),  # it holds Ti but not Tg
        (sv.Spectrum([0], [1]), "only a period of 0"),
        (sv.Motion(np.zeros(100), 0.01), "nothing to amplify"),
    ],
)
def test_rock_shaking_that_cannot_be_read_is_refused(rock, cause):
    with pytest.raises(sv.InputError, match=cause):
        amplification(rock_psv=rock)


@given(st.lists(st.floats(0, exclude_min=True, allow_infinity=False), min_size=7, max_size=7))
def test_any_positive_numbers_give_a_result_or_a_refusal(values):
    with collect_warnings():
        try:
            site = tsang.site_amplification(*values)
        except sv.InputError:
            return
    assert site.period >= site.initial.period
    assert math.isfinite(site.spectral_ratio)


def test_the_written_working_can_be_redone_on_a_calculator():
    keys = {
        "×": "*",
        "−": "-",
        "mm/s": "",
        "m/s": "",
        "mm": "",
        "⁴": "**4",
        "^": "**",
        "√": "sqrt",
        "π": "pi",
    }
    for _step, _equation, working, results in worked_steps(amplification()):
        for line, result in zip(working.split(", and "), results.split(" and "), strict=True):
            arithmetic = line.split(" = ")[1].split(", the")[0].replace(" log", " * log10")
            for shown, typed in keys.items():
                arithmetic = arithmetic.replace(shown, typed)
            answer = float(result.split()[0].rstrip("%"))
            assert eval(arithmetic, dict(vars(math))) == pytest.approx(answer, rel=0.007), line


def test_the_steps_one_by_one_are_the_whole_working():
    site = amplification()
    steps = [step_table(site, step)[1] for step in range(1, 6)]
    assert [rows[0][0].split()[0] for rows in steps] == ["Ti", "ξ", "Tg", "IR", "SDmax"]
    assert [row for rows in steps for row in rows] == [row[2:] for row in step_table(site)[1]]


def test_the_working_says_when_a_bound_or_the_misprint_applies():
    text = str(worked_steps(amplification(rock_psv=0.02, plasticity_index=50, as_printed=True)))
    assert "4.0% (lower bound)" in text
    assert "as printed" in text


def test_sr_rises_with_rock_vs_up_to_rigid_rock():
    ratios = [site.spectral_ratio for site in sweep(SITE, "rock_vs", [500, 1000, 2000, 3500, math.inf])]
    assert np.all(np.diff(ratios) > 0)


@pytest.mark.parametrize(("name", "truths"), [("vs", (100, 500)), ("rock_vs", (500, 3500))])
def test_an_assumed_velocity_is_judged_against_both_ends_of_the_papers_range(name, truths):
    expected = [
        amplification().spectral_ratio / amplification(**{name: vs}).spectral_ratio - 1 for vs in truths
    ]
    assert error_if_assumed(SITE, name) == pytest.approx(expected)


def test_sensitivity_changes_one_input_at_a_time():
    changed = sensitivity(SITE, 0.25)
    assert changed["vs"] == [amplification(vs=150), amplification(vs=250)]
    assert [site.period for site in changed["depth"]] == pytest.approx(
        amplification().period * np.array([0.75, 1.25])
    )


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: sensitivity(SITE, 20), "20% is 0.2"),
        (lambda: sweep(SITE, "rockvs", [500]), "Did you mean 'rock_vs'"),
        (lambda: sweep({"depth": 30}, "vs", [200]), "lacks density"),
    ],
)
def test_a_bad_sweep_is_refused(call, cause):
    with pytest.raises(sv.InputError, match=cause):
        call()
