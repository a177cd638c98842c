"""How large a recording's channels usually are, for fitting them to the page."""

import math
from collections import defaultdict

import numpy as np

from seizureview.recording import Recording, Samples
from seizureview.signals.filters import Filters, read_filtered
from seizureview.signals.traces import Kind, Trace, recorded_traces

_PLACES = 5
_MANY = 40_000
"""Samples a second. So many channels give a sound median from fewer places, and sooner."""
_SECONDS = 3.0
_MOST_SAMPLES = 1_000_000  # a place, over all channels


def typical_spans(recording: Recording) -> dict[int, float]:
    """Peak-to-peak size by channel index, from a few seconds spread over the recording."""
    alike: defaultdict[tuple[float, Filters], list[Trace]] = defaultdict(list)
    for trace in recorded_traces(recording):
        alike[trace.derivation.rate, trace.filters(Filters(low_cut=1.0))].append(trace)
    spans = {}
    for (rate, filters), traces in alike.items():
        derivations = [trace.derivation for trace in traces]
        seconds = min(max(_SECONDS, 100 / rate), _MOST_SAMPLES / len(traces) / rate)
        if seconds < filters.reach:
            filters = Filters()
        pieces = [
            _spans(stretch.samples)
            for start in _starts(recording, _PLACES if len(traces) * rate <= _MANY else 2)
            for stretch in read_filtered(
                recording, derivations, filters, start, start + seconds, np.float32
            )
        ]
        for trace, sizes in zip(traces, np.transpose(pieces), strict=False):
            sizes = sizes[sizes > 0]
            # EEG is fitted to its usual size, so that one artefact does not flatten it.
            usual = np.max if trace.kind is Kind.OTHER else np.median
            spans[trace.derivation.terms[0][0]] = float(usual(sizes)) if sizes.size else 0.0
    return spans


def round_scale(least: float) -> float:
    """The next of 1, 1.5, 2, 3, 5, 7, 10 ... which are the steps of a clinical station."""
    decade = 10.0 ** math.floor(math.log10(least))
    step = next(s for s in (1, 1.5, 2, 3, 5, 7, 10) if s * decade >= least * (1 - 1e-9))
    return float(f"{step * decade:.2g}")


def _starts(recording: Recording, places: int) -> list[float]:
    shares = (np.arange(places) + 0.5) / places
    segments = [recording.segments[int(share * len(recording.segments))] for share in shares]
    return [a + s * max(b - a - _SECONDS, 0) for s, (a, b) in zip(shares, segments, strict=True)]


def _spans(samples: Samples) -> Samples:
    with np.errstate(invalid="ignore", over="ignore"):
        spans: Samples = np.fmax.reduce(samples, axis=1) - np.fmin.reduce(samples, axis=1)
    return np.where(np.isfinite(spans), spans, 0)
