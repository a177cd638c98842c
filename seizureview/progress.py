"""How slow work reports its progress and learns that it should stop."""

from collections.abc import Callable

Progress = Callable[[float], None]
"""Called with the share done, 0 to 1. Raises `Cancelled` once the result is no longer wanted."""


class Cancelled(Exception):
    """Unwinds work that nobody is waiting for."""


def unwatched(share: float) -> None:
    """The progress of work that nobody watches or cancels."""


def part(progress: Progress, index: int, count: int) -> Progress:
    """The progress of one of `count` equal steps."""
    return lambda share: progress((index + share) / count)


def between(progress: Progress, start: float, stop: float) -> Progress:
    """The progress of a step that takes the whole from share `start` to share `stop`."""
    return lambda share: progress(start + share * (stop - start))
