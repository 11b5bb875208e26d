import re

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from spectaq.derivations import check
from spectaq.derivations.checking import decide_formula
from spectaq.derivations.proving.proof import is_zero
from spectaq.numeric import InputError, evaluate
from spectaq.symbolic import QUANTITIES

pytestmark = pytest.mark.xdist_group("derivations")

H = "3*theta^2*csc(theta)^4 - (2*theta*(theta - cot(theta)) + 1)*csc(theta)^2 + theta^2/3 - 1"
LAMBDA = "sqrt((gamma_up+gamma_down)**2 - 4*I*k*(gamma_down-gamma_up) - 4*k**2)"
F = "(2 H(τ,κ) + (-1)^y {} (exp(-I θ) H(τ,κ+K) + e^(I θ) H(τ,κ-K)))/4"


@pytest.mark.parametrize(
    ("name", "formula"),
    [
        ("H_theta", H),
        ("H_theta", "3Θ² csc⁴Θ − [2Θ(Θ − cot Θ) + 1] csc^2(Θ) + Θ²/3 − 1"),
        ("H_theta", H.replace("csc(theta)^4", "1/abs(sin(Theta))**4")),
        ("H_theta", H + " + 0.1 + 0.2 - 0.3"),
        ("H_theta", H + " + sqrt(1 - cos(theta)^2) - abs(sin(theta))"),
        ("H_theta", H + " + sin(theta + pi/3) - sin(theta)/2 - sqrt(3)*cos(theta)/2"),
        ("H_theta", H + " + sqrt(theta^2 + 2 theta + 1) - theta - 1 + tan(theta/2) - csc(theta) + cot(theta)"),
        ("H_theta", "4 before_time_variance(theta, 1)"),
        ("angle_c4", "2 angle_c4 - angle_c4"),
        ("lambda", LAMBDA),
        ("lambda", "2 √(γ̄² − i k (γ↓ − γ↑) − k²)"),
        ("uncontrolled_rate_weak", "κ^2 γ̆/(2 γ̄^2)"),
        ("before_time_interval", "K/Θ*cos(K t - m Θ)^2 (1 - sin(Θ)^2)^(m-1) sin(Θ)^2"),
        ("w_squared", "(3 + cos(2Θ + δΘ))/2*csc(Θ + δΘ/2)^4"),
        ("F", F.format("(1-2ε)")),
        ("H_theta", "(" * 100 + "H_theta" + ")" * 100),
        ("H_theta", "H_theta" + "+1-1" * 2400),
    ],
    ids=lambda value: value[-40:],
)
def test_an_equal_formula_is_proved(name, formula):
    finding = decide_formula(name, formula)
    assert finding.verdict == "proved", finding.evidence


@pytest.mark.parametrize(
    ("name", "formula"),
    [
        ("H_theta", H + " + 1e-25"),
        ("H_theta", H + " + 1e-9000"),
        ("H_theta", H.replace("theta^2/3", "0.33333333333333333333333333333333*theta^2")),
        ("H_theta", H.replace("csc(theta)^4", "csc(theta)^3/abs(sin(theta))")),
        ("H_theta", H.replace("cot(theta)", "cos(theta)/sqrt(1 - cos(theta)^2)")),
        ("H_theta", H + " + abs(theta - 1e40) + theta - 1e40"),
        ("H_theta", H + " + atan(tan(theta/2)) - theta/2"),
        ("H_theta", H + " + log(exp(I theta)) - I theta"),
        ("lambda", "2 sqrt(gamma_bar^2 - k^2)"),
        ("lambda", "-" + LAMBDA),
        ("lambda", LAMBDA.replace("I*k", "I*abs(k)")),
        ("lambda", "I sqrt(-lambda^2)"),
        ("uncontrolled_rate_weak", "kappa^2/(2 gamma_bar)"),
        ("before_time_density", "K sin(K t)^2/theta"),
        ("theta_star", "1.50054796019695175114266202327719044935910621"),
        ("angle_c2", "Θ (3 + cos(2Θ)) csc(Θ)^4/2"),
    ],
    ids=lambda value: value[-40:],
)
def test_an_unequal_formula_differs(name, formula):
    finding = decide_formula(name, formula)
    assert finding.verdict == "differs"
    assert "certified" in finding.evidence


def test_the_counter_example_can_be_evaluated():
    evidence = decide_formula("H_theta", H.replace("csc(theta)^4", "csc(theta)^3/abs(sin(theta))")).evidence
    theta, model = re.search(r"At theta=(\S+), .* the model (\S+);", evidence).groups()
    assert float(theta) > 3.14
    assert float(evaluate("H_theta", theta=theta).value) == pytest.approx(float(model), rel=1e-7)


def test_a_formula_without_the_readout_error_is_told_where_it_holds():
    finding = decide_formula("F", F.format(""))
    assert finding.verdict == "differs"
    assert "proved for readout_error=0" in finding.evidence


def test_one_element_of_a_matrix():
    element = "2 gamma_up exp(-gamma_bar tau) sinh(lambda tau/2)/lambda"
    assert decide_formula("H", element, (1, 2)).verdict == "proved"
    assert decide_formula("H", element, (2, 1)).verdict == "differs"


@pytest.mark.parametrize(
    "extra",
    ["0/(sin(theta)^2 + cos(theta)^2 - 1)", "0/(abs(theta - 5) - theta + 5)", "floor(1/(1 + (theta - sqrt(61))^2))"],
)
def test_what_is_undefined_or_differs_at_one_hidden_point_is_not_proved(extra):
    assert decide_formula("H_theta", f"{H} + {extra}").verdict == "undecided"


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("thta + 1", "did you mean 'theta'"),
        ("sinn(theta)", "did you mean 'sin'"),
        ("gamma + N", "unknown name 'gamma'"),
        ("__import__('os').system('true')", "has no meaning"),
        ("theta.real", "has no meaning"),
        ("", "expected a number"),
        ("(theta", r"expected '\)'"),
        ("1/2 theta", "ambiguous"),
        ("sin 2 theta", "ambiguous"),
        ("sin theta^2", "ambiguous"),
        ("sin^-1(theta)", "after its argument"),
        ("1,5", "point, not a comma"),
        ("1/0", "divides by zero"),
        ("9^9^9", "too large"),
        ("(1 + theta)^100000", "too large"),
        ("((1 + theta)^900)^900", "too large"),
        ("exp(exp(exp(10)))", "too large"),
        ("(" * 101 + "1" + ")" * 101, "100 levels"),
        ("2" + "^2" * 200, "100 levels"),
        ("1+" * 5000 + "1", "at most 10,000"),
        ("[[1, 2], [3, 4]]", "not a matrix"),
    ],
    ids=lambda value: value[:25],
)
def test_bad_text_is_refused(formula, message):
    with pytest.raises(InputError, match=message):
        check("H_theta", formula)


def test_a_check_that_the_guard_stops_is_undecided_and_says_so():
    finding = check("H_theta", "H_theta + floor(1/(1 + (theta - sqrt(61))^2)) angle_c2", time_limit=0.01)
    assert finding.verdict == "undecided"
    assert "guard against a hang fired" in finding.evidence
    assert finding.read_as.startswith("H_theta + floor(")


KAPPA = "H_Θ (1 + 2δκ/κ) + (K δκ/(κ γ̄))²"


@pytest.mark.parametrize(
    ("name", "formula", "read_as"),
    [
        ("H_theta_kappa", KAPPA, "H_theta*(1 + 2*kappa_error/kappa) + (K*kappa_error/(kappa*gamma_bar))^2"),
        ("H_theta_kappa", KAPPA.replace("H_Θ ", "H_Θ(Θ)"), "H_theta(theta)*(1 + "),
        ("H_theta", "H_theta(1 + θ)^2/(1 + θ)^2", "H_theta*(1 + theta)^2/(1 + theta)^2"),
        ("H_theta", "H_theta[θ + 0]", "H_theta(theta + 0)"),
        ("lambda", "lambda(k)", "lambda(k)"),
        ("lambda", "lambda (k)/k", "lambda*k/k"),
        ("theta_star", "Θ* - 1 + 1", "theta_star - 1 + 1"),
        ("H_theta", "H_Θ + Θ*-1 + Θ", "H_theta + theta*(-1) + theta"),
        ("H_theta", "H_Θ + 2½ - 2.50", "H_theta + (2 + 0.5) - 2.5"),
        ("H_theta", "H_Θ + 2½Θ - Θ", "H_theta + 2*0.5*theta - theta"),
    ],
)
def test_the_reading_that_holds_is_found_and_shown(name, formula, read_as):
    finding = decide_formula(name, formula)
    assert (finding.verdict, finding.read_as[: len(read_as)]) == ("proved", read_as)
    assert decide_formula(name, finding.read_as).read_as == finding.read_as


@pytest.mark.parametrize("extra", ["e^2θ - exp(2θ)", "θ^1/2 - sqrt(θ)", "Θ2 - Θ Θ"])
def test_what_holds_only_against_the_rules_is_refused_with_both_readings(extra):
    with pytest.raises(InputError, match=r"By the rules it is .* \(differs\), but it holds if you mean"):
        decide_formula("H_theta", f"H_theta + {extra}")


def test_differs_needs_every_reading_to_differ():
    wrong = decide_formula("H_theta_kappa", KAPPA.replace("2δκ", "3δκ"))
    assert wrong.verdict == "differs"
    assert "No other reading" in wrong.evidence
    assert decide_formula("H_theta", "H_theta (1 + floor(1/(1 + (θ - sqrt(61))^2)))").verdict == "undecided"


@pytest.mark.parametrize(("formula", "hint"), [("4ik", r"write i\*k$"), ("2 igamma_up", r"write i\*gamma_up$")])
def test_names_that_are_run_together_get_their_product_as_the_hint(formula, hint):
    with pytest.raises(InputError, match=hint):
        decide_formula("lambda", formula)


def test_a_sympy_expression_is_checked_by_its_symbols_names():
    angle, K = sympy.symbols(r"\Theta K")
    mean = (angle + sympy.cot(angle) + angle * sympy.csc(angle) ** 2) / K
    assert check("before_time_mean", 0.5 * mean).verdict == "proved"
    assert check("before_time_mean", mean / 3).verdict == "differs"
    assert decide_formula("H", QUANTITIES["H"].derive().as_mutable()).verdict == "proved"
    with pytest.raises(InputError, match="two ways"):
        decide_formula("before_time_mean", sympy.Add(mean / 6, (1 / 3) * mean, evaluate=False))
    with pytest.raises(InputError, match="different symbols"):
        check("H_theta", angle - sympy.Symbol("theta"))
    with pytest.raises(InputError, match="cannot be checked"):
        check("H_theta", sympy.besselj(0, angle))


x, n = sympy.Symbol("x", real=True), sympy.Symbol("n", integer=True)
LEAVES = st.sampled_from([x, x / 2, 1 - x, sympy.I, sympy.pi / 3, sympy.Integer(-2), sympy.cos(x) ** n, (-1) ** n])
FORMULAS = st.recursive(
    LEAVES,
    lambda inner: st.one_of(
        st.builds(lambda f, a: f(a), st.sampled_from([sympy.sin, sympy.cos, sympy.exp, sympy.sqrt, sympy.Abs]), inner),
        st.builds(lambda a, b: a + b, inner, inner),
        st.builds(lambda a, b: a * b, inner, inner),
    ),
    max_leaves=4,
)


@given(FORMULAS, FORMULAS)
def test_the_prover_accepts_true_rules_and_nothing_that_is_numerically_false(a, b):
    assert is_zero((a + b) ** 2 - a**2 - 2 * a * b - b**2)
    for tempting in (sympy.sqrt(a * b) - sympy.sqrt(a) * sympy.sqrt(b), sympy.sqrt(a**2) - a, abs(a) - a, a - b):
        if is_zero(tempting):
            assert all(
                abs(tempting.subs({x: z, n: 3}).evalf(30)) < 1e-15 for z in map(sympy.Rational, ("-2.3", "0.4", "4.1"))
            )
