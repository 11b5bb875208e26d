"""How far each field of a device may move, with all else as it is, before the rate grows by a factor."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from ...numeric import InputError, Setup
from ...numeric.baselines.free_decay import uncontrolled_rate
from ...numeric.design.crossing import Span, crossing
from ...numeric.design.tolerances import span
from ...numeric.model.problem import Problem
from ...numeric.model.setup import UNKNOWN_ERRORS
from ...numeric.model.sources import Source
from ...numeric.values.units import RATE, shown
from .variants import FLAT, QuickRates, changed, fields_in_use, source_keys

_FINE, _COARSE, _COARSEST = 0.01, 0.1, 0.3  # how closely the added rate is met, before a last interpolation
_FAR = 10  # a rate that must grow by more ends where the beliefs spread, and each try is costly
_CLEARLY = 0.8  # of the growth, below which another wait shows that the hardware does not set a margin
_LOUDEST = 1e6  # the most by which a source's kappa is multiplied


class Margins(NamedTuple):
    """The nearest such value above the own one, and for the unknown errors also below; None if none is found.

    `by_rule` names the margins that Eq. 78's choice of wait sets: idling there instead would keep the rate lower.
    """

    above: dict[str, float | None]
    below: dict[str, float | None]
    warnings: list[str]
    by_rule: list[str]


def not_sought(setup: Setup, why: str) -> Margins:
    """With the usual names, none of which has a value."""
    names = fields_in_use(setup)
    below = dict.fromkeys(name for name in names if name in UNKNOWN_ERRORS)
    return Margins(dict.fromkeys([*names, *source_keys(setup)]), below, [why], [])


def margins(setup: Setup, factor: float, rates: QuickRates, can_idle: bool = True) -> Margins:
    """The rate that grows includes `data_dephasing`. A source's margin is a value of its `kappa`."""
    given, values, problem = rates.of(setup), setup.values, Problem(setup)
    jump_rate = sum(process.jump_rate for process in problem.true.processes)
    added = (factor - 1) * (given.rate + setup.data_rate)
    target = given.rate + added
    rtol = _COARSE if not problem.one_fluctuator or added > _FAR * given.rate else _FINE
    # What the controller knows cannot make the rate worse than with no spectator.
    capped = problem.informed and target >= uncontrolled_rate(setup)
    warnings = []
    if (relative_error := given.error / added if added else 0.0) > _COARSE:
        rtol = min(_COARSEST, 1.5 * relative_error)
        error, growth = (shown(RATE, rate, setup.si, brief=True) for rate in (given.error, added))
        warnings.append(
            f"margins: they are rough, since the rates compared are unsure by {error}, against a growth of "
            f"{growth} in the rate that includes data_dephasing"
        )

    coarse = QuickRates(_COARSEST) if problem.one_fluctuator and added > _FAR**2 * given.rate else None

    def rate_of(other: Setup) -> float:
        """Far below the target, a coarse rate will do."""
        if coarse and (found := coarse.of(other)).rate + found.error < target / _FAR:
            rates.progress(rates.done, "")
            return found.rate
        return rates.of(other).rate

    def distance(name: str, moved: Callable[[float], Setup], reach: Span) -> float | None:
        try:
            return crossing(lambda size: rate_of(moved(size)), given.rate, target, reach, rtol) if added else None
        except InputError as error:
            warnings.append(f"margins: the search for {name} ended at a device that is refused: {error}")
            return None

    def of_field(name: str, sign: int) -> float | None:
        if capped and name not in UNKNOWN_ERRORS:
            return None
        reach, origin = span(setup, name, sign, jump_rate, jump_rate), values[name]
        if name == "dead_time":  # which changes nothing until it is longer than the step
            reach, origin = reach._replace(first=setup.step / 4), setup.step
        elif coarse and given.rate and name in UNKNOWN_ERRORS:  # what a small error adds grows as its square
            reach = reach._replace(first=min(reach.first * math.sqrt(added / given.rate), reach.stride))
        size = distance(name, lambda size: changed(setup, {name: origin + sign * size}), reach)
        return None if size is None else origin + sign * size

    def of_source(name: str, source: Source) -> float | None:
        key = "kappa" if name == FLAT else f"{name}.kappa"
        unit = abs(source.kappa) or max(abs(each.kappa) for each in setup.sources)
        sign = math.copysign(1, source.kappa)
        reach = Span(unit * (math.sqrt(target / given.rate) - 1 if given.rate else 1), unit * _LOUDEST)
        size = distance(name, lambda size: setup.with_values({key: source.kappa + sign * size}), reach)
        return None if size is None else source.kappa + sign * size

    above, below, names = {}, {}, fields_in_use(setup)
    for number, name in enumerate(names):
        rates.done = number / (len(names) + 1)
        above[name] = of_field(name, 1)
        if name in UNKNOWN_ERRORS:
            below[name] = of_field(name, -1)
    above |= {name: of_source(name, source) for name, source in zip(source_keys(setup), setup.sources, strict=False)}

    def is_by_rule(name: str) -> bool:
        if (margin := above.get(name)) is None or setup.theta is not None or setup.wait is not None:
            return False
        moved = changed(setup, {name: margin})
        if (gap := moved.values["dead_time"] - moved.values["reset_time"]) <= 0:
            return False
        usual = replace(moved, dead_time=0).values["wait"]
        # Idle first; or else probe for just as long as the dead time demands.
        wait = usual if can_idle else max(usual, gap)
        reset = moved.values["reset_time"] + max(0, gap - wait)
        other = changed(moved, {"theta": wait * setup.sensitivity, "wait": wait, "reset_time": reset})
        return rates.of(other).rate < given.rate + _CLEARLY * added

    return Margins(above, below, warnings, list(filter(is_by_rule, ("dead_time", "reset_time"))))
