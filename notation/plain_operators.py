"""The words and operators of plain text: products without stars, quotients, powers and bars."""

from abc import abstractmethod
from unicodedata import normalize

from .applied import function_or_factor, looks_like_a_function
from .descent import Descent
from .letters import spelt
from .names import CONSTANTS, FUNCTIONS, OF_TWO, UNSUPPORTED_CONSTANTS, Scope
from .tokens import CLOSING, Token, decimal
from .tree import DEGREE, Choices, E, Node, call, inverse, named, negative, number, power, product, total
from .writing import written

TYPED_FUNCTIONS = (
    FUNCTIONS
    | {typed.capitalize(): name for typed, name in FUNCTIONS.items()}
    | {"ceil": "ceiling", "tg": "tan", "ctg": "cot", "cosech": "csch"}
)
BASES = {"log2": 2, "log10": 10}
SERIES = ("sum", "Sum", "summation", "product", "Product", "prod")
COUNTS = dict.fromkeys((*OF_TWO, "Rational", "Eq", "pow", "Pow", "arctan2"), 2)
FORMS = frozenset({*SERIES, *COUNTS, *BASES, "diff", "Derivative", "cbrt", "Matrix"})
INFINITIES = ("oo", "∞", "inf", "infinity", "Infinity")
KNOWN = frozenset({*TYPED_FUNCTIONS, *FORMS, *INFINITIES, *CONSTANTS, *UNSUPPORTED_CONSTANTS})


def is_function(token: Token) -> bool:
    return token.text in TYPED_FUNCTIONS or token.text in FORMS or spelt(token.text).startswith("log_")


class Operators(Descent):
    """A reader of plain text, but for its atoms."""

    def __init__(self, text: str, tokens: list[Token], scope: Scope, choices: Choices) -> None:
        super().__init__(text, tokens, scope, choices)
        self.open_bars, self.bare, self.applied = 0, set[str](), list[tuple[Token, str, tuple[Node, ...]]]()
        self.bar_opens = dict[int, bool]()
        self.pending = dict[int, Token]()  # the symbol before the bracket at each position

    def equation(self) -> Node:
        tree = self.whole()
        for token, name, arguments in self.applied:
            known = name in self.bare or name in self.scope.declared
            if len(arguments) > 1 or (not known and looks_like_a_function(name, arguments)):
                raise function_or_factor(self.text, token.start, name, arguments)
        return tree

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
        """An atom with its factorial and its power."""
        first, place, node = self.peek(), self.place, self.atom()
        is_symbol = node.kind == "name" and self.place == place + 1 and node.name not in CONSTANTS.values()
        if self.next == "!=" and self.joined() and (self.joined(1) or self.text.count("=") == 1):
            raise self.ambiguous(self.peek(), f"{written(node)}! = …", f"{written(node)} != …")
        if self.take("!"):
            node = call("factorial", node)
        if self.take("°"):
            node = product(node, *DEGREE.parts)
        if exponent := self.exponent(node):
            node = power(node, exponent)
        if is_symbol and self.next in ("(", "[") and (self.place == place + 1 or self.joined()):
            self.pending[self.place] = first
        elif is_symbol:
            self.bare.add(self.symbol(first).name)
        return node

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
        symbol, bars, self.open_bars = self.pending.get(self.place), self.open_bars, 0
        parts, self.open_bars = super().bracketed(), bars
        if symbol:
            self.applied.append((symbol, self.symbol(symbol).name, parts))
        return parts

    def symbol(self, token: Token) -> Node:
        spelling = spelt(token.text)
        if token.text == "Π" or (spelling[-1] == "_" and spelling[:-1] in CONSTANTS):
            return named(self.scope.symbol(spelling.removesuffix("_")))
        return named(self.scope.name(spelling))

    @abstractmethod
    def atom(self) -> Node:
        """A number, a symbol, a function or a bracket."""
