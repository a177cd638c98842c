"""A recording as a graph: electrodes, joined by the channels that measure their difference."""

from collections import Counter, defaultdict, deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property

from seizureview.signals.derivation import Derivation
from seizureview.signals.electrodes import electrode_names, is_scalp, site, stated_reference
from seizureview.signals.traces import Kind, Trace

Terms = tuple[tuple[int, float], ...]
_MOST = 2 / 3
"""The share of electrodes that an average needs: one hemisphere's is no common average."""
_REFERENCE = "\0"
"""Begins the key of a common reference, which is no electrode that could be named."""


class Circuit:
    """The channels of one rate and unit: only these can be added up."""

    def __init__(self) -> None:
        self.links: dict[str, dict[str, tuple[int, float]]] = {}

    def join(self, active: str, reference: str, index: int) -> None:
        forward = self.links.setdefault(active, {})
        # Of duplicates the first counts, and a pair as recorded beats its reverse negated.
        if reference not in forward or forward[reference][1] < 0:
            forward[reference] = (index, 1.0)
        self.links.setdefault(reference, {}).setdefault(active, (index, -1.0))

    def between(self, active: str, reference: str) -> Terms | None:
        """`active` minus `reference`, from as few channels as will do."""
        if active not in self.links or reference not in self.links:
            return None
        if active == reference:
            return ()
        for node, terms in self._walk(active):
            if last := self.links[node].get(reference):
                return (*terms, last)
        return None

    def parts(self) -> Iterator[list[str]]:
        """The sets of electrodes that channels connect."""
        seen: set[str] = set()
        for node in self.links:
            if node not in seen:
                part = [reached for reached, _ in self._walk(node)]
                seen.update(part)
                yield part

    def _walk(self, start: str) -> Iterator[tuple[str, Terms]]:
        seen, queue = {start}, deque[tuple[str, Terms]]([(start, ())])
        while queue:
            node, terms = queue.popleft()
            yield node, terms
            for neighbour, term in self.links[node].items():
                if neighbour not in seen:
                    seen.add(neighbour)
                    queue.append((neighbour, (*terms, term)))


class Wiring:
    def __init__(self, recorded: Sequence[Trace], scalp: bool | None = None) -> None:
        self.recorded = {trace.derivation.terms[0][0]: trace for trace in recorded}
        """By channel index."""
        self.scalp = is_scalp(trace.label for trace in recorded) if scalp is None else scalp
        self.ends = {i: electrode_names(t.label, self.scalp) for i, t in self.recorded.items()}
        self.electrodes: dict[str, str] = {}
        """The file's name of each EEG electrode, by key."""
        self._circuits: dict[tuple[float, str], Circuit] = defaultdict(Circuit)
        self._channels = {trace.label.casefold(): trace for trace in recorded}
        for index, trace in self.recorded.items():
            names = self.ends[index]
            keys = [self.key(name) for name in names]
            if trace.kind is Kind.EEG:
                for key, name in zip(keys, names, strict=True):
                    self.electrodes.setdefault(key, name)
            if len(keys) == 1:
                self._channels.setdefault(keys[0], trace)
                keys.append(_REFERENCE + stated_reference(trace.label))
            self._circuit(trace.derivation).join(keys[0], keys[1], index)

    def key(self, name: str) -> str:
        """One spelling for each electrode: on the scalp, `T3` and `t7` have the same key."""
        return ((self.scalp and site(name)) or name.strip()).casefold()

    def spelling(self, name: str) -> str:
        """The file's name for an electrode, or what it would be if the file had it."""
        key = self.key(name)
        if key in self.electrodes:
            return self.electrodes[key]
        return _CLASSIC.get(key, name) if self._classic else name

    def channel(self, name: str) -> Trace | None:
        """The recorded channel with that label, or of that electrode."""
        return self._channels.get(name.casefold()) or self._channels.get(self.key(name))

    def difference(self, active: str, reference: str) -> Terms | None:
        keys = self.key(active), self.key(reference)
        found = (circuit.between(*keys) for circuit in self._circuits.values())
        return min(filter(None, found), key=len, default=None)

    def minus_average(self, bad: frozenset[int]) -> Callable[[str], Terms | None]:
        """Gives an electrode less the mean of the most that good channels connect."""
        sound = [trace for index, trace in self.recorded.items() if index not in bad]
        good = Wiring(sound, self.scalp) if bad else self
        averaged = {key for key in good.electrodes if not self.scalp or on_the_cap(key)}
        parts = [(kind, part) for kind, c in good._circuits.items() for part in c.parts()]
        if not parts:
            return lambda name: None
        kind, part = max(parts, key=lambda found: len(averaged.intersection(found[1])))
        members = [key for key in part if key in averaged]
        if len(members) < max(2, _MOST * len(averaged)):
            return lambda name: None
        circuit, whole = good._circuits[kind], self._circuits[kind]
        hub = max(part, key=lambda key: len(circuit.links[key]))
        less_mean = _scaled_sum((circuit.between(key, hub) for key in members), -1 / len(members))

        def derive(name: str) -> Terms | None:
            key = self.key(name)
            own = circuit.between(key, hub)
            if own is None:
                own = whole.between(key, hub)
            return None if own is None else own + less_mean

        return derive

    @cached_property
    def _classic(self) -> bool:
        return any(self.electrodes.get(key, "").upper() == old for key, old in _CLASSIC.items())

    def _circuit(self, derivation: Derivation) -> Circuit:
        return self._circuits[derivation.rate, derivation.unit]


_CLASSIC = {"t7": "T3", "t8": "T4", "p7": "T5", "p8": "T6"}


def on_the_cap(name: str) -> bool:
    """Ears, sphenoidal leads and spare inputs do not belong in a scalp average."""
    return site(name) not in (None, "A1", "A2")


def _scaled_sum(sums: Iterable[Terms | None], factor: float) -> Terms:
    counts: Counter[int] = Counter()
    for terms in sums:
        for index, sign in terms or ():
            counts[index] += round(sign)
    return tuple((index, count * factor) for index, count in counts.items() if count)
