"""The place that the LaTeX parser has reached, and what each part of its grammar may ask of the others."""

from abc import abstractmethod

from ...support.errors import InputError
from ..descent import Descent
from ..names import Scope
from ..tokens import Token
from ..tree import Choices, Node, product
from .layout import partners, second_statement
from .vocabulary import ACCENTS, CLOSING

BRACKETS = ("(", "[", r"\{")

_OPENERS = (*CLOSING, *ACCENTS, r"\frac", r"\binom", r"\sqrt", r"\sum", r"\prod", r"\partial", r"\infty")


def names_in(node: Node) -> set[str]:
    """The symbols and constants that it holds."""
    return {part.name for part in node.walk() if part.kind in ("name", "applied")}


class Cursor(Descent):
    """Tokens, read from left to right."""

    max_depth = 60

    def __init__(self, text: str, tokens: list[Token], scope: Scope, choices: Choices) -> None:
        super().__init__(text, tokens, scope, choices)
        self.closes = partners(tokens)
        self.in_bars = False
        self.indices: list[str] = []  # of the sums around this place
        self.summed: dict[str, Token] = {}
        self.free: set[str] = set()
        self.vectors: set[str] = set()
        self.increments: bool | None = None  # whether Δx is one symbol, once that is chosen

    def starts_factor(self) -> bool:
        """Whether what comes next would multiply what came before."""
        kind = self.peek().kind
        bar = self.next == "|" and not self.in_bars
        return bar or kind in ("digit", "letter", "word", "function", "begin") or self.next in _OPENERS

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
        """The product of the factors."""
        return product(*(node for _, node in self.factors()))

    @abstractmethod
    def factors(self) -> list[tuple[Token, Node]]:
        """The factors of one term, each with its first token, or with the operator before it."""

    @abstractmethod
    def factor(self, applies: bool = True) -> Node:
        """One factor with its powers. Unless it `applies`, a symbol leaves a bracket after it alone."""

    @abstractmethod
    def argument(self) -> Node:
        """What TeX takes as an argument: a group, or one token."""
