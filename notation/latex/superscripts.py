"""Read what stands after a factor: a power, a dagger, a transpose, primes, a factorial or a degree sign."""

from ..names import COUNT_LETTERS
from ..tokens import Token
from ..tree import DEGREE, ONE, PI, TWO, Node, call, inverse, matrix, power, product, total
from .cursor import Cursor

_MARKS = {"*": "conj", r"\dagger": "dagger", r"\top": "transpose", r"\prime": "prime"}
_MODEL_LABELS = ("theta_sr", "angle_error", "kappa_error", "readout_error", "dephasing")


def _double_factorial(node: Node) -> Node | None:
    """Through Γ, where the text shows whether the number is even or odd."""
    terms = node.parts if node.kind == "sum" else (node,)
    sizes = [term.parts[0] if term.kind == "negative" else term for term in terms]
    doubled = [size for size in sizes if size.kind == "product" and size.parts[0] == TWO and len(size.parts) == 2]
    wholes = [size for size in sizes if size.kind == "number" and size.value.denominator == 1]
    if not all(size in wholes or (size in doubled and size.parts[1].name in COUNT_LETTERS) for size in sizes):
        return None
    half = product(node, inverse(TWO))
    if sum(size.value for size in sizes) % 2:
        return product(power(TWO, half), call("gamma", total(half, ONE)), call("sqrt", product(TWO, inverse(PI))))
    return product(power(TWO, half), call("factorial", half))


def _transposed(node: Node) -> Node:
    if node.kind != "list" or any(row.kind != "list" for row in node.parts):
        return call("transpose", node)
    return matrix(*zip(*(row.parts for row in node.parts), strict=False))


def raised(cursor: Cursor, node: Node) -> Node:
    """With its superscript, primes, factorial or degree sign."""
    seen = set()
    while cursor.next in ("^", "!", "°", "'"):
        token = cursor.pop()
        if token.text == "!" == cursor.next and (value := _double_factorial(node)):
            cursor.pop()
            node, seen = value, {"!"}
            continue
        if token.text in seen:
            raise cursor.refusal(
                f"a second {token.text} needs brackets; a double factorial is read only of 2n, 2n ± 1 or a number",
                token,
            )
        seen |= {token.text} - {"'"}
        if token.text in ("!", "'"):
            node = call("factorial" if token.text == "!" else "prime", node)
        elif token.text == "°":
            node = product(node, *DEGREE.parts)
        else:
            node = superscript(cursor, node, token)
    return node


def superscript(cursor: Cursor, node: Node, token: Token) -> Node:
    """With what follows the ^ that was just passed: a power, a mark such as †, or a degree sign."""
    if cursor.take(r"\circ"):
        return product(node, *DEGREE.parts)
    braced, end = cursor.next == "{", cursor.group_end()
    mark = cursor.peek(braced)
    is_transposed = mark.text == "T" and end - cursor.place < 4 and (node.kind == "list" or mark.font or cursor.vectors)
    if mark.text == r"\otimes" and end - cursor.place == 4 and cursor.peek(2).text in ("2", "3", "4"):
        copies, cursor.place = int(cursor.peek(2).text), end
        return call("kron", *[node] * copies)
    if mark.text in _MARKS or is_transposed:
        start, cursor.place = cursor.place + braced + 1, end
        node = _transposed(node) if is_transposed or mark.text == r"\top" else call(_MARKS[mark.text], node)
        while start < end - braced and cursor.tokens[start].text == r"\prime":
            node, start = call("prime", node), start + 1
        return power(node, *cursor.part(start, end - 1)[:1]) if start < end - braced else node
    numbered = [cursor.peek(ahead).text for ahead in (0, 1, 3, 4)] == ["{", "(", ")", "}"]
    is_order = numbered or cursor.spelt(cursor.place, end).lower() == "{ ( i v ) }"
    if is_order and node.parts and cursor.peek(-2).text in (")", "]"):
        raise cursor.ambiguous(token, "a power", "a derivative of that order")
    exponent = cursor.argument()
    labelled = cursor.scope.model and exponent.kind == "name" and exponent.name in _MODEL_LABELS
    if (numbered or labelled) and node.kind == "name" and node.name != "e":
        raise cursor.ambiguous(token, f"a power of {node.name}", f"{node.name} with a label")
    if node.kind == "name" and cursor.next == "(" and node.name in cursor.scope.callable and not cursor.choices.usual():
        node = call(node.name, *cursor.bracketed())  # λ²(k)
    return power(node, exponent)
