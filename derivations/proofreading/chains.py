"""Read the formulas of a manuscript as chains. Each side is read by itself, so one that cannot be costs no other."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ...notation.applied import Usage, meanings, usage_in
from ...notation.latex import parsing
from ...notation.latex.displays import INLINE, Display, Equation, Side
from ...notation.latex.joining import AFTER_CONDITION, equations_of
from ...notation.latex.sources import group_end, visible
from ...notation.latex.vocabulary import RELATIONS
from ...notation.letters import without_fonts
from ...notation.names import Scope
from ...notation.signs import sign_count, with_signs
from ...notation.tree import ZERO, Node, Reading, nodes_of, symbols_of
from ...support.errors import InputError
from ...support.progress import Progress
from ..marks import SKIP, subject_of

MAX_READINGS = 6  # of one side
NEARBY = 25  # chains on either side, which show whether a name is a function

_LENIENT = Scope(lenient=True)
_EQUALS = re.compile(r"=|≡|\\(?:equiv|coloneqq?|triangleq)")
_WHERE = re.compile(r"\\text\{[\s,~]*(?:where|with)[\s~]*\}")
_NEXT_DEFINITION = re.compile(r"(?:,?\s*(?:\\q?quad|\\text\{\s*and\s*\}|~~))+")
_SYMBOL = r"(?:\\[A-Za-z]+|[A-Za-z])(?:_(?:\w|\{\w+\}))?"
_DEFINITION = re.compile(rf"({_SYMBOL}(?:\([^()]*\))?)\s*(?::?=|\\equiv)((?:(?!\\(?:[lgn]eq?|in|text)\b)[^=<>])+)")
# What a condition may say and still leave an identity to hold for all values: "for all n", n ∈ ℤ, n = 1, 2, 3, ….
_RANGE = re.compile(
    rf"\\text\{{[\s(]*(?:where|with|for(?: all| any)?)[\s:~]*\}}"
    rf"|\\(?:forall|q?quad|[lc]?dots|left|right|pm)\b|\\[,; ]|[\s,.()~]"
    rf"|{_SYMBOL}\s*(?:\\in\s*\\mathbb\s*\{{?[NZR]\}}?|=\s*\d(?:\s*,(?:\s|\\pm)*\d|[\s,]*\\[lc]?dots){{2,}})"
)
_RANGE_OF_A_SUM = re.compile(r"\\sum(?:\\limits)?\s*_\s*\{(?:[^{}]|\{[^{}]*\})*\}")
_BRACED = re.compile(r"\\(?:under|over)brace\s*(?=\{)")


class Meaning(NamedTuple):
    """The `trees` that a side may mean, the likeliest first, or else the `fault`. `rivals` prove nothing."""

    trees: tuple[Node, ...] = ()
    rivals: tuple[Node, ...] = ()
    fault: str = ""


@dataclass
class Chain:
    """`cases` has a meaning for each side; twice over, with the upper and the lower signs, if there is a ±.

    With a `doubt`, the text may not say what it was read to say, so no step is suspect.
    """

    sides: list[Side]
    doubt: str = ""
    condition: str = ""
    cases: list[list[Meaning]] = field(default_factory=list)

    def is_equality(self, start: int, stop: int) -> bool:
        """Whether only = and its like stand between these two sides."""
        return all(RELATIONS.get(side.relation) == "=" for side in self.sides[start + 1 : stop + 1])


@dataclass
class Formula:
    """A display or an inline formula. `asides` are the definitions under its braces or after "where".

    A `fault` kept it unread.
    """

    display: Display
    chains: list[Chain] = field(default_factory=list)
    asides: list[Chain] = field(default_factory=list)
    fault: str = ""

    @property
    def source(self) -> str:
        """As typed, without comments."""
        return visible(self.display.source.text[self.display.start : self.display.stop]).strip()

    @property
    def is_skipped(self) -> bool:
        """Whether it has the mark `skip`."""
        return any(subject_of(mark.text) == SKIP for mark in (*self.display.marks, *self.display.inner_marks))


def _doubt(equation: Equation) -> str:
    doubts = {
        equation.ambiguity: equation.ambiguity,
        "a condition stands beside it": _RANGE.sub("", equation.condition),
        "its rows have no sign between them": equation.multiplied,
        "words stand between its rows": equation.interrupted,
    }
    return next((words for words, applies in doubts.items() if applies), "")


def _under_braces(side: Side) -> Iterator[Chain]:
    r"""\underbrace{a + b}_{c} says that c = a + b."""
    for brace in _BRACED.finditer(side.text):
        end = group_end(side.text, brace.end())
        if script := re.compile(r"\s*[_^]\s*(?:(?=\{)|(\\?[A-Za-z]+))").match(side.text, end):
            note = script[1] or side.text[script.end() + 1 : group_end(side.text, script.end()) - 1]
            name = re.sub(r"^\s*(?::?=:?|\\equiv)", "", note)
            yield Chain([Side("", name, side.line), Side("=", side.text[brace.end() + 1 : end - 1], side.line)])


def _after_where(equation: Equation) -> list[Chain]:
    """The definitions in "where a = …, b = …"; none if anything else is said there."""
    if not (where := _WHERE.match(equation.condition)):
        return []
    parts = _NEXT_DEFINITION.split(equation.condition[where.end() :])
    pairs = [_DEFINITION.fullmatch(part.strip()) for part in parts if part.strip()]
    line = equation.sides[-1].line
    return [Chain([Side("", pair[1], line), Side("=", pair[2], line)]) for pair in pairs if pair and all(pairs)]


def _cut(display: Display) -> Formula:
    formula = Formula(display)
    try:
        equations = [each for each in equations_of(display) if each.text]
    except InputError as error:
        return Formula(display, fault=str(error))
    for equation in equations:
        if explained := _after_where(equation):
            equation = replace(equation, condition="", ambiguity=equation.ambiguity.replace(AFTER_CONDITION, ""))
        formula.chains.append(Chain(equation.sides, _doubt(equation), equation.condition))
        formula.asides += [*explained, *(aside for side in equation.sides for aside in _under_braces(side))]
    return formula


def _carry_on(before: Formula | None, formula: Formula) -> None:
    """A display that opens with = goes on from the last side of the one before it."""
    if before and before.chains and formula.chains and before.display.source is formula.display.source:
        first, last = before.display, formula.display
        (opening, *rest), chain = formula.chains[0].sides, formula.chains[0]
        if not opening.text and rest and rest[0].relation == "=":
            chain.sides[0] = opening._replace(text=before.chains[-1].sides[-1].text)
            prose = re.sub(r"\\\w+(?:\{[^{}]*\})?", "", visible(first.source.text[first.stop : last.opened]))
            chain.doubt = chain.doubt or ("words stand between its rows" if re.search("[A-Za-z]", prose) else "")


def _parsed(text: str) -> list[Reading] | str:
    """The readings, or why there are none."""
    if not text:
        return "a side is empty"
    try:
        found = parsing.readings(without_fonts(text), _LENIENT, MAX_READINGS)[0]
    except InputError as error:
        return str(error)
    except RecursionError:
        return "it is nested too deeply"
    if any(node.parts[1] == ZERO and symbols_of(node) for node in nodes_of("power", found[0].tree)):
        return "its superscript 0 may be an index"
    return "it holds a relation that is not read" if found[0].tree.kind == "chain" else found


def _heads(tree: Node) -> set[str]:
    return symbols_of(*(node.parts[0] for node in nodes_of("applied", tree)))


def _factors(tree: Node, chain: Sequence[list[Reading] | str]) -> frozenset[str]:
    """The C of C(2) + …, if another side has C with no bracket; though C(t) may be a function elsewhere."""
    others = [each[0].tree for each in chain if not isinstance(each, str) and each[0].tree is not tree]
    if tree.kind == "applied" or not _heads(tree):
        return frozenset()
    applied = nodes_of("applied", tree, *others)
    called = symbols_of(*(node.parts[0] for node in applied if len(node.parts) > 2 or node.parts[1].kind == "name"))
    return frozenset(_heads(tree) & set[str]().union(*(symbols_of(each) - _heads(each) for each in others)) - called)


def _meaning(readings: list[Reading] | str, chain: Sequence[list[Reading] | str], usages: Sequence[Usage]) -> Meaning:
    if isinstance(readings, str):
        return Meaning(fault=readings)
    trees, rivals = list[Node](), list[Node]()
    try:
        for reading in readings:
            first, *others = meanings(reading.tree, _factors(readings[0].tree, chain), usages)
            (rivals if reading.unusual else trees).append(first)
            rivals += others
    except InputError as error:
        return Meaning(fault=str(error))
    return Meaning(tuple(trees), tuple(rivals))


def _joint(usages: Sequence[Usage]) -> Usage:
    return Usage(*(frozenset[str]().union(*names) for names in zip(Usage(), *usages, strict=True)))


def read_formulas(displays: Sequence[Display], progress: Progress) -> list[Formula]:
    """Every display, and each inline formula that may define something."""
    formulas, parsed = list[Formula](), list[tuple[Chain, list[list[list[Reading] | str]]]]()
    before: Formula | None = None
    for done, display in enumerate(displays):
        if display.kind != INLINE or _EQUALS.search(display.source.text, display.start, display.stop):
            formulas.append(formula := _cut(display))
            if display.kind != INLINE:
                _carry_on(before, formula)
                before = formula
            for chain in (*formula.chains, *formula.asides):
                texts = [side.text for side in chain.sides] if len(chain.sides) > 1 else []
                is_double = any(sign_count(_RANGE_OF_A_SUM.sub("", text)) for text in texts)
                signed = [[with_signs(text, upper) for text in texts] for upper in (True, False) if is_double]
                parsed.append((chain, [list(map(_parsed, case)) for case in signed or [texts]]))
            progress(done / len(displays), "reading")
    usages = [usage_in(each[0].tree for each in cases[0] if not isinstance(each, str)) for _, cases in parsed]
    everywhere = _joint(usages)
    never_called = Usage(everywhere.bare - everywhere.called)
    for n, (chain, cases) in enumerate(parsed):
        nearby = _joint(usages[max(0, n - NEARBY) : n + NEARBY])
        chain.cases = [[_meaning(each, case, (usages[n], nearby, never_called)) for each in case] for case in cases]
    return formulas
