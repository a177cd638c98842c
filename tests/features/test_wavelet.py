import antropy
import numpy as np
import pytest

from seizureview import open_recording
from seizureview.features.wavelet import WaveletMeasures
from tests.features import reference_measures as reference
from tests.features.reference_measures import synthetic_eeg

SERIES = {
    "noise": synthetic_eeg((2560,)),
    "odd length": synthetic_eeg((1031,), seed=1),
    # antropy takes the step from 0 to -0 for a fall; adding 0 leaves no -0.
    "many ties": np.round(synthetic_eeg((1280,), seed=2) / 10) + 0,
    "large offset": synthetic_eeg((1280,), seed=3) + 4000,
}


def measured(x, rate=256):
    return reference.by_name(WaveletMeasures(), x, rate)


def assert_matches_references(x, rate):
    expected = reference.wavelet_measures(x, rate)
    for band, series in reference.five_series(x).items():
        expected["Hurst exponent", band] = reference.hurst(series)
    assert measured(x, rate) == pytest.approx(expected, rel=1e-5, abs=1e-7)


@pytest.mark.parametrize("kind", SERIES)
def test_every_feature_matches_its_reference(kind):
    assert_matches_references(SERIES[kind], 256)


def test_every_feature_matches_its_reference_in_a_real_seizure(real_data):
    recording = open_recording(real_data / "onsets" / "chb01_03_from2995s.edf")
    assert_matches_references(recording.read(0, 10, 20), 256)


@pytest.mark.parametrize("rate", [20, 100, 256, 5000])
def test_22_channels_give_2794_features_at_any_rate(rate):
    names = WaveletMeasures().names([f"E{n}" for n in range(22)], rate, 64)
    assert len(set(names)) == 2794
    assert len({name.measure for name in names}) == 23 + 2
    assert len({name.band for name in names}) == 5 + 6
    assert WaveletMeasures().extract(synthetic_eeg((1, 22, 64)), rate).shape == (1, 2794)


def test_a_band_from_half_the_rate_up_is_zero():
    found = measured(synthetic_eeg((600,)), 60)
    assert found["Band magnitude", "30-60 Hz"] == found["Band share", "30-60 Hz"] == 0
    assert found["Band magnitude", "20-30 Hz"] > 0


def test_white_noise_has_its_textbook_values():
    found = measured(np.random.default_rng(0).standard_normal(20_000))
    expected = {
        "Hurst exponent": 0.5,
        "Detrended fluctuation": 0.5,
        "Higuchi dimension": 2,
        "Sample entropy": 2.185,  # -ln erf(0.1)
        "Permutation entropy": 1,
        "SVD entropy": 1,
        "Fisher information": 0,
        "Hjorth mobility": np.sqrt(2),
    }
    assert {measure: found[measure, ""] for measure in expected} == pytest.approx(expected, abs=0.1)


def test_a_straight_line_has_its_closed_forms():
    found = measured(np.arange(500) * 0.1)
    assert found["Total variation", ""] == pytest.approx(1 / 499)
    assert found["Hurst exponent", ""] == pytest.approx(1, abs=0.01)
    assert found["Hjorth complexity", ""] == found["Permutation entropy", ""] == 0
    for name in ("Mandelbrot", "Petrosian", "Higuchi"):
        assert found[f"{name} dimension", ""] == pytest.approx(1)


def test_a_flat_window_shows_nothing_but_its_level():
    level = 1234.1
    expected = {name: int(name[0].endswith("dimension")) for name in measured(np.zeros(1))}
    expected |= {(name, ""): -level for name in ("Mean", "Maximum", "Minimum")}
    expected |= {("Absolute peak", ""): level, ("RMS", ""): level}
    expected |= {("Peak/RMS", ""): 1, ("RMS/mean", ""): -1}
    assert measured(np.full(1000, -level)) == pytest.approx(expected)


@pytest.mark.parametrize(("mean", "expected"), [(0, 1000), (1e-9, 1000), (-1e-9, -1000)])
def test_rms_over_a_vanishing_mean_is_bounded(mean, expected):
    assert measured(np.tile([1.0, -1.0], 50) + mean)["RMS/mean", ""] == pytest.approx(expected)


def test_the_hurst_exponent_skips_a_flat_start():
    x = synthetic_eeg((600,))
    x[:200] = 0.1
    assert measured(x)["Hurst exponent", ""] == pytest.approx(reference.hurst(x))


@pytest.mark.parametrize("samples", [40, 65, 66, 67, *range(1023, 1030), 2050, 2051, 3100, 5001])
@pytest.mark.parametrize("step", [1e-6, 7])
def test_sample_entropy_is_exact_around_the_ends_of_words_and_blocks(samples, step):
    x = np.round(synthetic_eeg((samples,), seed=samples).clip(-20, 20) / step)
    assert measured(x)["Sample entropy", ""] == pytest.approx(antropy.sample_entropy(x), rel=2e-7)


def test_sample_entropy_without_a_match_is_the_largest_for_the_length():
    assert measured(np.arange(8.0))["Sample entropy", ""] == pytest.approx(np.log(6 * 5 / 2))
