"""Compare two sides at a few points, which is far cheaper than a proof and says which proofs are worth trying."""

import random
import re
from fractions import Fraction
from functools import cache
from typing import Any

from ...notation.names import COUNT_LETTERS
from ...notation.tree import ZERO, Node, symbols_of
from ...numeric.formulas.arithmetic import balls
from ...support.errors import InputError
from ..proving.assumptions import Assumptions
from ..proving.links import statements
from ..proving.search import agree
from ..proving.trees import Unsupported
from ..proving.values import Evaluator, Undefined, Value

POINTS = 6  # enough that one mostly lies where an integral converges
DIGITS = 6
MAX_VALUES = 5_000  # of integrands and terms, at one point
_BITS = 128


def is_a_count(name: str) -> bool:
    """Whether it may be a whole number, as n and m_l are, and m_1 is not."""
    return name in COUNT_LETTERS or bool(re.fullmatch("[mn]_([ljxyz]|ell)", name))


@cache
def _drawn(name: str, point: int, is_whole: bool, is_complex: bool) -> Value:
    """Positive, since authors take their symbols so; and an angle is acute."""
    chance = random.Random(f"{name} {point}")
    if is_whole:
        return Fraction(chance.randrange(2, 9))
    real, imaginary = (Fraction(chance.randrange(300, 1500), 1009) for _ in range(2))
    return (real, imaginary) if is_complex else real


class Screen:
    """Compares the sides of one statement, and others that differ from them by an edit. `work` counts its effort.

    Raises `Unsupported` if the statement has no values.
    """

    def __init__(self, left: Node, right: Node) -> None:
        self.sides, self.statement = (left, right), next(statements(left, right, Assumptions()))
        self.symbols = sorted(symbols_of(*(side for pair in self.statement.pairs(left, right) for side in pair)))
        self.work, self.derivatives = 0, dict[int, Any]()
        self.evaluators: dict[int, Evaluator] = {}
        self.points = list(range(POINTS))

    @property
    def free_symbols(self) -> list[str]:
        """Those that are real numbers, of which more could be assumed."""
        taken = self.statement.assumed.complex | self.statement.cast.roles.keys()
        return [name for name in self.symbols if name not in taken and name[0] != "#"]

    def _place(self, point: int) -> dict[str, Value]:
        assumed = self.statement.assumed
        return {
            name: _drawn(name, point, name in assumed.whole or is_a_count(name), name in assumed.complex)
            for name in {*self.symbols, *self.statement.symbols}
        }

    def _agree_in(self, evaluator: Evaluator, left: Node, right: Node) -> bool | None:
        evaluator.allowance, evaluator.terms, known = MAX_VALUES, 0, len(evaluator.known)
        try:
            return all(agree(evaluator(a), evaluator(b), DIGITS) for a, b in self.statement.pairs(left, right))
        except Undefined:
            return None
        finally:
            self.work += 5 + len(evaluator.known) - known + 10 * (MAX_VALUES - evaluator.allowance)

    def _agree_at(self, point: int, left: Node, right: Node) -> bool | None:
        with balls(_BITS):
            if point not in self.evaluators:
                self.evaluators[point] = Evaluator(self._place(point), self.derivatives)
            return self._agree_in(self.evaluators[point], left, right)

    def agrees(self) -> bool | None:
        """Whether the sides agree at the first two points at which they have values; None if there is no such point."""
        found = list[int]()
        for point in range(POINTS):
            if self.work > 10 * MAX_VALUES:
                break
            if (is_equal := self._agree_at(point, *self.sides)) is not None:
                self.points = found = [*found, point]
                if not is_equal or len(found) == 2:
                    self.points = [point, *(other for other in range(POINTS) if other != point)]
                    return is_equal
        return True if found else None

    def vanishes(self) -> bool:
        """Whether the left side is zero at the first point that has values."""
        return bool(self._agree_at(self.points[0], self.sides[0], ZERO))

    def mended_by(self, left: Node, right: Node) -> bool:
        """Whether these sides agree where the statement's did not, and at two more points."""
        try:
            first, *others = self.points
            return bool(self._agree_at(first, left, right)) and all(
                self._agree_at(point, left, right) is not False for point in others[:2]
            )
        except (Unsupported, InputError):
            return False

    def survives(self, name: str, factor: Fraction) -> bool:
        """Whether the sides still agree when one symbol is multiplied by this."""
        for point in self.points[:2]:
            place = self._place(point)
            if isinstance(value := place[name], Fraction):
                with balls(_BITS):
                    evaluator = Evaluator(place | {name: value * factor}, self.derivatives)
                    if self._agree_in(evaluator, *self.sides) is False:
                        return False
        return True
