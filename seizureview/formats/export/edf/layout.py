"""Which samples are written, and how they are parted into records.

Time is counted in beats: the shortest span that holds a whole number of every channel's samples.
All records have one number of beats, and their duration must be spelt in eight characters.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise

from seizureview.errors import SeizureViewError
from seizureview.formats.export.edf.fields import number_text
from seizureview.formats.text import counted
from seizureview.recording import Recording, Span

MOST_RECORD_BYTES = 2**23
"""EDFlib, and so pyedflib and EDFbrowser, refuse records of over 10 MB."""

_MANY_RECORDS = 100_000  # past it, tiny records would cost more in stamps than exactness is worth
_ON_BEAT = 1e-4


@dataclass(frozen=True)
class Run:
    """Beats with no gap among them."""

    start: float
    """Seconds into the source."""
    first: int
    """Among the stored beats."""
    count: int
    padding: int = 0
    """Further beats, made up to fill the last record."""


@dataclass(frozen=True)
class Layout:
    beat: Fraction
    per_beat: tuple[int, ...]
    """Samples, by channel."""
    record_beats: int
    runs: tuple[Run, ...]

    @property
    def record_duration(self) -> str:
        return number_text(float(self.beat * self.record_beats))

    @property
    def records(self) -> int:
        return sum(run.count + run.padding for run in self.runs) // self.record_beats

    @property
    def span(self) -> Span:
        last = self.runs[-1]
        return self.runs[0].start, round(last.start + float(last.count * self.beat), 9)


def lay_out(
    recording: Recording,
    clip: Span | None,
    source_record: float | None,
    sample_bytes: int,
    notes: list[str],
) -> Layout:
    """`source_record` is the record duration of an EDF source, which is kept where it fits."""
    beat, per_beat = _beat(recording, source_record)
    whole = _stored_runs(recording, beat)
    pairs = [(part, run) for run in whole if (part := _within(run, clip, beat)).count > 0]
    if not pairs:
        raise SeizureViewError(
            f"{recording.path.name} has no samples in that span. "
            f"Choose one between 0 and {recording.duration:.10g} s that is not all gap."
        )
    most_beats = MOST_RECORD_BYTES // (sum(per_beat) * sample_bytes)
    exact = (beat * 10**6).denominator  # the fewest beats that make whole microseconds
    if source_record:
        usual = round(Fraction(str(source_record)) / beat)
    elif exact * beat < 10:
        usual = exact * max(round(1 / (exact * beat)), 1)
    else:
        usual = min(range(max(round(1 / beat) - 500, 1), round(1 / beat) + 500), key=_error(beat))
    error = _error(beat)
    tolerance = error(usual)
    if not source_record and beat.numerator > 1:
        # A rate such as 399.61 Hz may drift by a tenth of a sample, to spare made-up samples.
        tolerance = max(tolerance, min(1e-6, 0.1 / sum(run.count for run in whole)))
    for step in (1, exact if usual % exact == 0 else usual, usual):
        runs = tuple(_widened(part, run, step, beat) for part, run in pairs)
        lengths = [run.count + run.padding for run in runs]
        least_beats = min(sum(lengths) / _MANY_RECORDS, usual, most_beats / 16)
        fitting = [
            beats
            for beats in _divisors(math.gcd(*lengths))
            if least_beats <= beats <= most_beats and error(beats) <= tolerance
        ]
        if fitting and not _overlap(runs, beat):
            best = min(fitting, key=lambda beats: _awkwardness(beats, usual, beat))
            layout = Layout(beat, per_beat, best, runs)
            notes.extend(_remarks(layout, recording, clip))
            return layout
    raise SeizureViewError(
        f"The samples of {recording.path.name} cannot be parted into EDF records of one length. "
        "Export a shorter clip that holds no gap."
    )


def _beat(recording: Recording, source_record: float | None) -> tuple[Fraction, tuple[int, ...]]:
    if source_record:
        span = Fraction(str(source_record))
        counts = [round(channel.rate * source_record) for channel in recording.channels]
    else:
        rates = [Fraction(c.rate).limit_denominator(10**7) for c in recording.channels]
        span = Fraction(math.lcm(*(rate.denominator for rate in rates)))
        counts = [int(rate * span) for rate in rates]
    beats = math.gcd(*counts)
    return span / beats, tuple(count // beats for count in counts)


def _stored_runs(recording: Recording, beat: Fraction) -> list[Run]:
    """Segments that lie end to end become one run: EDF+ has no way to show their join."""
    runs: list[Run] = []
    stored, last_stop = 0, -math.inf
    for start, stop in recording.segments:
        count = round((stop - start) / beat)
        if start - last_stop < _ON_BEAT * beat:
            runs[-1] = replace(runs[-1], count=runs[-1].count + count)
        else:
            runs.append(Run(start, stored, count))
        stored, last_stop = stored + count, stop
    return runs


def _within(run: Run, clip: Span | None, beat: Fraction) -> Run:
    if clip is None:
        return run
    low, high = (min(max((time - run.start) / beat, 0), run.count) for time in clip)
    first, stop = math.floor(low + _ON_BEAT), math.ceil(high - _ON_BEAT)
    return _part(run, first, stop - first if low < high else 0, beat)


def _widened(part: Run, whole: Run, step: int, beat: Fraction) -> Run:
    """To a multiple of `step`: by later samples, then by earlier ones, and last by padding."""
    wanted = part.count + -part.count % step
    count = min(wanted, whole.count)
    first = min(part.first - whole.first, whole.count - count)
    return replace(_part(whole, first, count, beat), padding=wanted - count)


def _part(run: Run, first: int, count: int, beat: Fraction) -> Run:
    return Run(round(run.start + float(first * beat), 9), run.first + first, count)


def _overlap(runs: Sequence[Run], beat: Fraction) -> bool:
    return any(
        run.padding and run.start + (run.count + run.padding + 1 - _ON_BEAT) * beat > later.start
        for run, later in pairwise(runs)
    )


def _error(beat: Fraction) -> Callable[[int], float]:
    """By what share a record of so many beats has its duration misspelt."""
    return lambda n: float(abs(Fraction(number_text(float(n * beat))) / (n * beat) - 1))


def _awkwardness(beats: int, usual: int, beat: Fraction) -> tuple[bool, float]:
    """Readers divide in floating point, and should get 100 Hz and not 99.99999999999999."""
    rounds_off = beats != usual and beats / float(beats * beat) != float(1 / beat)
    return rounds_off, abs(math.log(beats / usual))


def _divisors(number: int) -> list[int]:
    small = [low for low in range(1, math.isqrt(number) + 1) if number % low == 0]
    return [*small, *(number // low for low in small)]


def _remarks(layout: Layout, recording: Recording, clip: Span | None) -> Iterator[str]:
    sample = float(layout.beat) / max(layout.per_beat)
    (start, stop), runs = layout.span, layout.runs
    if clip and max(abs(start - clip[0]), abs(stop - clip[1])) > sample * (1 - _ON_BEAT):
        widened = max(clip[0] - start, stop - clip[1]) > sample * (1 - _ON_BEAT)
        reason = "rounded outward to whole EDF records" if widened else "where there are samples"
        yield f"The clip runs from {start:.10g} to {stop:.10g} s, {reason}."
    if padding := sum(run.padding for run in runs):
        held = float(padding * layout.beat)
        yield f"To fill whole EDF records, the last value is held for {held:g} s."
    if (share := _error(layout.beat)(layout.record_beats)) > 1e-12:
        yield f"EDF cannot state this sampling rate exactly; it is off by {share:.1g} of itself."
    if len(runs) > 1:
        yield (
            f"The file is EDF+D, to keep {counted(len(runs) - 1, 'gap')}. "
            "Some programs refuse such a file, or close its gaps."
        )
    if joins := len(recording.segments_within(start + sample / 2, stop - sample / 2)[len(runs) :]):
        yield f"EDF+ does not show where epochs or segments meet ({counted(joins, 'place')})."
