r"""Read a formula or a chain of relations in LaTeX, into a tree. The text is never executed.

The parser is our own because of what SymPy 1.14's `parse_latex` (Lark backend) did when tried: it refused
`\sin^2\Theta`, `\bar\gamma`, `{\rm csc}^2\Theta` and `\Big[x\Big]`, and left `\sin x\cos y` and `x(y-z)` undecided
between two trees. Its ANTLR backend was not tried.
"""

import re

from ..applied import OF_PAIRS
from ..names import Scope
from ..tokens import Token, check_length, decimal
from ..tree import (
    INFINITY,
    MAX_READINGS,
    Choices,
    Node,
    Readings,
    call,
    every_reading,
    inverse,
    matrix,
    negative,
    nodes_of,
    number,
    product,
    symbols_of,
)
from .calculus import held_fixed, nabla, partial, quotient_derivative
from .cursor import BRACKETS, Cursor
from .dirac import mean, state, with_whole_brackets
from .functions import function
from .layout import joined
from .ranges import evaluated, integral, limit, numerator, series
from .superscripts import raised, superscript
from .symbols import applied, holds_a_lone_symbol, late_subscript, spelling_at, symbol
from .vectors import check_vectors, with_dot_product
from .vocabulary import CLOSING, DETERMINANTS, INTEGRALS, MATRICES

_ENCLOSED = {r"\lvert": "abs", "|": "abs", r"\lfloor": "floor", r"\lceil": "ceiling", r"\|": "norm"}
_CONSTRUCTS = dict.fromkeys(INTEGRALS, integral) | dict.fromkeys(("|ket", "<bra"), state)
_CONSTRUCTS |= {r"\sum": series, r"\prod": series, r"\lim": limit, r"\langle": mean, r"\nabla": nabla}
_CONSTRUCTS |= {r"\partial": partial}
_BAR_REACHES = ("a bar on the last term", "a bar on the whole sum")
_ON_A_PRODUCT = ("a bar on the whole product", "a bar on the derivative alone")
_TERM_BEFORE = ("", "+", "{", "&", "\\\\", ",", r"\over", *CLOSING)
_TERM_AFTER = ("", "+", "-", "&", "\\\\", ",", r"\over", *CLOSING.values())


def _is_whole(node: Node) -> bool:
    return node.kind == "number" and node.value.denominator == 1


def _is_proper_fraction(node: Node) -> bool:
    if node.kind != "product" or len(node.parts) != 2 or node.parts[1].kind != "inverse":
        return False
    above, below = node.parts[0], node.parts[1].parts[0]
    return _is_whole(above) and _is_whole(below) and above.value < below.value


def _beside_its_sign(side: Node) -> set[str]:
    """The variables of sums, integrals and limits that are also free in this side."""
    bound = {
        node.parts[1].name
        for node in side.walk()
        if node.binds and node.parts[1].name not in symbols_of(*node.parts[2:])
    }
    later = (
        term
        for node in nodes_of("sum", side)
        for n, term in enumerate(node.parts)
        if nodes_of("series", *node.parts[:n]) and not nodes_of("series", term)
    )
    has_stray_i = any(part.name == "I" for term in later for part in term.walk())  # it was read as the imaginary unit
    return bound & (symbols_of(side) | ({"i"} if has_stray_i else set()))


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
        for name in sorted(self.reaching.keys() & set[str]().union(*map(_beside_its_sign, parts))):
            sign = self.reaching[name].text.strip("\\") if self.reaching[name].text[0] == "\\" else "bar"
            raise self.refusal(f"the variable {name} also stands outside its {sign}: add brackets", self.reaching[name])
        check_vectors(self, parts)
        return Node("chain", tuple(parts), " ".join(relations)) if relations else parts[0]

    def part(self, start: int, stop: int) -> tuple[Node, ...]:
        inner = _Parser(self.text, self.tokens[start:stop], self.scope, self.choices)
        inner.indices, inner.depth, inner.sequences = [*self.indices], self.depth + 1, self.sequences
        parts = [inner.divided()]
        while inner.take(","):
            parts.append(inner.sum())
        if inner.peek().kind != "stop":
            raise inner.unexpected("an operator")
        return tuple(parts)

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

    def factors(self, until_a_bar: bool = False) -> list[tuple[Token, Node]]:
        after_a_term = self.peek(-1).text in ("+", "-")
        found = [(self.peek(), self.factor())]
        while True:
            token = self.peek()
            if sign := self.take(r"\cdot", "*", "/"):
                if sign != "/" and self.at_differential():
                    return found
                node = inverse(self.divisor()) if sign == "/" else self.factor()
                found = with_dot_product(self, [*found, (token, node)])
            elif self.next in ("|", r"\rvert") and self.peek(1).text in ("_", "^") and self.next != self.bar:
                if until_a_bar:
                    return found
                self.pop()
                *earlier, last = (node for _, node in found)
                if fixed := held_fixed(self, last, False):
                    found[-1] = found[-1][0], fixed
                    continue
                body = evaluated(self, product(*earlier, last))
                is_last_term = after_a_term and found[0][0].text not in BRACKETS
                is_taylors = last.kind == "derivative" and body.parts[1].name in symbols_of(*earlier)
                if (is_last_term or is_taylors) and self.either(token, *_ON_A_PRODUCT if is_taylors else _BAR_REACHES):
                    raise self.refusal("put brackets round what the bar evaluates", token)
                found = [(found[0][0], body)]
            elif self.starts_factor():
                before, numeral = found[-1][1], self.peek(-1).kind == "digit"
                before = before.parts[0] if before.kind == "negative" else before
                if before.kind == "number" and self.peek(token.text == "{").kind == "digit":
                    raise self.unexpected("an operator between two numbers")
                left, node = self.since(found[-1][0]), self.factor()
                if numeral and _is_whole(before) and token.text in (r"\frac", "{") and _is_proper_fraction(node):
                    raise self.ambiguous(token, rf"{left} \cdot {self.since(token)}", f"{left} + {self.since(token)}")
                found = with_whole_brackets([*found, (token, node)])
            else:
                return found

    def divisor(self) -> Node:
        """One factor. Physicists often mean more, as in ħ²k²/2m."""
        first, factors = self.peek(), [self.factor(applies=self.scope.model)]
        while self.starts_factor() and not (first.text in BRACKETS and self.peek().kind == "function"):
            below, token = self.since(first), self.peek()
            if not self.scope.lenient:
                self.factor()
                raise self.ambiguous(token, f"…/({below} {self.since(token)})", f"(…/{below}) {self.since(token)}")
            goes_on = first.text not in BRACKETS and not token.spaced and token.kind != "function"
            if self.choices.usual() == goes_on:
                break
            factors.append(self.factor(applies=False))
        return product(*factors)

    def factor(self, applies: bool = True) -> Node:
        with self.deeper():
            minus = self.take_minus()
            first = self.peek()
            if spelling := spelling_at(self):
                late_subscript(self, spelling)
                node = symbol(self, spelling, first)
                if self.next == "^" and not self.scope.model:
                    node = superscript(self, node, self.pop())
                    if self.next == "^":
                        raise self.refusal("a second ^ needs brackets")
                if applies or node.name in self.scope.callable or holds_a_lone_symbol(self):
                    node = applied(self, spelling, node)
            else:
                node = self.atom()
            node = raised(self, node)
        return negative(node) if minus else node

    def argument(self) -> Node:
        with self.deeper():
            first = self.peek()
            if self.take("{"):
                with self.enclosed_by():
                    node = self.divided()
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
            elif first.text in (r"\frac", r"\sqrt", r"\infty") or (
                first.text == "(" and self.peek(-1).text == r"\surd"
            ):
                node = self.atom()
            else:
                raise self.unexpected("an argument in braces")
        return node

    def bracketed(self) -> tuple[Node, ...]:
        closing = CLOSING[self.pop().text]
        with self.enclosed_by():
            parts = [self.divided()]
            while self.take(","):
                parts.append(self.sum())
        self.expect(closing)
        return tuple(parts)

    def numeral(self) -> Node:
        first, digits = self.peek(), self.pop().text
        while self.joined() and (
            self.peek().kind == "digit" or (self.next == "." and "." not in digits and self.peek(1).kind == "digit")
        ):
            digits += self.pop().text
        if tail := re.compile("[eE]([-+]?[0-9]+)").match(self.text, self.peek(-1).end):
            raise self.ambiguous(first, rf"{digits} \times 10^{{{tail[1]}}}", f"{digits} {tail[0][0]} {tail[1]}")
        if "." in digits and (error := re.compile(r"\([0-9]{1,2}\)").match(self.text, self.peek(-1).end)):
            raise self.ambiguous(first, rf"{digits} \cdot {error[0]}", f"{digits} with an uncertainty")
        return number(decimal(digits))

    def group(self) -> Node:
        """Braces are not seen in print, so they are refused where the print would say something else."""
        before, start, first = self.peek(-1), self.place, self.peek(1)
        node = self.argument()
        inner = self.tokens[start + 1 : self.place - 1]
        enclosed = first.text in CLOSING and self.closes.get(start + 1) == self.place - 2
        if node.kind == "applied" and self.next in ("^", "!"):
            node = Node("product", (node,))
        if self.scope.lenient and node.kind != "sum" and first.text not in ("+", "-") and self.next not in ("^", "!"):
            return node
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
        """An absolute value, a determinant, a norm, a floor or a ceiling."""
        first = self.pop()
        with self.enclosed_by(CLOSING.get(first.text, first.text)):
            inside = self.sum()
        self.expect(CLOSING.get(first.text, first.text))
        if first.text == r"\|":
            start = self.place
            if self.take("_"):  # which norm it is
                self.place = self.group_end()
            return Node("function", (inside,), "norm" + re.sub("[ {}]", "", self.spelt(start, self.place)))
        if inside.kind == "list":
            if first.text not in ("|", r"\lvert") or len(inside.parts) != len(inside.parts[0].parts):
                raise self.refusal("only a square matrix can stand between bars, for its determinant", first)
            return call("det", inside)
        if first.text == "|" and self.next != "|" and self.starts_factor():
            place = self.place
            while self.tokens[place].text not in ("|", "+", "-", "") and self.tokens[place].kind != "relation":
                if self.tokens[place].text in CLOSING.values():
                    break
                place = self.closes.get(place, place) + 1
            before = self.tokens[place - 1]
            could_close = before.kind != "function" and before.text not in (r"\cdot", "/") and not self.scope.lenient
            if self.tokens[place].text == "|" and could_close:
                raise self.ambiguous(first, r"|a| \cdot b \cdot |c|", r"\left|a \left|b\right| c\right|")
        return call(_ENCLOSED[first.text], inside)

    def matrix(self) -> Node:
        first, rows = self.pop(), [list[Node]()]
        if first.text not in (*MATRICES, *DETERMINANTS):
            raise self.refusal(f"the environment {first.text[:40]} cannot be read", first)
        while rows[-1] or self.peek().kind != "end":
            with self.enclosed_by():
                rows[-1].append(self.sum())
            if self.take("\\\\") or self.peek().kind == "end":
                rows.append([])
            else:
                self.expect("&")
        if self.pop().text != first.text or len({len(row) for row in rows[:-1]}) != 1:
            raise self.refusal(r"a matrix needs rows of one length, and its own \end", first)
        node = matrix(*rows[:-1])
        return call("det", node) if first.text in DETERMINANTS else node

    def root(self) -> Node:
        if self.next != "[":
            return call("sqrt", self.argument())
        self.pop()
        index = self.sum()
        self.expect("]")
        return call("root", self.argument(), index)

    def in_brackets(self) -> Node:
        """A formula, which the bracket may evaluate; a commutator; or a list."""
        opening, parts = self.next, self.bracketed()
        is_row = parts[0].kind == "list" and parts[0].parts[0].kind != "list"
        if len(parts) == 2 and opening in OF_PAIRS and not self.scope.model and not is_row:
            is_anti = self.next == "_" and self.peek(1).text == "+"
            self.place += 2 * (self.next == "_" and self.peek(1).text in ("+", "-"))
            return call("anticommutator" if is_anti else OF_PAIRS[opening], *parts)
        if len(parts) > 1:
            return Node("list", parts)
        after_script = self.peek(self.closes.get(self.place + 1, self.place + 1) + 1 - self.place)
        has_ends = self.next == "_" or (self.next == "^" and after_script.text == "_")
        if has_ends and not self.scope.model:
            return held_fixed(self, parts[0], opening != r"\left.") or evaluated(self, parts[0])
        is_split = parts[0].kind == "applied" or " " in parts[0].name
        return Node("product", parts) if is_split else parts[0]  # so that a power of (x(y+1)) takes in the x

    def atom(self) -> Node:
        token = self.peek()
        if token.kind == "digit" or (token.text == "." and self.peek(1).kind == "digit"):
            return self.numeral()
        if token.kind == "function":
            return function(self)
        if token.kind == "begin":
            return self.matrix()
        if token.text in (*BRACKETS, r"\left."):
            return self.in_brackets()
        if token.text == "{":
            return self.group()
        if token.text in _ENCLOSED:
            return self.enclosed()
        if token.text in _CONSTRUCTS:
            return _CONSTRUCTS[token.text](self)
        if self.take(r"\frac"):
            derivative = quotient_derivative(self, token)
            return derivative or product(numerator(self), inverse(self.argument()))
        if self.take(r"\binom"):
            return call("binomial", self.argument(), self.argument())
        if self.take(r"\sqrt", r"\surd"):
            return self.root()
        if self.take(r"\overline", r"\bar"):
            if self.peek(1).kind == "digit" and self.peek(2).text in "}0123456789":
                raise self.refusal("write a recurring decimal as a fraction", token)
            return call("conj", self.argument())
        if self.take(r"\infty"):
            return INFINITY
        raise self.unexpected("a number, a symbol or a bracket")


def readings(text: str, scope: Scope = Scope(), tries: int = MAX_READINGS) -> Readings:  # noqa: B008
    """The ways in which a text without macros could be meant, the usual one first; and whether that is all of them."""
    check_length(text)
    tokens = joined(text)

    def read(choices: Choices) -> Node:
        parser = _Parser(text, tokens, scope, choices)
        tree = parser.whole()
        if not parser.sequences:
            return tree
        choices.met, again = 0, _Parser(text, tokens, scope, choices)  # now knowing that x_1 is a term of x_k
        again.sequences = parser.sequences
        return again.whole()

    return every_reading(read, tries)
