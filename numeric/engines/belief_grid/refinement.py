"""Refine the grid of beliefs, in size or in phase, until the rate settles."""

import math

from ....support.progress import Progress
from ...baselines.free_decay import uncontrolled_rate
from ...model.problem import Problem
from ...runtime.allowance import Allowance
from ...steps.fluctuator import Maps, exact_maps, information_per_step
from ..results import Estimate, MissedTolerance
from .leading import decay
from .transfer import Scales, extent, transfer

MOST_WORK = 3e6  # in elements of the factors
_GROWTH = 1.4  # of the nodes along a side
_NARROW, _WIDE = (3, 5, 7, 9), (8, 11, 15, 21, 29, 41)  # nodes in the phase
_SMALL_PHASE = 1e-3  # below this range three nodes leave an error of its square, and more would only add rounding
_MAY_BE_WIDE, _MUST_BE_WIDE = 0.05, 0.7
_SAFETY = 3
_FINEST = 2e-6  # the coherence jumps where the side changes, so closer agreement between grids can be chance
_ONE_LOOK = 0.01  # the least relative error after one refinement of the sizes, whose change may be small by chance
_ROUNDING = 3e-15  # over the noise's relaxation per step
_FAST_TURN = 0.3  # per step: unknown errors that turn the phase faster could hide the largest eigenvalue


def _scales(problem: Problem, maps: Maps) -> Scales:
    values, step = problem.values, problem.step
    forgetting = information_per_step(maps) + 2 * problem.setup.gamma_bar * step
    phase = 2 * values["kappa"] * step * (1 + 3 / forgetting)
    return Scales(
        floor=0.3 * min(1.0, values["gamma_up"] * step, values["gamma_down"] * step),
        tie=min(1.0, max(0.02, 3 * math.sqrt(forgetting))),
        phase=phase,
        wide=phase > _MUST_BE_WIDE,
    )


def _error(changes: list[float]) -> float:
    """From the changes along one direction. One that is small by chance is covered by the one before."""
    if len(changes) < 2:
        return _SAFETY * changes[0] if changes else math.inf
    return _SAFETY * max(changes[-1], changes[-2] / 2)


def _refined(problem: Problem, maps: Maps, scales: Scales, rtol: float, allowance: Allowance) -> Estimate | None:
    """Always refine the direction with the larger error. Return the grid with the least error, if any has one."""
    relaxation = min(1.0, 2 * problem.setup.gamma_bar * problem.true_step)
    phase_counts = _WIDE if scales.wide else _NARROW
    sizes, chosen, small = max(12, math.ceil(1.2 * extent(scales))), 0, scales.phase < _SMALL_PHASE
    floor = _FINEST + _ROUNDING / relaxation + small * 10 * scales.phase**2
    by_size, by_phase = list[float](), [0.0] * small
    best, changes, last = None, list[float](), math.nan
    while True:
        found = decay(transfer(maps, scales, sizes, phase_counts[chosen]), relaxation, maps.informed)
        allowance.spend(found.fill)
        if not found.value > 0:
            return best
        changes.append(abs(found.value - last))
        last, errors = found.value, (_error(by_size) + (len(by_size) < 2) * _ONE_LOOK * found.value, _error(by_phase))
        error = sum(errors) + found.error + floor * last
        # A finer grid that leaves the range of a coarser one refutes it.
        if error < math.inf and (best is None or error < best.error or abs(last - best.rate) > best.error):
            best = Estimate(last, error, details={"states": 2 * sizes * phase_counts[chosen]})
        if best and (error <= rtol * last or sum(errors) < floor * last or allowance.left < 2 * found.fill):
            return best
        if errors[1] <= errors[0]:
            sizes, changes = math.ceil(_GROWTH * sizes), by_size
        elif chosen + 1 < len(phase_counts):
            chosen, changes = chosen + 1, by_phase
        else:
            return best


def rate(problem: Problem, rtol: float, progress: Progress | None = None, *, work: float = MOST_WORK) -> Estimate:
    """The rate to `rtol`, or as near as the work allows."""

    def tick() -> None:
        if progress:
            progress(min(1.0, 1 - allowance.left / work), "a grid of beliefs")

    allowance, maps, values = Allowance(work, tick), exact_maps(problem).rounded, problem.values
    scales, step = _scales(problem, maps), problem.true_step
    found = _refined(problem, maps, scales, rtol, allowance)
    unsettled = found is None or found.error > max(rtol, 1e-3) * found.rate
    if unsettled and scales.phase > _MAY_BE_WIDE and not scales.wide and not allowance.spent:
        other = _refined(problem, maps, scales._replace(wide=True), rtol, allowance)
        found = min(filter(None, (found, other)), key=lambda each: each.error / each.rate, default=None)
    turn = abs(values["kappa_error"]) * step + values["kappa"] * abs(values["wait_error"])
    if found and found.error < found.rate / 2 and (maps.informed or max(turn, found.rate) < _FAST_TURN):
        value, error, details = found.rate / step, found.error / step, found.details
    else:  # all that is known is the range in which a rate can lie
        ceiling = uncontrolled_rate(problem.setup) if maps.informed else 2 * problem.setup.gamma_bar
        value = min(found.rate / step, ceiling) if found else ceiling
        error, details = max(value, ceiling - value), found.details if found else {"states": 0}
    warnings = allowance.warnings
    if error > rtol * value:
        warnings = (MissedTolerance.of(rtol, "on the grid of beliefs", error / value), *warnings)
    return Estimate(value, error, warnings, details | ({"timed_out": True} if allowance.fired else {}), "belief-grid")
