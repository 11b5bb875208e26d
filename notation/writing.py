"""Write a tree as plain text in which nothing is implied, and which reads back as the same formula."""

from decimal import Decimal
from fractions import Fraction

from .tree import Node

_SUM, _PRODUCT, _POWER, _ATOM = range(4)


def _digits(whole: int) -> str:
    return f"{Decimal(whole):f}"  # str() refuses thousands of digits


def _number(value: Fraction) -> tuple[str, int]:
    twos = (value.denominator & -value.denominator).bit_length() - 1
    places = max(twos, value.denominator.bit_length() * 10 // 23 + 1) if value.denominator > 1 else 0
    scaled = value * 10**places
    if scaled.denominator > 1:
        return f"{_digits(value.numerator)}/{_digits(value.denominator)}", _PRODUCT
    digits = _digits(scaled.numerator)
    kept = digits.rstrip("0") or "0"
    exact = Decimal(f"{kept}e{len(digits) - len(kept) - places if value else 0}")
    return f"{exact:f}" if -7 < exact.adjusted() < max(16, len(kept)) else f"{exact:e}".replace("+", ""), _ATOM


def _within(node: Node, least: int) -> str:
    text, binding = _written(node)
    return text if binding >= least else f"({text})"


def _written(node: Node) -> tuple[str, int]:
    """The text, and how tightly it holds together."""
    match node.kind:
        case "number":
            return _number(node.value)
        case "name":
            return f"{node.name}_" if node.name in ("E", "Pi") else node.name, _ATOM  # these are not the constants
        case "infinity":
            return "oo", _ATOM
        case "chain":
            links = zip(node.name.split(), node.parts[1:], strict=True)
            return written(node.parts[0]) + "".join(f" {sign} {written(side)}" for sign, side in links), _SUM
        case "derivative":
            function, variable, order = map(written, node.parts)
            by = variable if order == "1" else f"({variable}, {order})"
            return f"diff({function}, {by})", _ATOM
        case "integral" | "at":
            body, *span = map(written, node.parts)
            by = f"({', '.join(span)})" if len(span) > 1 else span[0]
            return f"{'integrate' if node.kind == 'integral' else 'at'}({body}, {by})", _ATOM
        case "limit":
            return f"limit({', '.join([*map(written, node.parts), *filter(None, [node.name])])})", _ATOM
        case "over":
            return f"{node.name.replace('#', node.parts[1].name)}({written(node.parts[0])})", _ATOM
        case "ket" | "bra":
            labels = ", ".join(map(written, node.parts)) + node.name
            return f"|{labels}⟩" if node.kind == "ket" else f"⟨{labels}|", _ATOM
        case "mean":
            return f"⟨{written(node.parts[0])}⟩{node.name}", _ATOM
        case "applied":
            return f"{written(node.parts[0])}({', '.join(map(written, node.parts[1:]))})", _POWER
        case "function" | "operator":
            primes = "'" * node.orders[0] if len(node.orders) == 1 else f"^{node.orders}" if node.orders else ""
            return node.name + primes + (f"({', '.join(map(written, node.parts))})" if node.parts else ""), _ATOM
        case "call" if node.name in ("gamma", "zeta"):
            return f"{node.name.replace('gamma', 'Gamma')}({written(node.parts[0])})", _ATOM
        case "sum":
            first, *rest = node.parts
            terms = (
                f" - {_within(part.parts[0], _PRODUCT)}" if part.kind == "negative" else f" + {_within(part, _PRODUCT)}"
                for part in rest
            )
            return written(first) + "".join(terms), _SUM
        case "negative":
            return f"-{_within(node.parts[0], _PRODUCT)}", _SUM
        case "product" | "inverse":
            factors = node.parts if node.kind == "product" else (node,)
            text = "".join(
                f"/{_within(part.parts[0], _POWER)}" if part.kind == "inverse" else f"*{_within(part, _POWER)}"
                for part in factors
            )
            return text[1:] if text[0] == "*" else f"1{text}", _PRODUCT
        case "power":
            return "^".join(_within(part, _ATOM) for part in node.parts), _POWER
    inside = ", ".join(map(written, node.parts))
    return f"[{inside}]" if node.kind == "list" else f"{node.name}({inside})", _ATOM


def written(node: Node) -> str:
    """Every product has its star, so a name before a bracket is always a call."""
    return _written(node)[0]
