"""The words and operators of plain text: products without stars, quotients, powers and bars."""

import re
from abc import abstractmethod
from unicodedata import normalize

from .descent import Descent
from .letters import spelt
from .names import CONSTANTS, FUNCTIONS, IDENTITY, OF_OPERATORS, OF_TWO, UNSUPPORTED_CONSTANTS, Scope
from .tokens import CLOSING, Token, decimal
from .tree import DEGREE, Choices, E, Node, call, inverse, named, negative, number, power, product, total
from .writing import written

TYPED_FUNCTIONS = (
    FUNCTIONS
    | {typed.capitalize(): name for typed, name in FUNCTIONS.items()}
    | {"ceil": "ceiling", "tg": "tan", "ctg": "cot", "cosech": "csch"}
    | OF_OPERATORS
)
BASES = {"log2": 2, "log10": 10}
SERIES = ("sum", "Sum", "summation", "product", "Product", "prod")
COUNTS = dict.fromkeys((*OF_TWO, "Rational", "Eq", "pow", "Pow", "arctan2", "commutator", "anticommutator", "kron"), 2)
CALCULUS = ("integrate", "Integral", "limit", "Limit", "at")
FORMS = frozenset({*SERIES, *COUNTS, *BASES, *CALCULUS, "diff", "Derivative", "cbrt", "Matrix", "dagger", "transpose"})
INFINITIES = ("oo", "∞", "inf", "infinity", "Infinity")
KNOWN = frozenset({*TYPED_FUNCTIONS, *FORMS, *INFINITIES, *CONSTANTS, *UNSUPPORTED_CONSTANTS})


def is_function(token: Token) -> bool:
    return token.text in TYPED_FUNCTIONS or token.text in FORMS or spelt(token.text).startswith("log_")


class Operators(Descent):
    """A reader of plain text, but for its atoms."""

    def __init__(self, text: str, tokens: list[Token], scope: Scope, choices: Choices) -> None:
        super().__init__(text, tokens, scope, choices)
        self.open_bars, self.bar_opens = 0, dict[int, bool]()

    def starts_factor(self) -> bool:
        if self.next != "|":
            return self.peek().kind in ("name", "number", "fraction") or self.next in (*CLOSING, "√", "∛")
        if self.open_bars and self.place not in self.bar_opens:  # |2|x|| and |a|b|c|
            could = self.joined(1) and (self.peek(1).kind in ("name", "number") or self.peek(1).text == "(")
            left = self.text.count("|", self.peek().end) if could else 0
            self.bar_opens[self.place] = left > self.open_bars and self.choices.usual()
        return not self.open_bars or self.bar_opens[self.place]

    def term(self) -> Node:
        factors = [self.signed()]
        while True:
            if self.starts_factor():
                if self.peek().kind == "number" and self.peek(-1).kind == "number":
                    raise self.unexpected("an operator")
                factors.append(self.signed())
            elif self.take("*"):
                if self.next == "+" or (self.next == "-" and self.joined(-1) and not self.joined()):
                    raise self.refusal("a star needs a factor after it; write a conjugate as conj(z)", self.peek(-1))
                factors.append(self.signed())
            elif self.take("/"):
                factors.append(inverse(self.divisor(factors)))
            else:
                return product(*factors)

    def divisor(self, before: list[Node]) -> Node:
        """One factor. Another may follow it without a star only where brackets show that the divisor has ended."""
        spaced, bracketed, divisor = not self.joined(), self.next in CLOSING, self.signed()
        while spaced and self.next == "*" and self.joined() and self.joined(1) and self.habit("a / b*c"):
            self.pop()
            divisor = product(divisor, self.signed())
        if self.starts_factor():
            token, apart = self.peek(), not self.joined() and self.next not in CLOSING
            fraction = len(before) == 1 and before[0].kind == divisor.kind == "number" and not spaced
            if fraction and token.text in CLOSING and not self.joined():
                return product(divisor, self.signed()) if self.habit("1/2 (x + y)") else divisor
            if not (bracketed and (divisor.kind == "product" or apart)):
                after = self.signed()
                under = product(*before, inverse(product(divisor, after)))
                raise self.ambiguous(token, product(*before, inverse(divisor), after), under)
            if self.joined() and self.habit("a/(b c)d"):
                return product(divisor, self.signed())
        return divisor

    def signed(self) -> Node:
        with self.deeper():
            minus = self.take_minus()
            node = self.raised()
        return negative(node) if minus else node

    def raised(self) -> Node:
        """An atom with its factorial, its primes and its power. A symbol takes the bracket after it."""
        is_bracket, node = self.next in CLOSING, self.atom()
        is_symbol = node.kind == "name" and not is_bracket and node.name not in CONSTANTS.values()
        if is_symbol and self.next in ("(", "["):
            node, is_symbol = self.applied(node), False
        if self.next == "!=" and self.joined() and (self.joined(1) or self.text.count("=") == 1):
            raise self.ambiguous(self.peek(), f"{written(node)}! = …", f"{written(node)} != …")
        while self.take("'", "′"):
            node = call("prime", node)
        if self.take("!"):
            node, is_symbol = call("factorial", node), False
        if self.take("°"):
            node, is_symbol = product(node, *DEGREE.parts), False
        if self.next == "^" and self.peek(1).text == "*":
            self.place += 2
            node = call("conj", node)
        elif exponent := self.exponent(node):
            node = power(node, exponent)
        return self.applied(node) if is_symbol and self.next in ("(", "[") and self.joined() else node

    def applied(self, head: Node) -> Node:
        opening = self.next
        return Node("applied", (head, *self.bracketed()), opening)

    def exponent(self, base: Node) -> Node | None:
        """By the rules it is one factor, but e^2x and x^1/2 are often typed without their brackets."""
        if self.peek().kind == "raised":
            typed = normalize("NFKC", self.next)
            if not (digits := typed.lstrip("+−")).isdigit() and digits != "n":
                raise self.refusal("write this exponent after a ^, in brackets")
            self.pop()
            size = named("n") if digits == "n" else number(decimal(digits))
            return negative(size) if typed[0] == "−" else size
        caret = self.peek()
        if not self.take("^"):
            return None
        bracketed, exponent = self.next in CLOSING, self.signed()
        if base == E and not bracketed and self.starts_factor() and not is_function(self.peek()):
            apart = not self.joined() or self.next == "("
            if apart and self.next != "e" and self.habit("e^i x"):
                return product(exponent, self.signed())
        if bracketed or not self.joined() or caret.end - caret.start == 2:  # ** is a program's, which keeps the rules
            return exponent
        token = self.peek()
        if self.starts_factor() and token.kind != "sign" and not is_function(token):
            if (base == E or base.kind == "number") and self.peek(1).text != "^":
                after = self.signed()
                raise self.ambiguous(
                    token, product(power(base, exponent), after), power(base, product(exponent, after))
                )
            while self.joined() and self.peek().kind == "name" and not is_function(self.peek()) and self.habit("x^2y"):
                exponent = product(exponent, self.signed())
        elif token.text == "/" and exponent in (number(1), negative(number(1))) and self.peek(1).kind == "number":
            under = inverse(number(decimal(self.peek(1).text)))
            raise self.ambiguous(token, product(power(base, exponent), under), power(base, product(exponent, under)))
        elif token.text in ("/", "*") and (base == E or self.peek(1).kind == "number") and self.habit("e^x/2"):
            return product(exponent, inverse(self.signed()) if self.pop().text == "/" else self.signed())
        elif token.text in ("+", "-") and exponent.kind == "name" and self.peek(1).kind == "number":
            return total(exponent, self.signed()) if self.habit("x^n-1") else exponent
        return exponent

    def bracketed(self) -> tuple[Node, ...]:
        bars, self.open_bars = self.open_bars, 0
        parts, self.open_bars = super().bracketed(), bars
        return parts

    def symbol(self, token: Token) -> Node:
        spelling = spelt(token.text)
        if token.text == "Π" or (spelling[-1] == "_" and spelling[:-1] in CONSTANTS):
            return named(self.scope.symbol(spelling.removesuffix("_")))
        return named(IDENTITY if spelling == "I" and self._is_identity() else self.scope.name(spelling))

    def _is_identity(self) -> bool:
        """Among operators, I is the imaginary unit only where it multiplies something and there is no i."""
        names = [spelt(each.text) for each in self.tokens]
        multiplies = self.next == "*" or self.peek().kind == "name"
        return any(re.match("sigma_|.*_hat", name) for name in names) and ("i" in names or not multiplies)

    @abstractmethod
    def atom(self) -> Node:
        """A number, a symbol, a function or a bracket."""
