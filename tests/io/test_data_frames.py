"""A profile goes to a DataFrame and back."""

import math
from dataclasses import replace

import pandas as pd
import pytest
from hypothesis import given, settings

import siteviz as sv
from siteviz.analysis import built_in_profile
from siteviz.errors import collect_warnings
from tests import strategies

OWN = sv.SoilCurves([1e-6, 1e-2], [1, 0.1], [0.01, 0.2], name="clay")  # a published name, with other numbers
SITE = sv.Profile(
    [
        sv.Layer(10 / 3, 150, 1700, 0.4, "darendeli PI 15.1234567 OCR 2", "# Fill", friction_angle=32),
        sv.Layer(5, 200, 1800, 0, OWN, "=Bedrock, weathered", strength=81_234.5),
        sv.Layer(5, 250, 1900, soil="darendeli PI 30", name="Water table at 9 m"),
        sv.Layer(5, 300, 1900, name="rock"),
    ],
    sv.Bedrock(math.inf, 2300, 0),
    water_table=0,
    name="Quay",
)


def read(frame, **options):
    with collect_warnings():
        return sv.read_profile(frame, **options)


def test_everything_in_a_profile_comes_back():
    assert read(SITE.to_frame()) == SITE
    assert list(SITE.to_frame()["Soil curves"][1:4]) == [OWN, "darendeli PI 30", "linear"]


@settings(max_examples=25)
@given(strategies.profiles)
def test_any_ground_comes_back_to_the_last_digit(profile):
    assert read(profile.to_frame()) == profile


@pytest.mark.parametrize("name", ["example", "yokel:oakland", "west_tennessee:Paris", "stations:CE.11023"])
def test_the_lessons_profiles_come_back(name):
    assert read(built_in_profile(name).to_frame()) == built_in_profile(name)


def test_an_edited_frame_and_ones_own_frame_are_read_as_a_file_would_be():
    frame = SITE.to_frame()
    frame.loc[2, "Vs (m/s)"] *= 2
    assert list(read(frame.drop(index=0)).vs) == [200, 500, 300]
    own = pd.DataFrame({"Depth to top (ft)": [0, 10], "Vs (ft/s)": [500, 3000], "Density (t/m3)": [1.8, 2.2]})
    for variant in (own, own.convert_dtypes(), own.astype(str), own.set_index("Depth to top (ft)")):
        (layer,) = sv.read_profile(variant).layers
        assert (layer.thickness, layer.vs, layer.density) == pytest.approx((3.048, 152.4, 1800))
    assert read(SITE.to_frame(), water_table=3) == replace(SITE, water_table=3)


def test_a_bad_frame_names_its_row_or_what_it_lacks():
    frame = SITE.to_frame()
    frame.loc[2, "Vs (m/s)"] = math.nan
    with pytest.raises(sv.InputError, match="The DataFrame, row 2: Vs is missing"):
        read(frame)
    for lacking in (frame.drop(columns="Vs (m/s)"), pd.DataFrame([[10, 200], [0, 800]]), pd.DataFrame()):
        with pytest.raises(sv.InputError, match="no row of headings"):
            read(lacking)
