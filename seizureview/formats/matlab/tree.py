"""The variables of a MATLAB file, alike for every version. Nothing is read until asked for."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

LONGEST_TEXT = 1 << 22
"""Characters. Anything longer is no name or label, and is left unread."""


class Numbers(ABC):
    """A real array. Its shape is MATLAB's: rows, columns, then pages if it has any."""

    shape: tuple[int, ...]

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @abstractmethod
    def block(self, rows: range, columns: range, page: int = 0) -> NDArray[Any]:
        """Part of one page, in the stored type. Safe from any thread, for as long as it is kept."""

    @abstractmethod
    def prepare(self) -> None:
        """Makes sure that the file holds what `shape` promises, unpacking it if need be."""

    def columns(self, rows: range, indices: Sequence[int], page: int = 0) -> NDArray[Any]:
        """Parts of some columns, one to a row of the result."""
        return np.stack([self.block(rows, range(at, at + 1), page)[:, 0] for at in indices])

    def first(self, count: int) -> NDArray[np.float64]:
        """Up to `count` values from the start of the first page, column by column."""
        rows = min(self.shape[0], count)
        columns = min(self.shape[1], math.ceil(count / rows))
        with np.errstate(invalid="ignore"):
            return self.block(range(rows), range(columns)).ravel("F")[:count].astype(np.float64)


@dataclass(frozen=True)
class Text:
    rows: tuple[str, ...]


@dataclass(frozen=True)
class Cell:
    count: int
    item: Callable[[int], "Node"]

    def __iter__(self) -> Iterator["Node"]:
        return map(self.item, range(self.count))


@dataclass(frozen=True)
class Struct:
    """A struct or an array of them. The file itself is one, with a field per variable."""

    fields: tuple[str, ...]
    count: int
    fetch: Callable[[str, int], "Node"]
    find_order: Callable[[], tuple[str, ...]] | None = None
    """For a format that keeps the order of the fields apart from them."""

    def fields_in_order(self) -> tuple[str, ...]:
        """Empty if the file does not record the order."""
        return self.find_order() if self.find_order else self.fields

    def get(self, field: str, index: int = 0) -> "Node":
        return self.fetch(field, index) if field in self.fields and index < self.count else None

    def has(self, *fields: str) -> bool:
        return all(field in self.fields for field in fields)


Node: TypeAlias = Numbers | Text | Cell | Struct | None
"""None stands for what is empty, absent or of no use here: sparse, complex, logical, objects."""


def matlab_shape(dimensions: Sequence[int]) -> tuple[int, ...]:
    """At least two dimensions, and no trailing ones beyond those."""
    shape = [*dimensions, 1, 1]
    while len(shape) > 2 and shape[-1] == 1:
        shape.pop()
    return tuple(shape)


def text_from_codes(codes: NDArray[Any]) -> Text:
    """From a matrix of UTF-16 code units, or of code points in a wider type."""
    dtype, encoding = ("<u2", "utf-16-le") if codes.itemsize <= 2 else ("<u4", "utf-32-le")
    with np.errstate(invalid="ignore"):
        rows = codes.astype(dtype)
    return Text(tuple(row.tobytes().decode(encoding, "replace").strip("\0 ") for row in rows))


def number_in(node: Node) -> float | None:
    """The value of a finite scalar."""
    node = _unwrapped(node)
    if isinstance(node, Numbers) and node.size == 1:
        value = float(node.first(1)[0])
        return value if math.isfinite(value) else None
    return None


def text_in(node: Node) -> str:
    """Text, or a scalar written out; empty for anything else."""
    node = _unwrapped(node)
    if isinstance(node, Text):
        return " ".join(node.rows).strip()
    value = number_in(node)
    return "" if value is None else f"{value:.12g}"


def texts_in(node: Node, most: int) -> list[str]:
    """A list of names, in any of the forms MATLAB has for one; empty if longer than `most`."""
    if isinstance(node, Struct) and node.count <= most:
        field = next((field for field in ("labels", "label", "name") if node.has(field)), "")
        if field and node.count > 1:
            return [text_in(node.get(field, index)) for index in range(node.count)]
        node = node.get(field)
    node = _unwrapped(node)
    if isinstance(node, Text) and len(node.rows) <= most:
        return list(node.rows)
    if isinstance(node, Cell) and node.count <= most:
        return [text_in(item) for item in node]
    return []


def structs_in(root: Struct) -> Iterator[tuple[str, Struct]]:
    """The places where a known layout may lie: the file itself, then each variable, by name."""
    yield "", root
    for name in root.fields:
        node = root.get(name)
        if isinstance(node, Struct):
            yield name, node


def _unwrapped(node: Node) -> Node:
    return node.item(0) if isinstance(node, Cell) and node.count == 1 else node
