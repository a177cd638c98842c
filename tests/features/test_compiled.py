import numpy as np

from seizureview.features.compiled import kernel


def test_a_kernel_runs_when_it_has_nowhere_to_be_cached():
    # numba finds no cache folder for code without a file, just as when none can be written.
    names = {"__name__": __name__}
    exec("def total(values): return values.sum()", names)
    assert kernel(names["total"])(np.arange(4.0)) == 6
