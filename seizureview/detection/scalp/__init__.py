"""The built-in scalp detector: a small network over scale-free measures of bipolar EEG."""
