"""Kernels that grow the finite controller.

A state is a believed vector up to a factor: its side, and the ratio of its smaller component to its larger. Each of its
two edges leads to the known state nearest to the exact next belief. An edge is resolved into a new state when the
probability that flows along it, times how much the belief matters there, times the distance, exceeds a tolerance.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ...runtime.compiling import inlined, kernel

# fmt: off
STATE = np.dtype([
    ("place", np.float64, 2),  # log|ratio|, and its phase on the scale of a step
    ("branch", np.int32, 2),  # children in the k-d tree of this side
    ("next", np.int32, 2),  # for each outcome
    ("side", np.int32),
    ("ratio", np.complex128),
    ("miss", np.float64, 2),  # distance from the exact next belief to `next`
    ("importance", np.float64, (2, 2)),  # per outcome, and per value of the noise: how much a miss matters
], align=True)
# What a sweep of the solver reads, kept apart so that it stays in the cache.
FLOW = np.dtype([
    ("next", np.int32, 2),
    ("side", np.int32),
    ("turn", np.complex128, 2),  # exp(−i·increment of the estimate) − 1, in the frame of the guess
    ("chance", np.float64, 2),  # the stationary probability of this state with each value of the noise
    ("future", np.complex128, 2),  # the leading left eigenvector, less one
], align=True)
# fmt: on

TIE = 1 - 4e-15  # components this close in size count as equal, and the sign is then +1


class Rule(NamedTuple):
    """How a miss is judged."""

    informed: bool  # a controller that knows the true maps is at an optimum, so a miss costs only at second order
    phase_scale: float
    widest: float  # miss in log|ratio|, however rare the edge: a wider one can undo a step and trap the controller
    unexpected: float  # the chance per step of a click that the believed maps do not expect
    ceiling: float  # of an edge's weight: more flows only while the controller is stuck, and would be chased in vain


@inlined
def _squared(z: complex) -> float:
    return z.real * z.real + z.imag * z.imag


@inlined
def _advance(believed: Any, side: int, outcome: int, ratio: complex) -> tuple[int, complex, complex]:
    """The next side and ratio, and the turn that undoes the estimate's increment."""
    up = believed[side, outcome, 0, side] + believed[side, outcome, 0, 1 - side] * ratio
    down = believed[side, outcome, 1, side] + believed[side, outcome, 1, 1 - side] * ratio
    after = 0 if _squared(up) >= TIE * _squared(down) else 1
    major, minor = (up, down) if after == 0 else (down, up)
    gain = (up + down) * (1 + ratio).conjugate()
    size = math.sqrt(_squared(gain))
    if size == 0:
        return side, ratio, 0j
    cosine, sine = gain.real / size, gain.imag / size
    versine = sine * sine / (1 + cosine) if cosine > 0 else 1 - cosine
    return after, minor * major.conjugate() * (1 / _squared(major)), complex(-versine, -sine)


@inlined
def _place(ratio: complex, phase_scale: float) -> tuple[float, float]:
    return 0.5 * math.log(_squared(ratio) + 1e-300), math.atan2(ratio.imag, ratio.real) * phase_scale


@inlined
def _nearest(states: Any, root: int, x: float, y: float, squeeze: float, stack: Any, gaps: Any) -> tuple[int, int, int]:
    """The nearest state, with phases counted `squeeze` times; and where the point would hang."""
    best, best_squared, parent, slot = root, math.inf, -1, 0
    stack[0], gaps[0], size = 2 * root, 0.0, 1
    while size:
        size -= 1
        node, axis = stack[size] >> 1, stack[size] & 1
        if gaps[size] >= best_squared:
            continue
        while node >= 0:
            dx, dy = x - states[node].place[0], (y - states[node].place[1]) * squeeze
            if dx * dx + dy * dy < best_squared:
                best, best_squared = node, dx * dx + dy * dy
            across = dy if axis else dx
            near, axis = int(across > 0), 1 - axis
            far = states[node].branch[1 - near]
            if far >= 0 and across * across < best_squared and size < len(stack):
                stack[size], gaps[size] = 2 * far + axis, across * across
                size += 1
            if parent < 0 and states[node].branch[near] < 0:
                parent, slot = node, near
            node = states[node].branch[near]
    return best, parent, slot


@inlined
def _create(states: Any, flows: Any, new: int, side: int, ratio: complex, x: float, y: float) -> None:
    states[new].side = flows[new].side = side
    states[new].ratio, states[new].place[0], states[new].place[1] = ratio, x, y
    for n in range(2):
        states[new].branch[n] = states[new].next[n] = -1
        flows[new].chance[n], flows[new].future[n] = 0.0, 0j


@kernel
def plant(states: Any, flows: Any, believed: Any, stationary: Any, phase_scale: float) -> None:
    """States 0 and 1 are the stable no-click beliefs of the two sides, and the roots of their trees."""
    for side in range(2):
        null, other = believed[side, 0], 1 - side
        gap = null[side, side] - null[other, other]
        root = np.sqrt(gap * gap + 4 * null[side, other] * null[other, side])
        sum_ = gap + root if _squared(gap + root) >= _squared(gap - root) else gap - root
        ratio = 2 * null[other, side] / sum_ if _squared(sum_) > 0 else 1 + 0j
        if not (_squared(ratio) <= 1 and ratio.real > 0):  # nulls lead away from this side; any belief on it will do
            ratio = complex(min(1.0, stationary[other] / stationary[side]))
        x, y = _place(ratio, phase_scale)
        _create(states, flows, side, side, ratio, x, y)
        flows[side].chance[side] = stationary[side]


@inlined
def _weight(state: Any, flow: Any, outcome: int) -> float:
    weight: float = state.importance[outcome, 0] * flow.chance[0] + state.importance[outcome, 1] * flow.chance[1]
    return weight


@inlined
def _cost(weight: float, miss: float, rule: Rule) -> float:
    return weight * miss * miss if rule.informed else weight * miss


@kernel
def refine(
    states: Any,
    flows: Any,
    start: int,
    stop: int,
    count: int,
    most: int,
    believed: Any,
    chances: Any,
    rule: Rule,
    tolerance: float,
) -> tuple[int, int]:
    """Revisit the edges of the states from `start`, adding states up to `most`. Return where it stopped, and the count.

    It stops at `stop`, at the end, or when the arrays may be too short.
    """
    stack, gaps, here = np.empty(256, np.int64), np.empty(256), start
    while here < min(count, stop) and (count + 2 <= len(states) or count >= most):
        state, flow = states[here], flows[here]
        for outcome in range(2):
            fresh = state.next[outcome] < 0
            if (
                not fresh
                and _cost(min(_weight(state, flow, outcome), rule.ceiling), state.miss[outcome], rule) <= tolerance
            ):
                continue
            side, ratio, turn = _advance(believed, state.side, outcome, state.ratio)
            step = chances[state.side, outcome]
            if fresh:
                # A belief matters when it is wrong, when it is unsure, or when a click that it cannot explain is due.
                uncertainty = min(1.0, math.sqrt(_squared(ratio)) + rule.unexpected)
                flow.turn[outcome] = turn
                for z in range(2):
                    state.importance[outcome, z] = step[1 - side, z] + step[side, z] * uncertainty
            x, y = _place(ratio, rule.phase_scale)
            weight = _weight(state, flow, outcome)
            share = rule.ceiling / weight if weight > rule.ceiling else 1.0
            reach = tolerance / (share * weight + 1e-300)
            reach = math.sqrt(reach) if rule.informed else reach
            squeeze = min(1.0, rule.widest / reach)
            target, parent, slot = _nearest(states, side, x, y, squeeze, stack, gaps)
            miss = math.sqrt((x - states[target].place[0]) ** 2 + (y - states[target].place[1]) ** 2)
            if count < most and (
                _cost(share * weight, miss, rule) > tolerance or abs(x - states[target].place[0]) > rule.widest
            ):
                _create(states, flows, count, side, ratio, x, y)
                states[parent].branch[slot] = count
                for z in range(2):
                    flows[count].chance[z] = share * (step[z, 0] * flow.chance[0] + step[z, 1] * flow.chance[1])
                    flows[count].future[z] = flows[target].future[z]
                target, miss, count = count, 0.0, count + 1
            state.next[outcome] = flow.next[outcome] = target
            state.miss[outcome] = miss
        here += 1
    return here, count


@kernel
def distortion(states: Any, flows: Any, count: int, rule: Rule) -> tuple[float, float]:
    """The sum of all the edges' costs, and the largest cost that `refine` would see."""
    total = largest = 0.0
    for here in range(count):
        for outcome in range(2):
            weight, miss = _weight(states[here], flows[here], outcome), states[here].miss[outcome]
            total += _cost(weight, miss, rule)
            largest = max(largest, _cost(min(weight, rule.ceiling), miss, rule))
    return total, largest
