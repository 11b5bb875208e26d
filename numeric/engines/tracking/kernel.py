"""Many runs of a tracker side by side, so that every inner loop takes vector instructions.

The random numbers are SplitMix64's, which needs only a counter, and the normals Box and Muller's, in single precision.
The sine and the logarithm are series, since a call to the library would stop the loop from being vectorised.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ...array_types import Reals
from ...runtime.compiling import inlined, kernel

LANES = 64  # runs in a block, whose whole state then stays in the first cache

# The rows of a block's `sums`.
TRUE_PHASE, ESTIMATE, WORST_ERROR, OUTCOME, DATA_SHIFT, SPECTATOR_SHIFT, NEXT_JUMP = range(7)
SUMS = 7

_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_F = np.float32


class Physics(NamedTuple):
    """One step: the fields of a `GaussianStep`, the chains as in Monte Carlo, and the reading."""

    kept: Reals
    fresh: Reals
    phases: Reals
    fresh_phases: Reals
    rest: Reals
    shifts: Reals  # [chain, level, data or spectator]
    leave: Reals
    destinations: Reals
    wait: float
    step: float
    even_chance: float  # of a click, when the prediction is right
    half_contrast: float
    angle_error: float


class Filter(NamedTuple):
    """A tracker's arrays."""

    decay: Reals
    angle: Reals
    phase: Reals
    kick: Reals
    phase_kick: Reals


class Runs(NamedTuple):
    """Indexed [block, row, lane]. Times count from the start of the runs."""

    modes: Reals
    state: Reals
    sums: Reals
    level: Any
    until: Reals  # each chain's next jump
    counter: Any  # [block]


@inlined
def _mixed(z: Any) -> Any:
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


@inlined
def _uniform(bits: Any) -> Any:
    return (np.int32(bits >> np.uint64(33)) + 0.5) * 2.0**-31


@kernel
def normals(counter: Any, first: Any, second: Any) -> None:
    """Fill two arrays. They reach 6.6 standard deviations, and use up as many counts as one is long."""
    for n in range(len(first)):
        bits = _mixed(counter + np.uint64(n) * _GOLDEN)
        word = _F((_F(np.int32(bits >> np.uint64(33))) + _F(0.5)) * _F(2.0**-31)).view(np.int32)
        twos = np.int32((word - np.int32(0x3F3504F3)) >> 23)  # leaves a factor between √½ and √2
        factor = np.int32(word - (twos << 23)).view(np.float32)
        t = (factor - _F(1)) / (factor + _F(1))
        q = t * t
        log = t * (_F(2) + q * (_F(2 / 3) + q * (_F(2 / 5) + q * _F(2 / 7)))) + _F(twos) * _F(math.log(2))
        radius = np.sqrt(abs(_F(2) * log))
        x = _F(np.int32(bits)) * _F(math.pi * 2.0**-32)  # half the angle
        q = x * x
        tail = _F(-1 / 5040) + q * (_F(1 / 362880) + q * _F(-1 / 39916800))
        sine = x * (_F(1) + q * (_F(-1 / 6) + q * (_F(1 / 120) + q * tail)))
        tail = _F(-1 / 720) + q * (_F(1 / 40320) + q * _F(-1 / 3628800))
        cosine = _F(1) + q * (_F(-1 / 2) + q * (_F(1 / 24) + q * tail))
        first[n], second[n] = radius * (cosine * cosine - sine * sine), radius * _F(2) * sine * cosine


@inlined
def _sine(angle: float) -> float:
    """To 1e-9, which is also how finely an outcome is drawn."""
    turns = angle * (0.5 / math.pi)
    turns -= np.floor(turns + 0.5)
    x = 2 * math.pi * min(max(turns, -0.5 - turns), 0.5 - turns)
    q = x * x
    tail = 1 / 362880 + q * (-1 / 39916800 + q * (1 / 6227020800))
    return float(x * (1 + q * (-1 / 6 + q * (1 / 120 + q * (-1 / 5040 + q * tail)))))


@kernel
def _jumps(physics: Physics, runs: Runs, block: int, lane: int, start: float, counter: Any) -> tuple[float, Any]:
    """Make one run's jumps in the step from `start`. Return what they add to the spectator's phase."""
    sums, level, until, probed, soonest = runs.sums, runs.level, runs.until, 0.0, math.inf
    for chain in range(len(physics.leave)):
        while until[block, chain, lane] - start < physics.step:
            when = until[block, chain, lane] - start
            old, new, draw = level[block, chain, lane], 0, _uniform(_mixed(counter))
            while physics.destinations[chain, old, new] <= draw:
                new += 1
            data = physics.shifts[chain, new, 0] - physics.shifts[chain, old, 0]
            spectator = physics.shifts[chain, new, 1] - physics.shifts[chain, old, 1]
            sums[block, TRUE_PHASE, lane] += data * (physics.step - when)
            probed += spectator * max(0.0, physics.wait - when)
            sums[block, DATA_SHIFT, lane] += data
            sums[block, SPECTATOR_SHIFT, lane] += spectator
            level[block, chain, lane] = new
            until[block, chain, lane] -= math.log(_uniform(_mixed(counter + _GOLDEN))) / physics.leave[chain, new]
            counter += _GOLDEN + _GOLDEN
        soonest = min(soonest, until[block, chain, lane])
    sums[block, NEXT_JUMP, lane] = soonest
    return probed, counter


@kernel
def advance(physics: Physics, tracker: Filter, runs: Runs, first: int, last: int, done: int, steps: int) -> None:
    """Take these blocks, which have `done` so many steps, through some more."""
    modes, entries, has_chains = len(physics.kept), len(tracker.decay), len(physics.leave) > 0
    drawn = np.zeros((modes + 2) * LANES, np.float32)
    count = len(drawn) // 2 if modes else 0
    lower, upper, normal = drawn[:count], drawn[count:], drawn.reshape(modes + 2, LANES)
    probed, gained, expected, click = np.zeros(LANES), np.zeros(LANES), np.zeros(LANES), np.zeros(LANES)
    rest, wait, step = physics.rest, physics.wait, physics.step
    even, half_contrast, angle_error = physics.even_chance, physics.half_contrast, physics.angle_error
    for block in range(first, last):
        x, s, sums, counter = runs.modes[block], runs.state[block], runs.sums[block], runs.counter[block]
        for number in range(done, done + steps):
            normals(counter, lower, upper)
            counter += np.uint64(count) * _GOLDEN
            a, b, c = rest[0, 0], rest[1, 0], rest[1, 1]
            for lane in range(LANES):
                n, m = normal[modes, lane], normal[modes + 1, lane]
                probed[lane] = a * n + sums[SPECTATOR_SHIFT, lane] * wait
                gained[lane] = b * n + c * m + sums[DATA_SHIFT, lane] * step
                expected[lane] = 0.0
            for mode in range(modes):
                kept, fresh = physics.kept[mode], physics.fresh[mode]
                a, b = physics.phases[0, mode], physics.fresh_phases[0, mode]
                c, d = physics.phases[1, mode], physics.fresh_phases[1, mode]
                for lane in range(LANES):
                    value, n = x[mode, lane], normal[mode, lane]
                    probed[lane] += a * value + b * n
                    gained[lane] += c * value + d * n
                    x[mode, lane] = kept * value + fresh * n
            for lane in range(LANES if has_chains else 0):
                if sums[NEXT_JUMP, lane] - number * step < step:
                    added, counter = _jumps(physics, runs, block, lane, number * step, counter)
                    probed[lane] += added
            for entry in range(entries):
                a, b = tracker.angle[entry], tracker.phase[entry]
                for lane in range(LANES):
                    expected[lane] += a * s[entry, lane]
                    sums[ESTIMATE, lane] += b * s[entry, lane]
            for lane in range(LANES):
                error = probed[lane] - expected[lane]
                probed[lane] = abs(error)
                error -= angle_error if expected[lane] >= -math.pi / 2 else -angle_error
                draw = _uniform(_mixed(counter + np.uint64(lane) * _GOLDEN))
                click[lane] = 1.0 if draw < even - half_contrast * _sine(error) else 0.0
            counter += np.uint64(LANES) * _GOLDEN
            a, b = tracker.phase_kick[0], tracker.phase_kick[1] - tracker.phase_kick[0]
            for lane in range(LANES):
                sums[TRUE_PHASE, lane] += gained[lane]
                sums[ESTIMATE, lane] += a + b * click[lane]
                sums[WORST_ERROR, lane] = max(sums[WORST_ERROR, lane], probed[lane])
                sums[OUTCOME, lane] = click[lane]
            for entry in range(entries):
                kept, a = tracker.decay[entry], tracker.kick[0, entry]
                b = tracker.kick[1, entry] - a
                for lane in range(LANES):
                    s[entry, lane] = kept * s[entry, lane] + (a + b * click[lane])
        runs.counter[block] = counter
