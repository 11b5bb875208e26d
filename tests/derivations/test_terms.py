"""Each emitted term against its independent numerical route."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spectaq.derivations.terms import TERMS, compare
from spectaq.numeric.emitted import SIGNATURES

# These are checked through the quantities built on them, and the last against the long-time rate.
WITHOUT_A_ROUTE = {"pair_shape", "angle_coefficients", "H_theta_kappa"}


def decimals(low, high):
    return st.decimals(low, high, places=3).map(str)


RANGES = {
    "theta": st.one_of(decimals("0.9", "2.2"), decimals("4.1", "5.3")),
    "gamma_up": decimals("0.05", "5"),
    "gamma_down": decimals("0.05", "5"),
    "k": decimals("0.1", "8"),
    "kappa": decimals("0.1", "2"),
    "K": decimals("0.5", "9"),
    "tau": decimals("0.01", "3"),
    "reset_time": decimals("0", "3"),
    "correlation_time": decimals("0.5", "99"),
    "theta_sr": decimals("0.01", "3"),
    "angle_error": decimals("0.01", "0.4"),
    "readout_error": decimals("0.001", "0.45"),
}
FREE = [t for t in TERMS if set(t.at) & set(RANGES) and "t" not in t.at and t.formula != "lambda"]


def disagreements(term, digits):
    return [
        f"{term.name}: {row.label} agrees to {row.digits} digits"
        for row in compare(term, digits)
        if row.digits < digits
    ]


@pytest.mark.parametrize("digits", [30, 100])
@pytest.mark.parametrize("term", TERMS, ids=lambda term: term.name)
def test_the_term_matches_its_route(term, digits):
    assert disagreements(term, digits) == []


@pytest.mark.parametrize("term", FREE, ids=lambda term: term.name)
@settings(max_examples=4)
@given(data=st.data())
def test_the_term_matches_its_route_anywhere(term, data):
    at = {name: data.draw(RANGES[name], name) if name in RANGES else value for name, value in term.at.items()}
    assert disagreements(replace(term, at=at), 30) == []


def test_every_formula_has_a_route():
    assert {term.formula for term in TERMS} == set(SIGNATURES) - WITHOUT_A_ROUTE


def test_a_wrong_term_is_named():
    term = next(term for term in TERMS if term.formula == "H")

    def wrong(ctx, *values):
        return term.route(ctx, *values) + ctx.matrix([[0, ctx.mpf("1e-25")], [0, 0]])

    assert disagreements(replace(term, route=wrong), 30) == ["H: H{}^{+}_{-} agrees to 24 digits"]
