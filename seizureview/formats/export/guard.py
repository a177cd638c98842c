"""Keeps an export from replacing what it was made from."""

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from seizureview.errors import SeizureViewError


def refuse_to_overwrite(out: Path, sources: Iterable[Path | None]) -> None:
    """Raises if `out` is one of `sources`, under whatever name or link."""
    for source in sources:
        with suppress(OSError):  # a file that is not there cannot be overwritten
            if source is not None and out.samefile(source):
                raise SeizureViewError(
                    f"{out} is a source of this export and was left as it is. "
                    "Choose another name for the output."
                )
