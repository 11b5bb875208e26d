"""MOAAAR's long-time rate for any sources, from the norm that its vector loses along sampled records."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ....support.machine import cores
from ....support.progress import Progress
from ...model.problem import Problem
from ...model.resolution import cuts_for, needed
from ...model.sources import Cut
from ...runtime.blas import one_thread
from ...steps.levels_moaaar import views
from ...values.uncertain import Uncertain
from ..results import Estimate, MissedTolerance
from . import confusion
from .averages import Loss, Plan, from_long_records, from_short_records, short_bias
from .records import Walks

_WORK = 2e9  # for 1%, in elements of a map; Gaussian noise gets more, and so does a finer `rtol`
_GAUSSIAN_WORK = 4
_MOST_WORK = 10
_ROUGH_WORK = 3e7
_RECORDS, _ROUGH_RECORDS = 32, 4
_LEAST_STEPS = 3_000  # that each record can afford, however many the levels
_COARSER = 4  # times fewer fluctuators
_ROUNDING = 1e-14  # of a step's loss, over the chance of a jump


def _loss(walks: Walks, plan: Plan) -> Loss:
    """Short records where jumps are rare enough, else long ones, else whichever is less wrong."""
    informed, bias = walks.views == 1, short_bias(walks)
    if informed and bias <= (plan.rtol or 0.01) / 2:
        return from_short_records(walks, plan)
    long = from_long_records(walks, plan)
    if long is None:
        short = from_short_records(walks, plan)
        return (
            short if informed else replace(short, warning="the noise relaxes too slowly to sample the unknown errors")
        )
    if informed and plan.rtol and long.error > max(plan.rtol, bias) * long.mean and bias < 1:
        return min(long, from_short_records(walks, plan), key=lambda loss: loss.error)
    return long


def _estimate(problem: Problem, cuts: Sequence[Cut], plan: Plan, stage: Progress | None, driven: bool) -> Estimate:
    walks = Walks(views(problem, cuts), driven)
    levels, step = walks.true.levels, walks.true.step
    plan = replace(plan, work=max(plan.work, plan.records * _LEAST_STEPS * len(levels) ** 2))
    if stage is not None:
        plan = replace(plan, tick=lambda: stage(min(1.0, walks.work / plan.work), f"{len(levels)} levels"))
    loss = _loss(walks, plan)
    rounding = _ROUNDING / min(1.0, walks.jump_chance) + levels.rounding(step)
    value, error = loss.mean / step, (loss.error + loss.mean * rounding) / step
    details = {"levels": len(levels), "steps": loss.steps}
    if loss.warning is None:
        return Estimate(value, error, (), details)
    # Without any correction the coherence falls about this fast; a misled controller can double the phase.
    spread = float(np.ptp(levels.data))
    worst = min(spread, spread**2 * walks.relaxation * step)
    return Estimate(value, max(value, worst), (f"{loss.warning}, so this rate is only a guide",), details)


def _extrapolated(problem: Problem, cuts: Sequence[Cut], plan: Plan, progress: Progress | None) -> Estimate:
    """To infinitely many fluctuators, from two chains. That correction is also counted as error."""

    def stage(start: float, share: float) -> Progress | None:
        return None if progress is None else lambda done, text: progress(start + share * done, text)

    fewer = [cut._replace(fluctuators=max(1, round(cut.fluctuators / _COARSER))) for cut in cuts]
    weight = 1 / (cuts[0].fluctuators / fewer[0].fluctuators - 1)
    coarse = _estimate(problem, fewer, replace(plan, rtol=plan.rtol / 2, work=plan.work / 4), stage(0, 0.2), False)
    fine = _estimate(problem, cuts, replace(plan, rtol=plan.rtol / 2), stage(0.2, 0.8), False)
    correction = weight * (fine.rate - coarse.rate)
    error = float(np.hypot((1 + weight) * fine.error, weight * coarse.error)) + abs(correction)
    warnings, pairs = fine.warnings, zip(problem.believed.gaussians, cuts, strict=True)
    counts = [(needed(each, problem.values["wait"]), cut.fluctuators) for each, cut in pairs]
    wanted, used = max(counts, key=lambda pair: pair[0] / pair[1])
    if (shortfall := wanted / used) > 2:
        error += (abs(fine.rate - coarse.rate) + fine.rate / 20) * shortfall / 2
        warnings += (
            f"{fine.details['levels']} levels are too few to resolve the Gaussian noise at this wait: they make a "
            f"source of {used:,} fluctuators, and it needs {wanted:,.0f}",
        )
    details = fine.details | {"fluctuators": [cut.fluctuators for cut in cuts], "discretisation": correction}
    return Estimate(max(fine.rate + correction, fine.rate / 2), error, warnings, details)


@one_thread()
def rate(problem: Problem, rtol: float = 0.01, progress: Progress | None = None) -> Estimate:
    """The rate without `data_dephasing`. It is seeded, and stops at `rtol` or after a counted amount of work."""
    cuts = cuts_for(problem.believed, problem.values["wait"])
    work = _WORK * min(_MOST_WORK, max(1.0, (0.01 / rtol) ** 2))
    if cuts:
        found = _extrapolated(problem, cuts, Plan(rtol, work * _GAUSSIAN_WORK, _RECORDS, cores()), progress)
    else:
        found = _estimate(problem, cuts, Plan(rtol, work, _RECORDS, cores()), progress, False)
    warnings = found.warnings
    if not warnings and found.error > rtol * found.rate:
        reached = found.error / max(found.rate, found.error)
        warnings = (MissedTolerance.of(rtol, "by sampling", reached),)
    warnings += confusion.warnings(problem, Uncertain(found.rate, found.error))
    return replace(found, warnings=warnings, method="sampled")


@one_thread()
def rough_rate(problem: Problem) -> float:
    """A quick rate for searches, good to several percent. Like setups see the same noise, so they differ by less."""
    cuts = cuts_for(problem.believed, problem.values["wait"])
    fewer = [cut._replace(fluctuators=max(min(cut.fluctuators, 16), cut.fluctuators // _COARSER)) for cut in cuts]
    plan = Plan(0.0, _ROUGH_WORK * (_GAUSSIAN_WORK if cuts else 1), _ROUGH_RECORDS)
    return _estimate(problem, fewer, plan, None, True).rate
