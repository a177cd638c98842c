"""Which scalp electrodes a channel label names."""

import re
from collections.abc import Iterable

_OLD_NAMES = {"T3": "T7", "T4": "T8", "T5": "P7", "T6": "P8", "M1": "A1", "M2": "A2"}
_SITE = re.compile(r"(FP|AF|F|FC|FT|C|T|CP|TP|P|PO|O|I)(10|[1-9]|Z)|[AM][12]")
_PREFIX = re.compile(r"^(EEG|POL|SEEG|ECOG)[\s:_-]*(?=[A-Z])", re.IGNORECASE)
_REFERENCE = re.compile(r"[\s_:-]+(REF\d*|LE|AR|AVG?|CAR|G2|GND|COM|ORG|A1\+?A2|A12)$", re.I)
_COPY_NUMBER = re.compile(r" \(\d+\)$")
_TEN_TWENTY = frozenset(
    {"Fp1", "Fp2", "F7", "F3", "Fz", "F4", "F8", "T7", "C3", "Cz"}
    | {"C4", "T8", "P7", "P3", "Pz", "P4", "P8", "O1", "O2"}
)


def bare_label(label: str) -> str:
    """The label without its signal type and common reference: `EEG Fp1-Ref` is `Fp1`."""
    text = _PREFIX.sub("", _COPY_NUMBER.sub("", label.strip()))
    return _REFERENCE.sub("", text).strip(". ") or label


def site(name: str) -> str | None:
    """The modern spelling of one scalp site: `FP1` is `Fp1`, `T3` is `T7`."""
    text = name.strip(". ").upper()
    text = {"01": "O1", "02": "O2"}.get(text, text)  # a zero typed for the letter
    if not _SITE.fullmatch(text):
        return None
    return _OLD_NAMES.get(text, text).replace("FP", "Fp").replace("Z", "z")


def sites(label: str) -> tuple[str, ...]:
    """One site for a referential channel, two for a bipolar one, none for anything else."""
    names = re.split(r"\s*[-_:–−]\s*", bare_label(label))
    found = tuple(filter(None, map(site, names)))
    return found if len(found) == len(names) <= 2 else ()


def is_scalp(labels: Iterable[str]) -> bool:
    """False for intracranial grids, whose contacts `C3` or `F4` only look like scalp sites."""
    labels = list(labels)
    found = {name for label in labels for name in sites(label)}
    if any(name.endswith("z") or name.startswith("Fp") for name in found):
        landmarks = len(found & _TEN_TWENTY)
        if landmarks >= 8 or 2 * sum(bool(sites(label)) for label in labels) >= len(labels):
            return True
    # Contacts along an electrode count 1, 2, 3, 4; a scalp set without midline never does.
    bare = {part.upper() for label in labels for part in bare_label(label).split("-")}
    stems = {name[:-1] for name in bare if name.endswith("2")}
    counts_up = any({f"{stem}{n}" for n in (1, 2, 3)} <= bare for stem in stems - {"T"})
    return bool(found & _TEN_TWENTY) and not counts_up
