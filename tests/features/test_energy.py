import numpy as np
import pytest
import pywt
from numpy.testing import assert_allclose
from scipy import integrate, signal, stats

from seizureview.errors import SeizureViewError
from seizureview.features.energy import EnergyStats

RATE, FRAME, STEP = 128, 32, 0.25
WINDOWS = np.random.default_rng(0).normal(100, 3, (2, 3, 10 * FRAME + 5))


def packet_energies(frame):
    nodes = pywt.WaveletPacket(frame, "db4", "periodization", maxlevel=3).get_level(3, "freq")
    return [np.sum(node.data**2) / FRAME for node in nodes]


FIRST_LEVEL = {
    "energy": lambda frame: [frame @ frame / FRAME],
    "curve-length": lambda frame: [np.linalg.norm(frame[1:] - frame[:-1], 1)],
    "spectral-entropy": lambda frame: [stats.entropy(signal.periodogram(frame)[1], base=2)],
    "wavelet-packet": packet_energies,
}


def described(series):
    times = STEP * np.arange(len(series))
    return {
        "minimum": min(series),
        "maximum": max(series),
        "median": np.percentile(series, 50),
        "mean": np.mean(series),
        "variance": np.var(series),
        "standard deviation": np.std(series),
        "skewness": stats.skew(series),
        "kurtosis": stats.kurtosis(series),
        "slope": stats.linregress(times, series).slope,
        "geometric mean": stats.gmean(series),
        "integral": integrate.trapezoid(series, times),
        "sum": sum(series),
        "mean derivative": np.mean(np.diff(series) / STEP),
    }


@pytest.mark.parametrize("series", FIRST_LEVEL)
def test_every_statistic_of_every_series_matches_scipy(series):
    frames = signal.detrend(WINDOWS[1], type="constant")[:, :-5].reshape(3, 10, FRAME)
    expected = []
    for band in np.apply_along_axis(FIRST_LEVEL[series], 2, frames).transpose(2, 0, 1):
        expected += [item for channel in band for item in described(channel).items()]
        variances = band.var(axis=1)
        expected += [("norm of variances", np.sqrt(variances @ variances))]
        expected += [("variance of variances", variances.var())]
    extractor = EnergyStats(series, logarithmic=False)
    assert_allclose(extractor.extract(WINDOWS, RATE)[1], [v for _, v in expected], rtol=1e-5)
    for name, (statistic, _) in zip(extractor.names("ABC", RATE, 325), expected, strict=True):
        assert name.measure.endswith(statistic)


def test_all_is_every_series_on_a_log_scale():
    plain = np.hstack([EnergyStats(s, False).extract(WINDOWS, RATE) for s in FIRST_LEVEL])
    found = EnergyStats("all").extract(WINDOWS, RATE)
    assert_allclose(found, np.sign(plain) * np.log(1 + np.abs(plain)), atol=1e-5)


def test_a_rhythm_shows_in_the_packet_named_for_it():
    windows = np.sin(2 * np.pi * 20 * np.arange(512) / RATE)[None, None]
    extractor = EnergyStats("wavelet-packet")
    strongest = extractor.extract(windows, RATE).argmax()
    assert extractor.names(["Cz"], RATE, 512)[strongest].band == "16–24 Hz"


def test_a_flat_window_is_all_zeros():
    assert not EnergyStats("all").extract(np.full((1, 2, 300), 0.1), RATE).any()


def test_an_unknown_series_lists_the_known():
    with pytest.raises(SeizureViewError, match="curve-length"):
        EnergyStats("power")
