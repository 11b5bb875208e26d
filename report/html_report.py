"""The report as one page that works offline."""

import html
import re
from collections.abc import Iterable

from ..derivations.statements.result import Form, Result
from .audit import INTRODUCTION, TITLE, Audit
from .blocks import Block, Heading, Line, Link, Span, Strong, Table
from .gallery import GALLERIES, ReportFigure
from .html_maths import Typesetter
from .latex import SUBSCRIPTED
from .summary import summary

_STYLE = """
body { font: 17px/1.5 Georgia, "DejaVu Serif", serif; color: #1a1a1a; background: #fff;
  margin: 0 auto; max-width: 54rem; padding: 1rem; overflow-wrap: anywhere }
h1 { font-size: 1.7rem; line-height: 1.2 } h2 { margin-top: 2.2rem }
article h3 { font-size: 1rem; margin: 0 0 .4rem } h3 small { font: .75rem monospace; color: #555 }
.extension { border-left: 4px solid #009e73; padding-left: .7rem }
.claim { font: .8em monospace; text-decoration-color: #b5cfdf } .display { text-align: center }
a { color: #005a8e } nav a { margin-right: 1em; white-space: nowrap }
.table { overflow-x: auto } table { border-collapse: collapse; font-size: .93rem; overflow-wrap: normal }
td, th { padding: .3rem .9rem .3rem 0; vertical-align: top; text-align: left; border-bottom: 1px solid #ddd }
td:first-child, .numeric { white-space: nowrap } .numeric { text-align: right }
li { margin-bottom: .6rem } ul { padding-left: 1.2rem }
.verdict { font: bold .75rem sans-serif; padding: .1rem .45rem; border-radius: .3rem;
  background: #e8e8e8; display: inline-block }
.differs, .substance, .undecided { background: #b84a00; color: #fff } .proved { background: #0072b2; color: #fff }
.confirmed { background: #cfe8f7 } .approximate { background: #e0f0e6 } .measured { background: #f7e3b0 }
article { border-top: 1px solid #ccc; padding: .8rem 0 }
dl { display: grid; grid-template-columns: 6.5rem minmax(0, 1fr); gap: .3rem .6rem; margin: 0; font-size: .93rem;
  align-items: baseline }
dt { color: #555; font-style: italic } dd { margin: 0 }
.piece { max-width: 100%; margin: .15em 0; overflow: visible }
figure { margin: 2rem 0 } img { display: block; max-width: 100%; margin: auto } figcaption { font-size: .93rem }
@media (max-width: 36rem) { dl { grid-template-columns: minmax(0, 1fr); gap: 0 } dd { margin-bottom: .4rem } }
"""


def _text(words: str) -> str:
    return SUBSCRIPTED.sub(r"\1<sub>\2</sub>", html.escape(words))


def _badge(result: Result) -> str:
    words = f"{result.verdict}: {result.qualifier}" if result.qualifier else result.verdict
    return f'<span class="verdict {result.category}">{words}</span>'


def _span(span: Span) -> str:
    if isinstance(span, Link):
        return f'<a class="claim" href="#{span.id}">{span.id}</a>'
    return f"<b>{_text(span.words)}</b>" if isinstance(span, Strong) else _text(span)


def _line(line: Line) -> str:
    return "".join(map(_span, line))


def _table(table: Table) -> str:
    def row(tag: str, cells: Iterable[str]) -> str:
        opening = [f'<{tag} class="numeric">' if column.numeric else f"<{tag}>" for column in table.columns]
        return "<tr>" + "".join(f"{start}{cell}</{tag}>" for start, cell in zip(opening, cells, strict=True)) + "</tr>"

    rows = [row("th", (column.heading for column in table.columns))]
    rows += [row("td", map(_line, cells)) for cells in table.rows]
    return f'<div class="table"><table>{"".join(rows)}</table></div>'


def _anchor(heading: Heading) -> str:
    """Capitals keep it apart from every claim's id."""
    return re.sub(r"\W+", "-", heading.words)


def _heading(heading: Heading) -> str:
    tag = f"h{heading.level + 1}"
    return f'<{tag} id="{_anchor(heading)}">{_text(heading.words)}</{tag}>'


def _block(block: Block, maths: Typesetter) -> str:
    if isinstance(block, Heading):
        return _heading(block)
    if isinstance(block, Table):
        return _table(block)
    if isinstance(block, Form):
        return f'<p class="display">{maths.formula(block.lines, block.readable)}</p>'
    if isinstance(block, list):
        return "<ul>" + "".join(f"<li>{_line(line)}</li>" for line in block) + "</ul>"
    return f"<p>{_line(block)}</p>"


def _claim(result: Result, maths: Typesetter) -> str:
    def form(each: Form) -> str:
        return maths.formula(each.lines, each.readable) if each.lines else _text(each.text)

    shown = result.fields(form, _text, lambda other: _span(Link(other)))
    fields = "".join(f"<dt>{name}</dt><dd>{value}</dd>" for name, value in shown.items())
    heading = f"{_badge(result)} {_text(f'{result.place}: {result.title}')} <small>{result.id}</small>"
    return f'<article id="{result.id}" class="{result.origin}"><h3>{heading}</h3><dl>{fields}</dl></article>'


def _figure(figure: ReportFigure) -> str:
    stem = f"figures/{figure.stem}"
    links = f'<a href="{stem}.pdf">PDF</a>, <a href="{stem}.csv">data</a>'
    caption = f"<figcaption><b>{_text(figure.label)}.</b> {_text(figure.caption)} ({links})</figcaption>"
    return f'<figure><img src="{stem}.svg" alt="{html.escape(figure.caption)}">{caption}</figure>'


def page(audit: Audit) -> str:
    """The whole of index.html."""
    maths, blocks = Typesetter(), summary(audit.verification)
    body = [_block(block, maths) for block in blocks]
    contents = [block for block in blocks if isinstance(block, Heading) and block.level == 1]

    def add(heading: str, *content: str) -> None:
        contents.append(Heading(heading))
        body.extend([_heading(contents[-1]), *content])

    for heading, results in audit.listings.items():
        add(heading, *(_claim(result, maths) for result in results))
    for heading, note, figures in GALLERIES:
        add(heading, _block((note,), maths), *map(_figure, figures))
    add("How this was made", f"<p><code>{html.escape(audit.command)}</code></p><p>{audit.versions}.</p>")
    links = " ".join(f'<a href="#{_anchor(heading)}">{_text(heading.words)}</a>' for heading in contents)
    parts = [f"<h1>{TITLE}</h1>", *(_block((words,), maths) for words in INTRODUCTION), f"<nav>{links}</nav>", *body]
    head = '<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'
    head += f'<title>{TITLE}</title><link rel="icon" href="data:,"><style>{_STYLE}</style>'
    return "\n".join(
        ["<!DOCTYPE html>", f'<html lang="en"><head>{head}</head><body>', maths.glyphs(), *parts, "</body></html>\n"]
    )
