"""Mathematics in ASCII, for a stream that cannot carry Unicode, such as redirected output on Windows.

Symbols are spelt out even where the code page has them, since whatever reads the output may assume another code page,
and a device file must be UTF-8.
"""

import codecs
import io
import re
import unicodedata
from collections.abc import Iterable
from typing import TextIO

_SIGNS = {
    "−": "-", "–": "-", "‑": "-", "‐": "-", "—": "--", "×": "*", "·": "*", "⋅": "*", "∗": "*", "∙": "*", "÷": "/",
    "∕": "/", "⁄": "/", "±": "+/-", "∓": "-/+", "≤": "<=", "≥": ">=", "≪": "<<", "≫": ">>", "≠": "!=", "≈": "~",
    "∼": "~", "≲": "<~", "≳": ">~", "→": "->", "←": "<-", "⟨": "<", "⟩": ">", "…": "...", "′": "'", "″": "''",
    "‘": "'", "’": "'", "“": '"', "”": '"', "„": '"', "½": "(1/2)", "⅓": "(1/3)", "⅔": "(2/3)", "¼": "(1/4)",
    "∈": " in ", "∝": " ~ ", "≃": "~", "≡": "==", "†": "^dagger", "⋯": "...", "‖": "||",
    "∧": " and ", "⩽": "<=", "⩾": ">=", "µ": "u", "\xa0": " ",
}  # fmt: skip
_WORDS = {
    "∞": "infinity", "√": "sqrt", "∫": "integral", "∑": "sum", "Σ": "sum", "℘": "P", "ℓ": "l", "°": "deg",
    "↑": "up", "↓": "down", "λ": "lambda", "Λ": "Lambda", "ϑ": "theta", "ϰ": "kappa", "ϵ": "epsilon", "ĝ": "g_hat",
    "ϕ": "phi", "φ": "varphi", "∂": "partial", "∏": "product", "⊗": "tensor", "ħ": "hbar",
}  # fmt: skip
_MARKS = {
    "\u0304": "_bar", "\u0306": "_breve", "\u0303": "_tilde", "\u0302": "_hat", "↑": "_up", "↓": "_down",
    "⋆": "_star", "★": "_star", "\u0332": "_vec", "\u0307": "_dot",
}  # fmt: skip
_RAISED, _LOWERED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿ", "₀-ₜ"
_GREEK, _MARK = "Α-Ωα-ωϑϰϵϕ", f"[{''.join(_MARKS)}]"
_PIECE = (
    rf"(?P<raised>[{_RAISED}]+)|(?P<lowered>[{_LOWERED}]+)|(?P<micro>μ(?=s\b|Hz|rad))"
    rf"|(?P<word>δ?[{_GREEK}]{_MARK}*|δ[A-Za-z](?![A-Za-z])|[A-Za-z]{_MARK}+|[{''.join(_WORDS)}])|[^\x00-\x7f]"
)


def carries_unicode(stream: TextIO) -> bool:
    """Whether every character can be written."""
    return codecs.lookup(getattr(stream, "encoding", None) or "utf-8").name.startswith("utf")


def _name(letter: str) -> str:
    if letter.isascii() or letter in _WORDS:
        return _WORDS.get(letter, letter)
    words = unicodedata.name(letter, "unknown").split()
    return words[-1].capitalize() if "CAPITAL" in words else words[-1].lower()


def _other(character: str, encoding: str) -> str:
    """A character of the user's own, as in a file's name: itself, its bare letter, or its number."""
    bare = "".join(part for part in unicodedata.normalize("NFKD", character) if not unicodedata.combining(part))
    return next((form for form in (character, bare) if form and _fits(form, encoding)), f"<U+{ord(character):04X}>")


def _fits(text: str, encoding: str) -> bool:
    try:
        text.encode(encoding, "surrogateescape")
    except UnicodeEncodeError:
        return False
    return True


def spelt(text: str, encoding: str = "ascii") -> str:
    """Names are set apart from their neighbours, so that a product stays a product: κ²γ̆ is kappa^2 gamma_breve."""
    out, end, open_ended = "", 0, False

    def add(piece: str) -> None:
        nonlocal out
        out += f" {piece}" if open_ended and piece[:1].isalnum() else piece

    for match in re.finditer(_PIECE, text):
        if between := text[end : match.start()]:
            add(between)
            open_ended = False
        found, end = match[0], match.end()
        if match.lastgroup == "raised":
            power = unicodedata.normalize("NFKC", found).replace("−", "-")
            piece = f"^{power}" if re.fullmatch(r"-?\d+|n", power) else f"^({power})"
        elif match.lastgroup == "lowered":
            piece = "_" + unicodedata.normalize("NFKC", found).replace("−", "-").encode("ascii", "replace").decode()
        elif match.lastgroup == "word":
            piece = "_".join(_MARKS[c][1:] if n and c in _MARKS else _name(c) for n, c in enumerate(found))
            open_ended = out[-1:].isalpha() or (out[-1:].isdigit() and (open_ended or found != "π"))
        elif found == "×" and not out[-1:].isalnum() and out[-1:] != ")" and text[end : end + 1].isdigit():
            piece = "x"  # a factor, as in (×2)
        else:
            piece = "u" if match.lastgroup else _SIGNS.get(found) or _other(found, encoding)
        add(piece)
        open_ended = match.lastgroup in ("raised", "lowered", "word")
    add(text[end:])
    return out


class SpellingStream(io.TextIOBase):
    """Spells what is written to a stream, except the user's own words, such as paths, where the stream has them.

    It has no `buffer`, or Click would go round an ASCII stream and write UTF-8.
    """

    def __init__(self, stream: TextIO, own_words: Iterable[str] = ()) -> None:
        self._stream = stream
        kept = {word for word in own_words if not word.isascii() and _fits(word, stream.encoding)}
        self._kept = "|".join(map(re.escape, sorted(kept, key=len, reverse=True))) or "(?!)"

    @property
    def encoding(self) -> str:  # type: ignore[override]
        return self._stream.encoding

    def spelt(self, text: str) -> str:
        """The text as it will be written."""
        if text.isascii():
            return text
        parts = re.split(f"({self._kept})", text)
        return "".join(part if n % 2 else spelt(part, self.encoding) for n, part in enumerate(parts))

    def write(self, text: str) -> int:
        self._stream.write(self.spelt(text))
        return len(text)

    def flush(self) -> None:
        self._stream.flush()

    def fileno(self) -> int:
        return self._stream.fileno()

    def isatty(self) -> bool:
        return self._stream.isatty()

    def writable(self) -> bool:
        return True
