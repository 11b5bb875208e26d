"""An author's macros: collected from a source, and expanded as TeX would, within a fixed amount of work."""

import re
from typing import NamedTuple

from ...support.errors import InputError
from .packages import COMMANDS
from .stream import Stream, Tokens, joined, tokens_in
from .vocabulary import ACCENTS, BINOMIALS, FONTS, FRACTIONS

MAX_GROWTH = 50_000  # tokens that any text may gain; a long one may gain GROWTH_PER_CHARACTER times its length more
GROWTH_PER_CHARACTER = 20

_DEFINITION = re.compile(
    r"\\((?:new|renew|provide)command|DeclareRobustCommand|[gex]?def|let|DeclareMathOperator"
    r"|DeclarePairedDelimiter(?:X|XPP)?|(?:New|Renew|Declare)DocumentCommand)(?![A-Za-z@])|\\.|%[^\r\n]*"
)
_ARGUMENTS = dict.fromkeys((*FRACTIONS, *BINOMIALS), 2) | dict.fromkeys((*ACCENTS, *FONTS), 1)
_BUILT_IN = "built-in:"  # marks what \let kept of LaTeX's own command, which a later definition does not change


class _Macro(NamedTuple):
    """Each parameter has the tokens that end its argument, mostly none. `body` is None if it cannot be followed."""

    body: Tokens | None
    parameters: tuple[Tokens, ...] = ()
    default: Tokens | None = None  # of the first argument, which is then optional
    prefix: Tokens = ()
    starred: bool = False


def _plain_definition(stream: Stream, name: str) -> _Macro:
    r"""What follows \def\name."""
    stream.take("")  # the space after a name is no delimiter
    pieces: list[list[str]] = [[]]
    for token in stream.until(("{",), name):
        if token[0] == "#":
            pieces.append([])
        else:
            pieces[-1].append(token)
    return _Macro(stream.until(("}",), name), tuple(map(tuple, pieces[1:])), prefix=tuple(pieces[0]))


def _command_definition(stream: Stream, name: str) -> _Macro:
    r"""What follows \newcommand{\name}."""
    count = "".join(stream.optional(name) or "0").strip()
    default, body = stream.optional(name), stream.argument(name)
    return _Macro(body, ((),) * int(count), default) if re.fullmatch("[0-9]", count) else _Macro(None)


def _paired_delimiter(stream: Stream, name: str, variant: str) -> _Macro:
    """The first argument is the size. The variant X has a body, and XPP also what stands before and after."""
    count = "".join((stream.optional(name) if variant else None) or ("0" if variant else "1")).strip()
    groups = [stream.argument(name) for _ in range({"": 2, "X": 3, "XPP": 5}[variant])]
    if not re.fullmatch("[0-8]", count):
        return _Macro(None)
    groups = [tuple(f"#{int(t[1]) + 1}" if re.fullmatch("#[1-8]", t) else t for t in group) for group in groups]
    before, after = (groups.pop(0), groups.pop(2)) if variant == "XPP" else ((), ())
    left, right, inside = [*groups, ("#2",)][:3]
    body = (*before, r"\left", *left, *inside, r"\right", *right, *after)
    return _Macro(body, ((),) * (int(count) + 1), default=(), starred=True)


class Macros:
    """The definitions met so far. A later one replaces an earlier one, whatever group it stands in."""

    def __init__(self) -> None:
        self._known: dict[str, _Macro] = {}

    def copy(self) -> "Macros":
        """The same definitions, to be added to separately."""
        other = Macros()
        other._known = dict(self._known)
        return other

    def define_from(self, source: str) -> None:
        """Take in every definition of a LaTeX source, in order. Nothing else in it is looked at."""
        position = 0
        while match := _DEFINITION.search(source, position):
            position = match.end()
            if match[1]:
                stream = Stream(source, position)
                self._define(match[1], stream)
                position = stream.position - sum(map(len, stream.waiting))

    def _define(self, command: str, stream: Stream) -> None:
        stream.take("*")
        braced, name = stream.take("{"), stream.solid()
        if name[:1] != "\\" or name == r"\csname" or (braced and not stream.take("}")):
            return
        if command == "let":
            stream.take("=")
            target = stream.solid()
            macro = self._known.get(target, _Macro((_BUILT_IN + target,) if target else None))
        elif command.endswith("def"):
            macro = _plain_definition(stream, name)
            if command[0] in "ex" and macro.body:
                try:
                    macro = macro._replace(body=tuple(self._expanded(joined(macro.body), 0)))
                except InputError:
                    macro = _Macro(None)
        elif command == "DeclareMathOperator":
            macro = _Macro((r"\operatorname", "{", *stream.argument(name), "}"))
        elif command.startswith("DeclarePairedDelimiter"):
            macro = _paired_delimiter(stream, name, command.removeprefix("DeclarePairedDelimiter"))
        elif command.endswith("DocumentCommand"):
            kinds, body = "".join(stream.argument(name)).replace(" ", ""), stream.argument(name)
            macro = _Macro(None if kinds.strip("m") else body, ((),) * len(kinds))
        else:
            macro = _command_definition(stream, name)
        if command != "providecommand" or name not in self._known:
            self._known[name] = macro

    def expand(self, text: str) -> str:
        """The text without its comments, and with none of these macros left."""
        return joined([token.removeprefix(_BUILT_IN) for token in self._expanded(text, MAX_GROWTH)])

    def _expanded(self, text: str, allowance: int) -> list[str]:
        stream, done = Stream(text), list[str]()
        allowance += GROWTH_PER_CHARACTER * len(text)
        while token := stream.pop():
            if token in self._known:
                pieces = self._replacement(token, stream)
            elif token in COMMANDS:
                pieces = [tokens_in(COMMANDS[token](stream))]
            else:
                done.append(token)
                if token not in _ARGUMENTS or not self._known:
                    continue
                pieces = self._protected(token, stream)
            allowance -= len(pieces) + sum(map(len, pieces)) + 1
            if allowance < 0:
                raise InputError(f"the macro {token} expands for ever, or to far more than any formula holds")
            for piece in reversed(pieces):
                stream.push(piece)
        return done

    def _protected(self, command: str, stream: Stream) -> list[Tokens]:
        r"""The arguments of \frac and its like. A macro there is one argument, however much it stands for."""
        pieces: list[Tokens] = []
        for _ in range(_ARGUMENTS[command]):
            token = stream.solid()
            if token == "{":
                pieces.append(("{", *stream.until(("}",), command), "}"))
            elif token in self._known and not self._known[token].parameters:
                pieces.append(("{", token, "}"))
            elif token:
                pieces.append((token,))
        return pieces

    def _replacement(self, name: str, stream: Stream) -> list[Tokens]:
        macro = self._known[name]
        if macro.body is None:
            raise InputError(rf"the definition of {name} cannot be followed; give it with \newcommand")
        if macro.starred:
            stream.take("*")
        if not all(stream.take(token) for token in macro.prefix if token != " "):
            raise InputError(f"the use of {name} does not match its definition")
        arguments: dict[str, Tokens] = {}
        for number, ending in enumerate(macro.parameters, 1):
            if number == 1 and macro.default is not None:
                given = stream.optional(name)
                arguments["#1"] = macro.default if given is None else given
            else:
                arguments[f"#{number}"] = stream.until(ending, name) if ending else stream.argument(name)
        return [arguments.get(token, (token,)) for token in macro.body]
