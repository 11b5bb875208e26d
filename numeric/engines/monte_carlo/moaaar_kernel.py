"""The Monte Carlo kernel: noise in continuous time, outcomes by Born's rule, and the controller as in a laboratory.

Only the controller touches a map. Times are in true steps, and phases in the frame of the guess.
"""

import math
from typing import Any, NamedTuple

from ...runtime.compiling import inlined, kernel


class Step(NamedTuple):
    """The true physics of a step."""

    leave_up: float  # flips per step out of z = +1
    leave_down: float
    probing: float  # the fraction of a step
    spectator_phase: float  # K·step
    mismatch: float  # the true Θ − K·τ, formed without cancellation
    contrast: float
    floor: float  # the chance of a false click, with the dephasing
    data_phase: float  # the true κ·step
    overshoot: float  # that, less the believed κ·step


@inlined
def _squared(z: complex) -> float:
    return z.real * z.real + z.imag * z.imag


@inlined
def _phase(z: complex) -> float:
    if abs(z.imag) < 1e-3 * z.real:
        slope = z.imag / z.real
        return slope * (1 - slope * slope * (1 / 3 - slope * slope / 5))
    return math.atan2(z.imag, z.real)


@inlined
def _click_chance(step: Step, against: float) -> float:
    """Born's rule, when the noise was against the guess for so long of the probe."""
    return step.floor + step.contrast * math.sin(step.mismatch / 2 + step.spectator_phase * against) ** 2


@inlined
def _stay(step: Step, noise: int, random: Any) -> float:
    time: float = random.standard_exponential() / (step.leave_down if noise else step.leave_up)
    return time


@kernel
def run(
    step: Step, believed: Any, stationary: Any, random: Any, every: int, errors: Any, trace: Any, limit: Any
) -> tuple[int, int]:
    """Write the phase left after the correction into `errors`, each `every` steps. Return the work and the flips.

    A `trace` that is not empty gets the outcome, the true phase and the noise of every step. The run ends early, with
    negative work, once the work passes `limit[0]`, which another thread may lower.
    """
    noise = int(random.random() >= stationary[0])
    side = int(stationary[1] > stationary[0])
    ratio = complex(stationary[1 - side] / stationary[side])
    until_flip, error, work, flips, resting = _stay(step, noise, random), 0.0, 0, 0, False
    right_click, wrong_click = _click_chance(step, 0.0), _click_chance(step, step.probing)
    increment = 0.0
    for mark in range(len(errors)):
        left = every
        while left > 0:
            sign, click = 1 - 2 * side, right_click if noise == side else wrong_click
            outcome = -1
            if resting and until_flip >= 2 and left > 1 and not len(trace):
                # Nulls no longer move the belief, so go straight to the next click or flip.
                nulls = random.standard_exponential() / -math.log1p(-click) if click > 0 else math.inf
                calm = math.floor(min(until_flip, left) - 1)
                skipped = math.floor(min(nulls, calm))
                error += skipped * (sign * (step.overshoot - 2 * step.data_phase * (noise != side)) - increment)
                until_flip, left, outcome = until_flip - skipped, left - skipped, 1 if nulls < calm else -1

            if until_flip >= 1:
                against, until_flip = 1.0 * (noise != side), until_flip - 1
            else:
                now = against = probed = 0.0
                while now < 1:
                    end = min(1.0, until_flip)
                    if noise != side:
                        against += end - now
                        probed += min(end, step.probing) - min(now, step.probing)
                    if until_flip < 1:
                        noise, flips, work = 1 - noise, flips + 1, work + 1
                        until_flip += _stay(step, noise, random)
                    now = end
                click, until_flip = _click_chance(step, probed), until_flip - 1
            if outcome < 0:
                outcome = int(random.random() < click)

            up = believed[side, outcome, 0, side] + believed[side, outcome, 0, 1 - side] * ratio
            down = believed[side, outcome, 1, side] + believed[side, outcome, 1, 1 - side] * ratio
            after = int(_squared(up) < (1 - 4e-15) * _squared(down))
            major, minor = (down, up) if after else (up, down)
            updated = minor * major.conjugate() * (1 / _squared(major))
            still = abs(updated.real - ratio.real) <= 1e-15 * abs(ratio.real)
            resting = (
                outcome == 0 and after == side and still and abs(updated.imag - ratio.imag) <= 1e-14 * abs(ratio.imag)
            )
            increment = _phase(major)
            error += sign * (step.overshoot - 2 * step.data_phase * against) - increment
            if len(trace):
                trace[mark, 0], trace[mark, 2] = outcome, 1 - 2 * noise
                trace[mark, 1] = sign * step.data_phase * (1 - 2 * against)
            side, ratio, left, work = after, updated, left - 1, work + 1
            if work > limit[0]:
                return -1, flips
        errors[mark] = error - _phase(1 + ratio)
    return work, flips
