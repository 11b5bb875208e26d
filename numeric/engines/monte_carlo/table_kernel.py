"""The Monte Carlo kernel for a table: noise in continuous time, and outcomes by Born's rule. It uses no map."""

import math
from typing import Any, NamedTuple

from ...array_types import Reals
from ...runtime.compiling import kernel


class States(NamedTuple):
    """The true physics. Arrays are indexed by state, and then by the noise's level or the outcome.

    While the noise stays, each state has a `usual` outcome, and the other has the chance 1 − e^{−hazard}.
    The usual outcomes lead into a cycle of states; `laps` has its length, hazard and phase left, or zeros off it.
    """

    leave: Reals  # the rate of flips out of each level
    K: float
    kappa: float
    angle: Reals
    wait: Reals
    duration: Reals
    floor: Reals
    contrast: Reals
    next: Any
    phase: Reals
    usual: Any
    hazard: Reals
    laps: Reals
    start: int


@kernel
def run(states: States, random: Any, every: float, errors: Any, trace: Any, limit: Any) -> tuple[int, int, float]:
    """Write into `errors` the phase left when a step first ends after each multiple of the time `every`.

    Return the work, the flips and the time. A `trace` that is not empty gets the outcome, the true phase and the noise
    of single steps instead. The run ends early once the work passes `limit[0]`, which another thread may lower.
    """
    noise = int(random.random() * (states.leave[0] + states.leave[1]) >= states.leave[1])
    until_flip, until_surprise = random.standard_exponential() / states.leave[noise], random.standard_exponential()
    state, error, left, work, flips = states.start, 0.0, 0.0, 0, 0
    for mark in range(len(errors)):
        left = every if len(trace) else left + every
        while left > 0:
            lap = states.laps[state, noise, 0]
            if lap > 0 and until_surprise > states.laps[state, noise, 1] and not len(trace):
                laps = max(
                    0.0, min(min(until_flip, left) / lap - 1, until_surprise / states.laps[state, noise, 1]) // 1
                )
                until_flip, left = until_flip - laps * lap, left - laps * lap
                until_surprise -= laps * states.laps[state, noise, 1]
                error += laps * states.laps[state, noise, 2]

            duration, wait = states.duration[state], states.wait[state]
            if until_flip >= duration:
                area, outcome = (1 - 2 * noise) * duration, states.usual[state, noise]
                until_surprise -= states.hazard[state, noise]
                if until_surprise < 0:
                    outcome, until_surprise = 1 - outcome, random.standard_exponential()
            else:
                now = area = probed = 0.0
                while now < duration and work <= limit[0]:
                    end = min(duration, until_flip)
                    area += (1 - 2 * noise) * (end - now)
                    probed += (1 - 2 * noise) * (min(end, wait) - min(now, wait))
                    if until_flip < duration:
                        noise, flips, work = 1 - noise, flips + 1, work + 1
                        until_flip += random.standard_exponential() / states.leave[noise]
                    now = end
                click = (
                    states.floor[state]
                    + states.contrast[state] * math.sin((states.angle[state] - states.K * probed) / 2) ** 2
                )
                outcome = int(random.random() < click)

            error += states.kappa * area - states.phase[state, outcome]
            state, until_flip, left, work = (
                states.next[state, outcome],
                until_flip - duration,
                left - duration,
                work + 1,
            )
            if work > limit[0]:
                return work, flips, (mark + 1) * every - left
            if len(trace):
                trace[mark, 0], trace[mark, 1], trace[mark, 2] = outcome, states.kappa * area, 1 - 2 * noise
                break
        errors[mark] = error
    return work, flips, len(errors) * every - left
