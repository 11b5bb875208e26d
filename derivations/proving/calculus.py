"""Derivatives and geometric sums of trees, as trees."""

from collections.abc import Callable
from math import comb
from typing import NamedTuple

from ...notation.tree import IMAGINARY_UNIT, ONE, PI, TWO, ZERO, E, Node, call, number, symbols_of
from ...notation.writing import written
from ...support.errors import InputError
from .trees import Unsupported, is_infinite, kinds_in, minus, over, plus, raised, times

MAX_ORDER = 8
MAX_PIECES = 64

Slope = Callable[[Node], Node]

_MULTILINEAR = ("tr", "dagger", "transpose", "kron", "commutator", "anticommutator")
OF_RECIPROCAL = {"acot": "atan", "asec": "acos", "acsc": "asin", "acoth": "atanh", "asech": "acosh", "acsch": "asinh"}


def _square(u: Node) -> Node:
    return raised(u, TWO)


def _flat(u: Node) -> Node:
    """Zero between the whole numbers, and undefined at them."""
    return Node("product", (number(0), over(call("sin", times(PI, call("re", u))))))


_SLOPES: dict[str, Callable[[Node], Node]] = {
    "sin": lambda u: call("cos", u),
    "cos": lambda u: minus(call("sin", u)),
    "tan": lambda u: _square(call("sec", u)),
    "cot": lambda u: minus(_square(call("csc", u))),
    "sec": lambda u: times(call("sec", u), call("tan", u)),
    "csc": lambda u: minus(times(call("csc", u), call("cot", u))),
    "sinh": lambda u: call("cosh", u),
    "cosh": lambda u: call("sinh", u),
    "tanh": lambda u: _square(call("sech", u)),
    "coth": lambda u: minus(_square(call("csch", u))),
    "sech": lambda u: minus(times(call("sech", u), call("tanh", u))),
    "csch": lambda u: minus(times(call("csch", u), call("coth", u))),
    "asin": lambda u: over(call("sqrt", plus(ONE, minus(_square(u))))),
    "acos": lambda u: minus(_SLOPES["asin"](u)),
    "atan": lambda u: over(plus(ONE, _square(u))),
    "asinh": lambda u: over(call("sqrt", plus(ONE, _square(u)))),
    "acosh": lambda u: over(times(call("sqrt", plus(u, minus(ONE))), call("sqrt", plus(u, ONE)))),
    "atanh": lambda u: over(plus(ONE, minus(_square(u)))),
    "exp": lambda u: call("exp", u),
    "log": over,
    "sqrt": lambda u: over(times(TWO, call("sqrt", u))),
    "erf": lambda u: times(TWO, call("exp", minus(_square(u))), over(call("sqrt", PI))),
    "erfc": lambda u: minus(_SLOPES["erf"](u)),
    "floor": _flat,
    "ceiling": _flat,
}


def order_of(node: Node) -> int:
    """The order of a derivative."""
    variable, order = node.parts[-2:]
    if variable.kind not in ("name", "function") or not symbols_of(variable):
        raise InputError("a derivative is taken with respect to a symbol")
    if order.kind != "number" or order.value.denominator > 1 or order.value > MAX_ORDER:
        raise Unsupported(f"the order of a derivative must be a whole number up to {MAX_ORDER}")
    return int(order.value)


def differentiated(node: Node) -> Node:
    """A derivative, carried out along the real line. The result is undefined at every kink."""
    function, variable = node.parts[:2]
    known: dict[int, tuple[Node, Node]] = {}

    def slope(part: Node) -> Node:
        if id(part) not in known:
            known[id(part)] = part, ONE if part == variable else _slope(part, variable, slope)
        return known[id(part)][1]

    for _ in range(order_of(node)):
        function = slope(function)
    return function


def _each_in_turn(node: Node, slope: Slope) -> list[tuple[Node, ...]]:
    """The parts, with one at a time replaced by its slope, unless that is zero."""
    parts = node.parts
    return [(*parts[:n], slope(part), *parts[n + 1 :]) for n, part in enumerate(parts) if slope(part) is not ZERO]


def _commuting(change: Node, argument: Node) -> Node:
    """The chain rule holds for an operator only if it commutes with its slope, which is checked when that is known."""
    is_operator = not kinds_in(argument).isdisjoint(("list", "operator", "ket"))
    return call("commuting", change, argument) if is_operator and change is not ZERO else change


def _of_unknown(node: Node, slope: Slope) -> Node:
    if node.kind in ("ket", "bra"):
        changes = list(map(slope, node.parts))
        is_constant = all(change is ZERO for change in changes)
        return ZERO if is_constant else node._replace(name=f"{node.name}; d({', '.join(map(written, changes))})")
    orders = node.orders or (0,) * len(node.parts)
    return plus(
        *(
            times(node._replace(orders=(*orders[:n], orders[n] + 1, *orders[n + 1 :])), _commuting(slope(part), part))
            for n, part in enumerate(node.parts)
        )
    )


def _of_range(node: Node, variable: Node, slope: Slope) -> Node:
    """Under the sign, and at the ends by Leibniz's rule."""
    body, inner, *ends = node.parts
    if not node.binds and inner == variable:
        return body
    inside = ZERO if inner == variable else slope(body)
    if node.kind == "limit" and inside is not ZERO:
        raise Unsupported("the derivative of a limit cannot be taken")
    terms = [] if inside is ZERO else [node.with_parts((inside, inner, *ends))]
    for sign, end in zip((minus, plus)[-len(ends) :], ends, strict=False):
        if slope(end) is not ZERO:
            if node.kind not in ("integral", "at"):
                raise Unsupported("this derivative cannot be taken")
            edge = body if node.kind == "integral" else differentiated(Node("derivative", (body, inner, ONE)))
            terms.append(sign(times(Node("at", (edge, inner, end)), slope(end))))
    return plus(*terms)


def _slope(node: Node, variable: Node, slope: Slope) -> Node:
    parts = node.parts
    match node.kind:
        case "number" | "name" | "infinity":
            return ZERO
        case "list":
            return node._replace(parts=tuple(map(slope, parts)))
        case "derivative":
            return slope(differentiated(node))
        case "series" if node.name != "sum" and symbols_of(variable) <= symbols_of(node):
            raise Unsupported("the derivative of a product over an index cannot be taken")
        case "series" | "integral" | "over" | "at" | "limit":
            return _of_range(node, variable, slope)
        case "function" | "operator" | "ket" | "bra":
            return _of_unknown(node, slope)
        case "sum":
            return plus(*map(slope, parts))
        case "negative":
            return minus(slope(parts[0]))
        case "product":
            return plus(*(times(*each) for each in _each_in_turn(node, slope)))
        case "inverse":
            return minus(times(node, slope(parts[0]), node))
        case "power":
            base, exponent = parts
            lower = number(exponent.value - 1) if exponent.kind == "number" else plus(exponent, minus(ONE))
            by_base = times(exponent, ONE if lower == ZERO else raised(base, lower), _commuting(slope(base), base))
            return plus(
                by_base, times(node, ONE if base == E else call("log", base), _commuting(slope(exponent), exponent))
            )
        case "call" if node.name in _MULTILINEAR:
            return plus(*(node.with_parts(each) for each in _each_in_turn(node, slope)))
        case "call" if node.name == "commuting":
            return _commuting(slope(parts[0]), parts[1])
        case "call":
            return ZERO if all(slope(part) is ZERO for part in parts) else _chain_rule(node, slope)
    raise Unsupported("this derivative cannot be taken")


def _chain_rule(node: Node, slope: Slope) -> Node:
    u, last = node.parts[0], node.parts[-1]
    match node.name:
        case name if name in _SLOPES:
            return times(_SLOPES[name](u), _commuting(slope(u), u))
        case name if name in OF_RECIPROCAL:
            return slope(call(OF_RECIPROCAL[name], over(u)))
        case "re" | "im" | "conj":
            return call(node.name, slope(u))
        case "abs":
            return times(call("re", times(call("conj", u), slope(u))), over(node))
        case "sign":
            return slope(times(u, over(call("abs", u))))
        case "arg":
            return call("im", times(slope(u), over(u)))
        case "atan2":
            across = plus(times(last, slope(u)), minus(times(u, slope(last))))
            return times(across, over(plus(_square(u), _square(last))))
        case "logbase":
            return slope(times(call("log", u), over(call("log", last))))
        case "root" if slope(last) is ZERO:
            return times(node, slope(u), over(last), over(u))
    raise Unsupported(f"the derivative of {node.name} is not known here")


class Piece(NamedTuple):
    """size · k^degree · ratio^k, for a whole k."""

    size: Node
    degree: int = 0
    ratio: Node = ONE


_NOT_GEOMETRIC = "the sum is not of powers of its index times geometric terms"


def _multiplied(factors: list[list[Piece]]) -> list[Piece]:
    result = [Piece(ONE)]
    for factor in factors:
        result = [
            Piece(times(a.size, b.size), a.degree + b.degree, times(a.ratio, b.ratio)) for a in result for b in factor
        ]
        if len(result) > MAX_PIECES or result[-1].degree > MAX_PIECES:
            raise Unsupported("the sum's term is too long")
    return result


def line(node: Node, index: str) -> tuple[Node, Node]:
    """The intercept and slope of something linear in the index."""
    found = pieces(node, index)
    if any(piece.degree > 1 or piece.ratio is not ONE for piece in found):
        raise Unsupported(_NOT_GEOMETRIC)
    start, step = (plus(*(piece.size for piece in found if piece.degree == degree)) for degree in (0, 1))
    return start, step


def pieces(node: Node, index: str) -> list[Piece]:
    """A sum's term, as a sum of pieces."""
    if index not in symbols_of(node):
        return [Piece(node)]
    parts = node.parts
    match node.kind:
        case "name":
            return [Piece(ONE, 1)]
        case "sum":
            return [piece for part in parts for piece in pieces(part, index)]
        case "negative":
            return [piece._replace(size=minus(piece.size)) for piece in pieces(parts[0], index)]
        case "product":
            return _multiplied([pieces(part, index) for part in parts])
        case "inverse" if len(found := pieces(parts[0], index)) == 1 and not found[0].degree:
            return [Piece(over(found[0].size), 0, over(found[0].ratio))]
        case "power" if index not in symbols_of(parts[0]):
            start, step = line(parts[1], index)
            return [Piece(raised(parts[0], start), 0, raised(parts[0], step))]
        case "power" if parts[1].kind == "number" and parts[1].value in range(MAX_PIECES):
            return _multiplied([pieces(parts[0], index)] * int(parts[1].value))
        case "call" if node.name == "exp":
            start, step = line(parts[0], index)
            return [Piece(call("exp", start), 0, call("exp", step))]
        case "call" if node.name in ("sin", "cos", "sinh", "cosh"):
            unit = ONE if node.name.endswith("h") else IMAGINARY_UNIT
            up, down = call("exp", times(unit, parts[0])), call("exp", minus(times(unit, parts[0])))
            is_odd = node.name.startswith("sin")
            twice = times(plus(up, minus(down)), over(unit)) if is_odd else plus(up, down)
            return pieces(times(twice, over(TWO)), index)
    raise Unsupported(_NOT_GEOMETRIC)


def tail(piece: Piece, first: Node) -> Node:
    """The piece's sum from `first` on, if |ratio| < 1. The difference of two tails holds for any ratio but 1."""
    if piece.degree > MAX_ORDER:
        raise Unsupported("the sum's term is too long")
    sums: list[Node] = []
    for degree in range(piece.degree + 1):  # shifting the index by one gives each sum from the lower ones
        leading = times(raised(first, number(degree)) if degree else ONE, raised(piece.ratio, first))
        lower = (times(piece.ratio, number(comb(degree, n)), each) for n, each in enumerate(sums))
        sums.append(times(plus(leading, *lower), over(plus(ONE, minus(piece.ratio)))))
    return times(piece.size, sums[-1])


def is_geometric(series: Node) -> bool:
    """Whether a sum's term is made of pieces."""
    try:
        return (
            series.name == "sum"
            and not is_infinite(series.parts[2])
            and bool(pieces(series.parts[0], series.parts[1].name))
        )
    except Unsupported:
        return False
