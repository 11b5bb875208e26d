"""The long-time rate: refine a finite controller until its rate settles."""

import math
from collections.abc import Callable
from typing import NamedTuple

from ....support.progress import Progress
from ...baselines.free_decay import uncontrolled_rate
from ...model.problem import Problem
from ...runtime.allowance import Allowance
from ..results import Estimate, MissedTolerance
from .finite_controller import MOST_WORK, FiniteController

_ROUNDS_COMPARED = 3
_MOST_ROUNDS = 200
_SAFETY = 3
_DISTRUST = 50  # a trend that still leaves percents to go is itself unsure, so such an error is widened
_ROUNDING = 1e-13
_TRIAL = 8e5  # work before the rounds are judged
_COSTLY_FACTORS = 2_000  # states; they are judged before such a factorisation too, whose cost is known only afterwards
_BY_STATES, _BY_WORK = 1.5, 1.0  # the powers at which the error falls, at best, where beliefs spread
_FEW_BELIEFS = 2.5  # a power of the states that only a thin set of beliefs allows

Watch = Callable[[float], None]


class _Round(NamedTuple):
    rate: float
    distortion: float
    unsettled: float


class _Standing(NamedTuple):
    states: int
    work: float
    relative: float


def _hopeless(history: list[_Standing], rtol: float, max_states: int) -> bool:
    """Whether the states or the work will run out before `rtol` is reached."""
    now, before = history[-1], history[max(0, len(history) - 3)]
    if now.relative < before.relative * (before.states / now.states) ** _FEW_BELIEFS < math.inf:
        return False
    shrinking: float = max((now.states / max_states) ** _BY_STATES, (now.work / MOST_WORK) ** _BY_WORK)
    return now.relative * shrinking > rtol


def _round(controller: FiniteController, step: float, distortion: float) -> _Round:
    return _Round(
        controller.decay / step, distortion, controller.unsettled / max(1 - controller.loss, 1e-300) / 2 / step
    )


def _error(rounds: list[_Round], unit: float) -> float:
    """The error is close to proportional to the distortion: take the largest factor that the last rounds show.

    It is never put below the last change, in case it is not yet proportional.
    """
    last = rounds[-1]
    earlier = [each for each in rounds[:-1] if each.distortion > 1.5 * last.distortion][-_ROUNDS_COMPARED:]
    if last.distortion > 0 and len(earlier) < 2:
        return math.inf
    factors = [abs(each.rate - last.rate) / (each.distortion - last.distortion) for each in earlier]
    change = abs(earlier[-1].rate - last.rate) if last.distortion else 0
    return max(change, _SAFETY * max([unit, *factors]) * last.distortion) + last.unsettled + _ROUNDING * last.rate


def rate(
    problem: Problem,
    rtol: float,
    max_states: int,
    progress: Progress | None = None,
    *,
    work: float | None = None,
    off_course: Watch = lambda _: None,
) -> Estimate:
    """The rate to `rtol`, or as near as the limits allow.

    While `rtol` looks out of reach, `off_course` is given the relative error so far. It may end the run by raising.
    """
    done, rounds, history, work = 0.0, list[_Round](), [_Standing(2, 0, math.inf)], work or MOST_WORK

    def tick() -> None:
        if progress:
            progress(done, f"{controller.count:,} states")

    def judge(due: bool) -> None:
        if due and (history[-1].relative == math.inf or _hopeless(history, rtol, controller.max_states)):
            off_course(history[-1].relative)

    allowance = Allowance(work, tick)
    controller = FiniteController(problem, max_states, allowance)
    controller.before_factoring = lambda: judge(controller.count > _COSTLY_FACTORS)
    flips = min(1.0, problem.setup.gamma_breve * problem.step)
    # The rate that one unit of distortion, a miss of one at every flip, roughly adds.
    unit = controller.memory_phase**2 * flips / problem.step * (0.25 if controller.maps.informed else 1)
    tolerance, factor = 0.01 * flips, 10.0 if controller.maps.informed else 5.0
    relative, rate, error = math.inf, math.nan, math.inf  # of the last round that the solver finished
    while True:
        before = controller.count
        whole = controller.refine(tolerance)
        controller.solve(max(min(1e-4, relative / 300), rtol / 20))
        distortion, largest = controller.distortion()
        rounds.append(_round(controller, problem.true_step, distortion / flips))
        # In a controller that forgets slowly the misses add up in step, and its first rounds can sit on a plateau.
        latest = _error(rounds, unit * controller.memory if controller.slow else unit)
        if latest < 10 * rounds[-1].rate and rounds[-1].unsettled < min(error, rounds[-1].rate / 10):
            rate, error, relative = rounds[-1].rate, latest, latest / rounds[-1].rate
        full = controller.count >= controller.max_states
        stalled = len(rounds) > 3 and not any(each.unsettled < each.rate for each in rounds[-3:])
        if relative <= rtol or full or stalled or allowance.spent or len(rounds) > _MOST_ROUNDS:
            break
        history.append(_Standing(controller.count, work - allowance.left, relative))
        judge(history[-1].work >= _TRIAL)
        done = max(done, math.log(controller.count) / math.log(max_states))
        if whole:
            factor = max(2.0, math.sqrt(factor)) if controller.count > 3 * before > 600 else factor
            tolerance = min(tolerance, largest or tolerance) / factor

    details = {"states": controller.count} | ({"timed_out": True} if allowance.fired else {})
    if relative <= rtol:
        return Estimate(rate, error, allowance.warnings, details)
    if relative == math.inf:
        # Too far from settled to extrapolate: all that is known is the range in which a rate can lie.
        ceiling = uncontrolled_rate(problem.setup) if controller.maps.informed else 2 * problem.setup.gamma_bar
        rate = min(rounds[-1].rate, ceiling) if rounds[-1].rate > 0 else ceiling
        error = max(rate, ceiling - rate)
    else:
        error *= min(10, 1 + _DISTRUST * relative)
    limit = (
        f"the cap of {controller.max_states:,} states, as the beliefs spread" if full else "the solver's limit on work"
    )
    warning = MissedTolerance.of(rtol, f"within {limit}", error / rate)
    return Estimate(rate, error, (warning, *allowance.warnings), details)
