import numpy as np
import pytest

import siteviz as sv

ACCEL = np.append(np.random.default_rng(0).normal(0, 0.1, 501), [-1e-120, 0])
RECORD = sv.Motion(ACCEL, 1 / 256, "Düzce, 090")


@pytest.mark.parametrize("name", ["top.AT2", "top.at2", "top.csv", "top.txt"])
@pytest.mark.parametrize("synthetic", [False, True])
def test_a_saved_motion_reads_back_and_says_if_it_is_synthetic(tmp_path, name, synthetic):
    path = sv.save_motion(sv.Motion(ACCEL, RECORD.dt, RECORD.name, synthetic), tmp_path / name)
    read = sv.read_motion(path, *(("g", RECORD.dt) if name == "top.txt" else ()))
    assert read.accel == pytest.approx(ACCEL, rel=1e-7, abs=0)
    assert read.dt == pytest.approx(RECORD.dt, rel=1e-9)
    assert read.synthetic == synthetic
    assert name == "top.txt" or read.name.startswith(RECORD.name)


def test_pystrata_reads_the_at2_of_a_stand_ins_surface_motion(tmp_path):
    pystrata = pytest.importorskip("pystrata")
    rock = sv.Motion(ACCEL, 0.005, "Island\n(stand-in)", synthetic=True)
    surface = sv.linear(sv.Profile([sv.Layer(10, 300, 1800)], sv.Bedrock(800, 2200)), rock).surface
    theirs = pystrata.motion.TimeSeriesMotion.load_at2_file(sv.save_motion(surface, tmp_path / "top.AT2"))
    assert theirs.accels == pytest.approx(surface.accel, rel=1e-7)
    assert (theirs.time_step, theirs.description) == (0.005, "Surface, from Island (stand-in)")


def test_a_column_for_opensees_has_nothing_before_or_among_its_numbers(tmp_path):
    assert list(map(float, sv.save_motion(RECORD, tmp_path / "a.txt").read_text().split())) == list(ACCEL)
    stand_in = sv.Motion(ACCEL, 0.01, "Island (stand-in)", synthetic=True)
    *numbers, label = sv.save_motion(stand_in, tmp_path / "b.txt").read_text().splitlines()
    assert list(map(float, numbers)) == list(ACCEL)
    assert "stand-in" in label


def test_a_refusal_leaves_what_was_there(tmp_path):
    path = tmp_path / "top.csv"
    path.write_text("mine")
    for motion, where, words in [
        (RECORD, path, "already exists"),
        (RECORD, tmp_path / "top.xlsx", r"\.at2, \.csv, \.txt"),
        (sv.RandomMotion.from_source(6, 30e3), tmp_path / "top.AT2", "no time history"),
        (str(path), RECORD, "motion must be a Motion, not a str"),
    ]:
        with pytest.raises(sv.InputError, match=words):
            sv.save_motion(motion, where)
    assert [(each.name, each.read_text()) for each in tmp_path.iterdir()] == [("top.csv", "mine")]
