"""Whose recording a file is, as far as its name tells."""

import re
from pathlib import Path

_BIDS = re.compile(r"(?:^|_)(sub-[^\W_]+)")
_CHB_MIT = re.compile(r"chb\d\d(?=[a-z]?(?:_|$))")  # chb17a, b and c are sessions of one child
_NUMBERED = re.compile(
    r"(?:patient|pat|pt|pn|p|subject|subj|sub|s|case|id|dog|rat|mouse)[ _.-]+\d+", re.IGNORECASE
)
_PREFIX = re.compile(r"[^\W_]+")


def patient_of(path: Path) -> str:
    """The BIDS `sub-` name of the file or of a folder above it, else the file name's prefix.

    `chb01_03` is of `chb01`, `PN00-1` of `PN00`, and `Dog_1_ictal_segment_7` of `Dog_1`.
    """
    if found := _BIDS.search(path.stem):
        return found[1]
    for folder in path.absolute().parents[:3]:  # sub-01/ses-01/eeg is as deep as BIDS goes
        if found := _BIDS.fullmatch(folder.name):
            return found[1]
    prefix = _CHB_MIT.match(path.stem) or _NUMBERED.match(path.stem) or _PREFIX.search(path.stem)
    return prefix[0] if prefix else path.stem
