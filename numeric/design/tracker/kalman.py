"""The Kalman filter for the modes of the noise, from readings in quadrature."""

from dataclasses import replace

import numpy as np

from ...array_types import Reals
from ...controllers import Tracker
from ...model.readout import Readout
from ...steps.gaussian import GaussianStep, gaussian_step
from ...steps.linear_loop import WIDEST, LinearLoop, LinearNoise, slope_at

_DOUBLINGS = 110
_PASSES = 8


def _riccati(step: GaussianStep, noise: Reals, white: float) -> Reals:
    """The steady covariance of the modes' errors, if the phase is read with this much added noise.

    Each pass doubles the steps (Anderson, 1978). SciPy's solver loses modes that outlast ten million steps.
    """
    modes, seen = len(step.kept), step.phases[0]
    shared, scatter = noise[:modes, modes], noise[modes, modes] + white
    motion = (np.diag(step.kept) - np.outer(shared, seen) / scatter).T
    told, covariance = np.outer(seen, seen) / scatter, noise[:modes, :modes] - np.outer(shared, shared) / scatter
    for _ in range(_DOUBLINGS):
        if abs(motion).max() < 1e-7:
            break
        damping = np.linalg.inv(np.eye(modes) + told @ covariance)
        damped = damping @ motion
        told, covariance = told + motion @ damping @ told @ motion.T, covariance + motion.T @ covariance @ damped
        motion = motion @ damped
    return np.asarray(covariance)


def kalman(noise: LinearNoise, readout: Readout, wait: float, reset_time: float, haste: float = 1.0) -> Tracker:
    """Its `phase_kick` is left at zero. It takes the noise to move `haste` times as fast, which can save slips."""
    step, variance = gaussian_step(noise.modes, wait, reset_time), 0.25
    covariance, seen = haste * step.noise, step.phases[0]
    for _ in range(_PASSES):
        slope, white = slope_at(readout, wait, variance / haste**0.5)
        errors = _riccati(step, covariance, white / slope**2)
        before, variance = variance, float(seen @ errors @ seen + covariance[-2, -2])
        if abs(min(before, WIDEST) - min(variance, WIDEST)) < 0.01:
            break
    gain = (step.kept * (errors @ seen) + covariance[:-2, -2]) * slope / (slope**2 * variance + white)
    felt = noise.modes.K != 0
    decay, angle, phase = step.kept[felt], seen[felt], step.phases[1][felt]
    kick = np.outer(_surprises(readout), gain[felt])
    if noise.means.any():  # an entry that is 1 from the second step on
        decay, kick = np.append(decay, 0), np.column_stack([kick, [1, 1]])
        angle, phase = np.append(angle, noise.means[1] * wait), np.append(phase, noise.means[0] * (wait + reset_time))
    return Tracker(wait, reset_time, decay, angle, phase, kick, np.zeros(2))


def _surprises(readout: Readout) -> Reals:
    """A null and a click as ±1, less their mean."""
    return np.array([1 + 2 * readout.skew, -1 + 2 * readout.skew])


def for_run(loop: LinearLoop, readout: Readout, steps: float) -> Tracker:
    """The loop's tracker with the corrections that leave the least variance after a run of so many steps.

    In a long run a reading also corrects the phase of earlier steps, which a short run does not have.
    """
    tracker, seen = loop.tracker, loop.step.phases
    # Start near the answer, or the sums would cancel away its digits.
    ratio = float(seen[1] @ seen[0] / (seen[0] @ seen[0]))
    sums = loop.sums(max(1, round(steps)), np.array([[1, -1, -ratio], [0, 1, 0], [0, 0, 1]]))
    sizes = np.sqrt(np.maximum(sums.diagonal()[1:], 1e-300))
    more, kick = np.linalg.lstsq(sums[1:, 1:] / sizes / sizes[:, None], sums[0, 1:] / sizes, rcond=1e-10)[0] / sizes
    phase_kick = (ratio + kick) * _surprises(readout) if steps >= 0.5 else np.zeros(2)
    is_constant = tracker.kick[0] == tracker.kick[1]
    return replace(tracker, phase=tracker.phase * np.where(is_constant, 1, 1 + more), phase_kick=phase_kick)
