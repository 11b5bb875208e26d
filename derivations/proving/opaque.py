"""What is not interpreted: unknown functions, and integrals, sums and means of which only linearity is known."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache
from typing import Any

import sympy
from sympy import Expr, Symbol
from sympy.core.function import AppliedUndef

from .algebra.translation import WAVES
from .trees import COMPLEX, POSITIVE, REAL

OPAQUE = "#"  # opens the name of a function that stands for an integral, a sum or a limit

_SMOOTH = (sympy.Add, sympy.Mul, sympy.exp, sympy.conjugate, AppliedUndef)


@cache
def unknown_function(name: str, orders: tuple[int, ...], values: Fraction) -> Any:
    """A smooth function, or its derivative of these orders. `values` says if it is real or positive."""

    def fdiff(self: Expr, argindex: int = 1) -> Expr:
        before = orders or (0,) * len(self.args)
        raised = tuple(order + (place == argindex) for place, order in enumerate(before, 1))
        return unknown_function(name, raised, values)(*self.args)

    kind = {COMPLEX: {"complex": True}, REAL: {"real": True}, POSITIVE: {"real" if orders else "positive": True}}[
        values
    ]
    return sympy.Function(f"{name}{orders or ''}", __dict__={"fdiff": fdiff, "unknown": (name, values, orders)}, **kind)


def terms_of(formula: Expr, variable: Symbol) -> list[tuple[Expr, Expr]]:
    """Constants, and the functions of the variable that they multiply, with waves as exponentials."""
    waves = {part: part.rewrite(sympy.exp) for part in formula.atoms(*WAVES[:4]) if part.has(variable)}
    found: dict[Expr, Expr] = {}
    for term in sympy.Add.make_args(_expanded(formula.xreplace(waves), variable)):
        constant, varying = term.as_independent(variable, as_Add=False)
        varying = sympy.powsimp(varying, combine="exp")
        found[varying] = found.get(varying, 0) + constant
    return [(constant, varying) for varying, constant in found.items() if constant != 0]


def _expanded(formula: Expr, variable: Symbol) -> Expr:
    """`expand` would also multiply out each denominator, and hide its factors."""
    if not formula.has(variable):
        return formula
    if isinstance(formula, sympy.exp):
        constant, varying = sympy.expand_mul(sympy.expand_multinomial(formula.args[0])).as_independent(
            variable, as_Add=True
        )
        return sympy.exp(constant) * sympy.exp(varying)
    if formula.is_Add:
        return sympy.Add(*(_expanded(term, variable) for term in formula.args))
    is_power = formula.is_Pow and formula.exp.is_Integer and 0 < formula.exp < 30
    if not (formula.is_Mul or is_power):
        return formula
    result = sympy.S.One
    for factor in [formula.base] * int(formula.exp) if is_power else formula.args:
        terms = sympy.Add.make_args(_expanded(factor, variable)) if factor.has(variable) else (factor,)
        before = sympy.Add.make_args(result) if result.has(variable) else (result,)
        result = sympy.Add(*(a * b for a in before for b in terms))
    return result


def opaque(name: str, varying: Expr, variable: Symbol, *ends: Expr) -> Expr:
    """A new unknown function, of the ends and of the other symbols in the formula."""
    others = sorted(varying.free_symbols - {variable}, key=str)
    spelt = f"{OPAQUE}{name}({varying.xreplace({variable: Symbol('#')})})"
    return unknown_function(spelt, (), REAL if varying.is_real else COMPLEX)(*others, *ends)


def has_opaque(formula: Expr) -> bool:
    """Whether it holds one of those, which need be neither finite nor smooth."""
    return any(each.name.startswith(OPAQUE) for each in formula.atoms(AppliedUndef))


def linear(formula: Expr, variable: Symbol, value_of: Callable[[Expr], Expr]) -> Expr:
    """A linear operation, from its value for each term."""
    return sympy.Add(*(constant * value_of(varying) for constant, varying in terms_of(formula, variable)))


def _is_smooth(formula: Expr, variable: Symbol) -> bool:
    parts = (part for part in sympy.preorder_traversal(formula) if part.args and part.has(variable))
    return all(isinstance(part, _SMOOTH) or (part.is_Pow and part.exp.is_Integer and part.exp > 0) for part in parts)


def antiderivative(term: Expr, x: Symbol, end: Expr, by_parts: bool) -> Expr:
    """Its value at one end. By parts, every derivative comes off the last unknown function, if that is linear."""
    functions = sorted((f for f in term.atoms(AppliedUndef) if f.has(x)), key=lambda f: (f.unknown[0], f.unknown[2]))
    if by_parts and functions and _is_smooth(term, x) and (last := functions[-1]).args.count(x) == 1:
        (name, values, orders), place, rest = last.unknown, last.args.index(x), term / last
        if orders and orders[place] and sum(argument.has(x) for argument in last.args) == 1:
            lowered = tuple(order - (n == place) for n, order in enumerate(orders))
            lower = unknown_function(name, lowered if any(lowered) else (), values)(*last.args)
            count = sympy.degree(rest, lower) if rest.has(lower) and rest.is_polynomial(lower) else 0
            rest, primitive = rest / lower**count, lower ** (count + 1) / (count + 1)
            if not rest.has(sympy.conjugate) and all(f.unknown[0] != name for f in rest.atoms(AppliedUndef)):
                remainder = linear(rest.diff(x) * primitive, x, lambda each: antiderivative(each, x, end, True))
                return (rest * primitive).xreplace({x: end}) - remainder
    return end if term == 1 and by_parts else opaque("integral", term, x, end)
