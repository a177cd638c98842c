"""A trace as a weighted sum of recorded channels."""

import difflib
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from seizureview.errors import SeizureViewError
from seizureview.recording import Precision, Recording, Samples, Stretch
from seizureview.signals.electrodes import bare_label, is_scalp, sites, stated_reference

_MINUS = "-–−_"
_AVERAGE_REFERENCE = re.compile(r"[\s_:-](AVG?|CAR)$", re.IGNORECASE)


@dataclass(frozen=True)
class Derivation:
    label: str
    terms: tuple[tuple[int, float], ...]
    """(channel index, weight) pairs. The channels share a rate and a unit."""
    unit: str
    rate: float


def recorded(recording: Recording, index: int) -> Derivation:
    channel = recording.channels[index]
    return Derivation(channel.label, ((index, 1.0),), channel.unit, channel.rate)


def all_recorded(recording: Recording) -> list[Derivation]:
    """Every channel that holds a signal, in file order."""
    return [recorded(recording, i) for i, c in enumerate(recording.channels) if not c.spacer]


def difference(label: str, active: Derivation, reference: Derivation) -> Derivation:
    if (active.rate, active.unit) != (reference.rate, reference.unit):
        raise SeizureViewError(
            f"{active.label} and {reference.label} differ in rate or unit, so one cannot be "
            "subtracted from the other. Choose two channels of one kind."
        )
    if stated_reference(active.label) != stated_reference(reference.label):
        raise SeizureViewError(
            f"{active.label} and {reference.label} have different references, so their difference "
            "would hold both. Choose two channels with one reference."
        )
    terms = active.terms + tuple((index, -weight) for index, weight in reference.terms)
    return Derivation(label, terms, active.unit, active.rate)


def find_derivation(recording: Recording, name: str) -> Derivation:
    """The channel of that name in any usual spelling, a difference `A-B`, or `A-Avg`."""
    channels = all_recorded(recording)
    name = name.strip()
    found = _named(channels, name)
    for cut in (place for place, letter in enumerate(name) if letter in _MINUS):
        active, reference = _named(channels, name[:cut]), _named(channels, name[cut + 1 :])
        # A recorded pair wins, but `T3` is not `T3-G2` where G2 is a channel of its own.
        if active and reference and not (found and _names_pair(found, active, name[cut + 1 :])):
            return difference(name, active, reference)
    from seizureview.signals.montages.naming import derive_by_name  # it builds on this module

    if found := found or derive_by_name(recording, name):
        return found
    labels = [channel.label for channel in channels]
    if not labels:
        raise SeizureViewError(
            f"{recording.path.name} holds no signals. Open a recording that does."
        )
    if len(labels) > 32:
        labels = [*difflib.get_close_matches(name, labels, 12, 0), "…"]
    raise SeizureViewError(
        f"{recording.path.name} has no channel {name!r}. Choose one of: {', '.join(labels)}."
    )


def _names_pair(found: Derivation, active: Derivation, reference: str) -> bool:
    """Whether `found` is already a difference, and not merely its first electrode."""
    return found != active or found.label.casefold().endswith(reference.strip().casefold())


def _named(channels: Sequence[Derivation], name: str) -> Derivation | None:
    name = name.strip()
    scalp = is_scalp(c.label for c in channels)
    if _AVERAGE_REFERENCE.search(name):  # another signal than the same electrode as recorded
        channels = [c for c in channels if _AVERAGE_REFERENCE.search(c.label)]
    matches = (
        [c for c in channels if c.label == name]
        or [c for c in channels if c.label.casefold() == name.casefold()]
        or [c for c in channels if bare_label(c.label).casefold() == bare_label(name).casefold()]
    )
    if not matches and scalp and sites(name):
        matches = [c for c in channels if sites(c.label) == sites(name)]
    return matches[0] if matches else None


def read_derivations(
    recording: Recording,
    derivations: Sequence[Derivation],
    start: float,
    stop: float,
    dtype: Precision = np.float64,
) -> Iterator[Stretch]:
    """Derivations of one rate, as a stretch per segment with a row for each."""
    if not derivations:
        return
    plain = all(len(d.terms) == 1 and d.terms[0][1] == 1 for d in derivations)
    if plain:
        yield from recording.stretches([d.terms[0][0] for d in derivations], start, stop, dtype)
        return
    indices = sorted({index for d in derivations for index, _ in d.terms})
    column = {index: place for place, index in enumerate(indices)}
    weights = np.zeros((len(derivations), len(indices)), dtype)
    for row, derivation in enumerate(derivations):
        for index, weight in derivation.terms:
            weights[row, column[index]] += weight
    for stretch in recording.stretches(indices, start, stop, dtype):
        yield Stretch(stretch.start, stretch.rate, _combine(weights, stretch.samples))


def _combine(weights: Samples, samples: Samples) -> Samples:
    if np.count_nonzero(weights) <= 3 * len(weights):
        # Bipolar rows are quicker one by one, and BLAS would set its threads spinning.
        rows = np.zeros((len(weights), samples.shape[1]), samples.dtype)
        with np.errstate(invalid="ignore", over="ignore"):
            for row, column in np.argwhere(weights).tolist():
                rows[row] += weights[row, column] * samples[column]
        rows[np.isinf(rows)] = np.nan
        return rows
    missing = ~np.isfinite(samples)
    if not missing.any():
        return weights @ samples
    # Zero times NaN is NaN: a plain product would spread one channel's holes to every trace.
    combined: Samples = weights @ np.where(missing, 0, samples)
    combined[(weights != 0) @ missing] = np.nan
    return combined
