"""The clips of the three Kaggle seizure contests. None of them stores a unit."""

from pathlib import Path

from seizureview.formats import limits
from seizureview.formats.matlab.clips import CLIP_LATENCY, CLIP_SEQUENCE, melbourne_clip_facts
from seizureview.formats.matlab.contents import Contents, Piece
from seizureview.formats.matlab.tree import (
    Numbers,
    Struct,
    number_in,
    text_in,
    texts_in,
)


def detection_clip(struct: Struct, path: Path) -> Contents | None:
    if not struct.has("data", "freq", "channels"):
        return None
    channels = struct.get("channels")
    notices = []
    if isinstance(channels, Struct) and channels.count == 1:
        order = channels.fields_in_order()
        names = [text_in(channels.get(field)) for field in order or channels.fields]
        if not order and len(names) > 1:
            notices.append("The order of the channel names is not stored, so they were sorted.")
    else:
        names = texts_in(channels, limits.MAX_CHANNELS)
    if not (piece := _piece(struct, len(names), channels_in_rows=True)):
        return None
    facts = _fact(CLIP_LATENCY, struct, "latency")
    rate = number_in(struct.get("freq"))
    return Contents(
        "Kaggle detection clip", "data", [piece], rate, names, facts=facts, notices=notices
    )


def prediction_clip(struct: Struct, path: Path) -> Contents | None:
    if not struct.has("data", "sampling_frequency", "data_length_sec"):
        return None
    names = texts_in(struct.get("channels"), limits.MAX_CHANNELS)
    if not (piece := _piece(struct, len(names), channels_in_rows=True)):
        return None
    facts = _fact(CLIP_SEQUENCE, struct, "sequence")
    rate = number_in(struct.get("sampling_frequency"))
    return Contents("Kaggle prediction clip", "data", [piece], rate, names, facts=facts)


def melbourne_clip(struct: Struct, path: Path) -> Contents | None:
    if not struct.has("data", "iEEGsamplingRate"):
        return None
    indices = struct.get("channelIndices")
    numbers = indices.first(limits.MAX_CHANNELS) if isinstance(indices, Numbers) else ()
    names = [f"Channel {number:g}" for number in numbers]
    if not (piece := _piece(struct, len(names), channels_in_rows=False)):
        return None
    facts = melbourne_clip_facts(path) | _fact(CLIP_SEQUENCE, struct, "sequence")
    rate = number_in(struct.get("iEEGsamplingRate"))
    return Contents("Melbourne clip", "data", [piece], rate, names, facts=facts)


def _piece(struct: Struct, name_count: int, *, channels_in_rows: bool) -> Piece | None:
    """The samples, the usual way round unless the names fit only the other way."""
    data = struct.get("data")
    if not isinstance(data, Numbers) or len(data.shape) != 2:
        return None
    usual = Piece(data, channels_in_rows)
    turned = usual.channel_count != name_count == usual.sample_count
    return Piece(data, not channels_in_rows) if turned else usual


def _fact(key: str, struct: Struct, field: str) -> dict[str, str]:
    value = number_in(struct.get(field))
    return {} if value is None else {key: f"{value:.12g}"}
