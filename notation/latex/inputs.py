"""Which file a command brings in, looked up as TeX and the import and subfiles packages do."""

import os
import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

_IMPORTS = {rf"\{sub}{name}" for sub in ("", "sub") for name in ("import", "inputfrom", "includefrom")}
_IMPORTS |= {r"\subimportlevel"}
SUBFILES = {r"\subfile", r"\subfileinclude"}
INPUTS = {r"\input", r"\include", r"\InputIfFileExists", *SUBFILES, *_IMPORTS}
LOADERS = {r"\usepackage": ".sty", r"\RequirePackage": ".sty", r"\documentclass": ".cls", r"\LoadClass": ".cls"}
_DISTRIBUTED = re.compile(
    r"(glyphtounicode|epsf|xy|xypic|amssym|psfig|pdfcolor|Qcircuit)(\..*)?|.*\.(def|cfg|clo|fd|ldf|rtx)|.*@.*"
)

_FILE = re.compile(r"\*?\s*(?:\[[^\]]{0,500}\]\s*)?\{([^{}]*)\}|\s*([^\s{}\\\0\1]+)")
_PATHS = re.compile(r"\*?(?:\[[^\]]{0,200}\])?((?:\s?\{[\w./ -]{0,200}\}){1,3})")
_INPUT_LIKE = re.compile("input|import|include|subfile", re.IGNORECASE)
# Commands whose argument may be spelt like a file of the manuscript, and is not run.
_ONLY_NAMING = re.compile(
    "verb|listing|minted|graphic|pdf|svg|only|ref|label|cite|bib|section|chapter|part|paragraph|title|caption|index|"
    r"text|math|emph|url|path|external|Exists|Provides|^\\(?:begin|end|tag|item|mbox|fig|eq)",
    re.IGNORECASE,
)


class Found(NamedTuple):
    """A file, and the folders in which its own inputs are looked up, first to last."""

    path: Path
    folders: tuple[Path, ...]


def names_after(command: str, text: str, position: int) -> tuple[list[str], int]:
    """The arguments that name the file, and where they end. An import has its folder first."""
    names = []
    for _ in range(2 if command in _IMPORTS else 1):
        if argument := _FILE.match(text, position):
            names.append((argument[1] or argument[2] or "").strip().strip('"'))
            position = argument.end()
    return names, position


def _files(folders: Sequence[Path], name: str) -> Iterator[Path]:
    paths = (Path(os.path.normpath(folder / each)) for folder in folders for each in (f"{name}.tex", name))
    return filter(os.path.isfile, paths)


def find(command: str, names: Sequence[str], folders: tuple[Path, ...], beside: Path) -> Found | None:
    """`folders` end with that of the main file. The folder `beside` the file being read is the last resort."""
    is_from_main = command in _IMPORTS and not command.startswith(r"\sub")
    searched = (*(folders[::-1] if is_from_main else folders), beside)
    if (path := next(_files(searched, os.path.join(*names)), None)) is None:
        return None
    if len(names) > 1:
        return Found(path, (path.parents[len(Path(names[-1]).parts) - 1], *folders))
    return Found(path, (path.parent, *folders) if command in SUBFILES else folders)


def named_by(command: str, text: str, position: int, folders: tuple[Path, ...], beside: Path) -> Found | None:
    """The .tex file that the arguments of an unknown command name, if there is one."""
    if not (arguments := _PATHS.match(text, position)) or _ONLY_NAMING.search(command):
        return None
    names = [name.strip() for name in re.findall(r"\{([^{}]*)\}", arguments[1])]
    for spelling in (*pairwise(names), *zip(names)):
        found = find("", spelling, folders, beside) if len(spelling[-1]) > 1 else None
        if found and found.path.suffix == ".tex":
            return found
    return None


def seems_to_input(command: str) -> bool:
    """Whether an unknown command has the name of one that inputs a file."""
    return bool(_INPUT_LIKE.search(command))


def comes_with_tex(name: str) -> bool:
    """Whether a file that was not found belongs to TeX or to a package, and so is no part of the manuscript."""
    return bool(_DISTRIBUTED.fullmatch(name))
