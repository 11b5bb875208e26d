"""A symbol before a round bracket: a factor, as in x(y - z), or an unknown function, as in y(t)."""

import re

from ..support.errors import InputError
from .errors import ambiguous
from .letters import SPELT_LETTERS
from .tree import CONSTANT_NAMES, Node, named, negative, power, product, total
from .writing import written

_FUNCTION_LETTERS = frozenset("f g h F G H J P T U W Y Gamma zeta psi Psi phi varphi Phi delta".split())


def looks_like_a_function(name: str, arguments: tuple[Node, ...]) -> bool:
    """A factor needs its brackets only round a sum, a sign or a fraction."""
    letter = name.partition("_")[0].rstrip("0123456789")
    if len(arguments) > 1 or letter in _FUNCTION_LETTERS or name.endswith("_prime"):
        return True
    return (len(letter) > 1 and letter not in SPELT_LETTERS) or arguments[0].kind != "sum"


def function_or_factor(text: str, position: int, name: str, arguments: tuple[Node, ...]) -> InputError:
    """The refusal of a symbol that looks like a function."""
    inside = ", ".join(map(written, arguments))
    if len(arguments) > 1:
        return InputError(f"{name}({inside}) is ambiguous: {name} is no known function, and no factor of a list")
    return ambiguous(
        text, position, f"a function {name}({inside}), which is not known,", f"the product {name}*({inside})"
    )


def resolved(tree: Node, text: str, declared: frozenset[str]) -> Node:
    """The tree with each applied symbol as a factor."""
    bare = {node.name for node in tree.walk() if node.kind == "name"} | declared | set(CONSTANT_NAMES)

    def factors(node: Node) -> list[Node]:
        """One node, unless it ends in the bracket of an applied symbol, which alone takes a power."""
        if node.kind == "applied":
            if len(node.parts) != 1 or (node.name not in bare and looks_like_a_function(node.name, node.parts)):
                place = re.search(rf"(?<![A-Za-z]){re.escape(node.name.partition('_')[0])}(?![A-Za-z])", text)
                raise function_or_factor(text, place.start() if place else 0, node.name, node.parts)
            return [named(node.name), whole(node.parts[0])]
        if node.kind == "product":
            return [product(*(factor for part in node.parts for factor in factors(part)))]
        if node.kind == "power" and node.parts[0].kind == "applied":
            symbol, bracket = factors(node.parts[0])
            return [symbol, power(bracket, whole(node.parts[1]))]
        if node.kind == "negative":
            first, *rest = factors(node.parts[0])
            return [negative(first), *rest]
        if node.kind == "sum":
            terms = (negative(whole(t.parts[0])) if t.kind == "negative" else whole(t) for t in node.parts[1:])
            return [total(whole(node.parts[0]), *terms)]
        return [node._replace(parts=tuple(map(whole, node.parts)))]

    def whole(node: Node) -> Node:
        return product(*factors(node))

    return whole(tree)
