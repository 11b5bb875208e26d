"""Decide an equation between numbers or matrices: by a proof, by a counter-example, or by many digits."""

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

from flint import acb, arb

from ...notation.names import COUNT_LETTERS
from ...notation.tree import ZERO, Node, calls, nodes_of, symbols_of
from ...notation.writing import written
from ...numeric.formulas.arithmetic import balls
from ...numeric.values.constants import MAX_BITS
from ...support.errors import InputError
from .analysis.closing import Closing, needs_analysis
from .analysis.orders import SMALL, Expanded, expansions
from .assumptions import Assumptions
from .enclosure import elements
from .expressions import tree_of
from .reduction import Reduction
from .region import Region
from .search import AGREEMENT, ALARM, Search, place_text
from .trees import Unsupported, is_infinite, kinds_in
from .values import Evaluator, Place, Undefined
from .verdict import Verdict

MAX_SYMBOLS = 60
MAX_EDGES = 12  # points, at which an integral, a sum or a limit is computed


class Outcome(NamedTuple):
    """A verdict that holds only under the conditions in `needs`. `agrees` says that no point showed a difference."""

    verdict: Verdict
    evidence: str
    needs: tuple[str, ...] = ()
    agrees: bool = False


def _domain(names: Sequence[str], assumed: Assumptions) -> str:
    kinds: dict[str, list[str]] = {}
    for name in names:
        kind = "integer" if name in assumed.whole else "complex" if name in assumed.complex else "real"
        kinds.setdefault(("even", "odd")[assumed.parity[name]] if name in assumed.parity else kind, []).append(name)
    return "; ".join([*(f"{', '.join(each)} {kind}" for kind, each in kinds.items()), *dict.fromkeys(assumed.texts)])


def _conventions(sides: Sequence[Node], search: Search) -> str:
    used = calls(*sides)
    has_derivative = any(node.kind == "derivative" for side in sides for node in side.walk())
    leaving = " and ".join(sorted(search.left_reals))
    notes = {
        f"The principal complex value is taken for {leaving} where there is no real one.": leaving,
        "Here acot x is atan(1/x), for x other than 0.": "acot" in used,
        "An odd root of a real number is real.": "root" in used,
        "A derivative is taken away from any kink or jump.": has_derivative
        and used & {"abs", "sign", "floor", "ceiling", "arg", "sqrt", "root"},
    }
    return "".join(f" {note}" for note, applies in notes.items() if applies)


def _names(left: Node, right: Node, assumed: Assumptions) -> tuple[list[str], str]:
    """The symbols, and the words for their domain."""
    names = sorted(symbols_of(left, right) | assumed.named - assumed.operators)
    if len(names) > MAX_SYMBOLS:
        raise InputError(f"the equation has more than {MAX_SYMBOLS} symbols")
    shown = [name for name in names if name[0] != "#"]
    return names, f" ({_domain(shown, assumed)})" if shown else ""


def _refuted(search: Search, domain: str, assumed: Assumptions) -> Outcome | None:
    if example := search.example or search.complex_example:
        return Outcome(Verdict.DIFFERS, example + (f" The point is in the domain{domain}." if assumed.texts else ""))
    return Outcome(Verdict.UNDECIDED, search.disputed) if search.disputed else None


def _algebraic(left: Node, right: Node, assumed: Assumptions, thorough: bool) -> Outcome:
    names, domain = _names(left, right, assumed)
    reduction, region, search = (
        Reduction(left, right, names, assumed),
        Region(names, assumed, (left, right)),
        Search(left, right),
    )
    if not (points := list(region.spread(40 if thorough else 12))):
        return Outcome(Verdict.UNDECIDED, f"No point was found that meets the assumptions{domain}; they may conflict.")
    search.run(points[:8], 256)
    proved = not search.example and not search.complex_example and reduction.holds()
    # A proof does not end the search: two separate methods must both fail before a false "proved" gets out.
    search.run(points[8:], 256)
    bases = (search.defined or points)[: 1 if proved or len(names) == 1 else 3]
    special = [] if search.example or not thorough else [place for base in bases for place in region.special(base)]
    search.run(special, 512)
    if thorough and not (proved and search.defined) and not search.complex_example:
        search.run(region.spread(150), 256)
        search.run(points + special, 4096)
        search.run(
            (search.defined or points)[:3],
            MAX_BITS if calls(left, right).isdisjoint(("zeta", "gamma", "erf")) else 4096,
        )
    if refuted := _refuted(search, domain, assumed):
        return refuted
    if search.divergent is not None and proved and search.defined and not thorough:
        sizes = dict.fromkeys(f"abs({written(tree_of(ratio))}) < 1" for ratio in reduction.reader.ratios)
        return Outcome(Verdict.PROVED, f"The difference reduces to exactly zero{domain}.", (*sizes,))
    if search.divergent is not None:
        rest = " The equation holds wherever it converges; assume such a range." if proved and search.defined else ""
        needs = ("the sums converge",) if rest else ()
        return Outcome(Verdict.UNDECIDED, f"{place_text(search.divergent)}, an infinite sum diverges.{rest}", needs)
    if not search.defined:
        return Outcome(Verdict.UNDECIDED, f"No point was found at which both sides can be evaluated{domain}.")
    if not proved:
        count = f"at {len(search.defined)} points" if names else "in the values"
        return Outcome(
            Verdict.UNDECIDED, f"No difference shows {count}{domain}, but {reduction.obstacle}.", agrees=True
        )
    scope = f", wherever both sides are defined{domain}" if domain else ""
    return Outcome(
        Verdict.PROVED, f"The difference reduces to exactly zero{scope}.{_conventions((left, right), search)}"
    )


def _numerically(left: Node, right: Node, assumed: Assumptions, thorough: bool, obstacle: str) -> Outcome:
    """Where something has no closed form."""
    names, domain = _names(left, right, assumed)
    region, is_unknown = Region(names, assumed, ()), not kinds_in(left, right).isdisjoint(("function", "over"))
    if not (points := list(region.spread(7 if thorough else 3))):
        return Outcome(Verdict.UNDECIDED, f"No point was found that meets the assumptions{domain}; they may conflict.")
    if is_unknown:
        search, is_proved = Search(left, right), Reduction(left, right, names, assumed).holds()
        search.run(points[:2], 128)
        if refuted := _refuted(search, domain, assumed):
            return refuted
        if is_proved and search.defined:
            return Outcome(
                Verdict.PROVED, f"The difference reduces to exactly zero, wherever both sides are defined{domain}."
            )
        return Outcome(Verdict.UNDECIDED, "Linearity and integration by parts do not reduce the difference to zero.")
    return _by_digits(left, right, region, points, domain, thorough, obstacle)


def _by_digits(
    left: Node, right: Node, region: Region, points: list[Place], domain: str, thorough: bool, obstacle: str
) -> Outcome:
    search = Search(left, right, AGREEMENT + 4)
    for point in points:
        before = search.agreed
        search.run([point], 448)
        if search.agreed == before:
            break
    else:
        count = f" at {search.agreed} varied points{domain}" if region.names else ""
        edges = region.near_edges(points[-1])[: MAX_EDGES // 3] + region.edges(points[-1], region.names)
        for point in edges[: MAX_EDGES if thorough else 0]:
            closed, other = sorted((left, right), key=needs_analysis)  # where that has no value, nothing is claimed
            rough = Search(closed, other, accuracy=ALARM)
            rough.run([point], 256)
            if rough.example or rough.complex_example or rough.divergent is not None:
                search.run([point], 448)
                break
        else:
            words = f"The sides agree to {AGREEMENT} digits{count}, by two numerical methods. That is no proof"
            return Outcome(Verdict.CONFIRMED, f"{words}: {obstacle}." if obstacle else f"{words}.")
    fault = "diverges" if search.divergent is not None else f"cannot be computed to {AGREEMENT} digits"
    return _refuted(search, domain, region.assumed) or Outcome(
        Verdict.UNDECIDED,
        f"{place_text(point)}, an integral, a sum or a limit {fault}; and {obstacle or 'it has no closed form'}.",
    )


def _disagrees(original: Node, closed: Node, assumed: Assumptions) -> bool:
    """Whether numerical values contradict a closed form. Those of a limit, or in a whole number, jump at the edges."""
    if closed is original or is_infinite(closed):
        return False
    search = Search(original, closed, accuracy=ALARM)
    region = Region(_names(original, closed, assumed)[0], assumed, ())
    jumping = [name for name in region.names if name in assumed.whole or "limit" in kinds_in(original)]
    with suppress(Unsupported):
        points = list(region.spread(2))
        search.run(points + [edge for base in points[:1] for edge in region.edges(base, jumping)[:MAX_EDGES]], 256)
    return bool(search.example or search.complex_example)


def _analytic(left: Node, right: Node, assumed: Assumptions, thorough: bool) -> Outcome:
    closing = Closing((left, right), assumed)
    first, second = closing(left), closing(right)
    if is_infinite(first) or is_infinite(second):
        if first == second and not closing.needs and "limit" in (left.kind, right.kind):
            return Outcome(Verdict.PROVED, "The leading term of its series grows without bound.")
        return Outcome(Verdict.UNDECIDED, "An infinite value is decided only for a limit whose series shows it.")
    if needs_analysis(first, second):
        outcome = _numerically(first, second, closing.assumed, thorough, closing.obstacle)
    elif (outcome := _algebraic(first, second, closing.assumed, thorough)).agrees and not nodes_of(
        "function", first, second
    ):
        words = outcome.evidence.replace(
            "No difference shows", f"In closed form, the sides agree to over {AGREEMENT} digits"
        )
        outcome = Outcome(Verdict.CONFIRMED, words)
    if outcome.verdict is Verdict.UNDECIDED:
        return outcome
    if _disagrees(left, first, closing.assumed) or _disagrees(right, second, closing.assumed):
        return Outcome(Verdict.UNDECIDED, "A closed form and a numerical value disagree, so neither is trusted.")
    return outcome._replace(needs=() if outcome.verdict is Verdict.DIFFERS else tuple(closing.needs))


def _grows(expanded: Expanded, place: Place) -> bool | None:
    """Whether the remainder, over its stated order, grows as that falls. This does not use the series."""
    try:
        with balls(4096):
            near, nearer = (
                Evaluator({**place, SMALL: Fraction(1, 10**digits)})(expanded.remainder) for digits in (20, 80)
            )
            sizes = [sum((abs(acb(z)) for z in elements(value)), arb(0)) for value in (near, nearer)]
            return bool(sizes[1] > 2 * sizes[0]) if sizes[1].rad() < 1e-6 + sizes[1].mid() / 1000 else None
    except (Undefined, Unsupported):
        return None


def _may_oscillate(*sides: Node) -> bool:
    """Then a series may hold for whole numbers alone."""
    return not calls(*sides) <= {"O", "log", "sqrt", "factorial"} or any(
        symbols_of(node.parts[1]) for node in nodes_of("power", *sides)
    )


def _to_an_order(left: Node, right: Node, assumed: Assumptions, thorough: bool) -> Outcome:
    closing, outcomes = Closing((left, right), assumed), list[Outcome]()
    names = _names(left, right, assumed)[0]
    for expanded in expansions(left, right, closing):
        found = [_algebraic(each, ZERO, assumed, thorough) for each in expanded.coefficients]
        worst = min(found, key=lambda outcome: list(Verdict).index(outcome.verdict))
        growths = [_grows(expanded, place) for place in Region(names, assumed, ()).spread(3)]
        if worst.verdict is Verdict.PROVED and True not in growths:
            words = f"As {expanded.words}, the series of the sides agree below the stated order."
            return Outcome(Verdict.PROVED, words, tuple(closing.needs))
        variable, _, goal = expanded.words.partition(" → ")
        may_be_whole = variable in COUNT_LETTERS and (goal != "∞" or _may_oscillate(left, right))
        if worst.verdict is Verdict.DIFFERS and not may_be_whole:
            size = expanded.coefficients[found.index(worst)]
            term = f"a term with the coefficient {written(size)}"
            words = f"As {expanded.words}, the sides differ below the stated order, by {term}."
            outcomes.append(Outcome(Verdict.DIFFERS, f"{words} Set against 0: {worst.evidence}"))
        else:
            outcomes.append(Outcome(Verdict.UNDECIDED, f"As {expanded.words}, the series do not settle it."))
    unclear = Outcome(Verdict.UNDECIDED, "The O(…) does not show which symbol is small.")
    return max(outcomes, key=lambda outcome: outcome.verdict is Verdict.UNDECIDED, default=unclear)


def decide_numbers(left: Node, right: Node, assumed: Assumptions, thorough: bool = True) -> Outcome:
    """Unless `thorough`, fewer points are searched for a counter-example."""
    if "O" in calls(left, right):
        return _to_an_order(left, right, assumed, thorough)
    return (_analytic if needs_analysis(left, right) else _algebraic)(left, right, assumed, thorough)
