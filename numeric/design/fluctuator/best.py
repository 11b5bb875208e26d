"""The best table found for a device: designed by the programme, and hedged if some errors are unknown."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ....support.errors import InputError
from ....support.progress import Progress, ticker
from ...controllers.table import Table
from ...engines.registry import estimate
from ...engines.results import Estimate
from ...engines.rough import rough_rate
from ...model.problem import Problem
from ...model.setup import Setup
from ...values.uncertain import against
from ..error_box import WIDE, Box, error_sizes, without_errors
from ..result import Design
from .hedging import SEARCH_STATES, Trial, Tuner
from .moaaar import quick_table
from .optimal_table import designed

_STATES = 1_500  # of a hedged table, unless fewer are allowed
_TRIALS, _WIDE_TRIALS = 40, 14  # tables tried in each search
_MISJUDGED = 1.5  # times the true rate
_FIXED_RTOL = 1e-3
_SLACK = 1e-4  # within this, two rates count as the same


def _with_readout_of(setup: Setup, other: Setup) -> Setup:
    return replace(setup, **{name: getattr(other, name) for name in ("readout_error", "false_click", "missed_click")})


def _fixed_rate(box: Box, fixed: Setup) -> float:
    """Unbounded MOAAAR at the point where its table does worst."""
    points = box.judging
    rates = box.rates(quick_table(fixed, SEARCH_STATES), points, 1e-4)
    return estimate(
        Problem(replace(fixed, **points[rates.index(max(rates))])), rtol=_FIXED_RTOL, max_states=20_000
    ).rate


def _is_spread(box: Box, seed: Setup) -> bool:
    """Whether MOAAAR's beliefs spread so widely that a small table misjudges it, and cannot steer a search."""
    return box.rates(quick_table(seed, SEARCH_STATES), [{}], 1e-4)[0] > _MISJUDGED * rough_rate(Problem(seed)).rate


def _untuned(tuner: Tuner, starts: list[Trial]) -> tuple[Trial, float]:
    """The start whose worst corner is least, and its rate there."""

    def worst(start: Trial) -> float:
        fixed = tuner.believed(start)
        corners = [errors for errors in tuner.points if errors in tuner.box.corners]
        return max(rough_rate(Problem(replace(fixed, **errors))).rate for errors in corners)

    found, start = min((worst(start), start) for start in starts)
    return start, found


def _no_correction(setting: Setup) -> Table:
    """One state that adds nothing to the estimate, so the data qubit fares as if it had no spectator."""
    angle, wait, reset_time = (np.array([setting.values[name]]) for name in ("theta", "wait", "reset_time"))
    return Table(angle, wait, reset_time, next=np.zeros((1, 2), np.int64), phase=np.zeros((1, 2)))


def _safest(box: Box, tables: list[Table]) -> Table:
    """The smallest of the tables whose worst case is within the slack of the best."""
    if len(tables) == 1:
        return tables[0]
    worst = [max(box.rates(table, box.judging, 1e-6)) for table in tables]
    return min(
        (table for table, found in zip(tables, worst, strict=True) if found <= min(worst) * (1 + _SLACK / 2)), key=len
    )


def _candidates(tuner: Tuner, fixed: Setup, wary: Trial, most: int) -> list[Table]:
    """MOAAAR's best table and the programme's, with their corners balanced."""
    box, believed = tuner.box, tuner.believed(wary)
    states = min(most, _STATES if box.mismatch <= WIDE else SEARCH_STATES)
    sizes = {min(most, SEARCH_STATES), states if tuner.trials else min(most, SEARCH_STATES)}
    tables = [
        _safest(box, [quick_table(each, size) for each in dict.fromkeys((believed, fixed)) for size in sorted(sizes)])
    ]
    tables += [tuner.trimmed(tables[0])] if tuner.trials else []
    if box.mismatch <= WIDE:
        # MOAAAR gets part of the spread from its offset. The programme picks its own angles, so it is told the whole.
        seed = tuner.believed(wary._replace(angle_spread=box.mismatch))
        with suppress(InputError):  # MOAAAR's table then stands
            found = designed(
                _with_readout_of(box.centre, seed),
                tuner.can_idle,
                seed=seed,
                seed_rate=math.inf,  # MOAAAR is in the running already
                grid=1 if tuner.trials else 0.5,
                max_states=states,
                quick=True,
                progress=lambda done, text: tuner.tick(text),
            )
            tables.append(tuner.trimmed(found.table))
    return tables


def _hedged(setup: Setup, can_idle: bool, seed: Setup, quick: bool, most: int, progress: Progress | None) -> Design:
    """Tune a fixed setting, then its beliefs, and give those to the programme. Keep the table that is safest."""
    box = Box(setup)
    trials = 0 if quick else _WIDE_TRIALS if box.mismatch > WIDE else _TRIALS
    tuner = Tuner(box, can_idle, trials, ticker(progress, trials or _WIDE_TRIALS))
    starts = tuner.slowed(tuner.trial_of(seed))
    offsets = sorted({share * min(box.mismatch, 0.5) for share in (0, -1, 1)}) if not box.blinding else [0.0]
    if spread := _is_spread(box, seed):
        plain, fixed_rate = _untuned(tuner, starts)
    else:
        plain = tuner.tuned([start._replace(offset=start.offset + each) for start in starts for each in offsets])
        fixed_rate = _fixed_rate(box, tuner.believed(plain))
    fixed = tuner.believed(plain)
    table = idle = _no_correction(fixed)
    if spread and not box.blinding:  # such a table is large, and each of its rates is dear
        seed = tuner.believed(plain._replace(angle_spread=box.mismatch))
        told = _with_readout_of(box.centre, seed)
        table = designed(told, can_idle, seed=seed, max_states=most, quick=quick, progress=progress).table
    elif not box.blinding:
        wary_starts = [start._replace(angle_spread=box.mismatch) for start in (*starts, plain)]
        wary = tuner.tuned(wary_starts) if box.mismatch else plain
        tables = _candidates(tuner, fixed, wary, most)
        table = _safest(box, [idle, *tables])

    case = box.worst_case(table, thorough=not (spread or quick))
    signed = {name: setup.values[name] for name in box.sizes}
    given = next(found for errors, found in case.corners if errors == signed)
    warnings = [*dict.fromkeys((*given.warnings, *case.worst[1].warnings))]
    if spread:
        warnings.append(
            "the beliefs spread here, so nothing was tuned for the worst case, only the centre was tried inside, and "
            "the fixed setting's rate is good to about 2%"
        )
    if table is idle:
        warnings.append("no table was found that helps for all errors of these sizes; this one corrects nothing")
    elif case.rate > fixed_rate * (1 + _FIXED_RTOL):
        warnings.append(
            f"this table's worst case is {case.rate / fixed_rate:.4g} times the best fixed setting's, whose states "
            f"have no bound ({against(case.rate, fixed_rate, setup.si)})"
        )
    if box.mismatch > WIDE and table is not idle:
        warnings.append(
            f"the errors turn the angle by up to {box.mismatch:.3g} rad, above {WIDE:g}, so the rate may be higher "
            "between the points tried"
        )
    return Design(
        table, given.rate, given.error, warnings, fixed=fixed, reference=Estimate(fixed_rate, 0), worst_case=case
    )


def best_table(
    setup: Setup,
    can_idle: bool,
    *,
    seed: Setup,
    seed_rate: float,
    quick: bool = False,
    max_states: int = 100_000,
    progress: Progress | None = None,
) -> Design:
    """Start from `seed`, the best fixed setting, whose rate is `seed_rate`.

    `quick` stops at a smaller table, tunes nothing for the worst case, and tries only the centre inside the box.
    """
    if error_sizes(setup):
        return _hedged(setup, can_idle, without_errors(seed), quick, max_states, progress)
    return designed(
        setup, can_idle, seed=seed, seed_rate=seed_rate, max_states=max_states, quick=quick, progress=progress
    )
