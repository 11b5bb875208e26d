"""A sum or an integral of operators that depend on its variable. Only linearity is known of it."""

import sympy

from ....notation.tree import ONE, Node, named, symbols_of
from ....notation.writing import written
from ..expressions import tree_of
from ..opaque import terms_of
from .exponentials import Exponentials
from .words import Letter, Polynomial, Site, added


def dummy_of(node: Node) -> Node:
    """A variable that is named alike wherever it is nested alike."""
    return named(f"#{sum(part.binds for part in node.walk())}")


def summed(words: Exponentials, node: Node, body: Polynomial, site: Site) -> Polynomial:
    """Constant numbers and operators come out, and what stays is a new letter. The body is in `dummy_of(node)`."""
    dummy, terms = dummy_of(node), []
    for word, size in body.items():
        varying = [place for place, letter in enumerate(word) if dummy.name in words.symbols_in((letter,))]
        if not varying:
            terms.append({word: node.with_parts((size, dummy, *node.parts[2:]))})
            continue
        before, inside, after = word[: varying[0]], word[varying[0] : varying[-1] + 1], word[varying[-1] + 1 :]
        for constant, weight in terms_of(words.formula_of(size), sympy.Symbol(dummy.name)):
            whole = node.with_parts((tree_of(weight), dummy, *node.parts[2:]))
            name = f"{written(whole)}[{' '.join(map(repr, inside))}]"
            words.held[name] = (symbols_of(whole) | words.symbols_in(inside)) - {dummy.name}
            terms.append(words.times({before: tree_of(constant)}, {(Letter("free", name, site), *after): ONE}))
    words.is_exact = False
    return added(*terms)
