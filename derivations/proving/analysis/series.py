"""Expand a formula in a small positive T, with a bound on what is left out; and take limits that way."""

import re
from functools import reduce
from typing import NamedTuple

import sympy
from sympy import Dummy, Expr, Rational, S, oo
from sympy.core.function import AppliedUndef

from ....notation.letters import SPELT_LETTERS
from ..opaque import terms_of
from ..trees import Unsupported
from .signs import Known, real_part

T, LOG = Dummy("T", positive=True), Dummy("log_T", negative=True)
WIDTHS = (1, 3, 6, 11)  # powers of T beyond the leading one, tried in turn

# Steps, and the usual names of special functions that have a pole, a cut or a logarithm.
_NOT_SMOOTH = re.compile(r"Theta|theta|vartheta|delta|epsilon|H|[KYN](_.*)?|[nfg]_(B|BE)|E_1|Gamma|zeta")
_ENTIRE = (sympy.sin, sympy.cos, sympy.sinh, sympy.cosh, sympy.erf)
_IN_SIMPLER_TERMS = {
    sympy.tan: lambda u: (sympy.sin(u), sympy.cos(u)), sympy.cot: lambda u: (sympy.cos(u), sympy.sin(u)),
    sympy.sec: lambda u: (S.One, sympy.cos(u)), sympy.csc: lambda u: (S.One, sympy.sin(u)),
    sympy.tanh: lambda u: (sympy.sinh(u), sympy.cosh(u)), sympy.coth: lambda u: (sympy.cosh(u), sympy.sinh(u)),
    sympy.sech: lambda u: (S.One, sympy.cosh(u)), sympy.csch: lambda u: (S.One, sympy.sinh(u)),
    sympy.asinh: lambda u: (sympy.log(u + sympy.sqrt(u**2 + 1)), S.One),
    sympy.acosh: lambda u: (sympy.log(u + sympy.sqrt(u + 1) * sympy.sqrt(u - 1)), S.One),
    sympy.atanh: lambda u: (sympy.log(1 + u) - sympy.log(1 - u), S(2)),
    sympy.acos: lambda u: (sympy.pi / 2 - sympy.asin(u), S.One), sympy.acot: lambda u: (sympy.atan(1 / u), S.One),
    sympy.factorial: lambda u: (sympy.gamma(u + 1), S.One),
}  # fmt: skip


def _is_smooth(unknown: Expr) -> bool:
    """An unknown function may be a step, or have a cut along the real line."""
    name = unknown.name.partition("(")[0]
    is_word = len(letter := name.partition("_")[0]) > 1 and letter.removeprefix("var") not in SPELT_LETTERS
    return not (is_word or _NOT_SMOOTH.fullmatch(name)) and all(
        argument.is_polynomial(T) and argument.is_real for argument in unknown.args
    )


class Series(NamedTuple):
    """exp(scale)·(Σ terms[k]·T^k + O(T^order)), apart from powers of LOG, which a coefficient may hold too."""

    terms: dict[Expr, Expr]
    order: Expr = oo
    scale: Expr = S.Zero

    @property
    def lead(self) -> Expr:
        """No lower power is present."""
        return min(self.terms, default=self.order)


class TooNarrow(Unsupported):
    """The terms that were kept have cancelled."""


class Expansion:
    """Keeps `width` powers of T beyond each leading one."""

    def __init__(self, known: Known, width: int) -> None:
        self.known, self.width = known, width

    def _cut(self, terms: dict[Expr, Expr], order: Expr, scale: Expr = S.Zero) -> Series:
        kept = {k: size for k in sorted(terms) if k < order and (size := sympy.expand(terms[k])) != 0}
        while kept and self.known.zero(kept[min(kept)]):
            del kept[min(kept)]
        if kept and max(kept) >= min(kept) + self.width:
            order = min(order, min(kept) + self.width)
        return Series({k: size for k, size in kept.items() if k < order}, order, sympy.expand(scale))

    def growth(self, scale: Expr, must_fall: bool = False) -> int:
        """1 or −1 if exp(scale) outgrows every power of T, or falls faster; else 0."""
        for part in (
            real_part(scale.coeff(T, k))
            for k in sorted({term.as_coeff_exponent(T)[1] for term in sympy.Add.make_args(scale)})
            if k < 0
        ):
            degree = sympy.degree(part, LOG) if part.is_polynomial(LOG) and part != 0 else 0
            size = (part.coeff(LOG, degree) if degree else part) * (-1) ** degree
            if self.known.zero(size):
                continue
            if size.has(LOG):
                raise Unsupported("a limit holds a logarithm that cannot be weighed")
            if self.known.positive(size):
                return 1
            if not (must_fall or self.known.positive(-size)):
                raise Unsupported(f"a limit depends on the sign of {size}")
            self.known.need(-size)
            return -1
        return 0

    def plain(self, u: Series) -> Series:
        """Without a scale."""
        if u.scale == 0:
            return u
        if self.growth(u.scale) < 0:
            return Series({}, Rational(4 * self.width))
        raise Unsupported("a limit holds something that grows or oscillates in a way that cannot be expanded")

    def add(self, a: Series, b: Series) -> Series:
        if not (a.terms and b.terms) and oo in (a.lead, b.lead):
            return a if b.lead == oo else b
        if a.scale != b.scale:
            if not (growth := self.growth(sympy.expand(a.scale - b.scale))):
                raise Unsupported("the terms of a limit cannot be compared")
            larger = a if growth > 0 else b
            return larger._replace(order=min(larger.order, larger.lead + 4 * self.width))
        terms = {k: a.terms.get(k, 0) + b.terms.get(k, 0) for k in {*a.terms, *b.terms}}
        return self._cut(terms, min(a.order, b.order), a.scale)

    def multiply(self, a: Series, b: Series) -> Series:
        order, terms = min(a.order + b.lead, b.order + a.lead), dict[Expr, Expr]()
        for j, first in a.terms.items():
            for k, second in b.terms.items():
                terms[j + k] = terms.get(j + k, 0) + first * second
        return self._cut(terms, order, a.scale + b.scale)

    def _taylor(self, function: Expr, x: Expr, centre: Expr, small: Series) -> Series:
        """For a function that is analytic at the centre. It keeps `width` powers beyond the first that varies."""
        if not small.lead > 0:
            raise TooNarrow("a series has too few terms")
        count = 1 if small.lead == oo else int(sympy.ceiling(self.width / small.lead)) + 2
        if count > 50:
            raise Unsupported("a series has too many terms")
        terms, power, order = dict[Expr, Expr](), Series({S.Zero: S.One}), small.lead * count
        for n in range(count):
            size, function = function.subs(x, centre) / sympy.factorial(n), function.diff(x)
            order = min(order, power.order) if size != 0 else order
            for k, each in power.terms.items():
                terms[k] = terms.get(k, 0) + size * each
            power = self.multiply(power, small)
        return self._cut(terms, order)

    def _split(self, u: Series) -> tuple[Expr, Series]:
        """u = c·T^lead·(1 + small)."""
        if not u.terms:
            raise TooNarrow("the terms of a series cancel")
        if not self.known.nonzero(size := sympy.factor(u.terms[u.lead])):
            raise Unsupported(f"a limit depends on whether {size} is zero")
        return size, Series({k - u.lead: c / size for k, c in u.terms.items() if k != u.lead}, u.order - u.lead)

    def log(self, u: Series, is_real: bool) -> Series:
        size, small = self._split(u)
        if (
            size.has(LOG)
            or not u.scale.is_real
            or not (self.known.off_the_cut(size) or (is_real and self.known.positive(-size)))
        ):
            raise Unsupported("a logarithm or a root is taken too near its cut")
        parts = [term.as_coeff_exponent(T) for term in sympy.Add.make_args(u.scale + sympy.log(size) + u.lead * LOG)]
        outer = Series({k: sum(c for c, power in parts if power == k) for _, k in parts})
        x = Dummy()
        return self.add(outer, self._taylor(sympy.log(x), x, S.One, small))

    def exp(self, u: Series) -> Series:
        u, x = self.plain(u), Dummy()
        constant = u.terms.get(S.Zero, S.Zero)
        power = constant.coeff(LOG) if constant.is_polynomial(LOG) else S.Zero
        if (constant := sympy.expand(constant - power * LOG)).has(LOG):
            raise Unsupported("a limit holds a logarithm that cannot be weighed")
        scale = sympy.Add(*(c * T**k for k, c in u.terms.items() if k < 0), 0 if power.is_Rational else power * LOG)
        rest = self._taylor(sympy.exp(x), x, S.Zero, Series({k: c for k, c in u.terms.items() if k > 0}, u.order))
        return self.multiply(Series({power if power.is_Rational else S.Zero: sympy.exp(constant)}, oo, scale), rest)

    def _power(self, base: Expr, exponent: Expr) -> Series:
        u = self.of(base)
        if exponent.is_Integer and 0 < exponent < 9:
            return reduce(self.multiply, [u] * int(exponent))
        if not exponent.is_Rational:
            return self.exp(self.multiply(self.of(exponent), self.log(u, bool(base.is_real))))
        (size, small), x = self._split(u), Dummy()
        if not exponent.is_Integer and not (u.scale.is_real and (self.known.off_the_cut(size) or base.is_real)):
            raise Unsupported("a logarithm or a root is taken too near its cut")
        leading = Series({u.lead * exponent: size**exponent}, oo, u.scale * exponent)
        return self.multiply(leading, self._taylor(x**exponent, x, S.One, small))

    def _sign(self, formula: Expr, u: Series) -> Expr:
        if not (formula.is_real or all(size.is_real for size in u.terms.values())) or not u.scale.is_real:
            raise Unsupported("a limit needs the sign of a complex number")
        size = self._split(u)[0]
        return S.One if self.known.positive(size) else -S.One if self.known.positive(-size) else sympy.sign(size)

    def _at_infinity(self, formula: Expr, u: Series) -> Series:
        inner = formula.args[0]
        if isinstance(formula, _ENTIRE[:4]):
            return self.of(formula.func(x := Dummy()).rewrite(sympy.exp).xreplace({x: inner}))
        if (u.scale != 0 and self.growth(u.scale) <= 0) or not inner.is_real:
            raise Unsupported(f"{formula.func} cannot be expanded here")
        sign = self._sign(inner, u)
        if isinstance(formula, sympy.atan):
            return self.of(sign * sympy.pi / 2 - sympy.atan(1 / inner))
        if isinstance(formula, sympy.erf):  # 0 < 1 − erf|u| < exp(−u²)
            tail = self.of(sympy.exp(-(inner**2)))
            return self.add(Series({S.Zero: sign}), Series({}, tail.lead, tail.scale))
        if isinstance(formula, sympy.gamma) and sign == 1 and u.scale == 0:
            stirling = (inner - S.Half) * sympy.log(inner) - inner + 1 / (12 * inner)
            exponent = self.add(self.of(stirling), Series({}, -3 * u.lead))
            return self.multiply(Series({S.Zero: sympy.sqrt(2 * sympy.pi)}), self.exp(exponent))
        raise Unsupported(f"{formula.func} cannot be expanded here")

    def _function(self, formula: Expr) -> Series:
        inner, x = formula.args[0], Dummy()
        u = self.of(inner)
        if isinstance(formula, sympy.Abs | sympy.sign):
            if not inner.is_real:
                return (
                    self.of(sympy.sqrt(sympy.expand(inner * sympy.conjugate(inner))))
                    if isinstance(formula, sympy.Abs)
                    else self.of(inner / abs(inner))
                )
            sign = Series({S.Zero: self._sign(inner, u)})
            return sign if isinstance(formula, sympy.sign) else self.multiply(sign, u)
        if (u.scale != 0 and self.growth(u.scale) >= 0) or (u := self.plain(u)).lead < 0:
            return self._at_infinity(formula, u)
        centre = u.terms.get(S.Zero, S.Zero)
        if isinstance(formula, sympy.gamma) and centre.is_Integer and centre <= 0:
            return self.of(sympy.gamma(inner + 1, evaluate=False) / inner)
        if isinstance(formula, sympy.zeta) and centre == 1:
            gap = self.of(inner - 1)
            return self.add(self.of(1 / (inner - 1) + sympy.EulerGamma), Series({}, gap.lead))
        if isinstance(formula, sympy.asin) and centre in (1, -1):
            return self.of(2 * sympy.atan(inner / (1 + sympy.sqrt(1 - inner**2))))
        is_analytic = (
            isinstance(formula, _ENTIRE)
            or (isinstance(formula, sympy.atan) and centre.is_real)
            or (isinstance(formula, sympy.asin) and self.known.positive(1 - centre**2))
            or (isinstance(formula, sympy.gamma) and self.known.positive(centre))
        )
        if not is_analytic or centre.has(LOG):
            raise Unsupported(f"{formula.func} cannot be expanded here")
        return self._taylor(formula.func(x), x, centre, Series({k: c for k, c in u.terms.items() if k > 0}, u.order))

    def of(self, formula: Expr) -> Series:
        """The series of a formula in T."""
        if not formula.has(T):
            return self._cut({S.Zero: formula}, oo)
        if formula == T:
            return Series({S.One: S.One})
        if formula.is_Add or formula.is_Mul:
            return reduce(self.add if formula.is_Add else self.multiply, map(self.of, formula.args))
        if formula.is_Pow:
            return self._power(*formula.args)
        if isinstance(formula, sympy.exp):
            return self.exp(self.of(formula.args[0]))
        if isinstance(formula, sympy.log):
            return self.log(self.of(formula.args[0]), bool(formula.args[0].is_real))
        if isinstance(formula, AppliedUndef) and _is_smooth(formula):
            return self._taylor(formula, T, S.Zero, Series({S.One: S.One}))
        if formula.func in _IN_SIMPLER_TERMS:
            above, below = _IN_SIMPLER_TERMS[formula.func](formula.args[0])
            return self.multiply(self.of(above), self._power(below, S.NegativeOne))
        if len(formula.args) != 1 or isinstance(formula, AppliedUndef):
            raise Unsupported(f"{formula.func} cannot be expanded here")
        return self._function(formula)


def _value_at_zero(formula: Expr, known: Known, must_be_finite: bool) -> Expr:
    for width in WIDTHS:
        expansion = Expansion(known, width)
        try:
            u = expansion.of(formula)
        except TooNarrow:
            continue
        growth, power = expansion.growth(u.scale, must_be_finite), real_part(u.scale.coeff(T, 0).coeff(LOG)) + u.lead
        if growth < 0 or (not growth and (power == oo or known.positive(power))):
            return S.Zero
        if not u.terms:
            continue
        if not growth and must_be_finite and not power.is_number:
            known.need(power)
            return S.Zero
        size = u.terms[u.lead]
        if u.scale == 0 and u.lead == 0:
            return _value_at_zero(size.xreplace({LOG: -1 / T}), known, must_be_finite) if size.has(LOG) else size
        if u.scale.is_real and (growth or known.positive(-power)) and (known.positive(size) or known.positive(-size)):
            return oo if known.positive(size) else -oo
        raise Unsupported("a limit does not exist, or depends on a sign that is not known")
    raise Unsupported("the terms of a series cancel")


def near(formula: Expr, x: Expr, goal: Expr, side: int) -> Expr:
    """The formula in T, where x is near its goal on this side."""
    return formula.xreplace({x: 1 / T if goal == oo else -1 / T if goal == -oo else goal + side * T})


def limit(formula: Expr, x: Expr, goal: Expr, side: int, known: Known, must_be_finite: bool = False) -> Expr:
    """From one side. With `must_be_finite`, what that takes is added to the needs."""
    formula, before = near(formula, x, goal, side), len(known.needs)
    try:
        value = _value_at_zero(formula, known, must_be_finite)
    except Unsupported:
        del known.needs[before:]
        if len(terms := terms_of(formula, T)) < 2:
            raise
        values = [_value_at_zero(constant * varying, known, must_be_finite) for constant, varying in terms]
        value = sympy.Add(*values)
    if value.has(sympy.nan, sympy.zoo) or (must_be_finite and value.has(oo, -oo)):
        raise Unsupported("an integral or a sum diverges")
    return value
