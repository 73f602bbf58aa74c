"""What the workbench shows is what its report says."""

import html
import re

import pytest

import siteviz as sv
from siteviz.cli import main
from tests.io.samples import file

STUDY = {"study": True, "realisations": 0}


@pytest.fixture
def figure(lesson):
    return lesson("your_site").figures["workbench"]


def report(figure):
    figure.wait()
    return html.unescape(re.sub(r"<[^>]+>", " ", figure.export("report.html").decode()))


def test_the_report_has_every_assumption_that_the_page_showed(figure):
    editor = figure.form.widgets["site"]
    editor.paste("Thickness\tVs\tSoil\n5\t150\tclay\n15\t250\tsand\n\t900\t\n", 0, 0)
    shown = [*editor.grid.notices, *editor.grid.reading]
    assert len(editor.grid.notices) == 2, "metres, and densities by a rule"
    text = report(figure.set(**STUDY, shaking="target"))
    assert not [each for each in (*shown, *figure.scene.warnings) if each not in text]
    assert "Eurocode 8 ground E" in text


@pytest.mark.parametrize("fitted", [False, True])
def test_the_report_has_the_whole_scale_factor(figure, fitted):
    recorded = sv.load_recording("yerba_buena_090").pga
    text = report(figure.set(**STUDY, shaking="one", scaled=True, pga=0.6, fitted=fitted))
    factor, as_run = map(float, re.search(r"not recorded +[\d.]+ +([\d.]+) +([\d.]+)", text).groups())
    assert factor == pytest.approx(as_run / recorded, rel=0.01)
    assert (as_run == 0.6) != fitted
    assert "more than a factor of 4" not in text
    assert ("pga" in figure.scene.settings) != fitted, "a slider that would change nothing is hidden"


def test_the_command_reports_the_whole_scale_factor_too(capsys):
    words = "run example yerba_buena_090 --pga 0.6 --realisations 1 --workers 1 --json"
    assert main(words.split()) == 0
    factor = float(re.search(r'"scaled_by": ([\d.]+)', capsys.readouterr().out)[1])
    assert factor == pytest.approx(0.6 / sv.load_recording("yerba_buena_090").pga)


@pytest.mark.parametrize(("ag", "is_warned"), [(0.1, True), (0.3, False)])
def test_an_own_target_is_not_compared_in_silence_with_another_level(figure, ag, is_warned):
    target = file("period (s),sa (g)\n0.01,0.33\n0.15,0.75\n0.4,0.75\n2,0.15\n4,0.0375\n")  # type 1 at 0.3 g
    text = report(figure.set(**STUDY, shaking="target", target=target, ag=ag))
    assert bool(re.search(r"The target is (3|2.9) times the code's rock spectrum", text)) == is_warned
    assert ("another level of shaking. Give" in text) == is_warned


def test_the_units_of_one_motion_do_not_pass_to_a_studys_files(figure):
    bare = file("\n".join(str(number % 7 - 3) for number in range(300)))
    figure.set(file=bare, units="cm/s2", dt=0.01).wait()
    figure.set(**STUDY, shaking="files", files=(file(bare.content + b"\n1"),))
    assert (figure.form.values["units"], figure.form.values["dt"]) == (None, 0)
    with pytest.raises(sv.InputError):
        figure.wait()
    with pytest.raises(sv.InputError, match="earlier result"):
        figure.export("csv")


def test_a_program_may_give_the_units_before_the_file(figure):
    bare = file("\n".join(str(number % 7 - 3) for number in range(300)))
    assert "in cm/s2 (given)" in " ".join(figure.set(units="cm/s2", dt=0.01).set(file=bare).wait().notes)


def test_a_link_names_a_pin_that_it_cannot_carry(figure):
    timed = file("time (s),acceleration (g)\n" + "".join(f"{n / 100},{n % 7 - 3}e-3\n" for n in range(400)))
    figure.set(file=timed).wait()
    figure._obey({"do": "pin"})
    figure.set(file=None).wait()
    assert figure.pane.status["settings"]["left_out"] == ["Pin 1"]
    figure.demonstrate({})
