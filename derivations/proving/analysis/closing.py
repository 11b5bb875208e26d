"""Replace the integrals, limits and infinite sums of a tree by closed forms, inner ones first."""

from contextlib import suppress
from dataclasses import replace

import sympy
from sympy import Expr, MatrixBase, oo
from sympy.core.function import AppliedUndef

from ....notation.names import COUNT_LETTERS
from ....notation.tree import ZERO, Node, calls, symbols_of
from ....notation.writing import written
from ....support.errors import InputError
from ..assumptions import Assumptions
from ..calculus import differentiated, is_geometric
from ..expressions import tree_of
from ..opaque import has_opaque
from ..reduction import Setting
from ..trees import Unsupported, is_infinite, kinds_in
from . import integrals, series, sums
from .signs import Known


def needs_analysis(*trees: Node) -> bool:
    """Whether they hold an integral, a limit, or an infinite sum that is not geometric."""
    for node in (node for tree in trees for node in tree.walk()):
        is_endless = node.kind == "series" and any(map(is_infinite, node.parts[2:]))
        if node.kind in ("integral", "limit") or (is_endless and not is_geometric(node)):
            return True
    return False


def _divisors(node: Node) -> list[Node]:
    """What must not be zero for the formula to have a value, outside every range."""
    own = [node.parts[0]] if node.kind == "inverse" else []
    return own + [each for part in (node.parts[2:] if node.binds else node.parts) for each in _divisors(part)]


class Closing:
    """`assumed` gains the conditions under which the closed forms hold, and `needs` lists them.

    `obstacle` is the last failure.
    """

    def __init__(self, sides: tuple[Node, Node], assumed: Assumptions) -> None:
        self.assumed, self.needs, self.obstacle = assumed.copy(), list[str](), ""
        self.names = symbols_of(*sides) | assumed.named
        self.divisors = [each for side in sides for each in _divisors(side) if not needs_analysis(each)]
        self.has_jumps = not calls(*sides).isdisjoint(("sign", "floor", "ceiling"))

    def setting(self, around: tuple[Node, ...] = ()) -> tuple[Setting, Known]:
        """Within these integrals, sums and limits, the outermost first."""
        assumed = self.assumed.copy()
        for node in around:
            variable, ends = node.parts[1], node.parts[2:]
            assumed.conditions = [each for each in assumed.conditions if variable.name not in symbols_of(each.gap)]
            assumed.whole.discard(variable.name)
            assumed.complex.discard(variable.name)
            is_count = node.kind == "limit" and ends[0].kind == "infinity" and variable.name in COUNT_LETTERS
            assumed.whole |= {variable.name} if node.kind == "series" or is_count else set()
            if node.kind == "limit" and is_infinite(ends[0]):
                assumed.relate(variable, ">" if ends[0].kind == "infinity" else "<", ZERO)
            elif node.kind == "limit" and node.name and variable.name not in symbols_of(*ends):
                assumed.relate(variable, ">" if node.name == "+" else "<", ends[0])
            if len(ends) == 2 and variable.name not in symbols_of(*ends) and self._is_ordered(node, around):
                relation = "<=" if node.kind == "series" else "<"
                for low, high in ((ends[0], variable), (variable, ends[1])):
                    if not (is_infinite(low) or is_infinite(high)):
                        assumed.relate(low, relation, high)
        setting = Setting(sorted(self.names | {node.parts[1].name for node in around}), assumed)
        nonzero, bound = list[Expr](), {node.parts[1].name for node in around}
        for divisor in (each for each in self.divisors if bound.isdisjoint(symbols_of(each))):
            with suppress(Unsupported, InputError):
                factors = sympy.Mul.make_args(setting.reader.read(divisor))
                nonzero += [
                    each.as_base_exp()[0] if each.is_Pow else each
                    for each in factors
                    if each.free_symbols and not isinstance(each, MatrixBase)
                ]
        facts = replace(setting.facts, nonzero=(*setting.facts.nonzero, *nonzero))
        return setting, Known(facts, [setting.symbols[name] for name in bound], self.has_jumps)

    def _is_ordered(self, node: Node, around: tuple[Node, ...]) -> bool:
        if node.kind == "series":
            return True
        low, high = node.parts[2:]
        if is_infinite(low) or is_infinite(high):
            return low.kind != "infinity" and not (is_infinite(high) and high.kind == "negative")
        setting, known = self.setting(around[: [id(each) for each in around].index(id(node))])
        return known.nonnegative(setting.reader.read(high) - setting.reader.read(low))

    def _of_entry(self, node: Node, formula: Expr, x: Expr, ends: list[Expr], known: Known) -> Expr:
        if node.kind == "integral":
            return integrals.definite(formula, x, ends[0], ends[1], known)
        if node.kind == "series":
            return sums.infinite(formula, x, ends[0], ends[1], known)
        sides = (1,) if ends[0] in (oo, -oo) or node.name == "+" else (-1,) if node.name else (1, -1)
        try:
            first, *others = (series.limit(formula, x, ends[0], side, known) for side in sides)
        except Unsupported:
            if ends[0] not in (oo, -oo):
                raise
            return series.limit(formula, x, ends[0], 1, known, must_be_finite=True)  # with its condition
        if any(
            other != first and (first.has(oo, -oo) or other.has(oo, -oo) or not known.zero(other - first))
            for other in others
        ):
            raise Unsupported("the limits from above and from below are not known to agree")
        return first

    def _by_analysis(self, node: Node, setting: Setting, known: Known) -> Expr:
        reader, variable, ends = setting.reader, node.parts[1].name, list[Expr]()
        for end in node.parts[2:]:
            ends.append((-oo if end.kind == "negative" else oo) if is_infinite(end) else reader.read(end))
        if node.name == "product" or not all(end in (oo, -oo) or end.is_real for end in ends):
            raise Unsupported("a limit of integration is not known to be real, or a product is infinite")
        if node.kind == "limit" and ends[0] == oo and variable in COUNT_LETTERS:
            x = sympy.Dummy(integer=True, positive=True)
            reader.ranges += [x, x - 1]
        else:
            x = sympy.Dummy(integer=True) if node.kind == "series" else sympy.Dummy(real=True)
        body = reader.with_value(node.parts[0], variable, x)
        if has_opaque(body):
            raise Unsupported(self.obstacle or "an inner integral, sum or limit has no closed form")
        if any(each.has(x) for each in body.atoms(AppliedUndef)) and (node.kind != "limit" or node.name):
            raise Unsupported("an unknown function is integrated, summed, or approached from one side")
        if any(ratio.has(x) for ratio in reader.ratios):
            raise Unsupported("a geometric series is not known to converge")
        if isinstance(body, MatrixBase):
            return body.applyfunc(lambda entry: self._of_entry(node, entry, x, ends, known))
        return self._of_entry(node, body, x, ends, known)

    def _closed(self, node: Node, around: tuple[Node, ...]) -> Node:
        setting, known = self.setting(around)
        is_algebraic = node.kind == "series" and (is_geometric(node) or not any(map(is_infinite, node.parts[2:])))
        value = setting.reader.read(node) if is_algebraic else self._by_analysis(node, setting, known)
        if value.has(sympy.Sum) or has_opaque(value):
            raise Unsupported("a sum has no closed form here")
        for ratio in setting.reader.ratios:
            known.need(1 - ratio * sympy.conjugate(ratio))
        if node.kind != "limit":
            known.allow_for_poles(value)
        tree, needs = tree_of(value), [(tree_of(gap), relation) for gap, relation in dict.fromkeys(known.needs)]
        for gap, relation in needs:
            self.assumed.relate(gap, relation, ZERO)
            self.needs.append(f"{written(gap)} {relation} 0")
        return tree

    def __call__(self, node: Node, around: tuple[Node, ...] = ()) -> Node:
        """What has no closed form stays as it is."""
        if node.kind in ("at", "over"):
            return node
        if not node.binds:
            node = node.with_parts(self(part, around) for part in node.parts)
            by_leibniz = (
                node.kind == "derivative" and "integral" in kinds_in(node) and not any(map(is_infinite, node.walk()))
            )
            return self(differentiated(node), around) if by_leibniz else node
        ends = [self(end, around) for end in node.parts[2:]]
        node = node.with_parts((node.parts[0], node.parts[1], *ends))
        try:
            node = node.with_parts((self(node.parts[0], (*around, node)), *node.parts[1:]))
            if around or needs_analysis(node):
                return self._closed(node, around)
        except (Unsupported, InputError, sympy.PolynomialError, NotImplementedError, TypeError) as error:
            self.obstacle = str(error) if isinstance(error, Unsupported) else "no closed form was found"
        return node
