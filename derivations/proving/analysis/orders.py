"""Equations with O(…), as equations between the coefficients of two series."""

from collections.abc import Iterator
from typing import NamedTuple

import sympy
from sympy import Expr, MatrixBase, S, oo

from ....notation.tree import ZERO, Node, calls, negative, nodes_of, rewriter, total
from ..expressions import tree_of
from ..opaque import has_opaque
from ..trees import Unsupported
from .closing import Closing
from .series import LOG, WIDTHS, Expansion, T, TooNarrow
from .signs import Known


class Expanded(NamedTuple):
    """The coefficients that must vanish. `remainder` is the difference over the order, in the symbol SMALL."""

    words: str
    coefficients: list[Node]
    remainder: Node


SMALL = "#small"


def _with_orders(side: Node, kept: int) -> Node:
    """With the O of this number as its argument, and each other one as 0."""
    orders = [node for node in nodes_of("call", side) if node.name == "O"]
    rule = rewriter(
        lambda node: (
            (node.parts[0] if kept >= 0 and node == orders[kept] else ZERO)
            if node.kind == "call" and node.name == "O"
            else node
        )
    )
    return rule(side)


def _approaches(sizes: list[Expr], known: Known) -> Iterator[tuple[str, list[dict[Expr, Expr]]]]:
    """Each way to make all the arguments of O small: its words, and what to put for the symbol on each side."""
    factors = [factor.as_base_exp() for factor in sympy.Mul.make_args(sizes[0]) if factor.free_symbols]
    for base, exponent in sorted(factors, key=lambda pair: (not pair[1].is_positive, str(pair[0]))):
        x = min(base.free_symbols, key=str)
        if not exponent.is_Rational or not all(size.has(x) for size in sizes):
            continue
        if exponent < 0 and base.is_polynomial(x) and len(base.free_symbols) == 1:
            yield f"{x} → ∞", [{x: 1 / T}]
        elif len(base.free_symbols) == 1 and not (slope := base.diff(x)).has(x):
            goal = sympy.expand(x - base / slope)
            sides = [
                side for side in (1, -1) if not known.positive(-side * (x - goal)) and (side > 0 or exponent.is_Integer)
            ]
            yield f"{x} → {goal}", [{x: goal + side * T} for side in sides]
        elif (
            exponent > 0
            and base.is_Add
            and all(term.as_coeff_Mul()[1].is_Symbol for term in base.args)
            and len(base.args) == 2
        ):
            x = next(term for term in base.args if not term.could_extract_minus_sign()).as_coeff_Mul()[1]
            goal = sympy.expand(x - base / base.diff(x))
            yield f"{x} → {goal}", [{x: goal + side * T} for side in (1, -1)]


def _lead(formulas: list[Expr], known: Known) -> Expr:
    leads = []
    for formula in formulas:
        u = next((u for width in WIDTHS if (u := Expansion(known, width).of(formula)).terms or u.order == oo), None)
        if u is None or u.scale != 0 or (u.terms and u.terms[u.lead].has(LOG)):
            raise Unsupported("only a power can stand in O(…)")
        leads.append(u.lead)
    return min(leads, default=oo)


def _below(formula: Expr, order: Expr, known: Known) -> list[Expr]:
    """The coefficients of whatever is larger than T^order."""
    for width in (3, 6, 9, 14):
        expansion = Expansion(known, width)
        try:
            u = expansion.plain(expansion.of(formula))
        except TooNarrow:
            continue
        if u.order > order:
            sizes = [
                (k, sympy.Poly(size, LOG).all_coeffs() if size.has(LOG) else [size]) for k, size in u.terms.items()
            ]
            return [
                each for k, by_logarithm in sizes if k <= order for each in by_logarithm[: -1 if k == order else None]
            ]
    raise Unsupported("the series would need too many terms")


def expansions(left: Node, right: Node, closing: Closing) -> Iterator[Expanded]:
    """One for each symbol that could be the small one, the likeliest first."""
    setting, known = closing.setting()

    def entries(tree: Node) -> list[Expr]:
        value = setting.reader.read(closing(tree))
        if has_opaque(value):
            raise Unsupported("an integral, a sum or a limit beside O(…) has no closed form")
        return list(value) if isinstance(value, MatrixBase) else [value]

    if any(node.binds and "O" in calls(node) for side in (left, right) for node in side.walk()):
        raise Unsupported("an O(…) stands under an integral, a sum or a limit")
    orders = [[node for node in nodes_of("call", side) if node.name == "O"] for side in (left, right)]
    gap = total(_with_orders(left, -1), negative(_with_orders(right, -1)))
    allowed = [
        [
            each
            for n in range(len(found))
            for each in entries(total(_with_orders(side, n), negative(_with_orders(side, -1))))
        ]
        for side, found in zip((left, right), orders, strict=True)
    ]
    sizes = [entries(node.parts[0])[0] for found in orders for node in found]
    for words, places in _approaches(sizes, known):
        (x,), coefficients = places[0], []
        near = Known(
            type(known.facts)(
                *(tuple(fact for fact in facts if not fact.has(x)) for facts in vars(known.facts).values())
            )
        )
        for place in places:
            first, second = (_lead([each.xreplace(place) for each in side], near) for side in allowed)
            if first < second < oo or (order := min(first, second)) == oo:
                raise Unsupported("the O(…) on the left is larger than that on the right")
            coefficients += [each for entry in entries(gap) for each in _below(entry.xreplace(place), order, near)]
        small = {T: sympy.Symbol(SMALL)}
        remainder = Node(
            "product",
            (Node("at", (gap, tree_of(x), tree_of(places[0][x].xreplace(small)))), tree_of(small[T] ** -order)),
        )
        yield Expanded(words, [tree_of(each) for each in dict.fromkeys(coefficients)] or [tree_of(S.Zero)], remainder)
