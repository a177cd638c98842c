"""Settings of the sustained rule tried on a recording: latency against false alarms."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from seizureview.errors import SeizureViewError
from seizureview.formats.spreadsheet import write_csv
from seizureview.progress import Progress, between, part, unwatched
from seizureview.recording import Recording, Span
from seizureview.signals.derivation import Derivation
from seizureview.volatility.onset import latency
from seizureview.volatility.settings import MOST_SETTINGS, Method, SustainedSettings
from seizureview.volatility.sustained.alarms import alarm_cells, risen_from
from seizureview.volatility.sustained.levels import Levels, find_levels, nothing_watched
from seizureview.volatility.sustained.scoring import judge
from seizureview.volatility.sustained.stream import STEP
from seizureview.volatility.sweep import PENALTY
from seizureview.volatility.tables import SWEEP_HEADER, Cell, figure

MULTIPLES = (1.4, 1.6, 1.8, 2.0, 2.25, 2.5, 3.0, 4.0)
HOLDS = (1.0, 2.0, 3.0, 4.0, 6.0, 8.0, 10.0, 15.0)
HEADER = (
    *SWEEP_HEADER,
    "multiple",
    "hold_s",
    "baseline_s",
    "false_alarms",
    "false_alarms_per_hour",
    "hours_watched",
)

_MOST_CELLS = 4_000_000  # of all the levels that are held at once


@dataclass(frozen=True)
class Trial:
    """What one setting gives."""

    settings: SustainedSettings
    alarms: tuple[Span | None, ...]
    """For each seizure, where the level rose and when the alarm came. None if it is missed.
    With no seizure, the first alarm."""
    latencies: tuple[float | None, ...]
    """Of each seizure's alarm."""
    false_alarms: int
    hours: float
    """Watched, outside the seizures."""

    @property
    def false_per_hour(self) -> float:
        return self.false_alarms / self.hours if self.hours else math.nan

    @property
    def missed(self) -> int:
        return self.latencies.count(None)

    @property
    def found(self) -> int:
        return len(self.latencies) - self.missed

    @property
    def latency(self) -> float:
        """The mean over the seizures that are found; NaN for none."""
        return sum(filter(None, self.latencies)) / self.found if self.found else math.nan

    def false_text(self) -> str:
        count = f"{self.false_alarms} false alarm{'' if self.false_alarms == 1 else 's'}"
        if not self.hours:
            return count
        watched = f"{self.hours:.1f} h" if self.hours >= 2 else f"{60 * self.hours:.1f} min"
        return f"{count} in {watched}" + (
            f" ({self.false_per_hour:.1f}/h)" * (self.false_alarms > 0)
        )


@dataclass(frozen=True, eq=False)
class TradeOff:
    seizures: list[Span]
    trials: list[Trial]
    """Index `i` is setting `i + 1`."""

    @cached_property
    def order(self) -> list[int]:
        """Best first: by errors (misses and false alarms) per seizure found, then by latency."""

        def cost(index: int) -> tuple[float, float]:
            trial = self.trials[index]
            if not trial.found:
                return math.inf, trial.false_alarms
            return (trial.missed + trial.false_alarms) / trial.found, trial.latency

        return sorted(range(len(self.trials)), key=cost)

    @property
    def best(self) -> int | None:
        return self.order[0] if self.trials[self.order[0]].found else None

    def ranks(self, seizure: int) -> NDArray[np.int64]:
        """For one seizure: by false alarms, then by latency. A miss gets the penalty."""
        found = sorted(
            (trial.false_alarms, late, index)
            for index, trial in enumerate(self.trials)
            if (late := trial.latencies[seizure]) is not None
        )
        ranks = np.full(len(self.trials), max(PENALTY, len(self.trials) + 1))
        ranks[[index for *_, index in found]] = np.arange(len(found)) + 1
        return ranks


def settings_grid(base: SustainedSettings, **ranges: Sequence[float]) -> list[SustainedSettings]:
    """Every combination, with the first range changing fastest."""
    if (count := math.prod(map(len, ranges.values()))) > MOST_SETTINGS:
        raise SeizureViewError(
            f"These ranges give {count:,} settings, and a sweep takes {MOST_SETTINGS:,} at most. "
            "Choose larger steps or shorter ranges."
        )
    names = list(ranges)[::-1]
    return [
        replace(base, **dict(zip(names, values, strict=True)))  # type: ignore[arg-type]
        for values in product(*(ranges[name] for name in names))
    ]


def level_settings(settings: SustainedSettings) -> SustainedSettings:
    """The same for all settings that share their levels."""
    return SustainedSettings(
        baseline=settings.baseline, period=settings.period, offset=settings.offset
    )


def try_setting(levels: Levels, settings: SustainedSettings, seizures: Sequence[Span]) -> Trial:
    cells = alarm_cells(levels, settings.multiple, settings.hold)
    times = (levels.first + cells[:, 1]) * STEP
    verdict = judge(levels, times, seizures)

    def span(index: int) -> Span:
        earliest = int(cells[index - 1, 2]) if index else 0
        rise = risen_from(levels, int(cells[index, 0]), settings.multiple, earliest)
        return levels.time(rise), float(times[index])

    hits = verdict.hits or [0 if len(cells) else None]
    alarms = tuple(None if hit is None else span(hit) for hit in hits)
    latencies = tuple(
        latency(alarm[1], onset) if alarm else None
        for alarm, (onset, _) in zip(alarms, seizures, strict=False)
    )
    return Trial(settings, alarms, latencies, len(verdict.false), verdict.calm_hours)


def sweep_levels(
    levels: Levels,
    grid: Sequence[SustainedSettings],
    seizures: Sequence[Span],
    progress: Progress = unwatched,
) -> TradeOff:
    """For settings that differ in multiple and hold only."""
    trials = []
    for done, settings in enumerate(grid):
        progress(done / len(grid))
        trials.append(try_setting(levels, settings, seizures))
    return TradeOff(list(seizures), trials)


def sweep_recording(
    recording: Recording,
    derivations: Sequence[Derivation],
    interval: Span,
    method: Method,
    grid: Sequence[SustainedSettings],
    seizures: Sequence[Span],
    progress: Progress = unwatched,
) -> TradeOff:
    sharing: dict[SustainedSettings, list[SustainedSettings]] = {}
    for settings in grid:
        sharing.setdefault(level_settings(settings), []).append(settings)
    variants, trials, watched = list(sharing), {}, 0.0
    at_once = max(int(_MOST_CELLS * STEP / max(interval[1] - interval[0], STEP)), 1)
    firsts = range(0, len(variants), at_once)
    for number, first in enumerate(firsts):
        batch, step = variants[first : first + at_once], part(progress, number, len(firsts))
        found = find_levels(recording, derivations, interval, method, between(step, 0, 0.9), batch)
        for variant, levels in zip(batch, found, strict=True):
            swept = sweep_levels(levels, sharing[variant], seizures, between(step, 0.9, 0.9))
            watched += levels.watched_hours
            trials.update({trial.settings: trial for trial in swept.trials})
    if not watched:
        raise SeizureViewError(nothing_watched(derivations, interval, grid[0]))
    return TradeOff(list(seizures), [trials[settings] for settings in grid])


def joined(sweeps: Sequence[TradeOff]) -> TradeOff:
    """Sweeps of one grid over several recordings, as one."""
    trials = [
        Trial(
            same[0].settings,
            tuple(alarm for trial in same for alarm in trial.alarms[: len(trial.latencies)]),
            tuple(late for trial in same for late in trial.latencies),
            sum(trial.false_alarms for trial in same),
            sum(trial.hours for trial in same),
        )
        for same in zip(*(sweep.trials for sweep in sweeps), strict=True)
    ]
    return TradeOff([seizure for sweep in sweeps for seizure in sweep.seizures], trials)


def write_trade_offs(path: Path, rows: Iterable[tuple[str, str, TradeOff]]) -> None:
    """A line for each seizure and setting of each (recording name, channel label, sweep)."""
    write_csv(path, HEADER, (line for row in rows for line in _lines(*row)))


def _lines(recording: str, channel: str, sweep: TradeOff) -> Iterator[list[Cell]]:
    for seizure, onset in enumerate([onset for onset, _ in sweep.seizures] or [math.nan]):
        ranks = sweep.ranks(seizure) if sweep.seizures else None
        for index, trial in enumerate(sweep.trials):
            settings = trial.settings
            yield [
                recording,
                channel,
                figure(onset),
                index + 1,
                settings.period,
                settings.offset,
                *(trial.alarms[seizure] or (None, None)),
                None if ranks is None else trial.latencies[seizure],
                None if ranks is None else int(ranks[index]),
                settings.multiple,
                settings.hold,
                settings.baseline,
                trial.false_alarms,
                figure(trial.false_per_hour),
                figure(trial.hours),
            ]
