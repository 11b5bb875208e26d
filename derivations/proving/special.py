"""Notation with a fixed meaning, which the reader leaves as unknown functions and sums."""

from itertools import pairwise

from ...notation.tree import Node, call, named, number, product, rewriter, substituted, symbols_of, total
from .dependence import letter_of
from .trees import factors_of, kinds_in

ORDERS = ("O", "O_cal", "O_scr")
MAX_STATES = 8  # in a sum that is written out

_SPECIAL = {"Gamma": "gamma", "zeta": "zeta"}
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


def special(node: Node) -> Node:
    """Γ, ζ, O(…), a state's norm, a sum over signs or a few states, and one tensor product for nested ones."""
    if node.kind == "function" and len(node.parts) == 1:
        if node.name in ORDERS or (node.name in _SPECIAL and not _is_of_time(node)):
            return call(_SPECIAL.get(node.name, "O"), *node.parts)
        if node.name == "sigma_" and node.parts[0].kind == "number" and node.parts[0].value in range(4):
            return named(f"sigma_{node.parts[0].value}")
        if node.name == "norm" and kinds_in(node) & {"ket", "bra"} == {"ket"}:
            return call("sqrt", product(call("dagger", *node.parts), *node.parts))
    if node.kind == "call" and node.name == "kron":
        return call("kron", *(each for part in node.parts for each in (part.parts if part.name == "kron" else (part,))))
    if node.kind == "sum" and len(terms := _bracketed(node.parts)) < len(node.parts):
        return total(*terms)
    if node.kind == "over" and node.name == r"sum[# = \pm 1]":
        return total(*(substituted(node.parts[0], {node.parts[1].name: number(sign)}) for sign in (1, -1)))
    return _written_out(node) if node.kind == "series" and node.name == "sum" else node
