"""Read an identity in plain text, in any symbols: as on a blackboard, or as SymPy prints it."""

import re
from dataclasses import replace
from unicodedata import normalize

from ..support.errors import InputError
from .errors import ambiguous
from .letters import LETTER, MARK, SPELT_LETTERS, refuse_two_forms, spelt
from .names import INCREMENTS, INVERTIBLE, UNSUPPORTED_CONSTANTS, Scope
from .plain_operators import (
    BASES,
    CALCULUS,
    COUNTS,
    FORMS,
    INFINITIES,
    KNOWN,
    SERIES,
    TYPED_FUNCTIONS,
    Operators,
    is_function,
)
from .tokens import CLOSING, NUMBER, ODD_SIGN, Token, decimal, fraction, tokens_of
from .tree import (
    INFINITY,
    MAX_READINGS,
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
from .words import separated
from .writing import written

_TOKEN = re.compile(
    rf"(?P<number>{NUMBER})"
    rf"|(?P<name>(?:[Δδ](?:[A-Za-z](?![A-Za-z])|{LETTER})|{LETTER}[0-9]*|[A-Za-z][A-Za-z0-9]*)"
    rf"(?:{MARK}|[₀-₉]|_(?:{LETTER}|[A-Za-z0-9]*))*|[∂∞])"
    r"|(?P<fraction>[½⅓⅔¼¾⅙⅛])|(?P<raised>[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹ⁿ]+)"
    rf"|(?P<sign>\*\*|[<>=]=|!=(?!=)|[-+*/^,.;()\[\]{{}}|!=<>~°√∛'′]|{ODD_SIGN})|(?P<other>[^\s\u2061\u2062])"
)
_OF_PAIRS = {"[": "commutator", "{": "anticommutator"}
_ALSO_NAMES = ("trace", "limit")  # without a bracket, each is a symbol
_INCREMENT_OF_A_CONSTANT = re.compile(r"(?:[Δδ]|\b(?:[Dd]elta|d)) ?([EI])\b")  # shows that it is an energy or a current
_EXPECTATION = re.compile(r"\bE\[")  # this E is not Euler's number
_MAX_WORK = 50_000  # characters, over all the readings that are tried
_ORDER = r"(?:\^|\*\*)(?:[0-9]+|[a-z])|[²³⁴]"
_VARIABLE = rf"(?:{'|'.join(sorted(SPELT_LETTERS, reverse=True))}|{LETTER}|[A-Za-z])(?:_[A-Za-z0-9]+|[0-9]*)"
_LEIBNIZ = re.compile(rf"[d∂](?P<top>{_ORDER})?\s*/\s*[d∂](?P<variable>{_VARIABLE})(?P<bottom>{_ORDER})?(?![A-Za-z])")
_OF_A_SYMBOL = re.compile(rf"[d∂](?:{_ORDER})?\s*(?:{_VARIABLE}|\(.*\))\s*/\s*\(?[d∂]{_VARIABLE}(?![A-Za-z])")


def _is_count(node: Node) -> bool:
    """Whether it is a sum such as n + 1, which waits for an angle."""
    names = {part.name for part in node.walk()} - {""}
    return node.kind == "sum" and bool(names) and names <= set("jklmnN")


class _Reader(Operators):
    def atom(self) -> Node:
        token = self.peek()
        if token.text in CLOSING:
            parts = self.bracketed()
            is_matrix = token.text == "[" and parts[0].kind == "list"
            if len(parts) == 2 and token.text in _OF_PAIRS and not is_matrix and not self.in_list(token):
                return call(_OF_PAIRS[token.text], *parts)
            if is_matrix or len(parts) > 1 or (token.text == "[" and self.in_list(token)):
                return Node("list", parts)
            is_split = parts[0].kind == "applied" or " " in parts[0].name
            return Node("product", parts) if is_split else parts[0]  # so that a power takes in the whole
        if self.take("|"):
            self.open_bars += 1
            inside = self.sum()
            self.expect("|")
            self.open_bars -= 1
            return call("abs", inside)
        if self.take("√", "∛"):
            return self.radical(token)
        if token.kind not in ("number", "name", "fraction"):
            raise self.unexpected("a number, a name or a bracket")
        if derivative := self.leibniz():
            return derivative
        self.pop()
        if token.kind == "fraction":
            return number(fraction(token.text))
        if token.kind == "number":
            value = number(decimal(token.text))
            if self.peek().kind == "fraction":
                part = self.atom()
                raise self.ambiguous(token, total(value, part), product(value, part))
            return value
        if token.text in INFINITIES:
            return INFINITY
        if token.text in UNSUPPORTED_CONSTANTS or token.text == "∂":
            raise self.refusal(f"{token.text} is not supported here", token)
        if token.text in FORMS and self.next == "(":
            return self.form(token)
        if (
            is_function(token)
            and token.text not in self.scope.declared
            and (self.next == "(" or token.text not in _ALSO_NAMES)
        ):
            return self.function(token)
        symbol, after = self.symbol(token), self.peek()
        is_letter = (
            after.kind == "name"
            and after.text not in KNOWN - self.scope.declared
            and not is_function(after)
            and after.text != "d"
        )
        if symbol.name in INCREMENTS and is_letter:
            return named(f"{symbol.name} {self.symbol(self.pop()).name}")
        return named("Gamma") if token.text == "gamma" and self._is_eulers() else symbol

    def _is_eulers(self) -> bool:
        """SymPy's gamma(x), where the name never stands otherwise and takes no time or frequency."""
        places = [place for place, token in enumerate(self.tokens) if token.text == "gamma"]
        followers = ([token.text for token in self.tokens[place + 1 : place + 3]] for place in places)
        return all(each[0] == "(" and each[1] not in ("t", "omega", "v") for each in followers)

    def in_list(self, opening: Token) -> bool:
        """Whether the bracket that has just closed is a row of [[a, b], [c, d]], and no commutator."""
        before = self.text[: opening.start].rstrip()
        opens_rows = before.endswith("[") and (self.next == "]" or (self.next == "," and self.peek(1).text == "["))
        return opens_rows or bool(re.search(r"\]\s*,$", before))

    def radical(self, sign: Token) -> Node:
        def root(node: Node) -> Node:
            return call("sqrt", node) if sign.text == "√" else call("root", node, number(3))

        if self.peek(-2).kind == "raised" and self.joined(-1):
            raise self.refusal("a power before a root could be its index; put a star between them", sign)
        with self.deeper():
            bracketed, inside, token = self.next in (*CLOSING, "|"), self.atom(), self.peek()
            if not bracketed and (exponent := self.exponent(inside)):
                raise self.ambiguous(token, power(root(inside), exponent), root(power(inside, exponent)))
            if not bracketed and self.joined() and token.kind == "name" and not is_function(token):
                after = self.signed()
                raise self.ambiguous(token, product(root(inside), after), root(product(inside, after)))
        return root(inside)

    def leibniz(self) -> Node | None:
        """d/dx and d^2/dx^2 act on the rest of the term."""
        head = self.peek()
        if head.text[0] not in "d∂":
            return None
        rest = self.text[head.start :]
        if not (match := _LEIBNIZ.match(rest)):
            if _OF_A_SYMBOL.match(rest):
                raise self.refusal("write a derivative as diff(f, x), with f in full, and a ratio with stars")
            return None
        top, bottom = (normalize("NFKC", match[group] or "1").strip("^*") for group in ("top", "bottom"))
        if top != bottom:
            raise self.refusal("the two orders of this derivative differ")
        while self.peek().start < head.start + match.end():
            self.pop()
        variable = self.symbol(head._replace(text=match["variable"]))
        order = number(decimal(top)) if top.isdigit() else named(self.scope.name(top))
        function = self.signed() if self.habit("d/dx f g") else self.term()
        return self.derivative(head, function, [(variable, order)])

    def form(self, head: Token) -> Node:
        """A function that is always written with brackets."""
        if head.text in SERIES:
            with self.declaring_indices():
                term, *rest = self.bracketed()
            ranges = [each.parts for each in rest] if all(each.kind == "list" for each in rest) else [tuple(rest)]
            return self.series(head, term, ranges)
        if head.text in CALCULUS:
            return self.calculus(head)
        parts = self.bracketed()
        if head.text in ("diff", "Derivative"):
            variables: list[tuple[Node, ...]] = []
            for part in parts[1:]:
                if part.kind == "number" and variables:
                    variables[-1] += (part,)
                else:
                    variables.append(part.parts if part.kind == "list" else (part,))
            return self.derivative(head, parts[0], variables)
        first, last = self.counted(head, parts, COUNTS)[0], parts[-1]
        if head.text in BASES:
            return call("logbase", first, number(BASES[head.text]))
        return {
            "Rational": product(first, inverse(last)), "Eq": Node("chain", parts, "="), "pow": power(first, last),
            "Pow": power(first, last), "cbrt": call("root", first, number(3)), "Matrix": first,
            "arctan2": call("atan2", *parts),
        }.get(head.text, call(head.text, *parts))  # fmt: skip

    def calculus(self, head: Token) -> Node:
        """integrate(f, (x, a, b)), limit(f, x, a, +), and at(f, (x, a)) for a value."""
        self.expect("(")
        parts, side = [self.sum()], ""
        while self.take(","):
            if self.next in ("+", "-") and self.peek(1).text == ")":
                side = self.pop().text
            else:
                parts.append(self.sum())
        self.expect(")")
        body, *rest = parts
        ranges = [each.parts if each.kind == "list" else (each,) for each in rest]
        kind = {"at": "at", "limit": "limit", "Limit": "limit"}.get(head.text, "integral")
        is_flat = kind == "limit" or (len(rest) == 3 and all(len(each) == 1 for each in ranges))
        return self.ranging(kind, head, body, [tuple(rest)] if is_flat else ranges)._replace(name=side)

    def function(self, head: Token) -> Node:
        """sin(x), and the blackboard's sin 2x, sin^2 x, sin^-1 x and log_2 x."""
        name, base, exponent = TYPED_FUNCTIONS.get(head.text), list[Node](), None
        if name is None:
            typed = spelt(head.text).removeprefix("log_")
            if head.text in FORMS or not re.fullmatch("[0-9]+|[A-Za-z]", typed):
                raise self.unexpected(f"the arguments of {head.text}, in round brackets")
            name = "logbase"
            base = [number(decimal(typed)) if typed.isdigit() else self.symbol(head._replace(text=typed))]
        if self.peek().kind == "raised":
            exponent = self.exponent(E)
        elif self.take("^"):
            with self.deeper():
                exponent = negative(self.atom()) if self.take("-") else self.atom()
        if exponent == negative(number(1)) and name in INVERTIBLE:
            name, exponent = f"a{name}", None
        elif exponent and (exponent.kind == "negative" or name in ("re", "im", "exp")) and name not in INVERTIBLE:
            raise self.refusal(f"write the power of {head.text} after its argument", head)
        if self.next not in CLOSING:
            node = call(name, self.bare_argument(name), *base)
        elif len(parts := self.in_brackets(name)) == 2 and name == "log":
            node = call("logbase", *(reversed(parts) if self.habit("log(b, x)") else parts))
        else:
            node = call(name, *self.counted(head, parts, {}), *base)
        return power(node, exponent) if exponent else node

    def in_brackets(self, name: str) -> tuple[Node, ...]:
        """The argument ends with its bracket, though sin(n + 1)x and sin (x + y)/2 are written too."""
        spaced, parts = not self.joined(), self.bracketed()
        if len(parts) == 1 and self.peek().kind == "name" and self.joined() and not is_function(self.peek()):
            if name in INVERTIBLE and _is_count(parts[0]) and self.next not in ("e", "i"):
                return parts if self.habit("cos(n+1) times x") else (self.bare_argument(name, *parts),)
            return (product(*parts, self.signed()),) if self.habit("sin(n+1)x") else parts
        if len(parts) == 1 and spaced and self.next == "/" and self.habit("sin (x+y)/2"):
            self.pop()
            return (product(*parts, inverse(self.signed())),)
        return parts

    def bare_argument(self, name: str, *before: Node) -> Node:
        """Numbers and symbols, up to the next function or operator."""
        head, factors = self.peek(-1), [*before, self.signed()]
        if factors[0].kind == "number" and self.joined(-1) and self.next == "(":
            after = self.signed()  # sin2(x), where pasting lost the superscript
            raise self.ambiguous(head, call(name, product(factors[0], after)), power(call(name, after), factors[0]))
        closed = factors[0].kind == "call"
        while not closed and self.starts_factor() and not is_function(self.peek()):
            token, spaced = self.peek(), not self.joined()
            if token.kind == "name" and token.text != "e":
                if name == "sqrt":
                    raise self.in_or_out(name, factors, token, self.signed())
                if spaced and self.habit("sin x y"):
                    break
            elif token.text in CLOSING and spaced and factors[-1].kind != "number" and not self.habit("sin x (y)"):
                break
            elif token.kind == "number" or (factors[-1].kind != "number" and not (spaced and token.text in CLOSING)):
                raise self.in_or_out(name, factors, token, self.signed())
            factors.append(self.signed())
        token = self.peek()
        if token.text in ("/", "*") and not is_function(self.peek(1)) and not closed:
            if token.text == "/" and self.peek(1).text in CLOSING and any(map(is_function, self.tokens[self.place :])):
                return product(*factors) if not self.habit("sin x/(y)") else product(*factors, self.over())
            if token.text == "/":
                raise self.in_or_out(name, factors, token, self.over())
            if self.joined() or factors[-1].kind == "number":
                self.pop()
                raise self.in_or_out(name, factors, token, self.signed())
        argument = product(*factors)
        if argument.kind == "power" and name in INVERTIBLE and argument.parts[0].kind == "name":
            raise self.ambiguous(head, call(name, argument), power(call(name, argument.parts[0]), argument.parts[1]))
        return argument

    def over(self) -> Node:
        self.expect("/")
        return inverse(self.signed())

    def in_or_out(self, name: str, factors: list[Node], token: Token, last: Node) -> InputError:
        return self.ambiguous(token, call(name, product(*factors, last)), product(call(name, product(*factors)), last))


def readings(text: str, scope: Scope) -> Readings:
    """The reading by the rules, then those against them; and whether that is all of them."""
    refuse_two_forms(text)
    scope = replace(scope, declared=scope.declared | set(_INCREMENT_OF_A_CONSTANT.findall(text)))
    text = _EXPECTATION.sub("E_[", text)
    tokens, known = tokens_of(text, _TOKEN), KNOWN | scope.declared
    found, complete = every_reading(
        lambda choices: _Reader(text, separated(text, tokens, known, choices), scope, choices).whole(),
        tries=max(1, min(MAX_READINGS, _MAX_WORK // (len(text) + 1))),
    )
    if not complete and text.count("|") > 2:
        raise InputError("there are too many ways to pair these bars to try them all; write abs(x)")
    usual = [reading.tree for reading in found if not reading.unusual]
    if len(usual) > 1:
        raise ambiguous(text, text.index("|"), written(usual[0]), written(usual[1]))
    return sorted(found, key=lambda reading: reading.unusual), complete
