"""Proofread a manuscript: put each step to a worker, and gather the answers."""

import os
import re
from collections.abc import Iterator, Sequence
from concurrent.futures import Future
from typing import NamedTuple

from ...notation.latex.displays import INLINE
from ...notation.latex.document import read_document
from ...notation.latex.sources import Mark
from ...numeric.values.domains import checked
from ...support.errors import InputError, quoted
from ...support.guard import GuardFired
from ...support.machine import cores
from ...support.progress import Progress
from ...support.workers import WorkerDied, Workers
from ..marks import SKIP, SUBJECTS, subject_of
from .chains import Chain, Formula, read_formulas
from .definitions import Glossary
from .edits import Edit
from .judging import Answer, Question, judge
from .results import Proofreading, ReadDisplay, Row, Step, StepVerdict

TIME_LIMIT = 10.0

_STEPS_PER_WORKER = 30  # fewer would not repay a worker's start
_MANY = 10  # unread steps or signs with one cause, to be worth a warning
_UNKNOWN = re.compile(r"the command (\\(?![clvd]?dots|max|min|sup|inf|text|prime|dagger|input)\w+) is not one")
_READING = 0.1  # the share of the work that reading takes


class _Asked(NamedTuple):
    """The step from the side `start` to a later one. It has an answer to come for each case of a ±, or a `fault`."""

    start: int
    answers: Sequence[Future[Answer]] = ()
    fault: str = ""


def _answered(question: Question) -> Answer:
    try:
        return judge(question)
    except RecursionError:
        return Answer(StepVerdict.OPEN, "The step is too intricate for the check.")
    except Exception as error:  # one broken check must not hide the others
        return Answer(StepVerdict.OPEN, f"The check failed with {type(error).__name__}: {error}")


def _asked(chain: Chain, position: int, glossary: Glossary, pool: Workers, seconds: float) -> Iterator[_Asked]:
    """A side that cannot be read is passed over, and the next is compared with the one before it."""
    faults = [
        "".join(case[n].fault for case in chain.cases[:1]) or chain.cases[-1][n].fault
        for n in range(len(chain.cases[0]))
    ]
    for stop in range(1, len(faults)):
        start = next((n for n in reversed(range(stop)) if not faults[n]), stop - 1)
        start = start if chain.is_equality(start, stop) else stop - 1
        if not chain.is_equality(start, stop):
            yield _Asked(start, fault=f"Only = is checked, and this is {chain.sides[stop].relation}.")
        elif fault := faults[stop] or faults[start]:
            yield _Asked(start, fault=f"The {'right' if faults[stop] else 'left'} side cannot be read: {fault}.")
        else:
            is_demanded = any(side.relation != "=" for side in chain.sides[start + 1 : stop + 1])
            doubt = chain.doubt or ("its sign may define rather than assert" if is_demanded else "")
            doubt = doubt or ("a remark beside it gives a value" if "=" in chain.sides[stop].remark else "")
            is_chained = any(chain.is_equality(n - 1, n) for n in (start, stop + 1) if 0 < n < len(faults))
            questions = (
                Question(a, b, glossary.offer((*a.trees, *b.trees), position), doubt, is_chained)
                for a, b in dict.fromkeys((case[start], case[stop]) for case in chain.cases)
            )
            yield _Asked(start, [pool.submit(_answered, each, time_limit=seconds) for each in questions])


def _result(future: Future[Answer]) -> Answer:
    try:
        return future.result()
    except (GuardFired, WorkerDied) as error:
        return Answer(StepVerdict.OPEN, f"There is no verdict, since {error}.")


def _combined(asked: _Asked) -> Answer:
    """With a ±, a step holds only if both its cases do. It is suspect if both need one edit, other than of a sign."""
    answers = [_result(future) for future in asked.answers] or [Answer(StepVerdict.OPEN, asked.fault)]
    kinds = {answer.repairs[0][1].kind if answer.repairs else "" for answer in answers}
    if len(answers) > 1 and (len(kinds) > 1 or "sign" in kinds):
        failing = Answer(StepVerdict.OPEN, "It fails with one choice of its ±, whose signs may not go together.")
        answers = [failing._replace(read_as=each.read_as) if each.repairs else each for each in answers]
    weakest = max(answers, key=lambda answer: list(StepVerdict).index(answer.verdict))
    return weakest._replace(
        read_as=" and ".join(answer.read_as for answer in answers if answer.read_as),
        uses=tuple(dict.fromkeys(each for answer in answers for each in answer.uses if weakest.verdict.holds))
        or weakest.uses,
        assumes=tuple(dict.fromkeys(each for answer in answers for each in answer.assumes if weakest.verdict.holds))
        or weakest.assumes,
    )


def _repair(answers: Sequence[Answer], n: int) -> tuple[int, Edit]:
    """A slip in a side between two steps spoils both, and one edit mends both. Otherwise the later side is blamed."""
    for side, edit in answers[n].repairs:
        neighbour = n + 1 if side else n - 1
        repairs = dict(answers[neighbour].repairs) if 0 <= neighbour < len(answers) else {}
        if 1 - side in repairs and repairs[1 - side].side == edit.side:
            return side, edit
    return answers[n].repairs[0]


def _rows(chain: Chain, file: str, asked: Sequence[_Asked]) -> Iterator[Row]:
    answers = [_combined(each) for each in asked]
    yield chain.sides[0], None
    for n, answer in enumerate(answers):
        start, side, line, repair = asked[n].start, chain.sides[n + 1], chain.sides[n + 1].line, None
        if answer.repairs:
            is_right, edit = _repair(answers, n)
            line = line if is_right else chain.sides[max(start, 1)].line
            repair = f"on the {'right' if is_right else 'left'}, {edit}"
        notes = {
            " The side between these two could not be read.": start < n,
            f" Beside it, {quoted(chain.condition)} was not read.": chain.condition and answer.verdict.holds,
        }
        evidence = answer.evidence + "".join(note for note, applies in notes.items() if applies)
        yield side, Step(file, line, answer.verdict, answer.read_as, evidence, answer.uses, answer.assumes, repair)


def _read_display(formula: Formula, asked: dict[int, list[_Asked]]) -> ReadDisplay:
    place = formula.display.source.place(formula.display.opened)
    chains = tuple(
        tuple(_rows(chain, place.file, asked[id(chain)]))
        if id(chain) in asked
        else tuple((side, None) for side in chain.sides)
        for chain in formula.chains
    )
    note = "Skipped." if formula.is_skipped else formula.fault and f"This display cannot be read: {formula.fault}."
    return ReadDisplay(place, formula.source, chains, note)


def _unknown_commands(displays: Sequence[ReadDisplay]) -> list[str]:
    """A warning for the commands that keep many steps from being read, since a file of macros may be missing."""
    blocked: dict[str, list[Step]] = {}
    for step in (step for display in displays for step in display.steps):
        if command := _UNKNOWN.search(step.evidence):
            blocked.setdefault(command[1], []).append(step)
    many = sorted((name for name in blocked if len(blocked[name]) >= _MANY), key=lambda name: -len(blocked[name]))
    return [
        f"{blocked[name][0].file}:{blocked[name][0].line}: {name} is not known, so {len(blocked[name])} steps were not "
        "read. If it is your macro, put the file that defines it beside the main file."
        for name in many[:5]
    ]


def proofread(
    path: str | os.PathLike[str], *, time_limit: float = TIME_LIMIT, progress: Progress | None = None
) -> Proofreading:
    r"""Check every step of every display in a LaTeX document, with the document's own definitions. It needs no marks.

    Args:
        path: The main file. Those that it inputs are read too.
        time_limit: Seconds after which one step is left `open`.
        progress: Called now and then with the fraction done and a few words on the stage.

    Returns:
        A `Proofreading`, with a verdict for each step.

    Example:
        >>> from pathlib import Path
        >>> _ = Path("note.tex").write_text("With $s = a + b$, $$ s^2 - b^2 = a^2 - 2ab $$")
        >>> [(step.verdict.value, step.repair) for step in proofread("note.tex").steps]
        [('suspect', 'on the right, replace -2*a*b by 2*a*b')]
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path = {quoted(path)}: it must be the name of a LaTeX file")
    seconds, document = float(checked("time_limit", time_limit, "positive")), read_document(path, SUBJECTS)
    report = progress or (lambda fraction, stage: None)
    formulas = read_formulas(document.formulas, lambda fraction, stage: report(_READING * fraction, stage))
    glossary, displays = Glossary(formulas), [each for each in formulas if each.display.kind != INLINE]
    checked_chains = {id(chain) for each in displays if not each.is_skipped for chain in each.chains}
    count = sum(len(chain.sides) - 1 for each in displays for chain in each.chains)
    done: list[ReadDisplay] = []
    with Workers(min(cores(), 1 + count // _STEPS_PER_WORKER), keep=True) as pool:
        asked = {
            id(chain): list(_asked(chain, position, glossary, pool, seconds))
            for position, (_, chain) in enumerate(glossary.chains)
            if id(chain) in checked_chains
        }
        for formula in displays:
            done.append(_read_display(formula, asked))
            report(_READING + (1 - _READING) * len(done) / len(displays), str(done[-1].place))
    strays = [part for part in document.parts if isinstance(part, Mark) and subject_of(part.text) in ("", SKIP)]
    warnings = [f"{mark.place}: {mark.fault}" for mark in strays]
    warnings += [
        f"{each.place}: {each.note}"
        for each, formula in zip(done, displays, strict=True)
        if formula.fault and not formula.is_skipped
    ]
    warnings += _unknown_commands(done)
    if len(document.loose) >= _MANY:
        warnings.append(f"{document.loose[0]}: this mathematics is in no display that is known, so it was not read")
    if not displays:
        warnings.append(f"{os.fspath(path)}: no displayed equation was found")
    return Proofreading(tuple(done), tuple(warnings))
