"""What the readers of all notations share: a cursor, sums, signs, brackets and relations."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace

from ..support.errors import InputError, quoted
from .errors import ambiguous, at
from .names import CONSTANTS, Scope
from .tokens import CLOSING, Token
from .tree import Choices, Node, negative, number, total
from .writing import written

RELATIONS = ("=", "<", "<=", ">", ">=", "!=", "~")


class Descent(ABC):
    """A reader by recursive descent. A notation supplies `term`."""

    max_depth = 50

    def __init__(self, text: str, tokens: list[Token], scope: Scope, choices: Choices) -> None:
        self.text, self.scope, self.choices = text, scope, choices
        self.tokens = [*tokens, Token("stop", "", len(text), len(text))]
        self.place, self.depth, self.habits = 0, 0, dict[str, bool]()

    def peek(self, ahead: int = 0) -> Token:
        """Beyond either end there is only the stop."""
        place = self.place + ahead
        return self.tokens[place if 0 <= place < len(self.tokens) else -1]

    @property
    def next(self) -> str:
        """The text of the next token."""
        return self.peek().text

    def joined(self, ahead: int = 0) -> bool:
        """Whether no space stands before that token."""
        return self.peek(ahead - 1).end == self.peek(ahead).start

    def pop(self) -> Token:
        """Pass the next token."""
        self.place += 1
        return self.peek(-1)

    def take(self, *signs: str) -> str:
        """Pass the next token if it is one of these."""
        return self.pop().text if self.next in signs else ""

    def expect(self, sign: str) -> None:
        """Pass a token that has to be there."""
        if not self.take(sign):
            raise self.unexpected(f"'{sign}'")

    def take_minus(self) -> bool:
        """Pass any signs before a factor, and say whether they make it negative."""
        minus = False
        while sign := self.take("+", "-"):
            minus ^= sign == "-"
        return minus

    def refusal(self, reason: str, token: Token | None = None) -> InputError:
        """An error at a token, or else at the next one."""
        return InputError(f"{reason}, {at(self.text, (token or self.peek()).start)}")

    def unexpected(self, wanted: str) -> InputError:
        """The error for the next token."""
        if self.peek().kind == "stop":
            return InputError(f"expected {wanted}, but the formula ends")
        return self.refusal(f"expected {wanted}, but found {quoted(self.next)}")

    def ambiguous(self, token: Token, *readings: Node | str) -> InputError:
        """The error for two readings at a token, each as a tree or in words."""
        return ambiguous(
            self.text, token.start, *(each if isinstance(each, str) else written(each) for each in readings)
        )

    def habit(self, name: str) -> bool:
        """Whether the writer breaks this rule. One who does is taken to do so throughout, which keeps readings few."""
        if name not in self.habits:
            self.habits[name] = self.choices.unusual()
        return self.habits[name]

    @contextmanager
    def deeper(self) -> Iterator[None]:
        """Count one more level of nesting."""
        if self.depth > self.max_depth:
            raise InputError(f"the formula is nested more than {self.max_depth} levels deep")
        self.depth += 1
        yield
        self.depth -= 1

    @contextmanager
    def declaring_indices(self) -> Iterator[None]:
        """In the brackets of a sum that open here, an index such as i is a symbol, though it is named last."""
        outer, depth, found, commas = self.scope, 0, set(), 0
        for ahead in range(len(self.tokens) - self.place):
            text = self.peek(ahead).text
            depth += (text in CLOSING) - (text in CLOSING.values())
            if depth == 0:
                break
            if depth == 1 and text == ",":
                first, second, third = (self.peek(ahead + more).text for more in (1, 2, 3))
                if first in CLOSING and third == ",":
                    found.add(second)
                elif not commas:
                    found.add(first)
                commas += 1
        self.scope = replace(outer, declared=outer.declared | found)
        yield
        self.scope = outer

    @abstractmethod
    def term(self) -> Node:
        """Factors, with what multiplies or divides them."""

    def sum(self) -> Node:
        """Terms, with signs between them."""
        terms = [self.term()]
        while sign := self.take("+", "-"):
            terms.append(self.term() if sign == "+" else negative(self.term()))
        return total(*terms)

    def bracketed(self) -> tuple[Node, ...]:
        """What stands between a pair of brackets, parted by commas."""
        closing = CLOSING[self.pop().text]
        parts = [self.sum()]
        while self.take(","):
            parts.append(self.sum())
        self.expect(closing)
        return tuple(parts)

    def whole(self) -> Node:
        """A formula, or a chain of relations."""
        sides, relations = [self.sum()], []
        while relation := self.take(*RELATIONS):
            relations.append(relation)
            sides.append(self.sum())
        if self.next in (",", ".", ";") and self.peek(1).kind == "stop":
            self.pop()
        if self.peek().kind != "stop":
            raise self.unexpected("an operator")
        tree = Node("chain", tuple(sides), " ".join(relations)) if relations else sides[0]
        if any(inner.kind == "chain" for part in tree.parts for inner in part.walk()):
            raise InputError("an equation cannot be a part of a formula")
        return tree

    def variable(self, node: Node, head: Token) -> Node:
        if node.kind != "name" or CONSTANTS.get(node.name) == node.name:
            raise self.refusal(f"{head.text} needs a symbol as its variable, not {quoted(written(node))}", head)
        return node

    def derivative(self, head: Token, function: Node, variables: list[tuple[Node, ...]]) -> Node:
        """Each variable stands alone, or with its order."""
        if not variables or len(variables) > self.max_depth or any(len(each) not in (1, 2) for each in variables):
            raise self.refusal(f"{head.text} takes a formula, and then each variable, alone or with its order", head)
        for variable, *order in variables:
            function = Node("derivative", (function, self.variable(variable, head), *(order or [number(1)])))
        return function

    def series(self, head: Token, term: Node, ranges: list[tuple[Node, ...]]) -> Node:
        """The innermost range comes first."""
        if not ranges or len(ranges) > self.max_depth or any(len(each) != 3 for each in ranges):
            raise self.refusal(f"{head.text} takes a term, then an index with its first and last value", head)
        for index, first, last in ranges:
            kind = "sum" if head.text.lower().startswith("s") else "product"
            term = Node("series", (term, self.variable(index, head), first, last), kind)
        return term

    def ranging(self, kind: str, head: Token, body: Node, ranges: list[tuple[Node, ...]]) -> Node:
        """An integral, a limit or a value. Each range is a variable with its ends, and the innermost comes first."""
        lengths = {"integral": (1, 3), "limit": (2,), "at": (2, 3)}[kind]
        if not ranges or len(ranges) > self.max_depth or any(len(each) not in lengths for each in ranges):
            raise self.refusal(f"{head.text} takes a formula, and then a variable with its limits", head)
        for variable, *ends in ranges:
            body = Node(kind, (body, self.variable(variable, head), *ends))
        return body

    def counted(self, head: Token, arguments: tuple[Node, ...], counts: Mapping[str, int]) -> tuple[Node, ...]:
        """The arguments, if there are as many as `counts` says, or else one."""
        if len(arguments) != (count := counts.get(head.text, 1)):
            wanted = "one argument" if count == 1 else f"{count} arguments"
            raise self.refusal(f"{head.text} takes {wanted}, not {len(arguments)}", head)
        return arguments
