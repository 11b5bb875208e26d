"""Tables that hedge: MOAAAR, with its settings and its beliefs tuned for the worst case in a box of unknown errors.

An angle that is off by δ gives false clicks with the chance δ²/4. A controller that expects none takes each for a
flip. One that is told of a readout error of that size discounts them, whatever the sign of δ.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ....support.errors import InputError
from ...controllers.table import Table
from ...model.problem import Problem
from ...model.setup import Setup
from ..error_box import Box
from .moaaar import quick_table

SEARCH_STATES, _SEARCH_RTOL = 150, 1e-5
_REACH = 12.0  # in steps: where the rate is flat, the search can leap without bound
_HOPELESS = 200.0  # stands for the logarithm of an infinite rate


class Trial(NamedTuple):
    """A setting, and the readout error to believe in. That error stands for an `angle_spread`."""

    wait: float
    offset: float  # of the angle from K·wait
    idle: float
    angle_spread: float


def _blurred(setup: Setup, lost: float) -> dict[str, Any]:
    """The readout's fields after it loses a further share of its contrast. No error may pass 1/2."""
    false, missed, _ = Problem(setup).readout.blurred(lost)
    if setup.false_click is None and setup.missed_click is None:
        return {"readout_error": false}
    return {"false_click": min(0.5, false), "missed_click": min(0.5, missed)}


def minimax(
    rates: Callable[[Sequence[float]], list[float]], dimensions: int, trials: int
) -> tuple[float, Sequence[float]]:
    """The least of the largest rate that was met, and where. The search starts at zero, with steps of one.

    The largest of several rates has ridges, so the search minimises a bound that each of them must respect.
    """
    from scipy.optimize import minimize

    seen: dict[tuple[float, ...], list[float]] = {}

    def logarithms(x: Any) -> Any:
        point = tuple(np.clip(np.nan_to_num(x), -_REACH, _REACH).tolist())
        if point not in seen:
            seen[point] = rates(point)
        return np.minimum(np.log(seen[point]), _HOPELESS)

    origin = (0.0,) * dimensions
    level = max(logarithms(origin))
    # The bound is counted in tenths, which is about what a step of one changes.
    room = {"type": "ineq", "fun": lambda x: x[-1] - 10 * (logarithms(x[:-1]) - level)}
    options = {"maxiter": max(trials, dimensions + 3), "rhobeg": 1.0, "tol": 5e-3}
    minimize(lambda x: x[-1], [*origin, 0.0], method="COBYLA", constraints=[room], options=options)
    return min((max(found), point) for point, found in seen.items())


class Tuner:
    """Searches for one device. `tick` is told the stage at each table tried. With no `trials`, nothing descends."""

    def __init__(self, box: Box, can_idle: bool, trials: int, tick: Callable[[str], None]) -> None:
        self.box, self.can_idle, self.trials, self.tick = box, can_idle, trials, tick
        self.values, self.points = box.centre.values, box.telling

    def believed(self, trial: Trial) -> Setup:
        """The setup that the controller is told of. The wait or the idle time grows to fill a dead time."""
        values = self.values
        gap = values["dead_time"] - values["reset_time"]
        wait = trial.wait if self.can_idle else max(trial.wait, gap)
        idle = max(trial.idle, gap - wait, 0.0) if self.can_idle else 0.0
        lost = -math.expm1(-(min(trial.angle_spread, 4.0) ** 2) / 2)  # of the contrast
        return replace(
            self.box.centre,
            theta=(values["K"] * wait + trial.offset) % (2 * math.pi),
            wait=wait,
            reset_time=values["reset_time"] + idle,
            **_blurred(self.box.centre, lost),
        )

    def trial_of(self, setting: Setup) -> Trial:
        """A fixed setting, which expects no error."""
        values = setting.values
        offset = math.remainder(values["theta"] - values["K"] * values["wait"], 2 * math.pi)
        return Trial(values["wait"], offset, values["reset_time"] - self.values["reset_time"], 0.0)

    def _rates(self, trial: Trial) -> list[float]:
        self.tick("tuning for the worst case")
        try:
            table = quick_table(self.believed(trial), SEARCH_STATES)
        except InputError:
            return [math.inf] * len(self.points)
        return self.box.rates(table, self.points, _SEARCH_RTOL)

    def slowed(self, trial: Trial) -> list[Trial]:
        """The trial, and others with longer steps: an error in the wait comes once a step, so fewer steps dilute it."""
        late, K = self.box.sizes.get("wait_error", 0.0), self.values["K"]
        if trial.wait <= 1.1 * late:  # half a turn more leaves the measurement as sharp
            trial = trial._replace(wait=trial.wait + math.ceil((1.1 * late - trial.wait) * K / math.pi) * math.pi / K)
        # The error adds about (δτ/step)²/2γ̄² and the step about step²/6, in units of κ²γ̆.
        step = (3 * (late / self.box.centre.gamma_bar) ** 2) ** 0.25
        extra = step - trial.wait - trial.idle - self.values["reset_time"]
        if extra <= 0:
            return [trial]
        turns = {math.floor(extra * K / math.pi), math.ceil(extra * K / math.pi)} - {0}
        longer = [trial._replace(wait=trial.wait + each * math.pi / K) for each in sorted(turns)]
        return [trial, *longer, *([trial._replace(idle=trial.idle + extra)] if self.can_idle else [])]

    def tuned(self, starts: Sequence[Trial]) -> Trial:
        """Descend from the best of `starts`. With no `angle_spread`, a trial stays a fixed setting."""
        starts = list(dict.fromkeys(starts))
        start = min(starts, key=lambda trial: max(self._rates(trial))) if len(starts) > 1 else starts[0]
        if self.box.blinding or not self.trials:
            return start
        K, step = self.values["K"], self.believed(start).step
        turn = min(0.3, max(0.5 * self.box.mismatch, 0.5 * abs(math.remainder(start.offset, math.pi)), 0.01))
        idling = self.can_idle and "wait_error" in self.box.sizes

        def moved(x: Sequence[float]) -> Trial:
            return Trial(
                wait=start.wait * math.exp(x[0] * min(0.1, 0.15 / (K * start.wait))),
                offset=start.offset + x[1] * turn,
                idle=start.idle + 0.15 * step * x[2] if idling else start.idle,
                angle_spread=start.angle_spread * math.exp(0.3 * x[-1]),
            )

        dimensions = 2 + idling + bool(start.angle_spread)
        return moved(minimax(lambda x: self._rates(moved(x)), dimensions, self.trials)[1])

    def trimmed(self, table: Table) -> Table:
        """The table with its angles shifted and its phases scaled, so that opposite corners fare alike."""
        if not self.trials:
            return table
        step = float((table.wait + table.reset_time).max())
        sizes = self.box.sizes
        stretch = sizes.get("kappa_error", 0) / self.values["kappa"] + sizes.get("wait_error", 0) / step
        stretch, turn = min(0.3, 0.02 * stretch), min(0.2, 0.2 * self.box.mismatch)

        def moved(x: Sequence[float]) -> Table:
            angle = table.angle + np.sign(table.angle) * turn * x[0]
            return replace(table, angle=angle, phase=table.phase * (1 + stretch * x[-1]))

        def rates(x: Sequence[float]) -> list[float]:
            self.tick("balancing the corners")
            return self.box.rates(moved(x), self.points, _SEARCH_RTOL / 10)

        return moved(minimax(rates, bool(turn) + bool(stretch), self.trials // 4)[1])
