"""Build trees without the terms and factors that change nothing, which keeps derivatives short."""

from fractions import Fraction

from ...notation.tree import ONE, ZERO, Node, call, inverse, negative, power, product, total

JUMPS = ("sign", "floor", "ceiling", "arg", "atan2")
NOT_SMOOTH = ("abs", *JUMPS, "re", "im", "conj")


# What is known of an unknown function's values. Its node keeps this in `value`.
COMPLEX, REAL, POSITIVE = map(Fraction, range(3))
EULERS_CONSTANT = negative(call("digamma", ONE))


class Unsupported(Exception):
    """The formula holds something that cannot be computed here."""


def minus(node: Node) -> Node:
    """The negative."""
    return node if node is ZERO else negative(node)


def plus(*terms: Node) -> Node:
    """A sum, without the terms that are ZERO itself."""
    return total(*([term for term in terms if term is not ZERO] or [ZERO]))


def times(*factors: Node) -> Node:
    """A product, without the factors that are ONE itself."""
    if any(factor is ZERO for factor in factors):
        return ZERO
    return product(*([factor for factor in factors if factor is not ONE] or [ONE]))


def over(node: Node) -> Node:
    """The reciprocal."""
    return node if node is ONE else inverse(node)


def raised(base: Node, exponent: Node) -> Node:
    """A power."""
    return ONE if base is ONE or exponent is ZERO else base if exponent is ONE else power(base, exponent)


def kinds_in(*trees: Node) -> set[str]:
    """The kinds of node that the trees hold."""
    return {node.kind for tree in trees for node in tree.walk()}


def is_infinite(node: Node) -> bool:
    """Whether it is ∞ or −∞."""
    return node.kind == "infinity" or (node.kind == "negative" and node.parts[0].kind == "infinity")


def factors_of(node: Node) -> list[Node]:
    """The factors of a term, in order, with −1 for a minus sign."""
    if node.kind == "negative":
        return [negative(ONE), *factors_of(node.parts[0])]
    return [factor for part in node.parts for factor in factors_of(part)] if node.kind == "product" else [node]
