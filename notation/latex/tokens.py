"""Cut LaTeX into tokens, leaving out what only changes the look."""

import re
from collections.abc import Iterator
from itertools import accumulate
from unicodedata import normalize

from ..letters import spelt
from ..names import FUNCTIONS, IDENTITY, OF_OPERATORS
from ..tokens import Token
from .brackets import partners, with_dirac_brackets, without_braces_of_notes
from .vocabulary import (
    DISPLAYS,
    FONTS,
    GREEK,
    LETTERS,
    RELATIONS,
    SIZES,
    SWITCHES,
    SYNONYMS,
    THIN_SPACES,
    UNSEEN,
    WIDE_SPACES,
)

OPERATORS = ("+", "-", r"\cdot", "/", "*", r"\otimes")

_WRAPPERS = ("upright", "operator")  # around more than a name, they leave a plain group
_FLAT = r"(?:[^{}\\^_]|\\[,;!_ ])*"
_LENGTH = r"(-?\s*[0-9]*\.?[0-9]+)\s*(mu|pt|ex|em|mm|cm|in)"
_EMS = {"mu": 1 / 18, "pt": 0.1, "ex": 0.43, "em": 1, "mm": 0.28, "cm": 2.8, "in": 7.2}
SPACE = re.compile(rf"\\hspace\*?\s*\{{[^{{}}]*\}}|\\(?:mkern|mskip|kern|hskip)\s*{_LENGTH}")
_PIECE = re.compile(
    r"(?P<skip>\s+|%[^\r\n]*[\r\n]|(?<![0-9])%.*"
    r"|\\(?:label|tag|[hv]?phantom|math(?:open|close)(?=\{\})|color|textcolor|vspace)\*?\s*\{(?:[^{}]|\{[^{}]*\})*\})"
    rf"|(?P<gap>{SPACE.pattern})"
    r"|(?P<row>\\\\\*?(?:\s*\[\s*-?[0-9.]+\s*(?:pt|ex|em|mm|cm|in)\s*\])?)"
    r"|\\(?P<edge>begin|end)\s*\{(?P<environment>[A-Za-z]+)\*?\}"
    r"(?:(?:(?<=ed\})|(?<=edat\})|(?<=array\}))\[[tbc]\]|(?<=matrix\*\})\[[lcr]\])?"
    r"(?:(?:(?<=[tbc]\])|(?<=at\})|(?<=at\*\})|(?<=\{array\}))(?<!\\end\{array\})\s*\{[0-9lcr| ]*\})?"
    rf"|(?P<font>{'|'.join(map(re.escape, FONTS))})(?![A-Za-z])\*?\s*"
    rf"(?:\{{(?:\s*\\rm\b)?(?P<styled>{_FLAT})\}}|(?P<single>[A-Za-z01])|(?P<command>\\[A-Za-z]+|\{{\s*\\[A-Za-z]+\s*\}}))"
    rf"|\{{\s*\\(?P<switch>{'|'.join(SWITCHES)})(?![A-Za-z])"
    rf"(?:(?P<switched>{_FLAT})|\s*\{{(?P<inner>{_FLAT})\}}\s*)\}}"
    r"|(?P<raised>[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺ⁿ]+|[₀-₉]+)|(?P<accented>[^\W\d_][\u0302-\u0308]|†)"
    r"|(?P<run>(?:[A-Za-z](?![\u0302-\u0308]))+)|(?P<other>\\not\s*=|\\[A-Za-z]+|\\.|:=|=:|<=|>=|.)",
    re.DOTALL,
)
_OTHER_SPELLINGS = {"cosech": "csch", "cotan": "cot", "tg": "tan", "ctg": "cot", "arctg": "atan", "arccosec": "acsc"}
_SHORT_OPERATORS = {"sh": "sinh", "ch": "cosh", "th": "tanh", "cth": "coth"}  # in other fonts they are labels
_HIDDEN_FUNCTION = re.compile("sin|cos|tan|cot|sec|csc|exp|log|sqrt|^ln|^abs")


def is_wide(space: str) -> bool:
    r"""Whether an \hspace or its like parts two formulas, as \quad does."""
    length = re.search(_LENGTH, space)
    return not length or float("".join(length[1].split())) * _EMS[length[2]] > 0.6


def _function(word: str) -> str | None:
    return FUNCTIONS.get(word) or _OTHER_SPELLINGS.get(word) or OF_OPERATORS.get(word)


def _styled(content: str, font: str, start: int, end: int) -> Iterator[Token]:
    word = re.sub(r"\\[,;! ]|[\s~]", "", content).replace(r"\_", "_")
    font = "upright" if font == "sf" and not re.fullmatch("[A-Z]", word) else font  # a capital may be a matrix
    if word in LETTERS or re.fullmatch("[A-Za-z]", word):
        yield Token("letter", LETTERS.get(word, word), start, end, font)
    elif word in ("1", "id", "Id") and (font in ("bb", "bold") or word != "1"):
        yield Token("letter", IDENTITY, start, end)
    elif word.isascii() and word.isdigit():
        yield from (Token("digit", digit, start, end) for digit in word)
    elif word == "lim":
        yield Token("sign", r"\lim", start, end)
    elif _function(word.removeprefix("\\")):
        yield Token("function", word.removeprefix("\\"), start, end)
    elif font == "operator" and word in _SHORT_OPERATORS:
        yield Token("function", _SHORT_OPERATORS[word], start, end)
    elif word in ("", ".", ","):
        yield Token("sign", word or r"\quad", start, end)
    elif re.fullmatch("d[a-z]", word) and font == "upright":  # a differential, or a label such as dd
        parts = (("sign", "{"), ("letter", "d"), ("letter", word[1]), ("sign", "}"))
        yield from (Token(kind, text, start, end, font if text == "d" else "") for kind, text in parts)
    else:
        yield Token("word", word, start, end, font)


def _run(text: str, start: int, end: int) -> Iterator[Token]:
    """Letters side by side are a product, unless they spell what has lost its backslash."""
    run = text[start:end]
    if (run in FUNCTIONS and (len(run) > 2 or run == "ln")) or (
        run in ("Re", "Im", "Tr", "tr", "det") and text.startswith("(", end)
    ):
        yield Token("function", run, start, end)
    elif run == "lim" and text.startswith("_", end):
        yield Token("sign", r"\lim", start, end)
    elif run in GREEK or _HIDDEN_FUNCTION.search(run):
        yield Token("word", run, start, end, "bare")
    else:
        yield from (Token("letter", letter, place, place + 1) for place, letter in enumerate(run, start))


def _single(word: str, start: int, end: int) -> Token:
    if word in LETTERS:
        return Token("letter", LETTERS[word], start, end)
    if word == r"\imath":
        return Token("letter", "i", start, end, "upright")
    if word.startswith(r"\not") and word.endswith("="):
        return Token("relation", "!=", start, end)
    if word in RELATIONS:
        return Token("relation", RELATIONS[word], start, end)
    if word[0] == "\\" and _function(word[1:]) and word != r"\sqrt":
        return Token("function", word[1:], start, end)
    return Token("digit" if word in "0123456789" else "sign", SYNONYMS.get(word, word), start, end)


def _typed_in_unicode(match: re.Match[str]) -> Iterator[Token]:
    """x², x₁, x̂ and the dagger, as LaTeX writes them."""
    typed = match[0]
    if typed == "†":
        latex = r"\dagger" if match.string[: match.start()].rstrip("{ ").endswith("^") else r"^\dagger"
    elif match["raised"]:
        latex = f"{'_' if typed[0] in '₀₁₂₃₄₅₆₇₈₉' else '^'}{{{normalize('NFKC', typed)}}}"
    else:
        latex = rf"\{spelt(typed[1]).lstrip('_')} {typed[0]}"
    return (token._replace(start=match.start(), end=match.end()) for token in _pieces(latex))


def _pieces(text: str) -> Iterator[Token]:
    for match in _PIECE.finditer(text):
        start, end = match.span()
        if match["gap"] and not is_wide(match[0]):
            yield from [] if "-" in match[0] else [Token("sign", r"\,", start, end)]
        elif match["gap"] or match["row"]:
            yield Token("sign", r"\quad" if match["gap"] else "\\\\", start, end)
        elif match["edge"] and match["environment"] not in DISPLAYS:
            yield Token(match["edge"], match["environment"], start, end)
        elif match["font"]:
            content = match["styled"] or match["single"] or (match["command"] or "").strip("{}")
            yield from _styled(content, FONTS[match["font"]], start, end)
        elif match["switch"]:
            yield from _styled(match["switched"] or match["inner"] or "", SWITCHES[match["switch"]], start, end)
        elif match["raised"] or match["accented"]:
            yield from _typed_in_unicode(match)
        elif match["run"]:
            yield from _run(text, start, end)
        elif match["other"] and match["other"] not in UNSEEN and FONTS.get(match["other"]) not in _WRAPPERS:
            yield _single(match["other"], start, end)


def _sized(size: Token, token: Token) -> Token:
    r"""A bar after \left or \bigl opens, and one after \right or \bigr closes."""
    side = r"\lvert" if size.text.endswith(("left", "l")) else r"\rvert" if size.text.endswith(("right", "r")) else "|"
    angles = {"<": r"\langle", ">": r"\rangle"}
    if token.text in angles:
        return Token("sign", angles[token.text], size.start, token.end)
    return token._replace(text=side if token.text == "|" else token.text, start=size.start)


def _close_group(found: list[Token], closing: Token) -> None:
    """Braces around one sign, as in {=}, or around nothing, only change the spacing."""
    if [token.text for token in found[-2:]] == ["{", "}"]:  # as in \frac{\partial{}}{\partial t}
        del found[-2:]
    before = [token.text for token in found[-2:]]
    if before[-1:] == ["{"] and (
        len(found) == 1
        or found[-2].kind == "relation"
        or before[0] in (*OPERATORS, "&", "\\\\", ")", r"\dagger", *GREEK)
    ):
        found.pop()
    elif before in (["^", "{"], ["_", "{"]):
        del found[-2:]
    elif before[:-1] == ["{"] and found[-1].kind in ("sign", "relation", "function") and before[1] not in "{}":
        found[-2:] = [found[-1]._replace(start=found[-2].start, end=closing.end)]
    else:
        found.append(closing)


def _with_fonts(tokens: list[Token]) -> list[Token]:
    r"""A font round more than a name, as in \mathbf{\hat x_1}, is that of the letters outside its scripts."""
    places = [place for place, token in enumerate(tokens) if token.kind == "sign" and token.text in FONTS]
    closes, found = partners(tokens) if places else {}, dict(enumerate(tokens))
    for place in places:
        font, at = FONTS[tokens[place].text], place + 1
        if font != "text" and at in closes and tokens[at].text == "{":
            del found[place]
            while (at := at + 1) < closes[place + 1]:
                if tokens[at].text in ("_", "^"):
                    at = closes.get(at + 1, at + 1)
                elif (
                    tokens[at].kind == "letter" and not tokens[at].font and (font != "sf" or tokens[at].text.isupper())
                ):
                    found[at] = tokens[at]._replace(font=font)
    return list(found.values())


def _with_commas(tokens: list[Token]) -> list[Token]:
    """The semicolon of f(t; a) parts arguments as a comma does."""
    depths = accumulate((token.text == "(") - (token.text == ")") for token in tokens)
    return [t._replace(text=",") if t.text == ";" and depth > 0 else t for t, depth in zip(tokens, depths, strict=True)]


def function_of(token: Token) -> str:
    """The name of a function in the tree."""
    return _function(token.text) or token.text


def tokens_of(text: str) -> list[Token]:
    """Any text has tokens. Those that mean nothing are left for the parser to refuse."""
    found: list[Token] = []
    size, space = None, 0
    opened: list[int] = []  # for each \left that is open: where it stands if it is \left., and otherwise -1
    for token in _pieces(text):
        if size and size.text.endswith("left"):
            opened.append(len(found) if token.text == "." else -1)
        closed = opened.pop() if size and size.text.endswith("right") and opened else -1
        if closed >= 0 and token.text in ("|", r"\rvert"):
            found.insert(closed, Token("sign", r"\left.", token.start, token.start))
            token = token._replace(text=r"\right|")
        if token.text in SIZES:
            size = token
        elif token.kind == "sign" and token.text in (*THIN_SPACES, *WIDE_SPACES):
            space += 1 if token.text in THIN_SPACES else 2
        elif size and token.text == ".":
            size = None
        else:
            if space > 3:
                found.append(Token("sign", r"\quad", token.start, token.start))
            if token.text == "}":
                _close_group(found, token)
            else:
                found.append((_sized(size, token) if size else token)._replace(spaced=space > 0))
            size, space = None, 0
    return with_dirac_brackets(_with_commas(_with_fonts(without_braces_of_notes(found))))
