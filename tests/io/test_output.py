import csv
import io
import os

import pytest
from hypothesis import given
from hypothesis import strategies as st

from siteviz import InputError
from siteviz.io import output
from siteviz.spreadsheets import csv_text, from_text_cell


def test_a_file_is_replaced_only_when_asked(tmp_path):
    path = output.write_file(tmp_path / "new" / "a.txt", "first")
    with pytest.raises(InputError, match="already exists"):
        output.write_file(path, "second")
    assert path.read_text() == "first"
    output.write_file(path, "γ", overwrite=True)
    assert (path.read_bytes(), list(path.parent.iterdir())) == ("γ".encode(), [path])


def test_a_full_disk_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def fail(_descriptor):
        raise OSError(28, "No space left on device")

    path = output.write_file(tmp_path / "a.txt", "first")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(InputError, match="No space left"):
        output.write_file(path, "second", overwrite=True)
    assert (path.read_text(), list(tmp_path.iterdir())) == ("first", [path])


def test_a_file_that_appears_midway_is_kept(tmp_path, monkeypatch):
    path = tmp_path / "a.txt"
    monkeypatch.setattr(os, "fsync", lambda _descriptor: path.write_text("theirs"))
    with pytest.raises(InputError, match="already exists"):
        output.write_file(path, "ours")
    assert path.read_text() == "theirs"


def test_names_stay_text_and_numbers_stay_numbers_in_csv():
    text = csv_text([["=1+1", "@a", " +b", "-c", "-1.5", -1.5, None, "a,b"]])
    assert text == "'=1+1,'@a,' +b,'-c,-1.5,-1.5,,\"a,b\"\n"


@given(st.text("=+-@'\" \t\r\n,a1"))
def test_any_name_survives_a_trip_through_csv(name):
    [[cell, _]] = csv.reader(io.StringIO(csv_text([[name, 1]]), newline=""))
    assert from_text_cell(cell) == name
