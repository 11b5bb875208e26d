"""What is worth fixing on a device: its rate without each cause, and each cause's share of the excess."""

import math
from functools import cache
from typing import Any, NamedTuple

from ...numeric import Rate, Setup
from .shapley import Coalition, shapley
from .variants import DATA, QuickRates, fields_in_use, source_keys, without

_MOST_EXACT, _MOST_SAMPLED = 128, 64  # coalitions, by the kind of rate; beyond this the orders are sampled
_FEW = 4  # causes


class Fixes(NamedTuple):
    """The fields of `Budget` that have these names."""

    if_fixed: dict[str, float]
    if_fixed_errors: dict[str, float]
    shares: dict[str, Any]
    share_errors: dict[str, Any]
    sampled_orders: int | None
    all_fixed_rate: float


def fixes(setup: Setup, given: Rate, rates: QuickRates, is_telling: bool = True) -> Fixes:
    """`given` is the device's own rate. `data_dephasing` only adds, so its part needs no averaging over orders.

    Unless the rates describe the decay, many causes get no shares.
    """
    sources, data, sampled = source_keys(setup), setup.data_rate, setup.two_level is None
    causes = [*(name for name in fields_in_use(setup) if setup.values[name]), *sources]
    most = _MOST_SAMPLED if sampled else _MOST_EXACT

    @cache
    def cost(present: Coalition) -> tuple[float, float]:
        rates.done = min(1.0, cost.cache_info().currsize / min(most, 2 ** len(causes)))
        found = rates.of(without(setup, set(causes) - present))
        return float(found.rate), float(found.error)

    everything = frozenset(causes)
    whole, floor = cost(everything)[0], cost(frozenset())[0]

    def if_fixed(name: str) -> tuple[float, float]:
        rate, error = cost(everything - {name})
        if rate == whole:
            return given.rate, given.rate_error
        if sampled and whole and name not in sources:  # the two saw the same noise, so their ratio is the surer
            rate *= given.spectator_rate / whole
        return rate + data, error

    fixed = {name: if_fixed(name) for name in causes}
    has_shares = is_telling or len(causes) <= _FEW
    parts, errors, orders = shapley(causes if has_shares else [], cost, most)
    if data:
        fixed[DATA] = given.spectator_rate, given.rate_error
    if data and has_shares:
        parts[DATA], errors[DATA] = data, 0.0
    excess = whole - floor + data
    unsure = cost(everything)[1] + cost(frozenset())[1]
    shares = {name: part / excess if excess else 0.0 for name, part in parts.items()}
    share_errors = {
        name: math.hypot(errors[name], shares[name] * unsure) / abs(excess) if excess else 0.0 for name in parts
    }
    order = sorted(fixed, key=lambda name: fixed[name][0])
    return Fixes(
        if_fixed={name: fixed[name][0] for name in order},
        if_fixed_errors={name: fixed[name][1] for name in order},
        shares={name: shares.get(name) for name in order},
        share_errors={name: share_errors.get(name) for name in order},
        sampled_orders=orders,
        all_fixed_rate=floor,
    )
