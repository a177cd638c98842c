"""Fewer windows, for analyses that would take too long on all."""

from dataclasses import replace

import numpy as np

from seizureview.learning.examples import Examples

_PER_WINDOW = ("features", "positive", "source", "start", "seizure", "segment", "since_onset")


def thinned(examples: Examples, most: int) -> Examples:
    """An even sample of about `most` windows of each class; the same object if none has more.

    Every seizure and every patient's class keeps a window, so the same splits stay possible.
    """
    classes = [np.flatnonzero(examples.positive), np.flatnonzero(~examples.positive)]
    if max(map(len, classes)) <= most:
        return examples
    patient = np.unique([source.patient for source in examples.sources], return_inverse=True)[1]
    units = np.column_stack([patient[examples.source], examples.seizure])
    picks = [np.unique(units, axis=0, return_index=True)[1]]
    picks += [members[np.arange(most) * len(members) // most] for members in classes]
    rows = np.unique(np.concatenate(picks))
    return replace(examples, **{name: getattr(examples, name)[rows] for name in _PER_WINDOW})


def thinning_note(most: int) -> str:
    return f"For speed, an even sample of about {most:,} windows a class at most is used."
