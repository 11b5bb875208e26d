"""Walk through a manuscript as TeX would, and collect its displays with their marks and macros."""

import os
import re
from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path

from ...support.errors import InputError
from .definitions import DEFINERS, Definitions
from .displays import Display
from .macros import Macros
from .sources import HIDDEN, MARK, MAX_BYTES, Mark, Place, Source, group_end, visible

MAX_FILES = 2_000
MAX_DEPTH = 50  # of files within files

_TOKEN = re.compile(r"\\(?:begin|end)\s*\{[^{}]{1,60}\}|\\[A-Za-z@]+|\\.|\$\$?|[{}\1]", re.DOTALL)
_IMPORTS = {rf"\{sub}{name}" for sub in ("", "sub") for name in ("import", "inputfrom", "includefrom")}
_INPUTS = {r"\input", r"\include", r"\subfile", r"\subfileinclude", r"\InputIfFileExists", *_IMPORTS}
_SWITCH = re.compile(
    r"\\([A-Za-z@]+)(?:true|false)(?![A-Za-z])|\\(?:let\s*\\if|(?:setbool|bool)[a-z]*\s*\{)([A-Za-z@]+)"
)
_OTHER_FORMULA = re.compile(r"\\end\s*\{|\A(?:\$|\\\()[^$]*?=")
_FILE = re.compile(r"\s*(?:\[[^\]]{0,500}\]\s*)?\{([^{}]*)\}|\s*([^\s{}\\\0\1]+)")
_DISTRIBUTED = {"glyphtounicode", "epsf", "xy", "xypic", "amssym", "psfig", "pdfcolor", "Qcircuit"}  # come with TeX
_CONDITIONALS = {rf"\if{name}" for name in ["", *"x num dim odd case cat defined csname mmode vmode hmode pdf".split()]}
_BEFORE_ARGUMENT = re.compile(r"(?:\\[A-Za-z@]+\*?|[}\]])\0*\Z")
_NO_EQUATION = "This mark has no equation: a display must follow it in the same paragraph."


@dataclass
class Document:
    """In reading order: the displays, and the marks and files that went astray. `macros` are those at the end."""

    parts: list[Display | Mark] = field(default_factory=list)
    macros: Macros = field(default_factory=Macros)


class _Walk:
    def __init__(self, folder: Path, subjects: Collection[str]) -> None:
        self.folder, self.subjects, self.allowance, self.files = folder, subjects, MAX_BYTES, 0
        self.parts, self.definitions, self.ended = list[Display | Mark](), Definitions(), False
        self.reading, self.packages = list[Path](), set[Path]()
        self.flags: dict[str, bool | None] = {r"\iftrue": True, r"\iffalse": False}
        self.branches: list[bool] = []  # for each open conditional, whether its outcome is known
        self.waiting: list[tuple[Source, int]] = []  # marks before their display

    def file(self, path: Path, is_part: bool = False) -> None:
        """With `is_part`, the file's \\end{document} ends only that file."""
        if (real := Path(os.path.realpath(path))) in self.reading:
            circle = [*self.reading[self.reading.index(real) :], real]
            raise InputError(f"the files input each other in a circle: {' → '.join(each.name for each in circle)}")
        self.files += 1
        if self.files > MAX_FILES or len(self.reading) > MAX_DEPTH:
            raise InputError(f"the manuscript inputs over {MAX_FILES:,} files, or nests them over {MAX_DEPTH} deep")
        source = Source(path, self.allowance, self.subjects)
        self.allowance -= source.size
        self.reading.append(real)
        position = 0
        while not self.ended and (token := _TOKEN.search(source.text, position)):
            position = self._step(source, token)
        self.reading.pop()
        self.ended &= not is_part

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
        elif word == "$":  # to its partner, so that $a$$b$ opens no display
            partner = re.compile(r"(?:[^$\\\n\1]|\\.|\n(?![ \t]*\n))*+\$", re.DOTALL).match(text, end)
            return partner.end() if partner else end
        elif word in DEFINERS:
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
        elif word in _INPUTS or word in (r"\usepackage", r"\RequirePackage"):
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
        return end

    def _forget_switches(self, text: str) -> None:
        """Both branches are read of a switch that the text may set."""
        names = {rf"\if{switch[1] or switch[2]}" for switch in _SWITCH.finditer(text)}
        self.flags |= dict.fromkeys(names & self.flags.keys())

    def _run(self, source: Source, token: re.Match[str], body: str) -> None:
        """Allow for what one of the author's commands does: it may set switches, redefine macros and input files."""
        self._forget_switches(body)
        self.definitions.distrust(body)
        if not _INPUTS.intersection(_TOKEN.findall(body)):
            return
        end = token.end()
        while source.text.startswith("{", end):
            end = group_end(source.text, end)
        try:
            call = self.definitions.macros.expand(visible(source.text[token.start() : end]))
        except InputError:
            call = ""
        if not (inputs := [each for each in _TOKEN.finditer(call) if each[0] in _INPUTS]):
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
        raise InputError(f"{str(self.reading[-1])!r} has a {word} with no \\fi")

    def _input(self, place: Place, source: Source, text: str, word: str, end: int) -> int:
        if not (argument := _FILE.match(text, end)):
            self.parts.append(Mark(place, "", f"The file of this {word} is not named, so it was not read."))
            return end
        name, before = visible(argument[1] or argument[2] or "").strip().strip('"'), self.folder
        if word not in _INPUTS:
            for package in (self.folder / f"{each.strip()}.sty" for each in name.split(",")):
                if package not in self.packages and os.path.isfile(package):
                    self.packages.add(package)
                    self.file(package)
            return argument.end()
        if word in _IMPORTS and (second := _FILE.match(text, argument.end())):
            self.folder, name, argument = self.folder / name, second[1] or second[2] or "", second
        if "\\" in name:
            name = self.definitions.macros.expand(name).replace(" ", "")
        paths = [folder / each for folder in (self.folder, source.path.parent) for each in (f"{name}.tex", name)]
        if path := next(filter(os.path.isfile, paths), None):
            self.file(path, is_part=word.startswith(r"\subfile"))
        elif word != r"\InputIfFileExists" and name.partition(".")[0] not in _DISTRIBUTED:
            fault = f"There is no file {name!r}, so any marks and macros in it were not read."
            self.parts.append(Mark(place, "", fault))
        self.folder = before
        return argument.end()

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

    def _display(self, source: Source, token: re.Match[str], kind: str, wraps: bool) -> int:
        text, start = source.text, token.end()
        if wraps:
            if not (brace := re.compile(r"\s*\{").match(text, start)):
                return start
            start, end = brace.end(), group_end(text, brace.end() - 1)
            stop = end - 1
        else:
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
        self.parts.append(Display(source, token.start(), start, stop, kind, marks, self.definitions.macros))
        self.definitions.distrust(visible(text[start:stop]), only_global=True)
        return end


def read_document(path: str | os.PathLike[str], subjects: Collection[str] = ()) -> Document:
    """Read a file and those that it inputs. `subjects` are the words that a mark may start with."""
    walk = _Walk(Path(path).parent, subjects)
    walk.file(Path(path))
    walk.drop_waiting()
    parts = [p._replace(fault=p.fault or _NO_EQUATION) if isinstance(p, Mark) else p for p in walk.parts]
    return Document(parts, walk.definitions.macros)
