"""Matrices whose entries are operators, multiplied out with the order of the factors kept."""

import re
from functools import reduce

from ....notation.names import IDENTITY
from ....notation.tree import ZERO, Node, call, named, nodes_of, rewriter, symbols_of
from ..assumptions import Assumptions
from ..trees import Unsupported, kinds_in, minus, plus, times

ENTRIES = "The matrices were multiplied out in blocks, and entry_rc weighs the one in row r and column c."
MAX_FACTORS = 6
_SIGMA = re.compile(r"sigma_([xyzijk]|plus|minus)")
_NAMES_A_MATRIX = re.compile(r"(sigma|tau|gamma|alpha|[HMRSTUW]|Lambda|rho)_.*|[HMRSTUW]|Lambda")

Rows = list[list[Node]]


def _has_operators(matrices: list[Node], assumed: Assumptions) -> bool:
    """A σ_x that is an entry by itself is Pauli's, since a standard deviation would be squared."""
    entries = [entry for matrix in matrices for row in matrix.parts for entry in row.parts]
    lone = {(entry.parts[0] if entry.kind == "negative" else entry).name for entry in entries}
    held = symbols_of(*entries) - (assumed.named - assumed.operators)
    is_daggered = any(node.name == "dagger" for node in nodes_of("call", *entries))
    return is_daggered or any(
        "_hat" in name or name in assumed.operators or (name in lone and _SIGMA.fullmatch(name)) for name in held
    )


def _sized(value: Node | Rows, size: int) -> Rows:
    """What is no matrix stands for that multiple of the identity."""
    if isinstance(value, list):
        return value
    return [[value if row == column else ZERO for column in range(size)] for row in range(size)]


def _fitted(first: Node | Rows, second: Node | Rows) -> tuple[Rows, Rows]:
    size = len(first if isinstance(first, list) else second)
    rows, others = _sized(first, size), _sized(second, size)
    if (len(rows), len(rows[0])) != (len(others), len(others[0])):
        raise Unsupported("the shapes do not fit")
    return rows, others


def _added(first: Node | Rows, second: Node | Rows) -> Node | Rows:
    if isinstance(first, Node) and isinstance(second, Node):
        return plus(first, second)
    return [list(map(plus, *pair)) for pair in zip(*_fitted(first, second), strict=True)]


def _multiplied(first: Node | Rows, second: Node | Rows) -> Node | Rows:
    if isinstance(first, Node) and isinstance(second, Node):
        return times(first, second)
    rows = _sized(first, len(second))
    columns = list(zip(*_sized(second, len(rows[0])), strict=True))
    if len(rows[0]) != len(columns[0]):
        raise Unsupported("the shapes do not fit")
    return [[plus(*map(times, row, column)) for column in columns] for row in rows]


def _multiplied_out(node: Node) -> Node | Rows:
    if "list" not in kinds_in(node):
        return node
    if node.kind == "list" and all(row.kind == "list" and "list" not in kinds_in(*row.parts) for row in node.parts):
        return [[ZERO if entry == ZERO else entry for entry in row.parts] for row in node.parts]
    parts, sign = list(map(_multiplied_out, node.parts)), minus(named(IDENTITY))
    match node.kind if node.kind != "call" else node.name, parts:
        case "sum", _:
            return reduce(_added, parts)
        case "product", _ if sum(isinstance(part, list) for part in parts) <= MAX_FACTORS:
            return reduce(_multiplied, parts)
        case "negative", [rows]:
            return _multiplied(sign, rows)
        case "power", [rows, Node(kind="number", value=count)] if count in range(1, MAX_FACTORS):
            return reduce(_multiplied, [rows] * int(count))
        case "commutator" | "anticommutator" as name, [first, second]:
            back = _multiplied(second, first)
            return _added(_multiplied(first, second), _multiplied(sign, back) if name == "commutator" else back)
        case "dagger", [list(rows)]:
            return [[each if each is ZERO else call("dagger", each) for each in row] for row in zip(*rows, strict=True)]
    raise Unsupported("this is not taken of a matrix of operators")


def by_entries(left: Node, right: Node, assumed: Assumptions) -> tuple[Node, Node] | None:
    """Each side as the sum of its entries, with a free weight for each. None if there are no blocks to multiply out."""
    matrices = [node for node in nodes_of("list", left, right) if node.parts[0].kind == "list"]
    if not _has_operators(matrices, assumed):
        return None
    outside = symbols_of(*map(rewriter(lambda node: ZERO if node.kind == "list" else node), (left, right)))
    if any(_NAMES_A_MATRIX.fullmatch(name) for name in outside - assumed.named) or any(
        side.kind == "name" and side.name[0] != "I" for side in (left, right)
    ):
        return None
    try:
        sides = _multiplied_out(left), _multiplied_out(right)
        first, second = (
            plus(
                *(times(named(f"entry_{r}{c}"), each) for r, row in enumerate(rows, 1) for c, each in enumerate(row, 1))
            )
            for rows in _fitted(*sides)
        )
    except Unsupported:
        return None
    return times(named(IDENTITY), first), second
