"""Kernels of the dynamic programme: one step from a belief, and the search for the best step.

A belief is its `odds`, ln(p₊/p₋), and its `gap`, the mean phase given +1 less that given −1. Its value is
p₋·`tilt` + p₊p₋·G, with G interpolated on a grid. An action is a wait's index and an `offset`: the angle is
±(K·wait + offset), with the sign of the likelier level.
"""

import math
from typing import NamedTuple

import numpy as np

from ...array_types import Indices, Reals
from ...runtime.compiling import kernel
from .moments import Steps

# Dense near zero: when flips are rare, a small offset already makes false clicks commoner than true ones.
_OFFSETS = (0.0, 0.02, -0.02, 0.08, -0.08, 0.25, -0.25, 0.6, -0.6, 1.05, -1.05, math.pi / 2)
_FINEST = 5e-4  # step in the offset; the cost is quadratic in it


class Value(NamedTuple):
    """G[i, j] is at evenly spaced odds within ±`reach`, and at the gap sinh((j − 1)·`pitch`)."""

    G: Reals
    reach: float
    pitch: float
    gaps: Reals
    rate: float
    tilt: float


@kernel
def _spline(a: float, b: float, c: float, d: float, x: float, blend: float) -> tuple[float, float, float, float]:
    """Weights of four knots at x: `blend` of the parabola through the last three, and the rest of the first three's."""
    first, second = (x - b) * (x - c) / ((a - b) * (a - c)), (x - a) * (x - c) / ((b - a) * (b - c))
    third, fourth = (x - b) * (x - d) / ((c - b) * (c - d)), (x - b) * (x - c) / ((d - b) * (d - c))
    rest = 1 - blend
    middle = rest * second + blend * (1 - third - fourth), rest * (1 - first - second) + blend * third
    return rest * first, middle[0], middle[1], blend * fourth


@kernel
def _stencil(value: Value, odds: float, gap: float) -> tuple[int, int, tuple[float, ...], tuple[float, ...], float]:
    """The corner and weights of a smooth spline in each direction, and what a gap beyond the grid adds to G."""
    (rows, columns), gaps = value.G.shape, value.gaps
    place = (min(max(odds / value.reach, -1.0), 1.0) + 1) * (rows - 1) / 2
    i = min(max(int(place), 1), rows - 3)
    down = _spline(-1.0, 0.0, 1.0, 2.0, place - i, min(max(place - i, 0.0), 1.0))
    inside = min(max(gap, gaps[0]), gaps[-1])
    place = math.log(inside + math.sqrt(inside * inside + 1)) / value.pitch + 1
    j = min(max(int(place), 1), columns - 3)
    across = _spline(gaps[j - 1], gaps[j], gaps[j + 1], gaps[j + 2], inside, min(max(place - j, 0.0), 1.0))
    # Off the grid the whole gap is charged as lost, so that no policy gains by hiding there.
    return i - 1, j - 1, down, across, gap * gap - inside * inside


@kernel
def _step(steps: Steps, plus: float, minus: float, gap: float, index: int, offset: float, after: Reals) -> float:
    """The variance that a step adds within the levels. `after[y]` gets chance·p₊p₋, the odds and the gap."""
    turn, error, flips = steps.turn[index], steps.error[index], steps.flips
    angle, contrast = (turn + offset) * (1 if plus >= minus else -1), 1 - 2 * error
    cos, sin = contrast * math.cos(angle), contrast * math.sin(angle)
    clicks = (math.sin((angle - turn) / 2) ** 2, math.sin((angle + turn) / 2) ** 2)
    apart, cost = gap + 2 * steps.time[index], 0.0
    for y in range(2):
        for z in range(2):
            # Phases are counted from that of staying at z.
            click = error + steps.skew + contrast * clicks[z]
            weight = (minus if z else plus) * steps.stay[index, z] * (click if y else 1 - click)
            first = second = 0.0
            for before in range(2):
                share, shift = (minus if before else plus) / 2, (z - before) * apart
                for power in range(3):
                    fringe = cos * flips[index, 1, power, z, before] + sin * flips[index, 2, power, z, before]
                    fringe -= 2 * steps.skew * flips[index, 0, power, z, before]
                    part = share * (flips[index, 0, power, z, before] + (-fringe if y else fringe))
                    if power == 0:
                        weight, first, second = weight + part, first + part * shift, second + part * shift * shift
                    elif power == 1:
                        first, second = first + part, second + 2 * part * shift
                    else:
                        second += part
            mean = first / weight if weight > 1e-150 else 0.0
            weight = max(weight, 1e-150)
            cost += second - first * mean
            if z == 0:
                after[y, 0], after[y, 2] = weight, mean
            else:
                other = after[y, 0]
                after[y, 0], after[y, 1] = other * weight / (other + weight), math.log(other / weight)
                after[y, 2] += apart - mean
    return cost


@kernel
def _leak(steps: Steps, plus: float, minus: float, index: int) -> float:
    """The mean growth of p₋ in a step."""
    return float(plus * steps.flips[index, 0, 0, 1, 0] - minus * steps.flips[index, 0, 0, 0, 1])


@kernel
def _worth(
    steps: Steps, value: Value, plan: Reals, belief: tuple[float, float, float], index: int, offset: float, after: Reals
) -> float:
    """A step's cost and the value after it, which comes from `plan` unless that is empty."""
    plus, minus, gap = belief
    total = _step(steps, plus, minus, gap, index, offset, after) - value.rate * steps.time[index]
    if len(plan):
        for y in range(2):
            odds = math.exp(after[y, 1])
            levels = plan[y, 0] * (1 + odds) + plan[y, 1] * (1 + 1 / odds)
            total += after[y, 0] * (levels + (after[y, 2] + plan[y, 2]) ** 2)
        return float(total)
    for y in range(2):
        i, j, down, across, G = _stencil(value, after[y, 1], after[y, 2])
        for a in range(4):
            for b in range(4):
                G += down[a] * across[b] * value.G[i + a, j + b]
        total += after[y, 0] * G
    return float(total + value.tilt * _leak(steps, plus, minus, index))


@kernel
def improve(
    steps: Steps, value: Value, plans: Reals, beliefs: Reals, waits: Indices, index: Indices, offset: Reals
) -> None:
    """Move each action downhill, from where it is and from the best start among `waits`, and keep the better.

    `plans[n, y]`, if there, is the value of a table's next state: its cost at each level, and its future errors' gap.
    """
    after, last = np.empty((2, 3)), len(steps.time) - 1
    for n in range(len(beliefs)):
        belief = 1 / (1 + math.exp(-beliefs[n, 0])), 1 / (1 + math.exp(beliefs[n, 0])), beliefs[n, 1]
        plan = plans[n]
        rival, rival_index, rival_offset = math.inf, index[n], offset[n]
        # With unequal errors, half a turn exchanges them. Search about the half turn that is in use.
        centre = math.pi if steps.skew and math.cos(offset[n]) < 0 else 0.0
        for wait in waits:
            for near in _OFFSETS:
                trial = centre + near
                worth = _worth(steps, value, plan, belief, wait, trial, after)
                if worth < rival:
                    rival, rival_index, rival_offset = worth, wait, trial
        best = math.inf
        for here, angle in ((index[n], offset[n]), (rival_index, rival_offset)):
            least, wait_step, angle_step = _worth(steps, value, plan, belief, here, angle, after), 8, 0.064
            for _ in range(40):
                before = least
                for move, turn in ((wait_step, 0.0), (-wait_step, 0.0), (0, angle_step), (0, -angle_step)):
                    there = min(max(here + move, 0), last)
                    if there != here or turn:
                        worth = _worth(steps, value, plan, belief, there, angle + turn, after)
                        if worth < least:
                            least, here, angle = worth, there, angle + turn
                if least == before:
                    wait_step, angle_step = max(1, wait_step // 2), angle_step / 3
                    if angle_step < _FINEST:
                        break
            if least < best:
                best, index[n], offset[n] = least, here, angle
            if rival == math.inf:
                break


@kernel
def equations(
    steps: Steps, value: Value, beliefs: Reals, index: Indices, offset: Reals
) -> tuple[Reals, Indices, Reals]:
    """For each belief: its cost, time and leak; and the grid's points that its value draws on, with their weights."""
    count, after = len(beliefs), np.empty((2, 3))
    terms, points, weights = np.empty((count, 3)), np.empty((count, 32), np.int64), np.empty((count, 32))
    for n in range(count):
        plus, minus = 1 / (1 + math.exp(-beliefs[n, 0])), 1 / (1 + math.exp(beliefs[n, 0]))
        terms[n, 0] = _step(steps, plus, minus, beliefs[n, 1], index[n], offset[n], after)
        terms[n, 1], terms[n, 2] = steps.time[index[n]], _leak(steps, plus, minus, index[n])
        for y in range(2):
            i, j, down, across, beyond = _stencil(value, after[y, 1], after[y, 2])
            terms[n, 0] += after[y, 0] * beyond
            for a in range(4):
                for b in range(4):
                    points[n, 16 * y + 4 * a + b] = (i + a) * value.G.shape[1] + j + b
                    weights[n, 16 * y + 4 * a + b] = after[y, 0] * down[a] * across[b]
    return terms, points, weights
