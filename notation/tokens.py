"""Cut a text into tokens, by the pattern of its notation; and read the numbers among them."""

import re
from fractions import Fraction
from typing import NamedTuple
from unicodedata import normalize

from ..support.errors import InputError, quoted
from .errors import at

MAX_LENGTH = 10_000
MAX_EXPONENT = 10_000

CLOSING = {"(": ")", "[": "]", "{": "}"}
NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
OPERATOR_FORMS = dict.fromkeys("−–—‐‑﹣－", "-") | dict.fromkeys("×·⋅∗∙", "*") | dict.fromkeys("÷∕⁄", "/")
_SIGNS = OPERATOR_FORMS | {
    "**": "^",
    "==": "=",
    "≡": "=",
    "≤": "<=",
    "⩽": "<=",
    "≥": ">=",
    "⩾": ">=",
    "≠": "!=",
    "≈": "~",
}
ODD_SIGN = f"[{''.join(sign for sign in _SIGNS if len(sign) == 1)}]"


class Token(NamedTuple):
    """`text` is the standard spelling of the characters from `start` to `end`. Only LaTeX has `font` and `spaced`."""

    kind: str
    text: str
    start: int
    end: int
    font: str = ""
    spaced: bool = False  # by a command, from the token before


def check_length(text: str) -> None:
    """Refuse a text that is too long to be a formula."""
    if len(text) > MAX_LENGTH:
        raise InputError(f"the formula has {len(text):,} characters; at most {MAX_LENGTH:,} are allowed")


def tokens_of(text: str, pattern: re.Pattern[str]) -> list[Token]:
    """The matches of the pattern, whose named groups are the kinds. `other` is an error."""
    tokens = []
    for match in pattern.finditer(text):
        if match.lastgroup == "other":
            raise InputError(f"the character {match[0]!r} has no meaning in a formula, {at(text, match.start())}")
        tokens.append(Token(str(match.lastgroup), _SIGNS.get(match[0], match[0]), *match.span()))
    return tokens


def decimal(text: str) -> Fraction:
    """The exact value of an unsigned decimal, of any length up to MAX_LENGTH."""
    digits, _, exponent = text.lower().partition("e")
    if len(exponent) > 12 or abs(int(exponent or 0)) > MAX_EXPONENT:
        raise InputError(f"the power of ten in {quoted(text)} is too large to compute; at most {MAX_EXPONENT}")
    whole, _, fraction = digits.partition(".")
    value = 0
    for chunk in re.findall(".{1,4000}", whole + fraction):  # int() refuses longer text
        value = value * 10 ** len(chunk) + int(chunk)
    return value * Fraction(10) ** (int(exponent or 0) - len(fraction))


def fraction(character: str) -> Fraction:
    """The value of a character such as ½."""
    return Fraction(normalize("NFKC", character).replace("⁄", "/"))
