"""Decide an equation in any symbols, under assumptions."""

from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from os import PathLike

from sympy import Basic

from ..notation.latex.macros import Macros
from ..notation.names import Scope
from ..notation.reading import notation_of, read
from ..notation.signs import has_signed_root, sign_count, with_signs
from ..notation.tree import Node, Reading, Readings, symbols_of
from ..notation.writing import written
from ..numeric.values.domains import checked
from ..support.errors import InputError, quoted
from ..support.guard import GuardFired
from ..support.workers import call
from .checking import TIME_LIMIT, macros_from
from .proving.assumptions import Assumptions, read_assumptions, scope_for
from .proving.choosing import decide_readings
from .proving.double_signs import decide_signs
from .proving.expressions import equation_readings
from .proving.links import decide_link
from .proving.verdict import Finding, Verdict

__all__ = ["decide_equation", "decide_latex", "prove", "scope_for"]

_TOO_INTRICATE = "The equation is too intricate for the check."


def _link(left: Node, relation: str, right: Node, assumed: Assumptions) -> Finding:
    if relation != "=":
        return Finding(Verdict.UNDECIDED, f"Only = is decided, and this relation is {relation}.")
    outcome = decide_link(left, right, assumed)
    if outcome.needs and outcome.verdict.holds:
        words = f"It holds where {' and '.join(outcome.needs)}, which the assumptions do not say."
        return Finding(Verdict.UNDECIDED, f"{words} Elsewhere a side may diverge.")
    return Finding(outcome.verdict, outcome.evidence)


def _decide_chain(assumed: Assumptions, tree: Node) -> Finding:
    if tree.kind != "chain":
        raise InputError("there is no equation here: give two sides with = between them")
    pairs = list(pairwise(tree.parts))
    links = [_link(left, sign, right, assumed) for (left, right), sign in zip(pairs, tree.name.split(), strict=True)]
    worst = min(links, key=lambda link: list(Verdict).index(link.verdict))
    evidence = worst.evidence
    if len(links) > 1 and worst.verdict.holds:
        evidence = f"All {len(links)} links hold. {' '.join(dict.fromkeys(link.evidence for link in links))}"
    elif len(links) > 1:
        number = links.index(worst)
        link = written(Node("chain", pairs[number], tree.name.split()[number]))
        rest = ", ".join(f"link {n + 1} {each.verdict}" for n, each in enumerate(links) if n != number)
        evidence = f"Link {number + 1} of {len(links)}, {link}: {evidence} The others: {rest}."
    if strangers := sorted(assumed.named - symbols_of(tree) - {node.name for node in tree.walk()}):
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
        A `Finding`, whose verdict is `proved`, `differs` or `undecided`; or `confirmed`, for an integral, an infinite
        sum or a limit that agrees only numerically.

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
