"""Decide one link, left = right, in a physicist's notation."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from ...notation.tree import Node, calls, rewriter, substituted
from ...support.errors import InputError
from .assumptions import Assumptions
from .doubts import CONSTANTS, seeming_constants, seemingly_complex
from .indices import Case, cases_of
from .numbers import Outcome, decide_numbers
from .operators.blocks import ENTRIES, by_entries
from .operators.qubits import as_samples
from .operators.roles import casts
from .region import Region
from .search import Search
from .statement import Statement, special
from .trees import EULERS_CONSTANT, Unsupported
from .verdict import Verdict


def worst(outcomes: Iterator[Outcome]) -> Outcome:
    """Of several that must all hold. It stops at the first that differs."""
    found: list[Outcome] = []
    for outcome in outcomes:
        found.append(outcome)
        if outcome.verdict is Verdict.DIFFERS:
            break
    needs = tuple(dict.fromkeys(need for outcome in found for need in outcome.needs))
    last = min(
        found, key=lambda outcome: (list(Verdict).index(outcome.verdict), bool(outcome.needs), -len(outcome.evidence))
    )
    return last._replace(needs=needs if last.verdict.holds or last.needs else ())


def statements(left: Node, right: Node, assumed: Assumptions) -> Iterator[Statement]:
    """The one that a physicist would mean, and then its rivals."""
    plain = rewriter(special)
    for cast in casts((plain(left), plain(right)), assumed):
        yield Statement(left, right, assumed, cast)


def _sample_difference(statement: Statement) -> str:
    """A counter-example with matrices for the operators, which shares nothing with the algebra of words."""
    if statement.ordering is None or not statement.cast.is_generic(statement.assumed):
        return ""
    examples = []
    with suppress(Unsupported):
        for rows in (3, 2, 4) if calls(*statement.marked) & {"tr", "det"} else (3,):  # these depend on the size
            left, right = map(as_samples(statement.cast, rows), statement.marked)
            search = Search(left, right)
            search.run(Region(statement.symbols, statement.assumed, ()).spread(6), 256)
            examples.append(search.example)
        return f"With Hermitian matrices of three rows for the operators: {examples[0]}" if all(examples) else ""
    return ""


def _decided(statement: Statement, left: Node, right: Node, thorough: bool) -> Outcome:
    notes = "".join(f" {note}" for note in statement.notes)
    if not statement.opaque and (example := _sample_difference(statement)):
        return Outcome(Verdict.DIFFERS, example + notes)
    pairs = dict.fromkeys(statement.pairs(left, right))
    outcome = worst(decide_numbers(*pair, statement.assumed, thorough) for pair in pairs)
    if outcome.verdict is Verdict.DIFFERS and statement.opaque:
        return Outcome(Verdict.UNDECIDED, f"It does not hold by algebra alone, but {statement.opaque}.")
    is_ordered = statement.ordering is not None and outcome.verdict is not Verdict.UNDECIDED
    lead = "The operators were put in normal order, and their coefficients compared. " if is_ordered else ""
    return outcome._replace(evidence=lead + outcome.evidence + notes)


def _decide_case(left: Node, right: Node, assumed: Assumptions, thorough: bool) -> Outcome:
    meanings = statements(left, right, assumed)
    try:
        outcome = _decided(next(meanings), left, right, thorough)
    except Unsupported as error:
        outcome = Outcome(Verdict.UNDECIDED, f"The check cannot go on: {error}.")
    if outcome.verdict.holds and (names := seemingly_complex((left, right), assumed)):
        wider = replace(assumed, complex=assumed.complex | names, named=assumed.named | names)
        if not _decide_case(left, right, wider, False).verdict.holds:
            cure = f'Say which is meant, as in "{min(names)} real" or "{min(names)} complex".'
            return Outcome(Verdict.UNDECIDED, f"It is shown only for real {', '.join(sorted(names))}. {cure}")
    if outcome.verdict.holds or not thorough:
        return outcome
    with suppress(Unsupported):
        for rival in meanings:
            with suppress(Unsupported, InputError):
                if _decided(rival, left, right, False).verdict.holds:
                    cure = 'Say which is meant, with an assumption such as "A operator" or "A real".'
                    return Outcome(Verdict.UNDECIDED, f"{outcome.evidence} But it holds {rival.cast.words}. {cure}")
    return outcome


def decide_link(left: Node, right: Node, assumed: Assumptions, thorough: bool = True) -> Outcome:
    """Its `needs` are conditions, such as those of convergence, that the assumptions do not imply."""
    constants = seeming_constants([rewriter(special)(side) for side in (left, right)], assumed)
    if len(eulers := [name for name in constants if CONSTANTS[name] == "Euler's"]) == 1:
        sides = [substituted(side, {eulers[0]: EULERS_CONSTANT}) for side in (left, right)]
        outcome = _decide_cases(sides[0], sides[1], assumed, thorough)
        if outcome.verdict.holds or eulers == ["gamma_E"]:
            return outcome._replace(evidence=f"{outcome.evidence} Here {eulers[0]} is Euler's constant.")
    if not (blocks := by_entries(left, right, assumed)):
        return _decide_cases(left, right, assumed, thorough)
    outcome = _decide_cases(*blocks, assumed, thorough)
    with suppress(InputError):
        if outcome.verdict is Verdict.DIFFERS and _decide_cases(left, right, assumed, False).verdict.holds:
            return Outcome(Verdict.UNDECIDED, "It holds with numbers as the entries, but not with operators.")
    return outcome._replace(evidence=f"{outcome.evidence} {ENTRIES}")


def _decide_cases(left: Node, right: Node, assumed: Assumptions, thorough: bool) -> Outcome:
    try:
        cases, convention = cases_of(left, right, assumed)
    except Unsupported as error:
        outcome = _decide_case(left, right, assumed, thorough)
        return (
            Outcome(Verdict.UNDECIDED, f"The check cannot go on: {error}.")
            if outcome.verdict is Verdict.DIFFERS
            else outcome
        )

    def decided(case: Case) -> Outcome:
        """Many cases are each searched less, but no rival reading is spared."""
        outcome = _decide_case(*case, thorough and len(cases) < 3)
        is_hasty = thorough and len(cases) > 2 and outcome.verdict is Verdict.DIFFERS
        return _decide_case(*case, True) if is_hasty else outcome

    outcome = worst(map(decided, cases))
    return outcome._replace(evidence=f"{outcome.evidence} {convention}".strip())
