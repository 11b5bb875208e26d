"""What a step does, to second order in κ, for any angle at each of a list of waits.

Times, and the phase ∫z dt, are in units of `unit`. A step's phase is counted from what it would be without a flip, and
the part without a flip is kept apart, so nothing cancels however rare flips are.
"""

import math
from typing import NamedTuple

import numpy as np
from flint import acb, acb_mat
from numpy.typing import NDArray

from ... import emitted
from ...array_types import Reals
from ...formulas.arithmetic import BALLS, Number, balls
from ...model.readout import Readout
from ...model.setup import Setup

_NUDGE = 30  # the moments are differences at a wave number of 2^−30 per step, and so right to 2^−60


class Steps(NamedTuple):
    """Arrays by wait. A level z is 0 for +1 and 1 for −1."""

    turn: Reals  # K·wait, modulo 2π
    time: Reals
    error: Reals  # of the readout, with the dephasing: the mean of the two errors
    skew: float  # what their difference adds to the chance of a click
    stay: Reals  # [wait, z]: the chance of no flip
    # [wait, harmonic, power of the phase, z after, z before], with a flip. The harmonics are 1, cos and sin of K∫z dt.
    flips: Reals


def _flips(wait: Number, reset: Number, K: Number, up: Number, down: Number, unit: float) -> list[complex]:
    """The moments of a step with at least one flip, as [wave number 0 or K, power, z after, z before]."""
    time = wait + reset
    nudge = acb(math.ldexp(1 / float(time.real), -_NUDGE))

    def free(span: Number, wave: Number) -> Number:
        return acb_mat(emitted.H(BALLS, span, wave, up, down))

    def turned(wave: Number, shift: Number) -> Number:
        ahead = BALLS.exp(BALLS.i * shift * time)
        probe = free(wait, wave + shift) * acb_mat([[1 / ahead, 0], [0, ahead]])
        return probe if reset.is_zero() else free(reset, shift) * probe

    moments = []
    for wave in (acb(0), K):
        below, still, above = (turned(wave, shift) for shift in (-nudge, acb(0), nudge))
        ahead, size = BALLS.exp(BALLS.i * wave * wait), nudge * unit
        stay = acb_mat([[BALLS.exp(-down * time) * ahead, 0], [0, BALLS.exp(-up * time) / ahead]])
        powers = still - stay, (above - below) / (2 * BALLS.i * size), (2 * still - above - below) / size**2
        moments += [complex(z) for power in powers for z in power.entries()]
    return moments


def steps(setup: Setup, waits: Reals, resets: Reals, unit: float) -> Steps:
    """The steps of a device, without its unknown errors. `waits` and `resets` are in the setup's own units."""
    values, times = setup.values, waits + resets
    slowest = min(values["gamma_up"], values["gamma_down"], values["K"])
    fastest = max(values["gamma_up"], values["gamma_down"], values["K"])
    sizes = abs(math.log2(slowest * waits.min())), abs(math.log2(fastest * times.max()))
    with balls(100 + 2 * _NUDGE + 2 * math.ceil(sum(sizes))):
        at = setup.exact()
        pairs = [(acb(wait), acb(reset)) for wait, reset in zip(waits.tolist(), resets.tolist(), strict=True)]
        flips = np.array([_flips(*pair, at.K, at.gamma_up, at.gamma_down, unit) for pair in pairs])
        turn = np.array([float(BALLS.exp(BALLS.i * at.K * wait).arg()) for wait, _ in pairs])
        mean = (at.false_click + at.missed_click) / 2
        error = [emitted.effective_readout_error(BALLS, at.dephasing, wait, mean) for wait, _ in pairs]
    still, ahead = flips.reshape(-1, 2, 3, 2, 2).swapaxes(0, 1)
    return Steps(
        turn=turn % (2 * math.pi),
        time=times / unit,
        error=np.array([float(each.real) for each in error]),
        skew=Readout(*setup.clicks).skew,
        stay=np.exp(-np.outer(times, [values["gamma_down"], values["gamma_up"]])),
        flips=np.stack([still.real, ahead.real, ahead.imag], axis=1),
    )


def moments(steps: Steps, index: NDArray[np.int64], angle: Reals) -> Reals:
    """E[phaseᵏ; y, z after | z before] for pairs of a wait's index and an angle, as [k, pair, y, z after, z before]."""
    flips, error = steps.flips[index], steps.error[index]
    cos, sin = ((1 - 2 * error) * each(angle) for each in (np.cos, np.sin))
    fringe = cos[:, None, None, None] * flips[:, 1] + sin[:, None, None, None] * flips[:, 2]
    fringe -= 2 * steps.skew * flips[:, 0]
    found = np.stack([flips[:, 0] + fringe, flips[:, 0] - fringe], axis=2).swapaxes(0, 1) / 2
    for z, sign in enumerate((1, -1)):
        half = (angle - sign * steps.turn[index]) / 2
        for y, each in enumerate((np.cos, np.sin)):
            floor = error + (2 * y - 1) * steps.skew
            found[0, :, y, z, z] += steps.stay[index, z] * (floor + (1 - 2 * error) * each(half) ** 2)
    found[0] = np.maximum(found[0], 0)
    return found
