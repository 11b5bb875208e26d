"""A short list of standard integrals, each with its conditions. The tests set every one against quadrature."""

from collections.abc import Callable
from typing import NamedTuple

import sympy
from sympy import Dummy, Expr, I, S, exp, gamma, oo, pi, sqrt

from ..matrix_formulas import either_root
from ..opaque import terms_of
from ..trees import Unsupported
from .series import Expansion, near
from .signs import Known, real_part


class Term(NamedTuple):
    """size · x^power · exp(exponent) · Π base^index, over the pairs in `rest`."""

    size: Expr
    power: Expr
    exponent: Expr
    rest: list[tuple[Expr, Expr]]


def _taken_apart(formula: Expr, x: Expr) -> Term:
    size, power, exponent, rest = S.One, S.Zero, S.Zero, list[tuple[Expr, Expr]]()
    for factor in sympy.Mul.make_args(formula):
        base, index = factor.as_base_exp()
        if not factor.has(x):
            size *= factor
        elif base == x and not index.has(x):
            power += index
        elif base.is_positive and not base.has(x):
            exponent += index * sympy.log(base)
        else:
            rest.append((base, index))
    constant, varying = sympy.expand(exponent).as_independent(x, as_Add=True)
    return Term(size * exp(constant), power, varying, rest)


def _monomial(formula: Expr, x: Expr) -> tuple[Expr, Expr, Expr] | None:
    """The c, d and p of c + d·x^p."""
    constant, varying = sympy.expand(formula).as_independent(x, as_Add=True)
    parts = [term.as_coeff_exponent(x) for term in sympy.Add.make_args(varying)]
    if varying == 0 or len({p for _, p in parts}) > 1 or any(d.has(x) or p.has(x) for d, p in parts):
        return None
    return constant, sympy.Add(*(d for d, _ in parts)), parts[0][1]


def eulers_integral(term: Term, x: Expr, known: Known) -> Expr | None:
    """∫₀^∞ x^s exp(−a x^p), which for an imaginary a is Fresnel's."""
    if term.rest or not (found := _monomial(term.exponent, x)) or not known.nonzero(found[2]) or not found[2].is_real:
        return None
    a, p = -found[1], found[2]
    known.need(real_part(q := (term.power + 1) / p))
    if known.zero(real_part(a)):
        known.need(1 - real_part(q))
        known.need(a / I, "!=")
    else:
        known.need(real_part(a))
    return term.size * gamma(q) / (abs(p) * a**q)


def _beta(p: Expr, q: Expr, known: Known) -> Expr:
    known.need(real_part(p))
    known.need(real_part(q))
    if (total := sympy.expand(p + q)).is_Integer and not p.is_integer and p.is_noninteger is not False and total < 20:
        if not p.is_number and total > 1:
            return gamma(p) * gamma(q) / gamma(total)
        return pi / sympy.sin(pi * p) * sympy.Mul(*((j - p) / j for j in range(1, int(total))))
    return gamma(p) * gamma(q) / gamma(total)


def beta_to_infinity(term: Term, x: Expr, known: Known) -> Expr | None:
    """∫₀^∞ x^s (c + d x^p)^t."""
    if term.exponent != 0 or len(term.rest) != 1 or not (found := _monomial(term.rest[0][0], x)):
        return None
    (c, d, p), t = found, term.rest[0][1]
    if t.has(x) or not (c.is_real and d.is_real and p.is_real):
        return None
    for each in (c, d, p):
        known.need(each)
    q = (term.power + 1) / p
    return term.size * c ** (t + q) / d**q * _beta(q, -t - q, known) / p


def beta_to_an_end(term: Term, x: Expr, end: Expr, known: Known) -> Expr | None:
    """∫₀^b x^s (c − c (x/b)^p)^t, and ∫₀^{π/2} sin^a x cos^b x."""
    if term.exponent != 0 or any(index.has(x) for _, index in term.rest):
        return None
    indices = dict(term.rest)
    if end == pi / 2 and term.power == 0 and indices.keys() <= {sympy.sin(x), sympy.cos(x)}:
        a, b = ((indices.get(wave(x), S.Zero) + 1) / 2 for wave in (sympy.sin, sympy.cos))
        return term.size * _beta(a, b, known) / 2
    if len(term.rest) != 1 or not (found := _monomial(term.rest[0][0], x)):
        return None
    (c, d, p), t = found, term.rest[0][1]
    if not (known.zero(c + d * end**p) and known.positive(c) and known.positive(p)):
        return None
    return term.size * end ** (term.power + 1) * c**t * _beta((term.power + 1) / p, t + 1, known) / p


def bose_or_fermi(formula: Expr, x: Expr, known: Known) -> Expr | None:
    """∫₀^∞ x^s/(e^{ax} ∓ 1), and the same with e^{ax}/(e^{ax} ∓ 1)²."""
    power = _taken_apart(formula, x).power
    shape = (formula / x**power).rewrite(sympy.sinh, sympy.cosh, sympy.tanh, sympy.sech, sympy.csch, sympy.coth, exp)
    rates = {part: sympy.expand(part.args[0] / x) for part in shape.atoms(exp) if part.has(x)}
    if not rates or any(rate.has(x) for rate in rates.values()):
        return None
    unit, u = min(rates.values(), key=lambda rate: (rate.could_extract_minus_sign(), str(rate))), Dummy(positive=True)
    unit = -unit if unit.could_extract_minus_sign() else unit
    shape = shape.xreplace({part: u ** sympy.cancel(rate / unit) for part, rate in rates.items()})
    for multiple, sign, order in ((m, sign, order) for m in (1, 2) for sign in (1, -1) for order in (1, 2)):
        size = sympy.cancel(shape * (u**multiple - sign) ** order / u ** (multiple * (order - 1)))
        s = power + 2 - order
        if not size.has(u, x) and unit.is_real and (sign > 0 or s.is_number):
            known.need(a := multiple * unit)
            known.need(real_part(s) - 1 if sign > 0 else real_part(power) + 1)
            series = sympy.zeta(s) if sign > 0 else sympy.log(2) if s == 1 else (1 - 2 ** (1 - s)) * sympy.zeta(s)
            return size * gamma(power + 1) * series / a ** (power + 1)
    return None


def finite_parts(formula: Expr, x: Expr, known: Known) -> Expr | None:
    """∫₀^∞ Σ c·x^n·e^{−ax} with whole n, where the poles cancel: Dirichlet's and Frullani's integrals."""
    terms = [(size, _taken_apart(varying, x)) for size, varying in terms_of(formula, x)]
    if any(term.rest or not term.power.is_Integer or sympy.expand(term.exponent / x).has(x) for _, term in terms):
        return None
    lowest = min((term.power for _, term in terms), default=0)
    if lowest >= 0 or lowest < -6 or Expansion(known, 2 - int(lowest)).of(near(formula, x, S.Zero, 1)).lead < 0:
        return None
    total = S.Zero
    for size, term in terms:
        a, m = sympy.expand(-term.exponent / x), -int(term.power)
        if m < 1 or not known.zero(real_part(a)):
            known.need(real_part(a))
        elif m == 1:
            known.need(a / I, "!=")
        if m < 1:
            total += size * term.size * sympy.factorial(-m) / a ** (1 - m)
        elif a != 0:  # Euler's constant cancels along with the poles
            logarithm = sympy.log(abs(a / I)) + I * pi / 2 * sympy.sign(a / I) if (a / I).is_real else sympy.log(a)
            total += size * term.size * (-a) ** (m - 1) / sympy.factorial(m - 1) * (sympy.harmonic(m - 1) - logarithm)
    return total


def gaussian(term: Term, x: Expr, known: Known) -> Expr | None:
    """∫ x^n exp(−ax² + bx) over the whole line."""
    if term.rest or not (term.power.is_Integer and 0 <= term.power <= 12) or not term.exponent.is_polynomial(x):
        return None
    if sympy.degree(term.exponent, x) != 2:
        return None
    a, b, source = -term.exponent.coeff(x, 2), term.exponent.coeff(x, 1), Dummy()
    if term.power == 0 and known.zero(real_part(a)) and known.zero(real_part(b)):
        known.need(a / I, "!=")
    else:
        known.need(real_part(a))
    return term.size * sqrt(pi) / sqrt(a) * exp(source**2 / (4 * a)).diff(source, int(term.power)).xreplace({source: b})


def residues(formula: Expr, x: Expr, known: Known) -> Expr | None:
    """∫ R(x) e^{ikx} over the whole line, for a rational R whose poles are off it."""
    exponent = _taken_apart(formula, x).exponent
    k, ratio = sympy.expand(exponent / (I * x)), sympy.powsimp(formula * exp(-exponent), combine="exp")
    if k.has(x) or not k.is_real or not ratio.is_rational_function(x):
        return None
    above, below = sympy.together(ratio).as_numer_denom()
    gap, poles = sympy.degree(below, x) - sympy.degree(above, x), list[tuple[Expr, int, int]]()
    if gap < 2 - (k != 0):
        return None
    if gap == 1:
        known.need(k, "!=")
    size = S.One
    for base, count in (factor.as_base_exp() for factor in sympy.Mul.make_args(sympy.factor(below))):
        coefficients = sympy.Poly(base, x).all_coeffs() if base.has(x) else [base]
        size *= coefficients[0] ** count
        if len(coefficients) > 3 or (not known.nonzero(coefficients[0]) and len(coefficients) > 1):
            return None
        if len(coefficients) == 3:
            if not all(each.is_real for each in coefficients):
                return None
            a, b, c = coefficients
            width = either_root(sympy.expand(4 * a * c - b**2)) / (2 * a)
            known.need(*((width, "!=") if width.is_real else (4 * a * c - b**2, ">")))
            poles += [(-b / (2 * a) + side * I * abs(width), int(count), side) for side in (1, -1)]
        elif len(coefficients) == 2:
            height = real_part((root := -coefficients[1] / coefficients[0]) / I)
            side = -1 if known.positive(-height) or height.could_extract_minus_sign() else 1
            known.need(side * height)
            poles.append((root, int(count), side))
    sums = {1: S.Zero, -1: S.Zero}
    for n, (root, count, side) in enumerate(poles):
        others = sympy.Mul(*((x - other) ** times for m, (other, times, _) in enumerate(poles) if m != n))
        residue = (above * exp(I * k * x) / (size * others)).diff(x, count - 1).xreplace({x: root})
        sums[side] += 2 * pi * I * side * residue / sympy.factorial(count - 1)
    if known.nonnegative(k) or known.nonnegative(-k):
        return sums[1 if known.nonnegative(k) else -1]
    return (sums[1] + sums[-1] + sympy.sign(k) * (sums[1] - sums[-1])) / 2


def over_a_period(term: Term, x: Expr, span: Expr, known: Known) -> Expr | None:
    """∫ (a + b cos x)^−n over a whole turn, or from 0 to π; and the same with cos²x and sin²x."""
    if term.power != 0 or term.exponent != 0 or len(term.rest) != 1:
        return None
    (base, index), shift = term.rest[0], Dummy()
    halved = {sympy.cos(x) ** 2: (1 + sympy.cos(2 * x)) / 2, sympy.sin(x) ** 2: (1 - sympy.cos(2 * x)) / 2}
    a, varying = sympy.expand(sympy.expand(base).xreplace(halved)).as_independent(x, as_Add=True)
    b = next(
        (
            size
            for wave in (sympy.cos(x), sympy.cos(2 * x), sympy.sin(x))[: 2 + (span == 2 * pi)]
            if not (size := sympy.cancel(varying / wave)).has(x)
        ),
        None,
    )
    if b is None or not (index.is_Integer and -6 < index < 0 and a.is_real and b.is_real):
        return None
    known.need(sympy.factor(a - b))
    known.need(sympy.factor(a + b))
    order = -int(index) - 1
    value = (span / sqrt(shift**2 - b**2)).diff(shift, order) * (-1) ** order / sympy.factorial(order)
    return term.size * value.xreplace({shift: a})


def with_a_logarithm(term: Term, x: Expr, known: Known) -> Expr | None:
    """∫₀^∞ x^s exp(−a x^p) lnⁿx, as the nth derivative by s of Euler's integral."""
    if len(term.rest) != 1 or term.rest[0][0] != sympy.log(x) or term.rest[0][1] not in (1, 2):
        return None
    if not (found := _monomial(term.exponent, x)) or not found[1].is_real or not known.positive(found[2]):
        return None
    a, p, s = -found[1], found[2], Dummy()
    known.need(a)
    known.need(real_part(term.power) + 1)
    return term.size * (gamma((s + 1) / p) / (p * a ** ((s + 1) / p))).diff(s, term.rest[0][1]).subs(s, term.power)


def standard(formula: Expr, x: Expr, low: Expr, high: Expr, known: Known) -> Expr | None:
    """The integral of one term, if it is on the list. x is positive if `low` is 0."""
    term = _taken_apart(formula, x)
    rules: list[Callable[[], Expr | None]] = []
    if (low, high) == (0, oo):
        rules += [lambda: eulers_integral(term, x, known), lambda: beta_to_infinity(term, x, known)]
        rules += [lambda: bose_or_fermi(formula, x, known), lambda: finite_parts(formula, x, known)]
        rules += [lambda: with_a_logarithm(term, x, known)]
    elif (low, high) == (-oo, oo):
        rules += [lambda: gaussian(term, x, known), lambda: residues(formula, x, known)]
    elif low == 0:
        rules += [lambda: beta_to_an_end(term, x, high, known)]
    if high - low == 2 * pi or (low, high) == (0, pi):
        rules += [lambda: over_a_period(term, x, high - low, known)]
    for rule in rules:
        before = len(known.needs)
        try:
            if (value := rule()) is not None:
                return value
        except Unsupported:
            pass
        del known.needs[before:]
    return None
