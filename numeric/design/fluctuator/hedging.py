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
from ...model.readout import blurred
from ...model.setup import Setup
from ..error_box import Box
from .moaaar import sketch

SEARCH_STATES, _SEARCH_RTOL = 150, 1e-5
_REACH = 12.0  # in steps: where the rate is flat, the search can leap without bound
_HOPELESS = 200.0  # stands for the logarithm of an infinite rate


class Guess(NamedTuple):
    """A setting, and the readout error to believe in. `doubt` is the spread of angles that this error stands for."""

    wait: float
    offset: float  # of the angle from K·wait
    idle: float
    doubt: float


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

    def believed(self, guess: Guess) -> Setup:
        """The setup that the controller is told of. The wait or the idle time grows to fill a dead time."""
        values = self.values
        gap = values["dead_time"] - values["reset_time"]
        wait = guess.wait if self.can_idle else max(guess.wait, gap)
        idle = max(guess.idle, gap - wait, 0.0) if self.can_idle else 0.0
        lost = -math.expm1(-(min(guess.doubt, 4.0) ** 2) / 2)  # of the contrast
        return replace(
            self.box.centre,
            theta=(values["K"] * wait + guess.offset) % (2 * math.pi),
            wait=wait,
            reset_time=values["reset_time"] + idle,
            **blurred(self.box.centre, lost),
        )

    def guess_of(self, setting: Setup) -> Guess:
        """A fixed setting, with no doubt."""
        values = setting.values
        offset = math.remainder(values["theta"] - values["K"] * values["wait"], 2 * math.pi)
        return Guess(values["wait"], offset, values["reset_time"] - self.values["reset_time"], 0.0)

    def _rates(self, guess: Guess) -> list[float]:
        self.tick("tuning for the worst case")
        try:
            table = sketch(self.believed(guess), SEARCH_STATES)
        except InputError:
            return [math.inf] * len(self.points)
        return self.box.rates(table, self.points, _SEARCH_RTOL)

    def slowed(self, guess: Guess) -> list[Guess]:
        """The guess, and others with longer steps: an error in the wait comes once a step, so fewer steps dilute it."""
        late, K = self.box.sizes.get("wait_error", 0.0), self.values["K"]
        if guess.wait <= 1.1 * late:  # half a turn more leaves the measurement as sharp
            guess = guess._replace(wait=guess.wait + math.ceil((1.1 * late - guess.wait) * K / math.pi) * math.pi / K)
        # The error adds about (δτ/step)²/2γ̄² and the step about step²/6, in units of κ²γ̆.
        step = (3 * (late / self.box.centre.gamma_bar) ** 2) ** 0.25
        extra = step - guess.wait - guess.idle - self.values["reset_time"]
        if extra <= 0:
            return [guess]
        turns = {math.floor(extra * K / math.pi), math.ceil(extra * K / math.pi)} - {0}
        longer = [guess._replace(wait=guess.wait + each * math.pi / K) for each in sorted(turns)]
        return [guess, *longer, *[guess._replace(idle=guess.idle + extra)] * self.can_idle]

    def tuned(self, starts: Sequence[Guess]) -> Guess:
        """Descend from the best of `starts`. A guess with no doubt keeps none, and so stays a fixed setting."""
        starts = list(dict.fromkeys(starts))
        start = min(starts, key=lambda guess: max(self._rates(guess))) if len(starts) > 1 else starts[0]
        if self.box.blinding or not self.trials:
            return start
        K, step = self.values["K"], self.believed(start).step
        turn = min(0.3, max(0.5 * self.box.swing, 0.5 * abs(math.remainder(start.offset, math.pi)), 0.01))
        idling = self.can_idle and "wait_error" in self.box.sizes

        def moved(x: Sequence[float]) -> Guess:
            return Guess(
                wait=start.wait * math.exp(x[0] * min(0.1, 0.15 / (K * start.wait))),
                offset=start.offset + x[1] * turn,
                idle=start.idle + 0.15 * step * x[2] if idling else start.idle,
                doubt=start.doubt * math.exp(0.3 * x[-1]),
            )

        dimensions = 2 + idling + bool(start.doubt)
        return moved(minimax(lambda x: self._rates(moved(x)), dimensions, self.trials)[1])

    def trimmed(self, table: Table) -> Table:
        """The table with its angles shifted and its phases scaled, so that opposite corners fare alike."""
        if not self.trials:
            return table
        step = float((table.wait + table.reset_time).max())
        sizes = self.box.sizes
        stretch = sizes.get("kappa_error", 0) / self.values["kappa"] + sizes.get("wait_error", 0) / step
        stretch, turn = min(0.3, 0.02 * stretch), min(0.2, 0.2 * self.box.swing)

        def moved(x: Sequence[float]) -> Table:
            angle = table.angle + np.sign(table.angle) * turn * x[0]
            return replace(table, angle=angle, phase=table.phase * (1 + stretch * x[-1]))

        def rates(x: Sequence[float]) -> list[float]:
            self.tick("balancing the corners")
            return self.box.rates(moved(x), self.points, _SEARCH_RTOL / 10)

        return moved(minimax(rates, bool(turn) + bool(stretch), self.trials // 4)[1])
