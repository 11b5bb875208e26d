"""The rule that checks each click: its table, its closed form, and the information that bounds every rule."""

import pytest

from spectaq.numeric import Setup, evaluate
from spectaq.numeric.controllers.two_modes import BEST_THETA, two_mode_table
from spectaq.numeric.design.fluctuator.programme import Programme
from spectaq.numeric.engines.long_time.tables import fluctuator_rate
from spectaq.numeric.model.problem import Problem


def law(theta):
    return evaluate("H_two_modes", 30, theta=theta).number


def test_without_false_clicks_the_rule_is_the_papers_protocol_at_a_right_angle():
    assert abs(law("pi/2") - evaluate("H_theta", 30, theta="pi/2").number) < 1e-29


def test_the_default_wait_is_the_best_to_three_decimals():
    assert law(BEST_THETA) < min(law(BEST_THETA - 0.001), law(BEST_THETA + 0.001))


@pytest.mark.parametrize("theta", [0.7, BEST_THETA, 2.4])
@pytest.mark.parametrize(("up", "down"), [(1, 1), (3, 0.5)])
def test_the_exact_rate_extrapolates_to_the_closed_form(theta, up, down):
    def scaled(K):
        setup = Setup(kappa=0.2, K=K, gamma_up=up, gamma_down=down)
        return fluctuator_rate(Problem(setup), two_mode_table(0.2, K, theta)).rate / setup.rate_unit

    # This removes the term in 1/K. The next is of the order of (10·γ̄/K)², or 4e-8.
    assert 2 * scaled(2e5) - scaled(1e5) == pytest.approx(float(law(theta)), rel=1e-7)


@pytest.mark.parametrize("grid", [0.5, 1, 2])
def test_the_documented_estimates_are_the_programmes(root, grid):
    page = (root / "docs/extensions.md").read_text("utf-8")
    rows = page[page.index("| Fineness of the grids") :].splitlines()
    grids, rates = (map(float, rows[n].split("|")[2:-1]) for n in (0, 2))
    setup = Setup(kappa=0.2, K=1e6, gamma_up=1, gamma_down=1)
    documented = dict(zip(grids, rates, strict=True))[grid]
    assert Programme(setup, 0, grid).solve().rate / setup.rate_unit == pytest.approx(documented, abs=5e-5)
