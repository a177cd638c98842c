import mne
import numpy as np
import pytest
import scipy.io
from numpy.testing import assert_allclose, assert_array_equal

from seizureview.formats.matlab import clips
from seizureview.formats.matlab.layout import LayoutNeeded
from seizureview.formats.matlab.reader import read_matlab
from tests.formats.matlab.mat_files import labels_of, stored_samples


@pytest.fixture
def mat(real_data):
    return real_data / "formats" / "mat"


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("name", ["test_raw_2021.set", "test_raw_chanloc.set"])
def test_eeglab_as_mne_reads_it(mat, name):
    recording = read_matlab(mat / name, None)
    raw = mne.io.read_raw_eeglab(mat / name, preload=True, verbose="error")
    assert_allclose(stored_samples(recording), raw.get_data() * 1e6, rtol=1e-6)
    assert recording.channels[0].rate == raw.info["sfreq"]
    assert [mark.label for mark in recording.annotations] == list(raw.annotations.description)
    assert_allclose(
        [mark.onset for mark in recording.annotations], raw.annotations.onset, atol=1e-6
    )
    if "chanloc" in name:
        assert labels_of(recording) == raw.ch_names


@pytest.mark.parametrize("version", ["v7", "v73"])
@pytest.mark.parametrize(("stem", "segments"), [("CNT_epoched", 3), ("eximia_raw", 1)])
def test_fieldtrip_as_scipy_reads_it(mat, stem, segments, version):
    data = scipy.io.loadmat(mat / f"{stem}_v7.mat")["data"][0, 0]
    recording = read_matlab(mat / f"{stem}_{version}.mat", None)
    assert_array_equal(stored_samples(recording), np.hstack(data["trial"][0]))
    assert labels_of(recording) == [label.item() for label in data["label"].ravel()]
    starts = (data["sampleinfo"][:, 0] - data["sampleinfo"][0, 0]) / data["fsample"].item()
    assert_allclose([start for start, _ in recording.segments], starts)
    assert len(recording.segments) == segments


def test_physionet_first_samples_match_the_header(mat):
    recording = read_matlab(mat / "a103l.mat", None)
    assert (labels_of(recording), recording.duration) == (["II", "V", "PLETH"], 330)
    assert [channel.unit for channel in recording.channels] == ["µV", "µV", ""]
    assert_allclose(stored_samples(recording)[:, 0], [-171 / 7.247, 9127 / 10.52, 6042 / 12530])


@pytest.mark.parametrize(
    ("name", "variable"),
    [
        ("formats/mat/chb01_01_edfm.mat", "val"),
        ("formats/mat/test_uneven_samp.mat", "data"),
        ("seizure-free/chbmit/chb01_01_FP1-F7_1h.mat", "val"),
        ("clips/delhi/ictal/ictal44.mat", "ictal"),
    ],
)
def test_files_with_no_rate(real_data, name, variable):
    with pytest.raises(LayoutNeeded, match="--rate"):
        read_matlab(real_data / name, None)
    samples = stored_samples(read_matlab(real_data / name, 256))
    assert_array_equal(samples.squeeze(), scipy.io.loadmat(real_data / name)[variable].squeeze())


def test_kaggle_clips_as_scipy_reads_them(real_data, mat):
    paths = sorted((real_data / "clips" / "Dog_1").glob("*.mat"))[::20]
    for path in [mat / "Patient_8_ictal_segment_1.mat", *paths]:
        recording, expected = read_matlab(path, None), scipy.io.loadmat(path, simplify_cells=True)
        assert_array_equal(stored_samples(recording), expected["data"])
        assert labels_of(recording) == list(expected["channels"].values())
        assert recording.channels[0].rate == expected["freq"]
        assert float(recording.facts.get(clips.CLIP_LATENCY, -1)) == expected.get("latency", -1)
        assert f"_{recording.facts[clips.CLIP_CLASS]}_" in path.name
