"""The brain's activity between seizures, in an adult who is awake."""

import numpy as np

from seizureview.demo.mixer import Mixer, band, bump
from seizureview.demo.scalp import even_fields, field_at, field_under
from seizureview.recording import Samples


def eye_closure(mixer: Mixer) -> Samples:
    """1 while the eyes are shut and 0 while they are open. They start shut."""
    changes = np.repeat(mixer.moments(5, 16), 2)
    changes[1::2] += 0.5
    return mixer.course(changes.tolist(), np.resize([1, 0, 0, 1], len(changes)).tolist())


def add_background(mixer: Mixer, eyes_shut: Samples, vigour: Samples) -> None:
    """`vigour` scales the normal rhythms, which seizures suppress."""
    mixer.add(5.4 * even_fields(24, 27), mixer.noise(_one_over_f, 24) * vigour.astype(np.float32))
    for side in ("F3", "F4"):
        beta = mixer.noise(band(20, 5)) * np.exp(0.3 * mixer.wander(0.8))
        mixer.add(1.8 * field_under(side, 40), beta * vigour)
    theta = mixer.noise(band(6, 1.2)) * np.exp(0.4 * mixer.wander(2))
    mixer.add(2.5 * field_under("Fz", 45), theta * vigour)

    # The two hemispheres share part of their alpha, and wax and wane together.
    shared, *own = mixer.noise(band(9.8, 0.75), 5)
    strength = (0.25 + 0.75 * eyes_shut) * vigour**2 * np.exp(0.2 * mixer.wander(1.5))
    generators = ((86, -160, 16), (86, 160, 18), (62, -140, 3), (62, 140, 3))
    for (down, around, size), rhythm in zip(generators, own, strict=True):
        # Real alpha seldom grows to the peaks that Gaussian noise reaches.
        alpha = 2.5 * np.tanh((0.6 * shared + 0.7 * rhythm) / 2.5)
        mixer.add(size * field_at(down, around, 30), alpha * strength)


def add_spikes(mixer: Mixer, electrode: str, vigour: Samples) -> None:
    """Interictal spikes, negative at the electrode, each followed by a slow wave."""
    times = mixer.moments(4, 40)
    spikes = mixer.transients(times, mixer.random.uniform(70, 120, len(times)), _spike_and_wave)
    slowing = 7 * mixer.noise(band(3, 1.5)) * np.clip(mixer.wander(2), 0, 1.5)
    mixer.add(field_under(electrode, 30), (spikes + slowing) * vigour)


def _one_over_f(hertz: Samples) -> Samples:
    """Power falls a little faster than 1/f through the classic bands, and steeply above them."""
    amplitude: Samples = hertz / (hertz + 0.3) / (hertz + 0.5) ** 0.7 / np.hypot(1, hertz / 28)
    return amplitude


def _spike_and_wave(time: Samples) -> Samples:
    spike = -bump(time, 0, 0.011, 0.017) + 0.4 * bump(time, 0.055, 0.02, 0.03)
    wave: Samples = -0.5 * bump(time, 0.2, 0.055, 0.085) + 0.12 * bump(time, 0.42, 0.08, 0.12)
    wave += spike
    return wave
