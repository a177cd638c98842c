"""Files of no known layout: their numeric arrays, and what lies beside each."""

import math
import re
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

from seizureview.formats import limits
from seizureview.formats.matlab.contents import Contents, Scale, pages_of
from seizureview.formats.matlab.layout import ArrayLayout, Candidate
from seizureview.formats.matlab.tree import Cell, Node, Numbers, Struct, text_in, texts_in
from seizureview.formats.text import listed
from seizureview.formats.units import normalise_unit

# Names are compared in lower case, with nothing but their letters and digits.
_RATE = re.compile(
    r"(fs|sf|sr|sfreq|fsamp|fsampl(e|ing)|s(amp(le|ling)?)?rate|samp(le|ling)?freq(uency)?)(hz)?"
)
_VAGUE_RATE = re.compile(r"freq|frequency|rate|hz")
_NAMES = re.compile(r"(ch|chan|channel|electrode|elec)(s|names?|labels?|locs)|labels?|names")
_UNIT = re.compile(r"(ch|chan|channel)?units?")
_GAIN = re.compile(
    r"(ad|adc|ch|chan|channel)?(gains?|scal(e|es|ing)(factors?)?|resolutions?|lsb|ad?bitvolts"
    r"|bitvolts|conversion(factor)?|cal(ibration)?(factor)?|[um]?v(olts?)?per(bit|count))"
)
_HEADER = re.compile(r"hdr|header|info|meta(data)?|param(eter)?s?|settings")
_NO_SIGNAL = re.compile(r"t|times?|timestamps?|time(vec|vector|axis)|labels?")
_DEEPEST = 8
_MOST_NODES = 20_000
_MOST_ITEMS = 100  # of one cell or struct array, so that a long event table hides nothing
_MOST_CANDIDATES = 100
_CLEAR_LEAD = 2
_VALUES_LOOKED_AT = 1000


@dataclass(frozen=True)
class Found:
    """A numeric array."""

    name: str
    field: str
    array: Numbers
    around: tuple[Struct, ...]
    """The structs that hold it, the nearest first."""

    @property
    def weight(self) -> int:
        """How likely it is the recording."""
        is_axis = min(self.array.shape) == 1 and _NO_SIGNAL.fullmatch(_plain(self.field))
        return 0 if is_axis else self.array.size

    def candidate(self) -> Candidate:
        rows, columns = self.array.shape[:2]
        lists = [texts_in(node, limits.MAX_CHANNELS) for node in self._beside(_NAMES)]
        # A list with repeats that is as long as the longer side labels samples, not channels.
        fitting = (
            names
            for names in lists
            if len(names) == min(rows, columns)
            or len(set(names)) == len(names) == max(rows, columns)
        )
        names = tuple(next(fitting, ()))
        in_rows = len(names) == rows if names else rows <= columns
        units = set(self._units())
        unit = units.pop() if len(units) == 1 else ""
        return Candidate(
            self.array.shape, ArrayLayout(self.name, in_rows, self.rate(), unit, names)
        )

    def rate(self) -> float | None:
        """The rate stored nearest to the array; None if two of them disagree."""
        own = re.escape(_plain(self.field))
        named = re.compile(f"{own}(?:{_RATE.pattern})|(?:{_RATE.pattern}){own}")
        for pattern in (named, _RATE, _VAGUE_RATE):
            for struct in self.around:
                rates = {rate for node in _matching(struct, pattern) for rate in _rates_in(node)}
                if rates:
                    return rates.pop() if len(rates) == 1 else None
        return None

    def contents(self, path: Path, layout: ArrayLayout) -> Contents:
        pieces = pages_of(path, self.array, layout.channels_in_rows)
        count = min(pieces[0].channel_count, limits.MAX_CHANNELS)
        units = self._units()
        if layout.unit or len(set(units)) < 2 or len(units) != count:
            units = [layout.unit] * count
        scales = [Scale(*normalise_unit(unit)) for unit in units]
        notices = [f"Its {len(pieces)} epochs are shown end to end."] if len(pieces) > 1 else []
        if not layout.unit and self._may_be_counts():
            notices.append(
                f"{self.name} holds whole numbers beside a gain or scale, so they may be raw "
                "counts, and are shown with no unit. Apply the gain and save the file again."
            )
        return Contents("", self.name, pieces, self.rate(), layout.names, scales, notices=notices)

    def _may_be_counts(self) -> bool:
        """Some writers' gains multiply and others' divide, so none is applied."""
        gains = (node for node in self._beside(_GAIN) if isinstance(node, Numbers))
        if not any((gain.first(limits.MAX_CHANNELS) != 1).any() for gain in gains):
            return False
        values = self.array.first(_VALUES_LOOKED_AT)
        return bool(values.any() and (values == values.round()).all())

    def _units(self) -> list[str]:
        if self._may_be_counts():
            return []
        lists = (texts_in(node, limits.MAX_CHANNELS) for node in self._beside(_UNIT))
        return next(filter(None, lists), [])

    def _beside(self, pattern: re.Pattern[str]) -> Iterator[Node]:
        for struct in self.around:
            yield from _matching(struct, pattern)


def find_arrays(root: Struct) -> list[Found]:
    """Likeliest first. The search goes level by level, and ends in a file that never does."""
    found = []
    waiting: deque[tuple[str, str, Node, tuple[Struct, ...]]] = deque([("", "", root, ())])
    budget = _MOST_NODES
    while waiting:
        name, field, node, around = waiting.popleft()
        if isinstance(node, Numbers) and _could_be_samples(field, node):
            found.append(Found(name, field, node, around))
        elif len(around) < _DEEPEST and name.count("{") < _DEEPEST:
            for child in islice(_children(name, field, node, around), budget):
                waiting.append(child)
                budget -= 1
    return sorted(found, key=lambda array: -array.weight)[:_MOST_CANDIDATES]


def doubt_about(arrays: Sequence[Found]) -> str:
    """Why the first array cannot be opened without asking; empty if it can."""
    best = arrays[0]
    rivals = [other for other in arrays if other.weight * _CLEAR_LEAD > best.weight]
    if len(rivals) > 1:
        names = listed([f"{rival.name} ({_size(rival)})" for rival in rivals])
        return f"holds several arrays that could be the recording: {names}"
    if len(best.array.shape) > 2 or best.array.shape[0] == best.array.shape[1]:
        return f"does not say which side of {best.name} ({_size(best)}) is time"
    return ""


def _children(
    name: str, field: str, node: Node, around: tuple[Struct, ...]
) -> Iterator[tuple[str, str, Node, tuple[Struct, ...]]]:
    if isinstance(node, Cell):
        for index, item in enumerate(islice(node, _MOST_ITEMS)):
            yield f"{name}{{{index + 1}}}", field, item, around
    elif isinstance(node, Struct):
        for index in range(min(node.count, _MOST_ITEMS)):
            prefix = f"{name}({index + 1})." if node.count > 1 else f"{name}." if name else ""
            element = _element(node, index)
            for member in node.fields:
                yield prefix + member, member, element.get(member), (element, *around)


def _element(struct: Struct, index: int) -> Struct:
    return replace(struct, count=1, fetch=lambda field, _: struct.fetch(field, index))


def _could_be_samples(field: str, array: Numbers) -> bool:
    return array.size > 1 and len(array.shape) <= 3 and not _RATE.fullmatch(_plain(field))


def _matching(struct: Struct, pattern: re.Pattern[str]) -> Iterator[Node]:
    """Fields of the struct, and of a header in it. Other structs describe other signals."""
    headers = (struct.get(field) for field in struct.fields if _HEADER.fullmatch(_plain(field)))
    for place in (struct, *headers):
        if isinstance(place, Struct):
            yield from (place.get(at) for at in place.fields if pattern.fullmatch(_plain(at)))


def _rates_in(node: Node) -> list[float]:
    """A rate may be stored once, once per channel, or as text."""
    if isinstance(node, Numbers):
        values = node.first(limits.MAX_CHANNELS).tolist()
    else:
        written = re.fullmatch(r"(\d+(?:\.\d+)?) ?(?:hz)?", text_in(node), re.IGNORECASE)
        values = [float(written[1])] if written else []
    return [value for value in values if 0 < value < math.inf]


def _plain(name: str) -> str:
    return re.sub(r"[^a-z0-9]", "", name.lower())


def _size(found: Found) -> str:
    return " x ".join(map(str, found.array.shape))
