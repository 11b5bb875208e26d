"""What a step of each state does on any levels: the chance of each transition, and the mean and variance of e^{iφ}.

The history without a jump is taken in closed form. The others come from a series and repeated squaring, which carry
the means of 1, sin φ and 1 − cos φ side by side, so that a small phase is never the difference of two maps.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ..array_types import Reals
from ..controllers.table import Table
from ..model.levels import Levels
from ..model.problem import Problem
from .transitions import Steps, Transitions, chained, corrected, mixture, squared, turn

_TERMS = 18  # of the series, whose argument is below 1
_AT_ONCE = 200_000  # matrix elements
_NEGLIGIBLE = 1e-11  # the chance of a transition that is left out, relative to that of the rarest single jump
_FEW = 16  # levels, among which no transition is left out


def _product(later: Any, earlier: Any, times: Callable[[Any, Any], Any] = np.matmul) -> Any:
    """The addition theorems, for the means of 1, sin φ and 1 − cos φ along the first axis."""
    (p, s, c), (q, t, d) = later, earlier
    return np.stack([times(p, q), times(s, q - d) + times(p - c, t), times(c, q - d) + times(p, d) + times(s, t)])


def _staying(diagonal: Any, data: Reals, times: Reals) -> Any:
    phase = np.outer(times, data)
    return np.exp(np.outer(times, diagonal)) * np.stack([np.ones_like(phase), np.sin(phase), -turn(phase).real])


def _fastest_rate(levels: Levels) -> float:
    return float((abs(levels.spectator) + abs(levels.data) - 2 * levels.generator.diagonal()).max())


def _jumping(levels: Levels, times: Reals, probed: bool) -> Any:
    """[moment, time, after, before] over the histories with a jump, weighted by the spectator's e^{iKx} if `probed`."""
    levels.rounding(times.max())
    jumps = levels.generator - np.diag(levels.generator.diagonal())
    diagonal = levels.generator.diagonal() + (1j * levels.spectator if probed else 0)
    halvings = np.ceil(np.log2(np.maximum(_fastest_rate(levels) * times, 1)))
    short = times / 2**halvings

    def slope(moments: Any) -> Any:
        p, s, c = moments
        return diagonal[:, None] * moments + levels.data[:, None] * np.stack([0 * p, p - c, s])

    stay = np.zeros((3, len(times), len(levels), 1), diagonal.dtype)
    stay[0] = 1
    total = term = np.zeros((3, len(times), len(levels), len(levels)), diagonal.dtype)
    for order in range(1, _TERMS + 1):
        factor = short[:, None, None] / order
        term = factor * (slope(term) + jumps @ term + jumps * stay.swapaxes(2, 3))
        stay, total = factor * slope(stay), total + term
    for done in range(int(halvings.max())):
        some = halvings > done
        part, stay = total[:, some], _staying(diagonal, levels.data, short[some] * 2.0**done)
        mixed = _product(stay[..., None], part, np.multiply) + _product(part, stay[:, :, None], np.multiply)
        total[:, some] = _product(part, part) + mixed
    return total


def _completed(levels: Levels, times: Reals, moments: Any, free: Reals, born: Any) -> Steps:
    """Add the history without a jump. Arrays end in [after, before]; `free` is the chance whatever the outcome."""
    chances = np.maximum(moments[0], levels.rounding(times.max()) * abs(free))
    sine, versine = moments[1:] / np.maximum(chances, 1e-290)
    drift = 1j * sine - versine
    steps, every = Steps(chances, drift, np.maximum(2 * versine - squared(drift), 0)), np.arange(len(levels))
    times = times.reshape(-1, *[1] * (chances.ndim - 2))
    calm = born * np.exp(times * levels.generator.diagonal()), turn(times * levels.data), 0.0
    cases = (np.stack(np.broadcast_arrays(a[..., every, every], b)) for a, b in zip(steps, calm, strict=True))
    for whole, part in zip(steps, mixture(*cases), strict=True):
        whole[..., every, every] = part
    return steps


def _then(first: Steps, second: Steps) -> Steps:
    """A probe [action, outcome, between, before] and an idle time [action, after, between]."""
    if first.chances.shape[-1] <= _FEW:
        probe = first.arranged(lambda each: np.moveaxis(each, 2, 0)[:, :, :, None])
        return mixture(*chained(probe, second.arranged(lambda each: np.moveaxis(each, 2, 0)[:, :, None, :, None])))

    # Among many levels jumps are common, so the variance is not far below the mean square.
    def moments(steps: Steps) -> Any:
        versine = (steps.spread + squared(steps.drift)) / 2
        return steps.chances * np.stack([np.ones_like(versine), steps.drift.imag, versine])

    chances, sine, versine = _product(moments(second)[:, :, None], moments(first))
    drift = (1j * sine - versine) / np.maximum(chances, 1e-290)
    return Steps(chances, drift, np.maximum(-2 * drift.real - squared(drift), 0))


def reach(levels: Levels, durations: Reals) -> Any:
    """[n, level]: the levels that a step can reach with a chance that matters."""
    count, shortest, longest = len(levels), durations.min(), durations.max()
    if count <= _FEW:
        return np.arange(count)[:, None].repeat(count, axis=1)
    rarest = min(1.0, levels.generator[levels.generator > 0].min() * shortest)
    chances = _jumping(levels, np.geomspace(shortest, longest, 3), False)[0].max(axis=0) + np.eye(count)
    width = (chances > _NEGLIGIBLE * rarest).sum(axis=0).max()
    return np.sort(np.argsort(-chances, axis=0, kind="stable")[:width], axis=0)


def transitions(problem: Problem, levels: Levels, table: Table, tick: Callable[[], None] = lambda: None) -> Transitions:
    """The steps of a table on the true `levels`. φ is the data qubit's phase less what the table adds."""
    readout, count = problem.readout, len(levels)
    columns = np.array([problem.true_wait(table.wait), table.reset_time, problem.true_angle(table.angle)])
    actions, which = np.unique(columns, axis=1, return_inverse=True)
    lengths = actions[0] + actions[1]
    after, before = reach(levels, lengths), np.arange(count)
    parts, size, known = [], max(1, _AT_ONCE // count**2), dict[str, Any]()

    def jumping(name: str, times: Reals, probed: bool = False) -> Any:
        """Actions are sorted by their times, so one lot mostly has those of the last."""
        distinct, places = np.unique(times, return_inverse=True)
        if name not in known or not np.array_equal(known[name][0], distinct):
            known[name] = distinct, _jumping(levels, distinct, probed)
        return known[name][1][:, places]

    for at in range(0, actions.shape[1], size):
        wait, idle, angle = actions[:, at : at + size]
        contrast, floor = readout.contrast(wait)[:, None, None], readout.floors(wait).T[..., None]
        half = (angle[:, None] - np.outer(wait, levels.spectator)) / 2
        born = floor + contrast * np.stack([np.cos(half), np.sin(half)], axis=1) ** 2
        free = jumping("free", wait)[:, :, None]
        fringe = (np.exp(-1j * angle)[:, None, None] * jumping("probed", wait, True)).real[:, :, None]
        moments = (floor + contrast / 2)[..., None] * free + (contrast * [[0.5], [-0.5]])[..., None] * fringe
        steps = _completed(levels, wait, moments, free[0], born)
        if idle.any():
            resting = jumping("idle", idle)
            steps = _then(steps, _completed(levels, idle, resting, resting[0], 1.0))
        parts.append(steps.arranged(lambda each: each[:, :, after, before]))
        tick()
    chances, drift, spread = (np.concatenate(each)[which.ravel()] for each in zip(*parts, strict=True))
    length = lengths[which.ravel(), None]
    jumped = 1.0 if count > _FEW else -np.expm1(length * levels.generator.diagonal())
    phases = np.minimum(abs(levels.data).max() * length, 2) + abs(turn(table.phase)).max(axis=1)[:, None]
    rounding = math.ulp(16.0) * (1 + _fastest_rate(levels) * length) * jumped * phases**2 * np.ones(count)
    return Transitions(Steps(chances, corrected(drift, table.phase[:, :, None, None]), spread), after, rounding)
