"""Walk through a manuscript as TeX would, and collect its displays with their marks and macros."""

import os
import re
from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path

from ...support.errors import InputError
from .definitions import Definitions
from .displays import INLINE, Display
from .inputs import INPUTS, LOADERS, SUBFILES, Found, comes_with_tex, find, named_by, names_after, seems_to_input
from .macros import Macros
from .packages import PHYSICS
from .sources import HIDDEN, MARK, MAX_BYTES, Mark, Place, Source, group_end, visible

MAX_FILES = 2_000
MAX_DEPTH = 50  # of files within files

_TOKEN = re.compile(r"\\(?:begin|end)\s*\{[^{}]{1,60}\}|\\[A-Za-z@]+|\\.|\$\$?|[{}\1]", re.DOTALL)
_SWITCH = re.compile(
    r"\\([A-Za-z@]+)(?:true|false)(?![A-Za-z])|\\(?:let\s*\\if|(?:setbool|bool)[a-z]*\s*\{)([A-Za-z@]+)"
)
_OTHER_FORMULA = re.compile(r"\\end\s*\{|\A(?:\$|\\\()[^$]*?=")
_INLINE = {
    "$": re.compile(r"((?:[^$\\\n\1]|\\.|\n(?![ \t]*\n))*+)\$", re.DOTALL),
    r"\(": re.compile(r"((?:[^\\\n\1]|\\[^)]|\n(?![ \t]*\n))*+)\\\)"),
}
_ARGUMENT = re.compile(r"[\s\0]*(?:\[[^\]]{0,200}\][\s\0]*)?\{")
_CONDITIONALS = {rf"\if{name}" for name in ["", *"x num dim odd case cat defined csname mmode vmode hmode pdf".split()]}
_BEFORE_ARGUMENT = re.compile(r"(?:\\[A-Za-z@]+\*?|[}\]])\0*\Z")
_ONLY_IN_FORMULAS = {r"\frac", r"\sum", r"\int", r"\partial"}
_NO_EQUATION = "This mark has no equation: a display must follow it in the same paragraph."


@dataclass
class Document:
    """`parts` are the displays, and the marks and files that went astray. `formulas` has the inline ones too.

    Both are in reading order. `macros` are those at the end, and `files` all that were read. `loose` are the
    places of mathematics outside any formula, which show that displays were missed.
    """

    parts: list[Display | Mark] = field(default_factory=list)
    macros: Macros = field(default_factory=Macros)
    formulas: list[Display] = field(default_factory=list)
    files: set[Path] = field(default_factory=set)
    loose: list[Place] = field(default_factory=list)


class _Walk:
    def __init__(self, folder: Path, subjects: Collection[str]) -> None:
        self.folders: tuple[Path, ...] = (folder,)
        self.subjects, self.allowance, self.files = subjects, MAX_BYTES, 0
        self.parts, self.definitions, self.ended = list[Display | Mark](), Definitions(), False
        self.reading, self.seen, self.formulas = list[Path](), set[Path](), list[Display]()
        self.named: dict[Mark, Path] = {}  # the file that an unknown command may input, by its report
        self.flags: dict[str, bool | None] = {r"\iftrue": True, r"\iffalse": False}
        self.branches: list[bool] = []  # for each open conditional, whether its outcome is known
        self.waiting: list[tuple[Source, int]] = []  # marks before their display
        self.loose: list[Place] = []

    def file(self, path: Path) -> None:
        """Walk through one file."""
        if (real := Path(os.path.realpath(path))) in self.reading:
            circle = [*self.reading[self.reading.index(real) :], real]
            raise InputError(f"the files input each other in a circle: {' → '.join(each.name for each in circle)}")
        self.files += 1
        if self.files > MAX_FILES or len(self.reading) > MAX_DEPTH:
            raise InputError(f"the manuscript inputs over {MAX_FILES:,} files, or nests them over {MAX_DEPTH} deep")
        source = Source(path, self.allowance, self.subjects)
        self.allowance -= source.size
        self.reading.append(real)
        self.seen.add(real)
        position = 0
        while not self.ended and (token := _TOKEN.search(source.text, position)):
            position = self._step(source, token)
        self.reading.pop()
        self.ended &= r"\documentclass" not in source.text  # a document within another ends only itself

    def _step(self, source: Source, token: re.Match[str]) -> int:
        """Act on a token, and say where to go on."""
        word, (start, end), text = "".join(token[0].split()), token.span(), source.text
        if body := self.definitions.bodies.get(word):
            self._run(source, token, body)
        if word.startswith((r"\let", r"\setbool", r"\bool")) and (switch := _SWITCH.match(text, start)):
            self._forget_switches(switch[0])
        if word == MARK:
            self.drop_waiting(unless_adjacent=(source, start))
            self.waiting.append((source, start))
        elif word in _INLINE:  # to its partner, so that $a$$b$ opens no display
            if inline := _INLINE[word].match(text, end):
                self.formulas.append(Display(source, start, *inline.span(1), INLINE, (), self.definitions.macros))
                return inline.end()
        elif word in self.definitions.definers:
            stop = self.definitions.read(text, start, certain=all(self.branches))
            self.parts += [source.marks[start + at.start()] for at in re.finditer(MARK, text[start:stop])]
            return stop
        elif word == r"\newif" and (name := re.compile(r"\s*(\\if[A-Za-z@]+)").match(text, end)):
            self.flags[name[1]] = False
            return name.end()
        elif (flag := re.fullmatch(r"\\(.+)(true|false)", word)) and rf"\if{flag[1]}" in self.flags:
            self.flags[rf"\if{flag[1]}"] = (
                flag[2] == "true" if all(self.branches) and not self.definitions.in_group else None
            )
        elif self._is_conditional(word) or word in (r"\else", r"\fi"):
            return self._branch(text, word, end)
        elif word in LOADERS:
            return self._load(text, word, end)
        elif word in INPUTS:
            return self._input(source.place(end), source, text, word, end)
        elif word == r"\endinput" and all(self.branches):
            return len(text)
        elif word == r"\end{document}":
            self.ended = True
        elif opening := self.definitions.opening(word):
            return self._display(source, token, *opening)
        elif word in ("{", r"\begingroup") or (word.startswith(r"\begin{") and word != r"\begin{document}"):
            follows_command = _BEFORE_ARGUMENT.search(text[max(0, start - 40) : start])
            self.definitions.enter(is_argument=word == "{" and bool(follows_command))
        elif word in ("}", r"\endgroup") or word.startswith(r"\end{"):
            self.definitions.leave()
        elif word in _ONLY_IN_FORMULAS:
            self.loose += [source.place(start)] if source.path.suffix not in LOADERS.values() else []
        elif word[1:].isalpha() and not (body and INPUTS.intersection(_TOKEN.findall(body))):
            self._unknown(source, word, end)
        return end

    def _forget_switches(self, text: str) -> None:
        """Both branches are read of a switch that the text may set."""
        names = {rf"\if{switch[1] or switch[2]}" for switch in _SWITCH.finditer(text)}
        self.flags |= dict.fromkeys(names & self.flags.keys())

    def _run(self, source: Source, token: re.Match[str], body: str) -> None:
        """Allow for what one of the author's commands does: it may set switches, redefine macros and input files."""
        self._forget_switches(body)
        self.definitions.distrust(body)
        if token[0] in INPUTS or not INPUTS.intersection(_TOKEN.findall(body)):
            return
        end = token.end()
        while source.text.startswith("{", end):
            end = group_end(source.text, end)
        try:
            call = self.definitions.macros.expand(visible(source.text[token.start() : end]))
        except InputError:
            call = ""
        if not (inputs := [each for each in _TOKEN.finditer(call) if each[0] in INPUTS]):
            self.parts.append(Mark(source.place(end), "", f"The file that {token[0]} inputs was not read."))
        for each in inputs:
            self._input(source.place(end), source, call, each[0], each.end())

    def _is_conditional(self, word: str) -> bool:
        return word in self.flags or word in _CONDITIONALS or word.startswith(r"\if@")

    def _branch(self, text: str, word: str, end: int) -> int:
        if word == r"\fi":
            del self.branches[-1:]
            return end
        if word == r"\else":
            if not (self.branches and self.branches[-1]):
                return end
        else:
            outcome = False if word == r"\if" and re.match(r"\s*0\s", text[end : end + 4]) else self.flags.get(word)
            if outcome is not None and text[max(0, end - 80) : end - len(word)].rstrip().endswith(r"\unless"):
                outcome = not outcome
            self.branches.append(outcome is not None)
            if outcome is not False:
                return end
        depth = 0
        for token in _TOKEN.finditer(text, end):
            if token[0] == r"\else" and not depth:
                return token.end()
            depth += self._is_conditional(token[0]) - (token[0] == r"\fi")
            if depth < 0:
                self.branches.pop()
                return token.end()
        raise InputError(f"{self.reading[-1].name!r} has a {word} with no \\fi")

    def _load(self, text: str, word: str, end: int) -> int:
        """Read the packages and the class that lie beside the manuscript."""
        names, end = names_after(word, text, end)
        for name in (each.strip() for each in visible("".join(names)).split(",")):
            if name == "physics":
                self.definitions.read(PHYSICS, 0, certain=True)
            found = find(word, [name + LOADERS[word]], self.folders, self.folders[0])
            if found and Path(os.path.realpath(found.path)) not in self.seen:
                self.file(found.path)
        return end

    def _follow(self, found: Found) -> None:
        outer, self.folders = self.folders, found.folders
        self.file(found.path)
        self.folders = outer

    def _input(self, place: Place, source: Source, text: str, word: str, end: int) -> int:
        names, end = names_after(word, text, end)
        if not names:
            self.parts.append(Mark(place, "", f"The file of this {word} is not named, so it was not read."))
            return end
        names = [visible(name).strip() for name in names]
        names = [self.definitions.macros.expand(name).replace(" ", "") if "\\" in name else name for name in names]
        if found := find(word, names, self.folders, source.path.parent):
            self._follow(found)
            self.ended &= word not in SUBFILES  # its \end{document} may lie in a file that it inputs
        elif word != r"\InputIfFileExists" and names[-1] and not comes_with_tex(names[-1]):
            fault = f"There is no file {os.path.join(*names)!r}, so any marks and macros in it were not read."
            self.parts.append(Mark(place, "", fault))
        return end

    def _unknown(self, source: Source, word: str, end: int) -> None:
        """A command that we do not know may bring in a file. That is read, or else reported; never passed over."""
        found = named_by(word, source.text, end, self.folders, source.path.parent)
        if found is None or (real := Path(os.path.realpath(found.path))) in self.reading:
            return
        if seems_to_input(word):
            self._follow(found)
        else:
            fault = f"The command {word} is not known, and {found.path.name!r}, which it names, was not read."
            self.parts.append(report := Mark(source.place(end), "", fault))
            self.named[report] = real

    def drop_waiting(self, unless_adjacent: tuple[Source, int] | None = None) -> None:
        """Report the marks that wait for a display, unless only space parts them from a further mark."""
        if self.waiting and unless_adjacent:
            (source, start), (here, end) = self.waiting[-1], unless_adjacent
            if source is here and not visible(source.text[start:end]).strip():
                return
        self.parts += [source.marks[offset] for source, offset in self.waiting]
        self.waiting = []

    def _marks_before(self, source: Source, start: int) -> tuple[Mark, ...]:
        """A mark must not pass to another display when its own has been deleted or commented out."""
        if self.waiting:
            home, offset = self.waiting[-1]
            between = home.text[offset:start].replace(HIDDEN, " ").strip(MARK + " \t\n")
            raw = home.raw[offset:start]
            parted = between and re.search(r"\n[ \t]*\n", raw[raw.find(between[0], raw.find("\n")) :])
            hidden = " ".join(raw[slice(*run.span())] for run in re.finditer("\0+", home.text[offset:start]))
            commented = any(self.definitions.opening("".join(word.split())) for word in _TOKEN.findall(hidden))
            commented |= bool(re.search(r"\\(?:iffalse|else|fi)\b", between))
            parted = parted or _OTHER_FORMULA.search(between)
            if home is not source or parted or commented or re.search(r"\\(?:(?:sub)*section|par)\b", between):
                self.drop_waiting()
        marks, self.waiting = tuple(home.marks[offset] for home, offset in self.waiting), []
        return marks

    def _check_subequations(self, source: Source, start: int) -> None:
        """A mark before `subequations` may be meant for all its displays, so a later one must not pass unread."""
        before = next((each for each in reversed(self.formulas) if each.kind != INLINE), None)
        opened = source.text.rfind(r"\begin{subequations}", 0, before.opened) if before and before.marks else -1
        if before and before.source is source and opened >= 0 and r"\end{subeq" not in source.text[opened:start]:
            fault = "This mark covers only the first display of the subequations; give each its own."
            early = (mark for mark in before.marks if mark.place.line <= source.place(opened).line)
            self.parts += (mark._replace(fault=fault) for mark in early)

    def _display(self, source: Source, token: re.Match[str], kind: str, argument: int) -> int:
        """The display is that `argument` of the token, or else runs to a closing word."""
        text, start = source.text, token.end()
        if argument > 0:
            end = start
            for _ in range(argument):
                if not (brace := _ARGUMENT.match(text, end)):
                    return token.end()
                start, end = brace.end(), group_end(text, brace.end() - 1)
            stop = end - 1
        else:
            for _ in range(-argument):
                start = group_end(text, brace.end() - 1) if (brace := _ARGUMENT.match(text, start)) else start
            for closer in _TOKEN.finditer(text, start):
                if self.definitions.closes("".join(closer[0].split())):
                    break
            else:
                place = source.place(token.start())
                self.drop_waiting()
                self.parts.append(Mark(place, "", "This display never ends, so the rest of its file was not read."))
                return len(text)
            stop, end = closer.span()
        marks = self._marks_before(source, token.start())
        if not marks:
            self._check_subequations(source, token.start())
        self.formulas.append(Display(source, token.start(), start, stop, kind, marks, self.definitions.macros))
        self.parts.append(self.formulas[-1])
        self.definitions.distrust(visible(text[start:stop]), only_global=True)
        return end


def read_document(path: str | os.PathLike[str], subjects: Collection[str] = ()) -> Document:
    """Read a file and those that it inputs. `subjects` are the words that a mark may start with."""
    walk = _Walk(Path(path).parent, subjects)
    walk.file(Path(path))
    walk.drop_waiting()
    parts = [part for part in walk.parts if isinstance(part, Display) or walk.named.get(part) not in walk.seen]
    parts = [p._replace(fault=p.fault or _NO_EQUATION) if isinstance(p, Mark) else p for p in parts]
    return Document(parts, walk.definitions.macros, walk.formulas, walk.seen, walk.loose)
