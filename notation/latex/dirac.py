"""Read kets, bras and the angle brackets of a mean."""

from ..tokens import Token
from ..tree import Node, named, number, product
from .cursor import Cursor
from .vocabulary import MARKS

_OF_QUBITS = ("0", "1", "+", "-", r"\uparrow", r"\downarrow", "↑", "↓")


def state(cursor: Cursor) -> Node:
    """A ket or a bra. In |01⟩ and |↑↓⟩ each sign is a label of its own."""
    kind, start, stop = cursor.next.strip("|<"), cursor.place + 1, cursor.closes.get(cursor.place)
    if stop is None:
        raise cursor.refusal(f"this {kind} never ends")
    cursor.place = stop + 1
    texts = [token.text for token in cursor.tokens[start:stop] if token.text not in (",", "{", "}")]
    if texts and set(texts) <= {*_OF_QUBITS, r"\pm", r"\mp"}:
        labels = tuple(number(int(text)) if text.isdigit() else named(MARKS[text]) for text in texts)
    elif texts in (["i"], ["e"]) or (len(texts) == 2 and texts[0] in ("+", "-") and texts[1] in ("i", "x", "y", "z")):
        labels = (named(cursor.scope.symbol("".join(MARKS.get(text, text) for text in texts))),)
    elif cursor.scope.lenient and "=" in texts:
        labels = (named("".join(texts)),)
    else:
        labels = cursor.part(start, stop)
    start = cursor.place
    while cursor.scope.lenient and (cursor.next == "_" or (cursor.next == "^" and cursor.peek(2).font)):
        cursor.pop()  # the system or the basis
        cursor.place = cursor.group_end()
    return Node(kind, labels, cursor.spelt(start, cursor.place).replace(" ", ""))


def with_whole_brackets(factors: list[tuple[Token, Node]]) -> list[tuple[Token, Node]]:
    """The power or the star in ⟨a|b⟩² belongs to the whole bracket."""
    last = factors[-1][1]
    opened = [place for place, (_, node) in enumerate(factors) if node.kind == "bra"]
    if not opened or last.kind not in ("power", "call") or last.parts[0].kind != "ket" or last.name in ("abs", "tr"):
        return factors
    bracket = product(*(node for _, node in factors[opened[-1] : -1]), last.parts[0])
    return [*factors[: opened[-1]], (factors[opened[-1]][0], last.with_parts((bracket, *last.parts[1:])))]


def mean(cursor: Cursor) -> Node:
    """⟨x⟩, with its subscript as a label. ⟨a, b⟩ is an unknown function."""
    parts, label = cursor.bracketed(), ""
    if cursor.take("_"):
        start, cursor.place = cursor.place, cursor.group_end()
        label = "_" + cursor.spelt(start, cursor.place).replace(" ", "").strip("{}")
        if indices := [token.text for token in cursor.tokens[start : cursor.place] if token.text in cursor.indices]:
            return Node("function", (*parts, *map(named, map(cursor.scope.symbol, indices))), f"mean{label}")
    return Node("mean", parts, label) if len(parts) == 1 else Node("function", parts, f"inner{label}")
