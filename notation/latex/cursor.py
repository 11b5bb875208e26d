"""The place that the LaTeX parser has reached, and what each part of its grammar may ask of the others."""

from abc import abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import pairwise, takewhile

from ...support.errors import InputError
from ..descent import Descent
from ..names import Scope
from ..tokens import Token
from ..tree import ONE, Choices, Node, call, negative, product
from .brackets import partners
from .layout import second_statement
from .vocabulary import ACCENTS, CLOSING, INTEGRALS

BRACKETS = ("(", "[", r"\{")

_OPENERS = (
    *CLOSING,
    *ACCENTS,
    *INTEGRALS,
    *(f"\\{name}" for name in "frac binom sqrt surd sum prod lim partial nabla infty".split()),
)


def names_in(node: Node) -> set[str]:
    """The symbols and constants that it holds."""
    return {part.name for part in node.walk() if part.kind == "name"}


@dataclass
class OpenIntegral:
    """An integral sign, with its variable once the differential has been met. `region` is a range that is not read."""

    limits: tuple[Node, ...]
    region: str
    variable: Node | None = None
    of_cosine: bool = False  # as in d(cos θ)


class Cursor(Descent):
    """Tokens, read from left to right."""

    max_depth = 60

    def __init__(self, text: str, tokens: list[Token], scope: Scope, choices: Choices) -> None:
        super().__init__(text, tokens, scope, choices)
        self.closes = partners(tokens)
        self.bar = ""  # the | or ‖ that would close what is open here
        self.indices: list[str] = []  # of the sums and limits around this place
        self.integrals: list[OpenIntegral] = []  # those whose differential could stand here
        self.reaching: dict[str, Token] = {}  # the variables of signs that reach only to the end of their term
        self.sequences: set[str] = set()  # the symbols that have an index as their subscript
        self.vectors: set[str] = set()

    @contextmanager
    def enclosed_by(self, bar: str = "") -> Iterator[None]:
        """Within brackets, no outer bar closes and no outer integral has its differential."""
        outer, self.bar, self.integrals = (self.bar, self.integrals), bar, []
        yield
        self.bar, self.integrals = outer

    def at_differential(self) -> bool:
        """Whether the dx of an open integral comes next."""
        if not self.integrals or all(each.variable for each in self.integrals):
            return False
        ahead = 0
        while self.peek(ahead).text == "{":
            ahead += 1
        if self.peek(ahead).text != "d" or self.peek(ahead).kind != "letter":
            return False
        ahead += 1
        while self.peek(ahead).text in ("{", "}"):
            ahead += 1
        after = self.peek(ahead)
        if self.at_cosine(ahead):  # unless the d is a distance, as in ∫ d cos θ dθ
            return self.integrals[-1].limits == (negative(ONE), ONE) and not self._has_later_differential(ahead)
        return after.kind == "letter" or after.text in ACCENTS or (after.text == "^" and self._letter_follows(ahead))

    def at_cosine(self, ahead: int = 0) -> bool:
        """Whether cos θ stands there, in brackets or not."""
        ahead += self.peek(ahead).text == "("
        return self.peek(ahead).text == "cos" and self.peek(ahead + 1).kind == "letter"

    def _has_later_differential(self, ahead: int) -> bool:
        angle = self.peek(ahead + 1 + (self.peek(ahead).text == "(")).text
        rest = takewhile(lambda token: token.kind != "relation", self.tokens[self.place + ahead :])
        return any(first.text == "d" and second.text in (angle, "x") for first, second in pairwise(rest))

    def _letter_follows(self, caret: int) -> bool:
        """As in d³x, where d²e⁻ˣ is a square."""
        after = self.tokens[
            min(self.closes.get(self.place + caret + 1, self.place + caret + 1) + 1, len(self.tokens) - 1)
        ]
        return (after.kind == "letter" and after.text not in ("d", "e")) or after.text in ("{", *ACCENTS)

    def starts_factor(self) -> bool:
        """Whether what comes next would multiply what came before."""
        if self.next in ("|", r"\|"):
            return self.next != self.bar and self.peek(1).text not in ("_", "^")
        opens = self.peek().kind in ("digit", "letter", "word", "function", "begin") or self.next in _OPENERS
        return opens and not self.at_differential()

    def either(self, token: Token, first: str, second: str) -> bool:
        """Whether to take the second of two readings. Only a lenient reader tries both."""
        if not self.scope.lenient:
            raise self.ambiguous(token, first, second)
        return self.choices.usual()

    def group_end(self) -> int:
        """The place after the group or the token that comes next."""
        return (self.closes.get(self.place, self.place) if self.next == "{" else self.place) + 1

    def spelt(self, start: int, stop: int) -> str:
        """Tokens that are not read, in a form that is the same whenever they are."""
        words = (token.text + "_" * bool(token.font) + token.font for token in self.tokens[start:stop])
        return " ".join(words).replace("_upright", "").replace("_text", "")

    def since(self, first: Token) -> str:
        """The source from that token to here, for a message."""
        source = " ".join(self.text[first.start : self.peek(-1).end].split())
        return source if len(source) <= 60 else f"{source[:28]}…{source[-28:]}"

    def unexpected(self, wanted: str) -> InputError:
        """The error for the next token, with its cause where that is known."""
        token = self.peek()
        if token.kind == "break" or token.text in (",", ";"):
            return second_statement(self.text, token)
        if token.text in (r"\pm", r"\mp"):
            return self.refusal(f"{token.text} stands for two formulas: give each with its own sign", token)
        known = (*_OPENERS, *CLOSING.values(), r"\cdot")
        if token.text[1:].isalpha() and token.text[0] == "\\" and token.text not in known:
            return self.refusal(f"the command {token.text[:40]} is not one that can be read, nor a known macro", token)
        return super().unexpected(wanted)

    def term(self) -> Node:
        """The product of the factors, or a tensor product of several such."""
        parts = [product(*(node for _, node in self.factors()))]
        while self.take(r"\otimes"):
            parts.append(product(*(node for _, node in self.factors())))
        return call("kron", *parts) if len(parts) > 1 else parts[0]

    @abstractmethod
    def part(self, start: int, stop: int) -> tuple[Node, ...]:
        """Some of the tokens, read by themselves as formulas with commas between them."""

    @abstractmethod
    def factors(self, until_a_bar: bool = False) -> list[tuple[Token, Node]]:
        """The factors of one term, each with its first token, or with the operator before it."""

    @abstractmethod
    def factor(self, applies: bool = True) -> Node:
        """One factor with its powers. Unless it `applies`, a symbol leaves a bracket after it alone."""

    @abstractmethod
    def argument(self) -> Node:
        """What TeX takes as an argument: a group, or one token."""
