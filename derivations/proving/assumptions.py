"""Read what the user assumes: the kind of each symbol, and inequalities."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ...notation.latex.macros import Macros
from ...notation.letters import SPELT_LETTERS, spelt
from ...notation.names import Scope
from ...notation.reading import read
from ...notation.tree import ZERO, Node, symbols_of
from ...notation.writing import written
from ...support.errors import InputError, quoted
from .trees import minus

MAX_CLAUSES = 100

_WORDS = {
    "integer": "integer", "integers": "integer", "whole": "integer", "int": "integer", "real": "real", "reals": "real",
    "complex": "complex", "complexes": "complex", "positive": ">", "negative": "<", "nonnegative": ">=",
    "nonpositive": "<=", "nonzero": "!=", "natural": "integer >", "even": "integer even", "odd": "integer odd",
    "is": "", "are": "", "a": "", "an": "", "number": "", "numbers": "", "operator": "operator",
    "operators": "operator", "matrix": "operator", "matrices": "operator",
}  # fmt: skip
_SETS = {"Z": "integer", "N": "natural", "R": "real", "C": "complex"}
_BLACKBOARD = str.maketrans({"ℤ": " Z", "ℕ": " N", "ℝ": " R", "ℂ": " C", "⁺": "+", "₀": "0"})
_MEMBER = re.compile(r"\\in(?![a-zA-Z])|∈|\\\[Element\]|\sin\s")
_JOINT = re.compile(r"[(\[{]|[)\]}]|(?<!\\)[,;]|&&|∧|\band\b|\\(?:land|wedge)\b")
_RELATION = re.compile(r"[<>=≤≥≠⩽⩾]|\\(?:[lg]eq?|[lg]eqslant|neq?|[lg]t)(?![a-zA-Z])|\\\[\w+Equal\]")
_SPACING = re.compile(r"\\q?quad|\\[,;:! ]|\$")


class Condition(NamedTuple):
    """`gap` stands in the `relation` >, >= or != to zero."""

    gap: Node
    relation: str


@dataclass
class Assumptions:
    """A symbol is real unless it is listed as `whole` or `complex`. `parity` is the remainder on halving.

    Those in `positive` are assumed so by name, which also holds if one turns out to be a function.
    """

    whole: set[str] = field(default_factory=set)
    complex: set[str] = field(default_factory=set)
    operators: set[str] = field(default_factory=set)
    positive: set[str] = field(default_factory=set)
    parity: dict[str, int] = field(default_factory=dict)
    conditions: list[Condition] = field(default_factory=list)
    named: set[str] = field(default_factory=set)
    texts: list[str] = field(default_factory=list)

    def copy(self) -> "Assumptions":
        """The same, to be added to separately."""
        return Assumptions(**{name: value.copy() for name, value in vars(self).items()})

    def relate(self, left: Node, relation: str, right: Node) -> None:
        """Assume one inequality."""
        self.texts.append(f"{written(left)} {relation} {written(right)}")
        if relation.startswith("<"):
            left, right, relation = right, left, relation.replace("<", ">")
        if left.kind == "name" and right == ZERO and relation == ">":
            self.positive.add(left.name)
        self.conditions.append(Condition(Node("sum", (left, minus(right))), relation))
        self.named |= symbols_of(left, right)

    def describe(self, subject: Node, words: Sequence[str]) -> None:
        """Assume such words as `positive integer`."""
        for meaning in " ".join(_WORDS[word] for word in words).split():
            if not meaning.isalpha():
                self.relate(subject, meaning, ZERO)
                continue
            if subject.kind != "name" or not symbols_of(subject):
                raise InputError(f"only a symbol can be assumed {meaning}, not {quoted(written(subject))}")
            self.named.add(subject.name)
            if meaning in ("even", "odd"):
                if self.parity.setdefault(subject.name, int(meaning == "odd")) != (meaning == "odd"):
                    raise InputError(f"{subject.name} is assumed both even and odd")
            elif meaning == "operator":
                self.operators.add(subject.name)
            elif meaning == "real":
                self.complex.discard(subject.name)
            else:
                (self.whole if meaning == "integer" else self.complex).add(subject.name)


def _split(text: str) -> list[str]:
    """At commas and `and`, outside brackets."""
    text = _SPACING.sub(" ", re.sub(r"\\(?:text|textrm|mbox)\{([a-z -]*)\}", r" \1 ", text)).strip()
    text = text[1:-1] if re.fullmatch(r"\{[^{}]*\}", text) else text
    clauses, depth, start = [], 0, 0
    for joint in _JOINT.finditer(text):
        depth += (joint[0] in "([{") - (joint[0] in ")]}")
        if depth == 0 and joint[0] not in ")]}":
            clauses.append(text[start : joint.start()])
            start = joint.end()
    return [clause.strip() for clause in (*clauses, text[start:]) if clause.strip()]


def _set_words(text: str) -> list[str]:
    bare = re.sub(r"\\(?:mathbb|mathbf|mathrm|Bbb|bf)|[\s{}^_]", "", text.translate(_BLACKBOARD))
    endings = {"": [], "+": ["positive"], ">0": ["positive"], "-": ["negative"]}
    endings |= {ending: ["nonnegative"] for ending in (r"\geq0", r"\ge0", "≥0", ">=0")}
    if bare == "N0":
        return ["nonnegative", "integer"]
    if bare[:1] in _SETS and bare[1:] in endings:
        return [_SETS[bare[0]], *endings[bare[1:]]]
    words = re.findall(r"[A-Z]?[a-z]+", bare.replace("NonN", "Nonn").replace("NonP", "Nonp"))
    if words and "".join(words).lower() == bare.lower() and all(word.lower() in _WORDS for word in words):
        return [word.lower() for word in words]
    raise InputError(f"the set {quoted(text.strip())} is not known; use Z, N, R, C, or inequalities")


def _parted(clause: str) -> tuple[str, list[str]]:
    """A clause's formula, and the words that are said of it."""
    if element := re.fullmatch(r"Element\[(.*),([^,]*)\]", clause):
        return element[1].replace("|", ",").strip().strip("{}"), _set_words(element[2])
    if member := _MEMBER.search(clause):
        subject, where = clause[: member.start()], clause[member.end() :]
        interval = re.fullmatch(r"([(\[])([^,]*),([^,]*)([)\]])", re.sub(r"\\(left|right)\b", "", where).strip())
        if not interval:
            return subject, _set_words(where)
        lower, upper = ("<=" if bracket in "[]" else "<" for bracket in (interval[1], interval[4]))
        return f"{interval[2]} {lower} {subject} {upper} {interval[3]}", []
    tokens, words = re.sub(r"\bnon-", "non", clause).split(), list[str]()
    while len(tokens) > 1 and tokens[-1].lower() in _WORDS and (words or _WORDS[tokens[-1].lower()]):
        words.append(tokens.pop().lower())
    while len(tokens) > 1 and _WORDS.get(tokens[0]):
        words.append(tokens.pop(0))
    return " ".join(tokens), words


def _clauses(texts: Sequence[str]) -> list[list[tuple[str, list[str]]]]:
    if not isinstance(texts, list | tuple) or not all(isinstance(text, str) for text in texts):
        raise InputError(f"assume = {quoted(texts)}: it must be text, or a list of texts")
    groups = [[_parted(clause) for clause in _split(text)] for text in texts]
    if sum(map(len, groups)) > MAX_CLAUSES:
        raise InputError(f"there are more than {MAX_CLAUSES} assumptions")
    return [[(each, words) for formula, words in group for each in _split(formula) or [""]] for group in groups]


def scope_for(texts: Sequence[str]) -> Scope:
    """The scope in which to read an equation. An assumption such as `e > 0` or `i integer` makes a symbol of it."""
    declared = set()
    for formula, _ in (clause for group in _clauses(texts) for clause in group):
        sides = [side.strip(" !") for side in _RELATION.split(formula) if side.strip(" !")]
        alone = {side for side in sides if re.fullmatch(r"[A-Za-z]", side)}
        alone |= {spelt(side).removeprefix("\\") for side in sides} & SPELT_LETTERS - {"pi"}
        others = [side for side in sides if side not in ("e", "E") and not re.fullmatch(r"[-\d./ ]+", side)]
        declared |= alone - ({"e", "E"} if others else set())  # in x > e it is the constant
    return Scope(declared=frozenset(declared))


def _tree(formula: str, scope: Scope, macros: Macros | None) -> Node:
    try:
        trees = [reading.tree for reading in read(formula, scope, macros)[0] if not (reading.unusual or reading.rival)]
    except InputError as error:
        raise InputError(f"in the assumption {quoted(formula)}: {error}") from None
    if len(trees) > 1:
        raise InputError(f"the assumption {quoted(formula)} could be {written(trees[0])} or {written(trees[1])}")
    return trees[0]


def _relate(assumed: Assumptions, sides: Sequence[Node], relations: Sequence[str]) -> None:
    for left, relation, right in zip(sides, relations, sides[1:], strict=False):
        if relation in ("=", "~"):
            raise InputError("an assumption cannot be an equation; put the value into the formula")
        low, high = (left, right) if relation.startswith("<") else (right, left)
        if high.kind == "infinity" or (low.kind == "negative" and low.parts[0].kind == "infinity"):
            assumed.named |= symbols_of(low, high)
        elif any(part.kind in ("list", "infinity", "series") for side in (left, right) for part in side.walk()):
            raise InputError("an assumption compares two finite numbers")
        else:
            assumed.relate(left, relation, right)


def read_assumptions(texts: Sequence[str], macros: Macros | None = None) -> Assumptions:
    """In `x, y > 0` and `m, n integer`, what is said of the last symbol is said of those before it."""
    assumed, scope, real = Assumptions(), scope_for(texts), set[str]()
    for group in _clauses(texts):
        waiting: list[Node] = []
        last: Node | None = None
        opened: Node | None = None
        for formula, words in group:
            if (
                last is not None
                and formula
                and all(word in _WORDS for word in formula.split())
                and _WORDS.get(formula.split()[-1])
            ):
                assumed.describe(last, [*formula.split(), *words])  # n positive and even
                continue
            tree = _tree(formula, scope, macros)
            if tree.kind != "chain" and not words:
                waiting.append(tree)
                continue
            subjects = [*waiting, tree]
            if tree.kind == "chain":
                for first in (*waiting, tree.parts[0]):
                    _relate(assumed, (first, *tree.parts[1:]), tree.name.split())
                subjects = [*waiting, *[part for part in tree.parts if symbols_of(part)][:1]]
                if opened is not None and _bounds(opened, tree):
                    raise InputError(
                        f"{quoted(written(opened))}, {quoted(written(tree))} could bound each symbol on one side or "
                        "on both; write each range in full, or give them as separate assumptions"
                    )
                opened = tree
            for last in subjects:
                assumed.describe(last, words)
                real |= {last.name} if {"real", "reals"} & set(words) else set()
            waiting = []
        if waiting:
            raise InputError(
                f"the assumption {quoted(written(waiting[0]))} says nothing; write it as x > 0, 0 < x < pi or n integer"
            )
    assumed.complex -= assumed.whole | real
    return assumed


def _bounds(first: Node, second: Node) -> bool:
    """Whether two clauses look like 0 < x, y < 1."""
    shape = [bool(symbols_of(part)) for part in (*first.parts, *second.parts)]
    return shape == [False, True, True, False] and first.name[0] == second.name[0] and first.parts[1] != second.parts[0]
