"""Synthetic EDF and BDF files written byte by byte, so that any field can be made odd."""

from dataclasses import dataclass, field

import numpy as np

SINE = np.round(500 * np.sin(2 * np.pi * np.arange(100) / 10))
"""One record of a 10 Hz sine at 100 Hz, in counts of 0.1 µV. Its samples peak at 47.6 µV."""


@dataclass
class Signal:
    label: str | bytes = "Fp1"
    unit: str | bytes = "uV"
    physical: tuple = (-3276.8, 3276.7)
    digital: tuple = (-32768, 32767)
    counts: np.ndarray = field(default_factory=lambda: SINE)
    """One record, which is repeated, or records by samples."""
    stated_samples: int | str | None = None


def write_edf(path, signals=None, *, records=10, stamps=None, notes=None, tail=b"", **fields):
    """Plain EDF if `stamps` is False. `notes` maps a record to the bytes that follow its stamp."""
    signals = [Signal("Fp1"), Signal("Fp2")] if signals is None else list(signals)
    width, padding = fields.pop("width", 2), fields.pop("padding", b" ")
    if stamps is None:
        stamps = [f"{n * float(fields.get('duration', 1)):.7f}" for n in range(records)]
    records = len(stamps) if stamps else records
    columns = [_stored(signal.counts, records, width) for signal in signals]
    if stamps:
        lists = [
            (b"" if stamp is None else f"+{stamp}\x14\x14\0".encode()) + (notes or {}).get(n, b"")
            for n, stamp in enumerate(stamps)
        ]
        samples = max(map(len, lists)) // width + 1
        columns.append(np.array(lists, f"S{samples * width}").view("u1").reshape(records, -1))
        label = "EDF Annotations" if width == 2 else "BDF Annotations"
        signals.append(Signal(label, "", (-1, 1), counts=np.zeros(samples)))
    general = {
        "version": ("0" if width == 2 else b"\xffBIOSEMI", 8),
        "patient": ("X X X X", 80),
        "recording": ("Startdate 02-MAR-2020 X X X", 80),
        "date": ("02.03.20", 8),
        "time": ("10.00.00", 8),
        "header_bytes": (256 * (len(signals) + 1), 8),
        "reserved": (("EDF+C" if width == 2 else "BDF+C") if stamps else "", 44),
        "stated_records": (records, 8),
        "duration": (1, 8),
        "signal_count": (len(signals), 4),
    }
    cells = [(fields.pop(name, value), size) for name, (value, size) in general.items()]
    assert not fields, f"unknown fields: {fields}"
    rows = [
        (
            s.label,
            "",
            s.unit,
            *s.physical,
            *s.digital,
            "",
            s.stated_samples or s.counts.shape[-1],
            "",
        )
        for s in signals
    ]
    for column, size in enumerate((16, 80, 8, 8, 8, 8, 8, 80, 8, 32)):
        cells += [(row[column], size) for row in rows]
    header = b"".join(_field(value, size, padding) for value, size in cells)
    path.write_bytes(header + np.hstack(columns).tobytes() + tail)
    return path


def note(onset, text, duration=None):
    timing = f"+{onset}" if duration is None else f"+{onset}\x15{duration}"
    return b"%b\x14%b\x14\0" % (timing.encode(), text.encode() if isinstance(text, str) else text)


def _stored(counts, records, width):
    table = np.broadcast_to(counts, (records, counts.shape[-1])).astype("<i4", order="C")
    return table.view("u1").reshape(records, -1, 4)[:, :, :width].reshape(records, -1)


def _field(value, size, padding):
    raw = value if isinstance(value, bytes) else str(value).encode()
    assert len(raw) <= size, f"{raw} does not fit {size} bytes"
    return raw.ljust(size, padding)
