"""Read a value, or a formula in the model's names, as people type it, into a tree. The text is never executed.

The grammar is not that of `plain`, which knows no names and so refuses 2½, e^2x or z* + z. Here the names and the
quantity are known, so each such text gets all its readings, and a value gets the one by the rules.
"""

import re

from ..support.errors import InputError, quoted
from . import names
from .descent import Descent
from .names import SPELLINGS, Scope, canonical
from .tokens import CLOSING, NUMBER, OPERATOR_FORMS, Token, check_length, decimal, fraction, tokens_of
from .tree import (
    Choices,
    E,
    Node,
    Readings,
    call,
    every_reading,
    inverse,
    named,
    negative,
    number,
    power,
    product,
    total,
)

__all__ = ["FUNCTIONS", "Node", "canonical", "parse", "readings"]

# A value may hold only the functions that every arithmetic computes.
_COMPUTED = "sin cos tan cot sec csc sinh cosh tanh coth asin acos atan exp log sqrt abs re im conj floor".split()
FUNCTIONS = {typed: name for typed, name in names.FUNCTIONS.items() if name in _COMPUTED}

_SIGNS = str.maketrans(OPERATOR_FORMS)
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_LETTER = "[Α-Ωα-ωϑϰϵ]"
_SEAM = "\N{INVISIBLE TIMES}"  # parts two names without putting a space between them
_TOKEN = re.compile(
    rf"(?P<number>{NUMBER})|(?P<name>(?:{_LETTER}|[A-Za-z][A-Za-z0-9]*)(?:_(?:{_LETTER}|[A-Za-z0-9]*))*)"
    rf"|(?P<fraction>[½⅓⅔¼¾])|(?P<sign>[-+*/^,()\[\]{{}}])|(?P<foreign>[^\s{_SEAM}])"
)


def _is_multiple(parts: tuple[Node, ...]) -> bool:
    """Whether they hold only numbers and counts, as 1/2 and m + 1 do."""
    return all(_is_multiple(part.parts) and part.name in ("", "m", "y", "index", "steps") for part in parts)


class _Parser(Descent):
    max_depth = 100
    functions = names.FUNCTIONS

    @property
    def kind(self) -> str:
        return self.peek().kind

    def typed(self) -> str:
        """The last token, before it got its standard spelling."""
        return self.text[self.peek(-1).start : self.peek(-1).end]

    def joined(self, ahead: int = 0) -> bool:
        return not self.text[self.peek(ahead - 1).end : self.peek(ahead).start].strip(_SEAM)

    def unexpected(self, wanted: str) -> InputError:
        """The text has been respelt, so the place is given by its neighbour and not by a count."""
        after = f" after {self.peek(-1).text!r}" if self.place else ""
        found = "the end" if self.kind == "stop" else quoted(self.next)
        return InputError(f"expected {wanted}{after}, but found {found}")

    def whole(self) -> Node:
        tree = self.sum()
        if self.kind != "stop":
            cure = " (decimals take a point, not a comma)" if self.next == "," else ""
            raise InputError(f"{self.unexpected('an operator')}{cure}")
        return tree

    def starts_factor(self) -> bool:
        return self.kind in ("name", "number", "fraction") or self.next in CLOSING

    def term(self) -> Node:
        factors, sign = [self.signed()], None
        while True:
            if self.starts_factor():
                if sign == "/" and not self.divisor_has_ended(factors[-1].parts[0]):
                    raise InputError(f"a/b c is ambiguous, at {quoted(self.next)}: write a/(b*c) or a/b*c")
                if self.kind == "number" and self.peek(-1).kind == "number":
                    raise self.unexpected("an operator")
                sign = None
            elif not (sign := self.take("*", "/")):
                return product(*factors)
            factors.append(inverse(self.divisor()) if sign == "/" else self.signed())

    def divisor_has_ended(self, divisor: Node) -> bool:
        """In K/(2Θ) tan(Θ), the brackets and the space show that the tangent is not under the line."""
        closed = self.peek(-1).text in CLOSING.values() and not self.joined()
        return closed and (divisor.kind == "product" or (divisor.kind == "sum" and self.kind == "name"))

    def divisor(self) -> Node:
        """By the rules it is one factor, but the spaces in a / b*c suggest a/(b*c)."""
        spaced, factors = not self.joined(), [self.signed()]
        while spaced and self.next == "*" and self.joined() and self.joined(1) and self.choices.unusual():
            self.place += 1
            factors.append(self.signed())
        return product(*factors)

    def signed(self) -> Node:
        with self.deeper():
            minus, node = self.take_minus(), self.raised()
        return negative(node) if minus else node

    def raised(self) -> Node:
        node = self.atom()
        if self.next == "*" and self.joined() and self.peek(1).text in ("+", "-") and self.choices.unusual():
            self.place += 1
            node = call("conj", node)  # z* + z
        is_e = node == E
        if self.take("^") or (is_e and self.next == "-" and self.joined() and self.choices.unusual()):
            exponent = self.exponent(is_e)
            if node.name in self.scope.callable and node.kind == "name" and self.next == "(" and self.choices.usual():
                node = call(node.name, *self.bracketed())  # λ²(k)
            node = power(node, exponent)
        elif self.kind == "number" and node.kind != "number" and self.choices.unusual():
            node = power(node, self.atom())  # x2, where pasting lost the superscript
        return node

    def exponent(self, of_e: bool) -> Node:
        """By the rules it is one factor, but e^2x, e^-t/K, x^1/2 and x^m-1 are often typed without their brackets."""
        bracketed = self.next in CLOSING
        factors = [self.signed()]
        while not bracketed and (of_e or self.joined()):
            if self.starts_factor() and self.next not in self.functions and self.choices.unusual():
                factors.append(self.signed())
                continue
            goes_on = (self.next == "/" and self.peek(1).kind == "number") or (of_e and self.next in ("*", "/"))
            if not goes_on or not self.choices.unusual():
                break
            factors.append(inverse(self.signed()) if self.take("*", "/") == "/" else self.signed())
        shifted = self.next in ("+", "-") and self.joined() and self.peek(1).kind == "number"
        if shifted and not bracketed and factors[-1].kind == "name" and self.choices.unusual():
            return total(product(*factors), self.signed())
        return product(*factors)

    def numeral(self, word: str) -> Node:
        """2½ is a mixed number, though it could be a product."""
        value = number(decimal(word))
        if self.kind == "fraction" and not self.choices.usual():
            return total(value, self.atom())
        return value

    def starred(self) -> bool:
        """Whether the star after a Θ is part of the name Θ*."""
        after = self.peek(1)
        if self.next != "*" or not self.joined():
            return False
        if after.text in ("+", "-"):
            return self.choices.usual() == self.typed().isascii()
        if after.kind in ("name", "number", "fraction") or after.text in CLOSING:
            return not self.joined(1) and self.choices.usual()
        return True

    def atom(self) -> Node:
        kind, word = self.kind, self.next
        if word in CLOSING:
            parts = self.bracketed()
            return parts[0] if len(parts) == 1 else Node("list", parts)
        if kind not in ("number", "name", "fraction"):
            raise self.unexpected("a number, a name or a bracket")
        self.place += 1
        if kind == "number":
            return self.numeral(word)
        if kind == "fraction":
            return number(fraction(word))
        if self.typed() in ("Θ", "θ", "Theta", "theta") and self.starred():
            self.place += 1
            return named("theta_star")
        if word in self.functions:
            return self.function(self.functions[word])
        if word in self.scope.callable and self.next in CLOSING and self.choices.usual() == (self.next != "("):
            return call(word, *self.bracketed())
        return named(word)

    def is_angle(self, function: str) -> bool:
        """Whether the next name is part of the argument, as it need not be in √2K or log 2K."""
        is_symbol = self.next not in self.functions and self.next not in self.scope.callable
        return is_symbol and function.removesuffix("h") in ("sin", "cos", "tan", "cot", "sec", "csc")

    def function(self, name: str) -> Node:
        """sin(x), and the blackboard's sin^2(x) and sin x."""
        exponent = None
        if self.take("^"):
            exponent = self.atom() if self.kind == "number" or self.next in CLOSING else None
            if exponent is None or exponent.kind != "number":
                raise InputError(f"write the power of {name} after its argument, as {name}(x)^n")
        if self.next in CLOSING:
            arguments = self.bracketed()
            symbol_follows = self.kind == "name" and self.next not in self.functions
            if symbol_follows and _is_multiple(arguments) and self.choices.unusual():
                arguments = (product(*arguments, self.signed()),)  # cos(1/2)θ
        elif self.kind in ("name", "number") and self.next not in self.functions:
            arguments = (self.atom(),)
            if arguments[0].kind == "number" and self.kind == "name" and self.joined() and self.is_angle(name):
                arguments = (product(*arguments, self.atom()),)  # sin 2θ
            if self.next in ("^", "/") or (self.starts_factor() and self.next not in self.functions):
                raise InputError(f"the argument of {name} is ambiguous: put it in brackets")
            while self.next == "*" and self.peek(1).text not in self.functions and self.choices.unusual():
                self.place += 1
                arguments = (product(*arguments, self.signed()),)  # cos 2*θ
        else:
            raise self.unexpected(f"the argument of {name}")
        if len(arguments) != 1:
            raise InputError(f"{name} takes one argument, not {len(arguments)}")
        node = call(name, *arguments)
        return node if exponent is None else power(node, exponent)


class _ValueParser(_Parser):
    functions = FUNCTIONS


def _respelt(text: str) -> tuple[str, list[Token]]:
    """The text with its signs, superscripts and names of several characters in ASCII; and its tokens."""
    check_length(text)
    if re.search(r"sqrt\s*\[\s*[0-9a-z]\s*\]\s*[({]|[\s(*/+-][²³⁴⁵⁶⁷⁸⁹]√", text):
        raise InputError("a root with an index is ambiguous: write it as a power, such as x^(1/3)")
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+", lambda run: f"^({run[0].translate(_SUPERSCRIPTS)})", text.translate(_SIGNS))
    for spelling, meaning in SPELLINGS.items():
        text = text.replace(spelling, meaning.replace(" ", _SEAM) if meaning.strip() else meaning)
    tokens = tokens_of(text, _TOKEN)
    if foreign := next((text[token.start] for token in tokens if token.kind == "foreign"), ""):
        cure = "; write abs(x)" if foreign == "|" else ""
        raise InputError(f"the character {foreign!r} has no meaning in a formula{cure}")
    return text, [token._replace(text=canonical(token.text)) if token.kind == "name" else token for token in tokens]


def _without_bars(text: str) -> str:
    """|x| as abs(x), where the bars can be paired in only one way."""
    parts = text.split("|")
    parted = all(between.rstrip().endswith(tuple("+-−*/(,")) for between in parts[2:-1:2])
    if len(parts) % 2 == 0 or not parted or "\\" in text:
        return text
    nested = any(inside.count(a) != inside.count(b) for inside in parts[1::2] for a, b in CLOSING.items())
    return text if nested else "".join(f" abs({part})" if place % 2 else part for place, part in enumerate(parts))


def parse(text: str) -> Node:
    """The tree of a value, by the rules. A name before a bracket is a factor."""
    return _ValueParser(*_respelt(text), Scope(model=True), Choices()).whole()


def readings(text: str, callable_names: frozenset[str] = frozenset()) -> Readings:
    """The ways in which the text could be meant, the one by the rules first; and whether that is all of them."""
    (text, tokens), scope = _respelt(_without_bars(text)), Scope(model=True, callable=callable_names)
    return every_reading(lambda choices: _Parser(text, tokens, scope, choices).whole())
