"""How well a controller does on its device, before and after rounding."""

import math
from collections.abc import Mapping
from typing import NamedTuple, TypeVar

import numpy as np

from ...numeric import Setup, Table, Tracker, free_time, rate
from ...numeric.engines.runs import exponents, lifetime
from ...numeric.model.problem import Problem
from ...numeric.model.setup import UNKNOWN_ERRORS
from ...numeric.steps.linear_loop import LinearLoop, LinearNoise
from ...numeric.values.uncertain import Uncertain
from .fixed_point import FixedTracker

Key = TypeVar("Key")

_POOR_GUESS = 3  # a coherence time this many times off the guess is simulated again, with the work planned for it
_DEVIATIONS = 6  # of an entry of the state, that its span should hold


class Rating(NamedTuple):
    """The figures by their JSON keys, and the share by which the rounded controller is worse."""

    rounded: dict[str, Uncertain]
    unrounded: dict[str, Uncertain]
    cost: float
    warnings: list[str]
    truncation: float | None = None


def _excess(loss: float, unrounded: float) -> float:
    return loss / unrounded - 1 if unrounded > 0 else 0.0


def _drifts(setup: Setup) -> bool:
    """Under Gaussian noise a table's rate is slow to find, and may say little."""
    return setup.seen is not None and bool(Problem(setup.seen).true.gaussians)


def best_of(tables: Mapping[Key, Table], setup: Setup) -> Key:
    """The choice may not profit from the errors that a controller does not know."""
    if len(tables) == 1 or _drifts(setup):
        return next(iter(tables))
    believed = setup.with_values({name: 0 for name in UNKNOWN_ERRORS if setup.values[name]})
    return min(tables, key=lambda key: rate(believed, controller=tables[key]).spectator_rate)


def table_rating(setup: Setup, table: Table, rounded: Table) -> Rating:
    """By the long-time rate; under Gaussian noise, by the coherence time."""
    if _drifts(setup):
        (late, _), (exact, _) = (_coherence_time(setup, each, free_time(setup)) for each in (rounded, table))
        return Rating({"coherence_time": late}, {"coherence_time": exact}, -_excess(late.value, exact.value), [])
    after, before = (rate(setup, controller=each) for each in (rounded, table))
    figures = [{"rate": Uncertain(each.rate, each.rate_error)} for each in (after, before)]
    return Rating(figures[0], figures[1], _excess(after.rate, before.rate), after.warnings)


def _coherence_time(setup: Setup, tracker: Table | Tracker, guess: float) -> tuple[Uncertain, float]:
    """With the guess that was used, so that another tracker can be run on the same random numbers."""
    found = lifetime(setup, tracker, guess)
    if not guess / _POOR_GUESS < found.time < guess * _POOR_GUESS:
        guess = found.time
        found = lifetime(setup, tracker, guess)
    return Uncertain(found.time, found.error), guess


def _truncated_phase(fixed: FixedTracker, time: float) -> float:
    """The most that truncation moves the estimate in a run. The loop takes an angle's error for noise, and adds it."""
    tracker, steps = fixed.rounded, max(1.0, time / fixed.exact.step)
    angle_error, phase_error = fixed.truncation(steps)
    response = abs(tracker.kick[0] - tracker.kick[1])
    felt = abs(tracker.angle) @ response
    passed_on = (abs(tracker.phase) @ response + np.ptp(tracker.phase_kick)) / felt if felt else 0.0
    return float(steps * (phase_error + passed_on * angle_error))


def _saturation(setup: Setup, fixed: FixedTracker) -> list[str]:
    if setup.seen is None or not fixed.saturates.any():
        return []
    problem, tracker = Problem(setup.seen), fixed.rounded
    wait = problem.true_wait(tracker.wait)
    loop = LinearLoop(LinearNoise.of(problem.true).merged(), problem.readout, tracker, wait)
    spread = np.sqrt(abs(loop.steady.diagonal()[loop.modes :]))
    reach = abs(loop.mean_state(problem.readout, wait)) + _DEVIATIONS * spread
    return [
        f"in a long lock, entry {n} of the state may reach the largest number that it can hold, which is not rated"
        for n in np.flatnonzero(fixed.saturates & (reach > fixed.span))[:1]
    ]


def tracker_rating(
    setup: Setup, tracker: Tracker, rounded: Tracker | FixedTracker, guess: float | None, run_time: float | None
) -> Rating:
    """By the coherence time in lock, and by 1 − C at the `run_time` that it was designed for.

    The simulation has the rounded numbers. The truncation of the state is then charged as an independent scatter of
    the phase, as large as the most that it could add up to.
    """
    fixed = rounded if isinstance(rounded, FixedTracker) else None
    written = rounded.rounded if isinstance(rounded, FixedTracker) else rounded
    before, guess = _coherence_time(setup, tracker, guess or min(free_time(setup), 1e6 * tracker.step))
    after, _ = _coherence_time(setup, written, guess)
    # If that scatter is δ at the time T, the exponent at f·T is at most f + (f·δ)²/2.
    kept = 2 / (1 + math.sqrt(1 + 2 * _truncated_phase(fixed, after.value) ** 2)) if fixed else 1.0
    figures = {"coherence_time": Uncertain(after.value * kept, after.error)}
    unrounded, cost = {"coherence_time": before}, -_excess(after.value * kept, before.value)
    if run_time:
        (lost, error), exact = (exponents(setup, each, [run_time])[0].decoherence for each in (written, tracker))
        moved = _truncated_phase(fixed, run_time) if fixed else 0.0
        lost -= (1 - lost) * math.expm1(-(moved**2) / 2)
        figures["decoherence"], unrounded["decoherence"] = Uncertain(lost, error), Uncertain(*exact)
        cost = max(cost, _excess(lost, exact[0]))
    return Rating(figures, unrounded, cost, _saturation(setup, fixed) if fixed else [], 1 - kept)
