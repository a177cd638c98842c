"""The triangle and offset moving-average method, from vertices to ranked sweeps."""
