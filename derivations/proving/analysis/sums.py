"""An infinite sum: by telescoping, or from the series of the exponential, the logarithm, the binomial and ζ."""

import sympy
from sympy import Dummy, Expr, S, oo, pi
from sympy.concrete.gosper import gosper_term

from ..matrix_formulas import either_root
from ..opaque import terms_of
from ..trees import Unsupported
from .integrals import is_analytic
from .proposals import proposed
from .series import limit
from .signs import Known, real_part

MAX_SHIFT = 40

_NOT_STANDARD = "the sum is not a standard one"


def _weighted(polynomial: Expr, k: Expr, series: Expr, w: Expr) -> Expr:
    """Each power of the index is one application of w·d/dw."""
    total = S.Zero
    for coefficient in reversed(sympy.Poly(polynomial, k).all_coeffs()):
        total, series = total + coefficient * series, w * series.diff(w)
    return total


def _exponential(polynomial: Expr, k: Expr, z: Expr, count: Expr) -> Expr:
    """Σ polynomial·z^k/count!, where the count is k or 2k, and a whole number more."""
    step, first = count.coeff(k), count.xreplace({k: S.Zero})
    if step not in (1, 2) or not (first.is_Integer and 0 <= first < MAX_SHIFT) or not polynomial.is_polynomial(k):
        raise Unsupported(_NOT_STANDARD)
    w, n = Dummy(), Dummy()
    whole = sympy.exp(w) if step == 1 else sympy.sinh(w) if first % 2 else sympy.cosh(w)
    series = whole - sympy.Add(*(w**j / sympy.factorial(j) for j in range(first % step, first, step)))
    total = _weighted(sympy.expand(polynomial.xreplace({k: (n - first) / step})), n, series, w) / w**first
    return total.xreplace({w: z if step == 1 else either_root(z)})


def _lerch(z: Expr, p: Expr, a: Expr, known: Known) -> Expr:
    """Σ z^k/(k + a)^p, for a whole or half a. At z = p = 1, its excess over the harmonic series."""
    if not (2 * a).is_Integer or not 0 < a < MAX_SHIFT:
        raise Unsupported(_NOT_STANDARD)
    if a > 1:
        return (_lerch(z, p, a - 1, known) - (a - 1) ** -p) / z
    if p == 1:
        if z == 1:
            return S.Zero if a == 1 else 2 * sympy.log(2)
        root = either_root(z)
        return -sympy.log(1 - z) / z if a == 1 else 2 * sympy.atanh(root) / root
    if z == 1 or (z == -1 and a == 1):
        known.need(real_part(p) - int(z == 1))
        known.need(p - 1, "!=")
        return sympy.zeta(p) * (1 - 2 ** (1 - p) if z == -1 else 2**p - 1 if a != 1 else 1)
    if (z, p) == (-1, 3):
        return pi**3 / 4
    raise Unsupported(_NOT_STANDARD)


def _within_the_circle(z: Expr, known: Known, may_touch: bool) -> None:
    size = sympy.expand(z * sympy.conjugate(z))
    if not (may_touch and known.nonnegative(1 - size) and known.positive(1 - real_part(z))):
        known.need(1 - z if known.positive(z) else 1 - size)


def _matsubara(term: Expr, k: Expr, z: Expr, known: Known) -> Expr | None:
    """Σ 1/((k + c)² + a²) for a whole or half c, and with (−1)ᵏ for a whole one."""
    above, below = sympy.together(term).as_numer_denom()
    if above.has(k) or not below.is_polynomial(k) or sympy.degree(below, k) != 2 or z not in (1, -1):
        return None
    size, slope, constant = sympy.Poly(below, k).all_coeffs()
    c = sympy.cancel(slope / (2 * size))
    square = sympy.factor(constant / size - c**2)
    if not ((c if z == -1 else 2 * c).is_Integer and 0 <= c < MAX_SHIFT and known.nonnegative(square) and square != 0):
        return None
    known.need(square, "!=")
    a, start = either_root(square), c % 1
    wave = sympy.tanh if start else sympy.coth if z == 1 else sympy.csch
    whole = pi * wave(pi * a) / (2 * a) + (0 if start else 1 / (2 * square))
    skipped = sympy.Add(*(z**j / ((j + start) ** 2 + square) for j in range(int(c))))
    return above / size * (whole - skipped) * z ** int(c)


def _rational(ratio: Expr, k: Expr, z: Expr, known: Known) -> Expr:
    """Σ ratio·z^k, by partial fractions that are checked."""
    if (value := _matsubara(ratio, k, z, known)) is not None:
        return value
    fractions = proposed(lambda: sympy.apart(ratio, k))
    if fractions is None or not known.zero(fractions - ratio):
        raise Unsupported(_NOT_STANDARD)
    total, harmonic, w = S.Zero, S.Zero, Dummy()
    for term in sympy.Add.make_args(fractions):
        size, varying = term.as_independent(k, as_Add=False)
        base, index = varying.as_base_exp()
        if varying.is_polynomial(k):
            _within_the_circle(z, known, False)
            total += size * _weighted(varying, k, 1 / (1 - w), w).xreplace({w: z})
        elif sympy.degree(base, k) == 1:
            slope = sympy.Poly(base, k).LC()
            harmonic += size / slope if index == -1 else 0
            total += size * slope**index * _lerch(z, -index, sympy.expand(base / slope - k), known)
        else:
            raise Unsupported(_NOT_STANDARD)
    if z != 1:
        _within_the_circle(z, known, True)
    elif not known.zero(harmonic):
        raise Unsupported("the sum diverges")
    return total


def _standard(term: Expr, k: Expr, known: Known) -> Expr:
    z, rest, special = S.One, S.One, list[Expr]()
    for factor in sympy.Mul.make_args(term):
        base, index = factor.as_base_exp()
        if index.has(k) and not base.has(k) and not (step := sympy.expand(index.diff(k))).has(k):
            if not (step.is_Integer or known.positive(base)):
                raise Unsupported(_NOT_STANDARD)
            z, rest = z * base**step, rest * base ** index.xreplace({k: S.Zero})
        elif factor.is_rational_function(k):
            rest *= factor
        else:
            special.append(factor)
    if not special:
        return _rational(rest, k, z, known)
    (base, index), w = special[0].as_base_exp(), Dummy()
    if len(special) == 1 and isinstance(base, sympy.factorial) and index == -1:
        return _exponential(rest, k, z, sympy.expand(base.args[0]))
    if len(special) == 1 and isinstance(base, sympy.binomial) and index == 1 and rest.is_polynomial(k):
        top, bottom = base.args
        if bottom == k and not top.has(k):
            _within_the_circle(z, known, False)
            return _weighted(rest, k, (1 + w) ** top, w).xreplace({w: z})
    if (
        len(special) == 1
        and not (rest.has(k) or index.has(k))
        and (slope := base.diff(k)).is_Integer
        and slope > 0
        and z in (1, -1)
    ):
        return rest * slope**index * _lerch(z, -index, sympy.expand(base / slope - k), known)
    raise Unsupported(_NOT_STANDARD)


def _fourier(term: Expr, n: Expr, known: Known) -> Expr | None:
    """Σ (±1)ⁿ cos(nθ)/nᵖ from 1 on for an even p, and with the sine for an odd one: Bernoulli's polynomials."""
    waves = [wave for wave in term.atoms(sympy.sin, sympy.cos) if wave.has(n)]
    if len(waves) != 1 or (angle := sympy.expand(waves[0].args[0] / n)).has(n) or not angle.is_real:
        return None
    for turn in (0, 1):
        size, power = sympy.powsimp(sympy.expand(term / waves[0] * (-1) ** (turn * n))).as_coeff_exponent(n)
        p, phase = -power, angle + turn * pi
        if not size.has(n) and p.is_Integer and p > 0 and p % 2 == isinstance(waves[0], sympy.sin):
            for gap in (phase, 2 * pi - phase):
                if p == 1 or not known.nonnegative(gap):
                    known.need(gap)
            polynomial = sympy.bernoulli(p, phase / (2 * pi))
            return size * (-1) ** (p // 2 + 1) * (2 * pi) ** p * polynomial / (2 * sympy.factorial(p))
    return None


def _telescoped(term: Expr, k: Expr, known: Known) -> Expr:
    """From an F with F(k + 1) − F(k) = term, which Gosper's algorithm proposes."""
    ratio = proposed(lambda: gosper_term(term, k))
    if ratio is None or not ratio.is_rational_function(k) or not term.is_rational_function(k):
        raise Unsupported(_NOT_STANDARD)
    primitive = sympy.cancel(ratio * term)
    if not (is_analytic(primitive, k, known) and known.zero(primitive.xreplace({k: k + 1}) - primitive - term)):
        raise Unsupported(_NOT_STANDARD)
    return limit(primitive, k, oo, 1, known, True) - primitive.xreplace({k: S.Zero})


def infinite(term: Expr, index: Expr, first: Expr, last: Expr, known: Known) -> Expr:
    """What convergence takes is added to the needs."""
    k = Dummy(integer=True, nonnegative=True)
    if first == -oo:
        below = infinite(term.xreplace({index: -index}), index, S.One if last == oo else -last, oo, known)
        return below + (infinite(term, index, S.Zero, oo, known) if last == oo else 0)
    if last != oo or not first.is_integer:
        raise Unsupported(_NOT_STANDARD)
    if first == 1 and (value := _fourier(term, index, known)) is not None:
        return value
    term, before = term.xreplace({index: k + first}), len(known.needs)
    waves = term.has(sympy.sin, sympy.cos, sympy.sinh, sympy.cosh)
    apart = [size * each for size, each in terms_of(term, k)] if waves or term.is_Add else [sympy.factor(term)]
    for parts in ([term], apart):
        try:
            return sympy.Add(*(_standard(part, k, known) for part in parts))
        except Unsupported:
            del known.needs[before:]
    return _telescoped(term, k, known)
