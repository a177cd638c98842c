"""A plan applied to a recording."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cache

from seizureview.signals.montages.plans import AS_RECORDED, AVERAGE, Plan, Row
from seizureview.signals.montages.wiring import Terms, Wiring
from seizureview.signals.traces import Kind, Side, Trace, side_of

_AVERAGED = re.compile(r"(.+)-Avg( \(derived\))?", re.IGNORECASE)
_FEW = 8
"""Up to this many EEG channels that a montage does not use are shown beneath it."""


@dataclass(frozen=True)
class Montage:
    name: str
    traces: tuple[Trace, ...]
    """The derivations, then a few unused EEG channels as recorded, then ECG and other signals."""
    missing: tuple[str, ...] = ()
    """The derivations that the recording does not allow."""
    spare: tuple[Trace, ...] = ()
    """The unused EEG channels, where they are too many to show unasked."""
    derived: int = 0
    """How many of the traces are the montage's own."""


class Deriver:
    """Makes the trace of a row. `bad` has channel indices."""

    def __init__(self, wiring: Wiring, bad: frozenset[int] = frozenset()) -> None:
        self._wiring, self._bad = wiring, bad
        self._average: Callable[[], Callable[[str], Terms | None]]
        self._average = cache(lambda: wiring.minus_average(bad))

    def trace(self, row: Row) -> Trace | None:
        wiring = self._wiring
        if not row.reference:
            found = wiring.channel(row.active)
            return found and self.flagged(found)
        averaged = row.reference == AVERAGE
        terms = self._average()(row.active) if averaged else wiring.difference(*row[:2])
        if not terms:
            return None
        first = wiring.recorded[terms[0][0]]
        if terms == first.derivation.terms and not averaged:
            return self.flagged(first)
        sided = row.active if averaged else f"{row.active}-{row.reference}"
        side = side_of(sided) if wiring.scalp else Side.NEITHER
        derivation = replace(first.derivation, label=self._free(self.label(row)), terms=terms)
        return self.flagged(Trace(derivation, first.kind, side))

    def again(self, trace: Trace) -> Trace | None:
        """A trace that was made while other channels were bad."""
        row = average_row(trace.label) if len(trace.derivation.terms) > 1 else None
        return self.trace(row) if row else self.flagged(replace(trace, bad=False))

    def label(self, row: Row) -> str:
        reference = "Avg" if row.reference == AVERAGE else self._wiring.spelling(row.reference)
        return "-".join(filter(None, (self._wiring.spelling(row.active), reference)))

    def flagged(self, trace: Trace) -> Trace:
        bad = bool(self._bad) and not self._bad.isdisjoint(own_channels(trace))
        return replace(trace, bad=True) if bad else trace

    def _free(self, label: str) -> str:
        """A file's own `F7-Avg` is another signal than ours, and a label must mean one signal."""
        return f"{label} (derived)" if self._wiring.channel(label) else label


def average_row(label: str) -> Row | None:
    match = _AVERAGED.fullmatch(label)
    return Row(match[1], AVERAGE) if match else None


def own_channels(trace: Trace) -> list[int]:
    """The channels that a trace is made of, leaving out those of an average."""
    own = []
    for index, weight in trace.derivation.terms:
        if abs(weight) != 1:
            break
        own.append(index)
    return own


def apply_plan(name: str, plan: Plan, wiring: Wiring, bad: frozenset[int] = frozenset()) -> Montage:
    deriver = Deriver(wiring, bad)
    if name == AS_RECORDED:
        recorded = tuple(map(deriver.flagged, wiring.recorded.values()))
        return Montage(name, recorded, derived=len(recorded))
    traces: dict[str, Trace] = {}
    missing, used, starts = [], set(), False
    for row in plan:
        starts |= row.starts_group
        if (trace := deriver.trace(row)) is None:
            missing.append(deriver.label(row))
        elif trace.label not in traces:
            traces[trace.label] = replace(trace, starts_group=starts)
            used |= {wiring.key(row.active), wiring.key(row.reference)}
            starts = False
    rest = [
        deriver.flagged(trace)
        for index, trace in wiring.recorded.items()
        if trace.label not in traces and not used.issuperset(map(wiring.key, wiring.ends[index]))
    ]
    unused = _grouped(trace for trace in rest if trace.kind is Kind.EEG)
    others = _grouped(trace for trace in rest if trace.kind is not Kind.EEG)
    shown, spare = (unused, ()) if len(unused) <= _FEW else ((), unused)
    return Montage(name, (*traces.values(), *shown, *others), tuple(missing), spare, len(traces))


def _grouped(traces: Iterable[Trace]) -> tuple[Trace, ...]:
    return tuple(replace(trace, starts_group=not place) for place, trace in enumerate(traces))
