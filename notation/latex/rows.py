"""Cut a display into its rows."""

import re
from collections.abc import Iterator

from .displays import GAPS, ROW_END, Display, Equation, Piece, solid_roles
from .sources import MARK, Mark, group_end, visible
from .tokens import SPACE, is_wide

_TOKEN = re.compile(
    r"\\(?:begin|end)\s*\{[^{}]*\}|\\\\\*?(?:\[[-\d.\s]+[a-z]{2}\s*\])?"
    r"|\\not\s*=|\\[A-Za-z]+\s*|\\.|:=|=:|<=|>=|!=|\s+|.",
    re.DOTALL,
)
_LAYOUT = re.compile(r"\\(?:begin|end)\s*\{(?:split|aligned|alignedat|gathered|multlined)\}")
_LAYOUT_OPTIONS = re.compile(r"(?:\[[tbc]\])?(?:(?<=at\})\{\d+\}|(?<=\])\{\d+\})?")
_ONLY_ROW_END = re.compile(r"\s*(?:\\no(?:number|tag)\s*)?\\\\")
_TIES = re.compile(r"(?<!\\)(?:(?:~|\\[ ;])\s*){3,}")
_NEXT_SIDE = re.compile(r"\s*&\s*=")
_WRAPPERS = {r"\boxed", r"\lefteqn", r"\shoveleft", r"\shoveright"}
_INTERTEXTS = {r"\intertext", r"\shortintertext", r"\noalign"}
_NOTES = {r"\label", r"\tag", r"\phantom", r"\hphantom", r"\vphantom", *_INTERTEXTS}
_TEXTS = {r"\text", r"\textrm", r"\mbox", r"\hbox", r"\textit", r"\mathrm"}
_UNSEEN = r"(?:[\s\0,.;]|\\[,;]|\\label\{[^{}]*\})*"
_SYSTEM = re.compile(  # equations under one brace, or in an array
    rf"{_UNSEEN}(?:\\left\s*(?:\\\{{|\.)\s*)?\\begin\{{([dr]?cases|array|aligned)\}}(?:(?<=array\}})\s*\{{[lcr ]*\}})?"
    rf"((?:(?!\\end\{{\1\}}).)*)\\end\{{\1\}}\s*(?:\\right\s*(?:\.|\\\}}))?{_UNSEEN}",
    re.DOTALL,
)
_BLANKS = GAPS | {"", "\\", "~", r"\,", r"\;", r"\:", r"\!", r"\displaystyle", r"\MoveEqLeft"}
_BRACKETS = {"(": 1, "[": 1, r"\{": 1, ")": -1, "]": -1, r"\}": -1}


def _stretches(display: Display, expand: bool) -> Iterator[tuple[int, str | Mark, list[int]]]:
    """The marks, and the text between marks and row ends, with macros expanded.

    Each comes with its offset, and with the line of each = in it.
    """
    text, start, stop, depth, marks = display.source.text, display.start, display.stop, 0, list[int]()
    if (system := _SYSTEM.fullmatch(text, start, stop)) and "=" in system[2]:
        start, stop = system.span(2)
    if columns := re.compile(r"\s*\{\w+\}").match(text, start) if display.kind.endswith(("at", "Eeqnarray")) else None:
        start = columns.end()
    for match in re.compile(r"\\\\\*?(?:\[[^\]]{0,12}\])?|\\.|[{}\1]|\Z", re.DOTALL).finditer(text, start, stop):
        depth += {"{": 1, "}": -1}.get(match[0], 0)
        if match[0] == MARK:
            marks.append(match.start())
        if not match[0] or (not depth and match[0].startswith((MARK, "\\\\"))):
            stretch = text[start : match.end()]
            first = start + len(stretch) - len(stretch.lstrip(" \t\n\0"))
            lines = [display.source.place(start + sign.start()).line for sign in re.finditer("=", stretch)]
            yield first, display.macros.expand(visible(stretch)) if expand else visible(stretch), lines
            yield from ((offset, display.source.marks[offset], []) for offset in marks)
            start, marks = match.end(), []


def rows_of(display: Display, expand: bool) -> list[Equation]:
    """Rows end only outside braces and matrices. A mark goes with the row that it stands in or before."""
    rows, groups, brackets = [Equation(display.source.place(display.opened))], list[bool](), 0
    latest: list[Mark] = []
    for offset, text, lines in _stretches(display, expand):
        if isinstance(text, Mark):
            rows[-1].marks.append(text)
            latest.append(text)
            continue
        carried = latest if _ONLY_ROW_END.match(text) else []  # a mark just before \\ may mean either row
        latest = latest if not text.strip() else []
        if len(rows) > 1 and not solid_roles(rows[-1].pieces):
            rows[-1].place = display.source.place(offset)
        text = _TIES.sub(r"\\quad ", SPACE.sub(lambda space: r"\quad " if is_wide(space[0]) else space[0], text))
        if not any(groups) and _NEXT_SIDE.match(text):  # a bracket that was never closed spoils only its own side
            brackets = 0
        text = re.sub(r":\s*&\s*=", "&:=", text)
        position, line = 0, display.source.place(offset).line
        equals = [sign.start() for sign in re.finditer("=", text)]
        line_at = dict(zip(equals, lines, strict=True)) if len(equals) == len(lines) else {}
        while token := _TOKEN.match(text, position):
            word, position, row = "".join(token[0].split()), token.end(), rows[-1]
            line = line_at.get(position - 1, line)
            outside = not any(groups)
            brace = re.compile(r"\*?\s*\{").match(text, position)
            if word in _NOTES | _TEXTS and brace:
                position = group_end(text, brace.end() - 1)
                inside = text[brace.end() : position - 1].strip()
                if word == r"\label":
                    row.label = row.label or inside
                elif word in _INTERTEXTS:
                    if solid_roles(row.pieces):
                        row.pieces.append(Piece(" ", ROW_END, is_blank=True))
                        rows.append(Equation(display.source.place(offset), marks=list(row.marks)))
                    rows[-1].interrupted, brackets = True, 0
                elif word in _TEXTS:
                    role = rf"\text{{{inside.strip(',~ ')}}}" if outside and not brackets else ""
                    row.pieces.append(Piece(text[token.start() : position], role, inside in ("", ".", ",")))
            elif word in _WRAPPERS and brace:
                groups.append(False)
                position = brace.end()
            elif _LAYOUT.fullmatch(word):
                position = options.end() if (options := _LAYOUT_OPTIONS.match(text, position)) else position
            elif word == "}" and groups and not groups[-1]:
                groups.pop()
            elif word.startswith("\\\\") and outside:
                row.pieces.append(Piece(" ", ROW_END, is_blank=True))
                if not brackets and display.kind != "multline":
                    rows.append(Equation(display.source.place(offset), marks=list(carried)))
            elif word == "{" and text.startswith("}", position):
                row.pieces.append(Piece("{}", is_blank=True))
                position += 1
            elif word not in (r"\nonumber", r"\notag"):
                if word == "{" or word.startswith(r"\begin"):
                    groups.append(True)
                elif word == "}" or word.startswith(r"\end"):
                    del groups[-1:]
                is_script = bool(row.pieces) and row.pieces[-1].text.strip() in ("_", "^")  # the + of σ_+
                role = word if outside and not is_script and not brackets else ""
                brackets = max(0, brackets + _BRACKETS.get(word, 0) * outside)
                row.pieces.append(Piece(" " if outside and word == "&" else token[0], role, word in _BLANKS, line))
    return rows
