"""How the measures' loops are compiled. Import this only where they run: numba is slow to load.

Kernels take C-ordered rows and fill arrays that the caller made, which keeps compiling short.
"""

import numpy as np
from numba import njit

kernel = njit(cache=True, nogil=True, error_model="numpy")
summing_kernel = njit(cache=True, nogil=True, error_model="numpy", fastmath={"reassoc", "contract"})
"""May add in any order, so that its sums are vectorised."""

at = np.uint64
"""An unsigned index spares numba its test for negative ones, which prevents vectorising."""
