"""Any derivation of any montage, by the name that the page gives it."""

from seizureview.recording import Recording
from seizureview.signals.derivation import Derivation
from seizureview.signals.montages.montage import Deriver, average_row
from seizureview.signals.montages.plans import Row
from seizureview.signals.montages.wiring import Wiring
from seizureview.signals.traces import recorded_traces


def derive_by_name(recording: Recording, name: str) -> Derivation | None:
    """`F7-Avg`, or a pair such as `F7-F3` that a bipolar file's chains connect."""
    deriver = Deriver(Wiring(recorded_traces(recording)))
    pairs = [Row(name[:cut], name[cut + 1 :]) for cut, letter in enumerate(name) if letter == "-"]
    rows = [row for row in (average_row(name), *pairs) if row and row.reference]
    return next((trace.derivation for row in rows if (trace := deriver.trace(row))), None)
