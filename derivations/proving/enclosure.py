"""Evaluate a SymPy formula in certified balls, by walking its tree."""

from collections.abc import Mapping
from fractions import Fraction
from functools import reduce
from operator import add, mul
from typing import Any

import sympy
from flint import acb, acb_mat, fmpq
from sympy.core.function import AppliedUndef

from ...notation.names import FUNCTIONS, OF_TWO
from ...numeric.evaluation import decimal_text, function_of
from ...numeric.formulas.arithmetic import BALLS, Number, as_ball, midpoint
from ...symbolic.notation import modulus
from .trees import Unsupported
from .values import Undefined, function_value

Values = Mapping[Any, Any]


def number(value: Any) -> Number:
    """A ball, or an exact rational, from a number of any kind."""
    if isinstance(value, int | Fraction):
        return BALLS.exact(Fraction(value))
    if hasattr(value, "tolist") and hasattr(value, "ctx"):  # an mpmath matrix
        return acb_mat([[as_ball(z) for z in row] for row in value.tolist()])
    if hasattr(value, "context"):
        return as_ball(value)
    return acb(value) if isinstance(value, float | complex) else value


def _applied(formula: Any, values: Values, parts: list[Number]) -> Number:
    if formula.func == modulus:
        return acb(abs(acb(elements(parts[0])[0])))
    if formula.func in values:
        return number(values[formula.func](*parts))
    return function_of(formula.func.__name__)(BALLS, *parts)


def _walk(formula: Any, values: Values, seen: dict[Any, Number]) -> Number:
    """A derived formula repeats its parts many times over, so each is evaluated once."""
    if (value := seen.get(formula)) is None:
        value = seen[formula] = _from_parts(formula, values, seen)
    return value


def _from_parts(formula: Any, values: Values, seen: dict[Any, Number]) -> Number:
    if formula in values:
        return number(values[formula])
    if formula.is_Rational:
        return fmpq(formula.p, formula.q)
    if formula in (sympy.I, sympy.pi, sympy.E):
        return {sympy.I: BALLS.i, sympy.pi: BALLS.pi(), sympy.E: BALLS.exp(1)}[formula]
    if isinstance(formula, sympy.MatrixBase):
        return acb_mat([[acb(_walk(element, values, seen)) for element in row] for row in formula.tolist()])
    if isinstance(formula, sympy.Sum):
        *inner, (variable, *ends) = formula.limits
        body = sympy.Sum(formula.function, *inner) if inner else formula.function
        start, stop = (int(_walk(end, values, seen)) for end in ends)
        return reduce(add, (_walk(body, {**values, variable: n}, {}) for n in range(start, stop + 1)))
    if formula.is_Atom:
        if formula.is_Symbol:
            raise Unsupported(f"no value for {formula}")
        return acb("nan")
    parts = [_walk(part, values, seen) for part in formula.args]
    if formula.is_Add or formula.is_Mul:
        if any(isinstance(part, acb_mat) for part in parts):
            parts = [acb(part) if isinstance(part, fmpq) else part for part in parts]
        return reduce(add if formula.is_Add else mul, parts)
    if formula.is_Pow:
        if isinstance(parts[0], acb_mat):
            return parts[0] ** int(parts[1])
        return BALLS.sqrt(parts[0]) if 2 * formula.exp == 1 else BALLS.power(*parts)
    if isinstance(formula, AppliedUndef) and formula.name != "root":
        return _applied(formula, values, parts)
    name = type(formula).__name__
    if name in ("arg", "atan2"):
        return acb((acb(parts[0]) if name == "arg" else parts[1] + BALLS.i * parts[0]).arg())
    if name not in (*FUNCTIONS, *OF_TWO, "gamma", "zeta"):
        raise Unsupported(f"{name} cannot be evaluated")
    return function_value(FUNCTIONS.get(name, name), *parts)


def elements(value: Number) -> list[Number]:
    """The elements of a matrix of balls, or the one ball."""
    return list(value.entries()) if isinstance(value, acb_mat) else [acb(value)]


def enclose(formula: sympy.Basic, values: Values) -> list[Number]:
    """Balls that contain the formula's elements; nan where it is undefined. Call this inside `balls`.

    `values` gives each symbol a number or a matrix, and may give a named function a Python function.
    """
    try:
        return elements(_walk(sympy.sympify(formula, strict=True), values, {}))
    except (ZeroDivisionError, Undefined):
        return [acb("nan")] * (len(formula) if isinstance(formula, sympy.MatrixBase) else 1)


def shown(ball: Number, digits: int = 6) -> str:
    """A ball's centre for a message, without a part that the ball cannot tell from zero."""

    def part(value: Number) -> str:
        if value.contains(0):
            return "0"
        mantissa, e, exponent = decimal_text(midpoint(value), digits).partition("e")
        return (mantissa.rstrip("0").rstrip(".") if "." in mantissa else mantissa) + e + exponent

    real, imaginary = part(ball.real), part(ball.imag)
    if imaginary == "0":
        return real
    return f"{imaginary}i" if real == "0" else f"{real} + {imaginary}i".replace("+ -", "- ")
