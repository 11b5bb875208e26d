"""The small edits that could undo a typing slip."""

from collections.abc import Callable, Collection, Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from ...notation.tree import (
    CONSTANT_NAMES,
    IMAGINARY_UNIT,
    ONE,
    PI,
    TWO,
    ZERO,
    E,
    Node,
    call,
    inverse,
    named,
    negative,
    number,
    power,
    product,
    symbols_of,
    total,
)
from ...notation.writing import written

MARKS = frozenset({"dagger", "conj"})

_CONTEXT = 28  # characters on either side of a change
_SIBLINGS: dict[str, tuple[str, ...]] = {
    "sin": ("cos", "sinh"),
    "cos": ("sin", "cosh"),
    "sinh": ("cosh", "sin"),
    "cosh": ("sinh", "cos"),
}
_SIBLINGS |= {"tan": ("cot", "tanh"), "cot": ("tan",), "tanh": ("coth", "tan"), "coth": ("tanh",)}
_OPPOSITES = ((ZERO, ONE), (named("plus"), named("minus")), (named("up"), named("down")))


def _shared(first: str, second: str) -> int:
    """The length of their common start."""
    return next(
        (n for n, (a, b) in enumerate(zip(first, second, strict=False)) if a != b), min(len(first), len(second))
    )


class Edit(NamedTuple):
    """A side after one edit, which put `new` in the place of `old`. `shown` are those with enough around them."""

    kind: str
    side: Node
    old: Node
    new: Node
    shown: tuple[Node, Node]

    def __str__(self) -> str:
        """Of a long term, only the surroundings of the change are shown."""
        old, new = map(written, self.shown)
        start, end = (_shared(*pair) - _CONTEXT for pair in ((old, new), (old[::-1], new[::-1])))
        start, end = (cut if cut > 3 else 0 for cut in (start, end))
        old, new = ("…" * bool(start) + text[start : len(text) - end] + "…" * bool(end) for text in (old, new))
        return f"replace {old} by {new}"


class Vocabulary(NamedTuple):
    """The `symbols` and `marks` that a step has, and the functions and kinds of state that are `known` in it."""

    symbols: Sequence[str]
    marks: Sequence[str]
    known: Collection[str]


class Spot(NamedTuple):
    """A node, and the one above it."""

    node: Node
    above: Node | None
    step: Vocabulary

    @property
    def is_term(self) -> bool:
        """Whether a sign or a factor could stand before it, and would not belong to a larger term."""
        above = self.above
        is_base = above is not None and above.kind == "power" and above.parts[0] is self.node
        if above is not None and above.kind in ("product", "negative", "inverse"):
            return False
        return not (self.node.kind == "list" and above and above.kind == "list") and not (
            is_base and not self.node.parts
        )

    @property
    def is_factor(self) -> bool:
        """Whether it is one whole factor of a term."""
        is_raised = self.above is not None and self.above.kind == "power" and self.above.parts[0] is self.node
        return self.node.kind not in ("product", "negative", "inverse", "number", "list") and not is_raised


def _signs(spot: Spot) -> Iterator[Node]:
    node = spot.node
    if not spot.is_term or (spot.above is not None and spot.above.name == "sqrt" and not symbols_of(node)):
        return
    if node.kind == "negative":
        yield node.parts[0]
    elif node.kind == "product" and node.parts[0].kind == "negative":
        yield node.with_parts((node.parts[0].parts[0], *node.parts[1:]))
    else:
        yield negative(node)


def _is_exponent(spot: Spot) -> bool:
    return spot.above is not None and spot.above.kind == "power" and spot.above.parts[1] is spot.node


def _other_numbers(value: Fraction) -> list[Node]:
    near = [
        value * 2,
        value / 2,
        value + 1,
        value - 1,
        value + 2,
        value - 2,
        value * 4,
        value / 4,
        value * 3,
        value / 3,
    ]
    near += map(Fraction, range(1, 10) if value < 10 else ())
    return [number(each) for each in dict.fromkeys(near) if each != value and each > 0 and each.denominator == 1]


def _numbers(spot: Spot) -> Iterator[Node]:
    if spot.node.kind == "number" and not _is_exponent(spot):
        is_factor = spot.above is not None and spot.above.kind == "product" and spot.above.parts[-1].kind != "inverse"
        beside = spot.above.parts if spot.above is not None and spot.above.kind == "product" else ()
        others = (each for each in _other_numbers(spot.node.value) if inverse(each) not in beside)  # not 2/2
        yield from (each for each in others if each != ONE or not is_factor)
        is_entry = spot.above is not None and (spot.above.kind == "list" or spot.above.binds)
        yield from [number(0)] if is_entry and spot.node == ONE else []


def _exponents(spot: Spot) -> Iterator[Node]:
    node = spot.node
    if node.kind == "power" and node.parts[0] != E:
        base, exponent = node.parts
        if exponent.kind == "number":
            yield from (base if each == ONE else power(base, each) for each in _other_numbers(exponent.value)[:5])
        else:
            yield base
    elif node.kind == "call" and node.name == "sqrt":
        yield node.parts[0]
    elif spot.is_factor and node not in (E, IMAGINARY_UNIT) and node.kind not in ("ket", "bra", "infinity"):
        yield from (power(node, TWO), power(node, number(3)), call("sqrt", node))
    elif node.kind == "product":
        yield from (power(node, TWO), call("sqrt", node))


def _letters(spot: Spot) -> Iterator[Node]:
    node = spot.node
    if node.kind == "name" and node.name not in CONSTANT_NAMES:
        yield from (named(name) for name in spot.step.symbols if name != node.name)
    elif node.kind in ("ket", "bra") and node.kind in spot.step.known:
        for n, label in enumerate(node.parts):
            others = [each for pair in _OPPOSITES if label in pair for each in pair if each != label]
            others += (each.side for each in edits("sign", label, spot.step) if label.kind == "sum")
            yield from (node.with_parts((*node.parts[:n], each, *node.parts[n + 1 :])) for each in others)
    elif node.kind == "call":
        yield from (node._replace(name=name) for name in _SIBLINGS.get(node.name, ()))


def _swaps(spot: Spot) -> Iterator[Node]:
    """A fraction upside down, and operators in the wrong order."""
    node, parts = spot.node, spot.node.parts
    if node.kind == "call" and node.name in ("commutator", "kron"):
        yield node.with_parts(parts[::-1])
    for n, (first, second) in enumerate(pairwise(parts)) if node.kind == "product" else ():
        if second.kind == "inverse" and first.kind != "inverse":
            yield product(*parts[:n], second.parts[0], inverse(first), *parts[n + 2 :])
        elif {first.kind, second.kind}.isdisjoint(("number", "ket", "bra")):
            yield product(*parts[:n], second, first, *parts[n + 2 :])


def _daggers(spot: Spot) -> Iterator[Node]:
    """A dagger or a star, lost or stray."""
    node = spot.node
    if node.kind == "call" and node.name in MARKS:
        yield node.parts[0]
    elif node.kind in ("name", "function") and node.name not in CONSTANT_NAMES:
        yield from (call(mark, node) for mark in spot.step.marks if (spot.above or node).name != mark)


def _strays(spot: Spot) -> Iterator[Node]:
    parts = spot.node.parts
    for n, factor in enumerate(parts) if spot.node.kind == "product" else ():
        inner = factor.parts[0] if factor.kind in ("inverse", "negative") else factor
        if inner.kind in ("number", "name") or (
            inner.kind == "power" and inner.parts[0].kind == "name" and inner.parts[1].kind == "number"
        ):
            rest = product(*parts[:n], *parts[n + 1 :])
            yield negative(rest) if factor.kind == "negative" else rest


def _brackets(spot: Spot) -> Iterator[Node]:
    node, parts = spot.node, spot.node.parts
    if node.kind == "power" and parts[0].kind == "product":
        yield product(*parts[0].parts[:-1], power(parts[0].parts[-1], parts[1]))
    elif node.kind == "call" and len(parts) == 1 and parts[0].kind == "power":  # sin x² for sin² x
        yield power(node.with_parts(parts[0].parts[:1]), parts[0].parts[1])
    elif node.kind == "product" and parts[-1].kind == "sum":
        first, *rest = parts[-1].parts
        yield total(product(*parts[:-1], first), *rest)
        if len(rest) > 1:
            yield total(product(*parts[:-1], total(first, *rest[:-1])), rest[-1])
    elif node.kind == "product" and parts[-1].kind == "power" and parts[-1].parts[0] != E:
        for n in range(len(parts) - 1):
            yield product(*parts[:n], power(product(*parts[n:-1], parts[-1].parts[0]), parts[-1].parts[1]))
    for n, term in enumerate(parts[:-1]) if node.kind == "sum" else ():
        sign, term = (negative, term.parts[0]) if term.kind == "negative" else (product, term)
        if term.kind == "product" and term.parts[-1].kind == "inverse":  # a/b + c for a/(b + c)
            below = inverse(total(*term.parts[-1].parts, parts[n + 1]))
            yield total(*parts[:n], sign(product(*term.parts[:-1], below)), *parts[n + 2 :])
        for cut in range(1, len(term.parts)) if term.kind == "product" else ():
            for end in dict.fromkeys((n + 2, len(parts))):
                inside = total(product(*term.parts[cut:]), *parts[n + 1 : end])
                yield total(*parts[:n], sign(product(*term.parts[:cut], inside)), *parts[end:])


def _multiplied(spot: Spot, factors: Sequence[Node]) -> Iterator[Node]:
    node = spot.node
    if spot.is_term and node != number(0):
        sign, term = (negative, node.parts[0]) if node.kind == "negative" else (product, node)
        parts = term.parts if term.kind == "product" else (term,)
        for factor in factors:
            if inverse(factor) not in parts:  # to cancel one is to take out a stray factor
                yield sign(product(factor, *parts))
            if factor not in parts:
                yield sign(product(*parts, inverse(factor)))


def _lost_numbers(spot: Spot) -> Iterator[Node]:
    return _multiplied(spot, (TWO, IMAGINARY_UNIT, PI, number(4), number(3)))


def _lost_symbols(spot: Spot) -> Iterator[Node]:
    return _multiplied(spot, [named(name) for name in spot.step.symbols])


# The likeliest first.
KINDS: dict[str, Callable[[Spot], Iterator[Node]]] = {
    "sign": _signs,
    "number": _numbers,
    "exponent": _exponents,
    "stray factor": _strays,
    "lost number": _lost_numbers,
    "swap": _swaps,
    "letter": _letters,
    "dagger": _daggers,
    "bracket": _brackets,
    "lost factor": _lost_symbols,
}


def _editable(node: Node, known: Collection[str]) -> Sequence[int]:
    """The parts that a slip may be in. A change inside an unknown function or state may be one of its properties."""
    is_unknown = node.kind in ("ket", "bra") or (node.kind == "function" and node.name not in known)
    if is_unknown or (node.kind == "call" and node.name == "D"):
        return ()
    if node.kind in ("derivative", "over"):
        return (0,)
    return [n for n in range(len(node.parts)) if n != 1 or not (node.binds or node.kind == "integral")]


def _is_slight(node: Node) -> bool:
    """Whether a reader could not find it in its side by this much alone."""
    return len(node.walk()) < 4


def edits(kind: str, node: Node, step: Vocabulary, above: Node | None = None) -> Iterator[Edit]:
    """Every edit of one kind. What an edit leaves alone stays the same object, so its value is not computed again."""
    for new in KINDS[kind](Spot(node, above, step)):
        yield Edit(kind, new, node, new, (node, new))
    for n in _editable(node, step.known):
        for edit in edits(kind, node.parts[n], step, node):
            side = node.with_parts((*node.parts[:n], edit.side, *node.parts[n + 1 :]))
            yield edit._replace(side=side, shown=(node, side) if _is_slight(edit.shown[0]) else edit.shown)
