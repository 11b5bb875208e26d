"""Every claim gets its recorded verdict, and none keeps it when its formula is perturbed."""

import random
from collections import Counter
from dataclasses import replace

import pytest
import sympy
from sympy import Add, ImmutableMatrix, Integer, Mul, Pow, Rational, Sum

from spectaq.derivations import Verdict
from spectaq.derivations.claims import CLAIMS, SECTIONS
from spectaq.derivations.paper.readout_runs import (
    EXCESS,
    FIRST_SHIFT,
    LOST_ANGLE,
    LOST_READOUT,
    PEAK_EXCESS,
    SHIFT_READOUT,
)
from spectaq.derivations.paper.reset_states import FIRST, TENTH
from spectaq.derivations.statements.approximate import Gauged, Limit, Measurement, Order
from spectaq.derivations.statements.claim import Definition, Identity, Wording
from spectaq.derivations.statements.result import decide
from spectaq.derivations.statements.rules import broken_rules
from spectaq.derivations.statements.samples import Sample
from spectaq.symbolic.notation import GAMMA_BREVE

pytestmark = pytest.mark.xdist_group("derivations")

EVERY_CLAIM = [pytest.param(claim, id=claim.id) for section in SECTIONS for claim in section.CLAIMS]
PER_KIND = 3


def true_statement(claim):
    return claim.correction.replacement if claim.correction else claim.statement


WITH_A_FORMULA = [each for each in EVERY_CLAIM if not isinstance(true_statement(*each.values), Definition | Wording)]
APPROXIMATIONS = [each for each in EVERY_CLAIM if isinstance(true_statement(*each.values), Gauged | Limit | Order)]


def perturbations(formula):
    """Every (kind, formula) that is one change away."""
    if isinstance(formula, ImmutableMatrix):
        for n, element in enumerate(formula):
            for kind, changed in [("sign", -element), *perturbations(element)]:
                yield kind, ImmutableMatrix(*formula.shape, [*formula[:n], changed, *formula[n + 1 :]])
        return
    if formula.is_Rational:
        yield "coefficient", formula * Rational(3, 2) if formula else Integer(1)
    parts = formula.args
    for n, part in enumerate(parts[:1] if isinstance(formula, Sum) else parts):
        changes = list(perturbations(part))
        if isinstance(formula, Add):
            changes += [("sign", -part), ("dropped", Integer(0))]
        elif isinstance(formula, Mul) and part.is_commutative and not part.is_Rational:
            changes += [("dropped", Integer(1)), ("exponent", part**2)]
        elif isinstance(formula, Pow) and n == 1:
            changes = [("exponent", part + 1)]
        for kind, changed in changes:
            yield kind, formula.func(*parts[:n], changed, *parts[n + 1 :])


def is_the_same(statement, mutant):
    """By SymPy's own numerics, not the checker's: some changes, such as the sign inside a square, change nothing."""
    if not isinstance(statement, Identity):
        return statement.printed == mutant.printed
    difference = ImmutableMatrix([statement.sides()[0] - mutant.sides()[0]])
    for seed in range(6):
        chance = random.Random(seed)
        point = {
            symbol: {"y": seed % 2, "s": (-1) ** seed}.get(symbol.name, chance.randint(2, 4))
            if symbol.is_integer
            else sympy.Float(chance.uniform(0.1, 0.45), 40)
            for symbol in sorted(difference.free_symbols, key=str)
        }
        if not all(abs(z).is_finite and abs(z) < 1e-20 for z in difference.xreplace(point).evalf(30)):
            return False
    return True


def mutants(statement):
    chance, printed = random.Random(statement.label), statement.printed
    if printed.is_Relational:  # a bound made looser is still true, so it is turned round
        yield "sign", replace(statement, printed=printed.func(printed.rhs, printed.lhs))
        return
    kinds = {"sign": [-printed], "coefficient": [printed * Rational(3, 2)]}
    for kind, formula in perturbations(printed):
        kinds.setdefault(kind, []).append(formula)
    for kind, formulas in kinds.items():
        for formula in chance.sample(formulas, min(PER_KIND, len(formulas))):
            if not is_the_same(statement, mutant := replace(statement, printed=formula)):
                yield kind, mutant


@pytest.mark.parametrize("claim", EVERY_CLAIM)
def test_the_verdict_is_the_recorded_one(claim, decided):
    result = decided(claim.id)
    assert result.verdict is claim.recorded, result.evidence


@pytest.mark.parametrize("claim", WITH_A_FORMULA)
def test_no_perturbed_formula_holds(claim):
    statement = true_statement(claim)
    tried = [(kind, mutant.printed, mutant.test(30)) for kind, mutant in mutants(statement)]
    assert tried
    survivors = [each for each in tried if each[2].verdict is statement.holds]
    if isinstance(statement, Gauged):  # it has no allowance: a changed formula must show in the size that it reports
        assert len(survivors) < len(tried)
        survivors = [each for each in survivors if each[2] == statement.test(30)]
    if isinstance(statement, Order):  # it states no constant
        survivors = [each for each in survivors if not (each[1] / statement.printed).is_number]
    assert survivors == []


@pytest.mark.parametrize("claim", APPROXIMATIONS)
def test_with_any_term_deleted_an_approximation_fails_or_shows_another_measured_error(claim):
    statement = true_statement(claim)
    deletions = {formula for kind, formula in perturbations(statement.printed) if kind == "dropped"}
    for formula in {0 * statement.printed, *deletions}:
        finding = replace(statement, printed=formula).test(30)
        if finding.verdict is Verdict.APPROXIMATE:
            assert isinstance(finding, Measurement), formula
            lost_only_a_one = formula == statement.printed.subs(GAMMA_BREVE, 1)  # the paper's figures have γ̆ = 1
            assert lost_only_a_one or finding.error != statement.test(30).error, formula


@pytest.mark.parametrize(
    ("name", "modest_change"),
    [
        ("settling", {TENTH: 0.5**9, FIRST: 1}),
        ("figure-11-worse", {LOST_READOUT: 1, LOST_ANGLE: 2}),
        ("figure-11-recovers", {EXCESS: 1, PEAK_EXCESS: 2}),
        ("figure-11-estimate", {SHIFT_READOUT: 1, FIRST_SHIFT: 2}),
    ],
)
def test_a_size_in_words_is_not_confirmed_by_any_change_in_the_right_direction(name, modest_change):
    statement = replace(CLAIMS[name].statement, samples=lambda: [Sample("a point", modest_change, None)])
    assert statement.test(30).verdict is Verdict.DIFFERS


def test_only_the_coefficient_in_the_angle_law_is_an_error_of_substance():
    assert [claim.id for claim in CLAIMS.values() if claim.correction and not claim.correction.slip] == ["angle-law"]
    assert CLAIMS["angle-linear-term"].root == CLAIMS["angle-linear-term"].repeats == "angle-law"
    assert CLAIMS["first-threshold-caption"].correction is None


def test_a_formula_that_is_checked_twice_is_counted_once():
    counted = [claim for claim in CLAIMS.values() if claim.origin == "paper" and not claim.repeats]
    formulas = Counter((claim.sources[0], claim.statement.label, claim.statement.printed) for claim in counted)
    assert [key for key, count in formulas.items() if count > 1 and not key[2].is_number] == []
    assert not {"long-pairs-readings", "w-squared-total", "before-time-density"} & {claim.id for claim in counted}


@pytest.mark.parametrize("claim", EVERY_CLAIM)
def test_the_claim_keeps_the_rules(claim):
    assert list(broken_rules(claim, CLAIMS)) == []


def test_every_numbered_equation_and_computed_figure_has_a_claim():
    equations = {
        f"Eq. {n}" for n in [*range(1, 88), *(f"A.{n}" for n in range(1, 6)), *(f"B.{n}" for n in range(1, 5))]
    }
    assert len(equations) == 96
    sources = {source for claim in CLAIMS.values() for source in claim.sources}
    assert {source for source in sources if source.startswith("Eq.")} == equations
    assert {"Table 1", *(f"Fig. {n}" for n in (2, 4, 5, 7, 9, 10, 11))} <= sources
    tested = {s for claim in CLAIMS.values() if not isinstance(claim.statement, Definition) for s in claim.sources}
    assert len(equations - tested) < 40


def test_ids_are_unique():
    assert len(CLAIMS) == len(EVERY_CLAIM)


def test_a_difference_without_a_sound_replacement_is_undecided():
    claim = CLAIMS["w-squared"]
    unsound = replace(claim.correction, replacement=claim.statement)
    assert decide(replace(claim, correction=unsound)).verdict is Verdict.UNDECIDED


def test_a_definition_must_name_real_code():
    with pytest.raises(AttributeError):
        replace(CLAIMS["hamiltonian"].statement, code="symbolic.noise.nothing").test(30)


def test_more_digits_are_confirmed_when_asked():
    assert "to 100 digits" in decide(CLAIMS["four-intervals"], 100).evidence
    claim = CLAIMS["misinformed-coherence"]
    nearly = replace(claim.statement, printed=claim.statement.printed * Rational(1001, 1000))
    assert decide(replace(claim, statement=nearly), 1).verdict is Verdict.DIFFERS
