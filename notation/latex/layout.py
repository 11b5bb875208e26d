"""Join the rows and columns of a display into one chain of relations."""

from itertools import accumulate

from ...support.errors import InputError
from ..errors import at
from ..tokens import Token
from .brackets import partners
from .tokens import OPERATORS, tokens_of

_ROW = "\\\\"
_LAYOUT = ("&", _ROW, r"\quad")


def _depths(tokens: list[Token]) -> list[int]:
    steps = [0] * len(tokens)
    for opening, closing in partners(tokens).items():
        steps[opening], steps[closing] = 1, -1
    return list(accumulate(steps))


def _trimmed(tokens: list[Token]) -> list[Token]:
    r"""Without closing punctuation, or braces around the whole as in {\displaystyle …}."""
    first, last, closes = 0, len(tokens) - 1, partners(tokens)
    while first <= last:
        if tokens[last].text in (*_LAYOUT, ",", ".", ";"):
            last -= 1
        elif tokens[first].text == "{" and closes.get(first) == last and not _is_split(tokens, first, closes):
            first, last = first + 1, last - 1
        else:
            break
    return tokens[first : last + 1]


def _is_split(tokens: list[Token], opening: int, closes: dict[int, int]) -> bool:
    place = opening + 1
    while place < closes[opening] and tokens[place].text not in (r"\over", r"\choose"):
        place = closes.get(place, place) + 1
    return place < closes[opening]


def _relations_ahead(tokens: list[Token], depths: list[int]) -> list[str]:
    """For each token, the next outer relation in its row, if any."""
    ahead, relation = [], ""
    for token, depth in zip(reversed(tokens), reversed(depths), strict=True):
        if depth == 0 and (token.kind == "relation" or token.text == _ROW):
            relation = "" if token.text == _ROW else token.text
        ahead.append(relation)
    return ahead[::-1]


def _binds(token: Token) -> bool:
    return token.kind == "relation" or token.text in OPERATORS


def _goes_on(before: Token, between: list[str], token: Token, columns: int, starts_anew: bool) -> bool:
    """Whether a formula surely goes on across this layout. `starts_anew` if a sign here could open an equation."""
    if _ROW in between and before.text == token.text == "-":
        return False  # some repeat the sign on the new row, and mean it once
    if _binds(before) or (_binds(token) and token.text not in ("+", "-")):
        return True
    if _ROW in between:
        return _binds(token) and not starts_anew
    return token.text == "+" or (r"\quad" not in between and columns == 1)


def joined(text: str) -> list[Token]:
    """The tokens of a display as one line. A `break` stands where a second statement may begin."""
    tokens = _trimmed(tokens_of(text))
    depths = _depths(tokens)
    ahead = _relations_ahead(tokens, depths)
    found, between = list[Token](), list[str]()
    environments, columns, relation, hanging = 0, 0, "", False
    for token, depth, coming in zip(tokens, depths, ahead, strict=True):
        if token.text in _LAYOUT and not environments:
            between.append(token.text)
            columns = 0 if token.text == _ROW else columns + (token.text == "&")
            hanging |= token.text == "&" and bool(found) and _ROW not in between
            continue
        if token.text == r"\quad":
            continue
        environments += (token.kind == "begin") - (token.kind == "end")
        condition = relation == "=" and coming not in ("", "=", "~") and depth == 0
        if found and between:
            starts_anew = condition or bool(relation and coming and not depth and not (hanging and columns))
            if _ROW in between and found[-1].text == token.text and _binds(token) and token.text != "-":
                found.pop()
            elif not _goes_on(found[-1], between, token, columns, starts_anew) and not (depth and _ROW in between):
                found.append(Token("break", "", token.start, token.start))
        elif found and token.spaced and condition and token.kind != "relation" and not _binds(found[-1]):
            found.append(Token("break", "", token.start, token.start))
        if token.kind == "relation" and depth == 0:
            relation = token.text
        found.append(token)
        between = []
    return found


def second_statement(text: str, token: Token) -> InputError:
    """The error for words, a condition or another equation beside a formula."""
    return InputError(
        f"words, a condition or a second equation begin {at(text, token.start)}; "
        "give one chain of relations at a time, and state conditions as assumptions"
    )
