"""The three manipulations that SymPy's general routines do too slowly on this model."""

from sympy import (
    Add,
    Dummy,
    Expr,
    I,
    Poly,
    Symbol,
    cancel,
    cos,
    cot,
    csc,
    exp,
    expand,
    expand_trig,
    factor_terms,
    fraction,
    sin,
)

from .notation import with_csc


def tidy(value: Expr, angle: Symbol) -> Expr:
    """The normal form a(csc²) + b(csc²)·cot of a trigonometric function with period π."""
    ratio, sine, square = Dummy("cot"), Dummy("sin"), Dummy("csc2")
    value = expand_trig(value.replace(exp, lambda z: cos(z / I) + I * sin(z / I) if z.has(angle) else exp(z)))
    value = value.xreplace({cos(angle): ratio * sine, sin(angle): sine, cot(angle): ratio, csc(angle): 1 / sine})
    value = cancel(cancel(value).subs(sine**2, 1 / (1 + ratio**2)))
    if value.has(sine):
        raise ValueError(f"not of period π in {angle}")
    top, bottom = (Poly(part, ratio).rem(Poly(ratio**2 + 1 - square, ratio)).as_expr() for part in fraction(value))
    return with_csc(expand(top / factor_terms(bottom)).xreplace({ratio: cot(angle), square: sin(angle) ** -2}))


def integral(integrand: Expr, variable: Symbol, start: Expr, stop: Expr) -> Expr:
    """Integrate a polynomial times sines, cosines or exponentials, by parts."""

    def primitive(power: int, frequency: Expr) -> Expr:
        if frequency == 0:
            return variable ** (power + 1) / (power + 1)
        rest = power * primitive(power - 1, frequency) if power else 0
        return (variable**power * exp(frequency * variable) - rest) / frequency

    total = []
    for term in Add.make_args(expand(integrand.rewrite(sin, cos, exp))):
        constant, varying = term.as_independent(variable, as_Add=False)
        monomial = varying.replace(exp, lambda _: 1)
        frequency = cancel((varying / monomial).diff(variable) * monomial / varying)
        if frequency.has(variable):
            raise ValueError(f"cannot integrate {term}")
        result = primitive(Poly(monomial, variable).degree(), frequency)
        total.append(constant * (result.subs(variable, stop) - result.subs(variable, start)))
    return expand(Add(*total))


def geometric_sum(polynomial: Expr, count: Symbol, ratio: Expr) -> Expr:
    """Σ polynomial(n)·ratio^(n−1) over n ≥ 1, for |ratio| < 1, by q·d/dq on Σ qⁿ."""
    q = Dummy("q")
    series, total = q / (1 - q), 0
    for coefficient in reversed(Poly(polynomial, count).all_coeffs()):
        total += coefficient * cancel(series / q).factor()
        series = q * series.diff(q)
    return Add(total).subs(q, ratio)
