"""Text and formulas as LaTeX that compiles with the packages of texlive-latex-recommended."""

import re
import unicodedata
from collections.abc import Iterable, Sequence

PREAMBLE = r"""\documentclass[10pt,a4paper]{article}
\usepackage[margin=18mm]{geometry}
\usepackage{amsmath,amssymb,array,booktabs,graphicx,longtable}
\setlength{\parindent}{0pt}
\setlength{\emergencystretch}{3em}
"""
# Each file that uses \piece carries this, so that it can be \input on its own.
PIECE = r"""\providecommand{\piece}[1]{{\sbox0{$\displaystyle #1$}%
\ifdim\wd0>\linewidth\resizebox{\linewidth}{!}{\usebox0}\else\usebox0\fi}\hspace{0pt}}
"""

# A letter with a subscript, as in τ_sr or H_Θ; not a name such as gamma_up.
SUBSCRIPTED = re.compile(r"(?<![A-Za-z_])([^\W\d_])_([^\W_]{1,4})(?!\w)")

_MATHS = {
    "γ̄": r"\bar\gamma", "γ̆": r"\breve\gamma", "Θ̃": r"\tilde\Theta", "Θ*": r"\Theta^\star", "↑": r"_\uparrow",
    "↓": r"_\downarrow", "→": r"\to", "∞": r"\infty", "≪": r"\ll", "≫": r"\gg", "≈": r"\approx", "≤": r"\le",
    "≥": r"\ge", "≠": r"\ne", "∼": r"\sim", "≲": r"\lesssim", "±": r"\pm", "−": "-", "×": r"\times", "·": r"\cdot",
    "⟨": r"\langle", "⟩": r"\rangle", "√": r"\surd", "ℓ": r"\ell", "℘": r"\wp", "′": "'", "½": r"\tfrac12", "<": "<",
    ">": ">", "|": "|", "*": r"\ast", "\\": r"\backslash", "{": r"\{", "}": r"\}", "~": r"\sim", "^": r"\hat{\ }",
    "ε": r"\epsilon", "∫": r"\int", "$": r"\$", "[": "[", "]": "]",
    "⋆": r"^\star", "ϕ": r"\phi", "φ": r"\varphi", "∂": r"\partial", "∑": r"\sum", "∈": r"\in", "∝": r"\propto",
    "H*": r"H^\star", "Γ̄": r"\bar\Gamma", "≳": r"\gtrsim", "∓": r"\mp", "ϑ": r"\vartheta",
}  # fmt: skip
_TEXT = {"&": r"\&", "%": r"\%", "#": r"\#", "_": r"\_", "–": "--", "—": "---", "…": r"\dots{}", '"': "''"}
_TEXT |= {"“": "``", "”": "''", "’": "'", "‘": "`", "-": "-{}", "\n": " "}
_SPECIAL = re.compile("|".join([*map(re.escape, _MATHS), "[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+", "[₀-₉]+", "(?s:.)"]))


def _character(found: re.Match[str]) -> str:
    letters = found[0]
    if letters in _MATHS:
        return f"${{}}{_MATHS[letters]}$" if _MATHS[letters][0] in "_^" else f"${{{_MATHS[letters]}}}$"
    if letters in _TEXT or (letters.isascii() and letters.isprintable()):
        return _TEXT.get(letters, letters)
    name = unicodedata.name(letters[0], "")
    if name.startswith(("SUPERSCRIPT", "SUBSCRIPT")):
        digits = unicodedata.normalize("NFKC", letters).replace("−", "-")
        return f"${{}}{'^' if name.startswith('SUPER') else '_'}{{{digits}}}$"
    if letters in "αβγδζηθκλμνξπρστφχψωΓΔΘΛΞΠΣΦΨΩ":
        letter = name.split()[-1].lower().replace("lamda", "lambda")
        return f"$\\{letter.capitalize() if 'CAPITAL' in name else letter}$"
    return f"(U+{ord(letters):04X})"


def text(words: str) -> str:
    """Words that stay words, whatever characters they hold."""
    parts = SUBSCRIPTED.split(words)
    escaped = [_SPECIAL.sub(_character, part) for part in parts]
    joined = "".join(rf"\textsubscript{{{part}}}" if n % 3 == 2 else part for n, part in enumerate(escaped))
    return re.sub(r"\b(Eqs?|Figs?|Sec|App)\. ", r"\1.~", joined.replace("$$", ""))


def code(name: str) -> str:
    """A name as it is typed. A line may break after a hyphen."""
    typed = _SPECIAL.sub(_character, name).replace(r"\_", r"\char95{}").replace("-{}", r"-\allowbreak{}")
    return rf"\texttt{{{typed}}}"


def formula(lines: Iterable[Sequence[str]]) -> str:
    """Lines of pieces: a line breaks between pieces, and a piece that is still too wide is scaled to fit."""
    return r"\newline ".join("".join(rf"\piece{{{piece}}}" for piece in line) for line in lines)


def long_table(caption: str, columns: Sequence[tuple[str, float]], rows: Iterable[Sequence[str] | str]) -> str:
    """A table over several pages. Each column has a heading and a share of the width; a lone string spans them all."""

    def cell(share: float) -> str:
        style = r"\raggedright\arraybackslash\lineskip=3pt\lineskiplimit=2pt"
        return rf">{{{style}}}p{{\dimexpr{share}\linewidth-2\tabcolsep}}"

    heading = rf"\toprule {' & '.join(name for name, _ in columns)} \\ \midrule"
    title = rf"\caption{{{text(caption)}}} \\ " if caption else ""
    body = [
        rf"\addlinespace\multicolumn{{{len(columns)}}}{{{cell(1)}}}{{{row}}} \\*"
        if isinstance(row, str)
        else " & ".join(row) + r" \\ \addlinespace[3pt]"
        for row in rows
    ]
    lines = [
        r"{\small\setlength{\LTcapwidth}{\linewidth}",
        rf"\begin{{longtable}}{{{''.join(cell(s) for _, s in columns)}}}",
        rf"{title}{heading} \endfirsthead",
        rf"{heading} \endhead \bottomrule \endfoot",
        *body,
        r"\end{longtable}}",
    ]
    return PIECE + "\n".join(lines) + "\n"


def document(body: str, preamble: str = "") -> str:
    """A whole document."""
    return f"{PREAMBLE}{preamble}\\begin{{document}}\n{body}\\end{{document}}\n"
