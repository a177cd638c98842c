"""MATLAB files of every version, and the layouts that EEG comes in."""
