"""Each kind of statement fails when it should, and each rule of a fair verdict can be broken."""

from dataclasses import replace

import pytest
from sympy import Lt, Rational, Symbol

from spectaq.derivations import Verdict, Verification
from spectaq.derivations.statements.approximate import Gauged, Order
from spectaq.derivations.statements.claim import Claim, Correction, wording
from spectaq.derivations.statements.measured import Bound, Measured
from spectaq.derivations.statements.quoted import Route, figure
from spectaq.derivations.statements.result import decide
from spectaq.derivations.statements.rules import broken_rules
from spectaq.derivations.statements.samples import Sample

x = Symbol("x", real=True)


def squares(*points, error=0):
    return [Sample(f"x = {point}", {x: point}, point**2, error) for point in points]


def tangent(*points, **further):
    return Gauged(
        label="", printed=2 * x - 1, samples=lambda: squares(*points), against="x²", span="a range", **further
    )


def number(text, *values):
    routes = [Route(by=f"route {n}", compute=lambda pair=pair: {"": pair}) for n, pair in enumerate(values)]
    return figure(label="a", text=text, routes=routes)


EXACT = Measured(label="", printed=x**2, samples=lambda digits: squares(1, 2), against="x²")
CLAIM = Claim(id="a", sources=("Eq. 1",), title="A square", statement=EXACT)
FIX = Correction(replacement=EXACT, consequence="None.")
MISWORDED = wording("Eq. 2 is cited", conflict="It is Eq. 1 that is used.")


def test_an_approximation_reports_its_error_inside_and_beyond_its_range():
    finding = tangent(1.25, 2, beyond=lambda: squares(10)).test(30)
    assert finding.verdict is Verdict.APPROXIMATE
    assert "from −25% at x = 2 to −4% at x = 1.25" in finding.evidence
    assert "Beyond that it is −81% at x = 10" in finding.evidence


def test_a_measured_error_is_shown_with_its_largest_figure_and_not_tallied_as_holding():
    result = decide(replace(CLAIM, statement=tangent(1.25, 2, beyond=lambda: squares(10)), stated_as="fit"))
    assert result.qualifier == "measured error −25%"
    assert result.as_json()["measured_error"] == {"largest": -0.25, "uncertainty": 0, "span": "a range"}
    assert Verification((result,)).tally == {"measured": 1}


def test_an_error_that_the_reference_cannot_resolve_is_given_as_a_bound():
    assert str(replace(tangent(), samples=lambda: squares(1.01, error=0.002)).test(30).error) == "below 1%"


@pytest.mark.parametrize(("printed", "holds"), [(7 * x**2, True), (x, False), (x ** Rational(41, 20), False)])
def test_an_order_needs_the_right_power_and_no_constant(printed, holds):
    order = Order(label="", printed=printed, samples=lambda: squares(1, 1e3, 1e6), against="x²", span="a range")
    assert (order.test(30).verdict is Verdict.APPROXIMATE) == holds


def test_a_repeat_is_checked_but_not_tallied():
    verification = Verification((decide(CLAIM), decide(replace(CLAIM, id="b", repeats="a"))))
    assert (verification.tally, verification.counts[Verdict.CONFIRMED]) == ({"confirmed": 1}, 2)


def test_ambiguous_notation_is_not_shown_as_a_false_formula():
    misread = replace(EXACT, printed=2 * x)
    result = decide(replace(CLAIM, statement=misread, correction=replace(FIX, slip=True, ambiguous=True)))
    assert result.evidence.startswith("The notation is ambiguous. What is meant is confirmed")
    assert (result.kind, result.qualifier) == ("slip", "ambiguous notation")
    assert "Printed" not in result.fields(str, str)


def test_a_formula_far_off_inside_its_range_is_no_approximation():
    assert tangent(1, 10).test(30).verdict is Verdict.DIFFERS


@pytest.mark.parametrize(
    ("values", "verdict"),
    [
        ([(1.234, 1e-9), (1.25, 0.02)], Verdict.CONFIRMED),
        ([(1.236, 1e-9), (1.25, 0.02)], Verdict.DIFFERS),
        ([(1.234, 0.002)], Verdict.UNDECIDED),
        ([(1.234, 1e-9), (1.25, 0.01)], Verdict.UNDECIDED),
        ([(1.234, 1e-9), (1.25, 1)], Verdict.UNDECIDED),
    ],
)
def test_a_figure_is_good_to_its_last_digit_and_its_routes_must_agree(values, verdict):
    assert number("1.23", *values).test(30).verdict is verdict


def test_the_evidence_says_when_a_general_statement_was_only_sampled():
    bound = Bound(label="", printed=Lt(x, x**2), samples=lambda: squares(2, 5), against="x²")
    for statement in (EXACT, bound):
        assert "only sampled" in statement.test(30).evidence
        assert "only sampled" not in replace(statement, general=False).test(30).evidence
    assert "a ratio of 2." in bound.test(30).evidence


def test_an_extension_is_never_shown_as_printed():
    result = decide(replace(CLAIM, origin="extension"))
    assert "Printed" not in result.fields(str, str)
    assert result.as_json()["printed"] == ""


@pytest.mark.parametrize(
    ("changes", "rule"),
    [
        ({"origin": "extension", "correction": FIX}, "only what the paper asserts"),
        ({"stated_as": "fit", "correction": FIX}, "not tested as exact"),
        ({"statement": tangent(1)}, "not excused"),
        ({"root": "a", "correction": FIX}, "counted once"),
        ({"root": "nothing"}, "points to its root"),
        ({"repeats": "nothing"}, "a repeat points"),
        ({"repeats": "a", "correction": FIX}, "no charge of its own"),
        ({"correction": replace(FIX, ambiguous=True)}, "no error of substance"),
        ({"statement": MISWORDED, "correction": FIX}, "can be a slip"),
        ({"correction": replace(FIX, replacement=wording("something else"))}, "one that is tested"),
        ({"correction": replace(FIX, replacement=number("1", (1, 0)))}, "second route"),
        ({"origin": "extension", "statement": number("1", (1, 0))}, "second route"),
    ],
)
def test_an_unfair_claim_breaks_a_rule(changes, rule):
    (broken,) = broken_rules(replace(CLAIM, **changes), {"a": CLAIM})
    assert rule in broken
