"""Stand-ins: near their records in what they do to soil, and no copies of them."""

import numpy as np
import pytest

import siteviz as sv
from siteviz.errors import collect_warnings
from siteviz.io import catalogue
from siteviz.motion import stand_ins
from siteviz.studies import yokel

ROCK = ["yerba_buena_090", "rincon_hill_090", "santa_cruz_000", "gilroy_1_090", "skyline_090"]
SOIL = ["oakland_wharf_270", "apeel_2_043"]


@pytest.mark.usefixtures("real_recordings")
@pytest.mark.parametrize("name", ROCK + SOIL)
def test_a_stand_in_has_its_records_peaks_and_ends_at_rest(name):
    record, motion = sv.load_recording(name), catalogue.stand_in(name)
    assert motion.pga == pytest.approx(record.pga, rel=0.05)
    assert (motion.pgv, motion.pgd) == pytest.approx((record.pgv, record.pgd), rel=0.15)
    assert abs(motion.displacement[-1]) < 1e-3 * motion.pgd


@pytest.mark.usefixtures("real_recordings")
def test_columns_that_did_not_shape_it_respond_as_to_the_record():
    columns = [yokel.profile(case, sublayer=4) for case in (1, 2, 3, 4, 6, "oakland")]
    with collect_warnings():
        errors = [
            yokel.analyse(column, catalogue.stand_in(name)).surface.pga
            / yokel.analyse(column, sv.load_recording(name)).surface.pga
            - 1
            for name in ROCK
            for column in columns
        ]
    assert np.sqrt(np.mean(np.square(errors))) < 0.07


def likeness(one, other):
    """The agreement of two motions' phases from 0.2 to 10 Hz, at the best shift and sign. A copy has 1."""
    spectra = [np.fft.rfft(motion.accel, round(200 / motion.dt))[:2000] for motion in (one, other)]
    cross = spectra[0] * spectra[1].conj()
    cross[40:] /= np.abs(cross[40:])
    cross[:40] = 0
    return np.abs(np.fft.ifft(cross, 40_000, norm="forward").real).max() / np.count_nonzero(cross)


@pytest.mark.usefixtures("real_recordings")
@pytest.mark.parametrize(
    ("name", "limit"),  # two different records have about 0.2; Cogswell Dam's, a single burst, is the likest
    [*((name, 0.4) for name in ROCK + SOIL), ("rsn1642_cogswell_dam_155", 0.65)],
)
def test_a_stand_in_is_no_copy_of_its_record(name, limit):
    record = sv.load_recording(name)
    noise = np.random.default_rng(0).normal(0, 0.005 * record.pga, record.accel.size)
    disguised = sv.Motion(np.append(np.zeros(137), noise - record.accel), record.dt)
    assert likeness(record, catalogue.stand_in(name)) < limit < likeness(record, disguised)


def test_the_figures_are_few_and_do_not_say_when_a_peak_comes(shaking):
    later = sv.Motion(np.append(np.zeros(300), shaking.accel), shaking.dt)
    figures = stand_ins.Figures.of(shaking).columns()
    assert len(figures) < 300
    assert stand_ins.Figures.of(later).columns() == pytest.approx(figures, rel=0.01, abs=1e-6)


@pytest.mark.parametrize("impedance_ratio", [2, 6])
def test_a_graded_layer_is_the_limit_of_many_thin_ones(impedance_ratio):
    count, frequencies = 400, np.linspace(0.1, 5, 50)
    vs = 100 * 3 ** ((np.arange(count) + 0.5) / count)  # a travel time of 0.25 s, in equal steps
    layers = [sv.Layer(each * 0.25 / count, each, 2000, 0.0) for each in vs]
    profile = sv.Profile(layers, sv.Bedrock(300 * impedance_ratio, 2000, 0.0))
    closed_form, _ = stand_ins._graded_layer(frequencies, 3.0, impedance_ratio, 0.0)
    np.testing.assert_allclose(closed_form, sv.transfer_function(profile, frequencies), rtol=1e-3)
