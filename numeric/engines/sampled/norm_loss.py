"""MOAAAR's long-time rate for any sources, from the norm that its vector loses along sampled records."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ....support.machine import cores
from ....support.progress import Progress
from ...model import resolution
from ...model.setup import Setup
from ...model.sources import Gaussian
from ...runtime.blas import one_thread
from ...steps.levels_moaaar import views
from ..estimate import Estimate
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
        return short if informed else replace(short, doubt="the noise relaxes too slowly to sample the unknown errors")
    if informed and plan.rtol and long.error > max(plan.rtol, bias) * long.mean and bias < 1:
        return min(long, from_short_records(walks, plan), key=lambda loss: loss.error)
    return long


def _estimate(setup: Setup, fluctuators: Sequence[int], plan: Plan, stage: Progress | None, driven: bool) -> Estimate:
    walks = Walks(views(setup, fluctuators), driven)
    levels, step = walks.true.levels, walks.true.step
    plan = replace(plan, work=max(plan.work, plan.records * _LEAST_STEPS * len(levels) ** 2))
    if stage is not None:
        plan = replace(plan, tick=lambda: stage(min(1.0, walks.work / plan.work), f"{len(levels)} levels"))
    loss = _loss(walks, plan)
    value, error = loss.mean / step, (loss.error + loss.mean * _ROUNDING / min(1.0, walks.jump_chance)) / step
    details = {"levels": len(levels), "steps": loss.steps}
    if loss.doubt is None:
        return Estimate(value, error, (), details)
    # Without any correction the coherence falls about this fast; a misled controller can double the phase.
    spread = float(np.ptp(levels.data))
    worst = min(spread, spread**2 * walks.relaxation * step)
    return Estimate(value, max(value, worst), (f"{loss.doubt}, so this rate is only a guide",), details)


def _extrapolated(setup: Setup, counts: Sequence[int], plan: Plan, progress: Progress | None) -> Estimate:
    """To infinitely many fluctuators, from two chains. That correction is also counted as error."""

    def stage(start: float, share: float) -> Progress | None:
        return None if progress is None else lambda done, text: progress(start + share * done, text)

    fewer = [max(1, round(count / _COARSER)) for count in counts]
    lever = 1 / (counts[0] / fewer[0] - 1)
    coarse = _estimate(setup, fewer, replace(plan, rtol=plan.rtol / 2, work=plan.work / 4), stage(0, 0.2), False)
    fine = _estimate(setup, counts, replace(plan, rtol=plan.rtol / 2), stage(0.2, 0.8), False)
    correction = lever * (fine.rate - coarse.rate)
    error = float(np.hypot((1 + lever) * fine.error, lever * coarse.error)) + abs(correction)
    warnings, smooth = fine.warnings, [source for source in setup.sources if isinstance(source, Gaussian)]
    lack = max(
        resolution.needed(each, setup.values["wait"]) / count for each, count in zip(smooth, counts, strict=True)
    )
    if lack > 2:
        error += (abs(fine.rate - coarse.rate) + fine.rate / 20) * lack / 2
        warnings += (f"{fine.details['levels']} levels are too few to resolve the Gaussian noise at this wait",)
    details = fine.details | {"fluctuators": list(counts), "discretisation": correction}
    return Estimate(max(fine.rate + correction, fine.rate / 2), error, warnings, details)


@one_thread()
def rate(setup: Setup, rtol: float = 0.01, progress: Progress | None = None) -> Estimate:
    """The rate without `data_dephasing`. It is seeded, and stops at `rtol` or after a counted amount of work."""
    counts = resolution.counts(setup.sources, setup.values["wait"])
    work = _WORK * min(_MOST_WORK, max(1.0, (0.01 / rtol) ** 2))
    if counts:
        found = _extrapolated(setup, counts, Plan(rtol, work * _GAUSSIAN_WORK, _RECORDS, cores()), progress)
    else:
        found = _estimate(setup, counts, Plan(rtol, work, _RECORDS, cores()), progress, False)
    warnings = found.warnings
    if not warnings and found.error > rtol * found.rate:
        reached = found.error / max(found.rate, found.error)
        warnings = (f"sampling reached a relative error of {reached:.2g}, not the {rtol:g} asked for",)
    return replace(found, warnings=warnings + confusion.warnings(setup, found.rate), method="sampled")


@one_thread()
def rough_rate(setup: Setup) -> float:
    """A quick rate for searches, good to several percent. Like setups see the same noise, so they differ by less."""
    counts = resolution.counts(setup.sources, setup.values["wait"])
    fewer = [max(min(count, 16), count // _COARSER) for count in counts]
    plan = Plan(0.0, _ROUGH_WORK * (_GAUSSIAN_WORK if counts else 1), _ROUGH_RECORDS)
    return _estimate(setup, fewer, plan, None, True).rate
