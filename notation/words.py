"""Letters that are run together in plain text: xy is a product, and rate is a name, but either could be the other."""

import re

from ..support.errors import InputError
from .errors import ambiguous
from .letters import SPELT_LETTERS, spelt
from .names import FUNCTIONS
from .tokens import Token
from .tree import Choices

_FUNCTIONS = {name for name in FUNCTIONS if name.islower()} - {"re", "im", "arg", "sign", "erf", "erfc"}
_SHORT_INVERSES = {name for name in _FUNCTIONS if name[0] == "a" and name[1:] in _FUNCTIONS}
_WHOLE = sorted(_FUNCTIONS | (SPELT_LETTERS - {"xi", "Xi"}), key=lambda word: (-len(word), word))
_PART = re.compile(f"(?:{'|'.join(word for word in _WHOLE if word in _FUNCTIONS)})|[0-9]+"
                   f"|(?:{'|'.join(_WHOLE)}|.)[0-9]*(?:[^A-Za-z0-9].*)?")  # fmt: skip
_COMPONENT = "[A-Za-z]_(?:[0-9]+|[xyz])"
_LONGEST = 24


def _parts(word: Token) -> list[Token]:
    if len(word.text) > _LONGEST or (word.text[0] not in "Δδ" and not word.text[0].isascii()):
        return [word]
    cuts = [(0, 1), (1, 2)] if re.fullmatch("[Δδ][^\\W\\d_]", word.text) else []
    if re.fullmatch(f"[A-Za-z]?(?:{_COMPONENT}){{2,}}", word.text):  # Gm_1m_2
        cuts = [match.span() for match in re.finditer(f"{_COMPONENT}|.", word.text)]
    cuts = cuts or [match.span() for match in _PART.finditer(word.text)]
    if not all(word.text[a].isascii() and word.text[a].isalnum() for a, _ in cuts) and word.text[0].isascii():
        return [word]  # an accent or a subscript on a function's name
    return [
        Token("number" if word.text[a] in "0123456789" else "name", word.text[a:b], word.start + a, word.start + b)
        for a, b in cuts
    ]


def _is_product(parts: list[str], alone: set[str], before_bracket: bool) -> bool:
    """Whether a reader would take the word for its parts."""
    shape = "".join("f" if part in _FUNCTIONS else "s" if part in alone or part.isdigit() else "?" for part in parts)
    if parts[0] in ("Δ", "δ") or sum("_" in part for part in parts) > 1:  # the reader joins Δ to its letter again
        return True
    if before_bracket:  # x sin(y), but neither sinc(y) nor versin(y)
        return bool(re.fullmatch(r"(\?|s*)f|s+", shape))
    if "f" in shape:
        return bool(re.fullmatch(r"(\?|s*)(f[s?]{1,2})*(fs*)?", shape))
    return len(parts) == 2 or shape.count("?") <= 1


def separated(text: str, tokens: list[Token], known: frozenset[str], choices: Choices) -> list[Token]:
    """The tokens, with products cut into their factors. The other way to take a word is an unusual reading."""
    names = {token.text: _parts(token) for token in tokens if token.kind == "name"}
    alone = {name for name, parts in names.items() if len(parts) == 1} | known | {"i", "pi"}
    pairs = [{part.text for part in parts} for word, parts in names.items() if len(word) == len(parts) == 2]
    alone = alone.union(*(pair for pair in pairs if pair & alone))  # ax and cx beside x make acx a product
    turned, result = dict[str, bool](), list[Token]()
    for token, after in zip(tokens, [*tokens[1:], None], strict=False):
        word, is_called = token.text, after is not None and after.text == "(" and after.start == token.end
        if word in ("at", "tr") and not is_called:
            result += _parts(token)
            continue
        if word in _SHORT_INVERSES and "a" in names:  # acos(x) + bsin(x)
            middle, usually = token.start + 1, False
            parts = [token._replace(text="a", end=middle), token._replace(text=word[1:], start=middle)]
        elif word == "xi" and "x" in names:
            parts, usually = _parts(token), False
        elif word not in names or {word, spelt(word)} & known or word in SPELT_LETTERS or word.startswith("log_"):
            parts, usually = [token], False
        else:
            parts = _parts(token)
            usually = _is_product([part.text for part in parts], alone, is_called)
            if len(parts) > 1 and usually and parts[0].text in _SHORT_INVERSES:
                raise _inverse_or_factor(text, token, parts[0].text)
        if len(parts) > 1 and (word[0] in "Δδ" or (word.isupper() and {part.text for part in parts} <= alone)):
            result += parts
        elif len(parts) > 1:
            key = "" if usually else word
            turned[key] = turned[key] if key in turned else choices.unusual()
            result += parts if usually != turned[key] else [token]
        else:
            result.append(token)
    return result


def _inverse_or_factor(text: str, word: Token, function: str) -> InputError:
    argument = word.text.removeprefix(function)
    return ambiguous(text, word.start, f"{function}({argument})", f"a*{function[1:]}({argument})")
