"""Real files, stand-ins, and downloads from a server on loopback."""

import csv
import hashlib
import shutil
from dataclasses import replace
from urllib.parse import unquote

import numpy as np
import pytest

import siteviz as sv
from siteviz.cli import main
from siteviz.io import catalogue
from siteviz.io.fetch import fetch, fetch_all
from siteviz.motion.stand_ins import Figures

pytestmark = pytest.mark.slow

NAME = "yerba_buena_090"
ENTRY = catalogue.recording(NAME)
AT2 = b"PEER\nMade up\nACCELERATION TIME SERIES IN UNITS OF G\nNPTS= 4, DT= .0100 SEC\n 0.0 0.5 -0.25 0.0\n"


@pytest.mark.usefixtures("real_recordings")
def test_every_entry_describes_its_real_file(records):
    with (records / "SOURCES.csv").open(encoding="utf-8") as file:
        sources = {row["sha256"]: "/{repo}/{commit}/{path}".format(**row) for row in csv.DictReader(file)}
    for name, entry in catalogue.recordings().items():
        assert hashlib.sha256(catalogue.find(name).read_bytes()).hexdigest() == entry.sha256
        assert unquote(entry.url).endswith(sources[entry.sha256])
        if entry.is_earthquake:
            real = Figures.of(sv.load_recording(name))
            assert (entry.pga, entry.duration) == pytest.approx((real.pga, real.duration), rel=2e-3)
            tabulated = catalogue._figures(name).columns()
            assert tabulated == pytest.approx(real.columns(), rel=0.005)


@pytest.mark.parametrize("name", [NAME, "rincon_hill_090", "santa_cruz_000"])
def test_a_stand_in_is_labelled_and_follows_the_record(name):
    motion, entry = sv.load_recording(name), catalogue.recording(name)
    assert motion.synthetic
    assert motion.name == f"{entry.title} (stand-in)"
    np.testing.assert_allclose(
        sv.response_spectrum(motion, entry.spectrum.periods).psa, entry.spectrum.psa, rtol=0.1
    )
    assert motion.significant_duration() == pytest.approx(entry.duration, rel=0.25)
    assert abs(motion.displacement[-1]) < 1e-3 * motion.pgd


def test_a_stand_in_is_the_same_whether_made_or_read_from_the_cache(empty_cache):
    made, read = catalogue.stand_in.__wrapped__(NAME), catalogue.stand_in.__wrapped__(NAME)
    assert len(list(empty_cache.rglob("*.f64"))) == 1
    np.testing.assert_array_equal(made.accel, read.accel)
    np.testing.assert_allclose(made.accel, sv.load_recording(NAME).accel)


def test_a_stand_in_cached_by_the_first_release_is_not_reused(empty_cache):
    (empty_cache / "stand-ins").mkdir(parents=True)
    np.ones(3000).tofile(empty_cache / "stand-ins" / f"{NAME}-bac8c5d0677e98e7.f64")  # its name for this one
    assert catalogue.stand_in.__wrapped__(NAME).pga == pytest.approx(ENTRY.pga, rel=0.05)


def test_a_users_own_copy_is_accepted_whatever_its_hash(tmp_path, monkeypatch):
    (tmp_path / "from peer").mkdir()
    (tmp_path / "from peer" / ENTRY.files[0].lower()).write_bytes(AT2)
    monkeypatch.setenv("SITEVIZ_DATA", str(tmp_path))
    motion = sv.load_recording(NAME)
    assert (motion.name, motion.pga, motion.synthetic) == ("Yerba Buena 090", 0.5, False)


def test_a_wrong_name_is_refused():
    with pytest.raises(sv.InputError, match="Did you mean 'yerba_buena_090'"):
        sv.load_recording("yerba_buena_90")
    with pytest.raises(sv.InputError, match="ambient noise"):
        sv.load_recording("ut_stn11_noise")


def test_the_command_downloads_once(mirror, records, capsys):
    shutil.copyfile(next(records.rglob(ENTRY.files[0])), mirror.folder / ENTRY.files[0])
    assert main(["fetch", NAME]) == 0
    assert not sv.load_recording(NAME).synthetic
    (mirror.folder / ENTRY.files[0]).unlink()
    assert main(["fetch", NAME]) == main(["fetch", "--list"]) == 0
    assert "already at" in capsys.readouterr().out


def test_a_changed_or_vanished_file_leaves_nothing_behind(mirror, empty_cache, capsys):
    (mirror.folder / ENTRY.files[0]).write_bytes(AT2)
    assert main(["fetch", NAME, "rincon_hill_090"]) == 1
    printed = capsys.readouterr().out
    assert "SHA-256" in printed
    assert "404" in printed
    assert not [path for path in empty_cache.rglob("*") if path.is_file()]
    assert next(fetch([replace(ENTRY, sha256=hashlib.sha256(AT2).hexdigest())])).available


@pytest.mark.usefixtures("empty_cache")
def test_offline_it_gives_up_early_and_says_that_the_lessons_still_work():
    details = [outcome.detail for outcome in fetch(catalogue.recordings().values())]
    assert details.count("the server cannot be reached") == 3
    with pytest.warns(sv.SitevizWarning, match="still work"):
        fetch_all()
