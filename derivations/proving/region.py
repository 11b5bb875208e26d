"""Exact points inside the assumptions: plain ones, spread ones, and those around the formula's own breaks."""

import random
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import reduce
from itertools import pairwise, zip_longest
from math import floor
from operator import add, mul

from flint import acb, fmpq, fmpq_poly

from ...notation.tree import Node, symbols_of
from ...numeric.formulas.arithmetic import BALLS, Number, balls
from .assumptions import Assumptions, Condition
from .trees import Unsupported
from .values import Evaluator, Place, Undefined, Value, is_real

BITS = 256
MAX_LANDMARKS = 16
MAX_SCANS = 40  # for zeros of formulas that are not polynomials

_UNBROKEN = "sin cos tan cot sec csc sinh cosh tanh coth sech csch exp Matrix".split()
_PLAIN = [Fraction(text) for text in ("1.2", "0.7", "0.4", "2.3", "1.7", "0.9", "0.3", "1.1", "2.9")]
_DECADES = (0, -1, 0, -1, 1, 0, -1, -2, 2, 3, -3, 6, -6, 12, -12, 30, -30)
_SIZES = [Fraction(n, 7) for n in range(1, 56, 2)] + [Fraction(13, 11) * Fraction(10) ** n for n in _DECADES]
_GRID = sorted({sign * size for size in _SIZES for sign in (1, -1)})


def _centre(z: Number) -> Fraction:
    if isinstance(z, fmpq):
        return Fraction(int(z.p), int(z.q))
    mantissa, exponent = z.real.mid().man_exp()
    if abs(exponent) > 20_000:
        raise Undefined
    return int(mantissa) * Fraction(2) ** int(exponent)


def _estimate(node: Node, place: Place) -> Fraction | None:
    try:
        value = Evaluator(place)(node)
        return _centre(value) if isinstance(value, fmpq | acb) and is_real(value) else None
    except (Undefined, Unsupported):
        return None


def _polynomial(node: Node, name: str, place: Place) -> fmpq_poly | None:
    """The tree as a polynomial in one symbol, with coefficients that may be rounded."""
    if name not in symbols_of(node):
        value = _estimate(node, place)
        return None if value is None else fmpq_poly([BALLS.exact(value)])
    if node.kind == "name":
        return fmpq_poly([0, 1])
    if node.kind not in ("sum", "product", "negative", "power"):
        return None
    parts = [part for each in node.parts if (part := _polynomial(each, name, place)) is not None]
    if len(parts) < len(node.parts):
        return None
    if node.kind == "power":
        exponent = node.parts[1].value
        is_small = node.parts[1].kind == "number" and exponent.denominator == 1 and exponent * parts[0].degree() <= 12
        return parts[0] ** int(exponent) if is_small else None
    return -parts[0] if node.kind == "negative" else reduce(add if node.kind == "sum" else mul, parts)


def _between(low: Fraction, high: Fraction) -> Fraction:
    """A short decimal near the middle, but off it."""
    aim, gap = low + (high - low) * Fraction(43, 100), high - low
    unit = Fraction(10) ** ((gap.numerator.bit_length() - gap.denominator.bit_length()) * 30103 // 100_000 - 1)
    return round(aim / unit) * unit


def _around(marks: Sequence[Fraction]) -> list[Fraction]:
    """Values between the marks, beyond them, close to each, and at each."""
    if not (marks := sorted(set(marks))):
        return []
    edges = [marks[0] - 1 - abs(marks[0]), *marks, marks[-1] + 1 + abs(marks[-1])]
    near = [
        _between(*sorted((mark, mark + side * Fraction(1, 10**digits))))
        for mark in marks
        for side in (1, -1)
        for digits in (0, 12)
    ]
    return [*(_between(*pair) for pair in pairwise(edges)), *near, *(m for m in marks if m.denominator < 10**45)]


class Region:
    """The points that meet the assumptions. Estimates only propose a point; ball arithmetic admits it."""

    def __init__(self, names: Sequence[str], assumed: Assumptions, trees: Sequence[Node]) -> None:
        self.names, self.assumed, self.chance, self.scans = list(names), assumed, random.Random(2501_15516), 0
        self.conditions = [(condition, symbols_of(condition.gap)) for condition in assumed.conditions]
        self.zeros: dict[object, list[Fraction]] = {}
        nodes = [node for tree in (*trees, *(each.gap for each in assumed.conditions)) for node in tree.walk()]
        numbers = dict.fromkeys(node.value for node in nodes if node.kind == "number" and node.value)
        self.landmarks = sorted(numbers, key=lambda n: -n.numerator * n.denominator)[:MAX_LANDMARKS]
        breaks = [
            part
            for node in nodes
            if (node.kind == "call" and node.name not in _UNBROKEN)
            or (node.kind == "power" and node.parts[1].kind != "number")
            or (node.kind == "power" and node.parts[1].value.denominator > 1)
            for part in node.parts
        ]
        peaks = [node for node in nodes if node.kind == "sum" and len(node.parts) == 2 and len(symbols_of(node)) == 1]
        self.breaks, self.peaks = (
            [node for node in dict.fromkeys(each) if symbols_of(node) <= set(names)][:24] for each in (breaks, peaks)
        )

    def _meets(self, condition: Condition, place: Place) -> bool:
        try:
            gap = Evaluator(place)(condition.gap)
        except (Undefined, Unsupported):
            return False
        if condition.relation == "!=":
            return not acb(gap).contains(0)
        size = gap if isinstance(gap, fmpq) else gap.real
        return is_real(gap) and bool(size > 0 if condition.relation == ">" else size >= 0)

    def _zeros(self, node: Node, name: str, place: Place, scan: bool = True) -> list[Fraction]:
        """Roughly where the tree changes sign as one symbol varies."""
        if name not in (held := symbols_of(node)):
            return []
        key = id(node), name, *(place[other] for other in sorted(held - {name}))
        if key not in self.zeros:
            if (polynomial := _polynomial(node, name, place)) is None:
                self.zeros[key] = self._scanned(node, name, place) if scan else []
            elif polynomial.degree() == 1:
                self.zeros[key] = [_centre(-polynomial[0] / polynomial[1])]
            elif 1 < polynomial.degree() <= 12 and polynomial.numer().height_bits() < 4000:
                self.zeros[key] = [_centre(root) for root, _ in polynomial.complex_roots() if is_real(root)]
        return self.zeros.get(key, [])

    def _scanned(self, node: Node, name: str, place: Place) -> list[Fraction]:
        if self.scans >= MAX_SCANS:
            return []
        self.scans += 1

        def side(x: Fraction) -> bool | None:
            return None if (value := _estimate(node, {**place, name: x})) is None else value > 0

        grid = sorted({*_GRID, *(sign * mark for mark in self.landmarks[:6] for sign in (1, -1))})
        steps = pairwise((x, side(x)) for x in grid)
        changes = [(low, high, before) for (low, before), (high, after) in steps if before != after]
        found = []
        for low, high, before in sorted(changes, key=lambda change: abs(change[0]))[:4]:
            for _ in range(56):
                middle = (low + high) / 2
                low, high = (middle, high) if side(middle) == before else (low, middle)
            found += [low]
        return found

    def _fitted(self, name: str, value: Fraction) -> Fraction:
        if name not in self.assumed.whole:
            return value
        nearest = floor(value + Fraction(1, 2))
        return Fraction(nearest + (nearest - self.assumed.parity.get(name, nearest)) % 2)

    def _drawn(self, name: str, number: int) -> Value:
        """Sizes spread further as the number of the draw grows."""

        def real() -> Fraction:
            decade = self.chance.choice(_DECADES[: 4 + number // 3])
            return (
                Fraction(self.chance.randrange(101, 1000), 100) * Fraction(10) ** decade * self.chance.choice((1, -1))
            )

        if name in self.assumed.whole:
            return self._fitted(name, Fraction(self.chance.randint(-4 - number // 3, 4 + number // 2)))
        return (real(), real()) if name in self.assumed.complex and number % 4 != 3 else real()

    def _settled(self, name: str, place: Place) -> list[Condition]:
        return [each for each, held in self.conditions if name in held and held <= {*place, name}]

    def _point(self, number: int) -> Place | None:
        """Choose the symbols in turn, each within the conditions that it completes."""
        place: dict[str, Value] = {}
        for position, name in enumerate(self.chance.sample(self.names, len(self.names)) if number else self.names):
            conditions = self._settled(name, place)
            value = self._drawn(name, number) if number else self._fitted(name, _PLAIN[position % len(_PLAIN)])
            if number > 20 and number % 2 and self.landmarks:
                scale = self.chance.choice((1, -1)) * self.chance.choice((1, Fraction(1, 7), Fraction(1, 2), 3))
                value = self._fitted(name, self.chance.choice(self.landmarks) * scale)
            if number > 20 and number % 4 == 2:
                centres = [zero for node in self.peaks for zero in self._zeros(node, name, place, scan=False)]
                value = self._fitted(name, self.chance.choice(centres)) if centres else value
            if not all(self._meets(each, {**place, name: value}) for each in conditions):
                marks = sorted({zero for each in conditions for zero in self._zeros(each.gap, name, place)})
                cuts = [(a, a + (b - a) * Fraction(self.chance.randrange(1, 220), 100)) for a, b in pairwise(marks)]
                inside = [_between(*pair) for pair in cuts]
                if isinstance(value, Fraction):
                    inside += [
                        mark + sign * abs(value) for mark in marks for sign in (1, -1) if mark.denominator < 1e45
                    ]
                self.chance.shuffle(inside)
                others = [self._fitted(name, each) for each in (*inside, *_around(marks))]
                for value in (*others, *(self._drawn(name, number) for _ in range(8))):
                    if all(self._meets(each, {**place, name: value}) for each in conditions):
                        break
                else:
                    return None
            place[name] = value
        return place

    def spread(self, count: int) -> Iterator[Place]:
        """Up to `count` points at which nothing special happens."""
        with balls(BITS):
            if not all(self._meets(each, {}) for each, held in self.conditions if not held):
                return
        found = 0
        for number in range(count + 100 if self.names else 1):
            with balls(BITS):
                place = self._point(number)
            if place is not None:
                yield place
                if (found := found + 1) == count:
                    return

    def edges(self, base: Place, names: Sequence[str]) -> list[Place]:
        """From a point inside, move each of these symbols to 0, ±1, another's value, or the edge of its range."""
        places = []
        with balls(BITS):
            for name in names:
                conditions = self._settled(name, base)
                ends = [zero for each in conditions for zero in self._zeros(each.gap, name, base, scan=False)]
                alike = [base[other] for other in base if (other in self.assumed.whole) == (name in self.assumed.whole)]
                others = [sign * value for value in alike if isinstance(value, Fraction) for sign in (1, -1)]
                values = dict.fromkeys(
                    self._fitted(name, each) for each in (*ends, *map(Fraction, (0, 1, -1)), *others)
                )
                moved = [{**base, name: value} for value in values if value != base[name]]
                places.append([place for place in moved if all(self._meets(each, place) for each in conditions)])
        return [place for row in zip_longest(*places) for place in row if place is not None]

    def near_edges(self, base: Place) -> list[Place]:
        """From a point inside, move one symbol nearly to an edge of its range that is not at 0."""
        places: list[Place] = []
        with balls(BITS):
            for name, start in base.items():
                conditions = self._settled(name, base)
                ends = (zero for each in conditions for zero in self._zeros(each.gap, name, base, scan=False) if zero)
                if isinstance(start, Fraction) and name not in self.assumed.whole:
                    moved = ({**base, name: end + (start - end) / 64} for end in ends)
                    places += [place for place in moved if all(self._meets(each, place) for each in conditions)]
        return places

    def special(self, base: Place) -> Iterator[Place]:
        """From a point inside, move one symbol to each stretch between breaks, and to the breaks themselves."""
        for name in self.names:
            conditions = self._settled(name, base)
            with balls(BITS):
                lines = (*self.breaks, *(each.gap for each in conditions))
                marks = [zero for node in lines for zero in self._zeros(node, name, base)]
                peaks = [zero for node in self.peaks for zero in self._zeros(node, name, base, scan=False)]
                plain = [Fraction(n) for n in (range(-3, 13) if name in self.assumed.whole else (0, 1, -1))]
                plain += [sign * value for value in base.values() if isinstance(value, Fraction) for sign in (1, -1)]
                plain += [sign * mark for mark in self.landmarks for sign in (1, -1)] * bool(self.breaks)
                values = dict.fromkeys(self._fitted(name, each) for each in (*_around(marks), *peaks, *plain))
                places = [{**base, name: value} for value in values]
                places = [place for place in places if all(self._meets(each, place) for each in conditions)]
            yield from places
