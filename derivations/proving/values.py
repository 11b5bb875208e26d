"""Evaluate a user's tree in certified balls, as it was written. SymPy has no part in this."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from fractions import Fraction
from typing import Any

from flint import acb, acb_mat, arb, fmpq, fmpz

from ...notation.names import COUNT_LETTERS, FUNCTIONS, OF_TWO
from ...notation.tree import E, Node, symbols_of
from ...numeric.formulas.arithmetic import BALLS, Number
from . import estimates
from .calculus import OF_RECIPROCAL, differentiated, is_geometric, pieces, tail
from .estimates import ROUGH, Diverges, Undefined
from .matrix_values import combined, of_matrices
from .stand_ins import NODES, stand_in
from .trees import Unsupported, is_infinite, kinds_in, plus

__all__ = ["Diverges", "Evaluator", "Place", "Undefined", "Value", "function_value", "is_real"]

MAX_TERMS = 20_000  # of the sums in one evaluation
MAX_VALUES = 150_000  # of integrands and terms

Value = Fraction | tuple[Fraction, Fraction]  # a pair is a complex number
Place = Mapping[str, Value]

_OF_ONE = {*FUNCTIONS, "gamma", "digamma", "zeta"}
_OF_MATRICES = {"Matrix", "tr", "det", "kron", "dagger", "transpose", "commutator", "anticommutator", "commuting"}
_BOTH_WAYS = [(fmpq(0), 1), (fmpq(-1), -1)]
_REAL_WITHIN = {"asin": (-1, 1), "acos": (-1, 1), "atanh": (-1, 1), "acosh": (1, arb("inf"))}


def is_real(z: Number) -> bool:
    """Whether a number is certainly real."""
    return isinstance(z, fmpq) or bool(z.imag.is_zero())


def exact(z: Number) -> Number:
    """A ball that holds just one whole number, as that number."""
    if isinstance(z, acb) and z.is_exact() and z.imag.is_zero() and abs(z.real) < 2**64 and z.real.is_integer():
        return fmpq(z.real.unique_fmpz())
    return z


def _is_whole(z: Number) -> bool:
    return isinstance(z, fmpq) and z.q == 1


def _is_odd_root(z: Number, degree: Number) -> bool:
    return bool(_is_whole(degree) and degree.p % 2 and not acb(z).real >= 0 and acb(z).imag.contains(0))


def _power(base: Number, exponent: Number) -> Number:
    if acb(base).contains(0) and not acb(exponent).real > 0:
        raise Undefined
    return BALLS.power(base, exponent)


def function_value(name: str, *arguments: Number) -> Number:
    """A function's principal value; but an odd root of a real number is real."""
    u, last = exact(arguments[0]), exact(arguments[-1])
    if isinstance(u, fmpq):
        rational = {"abs": abs(u), "re": u, "conj": u, "im": 0, "floor": u.floor(), "ceiling": u.ceil()}
        if name in rational:
            return fmpq(rational[name])
        if name == "binomial" and _is_whole(u) and _is_whole(last) and 0 <= u < 5000 and abs(last) < 5000:
            return fmpq(fmpz.bin_uiui(int(u.p), int(last.p)) if last >= 0 else 0)
    z = acb(u)
    match name:
        case "acot" if z.is_zero():
            return acb.pi() / 2
        case _ if name in OF_RECIPROCAL:
            return function_value(OF_RECIPROCAL[name], fmpq(1) / u)
        case "sign":
            return acb(z.real.sgn()) if is_real(z) else z.sgn()
        case "ceiling":
            return -BALLS.call("floor", -z)
        case "factorial":
            return (z + 1).gamma()
        case "binomial" if _is_whole(last) and 0 <= last < 5000:
            return (z - last + 1).rising(int(last.p)) / acb(last + 1).gamma()
        case "binomial":
            return (z + 1).gamma() * acb(last + 1).rgamma() * (z - last + 1).rgamma()
        case "logbase":
            return z.log() / acb(last).log() if not acb(last).contains(0) else acb("nan")
        case "root" if _is_odd_root(z, last):
            return z.real.sgn() * acb(_power(acb(abs(z)), 1 / last)) if is_real(z) else acb("nan")
        case "root":
            return _power(u, fmpq(1) / last)
        case "atan2":
            return function_value("arg", last + BALLS.i * z) if is_real(z) and is_real(last) else acb("nan")
        case "arg":
            return acb("nan") if z.contains(0) else acb(z.arg())
    return BALLS.call(name, z)


def _scalar(value: Number) -> acb:
    if isinstance(value, acb_mat):
        raise Unsupported("a matrix stands where a number must")
    return acb(value)


class Evaluator:
    """Values at one point; use it inside `balls`. It notes where a value rests on a convention.

    `left_reals` names the functions that made a complex number of a real one. `on_cut` names inverse functions taken
    on a cut, where programs disagree. `two_ways` is set by acot or an odd root of a negative number, and `other_way`
    takes their other common meaning. `rewritten` keeps the derivatives from one point to the next.

    An integral, a limit or a sum that is not geometric is only `estimated`, to so many `digits`. An unknown function
    has a stand-in.
    """

    def __init__(
        self, place: Place, rewritten: dict[int, Any] | None = None, other_way: bool = False, digits: int = ROUGH
    ) -> None:
        self.names: dict[str, Number] = {
            name: acb(*map(BALLS.exact, value)) if isinstance(value, tuple) else BALLS.exact(value)
            for name, value in place.items()
        }
        self.rewritten = {} if rewritten is None else rewritten
        self.known: dict[int, tuple[Node, Number]] = {}
        self.left_reals, self.on_cut = set[str](), set[str]()
        self.other_way, self.two_ways, self.terms = other_way, False, 0
        self.digits, self.estimated, self.allowance = digits, False, MAX_VALUES

    def __call__(self, node: Node) -> Number:
        """A rational, a ball or a matrix of balls; or `Undefined`, if any part of the tree is."""
        if id(node) not in self.known:
            try:
                value = self._value(node)
            except ZeroDivisionError:
                raise Undefined from None
            if isinstance(value, fmpq):
                value = acb(value) if value.height_bits() > 200_000 else value
            elif not (all(z.is_finite() for z in value.entries()) if isinstance(value, acb_mat) else value.is_finite()):
                raise Undefined
            self.known[id(node)] = node, exact(value)
        return self.known[id(node)][1]

    def _value(self, node: Node) -> Number:
        match node.kind:
            case "number":
                return BALLS.exact(node.value)
            case "name" if node.name in self.names:
                return self.names[node.name]
            case "name":
                return BALLS.i if node.name == "I" else acb.pi() if node.name == "pi" else self._eulers(node)
            case "list":
                rows = [row.parts if row.kind == "list" else (row,) for row in node.parts]
                if len(set(map(len, rows))) > 1:
                    raise Unsupported("the rows of a matrix differ in length")
                return acb_mat([[_scalar(self(part)) for part in row] for row in rows])
            case "series":
                return self._series(node)
            case "integral" | "over":
                return self._integral(node)
            case "limit":
                return self._limit(node)
            case "at":
                body, ends = self.function_of(node), [self(end) for end in node.parts[2:]]
                return combined("sum", [-body(ends[0]), body(ends[1])]) if ends[1:] else body(ends[0])
            case "derivative":
                self(node.parts[0])
                if id(node) not in self.rewritten:
                    self.rewritten[id(node)] = node, differentiated(node)
                return self(self.rewritten[id(node)][1])
        parts = [self(part) for part in node.parts]
        if node.kind in ("sum", "product"):
            return combined(node.kind, parts)
        if node.kind == "negative":
            return -parts[0]
        if (node.kind == "call" and node.name in _OF_MATRICES) or any(isinstance(part, acb_mat) for part in parts):
            return of_matrices(node, parts, _power, function_value)
        match node.kind:
            case "inverse":
                return _power(parts[0], fmpq(-1))
            case "power":
                return acb(parts[1]).exp() if node.parts[0] == E else self._noted("a power", parts, _power(*parts))
            case "function":
                return stand_in(node, parts)
            case "call" if len(parts) == (2 if node.name in OF_TWO else 1 if node.name in _OF_ONE else 0):
                return self._call(node.name, parts)
        raise Unsupported(f"{node.name or node.kind} has no value here")

    @staticmethod
    def _eulers(node: Node) -> Number:
        if node.name != "e":
            raise Unsupported(f"{node.name} has no value here")
        return acb(1).exp()

    def function_of(self, node: Node) -> Callable[[Number], Number]:
        """The first part of a node as a function of the second. What does not depend on that is computed once."""
        body, variable = node.parts[:2]
        names, constant, waiting = self.names, {}, [body]
        while waiting:
            if variable.name not in symbols_of(part := waiting.pop()) and part.kind not in ("list", "infinity"):
                with suppress(Undefined, Unsupported):  # it may hold an inner variable, or stand in an empty sum
                    constant[id(part)] = part, self(part)
            elif not part.binds and part.kind != "derivative":
                waiting += part.parts

        def function(value: Number) -> Number:
            self.allowance -= 1
            if self.allowance < 0:
                raise Undefined
            outer, self.names, self.known = (self.names, self.known), {**names, variable.name: value}, dict(constant)
            try:
                return self(body)
            finally:
                self.names, self.known = outer

        return function

    def _entrywise(self, function: Callable[[Any], Number], inside: Any, estimate: Callable[[Any], Number]) -> Number:
        """An estimate for a function whose values may be matrices, as they are at a point `inside` its range."""
        self.estimated = True
        if not isinstance(sample := function(inside), acb_mat):
            return estimate(lambda x: _scalar(function(x)))
        rows, columns = range(sample.nrows()), range(sample.ncols())
        return acb_mat([[estimate(lambda x, at=(r, c): function(x)[at]) for c in columns] for r in rows])

    def _integral(self, node: Node) -> Number:
        function, ends = self.function_of(node), node.parts[2:]
        if node.kind == "over" or (any(map(is_infinite, ends)) and "function" in kinds_in(node.parts[0])):
            # Only linearity is known of these, so any weighted sum stands in.
            offset = stand_in(Node("function", name=node.name, value=Fraction(1)), [])
            return combined("sum", [combined("product", [weight, function(x + offset)]) for x, weight in NODES])
        if not ends:
            raise Unsupported("an indefinite integral has no value")
        if ends[0].kind == "infinity" or (is_infinite(ends[1]) and ends[1].kind == "negative"):
            return (
                -self._integral(node._replace(parts=(*node.parts[:2], *ends[::-1]))) if ends[0] != ends[1] else fmpq(0)
            )
        low, high = (None if is_infinite(end) else _scalar(self(end)) for end in ends)
        inside = (
            acb("0.4137") + (low or high or 0) if low is None or high is None else low + (high - low) * acb("0.4137")
        )
        return self._entrywise(
            function, inside - 2 * (low is None), lambda f: estimates.integral(f, low, high, self.digits)
        )

    def _limit(self, node: Node) -> Number:
        _, variable, goal = node.parts
        whole = variable.name in COUNT_LETTERS and is_infinite(goal)

        def approach(side: int) -> Number:
            def near(step: Number) -> Number:
                # Known values would keep their present precision, and lose the digits that count.
                inner = Evaluator({}, self.rewritten, digits=self.digits)
                inner.names = dict(self.names)
                inner.names[variable.name] = side / step if is_infinite(goal) else inner(goal) + side * step
                return inner(node.parts[0])

            return self._entrywise(near, fmpq(1, 97), lambda f: estimates.limit(f, self.digits, whole))

        if is_infinite(goal) or node.name:
            is_downward = goal.kind == "negative" if is_infinite(goal) else node.name == "-"
            return approach(-1 if is_downward else 1)
        above, below = approach(1), approach(-1)
        if not above.overlaps(below):
            raise Undefined
        return above

    def _noted(self, name: str, parts: list[Number], value: Number) -> Number:
        if isinstance(value, acb) and not is_real(value) and all(map(is_real, parts)):
            self.left_reals.add(name)
        return value

    def _call(self, name: str, parts: list[Number]) -> Number:
        value, z = function_value(name, *parts), acb(parts[0])
        if limits := _REAL_WITHIN.get(OF_RECIPROCAL.get(name, name)):
            u = 1 / z if name in OF_RECIPROCAL else z
            if u.imag.contains(0) and not limits[0] <= u.real <= limits[1]:
                self.on_cut.add(name)
        if name == "acot" and is_real(z) and not z.real >= 0:
            self.two_ways = True
            if self.other_way:
                return acb.pi() / 2 - z.atan()
        if name == "root" and _is_odd_root(z, parts[1]):
            self.two_ways = True
            if self.other_way:
                return _power(z, 1 / parts[1])
        return self._noted(name, parts, value)

    def _infinite_series(self, node: Node) -> Number:
        function, (first, last) = self.function_of(node), node.parts[2:]
        if last.kind == "negative" or first.kind == "infinity":
            raise Undefined
        # Each ray is a first index and a direction.
        rays = (
            [(self(first), 1)]
            if not is_infinite(first)
            else [(self(last), -1)]
            if not is_infinite(last)
            else _BOTH_WAYS
        )
        if not all(_is_whole(start) for start, _ in rays):
            raise Undefined

        def term(n: int) -> Number:
            value = combined(node.name, [function(start + step * n) for start, step in rays])
            return value if node.name == "sum" else function_value("log", value)

        if node.name != "sum" and isinstance(function(rays[0][0]), acb_mat):
            raise Unsupported("an infinite product of matrices cannot be evaluated")
        if len(rays) > 1 and node.name == "sum":  # each half must converge, and then the other does if the whole does
            self._entrywise(lambda n: function(fmpq(n)), 0, lambda f: estimates.infinite_sum(f, ROUGH))
        value = self._entrywise(term, 0, lambda f: estimates.infinite_sum(f, self.digits))
        return value if node.name == "sum" else value.exp()

    def _series(self, node: Node) -> Number:
        term, index, first, last = node.parts
        if is_infinite(first) or is_infinite(last):
            if not is_geometric(node):
                return self._integral(node) if "function" in kinds_in(term) else self._infinite_series(node)
            if not _is_whole(self(first)):
                raise Undefined
            found = [piece for piece in pieces(term, index.name) if self(piece.size) != 0]
            for piece in found:
                if isinstance(ratio := self(piece.ratio), acb_mat):
                    raise Unsupported("a geometric series of matrices cannot be evaluated")
                if not (size := abs(acb(ratio))) < 1:
                    raise Diverges if size > 1 else Undefined
            return self(plus(*(tail(piece, first) for piece in found)))
        start, stop = self(first), self(last)
        if not (_is_whole(start) and _is_whole(stop)) or stop < start - 1 or self.terms + stop - start > MAX_TERMS:
            raise Undefined
        self.terms += int((stop - start).p) + 1
        values = list(map(self.function_of(node), map(fmpq, range(int(start.p), int(stop.p) + 1))))
        return combined(node.name, values) if values else fmpq(int(node.name == "product"))
