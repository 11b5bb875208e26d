"""What only the whole text can tell: whether y(t) is a function or a product, and whether Δx is one symbol or two.

A parser leaves an `applied` node for the first, and a name with a space, "Delta x", for the second.
"""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ..support.errors import InputError
from .names import INCREMENTS
from .tree import CONSTANT_NAMES, Node, Reading, call, named, negative, nodes_of, power, product, symbols_of, total
from .writing import written

OF_PAIRS = {"[": "commutator", r"\{": "anticommutator"}

_NEVER_FUNCTIONS = frozenset({*CONSTANT_NAMES, "hbar"})
_ALWAYS_FUNCTIONS = frozenset({"O_cal", "O_scr"})
_PAULI = re.compile("sigma(_hat)?_([xyz]|plus|minus)")
_USUAL_VARIABLES = ("x", "t")


class Usage(NamedTuple):
    """The names that stand `bare`, with no bracket after them, and those `called` on a lone symbol or a list."""

    bare: frozenset[str] = frozenset()
    called: frozenset[str] = frozenset()


def _head(node: Node) -> str:
    """The symbol of an applied node, which may have a power, a star or a dagger."""
    head = node.parts[0]
    return head.name if head.kind == "name" else head.parts[0].name


def _is_lone(node: Node) -> bool:
    """A factor needs no brackets round a symbol or a number, so these hold an argument."""
    return node.kind in ("name", "number")


def _acts_on(head: str, inside: Node) -> bool:
    """As an operator does on a state, and one Pauli matrix on others."""
    is_state = bool(nodes_of("ket", inside)) and not nodes_of("bra", inside)
    if _PAULI.fullmatch(head):
        return is_state or any(_PAULI.fullmatch(node.name) for node in nodes_of("name", inside))
    return is_state and (head[0].isupper() or "_hat" in head)


def _multiplies_a_commutator(node: Node) -> bool:
    """As in a†[a†, a] and Â[B̂, Ĉ], but not in the action S[ψ†, ψ]."""
    held = symbols_of(*node.parts[1:])
    return node.parts[0].name == "dagger" or _head(node) in held or all("_hat" in name for name in (_head(node), *held))


def _needs_brackets(node: Node) -> bool:
    """Before a power, as the Δx of k(Δx)² does."""
    return " " in node.name or node.name in ("dagger", "conj")


def usage_in(trees: Iterable[Node]) -> Usage:
    """How the trees use their names."""
    bare, called, waiting = set[str](), set[str](), list(trees)
    while waiting:
        node = waiting.pop()
        if node.kind == "applied":
            waiting += [*node.parts[1:], *node.parts[0].parts[1:]]
            if (len(node.parts) > 2 and node.name not in OF_PAIRS) or (
                len(node.parts) == 2 and _is_lone(node.parts[1])
            ):
                called.add(_head(node))
            elif len(node.parts) == 2 and _acts_on(_head(node), node.parts[1]):
                bare.add(_head(node))
        elif node.kind == "name":
            bare |= {node.name, node.name.rpartition(" ")[2]}
        else:
            if node.kind == "power" and node.parts[0].kind == "applied" and node.parts[0].parts[0].kind == "power":
                bare.add(_head(node.parts[0]))  # p²(q + 3)²
            if node.kind == "power" and node.parts[0].kind == "applied" and len(node.parts[0].parts) == 2:
                head, inside = node.parts[0].parts
                if _needs_brackets(inside) and head.name not in ("O", *_ALWAYS_FUNCTIONS):
                    waiting += [head, inside, node.parts[1]]
                    continue
            waiting += node.parts
    return Usage(frozenset(bare), frozenset(called))


def _function(node: Node, arguments: list[Node]) -> Node:
    """f²(x) is the square of the value, and ψ*(x) its conjugate. But f⁻¹ is another function."""
    head, name = node.parts[0], _head(node).replace(" ", "_")
    if head.kind == "power" and head.parts[1].kind == "negative":
        return Node("function", tuple(arguments), f"({written(head)})")
    value = Node("function", tuple(arguments), "e" if name == "e_" else name)
    return value if head.kind == "name" else head.with_parts((value, *head.parts[1:]))


def _variable_of(node: Node, tree: Node) -> Node:
    """The variable of [F]ₐᵇ, which its limits do not name."""
    inside = symbols_of(node.parts[0])
    integrated = {each.parts[1].name for each in nodes_of("integral", tree)}
    free = inside - symbols_of(*node.parts[2:])
    for candidates in (inside & integrated, free, free.intersection(_USUAL_VARIABLES), inside):
        if len(candidates) == 1:
            return named(min(candidates))
    raise InputError(f"name the variable in the limits of [{written(node.parts[0])}], as in _{{x=0}}^{{1}}")


def resolved(tree: Node, functions: frozenset[str], factors: frozenset[str]) -> Node:
    """The tree with these `functions` applied, and other symbols as factors. Increments among `factors` come apart."""
    spelt = {node.name for node in nodes_of("name", tree)}

    def pieces(node: Node) -> list[Node]:
        """One node, unless it comes apart into factors. The last alone then takes a power."""
        match node.kind:
            case "name" if " " in node.name:
                sign, letter = node.name.split(" ", 1)
                if sign in factors:
                    return [named(sign), named(letter)]
                is_joined = sign in ("d", "partial") or f"{sign}_{letter}" in spelt
                return [named(sign + letter if is_joined else f"{sign}_{letter}")]
            case "applied":
                arguments = [whole(part) for part in node.parts[1:]]
                is_pair = node.name in OF_PAIRS and len(arguments) == 2
                if is_pair and (_head(node) not in functions or _multiplies_a_commutator(node)):
                    return [*pieces(node.parts[0]), call(OF_PAIRS[node.name], *arguments)]
                if _head(node) in functions or len(arguments) > 1:
                    return [_function(node._replace(parts=(_with_exponent(node.parts[0]),)), arguments)]
                return [*pieces(node.parts[0]), *arguments]
            case "product":
                return [product(*(factor for part in node.parts for factor in pieces(part)))]
            case "power":
                *before, base = [whole(node.parts[0])] if node.parts[0].kind == "negative" else pieces(node.parts[0])
                return [*before, power(base, whole(node.parts[1]))]
            case "call" if node.name in ("conj", "dagger", "transpose", "prime", "factorial"):
                *before, base = pieces(node.parts[0]) if node.parts[0].kind == "applied" else [whole(node.parts[0])]
                return [*before, call(node.name, base)]
            case "negative":
                first, *rest = pieces(node.parts[0])
                return [negative(first), *rest]
            case "sum":
                terms = (negative(whole(t.parts[0])) if t.kind == "negative" else whole(t) for t in node.parts[1:])
                return [total(whole(node.parts[0]), *terms)]
            case "at" if not node.parts[1].name:
                node = node.with_parts(map(whole, node.parts))
                return [node.with_parts((node.parts[0], _variable_of(node, tree), *node.parts[2:]))]
        return [node.with_parts(map(whole, node.parts))]

    def _with_exponent(head: Node) -> Node:
        return head.with_parts((*head.parts[:1], *map(whole, head.parts[1:])))

    def whole(node: Node) -> Node:
        return product(*pieces(node))

    return whole(tree)


def meanings(tree: Node, declared: frozenset[str], usages: Sequence[Usage] = ()) -> list[Node]:
    """The reading that a physicist would take; then, if it is another, the one in which every symbol is a factor.

    A name is a function if it only ever stands before brackets, or stands before a lone symbol. `declared` names are
    numbers. `usages` are those of the tree's own equation and of its neighbours, where it is part of a manuscript.
    """
    here, *around = usages or [usage_in([tree])]
    heads = {_head(node) for node in nodes_of("applied", tree)}
    bare, called = (frozenset[str]().union(*names) for names in zip(here, *around, strict=True))
    numbers = declared | _NEVER_FUNCTIONS | bare - called
    functions = frozenset(heads - numbers | heads & _ALWAYS_FUNCTIONS)
    first = resolved(tree, functions, here.bare | declared)
    if not functions and not any(" " in node.name for node in nodes_of("name", tree)):
        return [first]
    rival = resolved(tree, functions & {*_ALWAYS_FUNCTIONS, "O"}, frozenset(INCREMENTS))
    return [first] if rival == first else [first, rival]


def with_meanings(readings: list[Reading], declared: frozenset[str]) -> list[Reading]:
    """Each reading of a parser, resolved, and followed by its rival."""
    return [
        Reading(tree, reading.unusual, rival=bool(place))
        for reading in readings
        for place, tree in enumerate(meanings(reading.tree, declared))
    ]
