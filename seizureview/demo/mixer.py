"""Seeded sources, and their sum at the electrodes."""

from collections.abc import Callable, Sequence

import numpy as np

from seizureview.demo.scalp import ELECTRODES
from seizureview.recording import Samples

RATE = 256

Spectrum = Callable[[Samples], Samples]
"""Relative amplitude at each frequency in Hz."""


def band(centre: float, width: float) -> Spectrum:
    """A hump that falls to half at `width` Hz from its centre."""
    return lambda hertz: 1 / (1 + ((hertz - centre) / width) ** 4)


class Mixer:
    """Collects the sources of one recording. Amplitudes are in µV."""

    def __init__(self, seconds: int, seed: int) -> None:
        self.seconds = seconds
        self.random = np.random.default_rng(seed)
        self.time: Samples = np.arange(seconds * RATE) / RATE
        self._fields: list[Samples] = []
        self._sources: list[Samples] = []

    def add(self, fields: Samples, sources: Samples) -> None:
        """One source with its field, or rows of sources with a column of `fields` for each."""
        self._fields.append(fields.reshape(len(ELECTRODES), -1))
        self._sources.append(np.atleast_2d(sources).astype(np.float32, copy=False))

    def mixed(self) -> Samples:
        """Electrodes by samples."""
        return np.hstack(self._fields).astype(np.float32) @ np.vstack(self._sources)

    def noise(self, spectrum: Spectrum, rows: int = 1) -> Samples:
        """Independent rows of noise, each with an RMS of about 1."""
        count = len(self.time)
        gain = spectrum(np.fft.rfftfreq(count, 1 / RATE))
        gain[0] = 0
        gain /= np.sqrt(2 * np.mean(gain**2))
        parts = self.random.standard_normal((rows, 2 * len(gain)), np.float32)
        return np.fft.irfft(parts.view(np.complex64) * gain.astype(np.float32), count, norm="ortho")

    def wander(self, seconds: float) -> Samples:
        """A smooth random course, mostly within -2 to 2, that turns about every `seconds`."""
        knots = self.random.standard_normal(int(self.seconds / seconds) + 2)
        place = self.time / seconds
        knot = place.astype(int)
        share = place - knot
        course: Samples = knots[knot] + np.diff(knots)[knot] * share**2 * (3 - 2 * share)
        return course

    def course(self, times: Sequence[float], values: Sequence[float]) -> Samples:
        """Straight lines through the points, level before the first and after the last."""
        return np.interp(self.time, times, values)

    def moments(self, shortest: float, longest: float) -> Samples:
        """Times through the recording, with random pauses of that many seconds between them."""
        times = self.random.uniform(shortest, longest, int(self.seconds / shortest)).cumsum()
        return times[times < self.seconds]

    def transients(
        self, times: Samples, sizes: Samples, shape: Callable[[Samples], Samples]
    ) -> Samples:
        """A wave at each of the times. `shape` gives its height over the second either side."""
        wave = shape(np.arange(-RATE, RATE) / RATE)
        padded = np.zeros(len(self.time) + 2 * RATE)
        for time, size in zip(times, sizes, strict=True):
            first = int(time * RATE)
            padded[first : first + 2 * RATE] += size * wave
        return padded[RATE:-RATE]


def bump(time: Samples, centre: float, rise: float, fall: float) -> Samples:
    """A smooth wave of height 1, whose two slopes have their own widths."""
    width = np.where(time < centre, rise, fall)
    height: Samples = np.exp(-0.5 * ((time - centre) / width) ** 2)
    return height
