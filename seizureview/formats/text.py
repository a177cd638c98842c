"""Text and numbers as other programs write them, and lists as notices name them."""

import math
import re
from collections.abc import Sequence

_MOST_NAMED = 8


def decode(raw: bytes) -> str:
    try:
        return raw.decode()
    except UnicodeDecodeError:
        return raw.decode("latin-1")


def parse_number(text: str) -> float | None:
    """A finite number, written with a decimal point or a decimal comma."""
    try:
        value = float(text.replace(",", "."))
    except ValueError:
        return None
    return value if math.isfinite(value) and "_" not in text else None


def listed(names: Sequence[str]) -> str:
    """The first few names, and how many more there are."""
    shown = ", ".join(names[:_MOST_NAMED])
    more = len(names) - _MOST_NAMED
    return f"{shown} and {more:,} more" if more > 0 else shown


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def natural_key(name: str) -> str:
    """Sorts `x_2` before `x_10`."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name)
