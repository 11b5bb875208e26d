"""The Monte Carlo kernel for any sources: each in continuous time, and outcomes by Born's rule.

Only MOAAAR's belief touches a map. Gaussian noise is never cut into levels here.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ...array_types import Reals
from ...runtime.compiling import kernel, summing_kernel


class Processes(NamedTuple):
    """The sources, those that jump first. The arrays of those are indexed [source, level], and padded."""

    kappa: Reals
    K: Reals
    values: Reals
    leave: Reals  # the rate of jumps out of a level
    destinations: Reals  # cumulative chances, along a further axis
    stationary: Reals  # cumulative
    correlation_time: Reals  # of the Gaussian sources


class Actions(NamedTuple):
    """What really happens in each state. MOAAAR has a state for each level that it can guess."""

    angle: Reals
    times: Reals  # [state, probe or idle]
    floor: Reals
    contrast: Reals
    bridges: Reals  # [state, probe or idle, Gaussian source, coefficient]: see `sources.bridge`
    next: Any
    phase: Reals
    start: int


class Belief(NamedTuple):
    """MOAAAR's model of a step; empty for a table."""

    harmonics: Reals  # [after, 2·harmonic + real or imaginary, before]
    bands: Any  # [after, from or to]: the levels before that matter
    weights: Reals  # [guess, outcome, harmonic]
    stationary: Reals
    tie: float
    work: int  # of a step


@summing_kernel
def update(belief: Belief, vector: Reals, guess: int, outcome: int) -> tuple[int, float]:
    """Apply F to A, whose parts are the first two rows of `vector`. Return the next guess, and the phase A gained."""
    weights, harmonics, count = belief.weights, belief.harmonics, vector.shape[1]
    a, b, c = weights[guess, outcome, 0], weights[guess, outcome, 1], weights[guess, outcome, 2]
    x = y = largest = 0.0
    for j in range(count):
        real = imag = 0.0
        for i in range(belief.bands[j, 0], belief.bands[j, 1]):
            p = a * harmonics[j, 0, i] + b * harmonics[j, 2, i] + c * harmonics[j, 4, i]
            q = a * harmonics[j, 1, i] + b * harmonics[j, 3, i] + c * harmonics[j, 5, i]
            real += p * vector[0, i] - q * vector[1, i]
            imag += p * vector[1, i] + q * vector[0, i]
        vector[2, j], vector[3, j] = real, imag
        x, y, largest = x + real, y + imag, max(largest, real * real + imag * imag)
    scale = 1 / math.sqrt((x * x + y * y) * largest)
    guess = 0
    for j in range(count - 1, -1, -1):
        real, imag = vector[2, j], vector[3, j]
        size = real * real + imag * imag
        if size >= belief.tie * largest:
            guess = j
        kept = scale if size > 1e-200 * largest else 0.0  # subnormal numbers are slow
        vector[0, j], vector[1, j] = (real * x + imag * y) * kept, (imag * x - real * y) * kept
    return guess, math.atan2(y, x)


@kernel
def run(
    noise: Processes,
    actions: Actions,
    belief: Belief,
    random: Any,
    every: float,
    errors: Reals,
    trace: Reals,
    limit: Any,
) -> tuple[int, int]:
    """Write into `errors` the phase left when a step first ends after each multiple of the time `every`.

    Return the work, and the jumps of the source that made fewest; a correlation time counts as one. A `trace` that is
    not empty gets the outcome, the true phase and each source's value for single steps instead. The run ends early,
    with negative work, once the work passes `limit[0]`, which another thread may lower.
    """
    jumping, sources = len(noise.values), len(noise.K)
    level, until, value, jumps = np.zeros(jumping, np.int64), np.zeros(jumping), np.zeros(sources), np.zeros(sources)
    for n in range(jumping):
        draw = random.random()
        while noise.stationary[n, level[n]] <= draw:
            level[n] += 1
        value[n], until[n] = noise.values[n, level[n]], random.standard_exponential() / noise.leave[n, level[n]]
    for n in range(jumping, sources):
        value[n] = random.standard_normal()
    vector = np.zeros((4, len(belief.stationary)))
    for n in range(len(belief.stationary)):
        vector[0, n] = belief.stationary[n]

    state, error, left, work = actions.start, 0.0, 0.0, 0
    for mark in range(len(errors)):
        left = every if len(trace) else left + every
        while left > 0:
            probed = gained = 0.0
            for part in range(2 if actions.times[state, 1] > 0 else 1):
                time = actions.times[state, part]
                for n in range(sources):
                    if n < jumping:
                        area, rest = 0.0, time
                        while until[n] < rest and work <= limit[0]:
                            area, rest, draw, new = area + value[n] * until[n], rest - until[n], random.random(), 0
                            while noise.destinations[n, level[n], new] <= draw:
                                new += 1
                            level[n], value[n], jumps[n], work = new, noise.values[n, new], jumps[n] + 1, work + 1
                            until[n] = random.standard_exponential() / noise.leave[n, new]
                        area, until[n] = area + value[n] * rest, until[n] - rest
                    else:
                        g, before = n - jumping, value[n]
                        value[n] *= actions.bridges[state, part, g, 0]
                        value[n] += actions.bridges[state, part, g, 1] * random.standard_normal()
                        area = actions.bridges[state, part, g, 2] * (before + value[n])
                        area += actions.bridges[state, part, g, 3] * random.standard_normal()
                        jumps[n] += time / noise.correlation_time[g]
                    gained += noise.kappa[n] * area
                    probed += noise.K[n] * area if part == 0 else 0.0
                left -= time

            born = math.sin((actions.angle[state] - probed) / 2) ** 2
            outcome = int(random.random() < actions.floor[state] + actions.contrast[state] * born)
            if len(belief.stationary):
                state, estimated = update(belief, vector, state, outcome)
            else:
                state, estimated = actions.next[state, outcome], actions.phase[state, outcome]
            error, work = error + (gained - estimated), work + belief.work
            if work > limit[0]:
                return -1, 0
            if len(trace):
                trace[mark, 0], trace[mark, 1] = outcome, gained
                for n in range(sources):
                    trace[mark, 2 + n] = value[n]
                break
        errors[mark] = error
    return work, int(jumps.min())
