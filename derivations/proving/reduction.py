"""Reduce the difference of an equation's sides to zero, under the user's assumptions."""

from collections.abc import Sequence

import sympy
from sympy import Basic, Dummy, Expr, MatrixBase, Symbol

from ...notation.tree import TWO, Node, calls, inverse, product, rewriter, substituted, symbols_of, total
from ...support.errors import InputError
from .algebra.jumps import is_analytic
from .assumptions import Assumptions
from .facts import Facts
from .gammas import with_fewer_gammas
from .matrix_formulas import shaped_like
from .proof import is_zero
from .reading import DividesByZero, Reader, scalar
from .trees import Unsupported

_JUMPS = {"sign", "floor", "ceiling", "arg", "atan2", "abs"}


def _gaps(reader: Reader, assumed: Assumptions) -> list[tuple[Expr, str]]:
    """The conditions that the algebra can use."""
    gaps = []
    for gap, relation in assumed.conditions:
        try:
            formula = scalar(reader.read(gap))
        except Unsupported:
            continue
        gaps.append((formula, relation))
        for size in formula.atoms(sympy.Abs) if relation != "!=" else ():
            if size.args[0].is_real and not (bound := formula + size).has(size):  # |q| < 1 is -1 < q < 1
                gaps += [(bound - size.args[0], relation), (bound + size.args[0], relation)]
    return gaps


def _symbols(names: Sequence[str], assumed: Assumptions) -> dict[str, Basic]:
    """Each symbol carries its kind, and its sign where one condition fixes it."""
    kinds = {
        name: {"integer" if name in assumed.whole else "complex" if name in assumed.complex else "real": True}
        for name in names
    }
    for name, remainder in assumed.parity.items():
        kinds[name]["odd" if remainder else "even"] = True
    plain = {name: Symbol(name, **kind) for name, kind in kinds.items()}
    signs: dict[str, set[str]] = {name: set() for name in names}
    for gap, relation in _gaps(Reader(plain), assumed):
        if len(gap.free_symbols) != 1 or relation == "!=":
            continue
        (symbol,) = gap.free_symbols
        offset, rest = gap.as_independent(symbol, as_Add=True)
        slope = rest / symbol
        if slope.is_number and slope.is_real and slope.is_nonzero and offset.is_nonpositive:
            weak = relation == ">=" and not offset.is_negative
            options = ("positive", "nonnegative") if slope.is_positive else ("negative", "nonpositive")
            signs[symbol.name] |= {options[weak]} if slope.is_positive or slope.is_negative else set()
    for name, found in signs.items():
        if sign := next((each for each in ("positive", "negative", "nonnegative", "nonpositive") if each in found), ""):
            kinds[name][sign] = True
    return {name: Symbol(name, **kind) for name, kind in kinds.items()}


def _symmetrised(node: Node) -> Node:
    """A double sum over one range, as the mean of its two orders."""
    inner = node.parts[0] if node.kind == "over" else node
    if not (node.kind == inner.kind == "over" and node.name == inner.name == "sum[#]"):
        return node
    (term, first), second = inner.parts, node.parts[1]
    mean = product(total(term, substituted(term, {first.name: second, second.name: first})), inverse(TWO))
    return node.with_parts((inner.with_parts((mean, first)), second))


def _with_whole_powers_apart(formula: Expr) -> Expr:
    """z^(r − 1) as z^r/z, for a complex z. Continuity carries a proof across z = 0."""
    powers = [each for each in formula.atoms(sympy.Pow) if each.base.is_real is None and each.exp.is_Add]
    shifts = {each: each.exp.as_coeff_Add() for each in powers}
    return formula.xreplace(
        {each: each.base**shift * each.base**rest for each, (shift, rest) in shifts.items() if shift.is_Integer}
    )


class Setting:
    """The symbols in SymPy, a reader of formulas in them, and what is known of their signs."""

    def __init__(self, names: Sequence[str], assumed: Assumptions) -> None:
        self.symbols = _symbols(names, assumed)
        self.reader = Reader(self.symbols)
        gaps = _gaps(self.reader, assumed)
        self.reader.ranges = [gap for gap, relation in gaps if relation != "!="]
        self.facts = Facts(
            *(
                tuple(gap for gap, relation in gaps if relation == kind and (kind != "!=" or gap.is_real is not False))
                for kind in (">", ">=", "!=")
            )
        )
        if assumed.complex:
            self.facts = Facts(*(tuple(gap for gap in each if gap.is_real) for each in vars(self.facts).values()))


class Reduction(Setting):
    """One equation in SymPy. Making it refuses an equation that has no sense."""

    def __init__(self, left: Node, right: Node, names: Sequence[str], assumed: Assumptions) -> None:
        super().__init__(names, assumed)
        self.sides = left, right
        self.differences: list[Expr] | None = None
        self.obstacle = "the difference does not reduce to zero"
        try:
            self.differences = self._differences(self.reader, left, right)
        except Unsupported as error:
            self.obstacle = str(error)
        except (AttributeError, TypeError):  # how SymPy fails when it cannot compare a constant with a multiple of π
            self.obstacle = "the algebra cannot place one of its constants"

    @staticmethod
    def _differences(reader: Reader, left: Node, right: Node) -> list[Expr]:
        first, second = reader.read(left), reader.read(right)
        first, second = shaped_like(first, second), shaped_like(second, first)
        if getattr(first, "shape", None) != getattr(second, "shape", None):
            raise InputError("the two sides of the equation have different shapes")
        return list(first - second) if isinstance(first, MatrixBase) else [first - second]

    def holds(self) -> bool:
        """True only if the sides are equal wherever both are defined."""
        nodes = [node for side in self.sides for node in side.walk()]
        open_ended = [node for node in nodes if node.kind == "series" and any(map(self._varies, node.parts[2:]))]
        if open_ended and calls(*self.sides) & _JUMPS:
            self.obstacle = "a sum of varying length is proved only among functions without jumps"
            return False
        if self.differences is not None and all(map(self._vanishes, self.differences)):
            return True
        try:
            if (even := tuple(map(rewriter(_symmetrised), self.sides))) != self.sides:
                return all(map(self._vanishes, self._differences(self.reader, *even)))
            return len(open_ended) == 1 and self._by_induction(open_ended[0])
        except (Unsupported, DividesByZero):
            return False

    def _vanishes(self, difference: Expr) -> bool:
        if is_zero(difference, self.facts):
            return True
        parted = difference if calls(*self.sides) & _JUMPS else _with_whole_powers_apart(difference)
        if parted != difference and is_zero(parted, self.facts):
            return True
        return bool(difference.has(sympy.gamma)) and is_zero(with_fewer_gammas(difference), self.facts)

    def _varies(self, limit: Node) -> bool:
        return bool(symbols_of(limit) & set(self.symbols))

    def _by_induction(self, series: Node) -> bool:
        """For `series = formula`, where only the upper limit, n + c, holds the symbol n."""
        term, index, first, last = series.parts
        others = [side for side in self.sides if side is not series]
        if len(others) != 1 or len(held := symbols_of(last)) != 1 or symbols_of(first):
            return False
        (name,) = held
        if name in symbols_of(term) or any(each.is_integer for key, each in self.symbols.items() if key != name):
            return False
        reader, steps = Reader(self.symbols), Dummy("j", integer=True, nonnegative=True)
        start, offset = reader.read(first), reader.with_value(last, name, steps) - steps
        if not (start.is_Integer and offset.is_Integer):
            return False
        opening, before, after = (
            scalar(reader.with_value(others[0], name, start - offset + n)) for n in (0, steps, steps + 1)
        )
        head, added = (scalar(reader.with_value(term, index.name, start + n)) for n in (0, steps + 1))
        step = after - (before + added if series.name == "sum" else before * added)
        return is_analytic(before, [steps]) and is_zero(opening - head) and is_zero(sympy.expand_func(step))
