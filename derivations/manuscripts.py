"""Check each marked equation of a LaTeX manuscript."""

import os
from collections.abc import Iterator
from concurrent.futures import Future
from dataclasses import asdict, dataclass, replace
from typing import Any, NamedTuple

from ..notation.latex.displays import Display, Equation
from ..notation.latex.document import read_document
from ..notation.latex.joining import equations_of
from ..notation.latex.sources import Mark, Place
from ..numeric.values.domains import checked
from ..support.errors import InputError, quoted
from ..support.guard import GuardFired
from ..support.machine import cores
from ..support.progress import Progress
from ..support.workers import WorkerError, Workers
from .checking import TIME_LIMIT
from .marks import IDENTITY, SKIP, SUBJECTS, decide_mark, subject_of
from .proving.verdict import Finding, Verdict

_MARKS_PER_WORKER = 40  # fewer would not repay a worker's start


@dataclass(frozen=True)
class MarkedEquation:
    """The verdict on one mark, in `Manuscript.equations`.

    Attributes:
        file: The file that holds the equation.
        line: Its line there.
        label: Its LaTeX label, or None.
        mark: The words after `% spectaq:`.
        verdict: `proved`, `confirmed`, `differs` or `undecided`. What could not be checked is `undecided`.
        evidence: The reason for the verdict.
        read_as: The equation with nothing left implied; empty if it could not be checked.
    """

    file: str
    line: int
    label: str | None
    mark: str
    verdict: Verdict
    evidence: str
    read_as: str


@dataclass(frozen=True)
class Manuscript:
    """The result of `manuscript`, which has an example.

    Attributes:
        equations: A `MarkedEquation` for each mark, in reading order.
        unmarked: The number of displayed equations without a mark.
    """

    equations: tuple[MarkedEquation, ...]
    unmarked: int

    @property
    def passed(self) -> bool:
        """Whether something is marked, and all of it is proved or confirmed."""
        return bool(self.equations) and all(each.verdict.holds for each in self.equations)

    @property
    def counts(self) -> dict[Verdict, int]:
        """How many marks have each verdict. `confirmed` is listed only if some have it."""
        verdicts = [each.verdict for each in self.equations]
        listed = (Verdict.PROVED, *{Verdict.CONFIRMED}.intersection(verdicts), Verdict.DIFFERS, Verdict.UNDECIDED)
        return {verdict: verdicts.count(verdict) for verdict in listed}

    def as_json(self) -> dict[str, Any]:
        """What `manuscript --json` prints."""
        equations = [asdict(each) for each in self.equations]
        return {"equations": equations, "counts": self.counts, "unmarked": self.unmarked, "passed": self.passed}


class _Task(NamedTuple):
    """One with a `fault` is not tried. With a `caveat`, a counter-example does not show that the author is wrong."""

    place: Place
    mark: str
    label: str | None = None
    formula: str = ""
    fault: str = ""
    caveat: str = ""
    condition: str = ""


def _task(mark: Mark, equation: Equation, among: int) -> _Task:
    is_identity, caveat = subject_of(mark.text) == IDENTITY, ""
    if condition := equation.condition or equation.remarks:
        caveat = f"But the display adds {quoted(condition)}, and only the mark's assumptions are used."
    elif equation.multiplied:
        caveat = "But two rows with no sign between them were read as a product; if they are one, write \\times."
    elif equation.interrupted:
        caveat = "But words stand between its rows, and may add a condition; only the mark's assumptions are used."
    elif among > 1 and not is_identity:
        caveat = f"But this is the last of {among} equations under the mark; put the mark on the line before its own."
    fault = mark.fault or (equation.ambiguity and f"The equation cannot be read: {equation.ambiguity}.")
    formula = equation.text if is_identity else equation.last_side
    if is_identity and equation.definition:
        defined, formula = equation.definition
        fault = fault or ("" if formula else "This is a definition, so there is nothing to prove.")
        if defined in formula:
            caveat = f"But the definition of {quoted(defined)} was not used."
    return _Task(equation.place, mark.text, equation.label, formula, fault, caveat, condition)


def _tasks(display: Display) -> Iterator[_Task | None]:
    """None stands for an equation without a mark."""
    marks = [mark for mark in (*display.marks, *display.inner_marks) if mark.fault or subject_of(mark.text) != SKIP]
    try:
        equations = [equation for equation in equations_of(display, expand=bool(marks)) if equation.text]
        meanings = {mark: display.macros.expand(mark.text) for mark in marks}
        fault = "" if equations else "This mark has no equation: the display is empty."
    except InputError as error:
        fault = f"The equation cannot be read: {error}."
    if fault:
        yield from (_Task(display.source.place(display.opened), mark.text, fault=fault) for mark in marks)
        return
    covered = {mark: list(range(len(equations))) for mark in display.marks}
    for number, equation in enumerate(equations):
        for mark in equation.marks:
            covered.setdefault(mark, []).append(number)
    tasks: list[list[_Task | None]] = [[] for _ in equations]
    for mark in marks:
        numbers = covered.get(mark) or [len(equations) - 1]
        for number in numbers if subject_of(mark.text) == IDENTITY else numbers[-1:]:
            tasks[number].append(_task(mark._replace(text=meanings[mark]), equations[number], len(numbers)))
    for each in tasks:
        yield from each or [None]


def _finding(task: _Task, future: Future[Finding] | None) -> Finding:
    try:
        finding = future.result() if future else Finding(Verdict.UNDECIDED, task.fault)
    except InputError as error:
        return Finding(Verdict.UNDECIDED, f"The equation was not checked: {error}".removesuffix(".") + ".")
    except GuardFired as fired:
        return Finding(Verdict.UNDECIDED, f"There is no verdict, since {fired}.")
    except (WorkerError, MemoryError, ImportError, OSError) as error:
        raise WorkerError(f"the equation at {task.place} was not checked: {str(error) or 'out of memory'}") from None
    except Exception as error:  # one broken check must not hide the others
        return Finding(Verdict.UNDECIDED, f"The check failed with {type(error).__name__}: {error}")
    if finding.verdict is Verdict.DIFFERS and task.caveat:
        return replace(finding, verdict=Verdict.UNDECIDED, evidence=f"{finding.evidence} {task.caveat}")
    if finding.verdict.holds and task.condition:
        return replace(finding, evidence=f"{finding.evidence} Beside it, {quoted(task.condition)} was not read.")
    return finding


def manuscript(
    path: str | os.PathLike[str], *, time_limit: float = TIME_LIMIT, progress: Progress | None = None
) -> Manuscript:
    r"""Decide every equation of a LaTeX document that has a `% spectaq:` mark.

    Args:
        path: The main file. Those that it inputs are read too.
        time_limit: Seconds after which one equation is given up as `undecided`. It only guards against a hang.
        progress: Called now and then with the fraction done and a few words on the stage.

    Returns:
        A `Manuscript`, with a verdict for each mark.

    Example:
        >>> from pathlib import Path
        >>> _ = Path("note.tex").write_text("% spectaq: identity\n$$ (a + b)^2 = a^2 + b^2 $$")
        >>> [(each.line, each.verdict.value) for each in manuscript("note.tex").equations]
        [(2, 'differs')]
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path = {quoted(path)}: it must be the name of a LaTeX file")
    seconds, found = float(checked("time_limit", time_limit, "positive")), list[_Task | None]()
    for part in read_document(path, SUBJECTS).parts:
        found += [_Task(part.place, part.text, fault=part.fault)] if isinstance(part, Mark) else _tasks(part)
    tasks, equations = [task for task in found if task], list[MarkedEquation]()
    with Workers(min(cores(), 1 + len(tasks) // _MARKS_PER_WORKER), keep=True) as pool:
        futures = [
            None if task.fault else pool.submit(decide_mark, task.mark, task.formula, time_limit=seconds)
            for task in tasks
        ]
        for task, future in zip(tasks, futures, strict=True):
            finding = _finding(task, future)
            equations.append(
                MarkedEquation(*task.place, task.label, task.mark, finding.verdict, finding.evidence, finding.read_as)
            )
            if progress:
                progress(len(equations) / len(tasks), str(task.place))
    return Manuscript(tuple(equations), len(found) - len(tasks))
