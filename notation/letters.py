"""Greek letters and accents, and how they are spelt in ASCII."""

import re
import unicodedata

from ..support.errors import InputError

_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma tau upsilon phi chi "
    "psi omega"
).split()
_SMALL = dict(zip("αβγδεζηθικλμνξοπρστυφχψω", _NAMES, strict=True))
_SECOND_FORMS = {"ϵ": "ε", "ϕ": "φ", "ϑ": "θ", "ϰ": "κ", "ϱ": "ρ", "ς": "σ", "µ": "μ"}
GREEK = _SMALL | {letter.upper(): name.capitalize() for letter, name in _SMALL.items()}
LETTERS = (
    GREEK | {second: _SMALL[first] for second, first in _SECOND_FORMS.items()} | {"ℏ": "hbar", "ħ": "hbar", "ℓ": "ell"}
)
LETTER = f"[{''.join(LETTERS)}]"
SPELT_LETTERS = frozenset(
    {*LETTERS.values(), "lamda", *(f"var{name}" for name in "epsilon phi theta kappa rho sigma".split())}
)
_MARKS = {
    "\u0304": "bar", "\u0305": "bar", "\u0306": "breve", "\u0302": "hat", "\u0303": "tilde", "\u0307": "dot",
    "\u0308": "ddot",
    "↑": "up", "↓": "down", "'": "prime", "′": "prime", "⋆": "star", "★": "star",
}  # fmt: skip
MARK = f"[{''.join(_MARKS)}]"
_SPELT = str.maketrans(LETTERS | {mark: f"_{name}" for mark, name in _MARKS.items()})
_STYLED = re.compile("[\U0001d400-\U0001d7ffℎℋℐℒℛℬℰℱℳℊℯℴⅆ]")
_ACCENTED = re.compile("[\xc0-\u024f\u1e00-\u1eff]")
_FONTS = {"DOUBLE-STRUCK": "mathbb", "SCRIPT": "mathcal", "FRAKTUR": "mathfrak", "BOLD": "mathbf"}
_LOWERED = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")


def spelt(typed: str) -> str:
    """A symbol in ASCII."""
    lowered = re.sub("[₀-₉]+", lambda run: f"_{run[0].translate(_LOWERED)}", typed)
    return re.sub("_(?=[↑↓])", "", lowered).translate(_SPELT)


def refuse_two_forms(text: str) -> None:
    """Both forms of a letter have one spelling, so they cannot be two symbols."""
    for second, first in _SECOND_FORMS.items():
        if first in text and second in text:
            raise InputError(f"{first} and {second} are two forms of one letter; use one, or rename the other")


def _apart(letter: re.Match[str]) -> str:
    """A letter with a hat or a dot may be one character, as â and ẋ are."""
    apart = unicodedata.normalize("NFD", letter[0])
    return apart if apart[1:] in _MARKS and apart[1:] != "\u0308" else letter[0]


def _unstyled(letter: re.Match[str]) -> str:
    plain, name = unicodedata.normalize("NFKC", letter[0]), unicodedata.name(letter[0], "")
    plain = {"EPSILON SYMBOL": "ϵ", "THETA SYMBOL": "ϑ", "PHI SYMBOL": "ϕ"}.get(" ".join(name.split()[-2:]), plain)
    if name.startswith("DOUBLE-STRUCK ITALIC"):  # the constants ⅇ and ⅈ, and the differential ⅆ
        return rf"\mathrm{{{plain}}}" if plain == "d" else letter[0]
    return next((rf"\{font}{{{plain}}}" for style, font in _FONTS.items() if style in name), plain)


def without_fonts(text: str) -> str:
    """Unicode's mathematical letters as plain ones. A font that makes another symbol, such as bold, becomes LaTeX's."""
    return text if text.isascii() else _STYLED.sub(_unstyled, _ACCENTED.sub(_apart, text))
