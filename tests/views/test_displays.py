"""What each object says of itself, and its DataFrame."""

import re
import subprocess
import sys

import numpy as np
import pytest

import siteviz as sv
from siteviz.errors import collect_warnings
from siteviz.io.text import FileContent
from siteviz.motion.hv_noise import simulate_noise

KINDS = ["motion", "random", "spectrum", "profile", "curves", "result", "ratio", "check", "study", "methods"]
FROM_SYNTHETIC = ["motion", "spectrum", "result", "ratio", "study", "methods"]


@pytest.mark.parametrize("kind", KINDS)
def test_a_display_is_short_and_a_table_has_units(made, kind):
    thing = getattr(made, kind)
    assert len(repr(thing).splitlines()[0]) < 200
    assert all(text in thing._repr_html_() for text in thing.key_numbers().values())
    numbers = thing.to_frame().select_dtypes("number")
    assert len(numbers) > 1
    assert [heading for heading in numbers if not re.search(r" \(.+\)$", heading)] == []


@pytest.mark.parametrize("kind", FROM_SYNTHETIC)
def test_synthetic_data_says_so_everywhere(made, kind, ax):
    thing = getattr(made, kind)
    thing.plot(ax=ax)
    shown = (
        repr(thing),
        thing._repr_html_(),
        repr(thing.to_frame()),
        thing.plot().caveat,
        ax.texts[-1].get_text(),
    )
    assert [text for text in shown if not re.search("stand-in|synthetic", text, re.I)] == []


def test_warnings_are_in_the_text_the_html_and_the_plot(made):
    with collect_warnings():
        offset = sv.read_motion(FileContent("a.txt", b"0.1\n0.11\n" * 50), "g", 0.01)
        warned = {
            "did not converge": sv.equivalent_linear(made.profile, made.motion, max_iterations=1),
            "There is clay": made.check,
            "only one window": sv.hv_ratio(simulate_noise(duration=130, dt=0.02)),
            "at least five motions": sv.site_study(made.profile, made.motion, code=sv.Asce7(0.3, 0.1)),
            "is unusual": sv.Profile([sv.Layer(10, 200, 18)], made.profile.bedrock),
            "has a mean of": offset,
        }
    for words, thing in warned.items():
        for shown in (repr(thing), thing._repr_html_(), " ".join(thing.plot().warnings)):
            assert words in shown
    assert "Warning" not in repr(offset.baseline_corrected())


def test_names_stay_text_and_a_long_profile_is_cut_short(made):
    profile = sv.Profile([sv.Layer(1, 200, 1800)] * 500, made.profile.bedrock, name="<b>Site")
    for thing in (profile, sv.Motion([0, 1, 0], 0.01, "<b>Site")):
        assert "&lt;b&gt;Site" in thing._repr_html_()
    assert profile._repr_html_().count("<tr>") == 23
    assert "480 more layers" in profile._repr_html_()
    assert "Significant" not in sv.Motion([0, 0], 0.01)._repr_html_()


def test_tables_hold_closed_forms():
    time = np.arange(101) * 0.01
    steady = sv.Motion(np.full(time.size, 0.1), 0.01).to_frame()
    assert steady["Velocity (m/s)"].to_numpy() == pytest.approx(0.980665 * time)
    assert steady["Displacement (m)"].to_numpy() == pytest.approx(0.980665 * time**2 / 2)
    assert steady.columns.name is None
    row = sv.Spectrum([2 * np.pi], [0.5]).to_frame().iloc[0]
    assert (row["PSV (m/s)"], row["SD (m)"]) == pytest.approx((4.903325, 4.903325))


def test_a_study_gives_its_runs_back(made):
    with collect_warnings():
        runs = [made.study.result(index) for index in range(3)]
    frame = made.study.to_frame()
    pgas = [run.surface.pga for run in runs]
    assert frame["Surface, median (g)"][0] == pytest.approx(np.median(pgas), rel=1e-6)
    assert frame["Surface, σ (ln units)"][0] == pytest.approx(np.log(pgas).std(ddof=1), rel=1e-4)
    with pytest.raises(sv.InputError, match="between 0 and 2"):
        made.study.result(3)


def test_a_variation_without_realisations_warns(made):
    with collect_warnings() as said:
        sv.site_study(made.profile, made.motion, variation=sv.Variation(layering=True), method="linear")
    assert any("Nothing was varied" in message for message in said)


def test_a_warning_points_at_the_users_line():
    with pytest.warns(sv.SitevizWarning) as caught:
        sv.Layer(10, 200, 18)
    assert caught[0].filename == __file__


def test_every_name_completes_though_few_are_loaded():
    assert set(sv.__all__) <= set(dir(sv))
    assert all(getattr(sv, name) for name in sv.__all__)
    heavy = {"pandas", "matplotlib", "ipywidgets", "scipy", "siteviz.ui", "siteviz.analysis", "siteviz.views"}
    code = f"import sys, siteviz; print(*{heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == []
