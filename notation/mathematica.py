"""Read Mathematica's input form, with its own precedence: a/b c is (a/b)·c, and a dot binds tighter than a star."""

import re

from ..support.errors import InputError
from .descent import Descent
from .errors import at
from .letters import LETTER, SPELT_LETTERS, refuse_two_forms, spelt
from .names import CONSTANTS, FUNCTIONS, UNSUPPORTED_CONSTANTS, Scope
from .tokens import ODD_SIGN, Token, decimal, tokens_of
from .tree import (
    DEGREE,
    IMAGINARY_UNIT,
    INFINITY,
    PAULI,
    Choices,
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
from .writing import written

_CHARACTERS = {
    "Pi": "Pi", "ExponentialE": "E", "ImaginaryI": "I", "ImaginaryJ": "I", "Infinity": "Infinity", "Degree": "Degree",
    "Equal": "=", "LongEqual": "=", "NotEqual": "!=", "LessEqual": "<=", "GreaterEqual": ">=", "Times": "*",
    "InvisibleTimes": "*", "Divide": "/", "Minus": "-",
}  # fmt: skip
_SINGLE = {"π": "Pi", "∞": "Infinity", "°": "Degree", "ⅇ": "E", "ⅈ": "I"}
_NAMED = (
    {name.capitalize(): name for name in SPELT_LETTERS if name.islower()}
    | {f"Capital{name}": name for name in SPELT_LETTERS if not name.islower()}
    | {f"Curly{name[3:].capitalize()}": name for name in SPELT_LETTERS if name.startswith("var")}
    | {"HBar": "hbar", "ScriptL": "ell", "UpArrow": "up", "DownArrow": "down"}
)
_LETTER = rf"(?:\\\[(?:{'|'.join(sorted(_NAMED))})\]|{LETTER}|[A-Za-z↑↓])"
_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:``?(?:[0-9]+\.?[0-9]*)?)?(?:\*\^[-+]?[0-9]+)?)"
    rf"|(?P<name>{_LETTER}(?:{_LETTER}|[0-9_])*|[∞°ⅇⅈ])|(?P<character>\\\[[A-Za-z]+\])|(?P<string>\"[A-Za-z0-9]+\")"
    rf"|(?P<foreign>\+\+|--|\*\*|\^\^|!!|//|/\.|&&|:=|===)|(?P<sign>->|[<>=!]=|[-+*/^,.;()\[\]{{}}!=<>]|{ODD_SIGN})"
    r"|(?P<other>\S)"
)
_OF_ONE = {
    f"Arc{name[1:].capitalize()}" if name[0] == "a" and name[1:] in FUNCTIONS else name.capitalize(): name
    for name in FUNCTIONS.values()
    if name != "conj"
} | {"Conjugate": "conj", "RealAbs": "abs", "RealSign": "sign"}
_ACCENTS = {"OverBar": "bar", "OverHat": "hat", "OverTilde": "tilde", "OverDot": "dot", "SuperStar": "star"}
_COUNTS = dict.fromkeys(("Power", "Rational", "Divide", "Subtract", "Complex", "Binomial", "Surd"), 2)
_OTHERS = "Plus Times Dot List Equal Minus Log2 Log10 CubeRoot Gamma D Sum Product Subscript".split()
_OTHERS += "Integrate Limit Zeta PauliMatrix KroneckerProduct".split()
_OF_MATRICES = {"Tr": "tr", "Det": "det", "MatrixExp": "exp", "Transpose": "transpose", "ConjugateTranspose": "dagger"}
_SIDES = {"FromAbove": "+", "FromBelow": "-"}
HEADS = frozenset({*_OF_ONE, *_ACCENTS, *_COUNTS, *_OTHERS, *_OF_MATRICES})
_MATRICES = ("H", "F")  # among the model's quantities
_VALUES = {
    "Infinity": INFINITY,
    "Degree": DEGREE,
    "GoldenRatio": product(total(number(1), call("sqrt", number(5))), inverse(number(2))),
}


def _without_comments(text: str) -> str:
    """Comments nest. Spaces take their place, so that positions stay."""
    kept, opened = list(text), list[int]()
    for mark in re.finditer(r"\(\*|\*\)", text):
        if mark[0] == "(*":
            opened.append(mark.start())
        elif opened:
            start = opened.pop()
            kept[start : mark.end()] = " " * (mark.end() - start)
    if opened:
        raise InputError(f"the comment {at(text, opened[0])} never ends")
    return "".join(kept)


def _tokens(text: str) -> list[Token]:
    tokens = []
    for token in tokens_of(_without_comments(text), _TOKEN):
        word = _SINGLE.get(token.text) or (_CHARACTERS.get(token.text[2:-1]) if token.text[0] == "\\" else None)
        if word:
            token = token._replace(kind="name" if word.isalpha() else "sign", text=word)
        if token.kind in ("character", "foreign"):
            raise InputError(f"Mathematica's {token.text} is not supported, {at(text, token.start)}")
        tokens.append(token)
    return tokens


class _Reader(Descent):
    def __init__(self, text: str, tokens: list[Token], scope: Scope, choices: Choices) -> None:
        super().__init__(text, tokens, scope, choices)
        self.given = scope.declared  # without the indices of sums

    def is_array(self, node: Node) -> bool:
        if node.kind in ("sum", "product", "negative"):
            return any(map(self.is_array, node.parts))
        if node.kind == "call" and node.name in ("exp", "transpose", "dagger", "kron"):
            return self.is_array(node.parts[0])
        return node.kind == "list" or (self.scope.model and node.name in _MATRICES)

    def times(self, factors: list[Node], token: Token) -> Node:
        if sum(map(self.is_array, factors)) > 1:
            raise self.refusal("Mathematica multiplies lists element by element; write a matrix product as a.b", token)
        return product(*factors)

    def dot(self, factors: list[Node], token: Token) -> Node:
        if len(factors) > 1 and not all(map(self.is_array, factors)):
            raise self.refusal("a dot must stand between lists", token)
        if len(factors) == 2 and all(f.kind == "list" and not any(map(self.is_array, f.parts)) for f in factors):
            if len(factors[0].parts) != len(factors[1].parts):
                raise self.refusal("the lists of a dot product differ in length", token)
            return Node("sum", tuple(map(product, factors[0].parts, factors[1].parts)))
        return product(*factors)

    def scalars(self, token: Token, *nodes: Node) -> tuple[Node, ...]:
        if any(map(self.is_array, nodes)):
            raise self.refusal("Mathematica would apply this to each element of the list; write them out", token)
        return nodes

    def sum(self) -> Node:
        first, node = self.peek(), super().sum()
        if node.kind == "sum" and len(set(map(self.is_array, node.parts))) > 1:
            self.scalars(first, node)
        return node

    def limit(self, head: Token) -> Node:
        """Limit[f, x -> a, Direction -> "FromAbove"]."""
        self.expect("[")
        body = self.sum()
        self.expect(",")
        variable, side = self.sum(), ""
        self.expect("->")
        goal = self.sum()
        if self.take(","):
            self.expect("Direction")
            self.expect("->")
            if not (side := _SIDES.get(self.pop().text.strip('"'), "")):
                raise self.refusal('give the direction as "FromAbove" or "FromBelow"', head)
        self.expect("]")
        return self.ranging("limit", head, body, [(variable, goal)])._replace(name=side)

    def term(self) -> Node:
        first, factors = self.peek(), [self.signed()]
        while True:
            if self.take("/"):
                factors.append(inverse(*self.scalars(self.peek(), self.signed())))
            elif self.take("*") or self.peek().kind in ("name", "number") or self.next in ("(", "{"):
                factors.append(self.signed())
            else:
                return self.times(factors, first)

    def signed(self, dotted: bool = True) -> Node:
        with self.deeper():
            minus = self.take_minus()
            first, factors = self.peek(), [self.raised()]
            while dotted and self.peek(1).kind != "stop" and self.take("."):
                factors.append(self.raised())
        return negative(self.dot(factors, first)) if minus else self.dot(factors, first)

    def raised(self) -> Node:
        node = self.atom()
        if self.take("!"):
            node = call("factorial", node)
        caret = self.peek()
        return power(*self.scalars(caret, node, self.signed(dotted=False))) if self.take("^") else node

    def atom(self) -> Node:
        token = self.peek()
        if token.text == "{":
            return Node("list", self.bracketed())
        if self.take("("):
            inside = self.sum()
            self.expect(")")
            return inside
        if token.kind not in ("number", "name"):
            raise self.unexpected("a number, a name or a bracket")
        self.pop()
        if token.kind == "number":
            return number(decimal(re.sub("`[`0-9.]*", "", token.text).replace("*^", "e")))
        if token.text == "Subscript" or token.text in _ACCENTS:
            self.place -= 1
            return self.symbol(self.scope.symbol(self.spelling()), token)
        if self.next == "[" and token.text in HEADS:
            return self.applied(token)
        if token.text in _VALUES:
            return _VALUES[token.text]
        if token.text in FUNCTIONS or token.text in _OF_ONE:
            raise self.refusal("in Mathematica a function has a capital and square brackets, as in Sin[x]", token)
        if token.text in UNSUPPORTED_CONSTANTS:
            raise self.refusal(f"{token.text} is not supported", token)
        spelling = self.letters(token.text)
        if token.text in ("Pi", "E", "I"):
            return self.symbol(self.scope.name(spelling), token)
        if token.text in CONSTANTS and token.text not in self.scope.declared:  # e, i and pi are symbols there
            meant = self.scope.model or self.habit("i for I")
            return self.symbol(self.scope.name(spelling) if meant else self.scope.symbol(spelling), token)
        return self.symbol(self.scope.symbol(spelling), token)

    def symbol(self, name: str, token: Token) -> Node:
        if self.next != "[":
            return named(name)
        if not self.scope.model and token.text[0].islower() and name not in CONSTANTS.values():
            return Node("function", self.scalars(token, *self.bracketed()), name)
        if name not in self.scope.callable:
            raise self.refusal(f"the function {self.text[token.start : token.end]} is not supported", token)
        return call(name, *self.bracketed())

    def letters(self, typed: str) -> str:
        """A Mathematica name has no underscore, so the model's gamma_up is also gammaUp or γup."""
        parts = re.findall(r"\\\[\w+\]|[A-Za-z0-9_]+|.", typed)
        parts = [_NAMED[part[2:-1]] if part[0] == "\\" else spelt(part).lstrip("_") or part for part in parts]
        if not self.scope.model:
            return "".join(parts)
        joined = re.sub(
            "_+", "_", "_".join(part.removeprefix("var") if part in SPELT_LETTERS else part for part in parts)
        )
        joined = re.sub("(?<=[A-Za-z]{2})[A-Z](?=[a-z])", lambda capital: f"_{capital[0].lower()}", joined)
        return "H_theta" if joined in ("HTheta", "Htheta") else joined

    def spelling(self) -> str:
        """A symbol with its subscripts and accents."""
        with self.deeper():
            if self.peek().kind not in ("name", "string") and not self.next.isdigit():
                raise self.unexpected("a name or a whole number as part of a symbol")
            token = self.pop()
            if token.text != "Subscript" and token.text not in _ACCENTS:
                return self.letters(token.text.strip('"'))
            self.expect("[")
            if self.peek().kind == "number":
                raise self.unexpected("a name")
            parts = [self.spelling()]
            while token.text == "Subscript" and self.take(","):
                parts.append(self.spelling())
            self.expect("]")
        if self.scope.declared.intersection(parts[1:]) - self.given:
            raise self.refusal("a subscript that runs with a sum is not supported", token)
        return "_".join(parts if token.text == "Subscript" else [*parts, _ACCENTS[token.text]])

    def applied(self, head: Token) -> Node:
        if head.text in ("Sum", "Product"):
            with self.declaring_indices():
                term, *rest = self.bracketed()
            ranges = [each.parts if each.kind == "list" else () for each in reversed(rest)]
            return self.series(head, term, [(r[0], number(1), r[1]) if len(r) == 2 else r for r in ranges])
        if head.text == "Limit":
            return self.limit(head)
        parts = self.bracketed()
        match head.text, parts:
            case "Integrate", (body, *rest):
                ranges = [each.parts if each.kind == "list" else (each,) for each in reversed(rest)]
                return self.ranging("integral", head, body, ranges)
            case name, (matrix,) if name in _OF_MATRICES and self.is_array(matrix):
                return call(_OF_MATRICES[name], matrix)
            case "KroneckerProduct", (_, _, *_) if all(map(self.is_array, parts)):
                return call("kron", *parts)
            case "PauliMatrix", (axis,) if axis.kind == "number" and axis.value in range(4):
                return PAULI[int(axis.value)]
            case "D", (function, *rest):
                return self.derivative(
                    head, function, [v.parts if len(v.parts) == 2 and v.kind == "list" else (v,) for v in rest]
                )
            case "Plus", _:
                return total(*parts)
            case "Times" | "Dot", _:
                return (self.times if head.text == "Times" else self.dot)(list(parts), head)
            case "List", _:
                return Node("list", parts)
            case "Equal", (_, _, *_):
                return Node("chain", parts, " ".join("=" * (len(parts) - 1)))
            case "Log", (base, x):
                return call("logbase", *self.scalars(head, x, base))
            case "ArcTan", (x, y):
                return call("atan2", *self.scalars(head, y, x))
        return self.elementary(head, *self.scalars(head, *self.counted(head, parts, _COUNTS)))

    def elementary(self, head: Token, x: Node, y: Node | None = None) -> Node:
        if head.text in _OF_ONE:
            return call(_OF_ONE[head.text], x)
        y = y or number(3)
        if head.text in ("Surd", "CubeRoot"):  # the real root, where a power is the principal one
            if y.kind != "number" or y.value.denominator > 1 or not y.value:
                raise self.refusal("the index of Surd must be a positive whole number", head)
            exponent = product(number(1), inverse(y))
            return product(call("sign", x), power(call("abs", x), exponent)) if y.value % 2 else power(x, exponent)
        forms = {
            "Power": power(x, y), "Rational": product(x, inverse(y)), "Divide": product(x, inverse(y)),
            "Subtract": total(x, negative(y)), "Complex": total(x, product(y, IMAGINARY_UNIT)),
            "Binomial": call("binomial", x, y), "Minus": negative(x), "Log2": call("logbase", x, number(2)),
            "Log10": call("logbase", x, number(10)), "Gamma": call("factorial", total(x, negative(number(1)))),
            "Zeta": call("zeta", x),
        }  # fmt: skip
        if head.text not in forms:
            raise self.refusal(f"{head.text} needs more than {written(x)}", head)
        return forms[head.text]


def readings(text: str, scope: Scope) -> Readings:
    """Mathematica's own reading, then any in which i, e and pi are meant as constants."""
    refuse_two_forms(text)
    tokens = _tokens(text)
    return every_reading(lambda choices: _Reader(text, tokens, scope, choices).whole())
