"""A proofread manuscript as one page that works offline."""

import os
from html import escape
from itertools import groupby
from pathlib import Path

from ..derivations.proofreading.results import Proofreading, ReadDisplay, Row, Step, StepVerdict
from .mathml import font_face, mathml

_MEANINGS = {
    StepVerdict.SUSPECT: "fails as printed, and holds after one small edit",
    StepVerdict.PROVED: "holds, given the definitions and assumptions listed with it",
    StepVerdict.CONFIRMED: "agrees numerically to 25 digits, without a proof",
    StepVerdict.DEFINITION: "gives a name a value",
    StepVerdict.OPEN: "was not decided, and may be right or wrong",
}
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; font-src data:"
_STYLE = """
body { font: 16px/1.45 system-ui, "DejaVu Sans", sans-serif; color: #1a1a1a; background: #fff; margin: 0 auto;
  max-width: 62rem; padding: 1rem; overflow-wrap: anywhere }
h1 { font-size: 1.5rem } h2 { font-size: 1.1rem; margin-top: 2rem } a { color: #005a8e } ul { padding-left: 1.2rem }
math { font-family: "Page Math", math; font-size: 1.1rem } mtd { padding: .15em .4em } mi.function { margin: 0 .15em }
mi.command { font: .8em monospace; color: #555 } code { font-size: .85rem }
.suspect { --ink: #b3261e; --paper: #fde7e4 } .proved { --ink: #146c43; --paper: #e3f4ea }
.confirmed { --ink: #00657f; --paper: #def2f8 } .definition { --ink: #5b4a9b; --paper: #f1eefa }
.open { --ink: #5f6368; --paper: #f5f5f5 }
article { border-left: 5px solid var(--ink); margin: .8rem 0; padding-left: .6rem }
article:target { outline: 2px solid }
.place { font-size: .8rem; color: #555 }
.chain { display: flex; flex-wrap: wrap; align-items: center; gap: .3rem; margin: .3rem 0 }
.side { max-width: 100%; overflow-x: auto; padding: .35rem .4rem; box-sizing: border-box; border-radius: 4px }
.step, .tag { background: var(--paper) } .step small, .tag { color: var(--ink); font-weight: 600; white-space: nowrap }
.step small { margin-left: .6rem; font-size: .72rem } .tag { padding: 0 .35rem; border-radius: 4px }
details { font-size: .88rem } summary { cursor: pointer; color: #555 } details p { margin: .3rem 0 .6rem }
"""


def _tag(verdict: StepVerdict) -> str:
    return f'<span class="tag {verdict}">{verdict}</span>'


def _code(text: str | None) -> str:
    return f"<code>{escape(text)}</code>" if text else ""


def _side(row: Row) -> str:
    side, step = row
    formula = mathml(f"{{}}{side.relation} {side.text}" if side.relation else side.text) + (
        side.remark and mathml(rf"\quad {side.remark}")
    )
    if step is None:
        return f'<div class="side">{formula}</div>'
    return f'<div class="side step {step.verdict}">{formula}<small>{step.verdict}</small></div>'


class _Page:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def short(self, place: str) -> str:
        """From the main file's folder, so that the page says nothing of where the manuscript was kept."""
        return escape(os.path.relpath(place, self.folder))

    def reasons(self, step: Step) -> str:
        lines = {
            "Repair:": _code(step.repair),
            "Read as": _code(step.read_as),
            "Uses": ", ".join(map(self.short, step.uses)),
            "Assumes": escape(", ".join(step.assumes)),
        }
        rest = "".join(f"<br>{name} {text}" for name, text in lines.items() if text)
        return f"<p>Line {step.line}, {_tag(step.verdict)} {escape(step.evidence)}{rest}</p>"

    def display(self, number: int, display: ReadDisplay) -> str:
        """It takes the colour of a suspect step, or else of its weakest that is no definition."""
        verdicts = {step.verdict for step in display.steps}
        order = (
            StepVerdict.SUSPECT,
            StepVerdict.OPEN,
            StepVerdict.CONFIRMED,
            StepVerdict.PROVED,
            StepVerdict.DEFINITION,
        )
        verdict = next((each for each in order if each in verdicts), StepVerdict.OPEN)
        chains = "".join(f'<div class="chain">{"".join(map(_side, chain))}</div>' for chain in display.chains)
        details = (
            f"<details{' open' if verdict is StepVerdict.SUSPECT else ''}><summary>Reasons and source</summary>"
            f"{''.join(map(self.reasons, display.steps))}<p>{_code(display.source)}</p></details>"
        )
        place = f'<div class="place">{self.short(str(display.place))} {escape(display.note)}</div>'
        formula = chains or mathml(display.source)
        return f'<article id="display-{number}" class="{verdict}">{place}{formula}{details}</article>'


def proofread_page(result: Proofreading, main_file: Path) -> str:
    """The suspect steps first, and then every display, typeset and coloured by its verdicts."""
    page, title, numbered = (
        _Page(main_file.parent),
        escape(f"Proofreading of {main_file.name}"),
        list(enumerate(result.displays)),
    )
    legend = (
        f"<li>{_tag(verdict)} ({result.counts[verdict]}) {meaning}</li>" for verdict, meaning in _MEANINGS.items()
    )
    suspects = [
        f'<li><a href="#display-{number}">{page.short(step.file)}:{step.line}</a>: {_code(step.repair)}</li>'
        for number, display in numbered
        for step in display.steps
        if step.repair
    ]
    warnings = [f"<li>{escape(each.removeprefix(f'{main_file.parent}{os.sep}'))}</li>" for each in result.warnings]
    body = [
        f"<h1>{title}</h1><p>{escape(result.summary)} A step is two neighbouring sides of an equation.</p><ul>",
        *legend,
        "</ul>",
    ]
    for heading, items in {"Suspect steps": suspects, "Not read": warnings}.items():
        body += [f"<h2>{heading}</h2><ul>", *items, "</ul>"] if items else []
    for file, displays in groupby(numbered, key=lambda each: each[1].place.file):
        body += [f"<h2>{page.short(file)}</h2>", *(page.display(*each) for each in displays)]
    head = (
        '<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        f"<title>{title}</title><style>{font_face()}{_STYLE}</style>"
    )
    return "\n".join(['<!DOCTYPE html><html lang="en">', f"<head>{head}</head><body>", *body, "</body></html>\n"])
