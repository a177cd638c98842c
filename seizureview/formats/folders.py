"""The recordings in a folder."""

import os
import re
from collections.abc import Iterable
from pathlib import Path

from seizureview.errors import SeizureViewError, os_reason
from seizureview.formats.edf.header import looks_like_edf
from seizureview.formats.matlab.sniff import HEAD_BYTES, looks_like_matlab

_SUFFIXES = {".edf", ".bdf", ".mat", ".set"}


def recordings_among(paths: Iterable[Path]) -> list[Path]:
    """The paths, each folder replaced by the recordings in it."""
    found = []
    for path in paths:
        if not os.path.isdir(path):  # noqa: PTH112  (Path.is_dir raises on an overlong name)
            found.append(path)
        elif inside := recordings_in(path):
            found += inside
        else:
            raise SeizureViewError(
                f"{path} holds no EDF, BDF or MATLAB recording. Choose a folder that does."
            )
    return found


def recordings_in(folder: Path) -> list[Path]:
    """Those in subfolders too, with `x_2` before `x_10`. Hidden files and folders are left out."""

    def refuse_the_top(error: OSError) -> None:
        if Path(error.filename) == folder:
            raise SeizureViewError(
                f"Could not read {folder}: {os_reason(error)}. Check its name and permissions."
            ) from error

    found = []
    for parent, folders, names in os.walk(folder, onerror=refuse_the_top):
        folders[:] = [name for name in folders if not name.startswith(".")]
        visible = (Path(parent, name) for name in names if not name.startswith("."))
        found += [path for path in visible if _is_recording(path)]
    return sorted(found, key=_natural_order)


def _is_recording(path: Path) -> bool:
    """The suffix is enough, so that a damaged recording is reported and not passed over."""
    if path.suffix.lower() in _SUFFIXES:
        return True
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            head = file.read(HEAD_BYTES)
    except OSError:
        return False
    return looks_like_edf(head) or looks_like_matlab(head)


def _natural_order(path: Path) -> str:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), path.as_posix().casefold())
