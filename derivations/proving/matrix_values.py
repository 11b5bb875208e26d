"""Matrices of balls. A number that is added to a square one is that multiple of the identity."""

from collections.abc import Callable
from functools import reduce
from operator import add, mul

from flint import acb, acb_mat, fmpq

from ...notation.tree import E, Node
from ...numeric.formulas.arithmetic import Number
from .estimates import Undefined
from .trees import Unsupported

_MISFIT = "the parts of the formula do not fit together"


def shaped_like(value: Number, other: Number) -> Number:
    """A number as a matrix of the other's shape, if that is a matrix."""
    if isinstance(value, acb_mat) or not isinstance(other, acb_mat):
        return value
    rows, columns = other.nrows(), other.ncols()
    if rows != columns and value != 0:
        raise Unsupported(_MISFIT)
    return acb_mat([[acb(value if row == column else 0) for column in range(columns)] for row in range(rows)])


def _added(first: Number, second: Number) -> Number:
    return shaped_like(first, second) + shaped_like(second, first)


def _multiplied(first: Number, second: Number) -> Number:
    value = (acb(first) if isinstance(first, fmpq) else first) * (acb(second) if isinstance(second, fmpq) else second)
    return value[0, 0] if isinstance(value, acb_mat) and value.nrows() == value.ncols() == 1 else value


def combined(kind: str, parts: list[Number]) -> Number:
    """A sum or a product, of numbers or matrices. A row times a column is a number."""
    if not any(isinstance(part, acb_mat) for part in parts):
        return reduce(add if kind == "sum" else mul, parts)
    try:
        return reduce(_added if kind == "sum" else _multiplied, parts)
    except ValueError:
        raise Unsupported(_MISFIT) from None


def _kron(first: Number, second: Number) -> Number:
    if not (isinstance(first, acb_mat) and isinstance(second, acb_mat)):
        raise Unsupported("the size of a factor of ⊗ is not known")
    return acb_mat([[a * b for a in upper for b in lower] for upper in first.tolist() for lower in second.tolist()])


def _on_diagonal(matrix: Number, function: Callable[[Number], Number]) -> Number:
    rows = matrix.tolist()
    if any(not z.is_zero() for r, row in enumerate(rows) for c, z in enumerate(row) if r != c):
        raise Unsupported("a root or a logarithm is taken only of a diagonal matrix")
    return acb_mat([[acb(function(z)) if r == c else z for c, z in enumerate(row)] for r, row in enumerate(rows)])


def _function(name: str, matrix: Number, scalar: Callable[..., Number]) -> Number:
    if name in ("tr", "det", "exp"):
        return {"tr": matrix.trace, "det": matrix.det, "exp": matrix.exp}[name]()
    if name in ("sin", "cos", "sinh", "cosh"):
        unit = acb(1) if name.endswith("h") else acb(0, 1)
        up, down = (matrix * unit).exp(), (matrix * -unit).exp()
        return (up + down) / 2 if name.startswith("cos") else (up - down) / (2 * unit)
    if name in ("sqrt", "log"):
        return _on_diagonal(matrix, lambda z: scalar(name, z))
    raise Unsupported(f"{name} is not taken of a matrix")


def of_matrices(node: Node, parts: list[Number], power: Callable[..., Number], scalar: Callable[..., Number]) -> Number:
    """The value of a node that has a matrix among its parts, or that is meant for matrices."""
    first, last = parts[0], parts[-1]
    match node.name:
        case "Matrix":
            return first
        case "kron":
            return reduce(_kron, parts)
        case "commutator" | "anticommutator" | "commuting":
            back = combined("product", [last, first])
            value = combined("sum", [combined("product", parts), back if node.name == "anticommutator" else -back])
            if (
                node.name == "commuting"
                and isinstance(value, acb_mat)
                and not all(z.contains(0) for z in value.entries())
            ):
                raise Unsupported("an operator does not commute with its derivative")
            return first if node.name == "commuting" else value
        case "dagger" | "transpose" | "conj":
            turned = first.transpose() if isinstance(first, acb_mat) and node.name != "conj" else first
            return turned if node.name == "transpose" or isinstance(first, fmpq) else turned.conjugate()
    square = first if isinstance(first, acb_mat) else last
    if not isinstance(square, acb_mat) or square.nrows() != square.ncols() or node.kind == "function":
        raise Unsupported(_MISFIT)
    if node.kind == "call":
        return _function(node.name, square, scalar)
    exponent = fmpq(-1) if node.kind == "inverse" else last
    if isinstance(exponent, acb_mat):
        if isinstance(first, acb_mat):
            raise Unsupported(_MISFIT)
        return (exponent if node.parts[0] == E else exponent * acb(first).log()).exp()
    if not (isinstance(exponent, fmpq) and exponent.q == 1):
        return _on_diagonal(square, lambda z: power(z, exponent))
    if abs(exponent) > 1000:
        raise Undefined
    return (square if exponent >= 0 else square.inv()) ** abs(int(exponent.p))
