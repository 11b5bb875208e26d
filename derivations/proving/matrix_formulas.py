"""Matrices in SymPy. `Matrix.exp` hangs on much, so a function of a matrix is interpolated at its eigenvalues."""

from collections.abc import Callable
from functools import reduce
from operator import mul

import sympy
from sympy import Basic, Expr, ImmutableMatrix, MatrixBase

from ...support.errors import InputError
from .proof import is_zero
from .trees import Unsupported

MAX_SIZE = 16


def shaped_like(value: Basic, other: Basic) -> Basic:
    """A number as that multiple of the identity, if the other is a square matrix. Zero has any shape."""
    if isinstance(value, MatrixBase) or not isinstance(other, MatrixBase) or not (other.is_square or value == 0):
        return value
    return ImmutableMatrix(*other.shape, lambda row, column: value if row == column else 0)


def _multiplied(first: Basic, second: Basic) -> Basic:
    value = first * second
    return value[0, 0] if getattr(value, "shape", None) == (1, 1) else value


def combined(kind: str, parts: list[Basic]) -> Basic:
    """A sum or a product. A row times a column is a number."""
    if not any(isinstance(part, MatrixBase) for part in parts):
        return (sympy.Add if kind == "sum" else sympy.Mul)(*parts)
    try:
        return reduce((lambda a, b: shaped_like(a, b) + shaped_like(b, a)) if kind == "sum" else _multiplied, parts)
    except (TypeError, sympy.ShapeError):
        raise InputError("the formula adds or multiplies parts whose shapes do not fit") from None


def either_root(square: Expr) -> Expr:
    """One of the two square roots, in its simplest form."""
    size, factors = sympy.factor(square).as_coeff_mul()
    root, rest = sympy.sqrt(size), sympy.S.One
    for base, exponent in (factor.as_base_exp() for factor in factors):
        if base == sympy.E or exponent.is_even:
            root *= base ** (exponent / 2)
        else:
            rest *= base**exponent
    if rest.could_extract_minus_sign():
        root, rest = root * sympy.I, -rest
    return root * sympy.sqrt(rest)


def _is_null(matrix: Basic) -> bool:
    return all(entry == 0 or is_zero(entry) for entry in matrix)


def _eigenvalues(matrix: Basic) -> list[Expr]:
    """Proposed ones, each once."""
    x, found = sympy.Dummy(), list[Expr]()
    polynomial = sympy.together(sympy.expand(matrix.charpoly(x).as_expr(x))).as_numer_denom()[0]
    for factor in sympy.Mul.make_args(sympy.factor(polynomial)):
        coefficients = sympy.Poly(factor.as_base_exp()[0], x).all_coeffs() if factor.has(x) else []
        if len(coefficients) > 3:
            raise Unsupported("the eigenvalues of a matrix were not found")
        if len(coefficients) == 3:
            a, b, c = coefficients
            found += [(-b + sign * either_root(sympy.expand(b**2 - 4 * a * c))) / (2 * a) for sign in (1, -1)]
        elif coefficients:
            found.append(-coefficients[1] / coefficients[0])
    return [value for n, value in enumerate(found) if not any(is_zero(value - other) for other in found[:n])]


def _of_block(matrix: Basic, function: Callable[[Expr], Expr]) -> Basic:
    """Sylvester's formula, or Taylor's where there is one eigenvalue. Each rests on a polynomial proved zero."""
    unit, centre = sympy.eye(matrix.rows), matrix.trace() / matrix.rows
    shifted = matrix - centre * unit
    square = (shifted * shifted).applyfunc(sympy.expand)
    if _is_null(square - square[0, 0] * unit):
        spread = 0 if is_zero(square[0, 0]) else either_root(square[0, 0])
        values = [centre + spread, centre - spread] if spread != 0 else [centre]
    else:
        values = _eigenvalues(matrix)
    if len(values) == 1 and _is_null(shifted**matrix.rows):
        x = sympy.Dummy()
        terms = (function(x).diff(x, n).subs(x, centre) * shifted**n / sympy.factorial(n) for n in range(matrix.rows))
        return sum(terms, 0 * unit)
    gaps = [matrix - value * unit for value in values]
    if not _is_null(reduce(mul, gaps)):
        raise Unsupported("a function is taken of a matrix that cannot be diagonalised")
    result = 0 * unit
    for value in values:
        others = (gap / (value - other) for gap, other in zip(gaps, values, strict=True) if other is not value)
        result += function(value) * reduce(mul, others, unit)
    return result


def function_of(matrix: Basic, function: Callable[[Expr], Expr]) -> Basic:
    """Block by block. Where two eigenvalues meet the result is 0/0, and only continuity carries a proof across."""
    if not matrix.is_square or matrix.rows > MAX_SIZE:
        raise InputError(f"a function is taken only of a square matrix, of at most {MAX_SIZE} rows")
    matrix = matrix.applyfunc(sympy.expand)
    result = sympy.zeros(matrix.rows)
    for rows in matrix.connected_components():
        block = matrix.extract(rows, rows)
        value = block.applyfunc(function) if len(rows) == 1 else _of_block(block, function)
        for r, row in enumerate(rows):
            for c, column in enumerate(rows):
                result[row, column] = value[r, c]
    return ImmutableMatrix(result)


def operation(name: str, parts: list[Basic]) -> Basic:
    """A trace, a determinant, an adjoint, a tensor product or a commutator."""
    first, are_matrices = parts[0], [isinstance(part, MatrixBase) for part in parts]
    if name in ("commutator", "anticommutator", "commuting"):
        back = combined("product", parts[::-1])
        value = combined("sum", [combined("product", parts), back if name == "anticommutator" else -back])
        if name == "commuting" and isinstance(value, MatrixBase) and not _is_null(value):
            raise Unsupported("an operator does not commute with its derivative")
        return first if name == "commuting" else value
    if name in ("dagger", "transpose"):
        turned = first.T if are_matrices[0] else first
        return turned.conjugate() if name == "dagger" else turned
    if not all(are_matrices):
        raise Unsupported(f"the size of the matrix in {name} is not known")
    if name == "kron":
        if reduce(mul, (max(part.shape) for part in parts)) > 2 * MAX_SIZE:
            raise Unsupported(f"a tensor product has over {2 * MAX_SIZE} rows")
        return ImmutableMatrix(sympy.kronecker_product(*parts))
    if not first.is_square:
        raise InputError(f"{name} needs a square matrix")
    return first.trace() if name == "tr" else first.det(method="berkowitz")
