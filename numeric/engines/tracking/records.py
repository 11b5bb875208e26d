"""A tracker along one record, given or drawn."""

import math
from collections.abc import Sequence

import numpy as np

from ....support.errors import InputError
from ...array_types import Reals
from ...controllers import Table, Tracker
from ...model.problem import Problem
from ...runtime.blas import one_thread
from ...steps.linear_loop import LinearLoop, LinearNoise
from ..paths import replay as paths
from ..results import Replayed, Simulated
from .ensemble import Ensemble, given_zero_state
from .kernel import OUTCOME, TRUE_PHASE

_MOST_EXACT = 1_000_000  # steps, by the square of the levels
_MOST_JUMPS = 200_000_000


def decisions(tracker: Tracker, outcomes: Sequence[int]) -> tuple[Reals, Reals]:
    """The angle at the start and after each step, and what each step adds to the estimate."""
    state, angles, added = np.zeros(len(tracker.decay)), [0.0], []
    for outcome in outcomes:
        added.append(tracker.phase @ state + tracker.phase_kick[outcome])
        state = tracker.decay * state + tracker.kick[outcome]
        angles.append(tracker.angle @ state)
    return np.array(angles) + math.pi / 2, np.array(added)


def _by_gaussian_belief(
    problem: Problem, tracker: Tracker, outcomes: Sequence[int], angles: Reals, added: Reals
) -> list[float]:
    """The belief is over the modes and the phase left. Each reading leaves the posterior's mean and covariance."""
    wait, noise = problem.true_wait(tracker.wait), LinearNoise.of(problem.true).merged()
    loop = LinearLoop(noise, problem.readout, tracker, wait)
    count, step, contrast = loop.modes, loop.step, float(problem.readout.contrast(wait))
    motion = np.block([[np.diag(step.kept), np.zeros((count, 2))], [step.phases, np.diag([0, 1])]])
    mean, covariance, fresh, lost = np.zeros(count + 2), np.zeros((count + 2, count + 2)), step.noise, []
    covariance[:count, :count] = given_zero_state(loop)
    for outcome, angle, correction in zip(outcomes, problem.true_angle(angles), added, strict=False):
        mean, covariance = motion @ mean, motion @ covariance @ motion.T + fresh
        mean[-2:] += noise.means[1] * wait, noise.means[0] * (wait + tracker.reset_time) - correction
        # The outcome's likelihood is a constant plus a cosine of the spectator's phase.
        sign, shared = 1 - 2 * outcome, covariance[:, -2].copy()
        swing = sign * contrast / 2 * math.exp(-shared[-2] / 2)
        even, odd = swing * math.cos(angle - mean[-2]), swing * math.sin(angle - mean[-2])
        chance = max(0.5 - sign * problem.readout.skew + even, 1e-12)
        mean += shared * odd / chance
        covariance -= np.outer(shared, shared) * (even / chance + (odd / chance) ** 2)
        faded = math.expm1(-covariance[-1, -1] / 2)
        lost.append(2 * math.sin(mean[-1] / 2) ** 2 - faded * math.cos(mean[-1]))
    return lost


@one_thread()
def replay(problem: Problem, tracker: Tracker, outcomes: Sequence[int]) -> Replayed:
    """Along one record, a tracker is a table with a state for each step."""
    (angles, added), count, noise = decisions(tracker, outcomes), len(outcomes), problem.true
    if not noise.gaussians and (count + 100) * math.prod(each.level_count for each in noise.chains) ** 2 <= _MOST_EXACT:
        wait, reset = (np.full(count + 1, time) for time in (tracker.wait, tracker.reset_time))
        following, phases = np.minimum(np.arange(1, count + 2), count), np.append(added, 0)
        table = Table(angles, wait, reset, np.column_stack([following] * 2), np.column_stack([phases] * 2))
        return paths.replay(problem, table, outcomes)
    time = problem.true_steps(tracker.wait, tracker.reset_time) * np.arange(1, count + 1)
    lost = _by_gaussian_belief(problem, tracker, outcomes, angles, added)
    return Replayed(time.tolist(), np.where(angles[1:] < 0, -1, 1).tolist(), added.cumsum().tolist(), lost)


@one_thread()
def simulate(problem: Problem, tracker: Tracker, steps: int, seed: int) -> Simulated:
    """The noise has a column for each process."""
    runs, noise = Ensemble(problem, tracker, 1, seed), problem.true
    if runs.jump_rate * runs.step * steps * runs.count > _MOST_JUMPS:
        raise InputError(f"steps = {steps}: the noise jumps too often in so many to simulate")
    runs.centre()
    sums, modes, levels = (
        np.zeros((steps, 2)),
        np.zeros((steps, runs.gaussians)),
        np.zeros((steps, len(noise.chains)), int),
    )
    for number in range(steps):
        runs.advance(1)
        sums[number] = runs.runs.sums[0, OUTCOME, 0], runs.runs.sums[0, TRUE_PHASE, 0]
        modes[number], levels[number] = runs.runs.modes[0, :, 0], runs.runs.level[0, :, 0]
    values = np.column_stack([runs.chains.values[np.arange(len(noise.chains)), levels], modes])
    values = values[:, np.argsort([each.continuous for each in noise.processes], kind="stable").argsort()]
    return Simulated(values[:, 0] if problem.one_fluctuator else values, sums[:, 0], np.diff(sums[:, 1], prepend=0))
