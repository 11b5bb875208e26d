"""Rules that choose a wait and an angle from the chances of the levels."""

from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from ...array_types import Reals
from .probes import Probes

Actions = tuple[Any, Reals]  # indices of waits, and angles
_TINY = 1e-300
_AT_ONCE = 500_000  # numbers in one array


class Policy(Protocol):
    """Chooses for many beliefs at once."""

    def __call__(self, probes: Probes, chances: Reals) -> Actions:
        """`chances` is indexed [belief, level]."""
        ...


def _along_likeliest(probes: Probes, chances: Reals, waits: Any) -> Reals:
    return np.asarray(probes.levels.spectator[chances.argmax(axis=1)] * probes.waits[waits])


def moaaar(probes: Probes, chances: Reals) -> Actions:
    """The one wait, and the phase of the likeliest level."""
    waits = np.zeros(len(chances), int)
    return waits, _along_likeliest(probes, chances, waits)


def _dating_costs(probes: Probes) -> Reals:
    """Roughly the variance per unit time, [wait, level], of dating the jumps from a level while watching it."""
    levels, steps = probes.levels, (probes.waits + probes.idle)[:, None, None]
    jumps = levels.generator - np.diag(np.diag(levels.generator))
    # A second jump may come within the few steps that identify the first, and must not look like none.
    entries = jumps + 5 * steps * (jumps @ jumps)
    half_turns = np.subtract.outer(levels.spectator, levels.spectator) * probes.waits[:, None, None] / 2
    seen = np.maximum(probes.contrast[:, None, None] * np.sin(half_turns) ** 2, 1e-12)
    # The time within the step, and then a geometric number of misses; the next jump ends the wait at the latest.
    variance = np.minimum(steps**2 * (0.13 + (1 - seen) / seen**2), steps**2 + probes.flips**-2)
    return np.asarray((entries * np.subtract.outer(levels.data, levels.data) ** 2 * variance).sum(axis=1))


def _least_entropy(probes: Probes, chances: Reals, longest: int) -> Actions:
    waits = np.arange(longest, -1, -1)[:24]
    offsets = np.arange(16) * np.pi / 8
    free = (probes.free[waits, 0] @ chances.T).transpose(2, 0, 1)[:, :, None]
    fringe = (probes.fringe[waits, 0] @ chances.T).transpose(2, 0, 1)[:, :, None]
    angles = _along_likeliest(probes, chances, waits[:, None]).T[:, :, None] + offsets
    null = probes.nulls * free + (np.exp(-1j * angles)[..., None] * fringe).real
    entropy = np.zeros(angles.shape)
    for outcome in (null, free - null):
        joint = np.maximum(outcome, _TINY)
        entropy -= (joint * np.log(joint / joint.sum(axis=-1, keepdims=True))).sum(axis=-1)
    best = entropy.reshape(len(chances), -1).argmin(axis=1)
    return waits[best // len(offsets)], angles.reshape(len(chances), -1)[np.arange(len(chances)), best]


@dataclass(frozen=True)
class Dating:
    """Watch the likeliest level at the wait that dates its jumps best, moved by `shift` places on the grid.

    While the other levels hold more than `unsure_above`, take the step that leaves the least entropy, among those at
    most `reach` places longer than the longest of those waits.
    """

    shift: int = 0
    unsure_above: float = 0.03
    reach: int = 3

    def __call__(self, probes: Probes, chances: Reals) -> Actions:
        """See `Policy`."""
        last = len(probes.waits) - 1
        watching = np.clip(_dating_costs(probes).argmin(axis=0) + self.shift, 0, last)
        waits = watching[chances.argmax(axis=1)]
        angles = _along_likeliest(probes, chances, waits)
        unsure, longest = np.flatnonzero(chances.max(axis=1) < 1 - self.unsure_above), watching.max() + self.reach
        size = max(1, _AT_ONCE // (400 * chances.shape[1]))
        for at in range(0, len(unsure), size):
            some = unsure[at : at + size]
            waits[some], angles[some] = _least_entropy(probes, chances[some], int(np.clip(longest, 0, last)))
        return waits, angles
