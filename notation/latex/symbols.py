"""Read a symbol, with the accents, subscript and primes that are part of its name."""

import re
from dataclasses import dataclass, field, replace

from ...support.errors import InputError
from ..names import IDENTITY, INCREMENTS
from ..tokens import Token
from ..tree import CONSTANT_NAMES, Node, call, named, substituted
from .brackets import partners
from .cursor import BRACKETS, Cursor
from .layout import second_statement
from .vocabulary import ACCENTS, MARKS

_PLAIN_FONTS = ("", "upright", "text", "operator")
_OF_LABELS = ("upright", "text", "sf")
_MODEL_VARIANTS = {"varepsilon": "epsilon", "vartheta": "theta", "varkappa": "kappa"}
_GREEK_INDICES = {"mu", "nu", "rho", "sigma", "lambda", "alpha", "beta"}
_PROSE = "and or if for when where with as at by since so then in of on is to".split()
_MAX_WRAPPING = 12


@dataclass
class Spelling:
    """The parts of a name, which come out in one order however they were typed.

    `lowered` says between which places the subscript stands, and `indexed` that it holds the index of a sum.
    `is_raised` says that a superscript such as (k) does.
    """

    token: Token
    base: str
    accents: list[str] = field(default_factory=list)
    subscript: str = ""
    marks: list[str] = field(default_factory=list)
    increment: str = ""
    lowered: tuple[int, int] = (0, 0)
    indexed: bool = False
    is_raised: bool = False

    def __str__(self) -> str:
        name = "_".join(filter(None, (self.base, *self.accents, self.subscript, *self.marks)))
        return f"{self.increment} {name}".lstrip()


def _script(cursor: Cursor) -> list[Token]:
    """Pass a group or a token, and give what it holds."""
    start, cursor.place = cursor.place, cursor.group_end()
    return [token for token in cursor.tokens[start : cursor.place] if token.text not in ("{", "}")]


def _is_index(cursor: Cursor, token: Token) -> bool:
    """Whether it is the letter of an index, such as k, k′, k₁ or a bold k, of a sum around this place."""
    spelt = (index.split("_") for index in cursor.indices)
    return token.kind == "letter" and any(parts[0] == token.text and token.font in ("", *parts) for parts in spelt)


def _subscript(cursor: Cursor, spelling: Spelling) -> None:
    first, start = cursor.peek(), cursor.place
    if first.text in ACCENTS:
        cursor.pop()
    for token in [*cursor.tokens[start : cursor.place], *_script(cursor)]:
        spelling.indexed |= _is_index(cursor, token)
        if token.text in MARKS or token.text == "_":
            spelling.subscript += MARKS.get(token.text, "_")
        elif token.kind != "sign" and re.fullmatch("[A-Za-z0-9_,]+", token.text):
            spelling.subscript += token.text.replace(",", "_")
        elif cursor.scope.lenient and token.kind != "stop":
            spelling.subscript += "".join(token.text.split()).removeprefix("\\")
        else:
            raise cursor.refusal("this subscript cannot be part of a name", first)
    runs_on = first.kind == cursor.peek().kind == "digit" and not cursor.scope.lenient
    if not spelling.subscript or runs_on:
        raise cursor.refusal("put the whole subscript in braces", first)
    spelling.lowered = (start + 1, cursor.place - 1) if first.text == "{" else (start, cursor.place)


def _are_tensor_indices(texts: list[str], lenient: bool) -> bool:
    greek = set(texts) <= _GREEK_INDICES and (len(texts) > 1 or lenient) and not set(texts).isdisjoint(("mu", "nu"))
    greek |= lenient and len(set(texts)) > 1 and set(texts) <= _GREEK_INDICES
    return greek or (len(texts) > 1 and "j" in texts and set(texts) <= set("ijkl"))


def _label(cursor: Cursor, spelling: Spelling) -> list[str]:
    """Pass a superscript that is part of the name. A power is left where it is."""
    start, caret, scope = cursor.place, cursor.pop(), cursor.scope
    tokens = _script(cursor)
    texts = [token.text for token in tokens]
    if texts and set(texts) <= {r"\prime", "'", r"\star", r"\perp", r"\parallel", r"\ddag", r"\ddagger"}:
        return [MARKS[text] for text in texts]
    if texts == ["*"] and scope.model and spelling.base.lower() == "theta":
        return ["star"]
    if spelling.base != "e" and texts:
        upright = len(tokens) == 1 and tokens[0].font in _OF_LABELS and texts[0] not in ("e", "i", "T", "pi")
        is_pauli = spelling.base in ("sigma", "S", "J", "L", "tau") and not scope.model
        if (upright and re.fullmatch("[A-Za-z]+", texts[0])) or (is_pauli and texts in (["x"], ["y"], ["z"])):
            return texts
        is_rare_power = scope.lenient and texts in (["0"], ["1"])
        if is_rare_power and cursor.peek().kind != "digit" and not cursor.choices.unusual():
            return [f"({texts[0]})"]
        is_styled = len(tokens) == 1 and tokens[0].font in ("bb", "cal", "scr", "frak")
        if scope.lenient and (is_styled or (spelling.base, texts) == ("gamma", ["5"])):
            return [f"({texts[0]})"]
        is_listed = ("," in texts and "(" not in texts) or (texts == [r"\circ"] and spelling.base[0].isupper())
        is_word = len(tokens) == 1 and tokens[0].kind == "word"
        if scope.lenient and (is_listed or is_word) and set(texts).isdisjoint(cursor.indices):
            return [f"({''.join(MARKS.get(text, text) for text in texts)})"]
        if set(texts) <= {"+", "-", r"\pm", r"\mp"} and cursor.peek().kind != "digit" and not scope.model:
            return ["".join(map(MARKS.__getitem__, texts))]
        if (texts[0], texts[-1]) == ("(", ")") and (scope.lenient or (is_pauli and len(texts) == 3)):
            spelling.is_raised |= any(_is_index(cursor, token) for token in tokens)
            if len(texts) == 3 or not set(texts) & {"+", "-", "/", r"\frac"}:
                return ["".join(texts)]
        if _are_tensor_indices(texts, scope.lenient) and not scope.model:
            if not scope.lenient:
                raise cursor.ambiguous(caret, f"a power of {spelling}", f"{spelling} with indices")
            return [f"({''.join(texts)})"]
    cursor.place = start
    return []


def _decorate(cursor: Cursor, spelling: Spelling) -> None:
    while True:
        if not spelling.subscript and cursor.take("_"):
            _subscript(cursor, spelling)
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
        plain = token.font in _PLAIN_FONTS or token.kind == "word"
        plain |= token.font in ("bold", "sf") and cursor.scope.model
        return Spelling(token, base, [] if plain else [token.font])
    if token.text == "1" and cursor.peek(-2 - (cursor.peek(-2).text == "{")).text == r"\hat":
        return Spelling(token, IDENTITY)
    if token.text == r"\partial" and cursor.peek().kind == "letter":
        return Spelling(token, "partial")
    if wrapping > _MAX_WRAPPING or (token.text != "{" and token.text not in ACCENTS):
        return None
    if (spelling := _core(cursor, wrapping + 1)) is None:
        return None
    if token.text in ACCENTS:
        spelling.accents.append(ACCENTS[token.text])
        return spelling
    _decorate(cursor, spelling)
    return spelling if cursor.take("}") else None


def _increment(cursor: Cursor, sign: Spelling) -> Spelling | None:
    """Pass the letter that makes one name with a d, δ, Δ or ∂. The whole text may yet show that this is a factor."""
    start, after, model = cursor.place, cursor.peek(), cursor.scope.model
    if str(sign) not in INCREMENTS or (model and sign.base == "d") or (after.spaced and not (model or sign.token.font)):
        return None
    letter = _core(cursor, 0) if after.kind == "letter" or after.text in ("{", *ACCENTS) else None
    if letter is None or letter.token.kind != "letter" or (letter.base in ("e", "i", "pi", "d") and not model):
        cursor.place = start
        return None
    if model:
        letter.base = f"{sign.base}_{letter.base}"
    else:
        letter.increment, letter.indexed = sign.base, letter.base in cursor.indices
    return letter


def spelling_at(cursor: Cursor, scripts: bool = True) -> Spelling | None:
    """Pass the symbol that comes next, if one does."""
    start = cursor.place
    if (spelling := _core(cursor, 0)) is None:
        cursor.place = start
    elif scripts:
        spelling = _increment(cursor, spelling) or spelling
        _decorate(cursor, spelling)
    return spelling


def late_subscript(cursor: Cursor, spelling: Spelling) -> None:
    """Take into the name a subscript that was typed after the power, as in x^2_1."""
    start = cursor.place
    if not spelling.subscript and cursor.take("^"):
        _script(cursor)
        if cursor.take("_"):
            first = cursor.place - 1
            _script(cursor)
            # The subscript moves before the power, so that every later token keeps its place.
            cursor.tokens[start : cursor.place] = cursor.tokens[first : cursor.place] + cursor.tokens[start:first]
            cursor.closes, cursor.place = partners(cursor.tokens), start + 1
            _subscript(cursor, spelling)
            return
    cursor.place = start


def _check_word(cursor: Cursor, spelling: Spelling) -> None:
    token, scope = spelling.token, cursor.scope
    if token.font == "bare":
        raise cursor.ambiguous(token, " ".join(token.text[:40]), "a command with its backslash")
    if token.kind == "word" or token.font == "operator":
        is_prose = token.font == "text" and not token.text.isupper()
        is_named = scope.model or str(spelling) in scope.declared or (scope.lenient and not is_prose)
        is_called = cursor.next in BRACKETS and token.text.lower() not in _PROSE
        is_alone = scope.lenient and len(cursor.tokens) == 2
        if re.fullmatch("[A-Za-z][A-Za-z0-9_]*", token.text) and (is_named or is_called or is_alone):
            return
        if token.font == "text":
            raise second_statement(cursor.text, token)
        raise cursor.refusal("this word is neither a known function nor a symbol named in an assumption", token)
    if str(spelling) == "d" and token.font and cursor.next not in BRACKETS:
        raise cursor.refusal("this differential is neither in a derivative nor in an integral", token)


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
        return cursor.either(first, f"a symbol of its own, {spelling}", f"the conjugate {bare}^*")
    return False


def _term_of_sequence(cursor: Cursor, spelling: Spelling) -> Node:
    """x_k under a sum over k is a function of k. So is x_1 beside it."""
    start, stop = spelling.lowered
    lowered = cursor.tokens[start:stop]
    letters = [named(cursor.scope.symbol(token.text)) for token in lowered if token.kind == "letter"]
    family = str(replace(spelling, subscript="")).replace(" ", "_")
    indices = tuple(named(cursor.scope.symbol(index)) for index in cursor.indices)
    if spelling.base in cursor.indices or spelling.is_raised or not lowered:
        return Node("function", indices, str(spelling))
    if len(letters) == len(lowered) and not any(token.font for token in lowered):
        return Node("function", tuple(letters), f"{family}_")
    try:
        indices = cursor.part(start, stop)
    except InputError:
        others = (index for index in indices if "_" in index.name)
        return Node("function", (*letters, *others), f"{family}_{spelling.subscript}")
    unit = named(cursor.scope.symbol("i"))
    return Node("function", tuple(substituted(index, {"I": unit}) for index in indices), f"{family}_")


def symbol(cursor: Cursor, spelling: Spelling, first: Token) -> Node:
    """The node of a symbol or a constant."""
    _check_word(cursor, spelling)
    if _conjugated(cursor, spelling, first):
        spelling.accents.pop()
        return call("conj", symbol(cursor, spelling, first))
    spelt, scope = str(spelling), cursor.scope
    if {"bold", "vec"} & set(spelling.accents):
        cursor.vectors.add(spelt)
    is_term = spelling.indexed or spelling.is_raised or (spelling.subscript and spelling.base in cursor.sequences)
    if is_term and spelt not in cursor.indices:
        cursor.sequences.add(spelling.base)
        return _term_of_sequence(cursor, spelling)
    if spelt in ("e", "i") and spelling.token.font:
        return named("e" if spelt == "e" else "I")
    is_lone = cursor.next == "(" and cursor.peek(2).text == ")" and cursor.peek(3).text != "^"
    is_function = is_lone and spelt == "e" and cursor.peek(1).kind == "letter"
    is_function |= is_lone and spelt == "pi" and scope.lenient and cursor.peek(1).text in ("0", "n", "k", "x")
    if spelt in cursor.indices or spelt in ("E", "I", "Pi") or is_function:
        return named(scope.symbol(spelt))
    return named(scope.name(spelt))


def _arguments(cursor: Cursor, head: Node) -> Node:
    """A lenient reader keeps what it cannot read, such as P(X = 1), as an unknown function of the letters there."""
    start, opening, state = cursor.place, cursor.next, (cursor.depth, cursor.bar, cursor.integrals, [*cursor.indices])
    try:
        return Node("applied", (head, *cursor.bracketed()), opening)
    except InputError:
        inside = cursor.tokens[start + 1 : cursor.closes.get(start, start)]
        is_event = any(token.kind == "relation" or token.text in ("|", ";", r"\to", r"\in") for token in inside)
        if not (cursor.scope.lenient and is_event and head.kind == "name"):
            raise
    cursor.place, (cursor.depth, cursor.bar, cursor.integrals, cursor.indices) = cursor.closes[start] + 1, state
    letters = sorted({token.text for token in inside if token.kind == "letter"} & set(cursor.indices))
    return Node("function", tuple(map(named, letters)), f"{head.name}({cursor.spelt(start + 1, cursor.place - 1)})")


def holds_a_lone_symbol(cursor: Cursor) -> bool:
    """Whether the next bracket surely holds arguments, as in 1/γ(t)."""
    inside = cursor.tokens[cursor.place + 1 : cursor.closes.get(cursor.place, cursor.place)]
    texts = [token.text for token in inside]
    is_lone = len(texts) == 1 or (texts[1:2] in (["_"], ["'"]) and len(texts) < 4) or texts[1:] == ["^", r"\prime"]
    return cursor.next == "(" and (is_lone or "," in texts)


def applied(cursor: Cursor, spelling: Spelling, node: Node) -> Node:
    """The symbol with the bracket after it, where that may hold its arguments. It may have a power or a star."""
    scope, start = cursor.scope, cursor.place
    if node.kind == "name" and node.name in scope.callable and cursor.next in BRACKETS:
        several = any(token.text == "," for token in cursor.tokens[start : cursor.closes.get(start, start)])
        called = several or cursor.choices.usual() == (cursor.next != "(")
        return call(node.name, *cursor.bracketed()) if called else node
    letter = node if node.kind in ("name", "function") else node.parts[0]
    if scope.model or letter.name in CONSTANT_NAMES or str(spelling) in cursor.indices:
        return node
    if (
        spelling.token.font == "operator"
        and letter is node
        and cursor.starts_factor()
        and cursor.next not in (*BRACKETS, "{")
    ):
        return Node("function", (cursor.factor(),), node.name)  # var X
    braced = cursor.next == "{" and cursor.closes.get(start + 1) == cursor.closes.get(start, 0) - 1
    if cursor.peek(braced).text not in BRACKETS or letter.kind not in ("name", "function"):
        return node
    if cursor.peek(1).text == r"\frac" and cursor.tokens[cursor.closes.get(start, start - 1) + 1].text == "_":
        return node  # T (∂S/∂T)_V
    if letter.kind == "function":  # a term of a sequence, such as ψ_n(x)
        if not holds_a_lone_symbol(cursor):
            return node
        value = letter._replace(parts=(*letter.parts, *cursor.bracketed()))
        return value if letter is node else node.with_parts((value, *node.parts[1:]))
    cursor.place += braced
    node = _arguments(cursor, node)
    cursor.place += braced
    return node
