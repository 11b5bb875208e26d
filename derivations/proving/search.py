"""Look for a point at which the two sides of an equation certainly differ."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from flint import acb, acb_mat, fmpq

from ...notation.tree import Node
from ...numeric.formulas.arithmetic import Number, balls
from .enclosure import elements, shown
from .estimates import ROUGH
from .matrix_values import shaped_like
from .sampling import exact_text
from .values import Diverges, Evaluator, Place, Undefined, Value

_CERTIFIED = "is certified by interval arithmetic"
AGREEMENT = 25  # digits, for `confirmed`
_SHOWN = 40  # bits to which a counter-example is known, which no rough estimate reaches
ALARM = 8  # bits that are enough to withhold a verdict, though not to give one
MAX_WORK = 100_000  # terms of sums, in one search


def _value_text(value: Value) -> str:
    if isinstance(value, Fraction):
        return exact_text(value)
    return f"{exact_text(value[0])}{'' if value[1] < 0 else '+'}{exact_text(value[1])}i"


def place_text(place: Place) -> str:
    """The start of a sentence about a point."""
    values = ", ".join(f"{name} = {_value_text(value)}" for name, value in sorted(place.items()))
    return f"At {values}" if place else "As numbers"


def _difference(left: Number, right: Number, estimated: bool, accuracy: int) -> str | None:
    """The words for a certified difference, if the balls are tight enough for the digits that are shown."""
    left, right = shaped_like(left, right), shaped_like(right, left)
    if len({(z.nrows(), z.ncols()) if isinstance(z, acb_mat) else None for z in (left, right)}) > 1:
        raise Undefined
    gaps = [acb(left - right)] if isinstance(left, fmpq) and isinstance(right, fmpq) else None
    pairs = list(zip(elements(left), elements(right), strict=True))
    for position, ((ours, theirs), gap) in enumerate(zip(pairs, gaps or [a - b for a, b in pairs], strict=True)):
        if not gap.contains(0) and all(
            z.rel_accuracy_bits() > accuracy or (z.contains(0) and abs(z) < abs(gap) * 2.0 ** (-0.75 * accuracy))
            for z in (ours, theirs, gap)
        ):
            columns = left.ncols() if isinstance(left, acb_mat) else 0
            where = f", in row {position // columns + 1}, column {position % columns + 1}" if columns else ""
            how = "is not certified, but two numerical methods agree far better" if estimated else _CERTIFIED
            return (
                f"{where}, the left side gives {shown(ours, 8)} and the right side {shown(theirs, 8)}; "
                f"the difference, {shown(gap, 3)}, {how}."
            )
    return None


def agree(left: Number, right: Number, digits: int) -> bool:
    """Whether two values may be equal, and are known to so many digits, or as that near to zero."""
    left, right = shaped_like(left, right), shaped_like(right, left)
    if isinstance(left, acb_mat) and (left.nrows(), left.ncols()) != (right.nrows(), right.ncols()):
        return False
    for ours, theirs in zip(elements(left), elements(right), strict=True):
        size = 1 if ours.contains(0) and theirs.contains(0) else max(abs(ours).mid(), abs(theirs).mid())
        if not (ours.overlaps(theirs) and abs(ours - theirs) <= size * 10.0**-digits):
            return False
    return True


class Search:
    """What the points tried so far have shown.

    `example` is a counter-example in real arithmetic, and `complex_example` needs a principal value. `disputed` is a
    difference that rests on a disputed convention. `defined` lists the points where both sides have a value.
    A difference counts if it is known to `accuracy` bits.
    """

    def __init__(self, left: Node, right: Node, digits: int = ROUGH, accuracy: int = _SHOWN) -> None:
        self.sides, self.digits, self.accuracy = (left, right), digits, accuracy
        self.agreed = 0  # the points at which the sides share AGREEMENT digits
        self.rewritten: dict[int, Any] = {}
        self.example = self.complex_example = self.disputed = ""
        self.defined: list[Place] = []
        self.divergent: Place | None = None
        self.left_reals = set[str]()
        self.work = 0

    def _compared(self, evaluator: Evaluator) -> str | None:
        try:
            left, right = map(evaluator, self.sides)
            self.agreed += self.digits > AGREEMENT and agree(left, right, AGREEMENT)
            return _difference(left, right, evaluator.estimated, self.accuracy)
        finally:
            self.work += evaluator.terms

    def _try(self, place: Place) -> None:
        difference = self._compared(evaluator := Evaluator(place, self.rewritten, digits=self.digits))
        if place not in self.defined:
            self.defined.append(place)
        self.left_reals |= evaluator.left_reals
        if difference is None:
            return
        words = place_text(place) + difference
        if evaluator.on_cut:
            names = " and ".join(sorted(evaluator.on_cut))
            self.disputed = self.disputed or (
                f"{words} But there {names} is taken on a branch cut, where conventions vary; "
                "assume a range in which it is real."
            )
        elif (
            evaluator.two_ways
            and self._compared(Evaluator(place, self.rewritten, other_way=True, digits=self.digits)) is None
        ):
            self.disputed = self.disputed or (
                f"{words} But that takes acot x as atan(1/x) and an odd root of a negative number as real, "
                "and under the other convention the sides agree there; assume a positive argument."
            )
        elif evaluator.left_reals:
            names = " and ".join(sorted(evaluator.left_reals))
            self.complex_example = self.complex_example or (
                f"{words} There the principal complex value is taken for {names}; "
                "if you mean only real values, assume a range that gives them."
            )
        else:
            self.example = words

    def run(self, places: Iterable[Place], bits: int) -> None:
        """Try the points until one is a counter-example in real arithmetic."""
        for place in () if self.example else places:
            with balls(bits):
                try:
                    self._try(place)
                except Diverges:
                    self.divergent = place if self.divergent is None else self.divergent
                except Undefined:
                    pass
            if self.example or self.work > MAX_WORK:
                return
