"""The definitions in force at each point of a manuscript, and the author's own ways to open and close a display."""

import re
from contextlib import suppress

from ...support.errors import InputError
from .displays import DISPLAYS
from .macros import Macros
from .sources import group_end, visible

MAX_BODY = 5_000

_COMMANDS = "newcommand renewcommand providecommand DeclareRobustCommand DeclareMathOperator"
_DOCUMENT_COMMANDS = "NewDocumentCommand RenewDocumentCommand DeclareDocumentCommand DeclarePairedDelimiter"
# Each command that defines, and the number of groups that follow the name.
DEFINERS = {rf"\{name}": 1 for name in f"{_COMMANDS} def gdef edef xdef".split()}
DEFINERS |= {rf"\{name}": 2 for name in f"{_DOCUMENT_COMMANDS} newenvironment renewenvironment".split()} | {r"\let": 0}
DEFINERS |= {r"\DeclarePairedDelimiterX": 3, r"\DeclarePairedDelimiterXPP": 5}
DEFINERS |= {r"\NewEnviron": 1, r"\RenewEnviron": 1, r"\NewDocumentEnvironment": 3}
# A class or an author may rebuild these, and they still only lay a formula out.
_LAYOUT = "\\ , ; : ! begin end label tag nonumber notag quad qquad hspace color textcolor relax protect left right"
_KEPT = {rf"\{name}" for name in _LAYOUT.split()}

_NAME = r"\\[A-Za-z@]+|\\."
_HEAD = re.compile(rf"(\\[A-Za-z]+)\*?[\s\0]*(?:\{{\s*({_NAME}|[\w*]+)\s*\}}|({_NAME}))")
_BEFORE_BODY = re.compile(r"(?:[\s\0]|\[[^\]]{0,500}\])*+")
_PARAMETERS = re.compile(r"[^{}]{0,200}")
_ONE_TOKEN = re.compile(rf"[\s\0]*=?[\s\0]*({_NAME}|.|\Z)", re.DOTALL)
_ENVIRONMENT = re.compile(rf"\\(begin|end)\{{({'|'.join(DISPLAYS)})\*?\}}")
_BARE_ENVIRONMENT = re.compile(rf"\\(end)?({'|'.join(DISPLAYS)})(?![A-Za-z])")  # \align … \endalign
_WORD = re.compile(rf"\\(?:begin|end)\{{[^{{}}]*\}}|{_NAME}|\$\$")


def _as_environment(match: re.Match[str]) -> str:
    return rf"\{match[1] or 'begin'}{{{match[2]}}}"


class Definitions:
    """`macros` is replaced, never changed, so a display may keep it. A definition ends with its group."""

    def __init__(self) -> None:
        self.macros, self._outer, self._names = Macros(), list[Macros | None](), set[str]()
        self.bodies: dict[str, str] = {}  # of each command and environment, with those of the commands in it
        self.definers = {name: name for name in DEFINERS}  # with the author's own names for them
        self._openers = {r"\[": ("equation", 0), "$$": ("equation", 0), r"\begin{empheq}": ("align", -1)}
        self._closers = {r"\]", "$$", r"\end{empheq}"}

    def enter(self, is_argument: bool) -> None:
        """Open a group. A command may run its argument, or not, so a definition there is not certain."""
        self._outer.append(None if is_argument else self.macros)

    def leave(self) -> None:
        """Close a group."""
        if self._outer:
            self.macros = self._outer.pop() or self.macros

    @property
    def in_group(self) -> bool:
        """Whether a group is open."""
        return bool(self._outer)

    def distrust(self, text: str, only_global: bool = False) -> None:
        """The text is run but not followed, so a macro that it redefines can no longer be used."""
        for head in filter(None, (_HEAD.match(text, word.start()) for word in _WORD.finditer(text))):
            name = head[2] or head[3]
            is_global = head[1] in (r"\gdef", r"\xdef") or r"\global" in text
            if head[1] in DEFINERS and name in self._names and (is_global or not only_global):
                self.read(rf"\{'gdef' if is_global else 'def'}{name}{{}}", 0, certain=False)

    def opening(self, word: str) -> tuple[str, int] | None:
        """The kind of display that a word opens, and which of the word's arguments holds it, if one does.

        A negative number counts the arguments, such as a label, that come before the display.
        """
        match = _ENVIRONMENT.fullmatch(word)
        return (match[2], 0) if match and match[1] == "begin" else self._openers.get(word)

    def closes(self, word: str) -> bool:
        """Whether a word ends a display."""
        match = _ENVIRONMENT.fullmatch(word)
        return match[1] == "end" if match else word in self._closers

    def read(self, text: str, start: int, certain: bool) -> int:
        """Take in the definition at `start`, and say where it ends. It is not `certain` under an unknown condition."""
        if not (head := _HEAD.match(text, start)):
            return start + 2
        definer, name, end, bodies = self.definers[head[1]], head[2] or head[3], head.end(), list[str]()
        parameters = ""
        for _ in range(DEFINERS[definer] or 1):
            gap = (_PARAMETERS if definer.endswith("def") else _BEFORE_BODY).match(text, end)
            begin = gap.end() if gap else end
            parameters += "".join(visible(text[end:begin]).split())
            token = None if text.startswith("{", begin) else _ONE_TOKEN.match(text, begin)
            end = token.end() if token else group_end(text, begin)
            bodies.append("".join(visible(text[begin:end]).split()))
        body = "".join(bodies)
        if (alias := self.definers.get(body.strip("{}="))) and name not in DEFINERS:
            self.definers[name] = alias
        elif r"\@star@or@long" in body and name.endswith("command"):  # as LaTeX builds \newcommand
            self.definers.setdefault(name, r"\renewcommand")
        called = (self.bodies.get(word, "") for word in dict.fromkeys(_WORD.findall(body)))
        is_environment = "environ" in definer.lower()
        key = rf"\begin{{{name}}}" if is_environment else name
        self.bodies[key] = " ".join([body, *called])[:MAX_BODY]
        if is_environment:
            self._note_environment(name, bodies, parameters)
            return end
        if name in _KEPT:
            return end
        self._note_display(name, bodies[-1], parameters)
        definition = definer + visible(text[head.end(1) : end])
        if (not certain or None in self._outer[-1:]) and name in self._names and definer != r"\providecommand":
            definition = rf"\def{name}{{\MacroThatDependsOnACondition}}"
        self._names.add(name)
        changed = {id(self.macros): self._with(self.macros, name, definition)}
        if definer in (r"\gdef", r"\xdef") or text.endswith(r"\global", 0, start):
            changed |= {id(macros): self._with(macros, name, definition) for macros in self._outer if macros}
            self._outer = [changed.get(id(macros)) for macros in self._outer]
        self.macros = changed[id(self.macros)]
        return end

    @staticmethod
    def _with(macros: Macros, name: str, definition: str) -> Macros:
        macros = macros.copy()
        try:
            macros.define_from(definition)
        except InputError:  # it matters only to an equation that uses the macro
            with suppress(InputError):
                macros.define_from(rf"\def{name}{{\MacroThatCannotBeRead}}")
        return macros

    def _note_environment(self, name: str, bodies: list[str], parameters: str) -> None:
        """It has a start and an end, which may follow a list of arguments; or one text round its \\BODY."""
        if len(bodies) == 3:
            parameters = f"[{bodies[0].count('m')}]"
        first, last = bodies[-2:] if len(bodies) > 1 else bodies[0].partition(r"\BODY")[::2]
        self._note_display(rf"\begin{{{name}}}", _BARE_ENVIRONMENT.sub(_as_environment, first), parameters)
        self._note_display(rf"\end{{{name}}}", _BARE_ENVIRONMENT.sub(_as_environment, last))

    def _note_display(self, name: str, body: str, parameters: str = "") -> None:
        words = _WORD.findall(body)
        opening, closes = next(filter(None, map(self.opening, words)), None), any(map(self.closes, words))
        if opening and closes and words.count("$$") != 1:
            held = set(re.findall(r"#(\d)", re.sub(r"\\(?:label|tag)\{[^{}]*\}", "", body)))
            if delimited := re.fullmatch(rf"#1({_NAME})", parameters):  # as in \def\[#1\]
                self._openers[name] = (opening[0], 0)
                self._closers.add(delimited[1])
            elif len(held) == 1:
                self._openers[name] = (opening[0], int(min(held)) - ("][" in parameters))
            return
        if opening:
            count = int(max(re.findall(r"(?:^\[|#)(\d)", parameters), default=0)) - ("][" in parameters)
            self._openers[name] = (opening[0], -count) if count else opening
        if closes:
            self._closers.add(name)
