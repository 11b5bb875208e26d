"""The emitted source is what the derivations give today, and computes what their expressions say."""

import pytest
import sympy

from spectaq.derivations.terms import TERMS, agreeing_digits, flattened
from spectaq.numeric.evaluation import evaluate_formula
from spectaq.symbolic import QUANTITIES, before_time, emit, noise
from spectaq.symbolic.catalogue import FORMULAS
from spectaq.symbolic.notation import ETA, GAMMA_BAR
from spectaq.symbolic.symbols import Theta, gamma_bar

pytestmark = pytest.mark.xdist_group("derivations")

POINTS = [(term.name, term.formula, term.at) for term in TERMS] + [
    ("pair_shape", "pair_shape", {"theta": "1.2"}),
    ("angle_coefficients", "angle_coefficients", {"theta": "1.2", "mean_d": "1.3", "mean_d2": "2.1"}),
    (
        "H_theta_kappa",
        "H_theta_kappa",
        {"theta": "1.2", "kappa_error": "0.003", "kappa": "0.2", "K": "50", "gamma_up": "3", "gamma_down": "0.5"},
    ),
]
SOLVED = {"theta_star", "theta_minimum", "theta_threshold", "angle_c2", "angle_c4", "tracker_spread", "tracker_rate"}


def test_the_committed_source_is_not_stale(root):
    assert (root / "numeric/emitted.py").read_text(encoding="utf-8") == emit.source(), "run `make emit`"


def test_every_formula_has_a_point():
    assert {name for _, name, _ in POINTS} == set(FORMULAS)


@pytest.mark.parametrize("digits", [30, 100])
@pytest.mark.parametrize(("case", "name", "at"), [pytest.param(*p, id=p[0]) for p in POINTS if p[1] not in SOLVED])
def test_the_emitted_function_equals_its_expression(case, name, at, digits):
    formula = FORMULAS[name]
    expression = formula.derive()
    if case == "H λ=0":
        expression = noise.free_map_critical().subs({ETA: noise.eta(), GAMMA_BAR: gamma_bar})
    exact = {
        symbol: sympy.Rational(at[key]) for symbol, key in zip(formula.arguments, formula.argument_names, strict=True)
    }
    expected = flattened(expression.subs(exact).evalf(digits + 30))
    for position, (value, other) in enumerate(
        zip(flattened(evaluate_formula(name, digits, at).number), expected, strict=True)
    ):
        agreeing = agreeing_digits(value, other._to_mpmath(4 * digits + 100), digits)
        assert agreeing == digits, f"{case}, element {position}"


@pytest.mark.parametrize("digits", [30, 100])
def test_the_enclosure_of_theta_star_brackets_a_root_of_the_expression(digits):
    low, high = map(sympy.Rational, evaluate_formula("theta_star", digits, {}).enclosure)
    slope = before_time.H_theta().diff(Theta)
    assert slope.subs(Theta, low).evalf(20, maxn=1000) < 0 < slope.subs(Theta, high).evalf(20, maxn=1000)
    assert high - low < sympy.Rational(1, 10**digits)


def test_a_float_cannot_be_emitted():
    with pytest.raises(TypeError, match="not exact"):
        emit._Printer().doprint(0.1 * Theta)


@pytest.mark.parametrize("name", QUANTITIES)
def test_each_quantity_keeps_its_steps(name):
    steps = QUANTITIES[name].steps()
    assert len(steps) >= 4
    assert all(step.says and " = " in step.latex and not step.value.has(sympy.Float) for step in steps)
