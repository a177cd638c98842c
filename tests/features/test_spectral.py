import numpy as np
import pytest
import pywt
from numpy.testing import assert_allclose
from scipy import fft, signal, stats

from seizureview.errors import SeizureViewError
from seizureview.features.spectral import SpectralFeatures

CHANNELS = [f"E{n}" for n in range(16)]


def noise(channels, samples):
    return np.random.default_rng(0).normal(5, 40, (2, channels, samples))


def correlated(rows, axis):
    matrix = np.corrcoef(rows if axis is None else stats.zscore(rows, axis))
    return [*matrix[np.triu_indices(len(rows), 1)], *np.sort(np.abs(np.linalg.eigvals(matrix)))]


@pytest.mark.parametrize(("normalise", "axis"), [("across", 0), ("within", 1), ("none", None)])
@pytest.mark.parametrize(("rate", "samples"), [(399.61, 400), (256, 256), (5000, 5000)])
def test_sixteen_channels_give_the_papers_1024(normalise, axis, rate, samples):
    windows = noise(16, samples)
    extractor = SpectralFeatures(normalise=normalise)
    spectrum = np.log10(np.abs(fft.rfft(windows[1]))[:, 1:48])
    series = signal.resample(windows[1], 400, axis=1) if samples > 400 else windows[1]
    expected = [*spectrum.ravel(), *correlated(spectrum, axis), *correlated(series, axis)]
    assert len(set(extractor.names(CHANNELS, rate, samples))) == len(expected) == 1024
    assert_allclose(extractor.extract(windows, rate)[1], expected, atol=1e-5)


def test_the_parts_make_the_whole():
    windows = noise(4, 200)
    parts = [SpectralFeatures(parts=p).extract(windows, 200) for p in ("spectrum", "correlations")]
    assert_allclose(np.hstack(parts), SpectralFeatures().extract(windows, 200))


@pytest.mark.parametrize(
    ("upper", "rate", "top"),
    [(64, 400, 64), (160, 256, 128), (0, 399.61, 199), (47, 50, 25), (0, 173.61, 86)],
)
def test_frequencies_end_at_nyquist(upper, rate, top):
    extractor = SpectralFeatures(upper=upper, parts="spectrum")
    assert extractor.names(["Cz"], rate, round(rate))[-1].band == f"{top} Hz"
    assert extractor.extract(noise(1, round(rate)), rate).shape == (2, top)


@pytest.mark.parametrize("seconds", [0.5, 1, 5.12, 10])
@pytest.mark.parametrize("rate", [100, 173.61, 399.61])
def test_a_rhythm_shows_under_its_own_name(seconds, rate):
    times = np.arange(round(seconds * rate)) / rate
    windows = np.sin(2 * np.pi * np.outer([7, 41], times))[None] + 1e6
    extractor = SpectralFeatures(parts="spectrum")
    names = extractor.names(["A", "B"], rate, len(times))
    first, second = extractor.extract(windows, rate).reshape(2, 47).argmax(axis=1)
    assert str(names[first]) == "Log magnitude, 7 Hz, A"
    assert str(names[47 + second]) == "Log magnitude, 41 Hz, B"


def test_a_long_window_averages_the_bins_around_each_frequency():
    windows = noise(1, 300)
    expected = np.log10(np.abs(fft.rfft(windows[0, 0]))[2:143].reshape(47, 3).mean(axis=1))
    found = SpectralFeatures(parts="spectrum").extract(windows, 100)[0]
    assert_allclose(found, expected, rtol=1e-6)


def test_a_flat_channel_correlates_with_nothing():
    windows = noise(3, 500)
    windows[:, 0], windows[:, 2] = 1234.567, -windows[:, 1]
    extractor = SpectralFeatures(parts="correlations", normalise="none")
    assert_allclose(extractor.extract(windows, 500)[0, 6:], [0, 0, -1, 0, 1, 2], atol=1e-6)


@pytest.mark.parametrize("hann", [False, True])
def test_wavelet_statistics_match_pywavelets(hann):
    windows = noise(2, 1000)
    series = signal.detrend(windows[0, 1], type="constant")
    bands = pywt.wavedec(signal.resample(series, 400, window="hann") if hann else series, "db4")
    plain = np.ravel([[b.mean(), b.std(), b.min(), b.max()] for b in bands])
    extractor = SpectralFeatures("wavelet", parts="spectrum", hann=hann)
    found = extractor.extract(windows, 1000)[0, len(plain) :]
    assert_allclose(np.sign(found) * np.expm1(np.abs(found)), plain, rtol=1e-5)
    assert extractor.names("AB", 1000, 1000)[-1].band == ("100–200 Hz" if hann else "250–500 Hz")


def test_mfccs_are_the_cosine_transform_of_log_mel_energies():
    windows = noise(1, 400)
    power = np.abs(fft.rfft(windows[0, 0])) ** 2
    corners = 700 * (10 ** (np.linspace(0, 2595 * np.log10(1 + 201 / 700), 22) / 2595) - 1)
    energies = [
        sum(
            p * max(0, min((f - low) / (mid - low), (high - f) / (high - mid)))
            for f, p in enumerate(power)
        )
        for low, mid, high in zip(corners, corners[1:], corners[2:], strict=False)
    ]
    found = SpectralFeatures("mfcc", 0, "spectrum").extract(windows, 400)[0]
    assert_allclose(found, fft.dct(np.log(energies), norm="ortho")[:13], atol=1e-5)


@pytest.mark.parametrize("wrong", [{"kind": "x"}, {"upper": -1}, {"parts": ""}, {"normalise": 1}])
def test_a_wrong_setting_is_named(wrong):
    with pytest.raises(SeizureViewError, match=f"{next(iter(wrong))} cannot be"):
        SpectralFeatures(**wrong)
