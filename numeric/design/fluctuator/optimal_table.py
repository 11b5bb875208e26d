"""The best table that can be found for a device."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from ....support.errors import InputError, quoted
from ....support.progress import Progress
from ...controllers.table import Table
from ...engines.long_time.tables import fluctuator_rate
from ...engines.results import Estimate
from ...engines.rough import rough_rate
from ...model.problem import Problem
from ...model.setup import UNKNOWN_ERRORS, Setup
from ...values.domains import checked, whole_number
from ...values.uncertain import Uncertain, against
from ..result import Design
from .moaaar import moaaar_table, quick_table
from .phases import refitted
from .programme import Programme
from .quantising import Draft, drafts, polished

_SLACK = 1e-4  # within this, two rates count as the same, and the smaller table wins
# The states at which a table stops growing, and the most while the fixed setting is still ahead.
_QUICK_STATES, _STATES = (1_000, 6_000), (3_000, 12_000)
_POLISHED = 200  # states; a larger table gains more from growing
_AMPLE = 100  # states, over the square of the memory in steps
_FINEST_GRID = 8
_SHORTER = 0.75  # of the seed's wait: a longer idle time leaves room for this within the dead time


def _fixed(setup: Setup, seed: Setup, can_idle: bool) -> Setup:
    """The device at the seed's setting."""
    for name in UNKNOWN_ERRORS:
        if setup.values[name]:
            raise InputError(f"{name} = {quoted(getattr(setup, name))}: the programme needs a device that is known")
    if (flat := setup.two_level) is None:
        raise InputError("the programme needs the noise to be exactly one telegraph source; use device.controller")
    own, reset = setup.values["reset_time"], seed.values["reset_time"]
    if reset < own * (1 - 1e-12) or (reset > own * (1 + 1e-12) and not can_idle):
        rule = "at least the device's" if reset < own else "the device's, as can_idle is false"
        raise InputError(f"the seed's reset_time, {reset:g}, must be {rule}: {own:g}")
    return replace(flat, **{name: seed.values[name] for name in ("theta", "wait", "reset_time")})


def _programme(fixed: Setup, can_idle: bool, grid: float, tick: Callable[[], None]) -> Programme:
    """Every state idles alike, so the dead time bounds each wait from below. Try idling longer to lower that bound."""
    values = fixed.values
    resets = {values["reset_time"], max(values["reset_time"], values["dead_time"] - _SHORTER * values["wait"])}
    options = [Programme(fixed, reset, grid, tick).solve() for reset in sorted(resets)[: 1 + can_idle]]
    return min(options, key=lambda option: (not option.settled, option.rate))


def _quantised(programme: Programme, rival: float, enough: int, most: int, show: Callable[[int], None]) -> Table | None:
    """Grow a table until it stops gaining, or has `enough` states and beats the rate `rival`."""
    found: list[Draft] = []
    bests, goal = [math.inf] * 2, programme.value.rate
    for size, draft in drafts(programme, most):
        show(size)
        if draft and size < _POLISHED:
            draft = polished(programme, draft, rounds=8)
        found += [draft] if draft else []
        bests.append(min(bests[-1], draft.fit.rate if draft else math.inf))
        level = bests[-3] < bests[-1] * (1 + _SLACK) and bests[-1] < 1.002 * goal
        # With a short memory a table needs few states, and one that is still far off has been misled.
        level |= size > _AMPLE * programme.memory**2 and bests[-3] < bests[-1] * 1.01 and bests[-1] > 1.01 * goal
        if level or (size >= enough and bests[-1] / goal < rival / programme.rate):
            break
    good = [draft for draft in found if draft.fit.rate <= bests[-1] * (1 + _SLACK / 2)]
    return min(good, key=lambda draft: len(draft.links)).table(programme) if good else None


def _rival(fixed: Setup, goal: float) -> Estimate:
    """The fixed setting's rate, finely enough to tell it from `goal` if that can be had cheaply."""
    rough = rough_rate(Problem(fixed))
    return rough if rough.rate - 3 * rough.error > 1.02 * goal else rough_rate(Problem(fixed), 1e-3)


class _Contest:
    """The table with the least exact rate so far."""

    def __init__(self, setup: Setup, progress: Progress | None) -> None:
        self.problem, self.progress = Problem(setup), progress
        self.table: Table | None = None
        self.estimate, self.source = Estimate(math.inf, 0), ""

    def enter(self, table: Table, source: str) -> None:
        with suppress(InputError):  # it has no steady rate
            estimate = fluctuator_rate(self.problem, table, progress=self.progress)
            if estimate.rate + estimate.error < self.estimate.rate + self.estimate.error:
                self.table, self.estimate, self.source = table, estimate, source

    def trails(self, rival: Estimate) -> bool:
        return self.estimate.rate > (rival.rate + rival.error) * (1 + _SLACK)


def designed(
    setup: Setup,
    can_idle: bool = True,
    *,
    seed: Setup | None = None,
    seed_rate: float | None = None,
    grid: float = 1,
    max_states: int = 100_000,
    quick: bool = False,
    progress: Progress | None = None,
) -> Design:
    """Design a table by dynamic programming, for one fluctuator with no unknown errors.

    Args:
        setup: the device.
        can_idle: whether the spectator may idle for longer than its reset time.
        seed: the fixed `theta`, `wait` and `reset_time` to start from; by default the setup's own.
        seed_rate: the seed's rate, if it is known.
        grid: 2 halves every spacing of the programme.
        max_states: the most states that the table may have.
        quick: stop at a smaller table.
        progress: called with the fraction done and a few words.

    Returns:
        The best `table` found, with its exact `rate`, that rate's `error`, `warnings` and `details`.

    Example:
        >>> from spectaq.numeric import Setup, designed
        >>> setup = Setup(kappa=0.2, K=1e4, gamma_up=1, gamma_down=1)
        >>> round(designed(setup, quick=True).rate / setup.rate_unit, 2)
        1.22
    """
    fixed, max_states = _fixed(setup, seed or setup, can_idle), whole_number("max_states", max_states, 2, 1_000_000)
    if not 1 / 4 <= (fineness := float(checked("grid", grid, "positive"))) <= _FINEST_GRID:
        raise InputError(f"grid = {quoted(grid)}: it must lie between 0.25 and {_FINEST_GRID}")
    stage = [0.05, "solving the programme"]
    report: Any = progress or (lambda done, text: None)
    enough, most = (min(max_states, states) for states in (_QUICK_STATES if quick else _STATES))

    def tick(*_: object) -> None:
        report(*stage)

    def show(size: int) -> None:
        stage[:] = 0.2 + 0.6 * math.log(size) / math.log(most), f"a table of {size:,} states"
        tick()

    with np.errstate(all="ignore"):
        programme = _programme(fixed, can_idle, fineness, tick)
        solved = math.isfinite(programme.rate)
        rival = _rival(fixed, programme.rate) if seed_rate is None else Estimate(seed_rate, 0)
        contest = _Contest(fixed, tick)
        if solved and (table := _quantised(programme, rival.rate - rival.error, enough, most, show)):
            contest.enter(table, "programme")
        stage[:] = 0.85, "comparing with the fixed setting"
        if contest.estimate.rate > (rival.rate - rival.error) * (1 + _SLACK):
            with suppress(InputError):  # no table that small settles, or a step is blind
                plain = quick_table(fixed, most) if quick else moaaar_table(fixed, max_states, _SLACK / 2, tick).table
                contest.enter(plain, "fixed setting")
                if len(plain) <= most:
                    contest.enter(refitted(fixed, plain), "fixed setting")
    if contest.table is None:
        raise InputError(f"max_states = {max_states}: no table this small has a rate that settles; allow more")
    estimate, warnings = contest.estimate, list(contest.estimate.warnings)
    if contest.trails(rival):
        warnings.append(
            f"this table's rate is {estimate.rate / rival.rate:.4g} times the best fixed setting's, whose states have "
            f"no bound ({against(estimate.rate, Uncertain(rival.rate, rival.error), setup.si)})"
        )
    details = {
        "programme_rate": programme.rate if solved else None,
        "grid": list(programme.value.G.shape),
        "rounds": programme.rounds,
        "settled": programme.settled,
        "fixed_rate": rival.rate,
        "states": len(contest.table),
        "source": contest.source,
    }
    return Design(contest.table, estimate.rate, estimate.error, warnings, details, programme, fixed, rival)
