"""Each entry of the list of standard integrals, against mpmath's quadrature."""

import mpmath
import pytest
import sympy
from sympy import I, Rational, cos, cosh, exp, oo, pi, sin, sqrt

from spectaq.derivations.proving.analysis.signs import Known
from spectaq.derivations.proving.analysis.standard_integrals import standard
from spectaq.derivations.proving.facts import Facts

x, y = sympy.Symbol("x", positive=True), sympy.Symbol("y", real=True)
a, b, s = sympy.symbols("a b s", real=True)
AT = {a: Rational(17, 10), b: Rational(3, 5), s: Rational(2, 7)}


def listed(formula, low, high):
    """The value at AT, which must meet the conditions that come with it."""
    known = Known(Facts())
    value = standard(formula, y if low == -oo else x, sympy.S(low), sympy.S(high), known)
    assert value is not None
    for gap, relation in known.needs:
        assert gap.subs(AT) > 0 if relation == ">" else gap.subs(AT) != 0
    return complex(value.subs(AT))


def integrand(formula):
    return sympy.lambdify(x, formula.subs(AT).subs(y, x), "mpmath")


@pytest.mark.parametrize(
    ("formula", "low", "high"),
    [
        (x**s * exp(-a * x**3), 0, oo),
        (x**-3 * exp(-a / x), 0, oo),
        (x * exp(-(a + I * b) * x), 0, oo),
        (x**s / (a + b * x**2) ** 2, 0, oo),
        (x**s / (a + b * x) ** (2 * a), 0, oo),
        (x**s / (1 + x) ** 3, 0, oo),
        (x**s * (4 - x**2) ** b, 0, 2),
        (sin(x) ** a * cos(x) ** b, 0, pi / 2),
        (x**a / (exp(b * x) - 1), 0, oo),
        (sqrt(x) / (exp(a * x) + 1), 0, oo),
        (1 / (exp(a * x) + 1), 0, oo),
        (x**3 * exp(a * x) / (exp(a * x) - 1) ** 2, 0, oo),
        (x**2 / cosh(a * x) ** 2, 0, oo),
        (1 / cosh(a * x) ** 2, 0, oo),
        ((exp(-a * x) - exp(-b * x)) / x, 0, oo),
        (exp(-a * x) * sin(b * x) ** 2 / x**2, 0, oo),
        (y**3 * exp(-a * y**2 + (s + I * b) * y), -oo, oo),
        (y**2 / ((y**2 + a**2) * ((y - s) ** 2 + b**2) ** 2), -oo, oo),
        (1 / ((y - s + I * a) * (y - I * b) ** 2), -oo, oo),
        (1 / (a + b * cos(x)) ** 3, 0, pi),
        (1 / (a + b * sin(x)), 0, 2 * pi),
        (1 / (a * cos(x) ** 2 + b * sin(x) ** 2), 0, pi),
        (x**s * exp(-a * x**2) * sympy.log(x) ** 2, 0, oo),
    ],
    ids=str,
)
def test_a_listed_integral_matches_quadrature(formula, low, high):
    with mpmath.workdps(20):
        value = mpmath.quad(integrand(formula), [float(low), 1, float(high)])
    assert listed(formula, low, high) == pytest.approx(complex(value), rel=1e-10)  # that of the slowest tail


@pytest.mark.parametrize(
    ("formula", "low", "rate"),
    [
        (sin(a * x) / x, 0, a),
        (exp(I * a * y) / (y**2 + b**2), -oo, a),
        (y * exp(-I * a * y) / ((y - s) ** 2 + b**2), -oo, a),
    ],
    ids=str,
)
def test_a_listed_wave_matches_quadrature_between_its_zeros(formula, low, rate):
    function = integrand(formula)
    folded = function if low == 0 else lambda u: function(u) + function(-u)
    value = mpmath.quadosc(folded, [0, mpmath.inf], omega=float(AT[rate]))
    assert listed(formula, low, oo) == pytest.approx(complex(value), rel=1e-9)


@pytest.mark.parametrize(
    ("formula", "low"), [(x**s * exp(I * a * x**2), 0), (exp(I * (a * y**2 + b * y)), -oo)], ids=str
)
def test_fresnels_integrals_match_quadrature_along_the_diagonal(formula, low):
    turn, function = mpmath.expjpi(0.25), integrand(formula)
    value = turn * mpmath.quad(lambda u: function(turn * u), [float(low), 1, mpmath.inf])
    assert listed(formula, low, oo) == pytest.approx(complex(value), rel=1e-10)


@pytest.mark.parametrize(
    ("formula", "low", "high"),
    [
        (exp(-x) / x, 0, oo),
        (x * exp(I * x), 0, oo),
        (x / (1 + x**2), 0, oo),
        (1 / (exp(x) - 1), 0, oo),
        (1 / (1 - x), 0, 1),
        (exp(y**2), -oo, oo),
        (y / (1 + y**2), -oo, oo),
        (1 / (y**2 - 2), -oo, oo),
        (exp(I * y) / y, -oo, oo),
        (1 / (1 + 2 * cos(x)), 0, 2 * pi),
    ],
    ids=str,
)
def test_a_divergent_integral_is_not_listed(formula, low, high):
    assert standard(formula, y if low == -oo else x, sympy.S(low), sympy.S(high), Known(Facts())) is None
