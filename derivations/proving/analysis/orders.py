"""Equations with O(…), as equations between the coefficients of two series."""

from collections.abc import Iterator
from typing import NamedTuple

import sympy
from sympy import Basic, Expr, MatrixBase, S, oo

from ....notation.tree import ZERO, Node, calls, named, negative, nodes_of, product, total
from ..expressions import tree_of
from ..opaque import has_opaque
from ..reading import DividesByZero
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
_REGULATORS = frozenset({"epsilon", "varepsilon"})
_NOT_SMALL = "an O(…) is not small beside the terms with it, in a denominator or a function"


def _with_orders(node: Node, factors: Iterator[Node] | None) -> Node:
    """With each O(g) as g times a factor of its own, since two that look alike need not cancel. Or as 0."""
    if node.kind == "call" and node.name == "O":
        return product(next(factors), node.parts[0]) if factors else ZERO
    return node.with_parts([_with_orders(part, factors) for part in node.parts])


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


def _outgrows(kept: Expr, size: Expr) -> bool:
    """In L³ + O(L²) all that is kept would be lost in the O(…) about 0, so it may be about ∞."""
    x, order = size.as_base_exp()
    powers = [term.as_coeff_exponent(x) for term in sympy.Add.make_args(sympy.expand(kept))] if x.is_Symbol else []
    is_growing = bool(powers) and order.is_Rational and order > 0
    return is_growing and all(not factor.has(x) and power.is_Rational and power > order for factor, power in powers)


def _lead(formula: Expr, factors: list[Basic], known: Known) -> Expr:
    """The lowest power in the formula, whatever bounded values the factors take."""
    u = next((u for width in WIDTHS if (u := Expansion(known, width).of(formula)).terms or u.order == oo), None)
    if u is None or u.scale != 0 or (u.terms and u.terms[u.lead].has(LOG)):
        raise Unsupported("only a power can stand in O(…)")
    if not all(size.is_polynomial(*factors) for size in u.terms.values()):
        raise Unsupported(_NOT_SMALL)
    return u.lead


def _stated_orders(left: list[Expr], right: list[Expr]) -> list[Expr]:
    """For each entry of a matrix, from the sides' lowest powers. One with no O(…) is held to the strictest."""
    sides = []
    for side, other in ((left, right), (right, left)):
        strictest = max((lead for lead in side if lead < oo), default=oo)
        sides.append([min(lead, strictest) for lead in side] * (len(other) if len(side) == 1 else 1))
    if any(first < second < oo or first == second == oo for first, second in zip(*sides, strict=False)):
        raise Unsupported("the O(…) on the left is larger than that on the right")
    return list(map(min, *sides))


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
    orders = [node for node in nodes_of("call", left, right) if node.name == "O"]
    bounded = [f"#bounded{n}" for n in range(len(orders))]
    closing.names |= set(bounded)
    closing.assumed.complex |= set(bounded)
    setting, known = closing.setting()

    def entries(tree: Node) -> list[Expr]:
        value = setting.reader.read(closing(tree))
        if has_opaque(value):
            raise Unsupported("an integral, a sum or a limit beside O(…) has no closed form")
        return list(value) if isinstance(value, MatrixBase) else [value]

    acting = (node for side in (left, right) for node in side.walk() if node.binds or node.kind == "derivative")
    if "O" in calls(*acting):
        raise Unsupported("an O(…) stands under a derivative, an integral, a sum or a limit")
    if "O" in calls(*(node.parts[0] for node in orders)):
        raise Unsupported("an O(…) stands inside another")
    unused, factors = map(named, bounded), [setting.reader.names[name] for name in bounded]
    whole = [entries(_with_orders(side, unused)) for side in (left, right)]
    try:
        bare = [entries(_with_orders(side, None)) for side in (left, right)]
    except DividesByZero:
        raise Unsupported(_NOT_SMALL) from None
    allowed = [[a - b for a, b in zip(*pair, strict=True)] for pair in zip(whole, bare, strict=True)]
    gap = total(_with_orders(left, None), negative(_with_orders(right, None)))
    sizes = [entries(node.parts[0])[0] for node in orders]
    approaches = list(_approaches(sizes, known))
    if all(size.is_number for size in sizes) and len(small_ones := closing.names & _REGULATORS) == 1:  # 1/ε + O(1)
        x = setting.reader.names[min(small_ones)]
        approaches.append((f"{x} → 0", [{x: side * T} for side in (1, -1) if not known.positive(-side * x)]))
    if len(sizes) == 1 and len(bare[1]) == 1 and _outgrows(bare[1][0], sizes[0]):
        (x,) = sizes[0].free_symbols
        approaches.append((f"{x} → ∞", [{x: 1 / T}]))
    for words, places in approaches:
        (x,), coefficients = places[0], []
        near = Known(
            type(known.facts)(
                *(tuple(fact for fact in facts if not fact.has(x)) for facts in vars(known.facts).values())
            )
        )
        for place in places:
            leads = ([_lead(each.xreplace(place), factors, near) for each in side] for side in allowed)
            stated = _stated_orders(*leads)
            for entry, order in zip(entries(gap), stated, strict=True):
                coefficients += _below(entry.xreplace(place), order, near)
        small = {T: sympy.Symbol(SMALL)}
        remainder = Node(
            "product",
            (Node("at", (gap, tree_of(x), tree_of(places[0][x].xreplace(small)))), tree_of(small[T] ** -min(stated))),
        )
        yield Expanded(words, [tree_of(each) for each in dict.fromkeys(coefficients)] or [tree_of(S.Zero)], remainder)
