"""The prover accepts true identities, and nothing that high-precision values contradict."""

import random

import pytest
import sympy
from sympy import Rational

from spectaq.derivations.checking import decide_formula
from spectaq.derivations.proving.facts import Facts
from spectaq.derivations.proving.proof import is_zero
from spectaq.derivations.proving.verdict import Verdict

x, y, a, b = sympy.symbols("x y a b", real=True)
n, k = sympy.symbols("n k", integer=True)
NAMES = {str(symbol): symbol for symbol in (x, y, a, b, n, k)}

# Each line is a difference, and after it whatever is positive.
TRUE = """
sin(3*x) - 3*sin(x) + 4*sin(x)**3
tan(x/2) - sin(x)/(1 + cos(x))
sech(x)**2 + tanh(x)**2 - 1
csch(2*x) - sech(x)*csch(x)/2
sin(x + pi/3) - sin(x)/2 - sqrt(3)*cos(x)/2
sin(x)*sin(pi/5 - x)*2 - cos(2*x - pi/5) + cos(pi/5)
sin(x + n*pi) - (-1)**n*sin(x)
cos(pi/7) - cos(2*pi/7) + cos(3*pi/7) - 1/2
cos(pi/9)*cos(2*pi/9)*cos(4*pi/9) - 1/8
tan(3*pi/11) + 4*sin(2*pi/11) - sqrt(11)
cos(pi/16) - sqrt(2 + sqrt(2 + sqrt(2)))/2
sqrt(5 + 2*sqrt(6)) - sqrt(2) - sqrt(3)
(2 + sqrt(5))**(1/3) - (1 + sqrt(5))/2
sin(sin(2*x)) - sin(2*sin(x)*cos(x))
exp(tan(x)) - exp(sin(x)/cos(x))
sin(acos(x)) - sqrt(1 - x**2)
tan(2*atan(x)) - 2*x/(1 - x**2)
cos(3*acos(x)) - 4*x**3 + 3*x
asin(x) + acos(x) - pi/2
atan(x) + atan(1/x) - pi/2; x
atan(x) + atan(1/x) - pi*sign(x)/2
4*atan(1/5) - atan(1/239) - pi/4
atan(x) + atan(y) - atan((x + y)/(1 - x*y)); 1 - x*y
atan(x) - asin(x/sqrt(1 + x**2))
asin(sin(x)) - x; x + pi/2; pi/2 - x
cos(acos(x)/2) - sqrt((1 + x)/2); 1 - x; 1 + x
acosh(x) + acosh(y) - acosh(x*y + sqrt((x**2 - 1)*(y**2 - 1))); x - 1; y - 1
tan(x/2) - sign(sin(x))*sqrt((1 - cos(x))/(1 + cos(x)))
acos(x) - 2*atan(sqrt((1 - x)/(1 + x))); 1 - x; 1 + x
tan(acot(x)/2) - sqrt(1 + x**2) + x; x
asinh(x) - log(x + sqrt(x**2 + 1))
asinh(sinh(x)) - x
atanh(x) - log((1 + x)/(1 - x))/2; 1 - x; 1 + x
acosh(x) - log(x + sqrt(x**2 - 1)); x - 1
cosh(2*asinh(x)) - 1 - 2*x**2
log(sqrt(x**2 + 1) + x) + log(sqrt(x**2 + 1) - x)
sqrt(x**2 + 2*x + 1) - Abs(x + 1)
sqrt(1 - cos(x)**2) - sin(x); x; pi - x
sqrt(1 - cos(x)**2) - Abs(sin(x))
sqrt((1 - cos(x))/2) - sin(x/2); x; 2*pi - x
sqrt((1 - cos(x))/(1 + cos(x))) - tan(x/2); x; pi - x
sqrt(1 + sin(2*x)) - sin(x) - cos(x); x; pi/2 - x
sqrt(1 + tan(x)**2) - sec(x); cos(x)
sqrt(cosh(x)**2 - 1) - sinh(x); x
sqrt((cosh(x) + 1)/2) - cosh(x/2)
sqrt(x*y) - sqrt(x)*sqrt(y); x
log(x*y) - log(x) - log(y); x; y
log(x**2) - 2*log(Abs(x))
log(x**a) - a*log(x); x
x**a*x**b - x**(a + b); x
(x*y)**a - x**a*y**a; x; y
Abs(x*y + x) - Abs(x)*Abs(y + 1)
x*sign(x) - Abs(x)
Abs(exp(I*x) - 1) - 2*Abs(sin(x/2))
re(sqrt(x + I*y)) - sqrt((sqrt(x**2 + y**2) + x)/2)
arg(x + I*y) - atan(y/x); x
factorial(n + 1) - (n + 1)*factorial(n)
binomial(n, k) + binomial(n, k + 1) - binomial(n + 1, k + 1); n
Sum(k**2, (k, 1, n)) - n*(n + 1)*(2*n + 1)/6; n
Sum(x**k, (k, 0, n)) - (1 - x**(n + 1))/(1 - x); n + 1
Sum(cos(k*x), (k, 1, n)) - sin(n*x/2)*cos((n + 1)*x/2)/sin(x/2); n
Sum(1/(k*(k + 1)), (k, 1, n)) - n/(n + 1); n
Sum(binomial(n, k)*x**k*y**(n - k), (k, 0, n)) - (x + y)**n; n
Sum(k*binomial(n, k), (k, 0, n)) - n*2**(n - 1); n
Sum(k*x**k, (k, 1, oo)) - x/(1 - x)**2; 1 - Abs(x)
Sum(exp(-k*x), (k, 0, oo)) - 1/(1 - exp(-x)); x
Product(1 + 1/k, (k, 1, n)) - n - 1; n
""".strip().splitlines()

FALSE = """
sqrt(x**2 + 2*x + 1) - x - 1
sqrt(1 - cos(x)**2) - sin(x); x; 4 - x
sqrt((1 + cos(x))/2) - cos(x/2)
sqrt(x*y) - sqrt(x)*sqrt(y)
sqrt(1/x) - 1/sqrt(x)
(x**3)**(1/3) - x
log(x*y) - log(x) - log(y)
log(x**2) - 2*log(x)
log(exp(I*x)) - I*x
(x*y)**a - x**a*y**a
atan(x) + atan(1/x) - pi/2
atan(x) + acot(x) - pi*sign(x)/2
atan(x) + atan(y) - atan((x + y)/(1 - x*y)); x; y
asin(sin(x)) - x; x; pi - x
acosh(cosh(x)) - x
acosh(x) - log(x + sqrt(x**2 - 1))
sign(x)**2 - 1
Abs((-1)**n*x) - (-1)**n*Abs(x)
sqrt((-1)**n*x**2) - Abs(x)
sqrt(5 - 2*sqrt(6)) - sqrt(2) + sqrt(3)
4*atan(1/5) - atan(1/239) - pi/4 + 2*pi
conjugate(sqrt(x)) - sqrt(x)
sin(x + a*pi) - (-1)**a*sin(x)
(Abs(x) - x)*(Abs(x) + x)**(n - 1); n
Sum(k, (k, 1, n)) - n*(n + 1)/2
Sum(1, (k, 1, n)) - n - 1 - Abs(n - 3)/(n - 3); n
Sum(x**k, (k, 0, oo)) - 1/(1 - x); x
""".strip().splitlines()


def parsed(line):
    formula, *positive = (sympy.sympify(part, NAMES, rational=True) for part in line.split(";"))
    return formula, Facts(positive=tuple(positive))


@pytest.mark.parametrize("line", TRUE)
def test_a_true_identity_is_proved_and_a_spoiled_copy_is_not(line):
    formula, facts = parsed(line)
    assert is_zero(formula, facts)
    assert not is_zero(formula + Rational(1, 10**9), facts)


@pytest.mark.parametrize("line", FALSE)
def test_a_near_miss_is_not_proved(line):
    assert not is_zero(*parsed(line))


def test_the_uncontrolled_rate_is_the_real_part_of_a_principal_root():
    assert decide_formula("uncontrolled_rate", "gamma_bar - re(lambda(kappa))/2").verdict is Verdict.PROVED


RULES = """
sqrt(a*b) - sqrt(a)*sqrt(b), sqrt(a**2) - a, sqrt(a**2) + a, Abs(a) - a, Abs(a) + a, sign(a) - 1, sign(a)**2 - 1,
log(a*b) - log(a) - log(b), log(a**2) - 2*log(a), log(1/a) + log(a), log(exp(a)) - a, sqrt(1/a) - 1/sqrt(a), im(a),
atan(a) + atan(1/a) - pi/2, asin(sin(a)) - a, acos(cos(a)) - a, atan(tan(a)) - a, conjugate(sqrt(a)) - sqrt(a),
2*atan(a) - atan(2*a/(1 - a**2)), 2*asin(a) - asin(2*a*sqrt(1 - a**2)), acosh(cosh(a)) - a, (a**3)**(1/3) - a,
sqrt(1 - sin(a)**2) - cos(a), arg(a*b) - arg(a) - arg(b), cos(acos(a)/2) - sqrt((1 + a)/2), Abs(a + b) - Abs(a) - Abs(b)
"""
PIECES = """
x, y, -x, x - 1, x*y, x + y, x**2 - 2, x**2 + x + 1, 1/x, sin(x), cos(x), cos(x/2), sin(2*x), 2 + sin(y), exp(x) - 1,
sqrt(x), Abs(y), log(x), atan(x), x + I*y, exp(I*x), sqrt(x**2 + 1) - x, tanh(x), pi - x, 1 - sqrt(2), x/3
"""
CONDITIONS = "x, y, -x, -y, pi - x, 1 - x, 1 + x, x - y, x - 2, cos(x), x*y, 1 - Abs(x)"


def random_cases(seed, count):
    chance = random.Random(seed)
    rules, pieces, conditions = (parsed(text.replace("\n", " "))[0] for text in (RULES, PIECES, CONDITIONS))
    values = [Rational(top, 7) for top in (-45, -24, -13, -7, -3, 0, 1, 5, 7, 9, 13, 20, 31, 50)]
    for _ in range(count):
        formula = chance.choice(rules).xreplace({a: chance.choice(pieces), b: chance.choice(pieces)})
        positive = tuple(chance.sample(conditions, chance.randint(0, 3)))
        points = [{x: value, y: chance.choice(values)} for value in values]
        inside = [point for point in points if not any(~(fact.xreplace(point) > 0) for fact in positive)]
        yield formula, positive, inside


def contradicted(formula, points):
    values = (formula.xreplace(point).evalf(40) for point in points)
    return any(value.is_finite and value.is_number and abs(value) > 1e-15 for value in values)


def test_no_tempting_rule_is_proved_where_precise_values_contradict_it():
    cases = random_cases(seed=1, count=80)
    proved = [(formula, points) for formula, positive, points in cases if is_zero(formula, Facts(positive))]
    assert len(proved) > 10
    assert [formula for formula, points in proved if contradicted(formula, points)] == []
