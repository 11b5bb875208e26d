"""Notation with a fixed meaning, which the reader leaves as unknown functions and sums."""

from itertools import pairwise

from ...notation.names import HELD_FIXED
from ...notation.tree import (
    IMAGINARY_UNIT,
    ONE,
    PAULI,
    TWO,
    ZERO,
    Node,
    call,
    inverse,
    matrix,
    named,
    negative,
    number,
    product,
    rewriter,
    substituted,
    symbols_of,
    total,
)
from .dependence import letter_of
from .trees import factors_of, kinds_in

ORDERS = ("O", "O_cal", "O_scr")
MAX_STATES = 8  # in a sum that is written out

_SPECIAL = {"Gamma": "gamma", "zeta": "zeta"}
_TRACED = {"tr_A": 0, "tr_B": 1, "tr_2": 1}
_OF_STATE = frozenset({*"BEFGHMPQSTUVZnpsuvxyzt", "beta", "epsilon", "varepsilon", "lambda", "mu", "rho", "Omega"})
_TIMES = frozenset({"t", "tau", "omega", "Omega", "E", "T"})


def _is_of_time(node: Node) -> bool:
    """Γ(ω) is a rate, and ζ(t) a noise."""
    is_real = all(each.name != "I" for each in node.walk())
    return is_real and not _TIMES.isdisjoint(map(letter_of, symbols_of(node)))


def _written_out(series: Node) -> Node:
    """A short sum of states or Pauli matrices, term by term."""
    term, index, first, last = series.parts
    is_labelled = any(each.kind in ("ket", "bra") or each.name == "sigma_" for each in term.walk())
    is_short = all(end.kind == "number" and end.value in range(MAX_STATES) for end in (first, last))
    if not (is_labelled and is_short and first.value <= last.value):
        return series
    values = map(number, range(int(first.value), int(last.value) + 1))
    return total(*(rewriter(special)(substituted(term, {index.name: value})) for value in values))


def _open_bras(term: Node) -> int:
    return sum((factor.kind == "bra") - (factor.kind == "ket") for factor in factors_of(term))


def _bracketed(terms: tuple[Node, ...]) -> tuple[Node, ...]:
    """The terms of a sum, with ⟨φ|A + B|ψ⟩ as one."""
    stated = [place for place, term in enumerate(terms) if any(f.kind in ("bra", "ket") for f in factors_of(term))]
    for start, stop in pairwise(stated):
        if (_open_bras(terms[start]), _open_bras(terms[stop])) == (1, -1):
            first, last = factors_of(terms[start]), factors_of(terms[stop])
            bra = max(place for place, factor in enumerate(first) if factor.kind == "bra")
            ket = min(place for place, factor in enumerate(last) if factor.kind == "ket")
            opening = [product(*first[bra + 1 :])] if first[bra + 1 :] else []
            if last[:ket]:
                inside = total(*opening, *terms[start + 1 : stop], product(*last[:ket]))
                joined = product(*first[: bra + 1], inside, *last[ket:])
                return (*terms[:start], *_bracketed((joined, *terms[stop + 1 :])))
    return terms


def _is_explicit(held: Node) -> bool:
    """Whether (∂f/∂x)_y is the plain derivative: f shows its x, and no other variable of state that is not held."""
    body, variable, _, *fixed = held.parts
    names, shown = symbols_of(body), symbols_of(variable, *fixed)
    hidden = {name for name in names - shown if name in _OF_STATE or (name == "N" and "mu" in shown)}
    is_label = any(each.name not in _OF_STATE | {"N"} for each in fixed)  # or a value, as in ∂f/∂x|_a
    return variable.name in names and not (hidden or is_label or "function" in kinds_in(body))


def _between_states(parts: list[Node]) -> Node:
    """The tensor product, without the states of the whole system in ⟨ψ|A ⊗ B|ψ⟩ and X ⊗ X|00⟩."""

    def of_whole(factors: list[Node], kind: str, opposite: list[Node]) -> bool:
        states = [node for node in factors[0].walk() if node.kind in ("bra", "ket")]
        is_last = len(factors) > 1 and states and kinds_in(*factors[1:]).isdisjoint(("bra", "ket"))
        labels = [state.parts for state in states if state.kind == kind]
        is_named = all(len(each) == 1 and letter_of(each[0].name) in ("psi", "Psi", "phi", "Phi") for each in labels)
        fits = all(len(each) == len(parts) for each in labels) or (is_named and kind not in kinds_in(*opposite))
        return bool(is_last and len(labels) == len(states) and fits)

    first, last, before, after = factors_of(parts[0]), factors_of(parts[-1]), list[Node](), list[Node]()
    bras = [place for place, factor in enumerate(first) if "bra" in kinds_in(factor)]
    if bras and of_whole(first[bras[-1] :], "bra", parts[1:]):
        before, parts = first[: bras[-1] + 1], [product(*first[bras[-1] + 1 :]), *parts[1:]]
    kets = [place for place, factor in enumerate(last) if "ket" in kinds_in(factor)]
    if kets and of_whole(last[kets[0] :: -1], "ket", parts[:-1]):
        after, parts = last[kets[0] :], [*parts[:-1], product(*last[: kets[0]])]
    return product(*before, call("kron", *parts), *after)


def _is_of_two_qubits(node: Node) -> bool:
    states = [each for each in node.walk() if each.kind in ("ket", "bra")]
    are_pairs = all(len(each.parts) == 2 and {*each.parts} <= {ZERO, ONE} and not each.name for each in states)
    is_written_out = not any(name[0].isupper() or letter_of(name) == "rho" for name in symbols_of(node))
    return bool(states) and are_pairs and is_written_out


def _partial_trace(operator: Node, place: int) -> Node:
    rows = (matrix([ONE, ZERO]), matrix([ZERO, ONE]))
    sandwiches = [call("kron", *((PAULI[0], row) if place else (row, PAULI[0]))) for row in rows]
    return total(*(product(each, total(operator, ZERO), call("transpose", each)) for each in sandwiches))


def _is_unknown_sum(node: Node) -> bool:
    """A sum of unknown numbers, such as Σ τ_k."""
    is_sum = node.kind in ("series", "over") and node.name.startswith("sum")
    is_of_numbers = not any(each.kind in ("ket", "bra", "list") or "_hat" in each.name for each in node.walk())
    return is_sum and is_of_numbers and "function" in kinds_in(node)


def _part_of_sum(name: str, node: Node) -> Node:
    """Its conjugate, real part or imaginary part, with the conjugate taken term by term."""
    conjugate = node.with_parts((special(call("conj", node.parts[0])), *node.parts[1:]))
    if name == "re":
        return product(total(node, conjugate), inverse(TWO))
    return conjugate if name == "conj" else product(total(conjugate, negative(node)), IMAGINARY_UNIT, inverse(TWO))


def special(node: Node) -> Node:
    """Γ, ζ, O(…), a state's norm, a sum over signs or a few states, and one tensor product for nested ones."""
    if node.kind == "function" and len(node.parts) == 1:
        if node.name in ORDERS or (node.name in _SPECIAL and not _is_of_time(node)):
            return call(_SPECIAL.get(node.name, "O"), *node.parts)
        if node.name == "sigma_" and node.parts[0].kind == "number" and node.parts[0].value in range(4):
            return named(f"sigma_{node.parts[0].value}")
        if node.name == "norm" and kinds_in(node) & {"ket", "bra"} == {"ket"}:
            return call("sqrt", product(call("dagger", *node.parts), *node.parts))
    if node.kind == "function" and node.name == HELD_FIXED and _is_explicit(node):
        return Node("derivative", node.parts[:3], "partial")
    if node.kind == "mean" and node.parts[0].kind == "mean" and not (node.name or node.parts[0].name):
        return Node("function", node.parts[0].parts, "mean_twice")  # ⟨⟨…⟩⟩ may be a cumulant
    if node.kind == "function" and node.name == "diag" and len(node.parts) > 1:
        span = range(len(node.parts))
        return matrix(*([node.parts[row] if row == column else ZERO for column in span] for row in span))
    if node.kind == "function" and node.name in _TRACED and _is_of_two_qubits(node.parts[0]):
        return _partial_trace(node.parts[0], _TRACED[node.name])
    if node.kind == "call" and node.name == "kron":
        return _between_states(
            [each for part in node.parts for each in (part.parts if part.name == "kron" else (part,))]
        )
    if node.kind == "call" and node.name in ("conj", "re", "im") and _is_unknown_sum(node.parts[0]):
        return _part_of_sum(node.name, node.parts[0])
    if node.kind == "power" and node.parts[1] == TWO and node.parts[0].name == "abs":
        (inside,) = node.parts[0].parts or (node,)
        return product(inside, _part_of_sum("conj", inside)) if _is_unknown_sum(inside) else node
    if node.kind == "sum" and len(terms := _bracketed(node.parts)) < len(node.parts):
        return total(*terms)
    if node.kind == "over" and node.name == r"sum[# = \pm 1]":
        return total(*(substituted(node.parts[0], {node.parts[1].name: number(sign)}) for sign in (1, -1)))
    return _written_out(node) if node.kind == "series" and node.name == "sum" else node
