"""Pauli matrices and the states of qubits, written out as matrices."""

import random
import re
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import groupby

from ....notation.tree import (
    IMAGINARY_UNIT,
    ONE,
    PAULI,
    TWO,
    ZERO,
    Node,
    call,
    calls,
    inverse,
    matrix,
    negative,
    nodes_of,
    number,
    product,
    rewriter,
    total,
)
from ..trees import Unsupported, factors_of, kinds_in
from .roles import QUBIT_LABELS, Cast, Role

MAX_SITES = 4

_OF_ONE_MODE = re.compile("[a-z](_([0-9]*(up|down)?|[ABCxyz]))?")
_HALF_ROOT = inverse(call("sqrt", TWO))
_MATRICES = dict(zip("0xyz", PAULI, strict=True)) | {
    "plus": matrix((ZERO, ONE), (ZERO, ZERO)),
    "minus": matrix((ZERO, ZERO), (ONE, ZERO)),
    "": product(_HALF_ROOT, matrix((ONE, ONE), (ONE, negative(ONE)))),
}
_UP, _DOWN = matrix([ONE], [ZERO]), matrix([ZERO], [ONE])
_STATES = {"0": _UP, "up": _UP, "1": _DOWN, "down": _DOWN}
_STATES |= {"plus": matrix([_HALF_ROOT], [_HALF_ROOT]), "minus": matrix([_HALF_ROOT], [negative(_HALF_ROOT)])}


def _label(node: Node) -> str:
    return node.name if node.kind == "name" else str(node.value) if node.kind == "number" else ""


def _sites(cast: Cast, kind: str) -> list[str]:
    return sorted({cast.roles[name].site for name in cast.having(kind)})


def fit_in_matrices(cast: Cast, sides: Sequence[Node]) -> bool:
    """Whether every operator and state belongs to a few qubits that are known apart."""
    states = [node for kind in ("ket", "bra") for node in nodes_of(kind, *sides)]
    spins, modes = _sites(cast, "pauli"), _sites(cast, "fermion")
    are_apart = len(spins) < 2 or all(site.isdigit() or site in ("A", "B", "C") for site in spins)
    are_apart &= len(modes) < 2 or all(_OF_ONE_MODE.fullmatch(mode) for mode in modes)
    return (
        set(cast.having("pauli", "fermion", "hadamard", "identity", "transpose")) == set(cast.roles)
        and all(_label(label) in QUBIT_LABELS and not node.name for node in states for label in node.parts)
        and are_apart
        and len(spins + modes) <= MAX_SITES
        and not (modes and (states or calls(*sides) & {"tr", "det", "kron"} or nodes_of("list", *sides)))
        and not any(
            node.kind == "mean" or node.name == "D" or (node.kind == "operator" and node.parts)
            for side in sides
            for node in side.walk()
        )
    )


def _is_identity(node: Node, cast: Cast) -> bool:
    return node.kind == "operator" and cast.roles[node.name].kind == "identity"


def _kind_of_state(factor: Node) -> str:
    """Whether it is a ket or a bra, or a sum of such; else nothing."""
    kinds = kinds_in(factor) & {"ket", "bra"}
    return min(kinds) if len(kinds) == 1 and factor.kind in (*kinds, "sum") and "dagger" not in calls(factor) else ""


def _grouped(node: Node) -> Node:
    """Neighbouring kets are a tensor product, and all from a bra to its ket is one number."""
    factors: list[Node] = []
    for kind, run in groupby(factors_of(node), key=_kind_of_state):
        alike = list(run)
        if not kind or len(alike) < 2:
            factors += alike
        elif all(state.kind == kind for state in alike):
            factors.append(Node(kind, tuple(label for state in alike for label in state.parts)))
        else:
            factors.append(call("kron", *alike))
    done: list[Node] = []
    for factor in factors:
        opened = [place for place, each in enumerate(done) if each.kind == "bra"]
        if factor.kind == "ket" and opened:
            done[opened[-1] :] = [Node("sum", (product(*done[opened[-1] :], factor),))]
        else:
            done.append(factor)
    return product(*done)


def _written_out(matrix_of: Callable[[Node], Node], unit: Node, cast: Cast) -> Callable[[Node], Node]:
    """The identity is the number 1, which fits any size, except where it must have a size of its own."""

    def sized(node: Node, size: Node) -> Node:
        return rewriter(lambda each: size if _is_identity(each, cast) else each)(node)

    def prepared(node: Node) -> Node:
        if node.kind == "product" and any(map(_kind_of_state, factors_of(node))):
            return _grouped(node)
        if node.kind == "call" and node.name == "kron":
            return node.with_parts(unit if part == ONE else sized(part, unit) for part in node.parts)
        if node.kind == "call" and node.name in ("tr", "det"):
            kinds = {each.kind for each in node.walk() if not _is_identity(each, cast)}
            return node if kinds & {"operator", "list", "ket"} else node.with_parts([sized(node.parts[0], unit)])
        return node

    first, second = rewriter(prepared), rewriter(lambda node: ONE if _is_identity(node, cast) else matrix_of(node))
    return lambda node: second(first(node))


def as_matrices(cast: Cast) -> Callable[[Node], Node]:
    """Rewrites a tree in which operators are marked."""
    sites = _sites(cast, "fermion") + _sites(cast, "pauli")
    states = _STATES | ({"plus": _UP, "minus": _DOWN} if cast.plus_is_up else {})

    def on_site(role: Role) -> Node:
        """A fermion has σ_z on each site before its own, after Jordan and Wigner."""
        own = _MATRICES[role.which]
        if len(sites) < 2:
            return own
        place, before = sites.index(role.site), PAULI[3 if role.kind == "fermion" else 0]
        return call("kron", *[before] * place, own, *[PAULI[0]] * (len(sites) - place - 1))

    def matrix_of(node: Node) -> Node:
        if node.kind in ("ket", "bra"):
            columns = [states[_label(label)] for label in node.parts]
            ket = call("kron", *columns) if len(columns) > 1 else columns[0]
            return ket if node.kind == "ket" else call("transpose", ket)
        return on_site(cast.roles[node.name]) if node.kind == "operator" else node

    return _written_out(matrix_of, PAULI[0], cast)


def as_samples(cast: Cast, rows: int) -> Callable[[Node], Node]:
    """Rewrites a tree with a Hermitian matrix for each operator, drawn by its name."""

    def sample(node: Node) -> Node:
        if node.kind in ("ket", "bra", "mean") or (node.kind == "operator" and node.parts):
            raise Unsupported("a state has no sample")
        if node.kind != "operator":
            return node
        chance = random.Random(node.name)
        a, b = ([[Fraction(chance.randrange(-9, 10), 10) for _ in span] for _ in span] for _ in range(2))

        def entry(r: int, c: int) -> Node:
            return total(number(a[r][c] + a[c][r]), product(number(b[r][c] - b[c][r]), IMAGINARY_UNIT))

        return matrix(*([entry(r, c) for c in span] for r in span))

    span = range(rows)
    return _written_out(sample, matrix(*([number(int(r == c)) for c in span] for r in span)), cast)
