"""The list of engines, and the choice among them. The first that takes a problem gets it."""

from dataclasses import replace
from typing import Any, TypeVar

from ...support.errors import InputError, quoted, unknown
from ...support.progress import Progress
from ..controllers import MOAAAR, Controller, Tracker
from ..model.problem import Problem
from . import asymptotic, auto, belief_grid, long_time, monte_carlo, paths, sampled, tracking
from .engine import Engine, RateEngine
from .results import Estimate

ENGINES: list[type[Engine]] = [
    auto.Auto,
    long_time.MoaaarRate,
    long_time.FluctuatorTableRate,
    long_time.TableRate,
    belief_grid.BeliefGrid,
    sampled.Sampled,
    paths.SlopeFit,
    paths.FluctuatorCurve,
    paths.LevelsCurve,
    paths.TableCurve,
    paths.TableInLock,
    paths.FluctuatorReplay,
    paths.LevelsReplay,
    monte_carlo.FluctuatorMonteCarlo,
    monte_carlo.TableMonteCarlo,
    monte_carlo.MonteCarlo,
    tracking.TrackerInLock,
    tracking.TrackerCurve,
    tracking.TrackerReplay,
    tracking.TrackerSimulation,
    asymptotic.ClosedForms,
    asymptotic.LimitLaw,
]

_NOTHING_SEEN = Estimate(0.0, 0.0, method="free decay")

Task = TypeVar("Task", bound=Engine)


def methods() -> list[str]:
    """The methods for a rate."""
    return list(dict.fromkeys(each.method for each in ENGINES if issubclass(each, RateEngine)))


def _first_willing(able: list[type[Task]], problem: Problem, controller: Controller, method: Any) -> type[Task]:
    asked = [each for each in able if method is None or method in (each.method, *each.stands_for)]
    for engine in asked:
        if not engine.refusal(problem, controller):
            return engine
    if not asked:
        raise unknown("method", str(method), methods())
    nearest = max(reversed(asked), key=lambda each: isinstance(controller, each.runs))
    willing = dict.fromkeys(each.method for each in able if not each.refusal(problem, controller))
    advice = f"; use {' or '.join(willing)}" if willing else ""
    subject = f"the method {nearest.method}" if method is None else f"method = {method!r}"
    if method == "auto" and isinstance(controller, Tracker):
        raise InputError("the methods for a rate cannot run a tracker, which may slip; use coherence with until")
    if method == "auto" and not willing:
        subject = "every method for a rate" + (" of MOAAAR" if controller is MOAAAR else "")
    raise InputError(f"{subject} {nearest.refusal(problem, controller)}{advice}")


def engine_for(task: Any, problem: Problem, controller: Controller, method: str | None = None, **options: Any) -> Any:
    """The engine of the class `task` that takes this problem, with those `options` that are not None."""
    able = [each for each in ENGINES if issubclass(each, task)]
    engine = _first_willing(able, problem, controller, method)
    options = {name: value for name, value in options.items() if value is not None}
    for name in sorted(options.keys() - set(engine.options())):
        owner = [each for each in able if name in each.options()][-1]
        place = f", not {engine.method}"
        if owner.method == engine.method and (refusal := owner.refusal(problem, controller)):
            place = f" for MOAAAR on one fluctuator, which {refusal}"
        raise InputError(f"{name} = {quoted(options[name])}: it belongs to the method {owner.method}{place}")
    return engine.with_options(**options)


def estimate(
    problem: Problem,
    controller: Controller = MOAAAR,
    method: str = "auto",
    progress: Progress | None = None,
    **options: Any,
) -> Estimate:
    """The rate without `data_dephasing`, with the name of the method that gave it."""
    if (seen := problem.setup.seen) is not problem.setup:
        found = estimate(Problem(seen), controller, method, progress, **options) if seen else _NOTHING_SEEN
        return replace(found, rate=found.rate + problem.setup.unseen.free_rate())
    engine: RateEngine[Controller] = engine_for(RateEngine, problem, controller, method, **options)
    found = engine.rate(problem, controller, progress)
    return found if found.method else replace(found, method=engine.method)
