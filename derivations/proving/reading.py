"""Turn a user's parsed formula into SymPy, node by node. No text reaches SymPy's own parsers."""

from collections.abc import Mapping
from functools import reduce
from operator import add, mul

import sympy
from flint import arb
from sympy import Basic, ImmutableMatrix, MatrixBase, Rational

from ...notation.names import FUNCTIONS, OF_TWO
from ...notation.tree import ONE, Node, calls
from ...numeric.formulas.arithmetic import balls
from ...support.errors import InputError, unknown
from ...symbolic.catalogue import QUANTITIES
from .algebra.jumps import is_analytic, rounded
from .calculus import differentiated, order_of, pieces, tail
from .enclosure import enclose
from .proof import is_zero
from .trees import NOT_SMOOTH, Unsupported, plus

MAX_POWER = 1_000  # of anything but a rational number
MAX_DIGITS = 20_000  # of any number in a formula
MAX_TERMS = 2_000  # of the sums and products that are written out

CALLABLE = frozenset({"Matrix", *(name for name, quantity in QUANTITIES.items() if quantity.arguments)})
CONSTANTS = {"pi": sympy.pi, "I": sympy.I, "e": sympy.E}
_RENAMED = {"abs": "Abs", "conj": "conjugate", "logbase": "log"}
_WITHOUT_POLES = "sin cos sinh cosh asin acos asinh acosh exp sqrt sign floor ceiling abs re im conj".split()
_TOO_LARGE = "the formula holds a power too large to compute"


class DividesByZero(InputError):
    """A part of the formula has no value anywhere."""


class Reader:
    """Reads formulas in the given symbols, and keeps every part that could be undefined.

    `ranges` are differences of a sum's limits that are known not to be negative. `ratios` collects those of the
    infinite sums, whose values are right only where each is less than 1 in size.
    """

    def __init__(self, names: Mapping[str, Basic]) -> None:
        self.names = dict(names)
        self.divisions: list[Basic] = []
        self.ranges: list[Basic] = []
        self.ratios: list[Basic] = []
        self.terms = 0

    def _name(self, name: str) -> Basic:
        return (CONSTANTS | self.names)[name]

    def _call(self, name: str, values: list[Basic]) -> Basic:
        raise unknown("function of one argument", name, FUNCTIONS)

    def _power(self, base: Basic, exponent: Basic) -> Basic:
        if isinstance(base, MatrixBase) and scalar(exponent).is_Integer and base.is_square:
            return self._matrix_power(base, int(exponent))
        if scalar(exponent).is_Rational:
            size = abs(exponent.p)
            numbers = base.atoms(Rational) if base.is_Rational or base.is_Mul else ()
            digits = max((max(n.p.bit_length(), n.q.bit_length()) * 3 // 10 for n in numbers), default=0)
            inner = max((abs(part.exp.p) for part in base.atoms(sympy.Pow) if part.exp.is_Rational), default=1)
            too_large = size * max(digits, 0.3) > MAX_DIGITS if base.is_Rational else size * inner > MAX_POWER
            if too_large or size * digits > MAX_DIGITS or exponent.q > MAX_POWER:
                raise InputError(_TOO_LARGE)
        elif any(abs(n) > MAX_DIGITS for n in exponent.atoms(Rational)) or _exceeds(exponent, MAX_DIGITS):
            raise InputError(_TOO_LARGE)
        result = scalar(base) ** exponent
        if not exponent.is_nonnegative:
            self.divisions.append(result)
        return result

    def _matrix_power(self, base: Basic, exponent: int) -> Basic:
        if abs(exponent) > 16 or base.rows > 6:
            raise InputError(_TOO_LARGE)
        if exponent < 0:
            base = base.adjugate() * _bounded(self._power(base.det(method="berkowitz"), sympy.S.NegativeOne))
        return reduce(mul, [base] * abs(exponent), ImmutableMatrix(sympy.eye(base.rows)))

    def read(self, node: Node) -> Basic:
        """The SymPy formula for a tree."""
        match node.kind:
            case "list":
                return self._matrix(node)
            case "derivative":
                return self._derivative(node)
            case "series":
                return self._series(node)
            case "infinity":
                raise InputError("infinity can stand only as the upper limit of a sum")
            case "chain" | "applied":
                raise InputError("a relation cannot stand inside a formula")
        parts = [self.read(part) for part in node.parts]
        match node.kind:
            case "number":
                return Rational(node.value.numerator, node.value.denominator)
            case "name":
                return self._name(node.name)
            case "negative":
                return -parts[0]
            case "sum" | "product":
                return _combined(node.kind, parts)
            case "inverse" | "power":
                return _bounded(self._power(parts[0], parts[1] if node.kind == "power" else sympy.S.NegativeOne))
        if node.name == "Matrix":
            if len(parts) != 1 or not isinstance(parts[0], MatrixBase):
                raise InputError("Matrix takes a list of rows, [[a, b], [c, d]]")
            return parts[0]
        if len(parts) != (2 if node.name in OF_TWO else 1 if node.name in FUNCTIONS else 0):
            return self._call(node.name, parts)
        result = _bounded(self._function(node.name, [scalar(part) for part in parts]))
        if node.name not in _WITHOUT_POLES:
            self.divisions.append(result)
        return result

    def _matrix(self, node: Node) -> Basic:
        rows = [[scalar(self.read(part)) for part in row.parts] for row in node.parts if row.kind == "list"]
        if len(rows) != len(node.parts) or len({len(row) for row in rows}) != 1:
            raise InputError("a comma belongs in a matrix, [[a, b], [c, d]]; decimals take a point")
        return ImmutableMatrix(rows)

    def _function(self, name: str, values: list[Basic]) -> Basic:
        limit = 2 * MAX_DIGITS if name in ("exp", "sinh", "cosh") else 5_000 if name in ("factorial", "binomial") else 0
        if limit and any(_exceeds(value, limit) for value in values):
            raise InputError(_TOO_LARGE)
        if name in ("floor", "ceiling"):
            return rounded(name, *values)
        if name != "root":
            return getattr(sympy, _RENAMED.get(name, name))(*values)
        radicand, degree = values
        if radicand.is_nonnegative or degree.is_even:
            return self._power(radicand, _bounded(1 / degree))
        if radicand.is_real and degree.is_odd:
            return sympy.sign(radicand) * self._power(sympy.Abs(radicand), 1 / degree)
        return sympy.Function("root")(radicand, degree)

    def with_value(self, node: Node, name: str, value: Basic) -> Basic:
        """The formula for a tree in which `name` stands for `value`."""
        outer, self.names = self.names, self.names | {name: value}
        try:
            return self.read(node)
        finally:
            self.names = outer

    def _derivative(self, node: Node) -> Basic:
        order, function, variable = order_of(node), self.read(node.parts[0]), self.read(node.parts[1])
        if not variable.is_Symbol or variable.is_integer:
            raise InputError(f"there is no derivative with respect to {node.parts[1].name}, which cannot vary freely")
        if not calls(node) & {*NOT_SMOOTH, "root"}:
            result = function.diff(variable, order)
            if result.has(sympy.Derivative, sympy.Subs):
                raise Unsupported("this derivative cannot be taken")
            return result
        if not variable.is_real or order > 3:
            raise Unsupported("this derivative is of a function that is not smooth")
        return self.read(differentiated(node))

    def _series(self, node: Node) -> Basic:
        term, index, first, last = node.parts
        start = scalar(self.read(first))
        stop = sympy.oo if last.kind == "infinity" else scalar(self.read(last))
        if not start.is_integer or not (stop.is_integer or stop == sympy.oo):
            raise Unsupported("the limits of a sum or product are not known to be whole numbers")
        if (count := stop - start + 1).is_Integer and 0 <= count <= MAX_TERMS - self.terms:
            self.terms += int(count)
            return _bounded(_combined(node.name, [self.with_value(term, index.name, start + n) for n in range(count)]))
        if node.name != "sum":
            raise Unsupported("the product cannot be written out")
        if stop == sympy.oo:
            found = pieces(term, index.name)
            self.ratios += [scalar(self.read(piece.ratio)) for piece in found]
            if any(ratio.is_number and (abs(ratio) - 1).is_nonnegative for ratio in self.ratios):
                raise Unsupported("the infinite sum is not known to converge")
            return self.read(plus(*(tail(piece, first) for piece in found)))
        if not (count.is_nonnegative or stop - start in self.ranges):
            raise Unsupported("a sum's upper limit may lie below its lower one")
        return self._finite_sum(node, start, stop)

    def _finite_sum(self, node: Node, start: Basic, stop: Basic) -> Basic:
        """Where a ratio passes through 1 the closed form fails, and only continuity carries a result across."""
        term, index, first, last = node.parts
        terms = []
        for piece in pieces(term, index.name):
            if is_zero((ratio := scalar(self.read(piece.ratio))) - 1):
                bernoulli = sympy.bernoulli(piece.degree + 1, k := sympy.Dummy()) / (piece.degree + 1)
                terms.append(self.read(piece.size) * (bernoulli.subs(k, stop + 1) - bernoulli.subs(k, start)))
            elif any(symbol.is_integer for symbol in ratio.free_symbols) or not is_analytic(ratio, ratio.free_symbols):
                raise Unsupported("the ratio of a geometric sum may be 1")
            else:
                terms.append(self.read(tail(piece, first)) - self.read(tail(piece, plus(last, ONE))))
        return _combined("sum", terms)


def scalar(value: Basic) -> Basic:
    if isinstance(value, MatrixBase):
        raise InputError("a matrix can only be added to another, or multiplied")
    return value


def _combined(kind: str, parts: list[Basic]) -> Basic:
    if not any(isinstance(part, MatrixBase) for part in parts):
        return (sympy.Add if kind == "sum" else sympy.Mul)(*parts)
    try:
        return reduce(add if kind == "sum" else mul, parts)
    except (TypeError, sympy.ShapeError):
        raise InputError("the formula adds or multiplies parts whose shapes do not fit") from None


def _exceeds(value: Basic, limit: int) -> bool:
    with balls(64):
        try:
            return bool(abs(enclose(value, {})[0]) > arb(limit))
        except (Unsupported, ArithmeticError):  # not a constant
            return False


def _bounded(value: Basic) -> Basic:
    """Refuse a constant that is infinite, or so large that SymPy would hang on it."""
    if value.has(sympy.zoo, sympy.nan, sympy.oo, -sympy.oo):
        raise DividesByZero("the formula divides by zero, or takes a function at its pole")
    if _exceeds(value, 10**MAX_DIGITS):
        raise InputError(_TOO_LARGE)
    return value
