"""Euler's reflection and Legendre's duplication, which tie values of Γ whose arguments do not differ by a number."""

from itertools import permutations

import sympy
from sympy import Expr, gamma, pi


def with_fewer_gammas(formula: Expr) -> Expr:
    """Equal to the formula, but where a reflection meets a pole: there only continuity carries a proof across."""
    formula = formula.replace(sympy.factorial, lambda u: gamma(u + 1))
    has_jumps, rules = formula.has(sympy.sign, sympy.floor, sympy.ceiling, sympy.arg), dict[Expr, Expr]()
    for first, second in permutations(sympy.ordered(formula.atoms(gamma)), 2):
        u, v = first.args[0], second.args[0]
        if first in rules or second in rules or not u.is_polynomial():
            continue
        is_continuous = not has_jumps and not any(symbol.is_integer for symbol in u.free_symbols)
        if is_continuous and sympy.expand(u + v).is_Integer:
            rules[first] = pi / (sympy.sin(pi * u) * gamma(1 - u))
        elif u.free_symbols and sympy.expand(u - 2 * v).is_Integer:
            rules[first] = 2 ** (u - 1) * gamma(u / 2) * gamma((u + 1) / 2) / sympy.sqrt(pi)
    return formula.xreplace(rules)
