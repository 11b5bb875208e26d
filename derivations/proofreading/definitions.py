"""A manuscript's own definitions: which equations are one, which a step may call on, and putting one in."""

import re
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from ...notation.latex.sources import Place
from ...notation.names import IDENTITY
from ...notation.tree import (
    CONSTANT_NAMES,
    IMAGINARY_UNIT,
    ONE,
    PI,
    TWO,
    Node,
    call,
    inverse,
    named,
    nodes_of,
    number,
    product,
    rewriter,
    substituted,
    symbols_of,
)
from ...notation.writing import written
from ..proving.dependence import undotted, unprimed
from ..proving.statement import ORDERS, special
from ..proving.trees import factors_of
from .chains import Chain, Formula

LATEST = 3  # definitions of one name that are tried, beside its first and its first as a matrix
AHEAD = 4  # formulas, in which "where …" may still define a name
PASSING = 2  # formulas, for which a value such as x = 0 lasts
SUPPOSED = 8  # and a property such as P² = P
MAX_OFFERED = 80
MAX_NODES = 400  # of a definition

UNITS = frozenset({"hbar", "c", "k_B", "G"})  # often 1, and then for good
_WHERE = re.compile(r"\b(?:where|with|[Hh]ere|defin\w+|denot\w+|using|since)\b")
_CONCLUDING = re.compile(r"\b(?:[Ss]o|[Tt]hus|[Hh]ence|[Tt]herefore|[Tt]hen|giv\w+|get|find|obtain|yield\w*)\b")
_INDEXED = re.compile(r"(.+_)([a-z]|ell|[0-9]+)")
IDENTITIES = frozenset({"I_", "I_bb", IDENTITY, *(f"{name}_{size}" for name in ("I", IDENTITY) for size in "24")})
_WHOLE_TERMS = ("mean", "ket", "power", "call", "derivative")
_IN_WORDS = ("name", "function", "call", "ket", "bra")


class Definition(NamedTuple):
    """`head` = `body`, for any values of the `parameters`. `position` counts the chains before its own.

    It `is_reversed` if the head stood on the right. Once it is offered to a step, `distance` counts the formulas
    between the two.
    """

    key: str
    head: Node
    body: Node
    place: Place | None
    position: int
    parameters: tuple[str, ...] = ()
    assumes: tuple[str, ...] = ()
    distance: int = 0
    is_reversed: bool = False

    @property
    def is_passing(self) -> bool:
        """Whether it is like x = 0 or x = -a, which mostly name a point or a case."""
        body = self.body.parts[0] if self.body.kind == "negative" else self.body
        if self.head.kind == "function":
            return body.kind == "number" and all(map(_is_symbol, self.head.parts))
        if self.head.kind == "ket":
            return body.kind == "ket"
        is_unit = self.key in UNITS and self.body == ONE
        return self.head.kind == "name" and "hat" not in self.key and body.kind in ("number", "name") and not is_unit

    @property
    def is_property(self) -> bool:
        """Whether it is like P² = P or A† = A, which is supposed of one argument's P and A."""
        others = symbols_of(self.body) - symbols_of(self.head) - IDENTITIES
        return self.head.kind in ("power", "call", "product") and not others and not nodes_of("list", self.body)


# It needs no place in the manuscript.
_HBAR = Definition(
    "hbar", named("hbar"), product(named("h"), inverse(product(TWO, PI))), None, 0, (), ("hbar = h/(2*pi)",)
)

Offer = dict[str, list[Definition]]  # by key, the likeliest first


def _size(node: Node, most: int) -> int:
    """The number of nodes, counted no further than `most`."""
    count = 1
    for part in node.parts:
        count += _size(part, most - count) if count < most else 0
    return count


def _is_symbol(node: Node) -> bool:
    return node.kind == "name" and node.name not in CONSTANT_NAMES


def is_name(node: Node) -> bool:
    """Whether it is a symbol; or an unknown function, a mean or a state of plain symbols and numbers."""
    if node.kind in ("function", "mean", "ket") and special(node) is node:
        return all(part.kind in ("name", "number") or is_name(part) for part in node.parts)
    return _is_symbol(node)


def defines(side: Node, other: Node) -> bool:
    """Whether one side is a name that the other does not hold."""
    return is_name(side) and side not in other.walk()


def stem_of(name: str) -> str:
    """The name without its dots and primes."""
    return unprimed(undotted(name)[0])[0]


def _words(node: Node) -> dict[str, tuple[int, int]]:
    """Where a product has two or three plain factors such as A|a⟩ or U†U, whose value a premise may give."""
    factors, found = factors_of(node), dict[str, tuple[int, int]]()
    quantum = [each.kind in ("ket", "bra") or each.name == "dagger" or "_hat" in each.name for each in factors]
    for start, stop in ((n, n + size) for size in (3, 2) for n in range(len(factors) - size + 1) if any(quantum)):
        word = factors[start:stop]
        if any(quantum[start:stop]) and all(each.kind in _IN_WORDS and _size(each, 5) < 5 for each in word):
            found.setdefault(written(product(*word)), (start, stop))
    return found


def _keys(node: Node) -> list[str]:
    """Under which a definition of this node may be filed."""
    if node.kind == "product":
        return list(_words(node))
    if node.kind in ("name", "function"):
        family = _INDEXED.fullmatch(node.name)
        return list(dict.fromkeys([node.name, stem_of(node.name), *([family[1]] if family else [])]))
    if node.kind in (*_WHOLE_TERMS, "bra") and _size(node, 9) < 9:
        return [written(node._replace(kind="ket") if node.kind == "bra" else node)]
    return []


def keys_in(*trees: Node) -> list[str]:
    """Those of the definitions that could apply to the trees."""
    return list(dict.fromkeys(key for tree in trees for node in tree.walk() for key in _keys(node)))


def has_an_order(*trees: Node) -> bool:
    """Whether they hold an O(…) or an o(…), which stands for no one value."""
    return any(node.name in (*ORDERS, "o") for node in nodes_of("function", *trees))


def _has_implied_sum(body: Node) -> bool:
    """As in L_i L_i, which would be read as one square."""
    pairs = (pair for node in nodes_of("product", body) for pair in pairwise(node.parts))
    return any(a == b and a.kind == "name" and a.name.endswith(("_i", "_j", "_k")) for a, b in pairs)


def _hides_a_phase(body: Node) -> bool:
    """As arg h and Im h do, which would vanish for an h that is taken as positive."""
    parts = (node for node in nodes_of("call", body) if node.name in ("arg", "re", "im"))
    return any(IMAGINARY_UNIT not in node.walk() and not nodes_of("ket", node) for node in parts)


def _definitions(head: Node, body: Node, place: Place, position: int) -> Iterator[Definition]:
    keys, held = _keys(head), symbols_of(body)
    if head.kind == "product":
        keys = [key for key, span in _words(head).items() if span == (0, len(factors_of(head)))]
    if (
        not keys
        or head.name in CONSTANT_NAMES
        or _size(body, MAX_NODES) >= MAX_NODES
        or nodes_of("infinity", body)[:1] == [body]
    ):
        return
    is_dirac_delta = head.kind == "function" and head.name.startswith("delta_(")
    if is_dirac_delta or _has_implied_sum(body) or has_an_order(head, body) or _hides_a_phase(body):
        return
    inside = keys_in(body)
    if keys[0] in inside or not (symbols_of(head) or head.kind in ("function", "ket", "product")):
        return
    arguments = tuple(part.name for part in head.parts if _is_symbol(part)) if head.kind == "function" else ()
    parameters = tuple(name for name in arguments if name in held and arguments.count(name) == 1)
    yield Definition(keys[0], head, body, place, position, parameters)
    family = _INDEXED.fullmatch(head.name) if head.kind in ("name", "function") else None
    if family and family[2] in held and family[1] not in inside:  # E_n, for every n
        term = Node("function", (named(family[2]), *head.parts), family[1])
        yield Definition(family[1], term, body, place, position, (family[2], *parameters))
    base = head.parts[0] if head.kind == "power" and head.parts[1] == TWO else ONE
    is_number = _is_symbol(base) and base.name[0].islower() and "hat" not in base.name
    if is_number and base.name not in inside and held - IDENTITIES:
        yield Definition(base.name, base, call("sqrt", body), place, position, (), (f"{base.name} > 0",))


def _defined_by(chain: Chain, file: str, position: int) -> Iterator[Definition]:
    """A side is defined by the last that it equals, and by the next. The likelier comes last."""
    for case in reversed(chain.cases):
        read = [n for n, meaning in enumerate(case) if meaning.trees]
        for n in reversed(read):
            equal = [m for m in read if m != n and chain.is_equality(min(m, n), max(m, n))]
            for m in dict.fromkeys([*equal[:1], *equal[-2:]]):
                place = Place(file, chain.sides[max(m, n)].line)
                found = _definitions(case[n].trees[0], case[m].trees[0], place, position)
                yield from (each._replace(is_reversed=n > m) for each in found)


def _follows_where(formula: Formula, later: Formula) -> bool:
    """Whether the prose between two formulas says that the later explains the earlier, and does not follow from it."""
    first, last = formula.display, later.display
    if first.source is not last.source or not 0 <= last.opened - first.stop < 600:
        return False
    prose = first.source.text[first.stop : last.opened]
    return bool(_WHERE.search(prose)) and not _CONCLUDING.search(prose)


class Glossary:
    """All the definitions of a manuscript, by the key of what they define."""

    def __init__(self, formulas: Sequence[Formula]) -> None:
        self.formulas, self.filed = formulas, dict[str, list[Definition]]()
        self.matrices: dict[str, Definition] = {}
        self.chains = [(n, chain) for n, each in enumerate(formulas) for chain in (*each.asides, *each.chains)]
        for position, (n, chain) in enumerate(self.chains):
            for definition in _defined_by(chain, str(formulas[n].display.source.path), position):
                self.filed.setdefault(definition.key, []).append(definition)
                if nodes_of("list", definition.body):
                    self.matrices.setdefault(definition.key, definition)

    def _explains(self, later: int, position: int) -> bool:
        (n, chain), (m, other) = self.chains[position], self.chains[later]
        if n == m:
            return chain.sides[-1].line == other.sides[0].line
        return m <= n + AHEAD and _follows_where(self.formulas[n], self.formulas[m])

    def _distance(self, definition: Definition, position: int) -> int:
        return abs(self.chains[position][0] - self.chains[definition.position][0])

    def _lasts(self, definition: Definition, position: int) -> bool:
        if not (definition.is_passing or definition.is_property):
            return True
        return self._distance(definition, position) <= (PASSING if definition.is_passing else SUPPOSED)

    def _candidates(self, key: str, position: int) -> list[Definition]:
        filed = self.filed.get(key, [])
        start, stop = (bisect_left(filed, each, key=lambda one: one.position) for each in (position, position + 1))
        ahead = [each for each in filed[stop : stop + 3] if self._explains(each.position, position)]
        earlier = [each for each in reversed(filed[max(0, start - 6 * LATEST) : start]) if self._lasts(each, position)]
        latest = list(dict.fromkeys(each.position for each in earlier))[:LATEST]
        oldest = [each for each in (self.matrices.get(key), *filed[:1]) if each and each.position < position]
        found = [*ahead, *(each for each in earlier if each.position in latest), *oldest]
        distinct = {(each.head, each.body): each for each in reversed(found) if self._lasts(each, position)}
        return [each for each in dict.fromkeys(found) if distinct.get((each.head, each.body)) is each][:7]

    def offer(self, trees: Sequence[Node], position: int) -> Offer:
        """What the chain at this position may call on, for these trees and for what their definitions hold."""
        offered: Offer = {}
        waiting, count = keys_in(*trees), 0
        for key in waiting:
            if key not in offered and count < MAX_OFFERED:
                found = self._candidates(key, position)
                offered[key] = [each._replace(distance=self._distance(each, position)) for each in found]
                waiting += keys_in(*(each.body for each in offered[key]))
                count += len(offered[key])
        offered |= {"hbar": [_HBAR]} if {"h", "hbar"} <= symbols_of(*trees) else {}
        return {key: found for key, found in offered.items() if found}


def _variable(definition: Definition, usual: str) -> Node | None:
    """What a dot or a prime on the defined name differentiates by."""
    if len(definition.head.parts) == 1 and definition.parameters:
        return definition.head.parts[0]
    return named(usual) if usual in symbols_of(definition.body) else None


def _as_term(node: Node, key: str) -> Node:
    """E_1 as the term 1 of the sequence E_."""
    family = _INDEXED.fullmatch(node.name)
    if not family or family[1] != key:
        return node
    index = number(int(family[2])) if family[2].isdigit() else named(family[2])
    return Node("function", (index, *node.parts), key)


def _value(node: Node, definition: Definition) -> Node | None:
    """What the definition makes of a symbol or a function."""
    node, head, body = _as_term(node, definition.key), definition.head, definition.body
    if node.name != head.name:
        dots, primes = undotted(node.name)[1], unprimed(node.name)[1]
        variable = _variable(definition, "t" if dots else "x")
        if stem_of(node.name) != head.name or variable is None or (dots and primes):
            return None
        body = Node("derivative", (body, variable, number(dots + primes)))
    if not node.parts:
        return body if all(map(_is_symbol, head.parts)) else None
    if not head.parts:  # ψ(x), after ψ = …
        return body if all(_is_symbol(part) and part.name in symbols_of(body) for part in node.parts) else None
    pairs = list(zip(head.parts, node.parts, strict=False))
    if len(head.parts) != len(node.parts) or any(a != b and a.name not in definition.parameters for a, b in pairs):
        return None
    return substituted(body, {a.name: b for a, b in pairs if a != b})


def substitution(definition: Definition) -> Callable[[Node], Node]:
    """Puts the definition into a tree. One that it does not touch comes back as the same object."""

    def rule(node: Node) -> Node:
        if definition.key not in _keys(node):
            return node
        if node.kind in ("name", "function"):
            return _value(node, definition) or node
        if node.kind == "product":
            factors, (start, stop) = factors_of(node), _words(node)[definition.key]
            return product(*factors[:start], definition.body, *factors[stop:])
        return call("dagger", definition.body) if node.kind == "bra" else definition.body

    return rewriter(rule)


def variables_in(*trees: Node) -> set[str]:
    """What no definition may replace: the variables of sums, integrals and derivatives, and the labels of states."""
    nodes = [node for tree in trees for node in tree.walk()]
    found = {node.parts[1].name for node in nodes if node.binds or node.kind in ("derivative", "integral")}
    found |= {node.parts[0].name for node in nodes if node.kind == "call" and node.name == "D"}
    return found | symbols_of(*(node for node in nodes if node.kind in ("ket", "bra")))
