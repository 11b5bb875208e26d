"""What proofreading finds."""

from dataclasses import asdict, dataclass
from enum import StrEnum
from typing import Any, NamedTuple

from ...notation.latex.displays import Side
from ...notation.latex.sources import Place


class StepVerdict(StrEnum):
    """In the order in which a reader wants them. An unmarked equation may be a premise, so none `differs`."""

    SUSPECT = "suspect"
    PROVED = "proved"
    CONFIRMED = "confirmed"
    DEFINITION = "definition"
    OPEN = "open"

    @property
    def holds(self) -> bool:
        """Whether it is `proved` or `confirmed`."""
        return self in (StepVerdict.PROVED, StepVerdict.CONFIRMED)


@dataclass(frozen=True)
class Step:
    """The verdict on two neighbouring sides of a displayed chain, in `Proofreading.steps`.

    Attributes:
        file: The file that holds the step.
        line: The line of its relation; for a suspect step, that of the side to be mended.
        verdict: `proved`, `confirmed`, `definition`, `suspect` or `open`.
        read_as: The step with nothing left implied; empty if it could not be read.
        evidence: The reason for the verdict.
        uses: The place of each definition that the verdict rests on, as `file:line`.
        assumes: What the verdict assumes beyond the text, such as `k > 0`.
        repair: For a suspect step, one small edit after which it holds. Otherwise None.
    """

    file: str
    line: int
    verdict: StepVerdict
    read_as: str
    evidence: str
    uses: tuple[str, ...] = ()
    assumes: tuple[str, ...] = ()
    repair: str | None = None


Row = tuple[Side, Step | None]  # a side, and the step that ends in it


class ReadDisplay(NamedTuple):
    """A display as its chains, and its `source`. `note` says why it has no steps, if it has none."""

    place: Place
    source: str
    chains: tuple[tuple[Row, ...], ...] = ()
    note: str = ""

    @property
    def steps(self) -> list[Step]:
        """In reading order."""
        return [step for chain in self.chains for _, step in chain if step]


@dataclass(frozen=True)
class Proofreading:
    """The result of `proofread`, which has an example.

    Attributes:
        displays: Every display, in reading order, for the page.
        warnings: The files and the displays that could not be read, each as `file:line: reason`.
    """

    displays: tuple[ReadDisplay, ...]
    warnings: tuple[str, ...]

    @property
    def steps(self) -> list[Step]:
        """A `Step` for each two neighbouring sides, in reading order."""
        return [step for display in self.displays for step in display.steps]

    @property
    def counts(self) -> dict[StepVerdict, int]:
        """How many steps have each verdict."""
        verdicts = [step.verdict for step in self.steps]
        return {verdict: verdicts.count(verdict) for verdict in StepVerdict}

    @property
    def summary(self) -> str:
        """The counts as a sentence, with what they do not mean."""
        counts, steps, displays = self.counts, len(self.steps), len(self.displays)
        listed = ", ".join(f"{count} {verdict}" for verdict, count in counts.items() if count or verdict == "suspect")
        caveat = " An open step may be right or wrong." if counts[StepVerdict.OPEN] else ""
        return f"{steps} step{'s' * (steps != 1)} in {displays} display{'s' * (displays != 1)}: {listed}.{caveat}"

    def as_json(self) -> dict[str, Any]:
        """What `proofread --json` prints."""
        steps = [asdict(step) | {"uses": list(step.uses), "assumes": list(step.assumes)} for step in self.steps]
        return {"counts": self.counts, "displays": len(self.displays), "steps": steps, "warnings": list(self.warnings)}
