"""Any bytes give a result or an `InputError`. Damaged copies of good files reach deeper than noise does."""

import contextlib
import io
import re
import zipfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import siteviz as sv
from siteviz.errors import collect_warnings
from siteviz.io.saved_site import site_text
from siteviz.studies.green import read_deaggregation
from tests.io import samples, test_logs, written

pytestmark = pytest.mark.slow

TEXTS = {name: write() for name, write in (samples.MOTIONS | written.MOTIONS).items()} | {
    "cell list": written.cell_list(),
    "USGS JSON": '{"component": "Total", "data": [{"r": 10, "m": 5.1, "εdata": [{"value": 100}]}]}',
    "profile": samples.PROFILE,
    "log": "name,Quay\nWater table,2 m\nTop (ft);Bottom (ft);Vs (ft/s);Unit weight;D (%);Soil type;PI\n"
    "0;10;500;110,5;5;darendeli;20\n10;;2500;140;1;;\n",
    "curves": samples.CURVES,
    "deck": samples.DECK,
    "saved site": Path(__file__).with_name("site_version_1.json").read_text(),
    "saved site 2": Path(__file__).with_name("site_version_2.json").read_text(),
    "DEEPSOIL profile": test_logs.DEEPSOIL,
    "Strata": test_logs.strata(),
    "KiK-net log": test_logs.KIK_NET,
    "Geopsy": "2\n5 400 150 1800 50 25\n0 2500 800 2200 0 0\n",
}
ODD = [
    *("", " ", "\n", "\t", ",", ";", '"', "#", "%", ".", "-", "{", "[]", "null", "true", "\0", "²", "٣"),
    *("0", "1", "-1", "1,000", "1e308", "1.e999", "1e-320", "nan", "inf", "9" * 30, "9" * 5000),
]
EDITS = st.lists(st.tuples(st.integers(0, 10**6), st.sampled_from(ODD) | st.text(max_size=4)), max_size=4)


def damaged(text, edits, cut):
    pieces = re.findall(r"[\w.+-]+|[^\w.+-]", text)
    for position, new in edits:
        # Headers decide the most, so half of the edits land near the top.
        pieces[position // 2 % (len(pieces) if position % 2 else min(len(pieces), 150))] = new
    return "".join(pieces[: len(pieces) - cut % len(pieces)]).encode()


def read_every_way(content):
    file = samples.file(content)
    with collect_warnings():
        for options in ({}, {"units": "g", "dt": 0.01}):
            with contextlib.suppress(sv.InputError):
                assert np.isfinite(sv.read_motion(file, **options).accel).all()
        with contextlib.suppress(sv.InputError):
            assert all(soil.strain.size for soil in sv.read_soil_curves(file).values())
        with contextlib.suppress(sv.InputError):
            assert read_deaggregation(file).percent.sum() == pytest.approx(100)
        try:
            profile = sv.read_profile(file)
        except sv.InputError:
            return
    assert sv.read_profile(samples.file(site_text(profile))) == profile


@given(st.binary(max_size=300) | st.text('0123456789.,;-+eE \t\n"', max_size=200).map(str.encode))
def test_any_bytes(content):
    read_every_way(content)


@pytest.mark.parametrize("kind", TEXTS)
@settings(max_examples=30)
@given(edits=EDITS, cut=st.just(0) | st.integers(0, 10**6))
def test_damaged_text(kind, edits, cut):
    read_every_way(damaged(TEXTS[kind], edits, cut))


BOOK = samples.workbook(Site=[["h_m", "vs_m_s", "rho_kg_m3"], [30, 200, 1800], [None, 800, 2200]])


@settings(max_examples=30)
@given(edits=EDITS, part=st.sampled_from(["xl/worksheets/sheet1.xml", "xl/workbook.xml", "xl/styles.xml"]))
def test_damaged_workbooks(edits, part):
    content = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(BOOK)) as good, zipfile.ZipFile(content, "w") as bad:
        for name in good.namelist():
            bad.writestr(
                name, damaged(good.read(name).decode(), edits, 0) if name == part else good.read(name)
            )
    read_every_way(content.getvalue())
