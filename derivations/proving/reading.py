"""Turn a user's parsed formula into SymPy, node by node. No text reaches SymPy's own parsers."""

from collections.abc import Mapping
from functools import reduce
from operator import mul

import sympy
from flint import arb
from sympy import Basic, ImmutableMatrix, MatrixBase, Rational

from ...notation.names import FUNCTIONS, OF_TWO
from ...notation.tree import ONE, Node, calls, symbols_of
from ...numeric.formulas.arithmetic import balls
from ...support.errors import InputError, unknown
from ...symbolic.catalogue import QUANTITIES
from .algebra.jumps import is_analytic, rounded
from .calculus import differentiated, order_of, pieces, tail
from .enclosure import enclose
from .matrix_formulas import combined, function_of, operation
from .opaque import antiderivative, linear, opaque, unknown_function
from .proof import is_zero
from .trees import NOT_SMOOTH, Unsupported, is_infinite, kinds_in, plus

MAX_POWER = 1_000  # of anything but a rational number
MAX_DIGITS = 20_000  # of any number in a formula
_LARGEST = 10**MAX_DIGITS
MAX_TERMS = 2_000  # of the sums and products that are written out

CALLABLE = frozenset({"Matrix", *(name for name, quantity in QUANTITIES.items() if quantity.arguments)})
CONSTANTS = {"pi": sympy.pi, "I": sympy.I, "e": sympy.E}
_RENAMED = {"abs": "Abs", "conj": "conjugate", "logbase": "log"}
_WITHOUT_POLES = "sin cos sinh cosh asin acos asinh acosh exp sqrt sign floor ceiling abs re im conj erf erfc".split()
_GROWING = ("factorial", "binomial", "gamma", "digamma", "zeta")
_OF_ONE = {*FUNCTIONS, "gamma", "digamma", "zeta"}
_OF_MATRICES = ("tr", "det", "kron", "dagger", "transpose", "commutator", "anticommutator", "commuting")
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
        if isinstance(exponent, MatrixBase):
            return function_of(exponent, lambda value: scalar(base) ** value)
        if isinstance(base, MatrixBase) and base.is_square:
            if exponent.is_Integer:
                return self._matrix_power(base, int(exponent))
            return function_of(base, lambda value: self._power(value, exponent))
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
        if abs(exponent) > 16 or base.rows > (16 if exponent > 0 else 6):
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
                return self._series_or_opaque(node)
            case "integral" | "over" | "limit" | "at":
                return self._ranging(node)
            case "ket" | "bra" | "mean" | "operator":
                raise InputError("a state, an operator or a mean has no meaning here")
            case "infinity":
                raise InputError("infinity can stand only as the limit of a sum, an integral or a variable")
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
            case "function":
                return unknown_function(node.name, node.orders, node.value)(*map(scalar, parts))
            case "sum" | "product":
                return combined(node.kind, parts)
            case "inverse" | "power":
                return _bounded(self._power(parts[0], parts[1] if node.kind == "power" else sympy.S.NegativeOne))
        if node.name == "Matrix":
            if len(parts) != 1 or not isinstance(parts[0], MatrixBase):
                raise InputError("Matrix takes a list of rows, [[a, b], [c, d]]")
            return parts[0]
        if node.name in _OF_MATRICES:
            return operation(node.name, parts)
        if len(parts) != (2 if node.name in OF_TWO else 1 if node.name in _OF_ONE else 0):
            return self._call(node.name, parts)
        if isinstance(parts[0], MatrixBase) and node.name in (
            "conj",
            "exp",
            "sin",
            "cos",
            "sinh",
            "cosh",
            "sqrt",
            "log",
        ):
            return parts[0].conjugate() if node.name == "conj" else function_of(parts[0], getattr(sympy, node.name))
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
        limit = 2 * MAX_DIGITS if name in ("exp", "sinh", "cosh") else 5_000 if name in _GROWING else 0
        if limit and any(_exceeds(value, limit) for value in values):
            raise InputError(_TOO_LARGE)
        if name in ("floor", "ceiling"):
            return rounded(name, *values)
        if name == "erfc":
            return 1 - sympy.erf(*values)
        if name == "factorial" and values[0].is_Rational and not values[0].is_Integer:
            return sympy.gamma(values[0] + 1)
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
        if (held := symbols_of(node.parts[0])) and node.parts[1].name not in held:
            raise InputError(f"write out how {min(held)} depends on {node.parts[1].name}, to take its derivative")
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

    def _bound(self, node: Node) -> tuple[Basic, sympy.Symbol]:
        """The first part, in a variable that is named alike wherever it is nested alike."""
        height = sum(part.binds for part in node.walk())
        variable = sympy.Symbol(f"#{height}", **{"integer" if node.kind == "series" else "real": True})
        return self.with_value(node.parts[0], node.parts[1].name, variable), variable

    def _ranging(self, node: Node) -> Basic:
        """What has no closed form stands as an unknown function, of which only linearity is used."""
        if not node.binds:
            raise Unsupported("an indefinite integral is checked only by differentiating both sides")
        (body, x), finite = self._bound(node), not any(map(is_infinite, node.parts[2:]))
        ends = [sympy.Symbol(f"#{end.kind}") if is_infinite(end) else scalar(self.read(end)) for end in node.parts[2:]]

        def value_of(term: Basic) -> Basic:
            if node.kind == "over":
                return term if term == 1 and node.name.startswith("mean") else opaque(node.name, term, x, *ends)
            if node.kind == "series":
                return opaque("sum", term, x, ends[1]) - opaque("sum", term, x, ends[0] - 1)
            return antiderivative(term, x, ends[1], finite) - antiderivative(term, x, ends[0], finite)

        def of_entry(entry: Basic) -> Basic:
            if node.kind == "at":
                return _bounded(entry.xreplace({x: ends[-1]}) - (entry.xreplace({x: ends[0]}) if ends[1:] else 0))
            if node.kind == "limit" or node.name == "product":
                return opaque(f"{node.kind}{node.name}", entry, x, *ends)
            return linear(entry, x, value_of)

        return body.applyfunc(of_entry) if isinstance(body, MatrixBase) else of_entry(body)

    def _series_or_opaque(self, node: Node) -> Basic:
        try:
            return self._series(node)
        except Unsupported:
            if "list" in kinds_in(node) and (node.name == "product" or "function" not in kinds_in(node)):
                raise
            if "function" not in kinds_in(node) and (
                node.name != "sum" or "binomial" not in calls(node) or any(map(is_infinite, node.parts))
            ):
                raise
        if "function" in kinds_in(node):
            return self._ranging(node)
        term, index = self._bound(node)
        return sympy.Sum(term, (index, *(scalar(self.read(end)) for end in node.parts[2:])))

    def _series(self, node: Node) -> Basic:
        term, index, first, last = node.parts
        if is_infinite(first):
            raise Unsupported("the sum has no first term")
        start = scalar(self.read(first))
        stop = sympy.oo if last.kind == "infinity" else scalar(self.read(last))
        if not start.is_integer or not (stop.is_integer or stop == sympy.oo):
            raise Unsupported("the limits of a sum or product are not known to be whole numbers")
        if (count := stop - start + 1).is_Integer and 0 <= count <= MAX_TERMS - self.terms:
            self.terms += int(count)
            return _bounded(combined(node.name, [self.with_value(term, index.name, start + n) for n in range(count)]))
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
        return combined("sum", terms)


def scalar(value: Basic) -> Basic:
    if isinstance(value, MatrixBase):
        raise InputError("a matrix can only be added to another, or multiplied")
    return value


def _exceeds(value: Basic, limit: int) -> bool:
    if value.free_symbols or value.has(sympy.core.function.AppliedUndef):
        return False
    with balls(64):
        try:
            return bool(abs(enclose(value, {})[0]) > arb(limit))
        except (Unsupported, ArithmeticError):  # not a constant
            return False


def _bounded(value: Basic) -> Basic:
    """Refuse a constant that is infinite, or so large that SymPy would hang on it."""
    if value.has(sympy.zoo, sympy.nan, sympy.oo, -sympy.oo):
        raise DividesByZero("the formula divides by zero, or takes a function at its pole")
    if _exceeds(value, _LARGEST):
        raise InputError(_TOO_LARGE)
    return value
