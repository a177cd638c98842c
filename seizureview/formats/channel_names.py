"""Channel labels that can be told apart."""

from collections.abc import Iterable


def unique_labels(labels: Iterable[str]) -> list[str]:
    """Repeats become `T8-P8 (2)`, and a blank becomes `Channel 5` after its place."""
    given = [label.strip() for label in labels]
    reserved = set(given)  # a made-up name must not take that of a later channel
    used: set[str] = set()
    copies: dict[str, int] = {}
    unique = []
    for place, label in enumerate(given, 1):
        name = base = label or f"Channel {place}"
        while name in used or (name != label and name in reserved):
            copies[base] = copies.get(base, 1) + 1
            name = f"{base} ({copies[base]})"
        used.add(name)
        unique.append(name)
    return unique
