"""The coherence under a tracker. A run that is too long to simulate is continued from a shorter one."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ....support.errors import InputError
from ....support.machine import cores
from ....support.progress import Progress
from ....support.threads import ThreadPool
from ...controllers import Tracker
from ...model.problem import Problem
from ...runtime.blas import one_thread
from ..results import Curve, MissedTolerance, Point
from .ensemble import Ensemble, work_of

_FEWEST = 32  # times fewer runs than the most, before the runs are cut short instead
_SETTLING = 2  # times the loop's memory, in which the drawn lock becomes the real one
_MOST_SETTLING = 0.25  # of the work
_WHOLE_STEPS = 200  # from here on, a run is ended with the nearest whole step
_MODEL_ERROR = 0.15  # of the linear model, against simulation
_CURVE_WORK = 2e9


class Effort(NamedTuple):
    """The options of `TrackerInLock`."""

    work: float
    most_runs: int
    seed: int
    threads: int


def _rare_events(runs: Ensemble) -> tuple[float, float]:
    """How often something may throw the prediction far off, and by how much that shifts the data qubit's frequency.

    The rate of slips is Viterbi's for a phase-locked loop (1963), which lay far above every one that we simulated.
    """
    loop, (kappa, K, _) = runs.loop, runs.loop.noise.modes
    slips = math.exp(-2 / max(loop.variance, 1e-3)) / (math.pi * loop.memory * runs.step)
    fringe = abs(kappa @ K) / (K @ K) * 2 * math.pi / runs.tracker.wait
    jumps = [2 * abs(chain.kappa) * chain.amplitude for chain in runs.noise.chains]
    return slips + runs.jump_rate, max(fringe * (slips > 1e-30 * runs.jump_rate), *jumps, 0)


def _cost(runs: Ensemble, shift: float, time: float) -> float:
    """The most that one such event takes from a run of this length."""
    return min(1.0, (shift * min(time, float(runs.linear.modes.time.max()))) ** 2 / 2)


def _measured(runs: Ensemble, time: float, further: float) -> Point:
    """The error allows for one event too rare to have been drawn."""
    (lost, error), (rate, shift) = runs.loss(further), _rare_events(runs)
    error = math.hypot(error, min(1 / runs.count, rate * time) * _cost(runs, shift, time))
    left = max(1 - lost, 1e-12)
    slip_rate = -math.log1p(-min(runs.slipped, 0.99)) / max(time, runs.step)
    return Point(-math.log1p(-lost) if lost < 0.5 else -math.log(left), error / left, slip_rate)


def _continued(runs: Ensemble, last: Point, window: float, time: float) -> Point:
    """In proportion to the time, plus what the linear model says of noise that is slower than the window."""
    ratio, (rate, shift) = time / window, _rare_events(runs)
    bend, without_jumps = (
        loop.exponent(time / runs.step) - ratio * loop.exponent(window / runs.step) for loop in (runs.loop, runs.calm)
    )
    # The linear model knows no limit to what a rare jump costs. In truth it is 0 to 2 times the chance of one.
    excess = max(0.0, bend - without_jumps - (chance := runs.excursions(time)))
    bend -= excess
    bend = max(bend, -0.9 * ratio * last.exponent)
    events = last.slip_rate * window + min(1 / runs.count, rate * window)
    unripe = events * ratio * (_cost(runs, shift, time) - _cost(runs, shift, window))
    error = math.hypot(ratio * last.error, _MODEL_ERROR * bend, unripe, min(excess, chance))
    return last._replace(exponent=ratio * last.exponent + bend, error=error)


def in_lock(
    problem: Problem, tracker: Tracker, times: Iterable[float], horizon: float, effort: Effort
) -> Iterator[Point]:
    """The work is about that of `effort`, however long the run."""
    each, step = work_of(problem, tracker), problem.true_steps(tracker.wait, tracker.reset_time)
    count = min(effort.most_runs, max(effort.most_runs / _FEWEST, effort.work / (each * (horizon / step + 8))))
    with one_thread():
        runs = Ensemble(problem, tracker, int(count), effort.seed)
        if not runs.loop.stable:
            raise InputError("controller: this tracker has no lock on this device: its state drifts or grows for ever")
        if runs.work > 20 * effort.work:
            raise InputError(f"the noise jumps {runs.jump_rate * step:.1g} times in a step, too often to simulate")
        runs.lock(problem)
    window, measured = max(1, int(1.5 * effort.work / runs.work)), dict[int, Point]()
    with ThreadPool(effort.threads) as pool:
        runs.advance(math.ceil(min(_SETTLING * runs.loop.memory, _MOST_SETTLING * window)), pool, effort.threads)
        start = runs.done
        runs.restart()
        for time in times:
            steps = time / step
            whole = min(window, round(steps) if steps > _WHOLE_STEPS else math.floor(steps * (1 + 1e-12)))
            runs.advance(start + whole - runs.done, pool, effort.threads)
            with one_thread():
                if steps > min(window + 1, _WHOLE_STEPS):
                    measured[whole] = measured.get(whole) or _measured(runs, whole * step, 0.0)
                    point = _continued(runs, measured[whole], whole * step, time)
                else:
                    point = _measured(runs, time, max(0.0, time - whole * step))
            yield point


@one_thread()
def from_zero(problem: Problem, tracker: Tracker, steps: int, rtol: float, progress: Progress | None) -> Curve:
    """1 − C after each step."""
    affordable = _CURVE_WORK / ((work_of(problem, tracker) + 100) * (steps + 1))  # taking a mean is work too
    runs, losses = Ensemble(problem, tracker, int(max(256, min(4 / rtol**2, affordable, 2e5))), 0), [(0.0, 0.0)]
    runs.centre()
    with ThreadPool(cores()) as pool:
        for number in range(steps):
            runs.advance(1, pool, cores())
            losses.append(runs.loss())
            if progress:
                progress((number + 1) / steps, f"of {steps:,} steps, in {runs.count:,} runs")
    reached = max((error / lost for lost, error in losses if lost), default=0.0)
    warnings = [MissedTolerance.of(rtol, f"in {runs.count:,} simulated runs", reached)] if reached > rtol else []
    lost, errors = map(list, zip(*losses, strict=True))
    return Curve([number * runs.step for number in range(steps + 1)], lost, warnings, errors)
