"""How hot loops are compiled. Import this only where they run: numba is slow to load.

Kernels take C-ordered rows and fill arrays that the caller made, which keeps compiling short.
"""

import sys
from collections.abc import Callable
from typing import Any

import numpy as np
from numba import njit


def _compiler(**options: object) -> Any:
    def compile_lazily(function: Callable[..., object]) -> Any:
        if getattr(sys, "frozen", False):
            # A bundle's code has relative file names: each working folder would get its own cache.
            source = function.__globals__["__file__"]
            function.__code__ = function.__code__.replace(co_filename=source)
        try:
            return njit(cache=True, nogil=True, error_model="numpy", **options)(function)
        except RuntimeError:  # neither the install nor the user's cache folder can be written
            return njit(nogil=True, error_model="numpy", **options)(function)

    return compile_lazily


kernel = _compiler()
summing_kernel = _compiler(fastmath={"reassoc", "contract"})
"""May add in any order, so that its sums are vectorised."""

at = np.uint64
"""An unsigned index spares numba its test for negative ones, which prevents vectorising."""
