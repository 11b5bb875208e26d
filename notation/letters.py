"""Greek letters and accents, and how they are spelt in ASCII."""

import re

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
    "↑": "up", "↓": "down", "'": "prime", "′": "prime", "⋆": "star", "★": "star",
}  # fmt: skip
MARK = f"[{''.join(_MARKS)}]"
_SPELT = str.maketrans(LETTERS | {mark: f"_{name}" for mark, name in _MARKS.items()})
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
