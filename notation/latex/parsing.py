r"""Read a formula or a chain of relations in LaTeX, into a tree. The text is never executed.

The parser is our own because of what SymPy 1.14's `parse_latex` (Lark backend) did when tried: it refused
`\sin^2\Theta`, `\bar\gamma`, `{\rm csc}^2\Theta` and `\Big[x\Big]`, and left `\sin x\cos y` and `x(y-z)` undecided
between two trees. Its ANTLR backend was not tried.
"""

import re

from ..names import Scope
from ..tokens import Token, check_length, decimal
from ..tree import (
    DEGREE,
    INFINITY,
    Node,
    Readings,
    call,
    every_reading,
    inverse,
    negative,
    number,
    power,
    product,
)
from .calculus import partial, quotient_derivative, series
from .cursor import BRACKETS, Cursor
from .functions import function
from .layout import joined
from .symbols import applied, late_subscript, may_be_function, spelling_at, symbol
from .vocabulary import CLOSING, MATRICES

_ENCLOSED = {r"\lvert": "abs", "|": "abs", r"\lfloor": "floor", r"\lceil": "ceiling"}
_MODEL_LABELS = ("theta_sr", "angle_error", "kappa_error", "readout_error", "dephasing")
_TERM_BEFORE = ("", "+", "{", "&", "\\\\", ",", r"\over", *CLOSING)
_TERM_AFTER = ("", "+", "-", "&", "\\\\", ",", r"\over", *CLOSING.values())


def _is_whole(node: Node) -> bool:
    return node.kind == "number" and node.value.denominator == 1


def _is_proper_fraction(node: Node) -> bool:
    if node.kind != "product" or len(node.parts) != 2 or node.parts[1].kind != "inverse":
        return False
    above, below = node.parts[0], node.parts[1].parts[0]
    return _is_whole(above) and _is_whole(below) and above.value < below.value


class _Parser(Cursor):
    def whole(self) -> Node:
        parts, relations = [self.divided()], []
        while self.peek().kind == "relation":
            if self.peek(-1).text == "!" and self.joined() and self.text[self.peek(-1).start - 1] == " ":
                raise self.ambiguous(self.peek(-1), r"\neq", "a factorial, (…)! =")
            relations.append(self.pop().text)
            parts.append(self.sum())
        if self.peek().kind != "stop":
            raise self.unexpected("an operator")
        for index in sorted(self.summed.keys() & self.free):
            raise self.refusal(f"the index {index} also stands outside its sum: add brackets", self.summed[index])
        return Node("chain", tuple(parts), " ".join(relations)) if relations else parts[0]

    def divided(self) -> Node:
        r"""A sum, or two with \over or \choose between them."""
        above = self.sum()
        if self.take(r"\choose"):
            return call("binomial", above, self.sum())
        if self.take(r"\over"):
            node = product(above, inverse(self.sum()))
            if self.peek().kind == "relation":
                raise self.refusal(r"put braces around the fraction that \over makes", self.peek())
            return node
        return above

    def factors(self) -> list[tuple[Token, Node]]:
        found = [(self.peek(), self.factor())]
        while True:
            token = self.peek()
            if sign := self.take(r"\cdot", "*", "/"):
                found.append((token, inverse(self.divisor()) if sign == "/" else self.factor()))
            elif self.starts_factor():
                before, numeral = found[-1][1], self.peek(-1).kind == "digit"
                before = before.parts[0] if before.kind == "negative" else before
                if before.kind == "number" and self.peek(token.text == "{").kind == "digit":
                    raise self.unexpected("an operator between two numbers")
                left, node = self.since(found[-1][0]), self.factor()
                if numeral and _is_whole(before) and token.text in (r"\frac", "{") and _is_proper_fraction(node):
                    raise self.ambiguous(token, rf"{left} \cdot {self.since(token)}", f"{left} + {self.since(token)}")
                found.append((token, node))
            else:
                return found

    def divisor(self) -> Node:
        first, node = self.peek(), self.factor(applies=self.scope.model)
        if self.starts_factor() and not (first.text in BRACKETS and self.peek().kind == "function"):
            below, token = self.since(first), self.peek()
            self.factor()
            raise self.ambiguous(token, f"…/({below} {self.since(token)})", f"(…/{below}) {self.since(token)}")
        return node

    def factor(self, applies: bool = True) -> Node:
        with self.deeper():
            minus = self.take_minus()
            first = self.peek()
            if spelling := spelling_at(self):
                late_subscript(self, spelling)
                node = symbol(self, spelling, first)
                if applies or node.name in self.scope.callable:
                    node = applied(self, spelling, node)
            else:
                node = self.atom()
            node = self.raised(node)
        return negative(node) if minus else node

    def raised(self, node: Node) -> Node:
        """With its superscript, factorial or degree sign."""
        seen = set()
        while self.next in ("^", "!", "°"):
            token = self.pop()
            if token.text in seen:
                raise self.refusal(f"a second {token.text} needs brackets; a double factorial is not read", token)
            seen.add(token.text)
            if token.text == "!":
                node = call("factorial", node)
            elif token.text == "°" or self.take(r"\circ"):
                node = product(node, *DEGREE.parts)
            else:
                node = self.superscript(node, token)
        return node

    def superscript(self, node: Node, token: Token) -> Node:
        if self.take("*"):
            return call("conj", node)
        braced = self.next == "{" and self.peek(2).text == "}"
        mark = self.peek(braced).text
        if mark == r"\top" or (mark == "T" and (node.kind == "list" or self.peek(braced).font or self.vectors)):
            self.place += 3 if braced else 1
            if node.kind != "list" or any(row.kind != "list" for row in node.parts):
                raise self.refusal("only a matrix that is written out can be transposed", token)
            columns = zip(*(row.parts for row in node.parts), strict=False)
            return Node("list", tuple(Node("list", column) for column in columns))
        numbered = [self.peek(ahead).text for ahead in (0, 1, 3, 4)] == ["{", "(", ")", "}"]
        exponent = self.argument()
        labelled = self.scope.model and exponent.kind == "name" and exponent.name in _MODEL_LABELS
        if (numbered or labelled) and node.kind == "name" and node.name != "e":
            raise self.ambiguous(token, f"a power of {node.name}", f"{node.name} with a label")
        if node.kind == "name" and self.next == "(":
            if node.name in self.scope.callable and not self.choices.usual():
                node = call(node.name, *self.bracketed())  # λ²(k)
            elif may_be_function(self, node):
                raise self.ambiguous(token, f"a power of the function {node.name}", r"a product, with \cdot")
        return power(node, exponent)

    def argument(self) -> Node:
        with self.deeper():
            first = self.peek()
            if self.take("{"):
                outer, self.in_bars = self.in_bars, False
                node, self.in_bars = self.divided(), outer
                self.expect("}")
            elif first.kind == "digit":
                node = number(int(self.pop().text))
                numerator = self.peek(-2).text in (r"\frac", r"\binom")
                runs_on = self.peek().kind == "digit" or (self.next == "." and self.peek(1).kind == "digit")
                if runs_on and self.peek().start == first.end and not numerator:
                    digits = first.text + self.next
                    raise self.ambiguous(first, f"{{{digits}…}}", f"{{{first.text}}} {self.next}…")
            elif spelling := spelling_at(self, scripts=False):
                node = symbol(self, spelling, first)
            elif first.text in (r"\frac", r"\sqrt", r"\infty"):
                node = self.atom()
            else:
                raise self.unexpected("an argument in braces")
        return node

    def bracketed(self) -> tuple[Node, ...]:
        closing, outer, self.in_bars = CLOSING[self.pop().text], self.in_bars, False
        parts = [self.divided()]
        while self.take(","):
            parts.append(self.sum())
        self.expect(closing)
        self.in_bars = outer
        return tuple(parts)

    def numeral(self) -> Node:
        first, digits = self.peek(), self.pop().text
        while self.joined() and (
            self.peek().kind == "digit" or (self.next == "." and "." not in digits and self.peek(1).kind == "digit")
        ):
            digits += self.pop().text
        if tail := re.compile("[eE]([-+]?[0-9]+)").match(self.text, self.peek(-1).end):
            raise self.ambiguous(first, rf"{digits} \times 10^{{{tail[1]}}}", f"{digits} {tail[0][0]} {tail[1]}")
        return number(decimal(digits))

    def group(self) -> Node:
        """Braces are not seen in print, so they are refused where the print would say something else."""
        before, start, first = self.peek(-1), self.place, self.peek(1)
        node = self.argument()
        inner = self.tokens[start + 1 : self.place - 1]
        enclosed = first.text in CLOSING and self.closes.get(start + 1) == self.place - 2
        if node.kind == "applied" and self.next in ("^", "!"):
            node = Node("product", (node,))
        if enclosed or (first.text == r"\frac" and node.kind == "product" and node.parts[-1].kind == "inverse"):
            return node
        opens = before.kind in ("relation", "begin") or before.text in _TERM_BEFORE
        closes = self.peek().kind in ("relation", "end") or self.next in _TERM_AFTER
        over = any(token.text in (r"\over", r"\choose") for token in inner) and node.kind != "sum"
        signed = first.text in ("+", "-") and not (
            opens or before.text in ("-", r"\cdot", "/") or before.kind == "function"
        )
        compound = node.kind in ("product", "negative") or (first.kind == "function" and inner[-1].text != ")")
        if (node.kind == "sum" and not (opens and closes)) or (
            not over and (signed or (compound and self.next in ("^", "!")))
        ):
            inside = self.since(first)[:-1]
            raise self.ambiguous(
                self.tokens[start], f"({inside}) as the braces say", f"{inside} without brackets, as printed"
            )
        return node

    def enclosed(self) -> Node:
        """An absolute value, a floor or a ceiling."""
        first, outer = self.pop(), self.in_bars
        self.in_bars = first.text == "|"
        inside, self.in_bars = self.sum(), outer
        self.expect(CLOSING.get(first.text, "|"))
        if inside.kind == "list":
            raise self.refusal("a determinant or a norm cannot be read", first)
        if first.text == "|" and self.next != "|" and self.starts_factor():
            place = self.place
            while self.tokens[place].text not in ("|", "+", "-", "") and self.tokens[place].kind != "relation":
                if self.tokens[place].text in CLOSING.values():
                    break
                place = self.closes.get(place, place) + 1
            before = self.tokens[place - 1]
            if self.tokens[place].text == "|" and before.kind != "function" and before.text not in (r"\cdot", "/"):
                raise self.ambiguous(first, r"|a| \cdot b \cdot |c|", r"\left|a \left|b\right| c\right|")
        return call(_ENCLOSED[first.text], inside)

    def matrix(self) -> Node:
        first, rows = self.pop(), [list[Node]()]
        if first.text not in MATRICES:
            raise self.refusal(f"the environment {first.text[:40]} cannot be read", first)
        while rows[-1] or self.peek().kind != "end":
            rows[-1].append(self.sum())
            if self.take("\\\\") or self.peek().kind == "end":
                rows.append([])
            else:
                self.expect("&")
        if self.pop().text != first.text or len({len(row) for row in rows[:-1]}) != 1:
            raise self.refusal(r"a matrix needs rows of one length, and its own \end", first)
        return Node("list", tuple(Node("list", tuple(row)) for row in rows[:-1]))

    def root(self) -> Node:
        if self.next != "[":
            return call("sqrt", self.argument())
        self.pop()
        index = self.sum()
        self.expect("]")
        return call("root", self.argument(), index)

    def atom(self) -> Node:
        token = self.peek()
        if token.kind == "digit" or (token.text == "." and self.peek(1).kind == "digit"):
            return self.numeral()
        if token.kind == "function":
            return function(self)
        if token.kind == "begin":
            return self.matrix()
        if token.text in BRACKETS:
            parts = self.bracketed()
            if len(parts) == 1 and parts[0].kind == "applied":
                return Node("product", parts)  # so that a power of (x(y+1)) takes in the x
            return parts[0] if len(parts) == 1 else Node("list", parts)
        if token.text == "{":
            return self.group()
        if token.text in _ENCLOSED:
            return self.enclosed()
        if token.text in (r"\sum", r"\prod"):
            return series(self)
        if token.text == r"\partial":
            return partial(self)
        if self.take(r"\frac"):
            derivative = quotient_derivative(self, token)
            return derivative or product(self.argument(), inverse(self.argument()))
        if self.take(r"\binom"):
            return call("binomial", self.argument(), self.argument())
        if self.take(r"\sqrt"):
            return self.root()
        if self.take(r"\overline", r"\bar"):
            if self.peek(1).kind == "digit" and self.peek(2).text in "}0123456789":
                raise self.refusal("write a recurring decimal as a fraction", token)
            return call("conj", self.argument())
        if self.take(r"\infty"):
            return INFINITY
        raise self.unexpected("a number, a symbol or a bracket")


def readings(text: str, scope: Scope = Scope()) -> Readings:  # noqa: B008
    """The ways in which a text without macros could be meant, the usual one first; and whether that is all of them."""
    check_length(text)
    tokens = joined(text)
    return every_reading(lambda choices: _Parser(text, tokens, scope, choices).whole())
