"""The general maps and law, against the two-level formulas and the engines' numbers."""

import mpmath
import numpy as np
import pytest
import sympy

from spectaq.derivations.proving.identity import decide_identity
from spectaq.numeric import Setup
from spectaq.numeric.baselines.limit_law import limit_law
from spectaq.numeric.model.sources import Chain
from spectaq.numeric.routes import chains as routes
from spectaq.symbolic import QUANTITIES, chain_law, chains
from spectaq.symbolic.symbols import epsilon, tau, theta, y

pytestmark = pytest.mark.xdist_group("derivations")

RATES, LEVELS = [[0, 2, 1], [1, 0, 2], [1, 3, 0]], [1, 0, -2]


def test_the_general_F_is_the_papers_for_two_levels():
    general = chains.measured_map(*chains.two_levels())
    assert decide_identity(general, QUANTITIES["F"].derive(), "F").verdict == "proved"


@pytest.mark.parametrize("outcome", [0, 1])
def test_the_general_F_holds_where_each_qubit_has_its_own_levels(outcome):
    data, spectator = [0.3, -0.1, 0.7], [5, 1, -4]
    matrices = {
        chains.FLIPS: mpmath.matrix(chains.master_equation(RATES).tolist()),
        chains.DATA: mpmath.diag(data),
        chains.SPECTATOR: mpmath.diag(spectator),
    }
    total = mpmath.zeros(3)
    for term in chains.measured_map_general().args:
        (weight, (exponential,)) = term.args_cnc()
        exponent = sympy.expand(exponential.exp.subs(tau, 0.25))
        matrix = sum((complex(exponent.coeff(name)) * value for name, value in matrices.items()), mpmath.zeros(3))
        total += complex(sympy.Mul(*weight).subs({theta: 1.3, y: outcome, epsilon: 0.03})) * mpmath.expm(matrix)
    expected = routes.measured_map(mpmath.mp, RATES, data, spectator, 1.3, 0.25, outcome, 0.03)
    assert mpmath.mnorm(total - expected) < 1e-13


def test_the_derived_law_is_the_one_that_is_computed():
    data, spectator = (scale * np.array(LEVELS) for scale in (0.2, 40))
    law = chain_law.law(chains.master_equation(RATES), sympy.Matrix(data), sympy.Matrix(spectator))
    setup = Setup(wait=0.03, noise=[Chain(kappa=0.2, K=40, levels=LEVELS, rates=RATES)])
    assert limit_law(setup) == pytest.approx(float(law.subs(tau, 0.03)), rel=1e-12, abs=0)
