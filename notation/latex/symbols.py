"""Read a symbol, with the accents, subscript and primes that are part of its name."""

import re
from dataclasses import dataclass, field

from ..tokens import Token
from ..tree import CONSTANT_NAMES, Node, call, named
from .cursor import BRACKETS, Cursor
from .layout import second_statement
from .vocabulary import ACCENTS, MARKS

_PLAIN_FONTS = ("", "upright", "text", "operator")
_MODEL_VARIANTS = {"varepsilon": "epsilon", "vartheta": "theta", "varkappa": "kappa"}
_MAX_WRAPPING = 12


@dataclass
class Spelling:
    """The parts of a name, which come out in one order however they were typed."""

    token: Token
    base: str
    accents: list[str] = field(default_factory=list)
    subscript: str = ""
    marks: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        return "_".join(filter(None, (self.base, *self.accents, self.subscript, *self.marks)))


def _script(cursor: Cursor) -> list[Token]:
    """Pass a group or a token, and give what it holds."""
    start = cursor.place
    if cursor.next != "{" or start not in cursor.closes:
        return [cursor.pop()]
    cursor.place = cursor.closes[start] + 1
    return [token for token in cursor.tokens[start : cursor.place] if token.text not in ("{", "}")]


def _subscript(cursor: Cursor) -> str:
    first, spelt = cursor.peek(), ""
    for token in _script(cursor):
        if token.kind == "letter" and not token.font and token.text in cursor.indices:
            raise cursor.refusal(f"a symbol with the index {token.text} is a sequence, whose terms are unknown", token)
        if token.text in MARKS or token.text == "_":
            spelt += MARKS.get(token.text, "_")
        elif token.kind != "sign" and re.fullmatch("[A-Za-z0-9_,]+", token.text):
            spelt += token.text.replace(",", "_")
        else:
            raise cursor.refusal("this subscript cannot be part of a name", first)
    if not spelt or (first.kind == cursor.peek().kind == "digit"):
        raise cursor.refusal("put the whole subscript in braces", first)
    return spelt


def _label(cursor: Cursor, spelling: Spelling) -> list[str]:
    """Pass a superscript that is part of the name. A power is left where it is."""
    start = cursor.place
    cursor.pop()
    tokens = _script(cursor)
    texts = [token.text for token in tokens]
    if texts and set(texts) <= {r"\prime", r"\star"}:
        return [MARKS[text] for text in texts]
    if texts == ["*"] and cursor.scope.model and spelling.base.lower() == "theta":
        return ["star"]
    upright = len(tokens) == 1 and tokens[0].font in ("upright", "text") and texts[0] not in ("e", "i", "T", "pi")
    if upright and re.fullmatch("[A-Za-z]+", texts[0]) and spelling.base != "e":
        return texts
    cursor.place = start
    return []


def _decorate(cursor: Cursor, spelling: Spelling) -> None:
    while True:
        if not spelling.subscript and cursor.take("_"):
            spelling.subscript = _subscript(cursor)
        elif cursor.take("'"):
            spelling.marks.append("prime")
        elif cursor.next == "^" and (marks := _label(cursor, spelling)):
            spelling.marks += marks
        else:
            return


def _core(cursor: Cursor, wrapping: int) -> Spelling | None:
    token = cursor.pop()
    if token.kind in ("letter", "word"):
        base = _MODEL_VARIANTS.get(token.text, token.text) if cursor.scope.model else token.text
        plain = token.font in _PLAIN_FONTS or token.kind == "word" or (token.font == "bold" and cursor.scope.model)
        return Spelling(token, base, [] if plain else [token.font])
    if wrapping > _MAX_WRAPPING or (token.text != "{" and token.text not in ACCENTS):
        return None
    if (spelling := _core(cursor, wrapping + 1)) is None:
        return None
    if token.text in ACCENTS:
        spelling.accents.append(ACCENTS[token.text])
        return spelling
    _decorate(cursor, spelling)
    return spelling if cursor.take("}") else None


def _is_increment(cursor: Cursor, spelling: Spelling) -> bool:
    """Whether a δ or Δ makes one name with the letter after it. Where nothing tells, both readings are given."""
    after, scope = cursor.peek(), cursor.scope
    if str(spelling) not in ("delta", "Delta") or after.kind != "letter":
        return False
    if scope.model or f"{spelling}_{after.text}" in scope.declared:
        return True
    pairs = zip(cursor.tokens, cursor.tokens[1:], strict=False)
    alone = any(one.text == spelling.base and other.kind != "letter" for one, other in pairs)
    if alone or after.spaced or spelling.base in scope.declared:
        return False
    if cursor.increments is None:
        cursor.increments = not cursor.choices.usual()
    return cursor.increments


def spelling_at(cursor: Cursor, scripts: bool = True) -> Spelling | None:
    """Pass the symbol that comes next, if one does."""
    start = cursor.place
    if (spelling := _core(cursor, 0)) is None:
        cursor.place = start
    elif scripts:
        if _is_increment(cursor, spelling):
            letter = cursor.pop().text
            spelling.base += f"_{_MODEL_VARIANTS.get(letter, letter) if cursor.scope.model else letter}"
        _decorate(cursor, spelling)
    return spelling


def late_subscript(cursor: Cursor, spelling: Spelling) -> None:
    """Take into the name a subscript that was typed after the power, as in x^2_1."""
    start = cursor.place
    if not spelling.subscript and cursor.take("^"):
        _script(cursor)
        if cursor.take("_"):
            first, spelling.subscript = cursor.place - 1, _subscript(cursor)
            # The subscript moves before the power, so that every later token keeps its place.
            width, power = cursor.place - first, cursor.tokens[start:first]
            cursor.tokens[start : cursor.place] = cursor.tokens[first : cursor.place] + power
            moved = {one: cursor.closes.pop(one) for one in range(start, cursor.place) if one in cursor.closes}
            cursor.closes |= {one + width: other + width for one, other in moved.items() if one < first}
            start += width
    cursor.place = start


def _check_word(cursor: Cursor, spelling: Spelling) -> None:
    token, scope = spelling.token, cursor.scope
    if token.font == "bare":
        raise cursor.ambiguous(token, " ".join(token.text[:40]), "a command with its backslash")
    if token.kind == "word" or token.font == "operator":
        if re.fullmatch("[A-Za-z][A-Za-z0-9_]*", token.text) and (scope.model or str(spelling) in scope.declared):
            return
        if token.font == "text":
            raise second_statement(cursor.text, token)
        raise cursor.refusal("this word is neither a known function nor a symbol named in an assumption", token)
    if str(spelling) == "d" and token.font:
        raise cursor.refusal(r"a differential is read only in a derivative such as \frac{d}{dx}", token)


def _conjugated(cursor: Cursor, spelling: Spelling, first: Token) -> bool:
    """A bar is part of the name, unless the symbol is in use without it and the bar could mean its conjugate."""
    scope = cursor.scope
    if scope.model or spelling.accents[-1:] != ["bar"] or str(spelling) in scope.declared:
        return False
    bare = str(Spelling(spelling.token, spelling.base, spelling.accents[:-1], spelling.subscript, spelling.marks))
    wide = first.text == r"\overline"
    if wide and bare in (*scope.declared, "i"):
        return True
    barred = sum(token.text in (r"\bar", r"\overline") for token in cursor.tokens)
    used = sum(token.text == spelling.base for token in cursor.tokens)
    if (wide and (used > 1 or barred > 1)) or (
        spelling.base in ("z", "w") and (used > barred or bare in scope.declared)
    ):
        raise cursor.ambiguous(first, f"the conjugate {bare}^*", f"a symbol of its own, {spelling}")
    return False


def symbol(cursor: Cursor, spelling: Spelling, first: Token) -> Node:
    """The node of a symbol or a constant."""
    _check_word(cursor, spelling)
    if _conjugated(cursor, spelling, first):
        spelling.accents.pop()
        return call("conj", symbol(cursor, spelling, first))
    spelt, scope = str(spelling), cursor.scope
    if {"bold", "vec"} & set(spelling.accents):
        cursor.vectors.add(spelt)
        if len(cursor.vectors) > 1:
            raise cursor.refusal("symbols are numbers, so the algebra of vectors and matrices cannot be read", first)
    if spelt in ("e", "i") and spelling.token.font:
        return named("e" if spelt == "e" else "I")
    if spelt in cursor.indices:
        return named(scope.symbol(spelt))
    name = scope.symbol(spelt) if spelt in ("E", "I", "Pi") else scope.name(spelt)
    cursor.free.add(spelt)
    return named(name)


def may_be_function(cursor: Cursor, node: Node) -> bool:
    """Whether a symbol has a name that functions usually have, and nothing says that it is a number."""
    usual = node.name.split("_")[0] in ("f", "g", "F", "G", "J", "Gamma", "zeta", "psi", "Psi")
    return usual and not cursor.scope.model and node.name not in cursor.scope.declared


def applied(cursor: Cursor, spelling: Spelling, node: Node) -> Node:
    """The symbol with the bracket after it, where that may hold its arguments."""
    scope = cursor.scope
    if node.kind != "name" or cursor.next not in BRACKETS:
        return node
    if node.name in scope.callable:
        start = cursor.place
        several = any(token.text == "," for token in cursor.tokens[start : cursor.closes.get(start, start)])
        called = several or cursor.choices.usual() == (cursor.next != "(")
        return call(node.name, *cursor.bracketed()) if called else node
    if scope.model or cursor.next != "(" or node.name in CONSTANT_NAMES or str(spelling) in cursor.indices:
        return node
    width = cursor.closes.get(cursor.place, cursor.place) - cursor.place
    after = cursor.peek(width + 1).text + cursor.peek(width + 2).text
    if after.startswith(("!", "°", "^*", r"^\circ")):  # in n(n-1)! the sign belongs to the bracket alone
        if may_be_function(cursor, node):
            raise cursor.ambiguous(spelling.token, f"a value of the function {node.name}", r"a product, with \cdot")
        return node
    return Node("applied", cursor.bracketed(), node.name)
