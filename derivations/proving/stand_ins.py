"""Sample functions for the unknown ones. They can show that a statement needs more, never that it is false."""

import random
from functools import cache

from flint import acb, fmpq

from ...notation.tree import Node
from ...numeric.formulas.arithmetic import Number
from .trees import COMPLEX

# Points and weights that stand in for a mean, or for a sum or integral whose range is not known.
NODES = ((fmpq(-7, 9), fmpq(2, 7)), (fmpq(3, 11), fmpq(3, 10)), (fmpq(12, 13), fmpq(29, 70)))


@cache
def _terms(name: str, count: int) -> list[tuple[Number, Number, list[Number]]]:
    chance = random.Random(name)

    def drawn(low: int, high: int) -> Number:
        return fmpq(chance.randrange(low, high), 1009)

    return [(drawn(100, 600), drawn(-600, 600), [drawn(-700, 700) for _ in range(count)]) for _ in range(3)]


def stand_in(node: Node, arguments: list[Number]) -> Number:
    """Three exponentials, drawn by the function's name. The sum is positive, unless the function may be complex."""
    value = acb(0)
    for size, imaginary, rates in _terms(node.name, len(arguments)):
        term = acb(size, imaginary if node.value == COMPLEX else 0)
        for rate, order in zip(rates, node.orders, strict=False):
            term *= rate**order
        value += term * acb(sum(rate * argument for rate, argument in zip(rates, arguments, strict=True))).exp()
    return value
