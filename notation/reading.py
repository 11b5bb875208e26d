"""Recognise the notation of a text, and read it."""

import re
from collections.abc import Callable
from contextlib import suppress

from ..support.errors import InputError, unknown
from . import mathematica, parsing, plain
from .applied import with_meanings
from .latex import parsing as latex
from .latex.macros import Macros
from .latex.packages import COMMANDS
from .letters import without_fonts
from .names import FUNCTIONS, Scope, canonical
from .tokens import check_length
from .tree import Node, Readings

_MATHEMATICA = re.compile(r"\\\[[A-Z][A-Za-z]+\]|[0-9.]\*\^|[0-9.]`|\(\*\s|\(\*.*\*\)")
_HEAD = re.compile(r"(?<![A-Za-z\\_])([A-Z][A-Za-z0-9]*)\s*\[")
_SHARED_HEADS = {"Abs", "Re", "Im", "Matrix"}  # plain text has these too, with any brackets
_LATEX = re.compile(r"\\|[_^]\s*\{|\$|&(?!&)|[∫∑∏⊗⟨⟩†∇]")
# The model's names that LaTeX would cut into letters, beside those that have an underscore or take arguments.
_WORDS = {"theta", "kappa", "tau", "lambda", "eta", "pi", "steps", "index", "wait", "dephasing"}
_PACKAGED = re.compile(f"(?:{'|'.join(map(re.escape, COMMANDS))})(?![A-Za-z])")
_ANY_SYMBOLS = Scope()


def notation_of(text: str, scope: Scope = _ANY_SYMBOLS) -> str:
    """A text is LaTeX or Mathematica only if it holds something that plain text never does."""
    if _MATHEMATICA.search(text) and not re.search(r"\\[a-z]", text):
        return "mathematica"
    if _LATEX.search(text):
        return "latex"
    heads = {head for head in _HEAD.findall(text) if canonical(head) not in scope.callable} - _SHARED_HEADS
    is_head = (head in mathematica.HEADS or (len(head) > 2 and canonical(head) == head) for head in heads)
    return "mathematica" if any(is_head) else "plain"


def _plain(text: str, scope: Scope) -> Readings:
    return parsing.readings(text, scope.callable) if scope.model else plain.readings(text, scope)


_READERS: dict[str, Callable[[str, Scope], Readings]] = {
    "plain": _plain,
    "latex": latex.readings,
    "mathematica": mathematica.readings,
}


def _has_model_names(tree: Node, scope: Scope) -> bool:
    names = (node.name for node in tree.walk() if node.kind == "name")
    return all(len(name) == 1 or name in _WORDS | scope.callable or "_" in name.strip("_") for name in names)


def _half_latex(text: str, scope: Scope) -> Readings | None:
    """A formula of the model in plain text with a few commands, such as \\Theta and \\left(, is plain text."""
    if re.search(r"\\[,;!:]", text):
        return None
    with suppress(InputError):
        found, complete = _plain(text, scope)
        if any(_has_model_names(each.tree, scope) for each in found if not each.unusual):
            return found, complete
    return None


def _recognised(text: str, scope: Scope, macros: Macros | None, notation: str | None) -> Readings:
    chosen = notation or notation_of(text, scope)
    if chosen == "latex":
        check_length(text if macros is None else "")
        expanded = (macros or Macros()).expand(text) if macros or _PACKAGED.search(text) else text
        may_be_plain = scope.model and notation is None and expanded.split() == text.split()
        return (_half_latex(text, scope) if may_be_plain else None) or latex.readings(expanded, scope)
    check_length(text)
    if notation is None and chosen == "plain" and _SHARED_HEADS.intersection(_HEAD.findall(text)) - {"Matrix"}:
        with suppress(InputError):
            return _plain(text, scope)
        chosen = "plain" if any(word in FUNCTIONS for word in re.findall("[a-z]+", text)) else "mathematica"
    return _READERS[chosen](text, scope)


def read(text: str, scope: Scope = _ANY_SYMBOLS, macros: Macros | None = None, notation: str | None = None) -> Readings:
    """The ways in which the text could be meant, the one by the rules first; and whether that is all of them.

    `notation` is "plain", "latex" or "mathematica", and is recognised if it is not given. A text such as 1/2 x, which
    shows no sign of being Mathematica's, is plain, and is refused there with both its readings.
    """
    if notation is not None and notation not in _READERS:
        raise unknown("notation", notation, _READERS)
    try:
        found, complete = _recognised(without_fonts(text), scope, macros, notation)
        return with_meanings(found, scope.declared), complete
    except RecursionError:
        raise InputError("the formula is nested too deeply") from None
