"""Facts that the derivations must satisfy, whatever the paper prints."""

import pytest
from sympy import Rational, Symbol, cos, eye, sin, tan

from spectaq.derivations.proving.proof import is_zero
from spectaq.symbolic import algebra, before_time, eigenvector, false_pairs, idle_gaps, measurement, noise
from spectaq.symbolic.symbols import K, Theta, gamma_down, gamma_up, kappa, m, t, tau, theta_sr, y

pytestmark = pytest.mark.xdist_group("derivations")


def test_H_solves_its_equation_of_motion():
    free = noise.free_map()
    assert free.subs(tau, 0) == eye(2)
    assert all(map(is_zero, free.diff(tau) - noise.generator() * free))


def test_both_outcomes_sum_to_the_free_map():
    measured = measurement.measured_map(noise.free_map)
    assert all(map(is_zero, measured.subs(y, 0) + measured.subs(y, 1) - noise.free_map(kappa)))


def test_the_density_is_continuous_where_its_pieces_meet():
    first, later, wait = before_time.first_interval(), before_time.later_interval(), Theta / K
    assert is_zero((first - later.subs(m, 1)).subs(t, wait))
    assert is_zero((later - later.subs(m, m + 1)).subs(t, (m + 1) * wait))


def test_the_two_routes_to_the_reset_rate_are_equal():
    assert is_zero(eigenvector.H_theta_reset() - idle_gaps.H_theta_reset())


def test_without_a_reset_time_the_eigenvectors_give_H_theta():
    assert is_zero(eigenvector.H_theta_reset().subs(theta_sr, 0) - before_time.H_theta())


def test_the_eigenvectors_keep_the_rates_apart():
    assert eigenvector.eigenvector_order(1, 1).free_symbols == {Theta, theta_sr, gamma_down}
    assert eigenvector.eigenvector_order(-1, 1).free_symbols == {Theta, theta_sr, gamma_up}


def test_every_distribution_is_normalised():
    assert before_time.moment(0) == idle_gaps.moment(0) == false_pairs.gap_moment(0) == 1


def test_the_geometric_sum_matches_its_first_terms():
    total = algebra.geometric_sum(m**2 + 3, m, Rational(1, 10))
    assert 0 < total - sum((n**2 + 3) * Rational(1, 10) ** (n - 1) for n in range(1, 40)) < 1e-35


def test_the_normal_form_refuses_what_it_cannot_write():
    assert algebra.tidy(sin(Theta) ** 2 + cos(Theta) ** 2, Theta) == 1
    with pytest.raises(ValueError, match="period"):
        algebra.tidy(sin(Theta), Theta)
    with pytest.raises(ValueError, match="cannot integrate"):
        algebra.integral(sin(Symbol("u") ** 2), Symbol("u"), tan(0), Theta)
