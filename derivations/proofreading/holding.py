"""Prove a step that has passed the screen, assuming no more than it needs."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from ...notation.tree import PI, TWO, ZERO, Node, inverse, named, nodes_of, product, symbols_of
from ..proving.assumptions import Assumptions
from ..proving.links import decide_link
from ..proving.numbers import Outcome
from ..proving.verdict import Verdict
from .screening import Screen, is_a_count


class Proof(NamedTuple):
    """An outcome, and all that it assumes."""

    outcome: Outcome
    assumes: tuple[str, ...] = ()


def _suppositions(screen: Screen) -> Iterator[tuple[list[str], list[str]]]:
    """The symbols to take as positive and as whole: those that the values call for, and then all."""
    statement, free = screen.statement, screen.free_symbols
    counts = [name for name in free if is_a_count(name) and name not in statement.assumed.whole]
    positive = [name for name in free if not screen.survives(name, Fraction(-1))]
    whole = [name for name in counts if not screen.survives(name, Fraction(107, 97))]
    yield positive, whole
    if positive != free:
        yield free, whole
    if whole != counts:
        yield free, counts


def proof_under(left: Node, right: Node, positive: list[str], whole: list[str], acute: Sequence[Node] = ()) -> Proof:
    """With these symbols positive, these whole, and these angles acute."""
    assumed = Assumptions()
    for name in positive:
        assumed.relate(named(name), ">", ZERO)
    for name in whole:
        assumed.describe(named(name), ["integer"])
    for angle in acute:
        assumed.relate(angle, "<", product(PI, inverse(TWO)))
    outcome = decide_link(left, right, assumed, thorough=False)
    return Proof(outcome, (*assumed.texts, *(f"{name} integer" for name in whole), *outcome.needs))


def proof_of(screen: Screen) -> Proof:
    """The first that holds, or else the last that was tried."""
    for positive, whole in _suppositions(screen):
        if (proof := proof_under(*screen.sides, positive, whole)).outcome.verdict.holds:
            return proof
    waves = [node for node in nodes_of("call", *screen.sides) if node.name in ("sin", "cos", "tan")]
    angles = list(dict.fromkeys(node.parts[0] for node in waves if symbols_of(node) & set(positive)))
    is_out_of_range = proof.outcome.verdict is Verdict.DIFFERS and 0 < len(angles) < 3  # as √(1 − cos²θ) = sin θ is
    return proof_under(*screen.sides, positive, whole, angles) if is_out_of_range else proof
