"""The commands on the paper: verify, tables and report."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from . import terminal
from .terminal import Digits, Json

if TYPE_CHECKING:
    from ..derivations import Result, Verification

Out = Annotated[Path, typer.Option(metavar="DIR", help="The folder to write into.")]


def _print_details(result: "Result") -> None:
    terminal.print_wrapped("", f"{result.place}: {result.title} [{result.id}]")
    verdict = f"{result.verdict} ({result.qualifier})" if result.qualifier else str(result.verdict)
    for label, words in ({"Verdict": verdict} | result.fields(lambda form: form.readable, str)).items():
        terminal.print_wrapped(f"  {label:<13}", words)
    print()


def _line(result: "Result") -> tuple[str, ...]:
    remarks = [
        result.qualifier,
        result.root and f"root: {result.root}",
        result.repeats and f"counted as {result.repeats}",
    ]
    words = f"{result.title} [{result.id}]"
    if any(remarks):
        words += f" ({'; '.join(filter(None, remarks))})"
    return result.verdict, result.sources[0], words


def _print_summary(paper: "Verification") -> None:
    """The sources of what holds, the measured errors, what differs, and any verdict that is not on record."""
    from ..derivations.selection import condensed

    expected = [result for result in paper.statements if result.as_recorded]

    def places(category: str) -> str:
        results = [result for result in expected if result.category == category]
        return condensed(s for r in results for s in r.sources if s.startswith("Eq.") or s == r.sources[0])

    rows = [(verdict, places(verdict)) for verdict in ("proved", "confirmed", "definition")]
    if limits := places("approximate"):
        rows.append(("approximate", f"true in a limit: {limits}"))
    errors = [(r.sources[0], r.measured_error) for r in expected if r.measured_error]
    if largest := dict(sorted(errors, key=lambda pair: abs(pair[1].largest))):  # the last of a source stays
        figures = terminal.listed(
            f"{source} {error}" for source, error in sorted(largest.items(), key=lambda pair: -abs(pair[1].largest))
        )
        rows.append(("approximate", f"only measured; the largest error in each place: {figures}"))
    rows += [(r.verdict, f"in substance, {r.sources[0]}: {r.title}") for r in expected if r.kind == "substance"]
    if slips := condensed(result.sources[0] for result in expected if result.kind == "slip"):
        rows.append(("differs", f"slips that move no result, in {slips}"))
    rows += [(r.verdict, f"{r.sources[0]}: {r.title}") for r in paper.claims if not r.as_recorded]
    terminal.print_table([row for row in rows if row[1]])


def _print_tally(part: "Verification", one: str, many: str) -> None:
    if total := len(part.statements):
        terminal.print_wrapped("", f"{total} {one if total == 1 else many}: {part.tally_in_words()}.")


def _print_results(verification: "Verification", each: bool, named: bool) -> None:
    """The paper's claims, then our extensions, then a tally of each."""
    paper, ours = verification.of("paper"), verification.of("extension")
    if each or named:
        for part in (paper, ours):
            if part is ours and ours.claims:
                gap = "\n" if each and paper.claims else ""
                print(f"{gap}Our extensions, which the paper does not assert:")
            if each and part.claims:
                terminal.print_table([_line(result) for result in part.claims])
            else:
                for result in part.claims:
                    _print_details(result)
    else:
        _print_summary(paper)
    _print_tally(paper, "statement of the paper", "statements of the paper")
    _print_tally(ours, "extension of ours", "extensions of ours")
    if not named:
        hint = "For details, name one: spectaq verify 65."
        terminal.print_wrapped("", hint if each else f"{hint} --all lists every one.")


def verify(
    sources: Annotated[
        list[str] | None, typer.Argument(metavar="SOURCE or ID", help="Such as 47, A.5, 'Fig. 4' or H-theta.")
    ] = None,
    digits: Digits = 30,
    each: Annotated[bool, typer.Option("--all", help="A line for every claim, with its id.")] = False,
    time_limit: Annotated[
        float, typer.Option(help="Seconds after which a claim counts as hung, and undecided.")
    ] = 3600,
    json: Json = False,
) -> None:
    """Derive afresh, and check the paper's claims and our extensions."""
    from ..support.workers import prepare

    prepare("spectaq.derivations")
    from .. import derivations

    with terminal.progress("verifying") as report:
        verification = derivations.verify(*sources or (), digits=digits, time_limit=time_limit, progress=report)
    if json:
        tally = {"paper": verification.of("paper").tally, "extension": verification.of("extension").tally}
        terminal.print_json({"claims": [result.as_json() for result in verification.claims], "tally": tally})
    else:
        _print_results(verification, each, named=bool(sources))
    unexpected = [result for result in verification.claims if not result.as_recorded]
    terminal.warn(f"{r.id} is {r.verdict}, but {r.recorded} is on record. {r.evidence}" for r in unexpected)
    raise typer.Exit(int(not verification.passed))


def tables(out: Out, digits: Digits = 30) -> None:
    """Write LaTeX tables of the formulas, the verdicts and the term-by-term comparison."""
    from .. import report

    with terminal.progress("verifying") as progress:
        paths = report.tables(out, digits, progress)
    print("\n".join(map(str, paths)))


def report(out: Out) -> None:
    """Write the audit of the paper as HTML and LaTeX, with its figures."""
    from .. import report as documents

    with terminal.progress("report") as progress:
        paths = documents.report(out, progress)
    print("\n".join(map(str, paths)))
