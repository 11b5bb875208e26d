"""The findings in a reader's order: what holds, what does not, what was only measured, then our extensions."""

from collections.abc import Iterator, Sequence

from ..derivations import Result, Verification
from ..derivations.selection import condensed
from . import highlights
from .blocks import Block, Column, Heading, Line, Link, Strong, Table
from .highlights import Results
from .sections import in_the_papers_order

MEASURED_ERRORS = Heading("Measured errors")
# For each `Result.category`: the verdict that the commands print, and what it means.
MEANINGS = {
    "proved": ("proved", "The difference from the derived formula reduces to exactly zero."),
    "confirmed": ("confirmed", "It agrees with an independent numerical route, at the points tested."),
    "approximate": ("approximate: true in a limit", "Its error shrinks at the stated order, or it scales as stated."),
    "measured": ("approximate: measured error", "It has no allowance to meet. We give its error, and no pass."),
    "substance": ("differs: substance", "A result of the paper moves."),
    "slip": ("differs: slip", "A misprint, ambiguous notation or an unused remark. No result moves."),
    "differs": ("differs", "It fails, against the record."),
    "undecided": ("undecided", "The check could not tell."),
    "definition": ("definition", "There is nothing to test."),
}


def _count(number: int, noun: str) -> str:
    return f"{number or 'no'} {noun}" if number == 1 else f"{number or 'no'} {noun}s"


def _opening(paper: Verification, results: Results) -> Iterator[Block]:
    errors = [result for result in paper.statements if result.kind == "substance"]
    found = f"We find {_count(len(errors), 'error')} of substance"
    if errors:
        found += f", in {condensed(result.sources[0] for result in errors)}"
    found += f", and {_count(paper.tally.get('slip', 0), 'slip')} on which no result depends."
    central = [claim for passage in highlights.WHAT_HOLDS for claim in passage.claims]
    if highlights.borne_out(results, *central):
        yield (Strong("The paper's central results hold, and so do the scalings of its Table 1."), f" {found}")
    else:
        yield (found,)


def _error_of_substance(result: Result, results: Results) -> Iterator[Block]:
    yield (Strong(f"{result.title} ({result.sources[0]}),"), " ", Link(result.id), f". {result.consequence}")
    if result.id == "angle-law":
        yield from highlights.angle_law(results)


def _measured_errors(results: Sequence[Result]) -> Iterator[Block]:
    yield MEASURED_ERRORS
    yield (
        "These are approximations, fits or sizes in words, with no allowance: we neither pass nor fault them. Each "
        "error is the largest that we found in the range, and is negative where the approximation is too low. We have "
        "not seen the paper's figures, so their points are recomputed. Where the text gives no range, or no number to "
        "set a size against, the choice is ours. Outside the range the error can be far larger.",
    )
    columns = Column("Source", 0.1), Column("Statement", 0.48), Column("Range", 0.3), Column("Error", 0.12, True)
    shared: dict[str, Line] = {r.id: (", part of ", Link(r.root)) if r.root else () for r in results}
    rows = [
        ((r.sources[0],), (f"{r.title}, ", Link(r.id), *shared[r.id]), (error.span,), (str(error),))
        for r in in_the_papers_order(results)
        if (error := r.measured_error)
    ]
    yield Table(columns, tuple(rows))


def _slips(results: Sequence[Result]) -> Iterator[Block]:
    def row(result: Result) -> tuple[Line, ...]:
        lead = f"{result.title} (ambiguous notation)." if result.ambiguous else f"{result.title}."
        return (result.sources[0],), (Strong(lead), f" {result.consequence} ", Link(result.id))

    yield Heading("Slips")
    yield ("No result of the paper depends on these. Where the notation is ambiguous, the statement is true as meant.",)
    rows = map(row, in_the_papers_order(results))
    yield Table((Column("Source", 0.1), Column("Slip", 0.9)), tuple(rows))


def _extensions(results: Results) -> Iterator[Block]:
    yield Heading("Our extensions")
    yield ("The paper does not assert these results, and they count neither for it nor against it.",)
    yield from highlights.passages(highlights.EXTENSIONS, results)
    yield from highlights.floor(results)
    yield Heading("Earlier work", 2)
    yield (highlights.EARLIER_WORK,)


def _tally(paper: Verification, ours: Verification) -> Iterator[Block]:
    yield Heading("The count")
    repeats = len(paper.claims) + len(ours.claims) - len(paper.statements) - len(ours.statements)
    definitions = paper.tally.get("definition", 0)
    yield (
        f"We divide the paper into {_count(len(paper.statements) - definitions, 'statement')} that we could check, and "
        f"{_count(definitions, 'definition')}. We add {len(ours.statements)} of our own. Each is counted once, which "
        f"leaves out {_count(repeats, 'claim')} that check one again, or are our rereading of one.",
    )
    columns = Column("Verdict", 0.27), Column("Paper", 0.08, True), Column("Ours", 0.08, True), Column("Meaning", 0.57)
    rows = [
        ((verdict,), (str(paper.tally.get(category, 0)),), (str(ours.tally.get(category, 0)),), (meaning,))
        for category, (verdict, meaning) in MEANINGS.items()
        if category in paper.tally | ours.tally
    ]
    yield Table(columns, tuple(rows))


def summary(verification: Verification) -> list[Block]:
    """The findings. A run that passes gives so few digits that every machine agrees on them."""
    results = {result.id: result for result in verification.claims}
    paper, ours = verification.of("paper"), verification.of("extension")
    expected = [result for result in paper.statements if result.as_recorded]
    blocks: list[Block] = []
    if unexpected := [result for result in verification.claims if not result.as_recorded]:
        lines: list[Line] = [
            (Link(r.id), f" is {r.verdict}, but {r.recorded} is on record. {r.readable_evidence}") for r in unexpected
        ]
        blocks += [Heading("Not as recorded"), lines]
    blocks += [Heading("What holds"), *_opening(paper, results), *highlights.passages(highlights.WHAT_HOLDS, results)]
    if errors := [result for result in expected if result.kind == "substance"]:
        blocks.append(Heading("The error of substance" if len(errors) == 1 else "Errors of substance"))
        blocks += [block for result in errors for block in _error_of_substance(result, results)]
    if measured := [result for result in expected if result.measured_error]:
        blocks += _measured_errors(measured)
    if slips := [result for result in expected if result.kind == "slip"]:
        blocks += _slips(slips)
    if ours.claims:
        blocks += _extensions(results)
    return [*blocks, *_tally(paper, ours)]
