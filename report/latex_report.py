"""The report in LaTeX."""

from ..derivations.statements.result import Form, Result
from . import latex
from .audit import INTRODUCTION, TITLE, Audit
from .blocks import Block, Heading, Line, Link, Span, Strong, Table
from .gallery import GALLERIES, ReportFigure
from .latex import text
from .summary import summary

_PREAMBLE = r"""\usepackage{color}
\definecolor{link}{rgb}{0,0.25,0.45}
\usepackage[colorlinks,linkcolor=link,bookmarks=false]{hyperref}
\setlength{\parskip}{4pt}
\newenvironment{claim}{\begin{list}{}{\setlength{\leftmargin}{20mm}\setlength{\labelwidth}{18mm}%
\setlength{\itemsep}{1pt}\setlength{\parsep}{0pt}\setlength{\topsep}{0pt}}%
\small\raggedright\lineskip=3pt\lineskiplimit=2pt}{\end{list}}
"""


def _form(form: Form) -> str:
    return latex.formula(form.lines) if form.lines else text(form.text)


def _span(span: Span) -> str:
    if isinstance(span, Link):
        return rf"\hyperlink{{{span.id}}}{{\small {latex.code(span.id)}}}"
    return rf"\textbf{{{text(span.words)}}}" if isinstance(span, Strong) else text(span)


def _line(line: Line) -> str:
    return "".join(map(_span, line))


def _block(block: Block) -> str:
    if isinstance(block, Heading):
        level = "subsection" if block.level > 1 else "section"
        return rf"\{level}*{{{text(block.words)}}}"
    if isinstance(block, Table):
        columns = [(column.heading, column.share) for column in block.columns]
        return latex.long_table("", columns, [list(map(_line, row)) for row in block.rows])
    if isinstance(block, Form):
        return rf"\begin{{center}}{_form(block)}\end{{center}}"
    if isinstance(block, list):
        return "\n".join(
            [r"\begin{itemize}\itemsep=0pt", *(rf"\item {_line(line)}" for line in block), r"\end{itemize}"]
        )
    return rf"{{\raggedright {_line(block)}\par}}"


def _claim(result: Result) -> str:
    fields = result.fields(_form, text, lambda other: _span(Link(other)))
    items = "\n".join(rf"\item[\emph{{{name}}}] {value}" for name, value in fields.items())
    verdict = f"{result.verdict}: {result.qualifier}" if result.qualifier else result.verdict
    heading = text(f"{result.place}: {result.title} ({verdict})")
    name = rf"\hypertarget{{{result.id}}}{{\mdseries\footnotesize {latex.code(result.id)}}}"
    return f"\\subsubsection*{{\\raggedright {heading} {name}}}\n\\begin{{claim}}\n{items}\n\\end{{claim}}\n"


def _figure(figure: ReportFigure) -> str:
    size = rf"width=\linewidth,height={figure.height}\textheight,keepaspectratio"
    picture = rf"\includegraphics[{size}]{{figures/{figure.stem}.pdf}}"
    caption = rf"\textbf{{{text(figure.label)}.}} {text(figure.caption)}"
    return rf"\begin{{minipage}}{{\linewidth}}{{\centering{picture}\par}}\small {caption}\end{{minipage}}\bigskip"


def document(audit: Audit) -> str:
    """The whole of report.tex."""
    parts = [latex.PIECE + rf"\section*{{\LARGE {text(TITLE)}}}", *map(text, INTRODUCTION)]
    parts += map(_block, summary(audit.verification))
    for heading, results in audit.listings.items():
        parts += [r"\clearpage" + _block(Heading(heading)), *map(_claim, results)]
    for heading, note, figures in GALLERIES:
        parts += [r"\clearpage" + _block(Heading(heading)), text(note), *map(_figure, figures)]
    parts += [
        r"\section*{How this was made}",
        rf"{{\raggedright {latex.code(audit.command)}\par}}",
        text(f"{audit.versions}."),
    ]
    return latex.document("\n\n".join(parts) + "\n", _PREAMBLE)
