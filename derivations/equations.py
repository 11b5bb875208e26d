"""Decide an equation in any symbols, under assumptions."""

from collections.abc import Sequence
from copy import deepcopy
from functools import partial
from itertools import pairwise
from os import PathLike

from sympy import Basic

from ..notation.latex.macros import Macros
from ..notation.names import Scope
from ..notation.reading import notation_of, read
from ..notation.signs import has_signed_root, sign_count, with_signs
from ..notation.tree import Node, Reading, Readings, calls, symbols_of
from ..notation.writing import written
from ..numeric.values.constants import MAX_BITS
from ..numeric.values.domains import checked
from ..support.errors import InputError, quoted
from ..support.guard import GuardFired
from ..support.workers import call
from .checking import TIME_LIMIT, macros_from
from .proving.assumptions import Assumptions, read_assumptions, scope_for
from .proving.choosing import decide_readings
from .proving.double_signs import decide_signs
from .proving.expressions import equation_readings
from .proving.reduction import Reduction
from .proving.region import Region
from .proving.search import Search, place_text
from .proving.trees import Unsupported
from .proving.verdict import Finding, Verdict

__all__ = ["decide_equation", "decide_latex", "prove", "scope_for"]

MAX_SYMBOLS = 60

_TOO_INTRICATE = "The equation is too intricate for the check."


def _with_ranges(assumed: Assumptions, sides: Sequence[Node]) -> Assumptions:
    """A symbol in a limit is a whole number, and a sum has at least one term."""
    assumed, free = deepcopy(assumed), symbols_of(*sides)
    for node in (node for side in sides for node in side.walk() if node.kind == "series"):
        first, last = node.parts[2:]
        held = symbols_of(first, last)
        assumed.whole |= held & free
        if held and held <= free and last.kind != "infinity":
            assumed.relate(last, ">=", first)
    assumed.complex -= assumed.whole
    return assumed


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


def _decide_link(left: Node, right: Node, assumed: Assumptions) -> Finding:
    assumed = _with_ranges(assumed, (left, right))
    names = sorted(symbols_of(left, right) | assumed.named)
    if len(names) > MAX_SYMBOLS:
        raise InputError(f"the equation has more than {MAX_SYMBOLS} symbols")
    reduction, region, search = (
        Reduction(left, right, names, assumed),
        Region(names, assumed, (left, right)),
        Search(left, right),
    )
    domain = f" ({_domain(names, assumed)})" if names else ""
    if not (points := list(region.spread(40))):
        return Finding(Verdict.UNDECIDED, f"No point was found that meets the assumptions{domain}; they may conflict.")
    search.run(points[:8], 256)
    proved = not search.example and not search.complex_example and reduction.holds()
    # A proof does not end the search: two separate methods must both fail before a false "proved" gets out.
    search.run(points[8:], 256)
    bases = (search.defined or points)[: 1 if proved or len(names) == 1 else 3]
    special = [] if search.example else [place for base in bases for place in region.special(base)]
    search.run(special, 512)
    if not (proved and search.defined) and not search.complex_example:
        search.run(region.spread(150), 256)
        search.run(points + special, 4096)
        search.run((search.defined or points)[:3], MAX_BITS)
    if example := search.example or search.complex_example:
        return Finding(Verdict.DIFFERS, example + (f" The point is in the domain{domain}." if assumed.texts else ""))
    if search.disputed:
        return Finding(Verdict.UNDECIDED, search.disputed)
    if search.divergent is not None:
        rest = " The equation holds wherever it converges; assume such a range." if proved and search.defined else ""
        return Finding(Verdict.UNDECIDED, f"{place_text(search.divergent)}, an infinite sum diverges.{rest}")
    if not search.defined:
        return Finding(Verdict.UNDECIDED, f"No point was found at which both sides can be evaluated{domain}.")
    if not proved:
        count = f"at {len(search.defined)} points" if names else "in the values"
        return Finding(Verdict.UNDECIDED, f"No difference shows {count}{domain}, but {reduction.obstacle}.")
    scope = f", wherever both sides are defined{domain}" if names else ""
    return Finding(
        Verdict.PROVED, f"The difference reduces to exactly zero{scope}.{_conventions((left, right), search)}"
    )


def _link(left: Node, relation: str, right: Node, assumed: Assumptions) -> Finding:
    if relation != "=":
        return Finding(Verdict.UNDECIDED, f"Only = is decided, and this relation is {relation}.")
    try:
        return _decide_link(left, right, assumed)
    except Unsupported as error:
        return Finding(Verdict.UNDECIDED, f"The check cannot go on: {error}.")


def _decide_chain(assumed: Assumptions, tree: Node) -> Finding:
    if tree.kind != "chain":
        raise InputError("there is no equation here: give two sides with = between them")
    pairs = list(pairwise(tree.parts))
    links = [_link(left, sign, right, assumed) for (left, right), sign in zip(pairs, tree.name.split(), strict=True)]
    worst = min(links, key=lambda link: list(Verdict).index(link.verdict))
    evidence = worst.evidence
    if len(links) > 1 and worst.verdict is Verdict.PROVED:
        evidence = f"All {len(links)} links hold. {' '.join(dict.fromkeys(link.evidence for link in links))}"
    elif len(links) > 1:
        number = links.index(worst)
        link = written(Node("chain", pairs[number], tree.name.split()[number]))
        rest = ", ".join(f"link {n + 1} {each.verdict}" for n, each in enumerate(links) if n != number)
        evidence = f"Link {number + 1} of {len(links)}, {link}: {evidence} The others: {rest}."
    if strangers := sorted(assumed.named - symbols_of(tree)):
        evidence += f" The assumptions name {', '.join(strangers)}, which the equation does not have."
    return Finding(worst.verdict, evidence)


def _decide(readings: list[Reading], complete: bool, assumed: Assumptions) -> Finding:
    try:
        return decide_readings(readings, complete, partial(_decide_chain, assumed))
    except RecursionError:
        return Finding(Verdict.UNDECIDED, _TOO_INTRICATE, written(readings[0].tree))


def _cases(text: str, scope: Scope, macros: Macros | None, notation: str | None = None) -> list[Readings]:
    """The readings of a text; or, if it has ± as an operator, those with the upper signs and those with the lower."""
    try:
        return [read(text, scope, macros, notation)]
    except InputError:
        if not sign_count(text):
            raise
    return [
        read(with_signs(text, upper), scope, macros, notation or notation_of(text, scope)) for upper in (True, False)
    ]


def _decide_cases(cases: list[Readings], text: str, assumed: Assumptions) -> Finding:
    if len(cases) == 1:
        return _decide(*cases[0], assumed)
    return decide_signs(cases[0], cases[1], sign_count(text), has_signed_root(text), partial(_decide, assumed=assumed))


def decide_equation(readings: list[Reading], complete: bool, assumptions: Sequence[str] = ()) -> Finding:
    """`prove`, in this process and without a guard, for an equation read in `scope_for(assumptions)`."""
    return _decide(readings, complete, read_assumptions(assumptions))


def decide_latex(text: str, assumptions: Sequence[str]) -> Finding:
    """The same for LaTeX that has no macros left, and may have double signs."""
    return _decide_cases(_cases(text, scope_for(assumptions), None, "latex"), text, read_assumptions(assumptions))


def prove(
    equation: str | Basic,
    assume: str | Sequence[str] = (),
    *,
    macros: Macros | str | PathLike[str] | None = None,
    time_limit: float = TIME_LIMIT,
) -> Finding:
    """Decide an equation in any symbols, or each link of a chain such as a = b = c.

    Args:
        equation: Plain text, LaTeX, Mathematica input or a SymPy `Eq`.
        assume: One assumption or several, such as "x > 0" or "n integer". Symbols are otherwise real.
        macros: A LaTeX file whose macros the equation may use.
        time_limit: Seconds after which the equation is given up as `undecided`. It only guards against a hang.

    Returns:
        A `Finding`, whose verdict is `proved`, `differs` or `undecided`.

    Example:
        >>> print(prove("sqrt(x^2) = x").verdict, prove("sqrt(x^2) = x", "x > 0").verdict)
        differs proved
    """
    texts, defined = [assume] if isinstance(assume, str) else assume, macros_from(macros)
    assumed, seconds = read_assumptions(texts, defined), float(checked("time_limit", time_limit, "positive"))
    if isinstance(equation, str):
        text, cases = equation, _cases(equation, scope_for(texts), defined)
    elif isinstance(equation, Basic | bool):
        text, cases = "", [equation_readings(equation, assumed)]
    else:
        raise InputError(f"equation = {quoted(equation)}: it must be text or a SymPy Eq")
    try:
        return call(_decide_cases, cases, text, assumed, time_limit=seconds)
    except GuardFired as fired:
        reason = f"There is no verdict, since {fired}."
    except RecursionError:
        reason = _TOO_INTRICATE
    return Finding(Verdict.UNDECIDED, reason, " and ".join(written(readings[0].tree) for readings, _ in cases))
