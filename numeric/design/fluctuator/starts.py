"""Where to start the search for the best settings: the minima of two cheap models of what a probe tells per unit time.

The models only propose. Times are in units of 1/K, so a probe's length is the phase that the spectator gains in it.
"""

import math
from typing import NamedTuple

import numpy as np

from ...array_types import Reals
from ...model.readout import Readout
from ...model.setup import Setup

_PER_TURN = 64  # probes tried in 2π
_PER_DECADE = 12
_OFFSETS = np.linspace(-math.pi / 2, math.pi / 2, 32, endpoint=False)  # the search settles the half turn


class Setting(NamedTuple):
    """Probe for `probe`, measure at `slope`·`probe` + `offset`, and idle for `extra` more than is needed.

    The slope is that of the valley in which the setting lies: 1 for the phase of a level, less for the mean phase.
    """

    probe: float
    offset: float
    extra: float = 0.0
    slope: float = 1.0

    @property
    def angle(self) -> float:
        """The measurement angle, up to a multiple of π."""
        return self.slope * self.probe + self.offset


class Scales:
    """A device in units of K. `gap` is the part of the dead time that probing or idling must fill."""

    def __init__(self, setup: Setup, idling: bool) -> None:
        values = setup.values
        self.K = K = values["K"]
        self.idling, self.reset = idling, K * values["reset_time"]
        self.gap = max(0.0, K * (values["dead_time"] - values["reset_time"]))
        self.dephasing = values["dephasing"] / K
        self.readout = Readout(*setup.clicks, self.dephasing)
        self.skew = 2 * abs(self.readout.skew)  # the search puts a right guess on the surer outcome
        self.relaxation, self.flips = 2 * setup.gamma_bar / K, setup.gamma_breve / K
        self.mean = abs(values["gamma_up"] - values["gamma_down"]) / (2 * setup.gamma_bar)
        self.shortest = max(0.0 if idling else self.gap, -1.001 * K * values["wait_error"])
        self.true_offset = K * values["wait_error"] - values["angle_error"]  # matches the angle to the phase in fact

    def step(self, probe: float) -> float:
        """The shortest step that holds this probe."""
        return self.reset + max(probe, self.gap)

    def width(self, probe: float) -> float:
        """The offset at which the false clicks that it causes rival the clicks from flips and errors."""
        errors = max(0.0, 1 - float(self.readout.contrast(probe)) - self.skew)
        return min(0.5, math.sqrt(self.flips * self.step(probe) + errors))

    def probes(self) -> Reals:
        """Evenly in the logarithm over every time scale, and finely over the first turns and those at the dead time."""
        low = max(self.shortest, 0.02 / (1 + self.dephasing + self.relaxation))
        high = 4 * max(2 * math.pi, self.gap, low, self.relaxation / (1 - self.mean**2 + 1e-12))
        turns = np.arange(-2 * _PER_TURN, 2 * _PER_TURN + 1) * (2 * math.pi / _PER_TURN)
        wide = np.geomspace(low, high, 2 + int(_PER_DECADE * math.log10(high / low)))
        every = np.concatenate([wide, turns + 2 * math.pi, turns + self.gap, turns + self.shortest])
        return np.unique(every[every >= low])


def _dating(scales: Scales, probes: Reals) -> Reals:
    """Rare flips: the variance of a flip's date, by probe and offset.

    It is a part of the step squared, plus the spread of the number of steps that tell the levels apart. That number is
    geometric in the overlap of the two levels' outcomes.
    """
    probe = probes[:, None]
    contrast = scales.readout.contrast(probe) * np.exp(-scales.flips / 2 * probe)
    right, wrong = (np.minimum(scales.skew + contrast * np.cos(each + _OFFSETS), 1) for each in (0, 2 * probe))
    overlap = (1 + right * wrong + np.sqrt((1 - right**2) * (1 - wrong**2))) / 2
    told = np.where(1 - overlap > 1e-9, 1 - overlap, (right - wrong) ** 2 / 4)
    steps = scales.reset + np.maximum(probe, scales.gap)
    return np.asarray(steps**2 * (1 / 8 + 2 * overlap / np.maximum(told, 1e-100) ** 2))


def _averaging(scales: Scales, probes: Reals) -> Reals:
    """Many flips in a probe: the share of a Gaussian phase's variance that reading it in quadrature explains."""
    flips = scales.relaxation * probes
    ramp = np.where(flips > 1e-4, flips + np.expm1(-flips), flips**2 / 2)
    variance = 2 * (1 - scales.mean**2) * ramp / scales.relaxation**2
    signal = probes * np.exp(-variance - 2 * scales.dephasing * probes)
    return np.asarray(signal * probes / (scales.reset + np.maximum(probes, scales.gap)))


def seeds(scales: Scales, most: int = 5) -> list[Setting]:
    """Up to `most` local minima of the first model, the best first; and the optimum of the second, where it applies."""
    probes = scales.probes()
    variance = _dating(scales, probes)
    least, offsets = variance.min(axis=1), _OFFSETS[variance.argmin(axis=1)]
    padded = np.pad(least, 1, constant_values=np.inf)
    minima = sorted(np.flatnonzero((least < padded[:-2]) & (least <= padded[2:])), key=lambda n: least[n])
    found = [Setting(float(probes[n]), float(offsets[n])) for n in minima[:most] if least[n] < 30 * least[minima[0]]]
    averaged = float(probes[_averaging(scales, probes).argmax()])
    if scales.relaxation * scales.step(averaged) > 0.1:
        found.append(Setting(averaged, math.pi / 2, slope=scales.mean))
    return found
