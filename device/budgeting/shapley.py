"""Shapley values: what each cause adds to a cost, averaged over the orders in which the causes could be added."""

import math
import random
from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import combinations
from statistics import stdev
from typing import NamedTuple

Coalition = frozenset[str]
Weights = dict[Coalition, float]

_FEWEST_PAIRS = 4  # of orders: fewer say too little about their own spread


class Shapley(NamedTuple):
    """The values sum to the cost of all causes less that of none. `orders` is None if every order was counted."""

    values: dict[str, float]
    errors: dict[str, float]
    orders: int | None


def _every_order(name: str, names: Sequence[str]) -> Weights:
    others, weights = [each for each in names if each != name], Weights()
    for size in range(len(names)):
        weight = 1 / (len(names) * math.comb(len(others), size))
        for before in map(frozenset, combinations(others, size)):
            weights[before], weights[before | {name}] = -weight, weight
    return weights


def _these_orders(name: str, orders: Sequence[Sequence[str]]) -> Weights:
    weights: Weights = defaultdict(float)
    for order in orders:
        before = frozenset(order[: order.index(name)])
        weights[before] -= 1 / len(orders)
        weights[before | {name}] += 1 / len(orders)
    return weights


def _drawn(names: Sequence[str], most: int) -> list[list[list[str]]]:
    """Seeded orders, each with its reverse, which cancels the noise from causes that interact in twos."""
    generator, pairs, needed = random.Random(0), list[list[list[str]]](), set[Coalition]()
    while True:
        order = generator.sample(names, len(names))
        needed |= {frozenset(part) for cut in range(len(names)) for part in (order[:cut], order[cut:])}
        if len(needed) > most and len(pairs) >= _FEWEST_PAIRS:
            return pairs
        pairs.append([order, order[::-1]])


def shapley(names: Sequence[str], cost: Callable[[Coalition], tuple[float, float]], most: int) -> Shapley:
    """`cost` gives a value and its error, and should be cached. Beyond `most` coalitions, orders are sampled.

    An error is that of the costs, taken as independent, plus two standard errors of any sampling.
    """
    pairs = _drawn(names, most) if 2 ** len(names) > most else []
    orders = [order for pair in pairs for order in pair]

    def mean(weights: Weights) -> float:
        return math.fsum(weight * cost(each)[0] for each, weight in weights.items())

    values, errors = {}, {}
    for name in names:
        weights = _these_orders(name, orders) if pairs else _every_order(name, names)
        values[name] = mean(weights)
        errors[name] = math.hypot(*(weight * cost(each)[1] for each, weight in weights.items()))
        if pairs:
            errors[name] += 2 * stdev(mean(_these_orders(name, pair)) for pair in pairs) / math.sqrt(len(pairs))
    return Shapley(values, errors, len(orders) or None)
