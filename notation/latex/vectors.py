"""Bold and arrowed letters. They are read as numbers only where the algebra of vectors agrees with that of numbers."""

from collections.abc import Collection

from ...support.errors import InputError
from ..tokens import Token
from ..tree import Node, named, symbols_of
from .calculus import is_cross
from .cursor import Cursor


def with_dot_product(cursor: Cursor, factors: list[tuple[Token, Node]]) -> list[tuple[Token, Node]]:
    """A lenient reader takes k·x, of two lone vectors, as one unknown number; and n·σ as one unknown operator."""
    (first, before), (sign, last) = factors[-2:]
    vector = before.parts[0] if before.kind == "negative" else before
    names = {node.name for node in (vector, last) if node.kind == "name"} & cursor.vectors
    if not cursor.scope.lenient or len(names) < 2 or sign.text != r"\cdot" or is_cross(cursor, sign):
        return factors
    dot = named("·".join(sorted(names)) + "_hat" * any(name.startswith("sigma_") for name in names))
    return [*factors[:-2], (first, dot if vector is before else before.with_parts([dot]))]


def _are_only_added(node: Node, vectors: Collection[str]) -> bool:
    """Whether vectors are only added, scaled and put into unknown functions, or stand alone between bars."""
    holders = [part for part in node.parts if not symbols_of(part).isdisjoint(vectors)]
    if node.kind in ("product", "power", "inverse", "call"):
        bare = [part for part in holders if _is_vector(part, vectors)]
        is_length = node.kind != "product" and all(part.kind == "name" for part in bare)
        if len(bare) > (node.kind == "product") and not is_length:
            return False
    return all(_are_only_added(part, vectors) for part in holders)


def _is_vector(node: Node, vectors: Collection[str]) -> bool:
    if node.kind in ("name", "applied"):
        return not symbols_of(*node.parts[:1] or [node]).isdisjoint(vectors)
    return node.kind not in ("power", "call") and any(_is_vector(part, vectors) for part in node.parts)


def check_vectors(cursor: Cursor, sides: list[Node]) -> None:
    """One vector may be multiplied by itself. A lenient reader also lets several be added."""
    if not cursor.vectors:
        return
    is_linear = cursor.scope.lenient and all(_are_only_added(side, cursor.vectors) for side in sides)
    if (len(cursor.vectors) > 1 and not is_linear) or any(is_cross(cursor, token) for token in cursor.tokens):
        raise InputError("symbols are numbers or operators, so the algebra of vectors cannot be read")
