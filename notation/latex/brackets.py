"""Pair the brackets among LaTeX's tokens, Dirac's too."""

from ..tokens import Token
from .vocabulary import CLOSING

_BARS = ("|", r"\lvert", r"\rvert", r"\right|")
_ANGLES = (r"\langle", r"\rangle")
_FAMILY = {opening: "(" if opening == "[" else opening for opening in CLOSING}
_CLOSES = {CLOSING[opening]: family for opening, family in _FAMILY.items()}
_NOTED = {r"\underbrace": "_", r"\overbrace": "^", r"\underbracket": "_", r"\overbracket": "^"}


def partners(tokens: list[Token]) -> dict[int, int]:
    """Where each bracket or environment closes, if it does. An interval such as [0, 1) counts as closed."""
    waiting, found = dict[str, list[int]](), dict[int, int]()
    for place, token in enumerate(tokens):
        if family := "begin" if token.kind == "begin" else _FAMILY.get(token.text):
            waiting.setdefault(family, []).append(place)
        elif opened := waiting.get("begin" if token.kind == "end" else _CLOSES.get(token.text, "")):
            found[opened.pop()] = place
    return found


def without_braces_of_notes(tokens: list[Token]) -> list[Token]:
    r"""\underbrace{x}_{note} is x."""
    places = [place for place, token in enumerate(tokens) if token.text in _NOTED]
    closes, dropped = partners(tokens) if places else {}, set(places)
    for place in places:
        script = closes.get(place + 1, place + 1) + 1
        if script < len(tokens) and tokens[script].text == _NOTED[tokens[place].text]:
            dropped.update(range(script, closes.get(script + 1, script + 1) + 1))
    return [token for place, token in enumerate(tokens) if place not in dropped]


def _bar_beyond(tokens: list[Token], angle: int, step: int) -> int | None:
    """The bar at the other end of a label, going from an angle bracket in this direction."""
    place, depth = angle + step, 0
    while 0 <= place < len(tokens) and depth >= 0:
        text = tokens[place].text
        if not depth and (text in _BARS or text in _ANGLES):
            first = tokens[min(place, angle) + 1].text
            return place if text in _BARS and abs(place - angle) > 1 and first not in ("^", "_") else None
        depth += step * ((text in ("{", "(", "[")) - (text in ("}", ")", "]")))
        place += step
    return None


def with_dirac_brackets(tokens: list[Token]) -> list[Token]:
    """Each ket between the signs `|ket` and `ket>`, and each bra between `<bra` and `bra|`. Other angles are means."""
    signs: dict[int, list[str]] = {}
    for place, token in enumerate(tokens):
        if token.text == r"\langle" and (bar := _bar_beyond(tokens, place, 1)) is not None:
            signs[place], signs[bar] = ["<bra"], ["bra|"]
        elif token.text == r"\rangle" and (bar := _bar_beyond(tokens, place, -1)) is not None:
            signs[place], signs[bar] = ["ket>"], [*signs.get(bar, []), "|ket"]
    if not signs:
        return tokens
    return [token._replace(text=text) for place, token in enumerate(tokens) for text in signs.get(place, [token.text])]
