"""Equations with indices, such as σ_i σ_j = δ_ij + i ε_ijk σ_k, as one case for each value of the free ones."""

import re
from collections import Counter
from itertools import product as choices

from ...notation.names import IDENTITY
from ...notation.tree import ONE, ZERO, Node, calls, named, number, product, rewriter, substituted, symbols_of, total
from .assumptions import Assumptions
from .trees import Unsupported

Case = tuple[Node, Node, Assumptions]

_DELTA = re.compile(r"delta_(?P<indices>[a-z]_?[a-z])")
_LEVI_CIVITA = re.compile(r"(?:var)?epsilon_(?P<indices>[a-n]{3})")
_INDEXED = re.compile(r"(?P<stem>.+)_(?P<indices>[a-npq]{1,4})")
MAX_FREE = 4


def _by_kronecker(left: Node, right: Node, assumed: Assumptions, name: str, first: str, second: str) -> list[Case]:
    """δ_mn between two whole numbers of the formula."""
    equal, unequal = assumed.copy(), assumed.copy()
    for each in (equal, unequal):
        each.whole |= {first, second}
    unequal.relate(named(first), "!=", named(second))
    same = {first: named(second), name: ONE}
    equal.conditions = [each._replace(gap=substituted(each.gap, same)) for each in equal.conditions]
    return [
        (substituted(left, same), substituted(right, same), equal),
        (substituted(left, {name: ZERO}), substituted(right, {name: ZERO}), unequal),
    ]


class _Indices:
    """`paulis` keep a sign of being matrices, which a case such as σ₁σ₁ = 1 would not show."""

    def __init__(self, letters: set[str], names: set[str]) -> None:
        sigmas = {name for name in names if re.fullmatch("sigma_[a-n]", name)}
        self.letters, self.paulis = letters, sigmas if len(sigmas) > 1 else set()

    def of(self, node: Node) -> str:
        match = _INDEXED.fullmatch(node.name) if node.kind == "name" else None
        return match["indices"] if match and set(match["indices"]) <= self.letters else ""

    def _counts(self, node: Node) -> Counter[str]:
        """How often each index stands in a term, apart from those that are summed within one of its parts."""
        if node.kind == "sum":
            return Counter({index for part in node.parts for index in self.free(part)})
        counts = Counter(self.of(node))
        for part in node.parts:
            counts.update(self.free(part))
        return counts

    def free(self, node: Node) -> list[str]:
        return [index for index, count in self._counts(node).items() if count == 1]

    def _component(self, node: Node, values: dict[str, int]) -> Node:
        if not (indices := self.of(node)):
            return node
        digits = [values[index] for index in indices]
        if _DELTA.fullmatch(node.name):
            return number(int(digits[0] == digits[1]))
        if _LEVI_CIVITA.fullmatch(node.name):
            a, b, c = digits
            return number((a - b) * (b - c) * (c - a) // 2)
        component = named(node.name.removesuffix(indices) + "".join(map(str, digits)))
        return product(named(IDENTITY), component) if node.name in self.paulis else component

    def written_out(self, node: Node, values: dict[str, int]) -> Node:
        """An index that stands twice in a term is summed over."""
        summed = sorted(index for index, count in self._counts(node).items() if count > 1)
        if set(summed) & values.keys():
            raise Unsupported("an index is both free and repeated")
        terms = []
        for digits in choices((1, 2, 3), repeat=len(summed)):
            inner = values | dict(zip(summed, digits, strict=True))
            terms.append(
                self._component(node, inner).with_parts(self.written_out(part, inner) for part in node.parts)
                if node.parts
                else self._component(node, inner)
            )
        return total(*terms)


def _without_primes(left: Node, right: Node) -> tuple[Node, Node]:
    """With q for the k′ of δ_kk′, if that letter is free and k′ is only an index."""
    names = symbols_of(left, right)
    primed = [match[2] for name in names if (match := re.fullmatch(r"delta_([a-n])_?(\1prime)", name))]
    if len(primed) != 1 or any(re.search(f"^(q|{primed[0][0]})(_|$)|_q", name) for name in names):
        return left, right
    values = {name: named(name.replace(primed[0], "q")) for name in names}
    return substituted(left, values), substituted(right, values)


def cases_of(left: Node, right: Node, assumed: Assumptions) -> tuple[list[Case], str]:
    """The cases, and the convention that they rest on. A δ_ij or an ε_ijk is the sign that there are indices."""
    left, right = _without_primes(left, right)
    names = symbols_of(left, right)
    tensors = [
        match
        for name in sorted(names - assumed.named)
        if (match := _DELTA.fullmatch(name) or _LEVI_CIVITA.fullmatch(name))
    ]
    if not tensors:
        return [(left, right, assumed)], ""
    letters = {index for match in tensors for index in match["indices"].replace("_", "")}
    if len(tensors) == 1 and len(letters) == 2 and letters <= names and _DELTA.fullmatch(tensors[0].string):
        return _by_kronecker(left, right, assumed, tensors[0].string, *sorted(letters)), "δ is Kronecker's."
    if (
        letters & names
        or not letters <= set("abcdijklmnpq")
        or any(node.binds for side in (left, right) for node in side.walk())
    ):
        raise Unsupported("the range of its indices is not known")
    is_triple = any(_LEVI_CIVITA.fullmatch(name) or name.startswith("sigma_") for name in names)
    plain = rewriter(lambda node: named(re.sub("^(delta_.)_", r"\1", node.name)) if node.kind == "name" else node)
    left, right, indices = plain(left), plain(right), _Indices(letters | set("ijk"), names)
    free = sorted({*indices.free(left), *indices.free(right)})
    has_modes = "dagger" in calls(left, right) or any("hat" in name or name[:2] == "p_" for name in names)
    if len(free) > (MAX_FREE if is_triple else 3) or not (is_triple or has_modes):  # else three values may be too few
        raise Unsupported("the range of its indices is not known")
    values = (dict(zip(free, digits, strict=True)) for digits in choices((1, 2, 3), repeat=len(free)))
    cases = [(indices.written_out(left, each), indices.written_out(right, each), assumed) for each in values]
    return cases, "Indices run from 1 to 3, and a repeated one is summed over."
