"""The lesson "Build a solver", filled in from its own folded solutions, rightly and wrongly."""

import re

import numpy as np
import pytest

import siteviz as sv
from siteviz.errors import collect_warnings
from siteviz.figures.build_a_solver import solver
from siteviz.studies import yokel
from tests import notebooks

CELLS = notebooks.cells("build_a_solver", "code")
SOLUTIONS = re.findall(r"```python\n(.*?)```", "\n".join(notebooks.cells("build_a_solver", "markdown")), re.S)
SOLUTIONS = {re.match(r"def (\w+)", source)[1]: source for source in SOLUTIONS}

# The step, the right code, what a student writes in its place, and words of the reply.
SLIPS = [
    ("sway", "-9.81 * ground", "-ground", "Multiply it by 9.81"),
    ("sway", "-9.81", "9.81", "wrong way"),
    ("sway", "2 * np.pi / period", "1 / period", "frequency 1/T"),
    ("sway", "np.pi / period", "np.pi * period", "under the line"),
    ("sway", "2 * damping", "damping", "half the damping"),
    ("sway", "u + v * dt", "u + (v - v_dot * dt) * dt", "old velocity"),
    ("sway", "2 * damping", "0", "no damping"),
    ("spectrum", " / 9.81", "", "Divide it by 9.81"),
    ("spectrum", "(2 * np.pi / period) ** 2 * sd / 9.81", "sd", "spectral displacement"),
    ("spectrum", " ** 2", "", "needs ω²"),
    ("spectrum", "np.abs", "", "to the left"),
    ("complex_velocity", "+ 1j", "- 1j", "wrong sign"),
    ("complex_velocity", "1j * ", "", "written 1j"),
    ("complex_velocity", "(np.sqrt(1 - damping**2) + 1j", "np.sqrt(1 + 2j", "many books"),
    ("complex_velocity", "np.sqrt(1 - damping**2)", "1", "and not 1"),
    ("waves", "2 * np.pi * ", "", "used f"),
    ("waves", "/ impedance_ratio", "* impedance_ratio", "upside down"),
    ("waves", "density[n + 1]", "density[n]", "left out the densities"),
    ("waves", "1j", "-1j", "swapped"),
    ("waves", " / 2", "", "one half"),
    ("transfer", "2 * up", "up", "twice too large"),
    ("transfer", " + down[0]", "", "half the right size"),
    ("transfer", "2 * up[-1]", "up[-1] + down[-1]", "within the rock"),
    ("transfer", "(up[0] + down[0]) / (2 * up[-1])", "up[-1]", "upside down"),
    ("transfer", "(2 * up[-1])", "abs(2 * up[-1])", "keep the complex"),
    ("surface_motion", "2 * len", "len", "wrapped around"),
    ("surface_motion", "* transfer(frequencies,", "* (lambda *a: abs(transfer(*a)))(frequencies,", "abs"),
    ("surface_motion", "(length, dt)", "(length)", "time step"),
    ("peak_strains", "9.81 * ", "", "Multiply it by 9.81"),
    ("peak_strains", "np.abs", "100 * np.abs", "percent"),
    ("peak_strains", "2 * up", "up", "twice too large"),
    ("peak_strains", "h / 2", "h", "foot"),
    ("peak_strains", "h / 2", "0", "top"),
    ("peak_strains", "np.abs", "", "negative"),
    ("softened", "np.sqrt", "", "square root"),
    ("softened", " * np.sqrt(layer.soil.modulus_ratio_at(gamma))", "", "does not soften"),
    ("softened", "(gamma)", "(100 * gamma)", "percent"),
    ("iterate", "strain_ratio * ", "", "peak strain"),
    ("iterate", " / new_strain", "", "first pass"),
    ("iterate", "strain_ratio * ", "0.65 * ", "typed in"),
]
ERRORS = [
    ("sway", "omega**2", "omega^2", "written **"),
    ("sway", "np.pi", "pi", "Check the spelling"),
    ("sway", "return np.array(history)", "pass", "gives nothing back"),
    ("sway", "np.array(history)", "u", "is one number, but it should be an array of shape (2000,)"),
    ("sway", "-9.81", "-29.43", "is 3"),
    ("waves", "density[n + 1]", "density[n + 2]", "counts from 0"),
    ("waves", ", np.array(down)", "", "should return 2 results"),
    ("peak_strains", "rfft(accel, length)", "rfft(accel)", "different lengths"),
    ("iterate", "np.max", "", ".max() is missing"),
    ("iterate", "change < 0.01", "change < 0", "have not settled"),
    *[("iterate", "np.max", wrong, "still changing") for wrong in ("np.min", "np.mean", "np.median")],
    ("iterate", "np.abs", "", "still changing"),
    ("iterate", " / new_strain)", ") / new_strain.max()", "still changing"),
    ("iterate", "np.max(", "(lambda each: each[0])(", "still changing"),
    ("iterate", "change < 0.01", "change < 0.1", "still changing"),
    ("sway", "* dt", "* 0.002", "Your result"),
    ("sway", "2 * damping", "0.1", "half the damping"),
    ("spectrum", "accel, dt, period,", "accel, 0.002, period,", "Your result"),
    ("spectrum", "0.05", "0.04", "Your result"),
    ("complex_velocity", "damping**2", "damping", "our result"),
    ("waves", "velocity[n]\n", "velocity[n].real\n", "Your result"),
    ("transfer", "up[-1]", "up[3]", "counts from 0"),
    ("surface_motion", "(length, dt)", "(length, 0.002)", "Your result"),
    ("surface_motion", "2 * len(accel)", "4000", "should be an array"),
    ("peak_strains", "omega / velocity[n]", "omega / velocity[n].real", "Your result"),
    ("peak_strains", "up[-1]", "up[3]", "counts from 0"),
    ("softened", "layer.soil.damping_at(gamma)", "layer.damping", "Your result"),
]


def filled(**changed):
    variables = {"np": np}
    exec("\n".join({**SOLUTIONS, **changed}.values()), variables)
    return variables


def attempt(name, right, wrong):
    assert right in SOLUTIONS[name]
    return solver.check(filled(**{name: SOLUTIONS[name].replace(right, wrong)})[name])


@pytest.mark.parametrize("name", solver.STEPS)
def test_a_solution_is_its_cell_with_the_blanks_filled_and_it_passes(name):
    (cell,) = [cell for cell in CELLS if cell.endswith(f"solver.check({name})")]
    blank = cell.rpartition("\n\n\n")[0]
    assert re.fullmatch(re.escape(blank).replace(r"\.\.\.", ".+"), SOLUTIONS[name].strip())
    assert solver.check(filled()[name])
    assert "replace each ..." in solver.check(filled(**{name: blank})[name]).reply


@pytest.mark.parametrize(("name", "right", "wrong", "words"), SLIPS + ERRORS)
def test_a_wrong_attempt_gets_its_reply(name, right, wrong, words):
    feedback = attempt(name, right, wrong)
    assert feedback.state == "wrong"
    assert words in feedback.reply


@pytest.mark.parametrize("name", solver.STEPS)
def test_a_wrong_result_is_plotted_against_the_right_one(name):
    *_, (_, right, wrong, _) = (slip for slip in SLIPS if slip[0] == name)
    feedback = attempt(name, right, wrong)
    if name == "complex_velocity":  # its first trial is one number
        assert feedback.plot is None
        return
    plot = feedback.plot
    assert plot.yours.shape == plot.right.shape == plot.x.shape
    assert not np.allclose(plot.yours, plot.right, rtol=1e-3, atol=0)
    assert 'src="data:image/png;base64,iVBOR' in feedback._repr_html_()
    assert "<img" not in solver.check(filled()[name])._repr_html_()


def test_every_reply_is_tried():
    for name, step in solver.STEPS.items():
        for reply in step.slips:
            assert any(words in reply for other, *_, words in SLIPS if other == name), reply


@pytest.mark.parametrize(
    ("name", "right", "other"),
    [
        ("sway", "9.81", "9.8"),
        ("sway", "9.81", "9.80665"),
        ("surface_motion", "2 * len(accel)", "2 ** int(np.log2(len(accel)) + 2)"),
        ("iterate", "np.max", "np.sum"),
        ("iterate", "/ new_strain", "/ strain"),
        ("transfer", "(up[0] + down[0]) / (2 * up[-1])", "1 / up[-1, ...]"),
        ("iterate", "change < 0.01", "change < 0.0001"),
    ],
)
def test_another_right_way_passes(name, right, other):
    assert attempt(name, right, other)


def test_a_fault_is_laid_at_the_step_that_has_it():
    variables = filled(waves=SOLUTIONS["waves"].replace(" / 2", ""))
    assert "first make step 4 pass" in solver.check(variables["transfer"]).reply
    assert not solver.progress(variables)
    assert not solver.check(np.zeros(3))


def test_as_shipped_nothing_is_called_the_students(lesson):
    shipped = lesson("build_a_solver")
    assert list(shipped.figures) == ["the_goal"]
    assert shipped.finished.reply.count("step") == 9


@pytest.mark.parametrize("motions", ["stand_ins", "recordings"])
def test_the_students_code_reproduces_oakland(request, monkeypatch, motions):
    if motions == "recordings":
        request.getfixturevalue("real_recordings")
    variables = {}
    exec("\n".join(CELLS[:3]).rpartition("\n")[0], variables)
    (oakland,) = [cell for cell in CELLS if "def your_oakland" in cell]
    exec("\n".join([*SOLUTIONS.values(), oakland.rpartition("\n")[0]]), variables)
    assert variables["finished"]
    library = yokel.analyse(yokel.profile("oakland"), sv.load_recording("yerba_buena_090"))

    # Give the figure a wrong library, so that nothing called the student's can have come from it.
    with collect_warnings():
        wrong = yokel.analyse(library.profile, library.motion.scaled_by(0.1))
    monkeypatch.setattr(yokel, "analyse", lambda *_: wrong)
    chart = variables["your_oakland"](1)
    spectrum, strain = (
        next(glyph for glyph in panel.glyphs if glyph.label == "Yours") for panel in chart.panels
    )
    pga = float(chart.readout["Your surface PGA"].split()[0])
    assert pga == pytest.approx(library.surface.pga, rel=0.01)
    expected = sv.response_spectrum(library.surface, spectrum.reach("x")[0]).psa
    assert spectrum.reach("y")[0] == pytest.approx(expected, rel=0.04)
    assert strain.reach("x")[0] == pytest.approx(100 * library.effective_strain, rel=0.03)
    if motions == "recordings":
        assert pga == pytest.approx(0.204, rel=0.05)  # Yokel (1993), section 4.2.1


def test_the_librarys_definition_is_shown_beside_a_finished_function(tmp_path):
    def shown(source):
        path = tmp_path / f"{len(source)}.py"
        path.write_text(source, encoding="utf-8")
        variables = {}
        exec(compile(source, path, "exec"), variables)
        return solver.beside(variables["waves"])._repr_html_()

    finished, blank = shown(SOLUTIONS["waves"]), shown("def waves():\n    k = ...\n")
    assert finished.index("up_below = (total + difference) / 2") < finished.index("siteviz/solvers/waves.py")
    assert "Yours appears here" in blank
    assert "(up_foot - down_foot) / impedance_ratio" in blank
    with pytest.raises(sv.InputError, match="waves, spectrum, iterate"):
        solver.beside(len)
