import numpy as np
import pytest

from seizureview.features.linear import LinearMeasures
from tests.features import reference_measures as reference
from tests.features.reference_measures import synthetic_eeg


def measured(x, rate):
    return reference.by_name(LinearMeasures(), x, rate)


@pytest.mark.parametrize(("rate", "samples"), [(400, 4000), (256, 2560), (173.61, 1737), (500, 23)])
@pytest.mark.parametrize("step", [1e-6, 10])
def test_every_feature_matches_its_reference(rate, samples, step):
    x = np.round(synthetic_eeg((samples,), rate) / step) * step
    assert measured(x, rate) == pytest.approx(reference.linear_measures(x, rate), rel=1e-5)


@pytest.mark.parametrize(("rate", "count"), [(400, 18), (141, 18), (140, 16), (100, 16), (50, 14)])
def test_bands_wholly_above_half_the_rate_are_left_out(rate, count):
    found = measured(synthetic_eeg((500,)), rate)
    assert len(found) == count
    assert sum(v for (name, _), v in found.items() if name == "Band share") == pytest.approx(1)


@pytest.mark.parametrize("rate", [400, 400 + 1e-10, 400 - 1e-10])
def test_a_sine_on_a_band_edge_has_its_closed_forms(rate):
    found = measured(50 * np.sin(2 * np.pi * 8 * np.arange(4000) / 400) + 700, rate)
    assert found["Band magnitude", "8-12 Hz"] == pytest.approx(50 * 4000 / 2)
    assert found["Band share", "8-12 Hz"] == pytest.approx(1)
    assert found["Hjorth activity", ""] == pytest.approx(50**2 / 2)
    assert found["Hjorth mobility", ""] == pytest.approx(2 * np.sin(np.pi * 8 / 400), rel=1e-3)
    assert found["Hjorth complexity", ""] == pytest.approx(1, rel=1e-3)
    assert found["Skewness", ""] == pytest.approx(0, abs=1e-9)
    assert found["Kurtosis", ""] == pytest.approx(-1.5)


def test_a_huge_offset_changes_nothing():
    x = np.round(synthetic_eeg((1000,)))
    assert measured(x + 1e12, 256) == pytest.approx(measured(x, 256))
