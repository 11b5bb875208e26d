"""A d, δ or Δ that the reader took for a factor, as in d ln V, but that the whole equation shows to act on it."""

from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import pairwise

from ...notation.tree import ONE, Node, named, nodes_of, product, rewriter, symbols_of
from ...notation.writing import written
from .calculus import differentiated
from .trees import factors_of, kinds_in, plus, times

_ALGEBRAIC = {"name", "number", "sum", "negative", "product", "inverse", "power", "call"}
_SIGNS = ("d", "delta", "Delta", "D")


def _sign_of(node: Node) -> str:
    """The d of a d or a d²."""
    base = node.parts[0] if node.kind == "power" and node.parts[1].kind == "number" else node
    return base.name if base.kind == "name" and base.name in _SIGNS else ""


def _acting(term: Node) -> Iterator[str]:
    """The signs in d ln V, in ΔX/X and in Dρ/Dt."""
    factors = factors_of(term)
    divisors = [factors_of(factor.parts[0]) for factor in factors if factor.kind == "inverse"]
    for first, second in pairwise(factors):
        if (sign := _sign_of(first)) == "D":
            yield from (sign for divisor in divisors if [each.name for each in divisor] == ["D", "t"])
        elif sign and ((second.name == "log" and symbols_of(second)) or [second] in divisors):
            yield sign


def _stands_alone(sign: str, node: Node) -> bool:
    """Whether it is anywhere without a factor after it."""
    if node.kind != "product":
        return _sign_of(node) == sign or any(_stands_alone(sign, part) for part in node.parts)
    factors = factors_of(node)
    acted_on = (after.kind != "inverse" for after in factors[1:])
    return any(
        not (is_followed and _sign_of(factor) == sign) and _stands_alone(sign, factor)
        for factor, is_followed in zip(factors, (*acted_on, False), strict=True)
    )


def _increment(sign: Node, body: Node) -> Node:
    """A differential obeys the chain rule, and a finite difference does not."""
    if sign.name in ("d", "delta") and body.name == "log" and kinds_in(body) <= _ALGEBRAIC:
        symbols = [named(name) for name in sorted(symbols_of(body))]
        slopes = (differentiated(Node("derivative", (body, symbol, ONE))) for symbol in symbols)
        return plus(*(times(slope, _increment(sign, symbol)) for slope, symbol in zip(slopes, symbols, strict=True)))
    return Node("function", (body,), written(sign))


def as_functions(sides: Sequence[Node], numbers: Collection[str]) -> Callable[[Node], Node]:
    """Rewrites a tree with each such sign as an unknown function of the factor after it."""
    signs = {sign for term in nodes_of("product", *sides) for sign in _acting(term) if sign not in numbers}
    signs = {sign for sign in signs if not any(_stands_alone(sign, side) for side in sides)}

    def applied(node: Node) -> Node:
        if node.kind != "product" or signs.isdisjoint(map(_sign_of, factors_of(node))):
            return node
        done: list[Node] = []
        for factor in reversed(factors_of(node)):
            acts = done and _sign_of(factor) in signs
            done.append(_increment(factor, done.pop()) if acts else factor)
        return product(*reversed(done))

    return rewriter(applied)
