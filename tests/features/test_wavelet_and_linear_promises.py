import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from seizureview.features.linear import LinearMeasures
from seizureview.features.wavelet import WaveletMeasures
from tests.features.reference_measures import by_name, synthetic_eeg

both = pytest.mark.parametrize("extractor", [WaveletMeasures(), LinearMeasures()], ids=repr)


LENGTHS = st.integers(1, 12) | st.integers(13, 300)
ANY_NUMBERS = arrays(float, LENGTHS, elements=st.floats(allow_nan=False, allow_infinity=False))
FLAT_OR_CLIPPED = st.builds(
    lambda samples, limit, gain, offset: (
        synthetic_eeg((samples,)).clip(-limit, limit) * gain + offset
    ),
    LENGTHS,
    st.sampled_from([0, 0.1, 20]),
    st.sampled_from([1e-162, 1e-81, 1e-6, 1, 1e300]),
    st.sampled_from([0, 0.1, -1e12]),
)


@both
@pytest.mark.parametrize("series", [ANY_NUMBERS, FLAT_OR_CLIPPED], ids=["any", "clipped"])
@given(data=st.data(), rate=st.sampled_from([0.5, 100, 173.61, 5000]))
def test_features_are_finite(extractor, series, data, rate):
    x = data.draw(series)
    before = x.copy()
    features = extractor.extract(x[None, None], rate)
    assert features.dtype == np.float32
    assert np.isfinite(features).all()
    assert np.array_equal(x, before)


@both
@pytest.mark.parametrize("samples", range(1, 8))
def test_the_shortest_windows_are_finite(extractor, samples):
    assert np.isfinite(extractor.extract(synthetic_eeg((5, 4, samples)), 256)).all()


@both
def test_no_windows_give_no_rows(extractor):
    columns = len(extractor.names("AB", 256, 100))
    assert extractor.extract(np.empty((0, 2, 100)), 256).shape == (0, columns)


@both
def test_each_column_holds_what_its_name_says_whatever_else_is_in_the_batch(extractor):
    windows = synthetic_eeg((3, 3, 9001))
    windows[1, 1] = 5
    names = extractor.names("ABC", 256, 9001)
    for window, features in zip(windows, extractor.extract(windows, 256), strict=True):
        alone = {(c,): by_name(extractor, x, 256) for c, x in zip("ABC", window, strict=True)}
        expected = [alone[name.channels][name.measure, name.band] for name in names]
        np.testing.assert_allclose(features, expected, rtol=1e-6)


@both
def test_read_only_strided_and_single_precision_windows_give_the_same(extractor):
    windows = np.round(synthetic_eeg((2, 3, 300)))
    other = np.asfortranarray(windows, np.float32)
    other.flags.writeable = False
    assert np.array_equal(extractor.extract(other, 256), extractor.extract(windows, 256))


def test_naming_features_loads_no_slow_library():
    script = """
import sys
from seizureview.features import linear, wavelet
for extractor in linear.LinearMeasures(), wavelet.WaveletMeasures():
    extractor.names(["Cz"], 256, 2560)
print(*{"numba", "pywt", "scipy"} & set(sys.modules))
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).split() == []
