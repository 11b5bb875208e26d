"""Symbols and test points that several sections of the paper share."""

from collections.abc import Callable
from typing import Any

from sympy import Expr, Rational, Symbol, cos, cot, csc

from ...numeric.evaluation import evaluate
from ...numeric.formulas.arithmetic import Number
from ...symbolic.notation import named, named_function
from ...symbolic.symbols import K, Theta, gamma_down, gamma_up, kappa, theta, x, y

T = named("T", "T", positive=True)
X = named("X", "X", real=True)
Y = named("Y", "Y", integer=True)
TAU_SR = named("tau_sr", r"\tau_{\mathrm{sr}}", nonnegative=True)
MEAN_TB = named("mean_tB", r"\langle t_{\mathrm{B}}\rangle", positive=True)
MEAN_TB2 = named("mean_tB2", r"\langle t_{\mathrm{B}}^2\rangle", positive=True)
CONTROL = named_function("c", "c", real=True)

# Far from the paper's parameters: unequal rates, and nothing small.
RATES = {gamma_up: "3", gamma_down: "0.5"}
OTHER_RATES = {gamma_up: "0.4", gamma_down: "1.3"}
QUBITS = ({kappa: "0.9", K: "7", **RATES}, {kappa: "2.1", K: "3", **OTHER_RATES})
DECADES = ("0.01", "0.001", "0.0001")

# A proof by the Before-time is exact algebra within this picture, which the claims on limits set against the full maps.
ISOLATED_FLIPS = ("As K → ∞, flips are isolated and uniform in time, and each costs half its mean square phase error.",)

PRINTED_LIKELIHOOD = y + (-1) ** y * cos((theta - K * x) / 2) ** 2
PRINTED_H_THETA = (
    3 * Theta**2 * csc(Theta) ** 4
    - (2 * Theta * (Theta - cot(Theta)) + 1) * csc(Theta) ** 2
    + Rational(1, 3) * Theta**2
    - 1
)


def words(text: str) -> Symbol:
    """A right-hand side that is best given as typeset: for definitions, which nothing evaluates."""
    return named(text, text)


def certified(name: str, **arguments: Any) -> Callable[[], dict[str, tuple[Number, Number]]]:
    """A named quantity, as `quoted` takes it."""
    return lambda: {"": (evaluate(name, 20, **arguments).number, 1e-15)}


def printed_likelihood(outcome: Expr | int, angle: Expr, noise: Expr) -> Expr:
    """Eq. 7 at given arguments."""
    return PRINTED_LIKELIHOOD.subs({y: outcome, theta: angle, x: noise})
