"""A definite integral: from the list of standard ones, or from an antiderivative that is checked and continuous."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import sympy
from sympy import Dummy, Expr, S, oo
from sympy.integrals.manualintegrate import manualintegrate
from sympy.integrals.rationaltools import ratint

from ..opaque import terms_of
from ..trees import Unsupported
from .proposals import proposed
from .series import limit
from .signs import Known
from .standard_integrals import standard

MAX_TERMS = 60

_ENTIRE = (sympy.Add, sympy.Mul, sympy.exp, sympy.sin, sympy.cos, sympy.sinh, sympy.cosh, sympy.erf)
_HYPERBOLIC = (sympy.sinh, sympy.cosh, sympy.tanh, sympy.sech)
_POLES = {
    sympy.tan: sympy.cos, sympy.sec: sympy.cos, sympy.cot: sympy.sin, sympy.csc: sympy.sin,
    sympy.tanh: sympy.cosh, sympy.sech: sympy.cosh, sympy.coth: sympy.sinh, sympy.csch: sympy.sinh,
}  # fmt: skip


def is_analytic(formula: Expr, x: Expr, known: Known) -> bool:
    """True only if, wherever the facts hold, no part of the formula meets a pole or crosses a cut as x varies."""
    if formula.is_Atom or not formula.has(x):
        return True
    if not all(is_analytic(part, x, known) for part in formula.args):
        return False
    u = formula.args[0]
    if isinstance(formula, _ENTIRE) or (formula.is_Pow and formula.exp.is_integer and known.nonnegative(formula.exp)):
        return True
    if formula.is_Pow and (formula.exp.is_integer or not u.has(x)):
        return known.nonzero(u)
    if formula.is_Pow or isinstance(formula, sympy.log):
        return known.off_the_cut(u) or known.positive(-u)
    if formula.func in _POLES:
        return known.nonzero(_POLES[formula.func](u))
    if isinstance(formula, sympy.asin | sympy.acos | sympy.atanh):
        return known.positive(1 - u**2) and (known.nonnegative(u**2) or bool(u.is_real))
    if isinstance(formula, sympy.acosh):
        return known.positive(u - 1)
    return isinstance(formula, sympy.atan | sympy.asinh) and (bool(u.is_real) or known.nonnegative(u**2))


def _elementary(formula: Expr, x: Expr) -> Expr | None:
    """The antiderivative of powers, and of whole powers times exponentials."""
    total = S.Zero
    for size, varying in terms_of(formula, x):
        waves = sympy.Mul(*(each for each in sympy.Mul.make_args(varying) if isinstance(each, sympy.exp)))
        one, n = (varying / waves).as_coeff_exponent(x)
        a = sympy.expand(waves.diff(x) / waves)
        if one != 1 or a.has(x) or n.has(x) or (a != 0 and not (n.is_Integer and 0 <= n < 20)):
            return None
        if a == 0:
            total += size * (sympy.log(x) if n == -1 else x ** (n + 1) / (n + 1))
        else:
            total += (
                size
                * waves
                * sympy.Add(*((-1) ** k * sympy.ff(n, k) * x ** (n - k) / a ** (k + 1) for k in range(n + 1)))
            )
    return total


def _branches(formula: Expr) -> list[Expr]:
    folded = sympy.piecewise_fold(formula)
    found = [value for value, _ in folded.args] if isinstance(folded, sympy.Piecewise) else [folded]
    return [each for each in found if not each.has(sympy.Integral, sympy.Piecewise, sympy.floor, sympy.nan, sympy.zoo)][
        :3
    ]


def _by_substitution(formula: Expr, x: Expr) -> Expr | None:
    """The antiderivative of u′eᵘ or u′uⁿ."""
    for factor in sympy.Mul.make_args(formula):
        base, n = factor.as_base_exp()
        if base == sympy.E or (base.is_Add and n.is_Rational and n != -1):
            primitive = factor if base == sympy.E else base ** (n + 1)
            slope = (n if base == sympy.E else base).diff(x) * (1 if base == sympy.E else n + 1)
            rest = formula / factor
            if (
                slope != 0
                and (rest / slope).is_rational_function(x)
                and not (size := sympy.cancel(rest / slope)).has(x)
            ):
                return size * primitive
    return None


def _proposals(formula: Expr, x: Expr) -> Iterator[Expr]:
    if (own := _elementary(formula, x)) is not None or (own := _by_substitution(formula, x)) is not None:
        yield own
        return
    if formula.is_rational_function(x) and formula.free_symbols == {x}:
        yield from proposed(lambda: [ratint(formula, x, real=True)]) or ()
    for ask in (manualintegrate, partial(sympy.integrate, meijerg=False), partial(sympy.integrate, meijerg=True)):
        yield from proposed(lambda ask=ask: _branches(ask(formula, x))) or ()  # type: ignore[misc]


def _inside(formula: Expr, x: Expr, low: Expr, high: Expr, known: Known) -> Known:
    """What is linear in x, and positive at both ends, is so between them."""
    gaps = [gap for gap in (x - low, high - x) if not gap.has(oo, -oo)]
    bases = [part.base for part in sympy.ordered(formula.atoms(sympy.Pow)) if part.base.is_Add and len(gaps) == 2]
    for base in (base for base in bases if base.has(x) and base.is_real and not base.diff(x).has(x)):
        if base.is_polynomial(x) and all(known.positive(sympy.factor(base.xreplace({x: end}))) for end in (low, high)):
            gaps.append(base)
    return replace(known.given(*gaps), bound=(*known.bound, x))


def _by_antiderivative(formula: Expr, x: Expr, low: Expr, high: Expr, known: Known, is_ordered: bool) -> Expr:
    inside = _inside(formula, x, low, high, known) if is_ordered else known
    if not is_analytic(formula, x, inside):
        raise Unsupported("the integrand is not known to be continuous")
    for primitive in _proposals(formula, x):
        if is_analytic(primitive, x, inside) and inside.zero(primitive.diff(x) - formula):
            known.allow_for_poles(primitive, x)
            is_plain = is_analytic(primitive, x, known) and not x.is_positive
            upper, lower = (
                primitive.xreplace({x: end})
                if is_plain and end not in (oo, -oo)
                else limit(primitive, x, end, side, known, True)
                for end, side in ((high, -1), (low, 1))
            )
            return upper - lower
    raise Unsupported("no antiderivative was found that is continuous")


def _termwise(formula: Expr, x: Expr, low: Expr, high: Expr, known: Known) -> Expr:
    if (value := standard(formula, x, low, high, known)) is not None:
        return value
    terms = terms_of(formula, x)
    values = [standard(varying, x, low, high, known) for _, varying in terms[:MAX_TERMS]]
    if len(terms) > MAX_TERMS or any(value is None for value in values):
        raise Unsupported("the integral is not a standard one")
    return sympy.Add(*(size * value for (size, _), value in zip(terms, values, strict=True)))


def _in_exponential(formula: Expr, x: Expr, y: Expr) -> Expr:
    """The formula in y = eˣ."""
    formula = formula.rewrite(*_HYPERBOLIC, sympy.sin, sympy.cos, sympy.exp)
    rates = {part: sympy.expand(part.args[0] / x) for part in formula.atoms(sympy.exp)}
    formula = formula.xreplace({part: y**rate for part, rate in rates.items() if not rate.has(x)})
    if formula.has(x):
        raise Unsupported("the integral is not a standard one")
    return formula.replace(lambda part: part.is_Pow and part.exp.is_negative, sympy.together)


def _from_the_list(formula: Expr, x: Expr, low: Expr, high: Expr, known: Known) -> Expr:
    """With the range moved to start at 0, or folded about 0."""
    y, z = Dummy(positive=True), Dummy(real=True)
    mirrored = formula.xreplace({x: -z})
    is_even = (low == -high or (low, high) == (0, oo)) and known.zero(formula.xreplace({x: z}) - mirrored)
    ways: list[Callable[[], Expr]] = []
    if low != -oo or high != oo:
        moved = formula.xreplace({x: high - y if low == -oo else low + y})
        ways.append(lambda: _termwise(moved, y, S.Zero, oo if low == -oo else high - low, known))
    if (low, high) == (-oo, oo) or (is_even and high == oo):
        ways.append(lambda: _termwise(mirrored, z, -oo, oo, known) / (1 + (low == 0)))
    if low == -high:
        halves = [sympy.expand_power_base(formula.xreplace({x: side * y})) for side in (1, -1)]
        ways.append(lambda: sympy.Add(*(_termwise(half, y, S.Zero, high, known) for half in halves)))
    if (low, high) == (-oo, oo) and formula.has(*_HYPERBOLIC, sympy.exp):
        ways.append(lambda: _termwise(_in_exponential(formula, x, y) / y, y, S.Zero, oo, known))
    return _first_of(ways, known)


def _first_of(ways: list[Callable[[], Expr]], known: Known) -> Expr:
    before, error = len(known.needs), Unsupported("the integral has no closed form here")
    for way in ways:
        try:
            return way()
        except Unsupported as failure:
            del known.needs[before:]
            error = failure
    raise error


def _zeros(u: Expr, x: Expr, low: Expr, known: Known) -> list[Expr]:
    """That of a line, or the first of sin x or cos x above a multiple of π."""
    if u in (sympy.sin(x), sympy.cos(x)) and (low / sympy.pi).is_Rational and abs(low) < 20:
        shift = S.Half if isinstance(u, sympy.cos) else S.Zero
        return [(sympy.floor(low / sympy.pi - shift) + 1 + shift) * sympy.pi]
    is_line = u.is_real and not (slope := u.diff(x)).has(x) and known.nonzero(slope)
    return [sympy.expand(x - u / slope)] if is_line else []


def _without_kinks(formula: Expr, x: Expr, low: Expr, high: Expr, known: Known) -> Expr | None:
    """Drop an absolute value or a sign that is fixed in the range, or else part the range where it turns."""
    inside = _inside(formula, x, low, high, known)
    for kink in sympy.ordered(part for part in formula.atoms(sympy.Abs, sympy.sign) if part.has(x)):
        u = kink.args[0]
        for sign in (1, -1):
            if inside.positive(sign * u):
                return definite(
                    formula.xreplace({kink: sign * (u if isinstance(kink, sympy.Abs) else S.One)}), x, low, high, known
                )
        if not u.is_real and isinstance(kink, sympy.Abs) and formula.has(kink**2):
            return definite(formula.xreplace({kink**2: u * sympy.conjugate(u)}), x, low, high, known)
        for turn in _zeros(u, x, low, known):
            if all(gap == oo or known.positive(gap) for gap in (turn - low, high - turn)):
                return definite(formula, x, low, turn, known) + definite(formula, x, turn, high, known)
    return None


def definite(formula: Expr, x: Expr, low: Expr, high: Expr, known: Known) -> Expr:
    """x is a real symbol. What convergence takes is added to the needs."""
    if low == high or formula == 0:
        return S.Zero
    if low == oo or high == -oo or (high - low != oo and known.positive(low - high)):
        return -definite(formula, x, high, low, known)
    if high - low != oo and not known.nonnegative(high - low):

        def in_order() -> Expr:
            known.need(high - low)
            return definite(formula, x, low, high, known)

        y = Dummy(positive=True) if known.positive(low) and known.positive(high) else x
        moved = formula.xreplace({x: y})
        return _first_of([lambda: _by_antiderivative(moved, y, low, high, known, False), in_order], known)
    if (value := _without_kinks(formula, x, low, high, known)) is not None:
        return value
    y = Dummy(positive=True) if low != -oo and known.nonnegative(low) and _elementary(formula, x) is None else x
    ways = [
        lambda: _from_the_list(formula, x, low, high, known),
        lambda: _by_antiderivative(formula.xreplace({x: y}), y, low, high, known, True),
    ]
    return _first_of(ways[::-1] if high - low != oo and _elementary(formula, x) is not None else ways, known)
